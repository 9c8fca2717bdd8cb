//! A value of one parameter as a quotient of two entire functions, whose Taylor series have known tails.
//!
//! Both sides are multiplied by a power of each cosine, which turns the tangents into sines. A side is then a sum of
//! terms `c x^j sin^i cos^(n - i) exp(a x)`, each of which has a plain bound on any disc. Cauchy's estimate turns
//! that into a bound on the coefficients that are left out.

use crate::algebra::{Point, Terms, Value, Variable};
use crate::limits::charge;
use rug::ops::Pow;
use rug::{Float, Integer};
use std::collections::BTreeMap;
use std::f64::consts::LOG2_E;

/// Enough for the cancellation at a removable singularity, and for placing a triple pole.
pub(super) const BITS: u32 = 384;
/// Rounding, in the series and in the angles, costs fewer bits than this of the bound on a side's terms.
const LOST_BITS: f64 = 64.0;

pub(super) struct Quotient {
    /// The numerator and the denominator.
    pub sides: [Vec<Term>; 2],
    circles: Vec<Circle>,
}

/// The sine and cosine of `rate x`, which every term holds to one total degree.
struct Circle {
    rate: Float,
    exact_rate: Value,
    degree: usize,
}

/// A polynomial times sines and an exponential.
pub(super) struct Term {
    /// Each power of x, with a coefficient.
    monomials: Vec<(usize, Float)>,
    /// The power of the sine of each circle.
    sines: Vec<usize>,
    growth: Float,
}

/// A [`Quotient`] about one point.
pub(super) struct Centred<'a> {
    quotient: &'a Quotient,
    centre: &'a Float,
    /// Both sides are divided by the exponential with this rate, so that they vary less.
    damping: Float,
}

/// An upper bound, from operations that every machine rounds alike.
pub(super) fn log2_above(number: &Float) -> f64 {
    let (mantissa, exponent) = number.to_f64_exp();
    match number.is_zero() {
        true => f64::NEG_INFINITY,
        false => f64::from(exponent) + 2.0 * mantissa.abs() - 1.9,
    }
}

fn multiplied(a: &Terms, b: &Terms) -> Terms {
    let mut sums: BTreeMap<Vec<u16>, Integer> = BTreeMap::new();
    for (powers, number) in a {
        charge(200 * b.len() as u64);
        for (others, factor) in b {
            let joint = powers.iter().zip(others).map(|(a, b)| a + b).collect();
            *sums.entry(joint).or_default() += number * factor;
        }
    }
    sums.into_iter().filter(|term| !term.1.is_zero()).collect()
}

/// Adds a product to a series, as far as that goes.
fn add_product(sum: &mut [Float], a: &[Float], b: &[Float]) {
    for (shift, factor) in a.iter().enumerate().filter(|pair| !pair.1.is_zero()) {
        charge(120 * b.len() as u64);
        for (slot, other) in sum.iter_mut().skip(shift).zip(b) {
            *slot += factor * other;
        }
    }
}

fn zeros(length: usize) -> Vec<Float> {
    vec![Float::new(BITS); length]
}

impl Quotient {
    /// `None` unless each angle and exponent is a constant times the parameter.
    pub fn of(value: &Value, name: &str) -> Option<Quotient> {
        let number = |constant: &Value| {
            let found = constant.parameters().is_empty();
            let close = found.then(|| constant.to_float(&Point::new(), BITS))??;
            Some(Float::with_val(BITS, close))
        };
        let variables = value.variables();
        let constants = variables.iter().map(|variable| match variable {
            Variable::Parameter(_) => Some(Float::new(BITS)),
            Variable::Tan(angle) | Variable::Exp(angle) => number(&(angle / Value::symbol(name))),
            Variable::Other(other) => number(other),
        });
        let constants: Vec<Float> = constants.collect::<Option<_>>()?;
        let (scale, factors) = value.product_form(false);
        let (above, below) = scale.into_numer_denom();
        let mut sides = [above, below].map(|number| vec![(vec![0; variables.len()], number)]);
        for (factor, power) in &factors {
            let side = &mut sides[usize::from(*power < 0)];
            (0..power.abs()).for_each(|_| *side = multiplied(side, factor));
        }
        let circle = |(at, variable): (usize, &Variable)| {
            let Variable::Tan(angle) = variable else {
                return None;
            };
            Some(Circle {
                rate: constants[at].clone(),
                exact_rate: angle / Value::symbol(name),
                degree: (sides.iter().flatten()).fold(0, |most, term| most.max(term.0[at].into())),
            })
        };
        let circles = variables.iter().enumerate().filter_map(circle);
        Some(Quotient {
            circles: circles.collect(),
            sides: sides.map(|side| gathered(&side, &variables, &constants)),
        })
    }

    /// The order of the zero that the cosines give both sides at a point.
    pub fn order_of_cosines(&self, at: &Value) -> i64 {
        let vanishes = |circle: &&Circle| (&circle.exact_rate * at).cos_sin().0.is_zero();
        self.circles
            .iter()
            .filter(vanishes)
            .map(|circle| circle.degree as i64)
            .sum()
    }

    pub fn about<'a>(&'a self, centre: &'a Float) -> Centred<'a> {
        let rates = || self.sides[1].iter().map(|term| term.growth.clone());
        let [least, most] = [Float::min, Float::max].map(|pick| {
            let extreme = rates().reduce(|a, b| pick(a, &b));
            extreme.expect("a denominator has a term")
        });
        let damping = match (most.to_f64() - least.to_f64()) * centre.to_f64() {
            4.0.. => most,
            ..-4.0 => least,
            _ => (least + most) / 2,
        };
        Centred {
            quotient: self,
            centre,
            damping,
        }
    }
}

/// `constants` holds the rate of each wave, and the value of each constant.
fn gathered(side: &Terms, variables: &[Variable], constants: &[Float]) -> Vec<Term> {
    let mut terms: Vec<Term> = Vec::new();
    for (powers, number) in side {
        let (mut degree, mut coefficient) = (0, Float::with_val(BITS, number));
        let (mut sines, mut growth) = (Vec::new(), Float::new(BITS));
        for ((variable, constant), &power) in variables.iter().zip(constants).zip(powers) {
            match variable {
                Variable::Parameter(_) => degree = power.into(),
                Variable::Tan(_) => sines.push(power.into()),
                Variable::Exp(_) => growth += constant.clone() * power,
                Variable::Other(_) => coefficient *= constant.clone().pow(power),
            }
        }
        let is_alike = |term: &&mut Term| term.sines == sines && term.growth == growth;
        match terms.iter_mut().find(is_alike) {
            Some(term) => term.monomials.push((degree, coefficient)),
            None => terms.push(Term {
                monomials: vec![(degree, coefficient)],
                sines,
                growth,
            }),
        }
    }
    terms
}

impl Circle {
    /// The series of `sin^i cos^(degree - i)` for each `i`. The derivative of each is a sum of its two neighbours.
    fn series(&self, centre: &Float, length: usize) -> Vec<Vec<Float>> {
        let (sin, cos) = (self.rate.clone() * centre).sin_cos(Float::new(BITS));
        let start =
            |i: usize| sin.clone().pow(i as u32) * cos.clone().pow((self.degree - i) as u32);
        let mut series: Vec<Vec<Float>> = (0..=self.degree).map(|i| vec![start(i)]).collect();
        charge(500 * ((length + 20) * series.len()) as u64);
        for power in 1..length {
            let factor = self.rate.clone() / power as u32;
            for i in 0..=self.degree {
                let mut next = Float::new(BITS);
                if i > 0 {
                    next += series[i - 1][power - 1].clone() * i as u32;
                }
                if i < self.degree {
                    next -= series[i + 1][power - 1].clone() * (self.degree - i) as u32;
                }
                series[i].push(next * &factor);
            }
        }
        series
    }
}

impl Centred<'_> {
    /// The first Taylor coefficients of both sides.
    pub fn series(&self, length: usize) -> [Vec<Float>; 2] {
        let circles = self.quotient.circles.iter();
        let circles = Vec::from_iter(circles.map(|circle| circle.series(self.centre, length)));
        self.quotient.sides.each_ref().map(|side| {
            let mut sum = zeros(length);
            for term in side {
                let mut wave = self.exponential(term, length);
                for (circle, &power) in circles.iter().zip(&term.sines) {
                    let mut product = zeros(length);
                    add_product(&mut product, &wave, &circle[power]);
                    wave = product;
                }
                add_product(&mut sum, &self.shifted(term), &wave);
            }
            sum
        })
    }

    fn exponential(&self, term: &Term, length: usize) -> Vec<Float> {
        let rate = term.growth.clone() - &self.damping;
        let mut series = vec![(rate.clone() * self.centre).exp()];
        for power in (1..length).take_while(|_| !rate.is_zero()) {
            series.push(series[power - 1].clone() * &rate / power as u32);
        }
        series
    }

    /// A term's polynomial, in the distance from the centre.
    fn shifted(&self, term: &Term) -> Vec<Float> {
        let degree = term.monomials.iter().map(|pair| pair.0).max().unwrap_or(0);
        let mut coefficients = zeros(degree + 1);
        for (power, coefficient) in &term.monomials {
            coefficients[*power] += coefficient;
        }
        charge(100 * (degree * degree) as u64);
        for power in (0..degree).flat_map(|pass| (pass..degree).rev()) {
            let (lower, higher) = coefficients.split_at_mut(power + 1);
            lower[power] += &higher[0] * self.centre;
        }
        coefficients
    }

    /// The logarithm of a bound on the sizes of a side's terms, added up, on the disc with this radius.
    fn log2_size(&self, side: usize, radius: f64) -> f64 {
        let centre = self.centre.to_f64();
        let reach = log2_above(&Float::with_val(53, centre.abs() + radius));
        let turn = |circle: &Circle| circle.rate.to_f64().abs() * circle.degree as f64;
        let turning: f64 = self.quotient.circles.iter().map(turn).sum();
        let (mut largest, mut count) = (f64::NEG_INFINITY, 0_u32);
        for term in &self.quotient.sides[side] {
            let rate = term.growth.to_f64() - self.damping.to_f64();
            let wave = LOG2_E * (rate * centre + (rate.abs() + turning) * radius);
            for (power, coefficient) in &term.monomials {
                largest = largest.max(log2_above(coefficient) + *power as f64 * reach + wave);
                count += 1;
            }
        }
        largest + f64::from(count.ilog2() + 2)
    }

    /// The logarithm of a bound on what rounding does to a side's series within this radius.
    pub fn log2_rounding(&self, side: usize, radius: f64) -> f64 {
        self.log2_size(side, radius) + LOST_BITS - f64::from(BITS)
    }

    /// How many terms of a side's series leave a tail below two to this power within this radius.
    pub fn length_for(&self, side: usize, radius: f64, log2_tail: f64) -> f64 {
        let on_disc = |doublings: u8| {
            let size = self.log2_size(side, radius * f64::from(1_u16 << doublings));
            ((size + 1.0 - log2_tail) / f64::from(doublings)).ceil()
        };
        (1..=10).map(on_disc).fold(f64::INFINITY, f64::min)
    }
}
