//! `--study`: errors and orders on ever finer grids.

use super::table::Table;
use super::{Job, warn};
use crate::output;
use crate::progress::Progress;
use spline_symbolic::Result;
use spline_verify::plot::Plot;
use spline_verify::problem::{Refinement, StudyRow, study};

const COLUMNS: &[&str] = &[
    "cells",
    "steps",
    "max_error",
    "max_order",
    "l2_error",
    "l2_order",
    "relative_l2_error",
    "relative_l2_order",
];
const NORMS: [&str; 3] = ["maximum", "L2", "relative L2"];

#[derive(Clone, Copy, clap::ValueEnum)]
pub(super) enum Refine {
    /// Double the cells
    Space,
    /// Double the steps
    Time,
    /// Double both
    Both,
}

fn norms(row: &StudyRow) -> [f64; 3] {
    [row.errors.max, row.errors.l2, row.errors.relative_l2]
}

/// The row as numbers; an order that cannot be given is NaN.
fn numbers(row: &StudyRow) -> impl Iterator<Item = f64> {
    let pairs = norms(row)
        .into_iter()
        .zip(row.orders.unwrap_or([f64::NAN; 3]));
    [row.cells as f64, row.steps as f64]
        .into_iter()
        .chain(pairs.flat_map(<[f64; 2]>::from))
}

pub(super) fn run(job: &Job, refine: Refine) -> Result<Table> {
    let args = job.args;
    let refinement = match refine {
        Refine::Space => Refinement::Space,
        Refine::Time => Refinement::Time,
        Refine::Both => Refinement::Both,
    };
    let progress = Progress::new("solving");
    let rows = study(
        &job.model,
        &job.method,
        (args.cells, args.steps),
        refinement,
        args.levels,
        |share| progress.set(share),
    );
    drop(progress);
    let rows = rows?;
    // What the finest grid no longer warns of is what the study itself shows.
    rows.last()
        .iter()
        .flat_map(|row| &row.warnings)
        .for_each(|warning| warn(warning));
    let against = if job.model.exact().is_some() {
        "the exact solution"
    } else {
        "the next finer grid"
    };

    if args.json {
        let entry = |row: &StudyRow| {
            let mut entry: serde_json::Value = COLUMNS.iter().copied().zip(numbers(row)).collect();
            (entry["cells"], entry["steps"]) = (row.cells.into(), row.steps.into());
            entry
        };
        let mut document = job.document();
        document["against"] = against.into();
        document["study"] = rows.iter().map(entry).collect();
        output::print_json(&document)?;
    } else {
        let mut page = job.page();
        page.field("errors", format_args!("at the end time, against {against}"));
        let header = ["cells", "steps"]
            .into_iter()
            .chain(NORMS.iter().flat_map(|&norm| [norm, "order"]));
        let cell = |(column, value): (usize, f64)| match column {
            _ if !value.is_finite() => "-".into(),
            0 | 1 => value.to_string(),
            _ if column % 2 == 0 => format!("{value:.4e}"),
            _ => format!("{value:.4}"),
        };
        let body = rows
            .iter()
            .map(|row| numbers(row).enumerate().map(cell).collect());
        page.table(
            "",
            &[header.map(String::from).collect()]
                .into_iter()
                .chain(body)
                .collect::<Vec<_>>(),
        );
        page.print()?;
    }

    if let Some(path) = &args.plot {
        let in_time = refinement == Refinement::Time;
        let mut plot = Plot::new(&job.name, if in_time { "steps" } else { "cells" }, "error")
            .log_x()
            .log_y();
        for (index, name) in NORMS.iter().enumerate() {
            plot = plot.series(
                name,
                rows.iter().map(|row| {
                    (
                        if in_time { row.steps } else { row.cells } as f64,
                        norms(row)[index],
                    )
                }),
            );
        }
        output::write_file(path, plot.to_svg())?;
    }
    Ok(Table {
        columns: COLUMNS,
        counts: 2,
        values: rows.iter().flat_map(numbers).collect(),
    })
}
