//! Formulas as MathML, with the part that differs from another formula marked.

use crate::Line;
use spline_symbolic::syntax::{Expr, Kind, Sample, Style, display_name};

/// Text as it must be written in MathML and in HTML.
pub(super) fn escape(text: &str) -> String {
    text.replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
        .replace('\'', "&#39;")
}

/// One line, cut at its outer signs into pieces that can wrap on a narrow page.
pub(super) fn line(line: &Line, other: Option<&Line>) -> String {
    let mut pieces = Vec::new();
    if let Some((left, sign)) = &line.left {
        pieces = outer(
            left,
            other
                .and_then(|other| other.left.as_ref())
                .map(|left| &left.0),
        );
        pieces.push(format!(
            "<mo lspace=\"0.3em\" rspace=\"0.3em\">{}</mo>",
            if *sign == "<=" {
                "≤".into()
            } else {
                escape(sign)
            }
        ));
    }
    pieces.extend(outer(&line.right, other.map(|other| &other.right)));
    pieces
        .iter()
        .map(|piece| format!("<math displaystyle=\"true\">{piece}</math>"))
        .collect::<Vec<_>>()
        .join("<wbr>")
}

/// The operands of `other` that stand where those of `expr` do, if the two have one shape.
fn counterparts<'a>(expr: &Expr, other: &'a Expr) -> Option<Vec<&'a Expr>> {
    let alike = match (&expr.kind, &other.kind) {
        (Kind::Call(a, _), Kind::Call(b, _)) => a == b,
        (Kind::Number(_) | Kind::Name(_) | Kind::Member(..) | Kind::Sample(_), _) => expr == other,
        (a, b) => std::mem::discriminant(a) == std::mem::discriminant(b),
    };
    Some(other.children()).filter(|children| alike && children.len() == expr.children().len())
}

/// For each term of a sum: `None` to mark it whole, or the term to compare it with.
fn aligned<'a>(
    terms: &'a [Expr],
    expr: &'a Expr,
    other: Option<&'a Expr>,
) -> Vec<Option<&'a Expr>> {
    let other = other.unwrap_or(expr);
    match counterparts(expr, other) {
        Some(partners) => partners.into_iter().map(Some).collect(),
        None => terms
            .iter()
            .map(|term| {
                [other]
                    .into_iter()
                    .chain(other.children())
                    .find(|partner| *partner == term)
            })
            .collect(),
    }
}

fn outer(expr: &Expr, other: Option<&Expr>) -> Vec<String> {
    match &expr.kind {
        Kind::Sum(terms) => terms
            .iter()
            .zip(aligned(terms, expr, other))
            .enumerate()
            .map(|(position, (term, partner))| signed(term, partner, position))
            .collect(),
        Kind::Product(factors)
            if let Some((last, front)) = factors.split_last()
                && matches!(last.kind, Kind::Sum(_))
                && holds_no_fraction(last)
                && let Some(partners) = counterparts(expr, other.unwrap_or(expr)) =>
        {
            let front: String = front
                .iter()
                .zip(&partners)
                .map(|(factor, partner)| operand(factor, partner, factor.is_signed_or_sum()))
                .collect();
            let mut pieces = outer(last, partners.last().copied());
            pieces.insert(0, format!("{front}<mo stretchy=\"false\">(</mo>"));
            pieces.push("<mo stretchy=\"false\">)</mo>".into());
            pieces
        }
        _ => vec![compared(expr, other.unwrap_or(expr))],
    }
}

fn holds_no_fraction(expr: &Expr) -> bool {
    !expr
        .descendants()
        .any(|part| matches!(part.kind, Kind::Quotient(..)))
}

fn marked(inner: String) -> String {
    format!("<mrow class=\"differs\">{inner}</mrow>")
}

/// A term with its sign. Where only the sign differs, only the sign is marked.
fn signed(term: &Expr, partner: Option<&Expr>, position: usize) -> String {
    let (negative, body) = term.clone().split_sign();
    let (other_negative, other) = partner.cloned().map_or((negative, None), |partner| {
        let (negative, body) = partner.split_sign();
        (negative, Some(body))
    });
    let space = if position > 0 { "0.22em" } else { "0" };
    let sign = format!(
        "<mo lspace=\"{space}\" rspace=\"{space}\">{}</mo>",
        if negative { "−" } else { "+" }
    );
    let shown = operand(
        &body,
        other.as_ref().unwrap_or(&body),
        body.is_signed_or_sum(),
    );
    match other {
        _ if position == 0 && !negative && other_negative => marked(shown),
        None => marked(if negative || position > 0 {
            sign + &shown
        } else {
            shown
        }),
        _ if negative != other_negative => marked(sign) + &shown,
        _ if negative || position > 0 => sign + &shown,
        _ => shown,
    }
}

fn operand(expr: &Expr, other: &Expr, bracketed: bool) -> String {
    if bracketed {
        brackets(&compared(expr, other))
    } else {
        compared(expr, other)
    }
}

/// Without a mathematical font a bracket cannot stretch, so its size is left to the browser.
fn brackets(inner: &str) -> String {
    format!("<mrow><mo>(</mo>{inner}<mo>)</mo></mrow>")
}

fn compared(expr: &Expr, other: &Expr) -> String {
    if let Kind::Sum(terms) = &expr.kind {
        let terms = terms
            .iter()
            .zip(aligned(terms, expr, Some(other)))
            .enumerate();
        return format!(
            "<mrow>{}</mrow>",
            terms
                .map(|(position, (term, partner))| signed(term, partner, position))
                .collect::<String>()
        );
    }
    if matches!(expr.kind, Kind::Neg(_)) {
        return format!("<mrow>{}</mrow>", signed(expr, Some(other), 0));
    }
    let Some(partners) = counterparts(expr, other) else {
        return marked(compared(expr, expr));
    };
    let part = |position: usize, bracketed: bool| {
        operand(expr.children()[position], partners[position], bracketed)
    };
    match &expr.kind {
        Kind::Number(number) => format!("<mn>{number}</mn>"),
        Kind::Name(text) => name(text),
        Kind::Product(factors) => {
            let factor = |(position, factor): (usize, &Expr)| {
                let numeric = factor
                    .print(Style::Ascii)
                    .starts_with(|c: char| c.is_ascii_digit())
                    && !factor.is_signed_or_sum();
                let gap = if position == 0 {
                    ""
                } else if numeric {
                    "<mo>·</mo>"
                } else {
                    "<mspace width=\"0.12em\"/>"
                };
                format!("{gap}{}", part(position, factor.is_signed_or_sum()))
            };
            format!(
                "<mrow>{}</mrow>",
                factors.iter().enumerate().map(factor).collect::<String>()
            )
        }
        Kind::Quotient(..) => format!("<mfrac>{}{}</mfrac>", part(0, false), part(1, false)),
        Kind::Power(base, _) => format!(
            "<msup>{}{}</msup>",
            part(0, !base.is_atom()),
            part(1, false)
        ),
        Kind::Call(..) if let Some(number) = expr.as_factorial() => {
            format!("<mrow><mn>{number}</mn><mo>!</mo></mrow>")
        }
        Kind::Call(function, _) if function == "sqrt" => {
            format!("<msqrt>{}</msqrt>", part(0, false))
        }
        Kind::Call(function, arguments) if function == "sum" && arguments.len() == 4 => {
            let from = format!(
                "<mrow>{}<mo>=</mo>{}</mrow>",
                part(1, false),
                part(2, false)
            );
            format!(
                "<mrow><munderover><mo>∑</mo>{from}{}</munderover>{}</mrow>",
                part(3, false),
                part(0, arguments[0].is_signed_or_sum())
            )
        }
        Kind::Call(function, arguments) => {
            let arguments: Vec<String> = (0..arguments.len())
                .map(|position| part(position, false))
                .collect();
            format!(
                "<mrow>{}{}</mrow>",
                name(function),
                brackets(&arguments.join("<mo>,</mo>"))
            )
        }
        Kind::Sample(sample) => point_value(sample),
        _ => format!("<mtext>{}</mtext>", escape(&expr.print(Style::Unicode))),
    }
}

fn name(name: &str) -> String {
    let (stem, index) = name.split_at(
        name.find(|c: char| c.is_ascii_digit())
            .unwrap_or(name.len()),
    );
    if !stem.is_empty() && !index.is_empty() && index.bytes().all(|b| b.is_ascii_digit()) {
        return format!("<msub>{}<mn>{index}</mn></msub>", self::name(stem));
    }
    match name.strip_suffix("_star") {
        Some(plain) => format!("<msup>{}<mo>*</mo></msup>", self::name(plain)),
        None => format!("<mi>{}</mi>", escape(&display_name(name, Style::Unicode))),
    }
}

fn point_value(sample: &Sample) -> String {
    let (primes, variables) = sample.primes_and_variables();
    let shown = |place: &Expr| compared(place, place);
    let mut function = name(&sample.function);
    let variables =
        (!variables.is_empty()).then(|| format!("<mi mathvariant=\"italic\">{variables}</mi>"));
    let marks = match primes {
        0 => None,
        1..=3 => Some(format!("<mtext>{}</mtext>", "′".repeat(primes))),
        _ => Some(format!("<mtext>({primes})</mtext>")),
    };
    let first = match &sample.to {
        Some(last) => format!("{}<mo>..</mo>{}", shown(&sample.at), shown(last)),
        None => shown(&sample.at),
    };
    let mut places = Vec::from_iter([first].into_iter().chain(sample.across.iter().map(shown)));
    let level = sample.level.as_ref().map(shown);
    if sample.is_call {
        places.extend(level);
        let arguments = brackets(&places.join("<mo>,</mo>"));
        return format!(
            "<mrow>{}{arguments}</mrow>",
            scripts(function, variables, marks)
        );
    }
    let mut above = marks;
    if variables.is_some() || (above.is_some() && level.is_some()) {
        function = brackets(&scripts(function, variables, above.take()));
    }
    let below = format!("<mrow>{}</mrow>", places.join("<mo>,</mo>"));
    scripts(function, Some(below), above.or(level))
}

fn scripts(base: String, below: Option<String>, above: Option<String>) -> String {
    match (below, above) {
        (None, None) => base,
        (Some(below), None) => format!("<msub>{base}{below}</msub>"),
        (None, Some(above)) => format!("<msup>{base}{above}</msup>"),
        (Some(below), Some(above)) => format!("<msubsup>{base}{below}{above}</msubsup>"),
    }
}
