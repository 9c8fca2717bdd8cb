//! Rust's `assemble`, which walks the rows of an interior relation and its end conditions.

use crate::derive::{Closure, Relation};
use crate::emit::languages::rust::Writer;
use crate::emit::names::alphabetical;
use crate::emit::page::quoted;

impl Writer<'_> {
    /// `assemble`, and `assemble_tuned` where the interior relation has a space.
    pub(super) fn assemblers(&mut self, closure: &Closure, interior: &Relation) {
        let (left, right) = (&closure.left, &closure.right);
        if interior.space.is_some() {
            self.assemble("assemble", &left.own, &interior.name, &right.own);
            self.assemble(
                "assemble_tuned",
                &left.tuned,
                interior.tuned.as_ref().unwrap_or(&interior.name),
                &right.tuned,
            );
        } else {
            self.assemble("assemble", &left.tuned, &interior.name, &right.tuned);
        }
    }

    fn assemble(&mut self, function: &str, left: &[String], interior: &String, right: &[String]) {
        let (model, real) = (self.model, self.real);
        let names: Vec<&String> = left
            .iter()
            .chain([interior])
            .chain(right.iter().rev())
            .collect();
        let place = |name: &&String| {
            model
                .scheme
                .relations
                .iter()
                .position(|relation| relation.name == **name)
        };
        let places: Vec<usize> = names.iter().filter_map(place).collect();
        let relations: Vec<&Relation> = places
            .iter()
            .map(|&place| &model.scheme.relations[place])
            .collect();
        let nodes = |relation: &Relation| {
            Vec::from_iter(
                relation
                    .terms
                    .iter()
                    .filter_map(|term| term.offset.as_integer()),
            )
        };
        let reach = |relation: &Relation| {
            let nodes = nodes(relation);
            (
                nodes.iter().copied().min().unwrap_or(0),
                nodes.iter().copied().max().unwrap_or(0),
            )
        };
        let fewest = relations
            .iter()
            .map(|relation| reach(relation))
            .map(|(low, high)| high.max(0) - low.min(0))
            .max()
            .unwrap_or(0);
        let parameters = alphabetical(relations.iter().flat_map(|relation| relation.parameters()));
        let entry = format!("mut entry: impl FnMut(usize, u32, usize, {real})");
        let signature = [
            vec!["cells: usize".to_owned()],
            self.typed(&self.printer.parameters(&parameters)),
            vec![entry],
        ];
        self.document(&[
            "Calls `entry(row, d, node, w)` for each term `w h^d y^(d)[node]` of each row, on the nodes `0..=cells`. \
             Each row sums to zero. Returns the number of rows."
                .to_owned(),
            format!(
                "From left to right, the rows are {}.",
                Vec::from_iter(names.iter().map(|name| quoted(name))).join(", ")
            ),
            "# Panics".to_owned(),
            format!("If `cells < {fewest}`."),
        ]);
        self.page.open(&format!(
            "pub fn {function}({}) -> usize {{",
            signature.concat().join(", ")
        ));
        self.page.verbatim(&format!(
            "assert!(cells >= {fewest}, \"these rows need at least {fewest} cells\");
let mut row = 0;
let mut place = |terms: &[(u32, {real}, {real})], node: isize| {{
    for &(derivative, offset, weight) in terms {{
        entry(row, derivative, (node + offset as isize) as usize, weight);
    }}
    row += 1;
}};"
        ));
        for (position, (&place, relation)) in places.iter().zip(relations).enumerate() {
            let own = self
                .printer
                .parameters(&alphabetical(relation.parameters()));
            let terms = if own.is_empty() {
                "TERMS".to_owned()
            } else {
                format!("terms({})", own.join(", "))
            };
            let terms = format!("super::{}::{terms}", self.modules[place]);
            let (low, high) = reach(relation);
            self.page.code(&match position.cmp(&left.len()) {
                std::cmp::Ordering::Less => format!("place(&{terms}, 0);"),
                std::cmp::Ordering::Equal => format!(
                    "let interior = {terms};\n({}..=cells as isize - {high}).for_each(|node| place(&interior, node));",
                    -low
                ),
                std::cmp::Ordering::Greater => format!("place(&{terms}, cells as isize);"),
            });
        }
        self.page.code("row");
        self.page.close("}");
    }
}
