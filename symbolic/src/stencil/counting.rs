//! The derivative that textbooks count a formula's order against.
//!
//! An error in h^k y^(k) is of order k - d for a formula that stands in for derivative d. With two derivatives, d is
//! the higher, unless the formula interpolates. With more, it depends on what kind of formula it is.

use super::Stencil;
use crate::algebra::{Point, Value};
use std::collections::BTreeSet;

/// A term, as far as the kind of its formula depends on it. Only that choice rests on these numbers.
#[derive(Clone, Copy)]
pub(crate) struct Footprint {
    pub order: i64,
    pub place: f64,
    pub weight: f64,
    pub on_left: bool,
    /// Whether its weight is printed with a positive power of the step.
    pub is_small: bool,
}

/// What an order is counted against.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Counting {
    pub usual: i64,
    /// Why, where that is not the highest derivative.
    pub reason: Option<&'static str>,
    /// A lower derivative that some authors would count against.
    pub rival: Option<i64>,
}

impl Counting {
    pub fn of(terms: &[Footprint]) -> Counting {
        let orders: Vec<i64> = terms
            .iter()
            .map(|term| term.order)
            .collect::<BTreeSet<_>>()
            .into_iter()
            .collect();
        let (lowest, highest) = (
            orders.first().copied().unwrap_or(0),
            orders.last().copied().unwrap_or(0),
        );
        let counted = |usual: i64, reason: &'static str| Counting {
            usual,
            reason: (usual != highest).then_some(reason),
            rival: None,
        };
        let of_order = |order: i64| terms.iter().filter(move |term| term.order == order);
        let side = |on_left: bool| {
            terms
                .iter()
                .filter(|term| term.on_left == on_left)
                .collect::<Vec<_>>()
        };
        let subjects = [side(true), side(false)].map(|side| {
            if let [only] = side[..] {
                Some(*only)
            } else {
                None
            }
        });
        let value = subjects
            .into_iter()
            .flatten()
            .find(|subject| subject.order == lowest && lowest == 0);
        let is_beside = |subject: Footprint, sign: f64| {
            of_order(lowest).any(|other| (other.place - subject.place) * sign > 1e-9)
        };
        if let Some(subject) =
            value.filter(|subject| is_beside(*subject, 1.0) && is_beside(*subject, -1.0))
        {
            let is_error_term = |term: &Footprint| {
                orders.len() > 2 && term.order == highest && of_order(highest).count() == 1
            };
            let sharing = terms
                .iter()
                .filter(|term| (term.place - subject.place).abs() < 1e-9 && !is_error_term(term));
            if sharing.count() == 1 {
                return counted(lowest, "the value that it interpolates");
            }
        }
        if orders.len() <= 2 {
            return counted(highest.max(0), "");
        }
        let left = side(true);
        let is_solved = left.first().is_some_and(|first| {
            first.order > lowest && left.iter().all(|term| term.order == first.order)
        });
        let on_right = subjects[1].filter(|subject| {
            subject.order > lowest && (subject.order < highest || !subject.is_small)
        });
        if let Some(order) = (is_solved && !cancels(left.iter().map(|term| term.weight)))
            .then(|| left[0].order)
            .or(on_right.map(|subject| subject.order))
        {
            return counted(order, "the derivative that it is solved for");
        }
        // The derivative that the lowest terms are a difference quotient of.
        let centre = of_order(lowest).next().map_or(0.0, |term| term.place);
        let moment = |power: &i32| {
            !cancels(of_order(lowest).map(|term| term.weight * (term.place - centre).powi(*power)))
        };
        let leading = lowest.max(0)
            + (0..40)
                .find(moment)
                .filter(|_| lowest >= 0)
                .map_or(0, i64::from);
        let natural = orders[1..].iter().copied().find(|order| *order == leading);
        let busiest = orders[1..]
            .iter()
            .copied()
            .filter(|order| *order >= leading)
            .rev()
            .max_by_key(|order| of_order(*order).count());
        let usual = natural
            .filter(|_| value.is_some())
            .or(busiest)
            .unwrap_or(highest);
        Counting {
            rival: natural.filter(|order| *order < usual),
            ..counted(usual, "the order of the equation that it discretises")
        }
    }
}

/// Loosely, so that rounded weights count as the exact ones do.
fn cancels(terms: impl Iterator<Item = f64>) -> bool {
    let (sum, size) = terms.fold((0.0, 0.0), |(sum, size): (f64, f64), term| {
        (sum + term, size + term.abs())
    });
    sum.abs() <= size / 200.0
}

impl Stencil {
    pub fn counting(&self) -> Counting {
        let axis = self.line().unwrap_or(self.frame.primes);
        let step = &self.frame.steps[axis as usize];
        let number = |value: &Value| value.roughly(&Point::new());
        let footprint = |term: &super::Weighted| {
            let places = term
                .functional
                .operations
                .get(&axis)
                .map(|operation| operation.extent.places())
                .unwrap_or_default();
            Footprint {
                order: term.functional.order(),
                place: places.iter().map(|place| number(place)).sum::<f64>()
                    / places.len().max(1) as f64,
                weight: number(&term.weight),
                on_left: term.on_left,
                is_small: term
                    .weight
                    .by_powers(step)
                    .is_some_and(|powers| powers.iter().all(|(power, _)| *power > 0)),
            }
        };
        Counting::of(
            &self
                .terms
                .iter()
                .filter(|term| !term.weight.is_zero())
                .map(footprint)
                .collect::<Vec<_>>(),
        )
    }
}
