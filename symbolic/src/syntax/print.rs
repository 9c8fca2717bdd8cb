//! Formulas to text. Whatever is printed here, the parser reads back.

use super::symbols::RAISED;
use super::{Axis, Comparison, Equation, Expr, Kind, Number, Remainder, Sample, display_name};
use std::fmt;

/// A spelling of formulas.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Style {
    /// `h^2*alpha1`, with every operator written.
    Ascii,
    /// `h^2 alpha1`.
    Plain,
    /// `h² α₁`.
    Unicode,
    /// `h^{2} \alpha_{1}`.
    Latex,
}

impl Expr {
    /// The formula as text.
    pub fn print(&self, style: Style) -> String {
        match &self.kind {
            Kind::Number(number) => number.to_string(),
            Kind::Name(name) => display_name(name, style),
            Kind::Neg(inner) => format!(
                "{}{}",
                minus(style),
                inner.operand(style, inner.is_signed_or_sum())
            ),
            Kind::Sum(terms) => print_sum(terms, style),
            Kind::Product(factors) => print_product(factors, style),
            Kind::Quotient(above, below) if style == Style::Latex => {
                format!("\\frac{{{}}}{{{}}}", above.print(style), below.print(style))
            }
            Kind::Quotient(above, below) => {
                let tight = below.is_atom() || matches!(below.kind, Kind::Power(..));
                format!(
                    "{}/{}",
                    above.operand(style, above.is_signed_or_sum()),
                    below.operand(style, !tight)
                )
            }
            Kind::Power(base, exponent) => print_power(base, exponent, style),
            Kind::Call(..) if let Some(number) = self.as_factorial() => {
                format!("{number}!")
            }
            Kind::Call(..) if Remainder::of(self) == Some(Remainder::Dots) => {
                if style == Style::Latex {
                    "\\dots"
                } else {
                    "..."
                }
                .to_owned()
            }
            Kind::Call(function, arguments) => print_call(function, arguments, style),
            Kind::Sample(sample) => sample.print(style),
            Kind::Member(owner, member) if style == Style::Latex => {
                format!(
                    "\\mathrm{{{}}}.{}",
                    owner.replace('_', "\\_"),
                    member.print(style)
                )
            }
            Kind::Member(owner, member) => {
                format!("{owner}.{}", member.operand(style, !member.is_atom()))
            }
        }
    }

    fn operand(&self, style: Style, bracketed: bool) -> String {
        match (bracketed, style) {
            (false, _) => self.print(style),
            (true, Style::Latex) => format!("\\left({}\\right)", self.print(style)),
            (true, _) => format!("({})", self.print(style)),
        }
    }

    /// Whether it needs brackets as a factor.
    pub fn is_signed_or_sum(&self) -> bool {
        matches!(self.kind, Kind::Sum(_) | Kind::Neg(_))
    }

    /// Whether it needs no brackets anywhere.
    pub fn is_atom(&self) -> bool {
        matches!(
            self.kind,
            Kind::Number(_) | Kind::Name(_) | Kind::Call(..) | Kind::Sample(_) | Kind::Member(..)
        )
    }
}

fn minus(style: Style) -> &'static str {
    if style == Style::Unicode { "−" } else { "-" }
}

fn print_sum(terms: &[Expr], style: Style) -> String {
    let mut text = String::new();
    for (position, term) in terms.iter().enumerate() {
        text += &match &term.kind {
            Kind::Neg(inner) if position > 0 => {
                format!(
                    " {} {}",
                    minus(style),
                    inner.operand(style, inner.is_signed_or_sum())
                )
            }
            kind => format!(
                "{}{}",
                if position > 0 { " + " } else { "" },
                term.operand(style, matches!(kind, Kind::Sum(_)))
            ),
        };
    }
    text
}

fn print_product(factors: &[Expr], style: Style) -> String {
    let mut text = String::new();
    for (position, factor) in factors.iter().enumerate() {
        // A quotient needs brackets wherever a reader could doubt what it divides by.
        let doubtful = match &factor.kind {
            Kind::Quotient(_, below) if style != Style::Latex => {
                let rest_is_samples = factors[position + 1..]
                    .iter()
                    .flat_map(Expr::descendants)
                    .any(|part| part.as_sample().is_some());
                let closed = matches!(
                    below.kind,
                    Kind::Number(_) | Kind::Sum(_) | Kind::Product(_)
                );
                let samples_follow = factors.get(position + 1).is_some_and(|next| {
                    next.as_sample().is_some() || matches!(next.kind, Kind::Sum(_))
                });
                position > 0
                    || !(matches!(below.kind, Kind::Number(_))
                        || (rest_is_samples && (closed || samples_follow)))
            }
            _ => false,
        };
        let printed = factor.operand(
            style,
            doubtful || factor.is_signed_or_sum() || matches!(factor.kind, Kind::Product(_)),
        );
        let numeric =
            printed.starts_with(|c: char| c.is_ascii_digit()) || printed.starts_with("\\frac");
        text += match style {
            _ if position == 0 => "",
            Style::Ascii => "*",
            Style::Unicode
                if numeric
                    || factors[position - 1]
                        .as_name()
                        .is_some_and(|name| name == "Gamma" || name == "Delta") =>
            {
                "·"
            }
            Style::Plain
                if numeric
                    || factors[position - 1]
                        .as_name()
                        .is_some_and(|name| name == "Gamma") =>
            {
                "*"
            }
            Style::Latex if numeric => " \\cdot ",
            _ => " ",
        };
        text += &printed;
    }
    text
}

fn print_power(base: &Expr, exponent: &Expr, style: Style) -> String {
    let is_plain = base.is_atom()
        && base.as_sample().is_none()
        && !base.as_name().is_some_and(|name| name.ends_with("_star"));
    let base = base.operand(style, !is_plain);
    let whole = exponent
        .descendants()
        .all(|part| matches!(part.kind, Kind::Number(_) | Kind::Neg(_)));
    let raised = (style == Style::Unicode && whole)
        .then(|| RAISED.to_special(&exponent.to_string()))
        .flatten();
    match raised {
        Some(raised) => base + &raised,
        None if style == Style::Latex => format!("{base}^{{{}}}", exponent.print(style)),
        None => {
            format!(
                "{base}^{}",
                exponent.operand(
                    style,
                    !matches!(exponent.kind, Kind::Number(_) | Kind::Name(_))
                )
            )
        }
    }
}

fn print_call(function: &str, arguments: &[Expr], style: Style) -> String {
    let arguments = arguments
        .iter()
        .map(|argument| argument.print(style))
        .collect::<Vec<_>>()
        .join(", ");
    match (style, function) {
        (Style::Latex, "sqrt") => format!("\\sqrt{{{arguments}}}"),
        (
            Style::Latex,
            "sin" | "cos" | "tan" | "cot" | "sec" | "csc" | "sinh" | "cosh" | "tanh" | "coth"
            | "exp" | "log" | "Gamma",
        ) => {
            format!("\\{function}\\left({arguments}\\right)")
        }
        (Style::Latex, _) => format!(
            "\\operatorname{{{}}}\\left({arguments}\\right)",
            function.replace('_', "\\_")
        ),
        (Style::Unicode, "Gamma") => format!("Γ({arguments})"),
        _ => format!("{function}({arguments})"),
    }
}

impl Sample {
    /// How its derivatives are shown: a count of primes, and a subscript such as `xt`.
    #[doc(hidden)]
    pub fn primes_and_variables(&self) -> (usize, String) {
        // Along the one axis that a value names, primes say all.
        let is_plain =
            self.places().count() == 1 && self.partials.iter().all(|axis| *axis == Axis::X);
        let partials = if is_plain { &[][..] } else { &self.partials };
        let named = partials.iter().filter(|axis| **axis == Axis::X).count();
        (
            (self.derivative as usize).saturating_sub(named),
            partials.iter().map(|axis| axis.variable()).collect(),
        )
    }

    fn print(&self, style: Style) -> String {
        let (order, by) = self.primes_and_variables();
        let marks = match style {
            Style::Unicode if order <= 3 => ["", "′", "″", "‴"][order].to_owned(),
            Style::Unicode => RAISED.to_special(&format!("({order})")).unwrap_or_default(),
            _ if order <= 3 => "'".repeat(order),
            Style::Latex => format!("^{{({order})}}"),
            _ => format!("^({order})"),
        };
        let range = self.at.print(style)
            + &self
                .to
                .as_ref()
                .map_or(String::new(), |last| format!("..{}", last.print(style)));
        let others = self
            .across
            .iter()
            .chain(self.level.iter().filter(|_| self.is_call));
        let places = [range]
            .into_iter()
            .chain(others.map(|place| place.print(style)))
            .collect::<Vec<_>>()
            .join(", ");
        let level = self
            .level
            .iter()
            .find(|_| !self.is_call)
            .map_or(String::new(), |level| {
                format!("^{{{}}}", level.print(style))
            });
        let name = display_name(&self.function, style);
        let value = match style {
            Style::Latex => {
                // TeX takes one subscript and one superscript, and a prime is a superscript.
                let has_below = !self.is_call || !by.is_empty();
                let has_above = !marks.is_empty() || !level.is_empty();
                let name =
                    match (name.contains("_{") && has_below) || (name.contains('^') && has_above) {
                        true => format!("{{{name}}}"),
                        false => name,
                    };
                let marked = match marks.is_empty() || level.is_empty() {
                    true => format!("{name}{marks}"),
                    false => format!("({name}{marks})"),
                };
                match (self.is_call, by.is_empty()) {
                    (true, true) => format!("{marked}({places})"),
                    (true, false) => format!("{name}_{{{by}}}{marks}({places})"),
                    (false, true) => format!("{marked}_{{{places}}}"),
                    (false, false) => format!("{marked}_{{{by}, {places}}}"),
                }
            }
            _ => {
                let by = if by.is_empty() { by } else { format!("_{by}") };
                match self.is_call {
                    true => format!("{name}{by}{marks}({places})"),
                    false => format!("{name}{by}{marks}[{places}]"),
                }
            }
        };
        format!("{}{value}{level}", if self.unknown { "? " } else { "" })
    }
}

impl Equation {
    /// The equation as text.
    pub fn print(&self, style: Style) -> String {
        format!("{} = {}", self.left.print(style), self.right.print(style))
    }
}

impl Comparison {
    /// The comparison as text.
    pub fn print(&self, style: Style) -> String {
        let sign = match style {
            _ if self.strict => "<",
            Style::Ascii | Style::Plain => "<=",
            Style::Unicode => "≤",
            Style::Latex => "\\le",
        };
        format!(
            "{} {sign} {}",
            self.lesser.print(style),
            self.greater.print(style)
        )
    }
}

impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let digits = self.digits.to_string();
        let Some(last_place) = self.last_place else {
            return f.write_str(&digits);
        };
        let decimals = last_place.unsigned_abs() as usize;
        if last_place < 0 && decimals <= digits.len() + 3 {
            let padded = format!("{digits:0>width$}", width = decimals + 1);
            let (whole, fraction) = padded.split_at(padded.len() - decimals);
            return write!(f, "{whole}.{fraction}");
        }
        let (first, rest) = digits.split_at(1);
        write!(
            f,
            "{first}{}{rest}e{}",
            if rest.is_empty() { "" } else { "." },
            last_place + rest.len() as i32
        )
    }
}

impl fmt::Display for Expr {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.print(Style::Ascii))
    }
}

impl fmt::Display for Equation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.print(Style::Ascii))
    }
}
