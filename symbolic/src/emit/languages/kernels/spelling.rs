//! What the kernels of all languages print alike: their names, and their sums and products.

use crate::emit::kernels::plan::{
    Edges, EndRow, Family, Kernel, Matrix, Node, Product, Scalar, Signed, Sum, Sweep, Tap, Weight,
};
use crate::emit::languages::printer::Printer;
use crate::emit::model::Model;
use crate::emit::names::Namer;
use crate::emit::page::Page;
use crate::emit::weights::Number;

/// The names of what a family declares.
pub(super) struct Names {
    pub kernels: Vec<String>,
    /// One for each of the family's sweeps.
    pub sweeps: Vec<String>,
    pub work: String,
    pub bandwidth: String,
}

impl Names {
    pub fn claim(family: &Family, mut claim: impl FnMut(&str) -> String) -> Names {
        Names {
            kernels: Vec::from_iter(family.kernels.iter().map(|kernel| claim(&kernel.name))),
            sweeps: Vec::from_iter(
                (1..=family.sweeps().len()).map(|number| claim(&format!("sweep{number}"))),
            ),
            work: claim("work"),
            bandwidth: claim("bandwidth"),
        }
    }

    pub fn sweep(&self, family: &Family, sweep: &Sweep) -> &str {
        let position = family.sweeps().into_iter().position(|own| own == sweep);
        &self.sweeps[position.unwrap_or(0)]
    }
}

/// How a language writes an element of an array, and a zero.
pub(super) struct Indexing {
    /// Of the element with this many before it.
    pub from_start: fn(&str, usize) -> String,
    /// Of the element with this many after it; the last argument names the length.
    pub from_end: fn(&str, usize, &str) -> String,
    pub zero: &'static str,
}

pub(super) const BRACKETS: Indexing = Indexing {
    from_start: |array, place| format!("{array}[{place}]"),
    from_end: |array, place, length| format!("{array}[{length} - {}]", place + 1),
    zero: "0.0",
};

/// The names inside one kernel. None is that of a parameter.
pub(super) struct Spelling<'a> {
    pub kernel: &'a Kernel,
    pub inputs: Vec<String>,
    pub scalars: Vec<String>,
    /// The expression of each weight.
    pub weights: Vec<String>,
    /// The array of the weights.
    pub w: String,
    /// The length of a line.
    pub n: String,
    namer: Namer,
}

impl<'a> Spelling<'a> {
    /// `namer` holds every name that the kernel can see; `spell` gives a first choice.
    pub fn new(
        kernel: &'a Kernel,
        model: &Model<'_>,
        printer: &Printer<'_>,
        mut namer: Namer,
        spell: fn(&str) -> String,
    ) -> Spelling<'a> {
        let functions = &model.weights.functions;
        let scalars = Vec::from_iter(kernel.scalars.iter().map(|scalar| match scalar {
            Scalar::Symbol(name) if functions.iter().any(|own| own.parameters.contains(name)) => {
                printer.parameters(std::slice::from_ref(name)).concat()
            }
            Scalar::Symbol(name) | Scalar::Datum { name, .. } => namer.claim(&spell(name)),
        }));
        let name = |scalar: &Scalar| {
            let position = kernel.scalars.iter().position(|own| own == scalar);
            scalars[position.unwrap_or(0)].clone()
        };
        Spelling {
            kernel,
            inputs: Vec::from_iter(kernel.inputs.iter().map(|name| namer.claim(&spell(name)))),
            weights: Vec::from_iter(kernel.weights.iter().map(|own| weight(own, printer, name))),
            scalars,
            w: namer.claim("w"),
            n: namer.claim("n"),
            namer,
        }
    }

    /// A free name for a variable.
    pub fn local(&mut self, name: &str) -> String {
        self.namer.claim(name)
    }

    /// The assignment of an end row's known side to `out`, as its two sides.
    pub fn end_row(&self, row: &EndRow, out: &str, indexing: &Indexing) -> [String; 2] {
        let at = |array: &str, node| match node {
            Node::Left(place) => (indexing.from_start)(array, place),
            Node::Right(place) => (indexing.from_end)(array, place, &self.n),
        };
        let terms = row.terms.iter().map(|term| {
            let weight = (indexing.from_start)(&self.w, term.factor.weight);
            let text = match term.value {
                Some((input, node)) => format!("{weight} * {}", at(&self.inputs[input], node)),
                None => weight,
            };
            (term.factor.negated, text)
        });
        [
            at(out, row.node),
            signed_sum(terms).unwrap_or(indexing.zero.to_owned()),
        ]
    }

    /// Each row of a matrix as a list, with `reach` entries on each side of the diagonal.
    pub fn matrix(&self, matrix: &Matrix, reach: usize, indexing: &Indexing) -> Vec<String> {
        let term = |factor: Signed| {
            (
                factor.negated,
                (indexing.from_start)(&self.w, factor.weight),
            )
        };
        let rows = matrix.rows.iter().map(|row| {
            let cell = |offset: i64| {
                let entries = row.iter().filter(|entry| entry.offset == offset);
                signed_sum(entries.map(|entry| term(entry.factor)))
                    .unwrap_or(indexing.zero.to_owned())
            };
            list((-(reach as i64)..=reach as i64).map(cell))
        });
        rows.collect()
    }
}

fn weight(weight: &Weight, printer: &Printer<'_>, name: impl Fn(&Scalar) -> String) -> String {
    let powers = |sign: i64| {
        let repeated =
            |(scalar, power): &(Scalar, i64)| vec![name(scalar); (power * sign).max(0) as usize];
        Vec::from_iter(weight.powers.iter().flat_map(repeated))
    };
    let one = Number::Constant(1.0);
    let numbers = weight.numbers.iter().filter(|number| **number != one);
    let mut above = Vec::from_iter(
        numbers
            .map(|number| printer.number(number))
            .chain(powers(1)),
    );
    for factor in above
        .iter_mut()
        .skip(1)
        .filter(|factor| factor.starts_with('-'))
    {
        *factor = format!("({factor})");
    }
    let above = if above.is_empty() {
        printer.number(&one)
    } else {
        above.join(" * ")
    };
    match &powers(-1)[..] {
        [] => above,
        [only] => format!("{above} / {only}"),
        below => format!("{above} / ({})", below.join(" * ")),
    }
}

/// Terms, each with whether it is subtracted; `None` if there are none.
pub(super) fn signed_sum(terms: impl Iterator<Item = (bool, String)>) -> Option<String> {
    terms.fold(None, |sum, (negated, term)| {
        Some(match (sum, negated) {
            (None, false) => term,
            (None, true) => format!("-{term}"),
            (Some(sum), false) => format!("{sum} + {term}"),
            (Some(sum), true) => format!("{sum} - {term}"),
        })
    })
}

/// The sum of a sweep, whose weights are `w`.
pub(super) fn sum(
    products: &[Product],
    indexing: &Indexing,
    value: impl Fn(&Tap) -> String,
) -> String {
    let terms = products.iter().map(|product| {
        let weight = (indexing.from_start)("w", product.factor.weight);
        let text = match signed_sum(product.taps.iter().map(|tap| (tap.negated, value(tap)))) {
            None => weight,
            Some(only) if product.taps.len() == 1 => format!("{weight} * {only}"),
            Some(values) => format!("{weight} * ({values})"),
        };
        (product.factor.negated, text)
    });
    signed_sum(terms).unwrap_or(indexing.zero.to_owned())
}

/// What the run-time code calls them, but for the case of the letters.
pub(super) fn edges_name(edges: Edges) -> &'static str {
    match edges {
        Edges::Dropped => "Dropped",
        Edges::Kept => "Kept",
        Edges::Periodic => "Periodic",
    }
}

pub(super) fn list(items: impl IntoIterator<Item = impl ToString>) -> String {
    Vec::from_iter(items.into_iter().map(|item| item.to_string())).join(", ")
}

/// Writes a list between two texts, folded only between its items.
pub(super) fn write_list(
    page: &mut Page,
    start: &str,
    items: impl IntoIterator<Item = impl ToString>,
    end: &str,
) {
    let (mut line, mut items) = (start.to_owned(), items.into_iter().peekable());
    while let Some(item) = items.next() {
        let item = item.to_string() + if items.peek().is_some() { ", " } else { end };
        if line.len() + item.len() > page.room() {
            page.verbatim(&std::mem::replace(&mut line, " ".repeat(8)));
        }
        line += &item;
    }
    page.verbatim(&line);
}

/// A list for three axes, of which the first are unused.
pub(super) fn three_axes(unused: usize, items: &[impl ToString]) -> String {
    let fill = std::iter::repeat_n(unused.to_string(), 3 - items.len());
    list(fill.chain(items.iter().map(ToString::to_string)))
}

/// A line along the last axis that a sweep reads.
#[derive(PartialEq)]
pub(super) struct Line {
    pub input: usize,
    /// Its place in the window along the other axes.
    pub outer: Vec<usize>,
}

impl Line {
    pub fn of(tap: &Tap) -> Line {
        Line {
            input: tap.input,
            outer: tap.place[..tap.place.len() - 1].to_vec(),
        }
    }

    /// In the order in which they lie in memory.
    pub fn all(sweep: &Sweep) -> Vec<Line> {
        let mut lines: Vec<Line> = match &sweep.sum {
            Sum::Products(products) => products
                .iter()
                .flat_map(|own| &own.taps)
                .map(Line::of)
                .collect(),
            Sum::Dense => (0..sweep.input_count)
                .map(|input| Line {
                    input,
                    outer: Vec::new(),
                })
                .collect(),
        };
        lines.sort_by_key(|line| (line.outer.clone(), line.input));
        lines.dedup();
        lines
    }

    /// The position of a tap's line, and its place along that.
    pub fn find(lines: &[Line], tap: &Tap) -> [usize; 2] {
        let own = Line::of(tap);
        let position = lines.iter().position(|line| *line == own);
        [position.unwrap_or(0), tap.place[own.outer.len()]]
    }

    /// Its input, and its place along two outer axes.
    pub fn print(&self) -> String {
        let unused = std::iter::repeat_n(&0, 2 - self.outer.len());
        list([&self.input].into_iter().chain(unused).chain(&self.outer))
    }
}
