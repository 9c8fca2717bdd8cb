//! Weights in plain floating point, with a proved bound on their error.
//!
//! A rational weight is computed as it stands, in an order that does not cancel. Any other weight of one parameter
//! gets [economised](economise) polynomials. Either way, the bound comes from [`rounding::prove`].

mod centres;
mod economise;
mod enclosure;
mod entire;
mod extent;
mod pieces;
mod rational;
mod rounding;

pub(crate) use extent::Extent;

use super::program::Block;
use crate::algebra::Value;
use crate::limits;
use rational::Forms;

/// The error that every piece is held to, unless it holds a pole or a multiple zero.
const TARGET_ULPS: f64 = 2.0;
/// The range that meshes use, for a weight that needs polynomials.
const USUAL: Extent = Extent::Sizes {
    low: 0.0,
    high: 2.0,
};
/// A rational weight has no ends of its own, but overflow and cancellation may set these.
const RATIONAL: [Extent; 3] = [
    Extent::Sizes {
        low: 0.0,
        high: 1e9,
    },
    Extent::Values {
        low: -2.0,
        high: 1e9,
    },
    USUAL,
];
/// For one that has a pole at zero, or sums that cancel unless all is positive.
const AWAY_FROM_ZERO: [Extent; 2] = [
    Extent::Sizes {
        low: 1e-9,
        high: 1e9,
    },
    Extent::Values {
        low: 1e-9,
        high: 1e9,
    },
];
/// The most polynomials on one side of the origin, on the usual range.
const MOST_USUAL_PIECES: usize = 16;
/// The same on a range that was asked for.
const MOST_ASKED_PIECES: usize = 64;
/// One weight may use this part of the limit on work.
const SHARE: u64 = 12;

/// The first piece that holds the arguments gives the value.
#[derive(Clone, Debug)]
pub(crate) struct Fast {
    pub pieces: Vec<Piece>,
    /// What they cover together: boxes, each with one extent for each parameter.
    pub proved: Vec<Vec<Extent>>,
}

#[derive(Clone, Debug)]
pub(crate) struct Piece {
    /// One for each parameter.
    pub extents: Vec<Extent>,
    pub note: Option<String>,
    pub block: Block,
    ulps: f64,
}

impl Fast {
    /// `asked` holds the range of each parameter, if each was given one.
    pub fn plan(value: &Value, names: &[String], asked: Option<&[Extent]>) -> Option<Fast> {
        let approximated = || match (names, asked) {
            ([name], None) => pieces::cover(value, name, USUAL, MOST_USUAL_PIECES),
            ([name], Some(asked)) => pieces::cover(value, name, asked[0], MOST_ASKED_PIECES),
            _ => None,
        };
        let suffices = |fast: &Fast| fast.suffices(asked);
        let plan = || {
            Ok(match Fast::rational(value, names, asked) {
                Some(exact) if asked.is_some() && !suffices(&exact) => {
                    approximated().filter(suffices).or(Some(exact))
                }
                exact => exact.or_else(approximated),
            })
        };
        limits::guard_share(SHARE, plan).ok().flatten()
    }

    fn rational(value: &Value, names: &[String], asked: Option<&[Extent]>) -> Option<Fast> {
        let forms = Forms::of(value, names)?;
        let for_all = |extent: Extent| vec![extent; names.len()];
        let (everywhere, limited) = (for_all(Extent::EVERYWHERE), RATIONAL.map(for_all));
        match asked {
            Some(asked) => (forms.on_first_of(&[everywhere, asked.to_vec()]))
                .or_else(|| forms.on_first_of(&limited)),
            None => forms.on_first_of(&[&[everywhere], &limited[..]].concat()),
        }
        .or_else(|| forms.on_first_of(&AWAY_FROM_ZERO.map(for_all)))
    }

    /// Whether no other code is needed: it covers what was asked for, or else everything.
    pub fn suffices(&self, asked: Option<&[Extent]>) -> bool {
        asked.map_or_else(|| self.is_everywhere(), |asked| self.covers(asked))
    }

    pub fn ulps(&self) -> f64 {
        (self.pieces.iter()).fold(0.0, |worst, piece| piece.ulps.max(worst))
    }

    pub fn covers(&self, wanted: &[Extent]) -> bool {
        let holds = |own: &Vec<Extent>| own.iter().zip(wanted).all(|(own, part)| own.holds(*part));
        self.proved.iter().any(holds)
    }

    /// Whether no argument of any use is left out.
    pub fn is_everywhere(&self) -> bool {
        self.covers(&vec![Extent::EVERYWHERE; self.proved[0].len()])
    }

    /// Where it is proved, as `|theta| <= 2`.
    pub fn describe(&self, names: &[String]) -> String {
        let part = |extents: &Vec<Extent>| {
            let each = extents.iter().zip(names);
            Vec::from_iter(each.map(|(extent, name)| extent.describe(name))).join(", ")
        };
        Vec::from_iter(self.proved.iter().map(part)).join(" or ")
    }
}
