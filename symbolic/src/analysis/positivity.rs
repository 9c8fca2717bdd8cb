//! Whether some polynomials are nowhere negative, for all modes and for the parameters within some bounds.

use super::region::Region;
use super::stand_ins::StandIns;
use crate::algebra::{Cells, Constraint, Domain, Outcome, Point, Value};
use crate::{Result, limits};
use std::collections::BTreeSet;

/// The boxes that the sign of one closed form is worth.
const BOXES: usize = 400;

/// Values of which none may be negative, for any real values of the modes' variables.
#[derive(Clone)]
pub(crate) struct Inequalities {
    pub values: Vec<Value>,
    pub modes: Vec<String>,
    /// Likely factors.
    pub hints: Vec<Value>,
}

/// A polynomial's factors that change sign, with each variable that stands only in squares taken for its square.
pub(super) struct Signed {
    pub factors: Vec<Value>,
    /// Those squares, which are positive.
    pub squares: Vec<Value>,
}

fn in_square(value: &Value, name: &str) -> Option<Value> {
    let halved = |(power, factor): (i64, Value)| {
        (power % 2 == 0).then(|| Some(factor * Value::symbol(name).powi(power / 2).ok()?))?
    };
    value.by_powers(name)?.into_iter().map(halved).sum()
}

pub(super) fn values_of(constraints: &[Constraint]) -> Vec<Value> {
    constraints.iter().map(|own| own.value.clone()).collect()
}

pub(super) fn names_of<'a>(values: impl IntoIterator<Item = &'a Value>) -> BTreeSet<String> {
    values.into_iter().flat_map(Value::parameters).collect()
}

/// The names of some values in a cheap order: those of the lowest degree are projected away first.
pub(super) fn cheapest_order(values: &[Value], bounds: &[Value]) -> Vec<String> {
    let mut names = Vec::from_iter(names_of(values.iter().chain(bounds)));
    names.sort_by_cached_key(|name| {
        std::cmp::Reverse(
            values
                .iter()
                .map(|value| u32::from(value.degree_in(name)))
                .sum::<u32>(),
        )
    });
    names
}

impl Signed {
    fn is_negative_at(&self, point: &Point) -> bool {
        self.factors
            .iter()
            .map(|factor| factor.sign_at(point) as i32)
            .product::<i32>()
            < 0
    }

    /// A point within some bounds where it is negative.
    pub fn negative_point(&self, bounds: &[Value]) -> Option<Point> {
        let bounds = [bounds, &self.squares].concat();
        Cells::new(
            &cheapest_order(&self.factors, &bounds),
            &self.factors,
            &bounds,
        )
        .find(&mut |point| self.is_negative_at(point))
    }

    pub fn at(&self, point: &Point) -> Result<Signed> {
        Ok(Signed {
            factors: self
                .factors
                .iter()
                .map(|factor| factor.at(point))
                .collect::<Result<_>>()?,
            squares: self.squares.clone(),
        })
    }
}

impl Inequalities {
    pub(super) fn signed(&self) -> Vec<Signed> {
        let signed = |value: &Value| {
            let (mut value, mut hints, mut squares) =
                (value.clone(), self.hints.clone(), Vec::new());
            for name in &self.modes {
                if hints.iter().all(|hint| in_square(hint, name).is_some())
                    && let Some(halved) = in_square(&value, name)
                {
                    (value, hints) = (
                        halved,
                        hints
                            .iter()
                            .filter_map(|hint| in_square(hint, name))
                            .collect(),
                    );
                    squares.push(Value::symbol(name));
                }
            }
            let mut factors = value.odd_factors(&hints);
            factors.retain(|factor| !squares.contains(factor));
            Signed { factors, squares }
        };
        self.values
            .iter()
            .filter(|value| !value.is_zero())
            .map(signed)
            .collect()
    }

    /// Parameters within some bounds at which one is negative for some mode. All are rational functions.
    pub fn violation(&self, bounds: &[Value]) -> Option<Point> {
        let mut point = self.signed().into_iter().find_map(|mut signed| {
            // A factor of one sign would only part cells that need not be told apart.
            let bounds_of_all = [bounds, &signed.squares].concat();
            let mut is_turned = false;
            signed.factors.retain(|factor| {
                let sign = factor.sign_within(&bounds_of_all);
                is_turned ^= sign.is_some_and(|sign| sign.is_lt());
                sign.is_none()
            });
            if signed.factors.is_empty() && !is_turned {
                return None;
            }
            signed
                .factors
                .push(Value::from(if is_turned { -1 } else { 1 }));
            signed.negative_point(bounds)
        })?;
        point.retain(|name, _| !self.modes.contains(name));
        Some(point)
    }

    /// Polynomials in the parameters, off whose zeros none of them vanishes for all modes.
    pub(super) fn turning(&self) -> Vec<Value> {
        let simplest = |factor: Value| {
            let parts =
                factor.by_functions_of(|name| self.modes.iter().any(|mode| mode == name))?;
            parts
                .into_iter()
                .map(|(_, coefficient)| coefficient)
                .min_by_key(Value::size)
        };
        self.values
            .iter()
            .flat_map(Value::coprime_factors)
            .filter_map(simplest)
            .flat_map(|own| own.coprime_factors())
            .collect()
    }

    /// Whether those that are built from some values are proved on the open part of a domain.
    pub fn hold_on(
        values: &[Value],
        modes: &[String],
        domain: &Domain,
        build: &dyn Fn(Vec<Value>) -> Vec<Value>,
    ) -> Result<bool> {
        let (values, stand_ins) = StandIns::of(values, modes)?;
        let plain = Inequalities {
            values: build(values),
            modes: modes.to_vec(),
            hints: Vec::new(),
        };
        for branch in domain.branches() {
            let bounds = values_of(&stand_ins.constraints(&branch, domain));
            let is_sure = |piece: &[Constraint]| {
                plain
                    .violation(&[bounds.clone(), values_of(piece)].concat())
                    .is_none()
            };
            if !is_sure(&[])
                && !stand_ins
                    .lie_in(
                        &Region::pieces(&plain, &bounds, true).unwrap_or_default(),
                        domain,
                        &is_sure,
                    )
                    .is_proved()
            {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

impl Outcome {
    pub(super) fn is_proved(&self) -> bool {
        matches!(self, Outcome::Proved)
    }
}

impl StandIns {
    /// Whether the closed forms stay in one of some pieces that is sure, on a whole domain; or a point where they leave.
    pub(super) fn lie_in(
        &self,
        pieces: &[Vec<Constraint>],
        domain: &Domain,
        is_sure: &dyn Fn(&[Constraint]) -> bool,
    ) -> Outcome {
        let mut outcome = Outcome::Unknown;
        for piece in pieces {
            let decide = |own: &Constraint| {
                let decided = || {
                    Ok(domain.decide(
                        &domain.simplify(&self.restore(&own.value)?)?,
                        own.strict,
                        BOXES,
                    ))
                };
                limits::guard_share(8, decided).unwrap_or(Outcome::Unknown)
            };
            match piece.iter().map(decide).find(|own| !own.is_proved()) {
                None if is_sure(piece) => return Outcome::Proved,
                Some(fails @ Outcome::Fails(_)) => outcome = fails,
                _ => {}
            }
        }
        outcome
    }
}
