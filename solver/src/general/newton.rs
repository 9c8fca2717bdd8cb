//! Newton's method for the increments of a grid's unknowns, at one or more stages together.

use super::Evaluator;
use super::equations::Equations;
use super::grid::{Block, Grid, Rows};
use crate::banded::{Banded, Factors};
use crate::error::{Datum, Error};
use crate::solution::Work;
use crate::vector::{add_scaled, max_abs};

/// A correction below this share of the solution ends the iteration.
const CONVERGED: f64 = 1e-14;
/// Below this share, a correction that no longer falls is rounding.
const STALLED: f64 = 1e-9;
const MOST_ITERATIONS: usize = 100;

#[derive(Clone, Copy)]
pub(super) enum Failure {
    NotFinite { datum: Datum, x: f64, time: f64 },
    Singular,
    Diverged,
}

impl Failure {
    pub fn in_step(self, time: f64, size: f64) -> Error {
        match self {
            Failure::NotFinite { datum, x, time } => datum.not_finite(x, time),
            Failure::Singular => Error::Singular { time },
            Failure::Diverged => Error::Newton { time, size },
        }
    }
}

/// A row of one stage.
#[derive(Clone, Copy)]
enum Place {
    Constraint(usize),
    Point { block: usize, point: usize },
}

pub(super) struct Newton<'a> {
    grid: &'a Grid,
    constraints: &'a Rows,
    blocks: &'a [Block],
    stages: usize,
    evaluators: Vec<Evaluator<'a>>,
    /// The rows, in the order that makes the matrix banded.
    places: Vec<Place>,
    /// Where each unknown stands in that order.
    columns: Vec<usize>,
    band: usize,
    /// For each evaluation, its values and then its slopes.
    results: Vec<Vec<Vec<f64>>>,
    /// For each block, the values of its inputs.
    arguments: Vec<Vec<Vec<f64>>>,
    /// For each block and input, what the increments of each stage add to it.
    changes: Vec<Vec<Vec<f64>>>,
    /// For each block and stage, what its rows leave.
    sums: Vec<Vec<f64>>,
    factors: Option<Factors>,
    pub work: Work,
}

impl<'a> Newton<'a> {
    pub fn new(grid: &'a Grid, stages: usize) -> crate::Result<Newton<'a>> {
        let newton = Newton::of(grid, &grid.constraints, &grid.blocks, stages);
        // Two factors, and room for them to grow.
        crate::checks::memory(24.0 * (grid.unknowns * stages) as f64 * newton.band as f64)?;
        Ok(newton)
    }

    /// For other rows in the grid's unknowns.
    pub fn of(
        grid: &'a Grid,
        constraints: &'a Rows,
        blocks: &'a [Block],
        stages: usize,
    ) -> Newton<'a> {
        let count = grid.unknowns;
        // A ring is folded in two, so that its ends are neighbours.
        let folded = |unknown: usize| {
            if 2 * unknown < count {
                2 * unknown
            } else {
                2 * (count - 1 - unknown) + 1
            }
        };
        let columns: Vec<usize> = (0..count)
            .map(|unknown| {
                if grid.is_periodic {
                    folded(unknown)
                } else {
                    unknown
                }
            })
            .collect();
        let extent = |rows: &mut dyn Iterator<Item = &[(usize, f64)]>| {
            rows.flatten()
                .fold((count, 0), |(low, high), &(unknown, _)| {
                    (columns[unknown].min(low), columns[unknown].max(high))
                })
        };
        let mut rows: Vec<(Place, (usize, usize))> = (0..constraints.len())
            .map(|row| {
                (
                    Place::Constraint(row),
                    extent(&mut [constraints.row(row)].into_iter()),
                )
            })
            .collect();
        for (block, own) in blocks.iter().enumerate() {
            rows.extend((0..own.points.len()).map(|point| {
                (
                    Place::Point { block, point },
                    extent(&mut own.operators.iter().map(|rows| rows.row(point))),
                )
            }));
        }
        debug_assert_eq!(rows.len(), count);
        rows.sort_by_key(|(_, (low, high))| low + high);
        let band = rows
            .iter()
            .enumerate()
            .map(|(rank, (_, (low, high)))| {
                rank.saturating_sub(*low).max(high.saturating_sub(rank))
            })
            .max()
            .unwrap_or(0);
        Newton {
            grid,
            constraints,
            blocks,
            stages,
            evaluators: blocks
                .iter()
                .map(|block| block.form.formula.on_points(&block.points))
                .collect(),
            places: rows.into_iter().map(|(place, _)| place).collect(),
            columns,
            band: (band + 1) * stages - 1,
            results: Vec::new(),
            arguments: blocks
                .iter()
                .map(|block| vec![vec![0.0; block.points.len()]; block.operators.len()])
                .collect(),
            changes: Vec::from_iter(
                blocks
                    .iter()
                    .map(|block| vec![Vec::new(); block.operators.len()]),
            ),
            sums: Vec::from_iter(
                blocks
                    .iter()
                    .flat_map(|block| vec![vec![0.0; block.points.len()]; stages]),
            ),
            factors: None,
            work: Work::default(),
        }
    }

    /// Says that the coupling of the inputs has changed.
    pub fn forget_matrix(&mut self) {
        self.factors = None;
    }

    fn has_fixed_matrix(&self) -> bool {
        self.blocks.iter().all(|block| block.form.has_fixed_slopes)
    }

    /// Evaluates the forms, with their slopes if there is no matrix.
    fn evaluate(&mut self, equations: &Equations, increments: &[f64]) -> Result<(), Failure> {
        self.results.resize(equations.evaluations.len(), Vec::new());
        for (block, changes) in self.blocks.iter().zip(&mut self.changes) {
            for (rows, changes) in block.operators.iter().zip(changes) {
                rows.apply_into(self.stages, increments, changes);
            }
        }
        for (own, result) in equations.evaluations.iter().zip(&mut self.results) {
            let (block, arguments) = (&self.blocks[own.block], &mut self.arguments[own.block]);
            for ((argument, input), changes) in arguments
                .iter_mut()
                .zip(&own.inputs)
                .zip(&self.changes[own.block])
            {
                argument.copy_from_slice(&input.known);
                input
                    .coupling
                    .iter()
                    .zip(changes.chunks(block.points.len().max(1)))
                    .for_each(|(weight, change)| add_scaled(argument, *weight, change));
            }
            result.resize(arguments.len() + 1, Vec::new());
            result
                .iter_mut()
                .for_each(|list| list.resize(block.points.len(), 0.0));
            let wanted = if self.factors.is_none() {
                result.len()
            } else {
                1
            };
            self.evaluators[own.block](own.time, arguments, &mut result[..wanted]);
            if let Some(point) = result[0].iter().position(|value| !value.is_finite()) {
                return Err(Failure::NotFinite {
                    datum: block.datum,
                    x: block.points[point],
                    time: own.time,
                });
            }
        }
        Ok(())
    }

    fn factorise(&mut self, equations: &Equations) -> Result<(), Failure> {
        let stages = self.stages;
        let fill = |row: usize, matrix: &mut Banded| match self.places[row / stages] {
            Place::Constraint(index) => {
                for &(unknown, weight) in self.constraints.row(index) {
                    matrix.add(row, self.columns[unknown] * stages + row % stages, weight);
                }
            }
            Place::Point { block, point } => {
                for (own, result) in equations
                    .evaluations
                    .iter()
                    .zip(&self.results)
                    .filter(|(own, _)| (own.block, own.stage) == (block, row % stages))
                {
                    for ((input, slopes), operator) in own
                        .inputs
                        .iter()
                        .zip(&result[1..])
                        .zip(&self.blocks[block].operators)
                    {
                        // The slope of a root is infinite at 0, and any finite one leads away from there.
                        let slope = if slopes[point].is_finite() {
                            own.weight * slopes[point]
                        } else {
                            0.0
                        };
                        for (stage, coupling) in input
                            .coupling
                            .iter()
                            .enumerate()
                            .filter(|(_, coupling)| **coupling != 0.0)
                        {
                            for &(unknown, weight) in operator.row(point) {
                                matrix.add(
                                    row,
                                    self.columns[unknown] * stages + stage,
                                    slope * coupling * weight,
                                );
                            }
                        }
                    }
                }
            }
        };
        let size = self.grid.unknowns * stages;
        self.factors = Banded::factorise(size, self.band.min(size - 1), fill);
        self.work.factorisations += 1;
        self.factors.as_ref().map(drop).ok_or(Failure::Singular)
    }

    /// Solves with the last matrix, for a right side that is given by row and stage.
    fn solve(&self, side: impl Fn(Place, usize) -> f64) -> Vec<f64> {
        let stages = self.stages;
        let mut ordered = vec![0.0; self.places.len() * stages];
        for (rows, place) in ordered.chunks_mut(stages).zip(&self.places) {
            rows.iter_mut()
                .enumerate()
                .for_each(|(stage, row)| *row = side(*place, stage));
        }
        self.factors
            .iter()
            .for_each(|factors| factors.solve(&mut ordered));
        let mut solution = Vec::with_capacity(ordered.len());
        (0..stages).for_each(|stage| {
            solution.extend(
                self.columns
                    .iter()
                    .map(|column| ordered[column * stages + stage]),
            )
        });
        solution
    }

    /// What the last matrix makes of a source in the equation.
    pub fn response(&self, source: impl Fn(f64) -> f64) -> f64 {
        self.size(&self.solve(|place, _| match place {
            Place::Point { block: 0, point } => source(self.blocks[0].points[point]),
            _ => 0.0,
        }))
    }

    /// The slopes of the first evaluation, as they were for the last matrix.
    pub fn slopes(&self) -> &[Vec<f64>] {
        &self.results[0][1..]
    }

    /// What is to be taken from the increments.
    fn correction(
        &mut self,
        equations: &Equations,
        increments: &[f64],
    ) -> Result<Vec<f64>, Failure> {
        self.evaluate(equations, increments)?;
        if self.factors.is_none() {
            self.factorise(equations)?;
        }
        self.sums.iter_mut().for_each(|sum| sum.fill(0.0));
        for (own, result) in equations.evaluations.iter().zip(&self.results) {
            let sum = &mut self.sums[own.block * self.stages + own.stage];
            add_scaled(sum, own.weight, &result[0]);
        }
        let (mut constraints, count) = (Vec::new(), self.constraints.len());
        self.constraints
            .apply_into(self.stages, increments, &mut constraints);
        self.work.solves += 1;
        Ok(self.solve(|place, stage| match place {
            Place::Constraint(index) => {
                constraints[stage * count + index] + equations.offsets.get(index).unwrap_or(&0.0)
            }
            Place::Point { block, point } => self.sums[block * self.stages + stage][point],
        }))
    }

    /// The largest change of y that some increments make; NaN if there is one.
    pub fn size(&self, increments: &[f64]) -> f64 {
        let (stages, mut changes) = (increments.len() / self.grid.unknowns, Vec::new());
        self.grid.gauge.apply_into(stages, increments, &mut changes);
        max_abs(&changes)
    }

    /// One step with a new matrix, which solves the equations as they are linearised about the guess.
    pub fn once(&mut self, equations: &Equations, increments: &mut [f64]) -> Result<(), Failure> {
        if !self.has_fixed_matrix() {
            self.factors = None;
        }
        let correction = self.correction(equations, increments)?;
        add_scaled(increments, -1.0, &correction);
        Ok(())
    }

    /// Iterates with an old matrix for as long as that converges fast. For a guess that is close.
    pub fn quickly(
        &mut self,
        equations: &Equations,
        increments: &mut [f64],
    ) -> Result<(), Failure> {
        if self.has_fixed_matrix() && self.stages > 1 {
            return self.once(equations, increments);
        }
        let (mut before, mut renewals) = (f64::INFINITY, usize::from(self.factors.is_none()));
        for _ in 0..24 {
            let correction = self.correction(equations, increments)?;
            let (size, scale) = (
                self.size(&correction),
                equations.size + self.size(increments),
            );
            let rate = size / before;
            if rate < 1.0 {
                add_scaled(increments, -1.0, &correction);
            }
            let left = if before.is_finite() && rate < 0.5 {
                2.0 * rate * size
            } else {
                size
            };
            if left <= CONVERGED * scale || (rate > 0.3 && renewals > 0 && size <= STALLED * scale)
            {
                return Ok(());
            } else if rate < if renewals > 0 { 0.3 } else { 0.02 } {
                before = size;
            } else if renewals < 3 {
                (self.factors, before, renewals) = (None, f64::INFINITY, renewals + 1);
            } else {
                break;
            }
        }
        Err(Failure::Diverged)
    }

    /// Takes a new matrix for each step, and shortens the step until the next correction is smaller.
    pub fn damped(
        &mut self,
        equations: &Equations,
        increments: &mut Vec<f64>,
    ) -> Result<(), Failure> {
        let mut damping: f64 = 1.0;
        for _ in 0..MOST_ITERATIONS {
            self.factors = None;
            let mut correction = self.correction(equations, increments)?;
            loop {
                let mut trial = increments.clone();
                add_scaled(&mut trial, -damping, &correction);
                let (size, scale) = (self.size(&correction), equations.size + self.size(&trial));
                let next = self.correction(equations, &trial).ok();
                let rest = next.as_ref().map_or(f64::NAN, |next| self.size(next));
                if rest <= CONVERGED * scale
                    || (size.max(rest) <= STALLED * scale && rest > 0.1 * size)
                {
                    *increments = trial;
                    return Ok(());
                }
                match next {
                    // While it converges this fast, the matrix is good enough.
                    Some(next) if damping == 1.0 && rest < 0.01 * size => {
                        (*increments, correction) = (trial, next)
                    }
                    _ if rest <= (1.0 - damping / 4.0) * size => {
                        (*increments, damping) = (trial, (4.0 * damping).min(1.0));
                        break;
                    }
                    _ if damping < 1e-6 => return Err(Failure::Diverged),
                    _ => damping /= 2.0,
                }
            }
        }
        Err(Failure::Diverged)
    }
}
