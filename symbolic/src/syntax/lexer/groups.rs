//! Groups that typesetting adds, and that the grammar does not need.

use super::{Lexeme, Token};
use crate::limits;
use crate::syntax::Axis;
use crate::syntax::symbols::elementary;

const OPEN: Token = Token::Symbol('{');
const CLOSE: Token = Token::Symbol('}');

/// A bracket that is still open.
struct Group {
    start: usize,
    is_argument: bool,
    is_numerator: bool,
    has_over: bool,
}

/// Drops doubled braces and those round a letter that carries a mark. Turns `{a \over b}` into a fraction, and `(a b)_x`
/// into a derivative.
pub(super) fn tidy(lexemes: Vec<Lexeme>) -> Vec<Lexeme> {
    let mut out: Vec<Lexeme> = Vec::with_capacity(lexemes.len());
    let (mut open, mut after_numerator) = (Vec::<Group>::new(), false);
    let mut skipped = 0_usize;
    for (position, lexeme) in lexemes.iter().enumerate() {
        if let Some(fewer) = skipped.checked_sub(1) {
            skipped = fewer;
            continue;
        }
        let is_denominator = std::mem::take(&mut after_numerator);
        let like = |token: Token| Lexeme {
            token,
            ..lexeme.clone()
        };
        match lexeme.token {
            // The parser refuses such depth, and here it would cost quadratic time.
            _ if open.len() > limits::NESTING => return lexemes,
            Token::Symbol('{' | '(' | '[') => {
                let before = out.last().map(|before| &before.token);
                let is_numerator = matches!(
                    before,
                    Some(Token::Fraction | Token::Operator(crate::syntax::Operator::Binomial))
                );
                // In `f(x)_i` and `y(x)'` the bracket is the letter's own.
                let is_called = lexeme.token == Token::Symbol('(')
                    && !lexeme.spaced
                    && before.is_some_and(is_operator_name);
                let is_argument = is_numerator
                    || is_denominator
                    || is_called
                    || before.is_some_and(takes_argument);
                open.push(Group {
                    start: out.len(),
                    is_argument,
                    is_numerator,
                    has_over: false,
                });
            }
            Token::Over if let Some(group) = open.last_mut().filter(|group| !group.has_over) => {
                group.has_over = true;
                out.splice(
                    group.start + 1..group.start + 1,
                    [Token::Fraction, OPEN].map(like),
                );
                out.extend([CLOSE, OPEN].map(like));
                continue;
            }
            Token::Symbol(close @ ('}' | ')' | ']')) if let Some(group) = open.pop() => {
                after_numerator = group.is_numerator;
                out.extend(group.has_over.then(|| like(CLOSE)));
                let (opening, inside) = (&out[group.start].token, &out[group.start + 1..]);
                let pair = [(OPEN, '}'), (Token::Symbol('('), ')')]
                    .iter()
                    .position(|pair| (&pair.0, pair.1) == (opening, close));
                let is_doubled = pair == Some(0) && group_length(inside) == Some(inside.len());
                if let Some((variables, length)) = partial_mark(&lexemes[position + 1..])
                    .filter(|_| close != '}' && !group.is_argument)
                {
                    let flux = group
                        .start
                        .checked_sub(1)
                        .filter(|at| !out[group.start].spaced && is_flux(&out[*at].token));
                    if flux.is_some() || !is_marked_letter(inside, &lexemes[position + 1..]) {
                        let start = flux.unwrap_or(group.start);
                        out.insert(
                            start,
                            Lexeme {
                                token: Token::Derivative(variables),
                                ..out[start].clone()
                            },
                        );
                        out.push(lexeme.clone());
                        skipped = length;
                        continue;
                    }
                }
                if is_doubled
                    || (pair.is_some()
                        && !group.is_argument
                        && is_marked_letter(inside, &lexemes[position + 1..]))
                {
                    out[group.start + 1].spaced = out[group.start].spaced;
                    out.remove(group.start);
                    continue;
                }
            }
            _ => {}
        }
        out.push(lexeme.clone());
    }
    out
}

/// The variables of a `_x` or `_{xx}` that these start with, and its length.
fn partial_mark(lexemes: &[Lexeme]) -> Option<(Vec<String>, usize)> {
    let (word, length) = match &Vec::from_iter(lexemes.iter().take(4).map(|own| &own.token))[..] {
        [Token::Symbol('_'), Token::Word(word), ..] => (word.clone(), 2),
        [
            Token::Symbol('_'),
            Token::Symbol('{'),
            Token::Word(word),
            Token::Symbol('}'),
        ] => (word.clone(), 4),
        _ => return None,
    };
    let is_partial = word.len() < 8 && Axis::are_variables(&word);
    is_partial.then(|| (word.chars().map(String::from).collect(), length))
}

/// In `f(u)_x`, the derivative is that of the whole call.
fn is_flux(token: &Token) -> bool {
    matches!(token, Token::Word(word) if ["f", "g", "F", "G"].contains(&word.as_str()))
}

fn takes_argument(token: &Token) -> bool {
    match token {
        Token::Word(word) => elementary(word).is_some(),
        other => matches!(
            other,
            Token::Symbol('_' | '^') | Token::Accent(_) | Token::Operator(_)
        ),
    }
}

/// The length of the braced group that these start with.
pub(super) fn group_length(lexemes: &[Lexeme]) -> Option<usize> {
    lexemes.first().filter(|first| first.token == OPEN)?;
    let mut depth = 0;
    let closes = |lexeme: &Lexeme| {
        depth += i32::from(lexeme.token == OPEN) - i32::from(lexeme.token == CLOSE);
        depth == 0
    };
    lexemes.iter().position(closes).map(|last| last + 1)
}

/// Whether a group holds one letter with its marks, and is followed by an index or a derivative.
fn is_marked_letter(inside: &[Lexeme], after: &[Lexeme]) -> bool {
    let symbol = |ahead: usize| match after.get(ahead) {
        Some(Lexeme {
            token: Token::Symbol(symbol),
            ..
        }) => *symbol,
        _ => ' ',
    };
    let follows = matches!(
        [0, 1, 2].map(symbol),
        ['_' | '\'', ..] | ['^', '\'', _] | ['^', '{', '\'' | '(' | '{']
    );
    let skipped = inside
        .iter()
        .take_while(|lexeme| matches!(lexeme.token, Token::Derivative(_)))
        .count();
    let [
        Lexeme {
            token: Token::Word(_),
            ..
        },
        marks @ ..,
    ] = &inside[skipped..]
    else {
        return false;
    };
    let mut marks = marks;
    while let [mark, rest @ ..] = marks {
        marks = match mark.token {
            Token::Symbol('\'') => rest,
            Token::Symbol('_' | '^') if !rest.is_empty() => {
                &rest[group_length(rest).unwrap_or(1)..]
            }
            _ => return false,
        };
    }
    follows
}

fn is_operator_name(token: &Token) -> bool {
    matches!(token, Token::Word(word) if crate::syntax::Remainder::is_letter(word))
}
