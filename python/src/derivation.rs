//! A derived scheme, kept for the views of it that cost algebra and are not always wanted.

use crate::commands::{Call, json};
use crate::{exact, job};
use knotary::derive::{Derivation, Request};
use knotary::{Error, Observer, Result, cli};
use pyo3::prelude::*;
use spline_symbolic::derive::Relation;
use spline_symbolic::emit::system::{self, Wanted};
use spline_symbolic::limits;
use std::collections::BTreeMap;
use std::sync::Arc;

#[pyclass(frozen, module = "knotary._native")]
pub struct Derived {
    #[pyo3(get)]
    json: String,
    kept: Arc<Kept>,
    work: f64,
}

struct Kept {
    request: Request,
    derivation: Derivation,
}

#[derive(IntoPyObject)]
struct Block {
    first: usize,
    end: usize,
    a: BTreeMap<i64, f64>,
    b: BTreeMap<i64, f64>,
    c: f64,
}

#[pyfunction]
pub fn derive(py: Python<'_>, call: Call) -> PyResult<Derived> {
    job::run(py, call.work, move |listener| {
        let mut request = call.parse::<cli::derive::Args>()?.request()?;
        call.supply(&mut request.input);
        let derivation = knotary::derive(&request, listener)?;
        Ok(Derived {
            json: json(&derivation)?,
            kept: Arc::new(Kept {
                request,
                derivation,
            }),
            work: call.work,
        })
    })
}

impl Derived {
    fn view<T: Send + 'static>(
        &self,
        py: Python<'_>,
        view: impl FnOnce(&Kept, &mut dyn Observer) -> Result<T> + Send + 'static,
    ) -> PyResult<T> {
        let kept = self.kept.clone();
        job::run(py, self.work, move |listener| view(&kept, listener))
    }
}

#[pymethods]
impl Derived {
    /// It never changes, so a copy is itself.
    fn __deepcopy__(own: Py<Self>, memo: &Bound<'_, PyAny>) -> Py<Self> {
        let _ = memo;
        own
    }

    fn text(&self, py: Python<'_>) -> PyResult<String> {
        self.view(py, |kept, _| {
            cli::derive::text(&kept.derivation, &kept.request)
        })
    }

    /// Of these relations; with none, of what was asked for.
    fn markdown(&self, py: Python<'_>, names: Vec<String>) -> PyResult<String> {
        self.view(py, move |kept, _| match names.is_empty() {
            true => kept.derivation.markdown(&kept.request.relations),
            false => kept.derivation.markdown(&names),
        })
    }

    /// `None` for a relation that is not on one axis.
    fn observed_order(&self, py: Python<'_>, name: String) -> PyResult<Option<i64>> {
        self.view(py, move |kept, _| {
            let relation = kept.derivation.scheme.relation(&name).ok();
            limits::guard(|| relation.map(Relation::observed_order).transpose())
        })
    }

    fn system(
        &self,
        py: Python<'_>,
        name: Option<String>,
        nodes: usize,
        tuned: bool,
        periodic: bool,
        values: BTreeMap<String, String>,
    ) -> PyResult<Vec<Block>> {
        self.view(py, move |kept, observer| {
            let name = match (name, &kept.request.relations[..]) {
                (None, [only]) => Some(only.clone()),
                (None, [_, _, ..]) => {
                    return Err(
                        Error::new("several relations were asked for").help("name the system")
                    );
                }
                (name, _) => name,
            };
            let wanted = Wanted {
                name,
                nodes,
                tuned,
                periodic,
                values: exact::values(values, observer)?,
            };
            let blocks = system::system(&kept.derivation.scheme, &wanted)?;
            Ok(Vec::from_iter(blocks.into_iter().map(|block| Block {
                first: block.rows.start,
                end: block.rows.end,
                a: block.a,
                b: block.b,
                c: block.c,
            })))
        })
    }
}
