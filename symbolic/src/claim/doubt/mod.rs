//! Why a claim that fails as it stands may not be what its author meant.

mod letters;
mod relation;

use super::conditions::describe_case;
use super::{Claim, Conditions, Statement};
use crate::algebra::{Auxiliary, Row, System, Value, evaluate};
use crate::derive::{STEP, VARIABLE};
use crate::syntax::{Expr, INDEX_LETTERS, Kind, PI, base_letter};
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
        if matches!(self.statement, Statement::General(_)) {
            return Ok(None);
        } else if let Some(reason) = self.doubt_of_letters(scheme, printed, conditions) {
            return Ok(Some(reason));
        }
        let mut known = self.known_names(scheme, printed, conditions);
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
            (
                Statement::Relation {
                    evolution: Some(_), ..
                },
                None,
            ) => {
                known.extend(self.split(printed).with.iter().flat_map(Expr::names));
                return Ok(some_value_would_do(conditions, &known));
            }
            (Statement::Relation { .. }, None) if conditions.interpretation.is_inhomogeneous => {
                return self.doubt_of_powers(scheme, printed, known);
            }
            (Statement::Relation { .. }, None) => {
                let spacings = unknown_in(conditions, &known)
                    .into_iter()
                    .filter(|name| base_letter(name) == STEP);
                let known: Names = spacings.chain(known.clone()).collect();
                let is_open =
                    |name: &String| !known.contains(name) && !self.is_set(name) && name != PI;
                let divisors = printed
                    .iter()
                    .flat_map(Expr::descendants)
                    .filter_map(|part| match &part.kind {
                        Kind::Quotient(_, below) => Some(below.names()),
                        _ => None,
                    });
                let in_weights = divisors.flatten().find(is_open);
                let has_axes = self
                    .parts()
                    .filter_map(Expr::as_sample)
                    .any(|sample| sample.places().count() > 1);
                let may_be_step = in_weights.filter(|_| has_axes).map(|name| format!("`{name}` has no value, and may be a step. If it is, name its axis, as in `steps = {{ y = \"{name}\" }}`; if it is a free parameter, list it in `symbols`."));
                return Ok(may_be_step.or_else(|| some_value_would_do(conditions, &known)));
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
        let with = self.split(printed).with;
        for _ in with {
            let brought_in: Names = self
                .with
                .iter()
                .zip(with)
                .filter(|(name, _)| known.contains(*name))
                .flat_map(|(_, value)| value.names())
                .collect();
            known.extend(brought_in);
        }
        // A name that is the argument of a function, or that stands twice, was not mistyped.
        if matches!(self.statement, Statement::Identity) {
            let parts = || printed.iter().flat_map(Expr::descendants);
            known.extend(
                parts()
                    .filter(|part| matches!(part.kind, Kind::Call(..)))
                    .flat_map(Expr::names),
            );
            known.extend(
                names(printed)
                    .into_iter()
                    .filter(|name| parts().filter(|part| part.as_name() == Some(name)).count() > 1),
            );
        }
        if let Some(stray) = unknown_in(conditions, &known).first() {
            return Err(one_sided(stray, ours.iter().chain(theirs), scheme, &known));
        }
        let Statement::Values { of, .. } = &self.statement else {
            return Ok(None);
        };
        let mut with_only = [&vec![Expr::integer(0); of.len()], with].concat();
        if of
            .iter()
            .flat_map(Expr::descendants)
            .any(Expr::counts_order)
            && !self.decimals_in(&mut with_only).is_empty()
        {
            return Ok(Some(
                "It fails for the decimals in `with`, but an order can jump within their rounding. Give exact values."
                    .into(),
            ));
        }
        let scopes = self.scopes(scheme, printed, &self.cases[0])?;
        for (wanted, given) in of.iter().zip(printed) {
            if let Some(sample) = given.descendants().find(|part| part.as_sample().is_some())
                && evaluate(given, &scopes.printed)
                    .is_ok_and(|value| !value.point_values().is_empty())
                && evaluate(wanted, &scopes.derived)
                    .is_ok_and(|value| value.point_values().is_empty())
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
            .filter_map(|given| evaluate(given, &scopes.printed).ok());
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

    /// The names that the file, the claim or its reading accounts for.
    fn known_names(&self, scheme: &Scheme, printed: &[Expr], conditions: &Conditions) -> Names {
        let mut known = &scheme.all_parameters() | &conditions.known;
        known.extend(
            self.evolution()
                .and_then(|own| own.pde.as_ref())
                .iter()
                .flat_map(|pde| pde.equation.residual().names()),
        );
        known.extend(
            conditions
                .interpretation
                .ties
                .iter()
                .flat_map(|(_, value)| value.parameters()),
        );
        known.extend(self.ranged_names());
        // An index letter or an argument that one side lacks is a slip in the formula, not in the claim file.
        let places = self
            .formulas()
            .chain(printed)
            .flat_map(Expr::descendants)
            .filter(|part| part.as_sample().is_some());
        let in_places: Names = places.flat_map(Expr::names).collect();
        known.extend(in_places.into_iter().filter(|name| {
            INDEX_LETTERS.contains(&name.as_str())
                || !matches!(self.statement, Statement::Relation { .. })
        }));
        known.extend(
            ["x0", "t0"]
                .map(String::from)
                .into_iter()
                .filter(|_| conditions.interpretation.mesh.is_some()),
        );
        known.extend(
            conditions
                .interpretation
                .frame
                .iter()
                .flat_map(|frame| {
                    frame
                        .steps
                        .iter()
                        .chain(frame.lengths.keys())
                        .chain(&frame.rates)
                })
                .cloned(),
        );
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
                .flat_map(|(_, value)| value.parameters()),
        );
        known
    }
}

fn unknown_in(conditions: &Conditions, known: &Names) -> Vec<String> {
    let names: Names = conditions.values().flat_map(Value::parameters).collect();
    names
        .into_iter()
        .filter(|name| !known.contains(name) && !Auxiliary::owns(name))
        .collect()
}

/// `None` if no values of the unknown names meet the conditions that are linear in them: then the claim is wrong
/// whatever they mean.
fn some_value_would_do(conditions: &Conditions, known: &Names) -> Option<String> {
    let stray = unknown_in(conditions, known);
    stray.first()?;
    let mut system = System::new(stray.len());
    for value in conditions.values() {
        let row = Row::linear_in(&value.numerator_and_denominator().0, &stray);
        row.is_none_or(|row| system.holds_with(row)).then_some(())?;
    }
    let values = system
        .is_determined()
        .then(|| describe_case(stray.iter().zip(system.solution())));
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
