//! Any one equation in x and t, steady or not, by any method that is given as data.
//!
//! A [`Method`] turns a [`Problem`] into a grid: unknowns, linear constraints among them, and blocks of points at which
//! a [`Form`] must vanish. A formula in time says what each input of a form is, in terms of the unknowns' increments.
//! Newton's method knows only that much, so that the three combine freely.

mod equations;
mod grid;
mod memory;
mod modes;
mod multistep;
mod newton;
mod posed;
mod problem;
mod project;
mod radau;
mod refine;
mod space;
mod steady;
mod stepping;

pub use problem::{Evaluator, Field, Form, Formula, Input, Problem, When};
pub(crate) use refine::distance;
pub use space::{Basis, Printed, Relations, Space};
pub use stepping::{Difference, Ghost, Levels, Quotient, Start, Stepping};

use crate::checks;
use crate::error::{Result, require};
use crate::solution::{Curve, Frame, Solution, Work};
use grid::Grid;
use std::sync::Arc;

/// The most cells. A cell of the widest system needs about 30 kB.
const MOST_CELLS: usize = 200_000;
/// The Radau points in a step. Any other formula in time has one stage.
const STAGES: usize = 4;

/// A discretisation in space and one in time, on a grid.
#[derive(Clone)]
pub struct Method {
    /// The number of cells.
    pub cells: usize,
    /// The number of equal steps.
    pub steps: usize,
    /// The discretisation in space.
    pub space: Space,
    /// The formula in time; `None` for Radau collocation with steps that adapt.
    pub stepping: Option<Stepping>,
    /// What takes the place of the problem's equation, such as the same with its nonlinear terms lagged.
    pub equation: Option<Form>,
    /// Further conditions at each end.
    pub conditions: [Vec<Form>; 2],
    /// The nodes of [`Space::Gauss`], if they were adapted.
    nodes: Option<Arc<[f64]>>,
}

impl std::fmt::Debug for Method {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Method")
            .field("cells", &self.cells)
            .field("steps", &self.steps)
            .finish_non_exhaustive()
    }
}

/// The unknowns at the end, and what they cost.
struct Outcome {
    unknowns: Vec<f64>,
    work: Work,
    warnings: Vec<String>,
}

impl Method {
    /// Collocation at Gauss points in space, and at Radau points in time.
    pub fn best(cells: usize, steps: usize) -> Method {
        Method {
            cells,
            steps,
            space: Space::Gauss,
            stepping: None,
            equation: None,
            conditions: Default::default(),
            nodes: None,
        }
    }

    fn grid(&self, problem: &Problem) -> Result<Grid> {
        let Method { cells, steps, .. } = *self;
        require((1..=MOST_CELLS).contains(&cells), "cells", || {
            format!("{cells} cells were asked for; the number must be from 1 to {MOST_CELLS}")
        })?;
        if !problem.is_steady() {
            checks::steps(steps)?;
        }
        self.space.grid(problem, self)
    }

    /// Checks the problem and the grid, without solving.
    pub fn check(&self, problem: &Problem) -> Result<()> {
        problem.check()?;
        self.grid(problem).map(drop)
    }

    /// Solves, showing `observe` the start and each of the equal steps; or the solution alone, if it is steady.
    pub fn solve(&self, problem: &Problem, observe: &mut dyn FnMut(Frame)) -> Result<Solution> {
        problem.check()?;
        let grid = self.grid(problem)?;
        let mut show = |step: usize, unknowns: &[f64]| {
            let time = problem.end_time * (step as f64 / self.steps.max(1) as f64);
            observe(Frame {
                step,
                time,
                nodes: &grid.nodes,
                values: &grid.values.apply(unknowns),
            });
        };
        let Outcome {
            unknowns,
            work,
            warnings,
        } = match &self.stepping {
            _ if problem.is_steady() => {
                steady::solve(problem, &grid).inspect(|outcome| show(0, &outcome.unknowns))?
            }
            Some(stepping) => stepping.march(problem, &grid, self.steps, &mut show)?,
            None => radau::march(problem, &grid, self.steps, &mut show)?,
        };
        let curve = Curve::Sampled {
            values: grid.values.apply(&unknowns),
            inside: (grid.inside)(&unknowns),
        };
        Ok(Solution {
            nodes: grid.nodes,
            curve,
            work,
            warnings,
        })
    }
}
