//! What `scheme!` and `stencil!` expand to.

use approx::assert_abs_diff_eq;
use spline_macros::{scheme, stencil};
use std::f64::consts::TAU;

scheme!(mod wide, equation = "y''[0] = ? y[-4..4]");
scheme!(mod single, equation = "y''[0] = ? y[-4..4]", float = f32);
scheme!(mod very_wide, equation = "y'[0] = ? y[-40..40]");
scheme!(mod one_sided, equation = "y'[1] = ? y[0..3]");
scheme!(mod staggered, built_in = "compact-staggered");
scheme!(mod compact, built_in = "compact6-first");
scheme!(mod quintic, built_in = "trig-quintic");
scheme!(mod quintic_single, built_in = "trig-quintic", float = f32);
scheme!(mod near, built_in = "trig-quintic", range(theta = -0.5..=2));
scheme!(mod to_pole, built_in = "trig-cubic", range(theta = "0..pi"));
scheme!(mod fixed, built_in = "trig-quintic", set(theta = 0.25));
scheme!(mod family, equation = "y'[0] + alpha (y'[-1] + y'[1]) = ? y[-2..2]", keep(alpha));
scheme!(mod uneven, built_in = "cubic-uneven");
scheme!(mod cubic, built_in = "bspline-cubic");
scheme!(mod exponential, built_in = "bspline-exponential", float = f32);
scheme!(mod extended, built_in = "extended-cubic");
scheme!(mod odd, file = "tests/schemes/odd-names.toml");

scheme!(mod advection, built_in = "lax-wendroff");
scheme!(mod caputo, built_in = "caputo", set(alpha = 0.5));

#[test]
fn schemes_and_fractional_formulas_have_weights() {
    assert_eq!(
        advection::interior::weights(0.5),
        [1.0, -0.375, -0.75, 0.125]
    );
    assert_eq!(
        caputo::grunwald::WEIGHTS_D0[..4],
        [1.0, -0.5, -0.125, -0.0625]
    );
    assert_eq!(
        stencil!("u[1/2] = ? u_bar[-1..1]"),
        [-1.0 / 6.0, 5.0 / 6.0, 1.0 / 3.0]
    );
}

fn samples(count: usize, function: impl Fn(f64) -> f64) -> Vec<f64> {
    (0..count).map(|node| function(node as f64)).collect()
}

#[test]
fn constant_weights_are_correctly_rounded() {
    // A quotient of two exact numbers is correctly rounded.
    assert_eq!(wide::relation::Y_0, -205.0 / 72.0);
    assert_eq!(single::relation::Y_P3, 8.0_f32 / 315.0);
    assert_eq!(stencil!("y'[0] = ? y[-13..13]")[0], -1.0 / 135_207_800.0);
    assert_eq!(stencil!("y'[0] = ? y[-1..1]"), [-0.5, 0.0, 0.5]);
    // Just above a tie of `f32`, by less than `f64` can see.
    assert_eq!(
        stencil!("a y[0] + y[0] = (2 + 1/2^24 + 1/2^80) y[1]", float = f32),
        [1.0 + f32::EPSILON]
    );
}

#[test]
fn a_relation_states_its_fractions_its_order_and_its_error() {
    use quintic::interior_tuned as tuned;
    assert_eq!(
        (tuned::EXACT[5], tuned::FRACTIONS[6], tuned::ORDER),
        ("1/720", (-31, 180), 6)
    );
    assert_eq!(
        tuned::ERROR[..2],
        [(10, 1.0 / 3024.0), (12, 19.0 / 725_760.0)]
    );
    assert_eq!(
        (tuned::EXACT_ERROR[0], quintic::interior::ORDER),
        ((10, "1/3024"), 2)
    );
    assert_eq!(tuned::ROW_D0, [1.0, -4.0, 6.0, -4.0, 1.0]);
}

#[test]
fn a_parameter_gives_the_same_weights_at_compile_time_and_at_run_time() {
    assert_eq!(fixed::interior::TERMS, quintic::interior::terms(0.25));
    assert_eq!(
        quintic_single::interior::b0(0.25),
        fixed::interior::B0 as f32
    );
    assert_eq!(family::relation::y_p1(0.25), 0.75);
    assert_eq!(
        uneven::interior::offsets(2.0),
        [-1.0, 0.0, 2.0, -1.0, 0.0, 2.0]
    );
}

#[test]
fn a_weight_out_of_range_is_not_a_number() {
    assert!(
        [f64::NAN, f64::INFINITY, 1e13]
            .map(quintic::interior::b0)
            .iter()
            .all(|weight| weight.is_nan())
    );
    assert!(cubic::b::value(f64::NAN).is_nan());
}

#[test]
fn the_right_end_mirrors_the_left_with_its_signs() {
    let mut mirrored = compact::left::ROW_D0.map(|weight| -weight);
    mirrored.reverse();
    assert_eq!(compact::right::ROW_D0, mirrored);
}

#[test]
fn apply_differentiates_polynomials_exactly() {
    let mut out = [0.0; 4];
    wide::relation::apply(&samples(12, |i| (i / 4.0).powi(5)), 0.25, &mut out);
    assert_abs_diff_eq!(
        out[..],
        samples(4, |i| 20.0 * (i / 4.0 + 1.0).powi(3))[..],
        epsilon = 1e-11
    );
    one_sided::relation::apply(&samples(7, |i| i.powi(3)), 1.0, &mut out);
    assert_abs_diff_eq!(out[..], [3.0, 12.0, 27.0, 48.0][..], epsilon = 1e-13);
    very_wide::relation::apply(&samples(84, |i| i * i), 1.0, &mut out);
    assert_abs_diff_eq!(out[..], [80.0, 82.0, 84.0, 86.0][..], epsilon = 1e-11);
}

#[test]
fn a_periodic_grid_may_be_shorter_than_the_stencil() {
    for count in [0, 1, 5, 8, 9, 40] {
        let y = samples(count, |i| (i * i).sin());
        let unrolled: Vec<f64> = (0..count)
            .chain(count..(count + 8) * count.min(1))
            .map(|i| y[(i + 4 * count - 4) % count])
            .collect();
        let (mut out, mut expected) = (vec![f64::NAN; count], vec![0.0; count]);
        wide::relation::apply_periodic(&y, 0.5, &mut out);
        if count > 0 {
            wide::relation::apply(&unrolled, 0.5, &mut expected);
        }
        assert_eq!(out, expected);
    }
}

#[test]
fn an_implicit_kernel_gives_the_right_side_of_its_band_row() {
    let (h, mut out) = (TAU / 64.0, [0.0; 64]);
    let between = samples(64, |i| ((i + 0.5) * h).sin());
    let banded = |row: [f64; 3], exact: fn(f64) -> f64| {
        samples(64, |i| {
            (-1..)
                .zip(row)
                .map(|(k, weight)| weight * exact((i + f64::from(k)) * h))
                .sum()
        })
    };
    staggered::derivative::apply_periodic(&between, h, &mut out);
    assert_abs_diff_eq!(
        out[..],
        banded(staggered::derivative::ROW_D1, f64::cos)[..],
        epsilon = 1e-9
    );
    staggered::interpolation::apply_periodic(&between, &mut out);
    let a = staggered::interpolation::A;
    assert_abs_diff_eq!(out[..], banded([a, 1.0, a], f64::sin)[..], epsilon = 1e-8);
}

#[test]
#[should_panic(expected = "`out` must be 8 shorter than `y`")]
fn apply_refuses_slices_that_do_not_match() {
    wide::relation::apply(&[0.0; 10], 1.0, &mut [0.0; 10]);
}

#[test]
fn every_assembled_row_vanishes_on_the_space() {
    let (theta, mut residuals) = (0.7_f64, [0.0; 9]);
    let rows = quintic::supported::assemble(10, theta, |row, derivative, node, weight| {
        let phase = theta * node as f64 + 0.3 + f64::from(derivative) * TAU / 4.0;
        residuals[row] += weight * theta.powi(derivative as i32) * phase.sin();
    });
    assert_eq!(rows, 9);
    assert_abs_diff_eq!(residuals[..], [0.0; 9][..], epsilon = 1e-13);
}

#[test]
fn a_basis_has_its_values_its_rows_and_its_ghosts() {
    assert_eq!(cubic::b::KNOTS_D0, [1.0 / 6.0, 2.0 / 3.0, 1.0 / 6.0]);
    assert_eq!(
        (cubic::b::KNOTS_D1, cubic::b::MID_KNOTS_D3),
        ([0.5, 0.0, -0.5], [1.0, -3.0, 3.0, -1.0])
    );
    assert_eq!(
        exponential::b::mid_knots_d1(2.0),
        [-1.5, -0.5, 0.5, 1.5].map(|x| exponential::b::d1(x, 2.0))
    );
    assert_eq!(
        [-2.5, -1.0, 1.0, 2.0].map(cubic::b::d1),
        [0.0, 0.5, -0.5, 0.0]
    );
    assert_eq!(
        [-2.0, -1.0, 0.0, 1.0, 2.0].map(cubic::b::d3),
        [1.0, -3.0, 3.0, -1.0, 0.0]
    );
    let shifts: f32 = [-1.7, -0.7, 0.3, 1.3]
        .map(|x| exponential::b::value(x, 500.0))
        .iter()
        .sum();
    assert_abs_diff_eq!(shifts, 1.0, epsilon = 1e-6);
    assert_eq!(
        (
            extended::b::ghost_m1_c_0(0.0),
            extended::b::ghost_m1_y_0(0.0)
        ),
        (-4.0, 6.0)
    );
}

#[test]
fn keywords_and_names_that_differ_in_case_stay_apart() {
    assert_eq!(
        (
            odd::type_::a(0.25),
            odd::type_::a_(0.25),
            odd::type_::lambda(0.25)
        ),
        (0.75, 0.0, 0.25)
    );
}

#[test]
fn a_range_has_values_inside_and_none_far_outside() {
    assert_eq!(near::interior::b0(1.25), quintic::interior::b0(1.25));
    assert!(near::interior::b0(2.5).is_nan());
    let typed = 1.0 / (3.0 * 3_f64.sin()) - 1.0 / 9.0;
    assert!((to_pole::interior::b0(3.0) / typed - 1.0).abs() < 1e-15);
}
