//! Spline relations and stencils, derived exactly while your crate compiles.
