//! The readings and conventions that a claim leaves open.
//!
//! A claim that fails as it is first read is judged again under each. If it holds under one that is customary, it is
//! confirmed and the reading is named; if under another, it is undecided. Only what fails under all is refuted.

use super::{Claim, Judgement, Verdict};
use crate::stencil::Mesh;
use crate::syntax::{Doubt, Doubts};
use crate::{Result, Scheme, limits};
use std::collections::BTreeSet;

/// The most readings of a claim's spellings that are tried.
const MOST_SPELLINGS: usize = 24;
/// Each further reading is worth this part of the limit on work.
const SHARE: u64 = 8;

/// Another way to read a claim.
pub(super) struct Alternative {
    pub claim: Claim,
    /// What it takes to be so, as a clause.
    pub reading: String,
    /// How to claim it beyond doubt; `None` if it is customary, and needs no saying.
    pub remedy: Option<String>,
}

impl Claim {
    pub(super) fn reconsider(
        &self,
        scheme: &Scheme,
        first: Result<Judgement>,
    ) -> Result<Judgement> {
        if first
            .as_ref()
            .is_ok_and(|judgement| judgement.verdict.holds())
        {
            return first;
        }
        let is_garbled = |judgement: &Judgement| judgement.interpretation.is_inhomogeneous;
        let mut best = first;
        let spellings =
            limits::guard_share(SHARE, || Ok(self.other_spellings(scheme))).unwrap_or_default();
        let conventions = limits::guard_share(SHARE, || {
            Ok(self.other_conventions(scheme, best.as_ref().ok()))
        })
        .unwrap_or_default();
        for Alternative {
            claim,
            reading,
            remedy,
        } in spellings.into_iter().chain(conventions)
        {
            let Ok(mut judgement) =
                limits::guard_share(SHARE, || claim.judge_formulas(scheme, &claim.printed))
            else {
                continue;
            };
            let is_refuted = best
                .as_ref()
                .is_ok_and(|best| best.verdict == Verdict::Refuted);
            let is_better = match (judgement.verdict, &remedy) {
                (verdict, Some(remedy)) if verdict.holds() && (is_refuted || best.is_err()) => {
                    let question = format!(
                        "It fails as it is first read, and holds if {reading}. If that is meant, {remedy}."
                    );
                    best = Ok(Judgement::new(Verdict::Undecided, question));
                    continue;
                }
                (_, Some(_)) => false,
                (verdict, None) if verdict.holds() => true,
                // A slip is explained on the mesh on which the rest of the formula is right.
                (Verdict::Refuted, None)
                    if is_refuted && claim.conventions.mesh == Some(Mesh::Forward) =>
                {
                    let order = |judgement: &Judgement| {
                        judgement.relation.as_ref().map(|relation| relation.order())
                    };
                    best.as_ref().is_ok_and(|best| {
                        limits::guard_share(SHARE, || Ok(order(&judgement) > order(best)))
                            .unwrap_or(false)
                    })
                }
                // A table in another scale has its slip where it leaves that scale.
                (Verdict::Refuted, None)
                    if (is_refuted || self.place_in_matrix(0).is_some())
                        && claim.conventions.basis_scale.is_some() =>
                {
                    best.as_ref()
                        .is_ok_and(|best| judgement.wrong.len() < best.wrong.len())
                }
                // Where the first reading makes no sense of the powers of h, the witness should be of one that does.
                _ => {
                    best.as_ref().is_ok_and(is_garbled)
                        && judgement.relation.is_some()
                        && (is_refuted || claim.with != self.with)
                }
            };
            if is_better {
                judgement.explanation =
                    format!("{} It is read so that {reading}.", judgement.explanation)
                        .trim()
                        .to_owned();
                judgement.reading = Some(claim.into());
                if judgement.verdict.holds() {
                    return Ok(judgement);
                }
                best = Ok(judgement);
            }
        }
        best
    }

    /// The claim with some of its doubtful spellings read the other way, the likeliest first.
    fn other_spellings(&self, scheme: &Scheme) -> Vec<Alternative> {
        let turns = |doubts: &Doubts| {
            let mut open: Vec<Doubt> = doubts
                .met
                .iter()
                .filter(|doubt| !doubts.turned.contains(doubt))
                .copied()
                .collect();
            open.sort_by_key(|doubt| doubt.kind);
            let kinds = open
                .chunk_by(|a, b| a.kind == b.kind)
                .flat_map(|kind| [kind].into_iter().chain(kind.chunks(1)));
            kinds
                .map(|more| [&doubts.turned[..], more].concat())
                .collect::<Vec<_>>()
        };
        let (mut pending, mut tried, mut found) =
            (turns(&self.doubts), Vec::<Vec<Doubt>>::new(), Vec::new());
        while tried.len() < MOST_SPELLINGS && !pending.is_empty() {
            let weakest = |turned: &Vec<Doubt>| turned.iter().map(|doubt| doubt.kind).max();
            let next = (0..pending.len())
                .min_by_key(|at| weakest(&pending[*at]))
                .unwrap_or(0);
            let turned = pending.remove(next);
            if tried.iter().any(|known| {
                known.len() == turned.len() && known.iter().all(|doubt| turned.contains(doubt))
            }) {
                continue;
            }
            tried.push(turned.clone());
            let Ok((claim, _)) =
                Claim::read_as(self.header.clone(), &self.table, scheme, turned.clone())
            else {
                continue;
            };
            pending.extend(turns(&claim.doubts));
            let kinds: BTreeSet<_> = turned.iter().map(|doubt| doubt.kind).collect();
            let readings: BTreeSet<&str> = kinds.iter().map(|kind| kind.reading()).collect();
            let remedy = kinds
                .iter()
                .find(|kind| !kind.is_customary())
                .map(|kind| kind.remedy().to_owned());
            found.push(Alternative {
                claim,
                reading: Vec::from_iter(readings).join(", and "),
                remedy,
            });
        }
        found
    }
}
