//! The conditions of a printed relation: its order, its remainder, its space and its likeness to a derived one.

mod alignment;
mod composite;
mod exactness;
mod order;

use super::conditions::Subject;
use super::evolution::Case;
use super::statement::{Formulas, Scopes};
use super::{Claim, ClaimScope, Conditions, Statement};
use crate::algebra::Auxiliary;
use crate::derive::{Reading, Relation, STEP};
use crate::error::Cause;
use crate::stencil::{Counting, FUNCTION, Given, Leftover, Stencil};
use crate::syntax::{Equation, Expr, INDEX_LETTERS, Remainder};
use crate::{Error, Result, Scheme};
use alignment::same_relation;
use composite::composite;
use exactness::exact_on;
use order::Order;
use std::collections::BTreeSet;

impl Claim {
    /// Whether the value of a name is a sum of terms of the relation, and no weight.
    pub(super) fn is_part_of_relation(&self, formula: &Expr) -> bool {
        let is_value = |part: &Expr| {
            part.as_sample()
                .is_some_and(|sample| self.notation.is_solution(sample))
        };
        formula
            .descendants()
            .any(|part| is_value(part) || Remainder::of(part).is_some())
    }

    /// Its two sides, with the names that stand for terms put in.
    fn equation(&self, formulas: Formulas<'_>) -> Equation {
        let printed = Equation {
            left: formulas.own[0].clone(),
            right: formulas.own[1].clone(),
        };
        let named = self.with.iter().zip(formulas.with);
        named
            .filter(|(_, formula)| self.is_part_of_relation(formula))
            .fold(printed, |equation, (name, formula)| {
                equation.with_value(name, formula)
            })
    }

    pub(super) fn stencil(
        &self,
        scheme: &Scheme,
        formulas: Formulas<'_>,
        scope: &ClaimScope<'_>,
    ) -> Result<Stencil> {
        let frequencies = scheme.frequencies();
        let values = || scope.bound().iter();
        let beside_step =
            values().filter(|(name, value)| frequencies.contains(name) && value.depends_on(STEP));
        let mut given = Given {
            steps: self.conventions.steps.clone(),
            mesh: self.conventions.mesh,
            parameters: values()
                .map(|(name, _)| name.clone())
                .chain(scheme.parameters())
                .chain(self.symbols.clone())
                .collect(),
            implied: values().flat_map(|(_, value)| value.parameters()).collect(),
            rates: beside_step
                .flat_map(|(_, value)| value.parameters())
                .collect(),
            is_printed: true,
            ..Given::default()
        };
        if let Some(evolution) = self.evolution() {
            given.is_timed = evolution.stable.is_some() || evolution.amplification.is_some();
            given.parameters.extend(
                self.ranged_names()
                    .filter(|name| name == "k" && !given.implied.contains(name))
                    .collect::<Vec<_>>(),
            );
            self.pde(scope)?
                .iter()
                .for_each(|pde| given.learn_from(pde));
        }
        Stencil::read(&self.equation(formulas), &self.notation, scope, &given)
    }

    pub(super) fn relation(
        &self,
        scheme: &Scheme,
        formulas: Formulas<'_>,
        scopes: Scopes<'_>,
        conditions: &mut Conditions,
    ) -> Result<Vec<Expr>> {
        let Statement::Relation {
            order,
            space,
            same_as,
            evolution,
            ..
        } = &self.statement
        else {
            return Ok(Vec::new());
        };
        if scopes
            .printed
            .value_of(STEP)
            .is_some_and(|step| step.to_expr().as_name().is_none())
        {
            return Err(
                Error::new("a relation is judged for every step, so `h` takes no value")
                    .help("leave `h` out of `with` and `for`"),
            );
        }
        let whole = formulas.own[0].span.to(formulas.own[1].span);
        let case = evolution
            .as_deref()
            .map(|evolution| {
                Ok(Case {
                    claim: self,
                    evolution,
                    formulas,
                    scope: &scopes.printed,
                    pde: self.pde(&scopes.printed)?,
                })
            })
            .transpose()?;
        let stencil = match (self.stencil(scheme, formulas, &scopes.printed), &case) {
            (Err(error), Some(case))
                if error.is_about(crate::Topic::SymbolicCount)
                    && order.is_none()
                    && case.evolution.summary().len() == 1
                    && let Some(claimed) = case.evolution.stable =>
            {
                return case
                    .history_stability(&self.equation(formulas), claimed, conditions)
                    .map(|()| Vec::new());
            }
            (stencil, _) => stencil?,
        };
        let is_plain = case.as_ref().is_none_or(|case| {
            !case.evolution.judges_error() && (order.is_some() || !stencil.leftovers.is_empty())
        }) || space.is_some()
            || same_as.is_some();
        conditions.interpretation.frame = Some(stencil.frame.clone());
        conditions
            .interpretation
            .anchors
            .clone_from(&stencil.anchors);
        if !conditions.hasty {
            stencil
                .frame
                .remarks()
                .into_iter()
                .for_each(|remark| conditions.note(remark));
        }
        if let Some(case) = case {
            case.require(&stencil, *order, conditions)
                .map_err(|error| error.at(whole))?;
        }
        match is_plain {
            true => self.plain_relation(scheme, formulas, &stencil, scopes, conditions),
            false => Ok(Vec::new()),
        }
    }

    /// What is claimed of it for any smooth function, and not on the solutions of an equation.
    fn plain_relation(
        &self,
        scheme: &Scheme,
        formulas: Formulas<'_>,
        stencil: &Stencil,
        mut scopes: Scopes<'_>,
        conditions: &mut Conditions,
    ) -> Result<Vec<Expr>> {
        let Statement::Relation {
            order,
            derivative,
            expand,
            space,
            same_as,
            evolution,
        } = &self.statement
        else {
            return Ok(Vec::new());
        };
        let whole = formulas.own[0].span.to(formulas.own[1].span);

        stencil
            .require_point_values()
            .map_err(|error| error.at(whole))?;
        if let Some(other) = stencil
            .terms
            .iter()
            .find(|term| term.functional.function != FUNCTION)
        {
            let letter = &other.functional.function;
            return Err(Error::unsupported(format!("`{letter}` stands for values of another function, and nothing says which"))
                .at(other.span)
                .help(format!("give the derivative that it stands for in [notation], or as in `--notation y=0,{letter}=2`")));
        }
        scopes
            .derived
            .convert(|value| stencil.frame.in_steps(value))?;
        if stencil.is_composite() && space.is_none() && same_as.is_none() {
            return composite(stencil, *order, conditions).map(|()| Vec::new());
        } else if let Some(name) = space
            .as_ref()
            .filter(|_| stencil.line().is_none() && order.is_none() && same_as.is_none())
        {
            for (member, residual) in
                stencil.residuals_on(&*scopes.derived.space(name)?, &mut conditions.notes)?
            {
                conditions.require(residual, || {
                    Subject::Leaves(format!("On {member}, with x in steps, it leaves"))
                });
            }
            return Ok(Vec::new());
        }
        let is_sized = |leftover: &Leftover| !matches!(leftover, Leftover::Unspecified);
        if !stencil.leftovers.iter().any(is_sized) {
            let claims_nothing = order.is_none() && space.is_none() && same_as.is_none();
            if claims_nothing && stencil.leftovers.is_empty() {
                return Err(Error::unsupported("the point of the error term also stands elsewhere, so that term cannot be told from the others").at(whole).help("give that point a name of its own, such as `eta`"));
            }
            let has_dots = formulas
                .own
                .iter()
                .flat_map(Expr::descendants)
                .any(|part| Remainder::of(part) == Some(Remainder::Dots));
            conditions.interpretation.is_open_ended = claims_nothing || has_dots;
        }
        if stencil.marches() && !stencil.is_consistent() {
            conditions.excuses.push("It fails for a general function. But it links time levels and nodes, as a scheme for a PDE does, and may hold on that equation's solutions. To judge it on those, add `pde`.".into());
        }

        let needs_line = space.is_some() || same_as.is_some();
        let mut relation = match Reading::of_stencil(stencil) {
            Ok(Reading::Relation(relation)) => Some(*relation),
            // Only its remainder is claimed of an identity, whatever powers its terms have.
            Ok(Reading::Mismatch(mismatch))
                if order.is_some() || needs_line || !stencil.constant.is_zero() =>
            {
                conditions.interpretation.is_inhomogeneous = true;
                conditions.flaw(mismatch.explanation);
                return Ok(Vec::new());
            }
            Ok(Reading::Empty) if stencil.leftovers.is_empty() => {
                return Err(Error::new("every term cancels, so this says only 0 = 0")
                    .at(whole)
                    .help("check the two sides"));
            }
            Err(error) if needs_line || error.cause() != Cause::Unsupported => {
                return Err(error.at(whole));
            }
            _ => None,
        };
        if !stencil.constant.is_zero() {
            conditions.flaw("a term has no point value, so the equation fails on y = 0");
        }
        let mut frequencies = stencil.frequencies();
        let expand = *expand || !stencil.frame.rates.is_empty();
        let counting = match derivative {
            Some(given) => Counting {
                usual: (*given).into(),
                reason: None,
                rival: None,
            },
            None => stencil.counting(),
        };
        if let Some(relation) = &mut relation {
            relation.derivative = counting.usual as u32;
            if expand {
                relation.shrinking = &shrinking(relation, scheme) | &stencil.frame.rates;
                frequencies = relation.frequencies();
            }
        }
        conditions.interpretation.counted = counting.usual;
        conditions.interpretation.shrinking = if expand {
            frequencies.clone()
        } else {
            BTreeSet::new()
        };

        let mut derived = Vec::new();
        if let Some((relation, name)) = relation.as_ref().zip(same_as.as_ref()) {
            let reference = scopes
                .derived
                .specialised(scheme.relation(name)?, |_| true)?;
            same_relation(relation, &reference, conditions)?;
            derived.extend(
                (!conditions.hasty)
                    .then(|| reference.solved())
                    .into_iter()
                    .flat_map(|solved| [solved.left, solved.right]),
            );
        }
        if let Some((relation, name)) = relation
            .as_ref()
            .zip(space.as_ref())
            .filter(|_| !conditions.is_settled())
        {
            let space = scopes.derived.space(name)?.into_owned().on_mesh(stencil)?;
            exact_on(relation, &space, &scopes.printed.domain, conditions)?;
            conditions.space.get_or_insert(space);
        }
        if let Some(order) = order.filter(|_| !conditions.is_settled()) {
            let shrinking = conditions.interpretation.shrinking.clone();
            Order {
                stencil,
                relation: relation.as_ref(),
                shrinking: &shrinking,
                counting,
            }
            .require(order, conditions)?;
        }
        frequencies.extend(scheme.frequencies());
        if !conditions.is_settled() {
            self.remainder(stencil, &frequencies, scheme, conditions)?;
        }
        conditions.interpretation.frequencies = frequencies;
        let is_asymptotic = order.is_some()
            || !stencil.leftovers.is_empty() && space.is_none() && same_as.is_none();
        if let Some(letter) = stencil.stray_origin().filter(|letter| {
            is_asymptotic && conditions.failed.is_empty() && !conditions.domain.restricts(letter)
        }) {
            conditions.interpretation.lacks_witness = true;
            let letter = if INDEX_LETTERS.contains(&letter.as_str()) {
                &letter
            } else {
                letter.trim_end_matches('0')
            };
            conditions.flaw(format!("some nodes are counted from `{letter}` and others are not, so they need not draw together as the step shrinks"));
        }
        if let Some(relation) = relation {
            let is_step = !conditions.hasty && conditions.failed.is_empty() && evolution.is_none();
            is_step
                .then(|| relation.instability())
                .flatten()
                .into_iter()
                .for_each(|warning| conditions.note(warning));
            conditions.relation.get_or_insert(relation);
        }
        Ok(derived)
    }

    /// A printed remainder is part of the claim. Frequencies shrink with the step in it, as on a mesh that is refined.
    fn remainder(
        &self,
        stencil: &Stencil,
        frequencies: &BTreeSet<String>,
        scheme: &Scheme,
        conditions: &mut Conditions,
    ) -> Result<()> {
        let held = conditions.failed.is_empty();
        let is_inner = stencil
            .leftovers
            .iter()
            .any(|leftover| matches!(leftover, Leftover::AtInnerPoint(_)));
        for excess in
            stencil.beyond_leftovers(frequencies, conditions.interpretation.is_open_ended)?
        {
            let with = if is_inner {
                "with its error term"
            } else {
                "without its remainder"
            };
            conditions.require(excess.leaves, || {
                Subject::Remainder(format!(
                    "{}: {with}, left side minus right side leaves",
                    excess.function
                ))
            });
        }
        if held
            && let Some(name) = scheme
                .frequencies()
                .iter()
                .find(|name| self.is_set(name) && stencil.frame.rates.is_empty())
        {
            conditions.excuses.extend((!conditions.failed.is_empty()).then(|| format!("Only its remainder fails, and only with {name} held at its value while the step shrinks. Leave {name} free, or leave the remainder out.")));
        }
        Ok(())
    }
}

/// The names that may stand for a frequency times `h`, although no sine or exponential of the relation holds them:
/// the frequencies of the scheme's spaces, or else the relation's only parameter.
pub(super) fn shrinking(relation: &Relation, scheme: &Scheme) -> BTreeSet<String> {
    let mut names = relation.parameters();
    names.retain(|name| {
        !Auxiliary::owns(name)
            && !relation
                .terms
                .iter()
                .any(|term| term.offset.depends_on(name))
    });
    if names.len() > 1 {
        let frequencies = scheme.frequencies();
        names.retain(|name| frequencies.contains(name));
    }
    names
}
