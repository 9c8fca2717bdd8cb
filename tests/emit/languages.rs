//! `knotary emit`, as a user runs it.

use crate::tools::{data, is_installed, python, run};
use spline_symbolic::algebra::Value;
use spline_symbolic::scheme::BUILT_IN;
use std::path::Path;
use std::process::Command;

const KNOTARY: &str = env!("CARGO_BIN_EXE_knotary");
const LANGUAGES: [&str; 8] = [
    "rust", "c", "fortran", "python", "julia", "matlab", "latex", "sympy",
];

fn emit(arguments: &[&str]) -> String {
    run(Path::new("."), KNOTARY, &[&["emit"], arguments].concat())
}

/// The exit status and standard error.
fn attempt(folder: &Path, arguments: &str) -> (Option<i32>, String) {
    let output = Command::new(KNOTARY)
        .current_dir(folder)
        .arg("emit")
        .args(arguments.split(' '))
        .output()
        .unwrap();
    (
        output.status.code(),
        String::from_utf8(output.stderr).unwrap(),
    )
}

#[test]
fn every_built_in_scheme_is_generated_within_the_bound() {
    // A missed bound would be a warning, which `emit` refuses.
    for (name, _) in BUILT_IN {
        let values: &[&str] = match *name {
            "caputo" => &["--set", "alpha=1/2"],
            "caputo-wave" => &["--set", "alpha=3/2"],
            _ => &[],
        };
        assert!(
            emit(&[&[name, "--lang", "rust"], values].concat()).contains("pub mod"),
            "{name}"
        );
    }
}

#[test]
#[cfg(unix)]
fn the_first_line_regenerates_the_file() {
    let equation = r"y'_0 + \alpha (y'_{-1} + y'_1) = ? y[-1] + ? y[0] + ? y[r]";
    for language in LANGUAGES {
        let code = emit(&["-e", equation, "--lang", language, "--set", "r=1 + 1/2"]);
        let command = code
            .lines()
            .next()
            .unwrap()
            .split_once("knotary")
            .unwrap()
            .1
            .trim_end_matches("*/");
        assert_eq!(
            run(
                Path::new("."),
                "sh",
                &["-c", &format!("'{KNOTARY}'{command}")]
            ),
            code
        );
    }
}

#[test]
fn check_finds_a_missing_or_stale_file_and_writes_nothing() {
    let folder = tempfile::tempdir().unwrap();
    let (folder, scheme, code) = (
        folder.path(),
        folder.path().join("s.toml"),
        folder.path().join("w.h"),
    );
    std::fs::write(&scheme, "[relation.r]\nequation = \"y'[0] = ? y[-1..1]\"").unwrap();
    let (status, message) = attempt(folder, "s.toml -o w.h --check");
    assert!(
        status == Some(1) && message.contains("missing") && !code.exists(),
        "{message}"
    );
    assert_eq!(attempt(folder, "s.toml -o w.h"), (Some(0), String::new()));
    let written = std::fs::read_to_string(&code)
        .unwrap()
        .replace('\n', "\r\n");
    std::fs::write(&code, &written).unwrap();
    assert_eq!(
        attempt(folder, "./s.toml --lang c -o w.h --check"),
        (Some(0), String::new())
    );
    std::fs::write(&scheme, "[relation.r]\nequation = \"y'[0] = ? y[-2..2]\"").unwrap();
    let (status, message) = attempt(folder, "s.toml -o w.h --check");
    assert!(
        status == Some(1) && message.contains("knotary emit s.toml --lang c -o w.h"),
        "{message}"
    );
    assert_eq!(std::fs::read_to_string(&code).unwrap(), written);
}

#[test]
fn a_proof_is_told_from_python_code_by_its_first_line() {
    let folder = tempfile::tempdir().unwrap();
    for language in ["sympy", "python"] {
        attempt(folder.path(), &format!("numerov --lang {language} -o w.py"));
        assert_eq!(
            attempt(folder.path(), "numerov -o w.py --check"),
            (Some(0), String::new())
        );
        let (status, message) = attempt(folder.path(), "cubic -o w.py --check");
        assert!(
            status == Some(1) && message.contains(&format!("--lang {language}")),
            "{message}"
        );
    }
}

#[test]
fn a_very_wide_stencil_is_standard_fortran() {
    if !is_installed(&["gfortran", "--version"]) {
        return;
    }
    let folder = tempfile::tempdir().unwrap();
    let main = "program main\nuse scheme\nprint *, size(relation_row_d0), nint(relation_row_d0(602) * 601)\nend program\n";
    let code = emit(&["-e", "y''[0] = ? y[-600..600]", "--lang", "fortran"]);
    std::fs::write(folder.path().join("w.f90"), code + main).unwrap();
    run(
        folder.path(),
        "gfortran",
        &[
            "-std=f2008",
            "-Wall",
            "-Wextra",
            "-pedantic",
            "-Werror",
            "w.f90",
            "-o",
            "w",
        ],
    );
    let printed = run(
        folder.path(),
        folder.path().join("w").to_str().unwrap(),
        &[],
    );
    assert_eq!(
        Vec::from_iter(printed.split_whitespace()),
        ["1201", "-1200"]
    );
}

#[test]
fn bad_requests_are_refused_with_a_remedy() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("s.toml"), "title = 'empty'").unwrap();
    for (arguments, remedy) in [
        ("numerov -o weights.txt", "add `--lang`"),
        ("beam-exp --lang c", "knotary solve beam-exp"),
        ("numerov --lang c --float f32", "Rust only"),
        ("numerov --lang c -o - --check", "name a file"),
        ("s.toml --lang c -o s.toml", "name another file"),
        ("s.toml --lang c", "add a [relation.NAME]"),
        ("trig-cubic --lang c --set theta=pi", "pole"),
        ("trig-cubic --lang c --range theta=2", "theta=-2..2"),
        ("trig-cubic --lang c --range theta=2..1", "must rise"),
        ("trig-cubic --lang c --range theta=0..r", "real numbers"),
        ("trig-cubic --lang c --range thet=0..1", "`theta`"),
        (
            "trig-cubic --lang c --range theta=0..1 --range θ=1..2",
            "one range",
        ),
        ("numerov --lang c --prefix 2*/", "a letter first"),
        ("numerov --lang rust --prefix a", "module"),
        (
            "-e y'[0]=?y[0]+?y[sqrt(r)] --lang c",
            "give this one a value",
        ),
        (
            "-e y'[0]=?y[0..200] --lang rust --float f32",
            "does not fit",
        ),
    ] {
        let (status, message) = attempt(folder.path(), arguments);
        assert!(
            status == Some(2) && message.contains(remedy),
            "{arguments}: {message}"
        );
    }
}

#[test]
fn a_missed_bound_is_reported_and_written_into_the_code() {
    // No series exists in `k`, and the closed form cancels more than 104 bits where 1/k is small.
    let equation = "y[0] = a y[1] (exp(1/k) - 1 - 1/k - 1/(2 k^2) - 1/(6 k^3) - 1/(24 k^4) - 1/(120 k^5) - 1/(720 k^6))";
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(
        folder.path().join("s.toml"),
        format!("[relation.r]\nequation = '{equation}'\nkeep = ['k']"),
    )
    .unwrap();
    let (status, message) = attempt(folder.path(), "s.toml -o w.py");
    assert!(
        status == Some(0) && message.contains("`a` of `r` misses the bound of 8 ulp"),
        "{message}"
    );
    assert!(
        std::fs::read_to_string(folder.path().join("w.py"))
            .unwrap()
            .contains("OVER THE BOUND")
    );
}

#[test]
fn json_holds_the_code() {
    let document: serde_json::Value =
        serde_json::from_str(&emit(&["numerov", "--lang", "octave", "--json"])).unwrap();
    assert_eq!(document["code"], emit(&["numerov", "--lang", "matlab"]));
    assert_eq!(
        (&document["language"], &document["warnings"]),
        (&"matlab".into(), &serde_json::json!([]))
    );
}

#[test]
fn latex_reads_back_as_the_derived_value_and_escapes_text() {
    let latex = emit(&["trig-cubic", "--lang", "latex"]);
    let printed = latex
        .lines()
        .find_map(|line| line.strip_prefix("  b_{0} &= "))
        .unwrap();
    let expected: Value = "1/(theta sin(theta)) - 1/theta^2".parse().unwrap();
    assert_eq!(printed.parse::<Value>().unwrap(), expected);
    let awkward = emit(&[data("awkward.toml").to_str().unwrap(), "--lang", "latex"]);
    assert!(
        awkward.contains("\\emph{2nd */ ``'''' `x' \\textbackslash{}}"),
        "{awkward}"
    );
    assert!(
        awkward
            .lines()
            .all(|line| line.starts_with('%') || !line.contains("exit(3)"))
    );
}

/// The exit status of a generated proof, and what it prints.
fn prove(script: &str) -> (Option<i32>, String) {
    let output = Command::new(python())
        .args(["-W", "error", "-c", script])
        .output()
        .unwrap();
    assert_eq!(String::from_utf8_lossy(&output.stderr), "");
    (
        output.status.code(),
        String::from_utf8(output.stdout).unwrap(),
    )
}

#[test]
fn sympy_proves_relations_splines_and_bases_again() {
    if !is_installed(&[&python(), "-c", "import sympy"]) {
        return;
    }
    let files =
        ["awkward.toml", "uneven-tension.toml"].map(|name| data(name).display().to_string());
    for (scheme, proved) in [
        (
            "trig-quintic",
            "'interior': exact on all 9 independent C^4 splines",
        ),
        (
            "compact6-first",
            "'interior': the error has (-1/1260) h**7 y^(7)",
        ),
        ("extended-cubic", "'B': C^2 at every knot"),
        (
            "crandall",
            "'interior': the leading terms of the error are as stated",
        ),
        (
            "quadrature",
            "'euler_maclaurin': on x**5, the error is O(h**4)",
        ),
        ("caputo-wave", "'l2': the weights of the cell 2 back"),
        (&files[0], "'type': exact on cos(lambda*x)"),
        (
            &files[1],
            "'interior': exact on all 5 independent C^2 splines",
        ),
    ] {
        let (status, report) = prove(&emit(&[scheme, "--lang", "sympy"]));
        assert!(
            status == Some(0) && report.contains(&format!("proved {proved}")),
            "{scheme}: {report}"
        );
    }
}

#[test]
fn sympy_rejects_a_wrong_error_term_and_a_wrong_space() {
    if !is_installed(&[&python(), "-c", "import sympy"]) {
        return;
    }
    for (scheme, right, wrong) in [
        ("cubic", "R(1, 240)", "R(1, 241)"),
        ("cubic", "terms, span, 2,", "terms, span, 1,"),
        ("cubic", "x**3]", "x**4]"),
        ("explicit-heat", "/12", "/13"),
        ("explicit-heat", "(1 - 2*r)/2", "(2 - r)/2"),
    ] {
        let script = emit(&[scheme, "--lang", "sympy"]);
        assert!(script.contains(right), "{right}");
        let (status, report) = prove(&script.replace(right, wrong));
        assert!(
            status == Some(1) && report.contains("FAILED"),
            "{wrong}: {report}"
        );
    }
}

#[test]
fn the_errata_of_both_papers_are_typeset() {
    if !is_installed(&["pdflatex", "--version"]) {
        return;
    }
    let folder = tempfile::tempdir().unwrap();
    for paper in ["amin2019", "amin2020"] {
        run(
            folder.path(),
            KNOTARY,
            &["audit", paper, "--no-runs", "--latex", "errata.tex"],
        );
        let log = run(
            folder.path(),
            "pdflatex",
            &["-halt-on-error", "-interaction=nonstopmode", "errata.tex"],
        );
        assert!(log.contains("Output written on errata.pdf"), "{log}");
    }
}
