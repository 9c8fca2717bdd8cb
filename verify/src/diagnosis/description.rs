//! A repair in words, and the kind of slip that it undoes.

use super::changes::Change;
use super::edits::Edit;
use super::sites::{Role, holds_sample};
use super::slip::Slip;
use crate::{Line, Repair};
use spline_symbolic::derive::STEP;
use spline_symbolic::syntax::{Expr, Kind, Notation, Style};

pub(super) fn describe(
    edit: &Edit<'_>,
    new: &[Expr],
    lines: Vec<Line>,
    notation: &Notation,
) -> Repair {
    let shown = |expr: &Expr| shortened(&notation.respell(expr.clone()));
    let ((site, change), first) = (&edit.changes[0], &new[0]);
    let (old, to) = (shown(site.expr), shown(first));
    let is_group = site
        .expr
        .descendants()
        .any(|part| matches!(part.kind, Kind::Sum(_)))
        && site
            .expr
            .descendants()
            .filter(|part| part.as_sample().is_some())
            .count()
            != 1;
    let kind = match edit.kind {
        Slip::Number if differ_in_one_digit(&old, &to) => Slip::Digit,
        Slip::Index => site.meaning,
        Slip::Factor if first.is_integer(0) && site.path.len() == 1 => Slip::Number,
        Slip::Factor if first.is_integer(0) => Slip::ExtraTerm,
        Slip::Factor if site.expr.names().contains(STEP) != first.names().contains(STEP) => {
            Slip::PowerOfStep
        }
        Slip::Factor if is_group => Slip::CommonFactor,
        Slip::Factor if holds_sample(site.expr) => Slip::Weight,
        Slip::Factor => Slip::Term,
        other => other,
    };
    let is_pair = kind != Slip::ExtraTerm
        && matches!(&edit.changes[..], [_, other] if other.0.expr != site.expr);
    let slip = match (kind, change) {
        _ if is_pair => {
            format!(
                "{old} and {} should be {to} and {}",
                shown(edit.changes[1].0.expr),
                shown(&new[1])
            )
        }
        (Slip::Shift, _) => {
            format!(
                "the entries should read {}",
                new.iter().map(shown).collect::<Vec<_>>().join(", ")
            )
        }
        (Slip::ExtraTerm, _) => format!("{old} should not be there"),
        (_, Change::Plus(_)) => format!(
            "{} should be added{}",
            first
                .children()
                .last()
                .copied()
                .map_or(String::new(), shown),
            if holds_sample(first) {
                " on the right"
            } else {
                ""
            }
        ),
        (Slip::Sign, _) if to.len() > 40 => format!("{old} should have the other sign"),
        _ => format!("{old} should be {to}"),
    };
    let place = match edit.changes.len() {
        _ if kind == Slip::Shift || is_pair => String::new(),
        1 if site.role == Role::Term && site.path.len() > 1 => String::new(),
        1 => site
            .within
            .map_or(String::new(), |term| format!(", in {}", shown(term))),
        count => format!(", in {count} places"),
    };
    // A bare digit says too little to call two slips the same.
    let is_telling = old.len() > 2 || kind == Slip::Name;
    Repair {
        kind: kind.name(),
        description: format!("{slip}{place}"),
        lines,
        signature: if is_telling {
            slip
        } else {
            format!("{slip}{place}")
        },
    }
}

pub(super) fn shortened(expr: &Expr) -> String {
    let text = expr.print(Style::Plain);
    if text.chars().count() <= 60 {
        text
    } else {
        format!(
            "{} ...",
            text.chars().take(50).collect::<String>().trim_end()
        )
    }
}

/// Whether one insertion, deletion, change or swap of neighbours turns one string into the other.
fn differ_in_one_digit(a: &str, b: &str) -> bool {
    let front = a
        .bytes()
        .zip(b.bytes())
        .take_while(|pair| pair.0 == pair.1)
        .count();
    let (a, b) = (&a.as_bytes()[front..], &b.as_bytes()[front..]);
    let back = a
        .iter()
        .rev()
        .zip(b.iter().rev())
        .take_while(|pair| pair.0 == pair.1)
        .count();
    match (&a[..a.len() - back], &b[..b.len() - back]) {
        ([] | [_], [] | [_]) => true,
        ([p, q], [r, s]) => (p, q) == (s, r),
        _ => false,
    }
}
