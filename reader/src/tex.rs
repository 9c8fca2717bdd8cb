//! TeX as tokens and groups, with no meaning yet.

/// A regular expression that is compiled once.
macro_rules! pattern {
    ($text:expr) => {{
        static PATTERN: std::sync::LazyLock<regex_lite::Regex> =
            std::sync::LazyLock::new(|| regex_lite::Regex::new(&$text).expect("a valid pattern"));
        // Every long loop of the reader matches a pattern, and counts no work.
        spline_symbolic::control::checkpoint();
        &*PATTERN
    }};
}
pub(crate) use pattern;

/// A group with braces nested twice, or a single token.
pub(crate) const ARGUMENT: &str =
    r"(?:\{(?:[^{}]|\{(?:[^{}]|\{[^{}]*\})*\})*\}|\\[A-Za-z]+|[A-Za-z0-9])";

/// `<` or `<=`, with the spaces around it.
pub(crate) const LESS: &str = r"\s*(?:<|\\le(?:qslant|q)?)\s*";

/// The command or the character that a text starts with.
pub(crate) fn first(text: &str) -> &str {
    let length = |text: &str| text.chars().next().map_or(0, char::len_utf8);
    match text.strip_prefix('\\') {
        Some(rest) => {
            let letters = rest.bytes().take_while(u8::is_ascii_alphabetic).count();
            &text[..1 + letters.max(length(rest))]
        }
        None => &text[..length(text)],
    }
}

/// A command or a character, and how deep it stands. A bracket itself is outside its pair.
#[derive(Clone, Copy)]
pub(crate) struct Token<'a> {
    pub text: &'a str,
    pub start: usize,
    /// In braces and environments.
    pub groups: usize,
    /// In round, square and printed curly brackets.
    pub brackets: usize,
}

impl Token<'_> {
    pub fn end(&self) -> usize {
        self.start + self.text.len()
    }

    pub fn is_outside(&self) -> bool {
        self.groups + self.brackets == 0
    }
}

pub(crate) fn tokens(text: &str) -> impl Iterator<Item = Token<'_>> {
    let (mut start, mut groups, mut brackets) = (0, 0_usize, 0_usize);
    std::iter::from_fn(move || {
        let own = Some(first(&text[start..])).filter(|own| !own.is_empty())?;
        groups = groups.saturating_sub(matches!(own, "}" | r"\end").into());
        brackets =
            brackets.saturating_sub((groups == 0 && matches!(own, ")" | "]" | r"\}")).into());
        let token = Token {
            text: own,
            start,
            groups,
            brackets,
        };
        brackets += usize::from(groups == 0 && matches!(own, "(" | "[" | r"\{"));
        groups += usize::from(matches!(own, "{" | r"\begin"));
        start += own.len();
        Some(token)
    })
}

/// What stands in the group or the token that comes next, and the text after it.
pub(crate) fn argument(text: &str) -> Option<(&str, &str)> {
    let text = text.trim_start();
    if !text.starts_with('{') {
        return Some(text.split_at(first(text).len())).filter(|(own, _)| !own.is_empty());
    }
    let mut depth = 0;
    let close = tokens(text).find(|token| {
        depth += i32::from(token.text == "{") - i32::from(token.text == "}");
        depth == 0
    })?;
    Some((&text[1..close.start], &text[close.end()..]))
}

/// What stands in the brackets that a text starts with, and the text after them.
pub(crate) fn bracketed(text: &str, open: char) -> Option<(&str, &str)> {
    text.starts_with(open).then_some(())?;
    let close = tokens(text).skip(1).find(Token::is_outside)?;
    Some((&text[1..close.start], &text[close.end()..]))
}

/// The parts between the tokens that are separators.
pub(crate) fn split(text: &str, is_separator: impl Fn(&Token) -> bool) -> Vec<&str> {
    let (mut parts, mut start) = (Vec::new(), 0);
    for token in tokens(text).filter(is_separator) {
        parts.push(&text[start..token.start]);
        start = token.end();
    }
    parts.push(&text[start..]);
    parts
}

/// The parts between the commas that stand in no bracket.
pub(crate) fn listed(text: &str) -> Vec<&str> {
    split(text, |token| token.is_outside() && token.text == ",")
}

/// The cells of an array, row by row.
pub(crate) fn cells(body: &str) -> Vec<Vec<&str>> {
    let at = |text, sign: &str| split(text, |token| token.groups == 0 && token.text == sign);
    at(body, r"\\")
        .into_iter()
        .map(|row| at(row, "&"))
        .collect()
}

/// The text on one line, with single spaces.
pub(crate) fn squeezed(text: &str) -> String {
    Vec::from_iter(text.split_whitespace()).join(" ")
}

/// The terms of a sum, each with its sign.
pub(crate) fn terms(sum: &str) -> Vec<&str> {
    let signs = tokens(sum)
        .filter(|token| token.is_outside() && token.start > 0 && matches!(token.text, "+" | "-"));
    let cuts = Vec::from_iter(
        [0].into_iter()
            .chain(signs.map(|token| token.start))
            .chain([sum.len()]),
    );
    cuts.windows(2)
        .map(|ends| sum[ends[0]..ends[1]].trim())
        .collect()
}

/// The first few groups in braces that a text starts with, and the text after them.
pub(crate) fn groups(mut text: &str, most: usize) -> Option<(Vec<&str>, &str)> {
    let mut all = Vec::new();
    while text.starts_with('{') && all.len() < most {
        let (group, after) = argument(text)?;
        all.push(group);
        text = after;
    }
    Some((all, text))
}
