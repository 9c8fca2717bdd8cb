//! Any text as LaTeX that pdfLaTeX prints, with no package but `amsmath`, and does not obey.

use super::symbols::{Alphabet, LOWERED, RAISED, SIGNS, greek_name};

/// The characters below U+0180, and the punctuation, that LaTeX's default fonts lack.
const MISSING: &str = "«»ÐÞðþĄąĐđĘęĦħĮįĸĿŀŉŊŋŦŧŲųſ‗‚‛„‟‣․‥";
const OGONEK: Alphabet = Alphabet {
    special: "ĄąĘęĮįŲų",
    plain: "AaEeIiUu",
};
/// Characters with a near twin that the fonts have.
const TWINS: Alphabet = Alphabet {
    special: "ÐĐđĦħĸĿŀŦŧſ‚‛„‟«»ΑΒΕΖΗΙΚΜΝΟΡΤΥΧο",
    plain: "DDdHhkLlTts,‘“““”ABEZHIKMNOPTYXo",
};
#[rustfmt::skip]
const MATHEMATICS: &[(char, &str)] = &[
    ('−', "-"), ('∞', "\\infty"), ('≡', "\\equiv"), ('∼', "\\sim"), ('≃', "\\simeq"),
    ('∑', "\\sum"), ('∏', "\\prod"), ('∫', "\\int"), ('√', "\\surd"), ('∇', "\\nabla"), ('⋅', "\\cdot"),
    ('⇒', "\\Rightarrow"), ('←', "\\leftarrow"), ('≪', "\\ll"), ('≫', "\\gg"), ('∓', "\\mp"), ('ℓ', "\\ell"),
    ('ς', "\\varsigma"), ('′', "'"), ('″', "''"), ('‴', "'''"), ('≤', "\\le"), ('≥', "\\ge"), ('≈', "\\approx"),
];

/// Text for LaTeX's text mode. A character that has no glyph there is shown by its code, as `[U+4E2D]`.
pub fn latex_text(text: &str) -> String {
    let (mut printed, mut is_quoted, mut rest) = (String::new(), false, text);
    while let Some(c) = rest.chars().next() {
        let before = &text[..text.len() - rest.len()];
        let length = rest.find(|other| other != c).filter(|_| c == '\'');
        let length = length.unwrap_or(if c == '\'' { rest.len() } else { c.len_utf8() });
        let (own, after) = rest.split_at(length);
        let opens = !before.ends_with(|c: char| !c.is_whitespace() && !"([{".contains(c));
        printed += &match c {
            '\'' if is_primes(before, own, after, is_quoted) => format!("${own}$"),
            '\'' | '`' if opens => "`".repeat(own.len()),
            '\'' | '`' => "'".repeat(own.len()),
            '"' if opens => "``".to_owned(),
            '"' => "''".to_owned(),
            // Two hyphens would become a dash.
            '-' if after.starts_with('-') => "-{}".to_owned(),
            _ => character(c),
        };
        if c == '\'' && (opens || !after.starts_with(char::is_alphanumeric)) {
            is_quoted = opens;
        }
        rest = after;
    }
    printed
}

/// Apostrophes after a single letter or a bracket, as in `y''[0]`, unless they go on into a word or close a quotation.
fn is_primes(before: &str, marks: &str, after: &str, is_quoted: bool) -> bool {
    let letters = before.chars().rev().take_while(|c| c.is_alphabetic());
    let follows_symbol = letters.count() == 1 || before.ends_with([')', ']']);
    let has_place = before.ends_with(char::is_alphanumeric) && after.starts_with(['[', '(', '_']);
    let ends_word = marks.len() > 1 || !after.starts_with(char::is_alphabetic);
    has_place || (follows_symbol && ends_word && !is_quoted)
}

fn character(c: char) -> String {
    let sign = || SIGNS.iter().find(|sign| sign.1 == c).map(|sign| sign.0);
    match c {
        '\\' => "\\textbackslash{}".to_owned(),
        '^' => "\\textasciicircum{}".to_owned(),
        '~' => "\\textasciitilde{}".to_owned(),
        '<' => "\\textless{}".to_owned(),
        '>' => "\\textgreater{}".to_owned(),
        '|' => "\\textbar{}".to_owned(),
        '[' | ']' => format!("{{{c}}}"),
        '{' | '}' | '$' | '&' | '#' | '%' | '_' => format!("\\{c}"),
        _ if c.is_control() || c.is_whitespace() => " ".to_owned(),
        _ if c.is_ascii() => c.to_string(),
        _ if let Some(raised) = RAISED.to_plain(c) => format!("$^{{{raised}}}$"),
        _ if let Some(lowered) = LOWERED.to_plain(c) => format!("$_{{{lowered}}}$"),
        _ if let Some(sign) = MATHEMATICS.iter().find(|sign| sign.0 == c) => {
            format!("${}$", sign.1)
        }
        _ if let Some(name) = greek_name(c).or_else(sign) => format!("$\\{name}$"),
        // A lowered opening quote has the shape of that hook.
        _ if let Some(letter) = OGONEK.to_plain(c) => {
            format!(
                "\\mbox{{\\ooalign{{{letter}\\crcr\\hidewidth\\lower1.55ex\\hbox{{`}}\\crcr}}}}"
            )
        }
        _ if let Some(twin) = TWINS.to_plain(c) => twin.to_string(),
        '\u{a0}'..='\u{17f}' | '\u{218}'..='\u{21b}' | '\u{2010}'..='\u{2026}'
            if !MISSING.contains(c) =>
        {
            c.to_string()
        }
        _ => format!("{{[}}U+{:04X}{{]}}", u32::from(c)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn primes_quotes_and_apostrophes_are_told_apart() {
        for (text, latex) in [
            (
                "y''[0] and f'(x), y' or y''",
                "y$''${[}0{]} and f$'$(x), y$'$ or y$''$",
            ),
            ("the \"best\" of `a` and 'b'", "the ``best'' of `a' and `b'"),
            (
                "Numerov's and Adams' rule, L'Hopital",
                "Numerov's and Adams' rule, L'Hopital",
            ),
            (
                "h⁴ ≈ α₁ --keep 中",
                "h$^{4}$ $\\approx$ $\\alpha$$_{1}$ -{}-keep {[}U+4E2D{]}",
            ),
        ] {
            assert_eq!(latex_text(text), latex);
        }
    }
}
