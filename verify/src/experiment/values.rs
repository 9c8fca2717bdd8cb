//! `run = "values"`: whether a table's exact value, computed value and error fit each other and the exact solution.

use super::context::Context;
use super::printed::{Entry, Measure, PrintedTable, SLACK};
use super::{Check, Outcome, words};
use crate::{DataTable, Verdict};
use spline_problem::Givens;
use spline_symbolic::document::Table;
use spline_symbolic::{Error, Result};

/// A printed number, and what the rest of its row gives for it.
struct Comparison {
    place: String,
    what: &'static str,
    printed: String,
    derived: f64,
    holds: bool,
}

pub(super) struct Values {
    comparisons: Vec<Comparison>,
    assumptions: Vec<String>,
}

impl Values {
    pub(super) fn read(context: &mut Context, claim: &Table) -> Result<Box<dyn Check>> {
        let item = claim.require("table")?;
        let (table, mut all) = (PrintedTable::read(context, item)?, Vec::new());
        let solution = |entry: &Entry| -> Result<Option<f64>> {
            let Some((subject, x)) = table.subject.as_ref().zip(entry.settings.get("x")) else {
                return Ok(None);
            };
            let givens = Givens::new(&subject.outline, &subject.divide(&entry.settings)?[0].0)?;
            Ok(givens
                .exact()
                .map(|exact| exact(x, entry.settings.get("t").unwrap_or(givens.end_time))))
        };
        // An exact value serves for every column of its row.
        let beside = |entry: &Entry, measure: Measure| {
            let shares = |other: &&Entry| {
                other
                    .settings
                    .0
                    .iter()
                    .all(|(name, value)| entry.settings.get(name) == Some(*value))
            };
            table
                .entries
                .iter()
                .filter(|other| other.measure == measure)
                .filter(shares)
                .min_by_key(|other| {
                    (
                        other.column > entry.column,
                        other.column.abs_diff(entry.column),
                    )
                })
        };
        for entry in &table.entries {
            let (printed, truth) = (&entry.figure, solution(entry)?);
            let exact = beside(entry, Measure::Exact)
                .map(|own| (own.figure.value, own.figure.slack))
                .or(truth.map(|value| (value, 0.0)));
            let (derived, slack) = match (
                entry.measure,
                truth,
                exact.zip(beside(entry, Measure::Value)),
            ) {
                (Measure::Exact, Some(truth), _) => (truth, 1e-14 * truth.abs().max(0.1)),
                (Measure::Error, _, Some(((exact, slack), value))) => (
                    (value.figure.value - exact).abs(),
                    slack + value.figure.slack,
                ),
                (Measure::RelativeError, _, Some(((exact, slack), value))) if exact != 0.0 => (
                    (value.figure.value / exact - 1.0).abs(),
                    (slack + value.figure.slack) / exact.abs(),
                ),
                _ => continue,
            };
            // A value with no decimals, such as 0 at an end, may have been rounded like the others of its column.
            let in_column = table
                .entries
                .iter()
                .filter(|other| other.measure.is_value())
                .map(|other| other.figure.slack)
                .fold(0.0, f64::max);
            let allowed = printed.slack
                + slack
                + if slack + printed.slack < in_column && printed.slack == 0.0 {
                    in_column
                } else {
                    4.0 * f64::EPSILON * exact.map_or(0.0, |own| own.0.abs())
                };
            all.push(Comparison {
                place: table.label(entry),
                what: entry.measure.name(),
                printed: printed.text.clone(),
                derived,
                holds: (derived - printed.value).abs() <= allowed,
            });
        }
        if all.is_empty() {
            return Err(Error::new("nothing in this table can be compared").at(item.span()).help("give it the columns `exact`, `value` and `error`, or `x`, `exact` and a problem"));
        }
        Ok(Box::new(Values {
            comparisons: all,
            assumptions: table.assumptions,
        }))
    }
}

impl Check for Values {
    fn run(&self) -> Outcome {
        let all = &self.comparisons;
        let derived = |own: &Comparison| words::significant(own.derived, 8);
        let failing: Vec<&Comparison> = all.iter().filter(|own| !own.holds).collect();
        let total = words::count(all.len(), "number");
        let mut outcome = match failing.first() {
            None => Outcome::new(
                Verdict::Rounded,
                total.clone(),
                "the same, within rounding".into(),
            ),
            Some(first) => Outcome::new(Verdict::Refuted, first.printed.clone(), derived(first)),
        };
        outcome.witness = failing.first().map(|own| {
            format!(
                "at {}, the {} is {}, not {}",
                own.place,
                own.what,
                derived(own),
                own.printed
            )
        });
        outcome.diagnosis.push(format!("{} of the {total} that follow from the rest of the table, or from the exact solution, agree within rounding.", all.len() - failing.len()));
        let row = |own: &Comparison| {
            vec![
                own.place.clone(),
                own.what.into(),
                own.printed.clone(),
                derived(own),
                words::yes_or_no(own.holds),
            ]
        };
        outcome.tables.push(DataTable::new(
            "Printed numbers, and what the rest of their rows give",
            ["entry", "measure", "printed", "derived", "agree"],
            all.iter().map(row),
        ));
        outcome.assumptions = [&self.assumptions[..], &[SLACK.into()]].concat();
        outcome
    }
}
