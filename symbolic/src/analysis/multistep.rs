//! A relation as a step in time: its root condition, its stable region and its phase lag.

use super::criterion::{Criterion, Mode, ModeKind};
use super::growth::largest_root;
use super::{Answer, Region};
use crate::algebra::{Auxiliary, Domain, Parts, Value};
use crate::derive::Relation;
use crate::syntax::Axis;
use crate::{Error, Result, limits};
use num_complex::Complex64;

/// The most steps of a formula.
const LONGEST: i64 = 40;
/// The highest order of a phase lag that is found.
const DEEPEST: usize = 24;

/// A formula that gives the value at its last node, for y' = f or y'' = f.
#[derive(Clone, Debug)]
pub struct Multistep {
    /// For each derivative, the weight of each node from the first.
    weights: Vec<Vec<Value>>,
    /// The order of the differential equation.
    order: u32,
}

/// The angle that a step should turn by, H = omega h, less the angle that it does turn by.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct PhaseLag {
    /// It is `constant H^(order + 1)`, and higher powers.
    pub order: u32,
    /// The leading coefficient.
    pub constant: Value,
}

impl Multistep {
    /// Fails unless the nodes are whole steps apart, and there are values and derivatives.
    pub fn of(relation: &Relation) -> Result<Multistep> {
        let unfit = || {
            Error::unsupported("this is no multistep formula")
                .help("it needs values and derivatives, on nodes that are whole steps apart")
        };
        let nodes = relation
            .terms
            .iter()
            .map(|term| (&term.offset - &relation.terms[0].offset).as_integer());
        let nodes: Vec<i64> = nodes.collect::<Option<_>>().ok_or_else(unfit)?;
        let (first, last) = (
            nodes.iter().copied().min().unwrap_or(0),
            nodes.iter().copied().max().unwrap_or(0),
        );
        let derivatives = relation.derivatives();
        let ([0, order, ..], 1..=LONGEST) = (&derivatives[..], last.saturating_sub(first)) else {
            return Err(unfit());
        };
        let mut weights = vec![
            vec![Value::zero(); (last - first + 1) as usize];
            derivatives[derivatives.len() - 1] as usize + 1
        ];
        for (term, node) in relation.terms.iter().zip(nodes) {
            weights[term.derivative as usize][(node - first) as usize] = term.weight.clone();
        }
        Ok(Multistep {
            weights,
            order: *order,
        })
    }

    /// The order of the differential equation that it solves.
    pub fn equation_order(&self) -> u32 {
        self.order
    }

    /// Its polynomial for y = exp(lambda t), from a power of h lambda for each derivative.
    fn criterion(&self, power: impl Fn(u32) -> Parts, modes: Vec<Mode>) -> Criterion {
        let weights = super::waves::without_common_factor(&self.weights.concat());
        let mut coefficients = vec![Parts::default(); self.weights[0].len()];
        for (derivative, row) in (0..).zip(weights.chunks(coefficients.len())) {
            coefficients.iter_mut().zip(row).for_each(|(sum, weight)| {
                *sum = sum.plus(&weight.parts().times(&power(derivative)))
            });
        }
        Criterion::new(coefficients, modes, Some(1))
    }

    fn on(&self, rate: Parts, modes: Vec<Mode>) -> Criterion {
        self.criterion(
            |derivative| {
                (0..derivative).fold(Value::one().parts(), |product, _| product.times(&rate))
            },
            modes,
        )
    }

    /// The roots of its values' polynomial lie in the unit disc, and those on the circle repeat at most as often as
    /// the order of the equation.
    pub(crate) fn root_condition(&self) -> Result<Criterion> {
        if self.weights[0].last().is_some_and(Value::is_zero) {
            return Err(Error::unsupported(
                "it has no value at its last node, so it is no step in time",
            )
            .help("check the indices"));
        }
        Ok(Criterion {
            multiplicity: Some(self.order),
            ..self.on(Parts::default(), Vec::new())
        })
    }

    /// No solution of y' = lambda y grows unless lambda has a positive real part.
    pub(crate) fn a_stability(&self) -> Result<Criterion> {
        if self.order != 1 {
            return Err(
                Error::unsupported("A-stability is a property of formulas for y' = f")
                    .help("for y'' = f, claim `periodicity`"),
            );
        }
        let mode = |position: usize, kind| Mode {
            name: Auxiliary::Mode(position).name(),
            axis: Axis::T,
            kind,
        };
        let rate = Parts {
            real: -Auxiliary::Mode(0).value().pow(2),
            imaginary: Auxiliary::Mode(1).value(),
        };
        Ok(self.on(
            rate,
            vec![mode(0, ModeKind::Decay), mode(1, ModeKind::Frequency)],
        ))
    }

    /// The parameters for which it is zero-stable.
    pub fn zero_stable(&self) -> Result<Region> {
        Ok(self.root_condition()?.stability(&Domain::default())?.region)
    }

    /// Whether it is A-stable; `None` if that depends on its parameters.
    pub fn is_a_stable(&self) -> Result<Option<bool>> {
        let criterion = self.a_stability()?;
        Ok(match criterion.decide(&Domain::default(), true)? {
            Answer::Proved => Some(true),
            Answer::Fails(_) if criterion.parameters().is_empty() => Some(false),
            _ => None,
        })
    }

    /// Its polynomial for y' = -omega y with `name` = omega h, or for y'' = -omega^2 y with `name` = (omega h)^2.
    pub(crate) fn on_real_axis(&self, name: &str) -> Result<Criterion> {
        let is_between = |(derivative, row): (u32, &Vec<Value>)| {
            derivative % self.order != 0 && row.iter().any(|weight| !weight.is_zero())
        };
        if self.order > 2 || (0..).zip(&self.weights).any(is_between) {
            return Err(
                Error::unsupported("this is no formula for y' = f or y'' = f")
                    .help("check its derivatives"),
            );
        }
        Ok(self.criterion(
            |derivative| (-Value::symbol(name)).pow(derivative / self.order).parts(),
            Vec::new(),
        ))
    }

    /// The positive values of that name for which no solution grows.
    pub fn stable_steps(&self, name: &str) -> Result<Region> {
        let mut domain = Domain::default();
        domain.require(&Value::symbol(name), true);
        Ok(self.on_real_axis(name)?.stability(&domain)?.region)
    }

    /// Whether it reads the same backwards. For y'' = f its roots then stay on the circle while none leaves the disc.
    pub fn is_symmetric(&self) -> bool {
        [1, -1].into_iter().any(|sign| {
            let mirrors = |(derivative, row): (u32, &Vec<Value>)| {
                row.iter().zip(row.iter().rev()).all(|(own, other)| {
                    *own == other * Value::from(-1).pow(derivative) * Value::from(sign)
                })
            };
            (0..).zip(&self.weights).all(mirrors)
        })
    }

    /// The size of its largest root for y' = lambda y, as a function of the parts of h lambda.
    pub fn growth(&self) -> Option<impl Fn(f64, f64) -> f64> {
        let weights: Vec<Vec<f64>> = self
            .weights
            .iter()
            .map(|row| row.iter().map(Value::to_f64).collect())
            .collect::<Option<_>>()?;
        Some(move |real, imaginary| {
            let coefficient = |node: usize| {
                weights.iter().rev().fold(Complex64::ZERO, |sum, row| {
                    sum * Complex64::new(real, imaginary) + row[node]
                })
            };
            largest_root(&(0..weights[0].len()).map(coefficient).collect::<Vec<_>>())
        })
    }

    /// `None` if it is not consistent, or has no lag up to the order that is looked at.
    pub fn phase_lag(&self) -> Option<PhaseLag> {
        // The root is exp(m), where m = z + c2 z^2 + c3 z^3 + ... for z = h lambda. Each c enters linearly at first.
        let order = self.order as usize;
        let residual = |exponent: &[Value], power: usize| -> Value {
            let of_node = |node: usize| {
                let mut series = vec![Value::one()];
                for next in 1..=power {
                    let terms = exponent.iter().zip(1..=next).map(|(own, count)| {
                        own * Value::from(count * node) * &series[next - count]
                    });
                    series.push(terms.sum::<Value>() / Value::from(next));
                }
                self.weights
                    .iter()
                    .zip(series.iter().rev())
                    .map(|(row, own)| &row[node] * own)
                    .sum::<Value>()
            };
            (0..self.weights[0].len()).map(of_node).sum()
        };
        let mut exponent = vec![Value::one()];
        (0..=order)
            .all(|power| residual(&exponent, power).is_zero())
            .then_some(())?;
        for degree in 2..=DEEPEST + 1 {
            let with = |last: i32| {
                residual(
                    &[&exponent[..], &[last.into()]].concat(),
                    degree + order - 1,
                )
            };
            let own = with(0) * (with(0) - with(1)).reciprocal().ok()?;
            if degree % 2 == 1 && !own.is_zero() {
                return Some(PhaseLag {
                    order: degree as u32 - 1,
                    constant: if degree % 4 == 3 { own } else { -own },
                });
            }
            exponent.push(own);
        }
        None
    }
}

impl Relation {
    /// A warning, if it is written as a step in time and is not zero-stable.
    pub fn instability(&self) -> Option<String> {
        let criterion = self
            .as_step()
            .filter(|_| self.parameters().is_empty())?
            .root_condition()
            .ok()?;
        let Ok(Answer::Fails(found)) =
            limits::guard_share(16, || criterion.decide(&Domain::default(), true))
        else {
            return None;
        };
        let root = if found.growth > 1.0 + 1e-6 {
            format!("one of its roots has the size {:.4}", found.growth)
        } else {
            "a root on the unit circle is repeated".into()
        };
        Some(format!(
            "As a step in time it is not zero-stable, so such steps would not converge: {root}."
        ))
    }

    /// It as a step in time, if it is written as one: with its values on the left, or as a backward difference.
    /// A formula that reads the same backwards is taken for a stencil, unless it is solved for its last value.
    pub fn as_step(&self) -> Option<Multistep> {
        let step = Multistep::of(self).ok().filter(|step| {
            step.order <= 2 && self.space.is_none() && step.root_condition().is_ok()
        })?;
        let last = step.weights[0].len() - 1;
        let is_backward = step.weights[1..]
            .iter()
            .all(|row| row[..last].iter().all(Value::is_zero));
        let is_solved = self
            .equation
            .as_ref()
            .is_some_and(|equation| equation.left.as_sample().is_some());
        let has_values_left = self.left.contains(&0)
            && self.derivatives().iter().all(|own| own % step.order == 0)
            && self.about.is_zero();
        let is_two_step = last <= 2;
        ((is_backward && step.order == 1)
            || (has_values_left && (is_solved || is_two_step || !step.is_symmetric())))
        .then_some(step)
    }
}
