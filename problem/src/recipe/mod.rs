//! A method as data: the table `[method.NAME]`, and the solver's method that it gives on one grid.

mod nonlinear;
mod printed;
mod relations;
mod time;
mod values;

use crate::Model;
use crate::conditions::Conditions;
use nonlinear::Nonlinear;
use printed::Rows;
use spline_solver::general::{self, Space};
use spline_symbolic::algebra::Value;
use spline_symbolic::derive::{Basis, Relation};
use spline_symbolic::document::{Item, Table};
use spline_symbolic::syntax::{Expr, Reader, Style};
use spline_symbolic::{Error, Result, Scheme, Source, limits};
use std::collections::BTreeSet;
use time::InSteps;
use values::Values;

#[derive(Clone, Debug)]
enum InSpace {
    Relations(Vec<Relation>),
    /// With whether it is collocated at the mid-knots, if that is said.
    Basis(Box<Basis>, Option<bool>),
    Printed(Box<Rows>),
}

/// A method whose parts are named or printed in a file.
#[derive(Clone, Debug)]
pub struct Recipe {
    space: InSpace,
    /// `None` for the best method's own steps.
    time: Option<InSteps>,
    nonlinear: Nonlinear,
    with: Vec<(String, Expr)>,
    conditions: Option<Item>,
    source: Source,
}

impl Recipe {
    /// The tables that a problem file may hold beside its own keys.
    pub const TABLES: &[&str] = &["method", "relation", "space", "basis", "fractional"];
    /// The keys of a method.
    pub const KEYS: &[&str] = &[
        "relations",
        "basis",
        "at",
        "scheme",
        "left",
        "right",
        "time",
        "forcing",
        "start",
        "nonlinear",
        "conditions",
        "with",
    ];

    /// Reads a method's table. Keys that are not among [`KEYS`](Self::KEYS) are left to the caller.
    pub fn read(table: &Table, scheme: &Scheme, source: &Source) -> Result<Recipe> {
        let forbid = |keys: &[&str], beside: &str| match keys.iter().find_map(|key| table.get(key))
        {
            Some(item) => Err(
                Error::new(format!("`{}` does not go with `{beside}`", item.key()))
                    .at(item.span())
                    .help("leave one of them out"),
            ),
            None => Ok(()),
        };
        let mut with = Vec::new();
        for (name, formula) in table
            .read_each("with", |item| Reader::plain().labelled(item.text()?))?
            .concat()
        {
            let nameless = || {
                Error::new("this value has no name")
                    .at(formula.span)
                    .help("write it like `r = dt/h^2`")
            };
            with.push((name.ok_or_else(nameless)?, formula));
        }
        let space = if let Some(item) = table.get("scheme") {
            forbid(&["relations", "basis", "at", "time", "forcing"], "scheme")?;
            InSpace::Printed(Rows::read(item, table)?.into())
        } else if let Some(item) = table.get("basis") {
            forbid(&["relations", "left", "right"], "basis")?;
            let basis = scheme
                .basis(item.string()?.trim())
                .map_err(|error| error.at(item.span()))?;
            InSpace::Basis(
                basis.clone().into(),
                table.read("at", |item| {
                    one_of(item, &[("knots", false), ("mid-knots", true)])
                })?,
            )
        } else {
            let nothing = |_| {
                Error::new("this method says nothing of space")
                    .at(table.span())
                    .help("add `relations`, `basis` or `scheme`")
            };
            table.require("relations").map_err(nothing)?;
            forbid(&["at", "left", "right"], "relations")?;
            InSpace::Relations(table.read_each("relations", |item| {
                scheme
                    .relation(item.string()?.trim())
                    .and_then(|relation| relations::as_given(relation, scheme, &with))
                    .map_err(|error| error.at(item.span()))
            })?)
        };
        let is_published = table.get("time").or(table.get("scheme")).is_none();
        let recipe = Recipe {
            space,
            time: InSteps::read(table, scheme, &with)?,
            nonlinear: table
                .read("nonlinear", Nonlinear::read)?
                .unwrap_or(if is_published {
                    Nonlinear::Lagged
                } else {
                    Nonlinear::Newton
                }),
            with,
            conditions: table.get("conditions").cloned(),
            source: source.clone(),
        };
        let used = recipe.parameters();
        match recipe.with.iter().find(|(name, _)| !used.contains(name)) {
            Some((name, formula)) if recipe.conditions.is_none() => {
                Err(Error::new(format!("nothing in this method uses `{name}`"))
                    .at(formula.span)
                    .help("leave it out")
                    .suggest(name, used))
            }
            _ => Ok(recipe),
        }
    }

    /// The method of this name in a file.
    pub fn named(source: &Source, name: &str, is_problem: bool) -> Result<Recipe> {
        let read = || {
            let file = Table::parse(source, &mut Vec::new())?
                .only(|key| !is_problem || Recipe::TABLES.contains(&key));
            let methods = file.section("method")?;
            let known = methods.iter().map(Item::key).chain(["best", "published"]);
            let unknown = || {
                Error::new(format!("there is no method named `{name}`"))
                    .help(format!("add a table `[method.{name}]` to the file"))
                    .suggest(name, known)
            };
            let table = methods
                .iter()
                .find(|item| item.key() == name)
                .ok_or_else(unknown)?
                .table()?;
            table.allow(&[Recipe::KEYS, &["assume"]].concat())?;
            Recipe::read(table, &Scheme::from_table(&file, source)?, source)
        };
        read().map_err(|error| error.in_source(source))
    }

    /// A scheme file in space, with the published formulas in time or else the best method's.
    pub fn of_scheme(
        source: &Source,
        model: &Model,
        names: &[String],
        is_published: bool,
    ) -> Result<Recipe> {
        let scheme = Scheme::derive(source)?;
        let highest = model.general().equation.highest() as u32;
        let relations = match names {
            [] => vec![crate::roles::interior(&scheme, highest, names)?.clone()],
            _ => names
                .iter()
                .map(|name| scheme.relation(name).cloned())
                .collect::<Result<_>>()?,
        };
        Ok(Recipe {
            space: InSpace::Relations(relations),
            time: is_published.then(InSteps::default),
            nonlinear: if is_published {
                Nonlinear::Lagged
            } else {
                Nonlinear::Newton
            },
            with: Vec::new(),
            conditions: None,
            source: source.clone(),
        })
    }

    pub(crate) fn published(model: &Model) -> Result<Recipe> {
        let name = match model.general().equation.highest() {
            2 => "second",
            4 => "fourth",
            other => {
                let error = Error::new(format!(
                    "the published methods are for equations of order 2 or 4 in x, and this one has order {other}"
                ));
                return Err(
                    error.help("use `best`, or describe a method in a table `[method.NAME]`")
                );
            }
        };
        Recipe::named(
            &Source::new("published", spline_solver::STENCILS),
            name,
            false,
        )
    }

    /// The method with formulas for some of its parameters, in which `h` is the width of a cell.
    pub fn with_values(mut self, values: &[(String, Value)]) -> Result<Recipe> {
        for (name, value) in values {
            if !self.parameters().contains(name) {
                return Err(Error::new(format!(
                    "neither the problem nor the method has a `{name}` to set"
                ))
                .help("leave it out; a weight that a relation is solved for needs a value in the method's `with` first")
                .suggest(name, self.parameters()));
            }
            self.with.retain(|(own, _)| own != name);
            self.with.insert(0, (name.clone(), value.to_expr()));
        }
        Ok(self)
    }

    /// A warning if its first relation is inconsistent with these values, as a spline is whose frequency does not shrink with h.
    #[doc(hidden)]
    pub fn inconsistency(&self, values: &[(String, Value)]) -> Option<Error> {
        let InSpace::Relations(relations) = &self.space else {
            return None;
        };
        let first = relations.first()?;
        let order = limits::guard(|| {
            let mut fixed = first.clone();
            for (name, value) in values.iter().filter(|(_, own)| own.parameters().is_empty()) {
                fixed = fixed.substitute(name, value)?;
            }
            Ok(fixed.parameters().is_empty().then(|| fixed.order()))
        });
        order.ok()?.filter(|order| *order < 1).map(|order| {
            Error::warning(format!(
                "the scheme is inconsistent: with these weights `{}` has order {order}, so the error does not fall as the cells shrink",
                first.name
            ))
            .help("a spline's frequency must shrink with the cells: give it as in `--set theta=2h`")
        })
    }

    /// The names that it may be given values for.
    pub fn parameters(&self) -> BTreeSet<String> {
        let mut names = match &self.space {
            InSpace::Relations(relations) => {
                relations.iter().flat_map(Relation::parameters).collect()
            }
            InSpace::Basis(basis, _) => basis.parameters(),
            InSpace::Printed(rows) => rows.names(),
        };
        names.extend(self.time.iter().flat_map(InSteps::parameters));
        names.extend(self.with.iter().flat_map(|(_, formula)| formula.names()));
        names
    }

    fn is_printed(&self) -> bool {
        matches!(self.space, InSpace::Printed(_))
    }

    /// Only a formula in time has a last level to take nonlinear terms at.
    fn nonlinear_for(&self, model: &Model) -> Nonlinear {
        if model.is_steady() || self.time.is_none() {
            Nonlinear::Newton
        } else {
            self.nonlinear
        }
    }

    pub(crate) fn method(
        &self,
        model: &Model,
        given: &[(String, f64)],
        cells: usize,
        steps: usize,
    ) -> Result<general::Method> {
        let known = self.parameters();
        if let Some((name, _)) = given.iter().find(|(name, _)| !known.contains(name)) {
            return Err(
                Error::new(format!("this method has no parameter `{name}`")).help(
                    "leave it out, or describe a method that has it in a table `[method.NAME]`",
                ),
            );
        }
        let mut method = general::Method::best(cells, steps);
        if cells == 0 || (steps == 0 && !model.is_steady()) {
            return Ok(method);
        }
        let build = || {
            let (lowered, mut values) = (
                &*model.lowered,
                Values::new(model, given, &self.with, cells, steps)?,
            );
            if let Some(item) = &self.conditions
                && let Conditions::Listed(listed) =
                    Conditions::read(item, &lowered.residual.unknown, &model.outline().reader)?
            {
                for condition in listed {
                    let own = condition.lower(
                        &mut values.graph,
                        &values.scope,
                        &lowered.residual.unknown,
                        model.domain(),
                        lowered.exact,
                    )?;
                    method.conditions[own.side as usize]
                        .push(own.inputs.form(&mut values.graph, own.residual));
                }
            }
            let ends =
                lowered.problem.conditions.as_ref().map(|ends| {
                    [0, 1].map(|end| [&ends[end][..], &method.conditions[end]].concat())
                });
            let nonlinear = self.nonlinear_for(model);
            method.space = match &self.space {
                InSpace::Relations(listed) => Space::Relations(relations::closed(
                    listed,
                    &lowered.problem.equation,
                    ends.as_ref(),
                    &values,
                )?),
                InSpace::Basis(basis, at) => {
                    Space::Basis(values.basis(basis, *at, lowered.problem.equation.highest())?)
                }
                InSpace::Printed(rows) => {
                    Space::Printed(rows.lower(model, ends.as_ref(), &mut values)?)
                }
            };
            let is_printed = self.is_printed();
            method.equation = if is_printed {
                None
            } else {
                nonlinear.equation(lowered, &mut values.graph)?
            };
            let time = self.time.as_ref().filter(|_| !model.is_steady());
            method.stepping = time
                .map(|time| {
                    time.stepping(
                        model,
                        is_printed,
                        nonlinear == Nonlinear::Linearised,
                        &mut values,
                    )
                })
                .transpose()?;
            Ok(method)
        };
        limits::guard(build).map_err(|error| error.in_source(&self.source))
    }

    pub(crate) fn describe(&self, model: &Model, given: &[(String, f64)]) -> String {
        let space = match &self.space {
            InSpace::Relations(relations) => format!(
                "the relation(s) {}, with any missing end rows derived",
                Vec::from_iter(relations.iter().map(|own| own.name.as_str())).join(", ")
            ),
            InSpace::Basis(basis, _) => format!("collocation with the basis {}", basis.name),
            InSpace::Printed(_) => "the scheme as printed".into(),
        };
        let is_printed = self.is_printed();
        let time = (!model.is_steady()).then(|| {
            self.time
                .as_ref()
                .map_or("Radau collocation".into(), |time| time.describe(is_printed))
        });
        let nonlinear = self.nonlinear_for(model);
        let nonlinear =
            (!model.general().equation.has_fixed_slopes).then(|| nonlinear.words().to_owned());
        let with = self
            .with
            .iter()
            .filter(|(name, _)| given.iter().all(|(own, _)| own != name))
            .map(|(name, formula)| format!("{name} = {}", formula.print(Style::Plain)));
        let values = with.chain(
            given
                .iter()
                .map(|(name, value)| format!("{name} = {value}")),
        );
        Vec::from_iter(
            [Some(space), time, nonlinear]
                .into_iter()
                .flatten()
                .chain(values)
                .filter(|part| !part.is_empty()),
        )
        .join(", ")
    }
}

/// The meaning of a word among some.
fn one_of<T: Copy>(item: &Item, words: &[(&str, T)]) -> Result<T> {
    let word = item.string()?;
    let unknown = || {
        Error::new(format!("`{}` cannot be `{word}`", item.key()))
            .at(item.span())
            .suggest(&word, words.iter().map(|(known, _)| *known))
    };
    words
        .iter()
        .find(|(known, _)| *known == word.trim())
        .map(|(_, meaning)| *meaning)
        .ok_or_else(unknown)
}
