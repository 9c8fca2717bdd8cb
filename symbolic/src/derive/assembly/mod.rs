//! A fully discrete scheme, from a PDE, relations or a basis in space, and a formula in time.
//!
//! A relation says that one sum of a derivative's values is another sum of the function's. Applying the first sums of
//! all relations to the PDE, in space and in time alike, leaves an equation in values alone.

mod boundary;
mod line;
mod local;
mod marching;
mod matrix;
mod request;

pub(crate) use boundary::{Boundary, BoundaryCondition};
pub(crate) use marching::{Quantity, StepEnd, StepTerm};
pub(crate) use matrix::Matrix;
pub(crate) use request::{AssemblyRequest, InSpace};

use super::fractional::TIME_STEP;
use super::{Fractional, Setting, node};
use crate::Result;
use crate::algebra::Value;
use crate::stencil::times;
use crate::syntax::{Axis, Equation, Expr, Kind, Sample};
use boundary::End;
use line::Line;
use std::collections::{BTreeMap, BTreeSet};

/// The letters that count the nodes, the nodes from the right end, the levels, and the cells of a history.
pub(crate) const NODE: &str = "j";
pub(crate) const LAST_NODE: &str = "N";
pub(crate) const LEVEL: &str = "n";
pub(crate) const HISTORY: &str = "k";

/// A row before time is discretised.
#[derive(Clone, Debug)]
struct SemiDiscrete {
    /// For each order of derivative in time.
    by_order: BTreeMap<u32, Line>,
    /// That of the Caputo derivative.
    fractional: Line,
    source: Line,
}

/// A fully discrete scheme.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Assembly {
    /// Its name in the file.
    pub name: String,
    /// The row of node j.
    pub interior: Equation,
    /// The rows at the ends that differ from it. The nodes run from 0 to N.
    pub rows: Vec<BoundaryRow>,
    /// The formula for its Caputo derivative, if it has one.
    pub history: Option<Fractional>,
    /// Assumptions and remarks for the reader.
    pub notes: Vec<String>,
    /// The letter of its unknowns.
    pub letter: String,
    pub(crate) setting: Setting,
    middle: SemiDiscrete,
    ends: [Option<End>; 2],
    /// The levels count from n, and the newest is n + 1.
    time: BTreeMap<u32, Line>,
}

/// A row at one end.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct BoundaryRow {
    /// The scheme's name, with `_left` or `_right`, and from the second row of an end on its number.
    pub name: String,
    /// The row.
    pub equation: Equation,
    /// The row before the conditions are used.
    pub(crate) with_outer_values: Equation,
}

impl SemiDiscrete {
    fn lines(&self) -> impl Iterator<Item = &Line> {
        self.by_order.values().chain([&self.fractional])
    }

    fn try_map(&self, change: &dyn Fn(&Line) -> Result<Line>) -> Result<SemiDiscrete> {
        let by_order = self
            .by_order
            .iter()
            .map(|(order, line)| Ok((*order, change(line)?)))
            .collect::<Result<_>>()?;
        Ok(SemiDiscrete {
            by_order,
            fractional: change(&self.fractional)?,
            source: change(&self.source)?,
        })
    }
}

impl Assembly {
    /// The differential equation.
    pub fn pde(&self) -> Option<&Equation> {
        self.setting.pde.as_ref().map(|pde| &pde.printed.equation)
    }

    /// Its order in the time step, if it is fractional. Between two levels, the other terms are interpolated linearly.
    pub fn fractional_order(&self) -> Option<Value> {
        let history = self.history.as_ref()?;
        let excess = (&history.accuracy - Value::from(2)).roughly(
            &[(
                history.order.to_string(),
                (Value::from(history.ceiling) - Value::ratio(1, 2)).roughly_exact(),
            )]
            .into(),
        );
        Some(if history.at != Value::one() && excess > 0.0 {
            2.into()
        } else {
            history.accuracy.clone()
        })
    }

    /// The level, counted from n, about which its source is weighted.
    pub(crate) fn mean_level(&self) -> Value {
        let weights = &self.time[&0].weights;
        let moment: Value = weights
            .iter()
            .map(|(level, weight)| weight * Value::from(*level))
            .sum();
        moment * self.time[&0].total().reciprocal().unwrap_or_default()
    }

    pub(crate) fn source(&self) -> Option<&str> {
        self.setting.pde.as_ref()?.printed.source.as_deref()
    }

    fn write_rows(&mut self) -> Result<()> {
        self.interior = self.equation(&self.middle, &Value::symbol(NODE), true)?;
        let mut rows = Vec::new();
        for (end, (side, origin)) in self
            .ends
            .iter()
            .zip([("left", Value::zero()), ("right", Value::symbol(LAST_NODE))])
        {
            let own = end.iter().flat_map(|end| end.rows.iter().zip(&end.open));
            for ((row, open), number) in own.zip(1..) {
                let number = if number > 1 {
                    format!("{number}")
                } else {
                    String::new()
                };
                rows.push(BoundaryRow {
                    name: format!("{}_{side}{number}", self.name),
                    equation: self.equation(row, &origin, true)?,
                    with_outer_values: self.equation(open, &origin, true)?,
                });
            }
        }
        self.rows = rows;
        Ok(())
    }

    /// The scheme where a parameter has a value.
    pub fn substitute(&self, name: &str, at: &Value) -> Result<Assembly> {
        let mut own = self.clone();
        own.history = self
            .history
            .as_ref()
            .map(|history| history.substitute(name, at))
            .transpose()?;
        own.setting.ratios.fix(name, at);
        own.setting.when.retain(|link| !link.names().contains(name));
        if let Some(pde) = &mut own.setting.pde {
            pde.printed.equation = pde.printed.equation.with_value(name, &at.to_expr());
        }
        own.write_rows()?;
        Ok(own)
    }

    fn levels(&self) -> BTreeSet<i64> {
        let levels = self.time.values().flat_map(|line| line.weights.keys());
        levels.copied().collect()
    }

    fn level(&self, row: &SemiDiscrete, level: i64) -> Line {
        self.time
            .iter()
            .fold(Line::default(), |sum, (order, levels)| {
                row.by_order
                    .get(order)
                    .map_or(sum.clone(), |line| sum.plus(line, &levels.weight(level)))
            })
    }

    /// A line's weights on one letter at one level, and its known term then.
    fn at_level(&self, line: &Line, letter: &str, origin: &Value, level: &Value) -> Result<Expr> {
        let express = |value: &Value| self.in_fewest_names(value);
        let term = |(offset, weight): (&i64, &Value)| {
            let mut value = Sample::new(letter, 0, node(&(origin + Value::from(*offset))));
            value.level = Some(node(level));
            Ok(times(&express(weight)?, Kind::Sample(value.into()).into()))
        };
        let known = express(&line.known)?
            .replace(Axis::T.variable(), &(level * Value::symbol(TIME_STEP)))?;
        let terms = line.weights.iter().map(term).collect::<Result<Vec<_>>>()?;
        Ok(Expr::sum(
            terms
                .into_iter()
                .chain((!known.is_zero()).then(|| known.to_expr())),
        ))
    }

    fn equation(&self, row: &SemiDiscrete, origin: &Value, has_source: bool) -> Result<Equation> {
        let (mut left, mut right, minus) = (Vec::new(), Vec::new(), Value::from(-1));
        let at = |level: i64| Value::symbol(LEVEL) + Value::from(level);
        if let Some(history) = &self.history {
            self.at_level(&row.fractional, &self.letter, origin, &at(0))?;
            let value = |level: &Value| {
                self.at_level(&row.fractional, &self.letter, origin, level)
                    .unwrap_or(Expr::integer(0))
            };
            left.push(history.sum_of(&at(0), HISTORY, &value));
        }
        for level in self.levels().into_iter().rev() {
            let (side, line) = match level {
                1 => (&mut left, self.level(row, level)),
                _ => (&mut right, self.level(row, level).scaled(&minus)),
            };
            side.push(self.at_level(&line, &self.letter, origin, &at(level))?);
        }
        for (level, weight) in self.time[&0].weights.iter().rev() {
            let own = self.source().filter(|_| has_source).map(|letter| {
                self.at_level(&row.source.scaled(&-weight), letter, origin, &at(*level))
            });
            right.extend(own.transpose()?);
        }
        let [left, right] = [left, right]
            .map(|terms| Expr::sum(terms.into_iter().filter(|term| !term.is_integer(0))));
        Ok(Equation { left, right })
    }

    /// A weight in the mesh ratios, unless it has fewer names without them.
    fn in_fewest_names(&self, weight: &Value) -> Result<Value> {
        let in_ratios = self.setting.ratios.express(weight)?;
        Ok(
            if weight.parameters().len() < in_ratios.parameters().len() {
                weight.clone()
            } else {
                in_ratios
            },
        )
    }
}
