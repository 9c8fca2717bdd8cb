//! The audit as JSON.

use crate::{Audit, Caveat, Finding, Line, Origin, Severity, Verdict};
use serde::{Serialize, Serializer};
use serde_json::{Value as Json, json};
use spline_symbolic::syntax::Style;

impl Serialize for Audit {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.document().serialize(serializer)
    }
}

impl Audit {
    /// The document that `knotary audit --json` prints.
    pub fn to_json(&self) -> String {
        format!("{:#}\n", self.document())
    }

    fn document(&self) -> Json {
        let summary: Json = Verdict::ALL
            .iter()
            .map(|verdict| (verdict.name(), self.with_verdict(*verdict).count()))
            .collect();
        json!({
            "title": self.title,
            "citation": self.citation,
            "text": self.text,
            "summary": summary,
            "claims": self.findings.iter().map(finding).collect::<Json>(),
            "unchecked": self.unchecked.iter().map(|item| json!({"what": item.what, "why": item.why, "file": file(&item.origin), "line": line(&item.origin)})).collect::<Json>(),
            "coverage": self.coverage,
        })
    }
}

fn file(origin: &Option<Origin>) -> Option<&str> {
    origin.as_ref().map(|own| own.file.as_str())
}

fn line(origin: &Option<Origin>) -> Option<usize> {
    origin.as_ref().map(|own| own.line)
}

fn finding(finding: &Finding) -> Json {
    let repairs = finding.repairs.iter().map(|repair| {
        json!({"kind": repair.kind, "description": repair.description, "formula": Line::join(&repair.lines, Style::Ascii)})
    });
    let tables = finding.tables.iter().map(
        |table| json!({"caption": table.caption, "columns": table.columns, "rows": table.rows}),
    );
    json!({
        "id": finding.id,
        "where": finding.place.as_deref().unwrap_or_default(),
        "file": file(&finding.origin),
        "line": line(&finding.origin),
        "verdict": finding.verdict.name(),
        "severity": finding.severity.map(Severity::name),
        "caveat": finding.caveat.map(Caveat::name),
        "statement": finding.statement,
        "printed": finding.printed,
        "derived": finding.derived,
        "diagnosis": finding.diagnosis,
        "error": finding.error.as_ref().map(|error| error.render(false)),
        "witness": finding.witness,
        "cost": finding.cost,
        "repairs": repairs.collect::<Json>(),
        "same_slip_as": finding.same_slip_as,
        "assumptions": finding.assumptions,
        "tables": tables.collect::<Json>(),
    })
}
