//! One choice of everything that a claim leaves open, in which its formulas are plain numbers.

use super::number::{Number, no_value};
use super::samples::{Probe, Sampling};
use rug::Rational;
use spline_symbolic::algebra::{Arithmetic, Value};
use spline_symbolic::claim::{Claim, Interpretation};
use spline_symbolic::syntax::{
    self, EULER, Expr, Function, INDEX_LETTERS, INFINITY, Kind, PI, Remainder, Sample,
    with_subscript,
};
use spline_symbolic::{Result, Scheme};
use std::cell::RefCell;
use std::collections::BTreeMap;
use std::rc::Rc;

/// Which of the values in `with` a formula sees.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Side {
    /// All.
    Printed,
    /// All but those that give a parameter another meaning, as `theta = 2 theta` does.
    Derived,
    /// None: it comes from the exact engine, with those put in.
    Exact,
}

/// A name with a number for it.
#[derive(Clone)]
pub(super) struct Binding {
    pub name: String,
    pub value: Number,
}

#[derive(Clone)]
pub(super) struct World<'a> {
    pub claim: &'a Claim,
    pub scheme: &'a Scheme,
    pub reading: &'a Interpretation,
    pub case: &'a [(String, Value)],
    /// The claim's printed formulas, or others in their places.
    pub formulas: &'a [Expr],
    /// Chooses the free names that `chosen` leaves out.
    pub seed: u64,
    pub chosen: Vec<Binding>,
    /// The names that a sum, a limit or the like has bound, the innermost last.
    pub bound: Vec<Binding>,
    pub bits: u32,
    pub side: Side,
    /// The names in `with` whose values are being worked out.
    pub open: Vec<&'a str>,
    /// Whether a remainder is its size, and not zero.
    pub shows_remainders: bool,
    pub sampling: Sampling,
    /// What the scheme has answered so far, by question.
    pub answers: Rc<RefCell<BTreeMap<String, [Expr; 2]>>>,
}

/// A number between 0 and 1 with no pattern, the same on every run and every machine.
pub(super) fn arbitrary(label: &str, seed: u64) -> Rational {
    const PRIME: u64 = 1_000_003;
    let mix = |state: u64, byte: u8| {
        (state ^ u64::from(byte))
            .wrapping_mul(0x9E37_79B9_7F4A_7C15)
            .rotate_left(29)
    };
    let state = label.bytes().chain(seed.to_le_bytes()).fold(seed, mix);
    Rational::from((PRIME / 7 + state % (5 * PRIME / 7), PRIME))
}

impl<'a> World<'a> {
    pub fn new(
        claim: &'a Claim,
        scheme: &'a Scheme,
        reading: &'a Interpretation,
        case: &'a [(String, Value)],
        bits: u32,
    ) -> World<'a> {
        let (seed, chosen, bound, open, sampling, answers) = Default::default();
        World {
            claim,
            scheme,
            reading,
            case,
            formulas: &claim.printed,
            seed,
            chosen,
            bound,
            bits,
            side: Side::Printed,
            open,
            shows_remainders: false,
            sampling,
            answers,
        }
    }

    pub fn constant(&self, value: impl Into<Rational>) -> Number {
        Number::of(self.bits, value)
    }

    pub fn at_bits(&self, bits: u32) -> World<'a> {
        World {
            bits,
            ..self.clone()
        }
    }

    pub fn on(&self, side: Side) -> World<'a> {
        World {
            side,
            ..self.clone()
        }
    }

    pub fn probed(&self, probe: Probe) -> World<'a> {
        World {
            sampling: self.sampling.of(probe),
            ..self.clone()
        }
    }

    pub fn binding(&self, name: &str, value: Number) -> World<'a> {
        let mut inner = self.clone();
        inner.bound.push(Binding {
            name: name.to_owned(),
            value,
        });
        inner
    }

    pub fn choose(&mut self, name: &str, value: Number) {
        self.chosen.push(Binding {
            name: name.to_owned(),
            value,
        });
    }

    pub fn value(&self, formula: &Expr) -> Result<Number> {
        self.clone().evaluate(formula)
    }

    /// Left side minus right side.
    pub fn residual(&self) -> Result<Number> {
        Ok(self.value(&self.formulas[0])? - self.value(&self.formulas[1])?)
    }

    /// The point values on those two sides.
    pub fn samples(&self) -> impl Iterator<Item = &'a Sample> {
        let parts = self.formulas[..2].iter().flat_map(Expr::descendants);
        parts.filter_map(Expr::as_sample)
    }

    pub fn has_remainder(&self) -> bool {
        self.formulas
            .iter()
            .flat_map(Expr::descendants)
            .any(|part| part.as_remainder().is_some())
    }

    /// A value of the exact engine.
    pub fn exact(&self, value: &Value) -> Result<Number> {
        value.as_rational().map_or_else(
            || self.on(Side::Exact).evaluate(&value.to_expr()),
            |number| Ok(self.constant(number)),
        )
    }

    /// The number for a name that has no value. Letters that count are whole and far apart; later seeds try larger
    /// numbers and whole ones, for formulas that have no value between 0 and 1.
    pub fn free(&self, name: &str) -> Number {
        if let Some(chosen) = self.chosen.iter().rfind(|chosen| chosen.name == name) {
            return chosen.value.with_bits(self.bits);
        }
        let share = arbitrary(name, self.seed);
        self.constant(
            match (
                INDEX_LETTERS.iter().position(|letter| *letter == name),
                self.seed,
            ) {
                (Some(position), _) => Rational::from(2 + (3 * position as u64 + self.seed) % 11),
                (None, ..4) => share,
                (None, seed) if seed % 2 == 0 => (share * 9_u32).ceil(),
                (None, seed) => share * [3, -1, 10, 1][seed as usize / 2 % 4],
            },
        )
    }

    /// The value that a binding, `with` or `for` gives a name.
    pub fn given(&self, name: &str) -> Option<Result<Number>> {
        if let Some(bound) = self.bound.iter().rfind(|bound| bound.name == name) {
            return Some(Ok(bound.value.with_bits(self.bits)));
        } else if self.side == Side::Exact {
            return None;
        }
        let values = &self.formulas[self.formulas.len() - self.claim.with.len()..];
        let is_seen = |(own, value): &(&String, &Expr)| {
            *own == name
                && !self.open.contains(&name)
                && (self.side == Side::Printed || !value.names().contains(name))
        };
        if let Some((own, value)) = self.claim.with.iter().zip(values).rfind(is_seen) {
            let mut inner = self.on(Side::Printed);
            inner.open.push(own);
            return Some(inner.evaluate(value));
        }
        self.case
            .iter()
            .find(|(own, _)| own == name)
            .map(|(_, value)| self.exact(value))
    }

    /// For k = 2, `c_k` is `c2`.
    fn numbered(&self, name: &str) -> Option<String> {
        let bound = self.bound.iter().rev().map(|bound| &bound.name);
        let mut letters = bound
            .chain(&self.claim.with)
            .chain(self.case.iter().map(|(own, _)| own));
        letters.find_map(|letter| {
            with_subscript(name, letter, 0)?;
            with_subscript(name, letter, self.given(letter)?.ok()?.whole()?)
        })
    }

    /// Takes a derived value from the exact engine. The second route for derivations has checked it.
    pub fn ask(&self, question: &Expr) -> Result<Number> {
        let exactly = |bound: &Binding| {
            let whole = bound
                .value
                .whole()
                .filter(|whole| self.constant(*whole) == bound.value);
            (
                bound.name.clone(),
                whole.map_or_else(|| Value::symbol(&bound.name), Value::from),
            )
        };
        let inner: Vec<(String, Value)> = self.bound.iter().map(exactly).collect();
        let key = inner
            .iter()
            .fold(question.to_string(), |key, (name, value)| {
                format!("{key}, {name} = {value}")
            });
        let mut answers = self.answers.borrow_mut();
        if !answers.contains_key(&key) {
            answers.insert(
                key.clone(),
                self.claim
                    .ask_scheme(self.scheme, self.case, &inner, question)?,
            );
        }
        let ([real, imaginary], mut exact) = (&answers[&key], self.on(Side::Exact));
        Ok(exact.evaluate(real)? + exact.evaluate(imaginary)?.times_i())
    }
}

impl Arithmetic for World<'_> {
    type Output = Number;

    fn number(&mut self, number: &syntax::Number) -> Result<Number> {
        Ok(self.constant(number.value()))
    }

    fn name(&mut self, name: &str) -> Result<Number> {
        let conventions = &self.claim.conventions;
        match name {
            _ if let Some(value) = self.given(name) => value,
            _ if let Some(numbered) = name.contains('_').then(|| self.numbered(name)).flatten() => {
                self.name(&numbered)
            }
            PI => Ok(Number::pi(self.bits)),
            INFINITY => Err(no_value()),
            EULER if conventions.has_euler => Ok(self.constant(1).exp()),
            _ if self.side != Side::Exact
                && !self.sampling.in_index
                && conventions.imaginary.as_deref() == Some(name) =>
            {
                Ok(self.constant(1).times_i())
            }
            _ => Ok(self.free(name)),
        }
    }

    fn negate(&mut self, a: Number) -> Result<Number> {
        Ok(-a)
    }

    fn add(&mut self, a: Number, b: Number) -> Result<Number> {
        Ok(a + b)
    }

    fn multiply(&mut self, a: Number, b: Number) -> Result<Number> {
        Ok(a * b)
    }

    fn divide(&mut self, a: Number, b: Number) -> Result<Number> {
        (a / b).finite()
    }

    fn power(&mut self, a: Number, b: Number) -> Result<Number> {
        a.pow(b)
    }

    fn apply(&mut self, function: Function, a: Number) -> Result<Number> {
        a.apply(function)
    }

    fn other(&mut self, expr: &Expr) -> Result<Number> {
        match (&expr.kind, Remainder::of(expr)) {
            // Each remainder has a factor of its own, so that two do not cancel.
            (_, Some(Remainder::BigO(size) | Remainder::LittleO(size)))
                if self.shows_remainders =>
            {
                let factor = self.constant(arbitrary(&format!("{:?}", expr.span), 0));
                Ok(Number::from(self.evaluate(size)?.size()) * factor)
            }
            (_, Some(_)) => Ok(self.constant(0)),
            (Kind::Sample(sample), _) => self.sample(sample),
            (Kind::Member(..), _) => self.ask(expr),
            (Kind::Call(name, _), _)
                if self
                    .scheme
                    .context
                    .definitions
                    .names()
                    .any(|own| own == name) =>
            {
                self.evaluate(&self.scheme.context.definitions.expand(expr)?)
            }
            _ => self.operate(expr),
        }
    }
}
