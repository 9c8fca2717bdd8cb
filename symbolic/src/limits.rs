//! The limits on input and on work. Each lies well above real use, and each refusal names its limit.

use crate::control::{Control, checkpoint};
use crate::{Error, Result, Topic};
use std::cell::Cell;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::atomic::{AtomicU64, Ordering};

pub(crate) const FILE_BYTES: usize = 1 << 20;
pub(crate) const NESTING: usize = 100;
pub(crate) const EXPONENT: u32 = 1000;
pub(crate) const NUMBER_DIGITS: usize = 10_000;
pub(crate) const INTEGER_BITS: u64 = 1 << 25;
pub(crate) const DEGREE: u32 = 20_000;
pub(crate) const DERIVATIVE: u32 = 100;
pub(crate) const STENCIL_WIDTH: usize = 5001;
pub(crate) const SPAN_SIZE: usize = 64;
pub(crate) const SPLINE_CELLS: usize = 200;
pub(crate) const SERIES_TERMS: usize = 200;
/// In units of roughly one nanosecond, but counted and not timed, so that a refusal is reproducible.
const WORK: u64 = 6_000_000_000;

/// A [`Control`] hears of a job each time that the work left passes a multiple of two to this power.
const REPORT_BITS: u32 = 24;

static LIMIT: AtomicU64 = AtomicU64::new(WORK);

thread_local! {
    /// `None` outside [`guard`].
    static WORK_LEFT: Cell<Option<u64>> = const { Cell::new(None) };
    /// What the outer guards have left beyond that.
    static HELD_BACK: Cell<u64> = const { Cell::new(0) };
}

/// Sets the limit on work to this multiple of the usual one, for every later job on every thread.
pub fn scale_work(factor: f64) {
    LIMIT.store((WORK as f64 * factor) as u64, Ordering::Relaxed);
}

fn limit() -> u64 {
    match Control::current() {
        Some(control) => (WORK as f64 * control.work) as u64,
        None => LIMIT.load(Ordering::Relaxed),
    }
}

/// Runs a job under the limit on total algebra work. A guard inside another shares its budget.
///
/// Arithmetic on [`Value`](crate::algebra::Value) has plain operators, so passing the limit unwinds
/// to here, silently, and becomes an error.
pub fn guard<T>(job: impl FnOnce() -> Result<T>) -> Result<T> {
    guard_share(1, job)
}

/// Like [`guard`], for a job that is worth only one part in `parts` of the limit.
pub fn guard_share<T>(parts: u64, job: impl FnOnce() -> Result<T>) -> Result<T> {
    checkpoint();
    let (outer, limit, held_back) = (WORK_LEFT.get(), limit(), HELD_BACK.get());
    let budget = outer.unwrap_or(limit).min(limit / parts.max(1));
    WORK_LEFT.set(Some(budget));
    HELD_BACK.set(held_back + (outer.unwrap_or(limit) - budget));
    let outcome = catch_unwind(AssertUnwindSafe(job));
    HELD_BACK.set(held_back);
    let spent = budget - WORK_LEFT.get().unwrap_or(0);
    WORK_LEFT.set(outer.map(|left| left - spent));
    outcome.unwrap_or_else(|payload| match payload.downcast::<Error>() {
        Ok(error) => Err(*error),
        Err(other) => resume_unwind(other),
    })
}

/// Counts work against the enclosing [`guard`].
pub fn charge(work: u64) {
    let Some(left) = WORK_LEFT.get() else { return };
    WORK_LEFT.set(Some(left.saturating_sub(work)));
    if work > left {
        refuse();
    } else if (left ^ (left - work)) >> REPORT_BITS != 0 {
        report(left - work);
    }
}

#[cold]
fn report(left: u64) {
    checkpoint();
    if let Some(control) = Control::current() {
        (control.progress)(1.0 - (left + HELD_BACK.get()) as f64 / limit() as f64);
    }
}

#[cold]
fn refuse() -> ! {
    let smaller = "use fewer nodes or fewer symbolic parameters, or give some parameters a value";
    let help = Control::current().map_or(smaller.to_owned(), |control| {
        format!("{}; or {smaller}", control.remedy)
    });
    abandon(
        Error::new("this job passes the limit on total algebra work")
            .about(Topic::Limit)
            .help(help),
    )
}

/// Whether the enclosing [`guard`] has no work left.
pub fn is_exhausted() -> bool {
    WORK_LEFT.get() == Some(0)
}

/// Ends the enclosing [`guard`] with an error.
pub(crate) fn abandon(error: Error) -> ! {
    resume_unwind(Box::new(error))
}

pub(crate) fn check_integer_bits(bits: u64) {
    if bits > INTEGER_BITS {
        abandon(exceeded("integer size", format!("{INTEGER_BITS} bits")));
    }
}

pub(crate) fn check_degree(degree: u64) {
    if degree > u64::from(DEGREE) {
        abandon(exceeded("polynomial degree", DEGREE));
    }
}

pub(crate) fn exceeded(limit: &str, value: impl std::fmt::Display) -> Error {
    Error::new(format!(
        "this passes the limit on {limit}, which is {value}"
    ))
    .about(Topic::Limit)
    .help("look for a slip in the input, or split the job into smaller ones")
}
