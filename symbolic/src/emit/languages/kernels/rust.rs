//! Kernels in Rust. An array of several axes is stored by rows: `u[i][j]` is `u[i * ny + j]`.

use super::spelling::{
    BRACKETS, Line, Names, Spelling, edges_name, list, sum, three_axes, write_list,
};
use super::{BANDWIDTH_DOC, RUST_ITEMS, WORK_DOC};
use crate::emit::kernels::plan::{Action, Edges, Family, Kernel, Matrix, Owner, Sum, Sweep};
use crate::emit::languages::rust::{KEYWORDS, Writer, item_name};
use crate::emit::model::Item;
use crate::emit::names::{Namer, snake_case};
use crate::emit::page::quoted;

/// The module of the run-time code. No name from a scheme starts with an underscore.
const RUNTIME: &str = "_kernels";

impl<'a> Writer<'a> {
    /// The kernels in the module of one group.
    pub fn kernels_of(&mut self, group: usize) {
        let own = &self.model.groups[group];
        if let Some(family) = self.family(Owner::Group(group)) {
            self.kernels(family, &own.items, &own.doc);
        }
    }

    /// The kernels that need a module of their own, and the code that all kernels share.
    pub fn kernel_modules(&mut self, namer: &mut Namer) {
        let model = self.model;
        for (position, closure) in model.scheme.closures.iter().enumerate() {
            let module = namer.claim(&snake_case(&closure.name));
            let interior = model.scheme.relation(&closure.interior).ok();
            let on_knots = interior.filter(|own| {
                own.terms
                    .iter()
                    .all(|term| term.offset.as_integer().is_some())
            });
            let family = self.family(Owner::Closure(position));
            if on_knots.is_none() && family.is_none() {
                continue;
            }
            let doc = format!(
                "The rows of {} and of the end conditions {}, for the derivatives `{:?}` given on the left and `{:?}` on the right.",
                quoted(&closure.interior),
                quoted(&closure.name),
                closure.left.given,
                closure.right.given
            );
            self.open_module(&[doc], &format!("pub mod {module}"));
            on_knots.inspect(|interior| self.assemblers(closure, interior));
            family.inspect(|family| self.kernels(family, &[], &[]));
            self.page.close("}");
        }
        self.runtime();
    }

    fn family(&self, owner: Owner) -> Option<&'a Family> {
        self.model.kernels.iter().find(|own| own.owner == owner)
    }

    /// It is public, so that the parts which a scheme leaves unused are no dead code.
    fn runtime(&mut self) {
        let families = &self.model.kernels;
        if families.is_empty() {
            return;
        }
        let doc = "The code that the kernels share.".to_owned();
        self.open_module(&[doc], &format!("#[doc(hidden)]\npub mod {RUNTIME}"));
        self.page.code(&format!("type Real = {};", self.real));
        self.page.blank();
        self.page.verbatim(include_str!("../../runtime/sweep.rs"));
        if families
            .iter()
            .any(|own| own.work().or(own.bandwidth()).is_some())
        {
            self.page.blank();
            self.page.verbatim(include_str!("../../runtime/banded.rs"));
        }
        self.page.close("}");
    }

    /// The `items` of the module keep their names.
    fn kernels(&mut self, family: &Family, items: &[Item], statement: &[String]) {
        let mut namer = Namer::new(RUST_ITEMS, false);
        for item in items {
            namer.claim(&item_name(item));
        }
        let names = Names::claim(family, |name| match name {
            "apply" | "apply_periodic" => name.to_owned(),
            "work" | "bandwidth" => namer.claim(&name.to_uppercase()),
            _ => namer.claim(name),
        });
        if family.kernels.iter().any(|kernel| !kernel.is_plain) {
            self.document(&[]);
            self.page.code(&format!(
                "#[doc(inline)]\npub use super::{RUNTIME}::KernelError;"
            ));
        }
        for (name, doc, number) in [
            (&names.work, WORK_DOC, family.work()),
            (&names.bandwidth, BANDWIDTH_DOC, family.bandwidth()),
        ] {
            if let Some(number) = number {
                self.document(&[doc.to_owned()]);
                self.page
                    .code(&format!("pub const {name}: usize = {number};"));
            }
        }
        let model = self.model;
        let parameters = self.printer.parameters(&model.weights.all_parameters());
        let taken = Namer::new(&format!("{KEYWORDS} {}", parameters.join(" ")), false);
        for (kernel, name) in family.kernels.iter().zip(&names.kernels) {
            let spelling = Spelling::new(kernel, model, &self.printer, taken.clone(), snake_case);
            self.document(&[&kernel.doc, statement, &contract(kernel, family, &names)].concat());
            // A library then compiles only the kernels that are called.
            self.page.code("#[inline]");
            self.kernel(spelling, name, family, &names);
        }
        for (sweep, name) in family.sweeps().into_iter().zip(&names.sweeps) {
            self.sweep(sweep, name);
        }
    }

    fn sweep(&mut self, sweep: &Sweep, name: &str) {
        let (real, lines, width) = (
            self.real,
            Line::all(sweep),
            sweep.width[sweep.width.len() - 1],
        );
        self.document(&[]);
        self.page.code("#[inline]");
        self.page.open(&format!(
            "fn {name}(edges: super::{RUNTIME}::Edges, n: [usize; 3], w: &[{real}], inputs: &[&[{real}]], out: &mut [{real}]) {{"
        ));
        let (weights, sum) = match &sweep.sum {
            Sum::Products(products) => {
                let sum = sum(products, &BRACKETS, |tap| {
                    let [line, place] = Line::find(&lines, tap);
                    format!("v[{line}][{place}]")
                });
                (
                    format!(
                        "let w: [{real}; {}] = ::core::array::from_fn(|k| w[k]);\n",
                        sweep.weight_count
                    ),
                    sum,
                )
            }
            Sum::Dense => (
                String::new(),
                format!(
                    "v.iter().zip(w.chunks({width})).map(|(v, w)| v.iter().zip(w).map(|(v, w)| v * w).sum::<{real}>()).sum()"
                ),
            ),
        };
        self.page.code(&format!(
            "{weights}let rows = [{}];
let stencil = super::{RUNTIME}::Stencil {{ lead: [{}], width: [{}], rows }};",
            list(lines.iter().map(|line| format!("[{}]", line.print()))),
            three_axes(0, &sweep.lead),
            three_axes(1, &sweep.width)
        ));
        self.page.open(&format!(
            "stencil.sweep::<{width}>(edges, n, inputs, out, #[inline(always)] move |v| {{"
        ));
        self.page.code(&sum);
        self.page.close("});");
        self.page.close("}");
    }

    fn kernel(&mut self, mut own: Spelling<'_>, name: &str, family: &Family, names: &Names) {
        let (kernel, real, w, n) = (own.kernel, self.real, own.w.clone(), own.n.clone());
        let outputs: &[&str] = match &kernel.action {
            Action::Compute { matrix: None, .. } => &["out"],
            Action::Compute { .. } => &["out", "work"],
            Action::Bands { c: None, .. } => &["a", "b"],
            Action::Bands { .. } => &["a", "b", "c"],
        };
        let outputs = Vec::from_iter(outputs.iter().map(|name| own.local(name)));
        let mut arguments =
            Vec::from_iter(own.inputs.iter().map(|name| format!("{name}: &[{real}]")));
        let (mut sizes, mut length) = (vec![n.clone()], None);
        match (kernel.axes.len(), own.inputs.first()) {
            (1, None) => arguments.push(format!("{n}: usize")),
            (1, Some(input)) => length = Some(format!("let {n} = {input}.len();")),
            (axes, _) => {
                let shape = own.local("shape");
                arguments.push(format!("{shape}: [usize; {axes}]"));
                sizes = Vec::from_iter((0..axes).map(|axis| format!("{shape}[{axis}]")));
            }
        }
        arguments.extend(self.typed(&own.scalars));
        arguments.extend(outputs.iter().map(|name| format!("{name}: &mut [{real}]")));
        let result = if kernel.is_plain {
            ""
        } else {
            " -> Result<(), KernelError>"
        };
        write_list(
            &mut self.page,
            &format!("pub fn {name}("),
            arguments,
            &format!("){result} {{"),
        );
        self.page.depth += 1;
        self.page.code(&length.unwrap_or_default());
        let start = format!("let {w}: [{real}; {}] = [", own.weights.len());
        write_list(&mut self.page, &start, &own.weights, "];");
        let mut last = (!kernel.is_plain).then(|| "Ok(())".to_owned());
        if !kernel.is_plain {
            let fits = sizes
                .iter()
                .zip(&kernel.fewest)
                .map(|(size, least)| format!("{size} >= {least}"));
            self.page.code(&format!(
                "super::{RUNTIME}::check({}, &{w})?;",
                Vec::from_iter(fits).join(" && ")
            ));
        }
        match &kernel.action {
            Action::Compute {
                sweep,
                edges,
                ends,
                matrix,
            } => {
                let (out, sweep_name) = (&outputs[0], names.sweep(family, sweep));
                if let (Edges::Dropped, [width]) = (edges, &sweep.width[..]) {
                    self.page.verbatim(&format!(
                        "assert!({out}.len() + {0} == {n}, \"`{out}` must be {0} shorter than `{1}`\");",
                        width - 1,
                        own.inputs[0]
                    ));
                }
                let kind = edges_name(*edges);
                self.page.code(&format!(
                    "self::{sweep_name}(super::{RUNTIME}::Edges::{kind}, [{}], &{w}, &[{}], {out});",
                    three_axes(1, &sizes),
                    list(&own.inputs)
                ));
                for row in ends {
                    self.page.code(&format!(
                        "{};",
                        own.end_row(row, out, &BRACKETS).join(" = ")
                    ));
                }
                if let Some(matrix) = matrix {
                    let matrix = self.matrix(&mut own, matrix, matrix.reach(), "rows");
                    last = Some(format!(
                        "{matrix}.solve::<{}>({out}, {})",
                        *edges == Edges::Periodic,
                        outputs[1]
                    ));
                }
            }
            Action::Bands { a, b, c } => {
                let reach = family.bandwidth().unwrap_or(0);
                let matrices = [(a, reach), (b, reach)]
                    .into_iter()
                    .chain(c.iter().map(|c| (c, 0)));
                for ((matrix, reach), output) in matrices.zip(&outputs) {
                    let matrix = self.matrix(&mut own, matrix, reach, &format!("rows_{output}"));
                    self.page.code(&format!("{matrix}.bands({n}, {output});"));
                }
            }
        }
        self.page.code(&last.unwrap_or_default());
        self.page.close("}");
    }

    /// Declares the rows of a matrix, and returns its expression.
    fn matrix(
        &mut self,
        own: &mut Spelling<'_>,
        matrix: &Matrix,
        reach: usize,
        name: &str,
    ) -> String {
        let name = own.local(name);
        self.page.open(&format!("let {name} = ["));
        for row in own.matrix(matrix, reach, &BRACKETS) {
            self.page.code(&format!("[{row}],"));
        }
        self.page.close("];");
        format!(
            "super::{RUNTIME}::Matrix {{ left: {}, right: {}, rows: &{name} }}",
            matrix.left, matrix.right
        )
    }
}

/// What a kernel asks of its slices, and how it fails.
fn contract(kernel: &Kernel, family: &Family, names: &Names) -> Vec<String> {
    let mut doc = Vec::new();
    if kernel.axes.len() > 1 {
        doc.push(
            "`shape` holds the number of nodes along each axis. The last axis is contiguous."
                .to_owned(),
        );
    }
    if kernel.work().is_some() {
        doc.push(format!(
            "`work` holds at least [`{}`] numbers for each node.",
            names.work
        ));
    }
    if let (Some(_), Some(reach)) = (kernel.bandwidth(), family.bandwidth()) {
        let width = 2 * reach + 1;
        doc.push(format!("A matrix holds `{width} n` numbers, with the entry `(i, j)` at `{width} j + {reach} + i - j`."));
    }
    if !kernel.is_plain {
        let errors = "If there are too few nodes, a weight is not finite, or a system is singular.";
        doc.extend(["# Errors", errors].map(str::to_owned));
    }
    doc.extend(["# Panics", "If a slice has another length."].map(str::to_owned));
    doc
}
