//! One cell of a spline, in terms of chosen nodal values.

use super::sampled::{Sampled, cell_row};
use super::{Coefficient, STEP, Space, VARIABLE};
use crate::algebra::{Added, System, Value};
use crate::{Error, Result};

/// The piece of a spline on one cell.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Segment {
    /// Its name in the scheme.
    pub name: String,
    /// The piece, as a function of `x` with unknown coefficients.
    pub form: Value,
    /// Each coefficient in terms of the nodal values, such as `y''[1]`, and of `h`.
    pub coefficients: Vec<Coefficient>,
    /// The derivatives and nodes that fix it.
    pub values: Vec<(u32, Value)>,
}

impl Segment {
    /// `form` is linear in its names that are not parameters; left out, it is `c0`, `c1`, ... times the span.
    pub(crate) fn derive(
        name: &str,
        space: &Space,
        form: Option<Value>,
        values: Vec<(u32, Value)>,
    ) -> Result<Segment> {
        let parameters = space.parameters();
        let names: Vec<String> = match &form {
            Some(form) => form
                .parameters()
                .into_iter()
                .filter(|name| !parameters.contains(name) && name != VARIABLE && name != STEP)
                .collect(),
            None => (0..space.span.len())
                .map(|position| format!("c{position}"))
                .collect(),
        };
        let form = form.unwrap_or_else(|| {
            space.combine(
                &names
                    .iter()
                    .map(|name| Value::symbol(name))
                    .collect::<Vec<_>>(),
            )
        });
        let functions: Vec<Value> = names
            .iter()
            .map(|name| form.derivative(name))
            .collect::<Result<_>>()?;
        let rebuilt: Value = functions
            .iter()
            .zip(&names)
            .map(|(function, name)| function * Value::symbol(name))
            .sum();
        let is_in_span = |function: &Value| {
            Space::new(
                name,
                space.span.iter().chain([function]).cloned().collect(),
                None,
                None,
            )
            .is_err()
        };
        if rebuilt != form || names.len() != space.span.len() || !functions.iter().all(is_in_span) {
            let help = format!(
                "write each of its {} functions once, times a coefficient of its own",
                space.span.len()
            );
            return Err(Error::new(format!(
                "this form is not a general member of the span of `{}`",
                space.name
            ))
            .help(help));
        }
        let mut functions: Vec<Sampled> = functions.iter().map(Sampled::new).collect();
        let mut system = System::new(names.len());
        for (derivative, x) in &values {
            let mut row = cell_row(&mut functions, 0, *derivative, x)?;
            row.constant =
                -Value::sample("y", *derivative, x) * Value::symbol(STEP).pow(*derivative);
            if !matches!(system.add(row), Added::Pivot) {
                let message = format!(
                    "on this span, {} follows from the values before it",
                    super::relation::node_name(*derivative, x)
                );
                return Err(Error::new(message).help("choose another derivative or node"));
            }
        }
        if !system.is_determined() {
            let message = format!(
                "{} values cannot fix {} coefficients",
                values.len(),
                names.len()
            );
            return Err(Error::new(message).help("give one value for each function of the span"));
        }
        let coefficients = names
            .iter()
            .zip(system.solution())
            .map(|(name, value)| Coefficient::named(name, value))
            .collect();
        Ok(Segment {
            name: name.to_owned(),
            form,
            coefficients,
            values,
        })
    }

    /// The piece with its coefficients written in.
    pub fn function(&self) -> Result<Value> {
        self.coefficients
            .iter()
            .map(|known| Ok(self.form.derivative(&known.name)? * &known.value))
            .sum()
    }
}
