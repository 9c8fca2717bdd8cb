//! What an audit says of one claim.

use crate::Severity;
use crate::plot::Plot;
use spline_symbolic::Error;
use spline_symbolic::claim::{Caveat, Claim, Header, Origin, Statement, Verdict};
use spline_symbolic::syntax::{Expr, Style};

/// The verdict on one claim, with all that explains it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Finding {
    /// The claim's name.
    pub id: String,
    /// Where the paper prints it.
    pub place: Option<String>,
    /// Its line in the paper's source.
    pub origin: Option<Origin>,
    /// The words that lead up to it there.
    pub passage: Option<String>,
    /// The verdict.
    pub verdict: Verdict,
    /// How much it matters, if it is refuted or not reproduced.
    pub severity: Option<Severity>,
    /// Why the verdict is not simply one on what the paper says.
    pub caveat: Option<Caveat>,
    /// The verdict that the claim file expects, if it names one.
    pub expected: Option<Verdict>,
    /// What is claimed, in a few words.
    pub statement: String,
    /// What the paper prints, in ASCII.
    pub printed: String,
    /// What is derived or measured, in ASCII.
    pub derived: String,
    /// What is wrong and how to mend it; for other verdicts, the reason or the tolerance.
    pub diagnosis: String,
    /// For a refuted claim: where it fails, and what it leaves there.
    pub witness: Option<String>,
    /// For a refuted claim: what the slip costs in order.
    pub cost: Option<String>,
    /// The smallest changes that make the claim true. Each is proved.
    pub repairs: Vec<Repair>,
    /// An earlier claim that the same repair mends.
    pub same_slip_as: Option<String>,
    /// What was assumed.
    pub assumptions: Vec<String>,
    /// The figures of an experiment.
    pub tables: Vec<DataTable>,
    /// The plots of an experiment.
    pub plots: Vec<Plot>,
    /// `printed` as formulas, for typesetting; empty for an experiment.
    pub printed_lines: Vec<Line>,
    /// `derived` as formulas; empty where it is not one.
    pub derived_lines: Vec<Line>,
    /// Why the claim could not be read or judged. Its verdict is then `undecided`.
    pub error: Option<Error>,
    /// The positions of the printed lines that differ from the derived ones.
    pub(crate) wrong_lines: Vec<usize>,
    /// Whether a repair was looked for.
    pub(crate) searched: bool,
}

/// A change that makes a refuted claim true.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Repair {
    /// The kind of slip, such as `a sign`.
    pub kind: &'static str,
    /// The change, in words.
    pub description: String,
    /// The whole claim after the change.
    pub lines: Vec<Line>,
    /// What two repairs share if they mend the same slip.
    pub(crate) signature: String,
}

/// One line of a printed claim: a formula, or two with a sign between them.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Line {
    /// What stands before the sign, and the sign: `=`, `<` or `<=`.
    pub left: Option<(Expr, &'static str)>,
    /// The formula, or what stands after the sign.
    pub right: Expr,
}

/// Figures in rows and columns, already formatted.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct DataTable {
    /// What the figures are.
    pub caption: String,
    /// The heading of each column.
    pub columns: Vec<String>,
    /// The cells, row by row.
    pub rows: Vec<Vec<String>>,
}

impl Finding {
    /// A finding with nothing yet to explain it.
    pub(crate) fn new(header: &Header, verdict: Verdict) -> Finding {
        Finding {
            id: header.id.clone(),
            place: header.place.clone(),
            origin: header.origin.clone(),
            passage: header.passage.clone(),
            verdict,
            severity: None,
            caveat: header.caveat,
            expected: header.expect,
            statement: String::new(),
            printed: String::new(),
            derived: String::new(),
            diagnosis: String::new(),
            witness: None,
            cost: None,
            repairs: Vec::new(),
            same_slip_as: None,
            assumptions: header.assumptions.clone(),
            tables: Vec::new(),
            plots: Vec::new(),
            printed_lines: Vec::new(),
            derived_lines: Vec::new(),
            error: None,
            wrong_lines: Vec::new(),
            searched: false,
        }
    }

    /// The finding on a claim that has an error.
    pub(crate) fn unjudged(header: &Header, error: Error) -> Finding {
        let remedy = error
            .remedy()
            .map_or(String::new(), |remedy| format!("; {remedy}"));
        Finding {
            diagnosis: format!("It was not judged: {}{remedy}", error.message()),
            error: Some(error),
            ..Finding::new(header, Verdict::Undecided)
        }
    }

    /// Its line in the source and its place in the paper, as far as they are known.
    pub(crate) fn whereabouts(&self) -> Option<String> {
        let parts = Vec::from_iter(
            self.origin
                .iter()
                .map(Origin::to_string)
                .chain(self.place.clone()),
        );
        (!parts.is_empty()).then(|| parts.join(", "))
    }

    /// Whether it has the expected verdict or, with none expected, stands.
    pub(crate) fn is_as_expected(&self) -> bool {
        self.expected
            .map_or(self.verdict.holds(), |expected| expected == self.verdict)
    }
}

impl DataTable {
    pub(crate) fn new(
        caption: &str,
        columns: impl IntoIterator<Item = impl Into<String>>,
        rows: impl IntoIterator<Item = Vec<String>>,
    ) -> DataTable {
        DataTable {
            caption: caption.to_owned(),
            columns: columns.into_iter().map(Into::into).collect(),
            rows: rows.into_iter().collect(),
        }
    }
}

impl Line {
    /// The line as text.
    pub fn print(&self, style: Style) -> String {
        let left = self.left.as_ref().map(|(left, sign)| {
            let sign = if *sign == "<=" && style == Style::Latex {
                "\\le"
            } else {
                sign
            };
            format!("{} {sign} ", left.print(style))
        });
        left.unwrap_or_default() + &self.right.print(style)
    }

    /// Several lines on one, separated by commas.
    pub fn join(lines: &[Line], style: Style) -> String {
        lines
            .iter()
            .map(|line| line.print(style))
            .collect::<Vec<_>>()
            .join(", ")
    }

    /// Lays out formulas that stand in the places of a claim's printed ones; those of `with` may be left out.
    pub(crate) fn of(claim: &Claim, formulas: &[Expr]) -> Vec<Line> {
        let own = if formulas.len() == claim.printed.len() {
            formulas.len() - claim.with.len()
        } else {
            formulas.len()
        };
        let (own, with) = formulas.split_at(own);
        let line = |left: Option<(&Expr, &'static str)>, right: &Expr| Line {
            left: left.map(|(left, sign)| (claim.notation.respell(left.clone()), sign)),
            right: claim.notation.respell(right.clone()),
        };
        let mut lines: Vec<Line> = match (&claim.statement, own) {
            (Statement::Values { .. }, _) | (_, [] | [_]) => {
                own.iter().map(|value| line(None, value)).collect()
            }
            (Statement::Basis { .. }, [pieces @ .., factor]) => {
                let factor = (!factor.is_integer(1))
                    .then(|| line(Some((&Expr::name("factor"), "=")), factor));
                pieces
                    .iter()
                    .map(|piece| line(None, piece))
                    .chain(factor)
                    .collect()
            }
            (Statement::Inequality { strict, .. }, _) => own
                .chunks(2)
                .zip(strict)
                .map(|(sides, &strict)| {
                    line(
                        Some((&sides[0], if strict { "<" } else { "<=" })),
                        &sides[1],
                    )
                })
                .collect(),
            (_, [left, right, ..]) => vec![line(Some((left, "=")), right)],
        };
        if let Some(evolution) = claim.evolution() {
            let labelled = own.iter().enumerate().filter_map(|(position, formula)| {
                Some(line(
                    Some((&Expr::name(evolution.label(position)?), "=")),
                    formula,
                ))
            });
            lines.extend(labelled.chain(evolution.modified.and_then(|position| {
                Some(line(
                    Some((own.get(position)?, "=")),
                    own.get(position + 1)?,
                ))
            })));
        }
        lines.extend(
            claim
                .with
                .iter()
                .zip(with)
                .map(|(name, value)| line(Some((&Expr::name(name), "=")), value)),
        );
        lines
    }
}
