//! Which printed values belong to which formula.

use super::Context;
use super::shape::Shape;
use crate::setting::{Definition, Group};
use std::collections::BTreeSet;

/// Values stand at most this many passages from the formula that they are plainly for.
const NEAR: usize = 4;
/// Further away, they are for it only if they give this many of its constants.
const TELLING: usize = 3;

/// A formula with one set of values for its constants.
#[derive(Default)]
pub(super) struct Instance {
    pub values: Vec<Definition>,
    /// The first formula of the values, if they come after.
    pub given_at: Option<usize>,
    /// Whether the values can be for no other formula.
    pub is_certain: bool,
}

impl Context<'_> {
    fn uses(&self, formula: usize, name: &str) -> bool {
        self.shapes[formula]
            .iter()
            .any(|shape| shape.constants.contains(name))
    }

    /// Some definitions, and those that their values need.
    pub(super) fn completed(
        &self,
        names: &BTreeSet<String>,
        group: Option<&Group>,
        formula: usize,
    ) -> Vec<Definition> {
        let (mut values, mut wanted): (Vec<Definition>, _) =
            (Vec::new(), Vec::from_iter(names.iter().cloned()));
        let end = group.map_or(formula, Group::last_formula);
        while let Some(name) = wanted.pop() {
            let follows = || {
                self.setting.latest(&name, end + 4).filter(|own| {
                    own.formula > end && self.passage(own.formula) <= self.passage(end) + 2
                })
            };
            let found = group
                .and_then(|group| group.get(&name))
                .or_else(|| follows().filter(|_| group.is_some()))
                .or_else(|| self.setting.latest(&name, end));
            let is_frequency = self
                .splines
                .iter()
                .any(|spline| spline.frequency.as_ref() == Some(&name));
            if let Some(own) =
                found.filter(|_| !is_frequency && values.iter().all(|own| own.name != name))
            {
                wanted.extend(own.value.names());
                values.push(own.clone());
            }
        }
        values.sort_by_key(|own| own.formula);
        values
    }

    /// The sets of values that follow a formula, up to where another formula takes over its names.
    pub(super) fn later_instances(&self, shape: &Shape, position: usize) -> Vec<Instance> {
        let mut instances: Vec<Instance> = Vec::new();
        for group in self
            .setting
            .groups
            .iter()
            .filter(|group| group.formula() > position)
        {
            let shared = Vec::from_iter(
                group
                    .definitions
                    .iter()
                    .filter(|own| shape.constants.contains(&own.name)),
            );
            let last = instances
                .last()
                .and_then(|own| own.given_at)
                .unwrap_or(position);
            let is_near = self.passage(group.formula()) <= self.passage(last) + NEAR;
            let is_told = is_near || shared.len() >= TELLING;
            let is_first = instances.is_empty() && self.share_section(position, group.formula());
            if shared.is_empty() || !(is_told || is_first) {
                continue;
            }
            let is_rival =
                |formula: &usize| shared.iter().any(|own| self.uses(*formula, &own.name));
            let rival = (position + 1..group.formula()).rfind(is_rival);
            if rival.is_some_and(|rival| {
                instances
                    .first()
                    .is_some_and(|first| first.given_at < Some(rival))
            }) {
                break;
            }
            let values = self.completed(&shape.constants, Some(group), position);
            // Values that are given bit by bit make one set.
            let is_added = |before: &mut Instance| {
                shared.iter().all(|own| {
                    before.values.iter().all(|known| {
                        known.name != own.name
                            || known.formula == own.formula
                            || known.formula < position
                    })
                })
            };
            let first = instances
                .pop_if(is_added)
                .and_then(|before| before.given_at);
            let is_own = values.iter().all(|own| {
                own.formula > position || self.passage(own.formula) + NEAR >= self.passage(position)
            });
            instances.push(Instance {
                values,
                given_at: first.or(Some(group.formula())),
                is_certain: is_told && rival.is_none() && is_own,
            });
        }
        instances
    }

    /// The values that hold where a formula stands.
    pub(super) fn earlier_instance(&self, shape: &Shape, position: usize) -> Instance {
        let values = self.completed(&shape.constants, None, position);
        let is_certain = values
            .iter()
            .all(|own| self.passage(own.formula) + NEAR >= self.passage(position));
        Instance {
            values,
            given_at: None,
            is_certain,
        }
    }
}
