//! Claims about a scheme as a whole: its order on the solutions of a PDE, its modified equation and its stability.

mod allowance;
mod amplification;
mod growth;
mod history;
mod keys;
mod levels;
mod modified;
mod multistep;
mod order;
mod stability;

pub(super) use keys::KEYS;

use super::statement::Formulas;
use super::{Claim, ClaimScope, Conditions, Statement};
use crate::Result;
use crate::algebra::Value;
use crate::stencil::{Pde, Stencil};
use crate::syntax::{Axis, Expr, PrintedPde};

/// What is claimed of a scheme. A position is that of a formula among the claim's printed ones.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Evolution {
    /// The equation on whose solutions it is judged.
    pub pde: Option<PrintedPde>,
    /// Its order in the step of each axis, with the steps independent.
    pub orders: Vec<(Axis, i64)>,
    /// Whether no mode grows, for all parameters; or some mode does, for all.
    pub stable: Option<bool>,
    /// Whether it meets the root condition.
    pub zero_stable: Option<bool>,
    /// Whether it is A-stable.
    pub a_stable: Option<bool>,
    /// The position of its amplification factor.
    pub amplification: Option<usize>,
    /// The angle of a mode along each axis in space.
    pub angles: Vec<Expr>,
    /// The position of the left side of its modified equation. The right side follows.
    pub modified: Option<usize>,
    /// The position of the end of its interval of periodicity, in (omega h)^2.
    pub periodicity: Option<usize>,
    /// The order of its phase lag, at least.
    pub phase_lag: Option<u32>,
    /// Whether the scheme was derived here, and is spelled out without its known terms.
    pub(crate) is_derived: bool,
}

impl Evolution {
    /// Whether it treats the formula as a step for an ordinary differential equation.
    pub fn is_multistep(&self) -> bool {
        self.zero_stable.is_some()
            || self.a_stable.is_some()
            || self.periodicity.is_some()
            || self.phase_lag.is_some()
    }

    /// Whether the truncation error is judged here, and not as that of a plain relation.
    pub fn judges_error(&self) -> bool {
        self.pde.is_some() || !self.orders.is_empty()
    }

    /// The name of the formula at a position, if it is one of these.
    pub fn label(&self, position: usize) -> Option<&'static str> {
        [(self.amplification, "g"), (self.periodicity, "periodicity")]
            .into_iter()
            .find(|(own, _)| *own == Some(position))
            .map(|(_, label)| label)
    }

    /// Each thing that is claimed, in a few words.
    pub fn summary(&self) -> Vec<String> {
        let either = |claimed: Option<bool>, yes: &str, no: &str| {
            claimed.map(|holds| if holds { yes } else { no }.to_owned())
        };
        let orders: Vec<String> = self
            .orders
            .iter()
            .map(|(axis, order)| format!("{order} in {}", axis.variable()))
            .collect();
        let parts = [
            (!orders.is_empty()).then(|| format!("of order {}", orders.join(" and "))),
            either(self.stable, "stable", "unstable"),
            either(self.zero_stable, "zero-stable", "not zero-stable"),
            either(self.a_stable, "A-stable", "not A-stable"),
            self.amplification
                .map(|_| "its amplification factor".into()),
            self.modified.map(|_| "its modified equation".into()),
            self.periodicity
                .map(|_| "its interval of periodicity".into()),
            self.phase_lag
                .map(|order| format!("of phase-lag order {order} or more")),
        ];
        parts.into_iter().flatten().collect()
    }
}

/// One case of a claim about a scheme.
pub(super) struct Case<'a> {
    pub claim: &'a Claim,
    pub evolution: &'a Evolution,
    pub formulas: Formulas<'a>,
    pub scope: &'a ClaimScope<'a>,
    pub pde: Option<Pde>,
}

impl Claim {
    /// What it claims of a scheme as a whole.
    #[doc(hidden)]
    pub fn evolution(&self) -> Option<&Evolution> {
        match &self.statement {
            Statement::Relation { evolution, .. } => evolution.as_deref(),
            _ => None,
        }
    }

    pub(super) fn pde(&self, scope: &ClaimScope<'_>) -> Result<Option<Pde>> {
        self.evolution()
            .and_then(|own| own.pde.as_ref())
            .map(|printed| Pde::read(printed, scope, None))
            .transpose()
    }
}

impl Case<'_> {
    /// `order` is one for all steps together.
    pub fn require(
        mut self,
        stencil: &Stencil,
        order: Option<i64>,
        conditions: &mut Conditions,
    ) -> Result<()> {
        self.pde = self.pde.map(|pde| pde.along(stencil));
        for step in &stencil.frame.steps {
            conditions.domain.require(&Value::symbol(step), true);
        }
        if self.evolution.judges_error() {
            self.accuracy(stencil, order, conditions)?;
        }
        if let Some(position) = self
            .evolution
            .amplification
            .filter(|_| !conditions.is_settled())
        {
            self.amplification(stencil, position, conditions)?;
        }
        if self.evolution.is_multistep() && !conditions.is_settled() {
            self.multistep(stencil, conditions)?;
        }
        match self.evolution.stable.filter(|_| !conditions.is_settled()) {
            Some(claimed) => self.stability(stencil, claimed, conditions),
            None => Ok(()),
        }
    }
}

/// The order claimed along an axis. One in space that is left out has that of x.
pub(super) fn order_along(orders: &[(Axis, i64)], axis: Axis) -> Option<i64> {
    let of = |axis: Axis| {
        orders
            .iter()
            .find(|(own, _)| *own == axis)
            .map(|(_, order)| *order)
    };
    of(axis).or(of(Axis::X).filter(|_| axis != Axis::T))
}
