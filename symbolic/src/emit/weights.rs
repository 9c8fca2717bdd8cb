//! Exact values as generated code holds them: rounded constants, or calls of shared functions.

use super::Precision;
use super::names::alphabetical;
use super::numerics::{Accuracy, Poles, Program, fingerprint, plan};
use crate::algebra::{Point, Value};
use crate::derive::VARIABLE;
use crate::syntax::{Expr, Style};
use crate::{Error, Result};
use std::cell::OnceCell;

/// The error that a generated function is meant to stay within.
const ULPS: f64 = 8.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Number {
    /// Already rounded to the precision of the generated code.
    Constant(f64),
    Call(Call),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Call {
    pub function: usize,
    pub negated: bool,
    /// Whether it is called with `-x`.
    pub mirrored: bool,
}

/// One function serves every weight that equals it or its negative.
pub(super) struct Function {
    value: Value,
    /// For a piece of a basis, the knot from which its formula counts `x`.
    origin: Option<Value>,
    pub fingerprint: f32,
    /// What it was first needed for.
    label: String,
    /// Finding a short formula costs more than all the rest, so it waits until one is shown.
    formula: OnceCell<Expr>,
    pub parameters: Vec<String>,
    pub program: Program,
    pub accuracy: Accuracy,
    pub poles: String,
}

pub(super) struct Weights {
    precision: Precision,
    poles: Poles,
    pub functions: Vec<Function>,
    pub warnings: Vec<Error>,
}

impl Number {
    pub fn negated_if(self, negative: bool) -> Number {
        match self {
            Number::Constant(number) if negative && number != 0.0 => Number::Constant(-number),
            Number::Call(call) if negative => Number::Call(Call {
                negated: !call.negated,
                ..call
            }),
            _ => self,
        }
    }

    pub fn mirrored(self) -> Number {
        match self {
            Number::Call(call) => Number::Call(Call {
                mirrored: !call.mirrored,
                ..call
            }),
            constant => constant,
        }
    }
}

impl Function {
    /// Its formula if that is shown anyway, and otherwise its use.
    pub fn summary(&self) -> String {
        match self.formula.get() {
            Some(formula) => format!("`{}`", formula.print(Style::Plain)),
            None => format!("This is {}.", self.label),
        }
    }
}

impl Weights {
    pub fn new(precision: Precision) -> Weights {
        Weights {
            precision,
            poles: Poles::default(),
            functions: Vec::new(),
            warnings: Vec::new(),
        }
    }

    /// `label` names the value in messages.
    pub fn number(&mut self, value: &Value, label: &str) -> Result<Number> {
        self.piece(value, None, label)
    }

    /// A value whose `x` is counted from `origin`.
    pub fn piece(&mut self, value: &Value, origin: Option<Value>, label: &str) -> Result<Number> {
        if value.parameters().is_empty() {
            return self.constant(value, label).map(Number::Constant);
        }
        let (origin, print) = (
            origin.filter(|_| value.depends_on(VARIABLE)),
            fingerprint(value),
        );
        let similar =
            |known: &&Function| known.fingerprint.abs() == print.abs() && known.origin == origin;
        for (function, known) in self
            .functions
            .iter()
            .enumerate()
            .filter(|pair| similar(&pair.1))
        {
            let negated = known.fingerprint != print;
            if known.value == if negated { -value } else { value.clone() } {
                return Ok(Number::Call(Call {
                    function,
                    negated,
                    mirrored: false,
                }));
            }
        }
        let parameters = alphabetical(value.parameters());
        let (program, accuracy) = plan(value, &parameters, origin.as_ref())?;
        if accuracy.ulps > ULPS {
            let message = format!(
                "{label} misses the bound of {ULPS} ulp: {}",
                shortfall(&accuracy)
            );
            let help = "keep away from there, or fix some parameters, which gives shorter formulas";
            self.warnings.push(Error::warning(message).help(help));
        }
        let poles = self.poles.describe(value, &program)?;
        let value = value.clone();
        self.functions.push(Function {
            value,
            origin,
            fingerprint: print,
            label: label.to_owned(),
            formula: OnceCell::new(),
            parameters,
            program,
            accuracy,
            poles,
        });
        Ok(Number::Call(Call {
            function: self.functions.len() - 1,
            negated: false,
            mirrored: false,
        }))
    }

    fn constant(&self, value: &Value, label: &str) -> Result<f64> {
        let rounded = match self.precision {
            Precision::Double => value.to_f64(),
            // Going through `f64` would round twice.
            Precision::Single => {
                let size = value
                    .as_rational()
                    .map_or(0, |number| number.denom().significant_bits());
                value
                    .to_float(&Point::new(), 192 + size)
                    .map(|number| number.to_f32().into())
            }
        };
        rounded
            .filter(|number: &f64| number.is_finite())
            .ok_or_else(|| {
                Error::new(format!("{label} does not fit a floating-point number"))
                    .help("use a narrower stencil or double precision, or scale the equation")
            })
    }

    fn function(&self, number: &Number) -> Option<&Function> {
        if let Number::Call(call) = number {
            self.functions.get(call.function)
        } else {
            None
        }
    }

    /// The value that gave this number, as text. A function's formula is found only once.
    pub fn formula(&self, value: &Value, number: Number, style: Style) -> String {
        match number {
            Number::Call(call) => {
                let function = &self.functions[call.function];
                function
                    .formula
                    .get_or_init(|| function.value.to_expr())
                    .clone()
                    .negated_if(call.negated)
                    .print(style)
            }
            Number::Constant(_) if value.as_rational().is_some() => value.to_string(),
            Number::Constant(_) => value.print(style),
        }
    }

    /// The parameters of these numbers, in alphabetical order.
    pub fn parameters(&self, numbers: &[Number]) -> Vec<String> {
        let functions = numbers.iter().filter_map(|number| self.function(number));
        alphabetical(functions.flat_map(|function| function.parameters.clone()))
    }

    /// Paragraphs on the range, the poles and the measured error of these numbers; none for constants.
    pub fn contract(&self, numbers: &[Number]) -> Vec<String> {
        let functions: Vec<&Function> = numbers
            .iter()
            .filter_map(|number| self.function(number))
            .collect();
        let Some(worst) = functions
            .iter()
            .max_by(|a, b| a.accuracy.ulps.total_cmp(&b.accuracy.ulps))
        else {
            return Vec::new();
        };
        let mut poles: Vec<&str> = functions
            .iter()
            .map(|function| function.poles.as_str())
            .collect();
        poles.sort_unstable();
        poles.dedup();
        if poles.iter().any(|sentence| sentence.starts_with("Poles")) {
            poles.retain(|sentence| sentence.starts_with("Poles"));
        }
        let has_waves = functions
            .iter()
            .any(|function| !function.value.frequencies().is_empty());
        let range = if has_waves {
            ", with angles and exponents up to 1e12 in size"
        } else {
            ""
        };
        let Accuracy {
            ulps,
            range: sampled,
            samples,
            ..
        } = &worst.accuracy;
        let is_plain = functions
            .iter()
            .any(|function| !function.program.closed.is_wide);
        let error = match ulps {
            ..=ULPS => format!(
                "at most {:.1} ulp{}",
                (ulps * 10.0).ceil().max(5.0) / 10.0,
                if is_plain {
                    " of its largest value"
                } else {
                    ""
                }
            ),
            _ => format!(
                "OVER THE BOUND OF {ULPS} ULP: {}",
                shortfall(&worst.accuracy)
            ),
        };
        let sampled = if sampled.is_empty() {
            String::new()
        } else {
            format!(" with `{sampled}`")
        };
        let rounding = if self.precision == Precision::Single {
            ", in `f64` before it is rounded to `f32`"
        } else {
            ""
        };
        vec![
            format!("Range: all finite arguments{range}. {}", poles.join(" ")),
            format!(
                "Error, measured against MPFR at {samples} points{sampled}{rounding}: {error}."
            ),
        ]
    }
}

fn shortfall(Accuracy { ulps, place, .. }: &Accuracy) -> String {
    match ulps.is_finite() {
        true => format!("its error is {ulps:.1e} ulp at {place}"),
        false => format!("it gives no number at {place}"),
    }
}
