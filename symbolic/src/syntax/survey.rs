//! How the letters of some formulas are used, which tells functions, sequences and knots from plain names.

use super::lexer::{self, Lexeme, Token};
use super::{Axis, Function, INDEX_LETTERS, Remainder, Text, symbols};
use crate::Span;

/// How strongly the marks after a letter say that it is no plain name.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Evidence {
    #[default]
    None,
    /// `u_1`, which is most often a name.
    Numbered,
    /// `u^{n+1}`, which could be a power.
    Raised,
    /// `u_i`, which could also be a weight.
    Index,
    /// `u[1]`, `u_{i+1}` or `u'`.
    Certain,
}

/// All that is seen of one letter.
#[derive(Clone, Debug, Default)]
pub(crate) struct Usage {
    pub letter: String,
    /// Where it first stands with its strongest evidence.
    pub span: Span,
    pub evidence: Evidence,
    /// Whether it carries a derivative.
    pub is_differentiated: bool,
    /// Whether it has a superscript that can only be a time level.
    pub has_levels: bool,
    /// Whether it is followed by a bracket that a product would not need, as in `g(x_n)` or `u(a, b)`.
    pub is_applied: bool,
    /// Whether it is followed by any bracket.
    pub is_bracketed: bool,
    /// Whether it has a subscript and then a variable in brackets, as `T_n(x)` has.
    pub is_family: bool,
    /// Whether it also stands with no index and no bracket.
    pub is_bare: bool,
    /// Whether it opens the bracket after another letter, as the `x` of `f(x_i + h)` does.
    pub is_argument: bool,
    /// Whether it ever stands but after a comma in brackets, where the `y` of `u(x_i, y_j)` does.
    pub is_more_than_argument: bool,
    /// The names that it spells with a lone index letter, such as `a_i`.
    pub names: Vec<String>,
}

/// The letters of some formulas, in the order in which they first stand.
#[derive(Clone, Debug, Default)]
pub(crate) struct Survey(pub Vec<Usage>);

impl Survey {
    /// A text that cannot be read adds nothing: parsing it says why.
    pub fn of<'a>(texts: impl IntoIterator<Item = &'a Text>) -> Survey {
        let mut survey = Survey::default();
        for text in texts {
            survey.add(&lexer::first_tokens(text).unwrap_or_default());
        }
        survey
    }

    pub(super) fn add(&mut self, tokens: &[Lexeme]) {
        let token = |at: Option<usize>| {
            at.and_then(|at| tokens.get(at))
                .map_or(&Token::End, |lexeme| &lexeme.token)
        };
        let mut depth = 0;
        for (position, lexeme) in tokens.iter().enumerate() {
            depth += nesting(&lexeme.token);
            let Token::Word(word) = &lexeme.token else {
                continue;
            };
            let before = token(position.checked_sub(1));
            let is_in_subscript = *before == Token::Symbol('{')
                && *token(position.checked_sub(2)) == Token::Symbol('_')
                && word == "y";
            if is_in_subscript
                || matches!(before, Token::Symbol('_' | '^' | '.'))
                || Function::spelled(word).is_some()
                || Remainder::is_letter(word)
            {
                continue;
            }
            let marks = Marks::of(&tokens[position + 1..]);
            let letter = letter_of(word, &marks);
            let known = self
                .0
                .iter()
                .position(|usage| usage.letter == letter)
                .unwrap_or_else(|| {
                    self.0.push(Usage {
                        letter: letter.to_owned(),
                        span: lexeme.span,
                        ..Usage::default()
                    });
                    self.0.len() - 1
                });
            let usage = &mut self.0[known];
            let has_node = marks.evidence > Evidence::None || marks.bracket.is_some();
            let is_differentiated =
                marks.is_differentiated || (matches!(before, Token::Derivative(_)) && has_node);
            let evidence = if is_differentiated {
                Evidence::Certain
            } else {
                marks.evidence
            };
            if evidence > usage.evidence {
                (usage.evidence, usage.span) = (evidence, lexeme.span);
            }
            usage.is_differentiated |= is_differentiated;
            usage.has_levels |= marks.has_level;
            usage.is_family |= marks.has_subscript && marks.bracket == Some(Bracket::Variable);
            usage.is_bracketed |= !marks.has_subscript && marks.bracket.is_some();
            usage.is_applied |=
                !marks.has_subscript && marks.bracket.is_some_and(|kind| kind != Bracket::Sum);
            usage.is_bare |= !has_node;
            usage.is_more_than_argument |= *before != Token::Symbol(',') || depth == 0;
            usage.is_argument |= *before == Token::Symbol('(')
                && !tokens[position - 1].spaced
                && matches!(
                    token(position.checked_sub(2)),
                    Token::Word(_) | Token::Symbol('\'' | '}' | ')')
                )
                && is_single_place(&tokens[position..]);
            usage
                .names
                .extend(marks.lone_index.map(|index| format!("{letter}_{index}")));
        }
    }
}

/// In `hy'_n` and `y4[0]` the letter is `y`.
fn letter_of<'w>(word: &'w str, marks: &Marks) -> &'w str {
    if marks.evidence < Evidence::Index && marks.bracket.is_none() {
        return word;
    }
    let stem = match marks.evidence {
        Evidence::None => word,
        _ => word.trim_end_matches(|c: char| c.is_ascii_digit()),
    };
    let is_fused = stem.starts_with('h') || stem.ends_with('y');
    let is_whole = symbols::greek_letter(stem).is_some()
        || stem.contains('_')
        || (stem.len() > 2 && marks.evidence == Evidence::None);
    if is_fused && !is_whole {
        &stem[stem.len() - 1..]
    } else {
        stem
    }
}

/// Tells `f(x_{i+1})` from the product `a(x_{i+1} - x_i)`.
fn is_single_place(inside: &[Lexeme]) -> bool {
    let place = inside
        .iter()
        .take(16)
        .take_while(|lexeme| !matches!(lexeme.token, Token::Symbol(')' | ',')));
    place
        .filter(|lexeme| lexeme.token == Token::Symbol('_'))
        .count()
        <= 1
}

/// What a bracket straight after a letter holds.
#[derive(Clone, Copy, PartialEq)]
enum Bracket {
    /// A sum or a negative term, as a factor would.
    Sum,
    /// One letter.
    Variable,
    /// Another single term, or several arguments.
    Arguments,
}

/// The marks after one occurrence of a letter.
#[derive(Default)]
struct Marks {
    evidence: Evidence,
    is_differentiated: bool,
    has_subscript: bool,
    has_level: bool,
    lone_index: Option<String>,
    bracket: Option<Bracket>,
}

impl Marks {
    fn of(mut after: &[Lexeme]) -> Marks {
        let (mut marks, mut is_level) = (Marks::default(), false);
        while let [mark, rest @ ..] = after {
            let (inside, beyond) = group(if matches!(mark.token, Token::Symbol('_' | '^')) {
                rest
            } else {
                after
            });
            match mark.token {
                Token::Symbol('\'') => marks.is_differentiated = true,
                Token::Symbol('{') if matches!(inside[..], [Token::Symbol('\''), ..]) => {
                    marks.is_differentiated = true
                }
                Token::Symbol('_') => marks.subscript(&inside),
                Token::Symbol('^') => {
                    let is_bracketed = rest
                        .first()
                        .is_some_and(|open| open.token == Token::Symbol('('));
                    let is_followed = beyond.first().is_some_and(|next| {
                        !next.spaced && matches!(next.token, Token::Symbol('[' | '_' | '('))
                    });
                    match inside[..] {
                        [Token::Symbol('\''), ..]
                        | [Token::Symbol('('), Token::Number(_), Token::Symbol(')')] => {
                            marks.is_differentiated = true
                        }
                        [Token::Number(_)] if is_bracketed => {
                            marks.is_differentiated |= is_followed
                        }
                        [Token::Number(number)] => {
                            is_level |= number.digits <= 1 && number.last_place.is_none()
                        }
                        [first, ..] if is_index(first) => {
                            is_level = true;
                            marks.evidence = marks.evidence.max(Evidence::Raised);
                        }
                        _ => {}
                    }
                }
                Token::Symbol('[') if !mark.spaced && !marks.has_subscript => {
                    if inside
                        .iter()
                        .any(|token| matches!(token, Token::Symbol('[' | '_' | '\'')))
                    {
                        break;
                    }
                    (marks.evidence, marks.has_subscript) = (Evidence::Certain, true);
                }
                Token::Symbol('(') if !mark.spaced => {
                    marks.bracket = Some(Bracket::of(&inside));
                    break;
                }
                _ => break,
            }
            after = beyond;
        }
        marks.has_level = is_level && marks.has_subscript;
        if marks.has_level && marks.evidence == Evidence::Raised {
            marks.evidence = Evidence::Index;
        }
        marks
    }

    fn subscript(&mut self, inside: &[&Token]) {
        let is_partial =
            |token: &Token| matches!(token, Token::Word(word) if Axis::are_variables(word));
        let has_index = inside
            .iter()
            .any(|token| is_index(token) || matches!(token, Token::Word(word) if word == "ij"));
        let is_shifted = inside
            .iter()
            .skip(1)
            .any(|token| matches!(token, Token::Symbol('+' | '-')));
        let evidence = match inside {
            [only] if is_partial(only) => return,
            [first, ..] if is_partial(first) && has_index => Evidence::Certain,
            _ if is_shifted => Evidence::Certain,
            _ if has_index => Evidence::Index,
            [Token::Number(_), ..] | [Token::Symbol('-'), Token::Number(_), ..] => {
                Evidence::Numbered
            }
            _ => Evidence::None,
        };
        if let ([Token::Word(index)], Evidence::Index) = (inside, evidence) {
            self.lone_index = Some(index.clone());
        }
        (self.evidence, self.has_subscript) = (self.evidence.max(evidence), true);
    }
}

impl Bracket {
    fn of(inside: &[&Token]) -> Bracket {
        let mut depth = 0;
        let outermost = Vec::from_iter(inside.iter().copied().filter(|token| {
            depth += nesting(token);
            depth == 0
        }));
        let has = |symbol: char| outermost.contains(&&Token::Symbol(symbol));
        match inside {
            [Token::Word(_)] => Bracket::Variable,
            // Too long to be looked through, as no argument is.
            [] => Bracket::Sum,
            _ if has(',') || !(has('+') || has('-')) => Bracket::Arguments,
            _ => Bracket::Sum,
        }
    }
}

fn is_index(token: &Token) -> bool {
    matches!(token, Token::Word(word) if INDEX_LETTERS.contains(&word.as_str()))
}

fn nesting(token: &Token) -> i32 {
    match token {
        Token::Symbol('(' | '[' | '{') => 1,
        Token::Symbol(')' | ']' | '}') => -1,
        _ => 0,
    }
}

/// What the first bracket holds, or the first token; and what follows.
fn group(lexemes: &[Lexeme]) -> (Vec<&Token>, &[Lexeme]) {
    let mut depth = 0;
    let closes = |lexeme: &Lexeme| {
        depth += nesting(&lexeme.token);
        depth <= 0
    };
    let Some(last) = lexemes.iter().take(200).position(closes) else {
        return (Vec::new(), &[]);
    };
    let inside = if last == 0 {
        &lexemes[..1]
    } else {
        &lexemes[1..last]
    };
    (
        inside.iter().map(|lexeme| &lexeme.token).collect(),
        &lexemes[last + 1..],
    )
}
