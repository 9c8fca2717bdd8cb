//! How a formula for the Caputo derivative is derived.
//!
//! The function is replaced on each cell by the polynomial through some levels, and that is differentiated exactly; or
//! a backward difference is raised to a power, as Grünwald's is.

use super::{CELLS_BACK, Difference, Fractional, Origin, raised};
use crate::algebra::{Auxiliary, Value};
use crate::derive::{Relation, node};
use crate::stencil::times;
use crate::syntax::{Expr, Function, Kind, Operator};
use crate::{Error, Result};

/// A formula as a scheme asks for it.
pub(crate) struct FractionalRequest<'a> {
    pub name: &'a str,
    pub order: Value,
    pub ceiling: u32,
    /// It may be one unknown name.
    pub at: Value,
    pub count: usize,
}

/// The polynomial in the dummy that is zero at some nodes.
fn vanishing(nodes: &[Value]) -> Value {
    nodes
        .iter()
        .map(|node| Auxiliary::Dummy.value() - node)
        .product()
}

fn derivative_at(poly: &Value, order: u32, at: &Value) -> Result<Value> {
    poly.nth_derivative(&Auxiliary::Dummy.name(), order)?
        .replace(&Auxiliary::Dummy.name(), at)
}

impl FractionalRequest<'_> {
    /// The place at which a value that is linear in it vanishes, if the place is unknown.
    fn placed(&self, leading_error: impl Fn(&Value) -> Result<Value>) -> Result<Value> {
        let unknown = self
            .at
            .to_expr()
            .as_name()
            .filter(|name| !self.order.depends_on(name))
            .map(str::to_owned);
        let Some(name) = unknown else {
            return Ok(self.at.clone());
        };
        let stuck = || {
            Error::new(format!("no one value of `{name}` raises the order"))
                .help("give `at` a value")
        };
        let (slope, rest) = leading_error(&self.at)?
            .linear_in(&name)
            .filter(|(slope, _)| !slope.is_zero())
            .ok_or_else(stuck)?;
        Ok(-rest / slope)
    }

    /// The integral of a polynomial's derivative against the kernel, over a cell that starts `far` and ends `near` from
    /// the point. It is integrated by parts until the polynomial is gone.
    fn on_cell(&self, poly: &Value, far: &Value, near: Option<&Value>) -> Result<Expr> {
        let mut terms = Vec::new();
        for order in self.ceiling..=u32::from(poly.degree_in(&Auxiliary::Dummy.name())) {
            let exponent = Value::from(order) - &self.order;
            let mut ends = Vec::new();
            for (place, distance) in [Some(far), near].into_iter().enumerate() {
                let factor =
                    derivative_at(poly, order, &place.into())? * Value::from(1 - 2 * place as i64);
                let power = |distance: &Value| {
                    if *distance == Value::one() {
                        Expr::integer(1)
                    } else {
                        raised(node(distance), &exponent)
                    }
                };
                ends.extend(
                    distance
                        .filter(|_| !factor.is_zero())
                        .map(|distance| times(&factor, power(distance))),
                );
            }
            let gamma = Expr::call(Function::Gamma.name(), (&exponent + Value::one()).to_expr());
            terms.extend((!ends.is_empty()).then(|| Expr::sum(ends).over(gamma)));
        }
        Ok(Expr::sum(terms))
    }

    /// From the nodes of the polynomial on the cell from 0 to 1, and those on the newest cell.
    pub fn interpolating(
        self,
        mut nodes: Vec<Value>,
        mut newest: Vec<Value>,
    ) -> Result<Fractional> {
        let from_middle = |node: &Value| {
            (node - Value::ratio(1, 2))
                .as_rational()
                .map(|distance| (distance.clone().abs(), distance.clone()))
        };
        nodes.sort_by_key(from_middle);
        newest.sort_by_key(from_middle);
        let shift = nodes[0]
            .as_rational()
            .map(|node| node.clone().fract_floor(rug::Integer::new()).0)
            .map(Value::from)
            .unwrap_or_default();
        let levels: Option<Vec<i64>> = nodes
            .iter()
            .map(|node| (node - &shift).as_integer())
            .collect();
        let is_run = |levels: &Vec<i64>| {
            (1..levels.len()).all(|count| {
                levels[..=count]
                    .iter()
                    .max()
                    .zip(levels[..=count].iter().min())
                    .is_some_and(|(high, low)| high - low == count as i64)
            })
        };
        let Some(levels) = levels.filter(|levels| {
            is_run(levels) && nodes.starts_with(&newest) && newest.len() > self.ceiling as usize
        }) else {
            let help = format!(
                "give at least {} neighbouring levels, as in `y[0..{}]`; `newest` may leave out the outer ones",
                self.ceiling + 1,
                self.ceiling
            );
            return Err(Error::new("these nodes give no formula of this order").help(help));
        };
        let beta = Value::from(self.ceiling) - &self.order;
        let newest_error = |at: &Value| {
            let term = |extra: u32| {
                Ok(
                    derivative_at(&vanishing(&newest), self.ceiling + extra, &Value::zero())?
                        * at.pow(extra)
                        / (1..=extra)
                            .map(|own| &beta + Value::from(own))
                            .product::<Value>(),
                )
            };
            (0..=newest.len() as u32 - self.ceiling)
                .map(term)
                .sum::<Result<Value>>()
        };
        let at = self.placed(newest_error)?;
        if at.as_rational().is_some_and(|at| *at <= 0 || *at > 1) {
            return Err(Error::new("`at` does not lie in the newest cell")
                .help("give a number above 0, and up to 1"));
        }
        let back = Value::symbol(CELLS_BACK) + &at;
        let mut differences = Vec::new();
        for order in self.ceiling..nodes.len() as u32 {
            let (basis, lowest) = (
                vanishing(&nodes[..order as usize]) / Value::factorial(order),
                levels[..=order as usize].iter().copied().min().unwrap_or(0),
            );
            let coefficient = |step: u32| {
                Value::from(-1).pow(order - step) * Value::factorial(order)
                    / Value::factorial(step)
                    / Value::factorial(order - step)
            };
            let own = if (order as usize) < newest.len() {
                self.on_cell(&basis, &at, None)?
            } else {
                Expr::integer(0)
            };
            differences.push(Difference {
                order,
                levels: (0..=order)
                    .rev()
                    .map(|step| (lowest + i64::from(step), coefficient(step)))
                    .collect(),
                weight: self.on_cell(&basis, &back, Some(&(&back - Value::one())))?,
                newest: (at != Value::one() || order as usize >= newest.len()).then_some(own),
            });
        }
        // The cells near the point leave a power less the order. The others add up, unless their error has mean zero.
        let near =
            (newest.len() + usize::from(newest_error(&at)?.is_zero())).min(nodes.len()) as u32;
        let at_end = |end: i32| derivative_at(&vanishing(&nodes), self.ceiling - 1, &end.into());
        let adds_up = near as usize == nodes.len() && at_end(1)? != at_end(0)?;
        let accuracy = Value::from(near)
            - if adds_up {
                self.ceiling.into()
            } else {
                self.order.clone()
            };
        let mut notes = Vec::new();
        if levels.iter().any(|level| *level < 0) {
            notes.push("It reaches before the first level. The order is that of the sum itself; the start needs a formula of its own.".to_owned());
        }
        Ok(self.finish(
            at - shift,
            differences,
            accuracy,
            notes,
            Origin::Interpolation { nodes, newest },
        ))
    }

    /// The power of a backward difference for y'.
    pub fn power_of(self, relation: &Relation) -> Result<Fractional> {
        let unfit = || {
            Error::new(format!("`{}` is no backward difference", relation.name))
                .help("write it like `y'[0] = ? y[-1..0]`")
        };
        let (slope, values) = relation
            .terms
            .split_last()
            .filter(|(slope, values)| {
                slope.derivative == 1 && values.iter().all(|own| own.derivative == 0)
            })
            .ok_or_else(unfit)?;
        let is_backward = values
            .iter()
            .rev()
            .zip(0..)
            .all(|(own, back)| &slope.offset - &own.offset == Value::from(back as i64));
        let coefficients: Vec<Value> = values
            .iter()
            .rev()
            .map(|own| -&own.weight / &slope.weight)
            .collect();
        let accuracy = relation.order();
        // With its root at 1 taken out, it must be linear for its powers to have a closed form.
        let (true, 1.., [first, .., last]) = (
            is_backward && values.len() <= 3,
            accuracy,
            &coefficients[..],
        ) else {
            return Err(unfit().help("use one of two or three levels, as in `y'[0] = ? y[-1..0]`"));
        };
        let lag: Value = coefficients
            .iter()
            .zip(0..)
            .map(|(own, back)| own * Value::ratio(back * back, 2))
            .sum();
        let leading_error = |at: &Value| Ok(&self.order * &lag + Value::one() - at);
        let at = self.placed(leading_error)?;
        let term = |ratio: Value, count: Expr| {
            Expr::product([
                Kind::Power((-ratio).to_expr().into(), count.clone().into()).into(),
                Operator::Binomial.of(vec![self.order.to_expr(), count]),
            ])
        };
        let (back, inner) = (Expr::name(CELLS_BACK), Expr::name("m"));
        let weight = match coefficients.len() {
            2 => term(Value::one(), back),
            _ => {
                let both = Expr::product([
                    term(last / first, inner.clone()),
                    term(
                        Value::one(),
                        Expr::sum([back.clone(), inner.clone().negated()]),
                    ),
                ]);
                Expr::product([
                    raised(first.to_expr(), &self.order),
                    Operator::Sum.of(vec![both, inner, Expr::integer(0), back]),
                ])
            }
        };
        let accuracy = Value::from(if leading_error(&at)?.is_zero() { 2 } else { 1 });
        let notes = vec![
            "The order holds where the function, less its first value, starts smoothly from zero."
                .to_owned(),
        ];
        let differences = vec![Difference {
            order: 0,
            levels: vec![(1, Value::one())],
            weight,
            newest: None,
        }];
        Ok(self.finish(
            at,
            differences,
            accuracy,
            notes,
            Origin::Power(coefficients),
        ))
    }

    fn finish(
        &self,
        at: Value,
        differences: Vec<Difference>,
        accuracy: Value,
        notes: Vec<String>,
        origin: Origin,
    ) -> Fractional {
        Fractional {
            name: self.name.to_owned(),
            order: self.order.clone(),
            ceiling: self.ceiling,
            at,
            differences,
            accuracy,
            notes,
            count: self.count,
            origin,
        }
    }
}
