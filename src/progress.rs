//! A progress bar that appears only on a terminal, and only once a job proves long.

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use std::sync::OnceLock;
use std::time::{Duration, Instant};

const DELAY: Duration = Duration::from_millis(400);
const TICKS: u64 = 1000;

/// Dropping it clears the bar.
pub struct Progress {
    label: &'static str,
    start: Instant,
    bar: OnceLock<ProgressBar>,
}

impl Progress {
    pub fn new(label: &'static str) -> Progress {
        Progress {
            label,
            start: Instant::now(),
            bar: OnceLock::new(),
        }
    }

    /// Shows the share of the job that is done, from 0 to 1.
    pub fn set(&self, share: f64) {
        if self.bar.get().is_none() && self.start.elapsed() < DELAY {
            return;
        }
        let bar = self.bar.get_or_init(|| {
            let style = ProgressStyle::with_template("{msg} [{bar:40}] {percent}%, {eta} left")
                .expect("the template is valid");
            let bar = ProgressBar::with_draw_target(Some(TICKS), ProgressDrawTarget::stderr());
            bar.with_style(style.progress_chars("=> "))
                .with_message(self.label)
        });
        bar.set_position((share * TICKS as f64) as u64);
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        if let Some(bar) = self.bar.get() {
            bar.finish_and_clear();
        }
    }
}
