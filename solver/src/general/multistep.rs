//! Equal steps by a formula that is given as data: multistep, fractional or printed.

use super::equations::{Affine, Equations, Evaluation};
use super::grid::Grid;
use super::modes::Swings;
use super::newton::Newton;
use super::{Ghost, Levels, Outcome, Problem, Quotient, Start, Stepping, When};
use crate::error::{BLOWN_UP, Datum, Error, Result, require};
use crate::vector::add_scaled;
use std::collections::VecDeque;

/// The most values that a history may keep.
const MOST_KEPT: f64 = 2e8;

/// The unknowns at the levels so far.
struct Past {
    /// The newest come last; old ones are dropped if nothing needs them.
    levels: VecDeque<Vec<f64>>,
    /// The number of the newest.
    newest: i64,
    /// The initial velocity times the step.
    stride: Vec<f64>,
}

impl Past {
    /// A sum of levels: what is known of it, and the weight of the new increment.
    fn sum(&self, terms: impl IntoIterator<Item = (i64, f64)>, ghost: Ghost) -> (Vec<f64>, f64) {
        let (mut known, mut coupling) = (vec![0.0; self.levels[0].len()], 0.0);
        let mut add = |known: &mut [f64], level: i64, weight: f64| {
            coupling += if level > self.newest { weight } else { 0.0 };
            add_scaled(
                known,
                weight,
                &self.levels[self.levels.len() - 1 - (self.newest - level).max(0) as usize],
            );
        };
        for (level, weight) in terms {
            let (first, second, stride) = match ghost {
                _ if level >= 0 => {
                    add(&mut known, level, weight);
                    continue;
                }
                Ghost::Backward => (1.0, 0.0, -1.0),
                Ghost::Central => (0.0, 1.0, -2.0),
                Ghost::Straight => (2.0, -1.0, 0.0),
            };
            add(&mut known, 0, first * weight);
            add(&mut known, 1, second * weight);
            add_scaled(&mut known, stride * weight, &self.stride);
        }
        (known, coupling)
    }
}

impl Quotient {
    /// The weight of each level, by its number, when level `newest` is the last known.
    fn terms(&self, newest: i64) -> Vec<(i64, f64)> {
        match self {
            Quotient::Local(levels) => levels
                .iter()
                .map(|&(level, weight)| (newest + i64::from(level), weight))
                .collect(),
            Quotient::History(differences) => {
                // The first entry is that of the level before the first.
                let mut weights = vec![0.0; newest as usize + 3];
                for own in differences {
                    for (back, weight) in (0..=newest)
                        .zip(&own.weights)
                        .filter(|(_, weight)| **weight != 0.0)
                    {
                        own.levels.iter().for_each(|&(level, factor)| {
                            weights[(newest - back + i64::from(level) + 1) as usize] +=
                                weight * factor
                        });
                        weights[1] -= f64::from(own.less_first) * weight;
                    }
                }
                (-1..)
                    .zip(weights)
                    .filter(|(_, weight)| *weight != 0.0)
                    .collect()
            }
        }
    }
}

impl Stepping {
    /// How many levels before the last known one a step reads, beside its history.
    fn depth(&self, grid: &Grid) -> i64 {
        let printed = grid
            .blocks
            .iter()
            .flat_map(|block| &block.form.inputs)
            .filter_map(|input| {
                if let When::Level(level) = input.when {
                    Some(level)
                } else {
                    None
                }
            });
        let own = self.quotients.iter().flat_map(|(_, quotient)| {
            if let Quotient::Local(levels) = quotient {
                &levels[..]
            } else {
                &[]
            }
        });
        -i64::from(
            own.chain(&self.weights)
                .map(|(level, _)| *level)
                .chain(printed)
                .min()
                .unwrap_or(0)
                .min(0),
        )
    }

    fn equations(&self, grid: &Grid, past: &Past, step: f64, size: f64) -> Equations {
        let ghost = if let Start::Ghost(ghost) = self.start {
            ghost
        } else {
            Ghost::Straight
        };
        let sum = |levels: &Levels| {
            past.sum(
                levels
                    .iter()
                    .map(|&(level, weight)| (past.newest + i64::from(level), weight)),
                ghost,
            )
        };
        let quotient = |(order, quotient): &(f64, Quotient)| {
            let scale = step.powf(-order);
            past.sum(
                quotient
                    .terms(past.newest)
                    .into_iter()
                    .map(|(level, weight)| (level, weight * scale)),
                ghost,
            )
        };
        let derivatives: Vec<_> = self.quotients.iter().map(quotient).collect();
        let mut evaluations = Vec::new();
        for (block, own) in grid.blocks.iter().enumerate() {
            for (weight, levels) in self.places(own) {
                let values = sum(&levels);
                let inputs = own
                    .form
                    .inputs
                    .iter()
                    .zip(&own.operators)
                    .map(|(input, operator)| {
                        let affine = |(known, coupling): &(Vec<f64>, f64)| Affine {
                            known: operator.apply(known),
                            coupling: vec![*coupling],
                        };
                        match (
                            input.when,
                            self.quotients
                                .iter()
                                .position(|(order, _)| *order == input.order()),
                        ) {
                            (When::Level(level), _) => affine(&sum(&vec![(level, 1.0)])),
                            (_, Some(position)) => affine(&derivatives[position]),
                            _ => affine(&values),
                        }
                    });
                let level = past.newest as f64
                    + levels
                        .iter()
                        .map(|&(level, weight)| f64::from(level) * weight)
                        .sum::<f64>();
                evaluations.push(Evaluation {
                    block,
                    stage: 0,
                    weight,
                    time: level * step,
                    inputs: inputs.collect(),
                });
            }
        }
        Equations {
            evaluations,
            offsets: grid.constraints.apply(&past.levels[past.levels.len() - 1]),
            size,
        }
    }

    pub(super) fn check(&self, problem: &Problem, grid: &Grid, steps: usize) -> Result<()> {
        require(
            !self.has_history() || steps as f64 * grid.unknowns as f64 <= MOST_KEPT,
            "steps",
            || {
                "a fractional formula keeps every level, and these would pass 1.6 GB; use fewer cells or steps".into()
            },
        )?;
        let reason = match &self.start {
            _ if self.depth(grid) == 0 => return Ok(()),
            Start::Exact if problem.exact.is_none() => {
                "the formula takes its first levels from `exact`, which is not given"
            }
            Start::Ghost(_) if self.depth(grid) > 1 => {
                "the formula reaches more than one level before the first"
            }
            Start::Ghost(Ghost::Backward | Ghost::Central) if problem.velocity.is_none() => {
                "this start needs an initial velocity, which the problem does not have"
            }
            Start::Steps(first)
                if first.depth(grid) > i64::from(matches!(first.start, Start::Ghost(_))) =>
            {
                "the formula that starts it needs a start of its own"
            }
            _ => return Ok(()),
        };
        Err(Error::Invalid {
            setting: "start",
            reason: format!("{reason}; give the method another `start`"),
        })
    }

    pub(super) fn march(
        &self,
        problem: &Problem,
        grid: &Grid,
        steps: usize,
        show: &mut dyn FnMut(usize, &[f64]),
    ) -> Result<Outcome> {
        let (step, depth) = (problem.end_time / steps as f64, self.depth(grid));
        let first = grid.project(
            problem.initial.as_ref().expect("the problem was checked"),
            0.0,
            Datum::InitialValue,
        )?;
        let mut stride = problem
            .velocity
            .as_ref()
            .map_or(Ok(Vec::new()), |velocity| {
                grid.project(velocity, 0.0, Datum::InitialVelocity)
            })?;
        stride.iter_mut().for_each(|value| *value *= step);
        let warnings = self
            .instability(grid, &first, step, steps)?
            .into_iter()
            .collect();
        show(0, &first);
        let (mut past, mut newton) = (
            Past {
                levels: [first].into(),
                newest: 0,
                stride,
            },
            Newton::new(grid, 1)?,
        );
        let mut swings = Swings::default();
        for count in 1..=steps {
            let (time, last) = (count as f64 * step, &past.levels[past.levels.len() - 1]);
            let (size, is_starting) = (newton.size(last), past.newest < depth);
            let formula = if let (Start::Steps(first), true) = (&self.start, is_starting) {
                first
            } else {
                self
            };
            let next = match (&self.start, &problem.exact) {
                (Start::Exact, Some(exact)) if is_starting => {
                    grid.project(exact, time, Datum::InitialValue)?
                }
                _ => {
                    // The first steps weigh the new level in their own way.
                    if past.newest <= depth + 1 {
                        newton.forget_matrix();
                    }
                    let (equations, mut increments) = (
                        formula.equations(grid, &past, step, size),
                        vec![0.0; grid.unknowns],
                    );
                    let outcome = match self.is_linearised {
                        true => newton.once(&equations, &mut increments),
                        false => newton.quickly(&equations, &mut increments).or_else(|_| {
                            increments.fill(0.0);
                            newton.damped(&equations, &mut increments)
                        }),
                    };
                    outcome.map_err(|failure| failure.in_step(time, size))?;
                    add_scaled(&mut increments, 1.0, last);
                    increments
                }
            };
            swings.check(grid, last, &next)?;
            if !(0.0..BLOWN_UP).contains(&newton.size(&next)) {
                return Err(Error::BlowUp { time });
            }
            show(count, &next);
            past.levels.push_back(next);
            past.newest += 1;
            if !self.has_history() && past.levels.len() as i64 > depth + 2 {
                past.levels.pop_front();
            }
        }
        let work = crate::Work {
            steps,
            ..newton.work
        };
        Ok(Outcome {
            unknowns: past.levels.pop_back().unwrap_or_default(),
            work,
            warnings,
        })
    }
}
