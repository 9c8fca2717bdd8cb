//! Eliminating the coefficients of the B-splines that are centred outside the domain.

use super::Basis;
use crate::algebra::{Row, System, Value};
use crate::derive::STEP;
use crate::{Error, Result};

/// An eliminated coefficient of `y = Σ c[m] B(x - m)`, where the boundary is at 0.
///
/// The weight of `c[m]` in it is the multiple of the ghost spline that the redefined basis adds to `B(x - m)`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Ghost {
    /// The centre of the eliminated spline: negative at the left end, positive at the right.
    pub centre: Value,
    /// Its coefficient, in terms of the remaining `c[m]` and the data, such as `y[0]`.
    pub value: Value,
}

impl Basis {
    /// Eliminates one outer coefficient at each end for each derivative that is given there.
    pub(crate) fn eliminate_ghosts(&mut self, given: &[u32]) -> Result<()> {
        let continuity = self.checks()?.continuity();
        let reaching = self.pieces.len().saturating_sub(1);
        if given.len() > reaching / 2
            || given
                .iter()
                .any(|&derivative| i64::from(derivative) > continuity)
        {
            let message = format!(
                "`{}` has {} ghost spline(s) at each end, and is C^{continuity}",
                self.name,
                reaching / 2
            );
            return Err(Error::new(message)
                .help("give at most one derivative for each ghost, and none that jumps"));
        }
        for direction in [1, -1] {
            let centres: Vec<Value> = (1..=reaching)
                .map(|cell| self.knot(cell) * Value::from(direction))
                .collect();
            let mut system = System::new(given.len());
            for &derivative in given {
                let mut row = Row::new(
                    [],
                    -Value::sample("y", derivative, &Value::zero())
                        * Value::symbol(STEP).pow(derivative),
                );
                for (position, centre) in centres.iter().enumerate() {
                    let value = self.at(derivative, &-centre)?;
                    match position < given.len() {
                        true => row.add(position, value),
                        false => {
                            row.constant = &row.constant + value * Value::sample("c", 0, centre)
                        }
                    }
                }
                system.add(row);
            }
            if !system.is_determined() {
                return Err(
                    Error::new("these derivatives do not fix the ghost coefficients")
                        .help("give other derivatives, each once"),
                );
            }
            self.ghosts.extend(
                centres
                    .into_iter()
                    .zip(system.solution())
                    .map(|(centre, value)| Ghost { centre, value }),
            );
        }
        Ok(())
    }
}
