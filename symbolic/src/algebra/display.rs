//! Values to formulas, the way a paper would print them.
//!
//! Several forms are built (in whole angles, half angles, tangents; as one fraction, or one for each power
//! of the parameter) and the shortest wins.

use super::atom::{Atom, Base, Opaque};
use super::draft::Draft;
use super::point::PointValue;
use super::poly::{Monomial, Poly, combine};
use super::tidy::{length, opposite, ordered_sum, shortest, without_numbers};
use super::value::Value;
use crate::syntax::{Expr, Function, Kind, Operator, Style};
use rug::{Integer, Rational};
use std::cell::RefCell;
use std::collections::VecDeque;
use std::fmt;

/// The functions in which `tan(u/2)` and `exp(u)` are shown.
#[derive(Clone, Copy, PartialEq)]
enum Angles {
    /// Sine and cosine of `u`, circular or hyperbolic.
    Whole,
    /// Sine and cosine of `u/2`.
    Half,
    /// Sine and cosine of `u`, and `exp(u)`.
    Damped,
    /// `tan(u/2)` and `exp(u)`, as they are stored.
    Stored,
}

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

/// A quotient whose variables are formulas.
#[derive(Clone)]
struct Shown {
    variables: Vec<Expr>,
    num: Poly,
    den: Poly,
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
                    samples.shown(Angles::Stored, false).to_expr(),
                ])
            };
            return Expr::sum(parts.iter().map(term));
        }
        if !self.atoms().iter().any(Atom::is_wave) {
            return self.shown(Angles::Stored, false).to_expr();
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
            let power = Poly {
                variables: coefficient.variables,
                terms: vec![(monomial, 1.into())],
            };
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
        let first = self.shown(angles, false);
        let fraction = self.fraction();
        let is_odd = |at: usize| fraction.num.degree(at).max(fraction.den.degree(at)) % 2 == 1;
        let has_choice = fraction
            .atoms
            .iter()
            .enumerate()
            .any(|(at, atom)| atom.is_wave() && is_odd(at));
        let second = (matches!(angles, Angles::Whole | Angles::Damped) && has_choice)
            .then(|| self.shown(angles, true));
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

    /// `by_cosine` chooses how an odd count of half angles is made even.
    fn shown(&self, angles: Angles, by_cosine: bool) -> Shown {
        let fraction = self.fraction();
        let count = fraction.atoms.len();
        // Each atom gets a second variable beside it, for its cosine.
        let places: Vec<_> = (0..count).map(|variable| Some(2 * variable + 1)).collect();
        let stays = |atom: &Atom| match angles {
            Angles::Damped => matches!(*atom.base, Base::Exp(_)),
            _ => angles == Angles::Stored,
        };
        let is_rewritten = |atom: &Atom| atom.is_wave() && !stays(atom);
        let mut shown = Shown {
            variables: fraction
                .atoms
                .iter()
                .flat_map(|atom| {
                    [
                        Expr::integer(1),
                        if is_rewritten(atom) {
                            Expr::integer(1)
                        } else {
                            atom.to_expr()
                        },
                    ]
                })
                .collect(),
            num: fraction.num.relabel(2 * count, &places),
            den: fraction.den.relabel(2 * count, &places),
        };
        for (variable, atom) in fraction
            .atoms
            .iter()
            .enumerate()
            .filter(|pair| is_rewritten(pair.1))
        {
            shown.rewrite(
                atom,
                (2 * variable, 2 * variable + 1),
                angles == Angles::Half,
                by_cosine,
            );
        }
        shown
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
    /// Whether it is a tangent or an exponential that has no power with a symbolic exponent in it.
    pub(super) fn is_wave(&self) -> bool {
        matches!(*self.base, Base::Tan(_) | Base::Exp(_)) && self.logarithm().is_none()
    }

    /// The base and the exponent, if it is a power with a symbolic exponent.
    pub(super) fn logarithm(&self) -> Option<(Value, Value)> {
        let Base::Exp(exponent) = &*self.base else {
            return None;
        };
        exponent
            .value()
            .atoms()
            .iter()
            .find_map(|atom| match &*atom.base {
                Base::Call(Opaque::Log, base) => {
                    Some((base.value(), self.angle() / Value::from_atom(atom.clone())))
                }
                _ => None,
            })
    }

    fn to_expr(&self) -> Expr {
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
                        let inside = operand.shown(Angles::Stored, false);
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

impl Shown {
    /// Rewrites the atom in the variable `sin` through its sine and cosine.
    fn rewrite(&mut self, atom: &Atom, (cos, sin): (usize, usize), half: bool, by_cosine: bool) {
        let count = self.variables.len();
        let hyperbolic = matches!(*atom.base, Base::Exp(_));
        let sign = if hyperbolic { -1 } else { 1 };
        let in_sin =
            |coefficients: &[i32]| Poly::univariate(count, sin, coefficients.iter().copied());
        let in_cos =
            |coefficients: &[i32]| Poly::univariate(count, cos, coefficients.iter().copied());
        let power = |variable: usize, exponent: u32| Poly::power(count, variable, exponent as u16);
        let mut sides =
            [&mut self.num, &mut self.den].map(|side| std::mem::replace(side, Poly::zero(count)));
        let degree = sides[0].degree(sin).max(sides[1].degree(sin));
        if hyperbolic {
            sides =
                sides.map(|side| side.compose(sin, &in_sin(&[1, 1]), &in_sin(&[1, -1]), degree));
        }
        // With t = s/c in half angles, both sides are forms of one degree in s and c, and c² ± s² is 1.
        let mut sides = sides.map(|side| {
            let (rest, units) = side.strip(&in_sin(&[1, 0, sign]));
            (rest, degree - 2 * units as u16)
        });
        if degree % 2 == 1 && !half {
            sides = sides.map(|(side, degree)| {
                (
                    if by_cosine {
                        side
                    } else {
                        side.mul(&in_sin(&[0, 1]))
                    },
                    degree + 1,
                )
            });
        }
        let sine_squared = in_cos(&[sign, 0, -sign]);
        let pairs = sides[0].1.min(sides[1].1) / 2;
        // In whole angles, 2s² = ±(1 - cos), 2c² = 1 + cos and 2sc = sin.
        let (s_squared, c_squared) = if half {
            (sine_squared.clone(), in_cos(&[0, 0, 1]))
        } else {
            (in_cos(&[sign, -sign]), in_cos(&[1, 1]))
        };
        let [num, den] = sides.map(|(side, degree)| {
            let part = |parity: usize| {
                let Some(rest) = usize::from(degree).checked_sub(parity) else {
                    return Poly::zero(count);
                };
                let squares = side
                    .terms
                    .iter()
                    .filter(|(powers, _)| usize::from(powers[sin]) % 2 == parity);
                let halved = squares.cloned().map(|(mut powers, coefficient)| {
                    powers[sin] /= 2;
                    (powers, coefficient)
                });
                let in_square = Poly::from_terms(count, halved.collect());
                if in_square.is_zero() {
                    return in_square;
                }
                let spare =
                    power(sin, parity as u32).mul(&power(cos, u32::from(half && rest % 2 == 1)));
                in_square
                    .compose(sin, &s_squared, &c_squared, (rest / 2) as u16)
                    .mul(&spare)
            };
            let (rest, squares) = part(0).add(&part(1)).strip(&sine_squared);
            (
                if squares == 0 {
                    rest
                } else {
                    rest.mul(&power(sin, 2 * squares))
                },
                if half {
                    0
                } else {
                    u32::from(degree / 2 - pairs)
                },
            )
        });
        (self.num, self.den) = (
            num.0.scaled(&(Integer::from(1) << den.1)),
            den.0.scaled(&(Integer::from(1) << num.1)),
        );
        let angle = (atom.angle() * Value::ratio(1, if half { 2 } else { 1 })).to_expr();
        self.variables[cos] = Expr::call(if hyperbolic { "cosh" } else { "cos" }, angle.clone());
        self.variables[sin] = Expr::call(if hyperbolic { "sinh" } else { "sin" }, angle);
    }

    fn to_expr(&self) -> Expr {
        let shared = combine(
            &self.num.common_monomial(),
            &self.den.common_monomial(),
            u16::min,
        );
        let content = self.num.content().gcd(&self.den.content());
        let (num, den) = (
            self.num.divided_by_term(&shared, &content),
            self.den.divided_by_term(&shared, &content),
        );
        let several = num.degrees().iter().filter(|&&degree| degree > 0).count() > 1;
        let is_linear = num
            .terms
            .iter()
            .all(|term| term.0.iter().map(|&power| u32::from(power)).sum::<u32>() <= 1);
        if den.is_constant() && several && is_linear && num.terms.len() > 1 {
            return self.expanded(&num, &den.terms[0].1);
        }
        let (negative, below) = self.side(&den).split_sign();
        self.side(&if negative { num.negated() } else { num })
            .over(below)
    }

    /// The shorter of the expanded and the factored polynomial.
    fn side(&self, poly: &Poly) -> Expr {
        if let [(monomial, coefficient)] = &poly.terms[..] {
            return self.term(monomial, coefficient.into());
        } else if poly.terms.iter().all(|term| term.1 < 0) {
            return self.side(&poly.clone().negated()).negated();
        }
        let (monomial, content) = (poly.common_monomial(), poly.content());
        let rest = poly.divided_by_term(&monomial, &content);
        let (front, one) = (self.term(&monomial, content.into()), Integer::from(1));
        let mut forms = vec![self.expanded(poly, &one)];
        if !front.is_integer(1) {
            forms.push(Expr::product([front.clone(), self.expanded(&rest, &one)]));
        }
        let factors = rest.factors();
        if factors.len() > 1 || factors[0].1 > 1 {
            let shown = factors
                .iter()
                .map(|(factor, count)| self.expanded(factor, &one).power((*count).into()));
            forms.push(
                Expr::product([front].into_iter().chain(shown)).negated_if(rest.leads_negative()),
            );
        }
        shortest(forms.into_iter().rev())
    }

    fn expanded(&self, poly: &Poly, divisor: &Integer) -> Expr {
        let mut terms: Vec<_> = poly.terms.iter().collect();
        terms.sort_by_key(|term| term.0.iter().map(|&power| u32::from(power)).sum::<u32>());
        ordered_sum(
            terms
                .into_iter()
                .map(|(monomial, value)| self.term(monomial, (value, divisor).into()))
                .collect(),
        )
    }

    fn term(&self, monomial: &[u16], coefficient: Rational) -> Expr {
        // Nested functions repeat their arguments, so a short value can have a very long formula.
        crate::limits::charge(
            self.variables
                .iter()
                .zip(monomial)
                .filter(|pair| *pair.1 > 0)
                .map(|pair| 40 * length(pair.0) as u64)
                .sum(),
        );
        let powers = self
            .variables
            .iter()
            .zip(monomial)
            .filter(|pair| *pair.1 > 0)
            .map(|(variable, &power)| variable.clone().power(power.into()));
        let (above, below) = coefficient.into_numer_denom();
        Expr::product([Expr::integer(above)].into_iter().chain(powers)).over(Expr::integer(below))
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

impl std::str::FromStr for Value {
    type Err = crate::Error;

    /// Reads a formula in which every name is a parameter.
    fn from_str(text: &str) -> crate::Result<Value> {
        let expr = crate::syntax::Reader::plain().expression(&crate::syntax::Text::new(text));
        crate::limits::guard(|| super::evaluate(&expr?, &()))
            .map_err(|error| error.in_source(&crate::Source::new("formula", text)))
    }
}
