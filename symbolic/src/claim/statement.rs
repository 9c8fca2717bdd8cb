//! What a claim says, reduced to values that must be zero.

use super::{Claim, ClaimScope};
use crate::algebra::{Interval, Value, evaluate};
use crate::derive::{Basis, Reading, Relation, Term, VARIABLE};
use crate::scheme::Context;
use crate::syntax::{Equation, Expr};
use crate::{Error, Result, Scheme, limits};
use rug::Rational;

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
#[derive(Clone, Debug)]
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
    /// What the printed formulas should be, in the first case that fails, or else the first.
    pub(super) derived: Vec<Expr>,
    /// The positions of the printed values or pieces that differ from the derived ones.
    pub(super) wrong: Vec<usize>,
    /// The case at hand, in words.
    case: String,
    /// Whether to stop at the first failure, and to skip whatever only a reader needs.
    hasty: bool,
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

    fn require(&mut self, value: Value, subject: impl FnOnce() -> Subject) {
        if !value.is_zero() {
            self.failed.push((if self.hasty { Subject::Value(0) } else { subject() }, value, self.case.clone()));
        }
    }

    fn is_settled(&self) -> bool {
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

    pub(super) fn scopes<'a>(
        &'a self,
        scheme: &'a Scheme,
        printed: &[Expr],
        case: &[(String, Value)],
    ) -> Result<[ClaimScope<'a>; 2]> {
        let ours = ClaimScope::new(scheme, &self.notation, case.to_vec());
        let mut theirs = ours.clone();
        for (name, value) in self.with.iter().zip(&printed[printed.len() - self.with.len()..]) {
            theirs.bind(name, evaluate(value, &theirs)?);
        }
        Ok([ours, theirs])
    }

    pub(super) fn conditions(&self, scheme: &Scheme, printed: &[Expr], hasty: bool) -> Result<Conditions> {
        let mut conditions = Conditions { hasty, ..Conditions::default() };
        for (position, case) in self.cases.iter().enumerate() {
            let [ours, theirs] = self.scopes(scheme, printed, case)?;
            let had_failed = !conditions.failed.is_empty();
            conditions.case = describe_case(case);
            let derived = match &self.statement {
                Statement::Values { of, .. } => values(of, printed, &ours, &theirs, &mut conditions)?,
                Statement::Identity => values(&printed[..1], &printed[1..], &theirs, &theirs, &mut conditions)?,
                Statement::Equivalent { of } => equivalent(of, printed, &ours, &theirs, &mut conditions)?,
                Statement::Relation { .. } => self.relation(scheme, printed, &theirs, &mut conditions)?,
                Statement::Basis { .. } => {
                    self.basis(scheme, &printed[..printed.len() - self.with.len()], &theirs, &mut conditions)?
                }
                Statement::Inequality { .. } => {
                    return Err(Error::new("an inequality has no conditions").help("judge it instead"));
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
        scope: &ClaimScope<'_>,
        conditions: &mut Conditions,
    ) -> Result<Vec<Expr>> {
        let Statement::Relation { order, derivative, expand, space, same_as } = &self.statement else {
            return Ok(Vec::new());
        };
        let equation = Equation { left: printed[0].clone(), right: printed[1].clone() };
        let mut relation = match Reading::of(&equation, &self.notation, scope)? {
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
        let mut derived = Vec::new();
        if let Some(reference) = same_as.as_ref().map(|name| scheme.relation(name)).transpose()? {
            same_relation(&relation, reference, conditions)?;
            derived.extend(
                (!conditions.hasty)
                    .then(|| reference.solved())
                    .into_iter()
                    .flat_map(|solved| [solved.left, solved.right]),
            );
        }
        if let Some(space) = space.as_ref().filter(|_| !conditions.is_settled()) {
            for (member, residual) in relation.residuals_on(scheme.space(space)?)? {
                conditions.require(residual, || Subject::Leaves(format!("On {member}, with x in steps, it leaves")));
            }
        }
        if let Some(order) = order.filter(|_| !conditions.is_settled()) {
            let degree = order.saturating_add(relation.derivative.into());
            if *expand && let Some(expansion) = relation.expansion()? {
                let leading = expansion.terms.into_iter().filter(|_| expansion.order < order);
                leading.for_each(|term| conditions.require(term.coefficient, || Subject::Monomial(term.derivative)));
            } else {
                for term in
                    relation.error_terms_below(degree).take(if conditions.hasty { 1 } else { limits::SERIES_TERMS })
                {
                    conditions.require(term.coefficient, || Subject::Monomial(term.derivative));
                }
            }
        }
        conditions.relation.get_or_insert(relation);
        Ok(derived)
    }

    fn basis(
        &self,
        scheme: &Scheme,
        printed: &[Expr],
        scope: &ClaimScope<'_>,
        conditions: &mut Conditions,
    ) -> Result<Vec<Expr>> {
        let Statement::Basis { same_as, continuity, symmetric, partition_of_unity } = &self.statement else {
            return Ok(Vec::new());
        };
        let (factor, pieces) = printed.split_last().expect("the factor is always there");
        let basis = Context::printed_basis("printed", pieces, factor, scope)?;
        let mut derived = Vec::new();
        if let Some(reference) = same_as.as_ref().map(|name| scheme.basis(name)).transpose()? {
            if reference.pieces.len() != pieces.len() {
                conditions.require(Value::one(), || {
                    Subject::Flaw(format!("its support has {} cells, not {}", pieces.len(), reference.pieces.len()))
                });
            }
            for (cell, (own, wanted)) in basis.pieces.iter().zip(&reference.pieces).enumerate() {
                let subject =
                    || Subject::Leaves(format!("With x in steps from its left knot, piece {} is off by", cell + 1));
                conditions.wrong.extend((own != wanted).then_some(cell));
                conditions.require(own - wanted, subject);
            }
            if !conditions.hasty {
                derived = Context::pieces_like(reference, pieces, factor, scope)?;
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
                    piece.nth_derivative(VARIABLE, derivative)?.substitute(VARIABLE, &x.into())
                })
            };
            for cell in 0..=pieces.len() {
                let jump =
                    at(basis.pieces.get(cell), 0)? - at(cell.checked_sub(1).map(|before| &basis.pieces[before]), 1)?;
                let what =
                    if derivative == 0 { "it".into() } else { format!("h^{derivative} times derivative {derivative}") };
                conditions.require(jump, || {
                    Subject::Leaves(format!(
                        "At the knot {}, counted from the centre, {what} jumps by",
                        basis.knot(cell)
                    ))
                });
            }
        }
        for (cell, (piece, partner)) in
            basis.pieces.iter().zip(basis.pieces.iter().rev()).enumerate().skip(pieces.len() / 2).filter(|_| *symmetric)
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
            conditions.require(basis.pieces.iter().cloned().sum::<Value>() - Value::one(), || {
                Subject::Leaves("With x in steps from a knot, its shifts sum to 1 plus".into())
            });
        }
        Ok(derived)
    }
}

pub(super) fn describe_case(case: &[(String, Value)]) -> String {
    case.iter().map(|(name, value)| format!("{name} = {value}")).collect::<Vec<_>>().join(", ")
}

fn values(
    of: &[Expr],
    printed: &[Expr],
    ours: &ClaimScope<'_>,
    theirs: &ClaimScope<'_>,
    conditions: &mut Conditions,
) -> Result<Vec<Expr>> {
    let mut derived = Vec::new();
    for (position, (wanted, given)) in of.iter().zip(printed).enumerate() {
        let value = evaluate(wanted, ours)?;
        let difference = evaluate(given, theirs)? - &value;
        conditions.wrong.extend((!difference.is_zero()).then_some(position));
        conditions.require(difference, || Subject::Value(position));
        if conditions.is_settled() {
            break;
        }
        derived.extend((!conditions.hasty).then(|| value.to_expr()));
    }
    Ok(derived)
}

/// Requires two lists of weights to be proportional. The scale is the one that most of them agree on.
fn proportional(pairs: &[(String, Value, Value)], conditions: &mut Conditions) {
    let ratios: Vec<Value> = pairs
        .iter()
        .filter(|pair| !pair.1.is_zero() && !pair.2.is_zero())
        .map(|pair| &pair.1 / &pair.2)
        .take(12)
        .collect();
    let agreeing = |ratio: &&Value| ratios.iter().filter(|other| other == ratio).count();
    let Some(scale) = ratios.iter().rev().max_by_key(agreeing) else {
        return conditions.require(Value::one(), || Subject::Flaw("it shares no term with the derived one".into()));
    };
    for (name, given, wanted) in pairs {
        let subject = || {
            Subject::Leaves(format!(
                "With all terms on the left, the weight of {name} should be {}; it is off by",
                wanted * scale
            ))
        };
        conditions.require(given - wanted * scale, subject);
    }
}

fn equivalent(
    of: &Equation,
    printed: &[Expr],
    ours: &ClaimScope<'_>,
    theirs: &ClaimScope<'_>,
    conditions: &mut Conditions,
) -> Result<Vec<Expr>> {
    let parts = |residual: Value| {
        let help = "list the letters that carry indices in `sequences`, as in `sequences = [\"v\"]`";
        let parts = residual.by_samples().filter(|parts| parts.iter().any(|part| part.0 != Value::one()));
        parts.ok_or_else(|| Error::new("this equation has no point values to compare").help(help))
    };
    let wanted = parts(evaluate(&of.residual(), ours)?).map_err(|error| error.at(of.span()))?;
    let given = parts(evaluate(&printed[0], theirs)? - evaluate(&printed[1], theirs)?)
        .map_err(|error| error.at(printed[0].span.to(printed[1].span)))?;
    let mut pairs: Vec<(String, Value, Value)> =
        wanted.into_iter().map(|(term, weight)| (term.to_string(), Value::zero(), weight)).collect();
    for (term, weight) in given {
        let name = term.to_string();
        match pairs.iter_mut().find(|pair| pair.0 == name) {
            Some(pair) => pair.1 = weight,
            None => pairs.push((name, weight, Value::zero())),
        }
    }
    proportional(&pairs, conditions);
    Ok(vec![of.left.clone(), of.right.clone()])
}

/// Compares with the reference and with its mirror image, each shifted to line up at either end.
fn same_relation(printed: &Relation, reference: &Relation, conditions: &mut Conditions) -> Result<()> {
    let ends = |relation: &Relation| {
        let lowest = relation.terms.chunk_by(|a, b| a.derivative == b.derivative).next().unwrap_or_default();
        [lowest.first(), lowest.last()].map(|term| term.map_or(Value::zero(), |term| term.offset.clone()))
    };
    let mut alignments = Vec::new();
    for candidate in [reference.clone(), reference.mirrored("mirror")?] {
        for (own, theirs) in ends(printed).iter().zip(ends(&candidate)) {
            let shift = own - theirs;
            let label = |term: &Term, offset: &Value| Expr::sample("y", term.derivative, offset.to_expr()).to_string();
            let shared = printed.terms.iter().map(|term| {
                (
                    label(term, &term.offset),
                    term.weight.clone(),
                    candidate.weight(term.derivative, &(&term.offset - &shift)),
                )
            });
            let absent = candidate
                .terms
                .iter()
                .filter(|term| printed.weight(term.derivative, &(&term.offset + &shift)).is_zero());
            let pairs: Vec<_> = shared
                .chain(absent.map(|term| (label(term, &(&term.offset + &shift)), Value::zero(), term.weight.clone())))
                .collect();
            let misfit = misfit(&pairs);
            if misfit == (0, 0) {
                proportional(&pairs, conditions);
                return Ok(());
            }
            alignments.push((misfit, pairs));
        }
    }
    let best = alignments.into_iter().min_by_key(|alignment| alignment.0).expect("four alignments were tried");
    proportional(&best.1, conditions);
    Ok(())
}

/// How many pairs of weights are far from the commonest ratio, and how many are not exactly at it. Only the
/// choice of an alignment rests on this; the verdict on the chosen one is exact.
fn misfit(pairs: &[(String, Value, Value)]) -> (usize, usize) {
    let number = |value: &Value| {
        let at =
            |name: &str| Some(Interval::exact(128, &if name.starts_with("#d") { 0.into() } else { (7, 16).into() }));
        let approximate = || value.bounds(&at, 128).map_or(f64::NAN, |bounds| bounds.middle().to_f64());
        value.as_rational().map_or_else(approximate, Rational::to_f64)
    };
    let ratios: Vec<f64> = pairs.iter().map(|pair| number(&pair.1) / number(&pair.2)).collect();
    let outliers = |tolerance: f64| {
        let near = |scale: &f64| ratios.iter().filter(|ratio| (*ratio / scale - 1.0).abs() <= tolerance).count();
        ratios.len() - ratios.iter().take(12).map(near).max().unwrap_or(0)
    };
    (outliers(0.2), outliers(1e-12))
}
