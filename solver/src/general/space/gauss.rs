//! Collocation at Gauss points, for an equation of order M.
//!
//! The unknowns of a cell are y and its first M - 1 derivatives at the left node, and derivative M at each point. So no
//! difference is ever divided by a power of the width, and rounding does not grow with the order or on a graded mesh.

use super::Layout;
use crate::error::{Result, require};
use crate::general::grid::{Grid, Projection, Row, Rows};
use crate::general::{Method, Problem};
use crate::solution::FRACTIONS;
use crate::time::{gauss_points, lagrange};
use crate::vector::even_nodes;

/// The nodes: those that were adapted, or those of the problem's mesh. The nearest is moved onto each kink of the data.
pub(in crate::general) fn nodes_of(problem: &Problem, method: &Method) -> Result<Vec<f64>> {
    let ([left, right], cells) = (problem.domain, method.cells);
    let mut nodes = match (&method.nodes, &problem.mesh) {
        (Some(nodes), _) => nodes.to_vec(),
        (_, Some(mesh)) => (0..=cells)
            .map(|node| mesh(node as f64 / cells as f64))
            .collect(),
        _ => even_nodes(problem.domain, cells),
    };
    let is_near = |a: f64, b: f64| (a - b).abs() <= 1e-12 * problem.length();
    require(
        is_near(nodes[0], left) && is_near(nodes[cells], right) && nodes.is_sorted_by(|a, b| a < b),
        "mesh",
        || {
            format!(
                "the nodes do not rise from {left} to {right}; as s runs from 0 to 1, `mesh` must run through the domain"
            )
        },
    )?;
    (nodes[0], nodes[cells]) = (left, right);
    let mut pinned = 0;
    for &kink in problem.kinks.iter().filter(|&&kink| {
        kink > left && kink < right && !is_near(kink, left) && !is_near(kink, right)
    }) {
        let above = nodes.partition_point(|&node| node < kink);
        let nearest = if kink - nodes[above - 1] < nodes[above] - kink {
            above - 1
        } else {
            above
        };
        if nearest > pinned && nearest < nodes.len() - 1 {
            (nodes[nearest], pinned) = (kink, nearest);
        } else if !is_near(nodes[nearest], kink) {
            nodes.insert(above, kink);
            pinned = above;
        }
    }
    Ok(nodes)
}

/// For a cell of width 1: the weight of each of its unknowns in one derivative at one fraction.
fn weights(points: &[f64], highest: usize, derivative: usize, fraction: f64) -> Vec<f64> {
    // The power of the fraction that integrating it so many times gives.
    let integral = |power: usize, times: usize| {
        (power + 1..=power + times).fold(fraction.powi((power + times) as i32), |value, divisor| {
            value / divisor as f64
        })
    };
    let of_node = (0..highest).map(|own| {
        own.checked_sub(derivative)
            .map_or(0.0, |times| integral(0, times))
    });
    let of_point = |point: usize| {
        lagrange(points, point)
            .iter()
            .enumerate()
            .map(|(power, factor)| factor * integral(power, highest - derivative))
            .sum()
    };
    of_node.chain((0..points.len()).map(of_point)).collect()
}

pub(super) fn grid(layout: &Layout) -> Grid {
    let Layout {
        equation,
        cells,
        nodes,
        ..
    } = layout;
    let (cells, order) = (*cells, equation.highest());
    // On a ring, splines of an odd order have a member that vanishes at every point, which no step would determine.
    let is_raised = order % 2 == 1 && layout.is_periodic() && !layout.problem.is_steady();
    let highest = order + usize::from(is_raised);
    // Three points give order 6 at the nodes only where the error between them is damped.
    let is_damped = layout.problem.is_steady()
        || equation
            .inputs
            .iter()
            .all(|input| input.order() <= 1.0 && (input.order() == 0.0 || input.space == 0));
    let points = gauss_points(match order {
        1 => 5,
        _ if is_damped && order % 2 == 0 => 3,
        _ => 4,
    });
    let (size, count) = (highest + points.len(), points.len());
    let unknowns = cells * size + if layout.is_periodic() { 0 } else { highest };
    let table = |fraction: f64| {
        Vec::from_iter(
            (0..=highest).map(|derivative| weights(&points, highest, derivative, fraction)),
        )
    };
    let row = |cell: usize, derivative: usize, table: &[Vec<f64>]| -> Row {
        let (width, mut power) = (nodes[cell + 1] - nodes[cell], 1.0);
        let entry = |own: usize| {
            let weight = table[derivative][own] * power;
            power *= if own < highest { width } else { 1.0 };
            (cell * size + own, weight)
        };
        (derivative..size).map(entry).collect()
    };
    let at_node = |node: usize, derivative: usize| (node * size + derivative) % unknowns;
    let (at_points, at_end) = (
        Vec::from_iter(points.iter().map(|&point| table(point))),
        table(1.0),
    );
    let joins = (0..cells * highest).map(|index| (index / highest, index % highest));
    let constraints = joins
        .map(|(cell, derivative)| {
            row(cell, derivative, &at_end)
                .into_iter()
                .chain([(at_node(cell + 1, derivative), -1.0)])
        })
        .collect();
    let places: Vec<f64> = nodes
        .windows(2)
        .flat_map(|cell| {
            points
                .iter()
                .map(|point| cell[0] + point * (cell[1] - cell[0]))
        })
        .collect();
    let inner =
        |point: usize, space: i32| row(point / count, space as usize, &at_points[point % count]);
    let mut blocks = layout.equation_blocks(&places, |point, space| Some(inner(point, space)));
    blocks.extend(
        layout.condition_blocks(|end, space| vec![(at_node(end * cells, space as usize), 1.0)]),
    );
    let meaning = |unknown: usize| match (unknown / size, unknown % size) {
        (node, own) if own < highest => (own as u32, nodes[node]),
        (cell, own) => (highest as u32, places[cell * count + own - highest]),
    };
    let values: Rows = (0..=cells).map(|node| [(at_node(node, 0), 1.0)]).collect();
    let mut gauge = values.clone();
    (0..cells)
        .step_by(1 + cells / 8)
        .for_each(|cell| gauge.push(inner(cell * count, 0)));
    let (samples, own_nodes) = (
        FRACTIONS.map(|fraction| weights(&points, highest, 0, fraction)),
        nodes.clone(),
    );
    let inside = move |unknowns: &[f64]| {
        let of_cell = |(own, cell): (&[f64], &[f64])| {
            let scaled = Vec::from_iter(own.iter().enumerate().map(|(position, value)| {
                value * (cell[1] - cell[0]).powi(position.min(highest) as i32)
            }));
            samples
                .each_ref()
                .map(|weights| crate::vector::dot(weights, &scaled))
        };
        unknowns
            .chunks(size)
            .zip(own_nodes.windows(2))
            .flat_map(of_cell)
            .collect()
    };
    Grid {
        unknowns,
        is_periodic: layout.is_periodic(),
        constraints,
        blocks,
        nodes: nodes.clone(),
        values,
        gauge,
        projection: Projection::Direct((0..unknowns).map(meaning).collect()),
        inside: Box::new(inside),
        symbol: None,
    }
}
