//! What the letters of an equation measure: its axes, its steps, its lengths and its mesh.

use super::inner::inner_points;
use super::{Given, Mesh, STEP};
use crate::algebra::{Auxiliary, Value};
use crate::syntax::{Axis, Equation, Expr, Kind, Notation, Operator, PI, Role, Sample};
use crate::{Error, Result};
use std::collections::{BTreeMap, BTreeSet};

/// How an equation's letters were read.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Frame {
    /// The axis of the first index or argument.
    pub first: Axis,
    /// That of the second index, which some books give to time.
    pub second: Axis,
    /// The axis that primes differentiate along.
    pub primes: Axis,
    /// The name of the step along each axis.
    pub steps: [String; 4],
    /// How the knots are spaced.
    pub mesh: Mesh,
    /// Names that are lengths, as `q` is in `y(x + q)`, each with its axis. They shrink with its step.
    pub lengths: BTreeMap<String, Axis>,
    /// Names that are frequencies per unit of length, as `k` is in `sin(k h)`.
    pub rates: BTreeSet<String>,
    /// Names of points that are known only to lie among the nodes, as `xi` is in `y''(xi)`.
    pub inner: BTreeSet<String>,
}

/// The names that a step has without being declared.
fn usual_steps(axis: Axis) -> &'static [&'static str] {
    match axis {
        Axis::X => &[STEP, "dx", "h_x"],
        Axis::Y => &["dy", "h_y"],
        Axis::Z => &["dz", "h_z"],
        Axis::T => &["dt", "dtau", "h_t"],
    }
}

/// With several axes, letters such as `k` and `tau` are steps too, unless they count or are frequencies.
fn name_further_steps(
    steps: &mut [Option<String>; 4],
    free: &BTreeSet<String>,
    formula: &Expr,
    axes: &BTreeSet<Axis>,
) {
    let is_other = |part: &&Expr| match &part.kind {
        Kind::Sample(sample) => !sample.is_call,
        Kind::Call(function, _) => crate::syntax::Function::named(function).is_some(),
        _ => false,
    };
    let mut taken: BTreeSet<String> = formula
        .descendants()
        .filter(is_other)
        .flat_map(Expr::names)
        .chain(steps.iter().flatten().cloned())
        .collect();
    for (axis, names) in [
        (Axis::T, &["tau"][..]),
        (Axis::X, &["h1"]),
        (Axis::Y, &["h2", "k", "l"]),
        (Axis::Z, &["h3", "l"]),
        (Axis::T, &["k", "l"]),
    ] {
        if steps[axis as usize].is_none() && axes.contains(&axis) {
            steps[axis as usize] = names
                .iter()
                .map(|name| (*name).to_owned())
                .find(|name| free.contains(name) && taken.insert(name.clone()));
        }
    }
}

impl Frame {
    pub(super) fn of(equation: &Equation, notation: &Notation, given: &Given) -> Frame {
        let residual = equation.residual();
        let all = || residual.descendants().filter_map(Expr::as_sample);
        let samples: Vec<&Sample> = all()
            .filter(|sample| !notation.is_mesh(&sample.function))
            .collect();
        let mut names = &residual.names() | &given.implied;
        names.retain(|name| !given.parameters.contains(name) || name == STEP);
        let mut named = Axis::ALL.map(|axis| {
            let usual = || {
                usual_steps(axis)
                    .iter()
                    .find(|name| names.contains(**name))
                    .map(|name| (*name).to_owned())
            };
            given.steps.along(axis).map(str::to_owned).or_else(usual)
        });
        let by = |axis: Axis| samples.iter().any(|sample| sample.partials.contains(&axis));
        let has_two_indices = samples
            .iter()
            .all(|sample| !sample.is_call && sample.across.len() == 1 && sample.level.is_none());
        let has_time_step =
            named[Axis::T as usize].is_some() || names.contains("tau") || names.contains("k");
        let second = if has_two_indices
            && !by(Axis::Y)
            && (given.is_timed || (by(Axis::T) && has_time_step))
        {
            Axis::T
        } else {
            Axis::Y
        };
        let meant = |written: Axis| if written == Axis::Y { second } else { written };
        let axes: BTreeSet<Axis> = samples
            .iter()
            .flat_map(|sample| sample.places())
            .map(|(axis, _)| meant(axis))
            .collect();
        if axes.len() > 1 {
            name_further_steps(&mut named, &names, &residual, &axes);
        }
        let is_present = |axis: Axis| {
            named[axis as usize]
                .as_ref()
                .is_some_and(|step| names.contains(step))
        };
        let first = first_axis(&samples, notation, &is_present);
        let varies = |axis: Axis| {
            let places = || {
                samples.iter().map(|sample| {
                    sample
                        .places()
                        .find(|(own, _)| meant(*own) == axis)
                        // `u(x_m, t)` lies where `u_m^n` does.
                        .map(|(_, place)| place.as_sample().map_or(place, |knot| &knot.at))
                })
            };
            places().zip(places().skip(1)).any(|(a, b)| a != b)
        };
        let primes = Axis::ALL
            .into_iter()
            .find(|axis| varies(*axis))
            .filter(|axis| *axis != Axis::X)
            .unwrap_or(first);
        let shared = named[first as usize]
            .clone()
            .or(named[0].clone())
            .unwrap_or(STEP.into());
        let steps = Axis::ALL.map(|axis| match &named[axis as usize] {
            Some(own) => own.clone(),
            None if axis == Axis::T && first != Axis::T && primes != Axis::T => "dt".into(),
            None => shared.clone(),
        });
        let spaced = all().any(|sample| notation.role(&sample.function) == Some(Role::Spacing));
        let has_step = is_present(first) || is_present(Axis::X);
        let usual =
            if spaced || given.is_uneven || (!has_step && weighs_with_knots(&residual, notation)) {
                Mesh::Backward
            } else {
                Mesh::Uniform
            };
        let mesh = if usual == Mesh::Uniform {
            usual
        } else {
            given.mesh.unwrap_or(usual)
        };
        let inner = inner_points(equation, &samples, notation, given);
        Frame {
            first,
            second,
            primes,
            steps,
            mesh,
            lengths: BTreeMap::new(),
            rates: BTreeSet::new(),
            inner,
        }
    }

    /// Fails if two letters name the knots of one axis, or an argument holds the variable of another.
    pub(super) fn require_one_mesh(&self, equation: &Equation, notation: &Notation) -> Result<()> {
        let mut letters = BTreeMap::new();
        for part in equation.parts() {
            let arguments = part.as_sample().filter(|value| {
                value.is_call
                    && value.places().count() > 1
                    && !value.places().any(|(_, place)| {
                        place
                            .descendants()
                            .filter_map(Expr::as_sample)
                            .any(|inner| !notation.is_mesh(&inner.function))
                    })
            });
            if let Some((axis, place)) = arguments
                .into_iter()
                .flat_map(Sample::places)
                .find(|(axis, place)| place.variables().iter().any(|own| own != axis))
            {
                return Err(Error::unsupported(format!(
                    "this argument is along {}, and holds the variable of another axis",
                    axis.variable()
                ))
                .at(place.span)
                .help("write the arguments in the order x, y, z, t"));
            }
            let Some(knot) = part
                .as_sample()
                .filter(|knot| notation.role(&knot.function) == Some(Role::Knot))
            else {
                continue;
            };
            let axis = self.axis(Axis::of_variable(&knot.function).unwrap_or(Axis::X));
            if let Some(other) = letters
                .insert(axis, &knot.function)
                .filter(|other| **other != knot.function)
            {
                return Err(Error::unsupported(format!(
                    "both `{other}` and `{}` name the knots of one axis",
                    knot.function
                ))
                .at(part.span)
                .help("use one letter for them"));
            }
        }
        Ok(())
    }

    /// The step along an axis.
    pub(crate) fn step(&self, axis: Axis) -> Value {
        Value::symbol(&self.steps[axis as usize])
    }

    /// How the letters were read, where a reader could not tell from the formula.
    pub(crate) fn remarks(&self) -> Vec<String> {
        let step = &self.steps[self.primes as usize];
        let list = |names: Vec<&String>| {
            let quoted = Vec::from_iter(names.iter().map(|name| format!("`{name}`")));
            (!names.is_empty()).then(|| quoted.join(", "))
        };
        let is_usual = |step: &String| {
            Axis::ALL
                .iter()
                .any(|axis| usual_steps(*axis).contains(&step.as_str()))
        };
        let others = Axis::ALL
            .into_iter()
            .zip(&self.steps)
            .filter(|(_, own)| *own != step && !is_usual(own));
        let others = others
            .map(|(axis, own)| format!("`{own}` is read as the step along {}.", axis.variable()));

        let lengths = list(self.lengths.keys().collect())
            .map(|names| format!("The lengths {names} are counted in steps h, and shrink with h."));
        let rates = list(self.rates.iter().collect()).map(|names| {
            format!("The frequency {names} is per unit of length; here that name stands for its product with the step.")
        });
        let inner = list(self.inner.iter().collect())
            .map(|names| format!("The term at {names} is read as the leading term of the error."));
        let remarks = [
            (!is_usual(step)).then(|| format!("`{step}` is read as the step.")),
            lengths,
            rates,
            self.mesh.remark(),
            (self.second == Axis::T)
                .then(|| "The second index is read as the time level.".to_owned()),
            inner,
        ];
        remarks.into_iter().flatten().chain(others).collect()
    }

    /// The axis of a place of a point value.
    pub fn axis(&self, written: Axis) -> Axis {
        match written {
            Axis::X => self.first,
            Axis::Y => self.second,
            _ => written,
        }
    }

    /// Whether a name is a step, or is brought in by the program.
    pub(super) fn is_taken(&self, name: &str) -> bool {
        self.steps.iter().any(|step| step == name) || Auxiliary::owns(name) || name == PI
    }

    /// Takes another name for the step along an axis, and along those that share it.
    pub(super) fn rename_step(&mut self, axis: Axis, name: &str) {
        let old = self.steps[axis as usize].clone();
        self.steps
            .iter_mut()
            .filter(|step| **step == old)
            .for_each(|step| *step = name.to_owned());
    }

    /// A value with each length counted in steps, and each frequency taken per step.
    pub(crate) fn in_steps(&self, value: &Value) -> Result<Value> {
        let lengths = self
            .lengths
            .iter()
            .map(|(name, axis)| (name, Value::symbol(name) * self.step(*axis)));
        let rates = self
            .rates
            .iter()
            .map(|name| (name, Value::symbol(name) / self.step(self.primes)));
        lengths
            .chain(rates)
            .try_fold(value.clone(), |value, (name, image)| {
                value.replace(name, &image)
            })
    }
}

/// A lone index counts time, or y, if the step, the variable or else every derivative says so.
fn first_axis(samples: &[&Sample], notation: &Notation, has_step: &dyn Fn(Axis) -> bool) -> Axis {
    if samples.iter().any(|sample| sample.places().count() > 1) {
        return Axis::X;
    }
    let mut in_calls = samples
        .iter()
        .filter(|sample| sample.is_call)
        .flat_map(|sample| sample.at.descendants());
    let by_variable = in_calls.find_map(|part| {
        let knot = part
            .as_sample()
            .map(|knot| knot.function.as_str())
            .filter(|letter| notation.is_mesh(letter));
        Axis::of_variable(knot.or(part.as_name())?)
    });
    let by_step = Axis::ALL.into_iter().find(|axis| has_step(*axis));
    let mut partials = samples.iter().flat_map(|sample| &sample.partials);
    let by_partials = partials
        .next()
        .copied()
        .filter(|first| partials.all(|other| other == first))
        .filter(|axis| {
            let in_space = if *axis == Axis::T {
                &["i", "j"][..]
            } else {
                &["i"]
            };
            !samples.iter().any(|sample| {
                sample
                    .at
                    .names()
                    .iter()
                    .any(|name| in_space.contains(&name.as_str()))
            })
        });
    by_variable
        .or(by_step.filter(|axis| *axis != Axis::X))
        .or(by_partials)
        .unwrap_or(Axis::X)
}

fn weighs_with_knots(expr: &Expr, notation: &Notation) -> bool {
    match &expr.kind {
        Kind::Sample(sample) => notation.is_mesh(&sample.function),
        _ if matches!(expr.as_operator(), Some((Operator::Integral, _))) => false,
        _ => expr
            .children()
            .into_iter()
            .any(|child| weighs_with_knots(child, notation)),
    }
}
