//! The refuted claims as a LaTeX list of errata.

use super::{Content, Label, Report, inline};
use crate::{Audit, Line};
use spline_symbolic::syntax::{breakable, latex_text as escape};

fn formula(line: &Line) -> String {
    let left = line
        .left
        .as_ref()
        .map(|(left, sign)| format!("{} {} ", breakable(left), sign.replace("<=", "\\le")));
    format!(
        "$\\displaystyle {}{}$",
        left.unwrap_or_default(),
        breakable(&line.right)
    )
}

fn content(content: &Content) -> String {
    match content {
        Content::Prose(text) => {
            let part = |part: inline::Part| {
                part.formula
                    .as_ref()
                    .map_or_else(|| escape(part.text), formula)
            };
            inline::parts(text).into_iter().map(part).collect()
        }
        Content::Formulas(formulas) => {
            Vec::from_iter(formulas.iter().map(|own| formula(own.line))).join(", ")
        }
    }
}

impl Audit {
    /// A short LaTeX document that lists the errata.
    pub fn to_latex(&self) -> String {
        let mut page = String::from(
            "\\documentclass{article}\n\\usepackage{amsmath}\n\\begin{document}\n\\raggedright\n",
        );
        let report = Report::new(self);
        page += &format!("\\section*{{Errata: {}}}\n", escape(report.title));
        page.extend(
            report
                .sources
                .iter()
                .map(|line| format!("{}\n\n", escape(line))),
        );
        page += &format!("{}.\n", report.summary);
        let mut items = String::new();
        for entry in report.errata() {
            let place = entry
                .place
                .as_ref()
                .map_or(String::new(), |place| format!("{} ", escape(place)));
            items += &format!("\\item \\textbf{{{place}({})}}\n\n", escape(entry.id));
            // A paper's own words may be in a script that pdfLaTeX has no font for.
            for row in entry.rows.iter().filter(|row| row.label != Label::Passage) {
                items += &format!(
                    "\\emph{{{}:}} {}\n\n",
                    row.label.name(),
                    content(&row.content)
                );
            }
        }
        if !items.is_empty() {
            page += &format!("\\begin{{enumerate}}\n{items}\\end{{enumerate}}\n");
        }
        page + "\\end{document}\n"
    }
}
