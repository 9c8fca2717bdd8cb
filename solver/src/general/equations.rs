//! What a formula in time asks of Newton's method.

use super::grid::Block;

/// An input at a block's points: what is known of it, plus its operator on a sum of the stages' increments.
#[derive(Clone)]
pub(super) struct Affine {
    pub known: Vec<f64>,
    pub coupling: Vec<f64>,
}

/// A multiple of a block's form, as a part of the rows of one stage.
pub(super) struct Evaluation {
    pub block: usize,
    pub stage: usize,
    pub weight: f64,
    pub time: f64,
    pub inputs: Vec<Affine>,
}

/// The equations for the increments.
pub(super) struct Equations {
    pub evaluations: Vec<Evaluation>,
    /// What the constraints leave where the increments are zero; empty if that is nothing.
    pub offsets: Vec<f64>,
    /// The size of the solution before the increments.
    pub size: f64,
}

impl Equations {
    /// The equations for a change of some unknowns, with every input at one time.
    pub fn at_rest(
        blocks: &[Block],
        unknowns: &[f64],
        offsets: Vec<f64>,
        time: f64,
        size: f64,
    ) -> Equations {
        let evaluation = |(block, own): (usize, &Block)| {
            let inputs = own
                .operators
                .iter()
                .map(|rows| Affine {
                    known: rows.apply(unknowns),
                    coupling: vec![1.0],
                })
                .collect();
            Evaluation {
                block,
                stage: 0,
                weight: 1.0,
                time,
                inputs,
            }
        };
        Equations {
            evaluations: blocks.iter().enumerate().map(evaluation).collect(),
            offsets,
            size,
        }
    }
}
