//! Names in TeX: which text is one, which may be constants, and what derivative marks make of one.

use crate::tex::{ARGUMENT, pattern};
use spline_symbolic::syntax::{Reader, Text, base_letter};
use std::collections::BTreeSet;

/// Steps, counts and variables, whose values describe a grid and no formula.
const OF_THE_GRID: &[&str] = &[
    "h", "dx", "dy", "dz", "dt", "i", "j", "n", "m", "N", "x", "t", "pi", "e", "k", "tau", "delta",
    "u", "y", "U", "Y",
];
/// With a subscript, these are values of the function.
const FUNCTIONS: &[&str] = &[
    "f", "g", "u", "v", "y", "x", "t", "h", "U", "V", "Y", "S", "s", "M", "m",
];

/// The plain spelling of a text that is one name.
pub(crate) fn name(text: &str) -> Option<String> {
    let is_one = pattern!(r"^[^A-Za-z]*(\\[A-Za-z]+|[^A-Za-z]+|\b[A-Za-z]\b|[A-Za-z]_)*$")
        .is_match(text)
        && text.len() < 40;
    Reader::name(&Text::new(text.trim()))
        .ok()
        .filter(|_| is_one)
}

/// The names in a formula that may be constants.
pub(crate) fn constants(tex: &str) -> BTreeSet<String> {
    const ACCENT: &str = r"\\(?:bar|hat|tilde|widetilde|overline)";
    let atom = pattern!(format!(
        r"(?:{ACCENT}\s*{ARGUMENT}|\\[A-Za-z]+|[A-Za-zα-ω])(?:\s*_\s*{ARGUMENT})?(?:\^\{{?\*\}}?)?"
    ));
    let is_value = |own: &String| own != base_letter(own) && FUNCTIONS.contains(&base_letter(own));
    let names = atom.find_iter(tex).filter_map(|found| name(found.as_str()));
    names
        .filter(|own| !OF_THE_GRID.contains(&own.as_str()) && !is_value(own))
        .collect()
}

/// The order of a derivative as TeX marks it, such as `''` or `^{(4)}`.
pub(crate) fn order_of(marks: &str) -> u32 {
    let counted = pattern!(r"\((\d)\)|(?:d|\\partial)\}?\s*\^\{?(\d)").captures(marks);
    let counted = counted.and_then(|found| found.get(1).or(found.get(2))?.as_str().parse().ok());
    let roman = pattern!(r"\^\{\(?iv\)?\}").is_match(marks).then_some(4);
    let strokes = marks.matches(['\'', '′']).count()
        + marks.matches("prime").count()
        + 2 * marks.matches('″').count();
    let others = [(r"\ddot", 2), (r"\dot", 1), ("frac", 1)]
        .into_iter()
        .find(|(mark, _)| marks.contains(mark));
    counted
        .or(roman)
        .or(others.map(|(_, order)| order))
        .unwrap_or(strokes as u32)
}
