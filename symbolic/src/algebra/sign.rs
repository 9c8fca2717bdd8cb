//! The sign of a value over a region.
//!
//! The value is split into factors. A box on which one is not shown to keep its sign is cut in two, at the simplest
//! fraction, where the two sides of an inequality most often touch.

use super::atom::{Atom, Base};
use super::boxes::{Region, Side, keeps_sign, probe, sign_at};
use super::{Value, at_point};
use rug::Rational;
use std::cmp::Ordering;
use std::collections::{BTreeMap, VecDeque};

/// How many derivatives may vanish where the sides touch.
const DEEPEST_TOUCH: u32 = 12;

pub(crate) enum Outcome {
    Proved,
    Fails(BTreeMap<String, Value>),
    Unknown,
}

/// A factor of the numerator or the denominator that has no pole.
struct Factor {
    value: Value,
    is_odd: bool,
    is_above: bool,
}

/// Proves that a value is positive, or unless `strict` zero, wherever it is defined in a region; or finds a point
/// where it is not.
pub(super) fn decide(value: &Value, strict: bool, region: &Region, mut boxes: usize) -> Outcome {
    search(value, strict, region, &mut boxes)
}

fn search(value: &Value, strict: bool, region: &Region, boxes: &mut usize) -> Outcome {
    let fails = |sign: Ordering| sign.is_lt() || (strict && sign.is_eq());
    if value.is_constant() {
        return match value.constant_sign() {
            Some(sign) if fails(sign) => Outcome::Fails(BTreeMap::new()),
            Some(_) => Outcome::Proved,
            None => Outcome::Unknown,
        };
    }
    if let Some(halves) = value.without_one_abs()
        && halves.values.iter().all(|half| {
            matches!(
                search(half, strict, region, &mut (*boxes / 2)),
                Outcome::Proved
            )
        })
    {
        return Outcome::Proved;
    }
    let inputs = value.inputs();
    let region: Region = region
        .iter()
        .filter(|(name, _)| inputs.contains(name))
        .map(|(name, side)| (name.clone(), side.clone()))
        .collect();
    for end in [0, 1] {
        let corner = region.iter().map(|(name, side)| {
            let at = [&side.low, &side.high][end]
                .clone()
                .filter(|_| side.is_closed[end])
                .unwrap_or_else(|| side.probe());
            (name.clone(), at.into())
        });
        let corner = corner.collect();
        if sign_at(value, &corner).is_some_and(fails) {
            return Outcome::Fails(corner);
        }
    }
    let (scale, factors) = value.sign_factors();
    let mut outcome = Outcome::Proved;
    // The boxes are open, so a strict inequality is checked on each face that belongs to the region.
    let mut faces: Vec<(Region, String, Rational)> = Vec::new();
    for (name, side) in region.iter().filter(|_| strict) {
        let ends = [&side.low, &side.high]
            .into_iter()
            .zip(side.is_closed)
            .filter(|(_, is_closed)| *is_closed);
        faces
            .extend(ends.filter_map(|(end, _)| Some((region.clone(), name.clone(), end.clone()?))));
    }
    let mut pending = VecDeque::from([(region, 0)]);
    while let Some((part, depth)) = pending.pop_front() {
        let Some(left) = boxes.checked_sub(1) else {
            outcome = Outcome::Unknown;
            break;
        };
        *boxes = left;
        let probe = probe(&part);
        if sign_at(value, &probe).is_some_and(fails) {
            return Outcome::Fails(probe);
        }
        let needed = factors
            .iter()
            .filter(|factor| factor.is_odd || (strict && factor.is_above));
        let product = needed
            .into_iter()
            .try_fold(scale as i32, |product, factor| {
                let sign = sign_at(&factor.value, &probe).filter(|sign| sign.is_ne())? as i32;
                let is_kept = keeps_sign(
                    &(&factor.value * Value::from(sign)),
                    strict && factor.is_above,
                    &part,
                    DEEPEST_TOUCH,
                );
                is_kept.then_some(if factor.is_odd {
                    product * sign
                } else {
                    product
                })
            });
        if product == Some(1) {
            continue;
        }
        let Some((name, side)) = part.iter().nth(depth % part.len().max(1)) else {
            return Outcome::Unknown;
        };
        let (mut lower, mut upper, cut) = (part.clone(), part.clone(), side.probe());
        lower.insert(
            name.clone(),
            Side {
                high: Some(cut.clone()),
                is_closed: [side.is_closed[0], true],
                ..side.clone()
            },
        );
        upper.insert(
            name.clone(),
            Side {
                low: Some(cut.clone()),
                is_closed: [true, side.is_closed[1]],
                ..side.clone()
            },
        );
        faces.extend((strict && part.len() > 1).then(|| (part.clone(), name.clone(), cut)));
        pending.extend([(lower, depth + 1), (upper, depth + 1)]);
        if strict
            && part.len() == 1
            && sign_at(value, &probe).is_none()
            && at_point(value, &probe).is_ok()
        {
            outcome = Outcome::Unknown;
        }
    }
    for (part, name, at) in faces {
        let Ok(on_face) = at_point(value, &[(name.clone(), at.clone().into())].into()) else {
            continue;
        };
        match search(&on_face, strict, &part, boxes) {
            Outcome::Fails(mut point) => {
                for (other, side) in part {
                    point.entry(other).or_insert_with(|| side.probe().into());
                }
                point.insert(name, at.into());
                return Outcome::Fails(point);
            }
            Outcome::Unknown => outcome = Outcome::Unknown,
            Outcome::Proved => {}
        }
    }
    outcome
}

impl Value {
    /// A sign and factors whose product has the value's sign. A polynomial in tan(u/2) is multiplied by the power of
    /// cos(u/2) that takes its poles away.
    fn sign_factors(&self) -> (Ordering, Vec<Factor>) {
        let fraction = self.fraction();
        let (scale, powers) = self.split(true);
        let (mut factors, mut cosines) = (Vec::new(), vec![0_i64; fraction.atoms.len()]);
        let half_cosine = |atom: &Atom| (atom.angle() * Value::ratio(1, 2)).cos_sin().0;
        for (poly, power) in powers {
            let mut value = Value::from_poly(&fraction.atoms, poly.clone());
            for (variable, atom) in fraction.atoms.iter().enumerate() {
                let degree = u32::from(poly.degree(variable));
                if degree > 0 && matches!(*atom.base, Base::Tan(_)) && !atom.value().is_constant() {
                    value = value / (atom.value().pow(2) + Value::one()).pow(degree / 2);
                    value = if degree % 2 == 1 {
                        value * half_cosine(atom)
                    } else {
                        value
                    };
                    cosines[variable] -= i64::from(degree) * power;
                }
            }
            let square = value.repeated_factor();
            factors.push(Factor {
                value: value / square.pow(2),
                is_odd: power % 2 != 0,
                is_above: power > 0,
            });
            factors.push(Factor {
                value: square,
                is_odd: false,
                is_above: power > 0,
            });
        }
        let left_over = fraction
            .atoms
            .iter()
            .zip(cosines)
            .filter(|(_, power)| *power != 0);
        factors.extend(left_over.map(|(atom, power)| Factor {
            value: half_cosine(atom),
            is_odd: power % 2 != 0,
            is_above: power > 0,
        }));
        (scale.cmp0(), factors)
    }

    /// What divides a polynomial in one name twice, where irrational coefficients hide that from factoring; or 1.
    fn repeated_factor(&self) -> Value {
        let found = || {
            let [name] = &Vec::from_iter(self.parameters())[..] else {
                return None;
            };
            (self.atoms().len() > 1).then_some(())?;
            let leading = |value: &Value| value.by_powers(name)?.pop();
            let remainder = |mut a: Value, b: &Value| {
                let (degree, lead) = leading(b)?;
                while let Some((own, coefficient)) = leading(&a).filter(|(own, _)| *own >= degree) {
                    a = a - b
                        * coefficient
                        * lead.reciprocal().ok()?
                        * Value::symbol(name).powi(own - degree).ok()?;
                }
                Some(a)
            };
            leading(self).filter(|(degree, _)| *degree <= 12)?;
            let (mut a, mut b) = (self.clone(), self.derivative(name).ok()?);
            while !b.is_zero() {
                (a, b) = (b.clone(), remainder(a, &b)?);
            }
            let monic = &a * leading(&a)?.1.reciprocal().ok()?;
            remainder(self.clone(), &monic.pow(2))?
                .is_zero()
                .then_some(monic)
        };
        found().unwrap_or_else(Value::one)
    }
}
