//! Points that are known only to lie among the nodes, as the `xi` of an error term `y''(xi)` is.

use super::{Frame, Given};
use crate::syntax::{
    Axis, Equation, Expr, INDEX_LETTERS, Notation, PI, Sample, base_letter, names_an_inner_point,
};
use crate::{Error, Result};
use std::collections::BTreeSet;

/// The names that stand only in the nodes of the highest derivative, and are written as such a point is.
pub(super) fn inner_points(
    equation: &Equation,
    samples: &[&Sample],
    notation: &Notation,
    given: &Given,
) -> BTreeSet<String> {
    let order = |sample: &Sample| notation.order_of(sample);
    let highest = samples
        .iter()
        .map(|sample| order(sample))
        .max()
        .unwrap_or(0);
    let lower: BTreeSet<u32> = samples
        .iter()
        .map(|sample| order(sample))
        .filter(|own| *own < highest)
        .collect();
    let residual = equation.residual();
    let count = |within: &Expr, name: &str| {
        within
            .descendants()
            .filter(|part| part.as_name() == Some(name))
            .count()
    };
    let top = || {
        samples
            .iter()
            .filter(|sample| order(sample) == highest && highest > 0)
    };
    let places =
        || top().flat_map(|sample| sample.places().map(move |(_, place)| (*sample, place)));
    let is_inner = |sample: &Sample, place: &Expr, name: &String| {
        let is_subject = [&equation.left, &equation.right]
            .iter()
            .any(|side| side.as_sample() == Some(sample));
        let is_written_so = match sample.is_call {
            _ if !given.is_printed => sample.is_call && names_an_inner_point(name),
            _ if names_an_inner_point(name) => true,
            // Lagrange's form is `f'(x + theta h)`.
            true if place.as_name().is_some() || base_letter(name) == "theta" => !is_subject,
            _ => !is_subject && lower.len() > 1,
        };
        // `u^*` is a predicted value, and no place.
        let is_stage = name
            .strip_suffix("_star")
            .is_some_and(|letter| notation.role(letter).is_some() && !notation.is_mesh(letter));
        is_written_so
            && !is_stage
            && !given.parameters.contains(name)
            && Axis::of_variable(name).is_none()
            && !INDEX_LETTERS.contains(&name.as_str())
            && name != PI
            && count(&residual, name)
                == places().map(|(_, place)| count(place, name)).sum::<usize>()
    };
    let found = places().flat_map(|(sample, place)| {
        place
            .names()
            .into_iter()
            .filter(move |name| is_inner(sample, place, name))
    });
    found.collect()
}

impl Frame {
    /// Fails if the error term lies, along another axis, at a letter that no other term has.
    pub(super) fn require_error_nearby(&self, equation: &Equation) -> Result<()> {
        let values = || equation.parts().filter(|part| part.as_sample().is_some());
        let is_inner = |part: &Expr| !part.names().is_disjoint(&self.inner);
        let places = |part: &'_ Expr| {
            part.as_sample()
                .into_iter()
                .flat_map(Sample::places)
                .map(|(_, place)| place.clone())
                .collect::<Vec<_>>()
        };
        let outer = values().filter(|part| !is_inner(part) && places(part).len() > 1);
        let known: BTreeSet<String> = outer.flat_map(Expr::names).collect();
        let stray = values()
            .filter(|part| is_inner(part))
            .flat_map(places)
            .find(|place| !is_inner(place) && !place.names().is_subset(&known));
        stray.map_or(Ok(()), |place| {
            Err(
                Error::unsupported("no other term lies where this error term does")
                    .at(place.span)
                    .help("give it the index that the others have"),
            )
        })
    }
}
