//! The plots of `--plot`: a scheme's stability, or a relation's modified wavenumber.

use super::DerivedFormula;
use super::analysis::{has_symbol, symbol};
use crate::{Error, Result};
use spline_symbolic::algebra::{Point, Value, evaluate};
use spline_symbolic::analysis::Stability;
use spline_symbolic::derive::Relation;
use spline_symbolic::limits;
use spline_verify::plot::Plot;
use std::f64::consts::PI;

/// A mode counts as growing from here on, since a repeated root is found to half the digits.
const GROWING: f64 = 1.0 + 1e-6;

/// The plots of the schemes that step in time; or else those of the relations.
pub(super) fn svg(formulas: &[DerivedFormula], relations: &[&Relation]) -> Result<String> {
    let of_schemes: Result<Vec<_>> = formulas.iter().map(of_scheme).collect();
    let mut all = of_schemes?.concat();
    if all.is_empty() {
        all.push(limits::guard(|| of_wavenumbers(relations))?);
        all.extend(relations.iter().filter_map(|relation| of_step(relation)));
    }
    Ok(Plot::stacked(&all))
}

fn point(names: &[String], values: &[f64]) -> Point {
    names
        .iter()
        .cloned()
        .zip(
            values
                .iter()
                .map(|value| (*value).try_into().unwrap_or_default()),
        )
        .collect()
}

/// |g| against the angle, and the stable region: of two parameters, or of one and the angle.
fn of_scheme(derived: &DerivedFormula) -> Result<Vec<Plot>> {
    let Some(waves) = &derived.waves else {
        return Ok(Vec::new());
    };
    let (
        Stability {
            region, criterion, ..
        },
        scheme,
    ) = (waves.stability.clone()?, &derived.formula.name);
    let (names, growth) = (Vec::from_iter(criterion.parameters()), criterion.growth());
    let angles =
        |count: u32| (0..=count).map(move |sample| PI * f64::from(sample) / f64::from(count));
    let ends = region
        .pieces
        .iter()
        .flatten()
        .chain(derived.formula.when())
        .flat_map(|link| [&link.lesser, &link.greater]);
    let edges: Vec<f64> = ends
        .filter_map(|end| evaluate(end, &()).ok().as_ref().and_then(Value::to_f64))
        .collect();
    let scale = edges
        .iter()
        .map(|edge| edge.abs())
        .filter(|edge| *edge > 0.0)
        .reduce(f64::max)
        .unwrap_or(1.0);
    let range = [
        if edges.iter().any(|edge| *edge < 0.0) {
            -1.5 * scale
        } else {
            0.0
        },
        1.5 * scale,
    ];
    let choices: Vec<Vec<f64>> = match names.len() {
        0 => vec![Vec::new()],
        1 | 2 => [0.25, 0.5, 1.0, 1.2]
            .map(|share| vec![share * scale; names.len()])
            .into(),
        _ => {
            let help =
                "name mesh ratios in `with`, or add `--set NAME=VALUE`, until at most two are left";
            return Err(Error::new(format!(
                "`{scheme}` cannot be plotted while {} are free",
                names.join(", ")
            ))
            .help(help));
        }
    };
    let mut sizes = Plot::new(&format!("Amplification of {scheme}"), "phi", "largest |g|");
    for values in &choices {
        let (size, labels) = (
            growth.by_angle(&point(&names, values)),
            names
                .iter()
                .zip(values)
                .map(|(name, value)| format!("{name} = {}", (value * 1e3).round() / 1e3)),
        );
        sizes = sizes.series(
            &Some(labels.collect::<Vec<_>>().join(", "))
                .filter(|label| !label.is_empty())
                .unwrap_or(scheme.clone()),
            angles(128).map(|angle| (angle, size(angle))),
        );
    }
    let title = format!("Where no mode of {scheme} grows");
    let region = match &names[..] {
        [name] => Some(Plot::new(&title, name, "phi").shade(
            "|g| <= 1",
            range,
            [0.0, PI],
            |value, angle| growth.by_angle(&point(&names, &[value]))(angle) < GROWING,
        )),
        [first, second] => {
            Some(
                Plot::new(&title, first, second).shade("stable", range, range, |a, b| {
                    let size = growth.by_angle(&point(&names, &[a, b]));
                    angles(16).all(|angle| size(angle) < GROWING)
                }),
            )
        }
        _ => None,
    };
    Ok([sizes].into_iter().chain(region).collect())
}

/// The stable region of a step for y' = f.
fn of_step(relation: &Relation) -> Option<Plot> {
    let step = relation
        .as_step()
        .filter(|step| step.equation_order() == 1)?;
    let growth = step.growth()?;
    let is_stable = |real, imaginary| growth(real, imaginary) < GROWING;
    let is_wide = is_stable(-3.9, 0.0);
    let reach = if is_wide { 8.0 } else { 4.0 };
    Some(
        Plot::new(
            &format!("Stable region of {}", relation.name),
            "real part of h lambda",
            "imaginary part",
        )
        .shade(
            "no solution grows",
            [-reach, reach],
            [-reach / 2.0, reach / 2.0],
            is_stable,
        ),
    )
}

/// The modified wavenumber of each relation between two derivatives, beside the true one.
fn of_wavenumbers(relations: &[&Relation]) -> Result<Plot> {
    let wavenumbers = || (0..=128).map(|sample| PI * f64::from(sample) / 128.0);
    let mut plot = Plot::new(
        "Modified wavenumber",
        "wavenumber times h",
        "modified wavenumber times h",
    );
    plot = plot.series("exact", wavenumbers().map(|w| (w, w)));
    let plotted: Vec<_> = relations
        .iter()
        .filter(|relation| has_symbol(relation))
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
