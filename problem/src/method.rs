//! A method and its parameters, named as the papers name them.

use crate::{ChosenSpace, Model, Recipe};
use spline_solver::{History, Solver, Space, general};
use spline_symbolic::{Error, Result};
use std::sync::Arc;

/// How to solve a [`Model`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Method {
    published: bool,
    /// For y_xxxx, the spline's frequency times the cell width; otherwise the weight of the new
    /// time level.
    pub theta: Option<f64>,
    /// The shape parameter of the extended cubic B-spline.
    pub lambda: Option<f64>,
    /// A discretisation in space to use in place of the method's own.
    pub space: Option<ChosenSpace>,
    /// How the history is summed.
    pub history: History,
    /// Multiplies the sum over earlier steps, to run a misprinted sign or factor.
    #[doc(hidden)]
    pub history_factor: f64,
    /// A method that is given as data. Beside `space`, it serves where the published methods do not.
    #[doc(hidden)]
    pub recipe: Option<Arc<Recipe>>,
    /// Values for its parameters, but for theta and lambda.
    parameters: Vec<(String, f64)>,
}

impl Method {
    /// See [`Solver::best`].
    pub fn best() -> Method {
        Method {
            published: false,
            theta: None,
            lambda: None,
            space: None,
            history: History::Fast,
            history_factor: 1.0,
            recipe: None,
            parameters: Vec::new(),
        }
    }

    /// The method with a value for one of its parameters.
    #[doc(hidden)]
    pub fn with(mut self, name: &str, value: f64) -> Method {
        match name {
            "theta" => self.theta = Some(value),
            "lambda" => self.lambda = Some(value),
            _ => self.parameters.push((name.to_owned(), value)),
        }
        self
    }

    /// Whether it has a parameter with this name.
    #[doc(hidden)]
    pub fn takes(&self, name: &str) -> bool {
        match self.recipe.as_ref().filter(|_| self.space.is_none()) {
            Some(recipe) => recipe.parameters().contains(name),
            None => self.published && ["theta", "lambda"].contains(&name),
        }
    }

    /// The data that it is, for a problem; `None` if it has code of its own.
    fn recipe_for(&self, model: &Model) -> Result<Option<Arc<Recipe>>> {
        match &self.recipe {
            Some(recipe) if !model.has_published_form || self.space.is_none() => {
                Ok(Some(recipe.clone()))
            }
            None if self.published && !model.has_published_form => {
                Recipe::published(model).map(|recipe| Some(recipe.into()))
            }
            _ => Ok(None),
        }
    }

    /// Whether one of its parameters was given a value.
    #[doc(hidden)]
    pub fn has_value(&self, name: &str) -> bool {
        self.values().iter().any(|(own, _)| own == name)
    }

    /// Whether it is the best method, with steps that may shrink and collocation at Gauss points.
    #[doc(hidden)]
    pub fn adapts(&self, model: &Model) -> bool {
        let problem = model.general();
        let is_rough = !problem.jumps.is_empty()
            || (!problem.kinks.is_empty() && problem.equation.highest() > 0);
        !self.published
            && self.space.is_none()
            && self.recipe.is_none()
            && (is_rough || !model.has_published_form)
    }

    fn values(&self) -> Vec<(String, f64)> {
        let named = [("theta", self.theta), ("lambda", self.lambda)]
            .into_iter()
            .filter_map(|(name, value)| Some((name.to_owned(), value?)));
        named.chain(self.parameters.iter().cloned()).collect()
    }

    /// See [`Solver::published`].
    pub fn published() -> Method {
        Method {
            published: true,
            ..Method::best()
        }
    }

    /// The solver for a grid. Everything is checked, and nothing is solved yet.
    pub fn solver(&self, model: &Model, cells: usize, steps: usize) -> Result<Solver> {
        let refuse = |message: &str, help: &str| Err(Error::new(message).help(help));
        let general = match self.recipe_for(model)? {
            Some(_) if self.history_factor != 1.0 => {
                return refuse(
                    "`history_factor` is for the published methods, on equations of their own form",
                    "leave it out",
                );
            }
            Some(recipe) => Some(recipe.method(model, &self.values(), cells, steps)?),
            None => (self.adapts(model) && self.values().is_empty())
                .then(|| general::Method::best(cells, steps)),
        };
        if let Some(solver) = general.map(Solver::general) {
            return solver
                .check(model.problem())
                .map(|_| solver)
                .map_err(|error| model.explain(error));
        }
        let derivative = model.problem().space_derivative();
        let spline_theta = self.theta.filter(|_| derivative == 4);
        let space = match (&self.space, spline_theta, self.lambda) {
            _ if !self.published && self.theta.or(self.lambda).is_some() => {
                return refuse(
                    "theta and lambda are parameters of the published methods",
                    "add `--method published`, or leave them out",
                );
            }
            (_, _, Some(_)) if derivative != 2 => {
                return refuse(
                    "lambda belongs to the extended cubic B-spline, which is for y_xx",
                    "leave it out; the spline for y_xxxx takes theta",
                );
            }
            (Some(_), Some(_), _) | (Some(_), _, Some(_)) => {
                return refuse(
                    "a scheme was given together with a parameter of the built-in one",
                    "give a parameter of your own scheme its value with `--set NAME=VALUE`",
                );
            }
            (Some(_), ..) if derivative == 0 => {
                return refuse(
                    "a scheme was given, but the equation has no derivative by x",
                    "leave the scheme out",
                );
            }
            (_, Some(theta), _) => Some(Space::quintic(theta)),
            (_, _, Some(lambda)) => Some(Space::extended_cubic(lambda)),
            (Some(chosen), None, None) => {
                let [left, right] = model.domain();
                Some(Ok(chosen.at((right - left) / cells.max(1) as f64)?))
            }
            (None, None, None) => None,
        };
        let mut solver = if self.published {
            Solver::published(cells, steps)
        } else {
            Solver::best(cells, steps)
        };
        solver = solver
            .history(self.history)
            .history_factor(self.history_factor)
            .weight(self.weight(model));
        if let Some(space) = space {
            solver = solver.space(space.map_err(|error| model.explain(error))?);
        }
        solver
            .check(model.problem())
            .map_err(|error| model.explain(error))?;
        Ok(solver)
    }

    #[doc(hidden)]
    pub fn is_published(&self) -> bool {
        self.published
    }

    fn weight(&self, model: &Model) -> f64 {
        self.theta
            .filter(|_| model.problem().space_derivative() < 4)
            .unwrap_or(1.0)
    }

    /// The scheme in words.
    pub fn describe(&self, model: &Model) -> String {
        if let Ok(Some(recipe)) = self.recipe_for(model) {
            return recipe.describe(model, &self.values());
        } else if self.adapts(model) {
            return model.describe_best();
        }
        let space = match (model.problem().space_derivative(), &self.space, self.theta) {
            (0, ..) => None,
            (_, Some(_), _) => Some("the given scheme".into()),
            _ if !self.published => Some("sixth-order compact differences".into()),
            (4, _, Some(theta)) => Some(format!("quintic spline with theta = {theta}")),
            (4, ..) => Some("five-point scheme with tuned constants".into()),
            _ => Some(format!(
                "extended cubic B-spline with lambda = {}",
                self.lambda.unwrap_or(0.0)
            )),
        };
        let time = match self.published {
            false => "four-point Radau collocation",
            true if model.order() <= 1.0 => "L1 formula",
            true => "L1 formula on second differences",
        };
        let weight = Some(self.weight(model))
            .filter(|&theta| theta != 1.0)
            .map(|theta| format!("weight theta = {theta}"));
        let reaction = model.has_reaction().then(|| {
            if self.published {
                "lagged reaction term"
            } else {
                "Newton"
            }
            .into()
        });
        [space, Some(time.into()), weight, reaction]
            .into_iter()
            .flatten()
            .collect::<Vec<_>>()
            .join(", ")
    }
}

impl Model {
    /// The best method for a general problem or a tolerance, in words.
    #[doc(hidden)]
    pub fn describe_best(&self) -> String {
        let equation = &self.general().equation;
        let parts = [
            (equation.highest() > 0, "collocation at Gauss points"),
            (
                !self.is_steady(),
                "four-point Radau collocation with steps that adapt",
            ),
            (!equation.has_fixed_slopes, "Newton"),
        ];
        Vec::from_iter(
            parts
                .into_iter()
                .filter(|(is_used, _)| *is_used)
                .map(|(_, words)| words),
        )
        .join(", ")
    }
}
