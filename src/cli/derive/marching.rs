//! Formulas in space and time, laid out for a person.

use super::text::Writer;
use crate::Result;
use crate::audit::Verdict;
use crate::cli::output::{BAD, DOUBTFUL, GOOD, QUIET, paint};
use crate::derive::{DerivedAssembly, DerivedFormula, FIRST_WEIGHTS, StepAnalysis, WaveAnalysis};
use spline_symbolic::analysis::Region;
use spline_symbolic::derive::Fractional;
use spline_symbolic::syntax::{Expr, Operator, Remainder, display_name};

impl Writer<'_> {
    pub(super) fn formula(&mut self, derived: &DerivedFormula) {
        let formula = &derived.formula;
        self.heading("relation", &formula.name, "");
        formula
            .pde()
            .into_iter()
            .for_each(|pde| self.page.field("pde", pde.print(self.style)));
        let mut forms = vec![
            formula.equation.print(self.style),
            formula.solved.print(self.style),
        ];
        forms.dedup();
        ["equation", "solved"]
            .into_iter()
            .zip(forms)
            .for_each(|(label, form)| self.page.field(label, form));
        self.coefficients(&formula.coefficients);
        self.accuracy(derived);
        formula
            .notes
            .iter()
            .for_each(|note| self.page.prose("note", note));
    }

    fn accuracy(&mut self, derived: &DerivedFormula) {
        let DerivedFormula {
            formula,
            accuracy,
            modified,
            waves,
            ..
        } = derived;
        let ratios: Vec<String> = formula
            .ratios()
            .iter()
            .map(|(name, value)| {
                format!("{} = {}", display_name(name, self.style), self.value(value))
            })
            .collect();
        if !ratios.is_empty() {
            self.page.field("with", ratios.join(", "));
        }
        let each: Vec<String> = accuracy
            .orders
            .iter()
            .filter_map(|own| {
                Some(format!(
                    "{} in {}",
                    own.order?,
                    display_name(&own.step, self.style)
                ))
            })
            .collect();
        let conditions: Vec<String> = accuracy
            .conditions
            .iter()
            .map(|ratio| format!("{} -> 0", self.value(ratio)))
            .collect();
        let size = self.expr(accuracy.size());
        let verdict = match (accuracy.is_consistent, conditions.is_empty()) {
            _ if accuracy.order.is_none() => {
                paint(GOOD, "exact, as far as it was expanded").to_string()
            }
            (false, _) => paint(BAD, format_args!("inconsistent: {size}")).to_string(),
            (true, true) => {
                paint(GOOD, format_args!("order {}: {size}", each.join(", "))).to_string()
            }
            (true, false) => paint(
                DOUBTFUL,
                format_args!("{size}: consistent only if {}", conditions.join(" and ")),
            )
            .to_string(),
        };
        self.page.field("accuracy", verdict);
        if !accuracy.error.is_zero() {
            self.page.field(
                "error",
                self.expr(Expr::sum([
                    accuracy.error.to_expr(&formula.function),
                    Remainder::Dots.to_expr(),
                ])),
            );
        }
        if formula.is_composite() {
            self.page.field(
                "",
                paint(
                    QUIET,
                    "that is the term of the left end; the right end has one like it",
                ),
            );
        } else if formula
            .equation
            .residual()
            .descendants()
            .any(|part| matches!(part.as_operator(), Some((Operator::Integral, _))))
        {
            self.page.field("", paint(QUIET, "that is for each step of length: the error of one panel has one more power of h"));
        }
        modified.iter().for_each(|own| {
            self.page.field(
                "modified",
                own.to_equation(&formula.function).print(self.style),
            )
        });
        waves.iter().for_each(|own| self.waves(own, derived));
    }

    fn region(&self, region: &Region) -> String {
        match () {
            _ if region.is_whole() => paint(GOOD, "yes").to_string(),
            _ if region.is_empty() => paint(BAD, "no").to_string(),
            _ => paint(DOUBTFUL, format_args!("if {}", region.print(self.style))).to_string(),
        }
    }

    fn waves(&mut self, waves: &WaveAnalysis, derived: &DerivedFormula) {
        let terms = waves
            .polynomial
            .iter()
            .enumerate()
            .rev()
            .filter(|(_, own)| !own.is_zero());
        let terms = terms.map(|(power, own)| {
            Expr::product([own.to_complex_expr(), Expr::name("g").power(power as i64)])
        });
        match waves.factor() {
            Some(factor) => self
                .page
                .field("factor", format_args!("g = {}", self.expr(factor))),
            None if waves.polynomial.is_empty() => {}
            None => self.page.field(
                "factor",
                format_args!("{} = 0", self.expr(Expr::sum(terms))),
            ),
        }
        let range: Vec<String> = derived
            .formula
            .when()
            .iter()
            .map(|link| link.print(self.style))
            .collect();
        let range = if range.is_empty() {
            String::new()
        } else {
            format!(", given {}", range.join(", "))
        };
        match &waves.stability {
            Ok(own) => {
                self.page.field(
                    "stable",
                    format_args!("{}{range}", self.region(&own.region)),
                );
                let repeated = if own.criterion.levels() > 2 {
                    "; a root on the unit circle may be repeated"
                } else {
                    ""
                };
                self.page.field("", paint(QUIET, format_args!("for the modes g^n exp(i j phi): constant coefficients, no boundaries{repeated}")));
            }
            Err(error) => self.page.prose(
                "stable",
                &format!(
                    "undecided: {}; {}",
                    error.message(),
                    error.remedy().unwrap_or_default()
                ),
            ),
        }
    }

    pub(super) fn assembly(&mut self, derived: &DerivedAssembly) {
        let assembly = &derived.assembly;
        self.heading("scheme", &assembly.name, "");
        assembly
            .pde()
            .into_iter()
            .for_each(|pde| self.page.field("pde", pde.print(self.style)));
        self.page
            .field("interior", assembly.interior.print(self.style));
        for row in &assembly.rows {
            self.page.field(
                row.name.rsplit('_').next().unwrap_or_default(),
                row.equation.print(self.style),
            );
        }
        let derivation = self.derivation;
        derivation
            .formulas
            .iter()
            .filter(|own| own.formula.name == assembly.name)
            .for_each(|own| self.accuracy(own));
        if let Some((space, time)) = &derived.orders {
            let verdict = match space {
                Some(order @ ..=0) => {
                    paint(BAD, format_args!("order {order} in h: inconsistent")).to_string()
                }
                _ => paint(
                    GOOD,
                    format_args!(
                        "order {}{} in dt",
                        space.map_or(String::new(), |order| format!("{order} in h, ")),
                        self.value(time)
                    ),
                )
                .to_string(),
            };
            self.page.field("accuracy", verdict);
        }
        if let Some((verdict, reason)) = &derived.stability {
            let word = match verdict {
                Verdict::Refuted => "no",
                Verdict::Undecided => "undecided",
                _ => "yes",
            };
            self.page.prose("stable", &format!("{word}. {reason}"));
        }
        assembly
            .notes
            .iter()
            .for_each(|note| self.page.prose("note", note));
    }

    pub(super) fn fractional(&mut self, formula: &Fractional) -> Result<()> {
        let level = self.expr(Expr::sum(
            [Expr::name("n")]
                .into_iter()
                .chain((!formula.at.is_zero()).then(|| formula.at.to_expr())),
        ));
        self.heading(
            "fractional",
            &formula.name,
            &format!(
                "the Caputo derivative of order {} at level {level}",
                self.value(&formula.order)
            ),
        );
        self.page.field("sum", formula.to_expr().print(self.style));
        // Only weights without roots are short enough to list.
        for own in formula.differences.iter().filter(|own| own.order == 0) {
            let first = formula.weights(own, FIRST_WEIGHTS)?;
            self.page
                .field("weights", format_args!("{}, ...", self.list(&first)));
        }
        self.page.field(
            "accuracy",
            paint(
                GOOD,
                format_args!("order {}", self.value(&formula.accuracy)),
            ),
        );
        formula
            .notes
            .iter()
            .for_each(|note| self.page.prose("note", note));
        Ok(())
    }

    pub(super) fn step(&mut self, step: &StepAnalysis) {
        self.page.field(
            "roots",
            format_args!("zero-stable: {}", self.region(&step.zero_stable)),
        );
        if let Some(holds) = step.a_stable {
            self.page.field(
                "A-stable",
                paint(
                    if holds { GOOD } else { DOUBTFUL },
                    if holds { "yes" } else { "no" },
                ),
            );
        }
        if let Some(region) = &step.stable_steps {
            let (label, test) = match (step.equation_order, step.is_symmetric) {
                (1, _) => ("stable", "y' = -omega y, with s = omega h > 0"),
                (_, is_symmetric) => (
                    if is_symmetric { "periodic" } else { "stable" },
                    "y'' = -omega^2 y, with s = (omega h)^2",
                ),
            };
            self.page
                .field(label, format_args!("{}, for {test}", self.region(region)));
        }
        if let Some(lag) = &step.phase_lag {
            let term = spline_symbolic::derive::weighted(
                &lag.constant,
                Expr::name("H").power(i64::from(lag.order) + 1),
            );
            self.page.field(
                "phase lag",
                format_args!(
                    "order {}: {}, with H = omega h",
                    lag.order,
                    self.expr(Expr::sum([term, Remainder::Dots.to_expr()]))
                ),
            );
        }
    }
}
