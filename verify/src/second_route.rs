//! A check of each derivation that shares no elimination with it.
//!
//! The derived weights are put back into the relation, which is then evaluated in MPFR on members of its
//! space. A spline is built here cell by cell, in floating point, from the continuity conditions alone.

use rug::{Float, Rational};
use spline_symbolic::algebra::{Point, Value};
use spline_symbolic::derive::{Basis, Relation, STEP, Segment, Space, VARIABLE};
use spline_symbolic::{Error, Result, Scheme};
use std::collections::btree_map::Entry;
use std::collections::{BTreeMap, BTreeSet};

/// Numbers for the parameters, and the working precision.
struct Trial {
    point: Point,
    bits: u32,
}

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

/// A sum, with the size of its terms.
struct Sum {
    value: Float,
    size: Float,
}

impl Sum {
    fn of(bits: u32, terms: impl IntoIterator<Item = Float>) -> Sum {
        let zero = Sum {
            value: Float::new(bits),
            size: Float::new(bits),
        };
        terms.into_iter().fold(zero, |sum, term| Sum {
            value: sum.value + &term,
            size: sum.size + term.abs(),
        })
    }

    /// Whether half of its bits cancel.
    fn vanishes(&self) -> bool {
        self.value.clone().abs() << (self.value.prec() / 2) <= self.size
    }
}

impl Trial {
    /// Distinct values between 0 and 1, with no small denominator in common.
    fn new(names: BTreeSet<String>, width: usize) -> Trial {
        let value =
            |position: usize| Rational::from((397 + 131 * position % 500, 1009 + position / 4));
        Trial {
            point: names
                .into_iter()
                .enumerate()
                .map(|(position, name)| (name, value(position)))
                .collect(),
            bits: 320 + 8 * width as u32,
        }
    }

    /// A flaw can be as small as the numbers of a relation are long, so the precision grows with them.
    fn for_relation(relation: &Relation, names: BTreeSet<String>, width: usize) -> Trial {
        let longest = relation
            .terms
            .iter()
            .map(|term| term.weight.bits() + term.offset.bits() * relation.terms.len() as u32)
            .max();
        let trial = Trial::new(names, width);
        Trial {
            bits: trial.bits + 4 * longest.unwrap_or(0).min(1 << 20),
            ..trial
        }
    }

    fn number(&self, value: &Value) -> Result<Float> {
        self.at(value, &Rational::new())
    }

    fn at(&self, function: &Value, x: &Rational) -> Result<Float> {
        if let Some(number) = function.as_rational() {
            return Ok(Float::with_val(self.bits, number));
        }
        let (mut point, inputs) = (self.point.clone(), function.inputs());
        point.insert(VARIABLE.to_owned(), x.clone());
        point.retain(|name, _| inputs.contains(name));
        let number = function.to_float(&point, self.bits).ok_or_else(|| {
            Error::new(format!(
                "`{function}` has no value at the point of the second check"
            ))
        })?;
        Ok(Float::with_val(self.bits, number))
    }

    fn position(&self, node: &Value) -> Result<Rational> {
        let exact = self
            .point
            .iter()
            .try_fold(node.clone(), |node, (name, at)| {
                node.substitute(name, &at.clone().into())
            })?;
        exact.as_rational().cloned().map_or_else(
            || Ok(self.number(&exact)?.to_rational().unwrap_or_default()),
            Ok,
        )
    }

    /// Arbitrary numbers, the same on every run.
    fn arbitrary(&self, seed: usize) -> Float {
        Float::with_val(self.bits, seed * seed + 2).sin()
    }
}

pub(crate) fn disagreement(name: &str) -> Error {
    Error::new(format!(
        "the two routes disagree on `{name}`, so no verdict is given"
    ))
    .help("this is a fault of Knotary, not of the input: please report it with this file")
}

/// Checks every relation, basis and segment of a scheme. An error here is a fault of this program.
pub fn check_scheme(scheme: &Scheme) -> Result<()> {
    let require = |name: &str, holds: bool| holds.then_some(()).ok_or_else(|| disagreement(name));
    for relation in &scheme.relations {
        let exact = relation
            .space
            .as_ref()
            .map_or(Ok(true), |space| is_exact_on(relation, space))?;
        require(
            &relation.name,
            exact && has_order(relation, relation.order())?,
        )?;
    }
    for basis in &scheme.bases {
        require(&basis.name, joins(basis)?)?;
    }
    scheme
        .segments
        .iter()
        .try_for_each(|segment| require(&segment.name, interpolates(segment)?))
}

/// Whether a relation has exactly this order: it is exact on each power of `x` below the order plus its
/// derivative, and not on the next.
pub fn has_order(relation: &Relation, order: i64) -> Result<bool> {
    let trial = Trial::for_relation(relation, relation.parameters(), 0);
    // Each term's share of the residual on (x - 1/7)^k / k!, as k rises.
    let mut shares = Vec::new();
    for term in &relation.terms {
        shares.push((
            term.derivative,
            trial.number(&term.offset)? - Rational::from((1, 7)),
            trial.number(&term.weight)?,
        ));
    }
    let first_failure = order.saturating_add(relation.derivative.into());
    for degree in 0..=u32::try_from(first_failure).unwrap_or(0) {
        spline_symbolic::limits::charge(shares.len() as u64 * u64::from(trial.bits));
        let sum = Sum::of(
            trial.bits,
            shares
                .iter()
                .filter(|share| share.0 <= degree)
                .map(|share| share.2.clone()),
        );
        if !sum.vanishes() {
            return Ok(i64::from(degree) == first_failure);
        }
        for (derivative, node, share) in shares.iter_mut().filter(|share| share.0 <= degree) {
            *share *= &*node;
            *share /= degree + 1 - *derivative;
        }
    }
    Ok(false)
}

/// Whether a relation vanishes on an arbitrary member of a space.
pub fn is_exact_on(relation: &Relation, space: &Space) -> Result<bool> {
    let mut trial = Trial::for_relation(
        relation,
        relation
            .parameters()
            .into_iter()
            .chain(space.parameters())
            .collect(),
        4 * space.span.len(),
    );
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

fn joins(basis: &Basis) -> Result<bool> {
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

fn interpolates(segment: &Segment) -> Result<bool> {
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
