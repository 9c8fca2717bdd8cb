//! A truncation error that is printed apart from its relation.

use super::shape::Shape;
use super::slips::SLIPS;
use super::{Context, Outcome};
use crate::draft::Draft;
use crate::setting::constants;
use crate::spelling::plainly;
use crate::statements::Case;
use crate::tex::{self, pattern};

/// How many of the relations before it an error may belong to.
const TRIED: usize = 16;

/// The series at the node that its condition names, as in `i = n - 1`.
fn at_its_node(case: &Case) -> String {
    let (text, node) = (
        plainly(&case.value),
        pattern!(r"^\s*([a-z])\s*=\s*(\d+|[nNM](?:\s*-\s*\d)?)[\s,.]*$").captures(&case.condition),
    );
    node.map_or(text.clone(), |found| {
        let at = format!("_{{{}}}", &found[2]);
        text.replace(&format!("_{}", &found[1]), &at)
            .replace(&format!("_{{{}}}", &found[1]), &at)
    })
}

impl Context<'_> {
    /// `t_i = (...) h^4 y_i^{(4)} + ... + O(h^9)`, or several such in cases.
    pub(super) fn truncation_error(&self, position: usize) -> Outcome {
        let statement = &self.survey.formulas[position].statement;
        let plain = || {
            vec![Case {
                value: statement.last().to_owned(),
                condition: String::new(),
            }]
        };
        let cases = statement
            .cases()
            .filter(|own| own.factor.is_empty())
            .map_or_else(plain, |own| own.rows);
        let is_error = pattern!(r"^\\?([A-Za-z]+)\s*([_^]\S*)*(\(h\))?$")
            .captures(&statement.sides[0])
            .is_some_and(|found| spline_symbolic::syntax::names_an_error(&found[1]));
        let is_series = |case: &&Case| {
            pattern!(r"(h|\\Delta|\\tau).*(\^\{\((\d+|[ivx]+)\)\}|'')|(\^\{\(\d+\)\}|'').*h\^")
                .is_match(&case.value)
                && !pattern!(r"_\{[^{}]*[-+]").is_match(&case.value)
        };
        let series = cases.iter().filter(is_series).filter(|_| is_error);
        Outcome::all(series.map(|case| self.of_series(&at_its_node(case), position)))
    }

    fn of_series(&self, series: &str, position: usize) -> Outcome {
        let is_relation = |(_, shape): &(usize, &Shape)| {
            shape
                .reading
                .as_ref()
                .is_ok_and(|own| own.distinct_orders() > 1 && !own.has_remainder)
        };
        let earlier = (0..position).rev().flat_map(|formula| {
            self.shapes[formula]
                .iter()
                .map(move |shape| (formula, shape))
        });
        let (all, mut begun) = (tex::terms(series), None);
        for (formula, shape) in earlier.filter(is_relation).take(TRIED) {
            for sign in ["+", "-"] {
                // That its first term is right shows that it is this relation's error, in this scale.
                let claim = |terms: &[&str], rest: &str| {
                    self.with_error(shape, terms, sign, rest, position)
                };
                if !claim(&all[..1], r"+ \ldots").holds() {
                    continue;
                }
                let line = self.survey.passages[self.passage(formula)].place.line;
                let has_end = pattern!(r"O\}?\s*\(|dots").is_match(all[all.len() - 1]);
                let (known, rest) = if has_end {
                    (&all[..all.len() - 1], all[all.len() - 1])
                } else {
                    (&all[..], r"+ \ldots")
                };
                let whole = claim(known, rest).assuming([format!(
                    "It is the truncation error of the formula at line {line}."
                )]);
                if whole.holds() {
                    return Outcome::claim(whole, self.passage(position));
                }
                begun = begun.or(Some(whole));
            }
        }
        match begun.filter(|draft| draft.has_slip(SLIPS)) {
            Some(draft) => self.accuse(draft, position),
            None => Outcome::unjudged(
                "No relation before it, with the values printed for it, has this truncation error.",
            ),
        }
    }

    /// A relation with some terms of an error on its right side. Its constants stay free if the terms hold them.
    fn with_error(
        &self,
        shape: &Shape,
        terms: &[&str],
        sign: &str,
        rest: &str,
        position: usize,
    ) -> Draft {
        let signed = terms.iter().map(|term| {
            let is_negative = term.starts_with('-') != (sign == "-");
            format!(
                "{} {}",
                if is_negative { "-" } else { "+" },
                term.trim_start_matches(['+', '-']).trim()
            )
        });
        let error = Vec::from_iter(signed).join(" ");
        let draft = shape.draft.clone().with_text(
            "equation",
            &format!("{} {error} {rest}", shape.spelled.text),
        );
        let (own, held) = (
            shape
                .reading
                .as_ref()
                .map_or(&[][..], |own| &own.parameters),
            constants(&error),
        );
        if own.iter().any(|name| held.contains(name)) {
            return draft.with_list("symbols", own);
        }
        let values = self.completed(&shape.constants, None, position);
        draft.with_list("with", &Vec::from_iter(values.iter().map(|own| &own.text)))
    }
}
