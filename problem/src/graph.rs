//! Formulas in `f64`, as a graph in which equal subexpressions are one node.
//!
//! Sharing keeps a fourth derivative a few times the size of its function, and makes each part
//! cost one evaluation.

use crate::caputo::Caputo;
use std::collections::HashMap;
use std::sync::Arc;

/// A node's index. Operands always come before their users.
pub(crate) type Id = usize;
/// The terms of a sum, each as a constant and the rest.
pub(crate) type Addends = Vec<(f64, Id)>;

/// What a formula may depend on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Variable {
    X,
    T,
    /// Something of the solution, by its position among the inputs of a form.
    Input(u8),
}

impl Variable {
    /// The most inputs of one form.
    pub(crate) const INPUTS: usize = 60;

    pub(crate) const fn bit(self) -> u64 {
        match self {
            Variable::X => 1,
            Variable::T => 2,
            Variable::Input(position) => 4 << position,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Function {
    Sin,
    Cos,
    Sinh,
    Cosh,
    Tanh,
    Atan,
    Exp,
    Log,
    Abs,
    Sign,
    /// Of constants only, so it is never differentiated.
    Gamma,
}

impl Function {
    pub(crate) fn at(self, u: f64) -> f64 {
        match self {
            Self::Sin => u.sin(),
            Self::Cos => u.cos(),
            Self::Sinh => u.sinh(),
            Self::Cosh => u.cosh(),
            Self::Tanh => u.tanh(),
            Self::Atan => u.atan(),
            Self::Exp => u.exp(),
            Self::Log => u.ln(),
            Self::Abs => u.abs(),
            Self::Sign if u == 0.0 => 0.0,
            Self::Sign => u.signum(),
            Self::Gamma => libm::tgamma(u),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Node {
    /// The bits of an `f64`.
    Number(u64),
    Variable(Variable),
    Add(Id, Id),
    Multiply(Id, Id),
    Power(Id, Id),
    Call(Function, Id),
    /// The second where the first is above zero or, if it says so, at zero; and 0 elsewhere.
    Gate(bool, Id, Id),
    /// One of the graph's Caputo derivatives, at x and t.
    Caputo(usize, Id, Id),
}

impl Node {
    pub(crate) fn operands(self) -> Option<[Id; 2]> {
        match self {
            Self::Number(_) | Self::Variable(_) => None,
            Self::Call(_, a) => Some([a, a]),
            Self::Add(a, b)
            | Self::Multiply(a, b)
            | Self::Power(a, b)
            | Self::Gate(_, a, b)
            | Self::Caputo(_, a, b) => Some([a, b]),
        }
    }
}

#[derive(Clone, Default)]
pub(crate) struct Graph {
    nodes: Vec<Node>,
    /// The variables that each node depends on, as a set of bits.
    variables: Vec<u64>,
    index: HashMap<Node, Id>,
    pub caputos: Vec<Arc<Caputo>>,
}

impl Graph {
    pub(crate) fn insert(&mut self, node: Node) -> Id {
        let variables = match (node, node.operands()) {
            (Node::Variable(variable), _) => variable.bit(),
            (_, Some([a, b])) => self.variables(a) | self.variables(b),
            _ => 0,
        };
        *self.index.entry(node).or_insert_with(|| {
            self.nodes.push(node);
            self.variables.push(variables);
            self.nodes.len() - 1
        })
    }

    pub(crate) fn node(&self, id: Id) -> Node {
        self.nodes[id]
    }

    pub(crate) fn variables(&self, id: Id) -> u64 {
        self.variables[id]
    }

    /// Whether it holds anything of the solution.
    pub(crate) fn has_inputs(&self, id: Id) -> bool {
        self.variables(id) >= Variable::Input(0).bit()
    }

    pub(crate) fn sum(&mut self, terms: impl IntoIterator<Item = (f64, Id)>) -> Id {
        let zero = self.number(0.0);
        terms.into_iter().fold(zero, |sum, (weight, id)| {
            let term = self.scale(weight, id);
            self.add(sum, term)
        })
    }

    pub(crate) fn gate(&mut self, at_zero: bool, key: Id, value: Id) -> Id {
        match (self.constant(key), self.constant(value)) {
            (Some(key), _) if key > 0.0 || (at_zero && key == 0.0) => value,
            (Some(_), _) | (_, Some(0.0)) => self.number(0.0),
            _ => self.insert(Node::Gate(at_zero, key, value)),
        }
    }

    /// The values of one variable, rising, at which these formulas may jump or have a kink.
    pub(crate) fn breaks(&mut self, roots: &[Id], along: Variable) -> Vec<f64> {
        let mut found = Vec::new();
        for id in Vec::from_iter(roots.iter().flat_map(|&root| self.reachable(root))) {
            if let Node::Gate(_, key, _) | Node::Call(Function::Abs | Function::Sign, key) =
                self.node(id)
                && self.variables(key) == along.bit()
            {
                let (slope, zero) = (self.derivative(key, along, 1), self.number(0.0));
                let offset = self.substitute(key, along, zero);
                found.extend(
                    self.constant(offset)
                        .zip(self.constant(slope))
                        .map(|(offset, slope)| -offset / slope),
                );
            }
        }
        found.retain(|place| place.is_finite());
        found.sort_by(f64::total_cmp);
        found.dedup();
        found
    }

    pub(crate) fn depends(&self, id: Id, on: Variable) -> bool {
        self.variables(id) & on.bit() != 0
    }

    pub(crate) fn constant(&self, id: Id) -> Option<f64> {
        match self.node(id) {
            Node::Number(bits) => Some(f64::from_bits(bits)),
            _ => None,
        }
    }

    pub(crate) fn number(&mut self, value: f64) -> Id {
        self.insert(Node::Number(value.to_bits()))
    }

    pub(crate) fn variable(&mut self, variable: Variable) -> Id {
        self.insert(Node::Variable(variable))
    }

    pub(crate) fn add(&mut self, a: Id, b: Id) -> Id {
        match (self.constant(a), self.constant(b)) {
            (Some(a), Some(b)) => self.number(a + b),
            (Some(0.0), _) => b,
            (_, Some(0.0)) => a,
            _ => self.insert(Node::Add(a, b)),
        }
    }

    /// A constant factor comes first, and absorbs the constant factor of the other.
    pub(crate) fn multiply(&mut self, a: Id, b: Id) -> Id {
        match (self.constant(a), self.constant(b)) {
            (Some(a), Some(b)) => self.number(a * b),
            (Some(factor), None) => self.scale(factor, b),
            (None, Some(factor)) => self.scale(factor, a),
            (None, None) => self.insert(Node::Multiply(a, b)),
        }
    }

    pub(crate) fn scale(&mut self, factor: f64, id: Id) -> Id {
        match self.node(id) {
            Node::Number(bits) => self.number(factor * f64::from_bits(bits)),
            _ if factor == 0.0 => self.number(0.0),
            _ if factor == 1.0 => id,
            Node::Multiply(first, rest) if let Some(inner) = self.constant(first) => {
                self.scale(factor * inner, rest)
            }
            _ => {
                let factor = self.number(factor);
                self.insert(Node::Multiply(factor, id))
            }
        }
    }

    pub(crate) fn divide(&mut self, a: Id, b: Id) -> Id {
        if let (Some(a), Some(b)) = (self.constant(a), self.constant(b)) {
            return self.number(a / b);
        }
        let inverse = self.raise(b, -1.0);
        self.multiply(a, inverse)
    }

    pub(crate) fn raise(&mut self, base: Id, exponent: f64) -> Id {
        let exponent = self.number(exponent);
        self.power(base, exponent)
    }

    pub(crate) fn power(&mut self, base: Id, exponent: Id) -> Id {
        match (self.constant(base), self.constant(exponent)) {
            (Some(base), Some(exponent)) => self.number(base.powf(exponent)),
            (_, Some(0.0)) => self.number(1.0),
            (_, Some(1.0)) => base,
            _ => self.insert(Node::Power(base, exponent)),
        }
    }

    pub(crate) fn call(&mut self, function: Function, argument: Id) -> Id {
        match self.constant(argument) {
            Some(value) => self.number(function.at(value)),
            None => self.insert(Node::Call(function, argument)),
        }
    }

    /// The nodes that `root` needs, operands first.
    pub(crate) fn reachable(&self, root: Id) -> Vec<Id> {
        let mut needed = vec![false; root + 1];
        needed[root] = true;
        for id in (0..=root).rev() {
            if let Some([a, b]) = self.node(id).operands().filter(|_| needed[id]) {
                (needed[a], needed[b]) = (true, true);
            }
        }
        (0..=root).filter(|&id| needed[id]).collect()
    }

    /// `root` with a formula in place of a variable.
    pub(crate) fn substitute(&mut self, root: Id, variable: Variable, value: Id) -> Id {
        self.substitute_all(root, &[(variable, value)])
    }

    /// The same for several variables at once.
    pub(crate) fn substitute_all(&mut self, root: Id, values: &[(Variable, Id)]) -> Id {
        let (mut new, bits) = (
            vec![0; root + 1],
            values
                .iter()
                .fold(0, |bits, (variable, _)| bits | variable.bit()),
        );
        for id in self.reachable(root) {
            new[id] = match self.node(id) {
                _ if self.variables(id) & bits == 0 => id,
                Node::Number(_) => id,
                Node::Variable(own) => values
                    .iter()
                    .find(|(variable, _)| *variable == own)
                    .map_or(id, |(_, value)| *value),
                Node::Add(a, b) => self.add(new[a], new[b]),
                Node::Multiply(a, b) => self.multiply(new[a], new[b]),
                Node::Power(a, b) => self.power(new[a], new[b]),
                Node::Call(function, a) => self.call(function, new[a]),
                Node::Gate(at_zero, a, b) => self.gate(at_zero, new[a], new[b]),
                Node::Caputo(which, x, t) => self.insert(Node::Caputo(which, new[x], new[t])),
            };
        }
        new[root]
    }

    /// The derivative of this order by a variable.
    pub(crate) fn derivative(&mut self, root: Id, by: Variable, order: u32) -> Id {
        (0..order).fold(root, |root, _| self.first_derivative(root, by))
    }

    fn first_derivative(&mut self, root: Id, by: Variable) -> Id {
        let mut slopes = vec![self.number(0.0); root + 1];
        for id in self.reachable(root) {
            if !self.depends(id, by) {
                continue;
            }
            let Some(operands) = self.node(id).operands() else {
                slopes[id] = self.number(1.0);
                continue;
            };
            if let Node::Gate(at_zero, key, value) = self.node(id) {
                slopes[id] = self.gate(at_zero, key, slopes[value]);
                continue;
            }
            for (side, operand) in operands.into_iter().enumerate() {
                if self.depends(operand, by) {
                    let partial = self.partial(id, side);
                    let term = self.multiply(partial, slopes[operand]);
                    slopes[id] = self.add(slopes[id], term);
                }
            }
        }
        slopes[root]
    }

    /// The derivative of a node by its first or second operand.
    fn partial(&mut self, id: Id, side: usize) -> Id {
        match (self.node(id), side) {
            (Node::Add(..), _) => self.number(1.0),
            (Node::Multiply(a, b), _) => [b, a][side],
            (Node::Power(base, exponent), 0) => {
                let minus_one = self.number(-1.0);
                let lowered = self.add(exponent, minus_one);
                let power = self.power(base, lowered);
                self.multiply(exponent, power)
            }
            (Node::Power(base, _), _) => {
                let log = self.call(Function::Log, base);
                self.multiply(log, id)
            }
            (Node::Call(function, u), 0) => match function {
                Function::Sin => self.call(Function::Cos, u),
                Function::Cos => {
                    let sine = self.call(Function::Sin, u);
                    self.scale(-1.0, sine)
                }
                Function::Sinh => self.call(Function::Cosh, u),
                Function::Cosh => self.call(Function::Sinh, u),
                Function::Tanh => {
                    let (one, square) = (self.number(1.0), self.raise(id, 2.0));
                    let negated = self.scale(-1.0, square);
                    self.add(one, negated)
                }
                Function::Atan => {
                    let (one, square) = (self.number(1.0), self.raise(u, 2.0));
                    let sum = self.add(one, square);
                    self.raise(sum, -1.0)
                }
                Function::Exp => id,
                Function::Log => self.raise(u, -1.0),
                Function::Abs => self.call(Function::Sign, u),
                Function::Sign => self.number(0.0),
                Function::Gamma => unreachable!("Gamma is applied to constants only"),
            },
            (Node::Call(..), _) => self.number(0.0),
            _ => unreachable!("leaves have no operands, and a Caputo derivative is taken last"),
        }
    }

    /// The terms of a sum that hold something of the solution, and the others.
    pub(crate) fn live_and_known(&self, root: Id) -> (Addends, Addends) {
        self.addends(root)
            .into_iter()
            .partition(|(_, id)| self.has_inputs(*id))
    }

    fn addends(&self, root: Id) -> Addends {
        let mut weights = vec![0.0; root + 1];
        weights[root] = 1.0;
        let mut addends = Vec::new();
        for id in (0..=root).rev() {
            let weight = weights[id];
            match self.node(id) {
                _ if weight == 0.0 => {}
                Node::Add(a, b) => [a, b].into_iter().for_each(|part| weights[part] += weight),
                Node::Multiply(a, b) if let Some(factor) = self.constant(a) => {
                    weights[b] += factor * weight
                }
                _ => addends.push((weight, id)),
            }
        }
        addends
    }
}
