//! The history sum term by term: the oracle for the sum of exponentials.

use super::collocation::radau_rule;
use super::{Collocation, Memory};
use crate::vector::add_scaled;

/// Enough for full precision on a panel no longer than its distance from the singularity.
const QUADRATURE_POINTS: usize = 14;

pub(super) struct Direct {
    collocation: Collocation,
    rule: Vec<(f64, f64)>,
    step: f64,
    /// The length and the increments of each earlier step.
    past: Vec<(f64, Vec<f64>)>,
}

impl Direct {
    pub(super) fn new(collocation: &Collocation) -> Self {
        let rule = radau_rule(QUADRATURE_POINTS);
        Self {
            collocation: collocation.clone(),
            rule,
            step: 0.0,
            past: Vec::new(),
        }
    }

    /// The integral over [0, 1] of (gap + 1 - s)^-beta d(s^p).
    fn moment(&self, gap: f64, p: i32) -> f64 {
        let beta = self.collocation.beta;
        if p == 1 {
            let power = 1.0 - beta;
            return gap.powf(power) * (power * gap.recip().ln_1p()).exp_m1() / power;
        }
        let (mut sum, mut near) = (0.0, 0.0);
        while near < 1.0 {
            let far = f64::min(2.0 * near + gap, 1.0);
            for (s, weight) in &self.rule {
                let back = near + (far - near) * s;
                let slope = f64::from(p) * (1.0 - back).powi(p - 1);
                sum += (far - near) * weight * slope * (gap + back).powf(-beta);
            }
            near = far;
        }
        sum
    }
}

impl Memory for Direct {
    fn recall(&mut self, step: f64, weight: f64, out: &mut [f64]) {
        self.step = step;
        let Collocation {
            beta, ref points, ..
        } = self.collocation;
        let nodes = out.len() / points.len();
        let weight = weight / libm::tgamma(1.0 - beta);
        for (out, point) in out.chunks_mut(nodes).zip(points) {
            let mut gap = point * step;
            for (length, increments) in self.past.iter().rev() {
                let moments = self.collocation.apply(|p| self.moment(gap / length, p));
                for (moment, increment) in moments.iter().zip(increments.chunks(nodes)) {
                    add_scaled(out, weight * moment * length.powf(-beta), increment);
                }
                gap += length;
            }
        }
    }

    fn record(&mut self, increments: &[f64]) {
        self.past.push((self.step, increments.to_vec()));
    }
}
