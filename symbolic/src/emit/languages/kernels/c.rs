//! Kernels in C. An array of several axes is stored by rows: `u[i][j]` is `u[i * ny + j]`.

use super::spelling::{
    BRACKETS, Line, Names, Spelling, edges_name, list, sum, three_axes, write_list,
};
use super::{BANDWIDTH_DOC, Printed, Section, WORK_DOC};
use crate::emit::kernels::plan::{Action, Edges, Family, Matrix, Sum, Sweep};
use crate::emit::page::{Comment, Page};

const CONVENTIONS: &str = "Each kernel returns KNOTARY_OK, which is 0, or KNOTARY_TOO_FEW_NODES, KNOTARY_SINGULAR \
    or KNOTARY_NOT_FINITE. The last axis of an array is contiguous. No output may overlap another array.";

pub(super) fn print(sections: Vec<Section<'_>>) -> Printed {
    let mut page = Page::new("");
    page.verbatim("\n\n");
    page.verbatim(include_str!("../../runtime/sweep.h"));
    let has_matrix = |own: &Section<'_>| own.family.work().or(own.family.bandwidth()).is_some();
    if sections.iter().any(has_matrix) {
        page.blank();
        page.verbatim(include_str!("../../runtime/banded.h"));
    }
    page.blank();
    page.comment(Comment::Block, &[CONVENTIONS.to_owned()]);
    for Section {
        family,
        names,
        spellings,
    } in sections
    {
        for (name, doc, number) in [
            (&names.work, WORK_DOC, family.work()),
            (&names.bandwidth, BANDWIDTH_DOC, family.bandwidth()),
        ] {
            if let Some(number) = number {
                page.blank();
                page.comment(Comment::Block, &[doc.to_owned()]);
                page.code(&format!("enum {{ {name} = {number} }};"));
            }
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

fn sweep(page: &mut Page, sweep: &Sweep, name: &str) {
    let (lines, width) = (Line::all(sweep), sweep.width[sweep.width.len() - 1]);
    let (count, line) = (lines.len(), format!("knotary_line_{name}"));
    page.blank();
    match &sweep.sum {
        Sum::Products(products) => {
            page.open(&format!(
                "KNOTARY_LINE({line}, {}, {count},",
                sweep.weight_count
            ));
            let sum = sum(products, &BRACKETS, |tap| {
                let [line, place] = Line::find(&lines, tap);
                format!("KNOTARY_AT({line},{place})")
            });
            page.code(&format!("{sum})"));
            page.depth -= 1;
        }
        Sum::Dense => page.code(&format!("KNOTARY_WIDE_LINE({line}, {width}, {count})")),
    }
    page.blank();
    page.open(&format!(
        "static inline void {name}(knotary_edges edges, const size_t n[3], const double *w, \
         const double *const *inputs, double *out) {{"
    ));
    page.code(&format!(
        "static const knotary_row rows[] = {{{}}};
const double *starts[{count}];
double wrapped[{}];
const knotary_stencil stencil = {{{line}, {{{}}}, {{{}}}, {count}, rows, starts, wrapped}};
knotary_sweep(&stencil, edges, n, w, inputs, out);",
        list(lines.iter().map(|line| format!("{{{}}}", line.print()))),
        (2 * count + 1) * width,
        three_axes(0, &sweep.lead),
        three_axes(1, &sweep.width),
    ));
    page.close("}");
}

fn kernel(page: &mut Page, mut own: Spelling<'_>, name: &str, family: &Family, names: &Names) {
    let (kernel, w) = (own.kernel, own.w.clone());
    let sizes = match &kernel.axes[..] {
        [_] => vec![own.n.clone()],
        axes => Vec::from_iter(
            axes.iter()
                .map(|axis| own.local(&format!("n{}", axis.variable()))),
        ),
    };
    // The syntax reserves `out`.
    let outputs = match &kernel.action {
        Action::Compute { matrix: None, .. } => vec!["out".to_owned()],
        Action::Compute { .. } => vec!["out".to_owned(), own.local("work")],
        Action::Bands { c, .. } => Vec::from_iter(
            ["a", "b", "c"][..2 + usize::from(c.is_some())]
                .iter()
                .map(|name| own.local(name)),
        ),
    };
    let arguments = (own
        .inputs
        .iter()
        .map(|name| format!("const double *{name}")))
    .chain(sizes.iter().map(|name| format!("size_t {name}")))
    .chain(own.scalars.iter().map(|name| format!("double {name}")))
    .chain(outputs.iter().map(|name| format!("double *{name}")));
    let mut doc = kernel.doc.clone();
    doc.extend(kernel.work().map(|_| {
        format!(
            "`{}` holds `{} * {}` numbers.",
            outputs[1], names.work, own.n
        )
    }));
    let reach = family.bandwidth().unwrap_or(0);
    doc.extend(kernel.bandwidth().map(|_| {
        format!(
            "The entry `(i, j)` of a matrix is at `{} j + {reach} + i - j`.",
            2 * reach + 1
        )
    }));
    page.blank();
    page.comment(Comment::Block, &doc);
    write_list(
        page,
        &format!("static inline int {name}("),
        arguments,
        ") {",
    );
    page.depth += 1;
    write_list(
        page,
        &format!("const double {w}[] = {{"),
        &own.weights,
        "};",
    );
    let lacks = sizes
        .iter()
        .zip(&kernel.fewest)
        .map(|(size, least)| format!("{size} < {least}"));
    page.code(&format!(
        "if ({}) return KNOTARY_TOO_FEW_NODES;
if (!knotary_are_finite({w}, {})) return KNOTARY_NOT_FINITE;",
        Vec::from_iter(lacks).join(" || "),
        own.weights.len()
    ));
    let mut status = "KNOTARY_OK".to_owned();
    match &kernel.action {
        Action::Compute {
            sweep,
            edges,
            ends,
            matrix,
        } => {
            let (inputs, shape) = (own.local("inputs"), own.local("shape"));
            let kind = format!("KNOTARY_{}", edges_name(*edges).to_uppercase());
            page.code(&format!(
                "const double *const {inputs}[] = {{{}}};
const size_t {shape}[] = {{{}}};
{}({kind}, {shape}, {w}, {inputs}, out);",
                list(&own.inputs),
                three_axes(1, &sizes),
                names.sweep(family, sweep)
            ));
            for row in ends {
                page.code(&format!(
                    "{};",
                    own.end_row(row, "out", &BRACKETS).join(" = ")
                ));
            }
            if let Some(matrix) = matrix {
                let matrix = declare_matrix(page, &mut own, matrix, matrix.reach(), "system");
                let is_periodic = u8::from(*edges == Edges::Periodic);
                status = format!(
                    "knotary_solve({matrix}, {is_periodic}, {}, out, {})",
                    own.n, outputs[1]
                );
            }
        }
        Action::Bands { a, b, c } => {
            let matrices = [(a, reach), (b, reach)]
                .into_iter()
                .chain(c.iter().map(|c| (c, 0)));
            for ((matrix, reach), output) in matrices.zip(&outputs) {
                let matrix =
                    declare_matrix(page, &mut own, matrix, reach, output.trim_end_matches('_'));
                page.code(&format!("knotary_bands({matrix}, {}, {output});", own.n));
            }
        }
    }
    page.code(&format!("return {status};"));
    page.close("}");
}

/// Returns the name of its variable.
fn declare_matrix(
    page: &mut Page,
    own: &mut Spelling<'_>,
    matrix: &Matrix,
    reach: usize,
    stem: &str,
) -> String {
    let (rows, name) = (
        own.local(&format!("{stem}_rows")),
        own.local(&format!("{stem}_matrix")),
    );
    page.open(&format!("const double {rows}[] = {{"));
    for row in own.matrix(matrix, reach, &BRACKETS) {
        page.code(&format!("{row},"));
    }
    page.close("};");
    page.code(&format!(
        "const knotary_matrix {name} = {{{}, {}, {reach}, {rows}}};",
        matrix.left, matrix.right
    ));
    name
}
