//! Exact algebra: rational functions of parameters and of sines, cosines and exponentials.
//!
//! A [`Value`] is a quotient of coprime polynomials over the integers. Its variables are *atoms*: names,
//! `tan(u/2)` for the sines and cosines of `u`, and `exp(u)`. These are algebraically independent, so a value
//! is zero exactly when its numerator is, and equality is decided without sampling. Roots, logarithms and the
//! gamma function are atoms too, but may hide an identity: a value that holds them is provably zero when its
//! numerator is, and provably not zero only by interval arithmetic.

mod atom;
mod calculus;
mod collect;
mod display;
mod elementary;
mod factor;
mod gcd;
mod interval;
mod linear;
mod numeric;
mod parts;
mod poly;
mod scope;
mod series;
mod value;

pub(crate) use interval::Interval;
pub(crate) use linear::{Added, Row, System};
pub use numeric::Point;
pub(crate) use parts::{Terms, Variable};
pub use scope::{Definitions, Scope, evaluate};
pub use series::Series;
pub use value::Value;
