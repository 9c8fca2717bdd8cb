//! The weights of a formula, from what it leaves on polynomials or on a space.

use crate::algebra::{Auxiliary, Bound, Domain, Row, System, Value};
use crate::derive::solve::determined;
use crate::derive::{Coefficient, Space, VARIABLE};
use crate::stencil::{Differential, Extent, FUNCTION, Partial, Pde, Stencil};
use crate::{Error, Result};

/// The highest degree of a condition.
const DEEPEST: u32 = 40;

pub(super) struct MomentSolver<'a> {
    pub(super) stencil: &'a Stencil,
    pub(super) pde: Option<&'a Pde>,
    /// The names in the weights that stand for the unknowns.
    pub(super) names: &'a [String],
    pub(super) unknowns: &'a [Coefficient],
}

impl MomentSolver<'_> {
    fn row(&self, value: &Value) -> Result<Row> {
        let help = "unknowns may only be added and scaled; list each parameter in `keep`, and give each mesh ratio in `with`";
        Row::linear_in(value, self.names)
            .ok_or_else(|| Error::new("the weights are not linear in the unknowns").help(help))
    }

    pub(super) fn solve(
        &self,
        space: Option<&Space>,
        notes: &mut Vec<String>,
    ) -> Result<Vec<Value>> {
        let mut system = System::new(self.names.len());
        if let Some(space) = space {
            for (member, residual) in self.stencil.residuals_on(space, notes)? {
                if !system.holds_with(self.row(&residual)?) {
                    return Err(Error::new(format!(
                        "no weights make this exact on `{}`: it fails on {member}",
                        space.name
                    ))
                    .help("add nodes or unknowns"));
                }
            }
            return determined(
                &system,
                self.unknowns,
                &format!("exactness on `{}`", space.name),
            );
        } else if self.names.is_empty() {
            return Ok(Vec::new());
        } else if self.stencil.terms.iter().all(|term| {
            self.row(&term.weight)
                .is_ok_and(|row| row.constant.is_zero())
        }) {
            return Err(
                Error::new("every weight is unknown, so nothing fixes their scale")
                    .help("give one value a known weight"),
            );
        }
        let mut series = Differential::default();
        for degree in 0..DEEPEST {
            let rows = self
                .conditions(degree, &mut series)?
                .iter()
                .map(|value| self.row(value))
                .collect::<Result<Vec<_>>>()?;
            // What no weights can cancel is the leading error. What is left free still makes the rest of it vanish.
            let (possible, impossible): (Vec<Row>, Vec<Row>) = rows
                .into_iter()
                .partition(|row| system.clone().holds_with(row.clone()));
            let mut extended = system.clone();
            let agree = possible.into_iter().all(|row| extended.holds_with(row));
            if !agree || !impossible.is_empty() || extended.is_determined() {
                return determined(
                    if agree { &extended } else { &system },
                    self.unknowns,
                    &format!(
                        "no weights are exact on all polynomials of degree {degree}, and exactness below that degree"
                    ),
                );
            }
            system = extended;
        }
        determined(&system, self.unknowns, "exactness on polynomials")
    }

    /// What it leaves on the polynomials of one degree, or on the polynomial solutions. `series` holds its Taylor series so far.
    fn conditions(&self, degree: u32, series: &mut Differential) -> Result<Vec<Value>> {
        let stencil = self.stencil;
        if stencil.is_composite() {
            return Ok(stencil.ends()?.coefficients(i64::from(degree) - 1).into());
        }
        for term in &stencil.terms {
            let operator = term.operator(self.pde)?;
            for partial in Partial::of_degree(degree, &stencil.axes_in_use()) {
                let moments = term.functional.operations.iter().map(|(axis, own)| {
                    own.on_monomial(
                        own.derivative + partial.along(*axis),
                        &stencil.frame.step(*axis),
                    )
                });
                series.add_multiple(
                    &operator,
                    partial,
                    &(moments.product::<Value>() * &term.weight),
                );
            }
        }
        if let Some(pde) = self.pde.filter(|_| {
            stencil
                .terms
                .iter()
                .all(|term| term.functional.function == FUNCTION)
        }) {
            let mut degrees = pde
                .operator
                .terms()
                .rev()
                .map(|(partial, _)| partial.degree());
            if degrees.next() > degrees.min() {
                let help = "write its lowest terms as a source, as in `u_t = u_xx + f`, and give f its weights";
                return Err(Error::unsupported(
                    "this equation has too few polynomial solutions to fix the weights",
                )
                .help(help));
            }
            series.reduce(&pde.operator);
        }
        Ok(series
            .terms()
            .filter(|(partial, _)| partial.degree() == degree)
            .map(|(_, value)| value.clone())
            .collect())
    }
}

impl Stencil {
    /// What a formula along one axis leaves on each member of a space. An integral is a difference of the antiderivative.
    pub(crate) fn residuals_on(
        &self,
        space: &Space,
        notes: &mut Vec<String>,
    ) -> Result<Vec<(String, Value)>> {
        let ([axis], false) = (
            &self.axes_in_use()[..],
            self.is_composite()
                || self
                    .terms
                    .iter()
                    .any(|term| term.functional.function != FUNCTION),
        ) else {
            return Err(
                Error::unsupported("a space is one of functions along one axis")
                    .help("leave `exact_on` out"),
            );
        };
        let step = self.frame.step(*axis);
        let primitive = |member: &Value| {
            Domain::default().integral(
                &member.replace(VARIABLE, &Auxiliary::Dummy.value())?,
                &Auxiliary::Dummy.name(),
                [Bound::At(Value::zero()), Bound::At(Value::symbol(VARIABLE))],
            )
        };
        let span = std::iter::once(Ok(Value::one()))
            .chain(space.span.iter().map(primitive))
            .collect::<Result<_>>()?;
        let primitives = Space::new(
            &space.name,
            span,
            space.continuity.map(|order| order + 1),
            space.knots.clone(),
        )?;
        let (mut nodes, mut weights) = (Vec::new(), Vec::new());
        for term in &self.terms {
            let own = &term.functional.operations[axis];
            let weight = &term.weight * step.powi(-term.functional.order())?;
            let is_point = matches!(own.extent, Extent::Point(_));
            for (place, sign) in own.extent.places().into_iter().rev().zip([1, -1]) {
                nodes.push((own.derivative + u32::from(is_point), place.clone()));
                weights.push(&weight * Value::from(sign));
            }
        }
        let members = space
            .span
            .iter()
            .map(|member| format!("y = {member}"))
            .chain(std::iter::repeat(
                "a spline with a knot among the nodes".to_owned(),
            ));
        let conditions = primitives.conditions(&nodes, notes)?.into_iter().skip(1);
        Ok(members
            .zip(conditions)
            .map(|(member, own)| {
                (
                    member,
                    own.values
                        .iter()
                        .zip(&weights)
                        .map(|(value, weight)| value * weight)
                        .sum(),
                )
            })
            .collect())
    }
}
