//! Intervals of `f64` whose ends are rounded outwards, and bounds that are rounded upwards.

/// Two bounds on a real number.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Enclosure {
    pub low: f64,
    pub high: f64,
}

/// At least the product of two sizes. Zero times anything is zero.
pub(super) fn times_up(a: f64, b: f64) -> f64 {
    if a == 0.0 || b == 0.0 {
        0.0
    } else {
        (a * b).next_up()
    }
}

/// At least the quotient of two sizes; infinite unless the divisor is positive.
pub(super) fn over_up(a: f64, b: f64) -> f64 {
    if a == 0.0 {
        0.0
    } else if b > 0.0 && a.is_finite() {
        (a / b).next_up()
    } else {
        f64::INFINITY
    }
}

/// At least the sum, and the sum itself if that is exact.
pub(super) fn plus_up(a: f64, b: f64) -> f64 {
    let sum = a + b;
    let part = sum - a;
    let lost = (a - (sum - part)) + (b - part);
    if lost <= 0.0 { sum } else { sum.next_up() }
}

impl Enclosure {
    pub fn around(number: f64, distance: f64) -> Enclosure {
        Enclosure {
            low: -plus_up(-number, distance),
            high: plus_up(number, distance),
        }
    }

    /// The least size of a number inside.
    pub fn nearest(self) -> f64 {
        self.low.max(-self.high).max(0.0)
    }

    /// The greatest size of a number inside.
    pub fn farthest(self) -> f64 {
        self.high.max(-self.low)
    }

    pub fn shares_sign(self, other: Enclosure) -> bool {
        (self.low >= 0.0 && other.low >= 0.0) || (self.high <= 0.0 && other.high <= 0.0)
    }

    pub fn negated(self) -> Enclosure {
        Enclosure {
            low: -self.high,
            high: -self.low,
        }
    }

    pub fn plus(self, other: Enclosure) -> Enclosure {
        Enclosure {
            low: -plus_up(-self.low, -other.low),
            high: plus_up(self.high, other.high),
        }
    }

    /// The product or the quotient, given the least and the greatest size that it has.
    pub fn signed_like(self, other: Enclosure, nearest: f64, farthest: f64) -> Enclosure {
        let positive = Enclosure {
            low: nearest,
            high: farthest,
        };
        if self.shares_sign(other) {
            positive
        } else if self.shares_sign(other.negated()) {
            positive.negated()
        } else {
            Enclosure::around(0.0, farthest)
        }
    }
}
