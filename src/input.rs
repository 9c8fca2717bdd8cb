//! What FILE and the shared options mean.

use crate::{catalogue, output};
use spline_symbolic::algebra::Value;
use spline_symbolic::document::Table;
use spline_symbolic::scheme::Context;
use spline_symbolic::syntax::{Reader, Text};
use spline_symbolic::{Error, Result, Scheme, Source};
use std::path::Path;

/// A path, `-` for standard input, or a built-in name. A file wins over a built-in of the same name.
pub fn open(file: &Path) -> Result<Source> {
    let name = file.to_string_lossy();
    if name == "-" {
        return Source::read("standard input", std::io::stdin().lock());
    }
    let is_bare_word = !name.contains(['/', '\\', '.']);
    match catalogue::find(&name) {
        Ok(text) if !file.exists() || file.is_dir() => Ok(Source::new(&name, text)),
        Err(unknown) if is_bare_word && !file.exists() => {
            let help = unknown.remedy().unwrap_or_default();
            Err(Error::new(format!("`{name}` is neither a file nor a built-in")).help(help))
        }
        _ if name.contains('=') && !file.exists() => {
            Err(Error::new(format!("there is no file `{name}`")).help("put `-e` before an equation"))
        }
        _ => Source::open(file),
    }
}

/// Reads the value of an option, so that an error points into it.
pub fn option<T>(flag: &str, text: &str, read: impl FnOnce(&Text) -> Result<T>) -> Result<T> {
    let source = Source::new(flag, text);
    spline_symbolic::limits::guard(|| read(&Text::new(source.text()))).map_err(|error| error.in_source(&source))
}

/// An exact value given as an option.
pub fn value(flag: &str, text: &str) -> Result<Value> {
    let mut reader = Reader::plain();
    let value = option(flag, text, |text| spline_symbolic::algebra::evaluate(&reader.expression(text)?, &()))?;
    reader.warnings.into_iter().for_each(|warning| output::report(&warning.in_source(&Source::new(flag, text))));
    Ok(value)
}

/// Splits `name=value`.
pub fn assignment<'a>(flag: &str, text: &'a str, example: &str) -> Result<(String, &'a str)> {
    let malformed =
        || Error::new(format!("`{flag} {text}` has no `=`")).help(format!("write it like `{flag} {example}`"));
    let (name, value) = text.split_once('=').ok_or_else(malformed)?;
    Ok((option(flag, name, Reader::name)?, value))
}

/// The context for an equation on the command line, from `--notation S=0,F=4`.
pub fn context(notation: &[String]) -> Result<Context> {
    let mut context = Context::default();
    for entry in notation {
        let (letter, order) = assignment("--notation", entry, "S=0,F=4")?;
        let not_an_order = |_| {
            Error::new(format!("`{order}` is not the order of a derivative")).help("write it like `--notation S=0,F=4`")
        };
        context.reader.notation.declare(&letter, order.trim().parse().map_err(not_an_order)?)?;
    }
    Ok(context)
}

/// Options that spell a scheme or a claim file, so that both ways in share every check.
pub struct Options(Vec<(String, &'static str, String)>);

impl Options {
    /// Starts from `--notation S=0,F=4`.
    pub fn with_notation(notation: &[String]) -> Result<Options> {
        let mut options = Options(Vec::new());
        for (letter, order) in context(notation)?.reader.notation.letters() {
            options.add(&format!("notation.{letter}"), "", [order]);
        }
        Ok(options)
    }

    /// Puts values under a dotted key. `flag` is what the user typed, or empty for an implied value.
    pub fn add(&mut self, key: &str, flag: &'static str, values: impl IntoIterator<Item = impl ToString>) {
        self.0.extend(values.into_iter().map(|value| (key.to_owned(), flag, value.to_string())));
    }

    pub fn table(&self) -> (Table, Source) {
        Table::from_options(&self.0)
    }
}

/// Applies each `--set name=value`.
pub fn set_parameters(scheme: &mut Scheme, settings: &[String]) -> Result<()> {
    settings.iter().try_for_each(|setting| {
        let (name, text) = assignment("--set", setting, "theta=pi/4")?;
        scheme.substitute(&name, &value("--set", text)?)
    })
}
