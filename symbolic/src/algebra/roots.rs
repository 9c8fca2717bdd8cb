//! The real roots of a polynomial in one variable, by Descartes's rule of signs and bisection.

use super::algebraic::simplest_between;
use super::poly::{Poly, fraction_bits, product_work};
use crate::limits::charge;
use rug::{Complete, Integer, Rational};
use std::cmp::Ordering;

/// An open interval that holds exactly one root. Its ends are no roots.
#[derive(Clone)]
struct Bracket {
    low: Rational,
    high: Rational,
}

/// The real roots of a square-free polynomial, in rising order.
pub(super) struct Roots {
    /// Lowest power first.
    coefficients: Vec<Integer>,
    brackets: Vec<Bracket>,
}

/// A root, or a fraction within 2⁻¹⁰⁰ of it.
pub(super) struct Root {
    pub value: Rational,
    pub is_exact: bool,
}

impl Poly {
    /// The roots of a square-free polynomial in one of the variables.
    pub(super) fn roots(&self, variable: usize) -> Roots {
        Roots::of(self.whole_coefficients(variable))
    }
}

impl Roots {
    fn of(coefficients: Vec<Integer>) -> Roots {
        let mut roots = Roots {
            coefficients,
            brackets: Vec::new(),
        };
        let bound = roots.bound();
        let mut pending = vec![Bracket {
            low: -bound.clone(),
            high: bound,
        }];
        while let Some(bracket) = pending.pop() {
            match roots.sign_changes(&bracket) {
                0 => {}
                1 => roots.brackets.push(bracket),
                _ => {
                    let cut = roots.cut(&bracket);
                    pending.push(Bracket {
                        low: cut.clone(),
                        high: bracket.high,
                    });
                    pending.push(Bracket {
                        low: bracket.low,
                        high: cut,
                    });
                }
            }
        }
        roots
    }

    /// A power of two beyond Fujiwara's bound.
    fn bound(&self) -> Rational {
        let mut falling = self
            .coefficients
            .iter()
            .rev()
            .map(Integer::significant_bits);
        let leading = falling.next().unwrap_or(0);
        let each = falling
            .zip(1..)
            .map(|(bits, gap)| (bits + 1).saturating_sub(leading).div_ceil(gap));
        Rational::from(1) << (each.max().unwrap_or(0) + 2)
    }

    fn charge_passes(&self, passes: usize, at: &Rational) {
        let own = fraction_bits(at);
        let longest = self
            .coefficients
            .iter()
            .map(Integer::significant_bits)
            .max()
            .unwrap_or(0);
        let limbs = (u64::from(longest) + own * self.coefficients.len() as u64) / 64;
        charge((passes * self.coefficients.len()) as u64 * 2 * product_work(limbs, own / 64 + 1));
    }

    fn sign_at(&self, at: &Rational) -> Ordering {
        self.charge_passes(2, at);
        let (mut sum, mut scale) = (Integer::new(), Integer::from(1));
        for coefficient in self.coefficients.iter().rev() {
            sum = sum * at.numer() + coefficient * &scale;
            scale *= at.denom();
        }
        sum.cmp0()
    }

    /// A point near the middle that is no root.
    fn cut(&self, Bracket { low, high }: &Bracket) -> Rational {
        let mut cut = (low + high).complete() / 2_u32;
        while self.sign_at(&cut).is_eq() {
            cut = (cut * 7_u32 + high) / 8_u32;
        }
        cut
    }

    /// At least the number of roots in an interval; exactly that, if it is 0 or 1.
    fn sign_changes(&self, Bracket { low, high }: &Bracket) -> usize {
        self.charge_passes(self.coefficients.len(), high);
        let common = low.denom().lcm_ref(high.denom()).complete();
        let [low, high] = [low, high].map(|end| (end * &common).complete().into_numer_denom().0);
        // The positive x are mapped to the interval by (low + high x)/(1 + x).
        let times = |poly: &mut Vec<Integer>, constant: &Integer, slope: &Integer| {
            poly.push(Integer::new());
            for power in (0..poly.len()).rev() {
                let (lower, own) = poly.split_at_mut(power);
                own[0] *= constant;
                lower
                    .last()
                    .into_iter()
                    .for_each(|lower| own[0] += lower * slope);
            }
        };
        let (mut image, mut below) = (Vec::new(), vec![Integer::from(1)]);
        for coefficient in self.coefficients.iter().rev() {
            times(&mut image, &low, &high);
            image
                .iter_mut()
                .zip(&below)
                .for_each(|(sum, part)| *sum += part * coefficient);
            times(&mut below, &common, &common);
        }
        let signs: Vec<Ordering> = image
            .iter()
            .map(Integer::cmp0)
            .filter(|sign| sign.is_ne())
            .collect();
        signs.windows(2).filter(|pair| pair[0] != pair[1]).count()
    }

    fn halve(&mut self, position: usize) {
        let bracket = &self.brackets[position];
        let cut = self.cut(bracket);
        if self.sign_at(&cut) == self.sign_at(&bracket.low) {
            self.brackets[position].low = cut;
        } else {
            self.brackets[position].high = cut;
        }
    }

    fn width(&self, position: usize) -> Rational {
        (&self.brackets[position].high - &self.brackets[position].low).complete()
    }

    /// A simple fraction below all roots, one between each two, and one above all.
    pub fn gaps(mut self) -> Vec<Rational> {
        let Some(last) = self.brackets.len().checked_sub(1) else {
            return vec![Rational::new()];
        };
        let mut inner = Vec::new();
        for left in 0..last {
            loop {
                let wider = if self.width(left) > self.width(left + 1) {
                    left
                } else {
                    left + 1
                };
                if self.width(wider) * 2_u32
                    <= (&self.brackets[left + 1].low - &self.brackets[left].high).complete()
                {
                    break;
                }
                self.halve(wider);
            }
            let (low, high) = (&self.brackets[left].high, &self.brackets[left + 1].low);
            inner.push(simplest_between(low, high, u32::MAX).unwrap_or_else(|| low.clone()));
        }
        for position in [0, last] {
            while self.width(position) > 1 {
                self.halve(position);
            }
        }
        let below = self.brackets[0].low.clone().floor();
        [below]
            .into_iter()
            .chain(inner)
            .chain([self.brackets[last].high.clone().ceil()])
            .collect()
    }

    pub fn values(mut self) -> Vec<Root> {
        let count = self.brackets.len();
        let root = |position: usize| {
            while self.width(position) << 100 > 1 {
                self.halve(position);
            }
            let Bracket { low, high } = &self.brackets[position];
            let exact = simplest_between(low, high, 48).filter(|at| self.sign_at(at).is_eq());
            Root {
                is_exact: exact.is_some(),
                value: exact.unwrap_or_else(|| low.clone()),
            }
        };
        (0..count).map(root).collect()
    }
}
