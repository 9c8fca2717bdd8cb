//! A document's equations in the order of reading, and the text around each.

use crate::operators::Operators;
use crate::passages::{Kind, Passage};
use crate::prose::{self, Stated, Topic};
use crate::statements::{self, Statement};
use crate::tex::{ARGUMENT, pattern};

/// An equation, displayed or in a sentence or in a table.
pub(crate) struct Formula {
    pub statement: Statement,
    pub passage: usize,
    /// The sentence that holds it, or for a table's row one that gives its order.
    pub sentence: Option<String>,
}

pub(crate) struct Survey {
    pub passages: Vec<Passage>,
    pub formulas: Vec<Formula>,
}

/// A table with a name at the head of two columns or more, as one equation for each cell.
fn of_table(rows: &[Vec<String>], passage: usize) -> Vec<Formula> {
    let Some((head, body)) = rows.split_first().filter(|(head, _)| {
        head.iter()
            .filter(|cell| crate::names::name(cell).is_some())
            .count()
            > 1
    }) else {
        return Vec::new();
    };
    let order = head
        .iter()
        .position(|cell| cell.to_lowercase().contains("order"));
    let mut formulas = Vec::new();
    for (position, row) in body.iter().enumerate() {
        let stated = order
            .and_then(|column| row.get(column))
            .map_or(String::new(), |order| {
                format!(", whose order of accuracy is {order}")
            });
        let cells = head.iter().zip(row).filter(|(name, value)| {
            crate::names::name(name).is_some() && value.contains(|c: char| c.is_ascii_digit())
        });
        formulas.extend(cells.map(|(name, value)| Formula {
            statement: Statement {
                sides: vec![name.clone(), value.clone()],
                near_side: None,
            },
            passage,
            sentence: Some(format!("row {} of the table{stated}", position + 1)),
        }));
    }
    formulas
}

fn of_prose(text: &str, passage: usize) -> Vec<Formula> {
    let mut formulas = Vec::new();
    for sentence in prose::sentences(text) {
        for found in pattern!(r"\$([^$]+)\$|\\\((.+?)\\\)").captures_iter(sentence) {
            let tex = found.get(1).or(found.get(2)).map_or("", |tex| tex.as_str());
            let own = statements::of(if tex.contains(['=', '≈']) || tex.contains(r"\approx") {
                tex
            } else {
                continue;
            });
            formulas.extend(own.into_iter().map(|statement| Formula {
                statement,
                passage,
                sentence: Some(sentence.to_owned()),
            }));
        }
    }
    formulas
}

impl Survey {
    pub fn of(passages: Vec<Passage>) -> Survey {
        let mut formulas = Vec::new();
        for (passage, own) in passages.iter().enumerate() {
            formulas.extend(match &own.kind {
                Kind::Display(display) => {
                    Vec::from_iter(statements::of(&display.tex).into_iter().map(|statement| {
                        Formula {
                            statement,
                            passage,
                            sentence: None,
                        }
                    }))
                }
                Kind::Prose(text) => of_prose(text, passage),
                Kind::Table(rows) => of_table(rows, passage),
                Kind::Heading => Vec::new(),
            });
        }
        let mut operators = Operators::first_among(formulas.iter().map(|own| &own.statement));
        formulas.retain_mut(|Formula { statement, .. }| {
            let is_definition = operators.learn(statement).is_some();
            statement
                .sides
                .iter_mut()
                .filter(|side| operators.stand_in(side))
                .for_each(|side| *side = operators.written_out(side));
            !is_definition || statement.sides.len() > 2
        });
        Survey { passages, formulas }
    }

    /// How many formulas stand before a passage.
    pub fn formulas_before(&self, passage: usize) -> usize {
        self.formulas.partition_point(|own| own.passage < passage)
    }

    /// The sentence that leads up to a passage.
    pub fn before(&self, passage: usize) -> Option<&str> {
        prose::sentences(self.passages[passage.checked_sub(1)?].prose()?).pop()
    }

    /// The first two sentences after a passage.
    pub fn after(&self, passage: usize) -> Vec<&str> {
        let text = self.passages.get(passage + 1).and_then(Passage::prose);
        text.into_iter()
            .flat_map(prose::sentences)
            .take(2)
            .collect()
    }

    /// Whether the text may print a formula without asserting it, here or where it prints it again.
    pub fn is_doubted(&self, formula: &Formula) -> bool {
        // The same weights in other letters are the same formula.
        let key = |own: &Formula| {
            let text = own.statement.sides.concat().replace(' ', "");
            let weights = pattern!(format!(r"[_^]{ARGUMENT}|\D"))
                .replace_all(&text, "")
                .into_owned();
            if weights.len() > 2 {
                weights
            } else {
                text.replace(['{', '}'], "")
            }
        };
        let own = key(formula);
        self.passages[formula.passage].is_exercise
            || self.beside(formula).any(prose::casts_doubt)
            || self
                .formulas
                .iter()
                .any(|other| self.beside(other).any(prose::calls_it_wrong) && key(other) == own)
    }

    /// Whether the words around a passage may make it one about a variant.
    pub fn is_variant(&self, passage: usize) -> bool {
        self.mentions(passage, Topic::AnotherEquation)
            || self.before(passage).is_some_and(prose::is_qualified)
    }

    /// The sentences next to a formula.
    fn beside<'a>(&'a self, formula: &'a Formula) -> impl Iterator<Item = &'a str> {
        let after = self.after(formula.passage).into_iter();
        after
            .chain(self.before(formula.passage))
            .chain(formula.sentence.as_deref())
    }

    /// Whether the words in a passage, just after it or shortly before it raise a topic.
    pub fn mentions(&self, passage: usize, topic: Topic) -> bool {
        let before = self.passages[passage.saturating_sub(topic.reach())..=passage]
            .iter()
            .filter_map(Passage::prose);
        before
            .chain(self.after(passage).into_iter().take(1))
            .any(|text| topic.is_in(text))
    }

    /// The orders that are stated beside a formula.
    pub fn orders(&self, formula: &Formula) -> Vec<Stated> {
        if let Some(sentence) = &formula.sentence {
            return prose::orders(sentence);
        }
        let is_alone = self
            .formulas
            .iter()
            .filter(|own| own.passage == formula.passage)
            .count()
            == 1;
        let before = self
            .before(formula.passage)
            .map(|own| (own, !own.ends_with('.')));
        let after = self.after(formula.passage).into_iter().enumerate();
        let after = after.map(|(position, own)| {
            (
                own,
                position == 0
                    && prose::refers_back(own)
                    && (own.ends_with('.') || !self.leads_on(formula.passage + 1)),
            )
        });
        let stated = before
            .into_iter()
            .chain(after)
            .flat_map(|(sentence, is_about_it)| {
                prose::orders(sentence).into_iter().map(move |own| Stated {
                    is_certain: own.is_certain && is_about_it && is_alone,
                    ..own
                })
            });
        stated.collect()
    }

    fn leads_on(&self, passage: usize) -> bool {
        self.passages
            .get(passage + 1)
            .is_some_and(|next| matches!(next.kind, Kind::Display(_)))
    }

    /// Whether no heading parts two passages.
    pub fn share_section(&self, first: usize, second: usize) -> bool {
        !self.passages[first.min(second)..first.max(second)]
            .iter()
            .any(|own| matches!(own.kind, Kind::Heading))
    }
}
