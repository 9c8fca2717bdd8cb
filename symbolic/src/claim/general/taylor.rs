//! A formula as a series in its steps, which shrink together.

use super::jets::Jets;
use super::{GeneralScheme, Meaning};
use crate::algebra::{Arithmetic, Auxiliary, Scope, Truncated, Value, evaluate};
use crate::syntax::{
    Axis, Expr, Function, INDEX_LETTERS, Kind, Number, Operator, Remainder, Sample,
};
use crate::{Error, Result, limits};
use std::collections::BTreeMap;

pub(super) struct Taylor<'a> {
    pub scheme: &'a GeneralScheme,
    pub jets: &'a Jets<'a>,
    pub scope: &'a dyn Scope,
    /// The formulas of `with`, and the series of those that were needed.
    pub with: BTreeMap<&'a str, &'a Expr>,
    pub known: BTreeMap<String, Truncated>,
    /// The first power that is left out of a Taylor sum.
    pub depth: i64,
    /// How far the variables and the solution's name lie from the current node.
    pub shift: [Truncated; 4],
}

/// The scope in which the letters that count nodes are 0.
struct AtNode<'a>(&'a dyn Scope);

impl Scope for AtNode<'_> {
    fn name(&self, name: &str) -> Result<Value> {
        match INDEX_LETTERS.contains(&name) {
            true => Ok(Value::zero()),
            false => self.0.name(name),
        }
    }
}

pub(super) fn no_shift() -> [Truncated; 4] {
    Axis::ALL.map(|_| Value::zero().into())
}

impl Taylor<'_> {
    fn offset(&mut self, axis: Axis, index: &Expr) -> Result<Truncated> {
        let step = self.name(&self.scheme.steps[axis as usize])?;
        Ok(step.times(&evaluate(index, &AtNode(self.scope))?.into()))
    }

    fn shift_of(&mut self, sample: &Sample) -> Result<[Truncated; 4]> {
        let mut shift = self.shift.clone();
        for (axis, place) in self.scheme.places(sample)? {
            shift[axis as usize] = if sample.is_call {
                let (limit, rest) = self.evaluate(place)?.split()?;
                if limit != Value::symbol(self.scheme.variable(axis)) {
                    return Err(Error::unsupported(
                        "this argument does not tend to the current node",
                    )
                    .at(place.span)
                    .help("write it like `x_i + h`"));
                }
                rest
            } else {
                self.offset(axis, place)?
            };
        }
        Ok(shift)
    }

    fn solution(&self, orders: [u32; 4], shift: &[Truncated; 4]) -> Result<Truncated> {
        Truncated::taylor(shift, self.depth, &|more| {
            Ok(self
                .jets
                .of_solution(std::array::from_fn(|axis| orders[axis] + more[axis])))
        })
    }

    /// A given function, with some primes on its only argument.
    fn given<'e>(
        &mut self,
        letter: &str,
        primes: u32,
        arguments: impl Iterator<Item = &'e Expr>,
    ) -> Result<Truncated> {
        let parts = arguments.map(|own| self.evaluate(own)?.split());
        let (limits, shifts): (Vec<_>, Vec<_>) = parts.collect::<Result<_>>()?;
        Truncated::taylor(&shifts, self.depth, &|orders| {
            let orders = Vec::from_iter(orders.iter().map(|order| order + primes));
            self.jets.of_given(letter, &limits, &orders)
        })
    }

    fn sample(&mut self, sample: &Sample) -> Result<Truncated> {
        match self.scheme.meaning(sample)? {
            Meaning::Knot(axis) => Ok(self
                .offset(axis, &sample.at)?
                .plus(Value::symbol(self.scheme.variable(axis)).into())),
            Meaning::Solution(orders) => {
                let shift = self.shift_of(sample)?;
                self.solution(orders, &shift)
            }
            Meaning::Applied => self.given(
                &sample.function,
                sample.derivative,
                sample.places().map(|(_, own)| own),
            ),
            Meaning::AtNode(arguments) => {
                let shift = self.shift_of(sample)?;
                let outer = std::mem::replace(&mut self.shift, shift);
                let value = self.given(&sample.function, sample.derivative, arguments.iter());
                self.shift = outer;
                value
            }
        }
    }

    /// A function of one number, which is given as its value at a name.
    fn composed(
        &self,
        argument: &Truncated,
        function: impl Fn(&Value) -> Result<Value>,
    ) -> Result<Truncated> {
        if let Some(constant) = argument.as_constant() {
            return Ok(function(&constant)?.into());
        }
        let ((limit, rest), name) = (argument.split()?, Auxiliary::Dummy.name());
        let general = function(&Auxiliary::Dummy.value())?;
        Truncated::taylor(&[rest], self.depth, &|orders| {
            let derived = general.nth_derivative(&name, orders[0])?;
            derived.replace(&name, &limit).map_err(|_| no_series())
        })
    }
}

fn no_series() -> Error {
    Error::unsupported("this has no Taylor series in the steps")
        .help("claim each smooth branch on its own")
}

impl Arithmetic for Taylor<'_> {
    type Output = Truncated;

    fn number(&mut self, number: &Number) -> Result<Truncated> {
        Ok(Value::from(number.value()).into())
    }

    fn name(&mut self, name: &str) -> Result<Truncated> {
        let scheme = self.scheme;
        // While it is evaluated, its own name has no formula.
        if let Some(formula) = self.with.remove(name) {
            let outer = std::mem::replace(&mut self.shift, no_shift());
            let value = self.evaluate(formula)?;
            self.shift = outer;
            self.known.insert(name.to_owned(), value);
        }
        match name {
            _ if let Some(known) = self.known.get(name) => Ok(known.clone()),
            _ if let Some(orders) = scheme.pde.orders_of(name) => {
                self.solution(orders, &self.shift)
            }
            _ if let Some(arguments) = scheme.given.get(name) => {
                self.given(name, 0, arguments.iter())
            }
            _ if let Some(axis) = scheme.axis_of(name) => Ok(self.shift[axis as usize]
                .clone()
                .plus(Value::symbol(scheme.variable(axis)).into())),
            _ if scheme.is_step(name) => Ok(Truncated::term(1, Value::symbol(name))),
            _ => Ok(self.scope.name(name)?.into()),
        }
    }

    fn negate(&mut self, a: Truncated) -> Result<Truncated> {
        a.map(|value| Ok(-value))
    }

    fn add(&mut self, a: Truncated, b: Truncated) -> Result<Truncated> {
        Ok(a.plus(b))
    }

    fn multiply(&mut self, a: Truncated, b: Truncated) -> Result<Truncated> {
        Ok(a.times(&b))
    }

    fn divide(&mut self, a: Truncated, b: Truncated) -> Result<Truncated> {
        Ok(a.times(&b.reciprocal(self.depth)?))
    }

    fn power(&mut self, a: Truncated, b: Truncated) -> Result<Truncated> {
        let Some(exponent) = b.as_constant() else {
            let logarithm = self.apply(Function::Log, a)?;
            return self.apply(Function::Exp, logarithm.times(&b));
        };
        match exponent
            .as_integer()
            .filter(|whole| whole.unsigned_abs() <= u64::from(limits::EXPONENT))
        {
            Some(whole) => {
                let base = if whole < 0 {
                    a.reciprocal(self.depth)?
                } else {
                    a
                };
                Ok(
                    (0..whole.abs()).fold(Truncated::from(Value::one()), |product, _| {
                        product.times(&base)
                    }),
                )
            }
            None => self.composed(&a, |base| self.scope.power(base, &exponent)),
        }
    }

    fn apply(&mut self, function: Function, a: Truncated) -> Result<Truncated> {
        match function {
            Function::Abs if a.as_constant().is_none() => Err(no_series()),
            Function::Sqrt => self.power(a, Value::ratio(1, 2).into()),
            _ => self.composed(&a, |argument| argument.under(function)),
        }
    }

    fn other(&mut self, expr: &Expr) -> Result<Truncated> {
        match &expr.kind {
            _ if Remainder::of(expr).is_some() => Ok(Value::zero().into()),
            Kind::Sample(sample) => self.sample(sample),
            _ if let Some((Operator::Diff, _)) = expr.as_operator() => {
                let (inner, axis, count) = self.scheme.derivative(expr)?;
                (0..count).try_fold(self.evaluate(inner)?, |series, _| {
                    series.map(|own| self.jets.along(own, axis))
                })
            }
            _ => Err(Error::unsupported("this is not expanded in the steps")
                .help("write out sums, integrals and operators")),
        }
    }
}
