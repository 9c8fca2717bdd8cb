//! Measuring in a run what a table prints.

use super::printed::{Entry, Measure, PrintedTable};
use super::setup::{Run, whole};
use spline_solver::Frame;
use spline_symbolic::{Error, Result};

impl PrintedTable {
    /// The entries, grouped by the run that gives them.
    pub(super) fn batches(&self) -> Result<Vec<Batch>> {
        let mut batches: Vec<Batch> = Vec::new();
        for (index, entry) in self.entries.iter().enumerate() {
            let at_entry = |error: Error| error.at(entry.span);
            let key = entry.settings.without(&["x", "t"]);
            let position = batches
                .iter()
                .position(|batch| batch.run.settings == key)
                .unwrap_or(batches.len());
            if position == batches.len() {
                batches.push(Batch {
                    run: Run::new(self.subject()?, &entry.settings).map_err(at_entry)?,
                    probes: Vec::new(),
                });
            }
            let batch = &mut batches[position];
            batch
                .probes
                .push(Probe::new(&batch.run, index, entry).map_err(at_entry)?);
        }
        Ok(batches)
    }
}

/// Where in a run an entry is measured.
pub(super) struct Probe {
    pub entry: usize,
    step: usize,
    node: usize,
    measure: Measure,
}

impl Probe {
    fn new(run: &Run, index: usize, entry: &Entry) -> Result<Probe> {
        let locate = |name: &str, share: f64, count: usize| {
            let off_grid = || {
                Error::new(format!("`{name}` is not on the grid of this run"))
                    .help("check it against `cells`, `steps`, the domain and the end time")
            };
            whole(share * count as f64)
                .filter(|&index| index <= count)
                .ok_or_else(off_grid)
        };
        let ([left, right], end) = (run.model.domain(), run.model.end_time());
        let step = locate("t", entry.settings.get("t").unwrap_or(end) / end, run.steps)?;
        let node = if entry.measure.is_pointwise() {
            locate("x", (entry.place()? - left) / (right - left), run.cells)?
        } else {
            0
        };
        Ok(Probe {
            entry: index,
            step,
            node,
            measure: entry.measure,
        })
    }

    /// The measure, with the sign of the largest error in it, which makes it smooth in a parameter.
    fn signed(&self, frame: &Frame, exact: impl Fn(f64) -> f64) -> f64 {
        let error = |node: usize| frame.values[node] - exact(frame.nodes[node]);
        let largest = || {
            (0..frame.nodes.len())
                .map(error)
                .max_by(|a, b| a.abs().total_cmp(&b.abs()))
                .unwrap_or(0.0)
        };
        match self.measure {
            Measure::Error => error(self.node),
            Measure::RelativeError => error(self.node) / exact(frame.nodes[self.node]),
            Measure::Max => largest(),
            Measure::L2 => frame.errors(&exact).l2.copysign(largest()),
            Measure::RelativeL2 => frame.errors(&exact).relative_l2.copysign(largest()),
        }
    }
}

/// A run and the entries that it gives.
pub(super) struct Batch {
    pub run: Run,
    pub probes: Vec<Probe>,
}

impl Batch {
    /// The signed value of each probe, NaN where the run did not get that far, and why it stopped.
    pub(super) fn measure(&self, method: &spline_problem::Method) -> (Vec<f64>, Option<Error>) {
        let mut values = vec![f64::NAN; self.probes.len()];
        let observe = |frame: Frame| {
            for (value, probe) in values
                .iter_mut()
                .zip(&self.probes)
                .filter(|(_, probe)| probe.step == frame.step)
            {
                *value = self.run.model.exact().map_or(f64::NAN, |exact| {
                    probe.signed(&frame, |x| exact(x, frame.time))
                });
            }
        };
        let failure = self
            .run
            .solver(method)
            .and_then(|solver| self.run.model.solve(&solver, observe))
            .err();
        (values, failure)
    }
}
