//! The numbers in a table's cells.

use crate::tex::pattern;
use spline_symbolic::syntax::{Ambiguity, Reader, Text};

/// A printed number.
#[derive(Clone)]
pub(super) struct Figure {
    pub text: String,
    pub value: f64,
    /// One unit in its last place; 0 for a formula.
    pub unit: f64,
}

pub(super) fn figure(cell: &str) -> Option<Figure> {
    let cell = cell.replace(['−', '–'], "-").replace(r"\,", "");
    let cell = pattern!(r"^[^=]{1,12}=|\\(mathrm|text|rm)\b").replace_all(&cell, "");
    let decimal = pattern!(
        r"^\s*([-+]?\d*)(?:[.,](\d+))?\s*(?:\{?[eEdD]\}?\^?\{?\s*([-+]?\s*\d+)\}?|(?:\\times|\\cdot|[×·x*])\s*10\^?\{?\s*([-+]?\d+)\s*\}?|\((-\d+)\))?\s*$"
    );
    let Some(found) = decimal.captures(&cell) else {
        let mut reader = Reader::plain();
        reader.prefer(Ambiguity::PowerOfTen);
        let value = spline_problem::number(&reader.expression(&Text::new(&cell)).ok()?).ok()?;
        return Some(Figure {
            text: cell.trim().to_owned(),
            value,
            unit: 0.0,
        })
        .filter(|_| value.is_finite());
    };
    let exponent = (3..=5)
        .find_map(|group| found.get(group))
        .map_or(Ok(0), |own| own.as_str().replace(' ', "").parse::<i32>())
        .ok()?;
    let fraction = found.get(2).map_or("", |own| own.as_str());
    let text = format!(
        "{}{}{fraction}{}",
        &found[1],
        if fraction.is_empty() { "" } else { "." },
        if exponent == 0 {
            String::new()
        } else {
            format!("e{exponent}")
        }
    );
    Some(Figure {
        value: text.parse().ok().filter(|own: &f64| own.is_finite())?,
        unit: 10_f64.powi(exponent - fraction.len() as i32),
        text,
    })
}

/// A column of errors that fall, with the steps or counts before it.
pub(super) struct Study {
    pub rows: Vec<Run>,
}

pub(super) struct Run {
    pub settings: Vec<Figure>,
    pub error: Figure,
}

pub(super) fn studies(rows: &[Vec<String>]) -> Vec<Study> {
    // One cell may hold both steps.
    let figures = |row: &Vec<String>| {
        let cells = row.iter().flat_map(|cell| {
            if cell.contains('/') {
                cell.split(',').collect()
            } else {
                vec![&cell[..]]
            }
        });
        Vec::from_iter(
            cells.map(|cell| figure(cell.trim_matches(['(', ')', ' '])).or_else(|| figure(cell))),
        )
    };
    let rows = Vec::from_iter(
        rows.iter()
            .take(40)
            .map(figures)
            .filter(|row| row.len() > 1 && row[..2].iter().all(Option::is_some)),
    );
    let column = |column: usize| {
        rows.iter()
            .map(|row| row.get(column)?.clone().filter(|own| own.value > 0.0))
            .collect::<Option<Vec<_>>>()
    };
    let is_error = |own: &Vec<Figure>| {
        own.len() > 1
            && own
                .iter()
                .all(|own| own.unit > 0.0 && own.value > 50.0 * own.unit)
            && own
                .windows(2)
                .all(|pair| pair[1].value < 0.7 * pair[0].value)
    };
    let Some(first) = (1..=2).find(|own| column(*own).is_some_and(|own| is_error(&own))) else {
        return Vec::new();
    };
    let study = |errors: Vec<Figure>| {
        let run = |(row, error): (&Vec<Option<Figure>>, Figure)| Run {
            settings: row[..first].iter().flatten().cloned().collect(),
            error,
        };
        Study {
            rows: rows.iter().zip(errors).map(run).collect(),
        }
    };
    (first..rows[0].len())
        .filter_map(column)
        .filter(is_error)
        .map(study)
        .collect()
}
