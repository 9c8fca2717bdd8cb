//! `knotary emit`.

use crate::{Outcome, input, output};
use clap::ValueEnum;
use spline_symbolic::emit::{self, Language, Options, Precision};
use spline_symbolic::{Error, Result, Scheme};
use std::path::{Path, PathBuf};

const EXAMPLES: &str = "\
Examples:
  knotary emit trig-quintic --lang c
  knotary emit mine.toml -o weights.f90            the language follows from the extension
  knotary emit mine.toml -o weights.f90 --check    exit status 1 if weights.f90 is stale
  knotary emit -e \"y''[0] = ? y[-4..4]\" --lang python
  knotary emit tension-cubic --set theta=5/2 --lang rust --float f32
  knotary emit mine.toml --lang sympy | python3    check the scheme again, with SymPy";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES, group = clap::ArgGroup::new("input").required(true))]
pub struct Args {
    /// A scheme file, `-` for standard input, or a built-in name
    #[arg(group = "input", conflicts_with_all = ["keep", "about", "derivative", "notation"])]
    file: Option<PathBuf>,
    /// One equation, in ASCII, Unicode or LaTeX; `?` marks an unknown weight
    #[arg(short, long, group = "input", allow_hyphen_values = true)]
    equation: Option<String>,
    /// The language [default: that of the extension of the output file]
    #[arg(
        short,
        long,
        value_enum,
        ignore_case = true,
        alias = "language",
        required_unless_present = "output"
    )]
    lang: Option<Lang>,
    /// Write to this file, and not to standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Write nothing, and exit with status 1 if the output file is stale or missing
    #[arg(long, requires = "output")]
    check: bool,
    /// Give a parameter an exact value, such as theta=pi/4; may be repeated
    #[arg(long, value_name = "NAME=VALUE")]
    set: Vec<String>,
    /// The floating-point type of Rust code
    #[arg(long, value_enum, default_value = "f64")]
    float: Float,
    /// The name of the Fortran module [default: that of the scheme]
    #[arg(long)]
    name: Option<String>,
    #[command(flatten)]
    relation_options: input::RelationOptions,
    /// Print one JSON document, which holds the code
    #[arg(long)]
    json: bool,
}

#[derive(Clone, Copy, ValueEnum)]
enum Lang {
    /// Modules with no dependency
    #[value(alias = "rs")]
    Rust,
    /// One C99 header, also for C++
    #[value(aliases = ["h", "hpp", "c++", "cpp"])]
    C,
    /// A Fortran 2008 module
    #[value(aliases = ["f90", "f95", "f03", "f08"])]
    Fortran,
    /// A module that needs only `math`
    #[value(alias = "py")]
    Python,
    /// A file to `include`
    #[value(alias = "jl")]
    Julia,
    /// A script for MATLAB or Octave
    #[value(aliases = ["octave", "m"])]
    Matlab,
    /// Equations for a paper
    #[value(alias = "tex")]
    Latex,
    /// A script that checks the scheme again
    Sympy,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Float {
    F64,
    F32,
}

impl Lang {
    fn name(self) -> String {
        self.to_possible_value()
            .map(|value| value.get_name().to_owned())
            .unwrap_or_default()
    }

    fn language(self) -> Language {
        match self {
            Lang::Rust => Language::Rust,
            Lang::C => Language::C,
            Lang::Fortran => Language::Fortran,
            Lang::Python => Language::Python,
            Lang::Julia => Language::Julia,
            Lang::Matlab => Language::Matlab,
            Lang::Latex => Language::Latex,
            Lang::Sympy => Language::Sympy,
        }
    }
}

pub fn run(args: &Args) -> Result<Outcome> {
    let (lang, path) = (
        args.lang()?,
        args.output
            .as_deref()
            .filter(|path| *path != Path::new("-")),
    );
    if args.check && path.is_none() {
        return Err(
            Error::new("`--check` cannot test standard output").help("name a file after `-o`")
        );
    }
    output::spare_input(&args.file, [&args.output])?;
    let mut scheme = args.scheme()?;
    scheme.warnings().iter().for_each(output::report);
    input::set_parameters(&mut scheme, &args.set)?;
    let mut options = Options::new(lang.language());
    let stem = args
        .file
        .as_deref()
        .and_then(Path::file_stem)
        .filter(|stem| *stem != "-");
    options.name = args
        .name
        .clone()
        .or(stem.map(|stem| stem.to_string_lossy().into()))
        .unwrap_or(options.name);
    options.precision = if args.float == Float::F32 {
        Precision::Single
    } else {
        Precision::Double
    };
    options.command = Some(args.command(lang));
    let code = emit::generate(&scheme, &options)?;
    code.warnings.iter().for_each(output::report);

    let mut stale = None;
    match path {
        Some(path) if args.check => stale = Some(is_stale(path, &code.text, &args.command(lang))?),
        Some(path) => output::write_file(path, &code.text)?,
        None if args.json => {}
        None => output::print_raw(&code.text)?,
    }
    if args.json {
        output::print_json(&serde_json::json!({
            "language": lang.name(),
            "file": path.map(Path::to_string_lossy),
            "stale": stale,
            "warnings": code.warnings.iter().map(Error::message).collect::<Vec<_>>(),
            "code": code.text,
        }))?;
    }
    Ok(if stale == Some(true) {
        Outcome::CheckFailed
    } else {
        Outcome::Done
    })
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

fn is_stale(path: &Path, fresh: &str, command: &str) -> Result<bool> {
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
    output::report(&Error::new(format!("`{}` is {fault}", path.display())).help(remedy));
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

impl Args {
    fn lang(&self) -> Result<Lang> {
        let extension = self
            .output
            .as_deref()
            .and_then(Path::extension)
            .unwrap_or_default()
            .to_string_lossy();
        let by_extension = || match Lang::from_str(&extension, true).ok()? {
            Lang::Python if self.output.as_deref().is_some_and(is_proof) => Some(Lang::Sympy),
            lang => Some(lang),
        };
        self.lang.or_else(by_extension).ok_or_else(|| {
            let names: Vec<String> = Lang::value_variants()
                .iter()
                .map(|lang| lang.name())
                .collect();
            Error::new("the name of the output file does not tell its language")
                .help(format!("add `--lang` with one of: {}", names.join(", ")))
        })
    }

    fn scheme(&self) -> Result<Scheme> {
        if let Some(file) = &self.file {
            return input::read(file, Scheme::derive);
        }
        self.relation_options.options(&self.equation)?.scheme()
    }

    /// The command that prints the same text. It leaves `-o` out, so that a file may be moved or renamed.
    fn command(&self, lang: Lang) -> String {
        let list = |items: &[String]| (!items.is_empty()).then(|| items.join(","));
        let options = [
            ("-e", self.equation.clone()),
            ("--lang", Some(lang.name())),
            (
                "--float",
                (self.float == Float::F32).then(|| "f32".to_owned()),
            ),
            ("--name", self.name.clone()),
            ("--keep", list(&self.relation_options.keep)),
            ("--about", self.relation_options.about.clone()),
            (
                "--derivative",
                self.relation_options
                    .derivative
                    .map(|order| order.to_string()),
            ),
            ("--notation", list(&self.relation_options.notation)),
        ];
        let settings = self
            .set
            .iter()
            .map(|setting| ("--set", Some(setting.clone())));
        let given = options.into_iter().chain(settings);
        let flags =
            given.filter_map(|(flag, value)| Some(format!("{flag} {}", shell_word(&value?))));
        let file = self
            .file
            .iter()
            .map(|file| shell_word(&file.to_string_lossy()));
        format!(
            "knotary emit {}",
            file.chain(flags).collect::<Vec<_>>().join(" ")
        )
    }
}
