//! The alphabets: Greek letters, accents, raised and lowered characters, and LaTeX's commands.

use super::Style;

/// The functions of one argument that every formula may use.
pub const ELEMENTARY: &[&str] = &[
    "sin", "cos", "tan", "cot", "sec", "csc", "sinh", "cosh", "tanh", "coth", "sech", "csch",
    "exp", "log", "sqrt", "Gamma", "abs",
];

const FUNCTION_ALIASES: &[(&str, &str)] = &[
    ("ln", "log"),
    ("cosec", "csc"),
    ("cosech", "csch"),
    ("tg", "tan"),
    ("ctg", "cot"),
];

#[rustfmt::skip]
const GREEK: &[(&str, char)] = &[
    ("alpha", 'α'), ("beta", 'β'), ("gamma", 'γ'), ("delta", 'δ'), ("epsilon", 'ε'), ("zeta", 'ζ'),
    ("eta", 'η'), ("theta", 'θ'), ("iota", 'ι'), ("kappa", 'κ'), ("lambda", 'λ'), ("mu", 'μ'), ("nu", 'ν'),
    ("xi", 'ξ'), ("pi", 'π'), ("rho", 'ρ'), ("sigma", 'σ'), ("tau", 'τ'), ("upsilon", 'υ'), ("phi", 'φ'),
    ("chi", 'χ'), ("psi", 'ψ'), ("omega", 'ω'), ("Gamma", 'Γ'), ("Delta", 'Δ'), ("Theta", 'Θ'),
    ("Lambda", 'Λ'), ("Xi", 'Ξ'), ("Pi", 'Π'), ("Sigma", 'Σ'), ("Phi", 'Φ'), ("Psi", 'Ψ'), ("Omega", 'Ω'),
    // Other shapes of the same letters.
    ("mu", 'µ'), ("epsilon", 'ϵ'), ("theta", 'ϑ'), ("phi", 'ϕ'), ("rho", 'ϱ'), ("Delta", '∆'),
];

/// An accent's name, its combining character, and the LaTeX commands that draw it.
pub(super) const ACCENTS: &[(&str, char, &[&str])] = &[
    ("tilde", '\u{303}', &["tilde", "widetilde"]),
    ("hat", '\u{302}', &["hat", "widehat"]),
    ("bar", '\u{304}', &["bar", "overline"]),
];

pub(super) const RAISED: (&str, &str) = ("⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁽⁾ⁿⁱᵛᵖʳᵏ", "0123456789+-()nivprk");
pub(super) const LOWERED: (&str, &str) = ("₀₁₂₃₄₅₆₇₈₉₊₋₍₎ᵢⱼₖₘₙₓₜᵣₚ", "0123456789+-()ijkmnxtrp");

pub(super) const FRACTIONS: &[&str] = &["frac", "dfrac", "tfrac", "cfrac", "nicefrac", "sfrac"];
/// Commands that only change the font of their argument.
pub(super) const FONTS: &[&str] = &[
    "mathrm",
    "mathcal",
    "mathit",
    "mathbf",
    "boldsymbol",
    "bm",
    "operatorname",
    "text",
    "textrm",
    "textit",
    "mbox",
];
/// Commands that are dropped with their argument.
pub(super) const ANNOTATIONS: &[&str] = &[
    "tag", "label", "begin", "end", "hspace", "vspace", "phantom", "hphantom", "vphantom",
];
/// Commands that only size a bracket.
pub(super) const SIZES: &[&str] = &[
    "left", "right", "big", "Big", "bigg", "Bigg", "bigl", "bigr", "Bigl", "Bigr", "biggl",
    "biggr", "Biggl", "Biggr",
];
pub(super) const SPACING: &[&str] = &[
    "quad",
    "qquad",
    "displaystyle",
    "textstyle",
    "scriptstyle",
    "nonumber",
    "notag",
    "enspace",
    "thinspace",
    "hfill",
    "cr",
    "newline",
    "rm",
    "limits",
];
pub(super) const OPERATORS: &[(&str, char)] = &[
    ("cdot", '*'),
    ("times", '*'),
    ("ast", '*'),
    ("star", '*'),
    ("div", '/'),
    ("prime", '\''),
    ("le", '≤'),
    ("leq", '≤'),
    ("ge", '≥'),
    ("geq", '≥'),
    ("approx", '='),
    ("simeq", '='),
    ("equiv", '='),
    ("dots", '…'),
    ("ldots", '…'),
    ("cdots", '…'),
    ("lbrack", '['),
    ("rbrack", ']'),
];

pub(super) fn greek_name(letter: char) -> Option<&'static str> {
    GREEK
        .iter()
        .find(|pair| pair.1 == letter)
        .map(|pair| pair.0)
}

pub(super) fn greek_letter(name: &str) -> Option<char> {
    GREEK.iter().find(|pair| pair.0 == name).map(|pair| pair.1)
}

pub(super) fn elementary(name: &str) -> Option<&'static str> {
    let alias = FUNCTION_ALIASES
        .iter()
        .find(|pair| pair.0 == name)
        .map(|pair| pair.1);
    alias.or_else(|| ELEMENTARY.iter().copied().find(|known| *known == name))
}

pub(super) fn translate(c: char, from: &str, to: &str) -> Option<char> {
    from.chars()
        .zip(to.chars())
        .find(|pair| pair.0 == c)
        .map(|pair| pair.1)
}

/// Text in raised or lowered characters, if all of it has them.
pub(super) fn shifted(text: &str, alphabet: (&str, &str)) -> Option<String> {
    text.chars()
        .map(|c| translate(c, alphabet.1, alphabet.0))
        .collect()
}

pub(super) fn latex_commands() -> impl Iterator<Item = &'static str> {
    let lists = [ELEMENTARY, FRACTIONS, FONTS, ANNOTATIONS, SIZES, SPACING]
        .into_iter()
        .flatten()
        .copied();
    let accents = ACCENTS.iter().flat_map(|accent| accent.2).copied();
    lists
        .chain(accents)
        .chain(GREEK.iter().chain(OPERATORS).map(|pair| pair.0))
}

pub(crate) fn is_latex_command(word: &str) -> bool {
    latex_commands().any(|command| command == word)
}

/// A name as a reader expects it: `alpha1` is `α₁` in Unicode and `\alpha_{1}` in LaTeX.
pub fn display_name(name: &str, style: Style) -> String {
    let parts = super::names::Name::split(name);
    let greek = greek_letter(&parts.base);
    let is_word = greek.is_none() && parts.base.chars().count() > 1;
    let plain = name.chars().all(|c| c.is_alphanumeric() || c == '_');
    match style {
        Style::Ascii | Style::Plain => name.to_owned(),
        Style::Unicode if is_word || !plain => name.to_owned(),
        Style::Unicode => {
            let mut text = greek.map_or(parts.base.clone(), String::from);
            text.extend(parts.accent_marks());
            let index = parts.index();
            text + &shifted(&index, LOWERED).unwrap_or(format!("_{index}"))
                + if parts.starred { "_star" } else { "" }
        }
        _ if is_word || !plain => format!("\\mathrm{{{}}}", name.replace('_', "\\_")),
        _ => {
            let mut text = if greek.is_some() {
                format!("\\{}", parts.base)
            } else {
                parts.base.clone()
            };
            for accent in &parts.accents {
                text = format!("\\{accent}{{{text}}}");
            }
            if !parts.index().is_empty() {
                text += &format!("_{{{}}}", parts.index());
            }
            text + if parts.starred { "^{*}" } else { "" }
        }
    }
}
