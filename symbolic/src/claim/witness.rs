//! Points at which a value is provably not zero.

use super::conditions::describe_case;
use crate::algebra::{Choice, Domain, Interval, Point, Value};
use crate::syntax::{Expr, INDEX_LETTERS, PI, Style};
use rug::Rational;
use std::fmt;

/// A point, and the value there as a decimal.
pub(super) struct Witness {
    pub point: Point,
    pub decimal: String,
}

/// What trial points show of a value that should be zero.
pub(super) enum Trials {
    /// It is not.
    Fails(Witness),
    /// It is on a part of the range that was left open, and not on another.
    Partly {
        fails: Witness,
        holds: Point,
    },
    /// It is not, but only at values that its author may not have had in mind.
    Unusual(Witness),
    Nothing,
}

/// The values that names without a range are given.
#[derive(Clone, Copy, PartialEq)]
enum Values {
    /// Positive; and whole, for a letter that counts.
    Usual,
    /// Like those, and near the ends of a range.
    Extreme,
    Fractional,
    Negative,
}

/// Points of a domain. The simplest come first, between 0 and 1, where roots and logarithms in papers are real.
fn points_with<'a>(
    inputs: &'a [String],
    domain: &'a Domain,
    values: Values,
) -> impl Iterator<Item = Point> + 'a {
    const DENOMINATORS: [u32; 8] = [2, 3, 5, 7, 11, 13, 17, 19];
    (0..if inputs.is_empty() { 1 } else { 40_usize }).filter_map(move |trial| {
        let choose = |position: usize, name: &str| {
            let below =
                DENOMINATORS[(position + trial) % 8] + 20 * (position / 8 + trial / 16) as u32;
            let share = Rational::from((1 + (trial * (position + 1)) as u32 % (below - 1), below));
            let share = match values {
                Values::Extreme => {
                    let gap = Rational::from((1, 10_u64.pow(2 + trial as u32 / 4)));
                    if (trial >> (position % 2)).is_multiple_of(2) {
                        gap
                    } else {
                        1 - gap
                    }
                }
                _ => share,
            };
            let size = match values {
                Values::Usual | Values::Extreme if INDEX_LETTERS.contains(&name) => {
                    Rational::from(2 + (trial + 3 * position) % 7)
                }
                Values::Negative if (trial >> (position % 3)).is_multiple_of(2) => {
                    -share.clone() * (1 + 4 * (trial / 8) as u32)
                }
                _ if trial < 8 => share.clone(),
                _ => {
                    share.clone() * [1, 3, 7, 29][(trial + position * (trial / 8)) % 4]
                        + u32::from(trial < 24)
                }
            };
            Choice { share, size }
        };
        domain.point(inputs, &choose)
    })
}

pub(super) fn usual_points<'a>(
    inputs: &'a [String],
    domain: &'a Domain,
) -> impl Iterator<Item = Point> + 'a {
    points_with(inputs, domain, Values::Usual)
}

/// Whether a value is not zero at a point, at a modest precision; `None` if it is not real there.
fn is_non_zero_at(value: &Value, point: &Point) -> Option<bool> {
    const PRECISION: u32 = 320;
    let bounds = value.bounds(
        &|name| Some(Interval::exact(PRECISION, point.get(name)?)),
        PRECISION,
    )?;
    Some(bounds.sign().is_some_and(|sign| sign.is_ne()))
}

/// Whether the first point at which a value is real shows that it is not zero.
pub(super) fn is_plainly_non_zero(value: &Value, domain: &Domain) -> bool {
    usual_points(&value.inputs(), domain)
        .take(12)
        .find_map(|point| is_non_zero_at(value, &point))
        == Some(true)
}

impl Witness {
    pub fn at(value: &Value, mut point: Point) -> Option<Witness> {
        let bounds = value.enclose(&point, 32)?;
        bounds.sign().filter(|sign| sign.is_ne())?;
        let inputs = value.inputs();
        point.retain(|name, _| inputs.contains(name));
        Some(Witness {
            decimal: Value::from(bounds.middle().to_rational()?).to_decimal(5)?,
            point,
        })
    }
}

impl Trials {
    pub fn of(value: &Value, domain: &Domain) -> Trials {
        let inputs = value.inputs();
        let first = |values: Values| {
            let quick = points_with(&inputs, domain, values)
                .find(|point| is_non_zero_at(value, point) == Some(true));
            let patient =
                points_with(&inputs, domain, values).take(usize::from(values == Values::Usual) * 3);
            quick
                .into_iter()
                .chain(patient)
                .find_map(|point| Witness::at(value, point))
        };
        // Beside pi, as in sin(n pi), it matters that a letter counts.
        let may_count = value.depends_on(PI)
            && value
                .frequencies()
                .iter()
                .any(|name| INDEX_LETTERS.contains(&name.as_str()));
        let Some(fails) = first(Values::Usual)
            .or_else(|| {
                first(Values::Extreme).filter(|_| inputs.iter().any(|name| domain.restricts(name)))
            })
            .or_else(|| first(Values::Fractional).filter(|_| !may_count))
        else {
            return first(Values::Fractional)
                .or_else(|| first(Values::Negative))
                .map_or(Trials::Nothing, Trials::Unusual);
        };
        let is_open = value
            .branching_parameters()
            .iter()
            .any(|name| !domain.restricts(name));
        let mut zeros = usual_points(&inputs, domain)
            .filter(|point| is_open && is_non_zero_at(value, point) == Some(false));
        match zeros
            .next()
            .filter(|first| zeros.filter(|other| other != first).count() >= 2)
        {
            Some(holds) => Trials::Partly { fails, holds },
            None => Trials::Fails(fails),
        }
    }
}

/// A formula for a sentence, unless it is too long to read there.
pub(super) fn short(formula: &Expr) -> Option<String> {
    Some(formula.print(Style::Plain)).filter(|text| text.len() <= 90)
}

impl fmt::Display for Witness {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "{}{}{}",
            self.decimal,
            if self.point.is_empty() { "" } else { " at " },
            describe_case(&self.point)
        )
    }
}
