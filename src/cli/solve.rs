//! `knotary solve`.

use crate::cli::output::{self, HEADING, Page, paint};
use crate::cli::terminal::Terminal;
use crate::cli::{Outcome, options};
use crate::solve::{Computed, Method, Refinement, Request, Run, Solved, Study, short};
use crate::{Input, Result};
use spline_symbolic::syntax::Style;
use std::path::PathBuf;

const EXAMPLES: &str = "\
Examples:
  knotary solve beam-exp --cells 100 --steps 100
  knotary solve klein-gordon --method published --steps 1000 --lambda 0.1
  knotary solve beam-linear --method published --cells 10 --study space
  knotary solve bratu --tolerance 1e-10 --at 0.5
  knotary solve beam-linear --space trig-quintic --set \"theta=pi h\"
  knotary show beam-exp > mine.toml; knotary solve mine.toml -o y.csv --plot y.svg --frames 4";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
#[allow(missing_docs, reason = "clap would print it as the help")]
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
    /// The number of equal steps in time; `best` subdivides them where the solution needs it
    #[arg(
        long,
        default_value_t = 100,
        value_name = "K",
        allow_negative_numbers = true
    )]
    steps: usize,
    /// Choose the grid so that the error is below this; for `best`
    #[arg(long, value_name = "E", conflicts_with_all = ["cells", "steps", "study"], allow_negative_numbers = true)]
    tolerance: Option<f64>,
    /// `best`; `published`, the schemes of amin2019 and amin2020; or the NAME of a table [method.NAME] in the file or in --space
    #[arg(long, default_value = "best")]
    method: String,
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
    study: Option<Refine>,
    /// The number of grids in a study
    #[arg(long, default_value_t = 4, requires = "study", value_name = "N")]
    levels: u32,
    /// Print one JSON document
    #[arg(long)]
    json: bool,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Refine {
    /// Double the cells
    Space,
    /// Double the steps
    Time,
    /// Double both
    Both,
}

impl Args {
    /// What they ask of the library.
    pub fn request(self) -> Result<Request> {
        let (method, own_method) = match self.method.as_str() {
            "best" => (Method::Best, None),
            "published" => (Method::Published, None),
            _ => (Method::Best, Some(self.method)),
        };
        Ok(Request {
            input: Input::File(self.file),
            cells: self.cells,
            steps: self.steps,
            method,
            own_method,
            tolerance: self.tolerance,
            theta: self.theta,
            lambda: self.lambda,
            space: self.space.map(Input::File),
            relations: self.relation,
            set: options::assignments("--set", &self.set, "order=0.75")?,
            direct_history: self.direct_history,
            at: self.at,
            output: self.output,
            plot: self.plot,
            plot_error: self.plot_error,
            frames: self.frames,
            study: self.study.map(|refine| match refine {
                Refine::Space => Refinement::Space,
                Refine::Time => Refinement::Time,
                Refine::Both => Refinement::Both,
            }),
            levels: self.levels,
        })
    }
}

pub(super) fn run(args: Args) -> Result<Outcome> {
    let json = args.json;
    let request = args.request()?;
    let solved = crate::solve(&request, &mut Terminal::new("solving"))?;
    if json {
        output::print_json(&solved)?;
    } else {
        page(&solved, output::style(None)).print()?;
    }
    Ok(Outcome::Done)
}

/// What the command prints, in ASCII.
pub fn text(solved: &Solved) -> String {
    page(solved, Style::Plain).plain()
}

fn page(solved: &Solved, style: Style) -> Page {
    let mut page = Page::default();
    page.heading(paint(HEADING, &solved.title));
    page.field("equation", solved.equation.print(style));
    let [left, right] = solved.domain.map(short);
    let [order, end_time] = [solved.order, solved.end_time].map(short);
    match order {
        0.0 => page.field("", format_args!("steady, x from {left} to {right}")),
        _ => page.field(
            "",
            format_args!("order {order}, x from {left} to {right}, t from 0 to {end_time}"),
        ),
    }
    page.prose(
        "method",
        &format!("{}: {}", solved.method.name(), solved.scheme),
    );
    match &solved.relations[..] {
        [] => {}
        [interior] => page.field("relation", interior),
        [interior, ends @ ..] => page.prose(
            "relations",
            &format!(
                "{interior}; at the ends, mirrored as needed: {}",
                ends.join(", ")
            ),
        ),
    }
    match &solved.computed {
        Computed::Run(run) => show_run(&mut page, run),
        Computed::Study(study) => show_study(&mut page, study),
    }
    page
}

fn show_run(page: &mut Page, run: &Run) {
    let Run {
        cells,
        steps,
        seconds,
        ..
    } = run;
    let graded = match run.steps_taken - steps {
        0 => String::new(),
        more => format!(", and {more} more where it changes fast"),
    };
    let (steps, when) = if *steps == 0 {
        (String::new(), "")
    } else {
        (format!(", {steps} steps"), " at the end time")
    };
    page.field(
        "grid",
        format_args!("{cells} cells{steps}{graded} ({seconds:.3} s)"),
    );
    let low = run.y.iter().copied().fold(f64::INFINITY, f64::min);
    let high = run.y.iter().copied().fold(f64::NEG_INFINITY, f64::max);
    page.field(
        "solution",
        format_args!("from {low:.9e} to {high:.9e}{when}"),
    );
    if let Some(estimate) = run.estimated_error {
        page.field(
            "estimate",
            format_args!("the error is about {estimate:.1e}, from a finer grid"),
        );
    }
    if let Some(errors) = run.errors {
        let relative = match errors.relative_l2_error {
            error if error.is_finite() => format!(", relative L2 {error:.4e}"),
            _ => String::new(),
        };
        let maximum = paint(HEADING, format_args!("{:.4e}", errors.max_error));
        page.field(
            "error",
            format_args!("maximum {maximum}, L2 {:.4e}{relative}", errors.l2_error),
        );
    }
    let rows = run.at.iter().map(|point| {
        let mut row = vec![
            format!("x = {}", short(point.x)),
            format!("y = {:.14e}", point.y),
        ];
        row.extend(point.error.map(|error| format!("error {error:.4e}")));
        row
    });
    page.table("at", &rows.collect::<Vec<_>>());
}

fn show_study(page: &mut Page, study: &Study) {
    let is_steady = study.grids.iter().all(|grid| grid.steps == 0);
    let when = if is_steady { "" } else { "at the end time, " };
    page.field("errors", format_args!("{when}against {}", study.against));
    let header = [
        "cells",
        "steps",
        "maximum",
        "order",
        "L2",
        "order",
        "relative L2",
        "order",
    ];
    let mut rows = vec![header.map(String::from).to_vec()];
    for grid in &study.grids {
        let mut row = vec![grid.cells.to_string(), grid.steps.to_string()];
        for (error, order) in grid.norms() {
            row.push(if error.is_finite() {
                format!("{error:.4e}")
            } else {
                "-".into()
            });
            row.push(order.map_or("-".into(), |order| format!("{order:.4}")));
        }
        rows.push(row);
    }
    if is_steady {
        rows.iter_mut().for_each(|row| drop(row.remove(1)));
    }
    page.table("", &rows);
}
