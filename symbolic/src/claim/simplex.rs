//! Exact linear feasibility: the first phase of the simplex method, with Bland's rule against cycling.

use crate::limits::charge;
use rug::{Complete, Rational};

/// Whether some `d` with every `|d_j| <= 1` gives `Σ row[j] d_j + row[unknowns] = 0` for every row.
pub(super) fn is_feasible_in_cube(rows: Vec<Vec<Rational>>, unknowns: usize) -> bool {
    // With u = d + 1 and a spare s for each: u + s = 2 and u, s >= 0.
    let columns = 2 * unknowns;
    let mut table: Vec<Vec<Rational>> = Vec::new();
    for mut row in rows {
        let constant = row.pop().unwrap_or_default();
        let right = row.iter().sum::<Rational>() - constant;
        row.resize(columns, Rational::new());
        row.push(right);
        table.push(if row[columns] < 0 {
            row.into_iter().map(|entry| -entry).collect()
        } else {
            row
        });
    }
    // Each equation starts with an artificial variable, numbered past the columns, in the basis.
    let mut basis: Vec<usize> = (columns..columns + table.len()).collect();
    for unknown in 0..unknowns {
        let mut row = vec![Rational::new(); columns + 1];
        (row[unknown], row[unknowns + unknown], row[columns]) = (1.into(), 1.into(), 2.into());
        table.push(row);
        basis.push(unknowns + unknown);
    }
    loop {
        let gain = |column: usize| {
            table
                .iter()
                .zip(&basis)
                .filter(|pair| *pair.1 >= columns)
                .map(|pair| &pair.0[column])
                .sum::<Rational>()
        };
        if gain(columns).is_zero() {
            return true;
        }
        let Some(entering) = (0..columns).find(|&column| gain(column) > 0) else {
            return false;
        };
        let ratio = |row: &usize| {
            (
                (&table[*row][columns] / &table[*row][entering]).complete(),
                basis[*row],
            )
        };
        let leaving = (0..table.len())
            .filter(|&row| table[row][entering] > 0)
            .min_by_key(ratio)
            .expect("a gain needs a positive entry");
        let pivot: Vec<Rational> = table[leaving]
            .iter()
            .map(|entry| (entry / &table[leaving][entering]).complete())
            .collect();
        let limbs = pivot
            .iter()
            .map(|entry| entry.numer().as_limbs().len() + entry.denom().as_limbs().len())
            .max()
            .unwrap_or(0);
        for row in table.iter_mut().filter(|row| !row[entering].is_zero()) {
            charge((columns * (100 + 100 * limbs)) as u64);
            let factor = row[entering].clone();
            row.iter_mut()
                .zip(&pivot)
                .filter(|pair| !pair.1.is_zero())
                .for_each(|(entry, pivot)| *entry -= (&factor * pivot).complete());
        }
        (table[leaving], basis[leaving]) = (pivot, entering);
    }
}
