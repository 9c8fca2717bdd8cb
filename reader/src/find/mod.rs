//! Finding the claims. Each finder tries the readings that the text allows, and accuses only if all of them fail.

mod abbreviations;
mod amplification;
mod bases;
mod constants;
mod equations;
mod figures;
mod fractional;
mod limits;
mod modified;
mod notation;
mod outcome;
mod reading;
mod rearranged;
mod relation;
mod rerun;
mod respellings;
mod scheme;
mod series;
mod shape;
mod slips;
mod solution;
mod spline;
mod stability;
mod stepping;
mod table;
mod time_step;

pub(crate) use outcome::Found;

use crate::Hints;
use crate::draft::{Draft, quoted};
use crate::passages::Kind;
use crate::prose::Topic;
use crate::setting::Setting;
use crate::survey::Survey;
use crate::tex::pattern;
use outcome::Outcome;
use spline_verify::Caveat;
use std::cell::RefCell;

/// All that the finders know of a document.
struct Context<'a> {
    survey: &'a Survey,
    hints: &'a Hints,
    setting: Setting,
    splines: Vec<spline::Spline>,
    equations: Vec<equations::Pde>,
    /// The steps in time that were so far shown to be consistent.
    steps: RefCell<Vec<stepping::Step>>,
    problems: RefCell<Vec<rerun::TestProblem>>,
    /// The formulas so far that hold in another spelling than the printed one.
    respelled: RefCell<Vec<(usize, shape::Shape)>>,
    /// For each formula, the pairs of its sides that read as relations.
    shapes: Vec<Vec<shape::Shape>>,
}

/// The claims, and for each passage the reason why a part of it was not judged.
pub(crate) struct Findings {
    pub claims: Vec<Found>,
    pub reasons: Vec<Option<String>>,
}

pub(crate) fn all(survey: &Survey, hints: &Hints, progress: &mut dyn FnMut(f64)) -> Findings {
    let setting = Setting::of(survey);
    let mut context = Context {
        survey,
        hints,
        splines: spline::all(survey, &setting),
        equations: equations::all(survey),
        steps: RefCell::default(),
        problems: RefCell::default(),
        respelled: RefCell::default(),
        setting,
        shapes: Vec::new(),
    };
    context.shapes = (0..survey.formulas.len())
        .map(|position| context.shapes_of(position))
        .collect();
    let mut findings = Findings {
        claims: Vec::new(),
        reasons: vec![None; survey.passages.len()],
    };
    for (position, formula) in survey.formulas.iter().enumerate() {
        progress(position as f64 / survey.formulas.len() as f64);
        if !hints.ignores(&survey.passages[formula.passage]) {
            findings.add(formula.passage, context.of_formula(position));
            // Most equations in sentences only name something.
            findings.reasons[formula.passage]
                .take_if(|_| survey.passages[formula.passage].prose().is_some());
        }
    }
    for (passage, own) in survey.passages.iter().enumerate() {
        if let Kind::Table(rows) = &own.kind {
            findings.add(
                passage,
                Outcome::all(
                    [table::claims(rows, passage), context.rerun(rows, passage)].into_iter(),
                )
                .or_else(|| context.knot_table(rows, passage)),
            );
        } else if !hints.ignores(own) {
            findings.add(
                passage,
                context
                    .stability(passage)
                    .or_else(|| context.error_bound(passage))
                    .or_else(|| context.limits(passage)),
            );
        }
    }
    findings.claims.sort_by_key(|found| found.passage);
    findings
}

impl Findings {
    fn add(&mut self, passage: usize, outcome: Outcome) {
        let (claims, mut reason) = outcome.split();
        for found in claims {
            // Both routes must agree, so that an audit of a document never ends in an error.
            match found.draft.examine() {
                Some(finding)
                    if finding.verdict == spline_verify::Verdict::Rounded
                        && has_short_decimal(&found.draft) =>
                {
                    reason = Some(
                        "It holds only if its short decimals are rounded, which they may not be."
                            .into(),
                    )
                }
                Some(finding) if finding.verdict != spline_verify::Verdict::Undecided => {
                    self.claims.push(found)
                }
                Some(finding) => reason = Some(finding.diagnosis.clone()),
                None => {
                    reason = Some(
                        "Our two independent checks of it did not agree, so it has no verdict."
                            .into(),
                    )
                }
            }
        }
        self.reasons[passage] = self.reasons[passage].take().or(reason);
    }
}

/// A step or a coefficient of `0.1` is exact. As a rounded number it would stand for so much that a wrong formula could hold.
fn has_short_decimal(draft: &Draft) -> bool {
    let is_short = |text| pattern!(r"(^|[^\d.])0?\.0*[1-9]($|\D)").is_match(text);
    let formula = draft.get("equation").or(draft.get("identity"));
    formula.is_some_and(is_short)
}

impl Context<'_> {
    fn of_formula(&self, position: usize) -> Outcome {
        let special = [
            Context::segment,
            Context::pieces,
            Context::truncation_error,
            Context::nodal_values,
            Context::solution,
            Context::fractional,
            Context::amplification,
        ];
        let outcome = special.into_iter().fold(Outcome::Other, |outcome, finder| {
            outcome.or_else(|| finder(self, position))
        });
        outcome
            .or_else(|| self.relations(position))
            .or_else(|| self.modified_equation(position))
    }

    fn passage(&self, formula: usize) -> usize {
        self.survey.formulas[formula].passage
    }

    fn line(&self, formula: usize) -> usize {
        self.survey.passages[self.passage(formula)].place.line
    }

    fn share_section(&self, formula: usize, other: usize) -> bool {
        self.survey
            .share_section(self.passage(formula), self.passage(other))
    }

    fn mentions(&self, formula: usize, topic: Topic) -> bool {
        self.survey.mentions(self.passage(formula), topic)
    }

    /// A refutation, unless the text does not assert the formula.
    fn accuse(&self, draft: Draft, formula: usize) -> Outcome {
        if self.survey.is_doubted(&self.survey.formulas[formula]) {
            return Outcome::unjudged(
                "It does not hold, but it may be an exercise or a counterexample.",
            );
        } else if self.mentions(formula, Topic::Iteration) {
            return Outcome::unjudged(
                "It does not hold, but it may be an iteration and no approximation.",
            );
        }
        // What was mended in it may have been garbled in other ways too.
        let draft = match draft.get("caveat") == Some(&quoted(Caveat::Mended.name())) {
            true => draft.with_text("caveat", Caveat::Transcription.name()),
            false => draft,
        };
        Outcome::claim(draft, self.passage(formula))
    }
}
