//! A vector of integers as one long integer, so that adding a multiple of it is one call to GMP and not one an entry.

use super::modular::{residue_of_words, subtract};
use crate::limits::charge;
use rug::Integer;
use rug::integer::Order;
use std::ops::Range;

/// The words that each entry has to itself.
pub(super) struct Slots {
    places: Vec<Range<usize>>,
    /// Half the range of each slot. With that added no entry is negative, so none borrows from the next.
    offset: Integer,
    offset_residues: Vec<u64>,
}

impl Slots {
    /// For each entry, the numbers that may be summed in it, each times one word.
    pub fn new<'a>(entries: impl Iterator<Item = impl Iterator<Item = &'a Integer>>) -> Slots {
        let (mut places, mut words) = (Vec::new(), Vec::new());
        for numbers in entries {
            let longest = numbers.map(Integer::significant_digits::<u64>).max();
            let start = words.len();
            words.resize(start + longest.unwrap_or(0) + 1, 0);
            words.push(1_u64 << 63);
            places.push(start..words.len());
        }
        Slots {
            offset: Integer::from_digits(&words, Order::Lsf),
            offset_residues: places
                .iter()
                .map(|place| residue_of_words(&words[place.clone()]))
                .collect(),
            places,
        }
    }

    pub fn pack<'a>(&self, entries: impl Iterator<Item = &'a Integer>) -> Integer {
        let length = self.offset.significant_digits::<u64>();
        charge(6 * length as u64);
        let (mut positive, mut negative) = (vec![0_u64; length], vec![0_u64; length]);
        for (entry, place) in entries
            .zip(&self.places)
            .filter(|(entry, _)| !entry.is_zero())
        {
            let words = if entry.is_negative() {
                &mut negative
            } else {
                &mut positive
            };
            entry.write_digits(&mut words[place.clone()], Order::Lsf);
        }
        Integer::from_digits(&positive, Order::Lsf) - Integer::from_digits(&negative, Order::Lsf)
    }

    /// Of each entry.
    pub fn residues(&self, packed: &Integer) -> Vec<u64> {
        let words: Vec<u64> = (packed.clone() + &self.offset).to_digits(Order::Lsf);
        let entries = self.places.iter().zip(&self.offset_residues);
        entries
            .map(|(place, offset)| subtract(residue_of_words(&words[place.clone()]), *offset))
            .collect()
    }
}
