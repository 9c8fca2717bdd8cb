//! What the comment of a generated function promises: its range, its poles and its error.

use super::Precision;
use super::numerics::{Accuracy, ULPS};
use super::weights::{Function, Measured, Number, Weights};

pub(super) const OUTSIDE: &str = "Outside the range that is proved, a function has no value.";

impl Weights {
    /// Paragraphs on the range, the poles and the error of these numbers; none for constants.
    pub fn contract(&self, numbers: &[Number]) -> Vec<String> {
        let functions = Vec::from_iter(numbers.iter().filter_map(|number| self.function(number)));
        let rounding = match self.precision {
            Precision::Single => ", in `f64` before it is rounded to `f32`",
            Precision::Double => "",
        };
        let proved = proved(&functions, rounding);
        let measured = measured(&functions, proved.is_some(), rounding);
        let refuses = functions.iter().any(|own| own.refuses());
        let outside = refuses.then(|| OUTSIDE.to_owned());
        proved.into_iter().chain(outside).chain(measured).collect()
    }
}

fn tenths(ulps: f64) -> f64 {
    (ulps * 10.0).ceil() / 10.0
}

fn proved(functions: &[&Function], rounding: &str) -> Option<String> {
    let fast = functions
        .iter()
        .filter_map(|own| Some((own, own.fast.as_ref()?)));
    let ulps = fast.clone().map(|(_, fast)| fast.ulps()).reduce(f64::max)?;
    // A range that is no limit goes without saying beside one that is.
    let limited = fast.clone().filter(|(_, fast)| !fast.is_everywhere());
    let shown = limited.chain(
        fast.clone()
            .take(1)
            .filter(|_| fast.clone().all(|own| own.1.is_everywhere())),
    );
    let mut ranges =
        Vec::from_iter(shown.map(|(own, fast)| format!("`{}`", fast.describe(&own.parameters))));
    ranges.sort();
    ranges.dedup();
    let subject = match fast.count() == functions.len() {
        true => "Error",
        false => "Error of some entries",
    };
    Some(format!(
        "{subject} at most {:.1} ulp{rounding}, proved for {}.",
        tenths(ulps),
        ranges.join(" and ")
    ))
}

fn measured(functions: &[&Function], is_rest: bool, rounding: &str) -> Vec<String> {
    let each = || functions.iter().filter_map(|own| own.measured.as_ref());
    let accuracies = each().map(|own| &own.accuracy);
    let Some(worst) = accuracies.max_by(|a, b| a.ulps.total_cmp(&b.ulps)) else {
        return Vec::new();
    };
    let mut poles: Vec<&str> = each().map(|own| own.poles.as_str()).collect();
    poles.sort_unstable();
    poles.dedup();
    if poles.iter().any(|sentence| sentence.starts_with("Poles")) {
        poles.retain(|sentence| sentence.starts_with("Poles"));
    }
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
        _ => format!("OVER THE BOUND OF {ULPS} ULP: {}", shortfall(worst)),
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
        format!("{range} all finite arguments{reach}. {}", poles.join(" ")),
        format!(
            "Error{of_rest}, measured against MPFR at {} points{sampled}{rounding}: {error}.",
            worst.samples
        ),
    ]
}

pub(super) fn shortfall(Accuracy { ulps, place, .. }: &Accuracy) -> String {
    match ulps.is_finite() {
        true => format!("its error is {ulps:.1e} ulp at {place}"),
        false => format!("it gives no number at {place}"),
    }
}
