//! Where a relation's nodes lie among the knots of a spline.

use super::Space;
use super::relation::{node_key, node_name};
use crate::algebra::Value;
use crate::{Error, Result, limits};
use std::cmp::Ordering;

/// The cells that some nodes lie in.
pub(super) struct Window {
    /// The left knot of the first cell, and then the knots strictly inside.
    pub knots: Vec<Value>,
    /// The cell of each node.
    pub cells: Vec<usize>,
    /// For each node that sits on a knot, where the window goes on from there.
    sides: Vec<Option<KnotSide>>,
}

#[derive(Clone, Copy, PartialEq)]
enum KnotSide {
    Left,
    Right,
    Both,
}

impl Space {
    pub(super) fn window(&self, nodes: &[(u32, Value)], notes: &mut Vec<String>) -> Result<Window> {
        let places = nodes
            .iter()
            .map(|node| self.place(&node.1, notes))
            .collect::<Result<Vec<i64>>>()?;
        let (low, high) = (
            places.iter().copied().min().unwrap_or(0),
            places.iter().copied().max().unwrap_or(0),
        );
        let first = low.div_euclid(2);
        let last = (high - 1).div_euclid(2).max(first);
        if last - first >= limits::SPLINE_CELLS as i64 {
            return Err(limits::exceeded(
                "the cells under one spline relation",
                limits::SPLINE_CELLS,
            ));
        }
        let knot = |index: i64| match &self.knots {
            None => Value::from(index),
            Some(knots) => usize::try_from(index)
                .map_or_else(|_| &knots[0] - Value::one(), |index| knots[index].clone()),
        };
        let side = |&place: &i64| match place {
            _ if place % 2 != 0 => None,
            _ if place == low => Some(KnotSide::Right),
            _ if place == high => Some(KnotSide::Left),
            _ => Some(KnotSide::Both),
        };
        Ok(Window {
            knots: (first..=last).map(knot).collect(),
            cells: places
                .iter()
                .map(|place| (place.div_euclid(2).min(last) - first) as usize)
                .collect(),
            sides: places.iter().map(side).collect(),
        })
    }

    /// Twice the index of the knot at `x`, or the odd number between those of its neighbours.
    fn place(&self, x: &Value, notes: &mut Vec<String>) -> Result<i64> {
        let Some(knots) = &self.knots else {
            let below = node_key(x)
                .0
                .floor()
                .numer()
                .to_i32()
                .ok_or_else(|| limits::exceeded("the size of a node", i32::MAX))?;
            let (left, right) = (
                compare(x, &below.into(), notes)?,
                compare(x, &(i64::from(below) + 1).into(), notes)?,
            );
            return if left.is_ge() && right.is_lt() {
                Ok(2 * i64::from(below) + i64::from(left.is_gt()))
            } else {
                Err(unplaced(x))
            };
        };
        if let Some(index) = knots.iter().position(|knot| knot == x) {
            return Ok(2 * index as i64);
        }
        let sides = knots
            .iter()
            .map(|knot| compare(x, knot, notes))
            .collect::<Result<Vec<_>>>()?;
        sides
            .is_sorted_by(|a, b| a >= b)
            .then(|| 2 * sides.iter().filter(|side| side.is_gt()).count() as i64 - 1)
            .ok_or_else(|| unplaced(x))
    }

    /// A derivative that jumps has no value at a knot. At one outermost node it is taken from inside the stencil; at
    /// both, that would read one letter from the right and from the left.
    pub(super) fn check_jumps(
        &self,
        nodes: &[(u32, Value)],
        window: &Window,
        continuity: u32,
        notes: &mut Vec<String>,
    ) -> Result<()> {
        let jumps = |node: &(u32, Value)| {
            node.0 > continuity && (continuity as usize) + 1 < self.span.len()
        };
        let mut earlier: Vec<(u32, KnotSide)> = Vec::new();
        for (node, side) in nodes.iter().zip(&window.sides).filter(|pair| jumps(pair.0)) {
            let (Some(side), name) = (*side, node_name(node.0, &node.1)) else {
                continue;
            };
            if side == KnotSide::Both
                || earlier
                    .iter()
                    .any(|other| other.0 == node.0 && other.1 != side)
            {
                let message = format!(
                    "{name} is not defined: `{}` is only C^{continuity} at that knot",
                    self.name
                );
                return Err(Error::new(message).help(
                    "take this derivative between the knots, as in `[1/2]`, or raise `continuity`",
                ));
            }
            earlier.push((node.0, side));
            let note = format!(
                "{name} jumps at its knot, and is taken from the {}.",
                if side == KnotSide::Left {
                    "left"
                } else {
                    "right"
                }
            );
            notes.extend((!notes.contains(&note)).then_some(note));
        }
        Ok(())
    }
}

/// Parameters are taken as positive, and as below 1 too if that is what it takes to decide.
fn compare(x: &Value, knot: &Value, notes: &mut Vec<String>) -> Result<Ordering> {
    const POSITIVE: &str = "is positive";
    const SMALL: &str = "lies between 0 and 1";
    let distance = x - knot;
    let squeeze = |value: Value, name: &String| {
        value.substitute(
            name,
            &(Value::symbol(name) / (Value::symbol(name) + Value::one())),
        )
    };
    let (sign, range) = match distance.sign_if_positive() {
        Some(sign) => (sign, POSITIVE),
        None => (
            distance
                .parameters()
                .iter()
                .try_fold(distance.clone(), squeeze)?
                .sign_if_positive()
                .ok_or_else(|| unplaced(x))?,
            SMALL,
        ),
    };
    for name in distance.parameters() {
        let note = |range: &str| {
            format!("To place the nodes among the knots, we assume that {name} {range}.")
        };
        notes.retain(|known| *known != note(POSITIVE));
        if !notes.contains(&note(SMALL)) {
            notes.push(note(range));
        }
    }
    Ok(sign)
}

fn unplaced(x: &Value) -> Error {
    Error::new(format!("cannot tell in which cell the node {x} lies")).help(
        "list it in `knots`, or write it so that parameters between 0 and 1 keep it in one cell",
    )
}
