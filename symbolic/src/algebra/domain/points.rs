//! Choosing points that lie in a domain.

use super::{Domain, End, Range};
use crate::algebra::{Point, Value, at_point};
use rug::Rational;
use std::collections::BTreeSet;

/// Where in its range a name is to lie.
pub(crate) struct Choice {
    pub share: Rational,
    /// If it is whole, a whole number is preferred within two ends too.
    pub size: Rational,
}

impl Domain {
    /// The points at which some names are all at closed, rational ends of their ranges.
    pub fn corners(&self, names: &[String]) -> Vec<Point> {
        names
            .iter()
            .take(4)
            .fold(vec![Point::new()], |corners, name| {
                let ends: Vec<&Rational> = self
                    .ends(name)
                    .filter(|end| !end.open)
                    .filter_map(|end| end.at.as_rational())
                    .collect();
                let extended = |corner: &Point| {
                    ends.iter()
                        .map(|end| {
                            corner
                                .clone()
                                .into_iter()
                                .chain([(name.clone(), (*end).clone())])
                                .collect()
                        })
                        .collect::<Vec<Point>>()
                };
                if ends.is_empty() {
                    corners
                } else {
                    corners.iter().flat_map(extended).collect()
                }
            })
    }

    /// A point of the domain. `choose` gives each name a share, from 0 to 1, of its range; and a size, which serves where
    /// the range has one end or none. `None` if the point misses a requirement or an assumption.
    pub fn point(
        &self,
        inputs: &[String],
        choose: &dyn Fn(usize, &str) -> Choice,
    ) -> Option<Point> {
        let assumed = self.assumptions();
        let conditions: Vec<&Value> = self
            .constraints
            .iter()
            .map(|known| &known.value)
            .chain(&assumed)
            .collect();
        let mut names: BTreeSet<String> = inputs.iter().cloned().collect();
        while let Some(more) = conditions.iter().map(|value| value.inputs()).find(|own| {
            own.iter().any(|name| names.contains(name))
                && own.iter().any(|name| !names.contains(name))
        }) {
            names.extend(more);
        }
        let mut point = Point::new();
        for (position, name) in self
            .in_dependency_order(names.into_iter().collect())
            .into_iter()
            .enumerate()
        {
            let Range { low, high } = self.ranges.get(&name).cloned().unwrap_or_default();
            let near = |end: End, inwards: i32| match at_point(
                &end.at,
                &point
                    .iter()
                    .map(|(name, at)| (name.clone(), at.clone().into()))
                    .collect(),
            )
            .ok()?
            {
                exact if exact.as_rational().is_some() => exact.as_rational().cloned(),
                other => Some(
                    (other.to_float(&Point::new(), 64)?.to_rational()? * 1024_u32 + inwards)
                        .round()
                        / 1024_u32,
                ),
            };
            let Choice { share, size } = choose(position, &name);
            let at = match (low, high) {
                (Some(low), Some(high)) => {
                    let (low, high) = (near(low, 1)?, near(high, -1)?);
                    let at = (high.clone() - &low) * share + &low;
                    Some(at.clone().round())
                        .filter(|whole| size.is_integer() && low < *whole && *whole < high)
                        .unwrap_or(at)
                }
                (Some(low), None) => near(low, 1)? + size.abs(),
                (None, Some(high)) => {
                    let high = near(high, -1)?;
                    if high > 0 && size > 0 {
                        high * share
                    } else {
                        high - size.abs()
                    }
                }
                (None, None) => size,
            };
            point.insert(name, at);
        }
        let is_met = |value: &&Value| {
            !value.inputs().iter().any(|name| point.contains_key(name))
                || value
                    .enclose(&point, 2)
                    .and_then(|bounds| bounds.sign())
                    .is_some_and(|sign| sign.is_ge())
        };
        conditions.iter().all(is_met).then_some(point)
    }
}
