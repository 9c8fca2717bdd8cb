//! Flats: the points, lines and planes of parameter space on which a formula may turn into 0/0.

use crate::Result;
use crate::algebra::{Auxiliary, Value, Variable};
use crate::derive::VARIABLE;
use crate::syntax::PI;

/// Two frequencies coincide at one of these ratios, as `theta` and `2 omega` do.
const RATIOS: [(i64, i64); 5] = [(1, 1), (2, 1), (1, 2), (3, 1), (1, 3)];

/// Some parameters, each as a linear function of those that stay free. An equation is always solved for its last
/// name, so equal flats have equal lists.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Flat(pub Vec<(String, Value)>);

/// A value about a flat, in the distances from it. Each distance has the name of the parameter that it replaces.
pub(super) struct Expansion {
    sides: [Value; 2],
    variable: String,
}

/// Linear forms that may vanish where both sides of a fraction do. Measuring tells which of them matter.
pub(super) fn suspects(value: &Value) -> Result<Vec<Value>> {
    let names: Vec<Value> = value
        .frequencies()
        .iter()
        .filter(|name| *name != VARIABLE)
        .map(|name| Value::symbol(name))
        .collect();
    let mut forms = names.clone();
    let is_constant = |variable: &Variable| matches!(variable, Variable::Other(other) if *other != Value::symbol(PI));
    let has_constants = value.variables().iter().any(is_constant);
    let one = (has_constants || names.len() > 1).then(Value::one);
    for (position, name) in names.iter().enumerate() {
        for other in names[..position].iter().chain(&one) {
            let multiples = RATIOS
                .iter()
                .map(|&(above, below)| other * Value::ratio(above, below));
            forms.extend(multiples.flat_map(|multiple| [name - &multiple, name + multiple]));
        }
    }
    if one.is_some() {
        let is_linear = |factor: &Value| {
            let is_slope = |name: &String| {
                factor
                    .linear_in(name)
                    .is_some_and(|parts| parts.0.as_rational().is_some())
            };
            !factor.depends_on(VARIABLE) && factor.parameters().iter().all(is_slope)
        };
        forms.extend(
            value
                .reciprocal()?
                .zero_factors()
                .into_iter()
                .filter(is_linear),
        );
    }
    Ok(forms)
}

impl Flat {
    /// The part of it on which a linear form vanishes; `None` if that is all of it, or none.
    pub fn cut(&self, form: &Value) -> Option<Flat> {
        let form = self.restrict(form).ok()?;
        let name = form.parameters().pop_last()?;
        let (slope, rest) = form.linear_in(&name)?;
        let solution = -rest / slope;
        let put = |(other, at): &(String, Value)| {
            Some((other.clone(), at.substitute(&name, &solution).ok()?))
        };
        let mut solved = self.0.iter().map(put).collect::<Option<Vec<_>>>()?;
        solved.push((name, solution));
        solved.sort_by(|a, b| a.0.cmp(&b.0));
        Some(Flat(solved))
    }

    fn restrict(&self, value: &Value) -> Result<Value> {
        self.0.iter().try_fold(value.clone(), |value, (name, at)| {
            value.substitute(name, at)
        })
    }

    /// The linear forms that vanish on it.
    pub fn forms(&self) -> impl Iterator<Item = Value> {
        self.0.iter().map(|(name, at)| Value::symbol(name) - at)
    }

    pub fn contains(&self, other: &Flat) -> bool {
        self.forms()
            .all(|form| other.restrict(&form).is_ok_and(|rest| rest.is_zero()))
    }

    /// Whether it only sets parameters to zero.
    pub fn is_coordinate(&self) -> bool {
        self.0.iter().all(|solved| solved.1.is_zero())
    }

    pub fn describe(&self) -> String {
        self.0
            .iter()
            .map(|(name, at)| format!("{name} = {at}"))
            .collect::<Vec<_>>()
            .join(" and ")
    }

    /// What must be small for a series to converge fast: the distances, and any angle that they enter with a
    /// factor of unknown size, such as `theta r`.
    pub fn distances(&self, value: &Value) -> Result<Vec<Value>> {
        let mut distances: Vec<Value> = self.forms().collect();
        for variable in value.variables() {
            let (Variable::Tan(angle) | Variable::Exp(angle)) = variable else {
                continue;
            };
            let change = (&angle - self.restrict(&angle)?).substitute(VARIABLE, &Value::one())?;
            if distances
                .iter()
                .all(|known| !(&change / known).parameters().is_empty())
            {
                let scale = change.product_form(false).0;
                distances.push(change / Value::from(scale));
            }
        }
        Ok(distances)
    }

    /// Moves a point to about this distance from the flat, along one of a few fixed directions.
    pub fn approach(&self, names: &[String], point: &[f64], distance: f64) -> Vec<f64> {
        let place = |name: &str| {
            names
                .iter()
                .position(|known| known == name)
                .expect("a flat lies among the inputs")
        };
        let coordinate = |name: &str| rug::Float::with_val(64, point[place(name)]);
        let mut moved = point.to_vec();
        for ((name, at), slant) in self
            .0
            .iter()
            .zip([1.0, 0.796875, -0.640625].into_iter().cycle())
        {
            let [above, below] = at.estimate(&coordinate, 256);
            moved[place(name)] =
                above.zip(below).map_or(0.0, |(a, b)| (a / b).to_f64()) + distance * slant;
        }
        moved
    }

    pub fn expand(&self, value: &Value) -> Result<Expansion> {
        let variable = if let [(only, _)] = &self.0[..] {
            only
        } else {
            &Auxiliary::Shrink.name()
        };
        let mut moved = value.clone();
        for (name, at) in &self.0 {
            let shrink = if name == variable {
                Value::one()
            } else {
                Auxiliary::Shrink.value()
            };
            if name != variable || !at.is_zero() {
                moved = moved.substitute(name, &(at + shrink * Value::symbol(name)))?;
            }
        }
        Ok(Expansion {
            sides: moved.numerator_and_denominator().into(),
            variable: variable.to_owned(),
        })
    }
}

impl Expansion {
    /// A numerator and a denominator that agree with the value to `length` orders, and whether it stays finite.
    pub fn truncated(&self, length: usize) -> Result<([Value; 2], bool)> {
        let (above, below) = (
            self.sides[0].series(&self.variable, length)?,
            self.sides[1].series(&self.variable, length)?,
        );
        let (lowest, above, below) = (
            above.lowest - below.lowest,
            above.coefficients,
            below.coefficients,
        );
        let is_joint = self.variable == Auxiliary::Shrink.name();
        let step = if is_joint {
            Value::one()
        } else {
            Value::symbol(&self.variable)
        };
        let sum = |series: &[Value]| {
            series
                .iter()
                .rev()
                .fold(Value::zero(), |sum, next| sum * &step + next)
        };
        // One series is shorter than two, but its coefficients swell unless each division comes out even.
        let sides = match divided(&above, &below) {
            Some(quotient) => [sum(&quotient) * step.powi(lowest)?, Value::one()],
            // Dividing cancels the flats that cross here, such as `a = b` at the origin.
            None if is_joint => [sum(&above) / sum(&below), Value::one()],
            None => [sum(&above) * step.powi(lowest)?, sum(&below)],
        };
        Ok((sides, lowest >= 0))
    }
}

/// The quotient of two series, if its coefficients are polynomials.
fn divided(above: &[Value], below: &[Value]) -> Option<Vec<Value>> {
    if below[0]
        .variables()
        .iter()
        .any(|variable| !matches!(variable, Variable::Parameter(_)))
    {
        return None;
    }
    let mut quotient: Vec<Value> = Vec::new();
    for (power, coefficient) in above.iter().enumerate() {
        let known: Value = quotient
            .iter()
            .zip(below[1..=power].iter().rev())
            .map(|(a, b)| a * b)
            .sum();
        let next = (coefficient - known) / &below[0];
        next.numerator_and_denominator().1.as_rational()?;
        quotient.push(next);
    }
    Some(quotient)
}
