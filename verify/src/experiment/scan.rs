//! The search over a parameter that a paper leaves out.
//!
//! The distance from the printed values has narrow dips, where an error changes sign, and a grid
//! would miss them. The signed results are smooth, so the search interpolates those.

use super::context::Context;
use super::run::{Run, Variant};
use super::words;
use spline_problem::Method;
use spline_symbolic::document::Table;
use spline_symbolic::{Error, Result};

const GRID: u32 = 12;
const REFINEMENTS: usize = 14;
/// The results whose aims are tried, at most.
const GUIDES: usize = 12;

pub(super) struct Scan {
    pub parameter: String,
    range: [f64; 2],
    method: Method,
    variant: String,
}

/// A value of the parameter, and its results.
pub(super) struct Sample {
    pub value: f64,
    pub results: Vec<f64>,
    pub distance: f64,
}

impl Scan {
    /// Reads `scan = { lambda = [-1, 1] }`, which varies the last of the variants. If that has no value of its own
    /// for the parameter, it gets the middle of the range.
    pub(super) fn read<'r>(
        context: &mut Context,
        claim: &Table,
        variants: &mut [Variant],
        mut runs: impl Iterator<Item = &'r Run> + Clone,
    ) -> Result<Option<Scan>> {
        let (Some(item), Some(variant)) = (claim.get("scan"), variants.last_mut()) else {
            return Ok(None);
        };
        let table = item.table()?;

        let malformed = || {
            Error::new("a scan takes one parameter, with the two ends of its range")
                .at(item.span())
                .help("write it like `scan = { lambda = [-1, 1] }`")
        };
        let [parameter] = table.entries() else {
            return Err(malformed());
        };
        let [low, high] = parameter.list() else {
            return Err(malformed());
        };
        let range = [context.number(low)?, context.number(high)?];
        if range[0] >= range[1] {
            return Err(malformed());
        }
        let name = spline_symbolic::syntax::Reader::name(&parameter.key_text())?;
        if !variant.method.takes(&name) {
            let error = Error::new(format!(
                "the method `{}` has no parameter `{name}`",
                variant.name
            ))
            .at(parameter.key_text().span());
            return Err(error.help("scan a name of its relations, its basis, its formula in time or its printed scheme; the published method has theta and lambda"));
        }
        let scan = Scan {
            parameter: name,
            range,
            method: variant.method.clone(),
            variant: variant.name.clone(),
        };
        if runs.clone().any(|run| run.solver(&scan.method).is_err()) {
            variant.method = scan.method_at(range[0].midpoint(range[1]));
        }
        let starts = |run: &Run| {
            range
                .iter()
                .try_for_each(|&value| run.solver(&scan.method_at(value)).map(drop))
        };
        runs.try_for_each(starts)
            .map_err(|error| error.at(item.span()))?;
        Ok(Some(scan))
    }

    fn method_at(&self, value: f64) -> Method {
        self.method.clone().with(&self.parameter, value)
    }

    pub(super) fn describe(&self) -> String {
        let [low, high] = self.range.map(words::decimal);
        format!(
            "The scan varies {} from {low} to {high} in \"{}\": {} equal steps, then refinement where the results come closest.",
            self.parameter, self.variant, GRID
        )
    }

    /// The sample of least `distance`. `aims(k)` lists values of result k near which that may lie.
    pub(super) fn closest(
        &self,
        results: impl Fn(&Method) -> Vec<f64>,
        aims: impl Fn(usize) -> Vec<f64>,
        distance: impl Fn(&[f64]) -> f64,
    ) -> Sample {
        let distance = |results: &[f64]| {
            if results.iter().all(|result| result.is_finite()) {
                distance(results)
            } else {
                f64::INFINITY
            }
        };
        let sample = |value: f64| {
            let results = results(&self.method_at(value));
            Sample {
                value,
                distance: distance(&results),
                results,
            }
        };
        let [low, high] = self.range;
        let mut samples: Vec<Sample> = (0..=GRID)
            .map(|k| sample((low + (high - low) * f64::from(k) / f64::from(GRID)).min(high)))
            .collect();
        let count = samples[0].results.len();
        let aims: Vec<_> = (0..count)
            .step_by(count.div_ceil(GUIDES).max(1))
            .map(|k| (k, aims(k)))
            .collect();
        let best = |samples: &[Sample]| {
            (0..samples.len()).fold(0, |best, k| {
                if samples[k].distance < samples[best].distance {
                    k
                } else {
                    best
                }
            })
        };
        for _ in 0..REFINEMENTS {
            let guesses = samples
                .windows(2)
                .filter_map(|pair| interpolated_best(&pair[0], &pair[1], &aims, distance));
            let Some((hoped, value, beyond)) = guesses.min_by(|a, b| a.0.total_cmp(&b.0)) else {
                break;
            };
            if hoped >= 0.998 * samples[best(&samples)].distance {
                break;
            }
            // A second sample on the far side keeps one stale neighbour from slowing the approach.
            samples.extend([value, beyond].map(sample));
            samples.sort_by(|a, b| a.value.total_cmp(&b.value));
        }
        samples.swap_remove(best(&samples))
    }
}

/// The least distance on the straight line between two samples, where that is, and a point beyond.
fn interpolated_best(
    left: &Sample,
    right: &Sample,
    aims: &[(usize, Vec<f64>)],
    distance: impl Fn(&[f64]) -> f64,
) -> Option<(f64, f64, f64)> {
    let crossings = aims.iter().flat_map(|(k, aims)| {
        aims.iter()
            .map(move |aim| (aim - left.results[*k]) / (right.results[*k] - left.results[*k]))
    });
    let shares = crossings
        .chain((1..16).map(|k| f64::from(k) / 16.0))
        .filter(|share| *share > 0.0 && *share < 1.0);
    let between = |share: f64| {
        left.results
            .iter()
            .zip(&right.results)
            .map(|(a, b)| a + share * (b - a))
            .collect::<Vec<_>>()
    };
    let (least, share) = shares
        .map(|share| (distance(&between(share)), share))
        .min_by(|a, b| a.0.total_cmp(&b.0))?;
    let beyond = if share < 0.5 {
        f64::min(2.0 * share, share.midpoint(1.0))
    } else {
        f64::max(2.0 * share - 1.0, share / 2.0)
    };
    let at = |share: f64| left.value + share * (right.value - left.value);
    Some((least, at(share), at(beyond)))
}
