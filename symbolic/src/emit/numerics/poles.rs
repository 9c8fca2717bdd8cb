//! Where a value is infinite, in words.

use super::measure::{Gauge, fingerprint};
use super::power_of_two;
use super::program::Program;
use crate::Result;
use crate::algebra::{Value, Variable};
use crate::derive::VARIABLE;
use crate::syntax::{Expr, Kind, Style};

/// A longer factor tells a reader nothing.
const LONGEST_FACTOR: usize = 30;

/// The factors of denominators that were met so far, each with the condition that it vanishes, if it can. The
/// weights of a scheme share most of them.
#[derive(Default)]
pub(crate) struct Poles(Vec<Known>);

struct Known {
    fingerprint: f32,
    factor: Value,
    condition: Option<String>,
}

/// What is said of one value.
pub(crate) struct Singularities {
    pub has_poles: bool,
    /// On its poles, and on the limits that its program takes.
    pub sentence: String,
}

impl Poles {
    fn condition(&mut self, factor: Value) -> Option<String> {
        let print = fingerprint(&factor);
        if let Some(known) = self
            .0
            .iter()
            .find(|known| known.fingerprint == print && known.factor == factor)
        {
            return known.condition.clone();
        }
        // Within its cell, a piece of a basis has no pole in `x`.
        let is_piece = factor.depends_on(VARIABLE) && !factor.frequencies().is_empty();
        let condition = (!is_piece && may_vanish(&factor)).then(|| match factor.size() {
            0..=LONGEST_FACTOR => match factor.to_expr().split_sign().1 {
                Expr {
                    kind: Kind::Quotient(above, _),
                    ..
                } => format!("{} = 0", above.print(Style::Plain)),
                whole => format!("{} = 0", whole.print(Style::Plain)),
            },
            _ => "the denominator vanishes".to_owned(),
        });
        self.0.push(Known {
            fingerprint: print,
            factor,
            condition: condition.clone(),
        });
        condition
    }

    /// `further` is a place at which other code than the program takes a limit.
    pub fn describe(
        &mut self,
        value: &Value,
        program: &Program,
        further: Option<&str>,
    ) -> Result<Singularities> {
        let removable = program
            .regions
            .iter()
            .rev()
            .filter(|region| region.is_removable);
        let limits: Vec<&str> = further
            .into_iter()
            .chain(removable.map(|region| region.centre.as_str()))
            .collect();
        let mut conditions = Vec::new();
        for condition in value
            .reciprocal()?
            .zero_factors()
            .into_iter()
            .filter_map(|factor| self.condition(factor))
        {
            if !limits.contains(&condition.as_str()) && !conditions.contains(&condition) {
                conditions.push(condition);
            }
        }
        let (poles, limits) = (conditions.join(" or "), limits.join(", at "));
        let sentence = match (poles.is_empty(), limits.is_empty()) {
            (true, true) => "It has no poles.".to_owned(),
            (true, false) => format!("It has no poles, and takes its limit at {limits}."),
            (false, true) => format!("Poles: where {poles}."),
            (false, false) => format!("Poles: where {poles}, but it takes its limit at {limits}."),
        };
        Ok(Singularities {
            has_poles: !poles.is_empty(),
            sentence,
        })
    }
}

/// Rules out factors such as `exp(theta) - 1`, which keep one sign on each side of zero.
fn may_vanish(factor: &Value) -> bool {
    let (names, variables) = (Vec::from_iter(factor.parameters()), factor.variables());
    let is_hyperbolic = variables
        .iter()
        .any(|variable| matches!(variable, Variable::Exp(_)))
        && !variables
            .iter()
            .any(|variable| matches!(variable, Variable::Tan(_)));
    if variables
        .iter()
        .all(|variable| matches!(variable, Variable::Exp(_)))
        && factor.sign_if_positive().is_some()
    {
        return false;
    }
    if names.len() > 1 || !is_hyperbolic {
        return true;
    }
    let gauge = Gauge::new(factor, &names, None);
    let sign = |at: f64| gauge.exact(&[at]).and_then(|number| number.cmp0());
    let changes_sign =
        |side: f64| (-4..6).any(|octave| sign(side * power_of_two(octave)) != sign(side / 4096.0));
    changes_sign(1.0) || changes_sign(-1.0)
}
