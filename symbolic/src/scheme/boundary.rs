//! The boundary conditions of an assembled scheme.

use super::Scheme;
use crate::algebra::{Auxiliary, PointValue, Scope, Value, evaluate};
use crate::derive::Ratios;
use crate::derive::assembly::BoundaryCondition;
use crate::document::{Item, Table};
use crate::stencil::Pde;
use crate::syntax::{Axis, Notation, Role, Sample, Survey};
use crate::{Error, Result};
use std::cell::RefCell;

impl Scheme {
    /// The conditions at the left end and at the right. The left is the smaller point, or else the first.
    pub(super) fn conditions(
        &mut self,
        table: &Table,
        pde: &Pde,
        ratios: &Ratios,
    ) -> Result<[Vec<BoundaryCondition>; 2]> {
        let mut ends: Vec<(Value, Vec<BoundaryCondition>)> = Vec::new();
        for item in table
            .get("conditions")
            .map_or(&[][..], Item::list)
            .iter()
            .filter(|item| item.string().is_ok_and(|text| text.trim() != "periodic"))
        {
            let mut notation = Notation::none();
            Survey::of([item.text()?])
                .0
                .iter()
                .filter(|usage| usage.is_applied)
                .for_each(|usage| notation.assign(&usage.letter, Role::Applied));
            notation.assign(&pde.printed.function, Role::Derivative(0));
            let equation = self
                .context
                .read_in(notation, |context| context.equation(item.text()?))?;
            let scope = AtEnd {
                function: &pde.printed.function,
                ratios,
                seen: RefCell::default(),
            };
            let mut own = BoundaryCondition {
                weights: Default::default(),
                known: evaluate(&equation.residual(), &scope)?,
                span: item.span(),
            };
            let unfit = || {
                Error::new("this is no linear condition at one point")
                    .at(item.span())
                    .help("write it like `u_x(1) + 2 u(1) = g(t)`")
            };
            let seen = scope.seen.take();
            for (order, _) in &seen {
                let weight;
                (weight, own.known) = own
                    .known
                    .linear_in(&jet(*order).name())
                    .filter(|(weight, _)| {
                        weight
                            .parameters()
                            .iter()
                            .all(|name| !Auxiliary::owns(name) && name != "t")
                    })
                    .ok_or_else(unfit)?;
                own.weights
                    .extend((!weight.is_zero()).then_some((*order, weight)));
            }
            let (_, place) = seen
                .first()
                .filter(|(_, place)| {
                    seen.iter().all(|(_, other)| other == place) && !own.weights.is_empty()
                })
                .ok_or_else(unfit)?;
            match ends.iter().position(|(known, _)| known == place) {
                Some(end) => ends[end].1.push(own),
                None if ends.len() < 2 => ends.push((place.clone(), vec![own])),
                None => {
                    return Err(Error::new("the conditions are at more than two points")
                        .at(item.span())
                        .help("give each at one of the two ends"));
                }
            }
        }
        let is_reversed = match &ends[..] {
            [(first, _), (second, _)] => (first - second)
                .sign_if_positive()
                .is_some_and(|sign| sign.is_gt()),
            [(only, _)] => only.sign_if_positive().is_some_and(|sign| sign.is_gt()),
            _ => false,
        };
        let mut ends = ends.into_iter().map(|(_, conditions)| conditions);
        let mut both = [
            ends.next().unwrap_or_default(),
            ends.next().unwrap_or_default(),
        ];
        both.rotate_left(usize::from(is_reversed));
        Ok(both)
    }
}

fn jet(order: u32) -> Auxiliary {
    Auxiliary::Jet([order, 0, 0, 0])
}

/// The scope of a boundary condition. It notes the order and the point of each derivative of the solution.
struct AtEnd<'a> {
    function: &'a str,
    ratios: &'a Ratios,
    seen: RefCell<Vec<(u32, Value)>>,
}

impl Scope for AtEnd<'_> {
    fn name(&self, name: &str) -> Result<Value> {
        self.ratios.name(name)
    }

    fn sample(&self, sample: &Sample) -> Result<Value> {
        if sample.function != self.function {
            return Ok(PointValue::read(sample, |place| evaluate(place, self.ratios))?.value());
        } else if sample.partials.iter().any(|axis| *axis != Axis::X) {
            return Err(
                Error::unsupported("a condition may hold derivatives in x only")
                    .help("use the equation to replace the others"),
            );
        }
        self.seen
            .borrow_mut()
            .push((sample.derivative, evaluate(&sample.at, self.ratios)?));
        Ok(jet(sample.derivative).value())
    }
}
