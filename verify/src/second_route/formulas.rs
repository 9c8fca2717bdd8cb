//! Checks of formulas in space and time. Each is printed, read back as a claim, and applied to waves.

use super::review;
use crate::{Finding, diagnosis};
use spline_symbolic::algebra::Value;
use spline_symbolic::claim::{Claim, Header, Verdict};
use spline_symbolic::derive::{Formula, Fractional};
use spline_symbolic::document::Table;
use spline_symbolic::{Error, Result, Scheme, Topic};

/// Judges one claim about a derived relation or scheme, by both routes.
#[doc(hidden)]
pub fn judge_derived(scheme: &Scheme, name: &str, keys: &[(&str, String)]) -> Result<Finding> {
    let own = [("scheme", name.to_owned()), ("repairs", "false".to_owned())];
    let options: Vec<_> = own
        .iter()
        .chain(keys)
        .map(|(key, value)| ((*key).to_owned(), "", value.clone()))
        .collect();
    let (mut header, mut scheme) = (Header::default(), scheme.clone());
    header.id = name.to_owned();
    diagnosis::examine(
        &Claim::read(header, &Table::from_options(&options).0, &mut scheme)?,
        &scheme,
    )
}

/// Checks that a formula has the order that was derived for it. Returns a warning if it cannot.
#[doc(hidden)]
pub fn review_formula(
    scheme: &Scheme,
    formula: &Formula,
    order: Option<i64>,
) -> Result<Option<Error>> {
    let Some(order) = order.filter(|order| *order > 0) else {
        return Ok(None);
    };
    let keys = [("order", order.to_string()), ("expand", "true".into())];
    review(
        &formula.name,
        &|| match judge_derived(scheme, &formula.name, &keys) {
            Err(error) if error.is_about(Topic::Disagreement) => Ok(false),
            Ok(finding) if finding.verdict == Verdict::Undecided => {
                Err(Error::new(finding.diagnosis))
            }
            other => Ok(other?.verdict.holds()),
        },
    )
}

/// Checks the order of a fractional formula on t^5, whose derivative is known.
pub(super) fn converges(formula: &Fractional) -> Result<bool> {
    let typical = Value::from(formula.ceiling) - Value::ratio(3, 8);
    let own = formula
        .order
        .parameters()
        .iter()
        .try_fold(formula.clone(), |own, name| own.substitute(name, &typical))?;
    let number = |value: &Value| {
        value
            .to_f64()
            .ok_or_else(|| Error::new("its order has no one value"))
    };
    let (order, at) = (number(&own.order)?, number(&own.at)?);
    let error = |cells: usize| {
        let mut sum = 0.0;
        for difference in &own.differences {
            for (back, weight) in own.numbers(difference, cells + 1)?.into_iter().enumerate() {
                for (level, factor) in &difference.levels {
                    sum +=
                        weight * number(factor)? * ((cells - back) as f64 + *level as f64).powi(5);
                }
            }
        }
        let gamma = rug::Float::with_val(53, 6.0 - order).gamma().to_f64();
        Ok::<_, Error>((sum * gamma / 120.0 / (cells as f64 + at).powf(5.0 - order) - 1.0).abs())
    };
    Ok((error(48)? / error(96)?).log2() > number(&own.accuracy)? - 0.25)
}
