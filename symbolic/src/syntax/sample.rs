//! Point values in all their spellings: `y''[1]`, `y4[-2..2]`, `S_{i+2}`, `y_i^{(4)}`, `u_{j-1}^n`.

use super::lexer::Token;
use super::parser::Parser;
use super::{Expr, Kind, Sample};
use crate::{Error, Result, limits};

impl Parser<'_> {
    /// Reads a point value, if the word ahead is a function letter or ends in one.
    pub(super) fn sample(&mut self, unknown: bool) -> Result<Option<Expr>> {
        let Token::Word(word) = self.peek().clone() else { return Ok(None) };
        let Some((factor, function, mut derivative)) = self.split_function(&word) else { return Ok(None) };
        let start = self.span();
        let marked = matches!(self.peek_at(1), Token::Symbol('[' | '_' | '\''));
        let raised = *self.peek_at(1) == Token::Symbol('^') && factor.is_empty() && self.node_follows_superscript();
        if !marked && !raised {
            if word == function && *self.peek_at(1) == Token::Symbol('(') {
                let help = format!("write the node in steps of h: `{word}[1]` for {word}(x + h)");
                return Err(Error::new(format!("`{word}` needs a node in brackets")).at(start).help(help));
            }
            return Ok(None);
        }
        self.advance();
        let (mut nodes, mut level) = (None, None);
        loop {
            if self.eat('\'') {
                derivative += 1;
            } else if nodes.is_none() && self.eat('[') {
                nodes = Some(self.nodes(']')?);
            } else if nodes.is_none() && self.eat_all("_{") {
                nodes = Some(self.nodes('}')?);
            } else if nodes.is_none() && self.eat('_') {
                nodes = Some((self.single_token()?, None));
            } else if let Some(order) = self.derivative_superscript() {
                derivative = derivative.saturating_add(order);
            } else if level.is_none() && self.level_follows() {
                self.advance();
                level = Some(self.argument()?);
            } else {
                break;
            }
        }
        let span = start.to(self.previous());
        if derivative > limits::DERIVATIVE {
            return Err(limits::exceeded("the order of a derivative", limits::DERIVATIVE).at(span));
        }
        let no_node = || {
            Error::new(format!("this value of `{function}` has no node"))
                .at(span)
                .help(format!("add one, as in `{function}'[0]`"))
        };
        let (at, to) = nodes.ok_or_else(no_node)?;
        if to.is_some() && !unknown {
            return Err(Error::new("a range of nodes needs a weight for each")
                .at(span)
                .help("put `?` in front, or write the terms out"));
        }
        let sample = Expr::new(Kind::Sample(Box::new(Sample { function, derivative, at, to, level, unknown })), span);
        if factor.is_empty() {
            return Ok(Some(sample));
        }
        if factor != "h" {
            self.warn(
                Error::warning(format!("this was read as `{factor}` times `{sample}`"))
                    .at(span)
                    .help("put a space between them"),
            );
        }
        let factor = Expr::new(Kind::Name(super::names::Name::split(factor).spelling()), start);
        Ok(Some(Expr::new(Kind::Product(vec![factor, sample]), span)))
    }

    /// `hy4` is the factor `h`, the function `y` and the order 4.
    pub(super) fn split_function<'w>(&self, word: &'w str) -> Option<(&'w str, String, u32)> {
        if self.letters.iter().any(|letter| letter == word) {
            return Some(("", word.to_owned(), 0));
        }
        let stem = word.trim_end_matches(|c: char| c.is_ascii_digit());
        let order =
            if stem == word { 0 } else { word[stem.len()..].parse().unwrap_or(limits::DERIVATIVE + 1).min(1 << 20) };
        let factor = self
            .letters
            .iter()
            .filter_map(|letter| stem.strip_suffix(letter.as_str()))
            .min_by_key(|factor| factor.len())?;
        let is_word = !factor.is_empty() && (super::symbols::greek_letter(stem).is_some() || self.is_function(word));
        (!is_word).then(|| (factor, stem[factor.len()..].to_owned(), order))
    }

    fn nodes(&mut self, close: char) -> Result<(Expr, Option<Expr>)> {
        let first = self.nested(Parser::sum)?;
        let last = if *self.peek() == Token::Range {
            self.advance();
            Some(self.nested(Parser::sum)?)
        } else {
            None
        };
        self.expect(close)?;
        Ok((first, last))
    }

    fn node_follows_superscript(&self) -> bool {
        let length = match self.peek_at(2) {
            Token::Symbol('{') => (3..16).find(|&ahead| *self.peek_at(ahead) == Token::Symbol('}')),
            Token::Symbol('(') => (3..16).find(|&ahead| *self.peek_at(ahead) == Token::Symbol(')')),
            _ => Some(2),
        };
        length.is_some_and(|length| matches!(self.peek_at(length + 1), Token::Symbol('[' | '_')))
    }

    /// `^(4)`, `^{(4)}`, `^{iv}`, `^{(iv)}` or `^{\prime\prime}`.
    fn derivative_superscript(&mut self) -> Option<u32> {
        const ROMAN: [&str; 7] = ["ii", "iii", "iv", "v", "vi", "vii", "viii"];
        let before = self.position;
        if self.eat('^') {
            let (braced, bracketed) = (self.eat('{'), self.eat('('));
            let order = match self.advance() {
                Token::Number(number) if bracketed && number.last_place.is_none() => {
                    Some(number.digits.to_u32().unwrap_or(u32::MAX / 2))
                }
                Token::Word(word) => {
                    ROMAN.iter().position(|roman| word.eq_ignore_ascii_case(roman)).map(|index| index as u32 + 2)
                }
                Token::Symbol('\'') => Some(1 + std::iter::from_fn(|| self.eat('\'').then_some(())).count() as u32),
                _ => None,
            };
            if order.is_some() && (!bracketed || self.eat(')')) && (!braced || self.eat('}')) {
                return order.map(|order| order.min(1 << 20));
            }
        }
        self.position = before;
        None
    }

    /// A superscript that starts with a letter is a time level, not a power.
    fn level_follows(&self) -> bool {
        let first = if *self.peek_at(1) == Token::Symbol('{') { self.peek_at(2) } else { self.peek_at(1) };
        *self.peek() == Token::Symbol('^') && matches!(first, Token::Word(word) if word.len() == 1)
    }
}
