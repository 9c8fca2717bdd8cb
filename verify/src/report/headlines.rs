//! The first page: what matters, with each cause once.

use crate::{Audit, Caveat, Finding, Severity};

/// What the first page lists a finding under.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Rubric {
    /// It fails, and the paper claims it.
    Fault(Severity),
    /// Its verdict needs a word of care.
    Aside(Caveat),
}

impl Rubric {
    fn of(finding: &Finding) -> Option<Rubric> {
        match (finding.caveat, finding.severity) {
            (Some(Caveat::Mended), None) if finding.verdict.holds() => {
                Some(Rubric::Aside(Caveat::Mended))
            }
            (None | Some(Caveat::Mended), severity) => severity.map(Rubric::Fault),
            (Some(caveat), severity) => severity.map(|_| Rubric::Aside(caveat)),
        }
    }

    /// Its heading.
    pub fn heading(self) -> &'static str {
        match self {
            Rubric::Fault(severity) => severity.heading(),
            Rubric::Aside(Caveat::Transcription) => {
                "These may be faults of the copy that was read: check the page"
            }
            Rubric::Aside(Caveat::Mended) => "These hold only once a printed formula is mended",
            Rubric::Aside(_) => "These fail, but the paper does not claim them",
        }
    }

    /// Whether a long list under it is cut down to the claims' names.
    pub fn is_minor(self) -> bool {
        self >= Rubric::Fault(Severity::LocalSlip)
    }
}

/// The findings under one heading.
pub struct Matter {
    /// What they have in common.
    pub rubric: Rubric,
    /// One for each cause.
    pub headlines: Vec<Headline>,
}

/// One cause, in a few sentences.
pub struct Headline {
    /// The claims that it spoils.
    pub ids: Vec<String>,
    /// Where the first of them stands.
    pub place: Option<String>,
    /// What is wrong, and what the repair leaves.
    pub text: String,
}

/// What is wrong with one finding, in short.
pub(super) fn cause(finding: &Finding) -> String {
    let repair = finding.repairs.first().map(|repair| {
        let others = if finding.repairs.len() > 1 {
            "; other repairs would do too"
        } else {
            ""
        };
        format!(
            "One slip explains it, {}: {}{others}.",
            repair.kind, repair.description
        )
    });
    let is_run = finding.printed_lines.is_empty();
    let witness = finding
        .witness
        .as_ref()
        .filter(|_| !is_run)
        .unwrap_or(&finding.diagnosis);
    let witness = witness.split_inclusive(". ").take(2).collect::<String>();
    let witness = repair.is_none().then(|| witness.trim_end().to_owned());
    Vec::from_iter(
        [repair, witness, finding.cost.clone()]
            .into_iter()
            .flatten(),
    )
    .join(" ")
}

fn has_one_cause(first: &Finding, other: &Finding) -> bool {
    let slip = |own: &Finding| own.same_slip_as.clone().unwrap_or(own.id.clone());
    let is_run = |own: &Finding| own.printed_lines.is_empty() && own.origin.is_none();
    slip(first) == slip(other)
        || (first.verdict.holds()
            && other.verdict.holds()
            && first.assumptions == other.assumptions)
        || (is_run(first)
            && is_run(other)
            && (&first.statement, first.severity) == (&other.statement, other.severity))
}

fn headline(findings: &[&Finding]) -> Headline {
    let first = findings[0];
    let is_merged_runs =
        findings.len() > 1 && first.printed_lines.is_empty() && !first.verdict.holds();
    Headline {
        ids: findings.iter().map(|own| own.id.clone()).collect(),
        place: first.whereabouts().filter(|_| !is_merged_runs),
        text: match is_merged_runs {
            true => format!(
                "The claim that {} is {}, {} times.",
                first.statement,
                first.verdict.name().replace('-', " "),
                findings.len()
            ),
            false if first.verdict.holds() && first.printed_lines.is_empty() => format!(
                "The claim that {} is reproduced by the mended method.",
                first.statement
            ),
            false if first.verdict.holds() => first.assumptions.join(" "),
            false => cause(first),
        },
    }
}

pub(super) fn of(audit: &Audit) -> Vec<Matter> {
    let mut listed = Vec::from_iter(
        audit
            .findings
            .iter()
            .filter_map(|own| Some((Rubric::of(own)?, own))),
    );
    listed.sort_by_key(|(rubric, _)| *rubric);
    let mut causes: Vec<(Rubric, Vec<&Finding>)> = Vec::new();
    for (rubric, finding) in listed {
        match causes
            .iter_mut()
            .find(|(_, cause)| has_one_cause(cause[0], finding))
        {
            Some((_, cause)) => cause.push(finding),
            None => causes.push((rubric, vec![finding])),
        }
    }
    let matter = |own: &[(Rubric, Vec<&Finding>)]| Matter {
        rubric: own[0].0,
        headlines: own.iter().map(|(_, cause)| headline(cause)).collect(),
    };
    causes.chunk_by(|a, b| a.0 == b.0).map(matter).collect()
}
