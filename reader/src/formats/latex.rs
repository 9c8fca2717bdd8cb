//! LaTeX files as one script, without their comments and listings.

use super::files::Files;
use crate::script::{Place, Script, lines};
use crate::tex::{self, pattern};
use spline_symbolic::{Error, Result, Source};
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

const MOST_INPUTS: usize = 2000;
const MOST_TEXT: usize = 32 << 20;

pub(super) struct Gathering<'a> {
    files: &'a Files,
    /// The main file's folder, from which inputs are counted.
    folder: PathBuf,
    /// The files that are being read, outermost first.
    open: Vec<String>,
    inputs: usize,
    read: BTreeSet<String>,
    pub script: Script,
    /// The inputs that are not among the files.
    pub missing: Vec<(Place, String)>,
}

/// The file that has `\begin{document}`; of several, the one with most inputs, or else the longest.
pub(super) fn main_file(files: &Files, name: &str) -> Result<PathBuf> {
    let rank = |path: &PathBuf| {
        let source = files.source(path)?.ok()?;
        let has = |part: &str| {
            source
                .text()
                .lines()
                .any(|line| line.trim_start().starts_with(part))
        };
        Some((
            has(r"\documentclass"),
            has(r"\begin{document}"),
            std::cmp::Reverse(path.components().count()),
            source.text().matches(r"\include{").count() + source.text().matches(r"\input{").count(),
            source.text().len(),
        ))
    };
    files
        .candidates()
        .into_iter()
        .max_by_key(rank)
        .ok_or_else(|| {
            Error::new(format!("`{name}` holds no LaTeX file"))
                .help("give the path of the document itself")
        })
}

fn without_comment(line: &str) -> (&str, bool) {
    match tex::tokens(line).find(|token| token.text == "%") {
        Some(sign) => (&line[..sign.start], true),
        None => (line, false),
    }
}

impl<'a> Gathering<'a> {
    pub fn of(files: &'a Files, main: &Source, folder: &Path) -> Result<Gathering<'a>> {
        let mut own = Gathering {
            files,
            folder: folder.to_owned(),
            open: Vec::new(),
            inputs: 0,
            read: BTreeSet::new(),
            script: Script::default(),
            missing: Vec::new(),
        };
        own.add(main)?;
        Ok(own)
    }

    /// With no main file, every chapter that was not yet read follows.
    pub fn add_chapters(&mut self) -> Result<()> {
        let has_body = self.script.text.contains(r"\begin{document}");
        for path in self.files.candidates().into_iter().filter(|_| !has_body) {
            if let Some(source) = self
                .files
                .source(&path)
                .transpose()?
                .filter(|own| !self.read.contains(own.name()))
            {
                let place = Place::start_of(source.name());
                self.add_input(&source, &path.display().to_string(), &place)?;
            }
        }
        Ok(())
    }

    fn add(&mut self, source: &Source) -> Result<()> {
        self.read.insert(source.name().to_owned());
        self.open.push(source.name().to_owned());
        let mut skipped_until = None;
        for (place, line) in lines(source.name(), source.text()) {
            if let Some(end) = &skipped_until {
                skipped_until = skipped_until.clone().filter(|_| !line.contains(end));
                continue;
            }
            let (mut line, is_cut) = without_comment(line);
            let hidden = pattern!(
                r"\\begin\{(comment|[vV]erbatim\*?|lstlisting|minted|tikzpicture)\}|^\s*\\iffalse\b"
            );
            if let Some((found, start)) = hidden.captures(line).zip(hidden.find(line)) {
                let end = found
                    .get(1)
                    .map_or(r"\fi".into(), |name| format!(r"\end{{{}}}", name.as_str()));
                skipped_until = Some(end).filter(|end: &String| !line.contains(end));
                line = &line[..start.start()];
            }
            self.add_line(line, &place)?;
            self.script.push(if is_cut { " " } else { "\n" }, &place);
            if line.trim_start().starts_with(r"\end{document}") || line.trim() == r"\endinput" {
                break;
            }
        }
        self.open.pop();
        Ok(())
    }

    fn add_line(&mut self, mut line: &str, place: &Place) -> Result<()> {
        let input = pattern!(
            r"\\((?:input|include)(?:file|chapter|section)?|subfile|usepackage|RequirePackage)\b(?:\[[^\]]*\])?\s*(?:\{([^{}#]*)\}|([\w./-]+))"
        );
        while let Some((found, whole)) = input.captures(line).zip(input.find(line)) {
            self.script.push(&line[..whole.start()], place);
            let names = found
                .get(2)
                .or(found.get(3))
                .map_or("", |names| names.as_str());
            let is_package = found[1].to_lowercase().ends_with("package");
            for name in names.split(',') {
                self.input(name.trim(), is_package, place)?;
            }
            line = &line[whole.end()..];
        }
        self.script.push(line, place);
        Ok(())
    }

    fn input(&mut self, name: &str, is_package: bool, place: &Place) -> Result<()> {
        let endings: &[&str] = if is_package { &[".sty"] } else { &[".tex", ""] };
        let found = endings.iter().find_map(|ending| {
            self.files
                .source(&self.folder.join(format!("{name}{ending}")))
        });
        let Some(source) = found.transpose()? else {
            self.missing
                .extend((!is_package).then(|| (place.clone(), name.to_owned())));
            return Ok(());
        };
        if is_package && self.read.contains(source.name()) {
            return Ok(());
        }
        self.add_input(&source, name, place)
    }

    fn add_input(&mut self, source: &Source, name: &str, place: &Place) -> Result<()> {
        self.inputs += 1;
        let is_circular = self.open.iter().any(|open| open == source.name());
        let cause = match () {
            _ if is_circular => format!("`{name}` is read from within itself"),
            _ if self.inputs > MOST_INPUTS
                || self.script.text.len() > MOST_TEXT
                || self.open.len() > 32 =>
            {
                format!(
                    "this passes the limit on inputs, which is {MOST_INPUTS} files, 32 deep, with 32 MiB of text"
                )
            }
            _ => return self.add(source),
        };
        Err(
            Error::new(format!("{}:{}: {cause}", place.file, place.line))
                .help(r"remove that `\input`"),
        )
    }
}
