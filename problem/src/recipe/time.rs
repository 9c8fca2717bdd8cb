//! The keys `time`, `start` and `forcing`, as the solver's formula in time.

use super::one_of;
use super::relations::as_given;
use super::values::Values;
use crate::Model;
use crate::graph::Variable;
use crate::program::Program;
use spline_solver::general::{Difference, Ghost, Levels, Quotient, Start, Stepping};
use spline_symbolic::algebra::Value;
use spline_symbolic::derive::{CELLS_BACK, Fractional, Relation};
use spline_symbolic::document::{Item, Table};
use spline_symbolic::scheme::InTime;
use spline_symbolic::syntax::Expr;
use spline_symbolic::{Error, Result, Scheme};

#[derive(Clone, Debug)]
enum FirstSteps {
    Given(Start),
    By(Box<InSteps>),
}

/// With no formula, each derivative gets the backward difference, or L1 on the differences below it.
#[derive(Clone, Debug, Default)]
pub(super) struct InSteps {
    relations: Vec<Relation>,
    fractionals: Vec<Fractional>,
    start: Option<FirstSteps>,
    /// Whether the equation is taken once between the levels, if that is said.
    is_at_mean: Option<bool>,
}

/// A relation between the values and one derivative: that derivative's order, its levels, and the values' levels.
struct Step {
    order: u32,
    weights: Levels,
    levels: Levels,
}

impl Step {
    fn of(relation: &Relation, values: &Values) -> Result<Step> {
        let unfit = || {
            Error::new(format!("`{}` is no step in time", relation.name)).help(
                "it must link the values with the first or the second derivative, on whole levels",
            )
        };
        let (&[0, order @ (1 | 2)], terms) = (&relation.derivatives()[..], values.terms(relation)?)
        else {
            return Err(unfit());
        };
        let newest = terms.iter().map(|term| term.1).fold(f64::MIN, f64::max);
        let scale: f64 = terms
            .iter()
            .filter(|term| term.0 == order)
            .map(|term| term.2)
            .sum();
        if scale == 0.0 || terms.iter().any(|term| (term.1 - newest).fract() != 0.0) {
            return Err(unfit());
        }
        let side = |derivative: u32, sign: f64| {
            terms
                .iter()
                .filter(|term| term.0 == derivative)
                .map(|term| ((term.1 - newest) as i32 + 1, sign * term.2 / scale))
                .collect()
        };
        Ok(Step {
            order,
            weights: side(order, 1.0),
            levels: side(0, -1.0),
        })
    }
}

impl InSteps {
    /// `None` for `time = "best"`.
    pub fn read(
        table: &Table,
        scheme: &Scheme,
        with: &[(String, Expr)],
    ) -> Result<Option<InSteps>> {
        let is = |item: &Item, word: &str| item.string().is_ok_and(|own| own.trim() == word);
        if table.get("time").is_some_and(|item| is(item, "best")) {
            return Ok(None);
        }
        let start = table.read("start", |item| match () {
            _ if is(item, "exact") => Ok(FirstSteps::Given(Start::Exact)),
            _ if is(item, "central") => Ok(FirstSteps::Given(Start::Ghost(Ghost::Central))),
            _ if is(item, "backward") => Ok(FirstSteps::Given(Start::Ghost(Ghost::Backward))),
            _ if table.get("scheme").is_some() => Err(Error::new(
                "a printed scheme starts from `exact`, `central` or `backward`",
            )
            .at(item.span())
            .help("choose one of those")),
            _ => InSteps::of(item.list(), scheme, with).map(|own| FirstSteps::By(own.into())),
        })?;
        let is_at_mean = table.read("forcing", |item| {
            one_of(item, &[("levels", false), ("between", true)])
        })?;
        Ok(Some(InSteps {
            start,
            is_at_mean,
            ..InSteps::of(table.get("time").map_or(&[], Item::list), scheme, with)?
        }))
    }

    fn of(names: &[Item], scheme: &Scheme, with: &[(String, Expr)]) -> Result<InSteps> {
        let mut own = InSteps::default();
        for item in names {
            match scheme
                .in_time_named(&item.string()?)
                .map_err(|error| error.at(item.span()))?
            {
                InTime::Step(relation) => own.relations.push(
                    as_given(&relation, scheme, with).map_err(|error| error.at(item.span()))?,
                ),
                InTime::Fractional(formula) => own.fractionals.push(*formula),
            }
        }
        Ok(own)
    }

    pub fn parameters(&self) -> impl Iterator<Item = String> {
        self.relations.iter().flat_map(Relation::parameters)
    }

    pub fn describe(&self, is_printed: bool) -> String {
        let names = Vec::from_iter(
            self.fractionals
                .iter()
                .map(|own| &own.name)
                .chain(self.relations.iter().map(|own| &own.name))
                .map(|name| name.replace('_', "-")),
        );
        match (names.is_empty(), is_printed) {
            (_, true) => String::new(),
            (true, _) => "backward differences or the L1 formula in time".into(),
            _ => format!("{} in time", names.join(" with ")),
        }
    }

    /// The sum for one order, and where in the newest cell it is taken.
    fn history(&self, order: f64, values: &mut Values) -> Result<(Quotient, f64)> {
        let fits = |own: &&Fractional| {
            f64::from(own.ceiling) == order.ceil()
                && own
                    .order
                    .to_f64()
                    .is_none_or(|own| (own - order).abs() < 1e-12)
        };
        let formula = match (
            self.fractionals.iter().find(fits),
            Scheme::default().in_time_named(if order < 1.0 { "l1" } else { "l2" })?,
        ) {
            (Some(own), _) => own.clone(),
            (None, InTime::Fractional(usual))
                if self
                    .fractionals
                    .iter()
                    .all(|own| f64::from(own.ceiling) != order.ceil()) =>
            {
                *usual
            }
            _ => {
                return Err(
                    Error::new(format!("no formula in `time` is for the order {order}"))
                        .help("give it a name for its order, as in `order = \"alpha\"`"),
                );
            }
        };
        let (letter, mut scope) = (
            formula.order.parameters().pop_first().unwrap_or_default(),
            values.scope.clone(),
        );
        scope.bind(&letter, values.graph.number(order));
        scope.bind(CELLS_BACK, values.graph.variable(Variable::X));
        let mut differences = Vec::new();
        for (position, own) in formula.differences.iter().enumerate() {
            let weights = if own.order == 0 {
                // These come from a recurrence, which is exact and so needs a short fraction.
                let fixed = formula.substitute(
                    &letter,
                    &Value::ratio((order * 720_720.0).round() as i64, 720_720),
                )?;
                fixed.numbers(&fixed.differences[position], values.steps)?
            } else {
                let [newest, older] =
                    [own.weight_at(&Expr::integer(0)), own.weight.clone()].map(|weight| {
                        scope
                            .lower(&mut values.graph, &weight)
                            .map(|id| Program::new(&values.graph, id))
                    });
                let (newest, older) = (newest?, older?);
                (0..values.steps)
                    .map(|back| if back == 0 { &newest } else { &older }.at(back as f64, 0.0))
                    .collect()
            };
            let levels = own
                .levels
                .iter()
                .map(|(level, factor)| Ok((*level as i32, values.number(factor)?)))
                .collect::<Result<Levels>>()?;
            // A difference that reaches past the new level has no weight on the newest cell.
            if levels
                .iter()
                .any(|&(level, _)| level < -1 || level > 1 + i32::from(weights[0] == 0.0))
            {
                return Err(Error::new(format!(
                    "`{}` reaches too far before the first level, or past the new one",
                    formula.name
                ))
                .help("interpolate on three levels at most"));
            }
            differences.push(Difference {
                levels,
                less_first: own.order == 0,
                weights,
            });
        }
        Ok((
            Quotient::History(differences),
            scope.constant(&mut values.graph, &formula.at.to_expr())?,
        ))
    }

    pub fn stepping(
        &self,
        model: &Model,
        is_printed: bool,
        is_linearised: bool,
        values: &mut Values,
    ) -> Result<Stepping> {
        let problem = model.general();
        let forms = problem
            .conditions
            .iter()
            .flatten()
            .flatten()
            .chain((!is_printed).then_some(&problem.equation));
        let mut orders = Vec::from_iter(
            forms
                .flat_map(|form| &form.inputs)
                .map(|input| input.order())
                .filter(|order| *order > 0.0),
        );
        orders.sort_by(|a, b| b.total_cmp(a));
        orders.dedup();
        let steps = self
            .relations
            .iter()
            .map(|relation| Step::of(relation, values))
            .collect::<Result<Vec<_>>>()?;
        let (mut quotients, mut between) = (Vec::new(), None);
        for &order in orders.iter().filter(|order| order.fract() != 0.0) {
            let (quotient, at) = self.history(order, values)?;
            between = between.or(Some(at));
            quotients.push((order, quotient));
        }
        let main = steps.iter().max_by_key(|step| step.order);
        if let Some(step) =
            main.filter(|step| f64::from(step.order) != model.order().ceil() && between.is_none())
        {
            let error = Error::new(format!(
                "the formula in time is for a derivative of order {}, and the equation has order {}",
                step.order,
                model.order()
            ));
            return Err(error.help("use `central`, `numerov` or a relation for y'' with y_tt, and a formula such as `crank-nicolson` with y_t"));
        }
        let weights = main.map_or_else(
            || between.map_or(vec![(1, 1.0)], |at| vec![(1, at), (0, 1.0 - at)]),
            |step| step.weights.clone(),
        );
        let mean = weights
            .iter()
            .map(|&(level, weight)| f64::from(level) * weight)
            .sum::<f64>();
        let oldest = main
            .iter()
            .flat_map(|step| &step.levels)
            .map(|(level, _)| *level)
            .min()
            .unwrap_or(0);
        for &order in orders.iter().filter(|order| order.fract() == 0.0) {
            let levels = match steps.iter().find(|step| f64::from(step.order) == order) {
                Some(step) => step.levels.clone(),
                None => values.difference(
                    order as u32,
                    mean,
                    i64::from(oldest.min(1 - order as i32))..=1,
                )?,
            };
            quotients.push((order, Quotient::Local(levels)));
        }
        let start = match &self.start {
            Some(FirstSteps::Given(start)) => start.clone(),
            Some(FirstSteps::By(first)) => {
                Start::Steps(first.stepping(model, false, is_linearised, values)?.into())
            }
            None if model.order() > 1.0
                && (between.is_some() || (main.is_none() && !is_printed)) =>
            {
                Start::Ghost(Ghost::Backward)
            }
            None if model.order() > 1.0 => Start::Ghost(Ghost::Central),
            None if between.is_some() || (main.is_none() && !is_printed) => {
                Start::Ghost(Ghost::Straight)
            }
            None if model.exact().is_some() || is_printed => Start::Exact,
            None => Start::Steps(
                InSteps::default()
                    .stepping(model, false, is_linearised, values)?
                    .into(),
            ),
        };
        Ok(Stepping {
            weights,
            is_at_mean: self.is_at_mean.unwrap_or(main.is_none()),
            quotients,
            start,
            is_linearised,
        })
    }
}
