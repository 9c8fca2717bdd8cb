//! Exact values as floating-point numbers, at one choice of their parameters.

use rug::{Float, Rational};
use spline_symbolic::algebra::{Point, Value};
use spline_symbolic::derive::{Relation, VARIABLE};
use spline_symbolic::{Error, Result};
use std::collections::BTreeSet;

/// Numbers for the parameters, and the working precision.
pub(super) struct Trial {
    pub point: Point,
    pub bits: u32,
}

/// A sum, with the size of its terms.
pub(super) struct Sum {
    pub value: Float,
    pub size: Float,
}

impl Sum {
    pub(super) fn of(bits: u32, terms: impl IntoIterator<Item = Float>) -> Sum {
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
    pub(super) fn vanishes(&self) -> bool {
        self.value.clone().abs() << (self.value.prec() / 2) <= self.size
    }
}

impl Trial {
    /// Distinct values between 0 and 1, with no small denominator in common.
    pub(super) fn new(names: BTreeSet<String>, width: usize) -> Trial {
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
    pub(super) fn for_relation(
        relation: &Relation,
        names: BTreeSet<String>,
        width: usize,
    ) -> Trial {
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

    /// A node may be called `x`, which is then a parameter like any other.
    pub(super) fn number(&self, value: &Value) -> Result<Float> {
        self.at(value, self.point.get(VARIABLE).unwrap_or(Rational::ZERO))
    }

    /// The weights of a relation, which often repeat.
    pub(super) fn weights(&self, relation: &Relation) -> Result<Vec<Float>> {
        let mut weights: Vec<Float> = Vec::new();
        for (position, term) in relation.terms.iter().enumerate() {
            let is_costly = !term.weight.frequencies().is_empty();
            let earlier = &relation.terms[..if is_costly { position } else { 0 }];
            weights.push(
                match earlier.iter().position(|other| other.weight == term.weight) {
                    Some(same) => weights[same].clone(),
                    None => self.number(&term.weight)?,
                },
            );
        }
        Ok(weights)
    }

    pub(super) fn at(&self, function: &Value, x: &Rational) -> Result<Float> {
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

    pub(super) fn position(&self, node: &Value) -> Result<Rational> {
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

    /// Arbitrary numbers, the same on every run. They are short, which makes products with them quick.
    pub(super) fn arbitrary(seed: usize) -> Float {
        Float::with_val(64, ((seed * seed + 2) as f64).sin())
    }
}
