//! Claims that a scheme is stable.

use super::Case;
use crate::algebra::{Auxiliary, Domain, Point, Value};
use crate::analysis::{Answer, Counterexample, Criterion, ModeKind, Waves, trial_points};
use crate::claim::Conditions;
use crate::claim::conditions::{describe_case, take_case};
use crate::stencil::Stencil;
use crate::syntax::{Expr, Style};
use crate::{Result, limits};

/// The words for one property of the roots.
pub(super) struct Wording {
    /// As in "it is stable".
    pub name: &'static str,
    /// What it means that it holds.
    pub meaning: &'static str,
}

/// A growth that is hardly above 1 is shown as such.
pub(super) fn growth_in_words(growth: f64) -> String {
    match growth - 1.0 {
        excess if !excess.is_finite() => "more than any bound".into(),
        excess if excess < 1e-7 => "a little more than 1".into(),
        excess => format!(
            "{growth:.*}",
            (2 - excess.log10().floor() as i64).max(0) as usize
        ),
    }
}

pub(super) fn angle_in_words(angle: &Value) -> String {
    match angle.is_decidable() {
        true => angle.print(Style::Plain),
        false => angle.to_decimal(5).unwrap_or_default(),
    }
}

impl Counterexample {
    /// The mode that grows, and how fast.
    fn in_words(&self, criterion: &Criterion) -> Result<String> {
        let values = criterion
            .modes
            .iter()
            .map(|mode| mode.meaning(&self.mode[&mode.name].clone().into()))
            .collect::<Result<Vec<_>>>()?;
        let growth = growth_in_words(self.growth);
        let each = criterion.modes.iter().zip(&values).map(|(mode, value)| {
            let along = if values.len() > 1 {
                format!("_{}", mode.axis.variable())
            } else {
                String::new()
            };
            format!(
                "{}{along} = {}",
                if mode.kind == ModeKind::Wavenumber {
                    "the wavenumber k"
                } else {
                    "phi"
                },
                angle_in_words(value)
            )
        });
        let mode = match (criterion.modes.first().map(|mode| mode.kind), &values[..]) {
            (Some(ModeKind::Decay), [real, imaginary]) => {
                let rate = [real.clone(), imaginary * Value::symbol("i")]
                    .into_iter()
                    .filter(|part| !part.is_zero());
                format!(
                    "With h lambda = {}, a solution of y' = lambda y",
                    Expr::sum(rate.map(|part| part.to_expr())).print(Style::Plain)
                )
            }
            (Some(_), _) => format!("The mode with {}", each.collect::<Vec<_>>().join(" and ")),
            (None, _) if self.growth < 1.0 + 1e-6 && criterion.limits_repeats() => {
                return Ok(
                    "A root on the unit circle is repeated too often, or lies just outside it."
                        .into(),
                );
            }
            (None, _) => "A solution".into(),
        };
        Ok(match criterion.refinement {
            Some(_) => format!("{mode} grows by a factor of {growth} in each step."),
            None => format!("{mode} grows exponentially."),
        })
    }
}

impl Case<'_> {
    /// Requires that a criterion holds throughout the range, or nowhere in it. Says whether that was proved.
    pub(super) fn decide(
        &self,
        criterion: &Criterion,
        claimed: bool,
        words: &Wording,
        conditions: &mut Conditions,
    ) -> Result<bool> {
        let (names, name) = (criterion.parameters(), words.name);
        // No repair is sought, and rounding is allowed for below.
        if names.iter().any(|own| Auxiliary::owns(own)) {
            conditions.flaw("");
            return Ok(false);
        }
        let open: Vec<&String> = names
            .iter()
            .filter(|own| !conditions.domain.restricts(own) && !self.claim.symbols.contains(*own))
            .collect();
        let mut usual = conditions.domain.clone();
        open.iter()
            .for_each(|own| usual.require(&Value::symbol(own), true));
        let decide =
            |domain: &Domain| match limits::guard_share(2, || criterion.decide(domain, claimed)) {
                Err(error)
                    if error.is_about(crate::Topic::Limit)
                        || error.cause() != crate::error::Cause::Input =>
                {
                    Ok(Answer::Unknown)
                }
                other => other,
            };
        let found = match decide(&usual)? {
            Answer::Fails(found) => found,
            Answer::Unknown => {
                conditions.questions.push("No point that was tried shows otherwise, but it is not proved within the limit on work. Narrow the range in `when`, or give a parameter a value in `with`.".into());
                return Ok(false);
            }
            Answer::Proved
                if open.is_empty() || matches!(decide(&conditions.domain)?, Answer::Proved) =>
            {
                return Ok(true);
            }
            Answer::Proved => {
                let range = open
                    .iter()
                    .map(|own| format!("{own} > 0"))
                    .collect::<Vec<_>>()
                    .join(", ");
                conditions.questions.push(format!("It holds if {range}, and is not proved for other values. If that is meant, add `when = \"{range}\"`."));
                return Ok(false);
            }
        };
        let evidence = if claimed {
            found.in_words(criterion)?
        } else {
            format!("Then {}.", words.meaning)
        };
        let region = (!conditions.hasty && !names.is_empty())
            .then(|| limits::guard_share(12, || criterion.stability(&usual)).ok())
            .flatten();
        let region = region
            .map(|own| own.region)
            .filter(|own| !own.is_whole() && own.print(Style::Plain).len() < 200);
        let holds_somewhere = region.as_ref().is_some_and(|own| !own.is_empty());
        let extent = region.map_or(String::new(), |own| match own.is_empty() {
            true if claimed => {
                format!(" It is {name} on no open set of the parameters in their range.")
            }
            true => String::new(),
            false if self.claim.when.is_empty() => format!(
                " For positive parameters, it is {name} if {}.",
                own.print(Style::Plain)
            ),
            false => format!(
                " Within the range, it is {name} for {}.",
                own.print(Style::Plain)
            ),
        });
        let shown: Point = found
            .parameters
            .clone()
            .into_iter()
            .filter(|(own, _)| names.contains(own))
            .collect();
        if self.claim.printed.iter().any(Expr::has_long_decimal) && found.growth < 1.01 {
            conditions.excuses.push(format!("As printed: {}{evidence} The rounding of its decimals may account for that. Give exact weights.", take_case(&shown)));
        }
        if let Some(own) = open
            .iter()
            .find(|own| holds_somewhere && !self.is_coefficient(own))
        {
            conditions.excuses.push(format!("`{own}` has no range, and the claim does not hold for all its values.{extent} Give the range that is meant in `when`."));
        }
        conditions.flaw(format!("{}{evidence}{extent}", take_case(&shown)));
        let (time, interpretation) = (
            criterion.refinement.is_some(),
            &mut conditions.interpretation,
        );
        let meanings = criterion.modes.iter().filter_map(|mode| {
            mode.meaning(&found.mode.get(&mode.name)?.clone().into())
                .ok()
        });
        (interpretation.mode, interpretation.point) = (meanings.collect(), found.parameters);
        (interpretation.lacks_witness, interpretation.is_no_misprint) = (!time, true);
        Ok(false)
    }

    /// Whether a name is a coefficient of the equation, or stands in the value of a mesh ratio.
    fn is_coefficient(&self, name: &str) -> bool {
        self.pde
            .as_ref()
            .is_some_and(|pde| pde.parameters().contains(name))
            || self
                .scope
                .bound()
                .iter()
                .any(|(_, value)| value.depends_on(name))
    }

    pub(super) fn stability(
        &self,
        stencil: &Stencil,
        claimed: bool,
        conditions: &mut Conditions,
    ) -> Result<()> {
        let waves = Waves::of(stencil, self.pde.as_ref())?;
        let criterion = waves.criterion();
        conditions.interpretation.waves = Some(waves.axes());
        if !self.decide(
            &criterion,
            claimed,
            &Wording {
                name: "stable",
                meaning: "no mode grows",
            },
            conditions,
        )? || conditions.hasty
        {
            return Ok(());
        }
        if waves.axes().1.is_empty() {
            conditions.note(format!(
                "{} solution grows geometrically, for all parameters in the range.",
                if claimed { "No" } else { "Some" }
            ));
            return Ok(());
        }
        let what = if claimed {
            "No Fourier mode grows geometrically"
        } else {
            "Some Fourier mode grows geometrically"
        };
        conditions.note(format!("{what}, for all parameters in the range. That is for constant coefficients, and leaves out the boundaries."));
        if claimed && criterion.levels() > 2 {
            let names = Vec::from_iter(criterion.parameters());
            let points = [Point::new()]
                .into_iter()
                .chain(conditions.domain.corners(&names))
                .chain(trial_points(&conditions.domain, &names).take(1));
            let repeated =
                { points }.find_map(|point| Some((criterion.repeated_root(&point)?, point)));
            conditions.note(match repeated {
                Some((angle, point)) => {
                    let at = if point.is_empty() { String::new() } else { format!(" and {}", describe_case(&point)) };
                    format!("A root on the unit circle is repeated at phi = {}{at}, so that mode may grow like a power of n.", angle.print(Style::Plain))
                }
                None => "Roots on the unit circle may be repeated, which allows growth like a power of n.".into(),
            });
        }
        Ok(())
    }
}
