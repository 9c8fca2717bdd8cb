//! Kernels in Python, on NumPy arrays.

use super::spelling::{
    BRACKETS, Indexing, Names, Spelling, edges_name, list, signed_sum, write_list,
};
use super::{BANDWIDTH_DOC, Printed, Section};
use crate::emit::kernels::plan::{Action, Edges, Family, Matrix, Sum, Sweep};
use crate::emit::languages::python::{SYNTAX, docstring, tuple};
use crate::emit::page::Page;

const INDEXING: Indexing = Indexing {
    from_end: |array, place, _| format!("{array}[-{}]", place + 1),
    ..BRACKETS
};

pub(super) fn print(sections: Vec<Section<'_>>) -> Printed {
    let mut page = Page::new(SYNTAX.continuation);
    page.verbatim("\n\n");
    page.verbatim(include_str!("../../runtime/kernels.py"));
    for Section {
        family,
        names,
        spellings,
    } in sections
    {
        if let Some(bandwidth) = family.bandwidth() {
            page.verbatim("\n\n");
            page.comment(SYNTAX.comment, &[BANDWIDTH_DOC.to_owned()]);
            page.code(&format!("{} = {bandwidth}", names.bandwidth));
        }
        for (own, name) in family.sweeps().into_iter().zip(&names.sweeps) {
            sweep(&mut page, own, name);
        }
        for (spelling, name) in spellings.into_iter().zip(&names.kernels) {
            kernel(&mut page, spelling, name, family, &names);
        }
    }
    Printed {
        code: page.text,
        public: Vec::new(),
    }
}

fn open_function(page: &mut Page, name: &str, arguments: &[String], result: &str) {
    page.verbatim("\n\n");
    write_list(
        page,
        &format!("def {name}("),
        arguments,
        &format!(") -> {result}:"),
    );
    page.depth += 1;
}

fn sweep(page: &mut Page, sweep: &Sweep, name: &str) {
    let arguments = [
        "edges: str",
        "w: tuple[float, ...]",
        "inputs: list[_Array]",
        "out: _Out",
    ];
    open_function(
        page,
        &format!("_{name}"),
        &arguments.map(str::to_owned),
        "_Array",
    );
    let mut constants = Vec::new();
    match &sweep.sum {
        Sum::Products(products) => {
            page.open("taps: list[_Tap] = [");
            for product in products {
                let weight = format!("w[{}]", product.factor.weight);
                for tap in &product.taps {
                    let sign = if tap.negated == product.factor.negated {
                        ""
                    } else {
                        "-"
                    };
                    page.code(&format!(
                        "({}, {}, {sign}{weight}),",
                        tap.input,
                        tuple(&tap.place)
                    ));
                }
                constants.extend(
                    product
                        .taps
                        .is_empty()
                        .then_some((product.factor.negated, weight)),
                );
            }
            page.close("]");
        }
        Sum::Dense => page.code(&format!(
            "taps: list[_Tap] = [(k // {0}, (k % {0},), w[k]) for k in range({1})]",
            sweep.width[0], sweep.weight_count
        )),
    }
    page.code(&format!(
        "return _sweep(edges, {}, {}, taps, {}, inputs, out)",
        tuple(&sweep.lead),
        tuple(&sweep.width),
        signed_sum(constants.into_iter()).unwrap_or("0.0".to_owned())
    ));
    page.depth -= 1;
}

fn kernel(page: &mut Page, mut own: Spelling<'_>, name: &str, family: &Family, names: &Names) {
    let (kernel, out, w, n) = (own.kernel, own.local("out"), own.w.clone(), own.n.clone());
    let mut arguments = Vec::from_iter(own.inputs.iter().map(|name| format!("{name}: _Values")));
    arguments.extend(own.scalars.iter().map(|name| format!("{name}: float")));
    let mut doc = kernel.doc.clone();
    let fewest = tuple(&kernel.fewest);
    match &kernel.action {
        Action::Compute {
            sweep,
            edges,
            ends,
            matrix,
        } => {
            arguments.push(format!("{out}: _Out = None"));
            let width: usize = sweep.width.iter().product();
            if *edges == Edges::Kept && (sweep.width.len() > 1 || ends.len() + 1 < width) {
                doc.push(format!(
                    "With no `{out}`, the given entries are those of `{}`.",
                    own.inputs[0]
                ));
            }
            open_function(page, name, &arguments, "_Array");
            docstring(page, &doc);
            declare_weights(page, &own);
            let kind = edges_name(*edges).to_lowercase();
            let (start, all) = (
                format!("{} = _arrays({out}, ", tuple(&own.inputs)),
                list(&own.inputs),
            );
            write_list(page, &start, &own.inputs, ")");
            page.code(&format!("_check({}.shape, {fewest}, {w})", own.inputs[0]));
            let call = format!(
                "_{}(\"{kind}\", {w}, [{all}], {out})",
                names.sweep(family, sweep)
            );
            let mut result = out.clone();
            match ends.is_empty() && matrix.is_none() {
                true => result = call,
                false => page.code(&format!("{out} = {call}")),
            }
            for row in ends {
                let [place, value] = own.end_row(row, &out, &INDEXING);
                // Python folds a line only inside brackets.
                match value.len() > 60 {
                    true => page.code(&format!("{place} = ({value})")),
                    false => page.code(&format!("{place} = {value}")),
                }
            }
            if let Some(matrix) = matrix {
                let rows = declare_rows(page, &mut own, matrix, matrix.reach(), "rows");
                result = match edges {
                    Edges::Periodic => format!("_solve_periodic({rows}, {out})"),
                    _ => format!("_solve({}, {}, {rows}, {out})", matrix.left, matrix.right),
                };
            }
            page.code(&format!("return {result}"));
        }
        Action::Bands { a, b, c } => {
            let reach = family.bandwidth().unwrap_or(0);
            arguments.insert(0, format!("{n}: int"));
            doc.push(format!("The entry `(i, j)` of a matrix is at `[{reach} + i - j, j]`, as `scipy.linalg.solve_banded` takes it."));
            let result = format!(
                "tuple[{}]",
                list(vec!["_Array"; 2 + usize::from(c.is_some())])
            );
            open_function(page, name, &arguments, &result);
            docstring(page, &doc);
            declare_weights(page, &own);
            page.code(&format!("_check(({n},), {fewest}, {w})"));
            let mut bands = |matrix: &Matrix, reach, name| {
                let rows = declare_rows(page, &mut own, matrix, reach, name);
                format!("_bands({}, {}, {rows}, {n})", matrix.left, matrix.right)
            };
            let mut results = vec![bands(a, reach, "a"), bands(b, reach, "b")];
            results.extend(c.as_ref().map(|c| bands(c, 0, "c") + "[0]"));
            page.code(&format!("return {}", tuple(&results)));
        }
    }
    page.depth -= 1;
}

/// Returns the name of their variable.
fn declare_rows(
    page: &mut Page,
    own: &mut Spelling<'_>,
    matrix: &Matrix,
    reach: usize,
    name: &str,
) -> String {
    let name = own.local(name);
    page.open(&format!("{name} = ["));
    for row in own.matrix(matrix, reach, &INDEXING) {
        page.code(&format!("[{row}],"));
    }
    page.close("]");
    name
}

fn declare_weights(page: &mut Page, own: &Spelling<'_>) {
    // A NumPy scalar of single precision would make the weights so too.
    for scalar in &own.scalars {
        page.code(&format!("{scalar} = float({scalar})"));
    }
    let end = if own.weights.len() == 1 { ",)" } else { ")" };
    write_list(page, &format!("{} = (", own.w), &own.weights, end);
}
