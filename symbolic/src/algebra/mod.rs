//! Exact algebra: rational functions of parameters and of sines, cosines and exponentials.
//!
//! A [`Value`] is a quotient of coprime polynomials over the integers. Its variables are *atoms*: names,
//! `tan(u/2)` for the sines and cosines of `u`, and `exp(u)`. These are algebraically independent, so a value
//! is zero exactly when its numerator is, and equality is decided without sampling. Algebraic numbers and the imaginary
//! unit have a zero test of their own. Roots of parameters, logarithms and the
//! gamma function are atoms too, but may hide an identity: a value that holds them is provably zero when its
//! numerator is, and provably not zero only by interval arithmetic.

mod algebraic;
mod arithmetic;
mod asymptotic;
mod atom;
mod auxiliary;
mod bernstein;
mod boxes;
mod calculus;
mod cells;
mod collect;
mod complex;
mod cyclotomic;
mod display;
mod domain;
mod doubles;
mod draft;
mod elementary;
mod factor;
mod factored;
mod gcd;
mod integral;
mod interval;
mod lifting;
mod limit;
mod linear;
mod modular;
mod numeric;
mod operations;
mod parts;
mod point;
mod poly;
mod product;
mod roots;
mod scope;
mod series;
mod shown;
mod sign;
mod simplify;
mod slots;
mod tidy;
mod truncated;
mod value;

pub use numeric::Point;
pub use scope::{Scope, evaluate};
pub use series::Series;
pub use value::Value;
#[doc(hidden)]
pub use {crate::syntax::Definitions, arithmetic::Arithmetic, auxiliary::Auxiliary};
pub(crate) use {
    algebraic::simplest_between,
    asymptotic::{Expander, Expansion, Monomial},
    calculus::at_point,
    cells::Cells,
    complex::Parts,
    domain::{Choice, Constraint, Domain},
    draft::Draft,
    integral::Bound,
    interval::Interval,
    limit::Approach,
    linear::{Added, Row, System},
    parts::{Terms, Variable},
    point::PointValue,
    sign::Outcome,
    truncated::Truncated,
};
