//! Sums, products, quotients and equality of values.

use super::atom::{self, Atom, Base};
use super::draft::Draft;
use super::poly::{Poly, product_work};
use super::value::{Fraction, Repr, Value};
use crate::limits::{abandon, charge, check_integer_bits};
use rug::{Complete, Integer, Rational};
use std::ops::{Add, Div, Mul, Neg, Sub};
use std::sync::Arc;

impl Value {
    fn with_shared_atoms(
        &self,
        other: &Value,
        operate: impl FnOnce(&Fraction, &Fraction) -> (Poly, Poly),
    ) -> Value {
        let (a, b) = (self.fraction(), other.fraction());
        let atoms = atom::merge(&[&*a, &*b]);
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
