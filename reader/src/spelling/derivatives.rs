//! Derivatives in Leibniz's notation as subscripts, so that each is one letter with its marks.

use crate::marked::Marked;
use crate::tex::{self, ARGUMENT, pattern};

const SIGN: &str = r"(?:\\partial|d)";

/// The variables of `\partial x^2 \partial t`, and the number before them.
fn variables(below: &str) -> Option<(String, &str)> {
    let start = pattern!(SIGN).find(below)?.start();
    let (mut rest, mut all) = (&below[start..], String::new());
    while !rest.trim().is_empty() {
        let found =
            pattern!(format!(r"^\s*{SIGN}?\s*([xyzt])\s*(?:\^\s*\{{?(\d)\}}?)?")).captures(rest)?;
        all += &found[1].repeat(
            found
                .get(2)
                .map_or(Some(1), |own| own.as_str().parse().ok())?,
        );
        rest = &rest[found[0].len()..];
    }
    let factor = below[..start].trim();
    pattern!(r"^[\d!]*$")
        .is_match(factor)
        .then_some((all, factor))
}

/// The marks that say where, from a bar such as `|_{x = x_i}` or `\big|_i^n`, and the text after them.
fn place(text: &str) -> Option<(String, &str)> {
    let bar = pattern!(format!(
        r"^\s*(?:\\(?:right|[bB]igg?r?)\s*)?(?:\||\\mid|\\r?vert)\s*(\^\s*{ARGUMENT})?\s*_\s*({ARGUMENT})\s*(\^\s*{ARGUMENT})?"
    ));
    let found = bar.captures(text)?;
    let at =
        pattern!(r"\b[xyztijkn]\s*=\s*").replace_all(tex::argument(found.get(2)?.as_str())?.0, "");
    let level = found.get(1).or(found.get(3)).map_or("", |own| own.as_str());
    let marks = match at.trim() {
        own if own.starts_with('(') && own.ends_with(')') => own.to_owned(),
        own if own.starts_with(['x', 't']) || pattern!(r"[xt]\s*=").is_match(&found[2]) => {
            format!("({own})")
        }
        own => format!("_{{{own}}}{level}"),
    };
    Some((marks, &text[found[0].len()..]))
}

/// The derivative of the letter that a text starts with, and the text after it.
fn of_letter<'a>(text: &'a str, by: &str) -> Option<(String, &'a str)> {
    let text = text.trim_start();
    let own = Marked::at(text, 0).filter(|own| !["x", "t", "d"].contains(&own.letter.as_str()))?;
    let head = pattern!(r"^[^_^'(]*").find(&text[..own.range.end])?;
    let is_flux = own
        .arguments
        .is_some_and(|own| pattern!(r"\b[uvUq]").is_match(own));
    let marks = &text[head.end()..own.end()];
    (!is_flux && !pattern!(r"^\^\{?[2-9]").is_match(marks)).then(|| {
        (
            format!("{}_{{{by}}}{marks}", head.as_str().trim()),
            &text[own.end()..],
        )
    })
}

/// The derivative that a text starts with, and the text after it.
fn derivative(text: &str) -> Option<(String, &str)> {
    if let Some(found) = pattern!(
        r"^(?:\\partial\s*(?:\^\{?\d\}?)?_\s*(?:[xyzt]|\{[xyzt ]+\})\s*(?:\^\{?\d\}?)?\s*)+"
    )
    .find(text)
    {
        let one = |part: &str| {
            let count = part.chars().find_map(|own| own.to_digit(10)).unwrap_or(1);
            part.replace(|own| !"xyzt".contains(own), "")
                .repeat(count as usize)
        };
        return of_letter(
            &text[found.end()..],
            &String::from_iter(found.as_str().split(r"\partial").map(one)),
        );
    }
    let (above, rest) = tex::argument(&text[pattern!(r"^\\[dt]?frac\b").find(text)?.end()..])?;
    let (below, rest) = tex::argument(rest)?;
    let sign = pattern!(format!(r"^\s*{SIGN}\s*(?:\^\s*\{{?(\d)\}}?)?")).captures(above)?;
    let (by, factor) = variables(below)?;
    (sign.get(1).map_or("1", |own| own.as_str()) == by.len().to_string()).then_some(())?;
    let (own, rest) = match above[sign[0].len()..].trim() {
        "" => of_letter(rest, &by)?,
        operand => (
            of_letter(operand, &by)
                .filter(|(_, left)| left.trim().is_empty())?
                .0,
            rest,
        ),
    };
    Some((
        if factor.is_empty() {
            own
        } else {
            format!(r"\frac{{1}}{{{factor}}} {own}")
        },
        rest,
    ))
}

pub(super) fn as_subscripts(text: &str) -> String {
    let (mut out, mut rest) = (String::new(), text);
    while !rest.is_empty() {
        let is_start = pattern!(r"^\\(partial|[dt]?frac)").is_match(tex::first(rest));
        let Some((own, after)) = is_start.then(|| derivative(rest)).flatten() else {
            out += tex::first(rest);
            rest = &rest[tex::first(rest).len()..];
            continue;
        };
        // A space would part the letter from its arguments.
        let after = Some(after.trim_start())
            .filter(|own| pattern!(r"^\(\s*[xt\d]").is_match(own))
            .unwrap_or(after);
        (out, rest) = match place(after) {
            Some((marks, after)) => (
                format!(
                    "{out} {}{marks}",
                    pattern!(r"\([xyzt, ]*\)$").replace(&own, "")
                ),
                after,
            ),
            None => (format!("{out} {own}"), after),
        };
    }
    let marked =
        pattern!(r"(_\{[xyzt]+\}|')(\s*(?:\\(?:right|[bB]igg?r?)\s*)?(?:\||\\mid)\s*[_^].*)");
    while let Some((start, (marks, after))) = marked
        .captures(&out)
        .and_then(|found| Some((found.get(2)?.start(), place(found.get(2)?.as_str())?)))
    {
        out = format!("{}{marks}{after}", &out[..start]);
    }
    out
}

/// A Caputo derivative in time.
pub(crate) struct Caputo<'a> {
    pub order: String,
    pub operand: String,
    /// The text after it.
    pub rest: &'a str,
}

/// The one that a text starts with.
pub(crate) fn caputo(text: &str) -> Option<Caputo<'_>> {
    const ORDER: &str = r"\^\s*\{?\s*(\\(?:alpha|beta|gamma|mu|nu|delta|rho)|\d\.\d+)\s*\}?";
    const BEFORE: &str = r"(?:(?:[_^]\s*\{?\s*(?:\\(?:mathrm|text)\{C\}|[0aCc])\s*\}?\s*){1,2})?";
    let fraction = pattern!(format!(
        r"^\\[dt]?frac\s*\{{\s*{SIGN}\s*{ORDER}((?:[^{{}}]|{ARGUMENT})*?)\}}\s*\{{\s*{SIGN}\s*t\s*{ORDER}\s*\}}"
    ));
    let operator = pattern!(format!(
        r"^{BEFORE}(?:\\partial|D|\\mathcal\{{D\}})\s*(?:_\s*(?:t|\{{[0,+ *]*t\}})\s*{ORDER}|{ORDER}(?:\s*_\s*(?:t|\{{[0,+ *]*t\}}))?)"
    ));
    let (order, inside, length) = match fraction.captures(text) {
        Some(found) => (
            found[1].to_owned(),
            found[2].trim().to_owned(),
            found[0].len(),
        ),
        None => operator.captures(text).and_then(|found| {
            Some((
                found.get(1).or(found.get(2))?.as_str().to_owned(),
                String::new(),
                found[0].len(),
            ))
        })?,
    };
    let rest = Some(text[length..].trim_start()).filter(|own| !own.starts_with('_'))?;
    let own = Marked::at(rest, 0)
        .filter(|_| inside.is_empty())
        .map_or(0, |own| own.end());
    let arguments = pattern!(r"^\(\s*[xt][^()]*\)")
        .find(&rest[own..])
        .map_or(0, |found| found.end());
    Some(Caputo {
        order,
        operand: inside + &rest[..own + arguments],
        rest: &rest[own + arguments..],
    })
    .filter(|own| !own.operand.is_empty())
}

/// With each Caputo derivative as the engine spells it.
pub(crate) fn with_caputo(text: &str) -> String {
    let (mut out, mut rest) = (String::new(), text);
    while !rest.is_empty() {
        let first = tex::first(rest);
        (out, rest) = match pattern!(r"^([_^D]|\\(partial|.?frac|mathcal))")
            .is_match(first)
            .then(|| caputo(rest))
            .flatten()
        {
            Some(own) => (
                format!("{out} Dt({}, {}) ", own.operand, own.order),
                own.rest,
            ),
            None => (out + first, &rest[first.len()..]),
        };
    }
    out
}

/// The two ways to mend a derivative whose orders above and below its bar differ.
pub(crate) fn with_one_order(text: &str) -> Option<[String; 2]> {
    let fraction = pattern!(format!(
        r"(\{{\s*{SIGN}\s*)(?:\^\s*\{{?(\d)\}}?)?([^{{}}]*\}}\s*\{{[\d!\s]*{SIGN}\s*[xyzt]\s*)(?:\^\s*(?:\{{(\d)\}}|(\d)))?\s*\}}"
    ));
    let orders = |found: &regex_lite::Captures| {
        [found.get(2), found.get(4).or(found.get(5))]
            .map(|own| own.map_or("1", |own| own.as_str()).to_owned())
    };
    let found = fraction
        .captures_iter(text)
        .find(|found| orders(found)[0] != orders(found)[1])?;
    Some(orders(&found).map(|order| {
        text.replacen(
            &found[0],
            &format!("{}^{order} {}^{order}}}", &found[1], &found[3]),
            1,
        )
    }))
}
