//! Which letters stand for the function and its derivatives.

use super::lexer::{Lexeme, Token};
use super::sample::is_argument;
use super::{Expr, Kind};
use crate::{Error, Result, limits};
use std::collections::{BTreeMap, BTreeSet};

/// The letters that may count nodes, as in `y[i+1]` or `y_{n-3}`.
pub(crate) const INDEX_LETTERS: &[&str] = &["i", "j", "k", "l", "m", "n", "N", "M"];

/// The letters that carry node indices, each with the order of the derivative that it stands for.
///
/// The default has no letters, and takes the one that it finds in each formula. `y` always counts.
#[derive(Clone, Debug, Default)]
pub struct Notation {
    letters: BTreeMap<String, u32>,
    sequences: BTreeSet<String>,
    closed: bool,
}

impl Notation {
    /// No letter carries node indices, not even `y`.
    pub fn none() -> Notation {
        Notation {
            closed: true,
            ..Notation::default()
        }
    }

    /// Lets `letter` stand for a derivative.
    pub fn declare(&mut self, letter: &str, derivative: u32) -> Result<()> {
        if derivative > limits::DERIVATIVE {
            return Err(limits::exceeded(
                "the order of a derivative",
                limits::DERIVATIVE,
            ));
        }
        self.letters.insert(letter.to_owned(), derivative);
        Ok(())
    }

    /// Lets `letter` carry indices as a sequence of its own, unrelated to `y`.
    pub(crate) fn declare_sequence(&mut self, letter: &str) {
        self.sequences.insert(letter.to_owned());
    }

    pub(crate) fn is_sequence(&self, letter: &str) -> bool {
        self.sequences.contains(letter)
    }

    /// The derivative that a letter stands for.
    pub fn derivative(&self, letter: &str) -> u32 {
        self.letters.get(letter).copied().unwrap_or(0)
    }

    /// The declared letters.
    pub fn letters(&self) -> impl Iterator<Item = (&str, u32)> {
        self.letters
            .iter()
            .map(|(letter, order)| (letter.as_str(), *order))
    }

    /// A formula with the values of `y` and its derivatives written in these letters.
    pub fn respell(&self, mut expr: Expr) -> Expr {
        let mut pending = vec![&mut expr];
        while let Some(part) = pending.pop() {
            if let Kind::Sample(sample) = &mut part.kind
                && let Some((letter, _)) = self
                    .letters()
                    .find(|letter| sample.function == "y" && letter.1 == sample.derivative)
            {
                (sample.function, sample.derivative) = (letter.to_owned(), 0);
            }
            pending.extend(part.children_mut());
        }
        expr
    }

    /// The letters that are functions in one formula.
    pub(super) fn functions_in(&self, tokens: &[Lexeme]) -> Result<Vec<String>> {
        let mut letters: Vec<String> = self
            .letters
            .keys()
            .chain(&self.sequences)
            .cloned()
            .collect();
        if self.closed {
            return Ok(letters);
        }
        if letters.is_empty() {
            letters.extend(infer(tokens)?);
        }
        letters.push("y".into());
        Ok(letters)
    }
}

/// How strongly the marks after a word say that it is the function.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Evidence {
    /// `u_i`, which could also be a weight.
    Index,
    /// `u[1]`, `u_{i+1}` or `u'`.
    Certain,
}

fn evidence(after: &[Lexeme]) -> Option<Evidence> {
    let is_index = |token: &Token| matches!(token, Token::Word(word) if INDEX_LETTERS.contains(&word.as_str()));
    let mut tokens = after.iter().map(|lexeme| &lexeme.token);
    match [
        tokens.next()?,
        tokens.next()?,
        tokens.next().unwrap_or(&Token::End),
        tokens.next().unwrap_or(&Token::End),
    ] {
        [Token::Symbol('\''), ..]
        | [
            Token::Symbol('^'),
            Token::Symbol('{'),
            Token::Symbol('\''),
            _,
        ] => Some(Evidence::Certain),
        [
            Token::Symbol('^'),
            Token::Symbol('{'),
            Token::Symbol('('),
            Token::Number(_),
        ] if after.get(4)?.token == Token::Symbol(')') => Some(Evidence::Certain),
        [
            Token::Symbol('^'),
            Token::Symbol('('),
            Token::Number(_),
            Token::Symbol(')'),
        ] if matches!(after.get(4)?.token, Token::Symbol('[' | '_')) => Some(Evidence::Certain),
        // A time level may come first, as in `u^n_{i+1}`.
        [Token::Symbol('^'), Token::Word(_), Token::Symbol('_'), _] => evidence(&after[2..]),
        [Token::Symbol('^'), Token::Symbol('{'), Token::Word(_), _] => {
            let rest = &after[after
                .iter()
                .take(8)
                .position(|lexeme| lexeme.token == Token::Symbol('}'))?
                + 1..];
            evidence(rest).filter(|_| rest[0].token == Token::Symbol('_'))
        }
        [Token::Symbol('['), ..] if !after[0].spaced => {
            let mut inside = after[1..]
                .iter()
                .take_while(|lexeme| lexeme.token != Token::Symbol(']'))
                .take(64);
            (!inside.any(|lexeme| matches!(lexeme.token, Token::Symbol('[' | '_' | '\''))))
                .then_some(Evidence::Certain)
        }
        [
            Token::Symbol('_'),
            Token::Symbol('{'),
            index,
            Token::Symbol('+' | '-'),
        ] if is_index(index) => Some(Evidence::Certain),
        [Token::Symbol('_'), _, Token::Symbol('\''), _] => Some(Evidence::Certain),
        [
            Token::Symbol('^'),
            Token::Symbol('('),
            Token::Number(_),
            Token::Symbol(')'),
        ] if is_argument(&after[4..]) => Some(Evidence::Certain),
        [Token::Symbol('_'), Token::Symbol('{'), index, _] | [Token::Symbol('_'), index, ..]
            if is_index(index) =>
        {
            Some(Evidence::Index)
        }
        _ => None,
    }
}

/// The `x` of `f(x_{i+1})` carries an index, but is not the function. The `x` of `a (x_{i+1} - x_i)` is.
fn is_variable(tokens: &[Lexeme], position: usize) -> bool {
    let Some([before, bracket, ..]) = position
        .checked_sub(2)
        .and_then(|start| tokens.get(start..))
    else {
        return false;
    };
    let follows_function = match &before.token {
        Token::Word(word) => word != "h",
        other => matches!(other, Token::Symbol('\'' | '}' | ')')),
    };
    let inside = tokens[position..]
        .iter()
        .take(16)
        .take_while(|lexeme| lexeme.token != Token::Symbol(')'));
    let indices = inside
        .filter(|lexeme| lexeme.token == Token::Symbol('_'))
        .count();
    follows_function && !bracket.spaced && is_argument(&tokens[position - 1..]) && indices == 1
}

fn infer(tokens: &[Lexeme]) -> Result<Option<String>> {
    let mut found = Vec::new();
    for (position, lexeme) in tokens.iter().enumerate() {
        let Token::Word(word) = &lexeme.token else {
            continue;
        };
        let is_subscript =
            position > 0 && matches!(tokens[position - 1].token, Token::Symbol('_' | '^'));
        let stem = word.trim_end_matches(|c: char| c.is_ascii_digit());
        if is_subscript
            || is_variable(tokens, position)
            || stem == "h"
            || super::symbols::elementary(stem).is_some()
        {
            continue;
        }
        let is_called = || is_variable(tokens, position + 2).then_some(Evidence::Index);
        if let Some(evidence) = evidence(&tokens[position + 1..]).or_else(is_called) {
            // In `hy'_n` the function is the last letter.
            let is_greek = super::symbols::greek_letter(stem).is_some();
            let letter = if is_greek || !(stem.starts_with('h') || stem.ends_with('y')) {
                stem
            } else {
                &stem[stem.len() - 1..]
            };
            found.push((evidence, letter, lexeme.span));
        }
    }
    let best = found.iter().map(|candidate| candidate.0).max();
    found.retain(|candidate| Some(candidate.0) == best);
    let Some(&(_, first, _)) = found.first() else {
        return Ok(None);
    };
    match found.iter().find(|candidate| candidate.1 != first) {
        None => Ok(Some(first.to_owned())),
        Some(&(_, second, span)) => {
            Err(Error::new(format!("both `{first}` and `{second}` carry node indices")).at(span).help(format!(
                "say which derivative each stands for, in a [notation] table or as in `--notation {first}=0,{second}=2`"
            )))
        }
    }
}
