use spline_macros::scheme;

scheme!(file = "scheme.toml");
scheme!(mod a, path = "scheme.toml");
scheme!(mod b, built_in = "numerov", float = f16);
scheme!(mod c, built_in = "numerov", float = f32, float = f64);
scheme!(mod d, built_in = "numerov", order = 4);
scheme!(mod e, built_in = "trig-cubic", set(theta = 1 / 2));
scheme!(mod f, built_in = "numerov", keep(a));

fn main() {}
