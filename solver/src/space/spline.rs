//! The solution between the nodes.

use super::relation::Relation;
use super::{Space, Term, stencils};
use std::fmt::Debug;
use std::panic::RefUnwindSafe;
use std::sync::Arc;

/// The functions that a scheme was derived for, as a rule for y between the nodes.
pub trait Pieces: Debug + Send + Sync + RefUnwindSafe {
    /// The terms whose sum is y at `position`, on a grid of this many cells; `None` if there are none.
    /// Positions and offsets count cells from the left end, and the derivatives are those of the scheme.
    fn terms(&self, position: f64, cells: usize) -> Option<Vec<Term>>;
}

/// The functions that a built-in spline is made of on each cell.
#[derive(Clone, Copy, Debug)]
pub(super) enum Shape {
    /// Quintic polynomials through y, y'' and an estimate of y''''.
    Compact,
    /// {1, x, x^2, x^3, sin, cos}, through y, y'' and y''''.
    Quintic { theta: f64 },
    /// The quartic pieces of the extended cubic B-spline, through y and y''.
    ExtendedCubic { lambda: f64 },
}

impl Shape {
    /// What y, h^2 y'' and h^4 y'''' at s = 1 contribute at s, when all vanish at s = 0.
    fn cardinal(self, s: f64) -> [f64; 3] {
        let cubic = (s * s * s - s) / 6.0;
        match self {
            Self::Compact => [s, cubic, fourth_cardinal(s, 0.0)],
            Self::Quintic { theta } => [s, cubic, fourth_cardinal(s, theta)],
            Self::ExtendedCubic { lambda } => {
                let piece = |s: f64| 4.0 * (1.0 - lambda) * s.powi(3) + 3.0 * lambda * s.powi(4);
                [
                    s,
                    (piece(s) - s * piece(1.0)) / (12.0 * (2.0 + lambda)),
                    0.0,
                ]
            }
        }
    }
}

/// The function whose fourth derivative is sin(theta s)/sin(theta), and which vanishes with its
/// second derivative at 0 and 1. Summed term by term, it loses nothing at small theta.
fn fourth_cardinal(s: f64, theta: f64) -> f64 {
    let (mut sum, mut sine) = (0.0, 0.0);
    // The coefficient of s^(p-4) in sin(theta s)/theta.
    let mut coefficient = 1.0;
    for power in (5..40).step_by(2) {
        let p = f64::from(power);
        let integral = s.powi(power) - s - p * (p - 1.0) * (s * s * s - s) / 6.0;
        sum += coefficient * integral / (p * (p - 1.0) * (p - 2.0) * (p - 3.0));
        sine += coefficient;
        coefficient *= -theta * theta / ((p - 3.0) * (p - 2.0));
    }
    sum / sine
}

#[derive(Clone, Debug)]
pub(crate) struct Spline {
    shape: Shape,
    pieces: Option<Arc<dyn Pieces>>,
    /// y, h^2 y'' and h^4 y'''' at the nodes.
    knots: [Vec<f64>; 3],
}

impl Spline {
    /// Takes y, and h^2 y'' and h^4 y'''' where the scheme computed them, and infers the rest.
    pub(crate) fn new(
        space: &Space,
        y: Vec<f64>,
        second: Option<Vec<f64>>,
        fourth: Option<Vec<f64>>,
    ) -> Self {
        let shape = space.shape;
        let second = match (second, &fourth, shape) {
            (Some(second), ..) => second,
            (None, Some(fourth), Shape::Quintic { theta }) => quintic_curvature(theta, &y, fourth),
            _ => extended_differences(&y),
        };
        let fourth = fourth.unwrap_or_else(|| extended_differences(&second));
        Self {
            shape,
            pieces: space.pieces.clone(),
            knots: [y, second, fourth],
        }
    }

    pub(crate) fn values(&self) -> &[f64] {
        &self.knots[0]
    }

    fn on_own_pieces(&self, position: f64) -> Option<f64> {
        // All pieces agree at a node.
        let is_node = (position - position.round()).abs() <= 8.0 * f64::EPSILON * position;
        let terms = self
            .pieces
            .as_ref()
            .filter(|_| !is_node)?
            .terms(position, self.values().len() - 1)?;
        let values = terms.into_iter().map(|(derivative, node, weight)| {
            Some(
                weight
                    * self
                        .knots
                        .get(derivative as usize / 2)?
                        .get(node as usize)?,
            )
        });
        values.sum()
    }

    /// The value at `position`, counted in cells from the left end.
    pub(crate) fn at(&self, position: f64) -> f64 {
        if let Some(value) = self.on_own_pieces(position) {
            return value;
        }
        let cell = (position as usize).min(self.values().len() - 2);
        let s = position - cell as f64;
        let (left, right) = (self.shape.cardinal(1.0 - s), self.shape.cardinal(s));
        self.knots
            .iter()
            .enumerate()
            .map(|(k, knot)| left[k] * knot[cell] + right[k] * knot[cell + 1])
            .sum()
    }
}

/// Second differences, continued in a straight line to the two ends.
fn extended_differences(values: &[f64]) -> Vec<f64> {
    let last = values.len() - 1;
    let mut out = vec![0.0; last + 1];
    if last >= 2 {
        crate::vector::second_differences(&mut out[1..last], values);
        out[0] = 2.0 * out[1] - out[2.min(last - 1)];
        out[last] = 2.0 * out[last - 1] - out[(last - 2).max(1)];
    }
    out
}

/// h^2 y'' of the quintic spline with these values and fourth derivatives.
fn quintic_curvature(theta: f64, y: &[f64], fourth: &[f64]) -> Vec<f64> {
    let relation = |terms: &[Term]| Relation::new(terms).expect("theta lies between the poles");
    let inside = relation(&stencils::quintic_curvature::terms(theta)).shifted(-1);
    let outward = relation(&stencils::quintic_second::terms(theta));
    let last = y.len() - 1;
    let mut second = vec![0.0; last + 1];
    for (node, second) in second.iter_mut().enumerate().take(last).skip(1) {
        *second = inside.solve_for(2, |d, k| {
            (if d == 0 { y } else { fourth })[node.wrapping_add_signed(k)]
        });
    }
    for (node, relation) in [(0, outward.clone()), (last, outward.mirrored())] {
        second[node] = relation.solve_for(2, |d, k| {
            (if d == 2 { &second } else { fourth })[node.wrapping_add_signed(k)]
        });
    }
    second
}
