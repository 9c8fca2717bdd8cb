//! A kernel as each language prints it.

use crate::emit::weights::Number;
use crate::syntax::Axis;

/// The kernels of one relation, formula or set of end conditions.
pub(in crate::emit) struct Family {
    pub owner: Owner,
    pub name: String,
    pub kernels: Vec<Kernel>,
}

/// A position among the model's groups, or among the scheme's closures.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::emit) enum Owner {
    Group(usize),
    Closure(usize),
}

pub(in crate::emit) struct Kernel {
    pub name: String,
    pub doc: Vec<String>,
    pub axes: Vec<Axis>,
    /// The arrays that it reads, all of one shape.
    pub inputs: Vec<String>,
    pub scalars: Vec<Scalar>,
    /// No two are equal or opposite. Those of the sweep come first.
    pub weights: Vec<Weight>,
    /// The least number of nodes along each axis.
    pub fewest: Vec<usize>,
    /// Whether it only evaluates a stencil, so that in Rust it returns no error.
    pub is_plain: bool,
    pub action: Action,
}

/// An argument that is one number.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::emit) enum Scalar {
    /// A step or a parameter.
    Symbol(String),
    /// A given value at an end.
    Datum { name: String, meaning: String },
}

/// A product of numbers and of powers of arguments.
#[derive(PartialEq)]
pub(in crate::emit) struct Weight {
    pub numbers: Vec<Number>,
    pub powers: Vec<(Scalar, i64)>,
}

/// One of a kernel's weights, or its negative.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::emit) struct Signed {
    pub weight: usize,
    pub negated: bool,
}

pub(in crate::emit) enum Action {
    /// Writes the known side into `out`: by the sweep, and then at the ends. With a matrix, solves in place.
    Compute {
        sweep: Sweep,
        edges: Edges,
        ends: Vec<EndRow>,
        matrix: Option<Matrix>,
    },
    /// Writes the system `a x = b y + c`. The vector is a matrix with one diagonal.
    Bands {
        a: Matrix,
        b: Matrix,
        c: Option<Matrix>,
    },
}

/// What becomes of the points at which the stencil does not fit.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::emit) enum Edges {
    /// The result is smaller than the grid.
    Dropped,
    /// The sweep leaves the result as it is there.
    Kept,
    Periodic,
}

/// A sum over a window that slides along each axis.
#[derive(PartialEq)]
pub(in crate::emit) struct Sweep {
    /// The nodes of the window before the point of the result.
    pub lead: Vec<usize>,
    pub width: Vec<usize>,
    pub input_count: usize,
    pub weight_count: usize,
    pub sum: Sum,
}

#[derive(PartialEq)]
pub(in crate::emit) enum Sum {
    Products(Vec<Product>),
    /// A window along one axis that is too wide to write out: each input in turn has a weight for every place.
    Dense,
}

/// A weight times a sum of values; with none, the weight alone.
#[derive(PartialEq)]
pub(in crate::emit) struct Product {
    pub factor: Signed,
    pub taps: Vec<Tap>,
}

#[derive(PartialEq)]
pub(in crate::emit) struct Tap {
    pub input: usize,
    /// Its place in the window.
    pub place: Vec<usize>,
    /// Never for the first of a product.
    pub negated: bool,
}

/// A node by its distance from one end.
#[derive(Clone, Copy)]
pub(in crate::emit) enum Node {
    Left(usize),
    Right(usize),
}

/// The known side of a row at an end.
pub(in crate::emit) struct EndRow {
    pub node: Node,
    pub terms: Vec<EndTerm>,
}

pub(in crate::emit) struct EndTerm {
    pub factor: Signed,
    /// An input and its node; with none, the term is the weight alone.
    pub value: Option<(usize, Node)>,
}

/// A band matrix whose rows are all alike, but for a few at each end.
pub(in crate::emit) struct Matrix {
    pub left: usize,
    pub right: usize,
    /// From top to bottom, with the interior row once.
    pub rows: Vec<Vec<Entry>>,
}

/// Entries at one place are added.
pub(in crate::emit) struct Entry {
    /// The column less the row.
    pub offset: i64,
    pub factor: Signed,
}

impl Matrix {
    /// The number of diagonals on each side of the main one.
    pub fn reach(&self) -> usize {
        let entries = self.rows.iter().flatten();
        let distances = entries.map(|entry| entry.offset.unsigned_abs() as usize);
        distances.max().unwrap_or(0)
    }
}

impl Kernel {
    pub fn sweep(&self) -> Option<&Sweep> {
        match &self.action {
            Action::Compute { sweep, .. } => Some(sweep),
            Action::Bands { .. } => None,
        }
    }

    /// The numbers that its elimination stores for each node, if it has one.
    pub fn work(&self) -> Option<usize> {
        match &self.action {
            Action::Compute {
                edges,
                matrix: Some(matrix),
                ..
            } => Some(matrix.reach() * if *edges == Edges::Periodic { 4 } else { 2 } + 1),
            _ => None,
        }
    }

    pub fn bandwidth(&self) -> Option<usize> {
        match &self.action {
            Action::Bands { a, b, .. } => Some(a.reach().max(b.reach())),
            Action::Compute { .. } => None,
        }
    }
}

impl Family {
    /// Enough for each of its kernels.
    pub fn work(&self) -> Option<usize> {
        self.kernels.iter().filter_map(Kernel::work).max()
    }

    /// All its band matrices are stored with this many diagonals on each side, so that they can be added.
    pub fn bandwidth(&self) -> Option<usize> {
        self.kernels.iter().filter_map(Kernel::bandwidth).max()
    }

    /// Its different sweeps.
    pub fn sweeps(&self) -> Vec<&Sweep> {
        let mut sweeps = Vec::new();
        for sweep in self.kernels.iter().filter_map(Kernel::sweep) {
            if !sweeps.contains(&sweep) {
                sweeps.push(sweep);
            }
        }
        sweeps
    }
}
