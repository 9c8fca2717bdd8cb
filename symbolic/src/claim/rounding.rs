//! Whether exact values that round to a claim's decimals can make it true.
//!
//! Each decimal becomes itself plus half a unit of its last place times a slack between -1 and 1. The
//! claim's conditions are then equations in the slacks, and all must hold at once.

use super::witness::trial_points;
use super::{Claim, Conditions, Verdict, simplex};
use crate::Result;
use crate::algebra::{Interval, Point, Value};
use crate::syntax::{ELEMENTARY, Expr, Kind};
use rug::Rational;

const PRECISION: u32 = 512;
const MOST_PARTS: usize = 200;

fn slack(position: usize) -> String {
    format!("#d{position}")
}

/// A node or a frequency such as 0.5 or 0.25 is meant exactly; one such as 0.2113 may not be.
fn has_long_decimal(expr: &Expr) -> bool {
    expr.descendants()
        .any(|part| matches!(&part.kind, Kind::Number(number) if number.last_place.is_some_and(|place| place <= -3)))
}

fn is_small_power_of_ten(expr: &Expr) -> bool {
    matches!(&expr.kind, Kind::Power(base, exponent) if base.is_integer(10) && matches!(exponent.kind, Kind::Neg(_)))
}

impl Claim {
    /// The formulas with a slack on each decimal, and the number of slacks.
    pub(super) fn loosen(&self, formulas: &[Expr]) -> (Vec<Expr>, usize) {
        let (mut loosened, mut count) = (formulas.to_vec(), 0);
        let is_setting = self.with.iter().map(|name| self.settings.contains(name));
        let is_setting =
            std::iter::repeat_n(false, formulas.len() - self.with.len()).chain(is_setting);
        let rounded = loosened
            .iter_mut()
            .zip(is_setting)
            .filter(|(formula, is_setting)| !is_setting || has_long_decimal(formula));
        let mut pending: Vec<(&mut Expr, bool)> = rounded.map(|pair| (pair.0, false)).collect();
        while let Some((part, in_fraction)) = pending.pop() {
            match &part.kind {
                // In `1.0/12.0` the points only mark the type.
                Kind::Number(number)
                    if number.last_place.is_some()
                        && !(in_fraction && number.value().is_integer()) =>
                {
                    let half_unit = Value::from(number.unit() / 2).to_expr();
                    *part = Kind::Sum(vec![
                        part.clone(),
                        Expr::product([half_unit, Expr::name(&slack(count))]),
                    ])
                    .into();
                    count += 1;
                }
                // The 3 of `3 \times 10^{-4}` is a decimal too.
                Kind::Product(factors)
                    if let [
                        Expr {
                            kind: Kind::Number(number),
                            ..
                        },
                        power,
                    ] = &factors[..]
                        && number.last_place.is_none()
                        && is_small_power_of_ten(power) =>
                {
                    let whole = Expr::sum([
                        factors[0].clone(),
                        Expr::name(&slack(count)).over(Expr::integer(2)),
                    ]);
                    *part = Kind::Product(vec![whole, power.clone()]).into();
                    count += 1;
                }
                Kind::Sample(_) if !has_long_decimal(part) => {}
                // Exponents, and the arguments of `error` and its kin, are never rounded.
                Kind::Call(function, _) if !ELEMENTARY.contains(&function.as_str()) => {}
                Kind::Power(..) => pending.extend(
                    part.children_mut()
                        .into_iter()
                        .take(1)
                        .map(|base| (base, in_fraction)),
                ),
                kind => {
                    let in_fraction = in_fraction || matches!(kind, Kind::Quotient(..));
                    pending.extend(
                        part.children_mut()
                            .into_iter()
                            .map(|child| (child, in_fraction)),
                    );
                }
            }
        }
        (loosened, count)
    }
}

/// `Rounded` if some slacks meet the conditions, `Refuted` if provably none do, and otherwise `Undecided`.
pub(super) fn explain(conditions: &Conditions, decimals: usize) -> Result<Verdict> {
    let slacks: Vec<String> = (0..decimals).map(slack).collect();
    let (mut equations, mut is_split, mut is_rigorous) = (Vec::new(), true, true);
    for value in conditions.values() {
        // A condition holds for all parameters if the coefficient of each independent function of them is zero.
        let parts = value
            .numerator_and_denominator()
            .0
            .by_functions_of(|name| !is_slack(name))
            .unwrap_or_default();
        is_split &= !parts
            .iter()
            .any(|part| part.0.inputs().iter().any(|name| is_slack(name)));
        is_rigorous &= value.is_decidable() || value.inputs().iter().all(|name| is_slack(name));
        equations.extend(parts.into_iter().map(|part| part.1));
    }
    Ok(
        match is_split.then(|| is_solvable(equations, &slacks)).flatten() {
            Some(true) => Verdict::Rounded,
            Some(false) if is_rigorous => Verdict::Refuted,
            _ if conditions.values().any(is_never_zero) => Verdict::Refuted,
            _ => Verdict::Undecided,
        },
    )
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

fn is_slack(name: &str) -> bool {
    name.starts_with("#d")
}

/// A function of the slacks, as a linear one and a bound on the rest.
struct Linear {
    constant: Rational,
    slopes: Vec<Rational>,
    /// Each slack's share of that bound.
    curvatures: Vec<Rational>,
}

impl Linear {
    fn curvature(&self) -> Rational {
        self.curvatures.iter().sum()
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
    let at_centre = |value: &Value| {
        let exact = value
            .inputs()
            .iter()
            .try_fold(value.clone(), |value, name| {
                value.substitute(name, &Value::zero())
            })
            .ok()?;
        exact
            .as_rational()
            .cloned()
            .or_else(|| exact.to_float(&Point::new(), PRECISION / 2)?.to_rational())
    };
    let constant = at_centre(equation)?;
    let slopes = slacks
        .iter()
        .map(|name| at_centre(&equation.derivative(name).ok()?))
        .collect::<Option<Vec<_>>>()?;
    // By the mean value theorem, the rest is at most the change of each slope over the cube.
    let curvature = |(slope, name): (&Rational, &String)| {
        let change = equation.derivative(name).ok()? - Value::from(slope.clone());
        change
            .bounds(&|_| Some(cube_side()), PRECISION)?
            .abs()
            .bounds()
            .1
            .to_rational()
    };
    let curvatures = slopes
        .iter()
        .zip(slacks)
        .map(curvature)
        .collect::<Option<_>>()?;
    Some(Linear {
        constant,
        slopes,
        curvatures,
    })
}

fn cube_side() -> Interval {
    Interval::between(PRECISION, &(-1).into(), &1.into())
}

/// Whether, at some point, no slacks at all make the value zero.
pub(super) fn is_never_zero(value: &Value) -> bool {
    let inputs: Vec<String> = value
        .inputs()
        .into_iter()
        .filter(|name| !is_slack(name))
        .collect();
    trial_points(&inputs).any(|point| {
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
