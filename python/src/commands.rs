//! Each command as a function of its arguments.

use crate::job::{self, Diagnostic};
use knotary::solve::Computed;
use knotary::{Error, Input, Observer, Result, Source, cli};
use pyo3::prelude::*;
use spline_symbolic::syntax::Style;
use std::ffi::OsString;

/// A command's arguments, and the texts that stand for its files.
#[derive(FromPyObject)]
pub struct Call {
    arguments: Vec<OsString>,
    source: Option<NamedText>,
    space: Option<NamedText>,
    pub work: f64,
}

#[derive(FromPyObject)]
struct NamedText {
    name: String,
    text: String,
}

impl NamedText {
    fn input<Inline>(&self) -> Input<Inline> {
        Input::Text(Source::new(&self.name, &self.text))
    }
}

impl Call {
    pub fn parse<A: cli::Options>(&self) -> Result<A> {
        cli::parse(&self.arguments).map_err(|error| {
            error.help("an option such as `--no-runs` is the keyword `no_runs`, and FILE is the first argument")
        })
    }

    /// Puts the text, if one was given, in place of the file.
    pub fn supply<Inline>(&self, input: &mut Input<Inline>) {
        if let Some(source) = &self.source {
            *input = source.input();
        }
    }
}

pub fn json(result: &impl serde::Serialize) -> Result<String> {
    serde_json::to_string(result).map_err(|cause| {
        Error::new(cause.to_string())
            .help("raise the limit with `work`; or ask for less, or give some parameters a value")
    })
}

#[derive(IntoPyObject)]
pub struct Audited {
    json: String,
    text: String,
    summary: String,
    html: String,
    markdown: String,
    latex: String,
    errors: Vec<Diagnostic>,
}

#[pyfunction]
pub fn audit(py: Python<'_>, call: Call) -> PyResult<Audited> {
    job::run(py, call.work, move |listener| {
        let mut request = call.parse::<cli::audit::Args>()?.request()?;
        call.supply(&mut request.input);
        let audit = knotary::audit(&request, listener)?;
        if let Some(error) = audit.errors().next().filter(|_| !audit.has_verdicts()) {
            return Err(error.clone());
        }
        audit.errors().for_each(|error| listener.warn(error));
        Ok(Audited {
            json: json(&audit)?,
            text: cli::audit::text(&audit, &request),
            summary: audit.summary(),
            html: audit.to_html(),
            markdown: audit.to_markdown(),
            latex: audit.to_latex(),
            errors: audit.errors().map(Diagnostic::from).collect(),
        })
    })
}

#[pyfunction]
pub fn import_document(py: Python<'_>, call: Call) -> PyResult<String> {
    job::run(py, call.work, move |listener| {
        let mut request = call.parse::<cli::import::Args>()?.request()?;
        call.supply(&mut request.input);
        knotary::import(&request, listener)
    })
}

#[pyfunction]
pub fn emit(py: Python<'_>, call: Call) -> PyResult<String> {
    job::run(py, call.work, move |listener| {
        let mut request = call.parse::<cli::emit::Args>()?.request()?;
        call.supply(&mut request.input);
        json(&knotary::emit(&request, listener)?)
    })
}

#[derive(IntoPyObject)]
pub struct Solved {
    json: String,
    text: String,
    equation: String,
    times: Vec<f64>,
    frames: Vec<Vec<f64>>,
}

#[pyfunction]
pub fn solve(py: Python<'_>, call: Call) -> PyResult<Solved> {
    job::run(py, call.work, move |listener| {
        let mut request = call.parse::<cli::solve::Args>()?.request()?;
        call.supply(&mut request.input);
        request.space = call.space.as_ref().map(NamedText::input).or(request.space);
        let solved = knotary::solve(&request, listener)?;
        let frames = match &solved.computed {
            Computed::Run(run) => &run.frames[..],
            _ => &[],
        };
        Ok(Solved {
            json: json(&solved)?,
            text: cli::solve::text(&solved),
            equation: solved.equation.print(Style::Latex),
            times: frames.iter().map(|frame| frame.time).collect(),
            frames: frames.iter().map(|frame| frame.values.clone()).collect(),
        })
    })
}

#[pyfunction]
pub fn catalogue(py: Python<'_>) -> PyResult<String> {
    job::run(py, 1.0, |_| json(&knotary::catalogue::list()?))
}

#[pyfunction]
pub fn show(py: Python<'_>, name: String) -> PyResult<&'static str> {
    job::run(py, 1.0, move |_| knotary::catalogue::source(&name))
}

/// The program itself, with its name as the first argument.
#[pyfunction]
pub fn main(arguments: Vec<OsString>) -> u8 {
    cli::main(arguments)
}
