//! The language of formulas: one grammar for ASCII, Unicode and LaTeX, and the way back to text.

mod ast;
mod calls;
mod compose;
mod decimal;
mod define;
mod doubt;
mod function;
mod lexer;
pub(crate) mod lines;
mod lists;
mod marks;
mod names;
mod notation;
mod operators;
mod parser;
mod pde;
mod print;
mod product;
mod remainder;
mod sample;
mod survey;
mod symbols;
mod text;
mod typeset;

pub use ast::{Axis, Comparison, Equation, Expr, Kind, Number, Sample};
pub use function::ELEMENTARY;
pub use names::display_name;
pub use notation::Notation;
pub use print::Style;
pub use text::Text;
#[doc(hidden)]
pub use {
    decimal::{Shortening, Spread},
    define::{Definitions, Heading},
    doubt::Ambiguity,
    function::{EULER, Function, INFINITY, OPERATORS, Operator, PI},
    lines::breakable,
    names::{base_letter, with_subscript},
    notation::{INDEX_LETTERS, Role},
    pde::{CAPUTO, PrintedPde, derivative_name},
    remainder::{Remainder, names_an_error, names_an_inner_point},
    typeset::latex_text,
};
pub(crate) use {
    doubt::{Doubt, Doubts},
    survey::{Evidence, Survey, Usage},
    symbols::is_latex_command,
};

use crate::{Error, Result};
use parser::Parser;

/// Reads formulas, and collects a warning for each doubtful spelling.
///
/// ```
/// use spline_symbolic::syntax::{Reader, Text};
/// let expr = Reader::plain().expression(&Text::new(r"\frac{1}{6\theta\sin\theta}"))?;
/// assert_eq!(expr.to_string(), "1/(6*theta*sin(theta))");
/// # Ok::<(), spline_symbolic::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Reader {
    /// The letters that carry node indices.
    pub notation: Notation,
    /// Names that take arguments, besides the elementary functions.
    pub functions: Vec<String>,
    /// What was read one way but could have been meant another.
    pub warnings: Vec<Error>,
    pub(crate) doubts: Doubts,
    /// Whether a `≈` was read.
    pub(crate) is_approximate: bool,
}

impl Reader {
    /// A reader for formulas without point values, in which `y` is a name like any other.
    pub fn plain() -> Reader {
        Reader {
            notation: Notation::none(),
            ..Reader::default()
        }
    }

    /// Takes the second reading of a kind of spelling wherever it stands, as a table does for `4.00e^{-3}`.
    #[doc(hidden)]
    pub fn prefer(&mut self, kind: Ambiguity) {
        self.doubts.preferred.push(kind);
    }

    /// Reads an expression.
    pub fn expression(&mut self, text: &Text) -> Result<Expr> {
        Parser::new(text, self)?.whole(Parser::sum)
    }

    /// Reads `left = right`.
    pub fn equation(&mut self, text: &Text) -> Result<Equation> {
        Parser::new(text, self)?.whole(Parser::equation)
    }

    /// Reads a row of a scheme, in which every letter with a node or a level is a sequence.
    #[doc(hidden)]
    pub fn row(&mut self, text: &Text) -> Result<Equation> {
        let (survey, mut notation) = (Survey::of([text]), Notation::none());
        for usage in survey
            .0
            .iter()
            .filter(|usage| usage.has_levels || usage.evidence >= Evidence::Index)
        {
            notation.assign(&usage.letter, Role::Sequence);
        }
        notation.find_levels(&survey, true);
        notation.close();
        let own = std::mem::replace(&mut self.notation, notation);
        let equation = self.equation(text);
        self.notation = own;
        equation
    }

    /// Reads a chain such as `a <= b < c`, as its links.
    #[doc(hidden)]
    pub fn comparisons(&mut self, text: &Text) -> Result<Vec<Comparison>> {
        Parser::new(text, self)?.whole(Parser::comparisons)
    }

    /// Reads `a = 1, b = 2` as a paper lists values. A label may be missing, or be more than a name;
    /// then the first of the pair is `None`.
    pub fn labelled(&mut self, text: &Text) -> Result<Vec<(Option<String>, Expr)>> {
        Parser::new(text, self)?.whole(Parser::labelled)
    }

    /// Reads one name, and gives its ASCII spelling: `\alpha_1` and `α₁` are `alpha1`.
    pub fn name(text: &Text) -> Result<String> {
        let expr = Reader::plain().expression(text)?;
        match expr.kind {
            Kind::Name(name) => Ok(name),
            _ => Err(Error::new(format!("`{}` is not a name", text.as_str()))
                .at(text.span())
                .help("use letters, then digits or a subscript, as in `alpha1`")),
        }
    }
}

/// Whether a LaTeX command, such as `\frac`, means anything in a formula.
#[doc(hidden)]
pub fn is_known_command(command: &str) -> bool {
    let call = Text::new(&format!("{command}{{x}}{{x}}"));
    lexer::first_tokens(&call).is_ok()
}
