//! The stability of a scheme that weighs all earlier levels, as a fractional one does.
//!
//! On a mode, the newest amplitude is a weighted sum of the earlier ones. If the sizes of those weights sum to at most 1,
//! no amplitude exceeds the largest before it: the induction that papers use. If instead the weights' generating function
//! changes sign outside the unit circle, a mode grows.

use super::Case;
use super::growth::GrowthSearch;
use super::stability::{angle_in_words, growth_in_words};
use crate::algebra::{Auxiliary, Parts, Value, evaluate};
use crate::analysis::{Criterion, Inequalities, Waves, trial_points};
use crate::claim::conditions::take_case;
use crate::claim::sums::addends;
use crate::claim::{ClaimScope, Conditions};
use crate::stencil::{Given, Stencil};
use crate::syntax::{Equation, Expr, Kind, Operator, Sample};
use crate::{Error, Result, limits};
use std::collections::BTreeSet;

/// A weight times the value at one node and one level, or at each level of a run.
struct LevelTerm {
    weight: Expr,
    node: usize,
    level: Value,
    run: Option<Run>,
}

/// The index of a sum, with the oldest and the newest level that it reaches.
struct Run {
    index: String,
    ends: [Expr; 2],
    oldest: i64,
    newest: Value,
}

struct History<'a> {
    scope: &'a ClaimScope<'a>,
    entries: Vec<LevelTerm>,
    /// The values without their levels.
    nodes: Vec<Sample>,
    /// The letter that counts the levels.
    letter: String,
    /// The newest level.
    top: Value,
}

fn unread(message: &str) -> Error {
    Error::unsupported(message).help("write each sum over the levels like `\\sum_{k=1}^{n} b_k u_j^{n-k}`, with a formula for its weights in [define]")
}

impl Case<'_> {
    fn is_solution(&self, part: &Expr) -> bool {
        part.as_sample()
            .is_some_and(|value| self.claim.notation.is_solution(value))
    }

    /// Adds the terms of a formula that hold the solution.
    fn collect(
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

    pub(in crate::claim) fn history_stability(
        &self,
        equation: &Equation,
        claimed: bool,
        conditions: &mut Conditions,
    ) -> Result<()> {
        let mut history = History {
            scope: self.scope,
            entries: Vec::new(),
            nodes: Vec::new(),
            letter: String::new(),
            top: Value::zero(),
        };
        self.collect(
            &self
                .scope
                .scheme
                .context
                .definitions
                .expand(&equation.residual())?,
            None,
            &mut history,
        )?;
        history.find_top()?;
        let (criterion, factors) = history.modes(self, conditions)?;
        let symbol = |weights: &[Value]| {
            weights
                .iter()
                .zip(&factors)
                .fold(Parts::default(), |sum, (weight, factor)| {
                    sum.plus(&weight.parts().times(factor))
                })
        };
        let (newest, general) = history.weights()?;
        let names: BTreeSet<String> = newest
            .iter()
            .flatten()
            .chain(&general)
            .flat_map(Value::parameters)
            .filter(|name| *name != DISTANCE.name())
            .collect();
        conditions.interpretation.is_no_misprint = true;
        if names.contains("tau") && !conditions.domain.restricts("tau") {
            conditions.domain.require(&Value::symbol("tau"), true);
        }
        if let Some(name) = names.iter().find(|name| !conditions.domain.restricts(name)) {
            conditions
                .questions
                .push(format!("`{name}` has no range. Give it in `when`."));
            return Ok(());
        }
        let symbols: Vec<Parts> = newest.iter().map(|weights| symbol(weights)).collect();
        let pivot = general
            .iter()
            .position(|weight| !weight.is_zero())
            .ok_or_else(|| unread("its sums cancel"))?;
        let shape: Vec<Value> = general
            .iter()
            .map(|weight| weight / &general[pivot])
            .collect();
        if shape.iter().any(|ratio| ratio.depends_on(&DISTANCE.name())) {
            return Err(unread("its older levels are not weighted alike in space"));
        }
        let proof =
            || history.has_induction(&newest, &shape, pivot, &symbol, &criterion, conditions);
        if limits::guard_share(2, proof).unwrap_or(false) {
            let reason = "On each Fourier mode, the sizes of the earlier levels' weights sum to at most that of the newest, so by induction no mode grows.";
            match claimed {
                true => conditions.note(format!("{reason} That is for constant coefficients, and leaves out the boundaries and the first steps.")),
                false => conditions.flaw(reason),
            }
            conditions.interpretation.lacks_witness = !claimed;
            return Ok(());
        }
        let search = GrowthSearch {
            newest: &symbols,
            shape: symbol(&shape),
            weight: &general[pivot],
            criterion: &criterion,
            tails: Default::default(),
        };
        let found = trial_points(&conditions.domain, &Vec::from_iter(names.clone()))
            .find_map(|point| Some((search.growing_mode(&point)?, point)));
        match found {
            Some(((mode, growth), point)) if claimed => {
                let each = criterion.modes.iter().zip(mode);
                let meanings = each
                    .map(|(own, variable)| own.meaning(&variable.into()))
                    .collect::<Result<Vec<_>>>()?;
                let angles: Vec<String> = meanings.iter().map(angle_in_words).collect();
                let mode = match angles.is_empty() {
                    true => "A solution".into(),
                    false => format!("The mode with phi = {}", angles.join(" and ")),
                };
                let (case, factor) = (take_case(&point), growth_in_words(growth.abs()));
                conditions.flaw(format!("{case}{mode} grows by a factor of {factor} in each step."));
                let own = &mut conditions.interpretation;
                (own.mode, own.point, own.growth) = (meanings, point, Some(growth));
            }
            Some(_) if names.is_empty() => conditions.note("A Fourier mode grows geometrically."),
            Some(_) => conditions.questions.push("A mode grows for some parameters in the range; that one does for all is not proved. Give them values in `with`.".into()),
            None => conditions.questions.push("The usual induction needs the weights of the earlier levels to have one sign, and their sizes to sum to at most the newest. That was not proved, and no growing mode was found.".into()),
        }
        conditions.interpretation.history = Some(history.letter);
        Ok(())
    }
}

/// How many levels before the newest a weight stands.
pub(super) const DISTANCE: Auxiliary = Auxiliary::Summand(usize::MAX);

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

    fn find_top(&mut self) -> Result<()> {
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
    fn modes(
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
    pub(super) fn at(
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
    fn weights(&self) -> Result<(Vec<Vec<Value>>, Vec<Value>)> {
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

    /// The older levels are all one sign times one shape in space, so the sum of their sizes is the size of their sum.
    fn has_induction(
        &self,
        newest: &[Vec<Value>],
        shape: &[Value],
        pivot: usize,
        symbol: &dyn Fn(&[Value]) -> Parts,
        criterion: &Criterion,
        conditions: &Conditions,
    ) -> Result<bool> {
        let mut older = vec![Value::zero(); self.nodes.len()];
        for entry in &self.entries {
            let whole = entry.run.as_ref().map(|run| {
                Operator::Sum.of([
                    &[entry.weight.clone(), Expr::name(&run.index)],
                    &run.ends[..],
                ]
                .concat())
            });
            older[entry.node].accumulate(&evaluate(
                whole.as_ref().unwrap_or(&entry.weight),
                self.scope,
            )?);
        }
        newest.iter().for_each(|weights| {
            older
                .iter_mut()
                .zip(weights)
                .for_each(|(sum, weight)| sum.accumulate(&-weight))
        });
        let is_shaped = |weights: &[Value]| {
            weights
                .iter()
                .zip(shape)
                .all(|(weight, ratio)| *weight == &weights[pivot] * ratio)
        };
        if older.iter().any(|sum| sum.depends_on(&self.letter)) || !is_shaped(&older) {
            return Ok(false);
        }
        let mut exact = self.scope.clone();
        exact.domain = conditions.domain.clone();
        exact
            .domain
            .require(&(DISTANCE.value() - Value::from(newest.len())), false);
        let first_levels = self.entries.iter().filter_map(|entry| {
            entry
                .run
                .as_ref()
                .map_or(entry.level.as_integer(), |run| Some(run.oldest))
        });
        let first_levels =
            first_levels.clone().min().unwrap_or(0)..=first_levels.max().unwrap_or(0);
        exact.domain.require(
            &(&self.top - Value::from(first_levels.end() + newest.len() as i64)),
            false,
        );
        exact.counters = vec![DISTANCE.name(), self.letter.clone()];
        let mut levels = vec![self.at(&(&self.top - DISTANCE.value()), &exact, true)?];
        levels.extend(
            first_levels
                .map(|level| self.at(&level.into(), &exact, false))
                .collect::<Result<Vec<_>>>()?,
        );
        let scale = older[pivot].reciprocal()?;
        if !levels.iter().all(|weights| {
            is_shaped(weights) && exact.shows_for_all(&(&weights[pivot] * &scale), false)
        }) {
            return Ok(false);
        }
        let symbols: Vec<Parts> = newest
            .iter()
            .map(|weights| symbol(weights))
            .chain([symbol(&older)])
            .filter(|own| !own.is_zero())
            .collect();
        if symbols.len() > 5
            || (symbols.len() > 2 && symbols[1..].iter().any(|own| !own.imaginary.is_zero()))
            || symbol(&newest[0]).is_zero()
        {
            return Ok(false);
        }
        let margins = |values: Vec<Value>| {
            let symbols: Vec<Parts> = values
                .chunks(2)
                .map(|pair| Parts {
                    real: pair[0].clone(),
                    imaginary: pair[1].clone(),
                })
                .collect();
            let either_sign = |sums: Vec<Parts>, own: &Parts| {
                sums.iter()
                    .flat_map(|sum| [1, -1].map(|sign| sum.plus(&own.scaled(&sign.into()))))
                    .collect()
            };
            symbols[2..]
                .iter()
                .fold(vec![symbols[1].clone()], either_sign)
                .iter()
                .map(|sum| symbols[0].norm() - sum.norm())
                .collect()
        };
        let values: Vec<Value> = symbols
            .into_iter()
            .flat_map(|own| [own.real, own.imaginary])
            .collect();
        Inequalities::hold_on(
            &values,
            &criterion.mode_names(),
            &conditions.domain,
            &margins,
        )
    }
}
