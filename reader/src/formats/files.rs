//! The files that a document may read: those in its folder, or in its archive.

use spline_symbolic::{Error, Result, Source};
use std::collections::BTreeMap;
use std::io::Read;
use std::path::{Component, Path, PathBuf};

/// The most bytes in a file, and in an archive once it is unpacked.
const MOST_BYTES: u64 = 64 << 20;

/// How far below a folder its LaTeX files are looked for.
const FOLDER_DEPTH: usize = 2;

pub(super) enum Files {
    Folder(PathBuf),
    Archive(BTreeMap<PathBuf, Vec<u8>>),
}

pub(super) fn bytes(name: &str, reader: std::io::Result<impl Read>) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    reader
        .and_then(|reader| reader.take(MOST_BYTES + 1).read_to_end(&mut bytes))
        .map_err(|cause| unreadable(name, &cause))?;
    if bytes.len() as u64 > MOST_BYTES {
        let error = Error::new(format!(
            "`{name}` passes the limit on a document's size, which is 64 MiB unpacked"
        ));
        return Err(error.help("give its LaTeX source alone, without the figures"));
    }
    Ok(bytes)
}

fn unreadable(name: &str, cause: &std::io::Error) -> Error {
    Error::new(format!("cannot read `{name}`: {cause}"))
        .help("check the path, and that the file is whole and you may read it")
}

/// A path with no `.` in it, if it stays inside its folder.
fn inner(path: &Path) -> Option<PathBuf> {
    let parts = path.components().filter(|part| *part != Component::CurDir);
    parts
        .map(|part| matches!(part, Component::Normal(_)).then_some(part))
        .collect()
}

/// The files in a part of a folder, and in the folders that it holds. Links are not followed.
fn within(folder: &Path, part: &Path, depth: usize) -> Vec<PathBuf> {
    let entries = std::fs::read_dir(folder.join(part))
        .into_iter()
        .flatten()
        .flatten();
    let paths =
        |entry: std::fs::DirEntry| match (part.join(entry.file_name()), depth.checked_sub(1)) {
            (path, Some(depth))
                if entry.file_type().is_ok_and(|own| own.is_dir())
                    && !entry.file_name().to_string_lossy().starts_with('.') =>
            {
                within(folder, &path, depth)
            }
            (path, _) => vec![path],
        };
    entries.flat_map(paths).collect()
}

impl Files {
    /// A tar archive or one LaTeX file, either perhaps gzipped, as arXiv gives them. Nothing is written to the disk.
    pub fn unpack(name: &str, mut data: Vec<u8>) -> Result<Files> {
        if data.starts_with(&[0x1f, 0x8b]) {
            data = bytes(name, Ok(flate2::read::MultiGzDecoder::new(&data[..])))?;
        }
        if data.get(257..262) != Some(b"ustar") {
            return Ok(Files::Archive([("main.tex".into(), data)].into()));
        }
        let (mut files, mut archive) = (BTreeMap::new(), tar::Archive::new(&data[..]));
        for entry in archive
            .entries()
            .map_err(|cause| unreadable(name, &cause))?
        {
            let entry = entry.map_err(|cause| unreadable(name, &cause))?;
            let is_plain = entry.header().entry_type().is_file();
            if let Some(path) = entry
                .path()
                .ok()
                .and_then(|path| inner(&path))
                .filter(|_| is_plain)
            {
                files.insert(path, bytes(name, Ok(entry))?);
            }
        }
        Ok(Files::Archive(files))
    }

    /// The LaTeX files that may be the main one.
    pub fn candidates(&self) -> Vec<PathBuf> {
        let mut paths: Vec<PathBuf> = match self {
            Files::Archive(files) => files.keys().cloned().collect(),
            Files::Folder(folder) => within(folder, Path::new(""), FOLDER_DEPTH),
        };
        paths.retain(|path| {
            path.extension()
                .is_some_and(|own| own.eq_ignore_ascii_case("tex"))
        });
        paths.sort();
        paths
    }

    /// How a message names a file.
    pub fn name(&self, path: &Path) -> String {
        match self {
            Files::Folder(folder) => folder.join(path).display().to_string(),
            Files::Archive(_) => path.display().to_string(),
        }
    }

    /// `None` if there is no such file among these. A link that leads outside the folder is none.
    pub fn source(&self, path: &Path) -> Option<Result<Source>> {
        let (path, name) = inner(path).map(|path| (path.clone(), self.name(&path)))?;
        Some(match self {
            Files::Archive(files) => Source::decode(&name, files.get(&path)?),
            Files::Folder(folder) => {
                let root = folder.join(".").canonicalize().ok()?;
                let real = root.join(path).canonicalize().ok()?;
                (real.starts_with(&root) && real.is_file()).then_some(())?;
                bytes(&name, std::fs::File::open(real))
                    .and_then(|data| Source::decode(&name, &data))
            }
        })
    }
}
