//! Which letters of a formula are derivatives of which.

use super::Context;
use super::equations::Pde;
use super::shape::Shape;
use crate::draft::Draft;
use crate::spelling::Spelled;
use crate::tex::pattern;
use std::collections::BTreeSet;

pub(super) fn with_notation(draft: Draft, letters: &[(String, u32)]) -> Draft {
    let pairs = Vec::from_iter(
        letters
            .iter()
            .map(|(letter, order)| format!("{letter} = {order}")),
    );
    if pairs.is_empty() {
        draft
    } else {
        draft.with("notation", format!("{{ {} }}", pairs.join(", ")))
    }
}

/// With some letters declared, unless the formula would be right for the negative of one.
fn declared(draft: &Draft, letters: &[(String, u32)], spelled: &Spelled) -> Option<Draft> {
    let text = &spelled.text;
    let own = with_notation(draft.clone(), letters);
    let holds_negated = |(letter, order): &(String, u32)| {
        let negated = ["_", "("].into_iter().fold(text.to_owned(), |text, mark| {
            text.replace(&format!("{letter}{mark}"), &format!("(-1) {letter}{mark}"))
        });
        // Nobody steps with the negative of a right side, or of several slopes.
        let is_slope = *order == 1
            && (spelled.has_right_side || text.matches(&format!("{letter}_")).count() > 1);
        *order > 0
            && !is_slope
            && own
                .clone()
                .with_text("equation", &negated)
                .with("order", 1)
                .holds()
    };
    let holds = own.of_order(1).holds();
    (holds || !letters.iter().any(holds_negated)).then_some(own)
}

/// The `f` of `f(t_n, y_n)` or a spline's `M`, as the derivative that its power of the step makes it.
fn usual_letters(draft: &Draft, spelled: &Spelled) -> Option<Vec<(String, u32)>> {
    let claim = draft.of_order(1).read().ok()?;
    let letters = Vec::from_iter(
        claim
            .notation
            .letters()
            .map(|(letter, order)| (letter.to_owned(), order)),
    );
    let is_usual = |(letter, order): &(String, u32)| {
        (letter == "f" && spelled.has_right_side && *order > 0) || (letter == "M" && *order == 2)
    };
    (letters.len() == 2 && letters.iter().any(is_usual)).then_some(letters)
}

impl Context<'_> {
    /// With the letters of its formula declared, unless it holds only without that.
    pub(super) fn with_letters(&self, draft: Draft, spelled: &Spelled, position: usize) -> Draft {
        let letters = Some(self.letters(&spelled.text, position))
            .filter(|own| own.len() > 1 && own.iter().any(|(_, order)| *order > 0));
        let letters = letters.or_else(|| usual_letters(&draft, spelled));
        // The same letter may since have come to mean something else.
        let holds = |own: &Draft| own.of_order(1).holds();
        letters
            .and_then(|letters| declared(&draft, &letters, spelled))
            .filter(|own| holds(own) || !holds(&draft))
            .unwrap_or(draft)
    }

    /// The earlier formula by which an `M` or an `f` in this one is no plain derivative, if there is one.
    pub(super) fn gives_another_meaning(&self, shape: &Shape, position: usize) -> Option<usize> {
        let reading = shape
            .reading
            .as_ref()
            .ok()
            .filter(|own| own.letters() > 1)?;
        let has = |letter: &str| reading.values.iter().any(|own| own.function == letter);
        if has("M") {
            return self.setting.negates_moments.filter(|own| *own < position);
        }
        let names_f = |own: &&Pde| own.formula < position && pattern!(r"\bf\b").is_match(&own.text);
        let last = self.equations.iter().rfind(names_f)?;
        let function = &last.read.as_ref()?.function;
        let text = last.text.replace(' ', "");
        let sides =
            pattern!(r"^([^-+=]*)=f(?:\([^=]*\))?$|^f(?:\([^=]*\))?=([^-+=]*)$").captures(&text);
        let derivative = sides.and_then(|found| Some(found.get(1).or(found.get(2))?.as_str()));
        let has_factor =
            |side: &str| pattern!(r"^(\d|\\(var)?epsilon|\\[mn]u|[a-ck]\b)").is_match(side);
        let is_for_it = function != "f" && has("f") && has(function) && last.axes().len() == 1;
        (is_for_it && derivative.is_none_or(has_factor)).then_some(last.formula)
    }

    /// The derivative that a letter stands for, unless a later differential equation has given it another meaning.
    fn derivative(&self, letter: &str, position: usize) -> Option<u32> {
        let found = self.setting.letter(letter, position)?;
        let holds_it = |text: &str| crate::tex::tokens(text).any(|token| token.text == letter);
        let mut later = self
            .equations
            .iter()
            .filter(|own| own.formula > found.formula && own.formula < position);
        (!later.any(|own| {
            own.read.as_ref().is_some_and(|pde| pde.function != letter) && holds_it(&own.text)
        }))
        .then_some(found.derivative)
    }

    /// The letters of a formula that the text makes derivatives, and the one that they are derivatives of.
    pub(super) fn letters(&self, text: &str, position: usize) -> Vec<(String, u32)> {
        let indexed =
            pattern!(r"(?:\\[A-Za-z]+)|([A-Za-z])\}?\s*(?:'+\s*)?(?:_|\()").captures_iter(text);
        let all = BTreeSet::from_iter(
            indexed.filter_map(|found| Some(found.get(1)?.as_str().to_owned())),
        );
        let order = |letter: &str| {
            self.hints
                .derivative(letter)
                .or_else(|| self.derivative(letter, position))
        };
        let (mut derived, others): (Vec<_>, Vec<_>) = all
            .into_iter()
            .partition(|letter| order(letter).is_some_and(|order| order > 0));
        let mut functions = others
            .into_iter()
            .filter(|letter| "uvwyzsUVYSQP".contains(letter) || order(letter).is_some());
        derived.extend(functions.next());
        match functions.next().is_none_or(|other| other == "y") {
            true => derived
                .into_iter()
                .map(|letter| (letter.clone(), order(&letter).unwrap_or(0)))
                .collect(),
            false => Vec::new(),
        }
    }
}
