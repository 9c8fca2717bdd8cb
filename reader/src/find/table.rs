//! Tables of errors, against themselves. What a column holds is told from its numbers, and not from its heading.

use super::figures::{Figure, figure};
use super::{Found, Outcome};
use crate::draft::{Draft, list};

/// The decimal logarithm of a factor by which a ratio of errors is off by little.
const CLOSE: f64 = 0.015;

/// The same, where double precision explains it: an error is a small difference of large numbers.
const NOISE: f64 = 1e-9;

type Column = Vec<Option<Figure>>;

/// How a column follows from a column of errors.
#[derive(Clone, Copy)]
struct Link {
    errors: usize,
    /// The column of steps or counts; with none, the grid doubles.
    grid: Option<usize>,
    is_ratio: bool,
}

/// How well a printed rate fits.
#[derive(Clone, Copy, PartialEq)]
enum Fit {
    Exact,
    /// It follows, but so would very different numbers.
    Vague,
    /// It is off only in digits that double precision does not keep.
    Noisy,
    /// It is off by little.
    Close,
    /// It is close, but for the errors' powers of ten.
    InDigits,
    None,
}

#[derive(Clone)]
struct Grid {
    heads: Vec<String>,
    columns: Vec<Column>,
}

impl Grid {
    fn new(rows: &[Vec<String>]) -> Grid {
        let width = rows.iter().map(Vec::len).max().unwrap_or(0).min(40);
        let figures = Vec::from_iter(
            rows.iter()
                .take(200)
                .map(|row| Vec::from_iter((0..width).map(|column| figure(row.get(column)?)))),
        );
        let start = figures
            .iter()
            .position(|row| {
                row.iter().flatten().count() > 1
                    || row.iter().flatten().any(|own| own.text.contains('e'))
            })
            .unwrap_or(0);
        let head = |column: usize| {
            rows[..start]
                .iter()
                .rev()
                .find_map(|row| row.get(column).filter(|cell| !cell.is_empty()).cloned())
        };
        Grid {
            heads: (0..width)
                .map(|column| head(column).unwrap_or_default())
                .collect(),
            columns: (0..width)
                .map(|column| {
                    figures[start..]
                        .iter()
                        .map(|row| row[column].clone())
                        .collect()
                })
                .collect(),
        }
    }

    fn positive(&self, column: usize, row: usize) -> Option<&Figure> {
        self.columns[column][row]
            .as_ref()
            .filter(|own| own.value > 0.0)
    }

    /// The factor by which a row's grid is finer than the one above.
    fn refinement(&self, link: Link, row: usize) -> Option<f64> {
        let Some(grid) = link.grid else {
            return Some(2.0);
        };
        let factor = self.positive(grid, row)?.value / self.positive(grid, row - 1)?.value;
        Some(factor.max(factor.recip())).filter(|factor| *factor > 1.05)
    }

    /// `None` if a number is missing.
    fn fit(&self, link: Link, column: usize, row: usize) -> Option<Fit> {
        let (rate, above) = (
            self.columns[column][row]
                .as_ref()
                .filter(|own| own.value != 0.0)?,
            row.checked_sub(1)?,
        );
        let (coarse, fine) = (
            self.positive(link.errors, above)?,
            self.positive(link.errors, row)?,
        );
        // A whole number is no error.
        (coarse.unit.max(fine.unit) < 1.0 || coarse.text.contains('e')).then_some(())?;
        let refinement = self.refinement(link, row)?;
        let ratio = |side: f64| {
            let rate = rate.value + side * rate.unit;
            (if link.is_ratio {
                rate.max(0.0)
            } else {
                refinement.powf(rate)
            }) * (fine.value + side * fine.unit).max(0.0)
                / (coarse.value - side * coarse.unit).max(0.0)
        };
        let (low, high) = (ratio(-1.0).log10(), ratio(1.0).log10());
        let is_telling = high - low < 0.3 && rate.value >= if link.is_ratio { 1.3 } else { 0.35 };
        Some(match () {
            _ if low <= 0.0 && high >= 0.0 && !is_telling => Fit::Vague,
            _ if low <= 0.0 && high >= 0.0 => Fit::Exact,
            _ if low <= NOISE && high >= -NOISE => Fit::Noisy,
            _ if low <= CLOSE && high >= -CLOSE && is_telling => Fit::Close,
            _ if (low - 0.002).ceil() <= high + 0.002 && high - low < 0.02 && is_telling => {
                Fit::InDigits
            }
            _ => Fit::None,
        })
    }

    fn fits(&self, link: Link, column: usize) -> Vec<Option<Fit>> {
        (0..self.columns[column].len())
            .map(|row| self.fit(link, column, row))
            .collect()
    }

    /// The reading of a column as orders or ratios under which most of it is right.
    fn link(&self, column: usize) -> Option<Link> {
        let is_fraction =
            |own: &Figure| own.unit > 0.0 && own.unit < 0.5 && own.value.abs() < 1100.0;
        let is_error = |errors: &usize| {
            self.columns[*errors]
                .iter()
                .flatten()
                .filter(|own| own.unit > 0.0 && own.unit < 0.5)
                .count()
                > 1
        };
        self.columns[column]
            .iter()
            .flatten()
            .any(is_fraction)
            .then_some(())?;
        let mut links = Vec::new();
        for errors in (column.saturating_sub(4)..column).filter(is_error) {
            // Of readings that fit equally well, the last is taken.
            let grids = [None].into_iter().chain((0..errors.min(3)).map(Some).rev());
            links.extend(grids.flat_map(|grid| {
                [true, false].map(|is_ratio| Link {
                    errors,
                    grid,
                    is_ratio,
                })
            }));
        }
        let score = |link: &Link| {
            let fits = Vec::from_iter(self.fits(*link, column).into_iter().flatten());
            let [exact, noisy, close, in_digits] =
                [Fit::Exact, Fit::Noisy, Fit::Close, Fit::InDigits]
                    .map(|kind| fits.iter().filter(|own| **own == kind).count());
            let near = exact + noisy + close + in_digits;
            (exact > 0 && exact + near > 3 && 2 * near > fits.len()).then_some((exact, near))
        };
        links
            .into_iter()
            .filter(|link| score(link).is_some())
            .max_by_key(score)
    }

    fn heading(&self, column: usize) -> String {
        let head = Some(&self.heads[column]).filter(|head| !head.is_empty());
        format!(
            "column {}{}",
            column + 1,
            head.map_or(String::new(), |head| format!(" ({head})"))
        )
    }

    /// Each rate is against the row above it; or against the row below, if only then they all follow.
    fn orders(&self, column: usize, name: &str) -> Option<Draft> {
        let holds = |draft: &Draft| draft.examine().is_some_and(|own| own.verdict.holds());
        let usual = self.orders_from_above(column, name)?;
        if self.columns[column][0].is_none() || holds(&usual) {
            return Some(usual);
        }
        let mut lowered = self.clone();
        lowered.columns[column].pop();
        lowered.columns[column].insert(0, None);
        let reading = "Each is printed in the row of the coarser of its two grids.".to_owned();
        let forward = lowered.orders_from_above(column, name).filter(holds);
        Some(forward.map_or(usual, |own| own.assuming([reading])))
    }

    fn orders_from_above(&self, column: usize, name: &str) -> Option<Draft> {
        let link = self.link(column)?;
        let (mut rows, mut cells, fits) = (Vec::new(), 1.0, self.fits(link, column));
        // A rate that starts a new block of rows is against a row that is not printed.
        let direction = |row: usize| {
            link.grid.and_then(|grid| {
                Some(
                    self.positive(grid, row)?.value
                        > self.positive(grid, row.checked_sub(1)?)?.value,
                )
            })
        };
        let usual = (0..fits.len())
            .find(|row| fits[*row] == Some(Fit::Exact))
            .and_then(direction);
        let grid = link.grid.filter(|grid| {
            (0..fits.len()).all(|row| {
                self.positive(link.errors, row).is_none() || self.positive(*grid, row).is_some()
            })
        });
        // A small difference may come from a step that is rounded in print, or from another count of the cells.
        let count = |kind| fits.iter().filter(|own| **own == Some(kind)).count();
        let is_rounded = |grid: usize| {
            self.columns[grid]
                .iter()
                .flatten()
                .any(|own| own.unit > 0.0 && own.unit < 1.0)
        };
        let is_sharp = count(Fit::Exact) > count(Fit::Close) && !link.grid.is_some_and(is_rounded);
        for (row, fit) in fits.iter().enumerate() {
            let Some(error) = self.positive(link.errors, row) else {
                continue;
            };
            let is_rounding =
                *fit == Some(Fit::Noisy) || (error.value < 1e-14 && *fit != Some(Fit::Exact));
            let is_restart = link.grid.is_none()
                && *fit == Some(Fit::None)
                && self
                    .positive(link.errors, row - 1)
                    .is_some_and(|above| above.value < error.value);
            // With no column for the grid, some levels may not be shown.
            let skips = |levels: f64| {
                self.columns[column][row]
                    .as_ref()
                    .zip(self.positive(link.errors, row - 1))
                    .is_some_and(|(rate, above)| {
                        ((above.value / error.value).log2() / levels - rate.value).abs() < 0.02
                    })
            };
            let is_restart = is_restart
                || (link.grid.is_none()
                    && *fit == Some(Fit::None)
                    && [2.0, 3.0].into_iter().any(skips));
            let is_excused = is_rounding
                || is_restart
                || (*fit == Some(Fit::Close)
                    && !(is_sharp && self.refinement(link, row) < Some(4.5)));
            let rate = self.columns[column][row]
                .as_ref()
                .filter(|_| fit.is_some() && direction(row) == usual && !is_excused);
            cells *= rate.and_then(|_| self.refinement(link, row)).unwrap_or(2.0);
            let setting = grid
                .and_then(|grid| self.positive(grid, row))
                .map_or(cells.to_string(), |own| own.text.clone());
            rows.push(list([
                setting.as_str(),
                &error.text,
                rate.map_or("-", |own| &own.text),
            ]));
        }
        let setting = if grid.is_some() && usual == Some(false) {
            "h"
        } else {
            "cells"
        };
        let columns = list([setting, "max", if link.is_ratio { "ratio" } else { "rate" }]);
        let kind = if link.is_ratio { "ratios" } else { "orders" };
        let counted = if grid.is_none() {
            " No printed steps were used: the cells are taken to double from 2, since only their ratios matter."
        } else {
            ""
        };
        let reading = format!(
            "Most numbers in {} are the {kind} of those in {}, so all are read so.{counted}",
            self.heading(column),
            self.heading(link.errors)
        );
        Some(claim("orders", name, &columns, &rows).assuming([reading]))
    }

    /// A column that is mostly the difference of two others.
    fn values(&self, column: usize, name: &str) -> Option<Draft> {
        let rows = |first: usize, second: usize| {
            let all = (0..self.columns[column].len()).filter_map(|row| {
                [first, second, column]
                    .map(|own| self.columns[own][row].as_ref())
                    .into_iter()
                    .collect::<Option<Vec<_>>>()
            });
            Vec::from_iter(all.filter(|row| row.iter().all(|own| own.unit > 0.0)))
        };
        let fits = |row: &&Vec<&Figure>| {
            ((row[0].value - row[1].value).abs() - row[2].value.abs()).abs()
                <= row.iter().map(|own| own.unit).sum::<f64>()
        };
        let is_telling = |row: &&Vec<&Figure>| {
            row[2].value.abs() > 3.0 * row[0].unit.max(row[1].unit)
                && row[2].value.abs() < 0.3 * row[0].value.abs()
        };
        let pairs = (0..column).flat_map(|second| (0..second).map(move |first| (first, second)));
        let score = |(first, second): &(usize, usize)| {
            rows(*first, *second)
                .iter()
                .filter(fits)
                .filter(is_telling)
                .count()
        };
        let (first, second) = pairs
            .filter(|pair| score(pair) > 2 && 2 * score(pair) > rows(pair.0, pair.1).len())
            .max_by_key(score)?;
        let is_relative = |row: &Vec<&Figure>| {
            let (gap, slack) = (
                (row[0].value - row[1].value).abs(),
                row[0].unit + row[1].unit,
            );
            row[..2].iter().any(|own| {
                (gap - (own.value * row[2].value).abs()).abs()
                    <= slack + own.value.abs() * row[2].unit
            })
        };
        let misfits = Vec::from_iter(rows(first, second).into_iter().filter(|row| !fits(&row)));
        (misfits.is_empty() || !misfits.iter().all(is_relative)).then_some(())?;
        let listed = rows(first, second)
            .into_iter()
            .zip(1..)
            .map(|(row, number)| {
                list([
                    &number.to_string(),
                    &row[0].text,
                    &row[1].text,
                    row[2].text.trim_start_matches('-'),
                ])
            });
        let reading = format!(
            "Most numbers in {} are the differences of those in {} and {}, so all are read so. x counts the rows.",
            self.heading(column),
            self.heading(first),
            self.heading(second)
        );
        Some(
            claim(
                "values",
                name,
                &list(["x", "exact", "value", "error"]),
                &Vec::from_iter(listed),
            )
            .assuming([reading]),
        )
    }
}

fn claim(run: &str, name: &str, columns: &str, rows: &[String]) -> Draft {
    let table = format!(
        "[table.{name}]\ncolumns = {columns}\nrows = [\n    {},\n]\n",
        rows.join(",\n    ")
    );
    Draft::default()
        .with_text("run", run)
        .with_text("table", name)
        .with_table(table)
}

pub(super) fn claims(rows: &[Vec<String>], passage: usize) -> Outcome {
    let width = rows.iter().map(Vec::len).max().unwrap_or(0).min(200);
    let turned = Vec::from_iter((0..width).map(|column| {
        Vec::from_iter(
            rows.iter()
                .map(|row| row.get(column).cloned().unwrap_or_default()),
        )
    }));
    for grid in [Grid::new(rows), Grid::new(&turned)] {
        let of_column = |column: usize| {
            let name = format!("table{passage}_{}", column + 1);
            grid.orders(column, &name)
                .or_else(|| grid.values(column, &name))
        };
        let drafts = (0..grid.columns.len()).filter_map(of_column);
        let claims = Vec::from_iter(drafts.map(|draft| Found::new(draft, passage)));
        if !claims.is_empty() {
            return Outcome::Claims(claims);
        }
    }
    Outcome::Other
}
