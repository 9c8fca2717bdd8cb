//! From the marks that follow a function's letter to the point values that they name.

use super::product::small_integer;
use super::{Axis, Expr, INDEX_LETTERS, Kind, Sample};
use crate::{Error, Result};

/// A node, or a range of nodes.
pub(super) struct Nodes {
    pub first: Expr,
    pub last: Option<Expr>,
}

/// What follows a function's letter.
#[derive(Default)]
pub(super) struct Marks {
    pub primes: u32,
    pub partials: Vec<Axis>,
    /// What stands between the commas of the index, or of the arguments.
    pub places: Vec<Nodes>,
    pub is_call: bool,
    pub level: Option<Expr>,
}

impl Marks {
    pub fn samples(mut self, function: &str, unknown: bool) -> Result<Vec<Sample>> {
        if self.places.is_empty() {
            let no_node = || {
                Error::new(format!("this value of `{function}` has no node")).help(format!(
                    "add one, as in `{function}''[0]`, `{function}''_i` or `{function}_{{xx,i}}`"
                ))
            };
            // The level of `U^{n+1}` is its only index, which does for no derivative in space.
            self.level
                .take_if(|_| self.partials.iter().any(|axis| *axis != Axis::T));
            self.places
                .push(Nodes::one(self.level.take().ok_or_else(no_node)?));
        }
        if !unknown && self.places.iter().any(|nodes| nodes.last.is_some()) {
            return Err(Error::new("a range of nodes needs a weight for each")
                .help("put `?` in front, or write the terms out"));
        }
        let on_first_axis = |nodes: Nodes, marks: &Marks| {
            let mut sample = Sample::new(function, marks.primes, nodes.first);
            (sample.to, sample.level, sample.unknown, sample.is_call) =
                (nodes.last, marks.level.clone(), unknown, marks.is_call);
            sample.differentiate(marks.partials.iter().copied());
            sample
        };
        let mut places = std::mem::take(&mut self.places);
        let letters = |nodes: &Nodes| {
            nodes
                .first
                .names()
                .into_iter()
                .find(|name| INDEX_LETTERS.contains(&name.as_str()))
        };
        let is_square = matches!(&places[..], [a, b, ..] if a.last.is_some() && (&a.first, &a.last) == (&b.first, &b.last));
        if unknown
            && !self.is_call
            && !is_square
            && places
                .iter()
                .all(|nodes| letters(nodes) == letters(&places[0]))
        {
            return Ok(places
                .into_iter()
                .map(|nodes| on_first_axis(nodes, &self))
                .collect());
        }
        if self.is_call && self.level.is_none() && places.len() > 1 {
            // Some authors write `u(t, x)`.
            if places[0].first.variables() == [Axis::T] && places[1].first.variables() == [Axis::X]
            {
                places.rotate_left(1);
            }
            let is_spatial = |name: &String| name == "y" || name == "z";
            let is_time = |nodes: &mut Nodes| {
                let mut letters = nodes
                    .first
                    .descendants()
                    .filter_map(Expr::as_sample)
                    .map(|knot| &knot.function);
                !nodes.first.names().iter().any(is_spatial) && !letters.any(is_spatial)
            };
            self.level = places.pop_if(is_time).map(|time| time.first);
        }
        if places.len() > 3 {
            return Err(
                Error::new("a point has up to three indices and a time level")
                    .help("for a list of nodes, put `?` in front, as in `? y[-4,-2,0]`"),
            );
        }
        let across = places.split_off(1);
        let mut samples = vec![on_first_axis(places.remove(0), &self)];
        for nodes in across {
            let extended = |node: Expr| {
                samples.iter().map(move |sample| Sample {
                    across: [&sample.across[..], std::slice::from_ref(&node)].concat(),
                    ..sample.clone()
                })
            };
            samples = nodes.each()?.into_iter().flat_map(extended).collect();
        }
        Ok(samples)
    }
}

impl Nodes {
    pub fn one(first: Expr) -> Nodes {
        Nodes { first, last: None }
    }

    /// Each node of a range along y or z.
    fn each(self) -> Result<Vec<Expr>> {
        const WIDEST: i32 = 32;
        let Some(last) = &self.last else {
            return Ok(vec![self.first]);
        };
        let parts = |end: &Expr| match &end.kind {
            Kind::Name(_) => Some((Some(end.clone()), 0)),
            Kind::Sum(terms) if let [letter, shift] = &terms[..] => {
                Some((Some(letter.clone()), small_integer(shift)?))
            }
            _ => Some((None, small_integer(end)?)),
        };
        match parts(&self.first).zip(parts(last)) {
            Some(((letter, first), (other, last)))
                if letter == other && (0..WIDEST).contains(&(last - first)) =>
            {
                let node = |shift: i32| {
                    Expr::sum(
                        letter
                            .clone()
                            .into_iter()
                            .chain((shift != 0).then(|| Expr::integer(shift))),
                    )
                };
                Ok((first..=last).map(node).collect())
            }
            _ => Err(Error::new(format!(
                "this range does not rise in up to {WIDEST} whole steps"
            ))
            .help("write it like `j-1..j+1`")),
        }
    }
}
