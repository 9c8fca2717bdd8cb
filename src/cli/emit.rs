//! `knotary emit`.

use crate::Result;
use crate::cli::terminal::Terminal;
use crate::cli::{Outcome, options, output};
use crate::emit::{Language, Precision, Request};
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use std::path::PathBuf;

const EXAMPLES: &str = "\
Examples:
  knotary emit trig-quintic --lang c
  knotary emit trig-cubic --lang c --range theta=-2..2
  knotary emit compact6-first --lang python --kernels
  knotary emit mine.toml -o weights.f90            the language follows from the extension
  knotary emit mine.toml -o weights.f90 --check    exit status 1 if weights.f90 is stale
  knotary emit -e \"y''[0] = ? y[-4..4]\" --lang python
  knotary emit tension-cubic --set theta=5/2 --lang rust --float f32
  knotary emit mine.toml --lang sympy | python3    check the scheme again, with SymPy";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
#[allow(missing_docs, reason = "clap would print it as the help")]
pub struct Args {
    #[command(flatten)]
    scheme: options::SchemeOptions,
    /// The language [default: that of the extension of the output file]
    #[arg(short, long, value_parser = languages(), ignore_case = true, alias = "language", required_unless_present = "output")]
    lang: Option<Language>,
    /// Write to this file, and not to standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Write nothing, and exit with status 1 if the output file is stale or missing
    #[arg(long, requires = "output")]
    check: bool,
    /// Give a parameter an exact value, such as theta=pi/4; may be repeated
    #[arg(long, value_name = "NAME=VALUE")]
    set: Vec<String>,
    /// Make the weights fast on this range, such as theta=-2..2, and leave out what only other values need; may be repeated
    #[arg(long, value_name = "NAME=LOW..HIGH")]
    range: Vec<String>,
    /// The floating-point type of Rust code
    #[arg(long, value_enum, default_value = "f64")]
    float: Float,
    /// The name of the Fortran module [default: that of the scheme]
    #[arg(long)]
    name: Option<String>,
    /// Start every public name with this, so that two files can be used together; not for Rust
    #[arg(long)]
    prefix: Option<String>,
    /// Add functions that apply, assemble, solve and step on a whole grid; Rust always has them
    #[arg(long)]
    kernels: bool,
    /// Print one JSON document, which holds the code
    #[arg(long)]
    json: bool,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Float {
    F64,
    F32,
}

fn languages() -> impl TypedValueParser<Value = Language> {
    let values = Language::ALL.iter().map(|language| {
        PossibleValue::new(language.name())
            .aliases(language.aliases())
            .help(language.summary())
    });
    PossibleValuesParser::new(values)
        .try_map(|name| Language::named(&name).ok_or("unknown language"))
}

impl Args {
    /// What they ask of the library.
    pub fn request(self) -> Result<Request> {
        let ranges = self.range.iter().map(|range| range.parse());
        Ok(Request {
            input: self.scheme.input()?,
            language: self.lang,
            precision: match self.float {
                Float::F64 => Precision::Double,
                Float::F32 => Precision::Single,
            },
            name: self.name,
            prefix: self.prefix,
            kernels: self.kernels,
            set: options::assignments("--set", &self.set, "theta=pi/4")?,
            ranges: ranges.collect::<Result<_>>()?,
            output: self.output.filter(|path| path.as_os_str() != "-"),
            check: self.check,
        })
    }
}

pub(super) fn run(args: Args) -> Result<Outcome> {
    let json = args.json;
    let request = args.request()?;
    let emitted = crate::emit(&request, &mut Terminal::new("generating"))?;
    if json {
        output::print_json(&emitted)?;
    } else if emitted.file.is_none() {
        output::print_raw(&emitted.code)?;
    }
    Ok(if emitted.stale == Some(true) {
        Outcome::CheckFailed
    } else {
        Outcome::Done
    })
}
