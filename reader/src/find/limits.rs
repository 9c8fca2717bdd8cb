//! The limits of closed forms as a frequency tends to 0.

use super::{Context, Outcome};
use crate::draft::Draft;
use crate::names::{constants, name};
use crate::passages::Kind;
use crate::spelling::{expression, plainly};
use crate::tex::pattern;
use crate::{prose, statements};
use spline_symbolic::syntax::{Expr, Style};

/// The name that a text lets tend to 0.
fn vanishing(text: &str) -> Option<String> {
    let found =
        pattern!(r"(\\[a-z]+|\b[a-z])\s*\\(?:to|rightarrow|longrightarrow)\s*0\s*($|[^\d.])")
            .captures(text)?;
    name(&found[1])
}

impl Context<'_> {
    /// `\lim_{\theta \to 0} \alpha = 1/6`; or `(\alpha, \beta) \to (1/6, 1/3)`, in words that say when.
    pub(super) fn limits(&self, passage: usize) -> Outcome {
        let of = |formula: &str, words: &str| {
            let variable = vanishing(formula)
                .filter(|_| formula.contains(r"\lim"))
                .or_else(|| vanishing(words));
            let Some(variable) = variable
                .filter(|_| pattern!(r"\\lim|\\(to|(long)?rightarrow)\b").is_match(formula))
            else {
                return Outcome::Other;
            };
            let text = pattern!(r"\\lim\s*(\\limits)?\s*_\s*\{[^{}]*\}").replace_all(formula, " ");
            let text = pattern!(r"\\(to|(long)?rightarrow)\b").replace_all(&text, "=");
            Outcome::all(
                statements::of(&text)
                    .iter()
                    .map(|own| self.limit(&own.sides[0], own.last(), &variable, passage)),
            )
        };
        match &self.survey.passages[passage].kind {
            Kind::Display(display) => of(
                &display.tex,
                &format!(
                    "{} {}",
                    self.survey.before(passage).unwrap_or_default(),
                    display.tex
                ),
            ),
            Kind::Prose(text) => {
                let in_sentence = |sentence: &str| {
                    Outcome::all(prose::formulas(sentence).map(|own| of(own, sentence)))
                };
                Outcome::all(prose::sentences(text).into_iter().map(in_sentence))
            }
            _ => Outcome::Other,
        }
    }

    fn limit(&self, formula: &str, printed: &str, variable: &str, passage: usize) -> Outcome {
        let read = |text: &str| expression(&plainly(text));
        let (Some(mut value), Some(printed)) = (read(formula), read(printed)) else {
            return Outcome::Other;
        };
        let position = self.survey.formulas_before(passage + 1);
        let has_wave = |own: &Expr| {
            own.descendants()
                .any(|part| matches!(part.kind, spline_symbolic::syntax::Kind::Call(..)))
        };
        let definitions = self
            .setting
            .definitions()
            .filter(|own| own.formula < position && has_wave(&own.value));
        for own in constants(formula)
            .iter()
            .filter_map(|name| definitions.clone().rfind(|own| own.name == *name))
        {
            value.rewrite(&mut |part| {
                if part.as_name() == Some(&own.name) {
                    *part = own.value.clone();
                }
            });
        }
        // `k` tends to 0 with `theta = k h`.
        let is_tied = |name: &String| {
            name == variable
                || self
                    .setting
                    .latest(name, position)
                    .is_some_and(|own| own.value.names().contains(variable))
        };
        let ([name], true) = (
            &Vec::from_iter(value.names())[..],
            has_wave(&value) && printed.names().is_empty(),
        ) else {
            return Outcome::Other;
        };
        let draft = Draft::default()
            .with_text(
                "of",
                &format!("limit({}, {name}, 0)", value.print(Style::Ascii)),
            )
            .with_text("printed", &printed.print(Style::Ascii));
        match () {
            _ if !is_tied(name) => Outcome::Other,
            _ if draft.holds() || (draft.fails() && !self.survey.passages[passage].is_exercise) => {
                Outcome::claim(draft, passage)
            }
            _ => Outcome::unjudged("This limit was not found."),
        }
    }
}
