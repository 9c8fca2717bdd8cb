//! Checks in which one printed error bounds another: `norms`, `symmetry` and `agreement`.

use super::printed::{Batch, Entry, Measure, PrintedTable, Probe};
use super::setup::Context;
use super::{Check, Outcome, words};
use crate::{DataTable, Verdict};
use spline_problem::Method;
use spline_symbolic::document::Table;
use spline_symbolic::{Error, Result};

/// Two errors that should be equal may differ by this share of the solution, from round-off.
const ROUND_OFF: f64 = 1e-11;

/// `bounded` must lie between two multiples of `given`.
struct Pair {
    label: String,
    given: Entry,
    bounded: Entry,
    factors: [f64; 2],
    allowance: f64,
}

impl Pair {
    fn equal(label: String, given: &Entry, bounded: &Entry, allowance: f64) -> Pair {
        Pair {
            label,
            given: given.clone(),
            bounded: bounded.clone(),
            factors: [1.0; 2],
            allowance,
        }
    }

    fn holds(&self) -> bool {
        let (given, bounded) = (&self.given.figure, &self.bounded.figure);
        let slack = bounded.slack + self.allowance + 1e-12 * bounded.value;
        bounded.value + slack >= self.factors[0] * (given.value - given.slack)
            && bounded.value - slack <= self.factors[1] * (given.value + given.slack)
    }

    fn required(&self) -> String {
        words::range(
            self.factors
                .iter()
                .map(|factor| factor * self.given.figure.value),
            words::scientific,
        )
    }
}

struct Pairs {
    pairs: Vec<Pair>,
    /// Why the pairs must hold.
    reason: &'static str,
    assumptions: Vec<String>,
}

impl Pairs {
    fn boxed(
        pairs: Vec<Pair>,
        reason: &'static str,
        assumptions: Vec<String>,
        needs: &str,
    ) -> Result<Box<dyn Check>> {
        if pairs.is_empty() {
            return Err(
                Error::new("this check finds nothing to compare").help(format!("it needs {needs}"))
            );
        }
        Ok(Box::new(Pairs {
            pairs,
            reason,
            assumptions,
        }))
    }
}

impl Check for Pairs {
    fn run(&self) -> Outcome {
        let failing: Vec<&Pair> = self.pairs.iter().filter(|pair| !pair.holds()).collect();
        let total = words::count(self.pairs.len(), "pair");
        let mut outcome = match failing.first() {
            Some(first) => {
                let (given, bounded) = (&first.given, &first.bounded);
                let witness = format!(
                    "at {}, the {} {} requires {}, and {} is printed",
                    first.label,
                    given.measure.name(),
                    given.figure.text,
                    first.required(),
                    bounded.figure.text
                );
                Outcome {
                    witness: Some(witness),
                    ..Outcome::new(
                        Verdict::Refuted,
                        bounded.figure.text.clone(),
                        first.required(),
                    )
                }
            }
            None => Outcome::new(
                Verdict::Rounded,
                format!("{total} of errors"),
                "each pair is consistent".into(),
            ),
        };
        outcome.diagnosis.push(self.reason.into());
        outcome.diagnosis.push(match failing.len() {
            0 => format!("This holds for all {total}, within rounding."),
            count => format!(
                "This fails for {count} of {total}; in each of those, at least one of the two numbers is wrong."
            ),
        });
        let row = |pair: &Pair| {
            let fits = if pair.holds() { "yes" } else { "no" };
            vec![
                pair.label.clone(),
                pair.given.figure.text.clone(),
                pair.required(),
                pair.bounded.figure.text.clone(),
                fits.into(),
            ]
        };
        outcome.tables.push(DataTable {
            caption: "What one printed error requires of another".into(),
            columns: ["entry", "one error", "requires", "the other", "agree"]
                .map(String::from)
                .into(),
            rows: self.pairs.iter().map(row).collect(),
        });
        outcome.assumptions.clone_from(&self.assumptions);
        outcome
            .assumptions
            .push("Every printed number may be off by a unit in its last place.".into());
        outcome
    }
}

fn reading(table: &PrintedTable) -> Vec<String> {
    table
        .subject
        .iter()
        .map(|subject| subject.description.clone())
        .chain(table.reading())
        .collect()
}

/// The exact solution at the nodes, at a probe's time.
fn exact_values(batch: &Batch, probe: &Probe) -> Vec<f64> {
    let (run, [left, right]) = (&batch.run, batch.run.model.domain());
    let t = run.model.end_time() * probe.step as f64 / run.steps as f64;
    let nodes = (0..=run.cells)
        .map(|node| (left + (right - left) * node as f64 / run.cells as f64).min(right));
    run.model
        .exact()
        .map(|exact| nodes.map(|x| exact(x, t)).collect())
        .unwrap_or_default()
}

/// Each ordered pair of probes at one time of one run.
fn simultaneous(batches: &[Batch]) -> impl Iterator<Item = (&Batch, &Probe, &Probe)> {
    let pairs = batches.iter().flat_map(|batch| {
        batch
            .probes
            .iter()
            .flat_map(move |a| batch.probes.iter().map(move |b| (batch, a, b)))
    });
    pairs.filter(|(_, a, b)| a.step == b.step)
}

fn batches(table: &PrintedTable) -> Result<Vec<Batch>> {
    let batches = table.batches()?;
    batches
        .iter()
        .try_for_each(|batch| batch.run.solver(&Method::published()).map(drop))?;
    Ok(batches)
}

/// An L2 error against the maximum error, and a relative error against the absolute one.
pub(super) fn norms(context: &mut Context, claim: &Table) -> Result<Box<dyn Check>> {
    let table = PrintedTable::read(context, claim.require("table")?)?;
    let (batches, mut pairs) = (batches(&table)?, Vec::new());
    for (batch, a, b) in simultaneous(&batches).filter(|(_, a, b)| a.node == b.node) {
        let (given, bounded) = (&table.entries[a.entry], &table.entries[b.entry]);
        let ([left, right], cells) = (batch.run.model.domain(), batch.run.cells as f64);
        // The error may sit on one node, or be the same on all.
        let spread = |least: f64| [least, least * (cells + 1.0).sqrt()];
        let factors = match (given.measure, bounded.measure) {
            (Measure::Max, Measure::L2) => spread(((right - left) / cells).sqrt()),
            (Measure::Max, Measure::RelativeL2) => {
                spread(1.0 / exact_values(batch, a).into_iter().fold(0.0, f64::hypot))
            }
            (Measure::Error, Measure::RelativeError) => {
                [1.0 / exact_values(batch, a)[a.node].abs(); 2]
            }
            _ => continue,
        };
        if factors[1].is_finite() {
            pairs.push(Pair {
                factors,
                ..Pair::equal(table.label(bounded), given, bounded, 0.0)
            });
        }
    }
    let reason = if pairs.iter().all(|pair| pair.given.measure.is_pointwise()) {
        "Whatever the method, a relative error is the absolute error over the exact solution at that point."
    } else {
        "Whatever the method, the maximum error bounds the L2 error: from below if all of it sits on one node, from above if it is the same on every node."
    };
    Pairs::boxed(
        pairs,
        reason,
        reading(&table),
        "`max` beside `l2` or `relative_l2`, or `error` beside `relative_error`",
    )
}

/// Errors at mirrored points of a problem that is its own mirror image.
pub(super) fn symmetry(context: &mut Context, claim: &Table) -> Result<Box<dyn Check>> {
    let table = PrintedTable::read(context, claim.require("table")?)?;
    let (batches, mut pairs) = (batches(&table)?, Vec::new());
    if let Some(batch) = batches.iter().find(|batch| !batch.run.model.is_symmetric()) {
        let error = Error::new(format!(
            "with {}, the problem is not its own mirror image",
            batch.run.settings
        ));
        return Err(error.help("the solution must be symmetric about the middle, the two ends of one kind, and the reaction term free of x"));
    }
    for (batch, a, b) in simultaneous(&batches)
        .filter(|(batch, a, b)| a.node < b.node && a.node + b.node == batch.run.cells)
    {
        let (given, bounded) = (&table.entries[a.entry], &table.entries[b.entry]);
        if given.measure == bounded.measure && given.measure.is_pointwise() {
            let size = if given.measure == Measure::Error {
                exact_values(batch, a)
                    .into_iter()
                    .map(f64::abs)
                    .fold(0.0, f64::max)
            } else {
                1.0
            };
            let label = format!(
                "{}, against x = {}",
                table.label(bounded),
                words::decimal(given.settings.get("x").unwrap_or_default())
            );
            pairs.push(Pair::equal(label, given, bounded, ROUND_OFF * size));
        }
    }
    let mut assumptions = reading(&table);
    assumptions
        .push(format!("The scheme treats both ends alike, and its round-off is below {ROUND_OFF:e} of the solution."));
    Pairs::boxed(
        pairs,
        "The problem is its own mirror image, so the errors at mirrored points are equal.",
        assumptions,
        "errors at two mirrored points at one time",
    )
}

/// Entries of several tables that report the same error of the same run.
pub(super) fn agreement(context: &mut Context, claim: &Table) -> Result<Box<dyn Check>> {
    claim.require("table")?;
    let tables = claim.read_each("table", |item| PrintedTable::read(context, item))?;
    let mut pairs = Vec::new();
    for (first, second) in tables
        .iter()
        .enumerate()
        .flat_map(|(k, first)| tables[k + 1..].iter().map(move |second| (first, second)))
    {
        if first.subject()?.description != second.subject()?.description {
            return Err(Error::new(format!(
                "`{}` and `{}` are of different problems",
                first.name, second.name
            ))
            .help("compare tables of one problem"));
        }
        for given in &first.entries {
            let same = |bounded: &&Entry| {
                bounded.measure == given.measure
                    && bounded.settings.without(&[]) == given.settings.without(&[])
            };
            let label = |bounded: &Entry| {
                format!(
                    "{} ({} against {})",
                    second.label(bounded),
                    second.name,
                    first.name
                )
            };
            pairs.extend(
                second
                    .entries
                    .iter()
                    .filter(same)
                    .map(|bounded| Pair::equal(label(bounded), given, bounded, 0.0)),
            );
        }
    }
    let mut assumptions: Vec<String> = tables.iter().flat_map(PrintedTable::reading).collect();
    assumptions
        .push("Parameters that the paper does not state are the same in both tables.".into());
    Pairs::boxed(
        pairs,
        "The same run gives the same error at the same point, in whichever table it is printed.",
        assumptions,
        "two tables with an entry whose measure and settings are the same",
    )
}
