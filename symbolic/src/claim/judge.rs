//! From a claim's conditions to its verdict.

use super::statement::{Subject, describe_case};
use super::witness::{self, short};
use super::{Claim, Conditions, Statement, Verdict, rounding};
use crate::algebra::Value;
use crate::derive::{ErrorTerm, Relation, Space, VARIABLE};
use crate::syntax::{Expr, Style};
use crate::{Result, Scheme, limits};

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
}

impl Judgement {
    pub(super) fn new(verdict: Verdict, explanation: impl Into<String>) -> Judgement {
        Judgement {
            verdict,
            explanation: explanation.into(),
            derived: Vec::new(),
            wrong: Vec::new(),
            relation: None,
            space: None,
        }
    }
}

impl Claim {
    /// Judges the claim as printed. Fails only if the claim cannot be read or passes a limit.
    pub fn judge(&self, scheme: &Scheme) -> Result<Judgement> {
        limits::guard(|| self.judge_formulas(scheme, &self.printed))
            .map_err(|error| error.at(self.header.span))
    }

    /// Judges other formulas in place of the printed ones.
    pub fn judge_formulas(&self, scheme: &Scheme, printed: &[Expr]) -> Result<Judgement> {
        if let Statement::Inequality { strict, ranges } = &self.statement {
            return self.judge_inequality(scheme, printed, strict, ranges);
        }
        let conditions = self.conditions(scheme, printed, false)?;
        let (verdict, explanation) = if conditions.failed.is_empty() {
            (Verdict::Confirmed, self.reach())
        } else {
            self.weigh(scheme, printed, &conditions)?
        };
        let mut sentences = [vec![explanation], conditions.notes].concat();
        sentences.dedup();
        Ok(Judgement {
            verdict,
            explanation: sentences.join(" ").trim().to_owned(),
            space: conditions.space,
            derived: conditions.derived,
            wrong: conditions.wrong,
            relation: conditions.relation,
        })
    }

    /// Whether it is claimed for several listed values of some names.
    pub fn has_cases(&self) -> bool {
        self.cases.len() > 1
    }

    /// Whether some printed number is a decimal that may have been rounded.
    pub fn has_decimals(&self) -> bool {
        self.loosen(&self.printed).1 > 0
    }

    pub(super) fn reach(&self) -> String {
        match &self.cases[..] {
            [first, .., last] => format!(
                "Proved for each of the {} cases from {} to {}.",
                self.cases.len(),
                describe_case(first),
                describe_case(last)
            ),
            [only] if !only.is_empty() => format!("Proved for {}.", describe_case(only)),
            _ => String::new(),
        }
    }

    fn weigh(
        &self,
        scheme: &Scheme,
        printed: &[Expr],
        conditions: &Conditions,
    ) -> Result<(Verdict, String)> {
        if let Statement::Values {
            for_some: Some(name),
            ..
        } = &self.statement
        {
            return Ok(solvable(
                &conditions.values().cloned().collect::<Vec<_>>(),
                name,
                self.has_decimals(),
            ));
        }
        if let Some(reason) = self.doubt(scheme, printed, conditions)? {
            return Ok((Verdict::Undecided, reason));
        }
        let (loosened, decimals) = self.loosen(printed);
        let (mut remark, mut failures) = ("", Vec::from_iter(&conditions.failed));
        if decimals > 0 {
            let loose = self.conditions(scheme, &loosened, false)?;
            match rounding::explain(&loose, decimals)? {
                Verdict::Refuted => {
                    // The witness should be a failure that rounding cannot explain.
                    let beyond = loose
                        .failed
                        .iter()
                        .find(|failure| rounding::is_never_zero(&failure.1));
                    failures.sort_by_key(|failure| {
                        beyond
                            .is_none_or(|beyond| (&beyond.0, &beyond.2) != (&failure.0, &failure.2))
                    });
                    remark = match beyond {
                        Some(_) => " The rounding of its decimals does not account for that.",
                        None => {
                            " No values that round to its decimals meet all its conditions at once."
                        }
                    };
                }
                Verdict::Rounded => {
                    return Ok((
                        Verdict::Rounded,
                        "Exact values that round to the printed decimals satisfy it.".into(),
                    ));
                }
                _ => {
                    return Ok((
                        Verdict::Undecided,
                        "It is not exact, and we cannot tell whether the rounding of its decimals accounts for that."
                            .into(),
                    ));
                }
            }
        }
        let found = failures
            .into_iter()
            .find_map(|failure| Some((failure, witness::non_zero(&failure.1)?)));
        let Some(((subject, value, case), point)) = found else {
            let reason = "The algebra does not decide roots, absolute values, logarithms, Gamma, or all sines of fractions of pi. No identity that we know proves it, and it is right to thousands of digits at every point tried, which is no proof.";
            return Ok((Verdict::Undecided, reason.into()));
        };
        let case = if case.is_empty() {
            String::new()
        } else {
            format!("Take {case}. ")
        };
        let unset = self.unset_parameter(scheme, conditions).map_or(String::new(), |name| {
            format!(" It was judged for every {name}; if it is meant for one value, give that in `with`.")
        });
        Ok((
            Verdict::Refuted,
            format!(
                "{case}{}{remark}{unset}",
                self.witness(subject, value, &point)
            ),
        ))
    }

    fn witness(&self, subject: &Subject, value: &Value, point: &witness::Witness) -> String {
        let amount = match (
            short(&self.notation.respell(value.to_expr())),
            value.as_rational(),
        ) {
            (Some(formula), Some(_)) => formula,
            (Some(formula), None) => format!("{formula}, which is {point}"),
            (None, _) => point.to_string(),
        };
        match subject {
            Subject::Value(position) => {
                let several =
                    matches!(&self.statement, Statement::Values { of, .. } if of.len() > 1);
                let which = if several {
                    format!("In entry {}, printed", position + 1)
                } else {
                    "Printed".into()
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
            Subject::Leaves(sentence) => format!("{sentence} {amount}."),
            Subject::Flaw(flaw) => format!("{}{}.", flaw[..1].to_uppercase(), &flaw[1..]),
        }
    }
}

/// Whether some real value of a name makes all the differences zero.
fn solvable(differences: &[Value], name: &str, has_decimals: bool) -> (Verdict, String) {
    let holds_at = |at: &Value| {
        differences.iter().all(|value| {
            value
                .substitute(name, at)
                .is_ok_and(|value| value.is_zero())
        })
    };
    let candidates = Value::common_zeros(differences, name);
    let mut tried = [Value::zero()]
        .into_iter()
        .chain(candidates.iter().flatten().cloned());
    match (tried.find(holds_at), &candidates) {
        (Some(at), _) => (Verdict::Confirmed, format!("It holds for {name} = {at}.")),
        (None, Some(_)) if !has_decimals => {
            let mut reason =
                format!("No real {name} gives these values: the equations share no zero");
            if differences
                .iter()
                .any(|value| !value.frequencies().is_empty())
            {
                reason += &format!(
                    ". They have no common factor, so a solution would make both {name} and its tangent or exponential algebraic. By Lindemann's theorem only {name} = 0 does, and the limits there differ"
                );
            }
            (Verdict::Refuted, reason + ".")
        }
        _ => (
            Verdict::Undecided,
            format!("We cannot solve these equations for {name} exactly."),
        ),
    }
}
