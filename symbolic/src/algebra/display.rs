//! Values to formulas, the way a paper would print them.
//!
//! Several forms are built (in whole angles, half angles, tangents; as one fraction, or one for each power
//! of the parameter) and the shortest wins.

use super::atom::{Atom, Base, Opaque};
use super::draft::Draft;
use super::point::PointValue;
use super::poly::{Monomial, Poly};
use super::shown::{Angles, Shown};
use super::tidy::{length, opposite, ordered_sum, without_numbers};
use super::value::Value;
use crate::syntax::{Expr, Function, Kind, Operator, Style};
use rug::Rational;
use std::cell::RefCell;
use std::collections::VecDeque;
use std::fmt;

/// Papers print whole angles, a fraction for each power of the parameter, and `sin` rather than `1 - cos` below
/// the line. Each departure from that must save this many characters.
const HANDICAP: usize = 14;
/// Past this many terms, only one form is tried.
const SHORT: usize = 60;
/// From this many parts on, other angles are tried on one part first.
const MANY_PARTS: usize = 4;

const REMEMBERED: usize = 64;

thread_local! {
    /// The formulas found last, since the search for one costs more than deriving its value.
    static RECENT: RefCell<VecDeque<(Value, Expr)>> = const { RefCell::new(VecDeque::new()) };
}

impl Value {
    /// A short formula for it.
    pub fn to_expr(&self) -> Expr {
        if let Some(number) = self.as_rational() {
            return number_expr(number);
        } else if let Some(draft) = self.draft() {
            return draft.to_expr();
        }
        if self
            .atoms()
            .iter()
            .any(|atom| matches!(*atom.base, Base::Sample(..)))
            && let Some(parts) = self.by_samples()
            && parts.iter().all(|(_, weight)| weight.0 != self.0)
        {
            let term = |(samples, weight): &(Value, Value)| {
                Expr::product([
                    weight.to_expr(),
                    Shown::of(samples, Angles::Stored, false).to_expr(),
                ])
            };
            return Expr::sum(parts.iter().map(term));
        }
        if !self.atoms().iter().any(Atom::is_wave) {
            return Shown::of(self, Angles::Stored, false).to_expr();
        }
        // A relation repeats each weight, often with the other sign.
        let negative = self.fraction().num.leads_negative();
        let positive = if negative { -self } else { self.clone() };
        let known = RECENT.with_borrow(|recent| {
            recent
                .iter()
                .find(|known| known.0.0 == positive.0)
                .map(|known| known.1.clone())
        });
        let expr = known.unwrap_or_else(|| {
            let expr = positive.shortest_form();
            let expr = positive
                .as_cosines()
                .filter(|sum| 2 * sum.to_string().len() < expr.to_string().len())
                .unwrap_or(expr);
            RECENT.with_borrow_mut(|recent| {
                recent.truncate(REMEMBERED);
                recent.push_front((positive, expr.clone()));
            });
            expr
        });
        if negative { opposite(expr) } else { expr }
    }

    /// A formula that is zero where this value is, without the factors that only its representation needs.
    pub fn zero_condition(&self) -> Expr {
        let form = if self.size() > 2 {
            self.in_angles(Angles::Whole)
        } else {
            self.to_expr()
        };
        match form.split_sign().1.kind {
            Kind::Quotient(above, _) => without_numbers(*above),
            other => without_numbers(other.into()),
        }
    }

    fn shortest_form(&self) -> Expr {
        let fraction = self.fraction();
        if let ([atom], [above], [below]) = (
            self.atoms(),
            &fraction.num.terms[..],
            &fraction.den.terms[..],
        ) && matches!(*atom.base, Base::Exp(_))
        {
            let exponent =
                atom.angle() * Value::from(i32::from(above.0[0]) - i32::from(below.0[0]));
            return Expr::product([
                Expr::integer(&above.1),
                Expr::call("exp", exponent.to_expr()),
            ])
            .over(Expr::integer(&below.1));
        }
        let parts = self.by_powers_below();
        let whole = (parts.len() == 1 || self.size() <= SHORT).then(|| std::slice::from_ref(self));
        let groupings: Vec<&[Value]> = (parts.len() > 1)
            .then_some(&parts[..])
            .into_iter()
            .chain(whole)
            .collect();
        let exponentials = self
            .atoms()
            .iter()
            .filter(|atom| matches!(*atom.base, Base::Exp(_)))
            .count();
        let angles = match self.atoms().iter().filter(|atom| atom.is_wave()).count() {
            _ if self.size() > SHORT => &[Angles::Whole][..],
            waves if (1..waves).contains(&exponentials) => {
                &[Angles::Whole, Angles::Damped, Angles::Half, Angles::Stored]
            }
            _ => &[Angles::Whole, Angles::Half, Angles::Stored],
        };
        let sample = (0..parts.len())
            .max_by_key(|&at| parts[at].size())
            .filter(|_| parts.len() >= MANY_PARTS);
        let (mut best, mut usual): (Option<(usize, Expr)>, Option<usize>) = (None, None);
        for &angles in angles {
            let is_unusual = !matches!(angles, Angles::Whole | Angles::Damped);
            // Among many parts, angles that do not shorten the longest will not shorten the sum.
            let mut sampled = sample.map(|at| (at, parts[at].in_angles(angles)));
            if let Some((_, expr)) = &sampled {
                let own = length(expr);
                if own >= *usual.get_or_insert(own) && is_unusual {
                    continue;
                }
            }
            for grouping in &groupings {
                let term =
                    |(at, part): (usize, &Value)| match sampled.take_if(|(own, _)| *own == at) {
                        Some((_, known)) => known,
                        None => part.in_angles(angles),
                    };
                let expr = ordered_sum(grouping.iter().enumerate().map(term).collect());
                let departures =
                    usize::from(is_unusual) + usize::from(grouping.len() < groupings[0].len());
                let score = length(&expr) + departures * HANDICAP;
                if best.as_ref().is_none_or(|(least, _)| score < *least) {
                    best = Some((score, expr));
                }
            }
        }
        best.expect("one form is always tried").1
    }

    /// The formula of [`to_expr`](Self::to_expr), as text.
    pub fn print(&self, style: Style) -> String {
        self.to_expr().print(style)
    }

    /// Splits by the powers of the names that divide the denominator and do not otherwise occur in it.
    fn by_powers_below(&self) -> Vec<Value> {
        let fraction = self.fraction();
        let (lowest, highest) = (fraction.den.common_monomial(), fraction.den.degrees());
        let splits = |at: usize| {
            fraction.atoms[at].name().is_some() && lowest[at] > 0 && lowest[at] == highest[at]
        };
        let part = |(monomial, coefficient): (Monomial, Poly)| {
            let power = Poly::term(monomial, 1.into());
            Value::quotient(&fraction.atoms, &coefficient.mul(&power), &fraction.den)
        };
        fraction
            .num
            .collect(splits)
            .into_iter()
            .rev()
            .map(part)
            .collect()
    }

    fn in_angles(&self, angles: Angles) -> Expr {
        let first = Shown::of(self, angles, false);
        let fraction = self.fraction();
        let is_odd = |at: usize| fraction.degree(at) % 2 == 1;
        let has_choice = fraction
            .atoms
            .iter()
            .enumerate()
            .any(|(at, atom)| atom.is_wave() && is_odd(at));
        let second = (matches!(angles, Angles::Whole | Angles::Damped) && has_choice)
            .then(|| Shown::of(self, angles, true));
        // A form with more terms below the line and no fewer above it is not worth writing out.
        let has_more_terms = |a: &Shown, b: &Shown| {
            a.num.terms.len() >= b.num.terms.len() && a.den.terms.len() > b.den.terms.len()
        };
        let forms = match second {
            Some(second) if has_more_terms(&first, &second) => vec![second],
            Some(second) if !has_more_terms(&second, &first) => vec![first, second],
            _ => vec![first],
        };
        let scored = forms.into_iter().map(|form| {
            let expr = form.to_expr();
            (length(&expr) + form.den.terms.len() * HANDICAP, expr)
        });
        scored
            .min_by_key(|form| form.0)
            .expect("one form is always tried")
            .1
    }
}

impl Draft {
    /// Of one term, with the short factors first.
    fn to_expr(&self) -> Expr {
        let (scale, _) = self.0.split(false);
        let (above, below) = scale.into_numer_denom();
        let mut sides = [above, below].map(|number| vec![Expr::integer(number)]);
        let mut factors = self.factors();
        factors.sort_by_cached_key(|(factor, _)| (factor.written_terms(), factor.leaves()));
        for (factor, power) in factors {
            sides[usize::from(power < 0)].push(factor.0.atoms()[0].to_expr().power(power.abs()));
        }
        let [above, below] = sides.map(Expr::product);
        above.over(below)
    }
}

impl Atom {
    pub(super) fn to_expr(&self) -> Expr {
        let power =
            |base: Expr, exponent: Expr| Expr::from(Kind::Power(base.into(), exponent.into()));
        match &*self.base {
            Base::Name(name) => Expr::name(name),
            Base::Tan(_) => Expr::call("tan", (self.angle() * Value::ratio(1, 2)).to_expr()),
            Base::Exp(_) => match self.logarithm() {
                Some((base, exponent)) => power(base.to_expr(), exponent.to_expr()),
                None => Expr::call("exp", self.angle().to_expr()),
            },
            Base::Root(_) if self.is_imaginary_unit() => Expr::name("i"),
            Base::Root(radicand) if self.unit == 0.5 => {
                Expr::call("sqrt", radicand.value().to_expr())
            }
            Base::Root(radicand) => power(radicand.value().to_expr(), number_expr(&self.unit)),
            Base::Call(function, argument) => {
                let operand = argument.value();
                let argument = || operand.to_expr();
                match function {
                    // Its factors were looked for when it was made.
                    Opaque::Bracket => {
                        let inside = Shown::of(&operand, Angles::Stored, false);
                        inside.expanded(&inside.num, &1.into())
                    }
                    Opaque::Gamma => Expr::call(Function::Gamma.name(), argument()),
                    Opaque::Abs => Expr::call(Function::Abs.name(), argument()),
                    Opaque::Log => Expr::call(Function::Log.name(), argument()),
                    Opaque::Atan => Expr::call(Function::Atan.name(), argument()),
                    Opaque::Polygamma(order) => {
                        Operator::Polygamma.of(vec![Expr::integer(*order), argument()])
                    }
                }
            }
            Base::Sample(head, places) => PointValue::of_atom(head, places).to_expr(),
        }
    }
}

fn number_expr(number: &Rational) -> Expr {
    Expr::integer(number.numer()).over(Expr::integer(number.denom()))
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.as_rational() {
            Some(number) => write!(f, "{number}"),
            None => write!(f, "{}", self.to_expr()),
        }
    }
}

impl fmt::Debug for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
