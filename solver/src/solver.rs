//! A method on a grid: its options and its checks.

use crate::error::{Error, Result, require};
use crate::march::March;
use crate::problem::Problem;
use crate::solution::{Frame, Solution};
use crate::space::{Space, System};
use crate::step::Scheme;
use crate::time::History;
use crate::{checks, general};

/// Four points give order 5 - beta at the least, and order 7 at integer orders.
const BEST_STAGES: usize = 4;
/// The most memory that a run may need, in bytes.
const MEMORY_LIMIT: f64 = 4e9;
/// The estimate of memory covers this many halvings of the first step. Each further one adds modes.
const COVERED_LEVELS: u32 = 48;
const MODES_PER_LEVEL: f64 = 2.4;

/// A method, with a grid of equal cells and equal steps.
#[derive(Clone, Debug)]
pub struct Solver {
    published: bool,
    cells: usize,
    steps: usize,
    space: Option<Space>,
    history: History,
    weight: f64,
    history_factor: f64,
    /// What takes the place of all the above.
    general: Option<general::Method>,
}

impl Solver {
    /// The most accurate method: [`Space::compact`], collocation at four Radau points in time, and
    /// Newton's method for the reaction term. If the solution is not smooth at t = 0, or can grow
    /// fast there, the first steps are subdivided; [`Solution::work`] counts them.
    pub fn best(cells: usize, steps: usize) -> Self {
        Self {
            published: false,
            cells,
            steps,
            space: None,
            history: History::Fast,
            weight: 1.0,
            history_factor: 1.0,
            general: None,
        }
    }

    /// A method for a problem that has a general form.
    #[doc(hidden)]
    pub fn general(method: general::Method) -> Self {
        Self {
            general: Some(method.clone()),
            ..Self::best(method.cells, method.steps)
        }
    }

    /// The general method and the general problem, if the run is to use them.
    fn in_general<'a>(
        &self,
        problem: &'a Problem,
    ) -> Result<Option<(general::Method, &'a general::Problem)>> {
        let Some(own) = problem
            .general
            .as_deref()
            .filter(|_| problem.is_general || self.general.is_some())
        else {
            return Ok(None);
        };
        require(self.is_plain_best(), "method", || {
            "this problem is beyond the published methods and `Space`; use the best method".into()
        })?;
        Ok(Some((
            self.general
                .clone()
                .unwrap_or(general::Method::best(self.cells, self.steps)),
            own,
        )))
    }

    fn is_plain_best(&self) -> bool {
        !self.published && self.space.is_none()
    }

    /// The largest difference of a solution from that on twice the cells and steps, at the nodes and between them.
    pub fn estimate(&self, problem: &Problem, solution: &Solution) -> Result<f64> {
        let finer = match self.in_general(problem)? {
            Some((method, own)) => method
                .finer(own, solution.nodes())
                .solve(own, &mut |_| {})?,
            None => Self {
                cells: 2 * self.cells,
                steps: 2 * self.steps,
                ..self.clone()
            }
            .solve(problem)?,
        };
        Ok(general::distance(solution, &finer))
    }

    /// The methods of the spline literature: the L1 formula in time (applied to y_t above order 1),
    /// the reaction term lagged by one step, and [`Space::tuned_quintic`] for y_xxxx or
    /// [`Space::extended_cubic`] with lambda = 0 for y_xx.
    pub fn published(cells: usize, steps: usize) -> Self {
        Self {
            published: true,
            ..Self::best(cells, steps)
        }
    }

    /// Replaces the discretisation in space.
    pub fn space(self, space: Space) -> Self {
        Self {
            space: Some(space),
            ..self
        }
    }

    /// Chooses how the history is summed.
    pub fn history(self, history: History) -> Self {
        Self { history, ..self }
    }

    /// For the published method: takes the linear terms as `theta` times their new value plus
    /// `1 - theta` times their old one. The default is 1.
    pub fn weight(self, theta: f64) -> Self {
        Self {
            weight: theta,
            ..self
        }
    }

    /// For the published method: multiplies the sum over earlier steps. Only 1 is consistent; other
    /// values show what a misprinted sign or factor would do.
    #[doc(hidden)]
    pub fn history_factor(self, factor: f64) -> Self {
        Self {
            history_factor: factor,
            ..self
        }
    }

    /// Checks the problem, the options and the grid without solving, and returns any warnings.
    pub fn check(&self, problem: &Problem) -> Result<Vec<String>> {
        if let Some((method, own)) = self.in_general(problem)? {
            return method.check(own).map(|()| Vec::new());
        }
        let (space, _) = self.discretise(problem)?;
        Ok(self.warnings(problem, &space))
    }

    /// Solves to the end time.
    pub fn solve(&self, problem: &Problem) -> Result<Solution> {
        self.solve_with(problem, |_| {})
    }

    /// Solves to the end time, showing `observe` the initial state and each of the equal steps. Where the best method
    /// solves a problem from a file again, with steps that adapt, it shows them again from the start.
    pub fn solve_with(
        &self,
        problem: &Problem,
        mut observe: impl FnMut(Frame),
    ) -> Result<Solution> {
        if let Some((method, own)) = self.in_general(problem)? {
            return method.solve(own, &mut observe);
        }
        let (space, system) = self.discretise(problem)?;
        let spare = MEMORY_LIMIT - self.memory(system.unknowns, system.reach());
        let march = March {
            problem,
            system: &system,
            nodes: &problem.nodes(self.cells),
            scheme: self.scheme(),
            steps: self.steps,
            most_levels: COVERED_LEVELS
                + (spare / (8.0 * MODES_PER_LEVEL * (self.cells + 1) as f64)) as u32,
        };
        let first = march.solve(&space, &mut observe);
        let is_doubtful = first.as_ref().map_or_else(
            |error| matches!(error, Error::Newton { .. } | Error::Singular { .. }),
            |own| !own.warnings.is_empty(),
        );
        let adapted = problem
            .general
            .as_deref()
            .filter(|_| is_doubtful && self.is_plain_best())
            .and_then(|own| general::Method::best(self.cells, self.steps).checked(own));
        let mut solution = match (adapted, &problem.general) {
            (Some(method), Some(own)) => method.solve(own, &mut observe)?,
            _ => first?,
        };
        solution
            .warnings
            .splice(0..0, self.warnings(problem, &space));
        Ok(solution)
    }

    fn scheme(&self) -> Scheme {
        Scheme {
            stages: if self.published { 1 } else { BEST_STAGES },
            lagged: self.published,
            compact: !self.published && self.space.is_none(),
            weight: self.weight,
            history: self.history,
            history_factor: self.history_factor,
        }
    }

    fn discretise(&self, problem: &Problem) -> Result<(Space, System)> {
        let Self {
            cells,
            steps,
            weight,
            history_factor,
            ..
        } = *self;
        problem.check()?;
        checks::steps(steps)?;
        require((0.0..=1.0).contains(&weight), "theta", || {
            format!("the weight theta is {weight}; it must be from 0 to 1")
        })?;
        require(history_factor.is_finite(), "history_factor", || {
            "the history factor must be finite".into()
        })?;
        require(
            self.published || (weight == 1.0 && history_factor == 1.0),
            "method",
            || "a weight theta or a history factor applies to the published method only".into(),
        )?;
        // No system is smaller, so this stops a huge count before it is computed with.
        self.check_memory(1, 0)?;
        let space = match &self.space {
            Some(space) => space.clone(),
            None if !self.published => Space::compact(),
            None if problem.space_derivative() == 4 => Space::tuned_quintic(),
            None => Space::extended_cubic(0.0)?,
        };
        let system = System::new(problem, &space, cells)?;
        self.check_memory(system.unknowns, system.reach())?;
        let [left, right] = problem.domain;
        let width = (right - left) / cells as f64;
        require(
            width.powi(4).is_normal() && width > f64::EPSILON * left.abs().max(right.abs()),
            "domain",
            || {
                format!(
                    "cells of width {width:e} on [{left:e}, {right:e}] are beyond f64; shift or rescale x"
                )
            },
        )?;
        Ok((space, system))
    }

    /// The bytes that a run needs.
    fn memory(&self, unknowns: usize, reach: usize) -> f64 {
        let stages = self.scheme().stages as f64;
        let block = stages * unknowns as f64;
        // The two factors at their widest, and the bookkeeping of each row.
        let matrix = block * (2.0 * block * (reach + 1) as f64 + 14.0);
        let history = match self.history {
            History::Direct => stages * self.steps as f64,
            History::Fast if self.published => 100.0,
            History::Fast => 230.0,
        };
        8.0 * (self.cells as f64 + 1.0) * (matrix + history + 12.0 * stages)
    }

    fn check_memory(&self, unknowns: usize, reach: usize) -> Result<()> {
        let bytes = self.memory(unknowns, reach);
        require(bytes <= MEMORY_LIMIT, "cells", || {
            let remedy = if self.history == History::Direct {
                "use the fast history or a smaller grid"
            } else {
                "use fewer cells"
            };
            format!(
                "this grid needs at least {:.1} GB, and the memory limit is {} GB; {remedy}",
                bytes / 1e9,
                MEMORY_LIMIT / 1e9
            )
        })?;
        crate::checks::memory(bytes)
    }

    fn warnings(&self, problem: &Problem, space: &Space) -> Vec<String> {
        let mut warnings = Vec::new();
        if problem.space_derivative() > 0 {
            warnings = space.warnings(problem.ends.each_ref().map(|end| end.clamped));
            warnings.extend(corner_mismatches(problem));
        }
        let theta = self.weight;
        if theta != 1.0 && problem.order < 1.0 {
            warnings.push(format!(
                "the weight theta = {theta} lowers the order in time from {} to 1",
                2.0 - problem.order
            ));
        }
        // The shortest waves are multiplied by -(1 - theta)/theta in each step.
        if theta < 0.5 {
            warnings.push(format!(
                "with the weight theta = {theta}, below 1/2, the scheme is stable only for very short steps"
            ));
        }
        if self.history_factor != 1.0 {
            warnings.push(format!(
                "with its history multiplied by {} the scheme is inconsistent",
                self.history_factor
            ));
        }
        warnings
    }
}

fn corner_mismatches(problem: &Problem) -> impl Iterator<Item = String> {
    let size = problem
        .nodes(16)
        .into_iter()
        .map(|x| (problem.initial)(x).abs())
        .fold(0.0, f64::max);
    problem.ends.iter().zip(problem.domain).filter_map(move |(end, x)| {
        let (initial, boundary) = ((problem.initial)(x), (end.value)(0.0));
        ((initial - boundary).abs() > 1e-9 * size.max(boundary.abs())).then(|| {
            format!("at x = {x} the initial value is {initial} but the boundary value is {boundary}; the jump may lower the accuracy")
        })
    })
}
