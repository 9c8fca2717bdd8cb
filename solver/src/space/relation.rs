//! A relation on whole nodes, and its Taylor series.

use super::Term;
use crate::error::{Result, require};

/// No relation may span more cells than this.
const MAX_WIDTH: f64 = 32.0;
/// A sum this small beside its terms is a zero that rounding has disturbed.
pub(super) const CANCELLED: f64 = 1e-14;

/// A term on a whole node.
#[derive(Clone, Copy, Debug)]
pub(super) struct NodeTerm {
    pub derivative: u32,
    pub node: isize,
    pub weight: f64,
}

/// Terms with non-zero weights.
#[derive(Clone, Debug)]
pub(super) struct Relation {
    pub terms: Vec<NodeTerm>,
}

impl Relation {
    /// Counts the nodes from the lowest offset.
    pub(super) fn new(terms: &[Term]) -> Result<Self> {
        let lowest = terms
            .iter()
            .map(|&(_, offset, _)| offset)
            .fold(f64::INFINITY, f64::min);
        for &(_, offset, weight) in terms {
            require(weight.is_finite(), "space", || {
                format!(
                    "the weight at offset {offset} is {weight}; choose parameters away from the scheme's poles"
                )
            })?;
            require(
                (offset - lowest).fract() == 0.0 && offset - lowest <= MAX_WIDTH,
                "space",
                || {
                    format!(
                        "the offsets {lowest} and {offset} must be a whole number of cells apart, at most {MAX_WIDTH}"
                    )
                },
            )?;
        }
        let terms = terms.iter().filter(|&&(_, _, weight)| weight != 0.0);
        let terms: Vec<_> = terms
            .map(|&(derivative, offset, weight)| NodeTerm {
                derivative,
                node: (offset - lowest) as isize,
                weight,
            })
            .collect();
        require(!terms.is_empty(), "space", || {
            "a relation of the scheme has no terms".into()
        })?;
        Ok(Self { terms })
    }

    pub(super) fn shifted(&self, by: isize) -> Self {
        Self {
            terms: self
                .terms
                .iter()
                .map(|&term| NodeTerm {
                    node: term.node + by,
                    ..term
                })
                .collect(),
        }
    }

    /// The same relation with x running the other way.
    pub(super) fn mirrored(&self) -> Self {
        let mirror = |&NodeTerm {
                          derivative,
                          node,
                          weight,
                      }| NodeTerm {
            derivative,
            node: -node,
            weight: if derivative % 2 == 1 { -weight } else { weight },
        };
        Self {
            terms: self.terms.iter().map(mirror).collect(),
        }
    }

    /// The derivatives that occur, rising.
    pub(super) fn derivatives(&self) -> Vec<u32> {
        let mut derivatives: Vec<u32> = self.terms.iter().map(|term| term.derivative).collect();
        derivatives.sort_unstable();
        derivatives.dedup();
        derivatives
    }

    pub(super) fn highest_derivative(&self) -> u32 {
        self.terms
            .iter()
            .map(|term| term.derivative)
            .max()
            .unwrap_or(0)
    }

    pub(super) fn uses(&self, derivative: u32) -> bool {
        self.terms.iter().any(|term| term.derivative == derivative)
    }

    pub(super) fn last_node(&self) -> isize {
        self.terms.iter().map(|term| term.node).max().unwrap_or(0)
    }

    /// Each term's derivative, and its share of the coefficient of h^k y^(k).
    fn taylor(&self, k: u32) -> impl Iterator<Item = (u32, f64)> {
        self.terms
            .iter()
            .filter(move |term| term.derivative <= k)
            .map(
                move |&NodeTerm {
                          derivative: d,
                          node,
                          weight,
                      }| {
                    (
                        d,
                        (1..=k - d).fold(weight, |share, j| share * node as f64 / f64::from(j)),
                    )
                },
            )
    }

    /// The first k whose term h^k y^(k) does not cancel.
    pub(super) fn first_error(&self) -> i32 {
        let survives = |&k: &u32| {
            let (sum, size) = self.taylor(k).fold((0.0, 0.0), |(sum, size), (_, share)| {
                (sum + share, size + share.abs())
            });
            f64::abs(sum) > CANCELLED * size
        };
        let most = 3 * MAX_WIDTH as u32;
        (0..most).find(survives).unwrap_or(most) as i32
    }

    /// What the relation makes of the highest derivative as h -> 0, over its true value.
    pub(super) fn effective_coefficient(&self) -> f64 {
        let top = self.highest_derivative();
        let part = |derivative| {
            self.taylor(top)
                .filter_map(|(own, share)| (own == derivative).then_some(share))
                .sum::<f64>()
        };
        -part(0) / part(top)
    }

    /// The value of the term in `derivative` at node 0 that makes the relation hold, given
    /// `known(d, node)` = h^d y^(d) for the others.
    pub(super) fn solve_for(&self, derivative: u32, known: impl Fn(u32, isize) -> f64) -> f64 {
        let (mut own, mut others) = (0.0, 0.0);
        for &NodeTerm {
            derivative: d,
            node,
            weight,
        } in &self.terms
        {
            if (d, node) == (derivative, 0) {
                own += weight;
            } else {
                others += weight * known(d, node);
            }
        }
        -others / own
    }
}
