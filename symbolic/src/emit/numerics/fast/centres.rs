//! The points that polynomials are centred on: ordinary ones, zeros and poles.

use super::entire::{BITS, Quotient};
use crate::algebra::Value;
use rug::{Float, Rational};

/// A zero or a pole of a higher order is left to the wide arithmetic.
const HIGHEST_ORDER: f64 = 4.0;
const MOST_ITERATIONS: usize = 16;

#[derive(Clone, Debug)]
pub(super) struct Centre {
    pub at: Float,
    /// How many coefficients of the numerator's series, and of the denominator's, vanish here.
    pub orders: [usize; 2],
}

impl Centre {
    pub fn ordinary(at: f64) -> Centre {
        Centre {
            at: Float::with_val(BITS, at),
            orders: [0, 0],
        }
    }

    /// A floating-point number, with the orders that the algebra finds there.
    pub fn exact(value: &Value, name: &str, quotient: &Quotient, at: f64) -> Option<Centre> {
        let point = Value::from(Rational::from_f64(at)?);
        let (moved, of_cosines) = (
            Value::symbol(name) + &point,
            quotient.order_of_cosines(&point),
        );
        let order = |side: Value| {
            let side = match at {
                0.0 => side,
                _ => side.replace(name, &moved).ok()?,
            };
            usize::try_from(side.series(name, 1).ok()?.lowest + of_cosines).ok()
        };
        let (above, below) = value.numerator_and_denominator();
        Some(Centre {
            orders: [order(above)?, order(below)?],
            ..Centre::ordinary(at)
        })
    }

    /// The zero or pole that Schröder's iteration finds from `start`, if it stays within `reach` of it. This is only
    /// a guess: the bound on a polynomial shows whether it was right.
    pub fn root_near(
        value: &Value,
        name: &str,
        quotient: &Quotient,
        start: f64,
        reach: f64,
    ) -> Option<Centre> {
        let (near, power) = roughly(quotient, start, reach)?;
        let (side, order) = (usize::from(power < 0.0), power.abs() as usize);
        let mut centre = Centre::ordinary(near);
        centre.orders[side] = order;
        // The last derivative that vanishes has a simple zero.
        for _ in 0..5 {
            let series = &quotient.about(&centre.at).series(order + 1)[side];
            centre.at -= series[order - 1].clone() / &series[order] / order as u32;
            centre.at.is_finite().then_some(())?;
        }
        let nearest = centre.at.to_f64();
        if (centre.offset().abs() << 100_u32) <= nearest.abs().max(1.0) {
            return Centre::exact(value, name, quotient, nearest).filter(|_| nearest.abs() > 1e-9);
        }
        Some(centre)
    }

    /// How far it lies above the nearest floating-point number.
    pub fn offset(&self) -> Float {
        self.at.clone() - self.at.to_f64()
    }

    /// The order of its zero, or minus that of its pole.
    pub fn power(&self) -> i64 {
        self.orders[0] as i64 - self.orders[1] as i64
    }
}

/// A root, and its order. The value over its slope has a simple zero at each zero and pole, with one over that order
/// as its own slope.
fn roughly(quotient: &Quotient, start: f64, reach: f64) -> Option<(f64, f64)> {
    let mut at = start;
    for _ in 0..MOST_ITERATIONS {
        let sides = quotient.about(&Float::with_val(BITS, at)).series(3);
        if let Some(side) = sides.iter().position(|series| series[0].is_zero()) {
            return Some((at, [1.0, -1.0][side]));
        }
        let [above, below] = sides.map(|series| {
            let [slope, curve] = [1, 2].map(|power| series[power].clone() / &series[0]);
            [slope.to_f64(), (slope.square() - curve * 2_u32).to_f64()]
        });
        let (slope, bend) = (above[0] - below[0], above[1] - below[1]);
        let (step, power) = (slope / bend, (slope * slope / bend).round());
        at -= step;
        ((at - start).abs() <= reach).then_some(())?;
        if step.abs() <= 1e-7 * at.abs() {
            return (1.0..=HIGHEST_ORDER)
                .contains(&power.abs())
                .then_some((at, power));
        }
    }
    None
}
