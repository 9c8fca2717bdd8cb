//! Differential equations, whose values carry no node: `u_t = a u_xx + f`.

use super::lexer::{self, Token};
use super::{Axis, Equation, Expr, Function, Kind, Notation, Operator, Reader, Role, Text};
use crate::{Error, Result};

/// The Caputo derivative in time, as in `Dt(u, alpha)`.
pub const CAPUTO: &str = "Dt";

/// A differential equation as it was written.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct PrintedPde {
    /// Its sides. Each derivative of the solution is a name, such as `u_xx`.
    pub equation: Equation,
    /// The letter of the solution.
    pub function: String,
    /// The letter of a term that does not hold the solution as a factor, such as `f`.
    pub source: Option<String>,
    /// Whether that is a function of the solution, as `f(u)` is.
    pub has_reaction: bool,
    /// The arguments that it is printed with.
    pub(crate) source_arguments: Vec<Expr>,
}

impl Reader {
    /// Reads a differential equation, in which primes and partial derivatives become names such as `u_xx`.
    #[doc(hidden)]
    pub fn pde(&mut self, text: &Text) -> Result<PrintedPde> {
        let tokens = lexer::first_tokens(text)?;
        let token = |at: usize| tokens.get(at).map_or(&Token::End, |lexeme| &lexeme.token);
        let is_variables =
            |at: usize| matches!(token(at), Token::Word(word) if Axis::are_variables(word));
        let is = |at: usize, symbol: char| *token(at) == Token::Symbol(symbol);
        let (mut differentiated, mut applied) = (Vec::new(), Vec::new());
        for (at, lexeme) in tokens.iter().enumerate() {
            match &lexeme.token {
                Token::Word(word)
                    if word == CAPUTO
                        || Function::named(word).is_some()
                        || self.functions.contains(word) => {}
                Token::Word(word)
                    if ["Delta", "nabla"].contains(&word.as_str())
                        || (word == "D" && is(at + 1, '_')) =>
                {
                    let help =
                        "write it out, as in `u_xx + u_yy`; a Caputo derivative is `Dt(u, alpha)`";
                    return Err(Error::unsupported("this operator is not read")
                        .at(lexeme.span)
                        .help(help));
                }
                Token::Word(word) => {
                    let follows = |ahead: usize| at.checked_sub(ahead).map_or(&Token::End, token);
                    let has_marks = is(at + 1, '\'')
                        || (is(at + 1, '_') && is_variables(at + 2 + usize::from(is(at + 2, '{'))))
                        || (is(at + 1, '^')
                            && is(at + 2 + usize::from(is(at + 2, '{')), '(')
                            && word == "y");
                    let is_flux = is(at + 1, '(') && *token(at + 2) == Token::Word("u".into());
                    if has_marks
                        || (matches!(follows(1), Token::Derivative(_)) && !is_flux)
                        || *follows(2) == Token::Word(CAPUTO.into())
                    {
                        differentiated.push(word.as_str());
                    } else if is(at + 1, '(')
                        && !tokens[at + 1].spaced
                        && matches!(token(at + 2), Token::Word(_))
                        && (is(at + 3, ',') || is(at + 3, ')') || (is(at + 3, '(') && word == "f"))
                    {
                        applied.push(word.as_str());
                    }
                }
                _ => {}
            }
        }
        // `au_xx` is a times `u_xx`, and `a_x` beside `u_t` and `u_x` is a coefficient.
        let count = |word: &&str| {
            differentiated
                .iter()
                .filter(|other| other.ends_with(*word))
                .count()
        };
        let Some(function) = differentiated.iter().copied().rev().max_by_key(count) else {
            return Err(Error::new("this equation has no derivative")
                .at(text.span())
                .help("write it like `u_t = a u_xx`"));
        };
        let mut notation = Notation::nodeless();
        applied
            .into_iter()
            .for_each(|letter| notation.assign(letter, Role::Applied));
        notation.assign(function, Role::Derivative(0));
        let mut reader = Reader {
            notation,
            ..self.clone()
        };
        reader.functions.push(CAPUTO.into());
        let mut equation = reader.equation(text)?;
        (self.warnings, self.doubts) = (reader.warnings, reader.doubts);
        let (source, mut has_reaction) = (source_of(&equation.residual(), function), false);
        let mut source_arguments = Vec::new();
        let mut rename = |part: &mut Expr| {
            let Some(value) = part.as_sample() else {
                return;
            };
            if value.function != function && value.is_call && !value.partials.is_empty() {
                let mut call = value.clone();
                call.derivative = 0;
                let axes = std::mem::take(&mut call.partials);
                let by = |inner, axis: Axis| {
                    Operator::Diff.of(vec![inner, Expr::name(axis.variable()), Expr::integer(1)])
                };
                part.kind = axes
                    .into_iter()
                    .fold(Kind::Sample(call.into()).into(), by)
                    .kind;
                return;
            }
            let is_plain = !value.is_call
                || value
                    .places()
                    .all(|(_, place)| place.as_name().and_then(Axis::of_variable).is_some());
            if (value.function == function && is_plain)
                || (Some(&value.function) == source.as_ref() && value.orders(Axis::X) == [0; 4])
            {
                has_reaction |= value.function != function
                    && part
                        .names()
                        .iter()
                        .any(|name| orders_of(name, function).is_some());
                if value.function != function && value.is_call {
                    source_arguments = value.places().map(|(_, own)| own.clone()).collect();
                }
                part.kind = derivative_name(&value.function, value.orders(Axis::X)).kind;
            }
        };
        equation.left.rewrite(&mut rename);
        equation.right.rewrite(&mut rename);
        Ok(PrintedPde {
            equation,
            function: function.to_owned(),
            source,
            has_reaction,
            source_arguments,
        })
    }
}

fn source_of(part: &Expr, function: &str) -> Option<String> {
    let is_free = |factor: &Expr| {
        factor
            .descendants()
            .filter_map(Expr::as_sample)
            .all(|value| value.function != function)
    };
    match &part.kind {
        Kind::Sum(terms) => terms.iter().find_map(|term| source_of(term, function)),
        Kind::Neg(inner) => source_of(inner, function),
        Kind::Product(factors) if factors[..factors.len() - 1].iter().all(is_free) => {
            source_of(factors.last()?, function)
        }
        Kind::Name(name) if Axis::of_variable(name).is_none() => Some(name.clone()),
        Kind::Sample(value) if value.function != function && value.partials.is_empty() => {
            Some(value.function.clone())
        }
        _ => None,
    }
}

impl PrintedPde {
    /// It as text, with the arguments of its source if those hold the solution.
    #[doc(hidden)]
    pub fn print(&self, style: super::Style) -> String {
        let mut own = self.equation.clone();
        for side in [&mut own.left, &mut own.right] {
            side.rewrite(&mut |part| {
                if let Some(source) = part
                    .as_name()
                    .filter(|own| self.has_reaction && self.source.as_deref() == Some(own))
                {
                    part.kind = Kind::Call(source.to_owned(), self.source_arguments.clone());
                }
            });
        }
        own.print(style)
    }

    /// The order along each axis of the derivative that a name stands for.
    pub fn orders_of(&self, name: &str) -> Option<[u32; 4]> {
        orders_of(name, &self.function)
    }
}

fn orders_of(name: &str, function: &str) -> Option<[u32; 4]> {
    let marks = name.strip_prefix(function)?;
    let orders = Axis::ALL.map(|axis| marks.matches(axis.variable()).count() as u32);
    (derivative_name(function, orders).as_name() == Some(name)).then_some(orders)
}

/// A derivative as a name, such as `u_xxt`, from its order along each axis.
pub fn derivative_name(function: &str, orders: [u32; 4]) -> Expr {
    let marks: String = Axis::ALL
        .iter()
        .zip(orders)
        .map(|(axis, order)| axis.variable().repeat(order as usize))
        .collect();
    Expr::name(&if marks.is_empty() {
        function.to_owned()
    } else {
        format!("{function}_{marks}")
    })
}
