//! The bound that a comment calls proved is held against each weight's closed form in MPFR, at 100,000 points, in
//! compiled code and under the flags that reorder or fuse operations.

#[allow(dead_code)]
use crate::tools::{data, is_installed, python, run};
use rug::Float;
use rug::float::Constant;
use rug::ops::Pow;
use spline_symbolic::algebra::Value;
use spline_symbolic::emit::{Language, Options, generate};
use spline_symbolic::scheme::BUILT_IN;
use spline_symbolic::syntax::{Expr, Kind};
use spline_symbolic::{Scheme, Source};
use std::path::Path;

const POINTS: usize = 100_000;

/// A generated array of weights.
struct Row {
    group: String,
    item: String,
    values: Vec<Value>,
}

/// A closed form at one point. Its calls are shared, since they cost the most.
struct Oracle<'a> {
    at: Float,
    calls: Vec<(&'a Expr, Float)>,
}

impl<'a> Oracle<'a> {
    fn new(at: f64) -> Oracle<'a> {
        // Near zero a closed form cancels up to ten powers of its argument.
        let bits = 128 + 10 * (-at.abs().log2()).clamp(0.0, 1100.0) as u32;
        Oracle {
            at: Float::with_val(bits, at),
            calls: Vec::new(),
        }
    }

    fn of(&mut self, formula: &'a Expr) -> Float {
        let bits = self.at.prec();
        match &formula.kind {
            Kind::Number(number) => Float::with_val(bits, &number.digits),
            Kind::Name(name) if name == "pi" => Float::with_val(bits, Constant::Pi),
            Kind::Name(_) => self.at.clone(),
            Kind::Neg(inner) => -self.of(inner),
            Kind::Sum(terms) => terms
                .iter()
                .map(|own| self.of(own))
                .reduce(|a, b| a + b)
                .unwrap(),
            Kind::Product(factors) => factors
                .iter()
                .map(|own| self.of(own))
                .reduce(|a, b| a * b)
                .unwrap(),
            Kind::Quotient(above, below) => self.of(above) / self.of(below),
            Kind::Power(base, exponent) => self.of(base).pow(self.of(exponent).to_f64() as i32),
            Kind::Call(function, arguments) => {
                if let Some((_, known)) = self.calls.iter().find(|call| call.0 == formula) {
                    return known.clone();
                }
                let argument = self.of(&arguments[0]);
                let value = match function.as_str() {
                    "sin" => argument.sin(),
                    "cos" => argument.cos(),
                    "tan" => argument.tan(),
                    "sinh" => argument.sinh(),
                    "cosh" => argument.cosh(),
                    "exp" => argument.exp(),
                    "sqrt" => argument.sqrt(),
                    other => panic!("no oracle for {other}"),
                };
                self.calls.push((formula, value.clone()));
                value
            }
            other => panic!("no oracle for {other:?}"),
        }
    }
}

/// Points spread over a range, tiny ones, and the neighbours of each number that the code tests or subtracts.
fn points(low: f64, high: f64, code: &str, count: usize) -> Vec<f64> {
    let places = (code
        .lines()
        .filter(|line| line.contains("if (") || line.contains("v1 = ")))
    .flat_map(|line| line.split([' ', ';', ')']))
    .filter_map(|word| word.parse::<f64>().ok());
    let mut points = Vec::new();
    for place in places.filter(|place| place.abs() > 1e-6) {
        let steps = (-6..=6).chain((3..50).flat_map(|power| [1 << power, -(3 << power) / 2]));
        let near = steps.map(|step: i64| f64::from_bits(place.to_bits().wrapping_add_signed(step)));
        points.extend(near.flat_map(|own| [own, -own]));
    }
    points.extend((1..100).flat_map(|power| [1.37, -1.91].map(|own| own * 0.5_f64.powi(power))));
    points.retain(|own| (low..=high).contains(own));
    points.sort_by(f64::total_cmp);
    points.dedup();
    let golden = (5_f64.sqrt() - 1.0) / 2.0;
    let spread = (1..).map(|step| low + (high - low) * (golden * f64::from(step)).fract());
    points.extend(spread.take(count.saturating_sub(points.len())));
    points
}

fn rows(scheme: &Scheme) -> Vec<Row> {
    let mut rows = Vec::from_iter(scheme.relations.iter().map(|relation| Row {
        group: relation.name.clone(),
        item: "weights".into(),
        values: Vec::from_iter(relation.terms.iter().map(|term| term.weight.clone())),
    }));
    for basis in &scheme.bases {
        rows.extend(basis.table().unwrap().into_iter().map(|row| Row {
            group: basis.name.clone(),
            item: format!(
                "{}knots_d{}",
                if row.mid_knots { "mid_" } else { "" },
                row.derivative
            ),
            values: Vec::from_iter(row.values.into_iter().map(|pair| pair.1)),
        }));
    }
    rows.retain(|row| {
        row.values
            .iter()
            .any(|value| !value.parameters().is_empty())
    });
    rows
}

/// The bound in the comment above a function.
fn printed_bound(code: &str, row: &Row) -> f64 {
    let before = &code[..code
        .find(&format!("void {}_{}(", row.group, row.item))
        .unwrap()];
    let prose = before.replace(" */\n/*", "");
    let sentence = &prose[..prose.rfind(" ulp, proved").unwrap()];
    sentence.rsplit(' ').next().unwrap().parse().unwrap()
}

/// A way to run generated code on the file `points`, which writes the file `results`.
#[derive(Clone, Copy, Debug)]
enum Build {
    C(&'static str),
    Rust,
    Fortran(&'static str),
    NumPy,
}

const PLAIN_C: Build = Build::C("-O2");
const HOSTILE_C: Build = Build::C("-O3 -ffast-math -march=native");
const ALL: &[Build] = &[
    PLAIN_C,
    HOSTILE_C,
    Build::Rust,
    Build::Fortran("-Ofast -march=native"),
    Build::NumPy,
];

impl Build {
    /// Whether its tools are there.
    fn run(self, folder: &Path, code: &dyn Fn(Language) -> String, rows: &[Row]) -> bool {
        let each = |call: &dyn Fn(&Row) -> String| String::from_iter(rows.iter().map(call));
        let write = |name: &str, text: String| std::fs::write(folder.join(name), text).unwrap();
        let tool = |program: &str, arguments: &str| {
            run(folder, program, &Vec::from_iter(arguments.split(' ')));
        };
        match self {
            Build::C(flags) => {
                let calls = each(&|row| {
                    let (name, count) = (format!("{}_{}", row.group, row.item), row.values.len());
                    format!("{name}(at, row); fwrite(row, 8, {count}, out);")
                });
                write("code.h", code(Language::C));
                write("main.c", format!(
                    "#include \"code.h\"\n#include <stdio.h>\nint main(void) {{ FILE *in = fopen(\"points\", \"rb\"), *out = fopen(\"results\", \"wb\");
                     double at, row[99]; while (fread(&at, 8, 1, in)) {{ {calls} }} return fclose(out); }}\n"
                ));
                tool(
                    "cc",
                    &format!("-std=gnu99 -Wall -Wextra -Werror {flags} -c main.c"),
                );
                tool("cc", "main.o -lm -o main");
            }
            Build::Rust => {
                let calls = each(&|row| {
                    format!(
                        "out.extend({}::{}(at));",
                        row.group.to_lowercase(),
                        row.item
                    )
                });
                write("main.rs", code(Language::Rust) + &format!(
                    "fn main() {{ let mut out: Vec<f64> = Vec::new();
                     for bytes in std::fs::read(\"points\").unwrap().chunks(8) {{
                     let at = f64::from_ne_bytes(bytes.try_into().unwrap()); {calls} }}
                     std::fs::write(\"results\", Vec::from_iter(out.iter().flat_map(|own| own.to_ne_bytes()))).unwrap(); }}"
                ));
                tool("rustc", "--edition 2021 -O -D warnings main.rs -o main");
            }
            Build::Fortran(flags) if is_installed(&["gfortran", "--version"]) => {
                let calls = each(&|row| format!("write (2) {}_{}(at)\n", row.group, row.item));
                write("main.f90", code(Language::Fortran) + &format!(
                    "program main\nuse scheme\ndouble precision :: at\nopen (1, file='points', access='stream')
                     open (2, file='results', access='stream', status='replace')\ndo\nread (1, end=9) at\n{calls}end do\n9 end\n"
                ));
                tool("gfortran", &format!("{flags} main.f90 -o main"));
            }
            Build::NumPy if is_installed(&[&python(), "-c", "import numpy"]) => {
                let calls = each(&|row| format!("*{}_{}(at), ", row.group, row.item));
                write(
                    "main.py",
                    code(Language::Python)
                        + &format!(
                            "import numpy\nat = numpy.fromfile('points')\nnumpy.stack([{calls}], 1).tofile('results')\n"
                        ),
                );
                tool(&python(), "-W error main.py");
                return true;
            }
            _ => return false,
        }
        run(folder, folder.join("main").to_str().unwrap(), &[]);
        true
    }
}

struct Trial {
    scheme: Scheme,
    /// The range that is asked for, if one is.
    range: Option<&'static str>,
    low: f64,
    high: f64,
    count: usize,
}

impl Trial {
    fn of(name: &str) -> Trial {
        let built_in = BUILT_IN.iter().find(|entry| entry.0 == name);
        let source = built_in.map_or_else(
            || Source::open(&data(name)).unwrap(),
            |own| Source::new(name, own.1),
        );
        Trial {
            scheme: Scheme::derive(&source).unwrap(),
            range: None,
            low: -2.0,
            high: 2.0,
            count: POINTS,
        }
    }

    fn code(&self, language: Language) -> String {
        let mut options = Options::new(language);
        options
            .ranges
            .extend(self.range.map(|range| range.parse().unwrap()));
        generate(&self.scheme, &options).unwrap().text
    }

    /// The largest bound that the header prints, after it was found to hold.
    fn check(&self, builds: &[Build]) -> f64 {
        let (header, rows) = (self.code(Language::C), rows(&self.scheme));
        let points = points(self.low, self.high, &header, self.count);
        let (mut formulas, mut entries) = (Vec::<Expr>::new(), Vec::new());
        for row in &rows {
            for formula in row.values.iter().map(Value::to_expr) {
                let place = formulas.iter().position(|known| *known == formula);
                entries.push((place.unwrap_or(formulas.len()), printed_bound(&header, row)));
                formulas.extend(place.is_none().then_some(formula));
            }
        }
        let mut exact = Vec::new();
        for at in &points {
            let mut oracle = Oracle::new(*at);
            exact.extend(formulas.iter().map(|formula| {
                let value = oracle.of(formula);
                let nearest = value.to_f64();
                [nearest, (value - nearest).to_f64()]
            }));
        }
        let folder = tempfile::tempdir().unwrap();
        let bytes = Vec::from_iter(points.iter().flat_map(|own| own.to_ne_bytes()));
        std::fs::write(folder.path().join("points"), bytes).unwrap();
        for build in builds {
            if !build.run(folder.path(), &|language| self.code(language), &rows) {
                continue;
            }
            let bytes = std::fs::read(folder.path().join("results")).unwrap();
            assert_eq!(bytes.len(), 8 * points.len() * entries.len());
            for (position, bytes) in bytes.chunks(8).enumerate() {
                let (point, (formula, bound)) =
                    (position / entries.len(), entries[position % entries.len()]);
                let result = f64::from_ne_bytes(bytes.try_into().unwrap());
                let [nearest, rest] = exact[point * formulas.len() + formula];
                let size = nearest.abs().max(result.abs());
                let ulps = ((result - nearest) - rest).abs() / (size.next_up() - size);
                assert!(
                    ulps <= bound.max(0.5),
                    "{build:?}: {} errs by {ulps} ulp at {:e}, and the bound is {bound}",
                    formulas[formula],
                    points[point]
                );
            }
        }
        entries.iter().fold(0.0, |worst, entry| entry.1.max(worst))
    }
}

fn check_within_two_ulp(names: &[&str], builds: &[Build]) {
    for name in names {
        let trial = Trial::of(name);
        trial.check(builds);
        let code = trial.code(Language::Python);
        let sentences = code
            .split(" ulp, proved")
            .zip(code.split(" ulp, proved").skip(1));
        for (before, _) in sentences {
            let bound: f64 = before.rsplit(' ').next().unwrap().parse().unwrap();
            assert!(bound <= 2.0, "{name}: {bound}");
        }
    }
}

#[test]
fn trigonometric_splines_keep_their_proved_bound() {
    let names = ["trig-quartic", "trig-quintic", "trig-sextic", "trig-septic"];
    check_within_two_ulp(&names, &[PLAIN_C, HOSTILE_C]);
}

#[test]
fn tension_splines_keep_their_proved_bound() {
    let names = [
        "tension-cubic",
        "tension-quartic",
        "tension-quintic",
        "tension-sextic",
        "tension-septic",
    ];
    check_within_two_ulp(&names, &[PLAIN_C, HOSTILE_C]);
}

#[test]
fn bases_and_rational_weights_keep_their_proved_bound() {
    let names = ["bspline-exponential", "extended-cubic", "numerov-fitted"];
    check_within_two_ulp(&names, &[PLAIN_C, HOSTILE_C]);
}

#[test]
fn every_language_keeps_the_proved_bound() {
    check_within_two_ulp(&["trig-cubic", "bspline-trig", "cubic-uneven"], ALL);
}

#[test]
fn a_range_may_hold_zeros_and_poles_or_lie_far_out() {
    for (name, range, low, high, most) in [
        ("poles.toml", "t=-4..5", -4.0, 5.0, 5.5),
        ("trig-quintic", "theta=0..10", 0.0, 10.0, 3.5),
        ("tension-cubic", "theta=3..25", 3.0, 25.0, 2.0),
    ] {
        let trial = Trial {
            range: Some(range),
            low,
            high,
            count: 20_000,
            ..Trial::of(name)
        };
        assert!(trial.check(ALL) <= most, "{name}");
        let has_pole_at_zero = name == "poles.toml";
        assert_eq!(
            trial.code(Language::C).contains("knotary_wide"),
            has_pole_at_zero
        );
    }
}
