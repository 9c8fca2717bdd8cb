//! Problem files: differential equations written as text, for `spline-solver`.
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
mod conditions;
mod data;
mod define;
mod equation;
mod givens;
mod graph;
mod inputs;
mod kernel;
mod key;
mod lower;
mod lowered;
mod method;
mod model;
mod outline;
mod pieces;
mod program;
mod recipe;
mod roles;
mod scheme;
mod study;
mod symmetry;
mod unknown;

#[doc(hidden)]
pub use givens::Givens;
pub use method::Method;
pub use model::{Choice, Model};
#[doc(hidden)]
pub use outline::Outline;
#[doc(hidden)]
pub use recipe::Recipe;
pub use scheme::ChosenSpace;
pub use study::{Refinement, StudyRow, study};
#[doc(hidden)]
pub use symmetry::Parity;

use spline_symbolic::document::Table;
use spline_symbolic::syntax::{Equation, Expr};
use spline_symbolic::{Error, Result, Source};

macro_rules! built_in {
    ($($name:literal),*) => { &[$(($name, include_str!(concat!("../problems/", $name, ".toml")))),*] };
}

/// The name and the text of each built-in problem.
pub const BUILT_IN: &[(&str, &str)] = built_in![
    "beam-exp",
    "beam-linear",
    "beam-bent",
    "klein-gordon-quadratic",
    "klein-gordon",
    "bratu",
    "burgers"
];

/// A problem as written. [`ProblemFile::model`] turns it into numbers.
#[derive(Clone, Debug)]
pub struct ProblemFile {
    outline: Outline,
    equation: Equation,
}

impl ProblemFile {
    /// Reads a problem file. Doubtful spellings are added to `warnings`.
    pub fn parse(source: &Source, warnings: &mut Vec<Error>) -> Result<ProblemFile> {
        Outline::read(
            &Table::parse(source, warnings)?.only(|key| !Recipe::TABLES.contains(&key)),
            source,
            warnings,
        )?
        .complete()
    }

    /// The title, if the file has one.
    pub fn title(&self) -> Option<&str> {
        self.outline.title.as_deref()
    }

    /// The equation, as it was understood.
    pub fn equation(&self) -> &Equation {
        &self.equation
    }

    /// The names that [`model`](Self::model) can give other values.
    pub fn settings(&self) -> impl Iterator<Item = &str> {
        self.outline.settings()
    }

    /// Evaluates the file, with other values for some of its [`settings`](Self::settings). Derives
    /// what follows from `exact`, and checks it against what the file also gives.
    pub fn model(&self, settings: &[(String, f64)]) -> Result<Model> {
        if let Some((name, _)) = settings
            .iter()
            .find(|(name, _)| self.settings().all(|known| known != name))
        {
            return Err(
                Error::new(format!("the problem has nothing named `{name}` to set"))
                    .suggest(name, self.settings()),
            );
        }
        Model::new(self, settings).map_err(|error| error.in_source(&self.outline.source))
    }
}

/// Evaluates a constant formula such as `1/3` or `pi/2`.
#[doc(hidden)]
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
