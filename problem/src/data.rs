//! A problem's data: what the file gives, what follows from `exact`, and whether the two agree.

use crate::Givens;
use crate::equation::Terms;
use crate::givens::{Region, SAMPLES};
use crate::graph::{Function, Id, Node, Variable};
use crate::key::{Key, Side, Support};
use crate::program::Program;
use spline_solver::{End, Problem};
use spline_symbolic::{Error, Result};

/// A given formula and the one that follows from `exact` agree if they differ by less than this
/// share of their size. Up to `ROUNDED` the difference could come from a rounded constant.
const AGREE: f64 = 1e-9;
const ROUNDED: f64 = 1e-4;

pub(crate) struct Data<'a> {
    givens: Givens<'a>,
    order: f64,
    pub warnings: Vec<Error>,
}

/// A given formula beside the derived one, at one point.
struct Sample {
    x: f64,
    t: f64,
    given: f64,
    derived: f64,
}

impl Sample {
    fn gap(&self) -> f64 {
        (self.given - self.derived).abs()
    }
}

impl<'a> Data<'a> {
    pub(crate) fn new(givens: Givens<'a>, order: f64, mut warnings: Vec<Error>) -> Data<'a> {
        let mut parts = givens
            .exact
            .iter()
            .flat_map(|&exact| givens.graph.reachable(exact));
        if parts.any(|id| matches!(givens.graph.node(id), Node::Call(Function::Abs, _))) {
            let help = "the derived forcing is right only if the solution has the equation's derivatives at the kink";
            let place = givens.outline.place(Key::Exact);
            warnings.push(
                Error::warning("`abs` is differentiated piece by piece")
                    .at(place)
                    .help(help),
            );
        }
        Data {
            givens,
            order,
            warnings,
        }
    }

    /// Gives a problem its initial values, its ends, its reaction term and its forcing.
    pub(crate) fn complete(&mut self, mut problem: Problem, terms: &Terms) -> Result<Problem> {
        let initial = self
            .datum(Key::Initial, Variable::T, 0, Region::Start)?
            .ok_or_else(|| {
                Error::new("the problem has no initial value")
                    .help("add `initial = \"...\"`, or `exact = \"...\"` to derive it")
            })?;
        problem = problem.initial(move |x| initial.at_start(x));
        if self.order <= 1.0 {
            self.unused(&[Key::InitialVelocity], "the order is at most 1");
        } else if let Some(velocity) =
            self.datum(Key::InitialVelocity, Variable::T, 1, Region::Start)?
        {
            problem = problem.initial_velocity(move |x| velocity.at_start(x));
        }
        let derivative = problem.space_derivative();
        if derivative < 4 {
            let keys = [
                Key::Ends,
                Key::Slope(Side::Left),
                Key::Slope(Side::Right),
                Key::Curvature(Side::Left),
                Key::Curvature(Side::Right),
            ];
            if let Some(key) = keys
                .into_iter()
                .find(|&key| self.givens.outline.place(key) != Default::default())
            {
                let error = Error::new(format!("`{key}` applies only to an equation with y_xxxx"))
                    .at(self.givens.outline.place(key));
                return Err(error.help(
                    "remove it: an equation with y_xx takes y at each end, as `left` and `right`",
                ));
            }
        }
        if derivative == 0 {
            self.unused(
                &Side::BOTH.map(Key::Value),
                "the equation has no derivative by x",
            );
        } else {
            problem = problem.ends(
                self.end(Side::Left, derivative)?,
                self.end(Side::Right, derivative)?,
            );
        }
        if self.givens.graph.constant(terms.reaction).is_none() {
            problem = problem.reaction_on_grid(Program::new(&self.givens.graph, terms.reaction));
        }
        let forcing = self.forcing(terms)?;
        Ok(problem.forcing_on_grid(Program::new(&self.givens.graph, forcing)))
    }

    fn unused(&mut self, keys: &[Key], because: &str) {
        for (key, expr) in keys
            .iter()
            .filter_map(|&key| Some((key, self.givens.outline.formula(key)?)))
        {
            self.warnings.push(
                Error::warning(format!("`{key}` is not used, because {because}")).at(expr.span),
            );
        }
    }

    fn given(&mut self, key: Key) -> Result<Option<Id>> {
        self.givens
            .outline
            .formula(key)
            .map(|expr| self.givens.scope.lower(&mut self.givens.graph, expr))
            .transpose()
    }

    /// The formula under `key`, checked against a derivative of `exact`; or else that derivative.
    fn datum(
        &mut self,
        key: Key,
        by: Variable,
        order: u32,
        region: Region,
    ) -> Result<Option<Program>> {
        let derived = self
            .givens
            .exact
            .map(|exact| self.givens.graph.derivative(exact, by, order));
        let given = self.given(key)?;
        if let Some(derived) = derived {
            self.require_finite(derived, region, &format!("`{key}`"))?;
            if let Some(given) = given {
                self.compare(key, given, &[derived], region)?;
            }
        }
        Ok(given
            .or(derived)
            .map(|id| Program::new(&self.givens.graph, id)))
    }

    fn end(&mut self, side: Side, derivative: u32) -> Result<End> {
        let end = End::value(self.boundary_datum(Key::Value(side), 0, side)?);
        if derivative < 4 {
            return Ok(end);
        }
        let support = self.givens.outline.support(side);
        let (key, other, kind) = match support {
            Support::Clamped => (Key::Slope(side), Key::Curvature(side), "clamped"),
            Support::Simple => (Key::Curvature(side), Key::Slope(side), "simply supported"),
        };
        if let Some(expr) = self.givens.outline.formula(other) {
            let name = Key::Value(side);
            let error = Error::new(format!(
                "the {name} end is {kind}, so it cannot also take `{other}`"
            ))
            .at(expr.span);
            return Err(error.help(format!("give `{key}` alone, or change the kind of end")));
        }
        Ok(match support {
            Support::Clamped => end.clamped(self.boundary_datum(key, 1, side)?),
            Support::Simple => end.simply_supported(self.boundary_datum(key, 2, side)?),
        })
    }

    /// A derivative by x at one end, as a function of t.
    fn boundary_datum(
        &mut self,
        key: Key,
        order: u32,
        side: Side,
    ) -> Result<impl Fn(f64) -> f64 + use<>> {
        let x = side.of(self.givens.domain);
        let datum = self.datum(key, Variable::X, order, Region::End(side))?;
        Ok(move |t| datum.as_ref().map_or(0.0, |datum| datum.at_or_near(x, t)))
    }

    /// The whole right side.
    fn forcing(&mut self, terms: &Terms) -> Result<Id> {
        let given = match self.given(Key::Forcing)? {
            None if terms.named == 0.0 => Some(terms.source),
            Some(_) if terms.named == 0.0 => {
                return Err(Error::new("`f` is given, but the equation does not use it")
                    .at(self.givens.outline.place(Key::Forcing))
                    .help("end the equation with `= f`, or remove this key"));
            }
            given => given.map(|f| {
                let scaled = self.givens.graph.scale(terms.named, f);
                self.givens.graph.add(terms.source, scaled)
            }),
        };
        let Some(exact) = self.givens.exact else {
            let missing = || {
                Error::new("the equation uses `f`, which is not given")
                    .at(self.givens.outline.place(Key::Equation))
            };
            return given.ok_or_else(|| {
                missing().help("add `f = \"...\"`, or `exact = \"...\"` to derive it")
            });
        };
        let parts = terms.left_side(&mut self.givens.graph, exact, self.order);
        let derived = parts
            .into_iter()
            .fold(self.givens.graph.number(0.0), |sum, part| {
                self.givens.graph.add(sum, part)
            });
        match (
            given,
            self.require_finite(derived, Region::Inside, "the forcing"),
        ) {
            (None, finite) => finite.map(|()| derived),
            (Some(given), Ok(())) => self
                .compare(
                    if terms.named == 0.0 {
                        Key::Equation
                    } else {
                        Key::Forcing
                    },
                    given,
                    &parts,
                    Region::Inside,
                )
                .map(|()| given),
            (Some(given), Err(error)) => {
                self.warnings.push(Error::warning(format!(
                    "the forcing was not checked: {}",
                    error.message()
                )));
                Ok(given)
            }
        }
    }

    fn values(&self, id: Id, region: Region) -> Vec<f64> {
        let program = Program::new(&self.givens.graph, id);
        self.givens
            .points(region)
            .map(|(x, t)| program.at_or_near(x, t))
            .collect()
    }

    fn require_finite(&self, derived: Id, region: Region, what: &str) -> Result<()> {
        match self.givens.points(region).zip(self.values(derived, region)).find(|(_, value)| !value.is_finite()) {
            Some(((x, t), _)) => Err(Error::new(format!("{what} cannot be derived from `exact` at x = {x:.4}, t = {t:.4}"))
                .at(self.givens.outline.place(Key::Exact))
                .help("the exact solution must be finite there with the derivatives that the equation takes, and smooth for t > 0")),
            None => Ok(()),
        }
    }

    /// Checks that `given` is the sum of `parts`, which follow from `exact`.
    fn compare(&mut self, key: Key, given: Id, parts: &[Id], region: Region) -> Result<()> {
        // A datum that should vanish is measured against its size elsewhere.
        let everywhere = parts
            .iter()
            .flat_map(|&part| [self.values(part, region), self.values(part, Region::Inside)]);
        let size = everywhere
            .flatten()
            .fold(f64::MIN_POSITIVE, |size, value| size.max(value.abs()));
        let parts: Vec<_> = parts
            .iter()
            .map(|&part| self.values(part, region))
            .collect();
        let pairs = self
            .givens
            .points(region)
            .zip(self.values(given, region))
            .zip(0..SAMPLES as usize);
        let samples = pairs.map(|(((x, t), given), k)| Sample {
            x,
            t,
            given,
            derived: parts.iter().map(|part| part[k]).sum(),
        });
        let worst = samples.max_by(|a, b| a.gap().total_cmp(&b.gap()));
        let Some(worst) = worst.filter(|worst| worst.gap() / size > AGREE || worst.gap().is_nan())
        else {
            return Ok(());
        };
        let Sample {
            x,
            t,
            given,
            derived,
        } = worst;
        let subject = if key == Key::Equation {
            "the equation's forcing".into()
        } else {
            format!("`{key}`")
        };
        let message = format!(
            "{subject} and `exact` disagree: at x = {x:.4}, t = {t:.4} it is {given:.9e}, and `exact` needs {derived:.9e}"
        );
        if worst.gap() / size <= ROUNDED {
            let help = "a rounded constant would explain this; the error cannot fall much below it";
            self.warnings.push(
                Error::warning(message)
                    .at(self.givens.outline.place(key))
                    .help(help),
            );
            return Ok(());
        }
        let remedy = if key == Key::Equation {
            "end the equation with `= f`".into()
        } else {
            format!("leave `{key}` out")
        };
        Err(Error::new(message)
            .at(self.givens.outline.place(key))
            .help(format!(
                "correct one of them, or {remedy} to have it derived"
            )))
    }
}
