//! LaTeX's commands.

use super::{Lexer, Token};
use crate::syntax::symbols::{
    self, ACCENTS, ANNOTATIONS, FONTS, FRACTIONS, OPERATORS, SIZES, SPACING,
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
        } else if let Some(letter) = Some(name.strip_prefix("var").unwrap_or(name))
            .filter(|name| symbols::greek_letter(name).is_some())
        {
            self.greek(letter);
        } else if let Some(accent) = ACCENTS.iter().find(|accent| accent.2.contains(&name)) {
            self.push(Token::Accent(accent.0));
        } else if let Some((_, symbol)) = OPERATORS.iter().find(|operator| operator.0 == name) {
            // A display repeats `\times` after a line break.
            if *symbol != '*' || self.last() != Some(&Token::Symbol('*')) {
                self.symbols(symbol.encode_utf8(&mut [0; 4]));
            }
        } else if name == "arctan" {
            self.push(Token::Word(name.into()));
        } else if name == "in" {
            return Err(Error::new("a condition cannot stand in a formula")
                .at(self.span())
                .help("leave it out; list the pieces of a basis one by one, from left to right"));
        } else if name == "over" {
            self.push(Token::Over);
        } else if let Some(dots) = ["dot", "ddot", "dddot"]
            .iter()
            .position(|command| *command == name)
        {
            self.dotted(dots + 1)?;
        } else if matches!(name, "sum" | "prod" | "int") {
            return Err(Error::new(format!("`\\{name}` is not read"))
                .at(self.span())
                .help("write the terms out; a claim may also use `sum(e, j, a, b)` and `integral(e, x, a, b)`"));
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
            self.font();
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
    fn font(&mut self) {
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
            self.push(Token::Word(
                symbols::elementary(&word).unwrap_or(&word).into(),
            ));
        } else {
            self.at = before;
        }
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
