//! The steps in time: equal ones, of which the first few may be subdivided.

use crate::error::Result;
use crate::vector::max_abs;

/// The first step is halved at most this often.
const MAX_LEVELS: u32 = 48;
/// The levels between two probes of the start.
const PROBE_STRIDE: u32 = 4;
/// The effect on the final solution, relative to its size, that the first step may have.
const START_TOLERANCE: f64 = 1e-12;

/// One step.
#[derive(Clone, Copy)]
pub(crate) struct Step {
    pub end: f64,
    pub length: f64,
    /// Its number among the equal steps that were asked for, if it ends one.
    pub completes: Option<usize>,
}

/// Equal steps, halved `levels` times towards t = 0.
///
/// Steps are about proportional to t^(4/5) in the graded part, which restores the order on
/// solutions like t^order. Rounding them to powers of two lets many share a factorisation.
#[derive(Clone, Copy)]
pub(crate) struct Mesh {
    pub end_time: f64,
    pub steps: usize,
    pub levels: u32,
}

impl Mesh {
    /// Where the steps of this level begin, in their own lengths.
    fn begin(&self, level: u32) -> usize {
        if level == self.levels {
            return 0;
        }
        // On long runs a smaller share is enough to bring the start's error down to rounding.
        let steps = self.steps as f64;
        let graded = f64::min(steps / 8.0, 12.0 + steps / 64.0) * (-f64::from(level) / 5.0).exp2();
        (graded.ceil() as usize).max(2).min(self.steps)
    }

    fn length(&self, level: u32) -> f64 {
        self.end_time / self.steps as f64 / f64::from(level).exp2()
    }

    pub(crate) fn first_step(&self) -> f64 {
        self.length(self.levels)
    }

    pub(crate) fn iter(self) -> impl Iterator<Item = Step> {
        (0..=self.levels).rev().flat_map(move |level| {
            let last = if level == 0 { self.steps } else { 2 * self.begin(level - 1) };
            (self.begin(level) + 1..=last).map(move |k| {
                let whole_steps = k as f64 / f64::from(level).exp2();
                Step {
                    end: self.end_time * (whole_steps / self.steps as f64),
                    length: self.length(level),
                    completes: (whole_steps.fract() == 0.0).then_some(whole_steps as usize),
                }
            })
        })
    }
}

/// How often the first step must be halved, found by comparing one trial step with two half steps
/// at ever shorter lengths. A smooth start, whose differences fall at the full rate, needs none.
pub(crate) fn levels_needed(
    mesh: Mesh,
    order: f64,
    stages: usize,
    mut solve: impl FnMut(Mesh) -> Result<Vec<f64>>,
) -> u32 {
    let smooth_ratio = (-(stages as f64 - 0.1) * f64::from(PROBE_STRIDE)).exp2();
    let (mut smooth, mut previous, mut size) = (true, f64::INFINITY, 0.0f64);
    for level in (0..MAX_LEVELS).step_by(PROBE_STRIDE as usize) {
        let length = mesh.length(level);
        let mut trial = |steps| solve(Mesh { end_time: length, steps, levels: 0 });
        let (one, two) = match (trial(1), trial(2)) {
            (Ok(one), Ok(two)) => (one, two),
            // A shorter step may succeed; if none does, the run itself reports why.
            _ => {
                smooth = false;
                continue;
            }
        };
        let differences: Vec<f64> = one.iter().zip(&two).map(|(one, two)| one - two).collect();
        let difference = max_abs(&differences);
        let rounding = 32.0 * f64::EPSILON * max_abs(&two);
        size = size.max(max_abs(&two));
        smooth &= difference <= rounding.max(previous * smooth_ratio);
        // An early error acts like an impulse, whose effect varies as t^(order - 1).
        let effect = difference * (length / mesh.end_time).powf(1.0 - order);
        if effect <= START_TOLERANCE * size {
            return if smooth { 0 } else { level };
        } else if difference <= rounding {
            // y no longer shows the error, but y_t still carries one.
            return if smooth { 0 } else { MAX_LEVELS.min(level + 2 * PROBE_STRIDE) };
        }
        previous = difference;
    }
    MAX_LEVELS
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn steps_join_up_never_shrink_and_pass_through_every_equal_step() {
        for (steps, levels) in [(1, 0), (1, 8), (3, 4), (7, 0), (400, 28), (1000, 48)] {
            let mesh = Mesh { end_time: 0.3, steps, levels };
            let (mut time, mut length, mut completed) = (0.0, mesh.first_step(), 0);
            for step in mesh.iter() {
                assert!((step.end - time - step.length).abs() <= 1e-15 * step.end);
                assert!(step.length >= length);
                (time, length) = (step.end, step.length);
                if let Some(number) = step.completes {
                    completed += 1;
                    assert_eq!(number, completed);
                }
            }
            assert_eq!((time, completed), (0.3, steps));
        }
    }
}
