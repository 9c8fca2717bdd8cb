//! From a verdict to a finding: what is wrong, what it should be, and whether it matters.

mod changes;
mod cost;
mod description;
mod edits;
mod search;
mod sites;
mod slip;
mod wording;

pub use slip::Slip;

use crate::{Finding, Line, Severity, rereading, second_route};
use spline_symbolic::algebra::Value;
use spline_symbolic::claim::{Claim, Judgement, Statement, Verdict};
use spline_symbolic::stencil::Mesh;
use spline_symbolic::syntax::{Expr, Style};
use spline_symbolic::{Error, Result, Scheme, limits};

/// Explaining is worth this part of the limit on work. Past it, the verdict stands with less said.
const SHARE: u64 = 8;

pub(crate) fn examine(claim: &Claim, scheme: &Scheme) -> Result<Finding> {
    let judgement = claim.judge(scheme)?;
    let mesh = judgement.interpretation.frame.as_ref().map(|own| own.mesh);
    let finding = explain(claim, scheme, judgement)?;
    // It fails for either meaning of `h_i`, and a slip may show under only one.
    let on_other_mesh = || {
        let mut other = claim.clone();
        other.conventions.mesh = Some(Mesh::Forward);
        let judgement = other.judge_formulas(scheme, &other.printed).ok()?;
        explain(&other, scheme, judgement)
            .ok()
            .filter(|own| !own.repairs.is_empty())
    };
    let is_open = finding.searched && finding.repairs.is_empty() && mesh == Some(Mesh::Backward);
    Ok(is_open.then(on_other_mesh).flatten().unwrap_or(finding))
}

fn explain(claim: &Claim, scheme: &Scheme, judgement: Judgement) -> Result<Finding> {
    let claim = judgement.reading.as_deref().unwrap_or(claim);
    limits::guard(|| cross_check(claim, &judgement))?;
    if !rereading::allows(claim, scheme, &judgement) {
        return Err(second_route::disagreement(&claim.header.id));
    }
    let mut finding = Finding::new(&claim.header, judgement.verdict);
    finding.statement = wording::statement(claim);
    finding.printed_lines = Line::of(claim, &claim.printed);
    finding.diagnosis.clone_from(&judgement.explanation);
    let mut repaired = None;
    if judgement.verdict == Verdict::Refuted {
        finding.searched = claim.wants_repairs
            && !judgement.interpretation.is_no_misprint
            && !matches!(
                claim.statement,
                Statement::Inequality { .. }
                    | Statement::Values {
                        for_some: Some(_),
                        ..
                    }
            );
        finding.wrong_lines.extend(
            judgement
                .wrong
                .iter()
                .filter(|_| claim.evolution().is_none()),
        );
        finding.witness = Some(judgement.explanation.clone());
        let found = if finding.searched {
            search::repairs(claim, scheme, &judgement, SHARE)
        } else {
            Vec::new()
        };
        repaired = found.first().map(|first| first.formulas.clone());
        finding.repairs = found.into_iter().map(|mended| mended.repair).collect();
    }
    let derived = match (&claim.statement, repaired) {
        // A value that is derived for one case would not compare with a printed formula for all.
        (Statement::Values { of, .. }, repaired) if claim.has_cases() => {
            repaired.unwrap_or_else(|| of.clone())
        }
        (Statement::Values { .. }, _) => judgement.derived.clone(),
        (Statement::Identity, None) => judgement.derived.first().map_or(Vec::new(), |right| {
            vec![claim.printed[0].clone(), right.clone()]
        }),
        (_, Some(repaired)) => repaired,
        _ if !judgement.derived.is_empty() => judgement.derived.clone(),
        _ if judgement.verdict == Verdict::Refuted && !claim.wants_repairs => Vec::new(),
        _ => limits::guard_share(SHARE, || rederive(claim, scheme, &judgement)).unwrap_or_default(),
    };
    finding.derived_lines = Line::of(claim, &derived);
    finding.printed = Line::join(&finding.printed_lines, Style::Ascii);
    finding.derived = Line::join(&finding.derived_lines, Style::Ascii);
    if let Some(relation) = &judgement.relation
        && let Ok(order) = limits::guard_share(SHARE, || relation.observed_order())
    {
        match judgement.verdict {
            Verdict::Confirmed if order > 0 || judgement.space.is_none() => {
                finding.diagnosis = format!("It has order {order}. {}", finding.diagnosis)
                    .trim_end()
                    .to_owned()
            }
            // Rounded decimals and a fixed frequency both spoil the order, which would mislead.
            Verdict::Confirmed | Verdict::Rounded => {}
            _ if derived.is_empty() => finding.derived = format!("order {order}"),
            _ => {}
        }
    }
    if judgement.verdict == Verdict::Refuted {
        let cost = limits::guard_share(SHARE, || cost::of(claim, scheme, &judgement, &derived))
            .unwrap_or_default();
        finding.severity = Some(Severity::of(
            claim,
            scheme,
            cost.as_ref().is_some_and(|cost| cost.loses_order),
        ));
        finding.cost = cost.map(|cost| cost.words);
        finding.diagnosis = summary(&finding);
    }
    Ok(finding)
}

/// A verdict on a whole relation must survive the second route, either way.
fn cross_check(claim: &Claim, judgement: &Judgement) -> Result<()> {
    let Some(relation) = &judgement.relation else {
        return Ok(());
    };
    if !relation.terms.iter().all(|term| term.weight.is_decidable()) {
        return Ok(());
    }
    // The second route takes parameters between 0 and 1, where the weights of a claim with a range may have no value.
    let mut agrees = second_route::has_order(relation, relation.order()).unwrap_or(true);
    if let Some(space) = judgement
        .space
        .as_ref()
        .filter(|_| judgement.verdict == Verdict::Confirmed)
    {
        let mut cells = judgement.interpretation.cells.iter();
        let placed = cells.try_fold(relation.clone(), |relation, (name, cell)| {
            relation.substitute(name, &(Value::symbol(name) + Value::from(*cell)))
        })?;
        agrees &= second_route::is_exact_on(&placed, space).unwrap_or(true);
    }
    agrees
        .then_some(())
        .ok_or_else(|| second_route::disagreement(&claim.header.id))
}

/// The relation on the printed point values that does what is claimed, if there is one.
fn rederive(claim: &Claim, scheme: &Scheme, judgement: &Judgement) -> Result<Vec<Expr>> {
    let Some(relation) = &judgement.relation else {
        return Ok(Vec::new());
    };
    if judgement.verdict == Verdict::Confirmed {
        let equation = relation.solved();
        return Ok(vec![equation.left, equation.right]);
    }
    let candidates = relation.rederived(judgement.space.as_ref())?;
    for candidate in candidates
        .into_iter()
        .filter(|candidate| candidate.derivatives() == relation.derivatives())
    {
        let equation = candidate.solved();
        let formulas = [&[equation.left, equation.right], &claim.printed[2..]].concat();
        if claim
            .first_failure(scheme, &formulas)
            .is_ok_and(|conditions| conditions.are_met())
        {
            return Ok(formulas[..2].to_vec());
        }
    }
    Err(Error::new("no relation of this shape does what is claimed"))
}

fn summary(finding: &Finding) -> String {
    let repairs: Vec<String> = finding
        .repairs
        .iter()
        .map(|repair| format!("{}: {}", repair.kind, repair.description))
        .collect();
    let mending = match &repairs[..] {
        [] if !finding.searched => String::new(),
        [] => "No single slip explains it.".to_owned(),
        [only] => format!("One slip explains it, {only}."),
        several => format!(
            "Any one of {} slips would explain it: {}.",
            several.len(),
            several.join("; or ")
        ),
    };
    [
        Some(mending).filter(|text| !text.is_empty()),
        finding.witness.clone(),
        finding.cost.clone(),
    ]
    .into_iter()
    .flatten()
    .collect::<Vec<_>>()
    .join(" ")
}

/// Points each refuted claim at the first that has the same repair.
pub(crate) fn link_shared_slips(findings: &mut [Finding]) {
    for position in 0..findings.len() {
        let (earlier, [finding, ..]) = findings.split_at_mut(position) else {
            continue;
        };
        let Some(repair) = finding.repairs.first() else {
            continue;
        };
        let is_same = |other: &&Finding| {
            other
                .repairs
                .first()
                .is_some_and(|first| first.signature == repair.signature)
        };
        finding.same_slip_as = earlier.iter().find(is_same).map(|first| first.id.clone());
    }
}
