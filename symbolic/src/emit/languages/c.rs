//! One C99 header, which C++ can include too.

use super::{
    Body, Branch, Comment, Declaration, Listing, Page, Reals, Role, Section, Syntax, Table,
};

pub(super) const SYNTAX: Syntax = Syntax {
    comment: Comment::Block,
    continuation: "",
    reserved: "auto break case char const continue default do double else enum extern float for goto if inline int long \
        register restrict return short signed sizeof static struct switch typedef union unsigned void volatile while \
        alignas alignof and asm bitand bitor bool catch class compl concept constexpr delete explicit export false \
        friend mutable namespace new noexcept not nullptr operator or private protected public requires template this \
        throw true try typeid typename typeof using virtual xor and_eq or_eq xor_eq not_eq const_cast static_cast \
        dynamic_cast static_assert thread_local size_t float_t double_t wchar_t M_E M_PI M_LN2 M_LN10 M_SQRT2 HUGE \
        HUGE_VAL NAN INFINITY NULL EOF I complex errno linux unix fabs nan out table knotary_number knotary_wide knotary_narrow \
        knotary_add knotary_subtract knotary_multiply knotary_divide knotary_compose knotary_halves knotary_exact_sum \
        knotary_lambert knotary_tangent knotary_exponential knotary_polynomial",
    ignores_case: false,
    real_suffix: "",
    long_suffix: "",
    runtime_prefix: "knotary_",
    has_operators: false,
    magnitude: "fabs({})",
    double: "{}",
    barrier: None,
    table: Table {
        declaration: Some("static const double table[] = {{}};"),
        argument: "table, {}",
    },
    and: " && ",
    open_if: "if ({}) {",
    close_if: "}",
    plain_step: "const double {};",
    wide_step: "const knotary_number {};",
    early_result: "return {};",
    last_result: "return {};",
    refusal: "return nan(\"\");",
};

/// Stops a compiler that was told to read constants in single precision.
const DOUBLE_CONSTANTS: &str =
    "extern char knotary_needs_double_constants[sizeof 0.1 == sizeof(double) ? 1 : -1];";

/// Opens and closes a stretch in which no flag lets the compiler reorder operations.
const STRICT: [&str; 2] = [
    "\
#if defined __clang__ || defined _MSC_VER || defined __INTEL_COMPILER
#pragma float_control(precise, on, push) /* The error bounds need this order of operations. */
#elif defined __GNUC__
#pragma GCC push_options
#if __GCC_IEC_559 == 0
#pragma GCC optimize(\"no-fast-math\")
#endif
#endif",
    "\
#if defined __clang__ || defined _MSC_VER || defined __INTEL_COMPILER
#pragma float_control(pop)
#elif defined __GNUC__
#pragma GCC pop_options
#endif",
];

pub(super) fn file(listing: &Listing) -> String {
    let mut page = Page::new(SYNTAX.continuation);
    let guard = format!(
        "KNOTARY_{}_{}_H",
        listing.name.trim_end_matches('_'),
        listing.tag
    )
    .to_uppercase();
    page.verbatim(&format!(
        "#ifndef {guard}\n#define {guard}\n#include <math.h>"
    ));
    page.verbatim(DOUBLE_CONSTANTS);
    let has_functions = !listing.formulas.is_empty() || !listing.kernels.code.is_empty();
    if has_functions {
        page.verbatim(STRICT[0]);
    }
    if listing.needs_polynomial {
        page.verbatim(include_str!("../runtime/plain.h"));
    }
    // Few readers need the wide arithmetic, so it comes last.
    let (wide, fast): (Vec<_>, Vec<_>) =
        (listing.formulas.iter()).partition(|own| own.role == Role::Wide);
    for formula in &wide {
        page.code(&format!("{};", signature(formula)));
    }
    for formula in fast {
        page.blank();
        declare(&mut page, formula);
    }
    page.blank();
    page.comment(SYNTAX.comment, &listing.legend);
    for (position, Section { doc, declarations }) in listing.groups.iter().enumerate() {
        if position > 0 {
            page.blank();
        }
        page.comment(SYNTAX.comment, doc);
        (declarations.iter()).for_each(|declaration| declare(&mut page, declaration));
    }
    if listing.needs_wide {
        page.blank();
        page.verbatim(include_str!("../runtime/wide.h"));
    }
    for formula in wide {
        page.blank();
        declare(&mut page, formula);
    }
    page.verbatim(&listing.kernels.code);
    if has_functions {
        page.verbatim(STRICT[1]);
    }
    format!("{}{}#endif\n", listing.head, page.text)
}

fn signature(declaration: &Declaration) -> String {
    let typed = (declaration.parameters.iter()).map(|name| format!("double {name}"));
    let (name, parameters) = (&declaration.name, Vec::from_iter(typed).join(", "));
    match &declaration.body {
        Body::Reals(Reals { items, .. }) => {
            format!(
                "static inline void {name}({parameters}, double out[{}])",
                items.len()
            )
        }
        _ => format!("static inline double {name}({parameters})"),
    }
}

fn declare(page: &mut Page, declaration: &Declaration) {
    let Declaration { name, terse, .. } = declaration;
    let array = |kind: &str, items: &[String]| {
        format!(
            "static const {kind} {name}[{}] = {{{}}};",
            items.len(),
            items.join(", ")
        )
    };
    let opening = format!("{} {{", signature(declaration));
    let line = match &declaration.body {
        Body::Integer(number) => format!("static const int {name} = {number};"),
        Body::Real(number) => format!("static const double {name} = {number};"),
        Body::Integers(items) => array("int", items),
        Body::Reals(Reals { items, .. }) if declaration.parameters.is_empty() => {
            array("double", items)
        }
        Body::Reals(Reals { steps, items }) => {
            page.comment(SYNTAX.comment, terse);
            page.open(&opening);
            SYNTAX.steps(page, steps, false);
            let items = (0..)
                .zip(items)
                .map(|(place, item)| format!("out[{place}] = {item};"));
            page.packed(items);
            return page.close("}");
        }
        Body::Branches(branches) => {
            page.comment(SYNTAX.comment, terse);
            return match &branches[..] {
                [
                    Branch {
                        steps,
                        table: None,
                        result: Some(result),
                        ..
                    },
                ] if steps.is_empty() && opening.len() + result.len() + 11 <= page.room() => {
                    page.verbatim(&format!("{opening} return {result}; }}"))
                }
                _ => {
                    page.open(&opening);
                    SYNTAX.statements(page, branches);
                    page.close("}")
                }
            };
        }
    };
    page.remarked(SYNTAX.comment, terse, &line);
}
