//! A printed relation laid over a derived one, which may be scaled, shifted, mirrored or one of a family.

use crate::Result;
use crate::algebra::{Point, Row, System, Value};
use crate::claim::Conditions;
use crate::claim::compare::{Pair, proportional};
use crate::claim::conditions::describe_case;
use crate::derive::{Relation, Space, Term};
use crate::syntax::Expr;
use std::borrow::Cow;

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
    'search: for (position, candidate) in [reference.clone()]
        .into_iter()
        .chain(mirror.transpose()?)
        .enumerate()
    {
        for (own, theirs) in landmarks(printed).iter().zip(landmarks(&candidate)) {
            let shift = own - theirs;
            let candidate = with_error_terms(&candidate, printed, &shift)?;
            let label = |term: &Term, offset: &Value| {
                Expr::sample("y", term.derivative, offset.to_expr()).to_string()
            };
            let shared = printed.terms.iter().map(|term| Pair {
                name: label(term, &term.offset),
                printed: term.weight.clone(),
                derived: candidate.weight(term.derivative, &(&term.offset - &shift)),
            });
            let absent = candidate.terms.iter().filter(|term| {
                printed
                    .weight(term.derivative, &(&term.offset + &shift))
                    .is_zero()
            });
            let absent = absent.map(|term| Pair {
                name: label(term, &(&term.offset + &shift)),
                printed: Value::zero(),
                derived: term.weight.clone(),
            });
            let mut pairs: Vec<Pair> = shared.chain(absent).collect();
            let member = choose_member(&mut pairs, &open).unwrap_or_default();
            let misfit = misfit(&pairs);
            alignments.push(Alignment {
                misfit,
                pairs,
                member,
                is_mirrored: position > 0,
            });
            if misfit == (0, 0) {
                break 'search;
            }
        }
    }
    let best = alignments
        .into_iter()
        .min_by_key(|tried| tried.misfit)
        .expect("an alignment was tried");
    if !best.member.is_empty() && !conditions.hasty {
        conditions.note(format!(
            "It is compared with the member of the family with {}.",
            describe_case(best.member)
        ));
    }
    let name = &reference.name;
    // Read backwards, a step in time is another method.
    if best.is_mirrored
        && printed.derivatives() == [0, 1]
        && printed.left == [0].into()
        && printed.step_power(0) == 0
    {
        conditions.questions.push(format!("It is not `{name}` but its mirror image, which as a step in time is another method. If that is meant, compare it with a relation that has `mirror_of = \"{name}\"`."));
    } else if best.is_mirrored {
        conditions.note(format!(
            "It is compared with the mirror image of `{name}`, as for the other end."
        ));
    }
    proportional(&best.pairs, conditions);
    Ok(())
}

/// One way to lay the derived relation over the printed one.
struct Alignment {
    misfit: (usize, usize),
    pairs: Vec<Pair>,
    /// The values of a family's parameters.
    member: Vec<(String, Value)>,
    is_mirrored: bool,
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
        .map(|pair| Row::linear_in(&pair.derived, open))
        .collect::<Option<Vec<_>>>()?;
    // The last unknown is the scale.
    let mut system = System::new(open.len() + 1);
    for (row, pair) in rows.iter().zip(pairs.iter()) {
        let mut scaled = row.clone();
        scaled.add(open.len(), -&pair.printed);
        system.add(scaled);
    }
    let solution = system.is_determined().then(|| system.solution())?;
    pairs
        .iter_mut()
        .zip(&rows)
        .for_each(|(pair, row)| pair.derived = row.at(&solution));
    pairs.retain(|pair| !pair.printed.is_zero() || !pair.derived.is_zero());
    Some(open.iter().cloned().zip(solution).collect())
}

/// How many pairs of weights are far from the commonest ratio, and how many are not exactly at it. Only the
/// choice of an alignment rests on this; the verdict on the chosen one is exact.
fn misfit(pairs: &[Pair]) -> (usize, usize) {
    let number = |value: &Value| value.roughly(&Point::new());
    let ratios: Vec<f64> = pairs
        .iter()
        .map(|pair| number(&pair.printed) / number(&pair.derived))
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
