//! Whether the roots of a polynomial lie in the closed unit disc: the recursion of Schur and Cohn, in Miller's form.

use super::positivity::Inequalities;
use crate::Result;
use crate::algebra::{Parts, Point, Value};
use crate::syntax::Axis;
use std::collections::BTreeSet;

/// What a real variable that chooses a mode stands for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum ModeKind {
    /// The cotangent of half the angle between nodes, of which each step has this many.
    Angle(u32),
    /// The wavenumber, where derivatives stand for differences.
    Wavenumber,
    /// The root of minus the real part of h lambda, for y' = lambda y.
    Decay,
    /// The imaginary part of h lambda.
    Frequency,
}

#[derive(Clone, Debug)]
pub(crate) struct Mode {
    pub name: String,
    pub axis: Axis,
    pub kind: ModeKind,
}

impl Mode {
    /// What a node or a derivative multiplies the mode by, but for a factor that all share.
    pub fn factor(&self, count: u32, width: u32) -> Parts {
        let (own, one) = (Value::symbol(&self.name), Value::one().parts());
        let power = |base: Parts, exponent: u32| {
            (0..exponent).fold(one.clone(), |product, _| product.times(&base))
        };
        match self.kind {
            ModeKind::Angle(_) => {
                let forward = Parts {
                    real: own,
                    imaginary: Value::one(),
                };
                power(forward.conjugate(), width - count).times(&power(forward, count))
            }
            _ => power(
                Parts {
                    real: Value::zero(),
                    imaginary: own,
                },
                count,
            ),
        }
    }

    /// The angle in each step, the wavenumber, or a part of h lambda.
    pub fn meaning(&self, variable: &Value) -> Result<Value> {
        Ok(match self.kind {
            ModeKind::Angle(refinement) => {
                let pi = Value::symbol(crate::syntax::PI);
                let angle = match variable.as_integer() {
                    Some(0) => pi,
                    Some(unit @ (1 | -1)) => pi / Value::from(2 * unit),
                    _ => variable.reciprocal()?.apply("atan")? * Value::from(2),
                };
                angle * Value::from(refinement)
            }
            ModeKind::Decay => -variable.pow(2),
            _ => variable.clone(),
        })
    }
}

/// A polynomial in the growth g of one level, for each mode and each choice of the parameters.
#[derive(Clone, Debug)]
pub struct Criterion {
    /// Lowest power first. Each is a polynomial in the variables of the modes.
    pub(super) coefficients: Vec<Parts>,
    pub(crate) modes: Vec<Mode>,
    /// The levels in each step; `None` if time is continuous.
    pub(crate) refinement: Option<u32>,
    /// How often a root on the circle may repeat; `None` for any number of times.
    pub(super) multiplicity: Option<u32>,
}

/// What the recursion finds, for all values of the names outside a set of lower dimension.
pub(super) struct Recursion {
    /// The roots lie in the disc if none of these is negative.
    pub margins: Vec<Value>,
    /// How often a root on the circle repeats, at the most.
    pub multiplicity: u32,
}

impl Criterion {
    pub(crate) fn new(
        mut coefficients: Vec<Parts>,
        modes: Vec<Mode>,
        refinement: Option<u32>,
    ) -> Criterion {
        while coefficients.pop_if(|top| top.is_zero()).is_some() {}
        Criterion {
            coefficients,
            modes,
            refinement,
            multiplicity: None,
        }
    }

    pub(crate) fn values(&self) -> impl Iterator<Item = &Value> + Clone {
        self.coefficients
            .iter()
            .flat_map(|own| [&own.real, &own.imaginary])
    }

    /// The number of its time levels.
    pub fn levels(&self) -> usize {
        self.coefficients.len()
    }

    pub(crate) fn limits_repeats(&self) -> bool {
        self.multiplicity.is_some()
    }

    pub(crate) fn mode_names(&self) -> Vec<String> {
        self.modes.iter().map(|mode| mode.name.clone()).collect()
    }

    /// The names in the weights.
    pub fn parameters(&self) -> BTreeSet<String> {
        self.values()
            .flat_map(Value::parameters)
            .filter(|name| self.modes.iter().all(|mode| mode.name != *name))
            .collect()
    }

    pub(crate) fn with_values(&self, values: Vec<Value>) -> Criterion {
        let coefficients = values.chunks(2).map(|pair| Parts {
            real: pair[0].clone(),
            imaginary: pair[1].clone(),
        });
        Criterion {
            coefficients: coefficients.collect(),
            ..self.clone()
        }
    }

    pub(crate) fn try_map(&self, change: impl Fn(&Value) -> Result<Value>) -> Result<Criterion> {
        Ok(self.with_values(self.values().map(change).collect::<Result<_>>()?))
    }

    pub(super) fn recursion(&self) -> Recursion {
        let mut found = Recursion {
            margins: Vec::new(),
            multiplicity: 0,
        };
        let mut poly = self.coefficients.clone();
        // A root at infinity counts as outside; but a polynomial that is zero says nothing.
        while poly.iter().any(|own| !own.is_zero())
            && let [first, .., last] = &poly[..]
        {
            let (lead, low) = (last.conjugate(), first.scaled(&Value::from(-1)));
            let lowered = poly[1..]
                .iter()
                .zip(poly.iter().rev().skip(1))
                .map(|(own, mirror)| lead.times(own).plus(&low.times(&mirror.conjugate())));
            let lowered: Vec<Parts> = lowered.collect();
            let margin = lowered[lowered.len() - 1].real.clone();
            if lowered.iter().all(Parts::is_zero)
                && !last.is_zero()
                && self
                    .multiplicity
                    .is_none_or(|most| found.multiplicity < most)
            {
                // Its roots are mirrored in the circle. They lie on it if those of its derivative lie within.
                found.multiplicity += 1;
                poly = poly
                    .iter()
                    .enumerate()
                    .skip(1)
                    .map(|(power, own)| own.scaled(&power.into()))
                    .collect();
            } else if margin.is_zero() {
                // Where the rest vanishes too, the roots may still lie on the circle.
                found.margins.push(
                    -lowered
                        .iter()
                        .find(|own| !own.is_zero())
                        .map_or(Value::one(), Parts::norm),
                );
                break;
            } else {
                let monic: Vec<Value> = lowered
                    .iter()
                    .flat_map(|own| [&own.real / &margin, &own.imaginary / &margin])
                    .collect();
                poly = self
                    .with_values(Value::over_common_denominator(monic.iter()).0)
                    .coefficients;
                found.margins.push(margin);
            }
        }
        found
    }

    /// The margins of a real polynomial have its values at 1 and -1 among their factors.
    pub(crate) fn inequalities(&self) -> Inequalities {
        let at = |sign: i64| {
            self.coefficients
                .iter()
                .rev()
                .fold(Value::zero(), |sum, own| {
                    sum * Value::from(sign) + &own.real
                })
        };
        let is_real = self.coefficients.iter().all(|own| own.imaginary.is_zero());
        let ends = self.coefficients.first().zip(self.coefficients.last());
        let outer = ends
            .into_iter()
            .flat_map(|(first, last)| [&last.real - &first.real, &last.real + &first.real]);
        let hints = [at(1), at(-1)]
            .into_iter()
            .chain(outer)
            .filter(|hint| is_real && !hint.is_zero());
        // Those of a leapfrog scheme have its values at i and -i.
        let turned = match &self.coefficients[..] {
            [older, middle, newer]
                if middle.real.is_zero() && !is_real && (&older.real + &newer.real).is_zero() =>
            {
                [1, -1]
                    .map(|sign| &newer.real - &older.real + &middle.imaginary * Value::from(sign))
                    .into()
            }
            _ => Vec::new(),
        };
        Inequalities {
            values: self.recursion().margins,
            modes: self.mode_names(),
            hints: hints
                .chain(turned.into_iter().filter(|hint| !hint.is_zero()))
                .collect(),
        }
    }

    /// Whether a root lies outside the circle, or repeats too often on it, at numbers for all its names.
    pub(crate) fn fails_at(&self, point: &Point) -> bool {
        let fails = |own: Criterion| {
            own.recursion()
                .margins
                .iter()
                .any(|margin| margin.constant_sign().is_some_and(|sign| sign.is_lt()))
        };
        self.try_map(|value| value.at(point)).is_ok_and(fails)
    }
}
