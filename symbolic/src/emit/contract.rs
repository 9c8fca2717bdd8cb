//! What the comment of a generated function promises: its range, its poles and its error.

use super::Precision;
use super::numerics::ULPS;
use super::weights::{Function, Measured, Number, Weights};
use std::collections::BTreeSet;

pub(super) const OUTSIDE: &str = "Outside the range that is proved, a function has no value.";

/// The paragraphs on some numbers; none for constants.
pub(super) struct Contract {
    proved: Option<String>,
    /// Whether one of them has no value outside its proved range.
    refuses: bool,
    measured: Vec<String>,
}

impl Contract {
    pub fn of(numbers: &[Number], weights: &Weights) -> Contract {
        let functions =
            Vec::from_iter(numbers.iter().filter_map(|number| weights.function(number)));
        let rounding = match weights.precision {
            Precision::Single => ", in `f64` before it is rounded to `f32`",
            Precision::Double => "",
        };
        let proved = proved(&functions, rounding);
        Contract {
            refuses: functions.iter().any(|own| own.refuses()),
            measured: measured(&functions, proved.is_some(), rounding),
            proved,
        }
    }

    pub fn paragraphs(&self) -> Vec<String> {
        let outside = self.refuses.then(|| OUTSIDE.to_owned());
        [self.proved.as_slice(), outside.as_slice(), &self.measured].concat()
    }

    /// For a file that says [`OUTSIDE`] once for all.
    pub fn terse(&self) -> Vec<String> {
        [self.proved.as_slice(), &self.measured].concat()
    }
}

fn tenths(ulps: f64) -> f64 {
    (ulps * 10.0).ceil() / 10.0
}

fn proved(functions: &[&Function], rounding: &str) -> Option<String> {
    let (mut ulps, mut limited, mut unlimited) = (Vec::new(), BTreeSet::new(), None);
    for function in functions {
        let Some(fast) = &function.fast else { continue };
        let range = format!("`{}`", fast.describe(&function.parameters));
        ulps.push(fast.ulps());
        if fast.is_everywhere() {
            unlimited.get_or_insert(range);
        } else {
            limited.insert(range);
        }
    }
    // A range that is no limit goes without saying beside one that is.
    let ranges = match limited.is_empty() {
        true => unlimited?,
        false => Vec::from_iter(limited).join(" and "),
    };
    let subject = match ulps.len() == functions.len() {
        true => "Error",
        false => "Error of some entries",
    };
    let worst = tenths(ulps.into_iter().reduce(f64::max)?);
    Some(format!(
        "{subject} at most {worst:.1} ulp{rounding}, proved for {ranges}."
    ))
}

fn measured(functions: &[&Function], is_rest: bool, rounding: &str) -> Vec<String> {
    let each = || functions.iter().filter_map(|own| own.measured.as_ref());
    let accuracies = each().map(|own| &own.accuracy);
    let Some(worst) = accuracies.max_by(|a, b| a.ulps.total_cmp(&b.ulps)) else {
        return Vec::new();
    };
    // That one entry has no poles is not said beside another that has.
    let has_poles = each().any(|own| own.singularities.has_poles);
    let told = each().filter(|own| own.singularities.has_poles == has_poles);
    let poles = BTreeSet::from_iter(told.map(|own| own.singularities.sentence.as_str()));
    let reach = match functions.iter().any(|own| own.has_waves()) {
        true => ", with angles and exponents up to 1e12 in size",
        false => "",
    };
    let is_plain = |own: &Measured| !own.program.closed.is_wide;
    let error = match (worst.ulps, each().any(is_plain)) {
        (..=ULPS, false) => format!("at most {:.1} ulp", tenths(worst.ulps).max(0.5)),
        (..=ULPS, true) => format!(
            "at most {:.1} ulp of its largest value",
            tenths(worst.ulps).max(0.5)
        ),
        _ => format!("OVER THE BOUND OF {ULPS} ULP: {}", worst.shortfall()),
    };
    let sampled = match worst.range.as_str() {
        "" => String::new(),
        range => format!(" with `{range}`"),
    };
    let (range, of_rest) = match is_rest {
        true => ("Otherwise in wide arithmetic, for", " of that"),
        false => ("Range:", ""),
    };
    vec![
        format!(
            "{range} all finite arguments{reach}. {}",
            Vec::from_iter(poles).join(" ")
        ),
        format!(
            "Error{of_rest}, measured against MPFR at {} points{sampled}{rounding}: {error}.",
            worst.samples
        ),
    ]
}
