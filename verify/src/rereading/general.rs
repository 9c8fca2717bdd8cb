//! A scheme of any form, applied to a concrete function that collocation makes a solution near one point.

use super::Outcome;
use super::number::{Number, no_value};
use super::world::{World, arbitrary};
use spline_symbolic::Result;
use spline_symbolic::algebra::Arithmetic;
use spline_symbolic::claim::{GeneralScheme, Meaning, Smallness};
use spline_symbolic::syntax::{self, Axis, Expr, Function, INDEX_LETTERS, Kind, Remainder, Sample};

const BITS: u32 = 2048;
/// The claimed size of the error is 2 to the minus this, and then its square.
const HALVINGS: i32 = 96;
const MOST_UNKNOWNS: usize = 21;

type Point = [Number; 4];

#[derive(Clone)]
struct Trial<'a> {
    world: World<'a>,
    setting: &'a GeneralScheme,
    /// How far from the centre the variables and the solution's name are taken.
    shift: Point,
    /// The multiples of monomials that are added to the function.
    added: Vec<([u32; 4], Number)>,
    /// The names in `with` that are being evaluated.
    open: Vec<String>,
}

pub(super) fn outcome(world: &World<'_>, setting: &GeneralScheme) -> Result<Outcome> {
    let world = world.at_bits(BITS);
    let trial = Trial {
        shift: Axis::ALL.map(|_| world.constant(0)),
        world,
        setting,
        added: Vec::new(),
        open: Vec::new(),
    };
    let bounds = setting.bounds(&trial.world.formulas[..2])?;
    super::worst(bounds.iter().map(|bound| trial.meets(bound)))
}

impl Trial<'_> {
    fn meets(&self, bound: &Smallness) -> Result<Outcome> {
        let degree = bound
            .powers
            .values()
            .copied()
            .max()
            .filter(|own| *own > 0)
            .ok_or_else(no_value)?;
        let solution = self.solved((degree as u32 - u32::from(bound.is_scaled)).max(1))?;
        let size = |halvings: i32| {
            let mut own = solution.clone();
            for (step, power) in &bound.powers {
                let small = Number::power_of_two(BITS, -halvings / *power as i32);
                own.world.choose(step, small * self.world.free(step));
            }
            let leaves = own.residual()?;
            own.added.push((self.setting.lead, self.world.constant(1)));
            let scale = if bound.is_scaled {
                (own.residual()? - leaves.clone()).magnitude()
            } else {
                0.0
            };
            Ok::<_, spline_symbolic::Error>(leaves.magnitude() - scale)
        };
        let (near, nearer, fall) = (size(HALVINGS)?, size(2 * HALVINGS)?, f64::from(HALVINGS));
        Ok((nearer < -2.5 * fall || near - nearer > fall - 7.0).into())
    }

    fn residual(&mut self) -> Result<Number> {
        let sides = self.world.formulas;
        Ok(self.evaluate(&sides[0])? - self.evaluate(&sides[1])?)
    }

    /// With the equation met up to terms of this degree.
    fn solved(&self, degree: u32) -> Result<Self> {
        let mut powers = vec![[0; 4]];
        for axis in &self.setting.axes {
            let raised = |own: [u32; 4]| {
                (0..=degree - own.iter().sum::<u32>()).map(move |power| {
                    std::array::from_fn(|other| {
                        if other == *axis as usize {
                            power
                        } else {
                            own[other]
                        }
                    })
                })
            };
            powers = powers.into_iter().flat_map(raised).collect();
        }
        (powers.len() <= MOST_UNKNOWNS)
            .then_some(())
            .ok_or_else(no_value)?;
        let (equation, spacing) = (
            self.setting.pde.equation.residual(),
            Number::power_of_two(BITS, -2 * HALVINGS / degree as i32),
        );
        let leaves = |trial: &Self| {
            let at = |node: &[u32; 4]| {
                Trial {
                    shift: node.map(|own| self.world.constant(own) * spacing.clone()),
                    ..trial.clone()
                }
                .evaluate(&equation)
            };
            powers.iter().map(at).collect::<Result<Vec<_>>>()
        };
        let mut own = self.clone();
        own.added = Vec::from_iter(powers.iter().map(|power| {
            (
                std::array::from_fn(|axis| power[axis] + self.setting.lead[axis]),
                self.world.constant(0),
            )
        }));
        let (start, mut columns) = (leaves(&own)?, Vec::new());
        for position in 0..powers.len() {
            let mut moved = own.clone();
            moved.added[position].1 = self.world.constant(1);
            columns.push(Vec::from_iter(
                leaves(&moved)?
                    .into_iter()
                    .zip(&start)
                    .map(|(own, start)| own - start.clone()),
            ));
        }
        // Each round settles one more degree.
        for _ in 0..degree + 2 {
            let changes = solve(&columns, leaves(&own)?)?;
            own.added
                .iter_mut()
                .zip(changes)
                .for_each(|((_, own), change)| *own = own.clone() - change);
        }
        Ok(own)
    }

    /// A sum of two exponentials that belongs to a letter, or a derivative of it.
    fn smooth(&self, letter: &str, arguments: &[Number], orders: &[u32]) -> Result<Number> {
        let mut sum = self.world.constant(0);
        for wave in 0..2 {
            let (mut exponent, mut factor) =
                (self.world.constant(0), self.world.constant((1, 2 + wave)));
            for (position, (argument, order)) in arguments.iter().zip(orders).enumerate() {
                let rate = self.world.constant(arbitrary(
                    &format!("{letter} {wave} {position}"),
                    self.world.seed,
                ));
                exponent = exponent + rate.clone() * argument.clone();
                factor = (0..*order).fold(factor, |factor, _| factor * rate.clone());
            }
            sum = sum + factor * exponent.exp();
        }
        Ok(sum)
    }

    fn solution(&self, orders: [u32; 4], shift: &Point) -> Result<Number> {
        let mut sum = self.smooth("", shift, &orders)?;
        for (powers, weight) in self
            .added
            .iter()
            .filter(|(own, _)| own.iter().zip(orders).all(|(own, order)| *own >= order))
        {
            let mut term = weight.clone();
            for axis in 0..4 {
                for power in 1..=powers[axis] - orders[axis] {
                    term = term * shift[axis].clone() / self.world.constant(power);
                }
            }
            sum = sum + term;
        }
        Ok(sum)
    }

    fn centre(&self, axis: Axis) -> Number {
        self.world.free(self.setting.variable(axis))
    }

    fn offset(&mut self, axis: Axis, index: &Expr) -> Result<Number> {
        let at_node = INDEX_LETTERS
            .iter()
            .fold(self.world.clone(), |world, letter| {
                world.binding(letter, self.world.constant(0))
            });
        Ok(at_node.value(index)? * self.name(&self.setting.steps[axis as usize])?)
    }

    fn moved(&mut self, sample: &Sample) -> Result<Self> {
        let mut own = self.clone();
        for (axis, place) in self.setting.places(sample)? {
            own.shift[axis as usize] = match sample.is_call {
                true => self.evaluate(place)? - self.centre(axis),
                false => self.offset(axis, place)?,
            };
        }
        Ok(own)
    }

    fn given<'e>(
        &mut self,
        letter: &str,
        primes: u32,
        arguments: impl Iterator<Item = &'e Expr>,
    ) -> Result<Number> {
        let arguments = arguments
            .map(|own| self.evaluate(own))
            .collect::<Result<Vec<_>>>()?;
        self.smooth(letter, &arguments, &vec![primes; arguments.len()])
    }

    fn differenced(&self, inner: &Expr, axis: Axis, count: u32) -> Result<Number> {
        let Some(fewer) = count.checked_sub(1) else {
            return self.clone().evaluate(inner);
        };
        let step = Number::power_of_two(BITS, -300);
        let at = |side: i32| {
            let mut own = self.clone();
            own.shift[axis as usize] =
                self.shift[axis as usize].clone() + step.clone() * self.world.constant((side, 2));
            own.differenced(inner, axis, fewer)
        };
        Ok((at(1)? - at(-1)?) / step.clone())
    }
}

/// Gauss's elimination, on a matrix that is given by its columns.
fn solve(columns: &[Vec<Number>], right: Vec<Number>) -> Result<Vec<Number>> {
    let size = right.len();
    let mut rows = Vec::from_iter(
        (0..size)
            .map(|row| Vec::from_iter(columns.iter().chain([&right]).map(|own| own[row].clone()))),
    );
    for column in 0..size {
        let best = (column..size).max_by(|a, b| {
            rows[*a][column]
                .magnitude()
                .total_cmp(&rows[*b][column].magnitude())
        });
        rows.swap(column, best.unwrap_or(column));
        let pivot = rows[column].clone();
        for (_, row) in rows
            .iter_mut()
            .enumerate()
            .filter(|(own, _)| *own != column)
        {
            let factor = (row[column].clone() / pivot[column].clone()).finite()?;
            row.iter_mut()
                .zip(&pivot)
                .skip(column)
                .for_each(|(own, other)| *own = own.clone() - factor.clone() * other.clone());
        }
    }
    (0..size)
        .map(|row| (rows[row][size].clone() / rows[row][row].clone()).finite())
        .collect()
}

impl Arithmetic for Trial<'_> {
    type Output = Number;

    fn number(&mut self, number: &syntax::Number) -> Result<Number> {
        self.world.number(number)
    }

    fn name(&mut self, name: &str) -> Result<Number> {
        let (setting, with) = (self.setting, &self.world.claim.with);
        let defined = with
            .iter()
            .zip(&self.world.formulas[2..])
            .rfind(|(own, _)| *own == name && !self.open.contains(own));
        match name {
            _ if let Some((_, formula)) = defined => {
                let mut inner = Trial {
                    shift: Axis::ALL.map(|_| self.world.constant(0)),
                    ..self.clone()
                };
                inner.open.push(name.to_owned());
                inner.evaluate(formula)
            }
            _ if let Some(orders) = setting.pde.orders_of(name) => {
                self.solution(orders, &self.shift)
            }
            _ if let Some(arguments) = setting.given.get(name) => {
                self.given(name, 0, arguments.iter())
            }
            _ if let Some(axis) = setting.axis_of(name) => {
                Ok(self.centre(axis) + self.shift[axis as usize].clone())
            }
            _ => self.world.name(name),
        }
    }

    fn negate(&mut self, a: Number) -> Result<Number> {
        self.world.negate(a)
    }

    fn add(&mut self, a: Number, b: Number) -> Result<Number> {
        self.world.add(a, b)
    }

    fn multiply(&mut self, a: Number, b: Number) -> Result<Number> {
        self.world.multiply(a, b)
    }

    fn divide(&mut self, a: Number, b: Number) -> Result<Number> {
        self.world.divide(a, b)
    }

    fn power(&mut self, a: Number, b: Number) -> Result<Number> {
        self.world.power(a, b)
    }

    fn apply(&mut self, function: Function, a: Number) -> Result<Number> {
        self.world.apply(function, a)
    }

    fn other(&mut self, expr: &Expr) -> Result<Number> {
        let Kind::Sample(sample) = &expr.kind else {
            return match Remainder::of(expr) {
                Some(_) => Ok(self.world.constant(0)),
                None => self
                    .setting
                    .derivative(expr)
                    .and_then(|(inner, axis, count)| self.differenced(inner, axis, count)),
            };
        };
        let (letter, primes) = (&sample.function, sample.derivative);
        match self.setting.meaning(sample)? {
            Meaning::Knot(axis) => Ok(self.centre(axis) + self.offset(axis, &sample.at)?),
            Meaning::Solution(orders) => self
                .moved(sample)
                .and_then(|own| own.solution(orders, &own.shift)),
            Meaning::Applied => self.given(letter, primes, sample.places().map(|(_, own)| own)),
            Meaning::AtNode(arguments) => {
                self.moved(sample)?.given(letter, primes, arguments.iter())
            }
        }
    }
}
