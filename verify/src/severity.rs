//! How much a failed claim matters.

use spline_symbolic::claim::{Claim, Statement};
use spline_symbolic::{Scheme, syntax::Operator};

/// What a claim that fails does to its paper, the gravest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Severity {
    /// As printed, the method loses its consistency, its order or its stability, or is another method.
    BreaksMethod,
    /// A reported result does not follow.
    ContradictsResult,
    /// Neither was shown.
    LocalSlip,
}

impl Severity {
    /// Every severity, the gravest first.
    pub const ALL: [Severity; 3] = [
        Severity::BreaksMethod,
        Severity::ContradictsResult,
        Severity::LocalSlip,
    ];

    /// Its name in JSON.
    pub fn name(self) -> &'static str {
        match self {
            Severity::BreaksMethod => "breaks-method",
            Severity::ContradictsResult => "contradicts-result",
            Severity::LocalSlip => "local-slip",
        }
    }

    /// Its heading in a report.
    pub fn heading(self) -> &'static str {
        match self {
            Severity::BreaksMethod => "As printed, these break the method",
            Severity::ContradictsResult => "These contradict a reported result",
            Severity::LocalSlip => "Slips that were not shown to reach the method or a result",
        }
    }

    /// That of a refuted formula, given whether it has a lower order than it should.
    pub(crate) fn of(claim: &Claim, scheme: &Scheme, loses_order: bool) -> Severity {
        let is_of_scheme = match &claim.statement {
            Statement::Basis { .. } | Statement::General(_) => true,
            Statement::Values { of, .. } => {
                let mut operators = of
                    .iter()
                    .flat_map(|own| own.descendants())
                    .filter_map(|part| part.as_operator());
                operators.any(|(operator, _)| operator == Operator::Entry)
            }
            _ => claim.is_row_of(scheme),
        };
        let is_theorem = claim.evolution().is_some_and(|own| {
            own.stable.or(own.zero_stable).or(own.a_stable).is_some()
                || own.pde.is_some() && own.modified.or(own.amplification).is_none()
        });
        match () {
            _ if loses_order || is_of_scheme || is_theorem => Severity::BreaksMethod,
            _ if matches!(claim.statement, Statement::Identity) && !claim.wants_repairs => {
                Severity::ContradictsResult
            }
            _ => Severity::LocalSlip,
        }
    }
}
