//! The values of a relation's parameters that raise its order.

use super::{ErrorTerm, Relation};
use crate::algebra::{Interval, Value};
use rug::Rational;

/// On symbolic nodes, no root is put into a weight with more terms than this.
const LONG_WEIGHT: usize = 40;
/// Beside such weights, a root of an error with more terms than this would fill pages.
const LONGEST_ERROR: usize = 250;

const BITS: u32 = 256;

/// Values of parameters that raise the order.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Improvement {
    /// The parameters and their values, perhaps in terms of those that stay free.
    pub values: Vec<(String, Value)>,
    /// Whether the values are exact. If not, they are within 2⁻¹⁰⁰, and the order is a lower bound.
    pub exact: bool,
    /// The order that they give.
    pub order: i64,
}

/// A member of a family of relations.
struct Member {
    relation: Relation,
    /// The values that pick it, in alphabetical order.
    values: Vec<(String, Value)>,
    /// Whether they are put into its error alone, because its weights would have to be multiplied out.
    spares_weights: bool,
}

struct Root {
    name: String,
    value: Value,
    exact: bool,
}

impl Relation {
    /// The values of the parameters, other than frequencies, that cancel one error term after another.
    pub fn improvements(&self) -> Vec<Improvement> {
        if self.parameters() == self.frequencies() {
            return Vec::new();
        }
        let family = Member {
            relation: self.clone(),
            values: Vec::new(),
            spares_weights: self.space.is_none()
                && self.frequencies().is_empty()
                && self.terms.iter().any(|term| !term.offset.is_constant())
                && self
                    .terms
                    .iter()
                    .any(|term| term.weight.size() > LONG_WEIGHT),
        };
        let (mut found, frequencies) = (Vec::new(), self.frequencies());
        let mut next = family.leading_error().map(|leading| (family, leading));
        while let Some((family, leading)) = next.take() {
            let (numerator, _) = leading.coefficient.numerator_and_denominator();
            if family.spares_weights && numerator.size() > LONGEST_ERROR {
                break;
            }
            let roots = roots(
                &numerator,
                &Vec::from_iter(&numerator.parameters() - &frequencies),
            );
            for root in &roots {
                let Some(member) = family.at(root) else {
                    continue;
                };
                let own = root.exact.then(|| member.leading_error()).flatten();
                found.push(Improvement {
                    values: member.values.clone(),
                    exact: root.exact,
                    order: match &own {
                        Some(own) => self.order_of(own),
                        None if root.exact => i64::MAX,
                        None => self.order_of(&leading) + 1,
                    },
                });
                next = own.filter(|_| roots.len() == 1).map(|own| (member, own));
            }
        }
        found
    }
}

/// The root in the last name that a polynomial is linear in, or else its real roots in its only name.
fn roots(polynomial: &Value, names: &[String]) -> Vec<Root> {
    let root = |name: &String, (value, exact): (Value, bool)| Root {
        name: name.clone(),
        value,
        exact,
    };
    let linear = |name: &String| {
        let (slope, rest) = polynomial
            .linear_in(name)
            .filter(|(slope, _)| !slope.is_zero())?;
        Some(root(name, (-rest / slope, true)))
    };
    match (names.iter().rev().find_map(linear), names) {
        (Some(root), _) => vec![root],
        (None, [name]) => polynomial
            .real_zeros()
            .into_iter()
            .flatten()
            .map(|zero| root(name, zero))
            .collect(),
        _ => Vec::new(),
    }
}

impl Member {
    /// `None` for a root at a pole, or one that removes the highest derivative: it is no member of the family.
    fn at(&self, root: &Root) -> Option<Member> {
        let put = |(name, value): &(String, Value)| {
            Some((
                name.clone(),
                value.substitute(&root.name, &root.value).ok()?,
            ))
        };
        let mut values: Vec<_> = self.values.iter().map(put).collect::<Option<_>>()?;
        values.push((root.name.clone(), root.value.clone()));
        values.sort_by(|(a, _), (b, _)| a.cmp(b));
        let relation = match self.spares_weights {
            true => is_regular(&self.relation, &values).then(|| self.relation.clone())?,
            false => self.relation.substitute(&root.name, &root.value).ok()?,
        };
        (relation.derivatives().last() == self.relation.derivatives().last()).then_some(Member {
            relation,
            values,
            spares_weights: self.spares_weights,
        })
    }

    fn leading_error(&self) -> Option<ErrorTerm> {
        self.relation.error_terms().find_map(|term| {
            let mut pending = self.values.iter().filter(|_| self.spares_weights);
            let coefficient = pending.try_fold(term.coefficient, |own, (name, value)| {
                own.substitute(name, value)
            });
            Some(ErrorTerm::new(
                term.derivative,
                coefficient.ok().filter(|own| !own.is_zero())?,
            ))
        })
    }
}

/// Whether, at one choice of the other parameters, these values are shown to leave the weights finite, the point
/// values distinct, and the highest derivative present.
fn is_regular(relation: &Relation, values: &[(String, Value)]) -> bool {
    let names = Vec::from_iter(relation.parameters());
    let free = |name: &str| {
        let position = names.iter().position(|own| own == name)?;
        Some(Interval::exact(
            BITS,
            &Rational::from((1009, 1013 + 37 * position + position.pow(3))),
        ))
    };
    let chosen: Vec<_> = values
        .iter()
        .map(|(name, value)| (name, value.bounds(&free, BITS)))
        .collect();
    let parameter = |name: &str| match chosen.iter().find(|(own, _)| *own == name) {
        Some((_, bounds)) => bounds.clone(),
        None => free(name),
    };
    let is_not_zero = |value: &Value| {
        value
            .bounds(&parameter, BITS)
            .and_then(|bounds| bounds.sign())
            .is_some_and(|sign| sign.is_ne())
    };
    let families = || relation.terms.chunk_by(|a, b| a.derivative == b.derivative);
    let are_apart = |family: &[super::Term]| {
        (0..family.len()).all(|at| {
            family[..at]
                .iter()
                .all(|other| is_not_zero(&(&other.offset - &family[at].offset)))
        })
    };
    families().all(are_apart)
        && relation
            .terms
            .iter()
            .all(|term| term.weight.bounds(&parameter, BITS).is_some())
        && families()
            .next_back()
            .is_some_and(|highest| highest.iter().any(|term| is_not_zero(&term.weight)))
}
