//! A proof of how far a block's result, computed in `f64`, lies from the value that it stands for.
//!
//! Each operation is followed on a whole interval of arguments, with a bound on its absolute error and one on its
//! relative error. The interval is halved until the bound is tight. An operation may err by anything up to half an
//! ulp, so the proof also holds where a compiler fuses a product with a sum.

use super::Extent;
use super::enclosure::{Enclosure, over_up, plus_up, times_up};
use crate::emit::numerics::power_of_two_below;
use crate::emit::numerics::program::{Block, Constant, Formula, Operator, polynomial};
use crate::limits::charge;

/// The largest relative error of one rounding.
const UNIT: f64 = f64::EPSILON / 2.0;
/// Absolute errors are held times this, so that half the least subnormal number is one of them.
const SCALE: f64 = (1_u64 << 40) as f64;
const LARGEST: f64 = 1e305;
/// Halving stops where the bound on an interval is within this many ulp of the bound at a point.
const SLACK: f64 = 0.1;
const MOST_INTERVALS: usize = 50_000;

/// What is known of one computed number, for all arguments at once.
#[derive(Clone, Copy, Debug)]
struct Known {
    /// Its value without any error.
    ideal: Enclosure,
    /// The least size of that, unless it is zero.
    least: f64,
    /// A power of two of which the computed number is a multiple, or 0.
    grid: f64,
    absolute: f64,
    relative: f64,
}

/// The result of an operation before it is rounded.
struct Unrounded {
    known: Known,
    is_exact: bool,
    /// A sum that underflows is exact.
    is_sum: bool,
}

/// The distance between the numbers of this size.
fn ulp(size: f64) -> f64 {
    (power_of_two_below(size) * f64::EPSILON).max(f64::from_bits(1))
}

/// The largest power of two of which a number is a multiple.
fn lowest_bit(number: f64) -> f64 {
    if number == 0.0 {
        return f64::INFINITY;
    }
    ulp(number) * (1_u64 << number.to_bits().trailing_zeros().min(52)) as f64
}

fn below(size: f64) -> f64 {
    size.next_down().max(0.0)
}

impl Known {
    fn argument(ideal: Enclosure, least: f64) -> Known {
        Known {
            ideal,
            least: least.max(f64::from_bits(1)),
            grid: ulp(ideal.nearest().max(least)),
            absolute: 0.0,
            relative: 0.0,
        }
        .tightened()
    }

    fn constant(Constant { number, error }: Constant) -> Known {
        Known {
            ideal: Enclosure::around(number, error),
            least: 0.0,
            grid: lowest_bit(number),
            absolute: error * SCALE,
            relative: f64::INFINITY,
        }
        .tightened()
    }

    fn most(self) -> f64 {
        self.ideal.farthest()
    }

    fn is_exact(self) -> bool {
        self.absolute == 0.0
    }

    /// Each bound may improve the others.
    fn tightened(mut self) -> Known {
        let (nearest, most) = (self.ideal.nearest(), self.most());
        if self.relative.is_finite() {
            self.absolute = (self.absolute).min(times_up(self.relative * SCALE, most));
        }
        self.relative = (self.relative).min(over_up(over_up(self.absolute, nearest), SCALE));
        self.least = match most {
            0.0 => f64::INFINITY,
            _ => self.least.max(nearest),
        };
        if self.is_exact() && self.ideal.low == self.ideal.high {
            self.grid = lowest_bit(most);
        }
        self
    }

    fn negated(self) -> Known {
        let ideal = self.ideal.negated();
        Known { ideal, ..self }
    }

    fn size(self) -> Known {
        let ideal = Enclosure {
            low: self.ideal.nearest(),
            high: self.most(),
        };
        Known { ideal, ..self }
    }

    fn is_power_of_two(self) -> bool {
        self.is_exact() && self.ideal.low == self.ideal.high && self.grid == self.most()
    }

    fn may_underflow(self) -> bool {
        !(self.relative < 0.5 && self.least >= 2.0 * f64::MIN_POSITIVE)
    }

    fn plus(self, other: Known) -> Unrounded {
        let (ideal, grid) = (self.ideal.plus(other.ideal), self.grid.min(other.grid));
        let (least, relative) = if self.is_exact() && other.is_exact() {
            (grid, 0.0)
        } else if self.ideal.shares_sign(other.ideal) {
            (
                self.least.min(other.least),
                self.relative.max(other.relative),
            )
        } else {
            (0.0, f64::INFINITY)
        };
        let known = Known {
            ideal,
            least,
            grid,
            absolute: plus_up(self.absolute, other.absolute),
            relative,
        };
        Unrounded {
            known: known.tightened(),
            is_exact: false,
            is_sum: true,
        }
    }

    fn times(self, other: Known) -> Unrounded {
        let nearest = below(self.ideal.nearest() * other.ideal.nearest());
        let most = times_up(self.most(), other.most());
        let computed = plus_up(other.most(), over_up(other.absolute, SCALE));
        let known = Known {
            ideal: self.ideal.signed_like(other.ideal, nearest, most),
            least: below(self.least * other.least),
            grid: (self.grid * other.grid).max(0.0),
            absolute: plus_up(
                times_up(self.absolute, computed),
                times_up(other.absolute, self.most()),
            ),
            relative: plus_up(
                times_up(self.relative, plus_up(1.0, other.relative)),
                other.relative,
            ),
        }
        .tightened();
        let scales = |factor: Known| {
            factor.is_power_of_two() && (factor.most() >= 1.0 || !known.may_underflow())
        };
        Unrounded {
            known,
            is_exact: scales(self) || scales(other),
            is_sum: false,
        }
    }

    /// This says nothing of the arguments at which the divisor is exactly zero.
    fn over(self, other: Known) -> Unrounded {
        let nearest = below(self.ideal.nearest() / other.most());
        let most = over_up(self.most(), other.least);
        let divisor = -plus_up(-other.ideal.nearest(), over_up(other.absolute, SCALE));
        let known = Known {
            ideal: self.ideal.signed_like(other.ideal, nearest.min(most), most),
            least: below(self.least / other.most()),
            grid: 0.0,
            absolute: over_up(
                plus_up(self.absolute, times_up(most, other.absolute)),
                divisor,
            ),
            relative: over_up(
                plus_up(self.relative, other.relative),
                -plus_up(-1.0, other.relative),
            ),
        }
        .tightened();
        Unrounded {
            known,
            is_exact: other.is_power_of_two() && !known.may_underflow(),
            is_sum: false,
        }
    }
}

impl Unrounded {
    /// The largest error of its rounding; `None` if it may overflow.
    fn half_ulp(&self) -> Option<f64> {
        let size = plus_up(self.known.most(), over_up(self.known.absolute, SCALE));
        let fits = self.is_exact || size <= self.known.grid / UNIT;
        (size < LARGEST).then(|| if fits { 0.0 } else { ulp(size) * (SCALE / 2.0) })
    }

    fn rounded(self) -> Option<Known> {
        let (half_ulp, known) = (self.half_ulp()?, self.known);
        let relative = if half_ulp == 0.0 {
            known.relative
        } else if !self.is_sum && known.may_underflow() {
            f64::INFINITY
        } else {
            plus_up(known.relative, times_up(UNIT, plus_up(1.0, known.relative)))
        };
        let rounded = Known {
            absolute: plus_up(known.absolute, half_ulp),
            relative,
            ..known
        };
        Some(rounded.tightened())
    }

    /// The error once it is rounded, in ulp of the larger of the result and the ideal value.
    fn ulps(&self) -> Option<f64> {
        let last = if self.half_ulp()? == 0.0 { 0.0 } else { 0.5 };
        let unit = ulp(self.known.ideal.nearest()) * SCALE;
        let before = over_up(self.known.absolute, unit).min(self.known.relative / UNIT);
        Some(plus_up(before, last))
    }
}

fn operate(operator: Operator, a: Known, b: Known) -> Unrounded {
    charge(100);
    match operator {
        Operator::Add => a.plus(b),
        Operator::Subtract => a.plus(b.negated()),
        Operator::Multiply => a.times(b),
        Operator::Divide => a.over(b),
    }
}

struct Walk<'a> {
    arguments: &'a [Known],
    steps: Vec<Known>,
}

impl Walk<'_> {
    fn of(&self, formula: &Formula) -> Option<Known> {
        match formula {
            Formula::Number(number) => Some(Known::constant(Constant::exact(*number))),
            Formula::Rounded(constant) => Some(Known::constant(*constant)),
            Formula::Input(position) => Some(self.arguments[*position]),
            Formula::Step(position) => Some(self.steps[*position]),
            Formula::Size(inner) => Some(self.of(inner)?.size()),
            Formula::Binary(operator, a, b) => {
                operate(*operator, self.of(a)?, self.of(b)?).rounded()
            }
            Formula::Polynomial(argument, table) => polynomial(
                self.of(argument),
                &Vec::from_iter(table.iter().map(|entry| Some(Known::constant(*entry)))),
                |operator, a, b| operate(operator, a?, b?).rounded(),
            ),
            Formula::Long(..) | Formula::Tan(_) | Formula::Exp(_) => None,
        }
    }

    /// The error of a result, in ulp.
    fn ulps(&self, formula: &Formula) -> Option<f64> {
        let Formula::Binary(operator, a, b) = formula else {
            return self.of(formula)?.is_exact().then_some(0.0);
        };
        let (left, right) = (self.of(a)?, self.of(b)?);
        let result = operate(*operator, left, right);
        let own = result.ulps()?;
        // An exact scaling changes neither the digits nor the error in ulp.
        let (inner, known) = match operator {
            Operator::Multiply if left.is_power_of_two() => (b, right),
            _ => (a, left),
        };
        let keeps_digits =
            result.is_exact && !known.may_underflow() && !result.known.may_underflow();
        let scaled = keeps_digits.then(|| self.ulps(inner)).flatten();
        Some(scaled.map_or(own, |inner| inner.min(own)))
    }
}

/// A bound in ulp; infinite if there is none.
fn bound(block: &Block, arguments: &[Known]) -> f64 {
    let mut walk = Walk {
        arguments,
        steps: Vec::new(),
    };
    let mut ulps = || {
        for step in &block.steps {
            walk.steps.push(walk.of(step)?);
        }
        walk.ulps(&block.result)
    };
    ulps()
        .filter(|ulps| !ulps.is_nan())
        .unwrap_or(f64::INFINITY)
}

/// Numbers the floating-point numbers in rising order.
fn rank(number: f64) -> i64 {
    number.abs().to_bits() as i64 * if number < 0.0 { -1 } else { 1 }
}

fn ranked(rank: i64) -> f64 {
    f64::from_bits(rank.unsigned_abs()).copysign(rank as f64)
}

/// The most ulp by which a block errs on these extents, one for each argument; `None` if that may pass `limit`.
pub(super) fn prove(block: &Block, extents: &[Extent], limit: f64) -> Option<f64> {
    let [extent] = extents else {
        let argument = |extent: &Extent| match *extent {
            Extent::Sizes { low, high } => Known::argument(Enclosure::around(0.0, high), low),
            Extent::Values { low, high } => Known::argument(Enclosure { low, high }, 0.0),
        };
        let ulps = bound(block, &Vec::from_iter(extents.iter().map(argument)));
        return (ulps <= limit).then_some(ulps);
    };
    let between = |first: i64, last: i64| {
        let (low, high) = (ranked(first), ranked(last));
        bound(block, &[Known::argument(Enclosure { low, high }, 0.0)])
    };
    let mut pending: Vec<[i64; 2]> = (extent.intervals().iter())
        .map(|interval| [rank(interval.low), rank(interval.high)])
        .collect();
    let (mut worst, mut allowed) = (0.0_f64, 0.0_f64);
    for _ in 0..MOST_INTERVALS {
        let Some([first, last]) = pending.pop() else {
            return Some(worst);
        };
        let ulps = between(first, last);
        let middle = first.midpoint(last).min(last - 1).max(first);
        if ulps > allowed {
            // A number with few bits would make most operations exact.
            let point = (middle | 1).min(last);
            let at_point = Some(between(point, point)).filter(|ulps| *ulps <= limit)?;
            allowed = allowed.max(limit.min(at_point + SLACK));
        }
        if ulps <= allowed {
            worst = worst.max(ulps);
        } else {
            pending.extend([[first, middle], [middle + 1, last]]);
        }
    }
    None
}

#[cfg(test)]
mod tests {
    use super::*;
    use Operator::{Add, Divide, Multiply, Subtract};

    fn proved(result: Formula, low: f64, high: f64) -> Option<f64> {
        let block = Block::plain(Vec::new(), result);
        prove(&block, &[Extent::Values { low, high }], 100.0)
    }

    fn of_x(operator: Operator, number: f64) -> Formula {
        Formula::Input(0).join(operator, Formula::Number(number))
    }

    #[test]
    fn one_rounding_is_half_an_ulp_and_a_near_difference_is_exact() {
        assert_eq!(proved(of_x(Divide, 6.0), -1e300, 1e300), Some(0.5));
        assert_eq!(proved(of_x(Subtract, 1.5), 1.0, 2.0), Some(0.0));
    }

    #[test]
    fn the_bound_is_near_the_worst_case() {
        // For small x the three roundings reach 2/3 + 1 + 1/2 ulp.
        let product = of_x(Add, 1.0).join(Multiply, Formula::Input(0));
        let ulps = proved(product.join(Divide, Formula::Number(3.0)), 1e-6, 1e-3).unwrap();
        assert!((2.16..2.3).contains(&ulps), "{ulps}");
    }

    #[test]
    fn cancellation_underflow_and_overflow_have_no_proof() {
        let square = Formula::Input(0).join(Multiply, Formula::Input(0));
        let near_root = square.clone().join(Subtract, Formula::Number(2.0));
        assert!(proved(near_root.clone(), 2.0, 3.0).is_some());
        assert_eq!(proved(near_root, 1.0, 2.0), None);
        assert_eq!(proved(square.clone(), 1.0, 1e200), None);
        let raised = square.join(Multiply, Formula::Number(3e100));
        assert!(proved(raised.clone(), 1e-100, 1.0).is_some());
        assert_eq!(proved(raised, 0.0, 1.0), None);
    }
}
