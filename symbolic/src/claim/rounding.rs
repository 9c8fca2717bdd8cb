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

fn slack(position: usize) -> String {
    format!("#d{position}")
}

/// A node or a frequency such as 0.5 or 0.25 is meant exactly; one such as 0.2113 may not be.
fn has_long_decimal(expr: &Expr) -> bool {
    expr.descendants()
        .any(|part| matches!(&part.kind, Kind::Number(number) if number.last_place.is_some_and(|place| place <= -3)))
}

impl Claim {
    /// The formulas with a slack on each decimal, and the number of slacks.
    pub(super) fn loosen(&self, formulas: &[Expr]) -> (Vec<Expr>, usize) {
        let (mut loosened, mut count) = (formulas.to_vec(), 0);
        let is_setting = self.with.iter().map(|name| self.settings.contains(name));
        let is_setting = std::iter::repeat_n(false, formulas.len() - self.with.len()).chain(is_setting);
        let rounded = loosened
            .iter_mut()
            .zip(is_setting)
            .filter(|(formula, is_setting)| !is_setting || has_long_decimal(formula));
        let mut pending: Vec<(&mut Expr, bool)> = rounded.map(|pair| (pair.0, false)).collect();
        while let Some((part, in_fraction)) = pending.pop() {
            match &part.kind {
                // In `1.0/12.0` the points only mark the type.
                Kind::Number(number)
                    if number.last_place.is_some() && !(in_fraction && number.value().is_integer()) =>
                {
                    let half_unit = Value::from(number.unit() / 2).to_expr();
                    *part = Kind::Sum(vec![part.clone(), Expr::product([half_unit, Expr::name(&slack(count))])]).into();
                    count += 1;
                }
                Kind::Sample(_) if !has_long_decimal(part) => {}
                // Exponents, and the arguments of `error` and its kin, are never rounded.
                Kind::Call(function, _) if !ELEMENTARY.contains(&function.as_str()) => {}
                Kind::Power(..) => {
                    pending.extend(part.children_mut().into_iter().take(1).map(|base| (base, in_fraction)))
                }
                kind => {
                    let in_fraction = in_fraction || matches!(kind, Kind::Quotient(..));
                    pending.extend(part.children_mut().into_iter().map(|child| (child, in_fraction)));
                }
            }
        }
        (loosened, count)
    }
}

/// `Rounded` if some slacks meet the conditions, `Refuted` if provably none do, and otherwise `Undecided`.
pub(super) fn explain(conditions: &Conditions, decimals: usize) -> Result<Verdict> {
    let slacks: Vec<String> = (0..decimals).map(slack).collect();
    let (mut rows, mut is_rigorous) = (Vec::new(), true);
    for value in conditions.values() {
        // A condition holds for all parameters if the coefficient of each independent function of them is zero.
        let parts = value.numerator_and_denominator().0.by_functions_of(|name| !is_slack(name)).unwrap_or_default();
        let is_split = !parts.iter().any(|part| part.0.inputs().iter().any(|name| is_slack(name)));
        is_rigorous &= is_split && (value.is_decidable() || value.inputs().iter().all(|name| is_slack(name)));
        rows.extend(parts.iter().map(|part| linearised(&part.1, &slacks).filter(|_| is_split)));
    }
    let feasible = rows.into_iter().collect::<Option<Vec<_>>>().map(|rows| {
        // What is not linear in an equation is one more slack, of that equation alone.
        let curved: Vec<usize> = (0..rows.len()).filter(|&row| !rows[row].curvature.is_zero()).collect();
        let full = |(position, row): (usize, Linear)| {
            let own =
                curved.iter().map(|&other| if other == position { row.curvature.clone() } else { Rational::new() });
            row.slopes.iter().cloned().chain(own).chain([row.constant.clone()]).collect()
        };
        simplex::is_feasible_in_cube(rows.into_iter().enumerate().map(full).collect(), decimals + curved.len())
    });
    Ok(match feasible {
        Some(true) => Verdict::Rounded,
        Some(false) if is_rigorous => Verdict::Refuted,
        _ if conditions.values().any(is_never_zero) => Verdict::Refuted,
        _ => Verdict::Undecided,
    })
}

fn is_slack(name: &str) -> bool {
    name.starts_with("#d")
}

/// A function of the slacks, as a linear one and a bound on the rest.
struct Linear {
    constant: Rational,
    slopes: Vec<Rational>,
    curvature: Rational,
}

fn linearised(equation: &Value, slacks: &[String]) -> Option<Linear> {
    let at_centre = |value: &Value| {
        let exact =
            value.inputs().iter().try_fold(value.clone(), |value, name| value.substitute(name, &Value::zero())).ok()?;
        exact.as_rational().cloned().or_else(|| exact.to_float(&Point::new(), PRECISION / 2)?.to_rational())
    };
    let constant = at_centre(equation)?;
    let slopes = slacks.iter().map(|name| at_centre(&equation.derivative(name).ok()?)).collect::<Option<Vec<_>>>()?;
    let mut curvature = Rational::new();
    for (slope, name) in slopes.iter().zip(slacks).filter(|pair| equation.depends_on(pair.1)) {
        // By the mean value theorem, the rest is at most the change of each slope over the cube.
        let change = equation.derivative(name).ok()? - Value::from(slope.clone());
        curvature += change.bounds(&|_| Some(cube_side()), PRECISION)?.abs().bounds().1.to_rational()?;
    }
    Some(Linear { constant, slopes, curvature })
}

fn cube_side() -> Interval {
    Interval::between(PRECISION, &(-1).into(), &1.into())
}

/// Whether, at some point, no slacks at all make the value zero.
fn is_never_zero(value: &Value) -> bool {
    let inputs: Vec<String> = value.inputs().into_iter().filter(|name| !is_slack(name)).collect();
    trial_points(&inputs).any(|point| {
        let range = |name: &str| Some(point.get(name).map_or_else(cube_side, |at| Interval::exact(PRECISION, at)));
        value.bounds(&range, PRECISION).and_then(|bounds| bounds.sign()).is_some_and(|sign| sign.is_ne())
    })
}
