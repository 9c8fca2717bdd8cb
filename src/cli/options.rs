//! Options that several commands share.

use crate::{Assignment, Error, InlineScheme, Input, Result};
use std::path::PathBuf;

/// Splits each `name=value`.
pub fn assignments(flag: &str, texts: &[String], example: &str) -> Result<Vec<Assignment>> {
    let assignments = texts.iter().map(|text| match text.split_once('=') {
        Some((name, value)) => Ok(Assignment {
            name: name.to_owned(),
            value: value.to_owned(),
        }),
        None => Err(Error::new(format!("`{flag} {text}` has no `=`"))
            .help(format!("write it like `{flag} {example}`"))),
    });
    assignments.collect()
}

pub fn notation(letters: &[String]) -> Result<Vec<Assignment>> {
    assignments("--notation", letters, "S=0,F=4")
}

// A scheme file, or the options that stand for one.
#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("input").required(true).multiple(true))]
pub struct SchemeOptions {
    /// A scheme file, `-` for standard input, or a built-in name
    #[arg(group = "input", conflicts_with_all = ["equation", "span", "given", "keep", "about", "derivative", "notation", "pde", "with", "when", "uneven"])]
    file: Option<PathBuf>,
    /// One equation, in ASCII, Unicode or LaTeX; `?` marks an unknown weight
    #[arg(short, long, group = "input", allow_hyphen_values = true)]
    equation: Option<String>,
    /// Be exact on these functions of x, separated by commas, and not on polynomials
    #[arg(
        long,
        group = "input",
        allow_hyphen_values = true,
        value_name = "FUNCTIONS"
    )]
    span: Option<String>,
    /// Take the span on each cell, with this many continuous derivatives at the knots
    #[arg(long, requires = "span", value_name = "K")]
    continuity: Option<u32>,
    /// Find the narrowest relation between two derivatives on the span
    #[arg(
        long,
        requires = "span",
        conflicts_with = "equation",
        value_delimiter = ',',
        value_name = "A,B"
    )]
    between: Vec<u32>,
    /// Find the end conditions too, for these derivatives given at the boundary
    #[arg(long, value_delimiter = ',', value_name = "ORDERS")]
    given: Vec<u32>,

    /// Leave these unknowns free, which gives a family
    #[arg(long, value_delimiter = ',', value_name = "NAMES")]
    keep: Vec<String>,
    /// The node that the error is expanded about [default: 0]
    #[arg(long, allow_hyphen_values = true, value_name = "NODE")]
    about: Option<String>,
    /// The derivative that the order is counted against [default: the highest]
    #[arg(long, value_name = "ORDER")]
    derivative: Option<u32>,
    /// A paper's letters as derivative orders, such as S=0,F=4
    #[arg(long, value_delimiter = ',', value_name = "LETTERS")]
    notation: Vec<String>,
    /// Be accurate on the solutions of this equation, such as "u_t = a u_xx"
    #[arg(
        long,
        requires = "equation",
        allow_hyphen_values = true,
        value_name = "EQUATION"
    )]
    pde: Option<String>,
    /// Mesh ratios, such as "r = a dt/h^2"; may be repeated
    #[arg(long, requires = "equation", value_name = "VALUES")]
    with: Vec<String>,
    /// The range of the parameters, such as "r > 0"; may be repeated
    #[arg(
        long,
        requires = "equation",
        allow_hyphen_values = true,
        value_name = "RANGE"
    )]
    when: Vec<String>,
    /// Let each cell have its own width
    #[arg(long)]
    uneven: bool,
}

impl SchemeOptions {
    pub fn input(self) -> Result<Input<InlineScheme>> {
        if let Some(file) = self.file {
            return Ok(Input::File(file));
        }
        Ok(Input::Inline(InlineScheme {
            equation: self.equation,
            span: self.span,
            continuity: self.continuity,
            between: self.between,
            given: self.given,
            keep: self.keep,
            about: self.about,
            derivative: self.derivative,
            notation: notation(&self.notation)?,
            pde: self.pde,
            with: self.with,
            when: self.when,
            uneven: self.uneven,
        }))
    }
}
