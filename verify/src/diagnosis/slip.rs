//! The kinds of slip.

/// What a repair undoes. [`Repair::kind`](crate::Repair::kind) is its name.
#[doc(hidden)]
#[derive(Clone, Copy, PartialEq)]
pub enum Slip {
    Sign,
    Digit,
    Number,
    Index,
    Node,
    Exponent,
    PowerOfStep,
    Derivative,
    Name,
    Swap,
    Shift,
    Entries,
    Factor,
    CommonFactor,
    Weight,
    Term,
    ExtraTerm,
    MissingTerm,
    Remainder,
}

impl Slip {
    /// Its name in reports and in JSON.
    pub fn name(self) -> &'static str {
        match self {
            Slip::Sign => "a sign",
            Slip::Digit => "a digit",
            Slip::Number => "a number",
            Slip::Index => "an index",
            Slip::Node => "a node",
            Slip::Exponent => "an exponent",
            Slip::PowerOfStep => "a power of h",
            Slip::Derivative => "a derivative",
            Slip::Name => "a name",
            Slip::Swap => "swapped entries",
            Slip::Shift => "shifted entries",
            Slip::Entries => "wrong entries",
            Slip::Factor => "a factor",
            Slip::CommonFactor => "a common factor",
            Slip::Weight => "one weight",
            Slip::Term => "one term",
            Slip::ExtraTerm => "an extra term",
            Slip::MissingTerm => "a missing term",
            Slip::Remainder => "the remainder",
        }
    }
}
