#![deny(deprecated)]

spline_macros::scheme!(mod doubtful, equation = "y[0] = ? y[1] + ? y[1/2r]");

fn main() {}
