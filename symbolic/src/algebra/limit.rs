//! Limits, and values at points where a formula may be 0/0.

use super::asymptotic::{Expander, Expansion};
use super::{Auxiliary, Domain, Value};
use crate::error::Cause;
use crate::{Error, Result};
use std::cmp::Ordering;

/// How a variable moves.
#[derive(Clone, Debug)]
pub(crate) enum Approach {
    /// To a point: from above, for `Greater`.
    Point(Value, Ordering),
    /// To infinity of this sign.
    Infinity(Ordering),
}

impl Approach {
    /// The variable, in terms of a small positive number of the same name.
    pub fn path(&self, name: &str) -> Value {
        match self {
            Approach::Point(at, side) => at + Value::symbol(name) * Value::from(*side as i32),
            Approach::Infinity(sign) => Value::from(*sign as i32) / Value::symbol(name),
        }
    }
}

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

impl Expander<'_> {
    fn limit(&self, expansion: &Expansion) -> Result<Option<Value>> {
        let vanishes = |power: &Value| self.domain.sign(power) == Some(Ordering::Greater);
        if expansion
            .terms
            .iter()
            .map(|term| &term.power)
            .chain(&expansion.unknown)
            .all(vanishes)
        {
            return Ok(Some(Value::zero()));
        }
        let Some(lead) = self.leading(expansion) else {
            return Ok(None);
        };
        let logarithms = lead
            .logarithms()
            .filter(|_| !lead.coefficient.depends_on(&Auxiliary::Wave.name()));
        let (Some(sign), Some(logarithms)) = (self.domain.sign(&lead.power), logarithms) else {
            return Err(Error::unsupported(
                "this limit oscillates, or depends on the range of its parameters",
            )
            .help("give them a range with `when`"));
        };
        // The logarithm is negative, and large.
        let name = Auxiliary::Logarithm.name();
        let scaled = &lead.coefficient * (-Auxiliary::Logarithm.value()).powi(-logarithms)?;
        let scale = scaled
            .replace(&name, &Value::symbol(&name).reciprocal()?)?
            .limit(&name, &Value::zero())?;
        match sign.then(0.cmp(&logarithms)) {
            Ordering::Greater => Ok(Some(Value::zero())),
            Ordering::Equal => Ok(Some(scale)),
            Ordering::Less => Err(
                Error::new(format!("the limit in {} is infinite", self.name))
                    .help("if that is what is claimed, print `oo`")
                    .caused_by(Cause::NoValue(self.domain.sign(&scale))),
            ),
        }
    }
}
