//! The cells of the parameters on which some inequalities hold for all modes, or fail for one.

use super::Region;
use super::positivity::{Inequalities, Signed, cheapest_order, names_of};
use crate::algebra::{Cells, Constraint, Point, Value};
use crate::limits;
use crate::syntax::{Comparison, Expr, Reader, Text};
use std::cmp::Ordering;

/// A point of an open cell, and whether the inequalities hold on that cell.
pub(super) struct CellPoint {
    pub point: Point,
    pub holds: bool,
}

/// The cells of the parameters on which some inequalities hold throughout, or fail throughout.
pub(super) struct Atlas {
    /// The polynomials on whose zeros that may change.
    pub edges: Vec<Value>,
    /// Those, and all that part the cells.
    walls: Vec<Value>,
    pub samples: Vec<CellPoint>,
}

impl Atlas {
    pub fn new(inequalities: &Inequalities, bounds: &[Value], more_edges: &[Value]) -> Atlas {
        let mut all: Vec<Signed> = inequalities.signed();
        for signed in &mut all {
            let within = [bounds, &signed.squares].concat();
            signed.factors.iter_mut().for_each(|factor| {
                *factor = factor
                    .sign_within(&within)
                    .map_or(factor.clone(), |sign| (sign as i32).into())
            });
        }
        let shadow = |signed: &Signed| {
            let (mut names, modes): (Vec<String>, Vec<String>) =
                names_of(signed.factors.iter().chain(&signed.squares).chain(bounds))
                    .into_iter()
                    .partition(|name| !inequalities.modes.contains(name));
            let kept = names.len();
            names.extend(modes);
            Cells::shadow(
                &names,
                kept,
                &signed.factors,
                &[bounds, &signed.squares].concat(),
            )
        };
        let edges: Vec<Value> = all
            .iter()
            .flat_map(shadow)
            .chain(more_edges.iter().cloned())
            .collect();
        let mut names = cheapest_order(&edges, bounds);
        let idle = names_of(&inequalities.values)
            .into_iter()
            .filter(|name| !names.contains(name) && !inequalities.modes.contains(name));
        names.extend(idle.collect::<Vec<_>>());
        let cells = Cells::new(&names, &edges, bounds);
        let sample = |point: Point| CellPoint {
            holds: all.iter().all(|signed| {
                signed
                    .at(&point)
                    .is_ok_and(|own| own.negative_point(&[]).is_none())
            }),
            point,
        };
        let edges = Cells::shadow(&names, names.len(), &edges, bounds);
        Atlas {
            edges,
            walls: cells.walls(),
            samples: cells.points().into_iter().map(sample).collect(),
        }
    }

    /// Lists of signs that hold on all cells of one kind together, and on no other. `None` if the walls do not tell them.
    pub fn pieces(&self, wanted: bool) -> Option<Vec<Vec<Value>>> {
        let mut walls = self.walls.clone();
        walls.sort_by_cached_key(|wall| {
            (
                !self.edges.contains(wall),
                wall.parameters()
                    .iter()
                    .map(|name| wall.degree_in(name))
                    .sum::<u16>(),
                wall.size(),
            )
        });
        let signs: Vec<Vec<Ordering>> = self
            .samples
            .iter()
            .map(|sample| {
                walls
                    .iter()
                    .map(|wall| wall.sign_at(&sample.point))
                    .collect()
            })
            .collect();
        let (inside, outside): (Vec<usize>, Vec<usize>) =
            (0..signs.len()).partition(|cell| self.samples[*cell].holds == wanted);
        let meets = |piece: &[(usize, Ordering)], cell: &usize| {
            piece
                .iter()
                .all(|(wall, sign)| signs[*cell][*wall] == *sign)
        };
        let is_pure = |piece: &[(usize, Ordering)]| {
            limits::charge(5 * outside.len() as u64 + 5 * piece.len() as u64);
            !outside.iter().any(|cell| meets(piece, cell))
        };
        let mut pieces: Vec<Vec<(usize, Ordering)>> = Vec::new();
        for cell in &inside {
            if pieces.iter().any(|piece| meets(piece, cell)) {
                continue;
            }
            let mut piece: Vec<(usize, Ordering)> =
                signs[*cell].iter().copied().enumerate().collect();
            is_pure(&piece).then_some(())?;
            // Walls that no cell of this kind lies beyond are the likeliest edges, and are dropped last.
            piece.sort_by_key(|literal| !inside.iter().all(|own| meets(&[*literal], own)));
            for position in (0..piece.len()).rev() {
                let literal = piece.remove(position);
                if !is_pure(&piece) {
                    piece.insert(position, literal);
                }
            }
            pieces.push(piece);
        }
        for position in (0..pieces.len()).rev() {
            let own = pieces.remove(position);
            if !inside
                .iter()
                .all(|cell| pieces.iter().any(|piece| meets(piece, cell)))
            {
                pieces.insert(position, own);
            }
        }
        Some(
            pieces
                .iter()
                .map(|piece| {
                    piece
                        .iter()
                        .map(|(wall, sign)| &walls[*wall] * Value::from(*sign as i32))
                        .collect()
                })
                .collect(),
        )
    }

    /// With one parameter: the intervals. `holds_at` tells whether an end, or a lone point, belongs to them.
    pub fn intervals(
        &self,
        name: &str,
        holds_at: &dyn Fn(&Value) -> Option<bool>,
        is_closed: bool,
    ) -> Region {
        let mut roots: Vec<(Value, bool)> = self
            .edges
            .iter()
            .filter_map(Value::real_zeros)
            .flatten()
            .collect();
        let place = Value::roughly_exact;
        roots.sort_by_cached_key(|(root, _)| place(root));
        let (mut pieces, mut open): (Vec<Vec<Comparison>>, Option<Vec<Comparison>>) =
            (Vec::new(), None);
        let link =
            |lesser: Expr, greater: Expr, holds: bool| Comparison::new(lesser, greater, !holds);
        for (position, sample) in self.samples.iter().enumerate() {
            open = open.or(sample.holds.then(Vec::new));
            let Some(next) = self.samples.get(position + 1) else {
                break;
            };
            let between: Vec<_> = roots
                .iter()
                .filter(|(root, _)| {
                    sample.point[name] < place(root) && place(root) < next.point[name]
                })
                .collect();
            let nearest = if sample.holds {
                between.first()
            } else {
                between.last()
            };
            let Some((root, is_exact)) = nearest else {
                continue;
            };
            let shown = if *is_exact {
                root.to_expr()
            } else {
                decimal(root)
            };
            let known = holds_at(root).filter(|_| *is_exact);
            let holds = known.unwrap_or(
                (sample.holds && next.holds) || (is_closed && (sample.holds || next.holds)),
            );
            if !(holds && sample.holds && next.holds) {
                let upper = link(Expr::name(name), shown.clone(), holds);
                let lower = vec![link(shown, Expr::name(name), holds)];
                let ending = open
                    .take()
                    .or((holds && !next.holds).then(|| lower.clone()));
                pieces.extend(ending.map(|piece| [piece, vec![upper]].concat()));
                open = next.holds.then_some(lower);
            }
        }
        pieces.extend(open);
        Region { pieces }
    }

    /// Like [`pieces`](Self::pieces). By Thom's lemma, the derivatives of the walls part what the walls do not.
    pub fn separating(
        &self,
        inequalities: &Inequalities,
        bounds: &[Value],
        wanted: bool,
    ) -> Option<Vec<Vec<Value>>> {
        self.pieces(wanted).or_else(|| {
            let slopes = self.walls.iter().flat_map(|wall| {
                wall.parameters()
                    .into_iter()
                    .filter(|name| wall.degree_in(name) > 1)
                    .filter_map(|name| wall.derivative(&name).ok())
            });
            Atlas::new(inequalities, bounds, &slopes.collect::<Vec<_>>()).pieces(wanted)
        })
    }
}

fn decimal(root: &Value) -> Expr {
    let text = Text::new(&root.to_decimal(12).unwrap_or_default());
    Reader::plain()
        .expression(&text)
        .unwrap_or_else(|_| root.to_expr())
}

impl Region {
    /// The pieces on which some inequalities hold, with their edges; or on which they fail, without.
    pub(super) fn pieces(
        inequalities: &Inequalities,
        bounds: &[Value],
        wanted: bool,
    ) -> Option<Vec<Vec<Constraint>>> {
        let pieces =
            Atlas::new(inequalities, bounds, &[]).separating(inequalities, bounds, wanted)?;
        Some(
            pieces
                .into_iter()
                .map(|piece| {
                    piece
                        .into_iter()
                        .map(|value| Constraint {
                            value,
                            strict: !wanted,
                        })
                        .collect()
                })
                .collect(),
        )
    }
}
