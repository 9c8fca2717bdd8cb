//! Which letters stand for the function and its derivatives, for sequences, and for the mesh.

use super::lexer::Lexeme;
use super::survey::{Evidence, Survey, Usage};
use super::{Axis, Expr, Kind, Sample};
use crate::{Error, Result, limits};
use std::collections::{BTreeMap, BTreeSet};

/// The letters that may count nodes, as in `y[i+1]` or `y_{n-3}`.
pub const INDEX_LETTERS: &[&str] = &["i", "j", "k", "l", "m", "n", "N", "M"];

/// The letters that papers give to a function of which nothing is known.
const FUNCTION_LETTERS: &[&str] = &[
    "f", "g", "u", "v", "w", "y", "F", "G", "S", "U", "V", "Y", "phi",
];

/// What a letter with an index or an argument stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// This derivative of the one function.
    Derivative(u32),
    /// A sequence that the file declares, unrelated to that function.
    Sequence,
    /// A sequence, since it carries indices.
    Indexed,
    /// A function, since it takes arguments.
    Applied,
    /// A point of the mesh, as `x_i` is.
    Knot,
    /// A distance between knots, as `h_i` is.
    Spacing,
}

/// The letters that carry node indices, each with the order of the derivative that it stands for.
///
/// The default has no letters, and takes the one that it finds in each formula. `y` always counts.
#[derive(Clone, Debug, Default)]
pub struct Notation {
    roles: BTreeMap<String, Role>,
    /// The letters whose superscripts are time levels, even where they are numbers.
    levelled: BTreeSet<String>,
    closed: bool,
    /// Whether values need no node, as in a differential equation.
    pub(super) is_nodeless: bool,
}

impl Notation {
    /// No letter carries node indices, not even `y`.
    pub fn none() -> Notation {
        Notation {
            closed: true,
            ..Notation::default()
        }
    }

    pub(super) fn nodeless() -> Notation {
        Notation {
            is_nodeless: true,
            ..Notation::none()
        }
    }

    /// Lets `letter` stand for a derivative.
    pub fn declare(&mut self, letter: &str, derivative: u32) -> Result<()> {
        if derivative > limits::DERIVATIVE {
            return Err(limits::exceeded(
                "the order of a derivative",
                limits::DERIVATIVE,
            ));
        }
        self.assign(letter, Role::Derivative(derivative));
        Ok(())
    }

    pub(crate) fn assign(&mut self, letter: &str, role: Role) {
        self.roles.insert(letter.to_owned(), role);
    }

    /// What a letter stands for. With a bar, it stands for the same, averaged over a cell.
    #[doc(hidden)]
    pub fn role(&self, letter: &str) -> Option<Role> {
        let averaged = || {
            self.roles
                .get(letter.strip_suffix("_bar")?)
                .filter(|role| matches!(role, Role::Derivative(_)))
        };
        self.roles.get(letter).or_else(averaged).copied()
    }

    /// Whether a letter stands for values of the one function, and not for their means.
    #[doc(hidden)]
    pub fn is_own(&self, letter: &str) -> bool {
        self.names(letter) || !letter.ends_with("_bar")
    }

    /// Whether this very letter has a role, and not only the letter under its bar.
    fn names(&self, letter: &str) -> bool {
        self.roles.contains_key(letter)
    }

    /// Whether a letter is a function or a sequence of its own, unrelated to `y`.
    #[doc(hidden)]
    pub fn is_sequence(&self, letter: &str) -> bool {
        matches!(
            self.role(letter),
            Some(Role::Sequence | Role::Indexed | Role::Applied)
        )
    }

    /// Whether a letter stands for knots or their distances.
    #[doc(hidden)]
    pub fn is_mesh(&self, letter: &str) -> bool {
        matches!(self.role(letter), Some(Role::Knot | Role::Spacing))
    }

    pub(super) fn is_callable(&self, letter: &str) -> bool {
        matches!(
            self.role(letter),
            Some(Role::Derivative(_) | Role::Sequence | Role::Applied)
        )
    }

    pub(super) fn has_levels(&self, letter: &str) -> bool {
        self.levelled.contains(letter)
    }

    /// The letters that were not merely inferred from their marks.
    pub(super) fn declared(&self) -> impl Iterator<Item = &str> {
        let declared = self
            .roles
            .iter()
            .filter(|(_, role)| matches!(role, Role::Derivative(_) | Role::Sequence));
        declared.map(|(letter, _)| letter.as_str())
    }

    /// The derivative that a letter stands for.
    pub fn derivative(&self, letter: &str) -> u32 {
        match self.role(letter) {
            Some(Role::Derivative(order)) => order,
            _ => 0,
        }
    }

    /// The order of a point value's derivative, along all axes and with its letter's own.
    pub(crate) fn order_of(&self, sample: &Sample) -> u32 {
        let across = sample.partials.iter().filter(|axis| **axis != Axis::X);
        sample.derivative + self.derivative(&sample.function) + across.count() as u32
    }

    /// The declared letters.
    pub fn letters(&self) -> impl Iterator<Item = (&str, u32)> {
        self.roles.iter().filter_map(|(letter, role)| match role {
            Role::Derivative(order) => Some((letter.as_str(), *order)),
            _ => None,
        })
    }

    /// A formula with the values of `y` and its derivatives written in these letters.
    pub fn respell(&self, mut expr: Expr) -> Expr {
        // A text that only renames the function writes its derivatives with that letter too.
        let only = self
            .letters()
            .next()
            .filter(|_| self.letters().all(|(_, order)| order == 0));
        expr.rewrite(&mut |part| {
            if let Kind::Sample(sample) = &mut part.kind
                && sample.function == "y"
                && sample.partials.is_empty()
                && let Some((letter, order)) = self
                    .letters()
                    .find(|(_, order)| *order == sample.derivative)
                    .or(only)
            {
                (sample.function, sample.derivative) =
                    (letter.to_owned(), sample.derivative - order);
            }
        });
        expr
    }

    /// The notation of one formula that is read on its own.
    pub(super) fn completed(&self, tokens: &[Lexeme], functions: &[String]) -> Result<Notation> {
        let (mut notation, mut survey) = (self.clone(), Survey::default());
        if self.closed {
            return Ok(notation);
        }
        survey.add(tokens);
        survey.0.retain(|usage| !functions.contains(&usage.letter));
        if let [first, second, ..] = notation.find_function(&survey)[..] {
            let (first, span, second) = (&first.letter, second.span, &second.letter);
            return Err(Error::new(format!("both `{first}` and `{second}` carry node indices")).at(span).help(format!(
                "say which derivative each stands for, in a [notation] table or as in `--notation {first}=0,{second}=2`"
            )));
        }
        notation
            .roles
            .entry("y".into())
            .or_insert(Role::Derivative(0));
        notation.find_mesh(&survey, Evidence::Index);
        notation.find_levels(&survey, true);
        Ok(notation)
    }

    /// Declares the likeliest letter to be the function, unless some are declared. Gives all that are as likely.
    pub(crate) fn find_function<'a>(&mut self, survey: &'a Survey) -> Vec<&'a Usage> {
        if self.letters().next().is_some() {
            return Vec::new();
        }
        let strength = |usage: &Usage| match usage.evidence {
            // A word before a bracket is more likely a mistyped function.
            _ if usage.letter == "h" || (usage.evidence < Evidence::Index && !usage.is_short()) => {
                Evidence::None
            }
            _ if usage.is_applied
                || (usage.is_generic() && usage.is_bracketed && !usage.is_bare) =>
            {
                usage.evidence.max(Evidence::Index)
            }
            Evidence::Numbered if !usage.is_generic() => Evidence::None,
            evidence => evidence,
        };
        let mut found: Vec<&Usage> = survey
            .0
            .iter()
            .filter(|usage| strength(usage) > Evidence::None && !self.is_sequence(&usage.letter))
            .collect();
        if found
            .iter()
            .any(|usage| !usage.may_be_knot() && strength(usage) >= Evidence::Index)
        {
            found.retain(|usage| !usage.may_be_knot());
        }
        if found
            .iter()
            .any(|usage| usage.is_applied && !usage.is_cross_knot())
        {
            found.retain(|usage| !usage.is_cross_knot());
        }
        let best = found.iter().map(|usage| strength(usage)).max();
        found.retain(|usage| Some(strength(usage)) == best);
        found.sort_by_key(|usage| (usage.letter != "y", !usage.is_differentiated));
        let plain = |usage: &'a Usage| usage.letter.strip_suffix("_bar").unwrap_or(&usage.letter);
        let Some(letter) = found.first().map(|first| plain(first)) else {
            return found;
        };
        self.assign(letter, Role::Derivative(0));
        let mut is_first = true;
        found.retain(|usage| std::mem::take(&mut is_first) || plain(usage) != letter);
        found
    }

    /// Takes `x` and `t` for knots, if they have at least this evidence, and `h` for their distances.
    pub(crate) fn find_mesh(&mut self, survey: &Survey, least: Evidence) {
        for usage in &survey.0 {
            let is_numbered_place = usage.is_argument && usage.evidence == Evidence::Numbered;
            let is_indexed = usage.evidence >= least && usage.evidence != Evidence::Raised;
            if usage.letter == "h" && usage.evidence >= Evidence::Index {
                self.roles
                    .entry(usage.letter.clone())
                    .or_insert(Role::Spacing);
            } else if usage.may_be_knot() && (is_indexed || is_numbered_place) {
                self.roles.entry(usage.letter.clone()).or_insert(Role::Knot);
            }
        }
    }

    /// Takes `y` and `z` for knots where they are arguments of another function.
    pub(crate) fn find_cross_mesh(&mut self, survey: &Survey) {
        for usage in survey.0.iter().filter(|usage| usage.is_cross_knot()) {
            self.roles.entry(usage.letter.clone()).or_insert(Role::Knot);
        }
    }

    /// In an equation, a superscript with an index letter is a level even on a letter that has no subscript.
    pub(crate) fn find_levels(&mut self, survey: &Survey, in_equation: bool) {
        let has_levels = |usage: &&Usage| {
            let is_sequence = in_equation || self.role(&usage.letter) == Some(Role::Sequence);
            usage.has_levels || (is_sequence && usage.evidence == Evidence::Raised)
        };
        let letters = survey
            .0
            .iter()
            .filter(has_levels)
            .map(|usage| usage.letter.clone());
        self.levelled = letters
            .filter(|letter| self.role(letter).is_some() && !self.is_mesh(letter))
            .collect();
    }

    /// No further letter is inferred from a single formula.
    pub(crate) fn close(&mut self) {
        self.closed = true;
    }
}

impl Usage {
    /// Whether papers give this letter to a function of which nothing is known.
    pub fn is_generic(&self) -> bool {
        FUNCTION_LETTERS.contains(&self.letter.strip_suffix("_bar").unwrap_or(&self.letter))
    }

    /// Whether it is one or two Latin letters, or a Greek one.
    pub fn is_short(&self) -> bool {
        let letter = super::base_letter(&self.letter);
        letter.len() <= 2 || super::display_name(letter, super::Style::Unicode) != letter
    }

    fn is_cross_knot(&self) -> bool {
        ["y", "z"].contains(&self.letter.as_str())
            && !self.is_more_than_argument
            && !self.is_differentiated
            && self.evidence >= Evidence::Index
    }

    fn may_be_knot(&self) -> bool {
        let is_variable = ["x", "t"].contains(&self.letter.as_str())
            || (self.is_argument && ["r", "s", "z", "tau"].contains(&self.letter.as_str()));
        is_variable && !self.is_differentiated
    }
}
