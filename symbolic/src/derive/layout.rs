//! Relations laid out as equations.

use super::{Coefficient, ErrorTerm, Relation, STEP, Term};
use crate::algebra::Value;
use crate::syntax::{Equation, Expr, Kind};

/// A common denominator is taken out while it is no longer than this.
const SHORT_DENOMINATOR: u32 = 1_000_000;

/// `h^power`, for a power of either sign, times a formula.
pub fn step_power(power: i64, formula: Expr) -> Expr {
    let step = Expr::name(STEP).power(power.abs());
    if power < 0 {
        formula.over(step)
    } else {
        Expr::product([step, formula])
    }
}

/// A weight times a formula.
pub fn weighted(weight: &Value, formula: Expr) -> Expr {
    Expr::product([weight.to_expr(), formula])
}

/// An index with its letters first, as in `j - 1`.
pub(crate) fn node(index: &Value) -> Expr {
    let number = index.without_letters();
    let parts = [index - &number, number];
    Expr::sum(
        parts
            .iter()
            .filter(|part| !part.is_zero())
            .map(Value::to_expr),
    )
}

impl Value {
    fn without_letters(&self) -> Value {
        let to_zero = |rest: Value, name: &String| rest.replace(name, &Value::zero());
        self.parameters()
            .iter()
            .try_fold(self.clone(), to_zero)
            .unwrap_or_default()
    }

    /// What is left of an index where all its letters are 0.
    pub(crate) fn constant_term(&self) -> rug::Rational {
        self.without_letters().roughly_exact()
    }
}

impl ErrorTerm {
    pub(crate) fn new(derivative: u32, coefficient: Value) -> ErrorTerm {
        ErrorTerm {
            derivative,
            coefficient,
        }
    }

    /// `coefficient h^k y^(k)[about]`.
    pub fn to_expr(&self, about: &Value) -> Expr {
        weighted(
            &self.coefficient,
            step_power(
                self.derivative.into(),
                Expr::sample("y", self.derivative, about.to_expr()),
            ),
        )
    }
}

impl Relation {
    /// The equation with every weight written in.
    pub fn solved(&self) -> Equation {
        self.laid_out(|_, weight| weight.to_expr())
    }

    /// The power of `h` that a derivative has in the printed equation.
    pub fn step_power(&self, derivative: u32) -> i64 {
        i64::from(derivative) + self.excess
    }

    /// The equation to show a reader: solved where the weights are short, and otherwise with their names.
    pub fn readable(&self) -> Equation {
        let is_short = self
            .terms
            .iter()
            .all(|term| term.weight.size() <= 3 && term.weight.frequencies().is_empty());
        self.equation
            .clone()
            .filter(|_| !is_short)
            .unwrap_or_else(|| self.solved())
    }

    /// Gives the weights names (`a0`, `a1`, ..., a letter for each derivative), one for each distinct size.
    pub(super) fn name_weights(&mut self) {
        let parameters = self.parameters();
        let is_taken = |letter: &char| {
            parameters.iter().any(|name| {
                name.starts_with(*letter) && name[1..].bytes().all(|b| b.is_ascii_digit())
            })
        };
        let letters: Vec<char> = "abcfgpqsuvw"
            .chars()
            .filter(|letter| !is_taken(letter))
            .collect();
        let derivatives = self.derivatives();
        let mut coefficients: Vec<Coefficient> = Vec::new();
        self.equation = Some(self.laid_out(|term, weight| {
            let family = derivatives.binary_search(&term.derivative).unwrap_or(0);
            let is_plain = |other: &Term| {
                other.derivative != term.derivative || other.weight.as_integer().is_some()
            };
            if self.left.contains(&term.derivative) && self.terms.iter().all(is_plain) {
                return weight.to_expr();
            }
            let letter = letters.get(family).copied().unwrap_or('z');
            let own = || {
                coefficients
                    .iter()
                    .filter(|known| known.name.starts_with(letter))
            };
            if let Some(known) =
                own().find(|known| known.value == *weight || known.value == -weight)
            {
                return Expr::name(&known.name).negated_if(known.value != *weight);
            }
            let name = format!("{letter}{}", own().count());
            coefficients.push(Coefficient::named(&name, weight.clone()));
            Expr::name(&name)
        }));
        self.coefficients = coefficients;
    }

    fn laid_out(&self, mut show: impl FnMut(&Term, &Value) -> Expr) -> Equation {
        let mut sides = [Vec::new(), Vec::new()];
        for family in self.terms.chunk_by(|a, b| a.derivative == b.derivative) {
            let derivative = family[0].derivative;
            let on_left = self.left.contains(&derivative);
            let weights: Vec<Value> = family
                .iter()
                .map(|term| {
                    if on_left {
                        term.weight.clone()
                    } else {
                        -&term.weight
                    }
                })
                .collect();
            let mut shown: Vec<Expr> = family
                .iter()
                .zip(&weights)
                .map(|(term, weight)| show(term, weight))
                .collect();
            let power = self.step_power(derivative);
            let mut divisor = Expr::integer(1);
            if power != 0
                && shown.iter().all(|weight| weight.names().is_empty())
                && let (numerators, common) = Value::over_common_denominator(weights.iter())
                && common
                    .as_integer()
                    .is_some_and(|common| common <= i64::from(SHORT_DENOMINATOR))
                && family.len() > 1
            {
                (shown, divisor) = (
                    numerators.iter().map(Value::to_expr).collect(),
                    common.to_expr(),
                );
            }
            let samples = family
                .iter()
                .map(|term| Expr::sample("y", derivative, term.offset.to_expr()));
            let sum = Expr::sum(
                shown
                    .into_iter()
                    .zip(samples)
                    .map(|(weight, sample)| Expr::product([weight, sample])),
            );
            let step = Expr::name(STEP).power(power.abs());
            sides[usize::from(!on_left)].push(match &sum.kind {
                _ if power < 0 => sum.over(Expr::product([divisor, step])),
                _ if power == 0 => sum,
                Kind::Sum(_) => Expr::product([step.over(divisor), sum]),
                _ => with_step_before_sample(sum, step),
            });
        }
        let [left, right] = sides.map(Expr::sum);
        Equation { left, right }
    }
}

fn with_step_before_sample(term: Expr, step: Expr) -> Expr {
    let (negative, term) = term.split_sign();
    let mut factors = if let Kind::Product(factors) = term.kind {
        factors
    } else {
        vec![term]
    };
    factors.insert(factors.len() - 1, step);
    Expr::product(factors).negated_if(negative)
}
