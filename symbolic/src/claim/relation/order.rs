//! The order of a printed relation.

use crate::claim::Conditions;
use crate::claim::conditions::Subject;
use crate::derive::Relation;
use crate::stencil::{Counting, Stencil};
use crate::{Result, limits};
use std::collections::BTreeSet;

pub(super) struct Order<'a> {
    pub stencil: &'a Stencil,
    /// Its view along one axis, if it has one.
    pub relation: Option<&'a Relation>,
    pub shrinking: &'a BTreeSet<String>,
    pub counting: Counting,
}

impl Order<'_> {
    pub fn require(&self, order: i64, conditions: &mut Conditions) -> Result<()> {
        let failed_before = conditions.failed.len();
        self.shortfalls(order, conditions)?;
        let (counted, holds) = (
            self.counting.usual,
            conditions.failed.len() == failed_before,
        );
        if holds {
            self.check_error_term(order, conditions);
        }
        if conditions.hasty {
            return Ok(());
        }
        if let Some(reason) = self.counting.reason {
            conditions.note(format!(
                "The order is counted against derivative {counted}, {reason}."
            ));
        }
        if let Some(rival) = self.counting.rival.filter(|_| !holds && failed_before == 0) {
            let mut other = Conditions {
                hasty: true,
                domain: conditions.domain.clone(),
                ..Conditions::default()
            };
            self.shortfalls(order - (counted - rival), &mut other)?;
            conditions.excuses.extend(other.failed.is_empty().then(|| {
                format!("It has order {order} if that is counted against derivative {rival}, but not against derivative {counted}. Say which is meant: add `derivative = {rival}` or `--derivative {rival}`.")
            }));
        }
        Ok(())
    }

    fn shortfalls(&self, order: i64, conditions: &mut Conditions) -> Result<()> {
        let Some(relation) = self.relation else {
            for excess in self
                .stencil
                .short_of_order(order, self.counting.usual, self.shrinking)?
            {
                conditions.require(excess.leaves, || {
                    Subject::Leaves(format!(
                        "It fails on a multiple of {}: left side minus right side leaves",
                        excess.function
                    ))
                });
            }
            return Ok(());
        };
        let terms = match (!self.shrinking.is_empty())
            .then(|| relation.expansion())
            .transpose()?
            .flatten()
        {
            Some(expansion) if expansion.order < order => expansion.terms,
            Some(_) => Vec::new(),
            None => {
                let most = if conditions.hasty {
                    1
                } else {
                    limits::SERIES_TERMS
                };
                relation
                    .error_terms_below(order.saturating_add(self.counting.usual))
                    .take(most)
                    .collect()
            }
        };
        terms.into_iter().for_each(|term| {
            conditions.require(term.coefficient, || Subject::Monomial(term.derivative))
        });
        Ok(())
    }

    /// A last term that the order does not need looks like a printed error term, and as such it may be wrong.
    fn check_error_term(&self, order: i64, conditions: &mut Conditions) {
        let Some(relation) = self.relation.filter(|relation| {
            relation.derivatives().len() > 2 && relation.parameters().is_empty()
        }) else {
            return;
        };
        let [.., before, last] = &relation.terms[..] else {
            return;
        };
        let is_spare = before.derivative < last.derivative
            && i64::from(last.derivative) >= order + self.counting.usual;
        if is_spare
            && relation
                .error_terms_below(i64::from(last.derivative) + 1)
                .next()
                .is_some()
        {
            conditions.questions.push(format!(
                "It has order {order} with or without its term in derivative {}. If that term is meant as the error, it is not the error's leading term: leave it out, or put it at `xi` to have it judged.",
                last.derivative
            ));
        }
    }
}
