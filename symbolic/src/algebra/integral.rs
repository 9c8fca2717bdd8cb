//! Definite integrals and sums in closed form: of polynomials times waves, exponentials or powers.

use super::atom::{Atom, Base, Opaque};
use super::limit::Approach;
use super::{Auxiliary, Domain, Value};
use crate::error::Cause;
use crate::syntax::Function;
use crate::{Error, Result};
use std::cmp::Ordering;

/// An end of an integral.
#[derive(Clone, Debug)]
pub(crate) enum Bound {
    At(Value),
    Infinity(Ordering),
}

/// An integral that is being worked out.
struct Integral<'a> {
    /// The domain of the parameters.
    domain: Domain,
    name: &'a str,
    ends: [Bound; 2],
}

fn beyond() -> Error {
    Error::unsupported("this integral is beyond the algebra")
        .help("`integral` takes polynomials times sines, exponentials, logarithms or powers of linear functions")
}

impl Domain {
    pub fn integral(&self, function: &Value, name: &str, ends: [Bound; 2]) -> Result<Value> {
        let integral = Integral {
            domain: self.without(name),
            name,
            ends,
        };
        let is_reversed = |from: &Value, to: &Value| {
            integral.domain.usual_for(&(to - from)).sign(&(to - from)) == Some(Ordering::Less)
        };
        match &integral.ends {
            [Bound::At(from), Bound::At(to)] if from == to => Ok(Value::zero()),
            [Bound::At(from), Bound::At(to)] if !is_reversed(from, to) => integral.of(function),
            [
                Bound::At(_) | Bound::Infinity(Ordering::Less),
                Bound::Infinity(Ordering::Greater),
            ]
            | [Bound::Infinity(Ordering::Less), Bound::At(_)] => integral.of(function),
            [from, to] => Ok(-Integral {
                ends: [to.clone(), from.clone()],
                domain: integral.domain.clone(),
                name,
            }
            .of(function)?),
        }
    }
}

impl Integral<'_> {
    fn variable(&self) -> Value {
        Value::symbol(self.name)
    }

    fn of(&self, function: &Value) -> Result<Value> {
        let mut inside = self.domain.clone();
        for (end, inwards) in self.ends.iter().zip([1, -1]) {
            if let Bound::At(at) = end {
                inside.require(&((self.variable() - at) * Value::from(inwards)), true);
            }
        }
        let function = inside.simplify(function)?;
        let is_corner = |atom: &&Atom| {
            matches!(*atom.base, Base::Call(Opaque::Abs, _)) && atom.depends_on(self.name)
        };
        if let Some(inner) = function
            .atoms()
            .iter()
            .find(is_corner)
            .and_then(Atom::operand)
        {
            let corner = self
                .zero_of(&inner)
                .filter(|corner| self.holds(corner) == Some(true))
                .ok_or_else(beyond)?;
            let [from, to] = self.ends.clone();
            let part = |ends| self.domain.integral(&function, self.name, ends);
            return Ok(part([from, Bound::At(corner.clone())])? + part([Bound::At(corner), to])?);
        }
        if let Some(beta) = self.beta(&function)? {
            return Ok(beta);
        }
        let mut primitive = Value::zero();
        for (kernel, coefficient) in self.by_kernels(&function)? {
            primitive = primitive + self.primitive(&kernel, &coefficient, &inside)?;
        }
        let [from, to] = [
            (&self.ends[0], Ordering::Greater),
            (&self.ends[1], Ordering::Less),
        ]
        .map(|(end, side)| self.at_end(&primitive, end, side));
        Ok(to? - from?)
    }

    fn at_end(&self, primitive: &Value, end: &Bound, side: Ordering) -> Result<Value> {
        let approach = match end {
            Bound::At(at) if let Ok(value) = primitive.replace(self.name, at) => return Ok(value),
            Bound::At(at) => Approach::Point(at.clone(), side),
            Bound::Infinity(sign) => Approach::Infinity(*sign),
        };
        let mut domain = self.domain.clone();
        self.domain
            .assumptions()
            .iter()
            .for_each(|assumed| domain.require(assumed, true));
        domain
            .limit(primitive, self.name, &approach)
            .map_err(|error| match error.cause() {
                Cause::NoValue(sign) => diverges().caused_by(Cause::NoValue(
                    sign.map(|sign| if side.is_lt() { sign } else { sign.reverse() }),
                )),
                _ => error,
            })
    }

    /// Where a linear function is zero.
    fn zero_of(&self, line: &Value) -> Option<Value> {
        let (slope, rest) = line.linear_in(self.name)?;
        Some(-rest * slope.reciprocal().ok()?)
    }

    /// Whether a point lies strictly between the ends, if that is known for the usual values of the parameters.
    fn holds(&self, point: &Value) -> Option<bool> {
        let margins = self
            .ends
            .iter()
            .zip([1, -1])
            .map(|(end, inwards)| match end {
                Bound::At(at) => (point - at) * Value::from(inwards),
                Bound::Infinity(_) => Value::one(),
            });
        let margins: Vec<(Domain, Value)> = margins
            .map(|margin| (self.domain.usual_for(&margin), margin))
            .collect();
        if margins
            .iter()
            .any(|(domain, margin)| domain.shows(&-margin, false))
        {
            return Some(false);
        }
        margins
            .iter()
            .all(|(domain, margin)| domain.shows(margin, true))
            .then_some(true)
    }

    /// The function as a sum of rational functions times products of its other atoms. Sines become exponentials,
    /// which the kernel `Dummy^k` stands for.
    fn by_kernels(&self, function: &Value) -> Result<Vec<(Value, Value)>> {
        let is_kernel = |atom: &Atom| atom.name().is_none() && atom.depends_on(self.name);
        let waves: Vec<&Atom> = function
            .atoms()
            .iter()
            .filter(|atom| is_kernel(atom) && matches!(*atom.base, Base::Tan(_)))
            .collect();
        let Some(wave) = waves.first() else {
            return function.collect(is_kernel).ok_or_else(beyond);
        };
        let turn = Auxiliary::Dummy.value();
        let tangent = (Value::one() - &turn) / (Value::one() + turn) * Value::imaginary_unit();
        let in_turns = function.with_atoms(&|atom| Ok((atom == *wave).then(|| tangent.clone())))?;
        let mut parts = Vec::new();
        for (power, part) in in_turns
            .by_powers(&Auxiliary::Dummy.name())
            .filter(|_| waves.len() == 1)
            .ok_or_else(beyond)?
        {
            let harmonic = (wave.angle() * Value::from(power) * Value::imaginary_unit())
                .under(Function::Exp)?;
            parts.extend(
                self.by_kernels(&part)?
                    .into_iter()
                    .map(|(kernel, coefficient)| (kernel * &harmonic, coefficient)),
            );
        }
        Ok(parts)
    }

    fn primitive(&self, kernel: &Value, coefficient: &Value, inside: &Domain) -> Result<Value> {
        if let [atom] = kernel.atoms()
            && matches!(*atom.base, Base::Call(Opaque::Log, _))
            && let Some(zero) = atom.operand().and_then(|line| self.zero_of(&line))
            && coefficient
                .by_powers(self.name)
                .is_some_and(|powers| powers.iter().all(|(power, _)| *power >= 0))
            && kernel.fraction().den.is_constant()
        {
            // By parts, with the polynomial's primitive chosen to vanish where the logarithm is infinite.
            let lifted = self.primitive(&Value::one(), coefficient, inside)?;
            let lifted = &lifted - lifted.replace(self.name, &zero)?;
            let rest = self.by_kernels(&(&lifted * kernel.derivative(self.name)?))?;
            return Ok(lifted * kernel
                - rest
                    .iter()
                    .map(|(kernel, coefficient)| self.primitive(kernel, coefficient, inside))
                    .sum::<Result<Value>>()?);
        }
        let rate = kernel.derivative(self.name)? * kernel.reciprocal()?;
        if rate.is_zero() {
            return Ok(kernel * self.rational_primitive(coefficient, inside)?);
        }
        if !rate.depends_on(self.name) {
            let degree = coefficient
                .by_powers(self.name)
                .filter(|powers| powers[0].0 >= 0)
                .and_then(|mut powers| powers.pop())
                .ok_or_else(beyond)?
                .0;
            let term = |order: i64| {
                Ok(coefficient.nth_derivative(self.name, order as u32)?
                    * (-&rate).powi(-order - 1)?)
            };
            return Ok(-kernel * (0..=degree).map(term).sum::<Result<Value>>()?);
        }
        // For a power of a linear function, one over the rate is linear, with slope one over the exponent.
        let zero = self.zero_of(&rate.reciprocal()?).ok_or_else(beyond)?;
        let exponent = rate * (self.variable() - &zero);
        self.powers_primitive(kernel, coefficient, &zero, &exponent, inside)
    }

    /// For a kernel that is a power of the distance from `zero`, and a coefficient that is a sum of such powers.
    fn powers_primitive(
        &self,
        kernel: &Value,
        coefficient: &Value,
        zero: &Value,
        exponent: &Value,
        inside: &Domain,
    ) -> Result<Value> {
        let distance = self.variable() - zero;
        let powers = coefficient
            .replace(self.name, &(self.variable() + zero))?
            .by_powers(self.name)
            .ok_or_else(beyond)?;
        let lowest = exponent + Value::from(powers.first().map_or(0, |(power, _)| *power) + 1);
        let is_end = self
            .ends
            .iter()
            .any(|end| matches!(end, Bound::At(at) if at == zero));
        if is_end && !lowest.is_constant() {
            self.domain.assume_positive(&lowest, "the integral")?;
        } else if !is_end && lowest.constant_sign().is_none_or(Ordering::is_le) {
            match self.holds(zero) {
                Some(true) if lowest.is_constant() => {
                    return Err(diverges().caused_by(Cause::NoValue(None)));
                }
                Some(false) => {}
                _ if exponent.as_integer().is_none() => {}
                _ => {
                    return Err(Error::unsupported(
                        "the integrand's pole may lie between the ends",
                    )
                    .help("give the parameters a range with `when`"));
                }
            }
        }
        let term = |(power, factor): (i64, Value)| match exponent + Value::from(power + 1) {
            raised if raised.is_zero() => Ok(factor
                * kernel
                * distance.powi(power + 1)?
                * distance.abs_on(inside)?.under(Function::Log)?),
            raised => Ok(factor * kernel * distance.powi(power + 1)? / raised),
        };
        powers.into_iter().map(term).sum()
    }

    /// By partial fractions, where the denominator has linear factors only; or is a sum of two squares.
    fn rational_primitive(&self, function: &Value, inside: &Domain) -> Result<Value> {
        let (mut rest, mut primitive) = (function.clone(), Value::zero());
        for factor in function
            .reciprocal()?
            .zero_factors()
            .iter()
            .filter(|factor| factor.depends_on(self.name))
        {
            if let Some(zero) = self.zero_of(factor) {
                let shifted = rest.replace(self.name, &(self.variable() + &zero))?;
                let series = shifted.series(
                    self.name,
                    usize::try_from(-shifted.series(self.name, 1)?.lowest)
                        .unwrap_or(1)
                        .max(1),
                )?;
                let poles = series.terms().filter(|(power, _)| *power < 0);
                let part = poles
                    .map(|(power, factor)| Ok(factor * (self.variable() - &zero).powi(power)?))
                    .sum::<Result<Value>>()?;
                primitive = primitive
                    + self.powers_primitive(&Value::one(), &part, &zero, &Value::zero(), inside)?;
                rest = rest - part;
            } else if let Some([(0, constant), (2, square)]) =
                factor.by_powers(self.name).as_deref()
                && self.domain.usual_for(factor).sign(&(constant / square))
                    == Some(Ordering::Greater)
                && let Some(powers) = (&rest * factor)
                    .by_powers(self.name)
                    .filter(|powers| powers.iter().all(|(power, _)| *power >= 0))
            {
                let (ratio, mut parts) = (constant / square, [Value::zero(), Value::zero()]);
                for (power, own) in powers {
                    parts[power as usize % 2].accumulate(&(own * (-&ratio).pow(power as u32 / 2)));
                }
                let root = self
                    .domain
                    .usual_for(&ratio)
                    .simplify(&ratio.under(Function::Sqrt)?)?;
                let angle = (self.variable() / &root).under(Function::Atan)? / root;
                let size =
                    (self.variable().pow(2) + ratio).under(Function::Log)? * Value::ratio(1, 2);
                primitive = primitive + (&parts[0] * angle + &parts[1] * size) / square;
                rest = rest - (&parts[0] + &parts[1] * self.variable()) / factor;
            }
        }
        let powers = rest
            .by_powers(self.name)
            .filter(|powers| powers.iter().all(|(power, _)| *power >= 0))
            .ok_or_else(beyond)?;
        let raised = powers.into_iter().map(|(power, factor)| {
            factor * self.variable().pow(power as u32 + 1) / Value::from(power + 1)
        });
        Ok(primitive + raised.sum::<Value>())
    }

    /// Euler's integrals: of powers of the distances from both ends, and of a power times a falling exponential.
    fn beta(&self, function: &Value) -> Result<Option<Value>> {
        let [Bound::At(from), to] = &self.ends else {
            return Ok(None);
        };
        let is_kernel = |atom: &&Atom| atom.name().is_none() && atom.depends_on(self.name);
        if function.atoms().iter().filter(is_kernel).count() < 2 {
            return Ok(None);
        }
        let rate = function.derivative(self.name)? * function.reciprocal()?;
        let raised = |end: &Value| {
            Some(
                (&rate * (self.variable() - end))
                    .replace(self.name, end)
                    .ok()?
                    + Value::one(),
            )
        };
        let Some(first) = raised(from) else {
            return Ok(None);
        };
        let rest = &rate - (&first - Value::one()) / (self.variable() - from);
        let gamma = |argument: &Value| {
            self.domain
                .assume_positive(argument, "the integral")
                .and_then(|()| argument.under(Function::Gamma))
        };
        let (point, scale) = match to {
            Bound::At(to)
                if let Some(second) = raised(to)
                    .filter(|second| rest == (second - Value::one()) / (self.variable() - to)) =>
            {
                let (sum, half) = (&first + &second, (to - from) * Value::ratio(1, 2));
                (
                    from + &half,
                    gamma(&first)? * gamma(&second)? / sum.under(Function::Gamma)?
                        * half
                        * Value::from(2).power(&(sum - Value::one()))?,
                )
            }
            Bound::Infinity(Ordering::Greater) if !rest.depends_on(self.name) => {
                self.domain.assume_positive(&-&rest, "the integral")?;
                (
                    from + Value::one(),
                    gamma(&first)? * (-&rest).under(Function::Exp)? / (-rest).power(&first)?,
                )
            }
            _ => return Ok(None),
        };
        Ok(Some(function.replace(self.name, &point)? * scale))
    }
}

fn diverges() -> Error {
    Error::new("the integral diverges").help("check its ends, and the power of its integrand")
}

impl Value {
    /// A function F with F(j + 1) - F(j) equal to it, for polynomials times powers or waves, and for a rational
    /// function whose poles are whole steps apart.
    pub(crate) fn antidifference(&self, name: &str) -> Result<Value> {
        let beyond = || {
            Error::unsupported("this sum has a symbolic number of terms, and no closed form that the algebra finds")
                .about(crate::Topic::SymbolicCount)
                .help("list cases, as in `for = { n = \"1..6\" }`")
        };
        let index = Value::symbol(name);
        let next = |value: &Value, by: i64| value.replace(name, &(&index + Value::from(by)));
        let integral = Integral {
            domain: Domain::default(),
            name,
            ends: [Ordering::Less, Ordering::Greater].map(Bound::Infinity),
        };
        let mut total = Value::zero();
        for (kernel, mut rest) in integral.by_kernels(self).map_err(|_| beyond())? {
            let ratio = next(&kernel, 1)? * kernel.reciprocal()?;
            if ratio.depends_on(name) {
                return Err(beyond());
            }
            for _ in 0..crate::limits::SERIES_TERMS {
                let poles: Vec<Value> = rest
                    .reciprocal()
                    .iter()
                    .flat_map(Value::zero_factors)
                    .filter_map(|factor| integral.zero_of(&factor))
                    .collect();
                let is_ahead = |pole: &&Value| {
                    poles
                        .iter()
                        .any(|other| (other - *pole).as_integer().is_some_and(|steps| steps > 0))
                };
                let part = match (
                    poles.iter().find(is_ahead),
                    rest.by_powers(name).and_then(|mut powers| powers.pop()),
                ) {
                    // The part at the lowest pole is moved one step on.
                    (Some(pole), _) => {
                        let series = rest.replace(name, &(&index + pole))?.series(name, 1)?;
                        &series.coefficients[0]
                            * (&index - pole - Value::one()).powi(series.lowest)?
                            / &ratio
                    }
                    (None, Some((power @ 0.., lead))) if ratio == Value::one() => {
                        lead * index.pow(power as u32 + 1) / Value::from(power + 1)
                    }
                    (None, Some((power @ 0.., lead))) => {
                        lead * index.pow(power as u32) / (&ratio - Value::one())
                    }
                    _ => break,
                };
                rest = rest - (next(&part, 1)? * &ratio - &part);
                total = total + part * &kernel;
            }
            if !rest.is_zero() {
                return Err(beyond());
            }
        }
        Ok(total)
    }
}
