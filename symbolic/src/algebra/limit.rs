//! Limits, and values at points where a formula may be 0/0.

use super::asymptotic::{Approach, Expander};
use super::{Domain, Value};
use crate::error::Cause;
use crate::{Error, Result};
use std::cmp::Ordering;

impl Domain {
    /// The limit of a value from one side.
    pub fn limit(&self, value: &Value, name: &str, approach: &Approach) -> Result<Value> {
        Expander::deepen(
            &value.replace(name, &approach.path(name))?,
            name,
            self,
            |expander, expansion| expander.limit(expansion),
        )
    }

    /// The limit at a point, from each side on which the value is real and that the domain allows.
    pub fn limit_at(&self, value: &Value, name: &str, at: &Value) -> Result<Value> {
        if !at.depends_on(name)
            && let Ok(limit) = value.limit(name, at)
        {
            return Ok(limit);
        }
        let distance = Value::symbol(name) - at;
        let is_allowed =
            |side: &Ordering| !self.shows(&(&distance * Value::from(side.reverse() as i32)), false);
        let sides = [Ordering::Greater, Ordering::Less]
            .into_iter()
            .filter(is_allowed);
        let mut limits: Vec<Result<Value>> = sides
            .map(|side| self.limit(value, name, &Approach::Point(at.clone(), side)))
            .collect();
        limits.sort_by_key(|limit| {
            limit
                .as_ref()
                .is_err_and(|error| error.cause() == Cause::Unsupported)
        });
        let differ = || {
            Error::unsupported(format!(
                "the limits from above and from below {name} = {at} differ"
            ))
            .help(format!(
                "say which is meant, as in `when = \"{name} > {at}\"`"
            ))
        };
        match &limits[..] {
            [Ok(above), Ok(below)] if above != below => Err(differ()),
            [Ok(_), Err(other)] | [Err(other), Ok(_)] if other.cause() != Cause::Unsupported => {
                Err(differ())
            }
            [Err(above), Err(below)]
                if below.cause() != Cause::Unsupported && above.cause() != below.cause() =>
            {
                Err(above.clone().caused_by(Cause::NoValue(None)))
            }
            _ => limits.into_iter().next().ok_or_else(differ)?,
        }
    }

    /// The value where a name equals `at`, or else its limit there.
    pub fn substitute(&self, value: &Value, name: &str, at: &Value) -> Result<Value> {
        value.replace(name, at).or_else(|error| {
            if at.depends_on(name) {
                Err(error)
            } else {
                self.limit_at(value, name, at)
            }
        })
    }
}
