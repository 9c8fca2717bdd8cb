//! The keys of a claim about a scheme.

use super::Evolution;
use crate::claim::table::TableReader;
use crate::document::Item;
use crate::syntax::{Axis, Expr, Notation};
use crate::{Error, Result};

pub(in crate::claim) const KEYS: &[&str] = &[
    "pde",
    "stable",
    "zero_stable",
    "a_stable",
    "amplification",
    "angle",
    "modified",
    "periodicity",
    "phase_lag",
];

impl TableReader<'_> {
    /// `None` for a plain relation. Further formulas are added to `printed`.
    pub(in crate::claim) fn evolution(
        &mut self,
        printed: &mut Vec<Expr>,
    ) -> Result<Option<Box<Evolution>>> {
        let table = self.table;
        let by_axis = table.get("order").and_then(|item| item.table().ok());
        if by_axis.is_none() && KEYS.iter().all(|key| table.get(key).is_none()) {
            return Ok(None);
        }
        let mut own = Evolution {
            pde: self.pde.clone(),
            is_derived: table.get("scheme").is_some(),
            stable: table.read("stable", Item::boolean)?,
            zero_stable: table.read("zero_stable", Item::boolean)?,
            a_stable: table.read("a_stable", Item::boolean)?,
            phase_lag: table.read("phase_lag", Item::integer)?,
            angles: table.read_each("angle", |item| {
                self.context.expression_in(Notation::none(), item.text()?)
            })?,
            ..Evolution::default()
        };
        if let Some(orders) = by_axis {
            orders.allow(&Axis::ALL.map(Axis::variable))?;
            for axis in Axis::ALL {
                let whole = |item: &Item| {
                    let help = "give a whole number; for a fractional scheme, assemble it as a [scheme.NAME], and claim `of = \"order(NAME, t)\"`";
                    item.integer::<u8>().map_err(|error| error.help(help))
                };
                own.orders.extend(
                    orders
                        .read(axis.variable(), whole)?
                        .map(|order| (axis, order.into())),
                );
            }
        }
        for (key, position) in [
            ("amplification", &mut own.amplification),
            ("periodicity", &mut own.periodicity),
        ] {
            if let Some(item) = table.get(key) {
                let mut listed = self.context.read_in(Notation::none(), |context| {
                    context.reader.labelled(item.text()?)
                })?;
                let several = || {
                    Error::new(format!("`{key}` takes one formula"))
                        .at(item.span())
                        .help("give the others in `with`")
                };
                let (_, formula) = listed
                    .pop()
                    .filter(|_| listed.is_empty())
                    .ok_or_else(several)?;
                *position = Some(printed.len());
                printed.push(self.context.definitions.expand(&formula)?);
            }
        }
        if let Some(item) = table.get("modified") {
            let modified = self.context.pde(item.text()?)?;
            if own
                .pde
                .as_ref()
                .is_none_or(|pde| pde.function != modified.function)
            {
                return Err(Error::new(
                    "a modified equation is judged beside the `pde`, in the same letter",
                )
                .at(item.span())
                .help("add it, as in `pde = \"u_t + a u_x = 0\"`"));
            }
            own.modified = Some(printed.len());
            printed.extend([modified.equation.left, modified.equation.right]);
        }
        if let Some(item) = table.get("angle").filter(|_| own.amplification.is_none()) {
            return Err(Error::new("an angle says nothing without a factor")
                .at(item.span())
                .help("add `amplification`"));
        }
        Ok(Some(own.into()))
    }
}
