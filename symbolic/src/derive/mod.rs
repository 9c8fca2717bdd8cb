//! Deriving: finding the weights that make a relation vanish on a space, and what follows from them.

mod analysis;
pub(crate) mod assembly;
mod basis;
mod discover;
mod ends;
mod explicit;
mod formula;
mod fractional;
mod ghosts;
mod improve;
mod lagrange;
mod layout;
mod moments;
mod ratios;
mod relation;
mod segment;
mod setting;
mod solve;
mod space;
mod template;
mod truncation;

pub use analysis::{Singularities, Symbol};
pub use assembly::{Assembly, BoundaryRow};
pub(crate) use basis::BasisRequest;
pub use basis::{Basis, BasisChecks, BasisRow, Break};
pub(crate) use discover::{narrowest, tuned};
pub(crate) use ends::close;
pub use ends::{Closure, Side};
pub(crate) use formula::FormulaRequest;
pub use formula::{Formula, FormulaTerm, Place};
pub use fractional::{CELLS_BACK, Difference, Fractional};
pub(crate) use fractional::{FractionalRequest, Origin, TIME_STEP};
pub use ghosts::Ghost;
pub use improve::Improvement;
pub(crate) use layout::node;
#[doc(hidden)]
pub use layout::{step_power, weighted};
pub(crate) use ratios::Ratios;
pub use relation::{Coefficient, Relation, Term};
pub use segment::Segment;
pub(crate) use setting::Setting;
pub(crate) use solve::{RelationRequest, solve};
pub use space::{Condition, Space};
pub use template::{Mismatch, Reading};
pub use truncation::{ErrorTerm, Expansion};

pub use crate::stencil::{Differential, Partial, STEP, VARIABLE};
