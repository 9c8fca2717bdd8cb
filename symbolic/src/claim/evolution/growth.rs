//! The search for a growing mode of a scheme that weighs all earlier levels.

use super::levels::DISTANCE;
use crate::algebra::{Parts, Point, Value};
use crate::analysis::Criterion;
use crate::syntax::Expr;
use std::collections::BTreeMap;

/// A growing mode is looked for beyond this factor, with enough levels for the rest to be below rounding.
const LEAST_GROWTH: f64 = 1.02;
const LEVELS: i64 = 1500;

/// The search for a real root of the generating function outside the unit circle.
pub(super) struct GrowthSearch<'a> {
    pub(super) newest: &'a [Parts],
    /// The older levels have this symbol, times that weight.
    pub(super) shape: Parts,
    pub(super) weight: &'a Value,
    pub(super) criterion: &'a Criterion,
    /// The older weights over the first of them, for each choice of the names in that ratio.
    pub(super) tails: std::cell::RefCell<BTreeMap<Point, Vec<f64>>>,
}

impl GrowthSearch<'_> {
    fn older_weights(&self, point: &Point) -> Option<Vec<f64>> {
        let first = self.newest.len() as i64;
        let scale = self
            .weight
            .replace(&DISTANCE.name(), &(first + 1).into())
            .ok()?;
        let ratio = self.weight * scale.reciprocal().ok()?;
        let own: Point = point
            .clone()
            .into_iter()
            .filter(|(name, _)| ratio.depends_on(name))
            .collect();
        let mut tails = self.tails.borrow_mut();
        let tail = tails.entry(own.clone()).or_insert_with(|| {
            let ratio = ratio.at(&own).unwrap_or(ratio.clone()).to_expr();
            (first..LEVELS)
                .map(|distance| ratio.to_double(&Point::from([(DISTANCE.name(), distance.into())])))
                .collect()
        });
        let (scale, is_falling) = (
            scale.roughly(point),
            tail[tail.len() - 1].abs() <= tail[tail.len() / 2].abs(),
        );
        is_falling.then(|| tail.iter().map(|own| own * scale).collect())
    }

    pub(super) fn growing_mode(&self, point: &Point) -> Option<(Vec<rug::Rational>, f64)> {
        let older = self.older_weights(point)?;
        let here = |own: &Parts| (own.real.to_expr(), own.imaginary.clone());
        let (newest, shape) = (
            Vec::from_iter(self.newest.iter().map(here)),
            here(&self.shape),
        );
        // A real weight is the same for a mode and its mirror image.
        let mut modes = self
            .criterion
            .trial_modes()
            .into_iter()
            .filter(|mode| mode.first().is_none_or(|first| *first >= 0));
        modes.find_map(|mode| {
            let both: Point = point
                .clone()
                .into_iter()
                .chain(self.criterion.mode_names().into_iter().zip(mode.clone()))
                .collect();
            let real = |(real, imaginary): &(Expr, Value)| {
                imaginary
                    .at(&both)
                    .is_ok_and(|part| part.is_zero())
                    .then(|| real.to_double(&both))
            };
            let shape = real(&shape)?;
            let weights: Vec<f64> = newest
                .iter()
                .map(real)
                .chain(older.iter().map(|own| Some(own * shape)))
                .collect::<Option<_>>()?;
            let value = |growth: f64| {
                weights
                    .iter()
                    .rev()
                    .fold(0.0, |sum, own| sum / growth + own)
                    / weights[0]
            };
            let margin = 1e-9
                * weights
                    .iter()
                    .map(|own| (own / weights[0]).abs())
                    .sum::<f64>();
            let mut inner = [LEAST_GROWTH, -LEAST_GROWTH]
                .into_iter()
                .find(|growth| value(*growth) < -margin)?;
            let mut outer = inner * 2e9 * margin;
            for _ in 0..200 {
                let middle = inner.midpoint(outer);
                *(if value(middle) < 0.0 {
                    &mut inner
                } else {
                    &mut outer
                }) = middle;
            }
            Some((mode, inner))
        })
    }
}
