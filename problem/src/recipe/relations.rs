//! From the relations that a method lists to a closed system: one for each derivative inside, and the rows at each end.

use super::values::{Values, formula_for};
use crate::key::Side;
use crate::roles::{self, top};
use spline_solver::Term;
use spline_solver::general::{Form, Relations};
use spline_symbolic::derive::{Reading, Relation, Space};
use spline_symbolic::syntax::Expr;
use spline_symbolic::{Error, Result, Scheme};
use std::collections::{BTreeMap, BTreeSet};

/// The relation that gives one derivative at the inner nodes.
struct Family {
    /// Counted from the node that it is for.
    terms: Vec<Term>,
    /// Whether it leads to the equation's highest derivative, so that the conditions take the place of its end rows.
    is_main: bool,
}

/// A derivative at a node that the interior relation does not reach, counted inwards from the end.
#[derive(Clone, Copy)]
struct Slot {
    derivative: u32,
    node: i64,
}

fn mirrored(terms: &[Term]) -> Vec<Term> {
    terms
        .iter()
        .map(|&(derivative, node, weight)| {
            (
                derivative,
                -node,
                if derivative % 2 == 0 { weight } else { -weight },
            )
        })
        .collect()
}

/// The terms with their nodes counted from one of them.
fn counted_from(origin: f64, terms: Vec<Term>, relation: &Relation) -> Result<Vec<Term>> {
    if terms.iter().any(|term| (term.1 - origin).fract() != 0.0) {
        return Err(Error::new(format!(
            "the nodes of `{}` are not whole cells apart",
            relation.name
        ))
        .help("collocate its spline at the mid-knots, with `basis`"));
    }
    Ok(terms
        .into_iter()
        .map(|(derivative, node, weight)| (derivative, node - origin, weight))
        .collect())
}

struct System<'a> {
    families: BTreeMap<u32, Family>,
    /// The order of the first relation, which derived rows keep.
    order: i64,
    /// Its spline, whose own rows are derived where they exist.
    space: Option<&'a Space>,
    values: &'a Values,
}

impl System<'_> {
    /// How far inside an end a family's relation first fits.
    fn reach(&self, derivative: u32, side: Side) -> i64 {
        self.families[&derivative]
            .terms
            .iter()
            .map(|term| side.of([-term.1, term.1]) as i64)
            .max()
            .unwrap_or(0)
    }

    /// The slots of one end, those that most need a row first.
    fn slots(&self, side: Side) -> Vec<Slot> {
        let mut slots = Vec::from_iter(self.families.keys().flat_map(|&derivative| {
            (0..self.reach(derivative, side)).map(move |node| Slot { derivative, node })
        }));
        slots.sort_by_key(|slot| (self.families[&slot.derivative].is_main, -slot.node));
        slots
    }

    /// A row for the left end that gives a slot.
    fn row(&self, Slot { derivative, node }: Slot) -> Result<Vec<Term>> {
        let higher = self
            .families
            .range(derivative + 1..)
            .find(|(_, own)| own.is_main)
            .filter(|_| {
                self.families
                    .get(&derivative)
                    .is_none_or(|own| !own.is_main)
            });
        let values = |count: i64| (0..count).map(|node| (0, node));
        let relation = match higher {
            Some((&main, family)) => {
                let spread = family
                    .terms
                    .iter()
                    .filter(|term| term.0 == main)
                    .map(|term| term.1.abs() as i64)
                    .max()
                    .unwrap_or(0);
                let (least, width) = (
                    self.order + i64::from(derivative) - 1 - i64::from(main),
                    i64::from(main),
                );
                let last = least.max(spread).max(node).max(if self.space.is_some() {
                    width - 1
                } else {
                    0
                });
                formula_for(
                    (derivative, node.into()),
                    values(width).chain((0..=last).map(|node| (main, node))),
                    self.space,
                )?
            }
            None => formula_for(
                (derivative, node.into()),
                values(i64::from(derivative) + self.order),
                None,
            )?,
        };
        self.values.terms(&relation)
    }
}

/// `conditions` is `None` if the ends are joined.
pub(super) fn closed(
    listed: &[Relation],
    equation: &Form,
    conditions: Option<&[Vec<Form>; 2]>,
    values: &Values,
) -> Result<Relations> {
    let highest = equation.highest() as u32;
    let Some(first) = listed.first().filter(|_| {
        listed
            .iter()
            .all(|relation| (1..=highest).contains(&top(relation)))
    }) else {
        let error = Error::new(format!(
            "the method's relations must each hold a derivative, and none above the equation's highest, which is {highest}"
        ));
        return Err(error.help("list the interior relation, and then its end rows"));
    };
    let mut needed: BTreeSet<u32> = equation
        .inputs
        .iter()
        .map(|input| input.space as u32)
        .collect();
    // A relation for y'' serves for y'''' too, applied twice.
    let base = Some(top(first))
        .filter(|own| {
            listed.iter().all(|relation| top(relation) < highest) && highest.is_multiple_of(*own)
        })
        .unwrap_or(highest);
    let space = first
        .space
        .as_ref()
        .filter(|space| space.continuity.is_some());
    let mut system = System {
        families: BTreeMap::new(),
        order: (first.observed_order()?.clamp(2, 10) + 1) / 2 * 2,
        space,
        values,
    };
    let mut rows: [Vec<Vec<Term>>; 2] = Default::default();
    for relation in listed {
        let (own, terms) = (top(relation), values.terms(relation)?);
        if (own == base || needed.contains(&own)) && !system.families.contains_key(&own) {
            let centre = terms
                .iter()
                .filter(|term| term.0 == own)
                .max_by(|a, b| a.2.abs().total_cmp(&b.2.abs()))
                .map_or(0.0, |term| term.1);
            needed.extend(relation.derivatives());
            system.families.insert(
                own,
                Family {
                    terms: counted_from(centre, terms, relation)?,
                    is_main: own == base,
                },
            );
        } else {
            let side = roles::side(relation, own.max(base)).unwrap_or(Side::Left);
            let turned = side.of([terms.clone(), mirrored(&terms)]);
            rows[side as usize].push(counted_from(
                turned.iter().map(|term| term.1).fold(f64::MAX, f64::min),
                turned,
                relation,
            )?);
        }
    }
    for lift in (base..highest).step_by(base as usize) {
        let terms = system.families[&base]
            .terms
            .iter()
            .map(|&(derivative, node, weight)| (derivative + lift, node, weight))
            .collect();
        system.families.insert(
            base + lift,
            Family {
                terms,
                is_main: true,
            },
        );
    }
    for derivative in needed.into_iter().filter(|derivative| *derivative > 0) {
        let reach = (i64::from(derivative) + system.order - 1) / 2;
        if let std::collections::btree_map::Entry::Vacant(entry) = system.families.entry(derivative)
        {
            let terms = values.terms(&formula_for(
                (derivative, 0.into()),
                (-reach..=reach).map(|node| (0, node)),
                None,
            )?)?;
            entry.insert(Family {
                terms,
                is_main: derivative == highest,
            });
        }
    }
    let mut closed = Relations {
        interior: system
            .families
            .values()
            .map(|own| own.terms.clone())
            .collect(),
        ..Relations::default()
    };
    let Some(conditions) = conditions else {
        return Ok(closed);
    };
    let spare = Side::BOTH
        .map(|side| system.slots(side).len() as i64 - conditions[side as usize].len() as i64);
    for side in Side::BOTH {
        let (end, other) = (side as usize, 1 - side as usize);
        let given: BTreeSet<u32> = conditions[end]
            .iter()
            .flat_map(|form| &form.inputs)
            .map(|input| input.space as u32)
            .collect();
        let is_known =
            |derivative: &u32| *derivative == 0 || system.families.contains_key(derivative);
        // An end with more conditions than it has slots leaves fewer rows to the other.
        let mut pending = system.slots(side);
        let open = pending.split_off((spare[end] + spare[other].min(0)).max(0) as usize);
        pending.splice(
            0..0,
            given
                .iter()
                .filter(|own| !is_known(own))
                .map(|&derivative| Slot {
                    derivative,
                    node: 0,
                }),
        );
        let fits = |row: &&Vec<Term>| {
            row.iter()
                .all(|term| is_known(&term.0) || (given.contains(&term.0) && term.1 == 0.0))
        };
        let mut own: Vec<Vec<Term>> = rows[if rows[end].iter().any(|row| fits(&row)) {
            end
        } else {
            other
        }]
        .iter()
        .filter(fits)
        .cloned()
        .collect();
        if own.len() > pending.len() {
            let error = Error::new(format!(
                "the method lists {} row(s) for the {} end, which needs {}",
                own.len(),
                side.of(["left", "right"]),
                pending.len()
            ));
            return Err(error.help("list the interior relation of each derivative first, and then only the end rows that the system needs"));
        }
        for row in &own {
            pending.remove(
                pending
                    .iter()
                    .position(|slot| row.iter().any(|term| term.0 == slot.derivative))
                    .unwrap_or(0),
            );
        }
        own.extend(
            pending
                .into_iter()
                .map(|slot| system.row(slot))
                .collect::<Result<Vec<_>>>()?,
        );
        closed.ends[end] = own
            .iter()
            .map(|row| side.of([row.clone(), mirrored(row)]))
            .collect();
        closed.open[end] = open
            .into_iter()
            .map(|slot| (slot.derivative, side.of([slot.node, -slot.node])))
            .collect();
    }
    Ok(closed)
}

/// The relation as it is written, if the method gives values to the weights that were solved for.
pub(super) fn as_given(
    relation: &Relation,
    scheme: &Scheme,
    with: &[(String, Expr)],
) -> Result<Relation> {
    let parameters = relation.parameters();
    let solved = relation
        .coefficients
        .iter()
        .map(|own| &own.name)
        .filter(|name| !parameters.contains(*name));
    let (given, open): (Vec<_>, Vec<_>) =
        solved.partition(|name| with.iter().any(|(own, _)| own == *name));
    let (Some(name), Some(equation)) = (given.first(), &relation.equation) else {
        return Ok(relation.clone());
    };
    let refusal = |cause: &str| {
        Error::new(format!(
            "`{}` is solved for `{name}`, {cause}",
            relation.name
        ))
        .help(format!(
            "give all its weights in `with`, or add `keep = [\"{name}\"]` to the relation"
        ))
    };
    if let Some(other) = open.first() {
        return Err(refusal(&format!(
            "and also for `{other}`, which has no value here"
        )));
    }
    match Reading::of(equation, &scheme.context.reader.notation, &())? {
        Reading::Relation(read) => Relation::from_terms(&relation.name, read.terms),
        _ => Err(refusal("and its powers of h depend on that")),
    }
}
