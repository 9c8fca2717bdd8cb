//! Moving the origin of a polynomial's variables to where it does not cancel.
//!
//! A polynomial in the distances between nodes, once it is multiplied out, loses all its digits where the nodes lie
//! close together and far from zero. So does one whose roots lie so.

use crate::algebra::{Terms, Value, Variable};
use rug::Rational;

/// Trying a shift on more terms would cost more than the rest of a weight does.
const LONGEST: usize = 200;

/// A polynomial in which each name with a shift stands for that parameter minus its shift.
pub(super) struct Recentred {
    pub polynomial: Value,
    pub shifts: Vec<(String, Value)>,
}

/// `None` unless it is a polynomial in parameters alone, which a shift makes shorter.
pub(super) fn recentred(terms: &Terms, variables: &[Variable]) -> Option<Recentred> {
    let degree = |powers: &[u16]| powers.iter().map(|&power| u32::from(power)).sum::<u32>();
    let is_curved = terms.iter().any(|term| degree(&term.0) > 1);
    (is_curved && (3..=LONGEST).contains(&terms.len())).then_some(())?;
    let mut polynomial = Value::zero();
    for (powers, number) in terms {
        let mut term = Value::from(number.clone());
        for (variable, &power) in variables.iter().zip(powers).filter(|pair| *pair.1 > 0) {
            let Variable::Parameter(name) = variable else {
                return None;
            };
            term = term * Value::symbol(name).pow(power.into());
        }
        polynomial = polynomial + term;
    }
    let shifted = |shifts: Vec<(String, Value)>| {
        let put = |value: Value, (name, by): &(String, Value)| {
            value.replace(name, &(Value::symbol(name) + by))
        };
        Some(Recentred {
            polynomial: shifts.iter().try_fold(polynomial.clone(), put).ok()?,
            shifts,
        })
    };
    let names = Vec::from_iter(polynomial.parameters());
    if let [name] = &names[..] {
        let mean = mean_root(&polynomial, name)?;
        let found = shifted(vec![(name.clone(), mean.round().into())])?;
        return (2 * found.polynomial.bits() <= polynomial.bits()).then_some(found);
    }
    // The point at which a stencil is taken stands in every distance, and so has the highest power.
    let height = |name: &&String| Some(polynomial.by_powers(name)?.last()?.0);
    let origin = names.iter().max_by_key(height)?;
    let slopes = names.iter().map(|name| polynomial.derivative(name).ok());
    let holds_distances_alone = slopes.sum::<Option<Value>>()?.is_zero();
    (holds_distances_alone || height(&origin) > Some(1)).then_some(())?;
    let others = names.iter().filter(|name| *name != origin);
    shifted(
        others
            .map(|name| (name.clone(), Value::symbol(origin)))
            .collect(),
    )
    .filter(|found| found.polynomial.size() < polynomial.size())
}

fn mean_root(polynomial: &Value, name: &str) -> Option<Rational> {
    let [.., (below, next), (degree, lead)] = &polynomial.by_powers(name)?[..] else {
        return None;
    };
    let mean = -next / (lead * Value::from(*degree));
    mean.as_rational().filter(|_| below + 1 == *degree).cloned()
}
