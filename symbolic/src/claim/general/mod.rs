//! The order of a scheme that is not linear, has weights that vary, or has stages.
//!
//! It is expanded about one point, with the equation's given functions arbitrary. Each derivative that the equation fixes
//! is then replaced, so what is left is zero on every smooth solution or on hardly any.

mod jets;
mod setting;
mod taylor;

pub use setting::{GeneralScheme, Meaning};

use super::conditions::Subject;
use super::evolution::order_along;
use super::read::Form;
use super::statement::Formulas;
use super::table::TableReader;
use super::{Claim, ClaimScope, Conditions, Header, Statement};
use crate::algebra::{Arithmetic, Auxiliary, Truncated, Value, evaluate};
use crate::document::Table;
use crate::syntax::{Axis, Doubt, Expr, INDEX_LETTERS, Kind, PI, Remainder, Style, Survey};
use crate::{Error, Result, Scheme};
use jets::Jets;
use rug::Rational;
use std::collections::{BTreeMap, BTreeSet};
use taylor::Taylor;

const KEYS: &[&str] = &[
    "equation", "pde", "order", "with", "for", "when", "steps", "symbols", "repairs",
];
/// The most terms of a Taylor sum.
const DEEPEST: i64 = 16;

/// How small the error is claimed to be: no larger than the sum of a power of each step.
pub struct Smallness {
    /// Each step with its power.
    pub powers: BTreeMap<String, i64>,
    /// Whether the scheme is first scaled to its equation. A printed remainder is for the scheme as it stands.
    pub is_scaled: bool,
}

impl Claim {
    /// Reads a claim that has only a scheme, its equation and its order.
    pub(super) fn read_general(
        header: Header,
        table: &Table,
        scheme: &Scheme,
        turned: Vec<Doubt>,
    ) -> Result<Claim> {
        table.allow(&[Header::KEYS, KEYS].concat())?;
        let mut reader = TableReader::new(table, scheme, Form::Equation, false, turned)?;
        let items = ["equation", "with"]
            .into_iter()
            .filter_map(|key| table.get(key))
            .flat_map(|item| item.list());
        let survey = Survey::of(items.filter_map(|item| item.text().ok()));
        let (mut own, notation) =
            GeneralScheme::of(reader.context.pde(table.require("pde")?.text()?)?, &survey)?;
        reader.context.reader.notation = notation;
        let mut claim = reader.claim(header)?;
        if let Statement::Relation {
            order,
            evolution: Some(evolution),
            ..
        } = claim.statement
        {
            (own.order, own.orders) = (order, evolution.orders);
        }
        own.measure(&claim.printed, &claim.with, &claim.conventions.steps)?;
        (claim.statement, claim.inferred) = (Statement::General(own.into()), Default::default());
        Ok(claim)
    }

    /// Whether it prints the arguments of a given function, which a linear scheme would take for a factor; or leaves time continuous.
    pub(super) fn is_surely_general(&self) -> bool {
        let Statement::General(own) = &self.statement else {
            return false;
        };
        let parts = self.printed.iter().flat_map(Expr::descendants);
        parts
            .filter_map(Expr::as_sample)
            .any(|value| match value.is_call {
                true => own.given.contains_key(&value.function),
                false => {
                    own.order.is_some()
                        && value.level.is_none()
                        && value.partials.contains(&Axis::T)
                        && value.places().count() < own.axes.len()
                }
            })
    }

    pub(super) fn expanded(
        &self,
        own: &GeneralScheme,
        formulas: Formulas<'_>,
        scope: &ClaimScope<'_>,
        conditions: &mut Conditions,
    ) -> Result<Vec<Expr>> {
        let jets = Jets::new(own);
        let expander = |depth: i64| Taylor {
            scheme: own,
            jets: &jets,
            scope,
            with: self
                .with
                .iter()
                .map(String::as_str)
                .zip(formulas.with)
                .collect(),
            known: BTreeMap::new(),
            depth,
            shift: taylor::no_shift(),
        };
        let equation = expander(1)
            .evaluate(&own.pde.equation.residual())?
            .as_constant();
        jets.solve(&equation.ok_or_else(|| {
            Error::unsupported("the equation holds a step").help("name the steps in `steps`")
        })?)?;
        let residual = Expr::sum([formulas.own[0].clone(), formulas.own[1].clone().negated()]);
        let steps = BTreeSet::from_iter(
            own.steps
                .iter()
                .filter(|step| !step.is_empty() && !self.with.contains(step)),
        );
        for bound in own.bounds(formulas.own)? {
            if steps.iter().any(|step| !bound.powers.contains_key(*step))
                || bound.powers.values().any(|power| {
                    !(i64::from(bound.powers.values().any(|own| *own != 0))..DEEPEST)
                        .contains(power)
                })
            {
                return Err(
                    Error::unsupported("it is not claimed to fall with every step")
                        .help(format!("give each an order from 1 to {}", DEEPEST - 1)),
                );
            }
            let mut depths = 2..DEEPEST;
            loop {
                let too_deep = || {
                    Error::unsupported("its series in the steps is not known far enough")
                        .help("claim a lower order")
                };
                let series = expander(depths.next().ok_or_else(too_deep)?).evaluate(&residual)?;
                if own.require(&bound, &series, &jets, conditions)? {
                    break;
                }
            }
        }
        if !conditions.hasty {
            self.explain(own, formulas, conditions);
        }
        Ok(Vec::new())
    }

    fn explain(&self, own: &GeneralScheme, formulas: Formulas<'_>, conditions: &mut Conditions) {
        let mut known = &own.pde.equation.residual().names() | &self.symbols;
        known.extend(self.ranged_names().chain(self.with.clone()));
        known.extend(self.cases.iter().flatten().map(|(name, _)| name.clone()));
        let is_open = |name: &String| {
            !known.contains(name)
                && !own.is_step(name)
                && own.axis_of(name).is_none()
                && name != PI
                && !Auxiliary::owns(name)
                && (!INDEX_LETTERS.contains(&name.as_str())
                    || conditions.values().any(|value| value.depends_on(name)))
        };
        if let Some(name) = formulas
            .own
            .iter()
            .chain(formulas.with)
            .flat_map(Expr::names)
            .find(is_open)
        {
            conditions.excuses.push(format!("It does not hold for every {name}. Give its value in `with`, or list it in `symbols`."));
        }
        if let Some(name) = self
            .with
            .iter()
            .find(|name| conditions.values().any(|value| value.depends_on(name)))
        {
            conditions.excuses.push(format!(
                "The formula of {name} holds {name} itself, and implicit stages are not solved for."
            ));
        }
        let letters = Vec::from_iter(own.given.keys().map(String::as_str)).join(", ");
        conditions.note(match letters.is_empty() {
            true => "It is judged on smooth solutions of one scalar equation.".into(),
            false => format!(
                "It is judged on smooth solutions of one scalar equation, for any smooth {letters}."
            ),
        });
        if own.axes.len() > 1 {
            conditions.note("The steps shrink together.");
        }
    }
}

impl GeneralScheme {
    /// All that is claimed of the error.
    pub fn bounds(&self, sides: &[Expr]) -> Result<Vec<Smallness>> {
        let step = |axis: &Axis| self.steps[*axis as usize].clone();
        let scaled = |powers| Smallness {
            powers,
            is_scaled: true,
        };
        let mut bounds = Vec::from_iter(
            self.order
                .map(|order| scaled(self.axes.iter().map(|axis| (step(axis), order)).collect())),
        );
        if !self.orders.is_empty() {
            let power = |axis: &Axis| Some((step(axis), order_along(&self.orders, *axis)?));
            bounds.push(scaled(self.axes.iter().filter_map(power).collect()));
        }
        let unread = || {
            Error::unsupported(
                "the remainder is not a sum of powers of the steps, added to one side",
            )
            .help("write it like `+ O(h^2 + dt)`")
        };
        let is_remainder =
            |part: &&Expr| Remainder::of(part).is_some() && !matches!(part.kind, Kind::Neg(_));
        let terms = sides.iter().flat_map(|side| match &side.kind {
            Kind::Sum(terms) => &terms[..],
            _ => std::slice::from_ref(side),
        });
        let (sizes, mut powers) = (
            Vec::from_iter(terms.filter_map(Remainder::of)),
            BTreeMap::new(),
        );
        if sizes.len()
            < sides
                .iter()
                .flat_map(Expr::descendants)
                .filter(is_remainder)
                .count()
        {
            return Err(unread());
        }
        for size in sizes {
            let Remainder::BigO(size) = size else {
                return Err(unread());
            };
            for (_, term) in evaluate(size, &())?.terms() {
                let name = term
                    .parameters()
                    .pop_first()
                    .filter(|name| self.is_step(name))
                    .ok_or_else(unread)?;
                let power = (1..DEEPEST as u32)
                    .find(|power| Value::symbol(&name).pow(*power) == term)
                    .ok_or_else(unread)?;
                let least = powers.entry(name).or_insert(i64::from(power));
                *least = i64::from(power).min(*least);
            }
        }
        bounds.extend((!powers.is_empty()).then_some(Smallness {
            powers,
            is_scaled: false,
        }));
        Ok(bounds)
    }

    /// Requires the first term that is too large to be zero. Gives whether the series is long enough to tell.
    fn require(
        &self,
        bound: &Smallness,
        series: &Truncated,
        jets: &Jets<'_>,
        conditions: &mut Conditions,
    ) -> Result<bool> {
        let (lead, mut scale) = (jets.name(self.lead), (0, Value::one()));
        if bound.is_scaled {
            match series.terms().find(|(_, value)| value.depends_on(&lead)) {
                Some((power, value)) => {
                    scale = (
                        power,
                        jets.on_solutions(&value.derivative(&lead)?)?.reciprocal()?,
                    )
                }
                // Only the first terms of each Taylor sum hold it.
                None if series.end() > i64::from(self.lead.iter().sum::<u32>()) + 3 => {
                    conditions.interpretation.lacks_witness = true;
                    conditions.flaw(format!("its Taylor series has no term in {lead}, so it is not consistent with the equation"));
                    return Ok(true);
                }
                None => return Ok(false),
            }
        }
        let reach = scale.0 + bound.powers.values().max().unwrap_or(&1);
        for (power, value) in series.terms().take_while(|(power, _)| *power < reach) {
            let excess = bound.excess(jets.on_solutions(value)? * &scale.1, power - scale.0)?;
            if !excess.is_zero() {
                let error = if bound.is_scaled {
                    "its truncation error has"
                } else {
                    "its remainder does not cover"
                };
                conditions.require(excess.clone(), || {
                    let term = Some(excess.print(Style::Plain)).filter(|text| text.len() < 160);
                    Subject::Term(format!(
                        "on a solution, {error} {}",
                        term.map_or(
                            format!("a term of degree {} in the steps", power - scale.0),
                            |own| format!("the term {own}")
                        )
                    ))
                });
                return Ok(true);
            }
        }
        Ok(series.end() >= reach)
    }
}

impl Smallness {
    /// The part of a value, whose terms have one degree in the steps, that is larger.
    fn excess(&self, value: Value, degree: i64) -> Result<Value> {
        if self.powers.values().all(|power| degree < *power) {
            return Ok(value);
        }
        let mut parts = vec![(Rational::new(), value)];
        for (step, allowed) in &self.powers {
            let mut finer = Vec::new();
            for (share, part) in parts {
                let powers = part
                    .by_powers(step)
                    .filter(|own| own.iter().all(|(power, _)| *power >= 0))
                    .ok_or_else(|| {
                        Error::unsupported("its error holds a ratio of the steps")
                            .help("claim one order, as they shrink together")
                    })?;
                finer.extend(powers.into_iter().map(|(power, own)| {
                    (
                        Rational::from((power, *allowed)) + &share,
                        own * Value::symbol(step).pow(power as u32),
                    )
                }));
            }
            parts = finer;
        }
        Ok(parts
            .into_iter()
            .filter(|(share, _)| *share < 1)
            .map(|(_, part)| part)
            .sum())
    }
}
