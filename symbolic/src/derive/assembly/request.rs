//! How a scheme is assembled: first in space, then at its ends, then in time.

use super::line::{Line, Operators};
use super::{Assembly, Boundary, SemiDiscrete};
use crate::algebra::Value;
use crate::derive::fractional::TIME_STEP;
use crate::derive::{Basis, Fractional, Relation, STEP, Setting};
use crate::stencil::{Differential, Pde};
use crate::syntax::{Axis, Equation, Expr};
use crate::{Error, Result};
use std::collections::{BTreeMap, BTreeSet};

/// What stands for the derivatives in space.
pub(crate) enum InSpace<'a> {
    Relations(Vec<&'a Relation>),
    Basis(&'a Basis),
}

/// A scheme as a file asks for it.
pub(crate) struct AssemblyRequest<'a> {
    pub name: &'a str,
    pub pde: &'a Pde,
    pub setting: &'a Setting,
    pub space: InSpace<'a>,
    pub time: Vec<Relation>,
    pub history: Option<Fractional>,
    pub ends: [Boundary<'a>; 2],
}

impl AssemblyRequest<'_> {
    fn orders_along(&self, axis: Axis) -> Vec<u32> {
        let all = self
            .pde
            .operator
            .terms()
            .chain(self.pde.caputo.iter().flat_map(|caputo| caputo.of.terms()));
        all.map(|(partial, _)| partial.along(axis))
            .collect::<BTreeSet<_>>()
            .into_iter()
            .collect()
    }

    pub(super) fn orders_in_space(&self) -> Vec<u32> {
        self.orders_along(Axis::X)
    }

    pub(super) fn semi_discrete(&self, space: &Operators) -> SemiDiscrete {
        let line = |terms: &Differential, order: u32| {
            let own = terms
                .terms()
                .filter(|(partial, _)| partial.along(Axis::T) == order);
            own.fold(Line::default(), |line, (partial, weight)| {
                line.plus(&space.derivatives[&partial.along(Axis::X)], weight)
            })
        };
        let mut by_order: BTreeMap<u32, Line> = self
            .orders_along(Axis::T)
            .into_iter()
            .map(|order| (order, line(&self.pde.operator, order)))
            .collect();
        by_order
            .entry(0)
            .or_default()
            .known
            .accumulate(&(&self.pde.known * space.source.total()));
        let fractional = self
            .pde
            .caputo
            .as_ref()
            .map(|caputo| line(&caputo.of, 0))
            .unwrap_or_default();
        SemiDiscrete {
            by_order,
            fractional,
            source: space.source.scaled(&self.pde.source),
        }
    }

    /// Each derivative in time as a sum of levels, times the power of the step that the highest needs.
    fn in_time(&self) -> Result<BTreeMap<u32, Line>> {
        let orders = self.orders_along(Axis::T);
        let highest = orders.last().copied().unwrap_or(0);
        match (&self.history, &self.pde.caputo) {
            (Some(history), Some(_)) if highest == 0 => return Ok([(0, Line::of([(1, history.at.clone()), (0, Value::one() - &history.at)]))].into()),
            (None, None) if highest > 0 => {}
            (None, None) => return Err(Error::new("the equation has no derivative in time").help("for a steady problem, derive a relation and its ends")),
            (Some(_), Some(_)) => return Err(Error::unsupported("a Caputo derivative is assembled only with no other derivative in time").help("write the scheme as an `equation` in a claim")),
            _ => return Err(Error::new("the formula in time does not fit the equation").help("use a fractional formula, such as `l1`, for `Dt(u, alpha)`, and for nothing else")),
        }
        let own =
            Operators::of_relations(&Vec::from_iter(&self.time), &orders, TIME_STEP, &|_| None)?
                .derivatives;
        let newest = own
            .values()
            .flat_map(|line| line.weights.keys())
            .copied()
            .max()
            .unwrap_or(0);
        let shift = Line::of([(1 - newest, Value::symbol(TIME_STEP).pow(highest))]);
        Ok(own
            .into_iter()
            .map(|(order, line)| (order, line.times(&shift)))
            .collect())
    }

    pub fn assemble(self, notes: Vec<String>) -> Result<Assembly> {
        if [Axis::Y, Axis::Z]
            .into_iter()
            .any(|axis| self.orders_along(axis).iter().any(|order| *order > 0))
            || self.pde.known.depends_on("x")
        {
            return Err(Error::unsupported(
                "a scheme is assembled in one space dimension, with a letter for its source",
            )
            .help("write the equation like `u_t = a u_xx + f`"));
        }
        let (space, letter) = match &self.space {
            InSpace::Basis(basis) => (
                Operators::of_basis(basis, &self.orders_in_space())?,
                ["c", "d", "w"]
                    .into_iter()
                    .find(|own| {
                        !self.pde.printed.equation.residual().names().contains(*own)
                            && self
                                .setting
                                .ratios
                                .values
                                .iter()
                                .all(|(name, _)| name != own)
                    })
                    .unwrap_or("C"),
            ),
            InSpace::Relations(relations) => (
                Operators::of_relations(relations, &self.orders_in_space(), STEP, &|_| None)?,
                self.pde.printed.function.as_str(),
            ),
        };
        let middle = self.semi_discrete(&space);
        let ends = [
            self.ends[0].close(&self, &middle, 1)?,
            self.ends[1].close(&self, &middle, -1)?,
        ];
        let empty = Equation {
            left: Expr::integer(0),
            right: Expr::integer(0),
        };
        let (name, letter, time) = (self.name.to_owned(), letter.to_owned(), self.in_time()?);
        let mut assembly = Assembly {
            name,
            interior: empty,
            rows: Vec::new(),
            history: self.history,
            notes,
            letter,
            setting: self.setting.clone(),
            middle,
            ends,
            time,
        };
        assembly.write_rows()?;
        Ok(assembly)
    }
}
