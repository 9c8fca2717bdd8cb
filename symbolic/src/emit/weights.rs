//! Exact values as generated code holds them: rounded constants, or calls of shared functions.

use super::names::alphabetical;
use super::numerics::{
    Accuracy, Extent, Fast, Poles, Program, Singularities, ULPS, fingerprint, plan,
};
use super::{Precision, Range};
use crate::algebra::{Point, Value};
use crate::derive::VARIABLE;
use crate::syntax::{Expr, Style};
use crate::{Error, Result};
use std::cell::OnceCell;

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
    /// Its plain arithmetic, on the range where that is proved.
    pub fast: Option<Fast>,
    /// What serves the other arguments, unless none is needed.
    pub measured: Option<Measured>,
}

pub(super) struct Measured {
    pub program: Program,
    pub accuracy: Accuracy,
    pub singularities: Singularities,
}

pub(super) struct Weights {
    pub precision: Precision,
    ranges: Vec<Range>,
    poles: Poles,
    pub functions: Vec<Function>,
    pub warnings: Vec<Error>,
    /// The position among those of the one that a range was not enough.
    rest_warning: Option<usize>,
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
    /// Whether it has no value outside its proved range.
    pub fn refuses(&self) -> bool {
        self.measured.is_none() && !self.fast.as_ref().is_some_and(Fast::is_everywhere)
    }

    pub fn has_waves(&self) -> bool {
        !self.value.frequencies().is_empty()
    }

    /// Its formula if that is shown anyway, and otherwise its use.
    pub fn summary(&self) -> String {
        match self.formula.get() {
            Some(formula) => format!("`{}`", formula.print(Style::Plain)),
            None => format!("This is {}.", self.label),
        }
    }
}

impl Weights {
    pub fn new(precision: Precision, ranges: &[Range]) -> Weights {
        Weights {
            precision,
            ranges: ranges.to_vec(),
            poles: Poles::default(),
            functions: Vec::new(),
            warnings: Vec::new(),
            rest_warning: None,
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
        let asked = self.asked(&parameters);
        let fast = (origin.is_none())
            .then(|| Fast::plan(value, &parameters, asked.as_deref()))
            .flatten();
        let mut measured = None;
        if !fast
            .as_ref()
            .is_some_and(|fast| fast.suffices(asked.as_deref()))
        {
            if asked.is_some() {
                self.warn_of_rest(fast.as_ref(), &parameters, label);
            }
            measured =
                Some(self.measured(value, &parameters, origin.as_ref(), fast.as_ref(), label)?);
        }
        let value = value.clone();
        self.functions.push(Function {
            value,
            origin,
            fingerprint: print,
            label: label.to_owned(),
            formula: OnceCell::new(),
            parameters,
            fast,
            measured,
        });
        Ok(Number::Call(Call {
            function: self.functions.len() - 1,
            negated: false,
            mirrored: false,
        }))
    }

    /// The range of each parameter, if each was given one.
    fn asked(&self, parameters: &[String]) -> Option<Vec<Extent>> {
        let of = |name: &String| self.ranges.iter().find(|range| range.name == *name);
        (parameters.iter())
            .map(|name| of(name).map(|range| Extent::between(range.low, range.high)))
            .collect()
    }

    /// Says once that a range was not enough to leave the wide arithmetic out.
    fn warn_of_rest(&mut self, fast: Option<&Fast>, parameters: &[String], label: &str) {
        if self.rest_warning.is_none() {
            let reach = fast.map_or("on none of its range".to_owned(), |fast| {
                format!("only for {}", fast.describe(parameters))
            });
            let message = format!(
                "{label} is fast and proved {reach}, so the file keeps the wide arithmetic"
            );
            let help = "it is still accurate, but slower; narrow the range, or fix a parameter";
            self.rest_warning = Some(self.warnings.len());
            self.warnings.push(Error::warning(message).help(help));
        }
    }

    /// Takes back all but the first `count` warnings.
    pub fn truncate_warnings(&mut self, count: usize) {
        self.warnings.truncate(count);
        self.rest_warning.take_if(|position| *position >= count);
    }

    fn measured(
        &mut self,
        value: &Value,
        parameters: &[String],
        origin: Option<&Value>,
        fast: Option<&Fast>,
        label: &str,
    ) -> Result<Measured> {
        let about_zero = [Extent::between(-1.0, 1.0)];
        let skips_zero = parameters.len() == 1 && fast.is_some_and(|fast| fast.covers(&about_zero));
        let (program, accuracy) = plan(value, parameters, origin, skips_zero)?;
        if accuracy.ulps > ULPS {
            let message = format!(
                "{label} misses the bound of {ULPS} ulp: {}",
                accuracy.shortfall()
            );
            let help = "keep away from there, or fix some parameters, which gives shorter formulas";
            self.warnings.push(Error::warning(message).help(help));
        }
        let takes_limit = skips_zero && value.replace(&parameters[0], &Value::zero()).is_err();
        let limit = takes_limit.then(|| format!("{} = 0", parameters[0]));
        Ok(Measured {
            singularities: self.poles.describe(value, &program, limit.as_deref())?,
            program,
            accuracy,
        })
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

    pub fn function(&self, number: &Number) -> Option<&Function> {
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

    /// Those of all its functions, in the same order.
    pub fn all_parameters(&self) -> Vec<String> {
        alphabetical(self.functions.iter().flat_map(|own| own.parameters.clone()))
    }
}
