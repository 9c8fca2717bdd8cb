use crate::{seeded, value, values};
use proptest::prelude::*;
use spline_symbolic::algebra::{Point, Value};
use spline_symbolic::syntax::Style;

fn any_value() -> impl Strategy<Value = Value> {
    let atoms = [
        "a",
        "theta",
        "sin(theta)",
        "cos(theta/2)",
        "cos(3 theta)",
        "exp(a)",
        "sinh(a/2)",
        "sin(theta + a)",
    ];
    let leaf = prop_oneof![
        (-9..9_i64, 1..5_i64).prop_map(|(n, d)| Value::ratio(n, d)),
        prop::sample::select(atoms.to_vec()).prop_map(value)
    ];
    leaf.prop_recursive(2, 5, 2, |inner| {
        (inner.clone(), inner, 0..3).prop_map(|(a, b, operation)| match operation {
            0 => a + b,
            1 if !b.is_zero() => a / b,
            _ => a * b,
        })
    })
}

fn number(value: &Value, a: (i32, i32)) -> f64 {
    let point = Point::from([("a".into(), a.into()), ("theta".into(), (5, 7).into())]);
    value.to_float(&point, 64).unwrap().to_f64()
}

proptest! {
    #![proptest_config(seeded(96))]

    #[test]
    fn the_field_laws_hold(a in any_value(), b in any_value(), c in any_value()) {
        prop_assert_eq!((&a + &b) * &c, &a * &c + &c * &b);
        prop_assert_eq!((&a - &b) + &b, a.clone());
        prop_assume!(!b.is_zero());
        prop_assert_eq!(&a / &b * &b, a);
    }

    #[test]
    fn a_changed_value_is_not_equal(a in any_value(), b in any_value()) {
        prop_assert_eq!(&a + &b == a, b.is_zero());
    }

    #[test]
    fn every_value_reads_back_in_every_style(a in any_value()) {
        for style in [Style::Ascii, Style::Plain, Style::Unicode, Style::Latex] {
            prop_assert_eq!(value(&a.print(style)), a.clone(), "{}", a.print(style));
        }
    }

    #[test]
    fn arithmetic_agrees_with_floating_point(a in any_value(), b in any_value()) {
        let (x, y) = (number(&a, (2, 11)), number(&b, (2, 11)));
        prop_assert!((number(&(&a * &b + &a), (2, 11)) - (x * y + x)).abs() <= 1e-12 * (x.abs() * (1.0 + y.abs())));
    }

    #[test]
    fn derivatives_agree_with_differences(a in any_value()) {
        let slope = (number(&a, (200_001, 1_100_000)) - number(&a, (199_999, 1_100_000))) * 550_000.0;
        let exact = number(&a.derivative("a").unwrap(), (2, 11));
        prop_assert!((slope - exact).abs() <= 1e-6 * (1.0 + exact.abs()), "{slope} against {exact}");
    }
}

#[test]
fn identities_are_decided() {
    for (left, right) in [
        ("sin(t)^2 + cos(t)^2", "1"),
        ("sin(3t)", "3 sin(t) - 4 sin(t)^3"),
        ("tan(t/2)", "(1 - cos(t))/sin(t)"),
        ("cos(t/2)^2", "(1 + cos(t))/2"),
        ("cosh(t)^2 - sinh(t)^2", "1"),
        ("exp(t/3)^3 exp(-t)", "1"),
        ("sin(a + b)", "sin(a) cos(b) + cos(a) sin(b)"),
        ("sin(pi/6) + cos(pi)", "-1/2"),
        ("1/(1 + sqrt(2))", "sqrt(8)/2 - 1"),
        ("Gamma(a + 2)", "a (a + 1) Gamma(a)"),
        ("Gamma(5/2)", "3 sqrt(pi)/4"),
        ("4^a", "(2^a)^2"),
    ] {
        assert_eq!(value(left), value(right), "{left}");
    }
    assert_ne!(value("sqrt(t^2)"), value("t"));
    assert_ne!(value("sin(t)"), value("t - t^3/6 + t^5/120"));
}

#[test]
fn series_and_limits_see_through_cancellation() {
    let alpha = value("1/t^4 + 1/(6 t sin(t)) - 1/(t^3 sin(t))");
    assert_eq!(
        alpha.series("t", 5).unwrap().coefficients,
        values("1/120, 0, 1/840, 0, 239/1814400")
    );
    assert_eq!(
        value("sin(t)/(pi - t)").limit("t", &value("pi")).unwrap(),
        Value::one()
    );
    assert!(
        value("1/sin(t)")
            .substitute("t", &value("pi"))
            .unwrap_err()
            .message()
            .contains("pole")
    );
}

#[test]
fn numbers_are_correctly_rounded() {
    assert_eq!(value("-205/72").to_f64(), Some(-205.0 / 72.0));
    assert_eq!(
        value("1 + 2^(-53) + 2^(-400)").to_f64(),
        Some(1.0 + f64::EPSILON)
    );
    assert_eq!(
        value("4 sin(pi/4)^2 pi").to_decimal(20).unwrap(),
        "6.2831853071795864769"
    );
}

#[test]
fn real_zeros_are_found() {
    let zeros = value("(2r - 1) (r^2 - 2) (r^3 - 5)").real_zeros().unwrap();
    let numbers: Vec<f64> = zeros.iter().map(|zero| zero.0.to_f64().unwrap()).collect();
    let expected = [-2_f64.sqrt(), 0.5, 2_f64.sqrt(), 5_f64.cbrt()];
    assert_eq!(numbers.len(), 4);
    assert!(
        numbers
            .iter()
            .zip(expected)
            .all(|(found, wanted)| (found - wanted).abs() < 1e-15)
    );
}

#[test]
fn a_damped_wave_prints_as_one() {
    assert_eq!(value("exp(a x) sin(b x)").to_string(), "sin(b*x)*exp(a*x)");
}
