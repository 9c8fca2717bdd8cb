//! `knotary list` and `knotary show`.

use crate::Outcome;
use crate::output::{self, HEADING, Page, paint};
use serde_json::json;
use spline_symbolic::document::Table;
use spline_symbolic::{Error, Result, Source};

#[derive(clap::Args)]
pub struct ListArgs {
    /// Print one JSON document
    #[arg(long)]
    json: bool,
}

#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  knotary show trig-quintic > variant.toml\n  knotary show starter > my-paper.toml"
)]
pub struct ShowArgs {
    /// A name from `knotary list`
    name: String,
    /// Print one JSON document
    #[arg(long)]
    json: bool,
}

type Entries = &'static [(&'static str, &'static str)];

/// Each kind of built-in, with the command that takes it.
const KINDS: &[(&str, &str, Entries)] = &[
    ("schemes", "derive, emit", spline_symbolic::scheme::BUILT_IN),
    ("papers", "audit", spline_verify::PAPERS),
    ("problems", "solve", spline_verify::problem::BUILT_IN),
];

pub fn find(name: &str) -> Result<&'static str> {
    let all = || KINDS.iter().flat_map(|kind| kind.2);
    all()
        .find(|entry| entry.0 == name)
        .map(|entry| entry.1)
        .ok_or_else(|| {
            Error::new(format!("there is no built-in named `{name}`"))
                .help("`knotary list` shows them all")
                .suggest(name, all().map(|entry| entry.0))
        })
}

fn title(name: &str, text: &str) -> Result<String> {
    Ok(Table::parse(&Source::new(name, text), &mut Vec::new())?
        .read("title", |item| item.string())?
        .unwrap_or_default())
}

pub fn list(args: &ListArgs) -> Result<Outcome> {
    let (mut page, mut document) = (Page::default(), json!({}));
    for (kind, commands, entries) in KINDS {
        page.heading(format_args!("{} ({commands})", paint(HEADING, kind)));
        let mut listed = Vec::new();
        for (name, text) in *entries {
            let title = title(name, text)?;
            page.line(format_args!("  {name:<20} {title}"));
            listed.push(json!({"name": name, "title": title}));
        }
        document[kind] = listed.into();
    }
    if args.json {
        output::print_json(&document)
    } else {
        page.print()
    }
    .map(|()| Outcome::Done)
}

pub fn show(args: &ShowArgs) -> Result<Outcome> {
    let text = find(&args.name)?;
    if args.json {
        output::print_json(&json!({"name": args.name, "source": text}))
    } else {
        output::print_raw(text)
    }
    .map(|()| Outcome::Done)
}
