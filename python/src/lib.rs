//! The compiled part of the Python package. It takes the command's own options, and returns the command's JSON.

mod commands;
mod derivation;
mod exact;
mod job;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use crate::commands::{audit, catalogue, emit, import_document, main, show, solve};
    #[pymodule_export]
    use crate::derivation::{Derived, derive};
    #[pymodule_export]
    use crate::exact::{latex, nearest_float, substitute, tree};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
