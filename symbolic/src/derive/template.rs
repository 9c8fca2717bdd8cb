//! An equation as a list of weighted point values, before its unknowns are solved for.

use super::relation::{node_key, node_name};
use super::{Relation, STEP, Term};
use crate::algebra::{Scope, Value, evaluate};
use crate::syntax::{Equation, Expr, INDEX_LETTERS, Kind, Notation, Sample};
use crate::{Error, Result, Span, limits};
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
    /// The letter that counts nodes, as in `y[i+1]`.
    pub index: Option<String>,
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
        let template = Template::read(equation, notation, scope, &BTreeSet::new())?;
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

impl Template {
    /// `parameters` are names that must not be taken for the index.
    pub fn read(
        equation: &Equation,
        notation: &Notation,
        scope: &dyn Scope,
        parameters: &BTreeSet<String>,
    ) -> Result<Template> {
        let mut walker = Walker {
            notation,
            scope,
            entries: Vec::new(),
            constant: (Value::zero(), Span::default()),
            level: None,
            on_left: true,
        };
        walker.walk(&equation.left, &Value::one())?;
        walker.on_left = false;
        walker.walk(&equation.right, &Value::from(-1))?;
        let (constant, span) = walker.constant;
        if walker.entries.is_empty()
            || constant
                .parameters()
                .iter()
                .any(|name| ![STEP, "dx", "dt"].contains(&name.as_str()))
        {
            let help = "each term needs one, as in `y[0]`; name other letters in [notation], or as in `--notation y=0,f=2`";
            return Err(Error::new("this term has no point value")
                .at(span)
                .at(equation.span())
                .help(help));
        }
        let holds = |name: &&str| {
            walker
                .entries
                .iter()
                .any(|entry| entry.weight.depends_on(name))
        };
        let step = [STEP, "dx", "dt"].into_iter().find(holds).unwrap_or(STEP);
        let mut template = Template {
            entries: split_powers(without_common_factor(walker.entries, step), step)?,
            index: None,
            constant: (!constant.is_zero()).then_some(span),
        };
        template.remove_index(parameters)?;
        Ok(template)
    }

    fn remove_index(&mut self, parameters: &BTreeSet<String>) -> Result<()> {
        let counts = |letter: &str, entry: &Entry| {
            entry
                .offset
                .linear_in(letter)
                .is_some_and(|(slope, _)| slope == Value::one())
        };
        let mut letters = INDEX_LETTERS
            .iter()
            .filter(|letter| !parameters.contains(**letter));
        let index = letters.find(|&&letter| match letter {
            "i" => self
                .entries
                .iter()
                .any(|entry| entry.offset.depends_on(letter)),
            _ => self.entries.iter().all(|entry| counts(letter, entry)),
        });
        for entry in &mut self.entries {
            let is_symbolic = !entry.offset.parameters().is_empty();
            if let Some(index) = index.filter(|_| is_symbolic) {
                if !counts(index, entry) {
                    return Err(Error::new(format!(
                        "this node is not `{index}` plus a number of steps"
                    ))
                    .at(entry.span)
                    .help("write it like `i+1`"));
                }
                entry.offset = &entry.offset - Value::symbol(index);
            }
            let stray = entry.offset.parameters().into_iter().find(|name| {
                (INDEX_LETTERS.contains(&&**name) || name == STEP) && !parameters.contains(name)
            });
            if let Some(name) = stray {
                let help = format!(
                    "count all nodes from one letter, in steps; if `{name}` is a parameter, give it another name, such as `r`"
                );
                return Err(Error::new(format!(
                    "`{name}` stands in this node, but does not count every node"
                ))
                .at(entry.span)
                .help(help));
            }
        }
        self.index = index.map(|letter| (*letter).to_owned());
        Ok(())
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
    if has_one_power(&entries[0]) {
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
            Error::new(format!("this weight holds `{step}` other than as a power"))
                .at(entry.span)
                .help(help)
        };
        let powers = entry
            .weight
            .by_powers(step)
            .filter(|powers| entry.excess.is_some() || powers.len() < 2)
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

struct Walker<'a> {
    notation: &'a Notation,
    scope: &'a dyn Scope,
    entries: Vec<Entry>,
    /// The sum of the terms without a point value, and where one of them stands.
    constant: (Value, Span),
    level: Option<Option<Expr>>,
    on_left: bool,
}

fn holds_sample(expr: &Expr) -> bool {
    expr.as_sample().is_some() || expr.children().into_iter().any(holds_sample)
}

impl Walker<'_> {
    fn walk(&mut self, expr: &Expr, scale: &Value) -> Result<()> {
        match &expr.kind {
            Kind::Sample(sample) => self
                .sample(sample, scale, expr.span)
                .map_err(|error| error.at(expr.span)),
            Kind::Neg(inner) => self.walk(inner, &-scale),
            Kind::Sum(terms) => terms.iter().try_for_each(|term| self.walk(term, scale)),
            Kind::Quotient(above, below) if holds_sample(above) => self.walk(
                above,
                &(scale
                    * self
                        .weight(below)?
                        .reciprocal()
                        .map_err(|error| error.at(below.span))?),
            ),
            // A printed `+ O(h^4)` stands for the error, which is what we work out.
            _ if expr.as_remainder().is_some() => Ok(()),
            Kind::Product(factors)
                if let Some(position) = factors.iter().position(holds_sample) =>
            {
                let others = factors.iter().enumerate().filter(|pair| pair.0 != position);
                let weight = others
                    .map(|pair| self.weight(pair.1))
                    .product::<Result<Value>>()?;
                self.walk(&factors[position], &(weight * scale))
            }
            _ => {
                let value = self.weight(expr)? * scale;
                if !value.is_zero() {
                    self.constant = (&self.constant.0 + value, expr.span);
                }
                Ok(())
            }
        }
    }

    fn weight(&self, expr: &Expr) -> Result<Value> {
        let help = match expr.kind {
            Kind::Power(..) => {
                "for a derivative, put its order in brackets, as in `y^(4)[0]` or `y_i^{(4)}`"
            }
            _ => "each term must be a weight times one point value",
        };
        if holds_sample(expr) {
            return Err(Error::new("this is not linear in the point values")
                .at(expr.span)
                .help(help));
        }
        evaluate(expr, self.scope)
    }

    fn sample(&mut self, sample: &Sample, weight: &Value, span: Span) -> Result<()> {
        if *self.level.get_or_insert_with(|| sample.level.clone()) != sample.level {
            return Err(
                Error::new("this value is at another time level, or is raised to a power")
                    .help("a relation is linear, and is in one variable"),
            );
        }
        let first = evaluate(&sample.at, self.scope)?;
        let steps = match &sample.to {
            None => 0,
            Some(last) => (evaluate(last, self.scope)? - &first)
                .as_rational()
                .filter(|steps| steps.is_integer() && **steps >= 0)
                .map(|steps| steps.numer().to_usize().unwrap_or(usize::MAX))
                .ok_or_else(|| {
                    Error::new("this range does not rise in whole steps")
                        .help("write it like `-2..2` or `-3/2..3/2`")
                })?,
        };
        if steps >= limits::STENCIL_WIDTH || self.entries.len() + steps >= 2 * limits::STENCIL_WIDTH
        {
            return Err(limits::exceeded(
                "stencil width",
                format!("{} nodes", limits::STENCIL_WIDTH),
            ));
        }
        let derivative = sample.derivative + self.notation.derivative(&sample.function);
        let (excess, on_left) = ((!sample.unknown).then_some(0), self.on_left);
        let entry = |step: usize| Entry {
            derivative,
            offset: &first + Value::from(step),
            weight: weight.clone(),
            excess,
            on_left,
            span,
        };
        self.entries.extend((0..=steps).map(entry));
        Ok(())
    }
}
