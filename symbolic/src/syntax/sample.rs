//! Point values in all their spellings: `y''[1]`, `y4[-2..2]`, `S_{i+2}`, `y_i^{(4)}`, `u_{j-1}^n`,
//! `u_{xx,i}`, `f'(x_i + h)`.

use super::lexer::{Lexeme, Token};
use super::parser::Parser;
use super::{Expr, INDEX_LETTERS, Kind, Sample};
use crate::{Error, Result, limits};

impl Parser<'_> {
    /// Reads a point value, if the word ahead is a function letter or ends in one.
    pub(super) fn sample(&mut self, unknown: bool) -> Result<Option<Expr>> {
        let Token::Word(word) = self.peek().clone() else {
            return Ok(None);
        };
        let Some((factor, function, mut derivative)) = self.split_function(&word) else {
            return Ok(None);
        };
        let start = self.span();
        let marked = matches!(self.peek_at(1), Token::Symbol('[' | '_' | '\''));
        let raised = *self.peek_at(1) == Token::Symbol('^')
            && factor.is_empty()
            && self.node_follows_superscript();
        let is_called = (factor.is_empty() || factor == "h")
            && self.argument_follows(1)
            && *self.peek_at(2) != Token::Word(function.clone());
        if !marked && !raised && !is_called {
            if word == function && *self.peek_at(1) == Token::Symbol('(') {
                let help = format!("write the node in steps of h: `{word}[1]` for {word}(x + h)");
                return Err(Error::new(format!("`{word}` needs a node in brackets"))
                    .at(start)
                    .help(help));
            }
            return Ok(None);
        }
        self.advance();
        let (mut nodes, mut level) = (None, None);
        loop {
            if self.eat('\'') {
                derivative += 1;
            } else if nodes.is_none() && self.eat('[') {
                nodes = Some(self.nodes(']', &mut level)?);
            } else if nodes.is_none() && self.eat('_') {
                let braced = self.eat('{');
                derivative =
                    derivative.saturating_add(self.partial_derivative(braced).unwrap_or(0));
                nodes = match (
                    braced,
                    self.tokens[self.position - 1].token == Token::Symbol('_'),
                ) {
                    (true, _) if self.eat('}') => None,
                    (true, _) => Some(self.nodes('}', &mut level)?),
                    (false, true) => Some((self.bare_index()?, None)),
                    (false, false) => None,
                };
            } else if nodes.is_none() && self.argument_follows(0) {
                nodes = Some((self.node_in_argument()?, None));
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
            Error::new(format!("this value of `{function}` has no node")).at(span).help(match self.peek() {
                Token::Symbol('(') => {
                    "leave a remainder at an unknown point out; `error(R, k)` gives its coefficient".into()
                }
                _ => format!("add one, as in `{function}''[0]` or `{function}''_i`"),
            })
        };
        let (at, to) = nodes.ok_or_else(no_node)?;
        if to.is_some() && !unknown {
            return Err(Error::new("a range of nodes needs a weight for each")
                .at(span)
                .help("put `?` in front, or write the terms out"));
        }
        let sample = Expr::new(
            Kind::Sample(Box::new(Sample {
                function,
                derivative,
                at,
                to,
                level,
                unknown,
            })),
            span,
        );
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
        let factor = Expr::new(
            Kind::Name(super::names::Name::split(factor).spelling()),
            start,
        );
        Ok(Some(Expr::new(Kind::Product(vec![factor, sample]), span)))
    }

    /// `hy4` is the factor `h`, the function `y` and the order 4.
    pub(super) fn split_function<'w>(&self, word: &'w str) -> Option<(&'w str, String, u32)> {
        if self.letters.iter().any(|letter| letter == word) {
            return Some(("", word.to_owned(), 0));
        }
        let stem = word.trim_end_matches(|c: char| c.is_ascii_digit());
        let order = if stem == word {
            0
        } else {
            word[stem.len()..]
                .parse()
                .unwrap_or(limits::DERIVATIVE + 1)
                .min(1 << 20)
        };
        let factor = self
            .letters
            .iter()
            .filter_map(|letter| stem.strip_suffix(letter.as_str()))
            .min_by_key(|factor| factor.len())?;
        let is_word = !factor.is_empty()
            && (super::symbols::greek_letter(stem).is_some() || self.is_function(word));
        (!is_word).then(|| (factor, stem[factor.len()..].to_owned(), order))
    }

    /// Takes the `xx` of `u_{xx}`, `u_{xx,i}` or `u_{xxi}`, and gives its order.
    fn partial_derivative(&mut self, braced: bool) -> Option<u32> {
        let Token::Word(word) = self.peek().clone() else {
            return None;
        };
        let variable = word
            .chars()
            .next()
            .filter(|letter| matches!(letter, 'x' | 't'))?;
        let index = word.trim_start_matches(variable);
        if index.is_empty() {
            self.advance();
            self.position += usize::from(braced && *self.peek() == Token::Symbol(','));
        } else if braced && INDEX_LETTERS.contains(&index) && word != "xi" {
            self.tokens[self.position].token = Token::Word(index.to_owned());
        } else {
            return None;
        }
        Some((word.len() - index.len()).min(1 << 20) as u32)
    }

    /// The index of `u_i`. Text copied from a PDF spells `u_{i+1}` as `u_i+1`.
    fn bare_index(&mut self) -> Result<Expr> {
        let index = self.single_token()?;
        let is_whole =
            matches!(self.peek_at(1), Token::Number(number) if number.last_place.is_none());
        let is_step = matches!(self.peek(), Token::Symbol('+' | '-'))
            && is_whole
            && self.is_joined(0)
            && self.is_joined(1);
        if index.as_name().is_some()
            && is_step
            && matches!(
                self.peek_at(2),
                Token::Symbol('+' | '-' | '=' | ')') | Token::End
            )
        {
            return Err(
                Error::new("this number could be part of the index, or a term of its own")
                    .at(index.span.to(self.tokens[self.position + 1].span))
                    .help("put the index in braces, as in `u_{i+1}`, or put spaces round the sign"),
            );
        }
        Ok(index)
    }

    fn argument_follows(&self, ahead: usize) -> bool {
        is_argument(&self.tokens[(self.position + ahead).min(self.tokens.len())..])
    }

    /// The node of `f(x_{i+1})`, `f(x - h/2)` or `y(t_n + 2h)`.
    fn node_in_argument(&mut self) -> Result<Expr> {
        self.position += 2;
        let mut terms = Vec::new();
        if self.eat('_') {
            terms.push(self.argument()?);
        }
        if !self.eat(')') {
            let shift = self.nested(Parser::sum)?;
            let in_steps = || {
                Error::new("this is not a number of steps")
                    .at(shift.span)
                    .help("write it like `x + 2h`")
            };
            terms.push(without_step(&shift).ok_or_else(in_steps)?);
            self.expect(')')?;
        }
        Ok(Expr::sum(terms))
    }

    /// A second index, as in `u_{i+1,j}`, is a level that all values must share.
    fn nodes(&mut self, close: char, level: &mut Option<Expr>) -> Result<(Expr, Option<Expr>)> {
        let first = self.nested(Parser::sum)?;
        let last = if *self.peek() == Token::Range {
            self.advance();
            Some(self.nested(Parser::sum)?)
        } else {
            None
        };
        if level.is_none()
            && *self.peek() == Token::Symbol(',')
            && matches!(self.peek_at(1), Token::Word(_))
        {
            self.advance();
            *level = Some(self.nested(Parser::sum)?);
        }
        self.expect(close)?;
        Ok((first, last))
    }

    fn node_follows_superscript(&self) -> bool {
        let length = match self.peek_at(2) {
            Token::Symbol('{') => (3..16).find(|&ahead| *self.peek_at(ahead) == Token::Symbol('}')),
            Token::Symbol('(') => (3..16).find(|&ahead| *self.peek_at(ahead) == Token::Symbol(')')),
            _ => Some(2),
        };
        let is_node = |ahead| {
            matches!(self.peek_at(ahead), Token::Symbol('[' | '_')) || self.argument_follows(ahead)
        };
        length.is_some_and(|length| is_node(length + 1))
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
                Token::Word(word) => ROMAN
                    .iter()
                    .position(|roman| word.eq_ignore_ascii_case(roman))
                    .map(|index| index as u32 + 2),
                Token::Symbol('\'') => {
                    Some(1 + std::iter::from_fn(|| self.eat('\'').then_some(())).count() as u32)
                }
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
        let first = if *self.peek_at(1) == Token::Symbol('{') {
            self.peek_at(2)
        } else {
            self.peek_at(1)
        };
        *self.peek() == Token::Symbol('^') && matches!(first, Token::Word(word) if word.len() == 1)
    }
}

/// Whether these start with the argument of a function, such as `(x)`, `(t_n` or `(x + h`.
pub(super) fn is_argument(lexemes: &[Lexeme]) -> bool {
    let [open, variable, next, ..] = lexemes else {
        return false;
    };
    open.token == Token::Symbol('(')
        && matches!(&variable.token, Token::Word(word) if word == "x" || word == "t")
        && matches!(next.token, Token::Symbol('_' | '+' | '-' | ')'))
}

/// A multiple of the step, divided by it.
fn without_step(length: &Expr) -> Option<Expr> {
    Some(match &length.kind {
        Kind::Name(name) if ["h", "dx", "dt"].contains(&name.as_str()) => Expr::integer(1),
        Kind::Neg(inner) => without_step(inner)?.negated(),
        Kind::Sum(terms) => Expr::sum(terms.iter().map(without_step).collect::<Option<Vec<_>>>()?),
        Kind::Quotient(above, below) => without_step(above)?.over((**below).clone()),
        Kind::Product(factors) => {
            let (position, reduced) = factors
                .iter()
                .enumerate()
                .find_map(|(at, factor)| Some((at, without_step(factor)?)))?;
            Expr::product([&factors[..position], &[reduced], &factors[position + 1..]].concat())
        }
        _ => return None,
    })
}
