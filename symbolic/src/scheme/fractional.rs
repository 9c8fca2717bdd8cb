//! The tables `[fractional.NAME]`.

use super::Scheme;
use super::sections::named;
use crate::algebra::{Auxiliary, Value, evaluate};
use crate::derive::{Fractional, FractionalRequest};
use crate::document::{Item, Table};
use crate::syntax::{Expr, Notation, Reader, Text};
use crate::{Error, Result, limits};

/// The most weights of a fractional formula in generated code.
const MOST_WEIGHTS: usize = 10_000;

impl Scheme {
    /// Each formula for a Caputo derivative with its name: those that stand alone, and the histories of its schemes.
    pub(crate) fn caputo_formulas(&self) -> impl Iterator<Item = (&String, &Fractional)> {
        let of_schemes = self
            .assemblies
            .iter()
            .filter_map(|own| Some((&own.name, own.history.as_ref()?)));
        self.fractionals
            .iter()
            .map(|own| (&own.name, own))
            .chain(of_schemes)
    }

    pub(super) fn add_fractional(&mut self, name: &str, table: &Table) -> Result<()> {
        table.allow(&[
            "order",
            "interpolate",
            "newest",
            "power_of",
            "at",
            "when",
            "count",
        ])?;
        let order = self.context.value(table.require("order")?)?;
        let domain = self.context.setting(table, None)?.domain()?;
        let is_open = !order.is_constant()
            && order
                .parameters()
                .iter()
                .all(|name| !domain.restricts(name));
        let lies_below = |whole: &u32| {
            domain.shows(&(Value::from(*whole) - &order), order.is_constant())
                && domain.shows(&(&order - Value::from(whole - 1)), true)
        };
        let unplaced = || {
            Error::new("the order does not lie between two whole numbers, up to 4")
                .help("give a number, or its range, as in `when = \"1 < alpha < 2\"`")
        };
        let ceiling = (1..=4)
            .find(lies_below)
            .or(is_open.then_some(1))
            .ok_or_else(unplaced)?;
        let at = table
            .read("at", |item| self.context.value(item))?
            .unwrap_or_else(Value::one);
        let count = table.read("count", Item::integer)?.unwrap_or(8);
        if !(1..=MOST_WEIGHTS).contains(&count) {
            return Err(limits::exceeded(
                "the weights of a fractional formula",
                format!("from 1 to {MOST_WEIGHTS}"),
            ));
        }
        let request = FractionalRequest {
            name,
            order,
            ceiling,
            at,
            count,
        };
        let mut formula = match table.get("power_of") {
            Some(item) => {
                table.allow(&["order", "power_of", "at", "when", "count"])?;
                request
                    .power_of(named(item, |name| self.relation(name))?)
                    .map_err(|error| error.at(item.span()))?
            }
            None => {
                let nodes = self.levels(table.require("interpolate")?)?;
                let newest = table
                    .read("newest", |item| self.levels(item))?
                    .unwrap_or(nodes.clone());
                request.interpolating(nodes, newest)?
            }
        };
        formula
            .notes
            .extend(is_open.then(|| format!("{} is taken to lie between 0 and 1.", formula.order)));
        // A claim calls it as a function of its level. The index of its sum must not be one that the claim uses.
        let (level, heading) = (Auxiliary::Dummy.name(), Reader::name(&Text::new(name)));
        let sum = formula.sum_of(&Value::symbol(&level), "cell", &|level| {
            Expr::sample("y", 0, crate::derive::node(level))
        });
        if let Ok(heading) = heading {
            self.context.sums.define(&heading, vec![level], &sum)?;
            self.context.reader.functions.push(heading);
        }
        self.fractionals.push(formula);
        Ok(())
    }

    /// The nodes of `y[0..2]`.
    fn levels(&mut self, item: &Item) -> Result<Vec<Value>> {
        let unfit = || {
            Error::new("this is no range of up to 8 levels")
                .at(item.span())
                .help("write it like `y[0..1]`, for the two ends of a cell")
        };
        let text = Text::covering(&format!("? {}", item.text()?.as_str()), item.span());
        let expr = self.context.expression_in(Notation::default(), &text)?;
        let range = expr
            .as_sample()
            .filter(|range| range.derivative == 0)
            .ok_or_else(unfit)?;
        let first = evaluate(&range.at, &())?;
        let last = (evaluate(range.to.as_ref().ok_or_else(unfit)?, &())? - &first)
            .as_integer()
            .filter(|last| (1..8).contains(last) && first.as_rational().is_some());
        Ok((0..=last.ok_or_else(unfit)?)
            .map(|step| &first + Value::from(step))
            .collect())
    }
}
