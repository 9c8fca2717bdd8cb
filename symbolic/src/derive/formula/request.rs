//! How a formula is derived: its unknowns are found, solved for and written in.

use super::Formula;
use super::moments::MomentSolver;
use crate::algebra::{Auxiliary, Value, evaluate};
use crate::derive::solve::require_kept;
use crate::derive::{Coefficient, Setting, Space, node};
use crate::stencil::{FUNCTION, Stencil, Weighted, times};
use crate::syntax::{Axis, Equation, Expr, Kind, Sample};
use crate::{Result, Span};
use std::collections::BTreeSet;

/// A formula as a scheme asks for it.
pub(crate) struct FormulaRequest<'a> {
    pub name: &'a str,
    pub equation: Equation,
    pub stencil: Stencil,
    pub setting: Setting,
    pub space: Option<&'a Space>,
    /// The names that are no unknowns.
    pub parameters: BTreeSet<String>,
    pub keep: &'a [(String, Span)],
}

impl Weighted {
    /// As in `y''[-1, 0]^{1}`, with the nodes counted from the current one.
    pub(crate) fn label(&self) -> String {
        let operations = &self.functional.operations;
        let centre = |axis: &Axis| {
            let ends = operations[axis].extent.places();
            (ends.iter().copied().cloned().sum::<Value>() / Value::from(ends.len())).to_expr()
        };
        let mut axes: Vec<Axis> = operations.keys().copied().collect();
        let several = axes.len() > 1;
        let level = axes.pop_if(|axis| several && *axis == Axis::T);
        let mut sample = Sample::new(&self.functional.function, 0, centre(&axes[0]));
        (sample.across, sample.level) = (
            axes[1..].iter().map(centre).collect(),
            level.as_ref().map(centre),
        );
        sample.differentiate(operations.iter().flat_map(|(axis, own)| {
            std::iter::repeat_n(
                if several { *axis } else { Axis::X },
                own.derivative as usize,
            )
        }));
        Expr::from(Kind::Sample(sample.into())).to_string()
    }
}

impl Formula {
    pub(crate) fn solve(request: FormulaRequest<'_>) -> Result<Formula> {
        let FormulaRequest {
            name,
            equation,
            mut stencil,
            setting,
            space,
            parameters,
            keep,
        } = request;
        stencil.require_point_values()?;
        let in_weights = stencil.weight_parameters();
        require_kept(keep, &in_weights)?;
        let in_nodes: BTreeSet<String> = stencil
            .terms
            .iter()
            .flat_map(|term| term.functional.places())
            .flat_map(Value::parameters)
            .collect();
        let mut names: Vec<String> = Vec::new();
        for own in equation
            .residual()
            .descendants()
            .filter_map(Expr::as_name)
            .chain(in_weights.iter().map(String::as_str))
        {
            let is_unknown = in_weights.contains(own)
                && !parameters.contains(own)
                && !in_nodes.contains(own)
                && stencil.frame.steps.iter().all(|step| step != own);
            names.extend(
                (is_unknown
                    && !stencil.frame.rates.contains(own)
                    && names.iter().all(|known| known != own))
                .then(|| own.to_owned()),
            );
        }
        let mut coefficients: Vec<Coefficient> = names
            .iter()
            .map(|name| Coefficient::named(name, Value::zero()))
            .collect();
        let named = names.len();
        for term in stencil.terms.iter_mut().filter(|term| term.unknown) {
            names.push(Auxiliary::StandIn(names.len()).name());
            coefficients.push(Coefficient::named(&term.label(), Value::zero()));
            term.weight = &term.weight * Value::symbol(&names[names.len() - 1]);
        }
        let mut notes = stencil.frame.remarks();
        let solution = MomentSolver {
            stencil: &stencil,
            pde: setting.pde.as_ref(),
            names: &names,
            unknowns: &coefficients,
        }
        .solve(space, &mut notes)?;
        for term in &mut stencil.terms {
            term.weight = names
                .iter()
                .zip(&solution)
                .try_fold(term.weight.clone(), |weight, (name, value)| {
                    weight.replace(name, value)
                })?;
        }
        let shown = solution
            .iter()
            .map(|value| setting.ratios.express(value))
            .collect::<Result<Vec<_>>>()?;
        let solved = written_in(&equation, &names[..named], &shown);
        // As on a line, a `?` with one step takes the power of it that it needs.
        let steps: BTreeSet<&String> = stencil
            .axes_in_use()
            .iter()
            .map(|axis| &stencil.frame.steps[*axis as usize])
            .collect();
        for (position, (coefficient, value)) in coefficients.iter_mut().zip(shown).enumerate() {
            let bare = steps
                .first()
                .filter(|_| steps.len() == 1 && position >= named)
                .and_then(|step| value.by_powers(step))
                .filter(|powers| powers.len() == 1);
            coefficient.value = bare.map_or(value, |mut powers| powers.remove(0).1);
        }
        coefficients.extend(
            keep.iter()
                .map(|(name, _)| Coefficient::named(name, Value::symbol(name))),
        );
        let letter = |term: &Weighted| {
            equation
                .residual()
                .descendants()
                .find(|part| part.span == term.span)
                .and_then(|part| {
                    Some(
                        part.as_sample()?
                            .function
                            .trim_end_matches("_bar")
                            .to_owned(),
                    )
                })
        };
        let printed = stencil
            .terms
            .iter()
            .filter(|term| term.functional.function == FUNCTION)
            .find_map(letter);
        let function = setting
            .pde
            .as_ref()
            .map(|pde| pde.printed.function.clone())
            .or(printed)
            .unwrap_or(FUNCTION.into());
        Ok(Formula {
            name: name.to_owned(),
            equation,
            solved,
            coefficients,
            function,
            notes,
            stencil,
            setting,
        })
    }
}

/// An equation with the values of its named unknowns, and then of each `?` in turn.
pub(super) fn written_in(equation: &Equation, names: &[String], values: &[Value]) -> Equation {
    let mut weights = values[names.len()..].iter();
    let [left, right] = [&equation.left, &equation.right].map(|side| {
        let mut side = names
            .iter()
            .zip(values)
            .fold(side.clone(), |side, (name, value)| {
                side.with_value(name, &value.to_expr())
            });
        side.rewrite(&mut |part| match &part.kind {
            Kind::Sample(range) if range.unknown => {
                let ends = [Some(&range.at), range.to.as_ref()].map(|end| evaluate(end?, &()).ok());
                let count = ends[1]
                    .as_ref()
                    .zip(ends[0].as_ref())
                    .and_then(|(last, first)| (last - first).as_integer())
                    .unwrap_or(0);
                let term = |(step, weight): (i64, &Value)| {
                    let at = ends[0]
                        .as_ref()
                        .filter(|_| step > 0)
                        .map_or(range.at.clone(), |first| node(&(first + Value::from(step))));
                    (!weight.is_zero()).then(|| {
                        times(
                            weight,
                            Kind::Sample(
                                Sample {
                                    at,
                                    to: None,
                                    unknown: false,
                                    ..(**range).clone()
                                }
                                .into(),
                            )
                            .into(),
                        )
                    })
                };
                *part = Expr::sum((0..=count).zip(weights.by_ref()).filter_map(term));
            }
            Kind::Sum(_)
                if part.descendants().all(|own| own.as_sample().is_none())
                    && let Ok(number) = evaluate(part, &())
                    && number.as_rational().is_some() =>
            {
                *part = number.to_expr()
            }
            Kind::Sum(terms) => {
                *part = Expr::sum(terms.iter().filter(|term| !term.is_integer(0)).cloned())
            }
            Kind::Product(factors) if factors.iter().any(|factor| factor.is_integer(0)) => {
                *part = Expr::integer(0)
            }
            Kind::Product(factors) => *part = Expr::product(factors.clone()),
            _ => {}
        });
        side
    });
    Equation { left, right }
}
