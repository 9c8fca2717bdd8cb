//! The sign of a weight for every value of its index.
//!
//! The weights of fractional formulas are sums of shifted powers, (k + a)^p. Such a sum is a linear functional of the
//! function x^p, so by Peano's theorem it is the integral of a derivative of x^p against a piecewise polynomial. If that
//! keeps its sign, so does the weight. Binomial weights have a rational ratio instead, and fall to induction.

use super::ClaimScope;
use crate::algebra::{Auxiliary, Domain, PointValue, Value};
use crate::syntax::INDEX_LETTERS;
use std::cmp::Ordering;

/// The highest derivative of the power that is looked at.
const DEEPEST: u32 = 8;

/// A sign that a value has, and whether it is never zero.
#[derive(Clone, Copy)]
struct Sign {
    side: Ordering,
    is_strict: bool,
}

/// A weight times a derivative of the power, at a distance from the index.
struct PowerTerm {
    weight: Value,
    derivative: u32,
    place: rug::Rational,
}

fn sign_on(domain: &Domain, value: &Value) -> Option<Sign> {
    let kinds = [true, false].into_iter().flat_map(|is_strict| {
        [Ordering::Greater, Ordering::Less].map(|side| Sign { side, is_strict })
    });
    kinds
        .into_iter()
        .find(|sign| domain.shows(&(value * Value::from(sign.side as i32)), sign.is_strict))
}

impl Sign {
    fn times(self, other: Sign) -> Sign {
        Sign {
            side: if self.side == other.side {
                Ordering::Greater
            } else {
                Ordering::Less
            },
            is_strict: self.is_strict && other.is_strict,
        }
    }
}

impl ClaimScope<'_> {
    /// A power of a counting letter, as a whole power times one that the algebra does not look into.
    pub(super) fn kept_power(&self, base: &Value, exponent: &Value) -> Option<Value> {
        let counts = |value: &Value| self.counters.iter().any(|letter| value.depends_on(letter));
        (counts(base) && !counts(exponent) && exponent.as_integer().is_none()).then_some(())?;
        let whole = exponent.constant_term().floor().numer().to_i64()?;
        Some(
            base.powi(whole).ok()?
                * PointValue::auxiliary(
                    Auxiliary::Power,
                    [base.clone(), exponent - Value::from(whole)],
                ),
        )
    }

    /// Whether a value with such powers is positive or, unless `strict`, zero, wherever their bases are not negative.
    pub(super) fn shows_for_all(&self, value: &Value, strict: bool) -> bool {
        let sign = self.sign_of_sum(value).or_else(|| {
            let (above, below) = value.numerator_and_denominator();
            Some(self.sign_of_sum(&above)?.times(Sign {
                is_strict: true,
                ..self.sign_of_sum(&below)?
            }))
        });
        value.is_zero() && !strict
            || sign.is_some_and(|sign| sign.side.is_gt() && (sign.is_strict || !strict))
    }

    fn sign_of_sum(&self, value: &Value) -> Option<Sign> {
        let powers = value.point_values();
        let mut domain = self.domain.clone();
        for power in &powers {
            (power.head.function == Auxiliary::Power.name()).then_some(())?;
            domain.require(&power.places[0], false);
        }
        let parts = value.by_samples()?;
        let Some(first) = powers.first() else {
            return sign_on(&domain, value);
        };
        if let [(_, factor)] = &parts[..] {
            let is_strict = powers
                .iter()
                .all(|power| domain.shows(&power.places[0], true));
            return Some(sign_on(&domain, factor)?.times(Sign {
                side: Ordering::Greater,
                is_strict,
            }));
        }
        // Each power is some derivative of the highest.
        let (letter, dummy) = (
            self.counters
                .iter()
                .find(|letter| first.places[0].depends_on(letter))?,
            Auxiliary::Dummy,
        );
        let mut found = Vec::new();
        for (term, factor) in parts {
            let power = term.point_values().pop().filter(|power| {
                power.places[1] == first.places[1] && power.clone().value() == term
            })?;
            let (_, shift) = power.places[0]
                .linear_in(letter)
                .filter(|(slope, _)| *slope == Value::one())?;
            let place = (&power.places[0] - &first.places[0]).as_rational()?.clone();
            found.extend(
                factor
                    .replace(letter, &(dummy.value() - shift))
                    .ok()?
                    .by_powers(&dummy.name())?
                    .into_iter()
                    .map(|(whole, weight)| (whole, weight, place.clone())),
            );
        }
        let highest = found.iter().map(|(whole, ..)| *whole).max()?;
        let falling = |count: u32| {
            (0..count)
                .map(|step| &first.places[1] + Value::from(highest - i64::from(step)))
                .product::<Value>()
        };
        let term = |(whole, weight, place): (i64, Value, rug::Rational)| {
            let derivative = u32::try_from(highest - whole)
                .ok()
                .filter(|own| *own < DEEPEST)?;
            Some(PowerTerm {
                weight: weight / falling(derivative),
                derivative,
                place,
            })
        };
        let terms: Vec<PowerTerm> = found.into_iter().map(term).collect::<Option<_>>()?;
        // The sum on (x - from)^degree/degree!, cut off before `from` if that lies among the places.
        let on_power = |degree: u32, from: &Value, beyond: Option<&rug::Rational>| -> Value {
            let reached = terms
                .iter()
                .filter(|term| beyond.is_none_or(|end| term.place >= *end));
            let each = reached.filter_map(|term| {
                degree.checked_sub(term.derivative).map(|power| {
                    &term.weight * (Value::from(term.place.clone()) - from).pow(power)
                        / Value::factorial(power)
                })
            });
            each.sum()
        };
        let exact_below =
            (0..=DEEPEST).find(|degree| !on_power(*degree, &Value::zero(), None).is_zero())?;
        let mut places: Vec<&rug::Rational> = terms.iter().map(|term| &term.place).collect();
        places.sort();
        places.dedup();
        (terms.iter().map(|term| term.derivative).max()? + 1..=exact_below)
            .rev()
            .find_map(|order| {
                let on_cell = |cell: &[&rug::Rational]| {
                    let mut within = self.domain.clone();
                    within.require(&(dummy.value() - Value::from(cell[0].clone())), true);
                    within.require(&(Value::from(cell[1].clone()) - dummy.value()), true);
                    let kernel =
                        on_power(order - 1, &dummy.value(), Some(cell[1])) * falling(order);
                    (!kernel.is_zero()).then(|| sign_on(&within, &kernel))
                };
                let signs: Vec<Sign> = places
                    .windows(2)
                    .filter_map(on_cell)
                    .collect::<Option<_>>()?;
                let side = signs.first()?.side;
                signs.iter().all(|sign| sign.side == side).then(|| Sign {
                    side,
                    is_strict: signs.iter().any(|sign| sign.is_strict),
                })
            })
    }

    /// A counting letter for whose whole values a term is positive, by its first value and the ratio of neighbours.
    pub(super) fn shows_by_ratio(
        &self,
        value_at: &dyn Fn(&ClaimScope<'_>) -> crate::Result<Value>,
        strict: bool,
    ) -> Option<String> {
        let general = value_at(self).ok()?;
        let letter = general
            .parameters()
            .into_iter()
            .find(|name| INDEX_LETTERS.contains(&name.as_str()))?;
        let first = (-2..40)
            .find(|value| {
                self.domain
                    .admits(&[(letter.clone(), Value::from(*value))].into())
            })
            .filter(|first| *first > -2)?;
        let ratio = value_at(&self.with(&letter, Value::symbol(&letter) + Value::one())).ok()?
            * general.reciprocal().ok()?;
        let mut onwards = self.domain.without(&letter);
        let starts = onwards.shows(&value_at(&self.with(&letter, first.into())).ok()?, strict);
        onwards.require(&(Value::symbol(&letter) - Value::from(first)), false);
        let (above, below) = ratio.numerator_and_denominator();
        (starts
            && ratio.is_rational_function()
            && onwards.shows(&(above * &below), strict)
            && onwards.sign(&below).is_some())
        .then_some(letter)
    }
}
