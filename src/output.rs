//! Where results go: the terminal, a pipe, or a file.

use anstyle::{AnsiColor, Style as Paint};
use spline_symbolic::syntax::Style;
use spline_symbolic::{Error, Result};
use std::fmt::{Display, Write as _};
use std::io::{IsTerminal, Write};
use std::path::{Path, PathBuf};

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

    /// Prints it, with colour only where the stream and `NO_COLOR` allow.
    pub fn print(&self) -> Result<()> {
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
    let mut out = std::io::stdout().lock();
    written(out.write_all(text.as_bytes()).and_then(|()| out.flush()))
}

pub fn print_json(document: &serde_json::Value) -> Result<()> {
    print_raw(&format!("{document:#}\n"))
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
    let _ = writeln!(anstream::stderr(), "{}", error.render(true));
}

/// Refuses to write over the file that is being read.
pub fn spare_input<const N: usize>(
    input: &Option<PathBuf>,
    outputs: [&Option<PathBuf>; N],
) -> Result<()> {
    let whole = |path: &Option<PathBuf>| path.as_ref()?.canonicalize().ok();
    match whole(input).filter(|input| {
        outputs
            .iter()
            .any(|output| whole(output).as_ref() == Some(input))
    }) {
        Some(path) => Err(Error::new(format!(
            "the output would replace the input, `{}`",
            path.display()
        ))
        .help("name another file")),
        None => Ok(()),
    }
}

/// Refuses a name that promises another format than SVG.
pub fn require_svg_name(path: &Path) -> Result<()> {
    match path
        .extension()
        .filter(|extension| !extension.eq_ignore_ascii_case("svg"))
    {
        Some(extension) => Err(Error::new(format!(
            "plots are written as SVG, not as .{}",
            extension.display()
        ))
        .help(format!(
            "name the file `{}`",
            path.with_extension("svg").display()
        ))),
        None => Ok(()),
    }
}

/// Writes a file whole or not at all.
pub fn write_file(path: &Path, contents: impl AsRef<[u8]>) -> Result<()> {
    if path == Path::new("-") {
        return Err(Error::new("`-` is standard input, not an output file")
            .help("name a file, or `/dev/stdout`"));
    }
    let write = || -> std::io::Result<()> {
        let existing = std::fs::metadata(path).ok();
        if existing.as_ref().is_some_and(|found| !found.is_file()) {
            // A device or a pipe cannot be replaced.
            return std::fs::write(path, contents.as_ref());
        }
        let target = std::fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
        let folder = target
            .parent()
            .filter(|folder| !folder.as_os_str().is_empty())
            .unwrap_or(Path::new("."));
        let mut draft =
            tempfile::Builder::new().make_in(folder, |name| std::fs::File::create_new(name))?;
        draft.write_all(contents.as_ref())?;
        if let Some(existing) = existing {
            draft.as_file().set_permissions(existing.permissions())?;
        }
        draft
            .persist(&target)
            .map(drop)
            .map_err(|failed| failed.error)
    };
    write().map_err(|cause| {
        Error::new(format!(
            "cannot write `{}`: {}",
            path.display(),
            cause.kind()
        ))
        .help("check that its folder exists and that you may write there")
    })
}
