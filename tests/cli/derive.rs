use crate::{QUINTIC, run, run_in, run_on};
use serde_json::json;
use std::process::{Command, Stdio};

#[test]
fn the_json_has_the_promised_shape() {
    let document = run_on(QUINTIC, &["derive", "-", "--json", "--terms", "2"]).json();
    let tuned = &document["relations"]["tuned"];
    assert_eq!(
        tuned["coefficients"],
        json!({"alpha1": "-1/720", "beta1": "31/180", "gamma1": "79/120"})
    );
    assert_eq!(
        tuned["terms"][0],
        json!({"derivative": 0, "offset": "-2", "weight": "1"})
    );
    assert_eq!(
        tuned["terms"][5],
        json!({"derivative": 4, "offset": "-2", "weight": "1/720"})
    );
    assert_eq!(tuned["order"], 6);
    assert_eq!(
        tuned["error"],
        json!([{"derivative": 10, "coefficient": "1/3024"}, {"derivative": 12, "coefficient": "19/725760"}])
    );
    assert_eq!(
        document["relations"]["general"]["error"][0]["coefficient"],
        "1 - 2*alpha1 - 2*beta1 - gamma1"
    );
}

#[test]
fn exact_values_read_back_without_a_warning() {
    let document = run_on(QUINTIC, &["derive", "-", "--json"]).json();
    let claims: String = ["interior", "left"]
        .iter()
        .flat_map(|name| {
            document["relations"][name]["coefficients"]
                .as_object()
                .unwrap()
                .iter()
                .map(move |entry| (name, entry))
        })
        .map(|(relation, (name, value))| {
            format!("[[claim]]\nid = 'back-{name}'\nof = '{relation}.{name}'\nprinted = {value}\n")
        })
        .collect();
    let audit = run_on(
        format!("{QUINTIC}\n{claims}"),
        &["audit", "-", "--json", "--only", "back-"],
    );
    assert_eq!(
        (audit.verdicts(), &*audit.err),
        (vec!["confirmed".to_owned(); 7], "")
    );
}

#[test]
fn parameters_are_set_exactly_or_to_digits() {
    let at = |setting| {
        run(&[
            "derive",
            "trig-quintic",
            "--json",
            "--set",
            setting,
            "--digits",
            "25",
        ])
        .json()["relations"]["interior"]
            .clone()
    };
    assert_eq!(
        (&at("theta=0")["coefficients"]["b0"], &at("θ=0")["order"]),
        (&json!("1/120"), &json!(2))
    );
    // 16/pi^4 + 1/(3 pi) - 8/pi^3, from mpmath.
    assert_eq!(
        at("theta=pi/2")["decimals"]["b0"],
        "0.01234673600395034006365729"
    );
    let pole = run(&["derive", "trig-quintic", "--set", "theta=pi"]);
    assert!(
        pole.status == 2 && pole.err.contains("pole at theta = pi"),
        "{}",
        pole.err
    );
}

#[test]
fn the_plot_is_written() {
    let folder = tempfile::tempdir().unwrap();
    assert_eq!(
        run_in(
            folder.path(),
            &["derive", "compact6-first", "--plot", "waves.svg"],
            b""
        )
        .status,
        0
    );
    let svg = std::fs::read_to_string(folder.path().join("waves.svg")).unwrap();
    assert!(svg.starts_with("<svg") && svg.contains("interior"));
}

#[test]
fn bad_input_has_status_two_and_prints_nothing() {
    for (arguments, cause) in [
        (&["derive", "numerow"][..], "did you mean `numerov`"),
        (&["derive", "missing.toml"], "cannot read `missing.toml`"),
        (&["derive", "y'[0] = ? y[0..1]"], "put `-e`"),
        (
            &["derive", "-e", "y4[0] = ? y[-1..1]", "--json"],
            "at least 5",
        ),
        (
            &["derive", "numerov", "--set", "theta=1"],
            "no parameter `theta`",
        ),
        (
            &["derive", "numerov", "--plot", "no/folder.svg"],
            "cannot write",
        ),
        (
            &["derive", "-e", "S[0] = ? S[1]", "--notation", "S=two"],
            "whole number",
        ),
        (&["show", "amin2091"], "did you mean `amin2019`"),
    ] {
        let failed = run(arguments);
        assert!(
            failed.status == 2 && failed.out.is_empty() && failed.err.contains(cause),
            "{}",
            failed.err
        );
    }
}

#[test]
fn every_listed_name_can_be_shown() {
    let listed = run(&["list", "--json"]).json();
    for entry in listed
        .as_object()
        .unwrap()
        .values()
        .flat_map(|kind| kind.as_array().unwrap())
    {
        assert!(
            run(&["show", entry["name"].as_str().unwrap()])
                .out
                .contains(entry["title"].as_str().unwrap())
        );
    }
    assert!(run(&["completions", "bash"]).out.contains("--between"));
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let mut command = Command::new(env!("CARGO_BIN_EXE_knotary"));
    let mut child = command
        .args(["derive", "-e", "y'[0] = ? y[-300..300]"])
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
}

#[test]
fn colour_follows_the_environment() {
    let is_coloured = |variables: &[&str]| {
        let mut command = Command::new(env!("CARGO_BIN_EXE_knotary"));
        command
            .env_clear()
            .envs(variables.iter().map(|name| (name, "1")));
        command
            .args(["derive", "numerov"])
            .output()
            .unwrap()
            .stdout
            .contains(&0x1b)
    };
    assert_eq!(
        [
            &[][..],
            &["CLICOLOR_FORCE"],
            &["CLICOLOR_FORCE", "NO_COLOR"]
        ]
        .map(is_coloured),
        [false, true, false]
    );
}

#[test]
fn a_span_may_be_a_set_and_may_end_in_a_brace() {
    let terms = |span: &str| {
        run(&[
            "derive",
            "--json",
            "--span",
            span,
            "--continuity",
            "2",
            "--between",
            "0,2",
        ])
        .json()["relations"]
            .clone()
    };
    let plain = terms("1, x, exp(t x), exp(-t x)");
    assert_eq!(terms("1, x, e^{t x}, e^{-t x}"), plain);
    assert_eq!(terms(r"\{1, x, e^{t x}, e^{-t x}\}"), plain);
    assert!(
        run(&["derive", "--span", r"1, x, \sin kx", "--continuity", "1"])
            .err
            .contains("`kx` is one name")
    );
}

#[test]
fn the_natural_spline_needs_no_end_row() {
    let cubic = [
        "derive",
        "--json",
        "--span",
        "1, x, x^2, x^3",
        "--continuity",
        "2",
        "--between",
        "0,2",
        "--given",
        "2",
    ];
    assert_eq!(
        run(&cubic).json()["ends"]["ends"]["left"],
        json!({"given": [2], "own": [], "tuned": []})
    );
}

#[test]
fn a_fixed_frequency_is_said_to_lower_the_order() {
    assert!(
        run(&["derive", "trig-cubic", "--set", "theta=0.123"])
            .out
            .contains("counted with theta fixed")
    );
}

#[test]
fn the_limit_on_work_is_set_by_a_flag_that_the_refusal_names() {
    let equation = "y'[0] + ? y'[1..20] + ? y'[-20..-1] = ? y[-20..20]";
    let refused = run(&["--work", "0.0001", "derive", "-e", equation]);
    assert_eq!(refused.status, 2);
    assert!(
        refused.err.contains("limit on total algebra work") && refused.err.contains("`--work 1`"),
        "{}",
        refused.err
    );
    let allowed = run(&["derive", "--json", "-e", equation, "--work", "2.5"]);
    assert_eq!(allowed.json()["relations"]["relation"]["order"], 80);
    for factor in ["0", "nan", "inf", "much"] {
        let run = run(&["derive", "numerov", "--work", factor]);
        assert!(
            run.status == 2 && run.err.contains("positive number"),
            "{}",
            run.err
        );
    }
}

#[test]
fn twelve_uneven_nodes_are_derived_checked_and_emitted() {
    let scheme = ["-e", "y''[0] = ? y[-5..6]", "--uneven"];
    let derived = run(&[&["derive", "--json"], &scheme[..]].concat());
    assert_eq!(derived.json()["relations"]["relation"]["order"], 10);
    assert_eq!(derived.err, "");
    let emitted = run(&[&["emit", "--lang", "latex"], &scheme[..]].concat());
    assert_eq!((emitted.status, &*emitted.err), (0, ""));
}

#[test]
fn a_node_may_be_called_x() {
    let derived = run(&["derive", "--json", "-e", "y[x] = ? y[0..1]"]).json();
    let weights = &derived["relations"]["relation"]["coefficients"];
    assert_eq!([&weights["y[0]"], &weights["y[1]"]], ["1 - x", "x"]);
}
