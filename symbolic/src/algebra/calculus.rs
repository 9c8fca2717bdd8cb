//! Derivatives and substitution.

use super::atom::{Atom, Base};
use super::poly::{Poly, combine};
use super::value::Value;
use crate::{Error, Result};

impl Value {
    /// The derivative with respect to a name.
    pub fn derivative(&self, name: &str) -> Result<Value> {
        let fraction = self.fraction();
        let (num, den) = (&fraction.num, &fraction.den);
        let through = |(variable, atom): (usize, &Atom)| {
            let (above, below) = (num.derivative(variable), den.derivative(variable));
            let partial = match below.is_zero() {
                true => Value::quotient(&fraction.atoms, &above, den),
                false => Value::quotient(
                    &fraction.atoms,
                    &above.mul(den).sub(&num.mul(&below)),
                    &den.mul(den),
                ),
            };
            Ok(partial * atom.derivative(name)?)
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
    pub(super) fn replace(&self, name: &str, at: &Value) -> Result<Value> {
        if !self.depends_on(name) {
            return Ok(self.clone());
        }
        let fraction = self.fraction();
        let image = |atom: &Atom| {
            atom.depends_on(name)
                .then(|| atom.replace(name, at))
                .transpose()
        };
        let images = self.atoms().iter().map(image).collect::<Result<Vec<_>>>()?;
        // Over one common denominator, so that no gcd is taken before the end.
        let parts: Vec<_> = images
            .iter()
            .map(|image| image.as_ref().map(Value::numerator_and_denominator))
            .collect();
        let degrees = combine(&fraction.num.degrees(), &fraction.den.degrees(), u16::max);
        let evaluate = |poly: &Poly| horner(&fraction.atoms, poly, &parts, &degrees, 0);
        Ok(evaluate(&fraction.num) * evaluate(&fraction.den).reciprocal()?)
    }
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
    fn derivative(&self, name: &str) -> Result<Value> {
        let Some(operand) = self.operand() else {
            return Ok(Value::one());
        };
        let (own, inner) = (
            Value::from_atom(self.clone()),
            operand.derivative(name)? * Value::from(self.unit.clone()),
        );
        Ok(inner
            * match &*self.base {
                Base::Tan(_) => (Value::one() + own.pow(2)) * Value::ratio(1, 2),
                Base::Exp(_) => own,
                Base::Root(_) => own / operand,
                Base::Call("log", _) => operand.reciprocal()?,
                _ => {
                    return Err(
                        Error::new(format!("cannot differentiate `{own}` in `{name}`"))
                            .help("only elementary functions have derivatives here"),
                    );
                }
            })
    }

    fn replace(&self, name: &str, at: &Value) -> Result<Value> {
        let Some(operand) = self.operand() else {
            return Ok(at.clone());
        };
        let (operand, unit) = (operand.replace(name, at)?, Value::from(self.unit.clone()));
        match &*self.base {
            Base::Tan(_) => {
                let (cos, sin) = (operand * unit).cos_sin();
                Ok(sin * (cos + Value::one()).reciprocal()?)
            }
            Base::Exp(_) => (operand * unit).apply("exp"),
            Base::Root(_) => operand.power(&unit),
            Base::Call(function, _) => operand.apply(function),
            Base::Sample(function, derivative, _) => {
                Ok(Value::sample(function, *derivative, &operand))
            }
            Base::Name(_) => Ok(at.clone()),
        }
    }
}
