//! The factor by which a scheme multiplies a mode in each step.

use super::slips::SMALL_SLIPS;
use super::stepping::REACH;
use super::{Context, Outcome};
use crate::draft::Draft;
use crate::marked::{Marked, with_letter};
use crate::spelling::plainly;
use crate::tex::{self, pattern};
use spline_symbolic::syntax::Expr;

/// How many of the schemes before it a factor may be that of.
const TRIED: usize = 3;

/// The name of a growth factor, and the power of its modulus if that is what is printed.
pub(super) fn factor_name(side: &str) -> Option<(String, Option<u32>)> {
    let side = plainly(side);
    if pattern!(r"^\\d?frac\{\s*\S+?\s*(\^\{n\s*\+\s*1\}|\(t\s*\+\s*\\Delta t\))\s*\}\{[^+]*\}$")
        .is_match(&side)
    {
        return Some((side, None));
    }
    let modulus = pattern!(r"^(?:\\left)?\|(.*?)(?:\\right)?\|\s*(\^\s*\{?2\}?)?$").captures(&side);
    let own = Marked::whole(modulus.as_ref().map_or(&side[..], |found| found[1].trim()))
        .filter(|own| !own.is_derived && !own.is_shifted())?;
    pattern!(r"^([gGqAQR]|\\(xi|lambda|rho|zeta|kappa|sigma|gamma|mu|eta))$")
        .is_match(&own.letter)
        .then(|| {
            (
                own.letter,
                modulus
                    .as_ref()
                    .map(|found| 1 + u32::from(found.get(2).is_some())),
            )
        })
}

/// The `1 + z` of `u_{n+1} = (1 + z) u_n`.
fn factor_of_step(left: &str, right: &str) -> Option<String> {
    let (left, right) = (plainly(left), plainly(right));
    let letter = Marked::whole(&left)
        .filter(|own| {
            own.node
                .or(own.raised)
                .is_some_and(|own| pattern!(r"^\(?[a-z]\s*\+\s*1\)?$").is_match(own))
        })?
        .letter;
    let all = Marked::all(&right);
    let [own] = &Vec::from_iter(all.iter().filter(|own| own.letter == letter))[..] else {
        return None;
    };
    let is_last_level = own
        .node
        .or(own.raised)
        .is_some_and(|own| pattern!(r"^\(?[a-z]\)?$").is_match(own));
    (is_last_level && tex::terms(&right).len() == 1)
        .then(|| format!("{} {}", &right[..own.range.start], &right[own.range.end..]))
}

impl Context<'_> {
    /// A formula with `i` for whatever the text calls the imaginary unit.
    fn with_unit(&self, side: &str) -> String {
        let is_unit = |own: &&crate::survey::Formula| {
            pattern!(r"^\\sqrt\s*\{\s*-\s*1\s*\}$").is_match(own.statement.last())
        };
        let unit = self
            .survey
            .formulas
            .iter()
            .find(is_unit)
            .map_or("i", |own| &own.statement.sides[0]);
        let side =
            pattern!(r"\\(?:mathrm|text)\s*\{([ij])\}|\\([ij])math").replace_all(side, " $1$2 ");
        plainly(&String::from_iter(
            tex::tokens(&side).map(|own| if own.text == unit { " i " } else { own.text }),
        ))
    }

    /// The rate of the test equation: that of the last one that the text prints, or else `lambda`.
    fn test_rate(&self, position: usize) -> Option<Expr> {
        let last = self
            .equations
            .iter()
            .rfind(|own| own.formula <= position && own.text.contains(r"\lambda"));
        let Some(own) = last else {
            return Some(Expr::name("lambda"));
        };
        let found = pattern!(r"=\s*(-?)\s*\\lambda\s*[A-Za-z](\(t\))?\s*$").captures(&own.text)?;
        Some(if found[1].is_empty() {
            Expr::name("lambda")
        } else {
            Expr::name("lambda").negated()
        })
    }

    /// What the text near a passage says that z is.
    fn scaled_rate(&self, passage: usize) -> Option<String> {
        let near = self
            .survey
            .formulas
            .iter()
            .filter(|own| own.passage <= passage + 2 && own.passage + REACH >= passage);
        let mut all = near.map(|own| plainly(&own.statement.equation(0, 1)));
        all.rfind(|own| own.starts_with("z =") && own.contains(r"\lambda"))
    }

    /// Whether the mode near a passage has a minus sign in its exponent.
    fn has_mirrored_mode(&self, passage: usize) -> bool {
        let mut near = self
            .survey
            .formulas
            .iter()
            .filter(|own| own.passage.abs_diff(passage) <= 6);
        near.any(|own| {
            pattern!(r"\^\{?n\}?\s*(e\^\{|\\exp\s*\()\s*-").is_match(own.statement.last())
        })
    }

    /// `g = 1 - 4 r sin^2(phi/2)`, its modulus, or `R(z) = 1 + z`.
    pub(super) fn amplification(&self, position: usize) -> Outcome {
        let sides = &self.survey.formulas[position].statement.sides;
        let name = factor_name(&sides[0]);
        let of_side = |side: &String| match &name {
            Some((letter, Some(power))) => {
                self.modulus(letter, *power, &self.with_unit(side), position)
            }
            Some((letter, None)) if Marked::all(side).iter().all(|own| own.letter != *letter) => {
                self.factor(&self.with_unit(side), self.passage(position))
            }
            _ => factor_of_step(&sides[0], side).map_or(Outcome::Other, |own| {
                self.factor(&own, self.passage(position))
            }),
        };
        Outcome::all(sides[1..].iter().map(of_side))
    }

    pub(super) fn factor(&self, printed: &str, passage: usize) -> Outcome {
        let is_wave = pattern!(r"sin|cos|e\^|exp").is_match(printed);
        if !printed.contains(['+', '-'])
            || !(is_wave || pattern!(r"\bz\b|\\lambda").is_match(printed))
        {
            return Outcome::Other;
        }
        let (position, mut steps) = (
            self.survey.formulas_before(passage),
            self.steps_before(passage),
        );
        steps.retain(|own| is_wave == (own.axes > 1) && own.formula < position);
        let of_step = |step| {
            let readings = if is_wave {
                self.readings_of(step, printed, position)
            } else {
                Vec::new()
            };
            let on_test = self
                .test_rate(position)
                .filter(|_| !is_wave)
                .and_then(|rate| step.on_test_equation(&rate))
                .map(|own| {
                    let length = if own.lines().contains("dt") {
                        "dt"
                    } else {
                        "h"
                    };
                    own.with_list(
                        "with",
                        &Vec::from_iter(printed.contains('z').then(|| {
                            self.scaled_rate(passage)
                                .unwrap_or(format!("z = {length} lambda"))
                        })),
                    )
                    .assuming(step.draft.assumptions.clone())
                });
            Vec::from_iter(
                readings
                    .into_iter()
                    .chain(on_test)
                    .map(|own| own.with_text("amplification", printed)),
            )
        };
        let drafts = Vec::from_iter(steps.iter().take(TRIED).map(of_step));
        // The mode may be written with either sign in its exponent.
        let mirrored = |own: &Draft| {
            let (text, reading) = (
                with_letter(printed, "i", "-i"),
                "The mode has the opposite sign in its exponent, so i is read as -i.",
            );
            (text != printed && self.has_mirrored_mode(passage)).then(|| {
                own.clone()
                    .with_text("amplification", &text)
                    .assuming([reading.to_owned()])
            })
        };
        let all = || drafts.iter().flatten();
        let wrong = || {
            drafts
                .first()
                .filter(|_| self.is_about(&steps[0], passage))?
                .iter()
                .find(|own| own.has_slip(SMALL_SLIPS))
        };
        match all()
            .find(|own| own.holds())
            .cloned()
            .or_else(|| all().filter_map(mirrored).find(Draft::holds))
        {
            Some(own) => Outcome::claim(own, passage),
            None if all().next().is_none() => Outcome::Other,
            None if all().any(|own| {
                is_wave
                    && own
                        .clone()
                        .with_text("amplification", &with_letter(printed, "i", "-i"))
                        .holds()
            }) =>
            {
                Outcome::unjudged(
                    "It is the factor of the mode with a minus sign in its exponent, which the text was not seen to use.",
                )
            }
            None if let Some(own) =
                wrong().filter(|_| self.survey.passages[passage].prose().is_none()) =>
            {
                self.accuse(own.clone(), position.min(self.survey.formulas.len() - 1))
            }
            None => Outcome::unjudged(
                "It was not shown to be the amplification factor of a scheme before it.",
            ),
        }
    }

    fn modulus(&self, letter: &str, power: u32, printed: &str, position: usize) -> Outcome {
        let mut earlier = self.survey.formulas[position.saturating_sub(8)..position]
            .iter()
            .rev();
        let factor = earlier
            .find(|own| factor_name(&own.statement.sides[0]) == Some((letter.to_owned(), None)));
        let Some(factor) = factor.filter(|_| pattern!("sin|cos").is_match(printed)) else {
            return Outcome::Other;
        };
        let (line, value) = (
            self.survey.passages[factor.passage].place.line,
            self.with_unit(factor.statement.last()),
        );
        let identity = format!("abs({value})^{power} = {printed}");
        let draft = Draft::default()
            .with_text("identity", &identity)
            .assuming([format!("It is the modulus of the factor at line {line}.")]);
        match () {
            _ if draft.holds() => Outcome::claim(draft, self.passage(position)),
            _ if draft.has_slip(SMALL_SLIPS) => self.accuse(draft, position),
            _ => Outcome::unjudged("It was not shown to be the modulus of the factor before it."),
        }
    }
}
