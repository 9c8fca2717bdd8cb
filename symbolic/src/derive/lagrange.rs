//! Stencils on symbolic nodes, by the formulas of Lagrange and Hermite.
//!
//! The weights are those that interpolate, and the error comes from the polynomial that vanishes on the nodes. No
//! common denominator of the weights is formed: on n nodes it has n! terms.

use super::shape::Shape;
use super::{Relation, Term};
use crate::algebra::{Draft, System, Value};
use crate::limits::charge;
use std::collections::BTreeSet;

/// The polynomial that interpolates one derivative.
struct Interpolant {
    derivative: u32,
    /// Each time that a node is repeated, the next derivative is matched there too.
    nodes: Vec<Value>,
    /// The point from which it is integrated, to give the lower derivatives.
    centre: Value,
}

/// A point value that an interpolant might match.
struct Candidate<'a> {
    position: usize,
    derivative: u32,
    node: &'a Value,
}

/// A relation whose weights on some point values are those that interpolate its other terms.
pub(super) struct Interpolatory {
    interpolant: Interpolant,
    others: Others,
    /// The [`on_node_polynomial`](Self::on_node_polynomial) of each power so far.
    residuals: Vec<Draft>,
}

/// The terms that an interpolant stands in for. Drafts would not see what their denominators share, so they have one.
struct Others {
    /// With their numerators as weights.
    terms: Vec<Term>,
    denominator: Value,
}

impl Others {
    fn new(terms: Vec<Term>) -> Others {
        let (numerators, denominator) =
            Value::over_common_denominator(terms.iter().map(|term| &term.weight));
        let cleared = terms
            .into_iter()
            .zip(numerators)
            .map(|(term, weight)| Term { weight, ..term });
        Others {
            terms: cleared.collect(),
            denominator,
        }
    }
}

impl Interpolant {
    /// The one that matches the most of these point values, and their positions.
    fn widest(
        mut candidates: Vec<Candidate<'_>>,
        centre: &Value,
    ) -> Option<(Interpolant, Vec<usize>)> {
        candidates.sort_by_key(|own| own.derivative);
        let from = |derivative: u32| {
            let (mut nodes, mut positions) = (Vec::new(), Vec::new());
            for own in &candidates {
                charge(30 * nodes.len() as u64);
                if own.derivative == derivative + repeats(&nodes, own.node) {
                    nodes.push(own.node.clone());
                    positions.push(own.position);
                }
            }
            (
                Interpolant {
                    derivative,
                    nodes,
                    centre: centre.clone(),
                },
                positions,
            )
        };
        let derivatives = BTreeSet::from_iter(candidates.iter().map(|own| own.derivative));
        derivatives
            .into_iter()
            .rev()
            .map(from)
            .max_by_key(|(_, positions)| positions.len())
    }

    /// The point whose distances from the roots give a point value.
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
        let roots = self
            .nodes
            .iter()
            .chain(std::iter::repeat_n(&self.centre, power));
        self.point_value(derivative, at, &distances(self.base(derivative, at), roots))
    }

    /// The weights that cancel some terms on the interpolant.
    fn weights(&self, others: &Others) -> Vec<Value> {
        let denominator = Draft::of(&others.denominator);
        let from_bases: Vec<Vec<Draft>> = others
            .terms
            .iter()
            .map(|term| distances(self.base(term.derivative, &term.offset), &self.nodes))
            .collect();
        let weight = |(position, node): (usize, &Value)| {
            let apart = Vec::from_iter((0..self.nodes.len()).filter(|&at| self.nodes[at] != *node));
            let (order, count) = (
                repeats(&self.nodes[..position], node),
                repeats(&self.nodes, node),
            );
            // The terms on the polynomial that vanishes on the other nodes, and this many times on this one.
            let residual = |times: u32| {
                let roots = || {
                    apart
                        .iter()
                        .chain(std::iter::repeat_n(&position, times as usize))
                };
                let shares = others.terms.iter().zip(&from_bases).map(|(term, all)| {
                    let distances: Vec<Draft> = roots().map(|&at| all[at].clone()).collect();
                    self.point_value(term.derivative, &term.offset, &distances)
                        .times(&Draft::of(&term.weight))
                });
                shares.sum::<Draft>()
            };
            // The series about this node of one over that polynomial makes the basis function flat enough there.
            let gaps = distances(node, apart.iter().map(|&at| &self.nodes[at]));
            let minus_one = Draft::of(&Value::from(-1));
            let rates: Vec<Draft> = gaps
                .iter()
                .filter(|_| count > 1)
                .map(|gap| minus_one.over(gap))
                .collect();
            let series = (order..count).map(|times| {
                Draft::sum_of_monomials(&rates, (times - order) as usize)
                    .enclosed()
                    .times(&residual(times))
            });
            let below = Draft::product(&gaps).times(&denominator);
            series.sum::<Draft>().over(&below).settle() / -Value::factorial(order)
        };
        self.nodes.iter().enumerate().map(weight).collect()
    }
}

fn distances<'a>(point: &Value, roots: impl IntoIterator<Item = &'a Value>) -> Vec<Draft> {
    roots
        .into_iter()
        .map(|root| Draft::of(&(point - root)))
        .collect()
}

fn repeats(nodes: &[Value], node: &Value) -> u32 {
    nodes.iter().filter(|own| *own == node).count() as u32
}

/// The unknowns that make a shape exact on polynomials, and the degree below which it is. `None` unless its nodes are
/// symbolic, some have unknowns of their own, and all unknowns are determined.
pub(super) fn solve(shape: &Shape) -> Option<(Vec<Value>, u32)> {
    are_symbolic(shape.nodes.iter().map(|(_, offset)| offset)).then_some(())?;
    charge(10 * shape.nodes.len().pow(2) as u64);
    let has_own_unknown = |candidate: &Candidate<'_>| {
        let weight = &shape.weights[candidate.position];
        let users = |unknown| {
            shape
                .weights
                .iter()
                .filter(|other| other.weights.contains_key(unknown))
                .count()
        };
        weight.constant.is_zero() && weight.weights.keys().map(users).eq([1])
    };
    let all = shape
        .nodes
        .iter()
        .enumerate()
        .map(|(position, (derivative, node))| Candidate {
            position,
            derivative: *derivative,
            node,
        });
    let given = shape
        .weights
        .iter()
        .position(|weight| !weight.constant.is_zero())?;
    let (interpolant, family) =
        Interpolant::widest(all.filter(has_own_unknown).collect(), &shape.nodes[given].1)?;
    let derivative = interpolant.derivative;
    // Beside roots, sums of products are multiplied out, which costs more than eliminating.
    (family.len() == shape.unknowns || interpolant.nodes.iter().all(Value::is_rational_function))
        .then_some(())?;

    // The family's unknowns meet as many conditions as they are. It feels none of the others, which fix the rest.
    let mut system = System::new(shape.unknowns);
    let mut lowest = shape.on_rising_degrees().take(derivative as usize);
    lowest.all(|row| system.holds_with(row)).then_some(())?;
    let first = derivative + family.len() as u32;
    let mut degree = first;
    while system.free().len() > family.len() {
        let values = shape.nodes.iter().map(|(derivative, at)| {
            interpolant
                .on_node_polynomial(*derivative, at, (degree - first) as usize)
                .settle()
        });
        (degree <= shape.highest_useful_degree()
            && system.holds_with(shape.residual(&Vec::from_iter(values))))
        .then_some(())?;
        degree += 1;
    }
    let mut solution = system.solution();
    let others: Vec<Term> = shape
        .terms(&solution)
        .filter(|term| !term.weight.is_zero())
        .collect();
    for (position, weight) in family
        .into_iter()
        .zip(interpolant.weights(&Others::new(others)))
    {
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
            && terms.iter().all(|term| term.weight.is_decidable())
            && relation.space.is_none())
        .then_some(())?;
        let simplest = (0..terms.len()).min_by_key(|&position| terms[position].weight.size())?;
        let open = terms
            .iter()
            .enumerate()
            .filter(|(position, term)| *position != simplest && !term.weight.is_constant());
        let candidates = open.map(|(position, term)| Candidate {
            position,
            derivative: term.derivative,
            node: &term.offset,
        });
        let (interpolant, family) = Interpolant::widest(candidates.collect(), &relation.about)?;
        let others = (0..terms.len()).filter(|position| !family.contains(position));
        let others: Vec<Term> = others.map(|position| terms[position].clone()).collect();
        let is_plain =
            |term: &Term| term.offset.is_rational_function() && term.weight.is_rational_function();
        (others.iter().all(|term| term.weight.is_constant()) || terms.iter().all(is_plain))
            .then_some(())?;
        let (others, mut departures) = (Others::new(others), Vec::new());
        // Only the interpolant's weights are exact to this degree.
        if relation.vanishes_below < interpolant.derivative + family.len() as u32 {
            let weights = family
                .iter()
                .map(|&position| &terms[position])
                .zip(interpolant.weights(&others));
            let odd: Vec<_> = weights
                .filter(|(term, weight)| term.weight != *weight)
                .collect();
            (2 * odd.len() < family.len()).then_some(())?;
            departures.extend(odd.into_iter().map(|(term, weight)| {
                Term::new(term.derivative, term.offset.clone(), &term.weight - weight)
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
            return self.others.terms.iter().filter_map(share).sum::<Value>()
                / &self.others.denominator;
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
        terms
            .sum::<Draft>()
            .over(&Draft::of(&self.others.denominator))
            .settle()
            / Value::factorial(power)
    }

    /// The numerator of its residual on the polynomial that vanishes on the nodes, times a power of the distance from the
    /// centre.
    fn on_node_polynomial(&self, power: usize) -> Draft {
        let shares = self.others.terms.iter().map(|term| {
            let value = self
                .interpolant
                .on_node_polynomial(term.derivative, &term.offset, power);
            value.times(&Draft::of(&term.weight))
        });
        Draft::of(&shares.sum::<Draft>().settle())
    }
}

fn are_symbolic<'a>(mut nodes: impl Iterator<Item = &'a Value> + Clone) -> bool {
    nodes.clone().any(|node| !node.is_constant()) && nodes.all(Value::is_decidable)
}
