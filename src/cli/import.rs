//! `knotary import`.

use crate::cli::terminal::Terminal;
use crate::cli::{Outcome, output};
use crate::import::Request;
use crate::{Input, Result};
use std::path::PathBuf;

#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  knotary import paper.tex -o claims.toml && knotary audit claims.toml"
)]
#[allow(missing_docs, reason = "clap would print it as the help")]
pub struct Args {
    /// A document, a folder of LaTeX or an arXiv archive
    file: PathBuf,
    /// Write to this file, and not to standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

impl Args {
    /// What they ask of the library.
    pub fn request(self) -> Result<Request> {
        Ok(Request {
            input: Input::File(self.file),
            output: self.output.filter(|path| path.as_os_str() != "-"),
        })
    }
}

pub(super) fn run(args: Args) -> Result<Outcome> {
    let request = args.request()?;
    let claims = crate::import(&request, &mut Terminal::new("reading"))?;
    if request.output.is_none() {
        output::print_raw(&claims)?;
    }
    Ok(Outcome::Done)
}
