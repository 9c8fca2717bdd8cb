//! Claims that name a derived scheme, and the printed rows of an assembled one.

use super::table::TableReader;
use crate::algebra::{Value, evaluate};
use crate::derive::assembly::{HISTORY, LAST_NODE, LEVEL, NODE};
use crate::derive::{Assembly, node};
use crate::document::Table;
use crate::syntax::{Equation, Expr, Kind, Operator, Sample, Style, Text};
use crate::{Error, Result, Scheme};
use rug::Rational;
use std::collections::{BTreeMap, BTreeSet};

impl Scheme {
    /// The assembled scheme that has a row with this name, and that row's forms: with its outer values eliminated,
    /// and with them kept.
    pub(super) fn row(&self, name: &str) -> Option<(&Assembly, [&Equation; 2])> {
        self.assemblies.iter().find_map(|assembly| {
            let at_end = assembly
                .rows
                .iter()
                .find(|row| row.name == name)
                .map(|row| [&row.equation, &row.with_outer_values]);
            Some((
                assembly,
                at_end.or((assembly.name == name).then_some([&assembly.interior; 2]))?,
            ))
        })
    }

    /// A claim about a derived scheme, as one that prints that scheme.
    pub(super) fn spelled_out(&self, table: &Table) -> Result<Table> {
        let Some(item) = table.get("scheme") else {
            return Ok(table.clone());
        };
        let mut table = table.clone();
        let name = item.string()?.trim().to_owned();
        let (equation, setting) = match (
            self.assembly(&name),
            self.formula(&name),
            self.relation(&name),
        ) {
            (Ok(assembly), ..) if assembly.history.is_some() => {
                (assembly.interior.clone(), Some(&assembly.setting))
            }
            (Ok(assembly), ..) => (assembly.local_row()?, Some(&assembly.setting)),
            (_, Ok(formula), _) => (formula.with_cell_widths(), Some(&formula.setting)),
            (.., Ok(relation)) => (relation.solved(), None),
            (Err(error), ..) => return Err(error.at(item.span())),
        };
        if table.get("equation").is_some() {
            return Err(Error::new("this claim has both `scheme` and `equation`")
                .at(item.span())
                .help("to compare a printed row with a scheme, name that in `of`"));
        }
        let text = |formula: String| Text::covering(&formula, item.span());
        table.insert(&["equation"], text(equation.to_string()));
        if let Some(setting) = setting {
            if let Some(pde) = setting
                .pde
                .as_ref()
                .filter(|pde| table.get("pde").is_none() && pde.is_linear)
            {
                table.insert(&["pde"], text(pde.printed.equation.to_string()));
            }
            setting.ratios.values.iter().for_each(|(name, value)| {
                table.insert(&["with"], text(format!("{name} = {value}")))
            });
            setting
                .when
                .iter()
                .for_each(|link| table.insert(&["when"], text(link.print(Style::Ascii))));
        }
        Ok(table)
    }
}

/// The letters and the newest level of a row.
struct Letters {
    function: String,
    source: Option<String>,
    node: Option<String>,
    newest: Value,
    /// The nodes of the function, less their letter.
    offsets: BTreeSet<Rational>,
    /// The levels of the source.
    forced: Vec<Expr>,
}

impl Letters {
    fn of(equation: &Equation, source: Option<&str>) -> Option<Letters> {
        let residual = equation.residual();
        let values: Vec<&Sample> = residual
            .descendants()
            .filter_map(Expr::as_sample)
            .filter(|value| value.level.is_some() && !value.is_call)
            .collect();
        let mut others = values.iter().map(|value| value.function.as_str());
        let function = others
            .clone()
            .find(|letter| Some(*letter) != source)?
            .to_owned();
        let source = others.find(|letter| *letter != function).map(str::to_owned);
        let mut levels = Vec::new();
        let mut pending = vec![residual.clone()];
        while let Some(part) = pending.pop() {
            match (part.as_operator(), part.as_sample()) {
                (Some((Operator::Sum, [term, index, ends @ ..])), _) => {
                    pending.extend(ends.iter().map(|end| {
                        term.clone()
                            .with_value(index.as_name().unwrap_or_default(), end)
                    }))
                }
                (_, Some(value)) if value.function == function => levels.extend(
                    value
                        .level
                        .iter()
                        .filter_map(|level| evaluate(level, &()).ok()),
                ),
                _ => pending.extend(part.children().into_iter().cloned()),
            }
        }
        let newest = levels
            .into_iter()
            .max_by_key(|level| (!level.is_constant(), level.constant_term()))?;
        let (own, known): (Vec<&Sample>, Vec<&Sample>) =
            values.iter().partition(|value| value.function == function);
        Some(Letters {
            offsets: own
                .iter()
                .filter_map(|value| Some(evaluate(&value.at, &()).ok()?.constant_term()))
                .collect(),
            forced: known
                .iter()
                .filter_map(|value| value.level.clone())
                .collect(),
            node: values.iter().find_map(|value| value.at.names().pop_first()),
            function,
            source,
            newest,
        })
    }
}

impl TableReader<'_> {
    /// A row of an assembled scheme, in the letters of a printed one. A source that is not printed is left out.
    pub(super) fn in_printed_letters(
        &mut self,
        assembly: &Assembly,
        forms: [&Equation; 2],
        printed: &Equation,
    ) -> Result<Equation> {
        let unfit = || {
            Error::new("this row has no values with a node and a level")
                .at(printed.span())
                .help("write them like `u_{j+1}^{n+1}`")
        };
        let theirs = Letters::of(printed, assembly.source()).ok_or_else(unfit)?;
        let [closed, open] = forms.map(|form| {
            Letters::of(form, assembly.source())
                .map(|own| own.offsets)
                .unwrap_or_default()
        });
        let row = forms[usize::from(
            open.difference(&closed)
                .any(|outer| theirs.offsets.contains(outer)),
        )];
        // A source that is taken between two levels stands for its mean over them.
        let between = &theirs.newest - Value::one() + assembly.mean_level();
        let forced = theirs.forced.first().filter(|_| {
            theirs
                .forced
                .iter()
                .all(|level| evaluate(level, &()).is_ok_and(|level| level == between))
        });
        let first = row
            .residual()
            .descendants()
            .filter_map(Expr::as_sample)
            .find_map(|value| value.at.names().pop_first());
        let index = ["k", "m", "l", "q"]
            .into_iter()
            .find(|letter| {
                !theirs.newest.depends_on(letter) && theirs.node.as_deref() != Some(letter)
            })
            .unwrap_or(HISTORY);
        let mut images = BTreeMap::from([
            (LEVEL, node(&(&theirs.newest - Value::one()))),
            (HISTORY, Expr::name(index)),
        ]);
        images.extend(
            [NODE, LAST_NODE]
                .into_iter()
                .filter(|own| first.as_deref() == Some(own))
                .zip(theirs.node.as_deref().map(Expr::name)),
        );
        images.retain(|own, _| *own != HISTORY || assembly.history.is_some());
        let mut change = |part: &mut Expr| match &mut part.kind {
            Kind::Name(own) if let Some(image) = images.get(own.as_str()) => *part = image.clone(),
            Kind::Sample(value) if !value.is_call => {
                value.level.iter_mut().for_each(|level| {
                    *level = evaluate(level, &()).map_or(level.clone(), |own| node(&own))
                });
                match (value.function == assembly.letter, &theirs.source) {
                    (true, _) => value.function.clone_from(&theirs.function),
                    (false, Some(source)) => {
                        value.function.clone_from(source);
                        value.level = forced.cloned().or(value.level.take());
                    }
                    (false, None) => *part = Expr::integer(0),
                }
            }
            _ => {}
        };
        let mut own = row.clone();
        [&mut own.left, &mut own.right]
            .into_iter()
            .for_each(|side| side.rewrite(&mut change));
        self.share_setting(assembly);
        Ok(own)
    }

    /// The mesh ratios and the ranges of a scheme hold in a claim about it.
    pub(super) fn share_setting(&mut self, assembly: &Assembly) {
        self.chosen.extend(
            assembly
                .setting
                .ratios
                .values
                .iter()
                .map(|(name, value)| (Some(name.clone()), value.to_expr())),
        );
        self.when.extend(assembly.setting.when.iter().cloned());
    }
}
