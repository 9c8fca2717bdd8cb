//! Tokens to formulas.
//!
//! ```text
//! equation = sum ("=" | "≈") sum
//! sum      = signed { ("+" | "-") signed } [ ("+" | "-") "..." ]
//! signed   = { "+" | "-" } product
//! product  = power { ["*" | "/"] power }         a missing operator is "*", at the same precedence
//! power    = primary { "!" | "!!" } [ "^" exponent ]
//! exponent = [ "+" | "-" ] power
//! primary  = NUMBER | name | name "." primary | ["?"] sample | "(" sum ")" | "[" sum "]" | "{" sum "}"
//!          | "|" sum "|" | FRAC argument argument | DERIVATIVE power | OPERATOR ends product
//!          | FUNCTION ["^" exponent] ( "(" sum {"," sum} ")" | bare )
//! bare     = [NUMBER] { name | FRAC argument argument }      as in \sin 2\theta
//! ```
//! Products are in `product.rs`, names in `names.rs`, samples in `sample.rs` and `marks.rs`, functions in `calls.rs`,
//! sums and their kin in `operators.rs`, and comparisons and lists of values in `lists.rs`.

use super::lexer::{self, Lexeme, Token};
use super::symbols;
use super::{
    Ambiguity, ELEMENTARY, Equation, Expr, Function, INDEX_LETTERS, Kind, Notation, Reader,
    Remainder, Text,
};
use crate::{Error, Result, Span, limits};

pub(super) struct Parser<'a> {
    pub tokens: Vec<Lexeme>,
    pub position: usize,
    pub depth: usize,
    /// The reader's notation, with what this formula adds to it.
    pub notation: Notation,
    pub reader: &'a mut Reader,
    /// The integrals whose `dx` is still to come.
    pub open_integrals: usize,
    /// Whether a `|` would close an absolute value.
    pub in_bars: bool,
}

impl<'a> Parser<'a> {
    pub fn new(text: &Text, reader: &'a mut Reader) -> Result<Parser<'a>> {
        let tokens = lexer::tokens(text, &mut reader.warnings, &mut reader.doubts)?;
        let notation = reader.notation.completed(&tokens, &reader.functions)?;
        Ok(Parser {
            tokens,
            position: 0,
            depth: 0,
            notation,
            reader,
            open_integrals: 0,
            in_bars: false,
        })
    }

    /// Notes a doubt, and says whether to take its second reading.
    pub fn turns(&mut self, kind: Ambiguity, span: Span) -> bool {
        self.reader.doubts.turns(kind, span)
    }

    pub fn lexeme(&self, ahead: usize) -> &Lexeme {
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

    pub fn deepen(&mut self) -> Result<()> {
        self.depth += 1;
        if self.depth > limits::NESTING {
            Err(limits::exceeded("nesting", limits::NESTING).at(self.span()))
        } else {
            Ok(())
        }
    }

    pub fn unexpected(&self, wanted: &str) -> Error {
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
            Token::Symbol('\'') => {
                ("this prime is not on the function".into(), "put it straight after the letter, as in `y'[0]`".into())
            }
            Token::Over => ("`\\over` stands outside braces".into(), "write `{a \\over b}`".into()),
            Token::Symbol('<' | '≤' | '>' | '≥' | '≠' | '∈') => (
                "a comparison cannot stand in a formula".into(),
                "give a parameter's range in `when`, claim an `inequality`, or list the pieces of a basis one by one; data given piecewise are not supported".into(),
            ),
            Token::Symbol('=' | '≈') if wanted.contains("end") => (
                "this is a chain of equations, or an equation where one formula is wanted".into(),
                "make a claim of each link, and keep one side where one formula is wanted".into(),
            ),
            Token::Symbol('∂') => (
                "this derivative is not written in a form that is read".into(),
                r"write it like `\frac{\partial^2 u}{\partial x^2}(x_i)` or `u_{xx,i}`".into(),
            ),
            Token::Symbol(',') => (
                "a list cannot stand here".into(),
                "give one formula; a function of several arguments needs no space before its bracket".into(),
            ),
            Token::End => (format!("the formula ends where {wanted} should follow"), format!("add {wanted}")),
            Token::Symbol(symbol) => (
                format!("expected {wanted}, found `{symbol}`"),
                "look for a missing term or an unmatched bracket".into(),
            ),
            _ => (format!("expected {wanted} here"), "look for a missing operator or an unmatched bracket".into()),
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
    pub fn index_range_follows(&self) -> bool {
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
        if self.eat('≈') {
            self.reader.is_approximate = true;
        } else {
            self.expect('=')?;
        }
        Ok(Equation {
            left,
            right: self.sum()?,
        })
    }

    pub fn sum(&mut self) -> Result<Expr> {
        let mut terms = vec![self.signed(Parser::product)?];
        while matches!(self.peek(), Token::Symbol('+' | '-')) {
            let is_last = matches!(self.peek_at(2), Token::End | Token::Symbol('=' | ','));
            if *self.peek_at(1) == Token::Symbol('…') && is_last {
                self.position += 2;
                terms.push(Expr::new(Remainder::Dots.to_expr().kind, self.previous()));
            } else {
                terms.push(self.signed(Parser::product)?);
            }
        }
        Ok(Expr::gather(terms, 0, Kind::Sum))
    }

    pub fn signed(&mut self, operand: fn(&mut Self) -> Result<Expr>) -> Result<Expr> {
        let start = self.span();
        let mut minus_signs = 0;
        while let Token::Symbol(sign @ ('+' | '-')) = *self.peek() {
            self.advance();
            minus_signs += usize::from(sign == '-');
        }
        if minus_signs > 1 && self.turns(Ambiguity::RepeatedSign, start) {
            minus_signs = 1;
        } else if minus_signs > 1 {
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

    pub fn is_joined(&self, ahead: usize) -> bool {
        !self.lexeme(ahead).spaced
    }

    pub fn primary(&mut self) -> Result<Expr> {
        let start = self.span();
        let kind = match self.peek().clone() {
            Token::Number(_) => return self.single_token(),
            Token::Symbol(open @ ('(' | '[' | '{')) => {
                self.advance();
                let in_bars = std::mem::take(&mut self.in_bars);
                let inner = self.nested(Parser::sum)?;
                self.in_bars = in_bars;
                self.expect(if open == '(' {
                    ')'
                } else if open == '[' {
                    ']'
                } else {
                    '}'
                })?;
                inner.kind
            }
            Token::Symbol('|') => self.between_bars()?,
            Token::Operator(operator) => self.operator(operator)?,
            Token::Derivative(variables) => self.differentiated(&variables)?,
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
        if Remainder::is_letter(&spelling) && *self.peek() == Token::Symbol('(') {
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
            if spelling == "gamma" && self.turns(Ambiguity::GammaFunction, span) {
                return Ok(Kind::Call(Function::Gamma.name().into(), self.arguments()?));
            } else if spelling == "gamma" {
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
            Token::Symbol('{' | '(') | Token::Fraction => self.nested(Parser::primary),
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
