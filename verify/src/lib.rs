//! Audits the formulas and tables that a paper on spline methods prints.
//!
//! Start at [`Paper`]. No code here knows a particular paper: the built-in ones are claim files like any other.

mod diagnosis;
mod experiment;
mod finding;
mod paper;
pub mod plot;
mod rereading;
mod severity;

#[doc(hidden)]
pub mod report;
#[doc(hidden)]
pub mod second_route;

#[doc(hidden)]
pub use diagnosis::Slip;
pub use finding::{DataTable, Finding, Line, Repair};
#[doc(hidden)]
pub use paper::assert_claim;
pub use paper::{Audit, Paper, Progress, Unchecked};
pub use severity::Severity;
pub use spline_problem as problem;
pub use spline_symbolic::claim::{Caveat, Origin, Verdict};

/// The name and the text of each built-in claim file.
pub const PAPERS: &[(&str, &str)] = &[
    (
        "amin2019",
        concat!(
            include_str!("../papers/amin2019.toml"),
            "\n",
            include_str!("../papers/amin2019-runs.toml")
        ),
    ),
    (
        "amin2020",
        concat!(
            include_str!("../papers/amin2020.toml"),
            "\n",
            include_str!("../papers/amin2020-runs.toml")
        ),
    ),
    ("starter", include_str!("../papers/starter.toml")),
];
