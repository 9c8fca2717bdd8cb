//! Formulas for the Caputo derivative, for a symbolic order.

mod request;

pub(crate) use request::FractionalRequest;

use super::node;
use crate::algebra::{Scope, Value, evaluate};
use crate::stencil::{FUNCTION, times};
use crate::syntax::{Expr, Kind, Operator};
use crate::{Error, Result};

/// The letter that counts cells back from the newest, in the weights.
pub const CELLS_BACK: &str = "j";
/// The name of the time step.
pub(crate) const TIME_STEP: &str = "dt";

/// `dt^(-order)` times the sum, over j from 0 to n, of weights times differences at level n - j.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Fractional {
    /// Its name in the scheme.
    pub name: String,
    /// The order of the derivative.
    pub order: Value,
    /// That order, rounded up.
    pub ceiling: u32,
    /// It stands for the derivative this many steps after level n.
    pub at: Value,
    /// The differences that it weighs.
    pub differences: Vec<Difference>,
    /// Its error is at most a constant times the step to this power, for a smooth function.
    pub accuracy: Value,
    /// Assumptions and remarks for the reader.
    pub notes: Vec<String>,
    /// How many weights generated code holds.
    pub count: usize,
    pub(crate) origin: Origin,
}

/// What a formula comes from.
#[derive(Clone, Debug)]
pub(crate) enum Origin {
    /// The nodes, counted from the start of a cell, on the older cells and on the newest.
    Interpolation {
        nodes: Vec<Value>,
        newest: Vec<Value>,
    },
    /// The coefficients of a backward difference, the newest first.
    Power(Vec<Value>),
}

/// One difference of the levels, with its weight on each cell.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Difference {
    /// Its order; 0 for a level less the first level.
    pub order: u32,
    /// Each level, counted from n - j, with its coefficient.
    pub levels: Vec<(i64, Value)>,
    /// Its weight as a formula in j.
    pub weight: Expr,
    /// Its weight for j = 0, if that formula does not give it.
    pub newest: Option<Expr>,
}

fn raised(base: Expr, exponent: &Value) -> Expr {
    Kind::Power(base.into(), exponent.to_expr().into()).into()
}

impl Difference {
    /// Its weight some cells back.
    pub fn weight_at(&self, back: &Expr) -> Expr {
        self.newest
            .clone()
            .filter(|_| back.is_integer(0))
            .unwrap_or_else(|| self.weight.clone().with_value(CELLS_BACK, back))
    }
}

impl Fractional {
    /// The whole sum, with a formula in place of the value at each level, and a letter that counts the cells.
    pub(crate) fn sum_of(
        &self,
        level: &Value,
        letter: &str,
        value: &dyn Fn(&Value) -> Expr,
    ) -> Expr {
        let cell = |back: &Value| {
            let terms = self
                .differences
                .iter()
                .map(|own| (own, own.weight_at(&back.to_expr())))
                .filter(|(_, weight)| !weight.is_integer(0));
            Expr::sum(terms.map(|(own, weight)| {
                let levels = own.levels.iter().map(|(step, factor)| {
                    times(factor, value(&(level - back + Value::from(*step))))
                });
                Expr::product([
                    weight,
                    Expr::sum(
                        levels.chain((own.order == 0).then(|| value(&Value::zero()).negated())),
                    ),
                ])
            }))
        };
        let is_apart = self.differences.iter().any(|own| own.newest.is_some());
        let older = Operator::Sum.of(vec![
            cell(&Value::symbol(letter)),
            Expr::name(letter),
            Expr::integer(u8::from(is_apart)),
            node(level),
        ]);
        Expr::sum(
            is_apart
                .then(|| cell(&Value::zero()))
                .into_iter()
                .chain([older]),
        )
        .over(raised(Expr::name(TIME_STEP), &self.order))
    }

    /// The whole sum at level `n`, in values of y.
    pub fn to_expr(&self) -> Expr {
        self.sum_of(&Value::symbol("n"), CELLS_BACK, &|level| {
            Expr::sample(FUNCTION, 0, node(level))
        })
    }

    /// The formula where a parameter has a value.
    pub fn substitute(&self, name: &str, at: &Value) -> Result<Fractional> {
        let put = |value: &Value| value.replace(name, at);
        let order = put(&self.order)?;
        if order
            .as_rational()
            .is_some_and(|order| order.clone().ceil() != self.ceiling || order.is_integer())
        {
            return Err(Error::new(format!(
                "`{}` is for orders between {} and {}",
                self.name,
                self.ceiling - 1,
                self.ceiling
            ))
            .help("choose a formula for this order"));
        }
        let written = |formula: &Expr| {
            let mut own = formula.clone();
            own.rewrite(&mut |part| {
                let is_linear = matches!(part.kind, Kind::Sum(_))
                    && part
                        .descendants()
                        .all(|inner| !matches!(inner.kind, Kind::Call(..) | Kind::Power(..)));
                match part.as_name() {
                    Some(own) if own == name => *part = at.to_expr(),
                    _ if is_linear && let Ok(value) = evaluate(part, &()) => {
                        *part = if value.depends_on(CELLS_BACK) {
                            node(&value)
                        } else {
                            value.to_expr()
                        }
                    }
                    _ => {}
                }
            });
            own
        };
        let differences = self.differences.iter().map(|own| Difference {
            weight: written(&own.weight),
            newest: own.newest.as_ref().map(written),
            ..own.clone()
        });
        let notes = self
            .notes
            .iter()
            .filter(|note| !note.starts_with(&format!("{name} ")))
            .cloned()
            .collect();
        Ok(Fractional {
            order,
            notes,
            at: put(&self.at)?,
            accuracy: put(&self.accuracy)?,
            differences: differences.collect(),
            ..self.clone()
        })
    }

    /// The weights of one difference on the newest cells, for a number as the order.
    pub fn numbers(&self, difference: &Difference, count: usize) -> Result<Vec<f64>> {
        let open = || {
            Error::new(format!(
                "the weights of `{}` depend on its order",
                self.name
            ))
            .help("give the order a value, as in `--set alpha=1/2`")
        };
        let exactly = if matches!(self.origin, Origin::Power(_)) {
            count
        } else {
            1
        };
        let mut numbers = self
            .weights(difference, exactly)?
            .iter()
            .map(Value::to_f64)
            .collect::<Option<Vec<f64>>>()
            .ok_or_else(open)?;
        if count > exactly {
            let general = evaluate(&difference.weight, &())?;
            let at = |back: usize| {
                Some(
                    general
                        .to_float(&[(CELLS_BACK.to_owned(), back.into())].into(), 100)?
                        .to_f64(),
                )
            };
            numbers.extend(
                (exactly..count)
                    .map(at)
                    .collect::<Option<Vec<f64>>>()
                    .ok_or_else(open)?,
            );
        }
        Ok(numbers)
    }

    /// The weights of one difference on the newest cells, exactly.
    pub fn weights(&self, difference: &Difference, count: usize) -> Result<Vec<Value>> {
        let Origin::Power(base) = &self.origin else {
            return (0..count)
                .map(|back| evaluate(&difference.weight_at(&Expr::integer(back)), &FromZero))
                .collect();
        };
        // The derivative of the power, times the base, gives each weight from those before it.
        let mut weights = vec![base[0].power(&self.order)?];
        for next in 1..count {
            let earlier = base
                .iter()
                .enumerate()
                .skip(1)
                .take(next)
                .map(|(back, own)| {
                    (&self.order * Value::from(back) - Value::from(next - back))
                        * own
                        * &weights[next - back]
                });
            weights.push(earlier.sum::<Value>() / (&base[0] * Value::from(next)));
        }
        weights.truncate(count);
        Ok(weights)
    }
}

/// Every exponent in a weight is positive.
struct FromZero;

impl Scope for FromZero {
    fn power(&self, base: &Value, exponent: &Value) -> Result<Value> {
        if base.is_zero() {
            Ok(Value::zero())
        } else {
            base.power(exponent)
        }
    }
}
