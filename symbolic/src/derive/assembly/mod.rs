//! A fully discrete scheme, from a PDE, relations or a basis in space, and a formula in time.
//!
//! A relation says that one sum of a derivative's values is another sum of the function's. Applying the first sums of
//! all relations to the PDE, in space and in time alike, leaves an equation in values alone.

mod boundary;
mod line;
mod marching;

pub(crate) use boundary::{Boundary, BoundaryCondition};
pub(crate) use marching::{Quantity, StepEnd, StepTerm};

use super::fractional::TIME_STEP;
use super::{Basis, Fractional, Relation, STEP, Setting, node};
use crate::algebra::Value;
use crate::stencil::{Differential, Pde, times};
use crate::syntax::{Axis, Equation, Expr, Kind, Sample};
use crate::{Error, Result};
use boundary::End;
use line::{Line, Operators};
use std::collections::{BTreeMap, BTreeSet};

/// The letters that count the nodes, the nodes from the right end, the levels, and the cells of a history.
pub(crate) const NODE: &str = "j";
pub(crate) const LAST_NODE: &str = "N";
pub(crate) const LEVEL: &str = "n";
pub(crate) const HISTORY: &str = "k";

/// What stands for the derivatives in space.
pub(crate) enum InSpace<'a> {
    Relations(Vec<&'a Relation>),
    Basis(&'a Basis),
}

/// A scheme as a file asks for it.
pub(crate) struct AssemblyRequest<'a> {
    pub name: &'a str,
    pub pde: &'a Pde,
    pub setting: &'a Setting,
    pub space: InSpace<'a>,
    pub time: Vec<Relation>,
    pub history: Option<Fractional>,
    pub ends: [Boundary<'a>; 2],
}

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

/// Which matrix of a scheme is meant.
#[derive(Clone, Copy)]
pub(crate) enum Matrix {
    /// That of level n plus this. The newest stands on the left, and the others on the right.
    Level(i64),
    Source,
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

impl AssemblyRequest<'_> {
    fn orders_along(&self, axis: Axis) -> Vec<u32> {
        let all = self
            .pde
            .operator
            .terms()
            .chain(self.pde.caputo.iter().flat_map(|caputo| caputo.of.terms()));
        all.map(|(partial, _)| partial.along(axis))
            .collect::<BTreeSet<_>>()
            .into_iter()
            .collect()
    }

    fn orders_in_space(&self) -> Vec<u32> {
        self.orders_along(Axis::X)
    }

    fn semi_discrete(&self, space: &Operators) -> SemiDiscrete {
        let line = |terms: &Differential, order: u32| {
            let own = terms
                .terms()
                .filter(|(partial, _)| partial.along(Axis::T) == order);
            own.fold(Line::default(), |line, (partial, weight)| {
                line.plus(&space.derivatives[&partial.along(Axis::X)], weight)
            })
        };
        let mut by_order: BTreeMap<u32, Line> = self
            .orders_along(Axis::T)
            .into_iter()
            .map(|order| (order, line(&self.pde.operator, order)))
            .collect();
        by_order
            .entry(0)
            .or_default()
            .known
            .accumulate(&(&self.pde.known * space.source.total()));
        let fractional = self
            .pde
            .caputo
            .as_ref()
            .map(|caputo| line(&caputo.of, 0))
            .unwrap_or_default();
        SemiDiscrete {
            by_order,
            fractional,
            source: space.source.scaled(&self.pde.source),
        }
    }

    /// Each derivative in time as a sum of levels, times the power of the step that the highest needs.
    fn in_time(&self) -> Result<BTreeMap<u32, Line>> {
        let orders = self.orders_along(Axis::T);
        let highest = orders.last().copied().unwrap_or(0);
        match (&self.history, &self.pde.caputo) {
            (Some(history), Some(_)) if highest == 0 => return Ok([(0, Line::of([(1, history.at.clone()), (0, Value::one() - &history.at)]))].into()),
            (None, None) if highest > 0 => {}
            (None, None) => return Err(Error::new("the equation has no derivative in time").help("for a steady problem, derive a relation and its ends")),
            (Some(_), Some(_)) => return Err(Error::unsupported("a Caputo derivative is assembled only with no other derivative in time").help("write the scheme as an `equation` in a claim")),
            _ => return Err(Error::new("the formula in time does not fit the equation").help("use a fractional formula, such as `l1`, for `Dt(u, alpha)`, and for nothing else")),
        }
        let own =
            Operators::of_relations(&Vec::from_iter(&self.time), &orders, TIME_STEP, &|_| None)?
                .derivatives;
        let newest = own
            .values()
            .flat_map(|line| line.weights.keys())
            .copied()
            .max()
            .unwrap_or(0);
        let shift = Line::of([(1 - newest, Value::symbol(TIME_STEP).pow(highest))]);
        Ok(own
            .into_iter()
            .map(|(order, line)| (order, line.times(&shift)))
            .collect())
    }

    pub fn assemble(self, notes: Vec<String>) -> Result<Assembly> {
        if [Axis::Y, Axis::Z]
            .into_iter()
            .any(|axis| self.orders_along(axis).iter().any(|order| *order > 0))
            || self.pde.known.depends_on("x")
        {
            return Err(Error::unsupported(
                "a scheme is assembled in one space dimension, with a letter for its source",
            )
            .help("write the equation like `u_t = a u_xx + f`"));
        }
        let (space, letter) = match &self.space {
            InSpace::Basis(basis) => (
                Operators::of_basis(basis, &self.orders_in_space())?,
                ["c", "d", "w"]
                    .into_iter()
                    .find(|own| {
                        !self.pde.printed.equation.residual().names().contains(*own)
                            && self
                                .setting
                                .ratios
                                .values
                                .iter()
                                .all(|(name, _)| name != own)
                    })
                    .unwrap_or("C"),
            ),
            InSpace::Relations(relations) => (
                Operators::of_relations(relations, &self.orders_in_space(), STEP, &|_| None)?,
                self.pde.printed.function.as_str(),
            ),
        };
        let middle = self.semi_discrete(&space);
        let ends = [
            self.ends[0].close(&self, &middle, 1)?,
            self.ends[1].close(&self, &middle, -1)?,
        ];
        let empty = Equation {
            left: Expr::integer(0),
            right: Expr::integer(0),
        };
        let (name, letter, time) = (self.name.to_owned(), letter.to_owned(), self.in_time()?);
        let mut assembly = Assembly {
            name,
            interior: empty,
            rows: Vec::new(),
            history: self.history,
            notes,
            letter,
            setting: self.setting.clone(),
            middle,
            ends,
            time,
        };
        assembly.write_rows()?;
        Ok(assembly)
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

    /// The interior row as it is analysed: without known terms, in the steps, and with an exact first derivative in
    /// place of a fractional one. The source of collocation is left out, since the unknowns are not values there.
    pub(crate) fn local_row(&self) -> Result<Equation> {
        let mut plain = Assembly {
            history: None,
            ..self.clone()
        };
        plain.setting.ratios = Default::default();
        let mut row = self.middle.try_map(&|line| {
            Ok(Line {
                known: Value::zero(),
                ..line.clone()
            })
        })?;
        let is_of_values = self
            .setting
            .pde
            .as_ref()
            .is_some_and(|pde| pde.printed.function == self.letter);
        if self.history.is_some() {
            let step = Value::symbol(TIME_STEP);
            plain.time = [
                (
                    0,
                    Line::of([0, 1].map(|level| (level, &step / Value::from(2)))),
                ),
                (1, Line::of([(0, Value::from(-1)), (1, Value::one())])),
            ]
            .into();
            row.by_order.insert(1, row.fractional.clone());
        }
        plain.equation(&row, &Value::symbol(NODE), is_of_values)
    }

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
                let newest = |own: &super::Difference| {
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
