//! Functions and their arguments, with brackets or without.

use super::lexer::Token;
use super::parser::{Parser, is_numeric};
use super::symbols::ELEMENTARY;
use super::{Expr, Kind};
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
            return Err(error.help(format!("put the power last, as in `{function}(x)^(-1)`")));
        }
        let argument = match self.peek() {
            Token::Symbol('(' | '[' | '{') => self.primary()?,
            _ if function == "sqrt" => self.argument()?,
            _ => self.nested(|parser| parser.bare_argument(function))?,
        };
        let call = Expr::new(
            Kind::Call(function.to_owned(), vec![argument]),
            start.to(self.previous()),
        );
        Ok(match exponent {
            Some(exponent) => Kind::Power(call.into(), exponent.into()),
            None => call.kind,
        })
    }

    fn bare_argument(&mut self, function: &str) -> Result<Expr> {
        let mut factors = vec![self.power()?];
        let is_constant = |factor: &Expr| is_numeric(factor) || factor.as_name() == Some("pi");
        loop {
            let continues = match self.peek() {
                Token::Word(word) => !self.is_function(word) && self.split_function(word).is_none(),
                Token::Accent(_) => true,
                Token::Fraction => factors.iter().all(is_constant),
                _ => false,
            };
            if !continues {
                break;
            }
            factors.push(self.power()?);
        }
        let several = factors.iter().filter(|factor| !is_constant(factor)).count() > 1;
        let argument = Expr::gather(factors, 1, Kind::Product);
        let halved =
            *self.peek() == Token::Symbol('/') && matches!(self.peek_at(1), Token::Number(_));
        if several || halved {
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
