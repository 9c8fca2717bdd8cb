//! Finds the claims in a paper on numerical methods, and writes them as a claim file.
//!
//! It runs offline, with no language model, and no code here knows a particular document.
//!
//! ```
//! use spline_symbolic::Source;
//! let page = Source::new("page.md", r"$$ f'_i = \frac{f_{i+1} - f_{i-1}}{2h} + O(h^2) $$");
//! let claims = spline_reader::claims_of_text(&page, &mut |_| {})?;
//! assert!(claims.contains("[[claim]]"));
//! # Ok::<(), spline_symbolic::Error>(())
//! ```

mod draft;
mod find;
mod formats;
mod hints;
mod marked;
mod names;
mod operators;
mod passages;
mod prose;
mod script;
mod setting;
mod spelling;
mod statements;
mod survey;
mod tex;
mod writing;

use formats::{Document, Format};
use hints::Hints;
use spline_symbolic::{Result, Source};
use std::path::Path;
use survey::Survey;

/// Whether a file is of a format that is read.
pub fn is_document(path: &Path) -> bool {
    Format::of_file(path).is_some()
}

/// Whether a text has the name or the marks of a format that is read.
pub fn is_document_text(source: &Source) -> bool {
    Format::of_text(source).is_some()
}

/// The claim file of a document, a folder of LaTeX or an archive. `progress` is told the share done.
pub fn claims_of(path: &Path, progress: &mut dyn FnMut(f64)) -> Result<String> {
    Ok(claims(
        &Document::open(path)?,
        &Hints::beside(path)?,
        progress,
    ))
}

/// The claim file of a text. Its name or else its marks tell its format; the default is Markdown. No file is read.
pub fn claims_of_text(source: &Source, progress: &mut dyn FnMut(f64)) -> Result<String> {
    Ok(claims(
        &Document::of_text(source)?,
        &Hints::default(),
        progress,
    ))
}

fn claims(document: &Document, hints: &Hints, progress: &mut dyn FnMut(f64)) -> String {
    let survey = Survey::of(passages::of(&document.script));
    writing::claim_file(
        document,
        &survey,
        &find::all(&survey, hints, progress),
        hints,
    )
}
