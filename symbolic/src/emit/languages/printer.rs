//! Printing the expressions of a model in one syntax.

use super::formulas::FunctionNames;
use super::{Role, Syntax, fill};
use crate::derive::VARIABLE;
use crate::emit::Precision;
use crate::emit::model::{Content, Item, Model};
use crate::emit::names::Namer;
use crate::emit::weights::{Call, Function, Number, Weights};
use std::collections::BTreeMap;

/// A constant, or a function if it has parameters.
pub(super) struct Declaration {
    pub name: String,
    pub doc: Vec<String>,
    /// That without what the file says once for all.
    pub terse: Vec<String>,
    pub parameters: Vec<String>,
    pub role: Role,
    pub body: Body,
}

pub(super) enum Body {
    Integer(i64),
    Integers(Vec<String>),
    /// A constant.
    Real(String),
    Reals(Reals),
    /// A function with one value. Only the last branch has no condition.
    Branches(Vec<Branch>),
}

pub(super) struct Reals {
    /// The expressions of `v1`, `v2`, ...
    pub steps: Vec<String>,
    pub items: Vec<String>,
}

#[derive(Default)]
pub(super) struct Branch {
    pub condition: Option<String>,
    pub note: Option<String>,
    /// The statement that declares the table of its polynomial.
    pub table: Option<String>,
    /// The expressions of `v1`, `v2`, ...
    pub steps: Vec<String>,
    pub is_wide: bool,
    /// `None` where the function has no value.
    pub result: Option<String>,
}

pub(super) struct Printer<'a> {
    pub(super) weights: &'a Weights,
    pub(super) syntax: &'static Syntax,
    precision: Precision,
    pub(super) function_names: Vec<FunctionNames>,
    /// What comes before the name of a shared function where it is called.
    path: String,
    parameter_names: BTreeMap<String, String>,
}

impl<'a> Printer<'a> {
    /// Claims a name for each shared function and each parameter; `spell` gives a parameter's first choice.
    pub fn new(
        model: &'a Model<'_>,
        syntax: &'static Syntax,
        namer: &mut Namer,
        [prefix, path]: [&str; 2],
        spell: fn(&str) -> String,
        precision: Precision,
    ) -> Printer<'a> {
        let functions = &model.weights.functions[..];
        let names = |(number, function): (usize, &Function)| FunctionNames {
            entry: namer.claim(&format!("{prefix}formula{number}")),
            fallback: (function.fast.is_some() && function.measured.is_some())
                .then(|| namer.claim(&format!("{prefix}wide{number}"))),
        };
        let function_names = (1..).zip(functions).map(names).collect();
        let used = model.weights.all_parameters().into_iter();
        let all = [VARIABLE.to_owned()]
            .into_iter()
            .chain(used.filter(|name| name != VARIABLE));
        let parameter_names = all
            .map(|name| (name.clone(), namer.claim(&spell(&name))))
            .collect();
        Printer {
            weights: &model.weights,
            syntax,
            precision,
            function_names,
            path: path.to_owned(),
            parameter_names,
        }
    }

    pub fn needs_wide(&self) -> bool {
        (self.weights.functions.iter())
            .filter_map(|function| function.measured.as_ref())
            .any(|measured| measured.program.closed.is_wide)
    }

    pub fn needs_polynomial(&self) -> bool {
        (self.weights.functions.iter())
            .flat_map(|function| function.fast.iter().flat_map(|fast| &fast.pieces))
            .any(|piece| piece.block.result.table().is_some())
    }

    pub fn parameters(&self, names: &[String]) -> Vec<String> {
        names
            .iter()
            .map(|name| self.parameter_names[name].clone())
            .collect()
    }

    pub(super) fn real(&self, number: f64) -> String {
        format!("{number:?}{}", self.syntax.real_suffix)
    }

    pub fn number(&self, number: &Number) -> String {
        let is_single = self.precision == Precision::Single;
        let call = match number {
            Number::Constant(number) if is_single => return format!("{:?}", *number as f32),
            Number::Constant(number) => return self.real(*number),
            Number::Call(call) => call,
        };
        let argument = |name: &String| {
            let own = format!(
                "{}{}",
                if call.mirrored && name == VARIABLE {
                    "-"
                } else {
                    ""
                },
                self.parameter_names[name]
            );
            if is_single {
                format!("f64::from({own})")
            } else {
                fill(self.syntax.double, &own)
            }
        };
        let arguments: Vec<String> = self.weights.functions[call.function]
            .parameters
            .iter()
            .map(argument)
            .collect();
        let (sign, cast) = (
            if call.negated { "-" } else { "" },
            if is_single { " as f32" } else { "" },
        );
        format!(
            "{sign}{}{}({}){cast}",
            self.path,
            self.function_names[call.function].entry,
            arguments.join(", ")
        )
    }

    /// An array, in which a function that serves several entries is called once.
    pub fn reals(&self, numbers: &[Number]) -> Reals {
        let unsigned = |number: &Number| match *number {
            Number::Call(call) => Some(Number::Call(Call {
                negated: false,
                ..call
            })),
            Number::Constant(_) => None,
        };
        let calls: Vec<Number> = numbers.iter().filter_map(unsigned).collect();
        let mut shared: Vec<Number> = Vec::new();
        for (position, call) in calls.iter().enumerate() {
            if calls[position + 1..].contains(call) && !shared.contains(call) {
                shared.push(*call);
            }
        }
        let item = |number: &Number| match shared
            .iter()
            .position(|call| Some(*call) == unsigned(number))
        {
            Some(step) if shared[step] == *number => format!("v{}", step + 1),
            Some(step) => format!("-v{}", step + 1),
            None => self.number(number),
        };
        Reals {
            steps: shared.iter().map(|call| self.number(call)).collect(),
            items: numbers.iter().map(item).collect(),
        }
    }

    pub fn item(&self, item: &Item, name: String) -> Declaration {
        let giving = |number: &Number, condition| Branch {
            condition,
            result: Some(self.number(number)),
            ..Branch::default()
        };
        let body = match &item.content {
            Content::Integer(number) => Body::Integer(*number),
            Content::Derivatives(orders) => {
                Body::Integers(orders.iter().map(u32::to_string).collect())
            }
            Content::Scalar(number) if item.parameters.is_empty() => {
                Body::Real(self.number(number))
            }
            Content::Scalar(number) => Body::Branches(vec![giving(number, None)]),
            Content::Array(numbers) => Body::Reals(self.reals(numbers)),
            Content::Pieces(pieces) => {
                let (cells, zero) = (pieces.len(), Number::Constant(0.0));
                let side = |sign: &str, knot: usize| {
                    let knot = self.real(knot as f64 - cells as f64 / 2.0);
                    Some(format!("{} {sign} {knot}", self.parameter_names[VARIABLE]))
                };
                // The last piece takes what is left, so that NaN does not turn into zero.
                let inner = (1..)
                    .zip(pieces)
                    .map(|(end, piece)| giving(piece, side("<", end).filter(|_| end < cells)));
                Body::Branches(
                    [
                        giving(&zero, side("<", 0)),
                        giving(&zero, side(">=", cells)),
                    ]
                    .into_iter()
                    .chain(inner)
                    .collect(),
                )
            }
        };
        let summary = std::slice::from_ref(&item.summary);
        let mut terse = item.contract.terse();
        match terse.first_mut() {
            _ if item.is_in_legend => {}
            Some(first) => *first = format!("{}. {first}", item.summary.trim_end_matches('.')),
            None => terse.push(item.summary.clone()),
        }
        Declaration {
            name,
            doc: [summary, &item.statement, &item.contract.paragraphs()].concat(),
            terse,
            role: Role::Public,
            parameters: self.parameters(&item.parameters),
            body,
        }
    }
}
