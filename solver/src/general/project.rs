//! The unknowns that stand for a given function.

use super::Field;
use super::equations::Equations;
use super::grid::{Grid, Projection, Rows};
use super::newton::Newton;
use crate::error::{Datum, Error, Result};

impl Grid {
    /// The unknowns of a function. A derivative that has no value is taken to be 0.
    pub(super) fn project(&self, field: &Field, time: f64, datum: Datum) -> Result<Vec<f64>> {
        let finite = |derivative: u32, x: f64, value: f64| match derivative {
            _ if value.is_finite() => Ok(value),
            0 => Err(datum.not_finite(x, time)),
            _ => Ok(0.0),
        };
        let (fits, blocks) = match &self.projection {
            Projection::Direct(places) => {
                return places
                    .iter()
                    .map(|&(derivative, x)| finite(derivative, x, field(derivative, x, time)))
                    .collect();
            }
            Projection::Solved(fits, blocks) => (fits, blocks),
        };
        let mut rows: Rows = self.constraints.clone();
        let mut offsets = vec![0.0; rows.len()];
        for fit in fits {
            rows.push(fit.row.iter().copied());
            offsets.push(-finite(
                fit.derivative,
                fit.x,
                field(fit.derivative, fit.x, time),
            )?);
        }
        let mut unknowns = vec![0.0; self.unknowns];
        let equations = Equations::at_rest(blocks, &unknowns, offsets, time, 0.0);
        Newton::of(self, &rows, blocks, 1)
            .damped(&equations, &mut unknowns)
            .map_err(|_| Error::Invalid {
                setting: "space",
                reason: format!(
                    "the method's unknowns cannot be fitted to the {}; try another number of cells",
                    datum.name()
                ),
            })?;
        Ok(unknowns)
    }
}
