//! The order of a scheme, and its printed remainder.

use super::Case;
use super::allowance::Allowance;
use crate::algebra::{Auxiliary, Value};
use crate::analysis::{Fit, Residual, Tie};
use crate::claim::Conditions;
use crate::claim::conditions::Subject;
use crate::stencil::{FUNCTION, Leftover, Pde, Stencil};
use crate::syntax::{Axis, Style, derivative_name};
use crate::{Error, Result, limits};

/// The most terms of an error that are listed.
const MOST_TERMS: usize = 6;

impl Case<'_> {
    pub(super) fn function(&self) -> &str {
        self.pde
            .as_ref()
            .map_or(FUNCTION, |pde| &pde.printed.function)
    }

    pub(super) fn accuracy(
        &self,
        stencil: &Stencil,
        order: Option<i64>,
        conditions: &mut Conditions,
    ) -> Result<()> {
        let has_size = stencil
            .leftovers
            .iter()
            .any(|leftover| !matches!(leftover, Leftover::Unspecified));
        if order.is_none()
            && self.evolution.orders.is_empty()
            && self.evolution.modified.is_none()
            && !has_size
        {
            return Ok(());
        }
        self.require_linear(stencil)?;
        let ties = self.ties(stencil, conditions)?;
        let printed = Residual::new(stencil, self.pde.as_ref(), &ties)?;
        if self.pde.as_ref().is_some_and(|pde| !pde.source.is_zero()) && !printed.has_source() {
            conditions
                .note("The scheme has no source, so it is judged on the equation without one.");
        }
        conditions.interpretation.ties = ties
            .iter()
            .map(|tie| (tie.name.clone(), tie.value.clone()))
            .collect();
        let fits = match printed.clone().fit() {
            Fit::Scaled(residual) if self.pde.is_none() => {
                vec![residual.counted_against(stencil, stencil.counting().usual)]
            }
            Fit::Scaled(residual) => vec![residual],
            Fit::Ambiguous(fits) => {
                conditions.questions.push("Which power of the steps it is scaled by depends on their ratio. Divide it by that power.".into());
                fits
            }
            Fit::Absent(last) => {
                conditions.interpretation.lacks_witness = true;
                conditions.flaw(format!("its Taylor series has no term in {}, so it is not consistent with the equation", derivative_name(self.function(), last.0)));
                return Ok(());
            }
        };
        conditions.interpretation.counted = stencil.counting().usual;
        let mut outcomes = Vec::new();
        for residual in &fits {
            let mut own = conditions.clone();
            self.require_of(residual, &printed, stencil, order, &mut own)?;
            outcomes.push(own);
        }
        *conditions = outcomes
            .into_iter()
            .min_by_key(|own| own.failed.len())
            .expect("there is a scale");
        Ok(())
    }

    /// Refuses what the expansion would leave out.
    fn require_linear(&self, stencil: &Stencil) -> Result<()> {
        let has_source = stencil
            .terms
            .iter()
            .any(|term| term.functional.function != FUNCTION);
        let (message, help) = match &self.pde {
            None if stencil
                .terms
                .iter()
                .all(|term| term.functional.order() == 0)
                && stencil.marches() =>
            {
                return Err(
                    Error::new("an order of a scheme needs the equation that it solves")
                        .help("add it, as in `pde = \"u_t = a u_xx\"`"),
                );
            }
            Some(Pde {
                caputo: Some(_), ..
            }) => (
                "the order of a printed fractional scheme is not found",
                "assemble it as a [scheme.NAME], compare the printed row with that, and claim `of = \"order(NAME, t)\"`",
            ),
            Some(pde) if pde.printed.has_reaction && !has_source => (
                "the scheme has no letter for the equation's nonlinear term",
                "write its values as in `f_j^n`",
            ),
            Some(pde) if stencil.axes_in_use().len() < pde.operator.axes().len() => (
                "the scheme has fewer axes than its equation",
                "give every value an index for each",
            ),
            _ if !stencil.constant.is_zero() => (
                "a term of the scheme holds no value of a function",
                "write a source with its indices, as in `f_j^n`, and name it in `pde`",
            ),
            Some(pde) if !pde.known.is_zero() && !self.evolution.is_derived => (
                "the equation has a known term, and the scheme has none",
                "leave it out of `pde`, or write it as `f` there and as `f_j^n` in the scheme",
            ),
            _ if stencil.leftovers.iter().any(|own| {
                matches!(
                    own,
                    Leftover::AtInnerPoint(_) | Leftover::Order { strict: true, .. }
                )
            }) =>
            {
                (
                    "only `O()` is judged as the remainder of a scheme",
                    "claim its `modified` equation instead",
                )
            }
            _ => return Ok(()),
        };
        Err(Error::unsupported(message).help(help))
    }

    /// The names that are formulas in the steps: by `with`, as frequencies, or since the equation leaves no choice.
    fn ties(&self, stencil: &Stencil, conditions: &mut Conditions) -> Result<Vec<Tie>> {
        let steps = stencil
            .axes_in_use()
            .into_iter()
            .map(|axis| &stencil.frame.steps[axis as usize]);
        let given = |name: &String| {
            Some(Tie {
                name: name.clone(),
                value: self
                    .scope
                    .value_of(name)
                    .filter(|value| **value != Value::symbol(name))?
                    .clone(),
            })
        };
        let mut ties: Vec<Tie> = steps.filter_map(given).collect();
        for tie in stencil.frequency_ties(self.pde.as_ref()) {
            conditions.note(format!("`{}` is taken to shrink with the step.", tie.name));
            ties.push(tie);
        }
        let Some(pde) = &self.pde else {
            return Ok(ties);
        };
        let names = stencil.weight_parameters();
        let time_step = &stencil.frame.steps[Axis::T as usize];
        let is_bare = ties.iter().all(|tie| tie.name != *time_step)
            && names.iter().all(|name| !stencil.frame.steps.contains(name));
        if !is_bare || stencil.axes_in_use().len() < 2 {
            return Ok(ties);
        }
        let mut free: Vec<String> = names
            .into_iter()
            .filter(|name| {
                !pde.parameters().contains(name)
                    && !Auxiliary::owns(name)
                    && ties.iter().all(|tie| tie.name != *name)
            })
            .collect();
        let mut terms: Vec<_> = pde.operator.terms().collect();
        let Some((last, lead)) = terms.pop() else {
            return Ok(ties);
        };
        for (partial, coefficient) in terms {
            let residual = Residual::new(stencil, Some(pde), &ties)?;

            // What an earlier ratio adds is of a higher order, as upwinding is beside diffusion.
            let earlier = ties.iter().filter(|tie| {
                !tie.value.depends_on(&tie.name)
                    && tie.name != *time_step
                    && partial.along(Axis::T) == 0
            });
            let earlier: Vec<Tie> = earlier
                .map(|tie| Tie {
                    name: tie.name.clone(),
                    value: Value::zero(),
                })
                .chain(ties.clone())
                .collect();
            let gap = Residual::new(stencil, Some(pde), &earlier)?.total_weight(partial) * lead
                - residual.total_weight(last) * coefficient;
            let solved = |name: &String| {
                let (slope, rest) = gap
                    .linear_in(name)
                    .filter(|(slope, rest)| !slope.is_zero() && !rest.is_zero())?;
                Some(Tie {
                    name: name.clone(),
                    value: -rest / slope,
                })
            };
            let by_time = || solved(time_step).filter(|_| last.along(Axis::T) == 1);
            let Some(tie) = free.iter().filter_map(solved).chain(by_time()).find(|tie| {
                tie.value.terms().len() == 1 && free.iter().all(|name| !tie.value.depends_on(name))
            }) else {
                continue;
            };
            let is_plain = tie.name == *time_step || tie.value.terms()[0].0.clone().abs() == 1;
            let (name, value) = (&tie.name, tie.value.print(Style::Plain));
            conditions.note(format!(
                "`{name}` is read as {value}, which consistency requires."
            ));
            if !is_plain {
                conditions.questions.push(format!("It holds only if {name} = {value}. If that is meant, add `with = \"{name} = {value}\"`."));
            }
            free.retain(|name| *name != tie.name);
            ties.push(tie);
        }
        Ok(ties)
    }

    fn require_of(
        &self,
        residual: &Residual,
        printed: &Residual,
        stencil: &Stencil,
        order: Option<i64>,
        conditions: &mut Conditions,
    ) -> Result<()> {
        let most = if conditions.hasty { 1 } else { MOST_TERMS };
        let excess = |of: &Residual, allowance: &Allowance| {
            of.beyond(
                &|powers| allowance.covers(powers),
                allowance.reach,
                allowance.bound.is_none(),
                most,
            )
        };
        let together = order.map(|order| Allowance {
            common: vec![0; residual.steps.len()],
            bound: None,
            reach: order.saturating_sub(1),
        });
        let apart = (!self.evolution.orders.is_empty())
            .then(|| Allowance::by_axis(residual, &self.evolution.orders));
        let sizes = stencil.leftovers.iter().filter_map(|own| {
            if let Leftover::Order { size, .. } = own {
                Some(size)
            } else {
                None
            }
        });
        let sizes = sizes
            .map(|size| conditions.interpretation.tied(size))
            .collect::<Result<Vec<_>>>()?;
        let remainder = (!sizes.is_empty())
            .then(|| Allowance::of_size(printed, &sizes))
            .transpose()?;
        for (of, allowance) in [
            (residual, together),
            (residual, apart),
            (printed, remainder),
        ] {
            let Some(allowance) = allowance.filter(|_| !conditions.is_settled()) else {
                continue;
            };
            let found = excess(of, &allowance)?;
            let is_coefficients = self
                .claim
                .notation
                .letters()
                .all(|(letter, _)| !letter.eq_ignore_ascii_case(self.function()));
            if !found.is_empty()
                && of.has_source()
                && is_coefficients
                && excess(&of.clone().without_source(), &allowance)?.is_empty()
            {
                conditions.excuses.push("It holds without its source, and fails with it if its unknowns are values. If they are the coefficients of a spline, leave the source out.".into());
            }
            for term in found {
                let whole = term
                    .coefficient
                    .scaled(&of.monomial(&term.powers))
                    .to_expr(self.function())
                    .print(Style::Plain);
                let on = if self.pde.is_some() {
                    "On the solutions of the equation, its"
                } else {
                    "Its"
                };
                for (_, coefficient) in term.coefficient.terms() {
                    conditions.require(coefficient.clone(), || {
                        Subject::Term(format!("{on} truncation error has the term {whole}"))
                    });
                }
            }
        }
        if !conditions.hasty
            && let Ok(accuracy) = limits::guard_share(8, || residual.accuracy())
        {
            conditions.note(accuracy.summary());
        }
        match self.evolution.modified.filter(|_| !conditions.is_settled()) {
            Some(position) => {
                self.modified(residual.clone().without_source(), position, conditions)
            }
            None => Ok(()),
        }
    }
}
