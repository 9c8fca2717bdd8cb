//! Each input and option of the macros, and each kind of item that they generate.

use spline_macros::{assert_claims, claim_tests, scheme, stencil};

scheme!(
    /// Attributes and a visibility pass through.
    pub(crate) mod quintic, file = "tests/release/files/schemes/trig-quintic.toml"
);
scheme!(mod cubic, built_in = "bspline-cubic");
scheme!(mod fixed, built_in = "trig-cubic", float = f32, set(theta = "pi/4"));
scheme!(mod second, toml = "relation.r.equation = \"y''[0] = ? y[-1..1]\"");
scheme!(mod family, equation = "y'[0] + a (y'[-1] + y'[1]) = ? y[-2..2]", keep(a));
assert_claims!(file = "tests/release/files/claims/claims.toml");
claim_tests!(mod claims, toml = "[[claim]]\nid = 'central'\nequation = \"y'[0] = (y[1] - y[-1])/(2h)\"\norder = 2");

#[test]
fn generated_items_keep_their_names_types_and_values() {
    use second::r;
    let _: [(u32, f64, f64); 4] = r::TERMS;
    let _: [(u32, f64); 3] = r::ERROR;
    let _: [fn(&[f64], f64, &mut [f64]); 2] = [r::apply, r::apply_periodic];
    let _: f32 = fixed::interior::B0;
    assert_eq!(
        (r::ORDER, r::Y_M1, r::Y_0, r::Y_P1, r::ROW_D0),
        (2, 1.0, -2.0, 1.0, [-1.0, 2.0, -1.0])
    );
    assert_eq!(
        (r::EXACT[1], r::FRACTIONS[1], r::EXACT_ERROR[0]),
        ("2", (2, 1), (4, "-1/12"))
    );
    assert_eq!(
        (quintic::interior::b0(0.0), quintic::interior::terms(1.0)[0]),
        (1.0 / 120.0, (0, -2.0, 1.0))
    );
    assert_eq!(
        quintic::supported::assemble(10, 0.5, |_: usize, _: u32, _: usize, _: f64| {}),
        9
    );
    assert_eq!(family::relation::y_p1(0.25), 0.75);
    assert_eq!(
        (cubic::b::KNOTS_D1, cubic::b::MID_KNOTS_D3),
        ([0.5, 0.0, -0.5], [1.0, -3.0, 3.0, -1.0])
    );
    assert_eq!((cubic::b::value(2.0), cubic::b::d1(1.0)), (0.0, -0.5));
    assert_eq!(
        stencil!("y'[0] = ? y[0] + ? y[r]", float = f32, set(r = 2)),
        [-0.5_f32, 0.5]
    );
}
