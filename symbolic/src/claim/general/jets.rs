//! The derivatives at one point of a solution and of its equation's given functions, each as a name.

use super::GeneralScheme;
use crate::algebra::Value;
use crate::syntax::{Axis, Style, derivative_name};
use crate::{Error, Result};
use std::cell::RefCell;
use std::collections::BTreeMap;

/// A derivative of a given function.
#[derive(Clone)]
struct GivenDerivative {
    letter: String,
    arguments: Vec<Value>,
    orders: Vec<u32>,
}

pub(super) struct Jets<'a> {
    scheme: &'a GeneralScheme,
    given: RefCell<BTreeMap<String, GivenDerivative>>,
    /// The derivatives that the equation fixes, in terms of the others.
    fixed: RefCell<BTreeMap<[u32; 4], Value>>,
}

impl<'a> Jets<'a> {
    pub fn new(scheme: &'a GeneralScheme) -> Jets<'a> {
        Jets {
            scheme,
            given: RefCell::default(),
            fixed: RefCell::default(),
        }
    }

    pub fn name(&self, orders: [u32; 4]) -> String {
        derivative_name(&self.scheme.pde.function, orders).to_string()
    }

    pub fn of_solution(&self, orders: [u32; 4]) -> Value {
        Value::symbol(&self.name(orders))
    }

    pub fn of_given(&self, letter: &str, arguments: &[Value], orders: &[u32]) -> Result<Value> {
        let mut given = self.given.borrow_mut();
        if given
            .values()
            .any(|own| own.letter == letter && own.arguments != arguments)
        {
            return Err(Error::unsupported(format!(
                "the arguments of `{letter}` do not tend to those that it has in the equation"
            ))
            .help("check their order, and that each shift holds a step"));
        }
        let mark = |(position, (argument, order)): (usize, (&Value, &u32))| {
            let own = Some(argument.print(Style::Ascii)).filter(|own| own.len() == 1);
            own.unwrap_or((position + 1).to_string())
                .repeat(*order as usize)
        };
        let marks: String = arguments.iter().zip(orders).enumerate().map(mark).collect();
        let name = format!("{letter}_{marks}").trim_end_matches('_').to_owned();
        given
            .entry(name.clone())
            .or_insert_with(|| GivenDerivative {
                letter: letter.to_owned(),
                arguments: arguments.to_vec(),
                orders: orders.to_vec(),
            });
        Ok(Value::symbol(&name))
    }

    /// The total derivative along an axis.
    pub fn along(&self, value: &Value, axis: Axis) -> Result<Value> {
        let of_name = |name: &str| {
            let given = self.given.borrow().get(name).cloned();
            if let Some(mut orders) = self.scheme.pde.orders_of(name) {
                orders[axis as usize] += 1;
                return Ok(self.of_solution(orders));
            }
            let Some(own) = given else {
                return Ok(Value::from(i64::from(name == self.scheme.variable(axis))));
            };
            let by_argument = |position: usize| {
                let mut orders = own.orders.clone();
                orders[position] += 1;
                Ok(self.of_given(&own.letter, &own.arguments, &orders)?
                    * self.along(&own.arguments[position], axis)?)
            };
            (0..own.orders.len()).map(by_argument).sum()
        };
        let term = |name: String| match of_name(&name)? {
            inner if inner.is_zero() => Ok(inner),
            inner => Ok::<_, Error>(value.derivative(&name)? * inner),
        };
        value.parameters().into_iter().map(term).sum()
    }

    /// Takes only solutions from here on: those for which a value is zero.
    pub fn solve(&self, equation: &Value) -> Result<()> {
        let lead = self.name(self.scheme.lead);
        let is_inside =
            |own: &GivenDerivative| own.arguments.iter().any(|own| own.depends_on(&lead));
        let ranks_higher = |name: &String| {
            let own = self.scheme.pde.orders_of(name);
            own.is_some_and(|own| own.iter().rev().gt(self.scheme.lead.iter().rev()))
        };
        let (slope, rest) = equation
            .linear_in(&lead)
            .filter(|(slope, _)| !slope.is_zero() && !self.given.borrow().values().any(is_inside))
            .filter(|_| !equation.parameters().iter().any(ranks_higher))
            .ok_or_else(|| {
                Error::unsupported(format!("the equation was not solved for {lead}"))
                    .help("write it with its highest derivative alone on one side")
            })?;
        self.fixed
            .borrow_mut()
            .insert(self.scheme.lead, -rest / slope);
        Ok(())
    }

    /// A value without the derivatives that the equation fixes.
    pub fn on_solutions(&self, value: &Value) -> Result<Value> {
        let is_fixed = |orders: &[u32; 4]| {
            orders
                .iter()
                .zip(self.scheme.lead)
                .all(|(own, lead)| *own >= lead)
        };
        let names = value.parameters().into_iter();
        let mut fixed = names
            .filter_map(|name| self.scheme.pde.orders_of(&name))
            .filter(is_fixed);
        fixed.try_fold(value.clone(), |value, orders| {
            value.replace(&self.name(orders), &self.fixed(orders)?)
        })
    }

    fn fixed(&self, orders: [u32; 4]) -> Result<Value> {
        if let Some(known) = self.fixed.borrow().get(&orders) {
            return Ok(known.clone());
        }
        let is_beyond = |axis: &Axis| orders[*axis as usize] > self.scheme.lead[*axis as usize];
        let axis = Axis::ALL
            .into_iter()
            .find(is_beyond)
            .expect("the lead is known");
        let mut lower = orders;
        lower[axis as usize] -= 1;
        let value = self.on_solutions(&self.along(&self.fixed(lower)?, axis)?)?;
        self.fixed.borrow_mut().insert(orders, value.clone());
        Ok(value)
    }
}
