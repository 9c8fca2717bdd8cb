//! A scheme that is the one before it in another form.

use super::scheme::Footprint;
use super::shape::Shape;
use super::slips::SMALL_SLIPS;
use super::{Context, Outcome};
use crate::draft::Draft;
use crate::marked::Marked;
use crate::prose::Topic;
use std::collections::BTreeSet;

/// It follows within this many passages.
const REACH: usize = 6;

/// The letters that have indices, and how many different values those make.
fn sequences(text: &str) -> (BTreeSet<String>, usize) {
    let is_counted = |own: &Marked| {
        own.node
            .or(own.level())
            .is_some_and(|own| own.contains(['i', 'j', 'k', 'l', 'm', 'n', 'r', 'p']))
    };
    let all = Vec::from_iter(
        Marked::all(text)
            .into_iter()
            .filter(|own| is_counted(own) && !["x", "t"].contains(&own.letter.as_str())),
    );
    let values = BTreeSet::from_iter(
        all.iter()
            .map(|own| format!("{} {:?} {:?}", own.letter, own.node, own.raised).replace(' ', "")),
    );
    (
        all.iter()
            .filter_map(|own| crate::names::name(&own.letter))
            .collect(),
        values.len(),
    )
}

impl Context<'_> {
    pub(super) fn rearranged(&self, shape: &Shape, position: usize) -> Outcome {
        let (text, passage) = (&shape.spelled.text, self.passage(position));
        let (letters, count) = sequences(text);
        if Footprint::of(text).is_none()
            || count < 3
            || self.survey.formulas[position].sentence.is_some()
        {
            return Outcome::Other;
        }
        let earlier = (0..position)
            .rev()
            .take_while(|own| self.passage(*own) + REACH >= passage);
        let earlier =
            earlier.flat_map(|formula| self.shapes[formula].iter().map(move |own| (formula, own)));
        let mut wrong = None;
        for (formula, before) in earlier
            .filter(|(_, own)| {
                sequences(&own.spelled.text).0 == letters && own.spelled.text != *text
            })
            .take(2)
        {
            let line = self.line(formula);
            let draft = Draft::default()
                .with_text("equation", text)
                .with_text("of", &before.spelled.text)
                .with_list("sequences", &Vec::from_iter(&letters))
                .assuming([format!(
                    "It is compared with the formula at line {line}, and with nothing else."
                )]);
            let drafts = Vec::from_iter(
                self.ratios(shape, position)
                    .iter()
                    .map(|own| draft.clone().with_list("with", own)),
            );
            if let Some(own) = drafts.iter().find(|own| own.holds()) {
                return Outcome::claim(own.clone(), passage);
            }
            // Two schemes that differ in one character are printed in one form.
            let [left, other] = [text, &before.spelled.text].map(|own| {
                own.split('=')
                    .next()
                    .map(|own| own.replace(|own: char| !own.is_alphabetic(), ""))
            });
            let is_said = formula + 1 == position
                && left != other
                && self.survey.mentions(passage, Topic::Rearrangement)
                && !self.survey.is_variant(passage);
            wrong = wrong.or_else(|| {
                drafts.into_iter().find(|own| {
                    is_said
                        && shape.spelled.may_accuse()
                        && before.spelled.may_accuse()
                        && own.has_slip(SMALL_SLIPS)
                })
            });
        }
        wrong.map_or(Outcome::Other, |own| self.accuse(own, position))
    }
}
