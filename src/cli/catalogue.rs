//! `knotary list` and `knotary show`.

use crate::cli::Outcome;
use crate::cli::output::{self, HEADING, Page, paint};
use crate::{Result, catalogue};
use serde_json::json;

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

pub(super) fn list(args: ListArgs) -> Result<Outcome> {
    let (catalogue, mut page) = (catalogue::list()?, Page::default());
    for (kind, commands, entries) in [
        ("schemes", "derive, emit", &catalogue.schemes),
        ("papers", "audit", &catalogue.papers),
        ("problems", "solve", &catalogue.problems),
    ] {
        page.heading(format_args!("{} ({commands})", paint(HEADING, kind)));
        for entry in entries {
            page.line(format_args!("  {:<20} {}", entry.name, entry.title));
        }
    }
    if args.json {
        output::print_json(&catalogue)?;
    } else {
        page.print()?;
    }
    Ok(Outcome::Done)
}

pub(super) fn show(args: ShowArgs) -> Result<Outcome> {
    let text = catalogue::source(&args.name)?;
    if args.json {
        output::print_json(&json!({"name": args.name, "source": text}))?;
    } else {
        output::print_raw(text)?;
    }
    Ok(Outcome::Done)
}
