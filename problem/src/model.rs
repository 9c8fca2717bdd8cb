//! A problem file in numbers: what it gives, what follows from `exact`, and whether the two agree.

use crate::ProblemFile;
use crate::equation::Terms;
use crate::graph::{Function, Graph, Id, Node, Variable};
use crate::lower::Scope;
use crate::program::Program;
use spline_solver::{End, Errors, Frame, Problem, Solution, Solver};
use spline_symbolic::{Error, Result};

/// A given formula and the one that follows from `exact` agree if they differ by less than this
/// share of their size. Up to `ROUNDED` the difference could come from a rounded constant.
const AGREE: f64 = 1e-9;
const ROUNDED: f64 = 1e-4;
/// The points at which two formulas are compared.
const SAMPLES: u32 = 64;

/// A problem that is ready to solve.
#[derive(Clone)]
pub struct Model {
    file: ProblemFile,
    problem: Problem,
    order: f64,
    domain: [f64; 2],
    end_time: f64,
    exact: Option<Program>,
    has_reaction: bool,
    symmetric: bool,
    warnings: Vec<Error>,
    /// Settings that replace the file's own, whose faults therefore have no place in it.
    replaced: Vec<String>,
}

impl Model {
    pub(crate) fn new(file: &ProblemFile, settings: &[(String, f64)]) -> Result<Model> {
        let mut builder = Builder::new(file, settings)?;
        let Builder {
            order,
            domain,
            end_time,
            ..
        } = builder;
        let terms = Terms::new(&mut builder.graph, &builder.scope, &file.equation)?;
        let problem = Problem::new(order)
            .y_xxxx(terms.fourth)
            .y_xx(terms.second)
            .linear(terms.linear);
        let mut model = Model {
            file: file.clone(),
            problem: problem.domain(domain[0], domain[1]).end_time(end_time),
            order,
            domain,
            end_time,
            exact: builder
                .exact
                .map(|exact| Program::new(&builder.graph, exact)),
            has_reaction: builder.graph.constant(terms.reaction).is_none(),
            symmetric: builder.is_symmetric(&terms),
            warnings: Vec::new(),
            replaced: settings.iter().map(|setting| setting.0.clone()).collect(),
        };
        // Nothing can be derived for a bad order or domain, so those come first.
        model
            .problem
            .clone()
            .initial_velocity(|_| 0.0)
            .check()
            .map_err(|error| model.explain(error))?;
        model.problem = builder.complete(model.problem, &terms)?;
        model
            .problem
            .check()
            .map_err(|error| model.explain(error))?;
        model.warnings = builder
            .warnings
            .into_iter()
            .map(|warning| warning.in_source(&file.source))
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
        [0, 1].map(|side| self.file.is_clamped(side))
    }

    pub(crate) fn has_reaction(&self) -> bool {
        self.has_reaction
    }

    /// Whether the problem is its own mirror image about the middle of the domain.
    #[doc(hidden)]
    pub fn is_symmetric(&self) -> bool {
        self.symmetric
    }

    /// Doubts about the file.
    pub fn warnings(&self) -> &[Error] {
        &self.warnings
    }

    /// The exact solution as a function of x and t, if the file gives it.
    pub fn exact(&self) -> Option<impl Fn(f64, f64) -> f64 + '_> {
        self.exact.as_ref().map(|exact| {
            |x, t| {
                if t == 0.0 {
                    exact.at_start(x)
                } else {
                    exact.at(x, t)
                }
            }
        })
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
            spline_solver::Error::Invalid { setting, .. } => setting,
            spline_solver::Error::NotFinite {
                what: "forcing", ..
            } if self.file.formula("f").is_some() => "f",
            spline_solver::Error::NotFinite {
                what: "reaction term",
                ..
            } => "equation",
            spline_solver::Error::NotFinite {
                what: "initial value",
                ..
            } if self.exact.is_none() => "initial",
            spline_solver::Error::NotFinite { .. } => "exact",
            _ => "",
        };
        let (error, place) = (from_solver(&error), self.file.place(key));
        if place == Default::default() || self.replaced.iter().any(|name| name == key) {
            return error;
        }
        error.at(place).in_source(&self.file.source)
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

/// Where a formula is evaluated.
#[derive(Clone, Copy)]
enum Region {
    Inside,
    Start,
    End(usize),
}

struct Builder<'a> {
    file: &'a ProblemFile,
    graph: Graph,
    scope: Scope,
    order: f64,
    domain: [f64; 2],
    end_time: f64,
    exact: Option<Id>,
    warnings: Vec<Error>,
}

impl<'a> Builder<'a> {
    fn new(file: &'a ProblemFile, settings: &[(String, f64)]) -> Result<Self> {
        let setting = |name: &str| {
            settings
                .iter()
                .rfind(|setting| setting.0 == name)
                .map(|setting| setting.1)
        };
        let mut graph = Graph::default();
        let mut scope = Scope::new(&mut graph);
        scope.bind("x", graph.variable(Variable::X));
        scope.bind("t", graph.variable(Variable::T));
        let constant =
            |key: &str, graph: &mut Graph, scope: &Scope| match (setting(key), file.formula(key)) {
                (None, Some(expr)) => scope.constant(graph, expr),
                (value, _) => Ok(value.unwrap_or(1.0)),
            };
        let order = constant("order", &mut graph, &scope)?;
        scope.bind("order", graph.number(order));
        for definition in &file.definitions {
            match setting(&definition.name) {
                Some(value) => scope.bind(&definition.name, graph.number(value)),
                None => scope.define(&mut graph, definition)?,
            }
        }
        let end_time = constant("end_time", &mut graph, &scope)?;
        let domain = match &file.domain {
            Some([left, right]) => [
                scope.constant(&mut graph, left)?,
                scope.constant(&mut graph, right)?,
            ],
            None => [0.0, 1.0],
        };
        let exact = file
            .formula("exact")
            .map(|expr| scope.lower(&mut graph, expr))
            .transpose()?;
        let has_kink = |&exact: &Id| {
            graph
                .reachable(exact)
                .iter()
                .any(|&id| matches!(graph.node(id), Node::Call(Function::Abs, _)))
        };
        let kink = exact.filter(has_kink).map(|_| {
            let warning = Error::warning("`abs` is differentiated piece by piece").at(file.place("exact"));
            warning.help("the derived forcing is right only if the solution has the equation's derivatives at the kink")
        });
        let warnings = file.unused(settings).into_iter().chain(kink).collect();
        Ok(Builder {
            file,
            graph,
            scope,
            order,
            domain,
            end_time,
            exact,
            warnings,
        })
    }

    fn complete(&mut self, mut problem: Problem, terms: &Terms) -> Result<Problem> {
        let initial = self
            .datum("initial", Variable::T, 0, Region::Start)?
            .ok_or_else(|| {
                Error::new("the problem has no initial value")
                    .help("add `initial = \"...\"`, or `exact = \"...\"` to derive it")
            })?;
        problem = problem.initial(move |x| initial.at_start(x));
        if self.order <= 1.0 {
            self.unused(&["initial_velocity"], "the order is at most 1");
        } else if let Some(velocity) =
            self.datum("initial_velocity", Variable::T, 1, Region::Start)?
        {
            problem = problem.initial_velocity(move |x| velocity.at_start(x));
        }
        let derivative = problem.space_derivative();
        if derivative < 4 {
            let keys = ["ends", "left_x", "right_x", "left_xx", "right_xx"];
            if let Some(key) = keys
                .into_iter()
                .find(|key| self.file.place(key) != Default::default())
            {
                let error = Error::new(format!("`{key}` applies only to an equation with y_xxxx"))
                    .at(self.file.place(key));
                return Err(error.help(
                    "remove it: an equation with y_xx takes y at each end, as `left` and `right`",
                ));
            }
        }
        if derivative == 0 {
            self.unused(&["left", "right"], "the equation has no derivative by x");
        } else {
            problem = problem.ends(self.end(0, derivative)?, self.end(1, derivative)?);
        }
        if self.graph.constant(terms.reaction).is_none() {
            problem = problem.reaction_on_grid(Program::new(&self.graph, terms.reaction));
        }
        let forcing = self.forcing(terms)?;
        Ok(problem.forcing_on_grid(Program::new(&self.graph, forcing)))
    }

    fn is_symmetric(&self, terms: &Terms) -> bool {
        let Some(exact) = self.exact.map(|exact| Program::new(&self.graph, exact)) else {
            return false;
        };
        let mirror = self.domain[0] + self.domain[1];
        let pairs: Vec<_> = self
            .points(Region::Inside)
            .map(|(x, t)| (exact.at(x, t), exact.at(mirror - x, t)))
            .collect();
        let size = pairs.iter().map(|pair| pair.0.abs()).fold(0.0, f64::max);
        pairs
            .iter()
            .all(|(value, mirrored)| (value - mirrored).abs() <= 1e-13 * size)
            && self.file.is_clamped(0) == self.file.is_clamped(1)
            && !self.graph.depends(terms.reaction, Variable::X)
    }

    fn unused(&mut self, keys: &[&str], because: &str) {
        for (key, expr) in keys
            .iter()
            .filter_map(|key| Some((key, self.file.formula(key)?)))
        {
            self.warnings.push(
                Error::warning(format!("`{key}` is not used, because {because}")).at(expr.span),
            );
        }
    }

    fn given(&mut self, key: &str) -> Result<Option<Id>> {
        self.file
            .formula(key)
            .map(|expr| self.scope.lower(&mut self.graph, expr))
            .transpose()
    }

    /// The formula under `key`, checked against a derivative of `exact`; or else that derivative.
    fn datum(
        &mut self,
        key: &str,
        by: Variable,
        order: u32,
        region: Region,
    ) -> Result<Option<Program>> {
        let derived = self
            .exact
            .map(|exact| self.graph.derivative(exact, by, order));
        let given = self.given(key)?;
        if let Some(derived) = derived {
            self.require_finite(derived, region, &format!("`{key}`"))?;
            if let Some(given) = given {
                self.compare(key, given, &[derived], region)?;
            }
        }
        Ok(given.or(derived).map(|id| Program::new(&self.graph, id)))
    }

    fn end(&mut self, side: usize, derivative: u32) -> Result<End> {
        let (name, x) = (["left", "right"][side], self.domain[side]);
        let in_time = |datum: Option<Program>| {
            move |t: f64| {
                datum.as_ref().map_or(0.0, |datum| {
                    if t == 0.0 {
                        datum.at_start(x)
                    } else {
                        datum.at(x, t)
                    }
                })
            }
        };
        let end = End::value(in_time(self.datum(
            name,
            Variable::X,
            0,
            Region::End(side),
        )?));
        if derivative < 4 {
            return Ok(end);
        }
        let (slope, curvature) = (format!("{name}_x"), format!("{name}_xx"));
        let clamped = self.file.is_clamped(side);
        let (key, other, kind) = if clamped {
            (slope, curvature, "clamped")
        } else {
            (curvature, slope, "simply supported")
        };
        if let Some(expr) = self.file.formula(&other) {
            let error = Error::new(format!(
                "the {name} end is {kind}, so it cannot also take `{other}`"
            ))
            .at(expr.span);
            return Err(error.help(format!("give `{key}` alone, or change the kind of end")));
        }
        let datum = in_time(self.datum(
            &key,
            Variable::X,
            if clamped { 1 } else { 2 },
            Region::End(side),
        )?);
        Ok(if clamped {
            end.clamped(datum)
        } else {
            end.simply_supported(datum)
        })
    }

    /// The whole right side.
    fn forcing(&mut self, terms: &Terms) -> Result<Id> {
        let given = match self.given("f")? {
            None if terms.named == 0.0 => Some(terms.source),
            Some(_) if terms.named == 0.0 => {
                return Err(Error::new("`f` is given, but the equation does not use it")
                    .at(self.file.place("f"))
                    .help("end the equation with `= f`, or remove this key"));
            }
            given => given.map(|f| {
                let scaled = self.graph.scale(terms.named, f);
                self.graph.add(terms.source, scaled)
            }),
        };
        let Some(exact) = self.exact else {
            let missing = || {
                Error::new("the equation uses `f`, which is not given")
                    .at(self.file.place("equation"))
            };
            return given.ok_or_else(|| {
                missing().help("add `f = \"...\"`, or `exact = \"...\"` to derive it")
            });
        };
        let parts = terms.left_side(&mut self.graph, exact, self.order);
        let derived = parts.into_iter().fold(self.graph.number(0.0), |sum, part| {
            self.graph.add(sum, part)
        });
        match (
            given,
            self.require_finite(derived, Region::Inside, "the forcing"),
        ) {
            (None, finite) => finite.map(|()| derived),
            (Some(given), Ok(())) => self
                .compare(
                    if terms.named == 0.0 { "equation" } else { "f" },
                    given,
                    &parts,
                    Region::Inside,
                )
                .map(|()| given),
            (Some(given), Err(error)) => {
                self.warnings.push(Error::warning(format!(
                    "the forcing was not checked: {}",
                    error.message()
                )));
                Ok(given)
            }
        }
    }

    /// Points spread evenly over a region, on no rational grid.
    fn points(&self, region: Region) -> impl Iterator<Item = (f64, f64)> {
        let ([left, right], end_time) = (self.domain, self.end_time);
        (1..=SAMPLES).map(move |k| {
            let [across, along] = [2.0f64, 3.0].map(|root| (f64::from(k) * root.sqrt()).fract());
            match region {
                Region::Inside => (left + across * (right - left), along * end_time),
                Region::Start => (left + across * (right - left), 0.0),
                Region::End(side) => ([left, right][side], along * end_time),
            }
        })
    }

    fn values(&self, id: Id, region: Region) -> Vec<f64> {
        let program = Program::new(&self.graph, id);
        self.points(region)
            .map(|(x, t)| {
                if t == 0.0 {
                    program.at_start(x)
                } else {
                    program.at(x, t)
                }
            })
            .collect()
    }

    fn require_finite(&self, derived: Id, region: Region, what: &str) -> Result<()> {
        match self.points(region).zip(self.values(derived, region)).find(|(_, value)| !value.is_finite()) {
            Some(((x, t), _)) => Err(Error::new(format!("{what} cannot be derived from `exact` at x = {x:.4}, t = {t:.4}"))
                .at(self.file.place("exact"))
                .help("the exact solution must be finite there with the derivatives that the equation takes, and smooth for t > 0")),
            None => Ok(()),
        }
    }

    /// Checks that `given` is the sum of `parts`, which follow from `exact`.
    fn compare(&mut self, key: &str, given: Id, parts: &[Id], region: Region) -> Result<()> {
        // A datum that should vanish is measured against its size elsewhere.
        let everywhere = parts
            .iter()
            .flat_map(|&part| [self.values(part, region), self.values(part, Region::Inside)]);
        let size = everywhere
            .flatten()
            .fold(f64::MIN_POSITIVE, |size, value| size.max(value.abs()));
        let parts: Vec<_> = parts
            .iter()
            .map(|&part| self.values(part, region))
            .collect();
        let derived = (0..SAMPLES as usize).map(|k| parts.iter().map(|part| part[k]).sum::<f64>());
        let samples = self
            .points(region)
            .zip(self.values(given, region).into_iter().zip(derived));
        let gaps = samples.map(|(point, (given, derived))| {
            ((given - derived).abs() / size, point, given, derived)
        });
        let Some((gap, (x, t), given, derived)) = gaps
            .max_by(|a, b| a.0.total_cmp(&b.0))
            .filter(|worst| worst.0 > AGREE || worst.0.is_nan())
        else {
            return Ok(());
        };
        let subject = if key == "equation" {
            "the equation's forcing".into()
        } else {
            format!("`{key}`")
        };
        let message = format!(
            "{subject} and `exact` disagree: at x = {x:.4}, t = {t:.4} it is {given:.9e}, and `exact` needs {derived:.9e}"
        );
        if gap <= ROUNDED {
            let help = "a rounded constant would explain this; the error cannot fall much below it";
            self.warnings
                .push(Error::warning(message).at(self.file.place(key)).help(help));
            return Ok(());
        }
        let remedy = if key == "equation" {
            "end the equation with `= f`".into()
        } else {
            format!("leave `{key}` out")
        };
        Err(Error::new(message).at(self.file.place(key)).help(format!(
            "correct one of them, or {remedy} to have it derived"
        )))
    }
}
