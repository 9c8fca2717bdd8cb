//! What a scheme is meant for: its equation, its mesh ratios and the range of its parameters.

use super::{Ratios, STEP, TIME_STEP};
use crate::Result;
use crate::algebra::{Domain, Scope, Value, evaluate};
use crate::stencil::{Given, Pde};
use crate::syntax::{Comparison, Equation, Expr};
use std::collections::BTreeSet;

/// What a scheme is meant for.
#[derive(Clone, Debug, Default)]
pub(crate) struct Setting {
    pub pde: Option<Pde>,
    pub ratios: Ratios,
    pub when: Vec<Comparison>,
}

impl Setting {
    /// Adds what it says of an equation's letters.
    pub fn inform(&self, given: &mut Given) {
        self.pde.iter().for_each(|pde| given.learn_from(pde));
        given.implied.extend(
            self.ratios
                .values
                .iter()
                .flat_map(|(_, value)| value.parameters()),
        );
        let in_when = self.when.iter().flat_map(Comparison::names);
        let is_step = |name: &String| [STEP, TIME_STEP, "dy", "dz"].contains(&name.as_str());
        given.parameters.extend(
            given
                .implied
                .iter()
                .cloned()
                .chain(in_when)
                .filter(|name| !is_step(name))
                .collect::<Vec<_>>(),
        );
    }

    /// The range of its parameters, in the mesh ratios.
    pub fn domain(&self) -> Result<Domain> {
        let mut domain = Domain::default();
        for link in &self.when {
            domain.require(&self.ratios.express(&link.gap(&())?)?, link.strict);
        }
        Ok(domain)
    }
}

impl Comparison {
    /// The greater side minus the lesser.
    pub(crate) fn gap(&self, scope: &dyn Scope) -> Result<Value> {
        Ok(evaluate(&self.greater, scope)? - evaluate(&self.lesser, scope)?)
    }

    pub(crate) fn names(&self) -> BTreeSet<String> {
        &self.lesser.names() | &self.greater.names()
    }

    /// One with an infinite side restricts nothing.
    pub(crate) fn is_finite(&self) -> bool {
        self.lesser.infinite_sign().is_none() && self.greater.infinite_sign().is_none()
    }
}

impl Equation {
    /// The equation with a formula in place of a name.
    pub(crate) fn with_value(&self, name: &str, value: &Expr) -> Equation {
        let [left, right] =
            [&self.left, &self.right].map(|side| side.clone().with_value(name, value));
        Equation { left, right }
    }
}
