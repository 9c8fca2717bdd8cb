//! The functions that act on a whole grid, in each language that has them.

mod rust;

use super::printer::Printer;
use crate::emit::Options;
use crate::emit::model::Model;
use crate::emit::names::Namer;

/// What Rust's kernels call, or call their own variables.
pub(super) const RUST_LOCALS: &str =
    "sweep scaled_weights y h out weights scale cells entry row place interior";
/// The kernels that a module of Rust has whatever its unknowns are called.
pub(super) const RUST_ITEMS: &str = "apply apply_periodic sweep scaled_weights";

/// The kernels of a language with one name space. They come last in the file, or in the Fortran module.
#[derive(Default)]
pub(super) struct Printed {
    /// Whole lines, not indented.
    pub code: String,
    /// The names that a Fortran module exports.
    pub public: Vec<String>,
}

/// `namer` already holds the name of every weight and parameter.
pub(super) fn print(
    _model: &Model<'_>,
    _printer: &Printer<'_>,
    _namer: &mut Namer,
    _options: &Options,
) -> Printed {
    Printed::default()
}
