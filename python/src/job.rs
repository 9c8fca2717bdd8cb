//! Runs a job on a thread of its own, so that the interpreter hears Ctrl-C and outlives whatever the job meets.

use knotary::{Error, Result};
use pyo3::prelude::*;
use spline_symbolic::control::{Control, checkpoint};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::Duration;

/// The limits on nesting suit the stack of a main thread, and Python's other threads may have far less.
const STACK: usize = 64 << 20;
const BETWEEN_SIGNALS: Duration = Duration::from_millis(20);
/// How long Ctrl-C waits for a job to reach a checkpoint. A slower one ends there unseen, and writes nothing.
const GRACE: Duration = Duration::from_millis(500);

/// An error or a warning, as the keywords of its Python class.
#[derive(IntoPyObject)]
pub struct Diagnostic {
    text: String,
    message: String,
    help: Option<String>,
    file: Option<String>,
    line: Option<usize>,
    column: Option<usize>,
}

impl From<&Error> for Diagnostic {
    fn from(error: &Error) -> Diagnostic {
        let location = error.location();
        Diagnostic {
            text: error.render(false),
            message: error.message().to_owned(),
            help: error.remedy().map(str::to_owned),
            file: location.as_ref().map(|own| own.file.to_owned()),
            line: location.as_ref().and_then(|own| own.line),
            column: location.as_ref().and_then(|own| own.column),
        }
    }
}

/// Keeps a job's warnings, and lets it stop wherever it reports progress.
#[derive(Default)]
pub struct Listener(Vec<Error>);

impl knotary::Observer for Listener {
    fn warn(&mut self, warning: &Error) {
        self.0.push(warning.clone());
    }

    fn progress(&mut self, _share: f64) {
        checkpoint();
    }
}

/// Runs a job with `work` times the usual limit. Its warnings become Python's, and its error an exception.
pub fn run<T: Send + 'static>(
    py: Python<'_>,
    work: f64,
    job: impl FnOnce(&mut Listener) -> Result<T> + Send + 'static,
) -> PyResult<T> {
    if !(work.is_finite() && work > 0.0) {
        let error = Error::new(format!("`work={work}` is no positive number"));
        return Err(exception(py, &error.help("give a factor, such as 10"))?);
    }
    let control = Control::new(work, |more| format!("work={more}"), |_| {});
    let (own, (sender, mut receiver)) = (control.clone(), mpsc::channel());
    let worker = std::thread::Builder::new().name("knotary".into());
    worker.stack_size(STACK).spawn(move || {
        own.install();
        let mut listener = Listener::default();
        let outcome = catch_unwind(AssertUnwindSafe(|| job(&mut listener)));
        rug::float::free_cache(rug::float::FreeCache::Local);
        let _ = sender.send((listener.0, outcome.unwrap_or_else(|_| Err(fault()))));
    })?;
    let (warnings, outcome) = loop {
        if let Some(finished) = wait(py, &mut receiver, BETWEEN_SIGNALS) {
            break finished;
        }
        if let Err(interrupt) = py.check_signals() {
            control.stop();
            wait(py, &mut receiver, GRACE);
            return Err(interrupt);
        }
    };
    for warning in &warnings {
        errors(py)?.call_method1("warn", (Diagnostic::from(warning),))?;
    }
    outcome.or_else(|error| Err(exception(py, &error)?))
}

fn wait<T: Send>(
    py: Python<'_>,
    receiver: &mut Receiver<(Vec<Error>, Result<T>)>,
    patience: Duration,
) -> Option<(Vec<Error>, Result<T>)> {
    match py.detach(move || receiver.recv_timeout(patience)) {
        Ok(finished) => Some(finished),
        Err(RecvTimeoutError::Timeout) => None,
        Err(RecvTimeoutError::Disconnected) => Some((Vec::new(), Err(fault()))),
    }
}

fn fault() -> Error {
    Error::new("the job ended with no result")
        .help("this is a fault of Knotary, not of the input: please report it with this input")
}

fn errors(py: Python<'_>) -> PyResult<Bound<'_, PyModule>> {
    py.import("knotary._errors")
}

fn exception(py: Python<'_>, error: &Error) -> PyResult<PyErr> {
    let value = errors(py)?.call_method1("error", (Diagnostic::from(error),))?;
    Ok(PyErr::from_value(value))
}
