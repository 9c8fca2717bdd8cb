//! The terms that a formula says it leaves out.

use super::{Expr, Kind};

/// A term that stands for what is left out.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Remainder<'a> {
    /// `O(size)`.
    BigO(&'a Expr),
    /// `o(size)`.
    LittleO(&'a Expr),
    /// `...`, for terms that are smaller than those printed.
    Dots,
}

impl<'a> Remainder<'a> {
    const BIG: &'static str = "O";
    const LITTLE: &'static str = "o";
    const DOTS: &'static str = "...";

    /// The remainder that a term is, whatever its sign.
    pub fn of(term: &'a Expr) -> Option<Remainder<'a>> {
        match &term.kind {
            Kind::Neg(inner) => Remainder::of(inner),
            Kind::Call(function, arguments) => match (function.as_str(), &arguments[..]) {
                (Self::BIG, [size]) => Some(Remainder::BigO(size)),
                (Self::LITTLE, [size]) => Some(Remainder::LittleO(size)),
                (Self::DOTS, []) => Some(Remainder::Dots),
                _ => None,
            },
            _ => None,
        }
    }

    /// The other terms of a sum that holds one remainder, and that remainder.
    pub fn split(sum: &'a Expr) -> Option<(Expr, Remainder<'a>)> {
        let terms = match &sum.kind {
            Kind::Sum(terms) => terms,
            _ => std::slice::from_ref(sum),
        };
        let remainder = terms.iter().rev().find_map(Remainder::of)?;
        let is_other = |term: &&Expr| {
            Remainder::of(term).is_none_or(|other| other != remainder && other != Remainder::Dots)
        };
        Some((Expr::sum(terms.iter().filter(is_other).cloned()), remainder))
    }

    pub(super) fn is_letter(word: &str) -> bool {
        word == Self::BIG || word == Self::LITTLE
    }

    /// It as a term.
    pub fn to_expr(self) -> Expr {
        match self {
            Remainder::BigO(size) => Expr::call(Self::BIG, size.clone()),
            Remainder::LittleO(size) => Expr::call(Self::LITTLE, size.clone()),
            Remainder::Dots => Kind::Call(Self::DOTS.into(), Vec::new()).into(),
        }
    }
}

/// Whether papers give this letter to a truncation error, as in `+ T_i`.
pub fn names_an_error(letter: &str) -> bool {
    [
        "T",
        "R",
        "E",
        "e",
        "r",
        "t",
        "tau",
        "epsilon",
        "varepsilon",
        "LTE",
        "TE",
    ]
    .contains(&super::base_letter(letter))
}

/// Whether papers give this letter to a point that is known only to lie among the nodes, as in `y''(xi)`.
pub fn names_an_inner_point(name: &str) -> bool {
    ["xi", "eta", "zeta"].contains(&super::base_letter(name))
}
