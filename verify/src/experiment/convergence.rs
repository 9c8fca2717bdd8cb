//! `run = "convergence"`: a stated order, measured.

use super::context::Context;
use super::jobs;
use super::run::{Run, Subject, Variant};
use super::settings::Settings;
use super::{Check, Outcome, words};
use crate::plot::Plot;
use crate::{DataTable, Verdict};
use spline_problem::evaluate;
use spline_symbolic::document::{Item, Table};
use spline_symbolic::syntax::{Expr, Style};
use spline_symbolic::{Error, Result};

/// The share by which a measured order may fall short of the stated one.
const TOLERANCE: f64 = 0.05;
/// An error below this share of the solution is too near round-off to show an order.
const ROUND_OFF: f64 = 1e-13;
/// If doubling the count that is held fixed moves the error by more than this share, it is not fine enough.
const POLLUTED: f64 = 0.05;

pub(super) struct Convergence {
    subject: Subject,
    variant: Variant,
    refined: Refined,
    printed: Expr,
    series: Vec<Series>,
    tolerance: f64,
}

/// What doubles from one grid to the next.
#[derive(Clone, Copy, PartialEq)]
enum Refined {
    Space,
    Time,
    Both,
}

impl Refined {
    /// The name of the count that orders are measured against.
    fn doubled(self) -> &'static str {
        if self == Refined::Time {
            "steps"
        } else {
            "cells"
        }
    }

    /// The name of the count that is held fixed, if one is.
    fn fixed(self) -> Option<&'static str> {
        match self {
            Refined::Space => Some("steps"),
            Refined::Time => Some("cells"),
            Refined::Both => None,
        }
    }
}

/// What one run gives.
#[derive(Clone, Copy)]
struct Measured {
    /// The maximum error.
    error: f64,
    /// The size of the solution.
    size: f64,
}

/// The grids for one choice of settings.
struct Series {
    settings: Settings,
    stated: f64,
    runs: Vec<Run>,
    /// The finest grid again, with the fixed count doubled.
    control: Option<Run>,
}

impl Convergence {
    pub(super) const KEYS: &[&str] = &[
        "problem",
        "method",
        "in",
        "rate",
        "set",
        "cases",
        "levels",
        "tolerance",
    ];

    pub(super) fn read(context: &mut Context, claim: &Table) -> Result<Box<dyn Check>> {
        let (subject, variant) = (context.problem(claim)?, context.only_variant(claim)?);
        let item = claim.require("in")?;
        let refined = match item.string()?.as_str() {
            "space" => Refined::Space,
            "time" => Refined::Time,
            "both" => Refined::Both,
            other => {
                return Err(Error::new(format!("nothing converges in `{other}`"))
                    .at(item.span())
                    .suggest(other, ["space", "time", "both"]));
            }
        };
        let levels = claim.read("levels", |item| match item.integer::<u32>()? {
            levels @ 3..=12 => Ok(levels),
            _ => Err(Error::new("a measured order needs from 3 to 12 grids")
                .at(item.span())
                .help("4 is usual")),
        })?;
        let (printed, shared) = (
            context.expression(claim.require("rate")?)?,
            context.formulas(claim.section("set")?, "")?,
        );
        let mut cases = claim.read_each("cases", |item: &Item| {
            context.formulas(item.table()?.entries(), "")
        })?;
        if cases.is_empty() {
            cases.push(Vec::new());
        }
        let series = |case: &Vec<(String, Expr)>| {
            let first = Run::new(
                &subject,
                &Settings::default().completed(case)?.completed(&shared)?,
            )?;
            if first.model.exact().is_none()
                || (first.model.is_steady() && refined == Refined::Time)
            {
                return Err(Error::new("this problem has no exact solution, or no time to converge in").help("add `exact`, against which errors are measured; refine a steady problem in `space`"));
            }
            let grid = |cells: usize, steps: usize| Run {
                cells: first.cells.saturating_mul(cells),
                steps: first.steps.saturating_mul(steps),
                ..first.clone()
            };
            let factors = |refine: usize, other: usize| match refined {
                Refined::Space => grid(refine, other),
                Refined::Time => grid(other, refine),
                Refined::Both => grid(refine, refine),
            };
            let runs: Vec<Run> = (0..levels.unwrap_or(4))
                .map(|level| factors(1 << level, 1))
                .collect();
            let control = refined.fixed().map(|_| factors(1 << (runs.len() - 1), 2));
            runs.iter()
                .chain(&control)
                .try_for_each(|run| run.check(std::slice::from_ref(&variant)))?;
            let names = [
                &first.settings.0[..],
                &[("order".to_owned(), first.model.order())],
            ]
            .concat();
            Ok(Series {
                stated: evaluate(&printed, &names)?,
                settings: first.settings,
                runs,
                control,
            })
        };
        let series = cases.iter().map(series).collect::<Result<_>>()?;
        Ok(Box::new(Convergence {
            subject,
            variant,
            refined,
            printed,
            series,
            tolerance: context.tolerance(claim, TOLERANCE)?,
        }))
    }

    fn error(&self, run: &Run) -> Result<Measured> {
        let solution = run
            .model
            .solve(&run.solver(&self.variant.method)?, |_| {})?;
        Ok(Measured {
            error: run
                .model
                .errors(&solution)
                .map_or(f64::NAN, |errors| errors.max),
            size: solution.errors(|_| 0.0).max,
        })
    }

    /// The verdict on one series, the order that it shows, and a sentence.
    fn judge(
        &self,
        series: &Series,
        results: &[Result<Measured>],
    ) -> (Verdict, Option<f64>, String) {
        let results = match results.iter().cloned().collect::<Result<Vec<_>>>() {
            Ok(results) => results,
            Err(failure) => {
                return (
                    Verdict::NotReproduced,
                    None,
                    format!("a run stops: {}", failure.message()),
                );
            }
        };
        let (grids, control) = results.split_at(series.runs.len());
        let errors: Vec<f64> = grids
            .iter()
            .take_while(|result| result.error > ROUND_OFF * result.size)
            .map(|result| result.error)
            .collect();
        let orders: Vec<f64> = errors
            .windows(2)
            .map(|pair| (pair[0] / pair[1]).log2())
            .collect();
        let Some(&order) = orders.last() else {
            return (
                Verdict::Undecided,
                None,
                "the errors are at round-off, so they show no order; use coarser grids or another problem".into(),
            );
        };
        let (stated, finest) = (words::decimal(series.stated), grids[grids.len() - 1].error);
        let short = series.stated * (1.0 - self.tolerance) - order;
        let (verdict, remark) = if control.first().is_some_and(|control| {
            (control.error - finest).abs() > POLLUTED * errors[errors.len() - 1]
        }) {
            (
                Verdict::Undecided,
                format!(
                    "but the error also depends on the {0}; hold more {0} fixed",
                    self.refined.fixed().unwrap_or_default()
                ),
            )
        } else if short <= 0.0 && order > series.stated + 0.25 {
            (
                Verdict::Reproduced,
                format!("so the stated {stated} holds as a bound, and understates it"),
            )
        } else if short <= 0.0 {
            (Verdict::Reproduced, format!("as stated ({stated})"))
        } else if matches!(orders[..], [.., before, last] if 4.0 * (last - before) > short) {
            (
                Verdict::Undecided,
                format!("below the stated {stated} but still rising; add levels"),
            )
        } else {
            (Verdict::NotReproduced, format!("below the stated {stated}"))
        };
        (
            verdict,
            Some(order),
            format!("the measured order is {}, {remark}", words::order(order)),
        )
    }
}

impl Check for Convergence {
    fn run(&self) -> Outcome {
        let runs: Vec<&Run> = self
            .series
            .iter()
            .flat_map(|series| series.runs.iter().chain(&series.control))
            .collect();
        let results = jobs::map(&runs, |run| self.error(run));
        let direction = match self.refined {
            Refined::Space => "space",
            Refined::Time => "time",
            Refined::Both => "space and time together",
        };
        let mut outcome = Outcome::new(
            Verdict::Reproduced,
            format!("order {} in {direction}", self.printed.print(Style::Plain)),
            String::new(),
        );
        let mut plot = Plot::new(
            &format!("Convergence in {direction}: {}", self.variant.name),
            self.refined.doubled(),
            "maximum error",
        )
        .log_x()
        .log_y();
        let (mut rows, mut measured) = (Vec::new(), Vec::new());
        for (series, results) in self
            .series
            .iter()
            .zip(results.chunks(runs.len() / self.series.len()))
        {
            let label = series
                .settings
                .distinguishing(self.series.iter().map(|other| &other.settings));
            let (verdict, order, sentence) = self.judge(series, results);
            let name = if label.is_empty() {
                format!("\"{}\"", self.variant.name)
            } else {
                label.clone()
            };
            outcome.verdict = outcome.verdict.min(verdict);
            outcome.diagnosis.push(format!("With {name}, {sentence}."));
            measured.push(
                order.map_or("not measured".into(), words::order)
                    + &if label.is_empty() {
                        label
                    } else {
                        format!(" ({label})")
                    },
            );

            let errors: Vec<f64> = results
                .iter()
                .map(|result| result.as_ref().map_or(f64::NAN, |result| result.error))
                .collect();
            for (level, run) in series.runs.iter().enumerate() {
                let order = level
                    .checked_sub(1)
                    .map(|above| (errors[above] / errors[level]).log2())
                    .filter(|order| order.is_finite());
                let error = if errors[level].is_finite() {
                    words::scientific(errors[level])
                } else {
                    "no result".into()
                };
                rows.push(vec![
                    name.clone(),
                    run.cells.to_string(),
                    run.steps.to_string(),
                    error,
                    order.map_or("-".into(), words::order),
                ]);
            }
            let counts: Vec<f64> = series
                .runs
                .iter()
                .map(|run| if self.refined == Refined::Time { run.steps } else { run.cells } as f64)
                .collect();
            plot = plot.series(&name, counts.iter().copied().zip(errors.iter().copied()));
            if self.series.len() == 1 {
                let line = [counts[0], counts[counts.len() - 1]]
                    .map(|count| (count, errors[0] * (counts[0] / count).powf(series.stated)));
                plot = plot.series(
                    &format!("the stated order, {}", words::decimal(series.stated)),
                    line,
                );
            }
        }
        outcome.derived = format!("order {}", measured.join(", "));
        outcome.tables.push(DataTable::new(
            "Measured errors and orders",
            ["case", "cells", "steps", "maximum error", "order"],
            rows,
        ));
        outcome.plots.push(plot);
        let shown = self.series[0].runs[0].model.order();
        let same_order = self
            .series
            .iter()
            .all(|series| series.runs[0].model.order() == shown);
        outcome.assumptions = vec![
            self.subject.description.clone()
                + &if same_order && shown > 0.0 {
                    format!(" The order is {}.", words::decimal(shown))
                } else {
                    String::new()
                },
            self.variant.describe(&self.series[0].runs[0]),
            format!(
                "A stated order is a bound: it is reproduced if the two finest grids above round-off fall short of it by at most {}.",
                words::percent(self.tolerance)
            ),
        ];
        outcome
    }
}
