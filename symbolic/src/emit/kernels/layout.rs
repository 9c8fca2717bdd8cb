//! What a kernel's comment says of its arrays.

use super::lower::Window;
use super::plan::{Edges, Scalar};
use super::rows::{Job, Row, Rows};
use crate::algebra::Value;
use crate::derive::node;
use rug::Rational;

/// One item for each axis, as in `2` or `(2, 4)`.
fn along_axes(items: impl Iterator<Item = impl ToString>) -> String {
    match &Vec::from_iter(items.map(|item| item.to_string()))[..] {
        [only] => format!("`{only}`"),
        several => format!("`({})`", several.join(", ")),
    }
}

/// As in `(i + 1, j)`.
fn indices(shifts: impl Iterator<Item = Rational>) -> String {
    let index = |(letter, shift)| node(&(Value::symbol(letter) + Value::from(shift)));
    along_axes(["i", "j", "k"].into_iter().zip(shifts).map(index))
}

/// Paragraphs on what each argument holds, and where the result lies.
pub(super) fn layout(rows: &Rows, job: Job, windows: &[Window], scalars: &[Scalar]) -> Vec<String> {
    let entry = indices(windows.iter().map(|_| Rational::new()));
    // A sum counts nodes as its first input does, and a solve as its result does.
    let origin = match job {
        Job::Sum(_) => rows.inputs[0].shift.clone(),
        _ => vec![Rational::new(); windows.len()],
    };
    let mut sentences = Vec::new();
    for input in rows.inputs.iter().filter(|_| job != Job::Bands) {
        let (name, meaning) = (&input.name, &input.meaning);
        if meaning.trim_matches('`') != name {
            sentences.push(format!("`{name}` holds {meaning}."));
        }
        if input.shift != origin {
            let place = indices(
                input
                    .shift
                    .iter()
                    .zip(&origin)
                    .map(|(own, origin)| own.clone() - origin),
            );
            sentences.push(format!(
                "The entry {entry} of `{name}` is at the node {place}."
            ));
        }
    }
    for scalar in scalars {
        if let Scalar::Datum { name, meaning } = scalar {
            sentences.push(format!("`{name}` is {meaning}."));
        }
    }
    let sizes = |size: fn(&Window) -> i64| along_axes(windows.iter().map(size));
    let place = |lead: fn(&Window) -> i64| {
        indices(
            windows
                .iter()
                .zip(&origin)
                .map(|(window, origin)| Rational::from(lead(window)) - origin),
        )
    };
    let is_given = |end: &Vec<Row>| end.last().is_some_and(Row::is_empty);
    let result = match (job, &rows.ends) {
        (Job::Sum(Edges::Dropped), _) => Some(format!(
            "The result is shorter than the grid by {}, and its entry {entry} is at the node {}.",
            sizes(|window| window.high - window.low),
            place(|window| -window.low)
        )),
        (Job::Sum(_), _) if place(|_| 0) != entry => Some(format!(
            "The entry {entry} of the result is at the node {}.",
            place(|_| 0)
        )),
        (Job::Solve(Edges::Kept), _) if windows.len() > 1 => Some(format!(
            "Along the axes, the first {} and the last {} entries of `out` are given, and stay as they are.",
            sizes(|window| -window.low),
            sizes(|window| window.high)
        )),
        (Job::Solve(Edges::Kept), ends) if ends.iter().any(is_given) => {
            let [left, right] = ends
                .each_ref()
                .map(|end| if is_given(end) { end.len() } else { 0 });
            Some(format!(
                "The first {left} and the last {right} entries of `out` are given: set them to the new level's values."
            ))
        }
        _ => None,
    };
    let arguments = (!sentences.is_empty()).then(|| sentences.join(" "));
    arguments.into_iter().chain(result).collect()
}
