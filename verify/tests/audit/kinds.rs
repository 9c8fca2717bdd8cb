use crate::{audit, finding};
use spline_verify::Verdict::{self, Confirmed, Refuted, Rounded, Undecided};

fn of_value(of: &str, printed: &str) -> Verdict {
    finding(&format!("of = '{of}'\nprinted = '{printed}'")).verdict
}

fn relation(equation: &str, order: i32) -> String {
    format!("equation = \"{equation}\"\norder = {order}\n")
}

#[test]
fn values_are_judged_exactly_and_decimals_by_their_digits() {
    for (of, printed, verdict) in [
        ("1/8", "0.125", Confirmed),
        ("1/3", "0.333", Rounded),
        ("2/3", "0.666", Rounded),
        ("2/3", "0.665", Refuted),
        ("2/3", "0.668", Refuted),
        ("1/2", "0.4", Refuted),
        ("1/3", "0.3330", Refuted),
        ("1/3024", r"3.307 \times 10^{-4}", Rounded),
        ("1/3024", "3.305e-4", Refuted),
        ("1/250", "4.00e^{-3}", Confirmed),
        ("1/720", "1.0d0/721.0d0", Refuted),
        ("1/3", "333333333333333333333333333333/10^30", Refuted),
        ("sin(1)", "0.8415", Rounded),
        ("sin(1)", "0.8413", Refuted),
        ("theta/3 + 1/7", "0.333 theta + 0.143", Rounded),
        ("sin(theta)", "1.0 theta - 0.167 theta^3", Refuted),
        ("sqrt(2)", "1.4142", Rounded),
        ("sqrt(2)", "99/70", Refuted),
        ("Gamma(1/3)", "2.679", Rounded),
        ("Gamma(1/3)", "2.677", Refuted),
        ("Gamma(1/3) Gamma(2/3)", "2 pi/sqrt(3)", Confirmed),
        ("sqrt(3 + 2 sqrt(2))", "1 + sqrt(2)", Confirmed),
        (
            "(sqrt(270 - 26 sqrt(105)) + sqrt(105) - 13)/2 + 2/(sqrt(270 - 26 sqrt(105)) + sqrt(105) - 13)",
            "sqrt(105) - 13",
            Confirmed,
        ),
        ("cos(pi/7) - cos(2 pi/7) + cos(3 pi/7)", "1/2", Confirmed),
        ("sqrt(3 + 2 sqrt(2))", "1 + sqrt(2) + 10^(-90)", Refuted),
        // True, but beyond the algebra: numbers alone confirm nothing.
        ("4 atan(1/5) - atan(1/239)", "pi/4", Undecided),
    ] {
        assert_eq!(of_value(of, printed), verdict, "{of} against {printed}");
    }
}

#[test]
fn decimals_in_a_relation_must_fit_all_conditions_at_once() {
    let numerov = |outer: &str, middle: &str| {
        finding(&relation(
            &format!(
                "y[1] - 2y[0] + y[-1] = h^2 ({outer} y''[1] + {middle} y''[0] + {outer} y''[-1])"
            ),
            4,
        ))
    };
    assert_eq!(numerov("0.0833", "0.8333").verdict, Rounded);
    assert_eq!(
        numerov("0.0833", "0.8333").derived,
        "y[-1] - 2*y[0] + y[1] = h^2/12*(y''[-1] + 10*y''[0] + y''[1])"
    );
    // The weights sum to 1 within their rounding, but the middle one is off in its last digit.
    assert_eq!(numerov("0.0833", "0.8334").verdict, Refuted);
    assert_eq!(
        numerov("0.0833", "0.8383").repairs[0].description,
        "0.8383 should be 0.8333, in 0.8383 y''[0]"
    );
}

#[test]
fn nodes_and_factors_may_be_rounded_too() {
    let gauss = |left: &str| {
        finding(&relation(
            &format!("y[1] - y[0] = h/2 (y'[{left}] + y'[0.7887])"),
            4,
        ))
        .verdict
    };
    assert_eq!(["0.2113", "0.2115"].map(gauss), [Rounded, Refuted]);
    let product = |middle: &str| {
        finding(&relation(
            &format!("y[1] - 2y[0] + y[-1] = 0.0833 h^2 (y''[1] + {middle} y''[0] + y''[-1])"),
            4,
        ))
        .verdict
    };
    assert_eq!(["10.00", "10.01"].map(product), [Rounded, Refuted]);
}

#[test]
fn the_smallest_flaw_is_seen_by_both_routes() {
    assert_eq!(
        finding(&relation(
            "y'[0] = (y[1] - y[-1])/(2h) + y[0]/(10^200 h)",
            2
        ))
        .verdict,
        Refuted
    );
}

#[test]
fn each_kind_of_slip_is_named() {
    for (equation, order, kind) in [
        ("y'[0] = (y[-2] - 8y[-1] + 8y[1] + y[2])/(12h)", 4, "a sign"),
        (
            "y'[0] = (y[-2] - 8y[-1] + 8y[1] - y[2])/(21h)",
            4,
            "a digit",
        ),
        (
            "y'[0] = (y[-2] - 8y[-1] + 8y[1] - 3/4 y[2])/(12h)",
            4,
            "a digit",
        ),
        (
            "y'[0] = (y[-2] - 8y[-1] + 8y[1] - y[2])/h",
            4,
            "a common factor",
        ),
        (
            "y'[0] = (y[-2] - y[-1] + 8y[1] - y[2])/(12h)",
            4,
            "one weight",
        ),
        ("y''[0] = (y[-1] - 2y[0] + y[1])/h", 2, "a power of h"),
        (
            "y[1] - y[0] = h/12 (5y'[0] + 8y'[1] - y'[-1])",
            3,
            "swapped entries",
        ),
        ("y''[0] = (2y[0] - 5y[1] + 4y[2])/h^2", 2, "a missing term"),
        ("y'[0] = (y[2] - y[-1])/(2h)", 2, "a node"),
    ] {
        let found = finding(&relation(equation, order));
        assert!(
            found.verdict == Refuted && found.repairs.iter().any(|repair| repair.kind == kind),
            "{equation}: {}",
            found.diagnosis
        );
    }
}

#[test]
fn a_refutation_has_a_witness_and_a_cost() {
    let found = finding(&relation(
        "y[1] - 2y[0] + y[-1] = h^2/6 (y''[1] + 4y''[0] + y''[-1])",
        4,
    ));
    assert!(found.witness.unwrap().contains("y = x^4"));
    assert_eq!(
        found.cost.unwrap(),
        "As printed, the relation has order 2; as derived, it has order 4."
    );
}

#[test]
fn a_name_without_a_value_accuses_nobody() {
    let family = "y[1] - 2y[0] + y[-1] = h^2 (a y''[1] + (1 - 2a) y''[0] + a y''[-1])";
    assert_eq!(finding(&relation(family, 2)).verdict, Confirmed);
    let open = finding(&relation(family, 4));
    assert!(open.verdict == Undecided && open.diagnosis.contains("a = 1/12"));
    assert_eq!(
        finding(&(relation(family, 4) + "symbols = ['a']")).verdict,
        Refuted
    );
    assert_eq!(
        finding(&(relation(family, 4) + "with = 'a = 1/12'")).verdict,
        Confirmed
    );
    assert_eq!(finding(&relation(family, 6)).verdict, Refuted);
    let other_step = relation("y'[0] = (y[1] - y[-1])/(2 tau)", 2);
    assert_eq!(
        [
            finding(&other_step).verdict,
            finding(&(other_step + "with = 'tau = h'")).verdict
        ],
        [Confirmed, Confirmed]
    );
    let typo = audit("[[claim]]\nid = 'c'\nof = 'theta^2'\nprinted = 'theta thetta'").unwrap_err();
    assert_eq!(typo.remedy(), Some("did you mean `theta`?"));
}

#[test]
fn an_order_that_depends_on_how_theta_is_read_is_left_open() {
    let fitted = relation(
        "y[1] - 2y[0] + y[-1] = 4 sin(theta/2)^2/theta^2 h^2 y''[0]",
        2,
    );
    assert_eq!(finding(&fitted).verdict, Undecided);
    assert_eq!(finding(&(fitted + "expand = true")).verdict, Confirmed);
}

#[test]
fn pieces_are_compared_and_not_samples() {
    let with_outer_power = |power: u32| {
        let piece = |last: i32| {
            let terms = (0..=last).map(|k| {
                format!(
                    "({}) (x + 7/2 - {k})^6",
                    [1, -7, 21, -35, 35, -21][k as usize]
                )
            });
            format!("'{}'", terms.collect::<Vec<_>>().join(" + "))
        };
        let pieces: Vec<String> = (0..6).map(piece).collect();
        finding(&format!(
            "of = 'B'\nfactor = '1/720'\npieces = [{}, '(7/2 - x)^{power}']\n\
             [space.s]\nspan = [1, 'x', 'x^2', 'x^3', 'x^4', 'x^5', 'x^6']\ncontinuity = 5\n[basis.B]\nspace = 's'",
            pieces.join(", ")
        ))
    };
    assert_eq!(with_outer_power(6).verdict, Confirmed);
    assert!(
        with_outer_power(2).repairs[0]
            .description
            .starts_with("2 should be 6")
    );
}

#[test]
fn inequalities_are_proved_or_broken_at_a_point() {
    let on_unit = |inequality: &str| {
        finding(&format!(
            "inequality = '{inequality}'\nrange = {{ x = [0, 1] }}"
        ))
        .verdict
    };
    assert_eq!(on_unit("x (1 - x) <= 1/4"), Confirmed);
    assert_eq!(on_unit("x (1 - x) < 1/4"), Refuted);
    assert_eq!(on_unit("exp(x) < 2.72"), Confirmed);
    assert_eq!(on_unit("exp(x) < 2.71"), Refuted);
    assert_eq!(on_unit("sin(x) <= x"), Confirmed);
    assert_eq!(on_unit("sin(x) <= x - x^3/6"), Refuted);
}

#[test]
fn a_value_may_be_claimed_for_some_parameter() {
    let some = |of: &str, printed: &str| {
        finding(&format!(
            "of = [{of}]\nprinted = [{printed}]\nfor_some = 't'"
        ))
        .verdict
    };
    assert_eq!(some("'t^2', 't + 1'", "4, -1"), Confirmed);
    assert_eq!(some("'t^2', 't + 1'", "4, 2"), Refuted);
    assert_eq!(some("'sin(t)/t', 'cos(t)'", "1, 1"), Confirmed);
    assert_eq!(some("'sin(t)', 't'", "'1/2', '1/2'"), Refuted);
    // These hold at t = pi.
    assert_eq!(some("'sin(t)/t', 'cos(t)'", "0, -1"), Confirmed);
}
