//! Formulas as they were written.

use super::{Function, Operator, Remainder};
use crate::Span;
use rug::{Integer, Rational};
use std::collections::BTreeSet;

/// An expression. Equality ignores where it stands.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Expr {
    /// What it is.
    pub kind: Kind,
    /// Where it stands; empty for an expression that was derived.
    pub span: Span,
}

/// The kinds of expression.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Kind {
    /// A number without a sign.
    Number(Number),
    /// A name, in its ASCII spelling.
    Name(String),
    /// `-a`.
    Neg(Box<Expr>),
    /// `a + b + c`; a subtracted term is a `Neg`.
    Sum(Vec<Expr>),
    /// `a b c`.
    Product(Vec<Expr>),
    /// `a/b`.
    Quotient(Box<Expr>, Box<Expr>),
    /// `a^b`.
    Power(Box<Expr>, Box<Expr>),
    /// `sin(a)`.
    Call(String, Vec<Expr>),
    /// `y''[1]`.
    Sample(Box<Sample>),
    /// `interior.alpha1`.
    Member(String, Box<Expr>),
}

/// A number as it was typed.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Number {
    /// The digits, without the decimal point.
    pub digits: Integer,
    /// For a decimal, the power of ten that its last digit counts.
    pub last_place: Option<i32>,
}

/// A direction in which a function varies.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Axis {
    /// That of the first subscript.
    X,
    /// That of the second.
    Y,
    /// That of the third.
    Z,
    /// That of the level.
    T,
}

impl Axis {
    /// All four, in order.
    pub const ALL: [Axis; 4] = [Axis::X, Axis::Y, Axis::Z, Axis::T];

    /// Its usual variable.
    pub fn variable(self) -> &'static str {
        ["x", "y", "z", "t"][self as usize]
    }

    /// The axis of a usual variable.
    pub fn of_variable(name: &str) -> Option<Axis> {
        Axis::ALL.into_iter().find(|axis| axis.variable() == name)
    }

    /// Whether each letter of a word is a usual variable, as in the subscript of `u_xt`.
    pub(crate) fn are_variables(word: &str) -> bool {
        word.chars()
            .all(|letter| Axis::of_variable(letter.encode_utf8(&mut [0; 4])).is_some())
    }
}

/// The value of a function or a derivative at a node, or at each node of a range.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Sample {
    /// The letter, as written.
    pub function: String,
    /// The order that primes, `^(4)` or a subscript `xx` give, on top of the letter's own.
    pub derivative: u32,
    /// The node, or the first of a range.
    pub at: Expr,
    /// The last node of a range.
    pub to: Option<Expr>,
    /// A time level, written as a superscript or as the last of several arguments.
    pub level: Option<Expr>,
    /// Whether a `?` gives each node an unknown weight.
    pub unknown: bool,
    /// The nodes along y and z.
    pub across: Vec<Expr>,
    /// The derivatives whose variable is named, sorted. Those by x are counted in `derivative` too.
    pub partials: Vec<Axis>,
    /// Whether the places are arguments, as in `u(x + h, t)`, and so are lengths and not indices.
    pub is_call: bool,
}

impl Sample {
    pub(crate) fn new(function: &str, derivative: u32, at: Expr) -> Sample {
        let (across, partials) = Default::default();
        Sample {
            function: function.to_owned(),
            derivative,
            at,
            to: None,
            level: None,
            unknown: false,
            across,
            partials,
            is_call: false,
        }
    }

    pub(crate) fn differentiate(&mut self, axes: impl IntoIterator<Item = Axis>) {
        for axis in axes {
            self.derivative += u32::from(axis == Axis::X);
            self.partials.push(axis);
        }
        self.partials.sort();
    }

    /// The order of its derivative along each axis, with its primes along one.
    #[doc(hidden)]
    pub fn orders(&self, primes: Axis) -> [u32; 4] {
        let mut orders = [0; 4];
        self.partials
            .iter()
            .for_each(|axis| orders[*axis as usize] += 1);
        orders[primes as usize] += self.derivative.saturating_sub(orders[0]);
        orders
    }

    /// Its place on each axis that it names.
    pub fn places(&self) -> impl Iterator<Item = (Axis, &Expr)> {
        let in_space = Axis::ALL
            .into_iter()
            .zip([&self.at].into_iter().chain(&self.across));
        in_space.chain(self.level.iter().map(|level| (Axis::T, level)))
    }
}

/// `left = right`.
#[derive(Clone, Debug, PartialEq)]
pub struct Equation {
    /// The left side.
    pub left: Expr,
    /// The right side.
    pub right: Expr,
}

/// `lesser < greater` or `lesser <= greater`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Comparison {
    /// The side said to be smaller.
    pub lesser: Expr,
    /// The side said to be larger.
    pub greater: Expr,
    /// Whether equality is ruled out.
    pub strict: bool,
}

impl Number {
    /// The exact fraction that the digits spell.
    pub fn value(&self) -> Rational {
        self.unit() * &self.digits
    }

    /// One unit in the last printed place.
    pub fn unit(&self) -> Rational {
        rug::ops::Pow::pow(Rational::from(10), self.last_place.unwrap_or(0))
    }
}

impl Comparison {
    #[doc(hidden)]
    pub fn new(lesser: Expr, greater: Expr, strict: bool) -> Comparison {
        Comparison {
            lesser,
            greater,
            strict,
        }
    }
}

impl Equation {
    /// Left side minus right side.
    pub fn residual(&self) -> Expr {
        Expr::new(
            Kind::Sum(vec![self.left.clone(), self.right.clone().negated()]),
            self.span(),
        )
    }

    /// Both sides, and all that they hold.
    pub(crate) fn parts(&self) -> impl Iterator<Item = &Expr> {
        self.left.descendants().chain(self.right.descendants())
    }

    /// Where it stands.
    pub fn span(&self) -> Span {
        self.left.span.to(self.right.span)
    }
}

impl PartialEq for Expr {
    fn eq(&self, other: &Expr) -> bool {
        self.kind == other.kind
    }
}

impl From<Kind> for Expr {
    fn from(kind: Kind) -> Expr {
        Expr::new(kind, Span::default())
    }
}

impl Expr {
    pub(crate) fn new(kind: Kind, span: Span) -> Expr {
        Expr { kind, span }
    }

    /// Whether this is the given whole number, written as such.
    pub fn is_integer(&self, value: u32) -> bool {
        matches!(&self.kind, Kind::Number(number) if number.last_place.is_none() && number.digits == value)
    }

    /// The operands, from left to right.
    pub fn children(&self) -> Vec<&Expr> {
        match &self.kind {
            Kind::Number(_) | Kind::Name(_) | Kind::Member(..) => Vec::new(),
            Kind::Neg(inner) => vec![inner],
            Kind::Sum(parts) | Kind::Product(parts) | Kind::Call(_, parts) => {
                parts.iter().collect()
            }
            Kind::Quotient(a, b) | Kind::Power(a, b) => vec![a, b],
            Kind::Sample(sample) => [&sample.at]
                .into_iter()
                .chain(&sample.to)
                .chain(&sample.level)
                .chain(&sample.across)
                .collect(),
        }
    }

    /// The operands, in the order of [`children`](Self::children).
    pub fn children_mut(&mut self) -> Vec<&mut Expr> {
        match &mut self.kind {
            Kind::Number(_) | Kind::Name(_) | Kind::Member(..) => Vec::new(),
            Kind::Neg(inner) => vec![inner],
            Kind::Sum(parts) | Kind::Product(parts) | Kind::Call(_, parts) => {
                parts.iter_mut().collect()
            }
            Kind::Quotient(a, b) | Kind::Power(a, b) => vec![a, b],
            Kind::Sample(sample) => [&mut sample.at]
                .into_iter()
                .chain(&mut sample.to)
                .chain(&mut sample.level)
                .chain(&mut sample.across)
                .collect(),
        }
    }

    /// This expression and all that it holds, outermost first.
    pub fn descendants(&self) -> impl Iterator<Item = &Expr> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            let next = pending.pop()?;
            pending.extend(next.children().into_iter().rev());
            Some(next)
        })
    }

    /// Every name that it holds.
    pub fn names(&self) -> BTreeSet<String> {
        self.descendants()
            .filter_map(Expr::as_name)
            .map(str::to_owned)
            .collect()
    }

    /// The axes whose variables or knots it holds.
    pub(crate) fn variables(&self) -> Vec<Axis> {
        let holds = |axis: &Axis| {
            self.descendants().any(|part| {
                part.as_name()
                    .or(part.as_sample().map(|knot| knot.function.as_str()))
                    == Some(axis.variable())
            })
        };
        Axis::ALL.into_iter().filter(holds).collect()
    }

    /// The name, if this is one.
    pub fn as_name(&self) -> Option<&str> {
        match &self.kind {
            Kind::Name(name) => Some(name),
            _ => None,
        }
    }

    /// The number, if this is its factorial: the parser reads `5!` as `Gamma(5 + 1)`.
    pub fn as_factorial(&self) -> Option<&Number> {
        if let Kind::Call(function, arguments) = &self.kind
            && function == Function::Gamma.name()
            && let [argument] = &arguments[..]
            && let Kind::Sum(terms) = &argument.kind
            && let [whole, one] = &terms[..]
            && let Kind::Number(number) = &whole.kind
        {
            return (one.is_integer(1) && number.last_place.is_none()).then_some(number);
        }
        None
    }

    /// Changes each part in place, innermost first.
    #[doc(hidden)]
    pub fn rewrite(&mut self, change: &mut dyn FnMut(&mut Expr)) {
        self.children_mut()
            .into_iter()
            .for_each(|child| child.rewrite(change));
        change(self);
    }

    /// The formula with a number for an index letter, in subscripts too.
    pub(crate) fn with_index(self, letter: &str, index: i64) -> Expr {
        self.with_names(letter, &|name| match name == letter {
            true => Some(Expr::integer(index)),
            false => super::with_subscript(name, letter, index).map(|name| Expr::name(&name)),
        })
    }

    /// The formula with another in place of a name.
    pub(crate) fn with_value(self, name: &str, value: &Expr) -> Expr {
        self.with_names(name, &|own| (own == name).then(|| value.clone()))
    }

    /// Replaces names, except where an operator binds `letter` anew.
    fn with_names(mut self, letter: &str, image: &dyn Fn(&str) -> Option<Expr>) -> Expr {
        let mut pending = vec![&mut self];
        while let Some(part) = pending.pop() {
            let is_rebound = matches!(part.as_operator(), Some((operator, [_, name, ..])) if operator.binds() && name.as_name() == Some(letter));
            match part.as_name().and_then(image) {
                Some(new) => part.kind = new.kind,
                None => pending.extend(part.children_mut().into_iter().skip(if is_rebound {
                    2
                } else {
                    0
                })),
            }
        }
        self
    }

    /// The operator and its arguments, if this calls one.
    #[doc(hidden)]
    pub fn as_operator(&self) -> Option<(Operator, &[Expr])> {
        let Kind::Call(function, arguments) = &self.kind else {
            return None;
        };
        Some((Operator::named(function)?, arguments))
    }

    /// The sign, if this is `oo` or `-oo`.
    #[doc(hidden)]
    pub fn infinite_sign(&self) -> Option<std::cmp::Ordering> {
        match &self.kind {
            Kind::Neg(inner) => inner.infinite_sign().map(std::cmp::Ordering::reverse),
            _ => (self.as_name() == Some(super::INFINITY)).then_some(std::cmp::Ordering::Greater),
        }
    }

    /// Whether this asks for the order of a relation.
    #[doc(hidden)]
    pub fn counts_order(&self) -> bool {
        matches!(
            self.as_operator(),
            Some((Operator::Order | Operator::ObservedOrder, _))
        )
    }

    /// The argument, if this is `O(...)` or `o(...)`.
    pub fn as_remainder(&self) -> Option<&Expr> {
        match Remainder::of(self)? {
            Remainder::BigO(size) | Remainder::LittleO(size) => Some(size),
            Remainder::Dots => None,
        }
    }

    /// The point value, if this is one.
    pub fn as_sample(&self) -> Option<&Sample> {
        match &self.kind {
            Kind::Sample(sample) => Some(sample),
            _ => None,
        }
    }
}
