//! Relations, bases and segments on members of their spaces.
//!
//! A spline is built here cell by cell, in floating point, from the continuity conditions alone.

use super::trial::{Sum, Trial};
use rug::{Float, Rational};
use spline_symbolic::Result;
use spline_symbolic::algebra::Value;
use spline_symbolic::derive::{Basis, Relation, STEP, Segment, Space, VARIABLE};
use std::collections::btree_map::Entry;
use std::collections::{BTreeMap, BTreeSet};

/// A span whose derivatives, and their values, are each worked out once.
struct Table<'a> {
    trial: &'a Trial,
    derivatives: Vec<Vec<Value>>,
    values: BTreeMap<(u32, Rational), Vec<Float>>,
}

impl<'a> Table<'a> {
    fn new(trial: &'a Trial, span: &[Value]) -> Table<'a> {
        Table {
            trial,
            derivatives: vec![span.to_vec()],
            values: BTreeMap::new(),
        }
    }

    fn at(&mut self, order: u32, x: Rational) -> Result<Vec<Float>> {
        while let Some(last) = self
            .derivatives
            .last()
            .filter(|_| self.derivatives.len() <= order as usize)
        {
            self.derivatives.push(
                last.iter()
                    .map(|function| function.derivative(VARIABLE))
                    .collect::<Result<_>>()?,
            );
        }
        Ok(match self.values.entry((order, x)) {
            Entry::Occupied(known) => known.get().clone(),
            Entry::Vacant(slot) => {
                let values = self.derivatives[order as usize]
                    .iter()
                    .map(|function| self.trial.at(function, &slot.key().1));
                let values = values.collect::<Result<Vec<_>>>()?;
                slot.insert(values).clone()
            }
        })
    }
}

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
    let pieces = spline(&mut span, space, &knots)?;
    let mut terms = Vec::new();
    for (term, node) in relation.terms.iter().zip(&nodes) {
        let cell = knots.iter().rposition(|knot| knot <= node).unwrap_or(0);
        let (weight, values) = (
            trial.number(&term.weight)?,
            span.at(term.derivative, node.clone() - &knots[cell])?,
        );
        terms.extend(
            values
                .into_iter()
                .zip(&pieces[cell])
                .map(|(value, coefficient)| value * coefficient * &weight),
        );
    }
    Ok(Sum::of(trial.bits, terms).vanishes())
}

/// The coefficients, cell by cell, of an arbitrary vector projected onto the continuity conditions.
fn spline(span: &mut Table<'_>, space: &Space, knots: &[Rational]) -> Result<Vec<Vec<Float>>> {
    let (trial, size) = (span.trial, space.span.len());
    let dot = |a: &[Float], b: &[Float]| {
        Sum::of(
            trial.bits,
            a.iter()
                .zip(b)
                .filter(|pair| !pair.0.is_zero())
                .map(|(a, b)| a.clone() * b),
        )
        .value
    };
    let remove = |vector: &mut Vec<Float>, directions: &[(Vec<Float>, Float)]| {
        for (direction, norm) in directions {
            spline_symbolic::limits::charge(vector.len() as u64 * u64::from(trial.bits) / 4);
            let share = dot(vector, direction) / norm;
            vector
                .iter_mut()
                .zip(direction)
                .filter(|pair| !share.is_zero() && !pair.1.is_zero())
                .for_each(|(entry, along)| *entry -= along * &share);
        }
    };
    // Gram-Schmidt, where the derivation eliminates.
    let mut directions = Vec::new();
    for order in 0..=space.continuity.unwrap_or(0) {
        for (cell, pair) in knots.windows(2).enumerate() {
            let mut row = vec![Float::new(trial.bits); knots.len() * size];
            let (at_end, at_start) = (
                span.at(order, pair[1].clone() - &pair[0])?,
                span.at(order, Rational::new())?,
            );
            let entries = at_end
                .into_iter()
                .chain(at_start.into_iter().map(|value| -value));
            row[cell * size..]
                .iter_mut()
                .zip(entries)
                .for_each(|(slot, entry)| *slot = entry);
            let before = dot(&row, &row);
            remove(&mut row, &directions);
            let norm = dot(&row, &row);
            if norm.clone() << trial.bits > before {
                directions.push((row, norm));
            }
        }
    }
    let mut member: Vec<Float> = (0..knots.len() * size)
        .map(|seed| trial.arbitrary(seed))
        .collect();
    remove(&mut member, &directions);
    Ok(member.chunks(size).map(<[Float]>::to_vec).collect())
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
