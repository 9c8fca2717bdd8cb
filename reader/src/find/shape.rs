//! Two sides as an equation among point values, ready for the engine.

use super::reading::Reading;
use super::{Context, time_step};
use crate::draft::Draft;
use crate::marked::Marked;
use crate::names::constants;
use crate::spelling::{Spelled, guesses};
use crate::tex::pattern;
use spline_symbolic::claim::Caveat;
use spline_symbolic::syntax::{base_letter, names_an_error};
use std::collections::BTreeSet;

/// An equation among point values.
pub(super) struct Shape {
    /// The position of its right side in its formula.
    pub side: usize,
    pub spelled: Spelled,
    /// With the equation, its notation and its steps.
    pub draft: Draft,
    /// The names in it that may have values elsewhere.
    pub constants: BTreeSet<String>,
    /// What the engine makes of it, or why it cannot read it.
    pub reading: Result<Reading, String>,
}

/// A quick test, which spares the engine most of a text: one letter at two places.
fn has_two_values(text: &str) -> bool {
    let shifted = pattern!(
        r"[_^]\{[^{}]*[-+]|\w\([^()]*\b[xt]\s*[-+]\s*\d*\s*[a-z\\]|\(h\)|\([^()]*[-+]\s*(\d*\s*[hk]\b|\d*\s*\\(Delta|delta|tau|d?frac))|\b[A-Za-z]\}?['′]*(\^\{[^{}]*\})?_\{?[1-9]|\\int"
    );
    shifted.is_match(text)
        && text.len() < 3000
        && !pattern!(r"matrix|\\begin|\\\||\\langle|\\max|\\lim|\\nabla").is_match(text)
}

/// Whether the first side only names a truncation error. A temperature `T` stands on the next side too.
fn is_error(sides: &[String]) -> bool {
    let side = &sides[0];
    let is_stepped = |letter: &str| {
        Marked::all(&sides[1])
            .iter()
            .any(|own| own.letter == letter && letter != "t" && own.node.is_some())
    };
    pattern!(r"^\\?([A-Za-z]+)\s*([_^]\S*)*$")
        .captures(side)
        .is_some_and(|found| names_an_error(&found[1]) && !is_stepped(&found[1]))
}

impl Context<'_> {
    /// The side that the later ones are set against: the first, or the second if the first only names it.
    pub(super) fn base_of(&self, position: usize) -> usize {
        let sides = &self.survey.formulas[position].statement.sides;
        let is_derived =
            |side: &str| pattern!(r"'|\\partial|\\\w*int|frac\{d|\^\{\(").is_match(side);
        let is_only_name = sides.len() > 2
            && !is_derived(&sides[0])
            && !has_two_values(&sides[0])
            && is_derived(&sides[1]);
        usize::from((is_error(sides) && sides.len() > 2) || is_only_name)
    }

    pub(super) fn shapes_of(&self, position: usize) -> Vec<Shape> {
        let (statement, base) = (
            &self.survey.formulas[position].statement,
            self.base_of(position),
        );
        let of_side = |side: usize| {
            let mut spelled = Spelled::of(
                &statement.sides[base],
                statement.sign(),
                &statement.sides[side],
            );
            let is_of_knots = Marked::all(&spelled.text)
                .iter()
                .all(|own| ["x", "t", "h"].contains(&own.letter.as_str()))
                && !spelled.text.contains('\'');
            let is_an_error = side == 1 && is_error(&statement.sides);
            if !has_two_values(&spelled.text)
                || is_of_knots
                || is_an_error
                || self.setting.defines(position)
            {
                return None;
            }
            spelled
                .assumptions
                .extend(guesses(&statement.equation(base, side)));
            Some(Shape {
                side,
                ..self.shape(spelled, position)
            })
        };
        (base + 1..statement.sides.len().min(8))
            .filter_map(of_side)
            .collect()
    }

    /// As it is printed; or else with the nodes that it leaves out, if the function's letter would be a constant.
    pub(super) fn shape(&self, spelled: Spelled, position: usize) -> Shape {
        let own = self.as_spelled(spelled, position);
        let is_bare = |name: &String| {
            pattern!(r"^(f|[uvwyqTU]|phi|psi)(_tilde|_hat)?(_[xyt]+)?$").is_match(name)
        };
        let is_open = own
            .reading
            .as_ref()
            .ok()
            .is_none_or(|reading| reading.parameters.iter().any(is_bare));
        let placed = if is_open {
            own.spelled.placed()
        } else {
            Vec::new()
        };
        let mut placed = Vec::from_iter(
            placed
                .into_iter()
                .map(|own| self.as_spelled(own, position))
                .filter(|own| own.reading.is_ok()),
        );
        let holds = |own: &Shape| own.draft.holds() || own.draft.of_order(1).holds();
        let best = placed
            .iter()
            .position(|own| placed.len() > 1 && holds(own))
            .unwrap_or(0);
        if placed.is_empty() {
            own
        } else {
            placed.swap_remove(best)
        }
    }

    fn as_spelled(&self, spelled: Spelled, position: usize) -> Shape {
        let mut draft = Draft::default()
            .with_text("equation", &spelled.text)
            .assuming(spelled.assumptions.clone());
        if spelled.text.contains(r"\Delta x")
            && !spelled.text.contains(r"\Delta y")
            && pattern!(
                r"_\{[^{}]*,\s*[a-z]\s*[-+][^{}]*\}\^|\^(\w|\{[^{}]*\})_\{[^{}]*,\s*[a-z]\s*[-+]"
            )
            .is_match(&spelled.text)
        {
            draft = draft.assuming(["The step along y is taken to be that along x.".to_owned()]);
        }
        if spelled.is_mended {
            draft = draft.with_text("caveat", Caveat::Mended.name());
        }
        draft = draft.with_time_step(time_step::in_scheme(&spelled.text));
        let draft = self.with_letters(draft, &spelled, position);
        let reading = draft.of_order(1).read().map(|claim| Reading::of(&claim));
        let reading = reading.map_err(|error| format!("It was not read: {}.", error.message()));
        let mut constants = constants(&spelled.text);
        // With a subscript, a name reads as a point value until it is given a value.
        constants.retain(|name| {
            name != base_letter(name)
                || reading
                    .as_ref()
                    .ok()
                    .is_none_or(|own| own.parameters.contains(name))
        });
        Shape {
            side: 0,
            constants,
            spelled,
            draft,
            reading,
        }
    }
}
