//! Factors and real roots. The factoring is partial: it serves printing, and finding where a value vanishes.

use super::atom::Base;
use super::poly::Poly;
use super::value::Value;
use crate::syntax::Function;
use rug::Integer;

/// Larger polynomials are not worth factoring for a reader.
const MOST_TERMS: usize = 200;

impl Poly {
    /// Factors with multiplicities, for a polynomial that no number and no variable divides.
    pub fn factors(&self) -> Vec<(Poly, u32)> {
        let mut found: Vec<(Poly, u32)> = Vec::new();
        let mut pending = vec![self.clone().positive()];
        while let Some(poly) = pending.pop() {
            if let Some(factor) = poly.proper_factor() {
                pending.extend([poly.over(&factor), factor]);
            } else if let Some(known) = found.iter_mut().find(|known| known.0 == poly) {
                known.1 += 1;
            } else if !poly.is_constant() {
                found.push((poly, 1));
            }
        }
        found.sort_by(|a, b| (a.0.terms.len(), &a.0).cmp(&(b.0.terms.len(), &b.0)));
        found
    }

    fn proper_factor(&self) -> Option<Poly> {
        let degrees = self.degrees();
        let present: Vec<usize> = (0..self.variables).filter(|&at| degrees[at] > 0).collect();
        if self.is_linear() || self.terms.len() > MOST_TERMS || self.bits() > 256 {
            return None;
        }
        let is_proper = |factor: &Poly| !factor.is_constant() && factor != self;
        let mut contents = present
            .iter()
            .filter(|_| present.len() > 1)
            .map(|&variable| self.content_in(variable));
        contents
            .find(is_proper)
            .or_else(|| Some(self.gcd(&self.derivative(present[0]))).filter(is_proper))
            .or_else(|| match present[..] {
                [variable] => self.linear_factor(variable),
                _ => None,
            })
    }

    fn linear_factor(&self, variable: usize) -> Option<Poly> {
        let divisors = |term: &(_, Integer)| {
            (1..=24_i32)
                .filter(|&n| term.1.is_divisible_u(n as u32))
                .collect::<Vec<_>>()
        };
        let (slopes, constants) = (divisors(self.terms.first()?), divisors(self.terms.last()?));
        let pairs = slopes.iter().flat_map(|&slope| {
            constants
                .iter()
                .flat_map(move |&constant| [(slope, constant), (slope, -constant)])
        });
        // A factor's value at 1 divides the polynomial's, which spares most of the divisions.
        let at_one: Integer = self.terms.iter().map(|term| &term.1).sum();
        let plausible = pairs
            .filter(|(slope, constant)| at_one.is_divisible_u((slope + constant).unsigned_abs()));
        plausible
            .map(|(slope, constant)| Poly::univariate(self.variables, variable, [constant, slope]))
            .find(|line| self.divide(line).is_some())
    }
}

impl Value {
    /// The distinct factors of its numerator that hold a parameter and can vanish, as far as they are found.
    pub(crate) fn zero_factors(&self) -> Vec<Value> {
        if let Some(draft) = self.draft() {
            let above = draft.factors().into_iter().filter(|(_, power)| *power > 0);
            let mut distinct = Vec::new();
            for factor in above.flat_map(|(factor, _)| factor.multiplied_out().zero_factors()) {
                if !distinct.contains(&factor) {
                    distinct.push(factor);
                }
            }
            return distinct;
        }
        let fraction = self.fraction();
        if self.is_zero() {
            return Vec::new();
        }
        let (atoms, monomial) = (&fraction.atoms, fraction.num.common_monomial());
        let mut rest = fraction
            .num
            .divided_by_term(&monomial, &fraction.num.content());
        let mut factors = Vec::new();
        for (variable, atom) in atoms.iter().enumerate() {
            let half_angle = || (atom.angle() * Value::ratio(1, 2)).cos_sin();
            match *atom.base {
                Base::Exp(_) => {}
                Base::Tan(_) => {
                    rest = rest.strip(&Poly::secant_squared(atoms.len(), variable)).0;
                    match (
                        monomial[variable] > 0,
                        fraction.num.degree(variable) < fraction.den.degree(variable),
                    ) {
                        (true, true) => factors.push(atom.angle().cos_sin().1),
                        (true, false) => factors.push(half_angle().1),
                        (false, true) => factors.push(half_angle().0),
                        (false, false) => {}
                    }
                }
                _ => factors.extend((monomial[variable] > 0).then(|| atom.value())),
            }
        }
        factors.extend(
            rest.factors()
                .into_iter()
                .map(|(factor, _)| Value::from_poly(atoms, factor)),
        );
        factors.retain(|factor| !factor.parameters().is_empty());
        factors
    }

    /// A list that holds every common real zero, other than 0, of functions of one name; `None` if no such
    /// list is known.
    ///
    /// Coprime polynomials in `u` and `tan(u/2)`, or `exp(u)`, meet only where both are algebraic, and by
    /// Lindemann's theorem that is at `u = 0` alone.
    pub(crate) fn common_zeros(values: &[Value], name: &str) -> Option<Vec<Value>> {
        let own: Vec<_> = values.iter().map(Value::fraction).collect();
        let atoms = super::atom::merge(&own);
        let is_wave = |atom: &&super::atom::Atom| matches!(&*atom.base, Base::Tan(angle) | Base::Exp(angle) if angle.value() == Value::symbol(name));
        let waves = atoms.iter().filter(is_wave).count();
        (waves <= 1
            && atoms
                .iter()
                .all(|atom| atom.name() == Some(name) || is_wave(&atom)))
        .then_some(())?;
        let shared: Vec<_> = own
            .iter()
            .map(|fraction| fraction.in_atoms(&atoms))
            .collect();
        let common = Value::from_poly(
            &atoms,
            shared
                .iter()
                .fold(Poly::zero(atoms.len()), |gcd, fraction| {
                    gcd.gcd(&fraction.num)
                }),
        );
        if waves == 0 {
            return common
                .real_zeros()?
                .into_iter()
                .map(|(zero, exact)| exact.then_some(zero))
                .collect();
        }
        let last = atoms.len() - 1;
        let meet_at_infinity = shared
            .iter()
            .all(|fraction| fraction.num.degree(last) < fraction.den.degree(last));
        (!meet_at_infinity
            && common
                .zero_factors()
                .iter()
                .all(|factor| *factor == Value::symbol(name)))
        .then(Vec::new)
    }

    /// The real zeros, in rising order, of a rational function of one name with rational coefficients; `None`
    /// for any other value. A zero is exact where its factor has degree 1 or 2, and is otherwise a fraction
    /// within 2⁻¹⁰⁰ of it, marked `false`.
    pub fn real_zeros(&self) -> Option<Vec<(Value, bool)>> {
        if self.is_zero() || self.atoms().len() > 1 || !self.is_rational_function() {
            return None;
        }
        let mut zeros = Vec::new();
        for factor in self.zero_factors() {
            let poly = &factor.fraction().num;
            let simple = poly.over(&poly.gcd(&poly.derivative(0)));
            let coefficients = simple.whole_coefficients(0).into_iter().map(Value::from);
            match &Vec::from_iter(coefficients)[..] {
                [b, a] => zeros.push((-b / a, true)),
                [c, b, a] => {
                    let root = (b * b - Value::from(4) * a * c).under(Function::Sqrt).ok();
                    zeros.extend(
                        root.iter()
                            .flat_map(|root| [-root, root.clone()])
                            .map(|root| ((root - b) / (a + a), true)),
                    );
                }
                _ => zeros.extend(
                    simple
                        .roots(0)
                        .values()
                        .into_iter()
                        .map(|root| (root.value.into(), root.is_exact)),
                ),
            }
        }
        zeros.sort_by_cached_key(|zero| {
            zero.0
                .to_float(&super::Point::new(), 128)
                .map(rug::float::OrdFloat::from)
        });
        Some(zeros)
    }
}
