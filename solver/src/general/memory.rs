//! The history of a Caputo derivative as a sum of exponentials, for steps that may also shrink.

use crate::time::{Collocation, DECAYED, kernel_modes, moment};
use crate::vector::add_scaled;

/// What steps of one length need. Modes that die out before the first collocation point are left out.
#[derive(Default)]
pub(super) struct Tables {
    step: f64,
    /// For each mode, its weight at each point.
    read: Vec<Vec<f64>>,
    /// For each mode, the weight of each point's increment.
    write: Vec<Vec<f64>>,
}

pub(super) struct Memory {
    collocation: Collocation,
    modes: Vec<(f64, f64)>,
    tables: Tables,
    /// The modes that the last step needed, at its end.
    state: Vec<Vec<f64>>,
    /// That step's length and increments, which are all that a faster mode remembers.
    last_step: f64,
    last_increments: Vec<Vec<f64>>,
}

impl Memory {
    pub fn new(collocation: &Collocation, shortest: f64, end_time: f64) -> Memory {
        let modes = kernel_modes(collocation.beta, collocation.points[0] * shortest, end_time);
        Memory {
            collocation: collocation.clone(),
            modes,
            tables: Tables::default(),
            state: Vec::new(),
            last_step: 0.0,
            last_increments: Vec::new(),
        }
    }

    fn prepare(&mut self, step: f64, points: usize) {
        let collocation = &self.collocation;
        let moments = |rate: f64, step: f64| collocation.apply(|power| moment(rate * step, power));
        if step != self.tables.step {
            let alive = self
                .modes
                .iter()
                .take_while(|(rate, _)| rate * step * collocation.points[0] <= DECAYED);
            let read = alive.clone().map(|(rate, weight)| {
                collocation
                    .points
                    .iter()
                    .map(|point| weight * (-rate * point * step).exp())
                    .collect()
            });
            self.tables = Tables {
                step,
                read: read.collect(),
                write: alive.map(|(rate, _)| moments(*rate, step)).collect(),
            };
        }
        for (rate, _) in self
            .modes
            .iter()
            .take(self.tables.read.len())
            .skip(self.state.len())
        {
            let mut mode = vec![0.0; points];
            self.last_increments
                .iter()
                .zip(moments(*rate, self.last_step.max(step)))
                .for_each(|(increment, weight)| add_scaled(&mut mode, weight, increment));
            self.state.push(mode);
        }
    }

    /// Adds what the earlier steps contribute at one point of a coming step.
    pub fn recall(&mut self, step: f64, stage: usize, out: &mut [f64]) {
        if !self.last_increments.is_empty() {
            self.prepare(step, out.len());
            self.tables
                .read
                .iter()
                .zip(&self.state)
                .for_each(|(weights, mode)| add_scaled(out, weights[stage], mode));
        }
    }

    /// Takes the increments at the points of a step.
    pub fn record(&mut self, step: f64, increments: Vec<Vec<f64>>) {
        self.prepare(step, increments[0].len());
        self.state.truncate(self.tables.write.len());
        for ((mode, weights), (rate, _)) in self
            .state
            .iter_mut()
            .zip(&self.tables.write)
            .zip(&self.modes)
        {
            let decay = (-rate * step).exp();
            mode.iter_mut().for_each(|value| *value *= decay);
            weights
                .iter()
                .zip(&increments)
                .for_each(|(weight, increment)| add_scaled(mode, *weight, increment));
        }
        (self.last_step, self.last_increments) = (step, increments);
    }
}
