//! The analysis of a derived formula.

use super::{Accuracy, Fit, Modified, Residual, Stability, Tie, Waves};
use crate::algebra::Value;
use crate::derive::Formula;
use crate::stencil::{Differential, Pde, Stencil};
use crate::syntax::Axis;
use crate::{Error, Result};

impl Stencil {
    /// Each parameter in a sine or an exponential of a weight, as a frequency times the step.
    pub(crate) fn frequency_ties(&self, pde: Option<&Pde>) -> Vec<Tie> {
        let of_equation = pde.map(Pde::parameters).unwrap_or_default();
        let mut names = self.frequencies();
        names.retain(|name| !of_equation.contains(name) && !self.frame.steps.contains(name));
        let has_step = self
            .frequencies()
            .iter()
            .any(|name| self.frame.steps.contains(name));
        names
            .into_iter()
            .filter(|_| !has_step)
            .map(|name| Tie {
                value: Value::symbol(&name) * self.frame.step(self.frame.primes),
                name,
            })
            .collect()
    }
}

impl Formula {
    fn residual(&self) -> Result<Residual> {
        let pde = self.setting.pde.as_ref();
        let mut ties = self.stencil.frequency_ties(pde);
        ties.extend(self.ratios().iter().map(|(name, value)| Tie {
            name: name.clone(),
            value: value.clone(),
        }));
        let residual = Residual::new(&self.stencil, pde, &ties)?;
        match residual.fit() {
            Fit::Scaled(residual) if pde.is_none() => Ok(residual.counted_against(&self.stencil, self.stencil.counting().usual)),
            Fit::Scaled(residual) => Ok(residual),
            _ => Err(Error::new(format!("`{}` does not approximate the last derivative of its equation", self.name))
                .at(self.equation.span())
                .help("check the scheme against `pde`, and give each mesh ratio in `with`, as in `with = \"r = a dt/h^2\"`")),
        }
    }

    /// The weights of its terms, scaled as they are in its truncation error.
    pub(crate) fn scaled_weights(&self) -> Result<Vec<Value>> {
        match self.stencil.is_composite() {
            true => Ok(self
                .stencil
                .terms
                .iter()
                .map(|term| term.weight.clone())
                .collect()),
            false => Ok(self.residual()?.weights()),
        }
    }

    /// Its truncation error, with the steps independent. Frequencies shrink with the step.
    pub fn accuracy(&self) -> Result<Accuracy> {
        if self.stencil.is_composite() {
            Accuracy::of_composite(&self.stencil)
        } else {
            self.residual()?.accuracy()
        }
    }

    /// Its modified equation, with the terms of `count` degrees. `None` unless it is consistent with a PDE in time.
    pub fn modified(&self, count: usize) -> Result<Option<Modified>> {
        let express =
            |terms: &Differential| terms.try_map(|value| self.setting.ratios.express(value));
        let found = self
            .setting
            .pde
            .as_ref()
            .filter(|pde| self.marches() && !pde.has_mixed_lead())
            .map(|_| self.residual())
            .transpose()?
            .and_then(|residual| residual.modified(count));
        found
            .map(|own| {
                Ok(Modified {
                    gain: express(&own.gain)?,
                    ..own
                })
            })
            .transpose()
    }

    /// Whether it steps in time.
    pub fn marches(&self) -> bool {
        let in_time = self
            .setting
            .pde
            .as_ref()
            .is_some_and(|pde| pde.operator.axes().contains(&Axis::T));
        in_time
            || (self.stencil.marches()
                && self
                    .stencil
                    .terms
                    .iter()
                    .all(|term| term.functional.order() == 0))
    }

    /// The parameters within its range for which no Fourier mode grows.
    pub fn stability(&self) -> Result<Stability> {
        let (mut stencil, mut domain) = (self.stencil.clone(), self.setting.domain()?);
        stencil.terms.iter_mut().try_for_each(|term| {
            self.setting
                .ratios
                .express(&term.weight)
                .map(|weight| term.weight = weight)
        })?;
        stencil
            .frame
            .steps
            .iter()
            .for_each(|step| domain.require(&Value::symbol(step), true));
        for link in self.when() {
            let gap = link.gap(&())?;

            // A positive coefficient makes its mesh ratio positive.
            let ratios = self.ratios().iter().filter(|(_, value)| {
                (value / &gap)
                    .parameters()
                    .iter()
                    .all(|name| stencil.frame.steps.contains(name))
            });
            ratios.for_each(|(name, value)| {
                domain.require(
                    &(Value::symbol(name)
                        * Value::from(
                            (value / &gap)
                                .sign_if_positive()
                                .map_or(0, |sign| sign as i32),
                        )),
                    link.strict,
                )
            });
        }
        Waves::of(&stencil, self.setting.pde.as_ref())?
            .criterion()
            .stability(&domain)
    }

    /// The coefficients of the powers of the amplification factor, lowest first, with an angle for each axis in space.
    pub fn amplification(&self, angles: &[&str]) -> Result<Vec<Value>> {
        let waves = Waves::of(&self.stencil, self.setting.pde.as_ref())?;
        let angles: Vec<Value> = angles
            .iter()
            .take(waves.axes().1.len())
            .map(|name| Value::symbol(name))
            .collect();
        waves
            .polynomial(&angles)?
            .iter()
            .map(|value| self.setting.ratios.express(value))
            .collect()
    }
}
