//! The one error type. Errors are data; they are laid out in [`Error::render`] alone.

use crate::source::Source;
use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
use std::fmt;

/// A result whose error names the place, the cause and the remedy.
pub type Result<T> = std::result::Result<T, Error>;

/// A range of bytes in a [`Source`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Span {
    /// The first byte.
    pub start: usize,
    /// One past the last byte.
    pub end: usize,
}

impl Span {
    /// The smallest span that covers both.
    pub fn to(self, other: Span) -> Span {
        Span {
            start: self.start.min(other.start),
            end: self.end.max(other.end),
        }
    }
}

impl From<std::ops::Range<usize>> for Span {
    fn from(range: std::ops::Range<usize>) -> Span {
        Span {
            start: range.start,
            end: range.end,
        }
    }
}

/// Where an error points, as an editor counts: from 1, and in characters.
pub struct Location<'a> {
    /// The name of the file or the option.
    pub file: &'a str,
    /// The line, unless the whole file is meant.
    pub line: Option<usize>,
    /// The column in that line.
    pub column: Option<usize>,
}

/// Bad input or a job that cannot be done; also a warning about doubtful input.
#[derive(Clone)]
pub struct Error(Box<Details>);

#[derive(Clone)]
struct Details {
    message: String,
    help: Option<String>,
    span: Option<Span>,
    source: Option<Source>,
    warning: bool,
    cause: Cause,
    topic: Option<Topic>,
}

/// Whose fault an error is, which decides what becomes of the claim that met it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Cause {
    /// The input cannot be read, or passes a limit.
    Input,
    /// The input is fine, and beyond the algebra.
    Unsupported,
    /// A formula has no finite value. If it grows without bound, this is its sign.
    NoValue(Option<std::cmp::Ordering>),
}

/// What an error is about, where a caller has a way round that or a better remedy.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Topic {
    /// A limit on size or work was passed.
    Limit,
    /// A sum has a symbolic number of terms.
    SymbolicCount,
    /// An equation is not linear.
    NotLinear,
    /// The second route gave another result.
    Disagreement,
}

impl Error {
    /// An error with this cause.
    pub fn new(message: impl Into<String>) -> Error {
        Error(Box::new(Details {
            message: message.into(),
            help: None,
            span: None,
            source: None,
            warning: false,
            cause: Cause::Input,
            topic: None,
        }))
    }

    /// An error for what is well formed, and beyond the algebra.
    pub(crate) fn unsupported(message: impl Into<String>) -> Error {
        Error::new(message).caused_by(Cause::Unsupported)
    }

    pub(crate) fn caused_by(mut self, cause: Cause) -> Error {
        self.0.cause = cause;
        self
    }

    /// Sets the topic.
    #[doc(hidden)]
    pub fn about(mut self, topic: Topic) -> Error {
        self.0.topic = Some(topic);
        self
    }

    /// Whether it has this topic.
    #[doc(hidden)]
    pub fn is_about(&self, topic: Topic) -> bool {
        self.0.topic == Some(topic)
    }

    pub(crate) fn prefixed(mut self, words: &str) -> Error {
        self.0.message.insert_str(0, words);
        self
    }

    pub(crate) fn cause(&self) -> Cause {
        self.0.cause
    }

    /// A warning with this cause.
    pub fn warning(message: impl Into<String>) -> Error {
        let mut warning = Error::new(message);
        warning.0.warning = true;
        warning
    }

    /// Sets the place, unless a closer one is known already.
    pub fn at(mut self, span: Span) -> Error {
        if span != Span::default() {
            self.0.span.get_or_insert(span);
        }
        self
    }

    /// Sets the remedy.
    pub fn help(mut self, help: impl Into<String>) -> Error {
        self.0.help = Some(help.into());
        self
    }

    /// Offers the candidate nearest to a mistyped word, or lists the candidates if none is near.
    pub fn suggest<S: AsRef<str>>(
        self,
        word: &str,
        candidates: impl IntoIterator<Item = S>,
    ) -> Error {
        let candidates: Vec<S> = candidates.into_iter().collect();
        let names: Vec<&str> = candidates.iter().map(S::as_ref).collect();
        match nearest(word, &names) {
            Some(near) => self.help(format!("did you mean `{near}`?")),
            None if names.is_empty() || names.len() > 30 => self,
            None => self.help(format!("expected one of: {}", names.join(", "))),
        }
    }

    /// Names the text that the span points into, unless it is known already.
    pub fn in_source(mut self, source: &Source) -> Error {
        self.0.source.get_or_insert_with(|| source.clone());
        self
    }

    /// The cause alone.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// The remedy alone.
    pub fn remedy(&self) -> Option<&str> {
        self.0.help.as_deref()
    }

    /// The place alone.
    pub fn span(&self) -> Option<Span> {
        self.0.span
    }

    /// The place, with the text that it lies in.
    #[doc(hidden)]
    pub fn location(&self) -> Option<Location<'_>> {
        let source = self.0.source.as_ref()?;
        let text = source.text();
        let before = (self.0.span).map(|span| &text[..text.floor_char_boundary(span.start)]);
        Some(Location {
            file: source.name(),
            line: before.map(|text| text.split('\n').count()),
            column: before.map(|text| text.chars().rev().take_while(|c| *c != '\n').count() + 1),
        })
    }

    /// The cause, the marked line of input and the remedy, with terminal colours or without.
    pub fn render(&self, colour: bool) -> String {
        let details = &self.0;
        let level = if details.warning {
            Level::WARNING
        } else {
            Level::ERROR
        };
        let mut message = crate::source::printable(&details.message);
        if let (Some(source), None) = (&details.source, details.span) {
            message = format!("{}: {message}", source.name());
        }
        let mut group = Group::with_title(level.primary_title(message));
        if let (Some(source), Some(span)) = (&details.source, details.span) {
            let text = source.text();
            let range = text.floor_char_boundary(span.start)
                ..text.ceil_char_boundary(span.end.max(span.start));
            let mark = AnnotationKind::Primary.span(range);
            group = group.element(Snippet::source(text).path(source.name()).annotation(mark));
        }
        if let Some(help) = &details.help {
            group = group.element(Level::HELP.message(crate::source::printable(help)));
        }
        if !details.warning && details.source.as_ref().is_some_and(Source::is_guessed) {
            group =
                group.element(Level::NOTE.message(
                    "this file is not UTF-8, and was read as Windows-1252: save it as UTF-8",
                ));
        }
        let renderer = if colour {
            Renderer::styled()
        } else {
            Renderer::plain()
        };
        renderer.render(&[group])
    }
}

/// The candidate that `word` most likely misspells.
pub(crate) fn nearest<'a>(word: &str, candidates: &[&'a str]) -> Option<&'a str> {
    let word: String = word.to_lowercase().chars().take(64).collect();
    let allowed = word.chars().count().div_ceil(3);
    let distances = candidates
        .iter()
        .map(|name| (strsim::osa_distance(&word, &name.to_lowercase()), *name));
    distances
        .min_by_key(|pair| pair.0)
        .filter(|pair| pair.0 <= allowed)
        .map(|pair| pair.1)
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.render(false))
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for Error {}
