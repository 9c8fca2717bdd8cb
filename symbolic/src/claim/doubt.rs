//! Why a claim that fails as it stands may not be what its author meant.

use super::functions::counts_order;
use super::statement::{Subject, describe_case, shrinking};
use super::{Claim, Conditions, Statement};
use crate::algebra::{Row, System, Value, evaluate};
use crate::derive::{Reading, Relation, STEP, Space, VARIABLE};
use crate::syntax::{Equation, Expr, Kind};
use crate::{Error, Result, Scheme};
use std::collections::BTreeSet;

type Names = BTreeSet<String>;

impl Claim {
    /// The reason to leave it undecided, if there is one. Fails if it holds a name that looks like a slip.
    pub(super) fn doubt(
        &self,
        scheme: &Scheme,
        printed: &[Expr],
        conditions: &Conditions,
    ) -> Result<Option<String>> {
        let is_imaginary = |name: &&str| {
            !self.symbols.contains(*name)
                && conditions
                    .values()
                    .any(|value| value.frequencies().contains(*name))
        };
        if let Some(unit) = ["i", "I"].into_iter().find(is_imaginary) {
            return Ok(Some(format!(
                "It fails if `{unit}` is a real number, and complex numbers are not supported. Write it in sines and cosines, or list `{unit}` in `symbols`."
            )));
        }
        let mut known = scheme.parameters();
        known.extend(
            self.symbols
                .iter()
                .cloned()
                .chain([STEP.into(), VARIABLE.into()]),
        );
        known.extend(
            self.cases
                .iter()
                .flatten()
                .flat_map(|pair| pair.1.parameters()),
        );
        let (ours, theirs): (Vec<Expr>, &[Expr]) = match (&self.statement, &conditions.relation) {
            (Statement::Values { of, .. }, _) => (of.clone(), printed),
            (Statement::Equivalent { of }, _) => (vec![of.residual()], printed),
            (Statement::Identity, _) => ([&printed[..1], &printed[2..]].concat(), &printed[1..]),
            (
                Statement::Basis {
                    same_as: Some(_), ..
                },
                _,
            ) => (Vec::new(), printed),
            (Statement::Relation { .. }, None) => {
                return self.doubt_of_powers(scheme, printed, known);
            }
            (_, Some(relation)) => {
                return Ok(self.doubt_of_relation(scheme, relation, conditions, known));
            }
            _ => return Ok(None),
        };
        let names = |formulas: &[Expr]| {
            let expanded = formulas
                .iter()
                .filter_map(|formula| scheme.context.definitions.expand(formula).ok());
            expanded
                .flat_map(|formula| formula.names())
                .collect::<Names>()
        };
        known.extend(names(&ours).intersection(&names(theirs)).cloned());
        // What `with` puts for a parameter stands on both sides.
        let settings = self
            .with
            .iter()
            .zip(&printed[printed.len() - self.with.len()..]);
        let brought_in: Vec<_> = settings
            .filter(|pair| known.contains(pair.0))
            .map(|pair| pair.1.names())
            .collect();
        known.extend(brought_in.into_iter().flatten());
        if let Some(stray) = unknown_in(conditions, &known).first() {
            return Err(one_sided(stray, ours.iter().chain(theirs), scheme, &known));
        }
        let Statement::Values { of, .. } = &self.statement else {
            return Ok(None);
        };
        let own = printed.len() - self.with.len();
        let with_only = [&vec![Expr::integer(0); own], &printed[own..]].concat();
        if of.iter().flat_map(Expr::descendants).any(counts_order) && self.loosen(&with_only).1 > 0
        {
            return Ok(Some(
                "It fails for the decimals in `with`, but an order can jump within their rounding. Give exact values."
                    .into(),
            ));
        }
        let [scope, printed_scope] = self.scopes(scheme, printed, &self.cases[0])?;
        for (wanted, given) in of.iter().zip(printed) {
            if let Some(sample) = given.descendants().find(|part| part.as_sample().is_some())
                && evaluate(wanted, &scope)?
                    .inputs()
                    .iter()
                    .all(|input| !input.contains('['))
            {
                let help = "`error(R, k)` is a coefficient: leave out its h^k y^(k), or multiply `of` by that too";
                return Err(Error::new("this point value has no partner in `of`")
                    .at(sample.span)
                    .help(help));
            }
        }
        // Numbers for the coefficients of a family may be meant for one member.
        let in_print = printed
            .iter()
            .filter_map(|given| evaluate(given, &printed_scope).ok());
        let in_print: Names = in_print
            .flat_map(|value| value.parameters())
            .chain(self.symbols.clone())
            .collect();
        let kept = scheme.kept();
        known.retain(|name| !kept.contains(name));
        Ok(kept
            .is_disjoint(&in_print)
            .then(|| some_value_would_do(conditions, &known))
            .flatten())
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
    pub(super) fn unset_parameter(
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
    fn doubt_of_powers(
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
        fixed.extend(self.cases.iter().flatten().map(|pair| pair.0.clone()));
        let free: Names = printed
            .iter()
            .flat_map(Expr::names)
            .filter(|name| !fixed.contains(name))
            .collect();
        let equation = Equation {
            left: printed[0].clone(),
            right: printed[1].clone(),
        };
        for name in free.iter().take(16) {
            let per_step = (name.clone(), Value::symbol(name) / Value::symbol(STEP));
            let [_, scope] =
                self.scopes(scheme, printed, &[&self.cases[0][..], &[per_step]].concat())?;
            if let Ok(Reading::Relation(_)) = Reading::of(&equation, &self.notation, &scope) {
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

    fn doubt_of_relation(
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
            .all(|failure| matches!(failure.0, Subject::Monomial(_)));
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
        let in_nodes = relation
            .terms
            .iter()
            .flat_map(|term| term.offset.parameters());
        let variables: Names = in_nodes.chain(relation.frequencies()).collect();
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

fn unknown_in(conditions: &Conditions, known: &Names) -> Vec<String> {
    let names: Names = conditions.values().flat_map(Value::parameters).collect();
    names
        .into_iter()
        .filter(|name| !known.contains(name) && !name.starts_with('#'))
        .collect()
}

/// `None` if no values of the unknown names meet the conditions that are linear in them: then the claim is wrong
/// whatever they mean.
fn some_value_would_do(conditions: &Conditions, known: &Names) -> Option<String> {
    let stray = unknown_in(conditions, known);
    let mut system = System::new(stray.len());
    for value in conditions.values() {
        let row = Row::linear_in(&value.numerator_and_denominator().0, &stray);
        row.is_none_or(|row| system.holds_with(row)).then_some(())?;
    }
    let values = system.is_determined().then(|| {
        describe_case(&Vec::from_iter(
            stray.iter().cloned().zip(system.solution()),
        ))
    });
    let needs = values
        .filter(|values| values.len() < 200)
        .map_or(String::new(), |values| format!(" It needs {values}."));
    Some(format!(
        "It does not hold for every {}, and no value is given.{needs} Give values in `with` or `--with`; for a family, list them in `symbols` or `--symbols`.",
        stray.join(", ")
    ))
}

fn one_sided<'a>(
    stray: &str,
    formulas: impl Iterator<Item = &'a Expr>,
    scheme: &Scheme,
    known: &Names,
) -> Error {
    let place = formulas
        .flat_map(Expr::descendants)
        .find(|part| part.as_name() == Some(stray));
    let error = Error::new(format!(
        "`{stray}` has no value, and stands on one side of this claim only"
    ))
    .at(place.map(|part| part.span).unwrap_or_default());
    let owner = scheme.relations.iter().find(|relation| {
        relation
            .coefficients
            .iter()
            .any(|known| known.name == stray)
    });
    let candidates: Vec<&str> = known
        .iter()
        .map(String::as_str)
        .filter(|name| name.len() > 1)
        .collect();
    error.help(match (owner, crate::error::nearest(stray, &candidates)) {
        (Some(relation), _) => format!("did you mean `{}.{stray}`?", relation.name),
        (None, Some(near)) => format!("did you mean `{near}`?"),
        _ => format!("give it a value in `with` or [define]; if it is a free parameter, add `symbols = [\"{stray}\"]`"),
    })
}
