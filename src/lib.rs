//! Derives spline relations and stencils exactly, audits what a paper prints, and generates the code.
//!
//! Each of [`audit()`], [`derive()`], [`emit()`] and [`solve()`] takes what the command of that name
//! takes, and returns a typed result whose serialisation is that command's JSON.
//!
//! ```
//! use knotary::{InlineScheme, Input};
//!
//! let input = Input::Inline(InlineScheme::equation("y''[0] = ? y[-2..2]"));
//! let derivation = knotary::derive(&knotary::derive::Request::new(input), &mut ())?;
//! assert_eq!(derivation.relations[0].order, 4);
//! let json = serde_json::to_value(&derivation)?;
//! assert_eq!(json["relations"]["relation"]["error"][0]["coefficient"], "1/90");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

pub mod audit;
pub mod catalogue;
#[doc(hidden)]
pub mod cli;
pub mod derive;
pub mod emit;
mod files;
pub mod import;
mod input;
mod scheme;
pub mod solve;

pub use audit::audit;
pub use derive::derive;
pub use emit::emit;
pub use import::import;
pub use input::{Assignment, Input};
pub use scheme::InlineScheme;
pub use solve::solve;
pub use spline_symbolic::{Error, Result, Source};

/// Hears from a job while it runs. `()` ignores everything.
pub trait Observer {
    /// Something is doubtful, and the job goes on.
    fn warn(&mut self, _warning: &Error) {}

    /// This share of the job is done, from 0 to 1.
    fn progress(&mut self, _share: f64) {}
}

impl Observer for () {}

/// Keeps the warnings.
impl Observer for Vec<Error> {
    fn warn(&mut self, warning: &Error) {
        self.push(warning.clone());
    }
}

impl dyn Observer + '_ {
    fn warn_each<'a>(&mut self, warnings: impl IntoIterator<Item = &'a Error>) {
        warnings.into_iter().for_each(|warning| self.warn(warning));
    }
}

/// Runs the example of the manual.
#[cfg(doctest)]
#[doc = include_str!("../docs/library.md")]
struct Manual;
