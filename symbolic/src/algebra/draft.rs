//! Arithmetic that does not multiply out.
//!
//! A draft is a quotient in which each sum is an atom of its own, a *bracket*, so a product of n sums is one term and
//! not 2ⁿ. It is not canonical: a draft that does not look zero may be zero. [`Draft::settle`] makes a value of it.

use super::atom::{Atom, Atoms, Base, Opaque};
use super::collect::cleared;
use super::poly::Poly;
use super::value::Value;
use crate::Result;
use crate::limits::charge;

/// A longer sum is put in one bracket, with no search for its factors.
const SEARCHED_TERMS: usize = 40;

/// A formula with brackets.
#[derive(Clone)]
pub(crate) struct Draft(pub(super) Value);

/// Upper bounds on a polynomial once it is multiplied out.
#[derive(Clone, Copy)]
pub(super) struct Bulk {
    pub terms: f64,
    degree: f64,
    pub bits: f64,
}

impl Atom {
    /// What it holds, if it is a bracket: a polynomial that no number divides.
    pub(super) fn inside(&self) -> Option<Draft> {
        match &*self.base {
            Base::Call(Opaque::Bracket, inside) => Some(Draft(inside.value())),
            _ => None,
        }
    }
}

impl Draft {
    /// A value as a product.
    pub fn of(value: &Value) -> Draft {
        value
            .draft()
            .cloned()
            .unwrap_or_else(|| Draft(value.clone()).enclosed())
    }

    /// It as one term, with its sums in brackets.
    pub fn enclosed(&self) -> Draft {
        if self.0.size() <= 2 {
            return self.clone();
        }
        let fraction = self.0.fraction();
        let side = |poly: &Poly| {
            let (content, monomial, rest) = poly.primitive_part();
            let factors = match rest.terms.len() {
                1..=SEARCHED_TERMS => rest.factors(),
                _ => vec![(rest, 1)],
            };
            let front = Poly::from_terms(poly.variables, vec![(monomial, content)]);
            let bracket = |(factor, power): (Poly, u32)| {
                let inside = Value::from_poly(&fraction.atoms, factor);
                inside.opaque(Opaque::Bracket).pow(power)
            };
            factors.into_iter().map(bracket).product::<Value>()
                * Value::from_poly(&fraction.atoms, front)
        };
        Draft(side(&fraction.num) / side(&fraction.den))
    }

    /// The canonical value.
    pub(super) fn multiplied_out(&self) -> Value {
        let inside = |atom: &Atom| Ok(atom.inside().map(|inside| inside.multiplied_out()));
        self.0
            .with_atoms(&inside)
            .unwrap_or_else(|error| crate::limits::abandon(error))
    }

    pub fn times(&self, other: &Draft) -> Draft {
        Draft(&self.0 * &other.0)
    }

    /// The divisor must not be zero.
    pub fn over(&self, other: &Draft) -> Draft {
        Draft(&self.0 / &other.0)
    }

    pub fn product(factors: &[Draft]) -> Draft {
        Draft::coefficients_of_product(factors, 0).swap_remove(0)
    }

    /// The coefficients of `Π (t + roots[i])`, up to a power of `t`.
    pub fn coefficients_of_product(roots: &[Draft], highest: usize) -> Vec<Draft> {
        let terms = |sums: f64| binomial(sums, (highest as f64).min((sums / 2.0).floor()));
        let (atoms, roots, common) = in_fewest_terms(roots, roots.len(), terms);
        let mut coefficients = vec![Poly::zero(atoms.len()); highest + 1];
        coefficients[0] = Poly::one(atoms.len());
        for root in &roots {
            let mut lower = Poly::zero(atoms.len());
            for coefficient in &mut coefficients {
                let next = coefficient.mul(root).add(&lower);
                lower = std::mem::replace(coefficient, next);
            }
        }
        let draft = |(power, coefficient): (usize, &Poly)| {
            let degree = roots.len().saturating_sub(power) as u32;
            Draft(Value::quotient(&atoms, coefficient, &common.pow(degree)))
        };
        coefficients.iter().enumerate().map(draft).collect()
    }

    /// The sum of all monomials of a degree in some values.
    pub fn sum_of_monomials(values: &[Draft], degree: usize) -> Draft {
        let terms = |sums: f64| binomial(sums + degree as f64, degree as f64);
        let (atoms, values, common) = in_fewest_terms(values, degree, terms);
        let mut sums = vec![Poly::zero(atoms.len()); degree + 1];
        sums[0] = Poly::one(atoms.len());
        for value in &values {
            for degree in 1..=degree {
                sums[degree] = sums[degree].add(&sums[degree - 1].mul(value));
            }
        }
        Draft(Value::quotient(
            &atoms,
            &sums[degree],
            &common.pow(degree as u32),
        ))
    }

    /// It with something else for each atom that has an image, inside its brackets too.
    pub(super) fn with_atoms(
        &self,
        image: &dyn Fn(&Atom) -> Result<Option<Value>>,
    ) -> Result<Draft> {
        if !self.has_brackets() {
            return self.0.with_atoms(image).map(Draft);
        }
        let drafted = |atom: &Atom| {
            let Some(inside) = atom.inside() else {
                return Ok(image(atom)?.map(|value| Draft::of(&value).0));
            };
            let changed = inside.with_atoms(image)?;
            Ok((changed.0.0 != inside.0.0).then(|| changed.enclosed().0))
        };
        self.0.with_atoms(&drafted).map(Draft)
    }

    pub(super) fn has_brackets(&self) -> bool {
        self.0.atoms().iter().any(|atom| atom.inside().is_some())
    }

    /// The atoms that are no brackets, at any depth, sorted.
    pub(super) fn leaves(&self) -> Vec<Atom> {
        let own = |atom: &Atom| {
            atom.inside()
                .map_or_else(|| vec![atom.clone()], |inside| inside.leaves())
        };
        let mut leaves: Vec<Atom> = self.0.atoms().iter().flat_map(own).collect();
        leaves.sort();
        leaves.dedup();
        leaves
    }

    /// Of its numerator and of its denominator, if its leaves are among this many.
    pub(super) fn bulks(&self, leaves: usize) -> [Bulk; 2] {
        let of_atom = |atom: &Atom| {
            atom.inside().map_or(
                Bulk {
                    terms: 1.0,
                    degree: 1.0,
                    bits: 0.0,
                },
                |inside| {
                    let [above, _] = inside.bulks(leaves);
                    above
                },
            )
        };
        let atoms: Vec<Bulk> = self.0.atoms().iter().map(of_atom).collect();
        let fraction = self.0.fraction();
        [&fraction.num, &fraction.den].map(|poly| {
            charge(10 * (poly.terms.len() * atoms.len()) as u64);
            let (mut terms, mut degree, mut bits) = (0.0, 0.0_f64, 0.0_f64);
            for (monomial, coefficient) in &poly.terms {
                let factors = || atoms.iter().zip(monomial).filter(|(_, power)| **power > 0);
                let total = |part: fn(&Bulk) -> f64| {
                    factors()
                        .map(|(atom, &power)| part(atom) * f64::from(power))
                        .sum::<f64>()
                };
                terms += factors()
                    .map(|(atom, &power)| atom.terms.powi(power.into()))
                    .product::<f64>();
                degree = degree.max(total(|atom| atom.degree));
                bits =
                    bits.max(total(|atom| atom.bits) + f64::from(coefficient.significant_bits()));
            }
            Bulk {
                terms: binomial(degree + leaves as f64, degree).min(terms),
                degree,
                bits: bits + (poly.terms.len().max(1) as f64).log2(),
            }
        })
    }

    /// The terms that it is written with, those in its brackets included.
    pub(super) fn written_terms(&self) -> usize {
        let inside = |atom: &Atom| atom.inside().map_or(0, |inside| inside.written_terms());
        let atoms: Vec<usize> = self.0.atoms().iter().map(inside).collect();
        let term = |powers: &[u16]| {
            let present = atoms.iter().zip(powers).filter(|(_, power)| **power > 0);
            present.map(|(terms, _)| terms).sum::<usize>().max(1)
        };
        self.0
            .fraction()
            .num
            .terms
            .iter()
            .map(|(powers, _)| term(powers))
            .sum()
    }
}

impl std::iter::Sum for Draft {
    fn sum<I: Iterator<Item = Draft>>(drafts: I) -> Draft {
        Draft(drafts.map(|draft| draft.0).sum())
    }
}

/// Some drafts over one denominator, for a polynomial of a degree in them, whose `terms` follow from the count of
/// brackets. Many sums of few names give fewer terms when they are multiplied out first.
fn in_fewest_terms(
    drafts: &[Draft],
    degree: usize,
    terms: impl Fn(f64) -> f64,
) -> (Atoms, Vec<Poly>, Poly) {
    let sums = drafts.iter().filter(|draft| draft.has_brackets()).count();
    let mut leaves: Vec<Atom> = drafts.iter().flat_map(Draft::leaves).collect();
    leaves.sort();
    leaves.dedup();
    if terms(sums as f64) <= binomial((degree + leaves.len()) as f64, leaves.len() as f64) {
        return cleared(drafts.iter().map(|draft| &draft.0));
    }
    cleared(
        drafts
            .iter()
            .map(Draft::multiplied_out)
            .collect::<Vec<_>>()
            .iter(),
    )
}

fn binomial(n: f64, k: f64) -> f64 {
    (0..k.min(n - k) as u32).fold(1.0, |count, taken| {
        count * (n - f64::from(taken)) / f64::from(taken + 1)
    })
}
