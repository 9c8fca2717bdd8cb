//! Programs: the form in which every language receives a weight that depends on parameters.

use super::wide::{self, Wide};
use rug::Float;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
}

/// A number, and a bound on its distance from the one that it stands for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Constant {
    pub number: f64,
    pub error: f64,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Formula {
    /// An exact constant.
    Number(f64),
    Rounded(Constant),
    /// A constant that needs the parts of a wide number.
    Long(f64, f64, i64),
    /// An argument of the program.
    Input(usize),
    /// An earlier step of the block.
    Step(usize),
    Binary(Operator, Box<Formula>, Box<Formula>),
    Tan(Box<Formula>),
    Exp(Box<Formula>),
    /// The absolute value.
    Size(Box<Formula>),
    /// A table of coefficients, lowest first, summed by [`polynomial`]. A block has at most one.
    Polynomial(Box<Formula>, Vec<Constant>),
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

impl Constant {
    pub fn exact(number: f64) -> Constant {
        Constant { number, error: 0.0 }
    }

    /// For a number that is itself right to 150 bits.
    pub fn nearest(close: &Float) -> Constant {
        let number = close.to_f64();
        let error = (close.clone() - number).abs() + (close.clone().abs() >> 150_u32);
        Constant {
            number,
            error: error.to_f64().next_up(),
        }
    }
}

/// The operations of `polynomial` in generated code, whose error is proved for this order alone. The table has an
/// even length, from 4 on. Its even and odd entries are summed side by side, which halves the time.
pub(super) fn polynomial<T: Copy>(at: T, table: &[T], operate: impl Fn(Operator, T, T) -> T) -> T {
    let step = |sum, factor, entry| {
        operate(
            Operator::Add,
            operate(Operator::Multiply, sum, factor),
            entry,
        )
    };
    let square = operate(Operator::Multiply, at, at);
    let [even, odd] = [2, 3].map(|first| {
        let entries = table[first..].iter().copied().step_by(2).rev();
        let sum = entries.reduce(|sum, entry| step(sum, square, entry));
        sum.expect("a table has four entries")
    });
    step(step(step(odd, at, even), at, table[1]), at, table[0])
}

impl Formula {
    pub fn join(self, operator: Operator, other: Formula) -> Formula {
        Formula::Binary(operator, self.into(), other.into())
    }

    /// The table of its polynomial, if it has one.
    pub fn table(&self) -> Option<&[Constant]> {
        match self {
            Formula::Binary(_, a, b) => a.table().or(b.table()),
            Formula::Polynomial(_, table) => Some(table),
            _ => None,
        }
    }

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
            Formula::Rounded(constant) => wide::wide(constant.number),
            Formula::Size(_) | Formula::Polynomial(..) => {
                unreachable!("proved blocks are not measured")
            }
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
    pub fn plain(steps: Vec<Formula>, result: Formula) -> Block {
        Block {
            steps,
            result,
            is_wide: false,
        }
    }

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
