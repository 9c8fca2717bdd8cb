//! A printed relation, applied to concrete functions as its steps shrink.

use super::Outcome;
use super::number::{Number, no_value, settle};
use super::samples::Probe;
use super::values::{Rate, remainders};
use super::world::World;
use spline_symbolic::Result;
use spline_symbolic::derive::Relation;
use spline_symbolic::stencil::Frame;
use spline_symbolic::syntax::{Axis, Expr, Operator, Remainder, names_an_error};
use std::collections::BTreeSet;

/// The powers of one small number that the main step and the other steps are, in turn.
const PACES: [[i32; 2]; 9] = [
    [1, 1],
    [1, 2],
    [2, 1],
    [1, 4],
    [4, 1],
    [1, 3],
    [3, 1],
    [2, 3],
    [3, 2],
];

/// A relation at one choice of its parameters.
pub(super) struct Applied<'a> {
    /// With a named error, such as `T_i`, taken as zero.
    pub world: World<'a>,
    frame: &'a Frame,
    /// Names such as the `tau` of `O(h^2 + tau)`, which stand only in a remainder.
    idle: BTreeSet<String>,
}

/// The sizes of the steps, and of the frequencies.
struct Scale<'a> {
    main: Number,
    others: Number,
    shrinking: &'a BTreeSet<String>,
}

impl<'a> Applied<'a> {
    pub fn new(world: &World<'a>) -> Result<Applied<'a>> {
        let frame = world.reading.frame.as_ref().ok_or_else(no_value)?;
        let mut bare = world.formulas.to_vec();
        bare.iter_mut().for_each(|formula| {
            formula.rewrite(&mut |part| {
                part.kind = Remainder::of(part).map_or(part.kind.clone(), |_| Expr::integer(0).kind)
            })
        });
        let names = |formulas: &[Expr]| {
            formulas
                .iter()
                .flat_map(Expr::names)
                .collect::<BTreeSet<_>>()
        };
        let mut applied = Applied {
            world: world.clone(),
            frame,
            idle: &names(world.formulas) - &names(&bare),
        };
        let letters = bare
            .iter()
            .flat_map(Expr::descendants)
            .filter_map(Expr::as_sample)
            .map(|sample| sample.function.clone());
        let is_free = |letter: &String| {
            names_an_error(letter) && !frame.steps.contains(letter) && world.given(letter).is_none()
        };
        // A term such as `T_i` is there even for the function 0.
        for letter in names(&bare)
            .into_iter()
            .chain(letters)
            .filter(is_free)
            .collect::<BTreeSet<_>>()
        {
            let mut silenced = applied.world.clone();
            silenced.choose(&letter, world.constant(0));
            silenced.sampling.errors.insert(letter);
            if silenced.probed(Probe::Zero).residual().is_ok_and(|rest| {
                applied
                    .world
                    .probed(Probe::Zero)
                    .residual()
                    .is_ok_and(|before| before != rest)
            }) {
                applied.world = silenced;
            }
        }
        Ok(applied)
    }

    fn scaled(
        &self,
        Scale {
            main,
            others,
            shrinking,
        }: Scale<'_>,
    ) -> World<'a> {
        let (given, frame) = (self.world.at_bits(main.bits()), self.frame);
        let (mut world, own) = (given.clone(), &frame.steps[frame.primes as usize]);
        for name in frame.steps.iter().chain(&self.idle) {
            world.choose(
                name,
                if name == own {
                    main.clone()
                } else {
                    others.clone() * given.free(name)
                },
            );
        }
        for name in shrinking | &frame.rates {
            let size = if shrinking.contains(&name) {
                main.clone()
            } else {
                given.constant(1)
            };
            world.choose(
                &name,
                given.free(&name)
                    * if frame.rates.contains(&name) {
                        size / main.clone()
                    } else {
                        size
                    },
            );
        }
        for axis in Axis::ALL {
            let (variable, step) = (axis.variable(), world.free(&frame.steps[axis as usize]));
            // Beside knots, the variable is the current node.
            let mut values = given
                .formulas
                .iter()
                .flat_map(Expr::descendants)
                .filter(|part| part.as_sample().is_some());
            if values.any(|value| value.names().contains(variable)) {
                world.choose(variable, given.origin(axis));
            }
            for (name, _) in frame.lengths.iter().filter(|(_, own)| **own == axis) {
                let from = if name == variable {
                    given.origin(axis)
                } else {
                    given.constant(0)
                };
                world.choose(name, from + given.free(name) * step.clone());
            }
        }
        world
    }

    fn evenly(&self, step: Number, shrinking: &BTreeSet<String>) -> World<'a> {
        self.scaled(Scale {
            main: step.clone(),
            others: step,
            shrinking,
        })
    }

    fn at_step(&self, bits: u32, step: i32, probe: Probe) -> Result<Number> {
        self.evenly(Number::of(bits, step), &BTreeSet::new())
            .probed(probe)
            .residual()
    }

    pub fn vanishes_on_zero(&self) -> Result<Outcome> {
        Ok(
            settle(self.world.bits, |bits| self.at_step(bits, 1, Probe::Zero))?
                .is_zero()
                .into(),
        )
    }

    /// Whether doubling the step changes what it leaves by one factor, on functions that are stretched with it.
    pub fn is_homogeneous(&self) -> Result<Outcome> {
        let crossed = |bits: u32| {
            let at = |step: i32, sevenths: i32| self.at_step(bits, step, Probe::Steep(sevenths));
            Ok(at(1, 3)? * at(2, 8)? - at(2, 3)? * at(1, 8)?)
        };
        Ok(settle(self.world.bits, crossed)?.is_zero().into())
    }

    /// Whether the first route's relation is this one, but for a factor and a shift: on exponentials with evenly spaced
    /// rates, the ratios of what the two leave then form a geometric sequence.
    pub fn is_read_as(&self, relation: &Relation) -> Result<bool> {
        // A derivative along another axis that every value has is part of the relation's function.
        let values = self.world.samples();
        let across = values
            .filter(|own| !self.world.claim.notation.is_mesh(&own.function))
            .map(|own| {
                own.partials
                    .iter()
                    .filter(|axis| **axis != self.frame.primes)
                    .count() as u32
            })
            .min()
            .unwrap_or(0);
        let crossed = |bits: u32| {
            let mut world = self.world.at_bits(bits);
            world.choose(
                &self.frame.steps[self.frame.primes as usize],
                Number::of(bits, 1),
            );
            let ratio = |sevenths: i32| {
                let rate = world.constant((sevenths, 7 + 2 * self.frame.primes as i32));
                let read = relation
                    .terms
                    .iter()
                    .try_fold(world.constant(0), |total, term| {
                        let value = (rate.clone() * world.exact(&term.offset)?).exp()
                            * rate.clone().pow(world.constant(term.derivative))?;
                        Ok::<_, spline_symbolic::Error>(total + world.exact(&term.weight)? * value)
                    })?;
                ((self.at_step(bits, 1, Probe::Steep(sevenths))?
                    - self.at_step(bits, 1, Probe::Zero)?)
                    / read
                    / rate.pow(world.constant(across))?)
                .finite()
            };
            let middle = ratio(8)?;
            Ok(ratio(5)? * ratio(11)? / middle.clone() / middle - world.constant(1))
        };
        Ok(settle(self.world.bits, crossed)?.is_zero())
    }

    pub fn has_order(&self, order: i64) -> Result<Outcome> {
        let (reading, bits) = (self.world.reading, self.world.bits);
        self.at_step(bits, 1, Probe::Zero)?;
        let orders = self.world.sampling.orders.borrow().clone();
        let nearest = orders
            .into_iter()
            .min_by_key(|own| (own - reading.counted).abs())
            .ok_or_else(no_value)?;
        let falls = |probe: Probe, depth: u32| {
            Rate::of(bits, depth, |small| {
                let mut world = self.evenly(small, &reading.shrinking);
                world.sampling.drops_inner = true;
                world.probed(probe).residual()
            })
            .map(|rate| rate.power)
        };
        let scale = falls(Probe::Only(nearest), 4)? + (reading.counted - nearest) as f64;
        let fine = 4 + u32::try_from(order + reading.counted).unwrap_or(0).min(400) / 3;
        scale.is_finite().then_some(()).ok_or_else(no_value)?;
        Ok((falls(Probe::Smooth(0), fine)? - scale > order as f64 - 0.5).into())
    }

    /// Whether its printed remainder, or its term at an inner point, covers what it leaves at some pace of its steps.
    pub fn has_its_remainder(&self) -> Result<Outcome> {
        let mut sizes = self
            .world
            .formulas
            .iter()
            .flat_map(remainders)
            .filter(|remainder| *remainder != Remainder::Dots)
            .peekable();
        if self.world.reading.is_open_ended {
            let falls = |probe: Probe| {
                Rate::of(self.world.bits, 8, |small| {
                    self.evenly(small, &self.world.reading.frequencies)
                        .probed(probe)
                        .residual()
                })
                .map(|rate| rate.power)
            };
            let leaves = falls(Probe::Smooth(0))?;
            let orders = self.world.sampling.orders.borrow().clone();
            let terms = orders
                .into_iter()
                .map(|order| falls(Probe::Only(order)))
                .collect::<Result<Vec<_>>>()?;
            return Ok(terms
                .into_iter()
                .all(|term| leaves > term + 0.5 || term.is_infinite())
                .into());
        } else if sizes.peek().is_none() && self.frame.inner.is_empty() {
            return Ok(Outcome::Holds);
        }
        let is_strict = sizes.all(|remainder| matches!(remainder, Remainder::LittleO(_)));
        let names: BTreeSet<String> = self.world.formulas.iter().flat_map(Expr::names).collect();
        let steps = names
            .iter()
            .filter(|name| self.frame.steps.contains(name) || self.idle.contains(*name))
            .count();
        for [main, others] in PACES
            .into_iter()
            .take(if steps > 1 { PACES.len() } else { 1 })
        {
            let ratio = |small: Number| {
                let power = |exponent: i32| small.clone().pow(Number::of(8, exponent));
                let mut world = self.scaled(Scale {
                    main: power(main)?,
                    others: power(others)?,
                    shrinking: &self.world.reading.frequencies,
                });
                let leaves = world.probed(Probe::Smooth(0)).residual()?;
                world.shows_remainders = true;
                Ok(leaves / world.probed(Probe::Inner).residual()?)
            };
            if !Rate::of(self.world.bits, 4 * (main + others) as u32, ratio)?.is_small(is_strict) {
                return Ok(Outcome::Fails);
            }
        }
        Ok(Outcome::Holds)
    }
}

impl World<'_> {
    /// Whether a composite rule has an order, on a fixed interval.
    pub(super) fn has_composite_order(&self, order: i64) -> Result<Outcome> {
        let frame = self.reading.frame.as_ref().ok_or_else(no_value)?;
        let sums = self
            .formulas
            .iter()
            .flat_map(Expr::descendants)
            .filter_map(Expr::as_operator)
            .filter(|(operator, _)| *operator == Operator::Sum);
        let letter = sums
            .flat_map(|(_, arguments)| &arguments[2..])
            .find_map(|end| end.names().pop_first())
            .ok_or_else(no_value)?;
        let relative =
            |count: i32| {
                let mut world = self.probed(Probe::Smooth(0));
                world.choose(&letter, self.constant(count));
                world.choose(
                    &frame.steps[frame.first as usize],
                    self.constant((1, count)),
                );
                let world = Applied::new(&world)?.world;
                let [left, right] = [
                    world.value(&self.formulas[0])?,
                    world.value(&self.formulas[1])?,
                ];
                Ok((left.clone() - right.clone()).magnitude()
                    - left.magnitude().max(right.magnitude()))
            };
        let (coarse, fine): (Result<f64>, Result<f64>) = (relative(120), relative(240));
        Ok((coarse? - fine? > order as f64 - 0.5).into())
    }
}
