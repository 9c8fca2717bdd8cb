//! Stability for a whole range of parameters: proved, or refuted by a point, or left open.
//!
//! The roots of a polynomial move continuously, so growth is an open condition: if it occurs in a range that is the
//! closure of its inside, it occurs on an open cell. Stable points can lie on the walls alone, so those are searched too.

use super::atlas::Atlas;
use super::criterion::{Criterion, ModeKind};
use super::positivity::{Inequalities, Signed, values_of};
use super::region::Region;
use super::search::Search;
use super::stand_ins::StandIns;
use super::witnesses::{admits, trial_points};
use crate::algebra::{Constraint, Domain, Outcome, Point, Value};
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
