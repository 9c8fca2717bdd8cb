//! What a message advises works.

use crate::SCHEME;
use spline_symbolic::Source;
use spline_verify::{Paper, Verdict};

/// The row with the first or the second half of each `⟨…→…⟩`.
fn version(row: &str, is_followed: bool) -> String {
    let choose = |(position, part): (usize, &'_ str)| match part
        .split_once('→')
        .filter(|_| position % 2 == 1)
    {
        Some((before, after)) => if is_followed { after } else { before }.to_owned(),
        None => part.to_owned(),
    };
    let keys = row
        .split(['⟨', '⟩'])
        .enumerate()
        .map(choose)
        .collect::<String>()
        .replace(" ; ", "\n");
    match keys.starts_with('[') {
        true => format!("[[claim]]\nid = 'c'\nidentity = '1 = 1'\n{keys}"),
        false if keys.contains("[notation]") => format!("[[claim]]\nid = 'c'\n{keys}"),
        false => format!("[[claim]]\nid = 'c'\n{keys}\n{SCHEME}"),
    }
}

/// The verdict, if there is one, and all that is said, in lower case.
fn outcome(text: &str) -> (Option<Verdict>, String) {
    let said = |error: &spline_symbolic::Error| {
        format!("{} {}", error.message(), error.remedy().unwrap_or_default())
    };
    let judged = Paper::read(&Source::new("test", text)).and_then(|paper| {
        let finding = paper.judge_id("c")?;
        Ok((
            Some(finding.verdict),
            paper
                .warnings()
                .fold(finding.diagnosis, |all, warning| all + &said(&warning)),
        ))
    });
    let (verdict, words) = judged.unwrap_or_else(|error| (None, said(&error)));
    (verdict, words.to_lowercase())
}

#[test]
fn following_a_remedy_ends_its_message() {
    for line in include_str!("remedies.txt")
        .lines()
        .filter(|line| !line.is_empty() && !line.starts_with('#'))
    {
        let fields: Vec<&str> = line.split(" ¦ ").collect();
        let (advice, wanted) = (
            fields[0].to_lowercase(),
            fields.get(2).copied().unwrap_or("confirmed"),
        );
        let (_, before) = outcome(&version(fields[1], false));
        assert!(before.contains(&advice), "{line}\nsays: {before}");
        let (verdict, after) = outcome(&version(fields[1], true));
        assert!(
            verdict.map(Verdict::name) == Some(wanted) && !after.contains(&advice),
            "{line}\nthen says: {after}"
        );
    }
}
