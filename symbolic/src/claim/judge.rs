//! From a claim's conditions to its verdict.

use super::statement::{Subject, describe_case};
use super::witness::{self, short};
use super::{Claim, Conditions, Statement, Verdict, rounding};
use crate::algebra::{Row, System, Value};
use crate::derive::{ErrorTerm, Relation, STEP, VARIABLE};
use crate::syntax::{Expr, Kind, Style};
use crate::{Error, Result, Scheme, limits};
use std::collections::BTreeSet;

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
}

impl Judgement {
    pub(super) fn new(verdict: Verdict, explanation: impl Into<String>) -> Judgement {
        Judgement { verdict, explanation: explanation.into(), derived: Vec::new(), wrong: Vec::new(), relation: None }
    }
}

impl Claim {
    /// Judges the claim as printed. Fails only if the claim cannot be read or passes a limit.
    pub fn judge(&self, scheme: &Scheme) -> Result<Judgement> {
        limits::guard(|| self.judge_formulas(scheme, &self.printed)).map_err(|error| error.at(self.header.span))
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
        Ok(Judgement {
            verdict,
            explanation,
            derived: conditions.derived,
            wrong: conditions.wrong,
            relation: conditions.relation,
        })
    }

    /// Whether it is claimed for listed values of some names.
    pub fn has_cases(&self) -> bool {
        self.cases.iter().any(|case| !case.is_empty())
    }

    /// Whether some printed number is a decimal that may have been rounded.
    pub fn has_decimals(&self) -> bool {
        rounding::loosen(&self.printed).1 > 0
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

    fn weigh(&self, scheme: &Scheme, printed: &[Expr], conditions: &Conditions) -> Result<(Verdict, String)> {
        if let Statement::Values { for_some: Some(name), .. } = &self.statement {
            return Ok(solvable(&conditions.values().cloned().collect::<Vec<_>>(), name, self.has_decimals()));
        }
        if let Some(reason) = self.doubt(scheme, printed, conditions)? {
            return Ok((Verdict::Undecided, reason));
        }
        let (loosened, decimals) = rounding::loosen(printed);
        let mut remark = "";
        if decimals > 0 {
            match rounding::explain(&self.conditions(scheme, &loosened, false)?, decimals)? {
                Verdict::Refuted => remark = " The rounding of its decimals does not account for that.",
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
        let found = conditions.failed.iter().find_map(|failure| Some((failure, witness::non_zero(&failure.1)?)));
        let Some(((subject, value, case), point)) = found else {
            let reason = "It holds a root, a logarithm or a gamma function. No identity that we know proves it, and it is right to thousands of digits at every point tried, which is no proof.";
            return Ok((Verdict::Undecided, reason.into()));
        };
        let case = if case.is_empty() { String::new() } else { format!("Take {case}. ") };
        Ok((Verdict::Refuted, format!("{case}{}{remark}", self.witness(subject, value, &point))))
    }

    fn witness(&self, subject: &Subject, value: &Value, point: &witness::Witness) -> String {
        let amount = match (short(&self.notation.respell(value.to_expr())), value.as_rational()) {
            (Some(formula), Some(_)) => formula,
            (Some(formula), None) => format!("{formula}, which is {point}"),
            (None, _) => point.to_string(),
        };
        match subject {
            Subject::Value(position) => {
                let several = matches!(&self.statement, Statement::Values { of, .. } if of.len() > 1);
                let which = if several { format!("In entry {}, printed", position + 1) } else { "Printed".into() };
                match self.statement {
                    Statement::Identity => format!("The right side minus the left side is {amount}."),
                    _ => format!("{which} minus derived is {amount}."),
                }
            }
            Subject::Monomial(degree) => {
                let term = ErrorTerm::new(*degree, value.clone()).to_expr(&Value::zero());
                let function = Value::symbol(VARIABLE).pow(*degree).print(Style::Plain);
                let leaves =
                    short(&term).unwrap_or_else(|| format!("a term in h^{degree} whose coefficient is {point}"));
                format!("It fails on y = {function}: left side minus right side leaves {leaves}.")
            }
            Subject::Leaves(sentence) => format!("{sentence} {amount}."),
            Subject::Flaw(flaw) => format!("{}{}.", flaw[..1].to_uppercase(), &flaw[1..]),
        }
    }

    /// Why a claim that fails as it stands may not be what its author meant.
    fn doubt(&self, scheme: &Scheme, printed: &[Expr], conditions: &Conditions) -> Result<Option<String>> {
        let mut known: BTreeSet<String> = scheme.parameters();
        known.extend(self.symbols.iter().cloned().chain([STEP.into(), VARIABLE.into()]));
        known.extend(self.cases.iter().flatten().flat_map(|pair| pair.1.parameters()));
        let (ours, theirs): (Vec<Expr>, &[Expr]) = match &self.statement {
            Statement::Values { of, .. } => (of.clone(), printed),
            Statement::Equivalent { of } => (vec![of.residual()], printed),
            Statement::Identity => ([&printed[..1], &printed[2..]].concat(), &printed[1..]),
            Statement::Basis { same_as: Some(_), .. } => (Vec::new(), printed),
            Statement::Relation { .. } if conditions.relation.is_none() => {
                let in_nodes: BTreeSet<String> = printed
                    .iter()
                    .flat_map(Expr::descendants)
                    .filter(|part| part.as_sample().is_some())
                    .flat_map(Expr::names)
                    .collect();
                known.extend(
                    in_nodes.into_iter().chain(self.with.iter().cloned()).chain(["pi", "dx", "dt"].map(String::from)),
                );
                let in_functions =
                    printed.iter().flat_map(Expr::descendants).filter(|part| matches!(part.kind, Kind::Call(..)));
                known.extend(in_functions.flat_map(Expr::names));
                known.extend(self.cases.iter().flatten().map(|pair| pair.0.clone()));
                return Ok(printed.iter().flat_map(Expr::names).find(|name| !known.contains(name)).map(|name| {
format!("Its powers of h disagree, but `{name}` has no value and may hold h. If it is the step, add `with = \"{name} = h\"`; if it is a free parameter, list it in `symbols`.")
}));
            }
            Statement::Relation { order, expand, .. } => {
                return Ok(conditions
                    .relation
                    .as_ref()
                    .and_then(|relation| doubt_of_relation(relation, conditions, known, order.filter(|_| !expand))));
            }
            _ => return Ok(None),
        };
        let names = |formulas: &[Expr]| {
            let expanded = formulas.iter().filter_map(|formula| scheme.context.definitions.expand(formula).ok());
            expanded.flat_map(|formula| formula.names()).collect::<BTreeSet<_>>()
        };
        known.extend(names(&ours).intersection(&names(theirs)).cloned());
        let Some(stray) = conditions
            .values()
            .flat_map(Value::parameters)
            .find(|name| !known.contains(name) && !name.starts_with('#'))
        else {
            return Ok(None);
        };
        let place = ours.iter().chain(theirs).flat_map(Expr::descendants).find(|part| part.as_name() == Some(&stray));
        let error = Error::new(format!("`{stray}` has no value, and stands on one side of this claim only"))
            .at(place.map(|part| part.span).unwrap_or_default());
        let owner =
            scheme.relations.iter().find(|relation| relation.coefficients.iter().any(|known| known.name == stray));
        let candidates: Vec<&str> = known.iter().map(String::as_str).filter(|name| name.len() > 1).collect();
        Err(error.help(match (owner, crate::error::nearest(&stray, &candidates)) {
            (Some(relation), _) => format!("did you mean `{}.{stray}`?", relation.name),
            (None, Some(near)) => format!("did you mean `{near}`?"),
            _ => format!(
                "give it a value in `with` or [define]; if it is a free parameter, add `symbols = [\"{stray}\"]`"
            ),
        }))
    }
}

/// Whether some real value of a name makes all the differences zero.
fn solvable(differences: &[Value], name: &str, has_decimals: bool) -> (Verdict, String) {
    let holds_at =
        |at: &Value| differences.iter().all(|value| value.substitute(name, at).is_ok_and(|value| value.is_zero()));
    let candidates = Value::common_zeros(differences, name);
    let mut tried = [Value::zero()].into_iter().chain(candidates.iter().flatten().cloned());
    match (tried.find(holds_at), &candidates) {
        (Some(at), _) => (Verdict::Confirmed, format!("It holds for {name} = {at}.")),
        (None, Some(_)) if !has_decimals => {
            let mut reason = format!("No real {name} gives these values: the equations share no zero");
            if differences.iter().any(|value| !value.frequencies().is_empty()) {
                reason += &format!(
                    ". They have no common factor, so a solution would make both {name} and its tangent or exponential algebraic. By Lindemann's theorem only {name} = 0 does, and the limits there differ"
                );
            }
            (Verdict::Refuted, reason + ".")
        }
        _ => (Verdict::Undecided, format!("We cannot solve these equations for {name} exactly.")),
    }
}

fn doubt_of_relation(
    relation: &Relation,
    conditions: &Conditions,
    mut known: BTreeSet<String>,
    order: Option<i64>,
) -> Option<String> {
    let only_order_fails = conditions.failed.iter().all(|failure| matches!(failure.0, Subject::Monomial(_)));
    if let (Some(claimed), true, Ok(Some(expansion))) = (order, only_order_fails, relation.expansion())
        && expansion.order >= claimed
    {
        let names = Vec::from_iter(relation.frequencies()).join(", ");
        return Some(format!(
            "It has order {} if {names} is a constant times h, but order {} if {names} is held fixed. To claim the first, add `expand = true` or `--expand`.",
            expansion.order,
            relation.order()
        ));
    }
    known.extend(
        relation.frequencies().into_iter().chain(relation.terms.iter().flat_map(|term| term.offset.parameters())),
    );
    let stray: Vec<String> = conditions
        .values()
        .flat_map(Value::parameters)
        .collect::<BTreeSet<_>>()
        .into_iter()
        .filter(|name| !known.contains(name) && !name.starts_with('#'))
        .collect();
    // If no values of the stray names can meet the conditions that are linear in them, it is wrong whatever they mean.
    let mut system = System::new(stray.len());
    for value in conditions.values() {
        let mut row = Some(Row::new([], value.numerator_and_denominator().0));
        for (unknown, name) in stray.iter().enumerate() {
            row = row.and_then(|mut row| {
                let (slope, rest) = row
                    .constant
                    .linear_in(name)
                    .filter(|parts| !stray.iter().any(|other| parts.0.depends_on(other)))?;
                row.constant = rest;
                row.add(unknown, slope);
                Some(row)
            });
        }
        row.is_none_or(|row| system.holds_with(row)).then_some(())?;
    }
    let listed = stray.join(", ");
    let values = system.is_determined().then(|| {
        stray
            .iter()
            .zip(system.solution())
            .map(|(name, value)| format!("{name} = {value}"))
            .collect::<Vec<_>>()
            .join(", ")
    });
    let needs =
        values.filter(|values| values.len() < 200).map_or(String::new(), |values| format!(" It needs {values}."));
    Some(format!(
        "It does not hold for every {listed}, and no value is given.{needs} Give values in `with` or `--with`; for a family, list them in `symbols` or `--symbols`."
    ))
}
