//! The end rows of a spline or a compact scheme that interpolates.

use crate::{run, run_on};
use serde_json::{Value as Json, json};

fn spline(span: &str, continuity: &str, given: &str) -> Json {
    let options = [
        "--span",
        span,
        "--continuity",
        continuity,
        "--between",
        "0,1",
        "--given",
        given,
    ];
    run(&[&["derive", "--json"], &options[..]].concat()).json()
}

/// The weights of one derivative in a row, from left to right.
fn weights<'a>(document: &'a Json, row: &str, derivative: u32) -> Vec<&'a str> {
    let terms = document["relations"][row]["terms"]
        .as_array()
        .unwrap()
        .iter();
    terms
        .filter(|term| term["derivative"] == derivative)
        .map(|term| term["weight"].as_str().unwrap())
        .collect()
}

const CUBIC: &str = "1, x, x^2, x^3";

#[test]
fn values_alone_give_the_not_a_knot_rows() {
    let cubic = spline(CUBIC, "2", "0");
    assert_eq!(cubic["ends"]["ends"]["solves_for"], 1);
    // y'[0] + 2 y'[1] = (-5 y[0] + 4 y[1] + y[2])/(2h), and its mirror image.
    assert_eq!(weights(&cubic, "ends_left", 0), ["-5", "4", "1"]);
    assert_eq!(weights(&cubic, "ends_left", 1), ["-2", "-4"]);
    assert_eq!(weights(&cubic, "ends_right", 0), ["1", "4", "-5"]);
    assert_eq!(weights(&cubic, "ends_right", 1), ["4", "2"]);
}

#[test]
fn a_given_slope_needs_no_row_and_a_given_curvature_needs_one() {
    assert_eq!(
        spline(CUBIC, "2", "0,1")["ends"]["ends"]["left"]["own"],
        json!([])
    );
    // 2 y'[0] + y'[1] = 3 (y[1] - y[0])/h - h y''[0]/2
    let natural = spline(CUBIC, "2", "0,2");
    assert_eq!(
        [0, 1, 2].map(|derivative| weights(&natural, "ends_left", derivative)),
        [&["-1", "1"][..], &["-2/3", "-1/3"], &["-1/6"]]
    );
}

#[test]
fn there_are_as_many_rows_as_the_spline_has_freedoms() {
    for (span, continuity, rows) in [
        ("1, x, x^2", "1", 1),
        ("1, x, sin(theta x), cos(theta x)", "2", 2),
        ("1, x, x^2, x^3, x^4", "3", 3),
        ("1, x, x^2, x^3, x^4, x^5", "4", 4),
    ] {
        let ends = &spline(span, continuity, "0")["ends"]["ends"];
        let count = ["left", "right"].map(|end| ends[end]["own"].as_array().unwrap().len());
        assert_eq!(count[0] + count[1], rows, "{span}");
    }
}

#[test]
fn a_compact_first_derivative_gets_its_usual_boundary_row() {
    let compact = run(&[
        "derive",
        "--json",
        "-e",
        "y'[0] + a (y'[-1] + y'[1]) = ? y[-1..1]",
        "--given",
        "0",
    ])
    .json();
    assert_eq!(
        [0, 1].map(|derivative| weights(&compact, "ends_left", derivative)),
        [&["-5", "4", "1"][..], &["-2", "-4"]]
    );
}

#[test]
fn with_nothing_given_the_curvatures_get_their_not_a_knot_row() {
    let text = run(&["show", "cubic"])
        .out
        .replace("given = [1]", "given = []");
    let cubic = run_on(text, &["derive", "-", "--json"]).json();
    assert_eq!(
        [0, 2].map(|derivative| weights(&cubic, "slope_left", derivative)),
        [&["1", "-2", "1"][..], &["-1"]]
    );
}

#[test]
fn an_end_row_is_not_judged_as_a_step_in_time() {
    let span = ["--span", "1, x, x^2, x^3", "--continuity", "2"];
    let cubic = run(&[&["derive", "--between", "0,1", "--given", "0"], &span[..]].concat());
    assert_eq!((cubic.status, cubic.err.as_str()), (0, ""));
}

#[test]
fn a_steady_run_warns_of_a_frequency_that_does_not_shrink() {
    let problem = "equation = \"y_xx = f\"\nexact = \"exp(x)\"\n";
    let warnings = |value| {
        let solved = run_on(
            problem,
            &["solve", "-", "--space", "trig-cubic", "--set", value],
        );
        assert_eq!(solved.status, 0, "{}", solved.err);
        solved.err
    };
    assert!(warnings("theta=1/2").contains("inconsistent"));
    assert_eq!([warnings("theta=2h"), warnings("theta=0")], ["", ""]);
}
