//! From a file, a folder or an archive to one script.

mod elements;
mod files;
mod html;
mod latex;
mod macros;
mod markup;
mod mathml;

use crate::script::{Place, Script};
use crate::tex::pattern;
use files::Files;
use spline_symbolic::{Error, Result, Source};
use std::io::Read;
use std::path::Path;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Format {
    Latex,
    Archive,
    Markdown,
    Notebook,
    Restructured,
    Html,
    Pdf,
}

/// A document, whatever its format was.
pub(crate) struct Document {
    pub name: String,
    pub script: Script,
    /// The parts that could not be read.
    pub gaps: Vec<Gap>,
}

/// A part of a document that is not judged.
pub(crate) struct Gap {
    pub place: Place,
    pub what: String,
    pub why: String,
}

impl Format {
    /// By its name; or else by its first bytes, since arXiv's files have no ending.
    pub fn of_file(path: &Path) -> Option<Format> {
        Format::of(path).or_else(|| {
            let mut start = [0; 4];
            std::fs::File::open(path.is_file().then_some(path)?)
                .ok()?
                .read_exact(&mut start)
                .ok()?;
            match &start {
                [0x1f, 0x8b, ..] => Some(Format::Archive),
                b"%PDF" => Some(Format::Pdf),
                _ => None,
            }
        })
    }

    /// By its name; or else by the marks that it has, since a pipe or a string has no ending.
    pub fn of_text(source: &Source) -> Option<Format> {
        let text = source.text().trim_start();
        let has = |marks: &[&str]| marks.iter().any(|mark| text.contains(mark));
        let starts_line = |mark: &str| text.lines().any(|line| line.starts_with(mark));
        Format::of(Path::new(source.name())).or(match () {
            () if text.starts_with('{') && has(&["\"cells\""]) => Some(Format::Notebook),
            () if text.starts_with('<') && has(&["</"]) => Some(Format::Html),
            () if has(&[".. math::", ":math:`"]) => Some(Format::Restructured),
            () if ["# ", "## ", "### ", "```"].into_iter().any(starts_line) => {
                has(&["$", "\\", "|"]).then_some(Format::Markdown)
            }
            () if starts_line("%") || has(&["\\begin{document}", "\\section", "\\newcommand"]) => {
                Some(Format::Latex)
            }
            // In LaTeX, the rest of a line with `50%` would be a comment.
            () if has(&["\\begin{", "\\["]) => match pattern!(r"\d\s?%").is_match(text) {
                true => Some(Format::Markdown),
                false => Some(Format::Latex),
            },
            () => has(&["$", "\\(", "|-", "| -", "|:"]).then_some(Format::Markdown),
        })
    }

    fn of(path: &Path) -> Option<Format> {
        Some(match &*path.extension()?.to_str()?.to_lowercase() {
            "tex" | "ltx" | "latex" => Format::Latex,
            "gz" | "tgz" | "tar" => Format::Archive,
            "md" | "markdown" | "mmd" | "qmd" | "rmd" | "txt" => Format::Markdown,
            "ipynb" => Format::Notebook,
            "rst" => Format::Restructured,
            "html" | "htm" | "xhtml" | "xml" | "nxml" | "ptx" => Format::Html,
            "pdf" => Format::Pdf,
            _ => return None,
        })
    }
}

impl Document {
    pub fn open(path: &Path) -> Result<Document> {
        let name = path.display().to_string();
        let data = || files::bytes(&name, std::fs::File::open(path));
        match Format::of_file(path) {
            _ if path
                .metadata()
                .is_ok_and(|own| own.is_file() && own.len() == 0) =>
            {
                Err(Error::new(format!("`{name}` is empty")).help("export or download it again"))
            }
            _ if path.is_dir() => Document::among(&Files::Folder(path.to_owned()), &name),
            Some(Format::Archive) => Document::among(&Files::unpack(&name, data()?)?, &name),
            Some(Format::Pdf) => Document::pdf(&name, &data()?),
            Some(Format::Latex) => {
                let folder = Files::Folder(path.parent().unwrap_or(path).to_owned());
                Document::latex(&folder, &Source::decode(&name, &data()?)?, Path::new(""))
            }
            _ => Document::of_text(&Source::decode(&name, &data()?)?),
        }
    }

    /// A text on its own: it reads no other file.
    pub fn of_text(source: &Source) -> Result<Document> {
        let lines = || markup::owned_lines(source.name(), source.text());
        let script = match Format::of_text(source) {
            Some(Format::Latex) => {
                return Document::latex(&Files::Archive(Default::default()), source, Path::new(""));
            }
            Some(Format::Html) => html::script(source),
            Some(Format::Notebook) => markup::markdown(markup::notebook(source)?),
            Some(Format::Restructured) => markup::markdown(markup::restructured(lines())),
            _ => markup::markdown(lines()),
        };
        Document::new(source.name(), &script, Vec::new())
    }

    fn new(name: &str, script: &Script, gaps: Vec<Gap>) -> Result<Document> {
        Ok(Document {
            name: name.to_owned(),
            script: macros::expanded(script)?,
            gaps,
        })
    }

    fn among(files: &Files, name: &str) -> Result<Document> {
        let path = latex::main_file(files, name)?;
        let outside = || {
            Error::new(format!("`{}` leads outside its folder", files.name(&path)))
                .help("give the path that it leads to")
        };
        let main = files.source(&path).ok_or_else(outside)??;
        let mut gathered = latex::Gathering::of(files, &main, path.parent().unwrap_or(&path))?;
        gathered.add_chapters()?;
        Document::gathered(&main, gathered)
    }

    fn latex(files: &Files, main: &Source, folder: &Path) -> Result<Document> {
        Document::gathered(main, latex::Gathering::of(files, main, folder)?)
    }

    fn gathered(main: &Source, gathered: latex::Gathering) -> Result<Document> {
        let gaps = gathered.missing.into_iter().map(|(place, name)| Gap {
            place,
            what: format!("the input `{name}`"),
            why: "It is not in the document's folder.".into(),
        });
        Document::new(main.name(), &gathered.script, gaps.collect())
    }

    /// The text layer. A line's number is its page.
    fn pdf(name: &str, data: &[u8]) -> Result<Document> {
        let pages =
            std::panic::catch_unwind(|| pdf_extract::extract_text_from_mem_by_pages(data).ok());
        let pages = pages.ok().flatten().ok_or_else(|| {
            Error::new(format!("the text of `{name}` cannot be read"))
                .help("give the paper's source, or the output of a PDF converter")
        })?;
        let on_page = |line| Place {
            file: name.into(),
            line,
        };
        let lines = (1..).zip(&pages).flat_map(|(page, text)| {
            let filled = text.lines().filter(|line| !line.trim().is_empty());
            filled.map(move |line| (on_page(page), line.replace(['$', '\\', '|', '#'], " ")))
        });
        let gap = Gap {
            place: on_page(1),
            what: "every formula".into(),
            why: "Only the tables of a PDF are read. Its formulas need the LaTeX source, or a converter that writes LaTeX or Markdown.".into(),
        };
        Document::new(name, &markup::markdown(lines.collect()), vec![gap])
    }
}
