//! Names with indices and accents. All spellings of one name share one ASCII form, such as `alpha1_tilde`.

use super::lexer::Token;
use super::parser::Parser;
use super::symbols::{ACCENTS, LOWERED, greek_letter};
use super::{INFINITY, Style, latex_text};
use crate::{Error, Result};

#[derive(Default)]
pub(super) struct Name {
    pub base: String,
    subscripts: Vec<String>,
    accents: Vec<&'static str>,
    starred: bool,
}

impl Name {
    pub fn split(spelling: &str) -> Name {
        let mut pieces = spelling.split('_');
        let first = pieces.next().unwrap_or_default();
        let base = first.trim_end_matches(|c: char| c.is_ascii_digit());
        let mut name = Name {
            base: base.to_owned(),
            ..Name::default()
        };
        [&first[base.len()..]]
            .into_iter()
            .chain(pieces)
            .for_each(|piece| name.attach(piece));
        name
    }

    fn attach(&mut self, piece: &str) {
        match ACCENTS.iter().find(|accent| accent.name == piece) {
            Some(accent) => self.accents.push(accent.name),
            None if piece == "star" => self.starred = true,
            None if piece.is_empty() => {}
            None => self.subscripts.push(piece.to_owned()),
        }
    }

    fn index(&self) -> String {
        self.subscripts.join("_")
    }

    fn accent_marks(&self) -> impl Iterator<Item = char> {
        self.accents
            .iter()
            .filter_map(|name| ACCENTS.iter().find(|accent| accent.name == *name))
            .map(|accent| accent.mark)
    }

    pub fn spelling(&self) -> String {
        let mut text = self.base.clone();
        let suffixes = self
            .subscripts
            .iter()
            .map(String::as_str)
            .chain(self.accents.iter().copied());
        for (position, suffix) in suffixes.chain(self.starred.then_some("star")).enumerate() {
            if position > 0 || !suffix.bytes().all(|b| b.is_ascii_digit()) {
                text.push('_');
            }
            text += suffix;
        }
        text
    }
}

impl Parser<'_> {
    /// name = (WORD | ACCENT name | ACCENT "{" name "}") {"_" subscript | MARK | "^*"}
    pub(super) fn name(&mut self) -> Result<Name> {
        let mut name = match self.advance() {
            Token::Word(word) => Name::split(&word),
            Token::Accent(accent) => {
                let braced = self.eat('{');
                let mut name = self.nested(Parser::name)?;
                if braced {
                    self.expect('}')?;
                }
                name.accents.push(accent);
                name
            }
            _ => {
                return Err(Error::new("expected a name")
                    .at(self.previous())
                    .help("put a letter here"));
            }
        };
        loop {
            if let Token::Mark(accent) = *self.peek() {
                self.advance();
                name.accents.push(accent);
            } else if self.eat('_') {
                self.subscript()?
                    .split('_')
                    .for_each(|piece| name.attach(piece));
            } else if self.eat_all("^*") || self.eat_all("^{*}") {
                name.starred = true;
            } else {
                return Ok(name);
            }
        }
    }

    fn subscript(&mut self) -> Result<String> {
        let start = self.span();
        let braced = self.eat('{');
        let mut text = String::new();
        loop {
            match self.advance() {
                Token::Word(word) => text += &word,
                Token::Number(number) if number.last_place.is_none() => {
                    text += &number.digits.to_string()
                }
                Token::Symbol('}') if braced && !text.is_empty() => return Ok(text),
                Token::Symbol(',' | '_') if braced => text.push('_'),
                Token::Symbol('-') if braced && text.is_empty() => text.push('m'),
                _ => {
                    return Err(Error::new("this subscript is not part of a name, and its letter is not the function")
                        .at(start.to(self.previous()))
                        .help("name a weight like `a_1` or `a_{-1}`; give a letter that stands for a derivative in [notation] or --notation"));
                }
            }
            if !braced {
                return Ok(text);
            }
        }
    }
}

/// The spelling of a name with a number in place of an index letter: for k = -1, `c_k` is `c_m1`.
pub fn with_subscript(name: &str, letter: &str, index: i64) -> Option<String> {
    let mut parts = Name::split(name);
    let subscript = parts
        .subscripts
        .iter_mut()
        .find(|subscript| *subscript == letter)?;
    *subscript = index.to_string().replace('-', "m");
    Some(parts.spelling())
}

/// The letter of a name, without its subscripts and accents.
pub fn base_letter(name: &str) -> &str {
    name.split('_')
        .next()
        .unwrap_or_default()
        .trim_end_matches(|c: char| c.is_ascii_digit())
}

/// A name as a reader expects it: `alpha1` is `α₁` in Unicode and `\alpha_{1}` in LaTeX.
pub fn display_name(name: &str, style: Style) -> String {
    let parts = Name::split(name);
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
            text + &LOWERED.to_special(&index).unwrap_or(format!("_{index}"))
                + if parts.starred { "_star" } else { "" }
        }
        _ if !name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_') => {
            format!("\\text{{{}}}", latex_text(name))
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
