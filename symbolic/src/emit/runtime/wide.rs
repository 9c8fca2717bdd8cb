// Arithmetic with 104 bits and no overflow, from plain IEEE operations (Dekker, 1971).

/// The number `(high + low) BASE^scale`.
#[derive(Clone, Copy)]
pub struct Wide {
    pub high: f64,
    pub low: f64,
    pub scale: i64,
}

/// 2^200.
const BASE: f64 = 1.6069380442589903e60;
/// The largest argument of a tangent or an exponential.
const REACH: f64 = 1e12;

fn exact_sum(a: f64, b: f64) -> (f64, f64) {
    let sum = a + b;
    let part = sum - a;
    (sum, (a - (sum - part)) + (b - part))
}

/// Two halves whose products are exact.
fn halves(a: f64) -> (f64, f64) {
    let spread = 134217728.0 * a + a;
    let upper = spread - (spread - a);
    (upper, a - upper)
}

pub fn compose(high: f64, low: f64, mut scale: i64) -> Wide {
    let (mut high, mut low) = exact_sum(high, low);
    while high.abs() > BASE && high.is_finite() {
        (high, low, scale) = (high / BASE, low / BASE, scale + 1);
    }
    while high.abs() < 1.0 / BASE && high != 0.0 {
        (high, low, scale) = (high * BASE, low * BASE, scale - 1);
    }
    Wide { high, low, scale }
}

pub fn wide(number: f64) -> Wide {
    compose(number, 0.0, 0)
}

pub fn narrow(a: Wide) -> f64 {
    let factor = if a.scale < 0 { 1.0 / BASE } else { BASE };
    (0..a.scale.abs().min(7)).fold(a.high, |number, _| number * factor)
}

impl ::core::ops::Add for Wide {
    type Output = Wide;

    fn add(self, other: Wide) -> Wide {
        let swap = self.high == 0.0 || (other.high != 0.0 && other.scale > self.scale);
        let (a, mut b) = if swap { (other, self) } else { (self, other) };
        for _ in 0..(a.scale - b.scale).min(4) {
            (b.high, b.low) = (b.high / BASE, b.low / BASE);
        }
        let (high, carry) = exact_sum(a.high, b.high);
        let (low, rest) = exact_sum(a.low, b.low);
        let (high, low) = exact_sum(high, carry + low);
        compose(high, low + rest, a.scale)
    }
}

impl ::core::ops::Sub for Wide {
    type Output = Wide;

    fn sub(self, other: Wide) -> Wide {
        self + Wide {
            high: -other.high,
            low: -other.low,
            scale: other.scale,
        }
    }
}

impl ::core::ops::Mul for Wide {
    type Output = Wide;

    fn mul(self, other: Wide) -> Wide {
        let ((a1, a2), (b1, b2)) = (halves(self.high), halves(other.high));
        let (high, low) = exact_sum(a1 * b1, a1 * b2 + a2 * b1);
        compose(
            high,
            (low + a2 * b2) + (self.high * other.low + self.low * other.high),
            self.scale + other.scale,
        )
    }
}

impl ::core::ops::Div for Wide {
    type Output = Wide;

    fn div(self, other: Wide) -> Wide {
        let first = compose(self.high / other.high, 0.0, self.scale - other.scale);
        let rest = self - other * first;
        first + compose(rest.high / other.high, 0.0, rest.scale - other.scale)
    }
}

/// Lambert's continued fraction: `u / tanh(u)` for `square = u^2`, and `u / tan(u)` for `square = -u^2`.
fn lambert(square: Wide) -> Wide {
    (0..14).rev().fold(wide(29.0), |tail, level| {
        wide(f64::from(2 * level + 1)) + square / tail
    })
}

pub fn tangent(angle: Wide) -> Wide {
    let size = narrow(angle);
    if size.abs() > REACH {
        return wide(f64::NAN);
    }
    let quarters = (size / ::core::f64::consts::FRAC_PI_2 + 0.5_f64.copysign(size)) as i64;
    let right_angle = [
        ::core::f64::consts::FRAC_PI_2,
        6.123233995736766e-17,
        -1.4973849048591698e-33,
    ];
    let rest = right_angle.iter().fold(angle, |rest, &part| {
        rest - wide(quarters as f64) * wide(part)
    });
    let ratio = lambert(wide(0.0) - rest * rest);
    if quarters % 2 == 0 {
        rest / ratio
    } else {
        wide(0.0) - ratio / rest
    }
}

pub fn exponential(exponent: Wide) -> Wide {
    if narrow(exponent).abs() > REACH {
        return wide(f64::NAN);
    }
    let (mut half, mut squarings) = (exponent * wide(0.5), 0);
    while narrow(half).abs() > 0.5 {
        (half, squarings) = (half * wide(0.5), squarings + 1);
    }
    let ratio = lambert(half * half);
    (0..squarings).fold((ratio + half) / (ratio - half), |power, _| power * power)
}
