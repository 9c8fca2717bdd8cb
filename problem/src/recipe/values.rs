//! The values of a method's parameters on one grid, and the numbers that derived weights then have.

use crate::Model;
use crate::graph::Graph;
use crate::lower::Scope;
use spline_solver::{Term, general};
use spline_symbolic::algebra::{Point, Value};
use spline_symbolic::derive::{self, Basis, Relation, STEP, Space, VARIABLE};
use spline_symbolic::syntax::Expr;
use spline_symbolic::{Error, Result};

pub(super) struct Values {
    pub graph: Graph,
    /// The problem's names, the steps and the method's own names.
    pub scope: Scope,
    /// The method's own names and the width of a cell. A constant of the problem may have the name of a spline's parameter.
    point: Point,
    pub width: f64,
    pub step: f64,
    pub steps: usize,
}

fn exactly(number: f64) -> rug::Rational {
    rug::Rational::from_f64(number).unwrap_or_default()
}

/// The relation of the highest order on one value of a derivative and some other point values, on a space if it can be.
pub(super) fn formula_for(
    wanted: (u32, Value),
    others: impl IntoIterator<Item = (u32, i64)>,
    space: Option<&Space>,
) -> Result<Relation> {
    let terms = others
        .into_iter()
        .map(|(derivative, node)| (derivative, node.into()))
        .chain([wanted.clone()]);
    let shape = Relation::from_terms(
        "derived",
        terms.map(|(derivative, node)| derive::Term::new(derivative, node, Value::one())),
    )?;
    let best = |space| {
        shape
            .rederived(space)
            .ok()?
            .into_iter()
            .filter(|own| !own.weight(wanted.0, &wanted.1).is_zero())
            .max_by_key(|own| own.observed_order().unwrap_or(0))
    };
    best(space).or_else(|| best(None)).ok_or_else(|| {
        Error::new(format!("no formula for derivative {} was found", wanted.0))
            .help("list one in the method")
    })
}

impl Values {
    pub fn new(
        model: &Model,
        given: &[(String, f64)],
        with: &[(String, Expr)],
        cells: usize,
        steps: usize,
    ) -> Result<Values> {
        let (mut graph, mut scope) = (model.lowered.graph.clone(), model.lowered.scope.clone());
        let (width, step) = (
            (model.domain()[1] - model.domain()[0]) / cells as f64,
            model.end_time() / steps.max(1) as f64,
        );
        for (name, value) in [("k", step), ("tau", step)] {
            let own = scope.get(name).unwrap_or(graph.number(value));
            scope.bind(name, own);
        }
        let mut point = Point::new();
        let mut set = |scope: &mut Scope, graph: &mut Graph, name: &str, value: f64| {
            scope.bind(name, graph.number(value));
            point.insert(name.to_owned(), exactly(value));
        };
        for (name, value) in [(STEP, width), ("dx", width), ("dt", step)]
            .into_iter()
            .chain(given.iter().map(|(name, value)| (name.as_str(), *value)))
        {
            set(&mut scope, &mut graph, name, value);
        }
        for (name, formula) in with
            .iter()
            .filter(|(name, _)| given.iter().all(|(own, _)| own != name))
        {
            let id = scope.lower(&mut graph, formula)?;
            match graph.constant(id) {
                Some(value) => set(&mut scope, &mut graph, name, value),
                None => scope.bind(name, id),
            }
        }
        Ok(Values {
            graph,
            scope,
            point,
            width,
            step,
            steps,
        })
    }

    fn number_at(&self, value: &Value, point: &Point) -> Result<f64> {
        if let Some(name) = value
            .parameters()
            .into_iter()
            .find(|name| !point.contains_key(name))
        {
            return Err(Error::new(format!("the method needs a value for `{name}`")).help(format!("give it with `--set {name}=...`, or in the method with `with = \"{name} = ...\"`; h is the width of a cell. A claim may `scan` it")));
        }
        // A closed form is 0/0 where its frequency is 0.
        let at_zeros = || {
            point
                .iter()
                .filter(|(name, at)| **at == 0 && *name != VARIABLE)
                .try_fold(value.clone(), |value, (name, _)| {
                    value.substitute(name, &Value::zero())
                })
                .ok()
        };
        let number = value
            .to_float(point, 64)
            .or_else(|| at_zeros()?.to_float(point, 64));
        number.map(|number| number.to_f64()).ok_or_else(|| {
            Error::new("a weight of the method is not a finite number")
                .help("choose parameters away from its poles")
        })
    }

    pub fn number(&self, value: &Value) -> Result<f64> {
        self.number_at(value, &self.point)
    }

    pub fn terms(&self, relation: &Relation) -> Result<Vec<Term>> {
        relation
            .terms
            .iter()
            .map(|term| {
                Ok((
                    term.derivative,
                    self.number(&term.offset)?,
                    self.number(&term.weight)?,
                ))
            })
            .collect()
    }

    /// The weights of the values at some nodes that give a derivative at one point, on cells of width 1.
    pub fn difference(
        &self,
        derivative: u32,
        at: f64,
        nodes: std::ops::RangeInclusive<i64>,
    ) -> Result<Vec<(i32, f64)>> {
        let terms = self.terms(&formula_for(
            (derivative, exactly(at).into()),
            nodes.map(|node| (0, node)),
            None,
        )?)?;
        let scale: f64 = terms
            .iter()
            .filter(|term| term.0 > 0)
            .map(|term| -term.2)
            .sum();
        Ok(terms
            .iter()
            .filter(|term| term.0 == 0)
            .map(|term| (term.1 as i32, term.2 / scale))
            .collect())
    }

    pub fn basis(
        &self,
        basis: &Basis,
        is_between: Option<bool>,
        highest: usize,
    ) -> Result<general::Basis> {
        let continuous = basis.checks()?.continuity().clamp(-1, highest as i64 + 2) + 1;
        let at = |derivative: i64, fraction: f64| {
            let point: Point = self
                .point
                .clone()
                .into_iter()
                .chain([(VARIABLE.to_owned(), exactly(fraction))])
                .collect();
            basis
                .pieces
                .iter()
                .map(|piece| {
                    self.number_at(&piece.nth_derivative(VARIABLE, derivative as u32)?, &point)
                })
                .collect::<Result<Vec<f64>>>()
        };
        Ok(general::Basis {
            at_knots: (0..continuous)
                .map(|derivative| at(derivative, 0.0))
                .collect::<Result<_>>()?,
            at_middles: (0..=continuous)
                .map(|derivative| at(derivative, 0.5))
                .collect::<Result<_>>()?,
            samples: general::Basis::FRACTIONS
                .into_iter()
                .map(|fraction| at(0, fraction))
                .collect::<Result<_>>()?,
            is_between: is_between.unwrap_or(continuous <= highest as i64),
        })
    }
}
