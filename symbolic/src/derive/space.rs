//! Spaces of functions, and a basis of each as the point values of a relation see it.

use super::VARIABLE;
use super::sampled::{Sampled, cell_row};
use super::window::Window;
use crate::algebra::{Added, Row, System, Value};
use crate::stencil::{Mesh, Stencil};
use crate::{Error, Result, limits};
use std::collections::BTreeSet;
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

    /// A spline with these knots of an uneven mesh.
    pub(super) fn with_knots(&self, mesh: Mesh, knots: impl Iterator<Item = i64>) -> Result<Space> {
        let mut space = self.clone();
        if mesh != Mesh::Uniform && self.continuity.is_some() {
            space.knots = Some(
                knots
                    .map(|knot| mesh.position(&knot.into()))
                    .collect::<Result<_>>()?,
            );
        }
        Ok(space)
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
