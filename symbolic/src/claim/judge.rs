//! From a claim's conditions to its verdict.

use super::conditions::{Failure, Subject, describe_case, take_case};
use super::existence::Equations;
use super::witness::{Trials, Witness, short};
use super::{Claim, Conditions, Interpretation, Statement, Verdict, rounding};
use crate::algebra::{Auxiliary, Value};
use crate::derive::{ErrorTerm, Relation, Space, VARIABLE};
use crate::error::Cause;
use crate::syntax::{Expr, Shortening, Style};
use crate::{Error, Result, Scheme, limits};

/// The exact verdict on a claim.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Judgement {
    /// The verdict.
    pub verdict: Verdict,
    /// The witness of a refutation, the reason for leaving it undecided, or the reach of a proof.
    pub explanation: String,
    /// What the printed formulas should be, where that is derived without a search.
    pub derived: Vec<Expr>,
    /// The positions of the printed values or pieces that differ from the derived ones.
    pub wrong: Vec<usize>,
    /// The printed relation, if the claim is about one.
    pub relation: Option<Relation>,
    /// The space that it is claimed to be exact on, with the claim's values of the parameters put in.
    pub space: Option<Space>,
    /// The claim as it was judged, if that is under another reading or convention than the first.
    #[doc(hidden)]
    pub reading: Option<Box<Claim>>,
    /// How its formulas were read.
    #[doc(hidden)]
    pub interpretation: Interpretation,
}

impl Judgement {
    pub(super) fn new(verdict: Verdict, explanation: impl Into<String>) -> Judgement {
        let (derived, wrong, relation, space, reading, interpretation) = Default::default();
        Judgement {
            verdict,
            explanation: explanation.into(),
            derived,
            wrong,
            relation,
            space,
            reading,
            interpretation,
        }
    }

    /// The verdict that an error amounts to, unless it is one of reading.
    fn of_error(error: Error) -> Result<Judgement> {
        let (cause, remedy) = (
            sentence(error.message()),
            error.remedy().map(sentence).unwrap_or_default(),
        );
        match error.cause() {
            Cause::Input => Err(error),
            Cause::Unsupported => Ok(Judgement::new(
                Verdict::Undecided,
                format!("{cause} {remedy}"),
            )),
            Cause::NoValue(_) => {
                let mut refuted = Judgement::new(
                    Verdict::Refuted,
                    format!("{cause} So it cannot equal what is printed."),
                );
                refuted.interpretation.lacks_witness = true;
                Ok(refuted)
            }
        }
    }
}

pub(super) fn sentence(words: &str) -> String {
    let mut letters = words.chars();
    let first = letters
        .next()
        .map_or(String::new(), |first| first.to_uppercase().to_string());
    format!(
        "{first}{}{}",
        letters.as_str(),
        if words.ends_with(['.', '?']) { "" } else { "." }
    )
}

impl Claim {
    /// Judges the claim as printed, under each reading and convention that it leaves open. Fails only if the claim
    /// cannot be read or passes a limit.
    pub fn judge(&self, scheme: &Scheme) -> Result<Judgement> {
        let first = limits::guard(|| self.judge_formulas(scheme, &self.printed));
        let first = first.map(|general| self.for_all_lengths(scheme, general));
        self.reconsider(scheme, first)
            .map_err(|error| error.at(self.header.span))
    }

    /// Judges other formulas in place of the printed ones, under the claim's first reading.
    pub fn judge_formulas(&self, scheme: &Scheme, printed: &[Expr]) -> Result<Judgement> {
        limits::guard(|| self.judge_strictly(scheme, printed)).or_else(Judgement::of_error)
    }

    fn judge_strictly(&self, scheme: &Scheme, printed: &[Expr]) -> Result<Judgement> {
        if let Statement::Inequality { strict, ranges } = &self.statement {
            return self.judge_inequality(scheme, printed, strict, ranges);
        }
        let conditions = self.conditions(scheme, printed, false)?;
        let mut judgement = match conditions.failed.is_empty() {
            true => Judgement::new(Verdict::Confirmed, self.reach()),
            false => self.weigh(scheme, printed, &conditions)?,
        };
        let open = if judgement.verdict.holds() {
            conditions.questions.first()
        } else {
            conditions
                .excuses
                .first()
                .filter(|_| judgement.verdict == Verdict::Refuted)
        };
        if let Some(reason) = open {
            judgement = Judgement::new(Verdict::Undecided, reason);
        }
        let sentences = [
            vec![judgement.explanation],
            conditions.notes,
            self.inferred.remarks(),
        ]
        .concat();
        Ok(Judgement {
            verdict: judgement.verdict,
            explanation: sentences.join(" ").trim().to_owned(),
            space: conditions.space,
            derived: conditions.derived,
            wrong: conditions.wrong,
            relation: conditions.relation,
            reading: None,
            interpretation: Interpretation {
                point: judgement.interpretation.point,
                ..conditions.interpretation
            },
        })
    }

    /// Whether it is claimed for several listed values of some names.
    pub fn has_cases(&self) -> bool {
        self.cases.len() > 1
    }

    /// Whether some printed number is a decimal that may have been rounded.
    pub fn has_decimals(&self) -> bool {
        !self.decimals_in(&mut self.printed.clone()).is_empty()
    }

    pub(super) fn reach(&self) -> String {
        let describe = |case: &Vec<(String, Value)>| describe_case(case.iter().cloned());
        match &self.cases[..] {
            [first, .., last] => format!(
                "Proved for each of the {} cases from {} to {}.",
                self.cases.len(),
                describe(first),
                describe(last)
            ),
            [only] if !only.is_empty() => format!("Proved for {}.", describe(only)),
            _ => String::new(),
        }
    }

    fn weigh(
        &self,
        scheme: &Scheme,
        printed: &[Expr],
        conditions: &Conditions,
    ) -> Result<Judgement> {
        if let Statement::Values {
            for_some: Some(name),
            ..
        } = &self.statement
        {
            let by_case = conditions
                .failed
                .chunk_by(|a, b| a.case == b.case)
                .map(|failures| {
                    let differences = failures
                        .iter()
                        .map(|failure| failure.value.clone())
                        .collect();
                    Equations {
                        differences,
                        name,
                        domain: &failures[0].domain,
                    }
                    .judge(self.has_decimals())
                });
            return Ok(by_case
                .min_by_key(|judgement| judgement.verdict)
                .expect("a condition has failed"));
        }
        let undecided = |reason: String| Ok(Judgement::new(Verdict::Undecided, reason));
        if conditions
            .values()
            .any(|value| value.holds(Auxiliary::PartialSum))
        {
            return undecided("Its sums have a symbolic number of terms, and are no rearrangements of each other. List cases, as in `for = { n = \"1..6\" }`.".into());
        }
        let (mut remark, mut failures) = ("", Vec::from_iter(&conditions.failed));
        let mut is_unclear = false;
        for shortening in [Shortening::Rounded, Shortening::CutOff] {
            let loosened = self.loosen(printed, shortening);
            if loosened.slacks == 0 || conditions.interpretation.is_no_misprint {
                break;
            }
            let loose = self.conditions(scheme, &loosened.formulas, false)?;
            match (rounding::explain(&loose, loosened.slacks), shortening) {
                (Verdict::Rounded, Shortening::Rounded) => {
                    return Ok(Judgement::new(
                        Verdict::Rounded,
                        "Exact values that round to the printed decimals satisfy it.",
                    ));
                }
                (Verdict::Rounded, Shortening::CutOff) => {
                    return Ok(Judgement::new(
                        Verdict::Rounded,
                        "Exact values satisfy it whose further digits were cut off, and not rounded.",
                    ));
                }
                (Verdict::Refuted, Shortening::Rounded) => {
                    // The witness should be a failure that rounding cannot explain.
                    let beyond = loose
                        .failed
                        .iter()
                        .find(|failure| rounding::is_never_zero(failure));
                    failures.sort_by_key(|failure| {
                        beyond.is_none_or(|beyond| {
                            (&beyond.subject, beyond.case) != (&failure.subject, failure.case)
                        })
                    });
                    remark = match beyond {
                        Some(_) => " The rounding of its decimals does not account for that.",
                        None => {
                            " No values that round to its decimals meet all its conditions at once."
                        }
                    };
                }
                (verdict, _) => is_unclear |= verdict != Verdict::Refuted,
            }
        }
        if let Some(reason) = self.doubt(scheme, printed, conditions)? {
            return undecided(reason);
        } else if is_unclear {
            return undecided("It is not exact, and we cannot tell whether the rounding of its decimals accounts for that.".into());
        }
        let mut open = None;
        for failure in failures {
            let case = take_case(self.cases[failure.case].iter().cloned());
            open.get_or_insert(match Trials::of(&failure.value, &failure.domain) {
                Trials::Fails(witness) => {
                    let unset = self.unset_parameter(scheme, conditions).map_or(String::new(), |name| {
                        format!(" It was judged for every {name}; if it is meant for one value, give that in `with`.")
                    });
                    let mut refuted = Judgement::new(Verdict::Refuted, format!("{case}{}{remark}{unset}", self.witness(failure, &witness)));
                    refuted.interpretation.point = witness.point;
                    refuted.interpretation.point.extend(conditions.interpretation.point.clone());
                    return Ok(refuted);
                }
                Trials::Partly { fails, holds } => {
                    format!("{case}It seems to hold at {}, and it is off by {fails}. Give the range that is meant, in `when`.", describe_case(&holds))
                }
                Trials::Unusual(fails) => {
                    format!("{case}It seems to hold for positive values, whole where a letter counts; it is off by {fails}. Give the range that is meant in `when`, or whole values in `for`.")
                }
                Trials::Nothing => "No identity of roots, logarithms and Gamma that we know proves it. It holds to many digits at each point that was tried, which is no proof.".into(),
            });
        }
        undecided(open.unwrap_or_default())
    }

    fn witness(
        &self,
        Failure {
            subject,
            value,
            part,
            ..
        }: &Failure,
        point: &Witness,
    ) -> String {
        let amount = match (
            short(&self.notation.respell(value.to_expr())),
            value.as_rational(),
        ) {
            (Some(formula), Some(_)) => formula,
            (Some(formula), None) => format!("{formula}, which is {point}"),
            (None, _) => point.to_string(),
        };
        let amount = part.map_or(amount.clone(), |part| {
            format!("a number whose {part} part is {amount}")
        });
        match subject {
            Subject::Value(position) => {
                let which = match (self.place_in_matrix(*position), &self.statement) {
                    (Some(place), _) => format!("In {place}, printed"),
                    (_, Statement::Values { of, .. }) if of.len() > 1 => {
                        format!("In entry {}, printed", position + 1)
                    }
                    _ => "Printed".into(),
                };
                match self.statement {
                    Statement::Identity => {
                        format!("The right side minus the left side is {amount}.")
                    }
                    _ => format!("{which} minus derived is {amount}."),
                }
            }
            Subject::Monomial(degree) => {
                let term = ErrorTerm::new(*degree, value.clone()).to_expr(&Value::zero());
                let function = Value::symbol(VARIABLE).pow(*degree).print(Style::Plain);
                let leaves = short(&term).unwrap_or_else(|| {
                    format!("a term in h^{degree} whose coefficient is {point}")
                });
                format!("It fails on y = {function}: left side minus right side leaves {leaves}.")
            }
            Subject::Remainder(words) => {
                format!(
                    "Its remainder is not as printed. Take a multiple of {words} {}.",
                    short(&value.to_expr()).unwrap_or(amount)
                )
            }
            Subject::Leaves(sentence) => format!("{sentence} {amount}."),
            Subject::Flaw(flaw) | Subject::Term(flaw) => sentence(flaw),
        }
    }
}
