//! `knotary derive`.

mod marching;
mod splines;
mod text;

use crate::Result;
use crate::cli::output::{self, Page, Spelling};
use crate::cli::terminal::Terminal;
use crate::cli::{Outcome, options};
use crate::derive::{Derivation, Request};
use spline_symbolic::limits;
use spline_symbolic::syntax::Style;
use std::path::PathBuf;

const EXAMPLES: &str = "\
Examples:
  knotary derive -e \"y''[0] = ? y[-2..2]\"
  knotary derive -e \"y'[0] + a (y'[-1] + y'[1]) = ? y[-2..2]\" --analyse --plot waves.svg
  knotary derive -e \"y''[0] = ? y[-1] + ? y[0] + ? y[r]\"
  knotary derive --span \"1, x, sinh(theta x), cosh(theta x)\" --continuity 2 --between 0,2 --given 1
  knotary derive -e \"u[j]^{n+1} = ? u[j-1..j+1]^n\" --pde \"u_t + a u_x = 0\" --with \"c = a dt/h\" --analyse
  knotary derive trig-quintic --set theta=pi/4 --digits 20";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
#[allow(missing_docs, reason = "clap would print it as the help")]
pub struct Args {
    #[command(flatten)]
    scheme: options::SchemeOptions,
    /// Give a parameter an exact value, such as theta=pi/4; may be repeated
    #[arg(long, value_name = "NAME=VALUE")]
    set: Vec<String>,
    /// Also print numbers as decimals, with this many significant digits
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=10_000))]
    digits: Option<u16>,
    /// How many non-zero terms of the truncation error to print
    #[arg(long, default_value_t = 3, value_name = "N")]
    terms: usize,
    /// Print only this relation; may be repeated
    #[arg(long, value_name = "NAME")]
    relation: Vec<String>,
    /// Add the stability condition, or the Fourier symbol, the resolving efficiency, series and singular parameter values
    #[arg(long, alias = "analyze")]
    analyse: bool,
    /// Write an SVG plot of |g| and the stable region, or of the modified wavenumber
    #[arg(long, value_name = "OUT")]
    plot: Option<PathBuf>,
    /// How to spell formulas
    #[arg(long, value_enum)]
    style: Option<Spelling>,
    /// Print one JSON document
    #[arg(long)]
    json: bool,
}

impl Args {
    /// What they ask of the library.
    pub fn request(self) -> Result<Request> {
        Ok(Request {
            input: self.scheme.input()?,
            set: options::assignments("--set", &self.set, "theta=pi/4")?,
            relations: self.relation,
            terms: self.terms,
            digits: self.digits,
            analyse: self.analyse,
            plot: self.plot,
        })
    }
}

pub(super) fn run(args: Args) -> Result<Outcome> {
    let Args { json, style, .. } = args;
    let request = args.request()?;
    let derivation = crate::derive(&request, &mut Terminal::new("deriving"))?;
    if json {
        output::print_json(&derivation)?;
    } else {
        page(&derivation, &request, output::style(style))?.print()?;
    }
    Ok(Outcome::Done)
}

/// What the command prints, in ASCII.
pub fn text(derivation: &Derivation, request: &Request) -> Result<String> {
    Ok(page(derivation, request, Style::Plain)?.plain())
}

fn page(derivation: &Derivation, request: &Request, style: Style) -> Result<Page> {
    limits::guard(|| text::page(derivation, request.relations.is_empty(), style))
}
