//! Printing the functions that the weights share.

use super::printer::{Body, Branch, Declaration, Printer};
use super::{Role, fill};
use crate::emit::numerics::{Block, Constant, Extent, Formula, Operator, Piece};
use crate::emit::weights::{Function, Measured};

/// How a block's operations are carried out.
#[derive(Clone, Copy, PartialEq)]
enum Arithmetic {
    Wide,
    /// In `f64`, and in this order.
    Strict,
    /// In `f64`, where the order does not matter.
    Loose,
}

/// The names of one shared function.
pub(super) struct FunctionNames {
    pub entry: String,
    /// That of its wide arithmetic, where that is only a fallback.
    pub fallback: Option<String>,
}

impl Printer<'_> {
    /// The shared functions, and after them their fallbacks.
    pub fn formulas(&self) -> Vec<Declaration> {
        let (mut entries, mut fallbacks) = (Vec::new(), Vec::new());
        for (function, names) in self.weights.functions.iter().zip(&self.function_names) {
            let parameters = self.parameters(&function.parameters);
            let declare = |name: &String, summary: String, role, branches| Declaration {
                name: name.clone(),
                doc: vec![summary.clone()],
                terse: vec![summary],
                parameters: parameters.clone(),
                role,
                body: Body::Branches(branches),
            };
            if function.fast.is_some() {
                let branches = self.fast(function, &parameters, names.fallback.as_deref());
                entries.push(declare(
                    &names.entry,
                    function.summary(),
                    Role::Fast,
                    branches,
                ));
            }
            if let Some(measured) = &function.measured {
                let branches = self.measured(measured, &parameters);
                let role = match measured.program.closed.is_wide {
                    true => Role::Wide,
                    false => Role::Fast,
                };
                match &names.fallback {
                    None => entries.push(declare(&names.entry, function.summary(), role, branches)),
                    Some(name) => {
                        let summary = format!("`{}` outside its proved range.", names.entry);
                        fallbacks.push(declare(name, summary, role, branches));
                    }
                }
            }
        }
        entries.into_iter().chain(fallbacks).collect()
    }

    fn fast(&self, function: &Function, inputs: &[String], fallback: Option<&str>) -> Vec<Branch> {
        let branch = |piece: &Piece| {
            let tests = piece.extents.iter().zip(inputs);
            Branch {
                condition: Some(
                    self.all_of(tests.map(|(extent, name)| self.within(*extent, name))),
                ),
                note: piece.note.clone(),
                ..self.block(&piece.block, inputs)
            }
        };
        let pieces = function.fast.iter().flat_map(|fast| &fast.pieces);
        let mut branches: Vec<Branch> = pieces.map(branch).collect();
        match branches.last_mut() {
            Some(last) if fallback.is_none() && !function.refuses() => last.condition = None,
            _ => branches.push(Branch {
                result: fallback.map(|name| format!("{name}({})", inputs.join(", "))),
                ..Branch::default()
            }),
        }
        branches
    }

    fn all_of(&self, conditions: impl Iterator<Item = String>) -> String {
        Vec::from_iter(conditions).join(self.syntax.and)
    }

    fn within(&self, extent: Extent, name: &str) -> String {
        let size = fill(self.syntax.magnitude, name);
        let (subject, low, high) = match extent {
            Extent::Sizes { low: 0.0, high } => return format!("{size} <= {}", self.real(high)),
            Extent::Sizes { low, high } => (size.as_str(), low, high),
            Extent::Values { low, high } => (name, low, high),
        };
        let (low, high, and) = (self.real(low), self.real(high), self.syntax.and);
        format!("{subject} >= {low}{and}{subject} <= {high}")
    }

    fn measured(&self, Measured { program, .. }: &Measured, inputs: &[String]) -> Vec<Branch> {
        let series = program.regions.iter().map(|region| {
            let is_small = |distance: &Formula| {
                let distance = self.formula(distance, inputs, Arithmetic::Loose);
                let size = fill(self.syntax.magnitude, &distance);
                format!("{size} < {}", self.real(region.radius))
            };
            Branch {
                condition: Some(self.all_of(region.distances.iter().map(is_small))),
                note: Some(format!("The series about {}.", region.centre)),
                ..self.block(&region.series, inputs)
            }
        });
        series
            .chain([self.block(&program.closed, inputs)])
            .collect()
    }

    fn block(&self, block: &Block, inputs: &[String]) -> Branch {
        let arithmetic = match block.is_wide {
            true => Arithmetic::Wide,
            false => Arithmetic::Strict,
        };
        let step =
            |formula: &Formula| self.kept(self.formula(formula, inputs, arithmetic), arithmetic);
        let result = self.formula(&block.result, inputs, arithmetic);
        let declared = block.result.table().zip(self.syntax.table.declaration);
        Branch {
            table: declared.map(|(table, template)| fill(template, &self.listed(table))),
            steps: block.steps.iter().map(step).collect(),
            is_wide: block.is_wide,
            result: Some(match block.is_wide {
                true => self.runtime("narrow", &result),
                false => result,
            }),
            ..Branch::default()
        }
    }

    fn listed(&self, table: &[Constant]) -> String {
        Vec::from_iter(table.iter().map(|entry| self.real(entry.number))).join(", ")
    }

    fn runtime(&self, function: &str, arguments: &str) -> String {
        format!("{}{function}({arguments})", self.syntax.runtime_prefix)
    }

    /// What stops a compiler from reordering across a number, if it needs that.
    fn barrier(&self, arithmetic: Arithmetic) -> Option<&'static str> {
        (self.syntax.barrier).filter(|_| arithmetic == Arithmetic::Strict)
    }

    fn kept(&self, text: String, arithmetic: Arithmetic) -> String {
        let barrier = self.barrier(arithmetic);
        barrier
            .map(|template| fill(template, &text))
            .unwrap_or(text)
    }

    fn bracketed(&self, text: String, arithmetic: Arithmetic) -> String {
        fill(self.barrier(arithmetic).unwrap_or("({})"), &text)
    }

    fn formula(&self, formula: &Formula, inputs: &[String], arithmetic: Arithmetic) -> String {
        let print = |operand: &Formula| self.formula(operand, inputs, arithmetic);
        let widened = |plain: String| match arithmetic {
            Arithmetic::Wide => self.runtime("wide", &plain),
            _ => plain,
        };
        match formula {
            Formula::Number(number) => widened(self.real(*number)),
            Formula::Rounded(constant) => widened(self.real(constant.number)),
            Formula::Input(position) => widened(inputs[*position].clone()),
            Formula::Step(position) => format!("v{}", position + 1),
            Formula::Long(high, low, scale) => {
                let (high, low) = (self.real(*high), self.real(*low));
                let parts = format!("{high}, {low}, {scale}{}", self.syntax.long_suffix);
                self.runtime("compose", &parts)
            }
            Formula::Tan(angle) => self.runtime("tangent", &print(angle)),
            Formula::Exp(exponent) => self.runtime("exponential", &print(exponent)),
            Formula::Size(inner) => fill(self.syntax.magnitude, &print(inner)),
            Formula::Polynomial(argument, table) => {
                let content = match self.syntax.table.declaration {
                    Some(_) => table.len().to_string(),
                    None => self.listed(table),
                };
                let argument = self.kept(print(argument), arithmetic);
                let table = fill(self.syntax.table.argument, &content);
                self.runtime("polynomial", &format!("{argument}, {table}"))
            }
            Formula::Binary(Operator::Multiply, sign, inner)
                if **sign == Formula::Number(-1.0) && arithmetic != Arithmetic::Wide =>
            {
                match **inner {
                    Formula::Binary(..) => format!("-{}", self.bracketed(print(inner), arithmetic)),
                    _ => format!("-{}", print(inner)),
                }
            }
            Formula::Binary(operator, a, b) => {
                let (sign, name) = match operator {
                    Operator::Add => ('+', "add"),
                    Operator::Subtract => ('-', "subtract"),
                    Operator::Multiply => ('*', "multiply"),
                    Operator::Divide => ('/', "divide"),
                };
                let (left, right) = (print(a), print(b));
                if arithmetic == Arithmetic::Wide && !self.syntax.has_operators {
                    return self.runtime(name, &format!("{left}, {right}"));
                }
                // Brackets keep the order of operations that was proved or measured.
                let operand = |text: String, is_loose: bool, is_fragile: bool| match self
                    .barrier(arithmetic)
                {
                    Some(template) if is_fragile => fill(template, &text),
                    _ if is_loose => format!("({text})"),
                    _ => text,
                };
                let is_operation = |operand: &Formula| matches!(operand, Formula::Binary(..));
                let is_loose = binding(b) <= binding(formula) || right.starts_with('-');
                // A known divisor could become a factor.
                let right = operand(
                    right,
                    is_loose,
                    is_operation(b) || *operator == Operator::Divide,
                );
                let left = operand(left, binding(a) < binding(formula), is_operation(a));
                format!("{left} {sign} {right}")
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
