//! The doubts about letters whose meaning was inferred.

use super::Names;
use crate::Scheme;
use crate::algebra::Value;
use crate::claim::{Claim, Conditions, Statement};
use crate::syntax::{Expr, Kind, Role, base_letter};

impl Claim {
    /// A letter whose meaning was inferred accuses nobody.
    pub(super) fn doubt_of_letters(
        &self,
        scheme: &Scheme,
        printed: &[Expr],
        conditions: &Conditions,
    ) -> Option<String> {
        if self.is_approximate
            && !matches!(self.statement, Statement::Relation { .. })
            && !self.has_decimals()
        {
            return Some("It is not exact, and `≈` does not say how near its sides should be. Print decimals, or a remainder such as `+ O(x^3)`.".into());
        }
        let is_operator = |name: &String| {
            ["delta", "Delta", "nabla", "mu", "D", "E", "L"].contains(&base_letter(name))
                && !self.has_meaning(name, scheme)
                && !self.conventions.steps.names().any(|step| step == name)
        };
        let before_values = printed
            .iter()
            .flat_map(Expr::descendants)
            .flat_map(|part| match &part.kind {
                Kind::Product(factors) => {
                    &factors[..factors
                        .iter()
                        .rposition(|factor| {
                            factor.descendants().any(|part| part.as_sample().is_some())
                        })
                        .unwrap_or(0)]
                }
                _ => &[],
            });
        if let Some(name) = before_values
            .flat_map(Expr::names)
            .find(|name| is_operator(name))
        {
            return Some(format!(
                "It fails if `{name}` is a number, but it may be a difference operator, and those are not read. Write the differences out, or list `{name}` in `symbols`."
            ));
        }
        let values = || {
            printed
                .iter()
                .flat_map(Expr::descendants)
                .filter_map(Expr::as_sample)
        };
        if conditions.interpretation.is_inhomogeneous
            && values().all(|value| {
                value.is_call
                    && value
                        .at
                        .descendants()
                        .all(|part| part.as_name().is_none() && part.as_sample().is_none())
            })
        {
            return Some("Its points are plain numbers, so it has no step to shrink. Write them as multiples of `h`.".into());
        }
        let is_inconsistent = !conditions.interpretation.is_no_misprint
            && self.evolution().is_none_or(|own| !own.is_multistep())
            && conditions
                .relation
                .as_ref()
                .is_none_or(|relation| relation.observed_order().is_ok_and(|order| order <= 0));
        if let Some((letter, order)) =
            self.inferred
                .derivatives
                .iter()
                .next()
                .filter(|(_, order)| {
                    is_inconsistent
                        && conditions
                            .relation
                            .as_ref()
                            .is_none_or(|relation| self.some_factor_would_do(relation, **order))
                })
        {
            return Some(format!(
                "It fails if `{letter}` is derivative {order} of the function, but it may be something else, such as its negative. If it is that derivative, say so in [notation] or `--notation`."
            ));
        }
        let at_stake: Names = conditions
            .values()
            .flat_map(Value::point_values)
            .map(|point| point.head.function)
            .collect();
        let sides: [Vec<&Expr>; 2] = match &self.statement {
            Statement::Identity => [vec![&printed[0]], vec![&printed[1]]],
            _ => [self.statement.derived(), printed.iter().collect()],
        };
        for usage in self
            .inferred
            .letters
            .iter()
            .filter(|usage| at_stake.contains(&usage.letter))
        {
            let letter = &usage.letter;
            let is_on = |side: &Vec<&Expr>| {
                side.iter()
                    .flat_map(|formula| formula.descendants())
                    .filter_map(Expr::as_sample)
                    .any(|sample| sample.function == *letter)
            };
            if usage.is_family
                || (self.notation.role(letter) == Some(Role::Applied) && !usage.is_generic())
            {
                return Some(format!(
                    "It fails if `{letter}` is an arbitrary function; but it may be a particular one, or a factor. Give its formula in [define], write `*` for a product, or list it in `sequences`."
                ));
            } else if !sides.iter().all(is_on) {
                return Some(format!(
                    "It fails if `{letter}` is an arbitrary sequence, and nothing says what it is. Give its values in `with`, its derivative in [notation], or list it in `sequences`."
                ));
            }
        }
        None
    }
}
