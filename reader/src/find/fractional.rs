//! Formulas for the Caputo derivative, against the ones that interpolation gives.

use super::slips::SMALL_SLIPS;
use super::{Context, Outcome};
use crate::draft::Draft;
use crate::marked::Marked;
use crate::passages::Passage;
use crate::prose::Topic;
use crate::spelling::{Caputo, caputo, plainly, simplified};
use crate::tex::{self, ARGUMENT, LESS, pattern};

/// A formula that the text may mean.
struct Known {
    name: &'static str,
    /// The whole number just above the orders that it is for.
    ceiling: u32,
    interpolate: &'static str,
}

const KNOWN: [Known; 2] = [
    Known {
        name: "l1",
        ceiling: 1,
        interpolate: "y[0..1]",
    },
    Known {
        name: "l2",
        ceiling: 2,
        interpolate: "y[-1..1]",
    },
];

/// The time level of a value.
fn level<'a>(own: &Marked<'a>) -> Option<&'a str> {
    let in_arguments = || {
        let time = tex::listed(own.arguments?).pop()?;
        Marked::whole(time.trim())
            .filter(|knot| knot.letter == "t")
            .and_then(|knot| knot.node.or(knot.raised))
    };
    own.raised.or_else(in_arguments).or(own.node)
}

/// A sum in the values `y[k]` of one letter, without its remainder, and with `dt` for its step.
fn in_levels(sum: &str, letter: &str) -> Option<String> {
    let is_remainder = |term: &&str| {
        pattern!(format!(r"^\+\s*(\\mathcal\{{O\}}|O|[rRlEeT]|\\(var)?epsilon)\s*([_^]\s*{ARGUMENT})*\s*(\(.*\))?$")).is_match(term)
    };
    let sum = Vec::from_iter(
        tex::terms(sum)
            .into_iter()
            .filter(|term| !is_remainder(term)),
    )
    .join(" ");
    let (mut out, mut done) = (String::new(), 0);
    for own in Marked::all(&sum).iter().filter(|own| own.letter == letter) {
        let end = if own.raised.or(own.node).is_some() {
            own.range.end
        } else {
            own.end()
        };
        out += &format!("{} y[{}]", sum.get(done..own.range.start)?, level(own)?);
        done = end;
    }
    let step = pattern!(r"\\tau\b|\\Delta t|\bh\b");
    (done > 0).then(|| {
        step.replace_all(&(out + &sum[done..]), r"{\Delta t}")
            .into_owned()
    })
}

impl Context<'_> {
    /// The definitions near a formula of the weights in it, such as `b_j = ...`.
    fn weights_in(&self, sum: &str, position: usize) -> Vec<String> {
        let letters = std::collections::BTreeSet::from_iter(
            Marked::all(sum)
                .into_iter()
                .filter(|own| own.node.is_some())
                .map(|own| own.letter),
        );
        let mut near = Vec::from_iter(
            self.survey
                .formulas
                .iter()
                .filter(|own| own.passage.abs_diff(self.passage(position)) <= 8),
        );
        near.sort_by_key(|own| own.passage.abs_diff(self.passage(position)));
        let of = |letter: String| {
            near.iter().find_map(|own| {
                let name = plainly(&own.statement.sides[0]);
                let index = Marked::whole(&name)
                    .filter(|own| own.letter == letter)?
                    .node
                    .filter(|own| pattern!("^[a-z]$").is_match(own))?;
                let value = plainly(own.statement.last());
                Some(format!(
                    "{letter}_{index} = {}",
                    pattern!(r"\\tau\b|\bh\b").replace_all(&value, r"{\Delta t}")
                ))
            })
        };
        letters.into_iter().filter_map(of).collect()
    }

    /// The whole numbers just above the order of a Caputo derivative that the text allows; none if it may be another derivative.
    pub(super) fn ceilings(&self, order: &str, passage: usize) -> Vec<u32> {
        let range = pattern!(format!(
            r"([01]){LESS}\\([a-z]+){LESS}([12])|\\([a-z]+)\s*\\in\s*(?:\\left)?[(\[]\s*([01])\s*,\s*([12])"
        ));
        let texts = || {
            self.survey
                .passages
                .iter()
                .take(passage + 2)
                .rev()
                .map(Passage::text)
        };
        let named =
            texts().find(|own| pattern!("(?i)caputo|riemann|liouville|right-sided").is_match(own));
        if named.is_some_and(|own| {
            !own.to_lowercase().contains("caputo") || own.contains("right-sided")
        }) {
            return Vec::new();
        }
        let said = texts()
            .flat_map(|text| range.captures_iter(text))
            .find_map(|found| {
                let [name, from, to] = if found.get(1).is_some() {
                    [2, 1, 3]
                } else {
                    [4, 5, 6]
                };
                (found[name] == *order)
                    .then(|| Some(found[from].parse::<u32>().ok()? + 1..=found[to].parse().ok()?))?
            });
        said.unwrap_or(1..=2).collect()
    }

    /// `D^alpha u(t_n) = ... sum b_j (u^{n-j} - u^{n-j-1})`.
    pub(super) fn fractional(&self, position: usize) -> Outcome {
        let sides = &self.survey.formulas[position].statement.sides;
        let left = plainly(&sides[0]);
        let Some(Caputo { order, operand, .. }) =
            caputo(left.trim()).filter(|own| !own.rest.contains(['+', '-']))
        else {
            return Outcome::Other;
        };
        let Some(value) = Marked::at(&operand, 0) else {
            return Outcome::Other;
        };
        let of_side = |side: &String| {
            // A weight may carry the order as a label.
            let side = plainly(side).replace(&format!("^{{({order})}}"), "");
            let Some(sum) = in_levels(&side, &value.letter)
                .filter(|own| own.contains(r"\sum") && !own.contains(r"\int"))
            else {
                return Outcome::Other;
            };
            let count = pattern!(r"\\sum_\{[^{}]*\}\^\{?\s*([a-zN])")
                .captures(&sum)
                .map(|found| found[1].to_owned());
            let newest = level(&value)
                .map(str::to_owned)
                .or_else(|| count.clone())
                .and_then(|own| simplified(&format!("{own} - 1")));
            let (Some(count), Some(newest), Some(name)) =
                (count, newest, crate::names::name(&order))
            else {
                return Outcome::Other;
            };
            let weights = Vec::from_iter(
                self.weights_in(&sum, position)
                    .into_iter()
                    .map(|own| own.replace(&format!("^{{({order})}}"), "")),
            );
            let ceilings = self.ceilings(&name, self.passage(position));
            let draft = |known: &Known| {
                let range = format!("{} < {name} < {}", known.ceiling - 1, known.ceiling);
                let table = format!("{}_{name}", known.name);
                let definition = format!(
                    "[fractional.{table}]\norder = '{name}'\nwhen = '{range}'\ninterpolate = '{}'\n",
                    known.interpolate
                );
                let reading = format!(
                    "It is compared with the {} formula on even steps, with y for the function.",
                    known.name.to_uppercase()
                );
                Draft::default()
                    .with_table(definition)
                    .with_text("of", &format!("{table}({newest})"))
                    .with_text("printed", &sum)
                    .with_list("with", &weights)
                    .with("for", format!("{{ {count} = '3..4' }}"))
                    .with_text("when", &range)
                    .assuming([reading])
            };
            let allowed = KNOWN.iter().filter(|own| ceilings.contains(&own.ceiling));
            let drafts = Vec::from_iter(allowed.map(draft));
            let is_usual =
                pattern!(r"O\}?\s*\(+\s*(\\tau|\\Delta t|h)\)?\^\{\s*2\s*-\s*\\[a-z]+\s*\}")
                    .is_match(&side)
                    && ceilings.contains(&1)
                    && drafts[0].holds();
            let remainder = (pattern!(r"O\}?\s*\(").is_match(&side) && !is_usual)
                .then(|| "The order of its remainder was not confirmed.".to_owned());
            match drafts.iter().find(|own| own.holds()) {
                Some(own) => Outcome::claim(own.clone(), self.passage(position)).except(remainder),
                None if let Some(own) = drafts.iter().find(|own| {
                    !self.mentions(position, Topic::AnotherEquation) && own.has_slip(SMALL_SLIPS)
                }) =>
                {
                    self.accuse(own.clone(), position)
                }
                None => Outcome::unjudged(
                    "It is neither the L1 formula nor the L2 formula, as it was read.",
                ),
            }
        };
        Outcome::all(sides[1..].iter().map(of_side))
    }
}
