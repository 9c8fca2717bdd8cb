//! Puts each term of an equation at its place, in steps from one origin on each axis.
//!
//! Only what all terms share is taken for the origin. An index letter, a knot or a variable that one term has and
//! another lacks stays in the offsets, as a parameter.

use super::origin::origin;
use super::walk::{Printed, RUNNING, Sides, function_of};
use super::{
    Extent, Frame, Functional, Given, Leftover, Mesh, Operation, Stencil, Weighted, anchor_of,
};
use crate::algebra::Value;
use crate::syntax::{Axis, INDEX_LETTERS, Notation, Role};
use crate::{Error, Result};
use std::collections::{BTreeMap, BTreeSet};

struct Placer<'a> {
    frame: Frame,
    notation: &'a Notation,
    given: &'a Given,
    /// The index of the current node on each axis.
    anchors: BTreeMap<Axis, Value>,
    /// Whether knots or arguments are printed. Only then does it matter where the current node lies.
    is_located: bool,
}

pub(super) fn place(
    sides: Sides,
    frame: Frame,
    notation: &Notation,
    given: &Given,
) -> Result<Stencil> {
    let values = || {
        sides.terms.iter().flat_map(|term| {
            term.places
                .iter()
                .chain(term.integrals.iter().flat_map(|(_, ends)| ends))
                .chain([&term.weight])
        })
    };
    let is_located = sides.terms.iter().any(|term| term.sample.is_call)
        || values()
            .flat_map(Value::point_values)
            .any(|point| notation.is_mesh(&point.head.function));
    let mut placer = Placer {
        frame,
        notation,
        given,
        anchors: BTreeMap::new(),
        is_located,
    };
    placer.find_anchors(&sides.terms);
    placer.find_lengths(&sides.terms);
    placer.find_step(&sides.terms);
    placer.find_rates(&sides.terms);

    let (mut terms, mut leftovers) = (Vec::with_capacity(sides.terms.len()), Vec::new());
    for printed in &sides.terms {
        let term = placer
            .term(printed)
            .map_err(|error| error.at(printed.span))?;
        if printed.places.is_empty() {
            leftovers.push(Leftover::AtInnerPoint(term))
        } else {
            terms.push(term)
        }
    }
    for size in &sides.sizes {
        leftovers.push(Leftover::Order {
            size: placer.convert(&size.value)?,
            strict: size.strict,
        });
    }
    leftovers.extend(sides.is_open_ended.then_some(Leftover::Unspecified));

    let mut stencil = Stencil {
        terms,
        leftovers,
        constant: sides.constant,
        constant_span: sides.constant_span,
        frame: placer.frame,
        anchors: placer.anchors.clone(),
    };
    stencil.complete_axes()?;
    stencil.remove_origins(given, is_located)?;
    Ok(stencil)
}

impl Printed {
    /// The ends of the integral whose variable is this one of its places.
    fn ends_at(&self, position: usize) -> Option<&[Value; 2]> {
        let integral = self.integrals.iter().find(|(own, _)| *own == position);
        integral.map(|(_, ends)| ends)
    }

    /// Each index or argument with its axis; for an integral, its ends.
    fn located<'a>(&'a self, frame: &'a Frame) -> impl Iterator<Item = (Axis, &'a Value)> {
        self.sample.places().zip(&self.places).enumerate().flat_map(
            move |(position, ((axis, _), place))| {
                let ends = self.ends_at(position).map(|ends| &ends[..]);
                ends.unwrap_or(std::slice::from_ref(place))
                    .iter()
                    .map(move |place| (frame.axis(axis), place))
            },
        )
    }
}

impl Extent {
    /// The sum over a point, as the index in its place runs between two ends.
    fn repeated(&self, [first, last]: &[Value; 2]) -> Result<Extent> {
        match self {
            Extent::Point(at)
                if let Some((stride, start)) = at.linear_in(&RUNNING.name())
                    && stride.as_integer().is_some_and(|stride| stride != 0) =>
            {
                let [first, last] = [first, last].map(|end| &start + end * &stride);
                let (from, last, stride) =
                    if stride.constant_sign().is_some_and(|sign| sign.is_gt()) {
                        (first, last, stride)
                    } else {
                        (last, first, -stride)
                    };
                Ok(Extent::Sum {
                    from,
                    to: last + &stride,
                    stride,
                })
            }
            _ => Err(Error::unsupported(
                "the nodes of this sum are not a whole number of steps apart",
            )
            .help("list cases, as in `for = { n = \"1..6\" }`")),
        }
    }
}

impl Placer<'_> {
    fn axis_of_knot(&self, letter: &str) -> Axis {
        Axis::of_variable(letter)
            .filter(|axis| *axis != Axis::X)
            .unwrap_or(self.frame.first)
    }

    fn find_anchors(&mut self, terms: &[Printed]) {
        let mut counts: BTreeMap<Axis, Vec<(Value, usize)>> = BTreeMap::new();
        let mut count = |axis: Axis, index: &Value| {
            let (anchor, seen) = (
                anchor_of(index, &|name| self.given.parameters.contains(name)),
                counts.entry(axis).or_default(),
            );
            match seen.iter_mut().find(|(known, _)| *known == anchor) {
                Some((_, count)) => *count += 1,
                None => seen.push((anchor, 1)),
            }
        };
        for term in terms {
            for (axis, place) in term.located(&self.frame) {
                match term.sample.is_call {
                    true => place
                        .point_values()
                        .iter()
                        .for_each(|knot| count(axis, &knot.places[0])),
                    false => count(axis, place),
                }
            }
        }
        // A scheme file may write `y[0]` beside `y[i+1]`, so there a letter wins over plain numbers.
        let merit = |(anchor, count): &(Value, usize)| {
            (
                self.given.is_printed || !anchor.is_zero(),
                *count,
                std::cmp::Reverse(anchor.size()),
            )
        };
        self.anchors = counts
            .into_iter()
            .filter_map(|(axis, seen)| Some((axis, seen.into_iter().rev().max_by_key(merit)?.0)))
            .collect();
    }

    /// A name that is added to an argument as it stands is a length.
    fn find_lengths(&mut self, terms: &[Printed]) {
        let calls = || {
            terms
                .iter()
                .filter(|term| term.sample.is_call)
                .flat_map(|term| term.located(&self.frame))
        };
        let (mut lengths, mut steps) = (BTreeMap::new(), Vec::new());
        for (axis, place) in calls() {
            let is_length = |name: &String| {
                !self.frame.is_taken(name)
                    && place
                        .linear_in(name)
                        .is_some_and(|(slope, _)| !slope.is_zero() && slope.is_constant())
            };
            lengths.extend(
                place
                    .parameters()
                    .into_iter()
                    .filter(is_length)
                    .map(|name| (name, axis)),
            );
        }
        for axis in Axis::ALL {
            let step = &self.frame.steps[axis as usize];
            let is_shared = |name: &str| {
                calls().filter(|(own, _)| *own == axis).all(|(_, place)| {
                    place
                        .linear_in(name)
                        .is_some_and(|(slope, _)| slope == Value::one())
                })
            };
            let mut own = lengths.iter().filter(|(name, own)| {
                **own == axis && !is_shared(name) && Axis::of_variable(name).is_none()
            });
            let is_shared_step =
                axis != self.frame.first && *step == self.frame.steps[self.frame.first as usize];
            let is_printed = calls().any(|(own, place)| own == axis && place.depends_on(step))
                || (!is_shared_step
                    && terms.iter().any(|term| {
                        term.weight.depends_on(step)
                            || term.places.iter().any(|place| place.depends_on(step))
                    }));
            let only = own
                .next()
                .filter(|_| own.next().is_none() && !is_printed)
                .map(|(name, _)| name.clone());
            steps.extend(only.map(|name| (axis, name)));
        }
        for (axis, name) in steps {
            lengths.remove(&name);
            self.frame.steps[axis as usize] = name;
        }
        self.frame.lengths = lengths;
    }

    /// With no usual step printed, the step is the name whose powers follow the derivatives.
    fn find_step(&mut self, terms: &[Printed]) {
        let names: BTreeSet<String> = terms
            .iter()
            .flat_map(|term| term.weight.parameters())
            .collect();
        if !self.given.is_printed
            || self.frame.mesh != Mesh::Uniform
            || names.contains(&self.frame.steps[self.frame.primes as usize])
        {
            return;
        }
        let follows = |name: &&String| {
            let excess = |term: &Printed| {
                let [(power, _)] = term.weight.by_powers(name)?[..] else {
                    return None;
                };
                let order = i64::from(self.notation.order_of(&term.sample));
                Some((
                    function_of(&term.sample, self.notation).to_owned(),
                    power - order + term.integrals.len() as i64,
                ))
            };
            let mut excesses = BTreeMap::new();
            let agree = terms.iter().all(|term| {
                excess(term)
                    .is_some_and(|(letter, own)| *excesses.entry(letter).or_insert(own) == own)
            });
            let power = |term: &Printed| {
                term.weight
                    .by_powers(name)
                    .and_then(|powers| Some(powers.first()?.0))
            };
            agree && terms.iter().any(|term| power(term) != power(&terms[0]))
        };
        let mut candidates = names
            .iter()
            .filter(|name| !self.frame.is_taken(name) && !self.given.parameters.contains(*name))
            .filter(follows);
        if let (Some(only), None) = (candidates.next(), candidates.next()) {
            self.frame.rename_step(self.frame.primes, only);
        }
    }

    fn find_rates(&mut self, terms: &[Printed]) {
        let step = &self.frame.steps[self.frame.primes as usize];
        let in_waves = terms
            .iter()
            .map(|term| term.weight.frequencies())
            .filter(|names| names.contains(step))
            .flatten();
        let mut rates: BTreeSet<String> =
            in_waves.chain(self.given.rates.iter().cloned()).collect();
        rates.retain(|name| {
            !self.frame.is_taken(name)
                && terms
                    .iter()
                    .all(|term| term.places.iter().all(|place| !place.depends_on(name)))
        });
        self.frame.rates = rates;
        let is_cleared = |term: &Printed| {
            self.frame
                .in_steps(&term.weight)
                .is_ok_and(|weight| !weight.frequencies().contains(step))
        };
        if !self.frame.rates.is_empty() && !terms.iter().all(is_cleared) {
            self.frame.rates.clear();
        }
    }

    /// The place of a node, in steps.
    fn node(&self, axis: Axis, index: &Value) -> Result<Value> {
        let anchor = self.anchors.get(&axis).cloned().unwrap_or_default();
        let offset = if !self.given.is_printed && index.is_constant() {
            index.clone()
        } else {
            index - &anchor
        };
        let is_free = |name: &String| !self.given.parameters.contains(name);
        let has_letter = |value: &Value| {
            value
                .parameters()
                .iter()
                .any(|name| is_free(name) && INDEX_LETTERS.contains(&name.as_str()))
        };
        if !anchor.is_zero()
            && !has_letter(index)
            && index
                .parameters()
                .iter()
                .any(|name| is_free(name) && !self.frame.is_taken(name))
        {
            return Err(Error::new(format!(
                "this node is not `{anchor}` plus a number of steps"
            ))
            .help(format!("write it like `{anchor}+1`")));
        }
        let is_stray = |name: &String| {
            is_free(name) && !self.given.is_printed && INDEX_LETTERS.contains(&name.as_str())
        };
        if let Some(name) = offset
            .parameters()
            .into_iter()
            .find(|name| is_stray(name) || self.frame.steps.contains(name))
        {
            let help = format!(
                "count all nodes from one letter, in steps; if `{name}` is a parameter, give it another name, such as `r`"
            );
            return Err(Error::new(format!(
                "`{name}` stands in this node, but does not count every node"
            ))
            .help(help));
        }
        let position = if axis == self.frame.first {
            self.frame.mesh.position(&offset)?
        } else {
            offset
        };
        Ok(if self.is_located {
            position + Value::symbol(&origin(axis))
        } else {
            position
        })
    }

    /// A weight or an argument, with its knots, lengths and frequencies in terms of the steps.
    fn convert(&self, value: &Value) -> Result<Value> {
        self.frame.in_steps(value)?.with_point_values(&|point| {
            let axis = self.axis_of_knot(&point.head.function);
            let knot =
                |index: &Value| Ok::<_, Error>(self.node(axis, index)? * self.frame.step(axis));
            match (self.notation.role(&point.head.function), &point.places[..]) {
                (Some(Role::Knot), [index]) => knot(index),
                (Some(Role::Spacing), [index]) => {
                    let [left, right] = self.frame.mesh.cell(index);
                    Ok(knot(&right)? - knot(&left)?)
                }
                _ => Ok(point.value()),
            }
        })
    }

    fn term(&self, printed: &Printed) -> Result<Weighted> {
        let (sample, mut weight) = (&*printed.sample, self.convert(&printed.weight)?);
        let (function, mut operations) = (function_of(sample, self.notation), BTreeMap::new());
        for (position, ((written, _), place)) in sample.places().zip(&printed.places).enumerate() {
            let axis = self.frame.axis(written);
            let length =
                |place: &Value| Ok::<_, Error>(self.convert(place)? / self.frame.step(axis));
            let is_mean = axis != Axis::T || written == Axis::X;
            let extent = match printed.ends_at(position) {
                Some([from, to]) => Extent::Integral {
                    from: length(from)?,
                    to: length(to)?,
                },
                None if is_mean && !self.notation.is_own(&sample.function) => {
                    let end = |by: i64| match sample.is_call {
                        true => Ok(length(place)? + Value::ratio(by, 2)),
                        false => self.node(axis, &(place + Value::ratio(by, 2))),
                    };
                    let (from, to) = (end(-1)?, end(1)?);
                    weight = weight * ((&to - &from) * self.frame.step(axis)).reciprocal()?;
                    Extent::Integral { from, to }
                }
                None if sample.is_call => Extent::Point(length(place)?),
                None => Extent::Point(self.node(axis, place)?),
            };
            let extent = printed
                .run
                .as_ref()
                .map_or(Ok(extent.clone()), |ends| extent.repeated(ends))?;
            operations.insert(axis, Operation::on(extent));
        }
        let by_x = sample
            .partials
            .iter()
            .filter(|axis| **axis == Axis::X)
            .count() as u32;
        let primes =
            sample.derivative.saturating_sub(by_x) + self.notation.derivative(&sample.function);
        let named = sample.partials.iter().map(|axis| (*axis, 1));
        for (axis, order) in named
            .chain([(self.frame.primes, primes)])
            .filter(|(_, order)| *order > 0)
        {
            operations
                .entry(axis)
                .or_insert(Operation::on(Extent::Point(Value::zero())))
                .derivative += order;
        }
        let functional = Functional {
            function: function.to_owned(),
            operations,
        };
        Ok(Weighted {
            functional,
            weight,
            unknown: sample.unknown,
            on_left: printed.on_left,
            span: printed.span,
        })
    }
}
