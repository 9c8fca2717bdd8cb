//! The size of the largest root in floating point, for searching and for plotting.

use super::criterion::{Criterion, Mode, ModeKind};
use crate::algebra::{Point, Value};
use crate::limits;
use num_complex::Complex64;
use std::f64::consts::PI;

/// The size of the largest root, as a function of the parameters and the mode.
pub struct Growth {
    /// The real and the imaginary part of each coefficient, as powers of the modes' variables with their factors.
    parts: Vec<Vec<(Vec<i32>, Value)>>,
    modes: Vec<Mode>,
    refinement: Option<u32>,
}

impl Criterion {
    /// It in floating point, for searching and for plotting. No verdict rests on that.
    pub fn growth(&self) -> Growth {
        let names = self.mode_names();
        let terms = |value: &Value| {
            let parts = value
                .by_functions_of(|name| names.iter().any(|own| own == name))
                .unwrap_or_default();
            let powers = |monomial: &Value| {
                names
                    .iter()
                    .map(|name| i32::from(monomial.degree_in(name)))
                    .collect()
            };
            parts
                .into_iter()
                .map(|(monomial, factor)| (powers(&monomial), factor))
                .collect()
        };
        Growth {
            parts: self.values().map(terms).collect(),
            modes: self.modes.clone(),
            refinement: self.refinement,
        }
    }
}

impl Growth {
    /// The size of the largest root at some parameters, as a function of the modes' variables.
    pub(crate) fn at(&self, point: &Point) -> impl Fn(&[f64]) -> f64 + use<'_> {
        let numbers: Vec<Vec<(&[i32], f64)>> = self
            .parts
            .iter()
            .map(|part| {
                part.iter()
                    .map(|(powers, factor)| (&powers[..], factor.roughly(point)))
                    .collect()
            })
            .collect();
        move |variables| {
            let value = |part: &Vec<(&[i32], f64)>| {
                part.iter()
                    .map(|(powers, factor)| {
                        factor
                            * powers
                                .iter()
                                .zip(variables)
                                .map(|(power, own)| own.powi(*power))
                                .product::<f64>()
                    })
                    .sum()
            };
            let poly: Vec<Complex64> = numbers
                .chunks(2)
                .map(|pair| Complex64::new(value(&pair[0]), value(&pair[1])))
                .collect();
            largest_root(&poly).powi(self.refinement.unwrap_or(1) as i32)
        }
    }

    /// |g| at some parameters, as a function of an angle that all axes share.
    pub fn by_angle(&self, point: &Point) -> impl Fn(f64) -> f64 + use<'_> {
        let radius = self.at(point);
        move |angle| {
            let variable = |mode: &Mode| match mode.kind {
                ModeKind::Angle(refinement) => {
                    (PI / 2.0 - angle.max(1e-6) / f64::from(2 * refinement)).tan()
                }
                _ => angle,
            };
            radius(&self.modes.iter().map(variable).collect::<Vec<_>>())
        }
    }
}

/// The size of the largest root, by the method of Durand and Kerner. Infinite if the leading coefficient is zero.
pub(super) fn largest_root(poly: &[Complex64]) -> f64 {
    let [lower @ .., lead] = poly else {
        return f64::NAN;
    };
    let reach = lower
        .iter()
        .rev()
        .zip(1..)
        .map(|(own, gap)| (own / lead).norm().powf(1.0 / f64::from(gap)))
        .fold(0.0, f64::max);
    if lower.len() == 1 || reach == 0.0 || !reach.is_finite() {
        return reach;
    }
    let mut roots: Vec<Complex64> = (0..lower.len() as i32)
        .map(|count| Complex64::new(0.4, 0.9).powi(count + 1) * reach)
        .collect();
    for _ in 0..200 {
        limits::charge(20 * (lower.len() as u64).pow(2));
        let mut moved = 0.0_f64;
        for position in 0..roots.len() {
            let own = roots[position];
            let others: Complex64 = roots
                .iter()
                .enumerate()
                .filter(|(other, _)| *other != position)
                .map(|(_, root)| own - root)
                .product();
            let change = poly
                .iter()
                .rev()
                .fold(Complex64::ZERO, |sum, coefficient| sum * own + coefficient)
                / (lead * others);
            roots[position] -= if change.is_finite() {
                change
            } else {
                Complex64::ZERO
            };
            moved = moved.max(change.norm());
        }
        if moved < 1e-14 * reach {
            break;
        }
    }
    roots.iter().map(|root| root.norm()).fold(0.0, f64::max)
}
