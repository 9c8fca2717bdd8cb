//! Presentation MathML as TeX.

use super::elements::Node;

fn symbol(text: &str) -> &str {
    match text {
        // Invisible products and applications, and spaces.
        "\u{2061}" | "\u{2062}" | "\u{2063}" | "\u{a0}" | "\u{2009}" => " ",
        "{" => r"\{",
        "}" => r"\}",
        "∫" => r"\int ",
        "∑" => r"\sum ",
        "∂" => r"\partial ",
        "Δ" | "∆" => r"\Delta ",
        "±" => r"\pm ",
        "∓" => r"\mp ",
        "′" => "'",
        "″" => "''",
        "‴" => "'''",
        "−" => "-",
        other => other,
    }
}

pub(super) fn tex(node: &Node) -> String {
    let elements = node.children.iter().filter(|child| !child.name.is_empty());
    let parts = Vec::from_iter(elements.map(|child| tex(child).trim().to_owned()));
    let raised = |part: &str| match part.chars().all(|c| c == '\'' || c == ' ') {
        true => part.replace(' ', ""),
        false => format!("^{{{part}}}"),
    };
    match (&*node.name, &parts[..]) {
        ("mi" | "mn" | "mo", _) => symbol(node.text().trim()).to_owned(),
        ("mtext", _) if node.text().trim().is_empty() => " ".into(),
        ("mtext", _) => format!(r"\text{{{}}}", node.text()),
        ("mspace", _)
            if node.attribute("width").is_some_and(|width| {
                width.ends_with("em") && !width.starts_with(['0', '.', '-'])
            }) =>
        {
            r"\quad".into()
        }
        ("mfrac", [above, below]) => format!(r"\frac{{{above}}}{{{below}}}"),
        ("msqrt", _) => format!(r"\sqrt{{{}}}", parts.join(" ")),
        ("mroot", [base, index]) => format!(r"\sqrt[{index}]{{{base}}}"),
        ("mover", [base, mark]) if let Some(accent) = accent(mark) => {
            format!(r"\{accent}{{{base}}}")
        }
        ("msub" | "munder", [base, below]) => format!("{base}_{{{below}}}"),
        ("msup" | "mover", [base, above]) => format!("{base}{}", raised(above)),
        ("msubsup" | "munderover", [base, below, above]) => {
            format!("{base}_{{{below}}}{}", raised(above))
        }
        ("mfenced", _) => {
            let [open, close] = [("open", "("), ("close", ")")]
                .map(|(key, usual)| symbol(node.attribute(key).unwrap_or(usual)));
            let separator = node.attribute("separators").unwrap_or(",");
            format!(
                r"\left{open} {} \right{}",
                parts.join(separator),
                if close.is_empty() { "." } else { close }
            )
        }
        ("mtable", _) => format!(r"\begin{{array}}{{}} {} \end{{array}}", parts.join(r" \\ ")),
        ("mtr" | "mlabeledtr", _) => parts.join(" & "),
        ("annotation" | "annotation-xml" | "mphantom", _) => String::new(),
        // A name and its bracket are a call only if nothing parts them.
        _ => parts
            .iter()
            .filter(|part| !part.is_empty())
            .fold(String::new(), |text, part| {
                let is_call = part.starts_with('(') || part.starts_with(r"\left(");
                text + if is_call { "" } else { " " } + part
            }),
    }
}

fn accent(mark: &str) -> Option<&'static str> {
    match mark {
        "~" | "˜" | "∼" | "\u{303}" => Some("tilde"),
        "^" | "ˆ" | "\u{302}" => Some("hat"),
        "¯" | "‾" | "ˉ" | "\u{304}" => Some("bar"),
        "˙" | "." => Some("dot"),
        "¨" => Some("ddot"),
        _ => None,
    }
}
