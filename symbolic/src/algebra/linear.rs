//! Linear systems, solved one equation at a time so that the first to fail can be named.

use super::lifting::Lifting;
use super::value::Value;
use std::collections::BTreeMap;
use std::collections::btree_map::Entry;

/// With fewer unknowns, entries grow too little for lifting to pay.
const LIFTED_UNKNOWNS: usize = 12;

/// The equation `Σ weights[j] u_j + constant = 0`.
#[derive(Clone, Debug, Default)]
pub(crate) struct Row {
    pub weights: BTreeMap<usize, Value>,
    pub constant: Value,
}

impl Row {
    pub fn new(weights: impl IntoIterator<Item = (usize, Value)>, constant: Value) -> Row {
        let mut row = Row {
            weights: BTreeMap::new(),
            constant,
        };
        weights
            .into_iter()
            .for_each(|(unknown, weight)| row.add(unknown, weight));
        row
    }

    /// The equation `u = value`.
    pub fn fixing(unknown: usize, value: &Value) -> Row {
        Row::new([(unknown, Value::one())], -value)
    }

    /// The equation `value = 0` in some names, if it is linear in them.
    pub fn linear_in(value: &Value, names: &[String]) -> Option<Row> {
        let mut row = Row::new([], value.clone());
        for (unknown, name) in names.iter().enumerate() {
            let is_constant = |slope: &Value| !names.iter().any(|other| slope.depends_on(other));
            let (slope, rest) = row
                .constant
                .linear_in(name)
                .filter(|parts| is_constant(&parts.0))?;
            row.constant = rest;
            row.add(unknown, slope);
        }
        Some(row)
    }

    pub fn add(&mut self, unknown: usize, weight: Value) {
        match self.weights.entry(unknown) {
            _ if weight.is_zero() => {}
            Entry::Vacant(slot) => drop(slot.insert(weight)),
            Entry::Occupied(mut known) => {
                known.get_mut().accumulate(&weight);
                if known.get().is_zero() {
                    known.remove();
                }
            }
        }
    }

    pub fn add_multiple(&mut self, other: &Row, factor: &Value) {
        other
            .weights
            .iter()
            .for_each(|(unknown, weight)| self.add(*unknown, weight * factor));
        if !other.constant.is_zero() {
            self.constant.accumulate(&(&other.constant * factor));
        }
    }

    /// The left side, for given unknowns.
    pub fn at(&self, unknowns: &[Value]) -> Value {
        self.weights
            .iter()
            .map(|(unknown, weight)| weight * &unknowns[*unknown])
            .sum::<Value>()
            + &self.constant
    }
}

/// What an equation did to a system.
#[derive(Debug, PartialEq)]
pub(crate) enum Added {
    /// It fixed one more unknown.
    Pivot,
    /// It follows from the earlier ones.
    Redundant,
    /// The earlier ones make its left side this non-zero value. It was not added.
    Conflict(Value),
}

impl Added {
    /// Of an equation whose left side the earlier ones fix.
    pub(super) fn leaving(left: Value) -> Added {
        if left.is_zero() {
            Added::Redundant
        } else {
            Added::Conflict(left)
        }
    }
}

/// A system in echelon form.
#[derive(Clone, Debug)]
pub(crate) struct System {
    unknowns: usize,
    /// Each pivot equals its row, which holds no earlier pivot.
    pivots: Vec<(usize, Row)>,
    /// Holds the equations in place of `pivots`, for as long as it can.
    lifting: Option<Lifting>,
}

impl System {
    pub fn new(unknowns: usize) -> System {
        System {
            unknowns,
            pivots: Vec::new(),
            lifting: None,
        }
    }

    /// One whose equations hold most of the unknowns. It gives the same answers, sooner where the weights are rational.
    pub fn dense(unknowns: usize) -> System {
        System {
            lifting: (unknowns >= LIFTED_UNKNOWNS).then(|| Lifting::new(unknowns)),
            ..System::new(unknowns)
        }
    }

    pub fn add(&mut self, row: Row) -> Added {
        if let Some(added) = self.lifting.as_mut().and_then(|lifting| lifting.add(&row)) {
            return added;
        }
        for earlier in self.lifting.take().into_iter().flat_map(Lifting::into_rows) {
            self.eliminate(earlier);
        }
        self.eliminate(row)
    }

    fn eliminate(&mut self, mut row: Row) -> Added {
        crate::limits::charge(20 * self.pivots.len() as u64);
        for (pivot, equal_to) in &self.pivots {
            if let Some(factor) = row.weights.remove(pivot) {
                row.add_multiple(equal_to, &factor);
            }
        }
        // The simplest pivot keeps the entries short, and the last of equals leaves the first unknowns free.
        let simplest = row
            .weights
            .iter()
            .rev()
            .min_by_key(|(_, weight)| weight.size())
            .map(|pair| *pair.0);
        let Some((pivot, weight)) = simplest.and_then(|pivot| row.weights.remove_entry(&pivot))
        else {
            return Added::leaving(row.constant);
        };
        let mut equal_to = Row::default();
        equal_to.add_multiple(&row, &(Value::from(-1) / weight));
        self.pivots.push((pivot, equal_to));
        Added::Pivot
    }

    /// Adds an equation unless it conflicts, and says whether it now holds.
    pub fn holds_with(&mut self, row: Row) -> bool {
        !matches!(self.add(row), Added::Conflict(_))
    }

    pub fn is_determined(&self) -> bool {
        self.fixed().count() == self.unknowns
    }

    fn fixed(&self) -> impl Iterator<Item = usize> {
        let lifted = self.lifting.iter().flat_map(Lifting::pivots);
        self.pivots.iter().map(|(pivot, _)| *pivot).chain(lifted)
    }

    /// Unknowns that can be chosen freely, and then fix the rest.
    pub fn free(&self) -> Vec<usize> {
        let mut is_free = vec![true; self.unknowns];
        self.fixed().for_each(|pivot| is_free[pivot] = false);
        (0..self.unknowns)
            .filter(|&unknown| is_free[unknown])
            .collect()
    }

    /// The solution whose free unknowns are given by `choose`.
    pub fn solution_with(&self, choose: impl Fn(usize) -> Value) -> Vec<Value> {
        let mut values = vec![Value::zero(); self.unknowns];
        self.free()
            .into_iter()
            .for_each(|unknown| values[unknown] = choose(unknown));
        if let Some(lifting) = &self.lifting {
            lifting.complete(&mut values);
        }
        for (pivot, equal_to) in self.pivots.iter().rev() {
            values[*pivot] = equal_to.at(&values);
        }
        values
    }

    /// The solution whose free unknowns are zero.
    pub fn solution(&self) -> Vec<Value> {
        self.solution_with(|_| Value::zero())
    }

    /// A basis of the solutions of a homogeneous system.
    pub fn null_space(&self) -> Vec<Vec<Value>> {
        self.free()
            .into_iter()
            .map(|chosen| self.solution_with(|unknown| Value::from(i32::from(unknown == chosen))))
            .collect()
    }
}
