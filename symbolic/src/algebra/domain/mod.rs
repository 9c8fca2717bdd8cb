//! The range of a claim's parameters, and which signs it fixes.

mod absolute;
mod points;

pub(crate) use points::Choice;

use super::atom::{Base, Opaque};
use super::boxes::{Region, Side};
use super::sign::{self, Outcome};
use super::{Auxiliary, Value, at_point};
use crate::error::Cause;
use crate::{Error, Result};
use rug::Rational;
use std::cmp::Ordering;
use std::collections::BTreeMap;
use std::sync::{Arc, Mutex};

/// One end of a range. It may hold other parameters, as the `t` of `0 < s < t` does.
#[derive(Clone, Debug)]
struct End {
    at: Value,
    open: bool,
}

#[derive(Clone, Debug, Default)]
struct Range {
    low: Option<End>,
    high: Option<End>,
}

/// `value > 0`, or `value >= 0`.
#[derive(Clone, Debug)]
pub(crate) struct Constraint {
    pub value: Value,
    pub strict: bool,
}

/// The points at which a claim is made.
#[derive(Clone, Debug, Default)]
pub(crate) struct Domain {
    ranges: BTreeMap<String, Range>,
    /// All that was required, whether or not it became the end of a range.
    constraints: Vec<Constraint>,
    /// What had to be taken as positive for a formula to have a value. Clones share it.
    assumed: Arc<Mutex<Vec<Value>>>,
}

/// The boxes that a question about a sign is worth; a claimed inequality is worth many more.
const QUICK: usize = 24;

impl Domain {
    /// Keeps the points where a value is positive or, unless `strict`, zero.
    pub fn require(&mut self, value: &Value, strict: bool) {
        if value.is_complex()
            || self
                .constraints
                .iter()
                .any(|known| known.value == *value && (known.strict || !strict))
        {
            return;
        }
        self.constraints.push(Constraint {
            value: value.clone(),
            strict,
        });
        if let Some(halves) = value.without_one_abs().filter(|halves| halves.is_least) {
            return halves
                .values
                .iter()
                .for_each(|half| self.require(half, strict));
        }
        let mut names: Vec<String> = value.parameters().into_iter().collect();
        // A name that has one end already is the likelier to be the one that is bounded.
        names.sort_by_key(|name| !self.ranges.contains_key(name));
        for name in names {
            let Some((slope, rest)) = value.linear_in(&name).filter(|(slope, _)| !slope.is_zero())
            else {
                continue;
            };
            let is_low = match self.sign(&slope) {
                Some(sign) => sign.is_gt(),
                None => continue,
            };
            if self.bound(
                &name,
                End {
                    at: -rest / slope,
                    open: strict,
                },
                is_low,
            ) {
                return;
            }
        }
    }

    /// Makes an end part of a range, unless that would lose the end that it has or make a circle.
    fn bound(&mut self, name: &str, end: End, is_low: bool) -> bool {
        if !end.at.point_values().is_empty()
            || end
                .at
                .parameters()
                .iter()
                .any(|other| self.leans_on(other, name))
        {
            return false;
        }
        let mut range = self.ranges.get(name).cloned().unwrap_or_default();
        let own = if is_low {
            &mut range.low
        } else {
            &mut range.high
        };
        if let Some(old) = own {
            let inwards = if is_low {
                &end.at - &old.at
            } else {
                &old.at - &end.at
            };
            match inwards.constant_sign().or_else(|| self.sign(&inwards)) {
                Some(Ordering::Less) => return true,
                Some(Ordering::Equal) if old.open => return true,
                None => return false,
                _ => {}
            }
        }
        *own = Some(end);
        self.ranges.insert(name.to_owned(), range.clone());
        if let (Some(low), Some(high)) = (range.low, range.high) {
            self.require(&(high.at - low.at), low.open || high.open);
        }
        true
    }

    fn ends(&self, name: &str) -> impl Iterator<Item = &End> {
        self.ranges
            .get(name)
            .into_iter()
            .flat_map(|range| range.low.iter().chain(&range.high))
    }

    fn leans_on(&self, name: &str, other: &str) -> bool {
        name == other
            || self
                .ends(name)
                .flat_map(|end| end.at.parameters())
                .any(|inner| self.leans_on(&inner, other))
    }

    /// Whether anything was required of a name.
    pub fn restricts(&self, name: &str) -> bool {
        self.constraints
            .iter()
            .any(|known| known.value.inputs().iter().any(|input| input == name))
    }

    /// Its requirements without absolute values, as lists of which a point must meet one.
    pub fn branches(&self) -> Vec<Vec<Constraint>> {
        let (mut pending, mut branches) = (vec![self.constraints.clone()], Vec::new());
        while let Some(mut branch) = pending.pop() {
            let split = branch
                .iter()
                .enumerate()
                .find_map(|(at, known)| Some((at, known.value.without_one_abs()?)));
            let Some((position, halves)) = split else {
                branches.push(branch);
                continue;
            };
            crate::limits::charge(100_000);
            let strict = branch.remove(position).strict;
            let [negative, positive] = halves.values.map(|value| Constraint { value, strict });
            let side = |value: Value| Constraint {
                value,
                strict: false,
            };
            let added = match halves.is_least {
                true => vec![[negative, positive]],
                false => vec![
                    [negative, side(-&halves.inner)],
                    [positive, side(halves.inner)],
                ],
            };
            pending.extend(added.iter().map(|more| [&branch[..], more].concat()));
        }
        branches
    }

    /// Whether a requirement is plainly false.
    pub fn is_empty(&self) -> bool {
        let fails = |known: &Constraint| {
            known
                .value
                .constant_sign()
                .is_some_and(|sign| sign.is_lt() || (known.strict && sign.is_eq()))
        };
        self.constraints.iter().any(fails)
    }

    /// Whether it provably holds a point, whose names may be fewer than its own.
    pub fn admits(&self, point: &BTreeMap<String, Value>) -> bool {
        self.constraints.iter().all(|known| {
            at_point(&known.value, point).is_ok_and(|at| match at.constant_sign() {
                Some(sign) => sign.is_gt() || (sign.is_eq() && !known.strict),
                None => at == known.value,
            })
        })
    }

    /// The domain inside an operator that binds a name.
    pub fn without(&self, name: &str) -> Domain {
        let mut domain = Domain {
            assumed: Arc::clone(&self.assumed),
            ..Domain::default()
        };
        for known in self
            .constraints
            .iter()
            .filter(|known| !known.value.depends_on(name))
        {
            domain.require(&known.value, known.strict);
        }
        domain
    }

    /// The domain with each name of a value that has no range taken as positive, as papers take most.
    pub fn usual_for(&self, value: &Value) -> Domain {
        let mut domain = self.clone();
        for name in value
            .parameters()
            .iter()
            .filter(|name| !self.restricts(name) && !Auxiliary::owns(name))
        {
            domain.require(&Value::symbol(name), true);
        }
        domain
    }

    /// The sign that a value has at every point, if that is easy to prove.
    pub fn sign(&self, value: &Value) -> Option<Ordering> {
        if value.is_constant() {
            return value.constant_sign();
        }
        [Ordering::Greater, Ordering::Less]
            .into_iter()
            .find(|&sign| self.shows(&(value * Value::from(sign as i32)), true))
    }

    /// Whether a value is easily proved to be positive or, unless `strict`, zero.
    pub fn shows(&self, value: &Value, strict: bool) -> bool {
        matches!(self.decide(value, strict, QUICK), Outcome::Proved)
    }

    /// Proves that a value is positive or, unless `strict`, zero; or finds a point where it is not.
    pub fn decide(&self, value: &Value, strict: bool, boxes: usize) -> Outcome {
        let is_required = |known: &Constraint| {
            (known.strict || !strict)
                && known.value.inputs() == value.inputs()
                && known
                    .value
                    .reciprocal()
                    .is_ok_and(|over| (value * over).constant_sign() == Some(Ordering::Greater))
        };
        if value.is_complex() {
            return Outcome::Unknown;
        } else if self.constraints.iter().any(is_required) {
            return Outcome::Proved;
        }
        let (mut mapped, mut region, mut maps) = (value.clone(), Region::new(), Vec::new());
        for name in self.in_dependency_order(value.inputs()).into_iter().rev() {
            let (side, map) = self.side(&name);
            if let Some(map) = &map {
                let Ok(image) = mapped.replace(&name, map) else {
                    return Outcome::Unknown;
                };
                mapped = image;
            }
            maps.push((name.clone(), map));
            region.insert(name, side);
        }
        let mut point = match sign::decide(&mapped, strict, &region, boxes) {
            Outcome::Fails(point) => point,
            other => return other,
        };
        for (name, side) in region {
            point.entry(name).or_insert_with(|| side.probe().into());
        }
        for (name, map) in maps.into_iter().rev() {
            let Ok(at) = at_point(&map.unwrap_or(Value::symbol(&name)), &point) else {
                return Outcome::Unknown;
            };
            point
                .entry(name)
                .and_modify(|own| *own = if at.is_constant() { at } else { own.clone() });
        }
        if self.admits(&point) {
            Outcome::Fails(point)
        } else {
            Outcome::Unknown
        }
    }

    /// A range with rational ends, and the map from it where the name's own ends are not such.
    fn side(&self, name: &str) -> (Side, Option<Value>) {
        let Range { low, high } = self.ranges.get(name).cloned().unwrap_or_default();
        let is_closed = [&low, &high].map(|end| end.as_ref().is_some_and(|end| !end.open));
        let [from, to] =
            [&low, &high].map(|end| end.as_ref().and_then(|end| end.at.as_rational().cloned()));
        if from.is_some() == low.is_some() && to.is_some() == high.is_some() {
            return (
                Side {
                    low: from,
                    high: to,
                    is_closed,
                },
                None,
            );
        }
        let (own, zero) = (Value::symbol(name), Some(Rational::new()));
        match (low, high) {
            (Some(low), Some(high)) => (
                Side {
                    low: zero,
                    high: Some(1.into()),
                    is_closed,
                },
                Some(&low.at + (high.at - &low.at) * own),
            ),
            (Some(low), None) => (
                Side {
                    low: zero,
                    high: None,
                    is_closed,
                },
                Some(low.at + own),
            ),
            (_, high) => (
                Side {
                    low: None,
                    high: zero,
                    is_closed,
                },
                high.map(|high| high.at + own),
            ),
        }
    }

    /// Some names and those that their ranges hold, each after all that its own range holds.
    fn in_dependency_order(&self, names: Vec<String>) -> Vec<String> {
        let mut ordered = Vec::new();
        for name in names {
            let needed = self.in_dependency_order(
                self.ends(&name)
                    .flat_map(|end| end.at.parameters())
                    .collect(),
            );
            for name in needed.into_iter().chain([name]) {
                ordered.extend((!ordered.contains(&name)).then_some(name));
            }
        }
        ordered
    }

    /// Takes a value to be positive, which `what` needs to have a value at all. Fails if the domain says otherwise.
    pub fn assume_positive(&self, value: &Value, what: &str) -> Result<()> {
        let is_ranged = value.inputs().iter().all(|name| self.restricts(name));
        match self.decide(value, true, QUICK) {
            Outcome::Proved => return Ok(()),
            Outcome::Fails(point) if is_ranged => {
                let at: Vec<String> = point
                    .iter()
                    .map(|(name, at)| format!(" at {name} = {at}"))
                    .collect();
                let error = Error::new(format!("{what} has no finite value{}", at.join(",")));
                return Err(error
                    .help("narrow the range in `when`")
                    .caused_by(Cause::NoValue(None)));
            }
            _ => {}
        }
        if self.usual_for(value).shows(&-value, false) {
            let error = Error::unsupported(format!(
                "{what} has a value only if {value} > 0, and no range says that it is"
            ));
            return Err(error.help(format!("if it is, add `when = \"{value} > 0\"`")));
        }
        if let Ok(mut assumed) = self.assumed.lock()
            && !assumed.contains(value)
        {
            assumed.push(value.clone());
        }
        Ok(())
    }

    /// What was taken to be positive.
    pub fn assumptions(&self) -> Vec<Value> {
        self.assumed
            .lock()
            .map(|assumed| assumed.clone())
            .unwrap_or_default()
    }

    /// The part of the domain where a value is real: its radicands, and the arguments of its logarithms, are positive.
    pub fn where_real(&self, value: &Value) -> Domain {
        let mut domain = self.clone();
        for atom in value.atoms() {
            let Some(operand) = atom.operand().filter(|operand| !operand.is_constant()) else {
                continue;
            };
            domain = domain.where_real(&operand);
            match *atom.base {
                Base::Root(_) => domain.require(&operand, false),
                Base::Call(Opaque::Log, _) => domain.require(&operand, true),
                _ => {}
            }
        }
        domain
    }
}
