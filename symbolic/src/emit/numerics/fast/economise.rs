//! A short polynomial for a value about a centre, with a proved bound on its distance from the value.
//!
//! The zero or pole at the centre is divided out. The two sides' series are divided, and the remainder of that
//! division bounds its error. Chebyshev's polynomials then take the highest powers away, each at a known cost.

use super::centres::Centre;
use super::entire::{Quotient, log2_above};
use crate::emit::numerics::power_of_two;
use crate::emit::numerics::program::Constant;
use crate::limits::charge;
use rug::Float;
use rug::ops::Pow;

const BITS: u32 = 224;
/// More would cost more than the closed form does.
const LONGEST_TABLE: usize = 20;
const LONGEST_SERIES: usize = 240;
/// The errors allowed, as powers of two of the value at the centre: of each side's series, and of the polynomial.
const LOG2_SIDE_ERROR: i32 = -90;
const LOG2_ERROR: i32 = -57;
/// Covers the roundings of the sums of bounds here, which are taken in `f64`.
const MARGIN: f64 = 1.001;

/// The value over a power of the distance from the centre is `lead` plus the polynomial with this table.
pub(super) struct Economised {
    pub lead: f64,
    /// The error of its first entry holds that of the approximation.
    pub table: Vec<Constant>,
}

/// A function on -1..1: a polynomial, and a bound on the rest.
struct Series {
    coefficients: Vec<Float>,
    error: f64,
}

fn norm(coefficients: &[Float]) -> f64 {
    coefficients.iter().map(|own| own.to_f64().abs()).sum()
}

fn at_least(log2: f64) -> f64 {
    power_of_two(log2.ceil().clamp(-1000.0, 1000.0) as i32)
}

/// Each side without the zero at the centre, in the distance over the radius, and over its value at the centre; and
/// the quotient of those values.
fn sides(quotient: &Quotient, centre: &Centre, radius: f64) -> Option<([Series; 2], Float)> {
    let (centred, orders) = (quotient.about(&centre.at), centre.orders);
    let powers = std::iter::successors(Some(Float::with_val(BITS, 1)), |power| {
        Some(power.clone() * radius)
    });
    let first = centred.series(orders[0].max(orders[1]) + 1);
    let leads = [0, 1].map(|side| first[side][orders[side]].clone());
    let scaled = [0, 1]
        .map(|side| leads[side].clone() * Float::with_val(BITS, radius).pow(orders[side] as u32));
    // `log2_above` is less than 1 too large.
    let sizes = scaled.each_ref().map(|lead| log2_above(lead) - 1.0);
    let lengths = [0, 1].map(|side| {
        let needed = centred.length_for(side, radius, sizes[side] + f64::from(LOG2_SIDE_ERROR));
        needed.max(orders[side] as f64 + 1.0)
    });
    let length = Some(lengths[0].max(lengths[1])).filter(|most| *most <= LONGEST_SERIES as f64)?;
    let series = centred.series(length as usize);
    // No floating-point number lies nearer than this to a centre that is not one itself.
    let gap = centre.offset().abs().to_f64() / radius;
    let side = |side: usize| {
        let scale = |(coefficient, power): (&Float, Float)| power * coefficient / &scaled[side];
        let own = series[side].iter().take(lengths[side] as usize);
        let mut vanishing: Vec<Float> = own.zip(powers.clone()).map(scale).collect();
        let coefficients = vanishing.split_off(orders[side]);
        let rounding = at_least(centred.log2_rounding(side, radius) - sizes[side]);
        let mut left = 0.0;
        for coefficient in vanishing.iter().filter(|_| gap > 0.0) {
            left = (left + coefficient.to_f64().abs() + rounding) / gap;
        }
        let own_rounding = norm(&coefficients) * power_of_two(16 - BITS as i32);
        Series {
            coefficients,
            error: power_of_two(LOG2_SIDE_ERROR) + rounding + left + own_rounding,
        }
    };
    let [above, below] = leads;
    Some(([side(0), side(1)], above / below))
}

impl Series {
    /// A polynomial that, times `divisor`, is within about `tolerance` of it; and how near that is. The divisor
    /// starts with 1. `None` once `is_hopeless` says so of a power and its coefficient.
    fn divided(
        &self,
        divisor: &Series,
        tolerance: f64,
        is_hopeless: impl Fn(usize, f64) -> bool,
    ) -> Option<Series> {
        let (mut rest, below) = (self.coefficients.clone(), &divisor.coefficients);
        for power in 0..LONGEST_SERIES {
            charge(100 * below.len() as u64);
            rest.resize(rest.len().max(power + below.len() + 1), Float::new(BITS));
            let (done, left) = rest.split_at_mut(power + 1);
            (!is_hopeless(power, done[power].to_f64().abs())).then_some(())?;
            for (slot, coefficient) in left.iter_mut().zip(&below[1..]) {
                *slot -= &done[power] * coefficient;
            }
            if power % 4 == 3 && norm(left) <= tolerance {
                let rounding = norm(below) * power_of_two(24 - BITS as i32);
                return Some(Series {
                    error: norm(left) + self.error + norm(done) * (divisor.error + rounding),
                    coefficients: done.to_vec(),
                });
            }
        }
        None
    }

    /// Takes away the multiple of a Chebyshev polynomial that cancels its highest power.
    fn lower(&mut self) {
        let mut share = self.coefficients.pop().expect("a table is never empty");
        let degree = self.coefficients.len();
        charge(150 * degree as u64);
        self.error += share.to_f64().abs() * power_of_two(1 - degree as i32);
        for step in 0..degree / 2 {
            let power = degree - 2 * step;
            share *= -((power * (power - 1)) as i32);
            share /= (4 * (step + 1) * (degree - step - 1)) as u32;
            self.coefficients[power - 2] -= &share;
        }
    }
}

/// The polynomial is in the distance from the centre to the power `stride`, which is 2 for a symmetric value.
pub(super) fn economise(
    quotient: &Quotient,
    centre: &Centre,
    radius: f64,
    stride: usize,
) -> Option<Economised> {
    let ([above, below], scale) = sides(quotient, centre, radius)?;
    let one = Series {
        coefficients: vec![Float::with_val(BITS, 1)],
        error: 0.0,
    };
    let inverse = one.divided(&below, 0.25, |_, size| size > 1e6)?;
    (inverse.error < 0.5).then_some(())?;
    let largest_inverse = 2.0 * norm(&inverse.coefficients);
    let (allowed, highest) = (power_of_two(LOG2_ERROR), stride * LONGEST_TABLE);
    let is_hopeless = |power: usize, size: f64| {
        size > 4.0 || (power >= highest && size * power_of_two(-(power as i32)) > 4.0 * allowed)
    };
    let tolerance = allowed / (64.0 * largest_inverse);
    let mut series = above.divided(&below, tolerance, is_hopeless)?;
    // The second part covers the roundings of `lower`, and of the table.
    series.error = series.error * largest_inverse + power_of_two(-110);

    let count = series.coefficients.len().div_ceil(stride).max(4);
    let count = count.next_multiple_of(2);
    series.coefficients.resize(stride * count, Float::new(BITS));
    let mut best = None;
    for count in (4..=count).rev().step_by(2) {
        while series.coefficients.len() > stride * (count - 1) + 1 {
            series.lower();
        }
        let skipped = (series.coefficients.iter().enumerate())
            .filter(|(power, _)| power % stride != 0)
            .map(|(_, coefficient)| coefficient.to_f64().abs());
        let error = series.error + skipped.sum::<f64>();
        if error.is_nan() || error > allowed {
            break;
        } else if count <= LONGEST_TABLE {
            best = Some((series.coefficients.clone(), error));
        }
    }
    let (coefficients, error) = best?;
    let unscaled = |(power, coefficient): (usize, Float)| {
        coefficient * &scale / Float::with_val(BITS, radius).pow(power as u32)
    };
    let entries = coefficients.into_iter().enumerate().step_by(stride);
    let mut entries: Vec<Float> = entries.map(unscaled).collect();
    // A short slope has exact products with the few distances that nearly cancel a zero's offset.
    let digits = if centre.power() == 1 && !centre.offset().is_zero() {
        32
    } else {
        f64::MANTISSA_DIGITS
    };
    let lead = Float::with_val(digits, &entries[0]).to_f64();
    entries[0] -= lead;
    let mut table: Vec<Constant> = entries.iter().map(Constant::nearest).collect();
    table[0].error = MARGIN * (table[0].error + error * scale.to_f64().abs());
    let is_finite = table.iter().all(|entry| entry.number.is_finite());
    (lead.abs() > 1e-280 && is_finite).then_some(Economised { lead, table })
}
