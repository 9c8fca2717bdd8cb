//! Claims about a formula as a step for an ordinary differential equation.

use super::Case;
use super::stability::Wording;
use crate::algebra::{Auxiliary, Value, evaluate};
use crate::analysis::Multistep;
use crate::claim::Conditions;
use crate::claim::conditions::Subject;
use crate::derive::Reading;
use crate::stencil::Stencil;
use crate::syntax::{Comparison, Style};
use crate::{Error, Result};

impl Case<'_> {
    pub(super) fn multistep(&self, stencil: &Stencil, conditions: &mut Conditions) -> Result<()> {
        let step = match Reading::of_stencil(stencil)? {
            Reading::Relation(relation) => Multistep::of(&relation)?,
            Reading::Mismatch(mismatch) => {
                return Err(Error::unsupported(mismatch.explanation)
                    .at(mismatch.span)
                    .help("give each derivative its power of the step"));
            }
            Reading::Empty => {
                return Err(Error::new("every term cancels, so this says only 0 = 0")
                    .help("check the two sides"));
            }
        };
        conditions.interpretation.waves = stencil.line().map(|axis| (axis, Vec::new()));
        conditions.interpretation.equation_order = step.equation_order();
        if let Some(claimed) = self.evolution.zero_stable {
            let words = Wording {
                name: "zero-stable",
                meaning: "its roots meet the root condition",
            };
            if self.decide(&step.root_condition()?, claimed, &words, conditions)? {
                conditions.note(match (claimed, step.equation_order()) {
                    (false, _) => "At h = 0, a root lies outside the unit circle, or is repeated too often on it.".into(),
                    (true, 1) => "At h = 0, no root lies outside the unit circle, and those on it are simple.".into(),
                    (true, order) => format!("At h = 0, no root lies outside the unit circle, and none on it repeats more than {order} times."),
                });
            }
        }
        if let Some(claimed) = self
            .evolution
            .a_stable
            .filter(|_| conditions.failed.is_empty())
        {
            let words = Wording {
                name: "A-stable",
                meaning: "no solution grows for any h lambda in the left half-plane",
            };
            if self.decide(&step.a_stability()?, claimed, &words, conditions)? {
                conditions.note(if claimed {
                    "No solution of y' = lambda y grows for any h lambda in the left half-plane."
                } else {
                    "A solution of y' = lambda y grows for some h lambda in the left half-plane."
                });
            }
        }
        if let Some(position) = self.evolution.periodicity {
            self.periodicity(&step, position, conditions)?;
        }
        if let Some(claimed) = self.evolution.phase_lag {
            let unknown = || {
                Error::unsupported("it is not consistent, or its phase lag is of a very high order")
                    .help("claim its `order` first")
            };
            let lag = step.phase_lag().ok_or_else(unknown)?;
            let words = format!(
                "Its phase lag is {} H^{} + ..., for H = omega h",
                lag.constant.print(Style::Plain),
                lag.order + 1
            );
            match lag.order < claimed {
                true => conditions.require(lag.constant, || Subject::Term(words)),
                false => conditions.note(words + "."),
            }
        }
        Ok(())
    }

    fn periodicity(
        &self,
        step: &Multistep,
        position: usize,
        conditions: &mut Conditions,
    ) -> Result<()> {
        let name = Auxiliary::Dummy.name();
        let criterion = step.on_real_axis(&name)?;
        if step.equation_order() != 2 {
            return Err(Error::unsupported(
                "an interval of periodicity is found for a formula for y'' = f",
            )
            .help("claim `a_stable` or `stable` instead"));
        } else if !step.is_symmetric() {
            conditions.interpretation.is_no_misprint = true;
            conditions.flaw("it is not symmetric, so its principal roots leave the unit circle, and it has no interval of periodicity");
            return Ok(());
        }
        let mut domain = conditions.domain.clone();
        domain.require(&Value::symbol(&name), true);
        let region = criterion.stability(&domain)?.region;
        let (formula, failed_before) = (&self.formulas.own[position], conditions.failed.len());
        let has_parameters = criterion.parameters().len() > 1;
        let end_of = |link: &Comparison| {
            let (slope, rest) = link.gap(&()).ok()?.linear_in(&name)?;
            domain.shows(&-&slope, true).then(|| -rest / slope)
        };
        let end = match (
            region.pieces.first().map(Vec::as_slice),
            has_parameters && region.pieces.len() > 1,
        ) {
            (Some([end]), false) => end_of(end),
            _ => None,
        };
        if has_parameters && end.is_none() && !region.is_whole() {
            return Err(Error::unsupported(
                "its interval of periodicity has no one form in this range",
            )
            .help("narrow the range in `when`, or give its parameters values in `with`"));
        }
        match region.pieces.first().map(Vec::as_slice) {
            Some([]) if formula.infinite_sign().is_some_and(|sign| sign.is_gt()) => {}
            Some([]) => conditions.flaw("its interval of periodicity has no end: it is P-stable"),
            _ if let Some(derived) = end => {
                let words = format!("In H^2 = (omega h)^2, its interval of periodicity ends at {}", derived.print(Style::Plain));
                let printed = formula.infinite_sign().map_or(evaluate(formula, self.scope), |_| Ok(Value::zero()))?;
                conditions.known.extend(derived.parameters());
                if printed.pow(2) == derived && printed != derived {
                    conditions.excuses.push(format!("{words}. The printed number is that end in H itself; if that is meant, square it."));
                }
                conditions.require(printed - derived, || Subject::Term(words));
            }
            _ => conditions.flaw("a solution grows for arbitrarily small steps, so it has no interval of periodicity"),
        }
        conditions
            .wrong
            .extend((conditions.failed.len() > failed_before).then_some(position));
        Ok(())
    }
}
