//! Knots and their distances: `x_i` and `h_i`.

use super::STEP;
use crate::algebra::{PointValue, Value};
use crate::syntax::{INDEX_LETTERS, Notation, Role, with_subscript};
use crate::{Error, Result, limits};

/// How the knots are spaced.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mesh {
    /// One step apart.
    Uniform,
    /// Freely, with `h_i = x_i - x_{i-1}`.
    Backward,
    /// Freely, with `h_i = x_{i+1} - x_i`.
    Forward,
}

impl Mesh {
    /// The name of the width, in steps, of the cell that ends this many knots from the current one.
    pub fn width(self, end: i64) -> String {
        with_subscript("h_k", "k", end - i64::from(self == Mesh::Forward)).unwrap_or_default()
    }

    /// What the widths of an uneven mesh stand for.
    pub(crate) fn remark(self) -> Option<String> {
        let cell = if self == Mesh::Forward {
            "x_{i+1} - x_i"
        } else {
            "x_i - x_{i-1}"
        };
        (self != Mesh::Uniform).then(|| format!("The mesh is uneven, with h_i = {cell}; here h0, h1, h_m1 stand for h_i, h_{{i+1}}, h_{{i-1}} over a common step h."))
    }

    /// Whether a name is that of a cell's width.
    pub(crate) fn is_width(self, name: &str) -> bool {
        self != Mesh::Uniform && name != STEP && crate::syntax::base_letter(name) == STEP
    }

    /// The distance in steps of a node from the current one. A fraction of an index is that fraction of its cell.
    pub(crate) fn position(self, index: &Value) -> Result<Value> {
        if self == Mesh::Uniform {
            return Ok(index.clone());
        }
        let (fraction, whole) = index
            .as_rational()
            .map(|index| index.clone().fract_floor(rug::Integer::new()))
            .unzip();
        let Some((fraction, whole)) = fraction.zip(
            whole
                .and_then(|whole| whole.to_i64())
                .filter(|whole| whole.abs() < limits::SPLINE_CELLS as i64),
        ) else {
            return Err(Error::unsupported(format!(
                "on an uneven mesh, a node {index} from the current one has no known place"
            ))
            .help("count all nodes from one letter, by numbers"));
        };
        let widths: Value = (whole.min(0) + 1..=whole.max(0))
            .map(|end| Value::symbol(&self.width(end)))
            .sum();
        Ok(widths * Value::from(whole.signum())
            + Value::symbol(&self.width(whole + 1)) * Value::from(fraction))
    }

    /// The indices of the two knots that `h_index` lies between.
    pub(super) fn cell(self, index: &Value) -> [Value; 2] {
        let left = match index.at_zero(index.parameters()) {
            Ok(shift) if (&shift + Value::ratio(1, 2)).as_integer().is_some() => {
                index - Value::ratio(1, 2)
            }
            _ if self == Mesh::Forward => index.clone(),
            _ => index - Value::one(),
        };
        [left.clone(), left + Value::one()]
    }
}

/// The part of an index that its letters make: `n` for `n + 1`.
pub(crate) fn anchor_of(index: &Value, is_parameter: &dyn Fn(&str) -> bool) -> Value {
    let letters = index
        .parameters()
        .into_iter()
        .filter(|name| INDEX_LETTERS.contains(&name.as_str()) && !is_parameter(name));
    (index.at_zero(letters)).map_or(Value::zero(), |rest| index - rest)
}

/// A value with each distance as a difference of knots, each knot of a uniform mesh as `x0 + i h`, and each call at a
/// knot as the value at that node. Equal quantities then have one form.
pub(crate) fn on_mesh(value: &Value, notation: &Notation, mesh: Mesh) -> Result<Value> {
    let is_mesh = |point: &PointValue| notation.is_mesh(&point.head.function);
    let points = value.point_values();
    let Some(letter) = points
        .iter()
        .find(|point| is_mesh(point))
        .map(|point| point.head.function.clone())
    else {
        return Ok(value.clone());
    };
    let variable = points
        .iter()
        .map(|point| point.head.function.as_str())
        .find(|letter| notation.role(letter) == Some(Role::Knot));
    let variable = variable.unwrap_or(if letter == STEP {
        super::VARIABLE
    } else {
        &letter
    });
    let step = |letter: &str| {
        Value::symbol(if letter == "t" && !value.depends_on(STEP) {
            "dt"
        } else {
            STEP
        })
    };
    let knot = |letter: &str, index: &Value| match mesh {
        Mesh::Uniform => Value::symbol(&format!("{letter}0")) + index * step(letter),
        _ => Value::sample(letter, 0, index),
    };
    let index_of = |place: &Value| match (mesh, &place.point_values()[..]) {
        (Mesh::Uniform, _) => {
            let letter = [variable, "t"]
                .into_iter()
                .find(|letter| place.depends_on(&format!("{letter}0")))?;
            let index = (place - knot(letter, &Value::zero())) / step(letter);
            (!index.depends_on(&format!("{letter}0"))
                && !index.depends_on(STEP)
                && !index.depends_on("dt"))
            .then_some(index)
        }
        (_, [only]) if is_mesh(only) && only.clone().value() == *place => {
            only.places.first().cloned()
        }
        _ => None,
    };
    value.with_point_values(&|mut point| {
        Ok(match notation.role(&point.head.function) {
            Some(Role::Knot) if point.places.len() == 1 => {
                knot(&point.head.function, &point.places[0])
            }
            Some(Role::Spacing) if point.places.len() == 1 => {
                let [left, right] = mesh.cell(&point.places[0]);
                knot(variable, &right) - knot(variable, &left)
            }
            _ => {
                if let Some(indices) = point
                    .places
                    .iter()
                    .map(index_of)
                    .collect::<Option<_>>()
                    .filter(|_| point.head.is_call)
                {
                    (point.places, point.head.is_call) = (indices, false);
                }
                point.value()
            }
        })
    })
}
