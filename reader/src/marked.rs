//! The letters of a formula, each with the marks that follow it.

use crate::tex::{self, pattern};
use std::ops::Range;

pub(crate) const ACCENTS: &str = r"\\(?:bar|hat|widehat|tilde|widetilde|overline|check)";

/// A letter with its marks, such as `\tilde u_{xx,i}^n` or `f'(x)`.
#[derive(Clone, Default)]
pub(crate) struct Marked<'a> {
    /// Where it stands, without its arguments.
    pub range: Range<usize>,
    /// With its accent, and without braces.
    pub letter: String,
    /// Whether primes or variables mark it as a derivative.
    pub is_derived: bool,
    /// The subscript, unless that names variables.
    pub node: Option<&'a str>,
    /// The superscript, unless that is primes.
    pub raised: Option<&'a str>,
    /// What stands in a bracket straight after it.
    pub arguments: Option<&'a str>,
}

fn is_letter(token: &str) -> bool {
    pattern!(r"^([A-Za-z]|\\(var)?(alpha|beta|gamma|delta|epsilon|zeta|eta|theta|kappa|lambda|mu|nu|xi|rho|sigma|tau|phi|chi|psi|omega|Theta|Phi|Psi))$").is_match(token)
}

impl<'a> Marked<'a> {
    /// The one that starts at an offset.
    pub fn at(text: &'a str, start: usize) -> Option<Marked<'a>> {
        let (first, mut own) = (tex::first(&text[start..]), Marked::default());
        let mut rest = &text[start + first.len()..];
        own.letter = first.to_owned();
        if pattern!(format!("^{ACCENTS}$")).is_match(first) {
            let (letter, after) = tex::argument(rest).filter(|(own, _)| is_letter(own.trim()))?;
            (own.letter, rest) = (format!("{first} {}", letter.trim()), after);
        } else if !is_letter(first) {
            return None;
        }
        while let Some(mark) = rest
            .trim_start()
            .chars()
            .next()
            .filter(|own| "_^'".contains(*own))
        {
            let after = &rest.trim_start()[1..];
            let (inside, after) = if mark == '\'' {
                ("'", after)
            } else {
                tex::argument(after)?
            };
            match mark {
                '_' if pattern!(r"^[xyzt ]+$").is_match(inside) => own.is_derived = true,
                '_' => own.node = Some(inside.trim()),
                _ if pattern!(r"^(\\prime|'|\s)+$|^\(?iv\)?$").is_match(inside) => {
                    own.is_derived = true
                }
                _ => own.raised = Some(inside.trim()),
            }
            rest = after;
        }
        own.arguments = tex::bracketed(rest, '(').map(|(inside, _)| inside);
        own.range = start..text.len() - rest.len();
        Some(own)
    }

    /// The one that is all of a text.
    pub fn whole(text: &'a str) -> Option<Marked<'a>> {
        Marked::at(text, 0).filter(|own| own.end() == text.len())
    }

    /// Those in arguments are among them, and those in marks, in steps and in differentials are not.
    pub fn all(text: &'a str) -> Vec<Marked<'a>> {
        let (mut all, mut offset) = (Vec::new(), 0);
        while offset < text.len() {
            let token = tex::first(&text[offset..]);
            let hides = pattern!(
                r"^([_^]|\\(Delta|partial|text\w*|mathrm|operatorname|mathcal|begin|end))$"
            );
            let own = Marked::at(text, offset);
            let after = &text[offset + token.len()..];
            offset = match &own {
                Some(own) => own.range.end,
                None if hides.is_match(token) => {
                    text.len() - tex::argument(after).map_or(after, |(_, rest)| rest).len()
                }
                None => offset + token.len(),
            };
            all.extend(own);
        }
        all
    }

    /// The first value of the function that a formula steps or differences.
    pub fn subject(text: &'a str) -> Option<Marked<'a>> {
        let is_stepped = |own: &Marked| {
            own.letter == "x"
                && own.node.is_some_and(|own| own.contains('+'))
                && text.contains("f(")
        };
        let shifted = || {
            Marked::all(text)
                .into_iter()
                .find(|own| own.letter != "f" && own.is_shifted())
        };
        Marked::at(text, 0).filter(is_stepped).or_else(shifted)
    }

    /// Where it ends, with its arguments.
    pub fn end(&self) -> usize {
        self.range.end + self.arguments.map_or(0, |own| own.len() + 2)
    }

    /// The superscript, if that counts steps in time.
    pub fn level(&self) -> Option<&'a str> {
        self.raised
            .filter(|own| pattern!(r"^([jklmnpr]\s*($|[-+])|[01]$)").is_match(own))
    }

    /// Whether it lies some steps from the node that its formula counts from.
    pub fn is_shifted(&self) -> bool {
        let has_shift = |text: &str| text.get(1..).is_some_and(|own| own.contains(['+', '-']));
        let is_moved = |text: &str| {
            pattern!(r"^\s*[a-z](_\S+|_\{[^{}]*\})?\s*(,|$|[-+])").is_match(text) && has_shift(text)
        };
        !["x", "t", "h", "e"].contains(&self.letter.as_str())
            && match self.node.is_some() || self.level().is_some() {
                true => self.node.into_iter().chain(self.level()).any(has_shift),
                false => self.arguments.is_some_and(is_moved),
            }
    }
}

/// A text with some of its marked letters replaced, each without its arguments.
pub(crate) fn replaced(text: &str, mut change: impl FnMut(&Marked) -> Option<String>) -> String {
    let (mut out, mut done) = (String::new(), 0);
    for own in Marked::all(text) {
        if let Some(new) = change(&own) {
            out += &text[done..own.range.start];
            out += &new;
            done = own.range.end;
        }
    }
    out + &text[done..]
}

/// A text with something in place of a letter, wherever that stands.
pub(crate) fn with_letter(text: &str, letter: &str, new: &str) -> String {
    let mut follows_mark = false;
    let change = |token: tex::Token<'_>| {
        let is_mark = std::mem::replace(&mut follows_mark, matches!(token.text, "_" | "^"));
        match token.text == letter {
            true if is_mark => format!("{{{new}}}"),
            true => format!(" ({new})"),
            false => token.text.to_owned(),
        }
    };
    tex::tokens(text).map(change).collect()
}
