//! Measuring a program against MPFR. Sample points come from exact operations alone, so that every machine
//! measures the same error and generates the same text.

use super::flat::Flat;
use super::power_of_two;
use super::program::Program;
use super::wide::{Wide, narrow};
use crate::algebra::{Value, Variable};
use crate::derive::VARIABLE;
use rug::Float;
use std::cell::RefCell;
use std::collections::HashMap;

const PRECISIONS: [u32; 4] = [256, 640, 2048, 8192];
/// Next to a zero, an error counts against the size of the value nearby, divided by two to this power.
const ZERO_DEPTH: u32 = 20;
const SAMPLES_PER_INPUT: usize = 24;

/// The largest error that was found.
#[derive(Clone, Debug)]
pub(crate) struct Accuracy {
    pub ulps: f64,
    /// Where, as `theta = 0.5`.
    pub place: String,
    /// The range that was sampled, as `|theta| <= 16`.
    pub range: String,
    pub samples: usize,
}

impl Accuracy {
    /// How it misses the bound, in words.
    pub fn shortfall(&self) -> String {
        let Accuracy { ulps, place, .. } = self;
        match ulps.is_finite() {
            true => format!("its error is {ulps:.1e} ulp at {place}"),
            false => format!("it gives no number at {place}"),
        }
    }
}

/// The range over which an input is sampled.
#[derive(Clone, Copy)]
enum Sampled {
    /// Both signs, and sizes up to two to this power.
    Signed(i32),
    /// From 1/16 to 16, as a mesh ratio is.
    Ratio,
    /// The cell that starts here.
    Cell(f64),
}

/// The exact side of a comparison.
pub(super) struct Gauge<'a> {
    value: &'a Value,
    names: &'a [String],
    ranges: Vec<Sampled>,
    /// Whether sizes below 1 are left out of the samples.
    pub skips_zero: bool,
    known: RefCell<HashMap<Vec<u64>, Option<Float>>>,
}

/// A number that equal values share.
pub(crate) fn fingerprint(value: &Value) -> f32 {
    let coordinate =
        |name: &str| Float::with_val(64, spread(name.bytes().map(usize::from).sum(), name.len()));
    let [above, below] = value.estimate(&coordinate, PRECISIONS[0]);
    above
        .zip(below)
        .map(|(a, b)| (a / b).to_f32())
        .filter(|number| !number.is_nan())
        .unwrap_or(0.0)
}

/// Weyl's sequence, which fills the unit cube evenly.
fn spread(sample: usize, axis: usize) -> f64 {
    const PRIMES: [f64; 12] = [
        2.0, 3.0, 5.0, 7.0, 11.0, 13.0, 17.0, 19.0, 23.0, 29.0, 31.0, 37.0,
    ];
    ((sample + 1 + axis / PRIMES.len()) as f64 * PRIMES[axis % PRIMES.len()].sqrt()).fract()
}

/// A size between two powers of two, with each octave equally likely.
fn size_between(low: i32, high: i32, share: f64) -> f64 {
    let octaves = share * f64::from(high - low);
    power_of_two(low + octaves as i32) * (1.0 + octaves.fract())
}

impl<'a> Gauge<'a> {
    /// For a piece of a basis, `x` is counted from `origin`.
    pub fn new(value: &'a Value, names: &'a [String], origin: Option<f64>) -> Gauge<'a> {
        let variables = value.variables();
        let angles = || {
            variables.iter().filter_map(|variable| match variable {
                Variable::Tan(angle) => Some((angle, true)),
                Variable::Exp(angle) => Some((angle, false)),
                _ => None,
            })
        };
        let range = |name: &String| {
            let is_alone = |angle: &Value| {
                angle
                    .parameters()
                    .iter()
                    .all(|other| other == name || other == VARIABLE)
            };
            let own = || angles().filter(|angle| angle.0.depends_on(name));
            match origin {
                Some(origin) if name == VARIABLE => Sampled::Cell(origin),
                _ if own().next().is_some() && !own().any(|angle| is_alone(angle.0)) => {
                    Sampled::Ratio
                }
                _ if own().any(|angle| angle.1) => Sampled::Signed(4),
                _ => Sampled::Signed(10),
            }
        };
        Gauge {
            value,
            names,
            ranges: names.iter().map(range).collect(),
            skips_zero: false,
            known: RefCell::default(),
        }
    }

    /// Two points with no special relation among their coordinates. Each coordinate is a multiple of 3 with few
    /// bits, so that points on a flat are met exactly.
    pub fn ordinary_points(&self) -> [Vec<f64>; 2] {
        [0, 1].map(|sample| {
            let coordinate = |(axis, range): (usize, &Sampled)| {
                let share = (spread(7 * sample + 3, axis) * 1024.0).floor() * 3.0 / 4096.0;
                if let Sampled::Cell(origin) = range {
                    origin + 0.1875 + share
                } else {
                    0.5625 + share
                }
            };
            self.ranges.iter().enumerate().map(coordinate).collect()
        })
    }

    /// The value at a point, or its limit there; `None` at a pole.
    pub fn exact(&self, point: &[f64]) -> Option<Float> {
        let key: Vec<u64> = point
            .iter()
            .map(|coordinate| coordinate.to_bits())
            .collect();
        let limit = || {
            let (near, nearer) = (
                self.nudged(point, Some(100))?,
                self.nudged(point, Some(104))?,
            );
            match near
                .get_exp()
                .zip(nearer.get_exp())
                .map_or(4, |(a, b)| a - b)
            {
                2.. => Some(Float::new(64)),
                -1..=1 => Some(nearer),
                _ => None,
            }
        };
        self.known
            .borrow_mut()
            .entry(key)
            .or_insert_with(|| self.nudged(point, None).or_else(limit))
            .clone()
    }

    /// The value at a point, moved by two to minus this power; `None` where the denominator vanishes.
    fn nudged(&self, point: &[f64], nudge: Option<u32>) -> Option<Float> {
        let coordinate = |name: &str| {
            let axis = self
                .names
                .iter()
                .position(|known| known == name)
                .expect("every parameter is an input");
            let origin = if let Sampled::Cell(origin) = self.ranges[axis] {
                origin
            } else {
                0.0
            };
            let step = nudge.map_or(Float::new(64), |nudge| {
                Float::with_val(64, spread(0, axis)) >> nudge
            });
            Float::with_val(PRECISIONS[0], point[axis]) - origin + step
        };
        // On a flat, no precision would do. Points off one are far enough away for the third.
        let precisions = if nudge.is_some() {
            &PRECISIONS[1..]
        } else {
            &PRECISIONS[..3]
        };
        let mut vanishes = false;
        for &precision in precisions {
            match self.value.estimate(&coordinate, precision) {
                [_, Some(below)] if below.is_zero() => return None,
                [Some(above), Some(below)] => return Some(above / below),
                [_, below] => vanishes = below.is_some(),
            }
        }
        vanishes.then(|| Float::new(64))
    }

    /// The size that an error counts against, next to a zero of the value.
    fn size_nearby(&self, point: &[f64]) -> Float {
        let moved = |(axis, coordinate): (usize, &f64)| match self.ranges[axis] {
            Sampled::Cell(origin) => coordinate + (0.0625_f64).copysign(origin + 0.5 - coordinate),
            _ => coordinate + (0.5 + spread(0, axis)) / 16.0,
        };
        let nearby: Vec<f64> = point.iter().enumerate().map(moved).collect();
        self.exact(&nearby)
            .map_or(Float::new(64), |size| size.abs() >> ZERO_DEPTH)
    }

    /// Whether a result has this many right bits. If `strict`, being next to a zero is no excuse.
    pub fn agrees(&self, result: Wide, point: &[f64], bits: u32, strict: bool) -> bool {
        let Some(exact) = self.exact(point) else {
            return true;
        };
        let scale = i32::try_from(200 * result.scale).unwrap_or(i32::MAX);
        let error =
            (((Float::with_val(256, result.high) + result.low) << scale) - &exact).abs() << bits;
        error <= *exact.as_abs()
            || ((!strict || exact.is_zero()) && error <= self.size_nearby(point))
    }

    fn ulps(&self, result: f64, point: &[f64], floor: f64) -> f64 {
        let Some(exact) = self.exact(point) else {
            return 0.0;
        };
        if result.is_infinite() && result == exact.to_f64() {
            return 0.0;
        }
        let against = |size: Float| {
            let unit = (size
                .max(&Float::with_val(64, floor))
                .get_exp()
                .unwrap_or(-2000)
                - 53)
                .max(-1074);
            let ulps = ((exact.clone() - result).abs() >> unit).to_f64();
            if ulps.is_nan() { f64::INFINITY } else { ulps }
        };
        let plain = against(exact.clone().abs());
        if plain <= 1.0 {
            plain
        } else {
            plain.min(against(self.size_nearby(point)))
        }
    }

    fn sample(&self, sample: usize) -> Vec<f64> {
        let coordinate = |(axis, range): (usize, &Sampled)| {
            let share = spread(sample, 2 * axis);
            match *range {
                Sampled::Signed(high) => {
                    let low = if self.skips_zero { 0 } else { -8 };
                    size_between(low, high, share).copysign(0.75 - spread(sample, 2 * axis + 1))
                }
                Sampled::Ratio => size_between(-4, 4, share),
                Sampled::Cell(origin) => origin + share,
            }
        };
        self.ranges.iter().enumerate().map(coordinate).collect()
    }

    /// Points all over the range, and on, beside and at the switch point of each flat.
    fn samples(&self, flats: &[(Flat, f64)]) -> Vec<Vec<f64>> {
        let count = SAMPLES_PER_INPUT * self.names.len().min(4);
        let mut points: Vec<Vec<f64>> = (0..count).map(|sample| self.sample(sample)).collect();
        // Nodes that lie close together, and far from zero.
        if self.names.len() > 1
            && self
                .ranges
                .iter()
                .all(|own| matches!(own, Sampled::Signed(10)))
            && self.value.frequencies().is_empty()
        {
            let node = |axis: usize| 600.0 + (axis as f64 + spread(0, axis) / 2.0) / 1024.0;
            points.push((0..self.names.len()).map(node).collect());
        }
        for (flat, radius) in flats {
            let bases = if flat.0.len() == self.names.len() {
                1
            } else {
                self.names.len()
            };
            for share in [
                0.0,
                power_of_two(-20),
                0.3,
                -0.99,
                0.99,
                -1.01,
                1.01,
                1.7,
                3.1,
            ]
            .repeat(bases)
            {
                points.push(flat.approach(self.names, &self.sample(points.len()), share * radius));
            }
        }
        points
    }

    /// The largest error of a program. Plain arithmetic is judged against the largest value that it gives.
    pub fn accuracy(&self, program: &Program, flats: &[(Flat, f64)]) -> Accuracy {
        let points = self.samples(flats);
        let results: Vec<f64> = points
            .iter()
            .map(|point| narrow(program.run(point)))
            .collect();
        let largest = results
            .iter()
            .fold(0.0, |largest, result| result.abs().max(largest));
        let floor = if program.closed.is_wide { 0.0 } else { largest };
        let errors = points
            .iter()
            .zip(results)
            .map(|(point, result)| (self.ulps(result, point, floor), point));
        let (ulps, worst) = errors
            .max_by(|a, b| a.0.total_cmp(&b.0))
            .expect("there are samples");
        let place = self
            .names
            .iter()
            .zip(worst)
            .map(|(name, coordinate)| format!("{name} = {coordinate:?}"));
        let ranges = self
            .names
            .iter()
            .zip(&self.ranges)
            .filter_map(|(name, range)| match range {
                Sampled::Signed(high) => Some(format!("|{name}| <= {}", power_of_two(*high))),
                Sampled::Ratio => Some(format!("1/16 <= {name} <= 16")),
                Sampled::Cell(_) => None,
            });
        let (place, range) = (
            place.collect::<Vec<_>>().join(", "),
            ranges.collect::<Vec<_>>().join(", "),
        );
        Accuracy {
            ulps,
            place,
            range,
            samples: points.len(),
        }
    }
}
