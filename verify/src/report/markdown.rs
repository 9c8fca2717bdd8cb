//! The audit as Markdown.

use super::{Content, Entry, Group, Report};
use crate::Audit;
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

impl Audit {
    /// The report, without its plots.
    pub fn to_markdown(&self) -> String {
        let report = Report::new(self);
        let mut page = format!("# Audit: {}\n\n", escape(report.title));
        // Emphasised, so that a citation such as "1. Smith" starts no list of its own.
        page.extend(
            report
                .sources
                .iter()
                .map(|line| format!("*{}*\n\n", escape(line.trim()))),
        );
        page += &format!(
            "## Summary\n\n{}.\n\n| Claims | Verdict | Meaning |\n|---|---|---|\n",
            report.summary
        );
        for Group {
            verdict,
            meaning,
            entries,
        } in &report.groups
        {
            page += &format!("| {} | {verdict} | {meaning} |\n", entries.len());
        }
        for matter in &report.matters {
            page += &format!("\n**{}**\n\n", matter.rubric.heading());
            for own in &matter.headlines {
                let place = own
                    .place
                    .as_ref()
                    .map_or(String::new(), |place| format!(" ({place})"));
                page += &format!(
                    "1. {}\n",
                    escape(&format!("{}{place}: {}", own.ids.join(", "), own.text))
                );
            }
        }
        for Group {
            verdict, entries, ..
        } in &report.groups
        {
            page += &format!("\n## {verdict} ({})\n", entries.len());
            page.extend(entries.iter().map(section));
        }
        page.extend(
            report
                .coverage
                .map(|text| format!("\n## Coverage\n\n{}\n", escape(text))),
        );
        if !report.unchecked.is_empty() {
            page += "\n## Not checked\n\n";
            for item in report.unchecked {
                page += &format!("- **{}.** {}\n", escape(&item.heading()), escape(&item.why));
            }
        }
        page
    }
}

fn section(entry: &Entry) -> String {
    let place = entry
        .place
        .as_ref()
        .map_or(String::new(), |place| format!(" ({})", escape(place)));
    let mut section = format!("\n### {}{place}\n\n", escape(entry.id));
    for row in &entry.rows {
        let (label, text) = (row.label.name(), row.content.print(Style::Plain));
        section += &match row.content {
            Content::Prose(_) => format!("- {label}: {}\n", escape(&text)),
            // Formulas hold no backtick, so a code span is safe for them.
            Content::Formulas(_) => format!("- {label}: `{text}`\n"),
        };
    }
    for table in entry.tables {
        let rule = "---|".repeat(table.columns.len());
        section += &format!(
            "\nTable: {}\n\n{}|{rule}\n",
            escape(&table.caption),
            table_row(&table.columns)
        );
        section.extend(table.rows.iter().map(|cells| table_row(cells)));
    }
    section
}

fn table_row(cells: &[String]) -> String {
    let cells: Vec<String> = cells.iter().map(|cell| escape(cell)).collect();
    format!("| {} |\n", cells.join(" | "))
}
