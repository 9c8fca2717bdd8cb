//! Programs: the form in which every language receives a weight that depends on parameters.

use super::wide::{self, Wide};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Formula {
    Number(f64),
    /// A constant that needs the parts of a wide number.
    Long(f64, f64, i64),
    /// An argument of the program.
    Input(usize),
    /// An earlier step of the block.
    Step(usize),
    Binary(Operator, Box<Formula>, Box<Formula>),
    Tan(Box<Formula>),
    Exp(Box<Formula>),
}

/// Straight-line code.
#[derive(Clone, Debug)]
pub(crate) struct Block {
    pub steps: Vec<Formula>,
    pub result: Formula,
    /// Whether it is computed in wide arithmetic, or in plain `f64`.
    pub is_wide: bool,
}

/// A series, and where it is used.
#[derive(Clone, Debug)]
pub(crate) struct Region {
    /// What it is expanded about, such as `theta = 0`.
    pub centre: String,
    /// Whether the value is finite there.
    pub is_removable: bool,
    /// It is used where each of these, in plain `f64`, is smaller in size than the radius.
    pub distances: Vec<Formula>,
    pub radius: f64,
    pub series: Block,
}

/// The first region that holds the point gives the value; failing that, the closed form does.
#[derive(Clone, Debug)]
pub(crate) struct Program {
    pub regions: Vec<Region>,
    pub closed: Block,
}

impl Formula {
    /// The count of its operations.
    pub fn size(&self) -> usize {
        match self {
            Formula::Binary(_, a, b) => 1 + a.size() + b.size(),
            Formula::Tan(a) | Formula::Exp(a) => 1 + a.size(),
            _ => 0,
        }
    }

    fn run(&self, inputs: &[f64], steps: &[Wide], is_wide: bool) -> Wide {
        let of = |operand: &Formula| operand.run(inputs, steps, is_wide);
        let result = match self {
            Formula::Number(number) => wide::wide(*number),
            Formula::Long(high, low, scale) => wide::compose(*high, *low, *scale),
            Formula::Input(position) => wide::wide(inputs[*position]),
            Formula::Step(position) => steps[*position],
            Formula::Binary(Operator::Add, a, b) => of(a) + of(b),
            Formula::Binary(Operator::Subtract, a, b) => of(a) - of(b),
            Formula::Binary(Operator::Multiply, a, b) => of(a) * of(b),
            Formula::Binary(Operator::Divide, a, b) => of(a) / of(b),
            Formula::Tan(angle) => wide::tangent(of(angle)),
            Formula::Exp(exponent) => wide::exponential(of(exponent)),
        };
        if is_wide {
            result
        } else {
            wide::wide(wide::narrow(result))
        }
    }
}

impl Block {
    pub(super) fn run(&self, inputs: &[f64]) -> Wide {
        crate::limits::charge(2000 + 200 * self.steps.len() as u64);
        let mut steps = Vec::with_capacity(self.steps.len());
        for step in &self.steps {
            steps.push(step.run(inputs, &steps, self.is_wide));
        }
        self.result.run(inputs, &steps, self.is_wide)
    }
}

impl Program {
    /// Computes what the generated code computes, before its last rounding.
    pub(super) fn run(&self, inputs: &[f64]) -> Wide {
        let holds = |region: &&Region| {
            region.distances.iter().all(|distance| {
                wide::narrow(distance.run(inputs, &[], false)).abs() < region.radius
            })
        };
        self.regions
            .iter()
            .find(holds)
            .map_or(&self.closed, |region| &region.series)
            .run(inputs)
    }
}
