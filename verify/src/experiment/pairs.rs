//! Checks in which one printed error bounds another: `norms`, `symmetry` and `agreement`.

use super::context::Context;
use super::printed::{Entry, Measure, PrintedTable, SLACK};
use super::settings::Settings;
use super::{Check, Outcome, words};
use crate::{DataTable, Verdict};
use spline_problem::{Givens, Outline, Parity};
use spline_symbolic::document::Table;
use spline_symbolic::{Error, Result};

/// Two errors that should be equal may differ by this share of the solution, from round-off.
const ROUND_OFF: f64 = 1e-11;
/// The size of a solution is its largest value on a grid of this many cells.
const SIZE_CELLS: usize = 97;
const MAX_CELLS: usize = 10_000_000;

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
    /// What was guessed, and must be answered before a failing pair is a refutation.
    question: Option<&'static str>,
}

impl Pairs {
    fn boxed(self, needs: &str) -> Result<Box<dyn Check>> {
        if self.pairs.is_empty() {
            return Err(
                Error::new("this check finds nothing to compare").help(format!("it needs {needs}"))
            );
        }
        Ok(Box::new(self))
    }
}

impl Check for Pairs {
    fn run(&self) -> Outcome {
        let failing: Vec<&Pair> = self.pairs.iter().filter(|pair| !pair.holds()).collect();
        let total = words::count(self.pairs.len(), "pair");
        let mut outcome = match failing.first() {
            Some(first) if self.question.is_some() => Outcome::new(
                Verdict::Undecided,
                first.bounded.figure.text.clone(),
                first.required(),
            ),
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
        outcome.diagnosis.push(match (failing.len(), self.question) {
            (0, _) => format!("This holds for all {total}, within rounding."),
            (count, Some(question)) => {
                format!("This fails for {count} of {total}, but on a guess. {question}")
            }
            (count, None) => format!(
                "This fails for {count} of {total}; in each of those, at least one of the two numbers is wrong."
            ),
        });
        let row = |pair: &Pair| {
            vec![
                pair.label.clone(),
                pair.given.figure.text.clone(),
                pair.required(),
                pair.bounded.figure.text.clone(),
                words::yes_or_no(pair.holds()),
            ]
        };
        outcome.tables.push(DataTable::new(
            "What one printed error requires of another",
            ["entry", "one error", "requires", "the other", "agree"],
            self.pairs.iter().map(row),
        ));
        outcome.assumptions.clone_from(&self.assumptions);
        outcome.assumptions.push(SLACK.into());
        outcome
    }
}

/// The entries of one run at one time, with what its problem says.
struct Snapshot<'a> {
    givens: Givens<'a>,
    settings: Settings,
    time: f64,
    entries: Vec<&'a Entry>,
}

impl<'a> Snapshot<'a> {
    /// `unstated` serves a table that names no problem.
    fn all(table: &'a PrintedTable, unstated: &'a Outline) -> Result<Vec<Snapshot<'a>>> {
        let mut snapshots: Vec<Snapshot> = Vec::new();
        for entry in &table.entries {
            let settings = entry.settings.without(&["x", "t"]);
            let time = |givens: &Givens| entry.settings.get("t").unwrap_or(givens.end_time);
            let known = snapshots.iter_mut().find(|known| {
                known.settings == settings
                    && is_close(known.time, time(&known.givens), known.givens.end_time)
            });
            if let Some(known) = known {
                known.entries.push(entry);
                continue;
            }
            let givens = match &table.subject {
                Some(subject) => {
                    let [own, _] = subject
                        .divide(&settings)
                        .map_err(|error| error.at(entry.span))?;
                    Givens::new(&subject.outline, &own.0)?
                }
                None => Givens::new(unstated, &[])?,
            };
            snapshots.push(Snapshot {
                time: time(&givens),
                givens,
                settings,
                entries: vec![entry],
            });
        }
        Ok(snapshots)
    }

    fn pairs(&self) -> impl Iterator<Item = (&'a Entry, &'a Entry)> {
        self.entries
            .iter()
            .flat_map(|&a| self.entries.iter().map(move |&b| (a, b)))
    }

    fn cells(&self) -> Result<usize> {
        match self
            .settings
            .count_or_step("cells", "h", self.givens.length()?)?
        {
            0 => Err(Error::new("`cells` is 0").help("a grid has at least one cell")),
            cells => Ok(cells),
        }
    }

    /// Where an error at a point is taken.
    fn place(&self, entry: &Entry) -> Result<f64> {
        let ([left, right], x) = (self.givens.domain, entry.place()?);
        if (left..=right).contains(&x)
            || [left, right]
                .iter()
                .any(|&end| is_close(x, end, right - left))
        {
            return Ok(x);
        }
        let error = Error::new(format!(
            "x = {x} lies outside the domain, which runs from {left} to {right}"
        ));
        Err(error
            .at(entry.span)
            .help("set `domain` in the table's problem"))
    }

    /// The exact solution at this time.
    fn exact(&self) -> Result<impl Fn(f64) -> f64> {
        let missing = || {
            Error::new("a relative error can be checked only against the exact solution")
                .help("give the table a `problem` with `exact`")
        };
        let (exact, time) = (self.givens.exact().ok_or_else(missing)?, self.time);
        Ok(move |x| exact(x, time))
    }

    /// The exact solution at the ends of this many equal cells.
    fn exact_at_nodes(&self, cells: usize) -> Result<impl Iterator<Item = f64>> {
        if cells > MAX_CELLS {
            let error = Error::new(format!(
                "this passes the limit on cells for a relative error, which is {MAX_CELLS}"
            ));
            return Err(error.help("leave this row out"));
        }
        let (exact, [left, right]) = (self.exact()?, self.givens.domain);
        Ok((0..=cells).map(move |node| {
            exact((left + (right - left) * node as f64 / cells as f64).min(right))
        }))
    }

    /// The multiples of one error between which another must lie, if it bounds that one.
    fn factors(&self, given: &Entry, bounded: &Entry) -> Result<Option<[f64; 2]>> {
        let least = match (given.measure, bounded.measure) {
            (Measure::Max, Measure::L2) => (self.givens.length()? / self.cells()? as f64).sqrt(),
            (Measure::Max, Measure::RelativeL2) => {
                1.0 / self.exact_at_nodes(self.cells()?)?.fold(0.0, f64::hypot)
            }
            (Measure::Error, Measure::RelativeError)
                if self.place(given)? == self.place(bounded)? =>
            {
                return Ok(Some([1.0 / self.exact()?(self.place(given)?).abs(); 2]));
            }
            _ => return Ok(None),
        };
        // The error may sit on one node, or be the same on all.
        Ok(Some([least, least * (self.cells()? as f64 + 1.0).sqrt()]))
    }
}

fn is_close(a: f64, b: f64, scale: f64) -> bool {
    (a - b).abs() <= 1e-9 * scale.abs()
}

fn unstated(context: &Context) -> Result<Outline> {
    Outline::read(&Table::default(), context.source, &mut Vec::new())
}

/// An L2 error against the maximum error, and a relative error against the absolute one.
pub(super) fn norms(context: &mut Context, claim: &Table) -> Result<Box<dyn Check>> {
    let table = PrintedTable::read(context, claim.require("table")?)?;
    let mut pairs = Vec::new();
    for snapshot in Snapshot::all(&table, &unstated(context)?)? {
        for (given, bounded) in snapshot.pairs() {
            let factors = snapshot
                .factors(given, bounded)
                .map_err(|error| error.at(bounded.span))?;
            if let Some(factors) = factors.filter(|factors| factors[1].is_finite()) {
                pairs.push(Pair {
                    factors,
                    ..Pair::equal(table.label(bounded), given, bounded, 0.0)
                });
            }
        }
    }
    let reason = if pairs.iter().all(|pair| pair.given.measure.is_pointwise()) {
        "Whatever the method, a relative error is the absolute error over the exact solution at that point."
    } else {
        "Whatever the method, the maximum error bounds the L2 error: from below if all of it sits on one node, from above if it is the same on every node."
    };
    let question = table
        .subject
        .is_none()
        .then_some("Is the domain of length 1? Give the table a `problem` with its `domain`.");
    Pairs {
        pairs,
        reason,
        assumptions: table.problem_and_reading(),
        question,
    }
    .boxed("`max` beside `l2` or `relative_l2`, or `error` beside `relative_error`")
}

/// Errors at mirrored points of a problem that is its own mirror image.
pub(super) fn symmetry(context: &mut Context, claim: &Table) -> Result<Box<dyn Check>> {
    let table = PrintedTable::read(context, claim.require("table")?)?;
    let (mut pairs, mut is_odd, mut question) = (Vec::new(), false, None);
    for mut snapshot in Snapshot::all(&table, &unstated(context)?)? {
        let Some(parity) = snapshot.givens.parity()? else {
            let with = Some(snapshot.settings.to_string()).filter(|settings| !settings.is_empty());
            let with = with.map_or(String::new(), |settings| format!("with {settings}, "));
            return Err(Error::new(format!("{with}the problem is not its own mirror image")).help(
                "the solution must be even or odd about the middle, the equation must keep that, and the two ends must be of one kind",
            ));
        };
        is_odd |= parity == Parity::Odd;
        let size = snapshot
            .exact_at_nodes(SIZE_CELLS)
            .map(|values| values.map(f64::abs).fold(0.0, f64::max))
            .ok();
        if size.is_none() {
            question = Some(
                "Is the solution even or odd about the middle of the domain? Give the table a `problem` with `exact`.",
            );
        }
        let ([left, right], length) = (snapshot.givens.domain, snapshot.givens.length()?);
        for (given, bounded) in snapshot
            .pairs()
            .filter(|(a, b)| a.measure == b.measure && a.measure.is_pointwise())
        {
            let (x, image) = (snapshot.place(given)?, snapshot.place(bounded)?);
            if x < image && is_close(x + image, left + right, length) {
                let size = size
                    .filter(|_| given.measure == Measure::Error)
                    .unwrap_or(1.0);
                let label = format!(
                    "{}, against x = {}",
                    table.label(bounded),
                    words::decimal(x)
                );
                pairs.push(Pair::equal(label, given, bounded, ROUND_OFF * size));
            }
        }
    }
    let mut assumptions = table.problem_and_reading();
    assumptions
        .push(format!("The equation and the scheme treat both ends alike, and round-off is below {ROUND_OFF:e} of the solution."));
    let reason = if is_odd {
        "The problem is its own mirror image but for a sign, so the errors at mirrored points are of equal size."
    } else {
        "The problem is its own mirror image, so the errors at mirrored points are equal."
    };
    Pairs {
        pairs,
        reason,
        assumptions,
        question,
    }
    .boxed("errors at two mirrored points at one time")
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
    let reason =
        "The same run gives the same error at the same point, in whichever table it is printed.";
    Pairs {
        pairs,
        reason,
        assumptions,
        question: None,
    }
    .boxed("two tables with an entry whose measure and settings are the same")
}
