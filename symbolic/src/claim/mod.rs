//! Claims: what a paper prints, set against what is derived. Only exact judgement lives here, so that a
//! macro can use it; diagnosis and numerical experiments are in `spline-verify`.

mod assembled;
mod compare;
mod conditions;
mod conventions;
mod doubt;
mod evolution;
mod existence;
mod forms;
mod general;
mod header;
mod induction;
mod inequality;
mod judge;
mod letters;
mod matrix;
mod operators;
mod pieces;
mod queries;
mod read;
mod readings;
mod relation;
mod rounding;
mod scope;
mod series;
mod simplex;
mod statement;
mod sums;
mod table;
mod weights;
mod witness;

#[doc(hidden)]
pub use conditions::{Conditions, Interpretation};
#[doc(hidden)]
pub use conventions::{Conventions, ErrorConstant};
#[doc(hidden)]
pub use evolution::Evolution;
#[doc(hidden)]
pub use general::{GeneralScheme, Meaning, Smallness};
pub use judge::Judgement;
#[doc(hidden)]
pub use operators::binomial;
#[doc(hidden)]
pub use scope::ClaimScope;
pub use statement::Statement;

use crate::Span;
use crate::algebra::Value;
use crate::document::Table;
use crate::syntax::{Comparison, Doubts, Expr, Notation};
use std::collections::BTreeSet;
use std::fmt;

/// What an audit finds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Verdict {
    /// Wrong, with a witness.
    Refuted,
    /// A numerical experiment gave another result, under stated assumptions.
    NotReproduced,
    /// Neither proved nor refuted.
    Undecided,
    /// A numerical experiment gave the printed result, within a stated tolerance.
    Reproduced,
    /// Right to the decimals printed.
    Rounded,
    /// Proved exactly.
    Confirmed,
}

impl Verdict {
    /// Every verdict, the gravest first.
    pub const ALL: [Verdict; 6] = [
        Verdict::Refuted,
        Verdict::NotReproduced,
        Verdict::Undecided,
        Verdict::Reproduced,
        Verdict::Rounded,
        Verdict::Confirmed,
    ];

    /// Its name in files and in JSON.
    pub fn name(self) -> &'static str {
        match self {
            Verdict::Refuted => "refuted",
            Verdict::NotReproduced => "not-reproduced",
            Verdict::Undecided => "undecided",
            Verdict::Reproduced => "reproduced",
            Verdict::Rounded => "rounded",
            Verdict::Confirmed => "confirmed",
        }
    }

    /// Whether the claim stands.
    pub fn holds(self) -> bool {
        matches!(
            self,
            Verdict::Reproduced | Verdict::Rounded | Verdict::Confirmed
        )
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// What every claim has, whether it is a formula or an experiment.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Header {
    /// Its name, unique in the file.
    pub id: String,
    /// Where the paper prints it.
    pub place: Option<String>,
    /// What the transcriber assumed.
    pub assumptions: Vec<String>,
    /// The verdict that its test asserts, such as `refuted` for a known misprint.
    pub expect: Option<Verdict>,
    /// Where it stands in the file.
    pub span: Span,
    /// Where it stands in the paper's own source.
    pub origin: Option<Origin>,
    /// The words that lead up to it there.
    pub passage: Option<String>,
    /// Why its verdict is not simply one on what the paper says.
    pub caveat: Option<Caveat>,
}

/// What stands between a verdict and the paper.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Caveat {
    /// A fault may be that of the copy that was read.
    Transcription,
    /// The paper does not claim it.
    Unclaimed,
    /// A printed formula was mended first.
    Mended,
}

impl Caveat {
    /// Every caveat.
    pub const ALL: [Caveat; 3] = [Caveat::Transcription, Caveat::Unclaimed, Caveat::Mended];

    /// Its name in files and in JSON.
    pub fn name(self) -> &'static str {
        match self {
            Caveat::Transcription => "transcription",
            Caveat::Unclaimed => "unclaimed",
            Caveat::Mended => "mended",
        }
    }
}

/// A line of a paper's source.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Origin {
    /// The file.
    pub file: String,
    /// The line, from 1; in a PDF, the page.
    pub line: usize,
}

impl fmt::Display for Origin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", self.file, self.line)
    }
}

/// A claim about formulas.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Claim {
    /// Its name and place.
    pub header: Header,
    /// What is said of the printed formulas.
    pub statement: Statement,
    /// The formulas as printed: those of the statement, and then the value of each name in `with`.
    pub printed: Vec<Expr>,
    /// Names that the paper defines beside the formula.
    pub with: Vec<String>,
    /// The letters of its point values.
    pub notation: Notation,
    /// Whether to look for a misprint. A fault of reasoning has none, and a search would only mislead.
    pub wants_repairs: bool,
    /// The values of the names in `for`, one list for each case; one empty case if there are none.
    #[doc(hidden)]
    pub cases: Vec<Vec<(String, Value)>>,
    /// The range of its parameters.
    #[doc(hidden)]
    pub when: Vec<Comparison>,
    /// The choices under which it is read.
    #[doc(hidden)]
    pub conventions: Conventions,
    /// The letters whose meaning was inferred.
    inferred: letters::Inferred,
    /// Whether it prints `≈`.
    is_approximate: bool,
    /// Its table and its doubtful spellings, for reading it another way.
    table: Table,
    doubts: Doubts,
    /// Names that are declared to be free parameters.
    symbols: BTreeSet<String>,
    /// The names in `with` that choose the case, such as a frequency, and are not results that were rounded.
    settings: BTreeSet<String>,
}
