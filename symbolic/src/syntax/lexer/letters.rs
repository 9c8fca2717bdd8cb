//! Letters that carry an accent, a font or another shape, each as one word.

use super::{Lexeme, Token};
use crate::syntax::symbols::ACCENTS;

/// A word that was printed in another shape, such as `\varphi` or `\mathcal{U}`.
pub(super) struct Variant {
    /// Its position among the lexemes.
    pub position: usize,
    /// Its name, if the plain letter stands in the same formula and it must be told from that.
    pub name: String,
}

pub(super) fn tell_apart(lexemes: &mut [Lexeme], variants: &[Variant]) {
    let mut plain = std::collections::BTreeSet::new();
    for (position, lexeme) in lexemes.iter().enumerate() {
        if let Token::Word(word) = &lexeme.token
            && variants
                .binary_search_by_key(&position, |variant| variant.position)
                .is_err()
        {
            plain.insert(word.clone());
        }
    }
    for variant in variants {
        if let Some(Lexeme {
            token: Token::Word(word),
            ..
        }) = lexemes.get_mut(variant.position)
            && plain.contains(word)
        {
            word.clone_from(&variant.name);
        }
    }
}

/// `\bar u`, `\bar{u}`, `ū` and `u_bar` all become the word `u_bar`, which can then carry indices.
pub(super) fn join_accents(lexemes: Vec<Lexeme>) -> Vec<Lexeme> {
    let mut out: Vec<Lexeme> = Vec::with_capacity(lexemes.len());
    for lexeme in lexemes {
        out.push(lexeme);
        while let Some((length, word)) = accented(&out) {
            let start = out.len() - length;
            out[start].span = out[start].span.to(out[out.len() - 1].span);
            out[start].token = Token::Word(word);
            out.truncate(start + 1);
        }
    }
    out
}

/// How many of the last lexemes spell an accented letter, and its word.
fn accented(lexemes: &[Lexeme]) -> Option<(usize, String)> {
    use Token::{Accent, Mark, Symbol, Word};
    let last: Vec<&Token> = lexemes[lexemes.len().saturating_sub(4)..]
        .iter()
        .map(|lexeme| &lexeme.token)
        .collect();
    let (length, word, accent) = match last[..] {
        [.., Accent(accent), Word(word)] => (2, word, *accent),
        [Symbol('_'), Word(_), Mark(_)]
        | [_, Symbol('_'), Word(_), Mark(_)]
        | [Symbol('_'), Word(_), Symbol('_'), _] => return None,
        [.., Word(word), Mark(accent)] => (2, word, *accent),
        [Accent(accent), Symbol('{'), Word(word), Symbol('}')] => (4, word, *accent),
        [.., Word(word), Symbol('_'), Word(accent)]
            if ACCENTS.iter().any(|known| known.name == accent) =>
        {
            (3, word, accent.as_str())
        }
        _ => return None,
    };
    (word.len() < 200).then(|| (length, format!("{word}_{accent}")))
}
