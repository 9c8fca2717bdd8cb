//! Formulas that are more than point values along one line: schemes with time levels, stencils in several dimensions,
//! means and integrals. Their weights come from the same solve, with monomials in all axes as the conditions.

mod moments;
mod request;

pub(crate) use request::FormulaRequest;

use super::{Coefficient, Ratios, STEP, Setting, node};
use crate::algebra::Value;
use crate::stencil::{Extent, Mesh, Pde, Stencil, Weighted};
use crate::syntax::{Axis, Comparison, Equation, Expr};
use crate::{Error, Result, limits};
use request::written_in;
use std::collections::BTreeSet;

/// A formula with all its weights known, perhaps in terms of the steps and of parameters.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Formula {
    /// Its name in the scheme.
    pub name: String,
    /// The equation as it was given.
    pub equation: Equation,
    /// The equation with every weight written in.
    pub solved: Equation,
    /// The unknowns that were solved for or kept, in the order of the equation.
    pub coefficients: Vec<Coefficient>,
    /// The letter of its function.
    pub function: String,
    /// Assumptions and remarks for the reader.
    pub notes: Vec<String>,
    pub(crate) stencil: Stencil,
    pub(crate) setting: Setting,
}

/// One term of left side minus right side.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct FormulaTerm {
    /// The letter of its function: `y` for the solution.
    pub function: String,
    /// What is done along each axis.
    pub places: Vec<Place>,
    /// Its weight, which holds the steps.
    pub weight: Value,
}

/// What a term does along one axis. Nodes are counted in steps.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Place {
    /// The axis.
    pub axis: Axis,
    /// The order of the derivative.
    pub derivative: u32,
    /// The node, or the start of an integral or a sum.
    pub offset: Value,
    /// The end of an integral, or the node after the last of a sum.
    pub end: Option<Value>,
    /// The steps between the nodes of a sum.
    pub stride: Option<Value>,
}

impl Formula {
    /// The solved equation as it is read back. On an uneven mesh each width such as `h1` becomes `h[i + 1]/h`, since a
    /// reader would take a plain name for a parameter on a uniform mesh.
    pub(crate) fn with_cell_widths(&self) -> Equation {
        let (frame, names) = (&self.stencil.frame, self.solved.residual().names());
        let anchor = self
            .stencil
            .anchors
            .get(&frame.first)
            .cloned()
            .unwrap_or_default();
        let cells: BTreeSet<i64> = names
            .iter()
            .filter_map(|name| cell_of_width(frame.mesh, name))
            .collect();
        cells
            .into_iter()
            .fold(self.solved.clone(), |equation, cell| {
                let width = Expr::sample(STEP, 0, node(&(&anchor + Value::from(cell))));
                let ratio = width.over(frame.step(frame.first).to_expr());
                equation.with_value(&frame.mesh.width(cell), &ratio)
            })
    }

    /// The differential equation on whose solutions it is judged.
    pub fn pde(&self) -> Option<&Equation> {
        self.setting.pde.as_ref().map(|pde| &pde.printed.equation)
    }

    /// Whether it is a rule with a symbolic number of nodes.
    pub fn is_composite(&self) -> bool {
        self.stencil.is_composite()
    }

    /// The mesh ratios in which it is shown.
    pub fn ratios(&self) -> &[(String, Value)] {
        &self.setting.ratios.values
    }

    /// The range of its parameters.
    pub fn when(&self) -> &[Comparison] {
        &self.setting.when
    }

    /// The step along each of its axes.
    pub fn steps(&self) -> Vec<(Axis, &str)> {
        self.stencil
            .axes_in_use()
            .into_iter()
            .map(|axis| (axis, self.stencil.frame.steps[axis as usize].as_str()))
            .collect()
    }

    /// Its terms, with those at one place merged, and their weights in the mesh ratios.
    pub fn terms(&self) -> Result<Vec<FormulaTerm>> {
        let mut merged: Vec<Weighted> = Vec::new();
        for term in &self.stencil.terms {
            match merged
                .iter_mut()
                .find(|known| known.functional == term.functional)
            {
                Some(known) => known.weight.accumulate(&term.weight),
                None => merged.push(term.clone()),
            }
        }
        let view = |term: Weighted| {
            let places = term.functional.operations.into_iter().map(|(axis, own)| {
                let (offset, end, stride) = match own.extent {
                    Extent::Point(at) => (at, None, None),
                    Extent::Integral { from, to } => (from, Some(to), None),
                    Extent::Sum { from, to, stride } => (from, Some(to), Some(stride)),
                };
                Place {
                    axis,
                    derivative: own.derivative,
                    offset,
                    end,
                    stride,
                }
            });
            Ok(FormulaTerm {
                function: term.functional.function,
                places: places.collect(),
                weight: self.setting.ratios.express(&term.weight)?,
            })
        };
        merged
            .into_iter()
            .filter(|term| !term.weight.is_zero())
            .map(view)
            .collect()
    }

    /// The names in its weights, its nodes and its equation, with the mesh ratios and the steps.
    pub fn parameters(&self) -> BTreeSet<String> {
        let in_weights = self
            .stencil
            .terms
            .iter()
            .flat_map(|term| term.weight.parameters());
        let own = in_weights.chain(self.stencil.names_in_places());
        own.chain(self.ratios().iter().map(|(name, _)| name.clone()))
            .chain(self.setting.pde.iter().flat_map(Pde::parameters))
            .collect()
    }

    /// The formula where a parameter or a mesh ratio has a value.
    pub fn substitute(&self, name: &str, at: &Value) -> Result<Formula> {
        let mut own = self.clone();
        // A value for a ratio ties the name that the ratio replaces.
        let tied = self
            .ratios()
            .iter()
            .find(|(ratio, _)| ratio == name)
            .and_then(|(_, value)| {
                value.parameters().into_iter().find_map(|inner| {
                    let image = self
                        .setting
                        .ratios
                        .express(&Value::symbol(&inner))
                        .ok()
                        .filter(|image| image.depends_on(name))?;
                    Some((inner, image.replace(name, at).ok()?))
                })
            });
        let (inner, mut image) = tied.unwrap_or((name.to_owned(), at.clone()));
        image = self
            .ratios()
            .iter()
            .try_fold(image, |image, (ratio, value)| image.replace(ratio, value))?;
        let is_step = self.stencil.frame.steps.contains(&inner);
        if is_step
            && image
                .parameters()
                .iter()
                .all(|other| !self.stencil.frame.steps.contains(other))
        {
            return Err(Error::new(format!("`{name}` is a step, and must shrink"))
                .help("name a mesh ratio in `with`, and give that a value"));
        }
        let put = |value: &Value| value.substitute(&inner, &image);
        for term in &mut own.stencil.terms {
            term.weight = put(&term.weight)?;
            term.functional
                .operations
                .values_mut()
                .flat_map(|operation| operation.extent.places_mut())
                .try_for_each(|place| put(place).map(|new| *place = new))?;
        }
        own.coefficients.iter_mut().try_for_each(|known| {
            known
                .value
                .substitute(name, at)
                .map(|new| known.value = new)
        })?;
        own.setting.ratios = Ratios::default();
        let time_step = &self.stencil.frame.steps[Axis::T as usize];
        for (ratio, value) in self.ratios().iter().filter(|(ratio, _)| ratio != name) {
            own.setting.ratios.add(ratio, put(value)?, time_step)?;
        }
        if is_step {
            own.setting.ratios.add(&inner, image.clone(), time_step)?;
        }
        own.solved = written_in(&self.solved, &[name.to_owned()], std::slice::from_ref(at));
        own.setting.when.retain(|link| !link.names().contains(name));
        if let Some(pde) = &mut own.setting.pde {
            pde.operator = pde.operator.try_map(put)?;
            pde.printed.equation = pde.printed.equation.with_value(&inner, &image.to_expr());
        }
        Ok(own)
    }
}

/// The inverse of [`Mesh::width`].
fn cell_of_width(mesh: Mesh, name: &str) -> Option<i64> {
    let subscript = name.strip_prefix(STEP)?.replace("_m", "-");
    let cell = i64::from(subscript.parse::<i32>().ok()?) + i64::from(mesh == Mesh::Forward);
    let is_near = cell.abs() <= limits::SPLINE_CELLS as i64;
    (mesh != Mesh::Uniform && is_near && mesh.width(cell) == name).then_some(cell)
}
