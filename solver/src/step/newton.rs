//! Solving a step's equations. One loop is both Newton's method and iterative refinement: the
//! residual is accurate, the factors need only be close, and they are kept while they serve.

use super::{Stepper, add_product};
use crate::banded::{Banded, Factors};
use crate::error::{Error, Result};
use crate::problem::Sampler;
use crate::space::{Fields, Quantity};
use crate::time::Matrix;
use crate::vector::{add_scaled, combine, dot, max_abs};

const MAX_ITERATIONS: usize = 60;
/// Corrections that shrink more slowly than this call for a new Jacobian.
const STALE: f64 = 0.003;
/// Corrections that stop shrinking below this share of the solution are the noise of the data.
const NOISE: f64 = 1e-11;

pub(super) struct Jacobian {
    factors: Factors,
    /// For a linear problem, the share of a correction that is left as error, once measured.
    contraction: Option<f64>,
}

pub(super) struct Buffers {
    /// The highest derivative at each point.
    pub top: Vec<f64>,
    /// Residuals, then corrections: by point, then slot, then node.
    residual: Vec<f64>,
    /// The same by node, then slot, then point, which makes the matrix banded.
    interleaved: Vec<f64>,
    weighted: Vec<f64>,
    pub scratch: [Vec<f64>; 2],
}

impl Buffers {
    pub(super) fn new(nodes: usize, stages: usize, unknowns: usize) -> Self {
        Self {
            top: vec![0.0; nodes * stages],
            residual: vec![0.0; nodes * stages * unknowns],
            interleaved: vec![0.0; nodes * stages * unknowns],
            weighted: vec![0.0; nodes],
            scratch: [vec![0.0; nodes], vec![0.0; nodes]],
        }
    }
}

impl Stepper<'_> {
    fn is_linear(&self) -> bool {
        self.reaction.is_none() || self.scheme.lagged
    }

    pub(super) fn solve_step(&mut self, time: f64) -> Result<()> {
        let mut outcome = self.iterate(time, true);
        if outcome.is_err() && !self.is_linear() {
            // The prediction may have overshot: start again from the old solution.
            self.increments.fill(0.0);
            self.curvature.fill(0.0);
            self.jacobian = None;
            outcome = self.iterate(time, false);
        }
        outcome.or_else(|error| {
            self.blame_data()?;
            Err(if self.is_linear() {
                error
            } else {
                Error::Newton {
                    time,
                    size: self.size,
                }
            })
        })
    }

    fn iterate(&mut self, time: f64, give_up_early: bool) -> Result<()> {
        let linear = self.is_linear();
        // Above order 1 an error in y is an error over dt in y_t, which lasts to the end.
        let lasting =
            (self.scaled.length / self.problem.end_time).powf((self.problem.order - 1.0).max(0.0));
        let mut previous = f64::INFINITY;
        self.update_values();
        for iteration in 0..MAX_ITERATIONS {
            let mut jacobian = match self.jacobian.take() {
                Some(jacobian) => jacobian,
                None => self.factorise().ok_or(Error::Singular { time })?,
            };
            self.compute_residual();
            let correction = self.correct(&jacobian.factors);
            if !correction.is_finite() {
                return Err(Error::BlowUp { time });
            }
            let size = self.size.max(if iteration == 0 {
                0.0
            } else {
                max_abs(&self.values)
            });
            let rounding = 4.0 * f64::EPSILON * size + f64::MIN_POSITIVE;
            let ratio = (iteration > 0).then_some(correction / previous);
            // In a mixed system the correction of y'' leaves an error too, so that of y predicts nothing.
            let predictable = linear && self.system.unknowns == 1;
            if predictable
                && iteration == 1
                && (correction > rounding || jacobian.contraction.is_none())
            {
                jacobian.contraction = ratio;
            }
            let remaining = ratio
                .or(jacobian.contraction)
                .map_or(f64::INFINITY, |ratio| ratio * correction);
            let stalled = ratio.is_some_and(|ratio| ratio > 0.5);
            let done = (correction <= rounding && (iteration > 0 || self.system.unknowns == 1))
                || remaining <= rounding * lasting
                || (stalled && correction <= NOISE * size);
            if done || linear || ratio.is_none_or(|ratio| ratio <= STALE) {
                self.jacobian = Some(jacobian);
            }
            if done {
                if time == self.problem.end_time {
                    // The spline needs the highest derivative of the corrected solution.
                    self.compute_residual();
                }
                return Ok(());
            }
            if give_up_early && iteration > 2 && correction > previous {
                break;
            }
            previous = correction;
        }
        Err(Error::Singular { time })
    }

    /// The coefficient of the second unknown in the differential equation.
    fn curvature_coefficient(&self) -> f64 {
        if self.system.has_curvature {
            self.problem.y_xx
        } else {
            0.0
        }
    }

    fn compute_residual(&mut self) {
        let count = self.nodes.len();
        let (theta, y_xx) = (self.scheme.weight, self.curvature_coefficient());
        let scale = self.problem.leading_coefficient().recip();
        let Buffers {
            top,
            residual,
            weighted,
            scratch,
            ..
        } = &mut self.buffers;
        let outputs = top
            .chunks_mut(count)
            .zip(residual.chunks_mut(count * self.system.unknowns));
        for (stage, (top, residual)) in outputs.enumerate() {
            let grid = stage * count..(stage + 1) * count;
            let (new, curvature) = (&self.values[grid.clone()], &self.curvature[grid.clone()]);
            let value = if theta == 1.0 {
                new
            } else {
                combine(weighted, [(theta, new), (1.0 - theta, &self.y)]);
                &*weighted
            };
            let caputo = &self.scaled.caputo[stage];
            combine(
                top,
                [
                    (scale, &self.known[grid]),
                    (-scale * caputo[0], &self.increments),
                ],
            );
            for (weight, increments) in caputo.iter().zip(self.increments.chunks(count)).skip(1) {
                add_scaled(top, -scale * weight, increments);
            }
            add_scaled(top, -scale * self.problem.linear, value);
            add_scaled(top, -scale * y_xx, curvature);
            if let Some(reaction) = self.reaction.as_mut().filter(|_| !self.scheme.lagged) {
                reaction(self.times[stage], new, &mut scratch[0]);
                add_scaled(top, -scale, &scratch[0]);
            }
            let fields = Fields {
                grids: [new, value, curvature, top],
                data: self.data[stage],
            };
            self.system.residual(&fields, residual, scratch);
            self.edges
                .iter()
                .for_each(|edge| edge.correct(stage, residual));
        }
    }

    /// Removes the residual, and returns the largest change in y.
    fn correct(&mut self, factors: &Factors) -> f64 {
        let (count, stages, unknowns) =
            (self.nodes.len(), self.scheme.stages, self.system.unknowns);
        let Buffers {
            residual,
            interleaved,
            ..
        } = &mut self.buffers;
        let block = stages * unknowns;
        if block == 1 {
            factors.solve(residual);
        } else {
            let place = |grid: usize| grid % unknowns * stages + grid / unknowns;
            for (grid, values) in residual.chunks(count).enumerate() {
                interleaved[place(grid)..]
                    .iter_mut()
                    .step_by(block)
                    .zip(values)
                    .for_each(|(to, from)| *to = *from);
            }
            factors.solve(interleaved);
            // Back in the order slot, point, node.
            for (place, values) in residual.chunks_mut(count).enumerate() {
                values
                    .iter_mut()
                    .zip(interleaved[place..].iter().step_by(block))
                    .for_each(|(to, from)| *to = *from);
            }
        }
        let (in_y, in_curvature) = residual.split_at(stages * count);
        match self.velocity {
            Some(_) => add_product(&mut self.increments, -1.0, &self.scaled.slope, in_y),
            None => add_scaled(&mut self.increments, -1.0, in_y),
        }
        add_scaled(&mut self.curvature, -1.0, in_curvature);
        let correction = max_abs(in_y);
        self.update_values();
        self.work.solves += 1;
        correction
    }

    /// The derivative of the reaction term by y at each point.
    fn reaction_slopes(&mut self) -> Vec<f64> {
        let count = self.nodes.len();
        let mut slopes = vec![0.0; self.values.len()];
        let Some(reaction) = self.reaction.as_mut().filter(|_| !self.scheme.lagged) else {
            return slopes;
        };
        let largest = max_abs(&self.values);
        for ((slopes, values), &time) in slopes
            .chunks_mut(count)
            .zip(self.values.chunks(count))
            .zip(&self.times)
        {
            differentiate(
                reaction,
                time,
                values,
                largest,
                &mut self.buffers.scratch,
                slopes,
            );
        }
        slopes
    }

    fn factorise(&mut self) -> Option<Jacobian> {
        let (count, stages, theta) = (self.nodes.len(), self.scheme.stages, self.scheme.weight);
        let slopes = self.reaction_slopes();
        let in_time: Matrix = match self.velocity {
            None => self.scaled.caputo.clone(),
            Some(_) => {
                let column = |j: usize| {
                    self.scaled
                        .slope
                        .iter()
                        .map(|row| row[j])
                        .collect::<Vec<_>>()
                };
                self.scaled
                    .caputo
                    .iter()
                    .map(|row| (0..stages).map(|j| dot(row, &column(j))).collect())
                    .collect()
            }
        };
        let (scale, y_xx) = (
            -self.problem.leading_coefficient().recip(),
            self.curvature_coefficient(),
        );
        let block = stages * self.system.unknowns;
        let band = (self.system.reach() + 1) * block - 1;
        let factors = Banded::factorise(count * block, band, |row, matrix| {
            let (node, slot, stage) = (row / block, row % block / stages, row % stages);
            self.system
                .for_each_weight(node, slot, |quantity, at, weight| {
                    let (in_y, in_curvature) = (at * block, at * block + stages);
                    match quantity {
                        Quantity::NewValue => matrix.add(row, in_y + stage, weight),
                        Quantity::Value => matrix.add(row, in_y + stage, theta * weight),
                        Quantity::Curvature => matrix.add(row, in_curvature + stage, weight),
                        Quantity::Top => {
                            let weight = scale * weight;
                            for (other, entry) in in_time[stage].iter().enumerate() {
                                matrix.add(row, in_y + other, weight * entry);
                            }
                            let slope = theta * self.problem.linear + slopes[stage * count + at];
                            matrix.add(row, in_y + stage, weight * slope);
                            matrix.add(row, in_curvature + stage, weight * y_xx);
                        }
                    }
                });
        })?;
        self.work.factorisations += 1;
        Some(Jacobian {
            factors,
            contraction: None,
        })
    }
}

/// The derivative of `reaction` by y, by a forward difference, for a solution of this size.
pub(super) fn differentiate(
    reaction: &mut Sampler,
    time: f64,
    values: &[f64],
    size: f64,
    [moved, base]: &mut [Vec<f64>; 2],
    slopes: &mut [f64],
) {
    let floor = if size > 1e-200 { 1e-3 * size } else { 1e-3 };
    for (moved, value) in moved.iter_mut().zip(values) {
        *moved = value + f64::EPSILON.sqrt() * value.abs().max(floor);
    }
    reaction(time, values, base);
    reaction(time, moved, slopes);
    for (node, slope) in slopes.iter_mut().enumerate() {
        *slope = (*slope - base[node]) / (moved[node] - values[node]);
    }
}
