//! Solves y'''' + 4y = f on [0, 1], with y and y'' given at both ends, and measures the order of the error.

spline_macros::scheme!(mod variant, file = "variant.toml");

/// The spline's frequency: theta is this times h.
const FREQUENCY: f64 = 2.0;
const MESHES: [usize; 3] = [8, 16, 32];
/// No row reaches further than this from the diagonal.
const BAND: usize = 3;

/// A derivative of the exact solution, exp(x) cos(3x).
fn exact(derivative: u32, x: f64) -> f64 {
    let order = f64::from(derivative);
    10_f64.powf(order / 2.0) * x.exp() * (3.0 * x + order * 3_f64.atan()).cos()
}

/// The largest error at the nodes.
fn error(cells: usize, tuned: bool) -> f64 {
    let h = 1.0 / cells as f64;
    let (mut matrix, mut right) = (vec![vec![0.0; cells - 1]; cells - 1], vec![0.0; cells - 1]);
    let entry = |row: usize, derivative: u32, node: usize, weight: f64| {
        let (x, weight) = (node as f64 * h, weight * h.powi(derivative as i32));
        // Each point value is a known part plus a multiple of y there.
        let (known, multiple) = match derivative {
            0 => (0.0, 1.0),
            4 => (exact(4, x) + 4.0 * exact(0, x), -4.0),
            _ => (exact(derivative, x), 0.0),
        };
        right[row] -= weight * known;
        if node == 0 || node == cells {
            right[row] -= weight * multiple * exact(0, x);
        } else {
            matrix[row][node - 1] += weight * multiple;
        }
    };
    if tuned {
        variant::supported::assemble_tuned(cells, entry);
    } else {
        variant::supported::assemble(cells, FREQUENCY * h, entry);
    }
    let y = solve(matrix, right);
    (1..)
        .zip(y)
        .map(|(node, y)| (y - exact(0, f64::from(node) * h)).abs())
        .fold(0.0, f64::max)
}

/// Gaussian elimination within the band. The matrix is nearly positive definite, so it needs no pivoting.
fn solve(mut matrix: Vec<Vec<f64>>, mut right: Vec<f64>) -> Vec<f64> {
    let size = right.len();
    for pivot in 0..size {
        let (done, below) = matrix.split_at_mut(pivot + 1);
        for (row, entries) in (pivot + 1..).zip(below).take(BAND) {
            let factor = entries[pivot] / done[pivot][pivot];
            entries
                .iter_mut()
                .zip(&done[pivot])
                .for_each(|(entry, above)| *entry -= factor * above);
            right[row] -= factor * right[pivot];
        }
    }
    for row in (0..size).rev() {
        let known: f64 = (row + 1..size)
            .map(|column| matrix[row][column] * right[column])
            .sum();
        right[row] = (right[row] - known) / matrix[row][row];
    }
    right
}

fn observed_order(cells: usize, tuned: bool) -> f64 {
    (error(cells / 2, tuned) / error(cells, tuned)).log2()
}

fn main() {
    let methods = [
        ("The spline", false, variant::interior::ORDER),
        ("Tuned", true, variant::interior_tuned::ORDER),
    ];
    for (name, tuned, predicted) in methods {
        println!("{name}: predicted order {predicted}\n  cells      error  order");
        for cells in MESHES {
            println!(
                "  {cells:5}  {:9.3e}  {:5.2}",
                error(cells, tuned),
                observed_order(cells, tuned)
            );
        }
    }
}

#[test]
fn refining_the_mesh_shows_the_predicted_orders() {
    for (tuned, predicted) in [
        (false, variant::interior::ORDER),
        (true, variant::interior_tuned::ORDER),
    ] {
        let observed = observed_order(32, tuned);
        assert!(
            (observed - f64::from(predicted)).abs() < 0.2,
            "order {observed}, not {predicted}"
        );
    }
}
