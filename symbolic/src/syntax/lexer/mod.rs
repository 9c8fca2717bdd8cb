//! Characters to tokens. The three spellings meet here, and the noise of a display is dropped.

mod derivatives;
mod groups;
mod latex;
mod letters;
mod numbers;
mod words;

use super::doubt::Doubts;
use super::symbols::{self, Alphabet, LOWERED, RAISED};
use super::{Ambiguity, INFINITY, Number, Operator, Text};
use crate::{Error, Result, Span};
use rug::Integer;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Token {
    Number(Number),
    Word(String),
    /// An operator or a bracket, in ASCII where it has such a form.
    Symbol(char),
    Fraction,
    /// TeX's `\over`, between the two parts.
    Over,
    /// `\tilde`, before its letter.
    Accent(&'static str),
    /// A combining accent, after its letter.
    Mark(&'static str),
    /// `\sum`, `\int` and their kin.
    Operator(Operator),
    /// `\frac{\partial^2}{\partial x \partial t}`, with a variable for each differentiation.
    Derivative(Vec<String>),
    /// `..`
    Range,
    End,
}

#[derive(Clone, Debug)]
pub(super) struct Lexeme {
    pub token: Token,
    pub span: Span,
    /// Whether white space comes before it.
    pub spaced: bool,
    /// Whether it opens with a capital delta, which tells the step `\Delta t` from the differential `dt`.
    is_delta: bool,
}

pub(super) fn tokens(
    text: &Text,
    warnings: &mut Vec<Error>,
    doubts: &mut Doubts,
) -> Result<Vec<Lexeme>> {
    let (open, out, variants) = Default::default();
    let mut lexer = Lexer {
        text,
        at: 0,
        start: 0,
        spaced: false,
        open,
        out,
        variants,
        warnings,
        doubts,
    };
    while let Some(c) = lexer.rest().chars().next() {
        lexer.start = lexer.at;
        lexer.step(c)?;
    }
    while matches!(lexer.last(), Some(Token::Symbol(',' | '.'))) {
        lexer.out.pop();
    }
    let span = lexer.out.last().map_or(text.span(), |last| last.span);
    lexer.out.push(Lexeme {
        token: Token::End,
        span,
        spaced: true,
        is_delta: false,
    });
    letters::tell_apart(&mut lexer.out, &lexer.variants);
    Ok(groups::tidy(derivatives::gather(letters::join_accents(
        lexer.out,
    ))))
}

/// The tokens under the first readings, for a look ahead that warns of nothing.
pub(super) fn first_tokens(text: &Text) -> Result<Vec<Lexeme>> {
    tokens(text, &mut Vec::new(), &mut Doubts::default())
}

struct Lexer<'a> {
    text: &'a Text,
    at: usize,
    start: usize,
    spaced: bool,
    /// The brackets now open. `_` stands for the brace of a subscript.
    open: Vec<char>,
    out: Vec<Lexeme>,
    variants: Vec<letters::Variant>,
    warnings: &'a mut Vec<Error>,
    doubts: &'a mut Doubts,
}

impl<'a> Lexer<'a> {
    fn rest(&self) -> &'a str {
        &self.text.as_str()[self.at..]
    }

    fn span(&self) -> Span {
        self.text.place(self.start, self.at)
    }

    fn last(&self) -> Option<&Token> {
        self.out.last().map(|lexeme| &lexeme.token)
    }

    fn take_while(&mut self, wanted: impl Fn(char) -> bool) -> &'a str {
        let rest = self.rest();
        let length = rest.find(|c| !wanted(c)).unwrap_or(rest.len());
        self.at += length;
        &rest[..length]
    }

    fn eat(&mut self, prefix: &str) -> bool {
        let found = self.rest().starts_with(prefix);
        self.at += if found { prefix.len() } else { 0 };
        found
    }

    fn push(&mut self, token: Token) {
        let is_delta = self.text.as_str()[self.start..].starts_with(['Δ', '∆'])
            || self.text.as_str()[self.start..].starts_with("\\Delta");
        self.out.push(Lexeme {
            token,
            span: self.span(),
            spaced: std::mem::take(&mut self.spaced),
            is_delta,
        });
    }

    fn symbols(&mut self, symbols: &str) {
        for symbol in symbols.chars() {
            match symbol {
                '{' if self.last() == Some(&Token::Symbol('_')) => self.open.push('_'),
                '(' | '[' | '{' => self.open.push(symbol),
                ')' | ']' | '}' => drop(self.open.pop()),
                ',' if self.open.is_empty() && self.last() == Some(&Token::Symbol(',')) => continue,
                // A list of values may open with `where` or `and`.
                ',' if self.out.is_empty()
                    && !self.text.as_str()[self.start..].starts_with(',') =>
                {
                    continue;
                }
                _ => {}
            }
            self.push(Token::Symbol(symbol));
        }
    }

    fn integer(&mut self, digits: Integer) {
        self.push(Token::Number(Number {
            digits,
            last_place: None,
        }));
    }

    fn step(&mut self, c: char) -> Result<()> {
        let after_operand = !self.spaced
            && matches!(
                self.last(),
                Some(Token::Word(_) | Token::Symbol(')' | ']' | '}'))
            );
        if c.is_ascii_digit()
            || (c == '.'
                && !after_operand
                && self.rest()[1..].starts_with(|c: char| c.is_ascii_digit()))
        {
            return self.number();
        }
        if c.is_ascii_alphabetic() {
            self.word();
            return Ok(());
        }
        if (c == '(' && self.equation_number()) || (c == '{' && self.font_switch()) {
            return Ok(());
        }
        for (mark, alphabet) in [("^", RAISED), ("_", LOWERED)] {
            if alphabet.contains(c) {
                return self.shifted_run(mark, alphabet);
            }
        }
        self.at += c.len_utf8();
        match c {
            '\\' => return self.command(),
            '$' | '&' | '~' | '\u{200b}' | '\u{2060}'..='\u{2062}' | '\u{feff}' | '\u{ad}' => {
                self.spaced = true
            }
            _ if c.is_whitespace() => self.spaced = true,
            '*' if self.eat("*") => self.symbols("^"),
            '.' if self.eat("..") => self.symbols("…"),
            '.' if self.eat(".") => self.push(Token::Range),
            '<' if self.eat("=") => self.symbols("≤"),
            '>' if self.eat("=") => self.symbols("≥"),
            '=' if self.eat("=") => self.symbols("="),
            '!' if self.spaced && self.eat("=") => self.symbols("≠"),
            '-' if self.eat(">") => self.symbols("→"),
            '|' | '∂' | '≈' | '≠' | '∈' | '→' => self.symbols(c.encode_utf8(&mut [0; 4])),
            '∑' => self.push(Token::Operator(Operator::Sum)),
            '∏' => self.push(Token::Operator(Operator::Product)),
            '∫' => self.push(Token::Operator(Operator::Integral)),
            '∞' => self.push(Token::Word(INFINITY.into())),
            'ℓ' => self.push(Token::Word("l".into())),
            'ℏ' | 'ħ' => self.push(Token::Word("hbar".into())),
            '≃' | '≅' => self.symbols("≈"),
            '+' | '-' | '*' | '/' | '^' | '_' | '=' | ',' | '(' | ')' | '[' | ']' | '{' | '}'
            | '\'' | '?' | '.' | '!' | '<' | '>' | '≤' | '≥' | '…' => {
                self.symbols(c.encode_utf8(&mut [0; 4]));
            }
            ';' => self.symbols(","),
            '≡' => self.symbols("="),
            '−' | '–' | '—' | '‐' | '‑' | '‒' | '－' => self.symbols("-"),
            '×' | '·' | '⋅' | '∙' | '∗' => self.symbols("*"),
            '÷' | '⁄' | '∕' => self.symbols("/"),
            '′' | '’' | '‘' | 'ʹ' | '´' => self.symbols("'"),
            '″' | '"' | '”' => self.symbols("''"),
            '‴' => self.symbols("'''"),
            '⁗' => self.symbols("''''"),
            '√' => self.push(Token::Word("sqrt".into())),
            _ => return self.letter(c),
        }
        Ok(())
    }

    /// `\frac h2`: without braces, each argument is one character.
    fn wants_one_character(&self) -> bool {
        match &self.out[..] {
            [.., last] if last.token == Token::Fraction => true,
            [.., before, last] => {
                before.token == Token::Fraction
                    && matches!(last.token, Token::Number(_) | Token::Word(_))
            }
            _ => false,
        }
    }

    fn shifted_run(&mut self, mark: &str, alphabet: Alphabet) -> Result<()> {
        let run = self.take_while(|c| alphabet.contains(c));
        let mut plain: String = run.chars().filter_map(|c| alphabet.to_plain(c)).collect();
        // A half step: `yᵢ₊₁/₂`.
        if self
            .rest()
            .strip_prefix(['/', '⁄'])
            .is_some_and(|rest| rest.starts_with(|c| alphabet.contains(c)))
        {
            self.take_while(|c| matches!(c, '/' | '⁄'));
            let below = self.take_while(|c| alphabet.contains(c));
            plain.push('/');
            plain.extend(below.chars().filter_map(|c| alphabet.to_plain(c)));
        }
        let inner = tokens(
            &Text::covering(&format!("{{{plain}}}"), self.span()),
            self.warnings,
            self.doubts,
        )?;
        self.symbols(mark);
        self.out.extend(
            inner
                .into_iter()
                .filter(|lexeme| lexeme.token != Token::End),
        );
        Ok(())
    }

    /// Drops a final `(12)`, which would otherwise be a factor.
    fn equation_number(&mut self) -> bool {
        let Some((label, after)) = self.rest()[1..].split_once(')') else {
            return false;
        };
        let number = label.trim_end_matches(|c: char| c.is_ascii_lowercase());
        let is_label = label.len() <= number.len() + 1
            && number.starts_with(|c: char| c.is_ascii_digit())
            && number.chars().all(|c| c.is_ascii_digit() || c == '.');
        let is_last = after
            .chars()
            .all(|c| c.is_whitespace() || "$,.".contains(c))
            || after.trim_start().starts_with("\\\\");
        let follows_operand = match self.last() {
            Some(Token::Word(word)) => symbols::elementary(word).is_none(),
            last => matches!(
                last,
                Some(Token::Number(_) | Token::Symbol(')' | ']' | '}' | '\'' | ',' | '.'))
            ),
        };
        if !(is_label && is_last && follows_operand && self.spaced && self.open.is_empty()) {
            return false;
        }
        let before = &self.text.as_str()[..self.at];
        let set_apart = before.ends_with("  ")
            || before.ends_with('\n')
            || ["quad", "$", ",", "."]
                .iter()
                .any(|end| before.trim_end().ends_with(end));
        // `2 (3x)` and `2 (0.5)` are products, unless the layout says otherwise.
        if !set_apart && !label.bytes().all(|b| b.is_ascii_digit()) {
            return false;
        }
        if !set_apart
            && self.doubts.turns(
                Ambiguity::FinalFactor,
                self.text.place(self.at, self.at + 1),
            )
        {
            return false;
        }
        self.at += label.len() + 2;
        if !set_apart {
            let warning = Error::warning(format!(
                "`({label})` was read as the equation's number, not as a factor"
            ));
            self.warnings.push(
                warning
                    .at(self.span())
                    .help(format!("remove it, or write `* {label}` for a factor")),
            );
        }
        true
    }
}
