//! Claims for all n, where n ends a sum: refuted by a case, and proved by one form or by induction.

use super::{Claim, Judgement, Statement, Verdict};
use crate::algebra::{Value, evaluate};
use crate::syntax::{Expr, INDEX_LETTERS, Operator};
use crate::{Scheme, limits};
use std::collections::BTreeMap;

/// How many values of the letter are tried.
const CASES: usize = 5;

/// The one letter on which the lengths of a claim's sums depend.
struct Counter {
    letter: String,
    /// The values in the claim's range, rising, each with the length of its shortest sum.
    values: Vec<(i64, i64)>,
}

impl Claim {
    fn counter(&self, scheme: &Scheme) -> Option<Counter> {
        let scope = self
            .scopes(scheme, &self.printed, &self.cases[0])
            .ok()?
            .printed;
        let formulas: Vec<Expr> = self
            .formulas()
            .map(|formula| scheme.context.definitions.expand(formula).ok())
            .collect::<Option<_>>()?;
        let sums = || {
            formulas
                .iter()
                .flat_map(Expr::descendants)
                .filter_map(Expr::as_operator)
                .filter(|(operator, arguments)| {
                    [Operator::Sum, Operator::Product].contains(operator) && arguments.len() == 4
                })
        };
        let lengths = sums().filter_map(|(_, arguments)| {
            Some(
                evaluate(&arguments[3], &scope).ok()? - evaluate(&arguments[2], &scope).ok()?
                    + Value::one(),
            )
        });
        let is_bound =
            |name: &String| sums().any(|(_, arguments)| arguments[1].as_name() == Some(name));
        let lengths: Vec<Value> = lengths
            .filter(|length| !length.is_constant() && !length.parameters().iter().any(is_bound))
            .collect();
        let letter = lengths.first()?.parameters().pop_first()?;
        let shortest = |value: i64| {
            let each = lengths
                .iter()
                .map(|length| length.replace(&letter, &value.into()).ok()?.as_integer());
            scope
                .domain
                .admits(&BTreeMap::from([(letter.clone(), value.into())]))
                .then_some(())?;
            Some((
                value,
                each.collect::<Option<Vec<i64>>>()?.into_iter().min()?,
            ))
        };
        let first = if scope.domain.restricts(&letter) {
            0
        } else {
            (0..40).find(|value| shortest(*value).is_some_and(|(_, length)| length >= 0))?
        };
        Some(Counter {
            values: (first..40).filter_map(shortest).collect(),
            letter,
        })
    }

    fn for_values(&self, letter: &str, values: impl Iterator<Item = Value> + Clone) -> Claim {
        let extended = |case: &Vec<(String, Value)>| {
            values
                .clone()
                .map(|value| [&case[..], &[(letter.to_owned(), value)]].concat())
                .collect::<Vec<_>>()
        };
        Claim {
            cases: self.cases.iter().flat_map(extended).collect(),
            ..self.clone()
        }
    }

    /// Whether what it leaves does not change from n to n + 1.
    fn has_inductive_step(&self, scheme: &Scheme, letter: &str) -> bool {
        let leaves = |step: i32| {
            let shifted = self.for_values(
                letter,
                [Value::symbol(letter) + Value::from(step)].into_iter(),
            );
            limits::guard_share(8, || {
                Ok(shifted
                    .all_failures(scheme, &self.printed)?
                    .values()
                    .cloned()
                    .collect::<Vec<_>>())
            })
            .ok()
        };
        !matches!(self.statement, Statement::Equivalent { .. })
            && leaves(0)
                .zip(leaves(1))
                .is_some_and(|(before, after)| before == after)
    }

    /// The judgement for a symbolic n, checked or replaced by those for its first values.
    pub(super) fn for_all_lengths(&self, scheme: &Scheme, mut general: Judgement) -> Judgement {
        let is_fit = matches!(
            self.statement,
            Statement::Values { for_some: None, .. }
                | Statement::Identity
                | Statement::Equivalent { .. }
                | Statement::Inequality { .. }
        );
        let Some(Counter { letter, values }) = is_fit
            .then(|| limits::guard_share(8, || Ok(self.counter(scheme))).ok()?)
            .flatten()
        else {
            return general;
        };
        let judged = |chosen: Vec<i64>| {
            let cases = self.for_values(&letter, chosen.iter().map(|value| Value::from(*value)));
            let judgement = (!chosen.is_empty()).then(|| {
                limits::guard_share(4, || cases.judge_formulas(scheme, &self.printed)).ok()
            })??;
            Some(Judgement {
                reading: Some(cases.into()),
                ..judgement
            })
        };
        let with_length = |lengths: std::ops::Range<i64>| {
            values
                .iter()
                .filter(move |(_, length)| lengths.contains(length))
                .map(|(value, _)| *value)
        };
        if general.verdict.holds() {
            // One form proves it only where no sum runs backwards.
            if let Some(early) = judged(with_length(i64::MIN..0).collect())
                .filter(|early| early.verdict == Verdict::Refuted)
            {
                return early;
            }
            let reach = with_length(0..i64::MAX)
                .next()
                .map(|first| format!("Proved for every whole {letter} from {first} on. "));
            general.explanation = (reach.unwrap_or_default() + &general.explanation)
                .trim_end()
                .to_owned();
            return general;
        }
        let has_values = self.parts().any(|part| part.as_sample().is_some());
        if general.verdict == Verdict::Refuted
            && !has_values
            && INDEX_LETTERS.contains(&letter.as_str())
        {
            return general;
        }
        let first: Vec<i64> = with_length(1..i64::MAX).take(CASES).collect();
        match judged(first.clone()) {
            Some(cases) if cases.verdict == Verdict::Refuted => cases,
            Some(cases)
                if cases.verdict == Verdict::Confirmed
                    && first.windows(2).all(|pair| pair[1] == pair[0] + 1)
                    && self.has_inductive_step(scheme, &letter) =>
            {
                Judgement::new(
                    Verdict::Confirmed,
                    format!(
                        "Proved by induction, for every whole {letter} from {} on.",
                        first[0]
                    ),
                )
            }
            Some(cases) if cases.verdict.holds() => {
                let (from, to) = (first[0], first[first.len() - 1]);
                Judgement::new(
                    Verdict::Undecided,
                    format!(
                        "It holds for {letter} from {from} to {to}, and is not proved for all. To claim those cases, add `for = {{ {letter} = \"{from}..{to}\" }}`."
                    ),
                )
            }
            _ => general,
        }
    }
}
