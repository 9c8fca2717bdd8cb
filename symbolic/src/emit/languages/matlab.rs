//! A script that defines variables and function handles. Its functions come last, where both MATLAB and Octave
//! allow them.

use super::{Body, Comment, Declaration, Listing, Page, Section, Syntax};

pub(super) const SYNTAX: Syntax = Syntax {
    comment: Comment::Line("%"),
    continuation: " ...",
    reserved: "break case catch classdef continue do else elseif end endfor endfunction endif endswitch endwhile for \
        function global if otherwise parfor persistent return spmd switch try until while arguments end_try_catch \
        unwind_protect end_unwind_protect unwind_protect_cleanup varargin nargin abs answer arrayfun size zeros \
        knotary_wide knotary_narrow knotary_add knotary_subtract knotary_multiply knotary_divide knotary_compose \
        knotary_tangent knotary_exponential",
    ignores_case: false,
    suffixes: ["", ""],
    runtime_prefix: "knotary_",
    has_operators: false,
    magnitude: "abs({})",
    and: " && ",
    condition: ["if {}", "end"],
    step: ["{};", "{};"],
    result: ["answer = {};\nreturn", "answer = {};"],
};

pub(super) fn file(listing: &Listing) -> String {
    let [mut page, mut functions] = [0, 0].map(|depth| Page::new(SYNTAX.continuation, depth));
    let mut count = 0;
    for Section { doc, declarations } in &listing.groups {
        page.verbatim("\n\n");
        page.comment(SYNTAX.comment, doc);
        for Declaration {
            name,
            doc,
            parameters,
            body,
        } in declarations
        {
            page.blank();
            page.comment(SYNTAX.comment, doc);
            let list = parameters.join(", ");
            let handle = if parameters.is_empty() {
                String::new()
            } else {
                format!("@({list}) ")
            };
            let value = match body {
                Body::Integer(number) => number.to_string(),
                Body::Real(number) => number.clone(),
                Body::Integers(items) | Body::Reals(items) => format!("[{}]", items.join(", ")),
                Body::Branches(branches) => {
                    // Octave's functions are global, so the tag keeps two scripts apart.
                    count += 1;
                    let local = format!("knotary_{}_function{count}", listing.tag);
                    functions.blank();
                    functions.open(&format!("function answer = {local}({list})"));
                    SYNTAX.statements(&mut functions, branches);
                    functions.close("end");
                    let shape = if parameters.len() > 1 {
                        format!(" + zeros(size({}))", parameters.join(" + "))
                    } else {
                        String::new()
                    };
                    let arguments =
                        Vec::from_iter(parameters.iter().map(|name| format!("{name}{shape}")));
                    format!("arrayfun(@{local}, {})", arguments.join(", "))
                }
            };
            page.code(&format!("{name} = {handle}{value};"));
        }
    }
    for Declaration {
        name,
        doc,
        parameters,
        body,
    } in &listing.formulas
    {
        let Body::Branches(branches) = body else {
            continue;
        };
        functions.blank();
        functions.comment(SYNTAX.comment, doc);
        functions.open(&format!(
            "function answer = {name}({})",
            parameters.join(", ")
        ));
        SYNTAX.statements(&mut functions, branches);
        functions.close("end");
    }
    if listing.needs_runtime {
        functions.blank();
        functions.verbatim(include_str!("../runtime/wide.m"));
    }
    format!("{}{}{}", listing.head, page.text, functions.text)
}
