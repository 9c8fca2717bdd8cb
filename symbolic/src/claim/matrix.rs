//! The printed matrices of an assembled scheme.

use super::operators::name;
use super::statement::Scopes;
use super::table::TableReader;
use super::{Claim, ClaimScope, Conditions, Statement};
use crate::algebra::{Value, evaluate};
use crate::derive::assembly::{LAST_NODE, Matrix};
use crate::derive::node;
use crate::document::Item;
use crate::scheme::named;
use crate::syntax::{Expr, Notation, Operator};
use crate::{Error, Result};

/// The word for the matrix of the source.
const SOURCE: &str = "source";

impl TableReader<'_> {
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
}
