//! A problem file in numbers, ready for the solver.

use crate::data::Data;
use crate::equation::{Residual, Terms};
use crate::key::{Key, Side, Support};
use crate::lowered::Lowered;
use crate::program::Program;
use crate::{Givens, Outline, ProblemFile};
use spline_solver::{Datum, Errors, Frame, Problem, Solution, Solver, general};
use spline_symbolic::{Error, Result};
use std::sync::Arc;

/// The highest derivative by x.
const HIGHEST: i32 = 8;

/// A grid that meets a tolerance.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Choice {
    /// The best method on it.
    pub solver: Solver,
    /// Its cells, which need not be equal.
    pub cells: usize,
    /// Its equal steps.
    pub steps: usize,
    /// The estimate of the error that it leaves.
    pub estimate: f64,
}

/// A problem that is ready to solve.
#[derive(Clone)]
pub struct Model {
    outline: Outline,
    problem: Problem,
    order: f64,
    exact: Option<Program>,
    has_reaction: bool,
    pub(crate) lowered: Arc<Lowered>,
    /// Whether it has the form for which the published methods were made.
    pub(crate) has_published_form: bool,
    warnings: Vec<Error>,
    /// Settings that replace the file's own, whose faults therefore have no place in it.
    replaced: Vec<String>,
}

impl Model {
    pub(crate) fn new(file: &ProblemFile, settings: &[(String, f64)]) -> Result<Model> {
        let outline = &file.outline;
        let replaced: Vec<String> = settings.iter().map(|(name, _)| name.clone()).collect();
        let explain = |error| explain(outline, &replaced, error);
        let mut givens = Givens::new(outline, settings)?;
        // Nothing can be derived for a bad order or domain, so those come first.
        let frame = Problem::new(givens.order.unwrap_or(1.0))
            .domain(givens.domain[0], givens.domain[1])
            .end_time(givens.end_time);
        frame
            .clone()
            .initial_velocity(|_| 0.0)
            .check()
            .map_err(explain)?;
        let residual = Residual::new(
            &mut givens.graph,
            &givens.scope,
            givens.order,
            &file.equation,
        )?;
        let inputs = Vec::from_iter(
            residual
                .terms
                .iter()
                .flat_map(|(_, id)| residual.inputs.of(&givens.graph, *id))
                .map(|(input, _)| input),
        );
        let (highest, order) = inputs.iter().fold((0, 0.0), |(highest, order), input| {
            (input.space.max(highest), input.order().max(order))
        });
        if highest > HIGHEST {
            return Err(
                Error::new(format!("the equation has derivative {highest} by x"))
                    .at(file.equation.span())
                    .help(format!("the highest that is solved is {HIGHEST}")),
            );
        }
        let terms = Terms::of(&mut givens.graph, &residual)
            .filter(|_| outline.conditions.is_none() && outline.formula(Key::Mesh).is_none());
        let mut data = Data::new(givens, outline.unused(&file.equation, settings));
        let complete = data.complete(&residual, highest as usize, order)?;
        let mut lowered = Lowered::new(data.givens, residual, complete)?;
        let general = lowered.problem.clone();
        let problem = terms
            .as_ref()
            .map_or(frame, |terms| lowered.in_form(terms))
            .with_general(general, terms.is_none());
        problem.check().map_err(explain)?;
        Ok(Model {
            outline: outline.clone(),
            problem,
            order,

            exact: lowered
                .exact
                .map(|exact| Program::new(&lowered.graph, exact)),
            has_reaction: terms
                .as_ref()
                .is_some_and(|terms| lowered.graph.constant(terms.reaction).is_none()),
            has_published_form: terms.is_some(),
            lowered: lowered.into(),
            warnings: data
                .warnings
                .into_iter()
                .map(|warning| warning.in_source(&outline.source))
                .collect(),
            replaced,
        })
    }

    /// Whether it has no derivative in time. Its order and its end time are then 0.
    pub fn is_steady(&self) -> bool {
        self.order == 0.0
    }

    /// Whether it has the form for which the published methods were made.
    #[doc(hidden)]
    pub fn has_published_form(&self) -> bool {
        self.has_published_form
    }

    /// The problem in the general form.
    pub(crate) fn general(&self) -> &general::Problem {
        &self.lowered.problem
    }

    pub(crate) fn outline(&self) -> &Outline {
        &self.outline
    }

    /// The best method on a grid that it chooses to meet a tolerance.
    pub fn meeting(&self, tolerance: f64) -> Result<Choice> {
        let (method, estimate) = general::Method::meeting(self.general(), tolerance)
            .map_err(|error| self.explain(error))?;
        Ok(Choice {
            cells: method.cells,
            steps: method.steps,
            estimate,
            solver: Solver::general(method),
        })
    }

    /// The solution at one time, to a tolerance.
    #[doc(hidden)]
    pub fn reference(&self, time: f64, tolerance: f64) -> Result<Solution> {
        let problem = general::Problem {
            end_time: time,
            ..self.general().clone()
        };
        general::Method::meeting(&problem, tolerance)
            .and_then(|(method, _)| method.solve(&problem, &mut |_| {}))
            .map_err(|error| self.explain(error))
    }

    /// An estimate of a solution's error, from a finer grid.
    pub fn estimate(&self, solver: &Solver, solution: &Solution) -> Result<f64> {
        solver
            .estimate(&self.problem, solution)
            .map_err(|error| self.explain(error))
    }

    /// The problem, for `spline-solver`.
    pub fn problem(&self) -> &Problem {
        &self.problem
    }

    /// The highest order of a derivative in time.
    pub fn order(&self) -> f64 {
        self.order
    }

    /// The two ends of the interval.
    pub fn domain(&self) -> [f64; 2] {
        self.general().domain
    }

    /// The time to solve to.
    pub fn end_time(&self) -> f64 {
        self.general().end_time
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
            .map(|exact| solution.errors(|x| exact(x, self.end_time())))
    }

    /// Solves the problem, showing `observe` each step.
    pub fn solve(&self, solver: &Solver, observe: impl FnMut(Frame)) -> Result<Solution> {
        solver
            .solve_with(&self.problem, observe)
            .map_err(|error| self.explain(error))
    }

    pub(crate) fn explain(&self, error: spline_solver::Error) -> Error {
        explain(&self.outline, &self.replaced, error)
    }
}

/// A solver's error, placed at the key that it blames.
fn explain(outline: &Outline, replaced: &[String], error: spline_solver::Error) -> Error {
    let key = match &error {
        spline_solver::Error::Invalid { setting, .. } => Key::named(setting),
        spline_solver::Error::NotFinite { what, .. } => Some(match Datum::named(what) {
            Some(Datum::Forcing) if outline.formula(Key::Forcing).is_some() => Key::Forcing,
            Some(Datum::Reaction | Datum::Equation) => Key::Equation,
            Some(Datum::Boundary) if outline.conditions.is_some() => Key::Conditions,
            Some(Datum::InitialValue) if outline.formula(Key::Exact).is_none() => Key::Initial,
            _ => Key::Exact,
        }),
        spline_solver::Error::NotUnique | spline_solver::Error::NoSolution => Some(Key::Equation),
        _ => None,
    };
    let key = key.filter(|key| replaced.iter().all(|name| name != key.name()));
    match key
        .map(|key| outline.place(key))
        .filter(|place| *place != Default::default())
    {
        Some(place) => from_solver(&error).at(place).in_source(&outline.source),
        None => from_solver(&error),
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
