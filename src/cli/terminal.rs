//! Warnings and progress, on standard error.

use crate::output;
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use knotary::{Error, Observer};
use std::time::{Duration, Instant};

const DELAY: Duration = Duration::from_millis(400);
const TICKS: u64 = 1000;

/// Its progress bar appears only on a terminal, and only once a job proves long.
pub struct Terminal {
    label: &'static str,
    start: Instant,
    bar: Option<ProgressBar>,
}

impl Terminal {
    pub fn new(label: &'static str) -> Terminal {
        Terminal {
            label,
            start: Instant::now(),
            bar: None,
        }
    }

    fn clear(&mut self) {
        if let Some(bar) = self.bar.take() {
            bar.finish_and_clear();
        }
    }
}

impl Observer for Terminal {
    fn warn(&mut self, warning: &Error) {
        self.clear();
        output::report(warning);
    }

    fn progress(&mut self, share: f64) {
        if share >= 1.0 {
            return self.clear();
        } else if self.bar.is_none() && self.start.elapsed() < DELAY {
            return;
        }
        let bar = self.bar.get_or_insert_with(|| {
            let style = ProgressStyle::with_template("{msg} [{bar:40}] {percent}%, {eta} left")
                .expect("the template is valid");
            let bar = ProgressBar::with_draw_target(Some(TICKS), ProgressDrawTarget::stderr());
            bar.with_style(style.progress_chars("=> "))
                .with_message(self.label)
        });
        bar.set_position((share * TICKS as f64) as u64);
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        self.clear();
    }
}
