//! Printed values, equations and relations, set against derived ones.

use super::statement::{Subject, describe_case};
use super::{ClaimScope, Conditions};
use crate::algebra::{Point, Row, System, Value, evaluate};
use crate::derive::{Relation, Space, Term};
use crate::syntax::{Equation, Expr};
use crate::{Error, Result};
use std::borrow::Cow;

/// A point value's name, its printed weight and its derived weight.
type Pair = (String, Value, Value);

pub(super) fn values(
    of: &[Expr],
    printed: &[Expr],
    ours: &ClaimScope<'_>,
    theirs: &ClaimScope<'_>,
    conditions: &mut Conditions,
) -> Result<Vec<Expr>> {
    let mut derived = Vec::new();
    for (position, (wanted, given)) in of.iter().zip(printed).enumerate() {
        let (value, failed_before) = (evaluate(wanted, ours)?, conditions.failed.len());
        if let Some((terms, remainder)) = given.without_remainder() {
            derived.push(series(
                &value,
                &evaluate(&terms, theirs)?,
                remainder,
                theirs,
                conditions,
            )?);
        } else {
            conditions.require(evaluate(given, theirs)? - &value, || {
                Subject::Value(position)
            });
            derived.extend((!conditions.hasty).then(|| value.to_expr()));
        }
        conditions
            .wrong
            .extend((conditions.failed.len() > failed_before).then_some(position));
        if conditions.is_settled() {
            break;
        }
    }
    Ok(derived)
}

/// Requires the printed terms to be the series of a value, up to a remainder such as `O(theta^4)`, and gives that series.
fn series(
    value: &Value,
    printed: &Value,
    remainder: &Expr,
    scope: &ClaimScope<'_>,
    conditions: &mut Conditions,
) -> Result<Expr> {
    let (name, end) = power_in(remainder, scope)?;
    let start = |value: &Value| {
        let length = usize::try_from(end - value.series(&name, 1)?.lowest).unwrap_or(0);
        value.series(&name, length.max(1))
    };
    for (power, coefficient) in start(&(printed - value))?
        .terms()
        .filter(|term| term.0 < end)
    {
        let subject = || Subject::Leaves(format!("Its coefficient of {name}^{power} is off by"));
        conditions.require(coefficient.clone(), subject);
    }
    let mut terms = Vec::new();
    if !conditions.hasty {
        for (power, coefficient) in start(value)?.terms().filter(|term| term.0 < end) {
            terms.push((coefficient * Value::symbol(&name).powi(power)?).to_expr());
        }
    }
    Ok(Expr::sum(
        terms
            .into_iter()
            .chain([Expr::remainder(remainder.clone())]),
    ))
}

/// The name and the exponent of the argument of `O`.
pub(super) fn power_in(remainder: &Expr, scope: &ClaimScope<'_>) -> Result<(String, i64)> {
    let size = evaluate(remainder, scope)?;
    if let [name] = &Vec::from_iter(size.parameters())[..]
        && let Some([(power, _)]) = size.by_powers(name).as_deref()
    {
        return Ok((name.clone(), *power));
    }
    Err(Error::new("this remainder is not a power of one free name")
        .at(remainder.span)
        .help("write it like `O(theta^4)`"))
}

/// Requires two lists of weights to be proportional. The scale is the one that most of them agree on.
fn proportional(pairs: &[Pair], conditions: &mut Conditions) {
    let ratios: Vec<Value> = pairs
        .iter()
        .filter(|pair| !pair.1.is_zero() && !pair.2.is_zero())
        .map(|pair| &pair.1 / &pair.2)
        .take(12)
        .collect();
    let agreeing = |ratio: &&Value| ratios.iter().filter(|other| other == ratio).count();
    let Some(scale) = ratios.iter().rev().max_by_key(agreeing) else {
        return conditions.require(Value::one(), || {
            Subject::Flaw("it shares no term with the derived one".into())
        });
    };
    for (name, given, wanted) in pairs {
        let subject = || {
            Subject::Leaves(format!(
                "With all terms on the left, the weight of {name} should be {}; it is off by",
                wanted * scale
            ))
        };
        conditions.require(given - wanted * scale, subject);
    }
}

pub(super) fn equivalent(
    of: &Equation,
    printed: &[Expr],
    ours: &ClaimScope<'_>,
    theirs: &ClaimScope<'_>,
    conditions: &mut Conditions,
) -> Result<Vec<Expr>> {
    let parts = |residual: Value| {
        let help =
            "list the letters that carry indices in `sequences`, as in `sequences = [\"v\"]`";
        let parts = residual
            .by_samples()
            .filter(|parts| parts.iter().any(|part| part.0 != Value::one()));
        parts.ok_or_else(|| Error::new("this equation has no point values to compare").help(help))
    };
    let wanted = parts(evaluate(&of.residual(), ours)?).map_err(|error| error.at(of.span()))?;
    let given = parts(evaluate(&printed[0], theirs)? - evaluate(&printed[1], theirs)?)
        .map_err(|error| error.at(printed[0].span.to(printed[1].span)))?;
    let mut pairs: Vec<Pair> = wanted
        .into_iter()
        .map(|(term, weight)| (term.to_string(), Value::zero(), weight))
        .collect();
    for (term, weight) in given {
        let name = term.to_string();
        match pairs.iter_mut().find(|pair| pair.0 == name) {
            Some(pair) => pair.1 = weight,
            None => pairs.push((name, weight, Value::zero())),
        }
    }
    proportional(&pairs, conditions);
    Ok(vec![of.left.clone(), of.right.clone()])
}

/// Compares with the reference and, if its space is symmetric, with its mirror image, each shifted to line up at
/// either end. Of a family, the member that fits is taken.
pub(super) fn same_relation(
    printed: &Relation,
    reference: &Relation,
    conditions: &mut Conditions,
) -> Result<()> {
    let printed_names = printed.parameters();
    // A letter that both hold means the same in both: solving for it would excuse a wrong sign or factor.
    let open: Vec<String> = reference
        .kept()
        .filter(|name| !printed_names.contains(name))
        .collect();
    let mirror = reference
        .space
        .as_ref()
        .is_none_or(Space::is_symmetric)
        .then(|| reference.mirrored("mirror"));
    // A member of a family may lack the outer nodes, so its centre and its highest derivative are lined up too.
    let landmarks = |relation: &Relation| {
        let ends = |terms: Option<&[Term]>| {
            [
                terms.and_then(<[Term]>::first),
                terms.and_then(<[Term]>::last),
            ]
            .map(|term| term.map_or(Value::zero(), |term| term.offset.clone()))
        };
        let families = || relation.terms.chunk_by(|a, b| a.derivative == b.derivative);
        let lowest = ends(families().next());
        let further = [(&lowest[0] + &lowest[1]) * Value::ratio(1, 2)]
            .into_iter()
            .chain(ends(families().next_back()));
        lowest
            .into_iter()
            .chain(further.filter(|_| !open.is_empty()))
            .collect::<Vec<_>>()
    };
    let mut alignments = Vec::new();
    'search: for candidate in [reference.clone()].into_iter().chain(mirror.transpose()?) {
        for (own, theirs) in landmarks(printed).iter().zip(landmarks(&candidate)) {
            let shift = own - theirs;
            let candidate = with_error_terms(&candidate, printed, &shift)?;
            let label = |term: &Term, offset: &Value| {
                Expr::sample("y", term.derivative, offset.to_expr()).to_string()
            };
            let shared = printed.terms.iter().map(|term| {
                (
                    label(term, &term.offset),
                    term.weight.clone(),
                    candidate.weight(term.derivative, &(&term.offset - &shift)),
                )
            });
            let absent = candidate.terms.iter().filter(|term| {
                printed
                    .weight(term.derivative, &(&term.offset + &shift))
                    .is_zero()
            });
            let mut pairs: Vec<_> = shared
                .chain(absent.map(|term| {
                    (
                        label(term, &(&term.offset + &shift)),
                        Value::zero(),
                        term.weight.clone(),
                    )
                }))
                .collect();
            let member = choose_member(&mut pairs, &open).unwrap_or_default();
            let misfit = misfit(&pairs);
            alignments.push((misfit, pairs, member));
            if misfit == (0, 0) {
                break 'search;
            }
        }
    }
    let (_, pairs, member) = alignments
        .into_iter()
        .min_by_key(|tried| tried.0)
        .expect("an alignment was tried");
    if !member.is_empty() && !conditions.hasty {
        conditions.notes.push(format!(
            "It is compared with the member of the family with {}.",
            describe_case(&member)
        ));
    }
    proportional(&pairs, conditions);
    Ok(())
}

/// A relation is often printed with the start of its error, which is then compared too.
fn with_error_terms<'a>(
    reference: &'a Relation,
    printed: &Relation,
    shift: &Value,
) -> Result<Cow<'a, Relation>> {
    let highest = reference.terms.last().map_or(0, |term| term.derivative);
    let Some(last) = printed
        .terms
        .last()
        .filter(|last| last.derivative > highest)
    else {
        return Ok(Cow::Borrowed(reference));
    };
    let mut expanded = reference.clone();
    expanded.about = &last.offset - shift;
    let error = expanded
        .error_terms_below(i64::from(last.derivative) + 1)
        .filter(|term| term.derivative > highest);
    let moved =
        error.map(|term| Term::new(term.derivative, expanded.about.clone(), -term.coefficient));
    Relation::from_terms(
        &reference.name,
        reference.terms.iter().cloned().chain(moved),
    )
    .map(Cow::Owned)
}

/// Solves for the open parameters of a family, and puts them into the derived weights. If any member is a multiple
/// of the printed weights, this is that member. `None` if the weights are not linear in them.
fn choose_member(pairs: &mut Vec<Pair>, open: &[String]) -> Option<Vec<(String, Value)>> {
    open.first()?;
    let rows = pairs
        .iter()
        .map(|pair| Row::linear_in(&pair.2, open))
        .collect::<Option<Vec<_>>>()?;
    // The last unknown is the scale.
    let mut system = System::new(open.len() + 1);
    for (row, pair) in rows.iter().zip(pairs.iter()) {
        let mut scaled = row.clone();
        scaled.add(open.len(), -&pair.1);
        system.add(scaled);
    }
    let solution = system.is_determined().then(|| system.solution())?;
    pairs
        .iter_mut()
        .zip(&rows)
        .for_each(|(pair, row)| pair.2 = row.at(&solution));
    pairs.retain(|pair| !pair.1.is_zero() || !pair.2.is_zero());
    Some(open.iter().cloned().zip(solution).collect())
}

/// How many pairs of weights are far from the commonest ratio, and how many are not exactly at it. Only the
/// choice of an alignment rests on this; the verdict on the chosen one is exact.
fn misfit(pairs: &[Pair]) -> (usize, usize) {
    let number = |value: &Value| value.roughly(&Point::new());
    let ratios: Vec<f64> = pairs
        .iter()
        .map(|pair| number(&pair.1) / number(&pair.2))
        .collect();
    let outliers = |tolerance: f64| {
        let near = |scale: &f64| {
            ratios
                .iter()
                .filter(|ratio| (*ratio / scale - 1.0).abs() <= tolerance)
                .count()
        };
        ratios.len() - ratios.iter().take(12).map(near).max().unwrap_or(0)
    };
    (outliers(0.2), outliers(1e-12))
}
