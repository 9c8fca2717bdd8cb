//! A formula in plain floating point, for searches whose findings are checked afterwards.

use super::{Arithmetic, Point};
use crate::Result;
use crate::syntax::{Expr, Function, Number, PI};

struct Doubles<'a>(&'a Point);

impl Arithmetic for Doubles<'_> {
    type Output = f64;

    fn number(&mut self, number: &Number) -> Result<f64> {
        Ok(number.value().to_f64())
    }

    fn name(&mut self, name: &str) -> Result<f64> {
        let unset = if name == PI {
            std::f64::consts::PI
        } else {
            f64::NAN
        };
        Ok(self.0.get(name).map_or(unset, rug::Rational::to_f64))
    }

    fn negate(&mut self, a: f64) -> Result<f64> {
        Ok(-a)
    }

    fn add(&mut self, a: f64, b: f64) -> Result<f64> {
        Ok(a + b)
    }

    fn multiply(&mut self, a: f64, b: f64) -> Result<f64> {
        Ok(a * b)
    }

    fn divide(&mut self, a: f64, b: f64) -> Result<f64> {
        Ok(a / b)
    }

    fn power(&mut self, a: f64, b: f64) -> Result<f64> {
        Ok(a.powf(b))
    }

    fn apply(&mut self, function: Function, a: f64) -> Result<f64> {
        Ok(match function {
            Function::Sin => a.sin(),
            Function::Cos => a.cos(),
            Function::Tan => a.tan(),
            Function::Cot => a.tan().recip(),
            Function::Sinh => a.sinh(),
            Function::Cosh => a.cosh(),
            Function::Tanh => a.tanh(),
            Function::Exp => a.exp(),
            Function::Log => a.ln(),
            Function::Sqrt => a.sqrt(),
            Function::Gamma => rug::Float::with_val(53, a).gamma().to_f64(),
            _ => f64::NAN,
        })
    }

    fn other(&mut self, _: &Expr) -> Result<f64> {
        Ok(f64::NAN)
    }
}

impl Expr {
    /// NaN where it has no value, or holds a function that derived values rarely do.
    pub(crate) fn to_double(&self, point: &Point) -> f64 {
        Doubles(point).evaluate(self).unwrap_or(f64::NAN)
    }
}
