// A stencil's sum at each point of a grid of up to three axes, of which the last is contiguous.

use ::core::array::from_fn;
use ::core::hint::black_box;

/// Why a kernel gave no result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum KernelError {
    /// The grid has too few nodes for these rows.
    TooFewNodes,
    /// The system is singular to working precision.
    Singular,
    /// A weight is infinite or NaN for these arguments.
    NotFinite,
}

impl ::core::fmt::Display for KernelError {
    fn fmt(&self, formatter: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
        formatter.write_str(match self {
            Self::TooFewNodes => "the grid has too few nodes",
            Self::Singular => "the system is singular",
            Self::NotFinite => "a weight is not finite",
        })
    }
}

impl ::core::error::Error for KernelError {}

/// Whether a kernel can start.
pub fn check(has_room: bool, weights: &[Real]) -> Result<(), KernelError> {
    match (has_room, weights.iter().all(|weight| weight.is_finite())) {
        (false, _) => Err(KernelError::TooFewNodes),
        (_, false) => Err(KernelError::NotFinite),
        _ => Ok(()),
    }
}

/// What becomes of the points at which the stencil does not fit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Edges {
    Dropped,
    Kept,
    Periodic,
}

#[derive(Clone, Copy, Debug)]
pub struct Stencil<const ROWS: usize> {
    pub lead: [usize; 3],
    pub width: [usize; 3],
    /// Each line that it reads: the input, and its place in the window along the two outer axes.
    pub rows: [[usize; 3]; ROWS],
}

fn wrap(node: usize, n: usize) -> usize {
    if node < n { node } else { node % n }
}

/// Sums `count` points in each line of `out`. Not inlined, so that the compiler knows that `out` overlaps no row.
#[inline(never)]
fn lines<const ROWS: usize, const WIDTH: usize>(
    rows: [&[Real]; ROWS],
    out: &mut [Real],
    [count, input_stride, out_stride]: [usize; 3],
    sum: impl Fn([&[Real; WIDTH]; ROWS]) -> Real,
) {
    // With one length for all rows, one check serves for all.
    let length = rows.iter().fold(usize::MAX, |least, row| least.min(row.len()));
    // Written out in a block, neighbouring sums share their loads. The odd places of a window come through a second
    // slice, so that the compiler loads pairs and shuffles none.
    let blocks = if ROWS * WIDTH <= 64 && !cfg!(debug_assertions) { count / 16 } else { 0 };
    let shifted: [&[Real]; ROWS] = black_box(from_fn(|row| &rows[row][1..]));
    let shifted: [&[Real]; ROWS] = from_fn(|row| &shifted[row][..length - 1]);
    for (line, out) in out.chunks_mut(out_stride).enumerate() {
        for (number, block) in out.chunks_exact_mut(16).take(blocks).enumerate() {
            let first = line * input_stride + 16 * number;
            let values: [[&[Real]; 2]; ROWS] =
                from_fn(|row| [&rows[row][..length][first..][..15 + WIDTH], &shifted[row][first..][..14 + WIDTH]]);
            macro_rules! sums {
                ($($i:literal)*) => { $(
                    let windows: [[Real; WIDTH]; ROWS] = from_fn(|row| from_fn(|k| values[row][k % 2][$i + k - k % 2]));
                    block[$i] = sum(windows.each_ref());
                )* };
            }
            sums!(0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15);
            // Or else the compiler makes its vectors across blocks.
            black_box(());
        }
        let (first, out) = (line * input_stride + 16 * blocks, &mut out[16 * blocks..count]);
        let rows: [&[Real]; ROWS] = from_fn(|row| &rows[row][..length][first..][..out.len() + WIDTH - 1]);
        for i in 0..out.len() {
            out[i] = sum(from_fn(|row| rows[row][i..].first_chunk().unwrap()));
        }
    }
}

impl<const ROWS: usize> Stencil<ROWS> {
    /// `sum` gets a window of each row.
    pub fn sweep<const WIDTH: usize>(
        &self,
        edges: Edges,
        n: [usize; 3],
        inputs: &[&[Real]],
        out: &mut [Real],
        sum: impl Fn([&[Real; WIDTH]; ROWS]) -> Real + Copy,
    ) {
        let inside = [0, 1, 2].map(|axis| n[axis].saturating_sub(self.width[axis] - 1));
        let (count, lead, extent) = match edges {
            Edges::Dropped => (inside, [0; 3], inside),
            Edges::Kept => (inside, self.lead, n),
            Edges::Periodic => (n, self.lead, n),
        };
        let size = |shape: [usize; 3]| shape[0].saturating_mul(shape[1]).saturating_mul(shape[2]);
        assert!(inputs.iter().all(|input| input.len() == size(n)), "each input must fill the grid");
        assert!(out.len() == size(extent), "`out` must hold {} values", size(extent));
        if out.is_empty() {
            return;
        }
        // A block of lines is taken through all planes, so that the planes of a window stay in the cache.
        let (block, mut j) = (8 + 262144 / (self.width[0] * n[2]), 0);
        while j < count[1] {
            let run = inside[1].saturating_sub(j).clamp(1, block);
            for i in 0..count[0] {
                let target = wrap(i + lead[0], n[0]) * extent[1] + wrap(j + lead[1], n[1]);
                let out = &mut out[target * extent[2]..][..run * extent[2]];
                let rows: [&[Real]; ROWS] = from_fn(|row| {
                    let [input, plane, line] = self.rows[row];
                    &inputs[input][(wrap(i + plane, n[0]) * n[1] + wrap(j + line, n[1])) * n[2]..]
                });
                if inside[2] > 0 {
                    lines(rows, &mut out[lead[2]..], [inside[2], n[2], extent[2]], sum);
                }
                for start in inside[2]..count[2] {
                    let nodes: [usize; WIDTH] = from_fn(|k| wrap(start + k, n[2]));
                    let place = wrap(start + lead[2], n[2]);
                    for first in (0..run).map(|line| line * n[2]) {
                        let windows: [[Real; WIDTH]; ROWS] =
                            from_fn(|row| from_fn(|k| rows[row][first + nodes[k]]));
                        out[first + place] = sum(windows.each_ref());
                    }
                }
            }
            j += run;
        }
    }
}
