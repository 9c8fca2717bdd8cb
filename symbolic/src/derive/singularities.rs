//! Where a relation's weights are singular.

use super::Relation;
use crate::algebra::{Point, Value};
use rug::Rational;

/// Where the formulas for a relation's weights fail.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Singularities {
    /// Some weight is infinite or 0/0 wherever one of these vanishes.
    pub factors: Vec<Value>,
    /// With one parameter: whether every weight has a limit where it is 0.
    pub finite_at_zero: Option<bool>,
    /// With one parameter: its real poles; for a frequency, those from 0 to 4π.
    pub poles: Vec<f64>,
}

impl Relation {
    /// The parameter values at which some weight is singular.
    pub fn singularities(&self) -> Singularities {
        let mut factors: Vec<Value> = Vec::new();
        for reciprocal in self
            .terms
            .iter()
            .filter_map(|term| term.weight.reciprocal().ok())
        {
            let new: Vec<Value> = reciprocal
                .zero_factors()
                .into_iter()
                .filter(|factor| !factors.contains(factor))
                .collect();
            factors.extend(new);
        }
        // sin(u/2) and cos(u/2) say nothing beside sin(u).
        let all = factors.clone();
        factors.retain(|factor| {
            !all.iter().any(|other| {
                other != factor
                    && (other / factor).zero_factors().len() == 1
                    && (factor / other).zero_factors().is_empty()
            })
        });
        let parameters: Vec<String> = self.parameters().into_iter().collect();
        let [name] = &parameters[..] else {
            return Singularities {
                factors,
                finite_at_zero: None,
                poles: Vec::new(),
            };
        };
        let finite_at_zero = self
            .terms
            .iter()
            .all(|term| term.weight.limit(name, &Value::zero()).is_ok());
        let mut poles: Vec<f64> = factors
            .iter()
            .flat_map(|factor| zeros(factor, name))
            .filter(|pole| *pole != 0.0)
            .collect();
        poles.extend((!finite_at_zero).then_some(0.0));
        poles.sort_by(f64::total_cmp);
        poles.dedup_by(|a, b| (*a - *b).abs() < 1e-9);
        Singularities {
            factors,
            finite_at_zero: Some(finite_at_zero),
            poles,
        }
    }
}

fn zeros(factor: &Value, name: &str) -> Vec<f64> {
    if let Some(zeros) = factor.real_zeros() {
        return zeros.iter().filter_map(|zero| zero.0.to_f64()).collect();
    }
    // The grid ends just past 4π, and misses every multiple of π/12.
    let grid: Vec<f64> = (1..=400)
        .map(|sample| f64::from(sample) * 0.031_43)
        .collect();
    let is_positive = |at: f64| value_at(factor, name, at).is_some_and(|value| value > 0.0);
    let signs: Vec<bool> = grid.iter().map(|&at| is_positive(at)).collect();
    let crossings = (1..grid.len())
        .filter(|&at| signs[at] != signs[at - 1])
        .map(|at| bisect(grid[at - 1], grid[at], |x| is_positive(x) == signs[at]));
    // A change of sign is a zero, or a pole of a tangent inside the factor.
    crossings
        .filter(|&at| value_at(factor, name, at).is_some_and(|value| value.abs() < 1e-3))
        .collect()
}

const BITS: u32 = 64;

pub(super) fn value_at(value: &Value, name: &str, at: f64) -> Option<f64> {
    Some(
        value
            .to_float(
                &Point::from([(name.to_owned(), Rational::from_f64(at)?)]),
                BITS,
            )?
            .to_f64(),
    )
}

/// Where `is_past` turns true, between two points.
pub(super) fn bisect(mut low: f64, mut high: f64, is_past: impl Fn(f64) -> bool) -> f64 {
    for _ in 0..48 {
        let middle = low.midpoint(high);
        if is_past(middle) {
            high = middle
        } else {
            low = middle
        }
    }
    high
}
