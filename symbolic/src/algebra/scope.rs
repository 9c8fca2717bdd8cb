//! From a formula as written to its exact value.

use super::value::Value;
use crate::syntax::{Expr, Kind, Sample};
use crate::{Error, Result, limits};
use std::collections::BTreeMap;

/// Gives meaning to what arithmetic alone cannot: names, point values, members and further functions.
pub trait Scope {
    /// The value of a name. By default it is a parameter.
    fn name(&self, name: &str) -> Result<Value> {
        Ok(Value::symbol(name))
    }

    /// The value of a point value.
    fn sample(&self, _sample: &Sample) -> Result<Value> {
        Err(Error::new("a point value cannot stand here")
            .help("a relation is linear: each term is a weight times one point value"))
    }

    /// The value of `owner.member`.
    fn member(&self, owner: &str, _member: &Expr) -> Result<Value> {
        Err(
            Error::new(format!("the members of `{owner}` cannot be used here"))
                .help("they belong in a claim; for a product, write `*`"),
        )
    }

    /// The value of a function that is not elementary.
    fn call(&self, function: &str, _arguments: &[Expr]) -> Result<Value> {
        Err(Error::new(format!("`{function}` cannot be used here")).help("it belongs in a claim"))
    }
}

/// The scope in which every name is a parameter.
impl Scope for () {}

/// The exact value of a formula.
pub fn evaluate(expr: &Expr, scope: &dyn Scope) -> Result<Value> {
    limits::charge(100);
    let inner = |part: &Expr| evaluate(part, scope);
    let value = match &expr.kind {
        Kind::Number(number) => Ok(number.value().into()),
        Kind::Name(name) => scope.name(name),
        Kind::Neg(operand) => Ok(-inner(operand)?),
        Kind::Sum(terms) => terms.iter().map(inner).sum(),
        Kind::Product(factors) => factors.iter().map(inner).product(),
        Kind::Quotient(above, below) => Ok(inner(above)?
            * inner(below)?
                .reciprocal()
                .map_err(|error| error.at(below.span))?),
        Kind::Power(base, exponent) => inner(base)?.power(&inner(exponent)?),
        Kind::Call(function, arguments) => match &arguments[..] {
            [argument] if crate::syntax::ELEMENTARY.contains(&function.as_str()) => {
                inner(argument)?.apply(function)
            }
            _ if function == crate::syntax::REMAINDER => {
                Err(Error::new("a remainder cannot stand here")
                    .help("put `+ O(...)` last, in a relation or in a printed series"))
            }
            _ => scope.call(function, arguments),
        },
        Kind::Sample(sample) => scope.sample(sample),
        Kind::Member(owner, member) => scope.member(owner, member),
    };
    value.map_err(|error| error.at(expr.span))
}

/// A named subexpression, perhaps with arguments.
#[derive(Clone, Debug)]
struct Definition {
    /// The names of its arguments.
    arguments: Vec<String>,
    /// What it stands for, with earlier definitions already put in.
    body: Expr,
}

/// The named subexpressions of a file. They are put in as written, before anything is evaluated.
#[derive(Clone, Debug, Default)]
pub struct Definitions(BTreeMap<String, Definition>);

/// The most parts that a formula may have once its names are replaced.
const MOST_PARTS: usize = 500_000;

impl Definitions {
    /// Adds a definition, which may use the earlier ones.
    pub fn define(&mut self, name: &str, arguments: Vec<String>, body: &Expr) -> Result<()> {
        if self.0.contains_key(name)
            || arguments
                .iter()
                .any(|argument| self.0.contains_key(argument))
        {
            return Err(Error::new(format!(
                "`{name}`, or one of its arguments, is already defined"
            ))
            .at(body.span)
            .help("choose another name"));
        }
        let body = self.expand(body)?;
        let uses_name = |expr: &Expr| expr.descendants().any(|part| part.as_name() == Some(name));
        if uses_name(&body)
            || self.0.values().any(|earlier| {
                !earlier.arguments.iter().any(|own| own == name) && uses_name(&earlier.body)
            })
        {
            return Err(Error::new(format!("`{name}` is used before it is defined"))
                .at(body.span)
                .help("define each name above its first use"));
        }
        self.0
            .insert(name.to_owned(), Definition { arguments, body });
        Ok(())
    }

    /// All but the functions that hold no point values. A claim shows those by name, as
    /// its paper does, and puts them in only when it is evaluated.
    pub(crate) fn without_plain_functions(&self) -> Definitions {
        let is_plain = |definition: &Definition| {
            !definition.arguments.is_empty()
                && definition
                    .body
                    .descendants()
                    .all(|part| part.as_sample().is_none())
        };
        Definitions(
            self.0
                .iter()
                .filter(|pair| !is_plain(pair.1))
                .map(|(name, definition)| (name.clone(), definition.clone()))
                .collect(),
        )
    }

    /// The defined names.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.0.keys().map(String::as_str)
    }

    /// The formula with each defined name replaced.
    pub fn expand(&self, expr: &Expr) -> Result<Expr> {
        let mut expanded = expr.clone();
        if !self.0.is_empty() {
            self.put_in(&mut expanded, 0, &mut 0)
                .map_err(|error| error.at(expr.span))?;
        }
        Ok(expanded)
    }

    fn put_in(&self, expr: &mut Expr, depth: usize, parts: &mut usize) -> Result<()> {
        expr.children_mut()
            .into_iter()
            .try_for_each(|child| self.put_in(child, depth + 1, parts))?;
        let (name, given) = match &expr.kind {
            Kind::Name(name) => (name, &[][..]),
            Kind::Call(name, arguments) => (name, &arguments[..]),
            _ => return Ok(()),
        };
        let Some(definition) = self.0.get(name) else {
            return Ok(());
        };
        if given.len() != definition.arguments.len() {
            let form = format!("write `{name}({})`", definition.arguments.join(", "));
            return Err(Error::new(format!(
                "`{name}` takes {} arguments",
                definition.arguments.len()
            ))
            .at(expr.span)
            .help(form));
        }
        let mut body = copy(
            &definition.body,
            &definition.arguments.iter().zip(given).collect(),
            depth,
            parts,
        )?;
        body.span = expr.span;
        *expr = body;
        Ok(())
    }
}

fn copy(
    expr: &Expr,
    arguments: &BTreeMap<&String, &Expr>,
    depth: usize,
    parts: &mut usize,
) -> Result<Expr> {
    let mut copied = expr.clone();
    let mut pending = vec![(&mut copied, depth, true)];
    while let Some((part, depth, replaceable)) = pending.pop() {
        *parts += 1;
        limits::charge(200);
        if depth > 4 * limits::NESTING || *parts > MOST_PARTS {
            return Err(limits::exceeded(
                "a formula with its names put in",
                format!("{MOST_PARTS} parts, {} deep", 4 * limits::NESTING),
            ));
        }
        let argument = match &part.kind {
            Kind::Name(name) if replaceable => arguments.get(name),
            _ => None,
        };
        if let Some(argument) = argument {
            *part = (*argument).clone();
        }
        pending.extend(
            part.children_mut()
                .into_iter()
                .map(|child| (child, depth + 1, replaceable && argument.is_none())),
        );
    }
    Ok(copied)
}
