use crate::{built_in, scheme, value, values};
use spline_symbolic::algebra::Value;
use spline_symbolic::derive::Basis;

fn row(basis: &Basis, derivative: u32, mid_knots: bool, scale: i32) -> Vec<Value> {
    basis
        .row(derivative, mid_knots)
        .unwrap()
        .values
        .into_iter()
        .map(|pair| pair.1 * Value::from(scale))
        .collect()
}

#[test]
fn polynomial_b_splines() {
    for (name, mid_knots, scale, table) in [
        ("cubic", false, 6, "1, 4, 1"),
        ("quartic", false, 24, "1, 11, 11, 1"),
        ("quartic", true, 384, "1, 76, 230, 76, 1"),
        ("quintic", false, 120, "1, 26, 66, 26, 1"),
        ("sextic", false, 720, "1, 57, 302, 302, 57, 1"),
        ("septic", false, 5040, "1, 120, 1191, 2416, 1191, 120, 1"),
    ] {
        assert_eq!(
            row(
                &built_in(&format!("bspline-{name}")).bases[0],
                0,
                mid_knots,
                scale
            ),
            values(table),
            "{name}"
        );
    }
}

#[test]
fn trigonometric_and_exponential_b_splines_tend_to_the_cubic() {
    for name in ["bspline-trig", "bspline-exponential"] {
        let basis = built_in(name).bases.remove(0);
        assert_eq!(basis.checks().unwrap().continuity(), 2);
        assert_eq!(
            row(
                &basis.substitute("theta", &Value::zero()).unwrap(),
                0,
                false,
                6
            ),
            values("1, 4, 1")
        );
    }
    let exponential = &built_in("bspline-exponential").bases[0];
    assert_eq!(
        row(exponential, 0, false, 1)[0],
        value("(sinh(theta) - theta)/(2 theta (cosh(theta) - 1))")
    );
}

#[test]
fn the_extended_cubic_is_consistent_only_at_zero() {
    let scheme = built_in("extended-cubic");
    let (basis, collocation) = (&scheme.bases[0], &scheme.relations[0]);
    assert_eq!(
        row(basis, 0, false, 24),
        values("4 - lambda, 16 + 2 lambda, 4 - lambda")
    );
    assert_eq!(row(basis, 1, false, 2), values("1, 0, -1"));
    assert_eq!(
        row(basis, 2, false, 2),
        values("2 + lambda, -4 - 2 lambda, 2 + lambda")
    );
    assert_eq!(collocation.order(), 0);
    assert_eq!(
        collocation.improvements()[0].values,
        [("lambda".to_owned(), Value::zero())]
    );
    // The collocated second derivative is (1 + lambda/2) y'' + (lambda^2 - 4)/48 h^2 y''''.
    let series = collocation
        .symbol("w")
        .unwrap()
        .real
        .series("w", 3)
        .unwrap();
    assert_eq!(
        series.coefficients,
        values("1 + lambda/2, 0, (4 - lambda^2)/48")
    );
}

#[test]
fn a_ghost_coefficient_is_eliminated() {
    let basis = built_in("extended-cubic").bases[0]
        .substitute("lambda", &Value::zero())
        .unwrap();
    let c = |centre: i32| Value::sample("c", 0, &centre.into());
    assert_eq!(
        basis.ghosts[0].value,
        Value::sample("y", 0, &Value::zero()) * value("6") - c(0) * value("4") - c(1)
    );
}

#[test]
fn a_printed_basis_is_checked_piece_by_piece() {
    let printed = |last: &str| {
        let text =
            format!("[basis.B]\nfactor = '1/2'\npieces = ['(x + 3/2)^2', '3/2 - 2x^2', '{last}']");
        scheme(&text).unwrap().bases[0].checks().unwrap()
    };
    let right = printed("(3/2 - x)^2");
    assert_eq!(
        (
            right.continuity(),
            right.asymmetric_piece,
            right.sum_of_shifts
        ),
        (1, None, Value::one())
    );
    // This has the right values at both of its knots.
    let wrong = printed("(3/2 - x)^4");
    assert_eq!((wrong.continuity(), wrong.asymmetric_piece), (0, Some(3)));
    assert_ne!(wrong.sum_of_shifts, Value::one());
}
