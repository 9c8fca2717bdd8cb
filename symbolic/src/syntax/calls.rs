//! Functions and their arguments, with brackets or without.

use super::lexer::Token;
use super::parser::Parser;
use super::product::is_numeric;
use super::{Ambiguity, ELEMENTARY, Expr, Function, Kind, PI};
use crate::{Error, Result};

impl Parser<'_> {
    pub(super) fn is_function(&self, word: &str) -> bool {
        ELEMENTARY.contains(&word)
            && (word != "Gamma" || matches!(self.peek_at(1), Token::Symbol('(' | '{')))
    }

    pub(super) fn call(&mut self, function: &str) -> Result<Kind> {
        let start = self.span();
        self.advance();
        if function == "sqrt" && self.eat('[') {
            let degree = self.nested(Parser::sum)?;
            self.expect(']')?;
            return Ok(Kind::Power(
                self.argument()?.into(),
                Expr::integer(1).over(degree).into(),
            ));
        }
        let base = match Function::named(function) {
            Some(Function::Log) if self.eat('_') => Some(self.argument()?),
            Some(Function::Log) if self.turns(Ambiguity::CommonLogarithm, Default::default()) => {
                Some(Expr::integer(10))
            }
            _ => None,
        };
        let exponent = if self.eat('^') {
            Some(self.argument()?)
        } else {
            None
        };
        if exponent
            .as_ref()
            .is_some_and(|exponent| !matches!(exponent.kind, Kind::Number(_)))
        {
            let error = Error::new("this could mean a power or an inverse function")
                .at(start.to(self.previous()));
            return Err(error.help(format!("put the power last, as in `{function}(x)^(-1)`, or name the inverse, as in `asin(x)`")));
        }
        let argument = match self.peek() {
            Token::Symbol('(' | '[' | '{' | '|') => self.primary()?,
            _ if function == "sqrt" => self.argument()?,
            _ => self.nested(|parser| parser.bare_argument(function))?,
        };
        let mut call = Expr::new(
            Kind::Call(function.to_owned(), vec![argument]),
            start.to(self.previous()),
        );
        if let Some(base) = base {
            call.kind = Kind::Quotient(call.clone().into(), Expr::call(function, base).into());
        }
        Ok(match exponent {
            Some(exponent) => Kind::Power(call.into(), exponent.into()),
            None => call.kind,
        })
    }

    fn bare_argument(&mut self, function: &str) -> Result<Expr> {
        let mut factors = vec![self.power()?];
        let is_constant = |factor: &Expr| is_numeric(factor) || factor.as_name() == Some(PI);
        loop {
            let is_complete = !factors.iter().all(is_constant);
            let continues = match self.peek() {
                Token::Word(word) => {
                    !self.is_function(word) && !self.at_differential() && !self.starts_value(word)
                }
                Token::Accent(_) => true,
                Token::Fraction => !is_complete,
                _ => false,
            };
            if !continues || (is_complete && self.turns(Ambiguity::ShortArgument, self.span())) {
                break;
            }
            factors.push(self.power()?);
        }
        let several = factors.iter().filter(|factor| !is_constant(factor)).count() > 1;
        let argument = Expr::gather(factors, 1, Kind::Product);
        let is_divided = *self.peek() == Token::Symbol('/')
            && match self.peek_at(1) {
                Token::Word(word) => is_constant(&argument) && !self.is_function(word),
                other => matches!(other, Token::Number(_)),
            };
        if is_divided && self.turns(Ambiguity::HalvedArgument, self.span()) {
            self.advance();
            return Ok(argument.over(self.single_token()?));
        }
        if several || is_divided {
            let warning = Error::warning(format!("this was read as `{function}({argument})`"))
                .at(argument.span);
            self.warn(warning.help("put the argument in brackets"));
        }
        Ok(argument)
    }

    pub(super) fn arguments(&mut self) -> Result<Vec<Expr>> {
        self.expect('(')?;
        let mut arguments = vec![self.nested(Parser::sum)?];
        while self.eat(',') {
            arguments.push(self.nested(Parser::sum)?);
        }
        self.expect(')')?;
        Ok(arguments)
    }
}
