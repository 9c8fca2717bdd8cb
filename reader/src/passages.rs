//! A script as passages: prose, headings, displayed formulas and tables.

use crate::script::{Place, Script};
use crate::tex::{self, pattern};

pub(crate) struct Passage {
    pub kind: Kind,
    pub place: Place,
    /// Whether it stands in an exercise.
    pub is_exercise: bool,
}

pub(crate) enum Kind {
    /// One paragraph, or the part of one between two displays.
    Prose(String),
    Heading,
    Display(Display),
    /// The cells, row by row.
    Table(Vec<Vec<String>>),
}

pub(crate) struct Display {
    pub tex: String,
    /// Its printed numbers.
    pub tags: Vec<String>,
    /// The names by which the source refers to it.
    pub labels: Vec<String>,
}

impl Passage {
    /// Its words or its formula.
    pub fn text(&self) -> &str {
        match &self.kind {
            Kind::Display(display) => &display.tex,
            _ => self.prose().unwrap_or_default(),
        }
    }

    pub fn prose(&self) -> Option<&str> {
        if let Kind::Prose(text) = &self.kind {
            Some(text)
        } else {
            None
        }
    }
}

const DISPLAYS: &str = "equation|align|alignat|flalign|eqnarray|gather|multline|displaymath|dmath|IEEEeqnarray|numcases";

/// The document's title, if it says it in plain words.
pub(crate) fn title(script: &Script) -> Option<String> {
    let start = pattern!(r"\\title\b(\[[^\]]*\])?").find(&script.text)?;
    let title = tex::argument(&script.text[start.end()..])?.0;
    let title =
        pattern!(r"(?s)\\(thanks|footnote|tnoteref).*|\\[A-Za-z]+|[\\{}$]").replace_all(title, " ");
    Some(tex::squeezed(&title)).filter(|title| !title.is_empty())
}

struct Scanner<'a> {
    script: &'a Script,
    passages: Vec<Passage>,
    is_exercise: bool,
}

pub(crate) fn of(script: &Script) -> Vec<Passage> {
    let opening = pattern!(format!(
        r"\\\\|\\\$|\$\$|\\\[|\\begin\{{((?:{DISPLAYS}|tabular[xy]?|longtable)\*?)\}}|\\(?:sub)*(?:section|chapter)\b\*?|\\(begin|end)\{{(?i:exercises?|exer|question|homework)\}}"
    ));
    let (text, mut scanner) = (
        &script.text[..],
        Scanner {
            script,
            passages: Vec::new(),
            is_exercise: false,
        },
    );
    let mut done = text.find(r"\begin{document}").unwrap_or(0);
    let mut from = done;
    while let Some((found, sign)) = opening
        .find_at(text, from)
        .and_then(|sign| Some((opening.captures(sign.as_str())?, sign)))
    {
        from = sign.end();
        let closing = match (sign.as_str(), found.get(1)) {
            (r"\\" | r"\$", _) => continue,
            ("$$", _) => "$$".to_owned(),
            (r"\[", _) => r"\]".to_owned(),
            (_, Some(name)) => format!(r"\end{{{}}}", name.as_str()),
            _ => String::new(),
        };
        let rest = &text[from..];
        // No formula is longer, and none holds a blank line, so a stray sign takes no more with it.
        let reach = &rest[..rest.floor_char_boundary(100_000)];
        let is_formula = |length: &usize| {
            closing.len() > 2
                || !pattern!(r"\S\s*\n[ \t]*\n\s*[A-Z][a-z]+ [a-z]+ ").is_match(&rest[..*length])
        };
        let Some(length) = reach.find(&closing).filter(is_formula) else {
            continue;
        };
        scanner.prose(done, sign.start());
        from += length + closing.len();
        if let Some(edge) = found.get(2) {
            scanner.is_exercise = edge.as_str() == "begin";
        } else if closing.is_empty() {
            let (heading, after) = tex::argument(reach).unwrap_or(("", reach));
            scanner.is_exercise = pattern!(r"(?i)exerci|homework|quiz").is_match(heading);
            scanner.push(Kind::Heading, sign.start());
            from += reach.len() - after.len();
        } else if let Some(body) = array_of_figures(&rest[..length]) {
            scanner.push(Kind::Table(table(body, "")), sign.start());
        } else if closing.contains("tab") {
            scanner.push(Kind::Table(table(&rest[..length], &closing)), sign.start());
        } else {
            let number = pattern!(r"^[ ,.]*\n?[ ]*\(([A-Z]?[\d.]+[a-z]?)\)")
                .captures(&text[from..text.floor_char_boundary(from + 20)]);
            from += number.as_ref().map_or(0, |found| found[0].len());
            scanner.display(
                sign.end(),
                &rest[..length],
                number.map(|found| found[1].to_owned()),
            );
        }
        done = from;
    }
    scanner.prose(done, text.len());
    scanner.passages
}

/// What stands in an `array` that is all of a display and has rules, as a table has.
fn array_of_figures(display: &str) -> Option<&str> {
    let found = pattern!(r"(?s)^\s*\\begin\{array\}(.*\\hline.*)\\end\{array\}[\s.,]*$")
        .captures(display)?;
    Some(found.get(1)?.as_str())
}

fn table(body: &str, closing: &str) -> Vec<Vec<String>> {
    let body = tex::bracketed(body, '[').map_or(body, |(_, rest)| rest);
    let has_width = closing.contains(['x', 'y', '*']);
    let body = (0..=usize::from(has_width)).fold(body, |body, _| {
        tex::argument(body).map_or(body, |(_, rest)| rest)
    });
    let rules = pattern!(
        r"\\(hline|toprule|midrule|bottomrule|br|mr|addlinespace|endhead|endfirsthead)\b(\[[^\]]*\])?|\\(cline|cmidrule|noalign|hhline|rowcolor)(\([^)]*\))?\{[^{}]*(\{[^{}]*\})?\}"
    );
    let row = |cells: Vec<&str>| {
        let mut row = Vec::new();
        for cell in cells {
            let cell = pattern!(r"^\s*\[[\d.-]+\w\w\]").replace(cell, "");
            let span = pattern!(r"\\multicolumn\s*\{(\d\d?)\}")
                .captures(&cell)
                .and_then(|found| found[1].parse().ok());
            let frames = pattern!(
                r"\\multi(column|row)\s*\{[^{}]*\}(\[\d*\])?\s*(\{[^{}]*\}|\*)|\\(textbf|mathbf|emph|textit|bf|bfseries|small|[()])|[$~]|\*\*"
            );
            let mut inner = tex::squeezed(&frames.replace_all(&cell, ""));
            while let Some((own, "")) = tex::argument(&inner).filter(|_| inner.starts_with('{')) {
                inner = own.trim().to_owned();
            }
            row.push(inner);
            row.resize(
                row.len() + span.unwrap_or(1_usize).saturating_sub(1),
                String::new(),
            );
        }
        row
    };
    let rows = Vec::from_iter(
        tex::cells(&rules.replace_all(body, ""))
            .into_iter()
            .map(row),
    );
    rows.into_iter()
        .filter(|row| row.iter().any(|cell| !cell.is_empty()))
        .collect()
}

impl Scanner<'_> {
    fn push(&mut self, kind: Kind, offset: usize) {
        let place = self.script.place(offset).clone();
        self.passages.push(Passage {
            kind,
            place,
            is_exercise: self.is_exercise,
        });
    }

    fn prose(&mut self, mut start: usize, end: usize) {
        let text = &self.script.text[start..end];
        for paragraph in text.split_inclusive("\n\n") {
            let words = pattern!(
                r"\\(begin|end|label|vspace)\*?\{[^{}]*\}(\[\w*!?\])?|\\(noindent|centering|\\)"
            )
            .replace_all(paragraph, " ");
            if words.contains(char::is_alphanumeric) {
                self.push(
                    Kind::Prose(tex::squeezed(&words)),
                    start + paragraph.len() - paragraph.trim_start().len(),
                );
            }
            start += paragraph.len();
        }
    }

    fn display(&mut self, start: usize, body: &str, number: Option<String>) {
        let mark = pattern!(
            r"\\(tag\*?|label)\s*\{([^{}]*)\}|\\q?quad\s*\(([\d.]+[a-z]?)\)|\\eqno\s*\{?\(([^()]*)\)\}?"
        );
        let mut own = Display {
            tex: tex::squeezed(&mark.replace_all(body, " ")),
            tags: Vec::new(),
            labels: Vec::new(),
        };
        for found in mark.captures_iter(body) {
            let list = if found[0].starts_with(r"\label") {
                &mut own.labels
            } else {
                &mut own.tags
            };
            list.extend(
                found
                    .iter()
                    .flatten()
                    .last()
                    .map(|name| name.as_str().to_owned()),
            );
        }
        own.tags.extend(number);
        // Converters break a long formula into several displays.
        let goes_on =
            own.tex.starts_with(['+', '=']) || (own.tex.starts_with('-') && !own.tex.contains('='));
        if let Some(Passage {
            kind: Kind::Display(before),
            ..
        }) = self.passages.last_mut()
            && (goes_on || before.tex.ends_with(['+', '-', '=']))
        {
            before.tex += &format!(r" \\ {}", own.tex);
            before.tags.extend(own.tags);
            return before.labels.extend(own.labels);
        }
        let lead = pattern!(r"^(\s|\\label\s*\{[^{}]*\}|\\begin\{(aligned|split)\})*")
            .find(body)
            .map_or(0, |lead| lead.end());
        self.push(Kind::Display(own), start + lead);
    }
}
