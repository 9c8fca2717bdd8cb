//! The notation and the definitions of a file, with which all its formulas are read.

use crate::algebra::{Definitions, Scope, Value, evaluate};
use crate::derive::{STEP, Term, VARIABLE};
use crate::document::{Item, Table};
use crate::syntax::{Equation, Expr, INDEX_LETTERS, Notation, Reader, Sample, Text};
use crate::{Error, Result};

/// The functions that a claim, and so a definition, may call, with their arguments; those in brackets may be left out.
pub(crate) const FUNCTIONS: &[(&str, &[&str])] = &[
    ("error", &["relation", "k"]),
    ("order", &["relation"]),
    ("observed_order", &["relation"]),
    ("weight", &["relation", "derivative", "node"]),
    ("symbol", &["relation", "wavenumber"]),
    ("value", &["basis", "derivative", "node"]),
    ("redefined", &["basis", "centre", "derivative", "node"]),
    ("piece", &["basis", "number"]),
    ("limit", &["formula", "name", "value"]),
    ("subs", &["formula", "name", "value"]),
    ("series", &["formula", "name", "power"]),
    ("diff", &["formula", "name", "[order]"]),
    ("sum", &["formula", "name", "first", "last"]),
    ("integral", &["formula", "name", "from", "to"]),
    ("caputo", &["formula", "name", "order", "[ceiling]"]),
    ("coefficient", &["formula", "point value"]),
];

/// Reads the formulas of one file.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Context {
    /// The reader, with the file's notation and the warnings so far.
    pub reader: Reader,
    /// The file's named subexpressions.
    pub definitions: Definitions,
}

impl Context {
    pub(super) fn read(file: &Table) -> Result<Context> {
        let mut context = Context::default();
        context
            .reader
            .functions
            .extend(FUNCTIONS.iter().map(|function| function.0.to_owned()));
        for item in file.section("notation")? {
            context
                .reader
                .notation
                .declare(&Reader::name(&item.key_text())?, item.integer()?)
                .map_err(|error| error.at(item.span()))?;
        }
        file.section("define")?
            .iter()
            .try_for_each(|item| context.define(item))?;
        Ok(context)
    }

    /// Adds a named subexpression: `name = "formula"`, or `"name(a, b)" = "formula"`.
    pub fn define(&mut self, item: &Item) -> Result<()> {
        let name = |text: &str| Reader::name(&Text::covering(text, item.key_text().span()));
        let (head, arguments) = match item
            .key()
            .trim_end()
            .strip_suffix(')')
            .and_then(|key| key.split_once('('))
        {
            Some((head, arguments)) => (
                name(head)?,
                arguments.split(',').map(name).collect::<Result<Vec<_>>>()?,
            ),
            None => (name(item.key())?, Vec::new()),
        };
        // A definition may be pasted with its own left side.
        let mut listed = self.reader.labelled(item.text()?)?;
        let Some((_, body)) = listed.pop().filter(|_| listed.is_empty()) else {
            return Err(Error::new(format!("`{head}` is given several values"))
                .at(item.span())
                .help("define one name on each line"));
        };
        self.reader
            .functions
            .extend((!arguments.is_empty()).then(|| head.clone()));
        self.definitions.define(&head, arguments, &body)
    }

    /// Reads an expression, with the defined names put in.
    pub fn expression(&mut self, text: &Text) -> Result<Expr> {
        self.definitions.expand(&self.reader.expression(text)?)
    }

    /// Reads an equation, with the defined names put in.
    pub fn equation(&mut self, text: &Text) -> Result<Equation> {
        let equation = self.reader.equation(text)?;
        self.expand(&equation)
    }

    /// An equation with the defined names put in.
    pub fn expand(&self, equation: &Equation) -> Result<Equation> {
        Ok(Equation {
            left: self.definitions.expand(&equation.left)?,
            right: self.definitions.expand(&equation.right)?,
        })
    }

    /// Reads an expression in which only the letters of `notation` carry indices.
    pub(crate) fn expression_in(&mut self, notation: Notation, text: &Text) -> Result<Expr> {
        let own = std::mem::replace(&mut self.reader.notation, notation);
        let expr = self.expression(text);
        self.reader.notation = own;
        expr
    }

    /// Reads and evaluates a formula without point values.
    pub(super) fn value(&mut self, item: &Item) -> Result<Value> {
        evaluate(&self.expression_in(Notation::none(), item.text()?)?, &())
    }

    /// Reads one point value, as a derivative and a node.
    pub(super) fn node(&mut self, item: &Item) -> Result<(u32, Value)> {
        let expr = self.expression(item.text()?)?;
        let not_one = || {
            Error::new("this is not one point value")
                .at(item.span())
                .help("write it like `y''[1]`")
        };
        let sample = expr
            .as_sample()
            .filter(|sample| !sample.unknown)
            .ok_or_else(not_one)?;
        Ok((
            sample.derivative + self.reader.notation.derivative(&sample.function),
            Context::offset(&sample.at)?,
        ))
    }

    /// A node in steps, with the letter that counts nodes left out: `i+1` is 1.
    pub(super) fn offset(node: &Expr) -> Result<Value> {
        Context::without_index(evaluate(node, &())?)
    }

    pub(crate) fn without_index(node: Value) -> Result<Value> {
        let counts = |letter: &&&str| {
            node.linear_in(letter)
                .is_some_and(|(slope, _)| slope == Value::one())
        };
        Ok(INDEX_LETTERS
            .iter()
            .find(counts)
            .map_or(node.clone(), |letter| &node - Value::symbol(letter)))
    }

    /// Reads a linear equation in point values, with `h = 1`, as its terms and its constant.
    pub(super) fn condition(&mut self, item: &Item) -> Result<(Vec<Term>, Value)> {
        struct Samples<'a>(&'a Notation, std::cell::RefCell<Vec<Term>>);
        impl Scope for Samples<'_> {
            fn name(&self, name: &str) -> Result<Value> {
                Ok(if name == STEP {
                    Value::one()
                } else {
                    Value::symbol(name)
                })
            }

            fn sample(&self, sample: &Sample) -> Result<Value> {
                let mut terms = self.1.borrow_mut();
                terms.push(Term::new(
                    sample.derivative + self.0.derivative(&sample.function),
                    Context::offset(&sample.at)?,
                    Value::zero(),
                ));
                Ok(Value::symbol(&format!("#{}", terms.len())))
            }
        }
        let residual = self.equation(item.text()?)?.residual();
        let samples = Samples(&self.reader.notation, Vec::new().into());
        let mut rest = evaluate(&residual, &samples)?;
        let mut terms = samples.1.into_inner();
        for (position, term) in terms.iter_mut().enumerate() {
            let is_plain =
                |slope: &Value| !slope.parameters().iter().any(|name| name.starts_with('#'));
            let not_linear = || {
                Error::new("this condition is not linear in the point values")
                    .at(item.span())
                    .help("write it like `y''[0] = -2`")
            };
            (term.weight, rest) = rest
                .linear_in(&format!("#{}", position + 1))
                .filter(|parts| is_plain(&parts.0))
                .ok_or_else(not_linear)?;
        }
        Ok((terms, rest))
    }

    /// Reads the printed pieces of a basis, and the factor in front of them all.
    pub(crate) fn printed_pieces(
        &mut self,
        pieces: &Item,
        factor: Option<&Item>,
    ) -> Result<(Vec<Expr>, Expr)> {
        let mut notation = Notation::none();
        notation.declare(VARIABLE, 0)?;
        let mut read = |item: &Item| self.expression_in(notation.clone(), item.text()?);
        Ok((
            pieces.list().iter().map(&mut read).collect::<Result<_>>()?,
            factor.map(read).transpose()?.unwrap_or(Expr::integer(1)),
        ))
    }
}
