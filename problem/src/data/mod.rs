//! A problem's data: what the file gives, and what follows from `exact`.

mod agreement;
mod ends;

use crate::Givens;
use crate::conditions::AtEnd;
use crate::equation::Residual;
use crate::givens::Region;
use crate::graph::{Function, Id, Node, Variable};
use crate::key::Key;
use spline_symbolic::{Error, Result};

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
}
