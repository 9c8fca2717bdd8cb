//! Printed series: formulas with `O()`, `o()` or dots, about zero, infinity or another point.

use super::conditions::Subject;
use super::{ClaimScope, Conditions};
use crate::algebra::{Approach, Auxiliary, Expander, Expansion, Monomial, Value, evaluate};
use crate::derive::{STEP, TIME_STEP};
use crate::syntax::{Expr, Remainder};
use crate::{Error, Result};
use std::cmp::Ordering;

/// The letters of counts, which grow where other names shrink.
const COUNTS: &[&str] = &["n", "N", "j", "m", "M", "J", "K"];

/// One side of a claim, without its remainder.
pub(super) struct SeriesSide {
    pub terms: Value,
    /// The size of the remainder; zero if there is none, or only dots.
    size: Value,
    is_strict: bool,
    has_dots: bool,
}

impl SeriesSide {
    /// A remainder may stand wherever the formula is linear in it, as in `h (1 + O(h))`.
    pub fn of(formula: &Expr, scope: &ClaimScope<'_>) -> Result<SeriesSide> {
        let mut side = SeriesSide {
            terms: Value::zero(),
            size: Value::zero(),
            is_strict: false,
            has_dots: false,
        };
        if !formula
            .descendants()
            .any(|part| Remainder::of(part).is_some())
        {
            return Ok(SeriesSide {
                terms: evaluate(formula, scope)?,
                ..side
            });
        }
        let (mut marked, mut marks) = (formula.clone(), Vec::new());
        marked.rewrite(&mut |part| {
            let Some(remainder) = Remainder::of(part) else {
                return;
            };
            side.is_strict |= matches!(remainder, Remainder::LittleO(_));
            side.has_dots |= remainder == Remainder::Dots;
            marks.push(Auxiliary::Remainder(marks.len()).name());
            let size = part.as_remainder().cloned().unwrap_or(Expr::integer(0));
            part.kind = Expr::product([size, Expr::name(&marks[marks.len() - 1])]).kind;
        });
        side.terms = evaluate(&marked, scope)?;
        for mark in &marks {
            let inside = || {
                Error::unsupported("this remainder stands inside a function, a power or a divisor")
                    .at(formula.span)
                    .help("expand that, and add `+ O(...)` to the whole side")
            };
            let (size, rest) = side
                .terms
                .linear_in(mark)
                .filter(|(size, _)| !marks.iter().any(|other| size.depends_on(other)))
                .ok_or_else(inside)?;
            side.terms = rest;
            side.widen(&size);
        }
        Ok(side)
    }

    fn widen(&mut self, size: &Value) {
        let is_negative = size.sign_if_positive() == Some(Ordering::Less);
        self.size = &self.size + if is_negative { -size } else { size.clone() };
    }

    pub fn has_remainder(&self) -> bool {
        self.has_dots || !self.size.is_zero()
    }
}

/// A claim that two sides differ by no more than their remainder.
pub(super) struct Series<'a> {
    scope: &'a ClaimScope<'a>,
    /// The side without the remainder.
    whole: Value,
    truncated: SeriesSide,
    name: String,
    /// The other names that shrink with it, each with its multiple of it.
    followers: Vec<(String, Value)>,
}

impl<'a> Series<'a> {
    pub fn new(
        derived: SeriesSide,
        printed: SeriesSide,
        scope: &'a ClaimScope<'a>,
    ) -> Result<Series<'a>> {
        let (whole, mut truncated) = if printed.has_remainder() {
            (derived, printed)
        } else {
            (printed, derived)
        };
        truncated.widen(&whole.size);
        let difference = &truncated.terms - &whole.terms;
        let mut names = if truncated.size.is_constant() {
            truncated.terms.parameters()
        } else {
            truncated.size.parameters()
        };
        if names.is_empty() {
            names = whole.terms.parameters();
        }
        names.retain(|name| !Auxiliary::owns(name));
        if names.len() > 1 {
            let guide = if truncated.size.is_constant() {
                &difference
            } else {
                &truncated.size
            };
            let is_in_exponent = |name: &String| {
                guide.frequencies().contains(name)
                    && guide
                        .derivative(name)
                        .is_ok_and(|slope| !(slope / guide).depends_on(name))
            };
            let rest: Vec<String> = names
                .iter()
                .filter(|name| !is_in_exponent(name))
                .cloned()
                .collect();
            let usual = [STEP, TIME_STEP, "x"]
                .into_iter()
                .map(String::from)
                .chain(scope.scheme.frequencies())
                .find(|name| rest.contains(name));
            let is_product = truncated.size.numerator_and_denominator().0.size() <= 2;
            names = usual
                .filter(|_| is_product || truncated.size.is_constant())
                .map_or(rest, |name| vec![name])
                .into_iter()
                .collect();
        }
        let unclear = || {
            Error::unsupported("we cannot tell which name this series is in")
                .help("end it with a remainder in one free name, as in `+ O(theta^4)`")
        };
        let name = names
            .pop_first()
            .filter(|_| names.is_empty() || !truncated.size.is_constant())
            .ok_or_else(unclear)?;
        if name == STEP {
            names.extend(scope.scheme.frequencies().into_iter().filter(|own| {
                difference.depends_on(own) && !scope.conventions.per_length.contains(own)
            }));
        }
        if !difference.is_zero()
            && !difference.is_constant()
            && names
                .iter()
                .chain([&name])
                .all(|own| !difference.depends_on(own) && !whole.terms.depends_on(own))
        {
            return Err(Error::unsupported(format!(
                "the remainder is in `{name}`, and what is expanded is not"
            ))
            .help(format!(
                "say how they are related, as in `with = \"theta = k {name}\"`"
            )));
        }
        let followers = names
            .into_iter()
            .map(|own| (own.clone(), Value::symbol(&own) * Value::symbol(&name)))
            .collect();
        Ok(Series {
            scope,
            whole: whole.terms,
            truncated,
            name,
            followers,
        })
    }

    /// The powers of the name in the printed terms; `None` if they are not such a sum.
    fn printed_powers(&self) -> Option<Vec<i64>> {
        Some(
            self.truncated
                .terms
                .by_powers(&self.name)?
                .into_iter()
                .map(|(power, _)| power)
                .collect(),
        )
    }

    /// The point that the remainder is meant about, and another that it might be.
    fn points(&self) -> (Approach, Option<Approach>) {
        let (zero, infinity) = (
            Approach::Point(Value::zero(), Ordering::Greater),
            Approach::Infinity(Ordering::Greater),
        );
        let (name, size, domain) = (self.name.as_str(), &self.truncated.size, &self.scope.domain);
        if let [line] = &size.zero_factors()[..]
            && let Some((slope, rest)) = line
                .linear_in(name)
                .filter(|(slope, rest)| slope.is_constant() && !slope.is_zero() && !rest.is_zero())
            && self.followers.is_empty()
            && !COUNTS.contains(&name)
        {
            return (Approach::Point(-rest / slope, Ordering::Greater), None);
        }
        let bounded_by = |sign: i64| {
            domain.shows(
                &((Value::symbol(name) - Value::ratio(1, 1000).powi(sign).unwrap_or_default())
                    * Value::from(sign)),
                false,
            )
        };
        if bounded_by(1) && !bounded_by(-1) {
            return (infinity, None);
        } else if [STEP, TIME_STEP].contains(&name)
            || self.scope.scheme.frequencies().contains(name)
            || bounded_by(-1)
        {
            return (zero, None);
        }
        let power = size
            .derivative(name)
            .ok()
            .filter(|_| !size.is_zero())
            .map_or(0.0, |slope| {
                let point = [(name.to_owned(), 7.into())].into();
                (slope * Value::symbol(name) / size).roughly(&point)
            });
        // A remainder is smaller than the terms before it.
        let printed = self.printed_powers();
        let is_beyond = |sign: f64| {
            printed.as_ref().is_none_or(|powers| {
                powers.iter().all(|own| {
                    (power - *own as f64) * sign > 0.0
                        || (size.is_zero() && *own as f64 * sign >= 0.0)
                        || (self.truncated.is_strict && power == *own as f64)
                })
            })
        };
        let fits = if size.is_zero() {
            let is_falling = printed.is_some_and(|powers| {
                powers.iter().all(|own| *own <= 0) && powers.iter().any(|own| *own < 0)
            });
            [!is_falling, is_falling]
        } else {
            [is_beyond(1.0), is_beyond(-1.0)]
        };
        let is_large = COUNTS.contains(&name)
            || if fits[0] == fits[1] {
                power < 0.0
            } else {
                fits[1]
            };
        if is_large {
            (infinity, fits[0].then_some(zero))
        } else {
            (zero, fits[1].then_some(infinity))
        }
    }

    /// A value as the names move, in the small positive number that has the series' name.
    fn along(&self, value: &Value, approach: &Approach) -> Result<Value> {
        let together = self
            .followers
            .iter()
            .try_fold(value.clone(), |value, (name, multiple)| {
                value.replace(name, multiple)
            })?;
        together.replace(&self.name, &approach.path(&self.name))
    }

    /// Dots stand for what is smaller than the last term printed.
    fn size(&self, approach: &Approach) -> Result<(Value, bool)> {
        if !self.truncated.size.is_zero() {
            return Ok((
                self.along(&self.truncated.size, approach)?,
                self.truncated.is_strict,
            ));
        }
        let unclear = || {
            Error::unsupported("we cannot tell what these dots stand for")
                .help("write a remainder in their place, as in `+ O(theta^4)`")
        };
        let (last, _) = self
            .along(&self.truncated.terms, approach)?
            .by_powers(&self.name)
            .and_then(|mut powers| powers.pop())
            .ok_or_else(unclear)?;
        Ok((Value::symbol(&self.name).powi(last)?, true))
    }

    /// The terms of the difference over the remainder's size that do not fall to zero.
    fn lasting(&self, approach: &Approach) -> Result<Vec<Monomial>> {
        let ratio = self.along(&(&self.truncated.terms - &self.whole), approach)?
            * self.size(approach)?.0.reciprocal()?;
        if let Ok(start) = ratio.series(&self.name, 1) {
            let series = ratio.series(
                &self.name,
                usize::try_from(1 - start.lowest).unwrap_or(0).max(1),
            )?;
            let terms = series.terms().filter(|(power, _)| *power <= 0);
            return Ok(terms
                .map(|(power, coefficient)| Monomial {
                    power: power.into(),
                    coefficient: coefficient.clone(),
                })
                .collect());
        }
        let conclude = |expander: &Expander<'_>, expansion: &Expansion| {
            let sign = |power: &Value| expander.compare(power, &Value::zero());
            if expansion
                .terms
                .iter()
                .any(|term| sign(&term.power).is_none() || term.logarithms().is_none())
            {
                return Err(Error::unsupported(
                    "whether the remainder covers a term depends on the parameters",
                )
                .help("give them a range with `when`"));
            }
            let is_complete = expansion
                .unknown
                .iter()
                .all(|power| sign(power) == Some(Ordering::Greater));
            let lasts = |term: &&Monomial| {
                sign(&term.power).is_some_and(|sign| {
                    sign.is_lt() || (sign.is_eq() && term.logarithms() >= Some(0))
                })
            };
            Ok(is_complete.then(|| expansion.terms.iter().filter(lasts).cloned().collect()))
        };
        Expander::deepen(&ratio, &self.name, &self.scope.domain, conclude)
    }

    /// Requires the remainder to cover the difference, and gives the series that it should be.
    pub fn require(&self, position: usize, conditions: &mut Conditions) -> Result<Expr> {
        let (approach, rival) = self.points();
        let ((size, is_strict), name) = (self.size(&approach)?, &self.name);
        let is_bounded = |term: &Monomial| term.power.is_zero() && term.logarithms() == Some(0);
        let (point, small) = match &approach {
            Approach::Infinity(_) => ("infinity".to_owned(), Value::one() / Value::symbol(name)),
            Approach::Point(at, _) => (at.to_string(), Value::symbol(name) - at),
        };
        let failed_before = conditions.failed.len();
        for term in self
            .lasting(&approach)?
            .into_iter()
            .filter(|term| is_strict || !is_bounded(term))
        {
            let subject = || {
                let is_steep = term
                    .power
                    .parameters()
                    .iter()
                    .any(|own| Auxiliary::owns(own));
                let scale = Value::symbol(name)
                    .power(&term.power)
                    .and_then(|power| (power * &size).replace(name, &small));
                match scale.ok().filter(|_| !is_steep) {
                    Some(scale) if scale == Value::one() => Subject::Leaves(format!(
                        "As {name} tends to {point}, its constant term is off by"
                    )),
                    Some(scale) => Subject::Leaves(format!(
                        "As {name} tends to {point}, its coefficient of {scale} is off by"
                    )),
                    None => Subject::Leaves(format!(
                        "As {name} tends to {point}, the sides part exponentially, with the factor"
                    )),
                }
            };
            let logarithm = Auxiliary::Logarithm.name();
            let (numerator, _) = term.coefficient.numerator_and_denominator();
            let leading = numerator
                .by_powers(&logarithm)
                .and_then(|mut powers| powers.pop())
                .filter(|_| term.coefficient.depends_on(&logarithm));
            conditions.require(
                leading.map_or(term.coefficient.clone(), |(_, coefficient)| coefficient),
                subject,
            );
        }
        let paths = self
            .followers
            .iter()
            .cloned()
            .chain([(name.clone(), approach.path(name))]);
        conditions
            .interpretation
            .paths
            .retain(|(own, _)| *own != position);
        conditions
            .interpretation
            .paths
            .push((position, paths.collect()));
        if conditions.hasty {
            return Ok(Expr::integer(0));
        }
        let is_about_zero = matches!(&approach, Approach::Point(at, _) if at.is_zero());
        if !is_about_zero {
            conditions.note(format!("The remainder is read as {name} tends to {point}."));
        }
        for (follower, _) in &self.followers {
            conditions.note(format!(
                "In the series, {follower} is a constant times {name}."
            ));
        }
        if conditions.failed.len() > failed_before {
            if !(&self.truncated.terms - &self.whole)
                .point_values()
                .is_empty()
            {
                conditions.excuses.push("It holds values of a function, which are expanded only in an `equation` or `identity` that is linear in them.".into());
            }
            let is_sharp = |rival: &Approach| {
                self.lasting(rival)
                    .is_ok_and(|terms| !terms.is_empty() && terms.iter().all(is_bounded))
            };
            if !is_strict && rival.as_ref().is_some_and(is_sharp) {
                let range = if is_about_zero {
                    format!("{name} > 1")
                } else {
                    format!("0 < {name} < 1")
                };
                conditions.excuses.push(format!("It fails as {name} tends to {point}, and holds at the other end. If that is meant, add `when = \"{range}\"`."));
            }
        }
        Ok(self
            .expected(&approach, &size, is_strict, &small)
            .unwrap_or_else(|| self.whole.to_expr()))
    }

    fn expected(
        &self,
        approach: &Approach,
        size: &Value,
        is_strict: bool,
        small: &Value,
    ) -> Option<Expr> {
        let (name, whole) = (&self.name, self.along(&self.whole, approach).ok()?);
        let end = size.series(name, 1).ok()?.lowest + i64::from(is_strict);
        let length = usize::try_from(end - whole.series(name, 1).ok()?.lowest).unwrap_or(0);
        let series = whole
            .series(name, length.max(1))
            .ok()
            .filter(|_| self.followers.is_empty())?;
        let terms = series
            .terms()
            .filter(|(power, _)| *power < end)
            .map(|(power, coefficient)| {
                Some(if small.size() > 2 {
                    Expr::product([coefficient.to_expr(), small.to_expr().power(power)])
                } else {
                    (coefficient * small.powi(power).ok()?).to_expr()
                })
            });
        let size = self.truncated.size.to_expr();
        let remainder = match () {
            _ if self.truncated.size.is_zero() => Remainder::Dots,
            _ if is_strict => Remainder::LittleO(&size),
            _ => Remainder::BigO(&size),
        };
        Some(Expr::sum(
            terms
                .chain([Some(remainder.to_expr())])
                .collect::<Option<Vec<_>>>()?,
        ))
    }
}
