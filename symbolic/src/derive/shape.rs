//! Point values with unknown weights, and the conditions that functions put on those.

use super::{Condition, Term};
use crate::algebra::{Added, Row, System, Value};

/// Point values whose weights are linear in some unknowns.
pub(super) struct Shape {
    pub nodes: Vec<(u32, Value)>,
    pub weights: Vec<Row>,
    pub unknowns: usize,
}

impl Shape {
    /// Each point value has an unknown of its own.
    pub fn free(nodes: Vec<(u32, Value)>) -> Shape {
        let weights = (0..nodes.len())
            .map(|unknown| Row::fixing(unknown, &Value::zero()))
            .collect();
        Shape {
            unknowns: nodes.len(),
            nodes,
            weights,
        }
    }

    /// The residual on a function with these point values.
    pub fn residual<'a>(&self, values: impl IntoIterator<Item = &'a Value>) -> Row {
        let mut row = Row::default();
        self.weights
            .iter()
            .zip(values)
            .filter(|pair| !pair.1.is_zero())
            .for_each(|(weight, value)| row.add_multiple(weight, value));
        row
    }

    /// The residuals on a polynomial of each degree in turn. Where the nodes are fractions these polynomials have whole
    /// values, and may vanish on one more node each, which leaves far less to compute than powers of x would.
    pub fn on_rising_degrees(&self) -> impl Iterator<Item = Row> {
        let offsets = self.nodes.iter().map(|(_, offset)| offset);
        let are_fractions = offsets.clone().all(|offset| offset.as_rational().is_some());
        let (places, scale) = match are_fractions {
            true => Value::over_common_denominator(offsets),
            false => (offsets.cloned().collect(), Value::one()),
        };
        // Tied weights are mostly symmetric, and then every other power of x gives no condition at all.
        let uses: usize = self.weights.iter().map(|weight| weight.weights.len()).sum();
        let has_roots = are_fractions && uses <= self.unknowns;
        let mut order = Vec::from_iter(0..places.len());
        order.sort_by_key(|&position| self.nodes[position].0);
        // At each node, the derivatives of the polynomial up to that node's own.
        let start = |(derivative, _): &(u32, Value)| {
            (0..=*derivative)
                .map(|own| u32::from(own == 0).into())
                .collect()
        };
        let mut derivatives: Vec<Vec<Value>> = self.nodes.iter().map(start).collect();
        (0..=self.highest_useful_degree() as usize).map(move |degree| {
            if let Some(earlier) = degree.checked_sub(1) {
                let root = if has_roots {
                    -&places[order[earlier % order.len()]]
                } else {
                    Value::zero()
                };
                for (own, place) in derivatives.iter_mut().zip(&places) {
                    times_line(own, || place + &root, &scale);
                }
            }
            self.residual(derivatives.iter().map(|own| &own[own.len() - 1]))
        })
    }

    /// Hermite interpolation bounds the degree up to which monomials tell these point values apart.
    pub fn highest_useful_degree(&self) -> u32 {
        self.nodes.iter().map(|node| node.0 + 1).sum()
    }

    /// Imposes the conditions in the order that keeps the entries short: numbers first, then sparse rows.
    /// A conflict is given with the position of its condition.
    pub fn impose(&self, conditions: &[Condition], system: &mut System) -> Option<(usize, Value)> {
        // Without denominators, most sums need no gcd.
        let cleared = |(position, condition): (usize, &Condition)| {
            let (values, common) = Value::over_common_denominator(condition.values.iter());
            (position, self.residual(&values), common)
        };
        let mut rows: Vec<_> = conditions.iter().enumerate().map(cleared).collect();
        rows.sort_by_cached_key(|(_, row, _)| {
            let symbolic = row
                .weights
                .values()
                .filter(|weight| weight.as_rational().is_none())
                .count();
            (symbolic, row.weights.len())
        });
        rows.into_iter()
            .find_map(|(position, row, common)| match system.add(row) {
                Added::Conflict(left) => Some((position, left / common)),
                _ => None,
            })
    }

    pub fn terms<'a>(&'a self, solution: &'a [Value]) -> impl Iterator<Item = Term> + 'a {
        self.nodes
            .iter()
            .zip(&self.weights)
            .map(|(node, weight)| Term::new(node.0, node.1.clone(), weight.at(solution)))
    }
}

/// Multiplies a function by a line, given the derivatives of one at a point, and the value and the slope of the other.
fn times_line(derivatives: &mut [Value], value: impl FnOnce() -> Value, slope: &Value) {
    let Some(lowest) = derivatives.iter().position(|own| !own.is_zero()) else {
        return;
    };
    let value = value();
    for order in (lowest..derivatives.len()).rev() {
        derivatives[order].scale(&value);
        if order > lowest {
            let carried = &derivatives[order - 1] * (slope * Value::from(order));
            derivatives[order].accumulate(&carried);
        }
    }
}
