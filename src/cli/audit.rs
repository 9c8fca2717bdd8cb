//! `knotary audit`.

use crate::audit::{Audit, InlineClaim, Request, Verdict};
use crate::cli::output::{self, BAD, DOUBTFUL, GOOD, HEADING, Page, QUIET, Spelling, paint};
use crate::cli::terminal::Terminal;
use crate::cli::{Outcome, options};
use crate::{Input, Result};
use spline_symbolic::syntax::Style;
use spline_verify::report::{Content, Entry, Group, Label, Report};
use std::path::PathBuf;

const EXAMPLES: &str = "\
Examples:
  knotary audit paper.tex --html report.html
  knotary audit amin2019 --html report.html
  knotary audit amin2019 --only \"section 2\"
  knotary audit -e \"y[1] - 2y[0] + y[-1] = h^2/12 (y''[1] + 11 y''[0] + y''[-1])\" --order 4
  knotary audit -e \"u[j]^{n+1} = u[j]^n + r (u[j+1]^n - 2 u[j]^n + u[j-1]^n)\" --stable --when \"0 < r <= 1\"
  knotary show starter > my-paper.toml && knotary audit my-paper.toml --check";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES, group = clap::ArgGroup::new("input").required(true), group = clap::ArgGroup::new("claimed").multiple(true))]
#[allow(missing_docs, reason = "clap would print it as the help")]
pub struct Args {
    /// A document (LaTeX, Markdown, HTML, ...), a claim file, `-` for standard input, or a built-in name
    #[arg(group = "input", conflicts_with_all = ["claimed", "derivative", "expand", "notation", "with", "symbols", "pde", "when"])]
    file: Option<PathBuf>,
    /// One printed relation, in ASCII, Unicode or LaTeX
    #[arg(
        short,
        long,
        group = "input",
        requires = "claimed",
        allow_hyphen_values = true
    )]
    equation: Option<String>,
    /// The order that the relation is said to have, at least
    #[arg(
        long,
        group = "claimed",
        value_name = "N",
        allow_negative_numbers = true
    )]
    order: Option<i32>,
    /// Its order in each step, with the steps independent, such as x=2,t=1
    #[arg(
        long,
        group = "claimed",
        conflicts_with = "order",
        value_delimiter = ',',
        value_name = "ORDERS"
    )]
    orders: Vec<String>,
    /// Claim that no Fourier mode grows
    #[arg(long, group = "claimed")]
    stable: bool,
    /// Claim that a multistep formula meets the root condition
    #[arg(long, group = "claimed")]
    zero_stable: bool,
    /// Judge it on the solutions of this equation, such as "u_t = a u_xx"
    #[arg(long, allow_hyphen_values = true, value_name = "EQUATION")]
    pde: Option<String>,
    /// The range of its parameters, such as "0 < r <= 1/2"
    #[arg(long, allow_hyphen_values = true, value_name = "RANGE")]
    when: Vec<String>,
    /// The derivative that the order is counted against [default: as textbooks count]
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

impl Args {
    /// What they ask of the library.
    pub fn request(self) -> Result<Request> {
        let claim = InlineClaim {
            equation: self.equation.unwrap_or_default(),
            order: self.order,
            derivative: self.derivative,
            expand: self.expand,
            notation: options::notation(&self.notation)?,
            with: self.with,
            symbols: self.symbols,
            pde: self.pde,
            orders: options::assignments("--orders", &self.orders, "x=2,t=1")?,
            stable: self.stable,
            zero_stable: self.zero_stable,
            when: self.when,
        };
        Ok(Request {
            input: self.file.map_or(Input::Inline(claim), Input::File),
            only: self.only,
            no_runs: self.no_runs,
            html: self.html,
            markdown: self.markdown,
            latex: self.latex,
        })
    }
}

pub(super) fn run(args: Args) -> Result<Outcome> {
    let Args {
        json,
        style,
        all,
        check,
        ..
    } = args;
    let request = args.request()?;
    let audit = crate::audit(&request, &mut Terminal::new("auditing"))?;
    if audit.has_verdicts() && json {
        output::print_json(&audit)?;
    } else if audit.has_verdicts() {
        let length = Length::of(&audit, &request, all);
        page(&Report::new(&audit), output::style(style), length).print()?;
    }
    if check {
        audit
            .diagnostics()
            .iter()
            .for_each(|line| anstream::eprintln!("{}", spline_symbolic::printable(line)));
    }
    let is_refuted = audit.with_verdict(Verdict::Refuted).next().is_some();
    audit.errors().for_each(output::report);
    Ok(if audit.errors().next().is_some() {
        Outcome::BadInput
    } else if check && is_refuted {
        Outcome::CheckFailed
    } else {
        Outcome::Done
    })
}

/// What the command prints, in ASCII.
pub fn text(audit: &Audit, request: &Request) -> String {
    let length = Length::of(audit, request, false);
    page(&Report::new(audit), Style::Plain, length).plain()
}

/// So many claims are explained without being asked for.
const FEW: usize = 3;

#[derive(Clone, Copy, PartialEq)]
enum Length {
    FirstPage,
    /// Each claim that does not hold.
    Explained,
    Everything,
}

impl Length {
    fn of(audit: &Audit, request: &Request, all: bool) -> Length {
        let open = audit.findings.iter().filter(|own| !own.verdict.holds());
        let are_few = |count: usize| count <= FEW && audit.coverage.is_none();
        if all || are_few(audit.findings.len()) {
            Length::Everything
        } else if request.only.is_some() || are_few(open.count()) {
            Length::Explained
        } else {
            Length::FirstPage
        }
    }
}

fn colour(verdict: Verdict) -> anstyle::Style {
    match verdict {
        Verdict::Refuted => BAD,
        _ if verdict.holds() => GOOD,
        _ => DOUBTFUL,
    }
}

fn page(report: &Report, style: Style, length: Length) -> Page {
    let (mut page, in_full) = (Page::default(), length == Length::Everything);
    page.line(paint(HEADING, format_args!("Audit: {}", report.title)));
    report
        .sources
        .iter()
        .for_each(|line| page.line(paint(QUIET, line)));
    page.heading(paint(HEADING, &report.summary));
    if length == Length::FirstPage {
        first_page(&mut page, report);
        return page;
    }
    for Group {
        verdict,
        meaning,
        entries,
    } in &report.groups
    {
        let verdict = paint(colour(*verdict), format_args!("{verdict:<14}"));
        page.line(format_args!("{:>5}  {verdict}  {meaning}", entries.len()));
    }
    for group in &report.groups {
        if in_full || !group.verdict.holds() {
            for entry in &group.entries {
                explain(&mut page, group.verdict, entry, style, in_full);
            }
        } else {
            list(&mut page, group, style);
        }
    }
    coverage(&mut page, report);
    if !report.unchecked.is_empty() && (in_full || report.coverage.is_none()) {
        page.heading(paint(HEADING, "not checked"));
        report
            .unchecked
            .iter()
            .for_each(|item| page.item(&format!("{}. {}", item.heading(), item.why)));
    }
    let mut entries = report.groups.iter().flat_map(|group| &group.entries);
    if !in_full && entries.any(|entry| !entry.tables.is_empty()) {
        let hint = "Add --all for the tables and assumptions of each run, or --html FILE for the full report.";
        page.heading(paint(QUIET, hint));
    }
    page
}

fn coverage(page: &mut Page, report: &Report) {
    if let Some(text) = report.coverage {
        page.heading(paint(HEADING, "Coverage"));
        page.item(text);
    }
}

fn first_page(page: &mut Page, report: &Report) {
    for matter in &report.matters {
        page.heading(paint(BAD, matter.rubric.heading()));
        if matter.rubric.is_minor() && matter.headlines.len() > FEW {
            page.item(
                &Vec::from_iter(matter.headlines.iter().map(|own| own.ids[0].as_str())).join(", "),
            );
            continue;
        }
        for own in &matter.headlines {
            let place = own
                .place
                .as_ref()
                .map_or(String::new(), |place| format!(" ({place})"));
            page.item(&format!("{}{place}: {}", own.ids.join(", "), own.text));
        }
    }
    coverage(page, report);
    page.heading(paint(QUIET, "Add --only ID to see one claim, --all to see everything, or --html FILE for the full report."));
}

/// One line for each claim.
fn list(page: &mut Page, group: &Group, style: Style) {
    const SHORT: usize = 40;
    page.heading(paint(colour(group.verdict), group.verdict));
    let width = group
        .entries
        .iter()
        .map(|entry| entry.id.chars().count())
        .max()
        .unwrap_or(0)
        .min(SHORT);
    for entry in &group.entries {
        let printed = entry
            .rows
            .iter()
            .find(|row| row.label == Label::Printed)
            .map(|row| row.content.print(style));
        let printed = printed.filter(|printed| printed.chars().count() <= SHORT);
        let parts: Vec<String> = entry
            .place
            .as_ref()
            .map(|place| paint(QUIET, place))
            .into_iter()
            .chain(printed)
            .collect();
        page.line(format_args!("  {:<width$}  {}", entry.id, parts.join(": ")));
    }
}

fn explain(page: &mut Page, verdict: Verdict, entry: &Entry, style: Style, in_full: bool) {
    let place = entry
        .place
        .as_ref()
        .map_or(String::new(), |place| format!("  {}", paint(QUIET, place)));
    page.heading(format_args!(
        "{}  {}{place}",
        paint(colour(verdict), verdict),
        paint(HEADING, entry.id)
    ));
    for row in entry.rows.iter().filter(|row| in_full || !row.is_detail) {
        let (label, text) = (row.label.name(), row.content.print(style));
        match &row.content {
            Content::Prose(_) => page.prose(label, &text),
            Content::Formulas(_) if text.chars().count() <= 100 => page.field(label, text),
            Content::Formulas(formulas) => {
                for (position, formula) in formulas.iter().enumerate() {
                    page.field(
                        if position == 0 { label } else { "" },
                        formula.line.print(style),
                    );
                }
            }
        }
    }
    for table in entry.tables.iter().filter(|_| in_full) {
        page.prose("table", &table.caption);
        page.table(
            "",
            &[std::slice::from_ref(&table.columns), &table.rows].concat(),
        );
    }
}
