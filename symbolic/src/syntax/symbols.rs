//! The alphabets: Greek letters, accents, raised and lowered characters, and LaTeX's commands.

use super::{ELEMENTARY, Function, INFINITY, Operator};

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

/// Special characters, and the plain one that stands for each.
#[derive(Clone, Copy)]
pub(super) struct Alphabet {
    pub special: &'static str,
    pub plain: &'static str,
}

impl Alphabet {
    pub fn contains(self, c: char) -> bool {
        self.special.contains(c)
    }

    pub fn to_plain(self, c: char) -> Option<char> {
        translate(c, self.special, self.plain)
    }

    /// Text in the special characters, if all of it has them.
    pub fn to_special(self, text: &str) -> Option<String> {
        text.chars()
            .map(|c| translate(c, self.plain, self.special))
            .collect()
    }
}

fn translate(c: char, from: &str, to: &str) -> Option<char> {
    to.chars().nth(from.chars().position(|own| own == c)?)
}

pub(super) const RAISED: Alphabet = Alphabet {
    special: "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁽⁾ⁿⁱᵛᵖʳᵏ",
    plain: "0123456789+-()nivprk",
};
pub(super) const LOWERED: Alphabet = Alphabet {
    special: "₀₁₂₃₄₅₆₇₈₉₊₋₍₎ᵢⱼₖₘₙₓₜᵣₚ",
    plain: "0123456789+-()ijkmnxtrp",
};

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
