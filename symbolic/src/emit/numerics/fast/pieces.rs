//! Covering a range with polynomials, from the origin outwards.

use super::centres::Centre;
use super::economise::{Economised, economise};
use super::entire::Quotient;
use super::rounding::prove;
use super::{Extent, Fast, Piece, TARGET_ULPS};
use crate::algebra::Value;
use crate::emit::numerics::program::{Block, Constant, Formula, Operator};
use crate::emit::numerics::{ULPS, power_of_two_below};

/// Nearer than this to a pole at the origin, a power of the argument could leave the range of `f64`.
const NEAREST_TO_POLE: f64 = 1e-30;
/// The narrowest piece, over its distance from the origin.
const NARROWEST: f64 = 1.0 / 1024.0;
/// A range that starts within this of the origin is covered from there.
const NEAR_ORIGIN: f64 = 0.5;

#[derive(Clone, Copy, PartialEq)]
enum Symmetry {
    Even,
    Odd,
    None,
}

struct Coverer<'a> {
    value: &'a Value,
    name: &'a str,
    quotient: Quotient,
    symmetry: Symmetry,
}

/// The way from the origin on one side. Places on it are distances from the origin.
#[derive(Clone, Copy)]
struct Way {
    sign: f64,
    end: f64,
}

/// Polynomials for as much of an extent as `most` of them on each side of the origin cover.
pub(super) fn cover(value: &Value, name: &str, wanted: Extent, most: usize) -> Option<Fast> {
    let mirrored = value.replace(name, &-Value::symbol(name)).ok()?;
    let coverer = Coverer {
        value,
        name,
        quotient: Quotient::of(value, name)?,
        symmetry: match mirrored {
            _ if mirrored == *value => Symmetry::Even,
            _ if mirrored == -value => Symmetry::Odd,
            _ => Symmetry::None,
        },
    };
    let hull = wanted.hull();
    let (near, far) = (hull.nearest(), hull.farthest());
    let central = (near <= NEAR_ORIGIN).then(|| coverer.central(near, far.max(NARROWEST)));
    let mut pieces = Vec::from_iter(central.flatten());
    let (hole, start) = match pieces.first().map(|piece| piece.extents[0]) {
        Some(Extent::Sizes { low, high }) => (low, high),
        _ => (near, Some(near).filter(|near| *near > 0.0)?),
    };
    let mut reach =
        |sign: f64, end: f64| coverer.march(Way { sign, end }, start, most, &mut pieces);
    let proved = if coverer.symmetry == Symmetry::Even {
        vec![Extent::Sizes {
            low: hole,
            high: reach(1.0, far),
        }]
    } else {
        let (high, low) = (reach(1.0, hull.high), -reach(-1.0, -hull.low));
        let sides = [(low, -hole), (hole, high)].map(|(low, high)| Extent::Values { low, high });
        match hole {
            _ if low == -high => vec![Extent::Sizes { low: hole, high }],
            0.0 => vec![Extent::Values { low, high }],
            _ => Vec::from_iter(sides.into_iter().filter(|side| side.has_width())),
        }
    };
    (!pieces.is_empty()).then(|| Fast {
        pieces,
        proved: proved.into_iter().map(|extent| vec![extent]).collect(),
    })
}

/// Ends for a piece that starts at `start`: `end` itself if `widest` allows, and then ever nearer ones with few digits.
fn ladder(start: f64, end: f64, widest: f64) -> impl Iterator<Item = f64> {
    let powers = std::iter::successors(Some(2_f64.powi(20)), |power| Some(power / 2.0));
    let rounder = powers.take(50).flat_map(move |power| {
        [1.5, 1.0].map(|share| ((start / power + share) * 8.0).floor() * power / 8.0)
    });
    // A sliver before the end would cost a whole table.
    let ends = rounder.filter(move |next| *next < end - (end - start) / 16.0);
    (std::iter::once(end).chain(ends))
        .filter(move |next| next - start <= widest)
        .take_while(move |next| *next == end || next - start >= NARROWEST * start.max(NARROWEST))
}

impl Coverer<'_> {
    /// The piece about the origin, if one reaches past `near`.
    fn central(&self, near: f64, far: f64) -> Option<Piece> {
        let centre = Centre::exact(self.value, self.name, &self.quotient, 0.0)?;
        let low = match centre.power() {
            ..0 => NEAREST_TO_POLE,
            _ => 0.0,
        };
        (ladder(0.0, far, 8.0).take_while(|high| *high > near.max(low)))
            .find_map(|high| self.piece(&centre, Extent::Sizes { low, high }))
    }

    /// Adds pieces from `start` on, and tells how far they reach.
    fn march(&self, way: Way, mut start: f64, most: usize, pieces: &mut Vec<Piece>) -> f64 {
        let mut widest = 4.0 * start;
        for _ in 0..most {
            let Some((piece, end)) = (start < way.end)
                .then(|| self.next(way, start, widest))
                .flatten()
            else {
                break;
            };
            pieces.push(piece);
            (widest, start) = (4.0 * (end - start), end);
        }
        start
    }

    /// The piece that starts at a place, and its end. It is centred on a zero or a pole if it can reach past one.
    fn next(&self, way: Way, start: f64, widest: f64) -> Option<(Piece, f64)> {
        let extent = |end: f64| {
            let (low, high) = match way.sign {
                0.0.. => (start, end),
                _ => (-end, -start),
            };
            match self.symmetry {
                Symmetry::Even => Extent::Sizes { low, high },
                _ => Extent::Values { low, high },
            }
        };
        let on_root = || {
            let from = way.sign * start;
            let root = Centre::root_near(self.value, self.name, &self.quotient, from, widest)?;
            let place = way.sign * root.at.to_f64();
            // Beside a zero or a pole that is not in the range, plain polynomials are more accurate.
            let margin = 16.0 * NARROWEST * place;
            (start - margin..=way.end + margin)
                .contains(&place)
                .then_some(())?;
            let past = place.max(start).min(way.end);
            let ends = ladder(past, way.end, (place - start).abs().max(margin));
            (ends.take(4)).find_map(|end| Some((self.piece(&root, extent(end))?, end)))
        };
        on_root().or_else(|| {
            ladder(start, way.end, widest).find_map(|end| {
                let grid = power_of_two_below(end - start) / 32.0;
                let middle = (start.midpoint(end) / grid).round() * grid;
                let piece = self.piece(&Centre::ordinary(way.sign * middle), extent(end))?;
                Some((piece, end))
            })
        })
    }

    fn piece(&self, centre: &Centre, extent: Extent) -> Option<Piece> {
        let (at, power) = (centre.at.to_f64(), centre.power());
        let (Extent::Sizes { low, high } | Extent::Values { low, high }) = extent;
        let radius = (high - at).abs().max((low - at).abs()) + 4.0 * f64::EPSILON * at.abs();
        let is_symmetric = at == 0.0 && self.symmetry != Symmetry::None;
        let stride = 1 + usize::from(is_symmetric);
        let economised = economise(&self.quotient, centre, radius, stride)?;
        let argument = match extent {
            Extent::Sizes { .. } if at != 0.0 => Formula::Size(Formula::Input(0).into()),
            _ => Formula::Input(0),
        };
        let block = block(argument, centre, is_symmetric, economised);
        // Each power of the distance costs up to two roundings, which no narrower piece would spare.
        let limit = match power {
            0 | 1 => TARGET_ULPS,
            _ => ULPS.min(1.5 + 2.0 * power.abs() as f64),
        };
        let ulps = prove(&block, &[extent], limit)?;
        let note = match (power, power.abs()) {
            (0, _) => None,
            (1, _) => Some(format!("The zero at {at} is factored out.")),
            (-1, _) => Some(format!("The pole at {at} is factored out.")),
            (2.., order) => Some(format!(
                "The zero of order {order} at {at} is factored out."
            )),
            (_, order) => Some(format!(
                "The pole of order {order} at {at} is factored out."
            )),
        };
        Some(Piece {
            extents: vec![extent],
            note,
            block,
            ulps,
        })
    }
}

/// The largest part of the value is added last, so that little but that one rounding counts.
fn block(argument: Formula, centre: &Centre, is_symmetric: bool, found: Economised) -> Block {
    use Operator::{Add, Divide, Multiply, Subtract};
    let (at, offset, power) = (centre.at.to_f64(), centre.offset(), centre.power());
    let mut steps = Vec::new();
    let mut named = |formula: Formula| match formula {
        Formula::Binary(..) if power != 0 => {
            steps.push(formula);
            Formula::Step(steps.len() - 1)
        }
        _ => formula,
    };
    let rough = named(match at {
        0.0 => argument,
        ..0.0 => argument.join(Add, Formula::Number(-at)),
        _ => argument.join(Subtract, Formula::Number(at)),
    });
    let correction = |factor: f64| Formula::Rounded(Constant::nearest(&(offset.clone() * factor)));
    let distance = match offset.is_zero() {
        true => rough.clone(),
        false => named(rough.clone().join(Subtract, correction(1.0))),
    };
    let variable = match is_symmetric {
        true => distance.clone().join(Multiply, distance.clone()),
        false => distance.clone(),
    };
    let lead = Formula::Number(found.lead);
    let rest = Formula::Polynomial(variable.into(), found.table);
    let result = if power == 1 && !offset.is_zero() {
        let small = distance
            .join(Multiply, rest)
            .join(Subtract, correction(found.lead));
        lead.join(Multiply, rough).join(Add, small)
    } else {
        let operator = if power < 0 { Divide } else { Multiply };
        (0..power.abs()).fold(lead.join(Add, rest), |value, _| {
            value.join(operator, distance.clone())
        })
    };
    Block::plain(steps, result)
}
