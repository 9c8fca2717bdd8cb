//! The places in printed formulas where a slip can sit, and how to put something else there.

use super::slip::Slip;
use rug::Rational;
use spline_symbolic::algebra::Value;
use spline_symbolic::derive::STEP;
use spline_symbolic::syntax::{ELEMENTARY, Expr, Kind, Remainder, names_an_inner_point};

/// What a part of a formula is to the part that holds it.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    /// A whole formula, or a term of a sum, with its sign.
    Term,
    /// A node, an exponent, or a limit of a sum.
    Index,
    /// Part of an index.
    InIndex,
    /// `O()`, `o()` or dots, which only a repair of its own may change.
    Remainder,
    Other,
}

#[derive(Clone)]
pub(super) struct Site<'a> {
    /// The formula's position, and then the operand's at each level.
    pub path: Vec<usize>,
    pub expr: &'a Expr,
    pub role: Role,
    /// For an index, what kind it is.
    pub meaning: Slip,
    /// The nearest term that holds it and is more than it.
    pub within: Option<&'a Expr>,
    pub in_call: bool,
    /// Whether it is the argument of a point value, whose parts are terms and numbers like any other.
    is_argument: bool,
}

pub(super) fn sites(formulas: &[Expr]) -> Vec<Site<'_>> {
    let mut found = Vec::new();
    // The right side of an equation is the likelier place, so it comes first.
    let mut pending: Vec<Site<'_>> = formulas
        .iter()
        .enumerate()
        .map(|(position, expr)| Site {
            path: vec![position],
            expr,
            role: Role::Term,
            meaning: Slip::Index,
            within: None,
            in_call: false,
            is_argument: false,
        })
        .collect();
    while let Some(site) = pending.pop() {
        if Remainder::of(site.expr).is_some() {
            found.push(Site {
                role: Role::Remainder,
                ..site
            });
            continue;
        }
        // Moving the point of an error term would make another claim of it.
        if site.expr.as_sample().is_some_and(|sample| {
            sample.is_call
                && site
                    .expr
                    .names()
                    .iter()
                    .any(|name| names_an_inner_point(name))
                && sample.at.as_name().is_some()
        }) {
            found.push(site);
            continue;
        }
        for (position, expr) in site.expr.children().into_iter().enumerate().rev() {
            let role = match &site.expr.kind {
                Kind::Sample(_) => Role::Index,
                _ if matches!(site.role, Role::Index | Role::InIndex) && !site.is_argument => {
                    Role::InIndex
                }
                Kind::Power(..) if position == 1 => Role::Index,
                Kind::Call(function, _)
                    if position > 0 && !ELEMENTARY.contains(&function.as_str()) =>
                {
                    Role::Index
                }
                Kind::Sum(_) => Role::Term,
                _ => Role::Other,
            };
            let meaning = match &site.expr.kind {
                Kind::Sample(_) if position == 0 => Slip::Node,
                Kind::Power(base, _) if base.as_name() == Some(STEP) => Slip::PowerOfStep,
                Kind::Power(..) => Slip::Exponent,
                _ => Slip::Index,
            };
            let within = if site.role == Role::Term && !matches!(site.expr.kind, Kind::Sum(_)) {
                Some(site.expr)
            } else {
                site.within
            };
            pending.push(Site {
                path: [&site.path[..], &[position]].concat(),
                expr,
                role,
                meaning,
                within,
                is_argument: site.expr.as_sample().is_some_and(|own| own.is_call),
                in_call: site.in_call || matches!(site.expr.kind, Kind::Call(..)),
            });
        }
        found.push(site);
    }
    found
}

/// The formulas with something else at some paths. A term that becomes 0 is dropped.
pub(super) fn replaced(formulas: &[Expr], changes: &[(Vec<usize>, Expr)]) -> Vec<Expr> {
    let mut formulas = formulas.to_vec();
    // One place may lie within another, as the argument of a stage does.
    let mut innermost_first = Vec::from_iter(changes);
    innermost_first.sort_by_key(|(path, _)| std::cmp::Reverse(path.len()));
    for (path, new) in innermost_first {
        let place = path[1..]
            .iter()
            .fold(&mut formulas[path[0]], |part, &position| {
                part.children_mut().swap_remove(position)
            });
        *place = new.clone();
    }
    let mut pending: Vec<&mut Expr> = formulas
        .iter_mut()
        .filter(|_| changes.iter().any(|change| change.1.is_integer(0)))
        .collect();
    while let Some(part) = pending.pop() {
        if let Kind::Sum(terms) = &part.kind {
            *part = Expr::sum(terms.iter().filter(|term| !term.is_integer(0)).cloned());
        }
        pending.extend(part.children_mut());
    }
    formulas
}

/// A term as its plain number and the rest: `-3 h y[0]/4` is -3/4 and `h y[0]`.
pub(super) fn split_number(term: &Expr) -> (Rational, Expr) {
    match &term.kind {
        Kind::Number(number) => (number.value(), Expr::integer(1)),
        Kind::Neg(inner) => {
            let (number, rest) = split_number(inner);
            (-number, rest)
        }
        Kind::Product(factors) => {
            let (numbers, rests): (Vec<_>, Vec<_>) = factors.iter().map(split_number).unzip();
            (numbers.into_iter().product(), Expr::product(rests))
        }
        Kind::Quotient(above, below) => match (split_number(above), split_number(below)) {
            ((top, upper), (bottom, lower)) if !bottom.is_zero() => {
                (top / bottom, upper.over(lower))
            }
            _ => (1.into(), term.clone()),
        },
        _ => (1.into(), term.clone()),
    }
}

/// The inverse of [`split_number`].
pub(super) fn with_number(number: Rational, rest: Expr) -> Expr {
    match rest.kind {
        _ if number.is_zero() => Expr::integer(0),
        Kind::Quotient(above, below) => {
            let (top, bottom) = number.into_numer_denom();
            Expr::product([Expr::integer(top), *above])
                .over(Expr::product([Expr::integer(bottom), *below]))
        }
        _ => Expr::product([Value::from(number).to_expr(), rest]),
    }
}

pub(super) fn holds_sample(expr: &Expr) -> bool {
    expr.descendants().any(|part| part.as_sample().is_some())
}
