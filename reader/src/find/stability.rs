//! What a text says of a scheme's stability.

use super::amplification::factor_name;
use super::{Context, Outcome};
use crate::draft::Draft;
use crate::passages::Kind;
use crate::prose::{self, Stability};
use crate::spelling::plainly;
use crate::statements;
use crate::tex::pattern;
use spline_symbolic::syntax::{Expr, Reader, Text};
use std::collections::BTreeSet;

fn names(conditions: &str) -> BTreeSet<String> {
    let links = Reader::plain()
        .comparisons(&Text::new(conditions))
        .unwrap_or_default();
    links
        .iter()
        .flat_map(|link| [link.lesser.names(), link.greater.names()])
        .flatten()
        .collect()
}

/// The claim that a scheme is stable, or is not, under some conditions on its names, which are positive.
fn claim(scheme: &Draft, is_stable: bool, conditions: &[String]) -> Option<Draft> {
    let draft = scheme
        .clone()
        .with("stable", is_stable)
        .with("repairs", false);
    let claim = draft.read().ok()?;
    let values = claim
        .printed
        .iter()
        .flat_map(Expr::descendants)
        .filter(|own| own.as_sample().is_some());
    let free = &Expr::sum(claim.printed.clone()).names() - &values.flat_map(Expr::names).collect();
    // A bound on a modulus is for either sign.
    let is_signed = |name: &String| {
        conditions.iter().any(|own| {
            own.split('|')
                .skip(1)
                .step_by(2)
                .any(|own| names(&format!("{own} < 1")).contains(name))
        })
    };
    let is_step = |name: &String| pattern!("^(h|d[txy]|k|tau|delta)$").is_match(name);
    let positive = free
        .iter()
        .filter(|name| !claim.with.contains(name) && (is_step(name) || !is_signed(name)));
    let range = Vec::from_iter(
        conditions
            .iter()
            .cloned()
            .chain(positive.map(|name| format!("{name} > 0"))),
    );
    names(&conditions.join(", "))
        .is_subset(&free)
        .then(|| draft.with_list("when", &range))
}

/// One bound from above by a number, made much smaller.
fn tightened(conditions: &[String]) -> Option<Vec<String>> {
    let [only] = conditions else { return None };
    let found = pattern!(r"^(.*)(?:<|\\leq?\b|\\leqslant)([^<>]*)$").captures(only)?;
    Some(vec![format!(r"{} < ({})/16", &found[1], &found[2])])
}

impl Context<'_> {
    /// A condition that the words beside it say is that of stability; or words that say that there is none.
    pub(super) fn stability(&self, passage: usize) -> Outcome {
        match &self.survey.passages[passage].kind {
            Kind::Display(display)
                if let Some(found) = pattern!(
                    r"\|((?:[^|]*(?:\bz\b|\\lambda))[^|]*?)(?:\\right\s*)?\|\s*(<|\\leq?\b)\s*1\b"
                )
                .captures(&display.tex) =>
            {
                self.factor(&plainly(&found[1]), passage)
            }
            Kind::Display(display) => {
                let after = self
                    .survey
                    .after(passage)
                    .into_iter()
                    .take(1)
                    .find_map(Stability::of)
                    .map(|_| Stability::Mentioned);
                let said = self
                    .survey
                    .before(passage)
                    .and_then(Stability::of)
                    .or(after);
                said.map_or(Outcome::Other, |said| {
                    self.is_stable(said, statements::conditions(&display.tex), passage)
                })
            }
            Kind::Prose(text) => {
                Outcome::all(prose::sentences(text).into_iter().filter_map(|own| {
                    let conditions = own
                        .split('$')
                        .skip(1)
                        .step_by(2)
                        .flat_map(statements::conditions);
                    Some(self.is_stable(Stability::of(own)?, conditions.collect(), passage))
                }))
            }
            _ => Outcome::Other,
        }
    }

    fn is_stable(&self, said: Stability, conditions: Vec<String>, passage: usize) -> Outcome {
        let is_on_factor = |own: &str| {
            own.contains('|')
                && own
                    .split(['|', '<'])
                    .any(|part| factor_name(part).is_some())
        };
        let conditions = Vec::from_iter(
            conditions
                .iter()
                .map(|own| plainly(own))
                .filter(|own| !is_on_factor(own) && !names(own).is_empty()),
        );
        if conditions.is_empty() != matches!(said, Stability::Always | Stability::Never) {
            return Outcome::Other;
        }
        let Some(step) = self
            .steps_before(passage)
            .into_iter()
            .next()
            .filter(|own| own.axes > 1)
        else {
            return Outcome::Other;
        };
        let position = self
            .survey
            .formulas
            .partition_point(|own| own.passage < passage);
        let schemes = self.readings_of(&step, &conditions.join(", "), position);
        let drafts = Vec::from_iter(
            schemes
                .iter()
                .filter_map(|own| Some((own, claim(own, said != Stability::Never, &conditions)?))),
        );
        if let Some((_, own)) = drafts.iter().find(|(_, own)| own.holds()) {
            return Outcome::claim(own.clone(), passage);
        }
        // A scheme that is stable for small ratios is the one that a bound is about.
        let holds_for_less = |scheme| {
            tightened(&conditions)
                .and_then(|own| claim(scheme, true, &own))
                .is_some_and(|own| own.holds())
        };
        let may_accuse = said == Stability::Sufficient
            && self.is_about(&step, passage)
            && !self.survey.passages[passage].is_exercise;
        match drafts
            .iter()
            .find(|(scheme, own)| may_accuse && own.fails() && holds_for_less(scheme))
        {
            Some((_, own)) => Outcome::claim(own.clone(), passage),
            None if drafts.is_empty() => Outcome::Other,
            None => Outcome::unjudged("It was not shown to make the scheme before it stable."),
        }
    }
}
