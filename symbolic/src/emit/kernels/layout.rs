//! What a kernel's comment says of its arrays.

use super::lower::Window;
use super::plan::{Edges, Scalar};
use super::rows::{Job, Row, Rows};
use crate::algebra::Value;

/// Paragraphs on what each argument holds, and where the result lies.
pub(super) fn layout(rows: &Rows, job: Job, windows: &[Window], scalars: &[Scalar]) -> Vec<String> {
    let indices = |shifts: &mut dyn Iterator<Item = Value>| {
        let index = |(letter, shift): (&str, Value)| {
            crate::derive::node(&(Value::symbol(letter) + shift)).to_string()
        };
        Vec::from_iter(["i", "j", "k"].into_iter().zip(shifts).map(index)).join(", ")
    };
    let entry = indices(&mut windows.iter().map(|_| Value::zero()));
    let mut sentences = Vec::new();
    for input in rows.inputs.iter().filter(|_| job != Job::Bands) {
        let place = indices(&mut input.shift.iter().cloned().map(Value::from));
        sentences.push(match place == entry {
            true if input.meaning.trim_matches('`') == input.name => continue,
            true => format!("`{}` holds {}.", input.name, input.meaning),
            false => format!(
                "`{}` holds {}, with the entry `{entry}` at the node `{place}`.",
                input.name, input.meaning
            ),
        });
    }
    for datum in scalars {
        if let Scalar::Datum { name, meaning } = datum {
            sentences.push(format!("`{name}` is {meaning}."));
        }
    }
    let list = |number: fn(&Window) -> i64| {
        Vec::from_iter(windows.iter().map(|window| number(window).to_string())).join(", ")
    };
    let is_given = |end: &Vec<Row>| end.last().is_some_and(Row::is_empty);
    let result = match (job, &rows.ends) {
        (Job::Sum(Edges::Dropped), _) => Some(format!(
            "The result is shorter than the grid by `{}`, and its entry `{entry}` belongs to the node `{}`.",
            list(|window| window.high - window.low),
            indices(&mut windows.iter().map(|window| Value::from(-window.low)))
        )),
        (Job::Solve(Edges::Kept), _) if windows.len() > 1 => Some(format!(
            "Along the axes, the first `{}` and the last `{}` entries of `out` are given, and stay as they are.",
            list(|window| -window.low),
            list(|window| window.high)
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
