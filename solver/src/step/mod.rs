//! One step: what is known before it, and the state after it.

mod edge;
mod growth;
mod newton;

use crate::error::{BLOWN_UP, Datum, Error, Result};
use crate::problem::{Problem, Sampler};
use crate::solution::Work;
use crate::space::{Space, Spline, System};
use crate::time::{Collocation, History, Matrix, Memory, Mesh};
use crate::vector::{add_scaled, combine, max_abs};
use edge::Edge;
use newton::Jacobian;

/// The choices that make up a method in time.
#[derive(Clone, Copy)]
pub(crate) struct Scheme {
    pub stages: usize,
    /// Whether the reaction term is taken at the old solution.
    pub lagged: bool,
    /// Whether the relation in space is the compact one, whose forcing [`Edge`] can correct.
    pub compact: bool,
    pub weight: f64,
    pub history: History,
    pub history_factor: f64,
}

/// The collocation matrices, scaled for one length of step.
#[derive(Default)]
struct Scaled {
    length: f64,
    /// Maps increments of w to their Caputo derivative.
    caputo: Matrix,
    /// Above order 1: maps slopes to increments of y, and back.
    integral: Matrix,
    slope: Matrix,
    /// Predicts the next increments of w, for a step of the same length.
    predictor: Matrix,
}

/// Vectors marked "each point" hold one grid after another, one for each collocation point.
pub(crate) struct Stepper<'a> {
    problem: &'a Problem,
    system: &'a System,
    nodes: &'a [f64],
    scheme: Scheme,
    collocation: Collocation,
    scaled: Scaled,
    forcing: Option<Sampler<'a>>,
    reaction: Option<Sampler<'a>>,
    edges: Vec<Edge<'a>>,
    memory: Option<Box<dyn Memory>>,
    jacobian: Option<Jacobian>,
    pub work: Work,

    y: Vec<f64>,
    /// max |y|, now and over the whole run.
    size: f64,
    largest: f64,
    /// y_t, above order 1.
    velocity: Option<Vec<f64>>,
    /// The time and the boundary data at each point.
    times: Vec<f64>,
    data: Vec<[[f64; 2]; 2]>,
    /// Each point: the forcing, less the history and a lagged reaction term.
    known: Vec<f64>,
    /// Each point: the unknowns, which are the increments of w and, in a mixed system, y''.
    increments: Vec<f64>,
    curvature: Vec<f64>,
    /// Each point: y, as the increments give it.
    values: Vec<f64>,
    buffers: newton::Buffers,
}

impl<'a> Stepper<'a> {
    pub(crate) fn new(
        problem: &'a Problem,
        system: &'a System,
        nodes: &'a [f64],
        scheme: Scheme,
    ) -> Self {
        let grids = || vec![0.0; scheme.stages * nodes.len()];
        Self {
            problem,
            system,
            nodes,
            scheme,
            collocation: Collocation::new(problem.order, scheme.stages),
            scaled: Scaled::default(),
            forcing: problem.forcing.as_ref().map(|f| f.on_grid(nodes)),
            reaction: problem.reaction.as_ref().map(|g| g.on_grid(nodes)),
            edges: (0..2)
                .filter(|_| scheme.compact)
                .filter_map(|end| Edge::new(problem, system, nodes.len() - 1, end, scheme.stages))
                .collect(),
            memory: None,
            jacobian: None,
            work: Work::default(),
            y: Vec::new(),
            size: 0.0,
            largest: 0.0,
            velocity: None,
            times: vec![0.0; scheme.stages],
            data: vec![Default::default(); scheme.stages],
            known: grids(),
            increments: grids(),
            curvature: grids(),
            values: grids(),
            buffers: newton::Buffers::new(nodes.len(), scheme.stages, system.unknowns),
        }
    }

    /// Returns to t = 0, ready for the steps of `mesh`.
    pub(crate) fn start(&mut self, mesh: Mesh) -> Result<()> {
        let sample = |what, curve: &dyn Fn(f64) -> f64| {
            let values: Vec<f64> = self.nodes.iter().map(|&x| curve(x)).collect();
            require_finite(what, &values, self.nodes, 0.0).map(|()| values)
        };
        self.y = sample(Datum::InitialValue, &*self.problem.initial)?;
        let velocity = self
            .problem
            .initial_velocity
            .as_ref()
            .filter(|_| self.problem.order > 1.0);
        self.velocity = velocity
            .map(|curve| sample(Datum::InitialVelocity, &**curve))
            .transpose()?;
        self.size = max_abs(&self.y);
        self.largest = self.size;
        if self.problem.space_derivative() > 0 {
            // Over a very short first step, even a jump of one rounding error would be a huge y_t.
            for (node, end) in [0, self.nodes.len() - 1]
                .into_iter()
                .zip(&self.problem.ends)
            {
                let value = (end.value)(0.0);
                if (value - self.y[node]).abs() <= 64.0 * f64::EPSILON * self.size {
                    self.y[node] = value;
                }
            }
        }
        self.memory = self.scheme.history.memory(
            &self.collocation,
            self.nodes.len(),
            mesh.first_step(),
            mesh.end_time,
        );
        self.increments.fill(0.0);
        self.curvature.fill(0.0);
        self.times.fill(0.0);
        self.rescale(mesh.first_step());
        self.work = Work::default();
        Ok(())
    }

    /// Takes the step of this length that ends at `end`.
    pub(crate) fn advance(&mut self, end: f64, length: f64) -> Result<()> {
        self.predict(length);
        self.gather_known(end)?;
        self.solve_step(end)?;
        let last = self.increments.len() - self.y.len();
        self.y.copy_from_slice(&self.values[last..]);
        if self.problem.space_derivative() > 0 {
            let [left, right] = self.data[self.scheme.stages - 1];
            (self.y[0], self.y[self.nodes.len() - 1]) = (left[0], right[0]);
        }
        if let Some(velocity) = &mut self.velocity {
            add_scaled(velocity, 1.0, &self.increments[last..]);
        }
        if let Some(memory) = &mut self.memory {
            memory.record(&self.increments);
        }
        self.work.steps += 1;
        self.size = max_abs(&self.y);
        self.largest = self.largest.max(self.size);
        if self.size < BLOWN_UP {
            Ok(())
        } else {
            Err(Error::BlowUp { time: end })
        }
    }

    fn rescale(&mut self, length: f64) {
        let scale = |mut matrix: Matrix, factor: f64| {
            matrix
                .iter_mut()
                .flatten()
                .for_each(|entry| *entry *= factor);
            matrix
        };
        let beta = self.collocation.beta;
        self.scaled = Scaled {
            length,
            caputo: scale(self.collocation.derivative(beta), length.powf(-beta)),
            integral: scale(self.collocation.integral(), length),
            slope: scale(self.collocation.derivative(1.0), length.recip()),
            predictor: self.collocation.extrapolation(1.0),
        };
        self.jacobian = None;
    }

    /// Guesses the increments by continuing the last step's polynomial.
    fn predict(&mut self, length: f64) {
        let ratio = length / self.scaled.length;
        if ratio == 1.0 && self.scheme.stages == 1 {
            return;
        }
        let changed = (ratio != 1.0).then(|| {
            self.rescale(length);
            self.collocation.extrapolation(ratio)
        });
        self.values.fill(0.0);
        add_product(
            &mut self.values,
            1.0,
            changed.as_ref().unwrap_or(&self.scaled.predictor),
            &self.increments,
        );
        std::mem::swap(&mut self.values, &mut self.increments);
    }

    fn gather_known(&mut self, end: f64) -> Result<()> {
        let (length, theta) = (self.scaled.length, self.scheme.weight);
        for (stage, known) in self.known.chunks_mut(self.nodes.len()).enumerate() {
            let time = end - (1.0 - self.collocation.points[stage]) * length;
            let before = std::mem::replace(&mut self.times[stage], time);
            match &mut self.forcing {
                Some(forcing) => forcing(time, &self.y, known),
                None => known.fill(0.0),
            }
            self.edges
                .iter_mut()
                .for_each(|edge| edge.prepare(stage, time));
            if let Some(reaction) = self.reaction.as_mut().filter(|_| self.scheme.lagged) {
                reaction(time, &self.y, &mut self.values[..known.len()]);
                add_scaled(known, -1.0, &self.values);
            }
            if self.problem.space_derivative() == 0 {
                continue;
            }
            for ((data, end), x) in self.data[stage]
                .iter_mut()
                .zip(&self.problem.ends)
                .zip(self.problem.domain)
            {
                *data = [(end.value)(time), 0.0];
                if self.problem.space_derivative() == 4 {
                    data[1] = theta * (end.derivative)(time);
                    if theta != 1.0 {
                        data[1] += (1.0 - theta) * (end.derivative)(before);
                    }
                }
                require_finite(Datum::Boundary, data, &[x, x], time)?;
            }
        }
        if let Some(memory) = &mut self.memory {
            memory.recall(length, -self.scheme.history_factor, &mut self.known);
        }
        Ok(())
    }

    /// Brings `values` up to date with `increments`.
    fn update_values(&mut self) {
        let count = self.nodes.len();
        for (stage, values) in self.values.chunks_mut(count).enumerate() {
            let Some(velocity) = &self.velocity else {
                combine(
                    values,
                    [(1.0, &self.y), (1.0, &self.increments[stage * count..])],
                );
                continue;
            };
            // Small terms first, so that y is rounded once.
            combine(
                values,
                [(
                    self.collocation.points[stage] * self.scaled.length,
                    velocity,
                )],
            );
            add_product(
                values,
                1.0,
                &self.scaled.integral[stage..=stage],
                &self.increments,
            );
            add_scaled(values, 1.0, &self.y);
        }
    }

    /// Names the function that is to blame for a step that gave NaN or an infinity, if one is.
    fn blame_data(&mut self) -> Result<()> {
        let mut out = vec![0.0; self.nodes.len()];
        for (what, sampler) in [
            (Datum::Forcing, &mut self.forcing),
            (Datum::Reaction, &mut self.reaction),
        ] {
            let Some(sampler) = sampler else { continue };
            for &time in &self.times {
                sampler(time, &self.y, &mut out);
                // Overflow at a solution that has grown is a blow-up, not a fault of the function.
                if what == Datum::Forcing
                    || self.work.steps == 0
                    || !out.iter().any(|value| value.is_infinite())
                {
                    require_finite(what, &out, self.nodes, time)?;
                }
            }
        }
        Ok(())
    }

    pub(crate) fn state(&self) -> &[f64] {
        &self.y
    }

    pub(crate) fn largest_value(&self) -> f64 {
        self.largest
    }

    /// The largest increment of w in the last step, times the length of the run if w is y_t.
    pub(crate) fn largest_increment(&self) -> f64 {
        max_abs(&self.increments)
            * if self.velocity.is_some() {
                self.problem.end_time
            } else {
                1.0
            }
    }

    /// The size of the highest Legendre component of y over the last step: what a polynomial of one
    /// degree less would miss.
    pub(crate) fn roughness(&mut self) -> f64 {
        let stages = self.scheme.stages;
        if stages == 1 {
            return 0.0;
        }
        let legendre_leading: f64 = (1..=stages)
            .map(|k| (stages + k) as f64 / k as f64)
            .product();
        let mut weights = self
            .collocation
            .apply(|p| f64::from(p == stages as i32) / legendre_leading);
        if self.velocity.is_some() {
            let column = |j: usize| {
                weights
                    .iter()
                    .zip(&self.scaled.integral)
                    .map(|(w, row)| w * row[j])
                    .sum()
            };
            weights = (0..stages).map(column).collect();
        }
        let out = &mut self.known[..self.nodes.len()];
        out.fill(0.0);
        add_product(out, 1.0, &[weights], &self.increments);
        max_abs(out)
    }

    /// The solution now, as a spline.
    pub(crate) fn spline(&self, space: &Space) -> Spline {
        let count = self.nodes.len();
        let width = (self.nodes[count - 1] - self.nodes[0]) / (count - 1) as f64;
        let scaled = |grids: &[f64], power| {
            grids[grids.len() - count..]
                .iter()
                .map(|value| value * width.powi(power))
                .collect()
        };
        let top = &self.buffers.top;
        let (second, fourth) = match self.problem.space_derivative() {
            4 => (
                self.system
                    .has_curvature
                    .then(|| scaled(&self.curvature, 2)),
                Some(scaled(top, 4)),
            ),
            2 => (Some(scaled(top, 2)), None),
            _ => (None, None),
        };
        Spline::new(space, self.y.clone(), second, fourth)
    }
}

/// `out += factor * matrix * grids`, where both sides are stacks of grids.
fn add_product(out: &mut [f64], factor: f64, matrix: &[Vec<f64>], grids: &[f64]) {
    let count = out.len() / matrix.len();
    for (out, row) in out.chunks_mut(count).zip(matrix) {
        for (weight, grid) in row.iter().zip(grids.chunks(count)) {
            add_scaled(out, factor * weight, grid);
        }
    }
}

fn require_finite(what: Datum, values: &[f64], nodes: &[f64], time: f64) -> Result<()> {
    match values.iter().position(|value| !value.is_finite()) {
        Some(node) => Err(what.not_finite(nodes[node], time)),
        None => Ok(()),
    }
}
