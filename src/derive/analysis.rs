//! How a relation treats waves, and how its weights vary with a parameter.

use crate::Result;
use serde::Serialize;
use spline_symbolic::algebra::Value;
use spline_symbolic::derive::{Coefficient, Expansion, Relation, Singularities, Symbol};

/// The tolerances at which resolving efficiency is usually quoted.
const TOLERANCES: [f64; 3] = [0.1, 0.01, 0.001];

/// What `--analyse` adds to a relation.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Analysis {
    /// The Fourier symbol, if it relates exactly two derivatives.
    pub symbol: Option<Symbol>,
    /// The share of wavenumbers that it resolves, at each usual tolerance.
    pub efficiency: Vec<Efficiency>,
    /// Where its weights are infinite, or 0/0.
    pub singularities: Singularities,
    /// The series of its coefficients, if it has one frequency.
    pub series: Vec<CoefficientSeries>,
    /// Its error as the frequencies shrink with h, if it has any.
    pub expanded: Option<Expansion>,
    /// Its stability, if it is written as a step in time.
    pub step: Option<super::StepAnalysis>,
}

/// A resolving efficiency.
#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct Efficiency {
    /// The relative error that the symbol may have.
    pub tolerance: f64,
    /// The share of wavenumbers up to which it has no more.
    pub efficiency: f64,
}

/// The start of a coefficient's series in a frequency.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct CoefficientSeries {
    /// The coefficient.
    pub name: String,
    /// The first non-zero terms.
    pub terms: Vec<Value>,
}

impl Analysis {
    pub(super) fn new(relation: &Relation, terms: usize) -> Result<Analysis> {
        let symbol = has_symbol(relation).then(|| symbol(relation)).transpose()?;
        let efficiency = TOLERANCES.into_iter().filter_map(|tolerance| {
            Some(Efficiency {
                tolerance,
                efficiency: symbol.as_ref()?.efficiency(tolerance)?,
            })
        });
        let mut series = Vec::new();
        if let [frequency] = &Vec::from_iter(relation.frequencies())[..] {
            for coefficient in relation
                .coefficients
                .iter()
                .filter(|known| known.value.depends_on(frequency))
            {
                series.push(CoefficientSeries::new(coefficient, frequency, terms)?);
            }
        }
        Ok(Analysis {
            efficiency: efficiency.collect(),
            symbol,
            singularities: relation.singularities(),
            series,
            expanded: relation.expansion()?,
            step: super::StepAnalysis::of(relation),
        })
    }
}

impl CoefficientSeries {
    fn new(coefficient: &Coefficient, frequency: &str, count: usize) -> Result<CoefficientSeries> {
        let start = coefficient
            .value
            .series(frequency, (4 * count).clamp(1, 100))?;
        let terms = start
            .terms()
            .take(count)
            .map(|(power, factor)| Ok(factor * Value::symbol(frequency).powi(power)?));
        Ok(CoefficientSeries {
            name: coefficient.name.clone(),
            terms: terms.collect::<Result<_>>()?,
        })
    }
}

pub(super) fn has_symbol(relation: &Relation) -> bool {
    relation.derivatives().len() == 2
}

pub(super) fn symbol(relation: &Relation) -> Result<Symbol> {
    let parameters = relation.parameters();
    relation.symbol(
        ["w", "omega", "kappa"]
            .into_iter()
            .find(|name| !parameters.contains(*name))
            .unwrap_or("wavenumber"),
    )
}
