//! The operators that ask the scheme: about a relation, a basis or a formula in space and time.

use super::operators::{coefficient, name};
use super::{ClaimScope, ErrorConstant};
use crate::algebra::{Auxiliary, Value, evaluate};
use crate::derive::{Relation, STEP};
use crate::syntax::{Axis, Expr, Operator};
use crate::{Error, Result, limits};

impl<'a> ClaimScope<'a> {
    pub(super) fn of_relation(
        &self,
        operator: Operator,
        relation: &'a Relation,
        arguments: &[Expr],
    ) -> Result<Value> {
        let is_default = relation.derivatives().last() == Some(&relation.derivative);
        let counted = || {
            if is_default {
                relation.counting().usual
            } else {
                relation.derivative.into()
            }
        };
        let bonus = if self.conventions.counts_as_textbooks {
            i64::from(relation.derivative) - counted()
        } else {
            0
        };
        match operator {
            Operator::Error => {
                self.placed(relation)?;
                let own = relation.error_coefficient(self.count(&arguments[1], limits::DEGREE)?);
                let weights = relation
                    .terms
                    .iter()
                    .filter(|term| i64::from(term.derivative) == counted())
                    .map(|term| -&term.weight);
                self.with_cases(match self.conventions.error_constant {
                    ErrorConstant::Residual => own,
                    ErrorConstant::Opposite => -own,
                    ErrorConstant::Normalised => own * weights.sum::<Value>().reciprocal()?,
                })
            }
            Operator::Order => Ok(self
                .specialised(relation, |_| true)?
                .order()
                .saturating_add(bonus)
                .into()),
            Operator::ObservedOrder => {
                let frequencies = relation.frequencies();
                Ok(self
                    .specialised(relation, |name| !frequencies.contains(name))?
                    .observed_order()?
                    .saturating_add(bonus)
                    .into())
            }
            Operator::Weight => {
                let derivative = self.count(&arguments[1], limits::DERIVATIVE)?;
                self.with_cases(
                    self.placed(relation)?
                        .weight(derivative, &evaluate(&arguments[2], self)?),
                )
            }
            _ => {
                let symbol = relation.symbol(&Auxiliary::Dummy.name())?;
                let whole = symbol.real + symbol.imaginary * Value::imaginary_unit();
                self.with_cases(whole)?
                    .substitute(&symbol.wavenumber, &evaluate(&arguments[1], self)?)
            }
        }
    }

    pub(super) fn of_basis(&self, operator: Operator, arguments: &[Expr]) -> Result<Value> {
        let basis = self
            .scheme
            .basis(name(&arguments[0])?)
            .map_err(|error| error.at(arguments[0].span))?;
        let [.., derivative, node] = arguments else {
            unreachable!("the count was checked")
        };
        if operator == Operator::Piece {
            let number = self.count(node, basis.pieces.len() as u32)?.checked_sub(1);
            let from_one = || {
                Error::new("pieces count from 1")
                    .at(node.span)
                    .help("write 1 for the first")
            };
            return basis.centred_piece(number.ok_or_else(from_one)? as usize);
        }
        let is_redefined = operator == Operator::Redefined;
        let (derivative, node) = (
            self.count(derivative, limits::DERIVATIVE)?,
            evaluate(node, self)?,
        );
        let centre = if is_redefined {
            evaluate(&arguments[1], self)?
        } else {
            Value::zero()
        };
        let mut value = basis.at(derivative, &(&node - &centre))?;
        if is_redefined && basis.ghosts.is_empty() {
            return Err(Error::new(format!("`{}` is not redefined", basis.name))
                .help("add `given = [0]` to its table"));
        }
        for ghost in basis.ghosts[..basis.ghosts.len() / 2]
            .iter()
            .filter(|_| is_redefined)
        {
            value = value
                + coefficient(&ghost.value, &Value::sample("c", 0, &centre))?
                    * basis.at(derivative, &(&node - &ghost.centre))?;
        }
        Ok(value / Value::symbol(STEP).pow(derivative))
    }

    /// `order` or `weight` of a formula, a fractional formula or a scheme; `None` if nothing has that name.
    pub(super) fn of_marching(
        &self,
        operator: Operator,
        arguments: &[Expr],
    ) -> Result<Option<Value>> {
        let (scheme, owner) = (self.scheme, name(&arguments[0])?);
        let history = scheme
            .fractional(owner)
            .ok()
            .or_else(|| scheme.assembly(owner).ok()?.history.as_ref());
        if operator == Operator::Weight {
            let Some(formula) = history else {
                return Ok(None);
            };
            let (order, back) = (self.whole(&arguments[1])?, evaluate(&arguments[2], self)?);
            let own = formula
                .differences
                .iter()
                .find(|own| i64::from(own.order) == order);
            return own
                .map_or(Ok(Value::zero()), |own| {
                    evaluate(&own.weight_at(&back.to_expr()), self)
                })
                .map(Some);
        }
        let unknown = |own: &Expr| {
            Error::new("this is no axis")
                .at(own.span)
                .help("write x, y, z or t")
        };
        let axis = arguments
            .get(1)
            .map(|own| {
                own.as_name()
                    .and_then(Axis::of_variable)
                    .ok_or_else(|| unknown(own))
            })
            .transpose()?;
        let formula = match (history, scheme.assembly(owner), scheme.formula(owner)) {
            (Some(history), Err(_), _) => {
                return self.with_cases(history.accuracy.clone()).map(Some);
            }
            (_, Ok(assembly), _)
                if axis == Some(Axis::T)
                    && let Some(order) = assembly.fractional_order() =>
            {
                return self.with_cases(order).map(Some);
            }
            (Some(_), ..) if axis.is_none() => {
                return Err(Error::new("a fractional scheme has an order in each step")
                    .help(format!("write `order({owner}, x)` or `order({owner}, t)`")));
            }
            (_, Ok(assembly), _) => assembly.local_formula()?,
            (.., Ok(formula)) => formula.clone(),
            _ => return Ok(None),
        };
        let mut settings = self.settings(formula.parameters()).filter(|(name, _)| {
            formula
                .ratios()
                .iter()
                .all(|(ratio, value)| ratio != name || self.value_of(name) != Some(value))
        });
        let accuracy = settings
            .try_fold(formula.clone(), |formula, (name, at)| {
                formula.substitute(&name, at)
            })?
            .accuracy()?;
        let step = axis.and_then(|axis| formula.steps().into_iter().find(|(own, _)| *own == axis));
        let alone = accuracy
            .orders
            .iter()
            .find(|own| step.is_some_and(|(_, step)| own.step == step))
            .and_then(|own| own.order);
        let order = if axis.is_some() {
            alone
        } else {
            accuracy.order
        };
        let none = || {
            Error::unsupported(format!(
                "no term of the error of `{owner}` holds that step alone"
            ))
            .help("claim its `order` as a `scheme`")
        };
        Ok(Some(order.ok_or_else(none)?.into()))
    }
}
