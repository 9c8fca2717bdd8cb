//! B-splines: the members of a spline space with the least support.

mod ghosts;
mod request;

pub use ghosts::Ghost;
pub(crate) use request::BasisRequest;

use super::sampled::Sampled;
use super::{Relation, Space, Term, VARIABLE};
use crate::algebra::{Row, System, Value};
use crate::syntax::Expr;
use crate::{Error, Result, limits};
use std::collections::BTreeSet;

/// A piecewise function on unit cells, with its support centred on 0.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Basis {
    /// Its name in the scheme.
    pub name: String,
    /// The pieces from left to right, each as a function of `x` counted from its own left knot.
    pub pieces: Vec<Value>,
    /// The space that it was derived in; `None` if it was given piece by piece.
    pub space: Option<Space>,
    /// The coefficients that boundary data eliminate, if the scheme asks for that.
    pub ghosts: Vec<Ghost>,
    /// How it is scaled, and other remarks.
    pub notes: Vec<String>,
    /// Whether its scale is our choice, since the scheme names none.
    pub(crate) is_scale_free: bool,
}

/// The values of `h^derivative B^(derivative)` at the knots, or at the mid-knots.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct BasisRow {
    /// The order of the derivative.
    pub derivative: u32,
    /// Whether the points lie between the knots.
    pub mid_knots: bool,
    /// The points inside the support, counted from its centre, with the values there.
    pub values: Vec<(Value, Value)>,
}

/// A derivative that jumps.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Break {
    /// The order of the derivative.
    pub derivative: u32,
    /// The knot, counted from the centre.
    pub knot: Value,
    /// The value from the right minus the value from the left.
    pub jump: Value,
}

/// What a basis is like.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct BasisChecks {
    /// The jumps of the lowest derivative that has any. The ends of the support count as knots.
    pub breaks: Vec<Break>,
    /// The first piece, counted from 1, that is not the mirror image of its partner.
    pub asymmetric_piece: Option<usize>,
    /// The sum of all its shifts, on one cell. A partition of unity gives 1.
    pub sum_of_shifts: Value,
}

impl BasisChecks {
    /// The highest continuous derivative: -1 if the function itself jumps.
    pub fn continuity(&self) -> i64 {
        self.breaks
            .first()
            .map_or(i64::MAX, |first| i64::from(first.derivative) - 1)
    }
}

impl Basis {
    /// A basis from pieces that are written in one `x`, counted from the centre.
    pub(crate) fn from_centred_pieces(name: &str, pieces: &[Value]) -> Result<Basis> {
        if pieces.is_empty() || pieces.len() > limits::SPLINE_CELLS {
            return Err(Error::new(format!(
                "a basis has from 1 to {} pieces",
                limits::SPLINE_CELLS
            ))
            .help("list one formula for each cell"));
        }
        let local = |(cell, piece): (usize, &Value)| {
            piece.substitute(
                VARIABLE,
                &(Value::symbol(VARIABLE) + knot(pieces.len(), cell)),
            )
        };
        let pieces = pieces
            .iter()
            .enumerate()
            .map(local)
            .collect::<Result<_>>()?;
        Ok(Basis {
            name: name.to_owned(),
            pieces,
            space: None,
            ghosts: Vec::new(),
            notes: Vec::new(),
            is_scale_free: false,
        })
    }

    /// The knot on the left of a cell, counted from the centre.
    pub fn knot(&self, cell: usize) -> Value {
        knot(self.pieces.len(), cell)
    }

    /// A piece in `x` counted from the centre.
    pub(crate) fn centred_piece(&self, cell: usize) -> Result<Value> {
        self.pieces[cell].substitute(VARIABLE, &(Value::symbol(VARIABLE) - self.knot(cell)))
    }

    /// A piece as a formula: by the functions of its span, where it holds sines or exponentials.
    pub fn piece_formula(&self, cell: usize) -> Expr {
        let piece = &self.pieces[cell];
        let by_span = self
            .space
            .as_ref()
            .filter(|_| !piece.frequencies().is_empty())
            .and_then(|space| {
                let mut system = System::new(space.span.len());
                identity(
                    &mut system,
                    space.span.iter().cloned().enumerate().collect(),
                    -piece,
                )
                .then_some(())?;
                let terms = system
                    .solution()
                    .into_iter()
                    .zip(&space.span)
                    .filter(|pair| !pair.0.is_zero());
                Some(Expr::sum(terms.map(|(coefficient, function)| {
                    super::weighted(&coefficient, function.to_expr())
                })))
            });
        by_span.unwrap_or_else(|| piece.to_expr())
    }

    /// A piece's mirror image in its own cell.
    pub(crate) fn reflect(piece: &Value) -> Result<Value> {
        piece.substitute(VARIABLE, &(Value::one() - Value::symbol(VARIABLE)))
    }

    /// The parameters of its pieces.
    pub fn parameters(&self) -> BTreeSet<String> {
        self.pieces
            .iter()
            .flat_map(Value::parameters)
            .filter(|name| name != VARIABLE)
            .collect()
    }

    /// `h^derivative B^(derivative)` at a point counted from the centre; from the right, at a knot.
    pub fn at(&self, derivative: u32, x: &Value) -> Result<Value> {
        let (cell, local) = locate(self.pieces.len(), x)?;
        cell.map_or(Ok(Value::zero()), |cell| {
            self.pieces[cell]
                .nth_derivative(VARIABLE, derivative)?
                .substitute(VARIABLE, &local)
        })
    }

    /// The values of one derivative at the knots or the mid-knots.
    pub fn row(&self, derivative: u32, mid_knots: bool) -> Result<BasisRow> {
        self.sampled_row(
            &mut self.pieces.iter().map(Sampled::new).collect::<Vec<_>>(),
            derivative,
            mid_knots,
        )
    }

    fn sampled_row(
        &self,
        pieces: &mut [Sampled],
        derivative: u32,
        mid_knots: bool,
    ) -> Result<BasisRow> {
        let shift = Value::ratio(mid_knots.into(), 2);
        let values = (usize::from(!mid_knots)..pieces.len()).map(|cell| {
            Ok((
                self.knot(cell) + &shift,
                pieces[cell].at(derivative, &shift)?,
            ))
        });
        Ok(BasisRow {
            derivative,
            mid_knots,
            values: values.collect::<Result<_>>()?,
        })
    }

    /// Every continuous derivative at the knots, and then those and one more at the mid-knots.
    pub fn table(&self) -> Result<Vec<BasisRow>> {
        let continuous = (self.checks()?.continuity().min(limits::SPAN_SIZE as i64) + 1) as u32;
        let mut pieces: Vec<Sampled> = self.pieces.iter().map(Sampled::new).collect();
        let rows = (0..continuous)
            .map(|derivative| (derivative, false))
            .chain((0..=continuous).map(|derivative| (derivative, true)));
        rows.map(|(derivative, mid_knots)| self.sampled_row(&mut pieces, derivative, mid_knots))
            .collect()
    }

    /// Its joins, its symmetry and the sum of its shifts.
    pub fn checks(&self) -> Result<BasisChecks> {
        let zero = Value::zero();
        let mut pieces: Vec<Sampled> = [&zero]
            .into_iter()
            .chain(&self.pieces)
            .chain([&zero])
            .map(Sampled::new)
            .collect();
        let mut breaks = Vec::new();
        for derivative in 0..=limits::SPAN_SIZE as u32 {
            for cell in 0..=self.pieces.len() {
                let jump = pieces[cell + 1].at(derivative, &zero)?
                    - pieces[cell].at(derivative, &Value::one())?;
                breaks.extend((!jump.is_zero()).then(|| Break {
                    derivative,
                    knot: self.knot(cell),
                    jump,
                }));
            }
            if !breaks.is_empty() {
                break;
            }
        }
        let mirrors = self
            .pieces
            .iter()
            .rev()
            .map(Basis::reflect)
            .collect::<Result<Vec<_>>>()?;
        let asymmetric_piece = self
            .pieces
            .iter()
            .zip(&mirrors)
            .rposition(|(piece, mirror)| piece != mirror)
            .map(|cell| cell + 1);
        Ok(BasisChecks {
            breaks,
            asymmetric_piece,
            sum_of_shifts: self.pieces.iter().cloned().sum(),
        })
    }

    /// The basis where a parameter has a value, or its limit there.
    pub fn substitute(&self, name: &str, at: &Value) -> Result<Basis> {
        let pieces = self
            .pieces
            .iter()
            .map(|piece| piece.substitute(name, at))
            .collect::<Result<_>>()?;
        let ghosts = self
            .ghosts
            .iter()
            .map(|ghost| {
                Ok(Ghost {
                    value: ghost.value.substitute(name, at)?,
                    ..ghost.clone()
                })
            })
            .collect::<Result<_>>()?;
        Ok(Basis {
            pieces,
            ghosts,
            space: self
                .space
                .as_ref()
                .and_then(|space| space.substitute(name, at)),
            ..self.clone()
        })
    }

    /// The relation that collocation with this basis imposes between two derivatives. Both are convolutions
    /// of the same coefficients, and convolutions commute.
    pub(crate) fn collocation(
        &self,
        name: &str,
        [low, high]: [u32; 2],
        mid_knots: Option<bool>,
    ) -> Result<Relation> {
        let continuity = self.checks()?.continuity();
        let mid_knots = mid_knots.unwrap_or(i64::from(high) > continuity);
        if !mid_knots && i64::from(high) > continuity {
            return Err(Error::new(format!(
                "derivative {high} of `{}` jumps at the knots",
                self.name
            ))
            .help("collocate at the mid-knots"));
        }
        let (of_low, of_high) = (
            self.row(low, mid_knots)?.values,
            self.row(high, mid_knots)?.values,
        );
        // The points are counted from the centre of the support, and the relation's nodes from a knot.
        let about = Value::ratio(self.pieces.len() as i64 % 2, 2);
        let terms = of_high
            .into_iter()
            .map(|(x, value)| Term::new(low, &about - x, value));
        let mut relation = Relation::from_terms(
            name,
            terms.chain(
                of_low
                    .into_iter()
                    .map(|(x, value)| Term::new(high, &about - x, -value)),
            ),
        )?;
        (relation.about, relation.derivative) = (about, high);
        relation.name_weights();
        Ok(relation)
    }
}

/// Imposes `Σ unknown × function + constant = 0` for all `x`.
fn identity(system: &mut System, terms: Vec<(usize, Value)>, constant: Value) -> bool {
    let (unknowns, mut functions): (Vec<usize>, Vec<Value>) = terms.into_iter().unzip();
    functions.push(constant);
    let vectors = Value::coordinates(&functions, VARIABLE);
    let row = |axis: usize| {
        Row::new(
            unknowns
                .iter()
                .copied()
                .zip(vectors.iter().map(|vector| vector[axis].clone())),
            vectors[unknowns.len()][axis].clone(),
        )
    };
    (0..vectors[0].len()).all(|axis| system.holds_with(row(axis)))
}

fn knot(cells: usize, cell: usize) -> Value {
    Value::from(cell) - Value::ratio(cells as i64, 2)
}

/// The cell of a point counted from the centre, if it is in the support, and the point within that cell.
fn locate(cells: usize, x: &Value) -> Result<(Option<usize>, Value)> {
    let from_start = x - knot(cells, 0);
    let not_a_number = || {
        Error::new(format!("`{x}` is not a fraction"))
            .help("take a basis at a point such as `-1` or `1/2`")
    };
    let (local, cell) = from_start
        .as_rational()
        .ok_or_else(not_a_number)?
        .clone()
        .fract_floor(rug::Integer::new());
    Ok((cell.to_usize().filter(|cell| *cell < cells), local.into()))
}
