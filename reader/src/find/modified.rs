//! The modified equation of a scheme.

use super::slips::SMALL_SLIPS;
use super::{Context, Outcome, equations, time_step};
use crate::marked::Marked;
use crate::tex::pattern;

impl Context<'_> {
    /// A differential equation that holds the steps, after a scheme.
    pub(super) fn modified_equation(&self, position: usize) -> Outcome {
        let (passage, sides) = (
            self.passage(position),
            &self.survey.formulas[position].statement.sides,
        );
        if sides.len() > 2
            || self.steps.borrow().is_empty()
            || !pattern!(r"\bh\b|\\(Delta|delta|tau)\b").is_match(&sides[1])
        {
            return Outcome::Other;
        }
        let text = equations::spellings(&sides[0], &sides[1]).remove(0);
        let all = Marked::all(&text);
        if all.iter().filter(|own| own.is_derived).count() < 3
            || all
                .iter()
                .any(|own| own.is_shifted() || (own.is_derived && own.node.is_some()))
        {
            return Outcome::Other;
        }
        let Some(step) = self
            .steps_before(passage)
            .into_iter()
            .find(|own| own.draft.has("pde"))
        else {
            return Outcome::Other;
        };
        let draft = step
            .draft
            .clone()
            .with_time_step(time_step::in_modified_equation(&text))
            .with_text("modified", &text);
        match () {
            _ if draft.holds() => Outcome::claim(draft, passage).except(
                text.contains("O(")
                    .then(|| "Its remainder was not checked.".into()),
            ),
            _ if self.is_about(&step, passage) && draft.has_slip(SMALL_SLIPS) => {
                self.accuse(draft, position)
            }
            _ => Outcome::unjudged(
                "It was not shown to be the modified equation of the scheme before it.",
            ),
        }
    }
}
