//! What an experiment runs: a problem, the variants of a method, and a grid.

use super::settings::Settings;
use spline_problem::{Method, Model, Outline, ProblemFile};
use spline_solver::Solver;
use spline_symbolic::{Error, Result};

/// The most cells times steps in one run of an audit.
const MAX_WORK: f64 = 1e8;
/// The same for the best method on a general problem, which takes far longer for each.
const MAX_ADAPTIVE_WORK: f64 = 3e5;
/// The settings that describe a run or a place in it, and not the problem.
pub(super) const GRID_SETTINGS: &[&str] = &["cells", "steps", "x", "t", "h", "dt"];
/// Where a problem has no exact solution, the best method stands for it, to this tolerance.
pub(super) const REFERENCE_TOLERANCE: f64 = 1e-10;

/// The problem that a claim is about.
#[derive(Clone)]
pub(super) struct Subject {
    pub outline: Outline,
    /// The problem, or why it cannot be run.
    pub file: Result<ProblemFile>,
    /// The names that a method of its file may have.
    pub parameters: Vec<String>,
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
            .chain(GRID_SETTINGS.iter().copied())
            .chain(self.parameters.iter().map(String::as_str))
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
    pub assumptions: Vec<String>,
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
        let model = file.model(&for_model.0)?;
        let cells = settings.count_or_step("cells", "h", model.domain()[1] - model.domain()[0])?;
        let steps = if model.is_steady() {
            0
        } else {
            settings.count_or_step("steps", "dt", model.end_time())?
        };
        Ok(Run {
            model,
            cells,
            steps,
            settings: settings.without(&["x", "t"]),
            for_method,
        })
    }

    /// The method with this run's own values for its parameters, where it has no other.
    fn adapted(&self, method: &Method) -> Method {
        let is_open = |name: &str| {
            !GRID_SETTINGS.contains(&name)
                && method.takes(name)
                && !method.has_value(name)
                && method.space.is_none()
        };
        self.for_method
            .0
            .iter()
            .filter(|(name, _)| is_open(name))
            .fold(method.clone(), |method, (name, value)| {
                method.with(name, *value)
            })
    }

    pub(super) fn solver(&self, method: &Method) -> Result<Solver> {
        let most = if method.adapts(&self.model) {
            MAX_ADAPTIVE_WORK
        } else {
            MAX_WORK
        };
        if self.cells as f64 * self.steps as f64 > most {
            let error = Error::new(format!(
                "this passes the limit on cells times steps in an audit, which is {most:e}"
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
