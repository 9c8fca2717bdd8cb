//! Calling generated kernels in each language: a list of calls becomes a program that prints their results.

pub mod calls;
mod steps;

use crate::tools::{python, run};
use std::fmt::Write;
use std::path::Path;

/// How a call ends. The numbers are those of C and Fortran.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Status {
    Done = 0,
    TooFewNodes = 1,
    Singular = 2,
    NotFinite = 3,
}

/// Values on a grid, with the last axis contiguous.
#[derive(Clone, Debug)]
pub struct Grid {
    pub shape: Vec<usize>,
    pub values: Vec<f64>,
}

#[derive(Clone)]
pub struct Call {
    /// The scheme, the relation and the kernel, as in `cubic slope solve`.
    pub path: &'static str,
    /// None for `bands`.
    pub inputs: Vec<Grid>,
    pub shape: Vec<usize>,
    pub scalars: Vec<f64>,
    /// What `out` holds before the call.
    pub before: Vec<f64>,
    /// The result; for `bands`, each array, with a line for each column of a matrix.
    pub expected: Vec<Grid>,
    pub has_work: bool,
    pub status: Status,
}

pub struct Outcome {
    pub status: usize,
    pub values: Vec<f64>,
}

impl Grid {
    /// The function gets three indices, of which the last may be unused.
    pub fn of(shape: &[usize], value: impl Fn([f64; 3]) -> f64) -> Grid {
        let size = |axis: usize| shape.get(axis).copied().unwrap_or(1);
        let indices = |place: usize| {
            [
                place / (size(1) * size(2)),
                place / size(2) % size(1),
                place % size(2),
            ]
        };
        let values = (0..shape.iter().product())
            .map(|place| value(indices(place).map(|index| index as f64)));
        Grid {
            shape: shape.to_vec(),
            values: values.collect(),
        }
    }
}

impl Call {
    pub fn scheme(&self) -> &str {
        self.path.split(' ').next().unwrap()
    }

    /// Its name in C and Fortran, where the scheme's name is the prefix.
    fn flat_name(&self) -> String {
        self.path.replace([' ', '-'], "_")
    }

    /// Its `work` constant, from the same parts.
    fn family(&self) -> &str {
        self.path.rsplit_once(' ').unwrap().0
    }

    fn is_bands(&self) -> bool {
        self.inputs.is_empty()
    }

    fn nodes(&self) -> usize {
        self.shape.iter().product()
    }
}

fn list<T: std::fmt::Debug>(items: impl IntoIterator<Item = T>) -> String {
    Vec::from_iter(items.into_iter().map(|item| format!("{item:?}"))).join(", ")
}

pub fn module(scheme: &str) -> String {
    scheme.replace('-', "_")
}

fn schemes(calls: &[Call]) -> Vec<String> {
    let mut names = Vec::from_iter(calls.iter().map(|call| module(call.scheme())));
    names.sort();
    names.dedup();
    names
}

/// Each call prints its status, and then a result as long as the expected one.
fn outcomes(printed: &str, calls: &[Call]) -> Vec<Outcome> {
    let mut words = printed.split_whitespace();
    let read = |call: &Call| {
        let status = words.next().unwrap().parse().unwrap();
        let count = call.expected.iter().map(|grid| grid.values.len()).sum();
        let values = words.by_ref().take(if status == 0 { count } else { 0 });
        Outcome {
            status,
            values: values.map(|word| word.parse().unwrap()).collect(),
        }
    };
    let outcomes = calls.iter().map(read).collect();
    assert_eq!(words.next(), None, "a result is too long");
    outcomes
}

fn execute(folder: &Path, calls: &[Call]) -> Vec<Outcome> {
    outcomes(
        &run(folder, folder.join("main").to_str().unwrap(), &[]),
        calls,
    )
}

/// `compiler` is a command with its flags.
pub fn in_c(folder: &Path, calls: &[Call], compiler: &str) -> Vec<Outcome> {
    let mut text = String::from_iter(
        schemes(calls)
            .iter()
            .map(|name| format!("#include \"{name}.h\"\n")),
    );
    text += "#include <stdio.h>\n";
    for (number, call) in calls.iter().enumerate() {
        let (mut arguments, mut prints) = (Vec::new(), String::new());
        writeln!(text, "static void call{number}(void) {{").unwrap();
        for (k, input) in call.inputs.iter().enumerate() {
            writeln!(
                text,
                "static const double in{k}[] = {{{}}};",
                list(&input.values)
            )
            .unwrap();
            arguments.push(format!("in{k}"));
        }
        arguments.push(list(&call.shape));
        arguments.extend(call.scalars.iter().map(|number| format!("{number:?}")));
        for (k, output) in call.expected.iter().enumerate() {
            let (count, before) = (
                output.values.len(),
                if call.is_bands() {
                    &[7.0][..]
                } else {
                    &call.before
                },
            );
            writeln!(
                text,
                "static double out{k}[{count}] = {{{}}};",
                list(before)
            )
            .unwrap();
            writeln!(
                prints,
                "for (int i = 0; !status && i < {count}; i++) printf(\"%.17g\\n\", out{k}[i]);"
            )
            .unwrap();
            arguments.push(format!("out{k}"));
        }
        if call.has_work {
            writeln!(
                text,
                "static double work[{}_work * {}];",
                call.family().replace([' ', '-'], "_"),
                call.nodes()
            )
            .unwrap();
            arguments.push("work".to_owned());
        }
        let (name, arguments) = (call.flat_name(), arguments.join(", "));
        writeln!(
            text,
            "int status = {name}({arguments});\nprintf(\"%d\\n\", status);\n{prints}}}"
        )
        .unwrap();
    }
    let body = String::from_iter((0..calls.len()).map(|number| format!("call{number}();\n")));
    std::fs::write(
        folder.join("main.c"),
        format!("{text}int main(void) {{\n{body}}}\n"),
    )
    .unwrap();
    let command = format!("{compiler} -Wall -Wextra -pedantic -Wshadow -Werror main.c -o main -lm");
    let words = Vec::from_iter(command.split(' '));
    run(folder, words[0], &words[1..]);
    execute(folder, calls)
}

pub fn in_fortran(folder: &Path, calls: &[Call]) -> Vec<Outcome> {
    let mut text = "program main\nuse, intrinsic :: iso_fortran_env, only: real64\n".to_owned();
    text.extend(schemes(calls).iter().map(|name| format!("use {name}\n")));
    text += "implicit none\ninteger :: status, i, j, k\nopen(10, file='values.txt')\n";
    let mut data = String::new();
    // The files list values with the last axis fastest.
    let by_rows = |name: &str, shape: &[usize]| {
        let indices = &["i", "j", "k"][..shape.len()];
        let loops = indices.iter().zip(shape).rev();
        loops.fold(
            format!("{name}({})", indices.join(", ")),
            |inner, (index, size)| format!("({inner}, {index} = 1, {size})"),
        )
    };
    for call in calls {
        let (mut arguments, mut reads, mut prints) = (Vec::new(), String::new(), String::new());
        text += "block\n";
        let mut declare = |text: &mut String, name: &str, shape: &[usize], values: &[f64]| {
            writeln!(text, "real(real64) :: {name}({})", list(shape)).unwrap();
            writeln!(reads, "read(10, *) {}", by_rows(name, shape)).unwrap();
            writeln!(data, "{}", list(values)).unwrap();
        };
        for (k, input) in call.inputs.iter().enumerate() {
            arguments.push(format!("in{k}"));
            declare(&mut text, &arguments[k], &input.shape, &input.values);
        }
        arguments.extend(call.is_bands().then(|| list(&call.shape)));
        arguments.extend(
            call.scalars
                .iter()
                .map(|number| format!("{number:?}_real64")),
        );
        for (k, output) in call.expected.iter().enumerate() {
            let mut printed = format!("out{k}");
            arguments.push(printed.clone());
            if call.is_bands() {
                let axes = vec![":"; output.shape.len()].join(", ");
                writeln!(text, "real(real64), allocatable :: {printed}({axes})").unwrap();
            } else {
                declare(&mut text, &printed, &output.shape, &call.before);
                printed = by_rows(&printed, &output.shape);
            }
            writeln!(prints, "if (status == 0) print '(es25.16e3)', {printed}").unwrap();
        }
        let (name, arguments) = (call.flat_name(), arguments.join(", &\n"));
        writeln!(
            text,
            "{reads}call {name}({arguments}, status)\nprint *, status\n{prints}end block"
        )
        .unwrap();
    }
    std::fs::write(folder.join("values.txt"), data).unwrap();
    std::fs::write(folder.join("main.f90"), text + "end program\n").unwrap();
    let files = Vec::from_iter(schemes(calls).iter().map(|name| format!("{name}.f90")));
    let flags = "-std=f2008 -Wall -Wextra -pedantic -Werror -fcheck=bounds -o main";
    let command = format!("{flags} {} main.f90", files.join(" "));
    run(folder, "gfortran", &Vec::from_iter(command.split(' ')));
    execute(folder, calls)
}

/// `prelude` runs first.
pub fn in_python(folder: &Path, calls: &[Call], prelude: &str) -> Vec<Outcome> {
    let mut text = format!(
        "import sys\nimport {}\nassert 'numpy' not in sys.modules\n{prelude}\n",
        schemes(calls).join(", ")
    );
    text += r#"import numpy as np
def report(kernel, *arguments):
    try:
        result = kernel(*arguments)
    except ZeroDivisionError:
        print(3)
    except ValueError as error:
        print([reason in str(error) for reason in ("too few", "singular", "not finite")].index(True) + 1)
    else:
        parts = [part.T for part in result] if isinstance(result, tuple) else [result]
        print(0, *(value for part in parts for value in part.flat))
"#;
    let array =
        |values: &[f64], shape: &[usize]| format!("np.reshape([{}], {shape:?})", list(values));
    for call in calls {
        let mut arguments = Vec::from_iter(
            call.inputs
                .iter()
                .map(|grid| array(&grid.values, &grid.shape)),
        );
        arguments.extend(call.is_bands().then(|| list(&call.shape)));
        arguments.extend(call.scalars.iter().map(|number| format!("{number:?}")));
        arguments.extend((!call.is_bands()).then(|| array(&call.before, &call.expected[0].shape)));
        writeln!(
            text,
            "report({}.{}, {})",
            module(call.scheme()),
            call.flat_name().replacen(&module(call.scheme()), "my", 1),
            arguments.join(", ")
        )
        .unwrap();
    }
    std::fs::write(folder.join("main.py"), text).unwrap();
    outcomes(&run(folder, &python(), &["main.py"]), calls)
}

pub fn in_rust(folder: &Path, calls: &[Call], real: &str) -> Vec<Outcome> {
    let mut text = "#![deny(warnings)]\n#![forbid(unsafe_code)]\n".to_owned();
    text.extend(schemes(calls).iter().map(|name| format!("mod {name};\n")));
    text += r#"fn code(outcome: &dyn std::fmt::Debug) -> usize {
    let text = format!("{outcome:?}");
    ["()", "TooFewNodes", "Singular", "NotFinite"].iter().position(|word| text.contains(word)).unwrap()
}
fn main() {
"#;
    for call in calls {
        let path = |path: &str| path.replace('-', "_").replace(' ', "::");
        let mut arguments =
            Vec::from_iter(call.inputs.iter().map(|grid| format!("&{:?}", grid.values)));
        arguments.extend(call.is_bands().then(|| list(&call.shape)));
        arguments.extend((call.shape.len() > 1).then(|| format!("{:?}", call.shape)));
        arguments.extend(call.scalars.iter().map(|number| format!("{number:?}")));
        let mut prints = String::new();
        for (k, output) in call.expected.iter().enumerate() {
            let before = if call.is_bands() {
                vec![7.0; output.values.len()]
            } else {
                call.before.clone()
            };
            writeln!(text, "let mut out{k}: Vec<{real}> = {before:?}.to_vec();").unwrap();
            writeln!(prints, "for value in out{k} {{ println!(\"{{value}}\"); }}").unwrap();
            arguments.push(format!("&mut out{k}"));
        }
        arguments.extend(call.has_work.then(|| {
            format!(
                "&mut vec![{real}::NAN; {}::WORK * {}]",
                path(call.family()),
                call.nodes()
            )
        }));
        writeln!(
            text,
            "let status = code(&{}({}));",
            path(call.path),
            arguments.join(", ")
        )
        .unwrap();
        writeln!(
            text,
            "println!(\"{{status}}\");\nif status == 0 {{\n{prints}}}"
        )
        .unwrap();
    }
    std::fs::write(folder.join("main.rs"), text + "}\n").unwrap();
    // Without debug assertions, the sweep takes the path of a release build.
    let flags = "--edition 2021 -C debug-assertions=off -C overflow-checks=on main.rs";
    run(folder, "rustc", &Vec::from_iter(flags.split(' ')));
    execute(folder, calls)
}
