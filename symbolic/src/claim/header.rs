//! The keys that every claim has.

use super::{Caveat, Header, Origin, Verdict};
use crate::document::{Item, Table};
use crate::{Error, Result};
use std::collections::BTreeSet;

impl Origin {
    /// Reads the keys `file` and `line`.
    #[doc(hidden)]
    pub fn read(table: &Table) -> Result<Option<Origin>> {
        table.read("line", |line| {
            Ok(Origin {
                file: table.require("file")?.string()?,
                line: line.integer()?,
            })
        })
    }
}

impl Header {
    /// The keys that it reads.
    pub const KEYS: &[&str] = &[
        "id", "where", "assume", "expect", "file", "line", "passage", "caveat",
    ];

    /// The header and the table of each claim of a file. A table with the key `run` is an experiment.
    pub fn read_all(file: &Table) -> Result<Vec<(Header, &Table)>> {
        Header::read_each(file)?
            .into_iter()
            .map(|(header, table)| Ok((header?, table)))
            .collect()
    }

    /// Like [`read_all`](Self::read_all), with an error for each header that has one.
    #[doc(hidden)]
    pub fn read_each(file: &Table) -> Result<Vec<(Result<Header>, &Table)>> {
        let mut ids = BTreeSet::new();
        file.read_each("claim", |item| {
            let table = item.table()?;
            let distinct = |header: Header| match ids.insert(header.id.clone()) {
                true => Ok(header),
                false => Err(
                    Error::new(format!("two claims have the id `{}`", header.id))
                        .at(table.require("id")?.span())
                        .help("rename one"),
                ),
            };
            Ok((Header::read(table).and_then(distinct), table))
        })
    }

    fn read(table: &Table) -> Result<Header> {
        Ok(Header {
            id: table.require("id")?.string()?.replace('\n', " "),
            place: table.read("where", Item::string)?,
            assumptions: table.read_each("assume", Item::string)?,
            expect: table.read("expect", |item| {
                one_of(item, "verdict", &Verdict::ALL, Verdict::name)
            })?,
            caveat: table.read("caveat", |item| {
                one_of(item, "caveat", &Caveat::ALL, Caveat::name)
            })?,
            span: table.span(),
            origin: Origin::read(table)?,
            passage: table.read("passage", Item::string)?,
        })
    }
}

fn one_of<T: Copy>(item: &Item, kind: &str, all: &[T], name: fn(T) -> &'static str) -> Result<T> {
    let (text, all) = (item.string()?, all.iter().copied());
    let unknown = || {
        Error::new(format!("unknown {kind} `{text}`"))
            .at(item.span())
            .suggest(&text, all.clone().map(name))
    };
    all.clone()
        .find(|own| name(*own) == text.trim())
        .ok_or_else(unknown)
}
