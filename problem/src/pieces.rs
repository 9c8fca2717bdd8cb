//! The solution between the nodes, as a member of the space that its scheme was derived for.
//!
//! The rule is one more relation, `y[r] = ? y[..] + ? y''[..]`, exact on that space and on as few nodes as can be.

use crate::roles::top;
use spline_solver::{Pieces, Term};
use spline_symbolic::algebra::{Point, Value};
use spline_symbolic::derive::{Relation, STEP};
use spline_symbolic::document::{Item, Table};
use spline_symbolic::{Error, Result, Scheme, limits};
use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, PoisonError};

/// A point value, as its derivative and its node, counted from the first node in the cell at hand.
type Datum = (u32, i64);

/// A scheme's space. Rules are derived when they are first needed, since most runs need none.
#[derive(Debug)]
pub(crate) struct OwnSpace {
    span: Vec<Value>,
    continuity: Option<i64>,
    /// The derivative that the scheme links with y.
    derivative: u32,
    /// The distance from a knot to the next node.
    shift: Value,
    settings: Vec<(String, Value)>,
    /// The name of the distance from the cell's left knot.
    place: String,
    rules: Mutex<BTreeMap<Vec<Datum>, Result<Relation>>>,
}

/// A space on cells of one width.
#[derive(Debug)]
pub(crate) struct OwnPieces {
    pub space: Arc<OwnSpace>,
    pub width: f64,
}

impl OwnSpace {
    /// The space of an interior relation, or that of its basis; `None` if it has neither on equal cells.
    pub(crate) fn of(
        file: &Table,
        scheme: &Scheme,
        interior: &Relation,
        settings: &[(String, Value)],
    ) -> Result<Option<OwnSpace>> {
        let written = file
            .section("relation")?
            .iter()
            .find(|item| item.key() == interior.name);
        let basis = written
            .map(|item| item.table()?.read("basis", Item::string))
            .transpose()?
            .flatten();
        let (span, continuity, knots) = match (basis, &interior.space) {
            (Some(name), _) => {
                let basis = scheme.basis(&name)?;
                // The shifts of a basis with a shape parameter fill only a part of its space.
                let whole = basis
                    .space
                    .as_ref()
                    .filter(|space| space.span.len() == basis.pieces.len());
                let span = whole.map_or(&basis.pieces, |space| &space.span);
                (span.clone(), Some(basis.checks()?.continuity()), None)
            }
            (None, Some(space)) => (
                space.span.clone(),
                space.continuity.map(i64::from),
                space.knots.clone(),
            ),
            (None, None) => return Ok(None),
        };
        let set = |value: &Value| {
            settings
                .iter()
                .try_fold(value.clone(), |value, (name, at)| {
                    value.substitute(name, at)
                })
        };
        let knots = knots
            .unwrap_or(vec![Value::zero()])
            .iter()
            .map(set)
            .collect::<Result<Vec<_>>>()?;
        let (Some(knot), Some(term)) = (knots.first(), interior.terms.first()) else {
            return Ok(None);
        };
        let distance = &set(&term.offset)? - knot;
        let is_uniform = knots
            .windows(2)
            .all(|pair| &pair[1] - &pair[0] == Value::one());
        let Some(distance) = distance.as_rational().filter(|_| is_uniform) else {
            return Ok(None);
        };
        let mut place = String::from("r");
        while span.iter().any(|function| function.depends_on(&place))
            || settings.iter().any(|(name, _)| *name == place)
        {
            place.push('r');
        }
        Ok(Some(OwnSpace {
            span,
            continuity,
            derivative: top(interior),
            shift: distance.clone().rem_floor().into(),
            settings: settings.to_vec(),
            place,
            rules: Mutex::default(),
        }))
    }

    /// The rule on the fewest point values that fix y in a cell, of those on the nodes `first..=last`.
    fn rule(&self, first: i64, last: i64) -> Result<Relation> {
        let (reach, shift) = (self.span.len() as i64, self.shift.to_f64().unwrap_or(0.0));
        let mut nodes: Vec<i64> = (first.max(-reach)..=last.min(reach)).collect();
        let distance = |node: i64| (node as f64 + shift - 0.5).abs();
        nodes.sort_by(|&a, &b| distance(a).total_cmp(&distance(b)));
        let data: Vec<Datum> = nodes
            .into_iter()
            .flat_map(|node| [(0, node), (self.derivative, node)])
            .collect();
        let mut rules = self.rules.lock().unwrap_or_else(PoisonError::into_inner);
        rules
            .entry(data)
            .or_insert_with_key(|data| limits::guard(|| self.narrowest(data)))
            .clone()
    }

    fn narrowest(&self, data: &[Datum]) -> Result<Relation> {
        let mut chosen = Vec::new();
        for &datum in data {
            chosen.push(datum);
            // A value that the others already fix would leave the weights open.
            if chosen.len() > 1
                && self
                    .exact_rule(&self.sample(datum), &chosen[..chosen.len() - 1])
                    .is_ok()
            {
                chosen.pop();
            } else if chosen.len() >= self.span.len()
                && let Ok(mut scheme) = self.exact_rule(&format!("y[{}]", self.place), &chosen)
            {
                for (name, value) in &self.settings {
                    if scheme.parameters().contains(name) {
                        scheme.substitute(name, value)?;
                    }
                }
                return scheme.relation("rule").cloned();
            }
        }
        Err(Error::new(
            "the values at the nodes do not fix a member of the scheme's space",
        ))
    }

    fn sample(&self, (derivative, node): Datum) -> String {
        format!("y^({derivative})[{}]", &self.shift + Value::from(node))
    }

    fn exact_rule(&self, wanted: &str, data: &[Datum]) -> Result<Scheme> {
        let terms: Vec<String> = data
            .iter()
            .map(|&datum| format!("? {}", self.sample(datum)))
            .collect();
        let mut keys = vec![
            (
                "relation.rule.equation",
                format!("{wanted} = {}", terms.join(" + ")),
            ),
            ("relation.rule.exact_on", "own".to_owned()),
        ];
        keys.extend(
            self.span
                .iter()
                .map(|function| ("space.own.span", function.to_string())),
        );
        keys.extend(
            self.continuity
                .map(|continuity| ("space.own.continuity", continuity.to_string())),
        );
        let (table, source) = Table::from_options(&Vec::from_iter(
            keys.into_iter()
                .map(|(key, value)| (key.to_owned(), "", value)),
        ));
        Scheme::from_table(&table, &source)
    }

    /// Why there is no rule on a grid of this many cells, if there is none.
    pub(crate) fn fault(&self, cells: usize) -> Option<Error> {
        let middle = (cells / 2) as i64;
        self.rule(-middle, cells as i64 - middle).err()
    }
}

impl Pieces for OwnPieces {
    fn terms(&self, position: f64, cells: usize) -> Option<Vec<Term>> {
        let space = &*self.space;
        let from_knot = position + space.shift.to_f64()?;
        let cell = from_knot.floor();
        let rule = space
            .rule(-(cell as i64), cells as i64 - cell as i64)
            .ok()?;
        let point = Point::from([
            (STEP.to_owned(), rug::Rational::from_f64(self.width)?),
            (
                space.place.clone(),
                rug::Rational::from_f64(from_knot - cell)?,
            ),
        ]);
        // The relation is the wanted value minus the terms.
        let known = rule
            .terms
            .iter()
            .filter(|term| !term.offset.depends_on(&space.place));
        let terms = known.map(|term| {
            let weight = limits::guard(|| Ok(term.weight.to_float(&point, 64))).ok()??;
            Some((
                term.derivative,
                cell + (&term.offset - &space.shift).to_f64()?,
                -weight.to_f64(),
            ))
        });
        terms.collect()
    }
}
