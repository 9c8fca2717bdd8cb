//! Chains of comparisons, and lists of named values.

use super::lexer::Token;
use super::parser::Parser;
use super::{Comparison, Expr, Reader, Survey, Text};
use crate::Result;

impl Parser<'_> {
    /// `a <= b < c`, `x \in (0, 1]` or `r != 1`; several are separated by commas, and `a, b > 0` bounds both.
    pub(super) fn comparisons(&mut self) -> Result<Vec<Comparison>> {
        let mut links = Vec::new();
        loop {
            let mut subjects = vec![self.sum()?];
            while subjects.iter().all(|subject| subject.as_name().is_some()) && self.eat(',') {
                subjects.push(self.sum()?);
            }
            let (start, before) = (self.position, links.len());
            for subject in subjects {
                self.position = start;
                self.chain(subject, &mut links)?;
            }
            if links.len() == before && *self.peek() == Token::Symbol('=') {
                return Err(self
                    .unexpected("`<`, `<=`, `>` or `>=`")
                    .help("solve an equation for one name, and give that in `with`"));
            } else if links.len() == before {
                return Err(self.unexpected("`<`, `<=`, `>` or `>=`"));
            }
            if !self.eat(',') {
                return Ok(links);
            }
        }
    }

    fn chain(&mut self, mut left: Expr, links: &mut Vec<Comparison>) -> Result<()> {
        if self.eat('∈') {
            let strict = self.eat('(') || self.expect('[').map(|()| false)?;
            links.push(Comparison::new(self.sum()?, left.clone(), strict));
            self.expect(',')?;
            let greater = self.sum()?;
            let strict = self.eat(')') || self.expect(']').map(|()| false)?;
            links.push(Comparison::new(left, greater, strict));
            return Ok(());
        }
        while let Token::Symbol(sign @ ('<' | '≤' | '>' | '≥' | '≠')) = *self.peek() {
            self.advance();
            let right = self.sum()?;
            let (lesser, greater) = match sign {
                '<' | '≤' => (left, right.clone()),
                '>' | '≥' => (right.clone(), left),
                _ => (
                    Expr::integer(0),
                    Expr::sum([left, right.clone().negated()]).power(2),
                ),
            };
            links.push(Comparison::new(lesser, greater, !matches!(sign, '≤' | '≥')));
            left = right;
        }
        Ok(())
    }

    pub(super) fn labelled(&mut self) -> Result<Vec<(Option<String>, Expr)>> {
        let mut entries = Vec::new();
        loop {
            let label = self.label();
            entries.push((label.clone().flatten(), self.sum()?));
            // Only labelled values form a list; `1,5` stays a doubtful comma.
            let before = self.position;
            let is_index_range = self.index_range_follows() && self.lists_nodes();
            if label.is_none() || is_index_range || !self.eat(',') || self.label().is_none() {
                self.position = before;
                return Ok(entries);
            }
            self.position = before + 1;
        }
    }

    /// Tells `, k = 1, ..., n` from the value `, k = 2`.
    fn lists_nodes(&self) -> bool {
        let mut rest = self.tokens.iter().skip(self.position + 1);
        rest.any(|lexeme| {
            matches!(
                lexeme.token,
                Token::Range | Token::Symbol(',' | '…' | '<' | '≤' | '>' | '≥')
            )
        })
    }

    /// Takes all that comes before `=`. The inner option is the label, if that is one name.
    pub(super) fn label(&mut self) -> Option<Option<String>> {
        let start = self.position;
        let is_stop = |token: &Token| {
            matches!(
                token,
                Token::Symbol('=' | '≈' | '+' | '-' | '/') | Token::Operator(_) | Token::End
            )
        };
        // The sign in `a_{-1}` is part of the name.
        let is_in_name = |at: usize| {
            at >= 2
                && self.tokens[at - 2].token == Token::Symbol('_')
                && self.tokens[at - 1].token == Token::Symbol('{')
        };
        let end = (start..self.tokens.len())
            .take(32)
            .find(|&at| is_stop(&self.tokens[at].token) && !is_in_name(at))?;
        if !matches!(self.tokens[end].token, Token::Symbol('=' | '≈'))
            || !matches!(
                self.peek(),
                Token::Word(_) | Token::Accent(_) | Token::Symbol('(')
            )
        {
            return None;
        }
        self.reader.is_approximate |= self.tokens[end].token == Token::Symbol('≈');
        let name = self
            .name()
            .ok()
            .filter(|_| self.position == end)
            .map(|name| name.spelling());
        self.position = end + 1;
        Some(name)
    }
}

impl Survey {
    /// The names before the equals signs of a list of values.
    pub fn labels(text: &Text) -> Vec<String> {
        let mut reader = Reader::plain();
        let Ok(mut parser) = Parser::new(text, &mut reader) else {
            return Vec::new();
        };
        let mut labels = Vec::new();
        while parser.position < parser.tokens.len() {
            labels.extend(parser.label().flatten());
            while parser.position < parser.tokens.len() && parser.advance() != Token::Symbol(',') {}
        }
        labels
    }
}
