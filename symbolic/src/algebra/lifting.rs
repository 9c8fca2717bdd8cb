//! Dense systems with rational weights, by Dixon's lifting.
//!
//! Elimination runs modulo a prime, where no entry grows. A solution is found digit by digit in that base, read as
//! fractions, and returned only once it satisfies the equations exactly.

use super::collect::cleared;
use super::linear::{Added, Row};
use super::modular::{self, PRIME, multiply, residue, subtract, sum_of_products};
use super::poly::{Monomial, Poly, product_work};
use super::slots::Slots;
use super::value::Value;
use crate::limits::charge;
use rug::{Complete, Integer, Rational};
use std::collections::BTreeSet;

/// Independent equations with whole weights. On the pivots' columns, their matrix is L U modulo the prime.
#[derive(Clone, Debug)]
pub(super) struct Lifting {
    equations: Vec<Equation>,
    /// For each unknown, its column of U above the diagonal, which is 1.
    upper: Vec<Vec<u64>>,
}

#[derive(Clone, Debug)]
struct Equation {
    weights: Vec<Integer>,
    constant: Value,
    pivot: usize,
    /// Its row of L before the diagonal.
    lower: Vec<u64>,
    inverse_diagonal: u64,
}

/// Which side of the matrix the sought vector stands on.
#[derive(Clone, Copy)]
enum Sought {
    /// A value for each pivot.
    Unknowns,
    /// A factor for each equation.
    Factors,
}

/// Fractions with one denominator.
struct Fractions {
    numerators: Vec<Integer>,
    denominator: Integer,
}

impl Lifting {
    pub fn new(unknowns: usize) -> Lifting {
        Lifting {
            equations: Vec::new(),
            upper: vec![Vec::new(); unknowns],
        }
    }

    pub fn pivots(&self) -> impl Iterator<Item = usize> {
        self.equations.iter().map(|equation| equation.pivot)
    }

    pub fn into_rows(self) -> impl Iterator<Item = Row> {
        self.equations.into_iter().map(|equation| {
            let weights = equation.weights.into_iter().map(Value::from);
            Row::new(weights.enumerate(), equation.constant)
        })
    }

    /// `None` if a weight is not rational, or if the prime hides that the row is independent.
    pub fn add(&mut self, row: &Row) -> Option<Added> {
        let (weights, scale) = whole_weights(row, self.upper.len())?;
        let constant = &row.constant * &scale;
        charge((weights.len() * (40 + self.equations.len())) as u64);
        let reduced = |unknown: usize, lower: &[u64]| {
            let above = self.upper[unknown].iter().copied();
            subtract(
                residue(&weights[unknown]),
                sum_of_products(above.zip(lower.iter().copied())),
            )
        };
        let (mut lower, mut is_free) = (Vec::new(), vec![true; weights.len()]);
        for pivot in self.pivots() {
            lower.push(reduced(pivot, &lower));
            is_free[pivot] = false;
        }
        let rest: Vec<(usize, u64)> = (0..weights.len())
            .filter(|&unknown| is_free[unknown])
            .map(|unknown| (unknown, reduced(unknown, &lower)))
            .collect();
        // The last, as in plain elimination, so that both leave the same unknowns free.
        let Some(&(pivot, diagonal)) = rest.iter().rfind(|(_, entry)| *entry != 0) else {
            let left = (constant - self.constant_of_combination(&weights)?) / scale;
            return Some(Added::leaving(left));
        };
        let inverse_diagonal = modular::inverse(diagonal);
        for (unknown, entry) in rest.into_iter().filter(|(unknown, _)| *unknown != pivot) {
            self.upper[unknown].push(multiply(entry, inverse_diagonal));
        }
        self.equations.push(Equation {
            weights,
            constant,
            pivot,
            lower,
            inverse_diagonal,
        });
        Some(Added::Pivot)
    }

    /// The constant of the combination of the equations that has these weights, if there is one.
    fn constant_of_combination(&self, weights: &[Integer]) -> Option<Value> {
        let on_pivots: Vec<Integer> = self.pivots().map(|pivot| weights[pivot].clone()).collect();
        let factors = self.solve(Sought::Factors, &on_pivots);
        let column = |unknown: usize| self.equations.iter().map(move |own| &own.weights[unknown]);
        (0..weights.len())
            .all(|unknown| factors.give(column(unknown), &weights[unknown]))
            .then_some(())?;
        let terms = self.equations.iter().zip(factors.numerators);
        let sum: Value = terms
            .map(|(equation, factor)| &equation.constant * Value::from(factor))
            .sum();
        Some(sum / Value::from(factors.denominator))
    }

    /// Fills in the pivots of a solution that holds the free unknowns, and zeros.
    pub fn complete(&self, solution: &mut [Value]) {
        let right_side = |equation: &Equation| {
            let known = solution.iter().zip(&equation.weights);
            let terms = known
                .filter(|(value, _)| !value.is_zero())
                .map(|(value, weight)| value * Value::from(weight.clone()));
            -(terms.sum::<Value>() + &equation.constant)
        };
        let sides: Vec<Value> = self.equations.iter().map(right_side).collect();
        // Right sides that hold parameters are solved for one monomial at a time.
        let (atoms, sides, common) = cleared(sides.iter());
        let terms = sides.iter().flat_map(|side| &side.terms);
        for monomial in terms.map(|(powers, _)| powers).collect::<BTreeSet<_>>() {
            let right: Vec<Integer> = sides
                .iter()
                .map(|side| coefficient(side, monomial))
                .collect();
            let found = self.solve(Sought::Unknowns, &right);
            let power = Poly::from_terms(atoms.len(), vec![(monomial.clone(), 1.into())]);
            let unit = Value::quotient(&atoms, &power, &common.scaled(&found.denominator));
            for (pivot, numerator) in self.pivots().zip(found.numerators) {
                solution[pivot].accumulate(&(&unit * Value::from(numerator)));
            }
        }
    }

    /// The matrix is regular, so some number of digits is enough.
    fn solve(&self, sought: Sought, right: &[Integer]) -> Fractions {
        let size = right.len();
        if right.iter().all(Integer::is_zero) {
            return Fractions {
                numerators: right.to_vec(),
                denominator: 1.into(),
            };
        }
        let entry = |at: usize, along: usize| {
            let (row, column) = match sought {
                Sought::Unknowns => (at, along),
                Sought::Factors => (along, at),
            };
            &self.equations[row].weights[self.equations[column].pivot]
        };
        let line = |at: usize| (0..size).map(move |along| entry(at, along));
        let slots = Slots::new((0..size).map(|at| line(at).chain([&right[at]])));
        let column = |along: usize| slots.pack((0..size).map(|at| entry(at, along)));
        let columns: Vec<Integer> = (0..size).map(column).collect();
        let step_work: usize = columns
            .iter()
            .map(|column| column.as_limbs().len() + 4 * size)
            .sum();
        let (mut rest, mut found) = (slots.pack(right.iter()), vec![Integer::new(); size]);
        let (mut modulus, mut digits_found) = (Integer::from(1), 0);
        loop {
            for _ in 0..=digits_found / 8 {
                charge(
                    (step_work + size * (100 + digits_found) + 10 * rest.as_limbs().len()) as u64,
                );
                let digits = self.solve_modulo_prime(sought, slots.residues(&rest));
                for ((column, found), digit) in columns.iter().zip(&mut found).zip(digits) {
                    rest -= column * digit;
                    *found += &modulus * digit;
                }
                rest /= PRIME;
                modulus *= PRIME;
                digits_found += 1;
            }
            if let Some(fractions) = Fractions::congruent_to(&found, &modulus)
                && (0..size).all(|at| fractions.give(line(at), &right[at]))
            {
                return fractions;
            }
        }
    }

    fn solve_modulo_prime(&self, sought: Sought, mut vector: Vec<u64>) -> Vec<u64> {
        let (own, size) = (&self.equations, vector.len());
        let upper = |row: usize, column: usize| self.upper[own[column].pivot][row];
        for at in 0..size {
            let (before, scale) = match sought {
                Sought::Unknowns => (&own[at].lower, own[at].inverse_diagonal),
                Sought::Factors => (&self.upper[own[at].pivot], 1),
            };
            let sum = sum_of_products(before.iter().copied().zip(vector.iter().copied()));
            vector[at] = multiply(subtract(vector[at], sum), scale);
        }
        for at in (0..size).rev() {
            let later = at + 1..size;
            let (sum, scale) = match sought {
                Sought::Unknowns => (
                    sum_of_products(later.map(|other| (upper(at, other), vector[other]))),
                    1,
                ),
                Sought::Factors => (
                    sum_of_products(later.map(|other| (own[other].lower[at], vector[other]))),
                    own[at].inverse_diagonal,
                ),
            };
            vector[at] = multiply(subtract(vector[at], sum), scale);
        }
        vector
    }
}

impl Fractions {
    /// The short fractions with these residues, if there are such. Most need no denominator beyond the earlier ones'.
    fn congruent_to(residues: &[Integer], modulus: &Integer) -> Option<Fractions> {
        let bound = (modulus >> 1_u32).complete().sqrt();
        let limbs = modulus.as_limbs().len() as u64;
        let scaled = |residue: &Integer, by: &Integer| {
            charge(3 * product_work(limbs, limbs));
            let (_, least) = (residue * by).complete().div_rem_round(modulus.clone());
            least
        };
        let mut denominator = Integer::from(1);
        for residue in residues {
            denominator *= denominator_of(scaled(residue, &denominator).abs(), modulus, &bound);
            if denominator > bound {
                return None;
            }
        }
        Some(Fractions {
            numerators: residues
                .iter()
                .map(|own| scaled(own, &denominator))
                .collect(),
            denominator,
        })
    }

    /// Whether they sum to this total, with these weights.
    fn give<'a>(&self, weights: impl Iterator<Item = &'a Integer>, total: &Integer) -> bool {
        let (mut rest, mut work) = ((total * &self.denominator).complete(), 0);
        for (weight, numerator) in weights.zip(&self.numerators) {
            work += product_work(
                weight.as_limbs().len() as u64,
                numerator.as_limbs().len() as u64,
            );
            rest -= weight * numerator;
        }
        charge(work);
        rest.is_zero()
    }
}

/// A factor that brings a residue within a bound, from Euclid's algorithm stopped half way.
fn denominator_of(residue: Integer, modulus: &Integer, bound: &Integer) -> Integer {
    let (mut earlier, mut remainder) = (modulus.clone(), residue);
    let (mut earlier_factor, mut factor) = (Integer::new(), Integer::from(1));
    while remainder > *bound {
        charge(80 + 3 * modulus.as_limbs().len() as u64);
        let quotient = (&earlier / &remainder).complete();
        earlier -= &quotient * &remainder;
        earlier_factor += &quotient * &factor;
        std::mem::swap(&mut earlier, &mut remainder);
        std::mem::swap(&mut earlier_factor, &mut factor);
    }
    factor
}

/// A weight for every unknown, and the factor that made them whole.
fn whole_weights(row: &Row, unknowns: usize) -> Option<(Vec<Integer>, Value)> {
    let numbers: Vec<&Rational> = row
        .weights
        .values()
        .map(Value::as_rational)
        .collect::<Option<_>>()?;
    let (numerators, common) = super::collect::whole_numbers(&numbers);
    let mut weights = vec![Integer::new(); unknowns];
    for (unknown, numerator) in row.weights.keys().zip(numerators) {
        weights[*unknown] = numerator;
    }
    Some((weights, common.into()))
}

fn coefficient(poly: &Poly, monomial: &Monomial) -> Integer {
    let place = poly.terms.binary_search_by(|(own, _)| monomial.cmp(own));
    place.map_or(Integer::new(), |place| poly.terms[place].1.clone())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::algebra::System;
    use proptest::prelude::*;
    use proptest::test_runner::{Config, RngSeed};

    const UNKNOWNS: usize = 12;

    fn assert_agree(rows: impl IntoIterator<Item = Row>) {
        let (mut lifted, mut plain) = (System::dense(UNKNOWNS), System::new(UNKNOWNS));
        for row in rows {
            assert_eq!(lifted.add(row.clone()), plain.add(row));
        }
        assert_eq!(lifted.free(), plain.free());
        let choose = |unknown: usize| Value::ratio(unknown as i64, 7);
        assert_eq!(lifted.solution_with(choose), plain.solution_with(choose));
    }

    #[test]
    fn a_row_that_the_prime_hides_is_still_a_pivot() {
        let row =
            |second: Integer| Row::new([(0, Value::from(second)), (1, Value::one())], Value::one());
        assert_agree([row(1.into()), row(Integer::from(PRIME) + 1)]);
    }

    #[test]
    fn a_symbolic_weight_hands_the_equations_to_elimination() {
        let row = |weight: Value| Row::new([(0, weight), (1, Value::ratio(1, 2))], Value::one());
        assert_agree([row(3.into()), row(Value::symbol("a")), row(4.into())]);
    }

    proptest! {
        #![proptest_config(Config { cases: 48, rng_seed: RngSeed::Fixed(2019), failure_persistence: None, ..Config::default() })]

        #[test]
        fn lifting_agrees_with_elimination(
            entries in prop::collection::vec(prop::collection::vec((-4..5_i64, 1..4_i64), UNKNOWNS + 2), 1..16),
            power in prop::sample::select(vec![1_u32, 3, 41]),
            repeats in prop::collection::vec((0..16_usize, 0..16_usize, 0..2_i32), 0..5),
        ) {
            let row = |entries: &Vec<(i64, i64)>| {
                let mut values = entries.iter().map(|&(above, below)| Value::ratio(above, below).pow(power));
                let constant = values.next().unwrap() + values.next().unwrap() * Value::symbol("a");
                Row::new(values.enumerate(), constant)
            };
            let mut rows: Vec<Row> = entries.iter().map(row).collect();
            // Rows that follow from earlier ones, or conflict with them.
            for (first, second, shift) in repeats {
                let (first, second) = (first % rows.len(), second % rows.len());
                let mut combined = rows[first].clone();
                combined.add_multiple(&rows[second], &Value::ratio(-5, 3));
                combined.constant.accumulate(&shift.into());
                rows.insert(first.max(second) + 1, combined);
            }
            assert_agree(rows);
        }
    }
}
