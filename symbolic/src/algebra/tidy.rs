//! Which of several equal formulas reads best.

use crate::syntax::{Expr, Kind};

pub(super) fn without_numbers(expr: Expr) -> Expr {
    match expr.kind {
        Kind::Product(factors) => Expr::product(
            factors
                .into_iter()
                .filter(|factor| !matches!(factor.kind, Kind::Number(_))),
        ),
        _ => expr,
    }
}

/// A sum that starts with a positive term, if it has one.
pub(super) fn ordered_sum(mut terms: Vec<Expr>) -> Expr {
    if let Some(first) = terms
        .iter()
        .position(|term| !matches!(term.kind, Kind::Neg(_)))
    {
        terms[..=first].rotate_right(1);
    }
    Expr::sum(terms)
}

/// The negative, with the sign taken into a sum where that leaves a positive term in front.
pub(super) fn opposite(expr: Expr) -> Expr {
    let has_minus = |part: &Expr| matches!(&part.kind, Kind::Sum(terms) if terms.iter().any(|term| matches!(term.kind, Kind::Neg(_))));
    match expr.kind {
        Kind::Sum(terms) => ordered_sum(terms.into_iter().map(Expr::negated).collect()),
        Kind::Quotient(above, below) if has_minus(&above) => opposite(*above).over(*below),
        _ => expr.negated(),
    }
}

/// About the number of characters in ASCII, without the cost of printing.
pub(super) fn length(expr: &Expr) -> usize {
    let operand = |part: &Expr| length(part) + if part.is_signed_or_sum() { 2 } else { 0 };
    match &expr.kind {
        Kind::Number(number) => {
            number.digits.significant_bits().saturating_sub(1) as usize * 3 / 10 + 1
        }
        Kind::Name(name) => name.len(),
        Kind::Neg(inner) => operand(inner),
        Kind::Sum(terms) => terms.iter().map(|term| length(term) + 3).sum::<usize>() - 3,
        Kind::Product(factors) => {
            factors
                .iter()
                .map(|factor| operand(factor) + 1)
                .sum::<usize>()
                - 1
        }
        Kind::Quotient(a, b) => {
            operand(a)
                + operand(b)
                + if matches!(b.kind, Kind::Product(_)) {
                    3
                } else {
                    1
                }
        }
        Kind::Power(a, b) => operand(a) + 1 + operand(b),
        Kind::Call(function, arguments) => {
            function.len() + 2 + arguments.iter().map(length).sum::<usize>()
        }
        _ => expr.to_string().len(),
    }
}

pub(super) fn shortest(forms: impl Iterator<Item = Expr>) -> Expr {
    let mut forms: Vec<Expr> = forms.collect();
    let best = if forms.len() == 1 {
        Some(0)
    } else {
        (0..forms.len()).min_by_key(|&at| length(&forms[at]))
    };
    forms.swap_remove(best.expect("there is always a form"))
}
