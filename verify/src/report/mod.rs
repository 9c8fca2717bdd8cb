//! An audit as a document: JSON, HTML, Markdown, or a LaTeX list of errata. Users' text stays text in each.

mod html;
mod json;
mod latex;
mod markdown;
mod mathml;

use crate::{Audit, Finding, Verdict};

/// What each verdict proves, for a reader who has not seen the manual.
pub fn meaning(verdict: Verdict) -> &'static str {
    match verdict {
        Verdict::Refuted => "wrong as printed, shown by a witness",
        Verdict::NotReproduced => "our run, under the stated assumptions, gives another result",
        Verdict::Undecided => "neither proved nor refuted",
        Verdict::Reproduced => "our run gives the printed result, within the stated tolerance",
        Verdict::Rounded => "right to the decimals printed",
        _ => "proved exactly",
    }
}

impl Audit {
    /// The counts, as in `5 claims: 2 refuted, 3 confirmed`.
    pub fn summary(&self) -> String {
        let counts: Vec<String> = self
            .counts()
            .iter()
            .map(|(verdict, count)| format!("{count} {verdict}"))
            .collect();
        format!(
            "{} claim{}: {}",
            self.findings.len(),
            if self.findings.len() == 1 { "" } else { "s" },
            counts.join(", ")
        )
    }

    /// The labelled sentences that explain a finding, in the order of reading. A slip that an earlier claim
    /// has too is explained there.
    pub fn remarks(&self, finding: &Finding) -> Vec<(&'static str, String)> {
        let mut remarks = Vec::new();
        match (&finding.witness, &finding.same_slip_as) {
            (_, Some(first)) => remarks.push(("repair", format!("the same slip as in {first}"))),
            (Some(_), None) if !finding.printed_lines.is_empty() && !finding.searched => {}
            (Some(_), None) if finding.searched && finding.repairs.is_empty() => {
                remarks.push(("repair", "no single slip explains it".into()))
            }
            (Some(_), None) if !finding.repairs.is_empty() => {
                let label = |position: usize| if position == 0 { "repair" } else { "or" };
                remarks.extend(
                    finding
                        .repairs
                        .iter()
                        .enumerate()
                        .map(|(position, repair)| {
                            (
                                label(position),
                                format!("{}: {}", repair.kind, repair.description),
                            )
                        }),
                );
            }
            _ => remarks.push(("finding", finding.diagnosis.clone())),
        }
        let others: Vec<&str> = self
            .sharing_slip(finding)
            .map(|other| other.id.as_str())
            .collect();
        remarks.extend((!others.is_empty()).then(|| ("also in", others.join(", "))));
        remarks.extend(finding.witness.clone().map(|witness| ("witness", witness)));
        remarks.extend(finding.cost.clone().map(|cost| ("cost", cost)));
        remarks.extend(
            finding
                .assumptions
                .iter()
                .map(|assumption| ("assumed", assumption.clone())),
        );
        remarks.retain(|remark| !remark.1.is_empty());
        remarks
    }
}
