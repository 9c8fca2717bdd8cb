//! Linear systems, solved one equation at a time so that the first to fail can be named.

use super::value::Value;
use std::collections::BTreeMap;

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
        let sum = self.weights.remove(&unknown).unwrap_or_default() + weight;
        if !sum.is_zero() {
            self.weights.insert(unknown, sum);
        }
    }

    pub fn add_multiple(&mut self, other: &Row, factor: &Value) {
        other
            .weights
            .iter()
            .for_each(|(unknown, weight)| self.add(*unknown, weight * factor));
        self.constant = &self.constant + &other.constant * factor;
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
#[derive(Debug)]
pub(crate) enum Added {
    /// It fixed one more unknown.
    Pivot,
    /// It follows from the earlier ones.
    Redundant,
    /// The earlier ones make its left side this non-zero value. It was not added.
    Conflict(Value),
}

/// A system in echelon form.
#[derive(Clone, Debug)]
pub(crate) struct System {
    unknowns: usize,
    /// Each pivot equals its row, which holds no earlier pivot.
    pivots: Vec<(usize, Row)>,
}

impl System {
    pub fn new(unknowns: usize) -> System {
        System {
            unknowns,
            pivots: Vec::new(),
        }
    }

    pub fn add(&mut self, mut row: Row) -> Added {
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
            return if row.constant.is_zero() {
                Added::Redundant
            } else {
                Added::Conflict(row.constant)
            };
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
        self.pivots.len() == self.unknowns
    }

    /// Unknowns that can be chosen freely, and then fix the rest.
    pub fn free(&self) -> Vec<usize> {
        let mut is_free = vec![true; self.unknowns];
        self.pivots
            .iter()
            .for_each(|pivot| is_free[pivot.0] = false);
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
