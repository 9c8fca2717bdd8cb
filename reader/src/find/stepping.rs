//! The schemes that a later statement may be about.

use super::scheme::Footprint;
use super::{Context, shape::Shape};
use crate::draft::Draft;
use crate::prose;
use spline_symbolic::syntax::{Expr, Kind, Sample, Style};

/// A statement is about a scheme at most this many passages before it.
pub(super) const REACH: usize = 60;

/// A formula that steps in time.
#[derive(Clone)]
pub(super) struct Step {
    pub formula: usize,
    /// With its equation and its ratios, if it was shown to be consistent.
    pub draft: Draft,
    /// How many indices its values have.
    pub axes: usize,
}

impl Step {
    pub fn of(shape: &Shape, draft: &Draft, formula: usize) -> Option<Step> {
        let own = Footprint::of(&shape.spelled.text)
            .filter(|own| own.is_inner && !shape.spelled.text.contains("O("))?;
        Some(Step {
            formula,
            draft: draft.clone().without("order").without("caveat"),
            axes: own.axes,
        })
    }

    /// A step for `y' = f`, with a multiple of `y` for `f`.
    pub fn on_test_equation(&self, rate: &Expr) -> Option<Draft> {
        let claim = self.draft.of_order(1).read().ok()?;
        let is_solution = |own: &Sample| {
            !["f", "F", "t"].contains(&own.function.as_str())
                && !claim.notation.is_mesh(&own.function)
        };
        let holds_solution = |part: &Expr| {
            part.descendants()
                .filter_map(Expr::as_sample)
                .any(is_solution)
        };
        let letter = &claim.printed[0]
            .descendants()
            .filter_map(Expr::as_sample)
            .find(|own| is_solution(own))?
            .function;
        let mut sides = claim.printed[..2].to_vec();
        for side in &mut sides {
            for _ in &claim.with {
                side.rewrite(&mut |part| {
                    if let Some(own) = claim
                        .with
                        .iter()
                        .position(|name| part.as_name() == Some(name))
                    {
                        *part = claim.printed[2 + own].clone();
                    }
                });
            }
            side.rewrite(&mut |part| {
                let Some(call) = part
                    .as_sample()
                    .filter(|own| ["f", "F"].contains(&own.function.as_str()))
                else {
                    return;
                };
                let mut value = call.clone();
                value.function.clone_from(letter);
                let argument = call
                    .places()
                    .map(|(_, own)| own.clone())
                    .find(holds_solution);
                *part = Expr::product([
                    rate.clone(),
                    argument.unwrap_or(Kind::Sample(value.into()).into()),
                ]);
            });
        }
        let equation =
            Vec::from_iter(sides.iter().map(|side| side.print(Style::Ascii))).join(" = ");
        let draft = Draft::default().with_text("equation", &equation);
        equation.contains("lambda").then(|| {
            draft.assuming([format!(
                "The method is applied to {letter}' = {rate} {letter}."
            )])
        })
    }
}

impl Context<'_> {
    pub(super) fn remember(&self, shape: &Shape, draft: &Draft, formula: usize) {
        self.steps
            .borrow_mut()
            .extend(Step::of(shape, draft, formula));
    }

    /// The formulas before a passage that step in time, the nearest first.
    pub(super) fn steps_before(&self, passage: usize) -> Vec<Step> {
        let formulas = (0..self.survey.formulas_before(passage + 1)).rev();
        let step = |formula: usize| {
            let known = self
                .steps
                .borrow()
                .iter()
                .find(|own| own.formula == formula)
                .cloned();
            let marches = |own: &&Shape| own.reading.as_ref().is_ok_and(|own| own.is_scheme());
            let mut own = known.or_else(|| {
                self.shapes[formula]
                    .iter()
                    .find(marches)
                    .and_then(|own| Step::of(own, &own.draft, formula))
            })?;
            own.draft.assumptions = vec![format!(
                "It is said of the scheme at line {}.",
                self.line(formula)
            )];
            Some(own)
        };
        formulas
            .take_while(|own| self.passage(*own) + REACH >= passage)
            .filter_map(step)
            .take(6)
            .collect()
    }

    /// A scheme as a claim of nothing yet: as it is, and with the formulas of its ratios and of those in a text.
    pub(super) fn readings_of(&self, step: &Step, text: &str, position: usize) -> Vec<Draft> {
        let names = crate::names::constants(&format!(
            "{text} {}",
            step.draft.get("equation").unwrap_or_default()
        ));
        let values = self.completed(&names, None, position + 2).into_iter();
        let is_ratio = |own: &crate::setting::Definition| {
            own.formula != position
                && !own.value.names().is_empty()
                && self.passage(own.formula) + REACH >= self.passage(step.formula)
        };
        let ratios = Vec::from_iter(values.filter(is_ratio).map(|own| own.text));
        let bare = step.draft.clone().without("with");
        let mut all = vec![
            bare.clone(),
            step.draft.clone(),
            bare.with_list("with", &ratios),
        ];
        all.dedup_by_key(|own| own.lines());
        all
    }

    /// Whether the words leave no doubt that the scheme printed last is meant.
    pub(super) fn is_about(&self, step: &Step, passage: usize) -> bool {
        let mut between = self.survey.passages
            [self.passage(step.formula).max(passage.saturating_sub(3))..passage]
            .iter();
        !between.any(|own| own.prose().is_some_and(prose::turns_to_another_scheme))
            && !self.survey.before(passage).is_some_and(prose::is_qualified)
    }
}
