//! Choosing the series that a program needs, their switch points and their lengths.

use super::flat::{Flat, suspects};
use super::lower::{Arithmetic, Lowering};
use super::measure::{Accuracy, Gauge};
use super::power_of_two;
use super::program::{Program, Region};
use crate::algebra::{Value, Variable};
use crate::derive::VARIABLE;
use crate::{Result, limits};

/// The right bits asked of every formula: enough that the last rounding is nearly the whole error.
const BITS: u32 = 60;
/// Asked on top of that while other parameters are free, since they may bring cancellation of their own.
const SPARE_BITS: u32 = 22;
/// Switch points lie between two to these powers.
const RADII: (i32, i32) = (-12, -1);
/// A polynomial piece of a basis is computed in plain arithmetic if that loses no more than this.
const PLAIN_ULPS: f64 = 3.0;
const MOST_FLATS: usize = 40;
/// One series may use this part of the limit on work.
const SERIES_SHARE: u64 = 12;

struct Planner<'a> {
    value: &'a Value,
    names: &'a [String],
    shifts: Vec<(String, Value)>,
    gauge: Gauge<'a>,
    program: Program,
    /// The flat and the radius of each region.
    covered: Vec<(Flat, f64)>,
}

/// A program for a value, with its measured error. For a piece of a basis, the value counts `x` from `origin`.
/// If `skips_zero`, other code serves the one parameter up to a size of 1.
pub(crate) fn plan(
    value: &Value,
    names: &[String],
    origin: Option<&Value>,
    skips_zero: bool,
) -> Result<(Program, Accuracy)> {
    let shifts: Vec<_> = origin
        .map(|origin| (VARIABLE.to_owned(), origin.clone()))
        .into_iter()
        .collect();
    let mut gauge = Gauge::new(value, names, origin.and_then(Value::to_f64));
    gauge.skips_zero = skips_zero;
    let closed = |arithmetic| -> Result<Program> {
        Ok(Program {
            regions: Vec::new(),
            closed: Lowering::new(names, &shifts, arithmetic).closed(value)?,
        })
    };
    if origin.is_some()
        && matches!(&value.variables()[..], [Variable::Parameter(name)] if name == VARIABLE)
    {
        let plain = closed(Arithmetic::Plain)?;
        let accuracy = gauge.accuracy(&plain, &[]);
        if accuracy.ulps <= PLAIN_ULPS {
            return Ok((plain, accuracy));
        }
    }
    let program = closed(Arithmetic::Wide)?;
    let mut planner = Planner {
        value,
        names,
        shifts,
        gauge,
        program,
        covered: Vec::new(),
    };
    for flat in planner.flats()? {
        if skips_zero && flat.is_coordinate() {
            continue;
        } else if planner.around(&flat).count() > 1 || planner.fails_on(&flat) {
            // Without this series the error is larger, and measuring reports that.
            if let Ok(region) = limits::guard_share(SERIES_SHARE, || planner.region(&flat)) {
                planner.covered.push((flat, region.radius));
                planner.program.regions.insert(0, region);
            }
        }
    }
    let accuracy = planner.gauge.accuracy(&planner.program, &planner.covered);
    Ok((planner.program, accuracy))
}

impl Planner<'_> {
    /// The planes on which the closed form fails or a frequency is zero, then their crossings, widest first.
    fn flats(&self) -> Result<Vec<Flat>> {
        let mut flats: Vec<Flat> = Vec::new();
        for plane in suspects(self.value)?
            .iter()
            .filter_map(|form| Flat::default().cut(form))
        {
            if (plane.is_coordinate() || self.fails_on(&plane)) && !flats.contains(&plane) {
                flats.push(plane);
            }
        }
        let forms: Vec<Value> = flats.iter().flat_map(Flat::forms).collect();
        let mut next = 0;
        while next < flats.len() && flats.len() < MOST_FLATS {
            for form in &forms {
                flats.extend(
                    flats[next]
                        .cut(form)
                        .filter(|crossing| !flats.contains(crossing)),
                );
            }
            next += 1;
        }
        Ok(flats)
    }

    /// The regions so far whose flats hold this one.
    fn around(&self, flat: &Flat) -> impl Iterator<Item = &(Flat, f64)> {
        self.covered.iter().filter(|wider| wider.0.contains(flat))
    }

    fn fails_on(&self, flat: &Flat) -> bool {
        let [point, _] = self.gauge.ordinary_points();
        // A weight that vanishes with a frequency should keep its digits as the mesh is refined.
        let strict = flat.is_coordinate();
        [0.0, power_of_two(-44)].into_iter().any(|distance| {
            let point = flat.approach(self.names, &point, distance);
            !self
                .gauge
                .agrees(self.program.run(&point), &point, BITS, strict)
        })
    }

    /// Points at a distance from a flat, among them the worst: those at the switch points of wider flats.
    fn probes(&self, flat: &Flat, around: &[&(Flat, f64)], distance: f64) -> Vec<Vec<f64>> {
        let [first, second] = self.gauge.ordinary_points();
        let mut points = vec![
            flat.approach(self.names, &first, 1.0137 * distance),
            flat.approach(self.names, &second, -1.0291 * distance),
        ];
        for (wider, radius) in around {
            points.extend(
                [1.01, -0.99].map(|share| wider.approach(self.names, &points[0], share * radius)),
            );
        }
        points
    }

    fn region(&self, flat: &Flat) -> Result<Region> {
        let around: Vec<_> = self.around(flat).collect();
        let spare_for = |name: &String| match name.as_str() {
            _ if flat.0.iter().any(|solved| solved.0 == *name) => 0,
            VARIABLE => SPARE_BITS / 2,
            _ => SPARE_BITS,
        };
        let spare = self.names.iter().map(spare_for).max().unwrap_or(0);
        let strict = flat.is_coordinate() && around.is_empty();
        let suffices = |exponent: &i32| {
            let radius = power_of_two(*exponent);
            let is_right = |point: &Vec<f64>| {
                self.gauge
                    .agrees(self.program.run(point), point, BITS + spare, strict)
            };
            around.iter().all(|wider| 2.0 * wider.1 <= radius)
                && self.probes(flat, &around, radius).iter().all(is_right)
        };
        // A series that holds free parameters is long, and must leave room for those that cross it.
        let largest = if spare == SPARE_BITS {
            RADII.1 - 2
        } else {
            RADII.1
        };
        let exponents: Vec<i32> = (RADII.0..largest).collect();
        let exponent = RADII.0 + exponents.partition_point(|exponent| !suffices(exponent)) as i32;
        let radius = power_of_two(exponent);

        let (expansion, probes) = (flat.expand(self.value)?, self.probes(flat, &around, radius));
        let shifts = [&self.shifts[..], &flat.0].concat();
        let bits = BITS + spare / 2;
        let shortest = bits.div_ceil(exponent.unsigned_abs() + 1) as usize + 1;
        let mut length = shortest;
        let (series, is_removable) = loop {
            let ([above, below], is_removable) = expansion.truncated(length)?;
            let series =
                Lowering::new(self.names, &shifts, Arithmetic::Wide).quotient(&above, &below)?;
            let is_right =
                |point: &Vec<f64>| self.gauge.agrees(series.run(point), point, bits, strict);
            if length > 2 * shortest || probes.iter().all(is_right) {
                break (series, is_removable);
            }
            length += (length / 3).max(2);
        };
        let inline = |distance: &Value| {
            Ok(Lowering::new(self.names, &[], Arithmetic::Inline)
                .quotient(distance, &Value::one())?
                .result)
        };
        let distances = flat
            .distances(self.value)?
            .iter()
            .map(inline)
            .collect::<Result<_>>()?;
        Ok(Region {
            centre: flat.describe(),
            is_removable,
            distances,
            radius,
            series,
        })
    }
}
