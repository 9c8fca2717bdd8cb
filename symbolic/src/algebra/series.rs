//! Laurent series and limits.

use super::atom::{Atom, Atoms, Base};
use super::poly::Poly;
use super::value::Value;
use crate::{Error, Result, limits};

/// The start of a Laurent series about zero.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Series {
    /// The power of the first coefficient, which is not zero unless the whole series is.
    pub lowest: i64,
    /// The coefficients of consecutive powers.
    pub coefficients: Vec<Value>,
}

impl Series {
    /// The non-zero terms, as powers and coefficients.
    pub fn terms(&self) -> impl Iterator<Item = (i64, &Value)> {
        (self.lowest..)
            .zip(&self.coefficients)
            .filter(|term| !term.1.is_zero())
    }
}

/// The search for a first non-zero coefficient ends here, since a value with roots may be zero in disguise.
const DEEPEST_ZERO: usize = 4 * limits::SERIES_TERMS;

impl Value {
    /// The first `length` coefficients of its series in a name, counted from the first non-zero one.
    pub fn series(&self, name: &str, length: usize) -> Result<Series> {
        if length > limits::SERIES_TERMS {
            return Err(limits::exceeded("series terms", limits::SERIES_TERMS));
        }
        if self.is_zero() {
            return Ok(Series {
                lowest: 0,
                coefficients: vec![Value::zero(); length],
            });
        }
        let fraction = self.fraction();
        let (above, num) = leading_part(&fraction.atoms, &fraction.num, name, length)?;
        let (below, den) = leading_part(&fraction.atoms, &fraction.den, name, length)?;
        let mut coefficients: Vec<Value> = Vec::with_capacity(length);
        for power in 0..length {
            let known: Value = coefficients
                .iter()
                .zip(den[1..=power].iter().rev())
                .map(|(a, b)| a * b)
                .sum();
            coefficients.push((&num[power] - known) / &den[0]);
        }
        Ok(Series {
            lowest: above as i64 - below as i64,
            coefficients,
        })
    }

    /// The coefficient of one power in its series.
    pub(crate) fn series_coefficient(&self, name: &str, power: i64) -> Result<Value> {
        let Ok(position) = usize::try_from(power.saturating_sub(self.series(name, 1)?.lowest))
        else {
            return Ok(Value::zero());
        };
        Ok(self
            .series(name, position + 1)?
            .coefficients
            .swap_remove(position))
    }

    /// Its limit as a name tends to `at`.
    pub fn limit(&self, name: &str, at: &Value) -> Result<Value> {
        let shifted = if at.is_zero() {
            self.clone()
        } else {
            self.replace(name, &(at + Value::symbol(name)))?
        };
        let mut series = shifted.series(name, 1)?;
        match series.lowest {
            0 => Ok(series.coefficients.remove(0)),
            1.. => Ok(Value::zero()),
            _ => Err(Error::new(format!("there is a pole at {name} = {at}"))
                .help(format!("choose another value of `{name}`"))
                .caused_by(crate::error::Cause::NoValue(None))),
        }
    }
}

/// The power at which a polynomial's series starts, and `length` coefficients from there.
fn leading_part(
    atoms: &Atoms,
    poly: &Poly,
    name: &str,
    length: usize,
) -> Result<(usize, Vec<Value>)> {
    let own_degree = atoms
        .iter()
        .position(|atom| atom.name() == Some(name))
        .map_or(0, |variable| poly.degree(variable));
    let mut depth = length + usize::from(own_degree).min(64) + 2;
    loop {
        let images = atoms.iter().map(|atom| {
            atom.depends_on(name)
                .then(|| atom.taylor(name, depth))
                .transpose()
        });
        let mut series = expand(atoms, poly, &images.collect::<Result<Vec<_>>>()?, 0, depth);
        match series.iter().position(|coefficient| !coefficient.is_zero()) {
            Some(start) if start + length <= depth => {
                return Ok((start, series.drain(start..start + length).collect()));
            }
            Some(start) => depth = start + length,
            None if depth > DEEPEST_ZERO => {
                return Err(limits::exceeded("series terms", limits::SERIES_TERMS));
            }
            None => depth *= 2,
        }
    }
}

/// Horner's rule, from the last atom to the first: the name itself comes first, and is the cheapest.
fn expand(
    atoms: &Atoms,
    poly: &Poly,
    images: &[Option<Vec<Value>>],
    done: usize,
    depth: usize,
) -> Vec<Value> {
    let mut result = vec![Value::zero(); depth];
    let next = (0..images.len() - done)
        .rev()
        .find_map(|variable| Some((variable, images[variable].as_ref()?)));
    let Some((variable, image)) = next.filter(|_| !poly.is_constant()) else {
        result[0] = Value::from_poly(atoms, poly.clone());
        return result;
    };
    for coefficient in poly.coefficients(variable).iter().rev() {
        let mut sum = expand(atoms, coefficient, images, images.len() - variable, depth);
        for (shift, factor) in image.iter().enumerate().filter(|pair| !pair.1.is_zero()) {
            for (slot, earlier) in sum[shift..]
                .iter_mut()
                .zip(&result)
                .filter(|pair| !pair.1.is_zero())
            {
                *slot = &*slot + earlier * factor;
            }
        }
        result = sum;
    }
    result
}

impl Atom {
    fn taylor(&self, name: &str, depth: usize) -> Result<Vec<Value>> {
        let mut series = vec![Value::zero(); depth];
        let no_series = || {
            Error::unsupported(format!(
                "`{}` has no power series in `{name}` here",
                self.value()
            ))
            .help("expand about a point where it is smooth")
        };
        let (step, scale, outer) = match (&*self.base, self.angle().by_powers(name).as_deref()) {
            (Base::Name(_), _) => (1, Value::one(), vec![Value::zero(), Value::one()]),
            (Base::Tan(_), Some([(step @ 1.., scale)])) => (
                *step as usize,
                scale * Value::ratio(1, 2),
                tangent_series(depth),
            ),
            (Base::Exp(_), Some([(step @ 1.., scale)])) => (
                *step as usize,
                scale.clone(),
                (0..depth as u32)
                    .map(|power| Value::one() / Value::factorial(power))
                    .collect(),
            ),
            _ => {
                let mut derivative = self.value();
                for (power, slot) in series.iter_mut().enumerate() {
                    *slot = derivative
                        .replace(name, &Value::zero())
                        .map_err(|_| no_series())?
                        / Value::factorial(power as u32);
                    derivative = derivative.derivative(name)?;
                }
                return Ok(series);
            }
        };
        for (power, (slot, coefficient)) in series.iter_mut().step_by(step).zip(outer).enumerate() {
            *slot = if coefficient.is_zero() {
                coefficient
            } else {
                coefficient * scale.pow(power as u32)
            };
        }
        Ok(series)
    }
}

/// From `tan' = 1 + tan^2`.
fn tangent_series(depth: usize) -> Vec<Value> {
    let mut series = vec![Value::zero(); depth.max(2)];
    series[1] = Value::one();
    for power in (3..depth).step_by(2) {
        let square: Value = (1..power)
            .step_by(2)
            .map(|first| &series[first] * &series[power - 1 - first])
            .sum();
        series[power] = square / Value::from(power);
    }
    series
}
