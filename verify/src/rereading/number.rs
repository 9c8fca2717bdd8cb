//! Complex numbers in MPFR, and the test for zero that two precisions give.

use rug::float::Constant;
use rug::ops::Pow;
use rug::{Float, Rational};
use spline_symbolic::syntax::Function;
use spline_symbolic::{Error, Result, limits};
use std::ops::{Add, Div, Mul, Neg, Sub};

/// A result has the precision of its more precise operand.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Number {
    pub real: Float,
    pub imaginary: Float,
}

/// The formula has no value at this point, or none that this route can compute. Another point may do.
pub(super) fn no_value() -> Error {
    Error::new("the second route finds no value here")
}

impl From<Float> for Number {
    fn from(real: Float) -> Number {
        Number {
            imaginary: Float::new(real.prec()),
            real,
        }
    }
}

impl Number {
    pub fn of(bits: u32, value: impl Into<Rational>) -> Number {
        Float::with_val(bits, value.into()).into()
    }

    pub fn power_of_two(bits: u32, exponent: i32) -> Number {
        (Float::with_val(bits, 1) << exponent).into()
    }

    pub fn pi(bits: u32) -> Number {
        Float::with_val(bits, Constant::Pi).into()
    }

    pub fn bits(&self) -> u32 {
        self.real.prec()
    }

    pub fn with_bits(&self, bits: u32) -> Number {
        Number {
            real: Float::with_val(bits, &self.real),
            imaginary: Float::with_val(bits, &self.imaginary),
        }
    }

    pub fn times_i(self) -> Number {
        Number {
            real: -self.imaginary,
            imaginary: self.real,
        }
    }

    pub fn size(&self) -> Float {
        self.real.clone().hypot(&self.imaginary)
    }

    /// The binary logarithm of its size.
    pub fn magnitude(&self) -> f64 {
        Float::with_val(64, self.size()).log2().to_f64()
    }

    pub fn is_zero(&self) -> bool {
        self.real.is_zero() && self.imaginary.is_zero()
    }

    /// Whether half of its bits agree with another's.
    pub fn is_near(&self, other: &Number) -> bool {
        (self.clone() - other.clone()).size() << (self.bits().min(other.bits()) / 2)
            <= self.size().max(&Float::with_val(2, 1))
    }

    pub fn whole(&self) -> Option<i64> {
        let nearest = self.real.to_integer().filter(|_| self.magnitude() < 60.0)?;
        self.is_near(&Number::of(self.bits(), &nearest))
            .then(|| nearest.to_i64())?
    }

    pub fn finite(self) -> Result<Number> {
        (self.real.is_finite() && self.imaginary.is_finite())
            .then_some(self)
            .ok_or_else(no_value)
    }

    fn constant(&self, value: i32) -> Number {
        Number::of(self.bits(), value)
    }

    pub fn exp(self) -> Number {
        limits::charge(u64::from(self.bits()).pow(2) / 40);
        if self.imaginary.is_zero() {
            return self.real.exp().into();
        }
        let (imaginary, real) = self.imaginary.sin_cos(Float::new(self.real.prec()));
        Number { real, imaginary } * Number::from(self.real.exp())
    }

    pub fn pow(self, exponent: Number) -> Result<Number> {
        match exponent.whole() {
            Some(whole)
                if self.imaginary.is_zero() && Number::of(exponent.bits(), whole) == exponent =>
            {
                Number::from(self.real.pow(whole))
            }
            // Rounding must not keep a negative number from its whole power.
            Some(whole) if self.imaginary.is_zero() && self.real < 0 => {
                Number::from(self.real.pow(whole))
            }
            _ if self.is_zero() && exponent.real > 0 => self,
            _ => (self.apply(Function::Log)? * exponent).exp(),
        }
        .finite()
    }

    /// Real numbers have real results or none, so that no branch is chosen for the author.
    pub fn apply(self, function: Function) -> Result<Number> {
        limits::charge(
            u64::from(self.bits()).pow(2) / if function == Function::Gamma { 2 } else { 40 },
        );
        // The sine of a huge number takes as many bits of pi.
        if self.magnitude() > f64::from(self.bits())
            && ![Function::Log, Function::Sqrt, Function::Abs].contains(&function)
        {
            return Err(no_value());
        } else if !self.imaginary.is_zero() {
            return self.apply_to_complex(function)?.finite();
        }
        let real = self.real;
        Number::from(match function {
            Function::Sin => real.sin(),
            Function::Cos => real.cos(),
            Function::Tan => real.tan(),
            Function::Cot => real.cot(),
            Function::Sec => real.sec(),
            Function::Csc => real.csc(),
            Function::Sinh => real.sinh(),
            Function::Cosh => real.cosh(),
            Function::Tanh => real.tanh(),
            Function::Coth => real.coth(),
            Function::Sech => real.sech(),
            Function::Csch => real.csch(),
            Function::Exp => real.exp(),
            Function::Log => real.ln(),
            Function::Sqrt => real.sqrt(),
            Function::Gamma => real.gamma(),
            Function::Abs => real.abs(),
            Function::Atan => real.atan(),
            Function::Asin => real.asin(),
            Function::Acos => real.acos(),
        })
        .finite()
    }

    fn apply_to_complex(self, function: Function) -> Result<Number> {
        let (one, two) = (self.constant(1), self.constant(2));
        let of = |function: Function| self.clone().apply(function);
        Ok(match function {
            Function::Exp => self.exp(),
            Function::Abs => self.size().into(),
            Function::Log => Number {
                real: self.size().ln(),
                imaginary: self.imaginary.atan2(&self.real),
            },
            Function::Sqrt => (of(Function::Log)? / two).exp(),
            Function::Sinh => (self.clone().exp() - (-self).exp()) / two,
            Function::Cosh => (self.clone().exp() + (-self).exp()) / two,
            Function::Sin => -self.times_i().apply(Function::Sinh)?.times_i(),
            Function::Cos => self.times_i().apply(Function::Cosh)?,
            Function::Tan => of(Function::Sin)? / of(Function::Cos)?,
            Function::Cot => of(Function::Cos)? / of(Function::Sin)?,
            Function::Sec => one / of(Function::Cos)?,
            Function::Csc => one / of(Function::Sin)?,
            Function::Tanh => of(Function::Sinh)? / of(Function::Cosh)?,
            Function::Coth => of(Function::Cosh)? / of(Function::Sinh)?,
            Function::Sech => one / of(Function::Cosh)?,
            Function::Csch => one / of(Function::Sinh)?,
            Function::Gamma | Function::Atan | Function::Asin | Function::Acos => {
                return Err(no_value());
            }
        })
    }
}

impl Neg for Number {
    type Output = Number;

    fn neg(self) -> Number {
        Number {
            real: -self.real,
            imaginary: -self.imaginary,
        }
    }
}

impl Add for Number {
    type Output = Number;

    fn add(self, other: Number) -> Number {
        let (finer, coarser) = if self.bits() < other.bits() {
            (other, self)
        } else {
            (self, other)
        };
        Number {
            real: finer.real + coarser.real,
            imaginary: finer.imaginary + coarser.imaginary,
        }
    }
}

impl Sub for Number {
    type Output = Number;

    fn sub(self, other: Number) -> Number {
        self.add(-other)
    }
}

impl Mul for Number {
    type Output = Number;

    fn mul(self, other: Number) -> Number {
        let bits = self.bits().max(other.bits());
        limits::charge(u64::from(bits) / 4);
        Number {
            real: Float::with_val(
                bits,
                &self.real * &other.real - &self.imaginary * &other.imaginary,
            ),
            imaginary: Float::with_val(
                bits,
                &self.real * &other.imaginary + &self.imaginary * &other.real,
            ),
        }
    }
}

impl Div for Number {
    type Output = Number;

    fn div(self, other: Number) -> Number {
        let other = other.with_bits(self.bits().max(other.bits()));
        let (above, below) = match other.imaginary.is_zero() {
            true => (self.with_bits(other.bits()), other.real),
            false => (
                self * Number {
                    real: other.real.clone(),
                    imaginary: -other.imaginary.clone(),
                },
                other.size().square(),
            ),
        };
        Number {
            real: above.real / &below,
            imaginary: above.imaginary / &below,
        }
    }
}

/// Computes a quantity at two precisions. Every error falls as the precision rises, so it is zero if it falls, and a
/// number if it stays.
pub(super) fn settle(bits: u32, compute: impl Fn(u32) -> Result<Number>) -> Result<Number> {
    let (coarse, fine) = (compute(bits)?.finite()?, compute(2 * bits)?.finite()?);
    if (fine.clone() - coarse.clone()).size() << 24_u32 <= fine.size() {
        Ok(fine)
    } else if coarse.is_zero() || fine.size() << 12_u32 <= coarse.size() {
        Ok(Number::of(bits, 0))
    } else {
        Err(no_value())
    }
}
