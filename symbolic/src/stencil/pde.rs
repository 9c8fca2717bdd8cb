//! A differential equation as a linear operator with constant coefficients.

use super::{Differential, FUNCTION, Partial, STEP, Stencil, Weighted};
use crate::algebra::{Auxiliary, Scope, Value, evaluate};
use crate::syntax::{Axis, CAPUTO, Expr, PrintedPde, Sample};
use crate::{Error, Result};
use std::cell::RefCell;

/// What becomes of a term that is not linear. `U`, `U1`, ... are known values of the solution and its derivatives.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Nonlinear {
    /// The whole term is known.
    Lagged,
    /// All but one factor, the highest derivative, are known.
    Frozen,
    /// It is expanded to first order about the known values.
    Linearised,
}

/// `operator u + caputo u + source f + known = 0`.
#[derive(Clone, Debug)]
pub(crate) struct Pde {
    pub printed: PrintedPde,
    pub operator: Differential,
    pub caputo: Option<Caputo>,
    /// The weight of the source's letter.
    pub source: Value,
    pub known: Value,
    /// Whether it is linear as it was printed.
    pub is_linear: bool,
}

/// A Caputo derivative in time, of a sum of derivatives in space.
#[derive(Clone, Debug)]
pub(crate) struct Caputo {
    pub order: Value,
    pub of: Differential,
}

/// The scope in which each derivative of the solution is a name.
struct Jets<'a> {
    outer: &'a dyn Scope,
    printed: &'a PrintedPde,
    seen: RefCell<Vec<Partial>>,
    caputo_order: RefCell<Option<Value>>,
}

/// Marks what a Caputo derivative is taken of.
const FRACTIONAL: Auxiliary = Auxiliary::Dummy;

impl Scope for Jets<'_> {
    fn name(&self, name: &str) -> Result<Value> {
        match self.printed.orders_of(name) {
            Some(orders) => {
                self.seen.borrow_mut().push(Partial(orders));
                Ok(Auxiliary::Jet(orders).value())
            }
            None if self.printed.source.as_deref() == Some(name) => Ok(Value::symbol(name)),
            None if self.is_other_derivative(name) => {
                let error =
                    Error::unsupported(format!("`{name}` is a derivative of another function"));
                Err(error.help(
                    "systems and fluxes are not analysed: write one equation in one function",
                ))
            }
            None => self.outer.name(name),
        }
    }

    fn sample(&self, sample: &Sample) -> Result<Value> {
        Err(varying(&sample.function))
    }

    fn call(&self, function: &str, arguments: &[Expr]) -> Result<Value> {
        match (function, arguments) {
            (CAPUTO, [of, order]) => {
                let order = evaluate(order, self.outer)?;
                if self
                    .caputo_order
                    .replace(Some(order.clone()))
                    .is_some_and(|other| other != order)
                {
                    return Err(Error::unsupported(
                        "the equation has Caputo derivatives of two orders",
                    )
                    .help("keep one"));
                }
                Ok(evaluate(of, self)? * FRACTIONAL.value())
            }
            (CAPUTO, _) => Err(Error::new("`Dt` takes the function and the order")
                .help("write it like `Dt(u, alpha)`")),
            _ if arguments
                .iter()
                .flat_map(Expr::descendants)
                .filter_map(Expr::as_name)
                .any(|name| self.printed.orders_of(name).is_some()) =>
            {
                Err(
                    Error::unsupported("only the solution itself is differentiated in a `pde`")
                        .help("expand the derivative, as in `2 u u_x`"),
                )
            }
            _ => self.outer.call(function, arguments),
        }
    }

    fn power(&self, base: &Value, exponent: &Value) -> Result<Value> {
        self.outer.power(base, exponent)
    }
}

impl Jets<'_> {
    /// `v_x` and `f_x` are derivatives, but `a_x` and `D_y` are coefficients, and `h_x` is a step.
    fn is_other_derivative(&self, name: &str) -> bool {
        name.split_once('_').is_some_and(|(letter, marks)| {
            let is_function = ["f", "g", "F", "G", "p", "q", "u", "v", "w", "y"].contains(&letter)
                || self.printed.source.as_deref() == Some(letter);
            is_function && letter != STEP && Axis::are_variables(marks)
        })
    }
}

fn varying(name: &str) -> Error {
    Error::unsupported(format!(
        "a coefficient of the equation varies with `{name}`"
    ))
    .help(
        "only constant coefficients are analysed: freeze it, by writing a plain name in its place",
    )
}

impl Pde {
    /// Whether the derivative that it is solved for is one in both time and space, so that time cannot be removed.
    pub(crate) fn has_mixed_lead(&self) -> bool {
        self.operator
            .terms()
            .next_back()
            .is_some_and(|(last, _)| last.along(Axis::T) > 0 && last.degree() > last.along(Axis::T))
    }

    pub fn read(
        printed: &PrintedPde,
        scope: &dyn Scope,
        nonlinear: Option<Nonlinear>,
    ) -> Result<Pde> {
        Pde::of(printed, scope, nonlinear).map_err(|error| error.at(printed.equation.span()))
    }

    fn of(printed: &PrintedPde, outer: &dyn Scope, nonlinear: Option<Nonlinear>) -> Result<Pde> {
        let scope = Jets {
            outer,
            printed,
            seen: RefCell::default(),
            caputo_order: RefCell::default(),
        };
        let mut rest = evaluate(&printed.equation.residual(), &scope)?;
        let mut partials = scope.seen.take();
        partials.sort();
        partials.dedup();
        if let Some(treatment) = nonlinear {
            rest = treatment.apply(&rest, &partials)?;
        }
        let not_linear = || {
            Error::unsupported("the equation is not linear").about(crate::Topic::NotLinear)
                .help("freeze it: write a plain name for the solution in each coefficient, as in `u_t + U u_x = 0`")
        };
        let (mut operator, mut fractional) = (Differential::default(), Differential::default());
        for partial in partials {
            let slope;
            (slope, rest) = rest
                .linear_in(&Auxiliary::Jet(partial.0).name())
                .ok_or_else(not_linear)?;
            let (caputo, plain) = slope.linear_in(&FRACTIONAL.name()).ok_or_else(not_linear)?;
            for name in caputo.parameters().into_iter().chain(plain.parameters()) {
                if Auxiliary::owns(&name)
                    && !Auxiliary::is_slack(&name)
                    && name != Auxiliary::Unknown.name()
                {
                    return Err(not_linear());
                } else if Axis::of_variable(&name).is_some()
                    || printed.source.as_ref() == Some(&name)
                {
                    return Err(varying(&name));
                }
            }
            operator.add(partial, plain);
            fractional.add(partial, caputo);
        }
        if operator.axes().is_empty() && fractional.is_zero() {
            return Err(
                Error::new("the derivatives of this equation cancel").help("check its sides")
            );
        }
        let (source, known) = printed
            .source
            .as_ref()
            .and_then(|letter| rest.linear_in(letter))
            .unwrap_or((Value::zero(), rest));
        let caputo = scope.caputo_order.take().map(|order| Caputo {
            order,
            of: fractional,
        });
        Ok(Pde {
            printed: printed.clone(),
            operator,
            caputo,
            source,
            known,
            is_linear: nonlinear.is_none(),
        })
    }

    pub fn parameters(&self) -> std::collections::BTreeSet<String> {
        let fractional = self.caputo.iter().flat_map(|caputo| {
            caputo
                .of
                .terms()
                .map(|(_, weight)| weight)
                .chain([&caputo.order])
        });
        self.operator
            .terms()
            .map(|(_, weight)| weight)
            .chain(fractional)
            .flat_map(Value::parameters)
            .collect()
    }

    /// An ordinary differential equation lies along the one axis of its formula, whatever their letters.
    pub fn along(mut self, stencil: &Stencil) -> Pde {
        if let ([own], [other]) = (&self.operator.axes()[..], &stencil.axes()[..])
            && stencil.anchors.len() <= 1
        {
            let turned = |(partial, weight): (Partial, &Value)| {
                (
                    Partial::default().with(*other, partial.along(*own)),
                    weight.clone(),
                )
            };
            self.operator = self.operator.terms().map(turned).collect();
        }
        self
    }
}

impl Weighted {
    /// The derivatives that it takes of the solution. The source is what the equation says it is.
    pub(crate) fn operator(&self, pde: Option<&Pde>) -> Result<Differential> {
        let own = self
            .functional
            .operations
            .iter()
            .fold(Partial::default(), |partial, (axis, operation)| {
                partial.with(*axis, operation.derivative)
            });
        let letter = &self.functional.function;
        match pde.filter(|pde| pde.printed.source.as_ref() == Some(letter) && !pde.source.is_zero()) {
            _ if letter == FUNCTION => Ok(Differential::of(own, Value::one())),
            Some(pde) => {
                let mut operator = Differential::default();
                operator.add_multiple(&pde.operator, own, &(-pde.source.reciprocal()?));
                Ok(operator)
            }
            None => Err(Error::unsupported(format!("`{letter}` stands for values of another function, and nothing says which"))
                .at(self.span)
                .help(format!("make it the source in `pde`, as in `u_t = u_xx + {letter}`, or give the derivative that it stands for in [notation]"))),
        }
    }
}

impl Nonlinear {
    /// The name of the known value of a derivative: a digit for its order along each axis, up to the last that has one.
    fn state(partial: Partial) -> Value {
        let digits: String = partial.0.iter().map(u32::to_string).collect();
        Value::symbol(&format!("U{}", digits.trim_end_matches('0')))
    }

    fn apply(self, equation: &Value, partials: &[Partial]) -> Result<Value> {
        let jet = |partial: &Partial| Auxiliary::Jet(partial.0);
        let known = |value: &Value| {
            partials.iter().try_fold(value.clone(), |value, own| {
                value.replace(&jet(own).name(), &Nonlinear::state(*own))
            })
        };
        if let Some(name) = partials
            .iter()
            .flat_map(|own| Nonlinear::state(*own).parameters())
            .find(|name| equation.depends_on(name))
        {
            return Err(Error::new(format!(
                "`{name}` is kept for a known value of the solution"
            ))
            .help("give this parameter another name"));
        }
        let names: Vec<String> = partials.iter().map(|own| jet(own).name()).collect();
        let terms = equation.by_functions_of(|name| names.iter().any(|own| own == name));
        let treat = |(term, weight): (Value, Value)| {
            let held: Vec<&Partial> = partials
                .iter()
                .filter(|own| term.depends_on(&jet(own).name()))
                .collect();
            let change = |own: &&Partial| {
                Ok(known(&term.derivative(&jet(own).name())?)?
                    * (jet(own).value() - Nonlinear::state(**own)))
            };
            Ok(weight
                * match (self, held.last()) {
                    (_, None) => term,
                    (_, Some(last)) if term == jet(last).value() => term,
                    (Nonlinear::Lagged, _) => known(&term)?,
                    (Nonlinear::Frozen, Some(last)) => {
                        known(&term)? * jet(last).value() / Nonlinear::state(**last)
                    }
                    (Nonlinear::Linearised, _) => {
                        known(&term)? + held.iter().map(change).sum::<Result<Value>>()?
                    }
                })
        };
        let in_divisor = || {
            Error::unsupported("the solution stands in a divisor")
                .help("linearise that term, and write the linear equation")
        };
        terms.ok_or_else(in_divisor)?.into_iter().map(treat).sum()
    }
}
