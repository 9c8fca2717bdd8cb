//! Formulas that are more than point values along one line: schemes with time levels, stencils in several dimensions,
//! means and integrals. Their weights come from the same solve, with monomials in all axes as the conditions.

use super::moments::MomentSolver;
use super::solve::require_kept;
use super::{Coefficient, Ratios, STEP, Setting, Space, node};
use crate::algebra::{Auxiliary, Value, evaluate};
use crate::stencil::{Extent, FUNCTION, Mesh, Pde, Stencil, Weighted, times};
use crate::syntax::{Axis, Comparison, Equation, Expr, Kind, Sample};
use crate::{Error, Result, Span, limits};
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

/// A formula as a scheme asks for it.
pub(crate) struct FormulaRequest<'a> {
    pub name: &'a str,
    pub equation: Equation,
    pub stencil: Stencil,
    pub setting: Setting,
    pub space: Option<&'a Space>,
    /// The names that are no unknowns.
    pub parameters: BTreeSet<String>,
    pub keep: &'a [(String, Span)],
}

impl Weighted {
    /// As in `y''[-1, 0]^{1}`, with the nodes counted from the current one.
    pub(crate) fn label(&self) -> String {
        let operations = &self.functional.operations;
        let centre = |axis: &Axis| {
            let ends = operations[axis].extent.places();
            (ends.iter().copied().cloned().sum::<Value>() / Value::from(ends.len())).to_expr()
        };
        let mut axes: Vec<Axis> = operations.keys().copied().collect();
        let several = axes.len() > 1;
        let level = axes.pop_if(|axis| several && *axis == Axis::T);
        let mut sample = Sample::new(&self.functional.function, 0, centre(&axes[0]));
        (sample.across, sample.level) = (
            axes[1..].iter().map(centre).collect(),
            level.as_ref().map(centre),
        );
        sample.differentiate(operations.iter().flat_map(|(axis, own)| {
            std::iter::repeat_n(
                if several { *axis } else { Axis::X },
                own.derivative as usize,
            )
        }));
        Expr::from(Kind::Sample(sample.into())).to_string()
    }
}

impl Formula {
    pub(crate) fn solve(request: FormulaRequest<'_>) -> Result<Formula> {
        let FormulaRequest {
            name,
            equation,
            mut stencil,
            setting,
            space,
            parameters,
            keep,
        } = request;
        stencil.require_point_values()?;
        let in_weights = stencil.weight_parameters();
        require_kept(keep, &in_weights)?;
        let in_nodes: BTreeSet<String> = stencil
            .terms
            .iter()
            .flat_map(|term| term.functional.places())
            .flat_map(Value::parameters)
            .collect();
        let mut names: Vec<String> = Vec::new();
        for own in equation
            .residual()
            .descendants()
            .filter_map(Expr::as_name)
            .chain(in_weights.iter().map(String::as_str))
        {
            let is_unknown = in_weights.contains(own)
                && !parameters.contains(own)
                && !in_nodes.contains(own)
                && stencil.frame.steps.iter().all(|step| step != own);
            names.extend(
                (is_unknown
                    && !stencil.frame.rates.contains(own)
                    && names.iter().all(|known| known != own))
                .then(|| own.to_owned()),
            );
        }
        let mut coefficients: Vec<Coefficient> = names
            .iter()
            .map(|name| Coefficient::named(name, Value::zero()))
            .collect();
        let named = names.len();
        for term in stencil.terms.iter_mut().filter(|term| term.unknown) {
            names.push(Auxiliary::StandIn(names.len()).name());
            coefficients.push(Coefficient::named(&term.label(), Value::zero()));
            term.weight = &term.weight * Value::symbol(&names[names.len() - 1]);
        }
        let mut notes = stencil.frame.remarks();
        let solution = MomentSolver {
            stencil: &stencil,
            pde: setting.pde.as_ref(),
            names: &names,
            unknowns: &coefficients,
        }
        .solve(space, &mut notes)?;
        for term in &mut stencil.terms {
            term.weight = names
                .iter()
                .zip(&solution)
                .try_fold(term.weight.clone(), |weight, (name, value)| {
                    weight.replace(name, value)
                })?;
        }
        let shown = solution
            .iter()
            .map(|value| setting.ratios.express(value))
            .collect::<Result<Vec<_>>>()?;
        let solved = written_in(&equation, &names[..named], &shown);
        // As on a line, a `?` with one step takes the power of it that it needs.
        let steps: BTreeSet<&String> = stencil
            .axes_in_use()
            .iter()
            .map(|axis| &stencil.frame.steps[*axis as usize])
            .collect();
        for (position, (coefficient, value)) in coefficients.iter_mut().zip(shown).enumerate() {
            let bare = steps
                .first()
                .filter(|_| steps.len() == 1 && position >= named)
                .and_then(|step| value.by_powers(step))
                .filter(|powers| powers.len() == 1);
            coefficient.value = bare.map_or(value, |mut powers| powers.remove(0).1);
        }
        coefficients.extend(
            keep.iter()
                .map(|(name, _)| Coefficient::named(name, Value::symbol(name))),
        );
        let letter = |term: &Weighted| {
            equation
                .residual()
                .descendants()
                .find(|part| part.span == term.span)
                .and_then(|part| {
                    Some(
                        part.as_sample()?
                            .function
                            .trim_end_matches("_bar")
                            .to_owned(),
                    )
                })
        };
        let printed = stencil
            .terms
            .iter()
            .filter(|term| term.functional.function == FUNCTION)
            .find_map(letter);
        let function = setting
            .pde
            .as_ref()
            .map(|pde| pde.printed.function.clone())
            .or(printed)
            .unwrap_or(FUNCTION.into());
        Ok(Formula {
            name: name.to_owned(),
            equation,
            solved,
            coefficients,
            function,
            notes,
            stencil,
            setting,
        })
    }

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
        let own = self
            .stencil
            .terms
            .iter()
            .flat_map(|term| term.functional.places().chain([&term.weight]))
            .flat_map(Value::parameters);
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

/// An equation with the values of its named unknowns, and then of each `?` in turn.
fn written_in(equation: &Equation, names: &[String], values: &[Value]) -> Equation {
    let mut weights = values[names.len()..].iter();
    let [left, right] = [&equation.left, &equation.right].map(|side| {
        let mut side = names
            .iter()
            .zip(values)
            .fold(side.clone(), |side, (name, value)| {
                side.with_value(name, &value.to_expr())
            });
        side.rewrite(&mut |part| match &part.kind {
            Kind::Sample(range) if range.unknown => {
                let ends = [Some(&range.at), range.to.as_ref()].map(|end| evaluate(end?, &()).ok());
                let count = ends[1]
                    .as_ref()
                    .zip(ends[0].as_ref())
                    .and_then(|(last, first)| (last - first).as_integer())
                    .unwrap_or(0);
                let term = |(step, weight): (i64, &Value)| {
                    let at = ends[0]
                        .as_ref()
                        .filter(|_| step > 0)
                        .map_or(range.at.clone(), |first| node(&(first + Value::from(step))));
                    (!weight.is_zero()).then(|| {
                        times(
                            weight,
                            Kind::Sample(
                                Sample {
                                    at,
                                    to: None,
                                    unknown: false,
                                    ..(**range).clone()
                                }
                                .into(),
                            )
                            .into(),
                        )
                    })
                };
                *part = Expr::sum((0..=count).zip(weights.by_ref()).filter_map(term));
            }
            Kind::Sum(_)
                if part.descendants().all(|own| own.as_sample().is_none())
                    && let Ok(number) = evaluate(part, &())
                    && number.as_rational().is_some() =>
            {
                *part = number.to_expr()
            }
            Kind::Sum(terms) => {
                *part = Expr::sum(terms.iter().filter(|term| !term.is_integer(0)).cloned())
            }
            Kind::Product(factors) if factors.iter().any(|factor| factor.is_integer(0)) => {
                *part = Expr::integer(0)
            }
            Kind::Product(factors) => *part = Expr::product(factors.clone()),
            _ => {}
        });
        side
    });
    Equation { left, right }
}

/// The inverse of [`Mesh::width`].
fn cell_of_width(mesh: Mesh, name: &str) -> Option<i64> {
    let subscript = name.strip_prefix(STEP)?.replace("_m", "-");
    let cell = i64::from(subscript.parse::<i32>().ok()?) + i64::from(mesh == Mesh::Forward);
    let is_near = cell.abs() <= limits::SPLINE_CELLS as i64;
    (mesh != Mesh::Uniform && is_near && mesh.width(cell) == name).then_some(cell)
}
