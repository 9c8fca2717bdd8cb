//! Arithmetic modulo one prime, in machine words.

use rug::Integer;

/// Not the second route's prime. It lies just below a power of two, so that reducing needs no long division.
pub(super) const PRIME: u64 = (1 << BITS) - GAP;
const BITS: u32 = 60;
const GAP: u64 = 93;

fn reduce(number: u128) -> u64 {
    let fold = |n: u128| (n >> BITS) * u128::from(GAP) + (n & ((1 << BITS) - 1));
    fold(fold(number)) as u64 % PRIME
}

/// Of the number with these digits, lowest first.
pub(super) fn residue_of_words<Word: Copy + Into<u128>>(words: &[Word]) -> u64 {
    words.iter().rev().fold(0, |high, &word| {
        reduce(u128::from(high) << (8 * size_of::<Word>()) | word.into())
    })
}

pub(super) fn residue(number: &Integer) -> u64 {
    let size = residue_of_words(number.as_limbs());
    if number.is_negative() {
        subtract(0, size)
    } else {
        size
    }
}

pub(super) fn add(a: u64, b: u64) -> u64 {
    (a + b) % PRIME
}

pub(super) fn subtract(a: u64, b: u64) -> u64 {
    add(a, PRIME - b)
}

pub(super) fn multiply(a: u64, b: u64) -> u64 {
    reduce(u128::from(a) * u128::from(b))
}

/// By Fermat's theorem.
pub(super) fn inverse(number: u64) -> u64 {
    (0..BITS).rev().fold(1, |power, bit| {
        let factor = if (PRIME - 2) >> bit & 1 == 1 {
            number
        } else {
            1
        };
        multiply(multiply(power, power), factor)
    })
}

/// The sum of some products, which is reduced only when it could overflow.
pub(super) fn sum_of_products(pairs: impl Iterator<Item = (u64, u64)>) -> u64 {
    reduce(pairs.fold(0, |sum: u128, (a, b)| {
        let sum = if sum >> 127 == 1 {
            reduce(sum).into()
        } else {
            sum
        };
        sum + u128::from(a) * u128::from(b)
    }))
}

/// Whether two polynomials, given from their constant terms up, have no common factor.
pub(super) fn are_coprime(mut a: Vec<u64>, mut b: Vec<u64>) -> bool {
    loop {
        for poly in [&mut a, &mut b] {
            while poly.pop_if(|lead| *lead == 0).is_some() {}
        }
        if a.len() < b.len() {
            std::mem::swap(&mut a, &mut b);
        }
        let (&[.., lead_a], &[_, .., lead_b]) = (&a[..], &b[..]) else {
            return a.len() == 1 || b.len() == 1;
        };
        let shifted = std::iter::repeat_n(&0, a.len() - b.len()).chain(&b);
        for (own, &other) in a.iter_mut().zip(shifted) {
            *own = sum_of_products([(*own, lead_b), (other, PRIME - lead_a)].into_iter());
        }
    }
}

/// Residues with no pattern that a formula would share, the same on every run.
pub(super) fn scattered(index: usize) -> u64 {
    let mix = |word: u64| (word ^ word >> 31).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    mix(mix(mix(index as u64 + 1))) % PRIME
}
