//! Turning an exact value into a program that is accurate for every value of its parameters.
//!
//! The closed form is computed in [`wide`] arithmetic, whose 104 bits absorb moderate cancellation and whose
//! exponent cannot overflow. Where it still fails, next to a removable singularity, a series takes over.
//! [`plan`] finds those places, the switch points and the lengths of the series by measuring against MPFR.

mod flat;
mod lower;
mod measure;
mod plan;
mod poles;
mod program;
#[path = "../runtime/wide.rs"]
mod wide;

pub(super) use measure::{Accuracy, fingerprint};
pub(super) use plan::plan;
pub(super) use poles::Poles;
pub(super) use program::{Block, Formula, Operator, Program};
