//! The functions that act on a whole grid, in each language that has them.

mod assemble;
mod c;
mod fortran;
mod python;
mod rust;
mod spelling;

use super::printer::Printer;
use crate::emit::kernels::plan::Family;
use crate::emit::model::Model;
use crate::emit::names::{Namer, identifier};
use crate::emit::{Language, Options};
use spelling::{Names, Spelling};

/// What Rust's `assemble` calls its own variables. Each other kernel finds free names for its own.
pub(super) const RUST_LOCALS: &str = "cells entry row place interior";
/// The names that no unknown has in a module of Rust. Any other kernel gives way to an unknown.
pub(super) const RUST_ITEMS: &str = "apply apply_periodic sweep scaled_weights";

/// Names are cut short at their end, where a kernel's tells what it does.
const LONGEST_STEM: usize = 38;

const WORK_DOC: &str = "The `work` of each kernel here must hold this many numbers for each node.";
const BANDWIDTH_DOC: &str =
    "The band matrices here have this many diagonals on each side of the main one.";

/// The kernels of a language with one name space. They come last in the file, or in the Fortran module.
#[derive(Default)]
pub(super) struct Printed {
    /// Whole lines, not indented.
    pub code: String,
    /// The names that a Fortran module exports.
    pub public: Vec<String>,
}

/// A family in a language with one name space.
struct Section<'a> {
    family: &'a Family,
    names: Names,
    /// One for each kernel.
    spellings: Vec<Spelling<'a>>,
}

/// `namer` already holds the name of every weight and parameter.
pub(super) fn print(
    model: &Model<'_>,
    printer: &Printer<'_>,
    namer: &mut Namer,
    options: &Options,
) -> Printed {
    let families = &model.kernels;
    let names = Vec::from_iter(families.iter().map(|family| {
        let mut stem = format!("{}_{}", options.prefix, identifier(&family.name));
        stem.truncate(LONGEST_STEM);
        Names::claim(family, |name| {
            namer.claim(&identifier(&format!("{stem}_{name}")))
        })
    }));
    let sections = Vec::from_iter(families.iter().zip(names).map(|(family, names)| {
        let spell = |kernel| Spelling::new(kernel, model, printer, namer.clone(), identifier);
        let spellings = family.kernels.iter().map(spell).collect();
        Section {
            family,
            names,
            spellings,
        }
    }));
    match options.language {
        _ if sections.is_empty() => Printed::default(),
        Language::C => c::print(sections),
        Language::Fortran => fortran::print(sections),
        Language::Python => python::print(sections),
        _ => Printed::default(),
    }
}
