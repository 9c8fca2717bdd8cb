//! Derivatives and substitution.

use super::Point;
use super::atom::{Atom, Base, Opaque};
use super::point::PointValue;
use super::poly::{Poly, combine};
use super::value::Value;
use crate::syntax::Function;
use crate::{Error, Result};
use rug::ops::NegAssign;
use std::borrow::Cow;
use std::collections::BTreeMap;

impl Value {
    /// The derivative with respect to a name.
    pub fn derivative(&self, name: &str) -> Result<Value> {
        let fraction = self.fraction();
        let (num, den) = (&fraction.num, &fraction.den);
        let through = |(variable, atom): (usize, &Atom)| {
            let (above, below) = (num.derivative(variable), den.derivative(variable));
            if below.is_zero() {
                return Ok(Value::quotient(&fraction.atoms, &above, den) * atom.derivative(name)?);
            }
            // Sines and cosines have powers of 1 + tan² below the line, which differentiating need not square.
            let secant_squared = Poly::secant_squared(num.variables, variable);
            if matches!(*atom.base, Base::Tan(_))
                && let Some(ratio) = below.mul(&secant_squared).divide(den)
            {
                let by_half_angle = above.mul(&secant_squared).sub(&num.mul(&ratio));
                let rate = atom.angle().derivative(name)? * Value::ratio(1, 2);
                return Ok(Value::quotient(&fraction.atoms, &by_half_angle, den) * rate);
            }
            let partial = above.mul(den).sub(&num.mul(&below));
            Ok(
                Value::quotient(&fraction.atoms, &partial, &den.mul(den))
                    * atom.derivative(name)?,
            )
        };
        self.atoms()
            .iter()
            .enumerate()
            .filter(|pair| pair.1.depends_on(name))
            .map(through)
            .sum()
    }

    /// The derivative of a given order.
    pub fn nth_derivative(&self, name: &str, order: u32) -> Result<Value> {
        (0..order).try_fold(self.clone(), |value, _| value.derivative(name))
    }

    /// The value where a name equals `at`, or its limit there if the formula gives 0/0.
    pub fn substitute(&self, name: &str, at: &Value) -> Result<Value> {
        self.replace(name, at)
            .or_else(|error| match at.depends_on(name) {
                true => Err(error),
                false => self.limit(name, at),
            })
    }

    /// Plain substitution, which fails wherever a part of the formula is infinite.
    pub(crate) fn replace(&self, name: &str, at: &Value) -> Result<Value> {
        self.with_atoms(&|atom| {
            atom.depends_on(name)
                .then(|| atom.replace(name, at))
                .transpose()
        })
    }

    /// It with numbers for the names of a point.
    pub(crate) fn at(&self, point: &Point) -> Result<Value> {
        point.iter().try_fold(self.clone(), |value, (name, at)| {
            value.replace(name, &at.clone().into())
        })
    }

    /// It with zero for some names.
    pub(crate) fn at_zero(
        &self,
        names: impl IntoIterator<Item = impl AsRef<str>>,
    ) -> Result<Value> {
        names.into_iter().try_fold(self.clone(), |value, name| {
            value.replace(name.as_ref(), &Value::zero())
        })
    }

    /// It with something else for each atom that has an image.
    pub(super) fn with_atoms(
        &self,
        image: &dyn Fn(&Atom) -> Result<Option<Value>>,
    ) -> Result<Value> {
        let mut images = self.atoms().iter().map(image).collect::<Result<Vec<_>>>()?;
        if images.iter().all(Option::is_none) {
            return Ok(self.clone());
        }
        if let Some(draft) = self.draft() {
            return Ok(draft.with_atoms(image)?.settle());
        }
        let fraction = self.fraction();
        // Over one common denominator, so that no gcd is taken before the end.
        let degrees = fraction.degrees();
        let mut sides = [&fraction.num, &fraction.den].map(Cow::Borrowed);
        for (variable, image) in images.iter_mut().enumerate() {
            let number = image.take_if(|image| image.as_rational().is_some());
            if let Some(number) = number.as_ref().and_then(Value::as_rational) {
                sides = sides
                    .map(|side| Cow::Owned(side.at_number(variable, number, degrees[variable])));
            }
        }
        if let Some(value) = renamed(&fraction.atoms, &sides, &images) {
            return Ok(value);
        }
        let sides_of =
            |image: &Option<Value>| Some(image.as_ref()?.expanded().numerator_and_denominator());
        let parts: Vec<_> = images.iter().map(sides_of).collect();
        let [above, below] = sides.map(|side| horner(&fraction.atoms, &side, &parts, &degrees, 0));
        Ok(above * below.reciprocal()?)
    }
}

/// A value with the names of a point put in.
pub(crate) fn at_point(value: &Value, point: &BTreeMap<String, Value>) -> Result<Value> {
    let placed = value.with_point_values(&|sample| {
        let own = sample.value();
        Ok(point.get(&own.to_string()).cloned().unwrap_or(own))
    })?;
    point
        .iter()
        .try_fold(placed, |value, (name, at)| value.replace(name, at))
}

/// A quotient in which each image is an atom or its negative, as those of a sampled wave are. `None` for any other
/// images, and unless the atoms that result are independent.
fn renamed(atoms: &[Atom], sides: &[Cow<'_, Poly>; 2], images: &[Option<Value>]) -> Option<Value> {
    let degrees = combine(&sides[0].degrees(), &sides[1].degrees(), u16::max);
    let (mut used, mut turned) = (Vec::new(), Vec::new());
    for variable in (0..atoms.len()).filter(|&variable| degrees[variable] > 0) {
        let atom = match &images[variable] {
            None => &atoms[variable],
            Some(image) => {
                let ([atom], 2) = (image.atoms(), image.size()) else {
                    return None;
                };
                let fraction = image.fraction();
                let (powers, sign) = &fraction.num.terms[0];
                (fraction.den.is_one() && powers[0] == 1 && *sign.as_abs() == 1).then_some(())?;
                turned.extend(sign.is_negative().then_some(variable));
                atom
            }
        };
        (atom.name().is_some() || atom.is_free_wave()).then_some(())?;
        used.push((atom, variable));
    }
    used.sort();
    (!sides[1].is_zero() && used.windows(2).all(|pair| pair[0].0.base != pair[1].0.base))
        .then_some(())?;
    let places: Vec<_> = (0..atoms.len())
        .map(|variable| used.iter().position(|(_, own)| *own == variable))
        .collect();
    let [above, below] = sides.each_ref().map(|side| {
        let mut side = Cow::Borrowed(&**side);
        for &variable in &turned {
            let odd = side
                .to_mut()
                .terms
                .iter_mut()
                .filter(|(powers, _)| powers[variable] % 2 == 1);
            odd.for_each(|(_, coefficient)| coefficient.neg_assign());
        }
        side.relabel(used.len(), &places)
    });
    Some(Value::quotient(
        &used.into_iter().map(|(atom, _)| atom.clone()).collect(),
        &above,
        &below,
    ))
}

fn horner(
    atoms: &super::atom::Atoms,
    poly: &Poly,
    images: &[Option<(Value, Value)>],
    degrees: &[u16],
    from: usize,
) -> Value {
    let next =
        (from..images.len()).find_map(|variable| Some((variable, images[variable].as_ref()?)));
    let Some((variable, (above, below))) = next.filter(|_| !poly.is_zero()) else {
        return Value::from_poly(atoms, poly.clone());
    };
    let (mut result, mut scale) = (
        Value::zero(),
        below.pow((degrees[variable] - poly.degree(variable)).into()),
    );
    for (position, coefficient) in poly.coefficients(variable).iter().rev().enumerate() {
        if position > 0 {
            scale = scale * below;
        }
        result =
            result * above + horner(atoms, coefficient, images, degrees, variable + 1) * &scale;
    }
    result
}

impl Atom {
    /// Whether it is a tangent or an exponential of parameters alone.
    fn is_free_wave(&self) -> bool {
        matches!(*self.base, Base::Tan(_) | Base::Exp(_))
            && self
                .operand()
                .is_some_and(|angle| angle.is_rational_function() && !angle.is_constant())
    }

    fn derivative(&self, name: &str) -> Result<Value> {
        if let Base::Sample(head, places) = &*self.base {
            if !head.is_call {
                return Err(Error::unsupported(format!(
                    "`{}` has no derivative by its index `{name}`",
                    self.value()
                ))
                .help("write the function with an argument, as in `f(x)`"));
            }
            let point = PointValue::of_atom(head, places);
            let through = |(axis, place): (_, &Value)| {
                Ok(point.differentiated(axis).value() * place.derivative(name)?)
            };
            return head
                .axes
                .iter()
                .copied()
                .zip(&point.places)
                .map(through)
                .sum();
        }
        let Some(operand) = self.operand() else {
            return Ok(Value::one());
        };
        let (own, inner) = (
            self.value(),
            operand.derivative(name)? * Value::from(self.unit.clone()),
        );
        Ok(inner
            * match &*self.base {
                Base::Tan(_) => (Value::one() + own.pow(2)) * Value::ratio(1, 2),
                Base::Root(_) | Base::Call(Opaque::Abs, _) => own / operand,
                Base::Call(Opaque::Log, _) => operand.reciprocal()?,
                Base::Call(Opaque::Atan, _) => (Value::one() + operand.pow(2)).reciprocal()?,
                Base::Call(Opaque::Gamma, _) => own * operand.polygamma(0),
                Base::Call(Opaque::Polygamma(order), _) => operand.polygamma(order + 1),
                Base::Call(Opaque::Bracket, _) => Value::one(),
                Base::Exp(_) | Base::Name(_) | Base::Sample(..) => own,
            })
    }

    fn replace(&self, name: &str, at: &Value) -> Result<Value> {
        if self.name().is_some() {
            return Ok(at.clone());
        }
        self.applied_to(
            self.operands()
                .iter()
                .map(|operand| operand.replace(name, at))
                .collect::<Result<_>>()?,
        )
    }

    /// The same function of other operands.
    pub(super) fn applied_to(&self, operands: Vec<Value>) -> Result<Value> {
        let (operand, unit) = (
            operands.first().cloned().unwrap_or_default(),
            Value::from(self.unit.clone()),
        );
        match &*self.base {
            Base::Tan(_) => {
                let angle = operand * unit;
                if let Some(tangent) = angle.half_tangent() {
                    return Ok(tangent);
                }
                let (cos, sin) = if angle.is_complex() {
                    angle.complex_cos_sin()?
                } else {
                    angle.cos_sin()
                };
                Ok(sin * (cos + Value::one()).reciprocal()?)
            }
            Base::Exp(_) => (operand * unit).under(Function::Exp),
            Base::Root(_) if self.is_imaginary_unit() => Ok(self.value()),
            Base::Root(_) => operand.power(&unit),
            Base::Call(Opaque::Bracket, _) => Ok(operand),
            Base::Call(Opaque::Gamma, _) => operand.under(Function::Gamma),
            Base::Call(Opaque::Abs, _) => operand.under(Function::Abs),
            Base::Call(Opaque::Log, _) => operand.under(Function::Log),
            Base::Call(Opaque::Atan, _) => operand.under(Function::Atan),
            Base::Call(Opaque::Polygamma(order), _) => operand
                .under(Function::Gamma)
                .map(|_| operand.polygamma(*order)),
            Base::Sample(head, _) => Ok(PointValue {
                head: head.clone(),
                places: operands,
            }
            .value()),
            Base::Name(_) => Ok(self.value()),
        }
    }
}
