//! The stability of a scheme that weighs all earlier levels, as a fractional one does.
//!
//! On a mode, the newest amplitude is a weighted sum of the earlier ones. If the sizes of those weights sum to at most 1,
//! no amplitude exceeds the largest before it: the induction that papers use. If instead the weights' generating function
//! changes sign outside the unit circle, a mode grows.

use super::Case;
use super::growth::GrowthSearch;
use super::levels::{DISTANCE, History, unread};
use super::stability::{angle_in_words, growth_in_words};
use crate::algebra::{Parts, Value, evaluate};
use crate::analysis::{Criterion, Inequalities, trial_points};
use crate::claim::Conditions;
use crate::claim::conditions::take_case;
use crate::syntax::{Equation, Expr, Operator};
use crate::{Result, limits};
use std::collections::BTreeSet;

impl Case<'_> {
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

impl History<'_> {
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
