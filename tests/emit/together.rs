//! Generated code and reports as people use them: together, on arrays, with long names and on paper.

#[allow(dead_code)]
use crate::tools::{is_installed, python, run};
use spline_symbolic::scheme::BUILT_IN;
use std::path::Path;
use tempfile::TempDir;

const KNOTARY: &str = env!("CARGO_BIN_EXE_knotary");

/// A scratch folder with these files.
fn folder_with(files: &[(&str, &str)]) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in files {
        std::fs::write(folder.path().join(name), text).unwrap();
    }
    folder
}

/// Runs a command whose words hold no space.
fn shell(folder: &Path, command: &str) -> String {
    let words = Vec::from_iter(command.split(' '));
    let program = match words[0] {
        "knotary" => KNOTARY.to_owned(),
        "python" => python(),
        "./main" => folder.join("main").display().to_string(),
        other => other.to_owned(),
    };
    run(folder, &program, &words[1..])
}

#[test]
fn headers_with_a_prefix_share_a_file_in_c_and_cpp() {
    let main = "#include \"a.h\"\n#include \"b.h\"\n#include \"c.h\"\n#include <stdio.h>\nint main(void) {
        printf(\"%.6f %.6f %.6f %d\", interior_b0(1), tension_interior_b0(1), near_interior_b0(1), near_interior_b0(3) > 0);
        return 0; }\n";
    let folder = folder_with(&[("main.c", main)]);
    let shell = |command| shell(folder.path(), command);
    shell("knotary emit trig-cubic -o a.h");
    shell("knotary emit tension-cubic -o b.h --prefix tension");
    shell("knotary emit trig-cubic -o c.h --prefix near_ --range theta=-2..2");
    for compiler in [
        "cc -std=c99 -Wall -Wextra -pedantic -Werror main.c -o main -lm",
        "c++ -Wall -Wextra -pedantic -Werror -x c++ main.c -o main",
    ] {
        if is_installed(&[compiler.split(' ').next().unwrap(), "--version"]) {
            shell(compiler);
            assert_eq!(shell("./main"), "0.188395 0.149082 0.188395 0");
        }
    }
}

#[test]
fn a_range_leaves_the_wide_arithmetic_out() {
    let emit = |language: &str| {
        let command = format!("knotary emit trig-cubic --range theta=-2..2 --lang {language}");
        shell(Path::new("."), &command)
    };
    assert!(emit("c").lines().count() < 200);
    for language in ["c", "rust", "fortran", "python", "julia", "matlab"] {
        assert!(!emit(language).contains("104 bits"), "{language}");
    }
}

#[test]
fn a_range_is_covered_past_zeros_and_poles_of_any_kind() {
    for arguments in [
        "--span 1,x,x^2,exp(theta*x) --continuity 2 --between 0,1 --range theta=-1..1",
        "--span 1,x,sin(pi*theta*x),cos(pi*theta*x) --continuity 2 --between 0,2 --range theta=0..1.5",
        "--span sin(t*x),cos(t*x),x*sin(t*x),x*cos(t*x) --continuity 2 --between 0,2 --range t=0..7",
        "-e y[z]=?y[0..6] --range z=0..6",
        "-e y[0]=?y[1/3]+?y[r]+?y[1/10] --range r=-1..1",
        "trig-cubic --range theta=0..1e-29",
    ] {
        let header = shell(
            Path::new("."),
            &format!("knotary emit {arguments} --lang c"),
        );
        assert!(!header.contains("104 bits"), "{arguments}");
    }
}

#[test]
fn python_takes_arrays_and_single_precision() {
    if !is_installed(&[&python(), "-c", "import numpy"]) {
        return;
    }
    let main = r#"
import numpy as np, spline, near
theta = np.array([[0.0, 1e-5, 1.9], [-0.3, 2.5, 40.0]], dtype=np.float32)
x = np.array([-2.5, -0.25, 1.5])
assert (spline.collocation_a0(theta) == [[spline.collocation_a0(float(t)) for t in row] for row in theta]).all()
assert (spline.B_value(x, theta=theta) == [[spline.B_value(a, float(t)) for a, t in zip(x, row)] for row in theta]).all()
assert (spline.B_value(x, 0.5) == [spline.B_value(a, 0.5) for a in x]).all()
single = near.interior_b0(np.float32(0.1))
assert type(single) is float and single == near.interior_b0(float(np.float32(0.1)))
weights = np.array(near.interior_weights(np.arange(3)))
assert weights.shape == (6, 3) and tuple(weights[:, 2]) == near.interior_weights(2)
assert np.array(near.interior_weights(np.empty(0))).shape == (6, 0)
for outside, kind in [(np.array([1, 2.5]), ValueError), (float("nan"), ValueError), (np.array([1j]), TypeError)]:
    try:
        near.interior_b0(outside)
    except kind:
        print(kind.__name__, end=" ")
"#;
    let folder = folder_with(&[("main.py", main)]);
    let shell = |command| shell(folder.path(), command);
    shell("knotary emit bspline-trig -o spline.py");
    shell("knotary emit trig-cubic -o near.py --range theta=0..2");
    assert_eq!(
        shell("python -B -W error main.py"),
        "ValueError ValueError TypeError "
    );
}

#[test]
fn long_names_compile() {
    let (name, parameter) = ("r".repeat(70), "p".repeat(57));
    let scheme = format!(
        "[relation.{name}]\nequation = \"y'[0] = ? y[-1] + ? y[0] + ? y[sin({parameter})]\"
         [relation.{name}s]\nequation = \"y'[0] = ? y[-201..201]\"
         [relation.{name}t]\nequation = \"y'[0] = ? y[0] + ? y[{parameter}]\""
    );
    let folder = folder_with(&[("s.toml", &scheme)]);
    let shell = |command: &str| shell(folder.path(), command);
    for (file, tool, arguments) in [
        ("w.py", "python", "-W error w.py"),
        ("w.h", "cc", "-std=c99 -Wall -Werror -c w.h"),
        ("w.f90", "gfortran", "-std=f2008 -Wall -Werror -c w.f90"),
        ("w.m", "octave-cli", "--norc --no-history --quiet w.m"),
        (
            "w.rs",
            "rustc",
            "--edition 2021 --crate-type lib -D warnings --emit metadata w.rs",
        ),
    ] {
        shell(&format!("knotary emit s.toml -o {file} --name {name}"));
        if tool == "python" || is_installed(&[tool, "--version"]) {
            shell(&format!("{tool} {arguments}"));
        }
    }
    let julia = shell("knotary emit s.toml --lang julia");
    let is_bare = |line: &str| ["return", "function", "const", "if"].contains(&line.trim());
    assert!(!julia.lines().any(is_bare), "{julia}");
}

#[test]
fn latex_stays_on_the_page() {
    if !is_installed(&["pdflatex", "--version"]) {
        return;
    }
    let equations = [
        "y''[0]=?y[-5..5]",
        "y'[0]=?y[0..30]",
        "y''[0]=?y[-90..90]",
        "y''[0]=?y[0]+?y[a]+?y[b]+?y[c]+?y[d]",
    ];
    let inputs = (BUILT_IN.iter().map(|entry| entry.0.to_owned()))
        .chain(equations.map(|equation| format!("-e {equation}")));
    let body = String::from_iter(inputs.map(|input| {
        shell(
            Path::new("."),
            &format!("knotary emit {input} --lang latex"),
        )
    }));
    let document = format!(
        "\\documentclass{{article}}\\usepackage{{amsmath}}\\begin{{document}}\n{body}\\end{{document}}"
    );
    let folder = folder_with(&[("all.tex", &document)]);
    shell(
        folder.path(),
        "pdflatex -halt-on-error -interaction=nonstopmode all.tex",
    );
    let log = std::fs::read(folder.path().join("all.log")).unwrap();
    let log = String::from_utf8_lossy(&log);
    let overfull = Vec::from_iter(log.lines().filter(|line| line.starts_with("Overfull")));
    assert!(overfull.is_empty(), "{overfull:#?}");
}

#[test]
fn errata_hold_any_title_and_any_indices() {
    let claims = r#"
title = "Order h⁴ ≈ ą, 中: the \"best\" y''[0]"
[[claim]]
id = "level"
equation = '(u_{xx})_i^n = (u_{i+1}^n - 3 u_i^n + u_{i-1}^n)/h^2'
order = 2
[[claim]]
id = "fourth"
equation = '(u_{xxxx})_{i,j}^n = (u_{i+1,j}^n - 3 u_{i,j}^n + u_{i-1,j}^n)/h^4'
order = 2
[[claim]]
id = "wide"
equation = """y''[0] = (-50 y[-6] + 864 y[-5] - 7425 y[-4] + 44000 y[-3] - 222750 y[-2] + 1425600 y[-1] - 2480478 y[0]
    + 1425600 y[1] - 222750 y[2] + 44000 y[3] - 7425 y[4] + 846 y[5] - 50 y[6])/(831600 h^2)"""
order = 12
[[claim]]
id = "sequence"
of = 'b1[n+1] - b1[n]'
printed = 'b1[n+1] + b1[n]'
"#;
    let folder = folder_with(&[("claims.toml", claims)]);
    let shell = |command| shell(folder.path(), command);
    assert!(
        shell("knotary audit claims.toml --latex errata.tex --html report.html")
            .contains("4 refuted")
    );
    let html = std::fs::read_to_string(folder.path().join("report.html")).unwrap();
    for value in [
        "<mo>)</mo></mrow><mrow><mi>i</mi></mrow><mi>n</mi></msubsup>",
        "<mrow><mi>i</mi><mo>,</mo><mi>j</mi></mrow><mi>n</mi></msubsup>",
    ] {
        assert!(html.contains(value), "{value} in {html}");
    }
    if is_installed(&["pdflatex", "--version"]) {
        let log = shell("pdflatex -halt-on-error -interaction=nonstopmode errata.tex");
        assert!(
            log.contains("Output written on errata.pdf") && !log.contains("Overfull"),
            "{log}"
        );
    }
}
