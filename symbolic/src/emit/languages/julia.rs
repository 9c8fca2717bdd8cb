//! A Julia file to `include`. What is private lies in a module of its own.

use super::{Body, Comment, Declaration, Listing, Page, Reals, Section, Syntax, Table};

pub(super) const SYNTAX: Syntax = Syntax {
    comment: Comment::Line("#"),
    continuation: "",
    reserved: "baremodule begin break catch const continue do else elseif end export false finally for function global if \
        import in isa let local macro module quote return struct true try using where while ccall abs wide compose \
        narrow polynomial Float64 throw DomainError nothing tangent exponential",
    ignores_case: false,
    real_suffix: "",
    long_suffix: "",
    runtime_prefix: "",
    has_operators: true,
    magnitude: "abs({})",
    double: "Float64({})",
    barrier: None,
    table: Table {
        declaration: None,
        argument: "({})",
    },
    and: " && ",
    open_if: "if {}",
    close_if: "end",
    plain_step: "{}",
    wide_step: "{}",
    early_result: "return {}",
    last_result: "return {}",
    refusal: "throw(DomainError(nothing, \"an argument is outside the range that this weight was generated for\"))",
};

pub(super) fn file(listing: &Listing) -> String {
    let mut page = Page::new(SYNTAX.continuation);
    if !listing.formulas.is_empty() {
        page.verbatim(&format!("\nmodule Knotary{}", listing.tag));
        if listing.needs_polynomial {
            page.blank();
            page.verbatim(include_str!("../runtime/plain.jl"));
        }
        if listing.needs_wide {
            page.blank();
            page.verbatim(include_str!("../runtime/wide.jl"));
        }
        listing
            .formulas
            .iter()
            .for_each(|formula| declare(&mut page, formula));
        page.verbatim("\nend");
    }
    for Section { doc, declarations } in &listing.groups {
        page.verbatim("\n\n");
        page.comment(SYNTAX.comment, doc);
        declarations
            .iter()
            .for_each(|declaration| declare(&mut page, declaration));
    }
    format!("{}{}", listing.head, page.text)
}

fn declare(
    page: &mut Page,
    Declaration {
        name,
        doc,
        parameters,
        body,
        ..
    }: &Declaration,
) {
    page.blank();
    page.comment(SYNTAX.comment, doc);
    let start = if parameters.is_empty() {
        format!("const {name} =")
    } else {
        "return".to_owned()
    };
    if !parameters.is_empty() {
        let parameters = Vec::from_iter(parameters.iter().map(|name| format!("{name}::Real")));
        page.open(&format!("function {name}({})", parameters.join(", ")));
    }
    match body {
        Body::Integer(number) => page.code(&format!("{start} {number}")),
        Body::Real(number) => page.code(&format!("{start} {number}")),
        Body::Integers(items) => page.code(&format!("{start} [{}]", items.join(", "))),
        Body::Reals(Reals { steps, items }) => {
            SYNTAX.steps(page, steps, false);
            page.code(&format!("{start} [{}]", items.join(", ")))
        }
        Body::Branches(branches) => SYNTAX.statements(page, branches),
    }
    if !parameters.is_empty() {
        page.close("end");
    }
}
