//! A printed scheme, applied to waves: those that solve its equation, and those of one level at a time.

use super::number::{Number, no_value};
use super::roots::zero_of;
use super::samples::{Level, Probe, Wave};
use super::values::Rate;
use super::world::{World, arbitrary};
use super::{Outcome, worst};
use spline_symbolic::Result;
use spline_symbolic::claim::{Evolution, Verdict};
use spline_symbolic::stencil::Frame;
use spline_symbolic::syntax::{Axis, Expr, PrintedPde};

/// The power of the small number that one step is, when it is to be far smaller than the others.
const FAR_SMALLER: i64 = 10;

pub(super) struct Marching<'a> {
    pub world: &'a World<'a>,
    pub evolution: &'a Evolution,
    pub verdict: Verdict,
}

impl World<'_> {
    /// Left side minus right side, on a wave.
    pub(super) fn on_wave(&self, wave: Wave) -> Result<Number> {
        let mut world = self.probed(Probe::Wave);
        world.sampling.wave = Some(wave.into());
        world.residual()
    }

    /// What a differential equation leaves on the exponential with some rates.
    fn symbol(
        &self,
        pde: &PrintedPde,
        equation: &Expr,
        rates: &[Number; 4],
        source: i32,
    ) -> Result<Number> {
        let mut world = self.clone();
        for name in equation.names() {
            if let Some(orders) = pde.orders_of(&name) {
                let powers = rates
                    .iter()
                    .zip(orders)
                    .map(|(rate, order)| rate.clone().pow(self.constant(order)));
                world = world.binding(
                    &name,
                    powers
                        .into_iter()
                        .try_fold(self.constant(1), |product, power| {
                            power.map(|power| product * power)
                        })?,
                );
            } else if pde.source.as_ref() == Some(&name) {
                world = world.binding(&name, self.constant(source));
            }
        }
        world.value(equation)
    }
}

impl Marching<'_> {
    pub(super) fn frame(&self) -> Result<&Frame> {
        self.world.reading.frame.as_ref().ok_or_else(no_value)
    }

    pub fn outcome(&self, order: Option<i64>) -> Result<Outcome> {
        let own = self.evolution;
        let is_refuted = self.verdict == Verdict::Refuted;
        if is_refuted && self.world.reading.is_no_misprint && self.world.seed != 0 {
            return Err(no_value());
        }
        let has_remainder = self.world.has_remainder();
        let parts = [
            order
                .filter(|_| own.judges_error())
                .map(|order| self.has_orders(&Axis::ALL.map(|axis| (axis, order)), true)),
            (!own.orders.is_empty()).then(|| self.has_orders(&own.orders, false)),
            own.modified
                .filter(|_| !is_refuted)
                .map(|position| self.gains_on_equation(position)),
            own.amplification.map(|position| self.has_factor(position)),
            own.stable.map(|claimed| self.is_stable(claimed)),
            own.zero_stable
                .map(|claimed| self.is_zero_stable().map(|holds| (holds == claimed).into())),
            own.a_stable.map(|claimed| self.is_a_stable(claimed)),
            own.periodicity
                .filter(|_| !is_refuted)
                .map(|position| self.ends_periodicity(position)),
            (has_remainder
                || own.modified.is_some()
                || own.periodicity.is_some()
                || own.phase_lag.is_some())
            .then_some(Ok(Outcome::Unknown)),
        ];
        worst(parts.into_iter().flatten())
    }

    /// The world in which each step is a power of a small number, and the tied names follow.
    fn shrunk(&self, small: &Number, pace: &dyn Fn(&str) -> i64) -> Result<World<'_>> {
        let mut world = self.world.at_bits(small.bits());
        for step in &self.frame()?.steps {
            world.choose(
                step,
                small.clone().pow(world.constant(pace(step)))? * world.constant(arbitrary(step, 0)),
            );
        }
        for (name, formula) in &self.world.reading.ties {
            world.choose(name, world.exact(formula)?);
        }
        Ok(world)
    }

    /// The truncation error on an exponential that solves an equation, or that is given its source.
    fn truncation(&self, world: &World<'_>, equation: Option<&Expr>) -> Result<Number> {
        let rate = |axis: usize| world.constant(arbitrary("rate", axis as u64));
        let wave = |rates, source| Wave {
            rates,
            source,
            level: Level::Smooth,
        };
        let Some((pde, equation)) = self.evolution.pde.as_ref().zip(equation) else {
            let scale = world.probed(Probe::Only(world.reading.counted));
            return (world.on_wave(wave(std::array::from_fn(rate), world.constant(0)))?
                / scale.residual()?)
            .finite();
        };
        let orders: Vec<[u32; 4]> = equation
            .names()
            .iter()
            .filter_map(|name| pde.orders_of(name))
            .collect();
        let last = (0..4)
            .rfind(|axis| orders.iter().any(|own| own[*axis] > 0))
            .ok_or_else(no_value)?;
        let is_ordinary = world.reading.anchors.len() <= 1;
        let with_last = |own: &Number| {
            std::array::from_fn(|axis| {
                if axis == last || is_ordinary {
                    own.clone()
                } else {
                    rate(axis)
                }
            })
        };
        let has_source = world
            .samples()
            .any(|value| pde.source.as_ref() == Some(&value.function));
        let leaves =
            |own: &Number, source: i32| world.symbol(pde, equation, &with_last(own), source);
        let homogeneous = |own: &Number| {
            Ok(leaves(own, 0)?
                - world.symbol(pde, &without_solution(pde, equation), &with_last(own), 0)?)
        };
        let (own, source) = match has_source {
            true => (
                rate(last),
                homogeneous(&rate(last))? / (leaves(&rate(last), 0)? - leaves(&rate(last), 1)?),
            ),
            false => (
                zero_of(homogeneous, rate(last) + rate(0).times_i())?,
                world.constant(0),
            ),
        };
        let off = own.clone() + world.constant(1);
        (world.on_wave(wave(with_last(&own), source))?
            / world.on_wave(wave(with_last(&off), world.constant(0)))?)
        .finite()
    }

    fn falls(
        &self,
        pace: &dyn Fn(&str) -> i64,
        steepest: i64,
        quantity: &dyn Fn(&World<'_>) -> Result<Number>,
    ) -> Result<f64> {
        Ok(Rate::of(
            self.world.bits / 2,
            3 * steepest.clamp(2, 40) as u32,
            |small| quantity(&self.shrunk(&small, pace)?),
        )?
        .power)
    }

    fn has_orders(&self, orders: &[(Axis, i64)], together: bool) -> Result<Outcome> {
        let (frame, reading) = (self.frame()?, self.world.reading);
        let of = |axis: Axis| {
            orders
                .iter()
                .find(|(own, _)| *own == axis)
                .map(|(_, order)| *order)
        };
        let each: Option<Vec<(&String, i64)>> = reading
            .anchors
            .keys()
            .map(|axis| {
                Some((
                    &frame.steps[*axis as usize],
                    of(*axis).or(of(Axis::X).filter(|_| *axis != Axis::T))?,
                ))
            })
            .collect();
        let Some(each) = each.filter(|each| each.iter().all(|(_, order)| (1..=12).contains(order)))
        else {
            return Ok(Outcome::Unknown);
        };
        let equation = self
            .evolution
            .pde
            .as_ref()
            .map(|pde| pde.equation.residual());
        let over_bound = |world: &World<'_>| {
            let bound = each
                .iter()
                .try_fold(world.constant(0), |sum, (step, order)| {
                    world
                        .free(step)
                        .pow(world.constant(*order))
                        .map(|power| sum + Number::from(power.size()))
                })?;
            Ok(self.truncation(world, equation.as_ref())? / bound)
        };
        let highest = each.iter().map(|(_, order)| *order).max().unwrap_or(1);
        let holds = |pace: &dyn Fn(&str) -> i64| {
            Ok((self.falls(
                pace,
                each.iter().map(|(step, _)| pace(step)).max().unwrap_or(1) + highest,
                &over_bound,
            )? > -0.4)
                .into())
        };
        let product: i64 = each
            .iter()
            .map(|(_, order)| *order)
            .collect::<std::collections::BTreeSet<_>>()
            .into_iter()
            .product();
        let balanced = holds(&|step| {
            each.iter()
                .filter(|(own, _)| *own == step)
                .map(|(_, order)| product / order)
                .max()
                .unwrap_or(1)
        });
        let extremes = each
            .iter()
            .filter(|_| !together)
            .map(|(small, _)| holds(&|step| if step == *small { FAR_SMALLER } else { 1 }));
        worst([balanced].into_iter().chain(extremes))
    }

    /// Whether the scheme is nearer to a printed modified equation than to its own.
    fn gains_on_equation(&self, position: usize) -> Result<Outcome> {
        let (pde, paces) = self
            .evolution
            .pde
            .as_ref()
            .zip(self.world.reading.modified.as_ref())
            .ok_or_else(no_value)?;
        let pace = |step: &str| {
            paces
                .iter()
                .find(|(own, _)| own == step)
                .map_or(1, |(_, pace)| *pace)
        };
        let modified = Expr::sum([
            self.world.formulas[position].clone(),
            self.world.formulas[position + 1].clone().negated(),
        ]);
        let [own, other] = [modified, pde.equation.residual()]
            .map(|equation| self.falls(&pace, 6, &|world| self.truncation(world, Some(&equation))));
        Ok((own? > other? - 0.4).into())
    }
}

/// An equation's terms that hold neither the solution nor its derivatives.
fn without_solution(pde: &PrintedPde, equation: &Expr) -> Expr {
    let mut own = equation.clone();
    own.rewrite(&mut |part| {
        if part
            .as_name()
            .is_some_and(|name| pde.orders_of(name).is_some())
        {
            *part = Expr::integer(0);
        }
    });
    own
}
