//! Sums with dots or with an open end, written out far enough to be judged.

use crate::marked::{Marked, replaced, with_letter};
use crate::tex::{self, ARGUMENT, pattern};

fn whole(text: &str) -> Option<i64> {
    super::exact_value(text)?.as_integer()
}

/// A Taylor sum without the general term after its dots; or the first terms of one with a summation sign.
pub(crate) fn first_terms(side: &str) -> Option<String> {
    let side = pattern!(r"^(?:\\left)?\\\{(.*?)(?:\\right)?\\\}").replace(side.trim(), "$1");
    let terms = tex::terms(&side);
    if let Some(dots) = terms
        .iter()
        .position(|own| own.contains("dots"))
        .filter(|own| *own > 1 && own + 1 < terms.len())
    {
        return Some(terms[..dots].join(" ") + r" + \ldots");
    }
    let sum = pattern!(format!(
        r"^[+ ]*\\sum_\{{\s*([a-z])\s*=\s*([01])\s*\}}\^\s*{ARGUMENT}(.*!.*)$"
    ));
    let (position, found) = terms
        .iter()
        .enumerate()
        .find_map(|(position, own)| Some((position, sum.captures(own)?)))?;
    let term = |index: i64| {
        let text = with_letter(&found[3], &found[1], &index.to_string());
        let text = pattern!(r"\(\s*(\d)\s*\)\s*!").replace_all(&text, "$1!");
        let order = |found: &regex_lite::Captures| {
            whole(&found[1]).map_or(found[0].to_owned(), |own| format!("^{{({own})}}"))
        };
        pattern!(r"\^\{\(([^{}]*)\)\}\s*")
            .replace_all(&text, order)
            .into_owned()
    };
    let first = Vec::from_iter((whole(&found[2])?..=4).map(term));
    Some(format!(
        r"{} {} + \ldots",
        terms[..position].join(" ") + if position > 0 { " +" } else { "" },
        first.join(" + ")
    ))
}

/// A term of a rule.
struct Weighed {
    weight: String,
    /// The spelling of its value, before the index and after it.
    around: [String; 2],
    index: String,
}

fn weighed(term: &str) -> Option<Weighed> {
    let found = pattern!(r"^\+?\s*([\d\s]*)([A-Za-z](?:\(\s*[xt])?)_\s*(\w|\{[^{}]*\})(\s*\)|)$")
        .captures(term)?;
    Some(Weighed {
        weight: found[1].trim().to_owned(),
        around: [found[2].to_owned(), found[4].to_owned()],
        index: found[3].to_owned(),
    })
}

/// The terms that dots stand for, as the weights before them repeat, and the number of cells that this makes.
fn between(before: &[&str], after: &str, count: &str) -> Option<(String, i64)> {
    let known = Vec::from_iter(before.iter().rev().map_while(|own| weighed(own)));
    let (last, next) = (known.first()?, weighed(after)?);
    let [open, close] = &last.around;
    let (last, from_end) = (
        whole(&last.index)?,
        -whole(&with_letter(&next.index, count, "0"))?,
    );
    // The first weight is that of the end, and does not repeat.
    let period = match &known[..] {
        [a, b, ..] if last > 1 && a.weight != b.weight => 2,
        [a, b, c, ..] if last > 2 && a.weight == b.weight && a.weight != c.weight => 3,
        _ => 1,
    };
    let weight_at = |index: i64| &known[(last - index).rem_euclid(period) as usize].weight;
    let cells = (last + from_end + 2..).take(6).find(|cells| {
        cells % period == 0 && (from_end == 0 || *weight_at(cells - from_end) == next.weight)
    })?;
    let terms = (last + 1..cells - from_end)
        .map(|index| format!(" + {} {open}_{{{index}}}{close}", weight_at(index)));
    Some((terms.collect(), cells))
}

/// A composite rule for one number of cells.
pub(crate) struct OneCase {
    pub text: String,
    /// The letter that counts the cells.
    pub count: String,
    pub cells: i64,
}

pub(crate) fn one_case(text: &str) -> Option<OneCase> {
    let count = pattern!(r"[_^]\{?\s*\d?\s*([nNmM])\b").captures(text)?[1].to_owned();
    let (mut text, mut cells) = (text.to_owned(), 6);
    if let Some(dots) = pattern!(r"\+\s*\\[lc]?dots\s*").find(&text) {
        let (head, tail) = (&text[..dots.start()], &text[dots.end()..]);
        let start = tex::tokens(head)
            .filter(|own| {
                ["(", "[", r"\{"].contains(&own.text)
                    && own.groups == 0
                    && tex::tokens(&head[own.start..])
                        .skip(1)
                        .all(|own| !own.is_outside())
            })
            .last();
        let next = pattern!(r"^\+[^+()\]]*(\([^()]*\))?").find(tail)?;
        let terms;
        (terms, cells) = between(
            &tex::terms(&head[start?.end()..]),
            next.as_str().trim(),
            &count,
        )?;
        text = format!("{head}{terms} {tail}");
    } else if !text.contains(r"\sum") {
        return None;
    }
    Some(OneCase {
        text: with_cells(&text, &count, cells),
        count,
        cells,
    })
}

/// With a number for the letter that counts the cells, and the length of the interval in steps.
pub(crate) fn with_cells(text: &str, count: &str, cells: i64) -> String {
    let text = pattern!(r"\(\s*b\s*-\s*a\s*\)|b\s*-\s*a").replace_all(text, format!("({count} h)"));
    let plain = |own: &Marked| {
        Some(format!(
            "{}_{{{}}}",
            own.letter,
            whole(
                own.node
                    .filter(|_| !own.is_derived && own.raised.is_none())?
            )?
        ))
    };
    replaced(&with_letter(&text, count, &cells.to_string()), plain)
}
