//! Reading the problems, methods and numbers that a claim names.

use super::run::{REFERENCE_TOLERANCE, Subject, Variant};
use spline_problem::{BUILT_IN, ChosenSpace, Method, Outline, Recipe};
use spline_symbolic::document::{Item, Table};
use spline_symbolic::syntax::{Expr, Reader};
use spline_symbolic::{Error, Result, Scheme, Source};

/// The parameters of the published methods.
const PUBLISHED: [&str; 2] = ["theta", "lambda"];

/// The file that the claims stand in.
pub(crate) struct Context<'a> {
    pub file: &'a Table,
    pub source: &'a Source,
    pub scheme: &'a Scheme,
    pub warnings: Vec<Error>,
}

impl<'a> Context<'a> {
    /// The table `[section.NAME]` that an item names, if the file has it.
    pub(super) fn find(&self, section: &str, name: &Item) -> Result<Option<&'a Table>> {
        let name = name.string()?;
        self.file
            .section(section)?
            .iter()
            .find(|item| item.key() == name)
            .map(Item::table)
            .transpose()
    }

    pub(super) fn unknown(&self, section: &str, item: &Item, built_in: &[&str]) -> Error {
        let name = item.string().unwrap_or_default();
        let own = self
            .file
            .section(section)
            .unwrap_or_default()
            .iter()
            .map(Item::key);
        let error = Error::new(format!("there is no {section} named `{name}`")).at(item.span());
        error
            .help(format!("add a table `[{section}.{name}]`"))
            .suggest(&name, own.chain(built_in.iter().copied()))
    }

    pub(super) fn expression(&mut self, item: &Item) -> Result<Expr> {
        let mut reader = Reader::plain();
        // In a table, `4.00e^{-3}` and `2.59(-3)` are no products.
        reader.prefer(spline_symbolic::syntax::Ambiguity::PowerOfTen);
        let expr = reader.expression(item.text()?);
        self.warnings.extend(
            reader
                .warnings
                .into_iter()
                .map(|warning| warning.in_source(self.source)),
        );
        expr
    }

    pub(super) fn number(&mut self, item: &Item) -> Result<f64> {
        spline_problem::number(&self.expression(item)?)
    }

    /// The entries of a table such as `{ order = 0.5, steps = "cells" }`, but for one key.
    pub(super) fn formulas(&mut self, items: &[Item], except: &str) -> Result<Vec<(String, Expr)>> {
        let items = items.iter().filter(|item| item.key() != except);
        items
            .map(|item| Ok((Reader::name(&item.key_text())?, self.expression(item)?)))
            .collect()
    }

    pub(super) fn problem(&mut self, table: &Table) -> Result<Subject> {
        let item = table.require("problem")?;
        let name = item.string()?;
        let outline = match (
            self.find("problem", item)?,
            BUILT_IN.iter().find(|(known, _)| *known == name),
        ) {
            (Some(own), _) => Outline::read(own, self.source, &mut self.warnings)?,
            (None, Some((name, text))) => {
                let source = Source::new(name, text);
                Outline::read(
                    &Table::parse(&source, &mut self.warnings)?,
                    &source,
                    &mut self.warnings,
                )?
            }
            (None, None) => {
                return Err(self.unknown(
                    "problem",
                    item,
                    &Vec::from_iter(BUILT_IN.iter().map(|&(name, _)| name)),
                ));
            }
        };
        let lacks = || {
            format!(
                "The problem `{name}` has no exact solution, so errors are measured against the best method, to {REFERENCE_TOLERANCE:e}."
            )
        };
        let parameters = self
            .scheme
            .parameters()
            .into_iter()
            .chain(PUBLISHED.map(String::from))
            .collect();
        Ok(Subject {
            description: outline.describe().unwrap_or_else(lacks),
            file: outline.complete(),
            outline,
            parameters,
        })
    }

    /// The variants under `methods`; the published method, if there are none.
    pub(super) fn variants(&mut self, table: &Table) -> Result<Vec<Variant>> {
        let mut variants = table.read_each("methods", |item| self.variant(item))?;
        if variants.is_empty() {
            variants.push(Variant::new("published", Method::published()));
        }
        Ok(variants)
    }

    /// The variant under `method`, or the published method.
    pub(super) fn only_variant(&mut self, table: &Table) -> Result<Variant> {
        Ok(table
            .read("method", |item| self.variant(item))?
            .unwrap_or_else(|| Variant::new("published", Method::published())))
    }

    fn variant(&mut self, item: &Item) -> Result<Variant> {
        let name = item.string()?;
        let Some(table) = self.find("method", item)? else {
            return match name.as_str() {
                "published" => Ok(Variant::new(&name, Method::published())),
                "best" => Ok(Variant::new(&name, Method::best())),
                _ => Err(self.unknown("method", item, &["published", "best"])),
            };
        };
        table.allow(&[Recipe::KEYS, &PUBLISHED, &["history_factor", "assume"]].concat())?;
        let mut method = Method::published();
        method.theta = table.read("theta", |item| self.number(item))?;
        method.lambda = table.read("lambda", |item| self.number(item))?;
        method.history_factor = table
            .read("history_factor", |item| self.number(item))?
            .unwrap_or(1.0);
        let given: Vec<&str> = Recipe::KEYS
            .iter()
            .copied()
            .filter(|key| table.get(key).is_some())
            .collect();
        if !given.is_empty() {
            method.recipe = Some(Recipe::read(table, self.scheme, self.source)?.into());
        }
        // Relations alone vary the published method, where that can run them.
        if given == ["relations"] {
            method.space = ChosenSpace::of(
                self.file,
                self.scheme,
                4,
                &table.read_each("relations", Item::string)?,
            )
            .ok();
        }
        Ok(Variant {
            name,
            method,
            assumptions: table.read_each("assume", Item::string)?,
        })
    }

    /// The share by which a result may differ from the printed one, or `default`.
    pub(super) fn tolerance(&mut self, table: &Table, default: f64) -> Result<f64> {
        let read = |item: &Item| match self.number(item)? {
            value if (0.0..1.0).contains(&value) => Ok(value),
            _ => Err(Error::new("the tolerance must be at least 0 and below 1")
                .at(item.span())
                .help("write 5% as 0.05")),
        };
        Ok(table.read("tolerance", read)?.unwrap_or(default))
    }
}
