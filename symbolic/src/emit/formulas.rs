//! What generated code holds of formulas in space and time, and of fractional ones.

use super::model::{Content, Group, Item, Model};
use super::page::quoted;
use crate::algebra::Value;
use crate::derive::{Formula, Fractional};
use crate::stencil::FUNCTION;
use crate::syntax::Style;
use crate::{Error, Result};

impl Model<'_> {
    pub(super) fn formula(&mut self, formula: &Formula) -> Result<Group> {
        let (name, accuracy) = (&formula.name, formula.accuracy()?);
        let mut doc = vec![format!(
            "Relation {}: `{}`",
            quoted(name),
            formula.solved.print(Style::Plain)
        )];
        doc.extend(
            formula
                .pde()
                .map(|pde| format!("For `{}`", pde.print(Style::Plain))),
        );
        doc.extend(
            formula
                .ratios()
                .iter()
                .map(|(ratio, value)| format!("With `{ratio} = {}`", value.print(Style::Plain))),
        );
        doc.push(format!("Error `{}`", accuracy.size().print(Style::Plain)));
        let mut items = Vec::new();
        for known in &formula.coefficients {
            let number = self.weights.number(
                &known.value,
                &format!("`{}` of {}", known.name, quoted(name)),
            )?;
            let summary = format!(
                "`{}`: `{}`",
                known.name,
                self.weights.formula(&known.value, number, Style::Plain)
            );
            items.push(Item {
                is_coefficient: true,
                ..self.item(
                    &known.name.replace('-', "m"),
                    summary,
                    &doc,
                    Content::Scalar(number),
                )
            });
        }
        items.extend(accuracy.order.map(|order| {
            self.item(
                "order",
                "The order as all steps shrink together.".into(),
                &doc,
                Content::Integer(order),
            )
        }));
        let (terms, steps) = (formula.terms()?, formula.steps());
        // An integral or a sum has no one node.
        let is_on_nodes = terms
            .iter()
            .flat_map(|term| &term.places)
            .all(|place| place.end.is_none());
        let has_one_step = steps.iter().all(|(_, step)| *step == steps[0].1);
        let mut letters: Vec<&String> = terms
            .iter()
            .map(|term| &term.function)
            .filter(|_| is_on_nodes)
            .collect();
        letters.sort();
        letters.dedup();
        for letter in letters {
            let own: Vec<_> = terms
                .iter()
                .filter(|term| term.function == *letter)
                .collect();
            let prefix = if letter == FUNCTION {
                String::new()
            } else {
                format!("{letter}_")
            };
            let weight = |weight: &Value| {
                if has_one_step {
                    weight.substitute(steps[0].1, &Value::one())
                } else {
                    Ok(weight.clone())
                }
            };
            let weights = self.numbers(
                &own.iter()
                    .map(|term| weight(&term.weight))
                    .collect::<Result<Vec<_>>>()?,
                name,
            )?;
            let unit = if has_one_step {
                format!(", with `{} = 1`", steps[0].1)
            } else {
                String::new()
            };
            items.push(self.item(
                &format!("{prefix}weights"),
                format!("The weight of each term in left side minus right side{unit}."),
                &doc,
                Content::Array(weights),
            ));
            for (position, (axis, _)) in steps.iter().enumerate() {
                let (places, axis) = (
                    || own.iter().map(|term| &term.places[position]),
                    axis.variable(),
                );
                let offsets =
                    Content::Array(self.numbers(places().map(|place| &place.offset), name)?);
                items.push(self.item(
                    &format!("{prefix}offsets_{axis}"),
                    format!("The node of each term along {axis}, in steps."),
                    &doc,
                    offsets,
                ));
                if places().any(|place| place.derivative > 0) {
                    let orders =
                        Content::Derivatives(places().map(|place| place.derivative).collect());
                    items.push(self.item(
                        &format!("{prefix}derivatives_{axis}"),
                        format!("The derivative of each term along {axis}."),
                        &doc,
                        orders,
                    ));
                }
            }
        }
        Ok(Group::new(name, doc, items))
    }

    /// With a symbolic order it has a comment, and no weights.
    pub(super) fn fractional(&mut self, name: &str, formula: &Fractional) -> Result<Group> {
        let doc = vec![
            format!(
                "The Caputo derivative {}: `{}`",
                quoted(name),
                formula.to_expr().print(Style::Plain)
            ),
            format!("Order `{}`", formula.accuracy.print(Style::Plain)),
        ];
        let mut items = vec![self.item(
            "count",
            "The number of weights in each list.".into(),
            &doc,
            Content::Integer(formula.count as i64),
        )];
        if let Some(order) = formula.order.parameters().first() {
            let warning = Error::warning(format!(
                "the weights of {} are left out, since they depend on `{order}`",
                quoted(name)
            ));
            self.weights
                .warnings
                .push(warning.help(format!("give it a value, as in `--set {order}=1/2`")));
            return Ok(Group::new(name, doc, items));
        }
        for difference in &formula.differences {
            let exact = formula
                .numbers(difference, formula.count)?
                .into_iter()
                .map(|number| Value::from(rug::Rational::from_f64(number).unwrap_or_default()));
            let weights = Content::Array(self.numbers(&exact.collect::<Vec<_>>(), name)?);
            let summary = format!(
                "The weight of the difference of order {} in that sum, for j = 0, 1, ...",
                difference.order
            );
            items.push(self.item(
                &format!("weights_d{}", difference.order),
                summary,
                &doc,
                weights,
            ));
        }
        Ok(Group::new(name, doc, items))
    }
}
