//! Which letter is the step in time, where the engine would not take it for that.

use crate::tex::{ARGUMENT, pattern};

/// A bare `\delta` beside time levels is no operator.
pub(super) fn in_scheme(text: &str) -> Option<&'static str> {
    (pattern!(r"\\delta\s*([^\s_^xt]|$)").is_match(text)
        && pattern!(r"\^\{[nk]\s*[-+]").is_match(text))
    .then_some("delta")
}

/// The `\delta` of a mesh ratio; or `k`, if a scheme in the plane has time levels and no other step for them.
pub(super) fn with_ratios(scheme: &str, ratios: &[String]) -> Option<&'static str> {
    if ratios.concat().contains(r"\delta") {
        return Some("delta");
    }
    let text = format!("{scheme} {}", ratios.join(" "));
    let unmarked = pattern!(format!(r"[_^]{ARGUMENT}")).replace_all(&text, " ");
    (pattern!(r"\^\{[nm]\s*\+").is_match(&text)
        && pattern!(r"_\{[^{}]*,").is_match(&text)
        && pattern!(r"\bk\b").is_match(&unmarked)
        && !pattern!(r"\\(Delta t|tau)\b").is_match(&text))
    .then_some("k")
}

/// A differential equation holds no difference operator, so any `\delta` or `\tau` in it is a step.
pub(super) fn in_modified_equation(text: &str) -> Option<&str> {
    Some(
        pattern!(r"\\(delta|tau)\b")
            .captures(text)?
            .get(1)?
            .as_str(),
    )
}
