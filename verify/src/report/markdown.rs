//! The audit as Markdown.

use super::meaning;
use crate::{Audit, Finding, Line, Verdict};
use spline_symbolic::syntax::Style;

fn escape(text: &str) -> String {
    let escaped = |c: char| match c {
        '<' => "&lt;".to_owned(),
        '>' => "&gt;".to_owned(),
        '&' => "&amp;".to_owned(),
        '\n' => " ".to_owned(),
        '\\' | '`' | '*' | '_' | '[' | ']' | '#' | '|' | '$' | '~' | '!' => format!("\\{c}"),
        _ => c.to_string(),
    };
    text.chars().map(escaped).collect()
}

/// Formulas hold no backtick, so a code span is safe for them.
fn formulas(text: &str, lines: &[Line]) -> String {
    if lines.is_empty() {
        escape(text)
    } else {
        format!("`{}`", Line::join(lines, Style::Plain))
    }
}

impl Audit {
    /// The report, without its plots.
    pub fn to_markdown(&self) -> String {
        let mut page = format!("# Audit: {}\n\n", escape(&self.title));
        page.extend(
            self.citation
                .iter()
                .map(|citation| format!("Paper: {}\n\n", escape(citation))),
        );
        page.extend(
            self.text
                .iter()
                .map(|text| format!("Text checked: {}\n\n", escape(text))),
        );
        page += &format!(
            "## Summary\n\n{}.\n\n| Claims | Verdict | Meaning |\n|---|---|---|\n",
            self.summary()
        );
        page.extend(
            self.counts().into_iter().map(|(verdict, count)| {
                format!("| {count} | {verdict} | {} |\n", meaning(verdict))
            }),
        );
        for (verdict, count) in self.counts() {
            page += &format!("\n## {verdict} ({count})\n");
            page.extend(
                self.with_verdict(verdict)
                    .map(|finding| self.section(finding)),
            );
        }
        if !self.unchecked.is_empty() {
            page += "\n## Not checked\n\n";
            page.extend(
                self.unchecked
                    .iter()
                    .map(|item| format!("- **{}.** {}\n", escape(&item.what), escape(&item.why))),
            );
        }
        page
    }

    fn section(&self, finding: &Finding) -> String {
        let place = finding
            .place
            .as_ref()
            .map_or(String::new(), |place| format!(" ({})", escape(place)));
        let mut rows = vec![
            ("claim", escape(&finding.statement)),
            (
                "printed",
                formulas(&finding.printed, &finding.printed_lines),
            ),
        ];
        rows.extend((finding.verdict != Verdict::Confirmed).then(|| {
            (
                "derived",
                formulas(&finding.derived, &finding.derived_lines),
            )
        }));
        rows.extend(
            self.remarks(finding)
                .into_iter()
                .map(|(label, text)| (label, escape(&text))),
        );
        let mut section = format!("\n### {}{place}\n\n", escape(&finding.id));
        section.extend(
            rows.into_iter()
                .filter(|row| !row.1.is_empty())
                .map(|(label, text)| format!("- {label}: {text}\n")),
        );
        for table in &finding.tables {
            let row = |cells: &Vec<String>| {
                format!(
                    "| {} |\n",
                    cells
                        .iter()
                        .map(|cell| escape(cell))
                        .collect::<Vec<_>>()
                        .join(" | ")
                )
            };
            section += &format!(
                "\nTable: {}\n\n{}|{}\n",
                escape(&table.caption),
                row(&table.columns),
                "---|".repeat(table.columns.len())
            );
            section.extend(table.rows.iter().map(row));
        }
        section
    }
}
