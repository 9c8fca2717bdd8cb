//! The rows at one end, with the values or coefficients that its conditions fix eliminated.

use super::line::{Line, Operators};
use super::{AssemblyRequest, InSpace, SemiDiscrete};
use crate::algebra::{Added, Auxiliary, Row, System, Value};
use crate::derive::{Relation, STEP};
use crate::{Error, Result, Span};
use std::collections::BTreeMap;

/// A sum of derivatives at one end, plus a known function of t, is zero.
#[derive(Clone)]
pub(crate) struct BoundaryCondition {
    pub weights: BTreeMap<u32, Value>,
    pub known: Value,
    pub span: Span,
}

/// What is given at one end.
#[derive(Default)]
pub(crate) struct Boundary<'a> {
    pub conditions: Vec<BoundaryCondition>,
    /// The relations of the rows nearest to it, in place of the interior one.
    pub relations: Vec<&'a Relation>,
}

/// The rows that differ from the interior one, the outermost first.
#[derive(Clone, Debug)]
pub(super) struct End {
    /// The distance from the boundary of the first unknown, and of the first row.
    pub first: i64,
    /// The value at the boundary, if that is why it is no unknown.
    pub value: Option<Value>,
    pub rows: Vec<SemiDiscrete>,
    /// The same rows before the outer values were eliminated.
    pub open: Vec<SemiDiscrete>,
}

impl Boundary<'_> {
    /// The value of a derivative, if one condition gives it alone.
    fn datum(&self, order: u32) -> Option<Value> {
        let alone = self
            .conditions
            .iter()
            .find(|own| own.weights.keys().eq([&order]))?;
        Some(-&alone.known / &alone.weights[&order])
    }

    /// `inwards` is 1 at the left end, and -1 at the right.
    pub(super) fn close(
        &self,
        request: &AssemblyRequest<'_>,
        interior: &SemiDiscrete,
        inwards: i64,
    ) -> Result<Option<End>> {
        let Some(condition) = self.conditions.first() else {
            return Ok(None);
        };
        let (basis, orders) = (
            matches!(request.space, InSpace::Basis(_)),
            request.orders_in_space(),
        );
        let first = i64::from(!basis && self.datum(0).is_some());
        let own_row = |relation: &&Relation| {
            Ok(request.semi_discrete(&Operators::of_relations(
                &[relation],
                &orders,
                STEP,
                &|order| self.datum(order),
            )?))
        };
        let mut rows = self
            .relations
            .iter()
            .map(own_row)
            .collect::<Result<Vec<_>>>()?;
        // With an odd number of cells the splines are counted from the right of each knot, so the last is one less.
        let lean = i64::from(
            inwards < 0
                && matches!(request.space, InSpace::Basis(basis) if basis.pieces.len() % 2 == 1),
        );
        let depth = |node: &i64| node * inwards - lean;
        let reach = |line: &Line| line.weights.keys().map(depth).min().unwrap_or(first);
        while let row = interior
            .try_map(&|line| Ok(line.times(&Line::at(inwards * (first + rows.len() as i64)))))?
            && row.lines().any(|line| reach(line) < first)
        {
            rows.push(row);
        }
        let derivative = |order: u32| match request.space {
            InSpace::Basis(basis) => {
                Ok(Operators::of_basis(basis, &[order])?.derivatives[&order].clone())
            }
            InSpace::Relations(_) => Ok(Line::central(order)),
        };
        let as_line = |own: &BoundaryCondition| {
            own.weights.iter().try_fold(
                Line {
                    known: own.known.clone(),
                    ..Line::default()
                },
                |line, (order, weight)| {
                    Ok(line.plus(
                        &derivative(*order).map_err(|error: Error| error.at(own.span))?,
                        weight,
                    ))
                },
            )
        };
        let conditions = self
            .conditions
            .iter()
            .map(as_line)
            .collect::<Result<Vec<_>>>()?;
        let outermost = rows
            .iter()
            .flat_map(SemiDiscrete::lines)
            .chain(&conditions)
            .map(reach)
            .min()
            .unwrap_or(first);
        let node = |depth: i64| Auxiliary::StandIn((depth - outermost) as usize);
        let mut system = System::new((first - outermost).max(0) as usize);
        for (line, own) in conditions.iter().zip(&self.conditions) {
            let (outer, inner): (Vec<_>, Vec<_>) =
                line.weights.iter().partition(|(own, _)| depth(own) < first);
            let rest = inner
                .into_iter()
                .map(|(own, weight)| weight * node(depth(own)).value())
                .sum::<Value>()
                + &line.known;
            if !matches!(
                system.add(Row::new(
                    outer
                        .into_iter()
                        .map(|(own, weight)| ((depth(own) - outermost) as usize, weight.clone())),
                    rest
                )),
                Added::Pivot
            ) {
                return Err(Error::new("this condition is one too many for the scheme")
                    .at(own.span)
                    .help("remove it, or use a wider basis or relation"));
            }
        }
        if !system.is_determined() {
            let help = "add a condition, such as one that follows from the equation, or list a relation for the end row in `left` and `right`";
            return Err(Error::new(format!(
                "the conditions at this end leave {} outer value(s) free",
                system.free().len()
            ))
            .at(condition.span)
            .help(help));
        }
        let widest = conditions
            .iter()
            .flat_map(|line| line.weights.keys())
            .map(depth)
            .max()
            .unwrap_or(first);
        let mut eliminated = Vec::new();
        for mut known in system.solution() {
            let mut weights = Vec::new();
            for depth in first..=widest {
                let weight;
                (weight, known) = known.linear_in(&node(depth).name()).unwrap_or_default();
                weights.push(((depth + lean) * inwards, weight));
            }
            eliminated.push(Line {
                known,
                ..Line::of(weights)
            });
        }
        let without_outer = |line: &Line| {
            Ok(eliminated
                .iter()
                .zip(outermost..)
                .fold(line.clone(), |line, (value, depth)| {
                    let own = (depth + lean) * inwards;
                    line.plus(
                        &value.plus(&Line::at(own), &Value::from(-1)),
                        &line.weight(own),
                    )
                }))
        };
        let closed = rows.iter().map(|row| {
            Ok(SemiDiscrete {
                source: row.source.clone(),
                ..row.try_map(&without_outer)?
            })
        });
        Ok(Some(End {
            first: first + lean,
            value: self.datum(0).filter(|_| !basis),
            rows: closed.collect::<Result<_>>()?,
            open: rows,
        }))
    }
}
