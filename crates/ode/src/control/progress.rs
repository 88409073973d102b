//! How far a solution has come, for a caller who may also end it.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

/// The work on one stage is counted in this many parts.
const PARTS: f64 = 1e6;

pub(super) struct Progress<'a> {
    watch: &'a (dyn Fn(f64) -> bool + Sync),
    /// The stages of all the searches together.
    stages: usize,
    done: AtomicU64,
    cancelled: AtomicBool,
}

impl<'a> Progress<'a> {
    pub fn new(watch: &'a (dyn Fn(f64) -> bool + Sync), stages: usize) -> Self {
        Self {
            watch,
            stages,
            done: AtomicU64::new(0),
            cancelled: AtomicBool::new(false),
        }
    }

    /// Counts the work on so many more stages as done. Returns whether to go on.
    pub fn advance(&self, stages: f64) -> bool {
        let parts = (stages * PARTS) as u64;
        let done = (self.done.fetch_add(parts, Relaxed) + parts) as f64 / PARTS;
        if !self.is_cancelled() && !(self.watch)((done / self.stages as f64).min(1.0)) {
            self.cancelled.store(true, Relaxed);
        }
        !self.is_cancelled()
    }

    pub fn is_cancelled(&self) -> bool {
        self.cancelled.load(Relaxed)
    }
}
