//! The generated `apply` beside a hand-written loop and a plain copy, in cache and out of it.
//! `kernel_peers.py` times NumPy, SciPy and findiff on the same jobs, and `kernel_grids.py` the other languages and
//! more dimensions.

use std::hint::black_box;
use std::time::Instant;

spline_macros::scheme!(mod five, equation = "y''[0] = ? y[-2..2]");
spline_macros::scheme!(mod nine, equation = "y''[0] = ? y[-4..4]");

type Kernel = fn(&[f64], f64, &mut [f64]);

fn five_by_hand(y: &[f64], h: f64, out: &mut [f64]) {
    let scale = 1.0 / (12.0 * h * h);
    for (out, v) in out.iter_mut().zip(y.windows(5)) {
        *out = (-v[0] + 16.0 * v[1] - 30.0 * v[2] + 16.0 * v[3] - v[4]) * scale;
    }
}

fn nine_by_hand(y: &[f64], h: f64, out: &mut [f64]) {
    let scale = 1.0 / (5040.0 * h * h);
    for (out, v) in out.iter_mut().zip(y.windows(9)) {
        let outer = -9.0 * (v[0] + v[8]) + 128.0 * (v[1] + v[7]) - 1008.0 * (v[2] + v[6]);
        *out = (outer + 8064.0 * (v[3] + v[5]) - 14350.0 * v[4]) * scale;
    }
}

fn copy(y: &[f64], _: f64, out: &mut [f64]) {
    out.copy_from_slice(&y[..out.len()]);
}

/// Nanoseconds a point for each kernel: the best of many rounds, which take turns so that all meet the same noise.
fn race(kernels: [Kernel; 3], width: usize, points: usize) -> [f64; 3] {
    let y: Vec<f64> = (0..points + width - 1)
        .map(|node| (node as f64 * 1e-3).sin())
        .collect();
    let (mut out, repeats) = (vec![1.0; points], (1_000_000 / points).max(1));
    let mut best = [f64::INFINITY; 3];
    for _ in 0..60 {
        for (best, kernel) in best.iter_mut().zip(kernels) {
            let start = Instant::now();
            (0..repeats).for_each(|_| black_box(kernel)(&y, 1e-3, &mut out));
            *best = best.min(start.elapsed().as_secs_f64() * 1e9 / (repeats * points) as f64);
        }
    }
    best
}

fn main() {
    println!("ns a point   width     points  generated    by hand       copy");
    let jobs: [(usize, Kernel, Kernel); 2] = [
        (5, five::relation::apply, five_by_hand),
        (9, nine::relation::apply, nine_by_hand),
    ];
    for (width, generated, by_hand) in jobs {
        for points in [1_000, 10_000_000] {
            let [generated, by_hand, copy] = race([generated, by_hand, copy], width, points);
            println!("{width:>18} {points:>10} {generated:>10.2} {by_hand:>10.2} {copy:>10.2}");
        }
    }
}
