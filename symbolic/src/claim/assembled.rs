//! Claims that refer to a derived scheme: its printed rows, its matrices, its orders and its weights.

use super::operators::name;
use super::statement::Scopes;
use super::table::TableReader;
use super::{Claim, ClaimScope, Conditions, Statement};
use crate::algebra::{Value, evaluate};
use crate::derive::assembly::{HISTORY, LAST_NODE, LEVEL, Matrix, NODE};
use crate::derive::{Assembly, node};
use crate::document::{Item, Table};
use crate::scheme::named;
use crate::syntax::{Axis, Equation, Expr, Kind, Notation, Operator, Sample, Style, Text};
use crate::{Error, Result, Scheme};
use rug::Rational;
use std::collections::{BTreeMap, BTreeSet};

/// The word for the matrix of the source.
const SOURCE: &str = "source";

impl Scheme {
    /// The assembled scheme that has a row with this name, and that row's forms: with its outer values eliminated,
    /// and with them kept.
    pub(super) fn row(&self, name: &str) -> Option<(&Assembly, [&Equation; 2])> {
        self.assemblies.iter().find_map(|assembly| {
            let at_end = assembly
                .rows
                .iter()
                .find(|row| row.name == name)
                .map(|row| [&row.equation, &row.with_outer_values]);
            Some((
                assembly,
                at_end.or((assembly.name == name).then_some([&assembly.interior; 2]))?,
            ))
        })
    }

    /// A claim about a derived scheme, as one that prints that scheme.
    pub(super) fn spelled_out(&self, table: &Table) -> Result<Table> {
        let Some(item) = table.get("scheme") else {
            return Ok(table.clone());
        };
        let mut table = table.clone();
        let name = item.string()?.trim().to_owned();
        let (equation, setting) = match (
            self.assembly(&name),
            self.formula(&name),
            self.relation(&name),
        ) {
            (Ok(assembly), ..) if assembly.history.is_some() => {
                (assembly.interior.clone(), Some(&assembly.setting))
            }
            (Ok(assembly), ..) => (assembly.local_row()?, Some(&assembly.setting)),
            (_, Ok(formula), _) => (formula.with_cell_widths(), Some(&formula.setting)),
            (.., Ok(relation)) => (relation.solved(), None),
            (Err(error), ..) => return Err(error.at(item.span())),
        };
        if table.get("equation").is_some() {
            return Err(Error::new("this claim has both `scheme` and `equation`")
                .at(item.span())
                .help("to compare a printed row with a scheme, name that in `of`"));
        }
        let text = |formula: String| Text::covering(&formula, item.span());
        table.insert(&["equation"], text(equation.to_string()));
        if let Some(setting) = setting {
            if let Some(pde) = setting
                .pde
                .as_ref()
                .filter(|pde| table.get("pde").is_none() && pde.is_linear)
            {
                table.insert(&["pde"], text(pde.printed.equation.to_string()));
            }
            setting.ratios.values.iter().for_each(|(name, value)| {
                table.insert(&["with"], text(format!("{name} = {value}")))
            });
            setting
                .when
                .iter()
                .for_each(|link| table.insert(&["when"], text(link.print(Style::Ascii))));
        }
        Ok(table)
    }
}

/// The letters and the newest level of a row.
struct Letters {
    function: String,
    source: Option<String>,
    node: Option<String>,
    newest: Value,
    /// The nodes of the function, less their letter.
    offsets: BTreeSet<Rational>,
    /// The levels of the source.
    forced: Vec<Expr>,
}

impl Letters {
    fn of(equation: &Equation, source: Option<&str>) -> Option<Letters> {
        let residual = equation.residual();
        let values: Vec<&Sample> = residual
            .descendants()
            .filter_map(Expr::as_sample)
            .filter(|value| value.level.is_some() && !value.is_call)
            .collect();
        let mut others = values.iter().map(|value| value.function.as_str());
        let function = others
            .clone()
            .find(|letter| Some(*letter) != source)?
            .to_owned();
        let source = others.find(|letter| *letter != function).map(str::to_owned);
        let mut levels = Vec::new();
        let mut pending = vec![residual.clone()];
        while let Some(part) = pending.pop() {
            match (part.as_operator(), part.as_sample()) {
                (Some((Operator::Sum, [term, index, ends @ ..])), _) => {
                    pending.extend(ends.iter().map(|end| {
                        term.clone()
                            .with_value(index.as_name().unwrap_or_default(), end)
                    }))
                }
                (_, Some(value)) if value.function == function => levels.extend(
                    value
                        .level
                        .iter()
                        .filter_map(|level| evaluate(level, &()).ok()),
                ),
                _ => pending.extend(part.children().into_iter().cloned()),
            }
        }
        let newest = levels
            .into_iter()
            .max_by_key(|level| (!level.is_constant(), level.constant_term()))?;
        let (own, known): (Vec<&Sample>, Vec<&Sample>) =
            values.iter().partition(|value| value.function == function);
        Some(Letters {
            offsets: own
                .iter()
                .filter_map(|value| Some(evaluate(&value.at, &()).ok()?.constant_term()))
                .collect(),
            forced: known
                .iter()
                .filter_map(|value| value.level.clone())
                .collect(),
            node: values.iter().find_map(|value| value.at.names().pop_first()),
            function,
            source,
            newest,
        })
    }
}

impl TableReader<'_> {
    /// A row of an assembled scheme, in the letters of a printed one. A source that is not printed is left out.
    pub(super) fn in_printed_letters(
        &mut self,
        assembly: &Assembly,
        forms: [&Equation; 2],
        printed: &Equation,
    ) -> Result<Equation> {
        let unfit = || {
            Error::new("this row has no values with a node and a level")
                .at(printed.span())
                .help("write them like `u_{j+1}^{n+1}`")
        };
        let theirs = Letters::of(printed, assembly.source()).ok_or_else(unfit)?;
        let [closed, open] = forms.map(|form| {
            Letters::of(form, assembly.source())
                .map(|own| own.offsets)
                .unwrap_or_default()
        });
        let row = forms[usize::from(
            open.difference(&closed)
                .any(|outer| theirs.offsets.contains(outer)),
        )];
        // A source that is taken between two levels stands for its mean over them.
        let between = &theirs.newest - Value::one() + assembly.mean_level();
        let forced = theirs.forced.first().filter(|_| {
            theirs
                .forced
                .iter()
                .all(|level| evaluate(level, &()).is_ok_and(|level| level == between))
        });
        let first = row
            .residual()
            .descendants()
            .filter_map(Expr::as_sample)
            .find_map(|value| value.at.names().pop_first());
        let index = ["k", "m", "l", "q"]
            .into_iter()
            .find(|letter| {
                !theirs.newest.depends_on(letter) && theirs.node.as_deref() != Some(letter)
            })
            .unwrap_or(HISTORY);
        let mut images = BTreeMap::from([
            (LEVEL, node(&(&theirs.newest - Value::one()))),
            (HISTORY, Expr::name(index)),
        ]);
        images.extend(
            [NODE, LAST_NODE]
                .into_iter()
                .filter(|own| first.as_deref() == Some(own))
                .zip(theirs.node.as_deref().map(Expr::name)),
        );
        images.retain(|own, _| *own != HISTORY || assembly.history.is_some());
        let mut change = |part: &mut Expr| match &mut part.kind {
            Kind::Name(own) if let Some(image) = images.get(own.as_str()) => *part = image.clone(),
            Kind::Sample(value) if !value.is_call => {
                value.level.iter_mut().for_each(|level| {
                    *level = evaluate(level, &()).map_or(level.clone(), |own| node(&own))
                });
                match (value.function == assembly.letter, &theirs.source) {
                    (true, _) => value.function.clone_from(&theirs.function),
                    (false, Some(source)) => {
                        value.function.clone_from(source);
                        value.level = forced.cloned().or(value.level.take());
                    }
                    (false, None) => *part = Expr::integer(0),
                }
            }
            _ => {}
        };
        let mut own = row.clone();
        [&mut own.left, &mut own.right]
            .into_iter()
            .for_each(|side| side.rewrite(&mut change));
        self.share_setting(assembly);
        Ok(own)
    }

    /// The mesh ratios and the ranges of a scheme hold in a claim about it.
    fn share_setting(&mut self, assembly: &Assembly) {
        self.chosen.extend(
            assembly
                .setting
                .ratios
                .values
                .iter()
                .map(|(name, value)| (Some(name.clone()), value.to_expr())),
        );
        self.when.extend(assembly.setting.when.iter().cloned());
    }

    /// Rows before `"..."` start at the first column, and those after it end at the last.
    pub(super) fn matrix(&mut self, item: &Item) -> Result<(Statement, Vec<Expr>)> {
        let owner = self.table.require("of")?;
        let assembly = named(owner, |name| self.scheme.assembly(name))?;
        let [left, right] = assembly
            .first_unknowns()
            .map_err(|error| error.at(owner.span()))?;
        let level = self
            .table
            .read("level", |own| {
                self.context.expression_in(Notation::none(), own.text()?)
            })?
            .unwrap_or(Expr::integer(1));
        let is_dots = |row: &Item| {
            row.text().is_ok_and(|text| {
                ["...", "…", "\\dots", "\\vdots", "\\ddots"].contains(&text.as_str().trim())
            })
        };
        let mut halves = item.list().split(is_dots);
        let (top, bottom) = (
            halves.next().unwrap_or_default(),
            halves.next_back().unwrap_or_default(),
        );
        if item.list().iter().filter(|row| is_dots(row)).count() != 1 {
            return Err(Error::new("a matrix needs one row of dots").at(item.span()).help("list its first rows, then \"...\", then its last rows, as in `[[\"b\", \"c\"], [\"a\", \"b\", \"c\"], \"...\", [\"a\", \"b\"]]`"));
        }
        let (from_left, from_right) = (
            |count: usize| Value::from(left + count as i64),
            |count: usize| Value::symbol(LAST_NODE) - Value::from(right + count as i64),
        );
        let upper = top
            .iter()
            .enumerate()
            .map(|(row, own)| (own, row, &from_left as &dyn Fn(usize) -> Value, false));
        let lower = bottom.iter().enumerate().map(|(row, own)| {
            (
                own,
                bottom.len() - 1 - row,
                &from_right as &dyn Fn(usize) -> Value,
                true,
            )
        });
        self.share_setting(assembly);
        let notation = Notation::none();
        let scope = ClaimScope::new(self.scheme, &notation, Vec::new());
        let (mut of, mut printed) = (Vec::new(), Vec::new());
        for (own, row, place, is_lower) in upper.chain(lower) {
            let entry = |column: usize| {
                Operator::Entry.of(vec![
                    Expr::name(&assembly.name),
                    level.clone(),
                    node(&place(row)),
                    node(&place(column)),
                ])
            };
            let mut entries = own
                .list()
                .iter()
                .map(|entry| self.context.expression_in(Notation::none(), entry.text()?))
                .collect::<Result<Vec<_>>>()?;
            if is_lower {
                entries.reverse();
            }
            // What a row leaves out is claimed to be zero.
            let width = (0..row + 16)
                .rfind(|column| {
                    evaluate(&entry(*column), &scope).is_ok_and(|value| !value.is_zero())
                })
                .map_or(0, |last| last + 1);
            entries.resize(entries.len().max(width), Expr::integer(0));
            let mut pairs: Vec<(Expr, Expr)> = entries
                .into_iter()
                .enumerate()
                .map(|(column, own)| (entry(column), own))
                .collect();
            if is_lower {
                pairs.reverse();
            }
            for (entry, own) in pairs {
                of.push(entry);
                printed.push(own);
            }
        }
        let factor = self.table.read("factor", |own| {
            self.context.expression_in(Notation::none(), own.text()?)
        })?;
        let of = of
            .into_iter()
            .map(|entry| Expr::product(factor.clone().into_iter().chain([entry])))
            .collect();
        Ok((Statement::Values { of, for_some: None }, printed))
    }
}

/// The row and the column of an entry.
fn indices(entry: &Expr) -> Option<&[Expr]> {
    entry
        .descendants()
        .find_map(|part| match part.as_operator()? {
            (Operator::Entry, arguments) => Some(&arguments[2..]),
            _ => None,
        })
}

impl Claim {
    /// Where a printed entry stands, if the claim is about a matrix. Rows and columns are named by their nodes.
    #[doc(hidden)]
    pub fn place_in_matrix(&self, position: usize) -> Option<String> {
        let (Statement::Values { of, .. }, Some(_)) = (&self.statement, self.table.get("matrix"))
        else {
            return None;
        };
        let [row, column] = indices(of.get(position)?)? else {
            return None;
        };
        Some(format!("row {row}, column {column}"))
    }

    /// Like [`values`](Self::values). A derived entry is spelled as a printed one that has its value.
    pub(super) fn entries(
        &self,
        of: &[Expr],
        printed: &[Expr],
        scopes: &Scopes<'_>,
        conditions: &mut Conditions,
    ) -> Result<Vec<Expr>> {
        let mut derived = self.values(of, printed, scopes, conditions)?;
        if conditions.hasty {
            return Ok(derived);
        }
        let values = printed
            .iter()
            .map(|entry| evaluate(entry, &scopes.printed))
            .collect::<Result<Vec<_>>>()?;
        for (entry, own) in of.iter().zip(&mut derived) {
            let value = evaluate(entry, &scopes.derived)?;
            if let Some(position) = values.iter().position(|known| *known == value) {
                *own = printed[position].clone();
            }
        }
        let row_of = |entry| indices(entry).map(|own| &own[0]);
        for row in [of.first(), of.last()].into_iter().flatten().map(row_of) {
            let mut own = (0..of.len())
                .filter(|position| row_of(&of[*position]) == row && !values[*position].is_zero());
            if own.all(|position| conditions.wrong.contains(&position)) {
                conditions.excuses.push(format!("Row {} shares no entry with the derived one. It may be scaled on its own, or be a boundary condition on outer unknowns that we eliminate. Leave such rows and columns out, or compare each row as an `equation`.", row.map_or(String::new(), Expr::to_string)));
            }
        }
        Ok(derived)
    }
}

impl ClaimScope<'_> {
    /// `entry(S, level, row, column)`.
    pub(super) fn entry(&self, arguments: &[Expr]) -> Result<Value> {
        let assembly = self
            .scheme
            .assembly(name(&arguments[0])?)
            .map_err(|error| error.at(arguments[0].span))?;
        let matrix = match arguments[1].as_name() {
            Some(SOURCE) => Matrix::Source,
            _ => Matrix::Level(self.whole(&arguments[1]).map_err(|error| {
                error.help("give 1 for the newest level, 0 for the one before, or `source`")
            })?),
        };
        let entry = assembly.entry(
            matrix,
            &evaluate(&arguments[2], self)?,
            &evaluate(&arguments[3], self)?,
        )?;
        Ok(self.with_cases(entry)? * self.basis_scale())
    }

    /// `order` or `weight` of a formula, a fractional formula or a scheme; `None` if nothing has that name.
    pub(super) fn of_marching(
        &self,
        operator: Operator,
        arguments: &[Expr],
    ) -> Result<Option<Value>> {
        let (scheme, owner) = (self.scheme, name(&arguments[0])?);
        let history = scheme
            .fractional(owner)
            .ok()
            .or_else(|| scheme.assembly(owner).ok()?.history.as_ref());
        if operator == Operator::Weight {
            let Some(formula) = history else {
                return Ok(None);
            };
            let (order, back) = (self.whole(&arguments[1])?, evaluate(&arguments[2], self)?);
            let own = formula
                .differences
                .iter()
                .find(|own| i64::from(own.order) == order);
            return own
                .map_or(Ok(Value::zero()), |own| {
                    evaluate(&own.weight_at(&back.to_expr()), self)
                })
                .map(Some);
        }
        let unknown = |own: &Expr| {
            Error::new("this is no axis")
                .at(own.span)
                .help("write x, y, z or t")
        };
        let axis = arguments
            .get(1)
            .map(|own| {
                own.as_name()
                    .and_then(Axis::of_variable)
                    .ok_or_else(|| unknown(own))
            })
            .transpose()?;
        let formula = match (history, scheme.assembly(owner), scheme.formula(owner)) {
            (Some(history), Err(_), _) => {
                return self.with_cases(history.accuracy.clone()).map(Some);
            }
            (_, Ok(assembly), _)
                if axis == Some(Axis::T)
                    && let Some(order) = assembly.fractional_order() =>
            {
                return self.with_cases(order).map(Some);
            }
            (Some(_), ..) if axis.is_none() => {
                return Err(Error::new("a fractional scheme has an order in each step")
                    .help(format!("write `order({owner}, x)` or `order({owner}, t)`")));
            }
            (_, Ok(assembly), _) => assembly.local_formula()?,
            (.., Ok(formula)) => formula.clone(),
            _ => return Ok(None),
        };
        let mut settings = self.settings(formula.parameters()).filter(|(name, _)| {
            formula
                .ratios()
                .iter()
                .all(|(ratio, value)| ratio != name || self.value_of(name) != Some(value))
        });
        let accuracy = settings
            .try_fold(formula.clone(), |formula, (name, at)| {
                formula.substitute(&name, at)
            })?
            .accuracy()?;
        let step = axis.and_then(|axis| formula.steps().into_iter().find(|(own, _)| *own == axis));
        let alone = accuracy
            .orders
            .iter()
            .find(|own| step.is_some_and(|(_, step)| own.step == step))
            .and_then(|own| own.order);
        let order = if axis.is_some() {
            alone
        } else {
            accuracy.order
        };
        let none = || {
            Error::unsupported(format!(
                "no term of the error of `{owner}` holds that step alone"
            ))
            .help("claim its `order` as a `scheme`")
        };
        Ok(Some(order.ok_or_else(none)?.into()))
    }
}
