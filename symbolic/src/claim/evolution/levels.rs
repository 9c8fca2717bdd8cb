//! A scheme that weighs all earlier levels, read into the weight of each node at each level.

use super::Case;
use crate::algebra::{Auxiliary, Parts, Value, evaluate};
use crate::analysis::{Criterion, Waves};
use crate::claim::sums::addends;
use crate::claim::{ClaimScope, Conditions};
use crate::stencil::{Given, Stencil};
use crate::syntax::{Equation, Expr, Kind, Operator, Sample};
use crate::{Error, Result};

/// How many levels before the newest a weight stands.
pub(super) const DISTANCE: Auxiliary = Auxiliary::Summand(usize::MAX);

/// A weight times the value at one node and one level, or at each level of a run.
pub(super) struct LevelTerm {
    pub weight: Expr,
    pub node: usize,
    pub level: Value,
    pub run: Option<Run>,
}

/// The index of a sum, with the oldest and the newest level that it reaches.
pub(super) struct Run {
    pub index: String,
    pub ends: [Expr; 2],
    pub oldest: i64,
    newest: Value,
}

pub(super) struct History<'a> {
    pub scope: &'a ClaimScope<'a>,
    pub entries: Vec<LevelTerm>,
    /// The values without their levels.
    pub nodes: Vec<Sample>,
    /// The letter that counts the levels.
    pub letter: String,
    /// The newest level.
    pub top: Value,
}

pub(super) fn unread(message: &str) -> Error {
    Error::unsupported(message).help("write each sum over the levels like `\\sum_{k=1}^{n} b_k u_j^{n-k}`, with a formula for its weights in [define]")
}

impl Case<'_> {
    fn is_solution(&self, part: &Expr) -> bool {
        part.as_sample()
            .is_some_and(|value| self.claim.notation.is_solution(value))
    }

    /// Adds the terms of a formula that hold the solution.
    pub(super) fn collect(
        &self,
        formula: &Expr,
        run: Option<(&str, &[Expr])>,
        history: &mut History<'_>,
    ) -> Result<()> {
        let holds = |part: &Expr| part.descendants().any(|inner| self.is_solution(inner));
        for factors in addends(formula, &holds)? {
            let (live, weights): (Vec<Expr>, Vec<Expr>) = factors.into_iter().partition(holds);
            let [live] = &live[..] else {
                let source = self.pde.as_ref().map_or(Some("f"), |pde| {
                    pde.printed
                        .source
                        .as_deref()
                        .filter(|_| !pde.printed.has_reaction)
                });
                let is_source = weights
                    .iter()
                    .flat_map(Expr::descendants)
                    .filter_map(Expr::as_sample)
                    .any(|value| Some(value.function.as_str()) == source);
                if live.is_empty()
                    && (is_source
                        || evaluate(&Expr::product(weights), self.scope)
                            .is_ok_and(|term| term.is_zero()))
                {
                    continue;
                }
                return Err(Error::unsupported(
                    "a term is neither linear in the solution nor its source",
                )
                .help("name the source in `pde`, and write the first level as `u_j^0`"));
            };
            match (live.as_operator(), live.as_sample(), run) {
                (Some((Operator::Sum, [term, index, ends @ ..])), _, None) => {
                    let index = index.as_name().filter(|index| {
                        weights
                            .iter()
                            .all(|weight| !weight.names().contains(*index))
                    });
                    self.collect(
                        &Expr::product([&weights[..], std::slice::from_ref(term)].concat()),
                        Some((
                            index.ok_or_else(|| {
                                unread("the index of a sum also stands outside it")
                            })?,
                            ends,
                        )),
                        history,
                    )?;
                }
                (_, Some(value), _) if self.is_solution(live) => {
                    history.add(Expr::product(weights), value, run)?
                }
                _ => {
                    return Err(unread(
                        "a value of the solution stands in a function, or in two sums",
                    ));
                }
            }
        }
        Ok(())
    }
}

impl History<'_> {
    fn add(&mut self, weight: Expr, value: &Sample, run: Option<(&str, &[Expr])>) -> Result<()> {
        let mut place = value.clone();
        let level = place
            .level
            .take()
            .unwrap_or_else(|| std::mem::replace(&mut place.at, Expr::integer(0)));
        let node = self
            .nodes
            .iter()
            .position(|known| *known == place)
            .unwrap_or(self.nodes.len());
        self.nodes
            .extend((node == self.nodes.len()).then_some(place));
        let level = evaluate(&level, self.scope)?;
        let (weight, run) = match run {
            Some((index, ends)) if !level.depends_on(index) => (
                Operator::Sum.of([&[weight, Expr::name(index)], ends].concat()),
                None,
            ),
            _ => (weight, run),
        };
        let run = run.map(|(index, ends)| {
            let (slope, _) = level
                .linear_in(index)
                .filter(|(slope, _)| slope.pow(2) == Value::one())
                .ok_or_else(|| unread("a sum does not run over the levels one by one"))?;
            let [first, last] =
                [&ends[0], &ends[1]].map(|end| level.replace(index, &evaluate(end, self.scope)?));
            let (oldest, newest) = if slope == Value::one() {
                (first?, last?)
            } else {
                (last?, first?)
            };
            let oldest = oldest
                .as_integer()
                .filter(|oldest| oldest.abs() < 8)
                .ok_or_else(|| unread("a sum does not reach back to the first levels"))?;
            Ok::<_, Error>(Run {
                index: index.to_owned(),
                ends: [ends[0].clone(), ends[1].clone()],
                oldest,
                newest,
            })
        });
        self.entries.push(LevelTerm {
            weight,
            node,
            level,
            run: run.transpose()?,
        });
        Ok(())
    }

    fn ends(&self) -> impl Iterator<Item = &Value> {
        self.entries
            .iter()
            .map(|entry| entry.run.as_ref().map_or(&entry.level, |run| &run.newest))
            .filter(|level| !level.is_constant())
    }

    pub fn find_top(&mut self) -> Result<()> {
        let stray = || unread("its levels are not counted from one letter");
        let letter = self
            .ends()
            .next()
            .and_then(|level| level.parameters().pop_first())
            .ok_or_else(stray)?;
        let offsets: Option<Vec<i64>> = self
            .ends()
            .map(|level| {
                (level - Value::symbol(&letter))
                    .as_integer()
                    .filter(|offset| offset.abs() < 8)
            })
            .collect();
        self.top = Value::symbol(&letter)
            + Value::from(
                offsets
                    .and_then(|all| all.into_iter().max())
                    .ok_or_else(stray)?,
            );
        self.letter = letter;
        Ok(())
    }

    /// What each node multiplies a mode by. They are read as the newest level of a scheme with two.
    pub fn modes(
        &self,
        case: &Case<'_>,
        conditions: &mut Conditions,
    ) -> Result<(Criterion, Vec<Parts>)> {
        let marker = |node: usize| Auxiliary::StandIn(node).name();
        let at = |place: &Sample, level: i64| {
            Expr::from(Kind::Sample(
                Sample {
                    level: Some(Expr::integer(level)),
                    ..place.clone()
                }
                .into(),
            ))
        };
        let terms = self
            .nodes
            .iter()
            .enumerate()
            .map(|(node, place)| Expr::product([Expr::name(&marker(node)), at(place, 1)]));
        let equation = Equation {
            left: at(&self.nodes[0], 0),
            right: Expr::sum(terms),
        };
        let stencil = Stencil::read(
            &equation,
            &case.claim.notation,
            self.scope,
            &Given {
                is_printed: true,
                ..Given::default()
            },
        )?;
        let waves = Waves::of(&stencil, None)?;
        let criterion = waves.criterion();
        let newest: Vec<&Value> = criterion.values().skip(2).collect();
        let factor = |node: usize| {
            Ok(Parts {
                real: newest[0].derivative(&marker(node))?,
                imaginary: newest[1].derivative(&marker(node))?,
            })
        };
        let factors = (0..self.nodes.len()).map(factor).collect::<Result<_>>()?;
        let interpretation = &mut conditions.interpretation;
        (
            interpretation.waves,
            interpretation.anchors,
            interpretation.frame,
        ) = (Some(waves.axes()), stencil.anchors, Some(stencil.frame));
        Ok((criterion, factors))
    }

    /// The weight of each node at a level, from the entries that reach it.
    pub fn at(
        &self,
        level: &Value,
        scope: &ClaimScope<'_>,
        is_general: bool,
    ) -> Result<Vec<Value>> {
        let mut weights = vec![Value::zero(); self.nodes.len()];
        for entry in &self.entries {
            let weight = match &entry.run {
                None if !is_general && entry.level == *level => evaluate(&entry.weight, scope)?,
                Some(run)
                    if is_general
                        || (level.as_integer().is_none_or(|own| own >= run.oldest)
                            && (level - &run.newest)
                                .as_integer()
                                .is_none_or(|beyond| beyond <= 0)) =>
                {
                    let (slope, rest) = entry.level.linear_in(&run.index).unwrap_or_default();
                    evaluate(
                        &entry.weight,
                        &scope.with(&run.index, (level - rest) * slope),
                    )?
                }
                _ => continue,
            };
            weights[entry.node].accumulate(&weight);
        }
        Ok(weights)
    }

    /// Those of the newest levels, as far as they differ from the general ones; and those, for any distance.
    pub fn weights(&self) -> Result<(Vec<Vec<Value>>, Vec<Value>)> {
        let depth = self
            .ends()
            .filter_map(|level| (&self.top - level).as_integer())
            .max()
            .unwrap_or(0);
        let at = |distance: i64, is_general: bool| {
            self.at(&(&self.top - Value::from(distance)), self.scope, is_general)
        };
        let mut newest = (0..=depth)
            .map(|distance| at(distance, false))
            .collect::<Result<Vec<_>>>()?;
        while newest.len() > 1
            && at(newest.len() as i64 - 1, true)
                .is_ok_and(|general| newest.last() == Some(&general))
        {
            newest.pop();
        }
        let general = self.at(&(&self.top - DISTANCE.value()), self.scope, true)?;
        match newest
            .iter()
            .flatten()
            .chain(&general)
            .find(|weight| weight.depends_on(&self.letter) || !weight.point_values().is_empty())
        {
            Some(_) => Err(unread(
                "its weights have no formula, or depend on more than the distance between two levels",
            )),
            None => Ok((newest, general)),
        }
    }
}
