//! How fast a disturbance of the solution can grow.
//!
//! A mode of the linearised equation with `Dt(y) = rate y` grows like exp(rate^(1/order) t). A step
//! much longer than that exponential's time settles on a solution that the equation runs away from.

use super::Stepper;
use super::newton::differentiate;
use crate::problem::Problem;
use crate::vector::max_abs;
use std::f64::consts::PI;

/// On more cells than this, rounding in a fourth difference would swamp its lowest eigenvalue.
const FOURTH_ORDER_CELLS: usize = 1024;
/// Enough to find a time to a few per cent, anywhere in the range of `f64`.
const BISECTIONS: usize = 14;

impl Stepper<'_> {
    /// The time in which the fastest mode grows by a factor of e; infinite if the run is shorter.
    pub(crate) fn growth_time(&mut self, time: f64) -> f64 {
        let (problem, mut slopes) = (self.problem, self.slopes_now(time));
        slopes.iter_mut().for_each(|slope| *slope += problem.linear);
        let operator = Operator::new(problem, 1.0, slopes);
        let grows_within = |log_time: f64| !operator.is_positive((-problem.order * log_time).exp());
        let (mut short, mut long) = (f64::MIN_POSITIVE.ln(), problem.end_time.ln());
        if !grows_within(long) {
            return f64::INFINITY;
        }
        for _ in 0..BISECTIONS {
            let middle = short.midpoint(long);
            *(if grows_within(middle) {
                &mut long
            } else {
                &mut short
            }) = middle;
        }
        long.exp()
    }

    /// Whether lagging the reaction term lets a mode grow that changes its sign in every step.
    pub(crate) fn lag_is_unstable(&mut self, time: f64) -> bool {
        if !self.scheme.lagged || self.reaction.is_none() {
            return false;
        }
        let (problem, beta, mut slopes) =
            (self.problem, self.collocation.beta, self.slopes_now(time));
        let implicit = (2.0 * self.scheme.weight - 1.0).max(0.0);
        slopes
            .iter_mut()
            .for_each(|slope| *slope = implicit * problem.linear - *slope);
        // The L1 weights, summed with alternating signs, are 1 + beta to within 2%.
        let alternating = (1.0 + beta) * if problem.order > 1.0 { 2.0 } else { 1.0 };
        let in_time =
            alternating / libm::tgamma(2.0 - beta) * self.scaled.length.powf(-problem.order);
        !Operator::new(problem, implicit, slopes).is_positive(in_time)
    }

    /// The derivative of the reaction term by y at each node; zero where it has none.
    fn slopes_now(&mut self, time: f64) -> Vec<f64> {
        let mut slopes = vec![0.0; self.y.len()];
        if let Some(reaction) = &mut self.reaction {
            differentiate(
                reaction,
                time,
                &self.y,
                max_abs(&self.y),
                &mut self.buffers.scratch,
                &mut slopes,
            );
            slopes
                .iter_mut()
                .filter(|slope| !slope.is_finite())
                .for_each(|slope| *slope = 0.0);
        }
        slopes
    }
}

/// `a y_xxxx + b y_xx + slope(x) y` in central differences, which keep it symmetric.
struct Operator {
    /// a over h^4, and b over h^2.
    fourth: f64,
    second: f64,
    clamped: [bool; 2],
    /// At the nodes that are free to move.
    slopes: Vec<f64>,
    /// No eigenvalue is below this.
    bound: f64,
}

impl Operator {
    /// `share` multiplies a and b.
    fn new(problem: &Problem, share: f64, mut slopes: Vec<f64>) -> Self {
        let (a, b, mut cells) = (
            share * problem.y_xxxx,
            share * problem.y_xx,
            slopes.len() - 1,
        );
        if a > 0.0 && cells > FOURTH_ORDER_CELLS {
            let edge = |node: usize| (2 * node - 1) * cells / (2 * FOURTH_ORDER_CELLS) + 1;
            let mean = |near: &[f64]| near.iter().sum::<f64>() / near.len() as f64;
            slopes = (1..FOURTH_ORDER_CELLS)
                .map(|node| mean(&slopes[edge(node)..edge(node + 1)]))
                .collect();
            cells = FOURTH_ORDER_CELLS;
        } else if problem.space_derivative() > 0 {
            slopes = slopes[1..cells].to_vec();
        }
        // With this width the longest wave has its exact eigenvalue on any grid.
        let width =
            2.0 * (PI / (2 * cells) as f64).sin() / PI * (problem.domain[1] - problem.domain[0]);
        let lowest = slopes.iter().copied().fold(f64::INFINITY, f64::min);
        Self {
            fourth: a / width.powi(4),
            second: b / width.powi(2),
            clamped: problem.ends.each_ref().map(|end| end.clamped),
            slopes,
            bound: if b > 0.0 {
                lowest - b * b / (4.0 * a)
            } else {
                lowest
            },
        }
    }

    /// Whether every eigenvalue is above `-shift`, as the pivots of L D L^T show.
    fn is_positive(&self, shift: f64) -> bool {
        if self.bound + shift > 0.0 {
            return true;
        }
        let (far, near) = (self.fourth, self.second - 4.0 * self.fourth);
        // The last two pivots, and the entry of L that joins them.
        let (mut older, mut old, mut joining) = (f64::INFINITY, f64::INFINITY, 0.0);
        self.slopes.iter().enumerate().all(|(row, slope)| {
            let ends = [0, self.slopes.len() - 1]
                .into_iter()
                .zip(self.clamped)
                .filter(|end| end.0 == row);
            let ghosts: f64 = ends
                .map(|(_, clamped)| if clamped { 1.0 } else { -1.0 })
                .sum();
            let diagonal = (6.0 + ghosts) * self.fourth - 2.0 * self.second + slope + shift;
            let beside = near - far * joining;
            joining = beside / old;
            (older, old) = (old, diagonal - beside * joining - far * (far / older));
            old > 0.0
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::End;

    #[test]
    fn the_lowest_eigenvalue_is_found_for_each_kind_of_equation_and_end() {
        let (clamped, beam) = (
            || End::default().clamped(|_| 0.0),
            Problem::new(1.0).y_xxxx(1.0),
        );
        let cases = [
            (Problem::new(1.0), 0.0),
            (Problem::new(1.0).y_xx(-2.0), 2.0 * PI * PI),
            (beam.clone(), PI.powi(4)),
            (
                beam.clone().y_xx(100.0),
                16.0 * PI.powi(4) - 400.0 * PI * PI,
            ),
            (beam.ends(clamped(), clamped()), 4.730_040_745f64.powi(4)),
        ];
        for (problem, lowest) in cases {
            for cells in [200, 1025, 20_000] {
                let operator = Operator::new(&problem, 1.0, vec![-7.0; cells + 1]);
                let found = [0.5, -0.5].map(|margin| operator.is_positive(7.0 - lowest + margin));
                assert_eq!(found, [true, false], "{lowest} on {cells} cells");
            }
        }
    }
}
