//! Counting work: to bound it, to show how far it has come, and to stop it when asked.
//!
//! Work is counted in the seconds that it takes on an ordinary core, but never timed, so where a
//! bound cuts a search does not depend on the machine or the threads.

use std::cell::Cell;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};

/// Told the share of the work that is done, some hundred times a second and from any thread. It
/// returns whether to go on.
pub type Watch<'a> = &'a (dyn Fn(f64) -> bool + Sync);

/// The seconds between reports.
const INTERVAL: f64 = 0.005;
/// Past this share the work left is unknown, and the share only creeps towards 1.
const FORESEEN: f64 = 0.8;

/// The work of all threads on one question.
pub(crate) struct Progress<'a> {
    watch: Watch<'a>,
    expected: f64,
    microseconds: AtomicU64,
    is_cancelled: AtomicBool,
}

impl<'a> Progress<'a> {
    pub fn new(watch: Watch<'a>, expected: f64) -> Self {
        Self {
            watch,
            expected,
            microseconds: AtomicU64::new(0),
            is_cancelled: AtomicBool::new(false),
        }
    }

    pub fn is_cancelled(&self) -> bool {
        self.is_cancelled.load(Relaxed)
    }

    fn add(&self, seconds: f64) {
        let before = self.microseconds.fetch_add((1e6 * seconds) as u64, Relaxed);
        let done = (1e-6 * before as f64 + seconds) / self.expected;
        let rest = 1.0 - FORESEEN;
        let share = match done <= FORESEEN {
            true => done,
            false => 1.0 - rest * rest / (done - FORESEEN + rest),
        };
        if !(self.watch)(share) {
            self.is_cancelled.store(true, Relaxed);
        }
    }

    /// A part of the work, which may take up to `seconds`.
    pub fn budget(&self, seconds: f64) -> Budget<'_> {
        Budget {
            progress: self,
            left: Cell::new(seconds),
            unreported: Cell::new(0.0),
        }
    }
}

/// The work that one thread may still do.
pub(crate) struct Budget<'a> {
    progress: &'a Progress<'a>,
    left: Cell<f64>,
    unreported: Cell<f64>,
}

impl Budget<'_> {
    pub fn spend(&self, seconds: f64) {
        self.left.set(self.left.get() - seconds);
        self.unreported.set(self.unreported.get() + seconds);
        if self.unreported.get() >= INTERVAL {
            self.progress.add(self.unreported.take());
        }
    }

    /// Whether the work must stop, at its bound or on request.
    pub fn is_spent(&self) -> bool {
        self.left.get() < 0.0 || self.progress.is_cancelled()
    }
}

impl Drop for Budget<'_> {
    fn drop(&mut self) {
        self.progress.add(self.unreported.get());
    }
}
