//! Solving a differential equation in x and t.

mod run;
mod study;
mod table;

pub use run::{Frame, Norms, Point, Run};
pub use spline_problem::Refinement;
pub use study::{Grid, Study};

use crate::{Assignment, Error, Input, Observer, Result, files, input};
use serde::{Serialize, Serializer};
use spline_problem::{ChosenSpace, Model, ProblemFile, Recipe};
use spline_solver::History;
use spline_symbolic::syntax::Equation;
use std::path::PathBuf;
use table::{Format, Table};

/// What to solve, how, and which files to write. Its numbers that are text may be formulas, such as `pi/4`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Request {
    /// A problem file.
    pub input: Input,
    /// The number of equal cells in space.
    pub cells: usize,
    /// The number of equal steps in time.
    pub steps: usize,
    /// The method.
    pub method: Method,
    /// In place of `method`: the name of a table `[method.NAME]`, in `space` or else in the problem's file.
    pub own_method: Option<String>,
    /// The error that the best method is to meet, on a grid that it chooses in place of `cells` and `steps`.
    pub tolerance: Option<f64>,
    /// For the published method: the spline's theta with y_xxxx, or else the weight of the new time level.
    pub theta: Option<String>,
    /// For the published method with y_xx: the extended cubic B-spline's parameter.
    pub lambda: Option<String>,
    /// A scheme file, as the discretisation in space.
    pub space: Option<Input>,
    /// Its interior relation, then its end conditions; found by their form, if this is empty.
    pub relations: Vec<String>,
    /// Values for `order`, `end_time`, names under `[define]`, and parameters of `space`.
    pub set: Vec<Assignment>,
    /// Sum the history term by term.
    pub direct_history: bool,
    /// Points at which to give the solution too. A study has none.
    pub at: Vec<String>,
    /// Where to write the solution, or the study's table, as `.csv` or `.npy`.
    pub output: Option<PathBuf>,
    /// Where to write an SVG plot of the solution, or of the study's errors.
    pub plot: Option<PathBuf>,
    /// Where to write an SVG plot of the error. A study has none.
    pub plot_error: Option<PathBuf>,
    /// Write and plot the start and this many later times, not the end alone. A study has none.
    pub frames: Option<u32>,
    /// What to double again and again, in place of one run.
    pub study: Option<Refinement>,
    /// The number of grids in a study.
    pub levels: u32,
}

impl Request {
    /// The best method on 100 cells and 100 steps, writing no file.
    pub fn new(input: Input) -> Request {
        Request {
            input,
            cells: 100,
            steps: 100,
            method: Method::Best,
            own_method: None,
            tolerance: None,
            theta: None,
            lambda: None,
            space: None,
            relations: Vec::new(),
            set: Vec::new(),
            direct_history: false,
            at: Vec::new(),
            output: None,
            plot: None,
            plot_error: None,
            frames: None,
            study: None,
            levels: 4,
        }
    }
}

/// A built-in method.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// Order 6 in space, Radau collocation in time, Newton's method.
    Best,
    /// The schemes of amin2019 and amin2020, misprints mended.
    Published,
    /// One that a file describes. It is the method of a result, and cannot be asked for without its name.
    Own,
}
impl Method {
    /// Its name after `--method`.
    pub fn name(self) -> &'static str {
        match self {
            Method::Best => "best",
            Method::Published => "published",
            Method::Own => "own",
        }
    }
}

impl Serialize for Method {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        serializer.serialize_str(self.name())
    }
}

/// A solved problem. Its serialisation is the JSON of `knotary solve`.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Solved {
    /// The problem's title, or the name of its file.
    #[serde(skip)]
    pub title: String,
    /// The equation, as it was understood.
    #[serde(skip)]
    pub equation: Equation,
    /// The method.
    pub method: Method,
    /// Its scheme, in words.
    pub scheme: String,
    /// The relations of the given `space` that were used: the interior one, then the end conditions.
    #[serde(skip)]
    pub relations: Vec<String>,
    /// The highest order of a derivative in time. It is 0 for a steady problem, and so is `end_time`.
    pub order: f64,
    /// The two ends of the interval.
    pub domain: [f64; 2],
    /// The time solved to.
    pub end_time: f64,
    /// The numbers.
    #[serde(flatten)]
    pub computed: Computed,
}

/// What was computed.
#[derive(Clone, Debug, Serialize)]
#[serde(untagged)]
#[non_exhaustive]
pub enum Computed {
    /// The solution on one grid.
    Run(Run),
    /// The errors on ever finer grids.
    Study(Study),
}

/// Solves a problem on one grid, or on several for a study of its convergence.
pub fn solve(request: &Request, observer: &mut dyn Observer) -> Result<Solved> {
    let outputs = [&request.output, &request.plot, &request.plot_error];
    files::spare_input(request.input.path(), outputs)?;
    files::spare_input(request.space.as_ref().and_then(Input::path), outputs)?;
    let job = Job::new(request, observer)?;
    // A long run must not be lost to a mistyped name.
    request.output.as_deref().map(Format::of).transpose()?;
    [&request.plot, &request.plot_error]
        .into_iter()
        .flatten()
        .try_for_each(|path| files::require_svg_name(path))?;
    outputs
        .into_iter()
        .flatten()
        .try_for_each(|path| files::require_writable(path))?;
    let computed = match request.study {
        Some(refinement) => Computed::Study(Study::new(&job, refinement, observer)?),
        None => Computed::Run(Run::new(&job, observer)?),
    };
    let Job {
        title,
        equation,
        model,
        method,
        ..
    } = job;
    Ok(Solved {
        title,
        equation,
        method: if request.own_method.is_some() {
            Method::Own
        } else {
            request.method
        },
        scheme: if request.tolerance.is_some() {
            model.describe_best()
        } else {
            method.describe(&model)
        },
        relations: method
            .space
            .iter()
            .flat_map(ChosenSpace::relations)
            .map(String::from)
            .collect(),
        order: model.order(),
        domain: model.domain(),
        end_time: model.end_time(),
        computed,
    })
}

/// A problem and a method, read and checked.
struct Job<'a> {
    request: &'a Request,
    title: String,
    equation: Equation,
    model: Model,
    method: spline_problem::Method,
}

impl<'a> Job<'a> {
    fn new(request: &'a Request, observer: &mut dyn Observer) -> Result<Job<'a>> {
        let source = request.input.problem()?;
        let mut warnings = Vec::new();
        let file = ProblemFile::parse(&source, &mut warnings);
        observer.warn_each(&warnings);
        let file = file?;

        let (mut for_problem, mut for_space) = (Vec::new(), Vec::new());
        for Assignment { name, value } in &request.set {
            let name = input::name("--set", name)?;
            if (request.space.is_some() || request.own_method.is_some())
                && file.settings().all(|known| known != name)
            {
                for_space.push((name, input::value("--set", value, observer)?));
            } else {
                for_problem.push((name, input::number("--set", value)?));
            }
        }
        let model = file.model(&for_problem)?;
        observer.warn_each(model.warnings());

        let mut method = match request.method {
            Method::Best => spline_problem::Method::best(),
            Method::Published | Method::Own => spline_problem::Method::published(),
        };
        method.theta = request
            .theta
            .as_ref()
            .map(|text| input::number("--theta", text))
            .transpose()?;
        method.lambda = request
            .lambda
            .as_ref()
            .map(|text| input::number("--lambda", text))
            .transpose()?;
        method.history = if request.direct_history {
            History::Direct
        } else {
            History::Fast
        };
        let is_plain_best = request.method == Method::Best
            && request.own_method.is_none()
            && request.space.is_none();
        if request.tolerance.is_some()
            && (!is_plain_best
                || request.study.is_some()
                || method.theta.or(method.lambda).is_some())
        {
            return Err(
                Error::new("a tolerance is met by the best method alone, on one grid")
                    .help("leave out `--method`, its parameters, `--space` and `--study`"),
            );
        }
        let own = request.space.as_ref().map(Input::source).transpose()?;
        let recipe = match (&request.own_method, &own) {
            (Some(name), _) => Some(Recipe::named(
                own.as_ref().unwrap_or(&source),
                name,
                own.is_none(),
            )?),
            (_, Some(own)) if !model.has_published_form() => Some(Recipe::of_scheme(
                own,
                &model,
                &request.relations,
                request.method == Method::Published,
            )?),
            _ => None,
        };
        if let Some(recipe) = recipe {
            observer.warn_each(&recipe.inconsistency(&for_space));
            method.recipe = Some(recipe.with_values(&for_space)?.into());
        } else if let Some((space, source)) = request.space.as_ref().zip(own) {
            let chosen = ChosenSpace::read(&source, &model, &request.relations, &for_space)
                .map_err(|error| space.explain(error, &source))?;
            observer.warn_each(chosen.warnings());
            method.space = Some(chosen);
        }
        let title = file.title().unwrap_or(source.name()).to_owned();
        Ok(Job {
            request,
            title,
            equation: file.equation().clone(),
            model,
            method,
        })
    }

    fn write_table(&self, table: impl FnOnce() -> Table) -> Result<()> {
        match &self.request.output {
            Some(path) => files::write(path, table().encode(Format::of(path)?)),
            None => Ok(()),
        }
    }
}

/// A number without the digits that only rounding put there.
pub(crate) fn short(value: f64) -> f64 {
    format!("{value:.9e}").parse().unwrap_or(value)
}

fn warn(observer: &mut dyn Observer, messages: &[String]) {
    messages
        .iter()
        .for_each(|message| observer.warn(&Error::warning(message)));
}
