//! An arbitrary spline, built cell by cell in floating point from the continuity conditions alone.

use super::trial::Trial;
use rug::{Assign, Float, Rational};
use spline_symbolic::algebra::Value;
use spline_symbolic::derive::VARIABLE;
use spline_symbolic::{Result, limits};
use std::collections::BTreeMap;
use std::collections::btree_map::Entry;
use std::rc::Rc;

/// A span whose derivatives, and their values, are each worked out once.
pub(super) struct Table<'a> {
    trial: &'a Trial,
    derivatives: Vec<Vec<Value>>,
    values: BTreeMap<(u32, Rational), Vec<Float>>,
}

impl<'a> Table<'a> {
    pub(super) fn new(trial: &'a Trial, span: &[Value]) -> Table<'a> {
        Table {
            trial,
            derivatives: vec![span.to_vec()],
            values: BTreeMap::new(),
        }
    }

    pub(super) fn at(&mut self, order: u32, x: Rational) -> Result<Vec<Float>> {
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

/// Says that the coefficients of a cell, times `own`, equal those of the cell before it, times `before`.
#[derive(Clone)]
struct Condition {
    own: Vec<Float>,
    before: Vec<Float>,
}

/// The conditions at the left knot of a cell.
struct Join {
    /// Those that the cell can meet, whose `own` are orthogonal, each with one over its square.
    directions: Vec<(Condition, Float)>,
    /// Those that are left for the cell before it.
    passed_back: Vec<Vec<Float>>,
}

impl Join {
    /// By Gram-Schmidt, where the derivation eliminates.
    fn new(conditions: impl IntoIterator<Item = Condition>) -> Join {
        let mut join = Join {
            directions: Vec::new(),
            passed_back: Vec::new(),
        };
        let is_left = |square: &Float, first: &Float| square.clone() << square.prec() > *first;
        for mut row in conditions {
            let (own_square, mut before_square) =
                (dot(&row.own, &row.own), dot(&row.before, &row.before));
            for (direction, inverse) in &join.directions {
                let share = dot(&row.own, &direction.own) * inverse;
                remove(&mut row.own, &direction.own, &share);
                remove(&mut row.before, &direction.before, &share);
                let largest = row.before.iter().filter_map(Float::get_exp).max();
                if let Some(size) = largest {
                    before_square.max_mut(&(Float::with_val(2, 1) << (2 * size)));
                }
            }
            let square = dot(&row.own, &row.own);
            if is_left(&square, &own_square) {
                join.directions.push((row, square.recip()));
            } else if is_left(&dot(&row.before, &row.before), &before_square) {
                join.passed_back.push(row.before);
            }
        }
        join
    }
}

/// The coefficients of each cell: arbitrary ones, projected onto the conditions that join it to the cell before.
pub(super) fn arbitrary_spline(
    span: &mut Table<'_>,
    continuity: u32,
    knots: &[Rational],
) -> Result<Vec<Vec<Float>>> {
    let (trial, size) = (span.trial, span.derivatives[0].len());
    let zeros = vec![Float::new(trial.bits); size];
    let on_own = |own: &Vec<Float>| Condition {
        own: own.clone(),
        before: zeros.clone(),
    };
    // From the last knot back. Cells of one width share a join, unless conditions are passed back to them.
    let (mut joins, mut by_width) = (Vec::new(), BTreeMap::<Rational, Rc<Join>>::new());
    let mut passed_back: Vec<Condition> = Vec::new();
    for pair in knots.windows(2).rev() {
        let width = pair[1].clone() - &pair[0];
        let join = match by_width.get(&width).filter(|_| passed_back.is_empty()) {
            Some(known) => Rc::clone(known),
            None => {
                let is_shared = passed_back.is_empty();
                for order in 0..=continuity {
                    passed_back.push(Condition {
                        own: span.at(order, Rational::new())?,
                        before: span.at(order, width.clone())?,
                    });
                }
                let join = Rc::new(Join::new(passed_back));
                by_width.extend(is_shared.then(|| (width, Rc::clone(&join))));
                join
            }
        };
        passed_back = join.passed_back.iter().map(on_own).collect();
        joins.push(join);
    }
    joins.push(Rc::new(Join::new(passed_back)));

    let mut pieces: Vec<Vec<Float>> = Vec::new();
    for (cell, join) in joins.iter().rev().enumerate() {
        let arbitrary: Vec<Float> = (0..size)
            .map(|seed| Trial::arbitrary(cell * size + seed))
            .collect();
        let (before, mut piece) = (pieces.last().unwrap_or(&zeros), zeros.clone());
        for (direction, inverse) in &join.directions {
            let excess = dot(&direction.own, &arbitrary) - dot(&direction.before, before);
            remove(&mut piece, &direction.own, &(excess * inverse));
        }
        pieces.push(
            piece
                .into_iter()
                .zip(arbitrary)
                .map(|(shift, start)| shift + start)
                .collect(),
        );
    }
    Ok(pieces)
}

/// To the precision of the first.
fn dot(a: &[Float], b: &[Float]) -> Float {
    let mut sum = Float::new(a[0].prec());
    let mut product = sum.clone();
    for (a, b) in a
        .iter()
        .zip(b)
        .filter(|(a, b)| !a.is_zero() && !b.is_zero())
    {
        charge_product(a);
        product.assign(a * b);
        sum += &product;
    }
    sum
}

fn remove(vector: &mut [Float], direction: &[Float], share: &Float) {
    let mut product = share.clone();
    for (entry, along) in vector
        .iter_mut()
        .zip(direction)
        .filter(|(_, along)| !share.is_zero() && !along.is_zero())
    {
        charge_product(share);
        product.assign(along * share);
        *entry -= &product;
    }
}

fn charge_product(factor: &Float) {
    let limbs = u64::from(factor.prec() / 64);
    limits::charge(40 + limbs * limbs.min(30 + 3 * limbs.isqrt()) / 2);
}

#[cfg(test)]
mod tests {
    use super::*;

    /// No member has a slope at its left knot, so the cell before must end flat.
    #[test]
    fn a_condition_that_a_cell_cannot_meet_binds_the_cell_before_it() {
        let span: Vec<Value> = ["1", "x^2", "x^3", "x^4"]
            .map(|text| text.parse().unwrap())
            .into();
        let trial = Trial::new(Default::default(), span.len());
        let mut table = Table::new(&trial, &span);
        let pieces = arbitrary_spline(&mut table, 1, &[0, 1, 2, 4].map(Rational::from)).unwrap();
        for (cell, width) in [1, 1, 2].into_iter().enumerate() {
            let mut at = |order, cell: usize, x: i32| {
                dot(&pieces[cell], &table.at(order, x.into()).unwrap())
            };
            for order in 0..=2 {
                let jump = (at(order, cell, width) - at(order, cell + 1, 0)).abs();
                assert_eq!(
                    jump < 1e-60,
                    order < 2,
                    "derivative {order} after cell {cell}"
                );
            }
        }
    }
}
