//! Complex values. The imaginary unit is the root of -1, so it never stands in a denominator or in a power.

use super::atom::{Atom, Base, Operand};
use super::value::Value;
use crate::syntax::Function;
use crate::{Error, Result};

/// The real and the imaginary part of a value whose parameters are real.
#[derive(Clone, Debug, Default)]
pub(crate) struct Parts {
    pub real: Value,
    pub imaginary: Value,
}

impl Parts {
    pub fn conjugate(&self) -> Parts {
        Parts {
            real: self.real.clone(),
            imaginary: -&self.imaginary,
        }
    }

    pub fn plus(&self, other: &Parts) -> Parts {
        Parts {
            real: &self.real + &other.real,
            imaginary: &self.imaginary + &other.imaginary,
        }
    }

    pub fn times(&self, other: &Parts) -> Parts {
        Parts {
            real: &self.real * &other.real - &self.imaginary * &other.imaginary,
            imaginary: &self.real * &other.imaginary + &self.imaginary * &other.real,
        }
    }

    pub fn scaled(&self, factor: &Value) -> Parts {
        Parts {
            real: &self.real * factor,
            imaginary: &self.imaginary * factor,
        }
    }

    /// The square of its size.
    pub fn norm(&self) -> Value {
        self.real.pow(2) + self.imaginary.pow(2)
    }

    pub fn is_zero(&self) -> bool {
        self.real.is_zero() && self.imaginary.is_zero()
    }
}

impl Atom {
    pub(super) fn is_imaginary_unit(&self) -> bool {
        matches!(&*self.base, Base::Root(radicand) if radicand.value().as_rational().is_some_and(|number| *number == -1))
    }
}

impl Value {
    pub(crate) fn imaginary_unit() -> Value {
        Atom::with_unit(Base::Root(Operand::of(&Value::from(-1))), (1, 2)).value()
    }

    /// Whether it holds the imaginary unit.
    #[doc(hidden)]
    pub fn is_complex(&self) -> bool {
        self.atoms().iter().any(Atom::is_imaginary_unit)
    }

    pub(crate) fn parts(&self) -> Parts {
        let Some(unit) = self.atoms().iter().position(Atom::is_imaginary_unit) else {
            return Parts {
                real: self.clone(),
                imaginary: Value::zero(),
            };
        };
        let fraction = self.fraction();
        let mut parts = fraction
            .num
            .coefficients(unit)
            .into_iter()
            .map(|part| Value::quotient(&fraction.atoms, &part, &fraction.den));
        Parts {
            real: parts.next().unwrap_or_default(),
            imaginary: parts.next().unwrap_or_default(),
        }
    }

    /// Its shortest form as a quotient, or as its real part plus `i` times its imaginary part.
    #[doc(hidden)]
    pub fn to_complex_expr(&self) -> crate::syntax::Expr {
        use crate::syntax::Expr;
        let Parts { real, imaginary } = self.parts();
        let turned =
            (!imaginary.is_zero()).then(|| Expr::product([Expr::name("i"), imaginary.to_expr()]));
        Expr::sum(
            (!real.is_zero())
                .then(|| real.to_expr())
                .into_iter()
                .chain(turned),
        )
    }

    /// This over another, as the shorter of one complex number and a quotient of two.
    #[doc(hidden)]
    pub fn complex_quotient(&self, below: &Value) -> Result<crate::syntax::Expr> {
        let whole = (self * below.reciprocal()?).to_complex_expr();
        let apart = below
            .is_complex()
            .then(|| self.to_complex_expr().over(below.to_complex_expr()));
        Ok(super::tidy::shortest([whole].into_iter().chain(apart)))
    }

    /// The cosine and sine of a complex angle.
    pub(super) fn complex_cos_sin(&self) -> Result<(Value, Value)> {
        let Parts { real, imaginary } = self.parts();
        let ((cos, sin), (cosh, sinh)) = (real.cos_sin(), imaginary.cosh_sinh()?);
        let turned = sinh * Value::imaginary_unit();
        Ok((&cos * &cosh - &sin * &turned, sin * cosh + cos * turned))
    }

    /// Refuses a function that has branches.
    pub(super) fn require_real(&self, function: Function) -> Result<()> {
        let error = || {
            Error::unsupported(format!(
                "`{}` of a complex number is beyond the algebra",
                function.name()
            ))
            .help("write the claim in its real and imaginary parts, or square both sides")
        };
        if self.is_complex() {
            Err(error())
        } else {
            Ok(())
        }
    }
}
