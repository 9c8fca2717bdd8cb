//! What a problem says before any solving: its domain and its exact solution.

use crate::Outline;
use crate::graph::{Graph, Id, Variable};
use crate::key::{Key, Side};
use crate::lower::Scope;
use crate::program::Program;
use spline_symbolic::{Error, Result};

/// The points at which two formulas are compared.
pub(crate) const SAMPLES: u32 = 64;

/// The numbers of a problem that do not depend on its equation.
pub struct Givens<'a> {
    /// The two ends of the interval.
    pub domain: [f64; 2],
    /// The time to solve to.
    pub end_time: f64,
    pub(crate) outline: &'a Outline,
    pub(crate) graph: Graph,
    pub(crate) scope: Scope,
    pub(crate) order: Option<f64>,
    pub(crate) exact: Option<Id>,
}

/// Where a formula is evaluated.
#[derive(Clone, Copy)]
pub(crate) enum Region {
    Inside,
    Start,
    End(Side),
}

impl<'a> Givens<'a> {
    /// Evaluates an outline, with other values for some of its settings.
    pub fn new(outline: &'a Outline, settings: &[(String, f64)]) -> Result<Givens<'a>> {
        Givens::evaluate(outline, settings).map_err(|error| error.in_source(&outline.source))
    }

    fn evaluate(outline: &'a Outline, settings: &[(String, f64)]) -> Result<Givens<'a>> {
        let setting = |name: &str| {
            settings
                .iter()
                .rfind(|(set, _)| set == name)
                .map(|&(_, value)| value)
        };
        let constant = |key: Key, graph: &mut Graph, scope: &Scope| match (
            setting(key.name()),
            outline.formula(key),
        ) {
            (None, Some(expr)) => scope.constant(graph, expr).map(Some),
            (value, _) => Ok(value),
        };
        let mut graph = Graph::default();
        let mut scope = Scope::new(&mut graph);
        scope.bind("x", graph.variable(Variable::X));
        scope.bind("t", graph.variable(Variable::T));
        let order = constant(Key::Order, &mut graph, &scope)?;
        if let Some(order) = order {
            scope.bind(Key::Order.name(), graph.number(order));
        }
        for definition in &outline.definitions {
            match setting(&definition.name) {
                Some(value) => scope.bind(&definition.name, graph.number(value)),
                None => scope.define(&mut graph, definition)?,
            }
        }
        let end_time = constant(Key::EndTime, &mut graph, &scope)?.unwrap_or(1.0);
        let domain = match &outline.domain {
            Some([left, right]) => [
                scope.constant(&mut graph, left)?,
                scope.constant(&mut graph, right)?,
            ],
            None => [0.0, 1.0],
        };
        let exact = outline
            .formula(Key::Exact)
            .map(|expr| scope.lower(&mut graph, expr))
            .transpose()?;
        Ok(Givens {
            domain,
            end_time,
            outline,
            graph,
            scope,
            order,
            exact,
        })
    }

    /// The length of the domain.
    pub fn length(&self) -> Result<f64> {
        let [left, right] = self.domain;
        if left < right {
            return Ok(right - left);
        }
        let error = Error::new(format!("the domain runs from {left} to {right}"))
            .at(self.outline.place(Key::Domain));
        Err(error
            .help("put the lower end first")
            .in_source(&self.outline.source))
    }

    /// The exact solution as a function of x and t, if it is given.
    pub fn exact(&self) -> Option<impl Fn(f64, f64) -> f64 + use<>> {
        let exact = Program::new(&self.graph, self.exact?);
        Some(move |x, t| exact.at_or_near(x, t))
    }

    /// Points (x, t) spread evenly over a region, on no rational grid.
    pub(crate) fn points(&self, region: Region) -> impl Iterator<Item = (f64, f64)> + use<> {
        let ([left, right], end_time) = (self.domain, self.end_time);
        (1..=SAMPLES).map(move |k| {
            let [across, along] = [2.0f64, 3.0].map(|root| (f64::from(k) * root.sqrt()).fract());
            match region {
                Region::Inside => (left + across * (right - left), along * end_time),
                Region::Start => (left + across * (right - left), 0.0),
                Region::End(side) => (side.of([left, right]), along * end_time),
            }
        })
    }
}
