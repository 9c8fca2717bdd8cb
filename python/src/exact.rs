//! Exact values, which Python holds as the strings of the JSON.

use crate::job;
use knotary::{Error, Result, Source};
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

/// Reads a formula and uses it, so that an error points into it.
fn read<T>(name: &str, text: &str, then: impl FnOnce(Expr) -> Result<T>) -> Result<T> {
    let source = Source::new(name, text);
    // Only a segment's coefficients hold point values. Elsewhere `y` may be a parameter.
    let mut reader = match text.contains('[') {
        true => Reader::default(),
        false => Reader::plain(),
    };
    reader.functions.push(Operator::Binomial.name().into());
    limits::guard(|| then(reader.expression(&Text::new(source.text()))?))
        .map_err(|error| error.in_source(&source))
}

pub fn values(texts: BTreeMap<String, String>) -> Result<BTreeMap<String, Value>> {
    let value = |(name, text): (String, String)| {
        let value = read(&name, &text, |expr| evaluate(&expr, &Settings::default()))?;
        Ok((name, value))
    };
    texts.into_iter().map(value).collect()
}

fn with<T: Send + 'static>(
    py: Python<'_>,
    text: String,
    then: impl FnOnce(Expr) -> Result<T> + Send + 'static,
) -> PyResult<T> {
    job::run(py, 1.0, move |_| read("value", &text, then))
}

#[pyfunction]
pub fn latex(py: Python<'_>, text: String) -> PyResult<String> {
    with(py, text, |expr| Ok(expr.print(Style::Latex)))
}

#[pyfunction]
pub fn nearest_float(py: Python<'_>, text: String) -> PyResult<f64> {
    with(py, text, |expr| {
        let value = evaluate(&expr, &Settings::default())?;
        value.to_f64().ok_or_else(|| match value.inputs().first() {
            Some(name) => Error::new(format!("it depends on `{name}`"))
                .help("give that a value with `.subs`, or with `set` when you derive"),
            None => Error::new("it is no real number").help("convert it with `.to_sympy()`"),
        })
    })
}

#[pyfunction]
pub fn substitute(
    py: Python<'_>,
    text: String,
    settings: BTreeMap<String, String>,
) -> PyResult<String> {
    with(py, text, |expr| {
        let settings = Settings(values(settings)?);
        // Taking limits needs the formula's own value, which `(-1)^j` has only once `j` is whole.
        if let Ok(value) = evaluate(&expr, &settings) {
            return Ok(value.to_string());
        }
        let (mut value, settings) = (evaluate(&expr, &Settings::default())?, settings.0);
        // One after another, a name in a value would be replaced or not by the order of the alphabet.
        for (name, at) in &settings {
            let is_other = |other: &&String| *other != name && at.depends_on(other);
            if let Some(other) = settings.keys().find(is_other) {
                return Err(Error::new(format!("the value of `{name}` holds `{other}`"))
                    .help("substitute one after the other"));
            }
            value = value.substitute(name, at)?;
        }
        Ok(value.to_string())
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
    with(py, text, |expr| Ok(Tree::of(&expr)))
}
