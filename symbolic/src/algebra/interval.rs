//! Interval arithmetic in MPFR. Every operation rounds outwards, so an interval is a proof.

use rug::float::{Constant, Round};
use rug::ops::AssignRound;
use rug::{Float, Integer, Rational};
use std::cell::RefCell;
use std::cmp::Ordering;

/// Two bounds that enclose a real number.
#[derive(Clone, Debug)]
pub(crate) struct Interval {
    low: Float,
    high: Float,
}

thread_local! {
    /// With its cosine and sine. The weights of a relation share one angle, which costs more than the rest of each.
    static LAST_ANGLE: RefCell<Option<(Interval, [Interval; 2])>> = const { RefCell::new(None) };
}

fn rounded<T>(precision: u32, value: T, round: Round) -> Float
where
    Float: AssignRound<T, Round = Round, Ordering = Ordering>,
{
    Float::with_val_round(precision, value, round).0
}

impl Interval {
    /// Encloses all numbers between two fractions.
    pub(crate) fn between(precision: u32, low: &Rational, high: &Rational) -> Interval {
        Interval {
            low: rounded(precision, low, Round::Down),
            high: rounded(precision, high, Round::Up),
        }
    }

    /// Encloses one fraction.
    pub(crate) fn exact(precision: u32, value: &Rational) -> Interval {
        Interval::between(precision, value, value)
    }

    pub(super) fn pi(precision: u32) -> Interval {
        Interval {
            low: rounded(precision, Constant::Pi, Round::Down),
            high: rounded(precision, Constant::Pi, Round::Up),
        }
    }

    pub(crate) fn low(&self) -> &Float {
        &self.low
    }

    pub(crate) fn high(&self) -> &Float {
        &self.high
    }

    /// A number inside.
    pub(crate) fn middle(&self) -> Float {
        Float::with_val(self.precision(), &self.low + &self.high) / 2
    }

    /// The sign of every number inside, if they all have the same.
    pub(crate) fn sign(&self) -> Option<Ordering> {
        self.low
            .cmp0()
            .filter(|sign| self.high.cmp0() == Some(*sign))
    }

    /// Whether its bounds agree to this many leading bits.
    pub(crate) fn is_accurate_to(&self, bits: u32) -> bool {
        self.sign().is_some() && self.width() << bits <= self.middle().abs()
    }

    pub(super) fn finite(self) -> Option<Interval> {
        (self.low.is_finite() && self.high.is_finite()).then_some(self)
    }

    fn precision(&self) -> u32 {
        self.low.prec()
    }

    fn width(&self) -> Float {
        rounded(self.precision(), &self.high - &self.low, Round::Up)
    }

    pub(crate) fn add(&self, other: &Interval) -> Interval {
        let precision = self.precision();
        Interval {
            low: rounded(precision, &self.low + &other.low, Round::Down),
            high: rounded(precision, &self.high + &other.high, Round::Up),
        }
    }

    pub(super) fn is_one(&self) -> bool {
        self.low == 1 && self.high == 1
    }

    pub(crate) fn mul(&self, other: &Interval) -> Interval {
        // Where both signs are known, so are the corners at which the product is least and greatest.
        if let (Some(own), Some(others)) = (self.sign(), other.sign())
            && own.is_ne()
            && others.is_ne()
        {
            let (a, b) = (self.ends_times(others), other.ends_times(own));
            return Interval {
                low: rounded(self.precision(), a[0] * b[0], Round::Down),
                high: rounded(self.precision(), a[1] * b[1], Round::Up),
            };
        }
        let corners = [
            (&self.low, &other.low),
            (&self.low, &other.high),
            (&self.high, &other.low),
            (&self.high, &other.high),
        ];
        let products = |round| {
            corners
                .into_iter()
                .map(move |(a, b)| rounded(a.prec(), a * b, round))
        };
        let extreme = |round, pick: fn(Float, &Float) -> Float| {
            products(round)
                .reduce(|a, b| pick(a, &b))
                .expect("there are four corners")
        };
        Interval {
            low: extreme(Round::Down, Float::min),
            high: extreme(Round::Up, Float::max),
        }
    }

    /// Its bounds, in the order that they have after a factor of this sign.
    fn ends_times(&self, sign: Ordering) -> [&Float; 2] {
        match sign {
            Ordering::Less => [&self.high, &self.low],
            _ => [&self.low, &self.high],
        }
    }

    pub(super) fn halved(self) -> Interval {
        Interval {
            low: self.low >> 1,
            high: self.high >> 1,
        }
    }

    pub(super) fn scaled(&self, factor: &Integer) -> Interval {
        let [low, high] = self.ends_times(factor.cmp0());
        Interval {
            low: rounded(self.precision(), low * factor, Round::Down),
            high: rounded(self.precision(), high * factor, Round::Up),
        }
    }

    /// `None` unless the quotient is finite.
    pub(super) fn over(&self, divisor: &Interval) -> Option<Interval> {
        let sign = divisor.sign().filter(|sign| sign.is_ne())?;
        let [low, high] = self.ends_times(sign);
        let by = |end: &Float| divisor.ends_times(end.cmp0().unwrap_or(Ordering::Equal));
        Interval {
            low: rounded(self.precision(), low / by(low)[1], Round::Down),
            high: rounded(self.precision(), high / by(high)[0], Round::Up),
        }
        .finite()
    }

    pub(super) fn reciprocal(&self) -> Option<Interval> {
        self.sign().filter(|sign| sign.is_ne())?;
        let precision = self.precision();
        Interval {
            low: rounded(precision, self.high.recip_ref(), Round::Down),
            high: rounded(precision, self.low.recip_ref(), Round::Up),
        }
        .finite()
    }

    /// The image under a rising function.
    pub(super) fn rising(
        &self,
        function: impl Fn(&mut Float, Round) -> Ordering,
    ) -> Option<Interval> {
        let mut image = self.clone();
        function(&mut image.low, Round::Down);
        function(&mut image.high, Round::Up);
        image.finite()
    }

    pub(super) fn cos_sin(&self) -> Option<[Interval; 2]> {
        // Reducing a huge argument would cost without bound, and tell nothing.
        self.high
            .get_exp()
            .max(self.low.get_exp())
            .is_none_or(|size| i64::from(size) < i64::from(self.precision()))
            .then_some(())?;
        if let Some((angle, known)) = LAST_ANGLE.with_borrow(Clone::clone)
            && (angle.precision(), &angle.low, &angle.high)
                == (self.precision(), &self.low, &self.high)
        {
            return Some(known);
        }
        let (mut sin, mut cos) = (self.low.clone(), self.low.clone());
        let (sin_order, cos_order) = sin.sin_cos_round(&mut cos, Round::Down);
        // Their slopes are at most 1 in size.
        let spread = Interval {
            low: -self.width(),
            high: self.width(),
        };
        let around = |low: Float, rounding: Ordering| {
            let mut high = low.clone();
            if rounding.is_ne() {
                high.next_up();
            }
            Some(Interval { low, high }.finite()?.add(&spread))
        };
        let found = [around(cos, cos_order)?, around(sin, sin_order)?];
        LAST_ANGLE.set(Some((self.clone(), found.clone())));
        Some(found)
    }

    /// Its power for a positive exponent, where it reaches down to zero and so has no logarithm.
    pub(super) fn power_from_zero(&self, exponent: &Interval) -> Option<Interval> {
        (self.low.is_zero() && exponent.low >= 0).then_some(())?;
        let top = Interval {
            low: self.high.clone(),
            high: self.high.clone(),
        };
        let high = if self.high.is_zero() {
            (exponent.low > 0).then(|| self.high.clone())?
        } else {
            top.rising(Float::ln_round)?
                .mul(exponent)
                .rising(Float::exp_round)?
                .high
        };
        Some(Interval {
            low: self.low.clone(),
            high,
        })
    }

    pub(crate) fn abs(&self) -> Interval {
        let (a, b) = (self.low.clone().abs(), self.high.clone().abs());
        Interval {
            low: if self.sign().is_some() {
                a.clone().min(&b)
            } else {
                Float::new(self.precision())
            },
            high: a.max(&b),
        }
    }

    /// Gamma rises from 2 on, and the recurrence carries that down.
    pub(super) fn gamma(&self) -> Option<Interval> {
        (self.low > -1000 && self.high < 1e6 && self.precision() <= 4096).then_some(())?;
        let one = Interval::exact(self.precision(), &1.into());
        let (mut argument, mut divisor) = (self.clone(), one.clone());
        while argument.low < 2 {
            (divisor, argument) = (divisor.mul(&argument), argument.add(&one));
        }
        Some(
            argument
                .rising(Float::gamma_round)?
                .mul(&divisor.reciprocal()?),
        )
    }
}
