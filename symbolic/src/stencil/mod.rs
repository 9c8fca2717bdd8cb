//! An equation as a weighted sum of functionals, with nothing of what it prints left out.
//!
//! A functional is a function's name with one operation for each axis. This is the one way from an equation to its
//! terms; [`Relation`](crate::derive::Relation) is the view of a stencil that lies along one axis.

mod composite;
mod counting;
mod differential;
mod frame;
mod given;
mod inner;
mod mesh;
mod origin;
mod pde;
mod place;
mod taylor;
mod walk;

pub(crate) use counting::{Counting, Footprint};
pub(crate) use differential::times;
pub use differential::{Differential, Partial};
pub use frame::Frame;
pub(crate) use given::Given;
pub use given::Steps;
pub use mesh::Mesh;
pub(crate) use mesh::{anchor_of, on_mesh};
pub(crate) use pde::{Nonlinear, Pde};

use crate::algebra::{Auxiliary, Scope, Value};
use crate::syntax::{Axis, Equation, Notation, with_subscript};
use crate::{Error, Result, Span};
use std::collections::{BTreeMap, BTreeSet};

/// The name of the step.
pub const STEP: &str = "h";
/// The variable of a span, a segment or a basis. It counts cells.
pub const VARIABLE: &str = "x";
/// The letter that the function goes by, whatever a paper calls it.
pub(crate) const FUNCTION: &str = "y";

/// Where along an axis a function is looked at, in steps.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Extent {
    Point(Value),
    Integral {
        from: Value,
        to: Value,
    },
    /// The sum over a symbolic number of nodes, without the one at `to`.
    Sum {
        from: Value,
        to: Value,
        stride: Value,
    },
}

/// What is done to a function along one axis.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Operation {
    pub derivative: u32,
    pub extent: Extent,
}

/// A function's name, and one operation for each axis that the equation has.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Functional {
    pub function: String,
    pub operations: BTreeMap<Axis, Operation>,
}

/// A term of left side minus right side.
#[derive(Clone, Debug)]
pub(crate) struct Weighted {
    pub functional: Functional,
    /// It holds the steps, as printed.
    pub weight: Value,
    /// Whether a `?` multiplies the weight.
    pub unknown: bool,
    pub on_left: bool,
    pub span: Span,
}

/// What an equation prints in place of its error.
#[derive(Clone, Debug)]
pub(crate) enum Leftover {
    /// `O(size)`, or `o(size)` if it is strict.
    Order { size: Value, strict: bool },
    /// A term at a point that is known only to lie among the nodes. Here it stands at the origin.
    AtInnerPoint(Weighted),
    /// A name such as `T_i`, or dots. It says nothing of the error's size.
    Unspecified,
}

/// An equation that is linear in the values of its functions.
#[derive(Clone, Debug)]
pub(crate) struct Stencil {
    pub terms: Vec<Weighted>,
    pub leftovers: Vec<Leftover>,
    /// The sum of the terms that hold no function.
    pub constant: Value,
    /// Where one of those stands.
    pub constant_span: Span,
    pub frame: Frame,
    /// The index letters that the nodes along each axis are counted from.
    pub anchors: BTreeMap<Axis, Value>,
}

impl Extent {
    pub fn places_mut(&mut self) -> Vec<&mut Value> {
        match self {
            Extent::Point(at) => vec![at],
            Extent::Integral { from, to } | Extent::Sum { from, to, .. } => vec![from, to],
        }
    }

    pub fn places(&self) -> Vec<&Value> {
        match self {
            Extent::Point(at) => vec![at],
            Extent::Integral { from, to } | Extent::Sum { from, to, .. } => vec![from, to],
        }
    }
}

impl Operation {
    /// With no derivative.
    fn on(extent: Extent) -> Operation {
        Operation {
            derivative: 0,
            extent,
        }
    }
}

impl Functional {
    /// Its derivatives less its integrals.
    pub fn order(&self) -> i64 {
        let own = |operation: &Operation| {
            i64::from(operation.derivative)
                - i64::from(matches!(operation.extent, Extent::Integral { .. }))
        };
        self.operations.values().map(own).sum()
    }

    pub fn places(&self) -> impl Iterator<Item = &Value> {
        self.operations
            .values()
            .flat_map(|operation| operation.extent.places())
    }
}

impl Stencil {
    /// Reads an equation. `scope` gives the names in its weights and nodes a meaning.
    pub fn read(
        equation: &Equation,
        notation: &Notation,
        scope: &dyn Scope,
        given: &Given,
    ) -> Result<Stencil> {
        let frame = Frame::of(equation, notation, given);
        frame.require_one_mesh(equation, notation)?;
        frame.require_error_nearby(equation)?;
        let sides = walk::Sides::of(equation, notation, scope, &frame, given)?;
        place::place(sides, frame, notation, given).map_err(|error| error.at(equation.span()))
    }

    /// The places of its terms along one axis.
    fn places_along(&self, axis: Axis) -> impl Iterator<Item = &Value> {
        (self.terms.iter())
            .filter_map(move |term| term.functional.operations.get(&axis))
            .flat_map(|operation| operation.extent.places())
    }

    /// The parameters in the places of its terms.
    pub fn names_in_places(&self) -> BTreeSet<String> {
        let places = self.terms.iter().flat_map(|term| term.functional.places());
        places.flat_map(Value::parameters).collect()
    }

    /// Whether a weight holds this name.
    fn weighs_with(&self, name: &str) -> bool {
        self.terms.iter().any(|term| term.weight.depends_on(name))
    }

    /// The names that nodes may be counted from.
    fn origins(&self) -> impl Iterator<Item = String> {
        let letters = self.anchors.values().flat_map(Value::parameters);
        letters.chain(Axis::ALL.map(origin::origin))
    }

    /// The axes along which its terms differ.
    pub fn axes(&self) -> Vec<Axis> {
        let varies = |axis: &Axis| {
            let mut operations = self
                .terms
                .iter()
                .map(|term| term.functional.operations.get(axis));
            let first = operations.next();
            operations.any(|other| Some(other) != first)
        };
        Axis::ALL.into_iter().filter(varies).collect()
    }

    /// The axes on which some term has a place.
    pub fn axes_in_use(&self) -> Vec<Axis> {
        Axis::ALL
            .into_iter()
            .filter(|axis| {
                self.terms
                    .iter()
                    .any(|term| term.functional.operations.contains_key(axis))
            })
            .collect()
    }

    /// The one axis along which it lies, if it has only point values of the one function.
    pub fn line(&self) -> Option<Axis> {
        let is_plain = |term: &Weighted| {
            term.functional.function == FUNCTION
                && term
                    .functional
                    .operations
                    .values()
                    .all(|own| matches!(own.extent, Extent::Point(_)))
        };
        self.terms.iter().all(is_plain).then_some(())?;
        match self.axes()[..] {
            [] => Some(self.frame.primes),
            [only] => Some(only),
            _ => None,
        }
    }

    /// A letter that some nodes are counted from and others not, and that no weight makes up for.
    pub fn stray_origin(&self) -> Option<String> {
        let is_stray = |name: &String| {
            let varies = |axis: Axis| {
                let places = self.places_along(axis);
                let slopes = Vec::from_iter(places.map(|place| place.derivative(name).ok()));
                slopes.windows(2).any(|pair| pair[0] != pair[1])
            };
            Axis::ALL.into_iter().any(varies) && !self.weighs_with(name)
        };
        self.origins().find(is_stray)
    }

    /// The parameters in the sines and exponentials of its weights.
    pub fn frequencies(&self) -> BTreeSet<String> {
        let in_places = self.names_in_places();
        let in_waves = self.terms.iter().flat_map(|term| term.weight.frequencies());
        in_waves
            .filter(|name| !in_places.contains(name) && !Auxiliary::owns(name))
            .collect()
    }

    /// Fails if a weight varies from node to node.
    pub fn require_constant_weights(&self) -> Result<()> {
        let places: Vec<String> = self
            .origins()
            .chain(Axis::ALL.map(|axis| axis.variable().into()))
            .collect();
        let is_local = |name: &String| {
            places
                .iter()
                .any(|letter| letter == name || with_subscript(name, letter, 0).is_some())
        };
        let varies = |term: &&Weighted| {
            !term.weight.point_values().is_empty() || term.weight.parameters().iter().any(is_local)
        };
        self.terms.iter().find(varies).map_or(Ok(()), |term| {
            let help = "only constant coefficients are analysed: freeze it, by writing a plain name in its place";
            Err(Error::unsupported("a weight varies from node to node").at(term.span).help(help))
        })
    }

    /// Whether it links several time levels and several nodes, as a scheme for a PDE does.
    pub fn marches(&self) -> bool {
        let levels = || {
            self.terms.iter().map(|term| {
                term.functional
                    .operations
                    .get(&Axis::T)
                    .map(|own| &own.extent)
            })
        };
        // A derivative beside weights in the steps of space alone is a difference formula.
        let in_space = |name: &String| self.frame.steps[..Axis::T as usize].contains(name);
        let is_formula = self.terms.iter().any(|term| term.functional.order() > 0)
            && self.terms.iter().all(|term| {
                term.weight.parameters().iter().all(in_space)
                    && term
                        .functional
                        .operations
                        .get(&Axis::T)
                        .is_none_or(|own| own.derivative == 0)
            });
        !is_formula && self.axes().len() > 1 && levels().zip(levels().skip(1)).any(|(a, b)| a != b)
    }
}
