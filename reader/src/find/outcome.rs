//! What a finder returns, and how several such combine.

use crate::draft::Draft;

/// A claim, and where the document makes it.
pub(crate) struct Found {
    pub draft: Draft,
    pub passage: usize,
    /// The other passages that it judges, such as those that give its constants.
    pub uses: Vec<usize>,
}

impl Found {
    pub(super) fn new(draft: Draft, passage: usize) -> Found {
        Found {
            draft,
            passage,
            uses: Vec::new(),
        }
    }
}

/// What comes of one formula or table.
pub(super) enum Outcome {
    Claims(Vec<Found>),
    /// It is of a kind that is judged, but this one was not. With the reason.
    Unjudged(String),
    /// Some claims, and why another part was not judged.
    Partly(Vec<Found>, String),
    /// It is of no such kind.
    Other,
}

impl Outcome {
    pub fn claim(draft: Draft, passage: usize) -> Outcome {
        Outcome::Claims(vec![Found::new(draft, passage)])
    }

    /// With more passages that its claims judge.
    pub fn using(mut self, passages: impl IntoIterator<Item = usize> + Clone) -> Outcome {
        if let Outcome::Claims(claims) | Outcome::Partly(claims, _) = &mut self {
            claims
                .iter_mut()
                .for_each(|found| found.uses.extend(passages.clone()));
        }
        self
    }

    /// With a part of its claims that was not judged.
    pub fn except(self, reason: Option<String>) -> Outcome {
        match (self, reason) {
            (Outcome::Claims(claims), Some(reason)) => Outcome::Partly(claims, reason),
            (own, _) => own,
        }
    }

    pub fn unjudged(reason: &str) -> Outcome {
        Outcome::Unjudged(reason.to_owned())
    }

    /// Those of the parts of one formula, together.
    pub fn all(parts: impl Iterator<Item = Outcome>) -> Outcome {
        let (mut claims, mut reason) = (Vec::new(), None);
        for (own, why) in parts.map(Outcome::split) {
            claims.extend(own);
            reason = reason.or(why);
        }
        match (claims.is_empty(), reason) {
            (true, reason) => reason.map_or(Outcome::Other, Outcome::Unjudged),
            (false, Some(reason)) => Outcome::Partly(claims, reason),
            (false, None) => Outcome::Claims(claims),
        }
    }

    /// The first that has claims, or else the first reason.
    pub fn first(outcomes: Vec<Outcome>) -> Outcome {
        outcomes
            .into_iter()
            .fold(Outcome::Other, |outcome, next| outcome.or_else(|| next))
    }

    pub fn split(self) -> (Vec<Found>, Option<String>) {
        match self {
            Outcome::Claims(claims) => (claims, None),
            Outcome::Unjudged(reason) => (Vec::new(), Some(reason)),
            Outcome::Partly(claims, reason) => (claims, Some(reason)),
            Outcome::Other => (Vec::new(), None),
        }
    }

    /// Itself if it has claims; or else the next, unless only this one has a reason.
    pub fn or_else(self, next: impl FnOnce() -> Outcome) -> Outcome {
        match self {
            Outcome::Claims(_) | Outcome::Partly(..) => self,
            _ => match (self, next()) {
                (own @ Outcome::Unjudged(_), Outcome::Unjudged(_) | Outcome::Other) => own,
                (_, next) => next,
            },
        }
    }

    pub fn holds(&self) -> bool {
        matches!(self, Outcome::Claims(claims) | Outcome::Partly(claims, _) if claims.iter().all(|found| found.draft.holds()))
    }
}
