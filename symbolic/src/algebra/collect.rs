//! Taking a value apart: into its terms, its powers of a name, or its coordinates.

use super::atom::{self, Atom, Atoms, Base};
use super::poly::{Monomial, Poly, product_work};
use super::value::Value;
use crate::limits::charge;
use crate::syntax::PI;
use rug::{Complete, Integer, Rational};
use std::cmp::Ordering;
use std::collections::{BTreeMap, BTreeSet};

impl Value {
    /// The numerator and the denominator, in lowest terms.
    pub fn numerator_and_denominator(&self) -> (Value, Value) {
        if let Some(sides) = self.factored_sides() {
            return sides;
        }
        let fraction = self.fraction();
        (
            Value::from_poly(&fraction.atoms, fraction.num.clone()),
            Value::from_poly(&fraction.atoms, fraction.den.clone()),
        )
    }

    /// The numerators of values over their least common denominator, and that denominator. Sums of the
    /// numerators need no gcd.
    pub fn over_common_denominator<'a>(
        values: impl Iterator<Item = &'a Value> + Clone,
    ) -> (Vec<Value>, Value) {
        if let Some(numbers) = values
            .clone()
            .map(Value::as_rational)
            .collect::<Option<Vec<_>>>()
        {
            let (numerators, common) = whole_numbers(&numbers);
            return (
                numerators.into_iter().map(Value::from).collect(),
                common.into(),
            );
        }
        let (atoms, numerators, common) = cleared(values);
        let value = |poly: Poly| Value::from_poly(&atoms, poly);
        (numerators.into_iter().map(value).collect(), value(common))
    }

    /// The coefficients of the powers of a name, lowest first; `None` unless it is a finite sum of such powers.
    pub(crate) fn by_powers(&self, name: &str) -> Option<Vec<(i64, Value)>> {
        if self
            .atoms()
            .iter()
            .any(|atom| atom.name().is_none() && atom.depends_on(name))
        {
            return None;
        }
        let Some(variable) = self
            .atoms()
            .iter()
            .position(|atom| atom.name() == Some(name))
        else {
            return Some(if self.is_zero() {
                Vec::new()
            } else {
                vec![(0, self.clone())]
            });
        };
        let fraction = self.fraction();
        let mut below = fraction.den.collect(|at| at == variable);
        let (shift, den) = below.pop_first().filter(|_| below.is_empty())?;
        let term = |(monomial, num): (Monomial, Poly)| {
            (
                i64::from(monomial[variable]) - i64::from(shift[variable]),
                Value::quotient(&fraction.atoms, &num, &den),
            )
        };
        Some(
            fraction
                .num
                .collect(|at| at == variable)
                .into_iter()
                .map(term)
                .collect(),
        )
    }

    /// The coefficient of a name, and the rest; `None` unless it is linear in that name.
    pub fn linear_in(&self, name: &str) -> Option<(Value, Value)> {
        let mut parts = [Value::zero(), Value::zero()];
        for (power, coefficient) in self.by_powers(name)? {
            *parts.get_mut(usize::try_from(power).ok()?)? = coefficient;
        }
        let [rest, slope] = parts;
        Some((slope, rest))
    }

    /// Its degree in a name, for a polynomial.
    pub(crate) fn degree_in(&self, name: &str) -> u16 {
        let variable = self
            .atoms()
            .iter()
            .position(|atom| atom.name() == Some(name));
        variable.map_or(0, |variable| self.fraction().num.degree(variable))
    }

    /// Its terms as numbers times monomials; a quotient by a sum is one term.
    pub(crate) fn terms(&self) -> Vec<(Rational, Value)> {
        let fraction = self.fraction();
        let (atoms, num, den) = (&fraction.atoms, &fraction.num, &fraction.den);
        let term = |num: &Poly| {
            let content = |poly: &Poly| {
                if poly.leads_negative() {
                    -poly.content()
                } else {
                    poly.content()
                }
            };
            let factor = Rational::from((content(num), content(den)));
            (
                factor.clone(),
                Value::quotient(atoms, num, den) / Value::from(factor),
            )
        };
        match den.terms.len() {
            1 => num
                .terms
                .iter()
                .map(|(monomial, number)| term(&Poly::term(monomial.clone(), number.clone())))
                .collect(),
            _ => vec![term(num)],
        }
    }

    /// It as a sum of products of the chosen atoms, each with its coefficient; `None` unless they stand in the
    /// denominator only as a factor.
    pub(super) fn collect(&self, chosen: impl Fn(&Atom) -> bool) -> Option<Vec<(Value, Value)>> {
        let fraction = self.fraction();
        let chosen: Vec<bool> = fraction.atoms.iter().map(chosen).collect();
        let mut below = fraction.den.collect(|at| chosen[at]);
        let (shift, den) = below.pop_first().filter(|_| below.is_empty())?;
        let power = |monomial: &Monomial| Poly::term(monomial.clone(), 1.into());
        let part = |(monomial, num): (Monomial, Poly)| {
            (
                Value::quotient(&fraction.atoms, &power(&monomial), &power(&shift)),
                Value::quotient(&fraction.atoms, &num, &den),
            )
        };
        Some(
            fraction
                .num
                .collect(|at| chosen[at])
                .into_iter()
                .rev()
                .map(part)
                .collect(),
        )
    }

    /// It as a sum of products of point values, each with its weight; `None` if they stand in a sum below the line.
    pub(crate) fn by_samples(&self) -> Option<Vec<(Value, Value)>> {
        self.collect(|atom| matches!(*atom.base, Base::Sample(..)))
    }

    /// It as a sum of independent functions of the chosen names, each with a coefficient that is free of them;
    /// `None` if they stand in a sum below the line.
    pub(crate) fn by_functions_of(
        &self,
        chosen: impl Fn(&str) -> bool,
    ) -> Option<Vec<(Value, Value)>> {
        self.collect(|atom| atom.value().inputs().iter().any(|name| chosen(name)))
    }

    /// Like that, for one name, which may also stand in the places of point values.
    pub(crate) fn by_parts_in(&self, name: &str) -> Option<Vec<(Value, Value)>> {
        self.collect(|atom| atom.depends_on(name))
    }

    /// The names that stand in a sine, a root or the like.
    pub(crate) fn inner_names(&self) -> BTreeSet<String> {
        self.atoms()
            .iter()
            .flat_map(Atom::operands)
            .flat_map(|operand| operand.parameters())
            .collect()
    }

    /// Each function of `name` as a vector over one list of independent functions of it.
    pub(crate) fn coordinates(functions: &[Value], name: &str) -> Vec<Vec<Value>> {
        let (atoms, numerators, _) = cleared(functions.iter());
        let varies: Vec<bool> = atoms.iter().map(|atom| atom.depends_on(name)).collect();
        let parts: Vec<_> = numerators
            .iter()
            .map(|numerator| numerator.collect(|at| varies[at]))
            .collect();
        let axes = BTreeSet::from_iter(parts.iter().flat_map(BTreeMap::keys));
        let vector = |part: &BTreeMap<Monomial, Poly>| {
            axes.iter()
                .map(|axis| {
                    part.get(*axis)
                        .map_or(Value::zero(), |poly| Value::from_poly(&atoms, poly.clone()))
                })
                .collect()
        };
        parts.iter().map(vector).collect()
    }

    /// Its sign, if it is a real number.
    pub(crate) fn constant_sign(&self) -> Option<Ordering> {
        match self.as_rational() {
            Some(number) => Some(number.cmp0()),
            None if self.is_constant() && !self.is_complex() => {
                self.enclose(&super::Point::new(), 2)?.sign()
            }
            None => None,
        }
    }

    /// Whether it holds no parameter and no point value.
    pub(crate) fn is_constant(&self) -> bool {
        self.atoms().iter().all(|atom| match &*atom.base {
            Base::Name(name) => name == PI,
            _ => atom.operand().is_some_and(|operand| operand.is_constant()),
        })
    }

    /// Its sign, where that is plain for all positive values of the parameters.
    pub(crate) fn sign_if_positive(&self) -> Option<Ordering> {
        if self.is_constant() || self.is_complex() {
            return self.constant_sign();
        }
        let fraction = self.fraction();
        let sign = |poly: &Poly| {
            Some(poly.terms[0].1.cmp0())
                .filter(|sign| poly.terms.iter().all(|term| term.1.cmp0() == *sign))
        };
        let positive_atoms = self
            .atoms()
            .iter()
            .all(|atom| matches!(*atom.base, Base::Name(_) | Base::Exp(_) | Base::Root(_)));
        sign(&fraction.den)
            .and(sign(&fraction.num))
            .filter(|_| positive_atoms)
    }
}

/// The numerators of fractions over their least common denominator, and that denominator.
pub(super) fn whole_numbers(numbers: &[&Rational]) -> (Vec<Integer>, Integer) {
    let mut common = Integer::from(1);
    for number in numbers {
        charge(
            8 * product_work(
                common.as_limbs().len() as u64,
                number.denom().as_limbs().len() as u64,
            ),
        );
        if !common.is_divisible(number.denom()) {
            common.lcm_mut(number.denom());
        }
    }
    let numerator = |number: &&Rational| match common == *number.denom() {
        true => number.numer().clone(),
        false => common.div_exact_ref(number.denom()).complete() * number.numer(),
    };
    (numbers.iter().map(numerator).collect(), common)
}

/// The atoms of some values, their numerators over the least common denominator, and that denominator.
pub(super) fn cleared<'a>(values: impl Iterator<Item = &'a Value>) -> (Atoms, Vec<Poly>, Poly) {
    let own: Vec<_> = values.map(Value::fraction).collect();
    let atoms = atom::merge(&own);
    let shared: Vec<_> = own
        .iter()
        .map(|fraction| (!fraction.num.is_zero()).then(|| fraction.in_atoms(&atoms)))
        .collect();
    let mut common = Poly::one(atoms.len());
    let denominators = BTreeSet::from_iter(shared.iter().flatten().map(|fraction| &fraction.den));
    // The longest is often a multiple of the rest.
    for den in denominators.into_iter().rev() {
        if common.divide(den).is_none() {
            common = common.mul(&common.cancel(den).1);
        }
    }
    let mut cofactors = BTreeMap::new();
    let numerators = shared.into_iter().map(|fraction| match fraction {
        None => Poly::zero(atoms.len()),
        Some(own) if own.den == common => own.into_owned().num,
        Some(own) => {
            let missing = cofactors
                .entry(own.den.clone())
                .or_insert_with(|| common.over(&own.den));
            own.num.mul(missing)
        }
    });
    (atoms.clone(), numerators.collect(), common)
}
