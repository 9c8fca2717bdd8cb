//! B-splines: their pieces, their tables at the knots, and the nodal values that follow from those.

use super::slips::SLIPS;
use super::{Context, Outcome};
use crate::draft::Draft;
use crate::setting::order_of;
use crate::spelling::{Spelled, tidied};
use crate::tex::{ARGUMENT, pattern};

const SUMMED: &str = "A spline's derivative and its values are sums of the same coefficients. So this relation follows, with y for those.";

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
        let on_cells = Vec::from_iter(
            cases
                .rows
                .iter()
                .filter(|case| case.value != "0" && knots(&case.condition).len() == 2),
        );
        let starts = Vec::from_iter(on_cells.iter().map(|case| knots(&case.condition)));
        if on_cells.len() < 2
            || !starts
                .windows(2)
                .all(|pair| pair[0][0] + 1 == pair[0][1] && pair[0][1] == pair[1][0])
        {
            return Outcome::Other;
        }
        let pieces = Vec::from_iter(on_cells.iter().map(|case| tidied(&case.value)));
        let mut draft = Draft::default()
            .with_list("pieces", &pieces)
            .with("continuity", pieces.len() - 2);
        if !cases.factor.is_empty() {
            draft = draft.with_text("factor", &cases.factor);
        }
        let names = crate::setting::constants(&pieces.join(" "));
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
                && (names.len() < 2 || draft.has_slip(SLIPS)) =>
            {
                self.accuse(draft.clone(), position)
            }
            None => Outcome::unjudged(
                "These pieces were not shown to join, perhaps for want of a constant's value.",
            ),
        }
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
            (side.len() < 40 && !side.contains('+')).then(|| {
                (
                    letter.clone(),
                    by_x.max(order_of(side)),
                    divided(
                        &coefficient.replace_all(&tidied(statement.last()), " y_$2"),
                        step_before(side),
                    ),
                )
            })
        };
        let Some((letter, order, derived)) = of(position).filter(|(_, order, _)| *order > 0) else {
            return Outcome::Other;
        };
        let earlier = (position.saturating_sub(order as usize + 1)..position).rev();
        let Some((formula, (_, _, values))) = earlier
            .filter_map(|own| Some((own, of(own)?)))
            .find(|(_, own)| own.0 == letter && own.1 == 0)
        else {
            return Outcome::Other;
        };
        self.linked(&values, &derived, order, position)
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
        let mut claims = Vec::new();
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
            let is_wrong = |draft: &&Draft| second.fails() && draft.has_slip(SLIPS);
            let kept = [&first, &second]
                .into_iter()
                .find(|draft| draft.holds())
                .or(Some(&first).filter(is_wrong));
            claims.extend(kept.map(|draft| super::Found {
                draft: draft.clone(),
                passage,
                uses: Vec::new(),
            }));
        }
        if claims.is_empty() {
            Outcome::unjudged(
                "The entries of this table of a B-spline were not read, or hold constants.",
            )
        } else {
            Outcome::Claims(claims)
        }
    }
}
