//! Whether what a file gives agrees with what follows from `exact`.

use super::Data;
use crate::givens::{Region, SAMPLES};
use crate::graph::Id;
use crate::key::Key;
use crate::program::Program;
use spline_symbolic::{Error, Result};

/// A given formula and the one that follows from `exact` agree if they differ by less than this
/// share of their size. Up to `ROUNDED` the difference could come from a rounded constant.
pub(super) const AGREE: f64 = 1e-9;
const ROUNDED: f64 = 1e-4;

/// A given formula beside the derived one, at one point.
struct Sample {
    x: f64,
    t: f64,
    given: f64,
    derived: f64,
}

impl Sample {
    fn gap(&self) -> f64 {
        (self.given - self.derived).abs()
    }
}

impl Data<'_> {
    pub(super) fn values(&self, id: Id, region: Region) -> Vec<f64> {
        let program = Program::new(&self.givens.graph, id);
        self.givens
            .points(region)
            .map(|(x, t)| program.at_or_near(x, t))
            .collect()
    }

    pub(super) fn require_finite(&self, derived: Id, region: Region, what: &str) -> Result<()> {
        match self.givens.points(region).zip(self.values(derived, region)).find(|(_, value)| !value.is_finite()) {
            Some(((x, t), _)) => Err(Error::new(format!("{what} cannot be derived from `exact` at x = {x:.4}, t = {t:.4}"))
                .at(self.givens.outline.place(Key::Exact))
                .help("the exact solution must be finite there with the derivatives that the equation takes, and smooth for t > 0")),
            None => Ok(()),
        }
    }

    /// Checks that `given` is the sum of `parts`, which follow from `exact`.
    pub(super) fn compare(
        &mut self,
        key: Key,
        given: Id,
        parts: &[Id],
        region: Region,
    ) -> Result<()> {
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
        let pairs = self
            .givens
            .points(region)
            .zip(self.values(given, region))
            .zip(0..SAMPLES as usize);
        let samples = pairs.map(|(((x, t), given), k)| Sample {
            x,
            t,
            given,
            derived: parts.iter().map(|part| part[k]).sum(),
        });
        let worst = samples.max_by(|a, b| a.gap().total_cmp(&b.gap()));
        let Some(worst) = worst.filter(|worst| worst.gap() / size > AGREE || worst.gap().is_nan())
        else {
            return Ok(());
        };
        let Sample {
            x,
            t,
            given,
            derived,
        } = worst;
        let subject = if key == Key::Equation {
            "the equation's forcing".into()
        } else {
            format!("`{key}`")
        };
        let message = format!(
            "{subject} and `exact` disagree: at x = {x:.4}, t = {t:.4} it is {given:.9e}, and `exact` needs {derived:.9e}"
        );
        if worst.gap() / size <= ROUNDED {
            let help = "a rounded constant would explain this; the error cannot fall much below it";
            self.warnings.push(
                Error::warning(message)
                    .at(self.givens.outline.place(key))
                    .help(help),
            );
            return Ok(());
        }
        let remedy = if key == Key::Equation {
            "end the equation with `= f`".into()
        } else {
            format!("leave `{key}` out")
        };
        Err(Error::new(message)
            .at(self.givens.outline.place(key))
            .help(format!(
                "correct one of them, or {remedy} to have it derived"
            )))
    }
}
