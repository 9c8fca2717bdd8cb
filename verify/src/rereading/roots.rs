//! The roots of a scheme on sample modes, for the claims about its stability.

use super::Outcome;
use super::marching::Marching;
use super::number::{Number, no_value, settle};
use super::samples::{Level, Wave};
use super::world::World;
use spline_symbolic::Result;
use spline_symbolic::syntax::Axis;

/// A zero near a start, by secants.
pub(super) fn zero_of(
    function: impl Fn(&Number) -> Result<Number>,
    start: Number,
) -> Result<Number> {
    let mut earlier = start.clone() * Number::of(start.bits(), (9, 8));
    let (mut own, mut before) = (start, function(&earlier)?);
    for _ in 0..100 {
        let value = function(&own)?;
        let change = value.clone() * (own.clone() - earlier) / (value.clone() - before);
        if value.is_zero() || change.magnitude() < 16.0 - f64::from(own.bits()) {
            return Ok(own);
        }
        (earlier, before, own) = (own.clone(), value, (own - change).finite()?);
    }
    Err(no_value())
}

/// The roots of a polynomial, by the method of Durand and Kerner.
fn roots(poly: &[Number]) -> Result<Vec<Number>> {
    let (lead, lower) = poly.split_last().ok_or_else(no_value)?;
    let constant = |value: (i32, i32)| Number::of(lead.bits(), value);
    let turn = constant((2, 5)) + constant((9, 10)).times_i();
    let mut roots: Vec<Number> =
        std::iter::successors(Some(turn.clone()), |root| Some(root.clone() * turn.clone()))
            .take(lower.len())
            .collect();
    for _ in 0..2 * lead.bits() {
        let mut moved = f64::NEG_INFINITY;
        for position in 0..roots.len() {
            let own = roots[position].clone();
            let others = roots
                .iter()
                .enumerate()
                .filter(|(other, _)| *other != position)
                .fold(lead.clone(), |product, (_, root)| {
                    product * (own.clone() - root.clone())
                });
            let change = (poly
                .iter()
                .rev()
                .fold(constant((0, 1)), |sum, coefficient| {
                    sum * own.clone() + coefficient.clone()
                })
                / others)
                .finite()?;
            moved = moved.max(change.magnitude());
            roots[position] = own - change;
        }
        if moved < -f64::from(lead.bits()) / 4.0 {
            return Ok(roots);
        }
    }
    Err(no_value())
}

impl Marching<'_> {
    /// The rate along each axis, from its product with that axis's step.
    fn rates(
        &self,
        world: &World<'_>,
        turns: &[(Axis, Number)],
    ) -> Result<[Number; Axis::ALL.len()]> {
        let frame = self.frame()?;
        Ok(Axis::ALL.map(|axis| {
            turns
                .iter()
                .find(|(own, _)| *own == axis)
                .map_or(world.constant(0), |(_, turn)| {
                    turn.clone() / world.free(&frame.steps[axis as usize])
                })
        }))
    }

    /// The coefficients of the powers of g, for the rate along each axis times its step.
    fn polynomial(&self, world: &World<'_>, turns: &[(Axis, Number)]) -> Result<Vec<Number>> {
        let time = self.world.reading.waves.as_ref().ok_or_else(no_value)?.0;
        let rates = self.rates(world, turns)?;
        let at = |level: Option<Number>| {
            world.on_wave(Wave {
                rates: rates.clone(),
                source: world.constant(0),
                level: Level::Only(time, level),
            })
        };
        let constant = at(None)?;
        let mut levels = world.sampling.levels.take();
        levels.sort_by(|a, b| a.real.total_cmp(&b.real));
        levels.dedup_by(|a, b| a.is_near(b));
        let gap = levels
            .windows(2)
            .map(|pair| pair[1].clone() - pair[0].clone())
            .min_by(|a, b| a.real.total_cmp(&b.real))
            .ok_or_else(no_value)?;
        let mut poly = Vec::new();
        for level in &levels {
            poly.resize(
                ((level.clone() - levels[0].clone()) / gap.clone())
                    .whole()
                    .filter(|count| *count < 64)
                    .ok_or_else(no_value)? as usize,
                world.constant(0),
            );
            poly.push(at(Some(level.clone()))? - constant.clone());
        }
        Ok(poly)
    }

    fn turns(&self, world: &World<'_>, angles: &[Number]) -> Result<Vec<(Axis, Number)>> {
        let (frame, (_, axes)) = (
            self.frame()?,
            self.world.reading.waves.as_ref().ok_or_else(no_value)?,
        );
        let values: Vec<_> = world.samples().collect();
        let is_continuous = values.iter().any(|value| {
            value.derivative > 0
                || !value.partials.is_empty()
                || world.claim.notation.derivative(&value.function) > 0
        });
        let turn = |(axis, angle): (&Axis, &Number)| {
            (
                *axis,
                angle.clone().times_i()
                    * if is_continuous {
                        world.free(&frame.steps[*axis as usize])
                    } else {
                        world.constant(1)
                    },
            )
        };
        Ok(axes.iter().zip(angles.iter().cycle()).map(turn).collect())
    }

    pub(super) fn has_factor(&self, position: usize) -> Result<Outcome> {
        let leaves = |bits: u32| {
            let world = self.world.at_bits(bits);
            let angles = world
                .reading
                .angles
                .iter()
                .map(|angle| world.exact(angle))
                .collect::<Result<Vec<_>>>()?;
            let factor = world
                .reading
                .unit
                .iter()
                .fold(world.clone(), |own, unit| {
                    own.binding(unit, world.constant(1).times_i())
                })
                .value(&world.formulas[position])?;
            let poly = self.polynomial(&world, &self.turns(&world, &angles)?)?;
            Ok(poly
                .into_iter()
                .rev()
                .fold(world.constant(0), |sum, own| sum * factor.clone() + own))
        };
        self.require_plain_levels()?;
        Ok(settle(self.world.bits, leaves)?.is_zero().into())
    }

    /// Derivatives in time are beyond this route, unless it is told their rate.
    fn require_plain_levels(&self) -> Result<()> {
        let (time, axes) = self.world.reading.waves.as_ref().ok_or_else(no_value)?;
        let notation = &self.world.claim.notation;
        let mut values = self.world.samples();
        let in_time = values.any(|value| {
            value.partials.contains(time)
                || (axes.is_empty() && value.derivative + notation.derivative(&value.function) > 0)
        });
        (!in_time).then_some(()).ok_or_else(no_value)
    }

    /// How far a root may lie from where it is found.
    fn tolerance(&self) -> f64 {
        -f64::from(self.world.bits) / 6.0
    }

    fn grows(&self, turns: &[(Axis, Number)]) -> Result<bool> {
        let excess = |root: &Number| Number::from(root.size()) - self.world.constant(1);
        Ok(roots(&self.polynomial(self.world, turns)?)?
            .iter()
            .map(excess)
            .any(|own| own.real > 0 && own.magnitude() > self.tolerance()))
    }

    /// The mode that the first route names, or else some others.
    fn modes(&self, usual: &[[(i32, i32); 2]]) -> Result<Vec<Vec<Number>>> {
        match &self.world.reading.mode[..] {
            [] => Ok(usual
                .iter()
                .map(|mode| mode.map(|own| self.world.constant(own)).into())
                .collect()),
            named => Ok(vec![
                named
                    .iter()
                    .map(|own| self.world.exact(own))
                    .collect::<Result<_>>()?,
            ]),
        }
    }

    /// A few modes can show growth, and cannot show that there is none.
    fn weigh(claimed: bool, grows: bool) -> Outcome {
        if claimed {
            (!grows).into()
        } else if grows {
            Outcome::Holds
        } else {
            Outcome::Unknown
        }
    }

    pub(super) fn is_stable(&self, claimed: bool) -> Result<Outcome> {
        self.require_plain_levels()?;
        let mut grows = false;
        for angles in self.modes(&[[(22, 7), (3, 1)], [(3, 2), (-2, 1)], [(-1, 2), (1, 1)]])? {
            let turns = self.turns(self.world, &angles)?;
            grows |= match &self.world.reading.history {
                Some(letter) => self.changes_sign(letter, &turns)?,
                None => self.grows(&turns)?,
            };
        }
        Ok(Marching::weigh(claimed, grows))
    }

    /// Whether what a scheme with a history leaves on g^n changes sign, for a real g outside the unit circle.
    fn changes_sign(&self, letter: &str, turns: &[(Axis, Number)]) -> Result<bool> {
        let growth = self.world.reading.growth;
        let ends = growth.map_or([-1.3, -1e9], |root| {
            [root.signum() * root.abs().powf(0.9), root * 1e9]
        });
        let mut world = self.world.at_bits(96);
        let count = 2 * (8.0 / ends[0].abs().ln()).clamp(4.0, 600.0) as i32;
        world.choose(letter, world.constant(count));
        let rates = self.rates(&world, turns)?;
        let [inner, outer] = ends.map(|own| {
            world.on_wave(Wave {
                rates: rates.clone(),
                source: world.constant(0),
                level: Level::Power(rug::Float::with_val(96, own).into()),
            })
        });
        let ratio = (inner? / outer?).finite()?;
        Ok(ratio.real < 0
            && Number::from(ratio.imaginary.clone()).magnitude() < ratio.magnitude() - 20.0)
    }

    pub(super) fn is_zero_stable(&self) -> Result<bool> {
        let found = roots(&self.polynomial(self.world, &[])?)?;
        let is_near =
            |a: &Number, b: &Number| (a.clone() - b.clone()).magnitude() < self.tolerance();
        let repeats = |root: &Number| {
            is_near(&root.size().into(), &self.world.constant(1))
                && found.iter().filter(|other| is_near(root, other)).count()
                    > self.world.reading.equation_order as usize
        };
        Ok(!self.grows(&[])? && !found.iter().any(repeats))
    }

    fn time(&self) -> Result<Axis> {
        Ok(self.world.reading.waves.as_ref().ok_or_else(no_value)?.0)
    }

    pub(super) fn is_a_stable(&self, claimed: bool) -> Result<Outcome> {
        let mut grows = false;
        for mode in self.modes(&[[(-100, 1), (0, 1)], [(-1, 100), (1, 1)], [(-1, 10), (3, 1)]])? {
            let [real, imaginary] = <[Number; 2]>::try_from(mode).map_err(|_| no_value())?;
            grows |= self.grows(&[(self.time()?, real + imaginary.times_i())])?;
        }
        Ok(Marching::weigh(claimed, grows))
    }

    pub(super) fn ends_periodicity(&self, position: usize) -> Result<Outcome> {
        let end = self
            .world
            .value(&self.world.formulas[position])?
            .apply(spline_symbolic::syntax::Function::Sqrt)?
            .times_i();
        Ok((!self.grows(&[(self.time()?, end * self.world.constant((9, 10)))])?).into())
    }
}
