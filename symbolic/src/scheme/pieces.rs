//! The printed pieces of a basis, in whichever `x` their paper uses.

use super::Context;
use crate::algebra::{Scope, Value, evaluate};
use crate::derive::{Basis, STEP, VARIABLE};
use crate::syntax::{Expr, Sample};
use crate::{Error, Result};
use rug::Rational;

impl Context {
    /// The basis that printed pieces spell. Their `x` counts cells from an [`Origin`]. If they
    /// hold `h` or name knots, as in `x - x_{m-2}`, it is a length and the knots are `h` apart; the knots named
    /// first and last, or else `x_m`, then say where the centre is.
    pub(crate) fn printed_basis(
        name: &str,
        pieces: &[Expr],
        factor: &Expr,
        outer: &dyn Scope,
    ) -> Result<Basis> {
        let (mut values, origin) = Lengths::of(pieces, factor, outer).read(pieces, factor)?;
        for (cell, value) in values
            .iter_mut()
            .enumerate()
            .filter(|_| origin != Origin::Centre)
        {
            *value = value.substitute(
                VARIABLE,
                &(Value::symbol(VARIABLE) + origin.shift(cell, pieces.len())),
            )?;
        }
        let mut basis = Basis::from_centred_pieces(name, &values)?;
        let counted_from = match origin {
            Origin::Centre => return Ok(basis),
            Origin::LeftEnd => "the left end of the support",
            Origin::EachKnot => "each piece's own left knot",
        };
        basis.notes.push(format!(
            "The printed x is read as counted from {counted_from}, since the pieces then join."
        ));
        Ok(basis)
    }

    /// The pieces of a basis, and then the factor, in the variable and under the factor of printed pieces.
    pub(crate) fn pieces_like(
        basis: &Basis,
        pieces: &[Expr],
        factor: &Expr,
        outer: &dyn Scope,
    ) -> Result<Vec<Expr>> {
        let scope = Lengths::of(pieces, factor, outer);
        let (scale, x) = (
            evaluate(factor, &scope)?.reciprocal()?,
            Value::symbol(VARIABLE),
        );
        let zero_at = scope.read(pieces, factor)?.1;
        let like = |cell: usize| {
            let named_knot = pieces
                .get(cell)
                .and_then(|piece| piece.descendants().find(|part| part.as_sample().is_some()));
            let origin = named_knot
                .and_then(Expr::as_sample)
                .map_or(Ok(Value::zero()), |knot| Context::offset(&knot.at))?;
            let in_cells = if scope.has_step {
                &x / Value::symbol(STEP) + origin - &scope.centre
            } else {
                x.clone()
            };
            let in_cells = in_cells - zero_at.shift(cell, pieces.len());
            let mut expr =
                (basis.centred_piece(cell)?.substitute(VARIABLE, &in_cells)? * &scale).to_expr();
            let mut pending = vec![&mut expr];
            while let Some(part) = pending.pop() {
                match named_knot {
                    Some(knot) if part.as_name() == Some(VARIABLE) => {
                        *part = Expr::sum([part.clone(), knot.clone().negated()])
                    }
                    _ => pending.extend(part.children_mut()),
                }
            }
            Ok(expr)
        };
        (0..basis.pieces.len())
            .map(like)
            .chain([Ok(factor.clone())])
            .collect()
    }
}

/// Where pieces that name no knots have `x = 0`.
#[derive(Clone, Copy, PartialEq)]
enum Origin {
    Centre,
    LeftEnd,
    EachKnot,
}

impl Origin {
    /// The origin with which the pieces come nearest to joining. Only this choice rests on numbers.
    fn of(pieces: &[Value]) -> Origin {
        let at = |cell: usize, end: usize, origin: Origin| {
            let x = Value::ratio(2 * (cell + end) as i64 - pieces.len() as i64, 2)
                + origin.shift(cell, pieces.len());
            pieces[cell].roughly(
                &x.as_rational()
                    .map(|x| (VARIABLE.to_owned(), x.clone()))
                    .into_iter()
                    .collect(),
            )
        };
        let breaks = |origin: Origin| {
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
        // One wrong piece breaks two joins at most, so another origin must do better than that.
        let usual = breaks(Origin::Centre);
        let others = [Origin::LeftEnd, Origin::EachKnot]
            .into_iter()
            .filter(|_| usual > 2);
        let best = others
            .map(|origin| (breaks(origin), origin))
            .min_by_key(|pair| pair.0);
        best.filter(|pair| pair.0 <= 2)
            .map_or(Origin::Centre, |pair| pair.1)
    }

    /// The printed `x`, minus the one counted from the centre.
    fn shift(self, cell: usize, cells: usize) -> Value {
        match self {
            Origin::Centre => Value::zero(),
            Origin::LeftEnd => Value::ratio(cells as i64, 2),
            Origin::EachKnot => Value::ratio(cells as i64, 2) - Value::from(cell),
        }
    }
}

/// The scope of printed pieces, in which `x` comes out in cells from the centre.
struct Lengths<'a> {
    has_step: bool,
    centre: Value,
    outer: &'a dyn Scope,
}

impl<'a> Lengths<'a> {
    fn of(pieces: &[Expr], factor: &Expr, outer: &'a dyn Scope) -> Lengths<'a> {
        let knots = |piece: Option<&Expr>| -> Vec<Rational> {
            let parts = piece.into_iter().flat_map(Expr::descendants);
            parts
                .filter_map(|part| {
                    Context::offset(&part.as_sample()?.at)
                        .ok()?
                        .as_rational()
                        .cloned()
                })
                .collect()
        };
        let ends = knots(pieces.first())
            .into_iter()
            .min()
            .zip(knots(pieces.last()).into_iter().max());
        let centre = ends
            .filter(|(start, end)| end.clone() - start == pieces.len())
            .map_or(Value::zero(), |(start, end)| Value::from((start + end) / 2));
        let mut parts = pieces.iter().chain([factor]).flat_map(Expr::descendants);
        Lengths {
            has_step: parts.any(|part| part.as_sample().is_some() || part.as_name() == Some(STEP)),
            centre,
            outer,
        }
    }

    fn read(&self, pieces: &[Expr], factor: &Expr) -> Result<(Vec<Value>, Origin)> {
        let factor = evaluate(factor, self)?;
        let values = pieces
            .iter()
            .map(|piece| Ok(evaluate(piece, self)? * &factor))
            .collect::<Result<Vec<_>>>()?;
        if !values.iter().any(|value| value.depends_on(VARIABLE))
            && let Some(name) = values
                .iter()
                .flat_map(Value::parameters)
                .find(|name| !name.starts_with('#'))
        {
            return Err(
                Error::new(format!("these pieces hold `{name}`, but no `{VARIABLE}`"))
                    .at(pieces[0].span)
                    .help(format!("write their variable as `{VARIABLE}`")),
            );
        }
        let names_knots = pieces
            .iter()
            .flat_map(Expr::descendants)
            .any(|part| part.as_sample().is_some());
        let origin = if names_knots {
            Origin::Centre
        } else {
            Origin::of(&values)
        };
        Ok((values, origin))
    }
}

impl Scope for Lengths<'_> {
    fn name(&self, name: &str) -> Result<Value> {
        match name {
            VARIABLE if self.has_step => {
                Ok((Value::symbol(VARIABLE) + &self.centre) * Value::symbol(STEP))
            }
            _ => self.outer.name(name),
        }
    }

    fn sample(&self, sample: &Sample) -> Result<Value> {
        Ok(Context::offset(&sample.at)? * Value::symbol(STEP))
    }
}
