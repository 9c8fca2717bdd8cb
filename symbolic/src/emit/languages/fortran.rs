//! A Fortran 2008 module, after a second that holds the wide arithmetic.

use super::{Body, Comment, Declaration, Listing, Page, Section, Syntax};

pub(super) const SYNTAX: Syntax = Syntax {
    comment: Comment::Line("!"),
    continuation: " &",
    // Fortran reserves no word. These are the ones that generated code needs, or that an intrinsic has.
    reserved: "abs real64 int64 iso_fortran_env wide_number wide compose narrow tangent exponential answer bit_size \
        dot_product cpu_time random_number random_seed new_line is_contiguous storage_size set_exponent move_alloc",
    ignores_case: true,
    suffixes: ["_real64", "_int64"],
    runtime_prefix: "",
    has_operators: true,
    magnitude: "abs({})",
    and: " .and. ",
    condition: ["if ({}) then", "end if"],
    step: ["{}", "{}"],
    result: ["answer = {}\nreturn", "answer = {}"],
};

/// A statement may run over 255 lines, and each line has room for two numbers.
const ITEMS_PER_STATEMENT: usize = 400;

pub(super) fn file(listing: &Listing) -> String {
    let (name, mut page) = (&listing.name, Page::new(SYNTAX.continuation, 0));
    let arithmetic = format!("{name}__wide");
    if listing.needs_runtime {
        let runtime = include_str!("../runtime/wide.f90");
        page.verbatim(&format!(
            "\nmodule {arithmetic}\n{runtime}end module {arithmetic}"
        ));
    }
    page.blank();
    page.open(&format!("module {name}"));
    page.code("use, intrinsic :: iso_fortran_env, only: int64, real64");
    if listing.needs_runtime {
        page.code(&format!("use {arithmetic}"));
    }
    page.code("implicit none\nprivate");
    let public = || listing.groups.iter().flat_map(|group| &group.declarations);
    for Section { doc, declarations } in &listing.groups {
        page.blank();
        page.comment(SYNTAX.comment, doc);
        for names in declarations.chunks(100) {
            page.code(&format!(
                "public :: {}",
                Vec::from_iter(names.iter().map(|one| one.name.as_str())).join(", ")
            ));
        }
        declarations
            .iter()
            .filter(|one| one.parameters.is_empty())
            .for_each(|one| declare(&mut page, one));
    }
    for name in &listing.kernels.public {
        page.code(&format!("public :: {name}"));
    }
    let functions: Vec<_> = public()
        .filter(|one| !one.parameters.is_empty())
        .chain(&listing.formulas)
        .collect();
    if !functions.is_empty() || !listing.kernels.code.is_empty() {
        page.close("\ncontains");
        page.depth += 1;
        functions
            .into_iter()
            .for_each(|function| declare(&mut page, function));
        page.verbatim(&listing.kernels.code);
    }
    page.close(&format!("end module {name}"));
    format!("{}{}", listing.head, page.text)
}

/// A constant array. A long one is joined from private parts, whose double underscore no other name has.
fn array(page: &mut Page, kind: &str, name: &str, items: &[String]) {
    let mut statement = |name: &str, length: usize, items: &[String]| {
        page.code(&format!(
            "{kind}, parameter :: {name}({length}) = [{}]",
            items.join(", ")
        ));
    };
    if items.len() <= ITEMS_PER_STATEMENT {
        return statement(name, items.len(), items);
    }
    let mut parts = Vec::new();
    for (number, chunk) in items.chunks(ITEMS_PER_STATEMENT).enumerate() {
        parts.push(format!("{name}__{number}"));
        statement(&parts[number], chunk.len(), chunk);
    }
    statement(name, items.len(), &parts);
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
    page.comment(SYNTAX.comment, doc);
    let parameters = parameters.join(", ");
    let open = |page: &mut Page, prefix: &str, shape: &str| {
        page.open(&format!(
            "{prefix} function {name}({parameters}) result(answer)"
        ));
        page.code(&format!(
            "real(real64), intent(in) :: {parameters}\nreal(real64) :: answer{shape}"
        ));
    };
    match body {
        Body::Integer(number) => page.code(&format!("integer, parameter :: {name} = {number}")),
        Body::Real(number) => page.code(&format!("real(real64), parameter :: {name} = {number}")),
        Body::Integers(items) => array(page, "integer", name, items),
        Body::Reals(items) if parameters.is_empty() => array(page, "real(real64)", name, items),
        Body::Reals(items) => {
            open(page, "pure", &format!("({})", items.len()));
            (1..)
                .zip(items)
                .for_each(|(place, item)| page.code(&format!("answer({place}) = {item}")));
            page.close(&format!("end function {name}"));
        }
        Body::Branches(branches) => {
            open(page, "elemental", "");
            let count = branches
                .iter()
                .map(|branch| branch.steps.len())
                .max()
                .unwrap_or(0);
            let kind = if branches.iter().any(|branch| branch.is_wide) {
                "type(wide_number)"
            } else {
                "real(real64)"
            };
            for steps in Vec::from_iter((1..=count).map(|step| format!("v{step}"))).chunks(100) {
                page.code(&format!("{kind} :: {}", steps.join(", ")));
            }
            SYNTAX.statements(page, branches);
            page.close(&format!("end function {name}"));
        }
    }
}
