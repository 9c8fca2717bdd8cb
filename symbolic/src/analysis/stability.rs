//! Stability for a whole range of parameters: proved, or refuted by a point, or left open.
//!
//! The roots of a polynomial move continuously, so growth is an open condition: if it occurs in a range that is the
//! closure of its inside, it occurs on an open cell. Stable points can lie on the walls alone, so those are searched too.

use super::criterion::{Criterion, ModeKind};
use super::positivity::{Inequalities, Signed, cheapest_order, values_of};
use super::region::{Atlas, Region};
use super::stand_ins::StandIns;
use super::witnesses::{admits, trial_points};
use crate::algebra::{Cells, Constraint, Domain, Outcome, Point, Value};
use crate::{Error, Result, limits};

/// What is found of a claim that a criterion holds everywhere in a domain, or nowhere.
pub(crate) enum Answer {
    Proved,
    Fails(Counterexample),
    Unknown,
}

/// Parameters at which the contrary is proved.
pub(crate) struct Counterexample {
    pub parameters: Point,
    /// If a mode grows there: the variables that choose it.
    pub mode: Point,
    /// What each step multiplies that mode by, in size.
    pub growth: f64,
}

/// Where no mode grows.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Stability {
    /// The parameters for which none does.
    pub region: Region,
    /// The polynomial that was analysed.
    pub criterion: Criterion,
}

/// What a search of the cells finds.
enum Search {
    Found(Point),
    Nothing,
    /// Nothing on the open cells; a wall could not be searched.
    Incomplete,
}

impl Criterion {
    /// It with a free parameter in place of each closed form.
    fn with_stand_ins(&self) -> Result<(Criterion, StandIns)> {
        let values = Vec::from_iter(self.values().cloned());
        let (values, stand_ins) = StandIns::of(&values, &self.mode_names())?;
        Ok((self.with_values(values), stand_ins))
    }

    /// Whether no mode grows at some parameters; `None` if that cannot be told.
    fn holds_at(&self, parameters: &Point) -> Option<bool> {
        let own = self.try_map(|value| value.at(parameters)).ok()?;
        let inequalities = own.inequalities();
        match inequalities.values.iter().all(Value::is_rational_function) {
            true => Some(
                inequalities
                    .signed()
                    .iter()
                    .all(|signed: &Signed| signed.negative_point(&[]).is_none()),
            ),
            false if self.modes.is_empty() => Some(!own.fails_at(&Point::new())),
            false => Inequalities::hold_on(
                &inequalities.values,
                &inequalities.modes,
                &Domain::default(),
                &|values| values,
            )
            .ok()
            .filter(|holds| *holds),
        }
    }

    /// Parameters that meet some constraints, at which it holds or fails as wanted. All are rational functions.
    fn search(&self, constraints: &[Constraint], wanted: bool) -> Result<Search> {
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

    /// Decides whether it holds everywhere in a domain or, if that is not `claimed`, nowhere.
    pub(crate) fn decide(&self, domain: &Domain, claimed: bool) -> Result<Answer> {
        let (names, growth) = (Vec::from_iter(self.parameters()), self.growth());
        let contrary = |point: &Point, thorough: bool| match claimed {
            true => self.growing_mode(&growth, point, thorough),
            false
                if self.growing_mode(&growth, point, false).is_none()
                    && self.holds_at(point) == Some(true) =>
            {
                Some(Counterexample {
                    parameters: point.clone(),
                    mode: Point::new(),
                    growth: 1.0,
                })
            }
            false => None,
        };
        if let Some(found) = trial_points(domain, &names).find_map(|point| contrary(&point, false))
        {
            return Ok(Answer::Fails(found));
        }
        let (plain, stand_ins) = self.with_stand_ins()?;
        let completed = |point: Point| {
            let mut pinned = domain.clone();
            point
                .iter()
                .flat_map(|(name, at)| {
                    [1, -1].map(|sign| {
                        (Value::symbol(name) - Value::from(at.clone())) * Value::from(sign)
                    })
                })
                .for_each(|side| pinned.require(&side, false));
            let rest: Vec<String> = names
                .iter()
                .filter(|name| !point.contains_key(*name))
                .cloned()
                .collect();
            let point: Point = trial_points(&pinned, &rest)
                .next()
                .into_iter()
                .flatten()
                .chain(point)
                .collect();
            Some(point)
                .filter(|point| admits(domain, point))
                .and_then(|point| contrary(&point, true))
        };
        let mut answer = Answer::Proved;
        for branch in domain.branches() {
            let constraints = stand_ins.constraints(&branch, domain);
            match plain.search(&constraints, !claimed)? {
                Search::Nothing => continue,
                Search::Found(point)
                    if stand_ins.is_empty()
                        && let Some(found) = completed(point.clone()) =>
                {
                    return Ok(Answer::Fails(found));
                }
                _ => {}
            }
            let is_sure = |piece: &[Constraint]| {
                matches!(
                    plain.search(&[&constraints, piece].concat(), !claimed),
                    Ok(Search::Nothing)
                )
            };
            let pieces = Region::pieces(&plain.inequalities(), &values_of(&constraints), claimed)
                .unwrap_or_default();
            match stand_ins.lie_in(&pieces, domain, &is_sure) {
                Outcome::Proved => {}
                Outcome::Fails(point)
                    if let Some(found) = completed(
                        point
                            .iter()
                            .map(|(name, at)| (name.clone(), at.roughly_exact()))
                            .collect(),
                    ) =>
                {
                    return Ok(Answer::Fails(found));
                }
                _ => answer = Answer::Unknown,
            }
        }
        Ok(answer)
    }

    /// The parameters of a domain at which it holds.
    pub(crate) fn stability(&self, domain: &Domain) -> Result<Stability> {
        let (plain, stand_ins) = self.with_stand_ins()?;
        let names = plain.parameters();
        let branches = domain.branches();
        let mut constraints = stand_ins.constraints(
            if let [only] = &branches[..] {
                only
            } else {
                &[]
            },
            domain,
        );
        constraints.retain(|own| own.value.parameters().is_subset(&names));
        let (inequalities, bounds) = (plain.inequalities(), values_of(&constraints));
        let atlas = Atlas::new(
            &inequalities,
            &bounds,
            &if names.len() == 1 {
                inequalities.turning()
            } else {
                Vec::new()
            },
        );
        if let ([name], true) = (&Vec::from_iter(&names)[..], stand_ins.is_empty()) {
            let holds_at = |root: &Value| {
                let point = Point::from([((*name).clone(), root.as_rational()?.clone())]);
                admits(domain, &point).then(|| self.holds_at(&point))?
            };
            return Ok(Stability {
                region: atlas.intervals(name, &holds_at, self.multiplicity.is_none()),
                criterion: self.clone(),
            });
        }
        let unwritten = || {
            Error::unsupported("the stable set was found, but no short formula for it")
                .help("narrow the range in `when`, or give a parameter a value")
        };
        let mut pieces = Vec::new();
        for piece in atlas
            .separating(&inequalities, &bounds, true)
            .ok_or_else(unwritten)?
        {
            let mut piece: Vec<Constraint> = piece
                .into_iter()
                .map(|value| Constraint {
                    value,
                    strict: false,
                })
                .collect();
            let is_closed = matches!(
                plain.search(&[&constraints[..], &piece].concat(), false)?,
                Search::Nothing
            );
            for own in &mut piece {
                *own = Constraint {
                    value: stand_ins.restore(&own.value)?,
                    strict: !is_closed,
                };
            }
            let is_known = |own: &Constraint| {
                !stand_ins.is_empty()
                    && limits::guard_share(16, || Ok(domain.shows(&own.value, own.strict)))
                        .unwrap_or(false)
            };
            pieces.push(
                piece
                    .iter()
                    .filter(|own| !is_known(own))
                    .map(Constraint::to_comparison)
                    .collect(),
            );
        }
        Ok(Stability {
            region: Region { pieces },
            criterion: self.clone(),
        })
    }

    /// A mode at which a root on the circle is repeated, for some parameters or for all.
    pub(crate) fn repeated_root(&self, parameters: &Point) -> Option<Value> {
        let [mode] = &self.modes[..] else { return None };
        let own = self
            .try_map(|value| value.at(parameters))
            .ok()
            .filter(|_| matches!(mode.kind, ModeKind::Angle(_)))?;
        let degree = own
            .values()
            .map(|value| value.degree_in(&mode.name))
            .max()?;
        let at_zero = own
            .try_map(|value| value.series_coefficient(&mode.name, degree.into()))
            .ok()
            .map(|at| (Value::zero(), at));
        let at = |variable: i32| {
            Some((
                mode.meaning(&variable.into()).ok()?,
                own.try_map(|value| value.replace(&mode.name, &variable.into()))
                    .ok()?,
            ))
        };
        [at_zero, at(0), at(1)]
            .into_iter()
            .flatten()
            .find(|(_, own)| own.recursion().multiplicity > 1)
            .map(|(angle, _)| angle)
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
