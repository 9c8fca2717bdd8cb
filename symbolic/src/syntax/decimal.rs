//! What a printed decimal stands for.

use super::{Expr, Function, Kind, Number};
use rug::Rational;

/// How exact values became the decimals that are printed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shortening {
    /// To the nearest last digit, perhaps by way of a double.
    Rounded,
    /// By dropping the further digits.
    CutOff,
}

/// The sizes that a printed number may have had.
#[derive(Clone, Debug)]
pub struct Spread {
    /// The middle of their range.
    pub centre: Rational,
    /// Half its width.
    pub radius: Rational,
}

impl Number {
    /// The sizes that give these digits.
    pub fn spread(&self, shortening: Shortening) -> Spread {
        let half_unit = self.unit() / 2_u32;
        match shortening {
            Shortening::Rounded => Spread {
                centre: self.value(),
                radius: half_unit + self.error_of_double().unwrap_or_default(),
            },
            // The range is open at the top: 0.4 is not 1/2 cut off.
            Shortening::CutOff => {
                let radius = half_unit.clone() - (half_unit >> 30_u32);
                Spread {
                    centre: self.value() + &radius,
                    radius,
                }
            }
        }
    }

    /// A unit in the last place of the double that a program would print like this.
    fn error_of_double(&self) -> Option<Rational> {
        (self.digits >= 10_u64.pow(15)).then_some(())?;
        let nearest = rug::Float::with_val(f64::MANTISSA_DIGITS, self.value()).to_f64();
        let double = Rational::from_f64(nearest)?;
        let prints_so = (double.clone() - self.value()).abs() * 2_u32 <= self.unit();
        prints_so.then(|| Rational::from_f64(nearest.next_up()).map(|next| next - double))?
    }
}

impl Expr {
    /// The numbers that may have been shortened: decimals, and a whole number before a power of ten. Exponents, the
    /// arguments of operators, nodes with fewer than three decimals and the whole numbers of `1.0/12.0` are exact.
    #[doc(hidden)]
    pub fn decimals_mut(&mut self) -> Vec<&mut Expr> {
        let (mut found, mut pending) = (Vec::new(), vec![(self, false)]);
        while let Some((part, in_fraction)) = pending.pop() {
            let operands = match &part.kind {
                Kind::Number(number) => {
                    let is_exact =
                        number.last_place.is_none() || (in_fraction && number.value().is_integer());
                    found.extend((!is_exact).then_some(part));
                    continue;
                }
                Kind::Product(factors) if is_scientific(factors) => {
                    found.extend(part.children_mut().into_iter().next());
                    continue;
                }
                Kind::Sample(_) if !part.has_long_decimal() => 0,
                Kind::Call(function, _) if Function::named(function).is_none() => 0,
                Kind::Power(..) => 1,
                _ => usize::MAX,
            };
            let in_fraction = in_fraction || matches!(part.kind, Kind::Quotient(..));
            pending.extend(
                part.children_mut()
                    .into_iter()
                    .take(operands)
                    .map(|child| (child, in_fraction)),
            );
        }
        found
    }

    /// A node or a frequency such as 0.5 or 0.25 is meant exactly; one such as 0.2113 may not be.
    #[doc(hidden)]
    pub fn has_long_decimal(&self) -> bool {
        self.descendants()
            .any(|part| matches!(&part.kind, Kind::Number(number) if number.last_place.is_some_and(|place| place <= -3)))
    }
}

/// `3 \times 10^{-4}`.
fn is_scientific(factors: &[Expr]) -> bool {
    let [mantissa, scale] = factors else {
        return false;
    };
    matches!(mantissa.kind, Kind::Number(_))
        && matches!(&scale.kind, Kind::Power(base, _) if base.is_integer(10))
}
