//! What a claim says, reduced to values that must be zero.

use super::witness;
use crate::Result;
use crate::algebra::{Auxiliary, Domain, Point, Value};
use crate::derive::{Relation, Space};
use crate::scheme::Layout;
use crate::stencil::{Frame, Mesh};
use crate::syntax::{Axis, Expr};
use std::collections::{BTreeMap, BTreeSet};

/// What a failed condition is about.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Subject {
    /// A printed value, by its position.
    Value(usize),
    /// The error coefficient of this derivative.
    Monomial(u32),
    /// What is left on a function, which a printed remainder does not cover.
    Remainder(String),
    /// A sentence that the value completes.
    Leaves(String),
    /// A sentence that holds the value.
    Term(String),
    /// A sentence that needs no value.
    Flaw(String),
}

/// A value that should be zero, and is not plainly so.
#[derive(Clone, Debug)]
pub(super) struct Failure {
    pub subject: Subject,
    pub value: Value,
    /// The part of a complex value that this is.
    pub part: Option<&'static str>,
    /// The position of its case.
    pub case: usize,
    pub domain: Domain,
}

/// The choices that were made in reading a claim's formulas. The second route takes them as given, and nothing else.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Interpretation {
    /// What the letters of a relation measure.
    pub frame: Option<Frame>,
    /// The index of its current node on each axis.
    pub anchors: BTreeMap<Axis, Value>,
    /// The names of nodes that lie beyond the first cell, each with the knot before it.
    pub cells: BTreeMap<String, i64>,
    /// The frequencies, which shrink with the step in its remainder.
    pub frequencies: BTreeSet<String>,
    /// The derivative that its order is counted against.
    pub counted: i64,
    /// The names that shrink with the step when its order is counted.
    pub shrinking: BTreeSet<String>,
    /// Whether what it leaves must be smaller than every printed term, as dots say.
    pub is_open_ended: bool,
    /// Whether it fails in a way that no point shows: a side has no finite value, or its nodes have no fixed distance.
    pub lacks_witness: bool,
    /// Whether its terms disagree in their powers of the step.
    pub is_inhomogeneous: bool,
    /// Where the variable of printed pieces is counted from.
    pub layout: Option<Layout>,
    /// The spacing of the knots in printed values.
    pub mesh: Option<Mesh>,
    /// What is added to the nodes of the derived side, so that it is counted from the printed side's letters.
    pub shifts: Vec<(Axis, Value)>,
    /// For each printed series, the names that move, each as a formula in the small positive number of its own name.
    pub paths: Vec<(usize, Vec<(String, Value)>)>,
    /// What was taken to be positive.
    pub assumed: Vec<Value>,
    /// A point at which the claim fails, or for `for_some` holds.
    pub point: Point,
    /// Whether it fails as a statement about the scheme, which no change of a digit would explain.
    pub is_no_misprint: bool,
    /// Whether it is a rule with a symbolic number of nodes.
    pub is_composite: bool,
    /// The names of a scheme that are formulas in its steps.
    pub ties: Vec<(String, Value)>,
    /// The degree of each step in a modified equation.
    pub modified: Option<Vec<(String, i64)>>,
    /// The axis of time, and those along which modes vary.
    pub waves: Option<(Axis, Vec<Axis>)>,
    /// The angles of a printed amplification factor.
    pub angles: Vec<Value>,
    /// The imaginary unit in that factor.
    pub unit: Option<String>,
    /// The angles of a mode that grows, or the parts of h lambda.
    pub mode: Vec<Value>,
    /// For a scheme with a history: the letter that counts its levels.
    pub history: Option<String>,
    /// What each step multiplies that scheme's growing mode by.
    pub growth: Option<f64>,
    /// The order of the differential equation that a multistep formula solves.
    pub equation_order: u32,
}

impl Interpretation {
    /// A value with the names that are formulas in the steps put in.
    pub(super) fn tied(&self, value: &Value) -> Result<Value> {
        let put = |value: Value, (name, at): &(String, Value)| value.replace(name, at);
        self.ties.iter().try_fold(value.clone(), put)
    }
}

/// The values that are zero if a claim is true. Those that are plainly zero are left out.
#[derive(Clone, Debug, Default)]
pub struct Conditions {
    pub(super) failed: Vec<Failure>,
    /// The printed relation, in the first case.
    pub(super) relation: Option<Relation>,
    /// The space that it is claimed to be exact on, in that case.
    pub(super) space: Option<Space>,
    /// How the formulas were read, where there was a choice.
    pub(super) notes: Vec<String>,
    /// What keeps a claim whose conditions all hold from being confirmed.
    pub(super) questions: Vec<String>,
    /// What keeps a claim whose conditions fail from being refuted.
    pub(super) excuses: Vec<String>,
    /// What the printed formulas should be, in the first case that fails, or else the first.
    pub(super) derived: Vec<Expr>,
    /// The positions of the printed values or pieces that differ from the derived ones.
    pub(super) wrong: Vec<usize>,
    /// Names that are free parameters, although nothing declares them.
    pub(super) known: BTreeSet<String>,
    pub(super) interpretation: Interpretation,
    /// The position of the case at hand, and the range of the parameters there.
    pub(super) case: usize,
    pub(super) domain: Domain,
    /// Whether to stop at the first failure, and to skip whatever only a reader needs.
    pub(super) hasty: bool,
}

impl Conditions {
    /// The conditions that are not met identically.
    pub fn values(&self) -> impl Iterator<Item = &Value> {
        self.failed.iter().map(|failure| &failure.value)
    }

    /// The relation that the printed formulas spell, if they do.
    pub fn relation(&self) -> Option<&Relation> {
        self.relation.as_ref()
    }

    /// Whether nothing stands between the claim and its confirmation.
    pub fn are_met(&self) -> bool {
        self.failed.is_empty() && self.questions.is_empty()
    }

    pub(super) fn require(&mut self, value: Value, subject: impl FnOnce() -> Subject) {
        if value.is_zero() {
            return;
        }
        let subject = if self.hasty {
            Subject::Value(0)
        } else {
            subject()
        };
        let parts = value.parts();
        let named = |part| value.is_complex().then_some(part);
        for (value, part) in [
            (parts.real, named("real")),
            (parts.imaginary, named("imaginary")),
        ] {
            if let Some(value) = self.undisguised(&value).unwrap_or(Some(value)) {
                self.failed.push(Failure {
                    subject: subject.clone(),
                    value,
                    part,
                    case: self.case,
                    domain: self.domain.clone(),
                });
            }
        }
    }

    /// The value in the shortest form that the range allows; `None` if that is zero.
    fn undisguised(&self, value: &Value) -> Result<Option<Value>> {
        // A repair is solved from the value, and so needs its short form.
        let is_open = value.depends_on(&Auxiliary::Unknown.name());
        if value.is_decidable() || (!is_open && witness::is_plainly_non_zero(value, &self.domain)) {
            return Ok((!value.is_zero()).then(|| value.clone()));
        }
        let mut domain = self.domain.clone();
        self.domain
            .assumptions()
            .iter()
            .for_each(|assumed| domain.require(assumed, true));
        let simple = domain.simplify(value)?;
        let is_zero = simple.is_zero() || domain.simplify(&simple.with_gamma_reduced()?)?.is_zero();
        Ok((!is_zero).then(|| if is_open { simple } else { value.clone() }))
    }

    pub(super) fn flaw(&mut self, flaw: impl Into<String>) {
        self.require(Value::one(), || Subject::Flaw(flaw.into()));
    }

    pub(super) fn note(&mut self, note: impl Into<String>) {
        let note = note.into();
        self.notes
            .extend((!self.notes.contains(&note)).then_some(note));
    }

    pub(super) fn is_settled(&self) -> bool {
        self.hasty && !self.failed.is_empty()
    }
}

pub(super) fn describe_case<V: std::fmt::Display>(
    case: impl IntoIterator<Item = (impl AsRef<str>, V)>,
) -> String {
    case.into_iter()
        .map(|(name, value)| format!("{} = {value}", name.as_ref()))
        .collect::<Vec<_>>()
        .join(", ")
}

/// "Take n = 2. ", or nothing for an empty case.
pub(super) fn take_case<V: std::fmt::Display>(
    case: impl IntoIterator<Item = (impl AsRef<str>, V)>,
) -> String {
    match describe_case(case) {
        values if values.is_empty() => values,
        values => format!("Take {values}. "),
    }
}
