//! The equations of a whole grid, as rows of stencils.
//!
//! The unknowns are y and, in a *mixed* system, y'' as well. The highest derivative is no unknown:
//! the differential equation gives it at every node. A mixed system is conditioned like a
//! second-order problem, which is what removes the round-off floor of fourth-order ones.

use super::Space;
use super::relation::{CANCELLED, Relation};
use crate::error::{Result, require};
use crate::problem::Problem;
use crate::vector::{add_correlation, dot, second_differences};

/// Beyond this many cells a five-point system for y'''' is too ill-conditioned to refine quickly.
const MIXED_ABOVE: usize = 1500;

/// What a stencil is applied to.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Quantity {
    /// y at the new time, for the boundary condition.
    NewValue,
    /// y, weighted between the old and the new time.
    Value,
    /// The second unknown of a mixed system.
    Curvature,
    /// The highest derivative.
    Top,
}

/// The grids of each [`Quantity`], and the boundary data `[y, its derivative]` of each end.
pub(crate) struct Fields<'a> {
    pub grids: [&'a [f64]; 4],
    pub data: [[f64; 2]; 2],
}

/// Weights on consecutive nodes, with factors of the second difference divided out. Applying those
/// first avoids the cancellation that would otherwise swamp a residual on a fine grid.
#[derive(Clone)]
struct Stencil {
    quantity: Quantity,
    first: isize,
    weights: Vec<f64>,
    differences: usize,
    quotient: Vec<f64>,
}

impl Stencil {
    fn new(quantity: Quantity, first: isize, weights: Vec<f64>) -> Self {
        let (mut quotient, mut differences) = (weights.clone(), 0);
        while let Some(next) = divide_by_second_difference(&quotient) {
            (quotient, differences) = (next, differences + 1);
        }
        Self {
            quantity,
            first,
            weights,
            differences,
            quotient,
        }
    }

    /// Adds the stencil's value at `node` and the nodes after it to `out`.
    fn add_to(&self, out: &mut [f64], node: usize, fields: &Fields, scratch: &mut [Vec<f64>; 2]) {
        let grid = &fields.grids[self.quantity as usize][node.wrapping_add_signed(self.first)..];
        let mut length = out.len() + self.weights.len() - 1;
        for pass in 0..self.differences {
            scratch.swap(0, 1);
            let [current, previous] = scratch;
            length -= 2;
            second_differences(
                &mut current[..length],
                if pass == 0 { grid } else { previous },
            );
        }
        let source = if self.differences == 0 {
            grid
        } else {
            &scratch[0]
        };
        match out {
            [single] => *single += dot(&self.quotient, source),
            _ => add_correlation(out, &self.quotient, source),
        }
    }
}

/// The quotient, if nothing remains.
fn divide_by_second_difference(weights: &[f64]) -> Option<Vec<f64>> {
    let length = weights.len().checked_sub(2).filter(|&length| length > 0)?;
    let mut sums = weights.to_vec();
    for _ in 0..2 {
        (1..sums.len()).for_each(|k| sums[k] += sums[k - 1]);
    }
    let size = weights.iter().map(|weight| weight.abs()).sum::<f64>() * weights.len() as f64;
    sums[length..]
        .iter()
        .all(|rest| rest.abs() <= CANCELLED * size)
        .then(|| sums[..length].to_vec())
}

/// One equation, imposed at each node of a range.
struct Row {
    nodes: std::ops::Range<usize>,
    /// Which of a node's equations it is.
    slot: usize,
    stencils: Vec<Stencil>,
    datum: Option<BoundaryTerm>,
}

/// What is given at an end, in the order of [`Fields::data`].
#[derive(Clone, Copy)]
enum Given {
    Value,
    Derivative,
}

/// A row's term in the boundary data.
#[derive(Clone, Copy)]
struct BoundaryTerm {
    end: usize,
    given: Given,
    weight: f64,
}

/// The quantities that the derivatives of a relation stand for.
#[derive(Clone, Copy)]
struct Roles {
    slot: usize,
    lowest: Quantity,
    highest: Quantity,
    derivative: u32,
}

pub(crate) struct System {
    cells: usize,
    width: f64,
    rows: Vec<Row>,
    /// The unknowns at each node: 2 in a mixed system, else 1.
    pub unknowns: usize,
    /// Whether the second unknown is y'' to the scheme's order, not a bare second difference.
    pub has_curvature: bool,
}

impl System {
    pub(crate) fn new(problem: &Problem, space: &Space, cells: usize) -> Result<Self> {
        use Quantity::{Curvature, NewValue, Top, Value};
        let width = (problem.domain[1] - problem.domain[0]) / cells as f64;
        let mut system = Self {
            cells,
            width,
            rows: Vec::new(),
            unknowns: 1,
            has_curvature: false,
        };
        let clamped = problem.ends.each_ref().map(|end| end.clamped);
        let derivative = problem.space_derivative();
        if derivative == 0 {
            system.need_cells(1)?;
            let stencils = vec![Stencil::new(Top, 0, vec![1.0])];
            system.rows.push(Row {
                nodes: 0..cells + 1,
                slot: 0,
                stencils,
                datum: None,
            });
            return Ok(system);
        }
        require(space.derivative() <= derivative, "space", || {
            "the scheme is for y_xxxx, which the equation does not have; use a relation between y and y''".into()
        })?;
        let roles = |slot, lowest, highest, derivative| Roles {
            slot,
            lowest,
            highest,
            derivative,
        };
        if space.derivative() < derivative {
            system.add_curvature(space, clamped)?;
            system.add_scheme(space, [false; 2], roles(1, Curvature, Top, 2))?;
        } else if derivative == 4 && problem.y_xx != 0.0 {
            system.add_curvature(&Space::compact(), clamped)?;
            system.add_scheme(space, clamped, roles(1, Value, Top, 4))?;
        } else {
            system.add_scheme(space, clamped, roles(0, Value, Top, derivative))?;
            if derivative == 4 && cells > MIXED_ABOVE && clamped == [false; 2] {
                system.split_second_difference();
            }
        }
        for end in 0..2 {
            system.pin(end, 0, NewValue, Some(Given::Value));
        }
        Ok(system)
    }

    fn need_cells(&self, least: usize) -> Result<()> {
        require(self.cells >= least, "cells", || {
            format!(
                "this scheme needs at least {least} cell(s), and {} were asked for",
                self.cells
            )
        })
    }

    /// Sets a quantity at one end to one of its data, or to zero.
    fn pin(&mut self, end: usize, slot: usize, quantity: Quantity, given: Option<Given>) {
        let node = end * self.cells;
        let stencils = vec![Stencil::new(quantity, 0, vec![1.0])];
        self.rows.push(Row {
            nodes: node..node + 1,
            slot,
            stencils,
            datum: given.map(|given| BoundaryTerm {
                end,
                given,
                weight: -1.0,
            }),
        });
    }

    /// Makes y'' an unknown, tied to y by `space`.
    fn add_curvature(&mut self, space: &Space, clamped: [bool; 2]) -> Result<()> {
        (self.unknowns, self.has_curvature) = (2, true);
        let roles = Roles {
            slot: 0,
            lowest: Quantity::Value,
            highest: Quantity::Curvature,
            derivative: 2,
        };
        self.add_scheme(space, [false; 2], roles)?;
        let fallback = Space::compact();
        let slope = space
            .ends
            .iter()
            .chain(&fallback.ends)
            .find(|end| end.uses(1));
        for (end, clamped) in clamped.into_iter().enumerate() {
            match slope.filter(|_| clamped) {
                Some(slope) => self.add_end(slope, end, 0, Roles { slot: 1, ..roles })?,
                None => self.pin(end, 1, Quantity::Curvature, Some(Given::Derivative)),
            }
        }
        Ok(())
    }

    /// One row for every node but the two on the boundary.
    fn add_scheme(&mut self, space: &Space, clamped: [bool; 2], roles: Roles) -> Result<()> {
        let reach = space.interior.last_node() as usize;
        self.need_cells(2 * reach)?;
        for (end, clamped) in clamped.into_iter().enumerate() {
            for (k, relation) in space.closure(clamped)?.into_iter().enumerate() {
                self.add_end(relation, end, k + 1, roles)?;
            }
        }
        self.add_row(&space.interior, reach..self.cells + 1 - reach, 0, roles);
        Ok(())
    }

    /// Imposes a left-end relation, or its mirror image, as the row `depth` nodes from an end.
    fn add_end(
        &mut self,
        relation: &Relation,
        end: usize,
        depth: usize,
        roles: Roles,
    ) -> Result<()> {
        self.need_cells(relation.last_node() as usize)?;
        let relation = relation.shifted(-(depth as isize));
        let (relation, node) = if end == 0 {
            (relation, depth)
        } else {
            (relation.mirrored(), self.cells - depth)
        };
        self.add_row(&relation, node..node + 1, end, roles);
        Ok(())
    }

    fn add_row(
        &mut self,
        relation: &Relation,
        nodes: std::ops::Range<usize>,
        end: usize,
        roles: Roles,
    ) {
        let mut row = Row {
            nodes,
            slot: roles.slot,
            stencils: Vec::new(),
            datum: None,
        };
        for derivative in relation.derivatives() {
            let terms = || {
                relation
                    .terms
                    .iter()
                    .filter(|term| term.derivative == derivative)
            };
            let first = terms().map(|term| term.node).min().unwrap_or(0);
            let last = terms().map(|term| term.node).max().unwrap_or(0);
            let mut weights = vec![0.0; last.abs_diff(first) + 1];
            for term in terms() {
                weights[term.node.abs_diff(first)] +=
                    term.weight * self.width.powi(derivative as i32);
            }
            if derivative == 0 {
                row.stencils
                    .push(Stencil::new(roles.lowest, first, weights));
            } else if derivative == roles.derivative {
                row.stencils
                    .push(Stencil::new(roles.highest, first, weights));
            } else {
                row.datum = Some(BoundaryTerm {
                    end,
                    given: Given::Derivative,
                    weight: weights[0],
                });
            }
        }
        self.rows.push(row);
    }

    /// Rewrites the same equations as a mixed system in y and its second difference over h^2.
    fn split_second_difference(&mut self) {
        let square = self.width * self.width;
        for row in &mut self.rows {
            row.slot = 1;
            for stencil in row
                .stencils
                .iter_mut()
                .filter(|stencil| stencil.quantity == Quantity::Value)
            {
                if let Some(quotient) = divide_by_second_difference(&stencil.weights) {
                    let weights = quotient.iter().map(|weight| weight * square).collect();
                    *stencil = Stencil::new(Quantity::Curvature, stencil.first + 1, weights);
                }
            }
        }
        self.unknowns = 2;
        let definition = Relation::new(&super::stencils::second_difference::TERMS)
            .expect("the built-in relations have the required form");
        let roles = Roles {
            slot: 0,
            lowest: Quantity::Value,
            highest: Quantity::Curvature,
            derivative: 2,
        };
        self.add_row(&definition.shifted(-1), 1..self.cells, 0, roles);
        for end in 0..2 {
            self.pin(end, 1, Quantity::Curvature, None);
        }
    }

    /// Writes the residuals to `out`: one grid for each slot.
    pub(crate) fn residual(&self, fields: &Fields, out: &mut [f64], scratch: &mut [Vec<f64>; 2]) {
        for row in &self.rows {
            let out = &mut out[row.slot * (self.cells + 1)..][row.nodes.clone()];
            out.fill(row.datum.map_or(0.0, |term| {
                term.weight * fields.data[term.end][term.given as usize]
            }));
            for stencil in &row.stencils {
                stencil.add_to(out, row.nodes.start, fields, scratch);
            }
        }
    }

    /// Calls `visit(quantity, node, weight)` for each weight of one equation.
    pub(crate) fn for_each_weight(
        &self,
        node: usize,
        slot: usize,
        mut visit: impl FnMut(Quantity, usize, f64),
    ) {
        let row = self
            .rows
            .iter()
            .find(|row| row.slot == slot && row.nodes.contains(&node));
        for stencil in row.iter().flat_map(|row| &row.stencils) {
            let first = node.wrapping_add_signed(stencil.first);
            for (k, &weight) in stencil.weights.iter().enumerate() {
                visit(stencil.quantity, first + k, weight);
            }
        }
    }

    /// The furthest, in nodes, that an equation reaches from its own.
    pub(crate) fn reach(&self) -> usize {
        let reach = |stencil: &Stencil| {
            (-stencil.first).max(stencil.first + stencil.weights.len() as isize - 1)
        };
        self.rows
            .iter()
            .flat_map(|row| &row.stencils)
            .map(reach)
            .max()
            .unwrap_or(0) as usize
    }
}
