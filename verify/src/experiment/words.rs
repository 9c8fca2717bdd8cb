//! Numbers as a report shows them.

/// An error, to the five digits that papers print.
pub(super) fn scientific(value: f64) -> String {
    if value == 0.0 {
        "0".into()
    } else {
        format!("{value:.4e}")
    }
}

/// A setting, without the digits that only rounding put there.
pub(super) fn decimal(value: f64) -> String {
    significant(value, 10)
}

pub(super) fn significant(value: f64, digits: usize) -> String {
    let text = format!("{value:.*e}", digits - 1);
    match text.parse::<f64>() {
        Ok(rounded) if rounded == 0.0 || (1e-4..1e6).contains(&rounded.abs()) => {
            rounded.to_string()
        }
        Ok(rounded) => format!("{rounded:e}"),
        Err(_) => text,
    }
}

pub(super) fn ratio(value: f64) -> String {
    significant(value, 3)
}

/// A measured order. Adding zero drops the sign of -0.00.
pub(super) fn order(value: f64) -> String {
    format!("{:.2}", (100.0 * value).round() / 100.0 + 0.0)
}

/// `low to high`, or one of them if they read the same.
pub(super) fn range(values: impl Iterator<Item = f64>, show: impl Fn(f64) -> String) -> String {
    match values
        .map(|value| (value, value))
        .reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))
    {
        Some((low, high)) if show(low) != show(high) => format!("{} to {}", show(low), show(high)),
        Some((only, _)) => show(only),
        None => "none".into(),
    }
}

pub(super) fn percent(share: f64) -> String {
    format!("{}%", significant(100.0 * share, 3))
}

pub(super) fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

pub(super) fn yes_or_no(holds: bool) -> String {
    if holds { "yes" } else { "no" }.into()
}
