//! One C99 header, which C++ can include too.

use super::{Body, Comment, Declaration, Listing, Page, Section, Syntax};

pub(super) const SYNTAX: Syntax = Syntax {
    comment: Comment::Block,
    continuation: "",
    reserved: "auto break case char const continue default do double else enum extern float for goto if inline int long \
        register restrict return short signed sizeof static struct switch typedef union unsigned void volatile while \
        alignas alignof and asm bitand bitor bool catch class compl concept constexpr delete explicit export false \
        friend mutable namespace new noexcept not nullptr operator or private protected public requires template this \
        throw true try typeid typename typeof using virtual xor and_eq or_eq xor_eq not_eq const_cast static_cast \
        dynamic_cast static_assert thread_local size_t float_t double_t wchar_t M_E M_PI M_LN2 M_LN10 M_SQRT2 HUGE \
        HUGE_VAL NAN INFINITY NULL EOF I complex errno linux unix fabs out knotary_number knotary_wide knotary_narrow \
        knotary_add knotary_subtract knotary_multiply knotary_divide knotary_compose knotary_halves knotary_exact_sum \
        knotary_lambert knotary_tangent knotary_exponential",
    ignores_case: false,
    suffixes: ["", ""],
    runtime_prefix: "knotary_",
    has_operators: false,
    magnitude: "fabs({})",
    and: " && ",
    condition: ["if ({}) {", "}"],
    step: ["const double {};", "const knotary_number {};"],
    result: ["return {};", "return {};"],
};

pub(super) fn file(listing: &Listing) -> String {
    let mut page = Page::new(SYNTAX.continuation, 0);
    let guard = format!(
        "KNOTARY_{}_{}_H",
        listing.name.trim_end_matches('_'),
        listing.tag
    )
    .to_uppercase();
    page.verbatim(&format!(
        "\n#ifndef {guard}\n#define {guard}\n\n#include <math.h>"
    ));
    if listing.needs_runtime {
        page.blank();
        page.verbatim(include_str!("../runtime/wide.h"));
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
    format!("{}{}\n#endif\n", listing.head, page.text)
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
    let parameters =
        Vec::from_iter(parameters.iter().map(|name| format!("double {name}"))).join(", ");
    let array = |kind: &str, items: &[String]| {
        format!(
            "static const {kind} {name}[{}] = {{{}}};",
            items.len(),
            items.join(", ")
        )
    };
    match body {
        Body::Integer(number) => page.code(&format!("static const int {name} = {number};")),
        Body::Real(number) => page.code(&format!("static const double {name} = {number};")),
        Body::Integers(items) => page.code(&array("int", items)),
        Body::Reals(items) if parameters.is_empty() => page.code(&array("double", items)),
        Body::Reals(items) => {
            page.open(&format!(
                "static inline void {name}({parameters}, double out[{}]) {{",
                items.len()
            ));
            items
                .iter()
                .enumerate()
                .for_each(|(place, item)| page.code(&format!("out[{place}] = {item};")));
            page.close("}");
        }
        Body::Branches(branches) => {
            page.open(&format!("static inline double {name}({parameters}) {{"));
            SYNTAX.statements(page, branches);
            page.close("}");
        }
    }
}
