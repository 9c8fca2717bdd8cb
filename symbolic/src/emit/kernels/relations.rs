//! The kernels of a relation: alone, and with the rows that its file gives for the ends.

use super::plan::Edges;
use super::rows::{Job, Operand, Request, Row, Rows, Term, split, uneven};
use super::unfit;
use crate::algebra::{Value, evaluate};
use crate::derive::{self, Relation, STEP};
use crate::emit::page::quoted;
use crate::syntax::{Axis, Expr, Sample};
use crate::{Result, Scheme};

/// As in `y''` or `y^(4)`.
pub(super) fn derivative_name(order: u32) -> String {
    match order {
        0..=3 => format!("`y{}`", "'".repeat(order as usize)),
        _ => format!("`y^({order})`"),
    }
}

/// The weight of a term once the residual is divided by the power of `h` that the unknown has.
pub(super) fn scaled(term: &derive::Term, unknown: u32) -> Result<Value> {
    let power = i64::from(term.derivative) - i64::from(unknown);
    Ok(&term.weight * Value::symbol(STEP).powi(power)?)
}

impl Rows {
    /// A term of a relation that is known at each node.
    pub fn known(&mut self, term: &derive::Term, origin: &Value, unknown: u32) -> Result<Term> {
        let name = match term.derivative {
            0 => "y".to_owned(),
            order => format!("y{order}"),
        };
        let place = [&term.offset - origin];
        let (operand, offsets) = self.input(&name, &derivative_name(term.derivative), &place)?;
        Ok(Term::of_residual(operand, offsets, &scaled(term, unknown)?))
    }

    /// The row of a relation for its highest derivative, at the node `origin` of its own.
    fn row(&mut self, relation: &Relation, origin: &Value) -> Result<Row> {
        let (unknowns, known) = sides(relation);
        let mut row = Row::new();
        for term in known {
            row.push(self.known(term, origin, unknowns[0].derivative)?);
        }
        let first = split(&[&unknowns[0].offset - origin])?.1;
        for term in unknowns {
            match split(&[&term.offset - origin])? {
                (offsets, shift) if shift == first => {
                    row.push(Term::of_residual(Operand::Unknown, offsets, &term.weight));
                }
                _ => return Err(uneven()),
            }
        }
        Ok(row)
    }
}

/// The terms that a kernel computes, which are never none, and those that it reads.
fn sides(relation: &Relation) -> (Vec<&derive::Term>, Vec<&derive::Term>) {
    let derivatives = relation.derivatives();
    let left = relation
        .equation
        .as_ref()
        .and_then(|own| own.left.as_sample());
    let subject = left
        .filter(|own| !own.unknown)
        .and_then(|own| evaluate(&own.at, &()).ok());
    let is_unknown = |term: &&derive::Term| match (&derivatives[..], &subject) {
        ([_], Some(node)) => term.offset == *node,
        // An implicit interpolation gives the values at the nodes from those between them.
        ([_], None) => term.offset.as_integer().is_some(),
        _ => derivatives.last() == Some(&term.derivative),
    };
    match relation.terms.iter().partition::<Vec<_>, _>(is_unknown) {
        (unknowns, all) if unknowns.is_empty() => (all, unknowns),
        sides => sides,
    }
}

/// Whether it has nodes on both sides of 0, as a row for an end does not.
fn is_interior(relation: &Relation) -> bool {
    let nodes = || {
        relation
            .terms
            .iter()
            .filter_map(|term| term.offset.as_rational())
    };
    nodes().any(|node| *node < 0) && nodes().any(|node| *node > 0)
}

/// `apply`, `apply_periodic` and, for an implicit relation, `solve_periodic`.
pub(super) fn sums(scheme: &Scheme, relation: &Relation) -> Result<Vec<Request>> {
    match relation_sums(relation) {
        // The kernels of a closure serve for its rows, and so does its warning.
        Err(_) if scheme.is_end_row(relation) => Ok(Vec::new()),
        Ok(_) if scheme.is_end_row(relation) && relation.derivatives().len() > 2 => Ok(Vec::new()),
        outcome => outcome,
    }
}

fn relation_sums(relation: &Relation) -> Result<Vec<Request>> {
    let (unknowns, known) = sides(relation);
    let (derivative, mut rows) = (unknowns[0].derivative, Rows::along_x());
    if known.is_empty() {
        return Err(unfit(
            "it gives no value in terms of others",
            "put the one value that is wanted alone on the left side",
        ));
    }
    let name = derivative_name(derivative);
    let (origin, divisor, result) = match unknowns[..] {
        [only] if only.offset.as_rational().is_some() => {
            (only.offset.clone(), only.weight.clone(), name.clone())
        }
        [only] => (
            Value::zero(),
            only.weight.clone(),
            format!("{name} at `{}` steps from each node", only.offset),
        ),
        _ => (
            Value::zero(),
            Value::one(),
            format!(
                "the right side of the banded system for {name}, whose row has the residual's weights"
            ),
        ),
    };
    for term in known {
        let mut own = rows.known(term, &origin, derivative)?;
        own.weight = own.weight / &divisor;
        rows.interior.push(own);
    }
    let mut requests = Vec::from(sum_requests("apply", &result, &rows));
    if let Some((axis, grid)) = on_grid(relation, &rows) {
        let result = format!("{result}, along `{}`", axis.variable());
        requests.extend(sum_requests("apply_grid", &result, &grid));
    }
    if unknowns.len() > 1
        && is_interior(relation)
        && let Ok(row) = rows.row(relation, &origin)
    {
        let shift = Value::from(split(&[unknowns[0].offset.clone()])?.1.remove(0));
        let place = match shift.is_zero() {
            true => String::new(),
            false => format!(", with the entry `i` at the node `i + {shift}`"),
        };
        rows.interior = row;
        requests.push(Request {
            name: "solve_periodic".to_owned(),
            summary: format!("Solves for {name} on a periodic grid{place}."),
            job: Job::Solve(Edges::Periodic),
            rows,
        });
    }
    Ok(requests)
}

/// The row of a periodic system, if the relation is between two derivatives and is no row for an end.
pub(super) fn periodic(scheme: &Scheme, relation: &Relation) -> Option<Result<Rows>> {
    if relation.derivatives().len() != 2 || scheme.is_end_row(relation) {
        return None;
    }
    let (mut rows, centre) = (Rows::along_x(), Placed::of(relation).map(|own| own.centre));
    let row = rows.row(relation, &centre.unwrap_or(0).into());
    Some(row.map(|interior| Rows { interior, ..rows }))
}

/// A derivative along one axis that was written with two or three indices, as a stencil with them all.
fn on_grid(relation: &Relation, line: &Rows) -> Option<(Axis, Rows)> {
    let residual = relation.equation.as_ref()?.residual();
    let samples = Vec::from_iter(residual.descendants().filter_map(Expr::as_sample));
    let others = Some(samples.first()?.across.len()).filter(|count| (1..=2).contains(count))?;
    let mut rows = line.clone();
    rows.axes = Axis::ALL[..=others].to_vec();
    let is_differentiated = |axis: &Axis| {
        let order = |sample: &Sample| sample.partials.iter().filter(|own| *own == axis).count();
        samples.iter().any(|own| order(own) != order(samples[0]))
    };
    let along = rows.axes.iter().position(is_differentiated)?;
    for position in (0..rows.axes.len()).filter(|position| *position != along) {
        rows.interior
            .iter_mut()
            .for_each(|term| term.offsets.insert(position, 0));
        rows.inputs
            .iter_mut()
            .for_each(|input| input.shift.insert(position, 0.into()));
    }
    Some((rows.axes[along], rows))
}

/// The known side wherever it fits, and on a periodic grid.
pub(super) fn sum_requests(name: &str, result: &str, rows: &Rows) -> [Request; 2] {
    [
        (Edges::Dropped, "", "Wherever the stencil fits"),
        (Edges::Periodic, "_periodic", "On a periodic grid"),
    ]
    .map(|(edges, suffix, place)| Request {
        name: format!("{name}{suffix}"),
        summary: format!("{place}, computes {result}."),
        job: Job::Sum(edges),
        rows: rows.clone(),
    })
}

/// A relation as the row of one node.
#[derive(Clone, Copy)]
struct Placed<'a> {
    relation: &'a Relation,
    /// The node whose derivative it gives.
    centre: i64,
    /// How far it reaches to the left and to the right of that.
    reach: [i64; 2],
}

impl Placed<'_> {
    fn is_lopsided(&self) -> bool {
        self.reach[0].abs_diff(self.reach[1]) > 1
    }

    fn of(relation: &Relation) -> Option<Placed<'_>> {
        let nodes: Vec<i64> = relation
            .terms
            .iter()
            .map(|term| term.offset.as_integer())
            .collect::<Option<_>>()?;
        let rank = |term: &&derive::Term| {
            let is_named = !relation.about.is_zero() && term.offset == relation.about;
            let is_unit = term.weight == Value::one() || term.weight == Value::from(-1);
            (
                !is_named,
                !is_unit,
                term.offset.as_integer().map(i64::unsigned_abs),
            )
        };
        let centre = sides(relation)
            .0
            .into_iter()
            .min_by_key(rank)?
            .offset
            .as_integer()?;
        let reach = [
            centre.checked_sub(*nodes.iter().min()?)?,
            nodes.iter().max()?.checked_sub(centre)?,
        ];
        Some(Placed {
            relation,
            centre,
            reach,
        })
    }
}

/// `solve` and `bands` of an interior relation, if other relations between the same derivatives fit its ends.
pub(super) fn with_end_rows(scheme: &Scheme, position: usize) -> Result<Vec<Request>> {
    let (earlier, later) = scheme.relations.split_at(position);
    let (relation, derivatives) = (&later[0], later[0].derivatives());
    let (Some(interior), &[low, high], true) = (
        Placed::of(relation),
        &derivatives[..],
        is_interior(relation),
    ) else {
        return Ok(Vec::new());
    };
    let mut rows = Rows::along_x();
    let Ok(row) = rows.row(relation, &interior.centre.into()) else {
        return Ok(Vec::new());
    };
    rows.interior = row;
    let others = later[1..].iter().chain(earlier);
    let alike =
        others.filter(|other| other.derivatives() == derivatives && !scheme.is_end_row(other));
    let candidates = Vec::from_iter(alike.filter_map(Placed::of));
    // A row for a node next to an end may be written about that node, and is no interior relation then.
    let [left, right] = interior.reach;
    let needs_it = |own: &Placed<'_>| {
        !own.is_lopsided() && own.reach.iter().all(|reach| *reach > left.min(right))
    };
    if interior.is_lopsided() && candidates.iter().any(needs_it) {
        return Ok(Vec::new());
    }
    let ends = [0, 1].map(|side| {
        let mut chosen: Vec<Placed<'_>> = Vec::new();
        for depth in 0..interior.reach[side] {
            let fits = |own: &&Placed<'_>| own.reach[side] == depth && own.reach[1 - side] >= depth;
            // A node with no row of its own repeats that of its outer neighbour.
            chosen.push(*candidates.iter().find(fits).or(chosen.last())?);
        }
        Some(chosen)
    });
    let ends = match ends {
        [Some(left), Some(right)] => [left, right],
        [None, None] => return Ok(Vec::new()),
        // Among multistep formulas, a shorter one fits an end by chance.
        _ if relation.mirrored(&relation.name)?.terms != relation.terms => return Ok(Vec::new()),
        [left, _] => {
            let side = if left.is_none() { "left" } else { "right" };
            return Err(unfit(
                &format!("no relation fits the last node on the {side}"),
                "add one, or add a relation with `mirror_of` for each row of the other end",
            ));
        }
    };
    for (side, end) in ends.iter().enumerate() {
        for placed in end {
            let row = rows.row(placed.relation, &placed.centre.into())?;
            rows.ends[side].push(row);
        }
    }
    let all = ends[0]
        .iter()
        .chain([&interior])
        .chain(ends[1].iter().rev());
    let order = order_of_rows(all.map(|placed| &placed.relation.name));
    let bands = bands_request("bands", [low, high], &order, rows.clone());
    Ok(vec![solve_request("solve", high, &order, rows)?, bands])
}

pub(super) fn order_of_rows<'a>(names: impl Iterator<Item = &'a String>) -> String {
    let names = Vec::from_iter(names.map(|name| quoted(name)));
    format!("From left to right, the rows are {}.", names.join(", "))
}

pub(super) fn solve_request(
    name: &str,
    unknown: u32,
    order: &str,
    mut rows: Rows,
) -> Result<Request> {
    rows.normalise()?;
    Ok(Request {
        name: name.to_owned(),
        summary: format!(
            "Solves for {} at each node. {order}",
            derivative_name(unknown)
        ),
        job: Job::Solve(Edges::Kept),
        rows,
    })
}

pub(super) fn bands_request(name: &str, derivatives: [u32; 2], order: &str, rows: Rows) -> Request {
    let [low, high] = derivatives.map(|order| derivative_name(order).replace('`', ""));
    let known = if rows.all().flatten().any(Term::is_constant) {
        " + c"
    } else {
        ""
    };
    Request {
        name: name.to_owned(),
        summary: format!(
            "Gives the system `a {high} = b {low}{known}`, with its matrices in LAPACK's band storage. {order}"
        ),
        job: Job::Bands,
        rows,
    }
}
