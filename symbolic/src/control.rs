//! What a front end controls of a running job: how much work it may do, who hears of it, and when it stops.

use std::cell::RefCell;
use std::panic::resume_unwind;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

thread_local! {
    static CURRENT: RefCell<Option<Arc<Control>>> = const { RefCell::new(None) };
}

/// The settings of one job, which each of its threads shares.
pub struct Control {
    /// The multiple of the usual limit on work.
    pub(crate) work: f64,
    /// How the user raises that limit.
    pub(crate) remedy: String,
    /// Hears the share of that limit which is spent.
    pub(crate) progress: fn(f64),
    is_stopped: AtomicBool,
}

/// What a stopped job unwinds with. No `limits::guard` catches it.
struct Stopped;

impl Control {
    /// `spell` says how the user asks for a multiple of the usual work.
    pub fn new(work: f64, spell: fn(f64) -> String, progress: fn(f64)) -> Arc<Control> {
        let more = spell((10.0 * work).ceil());
        Arc::new(Control {
            work,
            remedy: format!("raise the limit, as with `{more}`"),
            progress,
            is_stopped: AtomicBool::new(false),
        })
    }

    /// Governs all that this thread does from now on.
    pub fn install(self: &Arc<Control>) {
        CURRENT.set(Some(self.clone()));
    }

    /// The one that governs this thread. A job installs it on each thread that it starts.
    pub fn current() -> Option<Arc<Control>> {
        CURRENT.with_borrow(Option::clone)
    }

    /// Makes each thread of the job unwind at its next [`checkpoint`].
    pub fn stop(&self) {
        self.is_stopped.store(true, Ordering::Relaxed);
    }
}

/// Unwinds, silently, if this thread's job has been stopped.
pub fn checkpoint() {
    let is_stopped = |control: &Arc<Control>| control.is_stopped.load(Ordering::Relaxed);
    if CURRENT.with_borrow(|current| current.as_ref().is_some_and(is_stopped)) {
        resume_unwind(Box::new(Stopped));
    }
}
