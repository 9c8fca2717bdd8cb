//! Stencils on symbolic nodes, by Lagrange's formula.
//!
//! The weights of one derivative are those that interpolate it, and the error comes from the polynomial that vanishes
//! on its nodes. No common denominator of the weights is formed: on n nodes it has n! terms.

use super::solve::Shape;
use super::{Relation, Term};
use crate::algebra::{Draft, System, Value};
use std::collections::BTreeMap;

/// The interpolant of one derivative on distinct nodes.
struct Interpolant {
    derivative: u32,
    nodes: Vec<Value>,
    /// The point from which it is integrated, to give the lower derivatives.
    centre: Value,
}

/// A relation whose weights of one derivative are Lagrange's for its other terms.
pub(super) struct Interpolatory {
    interpolant: Interpolant,
    others: Vec<Term>,
    /// The [`on_node_polynomial`](Self::on_node_polynomial) of each power so far.
    residuals: Vec<Draft>,
}

impl Interpolant {
    /// The distances of a point from the nodes, and then `extra` times from the centre.
    fn distances(&self, point: &Value, extra: usize) -> Vec<Draft> {
        let roots = self
            .nodes
            .iter()
            .chain(std::iter::repeat_n(&self.centre, extra));
        roots.map(|root| Draft::of(&(point - root))).collect()
    }

    /// The point whose [`distances`](Self::distances) give a point value.
    fn base<'a>(&'a self, derivative: u32, at: &'a Value) -> &'a Value {
        if derivative < self.derivative {
            &self.centre
        } else {
            at
        }
    }

    /// A point value of y, where the interpolated derivative is the monic polynomial whose roots lie at these
    /// distances from the [`base`](Self::base).
    fn point_value(&self, derivative: u32, at: &Value, distances: &[Draft]) -> Draft {
        if let Some(order) = derivative.checked_sub(self.derivative) {
            let coefficients = Draft::coefficients_of_product(distances, order as usize);
            return coefficients[order as usize]
                .enclosed()
                .times(&Draft::of(&Value::factorial(order)));
        }
        let (length, times) = (at - &self.centre, self.derivative - derivative);
        if length.is_zero() {
            return Draft::of(&length);
        }
        let integral = |(power, coefficient): (u32, Draft)| {
            let factor = length.pow(power + times) * Value::factorial(power)
                / Value::factorial(power + times);
            coefficient.times(&Draft::of(&factor))
        };
        let coefficients = Draft::coefficients_of_product(distances, distances.len());
        (0..)
            .zip(coefficients)
            .map(integral)
            .sum::<Draft>()
            .enclosed()
    }

    /// That on the polynomial which vanishes on the nodes, times a power of the distance from the centre.
    fn on_node_polynomial(&self, derivative: u32, at: &Value, power: usize) -> Draft {
        self.point_value(
            derivative,
            at,
            &self.distances(self.base(derivative, at), power),
        )
    }

    /// The weights that cancel some terms on the interpolant.
    fn weights(&self, others: &[Term]) -> Vec<Value> {
        let distances: Vec<Vec<Draft>> = others
            .iter()
            .map(|term| self.distances(self.base(term.derivative, &term.offset), 0))
            .collect();
        let weight = |(position, node): (usize, &Value)| {
            let without_own = |all: &[Draft]| [&all[..position], &all[position + 1..]].concat();
            let shares = others.iter().zip(&distances).map(|(term, distances)| {
                self.point_value(term.derivative, &term.offset, &without_own(distances))
                    .times(&Draft::of(&-&term.weight))
            });
            let below = Draft::product(&without_own(&self.distances(node, 0)));
            shares.sum::<Draft>().over(&below).settle()
        };
        self.nodes.iter().enumerate().map(weight).collect()
    }
}

/// The unknowns that make a shape exact on polynomials, and the degree below which it is. `None` unless its nodes are
/// symbolic, some have unknowns of their own, and all unknowns are determined.
pub(super) fn solve(shape: &Shape) -> Option<(Vec<Value>, u32)> {
    are_symbolic(shape.nodes.iter().map(|(_, offset)| offset)).then_some(())?;
    let own_unknown = |position: usize| {
        let weight = &shape.weights[position];
        let (&unknown, _) = weight.weights.first_key_value()?;
        let users = shape
            .weights
            .iter()
            .filter(|other| other.weights.contains_key(&unknown));
        (weight.weights.len() == 1 && weight.constant.is_zero() && users.count() == 1)
            .then_some(unknown)
    };
    crate::limits::charge(10 * shape.nodes.len().pow(2) as u64);
    let open = (0..shape.nodes.len()).filter(|&position| own_unknown(position).is_some());
    let (derivative, family) =
        largest_family(open.map(|position| (shape.nodes[position].0, position)))?;
    let nodes: Vec<Value> = family
        .iter()
        .map(|&position| shape.nodes[position].1.clone())
        .collect();
    (0..nodes.len())
        .all(|at| !nodes[..at].contains(&nodes[at]))
        .then_some(())?;
    let given = shape
        .weights
        .iter()
        .position(|weight| !weight.constant.is_zero())?;
    let interpolant = Interpolant {
        derivative,
        nodes,
        centre: shape.nodes[given].1.clone(),
    };

    // The family's unknowns meet as many conditions as they are. It feels none of the others, which fix the rest.
    let mut system = System::new(shape.unknowns);
    let mut lowest = shape.on_powers().take(derivative as usize);
    lowest.all(|row| system.holds_with(row)).then_some(())?;
    let first = derivative + family.len() as u32;
    let mut degree = first;
    while system.free().len() > family.len() {
        let values = shape.nodes.iter().map(|(derivative, at)| {
            interpolant
                .on_node_polynomial(*derivative, at, (degree - first) as usize)
                .settle()
        });
        (degree <= shape.highest_useful_degree() && system.holds_with(shape.residual(values)))
            .then_some(())?;
        degree += 1;
    }
    let mut solution = system.solution();
    let others: Vec<Term> = shape
        .terms(&solution)
        .filter(|term| !term.weight.is_zero())
        .collect();
    for (position, weight) in family.into_iter().zip(interpolant.weights(&others)) {
        let (&unknown, scale) = shape.weights[position].weights.first_key_value()?;
        solution[unknown] = weight / scale;
    }
    Some((solution, degree))
}

impl Interpolatory {
    /// A relation on symbolic nodes as such a one, and the few terms by which it departs from that, as a misprinted
    /// one does.
    pub fn split(relation: &Relation) -> Option<(Interpolatory, Vec<Term>)> {
        let terms = &relation.terms;
        (are_symbolic(terms.iter().map(|term| &term.offset))
            && terms.iter().all(|term| term.weight.is_rational_function())
            && relation.about.is_rational_function())
        .then_some(())?;
        let simplest = terms.iter().min_by_key(|term| term.weight.size())?;
        let open = terms
            .iter()
            .filter(|term| *term != simplest && term.weight.as_rational().is_none());
        let (derivative, family) = largest_family(open.map(|term| (term.derivative, term)))?;
        let others: Vec<Term> = terms
            .iter()
            .filter(|term| !family.contains(term))
            .cloned()
            .collect();
        let interpolant = Interpolant {
            derivative,
            nodes: family.iter().map(|term| term.offset.clone()).collect(),
            centre: relation.about.clone(),
        };
        let mut departures = Vec::new();
        // Only Lagrange's weights are exact to this degree.
        if relation.vanishes_below < derivative + family.len() as u32 {
            let weights = family.iter().zip(interpolant.weights(&others));
            let odd: Vec<_> = weights
                .filter(|(term, weight)| term.weight != *weight)
                .collect();
            (2 * odd.len() < family.len()).then_some(())?;
            departures.extend(odd.into_iter().map(|(term, weight)| {
                Term::new(derivative, term.offset.clone(), &term.weight - weight)
            }));
        }
        let residuals = Vec::new();
        Some((
            Interpolatory {
                interpolant,
                others,
                residuals,
            },
            departures,
        ))
    }

    /// The coefficient of `h^degree y^(degree)` in its error.
    pub fn error_coefficient(&mut self, degree: u32) -> Value {
        let Interpolant {
            derivative,
            nodes,
            centre,
        } = &self.interpolant;
        let Some(power) = degree.checked_sub(*derivative) else {
            let share = |term: &Term| {
                let power = degree.checked_sub(term.derivative)?;
                Some(&term.weight * (&term.offset - centre).pow(power) / Value::factorial(power))
            };
            return self.others.iter().filter_map(share).sum();
        };
        let Some(excess) = (power as usize).checked_sub(nodes.len()) else {
            return Value::zero();
        };
        while self.residuals.len() <= excess {
            self.residuals
                .push(self.on_node_polynomial(self.residuals.len()));
        }
        // Dividing x^power by the node polynomial leaves a remainder on which the relation is exact, and a quotient
        // whose coefficients are the sums of all monomials in the nodes.
        let places: Vec<Draft> = nodes
            .iter()
            .map(|node| Draft::of(&(node - centre)))
            .collect();
        let terms = self.residuals[..=excess]
            .iter()
            .enumerate()
            .map(|(own, residual)| {
                Draft::sum_of_monomials(&places, excess - own)
                    .enclosed()
                    .times(residual)
            });
        terms.sum::<Draft>().settle() / Value::factorial(power)
    }

    /// Its residual on the polynomial that vanishes on the nodes, times a power of the distance from the centre.
    fn on_node_polynomial(&self, power: usize) -> Draft {
        let shares = self.others.iter().map(|term| {
            let value = self
                .interpolant
                .on_node_polynomial(term.derivative, &term.offset, power);
            value.times(&Draft::of(&term.weight))
        });
        Draft::of(&shares.sum::<Draft>().settle())
    }
}

fn are_symbolic<'a>(mut nodes: impl Iterator<Item = &'a Value> + Clone) -> bool {
    nodes.clone().any(|node| node.as_rational().is_none()) && nodes.all(Value::is_rational_function)
}

/// The derivative that has the most members, or the lowest of those, and its members.
fn largest_family<T>(members: impl Iterator<Item = (u32, T)>) -> Option<(u32, Vec<T>)> {
    let mut families: BTreeMap<u32, Vec<T>> = BTreeMap::new();
    members.for_each(|(derivative, member)| families.entry(derivative).or_default().push(member));
    families
        .into_iter()
        .rev()
        .max_by_key(|(_, family)| family.len())
}
