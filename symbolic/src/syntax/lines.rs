//! Breaking a formula into lines of LaTeX that fit the page.

use super::{Expr, Kind, Operator, Style, base_letter, display_name};

/// In points, with ten-point type: a little less than the line of LaTeX's `article`.
const LINE: usize = 325;
const INDENT: usize = 10;
const DIGIT: usize = 5;
const SIGN: usize = 13;
const BRACKETS: usize = 15;
/// A part that is wider than this is broken up, so that it fits beside a short left side.
const WIDEST_PART: usize = 230;

/// A part of a line, before which it may break.
struct Part {
    text: String,
    width: usize,
}

impl Part {
    fn is_in_number(&self) -> bool {
        self.text.starts_with(|c: char| c.is_ascii_digit())
    }
}

/// About how wide a formula is set, and rather more than less.
pub(crate) fn width(formula: &Expr) -> usize {
    let operand = |part: &Expr| width(part) + BRACKETS * usize::from(part.is_signed_or_sum());
    match &formula.kind {
        Kind::Number(number) => DIGIT * number.to_string().len(),
        Kind::Name(name) => {
            let letter = base_letter(name);
            let shown = display_name(letter, Style::Unicode).chars().count();
            1 + 6 * shown + DIGIT * (name.len() - letter.len())
        }
        Kind::Neg(inner) => 8 + operand(inner),
        Kind::Sum(terms) => {
            let size = |term: &Expr| SIGN + operand(&term.clone().split_sign().1);
            terms.iter().map(size).sum::<usize>() - SIGN + 8
        }
        Kind::Product(factors) => factors.iter().map(|factor| 2 + operand(factor)).sum(),
        Kind::Quotient(above, below) => 3 + width(above).max(width(below)),
        Kind::Power(base, exponent) => {
            width(base) + BRACKETS * usize::from(!base.is_atom()) + width(exponent)
        }
        Kind::Call(function, arguments) => {
            let inner: usize = arguments.iter().map(|own| DIGIT + width(own)).sum();
            DIGIT * function.len() + BRACKETS + inner
        }
        Kind::Sample(_) | Kind::Member(..) => {
            let text = formula.print(Style::Unicode);
            3 + DIGIT * text.chars().filter(|c| !" []{}^".contains(*c)).count()
        }
    }
}

fn whole(formula: &Expr) -> Vec<Part> {
    vec![Part {
        text: formula.print(Style::Latex),
        width: width(formula),
    }]
}

/// Puts text before the first part, and after the last.
fn between(before: &str, mut parts: Vec<Part>, after: &str, width: usize) -> Vec<Part> {
    let last = parts.len() - 1;
    parts[0].text.insert_str(0, before);
    parts[last].text += after;
    parts[if before.is_empty() { last } else { 0 }].width += width;
    parts
}

/// `\left` and `\right` cannot span lines.
fn bracketed(formula: &Expr) -> Vec<Part> {
    between("\\Bigl(", parts(formula), "\\Bigr)", BRACKETS)
}

fn operand(formula: &Expr) -> Vec<Part> {
    match formula.is_signed_or_sum() {
        true => bracketed(formula),
        false => parts(formula),
    }
}

fn parts(formula: &Expr) -> Vec<Part> {
    let is_sum = |part: &Expr| matches!(part.as_operator(), Some((Operator::Sum, [_, _, _, _])));
    if width(formula) <= WIDEST_PART && !formula.descendants().any(is_sum) {
        return whole(formula);
    }
    let joined = |mut front: Vec<Part>, sign: &str, rest: Vec<Part>| {
        front.extend(between(sign, rest, "", SIGN));
        front
    };
    match &formula.kind {
        Kind::Sum(terms) => {
            let term = |(position, term): (usize, &Expr)| match term.clone().split_sign() {
                (true, size) => between(" - ", operand(&size), "", SIGN),
                (false, size) if position > 0 => between(" + ", operand(&size), "", SIGN),
                (false, size) => operand(&size),
            };
            terms.iter().enumerate().flat_map(term).collect()
        }
        Kind::Neg(inner) => between("-", operand(inner), "", SIGN),
        Kind::Product(factors) => (factors.iter().map(operand))
            .reduce(|front, next| joined(front, " \\cdot ", next))
            .unwrap_or_default(),
        Kind::Quotient(above, below) if width(below) < WIDEST_PART => {
            let factor = Kind::Quotient(Expr::integer(1).into(), below.clone());
            joined(whole(&factor.into()), " \\cdot ", operand(above))
        }
        Kind::Quotient(above, below) => {
            let quotient = joined(operand(above), " \\Big/ ", bracketed(below));
            between("\\Bigl(", quotient, "\\Bigr)", BRACKETS)
        }
        Kind::Power(base, exponent) => {
            let raised = format!("^{{{}}}", exponent.print(Style::Latex));
            between("", bracketed(base), &raised, width(exponent))
        }
        Kind::Call(_, arguments) if is_sum(formula) => {
            let [letter, from, to] = [1, 2, 3].map(|place| arguments[place].print(Style::Latex));
            let sign = format!("\\sum_{{{letter} = {from}}}^{{{to}}} ");
            between(&sign, operand(&arguments[0]), "", 2 * SIGN)
        }
        Kind::Call(function, arguments) if let [only] = &arguments[..] => {
            let name = format!("\\operatorname{{{}}}", function.replace('_', "\\_"));
            between(&name, bracketed(only), "", DIGIT * function.len())
        }
        // Digits go on in the next line, as a calculator's do.
        Kind::Number(number) => {
            let digits = Vec::from_iter(number.to_string().chars());
            let part = |chunk: &[char]| Part {
                text: String::from_iter(chunk),
                width: DIGIT * chunk.len(),
            };
            digits.chunks(10).map(part).collect()
        }
        _ => whole(formula),
    }
}

/// A formula for the right of an `&`, where `margin` points stand to the left of that, and a sign after it.
pub(crate) fn broken(formula: &Expr, margin: usize) -> String {
    let (mut text, mut used) = (String::new(), margin + SIGN);
    for part in parts(formula) {
        if !text.is_empty() && used + part.width > LINE {
            text += if part.is_in_number() {
                "\\backslash"
            } else {
                ""
            };
            (text, used) = (text + " \\\\\n  &\\quad ", margin + INDENT);
        }
        (text, used) = (text + &part.text, used + part.width);
    }
    text.replace("\\quad  ", "\\quad ").trim_start().to_owned()
}

/// A formula for running text, which TeX may break between its parts.
pub fn breakable(formula: &Expr) -> String {
    let mut text = String::new();
    for part in parts(formula) {
        text += match part.is_in_number() {
            _ if text.is_empty() => "",
            true => "\\discretionary{\\textbackslash}{}{}",
            false => "\\allowbreak",
        };
        text += &part.text;
    }
    text
}

/// An equation for `align*`. A long left side has lines of its own.
pub(crate) fn equation(left: &Expr, right: &Expr) -> String {
    let margin = width(left);
    match margin <= LINE / 8 || margin + SIGN + width(right) <= LINE {
        true => format!("{} &= {}", left.print(Style::Latex), broken(right, margin)),
        false => format!("&{} \\\\\n  &= {}", broken(left, 0), broken(right, 0)),
    }
}
