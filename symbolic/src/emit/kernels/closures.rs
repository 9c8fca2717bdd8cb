//! The kernels of an interior relation with the rows of an `[ends.NAME]` table.

use super::relations::{bands_request, derivative_name, order_of_rows, scaled, solve_request};
use super::rows::{Operand, Request, Row, Rows, Term, uneven};
use super::unfit;
use crate::algebra::Value;
use crate::derive::{Closure, Relation};
use crate::{Result, Scheme};

const SIDES: [&str; 2] = ["left", "right"];

/// One choice of weights for a closure: the space's own, or those of highest order.
struct System<'a> {
    closure: &'a Closure,
    interior: &'a Relation,
    /// The outermost first.
    ends: [Vec<&'a Relation>; 2],
    derivatives: [u32; 2],
    /// The distance from the boundary to the first node: 0, or 1/2 for mid-knots.
    margin: Value,
    /// Whether each end has one row less than it has nodes that the interior relation does not reach.
    is_short: [bool; 2],
}

pub(super) fn kernels(scheme: &Scheme, closure: &Closure) -> Result<Vec<Request>> {
    let (interior, sides) = (
        scheme.relation(&closure.interior)?,
        [&closure.left, &closure.right],
    );
    let tuned = sides.map(|side| &side.tuned);
    if interior.space.is_none() {
        return System::new(scheme, closure, interior, tuned)?.requests("");
    }
    let mut requests =
        System::new(scheme, closure, interior, sides.map(|side| &side.own))?.requests("")?;
    let best = interior
        .tuned
        .as_ref()
        .map_or(Ok(interior), |name| scheme.relation(name))?;
    requests.extend(System::new(scheme, closure, best, tuned)?.requests("_tuned")?);
    Ok(requests)
}

impl<'a> System<'a> {
    fn new(
        scheme: &'a Scheme,
        closure: &'a Closure,
        interior: &'a Relation,
        names: [&Vec<String>; 2],
    ) -> Result<Self> {
        let [left, right] = names.map(|names| {
            names
                .iter()
                .map(|name| scheme.relation(name))
                .collect::<Result<Vec<_>>>()
        });
        let ends = [left?, right?];
        let derivatives = <[u32; 2]>::try_from(interior.derivatives()).map_err(|_| uneven())?;
        let nodes = Vec::from_iter(interior.terms.iter().map(|term| term.offset.as_rational()));
        let (Some(Some(first)), Some(Some(last))) = (nodes.iter().min(), nodes.iter().max()) else {
            return Err(uneven());
        };
        let span = (Value::from((*last).clone()) - Value::from((*first).clone())).as_integer();
        let mut lacking = span.ok_or_else(uneven)? - (ends[0].len() + ends[1].len()) as i64;
        let is_short = [&closure.left, &closure.right].map(|side| {
            let has_value =
                side.given.contains(&closure.solves_for) || side.given == [derivatives[1]];
            let is_short = has_value && lacking > 0;
            lacking -= i64::from(is_short);
            is_short
        });
        if lacking != 0 {
            return Err(unfit(
                "its rows make no square system",
                "give as many derivatives at the ends as the relation needs",
            ));
        }
        let margin = Value::ratio(i64::from(!first.is_integer()), 2);
        Ok(System {
            closure,
            interior,
            ends,
            derivatives,
            margin,
            is_short,
        })
    }

    fn requests(&self, suffix: &str) -> Result<Vec<Request>> {
        let [low, high] = self.derivatives;
        let all = self.ends[0]
            .iter()
            .chain([&self.interior])
            .chain(self.ends[1].iter().rev());
        let mut order = order_of_rows(all.map(|relation| &relation.name));
        if self.is_short.contains(&true) {
            order += " An end with too few has one more, outermost, that sets a given value.";
        }
        if !self.margin.is_zero() {
            order += " The nodes are the middles of the cells.";
        }
        let sides = [&self.closure.left, &self.closure.right];
        let wanted = self.closure.solves_for;
        let given = sides.map(|side| {
            if side.given.contains(&wanted) {
                wanted
            } else {
                high
            }
        });
        let name = |stem: &str| format!("{stem}{suffix}");
        let mut requests = vec![solve_request(
            &name("solve"),
            high,
            &order,
            self.rows(high, [high; 2])?,
        )?];
        // With no value at either end, a constant could be added to the result.
        if wanted == low && sides.iter().any(|side| side.given.contains(&low)) {
            requests.push(solve_request(
                &name("integrate"),
                low,
                &order,
                self.rows(low, [low; 2])?,
            )?);
        }
        requests.push(bands_request(
            &name("bands"),
            self.derivatives,
            &order,
            self.rows(high, given)?,
        ));
        Ok(requests)
    }

    /// The rows for one of the two derivatives. A short end is completed by the value of its `given` derivative.
    fn rows(&self, unknown: u32, given: [u32; 2]) -> Result<Rows> {
        let mut rows = Rows::along_x();
        let nodes = self
            .interior
            .terms
            .iter()
            .filter_map(|term| term.offset.as_rational());
        let first = Value::from(nodes.min().ok_or_else(uneven)?.clone());
        let origin = first + Value::from(self.ends[0].len() + usize::from(self.is_short[0]));
        rows.interior = self.row(&mut rows, self.interior, unknown, &origin, None)?;
        for (side, own) in [&self.closure.left, &self.closure.right]
            .into_iter()
            .enumerate()
        {
            let is_in_array =
                |order: &u32| self.margin.is_zero() && self.derivatives.contains(order);
            let mut orders = Vec::from_iter(
                own.given
                    .iter()
                    .copied()
                    .filter(|order| !is_in_array(order)),
            );
            orders.extend(self.is_short[side].then_some(given[side]));
            orders.sort_unstable();
            orders
                .into_iter()
                .for_each(|order| _ = datum(&mut rows, side, order));
            if self.is_short[side] {
                let value = if given[side] == unknown {
                    Operand::Unknown
                } else {
                    Operand::Input(0)
                };
                let row = vec![
                    Term::of_residual(value, vec![0], &Value::one()),
                    Term::of_residual(
                        datum(&mut rows, side, given[side]),
                        Vec::new(),
                        &Value::from(-1),
                    ),
                ];
                rows.ends[side].push(row);
            }
            for relation in &self.ends[side] {
                let depth = &self.margin + Value::from(rows.ends[side].len());
                let origin = if side == 0 { depth } else { -depth };
                let row = self.row(&mut rows, relation, unknown, &origin, Some(side))?;
                rows.ends[side].push(row);
            }
        }
        Ok(rows)
    }

    /// The row of the node `origin`, counted as the relation counts.
    fn row(
        &self,
        rows: &mut Rows,
        relation: &Relation,
        unknown: u32,
        origin: &Value,
        side: Option<usize>,
    ) -> Result<Row> {
        let mut row = Row::new();
        for term in &relation.terms {
            let node = (&term.offset - origin).as_integer();
            let node = node.filter(|_| self.derivatives.contains(&term.derivative));
            row.push(match (node, side) {
                (Some(node), _) if term.derivative == unknown => {
                    Term::of_residual(Operand::Unknown, vec![node], &term.weight)
                }
                (Some(_), _) => rows.known(term, origin, unknown)?,
                (None, Some(side)) if term.offset.is_zero() => Term::of_residual(
                    datum(rows, side, term.derivative),
                    Vec::new(),
                    &scaled(term, unknown)?,
                ),
                (None, _) => return Err(uneven()),
            });
        }
        Ok(row)
    }
}

fn datum(rows: &mut Rows, side: usize, order: u32) -> Operand {
    let side = SIDES[side];
    let meaning = format!("{} at the {side} end", derivative_name(order));
    Operand::datum(rows.datum(format!("{side}_d{order}"), meaning))
}
