//! Point values in all their spellings: `y''[1]`, `y4[-2..2]`, `S_{i+2}`, `y_i^{(4)}`, `u_{i,j-1}^n`,
//! `u_{xx,i}`, `f'(x_i + h)`, `u(x, t + k)`.

use super::lexer::Token;
use super::marks::{Marks, Nodes};
use super::notation::Role;
use super::parser::Parser;
use super::{Ambiguity, Axis, Expr, INDEX_LETTERS, Kind};
use crate::{Error, Result, limits};

/// A word such as `hy4`: the factor `h`, the function `y` and the order 4.
struct Word<'w> {
    factor: &'w str,
    function: &'w str,
    derivative: u32,
}

impl Parser<'_> {
    /// Reads a point value, if the word ahead is a function letter or ends in one. A list of nodes gives a sum.
    pub(super) fn sample(&mut self, unknown: bool) -> Result<Option<Expr>> {
        let Token::Word(text) = self.peek().clone() else {
            return Ok(None);
        };
        let Some(word) = self.split_function(&text) else {
            return Ok(None);
        };
        let start = self.span();
        let is_bare = self.notation.is_nodeless && word.factor.is_empty() && word.derivative == 0;
        if !is_bare && !self.is_marked(&word) {
            let is_declared = matches!(self.notation.role(&text), Some(Role::Derivative(_)));
            if is_declared && text != "y" && *self.peek_at(1) == Token::Symbol('(') {
                let help = format!(
                    "write `{text}[1]` or `{text}(x + h)`, with no space before the bracket"
                );
                return Err(Error::new(format!("`{text}` needs a node"))
                    .at(start)
                    .help(help));
            }
            return Ok(None);
        }
        self.advance();
        let mut marks = self.marks(word.function)?;
        let span = start.to(self.previous());
        if self.notation.is_nodeless && marks.places.is_empty() {
            marks.places.push(Nodes::one(Expr::integer(0)));
        }
        marks.primes = marks.primes.saturating_add(word.derivative);
        if marks.primes as usize + marks.partials.len() > limits::DERIVATIVE as usize {
            return Err(limits::exceeded("the order of a derivative", limits::DERIVATIVE).at(span));
        }
        let samples = marks
            .samples(word.function, unknown)
            .map_err(|error| error.at(span))?;
        let samples = samples
            .into_iter()
            .map(|sample| Expr::new(Kind::Sample(sample.into()), span));
        let value = Expr::gather(samples.collect(), 0, Kind::Sum);
        if word.factor.is_empty() {
            return Ok(Some(value));
        }
        if word.factor != "h" {
            let warning = Error::warning(format!(
                "this was read as `{}` times `{value}`",
                word.factor
            ));
            self.warn(warning.at(span).help("put a space between them"));
        }
        let factor = Expr::new(
            Kind::Name(super::names::Name::split(word.factor).spelling()),
            start,
        );
        Ok(Some(Expr::new(Kind::Product(vec![factor, value]), span)))
    }

    /// Whether a word is the letter of a function or a sequence, and not of a knot.
    pub(super) fn starts_value(&self, word: &str) -> bool {
        self.split_function(word)
            .is_some_and(|word| !self.notation.is_mesh(word.function) && self.is_marked(&word))
    }

    fn split_function<'w>(&self, word: &'w str) -> Option<Word<'w>> {
        if self.notation.role(word).is_some() {
            return Some(Word {
                factor: "",
                function: word,
                derivative: 0,
            });
        }
        let stem = word.trim_end_matches(|c: char| c.is_ascii_digit());
        let derivative = if stem == word {
            0
        } else {
            word[stem.len()..]
                .parse()
                .unwrap_or(limits::DERIVATIVE + 1)
                .min(1 << 20)
        };
        let factor = self
            .notation
            .declared()
            .filter_map(|letter| stem.strip_suffix(letter))
            .min_by_key(|factor| factor.len())?;
        let is_word = !factor.is_empty()
            && (super::symbols::greek_letter(stem).is_some()
                || self.is_function(word)
                || stem.contains('_')
                || self.reader.functions.iter().any(|name| name == word));
        (!is_word).then(|| Word {
            factor,
            function: &stem[factor.len()..],
            derivative,
        })
    }

    fn is_marked(&self, word: &Word<'_>) -> bool {
        match self.peek_at(1) {
            Token::Symbol('[') => {
                self.is_joined(1)
                    || self
                        .notation
                        .declared()
                        .any(|letter| letter == word.function)
            }
            // `h_x` is a step, and `x_left` a name.
            Token::Symbol('_') if self.notation.is_mesh(word.function) => {
                let first = self.peek_at(if *self.peek_at(2) == Token::Symbol('{') {
                    3
                } else {
                    2
                });
                !matches!(first, Token::Word(index) if index.len() > 1 || Axis::of_variable(index).is_some())
            }
            Token::Symbol('_' | '\'') => true,
            Token::Symbol('{') => *self.peek_at(2) == Token::Symbol('\''),
            Token::Symbol('^') => {
                word.factor.is_empty()
                    && (self.notation.has_levels(word.function)
                        || self.node_follows_superscript(word.function))
            }
            _ => ["", "h"].contains(&word.factor) && self.arguments_follow(word.function, 1),
        }
    }

    fn arguments_follow(&self, function: &str, ahead: usize) -> bool {
        let is_located =
            matches!(self.peek_at(ahead + 1), Token::Word(word) if word == "x" || word == "t");
        *self.peek_at(ahead) == Token::Symbol('(')
            && self.notation.is_callable(function)
            && (self.is_joined(ahead) || (is_located && !self.notation.is_sequence(function)))
    }

    fn marks(&mut self, function: &str) -> Result<Marks> {
        let mut marks = Marks::default();
        loop {
            let is_unplaced = marks.places.is_empty();
            if self.eat('\'') {
                marks.primes += 1;
            } else if let Some(order) = self.derivative_mark() {
                marks.primes = marks.primes.saturating_add(order);
            } else if is_unplaced && self.eat('[') {
                marks.places = self.places(']')?;
                self.count_from_current_node(&mut marks.places);
            } else if is_unplaced && self.eat('_') {
                self.subscript_marks(&mut marks)?;
            } else if is_unplaced
                && (self.arguments_follow(function, 0)
                    || (marks.primes > 0 && *self.peek() == Token::Symbol('(')))
            {
                self.advance();
                (marks.places, marks.is_call) = (self.places(')')?, true);
            } else if marks.level.is_none() && !marks.is_call && self.level_follows(function) {
                self.advance();
                marks.level = Some(self.argument()?);
            } else {
                return Ok(marks);
            }
        }
    }

    fn count_from_current_node(&mut self, places: &mut [Nodes]) {
        let [Nodes { first, last: None }] = places else {
            return;
        };
        let opens_with_i = |pair: &[super::lexer::Lexeme]| {
            pair[0].token == Token::Symbol('[')
                && matches!(&pair[1].token, Token::Word(word) if word == "i")
        };
        let is_mixed =
            first.names().is_empty() && self.tokens.windows(2).take(400).any(opens_with_i);
        if is_mixed && self.turns(Ambiguity::CurrentNode, Default::default()) {
            *first = Expr::sum([Expr::name("i"), first.clone()]);
        }
    }

    /// `_i`, `_{i+1,j}`, `_xx`, `_{xx,i}` or `_{xxi}`.
    fn subscript_marks(&mut self, marks: &mut Marks) -> Result<()> {
        let braced = self.eat('{');
        let before = marks.partials.len();
        while let Token::Word(word) = self.peek().clone() {
            let index = word.trim_start_matches(['x', 'y', 'z', 't']);
            let is_fused =
                braced && INDEX_LETTERS.contains(&index) && index != word && word != "xi";
            if !(index.is_empty() || is_fused) || (!braced && marks.partials.len() > before) {
                break;
            }
            let variables = word[..word.len() - index.len()]
                .chars()
                .take(limits::DERIVATIVE as usize + 1);
            marks.partials.extend(
                variables
                    .filter_map(|variable| Axis::of_variable(variable.encode_utf8(&mut [0; 4]))),
            );
            if is_fused {
                self.tokens[self.position].token = Token::Word(index.to_owned());
            } else {
                self.advance();
                self.position += usize::from(braced && *self.peek() == Token::Symbol(','));
            }
        }
        if braced && !self.eat('}') {
            marks.places = self.places('}')?;
        } else if !braced && marks.partials.len() == before {
            marks.places = vec![Nodes::one(self.bare_index()?)];
        }
        Ok(())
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

    fn places(&mut self, close: char) -> Result<Vec<Nodes>> {
        let (mut places, in_bars) = (Vec::new(), std::mem::take(&mut self.in_bars));
        while places.is_empty() || self.eat(',') {
            // In a subscript, `ij` is two indices.
            if let Token::Word(word) = self.peek().clone()
                && close == '}'
                && ["ij", "jk", "ijk"].contains(&word.as_str())
            {
                places.push(Nodes::one(Expr::new(
                    Kind::Name(word[..1].into()),
                    self.span(),
                )));
                self.tokens[self.position].token = Token::Word(word[1..].into());
                self.tokens
                    .insert(self.position, self.tokens[self.position].clone());
                self.tokens[self.position].token = Token::Symbol(',');
                continue;
            }
            let first = self.nested(Parser::sum)?;
            let is_range = *self.peek() == Token::Range;
            self.position += usize::from(is_range);
            places.push(Nodes {
                first,
                last: is_range.then(|| self.nested(Parser::sum)).transpose()?,
            });
        }
        self.in_bars = in_bars;
        self.expect(close)?;
        Ok(places)
    }

    fn node_follows_superscript(&self, function: &str) -> bool {
        let length = match self.peek_at(2) {
            Token::Symbol('{') => (3..16).find(|&ahead| *self.peek_at(ahead) == Token::Symbol('}')),
            Token::Symbol('(') => (3..16).find(|&ahead| *self.peek_at(ahead) == Token::Symbol(')')),
            _ => Some(2),
        };
        // `y^2(1 - y)` is a product.
        let is_called = |length| length > 2 && self.arguments_follow(function, length + 1);
        let is_indexed = |length| match self.peek_at(length + 1) {
            Token::Symbol('[') => self.is_joined(length + 1) || length > 2,
            other => *other == Token::Symbol('_'),
        };
        !self.notation.is_mesh(function)
            && length.is_some_and(|length| is_indexed(length) || is_called(length))
    }

    /// `^(4)`, `^{(4)}`, `^{iv}`, `^{(iv)}`, `^{\prime\prime}` or `{''}`.
    fn derivative_mark(&mut self) -> Option<u32> {
        const ROMAN: [&str; 9] = ["ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x"];
        let before = self.position;
        if self.eat('^')
            || (*self.peek() == Token::Symbol('{') && *self.peek_at(1) == Token::Symbol('\''))
        {
            let (braced, bracketed) = (self.eat('{'), self.eat('('));
            let order = match self.advance() {
                Token::Number(number) if bracketed && number.last_place.is_none() => {
                    Some(number.digits.to_u32().unwrap_or(u32::MAX / 2))
                }
                Token::Word(word) if word != "x" || bracketed => ROMAN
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

    /// A superscript is a time level, and no power, if it starts with a letter, is 0 or 1, or stands on a letter that
    /// has such levels elsewhere.
    fn level_follows(&mut self, function: &str) -> bool {
        if *self.peek() != Token::Symbol('^')
            || self.notation.is_mesh(function)
            || self.notation.is_nodeless
        {
            return false;
        }
        match self.peek_at(if *self.peek_at(1) == Token::Symbol('{') {
            2
        } else {
            1
        }) {
            Token::Word(word) if word.len() == 1 => {
                !self.notation.is_sequence(function)
                    || !self.turns(Ambiguity::Power, Default::default())
            }
            Token::Number(_) | Token::Symbol('-') => self.notation.has_levels(function),
            _ => false,
        }
    }
}
