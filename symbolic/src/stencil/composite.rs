//! Composite rules: sums over a symbolic number of nodes, whose error lies at their two ends.
//!
//! A sum and an integral are each a difference of one function at two places. By Euler and Maclaurin that function is a
//! series in the derivatives there, so the whole formula is one such series at each end.

use super::{Extent, Stencil};
use crate::algebra::Value;
use crate::{Error, Result};

/// The polynomial whose difference over a stride is `x^power/power!`; for the power -1, the one that an integral needs.
pub(super) fn antidifference(power: i64, at: &Value, stride: &Value) -> Value {
    let degree = (power + 1) as u32;
    let mut bernoulli = vec![Value::one()];
    for next in 1..=degree {
        let earlier =
            (0..next).map(|own| &bernoulli[own as usize] / Value::factorial(next + 1 - own));
        bernoulli.push(-earlier.sum::<Value>());
    }
    let term = |own: u32| {
        &bernoulli[own as usize] * stride.pow(own) * at.pow(degree - own)
            / Value::factorial(degree - own)
    };
    (0..=degree).map(term).sum::<Value>() / stride
}

/// The two ends of a composite rule.
pub(crate) struct Ends<'a> {
    stencil: &'a Stencil,
    /// The place of each, but for a number of steps; the left one first.
    places: [Value; 2],
}

impl Stencil {
    pub fn is_composite(&self) -> bool {
        self.terms
            .iter()
            .flat_map(|term| term.functional.operations.values())
            .any(|own| matches!(own.extent, Extent::Sum { .. }))
    }

    /// The power of the step in the weight of its integral.
    pub fn composite_scale(&self) -> Result<i64> {
        let subject = self.terms.iter().min_by_key(|term| term.functional.order());
        subject.map_or(Ok(0), |term| {
            Ok(term
                .weight
                .series(&self.frame.steps[self.frame.first as usize], 1)?
                .lowest
                - i64::from(term.functional.order() >= 0))
        })
    }

    pub fn ends(&self) -> Result<Ends<'_>> {
        let mut places: Vec<Value> = Vec::new();
        for place in self.terms.iter().flat_map(|term| term.functional.places()) {
            let base = place - place.at_zero(place.parameters())?;
            places.extend((!places.contains(&base)).then_some(base));
        }
        let is_fixed = |length: &Value| {
            let names = length.parameters();
            names.len() == 1
                && names
                    .iter()
                    .all(|name| !self.frame.lengths.contains_key(name) && !self.weighs_with(name))
        };
        match <[Value; 2]>::try_from(places) {
            Ok([a, b]) if is_fixed(&(&b - &a)) && self.terms.iter().all(|term| term.functional.function == super::FUNCTION) => {
                let is_rising = (&b - &a).sign_if_positive().is_some_and(|sign| sign.is_gt());
                Ok(Ends { stencil: self, places: if is_rising { [a, b] } else { [b, a] } })
            }
            _ => Err(Error::unsupported("the ends of this sum are not those of the other terms")
                .help("write the rule from x_0 to x_n, with the step h, as in `\\int_{x_0}^{x_n} f(x) dx = h \\sum_{k=1}^{n} f_k`; or list cases, as in `for = { n = \"1..6\" }`")),
        }
    }
}

impl Ends<'_> {
    /// The coefficient of a derivative at the left and at the right end; -1 is the antiderivative.
    pub fn coefficients(&self, derivative: i64) -> [Value; 2] {
        let step = self.stencil.frame.step(self.stencil.frame.first);
        let at_end = |end: &Value| {
            let offset =
                |place: &Value| Some((place - end) * &step).filter(|_| (place - end).is_constant());
            let power_of = |place: &Value, power: i64| {
                offset(place)
                    .filter(|_| power >= 0)
                    .map_or(Value::zero(), |at| {
                        at.pow(power as u32) / Value::factorial(power as u32)
                    })
            };
            let operations = self.stencil.terms.iter().flat_map(|term| {
                term.functional
                    .operations
                    .values()
                    .map(move |own| (&term.weight, own))
            });
            let shares = operations.map(|(weight, operation)| {
                let power = derivative - i64::from(operation.derivative);
                weight
                    * match &operation.extent {
                        Extent::Point(at) => power_of(at, power),
                        Extent::Integral { from, to } => {
                            power_of(to, power + 1) - power_of(from, power + 1)
                        }
                        Extent::Sum { from, to, stride } => {
                            let total = |place: &Value| {
                                offset(place)
                                    .filter(|_| power >= -1)
                                    .map_or(Value::zero(), |at| {
                                        antidifference(power, &at, &(stride * &step))
                                    })
                            };
                            total(to) - total(from)
                        }
                    }
            });
            shares.sum()
        };
        self.places.each_ref().map(at_end)
    }
}
