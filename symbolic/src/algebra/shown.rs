//! One way to write a value: as a quotient of polynomials in sines, cosines and other formulas.

use super::atom::{Atom, Base};
use super::poly::{Poly, combine, total_degree};
use super::tidy::{length, ordered_sum, shortest};
use super::value::Value;
use crate::syntax::Expr;
use rug::{Integer, Rational};

/// The functions in which `tan(u/2)` and `exp(u)` are shown.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Angles {
    /// Sine and cosine of `u`, circular or hyperbolic.
    Whole,
    /// Sine and cosine of `u/2`.
    Half,
    /// Sine and cosine of `u`, and `exp(u)`.
    Damped,
    /// `tan(u/2)` and `exp(u)`, as they are stored.
    Stored,
}

/// A quotient whose variables are formulas.
#[derive(Clone)]
pub(super) struct Shown {
    variables: Vec<Expr>,
    pub num: Poly,
    pub den: Poly,
}

impl Shown {
    /// `by_cosine` chooses how an odd count of half angles is made even.
    pub fn of(value: &Value, angles: Angles, by_cosine: bool) -> Shown {
        let fraction = value.fraction();
        let count = fraction.atoms.len();
        // Each atom gets a second variable beside it, for its cosine.
        let places: Vec<_> = (0..count).map(|variable| Some(2 * variable + 1)).collect();
        let stays = |atom: &Atom| match angles {
            Angles::Damped => matches!(*atom.base, Base::Exp(_)),
            _ => angles == Angles::Stored,
        };
        let is_rewritten = |atom: &Atom| atom.is_wave() && !stays(atom);
        let mut shown = Shown {
            variables: fraction
                .atoms
                .iter()
                .flat_map(|atom| {
                    [
                        Expr::integer(1),
                        if is_rewritten(atom) {
                            Expr::integer(1)
                        } else {
                            atom.to_expr()
                        },
                    ]
                })
                .collect(),
            num: fraction.num.relabel(2 * count, &places),
            den: fraction.den.relabel(2 * count, &places),
        };
        for (variable, atom) in fraction
            .atoms
            .iter()
            .enumerate()
            .filter(|pair| is_rewritten(pair.1))
        {
            shown.rewrite(
                atom,
                (2 * variable, 2 * variable + 1),
                angles == Angles::Half,
                by_cosine,
            );
        }
        shown
    }

    /// Rewrites the atom in the variable `sin` through its sine and cosine.
    fn rewrite(&mut self, atom: &Atom, (cos, sin): (usize, usize), half: bool, by_cosine: bool) {
        let count = self.variables.len();
        let hyperbolic = matches!(*atom.base, Base::Exp(_));
        let sign = if hyperbolic { -1 } else { 1 };
        let in_sin =
            |coefficients: &[i32]| Poly::univariate(count, sin, coefficients.iter().copied());
        let in_cos =
            |coefficients: &[i32]| Poly::univariate(count, cos, coefficients.iter().copied());
        let power = |variable: usize, exponent: u32| Poly::power(count, variable, exponent as u16);
        let mut sides =
            [&mut self.num, &mut self.den].map(|side| std::mem::replace(side, Poly::zero(count)));
        let degree = sides[0].degree(sin).max(sides[1].degree(sin));
        if hyperbolic {
            sides =
                sides.map(|side| side.compose(sin, &in_sin(&[1, 1]), &in_sin(&[1, -1]), degree));
        }
        // With t = s/c in half angles, both sides are forms of one degree in s and c, and c² ± s² is 1.
        let mut sides = sides.map(|side| {
            let (rest, units) = side.strip(&in_sin(&[1, 0, sign]));
            (rest, degree - 2 * units as u16)
        });
        if degree % 2 == 1 && !half {
            sides = sides.map(|(side, degree)| {
                (
                    if by_cosine {
                        side
                    } else {
                        side.mul(&in_sin(&[0, 1]))
                    },
                    degree + 1,
                )
            });
        }
        let sine_squared = in_cos(&[sign, 0, -sign]);
        let pairs = sides[0].1.min(sides[1].1) / 2;
        // In whole angles, 2s² = ±(1 - cos), 2c² = 1 + cos and 2sc = sin.
        let (s_squared, c_squared) = if half {
            (sine_squared.clone(), in_cos(&[0, 0, 1]))
        } else {
            (in_cos(&[sign, -sign]), in_cos(&[1, 1]))
        };
        let [num, den] = sides.map(|(side, degree)| {
            let part = |parity: usize| {
                let Some(rest) = usize::from(degree).checked_sub(parity) else {
                    return Poly::zero(count);
                };
                let squares = side
                    .terms
                    .iter()
                    .filter(|(powers, _)| usize::from(powers[sin]) % 2 == parity);
                let halved = squares.cloned().map(|(mut powers, coefficient)| {
                    powers[sin] /= 2;
                    (powers, coefficient)
                });
                let in_square = Poly::from_terms(count, halved.collect());
                if in_square.is_zero() {
                    return in_square;
                }
                let spare =
                    power(sin, parity as u32).mul(&power(cos, u32::from(half && rest % 2 == 1)));
                in_square
                    .compose(sin, &s_squared, &c_squared, (rest / 2) as u16)
                    .mul(&spare)
            };
            let (rest, squares) = part(0).add(&part(1)).strip(&sine_squared);
            (
                if squares == 0 {
                    rest
                } else {
                    rest.mul(&power(sin, 2 * squares))
                },
                if half {
                    0
                } else {
                    u32::from(degree / 2 - pairs)
                },
            )
        });
        (self.num, self.den) = (
            num.0.scaled(&(Integer::from(1) << den.1)),
            den.0.scaled(&(Integer::from(1) << num.1)),
        );
        let angle = (atom.angle() * Value::ratio(1, if half { 2 } else { 1 })).to_expr();
        self.variables[cos] = Expr::call(if hyperbolic { "cosh" } else { "cos" }, angle.clone());
        self.variables[sin] = Expr::call(if hyperbolic { "sinh" } else { "sin" }, angle);
    }

    pub fn to_expr(&self) -> Expr {
        let shared = combine(
            &self.num.common_monomial(),
            &self.den.common_monomial(),
            u16::min,
        );
        let content = self.num.content().gcd(&self.den.content());
        let (num, den) = (
            self.num.divided_by_term(&shared, &content),
            self.den.divided_by_term(&shared, &content),
        );
        let several = num.degrees().iter().filter(|&&degree| degree > 0).count() > 1;
        if den.is_constant() && several && num.is_linear() && num.terms.len() > 1 {
            return self.expanded(&num, &den.terms[0].1);
        }
        let (negative, below) = self.side(&den).split_sign();
        self.side(&if negative { num.negated() } else { num })
            .over(below)
    }

    /// The shorter of the expanded and the factored polynomial.
    fn side(&self, poly: &Poly) -> Expr {
        if let [(monomial, coefficient)] = &poly.terms[..] {
            return self.term(monomial, coefficient.into());
        } else if poly.terms.iter().all(|term| term.1 < 0) {
            return self.side(&poly.clone().negated()).negated();
        }
        let (monomial, content) = (poly.common_monomial(), poly.content());
        let rest = poly.divided_by_term(&monomial, &content);
        let (front, one) = (self.term(&monomial, content.into()), Integer::from(1));
        let mut forms = vec![self.expanded(poly, &one)];
        if !front.is_integer(1) {
            forms.push(Expr::product([front.clone(), self.expanded(&rest, &one)]));
        }
        let factors = rest.factors();
        if factors.len() > 1 || factors[0].1 > 1 {
            let shown = factors
                .iter()
                .map(|(factor, count)| self.expanded(factor, &one).power((*count).into()));
            forms.push(
                Expr::product([front].into_iter().chain(shown)).negated_if(rest.leads_negative()),
            );
        }
        shortest(forms.into_iter().rev())
    }

    pub fn expanded(&self, poly: &Poly, divisor: &Integer) -> Expr {
        let mut terms: Vec<_> = poly.terms.iter().collect();
        terms.sort_by_key(|(monomial, _)| total_degree(monomial));
        ordered_sum(
            terms
                .into_iter()
                .map(|(monomial, value)| self.term(monomial, (value, divisor).into()))
                .collect(),
        )
    }

    fn term(&self, monomial: &[u16], coefficient: Rational) -> Expr {
        // Nested functions repeat their arguments, so a short value can have a very long formula.
        crate::limits::charge(
            self.variables
                .iter()
                .zip(monomial)
                .filter(|pair| *pair.1 > 0)
                .map(|pair| 40 * length(pair.0) as u64)
                .sum(),
        );
        let powers = self
            .variables
            .iter()
            .zip(monomial)
            .filter(|pair| *pair.1 > 0)
            .map(|(variable, &power)| variable.clone().power(power.into()));
        let (above, below) = coefficient.into_numer_denom();
        Expr::product([Expr::integer(above)].into_iter().chain(powers)).over(Expr::integer(below))
    }
}
