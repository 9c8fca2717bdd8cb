//! Rational weights, which need no approximation: only an order of operations in which nothing cancels.

use super::rounding::prove;
use super::{Extent, Fast, Piece, TARGET_ULPS};
use crate::algebra::{Value, Variable};
use crate::emit::numerics::ULPS;
use crate::emit::numerics::lower::{Arithmetic, Lowering};
use crate::emit::numerics::program::Block;

/// Where the best order of operations may change, for one parameter.
const CUTS: [f64; 3] = [-0.5, 0.0, 0.5];
/// More terms than this would take more roundings than any bound allows.
const LARGEST: usize = 200;

/// The ways to write a value, cheapest first.
pub(super) struct Forms(Vec<Block>);

impl Forms {
    /// `None` unless it is a rational function of its parameters.
    pub fn of(value: &Value, names: &[String]) -> Option<Forms> {
        let is_wave = |variable: &Variable| matches!(variable, Variable::Tan(_) | Variable::Exp(_));
        (value.size() <= LARGEST && !value.variables().iter().any(is_wave)).then_some(())?;
        let lowering = || Lowering::new(names, &[], Arithmetic::Plain);
        let mut forms = vec![lowering().closed(value).ok()?];
        if let [name] = names {
            let (above, below) = value.numerator_and_denominator();
            let terms = above
                .terms()
                .into_iter()
                .map(|(number, power)| Value::from(number) * power);
            forms.extend(lowering().sum(&Vec::from_iter(terms), &below).ok());
            if let Ok(start) = value.replace(name, &Value::zero()) {
                forms.extend(lowering().sum(&[value - &start, start], &Value::one()).ok());
            }
        }
        Some(Forms(forms))
    }

    /// On the first of these domains on which it meets the target, or else the bound that is promised.
    pub fn on_first_of(&self, domains: &[Vec<Extent>]) -> Option<Fast> {
        [TARGET_ULPS, ULPS].into_iter().find_map(|limit| {
            domains.iter().find_map(|domain| {
                let whole = self.piece(domain, limit).map(|piece| vec![piece]);
                Some(Fast {
                    pieces: whole.or_else(|| self.in_parts(domain, limit))?,
                    proved: vec![domain.clone()],
                })
            })
        })
    }

    fn piece(&self, extents: &[Extent], limit: f64) -> Option<Piece> {
        self.0.iter().find_map(|block| {
            Some(Piece {
                ulps: prove(block, extents, limit)?,
                extents: extents.to_vec(),
                note: None,
                block: block.clone(),
            })
        })
    }

    /// Each part of one parameter's extent takes the form that suits it, and keeps it for as long as that does.
    fn in_parts(&self, domain: &[Extent], limit: f64) -> Option<Vec<Piece>> {
        let [extent] = domain else { return None };
        let mut pieces = Vec::new();
        for interval in extent.intervals() {
            let mut low = interval.low;
            while low < interval.high {
                let cuts = CUTS.into_iter().rev();
                let inner = cuts.filter(|cut| low < *cut && *cut < interval.high);
                let (piece, high) = [interval.high].into_iter().chain(inner).find_map(|high| {
                    Some((self.piece(&[Extent::Values { low, high }], limit)?, high))
                })?;
                pieces.push(piece);
                low = high;
            }
        }
        // Positive arguments are the usual ones.
        pieces.reverse();
        Some(pieces)
    }
}
