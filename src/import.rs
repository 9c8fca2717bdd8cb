//! Writing a document's claims as a claim file.

use crate::{Error, Input, Observer, Result, Source, catalogue, files};
use spline_symbolic::document::Table;
use std::path::{Path, PathBuf};

/// What to import, and where to write it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Request {
    /// A document, a folder of LaTeX or an archive. The name of a text, or else its marks, tell its format.
    pub input: Input,
    /// Where to write the claim file.
    pub output: Option<PathBuf>,
}

impl Request {
    /// Writes no file.
    pub fn new(input: Input) -> Request {
        Request {
            input,
            output: None,
        }
    }
}

/// The text of a claim file with all the claims that are found in a document.
pub fn import(request: &Request, observer: &mut dyn Observer) -> Result<String> {
    files::spare_input(request.input.path(), [&request.output])?;
    request
        .output
        .iter()
        .try_for_each(|path| files::require_writable(path))?;
    let unknown = || {
        Error::new("this is no document of a kind that is read")
            .help("give a folder, or a file that ends in .tex, .tar.gz, .md, .txt, .ipynb, .rst, .html, .xml or .pdf")
    };
    let input = request.input.with_pipe_read()?;
    let claims = claims_of(&input, &mut |share| observer.progress(share)).ok_or_else(unknown)??;
    observer.progress(1.0);
    request
        .output
        .iter()
        .try_for_each(|path| files::write(path, claims.text()))?;
    Ok(claims.text().to_owned())
}

/// The claim file of an input that is a document. A claim file is none, whatever its name ends in.
pub(crate) fn claims_of<T>(
    input: &Input<T>,
    progress: &mut dyn FnMut(f64),
) -> Option<Result<Source>> {
    let (name, claims) = match input {
        Input::File(path) => {
            let name = path.display().to_string();
            let is_folder = path.is_dir() && catalogue::source(&name).is_err();
            let is_document = spline_reader::is_document(path)
                && !Source::open(path).is_ok_and(|own| has_claims(&own));
            (is_folder || is_document).then(|| (name, spline_reader::claims_of(path, progress)))?
        }
        Input::Text(source) if spline_reader::is_document_text(source) && !is_toml(source) => (
            source.name().to_owned(),
            spline_reader::claims_of_text(source, progress),
        ),
        _ => return None,
    };
    Some(claims.map(|text| Source::new(&format!("the claims of {name}"), &text)))
}

fn has_claims(source: &Source) -> bool {
    Table::parse(source, &mut Vec::new()).is_ok_and(|table| table.get("claim").is_some())
}

/// A claim file with a slip in it must get its error, and not an audit that finds nothing.
fn is_toml(source: &Source) -> bool {
    let name = Path::new(source.name());
    if spline_reader::is_document(name) {
        return has_claims(source);
    }
    let opens_table = |line: &str| {
        let tables = ["claim", "relation.", "space.", "basis.", "scheme."];
        let name = line.trim_start().strip_prefix('[');
        let name = name.map(|rest| rest.trim_start_matches(['[', ' ']));
        name.is_some_and(|name| tables.iter().any(|table| name.starts_with(table)))
    };
    name.extension().is_some_and(|ending| ending == "toml")
        || source.text().lines().any(opens_table)
        || Table::parse(source, &mut Vec::new()).is_ok()
}
