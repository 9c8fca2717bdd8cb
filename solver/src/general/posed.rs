//! Whether a problem is complete and well posed.

use super::{Form, Problem};
use crate::checks;
use crate::error::{Result, require};
use num_complex::Complex64;
use std::f64::consts::PI;

/// The highest derivative by x.
const HIGHEST: usize = 8;
/// A wavenumber, over the length of the domain, at which only the highest derivatives count.
const SHORT_WAVE: f64 = 1e14;

impl Problem {
    pub(crate) fn check(&self) -> Result<()> {
        let ([left, _], end_time) = (self.domain, self.end_time);
        let (order, highest) = (self.equation.order(), self.equation.highest());
        require(
            self.equation
                .inputs
                .iter()
                .all(|input| (0.0..=2.0).contains(&input.order())),
            "equation",
            || {
                format!(
                    "a derivative in time has the order {order}; it must be above 0 and at most 2"
                )
            },
        )?;
        require(highest <= HIGHEST, "equation", || {
            format!(
                "the equation has derivative {highest} by x; the highest that is solved is {HIGHEST}"
            )
        })?;
        require(highest > 0 || order > 0.0, "equation", || {
            "the equation has no derivative; write it like `y_xx + y = f`".into()
        })?;
        checks::domain(self.domain)?;
        if let Some(ends) = &self.conditions {
            let count = ends[0].len() + ends[1].len();
            require(count == highest, "conditions", || {
                let remedy = if count < highest { "add" } else { "remove" };
                format!(
                    "an equation of order {highest} in x needs {highest} condition(s), and {count} are given; {remedy} {}",
                    count.abs_diff(highest)
                )
            })?;
            require(
                ends.iter()
                    .flatten()
                    .all(|condition| condition.highest() < highest && condition.order() <= order),
                "conditions",
                || {
                    "a condition holds a derivative as high as the equation's; use the equation to replace it".into()
                },
            )?;
        }
        if self.is_steady() {
            return Ok(());
        }
        checks::end_time(end_time)?;
        require(self.initial.is_some(), "initial", || {
            "the problem has no initial value; add `initial`, or `exact` to derive it".into()
        })?;
        checks::velocity(order, self.velocity.is_some())?;
        for (across, along) in [
            (0.07, 1e-9),
            (0.31, 0.3),
            (0.52, 1e-9),
            (0.73, 0.6),
            (0.94, 0.9),
        ] {
            self.require_bounded_growth(left + across * self.length(), along * end_time)?;
        }
        self.require_conditions_upwind()
    }

    /// The terms of the frozen equation that have one order in time, on the wave exp(i k x).
    fn symbol(&self, slopes: &[f64], order: f64, wavenumber: f64) -> Complex64 {
        let terms = self
            .equation
            .inputs
            .iter()
            .zip(slopes)
            .filter(|(input, _)| input.order() == order);
        terms
            .map(|(input, slope)| slope * Complex64::new(0.0, wavenumber).powi(input.space))
            .sum()
    }

    /// The highest derivative by x among the terms whose order in time is wanted.
    fn highest_of(&self, is_wanted: impl Fn(f64) -> bool) -> i32 {
        self.equation
            .inputs
            .iter()
            .filter(|input| is_wanted(input.order()))
            .map(|input| input.space)
            .max()
            .unwrap_or(0)
    }

    fn require_bounded_growth(&self, x: f64, t: f64) -> Result<()> {
        let order = self.equation.order();
        // A term such as y_xxt beside y_tt decides for itself.
        if self.highest_of(|own| own > 0.0) > self.highest_of(|own| own == order) {
            return Ok(());
        }
        let slopes = &self.at_start(&self.equation, x, t)[1..];
        let ratio = |wavenumber: f64| {
            -self.symbol(slopes, 0.0, wavenumber) / self.symbol(slopes, order, wavenumber)
        };
        let rate = |ratio: Complex64| match order {
            1.0 => ratio.re,
            _ if ratio.arg().abs() < order * PI / 2.0 - 1e-9 => ratio.norm(),
            _ => 0.0,
        };
        let [short, shorter] =
            [1.0, 4.0].map(|factor| rate(ratio(factor * SHORT_WAVE / self.length())));
        require(!(short > 0.0 && shorter > 2.0 * short), "equation", || {
            format!(
                "the problem is ill-posed: near x = {x:.3}, the shorter a wave is, the faster it grows; check the sign of the highest derivatives, as in y_t = y_xx or y_t = -y_xxxx"
            )
        })
    }

    /// Each end needs as many conditions as there are fast solutions that die away from it.
    fn require_conditions_upwind(&self) -> Result<()> {
        let (order, highest) = (self.equation.order(), self.equation.highest());
        let Some(ends) = self
            .conditions
            .as_ref()
            .filter(|_| highest > 0 && self.highest_of(|own| own > 0.0) == 0)
        else {
            return Ok(());
        };
        let needed = |end: usize| {
            let slopes = self.at_start(&self.equation, self.domain[end], 1e-9 * self.end_time);
            let slope = |form: &Form, space: usize, order: f64| {
                form.inputs
                    .iter()
                    .zip(&slopes[1..])
                    .find(|(input, _)| (input.space as usize, input.order()) == (space, order))
                    .map_or(0.0, |(_, slope)| *slope)
            };
            let power = -slope(&self.equation, 0, order) / slope(&self.equation, highest, 0.0);
            let turns = (0..highest)
                .map(|root| (f64::from(power < 0.0) + 2.0 * root as f64) * PI / highest as f64);
            // Where the highest derivative drops out, nothing is known.
            (power.is_normal() && power.abs() < 1e13).then(|| {
                turns
                    .filter(|turn| (turn.cos() < 0.0) == (end == 0))
                    .count()
            })
        };
        for (end, name) in ["left", "right"].into_iter().enumerate() {
            let (given, needed) = (
                ends[end].len(),
                if highest % 2 == 0 {
                    Some(highest / 2)
                } else {
                    needed(end)
                },
            );
            require(
                needed.is_none_or(|needed| needed == given),
                "conditions",
                || {
                    format!(
                        "the problem is ill-posed: the {name} end has {given} condition(s), and this equation needs {} there; move one to the other end",
                        needed.unwrap_or(0)
                    )
                },
            )?;
        }
        Ok(())
    }
}
