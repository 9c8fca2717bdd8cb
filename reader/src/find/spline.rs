//! A spline's form on a cell, the space that it spans, and its coefficients.

use super::notation::with_notation;
use super::reading::Reading;
use super::slips::SLIPS;
use super::{Context, Outcome};
use crate::draft::{Draft, list, quoted};
use crate::setting::Setting;
use crate::spelling::{exact_value, tidied};
use crate::survey::Survey;
use crate::tex::pattern;
use spline_symbolic::algebra::{Value, evaluate};
use spline_symbolic::limits;
use spline_symbolic::syntax::{Expr, Style};
use spline_verify::Slip;
use std::collections::BTreeSet;

pub(super) struct Spline {
    formula: usize,
    /// What tells its name from those of the other splines.
    suffix: String,
    /// The letters of its coefficients.
    coefficients: Vec<String>,
    /// With x counted in cells from the left knot.
    form: Value,
    span: Vec<String>,
    /// The name of its frequency times the step.
    pub frequency: Option<String>,
    continuity: usize,
}

pub(super) fn all(survey: &Survey, setting: &Setting) -> Vec<Spline> {
    let of = |position| {
        limits::guard_share(50, || Ok(Spline::of(survey, setting, position)))
            .ok()
            .flatten()
    };
    let mut splines = Vec::from_iter((0..survey.formulas.len()).filter_map(of));
    splines
        .iter_mut()
        .zip(1..)
        .skip(1)
        .for_each(|(own, count): (_, usize)| own.suffix = count.to_string());
    splines
}

impl Spline {
    /// `R_i(x) = a_i cos(k (x - x_i)) + ...`
    fn of(survey: &Survey, setting: &Setting, formula: usize) -> Option<Spline> {
        let statement = &survey.formulas[formula].statement;
        let (text, distance) = (
            tidied(statement.last()),
            pattern!(r"\(\s*x\s*-\s*x_\{?([a-z])\}?\s*\)"),
        );
        let index = distance
            .captures(&text)
            .filter(|_| statement.sides[0].contains("(x"))?[1]
            .to_owned();
        let coefficient = pattern!(r"([A-Za-z])_\{?([a-z])\}?");
        let text = distance.replace_all(&text, " (h x)");
        let text =
            pattern!(r"(\\(?:sin|cos)h?)\s*(\\?[a-z]+)\s*\(h x\)").replace_all(&text, "$1($2 h x)");
        let coefficients = Vec::from_iter(
            coefficient
                .captures_iter(&text)
                .filter(|found| found[2] == index)
                .map(|found| found[1].to_owned()),
        );
        let text = pattern!(r"(^|[^a-z\\])e\^")
            .replace_all(&text, r"$1\exp ")
            .replace(r"\exp {", r"\exp{");
        let mut form = exact_value(
            &pattern!(r"(\\(?:sin|cos)h?)\s+\(")
                .replace_all(&coefficient.replace_all(&text, " ${1}_i "), "$1("),
        )?;
        let is_own = |name: &String| {
            name == "h"
                || name == "x"
                || coefficients
                    .iter()
                    .any(|letter| format!("{letter}_i") == *name)
        };
        let others = Vec::from_iter(form.parameters().into_iter().filter(|name| !is_own(name)));
        let mut frequency = None;
        if let [rate] = &others[..] {
            let product = Value::symbol(rate) * Value::symbol("h");
            let named = setting
                .definitions()
                .find(|own| evaluate(&own.value, &()).is_ok_and(|own| own == product));
            form = form
                .substitute(rate, &(Value::symbol(&named?.name) / Value::symbol("h")))
                .ok()?;
            frequency = named.map(|own| own.name.clone());
        }
        let function = |own: &String| {
            let mut chosen = coefficients
                .iter()
                .map(|letter| (format!("{letter}_i"), Value::from(i64::from(letter == own))));
            let part = chosen
                .try_fold(form.clone(), |form, (name, value)| {
                    form.substitute(&name, &value)
                })
                .ok()?;
            Some(
                part.substitute("h", &Value::one())
                    .ok()?
                    .to_expr()
                    .print(Style::Ascii),
            )
        };
        let span = coefficients
            .iter()
            .map(function)
            .collect::<Option<Vec<_>>>()
            .filter(|span| span.len() > 2 && others.len() < 2)?;
        Some(Spline {
            formula,
            suffix: String::new(),
            continuity: span.len() - 2,
            coefficients,
            form,
            span,
            frequency,
        })
    }

    fn name(&self) -> String {
        format!("spline{}", self.suffix)
    }

    fn space(&self) -> String {
        format!(
            "[space.{}]\nspan = {}\ncontinuity = {}\n",
            self.name(),
            list(&self.span),
            self.continuity
        )
    }

    /// The claim that a relation holds on it. What fails on the smoothest spline of a span fails on all.
    pub fn claim(&self, draft: Draft) -> Draft {
        let reading = format!(
            "The spline is made of {}, with x in cells, and has {} continuous derivatives.",
            self.span.join(", "),
            self.continuity
        );
        draft
            .with_text("exact_on", &self.name())
            .with_table(self.space())
            .assuming([reading])
    }

    /// Whether its frequency stands in a relation.
    pub fn is_in(&self, reading: &Reading) -> bool {
        self.frequency
            .as_ref()
            .is_some_and(|name| reading.parameters.contains(name))
    }

    /// Whether a relation has only derivatives that are continuous, at nodes that count from one letter.
    pub fn fits_shape(&self, reading: &Reading) -> bool {
        !reading.is_at_end()
            && reading.distinct_orders() > 1
            && reading
                .orders
                .iter()
                .all(|order| order.is_some_and(|own| own as usize <= self.continuity))
    }
}

impl Context<'_> {
    pub(super) fn spline_at(&self, position: usize) -> Option<&Spline> {
        self.splines.iter().rfind(|own| own.formula < position)
    }

    /// The claim that a relation of moments, on three nodes or for a slope, is that of the cubic spline, which the text names.
    pub(super) fn on_cubic_spline(
        &self,
        draft: &Draft,
        reading: &Reading,
        position: usize,
    ) -> Option<Draft> {
        let moments = reading
            .values
            .iter()
            .filter(|own| own.function == "M")
            .count();
        let is_slope =
            moments == 2 && reading.orders.contains(&Some(1)) && reading.extent()[1] == 0;
        let is_its = (is_slope || (moments == 3 && reading.extent() == [3, 0]))
            && reading.parameters.is_empty()
            && !reading.has_remainder
            && !reading.is_numbered()
            && draft.has("notation");
        let table = "[space.cubic]\nspan = ['1', 'x', 'x^2', 'x^3']\ncontinuity = 2\n";
        (is_its && self.mentions(position, crate::prose::Topic::CubicSpline)).then(|| {
            draft
                .clone()
                .with_text("exact_on", "cubic")
                .with_table(table.into())
        })
    }

    /// The coefficient that a formula gives, if it stands among those of a spline.
    fn coefficient_at(&self, spline: &Spline, position: usize) -> Option<String> {
        let statement = &self.survey.formulas[position].statement;
        let letter =
            pattern!(r"^([A-Za-z])_\{?[a-z]\}?$").captures(&statement.sides[0])?[1].to_owned();
        (spline.coefficients.contains(&letter) && statement.sides.len() == 2).then_some(letter)
    }

    /// `b_i = ...`, in the values that all the printed coefficients use.
    pub(super) fn segment(&self, position: usize) -> Outcome {
        let Some((spline, letter)) = self
            .spline_at(position)
            .and_then(|own| Some((own, self.coefficient_at(own, position)?)))
        else {
            return Outcome::Other;
        };
        let near = position.saturating_sub(spline.span.len())
            ..self.survey.formulas.len().min(position + spline.span.len());
        // On one cell, its length is the only step.
        let printed = |position: usize| {
            let text = tidied(self.survey.formulas[position].statement.last());
            pattern!(r"\bh_(\{[a-z]\}|[a-z])")
                .replace_all(&text, "h ")
                .into_owned()
        };
        let all = Vec::from_iter(
            near.filter(|own| *own > spline.formula && self.coefficient_at(spline, *own).is_some())
                .map(printed),
        )
        .join(" + ");
        let values =
            pattern!(r"([A-Za-z])('*)_(?:\{\s*[a-z]\s*(\+\s*1\s*)?\}|[a-z])").captures_iter(&all);
        let values = BTreeSet::from_iter(values.map(|found| {
            format!(
                "{}{}[{}]",
                &found[1],
                &found[2],
                u8::from(found.get(3).is_some())
            )
        }));
        let letters = self.letters(&all, position);
        if values.len() != spline.span.len() {
            return Outcome::unjudged(
                "The spline's coefficients are not printed in as many values as there are coefficients.",
            );
        }
        let in_y = |value: &String| {
            let order = letters
                .iter()
                .find(|(letter, _)| value.starts_with(letter))
                .map_or(0, |(_, order)| *order as usize);
            format!("y{}{}", "'".repeat(order), &value[1..])
        };
        let (name, form) = (format!("cell{}", spline.suffix), spline.form.to_expr());
        let table = format!(
            "[segment.{name}]\nspace = '{}'\nform = {}\nvalues = {}\n",
            spline.name(),
            quoted(&Expr::print(&form, Style::Ascii)),
            list(values.iter().map(in_y))
        );
        let draft = Draft::default()
            .with_text("of", &format!("{name}.{letter}_i"))
            .with_text("printed", &printed(position));
        let draft = with_notation(draft, &letters)
            .with_table(spline.space())
            .with_table(table);
        match draft.judge() {
            Ok(own) if own.verdict.holds() => Outcome::claim(draft, self.passage(position)),
            _ if draft.has_slip(&[SLIPS, &[Slip::PowerOfStep]].concat()) => {
                self.accuse(draft, position)
            }
            _ => Outcome::unjudged(
                "It is not the coefficient of the spline as that was read, and no one slip explains that.",
            ),
        }
    }
}
