//! The tables `[scheme.NAME]`, and the formulas in time that they name.

use super::sections::named;
use super::{BUILT_IN, Scheme};
use crate::derive::assembly::{AssemblyRequest, Boundary, InSpace};
use crate::derive::{Fractional, Relation};
use crate::document::{Item, Table};
use crate::stencil::{Nonlinear, Pde};
use crate::{Error, Result, Source};
use std::borrow::Cow;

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

impl Scheme {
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
        let with_remedy = |error: Error| match error.is_about(crate::Topic::NotLinear) {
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
}
