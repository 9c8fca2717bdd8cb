//! Generating code from a scheme.

use crate::{Assignment, Error, InlineScheme, Input, Observer, Result, files};
use serde::{Serialize, Serializer};
use spline_symbolic::emit::{self, Options};
pub use spline_symbolic::emit::{Language, Precision, Range};
use spline_verify::second_route;
use std::path::{Path, PathBuf};

/// What to generate, and where to put it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Request {
    /// A scheme file, or the options that stand for one.
    pub input: Input<InlineScheme>,
    /// The language; that of the extension of `output`, if this is `None`.
    pub language: Option<Language>,
    /// The floating-point type of Rust code.
    pub precision: Precision,
    /// The name of the Fortran module; that of the scheme, if this is `None`.
    pub name: Option<String>,
    /// What every public name starts with, outside Rust.
    pub prefix: Option<String>,
    /// Whether C, Fortran and Python get the functions that act on a whole grid.
    pub kernels: bool,
    /// Exact values for parameters.
    pub set: Vec<Assignment>,
    /// The ranges of the parameters that stay free.
    pub ranges: Vec<Range>,
    /// The file to write.
    pub output: Option<PathBuf>,
    /// Write nothing, and tell whether `output` is stale.
    pub check: bool,
}

/// Generated code. Its serialisation is the JSON of `knotary emit`.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Emitted {
    /// Its language.
    #[serde(serialize_with = "by_name")]
    pub language: Language,
    /// The file that was written or checked.
    pub file: Option<String>,
    /// With `check`: whether that file is stale or missing.
    pub stale: Option<bool>,
    /// One for each weight that misses the bound on its error.
    pub warnings: Vec<String>,
    /// The whole text.
    pub code: String,
}

fn by_name<S: Serializer>(
    language: &Language,
    serializer: S,
) -> std::result::Result<S::Ok, S::Error> {
    serializer.serialize_str(language.name())
}

/// Derives a scheme, checks it by the second route, and generates its code.
pub fn emit(request: &Request, observer: &mut dyn Observer) -> Result<Emitted> {
    let (language, path) = (request.language()?, request.output.as_deref());
    if request.check && path.is_none() {
        return Err(
            Error::new("`--check` cannot test standard output").help("name a file after `-o`")
        );
    }
    files::spare_input(request.input.path(), [&request.output])?;
    let scheme = crate::scheme::derive(&request.input, &request.set, observer)?;
    for relation in &scheme.relations {
        observer.warn_each(&second_route::review_error(relation, &[])?);
    }
    for formula in &scheme.formulas {
        observer.warn_each(&second_route::review_formula(
            &scheme,
            formula,
            spline_symbolic::limits::guard(|| formula.accuracy())?.order,
        )?);
    }
    let mut options = Options::new(language);
    let stem = request
        .input
        .path()
        .and_then(Path::file_stem)
        .filter(|stem| *stem != "-");
    options.name = request
        .name
        .clone()
        .or(stem.map(|stem| stem.to_string_lossy().into()))
        .unwrap_or(options.name);
    options.precision = request.precision;
    options.prefix = request.prefix.clone().unwrap_or_default();
    options.kernels = request.kernels;
    options.ranges = request.ranges.clone();
    let command = request.command(language);
    options.command = Some(command.clone());
    let code = emit::generate(&scheme, &options)?;
    observer.warn_each(&code.warnings);

    let mut stale = None;
    match path {
        Some(path) if request.check => {
            stale = Some(is_stale(path, &code.text, &command, observer)?)
        }
        Some(path) => files::write(path, &code.text)?,
        None => {}
    }
    Ok(Emitted {
        language,
        file: path.map(|path| path.to_string_lossy().into()),
        stale,
        warnings: code
            .warnings
            .iter()
            .map(|warning| warning.message().to_owned())
            .collect(),
        code: code.text,
    })
}

impl Request {
    /// Double precision. It still needs a `language` or an `output`.
    pub fn new(input: Input<InlineScheme>) -> Request {
        Request {
            input,
            language: None,
            precision: Precision::Double,
            name: None,
            prefix: None,
            kernels: false,
            set: Vec::new(),
            ranges: Vec::new(),
            output: None,
            check: false,
        }
    }

    fn language(&self) -> Result<Language> {
        let extension = self
            .output
            .as_deref()
            .and_then(Path::extension)
            .unwrap_or_default();
        match (self.language, Language::named(&extension.to_string_lossy())) {
            (None, Some(Language::Python)) if self.output.as_deref().is_some_and(is_proof) => {
                Ok(Language::Sympy)
            }
            (Some(language), _) | (None, Some(language)) => Ok(language),
            (None, None) => {
                let names: Vec<_> = Language::ALL
                    .iter()
                    .map(|language| language.name())
                    .collect();
                Err(
                    Error::new("the name of the output file does not tell its language")
                        .help(format!("add `--lang` with one of: {}", names.join(", "))),
                )
            }
        }
    }

    /// The command that prints the same text. It leaves `-o` out, so that a file may be moved or renamed.
    fn command(&self, language: Language) -> String {
        let (file, inline) = match &self.input {
            Input::File(path) => (Some(path.to_string_lossy()), &InlineScheme::default()),
            Input::Text(source) => (Some(source.name().into()), &InlineScheme::default()),
            Input::Inline(inline) => (None, inline),
        };
        let options = [
            ("-e", inline.equation.clone()),
            ("--pde", inline.pde.clone()),
            ("--with", list(&inline.with)),
            ("--when", list(&inline.when)),
            ("--span", inline.span.clone()),
            ("--continuity", list(inline.continuity.as_slice())),
            ("--between", list(&inline.between)),
            ("--given", list(&inline.given)),
            ("--lang", Some(language.name().to_owned())),
            (
                "--float",
                (self.precision == Precision::Single).then(|| "f32".to_owned()),
            ),
            ("--name", self.name.clone()),
            ("--prefix", self.prefix.clone()),
            ("--keep", list(&inline.keep)),
            ("--about", inline.about.clone()),
            ("--derivative", list(inline.derivative.as_slice())),
            ("--notation", list(&inline.notation)),
        ];
        let settings = self
            .set
            .iter()
            .map(|setting| ("--set", Some(setting.to_string())));
        let ranges = (self.ranges.iter()).map(|range| ("--range", Some(range.to_string())));
        let given = options.into_iter().chain(settings).chain(ranges);
        let flags =
            given.filter_map(|(flag, value)| Some(format!("{flag} {}", shell_word(&value?))));
        let words: Vec<String> = file
            .iter()
            .map(|file| shell_word(file))
            .chain(flags)
            .chain(inline.uneven.then(|| "--uneven".into()))
            .chain(self.kernels.then(|| "--kernels".into()))
            .collect();
        format!("knotary emit {}", words.join(" "))
    }
}

fn list(items: &[impl ToString]) -> Option<String> {
    items
        .iter()
        .map(ToString::to_string)
        .reduce(|list, item| list + "," + &item)
}

/// A proof shares its extension with Python code, but its first line names its language.
fn is_proof(path: &Path) -> bool {
    let names_sympy = |text: String| {
        text.lines()
            .next()
            .is_some_and(|line| line.contains(" --lang sympy"))
    };
    path.is_file() && std::fs::read_to_string(path).is_ok_and(names_sympy)
}

fn is_stale(path: &Path, fresh: &str, command: &str, observer: &mut dyn Observer) -> Result<bool> {
    let fault = match std::fs::read(path) {
        Ok(bytes) if emit::is_current(&String::from_utf8_lossy(&bytes), fresh) => return Ok(false),
        Ok(_) => "stale",
        Err(cause) if cause.kind() == std::io::ErrorKind::NotFound => "missing",
        Err(cause) => {
            return Err(
                Error::new(format!("cannot read `{}`: {cause}", path.display()))
                    .help("check that it names a file you may read"),
            );
        }
    };
    let remedy = format!("run: {command} -o {}", shell_word(&path.to_string_lossy()));
    observer.warn(&Error::new(format!("`{}` is {fault}", path.display())).help(remedy));
    Ok(true)
}

/// Text that a shell reads back as one word.
fn shell_word(text: &str) -> String {
    let text = text.replace(['\n', '\r', '\t'], " ");
    if !text.is_empty()
        && text
            .chars()
            .all(|c| c.is_alphanumeric() || "-_./=,+".contains(c))
    {
        text
    } else if text.contains(['"', '$', '`', '\\', '!']) {
        format!("'{}'", text.replace('\'', "'\\''"))
    } else {
        format!("\"{text}\"")
    }
}
