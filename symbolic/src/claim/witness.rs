//! Points at which a value is provably not zero.

use crate::algebra::{Point, Value};
use crate::syntax::{Expr, Style};
use rug::Rational;
use std::fmt;

/// A point, and the value there as a decimal.
pub(super) struct Witness {
    pub point: Point,
    pub decimal: String,
}

/// Points with every input between 0 and 1, where roots and logarithms in papers are real. The simplest come first.
pub(super) fn trial_points(inputs: &[String]) -> impl Iterator<Item = Point> {
    const DENOMINATORS: [u32; 8] = [2, 3, 5, 7, 11, 13, 17, 19];
    (0..if inputs.is_empty() { 1 } else { 12_usize }).map(move |trial| {
        let value = |position: usize| {
            let below =
                DENOMINATORS[(position + trial) % 8] + 20 * (position / 8 + trial / 8) as u32;
            Rational::from((1 + (trial * (position + 1)) as u32 % (below - 1), below))
        };
        inputs
            .iter()
            .enumerate()
            .map(|(position, name)| (name.clone(), value(position)))
            .collect()
    })
}

/// A point at which interval arithmetic shows the value not to be zero.
pub(super) fn non_zero(value: &Value) -> Option<Witness> {
    trial_points(&value.inputs()).find_map(|point| {
        let bounds = value.enclose(&point, 32)?;
        bounds.sign().filter(|sign| sign.is_ne())?;
        Some(Witness {
            decimal: Value::from(bounds.middle().to_rational()?).to_decimal(5)?,
            point,
        })
    })
}

/// A formula for a sentence, unless it is too long to read there.
pub(super) fn short(formula: &Expr) -> Option<String> {
    Some(formula.print(Style::Plain)).filter(|text| text.len() <= 90)
}

impl fmt::Display for Witness {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let point: Vec<String> = self
            .point
            .iter()
            .map(|(name, value)| format!("{name} = {value}"))
            .collect();
        write!(
            f,
            "{}{}{}",
            self.decimal,
            if point.is_empty() { "" } else { " at " },
            point.join(", ")
        )
    }
}
