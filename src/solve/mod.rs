//! `knotary solve`.

mod run;
mod study;
mod table;

use crate::{Outcome, input, output};
use spline_solver::History;
use spline_symbolic::syntax::Reader;
use spline_symbolic::{Error, Result};
use spline_verify::problem::{self, ChosenSpace, Method, Model, ProblemFile};
use std::path::PathBuf;

const EXAMPLES: &str = "\
Examples:
  knotary solve beam-exp --cells 100 --steps 100
  knotary solve klein-gordon --method published --steps 1000 --lambda 0.1
  knotary solve beam-linear --method published --cells 10 --study space
  knotary solve beam-linear --space trig-quintic --set \"theta=pi h\"
  knotary show beam-exp > mine.toml; knotary solve mine.toml -o y.csv --plot y.svg --frames 4";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// A problem file, `-` for standard input, or a built-in name
    file: PathBuf,
    /// The number of equal cells in space
    #[arg(
        long,
        default_value_t = 100,
        value_name = "N",
        allow_negative_numbers = true
    )]
    cells: usize,
    /// The number of equal steps in time; `best` subdivides the first ones if the start needs it
    #[arg(
        long,
        default_value_t = 100,
        value_name = "K",
        allow_negative_numbers = true
    )]
    steps: usize,
    /// The method
    #[arg(long, value_enum, default_value_t = Kind::Best)]
    method: Kind,
    /// Published method. With y_xxxx: use the spline's own weights at this theta. Otherwise: the weight of the new time level [default: 1]
    #[arg(long, allow_hyphen_values = true)]
    theta: Option<String>,
    /// Published method for y_xx: the extended cubic B-spline's parameter [default: 0]
    #[arg(long, allow_hyphen_values = true)]
    lambda: Option<String>,
    /// Discretise in space with this scheme file or built-in scheme
    #[arg(long, value_name = "FILE")]
    space: Option<PathBuf>,
    /// The interior relation of --space, then its left end conditions [default: found by their form]
    #[arg(long, requires = "space", value_delimiter = ',', value_name = "NAMES")]
    relation: Vec<String>,
    /// Set `order`, `end_time`, a name under `[define]`, or a parameter of --space, where h is the cell width; may be repeated
    #[arg(long, value_name = "NAME=VALUE")]
    set: Vec<String>,
    /// Sum the history term by term, keeping every step: slow, and meant as a check
    #[arg(long)]
    direct_history: bool,
    /// Also give the solution at these points, which need not be nodes
    #[arg(
        long,
        value_delimiter = ',',
        allow_hyphen_values = true,
        value_name = "X"
    )]
    at: Vec<String>,
    /// Write the solution, or the study's table, to a .csv or .npy file
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Write an SVG plot of the solution, or of the study's errors
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,
    /// Write an SVG plot of the error; needs `exact`
    #[arg(long, value_name = "FILE")]
    plot_error: Option<PathBuf>,
    /// Write and plot the start and this many evenly spread later times, not the end alone
    #[arg(long, value_name = "M", value_parser = clap::value_parser!(u32).range(1..))]
    frames: Option<u32>,
    /// Double the cells, the steps or both, again and again, and print the errors and their orders
    #[arg(long, value_enum, value_name = "IN", conflicts_with_all = ["at", "frames", "plot_error"])]
    study: Option<study::Refine>,
    /// The number of grids in a study
    #[arg(long, default_value_t = 4, requires = "study", value_name = "N")]
    levels: u32,
    /// Print one JSON document
    #[arg(long)]
    json: bool,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Kind {
    /// Order 6 in space, Radau collocation in time, Newton's method
    Best,
    /// The schemes of amin2019 (y_xxxx) and amin2020 (y_xx), misprints mended
    Published,
}

/// A problem and a method, read and checked.
struct Job<'a> {
    args: &'a Args,
    name: String,
    equation: String,
    model: Model,
    method: Method,
}

pub fn run(args: &Args) -> Result<Outcome> {
    output::spare_input(
        &Some(args.file.clone()),
        [&args.output, &args.plot, &args.plot_error],
    )?;
    let job = Job::new(args)?;
    let format = args.output.as_deref().map(table::Format::of).transpose()?;
    [&args.plot, &args.plot_error]
        .into_iter()
        .flatten()
        .try_for_each(|path| output::require_svg_name(path))?;
    for path in [&args.output, &args.plot, &args.plot_error]
        .into_iter()
        .flatten()
    {
        // A long run must not be lost to a mistyped folder.
        if path
            .parent()
            .is_some_and(|folder| !folder.as_os_str().is_empty() && !folder.is_dir())
            || path.is_dir()
        {
            return Err(Error::new(format!("cannot write `{}`", path.display()))
                .help("name a file in a folder that exists"));
        }
    }
    let table = match args.study {
        Some(refine) => study::run(&job, refine)?,
        None => run::run(&job)?,
    };
    if let Some((path, format)) = args.output.as_ref().zip(format) {
        output::write_file(path, table.encode(format))?;
    }
    Ok(Outcome::Done)
}

impl Job<'_> {
    fn new(args: &Args) -> Result<Job<'_>> {
        let source = input::open_problem(&args.file)?;
        let mut warnings = Vec::new();
        let file = ProblemFile::parse(&source, &mut warnings);
        warnings.iter().for_each(output::report);
        let file = file?;

        let (mut for_problem, mut for_space) = (Vec::new(), Vec::new());
        for setting in &args.set {
            let (name, value) = input::assignment("--set", setting, "order=0.75")?;
            if args.space.is_some() && file.settings().all(|known| known != name) {
                for_space.push((name, input::value("--set", value)?));
            } else {
                for_problem.push((name, number("--set", value)?));
            }
        }
        let model = file.model(&for_problem)?;
        model.warnings().iter().for_each(output::report);

        let mut method = match args.method {
            Kind::Best => Method::best(),
            Kind::Published => Method::published(),
        };
        method.theta = args
            .theta
            .as_ref()
            .map(|text| number("--theta", text))
            .transpose()?;
        method.lambda = args
            .lambda
            .as_ref()
            .map(|text| number("--lambda", text))
            .transpose()?;
        method.history = if args.direct_history {
            History::Direct
        } else {
            History::Fast
        };
        if let Some(path) = &args.space {
            let chosen = input::read(path, |source| {
                ChosenSpace::read(source, &model, &args.relation, &for_space)
            })?;
            chosen.warnings().iter().for_each(output::report);
            method.space = Some(chosen);
        }
        let name = file.title().unwrap_or(source.name()).to_owned();
        Ok(Job {
            args,
            name,
            equation: file.equation().print(output::style(None)),
            model,
            method,
        })
    }

    /// A page that opens with what was solved, and how.
    fn page(&self) -> output::Page {
        let (mut page, [left, right]) = (output::Page::default(), self.model.domain().map(short));
        page.heading(output::paint(output::HEADING, &self.name));
        page.field("equation", &self.equation);
        page.field(
            "",
            format_args!(
                "order {}, x from {left} to {right}, t from 0 to {}",
                short(self.model.order()),
                short(self.model.end_time())
            ),
        );
        page.prose(
            "method",
            &format!(
                "{}: {}",
                self.method_name(),
                self.method.describe(&self.model)
            ),
        );
        match Vec::from_iter(self.method.space.iter().flat_map(ChosenSpace::relations))
            .split_first()
        {
            Some((interior, [])) => page.field("relation", interior),
            Some((interior, ends)) => page.prose(
                "relations",
                &format!(
                    "{interior}; at the ends, mirrored as needed: {}",
                    ends.join(", ")
                ),
            ),
            None => {}
        }
        page
    }

    fn document(&self) -> serde_json::Value {
        serde_json::json!({
            "method": self.method_name(),
            "scheme": self.method.describe(&self.model),
            "order": self.model.order(),
            "domain": self.model.domain(),
            "end_time": self.model.end_time(),
        })
    }

    fn method_name(&self) -> &'static str {
        match self.args.method {
            Kind::Best => "best",
            Kind::Published => "published",
        }
    }
}

fn number(flag: &str, text: &str) -> Result<f64> {
    input::option(flag, text, |text| {
        problem::number(&Reader::plain().expression(text)?)
    })
}

/// A number without the digits that only rounding put there.
fn short(value: f64) -> f64 {
    format!("{value:.9e}").parse().unwrap_or(value)
}

fn warn(message: &str) {
    output::report(&Error::warning(message));
}
