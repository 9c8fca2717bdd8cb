//! An audit as a document: JSON, HTML, Markdown, or a LaTeX list of errata. Users' text stays text in each.
//!
//! [`Report`] decides what is said and in which order; each format only spells it.

mod headlines;
mod html;
mod inline;
mod json;
mod latex;
mod markdown;
mod mathml;
mod model;

pub use headlines::{Headline, Matter, Rubric};
pub use model::{Content, Entry, Formula, Group, Label, Mark, Report, Row};

use crate::{Audit, Finding, Verdict};

/// What each verdict proves, for a reader who has not seen the manual.
pub fn meaning(verdict: Verdict) -> &'static str {
    match verdict {
        Verdict::Refuted => "wrong as printed, shown by a witness",
        Verdict::NotReproduced => "our run, under the stated assumptions, gives another result",
        Verdict::Undecided => "neither proved nor refuted",
        Verdict::Reproduced => "our run gives the printed result, within the stated tolerance",
        Verdict::Rounded => "right to the decimals printed",
        _ => "proved exactly",
    }
}

impl Audit {
    /// The counts, as in `5 claims: 2 refuted, 3 confirmed`.
    pub fn summary(&self) -> String {
        let counts: Vec<String> = self
            .counts()
            .iter()
            .map(|(verdict, count)| format!("{count} {verdict}"))
            .collect();
        format!(
            "{} claim{}{}{}",
            self.findings.len(),
            if self.findings.len() == 1 { "" } else { "s" },
            if counts.is_empty() { "" } else { ": " },
            counts.join(", ")
        )
    }

    /// One line for each refuted claim whose line in the source is known, as editors read a compiler's.
    pub fn diagnostics(&self) -> Vec<String> {
        let line = |own: &Finding| {
            Some(format!(
                "{}: error: {}",
                own.origin.as_ref()?,
                headlines::cause(own)
            ))
        };
        self.with_verdict(Verdict::Refuted)
            .filter_map(line)
            .collect()
    }

    /// The labelled sentences that explain a finding, in the order of reading. A slip that an earlier claim
    /// has too is explained there.
    pub fn remarks(&self, finding: &Finding) -> Vec<(&'static str, String)> {
        let rows = model::remarks(self, finding).into_iter();
        rows.map(|row| {
            (
                row.label.name(),
                row.content.print(spline_symbolic::syntax::Style::Plain),
            )
        })
        .collect()
    }
}
