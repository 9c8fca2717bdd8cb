//! The truncation error: the Taylor series of a relation's residual.

use super::lagrange::Interpolatory;
use super::{Relation, Term};
use crate::algebra::{Auxiliary, Value};
use crate::{Result, limits};
use std::collections::BTreeMap;

/// `coefficient h^derivative y^(derivative)`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ErrorTerm {
    /// The order of the derivative, and the power of `h`.
    pub derivative: u32,
    /// The coefficient.
    pub coefficient: Value,
}

/// The truncation error when each frequency is a constant times `h`, and so shrinks with the mesh.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Expansion {
    /// The order that refining the mesh shows.
    pub order: i64,
    /// The terms of that order. Each coefficient is homogeneous in the frequencies.
    pub terms: Vec<ErrorTerm>,
}

/// The error coefficients in turn.
struct ErrorSeries {
    /// The series is cut off before this degree.
    end: i64,
    /// Distinct point values are independent, so only a relation at one node has more zeros in a row than this.
    patience: u32,
    /// The part of the relation whose coefficients have a formula.
    interpolatory: Option<Interpolatory>,
    rest: Moments,
}

/// The sums over some terms. Weights and nodes are put over common denominators, so that the sums need no gcd.
struct Moments {
    degree: u32,
    /// For each term: its derivative, its node, and its weight times the current power of that node.
    terms: Vec<(u32, Value, Value)>,
    weight_scale: Value,
    node_scale: Value,
}

impl ErrorSeries {
    fn new(relation: &Relation, degree: u32) -> ErrorSeries {
        let (interpolatory, departures) = Interpolatory::split(relation).unzip();
        let rest = departures.as_ref().unwrap_or(&relation.terms);
        ErrorSeries {
            end: i64::MAX,
            patience: relation.terms.iter().map(|term| term.derivative + 2).sum(),
            interpolatory,
            rest: Moments::new(rest, &relation.about, degree),
        }
    }

    fn next_coefficient(&mut self) -> Value {
        let by_formula = self
            .interpolatory
            .as_mut()
            .map(|own| own.error_coefficient(self.rest.degree));
        let numerator = self.rest.next_numerator();
        let rest = if numerator.is_zero() {
            numerator
        } else {
            numerator / &self.rest.weight_scale
        };
        rest + by_formula.unwrap_or_default()
    }
}

impl Moments {
    fn new(terms: &[Term], about: &Value, degree: u32) -> Moments {
        let distances: Vec<Value> = terms.iter().map(|term| &term.offset - about).collect();
        let (nodes, node_scale) = Value::over_common_denominator(distances.iter());
        let (weights, weight_scale) =
            Value::over_common_denominator(terms.iter().map(|term| &term.weight));
        let start = |((term, node), weight): ((&Term, Value), Value)| {
            let running = weight * node.pow(degree.saturating_sub(term.derivative));
            (term.derivative, node, running)
        };
        Moments {
            degree,
            terms: terms.iter().zip(nodes).zip(weights).map(start).collect(),
            weight_scale,
            node_scale,
        }
    }

    /// The next coefficient, times the common denominator of the weights.
    fn next_numerator(&mut self) -> Value {
        let mut total = Value::zero();
        for family in self.terms.chunk_by_mut(|a, b| a.0 == b.0) {
            let Some(power) = self.degree.checked_sub(family[0].0) else {
                break;
            };
            let mut sum = Value::zero();
            for (_, node, running) in family {
                sum.accumulate(running);
                running.scale(node);
            }
            if !sum.is_zero() {
                total = total + sum / (Value::factorial(power) * self.node_scale.pow(power));
            }
        }
        self.degree += 1;
        total
    }
}

impl Iterator for ErrorSeries {
    type Item = ErrorTerm;

    fn next(&mut self) -> Option<ErrorTerm> {
        for _ in 0..=i64::from(self.patience).min(self.end - 1 - i64::from(self.rest.degree)) {
            let (derivative, coefficient) = (self.rest.degree, self.next_coefficient());
            if !coefficient.is_zero() {
                return Some(ErrorTerm {
                    derivative,
                    coefficient,
                });
            }
        }
        None
    }
}

impl Relation {
    /// The non-zero terms of the truncation error, lowest first, with the parameters held fixed.
    pub fn error_terms(&self) -> impl Iterator<Item = ErrorTerm> + use<> {
        ErrorSeries::new(self, self.vanishes_below).take(limits::SERIES_TERMS)
    }

    /// The non-zero terms of the truncation error before a degree.
    pub(crate) fn error_terms_below(&self, degree: i64) -> impl Iterator<Item = ErrorTerm> + use<> {
        ErrorSeries {
            end: degree.max(0),
            ..ErrorSeries::new(self, self.vanishes_below)
        }
    }

    /// The first `count` non-zero terms of the truncation error.
    pub fn error(&self, count: usize) -> Result<Vec<ErrorTerm>> {
        if count > limits::SERIES_TERMS {
            return Err(limits::exceeded("series terms", limits::SERIES_TERMS));
        }
        Ok(self.error_terms().take(count).collect())
    }

    /// The coefficient of `h^k y^(k)` in the truncation error.
    pub fn error_coefficient(&self, k: u32) -> Value {
        limits::check_integer_bits(u64::from(k) * 256);
        ErrorSeries::new(self, k).next_coefficient()
    }

    /// The order, with the parameters held fixed. A relation of order 0 or less is inconsistent.
    pub fn order(&self) -> i64 {
        self.error_terms()
            .next()
            .map_or(i64::MAX, |leading| self.order_of(&leading))
    }

    /// The order that a leading error term gives.
    pub fn order_of(&self, leading: &ErrorTerm) -> i64 {
        i64::from(leading.derivative) - i64::from(self.derivative)
    }

    /// The leading error once the frequencies shrink with `h`; `None` if there are none.
    pub fn expansion(&self) -> Result<Option<Expansion>> {
        let frequencies = self.frequencies();
        let Some(first) = frequencies.first() else {
            return Ok(None);
        };
        let leading = |value: &Value| -> Result<(i64, Value)> {
            if frequencies.len() == 1 {
                let series = value.series(first, 1)?;
                return Ok((
                    series.lowest,
                    &series.coefficients[0] * Value::symbol(first).powi(series.lowest)?,
                ));
            }
            let shrink = |value: Value, name: &String| {
                value.substitute(name, &(Value::symbol(name) * Auxiliary::Shrink.value()))
            };
            let mut series = frequencies
                .iter()
                .try_fold(value.clone(), shrink)?
                .series(&Auxiliary::Shrink.name(), 1)?;
            Ok((series.lowest, series.coefficients.remove(0)))
        };
        let powers = self
            .terms
            .iter()
            .map(|term| Ok((term.derivative, leading(&term.weight)?.0)));
        let powers = powers.collect::<Result<Vec<_>>>()?;
        let deepest_pole = powers.iter().map(|pair| pair.1).min().unwrap_or(0);
        // A common factor such as theta must not count as accuracy, so the counted derivative sets the scale.
        let counted = powers
            .iter()
            .filter(|pair| pair.0 == self.derivative)
            .map(|pair| pair.1);
        let scale = counted.min().unwrap_or(deepest_pole) + i64::from(self.derivative);
        let mut by_power: BTreeMap<i64, Vec<ErrorTerm>> = BTreeMap::new();
        for term in self.error_terms() {
            let derivative = i64::from(term.derivative);
            let (power, coefficient) = leading(&term.coefficient)?;
            by_power
                .entry(derivative + power)
                .or_default()
                .push(ErrorTerm {
                    coefficient,
                    ..term
                });
            if by_power
                .first_key_value()
                .is_some_and(|(lowest, _)| derivative + deepest_pole >= *lowest)
            {
                break;
            }
        }
        Ok(by_power.pop_first().map(|(power, terms)| Expansion {
            order: power - scale,
            terms,
        }))
    }

    /// The order that refining the mesh shows: that of the [`expansion`](Self::expansion), if there is one.
    pub fn observed_order(&self) -> Result<i64> {
        Ok(self
            .expansion()?
            .map_or_else(|| self.order(), |expansion| expansion.order))
    }
}
