//! From a formula as written to a node of the graph.

use crate::define::Definition;
use crate::graph::{Function, Graph, Id, Variable};
use spline_symbolic::syntax::{Expr, Kind};
use spline_symbolic::{Error, Result};
use std::rc::Rc;

/// The most operations in one formula, named subexpressions included.
const MAX_OPERATIONS: usize = 2000;
/// Defined functions that call each other can spell far more than their text holds.
const MAX_CALLS: usize = 2000;
const MAX_NESTED_CALLS: usize = 8;

/// The names that a formula may use.
#[derive(Clone, Default)]
pub(crate) struct Scope {
    names: Vec<(String, Id)>,
    /// Each function, with the names that were known where it was defined.
    functions: Vec<Rc<(Definition, Scope)>>,
}

/// The calls of defined functions in one formula: all so far, and those still open.
#[derive(Default)]
struct Calls {
    made: usize,
    open: usize,
}

impl Scope {
    /// Knows the mathematical constants.
    pub(crate) fn new(graph: &mut Graph) -> Scope {
        let mut scope = Scope::default();
        scope.bind("pi", graph.number(std::f64::consts::PI));
        scope.bind("e", graph.number(std::f64::consts::E));
        scope
    }

    pub(crate) fn bind(&mut self, name: &str, id: Id) {
        self.names.retain(|entry| entry.0 != name);
        self.names.push((name.to_owned(), id));
    }

    pub(crate) fn define(&mut self, graph: &mut Graph, definition: &Definition) -> Result<()> {
        if definition.parameters.is_empty() {
            let id = self.lower(graph, &definition.value)?;
            self.bind(&definition.name, id);
        } else {
            self.functions
                .push(Rc::new((definition.clone(), self.clone())));
        }
        Ok(())
    }

    fn function(&self, name: &str) -> Option<&(Definition, Scope)> {
        self.functions
            .iter()
            .map(Rc::as_ref)
            .find(|function| function.0.name == name)
    }

    pub(crate) fn get(&self, name: &str) -> Option<Id> {
        self.names
            .iter()
            .find(|entry| entry.0 == name)
            .map(|entry| entry.1)
    }

    pub(crate) fn lower(&self, graph: &mut Graph, expr: &Expr) -> Result<Id> {
        let id = self.lower_part(graph, expr, &mut Calls::default())?;
        if graph.reachable(id).len() > MAX_OPERATIONS {
            let message = format!(
                "this passes the limit on operations in a problem's formula, which is {MAX_OPERATIONS}"
            );
            return Err(Error::new(message)
                .at(expr.span)
                .help("shorten it, or give the library a closure"));
        }
        Ok(id)
    }

    /// Lowers a formula that must be a plain number.
    pub(crate) fn constant(&self, graph: &mut Graph, expr: &Expr) -> Result<f64> {
        let id = self.lower(graph, expr)?;
        graph.constant(id).ok_or_else(|| {
            Error::new("this must be a constant")
                .at(expr.span)
                .help("leave out x and t")
        })
    }

    fn lower_part(&self, graph: &mut Graph, expr: &Expr, calls: &mut Calls) -> Result<Id> {
        let operands = expr
            .children()
            .into_iter()
            .map(|child| self.lower_part(graph, child, calls));
        let operands = operands.collect::<Result<Vec<Id>>>()?;
        let id = match (&expr.kind, &operands[..]) {
            (Kind::Number(number), _) => {
                graph.number(rug::Float::with_val(f64::MANTISSA_DIGITS, number.value()).to_f64())
            }
            (Kind::Name(name), _) => self
                .get(name)
                .ok_or_else(|| self.unknown(name).at(expr.span))?,
            (Kind::Neg(_), &[inner]) => graph.scale(-1.0, inner),
            (Kind::Sum(_), &[first, ref rest @ ..]) => {
                rest.iter().fold(first, |sum, &term| graph.add(sum, term))
            }
            (Kind::Product(_), &[first, ref rest @ ..]) => rest
                .iter()
                .fold(first, |product, &factor| graph.multiply(product, factor)),
            (Kind::Quotient(..), &[_, b]) if graph.constant(b) == Some(0.0) => {
                return Err(Error::new("this divides by zero")
                    .at(expr.span)
                    .help("check the divisor"));
            }
            (Kind::Quotient(..), &[a, b]) => graph.divide(a, b),
            (Kind::Power(..), &[a, b]) => graph.power(a, b),
            (Kind::Call(name, _), arguments)
                if let Some((definition, scope)) = self.function(name) =>
            {
                scope
                    .apply(graph, definition, arguments, calls)
                    .map_err(|error| error.at(expr.span))?
            }
            (Kind::Call(name, _), &[argument]) => {
                call(graph, name, argument).map_err(|error| error.at(expr.span))?
            }
            _ => {
                return Err(Error::new("this has no meaning in a problem")
                    .at(expr.span)
                    .help("use numbers, names and functions of one argument"));
            }
        };
        if graph.constant(id).is_some_and(|value| !value.is_finite()) {
            return Err(Error::new("this is not a finite real number")
                .at(expr.span)
                .help("check it for a pole, an overflow or the root of a negative number"));
        }
        Ok(id)
    }

    fn apply(
        &self,
        graph: &mut Graph,
        function: &Definition,
        arguments: &[Id],
        calls: &mut Calls,
    ) -> Result<Id> {
        if arguments.len() != function.parameters.len() {
            return Err(wrong_arguments(function));
        } else if calls.made == MAX_CALLS || calls.open == MAX_NESTED_CALLS {
            return Err(Error::new(format!(
                "this passes the limit on calls of defined functions, which is {MAX_CALLS}, nested {MAX_NESTED_CALLS} deep"
            ))
            .help("write some of them out"));
        }
        let mut scope = self.clone();
        function
            .parameters
            .iter()
            .zip(arguments)
            .for_each(|(name, &id)| scope.bind(name, id));
        (calls.made, calls.open) = (calls.made + 1, calls.open + 1);
        let id = scope.lower_part(graph, &function.value, calls);
        calls.open -= 1;
        id
    }

    fn unknown(&self, name: &str) -> Error {
        if let Some((function, _)) = self.function(name) {
            return wrong_arguments(function);
        }
        let error = Error::new(format!("unknown name `{name}`"));
        let is_derivative = name
            .split_once('_')
            .is_some_and(|(_, by)| by.chars().all(|c| matches!(c, 'x' | 't')));
        if is_derivative || name == "Dt" {
            return error.help(
                "the derivatives that an equation may hold are `Dt(y)`, `y_xx` and `y_xxxx`; `order` is that of `Dt`",
            );
        }
        let known: Vec<&str> = self.names.iter().map(|entry| entry.0.as_str()).collect();
        error.help(format!(
            "the names known here are {}; give others a value under [define], and put a space or `*` between factors",
            known.join(", ")
        ))
    }
}

fn wrong_arguments(
    Definition {
        name, parameters, ..
    }: &Definition,
) -> Error {
    Error::new(format!("`{name}` takes {} argument(s)", parameters.len())).help(format!(
        "write it like `{name}({})`, with no space before the bracket",
        parameters.join(", ")
    ))
}

fn call(graph: &mut Graph, name: &str, u: Id) -> Result<Id> {
    let mut ratio = |above: Option<Function>, below: Function| {
        let above = match above {
            Some(function) => graph.call(function, u),
            None => graph.number(1.0),
        };
        let below = graph.call(below, u);
        Ok(graph.divide(above, below))
    };
    let function = match name {
        "tan" => return ratio(Some(Function::Sin), Function::Cos),
        "cot" => return ratio(Some(Function::Cos), Function::Sin),
        "sec" => return ratio(None, Function::Cos),
        "csc" => return ratio(None, Function::Sin),
        "coth" => return ratio(None, Function::Tanh),
        "sech" => return ratio(None, Function::Cosh),
        "csch" => return ratio(None, Function::Sinh),
        "sqrt" => return Ok(graph.raise(u, 0.5)),
        "Dt" if graph.variables(u) == Variable::Y.bit() && graph.node(u).operands().is_none() => {
            return Ok(graph.variable(Variable::TimeDerivative));
        }
        "Dt" => {
            return Err(Error::new("`Dt` applies to the unknown function alone")
                .help("write `Dt(y)`, in the equation only"));
        }
        "sin" => Function::Sin,
        "cos" => Function::Cos,
        "sinh" => Function::Sinh,
        "cosh" => Function::Cosh,
        "tanh" => Function::Tanh,
        "atan" | "arctan" => Function::Atan,
        "exp" => Function::Exp,
        "log" => Function::Log,
        "abs" => Function::Abs,
        "Gamma" if graph.constant(u).is_some() => Function::Gamma,
        "Gamma" => {
            return Err(
                Error::new("in a problem, `Gamma` takes a constant").help("leave out x, t and y")
            );
        }
        _ => {
            return Err(Error::new(format!("a problem cannot use `{name}`"))
                .help("write it with other functions"));
        }
    };
    Ok(graph.call(function, u))
}
