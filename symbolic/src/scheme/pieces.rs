//! The printed pieces of a basis, in whichever variable their paper uses.

use super::Context;
use crate::algebra::{Auxiliary, Domain, Point, PointValue, Scope, Value, evaluate};
use crate::derive::{Basis, STEP, VARIABLE};
use crate::stencil::anchor_of;
use crate::syntax::{Expr, Sample};
use crate::{Error, Result};
use std::collections::BTreeSet;

/// The letters that pieces without `x` may have for their variable, the likeliest first.
const VARIABLES: &[&str] = &[
    "t", "s", "xi", "u", "z", "eta", "zeta", "tau", "sigma", "y", "r", "q",
];

/// How printed pieces were read.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Layout {
    /// The name of their variable.
    pub variable: String,
    /// Whether it is a length, with the knots `h` apart. Otherwise it counts cells.
    pub is_length: bool,
    /// The letters that their knots are counted from, as the `m` of `x_{m-2}`.
    pub index: Value,
    /// Where the variable is 0, or is the knot of that index.
    pub origin: Origin,
}

/// The point from which the variable of printed pieces is counted.
#[derive(Clone, Debug, PartialEq)]
pub enum Origin {
    /// This many cells to the right of the left end of the support.
    Within(Value),
    /// Each piece's own left knot.
    EachKnot,
}

impl Origin {
    /// The printed variable at the left knot of a cell, in cells.
    pub fn start_of(&self, cell: usize) -> Value {
        match self {
            Origin::Within(cells) => Value::from(cell) - cells,
            Origin::EachKnot => Value::zero(),
        }
    }
}

impl Context {
    /// The basis that printed pieces spell, and how they were read. If they hold `h` or name knots, as in
    /// `x - x_{m-2}`, their variable is a length.
    pub(crate) fn printed_basis(
        name: &str,
        pieces: &[Expr],
        factor: &Expr,
        outer: &dyn Scope,
    ) -> Result<(Basis, Layout)> {
        let mut layout = Layout::of(pieces, factor, outer)?;
        let scope = InCells {
            layout: &layout,
            outer,
        };
        let factor = evaluate(factor, &scope)?;
        let values = pieces
            .iter()
            .map(|piece| Ok(evaluate(piece, &scope)? * &factor))
            .collect::<Result<Vec<_>>>()?;
        let usual = layout.origin.clone();
        layout.origin = best_origin(&values, &usual, knots(pieces).next().is_some());
        let centred = |(cell, value): (usize, &Value)| {
            let left_knot = Value::from(cell) - Value::ratio(pieces.len() as i64, 2);
            let in_cell = value.replace(
                VARIABLE,
                &(Value::symbol(VARIABLE) + layout.origin.start_of(cell)),
            )?;
            let mut cell = Domain::default();
            cell.require(&Value::symbol(VARIABLE), true);
            cell.require(&(Value::one() - Value::symbol(VARIABLE)), true);
            cell.require(&Value::symbol(STEP), true);
            cell.simplify(&in_cell)?
                .replace(VARIABLE, &(Value::symbol(VARIABLE) - left_knot))
        };
        let mut basis = Basis::from_centred_pieces(
            name,
            &values
                .iter()
                .enumerate()
                .map(centred)
                .collect::<Result<Vec<_>>>()?,
        )?;
        let (variable, from) = (
            &layout.variable,
            match &layout.origin {
                origin if *origin == usual => return Ok((basis, layout)),
                Origin::EachKnot => "each piece's own left knot".to_owned(),
                Origin::Within(cells) if cells.is_zero() => {
                    "the left end of the support".to_owned()
                }
                Origin::Within(cells) => {
                    format!("{cells} cell(s) right of the left end of the support")
                }
            },
        );
        basis.notes.push(format!(
            "The printed {variable} is read as counted from {from}, since the pieces then join."
        ));
        Ok((basis, layout))
    }

    /// The pieces of a basis, and then the factor, in the variable and under the factor of printed pieces.
    pub(crate) fn pieces_like(
        basis: &Basis,
        pieces: &[Expr],
        factor: &Expr,
        layout: &Layout,
        outer: &dyn Scope,
    ) -> Result<Vec<Expr>> {
        let (scale, x) = (
            evaluate(factor, &InCells { layout, outer })?.reciprocal()?,
            Value::symbol(VARIABLE),
        );
        let like = |cell: usize| {
            let named_knot = pieces
                .get(cell)
                .and_then(|piece| piece.descendants().find(|part| part.as_sample().is_some()));
            let from_knot = named_knot
                .and_then(Expr::as_sample)
                .map_or(Ok(Value::zero()), |knot| Context::offset(&knot.at))?;
            let in_cells = if layout.is_length {
                &x / Value::symbol(STEP) + from_knot
            } else {
                x.clone()
            };
            let piece = basis.pieces[cell]
                .substitute(VARIABLE, &(in_cells - layout.origin.start_of(cell)))?
                * &scale;
            let variable = Expr::sum(
                [Expr::name(&layout.variable)]
                    .into_iter()
                    .chain(named_knot.map(|knot| knot.clone().negated())),
            );
            Ok(piece.to_expr().with_value(VARIABLE, &variable))
        };
        (0..basis.pieces.len())
            .map(like)
            .chain([Ok(factor.clone())])
            .collect()
    }
}

fn knots(pieces: &[Expr]) -> impl Iterator<Item = &Sample> {
    pieces
        .iter()
        .flat_map(Expr::descendants)
        .filter_map(Expr::as_sample)
}

impl Layout {
    /// The knots named first and last, or else `x_m`, say where the centre is.
    fn of(pieces: &[Expr], factor: &Expr, outer: &dyn Scope) -> Result<Layout> {
        let all: BTreeSet<String> = pieces.iter().flat_map(Expr::names).collect();
        let is_free = |name: &&str| {
            all.contains(*name)
                && outer
                    .name(name)
                    .is_ok_and(|value| value == Value::symbol(name))
        };
        let of_knots = knots(pieces)
            .map(|knot| knot.function.as_str())
            .filter(|letter| *letter != STEP);
        let variable = all
            .contains(VARIABLE)
            .then_some(VARIABLE)
            .or_else(|| of_knots.chain(VARIABLES.iter().copied()).find(is_free));
        if let (None, Some(name)) = (variable, all.iter().find(|name| !Auxiliary::owns(name))) {
            return Err(
                Error::new(format!("these pieces hold `{name}`, but no `{VARIABLE}`"))
                    .at(pieces[0].span)
                    .help(format!("write their variable as `{VARIABLE}`")),
            );
        }
        let anchors = knots(pieces)
            .map(|knot| Ok(anchor_of(&evaluate(&knot.at, outer)?, &|_| false)))
            .collect::<Result<Vec<_>>>()?;
        let index = anchors
            .iter()
            .rev()
            .max_by_key(|anchor| anchors.iter().filter(|other| other == anchor).count())
            .cloned()
            .unwrap_or_default();
        let offsets = |piece: Option<&Expr>| -> Vec<rug::Rational> {
            let own = piece.map(std::slice::from_ref).into_iter().flat_map(knots);
            own.filter_map(|knot| {
                (evaluate(&knot.at, outer).ok()? - &index)
                    .as_rational()
                    .cloned()
            })
            .collect()
        };
        let ends = offsets(pieces.first())
            .into_iter()
            .min()
            .zip(offsets(pieces.last()).into_iter().max());
        let start = ends
            .filter(|(start, end)| end.clone() - start == pieces.len())
            .map(|(start, _)| Value::from(-start));
        Ok(Layout {
            variable: variable.unwrap_or(VARIABLE).to_owned(),
            is_length: !anchors.is_empty() || all.contains(STEP) || factor.names().contains(STEP),
            index,
            origin: Origin::Within(start.unwrap_or(Value::ratio(pieces.len() as i64, 2))),
        })
    }
}

/// The origin with which the pieces come nearest to joining. Only this choice rests on numbers.
fn best_origin(pieces: &[Value], usual: &Origin, names_knots: bool) -> Origin {
    let at = |cell: usize, end: usize, origin: &Origin| {
        let x = origin.start_of(cell) + Value::from(end);
        pieces[cell].roughly(
            &x.as_rational()
                .map(|x| (VARIABLE.to_owned(), x.clone()))
                .into_iter()
                .collect::<Point>(),
        )
    };
    let breaks = |origin: &Origin| {
        let starts: Vec<f64> = (0..pieces.len())
            .map(|cell| at(cell, 0, origin))
            .chain([0.0])
            .collect();
        let ends = [0.0]
            .into_iter()
            .chain((0..pieces.len()).map(|cell| at(cell, 1, origin)));
        let size = starts
            .iter()
            .fold(f64::MIN_POSITIVE, |size, start| size.max(start.abs()));
        starts.len()
            - starts
                .iter()
                .zip(ends)
                .filter(|(start, end)| (*start - end).abs() < size / 100.0)
                .count()
    };
    let usually = breaks(usual);
    let cells = (0..=pieces.len().min(16))
        .filter(|_| usually > 0)
        .map(|cells| Origin::Within(cells.into()));
    let others = cells.chain((usually > 0 && !names_knots).then_some(Origin::EachKnot));
    // One wrong piece breaks two joins at most, so another origin must do better than that.
    let best = others
        .map(|origin| (breaks(&origin), origin))
        .min_by_key(|(breaks, _)| *breaks);
    best.filter(|(breaks, _)| *breaks == 0 || (usually > 2 && *breaks <= 2 && *breaks < usually))
        .map_or(usual.clone(), |(_, origin)| origin)
}

/// The scope of printed pieces, in which `x` comes out in cells from the origin.
struct InCells<'a> {
    layout: &'a Layout,
    outer: &'a dyn Scope,
}

impl InCells<'_> {
    /// The knot of the origin lies anywhere, so a piece that is not written in distances from knots shows that.
    fn length(&self, cells: Value) -> Value {
        let origin = if self.layout.index.is_zero() {
            Value::zero()
        } else {
            Value::sample(&self.layout.variable, 0, &self.layout.index)
        };
        origin + cells * Value::symbol(STEP)
    }
}

impl Scope for InCells<'_> {
    fn name(&self, name: &str) -> Result<Value> {
        match name == self.layout.variable {
            true if self.layout.is_length => Ok(self.length(Value::symbol(VARIABLE))),
            true => Ok(Value::symbol(VARIABLE)),
            false => self.outer.name(name),
        }
    }

    fn sample(&self, sample: &Sample) -> Result<Value> {
        let knot = PointValue::read(sample, |place| evaluate(place, self.outer))?;
        match &knot.places[..] {
            [index] if sample.function == self.layout.variable && sample.derivative == 0 => {
                Ok(self.length(index - &self.layout.index))
            }
            _ => Err(Error::unsupported(
                "only pieces on equally spaced knots of their own variable are read",
            )
            .help(format!(
                "write the knots like `{}_{{m+1}}`, and their distance as `h`",
                self.layout.variable
            ))),
        }
    }

    fn power(&self, base: &Value, exponent: &Value) -> Result<Value> {
        self.outer.power(base, exponent)
    }
}
