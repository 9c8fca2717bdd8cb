//! Whether a value keeps its sign on one box.
//!
//! It does if its coefficients do once the box is mapped to the positive numbers, if interval arithmetic says so, or if
//! it is monotone and keeps its sign on a face.

use super::algebraic::simplest_between;
use super::atom::{Atom, Base, Opaque};
use super::poly::Poly;
use super::{Interval, Value, at_point};
use rug::Rational;
use std::cmp::Ordering;
use std::collections::BTreeMap;

const PRECISION: u32 = 96;

/// The range of one name. A missing end is infinite.
#[derive(Clone, Debug, Default)]
pub(super) struct Side {
    pub low: Option<Rational>,
    pub high: Option<Rational>,
    /// Whether each end belongs to it.
    pub is_closed: [bool; 2],
}

pub(super) type Region = BTreeMap<String, Side>;

impl Side {
    /// A simple fraction well inside.
    pub fn probe(&self) -> Rational {
        match (&self.low, &self.high) {
            (Some(low), Some(high)) => {
                let margin = (high.clone() - low) / 5_u32;
                simplest_between(&(margin.clone() + low), &(high - margin), u32::MAX)
                    .unwrap_or_default()
            }
            (Some(low), None) if *low >= 0 => low.clone().floor() * 2_u32 + 1_u32,
            (None, Some(high)) if *high <= 0 => high.clone().ceil() * 2_u32 - 1_u32,
            _ => Rational::new(),
        }
    }

    fn interval(&self) -> Option<Interval> {
        Some(Interval::between(
            PRECISION,
            self.low.as_ref()?,
            self.high.as_ref()?,
        ))
    }
}

/// A simple point well inside a box.
pub(super) fn probe(part: &Region) -> BTreeMap<String, Value> {
    let each = part
        .iter()
        .map(|(name, side)| (name.clone(), side.probe().into()));
    each.collect()
}

fn bounds_at(value: &Value, point: &BTreeMap<String, Value>) -> Option<Interval> {
    let input = |name: &str| Some(Interval::exact(PRECISION, point.get(name)?.as_rational()?));
    value.bounds(&input, PRECISION)
}

pub(super) fn sign_at(value: &Value, point: &BTreeMap<String, Value>) -> Option<Ordering> {
    bounds_at(value, point)
        .and_then(|bounds| bounds.sign())
        .filter(|sign| sign.is_ne())
        .or_else(|| at_point(value, point).ok()?.constant_sign())
}

fn bounds_on(value: &Value, part: &Region) -> Option<Interval> {
    value.bounds(&|name| part.get(name)?.interval(), PRECISION)
}

/// Whether a value is positive, or unless `strict` zero, inside a box.
pub(super) fn keeps_sign(value: &Value, strict: bool, part: &Region, depth: u32) -> bool {
    let is_enough = |low: &rug::Float| *low > 0 || (!strict && *low == 0);
    if value.is_constant() {
        return value
            .constant_sign()
            .is_some_and(|sign| sign.is_gt() || (!strict && sign.is_eq()));
    }
    if bounds_on(value, part).is_some_and(|bounds| is_enough(bounds.low()))
        || has_positive_coefficients(value, strict, part)
    {
        return true;
    }
    let probe = probe(part);
    if depth == 0
        || sign_at(value, &probe).is_none_or(|sign| sign.is_lt())
        || !value.is_continuous_on(part)
    {
        return false;
    }
    let names = value.parameters();
    let slopes: Option<Vec<Value>> = names
        .iter()
        .map(|name| value.derivative(name).ok())
        .collect();
    let Some(slopes) = slopes.filter(|_| value.point_values().is_empty()) else {
        return false;
    };
    // The mean value theorem gives bounds that tighten with the square of the box.
    let at_probe = bounds_at(value, &probe);
    let by_slopes = names
        .iter()
        .zip(&slopes)
        .fold(at_probe, |sum, (name, slope)| {
            let side = part.get(name)?;
            Some(
                sum?.add(
                    &bounds_on(slope, part)?.mul(
                        &side
                            .interval()?
                            .add(&Interval::exact(PRECISION, &-side.probe())),
                    ),
                ),
            )
        });
    if by_slopes.is_some_and(|bounds| is_enough(bounds.low())) {
        return true;
    }
    // Each further name multiplies the cost of a level.
    let deeper = depth.saturating_sub(names.len() as u32 * names.len() as u32);
    names.iter().zip(&slopes).any(|(name, slope)| {
        let (Some(side), Some(sign)) = (
            part.get(name),
            sign_at(slope, &probe).filter(|sign| sign.is_ne()),
        ) else {
            return false;
        };
        let Some(Ok(on_face)) = if sign.is_gt() { &side.low } else { &side.high }
            .clone()
            .map(|end| value.substitute(name, &end.into()))
        else {
            return false;
        };
        let (rise, is_clear) = (
            slope * Value::from(sign as i32),
            strict && keeps_sign(&on_face, true, part, deeper),
        );
        (is_clear || keeps_sign(&on_face, false, part, deeper))
            && keeps_sign(&rise, strict && !is_clear, part, deeper)
    })
}

/// Maps the range of each atom to the positive numbers, and looks at the coefficients.
fn has_positive_coefficients(value: &Value, strict: bool, part: &Region) -> bool {
    let fraction = value.fraction();
    let sides: Vec<Side> = fraction
        .atoms
        .iter()
        .map(|atom| atom.side_on(part))
        .collect();
    let sign = |poly: &Poly, strict: bool| {
        let (mut poly, count) = (poly.clone(), poly.variables);
        (poly
            .degrees()
            .iter()
            .map(|degree| f64::from(*degree) + 1.0)
            .product::<f64>()
            < 2000.0)
            .then_some(())?;
        for (variable, side) in sides.iter().enumerate() {
            let line = |ends: [Rational; 2]| {
                let common = ends[0].denom().clone() * ends[1].denom();
                (
                    Poly::univariate(
                        count,
                        variable,
                        ends.map(|end| (end * &common).into_numer_denom().0),
                    ),
                    common,
                )
            };
            let ((above, common), is_bounded) = match (side.low.clone(), side.high.clone()) {
                (Some(low), Some(high)) => (line([low, high]), true),
                (Some(low), None) => (line([low, 1.into()]), false),
                (None, Some(high)) => (line([high, (-1).into()]), false),
                (None, None)
                    if poly
                        .terms
                        .iter()
                        .all(|(monomial, _)| monomial[variable] % 2 == 0) =>
                {
                    continue;
                }
                (None, None) => return None,
            };
            let below = Poly::univariate(
                count,
                variable,
                [common.clone(), common * u32::from(is_bounded)],
            );
            poly = poly.compose(variable, &above, &below, poly.degree(variable));
        }
        let may_vanish = |variable: usize| {
            let side = &sides[variable];
            (side.low.is_none() && side.high.is_none())
                || (fraction.atoms[variable].operand().is_some() && side.is_closed[0])
        };
        let is_sure = |monomial: &[u16]| {
            (0..count).all(|variable| monomial[variable] == 0 || !may_vanish(variable))
        };
        let sign = poly.terms.first()?.1.cmp0();
        let agree = poly
            .terms
            .iter()
            .all(|(_, coefficient)| coefficient.cmp0() == sign);
        (agree && (!strict || poly.terms.iter().any(|(monomial, _)| is_sure(monomial))))
            .then_some(sign)
    };
    sign(&fraction.num, strict).is_some_and(|above| sign(&fraction.den, false) == Some(above))
}

impl Atom {
    /// A range that holds its values on a box. Of a function, only a closed low end may be attained.
    fn side_on(&self, part: &Region) -> Side {
        let from = |low: u32, is_attained: bool| Side {
            low: Some(low.into()),
            high: None,
            is_closed: [is_attained, false],
        };
        match &*self.base {
            Base::Name(_) | Base::Sample(..)
                if let Some(side) = part.get(&self.value().to_string()) =>
            {
                side.clone()
            }
            _ if self.value().is_constant() => {
                bounds_on(&self.value(), part).map_or(Side::default(), |bounds| {
                    let widened = |end: &rug::Float, by: i32| {
                        Some(((end.to_rational()? << 20_u32).round() + by) >> 20_u32)
                    };
                    Side {
                        low: widened(bounds.low(), -1),
                        high: widened(bounds.high(), 1),
                        is_closed: [false; 2],
                    }
                })
            }
            Base::Exp(_) if keeps_sign(&self.angle(), false, part, 0) => {
                from(1, !keeps_sign(&self.angle(), true, part, 0))
            }
            Base::Exp(_) if keeps_sign(&-self.angle(), true, part, 0) => Side {
                high: Some(1.into()),
                ..from(0, false)
            },
            Base::Exp(_) => from(0, false),
            Base::Call(Opaque::Gamma, inner) if keeps_sign(&inner.value(), true, part, 0) => {
                from(0, false)
            }
            Base::Call(Opaque::Log, inner)
                if keeps_sign(&(inner.value() - Value::one()), false, part, 0) =>
            {
                from(
                    0,
                    !keeps_sign(&(inner.value() - Value::one()), true, part, 0),
                )
            }
            Base::Root(inner) | Base::Call(Opaque::Abs, inner) => {
                from(0, !keeps_sign(&inner.value(), true, part, 0))
            }
            _ => Side::default(),
        }
    }
}

impl Value {
    /// Whether it has no pole and no jump inside a box, so that its derivative tells whether it rises.
    fn is_continuous_on(&self, part: &Region) -> bool {
        let fraction = self.fraction();
        let mut below = fraction.den.clone();
        for (variable, atom) in fraction
            .atoms
            .iter()
            .enumerate()
            .filter(|(_, atom)| !atom.value().is_constant())
        {
            let operand = atom.operand().unwrap_or_default();
            let is_smooth = match *atom.base {
                Base::Tan(_) => {
                    let stripped =
                        below.strip(&Poly::secant_squared(fraction.atoms.len(), variable));
                    below = stripped.0;
                    u32::from(fraction.num.degree(variable)) <= 2 * stripped.1
                        && below.degree(variable) == 0
                }
                Base::Root(_)
                | Base::Call(Opaque::Log | Opaque::Gamma | Opaque::Polygamma(_), _) => {
                    keeps_sign(&operand, true, part, 0)
                }
                _ => true,
            };
            if !is_smooth || !operand.is_continuous_on(part) {
                return bounds_on(self, part).is_some();
            }
        }
        let below = Value::from_poly(&fraction.atoms, below);
        keeps_sign(&below, true, part, 0) || keeps_sign(&-below, true, part, 0)
    }
}
