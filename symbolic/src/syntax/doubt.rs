//! Spellings that can be read in two ways. The parser takes one, notes the place, and takes the other when asked.

use crate::Span;

/// A kind of spelling with two readings, by the one that is not taken at first. The customary ones stand first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Ambiguity {
    /// `a/2h` divides by 2h.
    Divisor,
    /// `1\frac{1}{2}` is 3/2.
    MixedNumber,
    /// `t^1/2` is a root.
    FractionalExponent,
    /// `\sin\theta/2` is the sine of half of theta.
    HalvedArgument,
    /// `\sin\theta h` is h times the sine.
    ShortArgument,
    /// `4.00e^{-3}` is 0.00400.
    PowerOfTen,
    /// `2.59(-3)` is a product.
    NegativeFactor,
    /// The final `(8)` of `a + b (8)` is a factor.
    FinalFactor,
    /// `a - - b` repeats one sign across a line break.
    RepeatedSign,
    /// `gamma(x)` is the gamma function.
    GammaFunction,
    /// `log(x)` is to the base ten.
    CommonLogarithm,
    /// `a_i^n` is a power.
    Power,
    /// Beside `y[i+1]`, `y[0]` is `y[i]`.
    CurrentNode,
    /// `a/2 h`, with its space, divides by 2h.
    SpacedDivisor,
}

/// A place with two readings.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Doubt {
    pub kind: Ambiguity,
    pub span: Span,
}

/// The doubtful places of some formulas, and those at which to take the second reading.
#[derive(Clone, Debug, Default)]
pub(crate) struct Doubts {
    pub met: Vec<Doubt>,
    pub turned: Vec<Doubt>,
    /// Kinds whose second reading is taken wherever they stand.
    pub preferred: Vec<Ambiguity>,
}

impl Doubts {
    /// Notes a doubt, and says whether to take its second reading.
    pub fn turns(&mut self, kind: Ambiguity, span: Span) -> bool {
        let doubt = Doubt { kind, span };
        if !self.met.contains(&doubt) && self.met.len() < 256 {
            self.met.push(doubt);
        }
        self.turned.contains(&doubt) || self.preferred.contains(&kind)
    }
}

impl Ambiguity {
    /// Whether papers commonly mean the second reading.
    pub(crate) fn is_customary(self) -> bool {
        self <= Ambiguity::NegativeFactor
    }

    /// The second reading, in words.
    pub(crate) fn reading(self) -> &'static str {
        match self {
            Ambiguity::Divisor | Ambiguity::SpacedDivisor => {
                "the whole product after `/` is the divisor"
            }
            Ambiguity::MixedNumber => "a whole number before a fraction makes a mixed number",
            Ambiguity::FractionalExponent => "the whole fraction after `^` is the exponent",
            Ambiguity::HalvedArgument => "the division is part of the function's argument",
            Ambiguity::ShortArgument => "a function without brackets takes only its first name",
            Ambiguity::PowerOfTen => "`e` after a number marks a power of ten",
            Ambiguity::NegativeFactor => "the bracket after a decimal is a factor",
            Ambiguity::FinalFactor => "the final bracket is a factor",
            Ambiguity::RepeatedSign => "two minus signs in a row are one",
            Ambiguity::GammaFunction => "`gamma` is the gamma function",
            Ambiguity::CommonLogarithm => "`log` is to the base ten",
            Ambiguity::Power => "a superscript is a power, and no time level",
            Ambiguity::CurrentNode => "a node that is a plain number counts from node i",
        }
    }

    /// How to write the second reading beyond doubt.
    pub(crate) fn remedy(self) -> &'static str {
        match self {
            Ambiguity::FinalFactor | Ambiguity::NegativeFactor => "put `*` before the bracket",
            Ambiguity::RepeatedSign => "remove one of them",
            Ambiguity::GammaFunction => "write `Gamma`",
            Ambiguity::CommonLogarithm => "write `\\log_{10}`",
            Ambiguity::CurrentNode => "write `i` in every node",
            _ => "add brackets",
        }
    }
}
