//! `run = "table"`: every printed error, computed again.

use super::context::Context;
use super::jobs;
use super::printed::{Entry, PrintedTable};
use super::probes::{Batch, Measured};
use super::run::Variant;
use super::scan::{Sample, Scan};
use super::{Check, Outcome, words};
use crate::plot::Plot;
use crate::{DataTable, Verdict};
use spline_problem::Method;
use spline_symbolic::document::Table;
use spline_symbolic::{Error, Result};

const TOLERANCE: f64 = 0.05;
/// Errors below this are round-off, which no two programs share.
const ROUND_OFF: f64 = 1e-14;

pub(super) struct Rerun {
    table: PrintedTable,
    batches: Vec<Batch>,
    variants: Vec<Variant>,
    scan: Option<Scan>,
    tolerance: f64,
}

/// What one method gives for each entry.
struct Results {
    name: String,
    errors: Vec<f64>,
    measured: Vec<Measured>,
    failure: Option<Error>,
    /// That a mode grows, in a run that ends all the same.
    warning: Option<String>,
}

impl Rerun {
    pub(super) const KEYS: &[&str] = &["table", "methods", "scan", "tolerance"];

    pub(super) fn read(context: &mut Context, claim: &Table) -> Result<Box<dyn Check>> {
        let mut table = PrintedTable::read(context, claim.require("table")?)?;
        let (batches, mut variants) = (table.batches()?, context.variants(claim)?);
        let mut runs = batches.iter().map(|batch| &batch.run);
        let scan = Scan::read(context, claim, &mut variants, runs.clone())?;
        runs.try_for_each(|run| run.check(&variants))?;
        Ok(Box::new(Rerun {
            table,
            batches,
            variants,
            scan,
            tolerance: context.tolerance(claim, TOLERANCE)?,
        }))
    }

    /// Ours over printed; 1 if both are round-off.
    fn ratio(&self, entry: usize, ours: f64) -> f64 {
        ours.abs().clamp(ROUND_OFF, f64::INFINITY)
            / self.table.entries[entry].figure.value.max(ROUND_OFF)
    }

    fn matches(&self, entry: usize, ours: f64) -> bool {
        let printed = &self.table.entries[entry].figure;
        (self.ratio(entry, ours) - 1.0).abs() <= self.tolerance
            || (ours.abs() - printed.value).abs() <= printed.slack
    }

    /// The variants, then the best method.
    fn results(&self) -> Vec<Results> {
        let variants = [&self.variants[..], &[Variant::new("best", Method::best())]].concat();
        let jobs: Vec<_> = (0..variants.len())
            .rev()
            .flat_map(|k| self.batches.iter().map(move |batch| (k, batch)))
            .collect();
        let measured = jobs::map(&jobs, |(k, batch)| batch.measure(&variants[*k].method));
        let blank = |variant: &Variant| Results {
            name: variant.name.clone(),
            errors: vec![f64::NAN; self.table.entries.len()],
            measured: vec![Measured::NOTHING; self.table.entries.len()],
            failure: None,
            warning: None,
        };
        let mut results: Vec<Results> = variants.iter().map(blank).collect();
        for ((k, batch), (values, outcome)) in jobs.into_iter().zip(measured) {
            let own = &mut results[k];
            for (probe, value) in batch.probes.iter().zip(values) {
                (own.errors[probe.entry], own.measured[probe.entry]) = (value.signed.abs(), value);
            }
            match outcome {
                Ok(warning) => own.warning = own.warning.take().or(warning),
                Err(failure) => own.failure = own.failure.take().or(Some(failure)),
            }
        }
        results
    }

    /// The closest that one value of the parameter brings these runs.
    fn closest(&self, scan: &Scan, batches: &[Batch]) -> (Sample, bool) {
        let entries: Vec<usize> = batches
            .iter()
            .flat_map(|batch| &batch.probes)
            .map(|probe| probe.entry)
            .collect();
        let aims = |k: usize| {
            let printed = self.table.entries[entries[k]].figure.value;
            let factors = (-36..=36).map(|j: i32| (0.01 * f64::from(j * j.abs())).exp());
            factors
                .flat_map(|factor| [factor * printed, -factor * printed])
                .collect()
        };
        let distance = |results: &[f64]| {
            entries
                .iter()
                .zip(results)
                .map(|(&entry, &ours)| self.ratio(entry, ours).ln().abs())
                .fold(0.0, f64::max)
        };
        let sample = scan.closest(
            |method| {
                batches
                    .iter()
                    .flat_map(|batch| batch.measure(method).0)
                    .map(|own| own.signed)
                    .collect()
            },
            aims,
            distance,
        );
        let matches = entries
            .iter()
            .zip(&sample.results)
            .all(|(&entry, &ours)| self.matches(entry, ours));
        (sample, matches)
    }

    /// Adds the scan's findings, and tells whether one value reproduces the whole table.
    fn report_scan(&self, scan: &Scan, outcome: &mut Outcome) -> bool {
        let single = self.batches.chunks(1).filter(|_| self.batches.len() > 1);
        let groups: Vec<&[Batch]> = [&self.batches[..]].into_iter().chain(single).collect();
        let found = jobs::map(&groups, |batches| self.closest(scan, batches));
        let factor = |sample: &Sample| {
            if sample.distance.is_finite() {
                words::ratio(sample.distance.exp())
            } else {
                "no result".into()
            }
        };
        let (common, reproduces) = &found[0];
        let value = words::significant(common.value, 6);
        outcome.diagnosis.push(if *reproduces {
            format!("With {} = {value}, found by a scan, every value is reproduced.", scan.parameter)
        } else {
            format!("The closest that one value of {0} comes is at {0} = {value}, where the worst entry is off by a factor of {1}.", scan.parameter, factor(common))
        });
        if found.len() > 1 && !reproduces {
            let worst = words::range(
                found[1..].iter().map(|(sample, _)| sample.distance.exp()),
                words::ratio,
            );
            let fitted = found[1..].iter().filter(|(_, matches)| *matches).count();
            let caveat = if fitted == 0 {
                String::new()
            } else {
                format!(
                    " That puts {fitted} of {} within the tolerance, but a value fitted to each run can set that run's error almost at will, so it is not counted as a reproduction.",
                    words::count(self.batches.len(), "run")
                )
            };
            outcome.diagnosis.push(format!(
                "With its own {} for each run, the worst entry of a run is off by a factor of {worst}.{caveat}",
                scan.parameter
            ));
        }
        let runs = self.batches.iter().map(|batch| {
            batch
                .run
                .settings
                .distinguishing(self.batches.iter().map(|other| &other.run.settings))
        });
        let rows = ["all".to_owned()].into_iter().chain(runs).zip(&found);
        outcome.tables.push(DataTable::new(
            &format!("The closest that any {} comes", scan.parameter),
            ["runs", &scan.parameter, "worst factor"],
            rows.map(|(runs, (sample, _))| {
                vec![runs, words::significant(sample.value, 6), factor(sample)]
            }),
        ));
        outcome.assumptions.push(scan.describe());
        *reproduces
    }

    fn summary(&self, results: &Results) -> String {
        let finite = || {
            results
                .errors
                .iter()
                .copied()
                .enumerate()
                .filter(|(_, ours)| ours.is_finite())
        };
        let total = results.errors.len();
        let failure = results
            .failure
            .as_ref()
            .map(|failure| format!(" A run stops: {}.", failure.message()))
            .or(results.warning.as_ref().map(|warning| {
                format!(
                    " In one run {}.",
                    warning.split(';').next().unwrap_or_default()
                )
            }))
            .unwrap_or_default();
        if finite().count() == 0 {
            return format!("\"{}\" gives no result.{failure}", results.name);
        }
        let ratios = words::range(
            finite().map(|(entry, ours)| self.ratio(entry, ours)),
            words::ratio,
        );
        let matching = finite()
            .filter(|&(entry, ours)| self.matches(entry, ours))
            .count();
        format!(
            "\"{}\" gives {ratios} times the printed errors; {matching} of {total} agree within {}.{failure}",
            results.name,
            words::percent(self.tolerance)
        )
    }

    fn comparison(&self, results: &[Results]) -> DataTable {
        let mut header: Vec<String> = ["entry", "measure", "printed"].map(String::from).into();
        header.extend(
            results
                .iter()
                .flat_map(|results| [results.name.clone(), "ratio".into()]),
        );
        // The best method is shown for scale, and is not compared.
        header.pop();
        let row = |(index, entry): (usize, &Entry)| {
            let mut row = vec![
                self.table.label(entry),
                entry.measure.name().into(),
                entry.figure.text.clone(),
            ];
            row.extend(
                results
                    .iter()
                    .flat_map(|results| match results.errors[index] {
                        ours if ours.is_finite() => [
                            words::scientific(ours),
                            words::ratio(self.ratio(index, ours)),
                        ],
                        _ => ["no result".into(), "-".into()],
                    }),
            );
            row.pop();
            row
        };
        DataTable::new(
            "Printed errors and ours, on the same grid",
            header,
            self.table.entries.iter().enumerate().map(row),
        )
    }

    /// The first column of errors, against the first setting that rises down it.
    fn plot(&self, results: &[Results]) -> Option<Plot> {
        let first = &self.table.entries[0];
        let column: Vec<_> = self
            .table
            .entries
            .iter()
            .enumerate()
            .filter(|(_, entry)| entry.column == first.column)
            .collect();
        let along = |name: &str| {
            column
                .iter()
                .filter_map(|(_, entry)| entry.settings.get(name))
                .collect::<Vec<_>>()
        };
        let name = self
            .table
            .varied
            .iter()
            .find(|name| column.len() > 1 && along(name).is_sorted_by(|a, b| a < b))?;
        let fixed = first.settings.without(
            &self
                .table
                .varied
                .iter()
                .map(String::as_str)
                .collect::<Vec<_>>(),
        );
        let title = if fixed.0.is_empty() {
            self.table.name.clone()
        } else {
            format!("{}: {fixed}", self.table.name)
        };
        let plot = Plot::new(&title, name, first.measure.name()).log_y();
        let plot = if matches!(name.as_str(), "cells" | "steps") {
            plot.log_x()
        } else {
            plot
        };
        let plot = plot.series(
            "the printed table",
            along(name)
                .into_iter()
                .zip(column.iter().map(|(_, entry)| entry.figure.value)),
        );
        Some(results.iter().fold(plot, |plot, results| {
            let errors = column.iter().map(|(index, _)| results.errors[*index]);
            let remark = if errors.clone().any(f64::is_finite) {
                ""
            } else {
                " (no result)"
            };
            plot.series(
                &format!("our run, {}{remark}", results.name),
                along(name).into_iter().zip(errors),
            )
        }))
    }
}

impl Check for Rerun {
    fn run(&self) -> Outcome {
        let results = self.results();
        let (variants, best) = (
            &results[..self.variants.len()],
            &results[self.variants.len()],
        );
        let span = |results: &Results| {
            words::range(
                results
                    .errors
                    .iter()
                    .copied()
                    .filter(|error| error.is_finite()),
                words::scientific,
            )
        };
        let printed = words::range(
            self.table.entries.iter().map(|entry| entry.figure.value),
            words::scientific,
        );
        let mut outcome = Outcome::new(
            Verdict::NotReproduced,
            format!(
                "{}: {printed}",
                words::count(self.table.entries.len(), "error")
            ),
            variants
                .iter()
                .map(|results| format!("{}: {}", results.name, span(results)))
                .collect::<Vec<_>>()
                .join("; "),
        );
        outcome
            .diagnosis
            .extend(variants.iter().map(|results| self.summary(results)));
        outcome.tables.push(self.comparison(&results));
        outcome.plots.extend(self.plot(&results));
        outcome.assumptions.extend(self.table.problem_and_reading());
        outcome.assumptions.extend(
            self.variants
                .iter()
                .map(|variant| variant.describe(&self.batches[0].run)),
        );
        outcome.assumptions.push(format!(
            "The table is reproduced if one method gives every entry within {}.",
            words::percent(self.tolerance)
        ));

        let reproduces = |results: &Results| {
            results
                .errors
                .iter()
                .enumerate()
                .all(|(entry, &ours)| self.matches(entry, ours))
        };
        let by_scan = |scan| self.report_scan(scan, &mut outcome);
        if variants.iter().any(reproduces) || self.scan.as_ref().is_some_and(by_scan) {
            outcome.verdict = Verdict::Reproduced;
        } else {
            let hint = |results: &Results| {
                let found = super::hints::of(&self.table, &results.measured, |entry, ours| {
                    self.matches(entry, ours)
                })?;
                Some(if variants.len() > 1 {
                    format!("For \"{}\": {found}", results.name)
                } else {
                    found
                })
            };
            outcome.diagnosis.extend(variants.iter().filter_map(hint));
        }
        if best.failure.is_none() {
            outcome.diagnosis.push(format!(
                "On the same grids, `knotary solve --method best` gives {}.",
                span(best)
            ));
        }
        outcome
    }
}
