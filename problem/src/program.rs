//! Evaluating a formula: at a point, or on a grid with its x-only and t-only parts computed once.

use crate::caputo::Caputo;
use crate::graph::{Graph, Id, Node, Variable};
use spline_solver::{GridFunction, Sampler};
use std::sync::Arc;

/// The nodes evaluated together: enough to hide the interpreter, few enough to stay in cache.
pub(crate) const RUN: usize = 128;

/// One formula of a graph, in the order of evaluation. Its value is that of the last step.
#[derive(Clone)]
pub(crate) struct Program {
    steps: Vec<Step>,
    caputos: Vec<Arc<Caputo>>,
}

#[derive(Clone, Copy)]
struct Step {
    node: Node,
    /// Earlier steps.
    operands: [usize; 2],
    varies: Varies,
}

#[derive(Clone, Copy, PartialEq)]
enum Varies {
    Never,
    InSpace,
    InTime,
    InBoth,
}

impl Program {
    pub(crate) fn new(graph: &Graph, root: Id) -> Program {
        let ids = graph.reachable(root);
        let step = |&id: &Id| {
            let node = graph.node(id);
            let varies = match graph.variables(id) {
                0 => Varies::Never,
                bits if bits == Variable::X.bit() => Varies::InSpace,
                bits if bits == Variable::T.bit() => Varies::InTime,
                _ => Varies::InBoth,
            };
            let place = |operand| ids.partition_point(|&id| id < operand);
            Step {
                node,
                operands: node.operands().unwrap_or_default().map(place),
                varies,
            }
        };
        Program {
            steps: ids.iter().map(step).collect(),
            caputos: graph.caputos.clone(),
        }
    }

    /// The value of a formula in x and t.
    pub(crate) fn at(&self, x: f64, t: f64) -> f64 {
        self.at_with(x, t, &mut Vec::new())
    }

    /// The same, reusing the caller's working space.
    pub(crate) fn at_with(&self, x: f64, t: f64, values: &mut Vec<f64>) -> f64 {
        values.resize(self.steps.len(), 0.0);
        self.run(values, x, t, |_| true);
        values[self.steps.len() - 1]
    }

    /// The value at any time, the start included.
    pub(crate) fn at_or_near(&self, x: f64, t: f64) -> f64 {
        if t == 0.0 {
            self.at_start(x)
        } else {
            self.at(x, t)
        }
    }

    /// The value as t falls to 0, where a formula such as t log(t) cannot be evaluated.
    pub(crate) fn at_start(&self, x: f64) -> f64 {
        match self.at(x, 0.0) {
            value if value.is_nan() => {
                let [near, nearer] = [1e-40, 1e-60].map(|t| self.at(x, t));
                if (near - nearer).abs() <= 1e-12 * (1.0 + near.abs()) {
                    nearer
                } else {
                    f64::NAN
                }
            }
            value => value,
        }
    }

    fn run(&self, values: &mut [f64], x: f64, t: f64, wanted: impl Fn(Varies) -> bool) {
        for (index, step) in self
            .steps
            .iter()
            .enumerate()
            .filter(|(_, step)| wanted(step.varies))
        {
            values[index] = match step.node {
                Node::Variable(Variable::X) => x,
                Node::Variable(Variable::T) => t,
                node => self.apply(node, values[step.operands[0]], values[step.operands[1]]),
            };
        }
    }

    fn apply(&self, node: Node, a: f64, b: f64) -> f64 {
        match node {
            Node::Caputo(which, ..) => self.caputos[which].at(a, b),
            _ => node.apply(a, b),
        }
    }

    fn apply_to_run(&self, step: Step, out: &mut [f64], a: &[f64], b: &[f64]) {
        match step.node {
            Node::Caputo(..) => each(out, a, b, |a, b| self.apply(step.node, a, b)),
            node => node.apply_to_run(
                (self.steps[step.operands[1]].varies == Varies::Never).then_some(b[0]),
                out,
                a,
                b,
            ),
        }
    }
}

fn each(out: &mut [f64], a: &[f64], b: &[f64], operation: impl Fn(f64, f64) -> f64) {
    out.iter_mut()
        .zip(a.iter().zip(b))
        .for_each(|(out, (&a, &b))| *out = operation(a, b));
}

impl Node {
    /// NaN for a node that its operands do not fix.
    fn apply(self, a: f64, b: f64) -> f64 {
        match self {
            Node::Number(bits) => f64::from_bits(bits),
            Node::Variable(_) | Node::Caputo(..) => f64::NAN,
            Node::Add(..) => a + b,
            Node::Multiply(..) => a * b,
            Node::Power(..) => a.powf(b),
            Node::Call(function, _) => function.at(a),
            Node::Gate(at_zero, ..) if a > 0.0 || (at_zero && a == 0.0) => b,
            Node::Gate(..) => 0.0 * a.signum(),
        }
    }

    /// `second` is the second operand, if that is a constant.
    pub(crate) fn apply_to_run(self, second: Option<f64>, out: &mut [f64], a: &[f64], b: &[f64]) {
        match (self, second) {
            (Node::Add(..), _) => each(out, a, b, |a, b| a + b),
            (Node::Multiply(..), _) => each(out, a, b, |a, b| a * b),
            (Node::Power(..), Some(2.0)) => each(out, a, b, |a, _| a * a),
            (Node::Power(..), Some(3.0)) => each(out, a, b, |a, _| a * a * a),
            (Node::Power(..), Some(-1.0)) => each(out, a, b, |a, _| 1.0 / a),
            _ => each(out, a, b, |a, b| self.apply(a, b)),
        }
    }
}

impl GridFunction for Program {
    fn on_grid<'a>(&'a self, nodes: &[f64]) -> Sampler<'a> {
        let last = self.steps.len() - 1;
        let mixed: Vec<usize> = (0..=last)
            .filter(|&index| self.steps[index].varies == Varies::InBoth)
            .collect();
        let computed = mixed
            .iter()
            .map(|&index| self.steps[index])
            .filter(|step| step.node.operands().is_some());
        let mut inputs: Vec<usize> = computed
            .flat_map(|step| step.operands)
            .chain([last])
            .collect();
        inputs.sort_unstable();
        inputs.dedup();
        let of_kind = |kind| {
            inputs
                .iter()
                .copied()
                .filter(|&index| self.steps[index].varies == kind)
                .collect::<Vec<_>>()
        };
        let (in_space, in_time) = (of_kind(Varies::InSpace), of_kind(Varies::InTime));

        let mut scalars = vec![0.0; last + 1];
        self.run(&mut scalars, 0.0, 0.0, |varies| varies == Varies::Never);
        let mut runs: Vec<[f64; RUN]> = scalars.iter().map(|&value| [value; RUN]).collect();
        let mut grids = vec![Vec::new(); last + 1];
        for &x in nodes {
            self.run(&mut scalars, x, 0.0, |varies| varies == Varies::InSpace);
            in_space
                .iter()
                .for_each(|&index| grids[index].push(scalars[index]));
        }

        Box::new(move |t, y, out| {
            spline_symbolic::control::checkpoint();
            self.run(&mut scalars, 0.0, t, |varies| varies == Varies::InTime);
            in_time
                .iter()
                .for_each(|&index| runs[index].fill(scalars[index]));
            for (out, start) in out.chunks_mut(RUN).zip((0..).step_by(RUN)) {
                let stored = |index: usize| match self.steps[index] {
                    Step {
                        node: Node::Variable(Variable::Input(_)),
                        ..
                    } => Some(&y[start..]),
                    Step {
                        varies: Varies::InSpace,
                        ..
                    } => Some(&grids[index][start..]),
                    _ => None,
                };
                for &index in mixed.iter().filter(|&&index| stored(index).is_none()) {
                    let (earlier, rest) = runs.split_at_mut(index);
                    let [a, b] = self.steps[index]
                        .operands
                        .map(|operand| stored(operand).unwrap_or(&earlier[operand]));
                    self.apply_to_run(self.steps[index], &mut rest[0][..out.len()], a, b);
                }
                out.copy_from_slice(&stored(last).unwrap_or(&runs[last])[..out.len()]);
            }
        })
    }
}
