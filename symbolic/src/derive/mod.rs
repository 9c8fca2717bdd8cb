//! Deriving: finding the weights that make a relation vanish on a space, and what follows from them.

mod analysis;
mod basis;
mod discover;
mod ends;
mod explicit;
mod ghosts;
mod layout;
mod relation;
mod segment;
mod solve;
mod space;
mod template;
mod truncation;

pub use analysis::{Improvement, Singularities, Symbol};
pub(crate) use basis::BasisRequest;
pub use basis::{Basis, BasisChecks, BasisRow, Break};
pub(crate) use discover::{narrowest, tuned};
pub(crate) use ends::close;
pub use ends::{Closure, Side};
pub use ghosts::Ghost;
#[doc(hidden)]
pub use layout::{step_power, weighted};
pub use relation::{Coefficient, Relation, Term};
pub use segment::Segment;
pub(crate) use solve::{Request, solve};
pub use space::{Condition, Space};
pub use template::{Mismatch, Reading};
pub use truncation::{ErrorTerm, Expansion};

pub use crate::stencil::{STEP, VARIABLE};
