//! Brings the placed terms of a stencil to one origin on each axis.

use super::{Given, Leftover, Operation, Stencil};
use crate::algebra::Value;
use crate::syntax::Axis;
use crate::{Error, Result};

/// The name of the place of the current node, in steps.
pub(super) fn origin(axis: Axis) -> String {
    format!("{}0", axis.variable())
}

impl Stencil {
    /// Gives every term an operation on each axis that any has. Where no term has a place, all are at one.
    pub(super) fn complete_axes(&mut self) -> Result<()> {
        for axis in self.axes_in_use() {
            let mut extents = self
                .terms
                .iter()
                .filter_map(|term| Some(term.functional.operations.get(&axis)?.extent.clone()));
            let first = extents.next();
            let shared = first.filter(|first| extents.all(|other| other == *first));
            for term in self
                .terms
                .iter_mut()
                .filter(|term| !term.functional.operations.contains_key(&axis))
            {
                let lacking = || {
                    Error::unsupported(format!(
                        "this value has no place along {}, and the others have several",
                        axis.variable()
                    ))
                    .at(term.span)
                    .help("give every value the same indices and a time level, or none")
                };
                term.functional
                    .operations
                    .insert(axis, Operation::on(shared.clone().ok_or_else(lacking)?));
            }
        }
        Ok(())
    }

    /// Counts the variable from the current node, and drops a name that shifts every node alike and no weight.
    pub(super) fn remove_origins(&mut self, given: &Given, is_located: bool) -> Result<()> {
        for axis in Axis::ALL
            .into_iter()
            .filter(|_| is_located || given.is_printed)
        {
            let variables: Vec<String> = self
                .frame
                .lengths
                .keys()
                .filter(|name| Axis::of_variable(name) == Some(axis))
                .cloned()
                .collect();
            for variable in variables {
                // Beside knots, a variable that weighs nothing is the current node; otherwise it is any point.
                let is_any = self.weighs_with(&variable);
                self.replace(
                    &variable,
                    &(Value::symbol(&origin(axis))
                        + Value::symbol(&variable) * Value::from(i32::from(is_any))),
                )?;
            }
            let places = || self.places_along(axis);
            let is_idle = |name: &String| {
                !given.parameters.contains(name)
                    && places().all(|place| {
                        place
                            .linear_in(name)
                            .is_some_and(|(slope, _)| slope == Value::one())
                    })
                    && !self.weighs_with(name)
            };
            let idle: Vec<String> = places()
                .next()
                .iter()
                .flat_map(|place| place.parameters())
                .filter(is_idle)
                .collect();
            for name in idle {
                self.frame.lengths.remove(&name);
                self.replace(&name, &Value::zero())?;
            }
        }
        let in_use = self.names_in_places();
        self.frame.lengths.retain(|name, _| in_use.contains(name));
        Ok(())
    }

    fn replace(&mut self, name: &str, image: &Value) -> Result<()> {
        let inner = self.leftovers.iter_mut().filter_map(|leftover| {
            if let Leftover::AtInnerPoint(term) = leftover {
                Some(term)
            } else {
                None
            }
        });
        for term in self.terms.iter_mut().chain(inner) {
            let places = term
                .functional
                .operations
                .values_mut()
                .flat_map(|operation| operation.extent.places_mut());
            for value in places.chain([&mut term.weight]) {
                *value = value.replace(name, image)?;
            }
        }
        Ok(())
    }
}
