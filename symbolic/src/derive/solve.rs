//! The one solve: unknown weights, made to vanish on polynomials, on a span or on a spline space.

use super::relation::{node_key, node_name};
use super::shape::Shape;
use super::template::{Entry, Template};
use super::{Coefficient, Relation, STEP, Space, explicit, lagrange};
use crate::algebra::{Row, System, Value};
use crate::stencil::Stencil;
use crate::syntax::Equation;
use crate::{Error, Result, Span};
use std::collections::BTreeSet;

/// A relation as a scheme asks for it.
pub(crate) struct RelationRequest<'a> {
    pub name: &'a str,
    pub equation: Equation,
    pub stencil: Stencil,
    /// The names that are no unknowns.
    pub parameters: BTreeSet<String>,
    pub space: Option<&'a Space>,
    pub keep: Vec<(String, Span)>,
    pub about: Value,
    pub derivative: Option<u32>,
}

pub(crate) fn solve(request: RelationRequest<'_>) -> Result<Relation> {
    let (stencil, mut parameters) = (request.stencil, request.parameters);
    let template = Template::of(&stencil).map_err(|error| error.at(request.equation.span()))?;
    parameters.extend(stencil.frame.rates.iter().cloned());
    if let Some(mismatch) = template.mismatch() {
        let help =
            "give each term a point value, and the power of h that it needs; a `?` finds its own";
        return Err(Error::new(mismatch.explanation)
            .at(mismatch.span)
            .help(help));
    }
    parameters.extend(
        template
            .entries
            .iter()
            .flat_map(|entry| entry.offset.parameters()),
    );
    require_kept(&request.keep, &template.weight_parameters())?;
    let (shape, mut coefficients) = shape(&template, &request.equation, &parameters)?;
    let mut notes = stencil.frame.remarks();
    let solved = match request.space {
        Some(space) => {
            on_space(&shape, space, &coefficients, &mut notes).map(|solution| (solution, 0))
        }
        None => on_polynomials(&shape, &coefficients),
    };
    let (solution, vanishes_below) = solved.map_err(|error| error.at(request.equation.span()))?;
    let mut relation = template
        .relation(request.name, shape.terms(&solution))
        .map_err(|error| error.at(request.equation.span()))?;
    coefficients
        .iter_mut()
        .zip(solution)
        .for_each(|(coefficient, value)| coefficient.value = value);
    let needs_check =
        request.space.is_none() && request.keep.is_empty() && !coefficients.is_empty();
    coefficients.extend(
        request
            .keep
            .iter()
            .map(|kept| Coefficient::named(&kept.0, Value::symbol(&kept.0))),
    );
    let about = stencil
        .anchors
        .values()
        .flat_map(Value::parameters)
        .try_fold(request.about, |about, index| {
            about.substitute(&index, &Value::zero())
        })?;
    let derivative = request.derivative.unwrap_or(relation.derivative);
    relation = Relation {
        mesh: stencil.frame.mesh,
        coefficients,
        about,
        derivative,
        space: request.space.cloned(),
        notes,
        vanishes_below,
        ..relation
    };
    if needs_check && vanishes_below <= derivative && relation.order() <= 0 {
        return Err(too_few(&relation, &shape).at(request.equation.span()));
    }
    relation.equation = Some(request.equation);
    Ok(relation)
}

pub(super) fn require_kept(keep: &[(String, Span)], in_weights: &BTreeSet<String>) -> Result<()> {
    let Some((name, span)) = keep.iter().find(|(name, _)| !in_weights.contains(name)) else {
        return Ok(());
    };
    let message = format!("`{name}` is kept, but is not in the equation");
    Err(Error::new(message).at(*span).suggest(name, in_weights))
}

/// Finds the unknowns, in the order of the equation.
fn shape(
    template: &Template,
    equation: &Equation,
    parameters: &BTreeSet<String>,
) -> Result<(Shape, Vec<Coefficient>)> {
    let mut unknowns: Vec<Coefficient> = Vec::new();
    let in_weights = template.weight_parameters();
    for part in equation
        .left
        .descendants()
        .chain(equation.right.descendants())
    {
        let is_new = |name: &&str| {
            in_weights.contains(*name)
                && !parameters.contains(*name)
                && unknowns.iter().all(|known| known.name != *name)
        };
        unknowns.extend(
            part.as_name()
                .filter(is_new)
                .filter(|name| *name != STEP)
                .map(|name| Coefficient::named(name, Value::zero())),
        );
    }
    // A sum spells names such as `c_m1` that the equation does not hold.
    for name in in_weights
        .iter()
        .filter(|name| !parameters.contains(*name) && *name != STEP)
    {
        if unknowns.iter().all(|known| known.name != *name) {
            unknowns.push(Coefficient::named(name, Value::zero()));
        }
    }
    let named = unknowns.len();
    let (mut weights, mut seen) = (Vec::new(), BTreeSet::new());
    for entry in &template.entries {
        let row = linear_weight(entry, &unknowns[..named])?;
        if entry.excess.is_some() {
            weights.push(row);
            continue;
        }
        if !seen.insert((entry.derivative, node_key(&entry.offset))) {
            let message = format!(
                "the node {} is given twice",
                node_name(entry.derivative, &entry.offset)
            );
            return Err(Error::new(message)
                .at(entry.span)
                .help("two unknowns on one node cannot be told apart: remove one"));
        }
        weights.push(Row::new([(unknowns.len(), row.constant)], Value::zero()));
        unknowns.push(Coefficient::of_node(
            entry.derivative,
            &entry.offset,
            Value::zero(),
        ));
    }
    if weights.iter().all(|weight| weight.constant.is_zero()) {
        let help = "give one point value a known weight, as `y'[0]` has in `y'[0] = ? y[-1..1]`";
        return Err(
            Error::new("every weight is unknown, so nothing fixes their scale")
                .at(equation.span())
                .help(help),
        );
    }
    let nodes = template
        .entries
        .iter()
        .map(|entry| (entry.derivative, entry.offset.clone()))
        .collect();
    Ok((
        Shape {
            nodes,
            weights,
            unknowns: unknowns.len(),
        },
        unknowns,
    ))
}

fn linear_weight(entry: &Entry, unknowns: &[Coefficient]) -> Result<Row> {
    let mut row = Row::new([], entry.weight.clone());
    for (position, unknown) in unknowns
        .iter()
        .enumerate()
        .filter(|pair| entry.weight.depends_on(&pair.1.name))
    {
        let is_plain = |slope: &Value| {
            entry.excess.is_some() && unknowns.iter().all(|other| !slope.depends_on(&other.name))
        };
        let Some((slope, rest)) = row
            .constant
            .linear_in(&unknown.name)
            .filter(|parts| is_plain(&parts.0))
        else {
            let name = &unknown.name;
            let help = format!(
                "unknowns may only be added and scaled; if `{name}` is a parameter, list it in `keep` or `--keep`"
            );
            return Err(
                Error::new(format!("this weight is not linear in the unknown `{name}`"))
                    .at(entry.span)
                    .help(help),
            );
        };
        row.constant = rest;
        row.add(position, slope);
    }
    Ok(row)
}

fn on_space(
    shape: &Shape,
    space: &Space,
    unknowns: &[Coefficient],
    notes: &mut Vec<String>,
) -> Result<Vec<Value>> {
    let conditions = space.conditions(&shape.nodes, notes)?;
    let mut system = System::dense(shape.unknowns);
    if let Some((position, left)) = shape.impose(&conditions, &mut system) {
        let left = Some(left.to_string())
            .filter(|left| left.len() < 80)
            .map_or(String::new(), |left| format!(": it leaves {left}"));
        let member = &conditions[position].member;
        let message = format!(
            "no weights make this exact on `{}`: with the other conditions met, it fails on {member}{left}",
            space.name
        );
        return Err(Error::new(message)
            .help("add nodes or unknowns, or check the weights that are given; `between` finds the shape for you"));
    }
    determined(&system, unknowns, &format!("exactness on `{}`", space.name))
}

/// The solution, and the degree below which it is exact.
fn on_polynomials(shape: &Shape, unknowns: &[Coefficient]) -> Result<(Vec<Value>, u32)> {
    if let Some(solved) = explicit::solve(shape).or_else(|| lagrange::solve(shape)) {
        return Ok(solved);
    }
    let (mut system, mut degree) = (System::dense(shape.unknowns), 0);
    let mut rows = shape.on_rising_degrees();
    while !system.is_determined()
        && let Some(row) = rows.next()
    {
        if !system.holds_with(row) {
            return Ok((
                determined(
                    &system,
                    unknowns,
                    &format!("no weights are exact on x^{degree}, and exactness below that degree"),
                )?,
                degree,
            ));
        }
        degree += 1;
    }
    Ok((
        determined(&system, unknowns, "exactness on polynomials")?,
        degree,
    ))
}

pub(super) fn determined(
    system: &System,
    unknowns: &[Coefficient],
    conditions: &str,
) -> Result<Vec<Value>> {
    let free: Vec<&Coefficient> = system
        .free()
        .into_iter()
        .map(|unknown| &unknowns[unknown])
        .collect();
    if free.is_empty() {
        return Ok(system.solution());
    }
    let listed = |quote: char| {
        free.iter()
            .take(12)
            .map(|unknown| format!("{quote}{}{quote}", unknown.name))
            .collect::<Vec<_>>()
            .join(", ")
    };
    let help = match free.iter().all(|unknown| unknown.node.is_none()) {
        true => format!(
            "for the whole family write `keep = [{}]`; or give them values, or tie them to other weights",
            listed('"')
        ),
        false => "remove those nodes, or name their weights and list them in `keep`".to_owned(),
    };
    Err(Error::new(format!(
        "{conditions} leaves {} free: {}",
        plural(free.len(), "unknown"),
        listed('`')
    ))
    .help(help))
}

fn too_few(relation: &Relation, shape: &Shape) -> Error {
    let (given, highest) = (shape.unknowns, relation.derivative);
    let open = shape
        .nodes
        .iter()
        .zip(&shape.weights)
        .filter(|pair| !pair.1.weights.is_empty());
    // One condition for each degree, from the lowest derivative that has an unknown.
    let needed = ((highest + 1).saturating_sub(open.map(|pair| pair.0.0).min().unwrap_or(0))
        as usize)
        .max(given + 1);
    let kind = if relation
        .coefficients
        .iter()
        .all(|unknown| unknown.node.is_some())
    {
        "node"
    } else {
        "unknown"
    };
    let message = format!(
        "{} cannot approximate derivative {highest}: at least {needed} are needed",
        plural(given, kind)
    );
    Error::new(message).help(format!(
        "add {}, or check the weights that are given",
        plural(needed - given, kind)
    ))
}

fn plural(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
