//! LaTeX's commands.

use super::letters::Variant;
use super::{Lexer, Token};
use crate::syntax::symbols::{
    self, ACCENTS, ANNOTATIONS, FONTS, FRACTIONS, LETTERS, OPERATORS, SIGNS, SIZES, SPACING,
};
use crate::{Error, Result};

impl<'a> Lexer<'a> {
    pub(super) fn command(&mut self) -> Result<()> {
        let name = self.take_while(|c| c.is_ascii_alphabetic());
        if name.is_empty() {
            return self.escaped_character();
        }
        if FRACTIONS.contains(&name) {
            self.push(Token::Fraction);
        } else if let Some(function) = symbols::elementary(name) {
            self.push(Token::Word(function.into()));
        } else if let Some((_, word)) = LETTERS.iter().find(|(command, _)| *command == name) {
            self.push(Token::Word((*word).into()));
        } else if symbols::greek_letter(name).is_some() {
            self.greek(name);
        } else if let Some(letter) = name
            .strip_prefix("var")
            .filter(|name| symbols::greek_letter(name).is_some())
        {
            self.variants.push(Variant {
                position: self.out.len(),
                name: name.into(),
            });
            self.greek(letter);
        } else if let Some(accent) = ACCENTS
            .iter()
            .find(|accent| accent.commands.contains(&name))
        {
            self.push(Token::Accent(accent.name));
        } else if let Some((_, operator)) = OPERATORS.iter().find(|(command, _)| *command == name) {
            self.push(Token::Operator(*operator));
        } else if let Some((_, symbol)) = SIGNS.iter().find(|(command, _)| *command == name) {
            // A display repeats `\times` after a line break.
            if *symbol != '*' || self.last() != Some(&Token::Symbol('*')) {
                self.symbols(symbol.encode_utf8(&mut [0; 4]));
            }
        } else if name == "pm" || name == "mp" {
            return Err(Error::new("this stands for two formulas")
                .at(self.span())
                .help("write one formula for each sign"));
        } else if name == "over" {
            self.push(Token::Over);
        } else if let Some(dots) = ["dot", "ddot", "dddot"]
            .iter()
            .position(|command| *command == name)
        {
            self.dotted(dots + 1)?;
        } else if SIZES.contains(&name) {
            self.take_while(char::is_whitespace);
            self.eat(".");
        } else if SPACING.contains(&name) {
            self.spaced = true;
        } else if ANNOTATIONS.contains(&name) {
            self.eat("*");
            if self.argument().is_some_and(|environment| {
                name == "begin"
                    && (environment == "array"
                        || environment.starts_with("align") && environment.contains("at"))
            }) {
                self.argument();
            }
            self.spaced = true;
        } else if FONTS.contains(&name) {
            self.font(name);
        } else {
            let error = Error::new(format!("unknown LaTeX command `\\{name}`"))
                .at(self.span())
                .help("remove it, or spell the formula without it");
            return Err(error.suggest(
                &format!("\\{name}"),
                symbols::latex_commands().map(|known| format!("\\{known}")),
            ));
        }
        Ok(())
    }

    /// `\ddot y` is `y''`.
    fn dotted(&mut self, dots: usize) -> Result<()> {
        self.take_while(char::is_whitespace);
        let letter = self
            .argument()
            .map_or_else(|| self.take_while(|c| c.is_ascii_alphabetic()), str::trim);
        if letter.len() != 1 || !letter.starts_with(|c: char| c.is_ascii_alphabetic()) {
            return Err(Error::new("these dots are not on one letter")
                .at(self.span())
                .help("write primes, as in `y'_n`"));
        }
        self.push(Token::Word(letter.into()));
        self.symbols(&"'".repeat(dots));
        Ok(())
    }

    /// A word in an upright font is that word. Anything else keeps its braces, and is a group.
    fn font(&mut self, font: &str) {
        let before = self.at;
        let word = self
            .argument()
            .map(|text| text.trim().replace("\\_", "_"))
            .unwrap_or_default();
        if matches!(&*word, "and" | "where" | "for" | ",") {
            self.symbols(",");
        } else if word.starts_with(|c: char| c.is_ascii_alphabetic())
            && word.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
        {
            let shape = font.trim_start_matches("math");
            if ["cal", "scr", "frak", "bb", "bf"].contains(&shape) && word != "O" {
                self.variants.push(Variant {
                    position: self.out.len(),
                    name: format!("{word}_{shape}"),
                });
            }
            let word = match word.as_str() {
                "Re" if font == "operatorname" => "real",
                "Im" if font == "operatorname" => "imag",
                _ => symbols::elementary(&word).unwrap_or(&word),
            };
            self.push(Token::Word(word.into()));
        } else {
            self.at = before;
        }
    }

    /// Takes `{\cal O}` or `{\rm d}` as its letter.
    pub(super) fn font_switch(&mut self) -> bool {
        let Some((font, inside)) = ["cal", "rm", "bf", "it"].into_iter().find_map(|font| {
            Some((
                font,
                self.rest()
                    .strip_prefix("{\\")?
                    .strip_prefix(font)?
                    .strip_prefix(' ')?
                    .split_once('}')?,
            ))
        }) else {
            return false;
        };
        let (letter, after) = (inside.0.trim(), inside.1);
        if letter.len() != 1 || !letter.starts_with(|c: char| c.is_ascii_alphabetic()) {
            return false;
        }
        self.at = self.text.as_str().len() - after.len();
        if font == "cal" && letter != "O" {
            self.variants.push(Variant {
                position: self.out.len(),
                name: format!("{letter}_{font}"),
            });
        }
        self.push(Token::Word(letter.into()));
        true
    }

    fn argument(&mut self) -> Option<&'a str> {
        let rest = self.rest().trim_start().strip_prefix('{')?;
        let mut depth = 1;
        let length = rest.find(|c| {
            depth += i32::from(c == '{') - i32::from(c == '}');
            depth == 0
        })?;
        self.at = self.text.as_str().len() - rest.len() + length + 1;
        Some(&rest[..length])
    }

    fn escaped_character(&mut self) -> Result<()> {
        let c = self.rest().chars().next().unwrap_or(' ');
        self.at += if self.rest().is_empty() {
            0
        } else {
            c.len_utf8()
        };
        match c {
            '{' => self.symbols("("),
            '}' => self.symbols(")"),
            '_' => self.symbols("_"),
            '\\' => {
                // `\\[2pt]` widens the gap between lines.
                let gap = self
                    .rest()
                    .strip_prefix('[')
                    .and_then(|rest| rest.split_once(']'))
                    .map(|pair| pair.0);
                if let Some(gap) = gap.filter(|gap| {
                    ["pt", "mm", "cm", "em", "ex"]
                        .iter()
                        .any(|unit| gap.ends_with(unit))
                }) {
                    self.at += gap.len() + 2;
                }
                self.spaced = true;
            }
            ',' | ';' | ':' | '!' | '>' | ' ' | '\n' | '(' | ')' | '[' | ']' => self.spaced = true,
            _ => {
                return Err(Error::new(format!("`\\{c}` has no meaning in a formula"))
                    .at(self.span())
                    .help("remove it"));
            }
        }
        Ok(())
    }
}
