//! A formula's characters, with their places in the file that holds them.

use crate::Span;

/// The text of a formula.
#[derive(Clone, Debug)]
pub struct Text {
    value: String,
    places: Places,
}

#[derive(Clone, Debug)]
enum Places {
    From(usize),
    Each(Vec<usize>),
    Within(Span),
}

impl Text {
    /// A formula that is the whole of its source.
    pub fn new(value: &str) -> Text {
        Text::at(value, 0)
    }

    pub(crate) fn at(value: &str, start: usize) -> Text {
        Text {
            value: value.to_owned(),
            places: Places::From(start),
        }
    }

    pub(crate) fn mapped(value: &str, places: Vec<usize>) -> Text {
        Text {
            value: value.to_owned(),
            places: Places::Each(places),
        }
    }

    /// A formula whose every error points at the whole of `span`.
    pub(crate) fn covering(value: &str, span: Span) -> Text {
        Text {
            value: value.to_owned(),
            places: Places::Within(span),
        }
    }

    /// The characters.
    pub fn as_str(&self) -> &str {
        &self.value
    }

    /// Where the whole formula stands.
    pub fn span(&self) -> Span {
        self.place(0, self.value.len())
    }

    pub(crate) fn place(&self, start: usize, end: usize) -> Span {
        match &self.places {
            Places::From(offset) => (offset + start..offset + end).into(),
            Places::Each(places) => (places[start]..places[end]).into(),
            Places::Within(span) => *span,
        }
    }
}
