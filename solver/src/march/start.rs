//! How short the first step must be.

use super::GROWTH_SHARE;
use crate::error::Result;
use crate::problem::Problem;
use crate::step::Stepper;
use crate::time::Mesh;
use crate::vector::max_abs;

/// Neither the first step nor its power `order` may be below this, so that nothing overflows.
const SHORTEST: f64 = 1e-200;
/// The levels between two probes.
const STRIDE: u32 = 4;
/// After this many probes have failed, the run itself is left to report why.
const MAX_FAILURES: u32 = 12;
/// The effect on the final solution, relative to its size, that the first step may have.
const TOLERANCE: f64 = 1e-12;

#[derive(Default)]
pub(super) struct Start {
    /// How often the first step is halved.
    pub levels: u32,
    /// The error that it still leaves. Infinite if halving does not help.
    pub error: f64,
    /// The size of the solution over the first of the equal steps.
    pub size: f64,
}

/// One step against two half steps.
struct Probe {
    difference: f64,
    size: f64,
    /// The largest number that the history must later cancel, in the units of y.
    peak: f64,
}

impl Probe {
    fn new(stepper: &mut Stepper, length: f64) -> Result<Self> {
        let mut solve = |steps: u32| {
            let short = length / f64::from(steps);
            stepper.start(Mesh {
                end_time: length,
                steps: steps as usize,
                levels: 0,
            })?;
            let mut peak = 0.0f64;
            for step in 1..=steps {
                stepper.advance(short * f64::from(step), short)?;
                peak = peak.max(stepper.largest_increment());
            }
            Ok((stepper.state().to_vec(), peak))
        };
        let ((one, _), (two, peak)) = (solve(1)?, solve(2)?);
        let differences: Vec<f64> = one.iter().zip(&two).map(|(one, two)| one - two).collect();
        Ok(Self {
            difference: max_abs(&differences),
            size: max_abs(&two),
            peak,
        })
    }
}

impl Start {
    /// Halves the first step until it follows the growth, and then until probes show no error. A
    /// smooth start, whose differences fall at the full rate, needs none of the latter.
    pub(super) fn find(
        stepper: &mut Stepper,
        problem: &Problem,
        mesh: Mesh,
        stages: usize,
        most: u32,
    ) -> Result<Self> {
        let order = problem.order;
        let shortest = SHORTEST.powf(order.max(1.0).recip()) * mesh.end_time.max(1.0);
        let deepest = most.min((mesh.length(0) / shortest).log2() as u32);
        stepper.start(mesh)?;
        let initial_size = max_abs(stepper.state());
        let follows = |&level: &u32| {
            mesh.length(level) <= GROWTH_SHARE * stepper.growth_time(mesh.length(level))
        };
        let first = (0..deepest).find(follows).unwrap_or(deepest);
        // Once the solution grows, its errors keep their share of it.
        let horizon = stepper
            .growth_time(mesh.length(first))
            .clamp(mesh.length(first), mesh.end_time);

        let smooth_ratio = (-(stages as f64 - 0.1) * f64::from(STRIDE)).exp2();
        let (mut smooth, mut failures, mut size, mut largest) = (true, 0, 0.0f64, None);
        let (mut previous, mut effect, mut ratio) = (f64::INFINITY, f64::INFINITY, 0.0);
        let (mut start, mut peak) = (
            Self {
                levels: first,
                ..Self::default()
            },
            f64::INFINITY,
        );
        for level in (first..=deepest).step_by(STRIDE as usize) {
            let length = mesh.length(level);
            let Ok(probe) = Probe::new(stepper, length) else {
                (smooth, failures) = (false, failures + 1);
                if failures == MAX_FAILURES {
                    break;
                }
                continue;
            };
            if previous == 0.0 && probe.peak > peak {
                // y_t has stopped settling: rounding, divided by the step, has taken over.
                break;
            }
            // Capped, since a singular solution is larger the earlier it is seen.
            size = size.max(
                probe
                    .size
                    .min(*largest.get_or_insert(probe.size.max(initial_size))),
            );
            let rounding = 32.0 * f64::EPSILON * probe.size;
            let is_visible = probe.difference > rounding;
            smooth &= !is_visible || probe.difference <= previous * smooth_ratio;
            // An early error acts like an impulse, whose effect varies as t^(order - 1).
            let seen = probe.difference * (length / horizon).powf(1.0 - order);
            if is_visible {
                (ratio, effect) = (seen / effect, seen);
            } else if order > 1.0 && !smooth && effect.is_finite() && peak > 0.0 {
                // y no longer shows the error, but y_t still carries one: a share of its own change.
                let fall = probe.peak / peak * ((order - 2.0) * f64::from(STRIDE)).exp2();
                (ratio, effect) = (if fall < 1.0 { fall } else { ratio }, effect * fall);
            } else {
                effect = 0.0;
            }
            if effect <= TOLERANCE * size {
                return Ok(Self {
                    levels: if smooth { first } else { level },
                    error: 0.0,
                    size,
                });
            }
            // A probe shows only what one halving removes; all the later ones remove the rest.
            let removed = (1.0 - ratio.powf(f64::from(STRIDE).recip())).max(0.0);
            start = Self {
                levels: level,
                error: effect / removed,
                size,
            };
            if f64::EPSILON * probe.peak > effect {
                break;
            }
            (previous, peak) = (probe.difference, probe.peak);
        }
        Ok(start)
    }
}
