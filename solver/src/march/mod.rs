//! The march through time, and the reasons that it finds to doubt its result.

mod start;

use crate::checks::MAX_STEPS;
use crate::error::{Result, short};
use crate::problem::Problem;
use crate::solution::{Frame, Solution};
use crate::space::{Space, System};
use crate::step::{Scheme, Stepper};
use crate::time::Mesh;
use crate::vector::{add_scaled, max_abs};
use start::Start;

/// `best` keeps its steps below this share of the time in which the solution can grow e-fold.
const GROWTH_SHARE: f64 = 0.25;
/// The steps that it may add for that, besides as many as were asked for.
const GROWTH_STEPS: usize = 4096;
/// The published method is tested for stability at about this many steps, to keep it fast.
const INSPECTIONS: usize = 256;
/// A step that leaves this share of the solution unresolved is reported.
const UNRESOLVED: f64 = 1e-2;
/// A run with more e-fold growths than this, or with a deeper start, is checked by a second one.
const CHECKED_GROWTHS: f64 = 2.0;
const CHECKED_LEVELS: u32 = 48;
/// The errors, relative to the solution, that are reported for `best` and for `published`.
const REPORTED: [f64; 2] = [1e-5, 5e-2];

/// A problem on a grid.
pub(crate) struct March<'a> {
    pub problem: &'a Problem,
    pub system: &'a System,
    pub nodes: &'a [f64],
    pub scheme: Scheme,
    pub steps: usize,
    /// How often the memory limit lets the first step be halved.
    pub most_levels: u32,
}

/// What was seen on the way.
#[derive(Default)]
struct Log {
    /// The largest roughness of a step.
    roughness: f64,
    /// The end of that step.
    roughest_time: f64,
    /// How many times the fastest mode could grow e-fold.
    growths: f64,
    /// When a step was first too long for that mode, and its shortest growth time from then on.
    outrun: Option<(f64, f64)>,
    /// When the lagged reaction term was first unstable.
    unstable: Option<f64>,
}

impl March<'_> {
    pub(crate) fn solve(&self, space: &Space, observe: impl FnMut(Frame)) -> Result<Solution> {
        let mut stepper = Stepper::new(self.problem, self.system, self.nodes, self.scheme);
        let mut mesh = Mesh {
            end_time: self.problem.end_time,
            steps: self.steps,
            levels: 0,
        };
        let mut start = Start::default();
        if !self.scheme.lagged {
            start = Start::find(
                &mut stepper,
                self.problem,
                mesh,
                self.scheme.stages,
                self.most_levels,
            )?;
        }
        mesh.levels = start.levels;
        let log = self.run(&mut stepper, mesh, 1, observe)?;
        let (spline, work, size) = (stepper.spline(space), stepper.work, stepper.largest_value());
        // A solution that stays zero is exact, however unstable.
        let mut warnings = if size == 0.0 {
            Vec::new()
        } else {
            self.warnings(&log, &start, &stepper)
        };
        if warnings.is_empty()
            && size > 0.0
            && (log.growths > CHECKED_GROWTHS || start.levels > CHECKED_LEVELS)
        {
            warnings.extend(self.compare_with_half_steps(&mut stepper, mesh));
        }
        Ok(Solution {
            nodes: self.nodes.to_vec(),
            curve: crate::solution::Curve::Spline(spline),
            work,
            warnings,
        })
    }

    /// Takes each step of the mesh in this many equal parts.
    fn run(
        &self,
        stepper: &mut Stepper,
        mesh: Mesh,
        parts: u32,
        mut observe: impl FnMut(Frame),
    ) -> Result<Log> {
        stepper.start(Mesh {
            steps: mesh.steps * parts as usize,
            ..mesh
        })?;
        observe(Frame {
            step: 0,
            time: 0.0,
            nodes: self.nodes,
            values: stepper.state(),
        });
        let (stride, too_long) = if self.scheme.lagged {
            (mesh.steps.div_ceil(INSPECTIONS), 1.0)
        } else {
            (1, 2.0)
        };
        let (mut log, mut walk, mut taken) = (Log::default(), mesh.walk(), 0);
        let mut growth_time = stepper.growth_time(mesh.first_step());
        loop {
            let may_delay = walk.delayed < GROWTH_STEPS + mesh.steps;
            let Some(step) = walk.next(if may_delay {
                GROWTH_SHARE * growth_time
            } else {
                f64::INFINITY
            }) else {
                return Ok(log);
            };
            let (length, before) = (step.length / f64::from(parts), growth_time);
            (0..parts).rev().try_for_each(|left| {
                stepper.advance(step.end - f64::from(left) * length, length)
            })?;
            taken += 1;
            // The first steps change the solution most.
            if taken <= INSPECTIONS || taken % stride == 0 {
                growth_time = stepper.growth_time(step.end);
                log.unstable = log
                    .unstable
                    .or_else(|| stepper.lag_is_unstable(step.end).then_some(step.end));
            }
            let fastest = growth_time.min(before);
            log.growths += step.length / fastest;
            if step.length > too_long * fastest {
                let (_, shortest) = log.outrun.get_or_insert((step.end, fastest));
                *shortest = shortest.min(fastest);
            }
            let Some(number) = step.completes else {
                continue;
            };
            let roughness = stepper.roughness();
            if roughness > log.roughness {
                (log.roughness, log.roughest_time) = (roughness, step.end);
            }
            observe(Frame {
                step: number,
                time: step.end,
                nodes: self.nodes,
                values: stepper.state(),
            });
        }
    }

    fn warnings(&self, log: &Log, start: &Start, stepper: &Stepper) -> Vec<String> {
        let start_error = start.error / start.size.max(max_abs(stepper.state()));
        let mut warnings = Vec::new();
        if let Some(time) = log.unstable {
            warnings.push(format!(
                "from t = {} the lagged reaction term makes the scheme unstable, so the result may be wholly wrong; take more steps, or use the best method",
                short(time)
            ));
        }
        if let Some((time, growth_time)) = log.outrun {
            let needed = self.problem.end_time / growth_time;
            let remedy = match self.scheme.lagged {
                true => "use the best method".into(),
                false if needed < MAX_STEPS as f64 => {
                    format!("take at least {needed:.0} steps")
                }
                false => "no number of steps is enough, so end earlier or weaken the growth".into(),
            };
            warnings.push(format!(
                "from t = {} the solution can grow faster than the steps follow, by a factor of e in a time of {growth_time:.1e}, so the result may be wholly wrong; {remedy}",
                short(time)
            ));
        } else if start_error >= 1.0 {
            warnings.push(
                "the start is too singular to resolve, so the result may be wholly wrong; a forcing like 1/t, or stronger, has no solution"
                    .into(),
            );
        } else if start_error > REPORTED[0] {
            warnings.push(format!(
                "the start is too singular to resolve, and may leave a relative error of {start_error:.0e}; more steps will not remove it"
            ));
        }
        if warnings.is_empty() && log.roughness > UNRESOLVED * stepper.largest_value() {
            warnings.push(format!(
                "near t = {} the solution changes too fast for these steps; take more, and compare",
                short(log.roughest_time)
            ));
        }
        warnings
    }

    /// Growth amplifies every error, rounding included, by a factor that only another run can show.
    fn compare_with_half_steps(&self, stepper: &mut Stepper, mesh: Mesh) -> Option<String> {
        let (mut change, size) = (stepper.state().to_vec(), stepper.largest_value());
        let outcome = match self.run(stepper, mesh, 2, |_| {}) {
            Ok(_) => {
                add_scaled(&mut change, -1.0, stepper.state());
                let share = max_abs(&change) / size.max(stepper.largest_value());
                if share <= REPORTED[usize::from(self.scheme.lagged)] {
                    return None;
                }
                format!("changes the result by {share:.1e} of its size")
            }
            Err(_) => "fails".into(),
        };
        Some(format!(
            "this problem amplifies errors: a second run with half steps {outcome}; take more steps, and end earlier if that does not help"
        ))
    }
}
