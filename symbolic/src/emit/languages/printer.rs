//! Printing the expressions of a model in one syntax.

use super::{Syntax, fill};
use crate::derive::VARIABLE;
use crate::emit::Precision;
use crate::emit::model::{Content, Item, Model};
use crate::emit::names::{Namer, alphabetical};
use crate::emit::numerics::{Block, Formula, Operator};
use crate::emit::weights::{Function, Number};
use std::collections::BTreeMap;

/// A constant, or a function if it has parameters.
pub(super) struct Declaration {
    pub name: String,
    pub doc: Vec<String>,
    pub parameters: Vec<String>,
    pub body: Body,
}

pub(super) enum Body {
    Integer(i64),
    Integers(Vec<String>),
    /// A constant.
    Real(String),
    Reals(Vec<String>),
    /// A function with one value. Only the last branch has no condition.
    Branches(Vec<Branch>),
}

#[derive(Default)]
pub(super) struct Branch {
    pub condition: Option<String>,
    pub note: Option<String>,
    /// The expressions of `v1`, `v2`, ...
    pub steps: Vec<String>,
    pub is_wide: bool,
    pub result: String,
}

pub(super) struct Printer<'a> {
    functions: &'a [Function],
    syntax: &'static Syntax,
    precision: Precision,
    function_names: Vec<String>,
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
        let function_names = (1..=functions.len())
            .map(|number| namer.claim(&format!("{prefix}formula{number}")))
            .collect();
        let used = functions
            .iter()
            .flat_map(|function| function.parameters.clone());
        let all = [VARIABLE.to_owned()]
            .into_iter()
            .chain(alphabetical(used.filter(|name| name != VARIABLE)));
        let parameter_names = all
            .map(|name| (name.clone(), namer.claim(&spell(&name))))
            .collect();
        Printer {
            functions,
            syntax,
            precision,
            function_names,
            path: path.to_owned(),
            parameter_names,
        }
    }

    pub fn needs_runtime(&self) -> bool {
        self.functions
            .iter()
            .any(|function| function.program.closed.is_wide)
    }

    pub fn parameters(&self, names: &[String]) -> Vec<String> {
        names
            .iter()
            .map(|name| self.parameter_names[name].clone())
            .collect()
    }

    fn real(&self, number: f64) -> String {
        format!("{number:?}{}", self.syntax.suffixes[0])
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
                own
            }
        };
        let arguments: Vec<String> = self.functions[call.function]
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
            self.function_names[call.function],
            arguments.join(", ")
        )
    }

    pub fn item(&self, item: &Item, name: String) -> Declaration {
        let giving = |number: &Number, condition| Branch {
            condition,
            result: self.number(number),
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
            Content::Array(numbers) => {
                Body::Reals(numbers.iter().map(|number| self.number(number)).collect())
            }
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
        Declaration {
            name,
            doc: item.doc.clone(),
            parameters: self.parameters(&item.parameters),
            body,
        }
    }

    /// The shared functions.
    pub fn formulas(&self) -> Vec<Declaration> {
        let declare = |(function, name): (&Function, &String)| {
            let parameters = self.parameters(&function.parameters);
            let mut branches = Vec::new();
            for region in &function.program.regions {
                let is_small = |distance: &Formula| {
                    let distance = self.formula(distance, &parameters, false);
                    format!(
                        "{} < {}",
                        fill(self.syntax.magnitude, &distance),
                        self.real(region.radius)
                    )
                };
                branches.push(Branch {
                    condition: Some(
                        Vec::from_iter(region.distances.iter().map(is_small)).join(self.syntax.and),
                    ),
                    note: Some(format!("The series about {}.", region.centre)),
                    ..self.block(&region.series, &parameters)
                });
            }
            branches.push(self.block(&function.program.closed, &parameters));
            let doc = vec![function.summary()];
            Declaration {
                name: name.clone(),
                doc,
                parameters,
                body: Body::Branches(branches),
            }
        };
        self.functions
            .iter()
            .zip(&self.function_names)
            .map(declare)
            .collect()
    }

    fn block(&self, block: &Block, inputs: &[String]) -> Branch {
        let print = |formula: &Formula| self.formula(formula, inputs, block.is_wide);
        let result = if block.is_wide {
            self.runtime("narrow", &print(&block.result))
        } else {
            print(&block.result)
        };
        Branch {
            steps: block.steps.iter().map(print).collect(),
            is_wide: block.is_wide,
            result,
            ..Branch::default()
        }
    }

    fn runtime(&self, function: &str, arguments: &str) -> String {
        format!("{}{function}({arguments})", self.syntax.runtime_prefix)
    }

    fn formula(&self, formula: &Formula, inputs: &[String], is_wide: bool) -> String {
        let print = |operand: &Formula| self.formula(operand, inputs, is_wide);
        let widened = |plain: String| {
            if is_wide {
                self.runtime("wide", &plain)
            } else {
                plain
            }
        };
        match formula {
            Formula::Number(number) => widened(self.real(*number)),
            Formula::Input(position) => widened(inputs[*position].clone()),
            Formula::Step(position) => format!("v{}", position + 1),
            Formula::Long(high, low, scale) => {
                let parts = format!(
                    "{}, {}, {scale}{}",
                    self.real(*high),
                    self.real(*low),
                    self.syntax.suffixes[1]
                );
                self.runtime("compose", &parts)
            }
            Formula::Tan(angle) => self.runtime("tangent", &print(angle)),
            Formula::Exp(exponent) => self.runtime("exponential", &print(exponent)),
            Formula::Binary(operator, a, b) => {
                let (sign, name) = match operator {
                    Operator::Add => ('+', "add"),
                    Operator::Subtract => ('-', "subtract"),
                    Operator::Multiply => ('*', "multiply"),
                    Operator::Divide => ('/', "divide"),
                };
                let (left, right) = (print(a), print(b));
                if is_wide && !self.syntax.has_operators {
                    return self.runtime(name, &format!("{left}, {right}"));
                }
                // Brackets keep the order of operations that was measured.
                let left = if binding(a) < binding(formula) {
                    format!("({left})")
                } else {
                    left
                };
                let is_loose = binding(b) <= binding(formula) || right.starts_with('-');
                if is_loose {
                    format!("{left} {sign} ({right})")
                } else {
                    format!("{left} {sign} {right}")
                }
            }
        }
    }
}

fn binding(formula: &Formula) -> u8 {
    match formula {
        Formula::Binary(Operator::Add | Operator::Subtract, ..) => 0,
        Formula::Binary(..) => 1,
        _ => 2,
    }
}
