//! Exact values, which Python holds as the strings of the JSON.

use crate::job;
use knotary::{Error, Observer, Result, Source};
use pyo3::prelude::*;
use spline_symbolic::algebra::{Scope, Value, evaluate};
use spline_symbolic::syntax::{Expr, Kind, Operator, Reader, Style, Text};
use spline_symbolic::{claim, limits};
use std::collections::BTreeMap;

/// Values for some names.
#[derive(Default)]
struct Settings(BTreeMap<String, Value>);

impl Scope for Settings {
    fn name(&self, name: &str) -> Result<Value> {
        self.0.get(name).cloned().map_or_else(|| ().name(name), Ok)
    }

    /// Grünwald's weights hold the one function of a result that is not elementary.
    fn call(&self, function: &str, arguments: &[Expr]) -> Result<Value> {
        match arguments {
            [n, k] => claim::binomial(&evaluate(n, self)?, &evaluate(k, self)?),
            _ => ().call(function, arguments),
        }
    }
}

/// Reads a formula and uses it, so that an error or a warning points into it.
fn read<T>(
    name: &str,
    text: &str,
    observer: &mut dyn Observer,
    then: impl FnOnce(Expr, &mut dyn Observer) -> Result<T>,
) -> Result<T> {
    let source = Source::new(name, text);
    // Only a segment's coefficients hold point values. Elsewhere `y` may be a parameter.
    let mut reader = match text.contains('[') {
        true => Reader::default(),
        false => Reader::plain(),
    };
    reader.functions.push(Operator::Binomial.name().into());
    let outcome = limits::guard(|| then(reader.expression(&Text::new(source.text()))?, observer));
    for warning in reader.warnings {
        observer.warn(&warning.in_source(&source));
    }
    outcome.map_err(|error| error.in_source(&source))
}

/// Each name is spelled as formulas spell it, so `r_1` is `r1`; but a given value, such as `left_d0`, keeps its own.
pub fn values(
    texts: BTreeMap<String, String>,
    observer: &mut dyn Observer,
) -> Result<BTreeMap<String, Value>> {
    let value = |(name, text): (String, String)| {
        let value = read(&name, &text, observer, |expr, _| {
            evaluate(&expr, &Settings::default())
        })?;
        let is_datum = ["left_", "right_"]
            .iter()
            .any(|side| name.starts_with(side));
        let spelled = Reader::name(&Text::new(&name)).ok().filter(|_| !is_datum);
        Ok((spelled.unwrap_or(name), value))
    };
    texts.into_iter().map(value).collect()
}

fn with<T: Send + 'static>(
    py: Python<'_>,
    text: String,
    then: impl FnOnce(Expr, &mut dyn Observer) -> Result<T> + Send + 'static,
) -> PyResult<T> {
    job::run(py, 1.0, move |listener| {
        read("value", &text, listener, then)
    })
}

#[pyfunction]
pub fn latex(py: Python<'_>, text: String) -> PyResult<String> {
    with(py, text, |expr, _| Ok(expr.print(Style::Latex)))
}

#[pyfunction]
pub fn nearest_float(py: Python<'_>, text: String) -> PyResult<f64> {
    with(py, text, |expr, _| {
        let value = evaluate(&expr, &Settings::default())?;
        value.to_f64().ok_or_else(|| match value.inputs().first() {
            Some(name) => Error::new(format!("it depends on `{name}`"))
                .help("give that a value with `.subs`, or with `set` when you derive"),
            None => Error::new(
                "it could not be evaluated, since a part of it is too large or has no real value",
            )
            .help("convert it with `.to_sympy()`"),
        })
    })
}

#[pyfunction]
pub fn substitute(
    py: Python<'_>,
    text: String,
    settings: BTreeMap<String, String>,
) -> PyResult<String> {
    with(py, text, |expr, observer| {
        let settings = Settings(values(settings, observer)?);
        // Taking limits needs the formula's own value, which `(-1)^j` has only once `j` is whole.
        if let Ok(value) = evaluate(&expr, &settings) {
            return Ok(value.to_string());
        }
        let value = evaluate(&expr, &Settings::default())?;
        let put = |value: Value, (name, at): (&String, &Value)| value.substitute(name, at);
        let limit = settings.0.iter().try_fold(value.clone(), put)?;
        if settings.0.iter().rev().try_fold(value, put)? != limit {
            return Err(
                Error::new("the result depends on which name is replaced first")
                    .help("substitute one after the other"),
            );
        }
        Ok(limit.to_string())
    })
}

/// A formula for Python to rebuild, so that it evaluates no text.
#[derive(IntoPyObject)]
pub struct Tree {
    /// `number`, `name`, `neg`, `sum`, `product`, `quotient`, `power` or `call`.
    kind: &'static str,
    /// The name, or a fraction in hexadecimal, which Python reads at any length.
    text: String,
    parts: Vec<Tree>,
}

impl Tree {
    fn of(expr: &Expr) -> Tree {
        let (kind, text) = match &expr.kind {
            Kind::Number(number) => ("number", number.value().to_string_radix(16)),
            Kind::Neg(_) => ("neg", String::new()),
            Kind::Sum(_) => ("sum", String::new()),
            Kind::Product(_) => ("product", String::new()),
            Kind::Quotient(..) => ("quotient", String::new()),
            Kind::Power(..) => ("power", String::new()),
            Kind::Call(name, _) => ("call", name.clone()),
            _ => ("name", expr.to_string()),
        };
        let parts = expr.children().into_iter().filter(|_| kind != "name");
        Tree {
            kind,
            text,
            parts: parts.map(Tree::of).collect(),
        }
    }
}

#[pyfunction]
pub fn tree(py: Python<'_>, text: String) -> PyResult<Tree> {
    with(py, text, |expr, _| Ok(Tree::of(&expr)))
}
