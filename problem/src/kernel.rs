//! A formula in the inputs of a form, evaluated with its slopes on many points at once.

use crate::graph::{Graph, Id, Node, Variable};
use crate::program::{Program, RUN};
use spline_solver::general::{Evaluator, Formula, Input};
use spline_solver::{GridFunction, Sampler};
use std::collections::BTreeSet;

/// The times for which a part with no input is kept: those of one step.
const KEPT_TIMES: usize = 4;

enum Step {
    Input(usize),
    Constant(f64),
    /// A part with no input, and whether it depends on t.
    Known(Program, bool),
    Operation(Node, [usize; 2]),
}

pub(crate) struct Kernel {
    /// Those that the value needs come first.
    steps: Vec<Step>,
    /// The steps that give the value and each slope.
    outputs: Vec<usize>,
}

impl Kernel {
    pub(crate) fn new(graph: &Graph, roots: &[Id], inputs: &[(Input, Variable)]) -> Kernel {
        let (mut pending, mut needed) = (roots.to_vec(), BTreeSet::new());
        while let Some(id) = pending.pop() {
            if needed.insert(id) && graph.has_inputs(id) {
                pending.extend(graph.node(id).operands().into_iter().flatten());
            }
        }
        let ids = Vec::from_iter(needed);
        let place = |id: Id| ids.partition_point(|&own| own < id);
        let step = |&id: &Id| match (graph.node(id), graph.constant(id)) {
            (_, Some(value)) => Step::Constant(value),
            _ if !graph.has_inputs(id) => {
                Step::Known(Program::new(graph, id), graph.depends(id, Variable::T))
            }
            (Node::Variable(variable), _) => Step::Input(
                inputs
                    .iter()
                    .position(|(_, own)| *own == variable)
                    .unwrap_or(0),
            ),
            (node, _) => Step::Operation(node, node.operands().unwrap_or_default().map(place)),
        };
        Kernel {
            steps: ids.iter().map(step).collect(),
            outputs: roots.iter().map(|&root| place(root)).collect(),
        }
    }
}

/// The values of a part with no input, at the latest times. The one in use comes last.
struct Kept<'a> {
    sampler: Sampler<'a>,
    times: Vec<(f64, Vec<f64>)>,
}

impl Kept<'_> {
    fn bring(&mut self, t: f64, points: usize) {
        let entry = match self.times.iter().position(|(time, _)| *time == t) {
            Some(position) => self.times.remove(position),
            None => {
                let mut values = if self.times.len() == KEPT_TIMES {
                    self.times.remove(0).1
                } else {
                    vec![0.0; points]
                };
                (self.sampler)(t, &[], &mut values);
                (t, values)
            }
        };
        self.times.push(entry);
    }
}

impl Formula for Kernel {
    fn on_points<'a>(&'a self, points: &[f64]) -> Evaluator<'a> {
        let count = points.len();
        let kept = |step: &'a Step| {
            if let Step::Known(program, _) = step {
                Some(Kept {
                    sampler: program.on_grid(points),
                    times: Vec::new(),
                })
            } else {
                None
            }
        };
        let mut kept: Vec<Option<Kept>> = self.steps.iter().map(kept).collect();
        let constant = |step: &Step| {
            if let Step::Constant(value) = step {
                Some(*value)
            } else {
                None
            }
        };
        let mut runs: Vec<Vec<f64>> = self
            .steps
            .iter()
            .map(|step| vec![constant(step).unwrap_or(0.0); count.min(RUN)])
            .collect();
        Box::new(move |t, inputs, out| {
            // The solver cannot be stopped from outside, but it comes here in every step.
            spline_symbolic::control::checkpoint();
            let steps =
                &self.steps[..=self.outputs[..out.len()].iter().copied().max().unwrap_or(0)];
            for (step, kept) in steps.iter().zip(&mut kept) {
                if let (Step::Known(_, varies), Some(kept)) = (step, kept) {
                    kept.bring(if *varies { t } else { 0.0 }, count);
                }
            }
            for start in (0..count).step_by(RUN) {
                let range = start..count.min(start + RUN);
                let stored = |index: usize| match (&steps[index], &kept[index]) {
                    (Step::Input(position), _) => Some(&inputs[*position][range.clone()]),
                    (_, kept) => kept
                        .as_ref()
                        .and_then(|kept| kept.times.last())
                        .map(|(_, values)| &values[range.clone()]),
                };
                for (index, step) in steps.iter().enumerate() {
                    if let Step::Operation(node, operands) = step {
                        let (earlier, rest) = runs.split_at_mut(index);
                        let [a, b] =
                            operands.map(|operand| stored(operand).unwrap_or(&earlier[operand]));
                        node.apply_to_run(
                            constant(&steps[operands[1]]),
                            &mut rest[0][..range.len()],
                            a,
                            b,
                        );
                    }
                }
                for (out, &index) in out.iter_mut().zip(&self.outputs) {
                    out[range.clone()]
                        .copy_from_slice(&stored(index).unwrap_or(&runs[index])[..range.len()]);
                }
            }
        })
    }
}
