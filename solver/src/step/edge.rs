//! A forcing that is not smooth at an end, such as sqrt(x).
//!
//! A second difference of y is exactly the integral of y'' against a hat function, and the compact
//! relation is a quadrature rule for it. On a root singularity that rule has low order, so in the
//! rows next to such an end the forcing's share is integrated properly instead.

use crate::problem::{GridFunction, Problem, Sampler};
use crate::space::{Quantity, System};
use crate::time::radau_rule;
use crate::vector::{dot, max_abs};

/// The rows that are corrected. Further in, the relation's error has fallen by a factor of thousands.
const ROWS: usize = 4;
const POINTS_PER_CELL: usize = 12;
/// The nodes that those rows reach.
const NODES: usize = ROWS + 3;
const SAMPLES: usize = NODES + (ROWS + 1) * POINTS_PER_CELL;
/// Diffusion must cross this many cells; if it does not, y itself has the forcing's singularity.
const SMOOTHED_CELLS: f64 = 4.0;

pub(super) struct Edge<'a> {
    sampler: Sampler<'a>,
    samples: Vec<f64>,
    rows: Vec<Row>,
    /// The corrections at each collocation point.
    corrections: Vec<[f64; ROWS]>,
}

struct Row {
    /// Its place in the residual.
    place: usize,
    /// The weights of the samples in its correction.
    weights: Vec<f64>,
}

impl<'a> Edge<'a> {
    /// The correction at one end of the compact scheme, if the forcing there needs one.
    pub(super) fn new(
        problem: &'a Problem,
        system: &System,
        cells: usize,
        end: usize,
        stages: usize,
    ) -> Option<Self> {
        let (forcing, derivative) = (problem.forcing.as_deref()?, problem.space_derivative());
        let (width, leading) = (
            (problem.domain[1] - problem.domain[0]) / cells as f64,
            problem.leading_coefficient(),
        );
        let reach = (leading.abs() * problem.end_time.powf(problem.order))
            .powf(f64::from(derivative).recip());
        if derivative == 0 || cells < 2 * NODES || reach < SMOOTHED_CELLS * width {
            return None;
        }
        let (slot, inward) = (system.unknowns - 1, if end == 0 { width } else { -width });
        let points = quadrature();
        let row = |depth: usize| {
            let hat =
                |&(s, weight): &(f64, f64)| weight * (1.0 - (s - depth as f64).abs()).max(0.0);
            let mut weights: Vec<f64> = points
                .iter()
                .map(|point| -width * width * hat(point) / leading)
                .collect();
            let node = depth.abs_diff(end * cells);
            system.for_each_weight(node, slot, |quantity, at, weight| {
                if quantity == Quantity::Top {
                    weights[at.abs_diff(end * cells)] -= weight / leading;
                }
            });
            Row {
                place: slot * (cells + 1) + node,
                weights,
            }
        };
        let rows: Vec<_> = (1..=ROWS).map(row).collect();
        let places = |scale: f64| {
            points
                .iter()
                .map(|(s, _)| problem.domain[end] + scale * inward * s)
                .collect::<Vec<_>>()
        };
        let is_singular = |function: &dyn GridFunction| {
            is_singular(function, problem, end, &rows[0].weights, places)
        };
        // A singular reaction term may cancel the forcing's singularity, and correcting only one would spoil that.
        (is_singular(forcing) && !problem.reaction.as_deref().is_some_and(is_singular)).then(|| {
            Self {
                sampler: forcing.on_grid(&places(1.0)),
                samples: vec![0.0; points.len()],
                rows,
                corrections: vec![[0.0; ROWS]; stages],
            }
        })
    }

    /// Samples the forcing for one collocation point.
    pub(super) fn prepare(&mut self, stage: usize, time: f64) {
        (self.sampler)(time, &[0.0; SAMPLES], &mut self.samples);
        self.corrections[stage] =
            std::array::from_fn(|row| dot(&self.rows[row].weights, &self.samples));
    }

    pub(super) fn correct(&self, stage: usize, residual: &mut [f64]) {
        self.rows
            .iter()
            .zip(self.corrections[stage])
            .for_each(|(row, correction)| residual[row.place] += correction);
    }
}

/// Places, in cells from the end, and weights: the nodes without weight, then a rule on each cell.
fn quadrature() -> Vec<(f64, f64)> {
    let rule = radau_rule(POINTS_PER_CELL);
    // Substituting s = u^3 smooths a root at the end.
    let first = rule
        .iter()
        .map(|&(u, weight)| (u.powi(3), 3.0 * u * u * weight));
    let others = (1..=ROWS).flat_map(|cell| {
        rule.iter()
            .map(move |&(s, weight)| (cell as f64 + s, weight))
    });
    (0..NODES)
        .map(|node| (node as f64, 0.0))
        .chain(first)
        .chain(others)
        .collect()
}

/// On a smooth forcing the correction falls as the fifth power of the cell width. It is singular if
/// the correction falls more slowly than the third.
fn is_singular(
    function: &dyn GridFunction,
    problem: &Problem,
    end: usize,
    weights: &[f64],
    places: impl Fn(f64) -> Vec<f64>,
) -> bool {
    let sample = |scale: f64, time: f64| {
        let (places, at_end, mut samples) = (
            places(scale),
            (problem.ends[end].value)(time),
            [0.0; SAMPLES],
        );
        // A line from the boundary value stands in for the solution.
        let line: Vec<f64> = places
            .iter()
            .map(|x| at_end + (x - problem.domain[end]).abs())
            .collect();
        function.on_grid(&places)(time, &line, &mut samples);
        samples
    };
    [std::f64::consts::FRAC_1_SQRT_2, 1.0]
        .into_iter()
        .any(|share| {
            let [wide, coarse, fine] =
                [1.0, 1.0 / 8.0, 1.0 / 64.0].map(|scale| sample(scale, share * problem.end_time));
            let rounding = 1e-9 * max_abs(&wide) * max_abs(weights);
            dot(weights, &fine).abs() > rounding.max(dot(weights, &coarse).abs() / 8f64.powi(3))
        })
}
