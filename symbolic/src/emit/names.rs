//! Names that are legal and distinct in a language.

use crate::algebra::Value;
use crate::syntax::{Reader, Text};
use std::collections::BTreeSet;

/// Fortran and MATLAB allow 63 characters. The rest is room for a suffix.
const LONGEST: usize = 58;

/// Hands out each name once.
#[derive(Clone)]
pub(super) struct Namer {
    taken: BTreeSet<String>,
    ignores_case: bool,
}

/// Any name in ASCII letters, digits and single underscores, starting with a letter.
pub(super) fn identifier(name: &str) -> String {
    let spelled = if name.is_ascii() {
        None
    } else {
        Reader::name(&Text::new(name)).ok()
    };
    let spell = |c: char| match c {
        _ if c.is_ascii_alphanumeric() => c.to_string(),
        _ if !c.is_alphanumeric() => "_".to_owned(),
        _ => Reader::name(&Text::new(&c.to_string()))
            .ok()
            .filter(|letter| letter.is_ascii())
            .unwrap_or_else(|| format!("u{:x}", u32::from(c))),
    };
    let ascii: String = spelled
        .as_deref()
        .unwrap_or(name)
        .chars()
        .map(spell)
        .collect();
    let mut joined = ascii
        .split('_')
        .filter(|word| !word.is_empty())
        .collect::<Vec<_>>()
        .join("_");
    if !joined.starts_with(|c: char| c.is_ascii_alphabetic()) {
        joined.insert(0, 'n');
    }
    joined.truncate(LONGEST);
    joined
}

/// An identifier in Rust's lower case: `leftEnd` is `left_end`.
pub(super) fn snake_case(name: &str) -> String {
    let (mut snake, mut previous) = (String::new(), '_');
    for c in identifier(name).chars() {
        if c.is_ascii_uppercase() && previous.is_ascii_lowercase() {
            snake.push('_');
        }
        snake.push(c.to_ascii_lowercase());
        previous = c;
    }
    snake
}

/// The name of a point value: `y''[-1]` is `y2_m1`, and `y[3/2]` is `y_p3_2`.
pub(super) fn node_name(function: &str, derivative: u32, offset: &Value) -> String {
    let order = if derivative > 0 {
        derivative.to_string()
    } else {
        String::new()
    };
    format!("{function}{order}_{}", offset_name(offset))
}

pub(super) fn offset_name(offset: &Value) -> String {
    let sign = if offset.as_rational().is_some_and(|number| *number > 0) {
        "p"
    } else {
        ""
    };
    format!(
        "{sign}{}",
        offset.to_string().replace('-', "m").replace('+', "p")
    )
}

/// Alphabetical order, in which capitals do not come first.
pub(super) fn alphabetical(names: impl IntoIterator<Item = String>) -> Vec<String> {
    let mut names: Vec<String> = names.into_iter().collect();
    names.sort_by_cached_key(|name| (name.to_lowercase(), name.clone()));
    names.dedup();
    names
}

impl Namer {
    /// `reserved` holds the words that are not free, separated by spaces.
    pub fn new(reserved: &str, ignores_case: bool) -> Namer {
        Namer {
            taken: reserved.split_whitespace().map(str::to_owned).collect(),
            ignores_case,
        }
    }

    /// The identifier itself if it is free, and otherwise the first that is of `name_`, `name_2`, `name_3`, ...
    pub fn claim(&mut self, name: &str) -> String {
        let numbered = (2..).map(|number| format!("{}_{number}", name.trim_end_matches('_')));
        let mut candidates = [name.to_owned(), format!("{}_", name.trim_end_matches('_'))]
            .into_iter()
            .chain(numbered);
        let is_free = |candidate: &String| {
            let key = if self.ignores_case {
                candidate.to_lowercase()
            } else {
                candidate.clone()
            };
            // Steps of a computation are `v1`, `v2`, ...
            let is_step = key
                .strip_prefix('v')
                .is_some_and(|rest| rest.parse::<usize>().is_ok());
            !is_step && self.taken.insert(key)
        };
        candidates
            .find(is_free)
            .expect("there is no end to the candidates")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_text_becomes_an_identifier() {
        let names = ["left-end", "α₁", "2nd order", "*/", "é", "a__b_"].map(identifier);
        assert_eq!(
            names,
            ["left_end", "alpha1", "n2nd_order", "n", "ue9", "a_b"]
        );
    }

    #[test]
    fn reserved_and_repeated_names_get_a_suffix() {
        let mut namer = Namer::new("lambda", true);
        let names = ["lambda", "a", "A", "a", "v1"].map(|name| namer.claim(name));
        assert_eq!(names, ["lambda_", "a", "A_", "a_2", "v1_"]);
    }
}
