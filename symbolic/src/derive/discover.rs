//! Finding the shape of a relation: the narrowest that a space allows, and its tuned twin.

use super::shape::Shape;
use super::{Relation, Space};
use crate::algebra::{Row, System, Value};
use crate::stencil::Mesh;
use crate::{Error, Result};

/// The homogeneous system for exactness on a space.
pub(super) fn exact_on(shape: &Shape, space: &Space) -> Result<System> {
    let mut system = System::dense(shape.unknowns);
    shape.impose(
        &space.conditions(&shape.nodes, &mut Vec::new())?,
        &mut system,
    );
    Ok(system)
}

/// Spends whatever freedom a system that fixes the scale has left on the order, and names the weights.
pub(super) fn finish(name: &str, shape: &Shape, mut system: System) -> Result<Relation> {
    let mut rows = shape.on_rising_degrees();
    while !system.is_determined() && rows.next().is_some_and(|row| system.holds_with(row)) {}
    let mut relation = Relation::from_terms(name, shape.terms(&system.solution()))?;
    relation.name_weights();
    Ok(relation)
}

/// The relation of a shape that is exact on polynomials of the highest degree. Its weight at `anchor` is
/// `weight`, unless the best relation has none there; then the nearest one before it is.
pub(super) fn highest_order(
    name: &str,
    shape: &Shape,
    anchor: usize,
    weight: &Value,
) -> Result<Relation> {
    let mut system = System::dense(shape.unknowns);
    let mut rows = shape.on_rising_degrees();
    while system.free().len() > 1
        && let Some(row) = rows.next()
    {
        system.add(row);
    }
    (0..=anchor)
        .rev()
        .chain(anchor + 1..shape.unknowns)
        .any(|unknown| system.holds_with(Row::fixing(unknown, weight)));
    finish(name, shape, system)
}

/// The narrowest relation between two derivatives that is exact on a space.
pub(crate) fn narrowest(
    name: &str,
    space: &Space,
    [low, high]: [u32; 2],
    mid_knots: Option<bool>,
    mesh: Mesh,
) -> Result<Relation> {
    if space.knots.is_some() && mesh != Mesh::Uniform {
        return Err(Error::new(format!("`{}` has knots of its own", space.name))
            .help("leave out `mesh`, or the space's `knots`"));
    }
    let mid_knots =
        mid_knots.unwrap_or(space.continuity.is_some_and(|continuity| high > continuity));
    let widest = space.span.len() + 2;
    for width in 1..=widest as i64 {
        let first = if mid_knots {
            Value::ratio(1, 2) - Value::from(width / 2)
        } else {
            Value::from(-((width - 1) / 2))
        };
        let place = |index: Value| {
            space
                .knots
                .as_ref()
                .map_or(mesh.position(&index), |knots| listed_place(knots, &index))
        };
        let places = (0..width)
            .map(|step| place(&first + Value::from(step)))
            .collect::<Result<Vec<_>>>()?;
        let shape = Shape::free(
            [low, high]
                .into_iter()
                .flat_map(|derivative| places.iter().map(move |place| (derivative, place.clone())))
                .collect(),
        );
        let space = &space.with_knots(
            mesh,
            -(width / 2) - i64::from(mid_knots)..=width / 2 + i64::from(mid_knots),
        )?;
        let mut system = exact_on(&shape, space)?;
        let is_unique = system.free().len() == 1;
        if system.is_determined()
            || !(0..width as usize)
                .rev()
                .any(|unknown| system.holds_with(Row::fixing(unknown, &Value::one())))
        {
            continue;
        }
        let mut relation = finish(name, &shape, system)?;
        if relation.derivatives().len() < 2 {
            let help = format!("choose derivatives below {high}, or a larger span");
            return Err(Error::new(format!(
                "on `{}`, derivative {low} satisfies a relation by itself",
                space.name
            ))
            .help(help));
        }
        if !is_unique {
            relation.notes.push(
                "Several relations are this narrow; this is the one of highest order.".into(),
            );
        }
        relation.notes.extend(mesh.remark());
        let is_uniform = space.knots.is_none();
        return Ok(Relation {
            mesh,
            about: if is_uniform {
                first + Value::ratio(width - 1, 2)
            } else {
                Value::zero()
            },
            space: Some(space.clone()),
            ..relation
        });
    }
    let message = format!(
        "`{}` has no relation between derivatives {low} and {high} on up to {widest} nodes",
        space.name
    );
    Err(Error::new(message)
        .help("raise `continuity`, or write an equation that also holds other derivatives"))
}

/// The place of a node that is counted from the knot 0 of a list. A fraction is that fraction of its cell.
fn listed_place(knots: &[Value], index: &Value) -> Result<Value> {
    let (fraction, whole) = index
        .as_rational()
        .cloned()
        .unwrap_or_default()
        .fract_floor(rug::Integer::new());
    let knot = |further: i64| {
        let position = knots.iter().position(Value::is_zero)? as i64 + whole.to_i64()? + further;
        knots.get(usize::try_from(position).ok()?)
    };
    let place = || {
        Some(
            knot(0)? + (knot(i64::from(fraction != 0))? - knot(0)?) * Value::from(fraction.clone()),
        )
    };
    place().ok_or_else(|| {
        Error::new("the space has too few knots around 0 for a relation")
            .help("list more knots on both sides of the knot 0, or use `mesh = \"uneven\"`")
    })
}

/// The relation on the same point values that is exact on polynomials of the highest degree. The weight at
/// `anchor` stays as it is, or becomes 1 if it holds a parameter.
pub(crate) fn tuned(relation: &Relation, anchor: usize) -> Result<Relation> {
    let shape = Shape::free(relation.nodes());
    let weight =
        Some(&relation.terms[anchor].weight).filter(|weight| weight.as_rational().is_some());
    let tuned = highest_order(
        &format!("{}_tuned", relation.name),
        &shape,
        anchor,
        weight.unwrap_or(&Value::one()),
    )?;
    Ok(Relation {
        about: relation.about.clone(),
        derivative: relation.derivative,
        ..tuned
    })
}

impl Relation {
    /// The relations on the same point values that keep the weights of one derivative (or else one weight), and
    /// are exact on a space and then on polynomials of the highest degree.
    pub fn rederived(&self, space: Option<&Space>) -> Result<Vec<Relation>> {
        let shape = Shape::free(self.nodes());
        let exact = space.map_or(Ok(System::dense(shape.unknowns)), |space| {
            exact_on(&shape, space)
        })?;
        let family = |derivative: u32| {
            (0..shape.unknowns)
                .filter(|&unknown| self.terms[unknown].derivative == derivative)
                .collect::<Vec<_>>()
        };
        let whole = (0..shape.unknowns)
            .rev()
            .filter(|&unknown| self.terms[unknown].weight.as_integer().is_some())
            .take(1)
            .map(|unknown| vec![unknown]);
        let mut relations = Vec::new();
        for kept in self.derivatives().into_iter().map(family).chain(whole) {
            let mut system = exact.clone();
            if kept
                .into_iter()
                .all(|unknown| system.holds_with(Row::fixing(unknown, &self.terms[unknown].weight)))
            {
                relations.push(Relation {
                    terms: finish(&self.name, &shape, system)?.terms,
                    ..self.clone()
                });
            }
        }
        Ok(relations)
    }
}
