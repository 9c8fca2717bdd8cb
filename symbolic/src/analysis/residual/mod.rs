//! The truncation error of a stencil as a series in several steps, each independent of the others.

mod scale;
mod weight;

pub(crate) use scale::Fit;

use crate::algebra::Value;
use crate::stencil::{Differential, Extent, FUNCTION, Operation, Partial, Pde, Stencil};
use crate::syntax::Axis;
use crate::{Error, Result, limits};
use std::collections::BTreeMap;
use weight::expanded;

/// The exponent of each step.
pub(crate) type Powers = Vec<i64>;

/// A name that is a formula in the steps: a mesh ratio, a frequency, or one step in terms of another.
#[derive(Clone, Debug)]
pub(crate) struct Tie {
    pub name: String,
    pub value: Value,
}

/// The step along an axis, as a multiple of a power of an independent step.
#[derive(Clone)]
struct Pace {
    step: usize,
    power: i64,
    factor: Value,
}

#[derive(Clone)]
struct SeriesTerm {
    /// Without their derivatives, which are in the operator.
    operations: BTreeMap<Axis, Operation>,
    operator: Differential,
    weight: Value,
    series: BTreeMap<Powers, Value>,
    is_source: bool,
}

/// Left side minus right side, on a smooth function or on the solutions of an equation.
#[derive(Clone)]
pub(crate) struct Residual {
    /// The independent steps.
    pub steps: Vec<String>,
    paces: BTreeMap<Axis, Pace>,
    terms: Vec<SeriesTerm>,
    pub(super) equation: Option<Differential>,
    /// The powers that it is divided by.
    scale: Powers,
    /// The number that it is multiplied by.
    factor: Value,
    /// The total degree up to which it is known, before it is scaled.
    known_below: i64,
}

pub(crate) fn is_below(lower: &[i64], higher: &[i64]) -> bool {
    lower
        .iter()
        .zip(higher)
        .all(|(lower, higher)| lower <= higher)
}

impl Residual {
    pub fn new(stencil: &Stencil, pde: Option<&Pde>, ties: &[Tie]) -> Result<Residual> {
        stencil.require_constant_weights()?;
        let tied = |value: Value| {
            ties.iter()
                .try_fold(value, |value, tie| value.replace(&tie.name, &tie.value))
        };
        let axes = stencil.axes_in_use();
        let mut steps: Vec<String> = Vec::new();
        for step in axes.iter().map(|axis| &stencil.frame.steps[*axis as usize]) {
            steps.extend(
                (!steps.contains(step) && ties.iter().all(|tie| tie.name != *step))
                    .then(|| step.clone()),
            );
        }
        let pace = |axis: &Axis| {
            let own = tied(stencil.frame.step(*axis))?;
            let pace = expanded(&own, &steps)
                .ok()
                .filter(|(series, _)| series.len() == 1)
                .and_then(|(mut series, _)| {
                    let (powers, factor) = series.pop_first()?;
                    let step = powers.iter().position(|power| *power > 0)?;
                    (powers.iter().filter(|power| **power != 0).count() == 1).then(|| Pace {
                        step,
                        power: powers[step],
                        factor,
                    })
                });
            let loose = || {
                Error::unsupported(format!(
                    "the step along {} is {own}, which is no power of another step",
                    axis.variable()
                ))
                .help("leave the steps free, or tie them as in `dt = h^2/6`")
            };
            Ok((*axis, pace.ok_or_else(loose)?))
        };
        let paces = axes.iter().map(pace).collect::<Result<_>>()?;
        let mut weights = stencil
            .terms
            .iter()
            .map(|term| tied(term.weight.clone()))
            .collect::<Result<Vec<_>>>()?;
        // A divisor such as 1 + 2 dt/h^2 has no series that holds for all ratios of the steps.
        let mixes_steps = |weight: &Value| {
            steps
                .iter()
                .filter(|step| {
                    weight
                        .numerator_and_denominator()
                        .1
                        .by_powers(step)
                        .is_some_and(|powers| powers.len() > 1)
                })
                .count()
                > 1
        };
        if weights.iter().any(mixes_steps) {
            weights = Value::over_common_denominator(weights.iter()).0;
        }
        let (mut terms, mut known_below) = (Vec::new(), i64::MAX / 2);
        for (term, weight) in stencil.terms.iter().zip(weights) {
            let (series, limit) = expanded(&weight, &steps).map_err(|error| error.at(term.span))?;
            let operations = term.functional.operations.iter().map(|(axis, own)| {
                (
                    *axis,
                    Operation {
                        derivative: 0,
                        extent: own.extent.clone(),
                    },
                )
            });
            known_below = known_below.min(limit);
            terms.push(SeriesTerm {
                operations: operations.collect(),
                operator: term.operator(pde)?,
                weight,
                series,
                is_source: term.functional.function != FUNCTION,
            });
        }
        let equation = pde.map(|pde| pde.operator.clone());
        Ok(Residual {
            scale: vec![0; steps.len()],
            steps,
            paces,
            terms,
            equation,
            factor: Value::one(),
            known_below,
        })
    }

    /// The weight of each term, after it is scaled.
    pub fn weights(&self) -> Vec<Value> {
        self.terms
            .iter()
            .map(|term| &term.weight * &self.factor / self.monomial(&self.scale))
            .collect()
    }

    pub fn has_source(&self) -> bool {
        self.terms.iter().any(|term| term.is_source)
    }

    pub fn without_source(mut self) -> Residual {
        self.terms.retain(|term| !term.is_source);
        self
    }

    /// The position among the steps of the one that an axis shrinks with, and the power of it.
    pub fn pace(&self, axis: Axis) -> Option<(usize, i64)> {
        self.paces.get(&axis).map(|pace| (pace.step, pace.power))
    }

    /// The terms of a finite sum of powers of the steps.
    pub fn series_of(&self, value: &Value) -> Option<BTreeMap<Powers, Value>> {
        expanded(value, &self.steps)
            .ok()
            .filter(|(_, known_below)| *known_below > i64::MAX / 4)
            .map(|(series, _)| series)
    }

    /// The powers in such a sum.
    pub fn powers_in(&self, value: &Value) -> Option<Vec<Powers>> {
        Some(self.series_of(value)?.into_keys().collect())
    }

    /// The terms of an operator by their degree, at some pace of the steps.
    pub fn by_degree(
        &self,
        operator: &Differential,
        pace: &[i64],
    ) -> Option<BTreeMap<i64, Differential>> {
        let mut parts: BTreeMap<i64, Differential> = BTreeMap::new();
        for (partial, coefficient) in operator.terms() {
            for (powers, own) in self.series_of(coefficient)? {
                parts
                    .entry(
                        powers
                            .iter()
                            .zip(pace)
                            .map(|(power, pace)| power * pace)
                            .sum(),
                    )
                    .or_default()
                    .add(partial, own * self.monomial(&powers));
            }
        }
        Some(parts)
    }

    /// The powers of the steps, and the number, that a further derivative has in a term's Taylor series.
    fn moment(&self, term: &SeriesTerm, partial: Partial) -> (Powers, Value) {
        let mut powers = vec![0; self.steps.len()];
        let mut moment =
            Value::from(i32::from(Axis::ALL.iter().all(|axis| {
                partial.along(*axis) == 0 || term.operations.contains_key(axis)
            })));
        for (axis, operation) in &term.operations {
            let pace = &self.paces[axis];
            powers[pace.step] += pace.power
                * (i64::from(partial.along(*axis))
                    + i64::from(matches!(operation.extent, Extent::Integral { .. })));
            moment = moment * operation.on_monomial(partial.along(*axis), &pace.factor);
        }
        (powers, moment)
    }

    /// The derivatives whose terms in a Taylor series have these powers of the steps.
    fn partials(&self, term: &SeriesTerm, mut room: Powers) -> Vec<Partial> {
        self.moment_floor(term)
            .iter()
            .zip(&mut room)
            .for_each(|(used, room)| *room -= used);
        if room.iter().any(|left| *left < 0) {
            return Vec::new();
        }
        let mut found = vec![(Partial::default(), room)];
        for axis in term.operations.keys() {
            let Pace { step, power, .. } = self.paces[axis];
            let extended = |(partial, room): (Partial, Powers)| {
                (0..=room[step] / power).map(move |order| {
                    let mut left = room.clone();
                    left[step] -= order * power;
                    (partial.with(*axis, order as u32), left)
                })
            };
            found = found.into_iter().flat_map(extended).collect();
        }
        limits::charge(100 * found.len() as u64);
        found
            .into_iter()
            .filter(|(_, left)| left.iter().all(|left| *left == 0))
            .map(|(partial, _)| partial)
            .collect()
    }

    /// The powers that its integrals give a term.
    fn moment_floor(&self, term: &SeriesTerm) -> Powers {
        let mut powers = vec![0; self.steps.len()];
        for (axis, _) in term
            .operations
            .iter()
            .filter(|(_, own)| matches!(own.extent, Extent::Integral { .. }))
        {
            powers[self.paces[axis].step] += self.paces[axis].power;
        }
        powers
    }

    /// The coefficient of some powers of the steps, for any smooth function.
    pub(super) fn unreduced(&self, powers: &[i64]) -> Differential {
        let mut sum = Differential::default();
        for term in &self.terms {
            for (own, weight) in &term.series {
                let room = powers
                    .iter()
                    .zip(&self.scale)
                    .zip(own)
                    .map(|((wanted, scale), own)| wanted + scale - own);
                for partial in self.partials(term, room.collect()) {
                    sum.add_multiple(
                        &term.operator,
                        partial,
                        &(self.moment(term, partial).1 * weight),
                    );
                }
            }
        }
        sum.scaled(&self.factor)
    }

    /// With a source, any function is a solution.
    fn reduced(&self, mut sum: Differential) -> Differential {
        self.equation
            .iter()
            .filter(|_| !self.has_source())
            .for_each(|equation| drop(sum.reduce(equation)));
        sum
    }

    /// The coefficient of some powers of the steps, on the solutions of the equation.
    pub fn coefficient(&self, powers: &[i64]) -> Differential {
        self.reduced(self.unreduced(powers))
    }

    /// The product of the steps to some powers.
    pub fn monomial(&self, powers: &[i64]) -> Value {
        self.steps
            .iter()
            .zip(powers)
            .map(|(step, power)| Value::symbol(step).powi(*power).unwrap_or_default())
            .product()
    }

    /// The lowest power that each step has in a weight.
    pub(super) fn lowest_printed(&self) -> Powers {
        let lowest = |step: usize| {
            self.terms
                .iter()
                .flat_map(|term| term.series.keys())
                .map(|powers| powers[step])
                .min()
                .unwrap_or(0)
        };
        (0..self.steps.len())
            .map(|step| lowest(step) - self.scale[step])
            .collect()
    }

    /// A power of each step below which nothing is left, whatever the powers of the others. It is 0 if it can be.
    pub fn floor(&self) -> Result<Powers> {
        let mut floor = self.lowest_printed();
        for (step, lowest) in floor.iter_mut().enumerate() {
            let groups = self.expanded_in(step)?;
            while *lowest < 0
                && groups
                    .iter()
                    .all(|group| self.reduced(group.unreduced(&[*lowest])).is_zero())
            {
                *lowest += 1;
            }
        }
        Ok(floor)
    }

    /// Its terms as series in one step alone, grouped by their places along the other axes. Values at different places
    /// are independent, so a power of that step cancels only if it does in each group.
    fn expanded_in(&self, step: usize) -> Result<Vec<Residual>> {
        let steps = vec![self.steps[step].clone()];
        let paces: BTreeMap<Axis, Pace> = self
            .paces
            .iter()
            .filter(|(_, pace)| pace.step == step)
            .map(|(axis, pace)| {
                (
                    *axis,
                    Pace {
                        step: 0,
                        ..pace.clone()
                    },
                )
            })
            .collect();
        let mut groups: Vec<(BTreeMap<Axis, Operation>, Residual)> = Vec::new();
        for term in &self.terms {
            let (operations, others) = term
                .operations
                .clone()
                .into_iter()
                .partition(|(axis, _)| paces.contains_key(axis));
            let own = SeriesTerm {
                operations,
                series: expanded(&term.weight, &steps)?.0,
                ..term.clone()
            };
            match groups.iter_mut().find(|(place, _)| *place == others) {
                Some((_, group)) => group.terms.push(own),
                None => {
                    let group = Residual {
                        steps: steps.clone(),
                        paces: paces.clone(),
                        terms: vec![own],
                        equation: None,
                        scale: vec![self.scale[step]],
                        factor: Value::one(),
                        known_below: 0,
                    };
                    groups.push((others, group));
                }
            }
        }
        Ok(groups.into_iter().map(|(_, group)| group).collect())
    }

    /// The total degree below which its coefficients are known.
    pub fn depth(&self) -> i64 {
        self.known_below - self.scale.iter().sum::<i64>()
    }

    /// Each list of powers from a floor up with one weighted total.
    pub fn with_total(floor: &[i64], weights: &[i64], total: i64) -> Vec<Powers> {
        let ([lowest, higher @ ..], [weight, others @ ..]) = (floor, weights) else {
            return Vec::from_iter((total == 0).then(Vec::new));
        };
        let needed: i64 = higher
            .iter()
            .zip(others)
            .map(|(lowest, weight)| lowest * weight)
            .sum();
        let with_own = |own: i64| {
            Residual::with_total(higher, others, total - own * weight)
                .into_iter()
                .map(move |rest| [&[own], &rest[..]].concat())
        };
        (*lowest..=(total - needed).div_euclid(*weight))
            .rev()
            .flat_map(with_own)
            .collect()
    }
}
