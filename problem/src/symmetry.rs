//! Whether a problem is its own mirror image.

use crate::conditions::Conditions;
use crate::givens::{Givens, Region};
use crate::key::Side;
use crate::program::Program;
use crate::unknown::split_derivative;
use spline_symbolic::syntax::{CAPUTO, Expr, Kind};
use spline_symbolic::{Error, Result};

/// What a solution becomes when it is mirrored about the middle of the domain.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Parity {
    /// Itself.
    Even,
    /// Its negative.
    Odd,
}

impl Parity {
    fn sign(self) -> f64 {
        match self {
            Parity::Even => 1.0,
            Parity::Odd => -1.0,
        }
    }
}

impl Givens<'_> {
    /// How the problem is its own mirror image, as far as it is written; `None` if it is not.
    pub fn parity(&mut self) -> Result<Option<Parity>> {
        if self.outline.support(Side::Left) != self.outline.support(Side::Right)
            || !self.has_like_ends()
        {
            return Ok(None);
        }
        for parity in [Parity::Even, Parity::Odd] {
            if self
                .exact()
                .is_none_or(|exact| self.mirrors(&exact, &exact, parity))
                && self
                    .equation_keeps(parity)
                    .map_err(|error| error.in_source(&self.outline.source))?
            {
                return Ok(Some(parity));
            }
        }
        Ok(None)
    }

    /// Whether the listed conditions give the same derivatives at both ends, each alone.
    fn has_like_ends(&mut self) -> bool {
        let (Some(Conditions::Listed(listed)), unknown) =
            (&self.outline.conditions, self.outline.unknown())
        else {
            return true;
        };
        let mut ends = [Vec::new(), Vec::new()];
        for condition in listed {
            let Ok(own) = condition.lower(
                &mut self.graph,
                &self.scope,
                &unknown,
                self.domain,
                self.exact,
            ) else {
                return false;
            };
            let [(only, _)] = own.inputs.of(&self.graph, own.residual)[..] else {
                return false;
            };
            ends[own.side as usize].push(only.space);
        }
        ends.iter_mut().for_each(|end| end.sort_unstable());
        ends[0] == ends[1]
    }

    /// Whether `image` at each mirrored point is `original` with the sign of this parity.
    fn mirrors(
        &self,
        original: impl Fn(f64, f64) -> f64,
        image: impl Fn(f64, f64) -> f64,
        parity: Parity,
    ) -> bool {
        let (mut size, mut gaps) = (0.0, Vec::new());
        for (x, t) in self.points(Region::Inside) {
            let value = original(x, t);
            size = value.abs().max(size);
            gaps.push(
                (image(self.domain[0] + self.domain[1] - x, t) - parity.sign() * value).abs(),
            );
        }
        gaps.into_iter().all(|gap| gap <= 1e-12 * size)
    }

    /// Whether an error, mirrored with this parity, satisfies the same equation. The forcing has no say in
    /// that, so two arbitrary states are put into the equation and their residuals are subtracted.
    fn equation_keeps(&mut self, parity: Parity) -> Result<bool> {
        let Some(equation) = self.outline.equation.clone().transpose()? else {
            return Ok(true);
        };
        let mut residual = equation.residual();
        let mut unknowns = Vec::new();
        flatten_time_derivatives(&mut residual, &mut unknowns);
        let names: Vec<String> = residual
            .names()
            .into_iter()
            .filter(|name| self.scope.get(name).is_none())
            .collect();
        unknowns.extend(
            names
                .iter()
                .filter_map(|name| Some(split_derivative(name)?.0.to_owned())),
        );
        let mut difference = |mirror: Option<Parity>| {
            let [first, second] = [2.0f64, 3.0].map(|root| {
                let mut scope = self.scope.clone();
                for (position, name) in names.iter().enumerate() {
                    let (function, by_x) = split_derivative(name)
                        .map_or((name.as_str(), 0), |(function, [by_x, _])| (function, by_x));
                    let varies = unknowns.iter().any(|unknown| unknown == function);
                    let value = 0.25
                        + ((position + 1) as f64 * if varies { root } else { 5.0 }.sqrt()).fract()
                            / 2.0;
                    let sign = mirror
                        .filter(|_| varies)
                        .map_or(1.0, |parity| parity.sign() * (-1.0f64).powi(by_x));
                    scope.bind(name, self.graph.number(sign * value));
                }
                scope
                    .lower(&mut self.graph, &residual)
                    .map(|id| Program::new(&self.graph, id))
            });
            let (first, second) = (first?, second?);
            Ok::<_, Error>(move |x, t| first.at(x, t) - second.at(x, t))
        };
        let original = difference(None)?;
        // A root of the unknown, say, has no value once the sign changes.
        let Ok(image) = difference(Some(parity)) else {
            return Ok(false);
        };
        Ok([Parity::Even, Parity::Odd]
            .into_iter()
            .any(|sign| self.mirrors(&original, &image, sign)))
    }
}

/// A mirror treats `Dt(u)` as it treats a multiple of `u`. Notes the names that are differentiated.
fn flatten_time_derivatives(expr: &mut Expr, names: &mut Vec<String>) {
    for child in expr.children_mut() {
        flatten_time_derivatives(child, names);
    }
    if let Kind::Call(name, arguments) = &expr.kind
        && let (CAPUTO, [inner, ..]) = (name.as_str(), &arguments[..])
    {
        names.extend(inner.as_name().map(String::from));
        *expr = Expr::product([Expr::name("pi"), inner.clone()]);
    }
}
