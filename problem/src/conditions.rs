//! The key `conditions`: what is written, and the form that each gives at its end.

use crate::graph::{Graph, Id};
use crate::inputs::{Inputs, derivative};
use crate::key::Side;
use crate::lower::Scope;
use spline_symbolic::document::Item;
use spline_symbolic::syntax::{Axis, Expr, Reader};
use spline_symbolic::{Error, Result};

/// One condition, as it is written.
#[derive(Clone, Debug)]
pub(crate) struct Condition {
    /// Left side minus right side.
    pub residual: Expr,
    /// Whether it has no right side, which then comes from `exact`.
    pub is_open: bool,
}

#[derive(Clone, Debug)]
pub(crate) enum Conditions {
    Periodic,
    Listed(Vec<Condition>),
}

impl Conditions {
    pub(crate) fn read(item: &Item, unknown: &str, reader: &Reader) -> Result<Conditions> {
        let is_periodic = |item: &Item| item.string().is_ok_and(|text| text.trim() == "periodic");
        if item.list().len() == 1 && is_periodic(&item.list()[0]) {
            return Ok(Conditions::Periodic);
        }
        let mut reader = reader.clone();
        reader.notation.declare(unknown, 0)?;
        let mut one = |item: &Item| {
            let is_open = !item.string()?.contains('=');
            let mut residual = if is_open {
                reader.expression(item.text()?)?
            } else {
                reader.equation(item.text()?)?.residual()
            };
            residual.span = item.span();
            Ok(Condition { residual, is_open })
        };
        Ok(Conditions::Listed(
            item.list().iter().map(&mut one).collect::<Result<_>>()?,
        ))
    }
}

/// A condition in numbers.
pub(crate) struct AtEnd {
    pub side: Side,
    pub inputs: Inputs,
    pub residual: Id,
}

impl Condition {
    /// With `exact`, it is the condition that this solution meets.
    pub(crate) fn lower(
        &self,
        graph: &mut Graph,
        scope: &Scope,
        unknown: &str,
        domain: [f64; 2],
        exact: Option<Id>,
    ) -> Result<AtEnd> {
        let (mut inputs, mut sides) = (Inputs::default(), Vec::new());
        let unfit = |message: &str| {
            Error::new(message).help(format!(
                "write it like `{unknown}_x({}) + 2 {unknown}({0}) = t`",
                domain[1]
            ))
        };
        let part = |graph: &mut Graph, part: &Expr| {
            let Some(value) = part.as_sample().filter(|value| value.function == unknown) else {
                return Ok(None);
            };
            let x = scope
                .constant(graph, &value.at)
                .map_err(|_| unfit("the point of this value is no number"))?;
            let is_at =
                |side: &Side| (side.of(domain) - x).abs() <= 1e-12 * (domain[1] - domain[0]);
            let inside = || {
                Error::new(format!(
                    "x = {x} is no end of the domain, which runs from {} to {}",
                    domain[0], domain[1]
                ))
                .help("set `domain`, or give the condition at an end")
            };
            sides.push(Side::BOTH.into_iter().find(is_at).ok_or_else(inside)?);
            if value
                .level
                .iter()
                .chain(&value.across)
                .any(|time| time.as_name() != Some("t"))
            {
                return Err(Error::new("a condition holds at all times")
                    .help("give the value at t = 0 as `initial`"));
            }
            let [space, _, _, time] = value.orders(Axis::X);
            inputs
                .node(graph, derivative(space as i32, time.into()))
                .map(Some)
        };
        let mut residual = scope.lower_with(graph, &self.residual, part)?;
        let at_place = |error: Error| error.at(self.residual.span);
        let side = match sides[..] {
            _ if !graph.has_inputs(residual) => {
                return Err(at_place(unfit(
                    "this condition holds no value of the solution",
                )));
            }
            [first, ..] if sides.iter().all(|side| *side == first) => first,
            _ => {
                return Err(at_place(
                    Error::new("this condition links the two ends")
                        .help("give each at one end, or write `conditions = \"periodic\"`"),
                ));
            }
        };
        if self.is_open {
            let exact = exact.ok_or_else(|| {
                at_place(
                    Error::new("this condition has no right side")
                        .help("add one, as in `= 0`, or `exact = \"...\"` to derive it"),
                )
            })?;
            let datum = inputs.on(graph, residual, exact);
            residual = graph.sum([(1.0, residual), (-1.0, datum)]);
        }
        Ok(AtEnd {
            side,
            inputs,
            residual,
        })
    }
}
