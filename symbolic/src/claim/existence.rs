//! Claims "for some theta": whether one real value of a name makes several differences zero.

use super::{Judgement, Verdict};
use crate::algebra::{Domain, Interval, Outcome, Point, Value, simplest_between};
use crate::syntax::{Function, PI};
use crate::{Result, limits};
use rug::{Float, Rational};
use std::cmp::Ordering;

const PRECISION: u32 = 192;
/// Sign changes are looked for at this many points for each unit, up to `REACH` on either side of zero.
const DENSITY: i32 = 16;
const REACH: i32 = 26;

pub(super) struct Equations<'a> {
    pub differences: Vec<Value>,
    pub name: &'a str,
    pub domain: &'a Domain,
}

impl Equations<'_> {
    pub fn judge(&self, has_decimals: bool) -> Judgement {
        let name = self.name;
        let exact = Value::common_zeros(&self.differences, name);
        let linear = self.differences.iter().filter_map(|value| {
            let (slope, rest) = value.numerator_and_denominator().0.linear_in(name)?;
            Some(-rest * slope.reciprocal().ok()?)
        });
        let turns = (1..=48)
            .flat_map(|twelfths| [twelfths, -twelfths])
            .map(|twelfths| Value::symbol(PI) * Value::ratio(twelfths, 12));
        let candidates = [Value::zero()]
            .into_iter()
            .chain(exact.iter().flatten().cloned())
            .chain(linear)
            .chain(turns.filter(|at| self.is_near_zero(at)));
        let holds_at = |at: Value| {
            let mut found =
                Judgement::new(Verdict::Confirmed, format!("It holds for {name} = {at}."));
            found.interpretation.point.extend(
                at.is_constant()
                    .then(|| at.to_float(&Point::new(), 2048)?.to_rational())
                    .flatten()
                    .map(|at| (name.to_owned(), at)),
            );
            found
        };
        if let Some(at) = candidates.into_iter().find(|at| self.holds_at(at)) {
            return holds_at(at);
        }
        for [low, high] in self.brackets() {
            if let Some(at) = closed_forms(&low, &high)
                .into_iter()
                .find(|at| self.holds_at(at))
            {
                return holds_at(at);
            } else if self.vanish_together(&low, &high) {
                let decimal = Value::from(low.clone()).to_decimal(10).unwrap_or_default();
                let mut found = Judgement::new(
                    Verdict::Confirmed,
                    format!(
                        "It holds for a {name} near {decimal}, where the difference is continuous and changes sign."
                    ),
                );
                found.interpretation.point.insert(name.to_owned(), low);
                return found;
            }
        }
        let refuted = |reason: String| {
            Judgement::new(
                Verdict::Refuted,
                format!(
                    "No real {name}{} gives these values: {reason}.",
                    if self.domain.restricts(name) {
                        " in its range"
                    } else {
                        ""
                    }
                ),
            )
        };
        match exact {
            _ if has_decimals => {}
            Some(_)
                if self
                    .differences
                    .iter()
                    .any(|value| !value.frequencies().is_empty()) =>
            {
                return refuted(format!(
                    "the equations share no zero. They have no common factor, so a solution would make both {name} and its tangent or exponential algebraic. By Lindemann's theorem only {name} = 0 does, and the limits there differ"
                ));
            }
            Some(_) => return refuted("the equations share no zero".into()),
            None if self
                .differences
                .iter()
                .any(|value| self.keeps_its_sign(value)) =>
            {
                return refuted("a difference keeps one sign".into());
            }
            None => {}
        }
        Judgement::new(
            Verdict::Undecided,
            format!(
                "We find no {name} that gives these values, and cannot prove that there is none."
            ),
        )
    }

    fn holds_at(&self, at: &Value) -> bool {
        let is_zero = |value: &Value| -> Result<bool> {
            Ok(self
                .domain
                .simplify(&value.substitute(self.name, at)?)?
                .is_zero())
        };
        self.domain
            .admits(&[(self.name.to_owned(), at.clone())].into())
            && self
                .differences
                .iter()
                .all(|value| is_zero(value).unwrap_or(false))
    }

    fn bounds(&self, value: &Value, low: &Rational, high: &Rational) -> Option<Interval> {
        value.bounds(
            &|name| (name == self.name).then(|| Interval::between(PRECISION, low, high)),
            PRECISION,
        )
    }

    /// Spares the exact test of a candidate that is plainly no zero.
    fn is_near_zero(&self, at: &Value) -> bool {
        let bounds = |value: &Value| {
            value.bounds(
                &|name| {
                    at.bounds(&|_| None, PRECISION)
                        .filter(|_| name == self.name)
                },
                PRECISION,
            )
        };
        self.differences.iter().all(|value| {
            bounds(value).is_some_and(|bounds| bounds.sign().is_none_or(Ordering::is_eq))
        })
    }

    /// Narrow intervals of the domain on which the first difference is continuous and changes sign.
    fn brackets(&self) -> impl Iterator<Item = [Rational; 2]> {
        let first = &self.differences[0];
        let sign = move |at: &Rational| self.bounds(first, at, at)?.sign();
        let near =
            (0..=REACH * DENSITY).map(|step| Rational::from((1000 * step + 1, 1000 * DENSITY)));
        let grid: Vec<Rational> = near
            .chain((5..40).map(|power| Rational::from(1) << power))
            .collect();
        let cells = (1..grid.len()).flat_map(move |end| {
            [
                [grid[end - 1].clone(), grid[end].clone()],
                [-grid[end].clone(), -grid[end - 1].clone()],
            ]
        });
        cells.filter_map(move |[mut low, mut high]| {
            let below =
                sign(&low).filter(|below| sign(&high).is_some_and(|above| above != *below))?;
            for _ in 0..100 {
                let middle = (low.clone() * 3_u32 + high.clone() * 4_u32) / 7_u32;
                if sign(&middle)? == below {
                    low = middle
                } else {
                    high = middle
                }
            }
            let is_inside = [&low, &high].iter().all(|end| {
                self.domain
                    .admits(&[(self.name.to_owned(), (*end).clone().into())].into())
            });
            (is_inside && self.bounds(first, &low, &high).is_some()).then_some([low, high])
        })
    }

    /// Whether each difference is a bounded multiple of the first, and so is zero where that is.
    fn vanish_together(&self, low: &Rational, high: &Rational) -> bool {
        let Ok(over_first) = self.differences[0].reciprocal() else {
            return false;
        };
        self.differences
            .iter()
            .all(|value| self.bounds(&(value * &over_first), low, high).is_some())
    }

    fn keeps_its_sign(&self, value: &Value) -> bool {
        let domain = self.domain.where_real(value);
        let is_proved = |signed: Value| {
            limits::guard_share(8, || {
                Ok(matches!(domain.decide(&signed, true, 400), Outcome::Proved))
            })
            .unwrap_or(false)
        };
        value.inputs() == [self.name] && (is_proved(value.clone()) || is_proved(-value))
    }
}

/// The simple numbers in a narrow interval: a fraction, or its root, logarithm or exponential, or its multiple of pi.
fn closed_forms(low: &Rational, high: &Rational) -> Vec<Value> {
    let fraction = |image: &dyn Fn(Float) -> Float| {
        let mut ends = [low, high].map(|end| image(Float::with_val(PRECISION, end)).to_rational());
        ends.sort();
        Some(Value::from(simplest_between(
            ends[0].as_ref()?,
            ends[1].as_ref()?,
            24,
        )?))
    };
    let pi = Float::with_val(PRECISION, rug::float::Constant::Pi);
    let sign = Value::from(low.cmp0() as i32);
    let forms = [
        fraction(&|x| x),
        fraction(&|x| x / &pi).map(|share| share * Value::symbol(PI)),
        fraction(&Float::square).and_then(|square| Some(square.under(Function::Sqrt).ok()? * sign)),
        (low.clone().abs() < 50)
            .then(|| fraction(&Float::exp)?.under(Function::Log).ok())
            .flatten(),
        fraction(&Float::ln).and_then(|logarithm| logarithm.under(Function::Exp).ok()),
    ];
    forms.into_iter().flatten().collect()
}
