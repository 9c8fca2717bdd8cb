//! One run, and what is shown of it.

use super::table::Table;
use super::{Job, number, short, warn};
use crate::output;
use crate::progress::Progress;
use serde_json::json;
use spline_solver::Solution;
use spline_symbolic::{Error, Result};
use spline_verify::plot::Plot;
use std::time::Instant;

/// The most nodal values that `--frames` may keep.
const MAX_KEPT: f64 = 2e7;
/// A plot shows at most this many of the frames.
const PLOTTED_FRAMES: usize = 7;
/// A coarser solution is plotted between its nodes too.
const PLOTTED_POINTS: usize = 400;

type Frames = Vec<(f64, Vec<f64>)>;

pub(super) fn run(job: &Job) -> Result<Table> {
    let (args, model) = (job.args, &job.model);
    let solver = job.method.solver(model, args.cells, args.steps)?;
    let points = args
        .at
        .iter()
        .map(|text| point(job, text))
        .collect::<Result<Vec<_>>>()?;
    if args.plot_error.is_some() && model.exact().is_none() {
        return Err(Error::new("`--plot-error` needs the exact solution")
            .help("add `exact = \"...\"` to the problem"));
    }
    let frame_count = args
        .frames
        .map_or(0, |count| args.steps.min(count as usize));
    if frame_count as f64 * args.cells as f64 > MAX_KEPT {
        return Err(Error::new(format!(
            "this passes the limit on values kept for `--frames`, which is {MAX_KEPT}"
        ))
        .help("ask for fewer frames"));
    }
    let known_warnings = solver.check(model.problem()).unwrap_or_default();
    known_warnings.iter().for_each(|warning| warn(warning));

    let (progress, start) = (Progress::new("solving"), Instant::now());
    let mut frames = Frames::new();
    let solution = model.solve(&solver, |frame| {
        progress.set(frame.step as f64 / args.steps as f64);
        let due = (frames.len() * args.steps)
            .checked_div(frame_count)
            .unwrap_or(args.steps);
        if frame.step == due {
            frames.push((frame.time, frame.values.to_vec()));
        }
    });
    drop(progress);
    let (solution, seconds) = (solution?, start.elapsed().as_secs_f64());
    solution.warnings()[known_warnings.len()..]
        .iter()
        .for_each(|warning| warn(warning));

    if args.json {
        output::print_json(&document(job, &solution, &points, seconds))
    } else {
        page(job, &solution, &points, seconds).print()
    }?;
    if let Some(path) = &args.plot {
        output::write_file(
            path,
            plot(job, &solution, &frames, "y", |_, _, y| y).to_svg(),
        )?;
    }
    if let Some((path, exact)) = args.plot_error.as_ref().zip(model.exact()) {
        output::write_file(
            path,
            plot(job, &solution, &frames, "computed - exact", |x, t, y| {
                y - exact(x, t)
            })
            .to_svg(),
        )?;
    }
    Ok(if args.output.is_some() {
        table(job, &solution, &frames)
    } else {
        Table::default()
    })
}

fn point(job: &Job, text: &str) -> Result<f64> {
    let (x, [left, right]) = (number("--at", text)?, job.model.domain());
    if (left..=right).contains(&x) {
        return Ok(x);
    }
    Err(Error::new(format!("`--at {text}` lies outside the domain"))
        .help(format!("give a point from {left} to {right}")))
}

/// y at a point, and its error if that is known.
fn sample(job: &Job, solution: &Solution, x: f64) -> (f64, Option<f64>) {
    let y = solution.at(x).unwrap_or(f64::NAN);
    (
        y,
        job.model
            .exact()
            .map(|exact| y - exact(x, job.model.end_time())),
    )
}

fn page(job: &Job, solution: &Solution, points: &[f64], seconds: f64) -> output::Page {
    let (mut page, args) = (job.page(), job.args);
    let graded = match solution.work().steps - args.steps {
        0 => String::new(),
        more => format!(", and {more} more to grade the start"),
    };
    page.field(
        "grid",
        format_args!(
            "{} cells, {} steps{graded} ({seconds:.3} s)",
            args.cells, args.steps
        ),
    );
    let (low, high) = solution
        .values()
        .iter()
        .fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), &y| {
            (low.min(y), high.max(y))
        });
    page.field(
        "solution",
        format_args!("from {low:.9e} to {high:.9e} at the end time"),
    );
    if let Some(errors) = job.model.errors(solution) {
        let relative = if errors.relative_l2.is_finite() {
            format!(", relative L2 {:.4e}", errors.relative_l2)
        } else {
            String::new()
        };
        let maximum = output::paint(output::HEADING, format_args!("{:.4e}", errors.max));
        page.field(
            "error",
            format_args!("maximum {maximum}, L2 {:.4e}{relative}", errors.l2),
        );
    }
    let row = |&x: &f64| {
        let (y, error) = sample(job, solution, x);
        [format!("x = {}", short(x)), format!("y = {y:.14e}")]
            .into_iter()
            .chain(error.map(|error| format!("error {error:.4e}")))
            .collect()
    };
    page.table("at", &points.iter().map(row).collect::<Vec<_>>());
    page
}

fn document(job: &Job, solution: &Solution, points: &[f64], seconds: f64) -> serde_json::Value {
    let mut document = job.document();
    document["cells"] = job.args.cells.into();
    document["steps"] = job.args.steps.into();
    document["steps_taken"] = solution.work().steps.into();
    document["seconds"] = seconds.into();
    if let Some(errors) = job.model.errors(solution) {
        document["max_error"] = errors.max.into();
        document["l2_error"] = errors.l2.into();
        document["relative_l2_error"] = errors.relative_l2.into();
    }
    document["warnings"] = solution.warnings().into();
    let entry = |&x: &f64| {
        let (y, error) = sample(job, solution, x);
        json!({"x": x, "y": y, "error": error})
    };
    document["at"] = points.iter().map(entry).collect();
    document["x"] = solution.nodes().into();
    document["y"] = solution.values().into();
    document
}

fn table(job: &Job, solution: &Solution, frames: &Frames) -> Table {
    let exact = job.model.exact();
    let columns = &["t", "x", "y", "exact", "error"][..if exact.is_some() { 5 } else { 3 }];
    let mut values = Vec::new();
    for &(t, ref frame) in frames {
        for (&x, &y) in solution.nodes().iter().zip(frame) {
            values.extend([t, x, y]);
            values.extend(
                exact
                    .iter()
                    .map(|exact| exact(x, t))
                    .flat_map(|exact| [exact, y - exact]),
            );
        }
    }
    Table {
        columns,
        counts: 0,
        values,
    }
}

/// Plots `shown(x, t, y)` for some of the frames, the first and the last among them.
fn plot(
    job: &Job,
    solution: &Solution,
    frames: &Frames,
    label: &str,
    shown: impl Fn(f64, f64, f64) -> f64,
) -> Plot {
    let mut plot = Plot::new(&job.name, "x", label);
    let count = frames.len().min(PLOTTED_FRAMES);
    for &(t, ref frame) in (0..count).map(|k| &frames[k * (frames.len() - 1) / (count - 1).max(1)])
    {
        let mut points: Vec<(f64, f64)> = solution
            .nodes()
            .iter()
            .copied()
            .zip(frame.iter().copied())
            .collect();
        if frames.len() == 1 && points.len() < PLOTTED_POINTS {
            let parts = PLOTTED_POINTS.div_ceil(job.args.cells);
            let inside = |cell: &[f64]| {
                let (left, width) = (cell[0], cell[1] - cell[0]);
                (0..parts).map(move |k| left + width * k as f64 / parts as f64)
            };
            let places = solution
                .nodes()
                .windows(2)
                .flat_map(inside)
                .chain([job.model.domain()[1]]);
            points = places.filter_map(|x| Some((x, solution.at(x)?))).collect();
        }
        plot = plot.series(
            &format!("t = {}", short(t)),
            points.into_iter().map(|(x, y)| (x, shown(x, t, y))),
        );
    }
    plot
}
