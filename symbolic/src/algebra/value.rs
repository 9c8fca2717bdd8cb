//! Exact values, and their canonical form.

use super::atom::{Atom, Atoms, Base};
use super::factored::Factored;
use super::point::PointValue;
use super::poly::{Monomial, Poly, combine, fraction_bits, product_work};
use crate::limits::{charge, check_integer_bits};
use crate::syntax::PI;
use crate::{Error, Result};
use rug::ops::Pow;
use rug::{Complete, Integer, Rational};
use smallvec::SmallVec;
use std::borrow::Cow;
use std::collections::BTreeSet;
use std::sync::Arc;

/// An exact value: a number, or a function of parameters. `==` is mathematical equality.
///
/// Dividing by zero with `/` ends the enclosing [`guard`](crate::limits::guard) with an error, as does
/// passing a limit.
#[derive(Clone)]
pub struct Value(pub(super) Repr);

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Repr {
    Number(Rational),
    Function(Arc<Fraction>),
    Factored(Arc<Factored>),
}

/// Coprime polynomials, with the leading coefficient of the denominator positive.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Fraction {
    pub atoms: Atoms,
    pub num: Poly,
    pub den: Poly,
}

impl Fraction {
    /// The higher of its two sides' degrees in a variable.
    pub fn degree(&self, variable: usize) -> u16 {
        self.num.degree(variable).max(self.den.degree(variable))
    }

    /// The same for each variable.
    pub fn degrees(&self) -> Monomial {
        combine(&self.num.degrees(), &self.den.degrees(), u16::max)
    }
}

impl Value {
    /// The number 0.
    pub fn zero() -> Value {
        Value::from(Rational::new())
    }

    /// The number 1.
    pub fn one() -> Value {
        Value::from(1)
    }

    /// A fraction of whole numbers.
    pub fn ratio(numerator: i64, denominator: i64) -> Value {
        Value::from(numerator) / Value::from(denominator)
    }

    /// A parameter. The name `pi` is the number π.
    pub fn symbol(name: &str) -> Value {
        Value::from_atom(Atom::new(Base::Name(name.to_owned())))
    }

    /// The unspecified value of a function's derivative at a node.
    pub fn sample(function: &str, derivative: u32, at: &Value) -> Value {
        PointValue::on_line(function, derivative, at.clone()).value()
    }

    pub(super) fn from_atom(atom: Atom) -> Value {
        Value(Repr::Function(Arc::new(Fraction {
            atoms: Arc::new([atom]),
            num: Poly::power(1, 0, 1),
            den: Poly::one(1),
        })))
    }

    pub(super) fn from_poly(atoms: &Atoms, poly: Poly) -> Value {
        Value::coprime(atoms, poly, Poly::one(atoms.len()))
    }

    pub(super) fn quotient(atoms: &Atoms, num: &Poly, den: &Poly) -> Value {
        let (num, den, _) = num.cancel(den);
        Value::coprime(atoms, num.into_owned(), den.into_owned())
    }

    /// Brings a quotient of coprime polynomials to the canonical form.
    pub(super) fn coprime(atoms: &Atoms, mut num: Poly, mut den: Poly) -> Value {
        charge(400);
        if num.is_zero() {
            return Value::zero();
        }
        if den.leads_negative() {
            (num, den) = (num.negated(), den.negated());
        }
        if num.is_constant() && den.is_constant() {
            return Rational::from((num.terms.remove(0).1, den.terms.remove(0).1)).into();
        }
        let is_used = |variable| {
            num.terms
                .iter()
                .chain(&den.terms)
                .any(|term| term.0[variable] > 0)
        };
        let used: SmallVec<[bool; 8]> = (0..atoms.len()).map(is_used).collect();
        let mut fraction = Fraction {
            atoms: Arc::clone(atoms),
            num,
            den,
        };
        if used.contains(&false) {
            let mut next = 0..;
            let places: Vec<_> = used
                .iter()
                .map(|&used| if used { next.next() } else { None })
                .collect();
            let atoms: Atoms = atoms
                .iter()
                .zip(&used)
                .filter(|pair| *pair.1)
                .map(|pair| pair.0.clone())
                .collect();
            fraction = Fraction {
                num: fraction.num.relabel(atoms.len(), &places),
                den: fraction.den.relabel(atoms.len(), &places),
                atoms,
            };
        }
        fraction
            .with_roots_reduced()
            .or_else(|| fraction.without_hidden_zeros())
            .unwrap_or_else(|| Value(Repr::Function(Arc::new(fraction))))
    }

    pub(super) fn fraction(&self) -> Cow<'_, Fraction> {
        match &self.0 {
            Repr::Function(fraction) => Cow::Borrowed(fraction),
            Repr::Factored(factored) => Cow::Borrowed(factored.fraction()),
            Repr::Number(number) => Cow::Owned(Fraction {
                atoms: Arc::new([]),
                num: Poly::constant(0, number.numer().clone()),
                den: Poly::constant(0, number.denom().clone()),
            }),
        }
    }

    pub(super) fn atoms(&self) -> &[Atom] {
        match &self.0 {
            Repr::Function(fraction) => &fraction.atoms,
            Repr::Factored(factored) => &factored.atoms,
            Repr::Number(_) => &[],
        }
    }

    /// The fraction, if this is a rational number.
    pub fn as_rational(&self) -> Option<&Rational> {
        match &self.0 {
            Repr::Number(number) => Some(number),
            _ => None,
        }
    }

    /// The whole number, if this is one that fits.
    pub fn as_integer(&self) -> Option<i64> {
        self.as_rational()
            .filter(|number| number.is_integer())?
            .numer()
            .to_i64()
    }

    /// Whether this is identically zero. See [`is_decidable`](Self::is_decidable) for what `false` proves.
    pub fn is_zero(&self) -> bool {
        self.as_rational().is_some_and(Rational::is_zero)
    }

    /// Whether it lies in the field where a non-zero form is a non-zero value: no roots of parameters, and no
    /// logarithms or gamma functions. Algebraic and complex numbers are in it.
    pub fn is_decidable(&self) -> bool {
        self.atoms().iter().all(|atom| match &*atom.base {
            Base::Name(_) | Base::Sample(..) => true,
            _ if atom.is_algebraic() || atom.is_imaginary_unit() => true,
            Base::Tan(angle) | Base::Exp(angle) => {
                let angle = angle.value();
                angle.atoms().iter().all(|inner| inner.name().is_some())
                    && !(angle.depends_on(PI) && angle.parameters().is_empty())
            }
            Base::Root(_) | Base::Call(..) => false,
        })
    }

    /// Whether it is a quotient of polynomials in names, with rational coefficients.
    pub(crate) fn is_rational_function(&self) -> bool {
        self.atoms()
            .iter()
            .all(|atom| atom.name().is_some_and(|name| name != PI))
    }

    /// Whether it holds this name.
    pub fn depends_on(&self, name: &str) -> bool {
        self.atoms().iter().any(|atom| atom.depends_on(name))
    }

    /// The names that it holds, without `pi`.
    pub fn parameters(&self) -> BTreeSet<String> {
        let named = self
            .atoms()
            .iter()
            .filter_map(Atom::name)
            .filter(|name| *name != PI)
            .map(str::to_owned);
        named
            .chain(
                self.atoms()
                    .iter()
                    .flat_map(Atom::operands)
                    .flat_map(|operand| operand.parameters()),
            )
            .collect()
    }

    /// The parameters that stand inside a sine, a cosine or an exponential.
    pub fn frequencies(&self) -> BTreeSet<String> {
        let waves = self
            .atoms()
            .iter()
            .filter(|atom| matches!(*atom.base, Base::Tan(_) | Base::Exp(_)));
        waves.flat_map(|atom| atom.angle().parameters()).collect()
    }

    /// A measure of how long it is to write, and to compute with.
    pub fn size(&self) -> usize {
        match &self.0 {
            Repr::Number(number) => usize::from(!number.is_zero()),
            Repr::Function(fraction) => fraction.num.terms.len() + fraction.den.terms.len(),
            Repr::Factored(factored) => factored.size(),
        }
    }

    /// The size of the largest whole number in it.
    pub fn bits(&self) -> u32 {
        if let Repr::Factored(factored) = &self.0 {
            return factored.bits();
        }
        let fraction = self.fraction();
        let inner = self
            .atoms()
            .iter()
            .filter(|atom| atom.operand().is_some())
            .map(|atom| atom.angle().bits());
        inner.fold(
            fraction.num.bits().max(fraction.den.bits()) as u32,
            u32::max,
        )
    }

    /// One over it. Fails unless it is proved not to be zero.
    pub fn reciprocal(&self) -> Result<Value> {
        match &self.0 {
            _ if self.is_zero() => {
                Err(Error::new("division by zero")
                    .help("the divisor is identically zero: check it"))
            }
            Repr::Number(number) => Ok(number.clone().recip().into()),
            Repr::Factored(factored) => Ok(factored.map(|draft| Value::one() / draft)),
            Repr::Function(fraction)
                if fraction.num.terms.len() > 1
                    && !self.is_decidable()
                    && !self.is_somewhere_non_zero() =>
            {
                Err(Error::unsupported(format!(
                    "the divisor `{self}` may be zero: the algebra cannot prove that it is not"
                ))
                .help("simplify it, or multiply both sides by it"))
            }
            Repr::Function(fraction) => Ok(Value::coprime(
                &fraction.atoms,
                fraction.den.clone(),
                fraction.num.clone(),
            )),
        }
    }

    /// A power with a natural exponent; `0^0` is 1.
    pub fn pow(&self, exponent: u32) -> Value {
        match &self.0 {
            Repr::Number(number) => {
                let bits = fraction_bits(number) * u64::from(exponent);
                check_integer_bits(bits);
                charge(product_work(bits / 64, bits / 64));
                number.pow(exponent).complete().into()
            }
            Repr::Function(fraction) => Value::coprime(
                &fraction.atoms,
                fraction.num.pow(exponent),
                fraction.den.pow(exponent),
            ),
            Repr::Factored(_) if exponent == 0 => Value::one(),
            Repr::Factored(factored) => factored.map(|draft| draft.pow(exponent)),
        }
    }

    /// A power with a whole exponent.
    pub fn powi(&self, exponent: i64) -> Result<Value> {
        let power = self.pow(u32::try_from(exponent.unsigned_abs()).unwrap_or(u32::MAX));
        if exponent < 0 {
            power.reciprocal()
        } else {
            Ok(power)
        }
    }

    /// `n!`.
    pub(crate) fn factorial(n: u32) -> Value {
        Integer::factorial(n).complete().into()
    }
}

impl Default for Value {
    fn default() -> Value {
        Value::zero()
    }
}

macro_rules! from_number {
    ($($number:ty),*) => {$(
        impl From<$number> for Value {
            fn from(number: $number) -> Value {
                Value(Repr::Number(Rational::from(number)))
            }
        }
    )*};
}

from_number!(i32, i64, u32, usize, Integer, Rational);
