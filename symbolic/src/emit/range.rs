//! The range on which a user needs a parameter.

use crate::algebra::Value;
use crate::syntax::{Reader, Text};
use crate::{Error, Result, limits};
use std::fmt;

/// Generated code has no value for a larger angle.
const WIDEST: f64 = 1e12;

/// The values that a parameter takes. Weights are made fast on all of it, and need no value outside it.
///
/// ```
/// use spline_symbolic::emit::Range;
/// let range: Range = "θ = 0..pi/2".parse()?;
/// assert_eq!(range.to_string(), "theta=0.0..1.5707963267948966");
/// # Ok::<(), spline_symbolic::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Range {
    pub(super) name: String,
    pub(super) low: f64,
    pub(super) high: f64,
}

impl std::str::FromStr for Range {
    type Err = Error;

    /// Reads `NAME=LOW..HIGH`, whose ends are formulas.
    fn from_str(text: &str) -> Result<Range> {
        let bad = |cause: &str| {
            Error::new(format!("the range `{}` {cause}", text.trim()))
                .help("write it like `theta=-2..2` or `theta=0..pi/2`")
        };
        let (name, ends) = text.split_once('=').ok_or_else(|| bad("has no `=`"))?;
        let (low, high) = ends.split_once("..").ok_or_else(|| bad("has no `..`"))?;
        let end = |formula: &str| {
            let value: Value = formula.parse()?;
            limits::guard(|| Ok(value.to_f64()))?
                .filter(|number| number.abs() <= WIDEST)
                .ok_or_else(|| bad("must end at real numbers, up to 1e12 in size"))
        };
        let range = Range {
            name: Reader::name(&Text::new(name.trim())).map_err(|_| bad("names no parameter"))?,
            low: end(low)?,
            high: end(high)?,
        };
        (range.low < range.high)
            .then_some(range)
            .ok_or_else(|| bad("must rise"))
    }
}

impl fmt::Display for Range {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}={:?}..{:?}", self.name, self.low, self.high)
    }
}

/// Each range must name a parameter of its own.
pub(super) fn check(ranges: &[Range], parameters: &[String]) -> Result<()> {
    for (position, Range { name, .. }) in ranges.iter().enumerate() {
        if !parameters.contains(name) {
            return Err(
                Error::new(format!("`{name}` has a range, but no weight depends on it"))
                    .help("leave that range out")
                    .suggest(name, parameters),
            );
        } else if ranges[..position].iter().any(|other| other.name == *name) {
            return Err(Error::new(format!("`{name}` has two ranges"))
                .help("give it one range that holds both"));
        }
    }
    Ok(())
}
