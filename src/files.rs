//! Writing results to files, as a shell's `>` would, but whole or not at all where that can be.

use crate::{Error, Result};
use std::fs::{self, File, Metadata};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};
use tempfile::NamedTempFile;

/// More links than this in a row are a loop, which opening the file reports.
const MOST_LINKS: usize = 64;

/// What a path names, once its links are followed.
enum Target {
    /// A stream that the process was given, such as `/dev/stdout`, by its number.
    Stream(u32),
    /// A file, which need not exist.
    File(PathBuf),
}

impl Target {
    fn of(path: &Path) -> Target {
        let streams = fs::canonicalize("/dev/fd").ok();
        let mut path = path.to_owned();
        for _ in 0..MOST_LINKS {
            let number = path
                .file_name()
                .and_then(|name| name.to_str()?.parse().ok());
            if let (Some(number), Ok(folder)) = (number, fs::canonicalize(folder_of(&path)))
                && Some(&folder) == streams.as_ref()
            {
                return Target::Stream(number);
            }
            let Ok(next) = fs::read_link(&path) else {
                break;
            };
            path = folder_of(&path).join(next);
        }
        Target::File(path)
    }
}

fn folder_of(path: &Path) -> &Path {
    path.parent()
        .filter(|folder| !folder.as_os_str().is_empty())
        .unwrap_or(Path::new("."))
}

/// Refuses to write over the file that is being read.
pub(crate) fn spare_input<const N: usize>(
    input: Option<&Path>,
    outputs: [&Option<PathBuf>; N],
) -> Result<()> {
    let Some(input) = input.filter(|input| input.is_file()) else {
        return Ok(());
    };
    if outputs
        .into_iter()
        .flatten()
        .any(|output| is_same_file(input, output))
    {
        return Err(Error::new(format!(
            "the output would replace the input, `{}`",
            input.display()
        ))
        .help("name another file"));
    }
    Ok(())
}

/// Refuses a name that promises another format than SVG.
pub(crate) fn require_svg_name(path: &Path) -> Result<()> {
    match path
        .extension()
        .filter(|extension| !extension.eq_ignore_ascii_case("svg"))
    {
        Some(extension) => Err(Error::new(format!(
            "plots are written as SVG, not as .{}",
            extension.display()
        ))
        .help(format!(
            "name the file `{}`",
            path.with_extension("svg").display()
        ))),
        None => Ok(()),
    }
}

/// Refuses now a file that could not be written after a long run. It changes nothing.
pub(crate) fn require_writable(path: &Path) -> Result<()> {
    let outcome = match Target::of(path) {
        // Opening a pipe would end what its reader sees.
        Target::File(file) if file.is_file() || file.is_dir() => {
            File::options().write(true).open(file).map(drop)
        }
        Target::File(file) if !file.exists() => draft_beside(&file).map(drop),
        _ => Ok(()),
    };
    outcome.map_err(|cause| refusal(path, &cause))
}

pub(crate) fn write(path: &Path, contents: impl AsRef<[u8]>) -> Result<()> {
    if path == Path::new("-") {
        return Err(Error::new("`-` is standard input, not an output file")
            .help("name a file, or `/dev/stdout`"));
    }
    spline_symbolic::control::checkpoint();
    let contents = contents.as_ref();
    let outcome = match Target::of(path) {
        // Opening a stream again would lose its position in the file that it leads to.
        Target::Stream(1) => send(io::stdout().lock(), contents),
        Target::Stream(2) => send(io::stderr().lock(), contents),
        Target::Stream(_) => File::options()
            .append(true)
            .open(path)
            .and_then(|stream| send(stream, contents)),
        Target::File(file) => replace(&file, contents),
    };
    outcome.map_err(|cause| refusal(path, &cause))
}

fn refusal(path: &Path, cause: &io::Error) -> Error {
    let help = match cause.kind() {
        ErrorKind::PermissionDenied if path.is_file() => "make the file writable, or name another",
        ErrorKind::IsADirectory => "name a file in that folder",
        ErrorKind::StorageFull => "free some space, or name a file on another disk",
        _ => "check that its folder exists and that you may write there",
    };
    Error::new(format!(
        "cannot write `{}`: {}",
        path.display(),
        cause.kind()
    ))
    .help(help)
}

/// A reader that has gone away is not a failure.
fn send(mut stream: impl Write, contents: &[u8]) -> io::Result<()> {
    match stream.write_all(contents).and_then(|()| stream.flush()) {
        Err(cause) if cause.kind() == ErrorKind::BrokenPipe => Ok(()),
        outcome => outcome,
    }
}

fn draft_beside(file: &Path) -> io::Result<NamedTempFile> {
    tempfile::Builder::new().make_in(folder_of(file), |name| File::create_new(name))
}

/// Renames a finished draft over the file if nothing but the contents then changes, and else writes in place.
fn replace(file: &Path, contents: &[u8]) -> io::Result<()> {
    let existing = match fs::metadata(file) {
        Ok(found) if !found.is_file() => return send(File::create(file)?, contents),
        // A rename asks only the folder for leave.
        Ok(found) => File::options()
            .write(true)
            .open(file)
            .map(|_| Some(found))?,
        Err(cause) if cause.kind() == ErrorKind::NotFound => None,
        Err(cause) => return Err(cause),
    };
    let mut draft = match draft_beside(file) {
        Err(cause) if cause.kind() == ErrorKind::PermissionDenied => {
            return fs::write(file, contents);
        }
        draft => draft?,
    };
    if let Some(existing) = existing {
        if !can_stand_in(&draft.as_file().metadata()?, &existing) {
            return fs::write(file, contents);
        }
        draft.as_file().set_permissions(existing.permissions())?;
    }
    draft.write_all(contents)?;
    // A file that is mounted by itself cannot be renamed over.
    draft
        .persist(file)
        .map(drop)
        .or_else(|_| fs::write(file, contents))
}

/// Whether a new file would have the old one's owners, and take all of its names.
#[cfg(unix)]
fn can_stand_in(new: &Metadata, old: &Metadata) -> bool {
    use std::os::unix::fs::MetadataExt;
    old.nlink() == 1 && (new.uid(), new.gid()) == (old.uid(), old.gid())
}

#[cfg(not(unix))]
fn can_stand_in(_: &Metadata, _: &Metadata) -> bool {
    true
}

#[cfg(unix)]
fn is_same_file(first: &Path, second: &Path) -> bool {
    use std::os::unix::fs::MetadataExt;
    matches!((fs::metadata(first), fs::metadata(second)), (Ok(a), Ok(b)) if (a.dev(), a.ino()) == (b.dev(), b.ino()))
}

#[cfg(not(unix))]
fn is_same_file(first: &Path, second: &Path) -> bool {
    matches!((fs::canonicalize(first), fs::canonicalize(second)), (Ok(a), Ok(b)) if a == b)
}
