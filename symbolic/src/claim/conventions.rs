//! The conventions that a claim leaves open, and the other ones under which it may be meant.

use super::readings::Alternative;
use super::{Claim, Header, Judgement, Statement};
use crate::Scheme;
use crate::algebra::{Auxiliary, Value, evaluate};
use crate::derive::{Basis, STEP, VARIABLE};
use crate::document::Item;
use crate::stencil::{Mesh, Steps};
use crate::syntax::{EULER, Expr, Function, Kind, Operator};
use std::collections::BTreeSet;

/// What is meant by an error constant.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum ErrorConstant {
    /// The coefficient in left side minus right side.
    #[default]
    Residual,
    /// That in right side minus left side.
    Opposite,
    /// The first, over the sum of the weights of the derivative.
    Normalised,
}

/// The choices that a claim's text does not make.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Conventions {
    /// The steps that its file or its table names.
    pub steps: Steps,
    /// The spacing of its knots, if that is not the usual one for its letters.
    pub mesh: Option<Mesh>,
    /// The name of the imaginary unit.
    pub imaginary: Option<String>,
    /// Whether `e` is Euler's number.
    pub has_euler: bool,
    /// What `error` gives.
    pub error_constant: ErrorConstant,
    /// Whether `order` counts as textbooks do, and not against the highest derivative.
    pub counts_as_textbooks: bool,
    /// The paper's basis over the derived one.
    pub basis_scale: Option<Value>,
    /// The frequencies that a span has per unit of length, and not per cell.
    pub per_length: Vec<String>,
}

impl Claim {
    fn under(
        &self,
        change: impl FnOnce(&mut Conventions),
        reading: impl Into<String>,
        remedy: Option<&str>,
    ) -> Alternative {
        let mut claim = self.clone();
        change(&mut claim.conventions);
        Alternative {
            claim,
            reading: reading.into(),
            remedy: remedy.map(str::to_owned),
        }
    }

    pub(super) fn other_conventions(
        &self,
        scheme: &Scheme,
        first: Option<&Judgement>,
    ) -> Vec<Alternative> {
        let names = self.names();
        let is_free = |name: &str| names.contains(name) && !self.has_meaning(name, scheme);
        let mut found = Vec::new();
        for unit in ["i", "I", "j"].into_iter().filter(|unit| {
            is_free(unit)
                && self.may_be_imaginary(unit)
                && self.conventions.imaginary.as_deref() != Some(unit)
        }) {
            let remedy = (unit == "j").then_some("write `i`");
            found.push(self.under(
                |own| own.imaginary = Some(unit.into()),
                format!("`{unit}` is the imaginary unit wherever it is no index"),
                remedy,
            ));
        }
        if let Some(unit) = &self.conventions.imaginary {
            found.push(self.under(
                |own| own.imaginary = None,
                format!("`{unit}` is a real number"),
                Some("list it in `symbols`"),
            ));
        }
        if is_free(EULER) && !self.conventions.has_euler {
            found.push(self.under(|own| own.has_euler = true, "`e` is Euler's number", None));
        }
        if self.parts().any(Expr::counts_order) {
            found.push(self.under(
                |own| own.counts_as_textbooks = true,
                "the order is counted as textbooks count it for this kind of formula",
                None,
            ));
        }
        let mesh = first.and_then(|first| {
            first
                .interpretation
                .frame
                .as_ref()
                .map(|frame| frame.mesh)
                .or(first.interpretation.mesh)
        });
        if mesh == Some(Mesh::Backward) {
            let has_spacings = self
                .parts()
                .filter_map(Expr::as_sample)
                .any(|sample| sample.function == STEP);
            found.push(match has_spacings {
                true => self.under(
                    |own| own.mesh = Some(Mesh::Forward),
                    "h_i is x_{i+1} - x_i",
                    None,
                ),
                false => self.under(
                    |own| own.mesh = Some(Mesh::Uniform),
                    "the knots are equally spaced",
                    Some("write their distance as `h`"),
                ),
            });
        }
        found.extend(self.other_error_constants(scheme));
        found.extend(self.other_scales(scheme));
        found.extend(self.other_multiple(scheme));
        found.extend(self.other_frequencies(scheme, &names));
        found
    }

    /// Whether a name stands outside the indices; in a relation, whether it stands in none.
    fn may_be_imaginary(&self, name: &str) -> bool {
        let count = |within: &Expr| {
            within
                .descendants()
                .filter(|part| part.as_name() == Some(name))
                .count()
        };
        let in_indices: usize = self
            .parts()
            .filter(|part| part.counts_with_letters())
            .map(count)
            .sum();
        in_indices == 0
            || (!matches!(self.statement, Statement::Relation { .. })
                && self.formulas().map(count).sum::<usize>() > in_indices)
    }

    /// The relations whose error it asks for.
    fn errors(&self) -> Vec<&[Expr]> {
        self.parts()
            .filter_map(Expr::as_operator)
            .filter(|(operator, _)| *operator == Operator::Error)
            .map(|(_, arguments)| arguments)
            .collect()
    }

    fn other_error_constants(&self, scheme: &Scheme) -> Vec<Alternative> {
        let own = self.errors();
        let opposite = |claim: &Claim| {
            claim.under(
                |own| own.error_constant = ErrorConstant::Opposite,
                "the error is right side minus left side",
                None,
            )
        };
        // A term of the same error that is printed with the usual sign shows which sign the paper uses.
        let settles = |item: &Item| {
            let table = item
                .table()
                .ok()
                .filter(|table| table.get("printed").is_some())?;
            table
                .get("of")?
                .list()
                .iter()
                .any(|of| {
                    of.text()
                        .is_ok_and(|text| text.as_str().contains(Operator::Error.name()))
                })
                .then_some(())?;
            let (other, _) = Claim::read_as(Header::default(), table, scheme, Vec::new()).ok()?;
            let holds = |claim: &Claim| {
                claim
                    .judge_formulas(scheme, &claim.printed)
                    .is_ok_and(|judgement| judgement.verdict.holds())
            };
            let is_sibling = other
                .errors()
                .iter()
                .any(|theirs| own.iter().any(|ours| ours.first() == theirs.first()));
            (is_sibling && holds(&other) && !holds(&opposite(&other).claim)).then_some(())
        };
        if own.is_empty() || scheme.claims.iter().any(|item| settles(item).is_some()) {
            return Vec::new();
        }
        let reading = "the constant is divided by the sum of the weights of the derivative";
        vec![
            opposite(self),
            self.under(
                |own| own.error_constant = ErrorConstant::Normalised,
                reading,
                Some("divide `of` by that sum"),
            ),
        ]
    }

    /// A basis that the file does not scale is fixed only up to a factor.
    fn other_scales(&self, scheme: &Scheme) -> Vec<Alternative> {
        let of_basis = |part: &Expr| {
            part.as_operator()
                .filter(|(operator, _)| operator.arguments()[0] == "basis")?
                .1
                .first()?
                .as_name()
                .map(str::to_owned)
        };
        let (name, count) = match &self.statement {
            Statement::Basis { same_as, .. } => (same_as.clone(), usize::MAX),
            _ => (
                self.parts().find_map(of_basis),
                self.parts().filter_map(of_basis).count(),
            ),
        };
        let Some(basis) = name
            .and_then(|name| scheme.basis(&name).ok())
            .filter(|basis| basis.is_scale_free)
        else {
            return Vec::new();
        };
        let Some((scale, shows_shape)) = self.fitting_scale(scheme) else {
            return Vec::new();
        };
        let is_shape = shows_shape && count > 1
            || self
                .parts()
                .any(|part| matches!(part.as_operator(), Some((Operator::Piece, _))));
        let is_usual = usual_scales(basis).any(|usual| {
            self.scopes(scheme, &self.printed, &self.cases[0])
                .and_then(|scopes| scopes.derived.with_cases(usual))
                .is_ok_and(|usual| usual == scale)
        });
        let remedy = format!("multiply `of` by {scale}, or scale the basis with `conditions`");
        // A factor that depends on the frequency is hardly a misprint.
        let is_customary = is_shape && (is_usual || !scale.frequencies().is_empty());
        let reading = format!(
            "the basis is {scale} times the derived one, whose scale the file does not fix"
        );
        Vec::from_iter((is_shape || is_usual).then(|| {
            self.under(
                |own| own.basis_scale = Some(scale),
                reading,
                (!is_customary).then_some(&remedy),
            )
        }))
    }

    /// A system of equations may be printed times any factor. It is the one that most entries of its matrix have.
    fn other_multiple(&self, scheme: &Scheme) -> Option<Alternative> {
        let Statement::Values { of, .. } = &self.statement else {
            return None;
        };
        (self.table.get("matrix").is_some() && self.table.get("factor").is_none()).then_some(())?;
        let scopes = self.scopes(scheme, &self.printed, &self.cases[0]).ok()?;
        let ratio = |(derived, printed)| {
            Some(
                evaluate(printed, &scopes.printed)
                    .ok()
                    .filter(|own| !own.is_zero())?
                    * evaluate(derived, &scopes.derived).ok()?.reciprocal().ok()?,
            )
        };
        // An entry that repeats along a diagonal counts once.
        let mut entries: Vec<(&Expr, &Expr)> = Vec::new();
        for entry in of.iter().zip(&self.printed) {
            entries.extend(
                entries
                    .iter()
                    .all(|known| known.1 != entry.1)
                    .then_some(entry),
            );
        }
        let ratios: Vec<Value> = entries.into_iter().filter_map(ratio).collect();
        let count = |ratio: &&Value| ratios.iter().filter(|other| other == ratio).count();
        let scale = ratios
            .iter()
            .max_by_key(count)
            .filter(|scale| count(scale) > 1 && **scale != Value::one())?;
        Some(self.under(
            |own| own.basis_scale = Some(scale.clone()),
            format!(
                "the matrix is {} times the derived one",
                super::witness::short(&scale.to_expr()).unwrap_or("a factor".into())
            ),
            None,
        ))
    }

    /// The factor on the basis that meets the first condition that depends on it, and whether a second one does too.
    fn fitting_scale(&self, scheme: &Scheme) -> Option<(Value, bool)> {
        let open = self
            .under(
                |own| own.basis_scale = Some(Auxiliary::Unknown.value()),
                "",
                None,
            )
            .claim;
        let conditions = open.all_failures(scheme, &open.printed).ok()?;
        let mut lines = conditions
            .values()
            .filter_map(|value| value.linear_in(&Auxiliary::Unknown.name()))
            .filter(|(slope, _)| !slope.is_zero());
        let (slope, rest) = lines.next()?;
        let scale = -rest * slope.reciprocal().ok()?;
        let is_fit = !scale.depends_on(VARIABLE)
            && scale.point_values().is_empty()
            && scale.roughly(&Default::default()) > 0.0;
        is_fit.then(|| (scale, lines.next().is_some()))
    }

    /// Papers write a frequency per unit of length, `k h`, beside the span's own per cell, `theta`.
    fn other_frequencies(&self, scheme: &Scheme, names: &BTreeSet<String>) -> Vec<Alternative> {
        let frequencies: Vec<String> = scheme
            .frequencies()
            .into_iter()
            .filter(|name| !self.is_set(name))
            .collect();
        let is_wave = |part: &&Expr| matches!(&part.kind, Kind::Call(function, _) if Function::named(function).is_some());
        let inside = self
            .parts()
            .filter(is_wave)
            .chain(self.split(&self.printed).with);
        let beside_step: BTreeSet<String> = inside
            .map(Expr::names)
            .filter(|own| own.contains(STEP))
            .flatten()
            .collect();
        let mut found = Vec::new();
        let own: Vec<String> = frequencies
            .iter()
            .filter(|name| {
                beside_step.contains(*name) && !matches!(self.statement, Statement::Relation { .. })
            })
            .cloned()
            .collect();
        if !own.is_empty() {
            let reading = format!(
                "the span's {} is a frequency per unit of length",
                own.join(", ")
            );
            found.push(self.under(|conventions| conventions.per_length = own, reading, None));
        }
        let ([frequency], true) = (&frequencies[..], names.contains(STEP)) else {
            return found;
        };
        let is_rate = |name: &&String| {
            !self.has_meaning(name, scheme)
                && ![STEP, VARIABLE].contains(&name.as_str())
                && (beside_step.contains(*name) || names.contains(frequency))
        };
        for rate in names.iter().filter(is_rate).take(4) {
            let mut alternative = self.under(|_| {}, format!("{frequency} is {rate} h"), None);
            alternative.claim.with.push(frequency.clone());
            alternative
                .claim
                .printed
                .push(Expr::product([Expr::name(rate), Expr::name(STEP)]));
            found.push(alternative);
        }
        found
    }
}

/// The factors that make a basis 1 at its centre, or at the first knot or mid-knot inside its support.
fn usual_scales(basis: &Basis) -> impl Iterator<Item = Value> {
    let places = [
        Value::zero(),
        basis.knot(1),
        basis.knot(0) + Value::ratio(1, 2),
    ];
    places
        .into_iter()
        .filter_map(|at| basis.at(0, &at).ok()?.reciprocal().ok())
}
