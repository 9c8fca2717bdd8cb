//! What follows from a formula's weights: its order in each step, its modified equation, and its stability.

mod accuracy;
mod atlas;
mod criterion;
mod formula;
mod growth;
mod modified;
mod multistep;
mod positivity;
mod region;
mod residual;
mod search;
mod stability;
mod stand_ins;
mod waves;
mod witnesses;

pub use accuracy::{Accuracy, StepOrder};
pub use criterion::Criterion;
pub use growth::Growth;
pub use modified::Modified;
pub use multistep::{Multistep, PhaseLag};
pub use region::Region;
pub use stability::Stability;

pub(crate) use {
    accuracy::OrderBound,
    criterion::ModeKind,
    modified::Graded,
    positivity::Inequalities,
    residual::{Fit, Residual, Tie, is_below},
    stability::{Answer, Counterexample},
    waves::Waves,
    witnesses::trial_points,
};
