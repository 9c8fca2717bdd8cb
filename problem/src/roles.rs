//! Which relation of a scheme is the interior one, and which are its end conditions.

use crate::key::Side;
use spline_symbolic::algebra::Value;
use spline_symbolic::derive::Relation;
use spline_symbolic::{Error, Result, Scheme};

/// An end condition, turned to the left end if it was written for the right.
pub(crate) struct End {
    pub row: Relation,
    written_for: Side,
}

impl End {
    fn new(row: &Relation, top: u32) -> Result<End> {
        let written_for = side(row, top).unwrap_or(Side::Left);
        let row = match written_for {
            Side::Left => row.clone(),
            Side::Right => row.mirrored(&row.name)?,
        };
        Ok(End { row, written_for })
    }

    fn uses(&self, derivative: u32) -> bool {
        self.row.derivatives().contains(&derivative)
    }

    /// Whether a problem with this highest derivative and these ends has a use for it.
    pub(crate) fn serves(&self, interior: &Relation, derivative: u32, clamped: [bool; 2]) -> bool {
        if self.uses(1) {
            derivative == 4 && clamped.contains(&true)
        } else {
            !(top(interior) == 4 && self.uses(2)) || clamped.contains(&false)
        }
    }

    /// Whether it is the same equation, but for a factor and the numbering of its nodes.
    fn equals(&self, other: &End) -> bool {
        let (own, other) = (&self.row.terms, &other.row.terms);
        own.len() == other.len()
            && own.iter().zip(other).all(|(a, b)| {
                a.derivative == b.derivative
                    && &a.offset - &own[0].offset == &b.offset - &other[0].offset
                    && &a.weight * &other[0].weight == &b.weight * &own[0].weight
            })
    }
}

/// The end that a row is for: that of its boundary data or, with none, the one that its highest derivative
/// leans to. `None` if its nodes are not numbers.
pub(crate) fn side(row: &Relation, top: u32) -> Option<Side> {
    let (low, high) = extent(row)?;
    let mut data = row
        .terms
        .iter()
        .filter(|term| ![0, top].contains(&term.derivative))
        .peekable();
    let is_right = if data.peek().is_some() {
        low < high && data.all(|term| term.offset.to_f64() == Some(high))
    } else {
        // A parameter that is still free is a frequency times a small cell.
        let point = row
            .parameters()
            .into_iter()
            .map(|name| (name, (1, 64).into()))
            .collect();
        let mut lean = 0.0;
        let mut size = 0.0;
        for term in row.terms.iter().filter(|term| term.derivative == top) {
            let weight = term.weight.to_float(&point, 64)?.to_f64().abs();
            lean += weight * (term.offset.to_f64()? - low.midpoint(high));
            size += weight;
        }
        if lean.abs() > 1e-9 * size {
            lean > 0.0
        } else {
            high <= 0.0
        }
    };
    Some(if is_right { Side::Right } else { Side::Left })
}

/// Its highest derivative.
pub(crate) fn top(relation: &Relation) -> u32 {
    relation.derivatives().last().copied().unwrap_or(0)
}

fn width(relation: &Relation) -> f64 {
    extent(relation).map_or(0.0, |(low, high)| high - low)
}

/// The lowest and the highest offset, if all are numbers.
fn extent(relation: &Relation) -> Option<(f64, f64)> {
    let offsets = relation
        .terms
        .iter()
        .map(|term| term.offset.to_f64())
        .collect::<Option<Vec<_>>>()?;
    offsets
        .into_iter()
        .map(|offset| (offset, offset))
        .reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))
}

fn is_symmetric(relation: &Relation) -> bool {
    let Some((low, high)) = extent(relation) else {
        return false;
    };
    let ends = Value::ratio((2.0 * (low + high)) as i64, 2);
    relation.terms.iter().all(|term| {
        let mirror = &ends - &term.offset;
        relation.terms.iter().any(|other| {
            (other.derivative, &other.offset, &other.weight)
                == (term.derivative, &mirror, &term.weight)
        })
    })
}

pub(crate) fn interior<'a>(
    scheme: &'a Scheme,
    derivative: u32,
    names: &[String],
) -> Result<&'a Relation> {
    if let Some(name) = names.first() {
        return scheme.relation(name);
    } else if let [only] = &scheme.relations[..] {
        return Ok(only);
    }
    for derivative in [derivative, 2] {
        let linking: Vec<_> = scheme
            .relations
            .iter()
            .filter(|relation| relation.derivatives() == [0, derivative])
            .collect();
        let named = linking
            .iter()
            .copied()
            .find(|relation| relation.name == "interior");
        let symmetric: Vec<_> = linking
            .into_iter()
            .filter(|relation| is_symmetric(relation))
            .collect();
        match (named, &symmetric[..]) {
            (Some(relation), _) | (None, &[relation]) => return Ok(relation),
            (None, []) => {}
            (None, several) => {
                let names: Vec<_> = several
                    .iter()
                    .map(|relation| relation.name.as_str())
                    .collect();
                let error = Error::new(format!(
                    "several relations could be the interior one: {}",
                    names.join(", ")
                ));
                return Err(error.help(format!("choose one with `--relation {}`", names[0])));
            }
        }
    }
    let wanted = if derivative == 4 {
        "y'''' or y''"
    } else {
        "y''"
    };
    Err(Error::new(format!(
        "the scheme has no symmetric relation between y and {wanted}"
    ))
    .help("add one, or name one `interior`"))
}

/// The relations that were written out and link the same derivatives as the interior one.
fn candidates<'a>(
    scheme: &'a Scheme,
    interior: &'a Relation,
) -> impl Iterator<Item = &'a Relation> {
    scheme.relations.iter().filter(move |row| {
        let mut sides = scheme
            .closures
            .iter()
            .flat_map(|closure| [&closure.left, &closure.right]);
        row.name != interior.name
            && [0, top(interior)]
                .iter()
                .all(|derivative| row.derivatives().contains(derivative))
            && (!is_symmetric(row) || width(row) < width(interior))
            && !sides.any(|side| side.own.contains(&row.name) || side.tuned.contains(&row.name))
    })
}

/// The end conditions of an interior relation: those after the first of `names`, or else those of the right form.
pub(crate) fn ends(scheme: &Scheme, interior: &Relation, names: &[String]) -> Result<Vec<End>> {
    let top = top(interior);
    if names.len() > 1 {
        return names[1..]
            .iter()
            .map(|name| End::new(scheme.relation(name)?, top))
            .collect();
    }
    let has_form = |end: &End| {
        let Some((low, _)) = extent(&end.row) else {
            return false;
        };
        let mut data = end
            .row
            .terms
            .iter()
            .filter(|term| ![0, top].contains(&term.derivative))
            .peekable();
        match data.peek() {
            Some(_) => data.all(|term| term.derivative <= 2 && term.offset.to_f64() == Some(low)),
            None => top == 2 && width(interior) > 2.0,
        }
    };
    let mut ends = candidates(scheme, interior)
        .map(|row| End::new(row, top))
        .collect::<Result<Vec<_>>>()?;
    ends.retain(has_form);
    let closures = scheme
        .closures
        .iter()
        .filter(|closure| closure.interior == interior.name && closure.left.given.contains(&0));
    for left in closures.map(|closure| &closure.left) {
        for name in if left.own.is_empty() {
            &left.tuned
        } else {
            &left.own
        } {
            ends.push(End {
                row: scheme.relation(name)?.clone(),
                written_for: Side::Left,
            });
        }
    }
    // A row for the right end serves only if the left has none of its kind.
    let left_kinds: Vec<bool> = ends
        .iter()
        .filter(|end| end.written_for == Side::Left)
        .map(|end| end.uses(1))
        .collect();
    ends.retain(|end| end.written_for == Side::Left || !left_kinds.contains(&end.uses(1)));
    Ok(ends)
}

/// The boundary data of each kind of end that has no condition yet.
pub(crate) fn missing_ends(interior: &Relation, ends: &[End]) -> Vec<Vec<u32>> {
    let uses = |datum: u32| ends.iter().any(|end| end.uses(datum));
    match interior.derivatives()[..] {
        [0, 4] => [2, 1]
            .into_iter()
            .filter(|&datum| !uses(datum))
            .map(|datum| vec![0, datum])
            .collect(),
        [0, 2] if width(interior) > 2.0 && ends.iter().all(|end| end.uses(1)) => vec![vec![0]],
        _ => Vec::new(),
    }
}

/// A warning for each row of the file that its author may believe to be in use.
pub(crate) fn passed_over(
    written: &Scheme,
    scheme: &Scheme,
    interior: &Relation,
    used: &[End],
) -> Vec<Error> {
    let any_derived = used
        .iter()
        .any(|end| written.relation(&end.row.name).is_err());
    let rows = candidates(scheme, interior).filter_map(|row| End::new(row, top(interior)).ok());
    let warning = |end: End| {
        let has_rival = used.iter().any(|other| other.uses(1) == end.uses(1));
        let (cause, help) = if end.written_for == Side::Right && has_rival {
            (
                "the right end is always the mirror image of the left",
                "name it in `--relation` to use it at both ends",
            )
        } else if has_rival || used.is_empty() {
            (
                "it is not an end condition that this relation needs",
                "an end condition takes y' or y'' at the boundary only",
            )
        } else if any_derived {
            (
                "it is for another kind of end than this problem has",
                "set `ends` in the problem, or write a row for its kind",
            )
        } else {
            return None;
        };
        Some(
            Error::warning(format!(
                "the relation `{}` is not used: {cause}",
                end.row.name
            ))
            .help(help),
        )
    };
    rows.filter(|end| !used.iter().any(|other| other.equals(end)))
        .filter_map(warning)
        .collect()
}
