//! The refuted claims as a LaTeX list of errata.

use crate::{Audit, Line, Verdict};
use spline_symbolic::syntax::{Reader, Style, Text, display_name};

fn escape(text: &str) -> String {
    let escaped = |c: char| match c {
        '\\' => "\\textbackslash{}".to_owned(),
        '^' => "\\textasciicircum{}".to_owned(),
        '~' => "\\textasciitilde{}".to_owned(),
        '<' => "\\textless{}".to_owned(),
        '>' => "\\textgreater{}".to_owned(),
        '|' => "\\textbar{}".to_owned(),
        '[' | ']' => format!("{{{c}}}"),
        '{' | '}' | '$' | '&' | '#' | '%' | '_' => format!("\\{c}"),
        '\n' => " ".to_owned(),
        '≤' => "$\\le$".to_owned(),
        '≥' => "$\\ge$".to_owned(),
        '−' => "$-$".to_owned(),
        // pdfLaTeX knows accented Latin letters, but has Greek only in mathematics.
        'Α'..='ω' if let Ok(name) = Reader::name(&Text::new(&c.to_string())) => {
            format!("${}$", display_name(&name, Style::Latex))
        }
        _ => c.to_string(),
    };
    text.chars().map(escaped).collect()
}

/// Inline mathematics with plain brackets, which TeX can break across lines.
fn formulas(text: &str, lines: &[Line]) -> String {
    let inline = |line: &Line| {
        format!(
            "$\\displaystyle {}$",
            line.print(Style::Latex)
                .replace("\\left(", "(")
                .replace("\\right)", ")")
        )
    };
    if lines.is_empty() {
        escape(text)
    } else {
        lines.iter().map(inline).collect::<Vec<_>>().join(", ")
    }
}

impl Audit {
    /// A short LaTeX document that lists the errata.
    pub fn to_latex(&self) -> String {
        let mut page = String::from(
            "\\documentclass{article}\n\\usepackage{amsmath}\n\\begin{document}\n\\raggedright\n",
        );
        page += &format!("\\section*{{Errata: {}}}\n", escape(&self.title));
        page.extend(
            self.citation
                .iter()
                .map(|citation| format!("{}\n\n", escape(citation))),
        );
        page.extend(
            self.text
                .iter()
                .map(|text| format!("Text checked: {}\n\n", escape(text))),
        );
        page += &format!("{}.\n", self.summary());
        let mut items = String::new();
        for finding in self.with_verdict(Verdict::Refuted) {
            let place = finding
                .place
                .as_ref()
                .map_or(String::new(), |place| format!("{} ", escape(place)));
            items += &format!(
                "\\item \\textbf{{{place}({})}}\n\nPrinted: {}\n\n",
                escape(&finding.id),
                formulas(&finding.printed, &finding.printed_lines)
            );
            if !finding.derived.is_empty() {
                items += &format!(
                    "Derived: {}\n\n",
                    formulas(&finding.derived, &finding.derived_lines)
                );
            }
            items.extend(
                self.remarks(finding)
                    .into_iter()
                    .map(|(label, text)| format!("\\emph{{{label}:}} {}\n\n", escape(&text))),
            );
        }
        if !items.is_empty() {
            page += &format!("\\begin{{enumerate}}\n{items}\\end{{enumerate}}\n");
        }
        page + "\\end{document}\n"
    }
}
