//! What the point values of an equation say of its kind.

use crate::tex::pattern;
use spline_symbolic::claim::Claim;
use spline_symbolic::syntax::{
    Axis, Expr, Kind, Remainder, Sample, base_letter, names_an_error, names_an_inner_point,
};
use std::collections::BTreeSet;

const STEPS: &[&str] = &[
    "h", "dx", "dy", "dz", "dt", "k", "tau", "delta", "h_x", "h_y", "hx", "hy", "h1", "h2",
];

pub(super) struct Reading {
    pub values: Vec<Sample>,
    /// The derivative that each of those is; `None` if its letter is no derivative of the function.
    pub orders: Vec<Option<u32>>,
    /// The names that are no step, index or variable.
    pub parameters: Vec<String>,
    pub has_remainder: bool,
    pub has_integral: bool,
    pub has_step: bool,
}

impl Reading {
    pub fn of(claim: &Claim) -> Reading {
        let parts = || claim.printed.iter().flat_map(Expr::descendants);
        let values = Vec::from_iter(
            parts()
                .filter_map(Expr::as_sample)
                .filter(|own| !claim.notation.is_mesh(&own.function))
                .cloned(),
        );
        let order = |own: &Sample| {
            let of_letter = claim
                .notation
                .letters()
                .find(|(letter, _)| *letter == own.function)
                .map(|(_, order)| order);
            Some(
                of_letter.or((own.function == "y").then_some(0))?
                    + own.derivative.max(own.partials.len() as u32),
            )
        };
        let in_places = BTreeSet::from_iter(
            values
                .iter()
                .flat_map(Sample::places)
                .flat_map(|(_, place)| place.names()),
        );
        let names = BTreeSet::from_iter(claim.printed.iter().flat_map(Expr::names));
        let is_error = |name: &str| {
            let mut terms = claim
                .printed
                .iter()
                .filter(|side| matches!(side.kind, Kind::Sum(_)))
                .flat_map(Expr::children);
            names_an_error(name) && terms.any(|term| term.as_name() == Some(name))
        };
        let is_parameter = |name: &&String| {
            !in_places.contains(*name)
                && !STEPS.contains(&name.as_str())
                && !["x", "t", "pi"].contains(&name.as_str())
                && !is_error(name)
        };
        let inner = pattern!("^(xi|eta|zeta)");
        Reading {
            orders: values.iter().map(order).collect(),
            parameters: names.iter().filter(is_parameter).cloned().collect(),
            has_remainder: parts().any(|part| Remainder::of(part).is_some())
                || in_places.iter().any(|name| names_an_inner_point(name))
                || values.iter().any(|own| inner.is_match(&own.function)),
            has_integral: parts().any(|part| {
                part.as_operator()
                    .is_some_and(|(own, _)| own == spline_symbolic::syntax::Operator::Integral)
            }),
            has_step: names.iter().any(|name| STEPS.contains(&name.as_str())),
            values,
        }
    }

    pub fn distinct_orders(&self) -> usize {
        BTreeSet::from_iter(self.orders.iter().flatten()).len() + usize::from(self.has_integral)
    }

    /// How many different places it has along the axis of its first index, and along the others.
    pub fn extent(&self) -> [usize; 2] {
        let count = |place: &dyn Fn(&Sample) -> Option<String>| {
            BTreeSet::from_iter(self.values.iter().filter_map(place)).len()
        };
        [
            count(&|own| Some(own.at.to_string())),
            count(&|own| {
                let others = own.level.iter().chain(&own.across).map(Expr::to_string);
                others.reduce(|all, next| format!("{all}, {next}"))
            }),
        ]
    }

    /// Whether its nodes are counted from an end, where a text may have put in a boundary value.
    pub fn is_at_end(&self) -> bool {
        self.counts_from(&["N", "M", "n"])
    }

    fn counts_from(&self, letters: &[&str]) -> bool {
        let is_integrated =
            |own: &&Sample| self.has_integral && own.is_call && own.at.as_name().is_some();
        let mut names = self
            .values
            .iter()
            .filter(|own| !is_integrated(own))
            .flat_map(|own| own.at.names());
        names.all(|name| letters.contains(&name.as_str()))
    }

    /// Whether it has several axes and no derivative, so that only a differential equation gives it a meaning.
    pub fn is_scheme(&self) -> bool {
        let has_axes = self.values.iter().any(|own| own.places().count() > 1);
        has_axes
            && self
                .values
                .iter()
                .all(|own| own.derivative == 0 && own.partials.is_empty())
            && self.extent().iter().all(|count| *count > 1)
    }

    /// Whether it has the shape of a formula that approximates, and not of a recurrence or a scheme.
    pub fn is_approximation(&self, is_approximate: bool) -> bool {
        let is_interpolation = self.values.len() > 2 && (self.has_half_node() || is_approximate);
        let has_places = self.extent().iter().any(|count| *count > 1) || self.has_integral;
        let is_stage = self
            .values
            .iter()
            .any(|own| own.at.names().iter().any(|name| name.ends_with("_star")));
        has_places
            && !is_stage
            && (self.has_remainder
                || (!self.is_scheme() && (self.distinct_orders() > 1 || is_interpolation)))
    }

    /// Whether it is one value in terms of several derivatives at one other place.
    pub fn is_taylor_sum(&self) -> bool {
        let places =
            |own: &Sample| Vec::from_iter(own.places().map(|(_, place)| place.to_string()));
        let centre = self
            .values
            .iter()
            .zip(&self.orders)
            .find(|(_, order)| **order > Some(0))
            .map(|(own, _)| places(own));
        let others = self
            .values
            .iter()
            .zip(&self.orders)
            .filter(|(own, _)| Some(places(own)) != centre);
        self.distinct_orders() > 2 && others.map(|(_, order)| *order).eq([Some(0)])
    }

    /// The derivative that it is a formula for, if it also prints one term of its error. That derivative stands
    /// first, as in a difference formula, or at several nodes, as in a multistep one.
    pub fn differenced(&self) -> Option<u32> {
        let mut orders = Vec::from_iter(self.orders.iter().flatten().copied());
        let first = *orders.first()?;
        orders.sort_unstable();
        match orders[..] {
            [.., before, own, highest]
                if 0 < own && own < highest && (own == first || own == before) =>
            {
                Some(own)
            }
            _ => None,
        }
    }

    /// Whether some superscripts may be labels: they count from no one letter, or stand on a place.
    pub fn has_labels(&self) -> bool {
        let levels = self
            .values
            .iter()
            .filter(|own| !own.is_call)
            .filter_map(|own| own.level.as_ref());
        let mut places = self
            .values
            .iter()
            .flat_map(Sample::places)
            .flat_map(|(_, place)| place.descendants());
        BTreeSet::from_iter(levels.flat_map(Expr::names)).len() > 1
            || places.any(|part| matches!(part.kind, Kind::Power(..)))
    }

    /// How many letters its values have, a bar aside.
    pub fn letters(&self) -> usize {
        BTreeSet::from_iter(
            self.values
                .iter()
                .map(|own| base_letter(&own.function))
                .filter(|own| !names_an_inner_point(own)),
        )
        .len()
    }

    pub fn has_half_node(&self) -> bool {
        self.values
            .iter()
            .any(|own| !own.is_call && own.at.to_string().contains("/2"))
    }

    /// Whether its nodes are plain numbers, which may count stages or half cells.
    pub fn is_numbered(&self) -> bool {
        self.counts_from(&["N", "M"])
    }

    /// Whether it has a derivative in time, and differences that are not in time.
    pub fn is_semi_discrete(&self, text: &str) -> bool {
        let is_in_time = |own: &Sample| {
            own.partials.contains(&Axis::T) && !own.is_call && own.places().count() == 1
        };
        self.values.iter().any(is_in_time) && !pattern!(r"\\(Delta t|tau|delta)\b").is_match(text)
    }

    pub fn has_only_first_derivatives(&self) -> bool {
        let is_primed = |own: &Sample| own.derivative == 1 && own.partials.is_empty();
        self.values.iter().any(is_primed) && self.orders.iter().all(|order| *order < Some(2))
    }
}
