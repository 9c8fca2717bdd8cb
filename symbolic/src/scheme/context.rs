//! The notation and the definitions of a file, with which all its formulas are read.

use crate::algebra::{Definitions, Scope, Value, evaluate};
use crate::derive::{Basis, STEP, Term, VARIABLE};
use crate::document::{Item, Table};
use crate::syntax::{Equation, Expr, INDEX_LETTERS, Notation, Reader, Sample, Text};
use crate::{Error, Result};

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
        for item in file.section("notation")? {
            context
                .reader
                .notation
                .declare(&Reader::name(&item.key_text())?, item.integer()?)
                .map_err(|error| error.at(item.span()))?;
        }
        file.section("define")?.iter().try_for_each(|item| context.define(item))?;
        Ok(context)
    }

    /// Adds a named subexpression: `name = "formula"`, or `"name(a, b)" = "formula"`.
    pub fn define(&mut self, item: &Item) -> Result<()> {
        let name = |text: &str| Reader::name(&Text::covering(text, item.key_text().span()));
        let (head, arguments) = match item.key().trim_end().strip_suffix(')').and_then(|key| key.split_once('(')) {
            Some((head, arguments)) => (name(head)?, arguments.split(',').map(name).collect::<Result<Vec<_>>>()?),
            None => (name(item.key())?, Vec::new()),
        };
        // A definition may be pasted with its own left side.
        let mut listed = self.reader.labelled(item.text()?)?;
        let Some((_, body)) = listed.pop().filter(|_| listed.is_empty()) else {
            return Err(Error::new(format!("`{head}` is given several values"))
                .at(item.span())
                .help("define one name on each line"));
        };
        self.reader.functions.extend((!arguments.is_empty()).then(|| head.clone()));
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
    pub fn expression_in(&mut self, notation: Notation, text: &Text) -> Result<Expr> {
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
        let not_one = || Error::new("this is not one point value").at(item.span()).help("write it like `y''[1]`");
        let sample = expr.as_sample().filter(|sample| !sample.unknown).ok_or_else(not_one)?;
        Ok((sample.derivative + self.reader.notation.derivative(&sample.function), Context::offset(&sample.at)?))
    }

    /// A node in steps, with the letter that counts nodes left out: `i+1` is 1.
    pub fn offset(node: &Expr) -> Result<Value> {
        INDEX_LETTERS.iter().try_fold(evaluate(node, &())?, |offset, letter| offset.substitute(letter, &Value::zero()))
    }

    /// Reads a linear equation in point values, with `h = 1`, as its terms and its constant.
    pub(super) fn condition(&mut self, item: &Item) -> Result<(Vec<Term>, Value)> {
        struct Samples<'a>(&'a Notation, std::cell::RefCell<Vec<Term>>);
        impl Scope for Samples<'_> {
            fn name(&self, name: &str) -> Result<Value> {
                Ok(if name == STEP { Value::one() } else { Value::symbol(name) })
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
            let is_plain = |slope: &Value| !slope.parameters().iter().any(|name| name.starts_with('#'));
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
    pub fn printed_pieces(&mut self, pieces: &Item, factor: Option<&Item>) -> Result<(Vec<Expr>, Expr)> {
        let mut notation = Notation::none();
        notation.declare(VARIABLE, 0)?;
        let mut read = |item: &Item| self.expression_in(notation.clone(), item.text()?);
        Ok((
            pieces.list().iter().map(&mut read).collect::<Result<_>>()?,
            factor.map(read).transpose()?.unwrap_or(Expr::integer(1)),
        ))
    }

    /// The basis that printed pieces spell. Their `x` counts cells from the centre of the support. If they
    /// name knots, as in `x - x_{m-2}`, it is a length and the knots are `h` apart; the knots named first and
    /// last, or else `x_m`, then say where the centre is.
    pub fn printed_basis(name: &str, pieces: &[Expr], factor: &Expr) -> Result<Basis> {
        struct Lengths(bool, Value);
        impl Scope for Lengths {
            fn name(&self, name: &str) -> Result<Value> {
                Ok(match name {
                    VARIABLE if self.0 => (Value::symbol(VARIABLE) + &self.1) * Value::symbol(STEP),
                    _ => Value::symbol(name),
                })
            }

            fn sample(&self, sample: &Sample) -> Result<Value> {
                Ok(Context::offset(&sample.at)? * Value::symbol(STEP))
            }
        }
        let knots = |piece: &Expr| -> Vec<rug::Rational> {
            piece
                .descendants()
                .filter_map(|part| Context::offset(&part.as_sample()?.at).ok()?.as_rational().cloned())
                .collect()
        };
        let (start, end) = (
            pieces.first().and_then(|piece| knots(piece).into_iter().min()),
            pieces.last().and_then(|piece| knots(piece).into_iter().max()),
        );
        let centre = start
            .zip(end)
            .filter(|(start, end)| end.clone() - start == pieces.len())
            .map_or(Value::zero(), |(start, end)| Value::from((start + end) / 2));
        let scope = Lengths(
            pieces
                .iter()
                .chain([factor])
                .flat_map(Expr::descendants)
                .any(|part| part.as_sample().is_some() || part.as_name() == Some(STEP)),
            centre,
        );
        let factor = evaluate(factor, &scope)?;
        Basis::from_centred_pieces(
            name,
            &pieces.iter().map(|piece| Ok(evaluate(piece, &scope)? * &factor)).collect::<Result<Vec<_>>>()?,
        )
    }
}
