//! Values as numbers, with rigorous bounds.

use super::Auxiliary;
use super::atom::{Atom, Base, Opaque};
use super::interval::Interval;
use super::poly::{Poly, product_work};
use super::value::Value;
use crate::limits::charge;
use crate::syntax::PI;
use rug::{Float, Rational};
use std::borrow::Cow;
use std::collections::BTreeMap;

/// A value for each parameter. A point value such as `y[1]` goes by its printed form.
pub type Point = BTreeMap<String, Rational>;

const GUARD_BITS: u32 = 64;

/// Cancellation of more bits than this is taken for a zero or a pole.
const MOST_CANCELLATION: u32 = 1 << 14;

impl Value {
    /// Bounds on the value while each parameter ranges over an interval, at one working precision.
    /// `None` if a parameter is missing, or if no finite bounds are found.
    pub(crate) fn bounds(
        &self,
        parameter: &dyn Fn(&str) -> Option<Interval>,
        precision: u32,
    ) -> Option<Interval> {
        if let Some(number) = self.as_rational() {
            return Some(Interval::exact(precision, number));
        } else if let Some(draft) = self.draft() {
            return draft.0.bounds(parameter, precision);
        }
        let fraction = self.fraction();
        let limbs = u64::from(precision / 64) + 1;
        let multiplication = 8 * (60 + product_work(limbs, limbs));
        let one = Interval::exact(precision, &1.into());
        let mut powers = Vec::new();
        for (variable, atom) in self.atoms().iter().enumerate() {
            let degree = usize::from(fraction.degree(variable));
            charge((degree as u64 + if atom.name().is_some() { 0 } else { 20 }) * multiplication);
            let rising = |base: &Interval| {
                let all = std::iter::successors(Some(one.clone()), |power| {
                    Some(if power.is_one() {
                        base.clone()
                    } else {
                        power.mul(base)
                    })
                })
                .take(degree + 1);
                all.enumerate()
                    .map(|(power, bounds)| if power % 2 == 0 { bounds.abs() } else { bounds })
                    .collect::<Vec<_>>()
            };
            powers.push(match &*atom.base {
                _ if degree == 0 => Vec::new(),
                // Both sides are multiplied by one power of the cosine, which takes the tangent's poles away.
                Base::Tan(_) => {
                    let angle = atom.angle().bounds(parameter, precision)?;
                    let [cos, sin] = angle.halved().cos_sin()?;
                    let is_tame = *cos.abs().low() > 0.0625 || fraction.den.is_constant();
                    match is_tame.then(|| sin.over(&cos)).flatten() {
                        Some(tangent) => rising(&tangent),
                        None => rising(&sin)
                            .iter()
                            .zip(rising(&cos).iter().rev())
                            .map(|(a, b)| a.mul(b))
                            .collect(),
                    }
                }
                _ => rising(&atom.bounds(parameter, precision)?),
            });
        }
        let evaluate = |poly: &Poly| {
            charge(poly.terms.len() as u64 * powers.len() as u64 * multiplication);
            let terms = poly.terms.iter().map(|(monomial, coefficient)| {
                let factors = monomial
                    .iter()
                    .zip(&powers)
                    .filter_map(|(&power, table)| table.get(usize::from(power)))
                    .filter(|factor| !factor.is_one());
                let product = factors.fold(None, |product: Option<Cow<'_, Interval>>, factor| {
                    Some(product.map_or(Cow::Borrowed(factor), |product| {
                        Cow::Owned(product.mul(factor))
                    }))
                });
                product.as_deref().unwrap_or(&one).scaled(coefficient)
            });
            terms.reduce(|sum, term| sum.add(&term))?.finite()
        };
        let (above, below) = (evaluate(&fraction.num)?, evaluate(&fraction.den)?);
        if below.is_one() {
            Some(above)
        } else {
            above.over(&below)
        }
    }

    /// The value where each name is a fraction. `None` at a pole, and unless it is a rational function of those names.
    pub(super) fn exactly_at(
        &self,
        parameter: &dyn Fn(&str) -> Option<Rational>,
    ) -> Option<Rational> {
        if let Some(draft) = self.draft() {
            return draft.0.exactly_at(parameter);
        }
        let of_atom = |atom: &Atom| match atom.inside() {
            Some(inside) => inside.0.exactly_at(parameter),
            None => parameter(atom.name().filter(|name| *name != PI)?),
        };
        let point = self
            .atoms()
            .iter()
            .map(of_atom)
            .collect::<Option<Vec<_>>>()?;
        let fraction = self.fraction();
        let degrees = fraction.degrees();
        let [above, below] =
            [&fraction.num, &fraction.den].map(|poly| poly.at_point(&point, &degrees));
        let limbs = [&above, &below].map(|side| side.as_limbs().len() as u64);
        charge(400 + 8 * product_work(limbs[0], limbs[1]));
        (!below.is_zero()).then(|| (above, below).into())
    }

    /// Bounds at a point that agree to `bits` leading bits. Where the value is zero they cannot, and the
    /// tightest bounds found are given. `None` at a pole, at 0/0, and outside the real domain.
    pub(crate) fn enclose(&self, point: &Point, bits: u32) -> Option<Interval> {
        let (mut guard_bits, mut best) = (GUARD_BITS, None);
        while guard_bits <= MOST_CANCELLATION {
            let precision = bits + guard_bits;
            best = self
                .bounds(
                    &|name| Some(Interval::exact(precision, point.get(name)?)),
                    precision,
                )
                .or(best);
            if best
                .as_ref()
                .is_some_and(|bounds| bounds.is_accurate_to(bits))
            {
                break;
            }
            guard_bits *= 4;
        }
        best
    }

    /// Whether interval arithmetic shows it not to be zero at one of some points, small, large and negative.
    pub(super) fn is_somewhere_non_zero(&self) -> bool {
        if self.is_complex() {
            let parts = self.parts();
            return parts.real.is_somewhere_non_zero() || parts.imaginary.is_somewhere_non_zero();
        }
        let inputs = self.inputs();
        let sizes = [(1, 1), (-1, 1), (5, 1), (1, 50), (1000, 1)]
            .into_iter()
            .take(if inputs.is_empty() { 1 } else { 5 });
        let mut trials = [192, 4096].into_iter().flat_map(|precision| {
            sizes
                .clone()
                .flat_map(move |size| [(precision, size, false), (precision, size, true)])
        });
        trials.any(|(precision, size, is_rising)| {
            let input = |name: &str| {
                let position = inputs.iter().position(|input| input == name)?;
                let share = Rational::from((
                    29,
                    31 + 22
                        * if is_rising {
                            inputs.len() - position
                        } else {
                            position + 1
                        },
                ));
                Some(Interval::exact(precision, &(share * Rational::from(size))))
            };
            self.bounds(&input, precision)
                .and_then(|bounds| bounds.sign())
                .is_some_and(|sign| sign.is_ne())
        })
    }

    /// The value at a point, good to `bits` bits. Takes the limit where the formula gives 0/0.
    pub fn to_float(&self, point: &Point, bits: u32) -> Option<Float> {
        let at_zeros = point.iter().filter(|pair| pair.1.is_zero());
        let reduced = at_zeros
            .into_iter()
            .try_fold(self.clone(), |value, (name, _)| {
                value.substitute(name, &Value::zero())
            })
            .ok()?;
        // Intervals cost less only where the exact value is far longer than the precision.
        let input_bits = |number: &Rational| {
            number.numer().significant_bits() + number.denom().significant_bits()
        };
        if !reduced.atoms().is_empty()
            && reduced.is_rational_function()
            && point.values().all(|number| input_bits(number) <= bits / 8)
            && let Some(exact) = reduced.exactly_at(&|name| point.get(name).cloned())
        {
            return Some(Float::with_val(bits + GUARD_BITS, exact));
        }
        let bounds = reduced.enclose(point, bits).or_else(|| {
            let exact = point.iter().try_fold(reduced, |value, (name, at)| {
                value.substitute(name, &at.clone().into())
            });
            exact.ok()?.enclose(&Point::new(), bits)
        })?;
        Some(if bounds.sign().is_some() {
            bounds.middle()
        } else {
            Float::new(bits)
        })
    }

    /// Its size at a point, for choosing between readings; NaN if it has none. Of the inputs that the point leaves
    /// out, the slack of a rounded decimal is 0 and any other is a little under one half.
    pub(crate) fn roughly(&self, point: &Point) -> f64 {
        let input = |name: &str| {
            let typical = if Auxiliary::is_slack(name) {
                Rational::new()
            } else {
                Rational::from((7, 16))
            };
            Some(Interval::exact(128, point.get(name).unwrap_or(&typical)))
        };
        let approximate = || {
            self.bounds(&input, 128)
                .map_or(f64::NAN, |bounds| bounds.middle().to_f64())
        };
        self.as_rational()
            .map_or_else(approximate, Rational::to_f64)
    }

    /// A number as a fraction, which is exact or good to 256 bits.
    pub(crate) fn roughly_exact(&self) -> Rational {
        self.as_rational()
            .cloned()
            .or_else(|| self.to_float(&Point::new(), 256)?.to_rational())
            .unwrap_or_default()
    }

    /// The nearest `f64` to a value without parameters.
    pub fn to_f64(&self) -> Option<f64> {
        // Wide enough that a fraction which is not a tie cannot look like one.
        let size = self.as_rational().map_or(0, |number| {
            number.numer().significant_bits() + number.denom().significant_bits()
        });
        Some(self.to_float(&Point::new(), 192 + size)?.to_f64())
    }

    /// A value without parameters as a decimal, to this many significant digits.
    pub fn to_decimal(&self, digits: usize) -> Option<String> {
        let digits = digits.clamp(1, crate::limits::NUMBER_DIGITS);
        let number = self.to_float(&Point::new(), digits as u32 * 4 + 64)?;
        let (negative, text, Some(point)) = number.to_sign_string_exp(10, Some(digits)) else {
            return Some("0".into());
        };
        let number = crate::syntax::Number {
            digits: text.parse().ok()?,
            last_place: Some(point - digits as i32).filter(|place| *place != 0),
        };
        Some(format!("{}{number}", if negative { "-" } else { "" }))
    }

    /// What a [`Point`] must hold for it: its parameters and its point values.
    pub fn inputs(&self) -> Vec<String> {
        let mut inputs = Vec::new();
        for atom in self.atoms() {
            match &*atom.base {
                Base::Name(name) => inputs.extend((name != PI).then(|| name.clone())),
                Base::Sample(..) => inputs.push(atom.value().to_string()),
                _ => inputs.extend(atom.angle().inputs()),
            }
        }
        inputs.sort();
        inputs.dedup();
        inputs
    }
}

impl Atom {
    fn bounds(
        &self,
        parameter: &dyn Fn(&str) -> Option<Interval>,
        precision: u32,
    ) -> Option<Interval> {
        let of = |operand: Value| operand.bounds(parameter, precision);

        match &*self.base {
            Base::Name(name) if name == PI => Some(Interval::pi(precision)),
            Base::Name(name) => parameter(name),
            Base::Sample(..) => parameter(&self.value().to_string()),
            Base::Tan(_) => of(self.value()),
            Base::Exp(exponent) => match of(exponent.value()) {
                Some(exponent) => exponent
                    .mul(&Interval::exact(precision, &self.unit))
                    .rising(Float::exp_round),
                None => self
                    .logarithm()
                    .and_then(|(base, exponent)| of(base)?.power_from_zero(&of(exponent)?)),
            },
            Base::Root(radicand) => {
                let order = self.unit.denom().to_u32()?;
                of(radicand.value())?.rising(|bound, round| bound.root_round(order, round))
            }
            Base::Call(function, argument) => {
                let argument = of(argument.value())?;
                match function {
                    Opaque::Bracket => Some(argument),
                    Opaque::Log => argument.rising(Float::ln_round),
                    Opaque::Gamma => argument.gamma(),
                    Opaque::Abs => Some(argument.abs()),
                    Opaque::Atan => argument.rising(Float::atan_round),
                    Opaque::Polygamma(0) if *argument.low() > 0 && precision <= 4096 => {
                        argument.rising(Float::digamma_round)
                    }
                    Opaque::Polygamma(_) => None,
                }
            }
        }
    }
}
