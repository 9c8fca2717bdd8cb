//! What FILE and the shared options mean.

use crate::{catalogue, output};
use spline_symbolic::algebra::Value;
use spline_symbolic::document::{Item, Table};
use spline_symbolic::syntax::{Reader, Text};
use spline_symbolic::{Error, Result, Scheme, Source};
use std::path::Path;

/// Reads a scheme or a claim file. Only if that fails is it parsed again, to see whether it is a problem.
pub fn read<T>(file: &Path, reader: impl FnOnce(&Source) -> Result<T>) -> Result<T> {
    let source = find(file)?;
    reader(&source).map_err(|error| {
        match Table::parse(&source, &mut Vec::new())
            .and_then(|table| table.read("equation", Item::string))
        {
            Ok(Some(equation)) if equation.contains("Dt") => Error::new(format!(
                "`{}` is a problem, not a scheme or a claim file",
                source.name()
            ))
            .help(format!("solve it with `knotary solve {}`", file.display())),
            _ => error,
        }
    })
}

/// Opens a problem file.
pub fn open_problem(file: &Path) -> Result<Source> {
    let source = find(file)?;
    // A file that does not parse is left to its reader, which says why.
    let table = Table::parse(&source, &mut Vec::new()).unwrap_or_default();
    let has = |keys: &[&str]| {
        table.get("equation").is_none() && keys.iter().any(|key| table.get(key).is_some())
    };
    let file = file.display();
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

/// A path, `-` for standard input, or a built-in name. A file wins over a built-in of the same name.
fn find(file: &Path) -> Result<Source> {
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
            Err(Error::new(format!("there is no file `{name}`"))
                .help("put `-e` before an equation"))
        }
        _ => Source::open(file),
    }
}

/// Reads the value of an option, so that an error points into it.
pub fn option<T>(flag: &str, text: &str, read: impl FnOnce(&Text) -> Result<T>) -> Result<T> {
    let source = Source::new(flag, text);
    spline_symbolic::limits::guard(|| read(&Text::new(source.text())))
        .map_err(|error| error.in_source(&source))
}

/// An exact value given as an option.
pub fn value(flag: &str, text: &str) -> Result<Value> {
    let mut reader = Reader::plain();
    let value = option(flag, text, |text| {
        spline_symbolic::algebra::evaluate(&reader.expression(text)?, &())
    })?;
    reader
        .warnings
        .into_iter()
        .for_each(|warning| output::report(&warning.in_source(&Source::new(flag, text))));
    Ok(value)
}

/// Splits `name=value`.
pub fn assignment<'a>(flag: &str, text: &'a str, example: &str) -> Result<(String, &'a str)> {
    let malformed = || {
        Error::new(format!("`{flag} {text}` has no `=`"))
            .help(format!("write it like `{flag} {example}`"))
    };
    let (name, value) = text.split_once('=').ok_or_else(malformed)?;
    Ok((option(flag, name, Reader::name)?, value))
}

/// The keys of a relation that is given on the command line.
#[derive(clap::Args)]
pub struct RelationOptions {
    /// Leave these unknowns free, which gives a family
    #[arg(long, value_delimiter = ',', value_name = "NAMES")]
    pub keep: Vec<String>,
    /// The node that the error is expanded about [default: 0]
    #[arg(long, allow_hyphen_values = true, value_name = "NODE")]
    pub about: Option<String>,
    /// The derivative that the order is counted against [default: the highest]
    #[arg(long, value_name = "ORDER")]
    pub derivative: Option<u32>,
    /// A paper's letters as derivative orders, such as S=0,F=4
    #[arg(long, value_delimiter = ',', value_name = "LETTERS")]
    pub notation: Vec<String>,
}

impl RelationOptions {
    /// The relation named `relation`, with this equation.
    pub fn options(&self, equation: &Option<String>) -> Result<Options> {
        let mut options = Options::with_notation(&self.notation)?;
        options.add("relation.relation.equation", "-e", equation);
        options.add("relation.relation.keep", "--keep", &self.keep);
        options.add("relation.relation.about", "--about", &self.about);
        options.add(
            "relation.relation.derivative",
            "--derivative",
            self.derivative,
        );
        Ok(options)
    }
}

/// Options that spell a scheme or a claim file, so that both ways in share every check.
pub struct Options(Vec<(String, &'static str, String)>);

impl Options {
    /// Starts from `--notation S=0,F=4`.
    pub fn with_notation(notation: &[String]) -> Result<Options> {
        let mut options = Options(Vec::new());
        for entry in notation {
            let (letter, order) = assignment("--notation", entry, "S=0,F=4")?;
            options.add(&format!("notation.{letter}"), "--notation", [order]);
        }
        Ok(options)
    }

    /// Puts values under a dotted key. `flag` is what the user typed, or empty for an implied value.
    pub fn add(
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

    pub fn scheme(&self) -> Result<Scheme> {
        let (table, source) = self.table();
        Scheme::from_table(&table, &source)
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
