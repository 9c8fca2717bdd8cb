//! Generating code from a derived scheme. Start at [`generate`].
//!
//! A scheme becomes a model (named constants, arrays and functions), which each language prints in its own
//! syntax. A weight that depends on parameters becomes plain arithmetic with a proved error on the range
//! that meshes use, and elsewhere a program whose error is measured against MPFR.

mod contract;
mod formulas;
mod kernels;
mod languages;
mod latex;
mod model;
mod names;
mod numerics;
mod page;
mod proof;
mod range;
mod weights;

#[doc(hidden)]
pub use kernels::system;
pub use range::Range;

use crate::derive::Relation;
use crate::{Error, Result, Scheme, limits};
use model::Model;
use weights::{Number, Weights};

/// Names are cut short, and a longer prefix would leave too little of them.
const LONGEST_PREFIX: usize = 20;

/// What can be generated.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Language {
    /// One module for each relation, with no dependency and no need of `std`.
    Rust,
    /// One C99 header, which needs only `<math.h>`.
    C,
    /// A Fortran 2008 module.
    Fortran,
    /// A Python module, which needs only `math`.
    Python,
    /// A Julia file to `include`.
    Julia,
    /// A script for MATLAB or Octave.
    Matlab,
    /// Displayed equations for a paper.
    Latex,
    /// A Python script that checks the scheme again, with SymPy.
    Sympy,
}

impl Language {
    /// Every language.
    pub const ALL: &[Language] = &[
        Self::Rust,
        Self::C,
        Self::Fortran,
        Self::Python,
        Self::Julia,
        Self::Matlab,
        Self::Latex,
        Self::Sympy,
    ];

    /// The language with this name or alias, in either case.
    pub fn named(name: &str) -> Option<Language> {
        Self::ALL.iter().copied().find(|language| {
            let mut names = language.aliases().iter().copied().chain([language.name()]);
            names.any(|known| known.eq_ignore_ascii_case(name))
        })
    }

    /// Its name after `--lang`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Rust => "rust",
            Self::C => "c",
            Self::Fortran => "fortran",
            Self::Python => "python",
            Self::Julia => "julia",
            Self::Matlab => "matlab",
            Self::Latex => "latex",
            Self::Sympy => "sympy",
        }
    }

    /// Its other names, and the extensions of its files.
    #[doc(hidden)]
    pub fn aliases(self) -> &'static [&'static str] {
        match self {
            Self::Rust => &["rs"],
            Self::C => &["h", "hpp", "c++", "cpp"],
            Self::Fortran => &["f90", "f95", "f03", "f08"],
            Self::Python => &["py"],
            Self::Julia => &["jl"],
            Self::Matlab => &["octave", "m"],
            Self::Latex => &["tex"],
            Self::Sympy => &[],
        }
    }

    /// What is generated, in a few words.
    #[doc(hidden)]
    pub fn summary(self) -> &'static str {
        match self {
            Self::Rust => "Modules with no dependency",
            Self::C => "One C99 header, also for C++",
            Self::Fortran => "A Fortran 2008 module",
            Self::Python => "A module that needs only `math`",
            Self::Julia => "A file to `include`",
            Self::Matlab => "A script for MATLAB or Octave",
            Self::Latex => "Equations for a paper",
            Self::Sympy => "A script that checks the scheme again",
        }
    }
}

/// The floating-point type of generated Rust. The other languages always use double precision.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Precision {
    /// `f64`.
    #[default]
    Double,
    /// `f32`.
    Single,
}

/// How to generate.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// The language.
    pub language: Language,
    /// The floating-point type.
    pub precision: Precision,
    /// The name of the Fortran module, and the prefix of private names in C.
    pub name: String,
    /// What every public name starts with, outside Rust.
    pub prefix: String,
    /// Whether C, Fortran and Python get the functions that act on a whole grid. Rust always has them.
    pub kernels: bool,
    /// The ranges of the parameters. Without one, a weight is fast on the range that meshes use.
    pub ranges: Vec<Range>,
    /// Whether Rust is for a macro, whose unused items no lint reports.
    #[doc(hidden)]
    pub is_macro: bool,
    /// The command that regenerates the file, for its first line.
    pub command: Option<String>,
}

/// Generated text.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Code {
    /// The whole file.
    pub text: String,
    /// One warning for each weight that misses the bound on its error, and for what was asked and not generated.
    pub warnings: Vec<Error>,
}

impl Options {
    /// Double precision, the name `scheme`, and no command.
    pub fn new(language: Language) -> Options {
        Options {
            language,
            precision: Precision::Double,
            name: "scheme".to_owned(),
            prefix: String::new(),
            kernels: false,
            ranges: Vec::new(),
            is_macro: false,
            command: None,
        }
    }
}

/// Generates the code for a scheme. The same scheme and options always give the same text.
///
/// ```
/// use spline_symbolic::emit::{Language, Options, generate};
/// use spline_symbolic::{Scheme, Source};
/// let text = "[relation.interior]\nequation = \"y'[0] + a (y'[-1] + y'[1]) = ? y[-1..1]\"";
/// let code = generate(&Scheme::derive(&Source::new("example", text))?, &Options::new(Language::C))?;
/// assert!(code.text.contains("static const double interior_a = 0.25;"));
/// # Ok::<(), spline_symbolic::Error>(())
/// ```
pub fn generate(scheme: &Scheme, options: &Options) -> Result<Code> {
    if options.precision == Precision::Single && options.language != Language::Rust {
        return Err(Error::new("single precision is generated for Rust only")
            .help("generate double precision, and convert the weights where you use them"));
    }
    check_prefix(options)?;
    let shows_segments = options.language == Language::Latex && !scheme.segments.is_empty();
    if !scheme.has_weights() && !shows_segments {
        return Err(Error::new("this file has nothing to generate code for")
            .help("add a [relation.NAME] or a [basis.NAME]"));
    }
    let command = options
        .command
        .iter()
        .map(|command| format!("{}{command}", page::GENERATED_BY));
    let advice = "Do not edit. Add `-o FILE` to that command to rewrite this file, and `--check` to test it.";
    let head: Vec<String> = command
        .chain(options.command.as_ref().map(|_| advice.to_owned()))
        .chain(
            [&scheme.title, &scheme.citation]
                .into_iter()
                .flatten()
                .cloned(),
        )
        .collect();
    limits::guard(|| match options.language {
        Language::Latex => Ok(Code {
            text: latex::file(scheme, &head)?,
            warnings: Vec::from_iter(kernels::lacking(options)),
        }),
        Language::Sympy => Ok(Code {
            text: proof::file(scheme, &head)?,
            warnings: Vec::from_iter(kernels::lacking(options)),
        }),
        _ => {
            let model = Model::build(scheme, options)?;
            Ok(Code {
                text: languages::file(&model, options, &head),
                warnings: model.weights.warnings,
            })
        }
    })
}

/// The equations of [`Language::Latex`] as Markdown, which a notebook typesets.
#[doc(hidden)]
pub fn markdown(scheme: &Scheme) -> Result<String> {
    limits::guard(|| latex::markdown(scheme))
}

fn check_prefix(
    Options {
        prefix, language, ..
    }: &Options,
) -> Result<()> {
    let is_name = prefix.len() <= LONGEST_PREFIX
        && names::identifier(prefix) == prefix.strip_suffix('_').unwrap_or(prefix);
    match language {
        _ if prefix.is_empty() => Ok(()),
        Language::Rust | Language::Latex | Language::Sympy => {
            Err(Error::new(format!("{} takes no prefix", language.name()))
                .help("leave it out; in Rust, the module that holds the file keeps its names apart"))
        }
        _ if is_name => Ok(()),
        _ => Err(Error::new(format!("names cannot start with `{prefix}`")).help(format!(
            "use up to {LONGEST_PREFIX} ASCII letters, digits and single underscores, with a letter first"
        ))),
    }
}

/// Whether a file that was generated earlier holds the same code as a fresh one. Line ends may differ, and so may
/// the command on the first line, since one input can be named by many paths.
pub fn is_current(existing: &str, fresh: &str) -> bool {
    let (mut existing, mut fresh) = (existing.lines(), fresh.lines());
    let opening = |line: Option<&str>| {
        line.map(|line| line.split(page::GENERATED_BY).next().map(str::to_owned))
    };
    opening(existing.next()) == opening(fresh.next()) && existing.eq(fresh)
}

/// The values of a relation's unknowns, in the order of its equation, each rounded once to the given precision.
pub fn rounded_coefficients(relation: &Relation, precision: Precision) -> Result<Vec<f64>> {
    if let Some(name) = relation.parameters().first() {
        return Err(Error::new(format!("these weights depend on `{name}`"))
            .help("give it a value, or generate functions of it"));
    }
    rounded(&relation.coefficients, precision)
}

/// Constant coefficients, each rounded once.
#[doc(hidden)]
pub fn rounded(
    coefficients: &[crate::derive::Coefficient],
    precision: Precision,
) -> Result<Vec<f64>> {
    let mut weights = Weights::new(precision, &[]);
    let round = |known: &crate::derive::Coefficient| match weights
        .number(&known.value, &known.name)?
    {
        Number::Constant(number) => Ok(number),
        Number::Call(_) => {
            Err(Error::new(format!("`{}` is not a constant", known.name)).help("give it a value"))
        }
    };
    limits::guard(|| coefficients.iter().map(round).collect())
}
