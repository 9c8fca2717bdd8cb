//! A fully discrete scheme, as its paper prints it.

use super::values::Values;
use crate::Model;
use crate::graph::{Graph, Id, Variable};
use crate::inputs::Inputs;
use crate::lowered::Lowered;
use crate::unknown::FORCING;
use spline_solver::general::{Form, Input, Printed, When};
use spline_symbolic::algebra::{Value, evaluate};
use spline_symbolic::document::{Item, Table};
use spline_symbolic::syntax::{Expr, Operator, Reader, Sample};
use spline_symbolic::{Error, Result};
use std::collections::BTreeSet;

/// The farthest node or level.
const FARTHEST: f64 = 32.0;

/// Each row as its left side minus its right side.
#[derive(Clone, Debug)]
pub(super) struct Rows {
    interior: Expr,
    ends: [Vec<Expr>; 2],
}

/// The number that an index adds to its letter.
fn offset(index: &Expr) -> Result<f64> {
    let unfit = || {
        Error::new("this index is not one letter plus a small number")
            .at(index.span)
            .help("write it like `j + 1` or `n - 1/2`")
    };
    let value = evaluate(index, &()).map_err(|_| unfit())?;
    let rest = value
        .parameters()
        .first()
        .map_or(value.clone(), |letter| &value - Value::symbol(letter));
    rest.to_f64()
        .filter(|number| number.abs() <= FARTHEST)
        .ok_or_else(unfit)
}

/// The level of a value, also where it is a second subscript.
fn level_of(value: &Sample) -> Option<&Expr> {
    value.level.as_ref().or(value.across.first())
}

impl Rows {
    pub fn read(item: &Item, table: &Table) -> Result<Rows> {
        let row = |item: &Item| {
            let mut row = Reader::default().row(item.text()?)?.residual();
            row.span = item.span();
            match row
                .descendants()
                .find(|part| matches!(part.as_operator(), Some((Operator::Sum, _))))
            {
                Some(sum) => Err(Error::new("a printed scheme is run only without sums")
                    .at(sum.span)
                    .help("give `relations` or `basis`, and a fractional formula in `time`")),
                None => Ok(row.clone()),
            }
        };
        Ok(Rows {
            interior: row(item)?,
            ends: [
                table.read_each("left", row)?,
                table.read_each("right", row)?,
            ],
        })
    }

    pub fn names(&self) -> BTreeSet<String> {
        self.ends
            .iter()
            .flatten()
            .chain([&self.interior])
            .flat_map(Expr::names)
            .collect()
    }

    pub fn lower(
        &self,
        model: &Model,
        conditions: Option<&[Vec<Form>; 2]>,
        values: &mut Values,
    ) -> Result<Printed> {
        let highest = conditions
            .into_iter()
            .flatten()
            .flatten()
            .map(Form::highest)
            .max()
            .unwrap_or(0) as i64;
        let central =
            |order: i64| values.difference(order as u32, 0.0, -(order + 1) / 2..=(order + 1) / 2);
        let differences = [Ok(vec![(0, 1.0)])]
            .into_iter()
            .chain((1..=highest).map(central))
            .collect::<Result<_>>()?;
        let mut forms = |rows: &[Expr]| {
            rows.iter()
                .map(|row| form(row, model, values))
                .collect::<Result<Vec<_>>>()
        };
        Ok(Printed {
            interior: forms(std::slice::from_ref(&self.interior))?.remove(0),
            ends: [forms(&self.ends[0])?, forms(&self.ends[1])?],
            differences,
        })
    }
}

/// What `f` stands for in a row. If the equation does not name it, that is its terms without the unknown.
fn forcing(row: &Expr, model: &Model, graph: &mut Graph) -> Result<Id> {
    let Lowered { residual, data, .. } = &*model.lowered;
    let is_forcing = |part: &&Expr| part.as_sample().is_some_and(|own| own.function == FORCING);
    match row.descendants().find(is_forcing) {
        _ if graph.constant(residual.named) != Some(0.0) => Ok(data.forcing),
        Some(part) if residual.has_unknown_on_right => Err(Error::new(
            "the equation has no `f`, so this may be its whole right side or only the given terms",
        )
        .at(part.span)
        .help("write it out here, as in `exp(u_j)`, or call the given terms `f` in the equation")),
        _ => Ok(graph.scale(-1.0, data.known)),
    }
}

fn form(row: &Expr, model: &Model, values: &mut Values) -> Result<Form> {
    let Values {
        graph,
        scope,
        width,
        step,
        ..
    } = values;
    let forcing = forcing(row, model, graph)?;
    let known = |letter: &str| {
        if letter == FORCING {
            Some(forcing)
        } else {
            scope
                .get(letter)
                .filter(|_| !["e", "k", "tau"].contains(&letter))
        }
    };
    let own: Vec<&Sample> = row
        .descendants()
        .filter_map(Expr::as_sample)
        .filter(|value| known(&value.function).is_none())
        .collect();
    let unknown = own.first().ok_or_else(|| {
        Error::new("this row holds no value of the solution")
            .at(row.span)
            .help("write its values like `u_{j+1}^{n+1}`")
    })?;
    let levels = own
        .iter()
        .filter_map(|value| level_of(value))
        .map(offset)
        .collect::<Result<Vec<f64>>>()?;
    let newest = levels.iter().copied().reduce(f64::max).unwrap_or(1.0);
    let mut inputs = Inputs::default();
    let part = |graph: &mut Graph, part: &Expr| {
        let Some(value) = part.as_sample() else {
            return Ok(None);
        };
        let (mut node, mut level) = (offset(&value.at)?, level_of(value).map(offset).transpose()?);
        if let Some(field) = known(&value.function).filter(|_| value.derivative == 0) {
            // The one index of `t_n`, or of another function of t alone, is its level.
            if level.is_none() && graph.variables(field) == Variable::T.bit() {
                (node, level) = (0.0, Some(node));
            }
            let shifts = [
                (Variable::X, node * *width),
                (Variable::T, (level.unwrap_or(newest) - newest) * *step),
            ];
            let shifted = shifts.map(|(variable, shift)| {
                let (own, shift) = (graph.variable(variable), graph.number(shift));
                (variable, graph.add(own, shift))
            });
            return Ok(Some(graph.substitute_all(field, &shifted)));
        } else if value.function != unknown.function {
            let error = Error::new(format!(
                "the scheme has values of both `{}` and `{}`",
                unknown.function, value.function
            ));
            return Err(error.help("call the forcing `f`, and give any other function a formula under the problem's [define]"));
        }
        let when = match level.filter(|_| !model.is_steady()) {
            Some(level) if (level - newest).fract() == 0.0 => {
                When::Level((level - newest) as i32 + 1)
            }
            None if model.is_steady() => When::Derivative(0.0),
            _ => {
                return Err(Error::new("this value is on no whole level")
                    .help("write it like `u_j^{n+1}`, and a mean of two levels in full"));
            }
        };
        if node.fract() != 0.0 || value.derivative > 0 || value.is_call {
            return Err(
                Error::new("a printed scheme holds plain values at whole nodes")
                    .help("write it like `u_{j+1}^n`, or give `relations` in place of `scheme`"),
            );
        }
        inputs
            .node(
                graph,
                Input {
                    space: node as i32,
                    when,
                },
            )
            .map(Some)
    };
    let residual = scope.lower_with(graph, row, part)?;
    Ok(inputs.form(graph, residual))
}
