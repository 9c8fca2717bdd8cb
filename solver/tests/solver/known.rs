//! Problems made from a chosen solution.

use libm::tgamma;
use spline_solver::{End, Problem, Solution, Solver};
use std::f64::consts::PI;

/// The solution sin(frequency x + phase) times a sum of `coefficient * t^power`, of
/// `Dt(y) + fourth y_xxxx + second y_xx + linear y + cubic y^3 = f` on the unit square.
#[derive(Clone)]
pub struct Known {
    pub order: f64,
    pub fourth: f64,
    pub second: f64,
    pub linear: f64,
    pub cubic: f64,
    pub frequency: f64,
    pub phase: f64,
    pub powers: Vec<(f64, f64)>,
    pub clamped: [bool; 2],
}

/// The Taylor series of exp(rate t).
pub fn exponential(rate: f64) -> Vec<(f64, f64)> {
    (0..30)
        .map(f64::from)
        .map(|k| (rate.powf(k) / tgamma(k + 1.0), k))
        .collect()
}

impl Known {
    pub fn beam(order: f64, fourth: f64, powers: Vec<(f64, f64)>) -> Known {
        Known {
            order,
            fourth,
            second: 0.0,
            linear: 0.0,
            cubic: 0.0,
            frequency: PI,
            phase: 0.0,
            powers,
            clamped: [false; 2],
        }
    }

    pub fn beam_exp(order: f64) -> Known {
        Known::beam(order, 0.01, exponential(1.0))
    }

    pub fn beam_linear() -> Known {
        Known::beam(0.5, 0.05, vec![(1.0, 1.0)])
    }

    pub fn klein_gordon(order: f64) -> Known {
        Known {
            second: -1.0,
            linear: 1.0,
            cubic: 1.5,
            ..Known::beam(order, 0.0, vec![(1.0, 2.0 + order)])
        }
    }

    /// The same equation, with a solution that moves at both ends.
    pub fn moving(self) -> Known {
        Known {
            frequency: 4.0,
            phase: 0.7,
            ..self
        }
    }

    fn in_space(&self, x: f64, derivative: i32) -> f64 {
        self.frequency.powi(derivative)
            * (self.frequency * x + self.phase + f64::from(derivative) * PI / 2.0).sin()
    }

    fn in_time(&self, t: f64, order: f64) -> f64 {
        let surviving = self
            .powers
            .iter()
            .filter(|(_, p)| p.fract() != 0.0 || *p >= order);
        surviving
            .map(|(c, p)| c * tgamma(p + 1.0) / tgamma(p + 1.0 - order) * t.powf(p - order))
            .sum()
    }

    pub fn exact(&self, x: f64) -> f64 {
        self.in_space(x, 0) * self.in_time(1.0, 0.0)
    }

    pub fn problem(&self) -> Problem {
        let known: &'static Known = Box::leak(Box::new(self.clone()));
        let Known {
            order,
            fourth,
            second,
            linear,
            cubic,
            frequency,
            ..
        } = *self;
        let end = |side: usize| {
            let datum = |derivative| {
                move |t| known.in_space(side as f64, derivative) * known.in_time(t, 0.0)
            };
            let end = End::value(datum(0));
            if self.clamped[side] {
                end.clamped(datum(1))
            } else {
                end.simply_supported(datum(2))
            }
        };
        let problem = Problem::new(order)
            .y_xxxx(fourth)
            .y_xx(second)
            .linear(linear)
            .initial(|x| known.in_space(x, 0) * known.in_time(0.0, 0.0))
            .initial_velocity(|x| known.in_space(x, 0) * known.in_time(0.0, 1.0))
            .ends(end(0), end(1))
            .forcing(move |x, t| {
                let y = known.in_space(x, 0) * known.in_time(t, 0.0);
                let symbol = fourth * frequency.powi(4) - second * frequency.powi(2) + linear;
                known.in_space(x, 0) * known.in_time(t, order) + symbol * y + cubic * y.powi(3)
            });
        if cubic == 0.0 {
            problem
        } else {
            problem.reaction(move |y, _, _| cubic * y.powi(3))
        }
    }

    pub fn solve(&self, solver: Solver) -> Solution {
        solver.solve(&self.problem()).unwrap()
    }

    pub fn error(&self, solver: Solver) -> f64 {
        self.solve(solver).errors(|x| self.exact(x)).max
    }

    /// The largest error on a grid that misses the nodes.
    pub fn error_between_nodes(&self, solver: Solver) -> f64 {
        let solution = self.solve(solver);
        let points = (1..997).map(|k| f64::from(k) / 997.0);
        points
            .map(|x| (solution.at(x).unwrap() - self.exact(x)).abs())
            .fold(0.0, f64::max)
    }
}

/// The order that `error` shows from `count` to twice that.
pub fn observed_order(count: usize, error: impl Fn(usize) -> f64) -> f64 {
    (error(count) / error(2 * count)).log2()
}
