//! The alphabets: Greek letters, accents, raised and lowered characters, and LaTeX's commands.

use super::{ELEMENTARY, Function, INFINITY, Operator, Style};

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

pub(super) struct Accent {
    pub name: &'static str,
    /// Its combining character.
    pub mark: char,
    /// The LaTeX commands that draw it.
    pub commands: &'static [&'static str],
}

pub(super) const ACCENTS: &[Accent] = &[
    Accent {
        name: "tilde",
        mark: '\u{303}',
        commands: &["tilde", "widetilde"],
    },
    Accent {
        name: "hat",
        mark: '\u{302}',
        commands: &["hat", "widehat"],
    },
    Accent {
        name: "bar",
        mark: '\u{304}',
        commands: &["bar", "overline"],
    },
    Accent {
        name: "check",
        mark: '\u{30c}',
        commands: &["check"],
    },
    Accent {
        name: "breve",
        mark: '\u{306}',
        commands: &["breve"],
    },
];

/// Commands that are names of their own.
pub(super) const LETTERS: &[(&str, &str)] = &[
    ("infty", INFINITY),
    ("varpi", "varpi"),
    ("hbar", "hbar"),
    ("ell", "l"),
    ("imath", "iota"),
    ("Im", "Im"),
    ("Re", "Re"),
    ("wp", "wp"),
    ("aleph", "aleph"),
    ("Upsilon", "Upsilon"),
];

pub(super) const OPERATORS: &[(&str, Operator)] = &[
    ("sum", Operator::Sum),
    ("prod", Operator::Product),
    ("int", Operator::Integral),
    ("lim", Operator::Limit),
    ("binom", Operator::Binomial),
    ("dbinom", Operator::Binomial),
    ("tbinom", Operator::Binomial),
];

pub(super) const RAISED: (&str, &str) = ("⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁽⁾ⁿⁱᵛᵖʳᵏ", "0123456789+-()nivprk");
pub(super) const LOWERED: (&str, &str) = ("₀₁₂₃₄₅₆₇₈₉₊₋₍₎ᵢⱼₖₘₙₓₜᵣₚ", "0123456789+-()ijkmnxtrp");

pub(super) const FRACTIONS: &[&str] = &["frac", "dfrac", "tfrac", "cfrac", "nicefrac", "sfrac"];
/// Commands that only change the font of their argument.
pub(super) const FONTS: &[&str] = &[
    "mathrm",
    "mathcal",
    "mathscr",
    "mathfrak",
    "mathbb",
    "mathsf",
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
    "nolimits",
];
pub(super) const SIGNS: &[(&str, char)] = &[
    ("partial", '∂'),
    ("to", '→'),
    ("rightarrow", '→'),
    ("in", '∈'),
    ("ne", '≠'),
    ("neq", '≠'),
    ("lt", '<'),
    ("gt", '>'),
    ("leqslant", '≤'),
    ("geqslant", '≥'),
    ("vert", '|'),
    ("lvert", '|'),
    ("rvert", '|'),
    ("cong", '≈'),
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
    ("approx", '≈'),
    ("simeq", '≈'),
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
    Function::spelled(name).map(Function::name)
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
    let accents = ACCENTS.iter().flat_map(|accent| accent.commands).copied();
    let operators = OPERATORS.iter().map(|(command, _)| *command);
    lists
        .chain(accents)
        .chain(operators)
        .chain(GREEK.iter().chain(SIGNS).map(|(command, _)| *command))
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
        Style::Unicode if name == INFINITY => "∞".to_owned(),
        Style::Latex if name == INFINITY => "\\infty".to_owned(),
        Style::Unicode if is_word || !plain => name.to_owned(),
        Style::Unicode => {
            let mut text = greek.map_or(parts.base.clone(), String::from);
            text.extend(parts.accent_marks());
            let index = parts.index();
            text + &shifted(&index, LOWERED).unwrap_or(format!("_{index}"))
                + if parts.starred { "_star" } else { "" }
        }
        _ if !name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_') => {
            format!("\\text{{{}}}", super::latex_text(name))
        }
        _ if is_word => format!("\\mathrm{{{}}}", name.replace('_', "\\_")),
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
