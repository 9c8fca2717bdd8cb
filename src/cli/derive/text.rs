//! A derived scheme, laid out for a person.

use crate::Result;
use crate::cli::output::{BAD, DOUBTFUL, GOOD, HEADING, Page, QUIET, paint};
use crate::derive::{Analysis, CoefficientSeries, Derivation, DerivedRelation};
use spline_symbolic::algebra::Value;
use spline_symbolic::derive::{Closure, Coefficient, ErrorTerm, Relation, Space, weighted};
use spline_symbolic::syntax::{Equation, Expr, Style, display_name};

/// A wider relation is shown as its table of weights alone.
const WIDEST_EQUATION: usize = 24;

/// The relations of a derivation and, if `whole`, all else in it.
pub fn page(derivation: &Derivation, whole: bool, style: Style) -> Result<Page> {
    let scheme = &derivation.scheme;
    let mut writer = Writer {
        page: Page::default(),
        derivation,
        style,
    };
    scheme
        .title
        .iter()
        .for_each(|title| writer.page.line(paint(HEADING, title)));
    scheme
        .citation
        .iter()
        .for_each(|citation| writer.page.line(paint(QUIET, citation)));

    if whole {
        scheme.spaces.iter().for_each(|space| writer.space(space));
        derivation
            .bases
            .iter()
            .for_each(|basis| writer.basis(basis));
        scheme
            .segments
            .iter()
            .for_each(|segment| writer.segment(segment));
    }
    derivation
        .relations
        .iter()
        .try_for_each(|relation| writer.relation(relation))?;
    derivation
        .formulas
        .iter()
        .filter(|own| scheme.assembly(&own.formula.name).is_err())
        .for_each(|own| writer.formula(own));
    derivation
        .fractionals
        .iter()
        .try_for_each(|own| writer.fractional(own))?;
    derivation
        .assemblies
        .iter()
        .for_each(|own| writer.assembly(own));
    scheme
        .closures
        .iter()
        .filter(|_| whole)
        .for_each(|closure| writer.closure(closure));
    Ok(writer.page)
}

pub(super) struct Writer<'a> {
    pub page: Page,
    pub derivation: &'a Derivation,
    pub style: Style,
}

impl Writer<'_> {
    pub(super) fn expr(&self, expr: Expr) -> String {
        self.derivation
            .scheme
            .context
            .reader
            .notation
            .respell(expr)
            .print(self.style)
    }

    pub(super) fn value(&self, value: &Value) -> String {
        self.expr(value.to_expr())
    }

    pub(super) fn equation(&self, equation: Equation) -> String {
        format!(
            "{} = {}",
            self.expr(equation.left),
            self.expr(equation.right)
        )
    }

    pub(super) fn list(&self, values: &[Value]) -> String {
        values
            .iter()
            .map(|value| self.value(value))
            .collect::<Vec<_>>()
            .join(", ")
    }

    fn series(&self, terms: impl Iterator<Item = Expr>) -> String {
        format!(
            "{} + {}",
            self.expr(Expr::sum(terms)),
            match self.style {
                Style::Unicode => "…",
                Style::Latex => "\\dots",
                _ => "...",
            }
        )
    }

    pub(super) fn heading(&mut self, kind: &str, name: &str, remark: &str) {
        let remark = if remark.is_empty() {
            String::new()
        } else {
            format!("  {}", paint(QUIET, remark))
        };
        self.page
            .heading(format_args!("{kind} {}{remark}", paint(HEADING, name)));
    }

    fn space(&mut self, space: &Space) {
        self.heading(
            "space",
            &space.name,
            &space
                .continuity
                .map_or("one smooth function".into(), |order| {
                    format!("a spline, C^{order} at the knots")
                }),
        );
        self.page.field("span", self.list(&space.span));
        if let Some(knots) = &space.knots {
            self.page.field("knots", self.list(knots));
        }
    }

    pub(super) fn coefficients(&mut self, coefficients: &[Coefficient]) {
        let row = |coefficient: &Coefficient| {
            let name = match &coefficient.node {
                Some((derivative, offset)) => {
                    format!(
                        "of {}",
                        self.expr(Expr::sample("y", *derivative, offset.to_expr()))
                    )
                }
                None if coefficient.name.contains('[') => format!("of {}", coefficient.name),
                None => display_name(&coefficient.name, self.style),
            };
            let value = if coefficient.value == Value::symbol(&coefficient.name) {
                "is free".into()
            } else {
                format!("= {}", self.value(&coefficient.value))
            };
            (
                name,
                value,
                self.derivation
                    .decimal(&coefficient.value)
                    .map_or(String::new(), |decimal| format!("  ~ {decimal}")),
            )
        };
        let rows: Vec<_> = coefficients.iter().map(row).collect();
        let width = rows
            .iter()
            .map(|(name, ..)| name.chars().count())
            .max()
            .unwrap_or(0);
        for (position, (name, value, decimal)) in rows.iter().enumerate() {
            self.page.field(
                if position == 0 { "weights" } else { "" },
                format_args!("{name:<width$} {value}{decimal}"),
            );
        }
    }

    fn error(&mut self, label: &str, terms: &[ErrorTerm], about: &Value) {
        let terms: Vec<Expr> = terms.iter().map(|term| term.to_expr(about)).collect();
        let whole = self.series(terms.iter().cloned());
        if whole.chars().count() <= 100 {
            return self.page.field(label, whole);
        }
        let last = terms.len() - 1;
        for (position, term) in terms.into_iter().enumerate() {
            let shown = if position == last {
                self.series([term].into_iter())
            } else {
                self.expr(term)
            };
            let sign = if position == 0 || shown.starts_with(['-', '−']) {
                ""
            } else {
                "+ "
            };
            self.page.field(
                if position == 0 { label } else { "" },
                format_args!("{sign}{shown}"),
            );
        }
    }

    fn relation(&mut self, derived: &DerivedRelation) -> Result<()> {
        let DerivedRelation {
            relation,
            order,
            error,
            ..
        } = derived;
        let exact_on = relation
            .space
            .as_ref()
            .map_or(String::new(), |space| format!("exact on {}", space.name));
        self.heading("relation", &relation.name, &exact_on);
        let solved = (relation.terms.len() <= WIDEST_EQUATION).then(|| relation.readable());
        let mut forms: Vec<String> = relation
            .equation
            .clone()
            .into_iter()
            .chain(solved)
            .map(|form| self.equation(form))
            .collect();
        forms.dedup();
        ["equation", "solved"]
            .into_iter()
            .zip(forms)
            .for_each(|(label, form)| self.page.field(label, form));
        self.coefficients(&relation.coefficients);
        let expansion = match &derived.analysis {
            Some(analysis) => analysis.expanded.clone(),
            None => relation.expansion()?,
        };
        let observed = expansion
            .as_ref()
            .map_or(*order, |expansion| expansion.order);
        let frequencies = relation
            .frequencies()
            .iter()
            .map(|name| display_name(name, self.style))
            .collect::<Vec<_>>()
            .join(", ");
        let verdict = match observed {
            1.. => paint(GOOD, format_args!("order {observed}")),
            _ if relation.parameters().is_empty() => {
                paint(BAD, format_args!("order {observed}: inconsistent"))
            }
            _ => paint(
                BAD,
                format_args!(
                    "order {observed}: inconsistent, unless its parameters cancel the leading error"
                ),
            ),
        };
        match &expansion {
            Some(_) => self.page.field(
                "accuracy",
                format_args!("{verdict} as {frequencies} shrinks with h; order {order} with {frequencies} held fixed"),
            ),
            None => self.page.field("accuracy", verdict),
        }
        if !error.is_empty() {
            self.error("error", error, &relation.about);
        }
        expansion
            .iter()
            .for_each(|expansion| self.error("expanded", &expansion.terms, &relation.about));
        for improvement in &derived.improvements {
            let show = |value: &Value| {
                if improvement.exact {
                    self.value(value)
                } else {
                    format!("{}...", value.to_decimal(20).unwrap_or_default())
                }
            };
            let values: Vec<String> = improvement
                .values
                .iter()
                .map(|(name, value)| {
                    format!("{} = {}", display_name(name, self.style), show(value))
                })
                .collect();
            self.page.field(
                &format!("order {}", improvement.order),
                format_args!("if {}", values.join(", ")),
            );
        }
        if let Some(twin) = &relation.tuned
            && let tuned = self.derivation.scheme.relation(twin)?.order()
            && observed < tuned
        {
            let remark = format!(
                "The space's own weights have order {observed}. The tuned constants of {twin} have order {tuned}, and are not a spline of this space."
            );
            self.page.prose("note", &remark);
        }
        relation
            .notes
            .iter()
            .for_each(|note| self.page.prose("note", note));
        derived
            .analysis
            .iter()
            .for_each(|analysis| self.analysis(analysis, relation));
        Ok(())
    }

    fn analysis(&mut self, analysis: &Analysis, relation: &Relation) {
        for (position, CoefficientSeries { name, terms, .. }) in analysis.series.iter().enumerate()
        {
            let series = self.series(terms.iter().map(Value::to_expr));
            self.page.field(
                if position == 0 { "series" } else { "" },
                format_args!("{} = {series}", display_name(name, self.style)),
            );
        }
        match &analysis.symbol {
            Some(symbol) => {
                let modified = self.expr(Expr::name("W").power(symbol.power.into()));
                let imaginary = (!symbol.imaginary.is_zero())
                    .then(|| weighted(&symbol.imaginary, Expr::name("i")));
                let value = self.expr(Expr::sum(
                    [symbol.real.to_expr()].into_iter().chain(imaginary),
                ));
                self.page
                    .field("symbol", format_args!("{modified} = {value}"));
                self.page.field(
                    "",
                    paint(
                        QUIET,
                        format_args!(
                            "W is the modified wavenumber, and {} the true one, both times h",
                            symbol.wavenumber
                        ),
                    ),
                );
            }
            None => self
                .page
                .field("symbol", "none: it does not relate exactly two derivatives"),
        }
        if !analysis.efficiency.is_empty() {
            let shares: Vec<String> = analysis
                .efficiency
                .iter()
                .map(|share| {
                    format!(
                        "{:.3} within {}%",
                        share.efficiency,
                        share.tolerance * 100.0
                    )
                })
                .collect();
            self.page.field("resolves", shares.join(", "));
        }
        analysis.step.iter().for_each(|step| self.step(step));
        let singular = &analysis.singularities;
        if !singular.factors.is_empty() {
            let conditions: Vec<String> = singular
                .factors
                .iter()
                .map(|factor| format!("{} = 0", self.expr(factor.zero_condition())))
                .collect();
            self.page.field(
                "singular",
                paint(DOUBTFUL, format_args!("where {}", conditions.join(", or "))),
            );
        }
        if let (Some(name), Some(finite)) = (relation.parameters().first(), singular.finite_at_zero)
        {
            let poles: Vec<String> = singular
                .poles
                .iter()
                .map(|pole| format!("{pole:.6}"))
                .collect();
            let (name, more) = (
                display_name(name, self.style),
                if relation.frequencies().is_empty() {
                    ""
                } else {
                    " from 0 to 4 pi"
                },
            );
            let poles = if poles.is_empty() {
                format!("none{more}")
            } else {
                format!("{name} = {}{more}", poles.join(", "))
            };
            self.page.field(
                "poles",
                format_args!(
                    "{poles}{}",
                    if finite {
                        format!("; every weight has a limit at {name} = 0")
                    } else {
                        String::new()
                    }
                ),
            );
        }
    }

    fn closure(&mut self, closure: &Closure) {
        let unknown = self.expr(Expr::sample("y", closure.solves_for, Expr::name("k")));
        let remark = format!(
            "the rows that close {}, as a system for each {unknown}",
            closure.interior
        );
        self.heading("ends", &closure.name, &remark);
        for (end, side) in [("left", &closure.left), ("right", &closure.right)] {
            let given: Vec<String> = side
                .given
                .iter()
                .map(|&order| self.expr(Expr::sample("y", order, Expr::integer(0))))
                .collect();
            let rows = match (&side.own[..], &side.tuned[..]) {
                (_, []) => "no further row is needed".to_owned(),
                ([], tuned) => tuned.join(", "),
                (own, tuned) => format!("{}; or, tuned, {}", own.join(", "), tuned.join(", ")),
            };
            self.page.field(
                end,
                format_args!(
                    "given {}: {rows}",
                    if given.is_empty() {
                        "nothing".into()
                    } else {
                        given.join(", ")
                    }
                ),
            );
        }
    }
}
