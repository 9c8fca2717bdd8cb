//! The search of the cells and walls of a range for parameters at which a criterion holds, or fails.

use super::atlas::Atlas;
use super::criterion::Criterion;
use super::positivity::{cheapest_order, values_of};
use crate::Result;
use crate::algebra::{Cells, Constraint, Domain, Point, Value};

/// What a search of the cells finds.
pub(super) enum Search {
    Found(Point),
    Nothing,
    /// Nothing on the open cells; a wall could not be searched.
    Incomplete,
}

impl Criterion {
    /// Parameters that meet some constraints, at which it holds or fails as wanted. All are rational functions.
    pub(super) fn search(&self, constraints: &[Constraint], wanted: bool) -> Result<Search> {
        let is_broken = |own: &Constraint| {
            own.value
                .constant_sign()
                .is_some_and(|sign| sign.is_lt() || (own.strict && sign.is_eq()))
        };
        if constraints.iter().any(is_broken) || self.values().all(Value::is_zero) {
            return Ok(Search::Nothing);
        }
        let constraints: Vec<Constraint> = constraints
            .iter()
            .filter(|own| !own.value.is_constant())
            .cloned()
            .collect();
        let (bounds, inequalities) = (values_of(&constraints), self.inequalities());
        // A margin can vanish for all modes, where the recursion takes another turn.
        let turning = inequalities.turning();
        let closed = || {
            constraints
                .iter()
                .filter(|own| !own.strict)
                .flat_map(|own| own.value.coprime_factors())
        };
        let mut walls: Vec<Value> = Vec::new();
        if wanted || self.multiplicity.is_some() {
            let atlas = Atlas::new(&inequalities, &bounds, &turning);
            if let Some(sample) = atlas
                .samples
                .into_iter()
                .find(|sample| sample.holds == wanted)
            {
                return Ok(Search::Found(sample.point));
            }
            walls = atlas.edges.into_iter().chain(closed()).collect();
        } else if let Some(point) = inequalities.violation(&bounds) {
            let clear: Vec<Value> = bounds
                .iter()
                .cloned()
                .chain(turning.iter().map(|factor| factor.pow(2)))
                .collect();
            let is_clear = turning.iter().all(|factor| {
                factor
                    .at(&point)
                    .is_ok_and(|at| !at.is_zero() && at.is_constant())
            });
            return Ok(Search::Found(if is_clear {
                point
            } else {
                inequalities.violation(&clear).unwrap_or(point)
            }));
        } else {
            let is_curved = |bound: &Value| {
                bound.coprime_factors().len() > 1
                    || bound
                        .parameters()
                        .iter()
                        .any(|name| bound.degree_in(name) > 1)
            };
            let has_inside = Cells::new(&cheapest_order(&bounds, &[]), &[], &bounds)
                .find(&mut |_| true)
                .is_some();
            if !has_inside || bounds.iter().any(is_curved) {
                walls
                    .extend(closed().filter(|wall| !has_inside || solved(wall, &bounds).is_some()));
            }
        }
        let mut outcome = Search::Nothing;
        for (position, wall) in walls.iter().enumerate() {
            let is_excluded = constraints.iter().any(|own| {
                own.strict
                    && (&own.value / wall)
                        .numerator_and_denominator()
                        .1
                        .is_constant()
            });
            if is_excluded || walls[..position].contains(wall) {
                continue;
            }
            match self.search_wall(wall, &constraints, wanted)? {
                found @ Search::Found(_) => return Ok(found),
                Search::Incomplete => outcome = Search::Incomplete,
                Search::Nothing => {}
            }
        }
        Ok(outcome)
    }

    fn search_wall(
        &self,
        wall: &Value,
        constraints: &[Constraint],
        wanted: bool,
    ) -> Result<Search> {
        let on = |name: &str, at: &Value| -> Result<(Criterion, Vec<Constraint>)> {
            let put = |own: &Constraint| {
                Ok(Constraint {
                    value: own.value.replace(name, at)?,
                    strict: own.strict,
                })
            };
            Ok((
                self.try_map(|value| value.replace(name, at))?,
                constraints.iter().map(put).collect::<Result<_>>()?,
            ))
        };
        if let Some((name, at)) = solved(wall, &values_of(constraints)) {
            // A requirement with a pole on the wall is not met there.
            let Ok((own, constraints)) = on(&name, &at) else {
                return Ok(Search::Nothing);
            };
            return Ok(match own.search(&constraints, wanted)? {
                Search::Found(mut point) => {
                    point = at
                        .parameters()
                        .into_iter()
                        .map(|name| (name, 1.into()))
                        .chain(point)
                        .collect();
                    point.insert(
                        name,
                        at.at(&point)?.as_rational().cloned().unwrap_or_default(),
                    );
                    Search::Found(point)
                }
                other => other,
            });
        }
        // Near a wall that has no rational points, one mode may still be seen to grow.
        let mut domain = Domain::default();
        constraints
            .iter()
            .for_each(|own| domain.require(&own.value, own.strict));
        let is_clear = match (&Vec::from_iter(wall.parameters())[..], wall.real_zeros()) {
            ([name], Some(roots)) => roots.iter().all(|(root, _)| {
                let mut near = domain.clone();
                let (distance, margin) = (
                    Value::symbol(name) - Value::from(root.roughly_exact()),
                    Value::ratio(1, 1 << 40),
                );
                [&margin - &distance, &margin + &distance]
                    .iter()
                    .for_each(|side| near.require(side, false));
                near.is_empty() || (wanted && self.grows_throughout(&near))
            }),
            _ => domain.sign(wall).is_some() || (wanted && self.grows_throughout(&domain)),
        };
        Ok(if is_clear {
            Search::Nothing
        } else {
            Search::Incomplete
        })
    }

    /// Whether one of the simple modes grows for all parameters of a domain.
    fn grows_throughout(&self, domain: &Domain) -> bool {
        self.trial_modes().into_iter().any(|mode| {
            let mode: Point = self.mode_names().into_iter().zip(mode).collect();
            let margins = self
                .try_map(|value| value.at(&mode))
                .map(|own| own.recursion().margins)
                .unwrap_or_default();
            margins
                .iter()
                .map(|margin| domain.sign(margin))
                .find(|sign| sign.is_none_or(|sign| sign.is_le()))
                .flatten()
                .is_some_and(|sign| sign.is_lt())
        })
    }
}

/// A name, and its value on a wall that is linear in it with a slope that is nowhere zero.
fn solved(wall: &Value, bounds: &[Value]) -> Option<(String, Value)> {
    wall.parameters().into_iter().find_map(|name| {
        let (slope, rest) = wall.linear_in(&name)?;
        let is_sure = slope.terms().len() == 1
            && slope
                .parameters()
                .iter()
                .all(|own| bounds.contains(&Value::symbol(own)));
        is_sure.then(|| (name, -rest / slope))
    })
}
