//! A node for each value that is printed with none.

use crate::marked::{Marked, replaced};
use crate::tex::{self, pattern};

/// How many places are tried.
const TRIED: usize = 3;

/// Where a value lies, as its marks spell it.
#[derive(Clone, PartialEq)]
struct Place {
    node: Option<String>,
    level: Option<String>,
    arguments: Option<String>,
}

impl Place {
    fn of(value: &Marked) -> Place {
        let is_indexed = value.node.is_some() || value.level().is_some();
        Place {
            node: value.node.map(str::to_owned),
            level: value.level().map(str::to_owned),
            arguments: value.arguments.filter(|_| !is_indexed).map(str::to_owned),
        }
    }

    /// The place that it is counted from.
    fn origin(&self) -> Place {
        let unshifted = |text: &String| {
            let part = |own: &str| {
                let knot = pattern!(r"^\s*([xyzt])_\{\s*([a-z])")
                    .captures(own)
                    .map(|found| format!("{}_{}", &found[1], &found[2]));
                knot.or_else(|| Some(pattern!(r"^\s*([xyzt]_\w|\w)").captures(own)?[1].to_owned()))
                    .unwrap_or_default()
            };
            Vec::from_iter(tex::listed(text).into_iter().map(part)).join(",")
        };
        Place {
            node: self.node.as_ref().map(unshifted),
            level: self.level.as_ref().map(unshifted),
            arguments: self.arguments.as_ref().map(unshifted),
        }
    }

    /// The marks that a value lacks.
    fn missing(&self, value: &Marked) -> String {
        let node = self.node.as_ref().filter(|_| value.node.is_none());
        let level = self.level.as_ref().filter(|_| value.level().is_none());
        let marks = [
            node.map(|own| format!("_{{{own}}}")),
            level.map(|own| format!("^{{{own}}}")),
            self.arguments.as_ref().map(|own| format!("({own})")),
        ];
        marks.into_iter().flatten().collect()
    }
}

/// The formula with a node on each value that has none: that from which the others are counted, or one of theirs.
pub(super) fn supplied(text: &str) -> Vec<String> {
    let all = Marked::all(text);
    let is_placed = |own: &Marked| {
        own.node.is_some()
            || own
                .arguments
                .is_some_and(|own| pattern!(r"^\s*([a-z]\b|[xt]_|[\d\\])").is_match(own))
    };
    let Some(first) = all
        .iter()
        .find(|own| own.is_shifted())
        .or(all.iter().find(|own| own.is_derived && is_placed(own)))
    else {
        return Vec::new();
    };
    let mut own = Vec::from_iter(
        all.iter()
            .filter(|own| own.letter == first.letter && is_placed(own)),
    );
    own.sort_by_key(|own| !own.is_derived);
    let mut places = vec![Place::of(first).origin()];
    for place in own.into_iter().map(Place::of) {
        places.extend((!places.contains(&place)).then_some(place));
    }
    let is_bare = |own: &Marked| {
        let is_argument = all.iter().any(|call| {
            call.letter == "f" && (call.range.end..call.end()).contains(&own.range.start)
        });
        let is_raised = own.raised.is_some_and(|own| !own.starts_with('('))
            && !(own.is_derived && first.node.is_some());
        (own.letter == first.letter
            || own.letter == "f"
            || (own.is_derived && own.letter.eq_ignore_ascii_case(&first.letter)))
            && !is_placed(own)
            && !is_raised
            && !is_argument
    };
    let at = |place: &Place| {
        replaced(text, |own| {
            is_bare(own).then(|| {
                format!(
                    "{}{} ",
                    text[own.range.clone()].replacen(
                        &own.letter,
                        if own.letter == "f" {
                            "f"
                        } else {
                            &first.letter
                        },
                        1
                    ),
                    place.missing(own)
                )
            })
        })
    };
    places
        .iter()
        .take(TRIED)
        .map(at)
        .filter(|own| own != text)
        .collect()
}
