//! A script that defines variables and function handles. Its functions come last, where both MATLAB and Octave
//! allow them.

use super::{Body, Branch, Comment, Declaration, Listing, Page, Reals, Section, Syntax, Table};

pub(super) const SYNTAX: Syntax = Syntax {
    comment: Comment::Line("%"),
    continuation: " ...",
    reserved: "break case catch classdef continue do else elseif end endfor endfunction endif endswitch endwhile for \
        function global if otherwise parfor persistent return spmd switch try until while arguments end_try_catch \
        unwind_protect end_unwind_protect unwind_protect_cleanup varargin nargin abs answer arrayfun size zeros \
        knotary_wide knotary_narrow knotary_add knotary_subtract knotary_multiply knotary_divide knotary_compose \
        double error knotary_polynomial knotary_tangent knotary_exponential",
    ignores_case: false,
    real_suffix: "",
    long_suffix: "",
    runtime_prefix: "knotary_",
    has_operators: false,
    magnitude: "abs({})",
    double: "double({})",
    barrier: None,
    table: Table {
        declaration: None,
        argument: "[{}]",
    },
    and: " && ",
    open_if: "if {}",
    close_if: "end",
    plain_step: "{};",
    wide_step: "{};",
    early_result: "answer = {};\nreturn",
    last_result: "answer = {};",
    refusal: "error('an argument is outside the range that this weight was generated for');",
};

pub(super) fn file(listing: &Listing) -> String {
    let [mut page, mut functions] = [SYNTAX.continuation; 2].map(Page::new);
    let mut count = 0;
    let mut local = |parameters: &str, branches: &[Branch]| {
        // Octave's functions are global, so the tag keeps two scripts apart.
        count += 1;
        let name = format!("knotary_{}_function{count}", listing.tag);
        functions.blank();
        functions.open(&format!("function answer = {name}({parameters})"));
        SYNTAX.statements(&mut functions, branches);
        functions.close("end");
        name
    };
    for Section { doc, declarations } in &listing.groups {
        page.verbatim("\n\n");
        page.comment(SYNTAX.comment, doc);
        for Declaration {
            name,
            doc,
            parameters,
            body,
            ..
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
                Body::Reals(Reals { steps, items }) if !steps.is_empty() => {
                    let local = local(
                        &list,
                        &[Branch {
                            steps: steps.clone(),
                            result: Some(format!("[{}]", items.join(", "))),
                            ..Branch::default()
                        }],
                    );
                    format!("{local}({list})")
                }
                Body::Integers(items) | Body::Reals(Reals { items, .. }) => {
                    format!("[{}]", items.join(", "))
                }
                Body::Branches(branches) => {
                    let local = local(&list, branches);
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
        ..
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
    if listing.needs_polynomial {
        functions.blank();
        functions.verbatim(include_str!("../runtime/plain.m"));
    }
    if listing.needs_wide {
        functions.blank();
        functions.verbatim(include_str!("../runtime/wide.m"));
    }
    format!("{}{}{}", listing.head, page.text, functions.text)
}
