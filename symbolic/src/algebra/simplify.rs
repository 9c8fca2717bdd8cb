//! The identities of roots, logarithms, absolute values and Gamma that the form of a value does not show.

use super::atom::{Atom, Base, Opaque};
use super::{Domain, Value};
use crate::Result;
use crate::syntax::{Function, PI};
use rug::{Integer, Rational};

/// A radicand or the argument of a logarithm, as powers of positive factors and a rest of unknown make.
struct Split {
    positive: Vec<(Value, i64)>,
    rest: Value,
}

impl Domain {
    /// The value with each root and logarithm split into factors of known sign, and each absolute value of known sign
    /// removed. It is equal wherever it is real.
    pub fn simplify(&self, value: &Value) -> Result<Value> {
        if value.is_decidable() {
            Ok(value.clone())
        } else {
            self.where_real(value).rebuild(value)
        }
    }

    fn rebuild(&self, value: &Value) -> Result<Value> {
        value.with_atoms(&|atom| {
            if atom.name().is_some() || atom.is_algebraic() || atom.is_imaginary_unit() {
                return Ok(None);
            }
            let operands = atom
                .operands()
                .iter()
                .map(|operand| self.rebuild(operand))
                .collect::<Result<Vec<_>>>()?;
            let unit = Value::from(atom.unit.clone());
            Ok(Some(match *atom.base {
                Base::Root(_) => {
                    let Split { positive, rest } = self.split(&operands[0])?;
                    let roots = positive
                        .iter()
                        .map(|(factor, power)| factor.power(&(&unit * Value::from(*power))));
                    roots.product::<Result<Value>>()? * rest.power(&unit)?
                }
                Base::Call(Opaque::Log, _) => {
                    let Split { positive, rest } = self.split(&operands[0])?;
                    let logs = positive.iter().map(|(factor, power)| {
                        Ok(factor.under(Function::Log)? * Value::from(*power))
                    });
                    logs.sum::<Result<Value>>()? + rest.under(Function::Log)?
                }
                Base::Call(Opaque::Abs, _) => match operands[0].abs_on(self)? {
                    whole if whole.atoms().len() != 1 || whole.atoms()[0].operand().is_none() => {
                        whole
                    }
                    _ => {
                        let (scale, factors) = factors(&operands[0]);
                        let sizes = factors
                            .iter()
                            .map(|(factor, power)| factor.abs_on(self)?.powi(*power));
                        sizes.product::<Result<Value>>()? * Value::from(scale.abs())
                    }
                },
                _ if operands == atom.operands() => return Ok(None),
                _ => atom.applied_to(operands)?,
            }))
        })
    }

    fn split(&self, value: &Value) -> Result<Split> {
        let (mut positive, mut rest) = (Vec::new(), value.clone());
        let (_, mut factors) = factors(value);
        // Where the value is positive, so is the size of each factor; but their product alone may have a known sign.
        let is_whole = factors
            .iter()
            .filter(|(factor, power)| power % 2 != 0 && self.size_of(factor).is_none())
            .count()
            <= 1;
        factors.retain(|(factor, _)| {
            value
                .atoms()
                .iter()
                .all(|atom| !matches!(*atom.base, Base::Tan(_)))
                || !factor.is_constant()
        });
        for (factor, power) in factors {
            let size = match self.size_of(&factor) {
                Some(size) => size,
                None if power % 2 == 0 => factor.under(Function::Abs)?,
                None if is_whole && power.abs() > 1 => {
                    rest = rest / factor.powi(power - power.signum())?;
                    positive.push((factor.under(Function::Abs)?, power - power.signum()));
                    continue;
                }
                None => continue,
            };
            rest = rest / size.powi(power)?;
            positive.push((size, power));
        }
        Ok(Split { positive, rest })
    }
}

/// A square in sines and cosines is kept whole, since its factors in tan(u/2) change sign where it does not.
fn factors(value: &Value) -> (Rational, Vec<(Value, i64)>) {
    let (scale, polys) = value.split(true);
    let atoms = &value.fraction().atoms;
    let all = polys
        .into_iter()
        .map(|(poly, power)| (Value::from_poly(atoms, poly), power));
    let is_wave = |atom: &Atom| matches!(*atom.base, Base::Tan(_)) && !atom.value().is_constant();
    let (waves, mut plain): (Vec<_>, Vec<_>) =
        all.partition(|(factor, _)| factor.atoms().iter().any(is_wave));
    let power = if waves.iter().all(|(_, power)| power % 2 == 0) {
        2
    } else {
        1
    };
    let product: Value = waves
        .iter()
        .filter_map(|(factor, own)| factor.powi(own / power).ok())
        .product();
    plain.extend((!waves.is_empty()).then_some((product, power)));
    (scale, plain)
}

impl Value {
    /// The parameters under a root, an absolute value or an arctangent: an identity may hold for some and not others.
    pub(crate) fn branching_parameters(&self) -> Vec<String> {
        let own = |atom: &Atom| match *atom.base {
            Base::Root(_) | Base::Call(Opaque::Abs | Opaque::Atan, _) => atom.value().inputs(),
            _ => atom
                .operands()
                .iter()
                .flat_map(Value::branching_parameters)
                .collect(),
        };
        self.atoms().iter().flat_map(own).collect()
    }

    /// It with Gauss's multiplication formula and Euler's reflection formula applied, so that fewer gamma functions
    /// are left. The form is not one to print.
    pub(crate) fn with_gamma_reduced(&self) -> Result<Value> {
        let gamma_of = |atom: &Atom| {
            matches!(*atom.base, Base::Call(Opaque::Gamma, _)).then(|| atom.operand())?
        };
        let reflected = self.with_atoms(&|atom| {
            let Some(z) = gamma_of(atom) else {
                return Ok(None);
            };
            let is_turned = z
                .as_rational()
                .map_or_else(|| z.fraction().num.leads_negative(), |z| *z > 1.5);
            let reflect = || {
                Ok(Value::symbol(PI)
                    / (Value::symbol(PI) * &z).under(Function::Sin)?
                    / (Value::one() - &z).under(Function::Gamma)?)
            };
            is_turned.then(reflect).transpose()
        })?;
        let slope = |z: &Value| {
            z.terms()
                .into_iter()
                .find(|(_, monomial)| !monomial.is_constant())
        };
        let slopes: Vec<_> = reflected
            .atoms()
            .iter()
            .filter_map(gamma_of)
            .filter_map(|z| slope(&z))
            .collect();
        reflected.with_atoms(&|atom| {
            let Some((z, (own, monomial))) =
                gamma_of(atom).and_then(|z| Some((z.clone(), slope(&z)?)))
            else {
                return Ok(None);
            };
            let ratios = slopes
                .iter()
                .filter(|(_, other)| *other == monomial)
                .map(|(other, _)| own.clone() / other);
            let parts = ratios.fold(Integer::from(1), |parts, ratio| parts.lcm(ratio.numer()));
            let Some(parts) = parts.to_i64().filter(|parts| (2..=6).contains(parts)) else {
                return Ok(None);
            };
            let each = (0..parts)
                .map(|part| ((&z + Value::from(part)) / Value::from(parts)).under(Function::Gamma));
            let scale = Value::from(parts).power(&(&z - Value::ratio(1, 2)))?
                * (Value::symbol(PI) * Value::from(2)).power(&Value::ratio(1 - parts, 2))?;
            Ok(Some(each.product::<Result<Value>>()? * scale))
        })
    }
}
