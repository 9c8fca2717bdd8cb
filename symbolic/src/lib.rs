//! Exact derivation of spline relations, stencils and their truncation errors.
