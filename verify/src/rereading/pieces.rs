//! The printed pieces of a basis, at points of their cells.

use super::Outcome;
use super::number::{Number, no_value, settle};
use super::operators::derivative;
use super::world::{World, arbitrary};
use rug::Rational;
use spline_symbolic::Result;
use spline_symbolic::algebra::Value;
use spline_symbolic::claim::Statement;
use spline_symbolic::derive::STEP;
use spline_symbolic::syntax::{Expr, Kind, Operator};

impl World<'_> {
    fn cells(&self) -> usize {
        self.formulas.len() - self.claim.with.len() - 1
    }

    /// The basis at a fraction of a cell; zero outside its support.
    fn piece(&self, cell: Option<usize>, fraction: Number) -> Result<Number> {
        let (world, layout) = (
            self.at_bits(fraction.bits()),
            self.reading.layout.as_ref().ok_or_else(no_value)?,
        );
        let Some(cell) = cell.filter(|cell| *cell < self.cells()) else {
            return Ok(world.constant(0));
        };
        let mut whole = Expr::product([
            self.formulas[cell].clone(),
            self.formulas[self.cells()].clone(),
        ]);
        // A knot is its index times the step.
        whole.rewrite(&mut |part| {
            if let Some(knot) = part.as_sample() {
                *part = Expr::product([knot.at.clone(), Expr::name(STEP)]);
            }
        });
        let cells =
            fraction + world.exact(&layout.origin.start_of(cell))? + world.exact(&layout.index)?;
        let at = if layout.is_length {
            cells * world.value(&Expr::name(STEP))?
        } else {
            cells
        };
        world.binding(&layout.variable, at).value(&whole)
    }

    pub fn is_basis(&self) -> Result<Outcome> {
        let Statement::Basis {
            same_as,
            continuity,
            symmetric,
            partition_of_unity,
            ..
        } = &self.claim.statement
        else {
            return Err(no_value());
        };
        let (cells, inside) = (self.cells(), arbitrary("fraction", self.seed));
        let at = |cell: usize, fraction: &Rational, bits: u32| {
            self.piece(Some(cell), Number::of(bits, fraction))
        };
        let total = |bits: u32| {
            (0..cells).try_fold(Number::of(bits, 0), |total, cell| {
                at(cell, &inside, bits).map(|value| total + value)
            })
        };
        let mut differences = Vec::new();
        if *partition_of_unity {
            differences.push(settle(self.bits, |bits| {
                Ok(total(bits)? - Number::of(bits, 1))
            })?);
        }
        for cell in 0..cells {
            if let Some(name) = same_as {
                let node =
                    Value::from(inside.clone() + cell - Rational::from((cells, 2))).to_expr();
                let derived = Kind::Call(
                    Operator::Value.name().into(),
                    vec![Expr::name(name), Expr::integer(0), node],
                )
                .into();
                differences.push(settle(self.bits, |bits| {
                    Ok(at(cell, &inside, bits)? - self.at_bits(bits).ask(&derived)?)
                })?);
                differences
                    .push(self.constant(self.scheme.basis(name)?.pieces.len().abs_diff(cells)));
            }
            if *symmetric {
                differences.push(settle(self.bits, |bits| {
                    Ok(at(cell, &inside, bits)?
                        - at(cells - 1 - cell, &(1 - inside.clone()), bits)?)
                })?);
            }
        }
        for (order, knot) in continuity
            .iter()
            .flat_map(|highest| 0..=*highest)
            .flat_map(|order| (0..=cells).map(move |knot| (order, knot)))
        {
            let side = |cell: Option<usize>, end: i32, bits: u32| {
                derivative(
                    &|fraction| self.piece(cell, fraction),
                    &Number::of(bits, end),
                    order,
                    1 - 2 * end,
                )
            };
            differences.push(settle(self.bits, |bits| {
                Ok(side(Some(knot), 0, bits)? - side(knot.checked_sub(1), 1, bits)?)
            })?);
        }
        let is_nothing = (0..cells).all(|cell| {
            settle(self.bits, |bits| at(cell, &inside, bits)).is_ok_and(|value| value.is_zero())
        });
        Ok((differences.iter().all(Number::is_zero) && !is_nothing).into())
    }
}
