//! What a small file beside a document tells the reader. It names no line, so it survives a new draft.

use crate::passages::{Kind, Passage};
use spline_symbolic::document::{Item, Table};
use spline_symbolic::{Error, Result, Source};
use std::collections::BTreeSet;
use std::path::Path;

#[derive(Default)]
pub(crate) struct Hints {
    /// The labels and numbers of formulas that are no claims.
    ignored: Vec<String>,
    /// Each name with its definition.
    values: Vec<(String, String)>,
    letters: Vec<(String, u32)>,
}

impl Hints {
    /// Those of `paper.knotary.toml` for `paper.tex`, and of `knotary.toml` in a folder.
    pub fn beside(document: &Path) -> Result<Hints> {
        let path = if document.is_dir() {
            document.join("knotary.toml")
        } else {
            document.with_extension("knotary.toml")
        };
        if !path.exists() {
            return Ok(Hints::default());
        }
        let source = Source::open(&path)?;
        Hints::read(&source).map_err(|error| error.in_source(&source))
    }

    fn read(source: &Source) -> Result<Hints> {
        let table = Table::parse(source, &mut Vec::new())?;
        table.allow(&["ignore", "with", "notation"])?;
        let value = |item: &Item| {
            let text = item.string()?;
            let name = text
                .split_once('=')
                .and_then(|(name, _)| crate::names::name(name));
            let nameless = || {
                Error::new("this is not one name and its value")
                    .at(item.span())
                    .help("write it like `with = ['a = 1/3', 'b = 2']`")
            };
            Ok((name.ok_or_else(nameless)?, text))
        };
        Ok(Hints {
            ignored: table.read_each("ignore", Item::string)?,
            values: table.read_each("with", value)?,
            letters: table
                .section("notation")?
                .iter()
                .map(|item| Ok((item.key().to_owned(), item.integer()?)))
                .collect::<Result<_>>()?,
        })
    }

    pub fn ignores(&self, passage: &Passage) -> bool {
        matches!(&passage.kind, Kind::Display(own) if own.labels.iter().chain(&own.tags).any(|name| self.ignored.contains(name)))
    }

    /// The definitions of those among some names that it has.
    pub fn values(&self, names: &BTreeSet<String>) -> Vec<(String, String)> {
        self.values
            .iter()
            .filter(|(name, _)| names.contains(name))
            .cloned()
            .collect()
    }

    pub fn derivative(&self, letter: &str) -> Option<u32> {
        self.letters
            .iter()
            .find_map(|(own, order)| (own == letter).then_some(*order))
    }
}
