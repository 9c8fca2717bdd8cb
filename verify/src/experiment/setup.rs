//! What an experiment runs: a problem, the variants of a method, and settings.

use super::scan::Parameter;
use spline_problem::{BUILT_IN, ChosenSpace, Method, Model, Outline, ProblemFile};
use spline_solver::Solver;
use spline_symbolic::document::{Item, Table};
use spline_symbolic::syntax::{Expr, Reader};
use spline_symbolic::{Error, Result, Scheme, Source};

/// The most cells times steps in one run of an audit.
const MAX_WORK: f64 = 1e8;
/// The settings that describe a run or a place in it, and not the problem.
pub(super) const GRID_SETTINGS: &[&str] = &["cells", "steps", "x", "t"];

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
        let lacks = format!("problem `{name}` has no exact solution");
        let (description, file) = match outline.describe() {
            Some(description) => (description, outline.complete()),
            None => {
                let error = Error::new(format!("the {lacks}")).at(item.span());
                (
                    format!("The {lacks}."),
                    Err(error.help("add `exact`, against which errors are measured")),
                )
            }
        };
        Ok(Subject {
            outline,
            file,
            description,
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
        table.allow(&["relations", "theta", "lambda", "history_factor", "assume"])?;
        let mut method = Method::published();
        for parameter in Parameter::ALL {
            *parameter.of(&mut method) = table.read(parameter.name(), |item| self.number(item))?;
        }
        method.history_factor = table
            .read("history_factor", |item| self.number(item))?
            .unwrap_or(1.0);
        let chosen = |item: &Item| {
            ChosenSpace::of(
                self.file,
                self.scheme,
                4,
                &table.read_each("relations", Item::string)?,
            )
            .map_err(|error| error.at(item.span()))
        };
        method.space = table.read("relations", chosen)?;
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

/// The problem that a claim is about.
#[derive(Clone)]
pub(super) struct Subject {
    pub outline: Outline,
    /// The problem, or why it cannot be run against an exact solution.
    file: Result<ProblemFile>,
    /// The problem in a sentence, for the list of assumptions.
    pub description: String,
}

impl Subject {
    /// The settings that are the problem's, and the others.
    pub(super) fn divide(&self, settings: &Settings) -> Result<[Settings; 2]> {
        settings
            .0
            .iter()
            .try_for_each(|(name, _)| self.check_name(name))?;
        let (own, others) = settings
            .0
            .iter()
            .cloned()
            .partition(|(name, _)| self.outline.settings().any(|known| known == name));
        Ok([Settings(own), Settings(others)])
    }

    pub(super) fn check_name(&self, name: &str) -> Result<()> {
        let known: Vec<&str> = self
            .outline
            .settings()
            .chain([GRID_SETTINGS, &Parameter::ALL.map(Parameter::name)].concat())
            .collect();
        if known.contains(&name) {
            return Ok(());
        }
        Err(Error::new(format!(
            "`{name}` is neither a setting of a run nor a name of the problem"
        ))
        .suggest(name, known))
    }
}

/// One reading of a paper's method.
#[derive(Clone)]
pub(super) struct Variant {
    pub name: String,
    pub method: Method,
    assumptions: Vec<String>,
}

impl Variant {
    pub(super) fn new(name: &str, method: Method) -> Variant {
        Variant {
            name: name.to_owned(),
            method,
            assumptions: Vec::new(),
        }
    }

    /// What was run under this name.
    pub(super) fn describe(&self, run: &Run) -> String {
        let scheme = format!(
            "\"{}\" is: {}.",
            self.name,
            run.adapted(&self.method).describe(&run.model)
        );
        [&[scheme][..], &self.assumptions].concat().join(" ")
    }
}

/// Names with values.
#[derive(Clone, Default, PartialEq)]
pub(super) struct Settings(pub Vec<(String, f64)>);

impl Settings {
    pub(super) fn get(&self, name: &str) -> Option<f64> {
        self.0
            .iter()
            .find_map(|(known, value)| (known == name).then_some(*value))
    }

    /// Adds the formulas whose names have no value yet. Each may use those before it.
    pub(super) fn completed(mut self, formulas: &[(String, Expr)]) -> Result<Settings> {
        for (name, formula) in formulas {
            if self.get(name).is_none() {
                self.0
                    .push((name.clone(), spline_problem::evaluate(formula, &self.0)?));
            }
        }
        Ok(self)
    }

    /// Without these names, and in an order fit for comparing.
    pub(super) fn without(&self, names: &[&str]) -> Settings {
        let mut kept: Vec<_> = self
            .0
            .iter()
            .filter(|(name, _)| !names.contains(&name.as_str()))
            .cloned()
            .collect();
        kept.sort_by(|(a, _), (b, _)| a.cmp(b));
        Settings(kept)
    }

    /// Those whose value is not the same in all of `others`, in words.
    pub(super) fn distinguishing<'a>(
        &self,
        others: impl Iterator<Item = &'a Settings> + Clone,
    ) -> String {
        let differs = |(name, value): &&(String, f64)| {
            others.clone().any(|other| other.get(name) != Some(*value))
        };
        Settings(self.0.iter().filter(differs).cloned().collect()).to_string()
    }

    pub(super) fn count(&self, name: &str) -> Result<usize> {
        let missing = || {
            Error::new(format!("`{name}` has no value")).help(format!(
                "give it a column, or add `set = {{ {name} = 100 }}`"
            ))
        };
        let value = self.get(name).ok_or_else(missing)?;
        whole(value).ok_or_else(|| {
            Error::new(format!("`{name}` is {value}")).help("it must be a whole number")
        })
    }
}

impl std::fmt::Display for Settings {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let entries: Vec<_> = self
            .0
            .iter()
            .map(|(name, value)| format!("{name} = {}", super::words::decimal(*value)))
            .collect();
        f.write_str(&entries.join(", "))
    }
}

/// The count that a value is, but for rounding.
pub(super) fn whole(value: f64) -> Option<usize> {
    (value > -1e-9 && (value - value.round()).abs() <= 1e-9 * value.max(1.0))
        .then_some(value.round() as usize)
}

/// A problem on a grid.
#[derive(Clone)]
pub(super) struct Run {
    pub model: Model,
    pub cells: usize,
    pub steps: usize,
    pub settings: Settings,
    /// The settings that the problem does not claim: a paper may call a constant of its equation lambda.
    pub for_method: Settings,
}

impl Run {
    pub(super) fn new(subject: &Subject, settings: &Settings) -> Result<Run> {
        let file = subject.file.as_ref().map_err(Error::clone)?;
        let [for_model, for_method] = subject.divide(settings)?;
        let (cells, steps) = (settings.count("cells")?, settings.count("steps")?);
        Ok(Run {
            model: file.model(&for_model.0)?,
            cells,
            steps,
            settings: settings.without(&["x", "t"]),
            for_method,
        })
    }

    /// The method with this run's own theta and lambda, where it has no other.
    fn adapted(&self, method: &Method) -> Method {
        let mut method = method.clone();
        if method.is_published() && method.space.is_none() {
            for parameter in Parameter::ALL {
                let value = parameter.of(&mut method);
                *value = value.or(self.for_method.get(parameter.name()));
            }
        }
        method
    }

    pub(super) fn solver(&self, method: &Method) -> Result<Solver> {
        if self.cells as f64 * self.steps as f64 > MAX_WORK {
            let error = Error::new(format!(
                "this passes the limit on cells times steps in an audit, which is {MAX_WORK:e}"
            ));
            return Err(error.help("leave this grid out, and run it with `knotary solve`"));
        }
        self.adapted(method)
            .solver(&self.model, self.cells, self.steps)
    }

    /// Refuses now whatever would stop a variant from starting.
    pub(super) fn check(&self, variants: &[Variant]) -> Result<()> {
        variants
            .iter()
            .try_for_each(|variant| self.solver(&variant.method).map(drop))
    }
}
