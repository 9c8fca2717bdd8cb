//! The kinds of claim, and the scopes in which each is reduced to its conditions.

use super::conditions::describe_case;
use super::{Claim, ClaimScope, Conditions};
use crate::algebra::{Value, evaluate};
use crate::derive::{STEP, TIME_STEP};
use crate::syntax::{Comparison, Equation, Expr};
use crate::{Error, Result, Scheme};
use rug::Rational;
use std::collections::BTreeSet;

/// What is said of a claim's printed formulas.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Statement {
    /// Each printed formula equals its partner in `of`.
    #[non_exhaustive]
    Values {
        /// What is derived.
        of: Vec<Expr>,
        /// A parameter for some real value of which this is claimed, and not for all.
        for_some: Option<String>,
    },
    /// The two printed formulas are equal.
    Identity,
    /// The two printed formulas are the sides of a relation, with these properties.
    #[non_exhaustive]
    Relation {
        /// It has at least this order.
        order: Option<i64>,
        /// The derivative that the order is counted against.
        derivative: Option<u32>,
        /// Whether the frequencies shrink with `h` when the order is counted.
        expand: bool,
        /// It is exact on this space.
        space: Option<String>,
        /// It is this relation, perhaps scaled, shifted or mirrored.
        same_as: Option<String>,
        /// What is claimed of it as a scheme. Formulas for that follow the two sides.
        #[doc(hidden)]
        evolution: Option<Box<super::Evolution>>,
    },
    /// The two printed formulas are the sides of a scheme that is no relation, and has some order.
    #[doc(hidden)]
    General(Box<super::GeneralScheme>),
    /// The two printed formulas are the sides of an equation that is a multiple of `of`.
    #[non_exhaustive]
    Equivalent {
        /// The equation that it should follow from.
        of: Equation,
    },
    /// The printed formulas are the pieces of a basis, and then their common factor.
    #[non_exhaustive]
    Basis {
        /// It is this derived basis.
        same_as: Option<String>,
        /// It has this many continuous derivatives, and joins zero as smoothly.
        continuity: Option<u32>,
        /// It is symmetric.
        symmetric: bool,
        /// Its shifts sum to 1.
        partition_of_unity: bool,
    },
    /// The printed formulas are pairs, of which the first is the smaller.
    #[non_exhaustive]
    Inequality {
        /// For each pair, whether equality is ruled out.
        strict: Vec<bool>,
        /// Each name with the ends of its range.
        ranges: Vec<(String, Rational, Rational)>,
    },
}

impl Statement {
    /// The formulas that the printed ones are set against.
    pub(super) fn derived(&self) -> Vec<&Expr> {
        match self {
            Statement::Values { of, .. } => of.iter().collect(),
            Statement::Equivalent { of } => vec![&of.left, &of.right],
            _ => Vec::new(),
        }
    }

    pub(super) fn derived_mut(&mut self) -> Vec<&mut Expr> {
        match self {
            Statement::Values { of, .. } => of.iter_mut().collect(),
            Statement::Equivalent { of } => vec![&mut of.left, &mut of.right],
            _ => Vec::new(),
        }
    }
}

/// The scopes of the two sides of a claim. They differ only where the paper means something else by a name, as in
/// `with = "theta = 2 theta"`.
pub(super) struct Scopes<'a> {
    pub derived: ClaimScope<'a>,
    pub printed: ClaimScope<'a>,
}

/// Formulas that stand in the places of a claim's printed ones.
#[derive(Clone, Copy)]
pub(super) struct Formulas<'a> {
    /// Those of the statement.
    pub own: &'a [Expr],
    /// The value of each name in `with`.
    pub with: &'a [Expr],
}

impl Claim {
    /// Its derived and its printed formulas.
    #[doc(hidden)]
    pub fn formulas(&self) -> impl Iterator<Item = &Expr> {
        self.statement.derived().into_iter().chain(&self.printed)
    }

    pub(super) fn parts(&self) -> impl Iterator<Item = &Expr> {
        self.formulas().flat_map(Expr::descendants)
    }

    pub(super) fn names(&self) -> BTreeSet<String> {
        self.formulas().flat_map(Expr::names).collect()
    }

    /// The names in `when`.
    pub(super) fn ranged_names(&self) -> impl Iterator<Item = String> {
        self.when.iter().flat_map(Comparison::names)
    }

    pub(super) fn split<'a>(&self, formulas: &'a [Expr]) -> Formulas<'a> {
        let (own, with) = formulas.split_at(formulas.len() - self.with.len());
        Formulas { own, with }
    }

    /// The positions in `with`, each after those whose names its value uses.
    fn with_in_order(&self, formulas: &[Expr]) -> Vec<usize> {
        let names: Vec<BTreeSet<String>> =
            self.split(formulas).with.iter().map(Expr::names).collect();
        let (mut ordered, mut waiting) = (Vec::new(), Vec::from_iter(0..names.len()));
        while !waiting.is_empty() {
            let is_ready = |own: &usize| {
                waiting.iter().all(|other| {
                    self.with[*other] == self.with[*own]
                        || !names[*own].contains(&self.with[*other])
                })
            };
            ordered.push(waiting.remove(waiting.iter().position(is_ready).unwrap_or(0)));
        }
        ordered
    }

    /// The conditions for other formulas in place of the printed ones, up to the first that fails.
    #[doc(hidden)]
    pub fn first_failure(&self, scheme: &Scheme, printed: &[Expr]) -> Result<Conditions> {
        self.conditions(scheme, printed, true)
    }

    /// Like [`first_failure`](Self::first_failure), with every condition that fails.
    #[doc(hidden)]
    pub fn all_failures(&self, scheme: &Scheme, printed: &[Expr]) -> Result<Conditions> {
        self.conditions(scheme, printed, false)
    }

    pub(super) fn scopes<'a>(
        &'a self,
        scheme: &'a Scheme,
        formulas: &[Expr],
        case: &[(String, Value)],
    ) -> Result<Scopes<'a>> {
        let mut derived = ClaimScope::new(scheme, &self.notation, case.to_vec());
        derived.conventions.clone_from(&self.conventions);
        let mut printed = derived.clone();
        let in_waves = self
            .conventions
            .per_length
            .iter()
            .map(|name| (name, Value::symbol(name) * Value::symbol(STEP)));
        in_waves.for_each(|(name, value)| derived.bind_derived(name, value));
        // A remainder has no value; a relation puts its formula in place of its name.
        let has_value = |formula: &Expr| match self.statement {
            Statement::Relation { .. } => !self.is_part_of_relation(formula),
            Statement::General(_) => false,
            _ => true,
        };
        let with = self.split(formulas).with;
        for position in self
            .with_in_order(formulas)
            .into_iter()
            .filter(|position| has_value(&with[*position]))
        {
            let (name, value) = (&self.with[position], evaluate(&with[position], &printed)?);
            if !value.depends_on(name) {
                derived.bind(name, value.clone());
            }
            printed.bind(name, value);
        }
        for step in [STEP, TIME_STEP]
            .into_iter()
            .chain(self.conventions.steps.names().map(String::as_str))
        {
            printed.domain.require(&Value::symbol(step), true);
        }
        for link in &self.when {
            let gap = link.gap(&printed)?;
            printed.domain.require(&gap, link.strict);
        }
        derived.domain = printed.domain.clone();
        Ok(Scopes { derived, printed })
    }

    /// What the scheme derives for a call or a member: its real and its imaginary part, in the names that are free.
    #[doc(hidden)]
    pub fn ask_scheme(
        &self,
        scheme: &Scheme,
        case: &[(String, Value)],
        inner: &[(String, Value)],
        question: &Expr,
    ) -> Result<[Expr; 2]> {
        let scopes = self.scopes(scheme, &self.printed, case)?;
        let mut scope = if matches!(
            self.statement,
            Statement::Values { .. } | Statement::Equivalent { .. }
        ) {
            scopes.derived
        } else {
            scopes.printed
        };
        for (name, value) in inner {
            scope.bind(name, value.clone());
            scope.domain = scope.domain.without(name);
        }
        let parts = evaluate(question, &scope)?.parts();
        Ok([parts.real.to_expr(), parts.imaginary.to_expr()])
    }

    pub(super) fn conditions(
        &self,
        scheme: &Scheme,
        printed: &[Expr],
        hasty: bool,
    ) -> Result<Conditions> {
        let (mut conditions, formulas) = (
            Conditions {
                hasty,
                ..Conditions::default()
            },
            self.split(printed),
        );
        let mut judged = 0;
        for (position, case) in self.cases.iter().enumerate() {
            let scopes = self.scopes(scheme, printed, case)?;
            if scopes.printed.domain.is_empty() {
                continue;
            }
            let had_failed = !conditions.failed.is_empty();
            (conditions.case, conditions.domain) = (position, scopes.printed.domain.clone());
            let derived = match &self.statement {
                Statement::Values { of, .. } if self.place_in_matrix(0).is_some() => {
                    self.entries(of, formulas.own, &scopes, &mut conditions)
                }
                Statement::Values { of, .. } => {
                    self.values(of, formulas.own, &scopes, &mut conditions)
                }
                Statement::Identity => {
                    let both = Scopes {
                        derived: scopes.printed.clone(),
                        printed: scopes.printed,
                    };
                    self.values(
                        &formulas.own[..1],
                        &formulas.own[1..],
                        &both,
                        &mut conditions,
                    )
                }
                Statement::Equivalent { of } => {
                    self.equivalent(of, formulas.own, &scopes, &mut conditions)
                }
                Statement::Relation { .. } => {
                    self.relation(scheme, formulas, scopes, &mut conditions)
                }
                Statement::General(own) => {
                    self.expanded(own, formulas, &scopes.printed, &mut conditions)
                }
                Statement::Basis { .. } => self.basis(formulas.own, &scopes, &mut conditions),
                Statement::Inequality { .. } => {
                    Err(Error::new("an inequality has no conditions").help("judge it instead"))
                }
            };
            let derived = derived.map_err(|error| in_case(error, case))?;
            if judged == 0 || (!had_failed && !conditions.failed.is_empty()) {
                conditions.derived = derived;
            }
            judged += 1;
            for assumed in conditions.domain.assumptions() {
                conditions.note(format!(
                    "It has a value only where {assumed} > 0, which is assumed."
                ));
                conditions.interpretation.assumed.push(assumed);
            }
            if conditions.is_settled() {
                break;
            }
        }
        if judged == 0 {
            Err(self.empty_range())
        } else {
            Ok(conditions)
        }
    }

    pub(super) fn empty_range(&self) -> Error {
        let place = self
            .when
            .first()
            .map(|link| link.lesser.span.to(link.greater.span))
            .unwrap_or_default();
        Error::new("no values of the parameters meet `when`")
            .at(place)
            .help("widen the range, or mend the values in `with` and `for`")
    }
}

fn in_case(error: Error, case: &[(String, Value)]) -> Error {
    if case.is_empty() {
        error
    } else {
        error.prefixed(&format!("for {}, ", describe_case(case.iter().cloned())))
    }
}
