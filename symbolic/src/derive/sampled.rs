//! The functions of a span, with their derivatives at points.

use super::VARIABLE;
use super::relation::node_key;
use crate::Result;
use crate::algebra::{Row, Value};
use std::collections::BTreeMap;

/// A function of `x` that remembers its derivatives and their values.
pub(super) struct Sampled {
    derivatives: Vec<Value>,
    values: BTreeMap<(u32, (rug::Rational, String)), Value>,
}

impl Sampled {
    pub fn new(function: &Value) -> Sampled {
        Sampled {
            derivatives: vec![function.clone()],
            values: BTreeMap::new(),
        }
    }

    pub fn at(&mut self, derivative: u32, x: &Value) -> Result<Value> {
        let key = (derivative, node_key(x));
        if let Some(known) = self.values.get(&key) {
            return Ok(known.clone());
        }
        while self.derivatives.len() <= derivative as usize {
            self.derivatives
                .push(self.derivatives[self.derivatives.len() - 1].derivative(VARIABLE)?);
        }
        let value = self.derivatives[derivative as usize].substitute(VARIABLE, x)?;
        self.values.insert(key, value.clone());
        Ok(value)
    }
}

/// A derivative at a point of one cell, in the unknown coefficients of all cells.
pub(super) fn cell_row(
    span: &mut [Sampled],
    cell: usize,
    derivative: u32,
    x: &Value,
) -> Result<Row> {
    let first = cell * span.len();
    let values = span
        .iter_mut()
        .map(|function| function.at(derivative, x))
        .collect::<Result<Vec<_>>>()?;
    Ok(Row::new((first..).zip(values), Value::zero()))
}
