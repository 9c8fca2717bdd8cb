//! A number made of the sines and cosines of one fraction of π, as a short sum of cosines.

use super::algebraic::simplest_between;
use super::atom::Base;
use super::poly::Poly;
use super::value::Value;
use crate::syntax::{Expr, Function, PI};
use rug::{Integer, Rational};

/// The finest root of unity that is worked with.
const MOST_ROOTS: usize = 120;

/// The weights of the powers of a root of unity, as many as its order.
#[derive(Clone)]
struct RootSum(Vec<Integer>);

impl RootSum {
    fn of(order: usize, terms: impl IntoIterator<Item = (usize, Integer)>) -> RootSum {
        let mut weights = vec![Integer::new(); order];
        terms
            .into_iter()
            .for_each(|(power, weight)| weights[power % order] += weight);
        // For each prime p, the powers that are a p-th of a turn apart sum to zero, so one of them can go.
        for prime in (2..=order).filter(|prime| {
            order.is_multiple_of(*prime) && (2..*prime).all(|below| prime % below != 0)
        }) {
            let whole = std::iter::successors(Some(prime), |power| Some(power * prime))
                .take_while(|power| order.is_multiple_of(*power))
                .last()
                .unwrap_or(prime);
            for power in (0..order).filter(|power| power % whole / (whole / prime) == prime - 1) {
                let weight = std::mem::take(&mut weights[power]);
                (1..prime)
                    .for_each(|turns| weights[(power + turns * order / prime) % order] -= &weight);
            }
        }
        RootSum(weights)
    }

    fn terms(&self) -> impl Iterator<Item = (usize, &Integer)> {
        self.0
            .iter()
            .enumerate()
            .filter(|(_, weight)| **weight != 0)
    }

    fn times(&self, other: &RootSum) -> RootSum {
        let products = self.terms().flat_map(|(a, left)| {
            other
                .terms()
                .map(move |(b, right)| (a + b, Integer::from(left * right)))
        });
        RootSum::of(self.0.len(), products)
    }
}

impl Value {
    /// `None` unless it is a fraction in the tangent of one fraction of π.
    pub(super) fn as_cosines(&self) -> Option<Expr> {
        let [atom] = self.atoms() else { return None };
        (matches!(*atom.base, Base::Tan(_)) && atom.is_algebraic()).then_some(())?;
        let near = Rational::from_f64(atom.value().to_f64()?.atan() / std::f64::consts::PI)?;
        let slack = Rational::from((1, 1_u64 << 40));
        let angle = simplest_between(&(near.clone() - &slack), &(near + slack), 8)?;
        let order = angle
            .denom()
            .clone()
            .lcm(&4.into())
            .to_usize()
            .filter(|order| *order <= MOST_ROOTS)?;
        let power = (angle * order).numer().to_usize()?;
        // With w = exp(2 i a), tan(a) is i (1 - w) over 1 + w.
        let sum = |terms: &[(usize, i32)]| {
            RootSum::of(
                order,
                terms
                    .iter()
                    .map(|(power, weight)| (*power, (*weight).into())),
            )
        };
        let (above, below) = (
            sum(&[(order / 4, 1), (order / 4 + power, -1)]),
            sum(&[(0, 1), (power, 1)]),
        );
        let fraction = self.fraction();
        let degree = usize::from(fraction.degree(0));
        let powers = |base: &RootSum| {
            std::iter::successors(Some(sum(&[(0, 1)])), |so_far| Some(so_far.times(base)))
                .take(degree + 1)
                .collect::<Vec<_>>()
        };
        let (above, below) = (powers(&above), powers(&below));
        let at_tangent = |poly: &Poly| {
            let terms = poly.terms.iter().flat_map(|(exponents, weight)| {
                let own =
                    above[exponents[0] as usize].times(&below[degree - exponents[0] as usize]);
                own.0.into_iter().map(move |part| part * weight).enumerate()
            });
            RootSum::of(order, terms)
        };
        let (mut top, bottom) = (at_tangent(&fraction.num), at_tangent(&fraction.den));
        let mut norm = bottom.clone();
        for turn in (2..order).filter(|turn| Integer::from(*turn).gcd(&order.into()) == 1) {
            let conjugate = RootSum::of(
                order,
                bottom
                    .terms()
                    .map(|(power, weight)| (power * turn, weight.clone())),
            );
            (top, norm) = (top.times(&conjugate), norm.times(&conjugate));
        }
        let mut weights = vec![Rational::new(); order / 4];
        for (power, weight) in top.terms() {
            let folded = power.min(order - power);
            let (first_quadrant, sign) = if folded > order / 4 {
                (order / 2 - folded, -1)
            } else {
                (folded, 1)
            };
            if let Some(total) = weights.get_mut(first_quadrant) {
                *total += Rational::from((weight * Integer::from(sign), norm.0[0].clone()));
            }
        }
        let (mut roots, mut cosines) = (Value::zero(), Vec::new());
        for (power, weight) in weights
            .into_iter()
            .enumerate()
            .filter(|(_, weight)| *weight != 0)
        {
            let (weight, angle) = (
                Value::from(weight),
                Value::symbol(PI) * Value::ratio(2 * power as i64, order as i64),
            );
            match angle
                .under(Function::Cos)
                .ok()
                .filter(|cosine| !cosine.atoms().iter().any(super::atom::Atom::is_wave))
            {
                Some(cosine) => roots = roots + weight * cosine,
                None => cosines.push(Expr::product([
                    weight.to_expr(),
                    Expr::call(Function::Cos.name(), angle.to_expr()),
                ])),
            }
        }
        Some(Expr::sum(
            (!roots.is_zero())
                .then(|| roots.to_expr())
                .into_iter()
                .chain(cosines),
        ))
    }
}
