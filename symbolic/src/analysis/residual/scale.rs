//! What a truncation error is divided by, so that its order can be counted.

use super::{Powers, Residual, is_below};
use crate::algebra::Value;
use crate::stencil::{Partial, Stencil};
use std::collections::BTreeMap;

/// How a scheme holds the last derivative of its equation.
pub(crate) enum Fit {
    /// With one leading power of the steps, by which it is now divided.
    Scaled(Residual),
    /// With several, of which none leads for all ratios of the steps. It is divided by each in turn.
    Ambiguous(Vec<Residual>),
    /// Not at all.
    Absent(Partial),
}

impl Residual {
    /// Divides it so that it starts as its equation does.
    pub fn fit(self) -> Fit {
        let Some((last, lead)) = self
            .equation
            .as_ref()
            .and_then(|equation| equation.terms().next_back())
        else {
            return Fit::Scaled(self);
        };
        let weight = self.weight_of(last);
        let least = weight.iter().filter(|(own, _)| {
            !weight
                .keys()
                .any(|other| other != *own && is_below(other, own))
        });
        let mut fits: Vec<Residual> = least
            .map(|(powers, own)| Residual {
                scale: powers.clone(),
                factor: lead / own,
                ..self.clone()
            })
            .collect();
        match fits.len() {
            0 => Fit::Absent(last),
            1 => Fit::Scaled(fits.remove(0)),
            _ => Fit::Ambiguous(fits),
        }
    }

    /// Divides by the size of the terms of one order, as a formula for a derivative is.
    pub fn counted_against(mut self, stencil: &Stencil, counted: i64) -> Residual {
        let orders = || stencil.terms.iter().map(|term| term.functional.order());
        let nearest = orders()
            .min_by_key(|own| (own - counted).abs())
            .unwrap_or(0);
        let own = self
            .terms
            .iter()
            .zip(orders())
            .filter(|(_, order)| *order == nearest)
            .flat_map(|(term, _)| term.series.keys());
        self.scale = own
            .min_by_key(|powers| powers.iter().sum::<i64>())
            .cloned()
            .unwrap_or(self.scale);
        self.scale
            .first_mut()
            .into_iter()
            .for_each(|power| *power += counted - nearest);
        self
    }

    /// The coefficient of one derivative of the solution, before the equation is used.
    fn weight_of(&self, partial: Partial) -> BTreeMap<Powers, Value> {
        let mut found: BTreeMap<Powers, Value> = BTreeMap::new();
        for term in self.terms.iter().filter(|term| !term.is_source) {
            for (rest, factor) in term
                .operator
                .terms()
                .filter_map(|(own, factor)| Some((partial.minus(own)?, factor)))
            {
                let (added, moment) = self.moment(term, rest);
                for (powers, weight) in &term.series {
                    found
                        .entry(
                            powers
                                .iter()
                                .zip(&added)
                                .map(|(own, added)| own + added)
                                .collect(),
                        )
                        .or_default()
                        .accumulate(&(weight * &moment * factor));
                }
            }
        }
        found.retain(|_, value| !value.is_zero());
        found
    }

    /// That coefficient, with the steps in it.
    pub fn total_weight(&self, partial: Partial) -> Value {
        self.weight_of(partial)
            .iter()
            .map(|(powers, weight)| weight * self.monomial(powers))
            .sum()
    }
}
