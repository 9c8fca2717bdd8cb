//! A value as the polynomials and variables that generated code computes with.

use super::atom::{Atom, Base, Opaque};
use super::poly::Poly;
use super::value::{Repr, Value};
use crate::limits::charge;
use crate::syntax::PI;
use rug::float::Constant;
use rug::{Float, Integer, Rational};

/// A polynomial: for each term, the power of each variable and the coefficient.
pub(crate) type Terms = Vec<(Vec<u16>, Integer)>;

/// A variable of those polynomials.
pub(crate) enum Variable {
    Parameter(String),
    /// The tangent of this value.
    Tan(Value),
    /// The exponential of this value.
    Exp(Value),
    /// A constant such as π, or a function such as a root.
    Other(Value),
}

/// An estimate must keep this many bits after cancellation.
const SURVIVING_BITS: i64 = 110;

impl Value {
    /// Its variables, in the order that [`Terms`] count them.
    pub(crate) fn variables(&self) -> Vec<Variable> {
        let variable = |atom: &Atom| {
            let whole = atom.value();
            match &*atom.base {
                _ if whole.parameters().is_empty() => Variable::Other(whole),
                Base::Name(name) => Variable::Parameter(name.clone()),
                Base::Tan(_) => Variable::Tan(atom.angle() * Value::ratio(1, 2)),
                Base::Exp(_) => Variable::Exp(atom.angle()),
                _ => Variable::Other(whole),
            }
        };
        self.atoms().iter().map(variable).collect()
    }

    /// It as a number times powers of polynomials. Single variables are always split off; other factors are
    /// looked for only if `thorough`.
    pub(crate) fn product_form(&self, thorough: bool) -> (Rational, Vec<(Terms, i64)>) {
        let (scale, factors) = self.split(thorough);
        let terms = |poly: Poly| {
            poly.terms
                .into_iter()
                .map(|(powers, number)| (powers.to_vec(), number))
                .collect()
        };
        (
            scale,
            factors
                .into_iter()
                .map(|(factor, power)| (terms(factor), power))
                .collect(),
        )
    }

    /// It as a number times powers of polynomials in its atoms.
    pub(super) fn split(&self, thorough: bool) -> (Rational, Vec<(Poly, i64)>) {
        if let Repr::Factored(factored) = &self.0 {
            return factored.split(thorough);
        }
        let (fraction, mut factors) = (self.fraction(), Vec::new());
        let mut split = |poly: &Poly, sign: i64| {
            let (content, monomial, rest) = poly.primitive_part();
            let single = |at: usize| {
                (
                    Poly::univariate(poly.variables, at, [0, 1]),
                    u32::from(monomial[at]),
                )
            };
            let found = if thorough && !rest.is_constant() {
                rest.factors()
            } else {
                vec![(rest, 1)]
            };
            for (factor, power) in (0..poly.variables).map(single).chain(found) {
                if power > 0 && !factor.is_constant() {
                    factors.push((factor, sign * i64::from(power)));
                }
            }
            content
        };
        let scale = Rational::from((split(&fraction.num, 1), split(&fraction.den, -1)));
        (scale, factors)
    }

    /// Its numerator and denominator at a point, each `None` where cancellation leaves too few bits. This has no
    /// rigorous bound, as [`enclose`](Self::enclose) has, and is many times quicker.
    pub(crate) fn estimate(
        &self,
        parameter: &dyn Fn(&str) -> Float,
        precision: u32,
    ) -> [Option<Float>; 2] {
        if let Some(draft) = self.draft() {
            let (above, below) = draft.0.numerator_and_denominator();
            return [above, below].map(|side| side.estimate(parameter, precision)[0].take());
        }
        let fraction = self.fraction();
        let mut powers = Vec::new();
        for (variable, atom) in self.atoms().iter().enumerate() {
            let Some(base) = atom.estimate(parameter, precision) else {
                return [None, None];
            };
            let degree = fraction.degree(variable);
            let rising =
                std::iter::successors(Some(base.clone()), |power| Some(power.clone() * &base));
            powers.push(rising.take(degree.into()).collect::<Vec<_>>());
        }
        [&fraction.num, &fraction.den].map(|poly| {
            charge((poly.terms.len() as u64 + 20) * powers.len() as u64 * u64::from(precision / 4));
            let (mut sum, mut largest) = (Float::new(precision), None);
            for (monomial, coefficient) in &poly.terms {
                let mut term = Float::with_val(precision, coefficient);
                for (&power, table) in monomial.iter().zip(&powers).filter(|pair| *pair.0 > 0) {
                    term *= &table[usize::from(power) - 1];
                }
                largest = largest.max(term.get_exp());
                sum += term;
            }
            let survives = match (largest, sum.get_exp()) {
                (Some(before), Some(after)) => {
                    i64::from(before) - i64::from(after) + SURVIVING_BITS <= i64::from(precision)
                }
                (before, _) => before.is_none() && sum.is_zero(),
            };
            survives.then_some(sum)
        })
    }
}

impl Atom {
    fn estimate(&self, parameter: &dyn Fn(&str) -> Float, precision: u32) -> Option<Float> {
        let angle = || {
            let [above, below] = self.operand()?.estimate(parameter, precision);
            Some(above? / below? * &self.unit)
        };
        let number = match &*self.base {
            Base::Name(name) if name == PI => Float::with_val(precision, Constant::Pi),
            Base::Name(name) => Float::with_val(precision, parameter(name)),
            Base::Tan(_) => {
                // At a multiple of π/2 the tangent is nothing but the rounding error of its angle.
                let half = angle()? / 2_u32;
                let (size, tangent) = (half.get_exp().unwrap_or(0), half.tan());
                let lost = if size > 0 {
                    size + tangent.get_exp()?.abs()
                } else {
                    0
                };
                Some(tangent)
                    .filter(|_| i64::from(lost) + SURVIVING_BITS <= i64::from(precision))?
            }
            Base::Exp(_) => angle()?.exp(),
            Base::Call(Opaque::Bracket, _) => angle()?,
            _ => self.value().to_float(&super::Point::new(), precision)?,
        };
        number.is_finite().then_some(number)
    }
}
