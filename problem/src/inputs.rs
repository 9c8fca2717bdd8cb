//! The values and derivatives of the solution that a formula holds.

use crate::caputo;
use crate::graph::{Graph, Id, Variable};
use crate::kernel::Kernel;
use spline_solver::general::{Form, Input, When};
use spline_symbolic::{Error, Result};
use std::sync::Arc;

/// The inputs that the formulas of one form have met so far.
#[derive(Clone, Default)]
pub(crate) struct Inputs(Vec<Input>);

pub(crate) fn derivative(space: i32, time: f64) -> Input {
    Input {
        space,
        when: When::Derivative(time),
    }
}

impl Inputs {
    pub(crate) fn node(&mut self, graph: &mut Graph, input: Input) -> Result<Id> {
        let position = self
            .0
            .iter()
            .position(|known| *known == input)
            .unwrap_or(self.0.len());
        if position >= Variable::INPUTS {
            return Err(Error::new(format!(
                "this passes the limit on values of the solution in one formula, which is {}",
                Variable::INPUTS
            ))
            .help("use a narrower scheme"));
        }
        self.0.extend((position == self.0.len()).then_some(input));
        Ok(graph.variable(Variable::Input(position as u8)))
    }

    /// Those that a formula holds, with their variables.
    pub(crate) fn of(&self, graph: &Graph, root: Id) -> Vec<(Input, Variable)> {
        self.0
            .iter()
            .copied()
            .zip((0..).map(Variable::Input))
            .filter(|(_, variable)| graph.depends(root, *variable))
            .collect()
    }

    /// The form that says that a formula vanishes.
    pub(crate) fn form(&self, graph: &mut Graph, root: Id) -> Form {
        // The known terms are put together, so that they are kept as one.
        let (live, known) = graph.live_and_known(root);
        let (live, known) = (graph.sum(live), graph.sum(known));
        let (root, used) = (graph.add(live, known), self.of(graph, live));
        let slopes: Vec<Id> = used
            .iter()
            .map(|(_, variable)| graph.derivative(root, *variable, 1))
            .collect();
        let is_fixed = |((input, _), slope): (&(Input, Variable), &Id)| {
            matches!(input.when, When::Level(..=0)) || graph.variables(*slope) <= Variable::X.bit()
        };
        Form {
            has_fixed_slopes: used.iter().zip(&slopes).all(is_fixed),
            formula: Arc::new(Kernel::new(graph, &[&[root], &slopes[..]].concat(), &used)),
            inputs: used.into_iter().map(|(input, _)| input).collect(),
        }
    }

    /// A formula, with the derivatives of a function for its inputs.
    pub(crate) fn on(&self, graph: &mut Graph, root: Id, function: Id) -> Id {
        let held = self.of(graph, root);
        let value = |(input, variable): (Input, Variable)| {
            let in_space = graph.derivative(function, Variable::X, input.space as u32);
            (variable, caputo::derivative(graph, in_space, input.order()))
        };
        let values: Vec<_> = held.into_iter().map(value).collect();
        graph.substitute_all(root, &values)
    }
}
