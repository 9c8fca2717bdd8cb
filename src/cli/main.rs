//! The command line: arguments, terminal output and exit status. No mathematics.

mod audit;
mod catalogue;
mod derive;
mod emit;
mod import;
mod options;
mod output;
mod solve;
mod terminal;

use clap::{CommandFactory, Parser, Subcommand};
use knotary::Result;
use spline_symbolic::limits;
use std::process::ExitCode;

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

fn main() -> ExitCode {
    let Cli { command, work } = Cli::parse();
    limits::scale_work(work);
    limits::watch(limits::Watcher {
        progress: terminal::show_work,
        remedy: format!("raise the limit, as with `--work {}`", (10.0 * work).ceil()),
    });
    let outcome = run(command);
    terminal::clear();
    match outcome {
        Ok(Outcome::Done) => ExitCode::SUCCESS,
        Ok(Outcome::CheckFailed) => ExitCode::from(1),
        Ok(Outcome::BadInput) => ExitCode::from(2),
        Err(error) => {
            output::report(&error);
            ExitCode::from(2)
        }
    }
}
