//! Laurent series in one small number, each of which knows how far it is right.

use super::Value;
use crate::{Error, Result};
use std::collections::BTreeMap;

/// The end of a series that leaves nothing out.
const NO_END: i64 = i64::MAX / 4;

#[derive(Clone, Debug)]
pub(crate) struct Truncated {
    /// The coefficients that are not zero.
    terms: BTreeMap<i64, Value>,
    /// The first power that is not known.
    end: i64,
}

impl From<Value> for Truncated {
    fn from(value: Value) -> Truncated {
        Truncated::term(0, value)
    }
}

impl Truncated {
    pub fn term(power: i64, coefficient: Value) -> Truncated {
        Truncated::new([(power, coefficient)], NO_END)
    }

    fn new(terms: impl IntoIterator<Item = (i64, Value)>, end: i64) -> Truncated {
        let mut sums: BTreeMap<i64, Value> = BTreeMap::new();
        for (power, value) in terms.into_iter().filter(|(power, _)| *power < end) {
            sums.entry(power).or_default().accumulate(&value);
        }
        sums.retain(|_, value| !value.is_zero());
        Truncated { terms: sums, end }
    }

    pub fn terms(&self) -> impl Iterator<Item = (i64, &Value)> {
        self.terms.iter().map(|(power, value)| (*power, value))
    }

    pub fn end(&self) -> i64 {
        self.end
    }

    fn start(&self) -> i64 {
        self.terms().next().map_or(self.end, |(power, _)| power)
    }

    /// Its value, if it does not hold the small number.
    pub fn as_constant(&self) -> Option<Value> {
        let (value, rest) = self.split().ok()?;
        (rest.start() >= NO_END / 2).then_some(value)
    }

    /// Its limit, and the rest.
    pub fn split(&self) -> Result<(Value, Truncated)> {
        if self.start() < 0 || self.end < 1 {
            return Err(Error::unsupported("this has no limit as the steps shrink")
                .help("check its powers of the steps"));
        }
        let mut rest = self.clone();
        Ok((rest.terms.remove(&0).unwrap_or_default(), rest))
    }

    pub fn map(&self, change: impl Fn(&Value) -> Result<Value>) -> Result<Truncated> {
        let terms = self.terms().map(|(power, own)| Ok((power, change(own)?)));
        Ok(Truncated::new(terms.collect::<Result<Vec<_>>>()?, self.end))
    }

    pub fn plus(self, other: Truncated) -> Truncated {
        let end = self.end.min(other.end);
        Truncated::new(self.terms.into_iter().chain(other.terms), end)
    }

    pub fn times(&self, other: &Truncated) -> Truncated {
        self.times_below(other, NO_END)
    }

    fn times_below(&self, other: &Truncated, most: i64) -> Truncated {
        let end = most
            .min(self.end + other.start())
            .min(other.end + self.start());
        let pairs = self.terms().flat_map(|(power, value)| {
            let near = other.terms().take_while(move |(own, _)| power + own < end);
            near.map(move |(own, factor)| (power + own, value * factor))
        });
        Truncated::new(pairs, end)
    }

    /// Taylor's sum of a function at some small shifts of its arguments, from its derivatives by their orders.
    pub fn taylor(
        shifts: &[Truncated],
        depth: i64,
        derivative: &dyn Fn(&[u32]) -> Result<Value>,
    ) -> Result<Truncated> {
        let mut monomials = vec![(Vec::new(), Truncated::from(Value::one()))];
        let mut end = NO_END;
        for shift in shifts {
            let mut longer = Vec::new();
            for (orders, mut product) in monomials {
                for order in 0_u32.. {
                    let scaled = shift.times(&Value::ratio(1, i64::from(order) + 1).into());
                    let next = product.times_below(&scaled, depth);
                    longer.push(([&orders[..], &[order]].concat(), product));
                    if next.terms.is_empty() {
                        end = end.min(if shift.start() < NO_END / 2 {
                            next.end
                        } else {
                            NO_END
                        });
                        break;
                    }
                    product = next;
                }
            }
            monomials = longer;
        }
        let mut terms = Vec::new();
        for (orders, product) in monomials {
            end = end.min(product.end);
            terms.extend(product.times(&derivative(&orders)?.into()).terms);
        }
        Ok(Truncated::new(terms, end))
    }

    pub fn reciprocal(&self, depth: i64) -> Result<Truncated> {
        let (power, lead) = self.terms().next().ok_or_else(|| {
            Error::unsupported("this divisor vanishes as far as it was expanded").help("check it")
        })?;
        let scale = Truncated::term(-power, lead.reciprocal()?);
        let (_, rest) = self.times(&scale).split()?;
        let of_inverse =
            |orders: &[u32]| Ok(Value::factorial(orders[0]) * Value::from(-1).pow(orders[0]));
        Ok(Truncated::taylor(&[rest], depth, &of_inverse)?.times(&scale))
    }
}
