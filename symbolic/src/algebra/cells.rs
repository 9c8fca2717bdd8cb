//! The open cells on which some polynomials keep their signs: a cylindrical decomposition without its walls.
//!
//! One variable after another is projected away by leading coefficients, discriminants and resultants. That is enough
//! for cells of full dimension, and each of those holds a rational point, so no algebraic number is needed.

use super::atom::{self, Atoms};
use super::poly::Poly;
use super::{Point, Value};
use rug::Rational;

/// The cells inside the region where some polynomials are positive.
pub(crate) struct Cells {
    atoms: Atoms,
    /// The variables, in the order in which they get values.
    order: Vec<usize>,
    /// For each, the square-free and coprime polynomials in which it is the last.
    walls: Vec<Vec<Poly>>,
    bounds: Vec<Poly>,
    /// Whether each variable is positive in the region.
    is_positive: Vec<bool>,
}

impl Value {
    /// A polynomial with its sign.
    fn cleared(&self) -> Value {
        let (above, below) = self.numerator_and_denominator();
        above * below
    }

    /// Square-free and coprime factors of a rational function's numerator and denominator.
    pub(crate) fn coprime_factors(&self) -> Vec<Value> {
        let (fraction, mut found) = (self.fraction(), Vec::new());
        for part in [&fraction.num, &fraction.den] {
            part.split()
                .into_iter()
                .for_each(|factor| factor.join(&mut found));
        }
        found
            .into_iter()
            .map(|factor| Value::from_poly(&fraction.atoms, factor))
            .collect()
    }

    /// Its coprime factors that divide it an odd number of times, and a sign, whose product has its own sign.
    pub(crate) fn odd_factors(&self, hints: &[Value]) -> Vec<Value> {
        let whole = self.cleared();
        let own: Vec<_> = [&whole]
            .into_iter()
            .chain(hints)
            .map(Value::fraction)
            .collect();
        let atoms = atom::merge(&own);
        let (mut rest, mut found) = (own[0].in_atoms(&atoms).num.clone(), Vec::new());
        for part in own.iter().rev() {
            part.in_atoms(&atoms)
                .num
                .split()
                .into_iter()
                .for_each(|factor| factor.join(&mut found));
        }
        found.retain(|factor| {
            let count;
            (rest, count) = rest.clone().strip(factor);
            count % 2 == 1
        });
        found.push(Poly::constant(
            atoms.len(),
            if rest.leads_negative() { -1 } else { 1 }.into(),
        ));
        found
            .into_iter()
            .map(|factor| Value::from_poly(&atoms, factor))
            .collect()
    }

    /// The sign of a rational function at a point that gives all its names.
    pub(crate) fn sign_at(&self, point: &Point) -> std::cmp::Ordering {
        let fraction = self.fraction();
        let places = || {
            fraction
                .atoms
                .iter()
                .enumerate()
                .filter_map(|(at, atom)| Some((at, point.get(atom.name()?)?)))
        };
        let sign = |poly: &Poly| {
            let value = places().fold(poly.clone(), |poly, (variable, value)| {
                poly.at(variable, value)
            });
            value
                .terms
                .first()
                .map_or(0, |(_, number)| number.cmp0() as i32)
        };
        (sign(&fraction.num) * sign(&fraction.den)).cmp(&0)
    }
}

impl Poly {
    /// Square-free factors, which may repeat.
    fn split(&self) -> Vec<Poly> {
        if self.is_constant() {
            return Vec::new();
        }
        let monomial = self.common_monomial();
        let letters = (0..self.variables).filter(|&at| monomial[at] > 0);
        let mut found: Vec<Poly> = letters
            .map(|at| Poly::univariate(self.variables, at, [0, 1]))
            .collect();
        let mut pending = vec![self.divided_by_term(&monomial, &self.content()).positive()];
        while let Some(poly) = pending.pop() {
            let present: Vec<usize> = (0..poly.variables)
                .filter(|&at| poly.degree(at) > 0)
                .collect();
            let Some(&first) = present.first() else {
                continue;
            };
            let contents = present
                .iter()
                .filter(|_| present.len() > 1)
                .map(|&at| poly.content_in(at));
            let repeated = std::iter::once_with(|| poly.gcd(&poly.derivative(first)));
            match contents
                .chain(repeated)
                .find(|factor| !factor.is_constant())
            {
                Some(factor) => pending.extend([poly.clone().strip(&factor).0, factor]),
                None if present.len() == 1 => {
                    found.extend(poly.factors().into_iter().map(|(factor, _)| factor))
                }
                None => found.push(poly),
            }
        }
        found
    }

    /// Adds a square-free polynomial to a list, and keeps that coprime.
    fn join(mut self, list: &mut Vec<Poly>) {
        for position in 0..list.len() {
            let common = self.gcd(&list[position]);
            if !common.is_constant() {
                let rest = list[position].over(&common);
                list.extend((!rest.is_constant()).then_some(rest));
                self = self.over(&common);
                list[position] = common;
            }
        }
        list.extend((!self.is_constant()).then_some(self));
    }

    /// The resultant of coprime polynomials, but for its sign, by subresultant remainders.
    fn resultant(&self, other: &Poly, variable: usize) -> Poly {
        let (mut a, mut b) = (self.coefficients(variable), other.coefficients(variable));
        if a.len() < b.len() {
            std::mem::swap(&mut a, &mut b);
        }
        let (mut lead, mut scale) = (Poly::one(self.variables), Poly::one(self.variables));
        let next_scale = |lead: &Poly, scale: Poly, gap: u32| match gap {
            0 => scale,
            _ => lead.pow(gap).over(&scale.pow(gap - 1)),
        };
        while let [lower @ .., top] = &b[..]
            && !lower.is_empty()
        {
            let gap = (a.len() - b.len()) as u32;
            while a.len() >= b.len()
                && let Some(first) = a.pop()
            {
                a.iter_mut().for_each(|own| *own = own.mul(top));
                a.iter_mut()
                    .rev()
                    .zip(lower.iter().rev())
                    .for_each(|(own, part)| *own = own.sub(&part.mul(&first)));
            }
            while a.pop_if(|top| top.is_zero()).is_some() {}
            let divisor = lead.mul(&scale.pow(gap));
            lead = top.clone();
            scale = next_scale(&lead, scale, gap);
            (b, a) = (a.iter().map(|own| own.over(&divisor)).collect(), b);
        }
        b.first().map_or(Poly::zero(self.variables), |last| {
            next_scale(last, scale, a.len() as u32 - 1)
        })
    }

    /// A positive multiple of its value where a variable is a fraction.
    fn at(&self, variable: usize, value: &Rational) -> Poly {
        self.at_number(variable, value, self.degree(variable))
    }

    /// Whether a variable is positive where this is.
    fn keeps_positive(&self, variable: usize) -> bool {
        let is_own = |monomial: &[u16]| {
            monomial
                .iter()
                .enumerate()
                .all(|(at, power)| *power == u16::from(at == variable))
        };
        match &self.terms[..] {
            [(monomial, slope)] => is_own(monomial) && *slope > 0,
            [(monomial, slope), (rest, constant)] => {
                is_own(monomial)
                    && *slope > 0
                    && rest.iter().all(|power| *power == 0)
                    && *constant < 0
            }
            _ => false,
        }
    }
}

impl Cells {
    /// Decomposes for some rational functions, inside positive bounds. The names get values in their order.
    pub fn new(names: &[String], values: &[Value], bounds: &[Value]) -> Cells {
        let mut cells = Cells::unprojected(names, values, bounds);
        (1..names.len())
            .rev()
            .for_each(|level| cells.project(level));
        cells
    }

    /// The polynomials in the first names, off whose zeros the cells above a point keep their signs and their order.
    pub fn shadow(names: &[String], kept: usize, values: &[Value], bounds: &[Value]) -> Vec<Value> {
        let mut cells = Cells::unprojected(names, values, bounds);
        (kept.max(1)..names.len())
            .rev()
            .for_each(|level| cells.project(level));
        cells.walls.truncate(kept);
        cells.walls()
    }

    fn unprojected(names: &[String], values: &[Value], bounds: &[Value]) -> Cells {
        let symbols: Value = names.iter().map(|name| Value::symbol(name)).product();
        let atoms = symbols.fraction().atoms.clone();
        let place = |name: &String| atoms.iter().position(|atom| atom.name() == Some(name));
        let poly = |value: &Value| value.cleared().fraction().in_atoms(&atoms).num.clone();
        let bounds: Vec<Poly> = bounds.iter().map(poly).collect();
        let mut cells = Cells {
            order: names.iter().filter_map(place).collect(),
            walls: vec![Vec::new(); names.len()],
            is_positive: (0..atoms.len())
                .map(|at| bounds.iter().any(|bound| bound.keeps_positive(at)))
                .collect(),
            bounds: bounds.clone(),
            atoms: atoms.clone(),
        };
        bounds
            .into_iter()
            .chain(values.iter().map(poly))
            .for_each(|wall| cells.add(&wall));
        cells
    }

    fn level_of(&self, poly: &Poly) -> Option<usize> {
        self.order
            .iter()
            .rposition(|&variable| poly.degree(variable) > 0)
    }

    /// Whether it plainly has no zero in the region. A lone variable is the wall of that region.
    fn is_idle(&self, poly: &Poly) -> bool {
        let is_unsigned = |monomial: &[u16]| {
            monomial
                .iter()
                .zip(&self.is_positive)
                .all(|(power, is_positive)| *is_positive || power % 2 == 0)
        };
        let is_sure = |monomial: &[u16]| {
            monomial
                .iter()
                .zip(&self.is_positive)
                .all(|(power, is_positive)| *is_positive || *power == 0)
        };
        poly.terms.len() > 1
            && poly.terms.iter().all(|(monomial, number)| {
                is_unsigned(monomial) && number.cmp0() == poly.terms[0].1.cmp0()
            })
            && poly.terms.iter().any(|(monomial, _)| is_sure(monomial))
    }

    fn add(&mut self, poly: &Poly) {
        if self.is_idle(poly) {
            return;
        }
        for factor in poly.split() {
            if let Some(level) = self.level_of(&factor).filter(|_| !self.is_idle(&factor)) {
                factor.join(&mut self.walls[level]);
            }
        }
    }

    fn project(&mut self, level: usize) {
        let (variable, walls) = (self.order[level], self.walls[level].clone());
        for (position, wall) in walls.iter().enumerate() {
            let lead = wall
                .coefficients(variable)
                .pop()
                .expect("a wall holds its variable");
            if wall.degree(variable) > 1 {
                self.add(
                    &wall
                        .resultant(&wall.derivative(variable), variable)
                        .over(&lead),
                );
            }
            self.add(&lead);
            walls[..position]
                .iter()
                .for_each(|other| self.add(&wall.resultant(other, variable)));
        }
    }

    /// Every polynomial whose zeros part the cells.
    pub fn walls(&self) -> Vec<Value> {
        self.walls
            .iter()
            .flatten()
            .map(|wall| Value::from_poly(&self.atoms, wall.clone()))
            .collect()
    }

    /// The first cell's point for which a test holds. The cells are tried in rising order.
    pub fn find(&self, test: &mut dyn FnMut(&Point) -> bool) -> Option<Point> {
        self.lift(&self.walls, &self.bounds, &mut Point::new(), test)
    }

    /// One point of each cell.
    pub fn points(&self) -> Vec<Point> {
        let mut points = Vec::new();
        self.find(&mut |point| {
            points.push(point.clone());
            false
        });
        points
    }

    fn lift(
        &self,
        walls: &[Vec<Poly>],
        bounds: &[Poly],
        point: &mut Point,
        test: &mut dyn FnMut(&Point) -> bool,
    ) -> Option<Point> {
        if bounds
            .iter()
            .any(|bound| bound.is_constant() && (bound.is_zero() || bound.leads_negative()))
        {
            return None;
        }
        let Some((own, higher)) = walls.split_first() else {
            return test(point).then(|| point.clone());
        };
        // Off the walls below, these stay square-free and coprime.
        let variable = self.order[self.order.len() - walls.len()];
        let product = own
            .iter()
            .fold(Poly::one(self.atoms.len()), |product, wall| {
                product.mul(wall)
            });
        let product = product.over(&product.gcd(&product.derivative(variable)));
        product
            .roots(variable)
            .gaps()
            .into_iter()
            .find_map(|value| {
                let put = |polys: &[Poly]| {
                    polys
                        .iter()
                        .map(|poly| poly.at(variable, &value))
                        .collect::<Vec<_>>()
                };
                let bounds = put(bounds);
                let is_inside = bounds
                    .iter()
                    .all(|bound| !bound.is_constant() || !bound.leads_negative());
                let higher: Vec<_> = higher
                    .iter()
                    .map(|level| if is_inside { put(level) } else { Vec::new() })
                    .collect();
                point.insert(self.atoms[variable].name()?.to_owned(), value);
                self.lift(&higher, &bounds, point, test)
            })
    }
}
