//! Where a job's input comes from, and the values of its options.

use crate::{Error, Observer, Result, Source, catalogue};
use spline_symbolic::algebra::{self, Value};
use spline_symbolic::document::{Item, Table};
use spline_symbolic::limits;
use spline_symbolic::syntax::{Reader, Text};
use std::convert::Infallible;
use std::fmt;
use std::path::{Path, PathBuf};

/// What a job reads.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Input<Inline = Infallible> {
    /// A path, `-` for standard input, or a built-in name. A file wins over a built-in of its name.
    File(PathBuf),
    /// The text of a file.
    Text(Source),
    /// Options that stand for a file.
    Inline(Inline),
}

/// `name=value`, where the value is a formula.
#[derive(Clone, Debug)]
pub struct Assignment {
    /// The name.
    pub name: String,
    /// The formula.
    pub value: String,
}

impl fmt::Display for Assignment {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}={}", self.name, self.value)
    }
}

impl<Inline> Input<Inline> {
    pub(crate) fn path(&self) -> Option<&Path> {
        match self {
            Input::File(path) => Some(path),
            _ => None,
        }
    }

    /// Standard input as a text, since it can be read only once.
    pub(crate) fn with_pipe_read(&self) -> Result<Input<Inline>>
    where
        Inline: Clone,
    {
        match self {
            Input::File(path) if path.as_os_str() == "-" => find(path).map(Input::Text),
            other => Ok(other.clone()),
        }
    }

    /// Reads a scheme or a claim file, or the options that spell one.
    pub(crate) fn read<T>(
        &self,
        spell: impl FnOnce(&Inline) -> Result<Options>,
        from_source: impl FnOnce(&Source) -> Result<T>,
        from_table: impl FnOnce(&Table, &Source) -> Result<T>,
    ) -> Result<T> {
        let source = match self {
            Input::File(path) => find(path)?,
            Input::Text(source) => source.clone(),
            Input::Inline(inline) => {
                let (table, source) = Table::from_options(&spell(inline)?.0);
                return from_table(&table, &source);
            }
        };
        from_source(&source).map_err(|error| self.explain(error, &source))
    }

    /// A problem given in place of a scheme or a claim file is told so, not what key it lacks.
    pub(crate) fn explain(&self, error: Error, source: &Source) -> Error {
        match Table::parse(source, &mut Vec::new())
            .and_then(|table| table.read("equation", Item::string))
        {
            Ok(Some(equation)) if equation.contains("Dt") => Error::new(format!(
                "`{}` is a problem, not a scheme or a claim file",
                source.name()
            ))
            .help(format!(
                "solve it with `knotary solve {}`",
                self.argument(source)
            )),
            _ => error,
        }
    }

    /// How a command would name it.
    fn argument(&self, source: &Source) -> String {
        self.path().map_or_else(
            || source.name().to_owned(),
            |path| path.display().to_string(),
        )
    }
}

impl Input {
    pub(crate) fn source(&self) -> Result<Source> {
        match self {
            Input::File(path) => find(path),
            Input::Text(source) => Ok(source.clone()),
            Input::Inline(never) => match *never {},
        }
    }

    /// Opens a problem file.
    pub(crate) fn problem(&self) -> Result<Source> {
        let source = self.source()?;
        // A file that does not parse is left to its reader, which says why.
        let table = Table::parse(&source, &mut Vec::new()).unwrap_or_default();
        let has = |keys: &[&str]| {
            table.get("equation").is_none() && keys.iter().any(|key| table.get(key).is_some())
        };
        let file = self.argument(&source);
        let (kind, help) = if has(&["claim"]) {
            (
                "a claim file",
                format!("judge it with `knotary audit {file}`"),
            )
        } else if has(&["relation", "space", "basis", "segment"]) {
            (
                "a scheme",
                format!(
                    "use `knotary derive {file}`, or solve with it: `knotary solve PROBLEM --space {file}`"
                ),
            )
        } else {
            return Ok(source);
        };
        Err(Error::new(format!("`{}` is {kind}, not a problem", source.name())).help(help))
    }
}

fn find(file: &Path) -> Result<Source> {
    let name = file.to_string_lossy();
    if name == "-" {
        return Source::read("standard input", std::io::stdin().lock());
    }
    let is_bare_word = !name.contains(['/', '\\', '.']);
    match catalogue::source(&name) {
        Ok(text) if !file.exists() || file.is_dir() => Ok(Source::new(&name, text)),
        Err(unknown) if is_bare_word && !file.exists() => {
            let help = unknown.remedy().unwrap_or_default();
            Err(Error::new(format!("`{name}` is neither a file nor a built-in")).help(help))
        }
        _ if name.contains('=') && !file.exists() => {
            Err(Error::new(format!("there is no file `{name}`"))
                .help("put `-e` before an equation"))
        }
        _ => Source::open(file),
    }
}

/// Reads the value of an option, so that an error points into it.
fn option<T>(flag: &str, text: &str, read: impl FnOnce(&Text) -> Result<T>) -> Result<T> {
    let source = Source::new(flag, text);
    limits::guard(|| read(&Text::new(source.text()))).map_err(|error| error.in_source(&source))
}

/// A name given as an option, spelled as formulas spell it.
pub(crate) fn name(flag: &str, text: &str) -> Result<String> {
    option(flag, text, Reader::name)
}

/// An exact value given as an option.
pub(crate) fn value(flag: &str, text: &str, observer: &mut dyn Observer) -> Result<Value> {
    let mut reader = Reader::plain();
    let value = option(flag, text, |text| {
        algebra::evaluate(&reader.expression(text)?, &())
    })?;
    for warning in reader.warnings {
        observer.warn(&warning.in_source(&Source::new(flag, text)));
    }
    Ok(value)
}

/// A floating-point number given as an option.
pub(crate) fn number(flag: &str, text: &str) -> Result<f64> {
    option(flag, text, |text| {
        spline_problem::number(&Reader::plain().expression(text)?)
    })
}

/// Options that spell a scheme or a claim file, so that both ways in share every check.
pub(crate) struct Options(Vec<(String, &'static str, String)>);

impl Options {
    /// Starts from a paper's letters.
    pub(crate) fn with_notation(notation: &[Assignment]) -> Result<Options> {
        let mut options = Options(Vec::new());
        for entry in notation {
            let letter = name("--notation", &entry.name)?;
            options.add(&format!("notation.{letter}"), "--notation", [&entry.value]);
        }
        Ok(options)
    }

    /// Puts values under a dotted key. `flag` is what the user typed, or empty for an implied value.
    pub(crate) fn add(
        &mut self,
        key: &str,
        flag: &'static str,
        values: impl IntoIterator<Item = impl ToString>,
    ) {
        self.0.extend(
            values
                .into_iter()
                .map(|value| (key.to_owned(), flag, value.to_string())),
        );
    }
}
