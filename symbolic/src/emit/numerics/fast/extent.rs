//! The arguments on which a piece is used.

use super::enclosure::Enclosure;

/// A closed range of one argument.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Extent {
    /// Both signs, with a size between these.
    Sizes {
        low: f64,
        high: f64,
    },
    Values {
        low: f64,
        high: f64,
    },
}

impl Extent {
    /// All but the last few numbers before overflow. Code needs no test for it.
    pub const EVERYWHERE: Extent = Extent::Sizes {
        low: 0.0,
        high: 1e300,
    };

    pub fn between(low: f64, high: f64) -> Extent {
        match low == -high {
            true => Extent::Sizes { low: 0.0, high },
            false => Extent::Values { low, high },
        }
    }

    pub(super) fn intervals(self) -> Vec<Enclosure> {
        match self {
            Extent::Sizes { low, high } if low > 0.0 => {
                let positive = Enclosure { low, high };
                vec![positive.negated(), positive]
            }
            _ => vec![self.hull()],
        }
    }

    pub(super) fn hull(self) -> Enclosure {
        match self {
            Extent::Sizes { high, .. } => Enclosure::around(0.0, high),
            Extent::Values { low, high } => Enclosure { low, high },
        }
    }

    pub(super) fn has_width(self) -> bool {
        self.hull().low < self.hull().high
    }

    pub(super) fn holds(self, other: Extent) -> bool {
        other.intervals().iter().all(|part| {
            let is_around = |own: &Enclosure| own.low <= part.low && part.high <= own.high;
            self.intervals().iter().any(is_around)
        })
    }

    pub fn describe(self, name: &str) -> String {
        let text = |number: f64| match number.abs() {
            0.0 | 1e-4..1e6 => number.to_string(),
            _ => format!("{number:e}"),
        };
        match self {
            Extent::Sizes { low: 0.0, high } => format!("|{name}| <= {}", text(high)),
            Extent::Sizes { low, high } => format!("{} <= |{name}| <= {}", text(low), text(high)),
            Extent::Values { low, high } => format!("{} <= {name} <= {}", text(low), text(high)),
        }
    }
}
