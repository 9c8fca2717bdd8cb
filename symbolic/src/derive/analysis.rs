//! What a relation does to waves, and where its weights are singular.

use super::Relation;
use crate::algebra::{Point, Value};
use crate::{Error, Result};
use rug::Rational;
use std::f64::consts::PI;

/// What a relation between two derivatives makes of the wave `exp(i w x/h)`.
///
/// For derivatives that differ by `p`, it gives `(i w')^p` where the true answer is `(i w)^p`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Symbol {
    /// The name of the wavenumber times `h`.
    pub wavenumber: String,
    /// The difference `p` of the two derivatives.
    pub power: u32,
    /// The real part of the modified wavenumber `w'` to the power `p`.
    pub real: Value,
    /// Its imaginary part, which is zero for a symmetric relation.
    pub imaginary: Value,
}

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

const BITS: u32 = 64;

fn value_at(value: &Value, name: &str, at: f64) -> Option<f64> {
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
fn bisect(mut low: f64, mut high: f64, is_past: impl Fn(f64) -> bool) -> f64 {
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

impl Symbol {
    /// The real and imaginary parts of `w'^p`, if no other parameter is left.
    pub fn at(&self, wavenumber: f64) -> Option<(f64, f64)> {
        Some((
            value_at(&self.real, &self.wavenumber, wavenumber)?,
            value_at(&self.imaginary, &self.wavenumber, wavenumber)?,
        ))
    }

    /// The resolving efficiency: the share of `0 < w <= π` up to which `w'^p` stays within a relative
    /// tolerance of `w^p`. `None` while other parameters are left.
    pub fn efficiency(&self, tolerance: f64) -> Option<f64> {
        const SAMPLES: u32 = 256;
        [&self.real, &self.imaginary]
            .iter()
            .flat_map(|part| part.parameters())
            .all(|name| name == self.wavenumber)
            .then_some(())?;
        let is_off = |w: f64| {
            let exact = w.powi(self.power as i32);
            !self.at(w).is_some_and(|(real, imaginary)| {
                (real - exact).hypot(imaginary) <= tolerance * exact
            })
        };
        let at = |sample: u32| PI * f64::from(sample) / f64::from(SAMPLES);
        Some(
            (1..=SAMPLES)
                .find(|&sample| is_off(at(sample)))
                .map_or(1.0, |sample| {
                    bisect(at(sample - 1), at(sample), is_off) / PI
                }),
        )
    }
}

impl Relation {
    /// The Fourier symbol of a relation between two derivatives.
    pub fn symbol(&self, wavenumber: &str) -> Result<Symbol> {
        let [low, high] = self.derivatives()[..] else {
            return Err(
                Error::new(format!("`{}` has no modified wavenumber", self.name))
                    .help("that needs a relation between exactly two derivatives"),
            );
        };
        if self.parameters().contains(wavenumber) {
            return Err(
                Error::new(format!("`{wavenumber}` is a parameter of `{}`", self.name))
                    .help("give the wavenumber another name"),
            );
        }
        let (weights, _) =
            Value::over_common_denominator(self.terms.iter().map(|term| &term.weight));
        let sum = |derivative: u32| {
            self.terms
                .iter()
                .zip(&weights)
                .filter(|pair| pair.0.derivative == derivative)
                .fold(
                    [Value::zero(), Value::zero()],
                    |[re, im], (term, weight)| {
                        let (cos, sin) =
                            ((&term.offset - &self.about) * Value::symbol(wavenumber)).cos_sin();
                        [re + cos * weight, im + sin * weight]
                    },
                )
        };
        let ([a, b], [c, d]) = (sum(low), sum(high));
        let norm = -(&c * &c + &d * &d);
        let mut parts = ((&a * &c + &b * &d) / &norm, (b * c - a * d) / norm);
        for _ in 0..(high - low) % 4 {
            parts = (parts.1, -parts.0);
        }
        Ok(Symbol {
            wavenumber: wavenumber.to_owned(),
            power: high - low,
            real: parts.0,
            imaginary: parts.1,
        })
    }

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
