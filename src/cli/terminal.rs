//! Warnings and progress, on standard error.

use crate::cli::output;
use crate::{Error, Observer};
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

const DELAY: Duration = Duration::from_millis(400);
const TICKS: u64 = 1000;

/// One for the process, since the algebra reports from any thread, and also while a result is laid out.
static JOB: Mutex<Option<Job>> = Mutex::new(None);

struct Job {
    label: &'static str,
    start: Instant,
    shown: Option<(Measure, ProgressBar)>,
}

/// What a bar shows a share of.
#[derive(Clone, Copy, PartialEq)]
enum Measure {
    /// The whole job.
    Done,
    /// The limit on work, where the job's length is not known.
    Work,
}

/// Its progress bar appears only on a terminal, and only once a job proves long.
pub struct Terminal(());

impl Terminal {
    pub fn new(label: &'static str) -> Terminal {
        *job() = Some(Job {
            label,
            start: Instant::now(),
            shown: None,
        });
        Terminal(())
    }
}

impl Observer for Terminal {
    fn warn(&mut self, warning: &Error) {
        output::report(warning);
    }

    fn progress(&mut self, share: f64) {
        if share >= 1.0 {
            clear()
        } else {
            show(Measure::Done, share)
        }
    }
}

fn job() -> MutexGuard<'static, Option<Job>> {
    JOB.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Takes the bar away, before anything else is written.
pub fn clear() {
    if let Some((_, bar)) = job().as_mut().and_then(|job| job.shown.take()) {
        bar.finish_and_clear();
    }
}

/// Shows the share of the limit on work that is spent, unless the share of the job that is done is known.
pub fn show_work(share: f64) {
    show(Measure::Work, share);
}

fn show(measure: Measure, share: f64) {
    let mut job = job();
    let Some(job) = job.as_mut().filter(|job| job.start.elapsed() >= DELAY) else {
        return;
    };
    if let Some((_, bar)) = job
        .shown
        .take_if(|(shown, _)| (*shown, measure) == (Measure::Work, Measure::Done))
    {
        bar.finish_and_clear();
    }
    let (shown, bar) = job.shown.get_or_insert_with(|| {
        let template = match measure {
            Measure::Done => "{msg} [{bar:40}] {percent}%, {eta} left",
            Measure::Work => "{msg} [{bar:30}] {percent}% of the limit on work, {elapsed}",
        };
        let style = ProgressStyle::with_template(template).expect("the template is valid");
        let bar = ProgressBar::with_draw_target(Some(TICKS), ProgressDrawTarget::stderr());
        (
            measure,
            bar.with_style(style.progress_chars("=> "))
                .with_message(job.label),
        )
    });
    if *shown == measure {
        bar.set_position((share * TICKS as f64) as u64);
    }
}
