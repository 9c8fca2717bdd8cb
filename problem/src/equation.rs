//! A problem's equation as a formula in the derivatives of its unknown.

use crate::graph::{Addends, Graph, Id, Node, Variable};
use crate::inputs::{Inputs, derivative};
use crate::lower::Scope;
use crate::unknown::{FORCING, split_derivative, unknown_of};
use spline_symbolic::syntax::{CAPUTO, Equation, Expr, Kind};
use spline_symbolic::{Error, Result};

/// Left side minus right side.
#[derive(Clone)]
pub(crate) struct Residual {
    pub unknown: String,
    pub inputs: Inputs,
    /// The terms that hold the unknown.
    pub terms: Addends,
    /// Those that hold neither it nor `f`.
    pub known: Id,
    /// What `f` is multiplied by.
    pub named: Id,
    /// Whether the right side holds the unknown itself, so that a paper's f may mean all of that side.
    pub has_unknown_on_right: bool,
}

impl Residual {
    pub(crate) fn new(
        graph: &mut Graph,
        scope: &Scope,
        order: Option<f64>,
        equation: &Equation,
    ) -> Result<Residual> {
        let refuse = |message: &str, help: &str| Error::new(message).at(equation.span()).help(help);
        let unknown = unknown_of(equation, |name| scope.get(name).is_some());
        let unknown = unknown.ok_or_else(|| {
            refuse(
                "the equation has no derivative of an unknown function",
                "write it like `y_xx + y = f`, `y_t = y_xx` or `Dt(y, 1/2) = y_xx`",
            )
        })?;
        let orders = |part: &Expr| {
            let name = part.as_name().filter(|name| scope.get(name).is_none())?;
            split_derivative(name)
                .filter(|(function, _)| *function == unknown)
                .map(|(_, orders)| orders)
                .or((name == unknown).then_some([0, 0]))
        };
        let (mut inputs, forcing) = (Inputs::default(), Variable::Input(Variable::INPUTS as u8));
        let part = |graph: &mut Graph, part: &Expr| match &part.kind {
            Kind::Call(name, arguments)
                if name == CAPUTO
                    && let [inner, rest @ ..] = &arguments[..]
                    && let (Some([space, time]), ..=1) = (orders(inner), rest.len()) =>
            {
                let own = match rest.first() {
                    Some(own) => scope.constant(graph, own)?,
                    None => order.unwrap_or(f64::NAN),
                };
                if !(own > 0.0 && own + f64::from(time) <= 2.0) {
                    return Err(
                        Error::new(format!("the order is {}", own + f64::from(time)))
                            .help("it must be above 0 and at most 2"),
                    );
                }
                inputs
                    .node(graph, derivative(space, own + f64::from(time)))
                    .map(Some)
            }
            Kind::Name(name) if name == FORCING => Ok(Some(graph.variable(forcing))),
            _ => orders(part)
                .map(|[space, time]| inputs.node(graph, derivative(space, time.into())))
                .transpose(),
        };
        let whole = scope.lower_with(graph, &equation.residual(), part)?;
        let (named, zero) = (graph.derivative(whole, forcing, 1), graph.number(0.0));
        if graph.has_inputs(named) {
            return Err(refuse(
                "`f` must be a term of its own",
                "give a coefficient another name, under [define]",
            ));
        }
        let rest = graph.substitute(whole, forcing, zero);
        let (terms, known) = graph.live_and_known(rest);
        Ok(Residual {
            has_unknown_on_right: equation.right.names().contains(&unknown),
            unknown,
            inputs,
            terms,
            known: graph.sum(known),
            named,
        })
    }
}

/// `Dt(y) + fourth y_xxxx + second y_xx + linear y + reaction`, times `leading`: the form with a solver of its own.
pub(crate) struct Terms {
    pub order: f64,
    pub leading: f64,
    pub fourth: f64,
    pub second: f64,
    pub linear: f64,
    pub reaction: Id,
}

impl Terms {
    /// `None` unless an equation has that form.
    pub(crate) fn of(graph: &mut Graph, residual: &Residual) -> Option<Terms> {
        let (mut in_time, mut in_space, mut others) = (Vec::new(), [0.0; 5], Vec::new());
        for &(weight, id) in &residual.terms {
            let [(input, _)] = residual.inputs.of(graph, id)[..] else {
                return None;
            };
            match (
                input.space,
                input.order(),
                matches!(graph.node(id), Node::Variable(_)),
            ) {
                (space @ (0 | 2 | 4), 0.0, true) => in_space[space as usize] = weight,
                (0, order, true) => in_time.push((order, weight)),
                (0, 0.0, false) => others.push((weight, id)),
                _ => return None,
            }
        }
        let [(order, leading)] = in_time[..] else {
            return None;
        };
        let [linear, _, second, _, fourth] = in_space.map(|weight| weight / leading);
        Some(Terms {
            order,
            leading,
            fourth,
            second,
            linear,
            reaction: graph.sum(
                others
                    .into_iter()
                    .map(|(weight, id)| (weight / leading, id)),
            ),
        })
    }
}
