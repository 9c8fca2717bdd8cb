//! One run, and the files that show it.

use super::table::Table;
use super::{Job, short, warn};
use crate::{Error, Observer, Result, files, input};
use serde::Serialize;
use spline_solver::Solution;
use spline_verify::plot::Plot;
use std::time::Instant;

/// The most nodal values that `--frames` may keep.
const MAX_KEPT: f64 = 2e7;
/// The most cells times steps for which the error is estimated, which takes four times as long as the run.
const MAX_ESTIMATED: f64 = 1e5;
/// A plot shows at most this many of the frames.
const PLOTTED_FRAMES: usize = 7;
/// A coarser solution is plotted between its nodes too.
const PLOTTED_POINTS: usize = 400;

/// The solution at the end time, on one grid.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Run {
    /// The number of cells.
    pub cells: usize,
    /// The number of equal steps.
    pub steps: usize,
    /// More than `steps`, if the first ones were subdivided.
    pub steps_taken: usize,
    /// The time that solving took.
    pub seconds: f64,
    /// The errors at the nodes, if the exact solution is known.
    #[serde(flatten)]
    pub errors: Option<Norms>,
    /// The best method's estimate of its largest error, at the nodes and between them. It is made for a tolerance, and
    /// where the exact solution is not known and the grid is not too large.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub estimated_error: Option<f64>,
    /// Reasons to doubt the result.
    pub warnings: Vec<String>,
    /// The solution at the points that were asked for.
    pub at: Vec<Point>,
    /// The nodes.
    pub x: Vec<f64>,
    /// The solution at each node.
    pub y: Vec<f64>,
    /// The solution at each time that `frames` asks for, or else at the end time.
    #[serde(skip)]
    pub frames: Vec<Frame>,
}

/// Norms of the error e over the nodes.
#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct Norms {
    /// max |e|.
    pub max_error: f64,
    /// sqrt(h sum e^2).
    pub l2_error: f64,
    /// sqrt(sum e^2 / sum exact^2), which is not finite if the exact solution is zero.
    pub relative_l2_error: f64,
}

/// The solution at one point.
#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct Point {
    /// Where.
    pub x: f64,
    /// The value there.
    pub y: f64,
    /// That value minus the exact one, if that is known.
    pub error: Option<f64>,
}

/// The solution at the nodes at one time.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Frame {
    /// When.
    pub time: f64,
    /// The value at each node.
    pub values: Vec<f64>,
}

impl Run {
    pub(super) fn new(job: &Job, observer: &mut dyn Observer) -> Result<Run> {
        let Job { request, model, .. } = job;
        let start = Instant::now();
        let choice = request
            .tolerance
            .map(|tolerance| model.meeting(tolerance))
            .transpose()?;
        let choosing = start.elapsed();
        let (cells, steps) = choice.as_ref().map_or(
            (
                request.cells,
                if model.is_steady() { 0 } else { request.steps },
            ),
            |own| (own.cells, own.steps),
        );
        let solver = choice.as_ref().map_or_else(
            || job.method.solver(model, cells, steps),
            |own| Ok(own.solver.clone()),
        )?;
        let places = request
            .at
            .iter()
            .map(|text| place(job, text))
            .collect::<Result<Vec<_>>>()?;
        if request.plot_error.is_some() && model.exact().is_none() {
            return Err(Error::new("`--plot-error` needs the exact solution")
                .help("add `exact = \"...\"` to the problem"));
        }
        let frame_count = request.frames.map_or(0, |count| steps.min(count as usize));
        if frame_count as f64 * cells as f64 > MAX_KEPT {
            return Err(Error::new(format!(
                "this passes the limit on values kept for `--frames`, which is {MAX_KEPT}"
            ))
            .help("ask for fewer frames"));
        }
        let known_warnings = solver.check(model.problem()).unwrap_or_default();
        warn(observer, &known_warnings);
        if let Some(space) = job.method.space.as_ref().filter(|_| !places.is_empty()) {
            observer.warn_each(&space.doubt_between_nodes(cells));
        }

        let (mut frames, start) = (Vec::new(), Instant::now());
        let solution = model.solve(&solver, |frame| {
            observer.progress(frame.step as f64 / steps.max(1) as f64);
            frames.truncate(if frame.step == 0 { 0 } else { usize::MAX });
            let due = (frames.len() * steps)
                .checked_div(frame_count)
                .unwrap_or(steps);
            if frame.step == due {
                frames.push(Frame {
                    time: frame.time,
                    values: frame.values.to_vec(),
                });
            }
        })?;
        let seconds = (choosing + start.elapsed()).as_secs_f64();
        let mut warnings = solution.warnings().to_vec();
        let mut estimated_error = choice.map(|own| own.estimate);
        let is_best =
            !job.method.is_published() && job.method.space.is_none() && job.method.recipe.is_none();
        if estimated_error.is_none()
            && is_best
            && cells as f64 * steps.max(4) as f64 <= MAX_ESTIMATED
            && (model.is_steady() || model.exact().is_none())
        {
            match model.estimate(&solver, &solution) {
                // A steady solution that a finer grid does not have is no solution of the problem.
                Err(error) if model.is_steady() => return Err(error),
                Err(error) => warnings.push(format!(
                    "the result is in doubt, since on a finer grid {}",
                    error.message()
                )),
                Ok(estimate) => estimated_error = model.exact().is_none().then_some(estimate),
            }
        }
        let size = solution
            .values()
            .iter()
            .fold(0.0, |size, value| value.abs().max(size));
        if estimated_error.is_some_and(|estimate| estimate > 1e-2 * size && estimate > 1e-12)
            && request.tolerance.is_none()
        {
            warnings.push("a finer grid changes the solution by more than 1%; use more cells and steps, or `--tolerance`".into());
        }
        warn(observer, &warnings[known_warnings.len()..]);

        if let Some(path) = &request.plot {
            files::write(
                path,
                plot(job, &solution, &frames, "y", |_, _, y| y).to_svg(),
            )?;
        }
        if let Some((path, exact)) = request.plot_error.as_ref().zip(model.exact()) {
            let plot = plot(job, &solution, &frames, "computed - exact", |x, t, y| {
                y - exact(x, t)
            });
            files::write(path, plot.to_svg())?;
        }
        job.write_table(|| table(job, &solution, &frames))?;
        let points = places.into_iter().map(|x| {
            let y = solution.at(x).unwrap_or(f64::NAN);
            Point {
                x,
                y,
                error: model.exact().map(|exact| y - exact(x, model.end_time())),
            }
        });
        Ok(Run {
            cells: solution.nodes().len() - 1,
            steps,
            estimated_error,
            steps_taken: solution.work().steps,
            seconds,
            errors: model.errors(&solution).map(|errors| Norms {
                max_error: errors.max,
                l2_error: errors.l2,
                relative_l2_error: errors.relative_l2,
            }),
            warnings,
            at: points.collect(),
            x: solution.nodes().to_vec(),
            y: solution.values().to_vec(),
            frames,
        })
    }
}

fn place(job: &Job, text: &str) -> Result<f64> {
    let (x, [left, right]) = (input::number("--at", text)?, job.model.domain());
    if (left..=right).contains(&x) {
        return Ok(x);
    }
    Err(Error::new(format!("`--at {text}` lies outside the domain"))
        .help(format!("give a point from {left} to {right}")))
}

fn table(job: &Job, solution: &Solution, frames: &[Frame]) -> Table {
    let exact = job.model.exact();
    let columns = &["t", "x", "y", "exact", "error"][..if exact.is_some() { 5 } else { 3 }];
    let mut values = Vec::new();
    for &Frame {
        time: t,
        values: ref frame,
    } in frames
    {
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
    frames: &[Frame],
    label: &str,
    shown: impl Fn(f64, f64, f64) -> f64,
) -> Plot {
    let mut plot = Plot::new(&job.title, "x", label);
    let count = frames.len().min(PLOTTED_FRAMES);
    for &Frame {
        time: t,
        values: ref frame,
    } in (0..count).map(|k| &frames[k * (frames.len() - 1) / (count - 1).max(1)])
    {
        let mut points: Vec<(f64, f64)> = solution
            .nodes()
            .iter()
            .copied()
            .zip(frame.iter().copied())
            .collect();
        if frames.len() == 1 && points.len() < PLOTTED_POINTS {
            let parts = PLOTTED_POINTS.div_ceil(points.len() - 1);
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
            &if job.model.is_steady() {
                label.to_owned()
            } else {
                format!("t = {}", short(t))
            },
            points.into_iter().map(|(x, y)| (x, shown(x, t, y))),
        );
    }
    plot
}
