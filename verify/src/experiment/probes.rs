//! Measuring in a run what a table prints.

use super::printed::{Entry, Figure, Measure, PrintedTable};
use super::run::{REFERENCE_TOLERANCE, Run};
use super::settings::whole;
use super::words;
use spline_solver::{Frame, Solution};
use spline_symbolic::{Error, Result};

/// The norms that a paper may mean by an error, in words.
pub(super) const NORMS: [&str; 6] = [
    "max |e|",
    "sqrt(h sum e^2)",
    "sqrt(sum e^2 / sum y^2)",
    "sqrt(sum e^2)",
    "h sum |e|",
    "max |e| / max |y|",
];

impl PrintedTable {
    /// The entries, grouped by the run that gives them. A computed value becomes the error that it stands for.
    pub(super) fn batches(&mut self) -> Result<Vec<Batch>> {
        let (mut batches, subject): (Vec<Batch>, _) = (Vec::new(), self.subject()?.clone());
        // Beside its error, a value says the same with fewer digits.
        let has_errors = self.entries.iter().any(|entry| !entry.measure.is_value());
        self.entries.retain(|entry| {
            if has_errors {
                !entry.measure.is_value()
            } else {
                entry.measure == Measure::Value
            }
        });
        if self.entries.is_empty() {
            return Err(
                Error::new("this table prints nothing that a method computes")
                    .help("add a column of errors, or a column `value`"),
            );
        }
        for (index, entry) in self.entries.iter_mut().enumerate() {
            let span = entry.span;
            let at_entry = |error: Error| error.at(span);
            let key = entry.settings.without(&["x", "t"]);
            let position = batches
                .iter()
                .position(|batch| batch.run.settings == key)
                .unwrap_or(batches.len());
            if position == batches.len() {
                batches.push(Batch {
                    run: Run::new(&subject, &entry.settings).map_err(at_entry)?,
                    probes: Vec::new(),
                    references: Vec::new(),
                });
            }
            batches[position].add(index, entry).map_err(at_entry)?;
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

/// What a probe finds.
#[derive(Clone, Copy)]
pub(super) struct Measured {
    /// Its measure, with the sign of the largest error in it, which makes it smooth in a parameter.
    pub signed: f64,
    /// Each of [`NORMS`] at its time.
    pub norms: [f64; NORMS.len()],
}

impl Measured {
    pub(super) const NOTHING: Measured = Measured {
        signed: f64::NAN,
        norms: [f64::NAN; NORMS.len()],
    };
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
        let step = if run.model.is_steady() {
            0
        } else {
            locate("t", entry.settings.get("t").unwrap_or(end) / end, run.steps)?
        };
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

    fn measured(&self, frame: &Frame, exact: impl Fn(f64) -> f64) -> Measured {
        let error = |node: usize| frame.values[node] - exact(frame.nodes[node]);
        let alone = |signed: f64| Measured {
            signed,
            ..Measured::NOTHING
        };
        match self.measure {
            Measure::RelativeError => {
                return alone(error(self.node) / exact(frame.nodes[self.node]));
            }
            measure if measure.is_pointwise() => return alone(error(self.node)),
            _ => {}
        }
        let errors: Vec<f64> = (0..frame.nodes.len()).map(error).collect();
        let largest = errors
            .iter()
            .copied()
            .max_by(|a, b| a.abs().total_cmp(&b.abs()))
            .unwrap_or(0.0);
        let (own, width) = (
            frame.errors(&exact),
            (frame.nodes[errors.len() - 1] - frame.nodes[0]) / (errors.len() - 1) as f64,
        );
        let size = frame
            .nodes
            .iter()
            .map(|&x| exact(x).abs())
            .fold(0.0, f64::max);
        let norms = [
            own.max,
            own.l2,
            own.relative_l2,
            own.l2 / width.sqrt(),
            width * errors.iter().map(|error| error.abs()).sum::<f64>(),
            own.max / size,
        ];
        let signed = match self.measure {
            Measure::L2 => own.l2.copysign(largest),
            Measure::RelativeL2 => own.relative_l2.copysign(largest),
            _ => largest,
        };
        Measured { signed, norms }
    }
}

/// A run and the entries that it gives.
pub(super) struct Batch {
    pub run: Run,
    pub probes: Vec<Probe>,
    /// With no exact solution: the best method's, at each step that is measured.
    references: Vec<(usize, Solution)>,
}

impl Batch {
    fn add(&mut self, index: usize, entry: &mut Entry) -> Result<()> {
        let (probe, model) = (Probe::new(&self.run, index, entry)?, &self.run.model);
        let time = model.end_time() * probe.step as f64 / self.run.steps.max(1) as f64;
        if model.exact().is_none() && entry.measure == Measure::MaxOverTime {
            return Err(
                Error::new("a maximum over all times needs the exact solution")
                    .help("add `exact` to the problem"),
            );
        } else if model.exact().is_none()
            && self.references.iter().all(|(step, _)| *step != probe.step)
        {
            let reference =
                model.reference(time.max(1e-14 * model.end_time()), REFERENCE_TOLERANCE);
            self.references.push((
                probe.step,
                reference.map_err(|error| {
                    Error::new(format!(
                        "the problem has no exact solution, and {}",
                        error.message()
                    ))
                    .help("add `exact`")
                })?,
            ));
        }
        if entry.measure == Measure::Value {
            let value =
                (entry.figure.value - self.solution(probe.step, time, entry.place()?)).abs();
            (entry.measure, entry.figure) = (
                Measure::Error,
                Figure {
                    value,
                    text: format!(
                        "{} (from the value {})",
                        words::scientific(value),
                        entry.figure.text
                    ),
                    ..entry.figure
                },
            );
        }
        self.probes.push(probe);
        Ok(())
    }

    fn solution(&self, step: usize, time: f64, x: f64) -> f64 {
        let reference = || {
            self.references
                .iter()
                .find(|(own, _)| *own == step)?
                .1
                .at(x)
        };
        self.run
            .model
            .exact()
            .map(|exact| exact(x, time))
            .or_else(reference)
            .unwrap_or(f64::NAN)
    }

    /// What each probe finds, NaN where the run did not get that far; and why it stopped, or its first warning.
    pub(super) fn measure(
        &self,
        method: &spline_problem::Method,
    ) -> (Vec<Measured>, Result<Option<String>>) {
        let (mut values, mut largest) = (vec![Measured::NOTHING; self.probes.len()], 0.0);
        let follows_all = self
            .probes
            .iter()
            .find(|probe| probe.measure == Measure::MaxOverTime);
        let observe = |frame: Frame| {
            let measured = |probe: &Probe| {
                probe.measured(&frame, |x| self.solution(frame.step, frame.time, x))
            };
            if let Some(own) = follows_all
                .map(|probe| measured(probe).signed)
                .filter(|own| frame.step == 0 || own.abs() > f64::abs(largest))
            {
                largest = own;
            }
            for (value, probe) in values
                .iter_mut()
                .zip(&self.probes)
                .filter(|(_, probe)| probe.step == frame.step)
            {
                *value = measured(probe);
                value.signed = if probe.measure == Measure::MaxOverTime {
                    largest
                } else {
                    value.signed
                };
            }
        };
        let outcome = self
            .run
            .solver(method)
            .and_then(|solver| self.run.model.solve(&solver, observe));
        (
            values,
            outcome.map(|solution| {
                solution
                    .warnings()
                    .iter()
                    .find(|warning| warning.contains("unstable on"))
                    .cloned()
            }),
        )
    }
}
