//! From the two sides of an equation to its terms, with their places still as they were printed.

use super::{FUNCTION, Frame, Given};
use crate::algebra::{Auxiliary, PointValue, Scope, Value, evaluate};
use crate::syntax::{
    Equation, Expr, Kind, Notation, Operator, Remainder, Role, Sample, names_an_error,
};
use crate::{Error, Result, Span, limits};

/// The index of a sum with a symbolic number of terms.
pub(super) const RUNNING: Auxiliary = Auxiliary::Summand(0);

/// A weight times one point value, or times its integral.
#[derive(Clone)]
pub(super) struct Printed {
    /// The nodes of a range share it.
    pub sample: std::rc::Rc<Sample>,
    /// The place on each axis that the sample names; empty at an inner point.
    pub places: Vec<Value>,
    /// For an integral: the position among the places of its variable, and its ends.
    pub integrals: Vec<(usize, [Value; 2])>,
    /// For a sum with a symbolic number of terms: the first and the last value of its index.
    pub run: Option<[Value; 2]>,
    pub weight: Value,
    pub on_left: bool,
    pub span: Span,
}

/// The size in a printed `O()` or `o()`, times its factor.
pub(super) struct Size {
    pub value: Value,
    pub strict: bool,
}

#[derive(Default)]
pub(super) struct Sides {
    pub terms: Vec<Printed>,
    pub sizes: Vec<Size>,
    pub is_open_ended: bool,
    pub constant: Value,
    pub constant_span: Span,
}

struct Walker<'a> {
    notation: &'a Notation,
    scope: &'a dyn Scope,
    frame: &'a Frame,
    given: &'a Given,
    on_left: bool,
    /// The variables of the integrals that are open, with their ends.
    integrals: Vec<(String, [Value; 2])>,
    sides: Sides,
}

/// The outer scope, in which knots are values too.
struct WithKnots<'a>(&'a dyn Scope, &'a Notation);

impl Scope for WithKnots<'_> {
    fn name(&self, name: &str) -> Result<Value> {
        self.0.name(name)
    }

    fn sample(&self, sample: &Sample) -> Result<Value> {
        match self.1.is_mesh(&sample.function) {
            true => Ok(PointValue::read(sample, |place| evaluate(place, self))?.value()),
            false => self.0.sample(sample),
        }
    }

    fn member(&self, owner: &str, member: &Expr) -> Result<Value> {
        self.0.member(owner, member)
    }

    fn call(&self, function: &str, arguments: &[Expr]) -> Result<Value> {
        self.0.call(function, arguments)
    }

    fn power(&self, base: &Value, exponent: &Value) -> Result<Value> {
        self.0.power(base, exponent)
    }
}

impl Sides {
    pub fn of(
        equation: &Equation,
        notation: &Notation,
        scope: &dyn Scope,
        frame: &Frame,
        given: &Given,
    ) -> Result<Sides> {
        let mut walker = Walker {
            notation,
            scope: &WithKnots(scope, notation),
            frame,
            given,
            on_left: true,
            integrals: Vec::new(),
            sides: Sides::default(),
        };
        walker.walk(&equation.left, &Value::one())?;
        walker.on_left = false;
        walker.walk(&equation.right, &Value::from(-1))?;
        Ok(walker.sides)
    }
}

/// The name under which a letter's values are kept.
pub(super) fn function_of<'a>(sample: &'a Sample, notation: &Notation) -> &'a str {
    if notation.is_sequence(&sample.function) {
        &sample.function
    } else {
        FUNCTION
    }
}

impl Walker<'_> {
    /// Whether a formula holds a value of the function; or, failing that, of any letter but a knot's.
    fn holds(&self, expr: &Expr, any_letter: bool) -> bool {
        match &expr.kind {
            Kind::Sample(sample) => match self.notation.role(&sample.function) {
                Some(Role::Knot | Role::Spacing) => false,
                Some(Role::Sequence | Role::Indexed | Role::Applied) => any_letter,
                _ => true,
            },
            _ => {
                (any_letter && Remainder::of(expr).is_some())
                    || expr
                        .children()
                        .into_iter()
                        .any(|child| self.holds(child, any_letter))
            }
        }
    }

    fn walk(&mut self, expr: &Expr, scale: &Value) -> Result<()> {
        match &expr.kind {
            Kind::Neg(inner) => self.walk(inner, &-scale),
            Kind::Sum(terms) => terms.iter().try_for_each(|term| self.walk(term, scale)),
            _ if let Some(remainder) = Remainder::of(expr) => self.remainder(remainder, scale),
            _ if self.is_named_error(expr) => self.remainder(Remainder::Dots, scale),
            Kind::Sample(sample) if self.holds(expr, true) => self
                .sample(sample, scale, expr.span)
                .map_err(|error| error.at(expr.span)),
            Kind::Quotient(above, below)
                if self.holds(above, true) || self.is_named_error(above) =>
            {
                self.walk(
                    above,
                    &(scale
                        * self
                            .weight(below)?
                            .reciprocal()
                            .map_err(|error| error.at(below.span))?),
                )
            }
            Kind::Product(factors) if let Some(position) = self.carrier(factors) => {
                let others = factors.iter().enumerate().filter(|(at, _)| *at != position);
                let weight = others
                    .map(|(_, factor)| self.weight(factor))
                    .product::<Result<Value>>()?;
                self.walk(&factors[position], &(weight * scale))
            }
            _ if let Some((
                operator @ (Operator::Sum | Operator::Integral),
                [term, name, from, to],
            )) = expr.as_operator()
                && let Some(name) = name.as_name().filter(|_| self.holds(term, true)) =>
            {
                let ends = [self.weight(from)?, self.weight(to)?];
                match operator {
                    Operator::Sum => self.sum(term, name, ends, scale),
                    _ => self.integral(term, name, ends, scale),
                }
                .map_err(|error| error.at(expr.span))
            }
            _ => {
                let value = self.weight(expr)? * scale;
                if !value.is_zero() {
                    (self.sides.constant, self.sides.constant_span) =
                        (&self.sides.constant + value, expr.span);
                }
                Ok(())
            }
        }
    }

    /// The factor that the others weigh.
    fn carrier(&self, factors: &[Expr]) -> Option<usize> {
        let last = |is_it: &dyn Fn(&Expr) -> bool| factors.iter().rposition(is_it);
        factors
            .iter()
            .position(|factor| self.holds(factor, false))
            .or_else(|| last(&|factor| self.holds(factor, true) || self.is_named_error(factor)))
    }

    fn is_named_error(&self, expr: &Expr) -> bool {
        let letter = match &expr.kind {
            Kind::Name(name)
                if !self.given.parameters.contains(name) && !self.frame.is_taken(name) =>
            {
                name
            }
            Kind::Sample(sample) if !self.holds(expr, false) => &sample.function,
            _ => return false,
        };
        names_an_error(letter) && self.integrals.is_empty()
    }

    fn remainder(&mut self, remainder: Remainder<'_>, scale: &Value) -> Result<()> {
        match remainder {
            Remainder::BigO(size) | Remainder::LittleO(size) if self.given.is_printed => {
                let strict = matches!(remainder, Remainder::LittleO(_));
                self.sides.sizes.push(Size {
                    value: self.weight(size)? * scale,
                    strict,
                });
            }
            _ => self.sides.is_open_ended = true,
        }
        Ok(())
    }

    fn weight(&self, expr: &Expr) -> Result<Value> {
        let help = match expr.kind {
            Kind::Power(..) => {
                "for a derivative, put its order in brackets, as in `y^(4)[0]` or `y_i^{(4)}`"
            }
            _ => "each term must be a weight times one point value",
        };
        if self.holds(expr, false) {
            return Err(Error::new("this is not linear in the point values")
                .at(expr.span)
                .help(help));
        }
        evaluate(expr, self.scope)
    }

    fn sum(
        &mut self,
        term: &Expr,
        index: &str,
        [first, last]: [Value; 2],
        scale: &Value,
    ) -> Result<()> {
        let Some(count) = (&last - &first).as_integer() else {
            return self.run(term, index, [first, last], scale);
        };
        (0..=count).try_for_each(|step| match (&first + Value::from(step)).as_integer() {
            Some(whole) => self.walk(&term.clone().with_index(index, whole), scale),
            None => self.walk(
                &term
                    .clone()
                    .with_value(index, &(&first + Value::from(step)).to_expr()),
                scale,
            ),
        })
    }

    /// A sum of equally weighted values along one axis, as a composite rule has.
    fn run(&mut self, term: &Expr, index: &str, ends: [Value; 2], scale: &Value) -> Result<()> {
        let (before, constant, counter) = (
            self.sides.terms.len(),
            self.sides.constant.clone(),
            RUNNING.name(),
        );
        let symbolic = || {
            Error::unsupported("this sum of point values has a symbolic number of terms")
                .about(crate::Topic::SymbolicCount)
                .help("list cases, as in `for = { n = \"1..6\" }`")
        };
        self.walk(
            &term.clone().with_value(index, &Expr::name(&counter)),
            scale,
        )
        .map_err(|_| symbolic())?;
        let is_plain = |own: &Printed| {
            own.run.is_none()
                && own.places.len() == 1
                && own.integrals.is_empty()
                && !own.weight.depends_on(&counter)
        };
        let is_subscripted = term
            .names()
            .iter()
            .any(|name| crate::syntax::with_subscript(name, index, 0).is_some());
        if is_subscripted
            || self.sides.constant != constant
            || !self.sides.terms[before..].iter().all(is_plain)
        {
            return Err(symbolic());
        }
        self.sides.terms[before..]
            .iter_mut()
            .for_each(|own| own.run = Some(ends.clone()));
        Ok(())
    }

    fn integral(
        &mut self,
        integrand: &Expr,
        variable: &str,
        ends: [Value; 2],
        scale: &Value,
    ) -> Result<()> {
        let before = self.sides.constant.clone();
        self.integrals.push((variable.to_owned(), ends));
        self.walk(integrand, scale)?;
        self.integrals.pop();
        if self.sides.constant == before {
            Ok(())
        } else {
            Err(weighted_integral())
        }
    }

    fn sample(&mut self, sample: &Sample, weight: &Value, span: Span) -> Result<()> {
        if let Some((_, place)) = sample.places().find(|(_, place)| self.holds(place, false)) {
            return Err(Error::unsupported("a function of the solution is read only at one point of that solution, so this is not linear").about(crate::Topic::NotLinear).at(place.span).help("write it like `f(x_n, y_n)`; stages and predictors are not judged"));
        }
        let is_inner = sample
            .places()
            .any(|(_, place)| !place.names().is_disjoint(&self.frame.inner));
        let places = sample
            .places()
            .filter(|_| !is_inner)
            .map(|(_, place)| evaluate(place, self.scope))
            .collect::<Result<Vec<_>>>()?;
        let integral = |(variable, ends): &(String, [Value; 2])| {
            let position = places
                .iter()
                .position(|place| sample.is_call && *place == Value::symbol(variable));
            let is_alone = !weight.depends_on(variable)
                && places
                    .iter()
                    .filter(|place| place.depends_on(variable))
                    .count()
                    == 1;
            position
                .filter(|_| is_alone)
                .map(|position| (position, ends.clone()))
                .ok_or_else(weighted_integral)
        };
        let integrals = self.integrals.iter().map(integral).collect::<Result<_>>()?;
        let steps = match sample.to.as_ref().zip(places.first()) {
            None => 0,
            Some((last, first)) => (evaluate(last, self.scope)? - first)
                .as_rational()
                .filter(|steps| steps.is_integer() && **steps >= 0)
                .map(|steps| steps.numer().to_usize().unwrap_or(usize::MAX))
                .ok_or_else(|| {
                    Error::new("this range does not rise in whole steps")
                        .help("write it like `-2..2` or `-3/2..3/2`")
                })?,
        };
        if steps >= limits::STENCIL_WIDTH
            || self.sides.terms.len() + steps >= 2 * limits::STENCIL_WIDTH
        {
            return Err(limits::exceeded(
                "stencil width",
                format!("{} nodes", limits::STENCIL_WIDTH),
            ));
        }
        let mut term = Printed {
            sample: sample.clone().into(),
            places,
            integrals,
            run: None,
            weight: weight.clone(),
            on_left: self.on_left,
            span,
        };
        for _ in 0..steps {
            self.sides.terms.push(term.clone());
            term.places[0].accumulate(&Value::one());
        }
        self.sides.terms.push(term);
        Ok(())
    }
}

fn weighted_integral() -> Error {
    Error::unsupported("only the integral of the function itself is read in a relation, with no weight and no shift")
        .help("write it like `\\int_{x_0}^{x_1} f(x) dx`")
}
