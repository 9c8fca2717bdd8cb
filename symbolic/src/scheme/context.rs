//! The notation and the definitions of a file, with which all its formulas are read.

use crate::algebra::{Definitions, Value, evaluate};
use crate::derive::{STEP, Setting, TIME_STEP, Term, VARIABLE};
use crate::document::{Item, Table};
use crate::stencil::{Extent, Given, Nonlinear, Pde, Stencil, Steps, anchor_of};
use crate::syntax::{
    Axis, Comparison, Equation, Evidence, Expr, Function, Heading, Notation, OPERATORS, PrintedPde,
    Reader, Role, Survey, Text,
};
use crate::{Error, Result};

/// Reads the formulas of one file.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Context {
    /// The reader, with the file's notation and the warnings so far.
    pub reader: Reader,
    /// The file's named subexpressions.
    pub definitions: Definitions,
    pub(crate) steps: Steps,
    /// The definitions as they were written, for a claim to read again with its own letters.
    pub(crate) defined: Vec<Item>,
    /// The sum of each fractional formula, as a function of its level.
    pub(crate) sums: Definitions,
}

impl Notation {
    /// Declares the letters of a table such as `S = 0, M = 2`.
    pub(crate) fn declare_all(&mut self, items: &[Item]) -> Result<()> {
        items.iter().try_for_each(|item| {
            self.declare(&Reader::name(&item.key_text())?, item.integer()?)
                .map_err(|error| error.at(item.span()))
        })
    }
}

impl Context {
    pub(super) fn read(file: &Table) -> Result<Context> {
        let mut context = Context {
            steps: Steps::default().with(file)?,
            ..Context::default()
        };
        context
            .reader
            .functions
            .extend(OPERATORS.iter().map(|name| (*name).to_owned()));
        context
            .reader
            .notation
            .declare_all(file.section("notation")?)?;
        file.section("define")?
            .iter()
            .try_for_each(|item| context.define(item))?;
        Ok(context)
    }

    /// Adds a named subexpression: `name = "formula"`, or `"name(a, b)" = "formula"`.
    pub fn define(&mut self, item: &Item) -> Result<()> {
        let Heading {
            name: head,
            arguments,
        } = Heading::read(&item.key_text())?;
        if Function::named(&head).is_some() {
            return Err(Error::new(format!("`{head}` already has a meaning"))
                .at(item.key_text().span())
                .help("choose another name"));
        }
        self.defined.push(item.clone());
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
        self.read_in(notation, |context| context.expression(text))
    }

    /// Reads something in another notation.
    pub(crate) fn read_in<T>(
        &mut self,
        notation: Notation,
        read: impl FnOnce(&mut Context) -> Result<T>,
    ) -> Result<T> {
        let own = std::mem::replace(&mut self.reader.notation, notation);
        let result = read(self);
        self.reader.notation = own;
        result
    }

    /// Reads a differential equation, with the defined names put in.
    pub(crate) fn pde(&mut self, text: &Text) -> Result<PrintedPde> {
        let mut pde = self.reader.pde(text)?;
        pde.equation = self.expand(&pde.equation)?;
        Ok(pde)
    }

    /// Reads the keys `pde`, `with` and `when`.
    pub(super) fn setting(
        &mut self,
        table: &Table,
        nonlinear: Option<Nonlinear>,
    ) -> Result<Setting> {
        let mut setting = Setting::default();
        for item in table.get("with").map_or(&[][..], Item::list) {
            for (name, formula) in self.read_in(Notation::none(), |context| {
                context.reader.labelled(item.text()?)
            })? {
                let name = name.ok_or_else(|| {
                    Error::new("this value has no name")
                        .at(formula.span)
                        .help("write it like `r = a dt/h^2`")
                })?;
                let value = evaluate(&self.definitions.expand(&formula)?, &setting.ratios)?;
                setting
                    .ratios
                    .add(&name, value, self.steps.along(Axis::T).unwrap_or(TIME_STEP))
                    .map_err(|error| error.at(formula.span))?;
            }
        }
        for item in table.get("when").map_or(&[][..], Item::list) {
            setting
                .when
                .extend(self.read_in(Notation::none(), |context| {
                    context.reader.comparisons(item.text()?)
                })?);
        }
        setting.when.retain(Comparison::is_finite);
        setting.pde = table.read("pde", |item| {
            Pde::read(&self.pde(item.text()?)?, &setting.ratios, nonlinear)
        })?;
        Ok(setting)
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
    pub(crate) fn offset(node: &Expr) -> Result<Value> {
        let node = evaluate(node, &())?;
        Ok(&node - anchor_of(&node, &|_| false))
    }

    /// Reads a linear equation in point values, with `h = 1`, as its terms and its constant.
    pub(super) fn condition(&mut self, item: &Item) -> Result<(Vec<Term>, Value)> {
        let stencil = Stencil::read(
            &self.equation(item.text()?)?,
            &self.reader.notation,
            &(),
            &Given::default(),
        )?;
        let not_on_line = || {
            Error::new("a condition is about point values along x")
                .at(item.span())
                .help("write it like `y''[0] = -2`")
        };
        let axis = stencil.line().ok_or_else(not_on_line)?;
        let unit_step = |value: &Value| value.substitute(STEP, &Value::one());
        let terms = stencil
            .terms
            .iter()
            .map(|term| match term.functional.operations.get(&axis) {
                Some(operation) if let Extent::Point(at) = &operation.extent => Ok(Term::new(
                    operation.derivative,
                    at.clone(),
                    unit_step(&term.weight)?,
                )),
                _ => Err(not_on_line()),
            });
        Ok((terms.collect::<Result<_>>()?, unit_step(&stencil.constant)?))
    }

    /// Reads the printed pieces of a basis, and the factor in front of them all.
    pub(crate) fn printed_pieces(
        &mut self,
        pieces: &Item,
        factor: Option<&Item>,
    ) -> Result<(Vec<Expr>, Expr)> {
        let mut notation = Notation::none();
        notation.assign(VARIABLE, Role::Knot);
        let survey = Survey::of(
            pieces
                .list()
                .iter()
                .chain(factor)
                .filter_map(|item| item.text().ok()),
        );
        notation.find_mesh(&survey, Evidence::Numbered);
        let mut read = |item: &Item| self.expression_in(notation.clone(), item.text()?);
        Ok((
            pieces.list().iter().map(&mut read).collect::<Result<_>>()?,
            factor.map(read).transpose()?.unwrap_or(Expr::integer(1)),
        ))
    }
}
