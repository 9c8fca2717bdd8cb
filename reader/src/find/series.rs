//! A truncation error that is printed apart from its relation.

use super::shape::Shape;
use super::slips::SLIPS;
use super::{Context, Outcome};
use crate::draft::Draft;
use crate::names::{constants, order_of};
use crate::passages::Kind;
use crate::prose::Topic;
use crate::spelling::{dots, plainly};
use crate::statements::Case;
use crate::tex::{self, ARGUMENT, pattern};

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
            pattern!(
                r"(h|\\Delta|\\tau|b\s*-\s*a).*(\^\{\((\d+|[ivx]+)\)\}|'')|(\^\{\(\d+\)\}|'').*h\^"
            )
            .is_match(&case.value)
                && !pattern!(r"_\{[^{}]*[-+]").is_match(&case.value)
        };
        let series = cases.iter().filter(is_series).filter(|_| is_error);
        Outcome::all(series.map(|case| self.of_series(&at_its_node(case), position)))
    }

    /// `|E| <= C h^2 max |f''|`, whose constant is that of the error's leading term.
    pub(super) fn error_bound(&self, passage: usize) -> Outcome {
        let Kind::Display(display) = &self.survey.passages[passage].kind else {
            return Outcome::Other;
        };
        let largest = pattern!(format!(
            r"\bM_(?:\{{([2-9])\}}|([2-9]))|(?:\\max\s*(?:\\limits)?\s*(?:_{ARGUMENT})?\s*(?:\\left)?|\\)\|\s*f\s*('+|\^{ARGUMENT})[^|]*\|(?:_{ARGUMENT})?"
        ));
        let bound = pattern!(r"\\leq?\b([^,=]*)")
            .captures(&display.tex)
            .map(|found| found[1].trim_end_matches([' ', '.']).to_owned());
        let Some(bound) = bound.filter(|own| {
            largest.is_match(own) && self.survey.mentions(passage, Topic::Quadrature)
        }) else {
            return Outcome::Other;
        };
        let at_inner_point = |found: &regex_lite::Captures| {
            let order = found.get(1).or(found.get(2)).map_or_else(
                || order_of(&found[3]).to_string(),
                |own| own.as_str().to_owned(),
            );
            format!(r" f^{{({order})}}(\xi) ")
        };
        let series = plainly(&largest.replace(&bound, at_inner_point));
        let position = self.survey.formulas_before(passage);
        let reading = "The constant of the bound is checked as that of the error's leading term.";
        // A larger constant would give a bound too.
        match self.series_among(&series, position) {
            Ok(own) => Outcome::claim(own.assuming([reading.to_owned()]), passage),
            Err(_) => Outcome::unjudged(
                "Its constant is not that of the leading error of a rule before it.",
            ),
        }
    }

    fn of_series(&self, series: &str, position: usize) -> Outcome {
        match self.series_among(series, position) {
            Ok(own) => Outcome::claim(own, self.passage(position)),
            Err(Some(own)) if own.has_slip(SLIPS) => self.accuse(*own, position),
            Err(_) => Outcome::unjudged(
                "No relation before it, with the values printed for it, has this truncation error.",
            ),
        }
    }

    /// The claim that it is the error of an earlier relation, if that holds; or else if its first term does.
    fn series_among(&self, series: &str, position: usize) -> Result<Draft, Option<Box<Draft>>> {
        let respelled = self.respelled.borrow();
        let is_relation = |(_, shape): &(usize, &Shape)| {
            shape
                .reading
                .as_ref()
                .is_ok_and(|own| own.distinct_orders() > 1 && !own.has_remainder)
        };
        // The error of a composite rule holds the length of the interval or the number of cells.
        let has_its_count = |(_, shape): &(usize, &Shape)| {
            !shape.spelled.is_composite() || pattern!(r"b\s*-\s*a|\b[nNmM]\b").is_match(series)
        };
        let earlier = (0..position).rev().flat_map(|formula| {
            let others = respelled
                .iter()
                .filter(move |(own, _)| *own == formula)
                .map(|(_, own)| own);
            others
                .chain(&self.shapes[formula])
                .map(move |shape| (formula, shape))
        });
        let (all, mut begun) = (tex::terms(series), None);
        for (formula, shape) in earlier
            .filter(is_relation)
            .filter(has_its_count)
            .take(TRIED)
        {
            for sign in ["+", "-"] {
                // That its first term is right shows that it is this relation's error, in this scale.
                let claim = |terms: &[&str], rest: &str| {
                    self.with_error(shape, terms, sign, rest, position)
                };
                if !claim(&all[..1], r"+ \ldots").holds() {
                    continue;
                }
                let line = self.line(formula);
                let has_end = pattern!(r"O\}?\s*\(|dots").is_match(all[all.len() - 1]);
                let (known, rest) = if has_end {
                    (&all[..all.len() - 1], all[all.len() - 1])
                } else {
                    (&all[..], r"+ \ldots")
                };
                let whole = claim(known, rest).assuming([format!(
                    "It is the truncation error of the formula at line {line}, taken as {}.",
                    if sign == "+" {
                        "left side minus right side"
                    } else {
                        "right side minus left side"
                    }
                )]);
                if whole.holds() {
                    return Ok(whole);
                }
                begun = begun.or(Some(whole));
            }
        }
        Err(begun.map(Box::new))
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
        // A term at an inner point is the whole remainder, and a named error gives way to it.
        let rest = if pattern!(r"\\(xi|eta|zeta)").is_match(&error) {
            ""
        } else {
            rest
        };
        let text = format!(
            "{} {error} {rest}",
            pattern!(r"\+\s*[RE](_\w)?\s*$").replace(&shape.spelled.text, "")
        );
        let cells = pattern!(r"^\\int_\{x_0\}\^\{x_\{?(\d+)")
            .captures(&text)
            .map(|found| found[1].to_owned());
        let text = dots::one_case(&text)
            .filter(|_| text.contains(r"\int"))
            .map(|own| own.text)
            .or_else(|| Some(dots::with_cells(&text, "N", cells?.parse().ok()?)))
            .unwrap_or(text);
        let draft = shape.draft.clone().with_text("equation", &text);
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
