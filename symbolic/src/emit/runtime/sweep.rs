// A stencil's sum at each point of a grid of up to three axes, of which the last is contiguous.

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

/// Not inlined, so that the compiler knows that `out` overlaps no row.
#[inline(never)]
fn line<const ROWS: usize, const WIDTH: usize>(
    mut rows: [&[Real]; ROWS],
    mut out: &mut [Real],
    sum: impl Fn([&[Real; WIDTH]; ROWS]) -> Real,
) {
    if ROWS == 1 && WIDTH > 5 && WIDTH <= 16 {
        // Written out, neighbouring sums share their loads, which a loop would repeat.
        let mut blocks = out.chunks_exact_mut(16);
        for block in &mut blocks {
            let values = &rows[0][..15 + WIDTH];
            macro_rules! sums {
                ($($i:literal)*) => { $(block[$i] = sum([values[$i..].first_chunk().unwrap(); ROWS]);)* };
            }
            sums!(0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15);
            rows[0] = &rows[0][16..];
        }
        out = blocks.into_remainder();
    }
    for row in &mut rows {
        *row = &row[..out.len() + WIDTH - 1];
    }
    for i in 0..out.len() {
        out[i] = sum(::core::array::from_fn(|row| rows[row][i..].first_chunk().unwrap()));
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
        let block = 8 + 24576 / (self.width[0] * n[2]);
        for first in (0..count[1]).step_by(block) {
            for i in 0..count[0] {
                for j in first..count[1].min(first + block) {
                    let target = wrap(i + lead[0], n[0]) * extent[1] + wrap(j + lead[1], n[1]);
                    let out = &mut out[target * extent[2]..][..extent[2]];
                    let rows: [&[Real]; ROWS] = ::core::array::from_fn(|row| {
                        let [input, plane, line] = self.rows[row];
                        &inputs[input][(wrap(i + plane, n[0]) * n[1] + wrap(j + line, n[1])) * n[2]..][..n[2]]
                    });
                    if inside[2] > 0 {
                        line(rows, &mut out[lead[2]..][..inside[2]], sum);
                    }
                    for start in inside[2]..count[2] {
                        let windows: [[Real; WIDTH]; ROWS] =
                            ::core::array::from_fn(|row| ::core::array::from_fn(|k| rows[row][wrap(start + k, n[2])]));
                        out[wrap(start + lead[2], n[2])] = sum(windows.each_ref());
                    }
                }
            }
        }
    }
}
