//! Rust: a module for each relation, basis and set of end conditions. The macro expands to this text too.

use super::kernels::{RUST_ITEMS, RUST_LOCALS};
use super::{Body, Comment, Declaration, Page, Printer, Reals, Role, Syntax, Table};
use crate::derive::Relation;
use crate::emit::contract::Contract;
use crate::emit::model::{Group, Item, Model, Stencil};
use crate::emit::names::{Namer, snake_case};
use crate::emit::{Options, Precision};
use crate::syntax::Style;

pub(super) const KEYWORDS: &str = "abstract as async await become box break const continue crate do dyn else enum extern false \
    final fn for gen if impl in let loop macro match mod move mut override priv pub ref return self static struct super \
    trait true try type typeof unsafe unsized use virtual where while yield";
/// What generated functions call, or call their own variables.
const LOCALS: &str = "polynomial wide compose narrow tangent exponential";
/// The items that a relation's module has whatever its unknowns are called.
const FIXED: &str = "terms TERMS EXACT FRACTIONS ERROR EXACT_ERROR EQUATION";
/// A program may use few of the items. A macro need not say so, and must not where such a lint is forbidden.
const UNUSED: &str = "#[allow(dead_code, unreachable_pub)]";
/// No layout suits the items better than their own.
const ATTRIBUTES: &str = "#[allow(clippy::all, clippy::pedantic)]\n#[rustfmt::skip]";

const SYNTAX: Syntax = Syntax {
    comment: Comment::Line("//"),
    continuation: "",
    reserved: KEYWORDS,
    ignores_case: false,
    real_suffix: "",
    long_suffix: "",
    runtime_prefix: "",
    has_operators: true,
    magnitude: "f64::abs({})",
    double: "{}",
    barrier: None,
    table: Table {
        declaration: None,
        argument: "[{}]",
    },
    and: " && ",
    open_if: "if {} {",
    close_if: "}",
    plain_step: "let {};",
    wide_step: "let {};",
    early_result: "return {};",
    last_result: "{}",
    refusal: "f64::NAN",
};

pub(super) struct Writer<'a> {
    pub model: &'a Model<'a>,
    pub printer: Printer<'a>,
    pub page: Page,
    /// `f64` or `f32`.
    pub real: &'static str,
    /// The module of each group.
    pub modules: Vec<String>,
    is_macro: bool,
}

pub(super) fn file(model: &Model<'_>, options: &Options, head: &[String]) -> String {
    let precision = options.precision;
    let mut locals = Namer::new(&format!("{KEYWORDS} {LOCALS} {RUST_LOCALS}"), false);
    let printer = Printer::new(
        model,
        &SYNTAX,
        &mut locals,
        ["", "super::formulas::"],
        snake_case,
        precision,
    );
    let mut namer = Namer::new(&format!("{KEYWORDS} formulas f32 f64"), false);
    let modules = model
        .groups
        .iter()
        .map(|group| namer.claim(&snake_case(&group.name)))
        .collect();
    let real = if precision == Precision::Single {
        "f32"
    } else {
        "f64"
    };
    let mut writer = Writer {
        model,
        printer,
        page: Page::new(""),
        real,
        modules,
        is_macro: options.is_macro,
    };
    for (position, group) in model.groups.iter().enumerate() {
        writer.group(position, group);
    }
    writer.kernel_modules(&mut namer);
    writer.formulas();
    format!("{}{}", Page::head(SYNTAX.comment, head), writer.page.text)
}

/// Its first choice of name: a constant's is in capitals.
pub(super) fn item_name(item: &Item) -> String {
    match item.parameters.is_empty() {
        true => snake_case(&item.name).to_uppercase(),
        false => snake_case(&item.name),
    }
}

impl Writer<'_> {
    pub fn open_module(&mut self, doc: &[String], declaration: &str) {
        self.page.blank();
        self.page.comment(Comment::Markdown, doc);
        if !self.is_macro {
            self.page.verbatim(UNUSED);
        }
        self.page.verbatim(ATTRIBUTES);
        self.page.open(&format!("{declaration} {{"));
    }

    /// Starts an item, with a gap before it unless it is the first of its module.
    pub fn document(&mut self, doc: &[String]) {
        if !self.page.text.ends_with("{\n") {
            self.page.blank();
        }
        self.page.comment(Comment::Markdown, doc);
    }

    /// `name: f64` for each name.
    pub fn typed(&self, names: &[String]) -> Vec<String> {
        names
            .iter()
            .map(|name| format!("{name}: {}", self.real))
            .collect()
    }

    fn group(&mut self, position: usize, group: &Group) {
        self.open_module(&group.doc, &format!("pub mod {}", self.modules[position]));
        let mut namer = Namer::new(&format!("{KEYWORDS} {FIXED} {RUST_ITEMS}"), false);
        for item in &group.items {
            let name = namer.claim(&item_name(item));
            self.declare(&self.printer.item(item, name));
        }
        if let Some(stencil) = &group.stencil {
            self.stencil(&self.model.scheme.relations[position], stencil, &group.doc);
        }
        self.kernels_of(position);
        self.page.close("}");
    }

    fn declare(
        &mut self,
        Declaration {
            name,
            doc,
            parameters,
            role,
            body,
            ..
        }: &Declaration,
    ) {
        self.document(doc);
        let real = self.real;
        match body {
            Body::Integer(number) => self
                .page
                .code(&format!("pub const {name}: i32 = {number};")),
            Body::Real(number) => self
                .page
                .code(&format!("pub const {name}: {real} = {number};")),
            Body::Integers(items) => self.array(name, parameters, "u32", &[], items),
            Body::Reals(Reals { steps, items }) => self.array(name, parameters, real, steps, items),
            Body::Branches(branches) => {
                self.page.verbatim(match role {
                    Role::Wide => "#[inline(never)]",
                    Role::Public | Role::Fast => "#[inline]",
                });
                self.page.open(&format!(
                    "pub fn {name}({}) -> {real} {{",
                    self.typed(parameters).join(", ")
                ));
                SYNTAX.statements(&mut self.page, branches);
                self.page.close("}");
            }
        }
    }

    fn array(
        &mut self,
        name: &str,
        parameters: &[String],
        element: &str,
        steps: &[String],
        items: &[String],
    ) {
        let kind = format!("[{element}; {}]", items.len());
        let (start, end) = match parameters {
            [] => (format!("pub const {name}: {kind} = ["), "];"),
            _ => {
                self.page.verbatim("#[inline]");
                self.page.open(&format!(
                    "pub fn {name}({}) -> {kind} {{",
                    self.typed(parameters).join(", ")
                ));
                SYNTAX.steps(&mut self.page, steps, false);
                ("[".to_owned(), "]")
            }
        };
        let line = format!("{start}{}{end}", items.join(", "));
        if line.len() <= self.page.room() {
            self.page.verbatim(&line);
        } else {
            self.page.open(&start);
            items
                .iter()
                .for_each(|item| self.page.verbatim(&format!("{item},")));
            self.page.close(end);
        }
        if !parameters.is_empty() {
            self.page.close("}");
        }
    }

    fn stencil(&mut self, relation: &Relation, stencil: &Stencil, statement: &[String]) {
        let (weights, real) = (&self.model.weights, self.real);
        let terms = || relation.terms.iter().zip(&stencil.terms);
        let parameters = self
            .printer
            .parameters(&weights.parameters(stencil.terms.as_flattened()));
        let mut doc = vec![
            "The residual: `(d, k, w)` for each term `w h^d y^(d)[k]` of left side minus right."
                .to_owned(),
        ];
        if !parameters.is_empty() {
            doc.extend(
                statement
                    .iter()
                    .cloned()
                    .chain(Contract::of(stencil.terms.as_flattened(), weights).paragraphs()),
            );
        }
        self.document(&doc);
        let Reals { steps, items } = self.printer.reals(stencil.terms.as_flattened());
        let pairs = relation.terms.iter().zip(items.chunks(2));
        let items = Vec::from_iter(
            pairs.map(|(term, pair)| format!("({}, {})", term.derivative, pair.join(", "))),
        );
        let name = if parameters.is_empty() {
            "TERMS"
        } else {
            "terms"
        };
        self.array(
            name,
            &parameters,
            &format!("(u32, {real}, {real})"),
            &steps,
            &items,
        );

        let exact = terms().map(|(term, pair)| {
            format!("{:?}", weights.formula(&term.weight, pair[1], Style::Ascii))
        });
        self.constant(
            "EXACT",
            "Each weight of the residual as an exact formula.",
            "&str",
            exact.map(Some),
        );
        let fractions = relation.terms.iter().map(|term| {
            let number = term.weight.as_rational()?;
            Some(format!(
                "({}, {})",
                number.numer().to_i128()?,
                number.denom().to_i128()?
            ))
        });
        let summary = "Each weight of the residual as a numerator and a denominator.";
        self.constant("FRACTIONS", summary, "(i128, i128)", fractions);

        let summary = format!(
            "The first terms of the truncation error: `(k, c)` for `c h^k y^(k)[{}]`.",
            relation.about
        );
        let rounded = Vec::from_iter(stencil.error.iter().map(|(term, number)| {
            Some(format!(
                "({}, {})",
                term.derivative,
                self.printer.number(number.as_ref()?)
            ))
        }));
        self.constant(
            "ERROR",
            &summary,
            &format!("(u32, {real})"),
            rounded.into_iter(),
        );
        let exact = stencil
            .error
            .iter()
            .map(|(term, _)| format!("({}, {:?})", term.derivative, term.coefficient.to_string()));
        let summary = format!("{summary} Each `c` is exact, with any parameters held fixed.");
        self.constant("EXACT_ERROR", &summary, "(u32, &str)", exact.map(Some));

        self.document(&["The relation, as text.".to_owned()]);
        self.page.verbatim(&format!(
            "pub const EQUATION: &str = {:?};",
            relation.readable().to_string()
        ));
    }

    /// A constant array, if each of its items exists.
    fn constant(
        &mut self,
        name: &str,
        summary: &str,
        element: &str,
        items: impl Iterator<Item = Option<String>>,
    ) {
        if let Some(items) = items.collect::<Option<Vec<_>>>() {
            self.document(&[summary.to_owned()]);
            self.array(name, &[], element, &[], &items);
        }
    }

    fn formulas(&mut self) {
        let formulas = self.printer.formulas();
        if formulas.is_empty() {
            return;
        }
        self.open_module(
            &["The functions that the weights share.".to_owned()],
            "mod formulas",
        );
        self.real = "f64";
        formulas.iter().for_each(|formula| self.declare(formula));
        if self.printer.needs_polynomial() {
            self.page.blank();
            self.page.verbatim(include_str!("../runtime/plain.rs"));
        }
        if self.printer.needs_wide() {
            self.page.blank();
            self.page.verbatim(include_str!("../runtime/wide.rs"));
        }
        self.page.close("}");
    }
}
