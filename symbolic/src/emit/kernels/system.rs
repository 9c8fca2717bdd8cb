//! A relation and its end rows on a given grid, as numbers for a sparse matrix.

use super::plan::Scalar;
use super::rows::{Job, Operand, Request, Row, Rows, overreaching};
use super::{closures, relations, unfit};
use crate::algebra::{self, Value};
use crate::derive::{Relation, STEP};
use crate::{Error, Result, Scheme, limits};
use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

/// Which system of a scheme is wanted, and on which grid.
pub struct Wanted {
    /// An `[ends.NAME]` or a relation. It may be left out where there is one choice.
    pub name: Option<String>,
    /// The number of nodes.
    pub nodes: usize,
    /// Take the constants of highest order, and not the space's own weights.
    pub tuned: bool,
    /// Join the ends, and use no end rows.
    pub periodic: bool,
    /// The step, the parameters, and the given values such as `left_d0`.
    pub values: BTreeMap<String, Value>,
}

/// Equal rows of the system `a higher = b lower + c`, between two derivatives.
pub struct Block {
    /// Their numbers.
    pub rows: Range<usize>,
    /// The entries of `a`, by their column less their row. On a periodic grid they wrap round.
    pub a: BTreeMap<i64, f64>,
    /// Those of `b`.
    pub b: BTreeMap<i64, f64>,
    /// The entry of `c`.
    pub c: f64,
}

/// The rows of the kernel `bands`, from top to bottom. Each entry is rounded once.
pub fn system(scheme: &Scheme, wanted: &Wanted) -> Result<Vec<Block>> {
    limits::guard(|| {
        let rows = wanted.rows(scheme)?;
        wanted.check_names(scheme, &rows)?;
        let fewest = if wanted.periodic { 1 } else { fewest(&rows)? };
        if wanted.nodes < fewest {
            return Err(Error::new(format!("{} nodes are too few", wanted.nodes))
                .help(format!("these rows need at least {fewest}")));
        }
        if !wanted.periodic {
            // More interior rows change nothing, so a short grid stands for a long one.
            require_independent(&rows, wanted.nodes.min(2 * fewest + wanted.nodes % 2))?;
        }
        let blocks = placed(&rows, wanted.nodes);
        blocks
            .map(|(row, range)| wanted.block(row, range))
            .collect()
    })
}

/// The least number of nodes on which every row lies within the grid.
fn fewest(rows: &Rows) -> Result<usize> {
    let mut fewest = rows.all().count() as i64;
    for (side, inwards) in [(0, 1), (1, -1)] {
        let from_outside = rows.ends[side].iter().chain([&rows.interior]);
        for (depth, row) in (0..).zip(from_outside) {
            for offset in row.iter().filter_map(|term| term.offsets.first()) {
                let column = depth + inwards * offset;
                if column < 0 {
                    return Err(overreaching());
                }
                fewest = fewest.max(column + 1);
            }
        }
    }
    Ok(fewest as usize)
}

/// Tuned rows may follow from each other, as Numerov's at one end does from that at the other and its differences.
/// Only constant weights are tested.
fn require_independent(rows: &Rows, nodes: usize) -> Result<()> {
    if rows.parameters().iter().any(|name| name != STEP) {
        return Ok(());
    }
    let mut system = algebra::System::new(2 * nodes);
    for (row, range) in placed(rows, nodes) {
        for node in range {
            let weights = row.iter().filter(|term| !term.is_constant()).map(|term| {
                let column = (node as i64 + term.offsets[0]) as usize;
                (
                    2 * column + usize::from(term.is_unknown()),
                    term.weight.clone(),
                )
            });
            system.add(algebra::Row::new(weights, Value::zero()));
        }
    }
    match system.free().len() == nodes {
        true => Ok(()),
        false => Err(unfit(
            "a row at an end follows from the others, so this system is singular",
            "use the spline's own weights, and not the tuned ones; or write another row for that end",
        )),
    }
}

/// Each row, with the nodes that have it.
fn placed(rows: &Rows, nodes: usize) -> impl Iterator<Item = (&Row, Range<usize>)> {
    let [left, right] = rows.ends.each_ref().map(Vec::len);
    let starts = (0..=left).chain(nodes - right..=nodes);
    let ranges = starts.clone().zip(starts.skip(1));
    rows.all().zip(ranges.map(|(first, end)| first..end))
}

impl Wanted {
    fn rows(&self, scheme: &Scheme) -> Result<Rows> {
        let mut found: Vec<(&str, Result<Rows>)> = Vec::new();
        for closure in scheme.closures.iter().filter(|_| !self.periodic) {
            let own = self.bands(closures::kernels(scheme, closure));
            found.extend(own.map(|rows| (closure.name.as_str(), rows)));
        }
        for (position, relation) in scheme.relations.iter().enumerate() {
            let is_twin = |other: &Relation| other.tuned == Some(relation.name.clone());
            let own = match (self.periodic, &relation.tuned) {
                (false, _) => self.bands(relations::with_end_rows(scheme, position)),
                _ if self.name.is_none() && scheme.relations.iter().any(is_twin) => None,
                (true, Some(twin)) if self.tuned => {
                    relations::periodic(scheme, scheme.relation(twin)?)
                }
                (true, _) => relations::periodic(scheme, relation),
            };
            found.extend(own.map(|rows| (relation.name.as_str(), rows)));
        }
        let names = Vec::from_iter(found.iter().map(|(name, _)| *name));
        let chosen = match &self.name {
            Some(name) => names.iter().position(|own| own == name),
            None => (names.len() == 1).then_some(0),
        };
        match (chosen, &self.name) {
            (Some(position), _) => found.swap_remove(position).1,
            _ if names.is_empty() && self.periodic => Err(unfit(
                "this scheme has no relation between two derivatives on one axis",
                "for a time step or several axes, generate its kernels",
            )),
            _ if names.is_empty() => Err(unfit(
                "this scheme has no relation with rows for both ends",
                "derive them with `given` or a table `[ends.NAME]`, write them as relations, or ask for a periodic grid",
            )),
            (None, Some(name)) => Err(Error::new(format!("there is no system `{name}`"))
                .help(format!("choose one of: {}", names.join(", ")))),
            (None, None) => Err(Error::new("this scheme has several systems")
                .help(format!("name one of: {}", names.join(", ")))),
        }
    }

    /// The space's own system comes before the tuned one.
    fn bands(&self, requests: Result<Vec<Request>>) -> Option<Result<Rows>> {
        let chosen = requests.map(|requests| {
            let mut all = requests.into_iter().filter(|own| own.job == Job::Bands);
            let request = if self.tuned {
                all.next_back()
            } else {
                all.next()
            };
            request.map(|own| own.rows)
        });
        chosen.transpose()
    }

    fn check_names(&self, scheme: &Scheme, rows: &Rows) -> Result<()> {
        let mut needed = rows.parameters();
        needed.extend(rows.all().flatten().filter_map(|term| match &term.operand {
            Operand::Constant { datum, .. } => datum.as_ref().map(|own| name_of(own).to_owned()),
            _ => None,
        }));
        let mut known: BTreeSet<String> = &needed | &scheme.parameters();
        known.extend(rows.data.iter().map(|own| name_of(own).to_owned()));
        known.insert(STEP.to_owned());
        if let Some(name) = self.values.keys().find(|name| !known.contains(*name)) {
            return Err(Error::new(format!("this system takes no `{name}`"))
                .help(format!("it takes: {}", Vec::from_iter(known).join(", "))));
        }
        needed.retain(|name| !self.values.contains_key(name));
        if needed.is_empty() {
            return Ok(());
        }
        let names = Vec::from_iter(needed).join(", ");
        Err(
            Error::new(format!("this system needs a value for: {names}"))
                .help("give each by its name; `left_d1` is y' at the left end"),
        )
    }

    fn block(&self, row: &Row, rows: Range<usize>) -> Result<Block> {
        let (mut a, mut b, mut c) = (BTreeMap::new(), BTreeMap::new(), Value::zero());
        for term in row {
            let sum = match &term.operand {
                Operand::Unknown => a.entry(term.offsets[0]).or_insert_with(Value::zero),
                Operand::Input(_) => b.entry(term.offsets[0]).or_insert_with(Value::zero),
                Operand::Constant { factor, datum } => {
                    let given = datum.as_ref().and_then(|own| self.values.get(name_of(own)));
                    c = c + &term.weight * factor * given.unwrap_or(&Value::one());
                    continue;
                }
            };
            *sum = &*sum + &term.weight;
        }
        let rounded = |entries: BTreeMap<i64, Value>| -> Result<BTreeMap<i64, f64>> {
            let entry = |(offset, value)| Ok((offset, self.number(value)?));
            entries.into_iter().map(entry).collect()
        };
        Ok(Block {
            rows,
            a: rounded(a)?,
            b: rounded(b)?,
            c: self.number(c)?,
        })
    }

    /// The step goes in last, since a parameter may be given in terms of it.
    fn number(&self, mut value: Value) -> Result<f64> {
        let parameters = self.values.iter().filter(|(name, _)| *name != STEP);
        for (name, at) in parameters.chain(self.values.get_key_value(STEP)) {
            value = value.substitute(name, at)?;
        }
        let number = value.to_f64().filter(|number| number.is_finite());
        number.ok_or_else(|| {
            Error::new(format!("an entry, `{value}`, is no finite number"))
                .help("give finite numbers as values; only `h` may stand in them")
        })
    }
}

fn name_of(scalar: &Scalar) -> &str {
    let (Scalar::Symbol(name) | Scalar::Datum { name, .. }) = scalar;
    name
}
