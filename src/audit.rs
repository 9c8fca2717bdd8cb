//! Judging what a paper prints.

use crate::input::Options;
use crate::{Assignment, Input, Observer, Result, files, import};
use spline_verify::Paper;
pub use spline_verify::{Audit, Caveat, Finding, Origin, Severity, Verdict};
use std::path::PathBuf;

/// The share of an audit that goes to finding a document's claims.
const READING: f64 = 0.8;

/// What to audit, and which reports to write.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Request {
    /// A document, a claim file, or one claim.
    pub input: Input<InlineClaim>,
    /// Judge only the claims whose id or place holds this text.
    pub only: Option<String>,
    /// Skip the numerical runs that tables need.
    pub no_runs: bool,
    /// Where to write the report as one self-contained HTML file.
    pub html: Option<PathBuf>,
    /// Where to write the report as Markdown.
    pub markdown: Option<PathBuf>,
    /// Where to write the refuted claims as a LaTeX list of errata.
    pub latex: Option<PathBuf>,
}

/// One printed relation and its order, given as options.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct InlineClaim {
    /// The relation, in ASCII, Unicode or LaTeX.
    pub equation: String,
    /// The order that it is said to have, at least.
    pub order: Option<i32>,
    /// The derivative that the order is counted against.
    pub derivative: Option<u32>,
    /// Count the order with each frequency a constant times h.
    pub expand: bool,
    /// A paper's letters as derivative orders.
    pub notation: Vec<Assignment>,
    /// The printed values of names in the relation, such as `a = 1/12, b = 5/6`.
    pub with: Vec<String>,
    /// The names in the relation that are free parameters.
    pub symbols: Vec<String>,
    /// The differential equation on whose solutions it is judged.
    pub pde: Option<String>,
    /// Its order in the step of each axis, such as `x` and `2`.
    pub orders: Vec<Assignment>,
    /// Claim that no Fourier mode grows.
    pub stable: bool,
    /// Claim that it meets the root condition.
    pub zero_stable: bool,
    /// The range of its parameters.
    pub when: Vec<String>,
}

impl Request {
    /// Judges every claim, and writes no file.
    pub fn new(input: Input<InlineClaim>) -> Request {
        Request {
            input,
            only: None,
            no_runs: false,
            html: None,
            markdown: None,
            latex: None,
        }
    }
}

impl InlineClaim {
    /// A relation, of which nothing is claimed yet.
    pub fn equation(equation: &str) -> InlineClaim {
        InlineClaim {
            equation: equation.to_owned(),
            ..InlineClaim::default()
        }
    }

    fn options(&self) -> Result<Options> {
        let mut options = Options::with_notation(&self.notation)?;
        options.add("title", "", ["one relation"]);
        options.add("claim.id", "", ["relation"]);
        options.add("claim.equation", "-e", [&self.equation]);
        options.add("claim.order", "--order", self.order);
        options.add("claim.derivative", "--derivative", self.derivative);
        options.add("claim.expand", "", [self.expand]);
        self.orders.iter().for_each(|order| {
            options.add(
                &format!("claim.order.{}", order.name.trim()),
                "--orders",
                [&order.value],
            )
        });
        options.add("claim.pde", "--pde", &self.pde);
        options.add("claim.stable", "", self.stable.then_some(true));
        options.add("claim.zero_stable", "", self.zero_stable.then_some(true));
        options.add("claim.when", "--when", &self.when);
        options.add("claim.with", "--with", &self.with);
        options.add("claim.symbols", "--symbols", &self.symbols);
        Ok(options)
    }
}

/// Judges each claim, and says what is wrong with those that are refuted.
///
/// A claim with an error stops no other: see [`Audit::errors`]. If every claim has one, no report is written.
pub fn audit(request: &Request, observer: &mut dyn Observer) -> Result<Audit> {
    let reports = [&request.html, &request.markdown, &request.latex];
    files::spare_input(request.input.path(), reports)?;
    let input = request.input.with_pipe_read()?;
    let imported =
        import::claims_of(&input, &mut |share| observer.progress(READING * share)).transpose()?;
    let (mut paper, start) = match imported {
        Some(claims) => (Paper::read_each(&claims)?, READING),
        None => {
            let paper = input.read(
                InlineClaim::options,
                Paper::read_each,
                Paper::each_from_table,
            )?;
            paper.warnings().for_each(|warning| observer.warn(&warning));
            (paper, 0.0)
        }
    };
    if let Some(text) = &request.only {
        paper.keep_matching(text)?;
    }
    if request.no_runs {
        paper.skip_runs();
    }
    reports
        .into_iter()
        .flatten()
        .try_for_each(|path| files::require_writable(path))?;
    let audit = paper.audit_each(&mut |progress| {
        observer.progress(start + (1.0 - start) * progress.done as f64 / progress.total as f64)
    });
    observer.progress(1.0);
    for (path, render) in
        reports
            .into_iter()
            .zip([Audit::to_html, Audit::to_markdown, Audit::to_latex])
    {
        if let Some(path) = path.as_ref().filter(|_| audit.has_verdicts()) {
            files::write(path, render(&audit))?;
        }
    }
    Ok(audit)
}
