//! `run = "solution"`: a numerical solution that a paper prints piece by piece.

use super::context::Context;
use super::jobs;
use super::printed::with_slack;
use super::run::{Run, Subject, Variant};
use super::scan::Scan;
use super::settings::Settings;
use super::{Check, Outcome, words};
use crate::{DataTable, Verdict};
use spline_problem::Method;
use spline_symbolic::document::{Item, Table};
use spline_symbolic::{Error, Result};

/// The points at which a piece is compared, its ends among them.
const POINTS: u32 = 9;
/// Two programs agree to this share of the solution at best.
const ROUND_OFF: f64 = 1e-11;
const MAX_PIECES: usize = 200;

pub(super) struct Pieces {
    subject: Subject,
    run: Run,
    variants: Vec<Variant>,
    scan: Option<Scan>,
    /// The points of one piece after another.
    points: Vec<Point>,
}

struct Point {
    x: f64,
    printed: f64,
    /// How far the rounding of its coefficients can move it.
    slack: f64,
}

impl Pieces {
    pub(super) const KEYS: &[&str] = &["problem", "methods", "set", "pieces", "scan"];

    pub(super) fn read(context: &mut Context, claim: &Table) -> Result<Box<dyn Check>> {
        let (subject, mut variants) = (context.problem(claim)?, context.variants(claim)?);
        let run = Run::new(
            &subject,
            &Settings::default().completed(&context.formulas(claim.section("set")?, "")?)?,
        )?;
        let scan = Scan::read(context, claim, &mut variants, [&run].into_iter())?;
        run.check(&variants)?;
        let list = claim.require("pieces")?;
        if !(1..=MAX_PIECES).contains(&list.list().len()) {
            return Err(
                Error::new(format!("a solution may have from 1 to {MAX_PIECES} pieces"))
                    .at(list.span())
                    .help("split it over several claims"),
            );
        }
        let mut points: Vec<Point> = claim
            .read_each("pieces", |item| read_piece(context, item, &run))?
            .into_iter()
            .flatten()
            .collect();
        let size = points
            .iter()
            .map(|point| point.printed.abs())
            .fold(f64::MIN_POSITIVE, f64::max);
        points
            .iter_mut()
            .for_each(|point| point.slack += ROUND_OFF * size);
        Ok(Box::new(Pieces {
            subject,
            run,
            variants,
            scan,
            points,
        }))
    }

    /// Ours minus printed at each point; NaN if the run stops.
    fn differences(&self, method: &Method) -> Vec<f64> {
        let solution = self
            .run
            .solver(method)
            .and_then(|solver| self.run.model.solve(&solver, |_| {}))
            .ok();
        self.points
            .iter()
            .map(|point| {
                solution
                    .as_ref()
                    .and_then(|solution| solution.at(point.x))
                    .unwrap_or(f64::NAN)
                    - point.printed
            })
            .collect()
    }

    /// For each piece, the largest of `value(point, its index)`.
    fn worst(&self, value: impl Fn(&Point, usize) -> f64) -> Vec<f64> {
        let values: Vec<f64> = self
            .points
            .iter()
            .enumerate()
            .map(|(index, point)| value(point, index).abs())
            .collect();
        values
            .chunks(POINTS as usize)
            .map(|piece| piece.iter().copied().max_by(f64::total_cmp).unwrap_or(0.0))
            .collect()
    }

    /// For each piece, the difference as a multiple of what rounding explains.
    fn excess(&self, differences: &[f64]) -> Vec<f64> {
        self.worst(|point, index| differences[index] / point.slack)
    }
}

fn read_piece(context: &mut Context, item: &Item, run: &Run) -> Result<Vec<Point>> {
    let [from, to, formula] = item.list() else {
        return Err(Error::new("a piece is its two ends and its formula in x")
            .at(item.span())
            .help("write it like `[0, 0.01, \"3.14 x\"]`"));
    };
    let (from, to, formula) = (
        context.number(from)?,
        context.number(to)?,
        context.expression(formula)?,
    );
    let [left, right] = run.model.domain();
    if !(left <= from && from < to && to <= right) {
        return Err(Error::new("this piece is not an interval of the domain")
            .at(item.span())
            .help(format!("give two rising ends from {left} to {right}")));
    }
    let point = |k: u32| {
        let x = (from + (to - from) * f64::from(k) / f64::from(POINTS - 1)).min(to);
        with_slack(&formula, &[("x".to_owned(), x)]).map(|(printed, slack)| Point {
            x,
            printed,
            slack,
        })
    };
    (0..POINTS).map(point).collect()
}

/// Numbers under a name.
struct Column {
    name: String,
    values: Vec<f64>,
}

impl Check for Pieces {
    fn run(&self) -> Outcome {
        let mut results = jobs::map(&self.variants, |variant| Column {
            name: format!("\"{}\"", variant.name),
            values: self.differences(&variant.method),
        });
        let fitting = |differences: &[f64]| {
            self.excess(differences)
                .iter()
                .filter(|&&excess| excess <= 1.0)
                .count()
        };
        let pieces = self.points.len() / POINTS as usize;
        let mut assumptions = vec![
            self.subject.description.clone(),
            format!(
                "The solution is at the end time, with {}.",
                self.run.settings
            ),
        ];
        assumptions.extend(
            self.variants
                .iter()
                .map(|variant| variant.describe(&self.run)),
        );
        if let Some(scan) = self.scan.as_ref().filter(|_| {
            results
                .iter()
                .all(|result| fitting(&result.values) < pieces)
        }) {
            // A sum of logarithms, so that one misprinted piece cannot hide a value that fits the others.
            let penalty = |excess: f64| excess.max(1.0).ln() + 1e-3 * excess.min(1.0);
            let distance =
                |differences: &[f64]| self.excess(differences).into_iter().map(penalty).sum();
            let sample = scan.closest(|method| self.differences(method), |_| vec![0.0], distance);
            results.push(Column {
                name: format!(
                    "{} = {}",
                    scan.parameter,
                    words::significant(sample.value, 4)
                ),
                values: sample.results,
            });
            assumptions.push(scan.describe());
        }
        assumptions.push(format!("A piece is reproduced if, at {POINTS} points, it differs from ours by no more than a unit in the last place of each coefficient explains."));

        let exact = |x: f64| {
            self.run
                .model
                .exact()
                .map_or(f64::NAN, |exact| exact(x, self.run.model.end_time()))
        };
        let printed_errors = self.worst(|point, _| point.printed - exact(point.x));
        let reproducing = results
            .iter()
            .find(|result| fitting(&result.values) == pieces);
        let verdict = if reproducing.is_some() {
            Verdict::Reproduced
        } else {
            Verdict::NotReproduced
        };
        let most = results
            .iter()
            .max_by_key(|result| fitting(&result.values))
            .map(|Column { name, values }| {
                format!("{} of {pieces} agree, with {name}", fitting(values))
            });
        let mut outcome = Outcome::new(
            verdict,
            format!("a solution in {}", words::count(pieces, "piece")),
            most.unwrap_or_default(),
        );
        for (index, result) in results.iter().enumerate() {
            let (name, differences) = (&result.name, &result.values);
            let name = if index < self.variants.len() {
                name.clone()
            } else {
                format!("{name}, the closest that a scan finds")
            };
            let excess = |(point, difference): &(&Point, &f64)| difference.abs() / point.slack;
            let worst = self
                .points
                .iter()
                .zip(differences)
                .max_by(|a, b| excess(a).total_cmp(&excess(b)));
            outcome.diagnosis.push(match worst.filter(|(_, difference)| difference.is_finite()) {
                Some(worst) if excess(&worst) <= 1.0 => format!("With {name}, every piece agrees within rounding."),
                Some((point, difference)) => format!(
                    "With {name}, {} of {pieces} agree within rounding; at x = {} the printed value is {} and ours is {}.",
                    fitting(differences), words::decimal(point.x), words::significant(point.printed, 7), words::significant(point.printed + difference, 7)
                ),
                None => format!("With {name}, the run blows up."),
            });
        }
        let mut columns = vec![
            Column {
                name: "rounding allows".into(),
                values: self.worst(|point, _| point.slack),
            },
            Column {
                name: "printed - exact".into(),
                values: printed_errors,
            },
        ];
        columns.extend(results.iter().map(|result| Column {
            name: format!("printed - ours, {}", result.name),
            values: self.worst(|_, index| result.values[index]),
        }));
        let row = |(index, piece): (usize, &[Point])| {
            let interval = format!(
                "{} to {}",
                words::decimal(piece[0].x),
                words::decimal(piece[piece.len() - 1].x)
            );
            let cell = |column: &Column| {
                if column.values[index].is_finite() {
                    format!("{:.1e}", column.values[index])
                } else {
                    "no result".into()
                }
            };
            [interval]
                .into_iter()
                .chain(columns.iter().map(cell))
                .collect()
        };
        let names = columns.iter().map(|column| column.name.as_str());
        outcome.tables.push(DataTable::new(
            "The largest difference on each piece",
            ["x"].into_iter().chain(names),
            self.points.chunks(POINTS as usize).enumerate().map(row),
        ));
        outcome.assumptions = assumptions;
        outcome
    }
}
