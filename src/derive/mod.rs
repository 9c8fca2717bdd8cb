//! Solving for the unknown weights of a scheme.

mod analysis;
mod json;
mod marching;
mod plots;

pub use marching::{ANGLES, DerivedAssembly, DerivedFormula, StepAnalysis, WaveAnalysis};

pub use analysis::{Analysis, CoefficientSeries, Efficiency};

use crate::{Assignment, Error, InlineScheme, Input, Observer, Result, files};
use spline_symbolic::algebra::Value;
use spline_symbolic::derive::{
    Basis, BasisChecks, BasisRow, ErrorTerm, Fractional, Improvement, Relation,
};
use spline_symbolic::{Scheme, limits};
use spline_verify::second_route;
use std::path::PathBuf;

/// How many weights of a fractional formula are written out.
pub(crate) const FIRST_WEIGHTS: usize = 4;

/// What to derive, and how much to say of it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Request {
    /// A scheme file, or the options that stand for one.
    pub input: Input<InlineScheme>,
    /// Exact values for parameters.
    pub set: Vec<Assignment>,
    /// The relations to report; all of them, if this is empty.
    pub relations: Vec<String>,
    /// How many non-zero terms of the truncation error to give.
    pub terms: usize,
    /// Also give numbers as decimals, with this many significant digits.
    pub digits: Option<u16>,
    /// Add an [`Analysis`] of each relation.
    pub analyse: bool,
    /// Where to write an SVG plot of the modified wavenumber, or of |g| and the stable region.
    pub plot: Option<PathBuf>,
}

impl Request {
    /// Every relation, with three terms of its error.
    pub fn new(input: Input<InlineScheme>) -> Request {
        Request {
            input,
            set: Vec::new(),
            relations: Vec::new(),
            terms: 3,
            digits: None,
            analyse: false,
            plot: None,
        }
    }
}

/// A derived scheme. Its serialisation is the JSON of `knotary derive`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Derivation {
    /// The whole scheme, with its spaces, segments and end conditions.
    pub scheme: Scheme,
    /// The relations that were asked for.
    pub relations: Vec<DerivedRelation>,
    /// Its bases.
    pub bases: Vec<DerivedBasis>,
    /// The relations with time levels, several axes, means or integrals that were asked for.
    pub formulas: Vec<DerivedFormula>,
    /// The formulas for a Caputo derivative that were asked for.
    pub fractionals: Vec<Fractional>,
    /// The assembled schemes that were asked for.
    pub assemblies: Vec<DerivedAssembly>,
    digits: Option<u16>,
}

/// A relation and its accuracy.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct DerivedRelation {
    /// Its terms and coefficients.
    pub relation: Relation,
    /// Its order, with the parameters held fixed.
    pub order: i64,
    /// The first non-zero terms of its truncation error.
    pub error: Vec<ErrorTerm>,
    /// The values of its parameters that raise the order.
    pub improvements: Vec<Improvement>,
    /// Its analysis, if that was asked for.
    pub analysis: Option<Analysis>,
}

/// A basis and its properties.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct DerivedBasis {
    /// Its pieces.
    pub basis: Basis,
    /// Its values and derivatives at the knots and mid-knots.
    pub table: Vec<BasisRow>,
    /// Its joins, its symmetry and the sum of its shifts.
    pub checks: BasisChecks,
}

/// Solves for the unknowns of a scheme, and checks the results by the second route.
pub fn derive(request: &Request, observer: &mut dyn Observer) -> Result<Derivation> {
    files::spare_input(request.input.path(), [&request.plot])?;
    request
        .plot
        .as_deref()
        .map(files::require_svg_name)
        .transpose()?;
    let scheme = crate::scheme::derive(&request.input, &request.set, observer)?;
    if !scheme.has_weights() && scheme.segments.is_empty() {
        let help = "add a [relation.NAME], [basis.NAME] or [segment.NAME]; for claims, use `knotary audit`";
        return Err(Error::new("this file has nothing to derive").help(help));
    }
    let is_other = |name: &str| {
        scheme.formula(name).is_ok()
            || scheme.fractional(name).is_ok()
            || scheme.assembly(name).is_ok()
    };
    let named = request
        .relations
        .iter()
        .filter(|name| !is_other(name))
        .map(|name| scheme.relation(name))
        .collect::<Result<Vec<_>>>()?;
    let chosen = if request.relations.is_empty() {
        scheme.relations.iter().collect()
    } else {
        named
    };
    let is_chosen =
        |name: &String| request.relations.is_empty() || request.relations.contains(name);
    let (relations, bases) = limits::guard(|| {
        let relations = chosen
            .iter()
            .map(|relation| DerivedRelation::new(relation, request));
        let bases = scheme.bases.iter().map(DerivedBasis::new);
        Ok((
            relations.collect::<Result<Vec<_>>>()?,
            bases.collect::<Result<_>>()?,
        ))
    })?;
    for derived in &relations {
        observer.warn_each(&second_route::review_error(
            &derived.relation,
            &derived.error,
        )?);
    }
    // The rows of an end are not steps in time, whatever their shape.
    for relation in chosen.iter().filter(|own| !scheme.is_end_row(own)) {
        let warning = |words| {
            Error::warning(format!("`{}`: {words}", relation.name))
                .help("as a stencil it is right; as a method, give up some order for stability")
        };
        observer.warn_each(&relation.instability().map(warning));
    }
    let formulas = scheme
        .formulas
        .iter()
        .filter(|own| is_chosen(&own.name))
        .map(|own| DerivedFormula::new(own, &scheme, request, observer))
        .collect::<Result<Vec<_>>>()?;
    let assemblies = scheme
        .assemblies
        .iter()
        .filter(|own| is_chosen(&own.name))
        .map(|own| DerivedAssembly::new(own, &scheme, request))
        .collect::<Result<_>>()?;
    let fractionals = scheme
        .fractionals
        .iter()
        .filter(|own| is_chosen(&own.name))
        .cloned()
        .collect();
    if let Some(path) = &request.plot {
        files::write(path, plots::svg(&formulas, &chosen)?)?;
    }
    Ok(Derivation {
        scheme,
        relations,
        bases,
        formulas,
        fractionals,
        assemblies,
        digits: request.digits,
    })
}

impl Derivation {
    /// The relations of these names, or with none the whole scheme, as Markdown for a notebook to typeset.
    #[doc(hidden)]
    pub fn markdown(&self, names: &[String]) -> Result<String> {
        let mut scheme = self.scheme.clone();
        if !names.is_empty() {
            scheme.relations.retain(|own| names.contains(&own.name));
            scheme.formulas.retain(|own| names.contains(&own.name));
            scheme.fractionals.retain(|own| names.contains(&own.name));
            scheme.assemblies.retain(|own| names.contains(&own.name));
            (scheme.bases, scheme.segments) = Default::default();
        }
        spline_symbolic::emit::markdown(&scheme)
    }

    /// A value to the digits that were asked for; `None` if none were, or if it holds a parameter.
    pub fn decimal(&self, value: &Value) -> Option<String> {
        value.to_decimal(
            self.digits
                .filter(|&digits| digits > 0 && value.inputs().is_empty())?
                .into(),
        )
    }
}

impl DerivedRelation {
    fn new(relation: &Relation, request: &Request) -> Result<DerivedRelation> {
        let error = relation.error(request.terms)?;
        Ok(DerivedRelation {
            relation: relation.clone(),
            order: error
                .first()
                .map_or_else(|| relation.order(), |leading| relation.order_of(leading)),
            error,
            improvements: relation.improvements(),
            analysis: request
                .analyse
                .then(|| Analysis::new(relation, request.terms))
                .transpose()?,
        })
    }
}

impl DerivedBasis {
    fn new(basis: &Basis) -> Result<DerivedBasis> {
        Ok(DerivedBasis {
            basis: basis.clone(),
            table: basis.table()?,
            checks: basis.checks()?,
        })
    }
}
