//! A table of numbers as CSV or as a NumPy array.

use crate::{Error, Result};
use std::fmt::Write;
use std::path::Path;

#[derive(Clone, Copy)]
pub(super) enum Format {
    Csv,
    Npy,
}

impl Format {
    pub(super) fn of(path: &Path) -> Result<Format> {
        match path
            .extension()
            .map(|extension| extension.to_ascii_lowercase())
        {
            Some(extension) if extension == "csv" => Ok(Format::Csv),
            Some(extension) if extension == "npy" => Ok(Format::Npy),
            _ => Err(
                Error::new(format!("the format of `{}` is not known", path.display()))
                    .help("end its name with .csv or .npy; for an SVG use `--plot`"),
            ),
        }
    }
}

pub(super) struct Table {
    pub columns: &'static [&'static str],
    /// How many of the first columns hold whole numbers.
    pub counts: usize,
    /// Row after row.
    pub values: Vec<f64>,
}

impl Table {
    pub(super) fn encode(&self, format: Format) -> Vec<u8> {
        match format {
            Format::Csv => self.csv().into_bytes(),
            Format::Npy => self.npy(),
        }
    }

    /// Numbers have the shortest digits that read back exactly. A missing one is an empty field.
    fn csv(&self) -> String {
        let mut text = self.columns.join(",") + "\n";
        for (index, value) in self.values.iter().enumerate() {
            if index % self.columns.len() < self.counts {
                let _ = write!(text, "{value}");
            } else if value.is_finite() {
                let _ = write!(text, "{value:?}");
            }
            text.push(if (index + 1) % self.columns.len() == 0 {
                '\n'
            } else {
                ','
            });
        }
        text
    }

    /// Version 1.0 of the format: a magic string, then a header padded to a multiple of 64 bytes.
    fn npy(&self) -> Vec<u8> {
        const MAGIC: &[u8] = b"\x93NUMPY\x01\x00";
        let shape = (self.values.len() / self.columns.len(), self.columns.len());
        let header = format!("{{'descr': '<f8', 'fortran_order': False, 'shape': {shape:?}, }}");
        let before = MAGIC.len() + size_of::<u16>();
        let length = (before + header.len() + 1).next_multiple_of(64) - before;
        let header = format!("{header:<0$}\n", length - 1);
        let mut bytes = [MAGIC, &(length as u16).to_le_bytes(), header.as_bytes()].concat();
        bytes.extend(self.values.iter().flat_map(|value| value.to_le_bytes()));
        bytes
    }
}
