//! Kernels in Fortran, on arrays such as `u(i, j)`, whose first axis is contiguous.

use super::spelling::{Indexing, Names, Spelling, edges_name, list, sum};
use super::{Printed, Section};
use crate::emit::kernels::plan::{Action, Edges, Family, Matrix, Sum, Sweep, Tap};
use crate::emit::languages::fortran::SYNTAX;
use crate::emit::page::Page;

const INDEXING: Indexing = Indexing {
    from_start: |array, place| format!("{array}({})", place + 1),
    from_end: |array, place, length| match place {
        0 => format!("{array}({length})"),
        _ => format!("{array}({length} - {place})"),
    },
    zero: "0.0_real64",
};
const CONVENTIONS: &str = "The `status` of each kernel is 0, or 1 for too few nodes, 2 for a singular system, 3 for a \
    weight that is not finite, and 4 for arrays whose shapes do not match. Without that argument, a failure stops the \
    program. Comments count the entries of an array from 0.";
/// Along each axis: the start of the window, and the indices of its nodes.
const STARTS: [&str; 3] = ["x", "y", "z"];
const NODES: [&str; 3] = ["i", "j", "k"];

pub(super) fn print(sections: Vec<Section<'_>>) -> Printed {
    let (mut page, mut public) = (Page::new(SYNTAX.continuation), Vec::new());
    let any =
        |has: fn(&Family) -> Option<usize>| sections.iter().any(|own| has(own.family).is_some());
    let runtime = [
        (true, include_str!("../../runtime/sweep.f90")),
        (any(Family::work), include_str!("../../runtime/banded.f90")),
        (
            any(Family::bandwidth),
            include_str!("../../runtime/bands.f90"),
        ),
    ];
    page.blank();
    page.comment(SYNTAX.comment, &[CONVENTIONS.to_owned()]);
    for Section {
        family,
        names,
        spellings,
    } in sections
    {
        for (spelling, name) in spellings.into_iter().zip(&names.kernels) {
            kernel(&mut page, spelling, name, family, &names);
        }
        for (own, name) in family.sweeps().into_iter().zip(&names.sweeps) {
            sweep(&mut page, own, name);
        }
        public.extend(names.kernels);
    }
    for (_, text) in runtime.into_iter().filter(|(is_needed, _)| *is_needed) {
        page.blank();
        page.verbatim(text);
    }
    Printed {
        code: page.text,
        public,
    }
}

fn assumed_shape(name: &str, axes: usize) -> String {
    format!("{name}({})", list(vec![":"; axes]))
}

fn sweep(page: &mut Page, sweep: &Sweep, name: &str) {
    let axes = sweep.width.len();
    let inputs = Vec::from_iter((1..=sweep.input_count).map(|number| format!("v{number}")));
    let windows = NODES
        .iter()
        .zip(&sweep.width)
        .map(|(nodes, width)| format!("{nodes}(0:{})", width - 1));
    page.blank();
    page.open(&format!(
        "pure subroutine {name}(edges, fewest, w, {}, out, code)",
        list(&inputs)
    ));
    page.code(&format!(
        "character(*), intent(in) :: edges
integer, intent(in) :: fewest({axes})
real(real64), intent(in) :: w(:)
real(real64), intent(in), contiguous :: {}
real(real64), intent(inout), contiguous :: {}
integer, intent(out) :: code
integer :: n({axes}), inside({axes}), last({axes}), lead({axes}), to({axes}), place, {}, {}
n = shape(v1)
inside = max(n - [{}], 0)
last = merge(n, inside, edges == 'periodic')
lead = merge(0, [{}], edges == 'dropped')
code = knotary__check(all(n >= fewest), w)
if (code /= 0) return
if (any(shape(out) /= merge(inside, n, edges == 'dropped'))) code = 4",
        list(inputs.iter().map(|name| assumed_shape(name, axes))),
        assumed_shape("out", axes),
        list(&STARTS[..axes]),
        list(windows),
        list(sweep.width.iter().map(|width| width - 1)),
        list(&sweep.lead),
    ));
    for input in &inputs[1..] {
        page.code(&format!("if (any(shape({input}) /= n)) code = 4"));
    }
    page.code("if (code /= 0) return");
    let open_wrapped = |page: &mut Page, axis: usize, first: &str| {
        let (start, nodes, number) = (STARTS[axis], NODES[axis], axis + 1);
        page.open(&format!("do {start} = {first}, last({number})"));
        page.code(&format!(
            "{nodes} = knotary__wrap([({start} + place, place = 0, {})], n({number}))
to({number}) = knotary__wrap({start} + lead({number}), n({number}))",
            sweep.width[axis] - 1
        ));
    };
    (1..axes)
        .rev()
        .for_each(|axis| open_wrapped(page, axis, "1"));
    let assignment = |first: &str, is_wrapped: bool| {
        let targets = (2..=axes).map(|number| format!("to({number})"));
        let place = list([first.to_owned()].into_iter().chain(targets));
        format!("out({place}) = {}", window_sum(sweep, is_wrapped))
    };
    page.verbatim("!GCC$ vector");
    page.open("do x = 1, inside(1)");
    page.code(&assignment("x + lead(1)", false));
    page.close("end do");
    open_wrapped(page, 0, "inside(1) + 1");
    page.code(&assignment("to(1)", true));
    (0..axes).for_each(|_| page.close("end do"));
    page.close(&format!("end subroutine {name}"));
}

/// Along the first axis, a window that wraps has its indices in `i`, and any other starts at `x`.
fn window_sum(sweep: &Sweep, is_wrapped: bool) -> String {
    let value = |tap: &Tap| {
        let index = |(axis, place): (usize, &usize)| match (axis, place) {
            (0, 0) if !is_wrapped => "x".to_owned(),
            (0, _) if !is_wrapped => format!("x+{place}"),
            _ => format!("{}({place})", NODES[axis]),
        };
        let indices = Vec::from_iter(tap.place.iter().enumerate().map(index));
        format!("v{}({})", tap.input + 1, indices.join(","))
    };
    let width = sweep.width[0];
    let dot = |input: usize| {
        let window = if is_wrapped {
            "i".to_owned()
        } else {
            format!("x:x+{}", width - 1)
        };
        format!(
            "dot_product(w({}:{}), v{}({window}))",
            input * width + 1,
            (input + 1) * width,
            input + 1
        )
    };
    match &sweep.sum {
        Sum::Products(products) => sum(products, &INDEXING, value),
        Sum::Dense => Vec::from_iter((0..sweep.input_count).map(dot)).join(" + "),
    }
}

/// A matrix of a kernel, and the variable that holds its rows.
struct Table<'a> {
    matrix: &'a Matrix,
    reach: usize,
    name: String,
}

impl Table<'_> {
    /// The arguments by which the run-time code takes it.
    fn arguments(&self) -> String {
        format!(
            "{}, {}, {}, {}",
            self.matrix.left, self.matrix.right, self.reach, self.name
        )
    }
}

fn kernel(page: &mut Page, mut own: Spelling<'_>, name: &str, family: &Family, names: &Names) {
    let (kernel, w, n) = (own.kernel, own.w.clone(), own.n.clone());
    let (axes, reach) = (kernel.axes.len(), family.bandwidth().unwrap_or(0));
    let (status, code, mut doc) = (own.local("status"), own.local("code"), kernel.doc.clone());
    let (mut declarations, mut tables, mut outputs) = (Vec::new(), Vec::new(), Vec::new());
    let mut table = |own: &mut Spelling<'_>, matrix, reach, name: &str| {
        tables.push(Table {
            matrix,
            reach,
            name: own.local(name),
        });
    };
    let mut integers = vec![code.clone()];
    let first = match &kernel.action {
        Action::Compute { ends, matrix, .. } => {
            outputs.push(own.local("out"));
            let inputs = list(own.inputs.iter().map(|name| assumed_shape(name, axes)));
            declarations.push(format!("real(real64), intent(in), contiguous :: {inputs}"));
            declarations.push(format!(
                "real(real64), intent(inout), contiguous :: {}",
                assumed_shape(&outputs[0], axes)
            ));
            integers.extend((!ends.is_empty()).then(|| n.clone()));
            matrix
                .iter()
                .for_each(|matrix| table(&mut own, matrix, matrix.reach(), "rows"));
            own.inputs.clone()
        }
        Action::Bands { a, b, c } => {
            doc.push(format!("It allocates each matrix as `a(-{reach}:{reach}, n)`, with the entry `(i, j)` at `a(i - j, j)`."));
            declarations.push(format!("integer, intent(in) :: {n}"));
            let matrices = [(a, reach, "a", 2), (b, reach, "b", 2)].into_iter();
            for (matrix, reach, name, rank) in matrices.chain(c.iter().map(|c| (c, 0, "c", 1))) {
                let output = own.local(name);
                declarations.push(format!(
                    "real(real64), allocatable, intent(out) :: {}",
                    assumed_shape(&output, rank)
                ));
                table(&mut own, matrix, reach, &format!("{name}_rows"));
                outputs.push(output);
            }
            vec![n.clone()]
        }
    };
    page.blank();
    page.comment(SYNTAX.comment, &doc);
    let arguments = first
        .iter()
        .chain(&own.scalars)
        .chain(&outputs)
        .chain([&status]);
    page.open(&format!("subroutine {name}({})", list(arguments)));
    if !own.scalars.is_empty() {
        declarations.insert(
            1,
            format!("real(real64), intent(in) :: {}", list(&own.scalars)),
        );
    }
    let shapes = tables.iter().map(|own| {
        format!(
            "{}({}, {})",
            own.name,
            2 * own.reach + 1,
            own.matrix.rows.len()
        )
    });
    page.code(&format!(
        "{}\ninteger, intent(out), optional :: {status}\nreal(real64) :: {}\ninteger :: {}",
        declarations.join("\n"),
        list(
            [format!("{w}({})", own.weights.len())]
                .into_iter()
                .chain(shapes)
        ),
        list(integers)
    ));
    for (number, weight) in (1..).zip(&own.weights) {
        page.code(&format!("{w}({number}) = {weight}"));
    }
    for table in &tables {
        for (number, row) in (1..).zip(own.matrix(table.matrix, table.reach, &INDEXING)) {
            page.code(&format!("{}(:, {number}) = [{row}]", table.name));
        }
    }
    let mut rest = Vec::new();
    match &kernel.action {
        Action::Compute {
            sweep, edges, ends, ..
        } => {
            let (out, sweep) = (&outputs[0], names.sweep(family, sweep));
            let kind = edges_name(*edges).to_lowercase();
            let (fewest, inputs) = (list(&kernel.fewest), list(&own.inputs));
            page.code(&format!(
                "call {sweep}('{kind}', [{fewest}], {w}, {inputs}, {out}, {code})"
            ));
            rest.extend((!ends.is_empty()).then(|| format!("{n} = ubound({out}, 1)")));
            rest.extend(
                ends.iter()
                    .map(|row| own.end_row(row, out, &INDEXING).join(" = ")),
            );
            let is_periodic = *edges == Edges::Periodic;
            let solve = |table: &Table<'_>| {
                format!(
                    "call knotary__solve({}, .{is_periodic}., {out}, {code})",
                    table.arguments()
                )
            };
            rest.extend(tables.iter().map(solve));
        }
        Action::Bands { .. } => {
            page.code(&format!(
                "{code} = knotary__check({n} >= {}, {w})",
                kernel.fewest[0]
            ));
            let diagonals = format!("-{reach}:{reach}, ");
            for ((table, output), bounds) in tables
                .iter()
                .zip(&outputs)
                .zip([&diagonals, &diagonals, ""])
            {
                rest.push(format!("allocate({output}({bounds}{n}))"));
                rest.push(format!(
                    "call knotary__bands({}, {n}, {output})",
                    table.arguments()
                ));
            }
        }
    }
    if !rest.is_empty() {
        page.open(&format!("if ({code} == 0) then"));
        page.code(&rest.join("\n"));
        page.close("end if");
    }
    page.code(&format!("call knotary__report({code}, {status})"));
    page.close(&format!("end subroutine {name}"));
}
