//! HTML and JATS as a script. A formula's own TeX is taken where it has any, and else its MathML.

use super::elements::{Node, tree};
use super::mathml;
use crate::script::{Place, Script};
use crate::tex::pattern;
use spline_symbolic::Source;

/// The TeX of an element that is a formula.
fn formula(node: &Node) -> Option<String> {
    let is_tex = |own: &Node| {
        let kind = own
            .attribute("encoding")
            .or(own.attribute("type"))
            .unwrap_or_default();
        own.name == "tex-math" || kind == "application/x-tex" || kind.starts_with("math/tex")
    };
    if let Some(own) = node.find(&is_tex) {
        let text = own.text();
        let body = pattern!(r"(?s)\\begin\{document\}(.*)\\end\{document\}")
            .captures(&text)
            .map_or(text.clone(), |found| found[1].to_owned());
        return Some(
            pattern!(r"^\s*(\$+|\\\[|\\\()|(\$+|\\\]|\\\))\s*$")
                .replace_all(&body, "")
                .into(),
        );
    }
    let math = node.find(&|own| own.name == "math")?;
    Some(
        math.attribute("alttext")
            .filter(|text| text.contains(['\\', '_', '^']))
            .map_or_else(|| mathml::tex(math), String::from),
    )
}

fn write(node: &Node, file: &Place, script: &mut Script) {
    let place = file.at_line(node.line);
    let kind = node.attribute("type").unwrap_or_default();
    let is_equation_table = node.has_class("ltx_equation") || node.has_class("ltx_eqn_row");
    let (before, after) = match &*node.name {
        "" => {
            for (line, text) in (node.line..).zip(node.text.split_inclusive('\n')) {
                script.push(text, &file.at_line(line));
            }
            ("", "")
        }
        // LaTeXML lays a formula out as a row of a table, with a part in each cell.
        "tr" if is_equation_table => {
            let parts = Vec::from_iter(node.children.iter().filter_map(formula));
            return script.push(&format!("$${}$$", parts.join(" ")), &place);
        }
        "table" if node.has_class("ltx_eqn_table") => ("", ""),
        "math" | "disp-formula" | "inline-formula" | "script" => {
            let is_display = node.name == "disp-formula"
                || node.attribute("display") == Some("block")
                || kind.contains("display");
            let label = node
                .children
                .iter()
                .find(|own| own.name == "label")
                .map(|own| format!(r"\tag{{{}}}", own.text().trim_matches(['(', ')', ' '])));
            let sign = if is_display { "$$" } else { "$" };
            let text = formula(node).map(|tex| {
                format!(
                    "{sign}{}{} {sign} ",
                    crate::tex::squeezed(&tex),
                    label.unwrap_or_default()
                )
            });
            return script.push(&text.unwrap_or_default(), &place);
        }
        // PreTeXt.
        "m" => ("$", "$"),
        "me" | "men" | "md" | "mdn" => ("$$", "$$"),
        "mrow" => ("", r"\\"),
        _ if node.has_class("katex-html") => return,
        "style" | "pre" | "code" | "head" | "nav" | "ref-list" => return,
        "table" => (r"\begin{tabular}{}", r"\end{tabular}"),
        "tr" => ("", r"\\"),
        "td" | "th" => ("", "&"),
        "sup" => ("^{", "}"),
        "sub" => ("_{", "}"),
        "h1" | "article-title" => (r"\title{", "}"),
        "h2" | "h3" | "h4" | "title" => (r"\section{", "}"),
        "caption" | "figcaption" => (r"\caption{", "}"),
        "p" | "li" => ("", "\n\n"),
        _ => ("", ""),
    };
    script.push(before, &place);
    node.children
        .iter()
        .for_each(|child| write(child, file, script));
    let columns = node
        .attribute("colspan")
        .and_then(|count| count.parse().ok())
        .unwrap_or(1_usize);
    script.text += &after.repeat(columns.clamp(1, 100));
}

pub(super) fn script(source: &Source) -> Script {
    let mut script = Script::default();
    write(
        &tree(source.text()),
        &Place::start_of(source.name()),
        &mut script,
    );
    script
}
