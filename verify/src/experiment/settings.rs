//! Names with values: those of a row of a table, or of a run.

use super::words;
use spline_symbolic::syntax::Expr;
use spline_symbolic::{Error, Result};

/// Names with values.
#[derive(Clone, Default, PartialEq)]
pub(super) struct Settings(pub Vec<(String, f64)>);

impl Settings {
    pub(super) fn get(&self, name: &str) -> Option<f64> {
        self.0
            .iter()
            .find_map(|(known, value)| (known == name).then_some(*value))
    }

    /// Adds the formulas whose names have no value yet. Each may use those before it.
    pub(super) fn completed(mut self, formulas: &[(String, Expr)]) -> Result<Settings> {
        for (name, formula) in formulas {
            if self.get(name).is_none() {
                self.0
                    .push((name.clone(), spline_problem::evaluate(formula, &self.0)?));
            }
        }
        Ok(self)
    }

    /// Without these names, and in an order fit for comparing.
    pub(super) fn without(&self, names: &[&str]) -> Settings {
        let mut kept: Vec<_> = self
            .0
            .iter()
            .filter(|(name, _)| !names.contains(&name.as_str()))
            .cloned()
            .collect();
        kept.sort_by(|(a, _), (b, _)| a.cmp(b));
        Settings(kept)
    }

    /// Those whose value is not the same in all of `others`, in words.
    pub(super) fn distinguishing<'a>(
        &self,
        others: impl Iterator<Item = &'a Settings> + Clone,
    ) -> String {
        let differs = |(name, value): &&(String, f64)| {
            others.clone().any(|other| other.get(name) != Some(*value))
        };
        Settings(self.0.iter().filter(differs).cloned().collect()).to_string()
    }

    /// A count, or else the length of an interval over the step that stands for it.
    pub(super) fn count_or_step(&self, name: &str, step: &str, length: f64) -> Result<usize> {
        let Some(value) = self.get(step).filter(|_| self.get(name).is_none()) else {
            return self.count(name);
        };
        // A step such as 0.0333 is a rounded 1/30.
        let count = (length / value).round();
        let uneven = || {
            Error::new(format!(
                "`{step}` is {value}, which does not divide {length}"
            ))
            .help(format!("give `{name}` instead"))
        };
        whole(count)
            .filter(|_| (count * value / length - 1.0).abs() < 2e-3)
            .ok_or_else(uneven)
    }

    pub(super) fn count(&self, name: &str) -> Result<usize> {
        let missing = || {
            Error::new(format!("`{name}` has no value")).help(format!(
                "give it a column, or add `set = {{ {name} = 100 }}`"
            ))
        };
        let value = self.get(name).ok_or_else(missing)?;
        whole(value).ok_or_else(|| {
            Error::new(format!("`{name}` is {value}")).help("it must be a whole number")
        })
    }
}

impl std::fmt::Display for Settings {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let entries: Vec<_> = self
            .0
            .iter()
            .map(|(name, value)| format!("{name} = {}", words::decimal(*value)))
            .collect();
        f.write_str(&entries.join(", "))
    }
}

/// The count that a value is, but for rounding.
pub(super) fn whole(value: f64) -> Option<usize> {
    (value > -1e-9 && (value - value.round()).abs() <= 1e-9 * value.max(1.0))
        .then_some(value.round() as usize)
}
