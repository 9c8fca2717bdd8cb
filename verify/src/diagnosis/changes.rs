//! What else could stand at one site, whatever the rest of the claim holds.

use super::sites::{Role, Site, holds_sample, split_number, with_number};
use super::slip::Slip;
use spline_symbolic::algebra::{Auxiliary, Value, evaluate};
use spline_symbolic::derive::{step_power, weighted};
use spline_symbolic::syntax::{Axis, ELEMENTARY, Expr, Kind, Remainder};

#[derive(Clone)]
pub(super) enum Change {
    To(Expr),
    /// Another number, to be solved for.
    Number,
    /// A multiple, to be solved for.
    Multiple,
    /// The same, plus a multiple of this, to be solved for.
    Plus(Expr),
}

impl Change {
    /// What stands at the site while the number is unknown.
    pub fn open(&self, old: &Expr) -> Expr {
        let unknown = Expr::name(&Auxiliary::Unknown.name());
        match self {
            Change::To(new) => new.clone(),
            Change::Number => unknown,
            Change::Multiple => Expr::product([unknown, old.clone()]),
            Change::Plus(term) => Expr::sum([old.clone(), Expr::product([unknown, term.clone()])]),
        }
    }

    /// What stands at the site once the number is known; `None` if that is no small change.
    pub fn solved(&self, old: &Expr, solution: &Value) -> Option<Expr> {
        let is_simple = solution.size() <= 2 && !holds_sample(&solution.to_expr());
        match (self, &old.kind, solution.as_rational()) {
            (Change::To(new), ..) => Some(new.clone()),
            (Change::Number, Kind::Number(number), Some(exact)) if *exact > 0 => {
                let mut new = number.clone();
                new.digits = (exact.clone() / number.unit()).round().into_numer_denom().0;
                (number.last_place.is_some() || exact.is_integer())
                    .then(|| Kind::Number(new).into())
            }
            (Change::Multiple, _, Some(factor)) => {
                let (number, rest) = split_number(old);
                Some(with_number(number * factor, rest))
            }
            (Change::Multiple, ..) if is_simple => {
                let (above, below) = solution.numerator_and_denominator();
                Some(weighted(&above, old.clone()).over(below.to_expr()))
            }
            (Change::Plus(term), ..)
                if !solution.is_zero() && (is_simple || holds_sample(term)) =>
            {
                Some(Expr::sum([old.clone(), weighted(solution, term.clone())]))
            }
            _ => None,
        }
    }
}

/// The negative of a term: by turning a difference round, where it has one as a factor.
pub(super) fn other_sign(term: &Expr) -> Expr {
    if let Some((
        Expr {
            kind: Kind::Sum(terms),
            ..
        },
        remainder,
    )) = Remainder::split(term)
    {
        return Expr::sum(
            terms
                .into_iter()
                .map(Expr::negated)
                .chain([remainder.to_expr()]),
        );
    }
    if let Kind::Product(factors) = &term.kind {
        for (position, factor) in factors
            .iter()
            .enumerate()
            .filter(|pair| !holds_sample(pair.1))
        {
            if let Kind::Sum(parts) = &factor.kind
                && let [first, second] = &parts[..]
                && matches!(second.kind, Kind::Neg(_))
            {
                let mut turned = factors.clone();
                turned[position] = Expr::sum([second.clone().negated(), first.clone().negated()]);
                return Kind::Product(turned).into();
            }
        }
    }
    term.clone().negated()
}

/// A number inside a sine cannot be solved for, so the small multiples of its argument are tried.
pub(super) fn other_multiples(site: &Site<'_>) -> Vec<Change> {
    let Kind::Call(function, arguments) = &site.expr.kind else {
        return Vec::new();
    };
    let ([argument], true) = (&arguments[..], ELEMENTARY.contains(&function.as_str())) else {
        return Vec::new();
    };
    let (number, rest) = split_number(argument);
    let others = [(1, 1), (2, 1), (3, 1), (4, 1), (1, 2), (3, 2)]
        .map(rug::Rational::from)
        .into_iter();
    let others = others.filter(|other| *other != number && !rest.is_integer(1));
    others
        .map(|other| Change::To(Expr::call(function, with_number(other, rest.clone()))))
        .collect()
}

pub(super) fn indices(site: &Site<'_>) -> Vec<Change> {
    let Some(value) = (site.role == Role::Index)
        .then(|| evaluate(site.expr, &()).ok())
        .flatten()
    else {
        return Vec::new();
    };
    let constant = value
        .parameters()
        .iter()
        .try_fold(value.clone(), |value, name| {
            value.substitute(name, &Value::zero())
        })
        .unwrap_or_default();
    let steps = if value.as_rational().is_some() {
        if site.meaning == Slip::Node { 4 } else { 9 }
    } else {
        2
    };
    let shifts = (1..=steps)
        .flat_map(|by| [by, -by])
        .map(Value::from)
        .chain([-&constant - &constant, -&constant]);
    let variable = &value - &constant;
    let written = |offset: Value| match (variable.is_zero(), offset.is_zero()) {
        (true, _) => offset.to_expr(),
        (false, true) => variable.to_expr(),
        _ => Expr::sum([variable.to_expr(), offset.to_expr()]),
    };
    let moved = shifts
        .filter(|shift| !shift.is_zero())
        .map(|shift| written(&constant + shift));
    let without_name = (!variable.is_zero()).then(|| {
        [
            constant.to_expr(),
            Expr::integer(0),
            Expr::integer(1),
            written(-&constant).negated(),
        ]
    });
    moved
        .chain(without_name.into_iter().flatten())
        .map(Change::To)
        .collect()
}

pub(super) fn derivatives(site: &Site<'_>) -> Vec<Change> {
    let Some(sample) = site.expr.as_sample() else {
        return Vec::new();
    };
    let other = |order: u32| {
        let mut other = sample.clone();
        other.derivative = order;
        Change::To(Kind::Sample(other.into()).into())
    };
    let by_one_axis = sample
        .partials
        .first()
        .filter(|first| sample.partials.iter().all(|axis| axis == *first));
    let turned = Axis::ALL
        .into_iter()
        .filter(|axis| by_one_axis.is_some_and(|own| own != axis))
        .map(|axis| {
            let mut other = sample.clone();
            other.derivative = if axis == Axis::X {
                sample.partials.len() as u32
            } else {
                0
            };
            other.partials.fill(axis);
            Change::To(Kind::Sample(other.into()).into())
        });
    [-2, -1, 1, 2]
        .into_iter()
        .filter_map(|by| sample.derivative.checked_add_signed(by))
        .map(other)
        .chain(turned)
        .collect()
}

pub(super) fn powers_of_step(site: &Site<'_>) -> Vec<Change> {
    let powers = (1..=8)
        .flat_map(|power| [power, -power])
        .filter(|_| site.role == Role::Term && holds_sample(site.expr));
    powers
        .map(|power| Change::To(step_power(power, site.expr.clone())))
        .collect()
}
