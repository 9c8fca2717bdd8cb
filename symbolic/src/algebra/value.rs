//! Exact values and their arithmetic.

use super::atom::{self, Atom, Atoms, Base};
use super::draft::Draft;
use super::factored::Factored;
use super::point::PointValue;
use super::poly::{Poly, product_work};
use crate::limits::{abandon, charge, check_integer_bits};
use crate::{Error, Result};
use rug::ops::Pow;
use rug::{Complete, Integer, Rational};
use smallvec::SmallVec;
use std::borrow::Cow;
use std::collections::BTreeSet;
use std::ops::{Add, Div, Mul, Neg, Sub};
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
                    && !(angle.depends_on("pi") && angle.parameters().is_empty())
            }
            Base::Root(_) | Base::Call(..) => false,
        })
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
            .filter(|name| *name != "pi")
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
                let bits = u64::from(
                    number
                        .numer()
                        .significant_bits()
                        .max(number.denom().significant_bits()),
                ) * u64::from(exponent);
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

    fn with_shared_atoms(
        &self,
        other: &Value,
        operate: impl FnOnce(&Fraction, &Fraction) -> (Poly, Poly),
    ) -> Value {
        let (a, b) = (self.fraction(), other.fraction());
        let atoms = atom::merge(&[&a.atoms, &b.atoms]);
        let (num, den) = operate(&a.in_atoms(&atoms), &b.in_atoms(&atoms));
        Value::coprime(&atoms, num, den)
    }

    fn plus(&self, other: &Value) -> Value {
        match (&self.0, &other.0) {
            _ if other.is_zero() => self.clone(),
            _ if self.is_zero() => other.clone(),
            (Repr::Number(a), Repr::Number(b)) => {
                charge_numbers(a, b);
                match a.is_integer() && b.is_integer() {
                    true => (a.numer() + b.numer()).complete().into(),
                    false => (a + b).complete().into(),
                }
            }
            // Only the common part of the denominators can cancel.
            _ => self.with_shared_atoms(other, |a, b| {
                if a.den == b.den {
                    let sum = a.num.add(&b.num);
                    return match sum.gcd(&a.den) {
                        common if common.is_one() => (sum, a.den.clone()),
                        common => (sum.over(&common), a.den.over(&common)),
                    };
                }
                let (a_only, b_only, common) = a.den.cancel(&b.den);
                let sum = a.num.times(&b_only).add(&b.num.times(&a_only));
                if common.is_one() {
                    return (sum, a_only.mul(&b_only));
                }
                let (num, common, _) = sum.cancel(&common);
                (num.into_owned(), common.times(&a_only).mul(&b_only))
            }),
        }
    }

    fn times(&self, other: &Value) -> Value {
        match (&self.0, &other.0) {
            _ if self.is_zero() || other.is_zero() => Value::zero(),
            (Repr::Number(a), _) if a.is_integer() && *a.numer() == 1 => other.clone(),
            (_, Repr::Number(b)) if b.is_integer() && *b.numer() == 1 => self.clone(),
            (Repr::Number(a), _) if a.is_integer() && *a.numer() == -1 => -other,
            (_, Repr::Number(b)) if b.is_integer() && *b.numer() == -1 => -self,
            (Repr::Number(a), Repr::Number(b)) => {
                charge_numbers(a, b);
                match a.is_integer() && b.is_integer() {
                    true => (a.numer() * b.numer()).complete().into(),
                    false => (a * b).complete().into(),
                }
            }
            (Repr::Number(number), Repr::Function(fraction))
            | (Repr::Function(fraction), Repr::Number(number)) => {
                Value(Repr::Function(Arc::new(fraction.scaled(number))))
            }
            (Repr::Number(number), Repr::Factored(factored))
            | (Repr::Factored(factored), Repr::Number(number)) => {
                factored.map(|draft| draft * Value::from(number.clone()))
            }
            (Repr::Factored(_), _) | (_, Repr::Factored(_))
                if self.is_rational_function() && other.is_rational_function() =>
            {
                Draft::of(self).times(&Draft::of(other)).settle()
            }
            _ => self.with_shared_atoms(other, |a, b| {
                let ((a_num, b_den, _), (b_num, a_den, _)) =
                    (a.num.cancel(&b.den), b.num.cancel(&a.den));
                (a_num.mul(&b_num), a_den.mul(&b_den))
            }),
        }
    }

    /// Adds in place, which spares whole numbers an allocation and a gcd.
    pub(crate) fn accumulate(&mut self, other: &Value) {
        self.update(other, Value::plus, |own, other| *own += other);
    }

    /// Multiplies in place, like [`accumulate`](Self::accumulate).
    pub(crate) fn scale(&mut self, other: &Value) {
        self.update(other, Value::times, |own, other| *own *= other);
    }

    fn update(
        &mut self,
        other: &Value,
        general: fn(&Value, &Value) -> Value,
        whole: fn(&mut Rational, &Integer),
    ) {
        match (&mut self.0, &other.0) {
            (Repr::Number(a), Repr::Number(b)) if a.is_integer() && b.is_integer() => {
                charge_numbers(a, b);
                whole(a, b.numer());
            }
            _ => *self = general(self, other),
        }
    }

    fn minus(&self, other: &Value) -> Value {
        self.plus(&-other)
    }

    fn divided(&self, other: &Value) -> Value {
        self.times(&other.reciprocal().unwrap_or_else(|error| abandon(error)))
    }
}

impl Fraction {
    /// Times a number that is not zero, which leaves the form canonical once whole factors have cancelled.
    fn scaled(&self, number: &Rational) -> Fraction {
        charge(400);
        let (above, below) = (
            self.den.content_with(number.numer()),
            self.num.content_with(number.denom()),
        );
        Fraction {
            atoms: Arc::clone(&self.atoms),
            num: self
                .num
                .rescaled(&number.numer().div_exact_ref(&above).complete(), &below),
            den: self
                .den
                .rescaled(&number.denom().div_exact_ref(&below).complete(), &above),
        }
    }
}

fn charge_numbers(a: &Rational, b: &Rational) {
    let limbs = |number: &Rational| {
        (number.numer().as_limbs().len() + number.denom().as_limbs().len()) as u64
    };
    check_integer_bits(64 * (limbs(a) + limbs(b)));
    let (small, large) = (limbs(a).min(limbs(b)), limbs(a).max(limbs(b)));
    let gcds = if a.is_integer() && b.is_integer() {
        0
    } else {
        100 * small + 3 * product_work(small, large)
    };
    charge(200 + product_work(small, large) + gcds);
}

macro_rules! operator {
    ($trait:ident, $method:ident, $by:ident) => {
        operator!($trait, $method, $by, Value, Value);
        operator!($trait, $method, $by, Value, &Value);
        operator!($trait, $method, $by, &Value, Value);
        operator!($trait, $method, $by, &Value, &Value);
    };
    ($trait:ident, $method:ident, $by:ident, $left:ty, $right:ty) => {
        impl $trait<$right> for $left {
            type Output = Value;

            fn $method(self, other: $right) -> Value {
                self.$by(&other)
            }
        }
    };
}

operator!(Add, add, plus);
operator!(Sub, sub, minus);
operator!(Mul, mul, times);
operator!(Div, div, divided);

impl Neg for &Value {
    type Output = Value;

    fn neg(self) -> Value {
        match &self.0 {
            Repr::Number(number) => (-number).complete().into(),
            Repr::Factored(factored) => factored.map(|draft| -draft),
            Repr::Function(fraction) => {
                let negated = Fraction {
                    atoms: Arc::clone(&fraction.atoms),
                    num: fraction.num.clone().negated(),
                    den: fraction.den.clone(),
                };
                Value(Repr::Function(Arc::new(negated)))
            }
        }
    }
}

impl Neg for Value {
    type Output = Value;

    fn neg(self) -> Value {
        -&self
    }
}

impl PartialEq for Value {
    fn eq(&self, other: &Value) -> bool {
        match (&self.0, &other.0) {
            (a, b) if a == b => true,
            (Repr::Function(a), Repr::Function(b)) => {
                let has_relations =
                    |atom: &Atom| matches!(*atom.base, Base::Root(_)) || atom.is_algebraic();
                let is_canonical = a.atoms == b.atoms && !a.atoms.iter().any(has_relations);
                !is_canonical && (self - other).is_zero()
            }
            (Repr::Factored(factored), _) => {
                !factored.differs_from(other) && self.expanded() == *other
            }
            (_, Repr::Factored(_)) => other == self,
            _ => false,
        }
    }
}

impl Default for Value {
    fn default() -> Value {
        Value::zero()
    }
}

impl std::iter::Sum for Value {
    fn sum<I: Iterator<Item = Value>>(values: I) -> Value {
        values.fold(Value::zero(), |sum, value| sum + value)
    }
}

impl std::iter::Product for Value {
    fn product<I: Iterator<Item = Value>>(values: I) -> Value {
        values.fold(Value::one(), |product, value| product * value)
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
