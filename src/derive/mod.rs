//! `knotary derive`.

mod json;
mod text;

use crate::output::{self, Spelling};
use crate::{Outcome, input};
use spline_symbolic::algebra::Value;
use spline_symbolic::derive::{Relation, Singularities, Symbol};
use spline_symbolic::{Error, Result, Scheme, limits};
use spline_verify::plot::Plot;
use std::f64::consts::PI;
use std::path::PathBuf;

const EXAMPLES: &str = "\
Examples:
  knotary derive -e \"y''[0] = ? y[-2..2]\"
  knotary derive -e \"y'[0] + a (y'[-1] + y'[1]) = ? y[-2..2]\" --analyse --plot waves.svg
  knotary derive -e \"y''[0] = ? y[-1] + ? y[0] + ? y[r]\"
  knotary derive --span \"1, x, sinh(theta x), cosh(theta x)\" --continuity 2 --between 0,2 --given 1
  knotary derive trig-quintic --set theta=pi/4 --digits 20";

/// The tolerances at which resolving efficiency is usually quoted.
const TOLERANCES: [f64; 3] = [0.1, 0.01, 0.001];

#[derive(clap::Args)]
#[command(after_help = EXAMPLES, group = clap::ArgGroup::new("input").required(true).multiple(true))]
pub struct Args {
    /// A scheme file, `-` for standard input, or a built-in name
    #[arg(group = "input", conflicts_with_all = ["equation", "span", "given", "keep", "about", "derivative", "notation"])]
    file: Option<PathBuf>,
    /// One equation, in ASCII, Unicode or LaTeX; `?` marks an unknown weight
    #[arg(short, long, group = "input", allow_hyphen_values = true)]
    equation: Option<String>,
    /// Be exact on these functions of x, separated by commas, and not on polynomials
    #[arg(
        long,
        group = "input",
        allow_hyphen_values = true,
        value_name = "FUNCTIONS"
    )]
    span: Option<String>,
    /// Take the span on each cell, with this many continuous derivatives at the knots
    #[arg(long, requires = "span", value_name = "K")]
    continuity: Option<u32>,
    /// Find the narrowest relation between two derivatives on the span
    #[arg(
        long,
        requires = "span",
        conflicts_with = "equation",
        value_delimiter = ',',
        value_name = "A,B"
    )]
    between: Vec<u32>,
    /// Find the end conditions too, for these derivatives given at the boundary
    #[arg(long, value_delimiter = ',', value_name = "ORDERS")]
    given: Vec<u32>,
    #[command(flatten)]
    relation_options: input::RelationOptions,
    /// Give a parameter an exact value, such as theta=pi/4; may be repeated
    #[arg(long, value_name = "NAME=VALUE")]
    set: Vec<String>,
    /// Also print numbers as decimals, with this many significant digits
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=10_000))]
    digits: Option<u16>,
    /// How many non-zero terms of the truncation error to print
    #[arg(long, default_value_t = 3, value_name = "N")]
    terms: usize,
    /// Print only this relation; may be repeated
    #[arg(long, value_name = "NAME")]
    relation: Vec<String>,
    /// Add the Fourier symbol, the resolving efficiency, limits, series and singular parameter values
    #[arg(long, alias = "analyze")]
    analyse: bool,
    /// Write an SVG plot of the modified wavenumber
    #[arg(long, value_name = "OUT")]
    plot: Option<PathBuf>,
    /// How to spell formulas
    #[arg(long, value_enum)]
    style: Option<Spelling>,
    /// Print one JSON document
    #[arg(long)]
    json: bool,
}

/// What `--analyse` adds to a relation.
struct Analysis {
    symbol: Option<Symbol>,
    efficiency: Vec<(f64, f64)>,
    singularities: Singularities,
    /// Each coefficient's name, and the start of its series in the one frequency.
    series: Vec<(String, Vec<Value>)>,
}

pub fn run(args: &Args) -> Result<Outcome> {
    output::spare_input(&args.file, [&args.plot])?;
    let mut scheme = args.scheme()?;
    scheme.warnings().iter().for_each(output::report);
    if scheme.relations.is_empty() && scheme.bases.is_empty() && scheme.segments.is_empty() {
        let help = "add a [relation.NAME], [basis.NAME] or [segment.NAME]; for claims, use `knotary audit`";
        return Err(Error::new("this file has nothing to derive").help(help));
    }
    input::set_parameters(&mut scheme, &args.set)?;
    let chosen = args
        .relation
        .iter()
        .map(|name| scheme.relation(name))
        .collect::<Result<Vec<_>>>()?;
    let relations = if chosen.is_empty() {
        scheme.relations.iter().collect()
    } else {
        chosen
    };
    limits::guard(|| {
        if let Some(path) = &args.plot {
            output::require_svg_name(path)?;
            output::write_file(path, wavenumber_plot(&relations)?.to_svg())?;
        }
        if args.json {
            output::print_json(&json::document(&scheme, &relations, args)?)
        } else {
            text::page(&scheme, &relations, args)?.print()
        }
    })?;
    Ok(Outcome::Done)
}

impl Args {
    fn scheme(&self) -> Result<Scheme> {
        if let Some(file) = &self.file {
            return input::read(file, Scheme::derive);
        }
        let mut options = self.relation_options.options(&self.equation)?;
        options.add(
            "space.span.span",
            "--span",
            self.span
                .iter()
                .flat_map(|span| without_braces(span).split(','))
                .map(str::trim),
        );
        options.add("space.span.continuity", "--continuity", self.continuity);
        if self.equation.is_some() || !self.between.is_empty() {
            options.add(
                "relation.relation.exact_on",
                "",
                self.span.as_ref().map(|_| "span"),
            );
            options.add("relation.relation.between", "--between", &self.between);
            options.add("ends.ends.of", "", self.given.first().map(|_| "relation"));
            options.add("ends.ends.given", "--given", &self.given);
        } else if self.continuity.is_some() {
            options.add("basis.B.space", "", ["span"]);
            options.add("basis.B.given", "--given", &self.given);
        } else {
            let help = "add `--between 0,2`, `-e EQUATION`, or `--continuity K` for its B-spline";
            return Err(Error::new("a span alone gives nothing to derive").help(help));
        }
        options.scheme()
    }

    fn decimal(&self, value: &Value) -> Option<String> {
        value.to_decimal(self.digits.filter(|_| value.inputs().is_empty())?.into())
    }

    fn analysis(&self, relation: &Relation) -> Result<Option<Analysis>> {
        if !self.analyse {
            return Ok(None);
        }
        let symbol = (relation.derivatives().len() == 2)
            .then(|| symbol(relation))
            .transpose()?;
        let efficiency = TOLERANCES
            .iter()
            .filter_map(|&tolerance| Some((tolerance, symbol.as_ref()?.efficiency(tolerance)?)))
            .collect();
        let mut series = Vec::new();
        if let [frequency] = &Vec::from_iter(relation.frequencies())[..] {
            for coefficient in relation
                .coefficients
                .iter()
                .filter(|coefficient| coefficient.value.depends_on(frequency))
            {
                let start = coefficient
                    .value
                    .series(frequency, (4 * self.terms).clamp(1, 100))?;
                let terms = start
                    .terms()
                    .take(self.terms)
                    .map(|(power, factor)| Ok(factor * Value::symbol(frequency).powi(power)?));
                series.push((coefficient.name.clone(), terms.collect::<Result<_>>()?));
            }
        }
        Ok(Some(Analysis {
            symbol,
            efficiency,
            singularities: relation.singularities(),
            series,
        }))
    }
}

/// A span may be written as a set.
fn without_braces(span: &str) -> &str {
    let inside = |[open, close]: [&str; 2]| span.trim().strip_prefix(open)?.strip_suffix(close);
    [[r"\{", r"\}"], ["{", "}"]]
        .into_iter()
        .find_map(inside)
        .unwrap_or(span)
}

fn symbol(relation: &Relation) -> Result<Symbol> {
    let parameters = relation.parameters();
    relation.symbol(
        ["w", "omega", "kappa"]
            .into_iter()
            .find(|name| !parameters.contains(*name))
            .unwrap_or("wavenumber"),
    )
}

/// The modified wavenumber of each relation between two derivatives, beside the true one.
fn wavenumber_plot(relations: &[&Relation]) -> Result<Plot> {
    let wavenumbers = || (0..=128).map(|sample| PI * f64::from(sample) / 128.0);
    let mut plot = Plot::new(
        "Modified wavenumber",
        "wavenumber times h",
        "modified wavenumber times h",
    );
    plot = plot.series("exact", wavenumbers().map(|w| (w, w)));
    let plotted: Vec<_> = relations
        .iter()
        .filter(|relation| relation.derivatives().len() == 2)
        .collect();
    if plotted.is_empty() {
        return Err(Error::new("there is no modified wavenumber to plot")
            .help("that needs a relation between exactly two derivatives"));
    }
    for relation in plotted {
        if let Some(name) = relation.parameters().first() {
            return Err(Error::new(format!(
                "`{}` cannot be plotted while `{name}` is free",
                relation.name
            ))
            .help(format!("add `--set {name}=VALUE`")));
        }
        let symbol = symbol(relation)?;
        let root = |part: f64| part.signum() * part.abs().powf(1.0 / f64::from(symbol.power));
        plot = plot.series(
            &relation.name,
            wavenumbers().filter_map(|w| Some((w, root(symbol.at(w)?.0)))),
        );
    }
    Ok(plot)
}

/// The order that the highest-order twin of a relation has, and its own, where its own is the lower.
fn shortfall(scheme: &Scheme, relation: &Relation, observed: i64) -> Option<(i64, i64)> {
    let tuned = scheme.relation(relation.tuned.as_ref()?).ok()?.order();
    (observed < tuned).then_some((observed, tuned))
}
