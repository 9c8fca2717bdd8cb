//! The functions that act on a whole grid, in no language yet.

use super::model::{Model, dense};
use super::weights::Number;
use crate::Result;
use crate::algebra::Value;
use crate::derive::{Relation, Term};
use rug::Rational;

#[derive(Default)]
pub(super) struct Kernels {
    /// One for each relation, in the scheme's order.
    pub of_relations: Vec<Option<Kernel>>,
}

/// The known side of a relation, as a sum over a sliding window.
pub(super) struct Kernel {
    pub source: u32,
    pub target: u32,
    /// Whether the other side is one point value, which the sum then is.
    pub is_explicit: bool,
    /// The first node of the window, counted from the point of the result.
    pub first: Rational,
    pub weights: Vec<Number>,
}

impl Model<'_> {
    pub(super) fn plan_kernels(&mut self) -> Result<Kernels> {
        let relations = self.scheme.relations.iter();
        Ok(Kernels {
            of_relations: relations
                .map(|relation| self.kernel(relation))
                .collect::<Result<_>>()?,
        })
    }

    fn kernel(&mut self, relation: &Relation) -> Result<Option<Kernel>> {
        let derivatives = relation.derivatives();
        let is_unknown = |term: &&Term| match derivatives[..] {
            // An interpolation gives the values at the nodes from those between them.
            [_] => term.offset.as_integer().is_some(),
            [_, highest] => term.derivative == highest,
            _ => false,
        };
        let (unknown, known): (Vec<&Term>, Vec<&Term>) =
            relation.terms.iter().partition(is_unknown);
        let (Some((first, row)), Some((point, band))) = (dense(&known), dense(&unknown)) else {
            return Ok(None);
        };
        let (first, divisor) = if let [only] = &band[..] {
            (first - point, -only)
        } else {
            (first, Value::from(-1))
        };
        let weights = self.numbers(
            &Vec::from_iter(row.iter().map(|weight| weight / &divisor)),
            &relation.name,
        )?;
        let (source, target) = (known[0].derivative, unknown[0].derivative);
        Ok(Some(Kernel {
            source,
            target,
            is_explicit: band.len() == 1,
            first,
            weights,
        }))
    }
}
