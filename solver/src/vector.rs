//! Loops over whole grids, compiled for each instruction set and chosen at run time.
//!
//! None of them fuses a multiplication with an addition or reorders a sum, so results are the same
//! on every processor.

use pulp::Arch;

/// Runs `kernel` with the widest vector instructions that this processor has.
#[inline(always)]
pub(crate) fn dispatch<R>(kernel: impl FnOnce() -> R) -> R {
    Arch::new().dispatch(kernel)
}

/// `out = sum of weight * vector`.
pub(crate) fn combine<const N: usize>(out: &mut [f64], terms: [(f64, &[f64]); N]) {
    dispatch(
        #[inline(always)]
        move || {
            let terms = terms.map(|(weight, vector)| (weight, &vector[..out.len()]));
            for (i, out) in out.iter_mut().enumerate() {
                let first = terms[0].0 * terms[0].1[i];
                *out = terms[1..]
                    .iter()
                    .fold(first, |sum, (weight, vector)| sum + weight * vector[i]);
            }
        },
    );
}

/// `out += weight * vector`.
pub(crate) fn add_scaled(out: &mut [f64], weight: f64, vector: &[f64]) {
    if weight == 0.0 {
        return;
    }
    dispatch(
        #[inline(always)]
        move || {
            for (out, value) in out.iter_mut().zip(vector) {
                *out += weight * value;
            }
        },
    );
}

/// `out[i] += sum over k of weights[k] * vector[i + k]`.
pub(crate) fn add_correlation(out: &mut [f64], weights: &[f64], vector: &[f64]) {
    const RUN: usize = 16;
    let (runs, rest) = out.as_chunks_mut::<RUN>();
    let done = runs.len() * RUN;
    dispatch(
        #[inline(always)]
        move || {
            for (index, run) in runs.iter_mut().enumerate() {
                let mut sum = *run;
                for (weight, window) in weights.iter().zip(vector[index * RUN..].windows(RUN)) {
                    for (sum, value) in sum.iter_mut().zip(window) {
                        *sum += weight * value;
                    }
                }
                *run = sum;
            }
        },
    );
    for (i, out) in rest.iter_mut().enumerate() {
        *out += dot(weights, &vector[done + i..]);
    }
}

/// `out[i] = vector[i] - 2 vector[i+1] + vector[i+2]`, as a difference of differences, which is
/// exact wherever neighbours are close.
pub(crate) fn second_differences(out: &mut [f64], vector: &[f64]) {
    dispatch(
        #[inline(always)]
        move || {
            let triples = vector.iter().zip(&vector[1..]).zip(&vector[2..]);
            for (out, ((left, middle), right)) in out.iter_mut().zip(triples) {
                *out = (right - middle) - (middle - left);
            }
        },
    );
}

/// The largest magnitude, or NaN if there is one.
pub(crate) fn max_abs(vector: &[f64]) -> f64 {
    // Without its sign a float is ordered like its bits, and NaN is above infinity.
    let bits = dispatch(
        #[inline(always)]
        || {
            vector
                .iter()
                .fold(0, |most, value| most.max(value.abs().to_bits() as i64))
        },
    );
    f64::from_bits(bits as u64)
}

/// The sum of products, over the shorter of the two.
#[inline(always)]
pub(crate) fn dot(left: &[f64], right: &[f64]) -> f64 {
    left.iter().zip(right).map(|(a, b)| a * b).sum()
}

/// Equally spaced nodes, which end exactly on the ends.
pub(crate) fn even_nodes([left, right]: [f64; 2], cells: usize) -> Vec<f64> {
    let inner = (0..cells).map(|i| left + (right - left) * i as f64 / cells as f64);
    inner.chain([right]).collect()
}
