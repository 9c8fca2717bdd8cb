//! Sparse polynomials over the integers. Variables are positions; `Value` knows what they mean.

use crate::limits::{charge, check_integer_bits};
use rug::ops::{NegAssign, Pow};
use rug::{Assign, Complete, Integer, Rational};
use smallvec::{SmallVec, smallvec};
use std::cmp::Ordering;
use std::collections::BTreeMap;

pub(super) type Monomial = SmallVec<[u16; 8]>;

/// Terms stand in falling lexicographic order, and no coefficient is zero.
#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Poly {
    pub variables: usize,
    pub terms: Vec<(Monomial, Integer)>,
}

impl Clone for Poly {
    fn clone(&self) -> Poly {
        Poly {
            variables: self.variables,
            terms: self.terms.iter().map(copy).collect(),
        }
    }
}

/// Cloning a `SmallVec` is several times slower.
fn copy((monomial, coefficient): &(Monomial, Integer)) -> (Monomial, Integer) {
    (Monomial::from_slice(monomial), coefficient.clone())
}

/// The work of multiplying integers of these many limbs.
pub(super) fn product_work(a: u64, b: u64) -> u64 {
    let (small, large) = (a.min(b), a.max(b));
    let subquadratic = || small.min(30 + 3 * small.isqrt()).min(400);
    20 + large * if small <= 30 { small } else { subquadratic() }
}

/// The bits of the longer of a fraction's two parts.
pub(super) fn fraction_bits(number: &Rational) -> u64 {
    let [above, below] = [number.numer(), number.denom()].map(Integer::significant_bits);
    above.max(below).into()
}

pub(super) fn total_degree(monomial: &[u16]) -> u32 {
    monomial.iter().map(|&power| u32::from(power)).sum()
}

/// Combines two monomials power by power. Collecting into a `SmallVec` is several times slower.
pub(super) fn combine(a: &[u16], b: &[u16], operate: impl Fn(u16, u16) -> u16) -> Monomial {
    let mut result = Monomial::from_slice(a);
    result
        .iter_mut()
        .zip(b)
        .for_each(|(own, &other)| *own = operate(*own, other));
    result
}

impl Poly {
    pub fn zero(variables: usize) -> Poly {
        Poly {
            variables,
            terms: Vec::new(),
        }
    }

    pub fn constant(variables: usize, value: Integer) -> Poly {
        charge(120 + 10 * variables as u64);
        Poly {
            variables,
            terms: if value.is_zero() {
                Vec::new()
            } else {
                vec![(smallvec![0; variables], value)]
            },
        }
    }

    pub fn one(variables: usize) -> Poly {
        Poly::constant(variables, 1.into())
    }

    /// One term, whose coefficient must not be zero.
    pub fn term(monomial: Monomial, coefficient: Integer) -> Poly {
        Poly {
            variables: monomial.len(),
            terms: vec![(monomial, coefficient)],
        }
    }

    /// A power of one of the variables.
    pub fn power(variables: usize, variable: usize, exponent: u16) -> Poly {
        let mut power = Poly::one(variables);
        power.terms[0].0[variable] = exponent;
        power
    }

    /// A polynomial in one of the variables, from its coefficients, lowest first.
    pub fn univariate<T: Into<Integer>>(
        variables: usize,
        variable: usize,
        coefficients: impl IntoIterator<Item = T>,
    ) -> Poly {
        let term = |(power, coefficient): (usize, T)| {
            let mut monomial: Monomial = smallvec![0; variables];
            monomial[variable] = power as u16;
            (monomial, coefficient.into())
        };
        Poly::from_terms(
            variables,
            coefficients.into_iter().enumerate().map(term).collect(),
        )
    }

    /// `1 + t²`, for a variable `t` that is a tangent.
    pub fn secant_squared(variables: usize, variable: usize) -> Poly {
        Poly::univariate(variables, variable, [1, 0, 1])
    }

    pub fn from_terms(variables: usize, mut terms: Vec<(Monomial, Integer)>) -> Poly {
        charge(terms.len() as u64 * (120 + 10 * variables as u64));
        terms.sort_by(|a, b| b.0.cmp(&a.0));
        terms.dedup_by(|later, kept| {
            let same = later.0 == kept.0;
            if same {
                kept.1 += &later.1;
            }
            same
        });
        terms.retain(|term| !term.1.is_zero());
        Poly { variables, terms }
    }

    pub fn is_zero(&self) -> bool {
        self.terms.is_empty()
    }

    pub fn is_constant(&self) -> bool {
        self.terms
            .first()
            .is_none_or(|term| term.0.iter().all(|&power| power == 0))
    }

    pub fn is_one(&self) -> bool {
        self.is_constant() && self.terms.first().is_some_and(|term| term.1 == 1)
    }

    pub fn is_linear(&self) -> bool {
        (self.terms.iter()).all(|(monomial, _)| total_degree(monomial) <= 1)
    }

    pub fn leads_negative(&self) -> bool {
        self.terms.first().is_some_and(|term| term.1 < 0)
    }

    pub fn degree(&self, variable: usize) -> u16 {
        self.terms
            .iter()
            .map(|term| term.0[variable])
            .max()
            .unwrap_or(0)
    }

    pub fn degrees(&self) -> Monomial {
        self.fold_powers(u16::max)
    }

    /// The largest monomial that divides every term.
    pub fn common_monomial(&self) -> Monomial {
        self.fold_powers(u16::min)
    }

    fn fold_powers(&self, pick: impl Fn(u16, u16) -> u16) -> Monomial {
        let Some((first, rest)) = self.terms.split_first() else {
            return smallvec![0; self.variables];
        };
        let mut result = Monomial::from_slice(&first.0);
        for (monomial, _) in rest {
            result
                .iter_mut()
                .zip(monomial)
                .for_each(|(kept, &power)| *kept = pick(*kept, power));
        }
        result
    }

    pub fn bits(&self) -> u64 {
        self.terms
            .iter()
            .map(|term| term.1.significant_digits::<u8>() as u64 * 8)
            .max()
            .unwrap_or(0)
    }

    pub fn limbs(&self) -> u64 {
        self.terms
            .iter()
            .map(|term| term.1.as_limbs().len() as u64)
            .max()
            .unwrap_or(0)
    }

    /// The positive gcd of the coefficients.
    pub fn content(&self) -> Integer {
        self.content_with(&Integer::new())
    }

    /// The positive gcd of the coefficients and a number.
    pub fn content_with(&self, number: &Integer) -> Integer {
        let mut content = number.clone().abs();
        for (_, coefficient) in &self.terms {
            if content == 1 {
                break;
            }
            let limbs = coefficient.as_limbs().len().max(content.as_limbs().len()) as u64;
            charge(8 * product_work(limbs, limbs));
            content.gcd_mut(coefficient);
        }
        content
    }

    /// The number and the monomial that divide it, and the rest, which leads with a positive term.
    pub fn primitive_part(&self) -> (Integer, Monomial, Poly) {
        let content = if self.leads_negative() {
            -self.content()
        } else {
            self.content()
        };
        let monomial = self.common_monomial();
        let rest = self.divided_by_term(&monomial, &content);
        (content, monomial, rest)
    }

    pub fn negated(mut self) -> Poly {
        self.terms.iter_mut().for_each(|term| term.1.neg_assign());
        self
    }

    /// Divides by a term that divides every term.
    pub fn divided_by_term(&self, monomial: &[u16], coefficient: &Integer) -> Poly {
        charge(
            self.terms.len() as u64
                * (60
                    + 8 * self.variables as u64
                    + product_work(self.limbs(), coefficient.as_limbs().len() as u64)),
        );
        let divide = |(powers, value): &(Monomial, Integer)| {
            (
                combine(powers, monomial, |a, b| a - b),
                if *coefficient == 1 {
                    value.clone()
                } else {
                    value.div_exact_ref(coefficient).complete()
                },
            )
        };
        Poly {
            variables: self.variables,
            terms: self.terms.iter().map(divide).collect(),
        }
    }

    pub fn add(&self, other: &Poly) -> Poly {
        charge(
            (self.terms.len() + other.terms.len()) as u64
                * (80 + self.limbs() + 8 * self.variables as u64),
        );
        let mut terms = Vec::with_capacity(self.terms.len() + other.terms.len());
        let (mut left, mut right) = (&self.terms[..], &other.terms[..]);
        while let ([a, left_rest @ ..], [b, right_rest @ ..]) = (left, right) {
            let order = a.0.cmp(&b.0);
            let term = match order {
                Ordering::Greater => copy(a),
                Ordering::Less => copy(b),
                Ordering::Equal => (Monomial::from_slice(&a.0), (&a.1 + &b.1).complete()),
            };
            left = if order.is_ge() { left_rest } else { left };
            right = if order.is_le() { right_rest } else { right };
            if !term.1.is_zero() {
                terms.push(term);
            }
        }
        terms.extend(left.iter().chain(right).map(copy));
        Poly {
            variables: self.variables,
            terms,
        }
    }

    pub fn sub(&self, other: &Poly) -> Poly {
        self.add(&other.clone().negated())
    }

    pub fn scaled(&self, factor: &Integer) -> Poly {
        self.mul(&Poly::constant(self.variables, factor.clone()))
    }

    /// Times a factor that is not zero, over a divisor of every coefficient.
    pub fn rescaled(&self, factor: &Integer, divisor: &Integer) -> Poly {
        let limbs = (
            self.limbs(),
            factor.as_limbs().len().max(divisor.as_limbs().len()) as u64,
        );
        check_integer_bits(64 * (limbs.0 + limbs.1));
        charge(
            self.terms.len() as u64
                * (80 + 8 * self.variables as u64 + 2 * product_work(limbs.0, limbs.1)),
        );
        let term = |(powers, value): &(Monomial, Integer)| {
            let product = (value * factor).complete();
            (
                Monomial::from_slice(powers),
                if *divisor == 1 {
                    product
                } else {
                    product.div_exact(divisor)
                },
            )
        };
        Poly {
            variables: self.variables,
            terms: self.terms.iter().map(term).collect(),
        }
    }

    /// The coefficients of the monomials in the chosen variables.
    pub fn collect(&self, chosen: impl Fn(usize) -> bool) -> BTreeMap<Monomial, Poly> {
        charge(self.terms.len() as u64 * (150 + 20 * self.variables as u64 + self.limbs()));
        let mut groups: BTreeMap<Monomial, Poly> = BTreeMap::new();
        for (monomial, value) in &self.terms {
            let part = |wanted| {
                let mut part = Monomial::from_slice(monomial);
                part.iter_mut()
                    .enumerate()
                    .filter(|pair| chosen(pair.0) != wanted)
                    .for_each(|pair| *pair.1 = 0);
                part
            };
            groups
                .entry(part(true))
                .or_insert_with(|| Poly::zero(self.variables))
                .terms
                .push((part(false), value.clone()));
        }
        groups
    }

    /// The coefficients of the powers of one variable, lowest first.
    pub fn coefficients(&self, variable: usize) -> Vec<Poly> {
        let mut coefficients =
            vec![Poly::zero(self.variables); usize::from(self.degree(variable)) + 1];
        charge(self.terms.len() as u64 * (150 + 20 * self.variables as u64 + self.limbs()));
        for (monomial, value) in &self.terms {
            let mut rest = Monomial::from_slice(monomial);
            let power = std::mem::take(&mut rest[variable]);
            coefficients[usize::from(power)]
                .terms
                .push((rest, value.clone()));
        }
        coefficients
    }

    /// The same as numbers, if it holds no other variable.
    pub fn whole_coefficients(&self, variable: usize) -> Vec<Integer> {
        let number = |part: Poly| {
            part.terms
                .into_iter()
                .next()
                .map_or(Integer::new(), |term| term.1)
        };
        self.coefficients(variable)
            .into_iter()
            .map(number)
            .collect()
    }

    /// Puts `above/below` for a variable, and multiplies by `below^degree`.
    pub fn compose(&self, variable: usize, above: &Poly, below: &Poly, degree: u16) -> Poly {
        let mut coefficients = self.coefficients(variable);
        let mut scale = below.pow((degree - self.degree(variable)).into());
        let mut result = coefficients
            .pop()
            .map_or(Poly::zero(self.variables), |lead| {
                lead.times(&scale).into_owned()
            });
        for coefficient in coefficients.iter().rev() {
            (scale, result) = (scale.times(below).into_owned(), result.mul(above));
            if !coefficient.is_zero() {
                result = result.add(&coefficient.mul(&scale));
            }
        }
        result
    }

    /// Puts a fraction for a variable, and multiplies by its denominator to the power `degree`.
    pub fn at_number(&self, variable: usize, number: &Rational, degree: u16) -> Poly {
        let size = fraction_bits(number);
        let bits = size * u64::from(degree);
        check_integer_bits(bits);
        let limbs = bits / 64;
        charge(
            u64::from(degree) * product_work(limbs, size / 64)
                + self.terms.len() as u64 * product_work(limbs, self.limbs()),
        );
        let powers = |base: &Integer| -> Vec<Integer> {
            let count = if *base == 1 {
                0
            } else {
                usize::from(degree) + 1
            };
            let rising = std::iter::successors(Some(Integer::from(1)), |power| {
                Some((power * base).complete())
            });
            rising.take(count).collect()
        };
        let (above, below) = (powers(number.numer()), powers(number.denom()));
        let term = |(monomial, value): &(Monomial, Integer)| {
            let mut rest = Monomial::from_slice(monomial);
            let power = usize::from(std::mem::take(&mut rest[variable]));
            let factors = above
                .get(power)
                .into_iter()
                .chain(below.get(usize::from(degree) - power));
            let value = factors.fold(value.clone(), |value, factor| value * factor);
            (rest, value)
        };
        Poly::from_terms(self.variables, self.terms.iter().map(term).collect())
    }

    /// Its value where the variables are fractions, times their denominators to these degrees.
    pub fn at_point(&self, point: &[Rational], degrees: &[u16]) -> Integer {
        let bits = |(number, &degree): (&Rational, &u16)| fraction_bits(number) * u64::from(degree);
        let bits: u64 = point.iter().zip(degrees).map(bits).sum();
        check_integer_bits(bits);
        let limbs = bits / 64 + self.limbs();
        charge(
            self.terms.len() as u64 * (15 * point.len() as u64 + product_work(limbs, limbs / 2)),
        );
        let (mut sum, mut term) = (Integer::new(), Integer::new());
        for (monomial, coefficient) in &self.terms {
            term.assign(coefficient);
            for ((number, &power), degree) in point.iter().zip(monomial).zip(degrees) {
                for (base, exponent) in [(number.numer(), power), (number.denom(), degree - power)]
                {
                    match exponent {
                        _ if exponent == 0 || *base == 1 => {}
                        1 => term *= base,
                        _ => term *= base.pow(u32::from(exponent)).complete(),
                    }
                }
            }
            sum += &term;
        }
        sum
    }

    pub fn derivative(&self, variable: usize) -> Poly {
        let differentiate = |(monomial, value): &(Monomial, Integer)| {
            let mut lowered = monomial.clone();
            lowered[variable] = lowered[variable].checked_sub(1)?;
            Some((lowered, (value * monomial[variable]).complete()))
        };
        Poly {
            variables: self.variables,
            terms: self.terms.iter().filter_map(differentiate).collect(),
        }
    }

    /// Moves variable `i` to `places[i]`. A variable without a place must not occur.
    pub fn relabel(&self, variables: usize, places: &[Option<usize>]) -> Poly {
        let relabel = |(monomial, value): &(Monomial, Integer)| {
            let mut moved: Monomial = smallvec![0; variables];
            places
                .iter()
                .zip(monomial)
                .filter_map(|(place, power)| Some(((*place)?, power)))
                .for_each(|(place, power)| moved[place] += power);
            (moved, value.clone())
        };
        Poly::from_terms(variables, self.terms.iter().map(relabel).collect())
    }
}
