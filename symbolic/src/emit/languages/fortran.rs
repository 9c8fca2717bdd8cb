//! A Fortran 2008 module, after those that hold its arithmetic.

use super::{Body, Comment, Declaration, Listing, Page, Reals, Section, Syntax, Table};

pub(super) const SYNTAX: Syntax = Syntax {
    comment: Comment::Line("!"),
    continuation: " &",
    // Fortran reserves no word. These are the ones that generated code needs, or that an intrinsic has.
    reserved: "abs real64 int64 iso_fortran_env wide_number wide compose narrow tangent exponential answer kept polynomial no_value highest_bits bit_size \
        dot_product cpu_time random_number random_seed new_line is_contiguous storage_size set_exponent move_alloc",
    ignores_case: true,
    real_suffix: "_real64",
    long_suffix: "_int64",
    runtime_prefix: "",
    has_operators: true,
    magnitude: "abs({})",
    double: "{}",
    barrier: Some("kept({})"),
    table: Table {
        declaration: None,
        argument: "[{}]",
    },
    and: " .and. ",
    open_if: "if ({}) then",
    close_if: "end if",
    plain_step: "{}",
    wide_step: "{}",
    early_result: "answer = {}\nreturn",
    last_result: "answer = {}",
    refusal: "answer = no_value()",
};

const LONGEST_LINE: usize = 132;
/// A statement may run over 255 lines, and each line has room for two numbers.
const ITEMS_PER_STATEMENT: usize = 400;

pub(super) fn file(listing: &Listing) -> String {
    let (name, mut page) = (&listing.name, Page::new(SYNTAX.continuation));
    let mut uses = Vec::new();
    for (is_needed, kind, runtime) in [
        (
            !listing.formulas.is_empty(),
            "plain",
            include_str!("../runtime/plain.f90"),
        ),
        (
            listing.needs_wide,
            "wide",
            include_str!("../runtime/wide.f90"),
        ),
    ] {
        if is_needed {
            let used = uses.concat();
            page.verbatim(&format!(
                "\nmodule {name}__{kind}\n{used}{runtime}end module {name}__{kind}"
            ));
            uses.push(format!("  use {name}__{kind}\n"));
        }
    }
    page.blank();
    page.open(&format!("module {name}"));
    page.code("use, intrinsic :: iso_fortran_env, only: int64, real64");
    uses.iter().for_each(|line| page.code(line.trim()));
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
    listing.head.clone() + &String::from_iter(page.text.lines().map(within_limit))
}

/// Long names can leave no place to fold at. Between two `&`, a line may be cut anywhere.
fn within_limit(line: &str) -> String {
    match line.split_at_checked(LONGEST_LINE - 10) {
        Some((start, rest)) if line.len() > LONGEST_LINE && !line.trim_start().starts_with('!') => {
            format!("{start}&\n{}", within_limit(&format!("&{rest}")))
        }
        _ => format!("{line}\n"),
    }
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
        // The name may already be as long as Fortran allows, and only its end tells it from others.
        parts.push(format!(
            "p__{number}_{}",
            &name[name.len().saturating_sub(54)..]
        ));
        statement(&parts[number], chunk.len(), chunk);
    }
    statement(name, items.len(), &parts);
}

fn declare_steps(page: &mut Page, kind: &str, count: usize) {
    for steps in Vec::from_iter((1..=count).map(|step| format!("v{step}"))).chunks(100) {
        page.code(&format!("{kind} :: {}", steps.join(", ")));
    }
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
        Body::Reals(Reals { items, .. }) if parameters.is_empty() => {
            array(page, "real(real64)", name, items)
        }
        Body::Reals(Reals { steps, items }) => {
            open(page, "pure", &format!("({})", items.len()));
            declare_steps(page, "real(real64)", steps.len());
            SYNTAX.steps(page, steps, false);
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
            declare_steps(page, kind, count);
            SYNTAX.statements(page, branches);
            page.close(&format!("end function {name}"));
        }
    }
}
