//! The order of a rule with a symbolic number of nodes.

use crate::algebra::Value;
use crate::claim::Conditions;
use crate::claim::conditions::Subject;
use crate::stencil::{Leftover, Stencil};
use crate::syntax::Style;
use crate::{Error, Result, limits};

/// The order of a composite rule over a fixed interval, and its printed `O()`.
pub(super) fn composite(
    stencil: &Stencil,
    order: Option<i64>,
    conditions: &mut Conditions,
) -> Result<()> {
    let (ends, step) = (
        stencil.ends()?,
        &stencil.frame.steps[stencil.frame.first as usize],
    );
    let mut bounds = Vec::from_iter(
        order
            .map(|order| Ok::<_, Error>(order.saturating_add(stencil.composite_scale()?)))
            .transpose()?,
    );
    for leftover in &stencil.leftovers {
        match leftover {
            Leftover::Order { size, strict } if size.parameters().iter().eq([step]) => {
                bounds.push(size.series(step, 1)?.lowest + i64::from(*strict))
            }
            Leftover::Unspecified if order.is_some() => {}
            _ => {
                return Err(Error::unsupported(
                    "only a power of the step is judged as the remainder of a composite rule",
                )
                .help("claim its `order`"));
            }
        }
    }
    let bound = bounds.into_iter().max().unwrap_or(0);
    let lowest = stencil
        .terms
        .iter()
        .filter_map(|term| Some(term.weight.series(step, 1).ok()?.lowest - term.functional.order()))
        .min()
        .unwrap_or(0);
    for derivative in -1..=bound.saturating_sub(lowest).min(limits::DERIVATIVE.into()) {
        for (end, coefficient) in ["left", "right"]
            .into_iter()
            .zip(ends.coefficients(derivative))
        {
            let series = coefficient.series(step, 8)?;
            for (power, own) in series.terms().filter(|(power, _)| *power < bound) {
                let what = if derivative < 0 {
                    "the integral".into()
                } else {
                    format!("derivative {derivative} at the {end} end")
                };
                let term = || {
                    (own * Value::symbol(step).powi(power).unwrap_or_default()).print(Style::Plain)
                };
                conditions.require(own.clone(), || {
                    Subject::Term(format!(
                        "Left side minus right side holds {} times {what}",
                        term()
                    ))
                });
            }
        }
    }
    conditions.interpretation.is_composite = true;
    conditions.note("The order is that of the whole rule, over a fixed interval.");
    Ok(())
}
