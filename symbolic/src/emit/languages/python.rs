//! A Python module with type annotations.

use super::{Body, Comment, Declaration, Listing, Page, Section, Syntax};
use crate::emit::page::fold_prose;

pub(super) const SYNTAX: Syntax = Syntax {
    comment: Comment::Line("#"),
    continuation: "",
    reserved: "False None True and as assert async await break class continue def del elif else except finally for from \
        global if import in is lambda nonlocal not or pass raise return try while with yield abs float math l I O",
    ignores_case: false,
    suffixes: ["", ""],
    runtime_prefix: "_",
    has_operators: true,
    magnitude: "abs({})",
    and: " and ",
    condition: ["if {}:", ""],
    step: ["{}", "{}"],
    result: ["return {}", "return {}"],
};

pub(super) fn file(listing: &Listing) -> String {
    let mut page = Page::new(SYNTAX.continuation, 0);
    if listing.needs_runtime {
        page.blank();
        page.verbatim(include_str!("../runtime/wide.py"));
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

fn tuple(items: &[String]) -> String {
    format!(
        "({}{})",
        items.join(", "),
        if items.len() == 1 { "," } else { "" }
    )
}

fn declare(
    page: &mut Page,
    Declaration {
        name,
        doc,
        parameters,
        body,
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
        page.open(&format!("def {name}({parameters}) -> {kind}:"));
        let escaped = |text: &String| {
            text.replace('`', "")
                .replace('\\', "\\\\")
                .replace('"', "\\\"")
        };
        let paragraphs = doc
            .iter()
            .map(|text| fold_prose(&escaped(text), page.room() - 3).join("\n"));
        let text = Vec::from_iter(paragraphs).join("\n\n");
        page.verbatim(&format!(
            "\"\"\"{text}{}\"\"\"",
            if text.contains('\n') { "\n" } else { "" }
        ));
    }
    match body {
        Body::Integer(number) => page.code(&format!("{name} = {number}")),
        Body::Real(number) => page.code(&format!("{name} = {number}")),
        Body::Integers(items) | Body::Reals(items) if parameters.is_empty() => {
            page.code(&format!("{name} = {}", tuple(items)));
        }
        Body::Integers(items) | Body::Reals(items) => {
            page.code(&format!("return {}", tuple(items)))
        }
        Body::Branches(branches) => SYNTAX.statements(page, branches),
    }
    if !parameters.is_empty() {
        page.close("");
    }
}
