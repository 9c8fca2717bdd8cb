//! A document of any format as one text in the manner of LaTeX, in which each part knows where it came from.

use std::rc::Rc;

/// A line of a file.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Place {
    pub file: Rc<str>,
    pub line: usize,
}

impl Place {
    pub fn start_of(file: &str) -> Place {
        Place {
            file: file.into(),
            line: 1,
        }
    }

    /// Another line of the same file.
    pub fn at_line(&self, line: usize) -> Place {
        Place {
            file: self.file.clone(),
            line,
        }
    }
}

#[derive(Default)]
pub(crate) struct Script {
    pub text: String,
    /// Where in the text each place starts.
    origins: Vec<(usize, Place)>,
}

impl Script {
    pub fn push(&mut self, text: &str, place: &Place) {
        if self.origins.last().is_none_or(|(_, last)| last != place) {
            self.origins.push((self.text.len(), place.clone()));
        }
        self.text += text;
    }

    pub fn place(&self, offset: usize) -> &Place {
        let after = self.origins.partition_point(|(start, _)| *start <= offset);
        &self.origins[after.saturating_sub(1)].1
    }
}

/// The lines of a file, each with its place.
pub(crate) fn lines<'a>(
    name: &str,
    text: &'a str,
) -> impl Iterator<Item = (Place, &'a str)> + use<'a> {
    let start = Place::start_of(name);
    (1..)
        .zip(text.lines())
        .map(move |(line, text)| (start.at_line(line), text))
}
