//! Weighted nodes along one axis, and the derivatives that relations or a basis express by them.

use crate::algebra::{Point, Value};
use crate::derive::{Basis, Relation, STEP};
use crate::{Error, Result};
use std::collections::BTreeMap;

/// A weight for each node, and a term that is known.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Line {
    pub weights: BTreeMap<i64, Value>,
    /// Boundary data, as a function of t.
    pub known: Value,
}

impl Line {
    pub fn of(weights: impl IntoIterator<Item = (i64, Value)>) -> Line {
        let mut line = Line::default();
        for (node, weight) in weights {
            let sum = line.weights.remove(&node).unwrap_or_default() + weight;
            line.weights.extend((!sum.is_zero()).then_some((node, sum)));
        }
        line
    }

    pub fn at(node: i64) -> Line {
        Line::of([(node, Value::one())])
    }

    pub fn weight(&self, node: i64) -> Value {
        self.weights.get(&node).cloned().unwrap_or_default()
    }

    pub fn total(&self) -> Value {
        self.weights.values().cloned().sum()
    }

    pub fn plus(&self, other: &Line, factor: &Value) -> Line {
        let added = other
            .weights
            .iter()
            .map(|(node, weight)| (*node, weight * factor));
        Line {
            known: &self.known + &other.known * factor,
            ..Line::of(self.weights.clone().into_iter().chain(added))
        }
    }

    pub fn scaled(&self, factor: &Value) -> Line {
        Line::default().plus(self, factor)
    }

    /// One applied after the other.
    pub fn times(&self, other: &Line) -> Line {
        let products = self.weights.iter().flat_map(|(node, weight)| {
            other
                .weights
                .iter()
                .map(move |(shift, factor)| (node + shift, weight * factor))
        });
        Line {
            known: &self.known * other.total(),
            ..Line::of(products)
        }
    }

    /// The central difference of second order for a derivative.
    pub fn central(derivative: u32) -> Line {
        let second =
            Line::of([(-1, 1), (0, -2), (1, 1)].map(|(node, weight)| (node, weight.into())));
        let first = if derivative % 2 == 1 {
            Line::of([-1, 1].map(|node| (node, Value::ratio(node, 2))))
        } else {
            Line::at(0)
        };
        (0..derivative / 2)
            .fold(first, |line, _| line.times(&second))
            .scaled(&(Value::one() / Value::symbol(STEP).pow(derivative)))
    }
}

/// Each derivative along one axis, and a known function, with one factor that clears all their implicit sides.
#[derive(Clone)]
pub(super) struct Operators {
    pub derivatives: BTreeMap<u32, Line>,
    pub source: Line,
}

impl Operators {
    /// `data` gives any further derivative that a relation holds at the boundary.
    pub fn of_relations(
        relations: &[&Relation],
        orders: &[u32],
        step: &str,
        data: &dyn Fn(u32) -> Option<Value>,
    ) -> Result<Operators> {
        let mut own = Operators {
            derivatives: [(0, Line::at(0))].into(),
            source: Line::at(0),
        };
        let mut masses: Vec<Line> = Vec::new();
        for &order in orders.iter().filter(|order| **order > 0) {
            let missing = || {
                Error::new(format!("no relation is given for derivative {order}")).help(format!(
                    "list one between the values and derivative {order}"
                ))
            };
            let relation = relations
                .iter()
                .find(|relation| {
                    relation.derivatives().first() == Some(&0)
                        && relation.derivatives().last() == Some(&order)
                })
                .ok_or_else(missing)?;
            let (mass, values) = sides(relation, order, step, data)?;
            let multiple = |known: &Line| {
                let (node, weight) = mass.weights.first_key_value()?;
                Some(known.weight(*node) / weight).filter(|factor| mass.scaled(factor) == *known)
            };
            let shared = masses
                .iter()
                .enumerate()
                .find_map(|(position, known)| Some((position, multiple(known)?)));
            let others = masses
                .iter()
                .enumerate()
                .filter(|(position, _)| shared.as_ref().is_none_or(|(own, _)| own != position));
            let line = others.fold(values, |line, (_, other)| line.times(other));
            let line = match shared {
                Some((_, factor)) => line.scaled(&factor),
                None => {
                    own.derivatives
                        .values_mut()
                        .chain([&mut own.source])
                        .for_each(|earlier| *earlier = earlier.times(&mass));
                    masses.push(mass);
                    line
                }
            };
            own.derivatives.insert(order, line);
        }
        Ok(own)
    }

    /// Collocation at the knots. The nodes count the splines; with an odd number of cells, from the one right of the knot.
    pub fn of_basis(basis: &Basis, orders: &[u32]) -> Result<Operators> {
        let (cells, continuity) = (basis.pieces.len() as i64, basis.checks()?.continuity());
        let line = |&order: &u32| {
            if i64::from(order) > continuity {
                return Err(Error::new(format!(
                    "`{}` is only C^{continuity}, so it has no derivative {order} at the knots",
                    basis.name
                ))
                .help("use a basis of a higher degree"));
            }
            let weight = |node: i64| {
                Ok((
                    node,
                    basis.at(order, &-(Value::from(node) + Value::ratio(cells % 2, 2)))?
                        / Value::symbol(STEP).pow(order),
                ))
            };
            Ok((
                order,
                Line::of(
                    (-cells / 2..=cells / 2)
                        .map(weight)
                        .collect::<Result<Vec<_>>>()?,
                ),
            ))
        };
        Ok(Operators {
            derivatives: orders.iter().chain(&[0]).map(line).collect::<Result<_>>()?,
            source: Line::at(0),
        })
    }
}

/// The weights of a relation's derivative, and those of its values over the power of the step.
fn sides(
    relation: &Relation,
    order: u32,
    step: &str,
    data: &dyn Fn(u32) -> Option<Value>,
) -> Result<(Line, Line)> {
    let shift = relation.terms[0]
        .offset
        .as_rational()
        .map(|node| Value::from(node.clone().fract_floor(rug::Integer::new()).0))
        .unwrap_or_default();
    let (mut mass, mut values) = (Line::default(), Line::default());
    for term in &relation.terms {
        let unfit = || {
            Error::new(format!(
                "`{}` holds {}, which cannot be assembled",
                relation.name,
                Value::sample("y", term.derivative, &term.offset)
            ))
        };
        let node = (&term.offset - &shift)
            .as_integer()
            .filter(|node| node.abs() < 200)
            .ok_or_else(|| unfit().help("its nodes must be whole steps apart"))?;
        let weight = &term.weight / Value::symbol(step).pow(order - term.derivative);
        match term.derivative {
            0 => values = values.plus(&Line::at(node), &weight),
            own if own == order => mass = mass.plus(&Line::at(node), &-weight),
            own => {
                let help = "only an end row may hold a third derivative, at the boundary, and `conditions` must give it";
                let datum = data(own).filter(|_| node == 0);
                values
                    .known
                    .accumulate(&(weight * datum.ok_or_else(|| unfit().help(help))?));
            }
        }
    }
    let is_negative = mass.total().roughly(&Point::new()) < 0.0;
    let sign = Value::from(if is_negative { -1 } else { 1 });
    Ok((mass.scaled(&sign), values.scaled(&sign)))
}
