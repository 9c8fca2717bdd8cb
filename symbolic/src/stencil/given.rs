//! What a file or a claim says of an equation's letters.

use super::{Mesh, Pde, STEP};
use crate::Result;
use crate::document::Table;
use crate::syntax::{Axis, Reader};
use std::collections::{BTreeMap, BTreeSet};

/// The steps that a file or a claim names: `steps = { x = "h", t = "k" }`.
#[derive(Clone, Debug, Default)]
pub struct Steps(BTreeMap<Axis, String>);

impl Steps {
    /// These, with those that a table adds.
    pub(crate) fn with(&self, table: &Table) -> Result<Steps> {
        let mut steps = self.clone();
        let Some(named) = table.read("steps", |item| item.table())? else {
            return Ok(steps);
        };
        named.allow(&Axis::ALL.map(Axis::variable))?;
        for axis in Axis::ALL {
            steps.0.extend(
                named
                    .read(axis.variable(), |item| Reader::name(item.text()?))?
                    .map(|name| (axis, name)),
            );
        }
        Ok(steps)
    }

    pub(crate) fn along(&self, axis: Axis) -> Option<&str> {
        self.0.get(&axis).map(String::as_str)
    }

    pub(crate) fn names(&self) -> impl Iterator<Item = &String> {
        self.0.values()
    }
}

/// What is known of an equation's letters from outside it.
#[derive(Clone, Debug, Default)]
pub(crate) struct Given {
    pub steps: Steps,
    /// Left out: uneven if the weights hold knots and no step.
    pub mesh: Option<Mesh>,
    /// Names that are parameters or have values, and so are no index, step or remainder.
    pub parameters: BTreeSet<String>,
    /// The free names in the values that the equation's names have.
    pub implied: BTreeSet<String>,
    /// Names that stand beside the step in a frequency's value, as `k` does in `theta = k h`.
    pub rates: BTreeSet<String>,
    /// Whether it is to be judged, and not solved. Then no name is an unknown, and a plain number is no node beside `i`.
    pub is_printed: bool,
    /// Whether it is known to step in time along a line, so that a second index can only be the level.
    pub is_timed: bool,
    /// Whether the mesh is uneven, whatever the weights hold.
    pub is_uneven: bool,
}

impl Given {
    /// Adds what a differential equation says of the letters.
    pub fn learn_from(&mut self, pde: &Pde) {
        self.parameters.extend(
            pde.parameters()
                .into_iter()
                .filter(|name| name != STEP && name != "dt"),
        );
        let axes = pde.operator.axes();
        self.is_timed = axes.contains(&Axis::T) && !axes.contains(&Axis::Y);
    }
}
