//! Exact derivation of spline relations, stencils and their truncation errors.
//!
//! Start at [`Scheme`]. The stages are [`syntax`] (text to formulas), [`algebra`] (formulas to exact
//! values), `stencil` (equations to weighted functionals), [`derive`](mod@derive) (those to relations and bases), [`scheme`] (files to all of those) and
//! [`claim`] (printed formulas against derived ones).

pub mod algebra;
pub mod analysis;
pub mod claim;
#[doc(hidden)]
pub mod control;
pub mod derive;
#[doc(hidden)]
pub mod document;
pub mod emit;
mod error;
pub mod limits;
pub mod scheme;
mod source;
#[doc(hidden)]
pub mod stencil;
pub mod syntax;

pub use error::{Error, Result, Span};
#[doc(hidden)]
pub use error::{Location, Topic};
pub use scheme::Scheme;
pub use source::{Source, printable};
