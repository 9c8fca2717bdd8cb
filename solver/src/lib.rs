//! Solves time-fractional partial differential equations in one space dimension:
//!
//! ```text
//! D_t^order y + a y_xxxx + b y_xx + c y + g(y, x, t) = f(x, t),    0 < order <= 2
//! ```
//!
//! `D_t` is the Caputo derivative. Describe the equation with a [`Problem`], choose a method and a
//! grid with a [`Solver`], and read the [`Solution`]. Every stencil weight is derived by
//! `spline-macros` while this crate compiles; at run time it uses `f64` only.
//!
//! ```
//! use spline_solver::{Problem, Solver};
//! use std::f64::consts::PI;
//!
//! // The heat equation, y_t - y_xx = 0.
//! let heat = Problem::new(1.0).y_xx(-1.0).end_time(0.1).initial(|x| (PI * x).sin());
//! let solution = Solver::best(50, 20).solve(&heat)?;
//! let errors = solution.errors(|x| (-PI * PI * 0.1).exp() * (PI * x).sin());
//! assert!(errors.max < 1e-10);
//! # Ok::<(), spline_solver::Error>(())
//! ```
//!
//! Any relation between y and y'' or y'''' can replace the built-in ones: see [`Space`]. Other equations, steady ones
//! too, are given as problem files: see the crate `spline-problem`.

mod banded;
mod checks;
mod error;
#[doc(hidden)]
pub mod general;
mod march;
mod problem;
mod solution;
mod solver;
mod space;
mod step;
mod time;
mod vector;

#[doc(hidden)]
pub use error::Datum;
pub use error::{Error, Result};
pub use problem::{End, GridFunction, Problem, Sampler};
pub use solution::{Errors, Frame, Solution, Work};
pub use solver::Solver;
#[doc(hidden)]
pub use space::Pieces;
pub use space::{Space, Term};
pub use time::History;

/// The scheme file of the built-in methods.
#[doc(hidden)]
pub const STENCILS: &str = include_str!("../stencils.toml");

/// Runs the example in the manual.
#[cfg(doctest)]
#[doc = include_str!("../../docs/solve.md")]
struct Manual;
