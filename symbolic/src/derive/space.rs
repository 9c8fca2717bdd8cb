//! Spaces of functions, and a basis of each as the point values of a relation see it.

use super::VARIABLE;
use super::relation::{node_key, node_name};
use crate::algebra::{Added, Row, System, Value};
use crate::stencil::{Mesh, Stencil};
use crate::{Error, Result, limits};
use std::cmp::Ordering;
use std::collections::{BTreeMap, BTreeSet};
use std::sync::OnceLock;

/// One smooth span, or that span on each cell with continuous derivatives at the knots.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Space {
    /// Its name in the scheme.
    pub name: String,
    /// Functions of `x`, which counts cells from each cell's left knot.
    pub span: Vec<Value>,
    /// The highest continuous derivative of a spline; `None` for one smooth function.
    pub continuity: Option<u32>,
    /// The knots, rising; `None` for the integers. The outer cells go on for ever.
    pub knots: Option<Vec<Value>>,
    /// Whether a shifted member of the span is in the span.
    shift_invariant: bool,
    symmetric: OnceLock<bool>,
}

/// One member of a space, as a relation's point values see it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Condition {
    /// The member, in words.
    pub member: String,
    /// Its value at each of the nodes asked for.
    pub values: Vec<Value>,
}

/// A function of `x` that remembers its derivatives and their values.
pub(super) struct Sampled {
    derivatives: Vec<Value>,
    values: BTreeMap<(u32, (rug::Rational, String)), Value>,
}

impl Sampled {
    pub fn new(function: &Value) -> Sampled {
        Sampled {
            derivatives: vec![function.clone()],
            values: BTreeMap::new(),
        }
    }

    pub fn at(&mut self, derivative: u32, x: &Value) -> Result<Value> {
        let key = (derivative, node_key(x));
        if let Some(known) = self.values.get(&key) {
            return Ok(known.clone());
        }
        while self.derivatives.len() <= derivative as usize {
            self.derivatives
                .push(self.derivatives[self.derivatives.len() - 1].derivative(VARIABLE)?);
        }
        let value = self.derivatives[derivative as usize].substitute(VARIABLE, x)?;
        self.values.insert(key, value.clone());
        Ok(value)
    }
}

/// The cells that some nodes lie in.
struct Window {
    /// The left knot of the first cell, and then the knots strictly inside.
    knots: Vec<Value>,
    /// The cell of each node.
    cells: Vec<usize>,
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
    /// Checks that the span is independent and that the knots rise.
    pub(crate) fn new(
        name: &str,
        span: Vec<Value>,
        continuity: Option<u32>,
        knots: Option<Vec<Value>>,
    ) -> Result<Space> {
        let derivatives = span
            .iter()
            .map(|function| function.derivative(VARIABLE))
            .collect::<Result<Vec<_>>>()?;
        let mut is_new = independence(&span, &derivatives);
        if let Some(position) = is_new.by_ref().take(span.len()).position(|new| !new) {
            let message = format!(
                "in the span of `{name}`, `{}` is a combination of the functions before it",
                span[position]
            );
            return Err(Error::new(message).help("remove it"));
        }
        let shift_invariant = !is_new.any(|new| new);
        Ok(Space {
            name: name.to_owned(),
            span,
            continuity,
            knots,
            shift_invariant,
            symmetric: OnceLock::new(),
        })
    }

    /// Whether the mirror image of a member of its span is in the span.
    pub(crate) fn is_symmetric(&self) -> bool {
        *self.symmetric.get_or_init(|| {
            let turns_cell = self.continuity.is_some() && !self.shift_invariant;
            let mirror = Value::from(i32::from(turns_cell)) - Value::symbol(VARIABLE);
            let images = self
                .span
                .iter()
                .map(|function| function.substitute(VARIABLE, &mirror));
            let images = images.collect::<Result<Vec<_>>>();
            images.is_ok_and(|images| {
                !independence(&self.span, &images)
                    .skip(images.len())
                    .any(|new| new)
            })
        })
    }

    /// The space where a parameter has a value; `None` if its span degenerates there.
    pub(crate) fn substitute(&self, name: &str, at: &Value) -> Option<Space> {
        if !self.parameters().contains(name) {
            return Some(self.clone());
        }
        let put = |values: &Vec<Value>| {
            values
                .iter()
                .map(|value| value.substitute(name, at))
                .collect::<Result<Vec<_>>>()
        };
        Space::new(
            &self.name,
            put(&self.span).ok()?,
            self.continuity,
            self.knots.as_ref().map(put).transpose().ok()?,
        )
        .ok()
    }

    /// A formula on an uneven mesh is about the spline with its own knots.
    pub(crate) fn on_mesh(self, stencil: &Stencil) -> Result<Space> {
        let mesh = stencil.frame.mesh;
        if mesh == Mesh::Uniform || self.continuity.is_none() {
            return Ok(self);
        } else if self.knots.is_some() {
            return Err(Error::unsupported(format!(
                "the formula names its own knots, and so does the space `{}`",
                self.name
            ))
            .help("leave `knots` out of the space"));
        }
        let is_reached = |end: i64| {
            stencil
                .terms
                .iter()
                .flat_map(|term| term.functional.places())
                .any(|place| place.depends_on(&mesh.width(end)))
        };
        let reach = |sign: i64| {
            (1..limits::SPLINE_CELLS as i64)
                .rfind(|cell| is_reached(if sign > 0 { *cell } else { 1 - cell }))
                .unwrap_or(0)
                * sign
        };
        self.with_knots(mesh, reach(-1)..=reach(1))
    }

    /// The names in its span and its knots, without `x`.
    pub fn parameters(&self) -> BTreeSet<String> {
        self.span
            .iter()
            .chain(self.knots.iter().flatten())
            .flat_map(Value::parameters)
            .filter(|name| name != VARIABLE)
            .collect()
    }

    /// A basis of the space, restricted to these derivatives and nodes. Assumptions are added to `notes`.
    pub fn conditions(
        &self,
        nodes: &[(u32, Value)],
        notes: &mut Vec<String>,
    ) -> Result<Vec<Condition>> {
        let mut span: Vec<Sampled> = self.span.iter().map(Sampled::new).collect();
        let smooth = |(function, sampled): (&Value, &mut Sampled)| {
            let values = nodes
                .iter()
                .map(|(derivative, x)| sampled.at(*derivative, x))
                .collect::<Result<_>>()?;
            Ok(Condition {
                member: format!("y = {function}"),
                values,
            })
        };
        let Some(continuity) = self.continuity else {
            return self.span.iter().zip(&mut span).map(smooth).collect();
        };
        let window = self.window(nodes, notes)?;
        self.check_jumps(nodes, &window, continuity, notes)?;
        if !self.shift_invariant {
            return self.piecewise_conditions(nodes, &window, &mut span);
        }
        let mut conditions = self
            .span
            .iter()
            .zip(&mut span)
            .map(smooth)
            .collect::<Result<Vec<_>>>()?;
        for jump in self.jumps(continuity, &mut span)? {
            let mut sampled = Sampled::new(&jump);
            for (cell, knot) in window.knots.iter().enumerate().skip(1) {
                // Either side of the knot would do. The shorter has the smaller values.
                let rightwards = 2 * cell >= window.knots.len();
                let value = |((derivative, x), place): (&(u32, Value), &usize)| match (*place
                    >= cell)
                    == rightwards
                {
                    true => sampled.at(*derivative, &(x - knot)),
                    false => Ok(Value::zero()),
                };
                let member = format!(
                    "the spline that is zero {} of the knot {knot}",
                    if rightwards { "left" } else { "right" }
                );
                conditions.push(Condition {
                    member,
                    values: nodes
                        .iter()
                        .zip(&window.cells)
                        .map(value)
                        .collect::<Result<_>>()?,
                });
            }
        }
        Ok(conditions)
    }

    /// A derivative that jumps has no value at a knot. At one outermost node it is taken from inside the stencil; at
    /// both, that would read one letter from the right and from the left.
    fn check_jumps(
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

    /// The members of the span that join zero smoothly at `x = 0`.
    fn jumps(&self, continuity: u32, span: &mut [Sampled]) -> Result<Vec<Value>> {
        let mut system = System::new(span.len());
        for derivative in 0..=continuity {
            let values = span
                .iter_mut()
                .map(|function| function.at(derivative, &Value::zero()))
                .collect::<Result<Vec<_>>>()?;
            system.add(Row::new(values.into_iter().enumerate(), Value::zero()));
        }
        let function = |coefficients: &Vec<Value>| {
            self.combine(&Value::over_common_denominator(coefficients.iter()).0)
        };
        Ok(system.null_space().iter().map(function).collect())
    }

    /// The member of the span with these coefficients.
    pub(super) fn combine(&self, coefficients: &[Value]) -> Value {
        coefficients
            .iter()
            .zip(&self.span)
            .map(|(coefficient, function)| coefficient * function)
            .sum()
    }

    /// The rows that join consecutive cells, whose unknowns are the coefficients of each cell in turn.
    pub(super) fn joins(&self, widths: &[Value], span: &mut [Sampled]) -> Result<Vec<Row>> {
        let mut rows = Vec::new();
        for (cell, width) in widths.iter().enumerate() {
            for derivative in 0..=self.continuity.unwrap_or(0) {
                let mut row = cell_row(span, cell, derivative, width)?;
                row.add_multiple(
                    &cell_row(span, cell + 1, derivative, &Value::zero())?,
                    &Value::from(-1),
                );
                rows.push(row);
            }
        }
        Ok(rows)
    }

    /// A span that changes under a shift has no truncated functions, so its cells are joined one by one.
    fn piecewise_conditions(
        &self,
        nodes: &[(u32, Value)],
        window: &Window,
        span: &mut [Sampled],
    ) -> Result<Vec<Condition>> {
        let mut system = System::new(window.knots.len() * span.len());
        for row in self.joins(
            &window
                .knots
                .windows(2)
                .map(|pair| &pair[1] - &pair[0])
                .collect::<Vec<_>>(),
            span,
        )? {
            system.add(row);
        }
        let rows = nodes
            .iter()
            .zip(&window.cells)
            .map(|((derivative, x), cell)| {
                cell_row(span, *cell, *derivative, &(x - &window.knots[*cell]))
            });
        let rows = rows.collect::<Result<Vec<_>>>()?;
        let condition = |coefficients: &Vec<Value>| {
            let pieces = coefficients
                .chunks(self.span.len())
                .map(|cell| self.combine(cell))
                .zip(&window.knots);
            let member = pieces
                .into_iter()
                .find(|pair| !pair.0.is_zero())
                .map(|(piece, knot)| format!("a spline that is {piece} on the cell from {knot}"));
            Condition {
                member: member.unwrap_or_default(),
                values: rows.iter().map(|row| row.at(coefficients)).collect(),
            }
        };
        Ok(system.null_space().iter().map(condition).collect())
    }

    fn window(&self, nodes: &[(u32, Value)], notes: &mut Vec<String>) -> Result<Window> {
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
}

/// For each function of a span, and then of some others, whether it is independent of those before it.
fn independence(span: &[Value], others: &[Value]) -> impl Iterator<Item = bool> + use<> {
    let vectors = Value::coordinates(&[span, others].concat(), VARIABLE);
    let mut system = System::new(vectors.first().map_or(0, Vec::len));
    let row = |vector: Vec<Value>| Row::new(vector.into_iter().enumerate(), Value::zero());
    vectors
        .into_iter()
        .map(move |vector| matches!(system.add(row(vector)), Added::Pivot))
}

/// A derivative at a point of one cell, in the unknown coefficients of all cells.
pub(super) fn cell_row(
    span: &mut [Sampled],
    cell: usize,
    derivative: u32,
    x: &Value,
) -> Result<Row> {
    let first = cell * span.len();
    let values = span
        .iter_mut()
        .map(|function| function.at(derivative, x))
        .collect::<Result<Vec<_>>>()?;
    Ok(Row::new((first..).zip(values), Value::zero()))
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
