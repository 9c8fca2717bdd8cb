//! A table of errors, run again with a scheme and a test problem that the text prints before it.
//!
//! Which scheme, grid and norm it is for is a guess, so a table that no run gives is never accused.

use super::figures::{Study, studies};
use super::stepping::Step;
use super::{Context, Outcome};
use crate::draft::{Draft, list, quoted};
use crate::names::constants;
use crate::passages::Passage;
use crate::tex::{LESS, pattern};
use spline_symbolic::syntax::{Expr, Style};
use spline_verify::Verdict;

/// How many of the schemes before a table are tried.
const TRIED: usize = 8;
/// Only rows with at most this many cells times steps are run.
const MOST_WORK: f64 = 3e5;
/// Two schemes of one order may give errors that differ by little.
const TOLERANCE: f64 = 0.01;

/// An equation with a solution that was shown to solve it.
pub(super) struct TestProblem {
    /// The passage of the equation.
    pub passage: usize,
    pub equation: String,
    pub exact: String,
    pub axes: usize,
}

/// A scheme that a table may be for.
struct Method {
    /// Its keys in a `[method]`.
    keys: String,
    line: usize,
}

/// The ends of a variable's range, from `0 \le x \le 1` or `x \in [0, 1]`.
fn range(text: &str, variable: &str) -> Option<[String; 2]> {
    const END: &str = r"-?\s*(?:[\d.]*\s*\\pi|[\d.]+\b)";
    let ranges = pattern!(format!(
        r"({END}){LESS}([xt]){LESS}({END})|([xt])\s*\\in\s*[\[(]\s*({END})\s*,\s*({END})"
    ));
    ranges.captures_iter(text).find_map(|found| {
        let [name, from, to] = if found.get(1).is_some() {
            [2, 1, 3]
        } else {
            [4, 5, 6]
        };
        (found[name] == *variable)
            .then(|| [from, to].map(|own| found[own].trim_end_matches('.').to_owned()))
    })
}

/// Each way to head the columns of a study's settings and errors.
fn headings(study: &Study, axes: usize) -> Vec<Vec<&'static str>> {
    let named = |position: usize, is_time: bool| match (
        study.rows[0].settings[position].value > 1.5,
        is_time,
    ) {
        (true, false) => "cells",
        (true, true) => "steps",
        (false, false) => "h",
        (false, true) => "dt",
    };
    match (axes, study.rows[0].settings.len()) {
        (1, 1) => ["max", "l2"].map(|norm| vec![named(0, false), norm]).into(),
        (2, 2) => [false, true]
            .into_iter()
            .flat_map(|first| {
                ["max", "max_over_time", "l2"]
                    .map(|norm| vec![named(0, first), named(1, !first), norm])
            })
            .collect(),
        _ => Vec::new(),
    }
}

impl Context<'_> {
    fn problem_table(&self, problem: &TestProblem, name: &str) -> String {
        let near = Vec::from_iter(
            self.survey.passages[problem.passage..]
                .iter()
                .take(3)
                .map(Passage::text),
        )
        .join(" ");
        let domain =
            range(&near, "x").map_or(String::new(), |ends| format!("domain = {}\n", list(ends)));
        let end = range(&near, "t").map_or(String::new(), |[_, end]| {
            format!("end_time = {}\n", quoted(&end))
        });
        format!(
            "[problem.{name}]\nequation = {}\nexact = {}\n{domain}{end}",
            quoted(&problem.equation),
            quoted(&problem.exact)
        )
    }

    /// The schemes before a table, the nearest first.
    fn methods(&self, axes: usize, passage: usize) -> Vec<Method> {
        let steps = self.steps.borrow();
        let schemes = steps
            .iter()
            .rev()
            .filter(|own| own.axes == axes && self.passage(own.formula) < passage);
        let method = |step: &Step| {
            let claim = step.draft.of_order(1).read().ok()?;
            let print = |own: &Expr| own.print(Style::Ascii);
            let free = constants(step.draft.get("pde")?)
                .into_iter()
                .filter(|name| claim.printed.iter().any(|own| own.names().contains(name)));
            let value = |name: String| {
                self.setting
                    .latest(&name, self.survey.formulas_before(passage))
                    .filter(|own| own.value.names().is_empty())
                    .map_or(format!("{name} = 1"), |own| own.text.clone())
            };
            let ratios = claim
                .with
                .iter()
                .zip(&claim.printed[2..])
                .map(|(name, value)| format!("{name} = {}", print(value)));
            let time_step = claim.printed[2..]
                .iter()
                .flat_map(|own| own.names())
                .find(|name| ["tau", "k", "delta"].contains(&name.as_str()));
            let with = Vec::from_iter(
                free.map(value)
                    .chain(time_step.map(|name| format!("{name} = dt")))
                    .chain(ratios),
            );
            let with = if with.is_empty() {
                String::new()
            } else {
                format!("with = {}\n", list(with))
            };
            Some(Method {
                keys: format!("scheme = {}\n{with}", step.draft.get("equation")?),
                line: self.line(step.formula),
            })
        };
        schemes.filter_map(method).take(TRIED).collect()
    }

    pub(super) fn rerun(&self, rows: &[Vec<String>], passage: usize) -> Outcome {
        let problems = self.problems.borrow();
        let Some(problem) = problems.iter().rfind(|own| own.passage < passage) else {
            return Outcome::Other;
        };
        let methods = self.methods(problem.axes, passage);
        let of_study = |(position, mut study): (usize, Study)| {
            study.rows.retain(|row| {
                row.settings
                    .iter()
                    .map(|own| own.value.max(own.value.recip()))
                    .product::<f64>()
                    < MOST_WORK
            });
            if study.rows.len() < 2
                || methods.is_empty()
                || headings(&study, problem.axes).is_empty()
            {
                return Outcome::Other;
            }
            let name = format!("run{passage}_{position}");
            let rows = Vec::from_iter(
                study
                    .rows
                    .iter()
                    .map(|row| list(row.settings.iter().chain([&row.error]).map(|own| &own.text))),
            );
            let draft = |Method { keys, line }: &Method, columns: &[&str], rows: &[String]| {
                Draft::default()
                    .with_table(self.problem_table(problem, &name))
                    .with_table(format!("[method.{name}]\n{keys}"))
                    .with_table(format!("[table.{name}]\nproblem = '{name}'\ncolumns = {}\nrows = [{}]\n", list(columns), rows.join(", ")))
                    .with_text("run", "table")
                    .with_text("table", &name)
                    .with_list("methods", &[&name])
                    .with("tolerance", TOLERANCE)
                    .assuming([format!("Of the schemes and norms that were tried, the scheme at line {line} gives these errors.")])
            };
            let is_reproduced = |own: &Draft| {
                own.examine()
                    .is_some_and(|own| own.verdict == Verdict::Reproduced)
            };
            let columns = headings(&study, problem.axes);
            let mut pairs = methods
                .iter()
                .flat_map(|method| columns.iter().map(move |own| (method, own)));
            // The first row is the cheapest.
            let found = pairs.find_map(|(method, columns)| {
                is_reproduced(&draft(method, columns, &rows[..1]))
                    .then(|| draft(method, columns, &rows))
                    .filter(is_reproduced)
            });
            found.map_or(Outcome::unjudged("It was run with the schemes before it, and none gave its errors. It may be for another scheme, norm or problem."), |own| Outcome::claim(own, passage))
        };
        Outcome::all(studies(rows).into_iter().take(4).enumerate().map(of_study))
    }
}
