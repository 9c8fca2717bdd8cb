//! Printed values and equations, set against derived ones.

use super::conditions::Subject;
use super::series::{Series, SeriesSide};
use super::statement::{Scopes, Statement};
use super::{Claim, Conditions};
use crate::algebra::{PointValue, Value, evaluate};
use crate::derive::{STEP, TIME_STEP};
use crate::error::Cause;
use crate::stencil::{Mesh, anchor_of, on_mesh};
use crate::syntax::{Axis, Equation, Expr, Operator, Role};
use crate::{Error, Result};

/// The two weights of one point value.
pub(super) struct Pair {
    pub name: String,
    pub printed: Value,
    pub derived: Value,
}

impl Claim {
    pub(super) fn values(
        &self,
        of: &[Expr],
        printed: &[Expr],
        scopes: &Scopes<'_>,
        conditions: &mut Conditions,
    ) -> Result<Vec<Expr>> {
        let mut derived = Vec::new();
        for (position, (wanted, given)) in of.iter().zip(printed).enumerate() {
            let failed_before = conditions.failed.len();
            if given.infinite_sign().is_some() {
                derived.push(infinite(wanted, given, scopes, conditions)?);
                continue;
            }
            let (mut ours, mut theirs) = (
                SeriesSide::of(wanted, &scopes.derived)?,
                SeriesSide::of(given, &scopes.printed)?,
            );
            [ours.terms, theirs.terms] = self.aligned(&ours.terms, &theirs.terms, conditions)?;
            if ours.has_remainder() || theirs.has_remainder() {
                derived.push(
                    Series::new(ours, theirs, &scopes.printed)?.require(position, conditions)?,
                );
            } else {
                conditions.require(theirs.terms - &ours.terms, || Subject::Value(position));
                derived.extend((!conditions.hasty).then(|| ours.terms.to_expr()));
            }
            conditions
                .wrong
                .extend((conditions.failed.len() > failed_before).then_some(position));
            if conditions.is_settled() {
                break;
            }
        }
        Ok(derived)
    }

    /// The derived and the printed side on one mesh, with their nodes counted from the same letters.
    fn aligned(
        &self,
        ours: &Value,
        theirs: &Value,
        conditions: &mut Conditions,
    ) -> Result<[Value; 2]> {
        let points = [ours, theirs].map(Value::point_values);
        if points.iter().all(Vec::is_empty) {
            return Ok([ours.clone(), theirs.clone()]);
        }
        let has_step = [STEP, TIME_STEP]
            .iter()
            .any(|step| ours.depends_on(step) || theirs.depends_on(step));
        let spacings: Vec<_> = points
            .iter()
            .flatten()
            .filter(|point| self.notation.role(&point.head.function) == Some(Role::Spacing))
            .collect();
        let mesh = match self.conventions.mesh {
            Some(mesh) => mesh,
            None if has_step
                && spacings
                    .windows(2)
                    .all(|pair| pair[0].places == pair[1].places) =>
            {
                Mesh::Uniform
            }
            None => Mesh::Backward,
        };
        conditions.interpretation.mesh = Some(mesh);
        let [mut ours, theirs] = [
            on_mesh(ours, &self.notation, mesh)?,
            on_mesh(theirs, &self.notation, mesh)?,
        ];
        let is_rearranged = matches!(self.statement, Statement::Equivalent { .. });
        for axis in Axis::ALL
            .into_iter()
            .filter(|_| !matches!(self.statement, Statement::Identity))
        {
            let [Some(own), Some(other)] =
                [&ours, &theirs].map(|side| Nodes::along(side, axis, self))
            else {
                continue;
            };
            // An equation in n holds for every n, so it may be printed a step earlier or later.
            let is_general = is_rearranged
                && !own.anchor.is_zero()
                && own
                    .anchor
                    .parameters()
                    .iter()
                    .all(|letter| !own.weighs.contains(letter));
            let shift = match () {
                _ if is_general => &other.last - &own.last,
                _ if own.anchor.is_zero() => other.anchor,
                _ => continue,
            };
            if !shift.is_zero() {
                ours = ours.with_point_values(&|mut point| {
                    let on_axis = point
                        .head
                        .axes
                        .iter()
                        .zip(&mut point.places)
                        .filter(|(own, _)| **own == axis && !point.head.is_call);
                    on_axis.for_each(|(_, place)| place.accumulate(&shift));
                    Ok(point.value())
                })?;
                conditions
                    .interpretation
                    .shifts
                    .retain(|(own, _)| *own != axis);
                conditions.interpretation.shifts.push((axis, shift));
            }
        }
        Ok([ours, theirs])
    }

    pub(super) fn equivalent(
        &self,
        of: &Equation,
        printed: &[Expr],
        scopes: &Scopes<'_>,
        conditions: &mut Conditions,
    ) -> Result<Vec<Expr>> {
        let given =
            evaluate(&printed[0], &scopes.printed)? - evaluate(&printed[1], &scopes.printed)?;
        let [wanted, given] = self.aligned(
            &evaluate(&of.residual(), &scopes.derived)?,
            &given,
            conditions,
        )?;
        let parts = |residual: &Value| {
            let help =
                "list the letters that carry indices in `sequences`, as in `sequences = [\"v\"]`";
            // An equation that is solved for one value may have others in its denominator.
            let (above, below) = residual.numerator_and_denominator();
            let parts = if below.point_values().is_empty() {
                residual.by_samples()
            } else {
                above.by_samples()
            };
            let parts = parts.filter(|parts| parts.iter().any(|(term, _)| *term != Value::one()));
            parts.ok_or_else(|| {
                Error::new("this equation has no point values to compare").help(help)
            })
        };
        let (wanted, given) = (
            parts(&wanted).map_err(|error| error.at(of.span()))?,
            parts(&given).map_err(|error| error.at(printed[0].span.to(printed[1].span)))?,
        );
        let is_linear = |(term, weight): &(Value, Value)| {
            term.size() <= 2 && term.point_values().len() <= 1 && weight.point_values().is_empty()
        };
        if wanted.iter().all(is_linear) != given.iter().all(is_linear)
            || wanted
                .iter()
                .chain(&given)
                .any(|(_, weight)| !weight.point_values().is_empty())
        {
            conditions.excuses.extend((!has_sequence_weights(&wanted, &given)).then(|| {
                "It is no multiple of the other equation; but these are not both linear, and one may follow from the other in some other way.".to_owned()
            }));
        }
        let mut pairs: Vec<Pair> = wanted
            .into_iter()
            .map(|(term, derived)| Pair {
                name: term.to_string(),
                printed: Value::zero(),
                derived,
            })
            .collect();
        for (term, printed) in given {
            let name = term.to_string();
            match pairs.iter_mut().find(|pair| pair.name == name) {
                Some(pair) => pair.printed = printed,
                None => pairs.push(Pair {
                    name,
                    printed,
                    derived: Value::zero(),
                }),
            }
        }
        proportional(&pairs, conditions);
        if self
            .table
            .get("of")
            .is_some_and(|item| item.string().is_ok_and(|text| !text.contains('=')))
        {
            let has_data = of
                .residual()
                .descendants()
                .filter_map(Expr::as_sample)
                .any(|value| value.is_call);
            let is_linearised = pairs
                .iter()
                .any(|pair| pair.name == "1" && pair.derived.depends_on("U"));
            conditions.excuses.extend(has_data.then(|| "It differs from the derived row, but may only spell the boundary data in another way. Leave the data out of both.".into()));
            conditions.excuses.extend(is_linearised.then(|| "It differs from the derived row, but a linearised term has many forms at the known level. Compare the `matrix` of the newest level.".into()));
        }
        Ok(vec![of.left.clone(), of.right.clone()])
    }
}

/// Whether the products of point values in two equations are only those of one letter with another.
fn has_sequence_weights(wanted: &[(Value, Value)], given: &[(Value, Value)]) -> bool {
    wanted.iter().chain(given).all(|(term, weight)| {
        let letters: Vec<String> = term
            .point_values()
            .into_iter()
            .map(|point| point.head.function)
            .collect();
        weight.point_values().is_empty()
            && (1..letters.len()).all(|at| !letters[..at].contains(&letters[at]))
    })
}

/// The nodes of a side along one axis, if one set of letters counts them all.
struct Nodes {
    anchor: Value,
    last: Value,
    /// The names that stand outside its point values.
    weighs: Vec<String>,
}

impl Nodes {
    fn along(side: &Value, axis: Axis, claim: &Claim) -> Option<Nodes> {
        let on_axis = |point: PointValue| {
            point
                .head
                .axes
                .iter()
                .position(|own| *own == axis)
                .filter(|_| !point.head.is_call)
                .map(|at| point.places[at].clone())
        };
        let nodes: Vec<Value> = side
            .point_values()
            .into_iter()
            .filter_map(on_axis)
            .collect();
        let anchor = anchor_of(nodes.first()?, &|name| claim.symbols.contains(name));
        let offsets = nodes
            .iter()
            .map(|node| Some((node - &anchor).as_rational()?.clone()))
            .collect::<Option<Vec<_>>>()?;
        Some(Nodes {
            last: &anchor + Value::from(offsets.into_iter().max()?),
            anchor,
            weighs: side.inputs(),
        })
    }
}

/// A printed `oo` says that a limit, a sum or an integral grows without bound.
fn infinite(
    wanted: &Expr,
    given: &Expr,
    scopes: &Scopes<'_>,
    conditions: &mut Conditions,
) -> Result<Expr> {
    let is_limit = matches!(
        wanted.as_operator(),
        Some((Operator::Limit | Operator::Integral | Operator::Sum, _))
    );
    match evaluate(wanted, &scopes.derived) {
        Ok(value) => {
            conditions.flaw(format!("it has the finite value {value}"));
            Ok(value.to_expr())
        }
        Err(error) => match error.cause() {
            Cause::NoValue(Some(sign)) if is_limit => {
                let is_right = Some(sign) == given.infinite_sign();
                if !is_right {
                    conditions.flaw("it is infinite, with the other sign");
                }
                Ok(given.clone().negated_if(!is_right))
            }
            Cause::NoValue(_) => Err(Error::unsupported(
                "it has no finite value, and we cannot tell that it has one sign",
            )
            .help("claim the limit from one side, as in `when = \"x > 0\"`")),
            _ => Err(error),
        },
    }
}

/// Requires two lists of weights to be proportional. The scale is the one that most of them agree on.
pub(super) fn proportional(pairs: &[Pair], conditions: &mut Conditions) {
    let shared = pairs
        .iter()
        .filter(|pair| !pair.printed.is_zero() && !pair.derived.is_zero());
    let ratios: Vec<Value> = shared
        .map(|pair| &pair.printed / &pair.derived)
        .take(12)
        .collect();
    let agreeing = |ratio: &&Value| ratios.iter().filter(|other| other == ratio).count();
    let Some(scale) = ratios.iter().rev().max_by_key(agreeing) else {
        return conditions.flaw("it shares no term with the derived one");
    };
    for Pair {
        name,
        printed,
        derived,
    } in pairs
    {
        let subject = || {
            Subject::Leaves(format!(
                "With all terms on the left, the weight of {name} should be {}; it is off by",
                derived * scale
            ))
        };
        conditions.require(printed - derived * scale, subject);
    }
}
