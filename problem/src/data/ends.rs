//! The conditions at the two ends, as a list or as keys.

use super::Data;
use super::agreement::AGREE;
use crate::Givens;
use crate::conditions::{AtEnd, Conditions};
use crate::givens::Region;
use crate::graph::Variable;
use crate::inputs::{Inputs, derivative};
use crate::key::{Key, Side, Support};
use spline_symbolic::{Error, Result, Span};

/// The keys that only an equation with y_xxxx has.
const OF_BEAMS: [Key; 5] = [
    Key::Ends,
    Key::Slope(Side::Left),
    Key::Slope(Side::Right),
    Key::Curvature(Side::Left),
    Key::Curvature(Side::Right),
];

impl Data<'_> {
    /// The first of some keys that the file has.
    fn first_of(&self, keys: impl IntoIterator<Item = Key>) -> Option<(Key, Span)> {
        keys.into_iter()
            .map(|key| (key, self.givens.outline.place(key)))
            .find(|(_, place)| *place != Span::default())
    }

    pub(super) fn listed(
        &mut self,
        written: &Conditions,
        unknown: &str,
    ) -> Result<Option<Vec<AtEnd>>> {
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
                let (live, known) = graph.live_and_known(own.residual);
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
    pub(super) fn by_keys(&mut self, highest: usize) -> Result<Vec<AtEnd>> {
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
}
