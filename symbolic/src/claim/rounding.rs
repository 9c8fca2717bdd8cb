//! Whether exact values that round to a claim's decimals can make it true.
//!
//! Each decimal becomes the middle of what it may stand for, plus half that range times a slack between -1 and 1.
//! The claim's conditions are then equations in the slacks, and all must hold at once.

use super::conditions::Failure;
use super::witness::usual_points;
use super::{Claim, Conditions, Verdict, simplex};
use crate::algebra::{Auxiliary, Interval, Point, Value};
use crate::syntax::{Expr, Kind, Shortening};
use rug::Rational;

const PRECISION: u32 = 512;
/// Irrational coefficients are taken to this many bits, and an equation that has them may miss by half of that.
const COEFFICIENT_BITS: u32 = 160;
const MOST_PARTS: usize = 200;

/// Formulas with a slack on each decimal.
pub(super) struct Loosened {
    pub formulas: Vec<Expr>,
    pub slacks: usize,
}

impl Claim {
    /// The decimals of some formulas that may have been shortened. A short one that sets a frequency is exact.
    #[doc(hidden)]
    pub fn decimals_in<'a>(&self, formulas: &'a mut [Expr]) -> Vec<&'a mut Expr> {
        let is_setting = self.with.iter().map(|name| self.settings.contains(name));
        let is_setting =
            std::iter::repeat_n(false, formulas.len() - self.with.len()).chain(is_setting);
        let rounded = formulas
            .iter_mut()
            .zip(is_setting)
            .filter(|(formula, is_setting)| !is_setting || formula.has_long_decimal());
        rounded
            .flat_map(|(formula, _)| formula.decimals_mut())
            .collect()
    }

    pub(super) fn loosen(&self, formulas: &[Expr], shortening: Shortening) -> Loosened {
        let (mut formulas, mut slacks) = (formulas.to_vec(), 0);
        for decimal in self.decimals_in(&mut formulas) {
            let Kind::Number(number) = &decimal.kind else {
                continue;
            };
            let spread = number.spread(shortening);
            let slack = Expr::product([
                Value::from(spread.radius).to_expr(),
                Expr::name(&Auxiliary::Slack(slacks).name()),
            ]);
            decimal.kind = Kind::Sum(vec![Value::from(spread.centre).to_expr(), slack]);
            slacks += 1;
        }
        Loosened { formulas, slacks }
    }
}

/// `Rounded` if some slacks meet the conditions, `Refuted` if provably none do, and otherwise `Undecided`.
pub(super) fn explain(conditions: &Conditions, decimals: usize) -> Verdict {
    let slacks: Vec<String> = (0..decimals)
        .map(|position| Auxiliary::Slack(position).name())
        .collect();
    let is_slack = |name: &String| Auxiliary::is_slack(name);
    let (mut equations, mut is_split, mut is_rigorous) = (Vec::new(), true, true);
    for value in conditions.values() {
        // A condition holds for all parameters if the coefficient of each independent function of them is zero.
        let parts = value
            .numerator_and_denominator()
            .0
            .by_functions_of(|name| !Auxiliary::is_slack(name))
            .unwrap_or_default();
        is_split &= !parts
            .iter()
            .any(|(function, _)| function.inputs().iter().any(is_slack));
        is_rigorous &= parts.iter().all(|(function, _)| function.is_decidable());
        equations.extend(parts.into_iter().map(|(_, coefficient)| coefficient));
    }
    match is_split.then(|| is_solvable(equations, &slacks)).flatten() {
        Some(true) => Verdict::Rounded,
        Some(false) if is_rigorous => Verdict::Refuted,
        _ if conditions.failed.iter().any(is_never_zero) => Verdict::Refuted,
        _ => Verdict::Undecided,
    }
}

/// Whether slacks meet all the equations. The cube is halved until they are nearly linear on a part that may hold a
/// solution, or no such part is left.
fn is_solvable(equations: Vec<Value>, slacks: &[String]) -> Option<bool> {
    let mut pending = vec![equations];
    for _ in 0..MOST_PARTS {
        let Some(equations) = pending.pop() else {
            return Some(false);
        };
        let rows = equations
            .iter()
            .map(|equation| linearised(equation, slacks))
            .collect::<Option<Vec<_>>>()?;
        if !may_be_met(&rows) {
            continue;
        }
        let Some(bent) = rows.iter().find(|row| !row.is_nearly_straight()) else {
            return Some(true);
        };
        let (_, name) = bent
            .curvatures
            .iter()
            .zip(slacks)
            .max_by_key(|pair| pair.0)?;
        for side in [-1, 1] {
            let half = (Value::symbol(name) + Value::from(side)) * Value::ratio(1, 2);
            pending.push(
                equations
                    .iter()
                    .map(|equation| equation.substitute(name, &half).ok())
                    .collect::<Option<_>>()?,
            );
        }
    }
    None
}

/// What is not linear in an equation is one more slack, of that equation alone.
fn may_be_met(rows: &[Linear]) -> bool {
    let curved: Vec<usize> = (0..rows.len())
        .filter(|&row| !rows[row].curvature().is_zero())
        .collect();
    let full = |(position, row): (usize, &Linear)| {
        let own = curved.iter().map(|&other| {
            if other == position {
                row.curvature()
            } else {
                Rational::new()
            }
        });
        row.slopes
            .iter()
            .cloned()
            .chain(own)
            .chain([row.constant.clone()])
            .collect()
    };
    let slacks = rows.first().map_or(0, |row| row.slopes.len()) + curved.len();
    simplex::is_feasible_in_cube(rows.iter().enumerate().map(full).collect(), slacks)
}

/// A function of the slacks, as a linear one and a bound on the rest.
struct Linear {
    constant: Rational,
    slopes: Vec<Rational>,
    /// Each slack's share of that bound.
    curvatures: Vec<Rational>,
    /// What its irrational coefficients may be off by.
    blur: Rational,
}

impl Linear {
    fn curvature(&self) -> Rational {
        self.curvatures.iter().sum::<Rational>() + &self.blur
    }

    fn is_nearly_straight(&self) -> bool {
        self.curvature() * 100
            <= self
                .slopes
                .iter()
                .map(|slope| slope.clone().abs())
                .sum::<Rational>()
    }
}

fn linearised(equation: &Value, slacks: &[String]) -> Option<Linear> {
    let mut is_exact = true;
    let mut at_centre = |value: &Value| {
        let exact = value
            .inputs()
            .iter()
            .try_fold(value.clone(), |value, name| {
                value.substitute(name, &Value::zero())
            })
            .ok()?;
        is_exact &= exact.as_rational().is_some();
        exact.as_rational().cloned().or_else(|| {
            Some(exact.to_float(&Point::new(), COEFFICIENT_BITS)?)
                .and_then(|near| rug::Float::with_val(COEFFICIENT_BITS, near).to_rational())
        })
    };
    let constant = at_centre(equation)?;
    let derivatives = slacks
        .iter()
        .map(|name| equation.derivative(name).ok())
        .collect::<Option<Vec<_>>>()?;
    let slopes = derivatives
        .iter()
        .map(at_centre)
        .collect::<Option<Vec<_>>>()?;
    // By the mean value theorem, the rest is at most the change of each slope over the cube.
    let curvature = |(derivative, slope): (&Value, &Rational)| match derivative.is_constant() {
        true => Some(Rational::new()),
        false => {
            let change = (derivative - Value::from(slope.clone()))
                .bounds(&|_| Some(cube_side()), PRECISION)?
                .abs();
            rug::Float::with_val_round(24, change.high(), rug::float::Round::Up)
                .0
                .to_rational()
        }
    };
    let curvatures = derivatives
        .iter()
        .zip(&slopes)
        .map(curvature)
        .collect::<Option<_>>()?;
    let size: Rational = slopes
        .iter()
        .chain([&constant])
        .map(|part| part.clone().abs())
        .sum();
    Some(Linear {
        blur: if is_exact {
            Rational::new()
        } else {
            size >> (COEFFICIENT_BITS / 2)
        },
        constant,
        slopes,
        curvatures,
    })
}

fn cube_side() -> Interval {
    Interval::between(PRECISION, &(-1).into(), &1.into())
}

/// Whether, at some point, no slacks at all make a value zero.
pub(super) fn is_never_zero(Failure { value, domain, .. }: &Failure) -> bool {
    let inputs: Vec<String> = value
        .inputs()
        .into_iter()
        .filter(|name| !Auxiliary::is_slack(name))
        .collect();
    usual_points(&inputs, domain).take(12).any(|point| {
        let range = |name: &str| {
            Some(
                point
                    .get(name)
                    .map_or_else(cube_side, |at| Interval::exact(PRECISION, at)),
            )
        };
        value
            .bounds(&range, PRECISION)
            .and_then(|bounds| bounds.sign())
            .is_some_and(|sign| sign.is_ne())
    })
}
