//! The truncation error, from the residual of a relation on each power of x in turn.

use super::trial::{Sum, Trial};
use rug::{Float, Integer, Rational};
use spline_symbolic::algebra::Value;
use spline_symbolic::derive::{ErrorTerm, Relation};
use spline_symbolic::{Result, limits};
use std::collections::BTreeMap;

/// A prime that no input is likely to hold.
const PRIME: u64 = 4_052_555_153_018_976_349;

/// For each degree that leaves a residual, up to the last of interest: its value, if that is claimed too.
type Expected<'a> = BTreeMap<u32, Option<&'a Value>>;

/// Whether a relation has exactly this order: it is exact on each power of `x` below the order plus its
/// derivative, and not on the next.
pub fn has_order(relation: &Relation, order: i64) -> Result<bool> {
    match u32::try_from(order.saturating_add(relation.derivative.into())) {
        Ok(degree) => leaves(
            relation,
            &Value::ratio(1, 7),
            &Expected::from([(degree, None)]),
        ),
        Err(_) => Ok(false),
    }
}

/// Whether these are the first non-zero terms of a relation's truncation error.
pub fn has_error(relation: &Relation, error: &[ErrorTerm]) -> Result<bool> {
    let expected = error
        .iter()
        .map(|term| (term.derivative, Some(&term.coefficient)));
    leaves(relation, &relation.about, &expected.collect())
}

/// Whether the residuals on (x - centre)^k / k! are the expected ones, and zero between them.
fn leaves(relation: &Relation, centre: &Value, expected: &Expected) -> Result<bool> {
    let Some(&last) = expected.keys().next_back() else {
        return Ok(true);
    };
    match leaves_modulo_prime(relation, centre, expected, last) {
        Some(agrees) => Ok(agrees),
        None => leaves_in_floats(relation, centre, expected, last),
    }
}

/// One term's share of the residual, and the distance by which the next power multiplies it.
struct Share<Number> {
    value: Number,
    distance: Number,
}

/// A wide stencil cancels thousands of digits, which residues need not carry. `None` unless all is rational.
fn leaves_modulo_prime(
    relation: &Relation,
    centre: &Value,
    expected: &Expected,
    last: u32,
) -> Option<bool> {
    let centre = residue(centre.as_rational()?)?;
    let mut families = BTreeMap::<u32, Vec<Share<u64>>>::new();
    for term in &relation.terms {
        families.entry(term.derivative).or_default().push(Share {
            value: residue(term.weight.as_rational()?)?,
            distance: (residue(term.offset.as_rational()?)? + PRIME - centre) % PRIME,
        });
    }
    let mut inverse_factorials = vec![1];
    for degree in 0..=last {
        limits::charge(10 * relation.terms.len() as u64 + 1000);
        let mut residual = 0;
        for (derivative, shares) in families.range_mut(..=degree) {
            let mut sum = 0;
            for share in shares {
                sum = (sum + share.value) % PRIME;
                share.value = multiply(share.value, share.distance);
            }
            residual = (residual
                + multiply(sum, inverse_factorials[(degree - derivative) as usize]))
                % PRIME;
        }
        let agrees = match expected.get(&degree) {
            None => residual == 0,
            // The prime may divide a residual that is not zero.
            Some(None) => (residual != 0).then_some(true)?,
            Some(Some(value)) => !value.is_zero() && residual == residue(value.as_rational()?)?,
        };
        if !agrees {
            return Some(false);
        }
        let next = residue(&Rational::from((1, u64::from(degree) + 1)))?;
        inverse_factorials.push(multiply(inverse_factorials[degree as usize], next));
    }
    Some(true)
}

fn multiply(a: u64, b: u64) -> u64 {
    (u128::from(a) * u128::from(b) % u128::from(PRIME)) as u64
}

fn residue(number: &Rational) -> Option<u64> {
    let prime = Integer::from(PRIME);
    let inverse = number.denom().clone().invert(&prime).ok()?;
    (inverse * number.numer()).modulo(&prime).to_u64()
}

fn leaves_in_floats(
    relation: &Relation,
    centre: &Value,
    expected: &Expected,
    last: u32,
) -> Result<bool> {
    let names = relation.parameters().into_iter().chain(centre.parameters());
    let trial = Trial::for_relation(relation, names.collect(), relation.terms.len());
    let centre = trial.number(centre)?;
    let mut shares = Vec::new();
    for (term, value) in relation.terms.iter().zip(trial.weights(relation)?) {
        let share = Share {
            value,
            distance: trial.number(&term.offset)? - &centre,
        };
        shares.push((term.derivative, share));
    }
    for degree in 0..=last {
        limits::charge(shares.len() as u64 * u64::from(trial.bits));
        let mut terms = Vec::<Float>::new();
        for (derivative, share) in shares
            .iter_mut()
            .filter(|(derivative, _)| *derivative <= degree)
        {
            terms.push(share.value.clone());
            share.value *= &share.distance;
            share.value /= degree + 1 - *derivative;
        }
        let agrees = match expected.get(&degree) {
            None => Sum::of(trial.bits, terms).vanishes(),
            Some(None) => !Sum::of(trial.bits, terms).vanishes(),
            Some(Some(value)) => {
                let value = trial.number(value)?;
                !value.is_zero()
                    && Sum::of(trial.bits, terms.into_iter().chain([-value])).vanishes()
            }
        };
        if !agrees {
            return Ok(false);
        }
    }
    Ok(true)
}
