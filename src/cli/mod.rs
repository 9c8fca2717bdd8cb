//! The command line: arguments, terminal output and exit status. No mathematics.
//!
//! It is in the library because the Python package holds the command too, and takes the same options.

pub mod audit;
mod catalogue;
pub mod derive;
pub mod emit;
pub mod import;
mod options;
mod output;
pub mod solve;
mod terminal;

pub use clap::Args as Options;

use crate::{Error, Result};
use clap::{CommandFactory, Parser, Subcommand};
use spline_symbolic::control::Control;
use std::ffi::OsString;

const EXAMPLES: &str = "\
Examples:
  knotary audit paper.tex                      audit a paper from its source
  knotary audit amin2019                       audit a built-in paper
  knotary derive -e \"y''[0] = ? y[-2..2]\"      derive a stencil and its error
  knotary derive trig-quintic                  derive a built-in spline scheme
  knotary show numerov > mine.toml             start a scheme of your own
  knotary emit mine.toml --lang c              generate its code

Exit status: 0 the job was done; 1 `--check` failed; 2 bad input, or a job that cannot be done.";

/// Derives spline relations and stencils exactly, audits what a paper prints, and generates the code.
#[derive(Parser)]
#[command(name = "knotary", version, after_help = EXAMPLES)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    /// Allow this many times the usual algebra work, which is a few seconds' worth
    #[arg(long, global = true, default_value_t = 1.0, value_name = "FACTOR", value_parser = positive, display_order = 100)]
    work: f64,
}

fn positive(text: &str) -> std::result::Result<f64, &'static str> {
    let number = text
        .parse()
        .ok()
        .filter(|number: &f64| number.is_finite() && *number > 0.0);
    number.ok_or("it must be a positive number, such as 10")
}

#[derive(Subcommand)]
enum Command {
    /// Solve for the unknown weights; print the coefficients, the order and the truncation error
    Derive(derive::Args),
    /// Judge what a paper prints, and say what is wrong and what it should be
    Audit(audit::Args),
    /// Write the claims of a document as a claim file, to correct and extend
    Import(import::Args),
    /// Generate code for a scheme: Rust, C, Fortran, Python, Julia, MATLAB, LaTeX, or a SymPy proof
    Emit(emit::Args),
    /// Solve an equation in x and t, by a paper's method or the best one
    Solve(solve::Args),
    /// List the built-in schemes, papers and problems
    List(catalogue::ListArgs),
    /// Print the source of a built-in, to copy and change
    Show(catalogue::ShowArgs),
    /// Print a completion script for a shell
    #[command(
        after_help = "Example:\n  knotary completions bash > ~/.local/share/bash-completion/completions/knotary"
    )]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

/// How a job that was done ends.
enum Outcome {
    Done,
    /// `--check` found a refuted claim or a stale file.
    CheckFailed,
    /// A part of the input had errors, which have been shown.
    BadInput,
}

fn run(command: Command) -> Result<Outcome> {
    match command {
        Command::Derive(args) => derive::run(args),
        Command::Emit(args) => emit::run(args),
        Command::Solve(args) => solve::run(args),
        Command::Audit(args) => audit::run(args),
        Command::Import(args) => import::run(args),
        Command::List(args) => catalogue::list(args),
        Command::Show(args) => catalogue::show(args),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "knotary", &mut script);
            output::print_raw(&String::from_utf8_lossy(&script)).map(|()| Outcome::Done)
        }
    }
}

/// Runs the program, whose name is the first argument, and gives its exit status.
pub fn main(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    let Cli { command, work } = Cli::parse_from(arguments);
    Control::new(work, |more| format!("--work {more}"), terminal::show_work).install();
    let outcome = run(command);
    terminal::clear();
    match outcome {
        Ok(Outcome::Done) => 0,
        Ok(Outcome::CheckFailed) => 1,
        Ok(Outcome::BadInput) => 2,
        Err(error) => {
            output::report(&error);
            2
        }
    }
}

/// Reads the arguments that follow the name of one command.
pub fn parse<A: Options>(arguments: &[OsString]) -> Result<A> {
    let command = A::augment_args(clap::Command::new("knotary").no_binary_name(true));
    let matches = command.try_get_matches_from(arguments);
    matches
        .and_then(|matches| A::from_arg_matches(&matches))
        .map_err(|error| {
            let text = error.to_string();
            let cause = text.split("\n\n").next().unwrap_or_default();
            let words = Vec::from_iter(cause.trim_start_matches("error:").split_whitespace());
            Error::new(words.join(" "))
        })
}
