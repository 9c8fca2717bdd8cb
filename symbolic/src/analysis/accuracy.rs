//! The leading terms of a truncation error, and the orders that they give.

use super::residual::{Powers, Residual, is_below};
use crate::algebra::Value;
use crate::stencil::{Differential, Partial, Stencil};
use crate::syntax::{Expr, Remainder, Style};
use crate::{Error, Result};
use rug::Rational;

/// The total degree in the steps up to which a leading term is looked for.
const DEEPEST: i64 = 24;

/// How a truncation error falls with the steps.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Accuracy {
    /// The order as all steps shrink in proportion; `None` if no error was found.
    pub order: Option<i64>,
    /// Each step, with the lowest power that it has alone in a term.
    pub orders: Vec<StepOrder>,
    /// The error is no larger than a constant times the sum of these products of the steps.
    pub sizes: Vec<Value>,
    /// The ratios of steps that must tend to zero for the error to do so.
    pub conditions: Vec<Value>,
    /// The terms of the error that no other term outweighs for all ratios of the steps.
    pub error: Differential,
    /// Whether the error tends to zero, under those conditions.
    pub is_consistent: bool,
}

/// The order in one step.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct StepOrder {
    /// The name of the step.
    pub step: String,
    /// `None` if it stands alone in no term.
    pub order: Option<i64>,
}

/// `O(h^p + dt^q)`. A step with no power may have any positive one.
pub(crate) struct OrderBound(pub Vec<Option<Rational>>);

impl OrderBound {
    /// A product of powers is covered if it is at most a weighted geometric mean of the bound's own terms.
    pub fn covers(&self, powers: &[i64]) -> bool {
        let share = |(power, own): (&i64, &Option<Rational>)| match own {
            Some(own) if *own > 0 => Rational::from(*power) / own,
            Some(_) => Rational::from(1),
            None => Rational::from(*power.min(&1)),
        };
        powers.iter().all(|power| *power >= 0)
            && powers.iter().zip(&self.0).map(share).sum::<Rational>() >= 1
    }
}

/// One product of powers of the steps, with its coefficient.
pub(crate) struct Leading {
    pub powers: Powers,
    pub coefficient: Differential,
}

impl Residual {
    /// The terms up to a total degree that are wanted, and are no multiples of earlier ones.
    fn leading(
        &self,
        floor: &[i64],
        deepest: i64,
        is_wanted: &dyn Fn(&[i64]) -> bool,
        most: usize,
    ) -> Vec<Leading> {
        let mut found: Vec<Leading> = Vec::new();
        for total in floor.iter().sum()..=deepest {
            for powers in Residual::with_total(floor, &vec![1; floor.len()], total) {
                if found.len() < most
                    && is_wanted(&powers)
                    && !found.iter().any(|known| is_below(&known.powers, &powers))
                {
                    let coefficient = self.coefficient(&powers);
                    found.extend((!coefficient.is_zero()).then_some(Leading {
                        powers,
                        coefficient,
                    }));
                }
            }
        }
        found
    }

    /// Up to `most` leading terms that are not covered. All that are of a higher degree than `reach`, and have no
    /// negative power, must be covered; and those with one too, if the steps shrink `together`.
    pub fn beyond(
        &self,
        is_covered: &dyn Fn(&[i64]) -> bool,
        reach: i64,
        together: bool,
        most: usize,
    ) -> Result<Vec<Leading>> {
        let floor = self.floor()?;
        let has_pole = !together && floor.iter().any(|lowest| *lowest < 0);
        let deepest = if has_pole { reach.max(DEEPEST) } else { reach }
            .min(self.depth() - 1)
            .min(4 * DEEPEST);
        let found = self.leading(&floor, deepest, &|powers| !is_covered(powers), most);
        if found.is_empty() && (has_pole || deepest < reach) {
            return Err(Error::unsupported(format!("no term of its error up to degree {deepest} is too large, and the later ones were not expanded")).help("claim a lower order"));
        }
        Ok(found)
    }

    pub fn accuracy(&self) -> Result<Accuracy> {
        let leading = self.leading(
            &self.floor()?,
            DEEPEST.min(self.depth() - 1),
            &|_| true,
            usize::MAX,
        );
        let all = || leading.iter().map(|term| &term.powers);
        let alone = |step: usize| {
            all()
                .find(|powers| {
                    powers
                        .iter()
                        .enumerate()
                        .all(|(at, power)| at == step || *power == 0)
                })
                .map(|powers| powers[step])
        };
        let orders: Vec<StepOrder> = self
            .steps
            .iter()
            .enumerate()
            .map(|(at, step)| StepOrder {
                step: step.clone(),
                order: alone(at),
            })
            .collect();
        let bound = OrderBound(
            orders
                .iter()
                .map(|own| Some(own.order.unwrap_or(1 << 40).into()))
                .collect(),
        );
        let mut sizes: Vec<&Powers> = all()
            .filter(|powers| {
                powers.iter().filter(|power| **power != 0).count() <= 1 || !bound.covers(powers)
            })
            .collect();
        sizes.sort_by_key(|powers| {
            (
                powers.iter().filter(|power| **power != 0).count(),
                powers.iter().position(|power| *power != 0),
            )
        });
        let root = |powers: &Powers| {
            let common = powers
                .iter()
                .fold(rug::Integer::new(), |common, power| {
                    common.gcd(&(*power).into())
                })
                .to_i64()
                .unwrap_or(1);
            self.monomial(
                &powers
                    .iter()
                    .map(|power| power / common)
                    .collect::<Powers>(),
            )
        };
        let is_mixed = |powers: &&Powers| {
            powers.iter().any(|power| *power < 0) && powers.iter().any(|power| *power > 0)
        };
        let mut error = Differential::default();
        leading.iter().for_each(|term| {
            error.add_multiple(
                &term.coefficient,
                Default::default(),
                &self.monomial(&term.powers),
            )
        });
        Ok(Accuracy {
            order: all().map(|powers| powers.iter().sum()).min(),
            sizes: sizes
                .into_iter()
                .map(|powers| self.monomial(powers))
                .collect(),
            conditions: all().filter(is_mixed).map(root).collect(),
            is_consistent: all().all(|powers| powers.iter().any(|power| *power > 0)),
            orders,
            error,
        })
    }
}

impl Accuracy {
    /// That of a composite rule, whose error is given at its left end.
    pub(crate) fn of_composite(stencil: &Stencil) -> Result<Accuracy> {
        let (ends, axis) = (stencil.ends()?, stencil.frame.first);
        let step = &stencil.frame.steps[axis as usize];
        let power = |value: &Value| Ok(value.series(step, 1)?.lowest);
        let scale = stencil.composite_scale()?;
        let leading = (-1..DEEPEST)
            .map(|derivative| (derivative, ends.coefficients(derivative)))
            .find(|(_, both)| both.iter().any(|own| !own.is_zero()));
        let order = leading
            .iter()
            .flat_map(|(_, both)| both)
            .filter(|own| !own.is_zero())
            .map(power)
            .collect::<Result<Vec<i64>>>()?
            .into_iter()
            .min()
            .map(|power| power - scale);
        let partial =
            |derivative: i64| Some(Partial::default().with(axis, derivative.try_into().ok()?));
        Ok(Accuracy {
            order,
            orders: vec![StepOrder {
                step: step.clone(),
                order,
            }],
            sizes: order
                .map(|order| Value::symbol(step).powi(order))
                .into_iter()
                .collect::<Result<_>>()?,
            conditions: Vec::new(),
            error: leading
                .and_then(|(derivative, [left, _])| Some((partial(derivative)?, left)))
                .into_iter()
                .collect(),
            is_consistent: order.is_none_or(|order| order > 0),
        })
    }

    /// Its size and its conditions, in a sentence.
    pub fn summary(&self) -> String {
        let size = self.size().print(Style::Plain);
        let conditions: Vec<String> = self
            .conditions
            .iter()
            .map(|ratio| format!("{} -> 0", ratio.print(Style::Plain)))
            .collect();
        match (self.is_consistent, conditions.is_empty()) {
            _ if self.sizes.is_empty() => "No term of a truncation error was found.".into(),
            (false, _) => format!("The error is {size}, so it is not consistent."),
            (true, true) => format!("The error is {size}."),
            (true, false) => format!(
                "The error is {size}, so it is consistent only if {}.",
                conditions.join(" and ")
            ),
        }
    }

    /// `O(h^2 + dt)`; 0 if no error was found.
    pub fn size(&self) -> Expr {
        match self.sizes.is_empty() {
            true => Expr::integer(0),
            false => Remainder::BigO(&Expr::sum(self.sizes.iter().map(Value::to_expr))).to_expr(),
        }
    }
}
