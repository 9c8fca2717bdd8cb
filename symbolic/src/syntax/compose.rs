//! Building formulas, without the signs, brackets and factors of 1 that no paper would print.

use super::{Expr, Kind, Number, Operator, Sample};
use rug::Integer;

impl Expr {
    /// A whole number.
    pub fn integer(value: impl Into<Integer>) -> Expr {
        let value = value.into();
        let negative = value < 0;
        let magnitude = Expr::from(Kind::Number(Number {
            digits: value.abs(),
            last_place: None,
        }));
        if negative {
            magnitude.negated()
        } else {
            magnitude
        }
    }

    /// A name.
    pub fn name(name: &str) -> Expr {
        Kind::Name(name.to_owned()).into()
    }

    /// A function of one argument.
    pub fn call(function: &str, argument: Expr) -> Expr {
        Kind::Call(function.to_owned(), vec![argument]).into()
    }

    /// A point value.
    pub fn sample(function: &str, derivative: u32, at: Expr) -> Expr {
        Kind::Sample(Sample::new(function, derivative, at).into()).into()
    }

    /// A sum, flattened; 0 if it is empty.
    pub fn sum(terms: impl IntoIterator<Item = Expr>) -> Expr {
        let flat = terms.into_iter().flat_map(|term| match term.kind {
            Kind::Sum(inner) => inner,
            _ => vec![term],
        });
        Expr::gather(flat.collect(), 0, Kind::Sum)
    }

    /// A product, flattened, without factors 1 and with its sign in front.
    pub fn product(factors: impl IntoIterator<Item = Expr>) -> Expr {
        let (mut flat, mut negative) = (Vec::new(), false);
        for factor in factors {
            let (sign, factor) = factor.split_sign();
            negative ^= sign;
            match factor.kind {
                Kind::Product(inner) => flat.extend(inner),
                _ if factor.is_integer(1) => {}
                _ => flat.push(factor),
            }
        }
        Expr::gather(flat, 1, Kind::Product).negated_if(negative)
    }

    pub(crate) fn gather(mut parts: Vec<Expr>, empty: u32, kind: fn(Vec<Expr>) -> Kind) -> Expr {
        match parts.len() {
            0 => Expr::integer(empty),
            1 => parts.remove(0),
            last => {
                let span = parts[0].span.to(parts[last - 1].span);
                Expr::new(kind(parts), span)
            }
        }
    }

    /// A quotient with its sign in front; the numerator alone over 1.
    pub fn over(self, denominator: Expr) -> Expr {
        let ((above, numerator), (below, denominator)) =
            (self.split_sign(), denominator.split_sign());
        let quotient = if denominator.is_integer(1) {
            numerator
        } else {
            Kind::Quotient(numerator.into(), denominator.into()).into()
        };
        quotient.negated_if(above != below)
    }

    /// A whole power, without the exponents 0 and 1.
    pub fn power(self, exponent: i64) -> Expr {
        match exponent {
            0 => Expr::integer(1),
            1 => self,
            _ => Kind::Power(self.into(), Expr::integer(exponent).into()).into(),
        }
    }

    /// The negative, with a double sign removed.
    pub fn negated(self) -> Expr {
        let span = self.span;
        match self.kind {
            Kind::Neg(inner) => *inner,
            _ => Expr::new(Kind::Neg(self.into()), span),
        }
    }

    /// The negative, or the expression itself.
    pub(crate) fn negated_if(self, negative: bool) -> Expr {
        if negative { self.negated() } else { self }
    }

    /// Whether a minus sign stands in front, and what follows it.
    pub fn split_sign(self) -> (bool, Expr) {
        match self.kind {
            Kind::Neg(inner) => (true, *inner),
            _ => (false, self),
        }
    }
}

impl Operator {
    /// The call of this operator.
    pub fn of(self, arguments: Vec<Expr>) -> Expr {
        Kind::Call(self.name().to_owned(), arguments).into()
    }
}
