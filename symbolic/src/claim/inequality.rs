//! Inequalities over ranges: refuted by one point, and proved box by box.

use super::conditions::{describe_case, take_case};
use super::{Claim, Judgement, Verdict};
use crate::algebra::{Auxiliary, Outcome, Value, at_point, evaluate};
use crate::syntax::{Expr, INDEX_LETTERS, Kind, Style};
use crate::{Error, Result, Scheme, limits};
use rug::Rational;
use std::collections::BTreeMap;

/// The most boxes that are looked at, in the search for a witness or a proof.
const MOST_BOXES: usize = 2000;

/// Whether a name stands in the exponent of a part, or of a defined function that the part calls.
fn stands_in_exponent(part: &Expr, name: &str, scheme: &Scheme) -> bool {
    let expanded = scheme
        .context
        .definitions
        .expand(part)
        .unwrap_or_else(|_| part.clone());
    expanded.descendants().any(|inner| match &inner.kind {
        Kind::Power(_, exponent) => exponent.names().contains(name),
        _ => false,
    })
}

impl Claim {
    pub(super) fn judge_inequality(
        &self,
        scheme: &Scheme,
        printed: &[Expr],
        strict: &[bool],
        ranges: &[(String, Rational, Rational)],
    ) -> Result<Judgement> {
        let mut judgement = None;
        for (case, (sides, &strict)) in self
            .cases
            .iter()
            .flat_map(|case| printed.chunks(2).zip(strict).map(move |link| (case, link)))
        {
            let mut scope = self.scopes(scheme, printed, case)?.printed;
            if scope.domain.is_empty() {
                continue;
            }
            // A strict inequality is about the inside of its `range`.
            for (name, low, high) in ranges {
                scope
                    .domain
                    .require(&(Value::symbol(name) - Value::from(low.clone())), strict);
                scope
                    .domain
                    .require(&(Value::from(high.clone()) - Value::symbol(name)), strict);
            }
            let gap = evaluate(&sides[1], &scope)? - evaluate(&sides[0], &scope)?;
            if gap.is_complex() {
                return Err(Error::unsupported("complex numbers have no order")
                    .help("compare their sizes, with `abs`"));
            }
            let gap_in = |scope: &super::ClaimScope<'_>| {
                Ok(evaluate(&sides[1], scope)? - evaluate(&sides[0], scope)?)
            };
            let by_weights = || {
                let mut kept = scope.clone();
                kept.counters = gap
                    .inner_names()
                    .into_iter()
                    .filter(|name| {
                        !printed
                            .iter()
                            .any(|formula| stands_in_exponent(formula, name, scheme))
                    })
                    .collect();
                let is_powers = gap_in(&kept).is_ok_and(|own: Value| {
                    own.holds(Auxiliary::Power) && kept.shows_for_all(&own, strict)
                });
                Ok(if is_powers {
                    Some(String::new())
                } else {
                    scope
                        .shows_by_ratio(&gap_in, strict)
                        .map(|letter| format!("Proved by induction, for every whole {letter}."))
                })
            };
            if let Some(reach) = (!gap.is_rational_function())
                .then(|| limits::guard_share(8, by_weights).ok()?)
                .flatten()
            {
                let own = judgement
                    .get_or_insert_with(|| Judgement::new(Verdict::Confirmed, self.reach()));
                if own.explanation.is_empty() {
                    own.explanation = reach;
                }
                continue;
            }
            let domain = scope.domain.where_real(&gap);
            let decide = || Ok(domain.decide(&domain.simplify(&gap)?, strict, MOST_BOXES));
            let outcome = limits::guard_share(2, decide).unwrap_or(Outcome::Unknown);
            let unranged = gap
                .inputs()
                .into_iter()
                .find(|name| !scope.domain.restricts(name));
            let judgement =
                judgement.get_or_insert_with(|| Judgement::new(Verdict::Confirmed, self.reach()));
            let difference =
                Expr::sum([sides[1].clone(), sides[0].clone().negated()]).print(Style::Plain);
            *judgement = match (outcome, unranged) {
                (Outcome::Proved, _) => continue,
                (_, Some(name)) => {
                    let help = if name.contains(['[', '(']) {
                        "give the sequence a formula, in [define]".into()
                    } else {
                        format!("add `when = \"0 <= {name} <= 1\"`, with its own ends")
                    };
                    return Err(Error::unsupported(format!(
                        "it is not proved for every real `{name}`, and `{name}` has no range"
                    ))
                    .help(help));
                }
                (Outcome::Unknown, None) => Judgement::new(
                    Verdict::Undecided,
                    "No point that was tried breaks it, but interval arithmetic does not prove it.",
                ),
                (Outcome::Fails(point), None) => {
                    let may_count = |name: &String| {
                        INDEX_LETTERS.contains(&name.as_str())
                            && ranges.iter().all(|(own, ..)| own != name)
                    };
                    let fails = |point: &BTreeMap<String, Value>| {
                        domain.admits(point)
                            && at_point(&gap, point)
                                .ok()
                                .and_then(|at| at.constant_sign())
                                .is_some_and(|sign| sign.is_lt() || (strict && sign.is_eq()))
                    };
                    let whole = |round: fn(Rational) -> Rational| {
                        let rounded = |(name, at): (&String, &Value)| {
                            (
                                name.clone(),
                                at.as_rational()
                                    .filter(|_| may_count(name))
                                    .map_or(at.clone(), |at| round(at.clone()).into()),
                            )
                        };
                        point.iter().map(rounded).collect::<BTreeMap<_, _>>()
                    };
                    let Some(point) = [whole(Rational::ceil), whole(Rational::floor)]
                        .into_iter()
                        .find(|rounded| *rounded == point || fails(rounded))
                    else {
                        *judgement = Judgement::new(
                            Verdict::Undecided,
                            format!(
                                "It fails at {}, but that letter may count, and be whole. List its values in `for`.",
                                describe_case(&point)
                            ),
                        );
                        continue;
                    };
                    let number = at_point(&gap, &point)
                        .ok()
                        .and_then(|at| at.to_decimal(5))
                        .unwrap_or_else(|| "not positive".into());
                    let case = take_case(case.iter().cloned());
                    let shown = point.iter().filter(|(name, _)| gap.inputs().contains(name));
                    let at = Some(describe_case(shown))
                        .filter(|at| !at.is_empty())
                        .map_or(String::new(), |at| format!(" at {at}"));
                    let mut refuted = Judgement::new(
                        Verdict::Refuted,
                        format!("{case}The difference {difference} is {number}{at}."),
                    );
                    let near = |(name, at): (String, Value)| {
                        Some((
                            name,
                            at.as_rational().cloned().or_else(|| {
                                at.to_float(&Default::default(), 2048)?.to_rational()
                            })?,
                        ))
                    };
                    refuted.interpretation.point = point.into_iter().filter_map(near).collect();
                    return Ok(refuted);
                }
            };
        }
        judgement.ok_or_else(|| self.empty_range())
    }
}
