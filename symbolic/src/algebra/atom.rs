//! The variables of a value, and how two values come to share them.

use super::point::Head;
use super::poly::Poly;
use super::value::{Fraction, Repr, Value};
use crate::limits::{charge, check_degree};
use rug::{Complete, Integer, Rational};
use std::borrow::Cow;
use std::cmp::Ordering;
use std::ops::Deref;
use std::sync::Arc;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Base {
    Name(String),
    /// `argument^unit`, where the unit is one over a whole number.
    Root(Operand),
    /// `tan(unit argument / 2)`, for a monomial argument.
    Tan(Operand),
    /// `exp(unit argument)`, for a monomial argument.
    Exp(Operand),
    /// A function that the algebra does not look into.
    Call(Opaque, Operand),
    /// A function of which nothing is known, and its place on each axis.
    Sample(Head, Vec<Operand>),
}

/// The functions that are known only through a few rules.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Opaque {
    Gamma,
    Abs,
    Log,
    Atan,
    /// A derivative of the logarithm of Gamma: the first, for 0.
    Polygamma(u32),
    /// Its argument itself, not multiplied out. Only a [`Draft`](super::Draft) holds one.
    Bracket,
}

/// A value in canonical form, compared by its representation, which is all that sorting atoms needs.
#[derive(Clone, Debug)]
pub(super) enum Operand {
    Number(Rational),
    Function(Arc<Fraction>),
}

impl Ord for Operand {
    fn cmp(&self, other: &Operand) -> Ordering {
        use Operand::{Function, Number};
        match (self, other) {
            (Function(a), Function(b)) if Arc::ptr_eq(a, b) => Ordering::Equal,
            // Nested functions repeat their arguments, so a comparison can cost far more than the arithmetic.
            (Function(a), Function(b)) => {
                charge(30 + 10 * (a.atoms.len() + a.num.terms.len() + a.den.terms.len()) as u64);
                a.cmp(b)
            }
            (Number(a), Number(b)) => a.cmp(b),
            (Number(_), Function(_)) => Ordering::Less,
            (Function(_), Number(_)) => Ordering::Greater,
        }
    }
}

impl PartialOrd for Operand {
    fn partial_cmp(&self, other: &Operand) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Operand {
    fn eq(&self, other: &Operand) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Operand {}

impl Operand {
    pub fn of(value: &Value) -> Operand {
        match &value.0 {
            Repr::Number(number) => Operand::Number(number.clone()),
            Repr::Function(fraction) => Operand::Function(Arc::clone(fraction)),
            Repr::Factored(factored) => Operand::Function(Arc::new(factored.fraction().clone())),
        }
    }

    pub fn value(&self) -> Value {
        match self {
            Operand::Number(number) => number.clone().into(),
            Operand::Function(fraction) => Value(Repr::Function(Arc::clone(fraction))),
        }
    }
}

/// Atoms with one base and different units are functions of the atom with the gcd of their units.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Atom {
    pub base: Arc<Base>,
    pub unit: Rational,
}

pub(super) type Atoms = Arc<[Atom]>;

impl Atom {
    pub fn new(base: Base) -> Atom {
        Atom::with_unit(base, 1)
    }

    pub fn with_unit(base: Base, unit: impl Into<Rational>) -> Atom {
        Atom {
            base: Arc::new(base),
            unit: unit.into(),
        }
    }

    pub fn name(&self) -> Option<&str> {
        match &*self.base {
            Base::Name(name) => Some(name),
            _ => None,
        }
    }

    /// Its argument, if it is a known function of one.
    pub fn operand(&self) -> Option<Value> {
        match &*self.base {
            Base::Name(_) | Base::Sample(..) => None,
            Base::Root(operand)
            | Base::Tan(operand)
            | Base::Exp(operand)
            | Base::Call(_, operand) => Some(operand.value()),
        }
    }

    /// Its argument, or its places.
    pub fn operands(&self) -> Vec<Value> {
        match &*self.base {
            Base::Sample(_, places) => places.iter().map(Operand::value).collect(),
            _ => self.operand().into_iter().collect(),
        }
    }

    pub fn value(&self) -> Value {
        Value::from_atom(self.clone())
    }

    /// The `u` of `tan(u/2)` or `exp(u)`.
    pub fn angle(&self) -> Value {
        self.operand().unwrap_or_default() * Value::from(self.unit.clone())
    }

    pub fn depends_on(&self, name: &str) -> bool {
        self.name() == Some(name)
            || self
                .operands()
                .iter()
                .any(|operand| operand.depends_on(name))
    }

    /// Whether it is a tangent or an exponential that has no power with a symbolic exponent in it.
    pub fn is_wave(&self) -> bool {
        matches!(*self.base, Base::Tan(_) | Base::Exp(_)) && self.logarithm().is_none()
    }

    /// The base and the exponent, if it is a power with a symbolic exponent.
    pub fn logarithm(&self) -> Option<(Value, Value)> {
        let Base::Exp(exponent) = &*self.base else {
            return None;
        };
        exponent
            .value()
            .atoms()
            .iter()
            .find_map(|atom| match &*atom.base {
                Base::Call(Opaque::Log, base) => Some((base.value(), self.angle() / atom.value())),
                _ => None,
            })
    }
}

/// The sorted atoms in which each of these can be written.
pub(super) fn merge(fractions: &[impl Deref<Target = Fraction>]) -> Atoms {
    let lists = || fractions.iter().map(|fraction| &fraction.atoms);
    if let Some(longest) = lists().max_by_key(|list| list.len())
        && lists().all(|list| {
            Arc::ptr_eq(list, longest) || list.iter().all(|atom| longest.contains(atom))
        })
    {
        return Arc::clone(longest);
    }
    let mut atoms: Vec<Atom> = lists().flat_map(|list| list.iter().cloned()).collect();
    atoms.sort();
    atoms.dedup_by(|later, kept| {
        let same = later.base == kept.base;
        if same {
            let (a, b) = (&kept.unit, &later.unit);
            kept.unit = Rational::from((
                a.numer().gcd_ref(b.numer()).complete(),
                a.denom().lcm_ref(b.denom()).complete(),
            ));
        }
        same
    });
    atoms.into()
}

impl Fraction {
    /// The same quotient, in atoms that [`merge`] gave.
    pub(super) fn in_atoms(&self, atoms: &Atoms) -> Cow<'_, Fraction> {
        if Arc::ptr_eq(&self.atoms, atoms) || self.atoms == *atoms {
            return Cow::Borrowed(self);
        }
        let places: Vec<_> = self
            .atoms
            .iter()
            .map(|own| atoms.binary_search_by(|atom| atom.base.cmp(&own.base)).ok())
            .collect();
        let (mut num, mut den) = (
            self.num.relabel(atoms.len(), &places),
            self.den.relabel(atoms.len(), &places),
        );
        for (own, place) in self.atoms.iter().zip(places.into_iter().flatten()) {
            if own.unit == atoms[place].unit {
                continue;
            }
            let multiple = (&own.unit / &atoms[place].unit)
                .complete()
                .numer()
                .to_u32()
                .unwrap_or(u32::MAX);
            let degree = num.degree(place).max(den.degree(place));
            check_degree(u64::from(multiple) * u64::from(degree));
            let (above, below) = match *own.base {
                Base::Tan(_) => tangent_of_multiple(atoms.len(), place, multiple),
                _ => (
                    Poly::univariate(atoms.len(), place, [0, 1]).pow(multiple),
                    Poly::one(atoms.len()),
                ),
            };
            (num, den) = (
                num.compose(place, &above, &below, degree),
                den.compose(place, &above, &below, degree),
            );
            let content = Poly::constant(atoms.len(), num.content_with(&den.content()));
            if !content.is_one() {
                (num, den) = (num.over(&content), den.over(&content));
            }
        }
        if den.leads_negative() {
            (num, den) = (num.negated(), den.negated());
        }
        Cow::Owned(Fraction {
            atoms: Arc::clone(atoms),
            num,
            den,
        })
    }
}

/// `tan(n u)` in `t = tan u`: the imaginary over the real part of `(1 + i t)^n`.
fn tangent_of_multiple(variables: usize, variable: usize, n: u32) -> (Poly, Poly) {
    charge(u64::from(n).pow(2) * 20);
    let part = |parity: u32| {
        let coefficient = |k: u32| match k % 4 {
            rest if rest % 2 != parity => Integer::new(),
            0 | 1 => Integer::binomial_u(n, k).complete(),
            _ => -Integer::binomial_u(n, k).complete(),
        };
        Poly::univariate(variables, variable, (0..=n).map(coefficient))
    };
    (part(1), part(0))
}
