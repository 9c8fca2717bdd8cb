//! The steps in time: equal ones, of which the first may be subdivided.

/// After a delay, each length is kept for this many steps, to follow what the growth set off.
const SETTLING_STEPS: usize = 6;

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
    /// Where the steps of this level begin unless they are delayed, in their own lengths.
    fn begin(&self, level: u32) -> usize {
        // On long runs a smaller share is enough to bring the start's error down to rounding.
        let steps = self.steps as f64;
        let graded = f64::min(steps / 8.0, 12.0 + steps / 64.0) * (-f64::from(level) / 5.0).exp2();
        (graded.ceil() as usize).max(2).min(self.steps)
    }

    pub(crate) fn length(&self, level: u32) -> f64 {
        self.end_time / self.steps as f64 / f64::from(level).exp2()
    }

    pub(crate) fn first_step(&self) -> f64 {
        self.length(self.levels)
    }

    pub(crate) fn walk(self) -> Walk {
        Walk {
            mesh: self,
            level: self.levels,
            position: 0,
            earliest: 0,
            delayed: 0,
        }
    }
}

/// A way through a mesh. Steps never shrink, because the history forgets what only shorter ones need.
pub(crate) struct Walk {
    mesh: Mesh,
    level: u32,
    /// The time reached, and the time before which steps may not double, in steps of this level.
    position: usize,
    earliest: usize,
    /// How many steps were shorter than the mesh alone would have them.
    pub delayed: usize,
}

impl Walk {
    /// The next step. Doubling is put off while it would pass `longest`.
    pub(crate) fn next(&mut self, longest: f64) -> Option<Step> {
        let mesh = self.mesh;
        if self.whole_steps() >= mesh.steps as f64 {
            return None;
        }
        if self.level > 0 && self.position >= 2 * mesh.begin(self.level - 1) {
            if self.position.is_multiple_of(2)
                && self.position >= self.earliest
                && mesh.length(self.level - 1) <= longest
            {
                (self.level, self.position) = (self.level - 1, self.position / 2);
                self.earliest = if self.position > mesh.begin(self.level) {
                    self.position + SETTLING_STEPS
                } else {
                    0
                };
            } else {
                self.delayed += 1;
            }
        }
        self.position += 1;
        let whole_steps = self.whole_steps();
        Some(Step {
            end: mesh.end_time * (whole_steps / mesh.steps as f64),
            length: mesh.length(self.level),
            completes: (whole_steps.fract() == 0.0).then_some(whole_steps as usize),
        })
    }

    fn whole_steps(&self) -> f64 {
        // Most steps of a long run are here, and should not pay for a power.
        if self.level == 0 {
            self.position as f64
        } else {
            self.position as f64 / f64::from(self.level).exp2()
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn steps_join_up_never_shrink_and_pass_through_every_equal_step() {
        for (steps, levels) in [
            (1, 0),
            (1, 8),
            (3, 4),
            (7, 0),
            (400, 28),
            (1000, 48),
            (10, 600),
        ] {
            for held_until in [0.0, 0.01, 0.3] {
                let mesh = Mesh {
                    end_time: 0.3,
                    steps,
                    levels,
                };
                let (mut time, mut length, mut completed) = (0.0, mesh.first_step(), 0);
                let mut walk = mesh.walk();
                while let Some(step) = walk.next(if time < held_until {
                    1e-4
                } else {
                    f64::INFINITY
                }) {
                    assert!((step.end - time - step.length).abs() <= 1e-15 * step.end);
                    assert!(
                        step.length == length
                            || (step.length > length
                                && (time >= held_until || step.length <= 1e-4))
                    );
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
}
