//! Words and single letters, in ASCII, in Greek, and as a PDF has them.

use super::{Lexer, Token};
use crate::syntax::INFINITY;
use crate::syntax::symbols::{self, ACCENTS};
use crate::{Error, Result};

impl Lexer<'_> {
    pub(super) fn word(&mut self) {
        // As in LaTeX, `y_ih` has the subscript `i`; but `y_xx` and `left_end` keep their words.
        let is_fused = match self.rest().as_bytes() {
            [b'i' | b'j' | b'n', b'h', rest @ ..] => {
                !rest.first().is_some_and(u8::is_ascii_alphanumeric)
            }
            [b'i' | b'j' | b'k' | b'm' | b'n', letter, b'_' | b'\'', ..] => {
                letter.is_ascii_alphabetic() && !b"jk".contains(letter)
            }
            _ => false,
        };
        if (is_fused && self.last() == Some(&Token::Symbol('_'))) || self.wants_one_character() {
            self.at += 1;
            return self.push(Token::Word(self.text.as_str()[self.start..self.at].into()));
        }
        let stem = self
            .take_while(|c| c.is_ascii_alphanumeric())
            .trim_end_matches(|c: char| c.is_ascii_digit());
        if stem.len() >= 3 && symbols::greek_letter(stem).is_none() {
            while self
                .rest()
                .strip_prefix('_')
                .is_some_and(|rest| rest.starts_with(|c: char| c.is_ascii_alphanumeric()))
            {
                self.at += 1;
                self.take_while(|c| c.is_ascii_alphanumeric());
            }
        }
        let word = &self.text.as_str()[self.start..self.at];
        // `sin2θ` is not a name.
        let word = symbols::elementary(stem)
            .filter(|name| *name != "Gamma")
            .inspect(|_| self.at = self.start + stem.len())
            .unwrap_or(word);
        match word {
            "and" | "where" => self.symbols(","),
            "inf" | "Inf" | "infty" | "infinity" | "Infinity" => {
                self.push(Token::Word(INFINITY.into()))
            }
            _ => self.push(Token::Word(word.into())),
        }
    }

    pub(super) fn letter(&mut self, c: char) -> Result<()> {
        const VULGAR: [(char, u32, u32); 9] = [
            ('½', 1, 2),
            ('⅓', 1, 3),
            ('⅔', 2, 3),
            ('¼', 1, 4),
            ('¾', 3, 4),
            ('⅕', 1, 5),
            ('⅙', 1, 6),
            ('⅚', 5, 6),
            ('⅛', 1, 8),
        ];
        if let Some(name) = symbols::greek_name(plain_letter(c)) {
            self.greek(name);
        } else if plain_letter(c).is_ascii_alphabetic() {
            self.push(Token::Word(plain_letter(c).into()));
        } else if let Some(accent) = ACCENTS.iter().find(|accent| accent.mark == c) {
            self.push(Token::Mark(accent.name));
        } else if let Some(&(_, above, below)) = VULGAR.iter().find(|fraction| fraction.0 == c) {
            self.push(Token::Fraction);
            for part in [above, below] {
                self.symbols("{");
                self.integer(part.into());
                self.symbols("}");
            }
        } else {
            let help = match c {
                '±' | '∓' => "write one formula for each sign",
                _ if c.is_control() => {
                    r"put LaTeX in single quotes, which keep backslashes: '\theta'"
                }
                _ => "remove it, or spell it in ASCII",
            };
            return Err(Error::new(format!(
                "`{}` has no meaning in a formula",
                c.escape_debug()
            ))
            .at(self.span())
            .help(help));
        }
        Ok(())
    }

    pub(super) fn greek(&mut self, name: &str) {
        let after = self.rest().trim_start();
        const STEPS: [(&str, &str); 6] = [
            ("x", "h"),
            ("y", "dy"),
            ("z", "dz"),
            ("t", "dt"),
            ("\\tau", "dtau"),
            ("τ", "dtau"),
        ];
        let step = STEPS.into_iter().find_map(|(letter, step)| {
            let rest = after.strip_prefix(letter).or_else(|| {
                after
                    .strip_prefix('{')?
                    .strip_prefix(letter)?
                    .strip_prefix('}')
            })?;
            // `\Delta y_0` is no step.
            let is_value =
                step == "dy" && (rest.starts_with(['_', '[', '\'']) || rest.starts_with("^{("));
            (name == "Delta" && !is_value && !rest.starts_with(|c: char| c.is_ascii_alphanumeric()))
                .then_some((step, rest))
        });
        if let Some((step, rest)) = step {
            self.at = self.text.as_str().len() - rest.len();
            return self.push(Token::Word(step.into()));
        }
        // `α1` is a name, but `\alpha1` in LaTeX is not.
        let typed_as_letter = !self.text.as_str()[self.start..].starts_with('\\');
        let digits = if typed_as_letter {
            self.take_while(|c| c.is_ascii_digit())
        } else {
            ""
        };
        self.push(Token::Word(format!("{name}{digits}")));
    }
}

/// The ordinary letter behind an italic one, as text copied from a PDF has them.
fn plain_letter(c: char) -> char {
    let from = |first: char, base: char| {
        char::from_u32(base as u32 + (c as u32 - first as u32)).unwrap_or(c)
    };
    match c {
        '𝐴'..='𝑍' => from('𝐴', 'A'),
        '𝑎'..='𝑧' => from('𝑎', 'a'),
        '𝛢'..='𝛺' => from('𝛢', 'Α'),
        '𝛼'..='𝜔' => from('𝛼', 'α'),
        'ℎ' => 'h',
        '𝜖' => 'ε',
        '𝜗' => 'θ',
        '𝜙' => 'φ',
        _ => c,
    }
}
