//! The audit as one HTML file that needs no network and no script.

use super::mathml::escape;
use super::{Content, Entry, Formula, Group, Headline, Mark, Report, inline, mathml};
use crate::{Audit, DataTable, Verdict};

/// Words, with their mathematics typeset. Its plain text stays beside it, for searching.
fn sentence(text: &str) -> String {
    let part = |part: inline::Part| match part.formula {
        Some(line) => format!(
            "<span title=\"{}\">{}</span>",
            escape(part.text),
            mathml::line(&line, None)
        ),
        None => escape(part.text),
    };
    inline::parts(text).into_iter().map(part).collect()
}

fn verdict(verdict: Verdict) -> String {
    format!("<span class=\"verdict {verdict}\">{verdict}</span>")
}

fn place(place: &Option<String>) -> String {
    place.as_ref().map_or(String::new(), |place| {
        format!(" <span class=\"place\">{}</span>", escape(place))
    })
}

impl Audit {
    /// The report: the summary, then each finding by verdict, then what was not checked.
    pub fn to_html(&self) -> String {
        let report = Report::new(self);
        let title = escape(report.title);
        let mut page = format!(
            "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
             <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
             <title>Audit: {title}</title>\n<style>\n{}</style>\n</head>\n<body>\n<h1>Audit: {title}</h1>\n",
            include_str!("style.css")
        );
        for line in &report.sources {
            page += &format!("<p class=\"quiet\">{}</p>\n", escape(line));
        }
        page += &summary(&report);
        for group in &report.groups {
            let (kind, count) = (group.verdict, group.entries.len());
            page += &format!("<h2 id=\"{kind}\">{} ({count})</h2>\n", verdict(kind));
            for (position, entry) in group.entries.iter().enumerate() {
                page += &article(entry, &anchor(kind, position));
            }
        }
        page.extend(
            report
                .coverage
                .map(|text| format!("<h2>Coverage</h2>\n<p>{}</p>\n", escape(text))),
        );
        if !report.unchecked.is_empty() {
            page += "<h2>Not checked</h2>\n<ul>\n";
            page.extend(report.unchecked.iter().map(|item| {
                format!(
                    "<li>{}. <span class=\"quiet\">{}</span></li>\n",
                    escape(&item.heading()),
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
}

/// An id is the user's text, so links go by position.
fn anchor(verdict: Verdict, position: usize) -> String {
    format!("{verdict}-{position}")
}

fn summary(report: &Report) -> String {
    let mut section = format!("<h2>Summary</h2>\n<p>{}.</p>\n<table>\n", report.summary);
    for Group {
        verdict: kind,
        meaning,
        entries,
    } in &report.groups
    {
        section += &format!(
            "<tr><td>{}</td><td><a href=\"#{kind}\">{}</a></td><td>{meaning}</td></tr>\n",
            entries.len(),
            verdict(*kind),
        );
    }
    section += "</table>\n";
    for matter in &report.matters {
        section += &format!(
            "<h3 class=\"matter\">{}</h3>\n<ol>\n",
            matter.rubric.heading()
        );
        section.extend(
            matter
                .headlines
                .iter()
                .map(|own| headline(report, own, matter.rubric)),
        );
        section += "</ol>\n";
    }
    section
}

fn headline(report: &Report, headline: &Headline, rubric: super::Rubric) -> String {
    let link = |id: &String| {
        let own = report.groups.iter().find_map(|group| {
            Some(anchor(
                group.verdict,
                group.entries.iter().position(|entry| entry.id == id)?,
            ))
        });
        format!(
            "<a href=\"#{}\">{}</a>",
            own.unwrap_or_default(),
            escape(id)
        )
    };
    let links = Vec::from_iter(headline.ids.iter().map(link)).join(", ");
    let text = if rubric.is_minor() {
        String::new()
    } else {
        format!("<br>{}", sentence(&headline.text))
    };
    format!("<li>{links}{}{text}</li>\n", place(&headline.place))
}

fn article(entry: &Entry, anchor: &str) -> String {
    let mut article = format!(
        "<article id=\"{anchor}\">\n<h3>{}{}</h3>\n<dl>\n",
        escape(entry.id),
        place(&entry.place)
    );
    for row in &entry.rows {
        let label = row.label.name();
        article += &match &row.content {
            Content::Prose(text) => format!("<dt>{label}</dt><dd>{}</dd>\n", sentence(text)),
            Content::Formulas(lines) => format!(
                "<dt>{label}</dt><dd class=\"{label}\">{}</dd>\n",
                formulas(lines)
            ),
        };
    }
    article += "</dl>\n";
    article.extend(entry.tables.iter().map(table));
    article.extend(
        entry
            .plots
            .iter()
            .map(|plot| format!("<figure>{}</figure>\n", plot.to_svg())),
    );
    article + "</article>\n"
}

fn formulas(formulas: &[Formula]) -> String {
    let typeset = |Formula { line, mark }: &Formula| match mark {
        Mark::Nothing => mathml::line(line, None),
        Mark::Whole => format!(
            "<span class=\"differs\">{}</span>",
            mathml::line(line, None)
        ),
        Mark::Against(other) => mathml::line(line, Some(other)),
    };
    // Short lines, such as the entries of a row of a matrix, stand side by side.
    let is_short = |own: &Formula| own.line.right.descendants().count() < 16;
    let rows = formulas.chunk_by(|one, next| is_short(one) && is_short(next));
    rows.map(|row| {
        let row = Vec::from_iter(row.iter().map(typeset)).join(",&ensp; ");
        format!("<div class=\"formula\">{row}</div>")
    })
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
