//! What a text says of a scheme's stability.

use super::amplification::factor_name;
use super::{Context, Outcome};
use crate::draft::Draft;
use crate::passages::{Kind, Passage};
use crate::prose::{self, Stability};
use crate::spelling::plainly;
use crate::statements;
use crate::tex::{LESS, pattern};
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

/// With each decimal less by half a unit in its last place.
fn rounded_down(bound: &str) -> String {
    let less = |found: &regex_lite::Captures| {
        format!("({} - 0.{}5)", &found[0], "0".repeat(found[1].len()))
    };
    pattern!(r"\d*\.(\d{2,})").replace_all(bound, less).into()
}

/// What the sentence with a condition says of it.
#[derive(Clone, Copy)]
struct Words {
    said: Stability,
    /// Whether it opens with a condition in words.
    is_qualified: bool,
    is_necessary: bool,
}

/// A scheme, with the names that the text near it says are positive.
struct Candidate<'a> {
    scheme: &'a Draft,
    positive: &'a BTreeSet<String>,
}

impl Candidate<'_> {
    /// The claim that it is stable, or is not, under some conditions.
    fn claim(&self, is_stable: bool, conditions: &[String]) -> Option<Draft> {
        let draft = self
            .scheme
            .clone()
            .with("stable", is_stable)
            .with("repairs", false);
        let claim = draft.read().ok()?;
        let values = claim
            .printed
            .iter()
            .flat_map(Expr::descendants)
            .filter(|own| own.as_sample().is_some());
        let free =
            &Expr::sum(claim.printed.clone()).names() - &values.flat_map(Expr::names).collect();
        // A bound on a modulus, or from a negative number, is for either sign. Any other takes the names as positive.
        let is_signed = conditions
            .iter()
            .any(|own| own.contains('|') || own.starts_with('-'));
        let is_positive = |name: &&String| {
            !is_signed
                || self.positive.contains(*name)
                || pattern!("^(h|d[txy]|k|tau|delta)$").is_match(name)
        };
        let positive = free
            .iter()
            .filter(|name| !claim.with.contains(name) || self.positive.contains(*name))
            .filter(is_positive);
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

    /// The claim for one bound from above, with another condition on its two sides in its place.
    fn with_bound(
        &self,
        is_stable: bool,
        conditions: &[String],
        other: fn(&str, &str) -> String,
    ) -> Option<Draft> {
        let [only] = conditions else { return None };
        let found = pattern!(format!(r"^(?:0{LESS})?([^<>]*){LESS}([^<>]*)$"))
            .captures(only)
            .filter(|own| !own[1].contains(r"\le"))?;
        self.claim(is_stable, &[other(&found[1], &found[2])])
    }
}

impl Context<'_> {
    /// A condition that the words beside it say is that of stability; or words that say that there is none.
    pub(super) fn stability(&self, passage: usize) -> Outcome {
        let bounded_factor = pattern!(
            r"\|((?:[^|]*(?:\bz\b|\\lambda|\\sin|\\cos))[^|]*?)(?:\\right\s*)?\|\s*(<|\\leq?)\s*1\b"
        );
        match &self.survey.passages[passage].kind {
            Kind::Display(display) if let Some(found) = bounded_factor.captures(&display.tex) => {
                self.factor(&plainly(&found[1]), passage)
            }
            Kind::Display(display) => {
                let before = self.survey.before(passage);
                let after = self
                    .survey
                    .after(passage)
                    .into_iter()
                    .take(1)
                    .find_map(Stability::of)
                    .map(|_| Stability::Mentioned);
                let Some(said) = before.and_then(Stability::of).or(after) else {
                    return Outcome::Other;
                };
                let words = Words {
                    said,
                    is_qualified: false,
                    is_necessary: prose::calls_it_necessary(before.unwrap_or_default()),
                };
                self.is_stable(words, statements::conditions(&display.tex), passage)
            }
            Kind::Prose(text) => {
                Outcome::all(prose::sentences(text).into_iter().filter_map(|own| {
                    let conditions = prose::formulas(own).flat_map(statements::conditions);
                    let words = Words {
                        said: Stability::of(own)?,
                        is_qualified: prose::is_qualified(own),
                        is_necessary: prose::calls_it_necessary(own),
                    };
                    Some(self.is_stable(words, conditions.collect(), passage))
                }))
            }
            _ => Outcome::Other,
        }
    }

    fn is_stable(&self, words: Words, conditions: Vec<String>, passage: usize) -> Outcome {
        let Words {
            said,
            is_qualified,
            is_necessary,
        } = words;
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
        let position = self.survey.formulas_before(passage);
        let schemes = self.readings_of(&step, &conditions.join(", "), position);
        let near = self.survey.passages[self.passage(step.formula).saturating_sub(4)..=passage]
            .iter()
            .map(Passage::text);
        let near = Vec::from_iter(near).join(" ");
        if pattern!(r"<\s*0\s*($|[^\d.])|(?i)\bnegative\b").is_match(&near) {
            return Outcome::unjudged(
                "The text speaks of a negative value, so the range that is meant was not found.",
            );
        }
        let said_positive = pattern!(r"(\\[a-z]+|\b[A-Za-z])\s*>\s*0").captures_iter(&near);
        let positive =
            BTreeSet::from_iter(said_positive.filter_map(|found| crate::names::name(&found[1])));
        let candidates = schemes.iter().map(|scheme| Candidate {
            scheme,
            positive: &positive,
        });
        let drafts = Vec::from_iter(
            candidates
                .filter_map(|own| Some((own.claim(said != Stability::Never, &conditions)?, own))),
        );
        let may_accuse = !is_qualified
            && self.is_about(&step, passage)
            && !self.survey.passages[passage].is_exercise;
        if let Some((draft, own)) = drafts.iter().find(|(own, _)| own.holds()) {
            let converse = own.with_bound(false, &conditions, |left, right| {
                format!("{left} > {right}")
            });
            let is_exact = said == Stability::Exact;
            let converse = converse.filter(|own| {
                ((is_exact || is_necessary) && own.holds())
                    || (is_exact && may_accuse && own.fails())
            });
            let left_out = ((is_exact || is_necessary) && converse.is_none())
                .then(|| "It is enough for stability, but was not shown to be needed.".to_owned());
            return Outcome::all(
                [draft.clone()]
                    .into_iter()
                    .chain(converse)
                    .map(|own| Outcome::claim(own, passage)),
            )
            .except(left_out);
        }
        // A scheme that is stable for small ratios is the one that a bound is about.
        let holds_for_less = |own: &Candidate| {
            own.with_bound(true, &conditions, |left, right| {
                format!("{left} < ({right})/16")
            })
            .is_some_and(|own| own.holds())
        };
        let holds_if_rounded = |own: &Candidate| {
            own.with_bound(true, &conditions, |left, right| {
                format!("{left} < {}", rounded_down(right))
            })
            .is_some_and(|own| own.holds())
        };
        if conditions.concat().contains('.') && drafts.iter().any(|(_, own)| holds_if_rounded(own))
        {
            return Outcome::unjudged(
                "Its bound is right only to the decimals printed: just inside it, the scheme is unstable.",
            );
        }
        let is_sufficient = matches!(said, Stability::Sufficient | Stability::Exact);
        match drafts.iter().find(|(draft, own)| {
            may_accuse && is_sufficient && draft.fails() && holds_for_less(own)
        }) {
            Some((own, _)) => Outcome::claim(own.clone(), passage),
            None if drafts.is_empty() => Outcome::Other,
            None => Outcome::unjudged("It was not shown to make the scheme before it stable."),
        }
    }
}
