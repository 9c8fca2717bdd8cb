//! Turning an exact value into a program that is accurate for every value of its parameters.
//!
//! On the range that meshes use it is [`fast`]. Elsewhere the closed form is computed in [`wide`] arithmetic, whose
//! 104 bits absorb moderate cancellation and whose exponent cannot overflow. Where it still fails, next to a removable
//! singularity, a series takes over. [`plan`] finds those places, the switch points and the lengths of the series by
//! measuring against MPFR.

mod fast;
mod flat;
mod lower;
mod measure;
mod plan;
mod poles;
mod program;
mod recentre;
#[path = "../runtime/wide.rs"]
mod wide;

pub(super) use fast::{Extent, Fast, Piece};
pub(super) use measure::{Accuracy, fingerprint};
pub(super) use plan::plan;
pub(super) use poles::{Poles, Singularities};
pub(super) use program::{Block, Constant, Formula, Operator, Program};

/// The error that a generated function is meant to stay within.
pub(super) const ULPS: f64 = 8.0;

fn power_of_two(exponent: i32) -> f64 {
    f64::from_bits(((1023 + exponent) as u64) << 52)
}

/// The largest power of two up to a number's size; 0 for a subnormal one.
fn power_of_two_below(number: f64) -> f64 {
    f64::from_bits(number.to_bits() & f64::INFINITY.to_bits())
}
