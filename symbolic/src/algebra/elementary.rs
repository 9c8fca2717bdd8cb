//! Elementary functions of values, written in atoms.

use super::atom::{Atom, Base, Opaque, Operand};
use super::complex::Parts;
use super::poly::Poly;
use super::value::{Fraction, Value};
use crate::error::Cause;
use crate::syntax::{ELEMENTARY, Function, PI};
use crate::{Error, Result, limits};
use rug::ops::RemRounding;
use rug::{Complete, Integer, Rational};

/// Primes up to here are split off a number under a root or a logarithm.
pub(super) const SMALL_PRIMES: u32 = 1000;

impl Value {
    /// Applies one of [`ELEMENTARY`].
    pub fn apply(&self, function: &str) -> Result<Value> {
        let unknown =
            || Error::new(format!("unknown function `{function}`")).suggest(function, ELEMENTARY);
        self.under(Function::named(function).ok_or_else(unknown)?)
    }

    /// Its image under a function.
    pub(crate) fn under(&self, function: Function) -> Result<Value> {
        use Function::*;
        let pair = || match function {
            Cosh | Sinh | Tanh | Coth | Sech | Csch => self.cosh_sinh(),
            _ if self.is_complex() => self.complex_cos_sin(),
            _ => Ok(self.cos_sin()),
        };
        match function {
            Cos | Cosh => Ok(pair()?.0),
            Sin | Sinh => Ok(pair()?.1),
            Tan | Tanh => pair().and_then(|(cos, sin)| Ok(sin * cos.reciprocal()?)),
            Cot | Coth => pair().and_then(|(cos, sin)| Ok(cos * sin.reciprocal()?)),
            Sec | Sech => pair()?.0.reciprocal(),
            Csc | Csch => pair()?.1.reciprocal(),
            Exp => self.exp(),
            Abs => self.abs(),
            Log | Sqrt | Gamma | Atan | Asin | Acos if self.is_complex() => {
                self.require_real(function).map(|()| Value::zero())
            }
            Log => self.log(),
            Sqrt => self.power(&Value::ratio(1, 2)),
            Gamma => self.gamma(),
            Atan => Ok(self.atan()),
            // The half angle has a tangent even where the sine is 1.
            Asin => Ok(
                (self / ((Value::one() - self * self).under(Sqrt)? + Value::one())).atan()
                    * Value::from(2),
            ),
            Acos => Ok(Value::symbol(PI) * Value::ratio(1, 2) - self.under(Asin)?),
        }
    }

    fn abs(&self) -> Result<Value> {
        if self.is_complex() {
            return self.parts().norm().under(Function::Sqrt);
        }
        Ok(match self.constant_sign() {
            Some(sign) => self * Value::from(sign as i32),
            None if self.fraction().num.leads_negative() => (-self).opaque(Opaque::Abs),
            None => self.opaque(Opaque::Abs),
        })
    }

    fn atan(&self) -> Value {
        let turn = || {
            let share =
                self.inputs().is_empty().then(|| self.to_f64())??.atan() / std::f64::consts::PI;
            let angle = Value::symbol(PI) * Value::ratio((share * 120.0).round() as i64, 120);
            (((share * 120.0).round() - share * 120.0).abs() < 1e-9
                && angle.under(Function::Tan).ok()? == *self)
                .then_some(angle)
        };
        turn().unwrap_or_else(|| match self.fraction().num.leads_negative() {
            true => -(-self).opaque(Opaque::Atan),
            false => self.opaque(Opaque::Atan),
        })
    }

    /// The derivative of this order of the digamma function.
    pub(crate) fn polygamma(&self, order: u32) -> Value {
        self.opaque(Opaque::Polygamma(order))
    }

    pub(super) fn opaque(&self, function: Opaque) -> Value {
        Value::from_atom(Atom::new(Base::Call(function, Operand::of(self))))
    }

    /// Its cosine and its sine.
    pub(crate) fn cos_sin(&self) -> (Value, Value) {
        let of_term = |(factor, monomial): (Rational, Value)| {
            if let Some(known) = (monomial == Value::symbol(PI))
                .then(|| cos_sin_of_turn(&factor))
                .flatten()
            {
                return known;
            }
            let atoms = [Atom::with_unit(
                Base::Tan(Operand::of(&monomial)),
                factor.clone().abs(),
            )]
            .into();
            let over_norm = |num: [i32; 3]| {
                Value::coprime(
                    &atoms,
                    Poly::univariate(1, 0, num),
                    Poly::secant_squared(1, 0),
                )
            };
            (
                over_norm([1, 0, -1]),
                over_norm([0, if factor < 0 { -2 } else { 2 }, 0]),
            )
        };
        let add = |(cos, sin): (Value, Value), (c, s): (Value, Value)| {
            (&cos * &c - &sin * &s, sin * c + cos * s)
        };
        self.terms()
            .into_iter()
            .map(of_term)
            .fold((Value::one(), Value::zero()), add)
    }

    /// The tangent of half of it, if that is zero or an atom.
    pub(super) fn half_tangent(&self) -> Option<Value> {
        if self.is_zero() {
            return Some(Value::zero());
        }
        let [(factor, monomial)] = <[_; 1]>::try_from(self.terms()).ok()?;
        (monomial.is_rational_function() && !monomial.is_constant()).then_some(())?;
        let atom = Atom::with_unit(Base::Tan(Operand::of(&monomial)), factor.clone().abs());
        Some(atom.value() * Value::from(factor.cmp0() as i32))
    }

    pub(super) fn cosh_sinh(&self) -> Result<(Value, Value)> {
        let up = self.exp()? * Value::ratio(1, 2);
        let down = up.reciprocal()? * Value::ratio(1, 4);
        Ok((&up + &down, up - down))
    }

    fn exp(&self) -> Result<Value> {
        if self.is_complex() {
            let Parts { real, imaginary } = self.parts();
            let (cos, sin) = imaginary.cos_sin();
            return Ok(real.exp()? * (cos + sin * Value::imaginary_unit()));
        }
        let of_term = |(factor, monomial): (Rational, Value)| {
            if let [atom] = monomial.atoms()
                && let Base::Call(Opaque::Log, base) = &*atom.base
                && monomial == atom.value()
            {
                return base.value().power(&factor.into());
            }
            let atom = Atom::with_unit(Base::Exp(Operand::of(&monomial)), factor.clone().abs());
            Value::from_atom(atom).powi(if factor < 0 { -1 } else { 1 })
        };
        self.terms().into_iter().map(of_term).product()
    }

    fn log(&self) -> Result<Value> {
        if self.constant_sign().is_some_and(|sign| sign.is_le()) {
            return Err(Error::unsupported(format!("{self} has no real logarithm"))
                .help("a base or an argument of `log` must be positive"));
        }
        if let Some(number) = self.as_rational() {
            return Ok(prime_powers(number)
                .map(|(prime, count)| Value::from(prime).opaque(Opaque::Log) * Value::from(count))
                .sum());
        }
        if let Some((factor, rest)) = self.positive_multiple() {
            return Ok(factor.log()? + rest.log()?);
        }
        let Some((atom, power)) = self.positive_power() else {
            return Ok(self.opaque(Opaque::Log));
        };
        let own = match &*atom.base {
            Base::Exp(_) => atom.angle(),
            Base::Root(radicand) => radicand.value().log()? * Value::from(atom.unit.clone()),
            _ => atom.value().opaque(Opaque::Log),
        };
        Ok(own * Value::from(power) + (self / atom.value().powi(power)?).log()?)
    }

    /// An exponential, a root or π that is a factor of it, and its power.
    fn positive_power(&self) -> Option<(Atom, i64)> {
        let fraction = self.fraction();
        let (above, below) = (
            fraction.num.common_monomial(),
            fraction.den.common_monomial(),
        );
        let is_positive = |atom: &Atom| {
            matches!(*atom.base, Base::Exp(_) | Base::Root(_)) || atom.name() == Some(PI)
        };
        let powers = fraction
            .atoms
            .iter()
            .enumerate()
            .map(|(at, atom)| (atom.clone(), i64::from(above[at]) - i64::from(below[at])));
        let is_whole = fraction.num.terms.len() == 1 && fraction.den.terms.len() == 1;
        powers
            .into_iter()
            .find(|(atom, power)| is_whole && *power != 0 && is_positive(atom))
    }

    /// It as a positive number other than 1 times a monomial, if it is that.
    fn positive_multiple(&self) -> Option<(Value, Value)> {
        let [(factor, rest)] = <[_; 1]>::try_from(self.terms()).ok()?;
        (factor > 0 && factor != 1).then(|| (factor.into(), rest))
    }

    /// A power with any exponent. Zero to a symbolic power is taken as zero.
    pub fn power(&self, exponent: &Value) -> Result<Value> {
        let Some(exponent) = exponent.as_rational() else {
            return if self.is_zero() {
                Ok(Value::zero())
            } else {
                (exponent * self.under(Function::Log)?).exp()
            };
        };
        let small = |n: &Integer| {
            n.to_i64()
                .filter(|n| n.unsigned_abs() <= u64::from(limits::EXPONENT))
        };
        let (Some(above), Some(below)) = (small(exponent.numer()), small(exponent.denom())) else {
            return Err(limits::exceeded("exponents", limits::EXPONENT));
        };
        if below != 1 {
            self.require_real(Function::Sqrt)?;
        }
        let root = |base: &Value| {
            Value::from_atom(Atom::with_unit(Base::Root(Operand::of(base)), (1, below)))
        };
        match self.as_rational() {
            _ if below == 1 || self.is_zero() => self.powi(above),
            _ if self.constant_sign().is_some_and(|sign| sign.is_lt()) => Err(Error::unsupported(
                format!("{self} has no real power {exponent}"),
            )
            .help("take roots of positive numbers only")),
            Some(number) => prime_powers(number)
                .map(|(prime, count)| root(&prime.into()).powi(count * above))
                .product(),
            None => match self.positive_multiple() {
                Some((factor, rest)) => Ok(factor.power(&exponent.clone().into())?
                    * rest.power(&exponent.clone().into())?),
                None if self.positive_power().is_some_and(|(atom, _)| {
                    self.atoms().len() == 1 && matches!(*atom.base, Base::Exp(_))
                }) =>
                {
                    (self.log()? * Value::from(exponent.clone())).exp()
                }
                None => root(self).powi(above),
            },
        }
    }

    /// Shifts the argument to one strip, so that `Gamma(z + 1) = z Gamma(z)` needs no proof.
    fn gamma(&self) -> Result<Value> {
        let constant = self
            .terms()
            .into_iter()
            .find(|term| term.1 == Value::one())
            .map_or(Rational::new(), |term| term.0);
        let shift = (constant.floor().numer() - 1_i32)
            .complete()
            .to_i64()
            .filter(|shift| shift.unsigned_abs() <= u64::from(limits::EXPONENT));
        let shift =
            shift.ok_or_else(|| limits::exceeded("the argument of Gamma", limits::EXPONENT))?;
        let base = self - Value::from(shift);
        let at_base = match base.as_rational() {
            Some(number) if *number == 1 => Value::one(),
            Some(number) if *number == 1.5 => {
                Value::symbol(PI).under(Function::Sqrt)? * Value::ratio(1, 2)
            }
            _ => base.opaque(Opaque::Gamma),
        };
        let steps: Value = (shift.min(0)..shift.max(0))
            .map(|step| &base + Value::from(step))
            .product();
        let pole = |_| {
            Error::new(format!("Gamma has a pole at {self}"))
                .help("its argument must not be zero or a negative whole number")
                .caused_by(Cause::Unsupported)
        };
        Ok(at_base * steps.powi(shift.signum()).map_err(pole)?)
    }
}

/// The cosine and sine of a multiple of π/4 or π/6.
fn cos_sin_of_turn(multiple_of_pi: &Rational) -> Option<(Value, Value)> {
    let twelfths = Some((multiple_of_pi * 12_u32).complete())
        .filter(Rational::is_integer)?
        .numer()
        .clone()
        .rem_euc(24_u32)
        .to_u32()?;
    let cos = |twelfths: u32| {
        let folded = twelfths.min(24 - twelfths);
        let four_times_square = [4, -1, 3, 2, 1, -1, 0][folded.min(12 - folded) as usize];
        Some(
            Value::from(four_times_square).under(Function::Sqrt).ok()?
                * Value::ratio(if folded > 6 { -1 } else { 1 }, 2),
        )
    };
    Some((cos(twelfths)?, cos((twelfths + 18) % 24)?))
}

/// A positive number as powers of small primes and of whatever is left.
fn prime_powers(number: &Rational) -> impl Iterator<Item = (Integer, i64)> {
    let split = |(whole, sign): (&Integer, i64)| {
        let (mut rest, mut powers) = (whole.clone(), Vec::new());
        limits::charge(u64::from(SMALL_PRIMES) * (10 + rest.as_limbs().len() as u64));
        for prime in 2..SMALL_PRIMES {
            if rest.is_divisible_u(prime) {
                powers.push((
                    Integer::from(prime),
                    sign * i64::from(rest.remove_factor_mut(&prime.into())),
                ));
            }
        }
        if rest > 1 {
            powers.push(if rest.is_perfect_square() {
                (rest.sqrt(), 2 * sign)
            } else {
                (rest, sign)
            });
        }
        powers
    };
    [(number.numer(), 1), (number.denom(), -1)]
        .into_iter()
        .flat_map(split)
}

impl Fraction {
    /// Applies `sqrt(a)^2 = a`, `|a|^2 = a^2` and their kin, and clears square roots of numbers from the denominator.
    /// `None` if there is nothing to do.
    pub(super) fn with_roots_reduced(&self) -> Option<Value> {
        self.atoms.iter().enumerate().find_map(|(variable, atom)| {
            let (radicand, order) = match &*atom.base {
                Base::Root(radicand) => (radicand.value(), atom.unit.denom().to_usize()?),
                Base::Call(Opaque::Abs, inner) if self.degree(variable) > 1 => {
                    (inner.value().pow(2), 2)
                }
                _ => return None,
            };
            let root = atom.value();
            let reduce = |poly: &Poly| -> Value {
                let term = |(power, coefficient): (usize, Poly)| {
                    Value::from_poly(&self.atoms, coefficient)
                        * radicand.pow((power / order) as u32)
                        * root.pow((power % order) as u32)
                };
                poly.coefficients(variable)
                    .into_iter()
                    .enumerate()
                    .filter(|pair| !pair.1.is_zero())
                    .map(term)
                    .sum()
            };
            if usize::from(self.degree(variable)) >= order {
                return Some(reduce(&self.num) / reduce(&self.den));
            }
            let [even, odd] = <[Poly; 2]>::try_from(self.den.coefficients(variable))
                .ok()
                .filter(|_| order == 2 && radicand.as_rational().is_some())?;
            // Squaring a nested root would bring this one back, without end.
            let holds_it = |(position, other): (usize, &Atom)| {
                self.den.degree(position) > 0 && other.is_nested_root()
            };
            if self.atoms.iter().enumerate().any(holds_it) {
                return None;
            }
            let letter = Poly::univariate(self.atoms.len(), variable, [0, 1]);
            let conjugate = even.sub(&odd.mul(&letter));
            // Beside other algebraic numbers the conjugate may be zero in disguise; then the root stays below.
            let below = reduce(&self.den.mul(&conjugate)).reciprocal().ok()?;
            Some(reduce(&self.num.mul(&conjugate)) * below)
        })
    }
}

impl Atom {
    /// Whether it is the root of an irrational number.
    fn is_nested_root(&self) -> bool {
        let is_irrational = |number: Value| number.as_rational().is_none() && number.is_constant();
        matches!(&*self.base, Base::Root(inner) if is_irrational(inner.value()))
    }
}
