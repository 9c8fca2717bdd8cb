//! Explicit polynomial stencils in O(n²), by Lagrange's basis, where elimination would take O(n³).

use super::shape::Shape;
use crate::algebra::{Row, Value};
use crate::limits::charge;
use rug::ops::NegAssign;
use rug::{Complete, Integer, Rational};
use std::collections::BTreeSet;

/// The case where all is rational, and each unknown is the weight of one node, all of one derivative.
pub(super) fn solve(shape: &Shape) -> Option<(Vec<Value>, u32)> {
    let (open, given): (Vec<_>, Vec<_>) = shape
        .nodes
        .iter()
        .zip(&shape.weights)
        .partition(|pair| !pair.1.weights.is_empty());
    let (derivative, centre) = (open.first()?.0.0, &given.first()?.0.1);
    let scale = |(unknown, (node, weight)): (usize, &(&(u32, Value), &Row))| {
        let is_alone =
            node.0 == derivative && weight.weights.len() == 1 && weight.constant.is_zero();
        weight.weights.get(&unknown).filter(|_| is_alone).cloned()
    };
    let scales = open
        .iter()
        .enumerate()
        .map(scale)
        .collect::<Option<Vec<_>>>()?;
    let nodes: Vec<Value> = open.iter().map(|pair| &pair.0.1 - centre).collect();
    let distinct = nodes
        .iter()
        .map(Value::as_rational)
        .collect::<Option<BTreeSet<_>>>()?;
    // About the node of a given term, most moments are zero.
    let moment = |degree: u32| -> Value {
        let reached = given.iter().filter_map(|(node, weight)| {
            Some((
                degree.checked_sub(node.0)?,
                &node.1 - centre,
                &weight.constant,
            ))
        });
        let felt = reached.filter(|(power, distance, _)| *power == 0 || !distance.is_zero());
        felt.map(|(power, distance, weight)| {
            -weight * distance.pow(power) * Value::factorial(degree.saturating_sub(derivative))
                / Value::factorial(power)
        })
        .sum()
    };
    if distinct.len() < nodes.len() || (0..derivative).any(|degree| !moment(degree).is_zero()) {
        return None;
    }
    let end = derivative + nodes.len() as u32;
    let weights = weights_from_moments(&nodes, &(derivative..end).map(moment).collect::<Vec<_>>())?;
    Some((
        weights
            .iter()
            .zip(scales)
            .map(|(weight, scale)| weight / scale)
            .collect(),
        end,
    ))
}

/// The weights with `Σ_j w_j nodes[j]^m = moments[m]` for every `m`. The nodes are distinct.
fn weights_from_moments(nodes: &[Value], moments: &[Value]) -> Option<Vec<Value>> {
    let integers = |values: Vec<Value>| {
        values
            .iter()
            .map(|value| Some(value.as_rational()?.numer().clone()))
            .collect::<Option<Vec<_>>>()
    };
    let (nodes, scale) = Value::over_common_denominator(nodes.iter());
    scale.as_rational()?;
    let used = moments
        .iter()
        .rposition(|moment| !moment.is_zero())
        .map_or(0, |last| last + 1);
    let scaled: Vec<Value> = moments[..used]
        .iter()
        .enumerate()
        .map(|(power, moment)| moment * scale.pow(power as u32))
        .collect();
    let (moments, common) = Value::over_common_denominator(scaled.iter());
    let (nodes, moments, common) = (
        integers(nodes)?,
        integers(moments)?,
        common.as_rational()?.numer(),
    );
    let limbs = |numbers: &[Integer]| {
        numbers
            .iter()
            .map(|number| u64::from(number.significant_bits()) + 1)
            .max()
            .unwrap_or(0) as f64
            / 64.0
    };
    let (count, product_limbs) = (nodes.len() as f64, nodes.len() as f64 * limbs(&nodes));
    charge(
        (count
            * product_limbs
            * (count * limbs(&nodes) / 2.0
                + used as f64 * (4.0 + limbs(&moments).min(100.0) / 2.0))) as u64,
    );

    // Only the low coefficients of Π(x - node) meet a non-zero moment.
    let mut product = vec![Integer::new(); used + 1];
    product[0] = 1.into();
    for node in &nodes {
        let mut lower = Integer::new();
        for coefficient in &mut product {
            lower -= &*coefficient * node;
            std::mem::swap(coefficient, &mut lower);
        }
    }
    let small: Option<Vec<i32>> = nodes.iter().map(Integer::to_i32).collect();
    let weight = |(position, node): (usize, &Integer)| {
        let (mut quotient, mut sum) = (Integer::new(), Integer::new());
        for (power, moment) in moments.iter().enumerate() {
            if node.is_zero() {
                quotient.clone_from(&product[power + 1]);
            } else {
                quotient -= &product[power];
                quotient.div_exact_mut(node);
            }
            sum += &quotient * moment;
        }
        let distances = match &small {
            Some(small) => small_differences(small[position], small),
            None => differences(node, &nodes),
        };
        Value::from(Rational::from((sum, distances * common)))
    };
    Some(nodes.iter().enumerate().map(weight).collect())
}

/// The product of the distances to the other nodes.
fn differences(node: &Integer, nodes: &[Integer]) -> Integer {
    nodes
        .iter()
        .filter(|other| *other != node)
        .map(|other| (node - other).complete())
        .product()
}

/// The same for small nodes, whose distances are gathered into machine words first.
fn small_differences(node: i32, nodes: &[i32]) -> Integer {
    let (mut product, mut word) = (Integer::from(1), 1_u64);
    for other in nodes {
        let distance = u64::from(node.abs_diff(*other).max(1));
        word = word.checked_mul(distance).unwrap_or_else(|| {
            product *= word;
            distance
        });
    }
    if nodes.iter().filter(|other| **other > node).count() % 2 == 1 {
        product.neg_assign();
    }
    product * word
}
