//! The doubts that only a relation between nodes raises: about its steps, its frequencies and its family.

use super::{Names, some_value_would_do};
use crate::algebra::Value;
use crate::claim::conditions::Subject;
use crate::claim::relation::shrinking;
use crate::claim::{Claim, Conditions, Statement};
use crate::derive::{Reading, Relation, STEP, Space};
use crate::stencil::Mesh;
use crate::syntax::{Expr, INDEX_LETTERS, Kind, base_letter};
use crate::{Result, Scheme};

impl Claim {
    /// Whether the claim might hold if a letter stood for a multiple of a derivative, and not for that derivative.
    pub(super) fn some_factor_would_do(&self, relation: &Relation, derivative: u32) -> bool {
        let Statement::Relation {
            order: Some(claimed),
            ..
        } = self.statement
        else {
            return true;
        };
        let own = relation
            .terms
            .iter()
            .filter(|term| term.derivative == derivative);
        let Ok(per_weight) = own
            .map(|term| term.weight.clone())
            .sum::<Value>()
            .reciprocal()
        else {
            return true;
        };
        let factor = Value::one() - relation.error_coefficient(derivative) * per_weight;
        let mut terms = relation.terms.clone();
        terms
            .iter_mut()
            .filter(|term| term.derivative == derivative)
            .for_each(|term| term.weight = &term.weight * &factor);
        let Ok(scaled) = Relation::from_terms(&relation.name, terms) else {
            return true;
        };
        let is_near_one = factor
            .to_f64()
            .is_some_and(|factor| (factor - 1.0).abs() < 0.2);
        !relation
            .parameters()
            .iter()
            .all(|name| base_letter(name) == STEP)
            || (self.has_decimals() && !is_near_one)
            || scaled
                .error_terms_below(claimed.saturating_add(relation.derivative.into()))
                .next()
                .is_none()
    }

    /// The parameters of the space and of the relation that a printed relation is set against.
    fn derived_parameters(&self, scheme: &Scheme) -> Names {
        let Statement::Relation { space, same_as, .. } = &self.statement else {
            return Names::new();
        };
        let of_space = space
            .iter()
            .filter_map(|name| scheme.space(name).ok())
            .flat_map(Space::parameters);
        of_space
            .chain(
                same_as
                    .iter()
                    .filter_map(|name| scheme.relation(name).ok())
                    .flat_map(Relation::parameters),
            )
            .collect()
    }

    /// One of those on which a failure depends, although the printed relation does not hold it.
    pub(in crate::claim) fn unset_parameter(
        &self,
        scheme: &Scheme,
        conditions: &Conditions,
    ) -> Option<String> {
        let absent = &self.derived_parameters(scheme) - &conditions.relation.as_ref()?.parameters();
        absent
            .into_iter()
            .find(|name| conditions.values().any(|value| value.depends_on(name)))
    }

    /// For a relation whose powers of `h` disagree.
    pub(super) fn doubt_of_powers(
        &self,
        scheme: &Scheme,
        printed: &[Expr],
        mut known: Names,
    ) -> Result<Option<String>> {
        let parts = || printed.iter().flat_map(Expr::descendants);
        let enclosing =
            parts().filter(|part| matches!(part.kind, Kind::Call(..) | Kind::Sample(_)));
        let mut fixed: Names = enclosing
            .flat_map(Expr::names)
            .chain(self.with.iter().cloned())
            .collect();
        fixed.extend([STEP, "pi", "dx", "dt"].map(String::from));
        fixed.extend(self.cases.iter().flatten().map(|(name, _)| name.clone()));
        let free: Names = printed
            .iter()
            .flat_map(Expr::names)
            .filter(|name| !fixed.contains(name))
            .collect();

        for name in free.iter().take(16) {
            let per_step = (name.clone(), Value::symbol(name) / Value::symbol(STEP));
            let scope = self
                .scopes(scheme, printed, &[&self.cases[0][..], &[per_step]].concat())?
                .printed;
            if let Ok(Reading::Relation(_)) = self
                .stencil(scheme, self.split(printed), &scope)
                .and_then(|stencil| Reading::of_stencil(&stencil))
            {
                return Ok(Some(format!(
                    "Its powers of h agree only if `{name}` is a frequency. To claim that, add `with = \"{name} = theta/h\"` and `expand = true`, or `--with` and `--expand`."
                )));
            }
        }
        known.append(&mut fixed);
        Ok(free.difference(&known).next().map(|name| {
            format!(
                "Its powers of h disagree, but `{name}` has no value and may hold h. If it is the step, add `with = \"{name} = h\"`; if it is a free parameter, list it in `symbols`."
            )
        }))
    }

    pub(super) fn doubt_of_relation(
        &self,
        scheme: &Scheme,
        relation: &Relation,
        conditions: &Conditions,
        mut known: Names,
    ) -> Option<String> {
        let Statement::Relation { order, expand, .. } = &self.statement else {
            return None;
        };
        let mut refined = relation.clone();
        refined.shrinking = &shrinking(relation, scheme) - &self.symbols;
        let only_order_fails = conditions
            .failed
            .iter()
            .all(|failure| matches!(failure.subject, Subject::Monomial(_)));
        if let (Some(claimed), false, true) = (order, expand, only_order_fails)
            && let Ok(Some(expansion)) = refined.expansion()
            && expansion.order >= *claimed
        {
            let names = Vec::from_iter(refined.frequencies()).join(", ");
            return Some(format!(
                "It has order {} if {names} is a constant times h, but order {} if {names} is held fixed. To claim the first, add `expand = true` or `--expand`.",
                expansion.order,
                relation.order()
            ));
        }
        let in_nodes = relation.node_parameters();
        if let Some(origin) = ["x0", "t0"].into_iter().find(|origin| {
            relation
                .terms
                .iter()
                .any(|term| term.weight.depends_on(origin))
        }) {
            return Some(format!(
                "Its weights depend on where the nodes lie, here `{origin}`, and not only on their distances. Coefficients that vary are not judged."
            ));
        }
        let mut variables = &in_nodes | &relation.frequencies();
        // The widths of an uneven mesh are all free.
        let is_uneven = conditions
            .interpretation
            .frame
            .as_ref()
            .is_some_and(|frame| frame.mesh != Mesh::Uniform);
        known.extend(
            relation
                .parameters()
                .into_iter()
                .filter(|name| base_letter(name) == STEP && (is_uneven || in_nodes.contains(name))),
        );
        variables.retain(|name| {
            !INDEX_LETTERS.contains(&name.as_str()) || relation.frequencies().contains(name)
        });
        if let Some(ours) = self.unset_parameter(scheme, conditions)
            && let Some(theirs) = variables
                .difference(&self.derived_parameters(scheme))
                .next()
        {
            return Some(format!(
                "It is printed in `{theirs}`, and derived in `{ours}`. Say how they are related, as in `with = \"{ours} = {theirs}\"`."
            ));
        }
        known.extend(variables.iter().cloned());
        // A kept unknown is free only in a claim about its own family, and only if the claim prints it.
        let printed_in_family = &self.derived_parameters(scheme) & &relation.parameters();
        for name in scheme.kept() {
            if !printed_in_family.contains(&name)
                && !self.symbols.contains(&name)
                && !variables.contains(&name)
            {
                known.remove(&name);
            }
        }
        some_value_would_do(conditions, &known)
    }
}
