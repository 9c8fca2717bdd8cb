use spline_macros::{scheme, stencil};

scheme!(mod a, file = "missing.toml");
scheme!(mod b, built_in = "numerow");
scheme!(mod c, equation = "y'[0] = ? y[0] + ? y[1] + ? y[1]");
scheme!(mod d, toml = "[relation.r]\nequaton = 'y[0] = ? y[1..2]'");
scheme!(mod e, built_in = "trig-cubic", set(thetta = 1));
scheme!(mod f, built_in = "trig-cubic", set(theta = "pi"));

fn main() {
    let _: [f64; 2] = stencil!("y'[0] = ? y[0] + ? y[r]");
}
