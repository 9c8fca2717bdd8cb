//! What must be accused, and what must not.

use crate::{audit, lines};
use spline_verify::Verdict;

/// The texts that do not have one claim with a verdict, or for `None` have any refutation.
fn misses(texts: &'static str, verdict: Option<Verdict>) -> Vec<&'static str> {
    let is_missed = |text: &&str| {
        let audit = audit("page.md", text);
        match verdict {
            Some(verdict) => {
                lines(&audit, verdict).is_empty()
                    || audit.findings.iter().any(|own| own.verdict != verdict)
            }
            None => !lines(&audit, Verdict::Refuted).is_empty(),
        }
    };
    texts.trim().split("\n\n").filter(is_missed).collect()
}

#[test]
fn true_formulas_are_confirmed_however_they_are_printed() {
    assert_eq!(
        misses(include_str!("true.md"), Some(Verdict::Confirmed)),
        [""; 0]
    );
}

#[test]
fn false_formulas_are_refuted() {
    assert_eq!(
        misses(include_str!("false.md"), Some(Verdict::Refuted)),
        [""; 0]
    );
}

#[test]
fn what_is_no_claim_is_never_accused() {
    assert_eq!(misses(include_str!("innocent.md"), None), [""; 0]);
}

#[test]
fn what_is_wrong_is_never_passed_in_silence() {
    let is_passed = |text: &&str| {
        let audit = audit("page.md", text);
        let is_flagged = |own: &spline_verify::Unchecked| !own.why.starts_with("It is of no kind");
        let last = text.lines().count();
        lines(&audit, Verdict::Refuted).is_empty()
            && !audit.unchecked.iter().any(is_flagged)
            && lines(&audit, Verdict::Confirmed)
                .iter()
                .any(|line| line + 1 >= last)
    };
    let texts = include_str!("unconfirmed.md").trim().split("\n\n");
    assert_eq!(Vec::from_iter(texts.filter(is_passed)), [""; 0]);
}
