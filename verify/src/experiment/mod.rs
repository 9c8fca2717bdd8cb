//! Claims that are judged by numbers: tables of errors, stated orders and printed solutions.
//!
//! Reading a claim checks everything that could stop it from starting, so judging cannot fail: a
//! run that blows up is a result.

mod context;
mod convergence;
mod hints;
mod jobs;
mod pairs;
mod pieces;
mod printed;
mod probes;
mod rates;
mod rerun;
mod run;
mod scan;
mod settings;
mod values;
mod words;

pub(crate) use context::Context;

use crate::plot::Plot;
use crate::{DataTable, Finding, Severity, Verdict};
use spline_symbolic::claim::Header;
use spline_symbolic::document::Table;
use spline_symbolic::{Error, Result};

/// One kind of experiment, ready to run.
trait Check: Send + Sync {
    fn run(&self) -> Outcome;
}

struct Kind {
    /// The value of a claim's `run`.
    name: &'static str,
    statement: &'static str,
    /// Whether it calls the solver, or only compares printed numbers.
    solves: bool,
    keys: &'static [&'static str],
    read: fn(&mut Context, &Table) -> Result<Box<dyn Check>>,
}

const KINDS: &[Kind] = &[
    Kind {
        name: "table",
        statement: "the method gives the printed errors",
        solves: true,
        keys: rerun::Rerun::KEYS,
        read: rerun::Rerun::read,
    },
    Kind {
        name: "convergence",
        statement: "the method converges at the stated order",
        solves: true,
        keys: convergence::Convergence::KEYS,
        read: convergence::Convergence::read,
    },
    Kind {
        name: "solution",
        statement: "the method gives the printed solution",
        solves: true,
        keys: pieces::Pieces::KEYS,
        read: pieces::Pieces::read,
    },
    Kind {
        name: "orders",
        statement: "the printed orders follow from the printed errors",
        solves: false,
        keys: &["table"],
        read: rates::Rates::read,
    },
    Kind {
        name: "values",
        statement: "the exact values, the computed ones and their errors fit each other",
        solves: false,
        keys: &["table"],
        read: values::Values::read,
    },
    Kind {
        name: "norms",
        statement: "the two measures of each error fit each other",
        solves: false,
        keys: &["table"],
        read: pairs::norms,
    },
    Kind {
        name: "symmetry",
        statement: "the errors have the symmetry of the problem",
        solves: false,
        keys: &["table"],
        read: pairs::symmetry,
    },
    Kind {
        name: "agreement",
        statement: "the tables agree where they overlap",
        solves: false,
        keys: &["table"],
        read: pairs::agreement,
    },
];

/// A claim with the key `run`.
pub(crate) struct Experiment {
    pub header: Header,
    kind: &'static Kind,
    check: Box<dyn Check>,
}

impl Experiment {
    pub(crate) fn read(header: Header, claim: &Table, context: &mut Context) -> Result<Experiment> {
        let item = claim.require("run")?;
        let name = item.string()?;
        let unknown = || {
            Error::new(format!("unknown kind of run `{name}`"))
                .at(item.span())
                .suggest(&name, KINDS.iter().map(|kind| kind.name))
        };
        let kind = KINDS
            .iter()
            .find(|kind| kind.name == name)
            .ok_or_else(unknown)?;
        claim.allow(&[Header::KEYS, &["run"], kind.keys].concat())?;
        let check = (kind.read)(context, claim).map_err(|error| error.at(claim.span()))?;
        Ok(Experiment {
            header,
            kind,
            check,
        })
    }

    /// Whether judging it calls the solver.
    pub(crate) fn solves(&self) -> bool {
        self.kind.solves
    }

    pub(crate) fn judge(&self) -> Finding {
        let own = self.check.run();
        let fails = matches!(own.verdict, Verdict::Refuted | Verdict::NotReproduced);
        let mut finding = Finding {
            statement: self.kind.statement.to_owned(),
            printed: own.printed,
            derived: own.derived,
            diagnosis: own.diagnosis.join(" "),
            witness: own.witness,
            tables: own.tables,
            plots: own.plots,
            severity: fails.then_some(own.severity),
            ..Finding::new(&self.header, own.verdict)
        };
        for assumption in own.assumptions {
            if !finding.assumptions.contains(&assumption) {
                finding.assumptions.push(assumption);
            }
        }
        finding
    }
}

/// The parts of a [`Finding`] that an experiment fills in.
struct Outcome {
    verdict: Verdict,
    printed: String,
    derived: String,
    /// Sentences.
    diagnosis: Vec<String>,
    witness: Option<String>,
    assumptions: Vec<String>,
    tables: Vec<DataTable>,
    plots: Vec<Plot>,
    /// How much it matters, if it fails.
    severity: Severity,
}

impl Outcome {
    fn new(verdict: Verdict, printed: String, derived: String) -> Outcome {
        let (diagnosis, assumptions, tables, plots) = Default::default();
        Outcome {
            verdict,
            printed,
            derived,
            diagnosis,
            witness: None,
            severity: Severity::ContradictsResult,
            assumptions,
            tables,
            plots,
        }
    }
}
