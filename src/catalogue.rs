//! The built-in schemes, papers and problems.

use crate::{Error, Result, Source};
use serde::Serialize;
use spline_symbolic::document::{Item, Table};

/// All that is built in. Its serialisation is the JSON of `knotary list`.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Catalogue {
    /// For `derive` and `emit`.
    pub schemes: Vec<Entry>,
    /// For `audit`.
    pub papers: Vec<Entry>,
    /// For `solve`.
    pub problems: Vec<Entry>,
}

/// One built-in file.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Entry {
    /// The name that stands for it in place of a path.
    pub name: &'static str,
    /// Its title.
    pub title: String,
}

/// Lists the built-in files.
pub fn list() -> Result<Catalogue> {
    Ok(Catalogue {
        schemes: entries(spline_symbolic::scheme::BUILT_IN)?,
        papers: entries(spline_verify::PAPERS)?,
        problems: entries(spline_problem::BUILT_IN)?,
    })
}

/// The text of a built-in file.
pub fn source(name: &str) -> Result<&'static str> {
    let all = [
        spline_symbolic::scheme::BUILT_IN,
        spline_verify::PAPERS,
        spline_problem::BUILT_IN,
    ]
    .concat();
    let text = all
        .iter()
        .find_map(|&(known, text)| (known == name).then_some(text));
    text.ok_or_else(|| {
        Error::new(format!("there is no built-in named `{name}`"))
            .help("`knotary list` shows them all")
            .suggest(name, all.iter().map(|(known, _)| known))
    })
}

fn entries(files: &[(&'static str, &str)]) -> Result<Vec<Entry>> {
    let entries = files.iter().map(|&(name, text)| {
        let table = Table::parse(&Source::new(name, text), &mut Vec::new())?;
        Ok(Entry {
            name,
            title: table.read("title", Item::string)?.unwrap_or_default(),
        })
    });
    entries.collect()
}
