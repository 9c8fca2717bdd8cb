//! A claim as the text of a claim file, which can be judged on its own before it is kept.

use spline_symbolic::claim::{Claim, Judgement};
use spline_symbolic::{Error, Result, Source, limits};
use spline_verify::{Finding, Paper, Repair, Slip, Verdict};
use std::cell::OnceCell;

/// A trial is worth this part of the limit on work.
const SHARE: u64 = 12;

#[derive(Clone, Default)]
pub(crate) struct Draft {
    /// Each key with its value in TOML.
    keys: Vec<(&'static str, String)>,
    /// The tables of the file that it refers to.
    pub tables: Vec<String>,
    /// How the text was read, where that is not plain from the formula.
    pub assumptions: Vec<String>,
    /// The first route's verdict, once it is known; `None` for an error.
    verdict: OnceCell<Option<Verdict>>,
    finding: OnceCell<Result<Finding>>,
}

/// A string in TOML, with no escapes if it can do without.
pub(crate) fn quoted(text: &str) -> String {
    match () {
        _ if text.contains(char::is_control) || text.contains("'''") || text.ends_with('\'') => {
            serde_json::Value::from(text.replace('\u{7f}', "")).to_string()
        }
        _ if text.contains('\'') => format!("'''{text}'''"),
        _ => format!("'{text}'"),
    }
}

pub(crate) fn list(texts: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    format!(
        "[{}]",
        Vec::from_iter(texts.into_iter().map(|text| quoted(text.as_ref()))).join(", ")
    )
}

impl Draft {
    /// With a key whose value is TOML, in place of any that it had.
    pub fn with(self, key: &'static str, value: impl ToString) -> Draft {
        let mut own = self.without(key);
        own.keys.push((key, value.to_string()));
        own
    }

    /// The same formula, claimed to have an order.
    pub fn of_order(&self, order: impl ToString) -> Draft {
        self.clone().with("order", order)
    }

    pub fn without(mut self, key: &str) -> Draft {
        self.keys.retain(|(own, _)| *own != key);
        self.unjudged()
    }

    pub fn get(&self, key: &str) -> Option<&str> {
        let (_, value) = self.keys.iter().find(|(own, _)| *own == key)?;
        Some(value)
    }

    pub fn has(&self, key: &str) -> bool {
        self.get(key).is_some()
    }

    pub fn with_text(self, key: &'static str, text: &str) -> Draft {
        self.with(key, quoted(text))
    }

    /// With a list, unless that is empty.
    pub fn with_list(self, key: &'static str, texts: &[impl AsRef<str>]) -> Draft {
        if texts.is_empty() {
            self
        } else {
            self.with(key, list(texts))
        }
    }

    /// With the name of its step in time, if there is one to give.
    pub fn with_time_step(self, name: Option<&str>) -> Draft {
        match name {
            Some(name) => self.with("steps", format!("{{ t = '{name}' }}")),
            None => self,
        }
    }

    pub fn with_table(mut self, table: String) -> Draft {
        self.tables.push(table);
        self.unjudged()
    }

    fn unjudged(self) -> Draft {
        Draft {
            verdict: OnceCell::new(),
            finding: OnceCell::new(),
            ..self
        }
    }

    pub fn assuming(mut self, assumptions: impl IntoIterator<Item = String>) -> Draft {
        self.assumptions.extend(assumptions);
        self
    }

    /// Its lines in a `[[claim]]`.
    pub fn lines(&self) -> String {
        let all = self.clone().with_list("assume", &self.assumptions);
        all.keys
            .iter()
            .map(|(key, value)| format!("{key} = {value}\n"))
            .collect()
    }

    fn source(&self) -> Source {
        Source::new(
            "draft",
            &format!(
                "{}\n[[claim]]\nid = 'it'\n{}",
                self.tables.join("\n"),
                self.lines()
            ),
        )
    }

    /// The claim as the engine reads it.
    pub fn read(&self) -> Result<Claim> {
        limits::guard_share(SHARE, || {
            Claim::read_all(&self.source())?
                .1
                .pop()
                .ok_or(Error::new("it is no formula"))
        })
    }

    /// The first route's verdict, which is quick.
    pub fn judge(&self) -> Result<Judgement> {
        limits::guard_share(SHARE, || {
            let (scheme, claims) = Claim::read_all(&self.source())?;
            claims[0].judge(&scheme)
        })
    }

    fn verdict(&self) -> Option<Verdict> {
        *self
            .verdict
            .get_or_init(|| self.judge().ok().map(|own| own.verdict))
    }

    pub fn holds(&self) -> bool {
        self.verdict().is_some_and(Verdict::holds)
    }

    pub fn fails(&self) -> bool {
        self.verdict() == Some(Verdict::Refuted)
    }

    /// The verdict of both routes, with repairs.
    pub fn examine(&self) -> Option<&Finding> {
        let judge = || Paper::read(&self.source())?.judge_id("it");
        self.finding.get_or_init(judge).as_ref().ok()
    }

    /// Whether it is refuted, and one slip of these kinds explains that.
    pub fn has_slip(&self, kinds: &[Slip]) -> bool {
        let is_among = |repair: &Repair| kinds.iter().any(|kind| kind.name() == repair.kind);
        self.fails()
            && self
                .examine()
                .is_some_and(|own| own.repairs.iter().any(is_among))
    }
}
