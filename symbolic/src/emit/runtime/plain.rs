/// `c[0] + c[1] x + c[2] x^2 + ...`, with even and odd powers side by side.
#[inline(always)]
fn polynomial<const N: usize>(x: f64, c: [f64; N]) -> f64 {
    let (square, mut even, mut odd) = (x * x, c[N - 2], c[N - 1]);
    let mut power = N - 4;
    while power >= 2 {
        (even, odd) = (even * square + c[power], odd * square + c[power + 1]);
        power -= 2;
    }
    ((odd * x + even) * x + c[1]) * x + c[0]
}
