//! The kernels of a formula: a stencil in several dimensions, or one step of a scheme.

use super::plan::Edges;
use super::relations::sum_requests;
use super::rows::{Job, Operand, Request, Rows, Term, split, uneven};
use super::unfit;
use crate::Result;
use crate::algebra::{Point, Value};
use crate::derive::{Formula, FormulaTerm};
use crate::emit::names::offset_name;
use crate::stencil::FUNCTION;
use crate::syntax::{Axis, Style};
use std::cmp::Reverse;

/// What one array holds.
#[derive(Clone, PartialEq)]
pub(super) struct Field {
    pub letter: String,
    pub is_source: bool,
    /// One letter for each derivative, as in `xxy`.
    pub partials: String,
    /// The axes along which it is a mean over a cell.
    pub means: String,
    pub level: Option<Value>,
}

/// A term of left side minus right side.
#[derive(Clone)]
struct Sample {
    field: Field,
    /// Along each axis in space. An integral has none, unless it is over one cell.
    place: Option<Vec<Value>>,
    weight: Value,
}

/// As in `level n - 1`.
pub(super) fn level_meaning(level: &Value) -> String {
    format!(
        "level `{}`",
        crate::derive::node(&(Value::symbol("n") + level))
    )
}

/// As in `_nm1`.
pub(super) fn level_suffix(level: &Value) -> String {
    let offset = (!level.is_zero()).then(|| offset_name(level));
    format!("_n{}", offset.unwrap_or_default())
}

impl Field {
    fn symbol(&self) -> String {
        let bar = if self.means.is_empty() { "" } else { "_bar" };
        let mark = if self.partials.is_empty() { "" } else { "_" };
        format!("{}{bar}{mark}{}", self.letter, self.partials)
    }

    pub fn name(&self) -> String {
        self.symbol() + &self.level.as_ref().map(level_suffix).unwrap_or_default()
    }

    pub fn meaning(&self) -> String {
        let mut meaning = format!("`{}`", self.symbol());
        if !self.means.is_empty() {
            meaning += &format!(", a cell's mean along `{}`", self.means);
        }
        if let Some(level) = &self.level {
            meaning += &format!(" at {}", level_meaning(level));
        }
        meaning
    }

    /// The solution comes before the source, and a newer level before an older one.
    pub fn rank(&self) -> impl Ord + use<> {
        let level = self.level.as_ref().and_then(Value::as_rational).cloned();
        (self.is_source, self.partials.len(), Reverse(level))
    }
}

impl Sample {
    fn of(term: FormulaTerm, formula: &Formula, axes: &[Axis]) -> Sample {
        let is_source = term.function != FUNCTION;
        let mut field = Field {
            letter: if is_source {
                term.function
            } else {
                formula.function.clone()
            },
            is_source,
            partials: String::new(),
            means: String::new(),
            level: None,
        };
        let (mut place, mut weight, mut is_on_grid) =
            (vec![Value::zero(); axes.len()], term.weight, true);
        for own in term.places {
            field.partials += &own.axis.variable().repeat(own.derivative as usize);
            let mut node = own.offset;
            if let Some(end) = own.end {
                is_on_grid &= own.stride.is_none() && end - &node == Value::one();
                field.means += own.axis.variable();
                node = node + Value::ratio(1, 2);
                weight = weight * Value::symbol(&formula.stencil.frame.steps[own.axis as usize]);
            }
            match axes.iter().position(|axis| *axis == own.axis) {
                Some(axis) => place[axis] = node,
                None => field.level = Some(node),
            }
        }
        Sample {
            field,
            place: is_on_grid.then_some(place),
            weight,
        }
    }

    fn from(&self, origin: &[Value]) -> Result<Vec<Value>> {
        let place = self.place.as_ref().ok_or_else(|| {
            unfit(
                "it holds an integral over more than a cell, or a sum",
                "put the integral alone on the left side, for a fixed number of cells",
            )
        })?;
        Ok(place
            .iter()
            .zip(origin)
            .map(|(own, origin)| own - origin)
            .collect())
    }
}

pub(super) fn kernels(formula: &Formula) -> Result<Vec<Request>> {
    formula.stencil.require_constant_weights()?;
    let mut rows = Rows::along_x();
    (rows.axes, rows.steps) = formula
        .steps()
        .into_iter()
        .map(|(axis, step)| (axis, step.to_owned()))
        .unzip();
    rows.axes.retain(|axis| *axis != Axis::T);
    if rows.axes.is_empty() {
        return Err(unfit(
            "it has no axis in space",
            "use its weights in your own loop over time",
        ));
    }
    if formula.is_composite() {
        return Err(unfit(
            "its number of nodes is not fixed",
            "use its weights in your own sum",
        ));
    }
    let terms = formula.terms()?.into_iter();
    let samples = Vec::from_iter(terms.map(|term| Sample::of(term, formula, &rows.axes)));
    match formula.stencil.marches() {
        true => step(formula, samples, rows),
        false => stencil(formula, samples, rows),
    }
}

impl Rows {
    /// Adds known terms of a residual to the interior row.
    fn add_known(&mut self, samples: &[Sample], origin: &[Value]) -> Result<()> {
        let mut samples = Vec::from_iter(samples);
        // Python takes the values at the edges from the first input, so that is one on the result's own nodes.
        samples.sort_by_cached_key(|own| {
            let place = own.from(origin).unwrap_or_default();
            let is_staggered = place.iter().any(|node| node.as_integer().is_none());
            (own.field.is_source, is_staggered, own.field.rank())
        });
        for sample in samples {
            let Sample { field, weight, .. } = sample;
            let (operand, offsets) =
                self.input(&field.name(), &field.meaning(), &sample.from(origin)?)?;
            self.interior
                .push(Term::of_residual(operand, offsets, weight));
        }
        Ok(())
    }

    fn add_constant(&mut self, formula: &Formula) -> Result<()> {
        let constant = &formula.stencil.constant;
        let varies = |name: &String| {
            Axis::of_variable(name).is_some()
                || crate::syntax::INDEX_LETTERS.contains(&name.as_str())
        };
        if !constant.point_values().is_empty() || constant.parameters().iter().any(varies) {
            return Err(unfit(
                "its known term varies from node to node",
                "write a source with its indices, as in `f[j]^n`, and name it in `pde`",
            ));
        }
        let operand = Operand::Constant {
            factor: Value::one(),
            datum: None,
        };
        self.interior.extend(
            (!constant.is_zero()).then(|| Term::of_residual(operand, Vec::new(), constant)),
        );
        Ok(())
    }

    fn divide(&mut self, divisor: &Value) -> Result<()> {
        let factor = divisor.reciprocal()?;
        self.interior
            .iter_mut()
            .for_each(|term| term.weight = &term.weight * &factor);
        Ok(())
    }
}

fn step(formula: &Formula, samples: Vec<Sample>, mut rows: Rows) -> Result<Vec<Request>> {
    let solution = Vec::from_iter(samples.iter().filter(|own| !own.field.is_source).cloned());
    let level = |own: &Sample| own.field.level.as_ref()?.as_rational().cloned();
    let newest = solution.iter().map(level).max().flatten();
    let (unknowns, known): (Vec<_>, Vec<_>) = samples
        .into_iter()
        .partition(|own| !own.field.is_source && level(own) == newest);
    let is_plain = |own: &Sample| own.field == unknowns[0].field && own.field.partials.is_empty();
    if newest.is_none()
        || solution.iter().any(|own| level(own).is_none())
        || !unknowns.iter().all(is_plain)
    {
        return Err(unfit(
            "its newest level is not given in values alone",
            "replace each derivative by a difference, or assemble it as a `[scheme.NAME]`",
        ));
    }
    let origin = own_node(&unknowns, &solution, rows.axes.len())?;
    rows.add_known(&known, &origin)?;
    rows.add_constant(formula)?;
    for sample in &unknowns {
        let (offsets, shift) = split(&sample.from(&origin)?)?;
        if shift.iter().any(|part| *part != 0) {
            return Err(uneven());
        }
        rows.interior
            .push(Term::of_residual(Operand::Unknown, offsets, &sample.weight));
    }
    rows.normalise()?;
    rows.express(&formula.setting.ratios)?;
    Ok(step_requests(&unknowns[0].field.meaning(), &rows).into())
}

/// The unknown that a row is for: the nearest to the middle of the scheme, and of two the right one.
fn own_node(unknowns: &[Sample], all: &[Sample], axes: usize) -> Result<Vec<Value>> {
    let (zero, mut middle) = (vec![Value::zero(); axes], vec![Value::zero(); axes]);
    for sample in all {
        for (sum, node) in middle.iter_mut().zip(sample.from(&zero)?) {
            sum.accumulate(&(node / Value::from(all.len())));
        }
    }
    let rank = |own: &&Sample| {
        let gap = own.from(&middle).unwrap_or_default();
        let distance: Value = gap.iter().map(|part| part.pow(2)).sum();
        let lean = gap.first().and_then(Value::as_rational).cloned();
        (distance.as_rational().cloned(), Reverse(lean))
    };
    unknowns
        .iter()
        .min_by_key(rank)
        .ok_or_else(uneven)?
        .from(&zero)
}

/// `step`, and then `step_periodic`.
pub(super) fn step_requests(result: &str, rows: &Rows) -> [Request; 2] {
    [
        (Edges::Kept, "step", ""),
        (Edges::Periodic, "step_periodic", " on a periodic grid"),
    ]
    .map(|(edges, name, place)| Request {
        name: name.to_owned(),
        summary: format!("Takes one step{place}: computes {result}."),
        job: Job::Solve(edges),
        rows: rows.clone(),
    })
}

/// `apply` gives the highest derivatives, or else the source, or else a lone term on the left, or else the residual.
fn stencil(formula: &Formula, samples: Vec<Sample>, mut rows: Rows) -> Result<Vec<Request>> {
    let order = |own: &Sample| own.field.partials.len();
    let has_derivatives = samples
        .iter()
        .any(|own| order(own) > 0 && !own.field.is_source);
    let has_source = samples.iter().any(|own| own.field.is_source);
    let is_lone = formula
        .stencil
        .terms
        .split_first()
        .is_some_and(|(first, rest)| {
            let is_apart = rest
                .iter()
                .all(|term| !term.on_left && term.functional != first.functional);
            first.on_left && is_apart && !has_derivatives && !has_source
        });
    let highest = samples.iter().map(order).max().unwrap_or(0);
    // A derivative that stands at one node only belongs to the operator, as `u_x` does in `u_xx + u_x`.
    let is_wanted = |position: usize, own: &Sample| match (has_derivatives, has_source) {
        (true, _) => {
            let is_single = samples
                .iter()
                .filter(|other| other.field == own.field)
                .count()
                == 1;
            !own.field.is_source && (order(own) == highest || (order(own) > 0 && is_single))
        }
        (_, true) => own.field.is_source,
        _ => is_lone && position == 0,
    };
    let (mut wanted, mut known) = (Vec::new(), Vec::new());
    for (position, own) in samples.iter().enumerate() {
        let side = if is_wanted(position, own) {
            &mut wanted
        } else {
            &mut known
        };
        side.push(own.clone());
    }
    let zero = vec![Value::zero(); rows.axes.len()];
    let is_at_one_node = wanted.iter().all(|own| own.place == wanted[0].place);
    let place = wanted.first().and_then(|own| own.place.clone());
    let origin = place
        .filter(|place| is_at_one_node && split(place).is_ok())
        .unwrap_or(zero);
    let (divisor, result) = match &wanted[..] {
        [] => (
            Value::from(-1),
            "the left side minus the right side".to_owned(),
        ),
        [_] if is_lone => (
            Value::one(),
            format!("`{}`", formula.solved.left.print(Style::Plain)),
        ),
        [first, ..] => {
            let is_even = is_at_one_node && wanted.iter().all(|own| own.weight == first.weight);
            let divisor = match is_even {
                true => first.weight.clone(),
                false => sign_of(&wanted.iter().map(|own| own.weight.clone()).sum()),
            };
            let result = sum_text(&wanted, &divisor, &origin)?;
            (divisor, result)
        }
    };
    let mut sources = rows.clone();
    rows.add_known(&known, &origin)?;
    rows.add_constant(formula)?;
    rows.divide(&divisor)?;
    rows.express(&formula.setting.ratios)?;
    if wanted.len() < 2 || has_derivatives {
        return Ok(sum_requests("apply", &result, &rows).into());
    }
    sources.add_known(&wanted, &origin)?;
    sources.divide(&-divisor)?;
    sources.express(&formula.setting.ratios)?;
    // Each spans the other's window too, so that their results line up.
    let span_of =
        |rows: &Rows| {
            let terms = rows.interior.iter().filter(|term| !term.is_constant());
            Vec::from_iter(terms.map(|term| {
                Term::of_residual(Operand::Unknown, term.offsets.clone(), &Value::one())
            }))
        };
    let spans = [span_of(&sources), span_of(&rows)];
    let mut requests = Vec::new();
    let sides = [
        (
            "apply",
            format!(
                "the side with `{}`, which stands for {result}",
                formula.function
            ),
            rows,
        ),
        ("apply_source", result, sources),
    ];
    for ((name, result, mut rows), span) in sides.into_iter().zip(spans) {
        rows.interior.extend(span);
        requests.extend(sum_requests(name, &result, &rows));
    }
    Ok(requests)
}

fn sign_of(value: &Value) -> Value {
    Value::from(if value.roughly(&Point::new()) < 0.0 {
        -1
    } else {
        1
    })
}

/// The terms that a kernel gives, for its comment.
fn sum_text(samples: &[Sample], divisor: &Value, origin: &[Value]) -> Result<String> {
    let mut terms = Vec::new();
    let has_nodes = samples
        .iter()
        .any(|own| own.place.as_deref() != Some(origin));
    for sample in samples {
        let weight = match &sample.weight / divisor {
            one if one == Value::one() => String::new(),
            weight => format!("({}) ", weight.print(Style::Plain)),
        };
        let place = Vec::from_iter(sample.from(origin)?.iter().map(Value::to_string));
        let place = has_nodes.then(|| format!("[{}]", place.join(", ")));
        terms.push(format!(
            "{weight}{}{}",
            sample.field.name(),
            place.unwrap_or_default()
        ));
    }
    Ok(format!("`{}`", terms.join(" + ")))
}
