//! A problem with no time.

use super::equations::Equations;
use super::grid::Grid;
use super::newton::{Failure, Newton};
use super::{Field, Outcome, Problem};
use crate::error::{Datum, Error, Result};
use crate::vector::{add_scaled, max_abs};
use std::sync::Arc;

/// A solution that answers a source by this many times more than its highest term suggests is not determined.
const MOST_GAIN: f64 = 1e10;

/// Where Newton's method starts, in turn: the given guess, or the line through the given values and lines beside it.
fn guesses(problem: &Problem) -> Vec<Field> {
    let value = |end: usize| {
        let condition = problem.conditions.as_ref()?[end]
            .iter()
            .find(|own| own.fixes() == Some(0))?;
        let own = condition.at(problem.domain[end], 0.0, |_| 0.0);
        Some(-own[0] / own[1]).filter(|value| value.is_finite())
    };
    let (left, right) = (
        value(0).or(value(1)).unwrap_or(0.0),
        value(1).or(value(0)).unwrap_or(0.0),
    );
    let (start, slope) = (problem.domain[0], (right - left) / problem.length());
    let line = |shift: f64| -> Field {
        Arc::new(move |derivative, x, _| match derivative {
            0 => shift + left + slope * (x - start),
            1 => slope,
            _ => 0.0,
        })
    };
    problem
        .initial
        .iter()
        .cloned()
        .chain([0.0, 1.0, -1.0].map(line))
        .collect()
}

pub(super) fn solve(problem: &Problem, grid: &Grid) -> Result<Outcome> {
    let (mut newton, mut first_failure) = (Newton::new(grid, 1)?, None);
    for guess in guesses(problem) {
        let Ok(mut unknowns) = grid.project(&guess, 0.0, Datum::InitialValue) else {
            continue;
        };
        let equations = Equations::at_rest(
            &grid.blocks,
            &unknowns,
            grid.constraints.apply(&unknowns),
            0.0,
            newton.size(&unknowns),
        );
        let mut increments = vec![0.0; grid.unknowns];
        let outcome = newton.damped(&equations, &mut increments);
        let is_linear = grid.blocks.iter().all(|block| block.form.has_fixed_slopes);
        match outcome {
            Ok(()) | Err(Failure::Diverged)
                if (outcome.is_ok() || is_linear) && is_undetermined(problem, grid, &newton) =>
            {
                first_failure = first_failure.or(Some(Failure::Singular))
            }
            Ok(()) => {
                add_scaled(&mut unknowns, 1.0, &increments);
                return Ok(Outcome {
                    unknowns,
                    work: newton.work,
                    warnings: Vec::new(),
                });
            }
            Err(failure) => first_failure = first_failure.or(Some(failure)),
        }
    }
    Err(match first_failure {
        Some(Failure::Singular) => Error::NotUnique,
        Some(failure @ Failure::NotFinite { .. }) => failure.in_step(0.0, 0.0),
        _ => Error::NoSolution,
    })
}

/// Whether a smooth source of the size of the equation's highest term changes the solution beyond all measure.
fn is_undetermined(problem: &Problem, grid: &Grid, newton: &Newton) -> bool {
    let typical =
        |slopes: &Vec<f64>| max_abs(&[slopes[slopes.len() / 3], slopes[2 * slopes.len() / 3]]);
    let terms = grid.blocks[0]
        .form
        .inputs
        .iter()
        .zip(newton.slopes())
        .filter(|(input, _)| input.space as usize == grid.blocks[0].form.highest())
        .map(|(input, slopes)| typical(slopes) / problem.length().powi(input.space));
    // In a printed scheme the inputs are nodes, whose weights say nothing of that size.
    let scale = if grid.blocks[0]
        .form
        .inputs
        .iter()
        .any(|input| input.space < 0)
    {
        0.0
    } else {
        terms.sum()
    };
    let gain = newton.response(|x| scale * ((x - problem.domain[0]) / problem.length()).exp());
    gain > MOST_GAIN || gain.is_nan()
}
