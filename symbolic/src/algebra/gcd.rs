//! Greatest common divisors of polynomials.
//!
//! Most calls end in a cheap case, or in a proof modulo a prime that the gcd is 1. The rest evaluate at a large
//! integer and read the gcd off its digits (the heuristic of Char, Geddes and Gonnet), which trial division then
//! proves. Primitive remainder sequences are the last resort.

use super::modular;
use super::poly::{Monomial, Poly, combine, product_work};
use crate::limits::charge;
use rug::{Complete, Integer};
use std::borrow::Cow;

/// Past this size of integer, the heuristic is no longer the faster way.
const HEURISTIC_BITS: f64 = 2e7;

/// Past this degree, the quadratic test modulo a prime is slower than the heuristic.
const MODULAR_DEGREE: u16 = 200;

impl Poly {
    /// The gcd, with a positive leading coefficient.
    pub fn gcd(&self, other: &Poly) -> Poly {
        if self.is_zero() || other.is_zero() {
            return self.add(other).positive();
        }
        if self.is_one() || other.is_one() {
            return Poly::one(self.variables);
        }
        if let Some((single, rest)) = [(self, other), (other, self)]
            .into_iter()
            .find(|(own, _)| own.terms.len() == 1)
        {
            let (powers, coefficient) = &single.terms[0];
            let monomial = combine(powers, &rest.common_monomial(), u16::min);
            return Poly::term(monomial, rest.content_with(coefficient));
        } else if self == other {
            return self.clone().positive();
        }
        let (monomials, contents) = (
            [self.common_monomial(), other.common_monomial()],
            [self.content(), other.content()],
        );
        let monomial = combine(&monomials[0], &monomials[1], u16::min);
        charge(8 * product_work(self.limbs(), other.limbs()));
        let common = Poly::term(monomial, contents[0].gcd_ref(&contents[1]).complete());
        let (a, b) = (
            self.divided_by_term(&monomials[0], &contents[0]),
            other.divided_by_term(&monomials[1], &contents[1]),
        );
        match primitive_gcd(a.positive(), b.positive()) {
            gcd if common.is_one() => gcd,
            gcd => gcd.mul(&common),
        }
    }

    /// Both polynomials divided by their gcd, and the gcd.
    pub fn cancel<'a>(&'a self, other: &'a Poly) -> (Cow<'a, Poly>, Cow<'a, Poly>, Cow<'a, Poly>) {
        let (own, others) = (Cow::Borrowed(self), Cow::Borrowed(other));
        if let Some(one) = [self, other].into_iter().find(|poly| poly.is_one()) {
            return (own, others, Cow::Borrowed(one));
        }
        match self.gcd(other) {
            gcd if gcd.is_one() => (own, others, Cow::Owned(gcd)),
            gcd => (
                Cow::Owned(self.over(&gcd)),
                Cow::Owned(other.over(&gcd)),
                Cow::Owned(gcd),
            ),
        }
    }

    /// The quotient by a known divisor.
    pub fn over(&self, divisor: &Poly) -> Poly {
        match &divisor.terms[..] {
            [(monomial, coefficient)] => self.divided_by_term(monomial, coefficient),
            _ => self.divide(divisor).expect("the divisor is a factor"),
        }
    }

    pub fn positive(self) -> Poly {
        if self.leads_negative() {
            self.negated()
        } else {
            self
        }
    }

    /// The gcd of the coefficients, as a polynomial in one variable.
    pub fn content_in(&self, variable: usize) -> Poly {
        gcd_of_all(self.collect(|at| at == variable).into_values().collect())
    }
}

fn gcd_of_all(mut polys: Vec<Poly>) -> Poly {
    polys.sort_by_key(|poly| poly.terms.len());
    let mut gcd = Poly::zero(polys[0].variables);
    for poly in &polys {
        if gcd.terms.len() < 2 || poly.divide(&gcd).is_none() {
            gcd = gcd.gcd(poly);
        }
        if gcd.is_one() {
            break;
        }
    }
    gcd
}

fn primitive_gcd(a: Poly, b: Poly) -> Poly {
    if a == b {
        return a;
    }
    let (in_a, in_b) = (a.degrees(), b.degrees());
    if are_shown_coprime([&a, &b], [&in_a, &in_b]) {
        return Poly::one(a.variables);
    }
    let unshared = |at: usize| (in_a[at] == 0) != (in_b[at] == 0);
    if (0..a.variables).any(unshared) {
        return gcd_of_all(
            a.collect(unshared)
                .into_values()
                .chain(b.collect(unshared).into_values())
                .collect(),
        );
    }
    let shared = (0..a.variables).filter(|&at| in_a[at] > 0);
    let variable = shared
        .min_by_key(|&at| in_a[at].max(in_b[at]))
        .expect("a polynomial with two terms has a variable");
    let cells: f64 = in_a
        .iter()
        .zip(&in_b)
        .map(|(a, b)| f64::from(*a.max(b)) + 1.0)
        .product();
    let bits = a.bits().min(b.bits()) as u32 + 4;
    let attempts = (0..4)
        .map(|attempt| (bits << attempt) + attempt)
        .take_while(|&bits| f64::from(bits) * cells < HEURISTIC_BITS);
    attempts
        .into_iter()
        .find_map(|bits| from_digits(&a, &b, variable, bits))
        .unwrap_or_else(|| by_remainders(&a, &b, variable))
}

/// A common factor that holds a variable is one of the images too, along that variable through a point modulo a prime,
/// as long as one image keeps its degree.
fn are_shown_coprime(polys: [&Poly; 2], degrees: [&Monomial; 2]) -> bool {
    let highest = combine(degrees[0], degrees[1], u16::max);
    if highest.iter().any(|&degree| degree > MODULAR_DEGREE) {
        return false;
    }
    let powers_of = |(variable, &degree): (usize, &u16)| {
        let base = modular::scattered(variable);
        let powers =
            std::iter::successors(Some(1), move |&power| Some(modular::multiply(power, base)));
        powers.take(usize::from(degree) + 1).collect::<Vec<u64>>()
    };
    let powers: Vec<_> = highest.iter().enumerate().map(powers_of).collect();
    let terms = polys.map(|poly| {
        charge(poly.terms.len() as u64 * (8 * poly.variables as u64 + 4 * poly.limbs()));
        let at_point = |(monomial, coefficient): &(Monomial, Integer)| {
            let factors = monomial
                .iter()
                .zip(&powers)
                .map(|(&power, table)| table[usize::from(power)]);
            factors.fold(modular::residue(coefficient), modular::multiply)
        };
        poly.terms.iter().map(at_point).collect::<Vec<u64>>()
    });
    let mut shared = (0..highest.len()).filter(|&at| degrees[0][at] > 0 && degrees[1][at] > 0);
    shared.all(|variable| {
        let [a, b] = [0, 1].map(|side| {
            let mut image = vec![0; usize::from(degrees[side][variable]) + 1];
            for ((monomial, _), &value) in polys[side].terms.iter().zip(&terms[side]) {
                let sum = &mut image[usize::from(monomial[variable])];
                *sum = modular::add(*sum, value);
            }
            image
        });
        charge(10 * (a.len() * b.len()) as u64);
        a.last() != Some(&0) && modular::are_coprime(a, b)
    })
}

fn from_digits(a: &Poly, b: &Poly, variable: usize, bits: u32) -> Option<Poly> {
    // An odd offset keeps the base clear of the small roots that these polynomials tend to share.
    let base = (Integer::from(1) << bits) + 27;
    let image = evaluate(a, variable, &base).gcd(&evaluate(b, variable, &base));
    let mut terms = Vec::new();
    for (monomial, mut value) in image.terms {
        let mut power = 0;
        while !value.is_zero() {
            charge(
                2 * product_work(value.as_limbs().len() as u64, base.as_limbs().len() as u64) + 100,
            );
            let (quotient, digit) = value.div_rem_round(base.clone());
            let mut raised = monomial.clone();
            raised[variable] = power;
            terms.push((raised, digit));
            (value, power) = (quotient, power.checked_add(1)?);
        }
    }
    let candidate = Poly::from_terms(a.variables, terms);
    let candidate = candidate
        .divide(&Poly::constant(a.variables, candidate.content()))?
        .positive();
    (!candidate.is_zero()
        && (candidate.is_one()
            || (b.divide(&candidate).is_some() && a.divide(&candidate).is_some())))
    .then_some(candidate)
}

fn evaluate(poly: &Poly, variable: usize, at: &Integer) -> Poly {
    let degree = poly.degree(variable);
    let limbs = at.as_limbs().len() as u64;
    charge(
        (poly.terms.len() as u64 + u64::from(degree))
            * product_work(limbs * u64::from(degree), poly.limbs().max(limbs)),
    );
    let powers: Vec<Integer> = std::iter::successors(Some(Integer::from(1)), |power| {
        Some((power * at).complete())
    })
    .take(usize::from(degree) + 1)
    .collect();
    let term = |(monomial, value): &(Monomial, Integer)| {
        let mut rest = monomial.clone();
        let power = std::mem::take(&mut rest[variable]);
        (rest, (value * &powers[usize::from(power)]).complete())
    };
    Poly::from_terms(poly.variables, poly.terms.iter().map(term).collect())
}

fn by_remainders(a: &Poly, b: &Poly, variable: usize) -> Poly {
    let contents = (a.content_in(variable), b.content_in(variable));
    let (mut a, mut b) = (a.over(&contents.0), b.over(&contents.1));
    let leading = |poly: &Poly| {
        poly.coefficients(variable)
            .pop()
            .expect("there is always a constant coefficient")
    };
    while !b.is_zero() {
        let (degree, lead) = (b.degree(variable), leading(&b));
        while !a.is_zero() && a.degree(variable) >= degree {
            let shift = Poly::univariate(a.variables, variable, [0, 1])
                .pow((a.degree(variable) - degree).into());
            a = a.mul(&lead).sub(&b.mul(&leading(&a).mul(&shift)));
        }
        let remainder = if a.is_zero() {
            a
        } else {
            a.over(&a.content_in(variable))
        };
        (a, b) = (b, remainder);
    }
    a.mul(&contents.0.gcd(&contents.1)).positive()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn remainder_sequences_agree_with_the_heuristic() {
        let line = |variable, coefficients: [i32; 2]| Poly::univariate(3, variable, coefficients);
        let common = line(0, [1, 2])
            .mul(&line(1, [-3, 1]))
            .add(&line(2, [0, 5]))
            .mul(&line(1, [7, 1]));
        let a = common.mul(&line(0, [4, 1]).add(&line(2, [0, 1])));
        let b = common.mul(&line(0, [0, 3]).pow(2).add(&line(1, [1, 1])));
        assert_eq!(a.gcd(&b), common);
        assert_eq!(by_remainders(&a, &b, 0), common);
    }

    #[test]
    fn a_factor_that_is_constant_at_the_trial_point_is_still_found() {
        let flat = |variable| {
            Poly::univariate(2, variable, [-i128::from(modular::scattered(variable)), 1])
        };
        let common = flat(0).mul(&flat(1)).add(&Poly::one(2));
        let line = |constant| Poly::univariate(2, 0, [constant, 1]).add(&Poly::power(2, 1, 1));
        assert_eq!(common.mul(&line(1)).gcd(&common.mul(&line(2))), common);
    }
}
