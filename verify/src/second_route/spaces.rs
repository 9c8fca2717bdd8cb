//! Relations, bases and segments on members of their spaces.

use super::spline::{Table, arbitrary_spline};
use super::trial::{Sum, Trial};
use rug::{Float, Rational};
use spline_symbolic::Result;
use spline_symbolic::algebra::Value;
use spline_symbolic::derive::{Basis, Relation, STEP, Segment, Space, VARIABLE};
use std::collections::BTreeSet;

/// Whether a relation vanishes on an arbitrary member of a space.
pub fn is_exact_on(relation: &Relation, space: &Space) -> Result<bool> {
    // A span such as 1, exp(x/10^40) needs more bits than its size tells.
    Ok(vanishes_on(relation, space, 1)?
        || (relation.space.is_some() && vanishes_on(relation, space, 16)?))
}

fn vanishes_on(relation: &Relation, space: &Space, precision_factor: u32) -> Result<bool> {
    let mut trial = Trial::for_relation(
        relation,
        relation
            .parameters()
            .into_iter()
            .chain(space.parameters())
            .collect(),
        4 * space.span.len(),
    );
    trial.bits = trial.bits.saturating_mul(precision_factor);
    let mut knots = Vec::new();
    if let Some(given) = &space.knots {
        // The parameters must keep the knots in their order, so some may have to be negative or large.
        let names: Vec<String> = given
            .iter()
            .flat_map(Value::parameters)
            .collect::<BTreeSet<_>>()
            .into_iter()
            .collect();
        let start = trial.point.clone();
        for choice in 0..6_usize.pow(names.len().min(5) as u32) {
            for (position, name) in names.iter().take(5).enumerate() {
                trial.point.insert(
                    name.clone(),
                    start[name].clone()
                        + [0, 1, -1, 2, -2, 3][choice / 6_usize.pow(position as u32) % 6],
                );
            }
            knots = given
                .iter()
                .map(|knot| trial.position(knot))
                .collect::<Result<_>>()?;
            if knots.is_sorted() {
                break;
            }
        }
        knots.insert(0, knots[0].clone() - 1);
    }
    let nodes = relation
        .terms
        .iter()
        .map(|term| trial.position(&term.offset))
        .collect::<Result<Vec<_>>>()?;
    let (low, high) = (
        nodes.iter().min().cloned().unwrap_or_default(),
        nodes.iter().max().cloned().unwrap_or_default(),
    );
    if space.continuity.is_none() {
        knots = vec![Rational::new()];
    } else if space.knots.is_none() {
        knots = std::iter::successors(Some(low.clone().floor()), |knot| {
            Some(knot.clone() + 1).filter(|next| *next < high)
        })
        .collect();
    } else {
        knots.drain(..knots.iter().rposition(|knot| *knot <= low).unwrap_or(0));
        knots.truncate(knots.iter().filter(|knot| **knot < high).count().max(1));
    }
    let mut span = Table::new(&trial, &space.span);
    let pieces = arbitrary_spline(&mut span, space.continuity.unwrap_or(0), &knots)?;
    // A large piece must not hide a flaw on a small one, so that many more bits must cancel.
    let largest = pieces.iter().flatten().filter_map(Float::get_exp).max();
    let growth = largest.unwrap_or(0).max(0).unsigned_abs();
    if growth > trial.bits / 8 {
        return vanishes_on(relation, space, precision_factor.saturating_mul(2));
    }
    let mut sum = Sum::of(trial.bits, []);
    for ((term, node), weight) in relation
        .terms
        .iter()
        .zip(&nodes)
        .zip(trial.weights(relation)?)
    {
        let cell = knots.iter().rposition(|knot| knot <= node).unwrap_or(0);
        let values = span.at(term.derivative, node.clone() - &knots[cell])?;
        let products = values
            .into_iter()
            .zip(&pieces[cell])
            .filter(|(value, _)| !value.is_zero());
        let own = Sum::of(
            trial.bits,
            products.map(|(value, coefficient)| value * coefficient),
        );
        sum.value += own.value * &weight;
        sum.size += own.size * weight.abs();
    }
    sum.size >>= growth;
    Ok(sum.vanishes())
}

pub(super) fn joins(basis: &Basis) -> Result<bool> {
    let trial = Trial::new(basis.parameters(), basis.pieces.len());
    let (mut pieces, mut holds) = (Table::new(&trial, &basis.pieces), true);
    for order in basis
        .space
        .iter()
        .filter_map(|space| space.continuity)
        .flat_map(|highest| 0..=highest)
    {
        let (starts, ends) = (pieces.at(order, 0.into())?, pieces.at(order, 1.into())?);
        let zero = Float::new(trial.bits);
        let jumps = starts
            .iter()
            .chain([&zero])
            .zip([&zero].into_iter().chain(&ends))
            .map(|(start, end)| (start.clone() - end).abs());
        holds &= Sum {
            value: Sum::of(trial.bits, jumps).value,
            size: Sum::of(trial.bits, starts.iter().cloned()).size + 1,
        }
        .vanishes();
    }
    Ok(holds)
}

pub(super) fn interpolates(segment: &Segment) -> Result<bool> {
    let function = segment.function()?;
    let names = function
        .inputs()
        .into_iter()
        .chain([STEP.to_owned()])
        .chain(segment.values.iter().flat_map(|value| value.1.parameters()));
    let trial = Trial::new(names.collect(), segment.values.len());
    let mut holds = true;
    for (order, node) in &segment.values {
        let wanted =
            trial.number(&(Value::sample("y", *order, node) * Value::symbol(STEP).pow(*order)))?;
        holds &= Sum::of(
            trial.bits,
            [
                trial.at(
                    &function.nth_derivative(VARIABLE, *order)?,
                    &trial.position(node)?,
                )?,
                -wanted,
            ],
        )
        .vanishes();
    }
    Ok(holds)
}
