//! What a claim says, reduced to values that must be zero.

use super::compare::{equivalent, power_in, same_relation, values};
use super::{Claim, ClaimScope};
use crate::algebra::{Scope, Value, evaluate};
use crate::derive::{Basis, Reading, Relation, STEP, Space, VARIABLE};
use crate::scheme::Context;
use crate::syntax::{Equation, Expr};
use crate::{Error, Result, Scheme, limits};
use rug::Rational;
use std::collections::BTreeSet;

/// What is said of a claim's printed formulas.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Statement {
    /// Each printed formula equals its partner in `of`.
    #[non_exhaustive]
    Values {
        /// What is derived.
        of: Vec<Expr>,
        /// A parameter for some real value of which this is claimed, and not for all.
        for_some: Option<String>,
    },
    /// The two printed formulas are equal.
    Identity,
    /// The two printed formulas are the sides of a relation, with these properties.
    #[non_exhaustive]
    Relation {
        /// It has at least this order.
        order: Option<i64>,
        /// The derivative that the order is counted against.
        derivative: Option<u32>,
        /// Whether the frequencies shrink with `h` when the order is counted.
        expand: bool,
        /// It is exact on this space.
        space: Option<String>,
        /// It is this relation, perhaps scaled, shifted or mirrored.
        same_as: Option<String>,
    },
    /// The two printed formulas are the sides of an equation that is a multiple of `of`.
    #[non_exhaustive]
    Equivalent {
        /// The equation that it should follow from.
        of: Equation,
    },
    /// The printed formulas are the pieces of a basis, and then their common factor.
    #[non_exhaustive]
    Basis {
        /// It is this derived basis.
        same_as: Option<String>,
        /// It has this many continuous derivatives, and joins zero as smoothly.
        continuity: Option<u32>,
        /// It is symmetric.
        symmetric: bool,
        /// Its shifts sum to 1.
        partition_of_unity: bool,
    },
    /// The printed formulas are pairs, of which the first is the smaller.
    #[non_exhaustive]
    Inequality {
        /// For each pair, whether equality is ruled out.
        strict: Vec<bool>,
        /// Each name with the ends of its range.
        ranges: Vec<(String, Rational, Rational)>,
    },
}

/// What a failed condition is about.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Subject {
    /// A printed value, by its position.
    Value(usize),
    /// The error coefficient of this derivative.
    Monomial(u32),
    /// A sentence that the value completes.
    Leaves(String),
    /// A sentence that needs no value.
    Flaw(String),
}

/// The values that are zero if a claim is true. Those that are plainly zero are left out.
#[derive(Clone, Debug, Default)]
pub struct Conditions {
    pub(super) failed: Vec<(Subject, Value, String)>,
    /// The printed relation, in the first case.
    pub(super) relation: Option<Relation>,
    /// The space that it is claimed to be exact on, in that case.
    pub(super) space: Option<Space>,
    /// How the formulas were read, where there was a choice.
    pub(super) notes: Vec<String>,
    /// What the printed formulas should be, in the first case that fails, or else the first.
    pub(super) derived: Vec<Expr>,
    /// The positions of the printed values or pieces that differ from the derived ones.
    pub(super) wrong: Vec<usize>,
    /// The case at hand, in words.
    case: String,
    /// Whether to stop at the first failure, and to skip whatever only a reader needs.
    pub(super) hasty: bool,
}

impl Conditions {
    /// The conditions that are not met identically.
    pub fn values(&self) -> impl Iterator<Item = &Value> {
        self.failed.iter().map(|failure| &failure.1)
    }

    /// The relation that the printed formulas spell, if they do.
    pub fn relation(&self) -> Option<&Relation> {
        self.relation.as_ref()
    }

    pub(super) fn require(&mut self, value: Value, subject: impl FnOnce() -> Subject) {
        if !value.is_zero() {
            self.failed.push((
                if self.hasty {
                    Subject::Value(0)
                } else {
                    subject()
                },
                value,
                self.case.clone(),
            ));
        }
    }

    pub(super) fn is_settled(&self) -> bool {
        self.hasty && !self.failed.is_empty()
    }
}

impl Claim {
    /// The conditions for other formulas in place of the printed ones, up to the first that fails.
    pub fn first_failure(&self, scheme: &Scheme, printed: &[Expr]) -> Result<Conditions> {
        self.conditions(scheme, printed, true)
    }

    /// Like [`first_failure`](Self::first_failure), with every condition that fails.
    pub fn all_failures(&self, scheme: &Scheme, printed: &[Expr]) -> Result<Conditions> {
        self.conditions(scheme, printed, false)
    }

    /// The scopes of the derived side and of the printed side. They differ only where the paper means something else
    /// by a name, as in `with = "theta = 2 theta"`.
    pub(super) fn scopes<'a>(
        &'a self,
        scheme: &'a Scheme,
        printed: &[Expr],
        case: &[(String, Value)],
    ) -> Result<[ClaimScope<'a>; 2]> {
        let mut ours = ClaimScope::new(scheme, &self.notation, case.to_vec());
        let mut theirs = ours.clone();
        for (name, formula) in self
            .with
            .iter()
            .zip(&printed[printed.len() - self.with.len()..])
        {
            let value = evaluate(formula, &theirs)?;
            if !value.depends_on(name) {
                ours.bind(name, value.clone());
            }
            theirs.bind(name, value);
        }
        Ok([ours, theirs])
    }

    pub(super) fn conditions(
        &self,
        scheme: &Scheme,
        printed: &[Expr],
        hasty: bool,
    ) -> Result<Conditions> {
        let mut conditions = Conditions {
            hasty,
            ..Conditions::default()
        };
        for (position, case) in self.cases.iter().enumerate() {
            let [ours, theirs] = self.scopes(scheme, printed, case)?;
            let had_failed = !conditions.failed.is_empty();
            conditions.case = describe_case(case);
            let derived = match &self.statement {
                Statement::Values { of, .. } => {
                    values(of, printed, &ours, &theirs, &mut conditions)?
                }
                Statement::Identity => values(
                    &printed[..1],
                    &printed[1..],
                    &theirs,
                    &theirs,
                    &mut conditions,
                )?,
                Statement::Equivalent { of } => {
                    equivalent(of, printed, &ours, &theirs, &mut conditions)?
                }
                Statement::Relation { .. } => {
                    self.relation(scheme, printed, [&ours, &theirs], &mut conditions)?
                }
                Statement::Basis { .. } => self.basis(
                    &printed[..printed.len() - self.with.len()],
                    [&ours, &theirs],
                    &mut conditions,
                )?,
                Statement::Inequality { .. } => {
                    return Err(
                        Error::new("an inequality has no conditions").help("judge it instead")
                    );
                }
            };
            if position == 0 || (!had_failed && !conditions.failed.is_empty()) {
                conditions.derived = derived;
            }
            if conditions.is_settled() {
                break;
            }
        }
        Ok(conditions)
    }

    fn relation(
        &self,
        scheme: &Scheme,
        printed: &[Expr],
        [ours, theirs]: [&ClaimScope<'_>; 2],
        conditions: &mut Conditions,
    ) -> Result<Vec<Expr>> {
        let Statement::Relation {
            order,
            derivative,
            expand,
            space,
            same_as,
        } = &self.statement
        else {
            return Ok(Vec::new());
        };
        let equation = Equation {
            left: printed[0].clone(),
            right: printed[1].clone(),
        };
        if theirs.name(STEP)?.to_expr().as_name().is_none() {
            return Err(
                Error::new("a relation is judged for every step, so `h` takes no value")
                    .help("leave `h` out of `with` and `for`"),
            );
        }
        let mut relation = match Reading::of(&equation, &self.notation, theirs)? {
            Reading::Relation(relation) => *relation,
            Reading::Mismatch(mismatch) => {
                conditions.require(Value::one(), || Subject::Flaw(mismatch.explanation));
                return Ok(Vec::new());
            }
            Reading::Empty => {
                return Err(Error::new("every term cancels, so this says only 0 = 0")
                    .at(equation.span())
                    .help("check the two sides"));
            }
        };
        relation.derivative = derivative.unwrap_or(relation.derivative);
        if *expand {
            relation.shrinking = shrinking(&relation, scheme);
        }
        let mut derived = Vec::new();
        if let Some(reference) = same_as
            .as_ref()
            .map(|name| scheme.relation(name))
            .transpose()?
        {
            let reference = ours.specialised(reference, |_| true)?;
            same_relation(&relation, &reference, conditions)?;
            derived.extend(
                (!conditions.hasty)
                    .then(|| reference.solved())
                    .into_iter()
                    .flat_map(|solved| [solved.left, solved.right]),
            );
        }
        if let Some(space) = space.as_ref().filter(|_| !conditions.is_settled()) {
            let space = ours.space(space)?;
            for (member, residual) in relation.residuals_on(&space, &mut conditions.notes)? {
                conditions.require(residual, || {
                    Subject::Leaves(format!("On {member}, with x in steps, it leaves"))
                });
            }
            conditions.space.get_or_insert_with(|| space.into_owned());
        }
        if let Some(order) = order.filter(|_| !conditions.is_settled()) {
            let degree = order.saturating_add(relation.derivative.into());
            if *expand && let Some(expansion) = relation.expansion()? {
                let leading = expansion
                    .terms
                    .into_iter()
                    .filter(|_| expansion.order < order);
                leading.for_each(|term| {
                    conditions.require(term.coefficient, || Subject::Monomial(term.derivative))
                });
            } else {
                for term in relation
                    .error_terms_below(degree)
                    .take(if conditions.hasty {
                        1
                    } else {
                        limits::SERIES_TERMS
                    })
                {
                    conditions.require(term.coefficient, || Subject::Monomial(term.derivative));
                }
            }
        }
        if !conditions.hasty && conditions.relation.is_none() && conditions.failed.is_empty() {
            conditions
                .notes
                .extend(overstated_remainder(&equation, &relation, theirs));
        }
        conditions.relation.get_or_insert(relation);
        Ok(derived)
    }

    fn basis(
        &self,
        printed: &[Expr],
        [ours, theirs]: [&ClaimScope<'_>; 2],
        conditions: &mut Conditions,
    ) -> Result<Vec<Expr>> {
        let Statement::Basis {
            same_as,
            continuity,
            symmetric,
            partition_of_unity,
        } = &self.statement
        else {
            return Ok(Vec::new());
        };
        let (factor, pieces) = printed.split_last().expect("the factor is always there");
        let basis = Context::printed_basis("printed", pieces, factor, theirs)?;
        conditions.notes.extend(basis.notes.iter().cloned());
        if basis.pieces.iter().all(Value::is_zero) {
            conditions.require(Value::one(), || {
                Subject::Flaw("it is zero everywhere".into())
            });
        }
        let mut derived = Vec::new();
        if let Some(reference) = same_as
            .as_ref()
            .map(|name| ours.specialised_basis(name))
            .transpose()?
        {
            if reference.pieces.len() != pieces.len() {
                conditions.require(Value::one(), || {
                    Subject::Flaw(format!(
                        "its support has {} cells, not {}",
                        pieces.len(),
                        reference.pieces.len()
                    ))
                });
            }
            for (cell, (own, wanted)) in basis.pieces.iter().zip(&reference.pieces).enumerate() {
                let subject = || {
                    Subject::Leaves(format!(
                        "With x in steps from its left knot, piece {} is off by",
                        cell + 1
                    ))
                };
                conditions.wrong.extend((own != wanted).then_some(cell));
                conditions.require(own - wanted, subject);
            }
            if !conditions.hasty {
                derived = Context::pieces_like(&reference, pieces, factor, theirs)?;
                // A piece that is right keeps the form that it was printed in.
                for (cell, piece) in pieces
                    .iter()
                    .enumerate()
                    .take(reference.pieces.len())
                    .filter(|pair| !conditions.wrong.contains(&pair.0))
                {
                    derived[cell] = piece.clone();
                }
            }
        }
        for derivative in continuity.iter().flat_map(|&highest| 0..=highest) {
            let at = |piece: Option<&Value>, x: i32| {
                piece.map_or(Ok(Value::zero()), |piece| {
                    piece
                        .nth_derivative(VARIABLE, derivative)?
                        .substitute(VARIABLE, &x.into())
                })
            };
            for cell in 0..=pieces.len() {
                let jump = at(basis.pieces.get(cell), 0)?
                    - at(cell.checked_sub(1).map(|before| &basis.pieces[before]), 1)?;
                let what = if derivative == 0 {
                    "it".into()
                } else {
                    format!("h^{derivative} times derivative {derivative}")
                };
                conditions.require(jump, || {
                    Subject::Leaves(format!(
                        "At the knot {}, counted from the centre, {what} jumps by",
                        basis.knot(cell)
                    ))
                });
            }
        }
        for (cell, (piece, partner)) in basis
            .pieces
            .iter()
            .zip(basis.pieces.iter().rev())
            .enumerate()
            .skip(pieces.len() / 2)
            .filter(|_| *symmetric)
        {
            let subject = || {
                Subject::Leaves(format!(
                    "With x in steps from its left knot, piece {} differs from its partner's mirror image by",
                    cell + 1
                ))
            };
            conditions.require(piece - Basis::reflect(partner)?, subject);
        }
        if *partition_of_unity {
            conditions.require(
                basis.pieces.iter().cloned().sum::<Value>() - Value::one(),
                || Subject::Leaves("With x in steps from a knot, its shifts sum to 1 plus".into()),
            );
        }
        Ok(derived)
    }
}

/// The names that may stand for a frequency times `h`, although no sine or exponential of the relation holds them:
/// the frequencies of the scheme's spaces, or else the relation's only parameter.
pub(super) fn shrinking(relation: &Relation, scheme: &Scheme) -> BTreeSet<String> {
    let mut names = relation.parameters();
    names.retain(|name| {
        !name.starts_with('#')
            && !relation
                .terms
                .iter()
                .any(|term| term.offset.depends_on(name))
    });
    if names.len() > 1 {
        let spans = || scheme.spaces.iter().flat_map(|space| &space.span);
        names.retain(|name| spans().any(|function| function.frequencies().contains(name)));
    }
    names
}

/// A remark on a printed `O(h^4)` that is smaller than the error. The claim itself is about the order alone.
fn overstated_remainder(
    equation: &Equation,
    relation: &Relation,
    scope: &ClaimScope<'_>,
) -> Option<String> {
    let (_, remainder) = equation
        .right
        .without_remainder()
        .filter(|_| relation.parameters().is_empty())?;
    let (step, printed) = power_in(remainder, scope).ok()?;
    let power = relation.step_power(relation.error_terms().next()?.derivative);
    (power < printed).then(|| {
        format!(
            "The printed O({step}^{printed}) is not part of the claim; the sides differ by a term in {step}^{power}."
        )
    })
}

pub(super) fn describe_case(case: &[(String, Value)]) -> String {
    case.iter()
        .map(|(name, value)| format!("{name} = {value}"))
        .collect::<Vec<_>>()
        .join(", ")
}
