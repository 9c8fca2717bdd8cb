//! One step of a `[scheme.NAME]`, with its boundary rows.

use super::formulas::{Field, level_meaning, level_suffix, step_requests};
use super::rows::{Operand, Request, Row, Rows, Term, with_fixed_values};
use super::unfit;
use crate::Result;
use crate::algebra::Value;
use crate::derive::assembly::{Quantity, StepEnd, StepTerm};
use crate::derive::{Assembly, TIME_STEP};
use crate::emit::names::identifier;
use crate::syntax::{Axis, Style};

/// The level that a step computes.
const NEWEST: i64 = 1;

struct Builder<'a> {
    assembly: &'a Assembly,
    rows: Rows,
}

/// Where an end row stands.
#[derive(Clone, Copy)]
struct AtEnd {
    /// 1 at the left end, and -1 at the right.
    inwards: i64,
    depth: i64,
}

pub(super) fn kernels(assembly: &Assembly) -> Result<Vec<Request>> {
    if assembly
        .setting
        .pde
        .as_ref()
        .is_some_and(|pde| !pde.is_linear)
    {
        return Err(unfit(
            "its equation is not linear, so its weights vary from node to node",
            "write those terms as a source, and compute it before each step",
        ));
    }
    let mut builder = Builder {
        assembly,
        rows: Rows::along_x(),
    };
    builder.rows.steps.push(TIME_STEP.to_owned());
    builder.rows.interior = builder.row(assembly.interior_terms(), None)?;
    let ends = assembly.step_ends();
    let has_conditions = ends.iter().any(Option::is_some);
    let has_spare = ends
        .iter()
        .flatten()
        .any(|end| end.skipped > 0 && end.value.is_none());
    for (side, end) in ends.into_iter().enumerate() {
        if let Some(end) = end {
            builder.rows.ends[side] = builder.end(end, if side == 0 { 1 } else { -1 })?;
        }
    }
    let mut result = format!("`{}` at {}", assembly.letter, level_meaning(&NEWEST.into()));
    if assembly
        .setting
        .pde
        .as_ref()
        .is_some_and(|pde| pde.printed.function != assembly.letter)
    {
        result += ". These are the coefficients of the B-splines, one for each knot";
    }
    if has_spare {
        result += ": that of the cell on its right. The last knot has none, and gets 0";
    }
    let mut rows = builder.rows;
    if rows.parameters().contains(Axis::T.variable()) {
        result += ". `t` is the time of level `n`";
    }
    rows.normalise()?;
    rows.express(&assembly.setting.ratios)?;
    let [step, periodic] = step_requests(&result, &rows);
    Ok([step]
        .into_iter()
        .chain((!has_conditions).then_some(periodic))
        .collect())
}

impl Builder<'_> {
    fn field(&self, term: &StepTerm) -> Field {
        let source = self
            .assembly
            .source()
            .filter(|_| matches!(term.of, Quantity::Source { .. }));
        Field {
            letter: source.unwrap_or(&self.assembly.letter).to_owned(),
            is_source: source.is_some(),
            partials: String::new(),
            means: String::new(),
            level: Some(term.level.into()),
        }
    }

    fn end(&mut self, end: StepEnd, inwards: i64) -> Result<Vec<Row>> {
        let mut rows = vec![vec![Term::own_unknown()]; end.skipped];
        if let (Some(value), Some(row)) = (&end.value, rows.first_mut()) {
            row.extend(self.known(&-value, NEWEST)?);
        }
        for terms in end.rows {
            let depth = rows.len() as i64;
            rows.push(self.row(terms, Some(AtEnd { inwards, depth }))?);
        }
        Ok(rows)
    }

    fn row(&mut self, mut terms: Vec<StepTerm>, end: Option<AtEnd>) -> Result<Row> {
        terms.sort_by_key(|term| self.field(term).rank());
        let (mut row, origin) = (Row::new(), end.map_or(0, |end| end.inwards * end.depth));
        for term in terms {
            let field = self.field(&term);
            let (operand, offsets) = match (term.of, end) {
                (Quantity::Known, _) => {
                    row.extend(self.known(&term.weight, term.level)?);
                    continue;
                }
                (Quantity::Solution { node }, _) if term.level == NEWEST => {
                    (Operand::Unknown, vec![node - origin])
                }
                (Quantity::Source { node }, Some(end)) if node * end.inwards < 0 => {
                    let side = if end.inwards > 0 { "left" } else { "right" };
                    let name = format!("{}_{side}{}", field.name(), node.abs());
                    let meaning = format!(
                        "{}, {} step(s) beyond the {side} end",
                        field.meaning(),
                        node.abs()
                    );
                    (Operand::datum(self.rows.datum(name, meaning)), Vec::new())
                }
                (Quantity::Solution { node } | Quantity::Source { node }, _) => self.rows.input(
                    &field.name(),
                    &field.meaning(),
                    &[Value::from(node - origin)],
                )?,
            };
            row.push(Term::of_residual(operand, offsets, &term.weight));
        }
        Ok(row)
    }

    /// A known part of a residual, which is a function of the time of its level. Whatever has no formula, as `g(t)`
    /// has none, becomes an argument.
    fn known(&mut self, known: &Value, level: i64) -> Result<Row> {
        let tangled = || {
            unfit(
                "it divides by a sum of given functions",
                "give the whole quotient one name, as in `g(t)`",
            )
        };
        let (time, level, mut row) = (Axis::T.variable(), Value::from(level), Row::new());
        let then = Value::symbol(time) + &level * Value::symbol(TIME_STEP);
        for (given, rest) in known.by_samples().ok_or_else(tangled)? {
            let text = given.print(Style::Plain);
            let datum = (given != Value::one()).then(|| match given.depends_on(time) {
                true => self.rows.datum(
                    identifier(&text.replace("(t)", "")) + &level_suffix(&level),
                    format!("`{text}` at {}", level_meaning(&level)),
                ),
                false => self.rows.datum(identifier(&text), format!("`{text}`")),
            });
            for (function, weight) in separated(&rest, time) {
                let factor = with_fixed_values(
                    &function.replace(time, &then)?,
                    &self.assembly.setting.ratios,
                )?;
                let operand = Operand::Constant {
                    factor,
                    datum: datum.clone(),
                };
                row.push(Term::of_residual(operand, Vec::new(), &weight));
            }
        }
        Ok(row)
    }
}

/// A value as a sum of functions of `time`, each with a weight that is free of it. That keeps the mesh ratios in
/// the weights, and leaves few parameters to each function.
fn separated(value: &Value, time: &str) -> Vec<(Value, Value)> {
    let inner = value.inner_names();
    let by_weights =
        |part: &Value| part.by_functions_of(|name| name != time && !inner.contains(name));
    let attempt = || {
        let (numerator, denominator) = value.numerator_and_denominator();
        let in_time = by_weights(&denominator)?.pop()?.1;
        let scale = Some(&denominator / &in_time).filter(|scale| !scale.depends_on(time))?;
        let part = |(weight, function): (Value, Value)| {
            let (function, weight) = (function / &in_time, weight / &scale);
            match function.depends_on(time) {
                true => (function, weight),
                false => (Value::one(), function * weight),
            }
        };
        Some(by_weights(&numerator)?.into_iter().map(part).collect())
    };
    match value.depends_on(time) {
        true => attempt().unwrap_or_else(|| vec![(value.clone(), Value::one())]),
        false => Vec::from_iter((!value.is_zero()).then(|| (Value::one(), value.clone()))),
    }
}
