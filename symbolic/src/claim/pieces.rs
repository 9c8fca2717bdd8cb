//! The conditions of the printed pieces of a basis.

use super::conditions::Subject;
use super::statement::Scopes;
use super::{Claim, Conditions, Statement};
use crate::Result;
use crate::algebra::Value;
use crate::derive::{Basis, VARIABLE};
use crate::scheme::Context;
use crate::syntax::Expr;

impl Claim {
    pub(super) fn basis(
        &self,
        printed: &[Expr],
        scopes: &Scopes<'_>,
        conditions: &mut Conditions,
    ) -> Result<Vec<Expr>> {
        let Statement::Basis {
            same_as,
            continuity,
            symmetric,
            partition_of_unity,
        } = &self.statement
        else {
            return Ok(Vec::new());
        };
        let (factor, pieces) = printed.split_last().expect("the factor is always there");
        let (basis, layout) = Context::printed_basis("printed", pieces, factor, &scopes.printed)?;
        basis.notes.iter().for_each(|note| conditions.note(note));
        if basis.pieces.iter().all(Value::is_zero) {
            conditions.flaw("it is zero everywhere");
        }
        let mut derived = Vec::new();
        if let Some(name) = same_as {
            let mut reference = scopes.derived.specialised_basis(name)?.into_owned();
            reference
                .pieces
                .iter_mut()
                .for_each(|piece| piece.scale(&scopes.derived.basis_scale()));
            same_pieces(&basis, &reference, conditions);
            if !conditions.hasty {
                derived =
                    Context::pieces_like(&reference, pieces, factor, &layout, &scopes.printed)?;
                // A piece that is right keeps the form that it was printed in.
                for cell in (0..pieces.len().min(reference.pieces.len()))
                    .filter(|cell| !conditions.wrong.contains(cell))
                {
                    derived[cell] = pieces[cell].clone();
                }
            }
        }
        continuity
            .iter()
            .flat_map(|&highest| 0..=highest)
            .try_for_each(|derivative| joins(&basis, derivative, conditions))?;
        for (cell, (piece, partner)) in basis
            .pieces
            .iter()
            .zip(basis.pieces.iter().rev())
            .enumerate()
            .skip(pieces.len() / 2)
            .filter(|_| *symmetric)
        {
            let subject = || {
                Subject::Leaves(format!(
                    "With x in steps from its left knot, piece {} differs from its partner's mirror image by",
                    cell + 1
                ))
            };
            conditions.require(piece - Basis::reflect(partner)?, subject);
        }
        if *partition_of_unity {
            conditions.require(
                basis.pieces.iter().cloned().sum::<Value>() - Value::one(),
                || Subject::Leaves("With x in steps from a knot, its shifts sum to 1 plus".into()),
            );
        }
        conditions.interpretation.layout = Some(layout);
        Ok(derived)
    }
}

fn same_pieces(printed: &Basis, reference: &Basis, conditions: &mut Conditions) {
    if reference.pieces.len() != printed.pieces.len() {
        conditions.flaw(format!(
            "its support has {} cells, not {}",
            printed.pieces.len(),
            reference.pieces.len()
        ));
    }
    for (cell, (own, wanted)) in printed.pieces.iter().zip(&reference.pieces).enumerate() {
        conditions.wrong.extend((own != wanted).then_some(cell));
        conditions.require(own - wanted, || {
            Subject::Leaves(format!(
                "With x in steps from its left knot, piece {} is off by",
                cell + 1
            ))
        });
    }
}

fn joins(basis: &Basis, derivative: u32, conditions: &mut Conditions) -> Result<()> {
    let at = |piece: Option<&Value>, x: i32| {
        piece.map_or(Ok(Value::zero()), |piece| {
            piece
                .nth_derivative(VARIABLE, derivative)?
                .substitute(VARIABLE, &x.into())
        })
    };
    for cell in 0..=basis.pieces.len() {
        let jump = at(basis.pieces.get(cell), 0)?
            - at(cell.checked_sub(1).map(|before| &basis.pieces[before]), 1)?;
        let what = if derivative == 0 {
            "it".into()
        } else {
            format!("h^{derivative} times derivative {derivative}")
        };
        conditions.require(jump, || {
            Subject::Leaves(format!(
                "At the knot {}, counted from the centre, {what} jumps by",
                basis.knot(cell)
            ))
        });
    }
    Ok(())
}
