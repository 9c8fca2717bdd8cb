//! End conditions: the rows that close the system of an interior relation, for given boundary data.

use super::discover::{exact_on, finish, highest_order, tuned};
use super::shape::Shape;
use super::{Relation, Space};
use crate::algebra::{Row, System, Value};
use crate::stencil::Mesh;
use crate::{Error, Result, limits};

/// The end conditions of an interior relation, as the names of the relations that were derived.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Closure {
    /// Its name in the scheme.
    pub name: String,
    /// The interior relation.
    pub interior: String,
    /// The derivative whose values at the nodes the closed system gives.
    pub solves_for: u32,
    /// The left end, where node 0 is the boundary and the nodes rise.
    pub left: Side,
    /// The right end, where node 0 is the boundary and the nodes fall.
    pub right: Side,
}

/// The rows at one end, nearest to the boundary first.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Side {
    /// The derivatives that are given at the boundary.
    pub given: Vec<u32>,
    /// The rows that are exact on the interior relation's space; none if it has no space.
    pub own: Vec<String>,
    /// The rows of the same shape with the highest order.
    pub tuned: Vec<String>,
}

/// The interior relation, as the ends need it.
struct Interior<'a> {
    relation: &'a Relation,
    families: [u32; 2],
    width: usize,
    /// 0 for nodes at the knots, 1/2 for nodes between them.
    shift: Value,
}

/// Derives the rows at both ends. The right end is solved for, not reflected: a space may lack symmetry.
pub(crate) fn close(
    name: &str,
    relation: &Relation,
    given: [Vec<u32>; 2],
) -> Result<(Closure, Vec<Relation>)> {
    let interior = Interior::of(relation)?;
    let missing = interior.width - 1;
    let [low, high] = interior.families;
    let interpolates = interior.interpolates(&given);
    // Where the lower derivative is known at every node, its value at the boundary is no condition.
    let conditions = given.each_ref().map(|given| {
        given
            .iter()
            .filter(|&&order| !interpolates || order != low)
            .count()
    });
    let at_left = if conditions[0] + conditions[1] == missing {
        conditions[0]
    } else {
        missing.div_ceil(2)
    };
    let (mut sides, mut relations) = (Vec::new(), Vec::new());
    for ((given, missing), (end, direction)) in given
        .into_iter()
        .zip([at_left, missing - at_left])
        .zip([("left", 1), ("right", -1)])
    {
        // The higher derivative alone closes a three-point spline too, as it does the natural cubic.
        let is_natural = missing == 1 && relation.space.is_some() && given == [high];
        let has_value = interior.shift.is_zero()
            && (given.contains(if interpolates { &high } else { &low }) || is_natural);
        let count = missing.saturating_sub(usize::from(has_value));
        let mut side = Side {
            given,
            ..Side::default()
        };
        for row in 0..count {
            let name = if count == 1 {
                format!("{name}_{end}")
            } else {
                format!("{name}_{end}{}", row + 1)
            };
            let nodes = interior.width - count + row;
            let (mut own, anchor) =
                interior.narrowest_row(&name, &side.given, nodes, interpolates, direction)?;
            if own.space.is_some() {
                let best = tuned(&own, anchor)?;
                own.tuned = Some(best.name.clone());
                side.own.push(name);
                side.tuned.push(best.name.clone());
                relations.extend([own, best]);
            } else {
                side.tuned.push(name);
                relations.push(own);
            }
        }
        sides.push(side);
    }
    let (right, left) = (
        sides.pop().unwrap_or_default(),
        sides.pop().unwrap_or_default(),
    );
    Ok((
        Closure {
            name: name.to_owned(),
            interior: relation.name.clone(),
            solves_for: if interpolates { high } else { low },
            left,
            right,
        },
        relations,
    ))
}

impl Interior<'_> {
    fn of(relation: &Relation) -> Result<Interior<'_>> {
        let unsuited = || {
            Error::new(format!("end conditions cannot be found for `{}`", relation.name))
                .help("it must relate two derivatives, on nodes that are all knots or all mid-knots, of a uniform mesh or of `mesh = \"uneven\"`")
        };
        let families = <[u32; 2]>::try_from(relation.derivatives()).map_err(|_| unsuited())?;
        let index = |place: &Value| {
            place
                .parameters()
                .iter()
                .filter(|name| relation.mesh.is_width(name))
                .try_fold(place.clone(), |place, width| {
                    place.replace(width, &Value::one())
                })
        };
        let doubled = relation
            .terms
            .iter()
            .map(|term| (index(&term.offset).ok()? * Value::from(2)).as_integer())
            .collect::<Option<Vec<_>>>()
            .ok_or_else(unsuited)?;
        let (low, high) = (
            doubled.iter().copied().min().unwrap_or(0),
            doubled.iter().copied().max().unwrap_or(0),
        );
        let is_regular = relation.mesh != Mesh::Uniform
            || relation
                .space
                .as_ref()
                .is_none_or(|space| space.knots.is_none());
        if !is_regular
            || high - low > 2 * limits::SPLINE_CELLS as i64
            || doubled.iter().any(|node| (node - low) % 2 != 0)
        {
            return Err(unsuited());
        }
        Ok(Interior {
            relation,
            families,
            width: ((high - low) / 2 + 1) as usize,
            shift: Value::ratio(low.rem_euclid(2), 2),
        })
    }

    fn is_explicit(&self, derivative: u32) -> bool {
        self.relation
            .terms
            .iter()
            .filter(|term| term.derivative == derivative)
            .count()
            == 1
    }

    /// Whether the system is for the higher derivative, with the lower known at every node. An equation of
    /// first order takes one value of the lower, so one at each end can mean nothing else. An explicit
    /// formula has no system to close.
    fn interpolates(&self, given: &[Vec<u32>; 2]) -> bool {
        let [low, high] = self.families;
        high == low + 1 && !self.is_explicit(high) && given.iter().all(|given| given.contains(&low))
    }

    /// The row on the first `nodes` nodes or, where those are too few, with the lower derivative on more.
    fn narrowest_row(
        &self,
        name: &str,
        given: &[u32],
        nodes: usize,
        interpolates: bool,
        direction: i32,
    ) -> Result<(Relation, usize)> {
        // With no space to be exact on, the narrowest row would cost a compact scheme two orders.
        let least =
            usize::from(interpolates && self.relation.space.is_none() && self.shift.is_zero());
        for extra in least..=self.width {
            if let Some(row) = self.row(name, given, nodes, extra, direction)? {
                return Ok(row);
            }
        }
        let space = self.relation.space.as_ref().map_or("", |space| &space.name);
        Err(Error::new(format!(
            "no row `{name}` on up to {} nodes is exact on `{space}`",
            nodes + self.width
        ))
        .help(
            "give more derivatives at the boundary, or write the row as a relation with more nodes",
        ))
    }

    /// The row on the first `nodes` nodes and `extra` further values of the lower derivative, if there is one, and
    /// the position of its innermost value, whose weight is 1.
    fn row(
        &self,
        name: &str,
        given: &[u32],
        nodes: usize,
        extra: usize,
        direction: i32,
    ) -> Result<Option<(Relation, usize)>> {
        let mesh = self.relation.mesh;
        let places = (0..=nodes + extra)
            .map(|step| {
                mesh.position(&((&self.shift + Value::from(step)) * Value::from(direction)))
            })
            .collect::<Result<Vec<_>>>()?;
        let node = |step: usize| places[step].clone();

        let centre = nodes.saturating_sub(1 + (self.width - 1) / 2);
        // An explicit interior relation gets explicit rows.
        let steps = |derivative: u32| {
            if self.is_explicit(derivative) && self.relation.space.is_none() {
                centre..centre + 1
            } else if derivative == self.families[0] {
                0..nodes + extra
            } else {
                0..nodes
            }
        };
        let mut samples: Vec<_> = self
            .families
            .iter()
            .flat_map(|&derivative| steps(derivative).map(move |step| (derivative, node(step))))
            .collect();
        let (innermost, regular) = (steps(self.families[0]).len() - 1, samples.len());
        let data: Vec<_> = given
            .iter()
            .map(|&derivative| (derivative, Value::zero()))
            .filter(|sample| !samples.contains(sample))
            .collect();
        samples.extend(data);
        let shape = Shape::free(samples);
        let anchored = |mut system: System| {
            system
                .holds_with(Row::fixing(innermost, &Value::one()))
                .then_some(system)
        };
        let mut relation = match &self.relation.space {
            None => highest_order(name, &shape, innermost, &Value::one())?,
            Some(space) => {
                let mut found = None;
                for skipped in 0..=nodes + extra {
                    let space =
                        without_first_knots(space, mesh, skipped, nodes + extra, direction)?;
                    found =
                        anchored(exact_on(&shape, &space)?).map(|system| (system, space, skipped));
                    if found.is_some() {
                        break;
                    }
                }
                let Some((mut system, space, skipped)) = found else {
                    return Ok(None);
                };
                // Earlier rows could be added to this one. Dropping data, highest derivative first, rules that out.
                for unknown in (regular..shape.unknowns).rev() {
                    system.add(Row::fixing(unknown, &Value::zero()));
                }
                let mut relation = Relation {
                    space: Some(space),
                    ..finish(name, &shape, system)?
                };
                if skipped > 0 {
                    relation.notes.push(format!("The data do not fix the spline here, so the first {skipped} inner knot(s) are dropped (not-a-knot)."));
                }
                relation
            }
        };
        (relation.about, relation.derivative) = (node(centre), self.relation.derivative);
        let anchor = relation.terms.iter().position(|term| {
            (term.derivative, &term.offset) == (shape.nodes[innermost].0, &shape.nodes[innermost].1)
        });
        Ok(Some((relation, anchor.unwrap_or(0))))
    }
}

fn without_first_knots(
    space: &Space,
    mesh: Mesh,
    skipped: usize,
    nodes: usize,
    direction: i32,
) -> Result<Space> {
    let mut space = space.clone();
    if space.continuity.is_some() && (skipped > 0 || mesh != Mesh::Uniform) {
        let mut knots: Vec<i32> = [0]
            .into_iter()
            .chain(skipped as i32 + 1..=nodes as i32 + 1)
            .map(|knot| knot * direction)
            .collect();
        knots.sort_unstable();
        space.knots = Some(
            knots
                .into_iter()
                .map(|knot| mesh.position(&knot.into()))
                .collect::<Result<_>>()?,
        );
    }
    Ok(space)
}
