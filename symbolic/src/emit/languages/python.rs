//! A Python module with type annotations.

use super::{Body, Comment, Declaration, Listing, Page, Reals, Role, Section, Syntax, Table};
use crate::emit::page::{BACKSLASH, fold_prose};

pub(super) const SYNTAX: Syntax = Syntax {
    comment: Comment::Line("#"),
    continuation: BACKSLASH,
    reserved: "False None True and as assert async await break class continue def del elif else except finally for from \
        global if import in is lambda nonlocal not or pass raise return try while with yield abs float math ValueError TYPE_CHECKING l I O",
    ignores_case: false,
    real_suffix: "",
    long_suffix: "",
    runtime_prefix: "_",
    has_operators: true,
    magnitude: "abs({})",
    double: "{}",
    barrier: None,
    table: Table {
        declaration: None,
        argument: "({})",
    },
    and: " and ",
    open_if: "if {}:",
    close_if: "",
    plain_step: "{}",
    wide_step: "{}",
    early_result: "return {}",
    last_result: "return {}",
    refusal: "raise ValueError(\"an argument is outside the range that this weight was generated for\")",
};

pub(super) fn file(listing: &Listing) -> String {
    let mut page = Page::new(SYNTAX.continuation);
    if !listing.formulas.is_empty() {
        let math = if listing.needs_wide {
            "\n\nimport math\n"
        } else {
            "\n"
        };
        page.blank();
        page.verbatim(&include_str!("../runtime/plain.py").replacen('\n', math, 1));
    }
    if listing.needs_wide {
        let runtime = include_str!("../runtime/wide.py");
        let (_, after_imports) = runtime
            .split_once("import math\n")
            .expect("it imports math");
        page.blank();
        page.verbatim(after_imports);
    }
    listing
        .formulas
        .iter()
        .for_each(|formula| declare(&mut page, formula));
    for Section { doc, declarations } in &listing.groups {
        page.verbatim("\n\n");
        page.comment(SYNTAX.comment, doc);
        declarations
            .iter()
            .for_each(|declaration| declare(&mut page, declaration));
    }
    page.verbatim(&listing.kernels.code);
    format!("{}{}", listing.head, page.text)
}

pub(super) fn tuple(items: &[impl ToString]) -> String {
    let comma = if items.len() == 1 { "," } else { "" };
    format!(
        "({}{comma})",
        Vec::from_iter(items.iter().map(ToString::to_string)).join(", ")
    )
}

pub(super) fn docstring(page: &mut Page, doc: &[String]) {
    let escaped = |text: &String| {
        text.replace('`', "")
            .replace('\\', "\\\\")
            .replace('"', "\\\"")
    };
    let paragraphs = doc
        .iter()
        .map(|text| fold_prose(&escaped(text), page.room() - 3).join("\n"));
    let text = Vec::from_iter(paragraphs).join("\n\n");
    let end = if text.contains('\n') { "\n" } else { "" };
    page.verbatim(&format!("\"\"\"{text}{end}\"\"\""));
}

fn declare(
    page: &mut Page,
    Declaration {
        name,
        doc,
        parameters,
        role,
        body,
        ..
    }: &Declaration,
) {
    page.blank();
    if parameters.is_empty() {
        page.comment(SYNTAX.comment, doc);
    } else {
        page.blank();
        let parameters =
            Vec::from_iter(parameters.iter().map(|name| format!("{name}: float"))).join(", ");
        let kind = if matches!(body, Body::Reals(_)) {
            "tuple[float, ...]"
        } else {
            "float"
        };
        if *role == Role::Public {
            page.code("@_elementwise");
        }
        page.open(&format!("def {name}({parameters}) -> {kind}:"));
        docstring(page, doc);
    }
    match body {
        Body::Integer(number) => page.code(&format!("{name} = {number}")),
        Body::Real(number) => page.code(&format!("{name} = {number}")),
        Body::Reals(Reals { steps, items }) if !parameters.is_empty() => {
            SYNTAX.steps(page, steps, false);
            page.code(&format!("return {}", tuple(items)))
        }
        Body::Integers(items) | Body::Reals(Reals { items, .. }) => {
            page.code(&format!("{name} = {}", tuple(items)));
        }
        Body::Branches(branches) => SYNTAX.statements(page, branches),
    }
    if !parameters.is_empty() {
        page.close("");
    }
}
