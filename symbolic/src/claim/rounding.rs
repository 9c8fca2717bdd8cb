//! Whether exact values that round to a claim's decimals can make it true.
//!
//! Each decimal becomes itself plus half a unit of its last place times a slack between -1 and 1. The
//! claim's conditions are then equations in the slacks, and all must hold at once.

use super::witness::trial_points;
use super::{Conditions, Verdict, simplex};
use crate::Result;
use crate::algebra::{Interval, Point, Value};
use crate::syntax::{ELEMENTARY, Expr, Kind};
use rug::Rational;

fn slack(position: usize) -> String {
    format!("#d{position}")
}

/// The formulas with a slack on each decimal, and the number of slacks.
pub(super) fn loosen(formulas: &[Expr]) -> (Vec<Expr>, usize) {
    let (mut loosened, mut count) = (formulas.to_vec(), 0);
    let mut pending: Vec<(&mut Expr, bool)> = loosened.iter_mut().map(|formula| (formula, false)).collect();
    while let Some((part, in_fraction)) = pending.pop() {
        match &part.kind {
            // In `1.0/12.0` the points only mark the type.
            Kind::Number(number) if number.last_place.is_some() && !(in_fraction && number.value().is_integer()) => {
                let half_unit = Value::from(number.unit() / 2).to_expr();
                *part = Kind::Sum(vec![part.clone(), Expr::product([half_unit, Expr::name(&slack(count))])]).into();
                count += 1;
            }
            // Nodes, exponents and the arguments of `error` and its kin are never rounded.
            Kind::Sample(_) => {}
            Kind::Call(function, _) if !ELEMENTARY.contains(&function.as_str()) => {}
            Kind::Power(..) => pending.extend(part.children_mut().into_iter().take(1).map(|base| (base, in_fraction))),
            kind => {
                let in_fraction = in_fraction || matches!(kind, Kind::Quotient(..));
                pending.extend(part.children_mut().into_iter().map(|child| (child, in_fraction)));
            }
        }
    }
    (loosened, count)
}

/// `Rounded` if some slacks meet the conditions, `Refuted` if provably none do, and otherwise `Undecided`.
pub(super) fn explain(conditions: &Conditions, decimals: usize) -> Result<Verdict> {
    let slacks: Vec<String> = (0..decimals).map(slack).collect();
    let is_slack = |name: &str| name.starts_with("#d");
    let (mut rows, mut is_linear) = (Vec::new(), true);
    for value in conditions.values() {
        // A condition holds for all parameters if the coefficient of each independent function of them is zero.
        let parts = value.numerator_and_denominator().0.by_functions_of(|name| !is_slack(name)).unwrap_or_default();
        is_linear &=
            value.is_decidable() && !parts.iter().any(|part| part.0.inputs().iter().any(|name| is_slack(name)));
        for (_, equation) in parts {
            let slopes =
                slacks.iter().map(|name| equation.derivative(name)).collect::<Result<Vec<_>>>().unwrap_or_default();
            is_linear &= slopes.len() == decimals && slopes.iter().all(|slope| slope.inputs().is_empty());
            let centre: Point = slacks.iter().map(|name| (name.clone(), Rational::new())).collect();
            let number =
                |value: &Value| value.as_rational().cloned().or_else(|| value.to_float(&centre, 256)?.to_rational());
            rows.push(
                slopes
                    .iter()
                    .chain([&equation])
                    .map(|value| at_centre(value, &slacks).as_ref().and_then(number))
                    .collect::<Option<Vec<_>>>(),
            );
        }
    }
    let rows =
        rows.into_iter().collect::<Option<Vec<_>>>().filter(|rows| rows.iter().all(|row| row.len() == decimals + 1));
    let feasible = rows.map(|rows| simplex::is_feasible_in_cube(rows, decimals));
    Ok(match feasible {
        Some(false) if is_linear => Verdict::Refuted,
        _ if !is_linear && conditions.values().any(|value| is_never_zero(value, is_slack)) => Verdict::Refuted,
        Some(true) => Verdict::Rounded,
        _ => Verdict::Undecided,
    })
}

fn at_centre(value: &Value, slacks: &[String]) -> Option<Value> {
    slacks.iter().try_fold(value.clone(), |value, name| value.substitute(name, &Value::zero())).ok()
}

/// Whether, at some point, no slacks at all make the value zero.
fn is_never_zero(value: &Value, is_slack: impl Fn(&str) -> bool) -> bool {
    const PRECISION: u32 = 512;
    let inputs: Vec<String> = value.inputs().into_iter().filter(|name| !is_slack(name)).collect();
    trial_points(&inputs).any(|point| {
        let range = |name: &str| {
            Some(point.get(name).map_or_else(
                || Interval::between(PRECISION, &(-1).into(), &1.into()),
                |at| Interval::exact(PRECISION, at),
            ))
        };
        value.bounds(&range, PRECISION).and_then(|bounds| bounds.sign()).is_some_and(|sign| sign.is_ne())
    })
}
