//! The functions and members that a claim may use.

use crate::algebra::{Scope, Value, evaluate};
use crate::derive::{Basis, Coefficient, Relation, STEP, Space};
use crate::scheme::{Context, FUNCTIONS};
use crate::syntax::{Expr, Kind, Notation, Sample};
use crate::{Error, Result, Scheme, limits};
use std::borrow::Cow;
use std::collections::BTreeSet;

const MOST_SUMMANDS: i64 = 10_000;

/// The scope of a claim: a derived scheme, and the names that have values.
#[derive(Clone)]
pub struct ClaimScope<'a> {
    scheme: &'a Scheme,
    notation: &'a Notation,
    bound: Vec<(String, Value)>,
}

impl<'a> ClaimScope<'a> {
    /// A scope in which the given names have values, and the others are parameters.
    pub fn new(
        scheme: &'a Scheme,
        notation: &'a Notation,
        bound: Vec<(String, Value)>,
    ) -> ClaimScope<'a> {
        ClaimScope {
            scheme,
            notation,
            bound,
        }
    }

    pub(super) fn bind(&mut self, name: &str, value: Value) {
        self.bound.push((name.to_owned(), value));
    }

    fn value_of(&self, name: &str) -> Option<&Value> {
        self.bound
            .iter()
            .rev()
            .find(|pair| pair.0 == name)
            .map(|pair| &pair.1)
    }

    fn with(&self, name: &str, value: Value) -> ClaimScope<'a> {
        let mut inner = self.clone();
        inner.bind(name, value);
        inner
    }

    fn whole(&self, expr: &Expr) -> Result<i64> {
        let not_whole = || {
            Error::new("this must be a whole number")
                .at(expr.span)
                .help("if it holds a name, give that name values in `for`")
        };
        evaluate(expr, self)?.as_integer().ok_or_else(not_whole)
    }

    fn count(&self, expr: &Expr, most: u32) -> Result<u32> {
        let out_of_range = || {
            Error::new(format!("this must be from 0 to {most}"))
                .at(expr.span)
                .help("that is the limit here")
        };
        u32::try_from(self.whole(expr)?)
            .ok()
            .filter(|count| *count <= most)
            .ok_or_else(out_of_range)
    }

    fn relation(&self, expr: &Expr) -> Result<&'a Relation> {
        self.scheme
            .relation(name(expr)?)
            .map_err(|error| error.at(expr.span))
    }

    fn basis(&self, expr: &Expr) -> Result<&'a Basis> {
        self.scheme
            .basis(name(expr)?)
            .map_err(|error| error.at(expr.span))
    }

    /// A formula in which `variable` is free, whatever it means outside.
    fn function_of(&self, formula: &Expr, variable: &Expr) -> Result<Value> {
        evaluate(
            formula,
            &self.with(name(variable)?, Value::symbol(name(variable)?)),
        )
    }

    /// A derived value, with the names that this scope binds put in.
    fn with_cases(&self, value: Value) -> Result<Value> {
        self.settings(value.parameters())
            .try_fold(value, |value, (name, at)| value.substitute(&name, at))
    }

    /// Those of some parameters that have values here.
    fn settings(&self, parameters: BTreeSet<String>) -> impl Iterator<Item = (String, &Value)> {
        parameters.into_iter().filter_map(|name| {
            let value = self.value_of(&name)?;
            (*value != Value::symbol(&name)).then_some((name, value))
        })
    }

    /// A derived relation, with the values of the chosen parameters put in.
    pub(super) fn specialised(
        &self,
        relation: &'a Relation,
        chosen: impl Fn(&str) -> bool,
    ) -> Result<Cow<'a, Relation>> {
        let mut settings = self
            .settings(relation.parameters())
            .filter(|setting| chosen(&setting.0));
        settings.try_fold(Cow::Borrowed(relation), |relation, (name, at)| {
            relation.substitute(&name, at).map(Cow::Owned)
        })
    }

    pub(super) fn specialised_basis(&self, name: &str) -> Result<Cow<'a, Basis>> {
        let basis = self.scheme.basis(name)?;
        self.settings(basis.parameters())
            .try_fold(Cow::Borrowed(basis), |basis, (name, at)| {
                basis.substitute(&name, at).map(Cow::Owned)
            })
    }

    pub(super) fn space(&self, name: &str) -> Result<Cow<'a, Space>> {
        let space = self.scheme.space(name)?;
        self.settings(space.parameters()).try_fold(
            Cow::Borrowed(space),
            |space, (parameter, at)| {
                let degenerate = || {
                    Error::new(format!(
                        "the span of `{name}` degenerates at {parameter} = {at}"
                    ))
                    .help("add a space with the span that it tends to, and claim exactness on that")
                };
                space
                    .substitute(&parameter, at)
                    .map(Cow::Owned)
                    .ok_or_else(degenerate)
            },
        )
    }

    fn of_basis(&self, function: &str, arguments: &[Expr]) -> Result<Value> {
        let basis = self.basis(&arguments[0])?;
        let [.., derivative, node] = arguments else {
            unreachable!("the count was checked")
        };
        if function == "piece" {
            let number = self.count(node, basis.pieces.len() as u32)?.checked_sub(1);
            return basis.centred_piece(number.ok_or_else(|| {
                Error::new("pieces count from 1")
                    .at(node.span)
                    .help("write 1 for the first")
            })? as usize);
        }
        let (derivative, node) = (
            self.count(derivative, limits::DERIVATIVE)?,
            evaluate(node, self)?,
        );
        let centre = if function == "redefined" {
            evaluate(&arguments[1], self)?
        } else {
            Value::zero()
        };
        let mut value = basis.at(derivative, &(&node - &centre))?;
        if function == "redefined" && basis.ghosts.is_empty() {
            return Err(Error::new(format!("`{}` is not redefined", basis.name))
                .help("add `given = [0]` to its table"));
        }
        for ghost in basis.ghosts[..basis.ghosts.len() / 2]
            .iter()
            .filter(|_| function == "redefined")
        {
            value = value
                + coefficient(&ghost.value, &Value::sample("c", 0, &centre))?
                    * basis.at(derivative, &(&node - &ghost.centre))?;
        }
        Ok(value / Value::symbol(STEP).pow(derivative))
    }

    fn sum(&self, formula: &Expr, variable: &str, first: i64, last: i64) -> Result<Value> {
        if last.saturating_sub(first) >= MOST_SUMMANDS {
            return Err(limits::exceeded("the terms of a sum", MOST_SUMMANDS));
        }
        (first..=last)
            .map(|index| evaluate(formula, &self.with(variable, index.into())))
            .sum()
    }
}

impl Scope for ClaimScope<'_> {
    fn name(&self, name: &str) -> Result<Value> {
        Ok(self
            .value_of(name)
            .map_or_else(|| Value::symbol(name), Value::clone))
    }

    fn sample(&self, sample: &Sample) -> Result<Value> {
        if sample.unknown {
            return Err(
                Error::new("a claim has no `?`").help("give every weight, or use `knotary derive`")
            );
        }
        let node = Context::without_index(evaluate(&sample.at, self)?)?;
        let level = sample
            .level
            .as_ref()
            .map(|level| evaluate(level, self))
            .transpose()?
            .map_or(String::new(), |level| format!("^{{{level}}}"));
        Ok(match self.notation.is_sequence(&sample.function) {
            true => Value::sample(
                &format!("{}{level}", sample.function),
                sample.derivative,
                &node,
            ),
            false => Value::sample(
                &format!("y{level}"),
                sample.derivative + self.notation.derivative(&sample.function),
                &node,
            ),
        })
    }

    fn member(&self, owner: &str, member: &Expr) -> Result<Value> {
        let coefficients: &[Coefficient] = match self.scheme.segment(owner) {
            Ok(segment) => &segment.coefficients,
            Err(_) => &self.scheme.relation(owner)?.coefficients,
        };
        let wanted = match &member.kind {
            Kind::Sample(sample) => self.sample(sample)?.to_string(),
            _ => name(member)?.to_owned(),
        };
        // A paper writes `a_i` for the coefficient `a` of cell i.
        let found = [&*wanted, wanted.trim_end_matches("_i")]
            .into_iter()
            .find_map(|name| coefficients.iter().find(|known| known.name == name));
        let missing = || {
            Error::new(format!("`{owner}` has no coefficient `{wanted}`"))
                .at(member.span)
                .help("use `weight(relation, derivative, node)`")
        };
        let value = &found
            .ok_or_else(|| {
                missing().suggest(&wanted, coefficients.iter().map(|known| &known.name))
            })?
            .value;
        self.with_cases(value.clone())
    }

    fn call(&self, function: &str, arguments: &[Expr]) -> Result<Value> {
        let Some((_, form)) = FUNCTIONS.iter().find(|known| known.0 == function) else {
            let definitions = &self.scheme.context.definitions;
            return match definitions.names().any(|name| name == function) {
                true => evaluate(
                    &definitions
                        .expand(&Kind::Call(function.to_owned(), arguments.to_vec()).into())?,
                    self,
                ),
                false => ().call(function, arguments),
            };
        };
        let least = form
            .iter()
            .filter(|argument| !argument.starts_with('['))
            .count();
        if !(least..=form.len()).contains(&arguments.len()) {
            return Err(
                Error::new(format!("`{function}` takes {least} argument(s)"))
                    .help(format!("write `{function}({})`", form.join(", "))),
            );
        }
        let at = |position: usize| evaluate(&arguments[position], self);
        let relation = || self.relation(&arguments[0]);
        let formula = || self.function_of(&arguments[0], &arguments[1]);
        let variable = || name(&arguments[1]);
        match function {
            "error" => self.with_cases(
                relation()?.error_coefficient(self.count(&arguments[1], limits::DEGREE)?),
            ),
            "order" => Ok(self.specialised(relation()?, |_| true)?.order().into()),
            "observed_order" => {
                let frequencies = relation()?.frequencies();
                Ok(self
                    .specialised(relation()?, |name| !frequencies.contains(name))?
                    .observed_order()?
                    .into())
            }
            // An order jumps where its leading error vanishes, so the value must go in before it is counted.
            "limit" | "subs" if arguments[0].descendants().any(counts_order) => {
                evaluate(&arguments[0], &self.with(variable()?, at(2)?))
            }
            "weight" => {
                let relation = relation()?;
                let in_nodes = |name: &str| {
                    relation
                        .terms
                        .iter()
                        .any(|term| term.offset.depends_on(name))
                };
                let derivative = self.count(&arguments[1], limits::DERIVATIVE)?;
                self.with_cases(
                    self.specialised(relation, in_nodes)?
                        .weight(derivative, &at(2)?),
                )
            }
            "symbol" => {
                let symbol = relation()?.symbol("#w")?;
                let complex = || {
                    Error::new("this relation's symbol is complex")
                        .help("`symbol` takes a symmetric relation")
                };
                self.with_cases(
                    symbol
                        .imaginary
                        .is_zero()
                        .then_some(symbol.real)
                        .ok_or_else(complex)?,
                )?
                .substitute("#w", &at(1)?)
            }
            "value" | "redefined" | "piece" => self.with_cases(self.of_basis(function, arguments)?),
            "limit" => formula()?.limit(variable()?, &at(2)?),
            "subs" => formula()?.substitute(variable()?, &at(2)?),
            "series" => formula()?.series_coefficient(variable()?, self.whole(&arguments[2])?),
            "diff" => self.with_cases(
                formula()?.nth_derivative(
                    variable()?,
                    arguments
                        .get(2)
                        .map_or(Ok(1), |order| self.count(order, limits::DERIVATIVE))?,
                )?,
            ),
            "sum" => self.sum(
                &arguments[0],
                variable()?,
                self.whole(&arguments[2])?,
                self.whole(&arguments[3])?,
            ),
            "integral" => integral(&formula()?, variable()?, [&at(2)?, &at(3)?]),
            "caputo" => self.with_cases(caputo(
                &formula()?,
                variable()?,
                &at(2)?,
                arguments
                    .get(3)
                    .map(|ceiling| self.whole(ceiling))
                    .transpose()?,
            )?),
            _ => coefficient(&at(0)?, &at(1)?),
        }
    }
}

pub(super) fn counts_order(expr: &Expr) -> bool {
    matches!(&expr.kind, Kind::Call(function, _) if function == "order" || function == "observed_order")
}

fn name(expr: &Expr) -> Result<&str> {
    expr.as_name().ok_or_else(|| {
        Error::new("this must be a name")
            .at(expr.span)
            .help("write the name alone")
    })
}

fn coefficient(formula: &Value, sample: &Value) -> Result<Value> {
    let not_a_sum = || {
        Error::new("this is not a sum of weighted point values")
            .help("`coefficient` takes such a sum, and one point value")
    };
    Ok(formula
        .by_samples()
        .ok_or_else(not_a_sum)?
        .into_iter()
        .find(|part| part.0 == *sample)
        .map_or(Value::zero(), |part| part.1))
}

/// For sums of powers of linear functions, and of exponentials. Each primitive is proved by differentiating
/// it. A symbolic power is taken to be integrable where its base is zero.
fn integral(function: &Value, variable: &str, [from, to]: [&Value; 2]) -> Result<Value> {
    let of_term = |term: &Value| -> Result<Option<Value>> {
        let Ok(reciprocal) = term.derivative(variable)?.reciprocal() else {
            return Ok(Some(term * (to - from)));
        };
        // For a power of a linear function, f/f' is linear, with slope one over the exponent. For an exponential, it is constant.
        let ratio = term * reciprocal;
        let slope = ratio.derivative(variable)?;
        if slope.depends_on(variable)
            || slope
                .as_rational()
                .is_some_and(|slope| *slope >= -1 && *slope < 0)
        {
            return Ok(None);
        }
        let primitive = term * &ratio / (slope + Value::one());
        let at = |end: &Value| {
            if ratio.substitute(variable, end)?.is_zero() {
                Ok(Value::zero())
            } else {
                primitive.substitute(variable, end)
            }
        };
        (primitive.derivative(variable)? == *term)
            .then(|| Ok(at(to)? - at(from)?))
            .transpose()
    };
    if let Some(whole) = of_term(function)? {
        return Ok(whole);
    }
    let beyond = || {
        Error::new("cannot integrate this").help(
            "`integral` takes sums of exponentials, and of powers above -1 of linear functions",
        )
    };
    let parts = function
        .by_functions_of(|name| name == variable)
        .ok_or_else(beyond)?;
    parts
        .iter()
        .map(|(term, coefficient)| Ok(of_term(term)?.ok_or_else(beyond)? * coefficient))
        .sum()
}

/// The Caputo derivative, from 0, of a sum of powers. Whole powers below the order's ceiling vanish.
fn caputo(function: &Value, variable: &str, order: &Value, ceiling: Option<i64>) -> Result<Value> {
    let beyond = || {
        Error::new("cannot take this Caputo derivative")
            .help("`caputo` takes sums of powers of the variable")
    };
    let rounded_up = order
        .as_rational()
        .and_then(|order| order.clone().ceil().numer().to_i64());
    if let Some((given, own)) = ceiling.zip(rounded_up).filter(|(given, own)| given != own) {
        return Err(Error::new(format!(
            "the order {order} rounded up is {own}, not {given}"
        ))
        .help("leave the last argument out"));
    }
    let (time, ceiling) = (Value::symbol(variable), ceiling.or(rounded_up));
    let of_term = |(term, coefficient): &(Value, Value)| {
        let power = term.derivative(variable)? * &time / term;
        if power.depends_on(variable) || power.as_rational().is_some_and(|power| *power < 0) {
            return Err(beyond());
        }
        if let Some(whole) = power.as_integer() {
            let ceiling = ceiling.or((whole == 0).then_some(1));
            let unknown = || {
                Error::new("the range of this order is not known")
                    .help("add its ceiling: 1 for orders up to 1, 2 for orders up to 2")
            };
            if whole < ceiling.ok_or_else(unknown)? {
                return Ok(Value::zero());
            }
        }
        let gamma = |argument: Value| (argument + Value::one()).apply("Gamma");
        // One over Gamma is zero at Gamma's poles.
        if (&power - order)
            .as_integer()
            .is_some_and(|lowered| lowered < 0)
        {
            return Ok(Value::zero());
        }
        Ok(coefficient * term * gamma(power.clone())?
            / gamma(&power - order)?
            / time.power(order)?)
    };
    function
        .by_functions_of(|name| name == variable)
        .ok_or_else(beyond)?
        .iter()
        .map(of_term)
        .sum()
}
