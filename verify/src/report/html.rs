//! The audit as one HTML file that needs no network and no script.

use super::{mathml, meaning};
use crate::{Audit, DataTable, Finding, Line, Verdict};

pub(super) fn escape(text: &str) -> String {
    text.replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
        .replace('\'', "&#39;")
}

fn verdict(verdict: Verdict) -> String {
    format!("<span class=\"verdict {verdict}\">{verdict}</span>")
}

fn place(finding: &Finding) -> String {
    finding.place.as_ref().map_or(String::new(), |place| {
        format!(" <span class=\"place\">{}</span>", escape(place))
    })
}

impl Audit {
    /// The report: the summary, then each finding by verdict, then what was not checked.
    pub fn to_html(&self) -> String {
        let title = escape(&self.title);
        let mut page = format!(
            "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
             <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
             <title>Audit: {title}</title>\n<style>\n{}</style>\n</head>\n<body>\n<h1>Audit: {title}</h1>\n",
            include_str!("style.css")
        );
        for line in [
            self.citation.clone(),
            self.text
                .as_ref()
                .map(|text| format!("Text checked: {text}")),
        ]
        .into_iter()
        .flatten()
        {
            page += &format!("<p class=\"quiet\">{}</p>\n", escape(&line));
        }
        page += &self.summary_section();
        for (kind, count) in self.counts() {
            page += &format!("<h2 id=\"{kind}\">{} ({count})</h2>\n", verdict(kind));
            page.extend(self.with_verdict(kind).map(|finding| self.article(finding)));
        }
        if !self.unchecked.is_empty() {
            page += "<h2>Not checked</h2>\n<ul>\n";
            page.extend(self.unchecked.iter().map(|item| {
                format!(
                    "<li>{}. <span class=\"quiet\">{}</span></li>\n",
                    escape(&item.what),
                    escape(&item.why)
                )
            }));
            page += "</ul>\n";
        }
        page + &format!(
            "<p class=\"quiet\">Written by Knotary {}.</p>\n</body>\n</html>\n",
            env!("CARGO_PKG_VERSION")
        )
    }

    fn summary_section(&self) -> String {
        let mut section = format!("<h2>Summary</h2>\n<p>{}.</p>\n<table>\n", self.summary());
        for (kind, count) in self.counts() {
            section += &format!(
                "<tr><td>{count}</td><td><a href=\"#{kind}\">{}</a></td><td>{}</td></tr>\n",
                verdict(kind),
                meaning(kind)
            );
        }
        section += "</table>\n<ol>\n";
        for finding in self
            .with_verdict(Verdict::Refuted)
            .filter(|finding| finding.same_slip_as.is_none())
        {
            let position = self.position(finding);
            let gist = finding
                .repairs
                .first()
                .map_or(String::new(), |repair| format!(": {}", escape(repair.kind)));
            let more = Some(self.sharing_slip(finding).count())
                .filter(|count| *count > 0)
                .map_or(String::new(), |count| format!(" (and in {count} more)"));
            section += &format!(
                "<li><a href=\"#claim-{position}\">{}</a>{}{gist}{more}</li>\n",
                escape(&finding.id),
                place(finding)
            );
        }
        section + "</ol>\n"
    }

    /// An id is the user's text, so links go by position.
    fn position(&self, finding: &Finding) -> usize {
        self.findings
            .iter()
            .position(|other| other.id == finding.id)
            .unwrap_or(0)
    }

    fn article(&self, finding: &Finding) -> String {
        let position = self.position(finding);
        let mut article = format!(
            "<article id=\"claim-{position}\">\n<h3>{}{}</h3>\n<dl>\n",
            escape(&finding.id),
            place(finding)
        );
        let mut row = |label: &str, class: &str, content: String| {
            article += &if content.is_empty() {
                String::new()
            } else {
                format!("<dt>{label}</dt><dd class=\"{class}\">{content}</dd>\n")
            };
        };
        row("claim", "", escape(&finding.statement));
        // A repair has the shape of the printed formula, so the difference can be marked within it.
        let repaired = finding.repairs.first().map(|repair| &repair.lines);
        let typeset = |lines: &[Line], others: Option<&Vec<Line>>| -> Vec<String> {
            let line = |(position, line): (usize, &Line)| match others {
                None if lines.len() > 1 && finding.wrong_lines.contains(&position) => {
                    format!(
                        "<span class=\"differs\">{}</span>",
                        mathml::line(line, None)
                    )
                }
                _ => mathml::line(line, others.and_then(|others| others.get(position))),
            };
            lines.iter().enumerate().map(line).collect()
        };
        row(
            "printed",
            "printed",
            formulas(
                &finding.printed,
                &finding.printed_lines,
                typeset(&finding.printed_lines, repaired),
            ),
        );
        if finding.verdict != Verdict::Confirmed {
            let right = repaired.unwrap_or(&finding.derived_lines);
            row(
                "derived",
                "derived",
                formulas(
                    &finding.derived,
                    right,
                    typeset(right, repaired.and(Some(&finding.printed_lines))),
                ),
            );
        }
        self.remarks(finding)
            .into_iter()
            .for_each(|(label, text)| row(label, "", escape(&text)));
        article += "</dl>\n";
        article.extend(finding.tables.iter().map(table));
        article.extend(
            finding
                .plots
                .iter()
                .map(|plot| format!("<figure>{}</figure>\n", plot.to_svg())),
        );
        article + "</article>\n"
    }
}

fn formulas(text: &str, lines: &[Line], typeset: Vec<String>) -> String {
    if lines.is_empty() {
        return escape(text);
    }
    // Short lines, such as the entries of a row of a matrix, stand side by side.
    if lines
        .iter()
        .all(|line| line.right.descendants().count() < 16)
    {
        return format!("<div class=\"formula\">{}</div>", typeset.join(",&ensp; "));
    }
    typeset
        .iter()
        .map(|line| format!("<div class=\"formula\">{line}</div>"))
        .collect()
}

fn table(table: &DataTable) -> String {
    let row = |tag: &str, cells: &[String]| {
        format!(
            "<tr>{}</tr>\n",
            cells
                .iter()
                .map(|cell| format!("<{tag}>{}</{tag}>", escape(cell)))
                .collect::<String>()
        )
    };
    let body: String = table.rows.iter().map(|cells| row("td", cells)).collect();
    format!(
        "<div class=\"scroll\"><table>\n<caption>{}</caption>\n{}{body}</table></div>\n",
        escape(&table.caption),
        row("th", &table.columns)
    )
}
