//! Audits the formulas and tables that a paper on spline methods prints.

pub mod plot;
pub mod problem;
