//! How a basis is derived: the splines with a given support, and the conditions that pick one.

use super::{Basis, identity, locate};
use crate::algebra::{Row, System, Value};
use crate::derive::sampled::{Sampled, cell_row};
use crate::derive::{Space, Term};
use crate::{Error, Result, limits};

/// A basis as a scheme asks for it.
pub(crate) struct BasisRequest<'a> {
    pub space: &'a Space,
    pub cells: Option<usize>,
    pub symmetric: bool,
    pub partition_of_unity: Option<bool>,
    /// Further conditions: weighted point values, and a constant, that sum to zero.
    pub conditions: Vec<(Vec<Term>, Value)>,
}

impl Basis {
    pub(crate) fn derive(name: &str, request: &BasisRequest<'_>) -> Result<Basis> {
        let space = request.space;
        let Some(continuity) = space.continuity.filter(|_| space.knots.is_none()) else {
            return Err(
                Error::new(format!("`{}` is not a spline on uniform knots", space.name))
                    .help("give it `continuity`, and no `knots`"),
            );
        };
        let mut span: Vec<Sampled> = space.span.iter().map(Sampled::new).collect();
        let size = span.len();
        // Counting conditions gives the least support of a general space.
        let least =
            (continuity as usize + 1) / size.saturating_sub(continuity as usize + 1).max(1) + 1;
        let cells = request.cells.unwrap_or(least);
        if cells == 0 || cells > limits::SPLINE_CELLS {
            return Err(Error::new(format!(
                "a basis has from 1 to {} cells",
                limits::SPLINE_CELLS
            ))
            .help("correct `cells`"));
        }
        let mut system = System::new(cells * size);
        for derivative in 0..=continuity {
            system.add(cell_row(&mut span, 0, derivative, &Value::zero())?);
        }
        for row in space.joins(&vec![Value::one(); cells - 1], &mut span)? {
            system.add(row);
        }
        for derivative in 0..=continuity {
            system.add(cell_row(&mut span, cells - 1, derivative, &Value::one())?);
        }
        if system.is_determined() {
            return Err(Error::new(format!(
                "no spline of `{}` fits in {cells} cells",
                space.name
            ))
            .help("raise `cells`, or lower `continuity`"));
        }
        let notes = Selection {
            request,
            cells,
            span,
            system: &mut system,
        }
        .impose()?;
        if !system.is_determined() {
            let help = "add `symmetric = true` or `partition_of_unity = true`, or name each freedom in `conditions`, as in \"y''[0] = -2 - lambda\"";
            return Err(Error::new(format!(
                "these conditions leave a family of bases with {} free parameter(s)",
                system.free().len()
            ))
            .help(help));
        }
        let pieces = system
            .solution()
            .chunks(size)
            .map(|coefficients| space.combine(coefficients))
            .collect();
        Ok(Basis {
            name: name.to_owned(),
            pieces,
            space: Some(space.clone()),
            ghosts: Vec::new(),
            is_scale_free: !notes.is_empty() && request.partition_of_unity != Some(true),
            notes,
        })
    }
}

/// What picks one basis among the splines with a given support.
struct Selection<'a> {
    request: &'a BasisRequest<'a>,
    cells: usize,
    span: Vec<Sampled>,
    system: &'a mut System,
}

impl Selection<'_> {
    fn impose(mut self) -> Result<Vec<String>> {
        let (functions, size) = (&self.request.space.span, self.span.len());
        let fails = |what: &str| {
            Error::new(format!("no basis in this space meets {what}"))
                .help("drop that condition, or widen the span")
        };
        if self.request.symmetric {
            let mirrored = functions
                .iter()
                .map(|function| Ok(-Basis::reflect(function)?))
                .collect::<Result<Vec<_>>>()?;
            for cell in 0..self.cells.div_ceil(2) {
                let terms = (cell * size..)
                    .zip(functions.clone())
                    .chain(((self.cells - 1 - cell) * size..).zip(mirrored.clone()));
                identity(self.system, terms.collect(), Value::zero());
            }
        }
        for (position, (terms, constant)) in self.request.conditions.iter().enumerate() {
            let mut row = Row::new([], constant.clone());
            for term in terms {
                if let (Some(cell), x) = locate(self.cells, &term.offset)? {
                    row.add_multiple(
                        &cell_row(&mut self.span, cell, term.derivative, &x)?,
                        &term.weight,
                    );
                }
            }
            self.system
                .holds_with(row)
                .then_some(())
                .ok_or_else(|| fails(&format!("condition {}", position + 1)))?;
        }
        let is_scaled = self
            .request
            .conditions
            .iter()
            .any(|condition| !condition.1.is_zero());
        if self.request.partition_of_unity.unwrap_or(!is_scaled) {
            let mut summed = self.system.clone();
            if identity(
                &mut summed,
                functions
                    .iter()
                    .cycle()
                    .take(self.cells * size)
                    .cloned()
                    .enumerate()
                    .collect(),
                Value::from(-1),
            ) {
                *self.system = summed;
                return Ok(vec!["Scaled so that its shifts sum to 1.".into()]);
            } else if self.request.partition_of_unity.is_some() {
                return Err(fails("`partition_of_unity`"));
            }
        }
        if is_scaled {
            return Ok(Vec::new());
        }
        for (x, points) in [(Value::zero(), "knots"), (Value::ratio(1, 2), "mid-knots")] {
            let mut row = Row::new([], Value::from(-1));
            for cell in 0..self.cells {
                row.add_multiple(&cell_row(&mut self.span, cell, 0, &x)?, &Value::one());
            }
            if self.system.holds_with(row) {
                return Ok(vec![format!(
                    "Scaled so that its values at the {points} sum to 1."
                )]);
            }
        }
        Err(fails("the symmetry with a non-zero sum"))
    }
}
