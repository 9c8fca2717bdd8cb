//! Expansions as a variable falls to zero, in any powers of it and in its logarithm.

use super::atom::{Atom, Base, Opaque};
use super::poly::Poly;
use super::{Auxiliary, Domain, Value};
use crate::error::Cause;
use crate::syntax::{Function, PI};
use crate::{Error, Result};
use std::cell::RefCell;
use std::cmp::Ordering;

/// The numbers of terms of each function's series that are tried in turn, since leading terms may cancel.
const DEPTHS: [u32; 4] = [2, 5, 10, 20];

/// `coefficient x^power`. The coefficient may hold the logarithm of x.
#[derive(Clone, Debug)]
pub(crate) struct Monomial {
    pub power: Value,
    pub coefficient: Value,
}

impl Monomial {
    /// The degree of its coefficient in the logarithm; `None` if that is no quotient of polynomials in it.
    pub fn logarithms(&self) -> Option<i64> {
        let (above, below) = self.coefficient.numerator_and_denominator();
        let degree = |part: Value| Some(part.by_powers(&Auxiliary::Logarithm.name())?.last()?.0);
        Some(degree(above)? - degree(below)?)
    }
}

/// Known terms, and the powers at which unknown ones start.
#[derive(Clone, Debug, Default)]
pub(crate) struct Expansion {
    pub terms: Vec<Monomial>,
    pub unknown: Vec<Value>,
}

/// Expands in one name.
pub(crate) struct Expander<'a> {
    pub(super) name: &'a str,
    pub(super) domain: Domain,
    depth: u32,
    /// The power of the variable in the one steep exponential that an expansion may hold.
    steep: RefCell<Option<Value>>,
}

fn beyond(what: impl std::fmt::Display) -> Error {
    Error::unsupported(format!("{what} is beyond the algebra's expansions"))
        .help("claim it for listed values with `for`, or bound it with an `inequality`")
}

impl<'a> Expander<'a> {
    /// Expands a value ever deeper, until `conclude` can tell. Parameters without a range are taken as positive.
    pub fn deepen<T>(
        value: &Value,
        name: &'a str,
        domain: &Domain,
        conclude: impl Fn(&Expander<'_>, &Expansion) -> Result<Option<T>>,
    ) -> Result<T> {
        let mut domain = domain.without(name).usual_for(value).without(name);
        domain.require(
            &(Auxiliary::Steepness.value() - Value::from(1_000_000)),
            true,
        );
        let mut outcome = Err(beyond("so deep a cancellation"));
        for depth in DEPTHS {
            let expander = Expander {
                name,
                domain: domain.clone(),
                depth,
                steep: None.into(),
            };
            match expander
                .expand(value)
                .and_then(|expansion| conclude(&expander, &expansion))
            {
                Ok(Some(found)) => return Ok(found),
                Ok(None) => {}
                Err(error) if error.cause() == Cause::Unsupported && depth < DEPTHS[2] => {
                    outcome = Err(error)
                }
                Err(error) => return Err(error),
            }
        }
        outcome
    }

    /// How two powers compare, for all values of the parameters.
    pub fn compare(&self, a: &Value, b: &Value) -> Option<Ordering> {
        self.domain.sign(&(a - b))
    }

    /// The term that is larger than all others, if it is known.
    pub fn leading<'e>(&self, expansion: &'e Expansion) -> Option<&'e Monomial> {
        expansion.terms.iter().find(|term| {
            let others = expansion
                .terms
                .iter()
                .filter(|other| !std::ptr::eq(*other, *term))
                .map(|other| &other.power);
            others
                .chain(&expansion.unknown)
                .all(|power| self.compare(&term.power, power) == Some(Ordering::Less))
        })
    }

    fn expand(&self, value: &Value) -> Result<Expansion> {
        if !value.depends_on(self.name) {
            return Ok(Expansion::constant(value.clone()));
        }
        let fraction = value.fraction();
        let image = |(variable, atom): (usize, &Atom)| match atom.depends_on(self.name) {
            true => self
                .of_atom(atom, || {
                    is_bounded_in(&fraction.num, &fraction.den, variable)
                })
                .map(Some),
            false => Ok(None),
        };
        let images = fraction
            .atoms
            .iter()
            .enumerate()
            .map(image)
            .collect::<Result<Vec<_>>>()?;
        let [above, below] = [&fraction.num, &fraction.den].map(|poly| {
            let parts = poly.collect(|at| images[at].is_some()).into_iter().map(
                |(monomial, coefficient)| {
                    let factors = images
                        .iter()
                        .zip(monomial)
                        .flat_map(|(image, power)| std::iter::repeat_n(image, power.into()))
                        .flatten();
                    factors.fold(
                        Expansion::constant(Value::from_poly(&fraction.atoms, coefficient)),
                        |product, factor| self.times(&product, factor),
                    )
                },
            );
            parts.fold(Expansion::default(), |sum, part| self.plus(sum, part))
        });
        Ok(self.times(&above, &self.power(&below, &Value::from(-1))?))
    }

    fn of_atom(&self, atom: &Atom, is_bounded: impl Fn() -> bool) -> Result<Expansion> {
        let Some(operand) = atom.operand() else {
            return atom
                .name()
                .map(|_| Expansion::monomial(Value::one(), Value::one()))
                .ok_or_else(|| beyond(atom.value()));
        };
        let unit = Value::from(atom.unit.clone());
        match *atom.base {
            Base::Root(_) => self.power(&self.expand(&operand)?, &unit),
            Base::Exp(_) => self.exp(self.expand(&atom.angle())?),
            Base::Call(Opaque::Log, _) => {
                let (lead, small) = self.relative(&self.expand(&operand)?)?;
                let own = plain(&lead.coefficient)?.under(Function::Log)?
                    + lead.power * Auxiliary::Logarithm.value();
                Ok(self.plus(
                    Expansion::constant(own),
                    self.taylor(
                        &(Value::one() + Auxiliary::Dummy.value()).under(Function::Log)?,
                        &small,
                    )?,
                ))
            }
            Base::Call(Opaque::Abs, _) => {
                let inner = self.expand(&operand)?;
                let lead = self.relative(&inner)?.0.coefficient;
                Ok(self.times(
                    &inner,
                    &Expansion::constant(plain(&lead)?.abs_on(&self.domain)? / lead),
                ))
            }
            _ => {
                let Sizes {
                    large,
                    finite,
                    small,
                } = self.by_size(self.expand(&operand)?)?;
                let dummy = Auxiliary::Dummy.value();
                match (&*atom.base, large.first()) {
                    (Base::Tan(_), None) => {
                        // Through sine and cosine, since the tangent may have its pole just here.
                        let (cos, sin) =
                            ((plain(&finite)? + dummy) * unit * Value::ratio(1, 2)).cos_sin();
                        Ok(self.times(
                            &self.taylor(&sin, &small)?,
                            &self.power(&self.taylor(&cos, &small)?, &Value::from(-1))?,
                        ))
                    }
                    (_, None) => {
                        self.taylor(&atom.applied_to(vec![plain(&finite)? + dummy])?, &small)
                    }
                    (Base::Tan(_), Some(_)) if is_bounded() => {
                        Ok(Expansion::constant(atom.applied_to(vec![
                            Auxiliary::Wave.value()
                                * operand.replace(self.name, &Auxiliary::Shrink.value())?,
                        ])?))
                    }
                    (Base::Call(Opaque::Atan, _), Some(_)) => {
                        let inner = self.expand(&operand)?;
                        let sign = self
                            .domain
                            .sign(&self.relative(&inner)?.0.coefficient)
                            .ok_or_else(|| beyond(atom.value()))?;
                        let right_angle = Value::symbol(PI) * Value::ratio(sign as i64, 2);
                        self.taylor(
                            &(right_angle - dummy.under(Function::Atan)?),
                            &self.power(&inner, &Value::from(-1))?,
                        )
                    }
                    _ => Err(beyond(atom.value())),
                }
            }
        }
    }

    fn exp(&self, exponent: Expansion) -> Result<Expansion> {
        let Sizes {
            large,
            finite,
            small,
        } = self.by_size(exponent)?;
        let (mut power, rest) = finite
            .linear_in(&Auxiliary::Logarithm.name())
            .ok_or_else(|| beyond("this power"))?;
        match &large[..] {
            [] => {}
            [steep]
                if *self.steep.borrow_mut().get_or_insert(steep.power.clone()) == steep.power =>
            {
                power = power - plain(&steep.coefficient)? * Auxiliary::Steepness.value();
            }
            _ => return Err(beyond("so steep an exponential")),
        }
        let lead = Expansion::monomial(power, plain(&rest)?.under(Function::Exp)?);
        Ok(self.times(
            &lead,
            &self.taylor(&Auxiliary::Dummy.value().under(Function::Exp)?, &small)?,
        ))
    }

    fn power(&self, base: &Expansion, exponent: &Value) -> Result<Expansion> {
        let (lead, small) = self.relative(base)?;
        let coefficient = if exponent.as_integer().is_some() {
            lead.coefficient
        } else {
            plain(&lead.coefficient)?
        };
        let (above, _) = coefficient.numerator_and_denominator();
        if above.depends_on(&Auxiliary::Wave.name()) && !self.domain.shows(&above, true) {
            return Err(beyond("a divisor that oscillates"));
        }
        let front = Expansion::monomial(lead.power * exponent, coefficient.power(exponent)?);
        Ok(self.times(
            &front,
            &self.taylor(
                &(Value::one() + Auxiliary::Dummy.value()).power(exponent)?,
                &small,
            )?,
        ))
    }

    /// The leading term, and the others over it.
    fn relative(&self, expansion: &Expansion) -> Result<(Monomial, Expansion)> {
        let unordered = || {
            Error::unsupported("which term is the largest depends on the parameters, or on a cancellation too deep to follow")
                .help("give the parameters a range with `when`")
        };
        let lead = self.leading(expansion).ok_or_else(unordered)?.clone();
        let scaled = self.times(
            expansion,
            &Expansion::monomial(-&lead.power, lead.coefficient.reciprocal()?),
        );
        Ok((
            lead,
            self.plus(scaled, Expansion::constant(Value::from(-1))),
        ))
    }

    fn by_size(&self, expansion: Expansion) -> Result<Sizes> {
        let unordered = || {
            Error::unsupported("whether a power grows or falls depends on the parameters")
                .help("give them a range with `when`")
        };
        let mut sizes = Sizes {
            large: Vec::new(),
            finite: Value::zero(),
            small: Expansion::unknown_from(expansion.unknown),
        };
        for term in expansion.terms {
            match self.domain.sign(&term.power).ok_or_else(unordered)? {
                Ordering::Less => sizes.large.push(term),
                Ordering::Equal => sizes.finite = term.coefficient,
                Ordering::Greater => sizes.small.terms.push(term),
            }
        }
        let is_small = sizes
            .small
            .unknown
            .iter()
            .all(|power| self.domain.sign(power) == Some(Ordering::Greater));
        if is_small {
            Ok(sizes)
        } else {
            Err(beyond("so deep a cancellation"))
        }
    }

    /// A smooth function of the dummy, at something small.
    fn taylor(&self, function: &Value, small: &Expansion) -> Result<Expansion> {
        let dummy = Auxiliary::Dummy.name();
        if small.terms.is_empty() && small.unknown.is_empty() {
            return Ok(Expansion::constant(
                function.substitute(&dummy, &Value::zero())?,
            ));
        }
        let series = function.series(&dummy, self.depth as usize)?;
        let count = series.lowest + i64::from(self.depth);
        let powers = small
            .terms
            .iter()
            .map(|term| &term.power)
            .chain(&small.unknown);
        let mut sum =
            Expansion::unknown_from(powers.map(|power| power * Value::from(count)).collect());
        let mut running = if series.lowest == 0 {
            Expansion::constant(Value::one())
        } else {
            self.whole_power(small, series.lowest)?
        };
        for coefficient in series.coefficients {
            sum = self.plus(sum, self.times(&running, &Expansion::constant(coefficient)));
            running = self.plus(
                self.times(&running, small),
                Expansion::unknown_from(sum.unknown.clone()),
            );
        }
        Ok(sum)
    }

    fn whole_power(&self, base: &Expansion, exponent: i64) -> Result<Expansion> {
        match usize::try_from(exponent) {
            Ok(count) => Ok(std::iter::repeat_n(base, count)
                .fold(Expansion::constant(Value::one()), |product, factor| {
                    self.times(&product, factor)
                })),
            Err(_) => self.power(base, &exponent.into()),
        }
    }

    fn times(&self, a: &Expansion, b: &Expansion) -> Expansion {
        let powers = |expansion: &Expansion| {
            expansion
                .terms
                .iter()
                .map(|term| term.power.clone())
                .chain(expansion.unknown.clone())
                .collect::<Vec<_>>()
        };
        let shifted = |own: &Expansion, other: &Expansion| {
            own.unknown
                .iter()
                .flat_map(|start| powers(other).into_iter().map(move |power| start + power))
                .collect::<Vec<_>>()
        };
        let mut product = self.plus(
            Expansion::default(),
            Expansion::unknown_from([shifted(a, b), shifted(b, a)].concat()),
        );
        for (x, y) in a
            .terms
            .iter()
            .flat_map(|x| b.terms.iter().map(move |y| (x, y)))
        {
            let power = &x.power + &y.power;
            if !self.is_hidden(&power, &product.unknown) {
                product.add(Monomial {
                    power,
                    coefficient: &x.coefficient * &y.coefficient,
                });
            }
        }
        product
    }

    fn plus(&self, mut a: Expansion, b: Expansion) -> Expansion {
        let mut unknown: Vec<Value> = Vec::new();
        for start in a.unknown.drain(..).chain(b.unknown) {
            if !self.is_hidden(&start, &unknown) {
                unknown.retain(|other| !self.is_hidden(other, std::slice::from_ref(&start)));
                unknown.push(start);
            }
        }
        b.terms.into_iter().for_each(|term| a.add(term));
        a.terms
            .retain(|term| !self.is_hidden(&term.power, &unknown));
        Expansion {
            terms: a.terms,
            unknown,
        }
    }

    fn is_hidden(&self, power: &Value, unknown: &[Value]) -> bool {
        unknown
            .iter()
            .any(|start| self.compare(power, start).is_some_and(Ordering::is_ge))
    }
}

/// The parts of an expansion that grow, stay and fall.
struct Sizes {
    large: Vec<Monomial>,
    finite: Value,
    small: Expansion,
}

impl Expansion {
    fn constant(coefficient: Value) -> Expansion {
        Expansion::monomial(Value::zero(), coefficient)
    }

    fn unknown_from(unknown: Vec<Value>) -> Expansion {
        let terms = Vec::new();
        Expansion { terms, unknown }
    }

    fn monomial(power: Value, coefficient: Value) -> Expansion {
        let mut expansion = Expansion::default();
        expansion.add(Monomial { power, coefficient });
        expansion
    }

    fn add(&mut self, mut term: Monomial) {
        if let Some(position) = self
            .terms
            .iter()
            .position(|known| known.power == term.power)
        {
            term.coefficient = term.coefficient + self.terms.remove(position).coefficient;
        }
        self.terms
            .extend((!term.coefficient.is_zero()).then_some(term));
    }
}

/// A coefficient that does not move with the variable, and so may stand inside a function.
fn plain(coefficient: &Value) -> Result<Value> {
    match [Auxiliary::Logarithm, Auxiliary::Wave]
        .iter()
        .any(|moving| coefficient.depends_on(&moving.name()))
    {
        true => Err(beyond("a function of a logarithm, or of a wave,")),
        false => Ok(coefficient.clone()),
    }
}

/// Whether a quotient is a polynomial in the sine and the cosine that a variable stands for.
fn is_bounded_in(num: &Poly, den: &Poly, variable: usize) -> bool {
    let (rest, count) = den
        .clone()
        .strip(&Poly::secant_squared(den.variables, variable));
    rest.degree(variable) == 0 && u32::from(num.degree(variable)) <= 2 * count
}
