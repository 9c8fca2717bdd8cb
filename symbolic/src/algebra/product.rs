//! Products, powers and exact quotients of polynomials.

use super::poly::{Monomial, Poly, combine, product_work};
use crate::limits::{charge, check_degree, check_integer_bits};
use rug::ops::Pow;
use rug::{Complete, Integer};
use smallvec::{SmallVec, smallvec};
use std::borrow::Cow;
use std::collections::BTreeMap;

fn times(a: &[u16], b: &[u16]) -> Monomial {
    combine(a, b, |a, b| {
        check_degree(u64::from(a) + u64::from(b));
        a + b
    })
}

fn divides(a: &[u16], b: &[u16]) -> bool {
    a.iter().zip(b).all(|(a, b)| a <= b)
}

fn quotient(a: &[u16], b: &[u16]) -> Option<Monomial> {
    divides(b, a).then(|| combine(a, b, |a, b| a - b))
}

impl Poly {
    /// Like `mul`, without copying anything where a factor is 1.
    pub fn times<'a>(&'a self, other: &'a Poly) -> Cow<'a, Poly> {
        match (self.is_one(), other.is_one()) {
            (_, true) => Cow::Borrowed(self),
            (true, _) => Cow::Borrowed(other),
            _ => Cow::Owned(self.mul(other)),
        }
    }

    pub fn mul(&self, other: &Poly) -> Poly {
        if self.terms.len() < other.terms.len() {
            return other.mul(self);
        }
        if other.is_zero() {
            return other.clone();
        } else if other.is_one() {
            charge(self.terms.len() as u64 * (60 + self.limbs()));
            return self.clone();
        }
        let pairs = self.terms.len() as u64 * other.terms.len() as u64;
        let limbs = (self.limbs(), other.limbs());
        check_integer_bits(64 * (limbs.0 + limbs.1));
        charge(pairs * product_work(limbs.0, limbs.1));
        if let [(monomial, factor)] = &other.terms[..] {
            charge(pairs * (40 + limbs.0 + limbs.1) * 2);
            let term = |(powers, value): &(Monomial, Integer)| {
                (times(powers, monomial), (value * factor).complete())
            };
            return Poly {
                variables: self.variables,
                terms: self.terms.iter().map(term).collect(),
            };
        }
        let degrees = times(&self.degrees(), &other.degrees());
        if let Some(grid) = Grid::new(&degrees, pairs) {
            let mut cells = grid.zeros();
            let places: Vec<usize> = self.terms.iter().map(|term| grid.index(&term.0)).collect();
            for (monomial, factor) in &other.terms {
                let shift = grid.index(monomial);
                places
                    .iter()
                    .zip(&self.terms)
                    .for_each(|(place, term)| cells[place + shift] += &term.1 * factor);
            }
            let filled = cells
                .into_iter()
                .enumerate()
                .rev()
                .filter(|cell| !cell.1.is_zero());
            return Poly {
                variables: self.variables,
                terms: filled
                    .map(|(index, value)| (grid.monomial(index), value))
                    .collect(),
            };
        }
        charge(pairs * (400 + 40 * self.variables as u64));
        let mut sums: BTreeMap<Monomial, Integer> = BTreeMap::new();
        for (a, b) in self
            .terms
            .iter()
            .flat_map(|a| other.terms.iter().map(move |b| (a, b)))
        {
            *sums.entry(times(&a.0, &b.0)).or_default() += &a.1 * &b.1;
        }
        Poly {
            variables: self.variables,
            terms: sums
                .into_iter()
                .rev()
                .filter(|term| !term.1.is_zero())
                .collect(),
        }
    }

    pub fn pow(&self, exponent: u32) -> Poly {
        if let [(monomial, coefficient)] = &self.terms[..] {
            check_integer_bits(u64::from(coefficient.significant_bits()) * u64::from(exponent));
            monomial
                .iter()
                .for_each(|&power| check_degree(u64::from(power) * u64::from(exponent)));
            let powers = monomial
                .iter()
                .map(|&power| (u32::from(power) * exponent) as u16)
                .collect();
            return Poly::term(powers, coefficient.pow(exponent).complete());
        }
        let mut factors = std::iter::repeat_n(self, exponent as usize);
        let first = factors
            .next()
            .map_or_else(|| Poly::one(self.variables), Poly::clone);
        factors.fold(first, |product, factor| product.mul(factor))
    }

    /// The quotient, if the division is exact.
    pub fn divide(&self, divisor: &Poly) -> Option<Poly> {
        if self.is_zero() || divisor.is_one() {
            return Some(self.clone());
        } else if self.terms.len() == 1 && divisor.terms.len() > 1 {
            return None;
        }
        let ((lead, lead_coefficient), rest) = divisor.terms.split_first()?;
        let degrees = self.degrees();
        let room = quotient(&degrees, &divisor.degrees())?;
        let step_work =
            divisor.terms.len() as u64 * product_work(self.limbs(), divisor.limbs()) + 100;
        let quotient_term = |monomial: &Monomial, value: Integer| {
            charge(step_work);
            let powers = quotient(monomial, lead).filter(|powers| divides(powers, &room))?;
            value
                .is_divisible(lead_coefficient)
                .then(|| (powers, value.div_exact(lead_coefficient)))
        };
        let mut terms = Vec::new();
        if let Some(grid) = Grid::new(
            &degrees,
            self.terms.len() as u64 * divisor.terms.len() as u64,
        ) {
            let mut cells = grid.zeros();
            self.terms
                .iter()
                .for_each(|term| cells[grid.index(&term.0)].clone_from(&term.1));
            let places: Vec<usize> = rest.iter().map(|term| grid.index(&term.0)).collect();
            for index in (0..grid.size).rev() {
                if !cells[index].is_zero() {
                    let term =
                        quotient_term(&grid.monomial(index), std::mem::take(&mut cells[index]))?;
                    let shift = grid.index(&term.0);
                    places
                        .iter()
                        .zip(rest)
                        .for_each(|(place, other)| cells[place + shift] -= &other.1 * &term.1);
                    terms.push(term);
                }
            }
        } else {
            let mut remainder: BTreeMap<Monomial, Integer> = self.terms.iter().cloned().collect();
            while let Some((monomial, value)) = remainder.pop_last() {
                if !value.is_zero() {
                    let term = quotient_term(&monomial, value)?;
                    charge(rest.len() as u64 * (400 + 40 * self.variables as u64));
                    for (powers, factor) in rest {
                        *remainder.entry(times(powers, &term.0)).or_default() -= factor * &term.1;
                    }
                    terms.push(term);
                }
            }
        }
        Some(Poly {
            variables: self.variables,
            terms,
        })
    }

    /// Divides by `factor` as often as it goes, and says how often.
    pub fn strip(mut self, factor: &Poly) -> (Poly, u32) {
        let mut count = 0;
        while let Some(quotient) = self.divide(factor).filter(|quotient| !quotient.is_zero()) {
            (self, count) = (quotient, count + 1);
        }
        (self, count)
    }
}

/// Numbers the monomials up to given degrees, so that multiplying two of them adds their numbers.
struct Grid {
    strides: SmallVec<[usize; 8]>,
    size: usize,
}

impl Grid {
    /// `None` if the grid would stay mostly empty over this many operations.
    fn new(degrees: &[u16], operations: u64) -> Option<Grid> {
        let (mut strides, mut size) = (smallvec![0; degrees.len()], 1_usize);
        for (position, &degree) in degrees.iter().enumerate().rev() {
            strides[position] = size;
            size = size.checked_mul(usize::from(degree) + 1)?;
        }
        (size as u64 <= (16 * operations).min(1 << 22)).then(|| {
            charge(4 * size as u64);
            Grid { strides, size }
        })
    }

    /// Cloning a zero would allocate.
    fn zeros(&self) -> Vec<Integer> {
        std::iter::repeat_with(Integer::new)
            .take(self.size)
            .collect()
    }

    fn index(&self, monomial: &[u16]) -> usize {
        monomial
            .iter()
            .zip(&self.strides)
            .map(|(&power, stride)| usize::from(power) * stride)
            .sum()
    }

    fn monomial(&self, mut index: usize) -> Monomial {
        let mut monomial: Monomial = smallvec![0; self.strides.len()];
        for (power, stride) in monomial.iter_mut().zip(&self.strides) {
            (*power, index) = ((index / stride) as u16, index % stride);
        }
        monomial
    }
}
