//! A solver for time-fractional PDEs whose stencils are derived at build time.
