//! A problem's data: what the file gives, what follows from `exact`, and whether the two agree.

use crate::Givens;
use crate::conditions::{AtEnd, Conditions};
use crate::equation::Residual;
use crate::givens::{Region, SAMPLES};
use crate::graph::{Function, Id, Node, Variable};
use crate::inputs::{Inputs, derivative};
use crate::key::{Key, Side, Support};
use crate::program::Program;
use spline_symbolic::{Error, Result, Span};

/// The keys that only an equation with y_xxxx has.
const OF_BEAMS: [Key; 5] = [
    Key::Ends,
    Key::Slope(Side::Left),
    Key::Slope(Side::Right),
    Key::Curvature(Side::Left),
    Key::Curvature(Side::Right),
];

/// A given formula and the one that follows from `exact` agree if they differ by less than this
/// share of their size. Up to `ROUNDED` the difference could come from a rounded constant.
const AGREE: f64 = 1e-9;
const ROUNDED: f64 = 1e-4;

pub(crate) struct Data<'a> {
    pub givens: Givens<'a>,
    pub warnings: Vec<Error>,
}

/// A problem's data, as nodes of its graph.
pub(crate) struct Complete {
    pub initial: Option<Id>,
    pub velocity: Option<Id>,
    /// The value of `f`.
    pub forcing: Id,
    /// The terms of the equation that do not hold the unknown.
    pub known: Id,
    /// `None` if the ends are joined.
    pub conditions: Option<Vec<AtEnd>>,
}

/// A given formula beside the derived one, at one point.
struct Sample {
    x: f64,
    t: f64,
    given: f64,
    derived: f64,
}

impl Sample {
    fn gap(&self) -> f64 {
        (self.given - self.derived).abs()
    }
}

impl<'a> Data<'a> {
    pub(crate) fn new(givens: Givens<'a>, mut warnings: Vec<Error>) -> Data<'a> {
        let mut parts = givens
            .exact
            .iter()
            .flat_map(|&exact| givens.graph.reachable(exact));
        if parts.any(|id| matches!(givens.graph.node(id), Node::Call(Function::Abs, _))) {
            let help = "the derived forcing is right only if the solution has the equation's derivatives at the kink";
            let place = givens.outline.place(Key::Exact);
            warnings.push(
                Error::warning("`abs` is differentiated piece by piece")
                    .at(place)
                    .help(help),
            );
        }
        Data { givens, warnings }
    }

    /// The data of an equation that has these highest orders in x and in t.
    pub(crate) fn complete(
        &mut self,
        residual: &Residual,
        highest: usize,
        order: f64,
    ) -> Result<Complete> {
        let missing = || {
            Error::new("the problem has no initial value")
                .help("add `initial = \"...\"`, or `exact = \"...\"` to derive it")
        };
        let initial = match order {
            // Here it is a guess, which picks one of several solutions.
            0.0 => self.given(Key::Initial)?.or(self.givens.exact),
            _ => Some(
                self.datum(Key::Initial, Variable::T, 0, Region::Start)?
                    .ok_or_else(missing)?,
            ),
        };
        let mut velocity = None;
        if order <= 1.0 {
            self.unused(&[Key::InitialVelocity], "the order is at most 1");
        } else {
            velocity = self.datum(Key::InitialVelocity, Variable::T, 1, Region::Start)?;
        }
        let conditions = match &self.givens.outline.conditions {
            Some(written) => self.listed(written, &residual.unknown)?,
            None => Some(self.by_keys(highest)?),
        };
        let (forcing, known) = self.forcing(residual)?;
        Ok(Complete {
            initial,
            velocity,
            forcing,
            known,
            conditions,
        })
    }

    /// The first of some keys that the file has.
    fn first_of(&self, keys: impl IntoIterator<Item = Key>) -> Option<(Key, Span)> {
        keys.into_iter()
            .map(|key| (key, self.givens.outline.place(key)))
            .find(|(_, place)| *place != Span::default())
    }

    fn listed(&mut self, written: &Conditions, unknown: &str) -> Result<Option<Vec<AtEnd>>> {
        if let Some((key, place)) =
            self.first_of(OF_BEAMS.into_iter().chain(Side::BOTH.map(Key::Value)))
        {
            return Err(
                Error::new(format!("the problem has both `conditions` and `{key}`"))
                    .at(place)
                    .help("list all of them in `conditions`"),
            );
        }
        let Conditions::Listed(listed) = written else {
            let [left, right] = Side::BOTH.map(|side| {
                self.givens
                    .exact
                    .map(|exact| self.values(exact, Region::End(side)))
                    .unwrap_or_default()
            });
            let size = self
                .givens
                .exact
                .iter()
                .flat_map(|&exact| self.values(exact, Region::Inside))
                .fold(0.0, |size, value| value.abs().max(size));
            if left
                .iter()
                .zip(right)
                .any(|(left, right)| (left - right).abs() > AGREE * size)
            {
                self.warnings.push(
                    Error::warning("`exact` is not periodic on this domain")
                        .at(self.givens.outline.place(Key::Exact))
                        .help("the error cannot fall below the gap between its ends"),
                );
            }
            return Ok(None);
        };
        let mut all = Vec::new();
        for condition in listed {
            let Givens {
                graph,
                scope,
                domain,
                exact,
                ..
            } = &mut self.givens;
            let own = condition.lower(graph, scope, unknown, *domain, *exact)?;
            if let Some(exact) = exact.filter(|_| !condition.is_open) {
                let (live, known): (Vec<_>, Vec<_>) = graph
                    .addends(own.residual)
                    .into_iter()
                    .partition(|(_, id)| graph.has_inputs(*id));
                let (live, given) = (
                    graph.sum(live),
                    graph.sum(known.into_iter().map(|(weight, id)| (-weight, id))),
                );
                let derived = own.inputs.on(graph, live, exact);
                let doubt = self.compare(Key::Conditions, given, &[derived], Region::End(own.side));
                // Papers cut an unbounded domain off where the solution is merely small.
                self.warnings.extend(doubt.err().map(|error| {
                    Error::warning(error.message())
                        .at(condition.residual.span)
                        .help("leave its right side out, to have it derived")
                }));
            }
            all.push(own);
        }
        Ok(Some(all))
    }

    /// The conditions that `left`, `ends` and the like give.
    fn by_keys(&mut self, highest: usize) -> Result<Vec<AtEnd>> {
        if let Some((key, place)) = self.first_of(OF_BEAMS).filter(|_| highest != 4) {
            let error =
                Error::new(format!("`{key}` applies only to an equation with y_xxxx")).at(place);
            return Err(error.help("remove it, and list the conditions as in `conditions = [\"y(0) = 0\", \"y_x(1) = t\"]`"));
        }
        match highest {
            0 => self.unused(
                &Side::BOTH.map(Key::Value),
                "the equation has no derivative by x",
            ),
            2 | 4 => {
                return Ok(Vec::from_iter(
                    [
                        self.end(Side::Left, highest)?,
                        self.end(Side::Right, highest)?,
                    ]
                    .into_iter()
                    .flatten(),
                ));
            }
            _ => {
                let error = Error::new(format!(
                    "an equation of order {highest} in x needs {highest} condition(s)"
                ))
                .at(self.givens.outline.place(Key::Equation));
                return Err(error.help("list them, as in `conditions = [\"y(0) = 0\", \"y_x(1) = t\"]`, or write `conditions = \"periodic\"`"));
            }
        }
        Ok(Vec::new())
    }

    fn unused(&mut self, keys: &[Key], because: &str) {
        for (key, expr) in keys
            .iter()
            .filter_map(|&key| Some((key, self.givens.outline.formula(key)?)))
        {
            self.warnings.push(
                Error::warning(format!("`{key}` is not used, because {because}")).at(expr.span),
            );
        }
    }

    fn given(&mut self, key: Key) -> Result<Option<Id>> {
        self.givens
            .outline
            .formula(key)
            .map(|expr| self.givens.scope.lower(&mut self.givens.graph, expr))
            .transpose()
    }

    /// The formula under `key`, checked against a derivative of `exact`; or else that derivative.
    fn datum(&mut self, key: Key, by: Variable, order: u32, region: Region) -> Result<Option<Id>> {
        let derived = self
            .givens
            .exact
            .map(|exact| self.givens.graph.derivative(exact, by, order));
        let given = self.given(key)?;
        if let Some(derived) = derived {
            self.require_finite(derived, region, &format!("`{key}`"))?;
            if let Some(given) = given {
                self.compare(key, given, &[derived], region)?;
            }
        }
        Ok(given.or(derived))
    }

    fn end(&mut self, side: Side, highest: usize) -> Result<Vec<AtEnd>> {
        let value = self.boundary_datum(Key::Value(side), 0, side)?;
        if highest < 4 {
            return Ok(vec![value]);
        }
        let support = self.givens.outline.support(side);
        let (key, other, kind) = match support {
            Support::Clamped => (Key::Slope(side), Key::Curvature(side), "clamped"),
            Support::Simple => (Key::Curvature(side), Key::Slope(side), "simply supported"),
        };
        if let Some(expr) = self.givens.outline.formula(other) {
            let name = Key::Value(side);
            let error = Error::new(format!(
                "the {name} end is {kind}, so it cannot also take `{other}`"
            ))
            .at(expr.span);
            return Err(error.help(format!("give `{key}` alone, or change the kind of end")));
        }
        Ok(vec![
            value,
            self.boundary_datum(key, if support == Support::Clamped { 1 } else { 2 }, side)?,
        ])
    }

    /// The condition that gives a derivative by x at one end.
    fn boundary_datum(&mut self, key: Key, order: u32, side: Side) -> Result<AtEnd> {
        let (datum, mut inputs) = (
            self.datum(key, Variable::X, order, Region::End(side))?,
            Inputs::default(),
        );
        let value = inputs.node(&mut self.givens.graph, derivative(order as i32, 0.0))?;
        let residual = self.givens.graph.sum(
            [(1.0, value)]
                .into_iter()
                .chain(datum.map(|datum| (-1.0, datum))),
        );
        Ok(AtEnd {
            side,
            inputs,
            residual,
        })
    }

    /// The value of `f`, and all the terms that do not hold the unknown.
    fn forcing(&mut self, residual: &Residual) -> Result<(Id, Id)> {
        let (is_named, written) = (
            self.givens.graph.constant(residual.named) != Some(0.0),
            self.given(Key::Forcing)?,
        );
        let Givens {
            graph,
            outline,
            exact,
            ..
        } = &mut self.givens;
        if written.is_some() && !is_named {
            return Err(Error::new("`f` is given, but the equation does not use it")
                .at(outline.place(Key::Forcing))
                .help("end the equation with `= f`, or remove this key"));
        }
        let given = written
            .or((!is_named).then(|| graph.number(0.0)))
            .map(|forcing| {
                let term = graph.multiply(residual.named, forcing);
                (forcing, graph.add(residual.known, term))
            });
        let Some(exact) = *exact else {
            let missing = || {
                Error::new("the equation uses `f`, which is not given")
                    .at(outline.place(Key::Equation))
            };
            return given.ok_or_else(|| {
                missing().help("add `f = \"...\"`, or `exact = \"...\"` to derive it")
            });
        };
        let mut on_exact = |&(weight, id): &(f64, Id)| {
            let term = residual.inputs.on(graph, id, exact);
            graph.scale(weight, term)
        };
        let parts: Vec<Id> = residual.terms.iter().map(&mut on_exact).collect();
        let known = graph.sum(parts.iter().map(|&part| (-1.0, part)));
        let rest = graph.sum([(1.0, known), (-1.0, residual.known)]);
        let (derived, right_side) = (
            graph.divide(rest, residual.named),
            given.map(|(_, known)| graph.scale(-1.0, known)),
        );
        match (
            given.zip(right_side),
            self.require_finite(known, Region::Inside, "the forcing"),
        ) {
            (None, finite) => finite.map(|()| (derived, known)),
            (Some((given, right_side)), Ok(())) => self
                .compare(
                    if is_named {
                        Key::Forcing
                    } else {
                        Key::Equation
                    },
                    right_side,
                    &parts,
                    Region::Inside,
                )
                .map(|()| given),
            (Some((given, _)), Err(error)) => {
                self.warnings.push(Error::warning(format!(
                    "the forcing was not checked: {}",
                    error.message()
                )));
                Ok(given)
            }
        }
    }

    fn values(&self, id: Id, region: Region) -> Vec<f64> {
        let program = Program::new(&self.givens.graph, id);
        self.givens
            .points(region)
            .map(|(x, t)| program.at_or_near(x, t))
            .collect()
    }

    fn require_finite(&self, derived: Id, region: Region, what: &str) -> Result<()> {
        match self.givens.points(region).zip(self.values(derived, region)).find(|(_, value)| !value.is_finite()) {
            Some(((x, t), _)) => Err(Error::new(format!("{what} cannot be derived from `exact` at x = {x:.4}, t = {t:.4}"))
                .at(self.givens.outline.place(Key::Exact))
                .help("the exact solution must be finite there with the derivatives that the equation takes, and smooth for t > 0")),
            None => Ok(()),
        }
    }

    /// Checks that `given` is the sum of `parts`, which follow from `exact`.
    fn compare(&mut self, key: Key, given: Id, parts: &[Id], region: Region) -> Result<()> {
        // A datum that should vanish is measured against its size elsewhere.
        let everywhere = parts
            .iter()
            .flat_map(|&part| [self.values(part, region), self.values(part, Region::Inside)]);
        let size = everywhere
            .flatten()
            .fold(f64::MIN_POSITIVE, |size, value| size.max(value.abs()));
        let parts: Vec<_> = parts
            .iter()
            .map(|&part| self.values(part, region))
            .collect();
        let pairs = self
            .givens
            .points(region)
            .zip(self.values(given, region))
            .zip(0..SAMPLES as usize);
        let samples = pairs.map(|(((x, t), given), k)| Sample {
            x,
            t,
            given,
            derived: parts.iter().map(|part| part[k]).sum(),
        });
        let worst = samples.max_by(|a, b| a.gap().total_cmp(&b.gap()));
        let Some(worst) = worst.filter(|worst| worst.gap() / size > AGREE || worst.gap().is_nan())
        else {
            return Ok(());
        };
        let Sample {
            x,
            t,
            given,
            derived,
        } = worst;
        let subject = if key == Key::Equation {
            "the equation's forcing".into()
        } else {
            format!("`{key}`")
        };
        let message = format!(
            "{subject} and `exact` disagree: at x = {x:.4}, t = {t:.4} it is {given:.9e}, and `exact` needs {derived:.9e}"
        );
        if worst.gap() / size <= ROUNDED {
            let help = "a rounded constant would explain this; the error cannot fall much below it";
            self.warnings.push(
                Error::warning(message)
                    .at(self.givens.outline.place(key))
                    .help(help),
            );
            return Ok(());
        }
        let remedy = if key == Key::Equation {
            "end the equation with `= f`".into()
        } else {
            format!("leave `{key}` out")
        };
        Err(Error::new(message)
            .at(self.givens.outline.place(key))
            .help(format!(
                "correct one of them, or {remedy} to have it derived"
            )))
    }
}
