//! Generated code is compiled without a warning, run, and compared with rigorous enclosures of the exact values.

use crate::tools::{data, is_installed, python, run};
use rug::{Float, Rational};
use spline_symbolic::algebra::{Point, Value};
use spline_symbolic::emit::{Language, Options, generate};
use spline_symbolic::scheme::BUILT_IN;
use spline_symbolic::{Scheme, Source};
use std::f64::consts::PI;

/// The promise is 8 ulp. Wide arithmetic leaves only the last rounding, so more than this is a fault.
const ULPS: f64 = 1.0;
/// The proved bound, where a weight of one parameter is computed in plain arithmetic.
const PLAIN_ULPS: f64 = 2.0;
const THREE: &[Language] = &[Language::Rust, Language::C, Language::Python];
const FIVE: &[Language] = &[
    Language::Rust,
    Language::C,
    Language::Python,
    Language::Fortran,
    Language::Matlab,
];

/// A generated constant or function, and what it should give.
struct Probe {
    /// The relation or basis, and the item.
    name: [String; 2],
    /// Which coordinates of a point are its arguments.
    arguments: Vec<usize>,
    exact: Vec<Float>,
    /// Whether it has no sine and no exponential.
    is_rational: bool,
}

struct Trial {
    scheme: Scheme,
    points: Vec<Vec<f64>>,
    probes: Vec<Probe>,
}

fn built_in(name: &str) -> Source {
    Source::new(
        name,
        BUILT_IN.iter().find(|entry| entry.0 == name).unwrap().1,
    )
}

fn exact(value: &Value, names: &[&str], point: &[f64]) -> Float {
    let point: Point = names
        .iter()
        .zip(point)
        .map(|(name, at)| (name.to_string(), Rational::from_f64(*at).unwrap()))
        .collect();
    value.to_float(&point, 80).unwrap()
}

/// Zero, tiny values, and both sides of every power of two at which a series could take over.
fn small_values() -> Vec<f64> {
    let switches = (-13..0).flat_map(|power| [2_f64.powi(power).next_down(), 2_f64.powi(power)]);
    [0.0, 1e-300, 1e-30, 1e-8, -1e-4, -0.3]
        .into_iter()
        .chain(switches)
        .collect()
}

fn up_to(largest: f64, count: i32) -> impl Iterator<Item = f64> {
    (1..=count).map(move |step| largest * (f64::from(step) / f64::from(count)).powi(2))
}

fn pairs(first: &[f64], second: &[f64]) -> Vec<Vec<f64>> {
    first
        .iter()
        .flat_map(|a| second.iter().map(move |b| vec![*a, *b]))
        .collect()
}

impl Trial {
    /// Probes every named coefficient. `names` are the coordinates of a point, in the order of the arguments.
    fn new(source: &Source, names: &[&str], points: Vec<Vec<f64>>) -> Trial {
        let (scheme, mut probes) = (Scheme::derive(source).unwrap(), Vec::<Probe>::new());
        for relation in &scheme.relations {
            for known in relation
                .coefficients
                .iter()
                .filter(|known| known.node.is_none())
            {
                probes.push(Probe {
                    name: [relation.name.clone(), known.name.clone()],
                    arguments: (0..names.len())
                        .filter(|&axis| known.value.depends_on(names[axis]))
                        .collect(),
                    is_rational: known.value.frequencies().is_empty(),
                    exact: points
                        .iter()
                        .map(|point| exact(&known.value, names, point))
                        .collect(),
                });
            }
        }
        Trial {
            scheme,
            points,
            probes,
        }
    }

    /// A program that prints every probe at every point, with the file names of the generated code and of itself.
    fn driver(&self, language: Language) -> (String, [&'static str; 2]) {
        let each = |call: &dyn Fn(&Probe, String) -> String,
                    argument: &dyn Fn(usize) -> String|
         -> String {
            let arguments = |probe: &Probe| match &probe.arguments[..] {
                [] => String::new(),
                axes => format!(
                    "({})",
                    Vec::from_iter(axes.iter().map(|&axis| argument(axis))).join(", ")
                ),
            };
            self.probes
                .iter()
                .map(|probe| call(probe, arguments(probe)) + "\n")
                .collect()
        };
        let flat = |template: &'static str| {
            move |probe: &Probe, list: String| {
                template.replace('@', &(probe.name.join("_") + &list))
            }
        };
        let (points, size) = (&self.points, self.points[0].len());
        let numbers = Vec::from_iter(
            points
                .as_slice()
                .concat()
                .iter()
                .map(|number| format!("{number:e}")),
        );
        match language {
            Language::Rust => {
                let call = |probe: &Probe, list: String| {
                    let item = if list.is_empty() {
                        probe.name[1].to_uppercase()
                    } else {
                        probe.name[1].clone()
                    };
                    format!(
                        "println!(\"{{:e}}\", {}::{item}{list});",
                        probe.name[0].to_lowercase()
                    )
                };
                let calls = each(&call, &|axis| format!("_p[{axis}]"));
                (
                    format!(
                        "include!(\"code.rs\"); fn main() {{ for _p in {points:?} {{ {calls} }} }}"
                    ),
                    ["code.rs", "main.rs"],
                )
            }
            Language::C => {
                let calls = each(&flat("printf(\"%.17e\\n\", @);"), &|axis| {
                    format!("p[i + {axis}]")
                });
                let start = "#include \"code.h\"\n#include \"code.h\"\n#include <stdio.h>\nint main(void) {";
                let (list, count) = (numbers.join(", "), numbers.len());
                let body = format!(
                    "const double p[] = {{{list}}}; (void)p; for (int i = 0; i < {count}; i += {size})"
                );
                (
                    format!("{start} {body} {{ {calls} }} }}\n"),
                    ["code.h", "main.c"],
                )
            }
            Language::Python => {
                let calls = each(&flat("    print(weights.@)"), &|axis| format!("p[{axis}]"));
                (
                    format!("import weights\nfor p in {points:?}:\n{calls}"),
                    ["weights.py", "main.py"],
                )
            }
            Language::Fortran => {
                let calls = each(&flat("print '(es30.17e3)', @"), &|axis| {
                    format!("p(i + {axis})")
                });
                let (list, count) = (numbers.join(", &\n").replace('e', "d"), numbers.len());
                let table =
                    format!("double precision, parameter :: p({count}) = [{list}]\ninteger :: i");
                let body = format!("do i = 1, size(p), {size}\n{calls}end do");
                (
                    format!("program main\nuse scheme\nimplicit none\n{table}\n{body}\nend\n"),
                    ["code.f90", "main.f90"],
                )
            }
            _ => {
                let calls = each(&flat("printf('%.17e\\n', @);"), &|axis| {
                    format!("p({})", axis + 1)
                });
                let table = format!("reshape([{}], {size}, [])", numbers.join(", "));
                (
                    format!("weights;\nfor p = {table}\n{calls}end\n"),
                    ["weights.m", "main.m"],
                )
            }
        }
    }

    /// What the generated code prints, in each way that it is built; nothing if its tool is missing.
    fn outputs(&self, language: Language) -> Vec<String> {
        let (folder, (driver, [code, main])) =
            (tempfile::tempdir().unwrap(), self.driver(language));
        let generated = generate(&self.scheme, &Options::new(language)).unwrap();
        assert!(generated.warnings.is_empty(), "{:?}", generated.warnings);
        std::fs::write(folder.path().join(code), generated.text).unwrap();
        std::fs::write(folder.path().join(main), driver).unwrap();
        let tool = |program: &str, arguments: &str| {
            let arguments: Vec<&str> = arguments.split(' ').collect();
            is_installed(&[program, "--version"]).then(|| run(folder.path(), program, &arguments))
        };
        let compiled = |compiler: &str, arguments: &str| {
            tool(compiler, &format!("{arguments} -o main"))?;
            Some(run(
                folder.path(),
                &folder.path().join("main").display().to_string(),
                &[],
            ))
        };
        let outputs = match language {
            Language::Rust => vec![compiled("rustc", "--edition 2021 -D warnings main.rs")],
            // Reordering and fused operations must not harm the header. Linking without the flag keeps subnormals.
            Language::C => Vec::from_iter(["-O0", "-O2 -ffast-math -march=native"].map(|speed| {
                tool(
                    "cc",
                    &format!(
                        "-std=c99 -Wall -Wextra -Wconversion -pedantic -Werror {speed} -c main.c"
                    ),
                )?;
                compiled("cc", "main.o -lm")
            })),
            Language::Python => vec![tool(&python(), "-B -W error main.py")],
            // The second is Intel's default, which ignores parentheses.
            Language::Fortran => Vec::from_iter(["-O2", "-Ofast -march=native"].map(|speed| {
                let strict = "-std=f2008 -Wall -Wextra -pedantic -Werror";
                tool(
                    "gfortran",
                    &format!("{strict} {speed} -c code.f90 main.f90"),
                )?;
                compiled("gfortran", "code.o main.o")
            })),
            _ => vec![tool("octave-cli", "--norc --no-history --quiet main.m")],
        };
        outputs.into_iter().flatten().collect()
    }

    fn check(&self, languages: &[Language]) {
        assert!(!self.probes.is_empty());
        for &language in languages {
            for output in self.outputs(language) {
                let numbers: Vec<f64> = output
                    .split_whitespace()
                    .map(|word| word.parse().unwrap())
                    .collect();
                assert_eq!(numbers.len(), self.points.len() * self.probes.len());
                for (at, row) in numbers.chunks(self.probes.len()).enumerate() {
                    for (probe, &result) in self.probes.iter().zip(row) {
                        let (exact, name, point) =
                            (&probe.exact[at], &probe.name, &self.points[at]);
                        let nearest = exact.to_f64().abs();
                        let ulps =
                            (exact.clone() - result).abs().to_f64() / (nearest.next_up() - nearest);
                        let allowed = match probe.arguments[..] {
                            [] => 0.0,
                            [only] if probe.is_rational || point[only].abs() <= 2.0 => PLAIN_ULPS,
                            _ => ULPS,
                        };
                        let is_right = result == exact.to_f64() || ulps <= allowed;
                        assert!(
                            is_right,
                            "{language:?}: {name:?} at {point:?} is {result:e}, not {exact}"
                        );
                    }
                }
            }
        }
    }
}

fn check_family(family: &str, further: impl Iterator<Item = f64>) {
    let points: Vec<Vec<f64>> = small_values()
        .into_iter()
        .chain(further)
        .map(|theta| vec![theta])
        .collect();
    for degree in ["cubic", "quartic", "quintic", "sextic", "septic"] {
        Trial::new(
            &built_in(&format!("{family}-{degree}")),
            &["theta"],
            points.clone(),
        )
        .check(THREE);
    }
}

#[test]
fn trigonometric_splines_are_right_to_the_last_digit() {
    check_family(
        "trig",
        up_to(3.0, 60).chain([PI, PI.next_up(), 2.0 * PI, 100.0, -1e6]),
    );
}

#[test]
fn tension_splines_are_right_to_the_last_digit_and_never_overflow() {
    check_family(
        "tension",
        up_to(1000.0, 60).chain([709.0, 711.0, 735.0, -1000.0, 1e5]),
    );
}

#[test]
fn fortran_and_octave_agree_with_the_exact_values() {
    for (name, large) in [("trig-quintic", 3.0), ("tension-quintic", 1000.0)] {
        let points =
            [0.0, 1e-300, 1e-4, 0.01, 0.1, -0.7, 2.0, 720.0, large].map(|theta| vec![theta]);
        Trial::new(&built_in(name), &["theta"], points.into()).check(&FIVE[3..]);
    }
}

#[test]
fn constant_weights_are_correctly_rounded_in_every_language() {
    Trial::new(&built_in("septic"), &["unused"], vec![vec![0.0]]).check(FIVE);
}

#[test]
fn two_frequencies_may_vanish_or_coincide() {
    let values = [
        0.0,
        1e-9,
        1e-3,
        1.0000001e-3,
        0.02,
        -0.02,
        1.3,
        1.3_f64.next_up(),
    ];
    let source = Source::open(&data("two-frequencies.toml")).unwrap();
    Trial::new(&source, &["a", "B"], pairs(&values, &values)).check(FIVE);
}

#[test]
fn a_frequency_goes_with_a_mesh_ratio() {
    let points = pairs(
        &[0.01, 0.5, 1.0, 30.0],
        &[0.0, 1e-7, 4e-4, -0.03, 2.0, 900.0],
    );
    Trial::new(
        &Source::open(&data("uneven-tension.toml")).unwrap(),
        &["r", "theta"],
        points,
    )
    .check(THREE);
}

#[test]
fn a_damped_wave_needs_no_special_care() {
    let points = pairs(&[0.0, 1e-6, -0.01, 2.0, 600.0], &[0.0, 1e-6, 0.02, 2.5]);
    Trial::new(
        &Source::open(&data("damped.toml")).unwrap(),
        &["a", "b"],
        points,
    )
    .check(THREE);
}

#[test]
fn nodes_may_lie_close_together_and_far_from_zero() {
    let letters = ["a", "b", "c", "d", "f", "g", "p"];
    for count in [4, 7] {
        let terms = Vec::from_iter((0..count).map(|node| format!("w{node} y[{}]", letters[node])));
        let text = format!(
            "[relation.r]\nequation = \"h y'[z] = {}\"",
            terms.join(" + ")
        );
        let points = [(1000.0, 0.001), (1.7e9, 1.0), (1e12, 0.001)].map(|(first, spacing)| {
            let places = (0..count).map(|node| node as f64).chain([0.25]);
            Vec::from_iter(places.map(|place| first + spacing * place))
        });
        let names = [&letters[..count], &["z"]].concat();
        Trial::new(&Source::new("nodes", &text), &names, points.into()).check(&THREE[1..]);
    }
    let terms = Vec::from_iter((0..12).map(|node| format!("w{node} y[{}]", 1000 + node)));
    let text = format!(
        "[relation.r]\nequation = \"h y'[z] = {}\"",
        terms.join(" + ")
    );
    let points = vec![vec![1005.5], vec![1000.125], vec![3.0]];
    Trial::new(&Source::new("numbers", &text), &["z"], points).check(&THREE[1..]);
}

#[test]
fn a_basis_and_its_derivatives_are_right_between_the_knots() {
    for (name, large) in [("bspline-trig", 2.0), ("bspline-exponential", 400.0)] {
        let points = pairs(&[-2.5, -1.9, -0.25, 0.6, 1.5], &[0.0, 1e-5, 0.3, large]);
        let mut trial = Trial::new(&built_in(name), &["x", "theta"], points);
        trial.probes.truncate(1);
        for (derivative, item) in [(0, "value"), (1, "d1")] {
            let at = |point: &Vec<f64>| {
                let (basis, cell) = (&trial.scheme.bases[0], point[0] + 2.0);
                let piece = basis.pieces[cell as usize]
                    .nth_derivative("x", derivative)
                    .unwrap();
                exact(
                    &if cell < 0.0 { Value::zero() } else { piece },
                    &["x", "theta"],
                    &[point[0] - point[0].floor(), point[1]],
                )
            };
            let exact = trial.points.iter().map(at).collect();
            trial.probes.push(Probe {
                name: ["B".into(), item.into()],
                arguments: vec![0, 1],
                exact,
                is_rational: false,
            });
        }
        trial.check(FIVE);
    }
}

#[test]
fn awkward_names_and_titles_compile_everywhere() {
    let points = pairs(&[0.125, 0.5], &[0.0, 1.0]);
    let mut trial = Trial::new(
        &Source::open(&data("awkward.toml")).unwrap(),
        &["end", "lambda"],
        points,
    );
    trial.check(&[Language::C, Language::Python, Language::Matlab]);
    // Where case does not count, the second of `A` and `a` gets a suffix.
    let mut rename = |from: [&str; 2], to: [&str; 2]| {
        trial
            .probes
            .iter_mut()
            .filter(|probe| probe.name == from)
            .for_each(|probe| probe.name = to.map(str::to_owned));
    };
    rename(["case", "a"], ["case", "a_"]);
    rename(["case", "A"], ["case", "a"]);
    trial.check(&[Language::Fortran]);
    trial
        .probes
        .iter_mut()
        .for_each(|probe| probe.name[0] = probe.name[0].replace("type", "type_"));
    trial.check(&[Language::Rust]);
}
