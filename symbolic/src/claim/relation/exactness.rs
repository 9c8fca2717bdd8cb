//! Whether a printed relation vanishes on a space.

use crate::algebra::{Domain, Value};
use crate::claim::Conditions;
use crate::claim::conditions::{Subject, describe_case};
use crate::derive::{Relation, Space};
use crate::syntax::INDEX_LETTERS;
use crate::{Error, Result};

pub(super) fn exact_on(
    relation: &Relation,
    space: &Space,
    domain: &Domain,
    conditions: &mut Conditions,
) -> Result<()> {
    let mut relation = std::borrow::Cow::Borrowed(relation);
    let in_nodes = relation.node_parameters();
    // Letters that count leave a node in no one cell; but one choice of them may do to refute it.
    let letters = in_nodes.iter().filter(|name| {
        INDEX_LETTERS.contains(&name.as_str())
            && !domain.restricts(name)
            && !space.parameters().contains(*name)
    });
    let apart: Vec<(&String, Value)> = letters.zip([3, 0, 7, 12].map(Value::from)).collect();
    if !apart.is_empty() && space.continuity.is_some() {
        let (failed_before, case) = (
            conditions.failed.len(),
            describe_case(apart.iter().cloned()),
        );
        let numbered = apart
            .iter()
            .try_fold(relation.clone().into_owned(), |relation, (name, at)| {
                relation.substitute(name, at)
            });
        for (member, residual) in numbered
            .and_then(|numbered| numbered.residuals_on(space, &mut Vec::new()))
            .unwrap_or_default()
        {
            conditions.require(residual, || {
                Subject::Leaves(format!(
                    "Take {case}. On {member}, with x in steps, it leaves"
                ))
            });
        }
        if conditions.failed.len() > failed_before {
            return Ok(());
        }
    }
    // A node is placed among the knots with its parameters between 0 and 1, or positive; `when` may say otherwise.
    let mut moved = Vec::new();
    for name in in_nodes
        .iter()
        .filter(|name| space.continuity.is_some() && domain.restricts(name))
    {
        let lies_from = |cell: &i64| {
            let from = Value::symbol(name) - Value::from(*cell);
            domain.shows(&from, false)
                && (space.parameters().contains(name)
                    || domain.shows(&(Value::one() - from), false))
        };
        let unplaced = || {
            Error::unsupported(format!(
                "the range of `{name}` does not keep its node in one cell"
            ))
            .help("make one claim for each cell, as in `when = \"1 < r < 2\"`")
        };
        let cell = [0]
            .into_iter()
            .chain(-8..8)
            .take(if space.parameters().contains(name) {
                1
            } else {
                17
            })
            .find(lies_from)
            .ok_or_else(unplaced)?;
        if cell != 0 {
            relation = std::borrow::Cow::Owned(
                relation.substitute(name, &(Value::symbol(name) + Value::from(cell)))?,
            );
            conditions
                .interpretation
                .cells
                .entry(name.clone())
                .or_insert(cell);
            moved.push((name, Value::symbol(name) - Value::from(cell)));
        }
    }
    let mut notes = Vec::new();
    for (member, residual) in relation.residuals_on(space, &mut notes)? {
        let residual = moved.iter().try_fold(residual, |residual, (name, back)| {
            residual.replace(name, back)
        })?;
        conditions.require(residual, || {
            Subject::Leaves(format!("On {member}, with x in steps, it leaves"))
        });
    }
    notes
        .into_iter()
        .filter(|_| moved.is_empty())
        .for_each(|note| conditions.note(note));
    Ok(())
}
