//! The Rust functions that act on a whole grid.

use crate::derive::{Closure, Relation};
use crate::emit::kernels::Kernel;
use crate::emit::languages::rust::Writer;
use crate::emit::names::{Namer, alphabetical, snake_case};
use crate::emit::page::quoted;
use crate::emit::weights::Number;
use rug::Rational;

/// A wider window is summed by a loop, which keeps the code short.
const WIDEST_UNROLLED: usize = 64;

/// The sum over the window `v`. Equal or opposite weights at its two ends share one multiplication.
fn unrolled_sum(weights: &[Number]) -> String {
    let mut products = Vec::new();
    for near in 0..weights.len().div_ceil(2) {
        let far = weights.len() - 1 - near;
        let is_used = |place: &usize| weights[*place] != Number::Constant(0.0);
        let sign = [false, true]
            .into_iter()
            .find(|&negated| weights[near] == weights[far].negated_if(negated));
        match sign.filter(|_| near < far && is_used(&near)) {
            Some(opposite) => {
                products.push(format!(
                    "weights[{near}] * (v[{near}] {} v[{far}])",
                    if opposite { '-' } else { '+' }
                ));
            }
            None => {
                let places = [near, far]
                    .into_iter()
                    .take(if near < far { 2 } else { 1 })
                    .filter(is_used);
                products.extend(places.map(|place| format!("weights[{place}] * v[{place}]")));
            }
        }
    }
    if products.is_empty() {
        "0.0".to_owned()
    } else {
        products.join(" + ")
    }
}

fn derivative_name(order: u32) -> String {
    if order == 0 {
        "y".to_owned()
    } else {
        format!("y^({order})")
    }
}

impl Writer<'_> {
    /// The kernels in the module of one group.
    pub fn kernels_of(&mut self, group: usize) {
        let model = self.model;
        if let Some(Some(kernel)) = model.kernels.of_relations.get(group) {
            self.kernel(kernel, &model.groups[group].doc);
        }
    }

    /// The kernels that need a module of their own.
    pub fn kernel_modules(&mut self, namer: &mut Namer) {
        for closure in &self.model.scheme.closures {
            self.closure(closure, &namer.claim(&snake_case(&closure.name)));
        }
    }

    fn kernel(&mut self, kernel: &Kernel, statement: &[String]) {
        let (real, width, power) = (
            self.real,
            kernel.weights.len(),
            (kernel.target - kernel.source) as usize,
        );
        let mut inputs = self
            .printer
            .parameters(&self.model.weights.parameters(&kernel.weights));
        inputs.splice(0..0, (power > 0).then(|| "h".to_owned()));
        let (arguments, typed) = (inputs.join(", "), self.typed(&inputs));
        let signature = [
            vec![format!("y: &[{real}]")],
            typed.clone(),
            vec![format!("out: &mut [{real}]")],
        ]
        .concat()
        .join(", ");
        let (source, target) = (
            derivative_name(kernel.source),
            derivative_name(kernel.target),
        );
        let result = match kernel.is_explicit {
            true => format!("`{target}`"),
            false => {
                format!(
                    "the right side of the banded system for `{target}`, whose row has the residual's weights,"
                )
            }
        };
        let doc = |summary: String, panics: &str| {
            [
                vec![summary],
                statement.to_vec(),
                vec!["# Panics".to_owned(), panics.to_owned()],
            ]
            .concat()
        };

        let lead = Rational::from(-&kernel.first);
        let summary = format!(
            "Computes {result} from values of `{source}` on a uniform grid, wherever the stencil fits. \
             `out[i]` comes from `y[i..i + {width}]`, and belongs to the place `i + {lead}` of `y`."
        );
        self.document(&doc(
            summary,
            &format!("Unless `out.len() + {} == y.len()`.", width - 1),
        ));
        self.page.open(&format!("pub fn apply({signature}) {{"));
        self.page.verbatim(&format!(
            "assert!(out.len() + {0} == y.len(), \"`out` must be {0} shorter than `y`\");\n\
             sweep(scaled_weights({arguments}), y, out);",
            width - 1
        ));
        self.page.close("}");

        // Values between the nodes are stored under the node on their left.
        if let Some(lead) = lead
            .clone()
            .ceil()
            .numer()
            .to_usize()
            .filter(|lead| *lead < width)
        {
            let place = Rational::from(&kernel.first * -1) - lead;
            let place = if place == 0 {
                "i".to_owned()
            } else {
                format!("i - {}", -place)
            };
            let summary = format!(
                "Like [`apply`], on a periodic grid: `out[i]` belongs to the place `{place}` of `y`."
            );
            self.document(&doc(summary, "Unless `out.len() == y.len()`."));
            self.page
                .open(&format!("pub fn apply_periodic({signature}) {{"));
            self.page.verbatim(&format!(
                "assert!(out.len() == y.len(), \"`out` must be as long as `y`\");
let weights = scaled_weights({arguments});
let (count, inner) = (y.len(), y.len().saturating_sub({}));
if inner > 0 {{
    sweep(weights, y, &mut out[{lead}..][..inner]);
}}
for start in inner..count {{
    let window: [{real}; {width}] = ::core::array::from_fn(|place| y[(start + place) % count]);
    sweep(weights, &window, &mut out[(start + {lead}) % count..][..1]);
}}",
                width - 1
            ));
            self.page.close("}");
        }

        self.document(&[]);
        self.page.open(&format!(
            "fn scaled_weights({}) -> [{real}; {width}] {{",
            typed.join(", ")
        ));
        let weights = Vec::from_iter(
            kernel
                .weights
                .iter()
                .map(|weight| self.printer.number(weight)),
        )
        .join(", ");
        if power == 0 {
            self.page.code(&format!("[{weights}]"));
        } else {
            self.page
                .code(&format!("let scale = {};", vec!["h"; power].join(" * ")));
            self.page
                .code(&format!("[{weights}].map(|weight: {real}| weight / scale)"));
        }
        self.page.close("}");

        self.document(&[]);
        self.page.open(&format!(
            "fn sweep(weights: [{real}; {width}], y: &[{real}], out: &mut [{real}]) {{"
        ));
        self.page.open(&format!(
            "for (sum, v) in out.iter_mut().zip(y.windows({width})) {{"
        ));
        self.page.code(&match width {
            0..=WIDEST_UNROLLED => format!("*sum = {};", unrolled_sum(&kernel.weights)),
            _ => "*sum = weights.iter().zip(v).map(|(weight, value)| weight * value).sum();"
                .to_owned(),
        });
        self.page.close("}");
        self.page.close("}");
    }

    /// A module that assembles the system of an interior relation and its end conditions, if its nodes are knots.
    fn closure(&mut self, closure: &Closure, module: &str) {
        let Ok(interior) = self.model.scheme.relation(&closure.interior) else {
            return;
        };
        if interior
            .terms
            .iter()
            .any(|term| term.offset.as_integer().is_none())
        {
            return;
        }
        let doc = format!(
            "The rows of {} and of the end conditions {}, for the derivatives `{:?}` given on the left and `{:?}` on the right.",
            quoted(&closure.interior),
            quoted(&closure.name),
            closure.left.given,
            closure.right.given
        );
        self.open_module(&[doc], &format!("pub mod {module}"));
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
        self.page.close("}");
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
