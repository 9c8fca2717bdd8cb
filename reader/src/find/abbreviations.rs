//! Names that the text gives to parts of a formula: stages, fluxes, predicted values and weights that vary.

use super::Context;
use crate::marked::{Marked, replaced, with_letter};
use crate::spelling::{Spelled, plainly};
use crate::tex::{self, pattern};

/// A definition stands at most this many passages from its use.
const REACH: usize = 4;
const MOST_ROUNDS: usize = 8;
const MOST_TEXT: usize = 3000;

/// `name = value`, as plain spellings.
struct Abbreviation {
    name: String,
    value: String,
    passage: usize,
}

fn bare(text: Option<&str>) -> Option<String> {
    text.map(|own| own.replace(['{', '}', ' '], ""))
}

/// Whether its marks set it apart from the values of the solution, as those of `u^*` and `y_{n+1/2}` do.
fn is_stage(own: &Marked) -> bool {
    let mut marks = own.node.into_iter().chain(own.raised);
    marks.any(|mark| pattern!(r"[*(/]|frac|\\(star|ast)").is_match(mark))
        || own.raised.is_some_and(|_| own.level().is_none())
}

impl Abbreviation {
    /// Its value at the node of a use.
    fn at(&self, used: &Marked) -> Option<String> {
        let own = Marked::whole(&self.name)
            .filter(|own| own.letter == used.letter && own.is_derived == used.is_derived)?;
        let power = used
            .raised
            .filter(|power| own.raised.is_none() && pattern!("^[2-9]$").is_match(power));
        (power.is_some() || bare(own.raised) == bare(used.raised)).then_some(())?;
        let value = match (own.node, used.node) {
            (own, used) if bare(own) == bare(used) => self.value.clone(),
            (Some(own), Some(used)) if !own.contains(',') && !used.contains(',') => {
                let index = pattern!(r"^[ijklm]\b")
                    .find(own)
                    .filter(|index| used.starts_with(index.as_str()))?
                    .as_str();
                let moved = Some(format!("{used} - ({own}) + {index}"))
                    .and_then(|own| crate::spelling::simplified(&own))?;
                (!moved.contains('/')).then(|| with_letter(&self.value, index, &moved))?
            }
            _ => return None,
        };
        Some(format!(
            " ({value}){}",
            power.map_or(String::new(), |power| format!("^{power}"))
        ))
    }
}

impl Context<'_> {
    /// Those near a formula, the likeliest first.
    fn abbreviations(&self, position: usize, subject: &str) -> Vec<Abbreviation> {
        let is_near = |own: &usize| self.passage(*own).abs_diff(self.passage(position)) <= REACH;
        let mut near = Vec::from_iter(
            (0..position)
                .rev()
                .take_while(is_near)
                .chain((position + 1..self.survey.formulas.len()).take_while(is_near)),
        );
        near.sort_by_key(|own| self.passage(*own).abs_diff(self.passage(position)));
        let of = |formula: usize| {
            let sides = &self.survey.formulas[formula].statement.sides;
            let (name, value) = (plainly(&sides[0]), plainly(&sides[1]));
            let own =
                Marked::whole(&name).filter(|own| own.arguments.is_none() && !own.is_derived)?;
            let is_numbered = own.node.is_some_and(|own| own.parse::<u8>().is_ok());
            let is_marked = own.node.or(own.raised).is_some()
                || own.letter.contains(' ')
                || value.contains("f(");
            let holds_values = Marked::all(&value).iter().any(|own| {
                own.node
                    .or(own.level())
                    .is_some_and(|own| own.contains(char::is_alphabetic))
            });
            let is_notation =
                Marked::whole(&value).is_some() && !is_numbered && !value.starts_with("f(");
            let is_of_grid =
                ["x", "t", "h"].contains(&own.letter.as_str()) || own.letter == subject;
            (is_marked
                && holds_values
                && !is_notation
                && (!is_of_grid || (own.letter == subject && is_stage(&own))))
            .then(|| Abbreviation {
                name: name.clone(),
                value,
                passage: self.passage(formula),
            })
        };
        near.into_iter().filter_map(of).collect()
    }

    /// A formula with the abbreviations in it written out, if it has any. Numbered stages keep their names.
    pub(super) fn unabbreviated(
        &self,
        left: &str,
        sign: &str,
        right: &str,
        position: usize,
    ) -> Option<Spelled> {
        let mut sides = vec![plainly(left), plainly(right)];
        let whole = sides.join(" = ");
        let subject = Marked::subject(&whole)
            .filter(|own| !is_stage(own) || own.is_derived)?
            .letter;
        let (all, mut names, mut uses) = (
            self.abbreviations(position, &subject),
            Vec::new(),
            Vec::new(),
        );
        for _ in 0..MOST_ROUNDS {
            let mut stages = Vec::new();
            for side in &mut sides {
                *side = replaced(side, |used| {
                    let (own, value) = all.iter().find_map(|own| Some((own, own.at(used)?)))?;
                    uses.push(own.passage);
                    if !pattern!(r"^[A-EG-Za-eg-z]_\{?\d\}?$").is_match(&own.name)
                        || used.letter == subject
                    {
                        return Some(value);
                    } else if !names.contains(&&own.name) {
                        names.push(&own.name);
                        stages.push(own.value.clone());
                    }
                    None
                });
            }
            sides.extend(stages);
            (sides.concat().len() < MOST_TEXT && !uses.is_empty()).then_some(())?;
        }
        let mut own = Spelled::of(&sides[0], sign, &sides[1]);
        own.stages = Vec::from_iter(names.iter().zip(&sides[2..]).map(|(name, value)| {
            tex::squeezed(&format!(
                "{name} = {}",
                crate::spelling::levels_as_nodes(value)
            ))
        }));
        own.stages.sort();
        own.assumptions.extend(
            (sides[..2].join(" = ") != whole)
                .then(|| "What the text defines beside it is written out.".into()),
        );
        own.uses = uses;
        Some(own)
    }
}
