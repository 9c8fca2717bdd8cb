//! A printed amplification factor, set against the derived one.

use super::Case;
use crate::algebra::{Value, evaluate};
use crate::analysis::Waves;
use crate::claim::Conditions;
use crate::claim::conditions::Subject;
use crate::claim::witness::short;
use crate::stencil::Stencil;
use crate::{Error, Result};

impl Case<'_> {
    pub(super) fn amplification(
        &self,
        stencil: &Stencil,
        position: usize,
        conditions: &mut Conditions,
    ) -> Result<()> {
        let (waves, formula) = (
            Waves::of(stencil, self.pde.as_ref())?,
            &self.formulas.own[position],
        );
        let in_weights = stencil.weight_parameters();
        let is_free = |name: &&str| {
            !in_weights.contains(*name)
                && self.scope.value_of(name).is_none()
                && formula.names().contains(*name)
        };
        let mut scope = self.scope.clone();
        scope.conventions.imaginary = ["iota", "i", "I", "j"]
            .into_iter()
            .find(is_free)
            .map(str::to_owned)
            .or(scope.conventions.imaginary);
        let printed = evaluate(formula, &scope)?;
        let mut angles = self
            .evolution
            .angles
            .iter()
            .map(|angle| evaluate(angle, self.scope))
            .collect::<Result<Vec<_>>>()?;
        if angles.is_empty() && !waves.axes().1.is_empty() {
            let names: Vec<String> = printed
                .frequencies()
                .into_iter()
                .filter(|name| !in_weights.contains(name) || stencil.frame.steps.contains(name))
                .collect();
            if names.len() > 1 && !(names.len() == 2 && names.contains(&stencil.frame.steps[0])) {
                return Err(Error::new("it is not clear which name is the angle")
                    .at(formula.span)
                    .help("add it, as in `angle = \"phi\"` or `angle = \"k h\"`"));
            }
            angles.push(if names.is_empty() {
                Value::symbol("phi")
            } else {
                names.iter().map(|name| Value::symbol(name)).product()
            });
        }
        if let Some(name) = angles
            .iter()
            .filter(|angle| {
                angle
                    .parameters()
                    .iter()
                    .all(|name| in_weights.contains(name))
            })
            .find_map(|angle| angle.parameters().pop_first())
        {
            return Err(Error::new(format!(
                "`{name}` is both the angle and a weight of the scheme"
            ))
            .help("give the angle another name"));
        }
        let polynomial = waves.polynomial(&angles)?;
        let failed_before = conditions.failed.len();
        match &polynomial[..] {
            [older, newer] if !newer.is_zero() => {
                let derived = -older * newer.reciprocal()?;
                let shown = (!conditions.hasty)
                    .then(|| short(&(-older).complex_quotient(newer).ok()?))
                    .flatten();
                let words = shown.map_or("Printed minus derived is".into(), |own| {
                    format!("The factor is {own}. Printed minus derived is")
                });
                let mirrored = || {
                    angles
                        .iter()
                        .flat_map(Value::parameters)
                        .take(1)
                        .try_fold(derived.clone(), |own, name| {
                            own.replace(&name, &-Value::symbol(&name))
                        })
                };
                if !conditions.hasty
                    && printed != derived
                    && mirrored().is_ok_and(|own| own == printed)
                {
                    conditions.note("The printed factor is that of the mode exp(-i j phi).");
                }
                conditions.require(&printed - derived, || Subject::Leaves(words));
            }
            _ => {
                let leaves = polynomial
                    .iter()
                    .rev()
                    .fold(Value::zero(), |sum, own| sum * &printed + own);
                conditions.require(leaves, || {
                    Subject::Leaves(
                        "It is no root of the amplification polynomial, in which it leaves".into(),
                    )
                });
                conditions.note(format!("The scheme has {} factors for each mode; the claim is that this is one of them.", polynomial.len() - 1));
            }
        }
        conditions
            .wrong
            .extend((conditions.failed.len() > failed_before).then_some(position));
        conditions.known.extend(
            in_weights
                .into_iter()
                .chain(angles.iter().flat_map(Value::parameters)),
        );
        let interpretation = &mut conditions.interpretation;
        (
            interpretation.waves,
            interpretation.angles,
            interpretation.unit,
        ) = (Some(waves.axes()), angles, scope.conventions.imaginary);
        Ok(())
    }
}
