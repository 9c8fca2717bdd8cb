//! `run = "orders"`: whether a table's printed orders follow from its printed errors.

use super::context::Context;
use super::printed::{Entry, Figure, PrintedTable, SLACK};
use super::{Check, Outcome, words};
use crate::{DataTable, Severity, Verdict};
use spline_symbolic::document::Table;
use spline_symbolic::{Error, Result};

/// A misfit beyond this in an order is worth a search for a misprinted exponent.
const GROSS: f64 = 0.5;

pub(super) struct Rates {
    table: PrintedTable,
    links: Vec<Link>,
}

/// A printed order and the two entries that it connects.
struct Link {
    coarse: usize,
    fine: usize,
    /// The logarithm of the factor by which the grid is refined.
    refinement: f64,
    /// The same for the other count, where cells and steps both change.
    other: f64,
    rate: Figure,
    /// Whether the table prints the ratio of the errors in place of an order.
    is_ratio: bool,
}

impl Link {
    fn rate_of(&self, coarse: f64, fine: f64) -> f64 {
        if self.is_ratio {
            coarse / fine
        } else {
            (coarse / fine).ln() / self.refinement
        }
    }
}

impl Rates {
    pub(super) fn read(context: &mut Context, claim: &Table) -> Result<Box<dyn Check>> {
        let item = claim.require("table")?;
        let table = PrintedTable::read(context, item)?;
        let mut links = Vec::new();
        for (fine, entry) in table.entries.iter().enumerate() {
            let Some(rate) = entry.rate.clone() else {
                continue;
            };
            let refuse = |message: &str, help: &str| Error::new(message).at(entry.span).help(help);
            let coarse = table.entries[..fine]
                .iter()
                .rposition(|above| above.column == entry.column);
            let coarse = coarse.ok_or_else(|| {
                refuse(
                    "this entry has an order but no error above it",
                    "write \"-\" for the first order",
                )
            })?;
            let factor = |name: &str| {
                let factor =
                    entry.settings.get(name)? / table.entries[coarse].settings.get(name)?;
                Some(if matches!(name, "h" | "dt") {
                    factor.recip()
                } else {
                    factor
                })
            };
            let refined = table
                .varied
                .iter()
                .filter(|name| matches!(name.as_str(), "cells" | "steps" | "h" | "dt"));
            let mut refinements = refined
                .filter_map(|name| factor(name))
                .map(f64::ln)
                .filter(|refinement| refinement.is_normal());
            let refinement = refinements.next().ok_or_else(|| {
                refuse(
                    "the grid is the same as in the row above",
                    "an order needs a column `cells`, `steps`, `h` or `dt` that changes",
                )
            })?;
            if entry.figure.value.min(table.entries[coarse].figure.value) == 0.0 {
                return Err(refuse(
                    "no order follows from an error of zero",
                    "write \"-\" for this order",
                ));
            }
            links.push(Link {
                coarse,
                fine,
                refinement,
                other: refinements.next().unwrap_or(refinement),
                rate,
                is_ratio: entry.is_ratio,
            });
        }
        if links.is_empty() {
            return Err(Error::new("this table prints no order")
                .at(item.span())
                .help("add a column `rate` or `ratio` after a column of errors"));
        }
        let mut rates = Rates { table, links };
        rates.choose_refinements();
        Ok(Box::new(rates))
    }

    /// A table does not say whether its orders are in space or in time, so each column gets the reading that fits it.
    fn choose_refinements(&mut self) {
        let (errors, entries) = (self.errors(), &self.table.entries);
        self.links.sort_by_key(|link| entries[link.fine].column);
        for column in self
            .links
            .chunk_by_mut(|a, b| entries[a.fine].column == entries[b.fine].column)
        {
            let misfit = |link: &Link, refinement: f64| {
                ((errors[link.coarse] / errors[link.fine]).ln() / refinement - link.rate.value)
                    .abs()
            };
            if column
                .iter()
                .map(|link| misfit(link, link.other) - misfit(link, link.refinement))
                .sum::<f64>()
                < 0.0
            {
                column
                    .iter_mut()
                    .for_each(|link| std::mem::swap(&mut link.refinement, &mut link.other));
            }
        }
        self.links.sort_by_key(|link| link.fine);
    }

    fn errors(&self) -> Vec<f64> {
        self.table
            .entries
            .iter()
            .map(|entry| entry.figure.value)
            .collect()
    }

    /// Whether any errors with the printed digits give an order with the printed digits.
    fn follows(&self, link: &Link) -> bool {
        let [coarse, fine] =
            [link.coarse, link.fine].map(|index| &self.table.entries[index].figure);
        let ends = [-1.0, 1.0].map(|side: f64| {
            link.rate_of(
                (coarse.value + side * coarse.slack).max(0.0),
                (fine.value - side * fine.slack).max(0.0),
            )
        });
        // A whole number has no decimals to say how it was rounded.
        let slack = if link.rate.slack == 0.0 {
            0.5
        } else {
            link.rate.slack
        };
        ends[0].min(ends[1]) <= link.rate.value + slack
            && ends[0].max(ends[1]) >= link.rate.value - slack
    }

    fn misfits<'a>(&'a self, errors: &'a [f64]) -> impl Iterator<Item = f64> + 'a {
        self.links.iter().map(|link| {
            (link.rate_of(errors[link.coarse], errors[link.fine]) - link.rate.value).abs()
        })
    }

    /// Changes of one entry's power of ten, each of which removes a gross misfit.
    fn exponent_repairs(&self) -> Option<String> {
        let (mut errors, mut repairs) = (self.errors(), Vec::new());
        for _ in 0..self.links.len().min(8) {
            let total = |errors: &[f64]| self.misfits(errors).sum::<f64>();
            let changed = |(index, power): (usize, i32)| {
                let mut errors = errors.clone();
                errors[index] *= 10f64.powi(power);
                (total(&errors), index, errors)
            };
            let suspects = self
                .links
                .iter()
                .zip(self.misfits(&errors))
                .filter(|pair| pair.1 > GROSS)
                .take(16);
            let trials = suspects
                .flat_map(|(link, _)| [link.fine, link.coarse])
                .flat_map(|index| (-4..=4).map(move |power| (index, power)));
            let Some((_, index, repaired)) = trials
                .map(changed)
                .filter(|trial| trial.0 < total(&errors) - GROSS)
                .min_by(|a, b| a.0.total_cmp(&b.0))
            else {
                break;
            };
            errors = repaired;
            repairs.push(format!(
                "{} for {}",
                words::scientific(errors[index]),
                self.table.entries[index].figure.text
            ));
        }
        let worst = words::significant(self.misfits(&errors).fold(0.0, f64::max), 2);
        (!repairs.is_empty()).then(|| format!("A misprinted exponent would explain the large differences: with {}, no order is off by more than {worst}.", repairs.join(" and ")))
    }
}

impl Check for Rates {
    fn run(&self) -> Outcome {
        let errors = self.errors();
        let derived = |link: &Link| {
            format!(
                "{:.4}",
                link.rate_of(errors[link.coarse], errors[link.fine])
            )
        };
        let failing: Vec<&Link> = self
            .links
            .iter()
            .filter(|link| !self.follows(link))
            .collect();
        let shown: Vec<&Link> = if failing.is_empty() {
            self.links.iter().collect()
        } else {
            failing.clone()
        };
        let list = |show: &dyn Fn(&Link) -> String| {
            shown
                .iter()
                .map(|link| show(link))
                .collect::<Vec<_>>()
                .join(", ")
        };
        let verdict = if failing.is_empty() {
            Verdict::Rounded
        } else {
            Verdict::Refuted
        };
        let mut outcome = Outcome::new(
            verdict,
            list(&|link| link.rate.text.clone()),
            list(&derived),
        );
        outcome.witness = failing.first().map(|link| {
            let [coarse, fine] = [link.coarse, link.fine].map(|index| &self.table.entries[index]);
            format!(
                "at {}, the errors {} and {} give {}, not {}",
                self.table.label(fine),
                coarse.figure.text,
                fine.figure.text,
                derived(link),
                link.rate.text
            )
        });
        let total = words::count(self.links.len(), "printed order");
        if failing.is_empty() {
            outcome.diagnosis.push(format!(
                "The printed errors give all {total}, within rounding."
            ));
        } else {
            let largest = self.misfits(&errors).fold(0.0, f64::max);
            outcome.diagnosis.push(format!(
                "The printed errors do not give {} of the {total}; the largest difference is {}.",
                failing.len(),
                words::significant(largest, 2)
            ));
            outcome.diagnosis.extend(self.exponent_repairs());
            if largest < 0.05 {
                outcome.severity = Severity::LocalSlip;
                outcome.diagnosis.push(
                    "That is more than rounding explains, but too little to change the order that the table shows."
                        .into(),
                );
            }
        }
        let row = |link: &Link| {
            let [coarse, fine]: [&Entry; 2] =
                [link.coarse, link.fine].map(|index| &self.table.entries[index]);

            vec![
                self.table.label(fine),
                fine.measure.name().into(),
                format!("{} to {}", coarse.figure.text, fine.figure.text),
                link.rate.text.clone(),
                derived(link),
                words::yes_or_no(self.follows(link)),
            ]
        };
        outcome.tables.push(DataTable::new(
            "Printed orders, and those that the printed errors give",
            ["entry", "measure", "errors", "printed", "derived", "agree"],
            self.links.iter().map(row),
        ));
        let meaning = match self.links.iter().any(|link| link.is_ratio) {
            true => "A ratio is the coarse error over the fine error.",
            false => "An order is log(coarse error / fine error) over the log of the refinement.",
        };
        outcome.assumptions.push(format!("{meaning} {SLACK}"));
        if self.links.iter().any(|link| link.other != link.refinement) {
            outcome.assumptions.push("Cells and steps change by different factors; each column is counted against the one that fits it better.".into());
        }
        outcome
    }
}
