//! Deriving: finding the weights that make a relation vanish on a space, and what follows from them.

pub(crate) mod assembly;
mod basis;
mod discover;
mod ends;
mod explicit;
mod formula;
mod fractional;
mod improve;
mod lagrange;
mod layout;
mod ratios;
mod relation;
mod sampled;
mod segment;
mod setting;
mod shape;
mod singularities;
mod solve;
mod space;
mod symbol;
mod template;
mod truncation;
mod window;

pub use assembly::{Assembly, BoundaryRow};
pub(crate) use basis::BasisRequest;
pub use basis::{Basis, BasisChecks, BasisRow, Break, Ghost};
pub(crate) use discover::{narrowest, tuned};
pub(crate) use ends::close;
pub use ends::{Closure, Side};
pub(crate) use formula::FormulaRequest;
pub use formula::{Formula, FormulaTerm, Place};
pub use fractional::{CELLS_BACK, Difference, Fractional};
pub(crate) use fractional::{FractionalRequest, Origin, TIME_STEP};
pub use improve::Improvement;
pub(crate) use layout::node;
#[doc(hidden)]
pub use layout::{step_power, weighted};
pub(crate) use ratios::Ratios;
pub use relation::{Coefficient, Relation, Term};
pub use segment::Segment;
pub(crate) use setting::Setting;
pub use singularities::Singularities;
pub(crate) use solve::{RelationRequest, solve};
pub use space::{Condition, Space};
pub use symbol::Symbol;
pub use template::{Mismatch, Reading};
pub use truncation::{ErrorTerm, Expansion};

pub use crate::stencil::{Differential, Partial, STEP, VARIABLE};
