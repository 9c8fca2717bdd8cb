//! The claims that were found, as a claim file.

use crate::draft::quoted;
use crate::find::{Findings, Found};
use crate::formats::{Document, Gap};
use crate::hints::Hints;
use crate::passages::{self, Kind, Passage};
use crate::script::Place;
use crate::survey::Survey;
use crate::tex::pattern;
use std::collections::BTreeSet;

const HEAD: &str = "# The claims that Knotary found in this document. Correct them, add your own, and run `knotary audit` on this file.
# `order = 1` claims that a formula is consistent. `assume` says what was read into the text.
";
/// How much of a formula or a sentence is quoted.
const QUOTED: usize = 70;

fn place(place: &Place) -> String {
    format!("file = {}\nline = {}\n", quoted(&place.file), place.line)
}

fn start_of(text: &str) -> String {
    match text.char_indices().nth(QUOTED) {
        Some((end, _)) => format!("{}...", &text[..end]),
        None => text.to_owned(),
    }
}

/// What a reader would call a passage.
fn name(survey: &Survey, passage: usize) -> Option<String> {
    let caption = || {
        Some(
            pattern!(r"^\W*(Table \d+)")
                .captures(survey.passages[passage.checked_sub(1)?].prose()?)?[1]
                .to_owned(),
        )
    };
    match &survey.passages[passage].kind {
        Kind::Display(own) if !own.tags.is_empty() => {
            Some(format!("eq. ({})", own.tags.join(", ")))
        }
        Kind::Display(own) => own.labels.first().cloned(),
        Kind::Table(_) => caption().or(Some("a table".into())),
        _ => None,
    }
}

fn claim(found: &Found, survey: &Survey, ids: &mut BTreeSet<String>) -> String {
    let passage = &survey.passages[found.passage];
    let stem = format!("line-{}", passage.place.line);
    let mut names = [stem.clone()]
        .into_iter()
        .chain((2..).map(|count| format!("{stem}-{count}")));
    let id = names.find(|id| ids.insert(id.clone())).unwrap_or_default();
    let lead = survey
        .before(found.passage)
        .filter(|_| passage.prose().is_none())
        .map(crate::prose::words);
    let keys = [
        ("where", name(survey, found.passage)),
        ("passage", lead.filter(|lead| lead.len() < 400)),
    ];
    let keys: String = keys
        .iter()
        .filter_map(|(key, text)| Some(format!("{key} = {}\n", quoted(text.as_ref()?))))
        .collect();
    format!(
        "[[claim]]\nid = '{id}'\n{}{keys}{}",
        place(&passage.place),
        found.draft.lines()
    )
}

fn gap(passage: &Passage, reason: Option<&String>, hints: &Hints) -> Option<Gap> {
    let (what, usual) = match &passage.kind {
        Kind::Display(own) => (
            start_of(&own.tex),
            "It is of no kind that is judged: a definition, a bound, or a step of an argument.",
        ),
        Kind::Table(_) => (
            "a table".into(),
            "No column of it was found to follow from the others.",
        ),
        Kind::Prose(text) => (start_of(text), reason?.as_str()),
        Kind::Heading => return None,
    };
    let why = if hints.ignores(passage) {
        "The file beside the document leaves it out."
    } else {
        reason.map_or(usual, String::as_str)
    };
    Some(Gap {
        place: passage.place.clone(),
        what,
        why: why.to_owned(),
    })
}

fn coverage(survey: &Survey, judged: &BTreeSet<usize>, findings: &Findings) -> String {
    let count = |is_kind: &dyn Fn(&Kind) -> bool| {
        let own = Vec::from_iter(
            (0..survey.passages.len()).filter(|own| is_kind(&survey.passages[*own].kind)),
        );
        format!(
            "{} of {}",
            own.iter().filter(|own| judged.contains(own)).count(),
            own.len()
        )
    };
    let is_missed = |own: &usize| {
        findings.reasons[*own].is_some()
            && !judged.contains(own)
            && survey.passages[*own].prose().is_none()
    };
    let rest = match (0..survey.passages.len()).filter(is_missed).count() {
        0 => String::new(),
        missed => format!(" Of the rest, {missed} may be of a kind that is judged."),
    };
    format!(
        "{} displayed formulas and {} tables were judged.{rest}",
        count(&|kind| matches!(kind, Kind::Display(_))),
        count(&|kind| matches!(kind, Kind::Table(_))),
    )
}

pub(crate) fn claim_file(
    document: &Document,
    survey: &Survey,
    findings: &Findings,
    hints: &Hints,
) -> String {
    let judged = BTreeSet::from_iter(
        findings
            .claims
            .iter()
            .flat_map(|found| found.uses.iter().chain([&found.passage]))
            .copied(),
    );
    let title = passages::title(&document.script).unwrap_or(document.name.clone());
    let mut parts = vec![format!(
        "{HEAD}\ntitle = {}\ntext = {}\ncoverage = {}\n",
        quoted(&title),
        quoted(&format!(
            "{}, read by machine. Check each refuted formula against the page.",
            document.name
        )),
        quoted(&coverage(survey, &judged, findings))
    )];
    let (mut tables, mut ids) = (BTreeSet::new(), BTreeSet::new());
    for found in &findings.claims {
        parts.extend(
            found
                .draft
                .tables
                .iter()
                .filter(|table| tables.insert(*table))
                .cloned(),
        );
        parts.push(claim(found, survey, &mut ids));
    }
    let gap_at = |(position, own): (usize, _)| match (
        judged.contains(&position),
        findings.reasons.get(position)?.as_ref(),
    ) {
        (true, None) => None,
        (true, reason) => gap(own, reason, hints).map(|gap| Gap {
            what: format!("a part of {}", gap.what),
            ..gap
        }),
        (false, reason) => gap(own, reason, hints),
    };
    let gaps = Vec::from_iter(survey.passages.iter().enumerate().filter_map(gap_at));
    for Gap {
        place: own,
        what,
        why,
    } in document.gaps.iter().chain(&gaps)
    {
        parts.push(format!(
            "[[unchecked]]\n{}what = {}\nwhy = {}\n",
            place(own),
            quoted(what),
            quoted(why)
        ));
    }
    parts.join("\n")
}
