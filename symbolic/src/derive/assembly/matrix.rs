//! The entries of a scheme's matrices.

use super::Assembly;
use crate::algebra::Value;
use crate::derive::Difference;
use crate::derive::fractional::TIME_STEP;
use crate::{Error, Result};

/// Which matrix of a scheme is meant.
#[derive(Clone, Copy)]
pub(crate) enum Matrix {
    /// That of level n plus this. The newest stands on the left, and the others on the right.
    Level(i64),
    Source,
}

impl Assembly {
    /// The first unknown at the left end, and the distance of the last from the right end.
    pub(crate) fn first_unknowns(&self) -> Result<[i64; 2]> {
        let open = || {
            Error::new(format!("`{}` has no boundary rows", self.name))
                .help("give its `conditions` at both ends")
        };
        Ok([
            self.ends[0].as_ref().ok_or_else(open)?.first,
            self.ends[1].as_ref().ok_or_else(open)?.first,
        ])
    }

    /// An entry of a matrix. The row and the column are nodes, counted from the left end or else as N - k.
    pub(crate) fn entry(&self, matrix: Matrix, row: &Value, column: &Value) -> Result<Value> {
        let unfit = || {
            Error::new("a row and a column are nodes, counted from one end")
                .help("write them like `2` and `3`, or like `N - 1` and `N - 2`")
        };
        let is_right = !row.is_constant();
        let origin = if is_right {
            Value::symbol(&row.parameters().pop_first().ok_or_else(unfit)?)
        } else {
            Value::zero()
        };
        let [row, column] = [row, column].map(|node| {
            (node - &origin)
                .as_integer()
                .filter(|node| node.abs() < 1 << 20)
        });
        let (row, column) = row.zip(column).ok_or_else(unfit)?;
        let own = self.ends[usize::from(is_right)].as_ref().and_then(|end| {
            end.rows
                .get(usize::try_from(if is_right { -row } else { row } - end.first).ok()?)
        });
        let (line, column) = own.map_or((&self.middle, column - row), |own| (own, column));
        let value = match (matrix, &self.history) {
            (Matrix::Source, _) => -line.source.weight(column) * self.time[&0].total(),
            (Matrix::Level(level), None) => {
                self.level(line, level).weight(column)
                    * Value::from(if level == 1 { 1 } else { -1 })
            }
            (Matrix::Level(1), Some(history)) => {
                let newest = |own: &Difference| {
                    Ok(history.weights(own, 1)?.remove(0)
                        * own
                            .levels
                            .iter()
                            .filter(|(level, _)| *level == 1)
                            .map(|(_, factor)| factor.clone())
                            .sum::<Value>())
                };
                let weight = history
                    .differences
                    .iter()
                    .map(newest)
                    .sum::<Result<Value>>()?
                    / Value::symbol(TIME_STEP).power(&history.order)?;
                self.level(line, 1).weight(column) + weight * line.fractional.weight(column)
            }
            _ => {
                return Err(Error::unsupported(
                    "the older levels of a fractional scheme have no one matrix",
                )
                .help("compare the whole row, with `equation` and `of`"));
            }
        };
        self.in_fewest_names(&value)
    }
}
