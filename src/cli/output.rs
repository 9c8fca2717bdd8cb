//! What goes to standard output and standard error.

use crate::cli::terminal;
use crate::{Error, Result};
use anstyle::{AnsiColor, Style as Paint};
use spline_symbolic::syntax::Style;
use std::fmt::{Display, Write as _};
use std::io::{IsTerminal, Write};

pub const HEADING: Paint = Paint::new().bold();
pub const QUIET: Paint = Paint::new().dimmed();
pub const GOOD: Paint = AnsiColor::Green.on_default();
pub const BAD: Paint = AnsiColor::Red.on_default().bold();
pub const DOUBTFUL: Paint = AnsiColor::Yellow.on_default();

/// How formulas are spelled.
#[derive(Clone, Copy, clap::ValueEnum)]
pub enum Spelling {
    /// h² α₁ (the default on a terminal)
    Unicode,
    /// h^2 alpha1 (the default elsewhere)
    Ascii,
    /// h^{2} \alpha_{1}
    Latex,
}

pub fn style(spelling: Option<Spelling>) -> Style {
    match spelling {
        Some(Spelling::Unicode) => Style::Unicode,
        Some(Spelling::Latex) => Style::Latex,
        None if std::io::stdout().is_terminal() => Style::Unicode,
        _ => Style::Plain,
    }
}

pub fn paint(paint: Paint, text: impl Display) -> String {
    format!("{paint}{text}{paint:#}")
}

/// Text for a person, built up line by line.
#[derive(Default)]
pub struct Page(String);

impl Page {
    const WIDTH: usize = 100;
    const LABEL: usize = 11;

    pub fn line(&mut self, text: impl Display) {
        let _ = writeln!(self.0, "{text}");
    }

    /// A heading, set off from what came before.
    pub fn heading(&mut self, text: impl Display) {
        if !self.0.is_empty() {
            self.line("");
        }
        self.line(text);
    }

    /// A formula under a label. It stays on one line, so that it can be copied.
    pub fn field(&mut self, label: &str, text: impl Display) {
        self.line(format_args!(
            "  {}{text}",
            paint(QUIET, format_args!("{label:<0$} ", Page::LABEL - 1))
        ));
    }

    /// Prose under a label, folded to the width of the page.
    pub fn prose(&mut self, label: &str, text: &str) {
        for (position, line) in fold(text, Page::WIDTH - Page::LABEL - 2).iter().enumerate() {
            self.field(if position == 0 { label } else { "" }, line);
        }
    }

    /// An item of a list, folded to the width of the page.
    pub fn item(&mut self, text: &str) {
        for (position, line) in fold(text, Page::WIDTH - 4).iter().enumerate() {
            self.line(format_args!(
                "  {} {line}",
                if position == 0 { "-" } else { " " }
            ));
        }
    }

    /// Rows in aligned columns, under a label.
    pub fn table(&mut self, label: &str, rows: &[Vec<String>]) {
        let width = |column: usize| {
            rows.iter()
                .filter_map(|row| Some(row.get(column)?.chars().count()))
                .max()
                .unwrap_or(0)
        };
        let widths: Vec<usize> = (0..rows.iter().map(Vec::len).max().unwrap_or(0))
            .map(width)
            .collect();
        for (position, row) in rows.iter().enumerate() {
            let cells: Vec<String> = row
                .iter()
                .zip(&widths)
                .map(|(cell, &width)| format!("{cell:<0$}", width.min(Page::WIDTH)))
                .collect();
            self.field(
                if position == 0 { label } else { "" },
                cells.join("  ").trim_end(),
            );
        }
    }

    pub fn plain(&self) -> String {
        anstream::adapter::strip_str(&self.0).to_string()
    }

    /// Prints it, with colour only where the stream and `NO_COLOR` allow.
    pub fn print(&self) -> Result<()> {
        terminal::clear();
        written(anstream::stdout().lock().write_all(self.0.as_bytes()))
    }
}

fn fold(text: &str, width: usize) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split_whitespace() {
        match lines
            .last_mut()
            .filter(|line| line.chars().count() + word.chars().count() < width)
        {
            Some(line) => *line += &format!(" {word}"),
            None => lines.push(word.to_owned()),
        }
    }
    lines
}

/// Prints text byte for byte.
pub fn print_raw(text: &str) -> Result<()> {
    terminal::clear();
    let mut out = std::io::stdout().lock();
    written(out.write_all(text.as_bytes()).and_then(|()| out.flush()))
}

pub fn print_json(result: &impl serde::Serialize) -> Result<()> {
    let text = serde_json::to_string_pretty(result).map_err(|cause| {
        Error::new(cause.to_string())
            .help("raise the limit with `--work`; or ask for less, or give some parameters a value")
    })?;
    print_raw(&(text + "\n"))
}

/// A reader that has gone away is not a failure.
fn written(outcome: std::io::Result<()>) -> Result<()> {
    match outcome {
        Err(cause) if cause.kind() != std::io::ErrorKind::BrokenPipe => Err(Error::new(format!(
            "cannot write to standard output: {cause}"
        ))
        .help("check where it leads, and the space left there")),
        _ => Ok(()),
    }
}

/// Shows an error or a warning on standard error.
pub fn report(error: &Error) {
    terminal::clear();
    let _ = writeln!(anstream::stderr(), "{}", error.render(true));
}
