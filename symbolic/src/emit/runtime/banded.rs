// Band matrices whose rows are all alike, but for a few at each end.

#[derive(Clone, Copy, Debug)]
pub struct Matrix<'a, const WIDTH: usize> {
    pub left: usize,
    pub right: usize,
    /// The rows of the left end, the interior row, and those of the right end, with the diagonal in the middle.
    pub rows: &'a [[Real; WIDTH]],
}

impl<const WIDTH: usize> Matrix<'_, WIDTH> {
    const REACH: usize = WIDTH / 2;

    fn row(&self, i: usize, n: usize) -> &[Real; WIDTH] {
        &self.rows[if i < self.left { i } else { self.left + (i + self.right + 1).saturating_sub(n) }]
    }

    /// Writes it in LAPACK's band storage.
    pub fn bands(&self, n: usize, bands: &mut [Real]) {
        assert!(bands.len() == n * WIDTH, "this matrix needs {} values", n * WIDTH);
        for (place, entry) in bands.iter_mut().enumerate() {
            let (j, k) = (place / WIDTH, place % WIDTH);
            let row = (j + k).checked_sub(Self::REACH).filter(|&i| i < n);
            *entry = row.map_or(0.0, |i| self.row(i, n)[WIDTH - 1 - k]);
        }
    }

    /// In the order 0, n - 1, 1, n - 2, ... a periodic matrix is banded too, and twice as wide.
    fn node<const PERIODIC: bool>(place: usize, n: usize) -> usize {
        if !PERIODIC { place } else if place % 2 == 0 { place / 2 } else { n - 1 - place / 2 }
    }

    /// Writes the row at `place` from its first column within the band, scaled to a largest entry of 1.
    fn load<const PERIODIC: bool>(&self, place: usize, row: &mut [Real], x: &mut [Real]) {
        let n = x.len();
        let (node, first) = (Self::node::<PERIODIC>(place, n), place.saturating_sub(row.len() / 2));
        let entries = self.row(node, n);
        let scale = 1.0 / entries.iter().fold(Real::MIN_POSITIVE, |largest, entry| largest.max(entry.abs()));
        row.fill(0.0);
        for (k, entry) in entries.iter().enumerate() {
            let mut column = (node + k).wrapping_sub(Self::REACH);
            if PERIODIC {
                column = if column < n { column } else { (node + k + (n - 1) * Self::REACH) % n };
                column = if 2 * column < n { 2 * column } else { 2 * (n - column) - 1 };
            }
            if column < n {
                row[column - first] += entry * scale;
            }
        }
        x[node] *= scale;
    }

    /// Replaces the right side `x` by the solution, by Gaussian elimination with partial pivoting.
    /// Each row of `work` moves left as it is eliminated, so that it starts at the column of the pivot.
    pub fn solve<const PERIODIC: bool>(&self, x: &mut [Real], work: &mut [Real]) -> Result<(), KernelError> {
        let (n, half) = (x.len(), if PERIODIC { 2 * Self::REACH } else { Self::REACH });
        let (width, node) = (2 * half + 1, |place| Self::node::<PERIODIC>(place, n));
        assert!(work.len() >= width * n, "`work` must hold at least {} values", width * n);
        let mut loaded = 0;
        for k in 0..n {
            while loaded < n.min(k + half + 1) {
                self.load::<PERIODIC>(loaded, &mut work[loaded * width..][..width], x);
                loaded += 1;
            }
            let size = |i: usize| work[i * width].abs();
            let best = (k + 1..loaded).fold(k, |best, i| if size(i) > size(best) { i } else { best });
            let (pivot, below) = work[k * width..loaded * width].split_at_mut(width);
            if best != k {
                pivot.swap_with_slice(&mut below[(best - k - 1) * width..][..width]);
                x.swap(node(k), node(best));
            }
            if !pivot[0].is_normal() {
                return Err(KernelError::Singular);
            }
            pivot[0] = 1.0 / pivot[0];
            for (i, row) in (k + 1..).zip(below.chunks_exact_mut(width)) {
                // Fill that has decayed is dropped before it turns into slow subnormal numbers.
                let factor = row[0] * pivot[0];
                let factor = if factor.abs() < Real::EPSILON * Real::EPSILON { 0.0 } else { factor };
                for j in 1..width {
                    row[j - 1] = row[j] - factor * pivot[j];
                }
                row[width - 1] = 0.0;
                x[node(i)] -= factor * x[node(k)];
            }
        }
        // Rounding hides a zero pivot. So a second right side of 1 or -1, whichever grows, measures the inverse.
        let limit = 1.0 / (256.0 * Real::EPSILON * Real::EPSILON * n as Real);
        for k in (0..n).rev() {
            let (rows, mut sum, mut growth): (_, _, Real) = (&mut work[k * width..], x[node(k)], 0.0);
            for j in (1..width.min(n - k)).rev() {
                sum -= rows[j] * x[node(k + j)];
                growth -= rows[j] * rows[j * width];
            }
            x[node(k)] = sum * rows[0];
            rows[0] *= growth + Real::copysign(1.0, growth);
            if !(rows[0] * rows[0] < limit) {
                return Err(KernelError::Singular);
            }
        }
        Ok(())
    }
}
