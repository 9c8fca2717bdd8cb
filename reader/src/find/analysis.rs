//! What a text says of a scheme after it: its amplification factor, its stability and its modified equation.

use super::scheme::Footprint;
use super::shape::Shape;
use super::slips::SMALL_SLIPS;
use super::{Context, Outcome, equations};
use crate::draft::Draft;
use crate::marked::Marked;
use crate::prose::{self, Stability};
use crate::spelling::plainly;
use crate::statements;
use crate::tex::{self, pattern};
use spline_symbolic::syntax::{Reader, Text};
use std::collections::BTreeSet;

/// How many of the schemes before it a statement may be about, and how many passages away.
const TRIED: usize = 3;
const REACH: usize = 60;

/// The name of a growth factor, and the power of its modulus if that is what is printed.
fn factor_name(side: &str) -> Option<(String, Option<u32>)> {
    let side = plainly(side);
    let modulus = pattern!(r"^(?:\\left)?\|(.*?)(?:\\right)?\|\s*(\^\s*\{?2\}?)?$").captures(&side);
    let own = Marked::whole(modulus.as_ref().map_or(&side[..], |found| found[1].trim()))
        .map(|own| (own.is_derived || own.is_shifted(), own.letter))?;
    (!own.0
        && pattern!(r"^([gGqAQRz]|\\(xi|lambda|rho|zeta|kappa|sigma|gamma|mu|eta))$")
            .is_match(&own.1))
    .then(|| {
        (
            own.1,
            modulus.map(|found| 1 + u32::from(found.get(2).is_some())),
        )
    })
}

fn names(text: &str) -> BTreeSet<String> {
    let links = Reader::plain()
        .comparisons(&Text::new(text))
        .unwrap_or_default();
    links
        .iter()
        .flat_map(|link| [link.lesser.names(), link.greater.names()])
        .flatten()
        .collect()
}

impl Context<'_> {
    /// The formulas before a passage that step in time, the nearest first.
    fn steps_before(&self, passage: usize) -> impl Iterator<Item = (usize, &Shape)> {
        let formulas = (0..self
            .survey
            .formulas
            .partition_point(|own| own.passage <= passage))
            .rev();
        let near = formulas.take_while(move |own| self.passage(*own) + REACH >= passage);
        let marches = |(formula, shape): &(usize, &Shape)| {
            let is_known = self.schemes.borrow().iter().any(|(own, _)| own == formula);
            let is_step = |own: &super::shape::Reading| {
                own.is_scheme() || (is_known && own.distinct_orders() == 1)
            };
            shape
                .reading
                .as_ref()
                .is_ok_and(|own| is_step(own) && !own.has_remainder)
                && Footprint::of(&shape.spelled.text).is_some()
        };
        near.flat_map(|formula| self.shapes[formula].iter().map(move |own| (formula, own)))
            .filter(marches)
    }

    /// A scheme as a claim of nothing yet, with and without the formulas of its ratios and of those in a text.
    fn readings_of(
        &self,
        shape: &Shape,
        formula: usize,
        text: &str,
        position: usize,
    ) -> Vec<Draft> {
        let mut names = crate::setting::constants(text);
        names.extend(shape.constants.iter().cloned());
        let later = self
            .completed(&names, None, position + 2)
            .into_iter()
            .filter(|own| {
                !own.value.names().is_empty()
                    && self.passage(own.formula) + REACH >= self.passage(formula)
            });
        let mut all = self.ratios(shape, formula);
        all.rotate_right(1);
        all.push(
            later
                .filter(|own| own.formula != position)
                .map(|own| own.text)
                .collect(),
        );
        all.dedup();
        let line = self.survey.passages[self.passage(formula)].place.line;
        let draft = shape
            .draft
            .clone()
            .assuming([format!("It is said of the scheme at line {line}.")]);
        all.iter()
            .map(|own| draft.clone().with_list("with", own))
            .collect()
    }

    /// A formula with `i` for whatever the text calls the imaginary unit.
    fn with_unit(&self, side: &str) -> String {
        let is_unit = |own: &&crate::survey::Formula| {
            pattern!(r"^\\sqrt\s*\{\s*-\s*1\s*\}$").is_match(own.statement.last())
        };
        let unit = self
            .survey
            .formulas
            .iter()
            .find(is_unit)
            .map_or("i", |own| &own.statement.sides[0]);
        let side =
            pattern!(r"\\(?:mathrm|text)\s*\{([ij])\}|\\([ij])math").replace_all(side, " $1$2 ");
        plainly(&String::from_iter(
            tex::tokens(&side).map(|own| if own.text == unit { " i " } else { own.text }),
        ))
    }

    /// `g = 1 - 4 r sin^2(phi/2)`, or its modulus.
    pub(super) fn amplification(&self, position: usize) -> Outcome {
        let (passage, sides) = (
            self.passage(position),
            &self.survey.formulas[position].statement.sides,
        );
        let Some((letter, modulus)) = factor_name(&sides[0]) else {
            return Outcome::Other;
        };
        let is_wave = |side: &str| pattern!(r"sin|cos|e\^|exp").is_match(side);
        let of_side = |side: &String| {
            let printed = self.with_unit(side);
            if Marked::all(&printed).iter().any(|own| own.letter == letter)
                || !pattern!(r"[-+]").is_match(&printed)
            {
                return Outcome::Other;
            }
            let drafts = match modulus {
                Some(power) => Vec::from_iter(self.modulus(&letter, power, &printed, position)),
                None => {
                    let schemes = self.steps_before(passage).filter(|(formula, shape)| {
                        *formula < position
                            && is_wave(&printed)
                                == Footprint::of(&shape.spelled.text)
                                    .is_some_and(|own| own.axes > 1)
                    });
                    let readings = schemes.take(TRIED).flat_map(|(formula, shape)| {
                        self.readings_of(shape, formula, &printed, position)
                    });
                    readings
                        .map(|own| own.with_text("amplification", &printed))
                        .collect()
                }
            };
            // The mode may be written with either sign in its exponent.
            let mirrored = |own: &Draft| {
                let text = crate::marked::with_letter(&printed, "i", "-i");
                let reading = "The mode has the opposite sign in its exponent, so i is read as -i."
                    .to_owned();
                (text != printed && modulus.is_none()).then(|| {
                    own.clone()
                        .with_text("amplification", &text)
                        .assuming([reading])
                })
            };
            let both = drafts
                .iter()
                .cloned()
                .chain(drafts.iter().filter_map(mirrored));
            match both.into_iter().find(Draft::holds) {
                Some(own) => Outcome::claim(own, passage),
                None if !is_wave(&printed) || drafts.is_empty() => Outcome::Other,
                None => match drafts
                    .iter()
                    .take(2)
                    .find(|own| own.has_slip(&["a digit", "a sign"]))
                {
                    Some(own) if self.is_one_scheme(passage) => self.accuse(own.clone(), position),
                    _ => Outcome::unjudged(
                        "It was not shown to be the amplification factor of a scheme before it.",
                    ),
                },
            }
        };
        Outcome::all(sides[1..].iter().map(of_side))
    }

    /// Whether the words leave no doubt that the scheme printed last is meant.
    fn is_one_scheme(&self, passage: usize) -> bool {
        let Some((formula, _)) = self.steps_before(passage).next() else {
            return false;
        };
        let mut between = self.survey.passages[self.passage(formula)..passage].iter();
        let turns = |own: &crate::passages::Passage| {
            own.prose().is_some_and(prose::turns_to_another_scheme)
        };
        !between.any(turns)
    }

    fn modulus(&self, letter: &str, power: u32, printed: &str, position: usize) -> Option<Draft> {
        let mut earlier = self.survey.formulas[position.saturating_sub(8)..position]
            .iter()
            .rev();
        let factor = earlier
            .find(|own| factor_name(&own.statement.sides[0]) == Some((letter.to_owned(), None)))?;
        let line = self.survey.passages[factor.passage].place.line;
        let identity = format!(
            "abs({})^{power} = {printed}",
            self.with_unit(factor.statement.last())
        );
        Some(
            Draft::default()
                .with_text("identity", &identity)
                .assuming([format!("It is the modulus of the factor at line {line}.")]),
        )
    }

    /// A condition that the words beside it say is that of stability; or words that say that there is none.
    pub(super) fn stability(&self, passage: usize) -> Outcome {
        let own = &self.survey.passages[passage];
        let said = match (&own.kind, own.prose()) {
            (crate::passages::Kind::Display(display), _) => {
                let lead = self.survey.before(passage).unwrap_or_default();
                let near = self
                    .survey
                    .after(passage)
                    .into_iter()
                    .take(1)
                    .map(|own| Stability::of(own).map(|_| Stability::Mentioned));
                Vec::from_iter(
                    [Stability::of(lead)]
                        .into_iter()
                        .chain(near)
                        .flatten()
                        .next()
                        .map(|said| (said, statements::conditions(&display.tex))),
                )
            }
            (_, Some(text)) => {
                Vec::from_iter(prose::sentences(text).into_iter().filter_map(|own| {
                    Some((
                        Stability::of(own)?,
                        own.split('$')
                            .skip(1)
                            .step_by(2)
                            .flat_map(statements::conditions)
                            .collect(),
                    ))
                }))
            }
            _ => Vec::new(),
        };
        Outcome::all(
            said.into_iter()
                .map(|(said, conditions)| self.is_stable(said, conditions, passage)),
        )
    }

    fn is_stable(&self, said: Stability, mut conditions: Vec<String>, passage: usize) -> Outcome {
        conditions.iter_mut().for_each(|own| *own = plainly(own));
        conditions.retain(|own| {
            own.split(['|', '<', '\\'])
                .all(|part| factor_name(part).is_none() || !own.contains('|'))
                && !names(own).is_empty()
        });
        let is_unconditional = matches!(said, Stability::Always | Stability::Never);
        let Some((formula, shape)) = self
            .steps_before(passage)
            .next()
            .filter(|_| conditions.is_empty() == is_unconditional)
        else {
            return Outcome::Other;
        };
        let (text, position) = (
            conditions.join(", "),
            self.survey
                .formulas
                .partition_point(|own| own.passage < passage),
        );
        let with_range = |draft: Draft| {
            let claim = draft.clone().with("stable", true).read().ok()?;
            let mut free = BTreeSet::from_iter(claim.printed.iter().flat_map(|own| own.names()));
            let values = claim
                .printed
                .iter()
                .flat_map(|own| own.descendants())
                .filter(|own| own.as_sample().is_some());
            free = &free - &values.flat_map(|own| own.names()).collect();
            names(&text).is_subset(&free).then_some(())?;
            let positive = free
                .iter()
                .filter(|name| !claim.with.contains(name))
                .map(|name| format!("{name} > 0"));
            Some(
                draft
                    .with("stable", said != Stability::Never)
                    .with_list(
                        "when",
                        &Vec::from_iter(conditions.iter().cloned().chain(positive)),
                    )
                    .with("repairs", false),
            )
        };
        let drafts = Vec::from_iter(
            self.readings_of(shape, formula, &text, position)
                .into_iter()
                .filter_map(with_range),
        );
        // A scheme that is stable for small ratios is the one that a bound is about.
        let holds_for_less = |draft: &&Draft| {
            let bound =
                pattern!(r"^([^<>]*?)(?:<|\\leq?\b)([^<>\\]*|\s*\\t?frac\s*\{?\d\}?\{?\d\}?\s*)$")
                    .captures(&text);
            let range = bound.and_then(|found| {
                Some(draft.get("when")?.replacen(
                    &found[0],
                    &format!(r"{} < ({})/16", &found[1], &found[2]),
                    1,
                ))
            });
            range.is_some_and(|own| (*draft).clone().with("when", own).holds())
        };
        match drafts.iter().find(|own| own.holds()) {
            Some(own) => Outcome::claim(own.clone(), passage),
            None if let Some(own) = drafts
                .iter()
                .filter(|own| {
                    said == Stability::Sufficient
                        && self.is_one_scheme(passage)
                        && !self.survey.passages[passage].is_exercise
                        && own.fails()
                })
                .find(holds_for_less) =>
            {
                Outcome::claim(own.clone(), passage)
            }
            None if drafts.is_empty() => Outcome::Other,
            None => Outcome::unjudged("It was not shown to make the scheme before it stable."),
        }
    }

    /// A differential equation that holds the steps, after a scheme.
    pub(super) fn modified_equation(&self, position: usize) -> Outcome {
        let sides = &self.survey.formulas[position].statement.sides;
        let schemes = self.schemes.borrow();
        let Some((formula, scheme)) = schemes.last().filter(|(own, _)| {
            self.passage(*own) + REACH >= self.passage(position) && sides.len() == 2
        }) else {
            return Outcome::Other;
        };
        let text = equations::spellings(&sides[0], &sides[1]).remove(0);
        let all = Marked::all(&text);
        let has_step = pattern!(r"\bh\b|\\(Delta|delta|tau)\b").is_match(&text);
        if !has_step
            || all.iter().filter(|own| own.is_derived).count() < 3
            || all.iter().any(|own| own.is_derived && own.node.is_some())
        {
            return Outcome::Other;
        }
        let line = self.survey.passages[self.passage(*formula)].place.line;
        let draft = scheme
            .clone()
            .without("order")
            .with_text("modified", &text)
            .assuming([format!("It is said of the scheme at line {line}.")]);
        match () {
            _ if draft.holds() => Outcome::claim(draft, self.passage(position)),
            _ if self
                .survey
                .mentions(self.passage(position), prose::Topic::ModifiedEquation)
                && draft.has_slip(SMALL_SLIPS) =>
            {
                self.accuse(draft, position)
            }
            _ => Outcome::unjudged(
                "It was not shown to be the modified equation of the scheme before it.",
            ),
        }
    }
}
