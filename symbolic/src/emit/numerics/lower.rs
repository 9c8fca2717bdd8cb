//! From exact values to straight-line code: factors, each by Horner's rule.

use super::program::{Block, Constant, Formula, Operator};
use super::recentre::recentred;
use crate::algebra::{Point, Terms, Value, Variable};
use crate::{Error, Result};
use rug::{Float, Rational};
use std::collections::BTreeMap;

/// A formula with more operations than this becomes a step of its own, which keeps lines short.
const LONGEST_STEP: usize = 7;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Arithmetic {
    Wide,
    Plain,
    /// Plain, and in one formula with no steps.
    Inline,
}

pub(super) struct Lowering<'a> {
    inputs: &'a [String],
    /// Parameters that stand for an input minus this value.
    shifts: Vec<(String, Value)>,
    arithmetic: Arithmetic,
    steps: Vec<Formula>,
}

type Monomials<'a> = Vec<(&'a [u16], Rational)>;

impl<'a> Lowering<'a> {
    pub fn new(
        inputs: &'a [String],
        shifts: &[(String, Value)],
        arithmetic: Arithmetic,
    ) -> Lowering<'a> {
        Lowering {
            inputs,
            shifts: shifts.to_vec(),
            arithmetic,
            steps: Vec::new(),
        }
    }

    /// A closed form. It is factored, since a factor is accurate next to its own zero and an expanded power is not.
    pub fn closed(mut self, value: &Value) -> Result<Block> {
        let result = self.value(value, true)?;
        Ok(self.finish(result))
    }

    /// A quotient of two series.
    pub fn quotient(mut self, above: &Value, below: &Value) -> Result<Block> {
        let (above, below) = (self.value(above, false)?, self.value(below, false)?);
        let result = self.join(Operator::Divide, above, below);
        Ok(self.finish(result))
    }

    /// Closed forms, added in turn, over a divisor.
    pub fn sum(mut self, terms: &[Value], divisor: &Value) -> Result<Block> {
        let mut sum = Formula::Number(0.0);
        for term in terms {
            let term = self.value(term, true)?;
            sum = self.join(Operator::Add, sum, term);
        }
        let below = self.value(divisor, true)?;
        let result = self.join(Operator::Divide, sum, below);
        Ok(self.finish(result))
    }

    fn finish(mut self, mut result: Formula) -> Block {
        if matches!(result, Formula::Step(step) if step + 1 == self.steps.len()) {
            result = self.steps.pop().unwrap_or(result);
        }
        Block {
            steps: self.steps,
            result,
            is_wide: self.arithmetic == Arithmetic::Wide,
        }
    }

    fn value(&mut self, value: &Value, factored: bool) -> Result<Formula> {
        if value.parameters().is_empty() {
            return self.constant(value);
        }
        let value = value.with_brackets();
        let variables = value.variables();
        let (mut scale, factors) = value.product_form(factored);
        let mut sides = [Formula::Number(1.0), Formula::Number(1.0)];
        for (terms, power) in &factors {
            // A series reads best with its own coefficients.
            let absorbs = !factored && *power == 1 && terms.len() > 1;
            let factor = if absorbs {
                std::mem::replace(&mut scale, 1.into())
            } else {
                1.into()
            };
            let may_move =
                factored && self.shifts.is_empty() && self.arithmetic == Arithmetic::Wide;
            let polynomial = match may_move.then(|| recentred(terms, &variables)).flatten() {
                Some(moved) => {
                    self.shifts = moved.shifts;
                    let polynomial = self.value(&moved.polynomial, false);
                    self.shifts.clear();
                    polynomial?
                }
                None => self.polynomial(scaled(terms, &factor), &variables)?,
            };
            let (side, raised) = (
                usize::from(*power < 0),
                self.power(polynomial, power.unsigned_abs()),
            );
            sides[side] = self.join(Operator::Multiply, sides[side].clone(), raised);
        }
        let [above, below] = sides;
        let (top, bottom) = scale.into_numer_denom();
        let above = self.join(Operator::Multiply, self.number(&top.into()), above);
        let below = self.join(Operator::Multiply, self.number(&bottom.into()), below);
        Ok(self.join(Operator::Divide, above, below))
    }

    fn polynomial(&mut self, terms: Monomials<'_>, variables: &[Variable]) -> Result<Formula> {
        let mut formulas = Vec::new();
        for (at, variable) in variables.iter().enumerate() {
            formulas.push(match terms.iter().any(|term| term.0[at] > 0) {
                true => self.variable(variable)?,
                false => Formula::Number(0.0),
            });
        }
        Ok(self.horner(terms, &formulas, 0))
    }

    fn variable(&mut self, variable: &Variable) -> Result<Formula> {
        let formula = match variable {
            Variable::Parameter(name) => {
                let position = self
                    .inputs
                    .iter()
                    .position(|input| input == name)
                    .expect("every parameter is an input");
                let shift = self
                    .shifts
                    .iter()
                    .find(|shift| shift.0 == *name && !shift.1.is_zero());
                match shift.cloned() {
                    Some((_, origin)) => {
                        let origin = self.value(&origin, false)?;
                        self.join(Operator::Subtract, Formula::Input(position), origin)
                    }
                    None if self.arithmetic == Arithmetic::Wide => Formula::Input(position),
                    None => return Ok(Formula::Input(position)),
                }
            }
            Variable::Tan(angle) => Formula::Tan(self.value(angle, false)?.into()),
            Variable::Exp(exponent) => Formula::Exp(self.value(exponent, false)?.into()),
            Variable::Other(other) => match other.inside_bracket() {
                Some(inside) => self.value(&inside, true)?,
                None => self.constant(other)?,
            },
        };
        Ok(self.step(formula))
    }

    fn horner(&mut self, terms: Monomials<'_>, variables: &[Formula], from: usize) -> Formula {
        let Some(next) =
            (from..variables.len()).find(|&at| terms.iter().any(|term| term.0[at] > 0))
        else {
            return self.number(&terms[0].1);
        };
        let mut by_power: BTreeMap<u16, Monomials<'_>> = BTreeMap::new();
        terms
            .into_iter()
            .for_each(|term| by_power.entry(term.0[next]).or_default().push(term));
        let (mut reached, highest) = by_power.pop_last().expect("a polynomial has a term");
        let mut sum = self.horner(highest, variables, next + 1);
        for (power, group) in by_power.into_iter().rev() {
            let gap = self.power(variables[next].clone(), (reached - power).into());
            let (product, coefficient) = (
                self.join(Operator::Multiply, sum, gap),
                self.horner(group, variables, next + 1),
            );
            (sum, reached) = (self.join(Operator::Add, product, coefficient), power);
        }
        let lowest = self.power(variables[next].clone(), reached.into());
        self.join(Operator::Multiply, sum, lowest)
    }

    fn power(&mut self, base: Formula, exponent: u64) -> Formula {
        if exponent < 2 {
            return if exponent == 0 {
                Formula::Number(1.0)
            } else {
                base
            };
        }
        let base = if matches!(base, Formula::Input(_)) {
            base
        } else {
            self.step(base)
        };
        let (a, b) = (
            self.power(base.clone(), exponent / 2),
            self.power(base, exponent.div_ceil(2)),
        );
        let product = self.join(Operator::Multiply, a, b);
        self.step(product)
    }

    fn join(&mut self, operator: Operator, a: Formula, b: Formula) -> Formula {
        let formula = match (operator, a, b) {
            (Operator::Multiply, Formula::Number(1.0), other)
            | (Operator::Add, Formula::Number(0.0), other)
            | (Operator::Multiply | Operator::Divide, other, Formula::Number(1.0)) => return other,
            (Operator::Add, a, Formula::Number(b)) if b < 0.0 => {
                a.join(Operator::Subtract, Formula::Number(-b))
            }
            (Operator::Subtract, a, Formula::Number(b)) if b < 0.0 => {
                a.join(Operator::Add, Formula::Number(-b))
            }
            (Operator::Add, Formula::Binary(Operator::Multiply, sign, a), b)
            | (Operator::Add, b, Formula::Binary(Operator::Multiply, sign, a))
                if *sign == Formula::Number(-1.0) =>
            {
                b.join(Operator::Subtract, *a)
            }
            (operator, a, b) => a.join(operator, b),
        };
        if formula.size() > LONGEST_STEP {
            self.step(formula)
        } else {
            formula
        }
    }

    /// Names a formula, once however often it is needed.
    fn step(&mut self, formula: Formula) -> Formula {
        if self.arithmetic == Arithmetic::Inline || matches!(formula, Formula::Step(_)) {
            return formula;
        }
        crate::limits::charge(10 * self.steps.len() as u64);
        Formula::Step(
            self.steps
                .iter()
                .position(|known| *known == formula)
                .unwrap_or_else(|| {
                    self.steps.push(formula);
                    self.steps.len() - 1
                }),
        )
    }

    fn constant(&self, value: &Value) -> Result<Formula> {
        let number = value
            .as_rational()
            .cloned()
            .or_else(|| value.to_float(&Point::new(), 160)?.to_rational());
        number.map(|number| self.number(&number)).ok_or_else(|| {
            Error::new(format!("generated code cannot compute `{value}`"))
                .help("it computes fractions, sines, cosines and exponentials of parameters; give this one a value")
        })
    }

    fn number(&self, number: &Rational) -> Formula {
        let close = Float::with_val(160, number);
        let is_short = |whole: &rug::Integer| whole.significant_bits() <= f64::MANTISSA_DIGITS;
        if *number == close.to_f64() {
            Formula::Number(close.to_f64())
        } else if self.arithmetic != Arithmetic::Wide {
            Formula::Rounded(Constant::nearest(&close))
        } else if is_short(number.numer()) && is_short(number.denom()) {
            Formula::Number(number.numer().to_f64())
                .join(Operator::Divide, Formula::Number(number.denom().to_f64()))
        } else {
            let scale = close.get_exp().unwrap_or(0) / 200;
            let reduced = close >> (200 * scale);
            let high = reduced.to_f64();
            Formula::Long(high, (reduced - high).to_f64(), scale.into())
        }
    }
}

fn scaled<'a>(terms: &'a Terms, factor: &Rational) -> Monomials<'a> {
    terms
        .iter()
        .map(|(powers, coefficient)| (&powers[..], factor.clone() * coefficient))
        .collect()
}
