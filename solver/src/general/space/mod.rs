//! The discretisations in space, each of which builds a grid.

mod basis;
mod gauss;
mod printed;
mod relations;

pub use basis::Basis;
pub use printed::Printed;
pub use relations::Relations;

pub(super) use gauss::nodes_of;

use super::grid::{Block, Grid, Inside, Row, Rows};
use super::{Form, Method, Problem, Stepping};
use crate::error::{Result, require};
use crate::solution::FRACTIONS;
use crate::vector::even_nodes;

/// An equation that has no value at an end is taken this share of a cell inside it.
const NUDGE: f64 = 1e-6;
/// Between the nodes, a solution with no pieces of its own is the polynomial through this many.
const NEIGHBOURS: usize = 8;

/// A discretisation in space.
#[derive(Clone)]
pub enum Space {
    /// Piecewise polynomials, collocated at Gauss points.
    Gauss,
    /// Relations among values and derivatives at the nodes.
    Relations(Relations),
    /// Collocation with the shifts of one spline.
    Basis(Basis),
    /// Rows in values at the nodes, which stand for the equation itself.
    Printed(Printed),
}

/// What each discretisation starts from.
struct Layout<'a> {
    problem: &'a Problem,
    equation: &'a Form,
    /// The problem's conditions and the method's, at each end.
    conditions: [Vec<&'a Form>; 2],
    cells: usize,
    nodes: Vec<f64>,
    /// The width of an even cell.
    width: f64,
    /// Whether the formula in time gives the new level too little weight to find a value from it.
    is_explicit: bool,
}

impl Space {
    pub(super) fn grid(&self, problem: &Problem, method: &Method) -> Result<Grid> {
        let (equation, cells) = (
            method.equation.as_ref().unwrap_or(&problem.equation),
            method.cells,
        );
        let is_gauss = matches!(self, Space::Gauss);
        require(is_gauss || problem.mesh.is_none(), "mesh", || {
            "only the best method takes a graded mesh; leave `mesh` out".into()
        })?;
        let nodes = if is_gauss {
            nodes_of(problem, method)?
        } else {
            even_nodes(problem.domain, cells)
        };
        let layout = Layout {
            problem,
            equation,
            conditions: [0, 1].map(|end| {
                problem
                    .conditions
                    .iter()
                    .flat_map(|ends| &ends[end])
                    .chain(&method.conditions[end])
                    .collect()
            }),
            cells: nodes.len() - 1,
            nodes,
            width: problem.length() / cells as f64,
            is_explicit: method.stepping.as_ref().is_some_and(Stepping::is_explicit),
        };
        let grid = match self {
            Space::Gauss if equation.highest() == 0 => Relations::default().grid(&layout)?,
            Space::Gauss => gauss::grid(&layout),
            Space::Relations(relations) => relations.grid(&layout)?,
            Space::Basis(basis) => basis.grid(&layout)?,
            Space::Printed(printed) => printed.grid(&layout)?,
        };
        let rows = grid.constraints.len()
            + grid
                .blocks
                .iter()
                .map(|block| block.points.len())
                .sum::<usize>();
        require(rows == grid.unknowns, "space", || {
            format!(
                "the method has {rows} equations for {} unknowns; check its end rows and its conditions",
                grid.unknowns
            )
        })?;
        method
            .stepping
            .iter()
            .try_for_each(|stepping| stepping.check(problem, &grid, method.steps))?;
        Ok(grid)
    }
}

impl Layout<'_> {
    fn is_periodic(&self) -> bool {
        self.problem.conditions.is_none()
    }

    fn require_cells(&self, least: usize) -> Result<()> {
        require(self.cells >= least, "cells", || {
            format!(
                "the method's rows do not fit on {} cell(s); use {least} or more",
                self.cells
            )
        })
    }

    fn fixes_value(&self, end: usize) -> bool {
        self.conditions[end]
            .iter()
            .any(|condition| condition.fixes() == Some(0))
    }

    /// `row(end, derivative)` is a derivative at one end.
    fn condition_blocks(&self, row: impl Fn(usize, i32) -> Row) -> Vec<Block> {
        let at_end = |end: usize| {
            self.conditions[end]
                .iter()
                .map(|form| {
                    Block::condition(form, self.problem.domain[end], |space| row(end, space))
                })
                .collect::<Vec<_>>()
        };
        [at_end(0), at_end(1)].concat()
    }

    /// The equation at some points, of which the first and the last may be the ends. `row(point, derivative)` is `None`
    /// for a derivative that is too high.
    fn equation_blocks(
        &self,
        points: &[f64],
        row: impl Fn(usize, i32) -> Option<Row>,
    ) -> Vec<Block> {
        let (mut inner, mut blocks) = (0..points.len(), Vec::new());
        for (end, point, inwards) in [(0, 0, 1.0), (1, points.len() - 1, -1.0)] {
            if self.is_periodic()
                || self.equation.highest() == 0
                || points[point] != self.problem.domain[end]
            {
                continue;
            }
            // Just inside the end, a term such as y_x/x has its limit.
            let probe = self
                .equation
                .at(points[point], self.problem.end_time / 3.0, |_| 0.75);
            let shift = if probe.iter().all(|value| value.is_finite()) {
                0.0
            } else {
                inwards * NUDGE * self.width
            };
            let shifted = |_, space: i32| {
                let higher = row(point, space + 1)
                    .filter(|_| shift != 0.0)
                    .unwrap_or_default();
                row(point, space)
                    .unwrap_or_default()
                    .into_iter()
                    .chain(
                        higher
                            .into_iter()
                            .map(|(unknown, weight)| (unknown, shift * weight)),
                    )
                    .collect()
            };
            // Where y is given, an explicit row would leave the new level free, or let rounding grow in it.
            blocks.push(Block {
                is_implicit: self.is_explicit && self.fixes_value(end),
                ..Block::new(self.equation, vec![points[point] + shift], shifted)
            });
            inner = if end == 0 {
                1..inner.end
            } else {
                inner.start..point
            };
        }
        blocks.insert(
            0,
            Block::new(
                self.equation,
                points[inner.clone()].to_vec(),
                |point, space| row(inner.start + point, space).unwrap_or_default(),
            ),
        );
        blocks
    }

    /// Interpolates the values at the nodes.
    fn through_nodes(&self, values: Rows) -> Inside {
        let nodes = self.nodes.clone();
        Box::new(move |unknowns| {
            let (values, count) = (values.apply(unknowns), NEIGHBOURS.min(nodes.len()));
            let at = |cell: usize, fraction: f64| {
                let first = (cell + 1)
                    .saturating_sub(count / 2)
                    .min(nodes.len() - count);
                crate::solution::interpolated(
                    &nodes[first..first + count],
                    &values[first..],
                    nodes[cell] + fraction * (nodes[cell + 1] - nodes[cell]),
                )
            };
            (0..nodes.len() - 1)
                .flat_map(|cell| FRACTIONS.map(|fraction| at(cell, fraction)))
                .collect()
        })
    }
}
