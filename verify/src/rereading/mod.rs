//! The second route for reading: a claim is evaluated straight from its syntax tree, in floating point, on concrete
//! functions and at arbitrary values of its letters.
//!
//! It shares the parser with the first route, and takes from it what the letters measure and what the scheme derives.
//! It shares no algebra, and no step from a formula to its terms.

mod general;
mod marching;
mod number;
mod operators;
mod pieces;
mod relation;
mod roots;
mod samples;
mod trials;
mod values;
mod world;

use relation::Applied;
use spline_symbolic::claim::{Claim, Judgement, Statement, Verdict};
use spline_symbolic::syntax::{Expr, Kind};
use spline_symbolic::{Result, Scheme, limits};
use values::Pair;
use world::{Side, World};

/// The precision of a first look. A disagreement gets a closer one.
const BITS: u32 = 192;
/// The points at which each case is tried.
const POINTS: usize = 2;
/// Each look is worth this part of the limit on work.
const SHARE: u64 = 8;

/// What the second route finds of a claim. The greatest of the parts is that of the whole.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Outcome {
    Holds,
    /// It has no value at any point that was tried, or a part of it is beyond this route.
    Unknown,
    Fails,
    /// The first route judged another relation than the printed one.
    Misread,
}

impl From<bool> for Outcome {
    fn from(holds: bool) -> Outcome {
        if holds {
            Outcome::Holds
        } else {
            Outcome::Fails
        }
    }
}

/// Whether the second route finds nothing against a judgement of the claim as it was read.
pub(crate) fn allows(claim: &Claim, scheme: &Scheme, judgement: &Judgement) -> bool {
    let contrary = match judgement.verdict {
        Verdict::Confirmed | Verdict::Rounded => Outcome::Fails,
        Verdict::Refuted if !judgement.interpretation.lacks_witness => Outcome::Holds,
        _ => return true,
    };
    // A flaw can be as small as the numbers of a formula are long.
    let weights = judgement
        .relation
        .iter()
        .flat_map(|relation| &relation.terms)
        .map(|term| term.weight.bits());
    let digits = claim
        .printed
        .iter()
        .flat_map(Expr::descendants)
        .map(|part| match &part.kind {
            Kind::Number(number) => number.digits.significant_bits(),
            _ => 0,
        });
    let longest = weights.chain(digits).max().unwrap_or(0).min(1 << 12);
    let mut looks = [BITS, (6 * BITS).max(3 * longest)]
        .into_iter()
        .map(|bits| limits::guard_share(SHARE, || Ok(reread(claim, scheme, judgement, bits))));
    let is_against = |outcome: Outcome| outcome == contrary || outcome == Outcome::Misread;
    let first = looks.next().and_then(Result::ok);
    !(first.is_some_and(is_against)
        && looks.all(|second| second.map_or(judgement.verdict.holds(), is_against)))
}

fn reread(claim: &Claim, scheme: &Scheme, judgement: &Judgement, bits: u32) -> Outcome {
    let (mut whole, mut is_first) = (None, true);
    for case in &claim.cases {
        let world = World::new(claim, scheme, &judgement.interpretation, case, bits);
        let mut trials = world.trials().peekable();
        if trials.peek().is_none() {
            // The case may lie outside `when`, or the range may only be hard to hit.
            whole = whole.max((judgement.verdict == Verdict::Refuted).then_some(Outcome::Unknown));
            continue;
        }
        let outcomes = trials
            .take(8)
            .filter_map(|world| at_point(&world, judgement, is_first).ok());
        let outcome = outcomes
            .take(if claim.cases.len() > POINTS {
                1
            } else {
                POINTS
            })
            .max();
        (whole, is_first) = (whole.max(outcome.or(Some(Outcome::Unknown))), false);
        if whole >= Some(Outcome::Fails) {
            break;
        }
    }
    whole.unwrap_or(Outcome::Unknown)
}

fn at_point(world: &World<'_>, judgement: &Judgement, is_first_case: bool) -> Result<Outcome> {
    let (printed, is_rounded) = (world.formulas, judgement.verdict == Verdict::Rounded);
    let equal = |derived, position: usize, entry: usize, side| match is_rounded {
        true if world.reading.paths.is_empty() => world.is_within_rounding(derived, position, side),
        true => Ok(Outcome::Unknown),
        false => world.are_equal(
            Pair {
                derived,
                printed: &printed[position],
                side,
            },
            entry,
        ),
    };
    match &world.claim.statement {
        Statement::Values {
            of,
            for_some: Some(name),
            ..
        } if world.seed == 0 && !is_rounded && world.reading.point.contains_key(name) => {
            let is_near = |(derived, printed)| {
                Ok((world
                    .difference(Pair {
                        derived,
                        printed,
                        side: Side::Derived,
                    })?
                    .magnitude()
                    < -30.0)
                    .into())
            };
            worst(of.iter().zip(printed).map(is_near))
        }
        Statement::Values {
            for_some: Some(_), ..
        } => Err(number::no_value()),
        Statement::Values { of, .. } => worst(
            of.iter()
                .enumerate()
                .map(|(entry, derived)| equal(derived, entry, entry, Side::Derived)),
        ),
        Statement::Identity => equal(&printed[0], 1, 0, Side::Printed),
        Statement::Equivalent { of, .. } if !is_rounded => world.is_rearranged(of, printed),
        Statement::Inequality { strict, .. } => worst(
            printed
                .chunks(2)
                .zip(strict)
                .map(|(sides, strict)| world.is_less(sides, *strict)),
        ),
        Statement::General(own) if !is_rounded => general::outcome(world, own),
        Statement::Basis { .. } if !is_rounded => world.is_basis(),
        Statement::Relation { order, .. } if world.reading.is_composite => {
            match order.filter(|_| !is_rounded) {
                Some(order) => world.has_composite_order(order).map(|own| {
                    if world.has_remainder() {
                        own.max(Outcome::Unknown)
                    } else {
                        own
                    }
                }),
                None => Ok(Outcome::Unknown),
            }
        }
        Statement::Relation {
            order,
            space,
            same_as,
            ..
        } if let Some(evolution) = world.claim.evolution() => {
            let is_more = space.is_some()
                || same_as.is_some()
                || (order.is_some() && !evolution.judges_error());
            let own = if is_rounded {
                Outcome::Unknown
            } else {
                marching::Marching {
                    world,
                    evolution,
                    verdict: judgement.verdict,
                }
                .outcome(*order)?
            };
            Ok(if is_more {
                own.max(Outcome::Unknown)
            } else {
                own
            })
        }
        Statement::Relation {
            order,
            space,
            same_as,
            ..
        } => {
            let applied = Applied::new(world)?;
            if let Some(relation) = judgement.relation.as_ref().filter(|_| is_first_case)
                && !applied.is_read_as(relation)?
            {
                return Ok(Outcome::Misread);
            } else if is_rounded {
                return Ok(Outcome::Unknown);
            }
            // Once the relation is read right, its space and its likeness are matters of derivation.
            let is_derived = space.is_some() || same_as.is_some();
            let is_stencil = judgement.relation.is_none() && !world.reading.is_inhomogeneous;
            let parts = [
                Some(applied.vanishes_on_zero()),
                (!is_stencil).then(|| applied.is_homogeneous()),
                order.map(|order| applied.has_order(order)),
                Some(applied.has_its_remainder()),
                is_derived.then_some(Ok(Outcome::Unknown)),
            ];
            worst(parts.into_iter().flatten())
        }
        _ => Ok(Outcome::Unknown),
    }
}

/// One part that fails settles it, even if another has no value.
fn worst(parts: impl Iterator<Item = Result<Outcome>>) -> Result<Outcome> {
    let mut whole = Ok(Outcome::Holds);
    for part in parts {
        whole = match (whole, part) {
            (_, Ok(Outcome::Fails)) => return Ok(Outcome::Fails),
            (Ok(so_far), Ok(outcome)) => Ok(so_far.max(outcome)),
            (Err(error), _) | (_, Err(error)) => Err(error),
        };
    }
    whole
}
