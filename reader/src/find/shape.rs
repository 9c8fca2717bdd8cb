//! What kind of equation two sides make, from the point values that they hold.

use super::Context;
use crate::draft::Draft;
use crate::marked::Marked;
use crate::names::constants;
use crate::spelling::{Spelled, guesses};
use crate::tex::pattern;
use spline_symbolic::claim::{Caveat, Claim};
use spline_symbolic::syntax::{
    Axis, Expr, Kind, Remainder, Sample, base_letter, names_an_error, names_an_inner_point,
};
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

pub(super) struct Reading {
    pub values: Vec<Sample>,
    /// The derivative that each of those is; `None` if its letter is no derivative of the function.
    pub orders: Vec<Option<u32>>,
    /// The names that are no step, index or variable.
    pub parameters: Vec<String>,
    pub has_remainder: bool,
    pub has_integral: bool,
    pub has_step: bool,
}

const STEPS: &[&str] = &[
    "h", "dx", "dy", "dz", "dt", "k", "tau", "delta", "h_x", "h_y", "hx", "hy", "h1", "h2",
];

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
    let holds = own.clone().with("order", 1).holds();
    (holds || !letters.iter().any(holds_negated)).then_some(own)
}

/// The `f` of `f(t_n, y_n)` or a spline's `M`, as the derivative that its power of the step makes it.
fn usual_letters(draft: &Draft, spelled: &Spelled) -> Option<Vec<(String, u32)>> {
    let claim = draft.clone().with("order", 1).read().ok()?;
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

impl Reading {
    pub fn of(claim: &Claim) -> Reading {
        let parts = || claim.printed.iter().flat_map(Expr::descendants);
        let values = Vec::from_iter(
            parts()
                .filter_map(Expr::as_sample)
                .filter(|own| !claim.notation.is_mesh(&own.function))
                .cloned(),
        );
        let order = |own: &Sample| {
            let of_letter = claim
                .notation
                .letters()
                .find(|(letter, _)| *letter == own.function)
                .map(|(_, order)| order);
            Some(
                of_letter.or((own.function == "y").then_some(0))?
                    + own.derivative.max(own.partials.len() as u32),
            )
        };
        let in_places = BTreeSet::from_iter(
            values
                .iter()
                .flat_map(Sample::places)
                .flat_map(|(_, place)| place.names()),
        );
        let names = BTreeSet::from_iter(claim.printed.iter().flat_map(Expr::names));
        let is_error = |name: &str| {
            let mut terms = claim
                .printed
                .iter()
                .filter(|side| matches!(side.kind, Kind::Sum(_)))
                .flat_map(Expr::children);
            names_an_error(name) && terms.any(|term| term.as_name() == Some(name))
        };
        let is_parameter = |name: &&String| {
            !in_places.contains(*name)
                && !STEPS.contains(&name.as_str())
                && !["x", "t", "pi"].contains(&name.as_str())
                && !is_error(name)
        };
        let inner = pattern!("^(xi|eta|zeta)");
        Reading {
            orders: values.iter().map(order).collect(),
            parameters: names.iter().filter(is_parameter).cloned().collect(),
            has_remainder: parts().any(|part| Remainder::of(part).is_some())
                || in_places.iter().any(|name| names_an_inner_point(name))
                || values.iter().any(|own| inner.is_match(&own.function)),
            has_integral: parts().any(|part| {
                part.as_operator()
                    .is_some_and(|(own, _)| own == spline_symbolic::syntax::Operator::Integral)
            }),
            has_step: names.iter().any(|name| STEPS.contains(&name.as_str())),
            values,
        }
    }

    pub fn distinct_orders(&self) -> usize {
        BTreeSet::from_iter(self.orders.iter().flatten()).len() + usize::from(self.has_integral)
    }

    /// How many different places it has along the axis of its first index, and along the others.
    pub fn extent(&self) -> [usize; 2] {
        let count = |place: &dyn Fn(&Sample) -> Option<String>| {
            BTreeSet::from_iter(self.values.iter().filter_map(place)).len()
        };
        [
            count(&|own| Some(own.at.to_string())),
            count(&|own| {
                let others = own.level.iter().chain(&own.across).map(Expr::to_string);
                others.reduce(|all, next| format!("{all}, {next}"))
            }),
        ]
    }

    /// Whether its nodes are counted from an end, where a text may have put in a boundary value.
    pub fn is_at_end(&self) -> bool {
        self.counts_from(&["N", "M", "n"])
    }

    fn counts_from(&self, letters: &[&str]) -> bool {
        let is_integrated =
            |own: &&Sample| self.has_integral && own.is_call && own.at.as_name().is_some();
        let mut names = self
            .values
            .iter()
            .filter(|own| !is_integrated(own))
            .flat_map(|own| own.at.names());
        names.all(|name| letters.contains(&name.as_str()))
    }

    /// Whether it has several axes and no derivative, so that only a differential equation gives it a meaning.
    pub fn is_scheme(&self) -> bool {
        let has_axes = self.values.iter().any(|own| own.places().count() > 1);
        has_axes
            && self
                .values
                .iter()
                .all(|own| own.derivative == 0 && own.partials.is_empty())
            && self.extent().iter().all(|count| *count > 1)
    }

    /// Whether it has the shape of a formula that approximates, and not of a recurrence or a scheme.
    pub fn is_approximation(&self, is_approximate: bool) -> bool {
        let is_interpolation = self.values.len() > 2 && (self.has_half_node() || is_approximate);
        let has_places = self.extent().iter().any(|count| *count > 1) || self.has_integral;
        let is_stage = self
            .values
            .iter()
            .any(|own| own.at.names().iter().any(|name| name.ends_with("_star")));
        has_places
            && !is_stage
            && (self.has_remainder
                || (!self.is_scheme() && (self.distinct_orders() > 1 || is_interpolation)))
    }

    /// Whether it is one value in terms of several derivatives at one other place.
    pub fn is_taylor_sum(&self) -> bool {
        let places =
            |own: &Sample| Vec::from_iter(own.places().map(|(_, place)| place.to_string()));
        let centre = self
            .values
            .iter()
            .zip(&self.orders)
            .find(|(_, order)| **order > Some(0))
            .map(|(own, _)| places(own));
        let others = self
            .values
            .iter()
            .zip(&self.orders)
            .filter(|(own, _)| Some(places(own)) != centre);
        self.distinct_orders() > 2 && others.map(|(_, order)| *order).eq([Some(0)])
    }

    /// Whether some superscripts may be labels: they count from no one letter, or stand on a place.
    pub fn has_labels(&self) -> bool {
        let levels = self
            .values
            .iter()
            .filter(|own| !own.is_call)
            .filter_map(|own| own.level.as_ref());
        let mut places = self
            .values
            .iter()
            .flat_map(Sample::places)
            .flat_map(|(_, place)| place.descendants());
        BTreeSet::from_iter(levels.flat_map(Expr::names)).len() > 1
            || places.any(|part| matches!(part.kind, Kind::Power(..)))
    }

    /// How many letters its values have, a bar aside.
    pub fn letters(&self) -> usize {
        BTreeSet::from_iter(
            self.values
                .iter()
                .map(|own| base_letter(&own.function))
                .filter(|own| !names_an_inner_point(own)),
        )
        .len()
    }

    pub fn has_half_node(&self) -> bool {
        self.values
            .iter()
            .any(|own| !own.is_call && own.at.to_string().contains("/2"))
    }

    /// Whether its nodes are plain numbers, which may count stages or half cells.
    pub fn is_numbered(&self) -> bool {
        self.counts_from(&["N", "M"])
    }

    /// Whether it has a derivative in time, and differences that are not in time.
    pub fn is_semi_discrete(&self, text: &str) -> bool {
        let is_in_time = |own: &Sample| {
            own.partials.contains(&Axis::T) && !own.is_call && own.places().count() == 1
        };
        self.values.iter().any(is_in_time) && !pattern!(r"\\(Delta t|tau|delta)\b").is_match(text)
    }

    pub fn has_only_first_derivatives(&self) -> bool {
        let is_primed = |own: &Sample| own.derivative == 1 && own.partials.is_empty();
        self.values.iter().any(is_primed) && self.orders.iter().all(|order| *order < Some(2))
    }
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
        let holds = |own: &Shape| own.draft.holds() || own.draft.clone().with("order", 1).holds();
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
        if pattern!(r"\\delta\s*([^\s_^xt]|$)").is_match(&spelled.text)
            && pattern!(r"\^\{[nk]\s*[-+]").is_match(&spelled.text)
        {
            draft = draft.with("steps", "{ t = 'delta' }");
        }
        let letters = Some(self.letters(&spelled.text, position))
            .filter(|own| own.len() > 1 && own.iter().any(|(_, order)| *order > 0));
        let letters = letters.or_else(|| usual_letters(&draft, &spelled));
        // The same letter may since have come to mean something else.
        let holds = |own: &Draft| own.clone().with("order", 1).holds();
        if let Some(own) = letters
            .and_then(|letters| declared(&draft, &letters, &spelled))
            .filter(|own| holds(own) || !holds(&draft))
        {
            draft = own;
        }
        let reading = draft
            .clone()
            .with("order", 1)
            .read()
            .map(|claim| Reading::of(&claim));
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
                .map(|letter| (order(&letter).unwrap_or(0), letter))
                .map(|(order, letter)| (letter, order))
                .collect(),
            false => Vec::new(),
        }
    }
}
