//! The truncation error of any stencil, as its steps shrink together.

use super::{Extent, Leftover, Operation, Stencil, Weighted};
use crate::algebra::{Auxiliary, Value};
use crate::syntax::Axis;
use crate::{Error, Result, limits};
use std::collections::{BTreeMap, BTreeSet};

/// A term of the error that is larger than is claimed.
pub(crate) struct Excess {
    /// The product of powers on which it shows, such as `x^2 y`.
    pub function: Value,
    /// What the stencil leaves on that function over its factorials, with the steps in it.
    pub leaves: Value,
}

/// The power of one small number that each step, and each frequency, is proportional to.
struct Rates(BTreeMap<String, u32>);

impl Rates {
    fn shrink(&self, value: &Value) -> Result<Value> {
        let small = Auxiliary::Shrink.value();
        self.0
            .iter()
            .try_fold(value.clone(), |value, (name, rate)| {
                value.replace(name, &(Value::symbol(name) * small.pow(*rate)))
            })
    }

    /// The power at which a value that is not zero falls.
    fn power(&self, value: &Value) -> Result<i64> {
        Ok(self
            .shrink(value)?
            .series(&Auxiliary::Shrink.name(), 1)?
            .lowest)
    }
}

impl Operation {
    /// What it gives for x^degree/degree!.
    pub(crate) fn on_monomial(&self, degree: u32, step: &Value) -> Value {
        let Some(power) = degree.checked_sub(self.derivative) else {
            return Value::zero();
        };
        match &self.extent {
            Extent::Point(at) => (at * step).pow(power) / Value::factorial(power),
            Extent::Sum { from, to, stride } => {
                let total = |end: &Value| {
                    super::composite::antidifference(power.into(), &(end * step), &(stride * step))
                };
                total(to) - total(from)
            }
            Extent::Integral { from, to } => {
                ((to * step).pow(power + 1) - (from * step).pow(power + 1))
                    / Value::factorial(power + 1)
            }
        }
    }
}

impl Stencil {
    fn rates(&self, frequencies: &BTreeSet<String>) -> Rates {
        Rates(
            self.frame
                .steps
                .iter()
                .chain(frequencies)
                .map(|name| (name.clone(), 1))
                .collect(),
        )
    }

    /// The terms of the error that keep it from having an order, counted against a derivative.
    pub fn short_of_order(
        &self,
        order: i64,
        counted: i64,
        frequencies: &BTreeSet<String>,
    ) -> Result<Vec<Excess>> {
        let rates = self.rates(frequencies);
        let terms: Vec<&Weighted> = self
            .terms
            .iter()
            .filter(|term| !term.weight.is_zero())
            .collect();
        let nearest = terms
            .iter()
            .map(|term| term.functional.order())
            .min_by_key(|own| (own - counted).abs())
            .unwrap_or(0);
        let own = terms
            .iter()
            .filter(|term| term.functional.order() == nearest)
            .map(|term| rates.power(&term.weight));
        let scale = own
            .collect::<Result<Vec<_>>>()?
            .into_iter()
            .min()
            .unwrap_or(0)
            + counted
            - nearest;
        self.larger_than(&terms, &rates, order.saturating_add(scale))
    }

    /// Whether its error is smaller than its derivatives, for every function.
    pub fn is_consistent(&self) -> bool {
        self.terms.iter().any(|term| term.functional.order() > 0)
            && self
                .short_of_order(1, self.counting().usual, &BTreeSet::new())
                .is_ok_and(|excess| excess.is_empty())
    }

    /// The terms of the error that its printed remainders do not cover. Dots cover what is smaller than every term.
    pub fn beyond_leftovers(
        &self,
        frequencies: &BTreeSet<String>,
        is_open_ended: bool,
    ) -> Result<Vec<Excess>> {
        let (mut terms, mut sizes) = (Vec::from_iter(&self.terms), Vec::new());
        for leftover in &self.leftovers {
            match leftover {
                Leftover::Order { size, strict } if !size.is_zero() => sizes.push((size, *strict)),
                Leftover::AtInnerPoint(term) if !term.weight.is_zero() => {
                    terms.push(term);
                    sizes.push((&term.weight, true));
                }
                _ => {}
            }
        }
        let mut rates = self.rates(frequencies);
        // In O(h^2 + dt) the steps are independent, so they must shrink at rates that make those two alike.
        let axes = self.axes();
        let steps: BTreeSet<&String> = axes
            .iter()
            .map(|axis| &self.frame.steps[*axis as usize])
            .collect();
        let alone = |step: &&String| {
            let others = steps.iter().filter(|other| *other != step);
            let total: Value = sizes.iter().map(|(size, _)| size.pow(2)).sum();
            let own = total.at_zero(others).ok()?;
            Some((
                (*step).clone(),
                u32::try_from(own.by_powers(step)?.first()?.0 / 2)
                    .ok()
                    .filter(|power| (1..=12).contains(power))?,
            ))
        };
        let powers: BTreeMap<String, u32> = steps
            .iter()
            .filter(|_| steps.len() > 1)
            .filter_map(alone)
            .collect();
        let product: u32 = powers
            .values()
            .copied()
            .collect::<BTreeSet<_>>()
            .into_iter()
            .product();
        rates.0.extend(
            powers
                .iter()
                .map(|(step, power)| (step.clone(), product / power)),
        );

        let mut bounds = Vec::new();
        if is_open_ended {
            let at_points = terms
                .iter()
                .filter(|term| !term.weight.is_zero() && term.functional.order() >= 0);
            let powers = at_points
                .map(|term| rates.power(&term.weight))
                .collect::<Result<Vec<_>>>()?;
            bounds.extend(powers.into_iter().max().map(|smallest| smallest + 1));
        }
        for (size, strict) in sizes {
            // A step of an axis that the formula does not move along, as in O(h^2 + tau), excuses nothing.
            let idle = Axis::ALL
                .iter()
                .map(|axis| &self.frame.steps[*axis as usize])
                .map(String::as_str)
                .chain(["tau", "k"]);
            let idle = idle
                .filter(|name| !steps.iter().any(|step| step == name) && !self.weighs_with(name));
            let own = size.at_zero(idle).ok().filter(|own| !own.is_zero());
            let unrelated = || {
                Error::unsupported(format!("the remainder's size, {size}, is no whole power of the step"))
                    .help("write it in the formula's own step, as in `O(h^2)`; `steps = { x = \"k\" }` names that step")
            };
            let own = own
                .filter(|own| own.is_constant() || rates.0.keys().any(|name| own.depends_on(name)))
                .ok_or_else(unrelated)?;
            let power = rates.power(&own).map_err(|_| unrelated())?;
            // The `q` of O(h^2 + q) would cover any error.
            if power == 0 && !own.is_constant() {
                return Err(unrelated());
            }
            bounds.push(power + i64::from(strict));
        }
        bounds.into_iter().min().map_or(Ok(Vec::new()), |bound| {
            self.larger_than(&terms, &rates, bound)
        })
    }

    /// The terms of the error that fall more slowly than a power.
    fn larger_than(&self, terms: &[&Weighted], rates: &Rates, bound: i64) -> Result<Vec<Excess>> {
        let terms: Vec<&&Weighted> = terms.iter().filter(|term| !term.weight.is_zero()).collect();
        let axes: Vec<Axis> = Axis::ALL
            .into_iter()
            .filter(|axis| {
                terms
                    .iter()
                    .any(|term| term.functional.operations.contains_key(axis))
            })
            .collect();
        let rate = |axis: Axis| i64::from(rates.0[&self.frame.steps[axis as usize]]);
        let start = |term: &&&Weighted| {
            let own = term
                .functional
                .operations
                .iter()
                .map(|(axis, operation)| rate(*axis) * i64::from(operation.derivative));
            Ok(rates.power(&term.weight)? - own.sum::<i64>())
        };
        let room = bound.saturating_sub(
            terms
                .iter()
                .map(start)
                .collect::<Result<Vec<_>>>()?
                .into_iter()
                .min()
                .unwrap_or(0),
        );
        let mut degrees = vec![(Vec::new(), 0)];
        for axis in &axes {
            let most = room.clamp(0, limits::SERIES_TERMS as i64) as u32;
            let extended = degrees.iter().flat_map(|(own, used): &(Vec<u32>, i64)| {
                (0..most).map(move |degree| {
                    (
                        [&own[..], &[degree]].concat(),
                        used + i64::from(degree) * rate(*axis),
                    )
                })
            });
            degrees = extended
                .filter(|(_, used)| *used < room)
                .take(100_000)
                .collect();
        }
        degrees.sort_by_key(|(_, used)| *used);
        let (small, mut found) = (Auxiliary::Shrink.name(), Vec::new());
        for (degrees, _) in degrees {
            let share = |term: &&&Weighted| {
                let along = axes.iter().zip(&degrees).map(|(axis, degree)| {
                    match term.functional.operations.get(axis) {
                        Some(operation) => operation.on_monomial(*degree, &self.frame.step(*axis)),
                        None => Value::from(i32::from(*degree == 0)),
                    }
                });
                along.product::<Value>() * &term.weight
            };
            let total = rates.shrink(&terms.iter().map(share).sum())?;
            let length = if total.is_zero() {
                0
            } else {
                usize::try_from(bound - total.series(&small, 1)?.lowest).unwrap_or(0)
            };
            let function: Value = axes
                .iter()
                .zip(&degrees)
                .map(|(axis, degree)| Value::symbol(axis.variable()).pow(*degree))
                .product();
            let series = (length > 0)
                .then(|| total.series(&small, length.min(limits::SERIES_TERMS)))
                .transpose()?;
            let leaves = series
                .iter()
                .flat_map(|series| series.terms())
                .map(|(_, coefficient)| coefficient.clone());
            found.extend(leaves.map(|leaves| Excess {
                function: function.clone(),
                leaves,
            }));
            if found.len() >= limits::SERIES_TERMS {
                break;
            }
        }
        Ok(found)
    }
}
