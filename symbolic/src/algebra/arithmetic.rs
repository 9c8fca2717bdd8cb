//! The one walk over a formula, for every kind of number that it may be evaluated in.

use crate::syntax::{Expr, Function, Kind, Number};
use crate::{Result, limits};

/// A kind of number.
pub trait Arithmetic {
    /// What a formula evaluates to.
    type Output;

    /// A number as it was typed.
    fn number(&mut self, number: &Number) -> Result<Self::Output>;
    /// A name.
    fn name(&mut self, name: &str) -> Result<Self::Output>;
    /// `-a`.
    fn negate(&mut self, a: Self::Output) -> Result<Self::Output>;
    /// `a + b`.
    fn add(&mut self, a: Self::Output, b: Self::Output) -> Result<Self::Output>;
    /// `a b`.
    fn multiply(&mut self, a: Self::Output, b: Self::Output) -> Result<Self::Output>;
    /// `a/b`. An error is placed at the divisor.
    fn divide(&mut self, a: Self::Output, b: Self::Output) -> Result<Self::Output>;
    /// `a^b`.
    fn power(&mut self, a: Self::Output, b: Self::Output) -> Result<Self::Output>;
    /// An elementary function.
    fn apply(&mut self, function: Function, a: Self::Output) -> Result<Self::Output>;
    /// A point value, a member, a remainder, or the call of anything else.
    fn other(&mut self, expr: &Expr) -> Result<Self::Output>;

    /// Evaluates a formula. An error points at the innermost part that has it.
    fn evaluate(&mut self, expr: &Expr) -> Result<Self::Output> {
        limits::charge(100);
        let mut walk = || match &expr.kind {
            Kind::Number(number) => self.number(number),
            Kind::Name(name) => self.name(name),
            Kind::Neg(operand) => self.evaluate(operand).and_then(|a| self.negate(a)),
            Kind::Sum(terms) => fold(self, terms, 0, Self::add),
            Kind::Product(factors) => fold(self, factors, 1, Self::multiply),
            Kind::Quotient(above, below) => {
                let (a, b) = (self.evaluate(above)?, self.evaluate(below)?);
                self.divide(a, b).map_err(|error| error.at(below.span))
            }
            Kind::Power(base, exponent) => {
                let (a, b) = (self.evaluate(base)?, self.evaluate(exponent)?);
                self.power(a, b)
            }
            Kind::Call(name, arguments)
                if let (Some(function), [argument]) = (Function::named(name), &arguments[..]) =>
            {
                self.evaluate(argument)
                    .and_then(|a| self.apply(function, a))
            }
            _ => self.other(expr),
        };
        walk().map_err(|error| error.at(expr.span))
    }
}

fn fold<A: Arithmetic + ?Sized>(
    arithmetic: &mut A,
    parts: &[Expr],
    empty: u32,
    combine: impl Fn(&mut A, A::Output, A::Output) -> Result<A::Output>,
) -> Result<A::Output> {
    let Some((first, rest)) = parts.split_first() else {
        return arithmetic.evaluate(&Expr::integer(empty));
    };
    rest.iter()
        .try_fold(arithmetic.evaluate(first)?, |so_far, part| {
            let next = arithmetic.evaluate(part)?;
            combine(arithmetic, so_far, next)
        })
}
