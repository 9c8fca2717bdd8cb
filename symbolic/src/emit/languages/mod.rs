//! The programming languages. Each gives its [`Syntax`], and lays out declarations whose expressions are
//! already printed.

mod c;
mod formulas;
mod fortran;
mod julia;
mod kernels;
mod matlab;
mod printer;
mod python;
mod rust;

use super::contract::OUTSIDE;
use super::model::{LEGEND, Model};
use super::names::{Namer, identifier};
use super::page::{Comment, Page};
use super::{Language, Options};
use printer::{Body, Branch, Declaration, Printer, Reals};

/// How a language spells expressions and statements. In a template, `{}` stands for an expression.
struct Syntax {
    comment: Comment,
    continuation: &'static str,
    /// The words that no name may be, separated by spaces.
    reserved: &'static str,
    ignores_case: bool,
    /// What follows the digits of a real.
    real_suffix: &'static str,
    /// What follows the digits of a long integer.
    long_suffix: &'static str,
    /// What the names of the wide arithmetic start with.
    runtime_prefix: &'static str,
    /// Whether wide numbers have operators; if not, they have `add`, `subtract`, `multiply` and `divide`.
    has_operators: bool,
    magnitude: &'static str,
    /// An argument in double precision, where it may come in single.
    double: &'static str,
    /// What keeps the order of operations, where brackets may not.
    barrier: Option<&'static str>,
    table: Table,
    and: &'static str,
    /// The line that opens a conditional block.
    open_if: &'static str,
    close_if: &'static str,
    /// A step `name = expression`, in plain arithmetic.
    plain_step: &'static str,
    wide_step: &'static str,
    /// Giving the result inside a conditional block.
    early_result: &'static str,
    /// Giving the result at the end.
    last_result: &'static str,
    /// The statement for arguments outside a function's range.
    refusal: &'static str,
}

/// How the coefficients of a polynomial reach the function that sums it.
struct Table {
    /// A statement that holds them, if they cannot stand in the call.
    declaration: Option<&'static str>,
    /// The last arguments of the call, around the coefficients or else their count.
    argument: &'static str,
}

/// What a declaration is for.
#[derive(Clone, Copy, PartialEq)]
enum Role {
    Public,
    /// A shared function in plain arithmetic.
    Fast,
    /// A shared function in wide arithmetic.
    Wide,
}

/// A file in a language with one name space.
struct Listing {
    /// The comment that opens it.
    head: String,
    /// A legal name for the whole.
    name: String,
    /// Tells it from other generated files.
    tag: String,
    /// What the terse comments leave out.
    legend: Vec<String>,
    groups: Vec<Section>,
    /// The functions that those share.
    formulas: Vec<Declaration>,
    needs_wide: bool,
    needs_polynomial: bool,
    kernels: kernels::Printed,
}

/// One relation or basis of a listing.
struct Section {
    doc: Vec<String>,
    declarations: Vec<Declaration>,
}

pub(super) fn file(model: &Model<'_>, options: &Options, head: &[String]) -> String {
    let listing = |syntax, prefix: &str, path: &str| {
        Listing::new(model, options, head, syntax, [prefix, path])
    };
    match options.language {
        Language::C => c::file(&listing(&c::SYNTAX, "{name}_", "")),
        Language::Fortran => fortran::file(&listing(&fortran::SYNTAX, "", "")),
        Language::Python => python::file(&listing(&python::SYNTAX, "_", "")),
        Language::Julia => julia::file(&listing(&julia::SYNTAX, "", "Knotary{tag}.")),
        Language::Matlab => matlab::file(&listing(&matlab::SYNTAX, "knotary_{tag}_", "")),
        _ => rust::file(model, options, head),
    }
}

fn fill(template: &str, expression: &str) -> String {
    template.replacen("{}", expression, 1)
}

impl Syntax {
    fn steps(&self, page: &mut Page, steps: &[String], is_wide: bool) {
        let template = match is_wide {
            true => self.wide_step,
            false => self.plain_step,
        };
        for (number, step) in (1..).zip(steps) {
            page.code(&fill(template, &format!("v{number} = {step}")));
        }
    }

    /// Writes the statements of a function.
    fn statements(&self, page: &mut Page, branches: &[Branch]) {
        for branch in branches {
            if let Some(condition) = &branch.condition {
                page.open(&fill(self.open_if, condition));
            }
            page.comment(self.comment, branch.note.as_slice());
            branch.table.iter().for_each(|table| page.code(table));
            self.steps(page, &branch.steps, branch.is_wide);
            let giving = match branch.condition {
                Some(_) => self.early_result,
                None => self.last_result,
            };
            match &branch.result {
                Some(result) => page.code(&fill(giving, result)),
                None => page.verbatim(self.refusal),
            }
            if branch.condition.is_some() {
                page.close(self.close_if);
            }
        }
    }
}

impl Listing {
    /// Shared functions are declared with `prefix` before their names, and called through `path`.
    fn new(
        model: &Model<'_>,
        options: &Options,
        head: &[String],
        syntax: &'static Syntax,
        [prefix, path]: [&str; 2],
    ) -> Listing {
        let mut namer = Namer::new(syntax.reserved, syntax.ignores_case);
        let mut names: Vec<Vec<String>> = model
            .groups
            .iter()
            .map(|group| vec![String::new(); group.items.len()])
            .collect();
        for coefficients in [true, false] {
            for (group, names) in model.groups.iter().zip(&mut names) {
                for (item, name) in group
                    .items
                    .iter()
                    .zip(names)
                    .filter(|(item, _)| item.is_coefficient == coefficients)
                {
                    *name = namer.claim(&identifier(&format!(
                        "{}_{}_{}",
                        options.prefix,
                        identifier(&group.name),
                        item.name
                    )));
                }
            }
        }
        // C has no modules, so its prefix must keep the private names apart too.
        let mut name = match options.language {
            Language::C => identifier(&format!("{}_{}", options.prefix, options.name)),
            _ => identifier(&options.name),
        };
        name.truncate(40);
        let (name, tag) = (namer.claim(&name), tag(model));
        let [prefix, path] =
            [prefix, path].map(|text| text.replace("{name}", &name).replace("{tag}", &tag));
        let printer = Printer::new(
            model,
            syntax,
            &mut namer,
            [&prefix, &path],
            identifier,
            options.precision,
        );
        let groups = model
            .groups
            .iter()
            .zip(names)
            .map(|(group, names)| Section {
                doc: group.doc.clone(),
                declarations: group
                    .items
                    .iter()
                    .zip(names)
                    .map(|(item, name)| printer.item(item, name))
                    .collect(),
            });
        let (head, needs_wide) = (Page::head(syntax.comment, head), printer.needs_wide());
        let legend = [
            (model.weights.functions.iter().any(|own| own.refuses())).then_some(OUTSIDE),
            (!model.scheme.relations.is_empty()).then_some(LEGEND),
        ];
        Listing {
            head,
            name,
            tag,
            legend: legend.into_iter().flatten().map(str::to_owned).collect(),
            groups: groups.collect(),
            formulas: printer.formulas(),
            needs_wide,
            needs_polynomial: printer.needs_polynomial(),
            kernels: kernels::print(model, &printer, &mut namer, options),
        }
    }
}

/// FNV-1a of all that is said about the contents.
fn tag(model: &Model<'_>) -> String {
    let mut said = String::new();
    for group in &model.groups {
        for item in &group.items {
            said.extend(item.contract.paragraphs());
            said += &item.summary;
        }
        said += &group.doc.concat();
    }
    said.extend((model.weights.functions.iter()).map(|own| own.fingerprint.to_string()));
    let mix = |hash: u32, byte: u8| (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193);
    format!("{:08x}", said.bytes().fold(0x811c_9dc5, mix))
}
