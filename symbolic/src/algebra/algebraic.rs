//! A true zero test for real algebraic numbers, whose forms need not be canonical: nested roots, and sines of
//! fractions of π.
//!
//! Each such number is U/L for algebraic integers whose conjugates are all below 2^s. The norm of a U that is not zero
//! is at least 1, so in a field of degree D the number is zero or larger than 2^(-s D). Interval arithmetic decides which.

use super::atom::{Atom, Atoms, Base};
use super::poly::Poly;
use super::value::{Fraction, Repr, Value};
use crate::limits::{abandon, exceeded};
use crate::syntax::PI;
use rug::{Integer, Rational};
use std::collections::BTreeSet;

const FIRST_PRECISION: u32 = 256;
const MOST_PRECISION: u32 = 1 << 22;

impl Atom {
    /// Whether it is a real algebraic number.
    pub(super) fn is_algebraic(&self) -> bool {
        match &*self.base {
            Base::Root(radicand) => {
                !self.is_imaginary_unit() && radicand.value().atoms().iter().all(Atom::is_algebraic)
            }
            Base::Tan(angle) => {
                let angle = angle.value();
                matches!(angle.atoms(), [atom] if atom.name() == Some(PI) && angle.0 == atom.value().0)
            }
            _ => false,
        }
    }

    /// Roots of distinct primes are independent, and need no test.
    fn may_hide_a_zero(&self) -> bool {
        let is_prime = |number: &Rational| *number < super::elementary::SMALL_PRIMES.pow(2);
        !matches!(&*self.base, Base::Root(radicand) if radicand.value().as_rational().is_some_and(is_prime))
            && self.is_algebraic()
    }

    /// The `s` of the bound. A tangent is twice a sine over twice a cosine.
    fn height(&self) -> f64 {
        match &*self.base {
            Base::Root(radicand) => {
                let radicand = radicand.value();
                let fraction = radicand.fraction();
                height(&fraction.atoms, &fraction.num) + height(&fraction.atoms, &fraction.den)
            }
            _ => 1.0,
        }
    }
}

fn height(atoms: &Atoms, poly: &Poly) -> f64 {
    let of_coefficients = poly.bits() as f64 + (poly.terms.len() as f64).log2() + 1.0;
    let powers = atoms
        .iter()
        .zip(poly.degrees())
        .filter(|(_, degree)| *degree > 0);
    of_coefficients
        + powers
            .map(|(atom, degree)| f64::from(degree) * atom.height())
            .sum::<f64>()
}

fn field_degree(atoms: &[Atom], seen: &mut BTreeSet<Atom>) -> f64 {
    let mut degree = 1.0;
    for atom in atoms.iter().filter(|atom| atom.is_algebraic()) {
        if seen.insert(atom.clone()) {
            degree *= atom.unit.denom().to_f64()
                * field_degree(atom.operand().unwrap_or_default().atoms(), seen);
        }
    }
    degree
}

/// Whether a polynomial in algebraic atoms alone is zero.
fn vanishes(atoms: &Atoms, poly: &Poly) -> bool {
    if poly.terms.len() < 2 {
        return poly.is_zero();
    }
    let fraction = Fraction {
        atoms: atoms.clone(),
        num: poly.clone(),
        den: Poly::one(atoms.len()),
    };
    let number = Value(Repr::Function(fraction.into()));
    let needed = height(atoms, poly) * field_degree(atoms, &mut BTreeSet::new());
    let mut precision = FIRST_PRECISION;
    loop {
        if let Some(bounds) = number.bounds(&|_| None, precision) {
            if bounds.sign().is_some_and(|sign| sign.is_ne()) {
                return false;
            }
            if bounds
                .abs()
                .high()
                .get_exp()
                .is_none_or(|size| f64::from(size) < -needed)
            {
                return true;
            }
        }
        if precision >= MOST_PRECISION {
            abandon(exceeded(
                "the precision of a zero test",
                format!("{MOST_PRECISION} bits"),
            ));
        }
        precision = (4 * precision)
            .min((1.25 * needed) as u32 + FIRST_PRECISION)
            .max(precision + precision / 2)
            .min(MOST_PRECISION);
    }
}

impl Fraction {
    /// The value without the coefficients that are zero in disguise; a number, if it is a small fraction in disguise.
    /// `None` if there is nothing to do.
    pub(super) fn without_hidden_zeros(&self) -> Option<Value> {
        self.atoms.iter().any(Atom::may_hide_a_zero).then_some(())?;
        let is_algebraic: Vec<bool> = self.atoms.iter().map(Atom::is_algebraic).collect();
        let pruned = |poly: &Poly| {
            let parts = poly
                .collect(|at| !is_algebraic[at])
                .into_iter()
                .filter(|(_, part)| !vanishes(&self.atoms, part));
            let whole = parts.map(|(monomial, part)| part.mul(&Poly::term(monomial, 1.into())));
            whole.fold(Poly::zero(poly.variables), |sum, part| sum.add(&part))
        };
        let num = pruned(&self.num);
        if num.is_zero() {
            return Some(Value::zero());
        }
        if is_algebraic.contains(&false) {
            let den = pruned(&self.den);
            return (num != self.num || den != self.den)
                .then(|| Value::quotient(&self.atoms, &num, &den));
        }
        let bounds =
            Value(Repr::Function(self.clone().into())).bounds(&|_| None, FIRST_PRECISION)?;
        let guess = simplest_between(
            &bounds.low().to_rational()?,
            &bounds.high().to_rational()?,
            60,
        )?;
        vanishes(
            &self.atoms,
            &num.scaled(guess.denom())
                .sub(&self.den.scaled(guess.numer())),
        )
        .then(|| guess.into())
    }
}

/// The fraction with the least denominator from `low` to `high`, if that has at most this many bits.
pub(crate) fn simplest_between(low: &Rational, high: &Rational, bits: u32) -> Option<Rational> {
    if low > high {
        return None;
    } else if *low <= 0 && *high >= 0 {
        return Some(Rational::new());
    } else if *high < 0 {
        return simplest_between(&-high.clone(), &-low.clone(), bits).map(|mirrored| -mirrored);
    }
    // The continued fractions of the two ends agree up to the simplest fraction between them.
    let (mut low, mut high) = (low.clone(), high.clone());
    let (mut last, mut before) = ([1, 0].map(Integer::from), [0, 1].map(Integer::from));
    while last[1].significant_bits() <= bits {
        let ceiling = low.clone().ceil();
        let is_last = ceiling <= high;
        let whole = if is_last { ceiling } else { ceiling - 1_u32 };
        let next = [0, 1].map(|part| last[part].clone() * whole.numer() + &before[part]);
        if is_last {
            let [above, below] = next;
            return (below.significant_bits() <= bits).then(|| (above, below).into());
        }
        (before, last) = (last, next);
        (low, high) = ((high - &whole).recip(), (low - &whole).recip());
    }
    None
}
