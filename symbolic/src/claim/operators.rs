//! The operators that a claim may use.

use super::ClaimScope;
use crate::algebra::{Approach, Bound, Value, evaluate};
use crate::syntax::{Expr, Function, Operator};
use crate::{Error, Result, limits};
use std::cmp::Ordering;

impl ClaimScope<'_> {
    pub(super) fn operate(&self, operator: Operator, arguments: &[Expr]) -> Result<Value> {
        let (function, form) = (operator.name(), operator.arguments());
        let least = form
            .iter()
            .filter(|argument| !argument.starts_with('['))
            .count();
        if !(least..=form.len()).contains(&arguments.len()) {
            return Err(
                Error::new(format!("`{function}` takes {least} argument(s)"))
                    .help(format!("write `{function}({})`", form.join(", "))),
            );
        }
        let at = |position: usize| evaluate(&arguments[position], self);
        let variable = || name(&arguments[1]);
        let formula = || self.function_of(&arguments[0], variable()?);
        match operator {
            Operator::Entry => self.entry(arguments),
            Operator::Order | Operator::Weight
                if self.scheme.relation(name(&arguments[0])?).is_err()
                    && let Some(value) = self.of_marching(operator, arguments)? =>
            {
                Ok(value)
            }
            Operator::Error
            | Operator::Order
            | Operator::ObservedOrder
            | Operator::Weight
            | Operator::Symbol => {
                let relation = self
                    .scheme
                    .relation(name(&arguments[0])?)
                    .map_err(|error| error.at(arguments[0].span))?;
                self.of_relation(operator, relation, arguments)
            }
            Operator::Value | Operator::Redefined | Operator::Piece => {
                Ok(self.with_cases(self.of_basis(operator, arguments)?)? * self.basis_scale())
            }
            // An order jumps where its leading error vanishes, so the value must go in before it is counted.
            Operator::Limit | Operator::Subs
                if arguments[0].descendants().any(Expr::counts_order) =>
            {
                evaluate(&arguments[0], &self.with(variable()?, at(2)?))
            }
            Operator::Limit | Operator::Subs => {
                match (self.end(&arguments[2])?, arguments.get(3)) {
                    (Bound::Infinity(sign), _) => {
                        self.domain
                            .limit(&formula()?, variable()?, &Approach::Infinity(sign))
                    }
                    (Bound::At(point), Some(side)) => {
                        let side = if self.whole(side)? < 0 {
                            Ordering::Less
                        } else {
                            Ordering::Greater
                        };
                        self.domain
                            .limit(&formula()?, variable()?, &Approach::Point(point, side))
                    }
                    (Bound::At(point), None) if operator == Operator::Limit => {
                        self.domain.limit_at(&formula()?, variable()?, &point)
                    }
                    (Bound::At(point), None) => {
                        self.domain.substitute(&formula()?, variable()?, &point)
                    }
                }
            }
            Operator::Series => {
                formula()?.series_coefficient(variable()?, self.whole(&arguments[2])?)
            }
            Operator::Diff => {
                if let Some(lone) = arguments[0].as_name().filter(|lone| {
                    self.value_of(lone).is_none() && Some(*lone) != arguments[1].as_name()
                }) {
                    return Err(Error::unsupported(format!(
                        "`{lone}` is differentiated, but has no value and no node"
                    ))
                    .help(format!(
                        "give it a value in `with`, or a node, as in `{lone}_{{x,i}}`"
                    )));
                }
                let order = arguments
                    .get(2)
                    .map_or(Ok(1), |order| self.count(order, limits::DERIVATIVE))?;
                self.at_own_value(formula()?.nth_derivative(variable()?, order)?, variable()?)
            }
            Operator::Sum | Operator::Product => self.sum_or_product(operator, arguments),
            Operator::Integral => self.domain.integral(
                &formula()?,
                variable()?,
                [self.end(&arguments[2])?, self.end(&arguments[3])?],
            ),
            Operator::Caputo => {
                let ceiling = arguments
                    .get(3)
                    .map(|ceiling| self.whole(ceiling))
                    .transpose()?;
                self.at_own_value(
                    self.caputo(&formula()?, variable()?, &at(2)?, ceiling)?,
                    variable()?,
                )
            }
            Operator::Coefficient => coefficient(&at(0)?, &at(1)?),
            Operator::Binomial => binomial(&at(0)?, &at(1)?),
            Operator::DoubleFactorial => {
                let last = self.whole(&arguments[0])?.max(0);
                Ok(rug::Integer::from(rug::Integer::factorial_2(
                    self.count(&Expr::integer(last), limits::EXPONENT)?,
                ))
                .into())
            }
            Operator::Polygamma => {
                Ok(at(1)?.polygamma(self.count(&arguments[0], limits::DERIVATIVE)?))
            }
            Operator::Real => Ok(at(0)?.parts().real),
            Operator::Imaginary => Ok(at(0)?.parts().imaginary),
            Operator::Conjugate => at(0).map(|value| value.parts().real * Value::from(2) - value),
        }
    }

    pub(super) fn whole(&self, expr: &Expr) -> Result<i64> {
        let not_whole = || {
            Error::unsupported("this must be a whole number")
                .at(expr.span)
                .help("if it holds a name, give that name values in `for`")
        };
        evaluate(expr, self)?.as_integer().ok_or_else(not_whole)
    }

    pub(super) fn count(&self, expr: &Expr, most: u32) -> Result<u32> {
        let out_of_range = || {
            Error::new(format!("this must be from 0 to {most}"))
                .at(expr.span)
                .help("that is the limit here")
        };
        u32::try_from(self.whole(expr)?)
            .ok()
            .filter(|count| *count <= most)
            .ok_or_else(out_of_range)
    }

    pub(super) fn end(&self, expr: &Expr) -> Result<Bound> {
        expr.infinite_sign().map_or_else(
            || evaluate(expr, self).map(Bound::At),
            |sign| Ok(Bound::Infinity(sign)),
        )
    }

    /// A formula in which `variable` is free, whatever it means outside.
    pub(super) fn function_of(&self, formula: &Expr, variable: &str) -> Result<Value> {
        let mut inner = self.with(variable, Value::symbol(variable));
        inner.domain = self.domain.without(variable);
        evaluate(formula, &inner)
    }

    /// A derivative, where its variable has a value.
    fn at_own_value(&self, value: Value, variable: &str) -> Result<Value> {
        match self.value_of(variable) {
            Some(at) => self.domain.substitute(&value, variable, at),
            None => Ok(value),
        }
    }

    /// The Caputo derivative, from 0, of a sum of powers. Whole powers below the order's ceiling vanish.
    fn caputo(
        &self,
        function: &Value,
        variable: &str,
        order: &Value,
        ceiling: Option<i64>,
    ) -> Result<Value> {
        let beyond = || {
            Error::unsupported("this Caputo derivative is beyond the algebra")
                .help("`caputo` takes sums of powers of the variable")
        };
        let lies_below = |whole: &i64| {
            self.domain.shows(&(Value::from(*whole) - order), false)
                && self.domain.shows(&(order - Value::from(whole - 1)), true)
        };
        let rounded_up = order.as_rational().map_or_else(
            || (1..=4).find(lies_below),
            |order| order.clone().ceil().numer().to_i64(),
        );
        if let Some((given, own)) = ceiling.zip(rounded_up).filter(|(given, own)| given != own) {
            return Err(Error::new(format!(
                "the order {order} rounded up is {own}, not {given}"
            ))
            .help("leave the last argument out"));
        }
        let (time, ceiling) = (Value::symbol(variable), ceiling.or(rounded_up));
        let mut domain = self.domain.without(variable);
        domain.require(&time, true);
        let of_term = |(term, coefficient): &(Value, Value)| {
            let power = term.derivative(variable)? * &time / term;
            if power.depends_on(variable) {
                return Err(beyond());
            }
            match power.as_integer() {
                Some(whole @ 0..) => {
                    let unknown = || {
                        Error::unsupported("the range of this order is not known")
                            .help("add its ceiling as the last argument: 1 for orders up to 1, 2 for orders up to 2")
                    };
                    if whole < ceiling.or((whole == 0).then_some(1)).ok_or_else(unknown)? {
                        return Ok(Value::zero());
                    }
                }
                _ if order.as_integer().is_some() => {}
                // The derivative under the integral must be integrable at 0.
                _ => self.domain.assume_positive(
                    &(&power - Value::from(ceiling.unwrap_or(1) - 1)),
                    &format!("the Caputo derivative of {term}"),
                )?,
            }
            let gamma = |argument: Value| (argument + Value::one()).under(Function::Gamma);
            // One over Gamma is zero at Gamma's poles.
            if (&power - order)
                .as_integer()
                .is_some_and(|lowered| lowered < 0)
            {
                return Ok(Value::zero());
            }
            Ok(coefficient * term * gamma(power.clone())?
                / gamma(&power - order)?
                / time.power(order)?)
        };
        domain
            .simplify(function)?
            .by_functions_of(|name| name == variable)
            .ok_or_else(beyond)?
            .iter()
            .map(of_term)
            .sum()
    }
}

pub(super) fn name(expr: &Expr) -> Result<&str> {
    expr.as_name().ok_or_else(|| {
        Error::new("this must be a name")
            .at(expr.span)
            .help("write the name alone")
    })
}

pub(super) fn coefficient(formula: &Value, sample: &Value) -> Result<Value> {
    let not_a_sum = || {
        Error::new("this is not a sum of weighted point values")
            .help("`coefficient` takes such a sum, and one point value")
    };
    let mut parts = formula.by_samples().ok_or_else(not_a_sum)?.into_iter();
    Ok(parts
        .find(|(own, _)| own == sample)
        .map_or(Value::zero(), |(_, weight)| weight))
}

/// The binomial coefficient of any two values.
pub fn binomial(n: &Value, k: &Value) -> Result<Value> {
    match k.as_integer().or_else(|| (n - k).as_integer()) {
        Some(..0) => Ok(Value::zero()),
        Some(count) if count <= i64::from(limits::EXPONENT) => Ok((0..count)
            .map(|step| (n - Value::from(step)) / Value::from(step + 1))
            .product()),
        _ => {
            let factorial = |of: &Value| (of + Value::one()).under(Function::Gamma);
            Ok(factorial(n)? / factorial(k)? / factorial(&(n - k))?)
        }
    }
}
