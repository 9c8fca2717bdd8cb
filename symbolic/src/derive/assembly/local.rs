//! The interior row of a scheme as a formula, for the analysis of its order and its stability.

use super::line::Line;
use super::{Assembly, LEVEL, NODE};
use crate::Result;
use crate::algebra::Value;
use crate::derive::fractional::TIME_STEP;
use crate::derive::{Formula, FormulaRequest, Setting};
use crate::stencil::{Given, Partial, Stencil};
use crate::syntax::{Axis, Equation, Notation, Role};

impl Assembly {
    /// The interior row as it is analysed: without known terms, in the steps, and with an exact first derivative in
    /// place of a fractional one. The source of collocation is left out, since the unknowns are not values there.
    pub(crate) fn local_row(&self) -> Result<Equation> {
        let mut plain = Assembly {
            history: None,
            ..self.clone()
        };
        plain.setting.ratios = Default::default();
        let mut row = self.middle.try_map(&|line| {
            Ok(Line {
                known: Value::zero(),
                ..line.clone()
            })
        })?;
        let is_of_values = self
            .setting
            .pde
            .as_ref()
            .is_some_and(|pde| pde.printed.function == self.letter);
        if self.history.is_some() {
            let step = Value::symbol(TIME_STEP);
            plain.time = [
                (
                    0,
                    Line::of([0, 1].map(|level| (level, &step / Value::from(2)))),
                ),
                (1, Line::of([(0, Value::from(-1)), (1, Value::one())])),
            ]
            .into();
            row.by_order.insert(1, row.fractional.clone());
        }
        plain.equation(&row, &Value::symbol(NODE), is_of_values)
    }

    /// Its interior row as a formula. A fractional derivative counts as a first one there, which leaves the order in space as it is.
    pub fn local_formula(&self) -> Result<Formula> {
        let (equation, mut setting): (_, Setting) = (self.local_row()?, self.setting.clone());
        let mut notation = Notation::none();
        notation.assign(&self.letter, Role::Derivative(0));
        self.source()
            .into_iter()
            .for_each(|letter| notation.assign(letter, Role::Indexed));
        if let Some(pde) = &mut setting.pde
            && let Some(caputo) = pde.caputo.take()
        {
            pde.operator.add_multiple(
                &caputo.of,
                Partial::default().with(Axis::T, 1),
                &Value::one(),
            );
        }
        let mut given = Given {
            parameters: equation.residual().names(),
            ..Given::default()
        };
        given
            .parameters
            .retain(|name| ![NODE, LEVEL, TIME_STEP].contains(&name.as_str()));
        let stencil = Stencil::read(&equation, &notation, &(), &given)?;
        let request = FormulaRequest {
            name: &self.name,
            equation,
            stencil,
            setting,
            space: None,
            parameters: given.parameters,
            keep: &[],
        };
        Ok(Formula {
            equation: self.interior.clone(),
            solved: self.interior.clone(),
            ..Formula::solve(request)?
        })
    }
}
