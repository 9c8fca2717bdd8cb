//! The search for the smallest repair: try each edit, solve for the number that it leaves open, and prove the result.

use super::changes::Change;
use super::description::{describe, shortened};
use super::edits::{Edit, Material};
use super::sites::{self};
use super::slip::Slip;
use crate::{Line, Repair};
use rug::Rational;
use spline_symbolic::algebra::{Auxiliary, Point, Value};
use spline_symbolic::claim::{Claim, Judgement, Statement};
use spline_symbolic::derive::Relation;
use spline_symbolic::stencil::Frame;
use spline_symbolic::syntax::{Axis, Expr, Kind, Number};
use spline_symbolic::{Result, Scheme, limits};

const MOST_REPAIRS: usize = 12;

/// A repair that is proved.
pub(super) struct Mended {
    pub formulas: Vec<Expr>,
    pub repair: Repair,
    /// The relation that the formulas spell.
    relation: Option<Relation>,
    /// How many places it changes.
    places: usize,
}

impl Mended {
    fn is_like(&self, other: &Mended) -> bool {
        self.repair.description == other.repair.description
            || self.formulas == other.formulas
            || self
                .relation
                .as_ref()
                .zip(other.relation.as_ref())
                .is_some_and(is_multiple)
    }
}

/// The repaired formulas with their repairs, smallest first, found within one part in `share` of the limit on work.
pub(super) fn repairs(
    claim: &Claim,
    scheme: &Scheme,
    judgement: &Judgement,
    share: u64,
) -> Vec<Mended> {
    let reference = match &claim.statement {
        Statement::Equivalent { of, .. } => vec![of.residual()],
        _ => judgement.derived.clone(),
    };
    let mut sites = sites::sites(&claim.printed);
    // A factor or a modified equation is mended to fit its scheme, and not the scheme to fit that.
    if claim.evolution().is_some() && !judgement.wrong.is_empty() {
        sites.retain(|site| judgement.wrong.contains(&site.path[0]));
    }
    let parts = || {
        claim
            .printed
            .iter()
            .chain(&reference)
            .flat_map(Expr::descendants)
    };
    let frame = judgement.interpretation.frame.as_ref();
    let material = Material {
        sites: &sites,
        names: parts()
            .filter_map(Expr::as_name)
            .filter(|name| {
                frame.is_none_or(|frame| !measures(frame, name, claim.evolution().is_some()))
            })
            .map(str::to_owned)
            .collect(),
        has_error_term: frame.is_some_and(|frame| !frame.inner.is_empty()),
        letters: parts()
            .filter_map(Expr::as_sample)
            .map(|sample| sample.function.clone())
            .collect(),
        relation: judgement.relation.as_ref(),
        entries: if matches!(claim.statement, Statement::Values { .. }) {
            claim.printed.len() - claim.with.len()
        } else {
            0
        },
    };
    let search = Search {
        claim,
        scheme,
        printed: judgement.relation.as_ref(),
        has_decimals: claim.has_decimals(),
        parts: sites.len() as u64,
    };
    let mut found: Vec<Mended> = Vec::new();
    if claim.place_in_matrix(0).is_some()
        && let Some(mended) = by_entries(claim, judgement)
    {
        return vec![mended];
    }
    // Running out of work ends the search, and keeps what it has found.
    let _ = limits::guard_share(share, || {
        for tier in material.tiers() {
            for edit in tier.take_while(|_| !limits::is_exhausted()) {
                let Ok(Some(mended)) = limits::guard(|| search.attempt(&edit)) else {
                    continue;
                };
                match found.iter_mut().find(|known| known.is_like(&mended)) {
                    Some(known)
                        if mended.places < known.places
                            && mended.repair.kind == known.repair.kind =>
                    {
                        *known = mended
                    }
                    Some(_) => {}
                    None => found.push(mended),
                }
            }
            // Where only one result is right, larger repairs would add nothing.
            let is_open = matches!(claim.statement, Statement::Relation { same_as: None, .. });
            if found.len() >= MOST_REPAIRS || (!found.is_empty() && !is_open) {
                break;
            }
        }
        Ok(())
    });
    found.truncate(MOST_REPAIRS);
    found
}

/// A matrix with the derived entries in place of the wrong ones. `None` if those are all one name, whose value is
/// then the better place for a repair.
fn by_entries(claim: &Claim, judgement: &Judgement) -> Option<Mended> {
    let first = &claim.printed[*judgement.wrong.first()?];
    let is_wrong = |position| judgement.wrong.contains(&position);
    if first.as_name().is_some()
        && (0..judgement.derived.len())
            .all(|position| is_wrong(position) == (claim.printed[position] == *first))
        && claim
            .with
            .iter()
            .any(|name| Some(name.as_str()) == first.as_name())
    {
        return None;
    }
    let (mut formulas, mut changes) = (claim.printed.clone(), Vec::new());
    for &position in &judgement.wrong {
        formulas[position] = judgement.derived.get(position)?.clone();
        changes.push(format!(
            "{} should be {}",
            claim.place_in_matrix(position)?,
            shortened(&formulas[position])
        ));
    }
    let description = changes.join("; ");
    let repair = Repair {
        kind: Slip::Entries.name(),
        signature: description.clone(),
        description,
        lines: Line::of(claim, &formulas),
    };
    Some(Mended {
        formulas,
        repair,
        relation: None,
        places: changes.len(),
    })
}

/// A variable, or one of several lengths or steps. Put in place of another, it would leave nothing to be wrong.
fn measures(frame: &Frame, name: &str, is_scheme: bool) -> bool {
    let is_further_step = frame.steps.iter().any(|step| step == name)
        && (is_scheme || frame.steps[frame.primes as usize] != name);
    Axis::of_variable(name).is_some()
        || is_further_step
        || (frame.lengths.len() > 1 && frame.lengths.contains_key(name))
}

fn is_multiple((a, b): (&Relation, &Relation)) -> bool {
    let scale = &a.terms[0].weight / &b.terms[0].weight;
    a.terms.len() == b.terms.len()
        && a.terms
            .iter()
            .all(|term| term.weight == b.weight(term.derivative, &term.offset) * &scale)
}

struct Search<'a> {
    claim: &'a Claim,
    scheme: &'a Scheme,
    printed: Option<&'a Relation>,
    has_decimals: bool,
    parts: u64,
}

impl Search<'_> {
    fn attempt(&self, edit: &Edit<'_>) -> Result<Option<Mended>> {
        limits::charge(400 * self.parts);
        let apply = |new: &[Expr]| {
            let changes: Vec<_> = edit
                .changes
                .iter()
                .zip(new)
                .map(|((site, _), new)| (site.path.clone(), new.clone()))
                .collect();
            sites::replaced(&self.claim.printed, &changes)
        };
        let mut solutions = vec![Value::zero()];
        if edit
            .changes
            .iter()
            .any(|(_, change)| !matches!(change, Change::To(_)))
        {
            let open = apply(
                &edit
                    .changes
                    .iter()
                    .map(|(site, change)| change.open(site.expr))
                    .collect::<Vec<_>>(),
            );
            solutions = self.solve(&open, edit)?;
        }
        for solution in &solutions {
            let Some(new) = edit
                .changes
                .iter()
                .map(|(site, change)| change.solved(site.expr, solution))
                .collect::<Option<Vec<_>>>()
            else {
                continue;
            };
            let formulas = apply(&new);
            let conditions = self.claim.first_failure(self.scheme, &formulas)?;
            let holds = conditions.are_met()
                || (self.has_decimals
                    && self
                        .claim
                        .judge_formulas(self.scheme, &formulas)?
                        .verdict
                        .holds());
            // A relation that has lost a whole derivative is another claim, not this one mended.
            let is_whole =
                conditions
                    .relation()
                    .zip(self.printed)
                    .is_none_or(|(mended, printed)| match edit.kind {
                        Slip::Derivative | Slip::Name => mended.derivatives().len() > 1,
                        _ => {
                            mended.derivatives().last() == printed.derivatives().last()
                                && mended.derivatives().len() >= printed.derivatives().len().min(2)
                        }
                    });
            let derivatives = |formulas: &[Expr]| {
                formulas
                    .iter()
                    .flat_map(Expr::descendants)
                    .filter_map(Expr::as_sample)
                    .any(|sample| sample.derivative > 0 || !sample.partials.is_empty())
            };
            let has_lost_subject = matches!(self.claim.statement, Statement::Relation { .. })
                && derivatives(&self.claim.printed)
                && !derivatives(&formulas);
            if holds && is_whole && !has_lost_subject {
                let repair = describe(
                    edit,
                    &new,
                    Line::of(self.claim, &formulas),
                    &self.claim.notation,
                );
                return Ok(Some(Mended {
                    formulas,
                    repair,
                    relation: conditions.relation().cloned(),
                    places: new.len(),
                }));
            }
        }
        Ok(None)
    }

    /// The numbers to try: the root of the first failing condition and, among rounded decimals, its neighbours.
    fn solve(&self, open: &[Expr], edit: &Edit<'_>) -> Result<Vec<Value>> {
        let conditions = if self.has_decimals {
            self.claim.all_failures(self.scheme, open)?
        } else {
            self.claim.first_failure(self.scheme, open)?
        };
        let root = |value: &Value| {
            let (slope, rest) = value
                .numerator_and_denominator()
                .0
                .linear_in(&Auxiliary::Unknown.name())?;
            (!slope.is_zero()).then(|| -rest / slope)
        };
        // The conditions of a general scheme hold the derivatives of its solution, which no weight may.
        let printed = Expr::sum(self.claim.printed.clone()).names();
        let is_weight = |root: &Value| {
            !matches!(self.claim.statement, Statement::General(_))
                || root.parameters().is_subset(&printed)
        };
        let roots = conditions
            .values()
            .filter_map(root)
            .filter(is_weight)
            .take(3);
        Ok(match &edit.changes[0].0.expr.kind {
            Kind::Number(number) if number.last_place.is_some() => {
                let numeric = |root: Value| {
                    Some(Value::from(
                        root.to_float(&Point::new(), 256)?.to_rational()?,
                    ))
                };
                let roots = roots.filter_map(|root| {
                    if root.as_rational().is_some() {
                        Some(root)
                    } else {
                        numeric(root)
                    }
                });
                let near = |root: Value| {
                    let slips = root
                        .as_rational()
                        .map_or(Vec::new(), |root| nearest_slips(number, root));
                    slips
                        .into_iter()
                        .chain([0, 1, -1, 2, -2].map(|by| &root + Value::from(number.unit() * by)))
                };
                let mut candidates: Vec<Value> = Vec::new();
                roots.flat_map(near).for_each(|candidate| {
                    candidates.extend((!candidates.contains(&candidate)).then_some(candidate))
                });
                candidates
            }
            _ => roots.collect(),
        })
    }
}

/// The two numbers nearest to a root, within a hundredth of the way, that differ from a printed one in one digit. The
/// root itself carries the rounding of all the other decimals.
fn nearest_slips(printed: &Number, root: &Rational) -> Vec<Value> {
    let digits = format!("0{}", printed.digits);
    let changed = (0..digits.len())
        .flat_map(|at| (0..10).map(move |digit| (at, digit)))
        .map(|(at, digit)| format!("{}{digit}{}", &digits[..at], &digits[at + 1..]));
    let swapped = (1..digits.len()).map(|at| {
        [
            &digits[..at - 1],
            &digits[at..=at],
            &digits[at - 1..at],
            &digits[at + 1..],
        ]
        .concat()
    });
    let mut slips: Vec<Rational> = changed
        .chain(swapped)
        .filter_map(|digits| Some(printed.unit() * digits.parse::<rug::Integer>().ok()?))
        .collect();
    let distance = |number: &Rational| (number.clone() - root).abs();
    slips.retain(|slip| distance(slip) * 100_u32 < distance(&printed.value()));
    slips.sort_by_key(distance);
    slips.into_iter().take(2).map(Value::from).collect()
}
