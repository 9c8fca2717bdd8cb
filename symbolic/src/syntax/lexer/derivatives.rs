//! Leibniz's notation, as one token before what it differentiates.

use super::{Lexeme, Token};
use crate::limits;
use crate::syntax::symbols::greek_letter;

impl Lexeme {
    /// For `∂`, `d` or `dx`, the letter that is joined to it. `\Delta x` is a step, and no differential.
    pub(in crate::syntax) fn differential(&self) -> Option<&str> {
        match &self.token {
            Token::Symbol('∂') => Some(""),
            Token::Word(word) if !self.is_delta => word.strip_prefix('d').filter(|rest| {
                rest.bytes().all(|b| b.is_ascii_alphabetic())
                    && (rest.len() <= 1 || greek_letter(rest).is_some())
            }),
            _ => None,
        }
    }

    fn with(&self, token: Token) -> Lexeme {
        Lexeme {
            token,
            spaced: false,
            ..self.clone()
        }
    }
}

/// Turns `\frac{\partial^2 u}{\partial x^2}` and `\partial_x^2 u` into a [`Token::Derivative`] and `u`, so that a
/// node after them lands on the letter.
pub(super) fn gather(lexemes: Vec<Lexeme>) -> Vec<Lexeme> {
    let (mut out, mut rest) = (Vec::with_capacity(lexemes.len()), &lexemes[..]);
    while let [first, others @ ..] = rest {
        let found = match first.token {
            Token::Fraction => fraction(others),
            Token::Symbol('∂') => subscripted(others),
            _ => None,
        };
        let Some(Derivative {
            variables,
            operand,
            after,
        }) = found
        else {
            out.push(first.clone());
            rest = others;
            continue;
        };
        out.push(Lexeme {
            token: Token::Derivative(variables),
            ..first.clone()
        });
        out.extend(operand);
        rest = evaluation_bar(after, &mut out);
    }
    out
}

struct Derivative<'a> {
    /// One entry for each differentiation.
    variables: Vec<String>,
    /// What stood in the numerator.
    operand: Vec<Lexeme>,
    after: &'a [Lexeme],
}

fn fraction(lexemes: &[Lexeme]) -> Option<Derivative<'_>> {
    lexemes.get(1)?.differential()?;
    let (above, rest) = braced(lexemes)?;
    let (mut below, after) = braced(rest)?;
    let fused = above[0].differential()?;
    // `\frac{dt}{dx}` is a ratio of steps.
    (!["x", "t"].contains(&fused)).then_some(())?;
    let (order, operand) = if fused.is_empty() {
        exponent(&above[1..])?
    } else {
        (1, &above[1..])
    };
    let mut variables = Vec::new();
    while let [mark, rest @ ..] = below {
        let (variable, rest) = match mark.differential()? {
            "" => letter(rest)?,
            fused => (fused.to_owned(), rest),
        };
        let (count, rest) = exponent(rest)?;
        variables.extend(std::iter::repeat_n(variable, count));
        below = rest;
    }
    (variables.len() == order).then_some(())?;
    let operand = braced(operand)
        .filter(|(_, rest)| rest.is_empty())
        .map_or(operand, |(inside, _)| inside);
    let fused = (!fused.is_empty()).then(|| above[0].with(Token::Word(fused.to_owned())));
    let mut operand: Vec<Lexeme> = fused.into_iter().chain(operand.iter().cloned()).collect();
    let is_one_letter = matches!(
        operand.first().map(|first| &first.token),
        Some(Token::Word(_))
    ) && operand
        .get(1)
        .is_none_or(|next| matches!(next.token, Token::Symbol('_' | '^' | '(' | '[')));
    if !is_one_letter && !operand.is_empty() {
        operand.insert(0, above[0].with(Token::Symbol('(')));
        operand.push(above[0].with(Token::Symbol(')')));
    }
    Some(Derivative {
        variables,
        operand,
        after,
    })
}

/// `_x`, `_{xx}` or `_x^2`.
fn subscripted(lexemes: &[Lexeme]) -> Option<Derivative<'_>> {
    (lexemes.first()?.token == Token::Symbol('_')).then_some(())?;
    let (word, rest) = letter(&lexemes[1..])?;
    let (count, after) = exponent(rest)?;
    let letters = if greek_letter(&word).is_some() {
        vec![word]
    } else {
        word.chars().map(String::from).collect()
    };
    let variables: Vec<String> = std::iter::repeat_n(letters, count).flatten().collect();
    (variables.len() <= limits::DERIVATIVE as usize).then_some(Derivative {
        variables,
        operand: Vec::new(),
        after,
    })
}

/// Drops the bar of `|_i`, and turns `|_{x = a}` into the argument `(a)`.
fn evaluation_bar<'a>(lexemes: &'a [Lexeme], out: &mut Vec<Lexeme>) -> &'a [Lexeme] {
    let [bar, mark, rest @ ..] = lexemes else {
        return lexemes;
    };
    if bar.token != Token::Symbol('|') || !matches!(mark.token, Token::Symbol('_' | '^')) {
        return lexemes;
    }
    let Some((inside, after)) = braced(rest) else {
        return &lexemes[1..];
    };
    let place = match inside {
        [_, sign, place @ ..] if sign.token == Token::Symbol('=') => place,
        [
            Lexeme {
                token: Token::Word(variable),
                ..
            },
            ..,
        ] if variable == "x" || variable == "t" => inside,
        _ => return &lexemes[1..],
    };
    out.push(bar.with(Token::Symbol('(')));
    out.extend_from_slice(place);
    out.push(bar.with(Token::Symbol(')')));
    after
}

fn braced(lexemes: &[Lexeme]) -> Option<(&[Lexeme], &[Lexeme])> {
    let length = super::groups::group_length(&lexemes[..lexemes.len().min(200)])?;
    Some((&lexemes[1..length - 1], &lexemes[length..]))
}

/// One token, in braces or not.
fn single(lexemes: &[Lexeme]) -> Option<(&Token, &[Lexeme])> {
    match braced(lexemes) {
        Some(([only], rest)) => Some((&only.token, rest)),
        _ => lexemes
            .split_first()
            .map(|(first, rest)| (&first.token, rest)),
    }
}

fn letter(lexemes: &[Lexeme]) -> Option<(String, &[Lexeme])> {
    let (Token::Word(word), rest) = single(lexemes)? else {
        return None;
    };
    Some((word.clone(), rest))
}

/// The order after `^`; 1 if there is none.
fn exponent(lexemes: &[Lexeme]) -> Option<(usize, &[Lexeme])> {
    if lexemes
        .first()
        .is_none_or(|mark| mark.token != Token::Symbol('^'))
    {
        return Some((1, lexemes));
    }
    let (Token::Number(number), rest) = single(&lexemes[1..])? else {
        return None;
    };
    let order = number
        .digits
        .to_usize()
        .filter(|order| (1..=limits::DERIVATIVE as usize).contains(order))?;
    number.last_place.is_none().then_some((order, rest))
}
