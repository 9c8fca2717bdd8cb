//! Inequalities over ranges: refuted by one point, and proved where the zeros of the gap are known.

use super::statement::describe_case;
use super::witness::Witness;
use super::{Claim, Judgement, Verdict};
use crate::algebra::{Interval, Point, Value, evaluate};
use crate::syntax::{Expr, Style};
use crate::{Error, Result, Scheme};
use rug::Rational;

type Range = (String, Rational, Rational);

/// The most boxes that are looked at, in the search for a witness or a proof.
const MOST_BOXES: usize = 2000;
const PRECISION: u32 = 128;

enum Outcome {
    Proved,
    Fails(Point),
    Unknown,
}

impl Claim {
    pub(super) fn judge_inequality(
        &self,
        scheme: &Scheme,
        printed: &[Expr],
        strict: &[bool],
        ranges: &[Range],
    ) -> Result<Judgement> {
        let mut judgement = Judgement::new(Verdict::Confirmed, self.reach());
        for (case, (sides, &strict)) in self
            .cases
            .iter()
            .flat_map(|case| printed.chunks(2).zip(strict).map(move |link| (case, link)))
        {
            let [_, scope] = self.scopes(scheme, printed, case)?;
            let gap = evaluate(&sides[1], &scope)? - evaluate(&sides[0], &scope)?;
            if let Some(name) = gap
                .inputs()
                .into_iter()
                .find(|name| ranges.iter().all(|range| range.0 != *name))
            {
                return Err(Error::new(format!("`{name}` has no range"))
                    .help(format!("add `range = {{ {name} = [0, 1] }}`")));
            }
            let ranges: Vec<Range> = ranges
                .iter()
                .filter(|range| gap.depends_on(&range.0))
                .cloned()
                .collect();
            match by_zeros(&gap, strict, &ranges)
                .unwrap_or_else(|| by_bisection(&gap, strict, ranges))
            {
                Outcome::Proved => {}
                Outcome::Unknown => {
                    judgement = Judgement::new(
                        Verdict::Undecided,
                        "No point of the range breaks it, but interval arithmetic does not prove it.",
                    )
                }
                Outcome::Fails(point) => {
                    let number = gap
                        .to_float(&point, 64)
                        .and_then(|number| Value::from(number.to_rational()?).to_decimal(5));
                    let case = if case.is_empty() {
                        String::new()
                    } else {
                        format!("Take {}. ", describe_case(case))
                    };
                    let gap = Expr::sum([sides[1].clone(), sides[0].clone().negated()])
                        .print(Style::Plain);
                    return Ok(Judgement::new(
                        Verdict::Refuted,
                        format!(
                            "{case}The difference {gap} is {}.",
                            Witness {
                                point,
                                decimal: number.unwrap_or_default()
                            }
                        ),
                    ));
                }
            }
        }
        Ok(judgement)
    }
}

/// A rational function of one name keeps its sign between its zeros and poles.
fn by_zeros(gap: &Value, strict: bool, ranges: &[Range]) -> Option<Outcome> {
    if gap.is_zero() {
        return Some(if strict {
            Outcome::Fails(Point::new())
        } else {
            Outcome::Proved
        });
    }
    let [(name, low, high)] = ranges else {
        return None;
    };
    let zeros = gap
        .real_zeros()?
        .into_iter()
        .chain(gap.reciprocal().ok()?.real_zeros()?);
    let (mut breaks, mut irrational) = (Vec::new(), Vec::new());
    for (zero, exact) in zeros {
        let nearby = zero.to_float(&Point::new(), 256)?.to_rational()?;
        match zero.as_rational() {
            Some(fraction) if exact => breaks.push(fraction.clone()),
            _ => irrational.push(nearby),
        }
    }
    // An irrational zero is known to 100 bits, which places it only if nothing else is that close.
    for (position, zero) in irrational.iter().enumerate() {
        let mut others = breaks
            .iter()
            .chain([low, high])
            .chain(&irrational[..position]);
        let is_placed = others.all(|other| (other.clone() - zero).abs() << 90 > 1);
        (is_placed && !(strict && low < zero && zero < high)).then_some(())?;
    }
    breaks.extend(irrational);
    breaks.retain(|zero| low < zero && zero < high);
    breaks.extend([low.clone(), high.clone()]);
    breaks.sort();
    breaks.dedup();
    // A strict inequality is about the inside of its range.
    let inner = breaks[1..breaks.len() - 1].iter().cloned();
    let fails = |at: &Rational| {
        gap.substitute(name, &at.clone().into())
            .ok()
            .and_then(|value| value.sign_if_positive())
            .is_some_and(|sign| sign.is_lt() || (strict && sign.is_eq()))
    };
    let failure = breaks
        .windows(2)
        .map(|pair| (pair[0].clone() + &pair[1]) / 2)
        .chain(inner)
        .find(fails);
    Some(failure.map_or(Outcome::Proved, |at| {
        Outcome::Fails([(name.clone(), at)].into())
    }))
}

fn by_bisection(gap: &Value, strict: bool, ranges: Vec<Range>) -> Outcome {
    let slopes: Option<Vec<Value>> = ranges
        .iter()
        .map(|range| gap.derivative(&range.0).ok())
        .collect();
    let mut pending = std::collections::VecDeque::from([(ranges, 0)]);
    for _ in 0..MOST_BOXES {
        let Some((ranges, depth)) = pending.pop_front() else {
            return Outcome::Proved;
        };
        let centre: Point = ranges
            .iter()
            .map(|(name, low, high)| (name.clone(), (low.clone() + high) / 2))
            .collect();
        let at_centre = gap.bounds(
            &|name| Some(Interval::exact(PRECISION, centre.get(name)?)),
            PRECISION,
        );
        if at_centre
            .as_ref()
            .and_then(Interval::sign)
            .is_some_and(|sign| sign.is_lt() || (strict && sign.is_eq()))
        {
            return Outcome::Fails(centre);
        }
        let range = |name: &str| {
            ranges
                .iter()
                .find(|range| range.0 == name)
                .map(|(_, low, high)| Interval::between(PRECISION, low, high))
        };
        // The mean value theorem gives bounds that tighten with the square of the box.
        let by_slopes = || {
            slopes.as_ref()?.iter().zip(&ranges).try_fold(
                at_centre?,
                |sum, (slope, (_, low, high))| {
                    let radius = (high.clone() - low) / 2_u32;
                    Some(
                        sum.add(&slope.bounds(&range, PRECISION)?.mul(&Interval::between(
                            PRECISION,
                            &-radius.clone(),
                            &radius,
                        ))),
                    )
                },
            )
        };
        let proves =
            |bounds: Interval| *bounds.bounds().0 > 0 || (!strict && *bounds.bounds().0 >= 0);
        if gap.bounds(&range, PRECISION).is_some_and(proves) || by_slopes().is_some_and(proves) {
            continue;
        }
        let Some(axis) = usize::checked_rem(depth, ranges.len()) else {
            break;
        };
        let (mut lower, mut upper) = (ranges.clone(), ranges);
        (lower[axis].2, upper[axis].1) = (
            centre[&lower[axis].0].clone(),
            centre[&lower[axis].0].clone(),
        );
        pending.extend([(lower, depth + 1), (upper, depth + 1)]);
    }
    Outcome::Unknown
}
