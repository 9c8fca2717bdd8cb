//! Sorting the terms of a problem's equation into the solver's form.

use crate::caputo;
use crate::graph::{Graph, Id, Node, Variable};
use crate::lower::Scope;
use spline_symbolic::syntax::{Equation, Kind};
use spline_symbolic::{Error, Result};

const FORM: &str =
    "the form is `Dt(y) + a y_xxxx + b y_xx + g(y, x, t) = f`, with constants a and b";

/// `Dt(y) + fourth y_xxxx + second y_xx + linear y + reaction = source + named f`.
pub(crate) struct Terms {
    pub fourth: f64,
    pub second: f64,
    pub linear: f64,
    pub reaction: Id,
    pub source: Id,
    pub named: f64,
}

impl Terms {
    pub(crate) fn new(graph: &mut Graph, scope: &Scope, equation: &Equation) -> Result<Terms> {
        let residual = equation.residual();
        let refuse = |message: &str| Error::new(message).at(equation.span()).help(FORM);
        let unknown = residual.descendants().find_map(|part| match &part.kind {
            Kind::Call(name, arguments) if name == "Dt" => arguments.first()?.as_name(),
            _ => None,
        });
        let unknown = unknown.filter(|&name| scope.get(name).is_none() && name != "f");
        let unknown = unknown.ok_or_else(|| refuse("the equation has no term `Dt(y)`"))?;
        let mut scope = scope.clone();
        for (suffix, variable) in [
            ("", Variable::Y),
            ("_xx", Variable::SecondDerivative),
            ("_xxxx", Variable::FourthDerivative),
        ] {
            scope.bind(&format!("{unknown}{suffix}"), graph.variable(variable));
        }
        scope.bind("f", graph.variable(Variable::Forcing));
        let residual = scope.lower(graph, &residual)?;

        let addends = graph.addends(residual);
        let coefficient = |graph: &Graph, variable| {
            addends
                .iter()
                .find(|(_, id)| graph.node(*id) == Node::Variable(variable))
                .map_or(0.0, |addend| addend.0)
        };
        let plain = Variable::X.bit() | Variable::T.bit() | Variable::Y.bit();
        if addends.iter().any(|&(_, id)| {
            graph.variables(id) & !plain != 0 && graph.node(id).operands().is_some()
        }) {
            return Err(refuse(
                "the derivatives and `f` may be multiplied only by constants",
            ));
        }
        let leading = coefficient(graph, Variable::TimeDerivative);
        if leading == 0.0 {
            return Err(refuse("the coefficient of `Dt(y)` is zero"));
        }
        let [fourth, second, linear, forcing] = [
            Variable::FourthDerivative,
            Variable::SecondDerivative,
            Variable::Y,
            Variable::Forcing,
        ]
        .map(|variable| coefficient(graph, variable) / leading);
        let (mut reaction, mut source) = (graph.number(0.0), graph.number(0.0));
        for &(weight, id) in &addends {
            let (sum, sign) = match graph.node(id) {
                Node::Variable(variable) if !matches!(variable, Variable::X | Variable::T) => {
                    continue;
                }
                _ if graph.depends(id, Variable::Y) => (&mut reaction, 1.0),
                _ => (&mut source, -1.0),
            };
            let term = graph.scale(sign * weight / leading, id);
            *sum = graph.add(*sum, term);
        }
        Ok(Terms {
            fourth,
            second,
            linear,
            reaction,
            source,
            named: -forcing,
        })
    }

    /// The terms of the left side, for the solution `exact`.
    pub(crate) fn left_side(&self, graph: &mut Graph, exact: Id, order: f64) -> [Id; 5] {
        let mut term = |coefficient: f64, derivative| {
            // A term that is absent must not make the derivative exist.
            let function = if coefficient == 0.0 {
                exact
            } else {
                graph.derivative(exact, Variable::X, derivative)
            };
            graph.scale(coefficient, function)
        };
        let [fourth, second, linear] = [
            term(self.fourth, 4),
            term(self.second, 2),
            term(self.linear, 0),
        ];
        [
            fourth,
            second,
            linear,
            graph.substitute(self.reaction, Variable::Y, exact),
            caputo::derivative(graph, exact, order),
        ]
    }
}
