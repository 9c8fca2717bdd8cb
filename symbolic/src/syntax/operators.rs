//! Sums, integrals, limits, derivatives and absolute values, as LaTeX prints them.

use super::lexer::Token;
use super::parser::Parser;
use super::{Axis, Expr, Function, Kind, Operator};
use crate::{Error, Result};

impl Parser<'_> {
    pub(super) fn operator(&mut self, operator: Operator) -> Result<Kind> {
        let start = self.span();
        self.advance();
        let example = match operator {
            Operator::Sum => r"\sum_{j=1}^{4} j^2",
            Operator::Product => r"\prod_{j=1}^{4} j",
            Operator::Integral => r"\int_0^1 x^2 dx",
            Operator::Limit => r"\lim_{x \to 0} \sin(x)/x",
            _ => return Ok(operator.of(vec![self.argument()?, self.argument()?]).kind),
        };
        let arguments = self.nested(|parser| match operator {
            Operator::Integral => parser.integral(),
            Operator::Limit => parser.limit(),
            _ => parser.series(),
        })?;
        let incomplete = || {
            Error::new(format!(
                "this {} lacks its variable or one of its ends",
                operator.name()
            ))
            .at(start)
            .help(format!("write it like `{example}`"))
        };
        Ok(operator.of(arguments.ok_or_else(incomplete)?).kind)
    }

    /// `_{j=a}^{b} term`, with the marks in either order.
    fn series(&mut self) -> Result<Option<Vec<Expr>>> {
        let early = self.upper_end()?;
        if !self.eat_all("_{") || *self.peek_at(1) != Token::Symbol('=') {
            return Ok(None);
        }
        let index = self.single_token()?;
        self.advance();
        let first = self.sum()?;
        self.expect('}')?;
        let Some(last) = early.or(self.upper_end()?) else {
            return Ok(None);
        };
        Ok(Some(vec![self.product()?, index, first, last]))
    }

    fn upper_end(&mut self) -> Result<Option<Expr>> {
        self.eat('^').then(|| self.argument()).transpose()
    }

    /// `_a^b integrand dx`.
    fn integral(&mut self) -> Result<Option<Vec<Expr>>> {
        let early = self.upper_end()?;
        let from = self.eat('_').then(|| self.argument()).transpose()?;
        let (Some(from), Some(to)) = (from, early.or(self.upper_end()?)) else {
            return Ok(None);
        };
        self.open_integrals += 1;
        let integrand = if self.at_differential() {
            Expr::integer(1)
        } else {
            self.sum()?
        };
        if !self.at_differential() {
            return Ok(None);
        }
        self.open_integrals -= 1;
        let variable = match self.advance() {
            Token::Word(word) if word != "d" => {
                Expr::new(Kind::Name(word[1..].into()), self.previous())
            }
            _ => self.single_token()?,
        };
        Ok(Some(vec![integrand, variable, from, to]))
    }

    /// Whether the `dx` that closes an integral comes next.
    pub(super) fn at_differential(&self) -> bool {
        self.open_integrals > 0
            && match self.lexeme(0).differential() {
                Some("") => matches!(self.peek_at(1), Token::Word(_)),
                found => found.is_some(),
            }
    }

    /// `_{x \to a} term`, or `_{x \to a^+}` for one side.
    fn limit(&mut self) -> Result<Option<Vec<Expr>>> {
        if !self.eat_all("_{") || !matches!(self.peek(), Token::Word(_)) {
            return Ok(None);
        }
        let name = self.primary()?;
        if !self.eat('→') {
            return Ok(None);
        }
        let side = self.take_side();
        let at = self.sum()?;
        self.expect('}')?;
        Ok(Some(
            [self.product()?, name, at]
                .into_iter()
                .chain(side)
                .collect(),
        ))
    }

    /// Removes the `^+` or `^{-}` before the brace that closes a limit's subscript.
    fn take_side(&mut self) -> Option<Expr> {
        let sign = (0..32)
            .take_while(|&ahead| ahead == 0 || *self.peek_at(ahead - 1) != Token::Symbol('}'))
            .find(|&ahead| {
                matches!(self.peek_at(ahead), Token::Symbol('+' | '-'))
                    && *self.peek_at(ahead + 1) == Token::Symbol('}')
            })?;
        let side = Expr::integer(if *self.peek_at(sign) == Token::Symbol('+') {
            1
        } else {
            -1
        });
        let marks = match self.peek_at(sign.checked_sub(1)?) {
            Token::Symbol('{') => sign.checked_sub(2)?..sign + 2,
            Token::Symbol('^') => sign - 1..sign + 1,
            _ => sign..sign + 1,
        };
        self.tokens
            .drain(self.position + marks.start..self.position + marks.end);
        Some(side)
    }

    /// What follows `\frac{\partial}{\partial x}`: a point value takes the marks, and anything else is differentiated.
    pub(super) fn differentiated(&mut self, variables: &[String]) -> Result<Kind> {
        self.advance();
        let mut operand = self.nested(Parser::power)?;
        let axes: Option<Vec<Axis>> = variables
            .iter()
            .map(|name| Axis::of_variable(name))
            .collect();
        match (&mut operand.kind, axes) {
            (Kind::Sample(sample), Some(axes)) => sample.differentiate(axes),
            (Kind::Sample(sample), None) if variables.windows(2).all(|pair| pair[0] == pair[1]) => {
                sample.derivative += variables.len() as u32;
            }
            _ => {
                for run in variables.chunk_by(|a, b| a == b) {
                    operand = Operator::Diff.of(vec![
                        operand,
                        Expr::name(&run[0]),
                        Expr::integer(run.len()),
                    ]);
                }
            }
        }
        Ok(operand.kind)
    }

    pub(super) fn between_bars(&mut self) -> Result<Kind> {
        self.advance();
        let outer = std::mem::replace(&mut self.in_bars, true);
        let inner = self.nested(Parser::sum)?;
        self.in_bars = outer;
        self.expect('|')?;
        Ok(Expr::call(Function::Abs.name(), inner).kind)
    }
}
