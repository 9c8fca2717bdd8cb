//! From a formula as written to a node of the graph.

use crate::define::{Definition, GATES, HEAVISIDE};
use crate::graph::{Function, Graph, Id};
use spline_symbolic::algebra::Arithmetic;
use spline_symbolic::syntax::{CAPUTO, EULER, Expr, Function as Written, Kind, Number, PI};
use spline_symbolic::{Error, Result};
use std::sync::Arc;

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
    functions: Vec<Arc<(Definition, Scope)>>,
}

/// The lowering of one formula.
struct Lowering<'a> {
    scope: &'a Scope,
    graph: &'a mut Graph,
    /// The calls of defined functions so far.
    calls: &'a mut usize,
    /// Those that are still open.
    depth: usize,
}

impl Scope {
    /// Knows the mathematical constants.
    pub(crate) fn new(graph: &mut Graph) -> Scope {
        let mut scope = Scope::default();
        scope.bind(PI, graph.number(std::f64::consts::PI));
        scope.bind(EULER, graph.number(std::f64::consts::E));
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
                .push(Arc::new((definition.clone(), self.clone())));
        }
        Ok(())
    }

    fn function(&self, name: &str) -> Option<&(Definition, Scope)> {
        self.functions
            .iter()
            .map(Arc::as_ref)
            .find(|function| function.0.name == name)
    }

    pub(crate) fn get(&self, name: &str) -> Option<Id> {
        self.names
            .iter()
            .find(|entry| entry.0 == name)
            .map(|entry| entry.1)
    }

    pub(crate) fn lower(&self, graph: &mut Graph, expr: &Expr) -> Result<Id> {
        let id = Lowering {
            scope: self,
            graph,
            calls: &mut 0,
            depth: 0,
        }
        .evaluate(expr)?;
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

    /// Like [`lower`](Self::lower), but `part` may give any part its own meaning, the outermost first.
    pub(crate) fn lower_with(
        &self,
        graph: &mut Graph,
        expr: &Expr,
        mut part: impl FnMut(&mut Graph, &Expr) -> Result<Option<Id>>,
    ) -> Result<Id> {
        let (mut scope, mut expr) = (self.clone(), expr.clone());
        let mut pending = vec![&mut expr];
        while let Some(own) = pending.pop() {
            match part(graph, own).map_err(|error| error.at(own.span))? {
                Some(id) => {
                    scope.bind(&format!("#{id}"), id);
                    own.kind = Kind::Name(format!("#{id}"));
                }
                None => pending.extend(own.children_mut().into_iter().rev()),
            }
        }
        scope.lower(graph, &expr)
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

    fn unknown(&self, name: &str) -> Error {
        if let Some((function, _)) = self.function(name) {
            return wrong_arguments(function);
        }
        let error = Error::new(format!("unknown name `{name}`"));
        let is_derivative = name
            .split_once('_')
            .is_some_and(|(_, by)| by.chars().all(|c| matches!(c, 'x' | 't')));
        if is_derivative || name == CAPUTO {
            return error.help(
                "only the equation and its conditions hold derivatives, and only those of one function",
            );
        }
        let known: Vec<&str> = self
            .names
            .iter()
            .map(|entry| entry.0.as_str())
            .filter(|name| !name.starts_with('#'))
            .collect();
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

impl Lowering<'_> {
    fn checked(&mut self, make: impl FnOnce(&mut Graph) -> Id) -> Result<Id> {
        let id = make(self.graph);
        if self
            .graph
            .constant(id)
            .is_some_and(|value| !value.is_finite())
        {
            return Err(Error::new("this is not a finite real number")
                .help("check it for a pole, an overflow or the root of a negative number"));
        }
        Ok(id)
    }

    fn call(&mut self, function: &Definition, known: &Scope, arguments: &[Id]) -> Result<Id> {
        if arguments.len() != function.parameters.len() {
            return Err(wrong_arguments(function));
        } else if *self.calls == MAX_CALLS || self.depth == MAX_NESTED_CALLS {
            return Err(Error::new(format!("this passes the limit on calls of defined functions, which is {MAX_CALLS}, nested {MAX_NESTED_CALLS} deep")).help("write some of them out"));
        }
        let mut scope = known.clone();
        function
            .parameters
            .iter()
            .zip(arguments)
            .for_each(|(name, &id)| scope.bind(name, id));
        *self.calls += 1;
        Lowering {
            scope: &scope,
            graph: self.graph,
            calls: self.calls,
            depth: self.depth + 1,
        }
        .evaluate(&function.value)
    }
}

impl Arithmetic for Lowering<'_> {
    type Output = Id;

    fn number(&mut self, number: &Number) -> Result<Id> {
        self.checked(|graph| {
            graph.number(rug::Float::with_val(f64::MANTISSA_DIGITS, number.value()).to_f64())
        })
    }

    fn name(&mut self, name: &str) -> Result<Id> {
        self.scope.get(name).ok_or_else(|| self.scope.unknown(name))
    }

    fn negate(&mut self, a: Id) -> Result<Id> {
        Ok(self.graph.scale(-1.0, a))
    }

    fn add(&mut self, a: Id, b: Id) -> Result<Id> {
        self.checked(|graph| graph.add(a, b))
    }

    fn multiply(&mut self, a: Id, b: Id) -> Result<Id> {
        self.checked(|graph| graph.multiply(a, b))
    }

    fn divide(&mut self, a: Id, b: Id) -> Result<Id> {
        if self.graph.constant(b) == Some(0.0) {
            return Err(Error::new("this divides by zero").help("check the divisor"));
        }
        self.checked(|graph| graph.divide(a, b))
    }

    fn power(&mut self, a: Id, b: Id) -> Result<Id> {
        self.checked(|graph| graph.power(a, b))
    }

    fn apply(&mut self, function: Written, u: Id) -> Result<Id> {
        let (above, below) = match function {
            Written::Sin => (Some(Function::Sin), None),
            Written::Cos => (Some(Function::Cos), None),
            Written::Tan => (Some(Function::Sin), Some(Function::Cos)),
            Written::Cot => (Some(Function::Cos), Some(Function::Sin)),
            Written::Sec => (None, Some(Function::Cos)),
            Written::Csc => (None, Some(Function::Sin)),
            Written::Sinh => (Some(Function::Sinh), None),
            Written::Cosh => (Some(Function::Cosh), None),
            Written::Tanh => (Some(Function::Tanh), None),
            Written::Coth => (None, Some(Function::Tanh)),
            Written::Sech => (None, Some(Function::Cosh)),
            Written::Csch => (None, Some(Function::Sinh)),
            Written::Atan => (Some(Function::Atan), None),
            Written::Exp => (Some(Function::Exp), None),
            Written::Log => (Some(Function::Log), None),
            Written::Abs => (Some(Function::Abs), None),
            Written::Sqrt => return self.checked(|graph| graph.raise(u, 0.5)),
            Written::Gamma if self.graph.constant(u).is_some() => (Some(Function::Gamma), None),
            Written::Gamma => {
                return Err(Error::new("in a problem, `Gamma` takes a constant")
                    .help("leave out x, t and y"));
            }
            Written::Asin | Written::Acos => return Err(unusable(function.name())),
        };
        self.checked(|graph| {
            let above = match above {
                Some(function) => graph.call(function, u),
                None => graph.number(1.0),
            };
            let below = below.map(|function| graph.call(function, u));
            below.map_or(above, |below| graph.divide(above, below))
        })
    }

    fn other(&mut self, expr: &Expr) -> Result<Id> {
        let operands = expr
            .children()
            .into_iter()
            .map(|child| self.evaluate(child))
            .collect::<Result<Vec<Id>>>()?;
        match (&expr.kind, &operands[..]) {
            (Kind::Call(name, _), _) if let Some((function, known)) = self.scope.function(name) => {
                self.call(function, known, &operands)
            }
            (Kind::Call(name, _), &[key, value]) if GATES.contains(&name.as_str()) => {
                Ok(self.graph.gate(name == GATES[1], key, value))
            }
            (Kind::Call(name, _), &[key]) if name == HEAVISIDE => {
                let one = self.graph.number(1.0);
                Ok(self.graph.gate(false, key, one))
            }
            (Kind::Call(name, _), _) if name == CAPUTO => {
                Err(Error::new("`Dt` applies to the unknown function alone")
                    .help("write `Dt(y)`, in the equation only"))
            }
            (Kind::Call(name, _), [_]) => Err(unusable(name)),
            _ => Err(Error::new("this has no meaning in a problem")
                .help("use numbers, names and functions of one argument")),
        }
    }
}

fn unusable(function: &str) -> Error {
    Error::new(format!("a problem cannot use `{function}`")).help("write it with other functions")
}
