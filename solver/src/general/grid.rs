//! A problem made discrete in space.

use super::{Form, STAGES};
use crate::error::Datum;
use num_complex::Complex64;

/// Weights on some of the unknowns.
pub(super) type Row = Vec<(usize, f64)>;

/// Called as `symbol(space, angle)`: what an input does to a Fourier mode.
pub(super) type Symbol = Box<dyn Fn(i32, f64) -> Complex64>;
/// From the unknowns to y at the sampled fractions of each cell.
pub(super) type Inside = Box<dyn Fn(&[f64]) -> Vec<f64>>;

/// A sparse matrix, by rows.
#[derive(Clone, Default)]
pub(super) struct Rows {
    ends: Vec<usize>,
    entries: Row,
}

impl Rows {
    pub fn push(&mut self, row: impl IntoIterator<Item = (usize, f64)>) {
        self.entries
            .extend(row.into_iter().filter(|(_, weight)| *weight != 0.0));
        self.ends.push(self.entries.len());
    }

    pub fn len(&self) -> usize {
        self.ends.len()
    }

    pub fn row(&self, index: usize) -> &[(usize, f64)] {
        &self.entries[index.checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[index]]
    }

    /// The rows are short, so that several vectors at once cost little more than one.
    fn apply_together<const N: usize>(&self, vectors: &[f64], out: &mut [f64]) {
        let (length, mut start) = (vectors.len() / N, 0);
        let vectors: [&[f64]; N] = std::array::from_fn(|own| &vectors[own * length..][..length]);
        for (row, &end) in self.ends.iter().enumerate() {
            let mut sums = [0.0; N];
            for &(column, weight) in &self.entries[start..end] {
                (0..N).for_each(|own| sums[own] += weight * vectors[own][column]);
            }
            (0..N).for_each(|own| out[own * self.len() + row] = sums[own]);
            start = end;
        }
    }

    /// Applies it to each stage's unknowns, which follow each other. So do the results.
    pub fn apply_into(&self, stages: usize, unknowns: &[f64], out: &mut Vec<f64>) {
        out.resize(stages * self.len(), 0.0);
        match stages {
            1 => self.apply_together::<1>(unknowns, out),
            _ => self.apply_together::<STAGES>(unknowns, out),
        }
    }

    pub fn apply(&self, unknowns: &[f64]) -> Vec<f64> {
        let mut out = Vec::new();
        self.apply_into(1, unknowns, &mut out);
        out
    }
}

impl<R: IntoIterator<Item = (usize, f64)>> FromIterator<R> for Rows {
    fn from_iter<I: IntoIterator<Item = R>>(rows: I) -> Rows {
        let mut all = Rows::default();
        rows.into_iter().for_each(|row| all.push(row));
        all
    }
}

/// A form, and the points at which it must vanish.
#[derive(Clone)]
pub(super) struct Block {
    pub form: Form,
    pub points: Vec<f64>,
    /// For each input, its value at each point.
    pub operators: Vec<Rows>,
    /// Whether it is taken at the newest level alone, whatever the formula in time.
    pub is_implicit: bool,
    /// What is to blame if it has no finite value.
    pub datum: Datum,
}

impl Block {
    /// `row(point, space)` is an input at one of the points.
    pub fn new(form: &Form, points: Vec<f64>, row: impl Fn(usize, i32) -> Row) -> Block {
        let operators = form
            .inputs
            .iter()
            .map(|input| {
                (0..points.len())
                    .map(|point| row(point, input.space))
                    .collect()
            })
            .collect();
        Block {
            form: form.clone(),
            points,
            operators,
            is_implicit: false,
            datum: Datum::Equation,
        }
    }

    pub fn condition(form: &Form, x: f64, row: impl Fn(i32) -> Row) -> Block {
        Block {
            is_implicit: true,
            datum: Datum::Boundary,
            ..Block::new(form, vec![x], |_, space| row(space))
        }
    }
}

/// A row that equals a derivative of a given function at a point.
pub(super) struct Fit {
    pub row: Row,
    pub derivative: u32,
    pub x: f64,
}

/// How a given function becomes unknowns.
pub(super) enum Projection {
    /// Each unknown is this derivative at this point.
    Direct(Vec<(u32, f64)>),
    /// These rows, the constraints and these conditions fix them.
    Solved(Vec<Fit>, Vec<Block>),
}

/// As many rows as unknowns: the constraints, and one for each point of each block.
pub(super) struct Grid {
    pub unknowns: usize,
    /// Whether the last unknowns are neighbours of the first.
    pub is_periodic: bool,
    /// Rows that vanish.
    pub constraints: Rows,
    /// The equation at its inner points comes first.
    pub blocks: Vec<Block>,
    pub nodes: Vec<f64>,
    /// y at the nodes.
    pub values: Rows,
    /// y at enough points to measure a change by.
    pub gauge: Rows,
    pub projection: Projection,
    pub inside: Inside,
    pub symbol: Option<Symbol>,
}
