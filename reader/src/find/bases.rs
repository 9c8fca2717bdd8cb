//! B-splines: their pieces, their tables at the knots, and the nodal values that follow from those.

use super::slips::{SLIPS, SLIPS_OF_STEP};
use super::{Context, Found, Outcome};
use crate::draft::Draft;
use crate::marked::{Marked, with_letter};
use crate::names::order_of;
use crate::prose::Topic;
use crate::spelling::{Spelled, simplified, tidied};
use crate::statements::Case;
use crate::tex::{ARGUMENT, LESS, pattern};

const SUMMED: &str = "A spline's derivative and its values are sums of the same coefficients. So this relation follows, with y for those.";

/// A spline's value or derivative at a knot, as a sum of its coefficients.
struct NodalSum {
    /// The letter of the coefficients.
    letter: String,
    order: u32,
    /// With y for that letter.
    sum: String,
}

/// The offsets of the knots in a text, as -2 for `x_{m-2}`.
fn knots(text: &str) -> Vec<i32> {
    let knot = pattern!(r"[xtsz]_(?:\{\s*[a-z]\s*(?:([-+])\s*(\d))?\s*\}|[a-z])");
    let offset = |found: regex_lite::Captures| {
        found.get(2).map_or(0, |size| {
            format!("{}{}", &found[1], size.as_str())
                .parse()
                .unwrap_or(0)
        })
    };
    knot.captures_iter(text).map(offset).collect()
}

/// The pieces on cells that follow one another, between knots such as `x_{m-2}`.
fn between_knots(cases: &[&Case]) -> Option<Vec<String>> {
    let on_cells = Vec::from_iter(
        cases
            .iter()
            .map(|case| (knots(&case.condition), &case.value))
            .filter(|(ends, _)| ends.len() == 2),
    );
    let follow = on_cells
        .windows(2)
        .all(|pair| pair[0].0[0] + 1 == pair[0].0[1] && pair[0].0[1] == pair[1].0[0]);
    (follow && on_cells.len() > 1)
        .then(|| on_cells.iter().map(|(_, value)| tidied(value)).collect())
}

/// Those between numbers that are 1 apart, as formulas in x. A range of `|x|` gives a piece on either side.
fn between_numbers(cases: &[&Case]) -> Option<Vec<String>> {
    const END: &str = r"-?\s*(?:\d(?:\.5|/2)?|\\t?frac\s*\{?\d\}?\{?2\}?)";
    let range = pattern!(format!(
        r"(?:({END}){LESS})?(\|?)\s*([a-z])\s*\|?{LESS}({END})|([a-z])\s*\\in\s*[\[(]\s*({END})\s*,\s*({END})"
    ));
    let mut pieces = std::collections::BTreeMap::new();
    for case in cases {
        let condition = tidied(
            &case
                .condition
                .replace(r"\left|", "|")
                .replace(r"\right|", "|"),
        );
        let found = range.captures(&condition)?;
        let [from, name, to] = if found.get(3).is_some() {
            [1, 3, 4]
        } else {
            [6, 5, 7]
        }
        .map(|own| found.get(own).map_or("0", |own| own.as_str()));
        let [from, to] =
            [from, to].map(|end| simplified(&format!("({end})*2"))?.parse::<i32>().ok());
        let (value, is_even) = (
            with_letter(
                &tidied(&case.value.replace(r"\left|", "|").replace(r"\right|", "|")),
                name,
                "x",
            ),
            found.get(2).is_some_and(|own| !own.is_empty()),
        );
        let side = |sign: &str| {
            pattern!(r"\|\s*\(x\)\s*\|")
                .replace_all(&value, format!("({sign}x)"))
                .into_owned()
        };
        match (from?, to?) {
            (0, 1) if is_even => pieces.insert(-1, side("")),
            (from, to) if to - from != 2 => return None,
            (from, to) if is_even => pieces
                .insert(from, side(""))
                .or(pieces.insert(-to, side("-"))),
            (from, _) => pieces.insert(from, value),
        };
    }
    let starts = Vec::from_iter(pieces.keys());
    starts
        .windows(2)
        .all(|pair| pair[0] + 2 == *pair[1])
        .then(|| pieces.into_values().collect())
}

/// The power of the step that a label such as `h^2 U''_m` starts with.
fn step_before(label: &str) -> &str {
    pattern!(r"^h(\^\{?\d\}?)?")
        .find(label)
        .map_or("", |own| own.as_str())
}

fn divided(sum: &str, divisor: &str) -> String {
    if divisor.is_empty() {
        sum.to_owned()
    } else {
        format!(r"\frac{{{sum}}}{{{divisor}}}")
    }
}

impl Context<'_> {
    /// A function that is given cell by cell must join itself, and zero, as smoothly as its support allows.
    pub(super) fn pieces(&self, position: usize) -> Outcome {
        let Some(cases) = self.survey.formulas[position].statement.cases() else {
            return Outcome::Other;
        };
        let cells = Vec::from_iter(cases.rows.iter().filter(|case| case.value != "0"));
        let by_numbers =
            || between_numbers(&cells).filter(|_| self.mentions(position, Topic::BSpline));
        let by_knots = between_knots(&cells);
        let has_knots = by_knots.is_some();
        let Some(pieces) = by_knots.or_else(by_numbers).filter(|own| own.len() > 1) else {
            return Outcome::Other;
        };

        let pieces = Vec::from_iter(
            pieces
                .iter()
                .map(|own| self.with_factors_written_out(own, position)),
        );
        let mut draft = Draft::default()
            .with_list("pieces", &pieces)
            .with("continuity", pieces.len() - 2);
        if !cases.factor.is_empty() {
            draft = draft.with_text("factor", &cases.factor);
        }
        let names = crate::names::constants(&pieces.join(" "));
        let values = Vec::from_iter(
            self.completed(&names, None, position + names.len())
                .into_iter()
                .filter(|own| own.value.descendants().count() > 2)
                .map(|own| own.text),
        );
        let with_values = draft.clone().with_list("with", &values);
        match [&draft, &with_values].into_iter().find(|own| own.holds()) {
            Some(own) => Outcome::claim(own.clone(), self.passage(position)),
            // With fewer cells it may be a shape function, and an unknown name may be a constant that makes it join.
            None if pieces.len() > 2
                && values.is_empty()
                && draft.fails()
                && ((has_knots && names.len() < 2) || draft.has_slip(SLIPS)) =>
            {
                self.accuse(draft.clone(), position)
            }
            None => Outcome::unjudged(
                "These pieces were not shown to join, perhaps for want of a constant's value.",
            ),
        }
    }

    /// A piece with each factor such as `p(x_{i+1})` replaced, if the text beside it says `p(x_i) = ...`.
    fn with_factors_written_out(&self, piece: &str, position: usize) -> String {
        let near = self
            .survey
            .formulas
            .iter()
            .filter(|own| own.passage.abs_diff(self.passage(position)) <= 3);
        let value = |used: &Marked| {
            let knot = used
                .arguments
                .filter(|own| knots(own).len() == 1 && Marked::whole(own.trim()).is_some())?;
            near.clone().find_map(|own| {
                let name = tidied(&own.statement.sides[0]);
                let argument = Marked::whole(&name)
                    .filter(|own| own.letter == used.letter && own.node.is_none())?
                    .arguments?
                    .trim();
                Some(tidied(own.statement.last()))
                    .filter(|own| own.contains(argument))
                    .map(|own| own.replace(argument, knot))
            })
        };
        let (mut out, mut done) = (String::new(), 0);
        for own in Marked::all(piece) {
            if let Some(value) = value(&own).filter(|_| own.range.start >= done) {
                out += &format!(
                    "{} ({value})^{{{}}} ",
                    &piece[done..own.range.start],
                    own.raised.unwrap_or("1")
                );
                done = own.end();
            }
        }
        out.replace("^{1} ", " ") + &piece[done..]
    }

    /// Two sums of coefficients, for the values and for one derivative, as one relation.
    fn linked(&self, values: &str, derived: &str, order: u32, position: usize) -> Outcome {
        let marked = values.replace("y_", &format!("y^{{({order})}}_"));
        let spelled = Spelled {
            text: format!("{marked} = {derived}"),
            assumptions: vec![SUMMED.into()],
            ..Spelled::default()
        };
        self.of_shape(&self.shape(spelled, position), position)
    }

    /// `U'_m = 3/h (c_{m+1} - c_{m-1})`, after `U_m = c_{m-1} + 4 c_m + c_{m+1}`.
    pub(super) fn nodal_values(&self, position: usize) -> Outcome {
        let of = |position: usize| {
            let statement = &self.survey.formulas[position].statement;
            let coefficient = pattern!(format!(
                r"(\\[a-z]+|[A-Za-z])(?:\^{ARGUMENT})?_(\{{\s*[ijklm]\s*(?:[-+]\s*\d\s*)?\}}|[ijklm])(?:\^\{{?[a-z][^{{}}]*\}}|\^[a-z]|\(t\))?"
            ));
            let letters = std::collections::BTreeSet::from_iter(
                coefficient
                    .captures_iter(statement.last())
                    .map(|found| found[1].to_owned()),
            );
            let letter = letters.first().filter(|letter| {
                letters.len() == 1
                    && !statement.sides[0].contains(*letter)
                    && coefficient.find_iter(statement.last()).count() > 1
            })?;
            let side = &tidied(&statement.sides[0]);
            let by_x = pattern!(r"_\{?(x+)\b")
                .captures(side)
                .map_or(0, |found| found[1].len() as u32);
            (side.len() < 40 && !side.contains('+')).then(|| NodalSum {
                letter: letter.clone(),
                order: by_x.max(order_of(side)),
                sum: divided(
                    &coefficient.replace_all(&tidied(statement.last()), " y_$2"),
                    step_before(side),
                ),
            })
        };
        let Some(derived) = of(position).filter(|own| own.order > 0) else {
            return Outcome::Other;
        };
        let earlier = (position.saturating_sub(derived.order as usize + 1)..position).rev();
        let Some((formula, values)) = earlier
            .filter_map(|own| Some((own, of(own)?)))
            .find(|(_, own)| own.letter == derived.letter && own.order == 0)
        else {
            return Outcome::Other;
        };
        self.linked(&values.sum, &derived.sum, derived.order, position)
            .using([self.passage(formula)])
    }

    /// A table with a column for each knot, and a row for a B-spline and each of its derivatives.
    pub(super) fn knot_table(&self, rows: &[Vec<String>], passage: usize) -> Outcome {
        let [head, values, derived @ ..] = rows else {
            return Outcome::Other;
        };
        let columns = Vec::from_iter(
            head.iter()
                .enumerate()
                .skip(1)
                .filter_map(|(column, cell)| Some((column, *knots(cell).first()?))),
        );
        if columns.len() < 3 || order_of(&values[0]) > 0 {
            return Outcome::Other;
        }
        let (mut claims, mut left_out) = (Vec::new(), None);
        for row in derived.iter().filter(|row| order_of(&row[0]) > 0) {
            // A table may give one spline at several knots, or several at one.
            let claim = |direction: i32| {
                let sum = |row: &[String], marks: &str| {
                    let cells = columns.iter().filter_map(|&(column, knot)| {
                        Some((
                            row.get(column)
                                .filter(|cell| !["0", ""].contains(&cell.as_str()))?,
                            knot,
                        ))
                    });
                    Vec::from_iter(
                        cells
                            .map(|(cell, knot)| format!("({cell}) y{marks}[{}]", direction * knot)),
                    )
                    .join(" + ")
                };
                let (order, label) = (order_of(&row[0]), &row[0]);
                let factor = step_before(label);
                let equation = format!(
                    "{factor} ({}) = {}",
                    sum(values, &format!("^({order})")),
                    sum(row, "")
                );
                Draft::default()
                    .with_text("equation", &equation)
                    .with("order", 1)
                    .assuming([SUMMED.to_owned()])
            };
            let [first, second] = [-1, 1].map(claim);
            let second = second.assuming(["The signs fit only if the columns are neighbouring splines at one knot, and not one spline at several.".to_owned()]);
            let is_wrong =
                |draft: &&Draft| second.fails() && draft.has_slip(&[SLIPS, SLIPS_OF_STEP].concat());
            let kept = [&first, &second]
                .into_iter()
                .find(|draft| draft.holds())
                .or(Some(&first).filter(is_wrong));
            if kept.is_none() {
                left_out = Some(format!(
                    "Its row for derivative {} was not shown to fit the values.",
                    order_of(&row[0])
                ));
            }
            claims.extend(kept.map(|draft| Found::new(draft.clone(), passage)));
        }
        if claims.is_empty() {
            Outcome::unjudged(
                "The entries of this table of a B-spline were not read, or hold constants.",
            )
        } else {
            Outcome::Claims(claims).except(left_out)
        }
    }
}
