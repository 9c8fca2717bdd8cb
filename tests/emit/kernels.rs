//! The generated kernels, compiled and run in each language that has them.

// It also has helpers that only the other tests of generated code need.
use crate::kernel_data::{
    Call, Outcome, Status, calls, in_c, in_fortran, in_python, in_rust, module,
};
#[allow(dead_code)]
use crate::tools::{is_installed, python, run};
use std::path::Path;
use std::process::Command;
use tempfile::TempDir;

const KNOTARY: &str = env!("CARGO_BIN_EXE_knotary");

/// A file of `kernel_data`, or else a built-in scheme.
fn input(scheme: &str) -> String {
    let own =
        Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("tests/emit/kernel_data/{scheme}.toml"));
    if own.exists() {
        own.display().to_string()
    } else {
        scheme.to_owned()
    }
}

/// A folder with the code of each scheme, whose name is the prefix where all share one name space. A warning fails.
fn generate<'a>(
    schemes: impl IntoIterator<Item = &'a str>,
    extension: &str,
    flags: &[&str],
) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    for scheme in schemes {
        let (input, name) = (input(scheme), module(scheme));
        let file = format!("{name}.{extension}");
        if !folder.path().join(&file).exists() {
            let prefix: &[&str] = match extension {
                "rs" => &[],
                "py" => &["--prefix", "my"],
                _ => &["--prefix", &name],
            };
            let arguments = ["emit", &input, "--kernels", "-o", &file];
            run(
                folder.path(),
                KNOTARY,
                &[&arguments, prefix, flags].concat(),
            );
        }
    }
    folder
}

fn prepare(extension: &str, flags: &[&str]) -> (TempDir, Vec<Call>) {
    let calls = calls::all();
    (
        generate(calls.iter().map(Call::scheme), extension, flags),
        calls,
    )
}

/// The tolerance counts against the largest expected value.
fn compare(calls: &[Call], outcomes: &[Outcome], tolerance: f64) {
    let mut faults = Vec::new();
    for (call, outcome) in calls.iter().zip(outcomes) {
        let expected = Vec::from_iter(
            call.expected
                .iter()
                .flat_map(|grid| grid.values.iter().copied()),
        );
        let bound = tolerance
            * expected
                .iter()
                .fold(1.0, |size, value| value.abs().max(size));
        let is_close = outcome.values.len() == expected.len()
            && outcome
                .values
                .iter()
                .zip(&expected)
                .all(|(own, value)| (own - value).abs() <= bound);
        if outcome.status != call.status as usize || (call.status == Status::Done && !is_close) {
            faults.push(format!(
                "{} on {:?} nodes gave the status {} and {:?}\n  and not {:?} and {expected:?}",
                call.path, call.shape, outcome.status, outcome.values, call.status
            ));
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn the_kernels_are_right_in_c_and_cpp() {
    let (folder, calls) = prepare("h", &[]);
    // With streaming stores, without vectors, and as C++.
    let compilers = [
        "cc -std=c99 -O1 -DKNOTARY_STREAM_FROM=1",
        "cc -std=c99 -DKNOTARY_PLAIN",
        "c++ -x c++ -std=c++11",
    ];
    for compiler in compilers {
        if is_installed(&[compiler.split(' ').next().unwrap(), "--version"]) {
            compare(&calls, &in_c(folder.path(), &calls, compiler), 1e-11);
        }
    }
}

#[test]
fn the_kernels_are_right_in_fortran() {
    if is_installed(&["gfortran", "--version"]) {
        let (folder, calls) = prepare("f90", &[]);
        compare(&calls, &in_fortran(folder.path(), &calls), 1e-11);
    }
}

#[test]
fn the_kernels_are_right_in_python_with_and_without_scipy() {
    let (folder, calls) = prepare("py", &[]);
    for (modules, prelude) in [
        ("import numpy", "sys.modules['scipy'] = None"),
        ("import scipy", ""),
    ] {
        if is_installed(&[&python(), "-c", modules]) {
            compare(&calls, &in_python(folder.path(), &calls, prelude), 1e-11);
        }
    }
}

#[test]
fn the_kernels_are_right_in_rust_in_both_precisions() {
    for (real, tolerance) in [("f64", 1e-11), ("f32", 1e-3)] {
        let (folder, calls) = prepare("rs", &["--float", real]);
        compare(&calls, &in_rust(folder.path(), &calls, real), tolerance);
    }
}

#[test]
fn python_converts_its_inputs_and_may_work_in_place() {
    if !is_installed(&[&python(), "-c", "import numpy"]) {
        return;
    }
    let folder = generate(["grids", "explicit-heat", "compact6-first"], "py", &[]);
    let script = "
import numpy as np
from compact6_first import my_interior_solve as solve
from explicit_heat import my_interior_step as step
from grids import my_heat2_step

assert step([1, 0, 4, 2], 0.25).tolist() == [1, 1.25, 2.5, 2]
y = np.arange(9, dtype=np.float32) ** 2
assert abs(solve(y, np.float32(0.5)) - 4 * np.arange(9)).max() < 1e-12
u = np.arange(40000.0) ** 2
assert step(u, 0.25, out=u) is u and (u[1:-1] == np.arange(1.0, 39999.0) ** 2 + 0.5).all()
plate = np.add.outer(np.arange(300) ** 2, np.zeros(200, int)).T
assert (my_heat2_step(plate, 3, 1.0, 0.25)[1:-1, 1:-1] == plate[1:-1, 1:-1] + 3.5).all()
for wrong in (lambda: step(plate, 0.25), lambda: step(u, 0.25, np.zeros(3)), lambda: step(1j * u, 0.25)):
    try:
        wrong()
    except (ValueError, TypeError) as error:
        print(error)
# The rows at the ends are of order 5.
errors = [abs(solve(np.exp(x), x[1]) - np.exp(x)).max() for x in (np.linspace(0, 1, 41), np.linspace(0, 1, 81))]
print(round(np.log2(errors[0] / errors[1])))
";
    let printed = run(folder.path(), &python(), &["-c", script]);
    let lines = Vec::from_iter(printed.lines());
    assert!(
        matches!(lines[..], [axes, out, complex, "5"]
            if axes.contains("1 dimension") && out.contains("`out`") && complex.contains("real")),
        "{printed}"
    );
}

/// The code and the warnings.
fn emit(scheme: &str, flags: &str) -> [String; 2] {
    let mut command = Command::new(KNOTARY);
    let output = command
        .args(["emit", &input(scheme)])
        .args(flags.split(' '))
        .output()
        .unwrap();
    assert!(output.status.success(), "{output:?}");
    [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap())
}

#[test]
fn whoever_asks_for_kernels_is_told_why_one_is_missing() {
    let [code, warnings] = emit("declined", "--lang c --kernels");
    for reason in [
        "`uneven` has no kernel: its nodes are not whole steps apart",
        "`compact` has no `solve`: no relation fits the last node on the right",
        "`implicit` has no kernel: it is implicit in more than one dimension",
        "`burgers` has no kernel: its equation is not linear",
    ] {
        assert!(warnings.contains(reason), "{warnings}");
    }
    assert!(code.contains("compact_solve_periodic("));
    assert_eq!(emit("declined", "--lang rust")[1], "");
    assert!(!emit("declined", "--lang c")[0].contains("apply"));
    assert!(emit("basis", "--lang c --kernels")[1].contains("it is a basis"));
    for language in ["julia", "matlab", "latex", "sympy"] {
        let [_, warnings] = emit("numerov", &format!("--lang {language} --kernels"));
        assert!(
            warnings.contains(&format!("`{language}` has no kernels")),
            "{warnings}"
        );
    }
}

#[test]
fn the_examples_of_the_manual_run() {
    if !is_installed(&[&python(), "-c", "import scipy"]) {
        return;
    }
    let (page, folder) = (
        include_str!("../../docs/kernels.md"),
        tempfile::tempdir().unwrap(),
    );
    let commands = page
        .split("knotary emit ")
        .skip(1)
        .filter_map(|rest| rest.split(['`', '\n']).next());
    for command in commands.filter(|command| command.ends_with(".py")) {
        run(
            folder.path(),
            KNOTARY,
            &Vec::from_iter(["emit"].into_iter().chain(command.split(' '))),
        );
    }
    let scripts = Vec::from_iter(
        page.split("```python\n")
            .skip(1)
            .filter_map(|rest| rest.split("```").next()),
    );
    assert!(!scripts.is_empty() && scripts.iter().all(|script| script.contains("assert")));
    run(folder.path(), &python(), &["-c", &scripts.concat()]);
}
