//! The tables `[fractional.NAME]` and `[scheme.NAME]`.

use super::sections::named;
use super::{BUILT_IN, Scheme};
use crate::algebra::{Auxiliary, PointValue, Scope, Value, evaluate};
use crate::derive::assembly::{AssemblyRequest, Boundary, BoundaryCondition, InSpace, LEVEL, NODE};
use crate::derive::{
    Assembly, Formula, FormulaRequest, Fractional, FractionalRequest, Ratios, Relation, Setting,
    TIME_STEP,
};
use crate::document::{Item, Table};
use crate::stencil::{Given, Nonlinear, Partial, Pde, Stencil};
use crate::syntax::{Axis, Expr, Notation, Reader, Role, Sample, Survey, Text};
use crate::{Error, Result, Source, limits};
use std::borrow::Cow;
use std::cell::RefCell;

/// A formula for derivatives in time.
#[derive(Clone, Debug)]
pub enum InTime {
    /// A relation between the values and one derivative.
    Step(Box<Relation>),
    /// A formula for a Caputo derivative.
    Fractional(Box<Fractional>),
}

/// The built-in schemes whose members may be named in `time`.
const IN_TIME: [&str; 3] = ["time-steps", "caputo", "caputo-wave"];
/// The most weights of a fractional formula in generated code.
const MOST_WEIGHTS: usize = 10_000;

impl Scheme {
    /// Each formula for a Caputo derivative with its name: those that stand alone, and the histories of its schemes.
    pub(crate) fn caputo_formulas(&self) -> impl Iterator<Item = (&String, &Fractional)> {
        let of_schemes = self
            .assemblies
            .iter()
            .filter_map(|own| Some((&own.name, own.history.as_ref()?)));
        self.fractionals
            .iter()
            .map(|own| (&own.name, own))
            .chain(of_schemes)
    }

    pub(super) fn add_fractional(&mut self, name: &str, table: &Table) -> Result<()> {
        table.allow(&[
            "order",
            "interpolate",
            "newest",
            "power_of",
            "at",
            "when",
            "count",
        ])?;
        let order = self.context.value(table.require("order")?)?;
        let domain = self.context.setting(table, None)?.domain()?;
        let is_open = !order.is_constant()
            && order
                .parameters()
                .iter()
                .all(|name| !domain.restricts(name));
        let lies_below = |whole: &u32| {
            domain.shows(&(Value::from(*whole) - &order), order.is_constant())
                && domain.shows(&(&order - Value::from(whole - 1)), true)
        };
        let unplaced = || {
            Error::new("the order does not lie between two whole numbers, up to 4")
                .help("give a number, or its range, as in `when = \"1 < alpha < 2\"`")
        };
        let ceiling = (1..=4)
            .find(lies_below)
            .or(is_open.then_some(1))
            .ok_or_else(unplaced)?;
        let at = table
            .read("at", |item| self.context.value(item))?
            .unwrap_or_else(Value::one);
        let count = table.read("count", Item::integer)?.unwrap_or(8);
        if !(1..=MOST_WEIGHTS).contains(&count) {
            return Err(limits::exceeded(
                "the weights of a fractional formula",
                format!("from 1 to {MOST_WEIGHTS}"),
            ));
        }
        let request = FractionalRequest {
            name,
            order,
            ceiling,
            at,
            count,
        };
        let mut formula = match table.get("power_of") {
            Some(item) => {
                table.allow(&["order", "power_of", "at", "when", "count"])?;
                request
                    .power_of(named(item, |name| self.relation(name))?)
                    .map_err(|error| error.at(item.span()))?
            }
            None => {
                let nodes = self.levels(table.require("interpolate")?)?;
                let newest = table
                    .read("newest", |item| self.levels(item))?
                    .unwrap_or(nodes.clone());
                request.interpolating(nodes, newest)?
            }
        };
        formula
            .notes
            .extend(is_open.then(|| format!("{} is taken to lie between 0 and 1.", formula.order)));
        // A claim calls it as a function of its level. The index of its sum must not be one that the claim uses.
        let (level, heading) = (Auxiliary::Dummy.name(), Reader::name(&Text::new(name)));
        let sum = formula.sum_of(&Value::symbol(&level), "cell", &|level| {
            Expr::sample("y", 0, crate::derive::node(level))
        });
        if let Ok(heading) = heading {
            self.context.sums.define(&heading, vec![level], &sum)?;
            self.context.reader.functions.push(heading);
        }
        self.fractionals.push(formula);
        Ok(())
    }

    /// The nodes of `y[0..2]`.
    fn levels(&mut self, item: &Item) -> Result<Vec<Value>> {
        let unfit = || {
            Error::new("this is no range of up to 8 levels")
                .at(item.span())
                .help("write it like `y[0..1]`, for the two ends of a cell")
        };
        let text = Text::covering(&format!("? {}", item.text()?.as_str()), item.span());
        let expr = self.context.expression_in(Notation::default(), &text)?;
        let range = expr
            .as_sample()
            .filter(|range| range.derivative == 0)
            .ok_or_else(unfit)?;
        let first = evaluate(&range.at, &())?;
        let last = (evaluate(range.to.as_ref().ok_or_else(unfit)?, &())? - &first)
            .as_integer()
            .filter(|last| (1..8).contains(last) && first.as_rational().is_some());
        Ok((0..=last.ok_or_else(unfit)?)
            .map(|step| &first + Value::from(step))
            .collect())
    }

    pub(super) fn add_assembly(&mut self, name: &str, table: &Table) -> Result<()> {
        table.allow(&[
            "pde",
            "relations",
            "basis",
            "time",
            "nonlinear",
            "conditions",
            "left",
            "right",
            "with",
            "when",
        ])?;
        if self.relation(name).is_ok() || self.formula(name).is_ok() {
            return Err(Error::new(format!("a relation is named `{name}` too")).help("rename one"));
        }
        let nonlinear = table.read("nonlinear", |item| match item.string()?.trim() {
            "lagged" => Ok(Nonlinear::Lagged),
            "frozen" => Ok(Nonlinear::Frozen),
            "linearised" | "linearized" => Ok(Nonlinear::Linearised),
            other => Err(Error::new(format!("unknown treatment `{other}`"))
                .at(item.span())
                .suggest(other, ["lagged", "frozen", "linearised"])),
        })?;
        table.require("pde")?;
        let with_remedy = |error: Error| match error.message().ends_with("not linear") {
            true => error.help("add `nonlinear = \"frozen\"`, or \"lagged\" or \"linearised\""),
            false => error,
        };
        let setting = self
            .context
            .setting(table, nonlinear)
            .map_err(with_remedy)?;
        let pde = setting.pde.as_ref().expect("the key is required");
        let [left, right] = self.conditions(table, pde, &setting.ratios)?;
        let relations =
            |key: &str| table.read_each(key, |item| named(item, |name| self.relation(name)));
        let space = match table.get("basis") {
            Some(item) => {
                table.allow(&[
                    "pde",
                    "basis",
                    "time",
                    "nonlinear",
                    "conditions",
                    "with",
                    "when",
                ])?;
                InSpace::Basis(named(item, |name| self.basis(name))?)
            }
            None => InSpace::Relations(
                table
                    .require("relations")
                    .and_then(|_| relations("relations"))?,
            ),
        };
        let ends = [
            Boundary {
                conditions: left,
                relations: relations("left")?,
            },
            Boundary {
                conditions: right,
                relations: relations("right")?,
            },
        ];
        if ends
            .iter()
            .any(|end| end.conditions.is_empty() && !end.relations.is_empty())
        {
            return Err(Error::new("an end has rows, and no condition")
                .help("add `conditions`, as in `[\"u(0) = 0\", \"u(1) = 0\"]`"));
        }
        let (time, history) = self.in_time(table.require("time")?, pde)?;
        let notes = nonlinear.map(|treatment| {
            let how = match treatment {
                Nonlinear::Lagged => "are known terms, at an earlier level",
                Nonlinear::Frozen => "keep their highest derivative, and their other factors are known",
                Nonlinear::Linearised => "are expanded to first order about an earlier level",
            };
            format!("Nonlinear terms {how}. U, U1, U2, ... are the known value and its derivatives in x, taken as constants; order and stability are those of that linear equation.")
        });
        let assembly = AssemblyRequest {
            name,
            pde,
            setting: &setting,
            space,
            time,
            history,
            ends,
        }
        .assemble(notes.into_iter().collect())?;
        let formula = assembly.local_formula()?;
        self.formulas
            .extend(assembly.history.is_none().then_some(formula));
        self.assemblies.push(assembly);
        Ok(())
    }

    /// The formula that an item of `time` names: one of the file, or else a built-in one.
    #[doc(hidden)]
    pub fn in_time_named(&self, name: &str) -> Result<InTime> {
        let is_it = |own: &String| own.replace('_', "-") == name.trim().replace('_', "-");
        let built_in = BUILT_IN
            .iter()
            .filter(|(file, _)| IN_TIME.contains(file))
            .map(|(file, text)| Scheme::derive(&Source::new(file, text)).map(Cow::Owned));
        let mut known = Vec::new();
        for scheme in std::iter::once(Ok(Cow::Borrowed(self))).chain(built_in) {
            let scheme = scheme?;
            if let Some(formula) = scheme.fractionals.iter().find(|own| is_it(&own.name)) {
                return Ok(InTime::Fractional(formula.clone().into()));
            } else if let Some(relation) = scheme.relations.iter().find(|own| is_it(&own.name)) {
                return Ok(InTime::Step(relation.clone().into()));
            }
            known.extend(
                scheme
                    .relations
                    .iter()
                    .map(|own| &own.name)
                    .chain(scheme.fractionals.iter().map(|own| &own.name))
                    .map(|own| own.replace('_', "-")),
            );
        }
        Err(Error::new(format!("there is no formula in time named `{name}`")).suggest(name, known))
    }

    fn in_time(&self, item: &Item, pde: &Pde) -> Result<(Vec<Relation>, Option<Fractional>)> {
        let (mut relations, mut history) = (Vec::new(), None);
        for item in item.list() {
            let name = item.string()?;
            match (
                self.in_time_named(&name)
                    .map_err(|error| error.at(item.span()))?,
                &pde.caputo,
            ) {
                (InTime::Fractional(formula), Some(caputo)) => {
                    let own = match formula.order.to_expr().as_name() {
                        Some(letter) => formula
                            .substitute(letter, &caputo.order)
                            .map_err(|error| error.at(item.span()))?,
                        None => *formula,
                    };
                    if own.order != caputo.order {
                        return Err(Error::new(format!(
                            "`{name}` is for the order {}, and the equation has {}",
                            own.order, caputo.order
                        ))
                        .at(item.span())
                        .help("make them agree"));
                    }
                    history = Some(own);
                }
                (InTime::Fractional(formula), None) => history = Some(*formula),
                (InTime::Step(relation), _) => relations.push(*relation),
            }
        }
        Ok((relations, history))
    }

    /// The conditions at the left end and at the right. The left is the smaller point, or else the first.
    fn conditions(
        &mut self,
        table: &Table,
        pde: &Pde,
        ratios: &Ratios,
    ) -> Result<[Vec<BoundaryCondition>; 2]> {
        let mut ends: Vec<(Value, Vec<BoundaryCondition>)> = Vec::new();
        for item in table
            .get("conditions")
            .map_or(&[][..], Item::list)
            .iter()
            .filter(|item| item.string().is_ok_and(|text| text.trim() != "periodic"))
        {
            let mut notation = Notation::none();
            Survey::of([item.text()?])
                .0
                .iter()
                .filter(|usage| usage.is_applied)
                .for_each(|usage| notation.assign(&usage.letter, Role::Applied));
            notation.assign(&pde.printed.function, Role::Derivative(0));
            let equation = self
                .context
                .read_in(notation, |context| context.equation(item.text()?))?;
            let scope = AtEnd {
                function: &pde.printed.function,
                ratios,
                seen: RefCell::default(),
            };
            let mut own = BoundaryCondition {
                weights: Default::default(),
                known: evaluate(&equation.residual(), &scope)?,
                span: item.span(),
            };
            let unfit = || {
                Error::new("this is no linear condition at one point")
                    .at(item.span())
                    .help("write it like `u_x(1) + 2 u(1) = g(t)`")
            };
            let seen = scope.seen.take();
            for (order, _) in &seen {
                let weight;
                (weight, own.known) = own
                    .known
                    .linear_in(&jet(*order).name())
                    .filter(|(weight, _)| {
                        weight
                            .parameters()
                            .iter()
                            .all(|name| !Auxiliary::owns(name) && name != "t")
                    })
                    .ok_or_else(unfit)?;
                own.weights
                    .extend((!weight.is_zero()).then_some((*order, weight)));
            }
            let (_, place) = seen
                .first()
                .filter(|(_, place)| {
                    seen.iter().all(|(_, other)| other == place) && !own.weights.is_empty()
                })
                .ok_or_else(unfit)?;
            match ends.iter().position(|(known, _)| known == place) {
                Some(end) => ends[end].1.push(own),
                None if ends.len() < 2 => ends.push((place.clone(), vec![own])),
                None => {
                    return Err(Error::new("the conditions are at more than two points")
                        .at(item.span())
                        .help("give each at one of the two ends"));
                }
            }
        }
        let is_reversed = match &ends[..] {
            [(first, _), (second, _)] => (first - second)
                .sign_if_positive()
                .is_some_and(|sign| sign.is_gt()),
            [(only, _)] => only.sign_if_positive().is_some_and(|sign| sign.is_gt()),
            _ => false,
        };
        let mut ends = ends.into_iter().map(|(_, conditions)| conditions);
        let mut both = [
            ends.next().unwrap_or_default(),
            ends.next().unwrap_or_default(),
        ];
        both.rotate_left(usize::from(is_reversed));
        Ok(both)
    }
}

fn jet(order: u32) -> Auxiliary {
    Auxiliary::Jet([order, 0, 0, 0])
}

/// The scope of a boundary condition. It notes the order and the point of each derivative of the solution.
struct AtEnd<'a> {
    function: &'a str,
    ratios: &'a Ratios,
    seen: RefCell<Vec<(u32, Value)>>,
}

impl Scope for AtEnd<'_> {
    fn name(&self, name: &str) -> Result<Value> {
        self.ratios.name(name)
    }

    fn sample(&self, sample: &Sample) -> Result<Value> {
        if sample.function != self.function {
            return Ok(PointValue::read(sample, |place| evaluate(place, self.ratios))?.value());
        } else if sample.partials.iter().any(|axis| *axis != Axis::X) {
            return Err(
                Error::unsupported("a condition may hold derivatives in x only")
                    .help("use the equation to replace the others"),
            );
        }
        self.seen
            .borrow_mut()
            .push((sample.derivative, evaluate(&sample.at, self.ratios)?));
        Ok(jet(sample.derivative).value())
    }
}

impl Assembly {
    /// Its interior row as a formula. A fractional derivative counts as a first one there, which leaves the order in space as it is.
    pub fn local_formula(&self) -> Result<Formula> {
        let (equation, mut setting): (_, Setting) = (self.local_row()?, self.setting.clone());
        let mut notation = Notation::none();
        notation.assign(&self.letter, Role::Derivative(0));
        self.source()
            .into_iter()
            .for_each(|letter| notation.assign(letter, Role::Indexed));
        if let Some(pde) = &mut setting.pde
            && let Some(caputo) = pde.caputo.take()
        {
            pde.operator.add_multiple(
                &caputo.of,
                Partial::default().with(Axis::T, 1),
                &Value::one(),
            );
        }
        let mut given = Given {
            parameters: equation.residual().names(),
            ..Given::default()
        };
        given
            .parameters
            .retain(|name| ![NODE, LEVEL, TIME_STEP].contains(&name.as_str()));
        let stencil = Stencil::read(&equation, &notation, &(), &given)?;
        let request = FormulaRequest {
            name: &self.name,
            equation,
            stencil,
            setting,
            space: None,
            parameters: given.parameters,
            keep: &[],
        };
        Ok(Formula {
            equation: self.interior.clone(),
            solved: self.interior.clone(),
            ..Formula::solve(request)?
        })
    }
}
