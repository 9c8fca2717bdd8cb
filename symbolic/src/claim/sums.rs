//! Sums and products, also with a symbolic number of terms.
//!
//! A sum with no closed form is split into simple terms, and each is shifted or reflected until one chosen index is the
//! summation index itself. Its sum is then a difference of partial sums, which are named by their term, and are taken at
//! fixed distances from the ends. Two rearrangements of one sum so have one form.

use super::ClaimScope;
use super::operators::name;
use crate::algebra::{Approach, Auxiliary, Bound, PointValue, Value, evaluate};
use crate::error::Cause;
use crate::syntax::{Expr, Kind, Operator, with_subscript};
use crate::{Error, Result, limits};
use std::cmp::Ordering;

const MOST_SUMMANDS: i64 = 10_000;
/// The most simple terms of one sum, and the most terms that are split off an end.
const MOST_ADDENDS: usize = 2000;
/// Partial sums are taken this far inside the ends, where every term has a value.
const MARGIN: i64 = 4;

/// A formula as a sum of products, multiplied out as far as its parts are live.
pub(super) fn addends(formula: &Expr, is_live: &dyn Fn(&Expr) -> bool) -> Result<Vec<Vec<Expr>>> {
    let with = |inner: &Expr, factor: Expr| {
        Ok(addends(inner, is_live)?
            .into_iter()
            .map(|own| [own, vec![factor.clone()]].concat())
            .collect())
    };
    match &formula.kind {
        _ if !is_live(formula) => Ok(vec![vec![formula.clone()]]),
        Kind::Neg(inner) => with(inner, Expr::integer(-1)),
        Kind::Quotient(above, below) => with(above, Expr::integer(1).over((**below).clone())),
        Kind::Sum(terms) => Ok(terms
            .iter()
            .map(|term| addends(term, is_live))
            .collect::<Result<Vec<_>>>()?
            .concat()),
        Kind::Product(factors) => {
            factors
                .iter()
                .try_fold(vec![Vec::new()], |products: Vec<Vec<Expr>>, factor| {
                    let own = addends(factor, is_live)?;
                    if products.len() * own.len() > MOST_ADDENDS {
                        return Err(limits::exceeded("the simple terms of a sum", MOST_ADDENDS));
                    }
                    Ok(products
                        .iter()
                        .flat_map(|product| {
                            own.iter().map(move |more| [&product[..], more].concat())
                        })
                        .collect())
                })
        }
        _ => Ok(vec![vec![formula.clone()]]),
    }
}

fn symbolic(operator: Operator) -> Error {
    Error::unsupported(format!(
        "this {} has a symbolic number of terms",
        operator.name()
    ))
    .about(crate::Topic::SymbolicCount)
    .help("list cases, as in `for = { n = \"1..6\" }`")
}

impl ClaimScope<'_> {
    pub(super) fn sum_or_product(&self, operator: Operator, arguments: &[Expr]) -> Result<Value> {
        let (term, index) = (&arguments[0], name(&arguments[1])?);
        let (first, last) = (evaluate(&arguments[2], self)?, self.end(&arguments[3])?);
        if let Bound::At(last) = &last
            && let Some(steps) = (last - &first).as_integer()
        {
            if steps >= MOST_SUMMANDS {
                return Err(limits::exceeded("the terms of a sum", MOST_SUMMANDS));
            }
            let terms = (0..=steps)
                .map(|step| evaluate(term, &self.with(index, &first + Value::from(step))));
            return if operator == Operator::Sum {
                terms.sum()
            } else {
                terms.product()
            };
        }
        if operator == Operator::Product
            || term
                .names()
                .iter()
                .any(|name| with_subscript(name, index, 0).is_some())
        {
            return Err(symbolic(operator));
        }
        let Bound::At(last) = last else {
            return self.infinite_sum(term, index, &first, &last);
        };
        let closed =
            || {
                let partial = self.function_of(term, index)?.antidifference(index)?;
                Ok(partial.replace(index, &(&last + Value::one()))?
                    - partial.replace(index, &first)?)
            };
        let is_plain = term.descendants().all(|part| part.as_sample().is_none());
        match is_plain.then(closed) {
            Some(Ok(total)) => Ok(total),
            Some(Err::<Value, Error>(error))
                if error.cause() == Cause::Input && limits::is_exhausted() =>
            {
                Err(error)
            }
            _ => self.rearranged(
                &self.scheme.context.definitions.expand(term)?,
                index,
                [first, last],
            ),
        }
    }

    fn infinite_sum(&self, term: &Expr, index: &str, first: &Value, last: &Bound) -> Result<Value> {
        let sign = if let Bound::Infinity(sign) = last {
            *sign
        } else {
            Ordering::Greater
        };
        if let Some(total) = self
            .geometric_sum(term, index, first)
            .filter(|_| sign.is_gt())
        {
            return Ok(total);
        }
        let beyond = |error: Error| match error.cause() {
            Cause::NoValue(_) => error,
            _ => Error::unsupported(
                "this infinite sum is beyond the algebra, or needs a range in `when`",
            )
            .help("claim a partial sum, or bound one with an `inequality`"),
        };
        let partial = self
            .function_of(term, index)?
            .antidifference(index)
            .map_err(beyond)?;
        Ok(self
            .domain
            .limit(&partial, index, &Approach::Infinity(sign))
            .map_err(beyond)?
            - partial.replace(index, first)?)
    }

    /// The sum of an infinite series whose terms have one ratio, of either sign, that is proved to be small.
    fn geometric_sum(&self, term: &Expr, index: &str, first: &Value) -> Option<Value> {
        let general = self.function_of(term, index).ok()?;
        let ratio = general
            .replace(index, &(Value::symbol(index) + Value::one()))
            .ok()?
            * general.reciprocal().ok()?;
        (!ratio.depends_on(index) && self.domain.shows(&(Value::one() - ratio.pow(2)), true))
            .then_some(())?;
        Some(
            evaluate(term, &self.with(index, first.clone())).ok()?
                * (Value::one() - ratio).reciprocal().ok()?,
        )
    }

    /// The index or argument of a simple term that is to become the summation index, as its slope and its rest.
    fn anchor(&self, term: &Expr, index: &str) -> (Value, Value) {
        let linear = |place: &Expr| {
            self.function_of(place, index)
                .ok()?
                .linear_in(index)
                .filter(|(slope, _)| slope.pow(2) == Value::one())
        };
        let key = |(_, rest): &(Value, Value)| rest.constant_term();
        let of_values = term
            .descendants()
            .filter_map(Expr::as_sample)
            .flat_map(|value| {
                value
                    .places()
                    .filter_map(|(_, place)| Some((&value.function, linear(place)?)))
            });
        let by_value = of_values
            .max_by_key(|(letter, own)| (*letter, key(own) * own.0.roughly_exact()))
            .map(|(_, own)| own);
        let by_argument = || {
            let arguments = term.descendants().flat_map(|part| match &part.kind {
                Kind::Power(..) | Kind::Call(..) => part.children(),
                Kind::Quotient(_, below) => vec![&**below],
                _ => Vec::new(),
            });
            arguments.filter_map(linear).next()
        };
        by_value
            .or_else(by_argument)
            .unwrap_or((Value::one(), Value::zero()))
    }

    fn rearranged(&self, term: &Expr, index: &str, ends: [Value; 2]) -> Result<Value> {
        let counter = Auxiliary::Summand(self.bound().len()).value();
        let mut total = Value::zero();
        for factors in addends(term, &|part| part.names().contains(index))? {
            let own = Expr::product(factors);
            let (slope, rest) = self.anchor(&own, index);
            let at = |place: &Value| {
                let value = evaluate(&own, &self.with(index, (place - &rest) * &slope))?;
                Ok(self.domain.simplify(&value).unwrap_or(value))
            };
            let general = at(&counter)?;
            let name = counter.parameters().pop_first().unwrap_or_default();
            let parts = general
                .by_parts_in(&name)
                .unwrap_or(vec![(general.clone(), Value::one())]);
            // The sum of all terms before a place, but for a constant.
            let before = |place: Value, inwards: i64| {
                let offset = place
                    .constant_term()
                    .floor()
                    .numer()
                    .to_i64()
                    .filter(|offset| offset.unsigned_abs() < 100)
                    .ok_or_else(|| symbolic(Operator::Sum))?;
                let target = if place
                    .parameters()
                    .iter()
                    .any(|name| ends.iter().any(|end| end.depends_on(name)))
                {
                    -MARGIN
                } else {
                    MARGIN
                };
                let base = &place + Value::from(target - offset);
                let partial = |(part, factor): &(Value, Value)| {
                    factor
                        * if *part == Value::one() {
                            base.clone()
                        } else {
                            PointValue::auxiliary(
                                Auxiliary::PartialSum,
                                [part.clone(), base.clone()],
                            )
                        }
                };
                let between = (offset.min(target)..offset.max(target))
                    .map(|step| at(&(&place + Value::from(step - offset))));
                Ok::<_, Error>(
                    (parts.iter().map(partial).sum::<Value>()
                        + between.sum::<Result<Value>>()?
                            * Value::from((offset - target).signum()))
                        * Value::from(inwards),
                )
            };
            let [first, last] = ends.each_ref().map(|end| end * &slope + &rest);
            let (low, high) = if slope == Value::one() {
                (first, last)
            } else {
                (last, first)
            };
            total = total + before(high + Value::one(), 1)? + before(low, -1)?;
        }
        Ok(total)
    }
}
