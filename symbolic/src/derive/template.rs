//! A stencil along one axis, as weighted point values whose unknowns are not yet solved for.

use super::relation::{node_key, node_name};
use super::{Relation, STEP, Term};
use crate::algebra::{Auxiliary, Scope, Value};
use crate::stencil::{Extent, Given, Stencil};
use crate::syntax::{Equation, Expr, Notation};
use crate::{Error, Result, Span};
use std::collections::{BTreeMap, BTreeSet};

/// One weighted point value.
#[derive(Clone, Debug)]
pub(super) struct Entry {
    pub derivative: u32,
    pub offset: Value,
    pub weight: Value,
    /// The power of `h` beyond the derivative's order; `None` for a `?`, which takes what it needs.
    pub excess: Option<i64>,
    pub on_left: bool,
    pub span: Span,
}

pub(super) struct Template {
    pub entries: Vec<Entry>,

    /// Where a plain number stands as a term.
    constant: Option<Span>,
}

/// A term whose power of `h` disagrees with the others', or that has no point value.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Mismatch {
    /// What is wrong, in a sentence.
    pub explanation: String,
    /// The term that disagrees with most of the others.
    pub span: Span,
}

/// What a printed equation, which has no unknowns, turns out to be.
#[derive(Clone, Debug)]
pub enum Reading {
    /// A relation.
    Relation(Box<Relation>),
    /// No relation, since it is not consistent in `h`.
    Mismatch(Mismatch),
    /// An equation whose terms all cancel.
    Empty,
}

impl Reading {
    /// Reads an equation whose weights are all given. `scope` gives their names a meaning.
    pub fn of(equation: &Equation, notation: &Notation, scope: &dyn Scope) -> Result<Reading> {
        let stencil = Stencil::read(
            equation,
            notation,
            scope,
            &Given {
                is_printed: true,
                ..Given::default()
            },
        )?;
        Reading::of_stencil(&stencil).map_err(|error| error.at(equation.span()))
    }

    pub(crate) fn of_stencil(stencil: &Stencil) -> Result<Reading> {
        let template = Template::of(stencil)?;
        if let Some(entry) = template.entries.iter().find(|entry| entry.excess.is_none()) {
            return Err(Error::new("a printed relation has no `?`")
                .at(entry.span)
                .help("give every weight, or use `knotary derive`"));
        }
        if let Some(mismatch) = template.mismatch() {
            return Ok(Reading::Mismatch(mismatch));
        }
        let terms = template
            .entries
            .iter()
            .map(|entry| Term::new(entry.derivative, entry.offset.clone(), entry.weight.clone()));
        Ok(template
            .relation("printed", terms)
            .map_or(Reading::Empty, |relation| {
                Reading::Relation(relation.into())
            }))
    }
}

impl Stencil {
    pub(crate) fn weight_parameters(&self) -> BTreeSet<String> {
        let weights = self.terms.iter().map(|term| &term.weight);
        weights.flat_map(Value::parameters).collect()
    }

    /// Refuses a term that may be a value of the function under a letter that nobody declared.
    pub(crate) fn require_point_values(&self) -> Result<()> {
        if self.terms.is_empty()
            || self
                .constant
                .inputs()
                .iter()
                .any(|name| !self.frame.steps.contains(name) && !Auxiliary::owns(name))
        {
            let help = "each term needs one, as in `y[0]`; name other letters in [notation], or as in `--notation y=0,f=2`";
            return Err(Error::new("this term has no point value")
                .at(self.constant_span)
                .help(help));
        }
        Ok(())
    }
}

impl Template {
    pub fn of(stencil: &Stencil) -> Result<Template> {
        stencil.require_point_values()?;
        let Some(axis) = stencil.line() else {
            return Err(Error::unsupported("only a relation between point values of one function along one axis is compared with a derived one").help("claim the `order` of one with time levels, several indices, integrals or means"));
        };
        let mut entries = Vec::with_capacity(stencil.terms.len());
        let mut irrational: Vec<Value> = Vec::new();
        for term in &stencil.terms {
            let operation = term.functional.operations.get(&axis);
            let mut offset = match operation.map(|operation| &operation.extent) {
                Some(Extent::Point(at)) => at.clone(),
                _ => Value::zero(),
            };
            super::relation::spell_once(&mut offset, &mut irrational);
            entries.push(Entry {
                derivative: operation.map_or(0, |operation| operation.derivative),
                offset,
                weight: term.weight.clone(),
                excess: (!term.unknown).then_some(0),
                on_left: term.on_left,
                span: term.span,
            });
        }
        let step = &stencil.frame.steps[axis as usize];
        Ok(Template {
            entries: split_powers(without_common_factor(entries, step), step)?,
            constant: (!stencil.constant.is_zero()).then_some(stencil.constant_span),
        })
    }

    pub fn weight_parameters(&self) -> BTreeSet<String> {
        let weights = self.entries.iter().map(|entry| &entry.weight);
        weights.flat_map(Value::parameters).collect()
    }

    /// The most common excess of `h`, among the terms that do not cancel.
    fn excesses(&self) -> (i64, Vec<&Entry>) {
        let known = || {
            self.entries
                .iter()
                .filter_map(|entry| Some((entry.excess?, entry)))
        };
        let first = known().next().map(|pair| pair.0);
        if known().all(|pair| Some(pair.0) == first) {
            return (first.unwrap_or(0), Vec::new());
        }
        let mut sums: BTreeMap<_, Value> = BTreeMap::new();
        let key =
            |(excess, entry): (i64, &Entry)| (excess, entry.derivative, node_key(&entry.offset));
        for pair in known() {
            let sum = sums.entry(key(pair)).or_default();
            *sum = &*sum + &pair.1.weight;
        }
        let live: Vec<_> = known()
            .filter(|pair| !sums[&key(*pair)].is_zero())
            .collect();
        let mut counts: BTreeMap<i64, usize> = BTreeMap::new();
        live.iter()
            .for_each(|pair| *counts.entry(pair.0).or_default() += 1);
        let usual = live
            .iter()
            .rev()
            .map(|pair| pair.0)
            .max_by_key(|excess| counts[excess])
            .unwrap_or(0);
        let (agreeing, odd): (Vec<_>, Vec<_>) = live.into_iter().partition(|pair| pair.0 == usual);
        (
            usual,
            odd.first()
                .into_iter()
                .chain(agreeing.first().filter(|_| !odd.is_empty()))
                .map(|pair| pair.1)
                .collect(),
        )
    }

    pub fn mismatch(&self) -> Option<Mismatch> {
        if let Some(span) = self.constant {
            return Some(Mismatch {
                explanation: "a term has no point value, so the equation fails on y = 0".into(),
                span,
            });
        }
        let (usual, witnesses) = self.excesses();
        let [odd, other] = witnesses[..] else {
            return None;
        };
        let power = |entry: &Entry, excess: i64| match i64::from(entry.derivative) + excess {
            0 => "no power of h".to_owned(),
            power => super::step_power(power, Expr::integer(1)).to_string(),
        };
        let explanation = format!(
            "the powers of h disagree: {} has {}, so {} needs {}, but it has {}",
            node_name(other.derivative, &other.offset),
            power(other, usual),
            node_name(odd.derivative, &odd.offset),
            power(odd, usual),
            power(odd, odd.excess.unwrap_or(0)),
        );
        Some(Mismatch {
            explanation,
            span: odd.span,
        })
    }

    /// A relation that is printed the way this equation was written.
    pub fn relation(&self, name: &str, terms: impl IntoIterator<Item = Term>) -> Result<Relation> {
        let mut relation = Relation::from_terms(name, terms)?;
        relation.left = self
            .entries
            .iter()
            .filter(|entry| entry.on_left)
            .map(|entry| entry.derivative)
            .collect();
        relation.excess = self.excesses().0;
        relation.derivative = self
            .entries
            .iter()
            .map(|entry| entry.derivative)
            .max()
            .unwrap_or(0);
        Ok(relation)
    }
}

/// Divides by a factor such as `1 + h`, if that leaves each weight with one power of the step.
fn without_common_factor(entries: Vec<Entry>, step: &str) -> Vec<Entry> {
    let has_one_power = |entry: &Entry| {
        entry
            .weight
            .by_powers(step)
            .is_some_and(|powers| powers.len() < 2)
    };
    if has_one_power(&entries[0]) || entries[0].weight.reciprocal().is_err() {
        return entries;
    }
    let divided = entries.iter().map(|entry| Entry {
        weight: &entry.weight / &entries[0].weight,
        ..entry.clone()
    });
    Some(divided.collect::<Vec<_>>())
        .filter(|divided| divided.iter().all(has_one_power))
        .unwrap_or(entries)
}

fn split_powers(entries: Vec<Entry>, step: &str) -> Result<Vec<Entry>> {
    let mut split = Vec::with_capacity(entries.len());
    for entry in entries {
        let help = "write `theta` for a frequency times h; `xi = \"theta/h\"` under [define] does that for you";
        let not_a_power = || {
            Error::unsupported(format!("this weight holds `{step}` other than as a power"))
                .at(entry.span)
                .help(help)
        };
        let powers = entry
            .weight
            .by_powers(step)
            .filter(|powers| {
                (entry.excess.is_some() || powers.len() < 2)
                    && (step == STEP || !entry.weight.depends_on(STEP))
            })
            .ok_or_else(not_a_power)?;
        let excess = |power: i64| entry.excess.map(|_| power - i64::from(entry.derivative));
        split.extend(powers.into_iter().map(|(power, weight)| Entry {
            weight,
            excess: excess(power),
            ..entry.clone()
        }));
    }
    Ok(split)
}
