//! A claim file, and its audit.

use crate::experiment::{Context, Experiment};
use crate::{Finding, diagnosis, second_route};
use spline_symbolic::claim::{Claim, Header, Origin, Verdict};
use spline_symbolic::document::{Item, Table};
use spline_symbolic::{Error, Result, Scheme, Source, limits};

/// The claims of one paper, with the scheme that they are judged against.
///
/// ```
/// use spline_symbolic::Source;
/// use spline_verify::{Paper, Verdict};
/// let text = "[[claim]]\nid = 'central'\nequation = \"y'[0] = (y[1] - y[-1])/(2h)\"\norder = 2";
/// let audit = Paper::read(&Source::new("example", text))?.audit(&mut |_| {})?;
/// assert_eq!(audit.findings[0].verdict, Verdict::Confirmed);
/// # Ok::<(), spline_symbolic::Error>(())
/// ```
pub struct Paper {
    source: Source,
    scheme: Scheme,
    text: Option<String>,
    coverage: Option<String>,
    entries: Vec<Entry>,
    unchecked: Vec<Unchecked>,
}

enum Entry {
    Formula(Box<Claim>),
    Experiment(Experiment),
    Unreadable(Header, Error),
}

/// Something in a paper that was not checked.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Unchecked {
    /// What it is, and where.
    pub what: String,
    /// Why not.
    pub why: String,
    /// Its line in the paper's source.
    pub origin: Option<Origin>,
}

/// The findings on a paper.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Audit {
    /// The paper's title, or the name of the claim file.
    pub title: String,
    /// The paper's citation.
    pub citation: Option<String>,
    /// Which text of the paper was checked.
    pub text: Option<String>,
    /// One finding for each claim, in the order of the file.
    pub findings: Vec<Finding>,
    /// What was not checked.
    pub unchecked: Vec<Unchecked>,
    /// How much of a document was judged, in words.
    pub coverage: Option<String>,
}

/// How far an audit has come.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Progress<'a> {
    /// The claims that are judged.
    pub done: usize,
    /// All the claims.
    pub total: usize,
    /// The claim at hand.
    pub id: &'a str,
}

impl Unchecked {
    /// What it is, after its line if that is known.
    #[doc(hidden)]
    pub fn heading(&self) -> String {
        // Each report ends it with a full stop of its own.
        let what = self
            .what
            .strip_suffix(['.', ','])
            .filter(|rest| !rest.ends_with('.'));
        let what = what.unwrap_or(&self.what);
        self.origin
            .as_ref()
            .map_or(what.to_owned(), |origin| format!("{origin}: {what}"))
    }
}

impl Entry {
    fn header(&self) -> &Header {
        match self {
            Entry::Formula(claim) => &claim.header,
            Entry::Experiment(experiment) => &experiment.header,
            Entry::Unreadable(header, _) => header,
        }
    }
}

impl Paper {
    /// Reads a claim file, derives its scheme, and checks each derivation by the second route.
    pub fn read(source: &Source) -> Result<Paper> {
        Paper::read_each(source)?.whole()
    }

    /// Like [`read`](Self::read), but a claim that cannot be read is kept, with its error, for [`audit_each`](Self::audit_each).
    pub fn read_each(source: &Source) -> Result<Paper> {
        let mut warnings = Vec::new();
        let mut paper = Paper::each_from_table(&Table::parse(source, &mut warnings)?, source)?;
        paper.scheme.context.reader.warnings.splice(0..0, warnings);
        Ok(paper)
    }

    fn whole(self) -> Result<Paper> {
        match self
            .entries
            .iter()
            .find(|entry| matches!(entry, Entry::Unreadable(..)))
        {
            Some(Entry::Unreadable(_, error)) => Err(error.clone().in_source(&self.source)),
            _ => Ok(self),
        }
    }

    /// Like [`read`](Self::read), for a file that is already parsed.
    pub fn from_table(file: &Table, source: &Source) -> Result<Paper> {
        Paper::each_from_table(file, source)?.whole()
    }

    #[doc(hidden)]
    pub fn each_from_table(file: &Table, source: &Source) -> Result<Paper> {
        let read = || {
            let mut scheme = Scheme::from_table(file, source)?;
            limits::guard(|| second_route::check_scheme(&scheme))?;
            let mut entries = Vec::new();
            for (header, table) in Header::read_each(file)? {
                let mut nameless = Header::default();
                (nameless.id, nameless.span) =
                    (format!("claim {}", entries.len() + 1), table.span());
                let known = header.clone().unwrap_or(nameless);
                let entry = header.and_then(|header| {
                    if table.get("run").is_none() {
                        return Ok(Entry::Formula(
                            Claim::read(header, table, &mut scheme)?.into(),
                        ));
                    }
                    let mut context = Context {
                        file,
                        source,
                        scheme: &scheme,
                        warnings: Vec::new(),
                    };
                    let experiment = Experiment::read(header, table, &mut context)?;
                    scheme.context.reader.warnings.extend(context.warnings);
                    Ok(Entry::Experiment(experiment))
                });
                entries.push(entry.unwrap_or_else(|error| Entry::Unreadable(known, error)));
            }
            if entries.is_empty() && file.get("coverage").is_none() {
                return Err(Error::new("this file has no claims")
                    .help("add a [[claim]]; `knotary show starter` prints a file to start from"));
            }
            let unchecked = file.read_each("unchecked", |item| {
                let table = item.table()?;
                table.allow(&["what", "why", "file", "line"])?;
                Ok(Unchecked {
                    what: table.require("what")?.string()?,
                    why: table.require("why")?.string()?,
                    origin: Origin::read(table)?,
                })
            })?;
            Ok(Paper {
                source: source.clone(),
                scheme,
                text: file.read("text", Item::string)?,
                coverage: file.read("coverage", Item::string)?,
                entries,
                unchecked,
            })
        };
        read().map_err(|error| error.in_source(source))
    }

    /// What was read one way but could have been meant another.
    pub fn warnings(&self) -> impl Iterator<Item = Error> {
        self.scheme
            .warnings()
            .iter()
            .map(|warning| warning.clone().in_source(&self.source))
    }

    /// The ids of its claims.
    pub fn ids(&self) -> impl Iterator<Item = &str> {
        self.entries.iter().map(|entry| entry.header().id.as_str())
    }

    /// Keeps only the claims whose id or place holds this text.
    pub fn keep_matching(&mut self, text: &str) -> Result<()> {
        let matches = |entry: &Entry| {
            entry.header().id.contains(text)
                || entry
                    .header()
                    .place
                    .as_ref()
                    .is_some_and(|place| place.contains(text))
        };
        if !self.entries.iter().any(matches) {
            return Err(
                Error::new(format!("no claim has `{text}` in its id or its place"))
                    .help("run the whole audit to see them")
                    .suggest(text, self.ids()),
            );
        }
        self.leave_out(
            |entry| !matches(entry),
            &format!("Only the claims that match \"{text}\" were asked for."),
        );
        Ok(())
    }

    /// Leaves out the claims that need numerical runs.
    pub fn skip_runs(&mut self) {
        self.leave_out(
            |entry| matches!(entry, Entry::Experiment(experiment) if experiment.solves()),
            "The numerical runs were skipped.",
        );
    }

    fn leave_out(&mut self, unwanted: impl Fn(&Entry) -> bool, why: &str) {
        let before = self.entries.len();
        self.entries.retain(|entry| !unwanted(entry));
        let count = before - self.entries.len();
        self.unchecked.extend((count > 0).then(|| Unchecked {
            what: format!("{count} other claim(s) of the file"),
            why: why.to_owned(),
            origin: None,
        }));
    }

    /// Judges one claim.
    pub fn judge_id(&self, id: &str) -> Result<Finding> {
        let unknown = || {
            Error::new(format!("there is no claim `{id}`"))
                .suggest(id, self.ids())
                .in_source(&self.source)
        };
        self.judge(
            self.entries
                .iter()
                .find(|entry| entry.header().id == id)
                .ok_or_else(unknown)?,
        )
    }

    fn judge(&self, entry: &Entry) -> Result<Finding> {
        let finding = match entry {
            Entry::Formula(claim) => diagnosis::examine(claim, &self.scheme),
            Entry::Experiment(experiment) => Ok(experiment.judge()),
            Entry::Unreadable(_, error) => Err(error.clone()),
        };
        finding.map_err(|error| error.at(entry.header().span).in_source(&self.source))
    }

    /// Judges every claim, and fails at the first that cannot be judged.
    pub fn audit(&self, progress: &mut dyn FnMut(Progress<'_>)) -> Result<Audit> {
        let audit = self.audit_each(progress);
        let error = audit.errors().next().cloned();
        error.map_or(Ok(audit), Err)
    }

    /// Judges every claim. One that cannot be judged is `undecided`, and has its [`error`](Finding::error).
    pub fn audit_each(&self, progress: &mut dyn FnMut(Progress<'_>)) -> Audit {
        let mut findings = Vec::new();
        for entry in &self.entries {
            progress(Progress {
                done: findings.len(),
                total: self.entries.len(),
                id: &entry.header().id,
            });
            findings.push(
                self.judge(entry)
                    .unwrap_or_else(|error| Finding::unjudged(entry.header(), error)),
            );
        }
        diagnosis::link_shared_slips(&mut findings);
        let title = self
            .scheme
            .title
            .clone()
            .unwrap_or_else(|| self.source.name().to_owned());
        Audit {
            title,
            citation: self.scheme.citation.clone(),
            text: self.text.clone(),
            findings,
            unchecked: self.unchecked.clone(),
            coverage: self.coverage.clone(),
        }
    }
}

impl Audit {
    /// The errors of the claims that could not be judged.
    pub fn errors(&self) -> impl Iterator<Item = &Error> {
        self.findings
            .iter()
            .filter_map(|finding| finding.error.as_ref())
    }

    /// Whether some claim was judged.
    #[doc(hidden)]
    pub fn has_verdicts(&self) -> bool {
        self.errors().count() < self.findings.len() || self.findings.is_empty()
    }
    /// The findings with one verdict; those that cost a scheme its order come first.
    pub fn with_verdict(&self, verdict: Verdict) -> impl Iterator<Item = &Finding> {
        let with_cost = move |has_cost| {
            self.findings.iter().filter(move |finding| {
                finding.verdict == verdict && finding.cost.is_some() == has_cost
            })
        };
        with_cost(true).chain(with_cost(false))
    }

    /// Each verdict that occurs, the gravest first, with its count.
    pub fn counts(&self) -> Vec<(Verdict, usize)> {
        Verdict::ALL
            .into_iter()
            .map(|verdict| (verdict, self.with_verdict(verdict).count()))
            .filter(|pair| pair.1 > 0)
            .collect()
    }

    /// The claims that a finding's repair also mends.
    pub(crate) fn sharing_slip<'a>(
        &'a self,
        finding: &'a Finding,
    ) -> impl Iterator<Item = &'a Finding> {
        self.findings
            .iter()
            .filter(|other| other.same_slip_as.as_ref() == Some(&finding.id))
    }
}

/// The body of a generated test: judges one claim of a file's text.
///
/// # Panics
/// With the finding, unless its verdict is the claim's `expect` or, with none given, is `confirmed`, `rounded` or `reproduced`.
#[track_caller]
pub fn assert_claim(name: &str, text: &str, id: &str) {
    let finding = Paper::read_each(&Source::new(name, text))
        .and_then(|paper| paper.judge_id(id))
        .unwrap_or_else(|error| panic!("{error}"));
    assert!(
        finding.is_as_expected(),
        "claim `{id}` of {name} is {}{}\n  printed  {}\n  derived  {}\n  {}",
        finding.verdict,
        finding.expected.map_or(String::new(), |expected| format!(
            ", but the file expects {expected}"
        )),
        finding.printed,
        finding.derived,
        finding.diagnosis,
    );
}
