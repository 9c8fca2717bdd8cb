//! Values that are kept as products, because they are far longer multiplied out.
//!
//! Such a value is multiplied out only if an operation needs that, and then once.

use super::atom::{Atom, Atoms};
use super::draft::Draft;
use super::modular::scattered;
use super::poly::Poly;
use super::value::{Fraction, Repr, Value};
use crate::syntax::PI;
use rug::ops::Pow;
use rug::{Complete, Integer, Rational};
use std::sync::{Arc, OnceLock};

/// Up to this many terms a value is multiplied out, and printing finds its factors again.
const SHORT: f64 = 40.0;

/// At a scattered point, two polynomials with no common factor have no common divisor of this many bits.
const CHANCE_BITS: u32 = 32;

/// A rational function of names, as one term of a draft.
pub(super) struct Factored {
    pub draft: Draft,
    /// The names in its brackets. It is proved to depend on each, so they are the atoms of its canonical form.
    pub atoms: Atoms,
    expanded: OnceLock<Fraction>,
}

impl Factored {
    pub fn fraction(&self) -> &Fraction {
        self.expanded
            .get_or_init(|| self.draft.multiplied_out().fraction().into_owned())
    }

    /// Its image under a map that keeps its draft one term, and loses no name.
    pub fn map(&self, change: impl FnOnce(&Value) -> Value) -> Value {
        Value::kept_as(Draft(change(&self.draft.0)), Arc::clone(&self.atoms))
    }

    /// A bound on the terms of its canonical form.
    pub fn size(&self) -> usize {
        let [above, below] = self.draft.bulks(self.atoms.len());
        (above.terms + below.terms).min(u32::MAX.into()) as usize
    }

    /// A bound on the bits of the numbers in its canonical form.
    pub fn bits(&self) -> u32 {
        let [above, below] = self.draft.bulks(self.atoms.len());
        above.bits.max(below.bits).ceil() as u32
    }

    /// It as a number times powers of polynomials in its atoms.
    pub fn split(&self, thorough: bool) -> (Rational, Vec<(Poly, i64)>) {
        let (mut scale, _) = self.draft.0.split(false);
        let mut all = Vec::new();
        for (factor, power) in self.draft.factors() {
            let factor = factor.multiplied_out();
            let places: Vec<_> = factor
                .atoms()
                .iter()
                .map(|atom| self.atoms.binary_search(atom).ok())
                .collect();
            let (content, parts) = factor.split(thorough);
            scale *= content.pow(power as i32);
            all.extend(
                parts
                    .iter()
                    .map(|(part, own)| (part.relabel(self.atoms.len(), &places), own * power)),
            );
        }
        (scale, all)
    }

    /// Whether the other value is shown to be another, with nothing multiplied out.
    pub fn differs_from(&self, other: &Value) -> bool {
        let other_draft = || {
            other
                .draft()
                .cloned()
                .unwrap_or_else(|| Draft(other.clone()))
        };
        other.is_rational_function()
            && (*self.atoms != *other.atoms()
                || differ(
                    self.draft.at(&self.atoms, None),
                    other_draft().at(&self.atoms, None),
                ))
    }
}

/// Equal as they are written.
impl PartialEq for Factored {
    fn eq(&self, other: &Factored) -> bool {
        self.draft.0.0 == other.draft.0.0
    }
}

impl std::fmt::Debug for Factored {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.draft.0.fmt(f)
    }
}

impl Value {
    fn kept_as(draft: Draft, atoms: Atoms) -> Value {
        Value(Repr::Factored(Arc::new(Factored {
            draft,
            atoms,
            expanded: OnceLock::new(),
        })))
    }

    /// The product that it is kept as, if it is.
    pub(super) fn draft(&self) -> Option<&Draft> {
        match &self.0 {
            Repr::Factored(factored) => Some(&factored.draft),
            _ => None,
        }
    }

    /// It with the brackets that it is kept in, each of which is a variable. Only generated code may use this, since
    /// such a value may be zero and not look it.
    pub(crate) fn with_brackets(&self) -> &Value {
        self.draft().map_or(self, |draft| &draft.0)
    }

    /// What it holds, if it is one of those brackets.
    pub(crate) fn inside_bracket(&self) -> Option<Value> {
        Some(self.atoms().first()?.inside()?.0)
    }

    /// Its numerator and its denominator, if it is kept as a product.
    pub(super) fn factored_sides(&self) -> Option<(Value, Value)> {
        let (above, below) = self.draft()?.0.numerator_and_denominator();
        Some((Draft(above).settle(), Draft(below).settle()))
    }

    /// It in canonical form.
    pub(super) fn expanded(&self) -> Value {
        match &self.0 {
            Repr::Factored(own) => Value(Repr::Function(Arc::new(own.fraction().clone()))),
            _ => self.clone(),
        }
    }
}

impl Draft {
    /// Its value, which stays a product if that is much shorter.
    pub fn settle(&self) -> Value {
        if !self.has_brackets() {
            return self.0.clone();
        }
        let is_long = |draft: &Draft, names: &[Atom]| {
            let [above, below] = draft.bulks(names.len());
            above.terms + below.terms > SHORT
        };
        let names = self.leaves();
        if names
            .iter()
            .any(|atom| atom.name().is_none_or(|name| name == PI))
            || !is_long(self, &names)
        {
            return self.multiplied_out();
        }
        let product = self.enclosed().in_lowest_terms(&names);
        let names = product.leaves();
        if is_long(&product, &names) && product.depends_on_each(&names) {
            Value::kept_as(product, names.into())
        } else {
            product.multiplied_out()
        }
    }

    /// Its atoms with their powers, if it is one term.
    pub(super) fn factors(&self) -> Vec<(Draft, i64)> {
        let fraction = self.0.fraction();
        let (above, below) = (fraction.num.degrees(), fraction.den.degrees());
        let factor = |(at, atom): (usize, &Atom)| {
            (
                Draft(atom.value()),
                i64::from(above[at]) - i64::from(below[at]),
            )
        };
        fraction.atoms.iter().enumerate().map(factor).collect()
    }

    /// Multiplies out the factors of one term that may cancel or be zero, and those that get no longer by it.
    fn in_lowest_terms(&self, names: &[Atom]) -> Draft {
        let factors = self.factors();
        let value = |(factor, _): &(Draft, i64)| {
            factor
                .at(names, None)
                .unwrap_or_default()
                .into_numer_denom()
                .0
        };
        let values: Vec<Integer> = factors.iter().map(value).collect();
        let may_cancel = |power: i64, value: &Integer| {
            crate::limits::charge(100 * values.len() as u64);
            factors
                .iter()
                .zip(&values)
                .any(|((_, other_power), other)| {
                    power * other_power < 0
                        && value.gcd_ref(other).complete().significant_bits() > CHANCE_BITS
                })
        };
        let gets_no_longer = |factor: &Draft| {
            let inside = factor.0.atoms()[0].inside().filter(Draft::has_brackets);
            inside.is_some_and(|inside| {
                inside.bulks(names.len())[0].terms <= SHORT.max(inside.written_terms() as f64)
            })
        };
        let opened = factors
            .iter()
            .zip(&values)
            .filter(|((factor, power), value)| {
                value.is_zero() || gets_no_longer(factor) || may_cancel(*power, value)
            });
        let opened = opened.map(|((factor, power), _)| {
            let raised = factor.0.pow(power.unsigned_abs() as u32);
            if *power < 0 {
                Value::one() / raised
            } else {
                raised
            }
        });
        let opened = Draft(opened.product());
        self.over(&opened)
            .times(&Draft::of(&opened.multiplied_out()))
    }

    fn depends_on_each(&self, names: &[Atom]) -> bool {
        let start = self.at(names, None);
        (0..names.len()).all(|moved| differ(start.clone(), self.at(names, Some(moved))))
    }

    /// Its value at a scattered point, or with one name moved from there; `None` at a pole.
    fn at(&self, names: &[Atom], moved: Option<usize>) -> Option<Rational> {
        self.0.exactly_at(&|name| {
            let position = names
                .binary_search_by(|atom| atom.name().cmp(&Some(name)))
                .ok()?;
            Some((scattered(position) + u64::from(moved == Some(position))).into())
        })
    }
}

fn differ(a: Option<Rational>, b: Option<Rational>) -> bool {
    a.zip(b).is_some_and(|(a, b)| a != b)
}
