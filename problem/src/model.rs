//! A problem file in numbers, ready for the solver.

use crate::data::Data;
use crate::equation::Terms;
use crate::key::{Key, Side, Support};
use crate::program::Program;
use crate::{Givens, Outline, ProblemFile};
use spline_solver::{Datum, Errors, Frame, Problem, Solution, Solver};
use spline_symbolic::{Error, Result};

/// A problem that is ready to solve.
#[derive(Clone)]
pub struct Model {
    outline: Outline,
    problem: Problem,
    order: f64,
    domain: [f64; 2],
    end_time: f64,
    exact: Option<Program>,
    has_reaction: bool,

    warnings: Vec<Error>,
    /// Settings that replace the file's own, whose faults therefore have no place in it.
    replaced: Vec<String>,
}

impl Model {
    pub(crate) fn new(file: &ProblemFile, settings: &[(String, f64)]) -> Result<Model> {
        let outline = &file.outline;
        let mut givens = Givens::new(outline, settings)?;
        let (order, domain, end_time) = (
            givens.order.unwrap_or(f64::NAN),
            givens.domain,
            givens.end_time,
        );
        let terms = Terms::new(&mut givens.graph, &givens.scope, &file.equation)?;
        let problem = Problem::new(order)
            .y_xxxx(terms.fourth)
            .y_xx(terms.second)
            .linear(terms.linear);
        let mut model = Model {
            outline: outline.clone(),
            problem: problem.domain(domain[0], domain[1]).end_time(end_time),
            order,
            domain,
            end_time,
            exact: givens.exact.map(|exact| Program::new(&givens.graph, exact)),
            has_reaction: givens.graph.constant(terms.reaction).is_none(),

            warnings: Vec::new(),
            replaced: settings.iter().map(|(name, _)| name.clone()).collect(),
        };
        // Nothing can be derived for a bad order or domain, so those come first.
        model
            .problem
            .clone()
            .initial_velocity(|_| 0.0)
            .check()
            .map_err(|error| model.explain(error))?;
        let mut data = Data::new(givens, order, outline.unused(&file.equation, settings));
        model.problem = data.complete(model.problem, &terms)?;
        model
            .problem
            .check()
            .map_err(|error| model.explain(error))?;
        model.warnings = data
            .warnings
            .into_iter()
            .map(|warning| warning.in_source(&outline.source))
            .collect();
        Ok(model)
    }

    /// The problem, for `spline-solver`.
    pub fn problem(&self) -> &Problem {
        &self.problem
    }

    /// The order of the Caputo derivative.
    pub fn order(&self) -> f64 {
        self.order
    }

    /// The two ends of the interval.
    pub fn domain(&self) -> [f64; 2] {
        self.domain
    }

    /// The time to solve to.
    pub fn end_time(&self) -> f64 {
        self.end_time
    }

    pub(crate) fn clamped(&self) -> [bool; 2] {
        Side::BOTH.map(|side| self.outline.support(side) == Support::Clamped)
    }

    pub(crate) fn has_reaction(&self) -> bool {
        self.has_reaction
    }

    /// Doubts about the file.
    pub fn warnings(&self) -> &[Error] {
        &self.warnings
    }

    /// The exact solution as a function of x and t, if the file gives it.
    pub fn exact(&self) -> Option<impl Fn(f64, f64) -> f64 + '_> {
        self.exact
            .as_ref()
            .map(|exact| |x, t| exact.at_or_near(x, t))
    }

    /// The errors at the end time, if the exact solution is known.
    pub fn errors(&self, solution: &Solution) -> Option<Errors> {
        self.exact()
            .map(|exact| solution.errors(|x| exact(x, self.end_time)))
    }

    /// Solves the problem, showing `observe` each step.
    pub fn solve(&self, solver: &Solver, observe: impl FnMut(Frame)) -> Result<Solution> {
        solver
            .solve_with(&self.problem, observe)
            .map_err(|error| self.explain(error))
    }

    /// A solver's error, placed at the key that it blames.
    pub(crate) fn explain(&self, error: spline_solver::Error) -> Error {
        let key = match &error {
            spline_solver::Error::Invalid { setting, .. } => Key::named(setting),
            spline_solver::Error::NotFinite { what, .. } => Some(match Datum::named(what) {
                Some(Datum::Forcing) if self.outline.formula(Key::Forcing).is_some() => {
                    Key::Forcing
                }
                Some(Datum::Reaction) => Key::Equation,
                Some(Datum::InitialValue) if self.exact.is_none() => Key::Initial,
                _ => Key::Exact,
            }),
            _ => None,
        };
        let key = key.filter(|key| self.replaced.iter().all(|name| name != key.name()));
        match key
            .map(|key| self.outline.place(key))
            .filter(|place| *place != Default::default())
        {
            Some(place) => from_solver(&error)
                .at(place)
                .in_source(&self.outline.source),
            None => from_solver(&error),
        }
    }
}

/// The solver's messages give the cause, a semicolon, and the remedy.
pub(crate) fn from_solver(error: &spline_solver::Error) -> Error {
    let text = error.to_string();
    match text.rsplit_once("; ") {
        Some((cause, remedy)) => Error::new(cause).help(remedy),
        None => Error::new(text),
    }
}
