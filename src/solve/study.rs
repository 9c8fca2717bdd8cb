//! Errors and orders on ever finer grids.

use super::table::Table;
use super::{Job, Refinement, warn};
use crate::{Observer, Result, files};
use serde::Serialize;
use spline_problem::{StudyRow, study};
use spline_verify::plot::Plot;

/// A study of convergence.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Study {
    /// What the errors are measured against, in words.
    pub against: &'static str,
    /// The grids, coarsest first.
    #[serde(rename = "study")]
    pub grids: Vec<Grid>,
}

/// The errors on one grid, and the orders that they show against the grid before.
#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct Grid {
    /// The number of cells.
    pub cells: usize,
    /// The number of steps.
    pub steps: usize,
    /// max |e|.
    pub max_error: f64,
    /// Its order.
    pub max_order: Option<f64>,
    /// sqrt(h sum e^2).
    pub l2_error: f64,
    /// Its order.
    pub l2_order: Option<f64>,
    /// sqrt(sum e^2 / sum y^2).
    pub relative_l2_error: f64,
    /// Its order.
    pub relative_l2_order: Option<f64>,
}

impl Grid {
    fn new(row: &StudyRow) -> Grid {
        let orders = row.orders.unwrap_or([f64::NAN; 3]);
        let [max_order, l2_order, relative_l2_order] =
            orders.map(|order| order.is_finite().then_some(order));
        Grid {
            cells: row.cells,
            steps: row.steps,
            max_error: row.errors.max,
            max_order,
            l2_error: row.errors.l2,
            l2_order,
            relative_l2_error: row.errors.relative_l2,
            relative_l2_order,
        }
    }

    /// The maximum, L2 and relative L2 errors, each with its order.
    pub(crate) fn norms(&self) -> [(f64, Option<f64>); 3] {
        [
            (self.max_error, self.max_order),
            (self.l2_error, self.l2_order),
            (self.relative_l2_error, self.relative_l2_order),
        ]
    }
}

impl Study {
    pub(super) fn new(
        job: &Job,
        refinement: Refinement,
        observer: &mut dyn Observer,
    ) -> Result<Study> {
        let Job {
            request,
            model,
            method,
            ..
        } = job;
        let coarsest = (request.cells, request.steps);
        let rows = study(
            model,
            method,
            coarsest,
            refinement,
            request.levels,
            |share| observer.progress(share),
        )?;
        // What the finest grid no longer warns of is what the study itself shows.
        if let Some(finest) = rows.last() {
            warn(observer, &finest.warnings);
        }
        let study = Study {
            against: if model.exact().is_some() {
                "the exact solution"
            } else {
                "the next finer grid"
            },
            grids: rows.iter().map(Grid::new).collect(),
        };
        if let Some(path) = &request.plot {
            files::write(path, study.plot(&job.title, refinement).to_svg())?;
        }
        job.write_table(|| study.table())?;
        Ok(study)
    }

    fn plot(&self, title: &str, refinement: Refinement) -> Plot {
        let in_time = refinement == Refinement::Time;
        let mut plot = Plot::new(title, if in_time { "steps" } else { "cells" }, "error")
            .log_x()
            .log_y();
        for (norm, name) in ["maximum", "L2", "relative L2"].into_iter().enumerate() {
            let points = self.grids.iter().map(|grid| {
                let (error, _) = grid.norms()[norm];
                (if in_time { grid.steps } else { grid.cells } as f64, error)
            });
            plot = plot.series(name, points);
        }
        plot
    }

    fn table(&self) -> Table {
        let mut values = Vec::new();
        for grid in &self.grids {
            values.extend([grid.cells as f64, grid.steps as f64]);
            for (error, order) in grid.norms() {
                values.extend([error, order.unwrap_or(f64::NAN)]);
            }
        }
        Table {
            columns: &[
                "cells",
                "steps",
                "max_error",
                "max_order",
                "l2_error",
                "l2_order",
                "relative_l2_error",
                "relative_l2_order",
            ],
            counts: 2,
            values,
        }
    }
}
