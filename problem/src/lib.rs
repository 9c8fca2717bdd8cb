//! Problem files: time-fractional equations written as text, for `spline-solver`.
//!
//! ```
//! use spline_symbolic::Source;
//! use spline_problem::{Method, ProblemFile};
//!
//! let text = "order = 0.5\nequation = 'Dt(y) = y_xx + f'\nexact = 't^2 sin(pi x)'";
//! let model = ProblemFile::parse(&Source::new("heat", text), &mut Vec::new())?.model(&[])?;
//! let solution = model.solve(&Method::best().solver(&model, 50, 10)?, |_| {})?;
//! assert!(model.errors(&solution).is_some_and(|errors| errors.max < 1e-10));
//! # Ok::<(), spline_symbolic::Error>(())
//! ```

mod caputo;
mod define;
mod equation;
mod graph;
mod lower;
mod method;
mod model;
mod program;
mod roles;
mod scheme;
mod study;

pub use method::Method;
pub use model::Model;
pub use scheme::ChosenSpace;
pub use study::{Refinement, StudyRow, study};

use define::{Definition, Formulas, mentions};
use spline_symbolic::document::{Item, Table};
use spline_symbolic::syntax::{Equation, Expr, Reader, Style};
use spline_symbolic::{Error, Result, Source, Span};

macro_rules! built_in {
    ($($name:literal),*) => { &[$(($name, include_str!(concat!("../problems/", $name, ".toml")))),*] };
}

/// The name and the text of each built-in problem.
pub const BUILT_IN: &[(&str, &str)] = built_in![
    "beam-exp",
    "beam-linear",
    "beam-bent",
    "klein-gordon-quadratic",
    "klein-gordon"
];

/// The keys whose value is one formula.
const FORMULAS: &[&str] = &[
    "order",
    "end_time",
    "exact",
    "f",
    "initial",
    "initial_velocity",
    "left",
    "right",
    "left_x",
    "right_x",
    "left_xx",
    "right_xx",
];
const OTHER_KEYS: &[&str] = &["title", "equation", "domain", "ends", "define"];

/// A problem as written. [`ProblemFile::model`] turns it into numbers.
#[derive(Clone, Debug)]
pub struct ProblemFile {
    source: Source,
    title: Option<String>,
    equation: Equation,
    formulas: Vec<(&'static str, Expr)>,
    domain: Option<[Expr; 2]>,
    /// Whether each end is clamped, if the file says, and where it does.
    ends: Option<([bool; 2], Span)>,
    definitions: Vec<Definition>,
}

impl ProblemFile {
    /// Reads a problem file. Doubtful spellings are added to `warnings`.
    pub fn parse(source: &Source, warnings: &mut Vec<Error>) -> Result<ProblemFile> {
        ProblemFile::from_table(&Table::parse(source, warnings)?, source, warnings)
    }

    /// Like [`parse`](Self::parse), for a table within another file.
    #[doc(hidden)]
    pub fn from_table(
        table: &Table,
        source: &Source,
        warnings: &mut Vec<Error>,
    ) -> Result<ProblemFile> {
        let mut reader = Reader::plain();
        let file =
            ProblemFile::read(table, source, &mut reader).map_err(|error| error.in_source(source));
        warnings.extend(
            reader
                .warnings
                .into_iter()
                .map(|warning| warning.in_source(source)),
        );
        file
    }

    fn read(table: &Table, source: &Source, reader: &mut Reader) -> Result<ProblemFile> {
        table.allow(&[FORMULAS, OTHER_KEYS].concat())?;
        let mut reader = Formulas::new(reader);
        // These come first: a key that seems to be missing may stand among them.
        let definitions = reader.definitions(table.section("define")?)?;
        table.require("order")?;
        let equation = reader.equation(table.require("equation")?.text()?)?;
        let mut formula = |item: &Item| reader.expression(item);
        let mut formulas = Vec::new();
        for &key in FORMULAS {
            formulas.extend(table.read(key, &mut formula)?.map(|expr| (key, expr)));
        }
        let domain = table.read("domain", |item| match item.list() {
            [left, right] => Ok([formula(left)?, formula(right)?]),
            _ => Err(Error::new("the domain needs two ends")
                .at(item.span())
                .help("write it as `domain = [0, 1]`")),
        })?;
        let ends = table.read("ends", |item| match item.list() {
            [both] => Ok(([is_clamped(both)?; 2], item.span())),
            [left, right] => Ok(([is_clamped(left)?, is_clamped(right)?], item.span())),
            _ => Err(Error::new("there are two ends")
                .at(item.span())
                .help("give one kind for both, or a list of two")),
        })?;
        Ok(ProblemFile {
            source: source.clone(),
            title: table.read("title", Item::string)?,
            equation,
            formulas,
            domain,
            ends,
            definitions,
        })
    }

    /// The title, if the file has one.
    pub fn title(&self) -> Option<&str> {
        self.title.as_deref()
    }

    /// The equation, as it was understood.
    pub fn equation(&self) -> &Equation {
        &self.equation
    }

    /// The names that [`model`](Self::model) can give other values.
    pub fn settings(&self) -> impl Iterator<Item = &str> {
        let plain = self
            .definitions
            .iter()
            .filter(|definition| definition.parameters.is_empty());
        ["order", "end_time"]
            .into_iter()
            .chain(plain.map(|definition| definition.name.as_str()))
    }

    /// Evaluates the file, with other values for some of its [`settings`](Self::settings). Derives
    /// what follows from `exact`, and checks it against what the file also gives.
    pub fn model(&self, settings: &[(String, f64)]) -> Result<Model> {
        if let Some((name, _)) = settings
            .iter()
            .find(|setting| self.settings().all(|known| known != setting.0))
        {
            return Err(
                Error::new(format!("the problem has nothing named `{name}` to set"))
                    .suggest(name, self.settings()),
            );
        }
        Model::new(self, settings).map_err(|error| error.in_source(&self.source))
    }

    /// The problem and where its forcing comes from, in a sentence; `None` without an exact solution.
    #[doc(hidden)]
    pub fn describe(&self) -> Option<String> {
        let forcing = if self.formula("f").is_some() {
            "the given forcing agrees with it"
        } else {
            "the forcing and the other data are derived from it"
        };
        let definitions = self
            .definitions
            .iter()
            .map(|definition| format!(", {}", definition.print()));
        let (equation, exact) = (
            self.equation.print(Style::Plain),
            self.formula("exact")?.print(Style::Plain),
        );
        Some(format!(
            "The equation is {equation}, with the exact solution {exact}{}; {forcing}.",
            definitions.collect::<String>()
        ))
    }

    /// A warning for each definition that has no effect once `settings` have replaced their formulas.
    fn unused(&self, settings: &[(String, f64)]) -> Vec<Error> {
        let is_set = |name: &str| settings.iter().any(|setting| setting.0 == name);
        let formulas = self
            .formulas
            .iter()
            .filter(|entry| !is_set(entry.0))
            .map(|entry| &entry.1);
        let roots: Vec<&Expr> = formulas
            .chain(self.domain.iter().flatten())
            .chain([&self.equation.left, &self.equation.right])
            .collect();
        let (mut used, mut warnings) = (Vec::<&Definition>::new(), Vec::new());
        for definition @ Definition { name, place, .. } in self.definitions.iter().rev() {
            if roots.iter().any(|root| mentions(root, name))
                || used.iter().any(|user| user.uses(name))
            {
                used.extend((!is_set(name)).then_some(definition));
            } else if is_set(name) || !self.definitions.iter().any(|user| user.uses(name)) {
                let how = if is_set(name) { "set" } else { "defined" };
                let warning =
                    Error::warning(format!("`{name}` is {how}, but nothing uses it")).at(*place);
                warnings.insert(
                    0,
                    warning.help("use it in the equation or the data, or leave it out"),
                );
            }
        }
        warnings
    }

    fn is_clamped(&self, side: usize) -> bool {
        self.ends.map_or(
            self.formula(["left_x", "right_x"][side]).is_some(),
            |ends| ends.0[side],
        )
    }

    fn formula(&self, key: &str) -> Option<&Expr> {
        self.formulas
            .iter()
            .find(|entry| entry.0 == key)
            .map(|entry| &entry.1)
    }

    /// Where a key's value stands; nowhere, if the file leaves it out.
    fn place(&self, key: &str) -> Span {
        match key {
            "equation" => Some(self.equation.span()),
            "domain" => self
                .domain
                .as_ref()
                .map(|[left, right]| left.span.to(right.span)),
            "ends" => self.ends.map(|ends| ends.1),
            _ => self.formula(key).map(|expr| expr.span),
        }
        .unwrap_or_default()
    }
}

fn is_clamped(item: &Item) -> Result<bool> {
    match item.string()?.replace([' ', '_'], "-").as_str() {
        "clamped" => Ok(true),
        "simply-supported" => Ok(false),
        other => Err(Error::new(format!("unknown kind of end `{other}`"))
            .at(item.span())
            .suggest(other, ["clamped", "simply-supported"])),
    }
}

/// Evaluates a constant formula such as `1/3` or `pi/2`.
pub fn number(expr: &Expr) -> Result<f64> {
    evaluate(expr, &[])
}

/// Evaluates a formula in `f64`, given the values of its names.
#[doc(hidden)]
pub fn evaluate(expr: &Expr, values: &[(String, f64)]) -> Result<f64> {
    let mut graph = graph::Graph::default();
    let mut scope = lower::Scope::new(&mut graph);
    for (name, value) in values {
        scope.bind(name, graph.number(*value));
    }
    scope.constant(&mut graph, expr)
}
