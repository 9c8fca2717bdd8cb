//! A printed modified equation, set against the derived one.

use super::Case;
use crate::algebra::{Value, evaluate};
use crate::analysis::{Graded, Residual, is_below};
use crate::claim::Conditions;
use crate::claim::conditions::Subject;
use crate::stencil::{Differential, Pde};
use crate::syntax::{Equation, Expr, PrintedPde, Remainder, Style, derivative_name};
use crate::{Error, Result};

impl Case<'_> {
    /// Each printed term must be right, and none that is as large may be missing.
    pub(super) fn modified(
        &self,
        residual: Residual,
        position: usize,
        conditions: &mut Conditions,
    ) -> Result<()> {
        let (Some(pde), Some(mut graded)) = (&self.pde, residual.graded()) else {
            conditions.interpretation.lacks_witness = true;
            conditions.flaw(
                "the scheme is not consistent with the equation, so it has no modified equation",
            );
            return Ok(());
        };
        let (mut sides, mut sizes) = (
            [position, position + 1].map(|own| self.formulas.own[own].clone()),
            Vec::new(),
        );
        for side in &mut sides {
            side.rewrite(&mut |part| {
                if let Some(remainder) = Remainder::of(part) {
                    sizes.extend(
                        part.as_remainder()
                            .filter(|_| remainder != Remainder::Dots)
                            .cloned(),
                    );
                    *part = Expr::integer(0);
                }
            });
        }
        let [left, right] = sides;
        let own = Pde::read(
            &PrintedPde {
                equation: Equation { left, right },
                ..pde.printed.clone()
            },
            self.scope,
            None,
        )?;
        let tied = |value: &Value| conditions.interpretation.tied(value);
        let unread = || {
            Error::unsupported("the modified equation is not the `pde` plus powers of the steps")
                .help("write it in the same terms, with each mesh ratio in `with`")
        };
        let (last, lead) = pde.operator.terms().next_back().ok_or_else(unread)?;
        let parts = residual
            .by_degree(&own.operator.try_map(tied)?, &graded.pace)
            .ok_or_else(unread)?;
        let scale = lead
            * parts
                .get(&0)
                .map(|first| first.coefficient(last))
                .unwrap_or_default()
                .reciprocal()
                .map_err(|_| unread())?;
        let highest = parts
            .last_key_value()
            .map_or(0, |(degree, _)| *degree)
            .clamp(1, 24);
        let covered: Vec<Vec<i64>> = sizes
            .iter()
            .map(|size| {
                residual
                    .powers_in(&tied(&evaluate(size, self.scope)?)?)
                    .ok_or_else(unread)
            })
            .collect::<Result<Vec<_>>>()?
            .concat();
        let mut theirs = Graded::new(&pde.operator, graded.pace.clone());
        let (mut ours_in_all, mut theirs_in_all) =
            (Differential::default(), Differential::default());
        let part = |degree: i64| {
            parts
                .get(&degree)
                .map(|own| own.scaled(&scale))
                .unwrap_or_default()
        };
        parts.range(..=0).for_each(|(degree, _)| {
            theirs_in_all.add_multiple(&part(*degree), Default::default(), &Value::from(-1))
        });
        theirs_in_all.add_multiple(&pde.operator, Default::default(), &Value::one());
        for degree in 1..=highest {
            ours_in_all.add_multiple(
                &graded.push(residual.of_degree(&graded.pace.clone(), degree)),
                Default::default(),
                &Value::one(),
            );
            theirs_in_all.add_multiple(
                &theirs.push(part(degree)),
                Default::default(),
                &Value::one(),
            );
        }
        // With time derivatives left in it, a printed equation is a truncation error, which is cut off in another way.
        let is_reduced = parts.range(1..).all(|(_, own)| {
            own.terms()
                .all(|(partial, _)| partial.minus(last).is_none())
        });
        let (reach, failed_before) = (
            theirs_in_all
                .terms()
                .map(|(partial, _)| partial.degree())
                .max()
                .unwrap_or(u32::MAX),
            conditions.failed.len(),
        );
        let mut gap = theirs_in_all.clone();
        gap.add_multiple(&ours_in_all, Default::default(), &Value::from(-1));
        for (partial, difference) in gap.terms() {
            let printed = residual
                .powers_in(&theirs_in_all.coefficient(partial))
                .unwrap_or_default();
            for (powers, coefficient) in residual.series_of(difference).ok_or_else(unread)? {
                let is_hidden =
                    partial.degree() > reach || covered.iter().any(|size| is_below(size, &powers));
                if printed.contains(&powers) || !is_hidden {
                    let (name, right) = (
                        derivative_name(self.function(), partial.0),
                        ours_in_all.coefficient(partial).print(Style::Plain),
                    );
                    conditions.require(coefficient, || Subject::Term(format!("With the equation's own terms on the left, the coefficient of {name} on the right is {right}")));
                }
            }
        }
        if conditions.failed.len() > failed_before {
            conditions.wrong.extend([position, position + 1]);
            if !is_reduced && parts.range(1..).count() > 1 {
                conditions.excuses.push("It holds further time derivatives beside terms of several degrees, so it is not clear where it is cut off. Remove them with the equation.".into());
            }
        }
        conditions.interpretation.modified = Some(
            graded
                .pace
                .iter()
                .zip(&residual.steps)
                .map(|(power, step)| (step.clone(), *power))
                .collect(),
        );
        Ok(())
    }
}
