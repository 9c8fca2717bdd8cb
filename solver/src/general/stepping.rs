//! A formula in time, as data.

use super::grid::Block;

/// Weights on levels, which are counted from the last known one. The new level is 1.
pub type Levels = Vec<(i32, f64)>;

/// One difference of a fractional formula, with its weight on each cell.
#[derive(Clone, Debug)]
pub struct Difference {
    /// The difference on the newest cell.
    pub levels: Levels,
    /// Whether the first level is taken from it.
    pub less_first: bool,
    /// Its weight on the newest cell, and on each one before.
    pub weights: Vec<f64>,
}

/// A derivative in time, times the step to the power of its order.
#[derive(Clone, Debug)]
pub enum Quotient {
    /// A few levels.
    Local(Levels),
    /// A sum over all cells so far.
    History(Vec<Difference>),
}

/// What stands for the level before the first.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Ghost {
    /// The backward difference is the initial velocity.
    Backward,
    /// The central difference is.
    Central,
    /// The first three levels lie on a line.
    Straight,
}

/// How a formula with more than two levels starts.
#[derive(Clone, Debug)]
pub enum Start {
    /// From the exact solution.
    Exact,
    /// With a level before the first.
    Ghost(Ghost),
    /// With steps of another formula.
    Steps(Box<Stepping>),
}

/// A formula in time.
#[derive(Clone, Debug)]
pub struct Stepping {
    /// The levels at which the equation is taken, with weights that sum to 1.
    pub weights: Levels,
    /// Whether it is taken once, at their mean, and not at each.
    pub is_at_mean: bool,
    /// What stands for the derivative of each order.
    pub quotients: Vec<(f64, Quotient)>,
    /// How it starts.
    pub start: Start,
    /// Whether each step is linearised once about the last level, and not iterated.
    pub is_linearised: bool,
}

impl Stepping {
    pub(super) fn has_history(&self) -> bool {
        self.quotients
            .iter()
            .any(|(_, quotient)| matches!(quotient, Quotient::History(_)))
    }

    /// The levels at which a block is taken: for each, its weight and the sum of levels that stands for the values.
    pub(super) fn places(&self, block: &Block) -> Vec<(f64, Levels)> {
        match (block.is_implicit, self.is_at_mean) {
            (true, _) => vec![(1.0, vec![(1, 1.0)])],
            (_, true) => vec![(1.0, self.weights.clone())],
            _ => self
                .weights
                .iter()
                .filter(|(_, weight)| *weight != 0.0)
                .map(|&(level, weight)| (weight, vec![(level, 1.0)]))
                .collect(),
        }
    }
}
