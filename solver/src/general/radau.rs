//! Collocation at Radau points in time, with steps that halve and double.
//!
//! A derivative of an order up to 1 is that of the polynomial through a step's values; one of a higher order is that of
//! the polynomial through their slopes. At whole orders this is Radau IIA.

use super::equations::{Affine, Equations, Evaluation};
use super::grid::{Block, Grid, Rows};
use super::memory::Memory;
use super::newton::{Failure, Newton};
use super::{Field, Outcome, Problem, STAGES};
use crate::error::{BLOWN_UP, Datum, Error, Result, short};
use crate::time::{Collocation, Matrix};
use crate::vector::{add_scaled, max_abs};

/// With K steps, a solution is followed as closely as K equal steps follow exp(-SMOOTH t/T).
const SMOOTH: f64 = 4.0;
/// The shortest step: at the start as a share of the end time, and later of the time reached.
const FIRST_SHARE: f64 = 1e-100;
const LATER_SHARE: f64 = 1e-13;
/// How many steps in a row may be too long although they are the shortest. A jump takes fewer.
const MOST_UNRESOLVED: usize = 60;

/// What is kept of one input that is a derivative in time.
struct Trace {
    order: f64,
    /// From a step's increments to the derivative at its points, for a step of length 1.
    matrix: Matrix,
    /// What a constant slope contributes to that, above order 1.
    of_slope: Vec<f64>,
    /// By how much the unknowns miss the initial data.
    gap: Vec<f64>,
    slope: Vec<f64>,
    memory: Option<Memory>,
}

fn combined(weights: &[f64], lists: &[Vec<f64>], factor: f64) -> Vec<f64> {
    let mut sum = vec![0.0; lists[0].len()];
    weights
        .iter()
        .zip(lists)
        .for_each(|(weight, list)| add_scaled(&mut sum, factor * weight, list));
    sum
}

impl Trace {
    fn new(
        problem: &Problem,
        block: &Block,
        input: usize,
        unknowns: &[f64],
        slopes: &Matrix,
    ) -> Result<Option<Trace>> {
        let (own, order) = (block.form.inputs[input], block.form.inputs[input].order());
        if order == 0.0 {
            return Ok(None);
        }
        let sampled = |field: &Option<Field>, datum: Datum| {
            let at = |&x: &f64| {
                Some(
                    field
                        .as_ref()
                        .map_or(0.0, |field| field(own.space as u32, x, 0.0)),
                )
                .filter(|value| value.is_finite())
                .ok_or(datum.not_finite(x, 0.0))
            };
            block.points.iter().map(at).collect::<Result<Vec<f64>>>()
        };
        let collocation = Collocation::new(order, STAGES);
        let outer = collocation.derivative(collocation.beta);
        let mut gap = block.operators[input].apply(unknowns);
        add_scaled(
            &mut gap,
            -1.0,
            &sampled(&problem.initial, Datum::InitialValue)?,
        );
        Ok(Some(Trace {
            order,
            of_slope: outer.iter().map(|row| row.iter().sum()).collect(),
            matrix: if order > 1.0 {
                outer.iter().map(|row| combined(row, slopes, 1.0)).collect()
            } else {
                outer
            },
            gap,
            slope: if order > 1.0 {
                sampled(&problem.velocity, Datum::InitialVelocity)?
            } else {
                Vec::new()
            },
            memory: (collocation.beta < 1.0).then(|| {
                Memory::new(
                    &collocation,
                    FIRST_SHARE * problem.end_time / 2.0,
                    problem.end_time,
                )
            }),
        }))
    }

    fn at(&mut self, stage: usize, step: f64) -> Affine {
        let scale = step.powf(-self.order);
        let coupling: Vec<f64> = self.matrix[stage]
            .iter()
            .map(|weight| weight * scale)
            .collect();
        let mut known = vec![0.0; self.gap.len()];
        add_scaled(&mut known, coupling.iter().sum(), &self.gap);
        add_scaled(
            &mut known,
            -self.of_slope[stage] * scale * step,
            &self.slope,
        );
        self.memory
            .iter_mut()
            .for_each(|memory| memory.recall(step, stage, &mut known));
        Affine { known, coupling }
    }

    /// The change of the input's own function at each stage.
    fn changes(&self, operator: &Rows, increments: &[f64]) -> Vec<Vec<f64>> {
        let mut changes: Vec<Vec<f64>> = increments
            .chunks(increments.len() / STAGES)
            .map(|own| operator.apply(own))
            .collect();
        changes
            .iter_mut()
            .for_each(|change| add_scaled(change, 1.0, &self.gap));
        changes
    }

    fn advance(&mut self, mut changes: Vec<Vec<f64>>, step: f64, slopes: &Matrix) {
        if self.order > 1.0 {
            changes = slopes
                .iter()
                .map(|row| combined(row, &changes, 1.0 / step))
                .collect();
            changes
                .iter_mut()
                .for_each(|change| add_scaled(change, -1.0, &self.slope));
            add_scaled(&mut self.slope, 1.0, &changes[STAGES - 1]);
        }
        self.gap.fill(0.0);
        if let Some(memory) = &mut self.memory {
            memory.record(step, changes);
        }
    }
}

struct March<'a> {
    grid: &'a Grid,
    newton: Newton<'a>,
    collocation: Collocation,
    slopes: Matrix,
    /// By block and input.
    traces: Vec<Vec<Option<Trace>>>,
    /// The input of the equation whose changes decide the length of a step.
    watched: usize,
    unknowns: Vec<f64>,
    /// The largest that the watched input has been.
    scale: f64,
    /// The length that the matrix is for.
    tried: f64,
    /// The last step's length and increments.
    last: Option<(f64, Vec<f64>)>,
}

impl March<'_> {
    /// The increments of one step, and the share of the solution that their highest power holds.
    fn attempt(
        &mut self,
        start: f64,
        step: f64,
        end: f64,
    ) -> std::result::Result<(Vec<f64>, f64), Failure> {
        let (grid, mut evaluations) = (self.grid, Vec::new());
        for (block, (own, traces)) in grid.blocks.iter().zip(&mut self.traces).enumerate() {
            let values: Vec<Vec<f64>> = own
                .operators
                .iter()
                .map(|rows| rows.apply(&self.unknowns))
                .collect();
            for (stage, point) in self.collocation.points.iter().enumerate() {
                let plain = |known: &Vec<f64>| Affine {
                    known: known.clone(),
                    coupling: (0..STAGES).map(|own| f64::from(own == stage)).collect(),
                };
                let inputs = traces.iter_mut().zip(&values).map(|(trace, known)| {
                    trace
                        .as_mut()
                        .map_or_else(|| plain(known), |trace| trace.at(stage, step))
                });
                evaluations.push(Evaluation {
                    block,
                    stage,
                    weight: 1.0,
                    time: end.min(start + point * step),
                    inputs: inputs.collect(),
                });
            }
        }
        // Later, the constraints leave only rounding, which a short step would magnify.
        let offsets = if self.last.is_none() {
            grid.constraints.apply(&self.unknowns)
        } else {
            Vec::new()
        };
        let equations = Equations {
            evaluations,
            offsets,
            size: self.newton.size(&self.unknowns),
        };
        let mut increments = vec![0.0; STAGES * grid.unknowns];
        if let Some((before, earlier)) = self.last.as_ref().filter(|_| self.newton.work.steps > 1) {
            for (guess, weights) in increments
                .chunks_mut(grid.unknowns)
                .zip(self.collocation.extrapolation(step / before))
            {
                weights
                    .iter()
                    .zip(earlier.chunks(grid.unknowns))
                    .for_each(|(weight, own)| add_scaled(guess, *weight, own));
            }
        }
        if (step / self.tried - 1.0).abs() > 1e-14 {
            self.newton.forget_matrix();
        }
        self.tried = step;
        self.newton
            .quickly(&equations, &mut increments)
            .inspect_err(|_| self.newton.forget_matrix())?;
        let operator = &grid.blocks[0].operators[self.watched];
        let changes = self.traces[0][self.watched]
            .as_ref()
            .map(|trace| trace.changes(operator, &increments))
            .unwrap_or_default();
        let highest = max_abs(&combined(
            &Vec::from_iter(self.collocation.basis.iter().map(|own| own[STAGES - 1])),
            &changes,
            1.0,
        ));
        if !highest.is_finite() {
            return Err(Failure::Diverged);
        }
        // A solution that starts from zero has its size only from a step that may be too long.
        let size = max_abs(&operator.apply(&self.unknowns));
        self.scale = self
            .scale
            .max(if size > 1e-6 * max_abs(&changes[STAGES - 1]) {
                size
            } else {
                max_abs(&changes[STAGES - 1])
            });
        Ok((increments, highest / self.scale.max(f64::MIN_POSITIVE)))
    }

    fn accept(&mut self, step: f64, increments: Vec<f64>) {
        for (block, traces) in self.grid.blocks.iter().zip(&mut self.traces) {
            for (trace, operator) in traces
                .iter_mut()
                .zip(&block.operators)
                .filter_map(|(trace, operator)| Some((trace.as_mut()?, operator)))
            {
                trace.advance(trace.changes(operator, &increments), step, &self.slopes);
            }
        }
        add_scaled(
            &mut self.unknowns,
            1.0,
            &increments[(STAGES - 1) * self.grid.unknowns..],
        );
        self.last = Some((step, increments));
        self.newton.work.steps += 1;
    }
}

/// Chooses the steps.
struct Control {
    tolerance: f64,
    end_time: f64,
    most_steps: usize,
    /// The length to try next.
    length: f64,
    unresolved: usize,
    /// The first time at which the shortest step was far too long.
    doubt: Option<f64>,
}

impl Control {
    /// Crosses an interval of some length by steps that are that length over powers of two. Data are taken before `end`.
    fn cross(&mut self, march: &mut March, start: f64, length: f64, end: f64) -> Result<()> {
        let (mut done, mut share, mut leap) = (
            0.0,
            (self.length / length).log2().round().min(0.0).exp2(),
            1,
        );
        while done < 1.0 {
            let (time, step) = (start + done * length, share * length);
            let shortest = (LATER_SHARE * time).max(FIRST_SHARE * self.end_time);
            let (attempt, size) = (
                march.attempt(time, step, end),
                march.newton.size(&march.unknowns),
            );
            let excess = attempt
                .as_ref()
                .map_or(f64::INFINITY, |(_, highest)| highest / self.tolerance);
            if excess > 1.0 && step >= 2.0 * shortest {
                // Near a singularity, halving gains little.
                share *= (-f64::from(leap).min((step / shortest).log2().floor())).exp2();
                leap = if excess > 30.0 && done == 0.0 {
                    (2 * leap).min(8)
                } else {
                    1
                };
                continue;
            }
            self.unresolved = if excess > 1.0 { self.unresolved + 1 } else { 0 };
            if size > BLOWN_UP {
                return Err(Error::BlowUp { time });
            } else if (self.unresolved > MOST_UNRESOLVED && time > 1e-20 * self.end_time)
                || march.newton.work.steps > self.most_steps
            {
                return Err(Error::Unresolved { time, size });
            }
            let (increments, highest) =
                attempt.map_err(|failure| failure.in_step(time + step, size))?;
            self.doubt = self
                .doubt
                .or((excess > 1.0 && highest > 1e-2).then_some(time));
            march.accept(step, increments);
            (done, leap) = (done + share, 1);
            let may_double =
                excess < 1.0 / 24.0 || step < shortest || self.unresolved > MOST_UNRESOLVED / 2;
            self.length = if may_double { 2.0 * step } else { step };
            if may_double && share < 1.0 && done % (2.0 * share) == 0.0 {
                share *= 2.0;
            }
        }
        Ok(())
    }
}

pub(super) fn march(
    problem: &Problem,
    grid: &Grid,
    steps: usize,
    show: &mut dyn FnMut(usize, &[f64]),
) -> Result<Outcome> {
    let initial = problem.initial.as_ref().expect("the problem was checked");
    let (unknowns, collocation) = (
        grid.project(initial, 0.0, Datum::InitialValue)?,
        Collocation::new(1.0, STAGES),
    );
    let slopes = collocation.derivative(1.0);
    let traces = |block: &Block| {
        (0..block.operators.len())
            .map(|input| Trace::new(problem, block, input, &unknowns, &slopes))
            .collect()
    };
    let traces = grid.blocks.iter().map(traces).collect::<Result<_>>()?;
    let inputs = grid.blocks[0].form.inputs.iter().enumerate();
    let watched = inputs
        .filter(|(_, input)| input.order() > 0.0)
        .min_by_key(|(_, input)| input.space)
        .map_or(0, |(position, _)| position);
    show(0, &unknowns);
    let mut march = March {
        grid,
        newton: Newton::new(grid, STAGES)?,
        collocation,
        slopes,
        traces,
        watched,
        unknowns,
        scale: 0.0,
        tried: f64::INFINITY,
        last: None,
    };
    let (end_time, length) = (problem.end_time, problem.end_time / steps as f64);
    let tolerance = ((SMOOTH / steps as f64).powi(STAGES as i32) / 24.0).clamp(1e-11, 0.1);
    let mut control = Control {
        tolerance,
        end_time,
        most_steps: 20_000 + 200 * steps,
        length,
        unresolved: 0,
        doubt: None,
    };
    let is_near = |a: f64, b: f64| (a - b).abs() <= 1e-14 * end_time;
    for step in 1..=steps {
        let [mut start, end] =
            [step - 1, step].map(|count| end_time * (count as f64 / steps as f64));
        let mut rest = length;
        for &jump in &problem.jumps {
            if jump > start && (jump < end || is_near(jump, end)) && !is_near(jump, start) {
                let part = if is_near(jump, end) {
                    rest
                } else {
                    jump - start
                };
                control.cross(&mut march, start, part, jump * (1.0 - 8.0 * f64::EPSILON))?;
                (start, rest) = (jump, rest - part);
            }
        }
        if rest > 0.0 {
            control.cross(&mut march, start, rest, end)?;
        }
        show(step, &march.unknowns);
    }
    let warning = |time: f64| {
        format!(
            "the solution changes too fast at t = {} for the shortest step to follow; check the data there",
            short(time)
        )
    };
    Ok(Outcome {
        unknowns: march.unknowns,
        work: march.newton.work,
        warnings: control.doubt.map(warning).into_iter().collect(),
    })
}
