//! Correct claims, in the ways that papers print them, raise no false alarm; their wrong twins are refuted.

use crate::{SCHEME, assert_verdicts, audit, finding};
use spline_verify::Verdict::{Confirmed, Refuted, Rounded, Undecided};

fn refusal(keys: &str) -> String {
    audit(&format!(
        "[[claim]]\nid = 'c'\n{}\n{SCHEME}",
        keys.replace("; ", "\n")
    ))
    .unwrap_err()
    .to_string()
}

#[test]
fn the_value_of_a_parameter_reaches_the_derived_side() {
    let at_right_angle = r#"equation = "y[1] - 2y[0] + y[-1] = h^2 ((2/pi - 4/pi^2) (y''[1] + y''[-1]) + 8/pi^2 y''[0])""#;
    assert_verdicts(&[
        (
            "of = 'family.a'; with = 'alpha = 1/3'; printed = '14/9'",
            Confirmed,
        ),
        (
            "of = 'family.a'; with = 'alpha = 1/4'; printed = '14/9'",
            Refuted,
        ),
        (
            "of = 'error(family, 5)'; with = 'alpha = 1/3'; printed = 0",
            Confirmed,
        ),
        (
            "of = 'order(family)'; with = 'alpha = 1/3'; printed = 6",
            Confirmed,
        ),
        (
            "of = 'order(family)'; for = { alpha = ['1/3', '1/4'] }; printed = 6",
            Refuted,
        ),
        (
            "of = 'order(family)'; with = 'alpha = 0.333'; printed = 6",
            Undecided,
        ),
        (
            "of = 'subs(order(family), alpha, 1/3)'; printed = 6",
            Confirmed,
        ),
        (
            "of = 'weight(uneven, 0, 2)'; with = 'r = 2'; printed = '-1/3'",
            Confirmed,
        ),
        (
            "of = 'trig.a'; with = 'theta = k h'; printed = '(k h/sin(k h) - 1)/(k h)^2'",
            Confirmed,
        ),
        (
            "of = 'trig.a'; with = 'theta = 0.5'; printed = '0.1717'",
            Rounded,
        ),
        (
            "of = 'trig.a'; with = 'theta = 0.5'; printed = '0.1725'",
            Refuted,
        ),
        (
            "of = 'trig.a'; with = 'theta = theta/2'; printed = '1/(2 theta sin(2 theta)) - 1/(2 theta)^2'",
            Confirmed,
        ),
        (
            &format!("{at_right_angle}; exact_on = 'trig'; with = 'theta = pi/2'"),
            Confirmed,
        ),
        (
            &format!("{at_right_angle}; exact_on = 'trig'; for = {{ theta = 'pi/2' }}"),
            Confirmed,
        ),
        (
            &format!("{at_right_angle}; exact_on = 'trig'; with = 'theta = pi/3'"),
            Refuted,
        ),
        (
            &format!("{at_right_angle}; of = 'trig'; with = 'theta = pi/2'"),
            Confirmed,
        ),
        (
            r#"equation = "y'[0] = (y[r] - y[-1])/((1 + r) h)"; order = 2; with = 'r = 1'"#,
            Confirmed,
        ),
    ]);
    assert!(
        refusal(&format!(
            "{at_right_angle}; exact_on = 'trig'; with = 'theta = 0'"
        ))
        .contains("degenerates")
    );
}

#[test]
fn a_member_of_a_family_is_compared_with_that_member() {
    let member = |alpha: &str, a: &str, b: &str| {
        format!(
            r#"of = 'family'; equation = "y'[0] + {alpha} (y'[1] + y'[-1]) = {a} (y[1] - y[-1])/(2h) + {b} (y[2] - y[-2])/(4h)""#
        )
    };
    assert_verdicts(&[
        (&member("1/3", "14/9", "1/9"), Confirmed),
        (&member("1/4", "3/2", "0"), Confirmed),
        (&member("0.333", "1.556", "0.111"), Rounded),
        (&member("1/3", "13/9", "1/9"), Refuted),
        (&member("alpha", "14/9", "1/9"), Refuted),
        (&member("c/2", "(c + 4)/3", "(2 c - 1)/3"), Confirmed),
        (
            &member("alpha/2", "(alpha + 4)/3", "(2 alpha - 1)/3"),
            Refuted,
        ),
        (
            "of = 'family'; printed = 'alpha = 1/3, a = 14/9, b = 1/9'",
            Confirmed,
        ),
        (
            "of = 'family'; printed = 'alpha = 1/3, a = 14/9, b = 2/9'",
            Refuted,
        ),
        ("of = 'family'; printed = 'a = 14/9, b = 1/9'", Undecided),
        ("of = 'family'; printed = 'a = 14/9, b = 2/9'", Refuted),
        (
            "of = 'numerov'; printed = 'a = 1/12, b = 1 - 2a'",
            Confirmed,
        ),
    ]);
}

#[test]
fn a_frequency_may_stand_in_a_series() {
    let fitted = |v: &str| {
        format!(
            r#"order = 4; equation = "y[1] - 2y[0] + y[-1] = h^2 ((1/12 + ({v})^2/240) (y''[1] + y''[-1]) + (5/6 - ({v})^2/120) y''[0])""#
        )
    };
    assert_verdicts(&[
        (
            &(fitted("v") + "; expand = true; symbols = ['v']"),
            Confirmed,
        ),
        (&(fitted("v") + "; symbols = ['v']"), Refuted),
        (&fitted("theta"), Undecided),
        (&(fitted("omega h") + "; symbols = ['omega']"), Undecided),
        (
            &(fitted("omega h") + "; with = 'omega = theta/h'; expand = true"),
            Confirmed,
        ),
        (
            "of = 'trig.a'; printed = '1/6 + 7 theta^2/360 + O(theta^4)'",
            Confirmed,
        ),
        (
            "of = 'trig.a'; printed = '0.1667 + 0.0194 theta^2 + O(theta^3)'",
            Rounded,
        ),
        (
            "of = 'trig.a'; printed = '1/6 + 7 theta^2/360 + O(theta^6)'",
            Refuted,
        ),
    ]);
    let slip = finding(&format!(
        "of = 'trig.a'\nprinted = '1/6 + 7 theta^2/630 + O(theta^4)'\n{SCHEME}"
    ));
    assert!(slip.repairs[0].description.starts_with("630 should be 360"));
}

#[test]
fn only_a_symmetric_space_has_mirror_images() {
    assert_verdicts(&[
        (
            r#"of = 'fitted'; equation = "y[1] - y[0] = h (fitted.a y'[1] + fitted.b y'[0])""#,
            Confirmed,
        ),
        (
            r#"of = 'fitted'; equation = "y[1] - y[0] = h (fitted.b y'[1] + fitted.a y'[0])""#,
            Refuted,
        ),
    ]);
}

#[test]
fn a_relation_may_be_printed_with_its_error() {
    let with_error = |error: &str| {
        format!(
            r#"of = 'numerov'; equation = "y[2] - 2y[1] + y[0] = h^2/12 (y''[2] + 10 y''[1] + y''[0]) {error}""#
        )
    };
    assert_verdicts(&[
        (&with_error("- h^6/240 y6[1] + O(h^8)"), Confirmed),
        (&with_error("- h^6/240 y6[0] - h^7/240 y7[0]"), Confirmed),
        (&with_error("+ h^6/240 y6[1]"), Refuted),
    ]);
    let central = finding("order = 2\nequation = \"y'[0] = (y[1] - y[-1])/(2h) + O(h^4)\"");
    assert_eq!(central.verdict, Refuted);
    assert_eq!(central.repairs[0].description, "O(h^4) should be O(h^2)");
    let corrected =
        finding("order = 4\nequation = \"y''[0] = (y[1] - 2y[0] + y[-1])/h^2 - h^2/12 y4[0]\"");
    assert_eq!(corrected.verdict, Confirmed);
    assert!(corrected.diagnosis.contains("counted against derivative 2"));
}

#[test]
fn pieces_may_count_x_from_the_left_end_or_from_each_knot() {
    let from_left = "'x^3', '-3x^3 + 12x^2 - 12x + 4', '3x^3 - 24x^2 + 60x - 44', '(4 - x)^3'";
    let from_knots = "'x^3', '-3x^3 + 3x^2 + 3x + 1', '3x^3 - 6x^2 + 4', '(1 - x)^3'";
    for (pieces, misprint) in [(from_left, ("44", "45")), (from_knots, ("6x", "9x"))] {
        let judge = |pieces: &str| {
            finding(&format!(
                "of = 'B'\nfactor = '1/6'\npieces = [{pieces}]\n{SCHEME}"
            ))
        };
        assert_eq!(judge(pieces).verdict, Confirmed);
        assert_eq!(
            judge(&pieces.replace(misprint.0, misprint.1)).repairs[0].kind,
            "a digit"
        );
    }
}

#[test]
fn what_was_probably_misread_is_refused_and_not_refuted() {
    for (equation, message) in [
        ("u_{xx} = (u_{i+1} - 2u_i + u_{i-1})/h^2", "has no node"),
        (
            "u_i+1 - 2u_i + u_i-1 = h^2 u''_i",
            "could be part of the index",
        ),
        (
            "y_{i+2} - 4y_{i+1} + 6y_i - 4y_{i-1} + y_{i-2} = h^4 y_i^{4}",
            "not linear",
        ),
        ("y[0] y[1] = h y'[0]", "not linear"),
    ] {
        assert!(
            refusal(&format!("order = 2; equation = \"{equation}\"")).contains(message),
            "{equation}"
        );
    }
    for (keys, message) in [
        (
            "of = 'error(numerov, 6)'; printed = '-h^6/240 y6[0]'",
            "is a coefficient",
        ),
        (
            "pieces = ['p', '2 - p']; continuity = 0",
            "write their variable as `x`",
        ),
        (
            "equation = 'h y1[0] = y[1] - y[0]'; order = 1; with = 'h = 0.1'",
            "takes no value",
        ),
        (
            "of = 'caputo(t^2, t, 3/2, 1)'; printed = 0",
            "rounded up is 2",
        ),
    ] {
        assert!(refusal(keys).contains(message), "{keys}");
    }
}

#[test]
fn a_common_factor_changes_no_order() {
    let numerov = |factor: &str, order: u32| {
        format!(
            r#"order = {order}; expand = true; equation = "({factor}) (y[1] - 2y[0] + y[-1]) = ({factor}) h^2/12 (y''[1] + 10 y''[0] + y''[-1])""#
        )
    };
    for factor in [
        "theta",
        "1 - cos(theta)",
        "1/theta^2",
        "1/sin(theta)",
        "1 + h",
    ] {
        assert_verdicts(&[
            (&numerov(factor, 4), Confirmed),
            (&numerov(factor, 5), Refuted),
        ]);
    }
}

#[test]
fn a_letter_that_may_mean_something_else_leaves_the_claim_open() {
    let in_w = r#"exact_on = 'trig'; equation = "y[1] - 2y[0] + y[-1] = h^2/w^2 ((w/sin(w) - 1) (y''[1] + y''[-1]) + 2 (1 - w cot(w)) y''[0])""#;
    assert_verdicts(&[
        (in_w, Undecided),
        (&format!("{in_w}; with = 'theta = w'"), Confirmed),
        (&format!("{in_w}; with = 'theta = 2 w'"), Refuted),
        (
            "identity = 'exp(i theta) = cos(theta) + i sin(theta)'",
            Confirmed,
        ),
    ]);
}

#[test]
fn rounding_is_not_widened_by_powers_and_products() {
    assert_verdicts(&[
        ("of = '-1/1000'; printed = '0.1^3'", Refuted),
        ("of = '0'; printed = '0.1 * 0.1'", Refuted),
        ("of = '1/12'; printed = '0.5^3'", Refuted),
        ("of = '1/10'; printed = '0.5^3'", Rounded),
        (r"of = '1/3024'; printed = '3 \times 10^{-4}'", Rounded),
        (r"of = '1/3024'; printed = '4 \times 10^{-4}'", Refuted),
    ]);
    let hermite = finding(
        "order = 4\nequation = \"y[1] - y[0] = h/2 (y'[0] + y'[1]) - 0.0833 h^2 (y''[1] - y''[0])\"",
    );
    assert_eq!(hermite.verdict, Rounded);
}

#[test]
fn named_values_are_matched_by_name() {
    assert_verdicts(&[
        (
            "of = ['numerov.a', 'numerov.b']; printed = 'b = 5/6, a = 1/12'",
            Confirmed,
        ),
        (
            "of = ['numerov.a', 'numerov.b']; printed = 'b = 1/12, a = 5/6'",
            Refuted,
        ),
        (
            "of = ['numerov.a', 'numerov.b']; printed = 'p = 1/12, q = 5/6'",
            Confirmed,
        ),
        (
            "of = 'numerov.b'; printed = 'where a = 1/12 and b = 5/6'",
            Confirmed,
        ),
        (
            "of = 'numerov.a'; printed = 'p'; with = 'where $p = 1/12$'",
            Confirmed,
        ),
        (
            "of = 'numerov.a c[1]'; sequences = ['c']; printed = 'c_{m+1}^r/12'",
            Confirmed,
        ),
    ]);
    assert!(refusal("of = 'numerov.a'; printed = 'b = 1/12'").contains("`of` asks for `a`"));
}

#[test]
fn a_name_that_another_relation_keeps_has_no_value_here() {
    let open = r#"exact_on = 'cubic'; equation = "y[1] - 2y[0] + y[-1] = h^2 (alpha y''[1] + 2/3 y''[0] + alpha y''[-1])""#;
    assert_verdicts(&[
        (open, Undecided),
        (&format!("{open}; symbols = ['alpha']"), Refuted),
    ]);
}

#[test]
fn a_derivative_that_jumps_is_read_from_one_side_only() {
    let slope = finding(&format!(
        "exact_on = 'cubic'\nequation = 'h y3[0] = y2[1] - y2[0]'\n{SCHEME}"
    ));
    assert!(slope.verdict == Confirmed && slope.diagnosis.contains("taken from the right"));
    assert!(refusal("exact_on = 'cubic'; equation = 'y3[1] = y3[0]'").contains("is not defined"));
}
