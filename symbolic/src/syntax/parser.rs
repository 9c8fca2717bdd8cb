//! Tokens to formulas.
//!
//! ```text
//! equation = sum "=" sum
//! sum      = signed { ("+" | "-") signed }
//! signed   = { "+" | "-" } product
//! product  = power { ["*" | "/"] power }         a missing operator is "*", at the same precedence
//! power    = primary { "!" } [ "^" exponent ]
//! exponent = [ "+" | "-" ] power
//! primary  = NUMBER | name | name "." primary | ["?"] sample | "(" sum ")" | "[" sum "]" | "{" sum "}"
//!          | FRAC argument argument | FUNCTION ["^" exponent] ( "(" sum {"," sum} ")" | bare )
//! bare     = [NUMBER] { name | FRAC argument argument }      as in \sin 2\theta
//! ```
//! Names are in `names.rs`, samples in `sample.rs`, and functions in `calls.rs`.

use super::lexer::{self, Lexeme, Token};
use super::symbols::{self, ELEMENTARY};
use super::{Comparison, Equation, Expr, INDEX_LETTERS, Kind, REMAINDER, Reader, Text};
use crate::{Error, Result, Span, limits};

pub(super) struct Parser<'a> {
    pub tokens: Vec<Lexeme>,
    pub position: usize,
    depth: usize,
    /// The letters that carry node indices in this formula.
    pub letters: Vec<String>,
    reader: &'a mut Reader,
}

impl<'a> Parser<'a> {
    pub fn new(text: &Text, reader: &'a mut Reader) -> Result<Parser<'a>> {
        let tokens = lexer::tokens(text, &mut reader.warnings)?;
        let letters = reader.notation.functions_in(&tokens)?;
        Ok(Parser {
            tokens,
            position: 0,
            depth: 0,
            letters,
            reader,
        })
    }

    fn lexeme(&self, ahead: usize) -> &Lexeme {
        &self.tokens[(self.position + ahead).min(self.tokens.len() - 1)]
    }

    pub fn peek(&self) -> &Token {
        self.peek_at(0)
    }

    pub fn peek_at(&self, ahead: usize) -> &Token {
        &self.lexeme(ahead).token
    }

    pub fn span(&self) -> Span {
        self.lexeme(0).span
    }

    pub fn previous(&self) -> Span {
        self.tokens[self.position.saturating_sub(1).min(self.tokens.len() - 1)].span
    }

    pub fn advance(&mut self) -> Token {
        let token = self.peek().clone();
        self.position += 1;
        token
    }

    pub fn eat(&mut self, symbol: char) -> bool {
        let found = *self.peek() == Token::Symbol(symbol);
        self.position += usize::from(found);
        found
    }

    /// Takes a run of ASCII symbols, or none of it.
    pub fn eat_all(&mut self, symbols: &str) -> bool {
        let found = symbols
            .chars()
            .enumerate()
            .all(|(ahead, symbol)| *self.peek_at(ahead) == Token::Symbol(symbol));
        self.position += if found { symbols.len() } else { 0 };
        found
    }

    pub fn expect(&mut self, symbol: char) -> Result<()> {
        if self.eat(symbol) {
            Ok(())
        } else {
            Err(self.unexpected(&format!("`{symbol}`")))
        }
    }

    pub fn warn(&mut self, warning: Error) {
        self.reader.warnings.push(warning);
    }

    pub fn nested<T>(&mut self, rule: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let outer = self.depth;
        self.deepen()?;
        let result = rule(self);
        self.depth = outer;
        result
    }

    fn deepen(&mut self) -> Result<()> {
        self.depth += 1;
        if self.depth > limits::NESTING {
            Err(limits::exceeded("nesting", limits::NESTING).at(self.span()))
        } else {
            Ok(())
        }
    }

    fn unexpected(&self, wanted: &str) -> Error {
        let between_digits = matches!(self.peek_at(1), Token::Number(_)) && self.is_joined(1);
        let (message, help): (String, String) = match self.peek() {
            Token::Symbol(',') if between_digits => (
                "this comma could be a decimal point or could separate thousands".into(),
                "write a decimal point as `.`, and a whole number without separators".into(),
            ),
            Token::Symbol('…') => (
                "dots cannot stand for terms".into(),
                "write the terms out, or end a series with `+ O(theta^4)`".into(),
            ),
            Token::Symbol('\'') => (
                "this prime is not on the function".into(),
                "put it straight after the letter, as in `y'[0]`".into(),
            ),
            Token::Over => (
                "`\\over` stands outside braces".into(),
                "write `{a \\over b}`".into(),
            ),
            Token::End => (
                format!("the formula ends where {wanted} should follow"),
                format!("add {wanted}"),
            ),
            Token::Symbol(symbol) => (
                format!("expected {wanted}, found `{symbol}`"),
                "look for a missing term or an unmatched bracket".into(),
            ),
            _ => (
                format!("expected {wanted} here"),
                "look for a missing operator or an unmatched bracket".into(),
            ),
        };
        Error::new(message).at(self.span()).help(help)
    }

    pub fn whole<T>(mut self, rule: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let result = rule(&mut self)?;
        if *self.peek() == Token::End || self.index_range_follows() {
            Ok(result)
        } else {
            Err(self.unexpected("the end of the formula"))
        }
    }

    /// A display often ends with the nodes that it holds for: `, i = 2, ..., n - 2` or `, 1 <= i < n`.
    fn index_range_follows(&self) -> bool {
        let is_index = |ahead| matches!(self.peek_at(ahead), Token::Word(word) if INDEX_LETTERS.contains(&word.as_str()));
        let is_range = match (self.peek_at(1), self.peek_at(2)) {
            (Token::Number(_), Token::Symbol('≤' | '<')) => is_index(3),
            (_, sign) => is_index(1) && matches!(sign, Token::Symbol('=' | '≥' | '>')),
        };
        let rest = self.tokens.iter().skip(self.position + 3);
        *self.peek() == Token::Symbol(',')
            && is_range
            && rest
                .map(|lexeme| &lexeme.token)
                .all(|token| !matches!(token, Token::Symbol('=' | '_' | '[')))
    }

    pub fn equation(&mut self) -> Result<Equation> {
        let left = self.sum()?;
        self.expect('=')?;
        Ok(Equation {
            left,
            right: self.sum()?,
        })
    }

    pub fn comparisons(&mut self) -> Result<Vec<Comparison>> {
        let (mut links, mut left) = (Vec::new(), self.sum()?);
        while let Token::Symbol(sign @ ('<' | '≤' | '>' | '≥')) = *self.peek() {
            self.advance();
            let right = self.sum()?;
            let (lesser, greater) = if matches!(sign, '<' | '≤') {
                (left, right.clone())
            } else {
                (right.clone(), left)
            };
            links.push(Comparison {
                lesser,
                greater,
                strict: matches!(sign, '<' | '>'),
            });
            left = right;
        }
        if links.is_empty() {
            Err(self.unexpected("`<`, `<=`, `>` or `>=`"))
        } else {
            Ok(links)
        }
    }

    pub fn labelled(&mut self) -> Result<Vec<(Option<String>, Expr)>> {
        let mut entries = Vec::new();
        loop {
            let label = self.label();
            entries.push((label.clone().flatten(), self.sum()?));
            // Only labelled values form a list; `1,5` stays a doubtful comma.
            let before = self.position;
            if label.is_none()
                || self.index_range_follows()
                || !self.eat(',')
                || self.label().is_none()
            {
                self.position = before;
                return Ok(entries);
            }
            self.position = before + 1;
        }
    }

    /// Takes all that comes before `=`. The inner option is the label, if that is one name.
    fn label(&mut self) -> Option<Option<String>> {
        let start = self.position;
        let is_stop =
            |token: &Token| matches!(token, Token::Symbol('=' | '+' | '-' | '/') | Token::End);
        let end = (start..self.tokens.len())
            .take(32)
            .find(|&at| is_stop(&self.tokens[at].token))?;
        if self.tokens[end].token != Token::Symbol('=')
            || !matches!(
                self.peek(),
                Token::Word(_) | Token::Accent(_) | Token::Symbol('(')
            )
        {
            return None;
        }
        let name = self
            .name()
            .ok()
            .filter(|_| self.position == end)
            .map(|name| name.spelling());
        self.position = end + 1;
        Some(name)
    }

    pub fn sum(&mut self) -> Result<Expr> {
        let mut terms = vec![self.signed(Parser::product)?];
        while matches!(self.peek(), Token::Symbol('+' | '-')) {
            terms.push(self.signed(Parser::product)?);
        }
        Ok(Expr::gather(terms, 0, Kind::Sum))
    }

    fn signed(&mut self, operand: fn(&mut Self) -> Result<Expr>) -> Result<Expr> {
        let start = self.span();
        let mut minus_signs = 0;
        while let Token::Symbol(sign @ ('+' | '-')) = *self.peek() {
            self.advance();
            minus_signs += usize::from(sign == '-');
        }
        if minus_signs > 1 {
            let warning = Error::warning("these minus signs were multiplied together")
                .at(start.to(self.previous()));
            self.warn(warning.help("if one only repeats the other across a line break, remove it"));
        }
        let operand = operand(self)?;
        let span = start.to(operand.span);
        Ok(if minus_signs % 2 == 1 {
            Expr::new(Kind::Neg(operand.into()), span)
        } else {
            operand
        })
    }

    fn product(&mut self) -> Result<Expr> {
        let outer = self.depth;
        let mut factors = vec![self.power()?];
        let mut divisor: Option<Expr> = None;
        loop {
            let (joined, bracketed) = (
                self.is_joined(0),
                matches!(self.peek(), Token::Symbol('(' | '[')),
            );
            if self.eat('/') {
                self.deepen()?;
                let (numerator, denominator) = (
                    Expr::gather(factors, 1, Kind::Product),
                    self.signed(Parser::power)?,
                );
                let span = numerator.span.to(denominator.span);
                divisor = Some(denominator.clone());
                factors = vec![Expr::new(
                    Kind::Quotient(numerator.into(), denominator.into()),
                    span,
                )];
                continue;
            }
            let explicit = self.eat('*');
            if !explicit && !self.starts_factor() {
                break;
            }
            let follows_number = matches!(self.tokens[self.position - 1].token, Token::Number(_));
            if !explicit
                && follows_number
                && matches!(self.peek(), Token::Number(_))
                && factors.last().is_some_and(is_numeric)
            {
                let error = Error::new("two numbers stand side by side")
                    .at(self.previous().to(self.span()));
                return Err(error.help("put an operator between them, or join their digits"));
            }
            let is_fraction = *self.peek() == Token::Fraction;
            let factor = if explicit {
                self.signed(Parser::power)?
            } else {
                self.power()?
            };
            if is_fraction
                && !explicit
                && factors
                    .last()
                    .is_some_and(|last| matches!(last.kind, Kind::Number(_)))
                && is_numeric(&factor)
            {
                let warning = Error::warning("this was read as a product, not as a mixed number");
                self.warn(
                    warning
                        .at(factor.span)
                        .help("put `*` or `+` before the fraction"),
                );
            }
            if joined
                && bracketed
                && !explicit
                && factors
                    .last()
                    .is_some_and(|last| is_exponent_form(last, &factor))
            {
                let error =
                    Error::new("this could be a product, or a power of ten").at(factor.span);
                return Err(
                    error.help("write `8.33e-2` for a power of ten, or put `*` before the bracket")
                );
            }
            // A `*` with space before it is deliberate.
            if let Some(divisor) = divisor.take().filter(|_| joined || !explicit) {
                self.check_after_division(&divisor, &factor, joined && !explicit && !bracketed);
            }
            factors.push(factor);
        }
        self.depth = outer;
        Ok(Expr::gather(factors, 1, Kind::Product))
    }

    /// `1/2h` and `6/T*T` are read from left to right, which their authors may not have meant.
    fn check_after_division(&mut self, divisor: &Expr, factor: &Expr, joined: bool) {
        let holds_sample = factor.descendants().any(|part| part.as_sample().is_some());
        let closed = matches!(
            divisor.kind,
            Kind::Number(_) | Kind::Sum(_) | Kind::Product(_)
        );
        if !holds_sample && (joined || !closed) {
            let warning = Error::warning(format!(
                "only `{divisor}` was read as the divisor; `{factor}` multiplies"
            ));
            let help = format!(
                "to divide by both, write `/({})`",
                Expr::product([divisor.clone(), factor.clone()])
            );
            self.warn(warning.at(divisor.span.to(factor.span)).help(help));
        }
    }

    pub fn is_joined(&self, ahead: usize) -> bool {
        !self.lexeme(ahead).spaced
    }

    fn starts_factor(&self) -> bool {
        matches!(
            self.peek(),
            Token::Number(_)
                | Token::Word(_)
                | Token::Fraction
                | Token::Accent(_)
                | Token::Symbol('(' | '[' | '{' | '?')
        )
    }

    pub fn power(&mut self) -> Result<Expr> {
        let outer = self.depth;
        let mut base = self.primary()?;
        while self.eat('!') {
            self.deepen()?;
            let span = base.span.to(self.previous());
            base = Expr::new(
                Kind::Call("Gamma".into(), vec![Expr::sum([base, Expr::integer(1)])]),
                span,
            );
        }
        self.depth = outer;
        if !self.eat('^') {
            return Ok(base);
        }
        let exponent = self.exponent()?;
        let span = base.span.to(exponent.span);
        if exponent.is_integer(1)
            && *self.peek() == Token::Symbol('/')
            && matches!(self.peek_at(1), Token::Number(_))
        {
            let warning = Error::warning("only the 1 was read as the exponent").at(exponent.span);
            self.warn(warning.help("put a fractional exponent in brackets, as in `t^(1/2)`"));
        }
        if base.as_name() == Some("e") && !matches!(exponent.kind, Kind::Number(_)) {
            return Ok(Expr::new(Kind::Call("exp".into(), vec![exponent]), span));
        }
        Ok(Expr::new(Kind::Power(base.into(), exponent.into()), span))
    }

    fn exponent(&mut self) -> Result<Expr> {
        self.nested(|parser| parser.signed(Parser::power))
    }

    pub fn primary(&mut self) -> Result<Expr> {
        let start = self.span();
        let kind = match self.peek().clone() {
            Token::Number(_) => return self.single_token(),
            Token::Symbol(open @ ('(' | '[' | '{')) => {
                self.advance();
                let inner = self.nested(Parser::sum)?;
                self.expect(if open == '(' {
                    ')'
                } else if open == '[' {
                    ']'
                } else {
                    '}'
                })?;
                inner.kind
            }
            Token::Fraction => {
                self.advance();
                Kind::Quotient(self.argument()?.into(), self.argument()?.into())
            }
            Token::Symbol('?') => {
                self.advance();
                self.eat('*');
                let help = "write the power of h before it, as in `h^2 ? y''[-1..1]`, or leave the power out";
                let misplaced = Error::new("`?` must stand straight before a point value")
                    .at(start)
                    .help(help);
                self.sample(true)?.ok_or(misplaced)?.kind
            }
            Token::Word(word) if self.is_function(&word) => self.call(&word)?,
            Token::Word(_) | Token::Accent(_) => match self.sample(false)? {
                Some(sample) => sample.kind,
                None => self.named()?,
            },
            _ => return Err(self.unexpected("a number, a name or a bracket")),
        };
        Ok(Expr::new(kind, start.to(self.previous())))
    }

    fn named(&mut self) -> Result<Kind> {
        let start = self.span();
        let name = self.name()?;
        let spelling = name.spelling();
        let span = start.to(self.previous());
        let joined = self.is_joined(0);
        if joined && *self.peek() == Token::Symbol('.') && self.is_joined(1) {
            self.advance();
            return Ok(Kind::Member(spelling, self.nested(Parser::primary)?.into()));
        }
        if spelling == REMAINDER && *self.peek() == Token::Symbol('(') {
            return Ok(Kind::Call(spelling, self.arguments()?));
        }
        if joined && *self.peek() == Token::Symbol('(') {
            if self.reader.functions.contains(&spelling) {
                return Ok(Kind::Call(spelling, self.arguments()?));
            }
            // `h(a + b)` and `alpha(a + b)` are products; a longer word is a mistyped function.
            if name.base.len() > 2 && symbols::greek_letter(&name.base).is_none() {
                let error = Error::new(format!("unknown function `{spelling}`"))
                    .at(span)
                    .help("for a product, write `*`");
                let known = ELEMENTARY
                    .iter()
                    .copied()
                    .chain(self.reader.functions.iter().map(String::as_str));
                return Err(error.suggest(&spelling, known));
            }
            if spelling == "gamma" {
                let warning =
                    Error::warning("`gamma` is an ordinary name, so this was read as a product")
                        .at(span);
                self.warn(
                    warning.help("write `Gamma(...)` for the gamma function, or `gamma * (...)`"),
                );
            }
        }
        Ok(Kind::Name(spelling))
    }

    /// A LaTeX argument: a group, or one token.
    pub fn argument(&mut self) -> Result<Expr> {
        match self.peek() {
            Token::Symbol('{' | '(') => self.primary(),
            _ => self.single_token(),
        }
    }

    pub fn single_token(&mut self) -> Result<Expr> {
        let kind = match self.peek().clone() {
            Token::Number(number) => Kind::Number(number),
            Token::Word(word) => Kind::Name(word),
            _ => return Err(self.unexpected("a number, a letter or `{`")),
        };
        self.advance();
        Ok(Expr::new(kind, self.previous()))
    }
}

pub(super) fn is_numeric(expr: &Expr) -> bool {
    expr.descendants().all(|part| {
        matches!(
            part.kind,
            Kind::Number(_) | Kind::Quotient(..) | Kind::Neg(_)
        )
    })
}

/// Tables print 0.0833 as `8.33(-2)`.
fn is_exponent_form(mantissa: &Expr, factor: &Expr) -> bool {
    let is_number = |expr: &Expr, decimal: bool| matches!(&expr.kind, Kind::Number(number) if number.last_place.is_some() == decimal);
    is_number(mantissa, true)
        && matches!(&factor.kind, Kind::Neg(exponent) if is_number(exponent, false))
}
