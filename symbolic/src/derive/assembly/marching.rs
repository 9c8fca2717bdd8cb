//! A scheme's rows as plain terms, for code that takes a step.

use super::{Assembly, SemiDiscrete};
use crate::algebra::Value;

/// One term of a row's residual. Its level counts from n, and the newest is 1.
pub(crate) struct StepTerm {
    pub of: Quantity,
    pub level: i64,
    /// It holds the steps, and no mesh ratio.
    pub weight: Value,
}

/// What a weight multiplies. Nodes count from the row's own node or, in an end row, from the boundary.
pub(crate) enum Quantity {
    Solution {
        node: i64,
    },
    Source {
        node: i64,
    },
    /// Nothing: the weight is a known function of the level's time t.
    Known,
}

/// The rows at an end that has conditions.
pub(crate) struct StepEnd {
    /// The number of nodes that are no unknowns, from the boundary on.
    pub skipped: usize,
    /// The solution at the boundary as a function of t, if a condition gives it.
    pub value: Option<Value>,
    /// The outermost first.
    pub rows: Vec<Vec<StepTerm>>,
}

impl Assembly {
    pub(crate) fn interior_terms(&self) -> Vec<StepTerm> {
        self.step_terms(&self.middle)
    }

    /// The left end and the right.
    pub(crate) fn step_ends(&self) -> [Option<StepEnd>; 2] {
        self.ends.each_ref().map(|end| {
            end.as_ref().map(|end| StepEnd {
                skipped: end.first as usize,
                value: end.value.clone(),
                rows: end.rows.iter().map(|row| self.step_terms(row)).collect(),
            })
        })
    }

    fn step_terms(&self, row: &SemiDiscrete) -> Vec<StepTerm> {
        let mut terms = Vec::new();
        for level in self.levels() {
            let (solution, source) = (
                self.level(row, level),
                row.source.scaled(&self.time[&0].weight(level)),
            );
            let term = |of, weight| StepTerm { of, level, weight };
            for (node, weight) in solution.weights {
                terms.push(term(Quantity::Solution { node }, weight));
            }
            for (node, weight) in source.weights {
                terms.push(term(Quantity::Source { node }, weight));
            }
            if !solution.known.is_zero() {
                terms.push(term(Quantity::Known, solution.known));
            }
        }
        terms
    }
}
