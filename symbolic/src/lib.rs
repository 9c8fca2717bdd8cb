//! Exact derivation of spline relations, stencils and their truncation errors.

pub mod document;
mod error;
pub mod limits;
mod source;
pub mod syntax;

pub use error::{Error, Result, Span};
pub use source::{Source, printable};
