//! The tables of a scheme file, each turned into what it asks for.

use super::{Context, Scheme};
use crate::algebra::Value;
use crate::derive::{
    Basis, BasisRequest, Formula, FormulaRequest, Relation, RelationRequest, STEP, Segment,
    Setting, Space, VARIABLE,
};
use crate::document::{Item, Table};
use crate::stencil::{Given, Mesh, Stencil};
use crate::syntax::{Evidence, Expr, Operator, Reader, Role, Survey};
use crate::{Error, Result, derive, limits};

type Section = fn(&mut Scheme, &str, &Table) -> Result<()>;

fn derivative_order(item: &Item) -> Result<u32> {
    let order = item.integer()?;
    if order > limits::DERIVATIVE {
        Err(limits::exceeded("the order of a derivative", limits::DERIVATIVE).at(item.span()))
    } else {
        Ok(order)
    }
}

fn derivative_orders(table: &Table, key: &str) -> Result<Vec<u32>> {
    let mut orders = table.read_each(key, derivative_order)?;
    orders.sort_unstable();
    orders.dedup();
    Ok(orders)
}

fn is_uneven(table: &Table) -> Result<bool> {
    let mesh = table.read("mesh", |item| match item.string()?.trim() {
        kind @ ("uniform" | "uneven") => Ok(kind == "uneven"),
        other => Err(Error::new(format!("unknown mesh `{other}`"))
            .at(item.span())
            .suggest(other, ["uniform", "uneven"])),
    });
    Ok(mesh?.unwrap_or(false))
}

/// Looks up what an item names, and points at the item if there is no such thing.
pub(crate) fn named<'a, T>(item: &Item, find: impl FnOnce(&str) -> Result<&'a T>) -> Result<&'a T> {
    find(item.string()?.trim()).map_err(|error| error.at(item.span()))
}

const SPAN_HELP: &str = "use powers of x, times exp, sin, cos, sinh or cosh of a frequency times x; \
                         x counts cells, so write theta for xi h";

impl Scheme {
    /// Each kind of table may use those before it.
    pub(super) fn read_sections(&mut self, file: &Table) -> Result<()> {
        self.read_section(file, "space", Scheme::add_space)?;
        self.read_section(file, "basis", Scheme::add_basis)?;
        self.read_section(file, "relation", Scheme::add_relation)?;
        self.read_section(file, "ends", Scheme::add_ends)?;
        self.read_section(file, "segment", Scheme::add_segment)?;
        self.read_section(file, "fractional", Scheme::add_fractional)?;
        self.read_section(file, "scheme", Scheme::add_assembly)
    }

    fn read_section(&mut self, file: &Table, kind: &str, add: Section) -> Result<()> {
        file.section(kind)?.iter().try_for_each(|item| {
            let unnamed = |_| {
                Error::new(format!("a {kind} needs a name"))
                    .at(item.key_text().span())
                    .help(format!("head its table `[{kind}.NAME]`"))
            };
            let table = item.table().map_err(unnamed)?;
            limits::guard(|| add(self, &crate::printable(item.key()), table))
                .map_err(|error| error.at(table.span()))
        })
    }

    fn add_space(&mut self, name: &str, table: &Table) -> Result<()> {
        table.allow(&["span", "continuity", "knots"])?;
        let listed = table.require("span")?;
        if listed.list().is_empty() {
            return Err(Error::new("the span is empty")
                .at(listed.span())
                .help("list functions of x, such as [\"1\", \"x\", \"sin(theta x)\"]"));
        }
        if listed.list().len() > limits::SPAN_SIZE {
            return Err(
                limits::exceeded("span size", format!("{} functions", limits::SPAN_SIZE))
                    .at(listed.span()),
            );
        }
        let span = table.read_each("span", |item| {
            let function = self.context.value(item)?;
            let help = match function
                .parameters()
                .into_iter()
                .find(|name| name.ends_with(VARIABLE))
            {
                Some(name) if name != VARIABLE => {
                    format!("`{name}` is one name: put a space before its x")
                }
                _ if !function.is_decidable() => format!(
                    "{SPAN_HELP}; for a frequency with a root in it, write a name and give that its value with `--set`"
                ),
                _ => SPAN_HELP.to_owned(),
            };
            let has_variable = function.depends_on(VARIABLE) || function.parameters().is_empty();
            let is_fit = function.is_decidable() && !function.depends_on(STEP) && has_variable;
            let unfit = || {
                Error::new("this function cannot be part of a span")
                    .at(item.span())
                    .help(help)
            };
            is_fit.then_some(function).ok_or_else(unfit)
        })?;
        let continuity = table.read("continuity", derivative_order)?;
        if let Some(item) = table
            .get("continuity")
            .filter(|_| continuity.is_some_and(|order| order as usize + 1 >= span.len()))
        {
            let warning =
                Error::warning("this continuity leaves no freedom at the knots, so the space is one smooth function")
                    .at(item.span());
            self.context.reader.warnings.push(warning.help(format!(
                "a spline on {} functions is at most C^{}",
                span.len(),
                span.len() as i64 - 2
            )));
        }
        let knots = table.read("knots", |item| {
            let knots = table.read_each("knots", |knot| self.context.value(knot))?;
            let falls = |pair: &[Value]| {
                (&pair[1] - &pair[0]).parameters().is_empty()
                    && (&pair[1] - &pair[0])
                        .sign_if_positive()
                        .is_none_or(|sign| sign.is_le())
            };
            match () {
                _ if continuity.is_none() => Err(Error::new("one smooth function has no knots")
                    .at(item.span())
                    .help("add `continuity`, or remove `knots`")),
                _ if knots.is_empty() || knots.windows(2).any(falls) => {
                    Err(Error::new("these knots do not rise")
                        .at(item.span())
                        .help("list each once, from left to right"))
                }
                _ => Ok(knots),
            }
        })?;
        self.spaces.push(
            Space::new(name, span, continuity, knots).map_err(|error| error.at(listed.span()))?,
        );
        Ok(())
    }

    fn add_basis(&mut self, name: &str, table: &Table) -> Result<()> {
        let mut basis = if let Some(pieces) = table.get("pieces") {
            table.allow(&["pieces", "factor", "given"])?;
            let (pieces, factor) = self.context.printed_pieces(pieces, table.get("factor"))?;
            Context::printed_basis(name, &pieces, &factor, &())?.0
        } else {
            table.allow(&[
                "space",
                "cells",
                "symmetric",
                "partition_of_unity",
                "conditions",
                "given",
                "pieces",
            ])?;
            let request = BasisRequest {
                conditions: table.read_each("conditions", |item| self.context.condition(item))?,
                space: named(table.require("space")?, |name| self.space(name))?,
                cells: table.read("cells", Item::integer)?,
                symmetric: table.read("symmetric", Item::boolean)?.unwrap_or(false),
                partition_of_unity: table.read("partition_of_unity", Item::boolean)?,
            };
            Basis::derive(name, &request)?
        };
        if let Some(item) = table.get("given") {
            basis
                .eliminate_ghosts(&derivative_orders(table, "given")?)
                .map_err(|error| error.at(item.span()))?;
        }
        self.bases.push(basis);
        Ok(())
    }

    fn add_relation(&mut self, name: &str, table: &Table) -> Result<()> {
        let about = table.read("about", |item| self.context.value(item))?;
        let derivative = table.read("derivative", derivative_order)?;
        let mut relations = if let Some(item) = table.get("mirror_of") {
            table.allow(&["mirror_of", "about", "derivative"])?;
            vec![self.mirror(name, item)?]
        } else if table.get("between").is_some() {
            self.discover(name, table)?
        } else {
            return self.add_equation(name, table, about.unwrap_or_default(), derivative);
        };
        for relation in &mut relations {
            relation.about = about.clone().unwrap_or(relation.about.clone());
            relation.derivative = derivative.unwrap_or(relation.derivative);
        }
        self.add_relations(relations)
    }

    /// Point values along one line make a relation, and anything else a formula.
    fn add_equation(
        &mut self,
        name: &str,
        table: &Table,
        about: Value,
        derivative: Option<u32>,
    ) -> Result<()> {
        table.allow(&[
            "equation",
            "exact_on",
            "keep",
            "about",
            "derivative",
            "between",
            "mirror_of",
            "pde",
            "with",
            "when",
            "mesh",
        ])?;
        let setting = self.context.setting(table, None)?;
        let mut notation = self.context.reader.notation.clone();
        setting
            .pde
            .iter()
            .filter_map(|pde| pde.printed.source.as_ref())
            .for_each(|letter| notation.assign(letter, Role::Indexed));
        let text = table.require("equation")?.text()?;
        let survey = Survey::of([text]);
        notation.find_function(&survey);
        let letters = if setting.pde.is_some() {
            &notation
        } else {
            &self.context.reader.notation
        };
        let equation = self
            .context
            .read_in(letters.clone(), |context| context.equation(text))?;
        let space = table.read("exact_on", |item| named(item, |name| self.space(name)))?;
        let keep = table.read_each("keep", |item| {
            Ok((Reader::name(item.text()?)?, item.span()))
        })?;
        let mut given = Given {
            steps: self.context.steps.clone(),
            is_uneven: is_uneven(table)?,
            ..Given::default()
        };
        given.parameters.extend(
            space
                .map(Space::parameters)
                .into_iter()
                .flatten()
                .chain(keep.iter().map(|(name, _)| name.clone())),
        );
        setting.inform(&mut given);
        let residual = equation.residual();
        let sums = residual
            .descendants()
            .filter_map(Expr::as_operator)
            .filter(|(operator, _)| *operator == Operator::Sum);
        given.parameters.extend(
            sums.flat_map(|(_, arguments)| arguments.iter().skip(2))
                .flat_map(Expr::names),
        );
        notation.find_mesh(&survey, Evidence::Index);
        let stencil = Stencil::read(&equation, &notation, &setting.ratios, &given)?;
        let mut parameters = given.parameters;
        parameters.extend(
            stencil
                .weight_parameters()
                .into_iter()
                .filter(|name| stencil.frame.mesh.is_width(name)),
        );
        if stencil.line().is_some() && setting.pde.is_none() {
            let own = space
                .map(|space| space.clone().on_mesh(&stencil))
                .transpose()?;
            let request = RelationRequest {
                name,
                equation,
                stencil,
                parameters,
                space: own.as_ref(),
                keep,
                about,
                derivative,
            };
            return self.add_relations(vec![derive::solve(request)?]);
        }
        table.allow(&[
            "equation", "exact_on", "keep", "pde", "with", "when", "mesh",
        ])?;
        let setting = Setting {
            pde: setting.pde.map(|pde| pde.along(&stencil)),
            ..setting
        };
        let span = equation.span();
        let formula = Formula::solve(FormulaRequest {
            name,
            equation,
            stencil,
            setting,
            space,
            parameters,
            keep: &keep,
        });
        self.formulas.push(formula.map_err(|error| error.at(span))?);
        Ok(())
    }

    fn add_relations(&mut self, relations: Vec<Relation>) -> Result<()> {
        if let Some(twin) = relations
            .iter()
            .find(|new| self.relations.iter().any(|known| known.name == new.name))
        {
            return Err(
                Error::new(format!("two relations are named `{}`", twin.name))
                    .help("rename one; discovered relations end in `_tuned`, `_left` or `_right`"),
            );
        }
        self.relations.extend(relations);
        Ok(())
    }

    fn mirror(&self, name: &str, item: &Item) -> Result<Relation> {
        let mirror = named(item, |name| self.relation(name))?.mirrored(name)?;
        let failures = match &mirror.space {
            Some(space) => mirror.residuals_on(space, &mut Vec::new())?,
            None => Vec::new(),
        };
        match failures.first() {
            None => Ok(mirror),
            Some((member, _)) => Err(Error::new(format!(
                "the space is not symmetric: the mirror image fails on {member}"
            ))
            .at(item.span())
            .help("write this end's equation, so that it is derived on its own")),
        }
    }

    fn discover(&self, name: &str, table: &Table) -> Result<Vec<Relation>> {
        table.allow(&[
            "between",
            "exact_on",
            "basis",
            "at",
            "about",
            "derivative",
            "mesh",
        ])?;
        let item = table.require("between")?;
        let not_two = |_| {
            Error::new("`between` takes two different derivative orders")
                .at(item.span())
                .help("write it like `between = [0, 2]`")
        };
        let between =
            <[u32; 2]>::try_from(derivative_orders(table, "between")?).map_err(not_two)?;
        let mid_knots = table.read("at", |item| match item.string()?.trim() {
            place @ ("knots" | "mid-knots") => Ok(place == "mid-knots"),
            other => Err(Error::new(format!("unknown place `{other}`"))
                .at(item.span())
                .suggest(other, ["knots", "mid-knots"])),
        })?;
        if let Some(basis) = table.get("basis") {
            table.allow(&["between", "basis", "at", "about", "derivative"])?;
            return Ok(vec![
                named(basis, |name| self.basis(name))?.collocation(name, between, mid_knots)?,
            ]);
        }
        let mut own = derive::narrowest(
            name,
            named(table.require("exact_on")?, |name| self.space(name))?,
            between,
            mid_knots,
            if is_uneven(table)? {
                Mesh::Backward
            } else {
                Mesh::Uniform
            },
        )?;
        let anchor = own
            .terms
            .iter()
            .rposition(|term| term.derivative == between[0])
            .unwrap_or(0);
        let tuned = derive::tuned(&own, anchor)?;
        own.tuned = Some(tuned.name.clone());
        Ok(vec![own, tuned])
    }

    fn add_ends(&mut self, name: &str, table: &Table) -> Result<()> {
        table.allow(&["of", "given", "left", "right"])?;
        let given = |side: &str| match table.get(side) {
            Some(_) => derivative_orders(table, side),
            None => table
                .require("given")
                .and_then(|_| derivative_orders(table, "given")),
        };
        let (closure, rows) = derive::close(
            name,
            named(table.require("of")?, |name| self.relation(name))?,
            [given("left")?, given("right")?],
        )?;
        self.closures.push(closure);
        self.add_relations(rows)
    }

    fn add_segment(&mut self, name: &str, table: &Table) -> Result<()> {
        table.allow(&["space", "values", "form"])?;
        table.require("values")?;
        let values = table.read_each("values", |item| self.context.node(item))?;
        let form = table.read("form", |item| self.context.value(item))?;
        self.segments.push(Segment::derive(
            name,
            named(table.require("space")?, |name| self.space(name))?,
            form,
            values,
        )?);
        Ok(())
    }
}
