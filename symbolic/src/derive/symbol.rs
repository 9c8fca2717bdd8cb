//! What a relation does to waves: its modified wavenumber.

use super::Relation;
use super::singularities::{bisect, value_at};
use crate::algebra::Value;
use crate::{Error, Result};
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
}
