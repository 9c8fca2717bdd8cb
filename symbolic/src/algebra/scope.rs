//! From a formula as written to its exact value.

use super::Arithmetic;
use super::value::Value;
use crate::syntax::{Expr, Function, Kind, Number, Reader, Remainder, Sample, Text};
use crate::{Error, Result, Source, limits};

/// Gives meaning to what arithmetic alone cannot: names, point values, members and further functions.
pub trait Scope {
    /// The value of a name. By default it is a parameter.
    fn name(&self, name: &str) -> Result<Value> {
        Ok(Value::symbol(name))
    }

    /// The value of a point value.
    fn sample(&self, _sample: &Sample) -> Result<Value> {
        Err(Error::new("a point value cannot stand here")
            .help("a relation is linear: each term is a weight times one point value"))
    }

    /// The value of `owner.member`.
    fn member(&self, owner: &str, _member: &Expr) -> Result<Value> {
        Err(
            Error::new(format!("the members of `{owner}` cannot be used here"))
                .help("they belong in a claim; for a product, write `*`"),
        )
    }

    /// The value of a function that is not elementary.
    fn call(&self, function: &str, _arguments: &[Expr]) -> Result<Value> {
        Err(Error::new(format!("`{function}` cannot be used here")).help("it belongs in a claim"))
    }

    /// A power. A scope that knows the range of its parameters can tell more than [`Value::power`].
    #[doc(hidden)]
    fn power(&self, base: &Value, exponent: &Value) -> Result<Value> {
        base.power(exponent)
    }
}

/// The scope in which every name is a parameter.
impl Scope for () {}

/// The exact value of a formula.
pub fn evaluate(expr: &Expr, scope: &dyn Scope) -> Result<Value> {
    Exact(scope).evaluate(expr)
}

struct Exact<'a>(&'a dyn Scope);

impl Arithmetic for Exact<'_> {
    type Output = Value;

    fn number(&mut self, number: &Number) -> Result<Value> {
        Ok(number.value().into())
    }

    fn name(&mut self, name: &str) -> Result<Value> {
        self.0.name(name)
    }

    fn negate(&mut self, a: Value) -> Result<Value> {
        Ok(-a)
    }

    fn add(&mut self, a: Value, b: Value) -> Result<Value> {
        Ok(a + b)
    }

    fn multiply(&mut self, a: Value, b: Value) -> Result<Value> {
        Ok(a * b)
    }

    fn divide(&mut self, a: Value, b: Value) -> Result<Value> {
        Ok(a * b.reciprocal()?)
    }

    fn power(&mut self, a: Value, b: Value) -> Result<Value> {
        self.0.power(&a, &b)
    }

    fn apply(&mut self, function: Function, a: Value) -> Result<Value> {
        match function {
            Function::Sqrt => self.0.power(&a, &Value::ratio(1, 2)),
            _ => a.under(function),
        }
    }

    fn other(&mut self, expr: &Expr) -> Result<Value> {
        match &expr.kind {
            _ if Remainder::of(expr).is_some() => Err(Error::new("a remainder cannot stand here")
                .help(
                    "add `+ O(...)` to the whole of one side, in a relation or in a printed series",
                )),
            Kind::Call(function, arguments) => self.0.call(function, arguments),
            Kind::Sample(sample) => self.0.sample(sample),
            Kind::Member(owner, member) => self.0.member(owner, member),
            _ => unreachable!("arithmetic is done by `evaluate`"),
        }
    }
}

impl std::str::FromStr for Value {
    type Err = Error;

    /// Reads a formula in which every name is a parameter.
    fn from_str(text: &str) -> Result<Value> {
        let expr = Reader::plain().expression(&Text::new(text));
        limits::guard(|| evaluate(&expr?, &()))
            .map_err(|error| error.in_source(&Source::new("formula", text)))
    }
}
