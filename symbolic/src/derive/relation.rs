//! A relation: a weighted sum of point values that is meant to vanish.

use super::Space;
use crate::algebra::{Auxiliary, Point, Value, evaluate};
use crate::stencil::{Counting, Footprint, Mesh};
use crate::syntax::{Equation, Expr};
use crate::{Error, Result};
use rug::Rational;
use std::collections::{BTreeMap, BTreeSet};

/// One term of a residual: `weight h^derivative y^(derivative)[offset]`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Term {
    /// The order of the derivative.
    pub derivative: u32,
    /// The node, in steps.
    pub offset: Value,
    /// The weight, which does not hold `h`.
    pub weight: Value,
}

/// An unknown and its value.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Coefficient {
    /// Its name; for a `?`, the point value that it weighs, such as `y''[-1]`.
    pub name: String,
    /// Its value.
    pub value: Value,
    /// For a `?`, the derivative and the node.
    pub node: Option<(u32, Value)>,
}

/// A relation with all its weights known, perhaps in terms of parameters.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Relation {
    /// Its name in the scheme.
    pub name: String,
    /// The residual, left side minus right side, by rising derivative and node. No weight is zero.
    pub terms: Vec<Term>,
    /// The unknowns that were solved for or kept, in the order of the equation.
    pub coefficients: Vec<Coefficient>,
    /// The node that the error is expanded about.
    pub about: Value,
    /// The derivative that the order is counted against.
    pub derivative: u32,
    /// The space on which it is exact; `None` for polynomials of the highest degree.
    pub space: Option<Space>,
    /// The equation with its unknowns unsolved, if it was given or needs names to be readable.
    pub equation: Option<Equation>,
    /// Assumptions and remarks for the reader.
    pub notes: Vec<String>,
    /// The name of the relation of the same shape with the highest order, if that was derived too.
    pub tuned: Option<String>,
    /// How its nodes are spaced, if it was found on a mesh.
    pub(crate) mesh: Mesh,
    /// Names that count as frequencies, although they stand in no sine or exponential.
    pub(crate) shrinking: BTreeSet<String>,
    /// The derivatives that are printed on the left side.
    pub(crate) left: BTreeSet<u32>,
    /// The power of `h` that the printed equation has beyond the residual's.
    pub(super) excess: i64,
    /// Every error coefficient before this one is known to be zero.
    pub(super) vanishes_below: u32,
}

impl Term {
    /// A term from its parts.
    pub fn new(derivative: u32, offset: Value, weight: Value) -> Term {
        Term {
            derivative,
            offset,
            weight,
        }
    }
}

impl Coefficient {
    pub(super) fn named(name: &str, value: Value) -> Coefficient {
        Coefficient {
            name: name.to_owned(),
            value,
            node: None,
        }
    }

    pub(super) fn of_node(derivative: u32, offset: &Value, value: Value) -> Coefficient {
        Coefficient {
            name: node_name(derivative, offset),
            value,
            node: Some((derivative, offset.clone())),
        }
    }
}

pub(super) fn node_name(derivative: u32, offset: &Value) -> String {
    Expr::sample("y", derivative, offset.to_expr()).to_string()
}

/// Orders nodes from left to right. A parameter counts as a little under one half.
pub(super) fn node_key(offset: &Value) -> (Rational, String) {
    if let Some(number) = offset.as_rational() {
        return (number.clone(), String::new());
    }
    let point = offset
        .parameters()
        .into_iter()
        .map(|name| (name, Rational::from((7, 16))))
        .collect();
    (
        offset
            .to_float(&point, 64)
            .and_then(|number| number.to_rational())
            .unwrap_or_default(),
        offset.to_string(),
    )
}

/// Equal nodes, such as cos(pi/5) and (1 + sqrt(5))/4, need not have one form. Each gets the first that was seen.
pub(super) fn spell_once(offset: &mut Value, seen: &mut Vec<Value>) {
    if offset.as_rational().is_none() {
        match seen.iter().find(|known| *known == offset) {
            Some(known) => offset.clone_from(known),
            None => seen.push(offset.clone()),
        }
    }
}

impl Relation {
    /// What a textbook would count its order against.
    pub(crate) fn counting(&self) -> Counting {
        let number = |value: &Value| value.roughly(&Point::new());
        let subject = self
            .equation
            .as_ref()
            .and_then(|equation| equation.left.as_sample());
        let subject =
            subject.and_then(|sample| Some((sample.derivative, evaluate(&sample.at, &()).ok()?)));
        let footprint = |term: &Term| Footprint {
            order: term.derivative.into(),
            place: number(&term.offset),
            weight: number(&term.weight),
            on_left: subject
                .as_ref()
                .map_or(self.left.contains(&term.derivative), |(derivative, at)| {
                    (*derivative, at) == (term.derivative, &term.offset)
                }),
            is_small: self.step_power(term.derivative) > 0,
        };
        Counting::of(&self.terms.iter().map(footprint).collect::<Vec<_>>())
    }

    /// A relation from its terms, which are merged and sorted. Fails if they all cancel.
    pub fn from_terms(name: &str, terms: impl IntoIterator<Item = Term>) -> Result<Relation> {
        let mut merged: BTreeMap<_, Term> = BTreeMap::new();
        let mut irrational = Vec::new();
        for mut term in terms {
            spell_once(&mut term.offset, &mut irrational);
            let key = (term.derivative, node_key(&term.offset));
            merged
                .entry(key)
                .and_modify(|kept| kept.weight = &kept.weight + &term.weight)
                .or_insert(term);
        }
        let terms: Vec<Term> = merged
            .into_values()
            .filter(|term| !term.weight.is_zero())
            .collect();
        let (Some(first), Some(last)) = (terms.first(), terms.last()) else {
            return Err(
                Error::new("every term cancels, so the relation says only 0 = 0")
                    .help("give one point value a known weight, and no `?` or unknown beside it"),
            );
        };
        Ok(Relation {
            name: name.to_owned(),
            coefficients: Vec::new(),
            about: Value::zero(),
            derivative: last.derivative,
            space: None,
            equation: None,
            notes: Vec::new(),
            tuned: None,
            mesh: Mesh::Uniform,
            shrinking: BTreeSet::new(),
            left: [first.derivative].into(),
            excess: -i64::from(first.derivative),
            vanishes_below: 0,
            terms,
        })
    }

    /// The parameters of its weights and nodes, in alphabetical order.
    pub fn parameters(&self) -> BTreeSet<String> {
        self.terms
            .iter()
            .flat_map(|term| [&term.weight, &term.offset])
            .flat_map(Value::parameters)
            .collect()
    }

    pub(crate) fn node_parameters(&self) -> BTreeSet<String> {
        let nodes = self.terms.iter().map(|term| &term.offset);
        nodes.flat_map(Value::parameters).collect()
    }

    /// The derivative and the node of each term.
    pub(super) fn nodes(&self) -> Vec<(u32, Value)> {
        let node = |term: &Term| (term.derivative, term.offset.clone());
        self.terms.iter().map(node).collect()
    }

    /// The parameters that stand for a frequency times `h`.
    pub fn frequencies(&self) -> BTreeSet<String> {
        let of_nodes = self.node_parameters();
        let in_waves = self.terms.iter().flat_map(|term| term.weight.frequencies());
        in_waves
            .filter(|name| !of_nodes.contains(name))
            .chain(self.shrinking.iter().cloned())
            .collect()
    }

    /// The unknowns that were left free, which make it a family.
    pub(crate) fn kept(&self) -> impl Iterator<Item = String> {
        let is_kept = |known: &&Coefficient| {
            known.node.is_none() && known.value == Value::symbol(&known.name)
        };
        self.coefficients
            .iter()
            .filter(is_kept)
            .map(|known| known.name.clone())
    }

    /// The orders of the derivatives that it relates, rising.
    pub fn derivatives(&self) -> Vec<u32> {
        self.terms
            .iter()
            .map(|term| term.derivative)
            .collect::<BTreeSet<_>>()
            .into_iter()
            .collect()
    }

    /// The weight of one point value in the residual.
    pub fn weight(&self, derivative: u32, offset: &Value) -> Value {
        let term = self
            .terms
            .iter()
            .find(|term| term.derivative == derivative && term.offset == *offset);
        term.map_or(Value::zero(), |term| term.weight.clone())
    }

    /// The relation where a parameter has a value, or its limit there.
    pub fn substitute(&self, name: &str, at: &Value) -> Result<Relation> {
        let put = |value: &Value| value.substitute(name, at);
        let terms = self.terms.iter().map(|term| {
            Ok(Term::new(
                term.derivative,
                put(&term.offset)?,
                put(&term.weight)?,
            ))
        });
        let coefficients = self.coefficients.iter().map(|known| {
            Ok(Coefficient {
                value: put(&known.value)?,
                ..known.clone()
            })
        });
        let mut notes = self.notes.clone();
        if self.frequencies().contains(name)
            && !Auxiliary::owns(name)
            && !at.is_zero()
            && at.parameters().is_empty()
        {
            notes.push(format!(
                "The order is counted with {name} fixed. As a mesh is refined {name} shrinks with h: for that order, leave it free."
            ));
        }
        let relation = Relation {
            notes,
            shrinking: self
                .shrinking
                .iter()
                .filter(|other| *other != name)
                .cloned()
                .collect(),
            terms: Relation::from_terms(&self.name, terms.collect::<Result<Vec<_>>>()?)?.terms,
            coefficients: coefficients.collect::<Result<_>>()?,
            about: put(&self.about)?,
            space: self
                .space
                .as_ref()
                .and_then(|space| space.substitute(name, at)),
            ..self.clone()
        };
        // The weights are those of the cell in which a symbolic node was taken to lie.
        let knots = self
            .space
            .iter()
            .flat_map(|space| space.knots.iter().flatten());
        let moves = self
            .terms
            .iter()
            .map(|term| &term.offset)
            .chain(knots)
            .any(|place| place.depends_on(name));
        if let Some(space) = relation
            .space
            .as_ref()
            .filter(|space| moves && space.continuity.is_some() && at.is_constant())
            && relation
                .residuals_on(space, &mut Vec::new())
                .is_ok_and(|residuals| !residuals.is_empty())
        {
            return Err(Error::new(format!("{name} = {at} puts a node outside the cell that was assumed for it"))
                .help(format!("write that value of `{name}` in the equation, so that the relation is derived for it")));
        }
        Ok(relation)
    }

    /// The relation for the other end: nodes reflected, and odd derivatives with their signs changed. The
    /// weights of the highest derivative keep their signs.
    pub fn mirrored(&self, name: &str) -> Result<Relation> {
        let highest = self.derivatives().pop().unwrap_or(0);
        let reflect = |term: &Term| {
            let sign = if (highest - term.derivative).is_multiple_of(2) {
                1
            } else {
                -1
            };
            Term::new(
                term.derivative,
                -&term.offset,
                &term.weight * Value::from(sign),
            )
        };
        let terms = Relation::from_terms(name, self.terms.iter().map(reflect))?.terms;
        let mut mirror = Relation {
            name: name.to_owned(),
            terms,
            about: -&self.about,
            tuned: None,
            ..self.clone()
        };
        mirror.name_weights();
        Ok(mirror)
    }

    /// The members of a basis of a space on which it is not exact, each with what it leaves there.
    pub(crate) fn residuals_on(
        &self,
        space: &Space,
        notes: &mut Vec<String>,
    ) -> Result<Vec<(String, Value)>> {
        let (weights, common) =
            Value::over_common_denominator(self.terms.iter().map(|term| &term.weight));
        let residual = |condition: super::Condition| {
            let sum: Value = condition
                .values
                .iter()
                .zip(&weights)
                .map(|(value, weight)| value * weight)
                .sum();
            (!sum.is_zero()).then(|| (condition.member, sum / &common))
        };
        Ok(space
            .conditions(&self.nodes(), notes)?
            .into_iter()
            .filter_map(residual)
            .collect())
    }
}
