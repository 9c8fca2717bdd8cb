//! `knotary audit`.

use crate::Outcome;
use crate::input::{self, Options};
use crate::output::{self, BAD, DOUBTFUL, GOOD, HEADING, Page, QUIET, Spelling, paint};
use crate::progress::Progress;
use spline_symbolic::Result;
use spline_symbolic::syntax::Style;
use spline_verify::{Audit, Finding, Line, Paper, Verdict, report};
use std::path::PathBuf;

const EXAMPLES: &str = "\
Examples:
  knotary audit amin2019 --html report.html
  knotary audit amin2019 --only \"section 2\"
  knotary audit -e \"y[1] - 2y[0] + y[-1] = h^2/12 (y''[1] + 11 y''[0] + y''[-1])\" --order 4
  knotary show starter > my-paper.toml && knotary audit my-paper.toml --check";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES, group = clap::ArgGroup::new("input").required(true))]
pub struct Args {
    /// A claim file, `-` for standard input, or a built-in name
    #[arg(group = "input", conflicts_with_all = ["order", "derivative", "expand", "notation", "with", "symbols"])]
    file: Option<PathBuf>,
    /// One printed relation, in ASCII, Unicode or LaTeX
    #[arg(
        short,
        long,
        group = "input",
        requires = "order",
        allow_hyphen_values = true
    )]
    equation: Option<String>,
    /// The order that the relation is said to have, at least
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    order: Option<i32>,
    /// The derivative that the order is counted against [default: the highest]
    #[arg(long, value_name = "ORDER")]
    derivative: Option<u32>,
    /// Count the order with each frequency a constant times h
    #[arg(long)]
    expand: bool,
    /// A paper's letters as derivative orders, such as S=0,F=4
    #[arg(long, value_delimiter = ',', value_name = "LETTERS")]
    notation: Vec<String>,
    /// The printed values of names in the relation, such as "a = 1/12, b = 5/6"
    #[arg(long, value_name = "VALUES")]
    with: Vec<String>,
    /// Names in the relation that are free parameters
    #[arg(long, value_delimiter = ',', value_name = "NAMES")]
    symbols: Vec<String>,
    /// Judge only the claims whose id or place holds this text
    #[arg(long, value_name = "TEXT")]
    only: Option<String>,
    /// Skip the numerical runs that tables need
    #[arg(long, alias = "skip-runs")]
    no_runs: bool,
    /// Exit with status 1 if a claim is refuted
    #[arg(long)]
    check: bool,
    /// Print every claim in full, with its tables
    #[arg(long)]
    all: bool,
    /// Write the report as one self-contained HTML file
    #[arg(long, value_name = "OUT")]
    html: Option<PathBuf>,
    /// Write the report as Markdown
    #[arg(long, value_name = "OUT")]
    markdown: Option<PathBuf>,
    /// Write the refuted claims as a LaTeX list of errata
    #[arg(long, value_name = "OUT")]
    latex: Option<PathBuf>,
    /// How to spell formulas
    #[arg(long, value_enum)]
    style: Option<Spelling>,
    /// Print one JSON document
    #[arg(long)]
    json: bool,
}

pub fn run(args: &Args) -> Result<Outcome> {
    output::spare_input(&args.file, [&args.html, &args.markdown, &args.latex])?;
    let mut paper = args.paper()?;
    paper
        .warnings()
        .for_each(|warning| output::report(&warning));
    args.only
        .iter()
        .try_for_each(|text| paper.keep_matching(text))?;
    if args.no_runs {
        paper.skip_runs();
    }
    let bar = Progress::new("auditing");
    let audit =
        paper.audit(&mut |progress| bar.set(progress.done as f64 / progress.total as f64))?;
    drop(bar);
    for (path, write) in [&args.html, &args.markdown, &args.latex].into_iter().zip([
        Audit::to_html,
        Audit::to_markdown,
        Audit::to_latex,
    ]) {
        path.iter()
            .try_for_each(|path| output::write_file(path, write(&audit)))?;
    }
    if args.json {
        output::print_raw(&audit.to_json())
    } else {
        page(&audit, args).print()
    }?;
    Ok(
        if args.check && audit.with_verdict(Verdict::Refuted).next().is_some() {
            Outcome::CheckFailed
        } else {
            Outcome::Done
        },
    )
}

impl Args {
    fn paper(&self) -> Result<Paper> {
        if let Some(file) = &self.file {
            return input::read(file, Paper::read);
        }
        let mut options = Options::with_notation(&self.notation)?;
        options.add("title", "", ["one relation"]);
        options.add("claim.id", "", ["relation"]);
        options.add("claim.equation", "-e", &self.equation);
        options.add("claim.order", "--order", self.order);
        options.add("claim.derivative", "--derivative", self.derivative);
        options.add("claim.expand", "", [self.expand]);
        options.add("claim.with", "--with", &self.with);
        options.add("claim.symbols", "--symbols", &self.symbols);
        let (table, source) = options.table();
        Paper::from_table(&table, &source)
    }
}

fn colour(verdict: Verdict) -> anstyle::Style {
    match verdict {
        Verdict::Refuted => BAD,
        _ if verdict.holds() => GOOD,
        _ => DOUBTFUL,
    }
}

fn page(audit: &Audit, args: &Args) -> Page {
    let (mut page, style) = (Page::default(), output::style(args.style));
    page.line(paint(HEADING, format_args!("Audit: {}", audit.title)));
    audit
        .citation
        .iter()
        .for_each(|citation| page.line(paint(QUIET, citation)));
    audit
        .text
        .iter()
        .for_each(|text| page.line(paint(QUIET, format_args!("Text checked: {text}"))));
    page.heading(paint(HEADING, audit.summary()));
    for (verdict, count) in audit.counts() {
        page.line(format_args!(
            "{count:>5}  {}  {}",
            paint(colour(verdict), format_args!("{verdict:<14}")),
            report::meaning(verdict)
        ));
    }
    let in_full = args.all || audit.findings.len() <= 3;
    for (verdict, _) in audit.counts() {
        if in_full || !verdict.holds() {
            audit
                .with_verdict(verdict)
                .for_each(|finding| explain(&mut page, audit, finding, style, in_full));
            continue;
        }
        page.heading(paint(colour(verdict), verdict));
        let width = audit
            .with_verdict(verdict)
            .map(|finding| finding.id.chars().count())
            .max()
            .unwrap_or(0)
            .min(40);
        for finding in audit.with_verdict(verdict) {
            let printed = if finding.printed_lines.is_empty() {
                finding.printed.clone()
            } else {
                Line::join(&finding.printed_lines, style)
            };
            let printed = if printed.chars().count() <= 40 {
                printed
            } else {
                String::new()
            };
            let place = paint(QUIET, finding.place.as_deref().unwrap_or_default());
            page.line(format_args!(
                "  {:<width$}  {place}{}{printed}",
                finding.id,
                if printed.is_empty() || finding.place.is_none() {
                    ""
                } else {
                    ": "
                }
            ));
        }
    }
    if !audit.unchecked.is_empty() {
        page.heading(paint(HEADING, "not checked"));
        audit
            .unchecked
            .iter()
            .for_each(|item| page.item(&format!("{}. {}", item.what, item.why)));
    }
    if !in_full
        && audit
            .findings
            .iter()
            .any(|finding| !finding.tables.is_empty())
    {
        page.heading(paint(
            QUIET,
            "Add --all for the tables and assumptions of each run, or --html FILE for the full report.",
        ));
    }
    page
}

fn explain(page: &mut Page, audit: &Audit, finding: &Finding, style: Style, in_full: bool) {
    let place = finding
        .place
        .as_ref()
        .map_or(String::new(), |place| format!("  {}", paint(QUIET, place)));
    page.heading(format_args!(
        "{}  {}{place}",
        paint(colour(finding.verdict), finding.verdict),
        paint(HEADING, &finding.id)
    ));
    page.prose("claim", &finding.statement);
    for (label, text, lines) in [
        ("printed", &finding.printed, &finding.printed_lines),
        ("derived", &finding.derived, &finding.derived_lines),
    ] {
        let joined = Line::join(lines, style);
        if lines.is_empty() {
            page.prose(label, text);
        } else if joined.chars().count() <= 100 {
            page.field(label, joined);
        } else {
            lines.iter().enumerate().for_each(|(position, line)| {
                page.field(if position == 0 { label } else { "" }, line.print(style))
            });
        }
    }
    // An experiment has a long list of assumptions, which would bury the next finding.
    let is_shown = |remark: &(&str, String)| {
        in_full || remark.0 != "assumed" || !finding.printed_lines.is_empty()
    };
    audit
        .remarks(finding)
        .into_iter()
        .filter(is_shown)
        .for_each(|(label, text)| page.prose(label, &text));
    for table in finding.tables.iter().filter(|_| in_full) {
        page.prose("table", &table.caption);
        page.table(
            "",
            &[std::slice::from_ref(&table.columns), &table.rows].concat(),
        );
    }
}
